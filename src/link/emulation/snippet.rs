//! Puts GLSL together from the files in `shaders/stages` and the macros that they expect.

use std::fmt::{Display, Write};

use super::{DrawState, Emulation, places_per_input_primitive};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Spacing, Storage, Topology};
use crate::lower::WORD;

/// The text of a file in `shaders/stages`.
macro_rules! stage_file {
    ($name:literal) => {
        include_str!(concat!("../../../shaders/stages/", $name))
    };
}
pub(super) use stage_file;

/// The member of the draw's state that says where the records of a stage start.
pub(super) fn records_of(kind: ShaderType) -> &'static str {
    match kind {
        ShaderType::TessControl => "state.control_records",
        ShaderType::TessEvaluation => "state.evaluation_records",
        ShaderType::Geometry => "state.geometry_records",
        _ => "state.vertex_records",
    }
}

#[derive(Default)]
pub(super) struct Snippet(pub String);

impl Snippet {
    /// Starts with the draw's state and the scratch buffer, in this bind group.
    pub fn with_state(group: u32) -> Self {
        let mut snippet = Self::default();
        snippet.define("STATE_GROUP", group).add(&DrawState::macros()).add(stage_file!("draw_state.glsl"));
        snippet
    }

    pub fn add(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    pub fn define(&mut self, name: &str, value: impl Display) -> &mut Self {
        _ = writeln!(self.0, "#define {name} {value}");
        self
    }

    pub fn define_if_some(&mut self, name: &str, value: Option<impl Display>) -> &mut Self {
        match value {
            Some(value) => self.define(name, value),
            None => self,
        }
    }

    /// Adds the tessellator, if the program has one. Vulkan's domain has its origin at the top, which turns the winding.
    pub fn tessellator(&mut self, emulation: &Emulation) -> &mut Self {
        let Some(layout) = emulation.tessellator else { return self };
        let domain = match layout.input {
            Some(Topology::Quads) => "TESS_QUADS",
            Some(Topology::Isolines) => "TESS_ISOLINES",
            _ => "TESS_TRIANGLES",
        };
        self.define(domain, 1)
            .define("TESS_SPACING", layout.spacing.unwrap_or(Spacing::Equal) as u8)
            .define("TESS_CLOCKWISE", u8::from((layout.clockwise == Some(true)) != emulation.is_vulkan))
            .define("TESS_CORNERS", layout.tessellated_topology().vertices())
            .define("TESS_POINTS", u8::from(layout.point_mode.is_some()))
            .add(stage_file!("tessellate.glsl"))
    }

    /// Dividing by a constant is far cheaper, so the topology is one wherever the stage decides it.
    pub fn corners(&mut self, stage: &Stage) -> &mut Self {
        let tessellated = (stage.kind == ShaderType::TessEvaluation).then(|| stage.layout.tessellated_topology());
        match stage.layout.output.or(tessellated) {
            Some(topology) => self.define("CORNERS", topology.vertices()),
            None => self.define("CORNERS", "state.corners"),
        }
    }

    pub fn place_vertex(&mut self, emulation: &Emulation, has_planes: bool) -> &mut Self {
        self.define_if_some("USER_PLANES", has_planes.then_some(1))
            .define_if_some("WGPU_CLIP_SPACE", emulation.is_vulkan.then_some(1))
            .add(stage_file!("place_vertex.glsl"))
    }

    /// Adds `find_primitive`, for the records of the last stage before the rasterizer.
    pub fn records(&mut self, stage: &Stage, emulation: &Emulation) -> &mut Self {
        if stage.kind == ShaderType::TessEvaluation {
            self.define("IS_TESSELLATED", 1).define("PATCH_STRIDE", emulation.patch_stride).tessellator(emulation);
        }
        for (name, builtin) in [
            ("POSITION", BuiltinVariable::Position),
            ("POINT_SIZE", BuiltinVariable::PointSize),
            ("CLIP_VERTEX", BuiltinVariable::ClipVertex),
            ("CULL_DISTANCE", BuiltinVariable::CullDistance),
            ("LAYER", BuiltinVariable::Layer),
            ("VIEWPORT_INDEX", BuiltinVariable::ViewportIndex),
            ("PRIMITIVE_ID", BuiltinVariable::PrimitiveId),
        ] {
            self.define_if_some(name, emulation.record.builtin_offset(stage, builtin).map(|offset| offset / WORD));
        }
        let cull_distances = stage.builtin(Storage::Output, BuiltinVariable::CullDistance);
        self.add(stage_file!("assemble.glsl"))
            .corners(stage)
            .define_if_some("CULL_DISTANCES", cull_distances.map(|id| stage[id].variable.ty.flat_length()))
            .define("PLACES", places_per_input_primitive(stage))
            .define("RECORDS", records_of(stage.kind))
            .define("STRIDE", emulation.record.stride)
            .define_if_some("MAX_VERTICES", stage.layout.max_vertices)
            .add(stage_file!("records.glsl"))
    }
}
