//! The core of every draw and dispatch: a context's bindings and a program's values become bind groups.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::built::Built;
use super::feedback::ActiveFeedback;
use super::groups::{DrawValues, Groups};
use super::needs::StateVariant;
use super::pipeline::{PipelineKey, PipelineSlot};
use super::prepared_draw::{Buffers, Setup};
use super::resolution::{Resolution, ResourceGroups};
use super::ring::Ring;
use super::uniform_upload::{self, DrawParameters, Offsets};
use super::{Executable, Gpu, Target};
use crate::Result;
use crate::link::UniformValues;

/// Which modules and layouts a draw uses.
#[derive(Clone, Copy)]
pub(super) enum Choice<'c> {
    /// Those that fit this state and the bindings.
    Fitted(StateVariant),
    /// Those of the host's pipeline. With `own_resources` the host sets all groups but that of the uniforms.
    Given { built: &'c Arc<Built>, own_resources: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum ChoiceKey {
    Fitted(StateVariant),
    Given(u64, bool),
}

impl Choice<'_> {
    fn key(self) -> ChoiceKey {
        match self {
            Self::Fitted(state) => ChoiceKey::Fitted(state),
            Self::Given { built, own_resources } => ChoiceKey::Given(built.serial, own_resources),
        }
    }
}

/// What the last draw used, which is most often what the next one needs.
pub(super) struct Bound {
    /// The program's serial number, its count of binding changes, and the choice.
    key: (u64, u64, ChoiceKey),
    pub built: Arc<Built>,
    resolution: Resolution,
    resources: ResourceGroups,
    room_for_blocks: u32,
    groups: Option<Groups>,
    /// With the round in which the program's cache last saw it used.
    pipeline: Option<(u32, Arc<PipelineSlot>, Arc<Setup>)>,
    buffers: Option<Arc<Buffers>>,
}

/// A program with its values in the ring.
pub(super) struct Uploaded<'d> {
    pub built: &'d Built,
    pub groups: &'d Groups,
    pub offsets: Offsets,
    pub last_buffers: &'d mut Option<Arc<Buffers>>,
    pipeline: &'d mut Option<(u32, Arc<PipelineSlot>, Arc<Setup>)>,
}

impl Uploaded<'_> {
    #[inline(always)]
    pub fn draw_values(&self, values: &UniformValues) -> DrawValues {
        DrawValues { offsets: self.offsets, immediates: values.immediates_of(&self.built.variant).into() }
    }

    /// The groups together with a pipeline. If both are those of the last draw, this allocates nothing and takes no lock.
    #[inline(always)]
    pub fn setup(&mut self, gpu: &Gpu, executable: &Executable, key: &PipelineKey<'_>) -> Result<Arc<Setup>> {
        let now = gpu.memory.round();
        if let Some((round, slot, setup)) = self.pipeline
            && *round == now
            && slot.is_for(key)
        {
            return Ok(setup.clone());
        }
        self.new_setup(gpu, executable, key)
    }

    #[inline(never)]
    fn new_setup(&mut self, gpu: &Gpu, executable: &Executable, key: &PipelineKey<'_>) -> Result<Arc<Setup>> {
        let slot = executable.pipeline_slot(gpu, self.built, key);
        let pipeline = slot.pipeline(gpu, &executable.linked, self.built)?;
        let setup = Arc::new(Setup { pipeline, groups: self.groups.clone() });
        *self.pipeline = Some((gpu.memory.round(), slot, setup.clone()));
        Ok(setup)
    }
}

/// The drawing state of one context.
#[derive(Default)]
pub(crate) struct Drawer {
    pub bindings: Bindings,
    /// What `glVertexAttrib` has set, by location.
    pub constant_attributes: FxHashMap<u32, [u32; 4]>,
    pub feedback: Option<Arc<ActiveFeedback>>,
    pub is_feedback_paused: bool,
    bound: Option<Bound>,
    pub(super) ring: Ring,
}

/// All that one upload is told.
pub(super) struct Request<'r> {
    pub choice: Choice<'r>,
    pub target: Target,
    pub parameters: DrawParameters,
    /// The room for what the caller adds to the ring.
    pub extra_room: u32,
}

impl Drawer {
    /// Must follow any change to `bindings`.
    pub fn forget_program(&mut self) {
        self.bound = None;
    }

    /// The transform feedback that a draw would append to now.
    #[inline]
    pub(super) fn capturing(&self) -> Option<&Arc<ActiveFeedback>> {
        self.feedback.as_ref().filter(|_| !self.is_feedback_paused)
    }

    pub fn uniform_bytes(&self) -> u64 {
        self.ring.bytes()
    }

    pub fn trim(&mut self) {
        (self.bound, self.ring) = Default::default();
    }

    /// The variant for this state and the bindings as they are now, of which some may still be missing.
    pub(super) fn fitted(&self, gpu: &Gpu, executable: &Executable, state: StateVariant) -> Result<Arc<Built>> {
        let values = executable.values.lock();
        let resolution = self.bindings.resolve(gpu, &executable.linked, &values, &[])?;
        executable.built(gpu, resolution.fit(state.variant()), &values.overrides)
    }

    #[inline(never)]
    fn bind(
        bindings: &Bindings,
        gpu: &Gpu,
        executable: &Executable,
        values: &UniformValues,
        choice: Choice<'_>,
    ) -> Result<Bound> {
        let linked = &executable.linked;
        let (resolution, built, own_resources) = match choice {
            Choice::Fitted(state) => {
                let resolution = bindings.resolve(gpu, linked, values, &[])?;
                let built = executable.built(gpu, resolution.fit(state.variant()), &values.overrides)?;
                (resolution, built, false)
            }
            Choice::Given { built, own_resources } => {
                let resolution = bindings.resolve(gpu, linked, values, &built.variant.unfilterable)?;
                if !own_resources {
                    resolution.check_fit(linked, &built.variant)?;
                }
                (resolution, built.clone(), own_resources)
            }
        };
        Ok(Bound {
            key: (executable.serial, values.binding_changes, choice.key()),
            resources: if own_resources {
                ResourceGroups::new()
            } else {
                resolution.bind_groups(gpu, linked, &built)?
            },
            room_for_blocks: uniform_upload::room_for_blocks(gpu, linked, &built),
            built,
            resolution,
            groups: None,
            pipeline: None,
            buffers: None,
        })
    }

    /// Binds the resources and uploads the uniforms. The caller then pushes to the chunk what the request has made room for.
    #[inline(always)]
    pub(super) fn upload(
        &mut self,
        gpu: &Gpu,
        (executable, values): (&Executable, &mut UniformValues),
        request: Request<'_>,
    ) -> Result<Uploaded<'_>> {
        let key = (executable.serial, values.binding_changes, request.choice.key());
        if self.bound.as_ref().is_some_and(|bound| bound.key != key) {
            self.bound = None;
        }
        let bound = match &mut self.bound {
            Some(bound) => bound,
            empty => empty.insert(Self::bind(&self.bindings, gpu, executable, values, request.choice)?),
        };
        for (stage, offset, words) in &bound.resolution.addressing {
            uniform_upload::set_words(values, *stage, *offset, words);
        }
        let chunk = self.ring.reserve(gpu, bound.room_for_blocks + request.extra_room)?;
        if bound.groups.as_ref().is_some_and(|groups| !Arc::ptr_eq(&groups.chunk, chunk)) {
            (bound.groups, bound.pipeline) = (None, None);
        }
        let groups = match &mut bound.groups {
            Some(groups) => groups,
            empty => {
                let chunk = chunk.clone();
                let uniforms =
                    uniform_upload::bind_group(gpu, (&mut self.ring, &chunk), &executable.linked, &bound.built)?;
                empty.insert(Groups { chunk, uniforms, resources: bound.resources.clone() })
            }
        };
        let needs = &executable.needs;
        let uses = if bound.built.variant.emulated { needs.emulated_parameters } else { needs.parameters };
        let draw = (request.target, request.parameters.as_seen(uses));
        let offsets = if bound.built.variant.immediate_uniforms {
            uniform_upload::pack(values, draw);
            Offsets::default()
        } else {
            uniform_upload::upload(&groups.chunk, &mut groups.chunk.pending(), values, draw)
        };
        Ok(Uploaded {
            built: &bound.built,
            groups,
            offsets,
            last_buffers: &mut bound.buffers,
            pipeline: &mut bound.pipeline,
        })
    }

    /// Opens a compute pass in which all is set but the dispatch itself.
    pub fn begin_dispatch<'e>(
        &mut self,
        gpu: &Gpu,
        executable: &Executable,
        encoder: &'e mut wgpu::CommandEncoder,
    ) -> Result<wgpu::ComputePass<'e>> {
        crate::error::ensure!(
            executable.linked.reflection.work_group_size.is_some(),
            InvalidOperation,
            "the current program has no compute shader"
        );
        let values = &mut *executable.values.lock();
        let request = Request {
            choice: Choice::Fitted(executable.needs.initial_variant()),
            target: Target::surface(1, 1),
            parameters: DrawParameters::default(),
            extra_room: 0,
        };
        let uploaded = self.upload(gpu, (executable, values), request)?;
        let pipeline = &uploaded.built.kernels(gpu)?[0].1;
        if let Some(round) = gpu.memory.begin_round() {
            encoder.on_submitted_work_done(round.ending());
        }
        let mut pass = encoder.begin_compute_pass(&Default::default());
        uploaded.groups.set_for_compute(&mut pass, pipeline, &uploaded.draw_values(values));
        Ok(pass)
    }
}
