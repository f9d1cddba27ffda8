//! Sets the binding, the access and the image format of each resource. Link runs it again with the program's own.

use naga::{AddressSpace, Handle, ImageClass, Module, ResourceBinding, StorageAccess, Type, TypeInner, UniqueArena};
use wgpu::TextureFormat;

use crate::glsl::types::{ImageFormat, Scalar};
use crate::lower::{GlobalName, Resource, ResourceKind, SCRATCH};

#[derive(Clone, Copy, Debug)]
pub(crate) struct ResourceSetting {
    pub place: ResourceBinding,
    pub access: StorageAccess,
    pub format: Option<TextureFormat>,
    pub decorations: naga::MemoryDecorations,
}

pub(crate) fn storage_access(resource: &Resource) -> StorageAccess {
    let both = StorageAccess::LOAD | StorageAccess::STORE;
    match resource.kind {
        ResourceKind::Image(..) if resource.atomic => both | StorageAccess::ATOMIC,
        ResourceKind::Image(..) if !resource.read => StorageAccess::STORE,
        _ if resource.written => both,
        _ => StorageAccess::LOAD,
    }
}

impl ResourceSetting {
    /// An image with no format qualifier has a common one until a texture is bound to it.
    pub fn of(resource: &Resource, place: ResourceBinding) -> Self {
        let format = match resource.kind {
            ResourceKind::Image(_, Some(format)) => Some(texture_format(format)),
            ResourceKind::Image(texture, None) => Some(match texture.scalar {
                Scalar::Int => TextureFormat::R32Sint,
                Scalar::Uint => TextureFormat::R32Uint,
                _ => TextureFormat::Rgba8Unorm,
            }),
            _ => None,
        };
        Self { place, access: storage_access(resource), format, decorations: resource.decorations }
    }
}

#[rustfmt::skip]
fn texture_format(format: ImageFormat) -> TextureFormat {
    use TextureFormat::*;
    match format.name() {
        "rgba32f" => Rgba32Float, "rgba16f" => Rgba16Float, "rg32f" => Rg32Float, "rg16f" => Rg16Float,
        "r32f" => R32Float, "r16f" => R16Float, "r11f_g11f_b10f" => Rg11b10Ufloat, "rgb10_a2" => Rgb10a2Unorm,
        "rgba16" => Rgba16Unorm, "rg16" => Rg16Unorm, "rg8" => Rg8Unorm, "r16" => R16Unorm, "r8" => R8Unorm,
        "rgba16_snorm" => Rgba16Snorm, "rgba8_snorm" => Rgba8Snorm, "rg16_snorm" => Rg16Snorm,
        "rg8_snorm" => Rg8Snorm, "r16_snorm" => R16Snorm, "r8_snorm" => R8Snorm,
        "rgba32i" => Rgba32Sint, "rgba16i" => Rgba16Sint, "rgba8i" => Rgba8Sint, "rg32i" => Rg32Sint,
        "rg16i" => Rg16Sint, "rg8i" => Rg8Sint, "r32i" => R32Sint, "r16i" => R16Sint, "r8i" => R8Sint,
        "rgba32ui" => Rgba32Uint, "rgba16ui" => Rgba16Uint, "rgba8ui" => Rgba8Uint, "rg32ui" => Rg32Uint,
        "rg16ui" => Rg16Uint, "rg8ui" => Rg8Uint, "r32ui" => R32Uint, "r16ui" => R16Uint, "r8ui" => R8Uint,
        "rgb10_a2ui" => Rgb10a2Uint,
        _ => Rgba8Unorm,
    }
}

/// An image type, or a binding array of one, with another class.
fn with_class(types: &mut UniqueArena<Type>, ty: Handle<Type>, class: ImageClass) -> Handle<Type> {
    let inner = match types[ty].inner {
        TypeInner::Image { dim, arrayed, .. } => TypeInner::Image { dim, arrayed, class },
        TypeInner::BindingArray { base, size } => {
            TypeInner::BindingArray { base: with_class(types, base, class), size }
        }
        _ => return ty,
    };
    types.insert(Type { name: None, inner }, naga::Span::UNDEFINED)
}

/// `settings` is indexed by [`ResourceId`](crate::lower::ResourceId).
pub(crate) fn set_resources(module: &mut Module, settings: &[ResourceSetting]) {
    let in_compute = module.entry_points[0].stage == naga::ShaderStage::Compute;
    for (_, global) in module.global_variables.iter_mut().filter(|(_, global)| global.binding.is_some()) {
        let new_access = match GlobalName::of(global) {
            Some(GlobalName::Resource(id)) => {
                let setting = settings[id.0 as usize];
                global.binding = Some(setting.place);
                global.memory_decorations = setting.decorations;
                if let Some(format) = setting.format.and_then(wgpu_naga_bridge::map_storage_format_to_naga) {
                    global.ty = with_class(
                        &mut module.types,
                        global.ty,
                        ImageClass::Storage { format, access: setting.access },
                    );
                }
                setting.access
            }
            // The vertex stage of an emulated draw only reads the scratch buffer.
            Some(GlobalName::Fixed(SCRATCH)) if !in_compute => StorageAccess::LOAD,
            _ => continue,
        };
        if let AddressSpace::Storage { access } = &mut global.space {
            *access = new_access;
        }
    }
}
