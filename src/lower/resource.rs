//! Bindings: textures, samplers, images and buffers, declared when they are first used.
//!
//! An opaque value is printed as the number of its slot, so it can sit in structs, arrays and parameters like any
//! `int`. Where the slot is known only at run time, the access is repeated for each slot that it can be.

use std::sync::Arc;

use super::printer::{Printer, emit};
use super::{Resource, ResourceKind};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{ExprId, Storage};
use crate::glsl::types::{Dimension, Flags, Opaque, Scalar, Texture, Type};

/// The suffix of naga's type for a texture. 1D, rectangle and buffer textures are 2D.
pub(super) fn naga_dimension(texture: Texture) -> &'static str {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D3, _) => "3D",
        (Dimension::Cube, false) => "Cube",
        (Dimension::Cube, true) => "CubeArray",
        (Dimension::Multisample, false) => "2DMS",
        (Dimension::Multisample, true) => "2DMSArray",
        (_, false) => "2D",
        (_, true) => "2DArray",
    }
}

impl Printer<'_> {
    /// The binding of a resource. `declaration` gets its name, and gives what follows the layout's `binding`.
    fn resource(&mut self, name: Arc<str>, kind: ResourceKind, declaration: impl FnOnce(&str) -> String) -> usize {
        let tag = match kind {
            ResourceKind::Sampler(_) => 1,
            ResourceKind::UniformBlock { .. } => 2,
            ResourceKind::StorageBlock { .. } => 3,
            _ => 0,
        };
        let next = self.lowered.resources.len();
        let binding = *self.resource_bindings.entry((name.clone(), tag)).or_insert(next);
        if binding == next {
            self.lowered.resources.push(Resource { name, kind, read: false, written: false, atomic: false });
            self.declare_global(&format!("layout(binding = {binding}{};", declaration(&format!("r{binding}"))));
        }
        binding
    }

    pub(super) fn block_words(&mut self, id: GlobalId, element: u32, writes: bool) -> String {
        let binding =
            self.block_bindings.get(&(id, element)).copied().unwrap_or_else(|| self.declare_block(id, element));
        self.lowered.resources[binding].written |= writes;
        format!("r{binding}.d")
    }

    fn declare_block(&mut self, id: GlobalId, element: u32) -> usize {
        let block = &self.stage[id].variable;
        let size = MemoryLayout::new(block.qualifiers.packing).extent(block.ty.innermost()).size;
        let name = block.element_name(element).into();
        let binding = if block.storage == Storage::Uniform {
            self.resource(name, ResourceKind::UniformBlock { size }, |name| {
                format!(") uniform B{name} {{ uvec4 d[{}]; }} {name}", size.div_ceil(16))
            })
        } else {
            let read_only = block.qualifiers.flags.contains(Flags::READ_ONLY);
            self.resource(name, ResourceKind::StorageBlock { size, read_only }, storage_declaration)
        };
        self.block_bindings.insert((id, element), binding);
        binding
    }

    /// The word array of an atomic counter, and its index there.
    pub(super) fn counter_word(&mut self, slot: u32) -> (String, u32) {
        let id = self.lowered.uniforms.slots[slot as usize].global;
        let qualifiers = self.stage[id].variable.qualifiers;
        let word = qualifiers.offset.unwrap_or(0) / 4 + slot - self.lowered.uniforms.members[&id].1;
        let binding = qualifiers.binding.unwrap_or(0);
        let index =
            self.resource(binding.to_string().into(), ResourceKind::Counters { binding, size: 0 }, storage_declaration);
        let resource = &mut self.lowered.resources[index];
        if let ResourceKind::Counters { size, .. } = &mut resource.kind {
            *size = (*size).max(4 * word + 4);
        }
        resource.written = true;
        (format!("r{index}.d"), word)
    }

    fn slot_name(&self, slot: u32) -> Arc<str> {
        self.lowered.uniforms.slots[slot as usize].name.clone()
    }

    /// The texture of a slot, for calls that need no sampler.
    pub(super) fn bare_texture(&mut self, slot: u32, texture: Texture) -> String {
        // naga learns that a texture holds depth only from the sampler that it is combined with.
        if texture.shadow { self.combined_sampler(slot, texture) } else { self.texture_name(slot, texture) }
    }

    fn texture_name(&mut self, slot: u32, texture: Texture) -> String {
        let declaration =
            |name: &str| format!(") uniform {}texture{} {name}", texture.scalar.prefix(), naga_dimension(texture));
        format!("r{}", self.resource(self.slot_name(slot), ResourceKind::Texture(texture), declaration))
    }

    pub(super) fn combined_sampler(&mut self, slot: u32, texture: Texture) -> String {
        let (name, shadow) = (self.texture_name(slot, texture), if texture.shadow { "Shadow" } else { "" });
        let sampler = self.resource(self.slot_name(slot), ResourceKind::Sampler(texture), |name| {
            format!(") uniform sampler{shadow} {name}")
        });
        format!("{}sampler{}{shadow}({name}, r{sampler})", texture.scalar.prefix(), naga_dimension(texture))
    }

    /// An image's binding. Its printed format only gives the scalar type; an IR pass sets the real one.
    pub(super) fn image_binding(&mut self, slot: u32, texture: Texture) -> usize {
        let format = self.stage[self.lowered.uniforms.slots[slot as usize].global].variable.qualifiers.format;
        let stand_in = match texture.scalar {
            Scalar::Int => "r32i",
            Scalar::Uint => "r32ui",
            _ => "r32f",
        };
        let dimension = if texture.dimension == Dimension::Cube { "2DArray" } else { naga_dimension(texture) };
        self.resource(self.slot_name(slot), ResourceKind::Image(texture, format), |name| {
            format!(", {stand_in}) uniform image{dimension} {name}")
        })
    }

    /// The slots that an opaque expression, printed as `text`, can be.
    pub(super) fn possible_slots(&self, id: ExprId, text: &str) -> Vec<u32> {
        if let Ok(slot) = text.trim_matches(['(', ')']).parse() {
            return vec![slot];
        }
        let root = self.unit.root_variable(id);
        let direct = root.and_then(|root| self.stage.global_of(self.shader, root));
        let passed = root.and_then(|root| self.stage.opaque_sources.get(&(self.shader, root)));
        let reaches = |global| {
            root.is_none() || direct == Some(global) || passed.is_some_and(|sources| sources.contains(&global))
        };
        let fits = |opaque: Opaque| *self.ty(id) == Type::Opaque(opaque);
        let slots = self.lowered.uniforms.slots.iter().zip(0..);
        slots.filter(|(slot, _)| fits(slot.opaque) && reaches(slot.global)).map(|(_, index)| index).collect()
    }

    /// Prints `access` for each candidate, under a test of `selector` unless there is just one.
    pub(super) fn choose(
        &mut self,
        selector: &str,
        candidates: Vec<u32>,
        ty: &Type,
        mut access: impl FnMut(&mut Self, u32) -> String,
    ) -> String {
        if let [only] = candidates[..] {
            return access(self, only);
        }
        let selector = self.named(&Type::INT, selector.to_owned());
        let result = if *ty == Type::Void { String::new() } else { self.variable(ty) };
        for candidate in candidates {
            emit!(self, "if ({selector} == {candidate}) {{");
            let value = access(self, candidate);
            if !result.is_empty() {
                emit!(self, "{result} = {value};");
            }
            emit!(self, "}}");
        }
        result
    }
}

fn storage_declaration(name: &str) -> String {
    format!(") buffer B{name} {{ uint d[]; }} {name}")
}
