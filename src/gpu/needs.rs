//! What a program asks of a draw, and so which way a draw takes. All three ways to draw decide here.

use super::{Gpu, Primitive, RenderState};
use crate::Result;
use crate::error::ensure;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::builtins::variables::MAX_PATCH_VERTICES;
use crate::glsl::tree::Storage::{Input, Output};
use crate::glsl::tree::Topology;
use crate::link::{Linked, Variant};

/// Which of a draw's parameters a vertex shader takes from its uniform block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ParameterUses {
    pub base_vertex: bool,
    pub base_instance: bool,
    /// wgpu counts instances from the base instance, so the shader subtracts that.
    pub instance_id: bool,
    pub draw_id: bool,
}

impl ParameterUses {
    pub fn any(self) -> bool {
        self.base_vertex || self.base_instance || self.instance_id || self.draw_id
    }

    /// The built-in, if there is one, that depends on what only the buffer of an indirect draw has.
    pub fn hidden_by_indirect(self, gpu: &Gpu, indexed: bool) -> Option<BuiltinVariable> {
        let has_first_instance = gpu.features.contains(wgpu::Features::INDIRECT_FIRST_INSTANCE);
        let uses = [
            (self.base_vertex && indexed, BuiltinVariable::BaseVertex),
            (self.base_instance && has_first_instance, BuiltinVariable::BaseInstance),
            (self.instance_id && has_first_instance, BuiltinVariable::InstanceId),
        ];
        uses.into_iter().find(|entry| entry.0).map(|entry| entry.1)
    }
}

/// The part of a variant that follows from a draw's state, and not from its bindings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StateVariant {
    pub emulated: bool,
    further_targets: u8,
    clip_distances: u8,
}

impl StateVariant {
    pub fn variant(self) -> Variant {
        let Self { emulated, further_targets, clip_distances } = self;
        Variant { emulated, further_targets: further_targets.into(), clip_distances, ..Variant::default() }
    }
}

/// Worked out once for each link.
pub(super) struct Needs {
    pub parameters: ParameterUses,
    pub has_flat_varyings: bool,
    pub writes_layer: bool,
    is_compute: bool,
    is_always_emulated: bool,
    tessellated: Option<Topology>,
    geometry_input: Option<Topology>,
    broadcasts_color: bool,
    reads_primitive_id: bool,
    reads_point_coord: bool,
    writes_point_size: bool,
    writes_clip_distances: bool,
}

impl Needs {
    pub fn new(linked: &Linked) -> Self {
        let reads = |builtin| linked.stages[0].stage.builtin(Input, builtin).is_some();
        let writes = |builtin| linked.last_vertex_stage().builtin(Output, builtin).is_some();
        let outputs = &linked.reflection.outputs;
        Self {
            parameters: ParameterUses {
                base_vertex: reads(BuiltinVariable::BaseVertex),
                base_instance: reads(BuiltinVariable::BaseInstance),
                instance_id: reads(BuiltinVariable::InstanceId),
                draw_id: reads(BuiltinVariable::DrawId),
            },
            has_flat_varyings: linked.has_flat_varyings(),
            writes_layer: writes(BuiltinVariable::Layer),
            is_compute: linked.reflection.work_group_size.is_some(),
            is_always_emulated: linked.is_always_emulated(),
            tessellated: linked.stage(ShaderType::TessEvaluation).map(|stage| stage.layout.tessellated_topology()),
            geometry_input: linked.stage(ShaderType::Geometry).and_then(|stage| stage.layout.input),
            broadcasts_color: outputs.iter().any(|output| output.name == BuiltinVariable::FragColor.name()),
            reads_primitive_id: linked.fragment_uses(Input, BuiltinVariable::PrimitiveId),
            reads_point_coord: linked.fragment_uses(Input, BuiltinVariable::PointCoord),
            writes_point_size: writes(BuiltinVariable::PointSize),
            writes_clip_distances: writes(BuiltinVariable::ClipDistance),
        }
    }

    /// OpenGL's rules on which primitives a program can take.
    #[inline]
    pub fn check_mode(&self, state: &RenderState, mode: Primitive) -> Result<()> {
        ensure!(!self.is_compute, InvalidOperation, "a compute program cannot draw");
        ensure!(
            self.tessellated.is_some() == (mode == Primitive::Patches),
            InvalidOperation,
            "patches are drawn with a tessellation stage, and nothing else is"
        );
        ensure!(
            (1..=MAX_PATCH_VERTICES).contains(&state.patch_vertices),
            InvalidValue,
            "`patch_vertices` must be from 1 to {MAX_PATCH_VERTICES}"
        );
        if let Some(wanted) = self.geometry_input {
            let given = self.tessellated.unwrap_or(mode.topology());
            ensure!(given == wanted, InvalidOperation, "the geometry shader takes {wanted:?}, but is given {given:?}");
        }
        Ok(())
    }

    /// Why wgpu cannot take a draw's vertices in the order in which they are, if it cannot.
    #[inline]
    pub fn reordering_reason(&self, gpu: &Gpu, state: &RenderState, mode: Primitive) -> Option<&'static str> {
        if mode.native().is_none() {
            return Some("wgpu lacks this primitive mode");
        }
        (self.has_flat_varyings && mode != Primitive::Points && state.provoking_vertex != gpu.provoking_vertex())
            .then_some("flat varyings take another vertex than the device's own (see `RenderState::provoking_vertex`)")
    }

    /// Why a draw must run through compute passes, if it must.
    #[inline]
    pub fn emulation_reason(
        &self,
        gpu: &Gpu,
        state: &RenderState,
        mode: Primitive,
        indexed: bool,
    ) -> Option<&'static str> {
        let is_sized = || state.point_size.map_or(self.writes_point_size, |size| size != 1.0);
        if self.is_always_emulated {
            Some("the program has a geometry or tessellation stage")
        } else if mode == Primitive::Points && (is_sized() || self.reads_point_coord) {
            Some("the points have a size (`gl_PointSize`, `gl_PointCoord` or `RenderState::point_size`)")
        } else if self.reads_primitive_id {
            Some("the fragment shader reads `gl_PrimitiveID`")
        } else {
            self.reordering_reason(gpu, state, mode).filter(|_| indexed)
        }
    }

    /// Refuses a program that a pipeline of the host's gets wrong whatever it draws.
    pub fn check_host_pipeline(&self, is_fitted: bool) -> Result<()> {
        ensure!(
            !self.is_compute && !self.is_always_emulated,
            InvalidOperation,
            "only a program with just vertex and fragment stages can be bound to a pipeline of the host's"
        );
        let lacking = [
            (self.reads_primitive_id, BuiltinVariable::PrimitiveId),
            (self.reads_point_coord && !is_fitted, BuiltinVariable::PointCoord),
        ];
        match lacking.into_iter().find(|entry| entry.0) {
            None => Ok(()),
            Some((_, builtin)) => Err(crate::Error::InvalidOperation(format!(
                "a pipeline of the host's has no `{builtin}` on this device; use `prepare_draw`"
            ))),
        }
    }

    #[inline]
    pub fn state_variant(&self, state: &RenderState, emulated: bool) -> StateVariant {
        let further_targets = state.colors.len().saturating_sub(1).min(u8::MAX.into()) as u8;
        StateVariant {
            emulated,
            further_targets: if self.broadcasts_color { further_targets } else { 0 },
            clip_distances: if self.writes_clip_distances { state.clip_distances } else { 0 },
        }
    }
}
