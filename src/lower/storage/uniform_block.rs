//! The generated block that holds a stage's loose uniforms, and the slots of its opaque ones.
//!
//! A uniform whose type means the same to naga as in std140 is a member of that type. Any other is a run of words.

use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::slots::ELEMENT_STEP;
use super::{Backing, Element, Group, HEADER_SIZE, Header, Sum, Table, View, WORD, WordArray};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::{Global, GlobalId, Stage};
use crate::glsl::tree::Storage;
use crate::glsl::types::{Holds, Opaque, Type};
use crate::lower::code::Place;
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, Target, UNIFORMS};

/// naga looks for a member one by one, so a block with many keeps them in structs of this size.
const GROUP_SIZE: usize = 32;

/// One sampler, image or atomic counter.
#[derive(Clone, Debug)]
pub(crate) struct OpaqueSlot {
    pub global: GlobalId,
    /// OpenGL's name, with array indices.
    pub name: Arc<str>,
    pub opaque: Opaque,
    /// Counts the slots of one variable.
    pub element: u32,
    /// Set for a separate texture that some lookup compares with, so that it must hold depth.
    pub is_compared: bool,
    /// For an integer sampler, the offset of an `ivec4` with its address modes and its last level.
    pub addressing: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct UniformBlock {
    pub place: naga::ResourceBinding,
    pub size: u32,
    /// The offset of each active uniform, and its first slot.
    pub members: FxHashMap<GlobalId, (u32, u32)>,
    pub slots: Vec<OpaqueSlot>,
    pub has_binding_arrays: bool,
    /// They follow the uniforms, and count in `size`.
    pub tables: Vec<Table>,
    /// The structs of its groups and its members after the header, until they are printed.
    undeclared: Option<[String; 2]>,
    /// For each member that is in a group, the group's number.
    groups: FxHashMap<GlobalId, usize>,
}

impl Default for UniformBlock {
    fn default() -> Self {
        let (members, slots, has_binding_arrays, tables, undeclared, groups) = Default::default();
        Self {
            place: Group::Uniforms.binding(0),
            size: 0,
            members,
            slots,
            has_binding_arrays,
            tables,
            undeclared,
            groups,
        }
    }
}

/// Whether a type has the same layout in naga, in every back end, and in std140.
pub(super) fn is_native(ty: &Type) -> bool {
    let element = ty.as_array().map_or(ty, |array| &array.element);
    let fits = element.shape().is_some_and(|shape| shape.rows > 2 || !(shape.is_matrix() || ty.is_array()));
    fits && !ty.holds(Holds::BOOL | Holds::HALF | Holds::WIDE)
}

impl UniformBlock {
    /// The block before any uniform is set.
    pub fn blank_words(&self) -> Vec<u32> {
        let mut words = vec![0; (self.size / WORD) as usize];
        for table in &self.tables {
            words[(table.offset / WORD) as usize..][..table.words.len()].copy_from_slice(&table.words);
        }
        words
    }

    /// Vulkan's dialect has no loose values, so its block has no bytes.
    fn of_slots(stage: &Stage, target: Target) -> Self {
        let (mut block, compared) = (Self::default(), stage.compared_textures());
        for (id, global) in stage.with_storage(Storage::Uniform).filter(|(_, global)| global.active) {
            let (variable, first) = (&global.variable, block.slots.len());
            if variable.is_block {
                continue;
            }
            let is_binding_array = target.makes_binding_array(stage, variable);
            block.has_binding_arrays |= is_binding_array;
            block.members.insert(id, (0, first as u32));
            block.add_slots(id, &variable.name, if is_binding_array { variable.ty.innermost() } else { &variable.ty });
            block.slots[first..].iter_mut().for_each(|slot| slot.is_compared = compared.contains(&id));
        }
        block
    }

    pub(in crate::lower) fn of(stage: &Stage, target: Target) -> Self {
        if stage.is_vulkan() {
            return Self::of_slots(stage, target);
        }
        let mut block =
            Self { place: Group::Uniforms.binding(stage.kind as u32), size: HEADER_SIZE, ..Self::default() };
        let (mut members, mut structs) = (String::new(), String::new());
        let loose =
            stage.with_storage(Storage::Uniform).filter(|(_, global)| global.active && !global.variable.is_block);
        let loose: Vec<_> = loose.collect();
        for (group, uniforms) in loose.chunks(GROUP_SIZE).enumerate() {
            let inner = block.add_members(uniforms);
            if loose.len() <= 2 * GROUP_SIZE {
                members += &inner;
            } else if !inner.is_empty() {
                block.reserve(0, 16);
                block.groups.extend(uniforms.iter().map(|&(id, _)| (id, group)));
                _ = writeln!(structs, "struct U{group} {{{inner} }};");
                _ = write!(members, " U{group} m{group};");
            }
        }
        for index in 0..block.slots.len() {
            if matches!(block.slots[index].opaque, Opaque::Sampler(texture) if texture.scalar.is_integer()) {
                _ = write!(members, " ivec4 addressing{index};");
                block.slots[index].addressing = Some(block.reserve(16, 16));
            }
        }
        block.reserve(0, 16);
        block.undeclared = Some([structs, members]);
        block
    }

    /// Gives their declarations.
    fn add_members(&mut self, uniforms: &[(GlobalId, &Global)]) -> String {
        let mut members = String::new();
        for &(id, global) in uniforms {
            let (name, ty) = (GlobalName::Own(id), &global.variable.ty);
            let extent = MemoryLayout::STD140.extent(ty);
            let offset = match (ty.as_array().and_then(|array| array.length), extent.size) {
                (_, 0) => 0,
                (length, _) if is_native(ty) => {
                    _ = write!(
                        members,
                        " {}{} {name};",
                        ty.innermost(),
                        length.map_or(String::new(), |length| format!("[{length}]"))
                    );
                    self.reserve(extent.size, extent.align)
                }
                (_, size) => {
                    _ = write!(members, " uvec4 {name}[{}];", size.div_ceil(16));
                    self.reserve(size.div_ceil(16).saturating_mul(16), 16)
                }
            };
            self.members.insert(id, (offset, self.slots.len() as u32));
            self.add_slots(id, &global.variable.name, ty);
        }
        members
    }

    fn reserve(&mut self, size: u32, align: u32) -> u32 {
        let offset = self.size.checked_next_multiple_of(align).unwrap_or(u32::MAX);
        self.size = offset.saturating_add(size);
        offset
    }

    fn add_slots(&mut self, global: GlobalId, name: &str, ty: &Type) {
        match ty {
            _ if !ty.holds(Holds::OPAQUE) => {}
            Type::Opaque(opaque) => {
                let element = self.slots.last().filter(|last| last.global == global).map_or(0, |last| last.element + 1);
                let (name, opaque) = (name.into(), *opaque);
                self.slots.push(OpaqueSlot { global, name, opaque, element, is_compared: false, addressing: None })
            }
            Type::Array(array) => (0..array.length.unwrap_or(1))
                .for_each(|at| self.add_slots(global, &format!("{name}[{at}]"), &array.element)),
            _ => ty
                .fields()
                .iter()
                .for_each(|field| self.add_slots(global, &format!("{name}.{}", field.name), &field.ty)),
        }
    }
}

impl Printer<'_> {
    pub(super) fn declare_uniform_block(&mut self) {
        let Some([mut text, members]) = self.lowered.uniforms.undeclared.take() else { return };
        text.reserve(members.len() + 64);
        text.push_str("struct U {");
        for (name, scalar) in Header::MEMBERS {
            text.extend([scalar.prefix(), "vec4 ", name, ";"]);
        }
        text.extend([&members, "} ", UNIFORMS, ";"]);
        self.declare(&text);
    }

    pub fn uniform_member(&mut self, ty: Type, member: impl std::fmt::Display) -> Operand {
        self.declare_uniform_block();
        Operand::place(ty, format!("{UNIFORMS}.{member}"))
    }

    pub fn loose_uniform(&mut self, id: GlobalId) -> Place {
        let (name, ty) = (GlobalName::Own(id), &self.stage[id].variable.ty);
        let member = match self.lowered.uniforms.groups.get(&id) {
            // What is all opaque has slots, but no bytes.
            _ if MemoryLayout::STD140.extent(ty).size == 0 => Operand::nothing(),
            Some(&group) => self.uniform_member(ty.clone(), format_args!("m{group}.{name}")),
            None => self.uniform_member(ty.clone(), name),
        };
        if is_native(ty) {
            return Place::Plain(member);
        }
        let array = WordArray { global: GlobalName::Fixed(UNIFORMS), text: member.to_string(), element: Element::Quad };
        let mut view = View::new(Backing::Array(array), ty.clone(), MemoryLayout::STD140);
        view.slot = Sum::of(self.lowered.uniforms.members.get(&id).map_or(0, |member| member.1));
        view.slot_step = if self.binding_array_length(id).is_some() { ELEMENT_STEP } else { 1 };
        Place::Memory(Box::new(view))
    }
}
