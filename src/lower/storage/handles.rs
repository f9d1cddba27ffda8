//! Textures, samplers and images as resources. wgpu has no combined sampler, so each becomes two:
//!
//! ```glsl
//! uniform sampler2D map;   // becomes   layout(binding = 0) uniform texture2D r0; layout(binding = 1) uniform sampler r1;
//! ```

use super::resource::Origin;
use crate::glsl::types::{Dimension, Flags, Opaque, Scalar, Texture, Type};
use crate::lower::text::{Once, Operand, Printer};
use crate::lower::{GlobalName, ResourceId, ResourceKind};

/// The texture and the sampler that one access reads.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Sampled {
    pub slot: u32,
    /// The same as `slot` for a combined sampler.
    pub sampler_slot: u32,
    /// As the shader sees it.
    pub texture: Texture,
}

/// The suffix of naga's type for a stored texture.
fn naga_dimension(texture: Texture) -> &'static str {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D1, _) => "1D",
        (Dimension::D3, _) => "3D",
        (Dimension::Cube, false) => "Cube",
        (Dimension::Cube, true) => "CubeArray",
        (Dimension::Multisample, false) => "2DMS",
        (Dimension::Multisample, true) => "2DMSArray",
        (_, false) => "2D",
        (_, true) => "2DArray",
    }
}

fn texture_declaration(texture: Texture, name: GlobalName<'_>) -> String {
    format!(") uniform {}texture{} {name}", texture.scalar.prefix(), naga_dimension(texture))
}

impl Printer<'_> {
    /// The kind of texture that the host binds. Rectangle and buffer textures are 2D. So is a 1D one, unless the
    /// dialect is Vulkan's and wgpu has that kind.
    pub fn stored(&self, texture: Texture) -> Texture {
        match texture.dimension {
            Dimension::D1 if self.stage.is_vulkan() && !texture.arrayed && !texture.shadow => texture,
            Dimension::D1 | Dimension::Rect | Dimension::Buffer => Texture { dimension: Dimension::D2, ..texture },
            _ => texture,
        }
    }

    /// Declares the resource of a slot, and gives it as an argument of naga's built-in functions.
    fn handle(
        &mut self,
        slot: u32,
        kind: ResourceKind,
        declaration: impl FnOnce(GlobalName<'_>) -> String,
    ) -> (ResourceId, Operand) {
        let slot = &self.lowered.uniforms.slots[slot as usize];
        let (global, ty) = (slot.global, Type::Opaque(slot.opaque));
        let id = self.resource(Origin { global, name: slot.name.clone(), element: slot.element }, kind, declaration);
        self.mark_element(id, global);
        (id, Operand::variable(ty, GlobalName::Resource(id).to_string()))
    }

    /// Whether this access reads plain values from a texture that others compare with.
    pub fn reads_depth_as_color(&self, from: Sampled) -> bool {
        !from.texture.shadow && self.lowered.uniforms.slots[from.slot as usize].is_compared
    }

    /// The texture of a slot, for calls that need no sampler.
    pub fn bare_texture(&mut self, from: Sampled) -> Operand {
        // naga learns that a texture holds depth only from the sampler that it is combined with.
        if from.texture.shadow { self.combined_sampler(from) } else { self.texture_handle(from) }
    }

    fn texture_handle(&mut self, from: Sampled) -> Operand {
        let as_color = self.reads_depth_as_color(from);
        let stored = self.stored(Texture { shadow: from.texture.shadow || as_color, ..from.texture });
        let (id, handle) =
            self.handle(from.slot, ResourceKind::Texture(stored), |name| texture_declaration(stored, name));
        if !as_color {
            return handle;
        }
        // naga's front end can only compare with depth, so this access gets a stand-in. See the IR pass `read_depth`.
        let stand_in = GlobalName::ColorOf(id);
        if self.first_use(Once::ColorOf(id)) {
            self.declare_global(&format!("layout(binding = 0{};", texture_declaration(stored, stand_in)));
        }
        Operand::variable(handle.ty, stand_in.to_string())
    }

    pub fn combined_sampler(&mut self, from: Sampled) -> Operand {
        let (image, stored) = (self.texture_handle(from), self.stored(from.texture));
        let shadow = if stored.shadow { "Shadow" } else { "" };
        let (id, sampler) = self.handle(from.sampler_slot, ResourceKind::Sampler(stored), |name| {
            format!(") uniform sampler{shadow} {name}")
        });
        if !matches!(self.lowered[id].kind, ResourceKind::Sampler(first) if first.shadow == stored.shadow) {
            let name = self.lowered[id].name.clone();
            self.unsupported(&format!("a sampler like `{name}`, which compares in one lookup and not in another,"));
        }
        Operand::call(
            Type::Opaque(Opaque::Sampler(stored)),
            format_args!("{}sampler{}{shadow}", stored.scalar.prefix(), naga_dimension(stored)),
            [&image, &sampler],
        )
    }

    /// The printed format of an image only gives its scalar type. An IR pass sets the real one.
    pub fn image_handle(&mut self, slot: u32, texture: Texture) -> (ResourceId, Operand) {
        let qualifiers = self.stage[self.lowered.uniforms.slots[slot as usize].global].variable.qualifiers;
        let stand_in = match texture.scalar {
            Scalar::Int => "r32i",
            Scalar::Uint => "r32ui",
            _ => "r32f",
        };
        let stored = self.stored(texture);
        let dimension = if stored.dimension == Dimension::Cube { "2DArray" } else { naga_dimension(stored) };
        let (id, handle) = self.handle(slot, ResourceKind::Image(stored, qualifiers.format), |name| {
            format!(", {stand_in}) uniform image{dimension} {name}")
        });
        if qualifiers.flags.intersects(Flags::COHERENT | Flags::VOLATILE) {
            self.approximated(
                "wgpu has no `coherent` or `volatile` image, so another work group may read an old texel",
            );
        }
        // The host's layout goes by what the author declared.
        if self.stage.is_vulkan() {
            let resource = &mut self.lowered[id];
            resource.read |= !qualifiers.flags.contains(Flags::WRITE_ONLY);
            resource.written |= !qualifiers.flags.contains(Flags::READ_ONLY);
        }
        (id, handle)
    }
}
