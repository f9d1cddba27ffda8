//! What a program asks of a draw, and so which way a draw takes. All three ways to draw decide here.

use super::{Gpu, Primitive, ProvokingVertex, RenderState, TargetKind};
use crate::Result;
use crate::error::ensure;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::builtins::variables::MAX_PATCH_VERTICES;
use crate::glsl::tree::Storage::{Input, Output};
use crate::glsl::tree::Topology;
use crate::link::{Linked, NativeBuiltins, Variant};

/// Which of a draw's parameters a vertex shader needs its uniform block for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ParameterUses {
    pub base_vertex: bool,
    pub base_instance: bool,
    /// wgpu counts instances from the base instance, so the shader subtracts that.
    pub instance_id: bool,
    pub draw_id: bool,
    /// Whether the device gives the bases. The block then only says whether the draw has indices.
    pub is_native: bool,
}

impl ParameterUses {
    pub fn any(self) -> bool {
        self.base_vertex || self.base_instance || self.instance_id || self.draw_id
    }

    /// The built-in, if there is one, that depends on what only the buffer of an indirect draw has.
    pub fn hidden_by_indirect(self, gpu: &Gpu, indexed: bool) -> Option<BuiltinVariable> {
        let has_first_instance = gpu.features.contains(wgpu::Features::INDIRECT_FIRST_INSTANCE);
        let uses = [
            (self.base_vertex && indexed && !self.is_native, BuiltinVariable::BaseVertex),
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
    has_planes: bool,
    drops_depth: bool,
    native: NativeBuiltins,
    immediate_uniforms: bool,
}

impl StateVariant {
    pub fn variant(self) -> Variant {
        let Self { emulated, further_targets, clip_distances, has_planes, drops_depth, native, immediate_uniforms } =
            self;
        let further_targets = further_targets.into();
        Variant {
            emulated,
            further_targets,
            clip_distances,
            has_planes,
            drops_depth,
            native,
            immediate_uniforms,
            ..Variant::default()
        }
    }
}

pub(super) const WRITES_LAYER: &str = "the program writes `gl_Layer`";

/// Worked out once for each link.
pub(super) struct Needs {
    /// Of a draw that wgpu makes itself, and of one that runs in compute passes.
    pub parameters: ParameterUses,
    pub emulated_parameters: ParameterUses,
    /// Set for a shader in Vulkan's GLSL, whose `gl_DrawID` is wgpu's alone.
    pub reads_wgpus_draw_id: bool,
    pub has_flat_varyings: bool,
    pub writes_layer: bool,
    native: NativeBuiltins,
    immediate_uniforms: bool,
    is_vulkan: bool,
    is_compute: bool,
    is_always_emulated: bool,
    tessellated: Option<Topology>,
    geometry_input: Option<Topology>,
    broadcasts_color: bool,
    writes_depth: bool,
    reads_primitive_id: bool,
    reads_point_coord: bool,
    writes_point_size: bool,
    has_room_for_points: bool,
    writes_clip_distances: bool,
    writes_cull_distances: bool,
    writes_viewport_index: bool,
}

/// Those that the device has and the program needs.
fn native_builtins(linked: &Linked, gpu: &Gpu, parameters: ParameterUses) -> NativeBuiltins {
    let has = |feature| gpu.features.contains(feature);
    let mut native = NativeBuiltins {
        clip_distances: has(wgpu::Features::CLIP_DISTANCES),
        primitive_index: has(wgpu::Features::PRIMITIVE_INDEX)
            && linked.fragment_uses(Input, BuiltinVariable::PrimitiveId),
        // wgpu has no feature for the bases, but on Vulkan they come with the draw's index.
        draw_parameters: parameters.any()
            && has(wgpu::Features::SHADER_DRAW_INDEX)
            && gpu.backend() == wgpu::Backend::Vulkan,
    };
    native.primitive_index = native.primitive_index && linked.has_room_for(&Variant { native, ..Variant::default() });
    native
}

/// Vulkan is the one back end on which immediates are known to be faster. The GPU cannot copy an indirect draw's
/// parameters into them.
fn takes_immediate_uniforms(linked: &Linked, gpu: &Gpu, parameters: ParameterUses) -> bool {
    gpu.features.contains(wgpu::Features::IMMEDIATES)
        && linked.immediate_uniform_size().is_some()
        && parameters.hidden_by_indirect(gpu, true).is_none()
        && gpu.backend() == wgpu::Backend::Vulkan
}

impl Needs {
    pub fn new(linked: &Linked, gpu: Option<&Gpu>) -> Self {
        let is_vulkan = linked.stages[0].stage.unit(0).language.vulkan;
        let reads = |builtin| linked.stages[0].stage.builtin(Input, builtin).is_some();
        let writes = |builtin| linked.last_vertex_stage().builtin(Output, builtin).is_some();
        let all = ParameterUses {
            base_vertex: reads(BuiltinVariable::BaseVertex) && !is_vulkan,
            base_instance: reads(BuiltinVariable::BaseInstance) && !is_vulkan,
            instance_id: reads(BuiltinVariable::InstanceId),
            draw_id: reads(BuiltinVariable::DrawId) && !is_vulkan,
            is_native: false,
        };
        let native = gpu.map(|gpu| native_builtins(linked, gpu, all)).unwrap_or_default();
        let with_native = ParameterUses { base_instance: false, instance_id: false, is_native: true, ..all };
        let outputs = &linked.reflection.outputs;
        let parameters = if native.draw_parameters { with_native } else { all };
        Self {
            parameters,
            immediate_uniforms: gpu.is_some_and(|gpu| takes_immediate_uniforms(linked, gpu, parameters)),
            emulated_parameters: all,
            reads_wgpus_draw_id: reads(BuiltinVariable::DrawId) && is_vulkan,
            has_flat_varyings: linked.has_flat_varyings(),
            writes_layer: writes(BuiltinVariable::Layer),
            native,
            is_vulkan,
            is_compute: linked.reflection.work_group_size.is_some(),
            is_always_emulated: linked.is_always_emulated(),
            tessellated: linked.stage(ShaderType::TessEvaluation).map(|stage| stage.layout.tessellated_topology()),
            geometry_input: linked.stage(ShaderType::Geometry).and_then(|stage| stage.layout.input),
            broadcasts_color: outputs.iter().any(|output| output.name == BuiltinVariable::FragColor.name()),
            writes_depth: linked.fragment_uses(Output, BuiltinVariable::FragDepth),
            reads_primitive_id: linked.fragment_uses(Input, BuiltinVariable::PrimitiveId),
            reads_point_coord: linked.fragment_uses(Input, BuiltinVariable::PointCoord),
            writes_point_size: writes(BuiltinVariable::PointSize),
            has_room_for_points: linked.has_room_for_points(&Variant { native, ..Variant::default() }),
            writes_clip_distances: writes(BuiltinVariable::ClipDistance),
            writes_cull_distances: writes(BuiltinVariable::CullDistance),
            writes_viewport_index: writes(BuiltinVariable::ViewportIndex),
        }
    }

    /// Vulkan's GLSL keeps wgpu's conventions, so for it nothing is turned over.
    #[inline]
    pub fn row_order(&self, state: &RenderState) -> TargetKind {
        if self.is_vulkan { TargetKind::Surface } else { state.target.kind }
    }

    #[inline]
    pub fn provoking_vertex(&self, state: &RenderState) -> ProvokingVertex {
        if self.is_vulkan { ProvokingVertex::First } else { state.provoking_vertex }
    }

    /// A bit for each user clip plane that can clip something.
    #[inline]
    fn clip_planes(&self, state: &RenderState) -> u8 {
        if state.clip_distances == 0 || self.writes_clip_distances {
            return 0;
        }
        let set = state.clip_planes.iter().zip(0..).filter(|(plane, _)| **plane != [0.0; 4]);
        state.clip_distances & set.fold(0, |mask, (_, index)| mask | 1 << index)
    }

    /// OpenGL's rules on which primitives a program can take.
    #[inline(always)]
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
        (self.has_flat_varyings && mode != Primitive::Points && self.provoking_vertex(state) != gpu.provoking_vertex())
            .then_some("flat varyings take another vertex than the device's own (see `RenderState::provoking_vertex`)")
    }

    /// Why a draw must run through compute passes, if it must.
    #[inline(always)]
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
        } else if state.rasterizer_discard {
            Some("the rasterizer is off")
        } else if mode == Primitive::Points && (is_sized() || self.reads_point_coord) {
            Some("the points have a size (`gl_PointSize`, `gl_PointCoord` or `RenderState::point_size`)")
        } else if mode == Primitive::Points && !self.has_room_for_points {
            Some("wgpu's own points leave no room for the last varying vector (`max_inter_stage_shader_variables`)")
        } else if self.reads_primitive_id
            && (!self.native.primitive_index || matches!(mode, Primitive::Quads | Primitive::QuadStrip))
        {
            Some("the fragment shader reads `gl_PrimitiveID`")
        } else if self.writes_cull_distances {
            Some("the program writes `gl_CullDistance`")
        } else if self.writes_layer && state.layer.is_some() {
            Some(WRITES_LAYER)
        } else if self.writes_viewport_index && state.viewport_index.is_some() {
            Some("the program writes `gl_ViewportIndex`")
        } else if self.clip_planes(state) != 0 {
            Some("a user clip plane is enabled")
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
            (self.reads_primitive_id && !self.native.primitive_index, BuiltinVariable::PrimitiveId),
            (self.writes_cull_distances, BuiltinVariable::CullDistance),
            (self.reads_point_coord && !is_fitted, BuiltinVariable::PointCoord),
        ];
        match lacking.into_iter().find(|entry| entry.0) {
            None => Ok(()),
            Some((_, builtin)) => Err(crate::Error::InvalidOperation(format!(
                "a pipeline of the host's has no `{builtin}` on this device; use `prepare_draw`"
            ))),
        }
    }

    /// What link builds: the variant for OpenGL's initial state, with one colour and one depth attachment.
    #[inline]
    pub fn initial_variant(&self) -> StateVariant {
        StateVariant { emulated: self.is_always_emulated, native: self.native, ..StateVariant::default() }
    }

    #[inline(always)]
    pub fn state_variant(&self, state: &RenderState, emulated: bool) -> StateVariant {
        let (further_targets, planes) =
            (state.colors.len().saturating_sub(1).min(u8::MAX.into()) as u8, self.clip_planes(state));
        let lacks_depth = || state.depth_stencil.as_ref().is_none_or(|state| !state.format.has_depth_aspect());
        StateVariant {
            emulated,
            further_targets: if self.broadcasts_color { further_targets } else { 0 },
            clip_distances: if self.writes_clip_distances { state.clip_distances } else { planes },
            has_planes: planes != 0,
            drops_depth: self.writes_depth && lacks_depth(),
            immediate_uniforms: self.immediate_uniforms && !emulated,
            native: self.native,
        }
    }
}
