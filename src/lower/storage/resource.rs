//! Declares resources when they are first used, and the buffers among them.
//!
//! ```glsl
//! buffer Points { vec3 points[]; };   // becomes   layout(binding = 0) buffer Br0 { uint d[]; } r0;
//! ```
//!
//! The printed binding only keeps naga's front end content. The IR pass `set_resources` gives the real one.

use std::mem::{Discriminant, discriminant};
use std::num::NonZeroU32;
use std::sync::Arc;

use naga::ResourceBinding;
use naga::valid::Capabilities;
use rustc_hash::FxHashMap;

use super::typed_block::TypedBlock;
use super::{Element, Placement, WORD, WordArray};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::Flags;
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, Resource, ResourceId, ResourceKind};

/// The resources that are already declared.
#[derive(Default)]
pub(in crate::lower) struct Resources {
    by_name: FxHashMap<(Arc<str>, Discriminant<ResourceKind>), ResourceId>,
    /// By block, and element of an array of blocks.
    blocks: FxHashMap<(GlobalId, u32), ResourceId>,
    pub(super) typed_blocks: FxHashMap<GlobalId, Option<TypedBlock>>,
    /// The index that the access being printed has into each binding array.
    pub(super) indices: FxHashMap<GlobalId, Operand>,
    /// The statements that mark those indices for the access being printed. A placeholder function repeats them.
    pub marks: String,
}

/// Which part of which variable a resource is.
pub(super) struct Origin {
    pub global: GlobalId,
    pub name: Arc<str>,
    /// Counted through all dimensions of an array.
    pub element: u32,
}

fn storage_declaration(name: GlobalName<'_>) -> String {
    format!(") buffer B{name} {{ uint d[]; }} {name}")
}

/// A block is read-only if it says so, or if each of its members does.
fn has_flag(block: &Variable, flag: Flags) -> bool {
    let mut members = block.ty.innermost().fields().iter();
    block.qualifiers.flags.contains(flag) || members.all(|member| member.qualifiers.flags.contains(flag))
}

impl Printer<'_> {
    fn placement(&self, origin: &Origin, kind: ResourceKind) -> Placement {
        let variable = &self.stage[origin.global].variable;
        if !self.stage.is_vulkan() {
            return Placement::Assigned;
        }
        let offset = if kind.is_sampler_of(&variable.ty) { self.stage.options().sampler_binding_offset } else { 0 };
        let binding = variable.qualifiers.binding.unwrap_or(0).saturating_add(offset);
        let place = ResourceBinding { group: variable.qualifiers.set.unwrap_or(0), binding };
        if origin.element == 0 { Placement::Authored(place) } else { Placement::Element(place, origin.element) }
    }

    /// `declaration` gets the name of a new resource, and gives what follows the layout's `binding`.
    pub(super) fn resource(
        &mut self,
        origin: Origin,
        kind: ResourceKind,
        declaration: impl FnOnce(GlobalName<'_>) -> String,
    ) -> ResourceId {
        let key = (origin.name.clone(), discriminant(&kind));
        if let Some(&known) = self.resources.by_name.get(&key) {
            return known;
        }
        let resource = Resource {
            placement: self.placement(&origin, kind),
            count: self.binding_array_length(origin.global),
            ..Resource::new(origin.name, origin.global, kind)
        };
        let id = self.alias_of(&resource).unwrap_or_else(|| {
            let id = ResourceId(self.lowered.resources.len() as u32);
            self.declare_global(&format!("layout(binding = {}{};", id.0, declaration(GlobalName::Resource(id))));
            if resource.count.is_some() {
                self.declare_global(&format!("int {};", GlobalName::ElementIndex(id)));
            }
            self.lowered.resources.push(resource);
            id
        });
        self.resources.by_name.insert(key, id);
        id
    }

    /// Vulkan lets several variables have one binding. Storage blocks can here too, since all are arrays of words.
    fn alias_of(&mut self, new: &Resource) -> Option<ResourceId> {
        let Placement::Authored(place) = new.placement else { return None };
        let (old, id) = self.lowered.resources.iter_mut().zip(0..).find(|(old, _)| old.placement == new.placement)?;
        match (&mut old.kind, new.kind) {
            (ResourceKind::StorageBlock { read_only, .. }, ResourceKind::StorageBlock { read_only: also, .. }) => {
                *read_only &= also
            }
            (ours, theirs) if *ours == theirs && !matches!(theirs, ResourceKind::UniformBlock { .. }) => {}
            _ => {
                let error = old.clash_with(new, place);
                self.report(error);
                return None;
            }
        }
        Some(ResourceId(id))
    }

    /// The length in the layout of an array of resources that is one binding.
    pub fn binding_array_length(&self, id: GlobalId) -> Option<NonZeroU32> {
        let variable = &self.stage[id].variable;
        self.target.makes_binding_array(self.stage, variable).then(|| Resource::length_in_layout(variable))
    }

    /// Says which element of a binding array the next access to it means. See the IR pass `index_binding_arrays`.
    pub(super) fn mark_element(&mut self, id: ResourceId, global: GlobalId) {
        if let Some(index) = self.resources.indices.get(&global).filter(|_| self.lowered[id].count.is_some()) {
            let name = GlobalName::ElementIndex(id);
            let statements = format!("{name} = {}; -{name};", index.bare());
            self.resources.marks += &format!("-{name};");
            self.push(&statements);
        }
    }

    /// Runs `access` on one element of a binding array. Its result is kept, since the next access moves the mark.
    pub(super) fn with_element(
        &mut self,
        global: GlobalId,
        index: Operand,
        access: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let index = self.named(index);
        self.resources.indices.insert(global, index);
        let result = access(self);
        self.resources.marks.clear();
        self.saved(result)
    }

    pub fn block_resource(&mut self, id: GlobalId, element: u32, writes: bool) -> ResourceId {
        let known = self.resources.blocks.get(&(id, element)).copied();
        let resource = known.unwrap_or_else(|| self.declare_block(id, element));
        self.lowered[resource].written |= writes;
        self.mark_element(resource, id);
        resource
    }

    pub(super) fn block_origin(&self, global: GlobalId, element: u32) -> Origin {
        Origin { global, name: self.stage[global].variable.element_name(element).into(), element }
    }

    fn declare_block(&mut self, id: GlobalId, element: u32) -> ResourceId {
        let (block, origin) = (&self.stage[id].variable, self.block_origin(id, element));
        let size = MemoryLayout::new(block.qualifiers.packing).extent(block.ty.innermost()).size;
        let resource = if block.storage == Storage::Uniform {
            let quads = size.div_ceil(4 * WORD);
            self.resource(origin, ResourceKind::UniformBlock { size: quads.saturating_mul(4 * WORD) }, |name| {
                format!(") uniform B{name} {{ uvec4 d[{quads}]; }} {name}")
            })
        } else {
            let read_only = has_flag(block, Flags::READ_ONLY);
            let resource = self.resource(origin, ResourceKind::StorageBlock { size, read_only }, storage_declaration);
            // The host's layout goes by what the author declared.
            self.lowered[resource].written |= self.stage.is_vulkan() && !read_only;
            self.keep_memory_qualifiers(resource, block);
            resource
        };
        self.resources.blocks.insert((id, element), resource);
        resource
    }

    fn keep_memory_qualifiers(&mut self, resource: ResourceId, block: &Variable) {
        let members = block.ty.innermost().fields().iter();
        let flags = members.fold(block.qualifiers.flags, |all, member| all | member.qualifiers.flags);
        for (flag, name, capability, decoration) in [
            (Flags::COHERENT, "coherent", Capabilities::MEMORY_DECORATION_COHERENT, naga::MemoryDecorations::COHERENT),
            (Flags::VOLATILE, "volatile", Capabilities::MEMORY_DECORATION_VOLATILE, naga::MemoryDecorations::VOLATILE),
        ] {
            if flags.contains(flag) && self.target.capabilities.contains(capability) {
                self.lowered[resource].decorations |= decoration;
            } else if flags.contains(flag) {
                let message = format!("this device has no `{name}`, so another work group may read an old value");
                self.report(Diagnostic::warning(DiagnosticKind::Unsupported, message));
            }
        }
    }

    /// The array that an atomic counter is in, and its index there.
    pub fn counter_word(&mut self, slot: u32) -> (WordArray, u32) {
        let global = self.lowered.uniforms.slots[slot as usize].global;
        let qualifiers = self.stage[global].variable.qualifiers;
        let word = qualifiers.offset.unwrap_or(0) / WORD + slot - self.lowered.uniforms.members[&global].1;
        let binding = qualifiers.binding.unwrap_or(0);
        let origin = Origin { global, name: binding.to_string().into(), element: 0 };
        let id = self.resource(origin, ResourceKind::Counters { binding, size: 0 }, storage_declaration);
        let resource = &mut self.lowered[id];
        if let ResourceKind::Counters { size, .. } = &mut resource.kind {
            *size = (*size).max(WORD * (word + 1));
        }
        resource.written = true;
        (WordArray::in_block(GlobalName::Resource(id), Element::Word), word)
    }
}
