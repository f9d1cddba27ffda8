//! Bindings: textures, samplers, images and buffers, declared when they are first used.
//!
//! ```glsl
//! uniform sampler2D map;   // becomes   layout(binding = 0) uniform texture2D r0; layout(binding = 1) uniform sampler r1;
//! ```
//!
//! The printed binding only keeps naga's front end content. The IR pass `set_resources` gives the real one.

use std::mem::{Discriminant, discriminant};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Element, WORD, WordArray};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Dimension, Flags, Opaque, Scalar, Texture, Type};
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, Resource, ResourceId, ResourceKind};

/// The resources that are already declared.
#[derive(Default)]
pub(in crate::lower) struct Resources {
    by_name: FxHashMap<(Arc<str>, Discriminant<ResourceKind>), ResourceId>,
    /// By block, and element of an array of blocks.
    blocks: FxHashMap<(GlobalId, u32), ResourceId>,
}

/// The texture and the sampler that one access reads.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Sampled {
    pub slot: u32,
    pub texture: Texture,
}

/// The suffix of naga's type for a texture. 1D, rectangle and buffer textures are 2D.
fn naga_dimension(texture: Texture) -> &'static str {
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

fn storage_declaration(name: GlobalName<'_>) -> String {
    format!(") buffer B{name} {{ uint d[]; }} {name}")
}

/// A resource as an argument of naga's built-in functions.
fn handle(id: ResourceId, opaque: Opaque) -> Operand {
    Operand::variable(Type::Opaque(opaque), GlobalName::Resource(id).to_string())
}

impl Printer<'_> {
    /// `declaration` gets the name of a new resource, and gives what follows the layout's `binding`.
    fn resource(
        &mut self,
        name: Arc<str>,
        kind: ResourceKind,
        declaration: impl FnOnce(GlobalName<'_>) -> String,
    ) -> ResourceId {
        let next = ResourceId(self.lowered.resources.len() as u32);
        let id = *self.resources.by_name.entry((name.clone(), discriminant(&kind))).or_insert(next);
        if id == next {
            self.lowered.resources.push(Resource::new(name, kind));
            self.declare_global(&format!("layout(binding = {}{};", id.0, declaration(GlobalName::Resource(id))));
        }
        id
    }

    pub fn block_resource(&mut self, id: GlobalId, element: u32, writes: bool) -> ResourceId {
        let known = self.resources.blocks.get(&(id, element)).copied();
        let resource = known.unwrap_or_else(|| self.declare_block(id, element));
        self.lowered[resource].written |= writes;
        resource
    }

    fn declare_block(&mut self, id: GlobalId, element: u32) -> ResourceId {
        let block = &self.stage[id].variable;
        let size = MemoryLayout::new(block.qualifiers.packing).extent(block.ty.innermost()).size;
        let name = block.element_name(element).into();
        let resource = if block.storage == Storage::Uniform {
            self.resource(name, ResourceKind::UniformBlock { size }, |name| {
                format!(") uniform B{name} {{ uvec4 d[{}]; }} {name}", size.div_ceil(4 * WORD))
            })
        } else {
            let read_only = block.qualifiers.flags.contains(Flags::READ_ONLY);
            self.resource(name, ResourceKind::StorageBlock { size, read_only }, storage_declaration)
        };
        self.resources.blocks.insert((id, element), resource);
        resource
    }

    /// The array that an atomic counter is in, and its index there.
    pub fn counter_word(&mut self, slot: u32) -> (WordArray, u32) {
        let global = self.lowered.uniforms.slots[slot as usize].global;
        let qualifiers = self.stage[global].variable.qualifiers;
        let word = qualifiers.offset.unwrap_or(0) / WORD + slot - self.lowered.uniforms.members[&global].1;
        let binding = qualifiers.binding.unwrap_or(0);
        let id =
            self.resource(binding.to_string().into(), ResourceKind::Counters { binding, size: 0 }, storage_declaration);
        let resource = &mut self.lowered[id];
        if let ResourceKind::Counters { size, .. } = &mut resource.kind {
            *size = (*size).max(WORD * (word + 1));
        }
        resource.written = true;
        (WordArray::in_block(GlobalName::Resource(id), Element::Word), word)
    }

    fn slot_name(&self, slot: u32) -> Arc<str> {
        self.lowered.uniforms.slots[slot as usize].name.clone()
    }

    /// The texture of a slot, for calls that need no sampler.
    pub fn bare_texture(&mut self, from: Sampled) -> Operand {
        // naga learns that a texture holds depth only from the sampler that it is combined with.
        if from.texture.shadow { self.combined_sampler(from) } else { self.texture_handle(from) }
    }

    fn texture_handle(&mut self, Sampled { slot, texture }: Sampled) -> Operand {
        let id = self.resource(self.slot_name(slot), ResourceKind::Texture(texture), |name| {
            format!(") uniform {}texture{} {name}", texture.scalar.prefix(), naga_dimension(texture))
        });
        handle(id, Opaque::Texture(texture))
    }

    pub fn combined_sampler(&mut self, from: Sampled) -> Operand {
        let Sampled { slot, texture } = from;
        let (image, shadow) = (self.texture_handle(from), if texture.shadow { "Shadow" } else { "" });
        let sampler = self.resource(self.slot_name(slot), ResourceKind::Sampler(texture), |name| {
            format!(") uniform sampler{shadow} {name}")
        });
        Operand::call(
            Type::Opaque(Opaque::Sampler(texture)),
            format_args!("{}sampler{}{shadow}", texture.scalar.prefix(), naga_dimension(texture)),
            [&image, &handle(sampler, Opaque::SamplerState { shadow: texture.shadow })],
        )
    }

    /// The printed format of an image only gives its scalar type. An IR pass sets the real one.
    pub fn image_resource(&mut self, slot: u32, texture: Texture) -> (ResourceId, Operand) {
        let format = self.stage[self.lowered.uniforms.slots[slot as usize].global].variable.qualifiers.format;
        let stand_in = match texture.scalar {
            Scalar::Int => "r32i",
            Scalar::Uint => "r32ui",
            _ => "r32f",
        };
        let dimension = if texture.dimension == Dimension::Cube { "2DArray" } else { naga_dimension(texture) };
        let id = self.resource(self.slot_name(slot), ResourceKind::Image(texture, format), |name| {
            format!(", {stand_in}) uniform image{dimension} {name}")
        });
        (id, handle(id, Opaque::Image(texture)))
    }
}
