//! Binds a program in a pass where the host sets the pipelines.

use std::sync::Arc;

use wgpu::util::RenderEncoder;

use super::drawer::{Choice, Drawer, Request};
use super::ring::Chunk;
use super::snapshot::Snapshot;
use super::uniform_upload::DrawParameters;
use super::{Executable, Gpu, Primitive, ProgramVariant, RenderState, Target};
use crate::glsl::builtins::BuiltinVariable;
use crate::{Error, Result};

/// The uniforms of the pass go to the queue when this is dropped.
pub(crate) struct PassState {
    pub variant: Option<ProgramVariant>,
    pub own_resources: bool,
    /// There is one for a batch, and for a program whose uniform block depends on the parameters of each draw.
    pub snapshot: Option<Snapshot>,
    target: Target,
    /// The ring has flushed any earlier one.
    chunk: Option<Arc<Chunk>>,
}

#[inline]
fn flush_later(known: &mut Option<Arc<Chunk>>, chunk: &Arc<Chunk>) {
    if !known.as_ref().is_some_and(|known| Arc::ptr_eq(known, chunk)) {
        *known = Some(chunk.clone());
    }
}

impl Drop for PassState {
    fn drop(&mut self) {
        self.snapshot = None;
        self.chunk.iter().for_each(|chunk| chunk.flush());
    }
}

impl PassState {
    pub fn new(target: Target) -> Self {
        Self { variant: None, own_resources: false, snapshot: None, target, chunk: None }
    }

    /// Takes the parameters of the next draw. If that needs room in the ring, `with_drawer` is asked for the drawer.
    #[inline]
    pub fn before_draw<'e>(
        &mut self,
        pass: &mut impl RenderEncoder<'e>,
        parameters: DrawParameters,
        with_drawer: impl FnOnce(&mut dyn FnMut(&mut Drawer, &Gpu) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let Some(snapshot) = &mut self.snapshot else { return Ok(()) };
        if snapshot.aim(parameters) {
            if !snapshot.has_room() {
                with_drawer(&mut |drawer, gpu| {
                    snapshot.borrow_room(gpu, &mut drawer.ring).map(|chunk| flush_later(&mut self.chunk, chunk))
                })?;
            }
            snapshot.bind(pass, self.target);
        }
        Ok(())
    }

    pub fn reads_draw_id(&self) -> bool {
        self.snapshot.as_ref().is_some_and(|snapshot| snapshot.executable.needs.parameters.draw_id)
    }

    /// Inside a pass, nothing can be copied from the indirect buffer to the uniforms. With `is_counted`, the number of
    /// draws is in a buffer too.
    pub fn check_indirect(&self, gpu: &Gpu, indexed: bool, is_counted: bool) -> Result<()> {
        let uses = self.snapshot.as_ref().map(|snapshot| snapshot.executable.needs.parameters).unwrap_or_default();
        match uses
            .hidden_by_indirect(gpu, indexed)
            .or((is_counted && uses.draw_id && !uses.is_native).then_some(BuiltinVariable::DrawId))
        {
            None => Ok(()),
            Some(builtin) => Err(Error::InvalidOperation(format!(
                "this indirect draw cannot give `{builtin}` its value in a pass of the host's; use `prepare_draw` with \
                 `Draw::with_indirect`"
            ))),
        }
    }
}

impl Drawer {
    /// With `for_batch`, the state is sure to get a snapshot.
    #[inline]
    pub fn bind_in_pass<'e>(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        (pass, state): (&mut impl RenderEncoder<'e>, &mut PassState),
        for_batch: bool,
    ) -> Result<()> {
        let variant = state.variant.as_ref().filter(|variant| variant.program == executable.serial);
        executable.needs.check_host_pipeline(variant.is_some())?;
        crate::error::ensure!(
            self.capturing().is_none(),
            InvalidOperation,
            "transform feedback is active, and only `prepare_draw` can capture"
        );
        executable.note_draw_without_layer();
        let built = variant.map(|variant| &variant.built).or(executable.default.as_ref());
        let built = built.ok_or_else(|| Error::InvalidOperation("the program has no device".to_owned()))?;
        let request = Request {
            choice: Choice::Given { built, own_resources: state.own_resources },
            target: state.target,
            parameters: DrawParameters::default(),
            extra_room: 0,
        };
        let values = &mut *executable.values.lock();
        let uploaded = self.upload(gpu, (executable, values), request)?;
        uploaded.groups.set_for_render(pass, &uploaded.offsets, values.immediates_of(&built.variant));
        flush_later(&mut state.chunk, &uploaded.groups.chunk);
        match &mut state.snapshot {
            unused if !for_batch && !executable.needs.parameters.any() => *unused = None,
            Some(snapshot) if Arc::ptr_eq(&snapshot.built, built) => snapshot.follow(values),
            other => *other = Some(Snapshot::new(executable.clone(), built.clone(), values.clone())),
        }
        Ok(())
    }

    pub fn program_variant(
        &self,
        gpu: &Gpu,
        executable: &Executable,
        state: &RenderState,
        mode: Primitive,
    ) -> Result<ProgramVariant> {
        let needs = &executable.needs;
        needs.check_mode(state, mode)?;
        if let Some(reason) = needs.emulation_reason(gpu, state, mode, true) {
            return Err(Error::InvalidOperation(format!(
                "a pipeline of the host's cannot make this draw, because {reason}; use `prepare_draw`"
            )));
        }
        let built = self.fitted(gpu, executable, needs.state_variant(state, false))?;
        Ok(ProgramVariant { program: executable.serial, built })
    }
}
