//! The items of `layout(…)`.

use super::Checker;
use super::qualifier::Declared;
use crate::diagnostic::{Span, closest};
use crate::glsl::ShaderType;
use crate::glsl::language::{Extensions as E, Gate, gate};
use crate::glsl::parse::ast::{ExprKind, LayoutItem};
use crate::glsl::tree::{Spacing, StageLayout, Topology};
use crate::glsl::types::{Flags, ImageFormat, Packing};

bitflags::bitflags! {
    /// Groups of items, so that each kind of declaration can say which it takes.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(super) struct Items: u32 {
        const LOCATION = 1;
        const COMPONENT = 1 << 1;
        const INDEX = 1 << 2;
        const BINDING = 1 << 3;
        const OFFSET = 1 << 4;
        const ALIGN = 1 << 5;
        const MATRIX_ORDER = 1 << 6;
        const PACKING = 1 << 7;
        const FORMAT = 1 << 8;
        const FRAG_COORD = 1 << 9;
        const DEPTH = 1 << 10;
        const STAGE_INPUT = 1 << 11;
        const STAGE_OUTPUT = 1 << 12;
        /// Streams and transform feedback, which only matter to a host that captures vertices.
        const CAPTURE = 1 << 13;
        const PUSH_CONSTANT = 1 << 14;
        const CONSTANT_ID = 1 << 15;
        const ATTACHMENT = 1 << 16;
    }
}

#[derive(Clone, Default)]
pub(super) struct Layout {
    written: Vec<(Items, String, Span)>,
    pub stage: StageLayout,
    pub depth: Option<&'static str>,
}

impl Layout {
    pub fn has(&self, items: Items) -> bool {
        self.written.iter().any(|written| written.0.intersects(items))
    }
}

const KNOWN: [&str; 17] = [
    "set",
    "push_constant",
    "constant_id",
    "location",
    "binding",
    "offset",
    "component",
    "index",
    "std140",
    "std430",
    "row_major",
    "column_major",
    "max_vertices",
    "triangles",
    "triangle_strip",
    "local_size_x",
    "vertices",
];

impl<'a> Checker<'_, 'a> {
    /// Refuses the items that are not `allowed` on `what`.
    pub(super) fn allow_layout(&mut self, declared: &Declared, allowed: Items, what: impl std::fmt::Display) {
        for (items, name, span) in &declared.layout.written {
            self.forbid(
                !allowed.intersects(*items),
                *span,
                format_args!("layout qualifier `{name}` does not apply to {what}"),
            );
        }
    }

    pub(super) fn layout_items(&mut self, items: &[LayoutItem<'a>], declared: &mut Declared) {
        let first = declared.layout.written.len();
        for item in items {
            let (text, span) = (self.text(item.name), item.name.span);
            let name =
                if self.language.es && !self.language.vulkan { text.to_owned() } else { text.to_ascii_lowercase() };
            let found = match &item.value {
                None => self.layout_word(&name, span, declared),
                Some(value) => {
                    if !matches!(value.kind, ExprKind::Literal(_)) {
                        self.require(
                            gate::ENHANCED_LAYOUTS.or(E::VULKAN),
                            value.span,
                            "expressions in layout qualifiers",
                        );
                    }
                    let number = self.required_integer(value, "a layout qualifier's value").unwrap_or(1);
                    self.forbid(number < 0, value.span, format_args!("`{text}` cannot be negative"));
                    let is_id = name.ends_with("_id")
                        || (self.language.vulkan && matches!(&*name, "set" | "binding" | "location"));
                    self.forbid(
                        is_id && number >= u16::MAX.into(),
                        value.span,
                        format_args!("`{text}` must be below {}", u16::MAX),
                    );
                    self.layout_number(&name, number.max(0) as u32, declared)
                }
            };
            let Some((group, gate)) = found else {
                let message = match (KNOWN.contains(&text), item.value.is_some()) {
                    (true, true) => format!("layout qualifier `{text}` takes no value here"),
                    _ => format!("there is no layout qualifier `{text}` in this form for {} shaders", self.stage()),
                };
                self.error(span, message).suggest(closest(text, KNOWN));
                continue;
            };
            self.require(gate, span, format_args!("the layout qualifier `{text}`"));
            let repeated = declared.layout.written[first..].iter().any(|written| written.1 == name);
            if repeated && !group.intersects(Items::PACKING | Items::MATRIX_ORDER | Items::BINDING | Items::OFFSET) {
                self.require(
                    gate::since(440, 310).or(E::ENHANCED_LAYOUTS).or(E::VULKAN),
                    span,
                    "repeated layout qualifiers",
                );
            }
            declared.layout.written.push((group, name, span));
        }
    }

    fn merge_stage_layout(&mut self, declared: &mut Declared, addition: StageLayout, span: Span) {
        if let Err(setting) = declared.layout.stage.merge(&addition) {
            self.error(span, format!("this contradicts an earlier qualifier about {setting}"));
        }
    }

    fn layout_word(&mut self, name: &str, span: Span, declared: &mut Declared) -> Option<(Items, Gate)> {
        let qualifiers = &mut declared.qualifiers;
        if let Some(format) =
            ImageFormat::from_name(name, self.language.es && !self.language.has(gate::only(E::ALL_IMAGE_FORMATS)))
        {
            qualifiers.format = Some(format);
            return Some((Items::FORMAT, gate::IMAGES));
        }
        let packing = [
            ("shared", Packing::Shared),
            ("packed", Packing::Packed),
            ("std140", Packing::Std140),
            ("std430", Packing::Std430),
            ("scalar", Packing::Scalar),
        ];
        if let Some((_, packing)) = packing.into_iter().find(|entry| entry.0 == name) {
            qualifiers.packing = Some(packing);
            let in_blocks = gate::UNIFORM_BUFFERS.or(E::STORAGE_BUFFERS);
            let gate = match packing {
                Packing::Shared | Packing::Packed => in_blocks.not_in_vulkan(),
                Packing::Std140 => in_blocks,
                Packing::Std430 => gate::STORAGE_BUFFERS.or(E::VULKAN),
                Packing::Scalar => gate::only(E::SCALAR_LAYOUT),
            };
            return Some((Items::PACKING, gate));
        }
        match name {
            "row_major" | "column_major" => {
                qualifiers.row_major = Some(name == "row_major");
                Some((Items::MATRIX_ORDER, gate::UNIFORM_BUFFERS.or(E::STORAGE_BUFFERS)))
            }
            "push_constant" => {
                qualifiers.flags |= Flags::PUSH_CONSTANT;
                Some((Items::PUSH_CONSTANT, gate::VULKAN))
            }
            "origin_upper_left" | "pixel_center_integer" => {
                let layout = declared.layout.stage.frag_coord.get_or_insert_default();
                *(if name == "origin_upper_left" {
                    &mut layout.origin_upper_left
                } else {
                    &mut layout.pixel_center_integer
                }) = true;
                Some((Items::FRAG_COORD, gate::since(150, 0).or(E::FRAG_COORD_CONVENTIONS)))
            }
            "depth_any" | "depth_greater" | "depth_less" | "depth_unchanged" => {
                declared.layout.depth = ["depth_any", "depth_greater", "depth_less", "depth_unchanged"]
                    .into_iter()
                    .find(|known| *known == name);
                Some((Items::DEPTH, gate::since(420, 0).or(E::CONSERVATIVE_DEPTH)))
            }
            // These only permit blend equations that wgpu's hosts cannot ask for.
            _ if self.stage() == ShaderType::Fragment && is_blend_support(name) => {
                Some((Items::STAGE_OUTPUT, gate::since(0, 320).or(E::ADVANCED_BLENDING)))
            }
            _ => {
                let (addition, group) = stage_word(self.stage(), name)?;
                self.merge_stage_layout(declared, addition, span);
                Some((group, if addition.early_fragment_tests.is_some() { gate::IMAGES } else { gate::ALWAYS }))
            }
        }
    }

    fn layout_number(&mut self, name: &str, number: u32, declared: &mut Declared) -> Option<(Items, Gate)> {
        let qualifiers = &mut declared.qualifiers;
        let mut addition = StageLayout::default();
        let (slot, group, gate) = match (name, self.stage()) {
            ("location", _) => (&mut qualifiers.location, Items::LOCATION, gate::ALWAYS),
            ("component", _) => (&mut qualifiers.component, Items::COMPONENT, gate::ENHANCED_LAYOUTS),
            ("index", _) => (
                &mut qualifiers.index,
                Items::INDEX,
                gate::since(330, 0).or(E::EXPLICIT_ATTRIB_LOCATION).or(E::DUAL_SOURCE).or(E::SUBROUTINES),
            ),
            ("binding", _) => (
                &mut qualifiers.binding,
                Items::BINDING,
                gate::BINDING.or(E::VULKAN).or(E::ATOMIC_COUNTERS).or(E::STORAGE_BUFFERS),
            ),
            ("set", _) => (&mut qualifiers.set, Items::BINDING, gate::VULKAN),
            ("constant_id", _) => (&mut qualifiers.constant_id, Items::CONSTANT_ID, gate::VULKAN),
            ("input_attachment_index", _) => (&mut qualifiers.input_attachment_index, Items::ATTACHMENT, gate::VULKAN),
            ("offset", _) => (&mut qualifiers.offset, Items::OFFSET, gate::BINDING_OFFSET),
            ("align", _) => (&mut qualifiers.align, Items::ALIGN, gate::ENHANCED_LAYOUTS.or(E::VULKAN)),
            ("xfb_buffer", _) => (&mut qualifiers.capture.buffer, Items::CAPTURE, gate::ENHANCED_LAYOUTS),
            ("xfb_offset", _) => (&mut qualifiers.capture.offset, Items::CAPTURE, gate::ENHANCED_LAYOUTS),
            ("xfb_stride", _) => (&mut qualifiers.capture.stride, Items::CAPTURE, gate::ENHANCED_LAYOUTS),
            ("stream", ShaderType::Geometry) => {
                (&mut qualifiers.capture.stream, Items::CAPTURE, gate::since(400, 0).or(E::GPU_SHADER5))
            }
            ("max_vertices", ShaderType::Geometry) => (&mut addition.max_vertices, Items::STAGE_OUTPUT, gate::ALWAYS),
            ("invocations", ShaderType::Geometry) => {
                (&mut addition.invocations, Items::STAGE_INPUT, gate::since(400, 310).or(E::GPU_SHADER5))
            }
            ("vertices", ShaderType::TessControl) => (&mut addition.patch_vertices, Items::STAGE_OUTPUT, gate::ALWAYS),
            ("local_size_x" | "local_size_y" | "local_size_z", ShaderType::Compute) => {
                declared.layout.stage.local_size.get_or_insert([1; 3])
                    [usize::from(name.as_bytes()[name.len() - 1] - b'x')] = number;
                return Some((Items::STAGE_INPUT, gate::ALWAYS));
            }
            ("local_size_x_id" | "local_size_y_id" | "local_size_z_id", ShaderType::Compute) => {
                let stage = &mut declared.layout.stage;
                stage.local_size.get_or_insert([1; 3]);
                (
                    &mut stage.local_size_ids[usize::from(name.as_bytes()[name.len() - 4] - b'x')],
                    Items::STAGE_INPUT,
                    gate::VULKAN,
                )
            }
            _ => return None,
        };
        *slot = Some(number);
        // Within one declaration the last value counts.
        let stage = &mut declared.layout.stage;
        stage.max_vertices = addition.max_vertices.or(stage.max_vertices);
        stage.invocations = addition.invocations.or(stage.invocations);
        stage.patch_vertices = addition.patch_vertices.or(stage.patch_vertices);
        Some((group, gate))
    }
}

fn is_blend_support(name: &str) -> bool {
    let equations = "multiply screen overlay darken lighten colordodge colorburn hardlight softlight difference exclusion \
        hsl_hue hsl_saturation hsl_color hsl_luminosity all_equations";
    name.strip_prefix("blend_support_").is_some_and(|equation| equations.split(' ').any(|known| known == equation))
}

/// `points` is recorded as an input; a declaration with `out` moves it.
fn stage_word(stage: ShaderType, name: &str) -> Option<(StageLayout, Items)> {
    use ShaderType::{Fragment, Geometry, TessEvaluation};
    let mut layout = StageLayout::default();
    match (stage, name) {
        (Fragment, "early_fragment_tests") => layout.early_fragment_tests = Some(()),
        (Geometry, "points") => layout.input = Some(Topology::Points),
        (Geometry, "lines") => layout.input = Some(Topology::Lines),
        (Geometry, "lines_adjacency") => layout.input = Some(Topology::LinesAdjacency),
        (Geometry | TessEvaluation, "triangles") => layout.input = Some(Topology::Triangles),
        (Geometry, "triangles_adjacency") => layout.input = Some(Topology::TrianglesAdjacency),
        (Geometry, "line_strip") => layout.output = Some(Topology::LineStrip),
        (Geometry, "triangle_strip") => layout.output = Some(Topology::TriangleStrip),
        (TessEvaluation, "quads") => layout.input = Some(Topology::Quads),
        (TessEvaluation, "isolines") => layout.input = Some(Topology::Isolines),
        (TessEvaluation, "equal_spacing") => layout.spacing = Some(Spacing::Equal),
        (TessEvaluation, "fractional_even_spacing") => layout.spacing = Some(Spacing::FractionalEven),
        (TessEvaluation, "fractional_odd_spacing") => layout.spacing = Some(Spacing::FractionalOdd),
        (TessEvaluation, "cw" | "ccw") => layout.clockwise = Some(name == "cw"),
        (TessEvaluation, "point_mode") => layout.point_mode = Some(()),
        _ => return None,
    }
    let group = match name {
        "points" => Items::STAGE_INPUT | Items::STAGE_OUTPUT,
        _ if layout.output.is_some() => Items::STAGE_OUTPUT,
        _ => Items::STAGE_INPUT,
    };
    Some((layout, group))
}
