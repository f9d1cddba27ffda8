//! Stages that wgpu lacks, printed as compute shaders, and the fixed stages around them.
//!
//! | stage | runs as | one invocation is |
//! | --- | --- | --- |
//! | vertex | compute | a vertex of an instance |
//! | control | compute, a work group to a patch | an output vertex |
//! | evaluation, as the last stage | the vertex stage | a corner of a primitive |
//! | evaluation, before a geometry stage | compute | a corner of a primitive |
//! | geometry | compute | an invocation on a primitive; it owns `max_vertices` slots |

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::printer::{Printer, emit};
use super::{GlobalName, InputSource, Lowered, Record, SystemValue};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{Spacing, StageLayout, Storage, Topology};
use crate::glsl::types::{Scalar, Type};

const DRAW_STATE: &str = include_str!("../../shaders/stages/draw_state.glsl");
const INVOCATION: &str = include_str!("../../shaders/stages/invocation.glsl");
const ASSEMBLE: &str = include_str!("../../shaders/stages/assemble.glsl");

const TESSELLATE: &str = include_str!("../../shaders/stages/tessellate.glsl");
const INVOCATION_VALUES: [SystemValue; 3] = [SystemValue::WorkGroup, SystemValue::WorkGroups, SystemValue::LocalIndex];

/// What link has decided about one stage of an emulated draw.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emulation {
    pub record: Record,
    /// For a vertex shader, the first word of each attribute in an attribute record.
    pub attribute_words: FxHashMap<GlobalId, u32>,
    pub inputs: FxHashMap<GlobalId, InputSource>,
    /// The stage before, and the words in one of its vertices. For a vertex shader: in one attribute record.
    pub producer: Option<ShaderType>,
    pub input_stride: u32,
    /// Of the control shader, if there is one.
    pub patch_stride: u32,
    pub patch_vertices: Option<u32>,
    /// Of the evaluation shader, if there is one.
    pub tessellator: Option<StageLayout>,
    /// Whether the rasterizer comes next.
    pub is_last: bool,
}

impl Emulation {
    pub fn runs_as_vertex(&self, kind: ShaderType) -> bool {
        kind == ShaderType::TessEvaluation && self.is_last
    }

    fn tessellator_text(&self) -> String {
        let Some(layout) = self.tessellator else { return String::new() };
        let domain = match layout.input {
            Some(Topology::Quads) => "QUADS",
            Some(Topology::Isolines) => "ISOLINES",
            _ => "TRIANGLES",
        };
        let spacing = layout.spacing.unwrap_or(Spacing::Equal) as u8;
        let (clockwise, points) = (u8::from(layout.clockwise == Some(true)), u8::from(layout.point_mode.is_some()));
        format!(
            "#define TESS_{domain}\n#define TESS_SPACING {spacing}\n\
             #define TESS_CLOCKWISE {clockwise}\n#define TESS_POINTS {points}\n\
             #define PATCH_STRIDE {}\n{TESSELLATE}",
            self.patch_stride
        )
    }
}

/// Dividing by a constant is far cheaper, so the topology is one wherever the stage decides it.
fn place_vertex_text(stage: &Stage) -> String {
    let tessellated = (stage.kind == ShaderType::TessEvaluation).then(|| stage.layout.tessellated_topology());
    let corners = stage
        .layout
        .output
        .or(tessellated)
        .map_or("state.corners".to_owned(), |topology| topology.vertices().to_string());
    format!(
        "#define CORNERS {corners}\n{}int sys_primitive_id;\n",
        include_str!("../../shaders/stages/place_vertex.glsl")
    )
}

fn records_of(kind: ShaderType) -> &'static str {
    match kind {
        ShaderType::TessControl => "state.control_records",
        ShaderType::TessEvaluation => "state.evaluation_records",
        ShaderType::Geometry => "state.geometry_records",
        _ => "state.vertex_records",
    }
}

fn fixed_stage(text: String, system_values: &[SystemValue]) -> Lowered {
    Lowered { text: format!("{DRAW_STATE}{text}"), system_values: system_values.to_vec(), ..Lowered::default() }
}

pub(crate) fn fetch_kernel() -> Lowered {
    fixed_stage(format!("{INVOCATION}{}", include_str!("../../shaders/stages/fetch.comp")), &INVOCATION_VALUES)
}

/// `vertices` is how many the final draw has for each tessellated primitive.
pub(crate) fn count_kernel(evaluation: &Emulation, vertices: u32) -> Lowered {
    let kernel = include_str!("../../shaders/stages/count_primitives.comp");
    fixed_stage(
        format!("{INVOCATION}{}#define VERTICES_PER_PRIMITIVE {vertices}\n{kernel}", evaluation.tessellator_text()),
        &INVOCATION_VALUES,
    )
}

/// One component that the replay stage passes on. The n-th is in the global [`GlobalName::Replayed`].
pub(crate) struct ReplayedWord {
    pub offset: u32,
    pub scalar: Scalar,
    pub flat: bool,
}

/// The vertex stage that draws the records of `stage`.
pub(crate) fn replay_stage(stage: &Stage, record: &Record, words: &[ReplayedWord]) -> Lowered {
    let mut text = format!(
        "{ASSEMBLE}{}#define RECORDS {}\n#define STRIDE {}\n",
        place_vertex_text(stage),
        records_of(stage.kind),
        record.stride
    );
    for (name, builtin) in [
        ("POSITION", BuiltinVariable::Position),
        ("POINT_SIZE", BuiltinVariable::PointSize),
        ("LAYER", BuiltinVariable::Layer),
        ("PRIMITIVE_ID", BuiltinVariable::PrimitiveId),
    ] {
        if let Some(offset) = record.builtin_offset(stage, builtin) {
            _ = writeln!(text, "#define {name} {}", offset / 4);
        }
    }
    if let Some(count) = stage.layout.max_vertices {
        _ = writeln!(text, "#define MAX_VERTICES {count}");
    }
    let mut copies = String::new();
    for (index, word) in words.iter().enumerate() {
        let cast = if word.scalar == Scalar::Float { "uintBitsToFloat" } else { word.scalar.name() };
        let name = GlobalName::Replayed(index);
        _ = writeln!(text, "{} {name};", word.scalar.name());
        _ = writeln!(
            copies,
            "{name} = {cast}(scratch.d[{} + {}]);",
            if word.flat { "provoking" } else { "own" },
            word.offset / 4
        );
    }
    _ = write!(
        text,
        "void copy_varyings(int own, int provoking) {{\n{copies}}}\n{}",
        include_str!("../../shaders/stages/replay.vert")
    );
    fixed_stage(text, &[SystemValue::VertexIndex, SystemValue::Position { invariant: true }])
}

impl Printer<'_> {
    pub(super) fn emulation_prelude(&mut self) {
        let Some(emulation) = self.emulation else { return };
        let (kind, layout) = (self.stage.kind, self.stage.layout);
        self.declare(DRAW_STATE);
        if emulation.runs_as_vertex(kind) {
            self.declare(&place_vertex_text(self.stage));
            let position = SystemValue::Position { invariant: self.is_position_invariant() };
            self.lowered.system_values.push(position);
        } else {
            self.declare(&format!("{INVOCATION}layout(local_size_x = {}) in;", layout.patch_vertices.unwrap_or(64)));
            self.lowered.system_values.extend(INVOCATION_VALUES);
        }
        let (records, stride) = (records_of(emulation.producer.unwrap_or(kind)), emulation.input_stride);
        match kind {
            ShaderType::TessControl | ShaderType::TessEvaluation => {
                self.declare(&format!(
                    "int patch_record;\nint first_input;\n\
                     int input_vertex(int i) {{ return {records} + (first_input + i) * {stride}; }}"
                ));
            }
            ShaderType::Geometry => {
                self.declare(&format!(
                    "{ASSEMBLE}int input_vertices[6];\n\
                     int input_vertex(int i) {{ return {records} + input_vertices[i] * {stride}; }}"
                ));
                self.declare("int next_slot;\nint end_slot;\nint strip_length;");
            }
            _ => {}
        }
        if kind == ShaderType::TessControl {
            let stride = emulation.record.stride;
            self.declare(&format!(
                "int first_output;\n\
                 int output_vertex(int i) {{ return state.control_records + (first_output + i) * {stride}; }}"
            ));
        } else if kind != ShaderType::Vertex {
            self.declare(&emulation.tessellator_text());
        }
    }

    pub(super) fn emulated_main(&mut self, emulation: &Emulation) {
        match self.stage.kind {
            ShaderType::TessControl => self.control_main(emulation),
            ShaderType::TessEvaluation => self.evaluation_main(emulation),
            ShaderType::Geometry => self.geometry_main(emulation),
            _ => self.pulled_vertex_main(emulation),
        }
    }

    fn set_input_text(&mut self, name: BuiltinVariable, text: &str) {
        self.set_input(name, |_| text.to_owned());
    }

    fn finish_vertex(&mut self, emulation: &Emulation, number: &str) {
        if emulation.is_last {
            self.clamp_colors();
        }
        let base = self.temporary(
            &Type::INT,
            &format!("{} + {number} * {}", records_of(self.stage.kind), emulation.record.stride),
        );
        self.store_outputs(&emulation.record, &base);
    }

    fn pulled_vertex_main(&mut self, emulation: &Emulation) {
        emit!(
            self,
            "int number = invocation_number();\nif (number >= state.vertex_count * state.instance_count) {{ return; }}"
        );
        emit!(self, "int attributes = state.attribute_records + number * {};", emulation.input_stride);
        self.set_input_text(BuiltinVariable::VertexId, "int(scratch.d[attributes])");
        self.set_input(BuiltinVariable::InstanceId, |_| "number / state.vertex_count".to_owned());
        self.set_draw_parameters();
        for (id, global) in self.stage.with_storage(Storage::Input) {
            if let Some(&first) = emulation.attribute_words.get(&id) {
                let name = self.private_global(id);
                self.pull_attribute(&name, &global.variable.ty, first);
            }
        }
        self.run_user_main();
        self.finish_vertex(emulation, "number");
    }

    /// Each location is four words.
    fn pull_attribute(&mut self, target: &str, ty: &Type, first: u32) {
        let Some(shape) = ty.shape().filter(|shape| !shape.is_matrix()) else {
            for (part, at) in ty.parts().iter().zip(0..) {
                self.pull_attribute(&format!("{target}[{at}]"), part, first + 4 * at * part.locations());
            }
            return;
        };
        let cast = if shape.scalar == Scalar::Float { "uintBitsToFloat" } else { shape.scalar.name() };
        let words: Vec<String> = (first..first + u32::from(shape.rows))
            .map(|word| format!("{cast}(scratch.d[attributes + {word}])"))
            .collect();
        emit!(self, "{target} = {shape}({});", words.join(", "));
    }

    /// Finds the inputs of the patch `patch_number`, which counts over all instances.
    fn enter_patch(&mut self, emulation: &Emulation) {
        emit!(self, "int patch_id = patch_number % state.primitives_per_instance;");
        emit!(self, "patch_record = state.patch_records + patch_number * {};", emulation.patch_stride);
        match emulation.patch_vertices.filter(|_| emulation.producer == Some(ShaderType::TessControl)) {
            Some(count) => {
                emit!(self, "first_input = patch_number * {count};");
                self.set_input_text(BuiltinVariable::PatchVerticesIn, &count.to_string());
            }
            None => {
                emit!(
                    self,
                    "first_input = patch_number / state.primitives_per_instance * state.vertex_count + patch_id * state.patch_size;"
                );
                self.set_input_text(BuiltinVariable::PatchVerticesIn, "state.patch_size");
            }
        }
        self.set_input_text(BuiltinVariable::PrimitiveId, "patch_id");
    }

    fn control_main(&mut self, emulation: &Emulation) {
        emit!(self, "int patch_number = work_group_number();");
        emit!(self, "if (patch_number >= state.primitives_per_instance * state.instance_count) {{ return; }}");
        emit!(self, "first_output = patch_number * {};", emulation.patch_vertices.unwrap_or(1));
        self.enter_patch(emulation);
        self.set_input_text(BuiltinVariable::InvocationId, "int(sys_local_index)");
        self.run_user_main();
    }

    fn evaluation_main(&mut self, emulation: &Emulation) {
        if emulation.is_last {
            emit!(
                self,
                "int number = int({});\nint corners = vertices_per_primitive();",
                self.system_value(SystemValue::VertexIndex)
            );
        } else {
            emit!(
                self,
                "int number = invocation_number();\nint corners = {};",
                self.stage.layout.tessellated_topology().vertices()
            );
            emit!(self, "if (number >= tessellated_primitives() * corners) {{ return; }}");
        }
        emit!(self, "int patch_number = find_patch(number / corners);");
        emit!(self, "vec3 coordinate = tess_coordinate(patch_number, number / corners, number % corners);");
        self.enter_patch(emulation);
        self.set_input_text(BuiltinVariable::TessCoord, "coordinate");
        self.set_input_text(
            BuiltinVariable::TessLevelOuter,
            "float[4](given_outer.x, given_outer.y, given_outer.z, given_outer.w)",
        );
        self.set_input_text(BuiltinVariable::TessLevelInner, "float[2](given_inner.x, given_inner.y)");
        self.run_user_main();
        if !emulation.is_last {
            return self.finish_vertex(emulation, "number");
        }
        self.clamp_colors();
        let position = self.output(BuiltinVariable::Position).unwrap_or_else(|| "vec4(0.0)".to_owned());
        let size = self.output(BuiltinVariable::PointSize).unwrap_or_else(|| "1.0".to_owned());
        emit!(self, "place_vertex({position}, {size}, number % corners);\nsys_primitive_id = patch_id;");
    }

    fn geometry_main(&mut self, emulation: &Emulation) {
        let layout = self.stage.layout;
        let (invocations, slots) = (layout.invocations.unwrap_or(1), layout.max_vertices.unwrap_or(0));
        let corners = layout.input.map_or(1, Topology::vertices);
        let (count, origin) = match emulation.tessellator {
            Some(_) => ("tessellated_primitives()", "find_patch(primitive)"),
            None => ("state.primitives_per_instance * state.instance_count", "primitive"),
        };
        emit!(
            self,
            "int number = invocation_number();\nint primitive = number / {invocations};\nif (primitive >= {count}) {{ return; }}"
        );
        for corner in 0..corners {
            match emulation.tessellator {
                Some(_) => emit!(self, "input_vertices[{corner}] = primitive * {corners} + {corner};"),
                None => emit!(self, "input_vertices[{corner}] = assembled_record(primitive, {corner});"),
            }
        }
        emit!(self, "next_slot = number * {slots};\nend_slot = next_slot + {slots};");
        self.set_input_text(BuiltinVariable::PrimitiveIdIn, &format!("{origin} % state.primitives_per_instance"));
        self.set_input_text(BuiltinVariable::InvocationId, &format!("number % {invocations}"));
        self.run_user_main();
        emit!(
            self,
            "for (; next_slot < end_slot; next_slot++) {{ scratch.d[state.geometry_records + next_slot * {}] = 0u; }}",
            emulation.record.stride
        );
    }

    /// Declares the function behind `EmitVertex`, and gives its name.
    pub(super) fn emit_vertex_function(&mut self) -> &'static str {
        const NAME: &str = "emit_vertex";
        let Some(emulation) = self.emulation.filter(|_| self.first_use(NAME)) else { return NAME };
        let corners = self.stage.layout.output.map_or(1, Topology::vertices);
        let (text, ()) = self.capture(|this| {
            emit!(this, "void {NAME}() {{\nif (next_slot >= end_slot) {{ return; }}");
            this.finish_vertex(emulation, "next_slot");
            let flag = format!("strip_length + 1 < {corners} ? 0u : 1u + uint(strip_length & 1)");
            emit!(this, "scratch.d[state.geometry_records + next_slot * {}] = {flag};", emulation.record.stride);
            emit!(this, "strip_length++;\nnext_slot++;\n}}");
        });
        self.declare(&text);
        NAME
    }
}
