//! A private copy of a program's uniforms, with room of its own in the ring. Locks cost more than the rest of a draw, and
//! this takes one only when the room runs out.

use std::sync::Arc;

use wgpu::util::RenderEncoder;

use super::built::Built;
use super::groups::set_uniforms;
use super::ring::{Chunk, Loan, Ring};
use super::uniform_upload::{self, DrawParameters};
use super::{Executable, Gpu, Target};
use crate::Result;
use crate::link::UniformValues;

/// Loans double up to this many bytes, so a short batch wastes little.
const LARGEST_LOAN: u32 = 16 << 10;

struct Room {
    loan: Loan,
    group: Option<(u32, wgpu::BindGroup)>,
    draws_left: u32,
}

pub(crate) struct Snapshot {
    pub executable: Arc<Executable>,
    pub values: UniformValues,
    pub(super) built: Arc<Built>,
    /// Those of the block that the pass has now.
    parameters: DrawParameters,
    room: Option<Room>,
    next_draws: u32,
}

impl Snapshot {
    /// `values` are those that the pass has now.
    pub(super) fn new(executable: Arc<Executable>, built: Arc<Built>, values: UniformValues) -> Self {
        Self { executable, values, built, parameters: DrawParameters::default(), room: None, next_draws: 1 }
    }

    /// Starts again from values that the pass has been given, and allocates nothing for that.
    pub(super) fn follow(&mut self, values: &UniformValues) {
        let ours = &mut self.values;
        ours.blocks.clone_from(&values.blocks);
        ours.immediates.clone_from(&values.immediates);
        (ours.changed_stages, ours.uploaded_to, ours.uploaded_at) = (0, values.uploaded_to, values.uploaded_at);
        self.parameters = DrawParameters::default();
    }

    /// Takes the parameters of the next draw. True if the pass must then get new uniforms.
    #[inline]
    pub(super) fn aim(&mut self, parameters: DrawParameters) -> bool {
        let seen = parameters.as_seen(self.executable.needs.parameters);
        self.values.changed_stages |= u8::from(std::mem::replace(&mut self.parameters, seen) != seen);
        self.values.changed_stages != 0
    }

    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.built.variant.immediate_uniforms || self.room.as_ref().is_some_and(|room| room.draws_left > 0)
    }

    /// Gives the chunk that the room is in.
    pub(super) fn borrow_room(&mut self, gpu: &Gpu, ring: &mut Ring) -> Result<&Arc<Chunk>> {
        let linked = &self.executable.linked;
        let one_draw = uniform_upload::room_for_blocks(gpu, linked, &self.built);
        let draws = self.next_draws.min(LARGEST_LOAN / one_draw.max(1)).max(1);
        let spare = self.room.take().map(|room| room.loan.close()).unwrap_or_default();
        let loan = ring.lend(gpu, draws * one_draw, spare)?;
        let group = uniform_upload::bind_group(gpu, (ring, &loan.chunk), linked, &self.built)?;
        self.next_draws = 2 * draws;
        Ok(&self.room.insert(Room { loan, group, draws_left: draws }).loan.chunk)
    }

    /// Gives the pass the uniforms. [`has_room`](Self::has_room) must be true.
    #[inline]
    pub(super) fn bind<'e>(&mut self, pass: &mut impl RenderEncoder<'e>, target: Target) {
        if self.built.variant.immediate_uniforms {
            uniform_upload::pack(&mut self.values, (target, self.parameters));
            pass.set_immediates(0, bytemuck::cast_slice(&self.values.packed));
        } else if let Some(Room { loan, group, draws_left }) = &mut self.room {
            let offsets =
                uniform_upload::upload(&loan.chunk, &mut loan.pending, &mut self.values, (target, self.parameters));
            *draws_left -= 1;
            set_uniforms(pass, group.as_ref(), &offsets, &self.values.immediates);
        }
    }
}
