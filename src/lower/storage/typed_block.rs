//! Uniform blocks and push constants of Vulkan's dialect. Their hosts have layouts with a `min_binding_size`, so a
//! block must be no larger than its members, which an array of `uvec4` is. And immediates cannot hold arrays at all.
//!
//! So each field is a member of its own type where that has the same layout everywhere. Any other is `uvec4`s if it
//! fills them, and otherwise one member for each of its words:
//!
//! ```glsl
//! layout(push_constant) uniform P { mat4 m; bool on; float w[2]; };
//! // becomes
//! layout(push_constant) uniform P { mat4 m0; uint w16; uint w17; uint w18; } immediates;
//! ```

use std::fmt::Write;
use std::rc::Rc;

use super::uniform_block::is_native;
use super::{Backing, Element, Sum, View, WORD, WordArray};
use crate::glsl::memory_layout::{Extent, MemoryLayout};
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Field, Flags};
use crate::lower::code::Place;
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, IMMEDIATES, ResourceKind};

const QUAD: u32 = 4 * WORD;

/// A uniform block with more loose words than this is an array of `uvec4` after all.
const MOST_WORDS: u32 = 256;

/// No device has more bytes of immediates, so there is no need to print more.
const MOST_IMMEDIATE_BYTES: u32 = 1 << 16;

#[derive(Clone, Copy)]
enum Form {
    Native,
    Quads,
    /// With the offset of the field.
    Words(u32),
}

#[derive(Clone)]
pub(super) struct TypedBlock {
    global: GlobalName<'static>,
    forms: Rc<[Form]>,
}

/// The members of a block as they are added, in the order of their offsets.
#[derive(Default)]
struct Members {
    text: String,
    end: u32,
    align: u32,
    words: u32,
}

impl Members {
    fn add(&mut self, declaration: std::fmt::Arguments<'_>, offset: u32, extent: Extent) {
        if self.end.next_multiple_of(extent.align) < offset {
            self.add_words_until(offset);
        }
        _ = write!(self.text, "{declaration};");
        (self.end, self.align) = (offset.saturating_add(extent.size), self.align.max(extent.align));
    }

    fn add_words_until(&mut self, end: u32) {
        for word in self.end / WORD..end.div_ceil(WORD) {
            _ = write!(self.text, "uint w{word};");
            (self.end, self.align, self.words) = ((word + 1) * WORD, self.align.max(WORD), self.words + 1);
        }
    }
}

fn form_of(field: &Field, layout: MemoryLayout, offset: u32, takes_arrays: bool) -> Form {
    let (extent, natural) = (layout.extent(&field.ty), MemoryLayout::STD140.extent(&field.ty));
    let is_transposed = layout.row_major && field.ty.innermost().shape().is_some_and(|shape| shape.is_matrix());
    let fits =
        is_native(&field.ty) && !is_transposed && extent.size == natural.size && offset.is_multiple_of(natural.align);
    match (fits, takes_arrays) {
        (true, _) if takes_arrays || !field.ty.is_array() => Form::Native,
        (_, true) if (offset | extent.size).is_multiple_of(QUAD) => Form::Quads,
        _ => Form::Words(offset),
    }
}

/// `None` if a uniform block is better as one array.
fn plan(block: &Variable, is_immediate: bool) -> Option<(Members, Rc<[Form]>)> {
    let (fields, layout) = (block.ty.fields(), MemoryLayout::new(block.qualifiers.packing));
    let mut placed: Vec<(usize, (u32, Extent))> = layout.place_fields(fields).enumerate().collect();
    placed.sort_by_key(|(_, (offset, _))| *offset);
    let (mut members, mut forms) = (Members::default(), vec![Form::Native; fields.len()]);
    for (index, (offset, extent)) in placed {
        let field = &fields[index];
        forms[index] = form_of(field, layout.for_field(field), offset, !is_immediate);
        let loose_end = if let Form::Words(_) = forms[index] { offset.saturating_add(extent.size) } else { offset };
        let most_words = if is_immediate { MOST_IMMEDIATE_BYTES / WORD } else { MOST_WORDS };
        if members.words + loose_end.saturating_sub(members.end) / WORD > most_words {
            return None;
        }
        match forms[index] {
            Form::Native => {
                let length =
                    field.ty.as_array().map_or(String::new(), |array| format!("[{}]", array.length.unwrap_or(1)));
                let natural = MemoryLayout::STD140.extent(&field.ty);
                members.add(format_args!("{}{length} m{index}", field.ty.innermost()), offset, natural);
            }
            Form::Quads => members.add(
                format_args!("uvec4 m{index}[{}]", extent.size / QUAD),
                offset,
                Extent { align: QUAD, ..extent },
            ),
            Form::Words(_) => members.add_words_until(loose_end),
        }
    }
    Some((members, forms.into()))
}

impl Printer<'_> {
    fn declare_typed_block(&mut self, id: GlobalId) -> Option<TypedBlock> {
        let block = &self.stage[id].variable;
        let is_immediate = block.qualifiers.flags.contains(Flags::PUSH_CONSTANT);
        let Some((members, forms)) = plan(block, is_immediate) else {
            if is_immediate {
                self.unsupported(&format!("a `push_constant` block of more than {MOST_IMMEDIATE_BYTES} bytes"));
            }
            return None;
        };
        let (text, size) = (members.text, members.end.checked_next_multiple_of(members.align).unwrap_or(u32::MAX));
        let global = if is_immediate {
            self.lowered.immediate_size = size;
            self.declare_global(&format!("layout(push_constant) uniform P {{ {text} }} {IMMEDIATES};"));
            GlobalName::Fixed(IMMEDIATES)
        } else {
            GlobalName::Resource(self.resource(self.block_origin(id, 0), ResourceKind::UniformBlock { size }, |name| {
                format!(") uniform B{name} {{ {text} }} {name}")
            }))
        };
        Some(TypedBlock { global, forms })
    }

    /// The n-th field of a global, if that is a block of this kind.
    pub fn typed_block_member(&mut self, id: GlobalId, index: usize) -> Option<Place> {
        let block = &self.stage[id].variable;
        if !self.stage.is_vulkan() || block.storage != Storage::Uniform || !block.is_block {
            return None;
        }
        if !self.resources.typed_blocks.contains_key(&id) {
            let declared = self.declare_typed_block(id);
            self.resources.typed_blocks.insert(id, declared);
        }
        let (TypedBlock { global, forms }, field) =
            (self.resources.typed_blocks[&id].as_ref()?, &block.ty.fields()[index]);
        let (text, element, offset) = match forms[index] {
            Form::Native => return Some(Place::Plain(Operand::place(field.ty.clone(), format!("{global}.m{index}")))),
            Form::Quads => (format!("{global}.m{index}"), Element::Quad, 0),
            Form::Words(offset) => (format!("{global}.w"), Element::Member, offset),
        };
        let layout = MemoryLayout::new(block.qualifiers.packing).for_field(field);
        let mut view =
            View::new(Backing::Array(WordArray { global: *global, text, element }), field.ty.clone(), layout);
        view.offset = Sum::of(offset);
        Some(Place::Memory(Box::new(view)))
    }
}
