//! The GLSL around one of the user's stages, from the files `shaders/stages/*_harness.glsl`.

use std::fmt::Write;

use naga::BuiltIn;

use super::kernels::INVOCATION_VALUES;
use super::snippet::{Snippet, records_of, stage_file};
use super::{Emulation, ReplayKind, input_corners};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable::{self, *};
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Topology};
use crate::lower::{Harness, SystemValue};

/// The built-in inputs of a stage, in the terms of its harness.
fn inputs(kind: ShaderType) -> &'static [(BuiltinVariable, &'static str)] {
    match kind {
        ShaderType::TessControl => {
            &[(PrimitiveId, "patch_id"), (PatchVerticesIn, "INPUT_VERTICES"), (InvocationId, "int(sys_local_index)")]
        }
        ShaderType::TessEvaluation => &[
            (PrimitiveId, "patch_id"),
            (PatchVerticesIn, "INPUT_VERTICES"),
            (TessCoord, "coordinate"),
            (TessLevelOuter, "float[4](given_outer.x, given_outer.y, given_outer.z, given_outer.w)"),
            (TessLevelInner, "float[2](given_inner.x, given_inner.y)"),
        ],
        ShaderType::Geometry => &[(PrimitiveIdIn, "input_primitive_id()"), (InvocationId, "invocation % INVOCATIONS")],
        _ => &[
            (VertexId, "vertex_number(invocation, attribute_record)"),
            (VertexIndex, "vertex_number(invocation, attribute_record)"),
            (InstanceId, "instance_number()"),
            (InstanceIndex, "state.first_instance + instance_number()"),
            // These three are Vulkan's. OpenGL's dialect goes on to take them from its uniform block.
            (BaseVertex, "state.first_vertex"),
            (BaseInstance, "state.first_instance"),
            (DrawId, "state.draw_id"),
        ],
    }
}

impl Emulation {
    /// `has_planes` says whether the draw has user clip planes.
    pub fn harness(&self, stage: &Stage, has_planes: bool) -> Harness {
        let (kind, is_vertex) = (stage.kind, self.runs_as_vertex(stage.kind));
        let is_stored = !is_vertex && kind != ShaderType::TessControl;
        let outputs = stage.with_storage(Storage::Output).filter(|_| is_stored);
        let position = SystemValue::Output(BuiltIn::Position { invariant: stage.is_position_invariant() });
        let (mut state, mut exports) = (Snippet::with_state(self.state_group), Vec::new());
        if is_vertex || self.culls(stage) {
            state.add("vec4 own_position; vec4 own_clip_vertex; float own_point_size;\n");
            exports = vec![(Position, "own_position"), (PointSize, "own_point_size"), (ClipVertex, "own_clip_vertex")];
        }
        if !is_vertex {
            state
                .define_if_some("INPUT_WORDS", self.copies_inputs.then(|| input_corners(stage) * self.input_stride))
                .define_if_some("OUTPUT_WORDS", self.copies_outputs.then_some(self.record.stride))
                .add(stage_file!("quads.glsl"))
                .add(stage_file!("copies.glsl"));
        }
        Harness {
            state: state.0,
            code: self.code(stage, has_planes).0,
            system_values: match is_vertex {
                true => vec![SystemValue::Input(BuiltIn::VertexIndex), position],
                false => INVOCATION_VALUES.to_vec(),
            },
            inputs: inputs(kind).to_vec(),
            exports,
            input_copy: self.copies_inputs.then_some("inputs"),
            output_copy: self.copies_outputs.then_some("outputs"),
            in_place: self.in_place.clone(),
            attributes: self.attributes.clone(),
            upper_halves: self.upper_halves.clone(),
            stored: outputs.filter_map(|(id, _)| Some((id, self.record.offset(stage, id, &[])?))).collect(),
            is_last: self.is_last,
        }
    }

    /// Whether a geometry shader drops the triangles that lie outside the clip volume as it emits them.
    fn culls(&self, stage: &Stage) -> bool {
        stage.layout.output.is_some_and(|topology| topology.vertices() == 3) && !self.is_captured
    }

    /// They are spelled out so that every index is a constant, and a driver can drop the words that nothing reads.
    fn input_copies(&self, stage: &Stage) -> String {
        let mut text = "int record; uvec4 quad; ".to_owned();
        for corner in (0..input_corners(stage)).filter(|_| self.copies_inputs) {
            _ = write!(text, "record = input_record({corner}); ");
            for word in (0..self.input_stride).step_by(4) {
                _ = write!(text, "LOAD_INPUTS({}, record + {word}) ", corner * self.input_stride + word);
            }
        }
        text
    }

    fn output_copies(&self) -> String {
        let words = if self.copies_outputs { self.record.stride } else { 0 };
        (0..words).step_by(4).map(|word| format!("STORE_OUTPUTS({word}) ")).collect()
    }

    fn code(&self, stage: &Stage, has_planes: bool) -> Snippet {
        let (kind, layout, mut code) = (stage.kind, stage.layout, Snippet::default());
        code.define("INPUT_RECORDS", records_of(self.producer.unwrap_or(kind)))
            .define("INPUT_STRIDE", self.input_stride)
            .define("STRIDE", self.record.stride)
            .define("PATCH_STRIDE", self.patch_stride)
            .define("COPY_INPUTS", self.input_copies(stage))
            .define("COPY_OUTPUTS", self.output_copies());
        if self.runs_as_vertex(kind) {
            let clip_vertex = stage.builtin(Storage::Output, ClipVertex).map_or("own_position", |_| "own_clip_vertex");
            code.define("IS_VERTEX_STAGE", 1)
                .define("OWN_CLIP_VERTEX", clip_vertex)
                .add(stage_file!("vertex_index.glsl"))
                .corners(stage)
                .place_vertex(self, has_planes);
        } else {
            code.define("GROUP_SIZE", layout.patch_vertices.unwrap_or(64)).add(stage_file!("invocation.glsl"));
        }
        match kind {
            ShaderType::TessControl => code.add(stage_file!("patch.glsl")).add(stage_file!("control_harness.glsl")),
            ShaderType::TessEvaluation => code
                .define_if_some("CONTROL_VERTICES", self.patch_vertices)
                .tessellator(self)
                .add(stage_file!("patch.glsl"))
                .add(stage_file!("evaluation_harness.glsl")),
            ShaderType::Geometry => code
                .define("INVOCATIONS", layout.invocations.unwrap_or(1))
                .define("MAX_VERTICES", layout.max_vertices.unwrap_or(0))
                .define("INPUT_CORNERS", input_corners(stage))
                .define("OUTPUT_CORNERS", layout.output.map_or(1, Topology::vertices))
                .define_if_some("CULLS", self.culls(stage).then_some(1))
                .define_if_some("ONLY_SORTED", (self.replay == ReplayKind::Sorted && !self.is_captured).then_some(1))
                .define_if_some("IN_ORDER", (self.replay == ReplayKind::InOrder).then_some(1))
                .add(stage_file!("assemble.glsl"))
                .tessellator(self)
                .add(stage_file!("geometry_harness.glsl")),
            _ => code.add(stage_file!("vertex_harness.glsl")),
        };
        code
    }
}
