//! Which outputs transform feedback captures, and where in the host's buffers each goes.

use std::sync::Arc;

use super::{Faults, FeedbackBuffer, FeedbackMode, FeedbackVarying, GlslType, Reflection};
use crate::compile::Compiled;
use crate::compile::port::Path;
use crate::glsl::ShaderType;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::Storage;
use crate::glsl::types::{Capture, Holds, Type};

pub(crate) const MAX_FEEDBACK_BUFFERS: u32 = 4;
/// `gl_MaxTransformFeedbackInterleavedComponents`, in bytes.
const MOST_BYTES_OF_A_VERTEX: u32 = 512;
const NEXT_BUFFER: &str = "gl_NextBuffer";

/// What `glTransformFeedbackVaryings` has asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct FeedbackRequest {
    pub names: Vec<String>,
    pub mode: FeedbackMode,
}

/// For a name that only lays out an interleaved buffer, the components that it skips.
pub(crate) fn skipped_components(name: &str) -> Option<u32> {
    match name.strip_prefix("gl_SkipComponents") {
        Some(count @ ("1" | "2" | "3" | "4")) => count.parse().ok(),
        _ => (name == NEXT_BUFFER).then_some(0),
    }
}

/// A scalar or a vector of an output, and its place in a buffer.
#[derive(Clone, Debug)]
pub(super) struct CapturedVector {
    pub output: GlobalId,
    pub path: Path,
    pub buffer: u32,
    pub offset: u32,
    pub bytes: u32,
}

/// An output, or a part of one.
#[derive(Clone)]
struct Named {
    name: String,
    output: GlobalId,
    path: Path,
    ty: Type,
    capture: Capture,
}

impl Named {
    fn part(&self, index: u32, ty: Type, name: String) -> Self {
        Self { name, ty, path: self.path.iter().copied().chain([index]).collect(), ..self.clone() }
    }

    /// The members of a struct or the elements of an array.
    fn parts(&self) -> Vec<Self> {
        let is_member = !self.ty.fields().is_empty();
        let parts = self.ty.parts().into_iter().zip(0..).filter(|_| self.ty.shape().is_none());
        let name = |index: u32| match is_member {
            true if self.name.is_empty() => self.ty.fields()[index as usize].name.to_string(),
            true => format!("{}.{}", self.name, self.ty.fields()[index as usize].name),
            false => format!("{}[{index}]", self.name),
        };
        parts.map(|(ty, index)| self.part(index, ty, name(index))).collect()
    }

    fn find(self, name: &str) -> Option<Self> {
        if self.name == name {
            return Some(self);
        }
        let is_inside = name.strip_prefix(&self.name).is_some_and(|rest| rest.starts_with(['.', '[']));
        is_inside.then(|| self.parts().into_iter().find_map(|part| part.find(name))).flatten()
    }

    fn alignment(&self) -> u32 {
        if self.ty.holds(Holds::WIDE) { 8 } else { 4 }
    }
}

/// The outputs that are no blocks, and the members of those that are. Each element of an array of blocks has a buffer of
/// its own.
fn outputs(stage: &Stage) -> Vec<Named> {
    fn add_members(block: Named, element: &mut u32, all: &mut Vec<Named>) {
        if block.ty.is_array() {
            return block.parts().into_iter().for_each(|part| add_members(part, element, all));
        }
        all.extend(block.parts().into_iter().zip(block.ty.fields()).map(|(member, field)| {
            let capture = field.qualifiers.capture;
            Named { capture: Capture { buffer: capture.buffer.map(|first| first + *element), ..capture }, ..member }
        }));
        *element += 1;
    }
    let mut all = Vec::new();
    for (output, global) in stage.with_storage(Storage::Output) {
        let variable = &global.variable;
        let name = if variable.name.is_empty() { String::new() } else { variable.interface_name().to_string() };
        let named =
            Named { name, output, path: Path::new(), ty: variable.ty.clone(), capture: variable.qualifiers.capture };
        match variable.is_block {
            // Anything larger is refused as a varying, and is not worth taking apart.
            _ if variable.ty.components() > 1 << 16 => {}
            true => add_members(named, &mut 0, &mut all),
            false => all.push(named),
        }
    }
    all
}

struct Plan<'p> {
    stage: &'p Stage,
    reflection: &'p mut Reflection,
    faults: &'p mut Faults,
    vectors: Vec<CapturedVector>,
}

impl Plan<'_> {
    fn fault(&mut self, message: String, named: &Named) {
        self.faults.error(message, self.stage.locate(&self.stage[named.output]));
    }

    /// The buffer with this index, which is at least `end` bytes from one vertex to the next.
    fn buffer(&mut self, binding: u32, end: u32) -> &mut FeedbackBuffer {
        let buffers = &mut self.reflection.feedback_buffers;
        let at = buffers.partition_point(|buffer| buffer.binding < binding);
        if buffers.get(at).is_none_or(|buffer| buffer.binding != binding) {
            buffers.insert(at, FeedbackBuffer { binding, stride: 0, stream: 0 });
        }
        buffers[at].stride = buffers[at].stride.max(end);
        &mut buffers[at]
    }

    /// Gives where the next output can start.
    fn capture(&mut self, named: &Named, buffer: u32, offset: u32) -> u32 {
        if named.ty.holds(Holds::STRUCT) || named.ty.as_array().is_some_and(|array| array.element.is_array()) {
            let place = |offset: u32, part: &Named| {
                self.capture(part, buffer, offset.saturating_add(offset % part.alignment()))
            };
            let end = named.parts().iter().fold(offset, place);
            return end.saturating_add(end % named.alignment());
        }
        let end = offset.saturating_add(
            named.ty.components().saturating_mul(named.ty.innermost().shape().map_or(4, |shape| shape.scalar.bytes())),
        );
        if buffer >= MAX_FEEDBACK_BUFFERS || end > MOST_BYTES_OF_A_VERTEX {
            let limits = format!("{MAX_FEEDBACK_BUFFERS} buffers with {MOST_BYTES_OF_A_VERTEX} bytes for each vertex");
            self.fault(format!("transform feedback has no room for `{}` in its {limits}", named.name), named);
            return end;
        }
        let in_buffer = || self.vectors.iter().filter(|other| other.buffer == buffer);
        let (is_first, stream) = (in_buffer().next().is_none(), named.capture.stream.unwrap_or(0));
        let overlaps = in_buffer().any(|other| other.offset < end && offset < other.offset + other.bytes);
        let is_again = |other: &CapturedVector| other.output == named.output && other.path.starts_with(&named.path);
        let is_repeated = self.vectors.iter().any(is_again);
        let is_mixed = std::mem::replace(&mut self.buffer(buffer, end).stream, stream) != stream && !is_first;
        let is_half = named.ty.innermost().shape().is_some_and(|shape| shape.scalar.bytes() < 4);
        let faults = [
            (is_half, "has 16 bits, and only whole words can be captured"),
            (is_repeated, "is captured twice"),
            (overlaps, "overlaps another output in its transform feedback buffer"),
            (is_mixed, "shares a transform feedback buffer with an output of another stream"),
            (!offset.is_multiple_of(named.alignment()), "has 64 bits, so it must be captured at a multiple of 8 bytes"),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|fault| fault.0) {
            self.fault(format!("`{}` {fault}", named.name), named);
        }
        self.add_vectors(named, buffer, offset);
        let (name, ty) = (named.name.clone(), Some(GlslType::of(&named.ty)));
        self.reflection.feedback_varyings.push(FeedbackVarying {
            name,
            ty,
            size: named.ty.flat_length(),
            buffer,
            offset,
        });
        end
    }

    fn add_vectors(&mut self, named: &Named, buffer: u32, offset: u32) -> u32 {
        let Some(shape) = named.ty.shape().filter(|shape| !shape.is_matrix()) else {
            let parts = named.ty.parts().into_iter().zip(0..);
            return parts.fold(offset, |offset, (ty, index)| {
                self.add_vectors(&named.part(index, ty, String::new()), buffer, offset)
            });
        };
        let bytes = u32::from(shape.rows) * shape.scalar.bytes();
        self.vectors.push(CapturedVector { output: named.output, path: named.path.clone(), buffer, offset, bytes });
        offset + bytes
    }

    fn by_qualifiers(&mut self, outputs: &[Named]) {
        let mut captured: Vec<_> =
            outputs.iter().filter_map(|named| Some((named.capture.buffer?, named.capture.offset?, named))).collect();
        captured.sort_by_key(|&(buffer, offset, _)| (buffer, offset));
        for &(buffer, offset, named) in &captured {
            self.capture(named, buffer, offset);
        }
        for buffer in &mut self.reflection.feedback_buffers {
            let alignment =
                captured.iter().filter(|entry| entry.0 == buffer.binding).map(|entry| entry.2.alignment()).max();
            let needed = buffer.stride.next_multiple_of(alignment.unwrap_or(4));
            buffer.stride = self.stage.layout.capture_strides[buffer.binding as usize].unwrap_or(needed);
            if buffer.stride < needed || !buffer.stride.is_multiple_of(alignment.unwrap_or(4)) {
                let message = format!(
                    "the `xfb_stride` of buffer {} does not suit its outputs, which take {needed} bytes",
                    buffer.binding
                );
                self.faults.error(message, None);
            }
        }
        for stride in
            self.stage.layout.capture_strides.into_iter().flatten().filter(|&stride| stride > MOST_BYTES_OF_A_VERTEX)
        {
            self.faults
                .error(format!("an `xfb_stride` of {stride} is more than the limit of {MOST_BYTES_OF_A_VERTEX}"), None);
        }
    }

    fn by_names(&mut self, outputs: &[Named], request: &FeedbackRequest) {
        let (mut buffer, mut offset) = (0, 0);
        for name in &request.names {
            if let Some(size) = skipped_components(name) {
                self.reflection.feedback_varyings.push(FeedbackVarying {
                    name: name.clone(),
                    ty: None,
                    size,
                    buffer,
                    offset,
                });
                offset += 4 * size;
                if size > 0 {
                    self.buffer(buffer, offset);
                }
            } else {
                match outputs.iter().find_map(|output| output.clone().find(name)) {
                    Some(named) if !named.ty.holds(Holds::STRUCT) => offset = self.capture(&named, buffer, offset),
                    Some(named) => {
                        self.fault(format!("`{name}` is a struct; name its members for transform feedback"), &named)
                    }
                    None => self.faults.error(
                        format!(
                            "`{name}`, which transform feedback is to capture, is no output of the {} stage",
                            self.stage.kind
                        ),
                        None,
                    ),
                }
            }
            if request.mode == FeedbackMode::Separate || name == NEXT_BUFFER {
                (buffer, offset) = (buffer + 1, 0);
            }
        }
    }
}

/// Outputs are taken from the last stage before the rasterizer. Its `xfb_` qualifiers win over the request.
pub(super) fn plan(
    shaders: &[Arc<Compiled>],
    stages: &[Arc<Compiled>],
    request: &FeedbackRequest,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> Vec<CapturedVector> {
    use ShaderType::{Geometry, TessEvaluation, Vertex};
    let is_given = |kind| shaders.iter().any(|shader| shader.stage.kind == kind);
    let mut candidates = stages.iter().map(|compiled| &compiled.stage).filter(|stage| is_given(stage.kind));
    let Some(stage) = candidates.rfind(|stage| matches!(stage.kind, Vertex | TessEvaluation | Geometry)) else {
        if !request.names.is_empty() {
            faults.error("transform feedback needs a vertex, evaluation or geometry shader", None);
        }
        return Vec::new();
    };
    let has_offset = |(_, global): (_, &crate::glsl::stage::Global)| {
        let members = global.variable.ty.innermost().fields().iter().map(|field| field.qualifiers);
        members.chain([global.variable.qualifiers]).any(|qualifiers| qualifiers.capture.offset.is_some())
    };
    let is_qualified = stage.with_storage(Storage::Output).any(has_offset) || stage.layout.capture_strides != [None; 4];
    let mut plan = Plan { stage, reflection, faults, vectors: Vec::new() };
    if is_qualified {
        plan.by_qualifiers(&outputs(stage));
    } else if !request.names.is_empty() {
        plan.by_names(&outputs(stage), request);
    }
    plan.vectors
}
