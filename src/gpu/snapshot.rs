//! A private copy of a program's uniforms, with room of its own in the ring. Locks cost more than the rest of a draw, and
//! this takes one only when the room runs out.

use std::sync::Arc;

use super::executable::Built;
use super::ring::{Loan, Ring};
use super::uniform_upload::{self, Header};
use super::{Executable, Gpu, PassState};
use crate::Result;
use crate::link::UniformValues;

/// Loans double up to this many bytes, so a short batch wastes little.
const LARGEST_LOAN: u32 = 16 << 10;

struct Room {
    loan: Loan,
    group: wgpu::BindGroup,
    draws_left: u32,
}

pub(crate) struct Snapshot {
    pub executable: Arc<Executable>,
    pub values: UniformValues,
    built: Arc<Built>,
    header: Header,
    room: Option<Room>,
    next_draws: u32,
}

impl Snapshot {
    pub(super) fn new(
        executable: Arc<Executable>,
        built: Arc<Built>,
        mut values: UniformValues,
        header: Header,
    ) -> Self {
        values.changed_stages = u8::MAX;
        Self { executable, values, built, header, room: None, next_draws: 1 }
    }

    pub fn needs_room(&self) -> bool {
        self.values.changed_stages != 0 && self.room.as_ref().is_none_or(|room| room.draws_left == 0)
    }

    pub(super) fn borrow_room(&mut self, gpu: &Gpu, ring: &mut Ring, state: &mut PassState) -> Result<()> {
        let linked = &self.executable.linked;
        let one_draw = Ring::room_for(gpu, uniform_upload::block_sizes(linked));
        let draws = self.next_draws.min(LARGEST_LOAN / one_draw).max(1);
        let spare = self.room.take().map(|room| room.loan.close()).unwrap_or_default();
        let loan = ring.lend(gpu, draws * one_draw, spare)?;
        let group = uniform_upload::bind_group(gpu, &loan.chunk, linked, &self.built)?;
        state.flush_later(&loan.chunk);
        (self.room, self.next_draws) = (Some(Room { loan, group, draws_left: draws }), 2 * draws);
        Ok(())
    }

    /// Sets group 0 if a uniform has changed. [`needs_room`](Self::needs_room) must be false.
    pub fn bind(&mut self, pass: &mut wgpu::RenderPass<'_>) {
        if let Some(room) = self.room.as_mut().filter(|_| self.values.changed_stages != 0) {
            let offsets =
                uniform_upload::upload(&room.loan.chunk, &mut room.loan.pending, &mut self.values, self.header);
            room.draws_left -= 1;
            pass.set_bind_group(0, &room.group, &offsets);
        }
    }
}
