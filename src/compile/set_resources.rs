//! Sets the binding, the access and the image format of each resource. Link runs it again with the program's own.

use naga::{AddressSpace, ImageClass, Module, StorageAccess, TypeInner};
use wgpu::TextureFormat;

use super::builder::unnamed_type;
use crate::glsl::types::{ImageFormat, Scalar};
use crate::lower::{Resource, ResourceKind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct ResourceSetting {
    pub binding: u32,
    pub access: StorageAccess,
    pub format: Option<TextureFormat>,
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
    pub fn of(resource: &Resource, binding: u32) -> Self {
        let format = match resource.kind {
            ResourceKind::Image(_, Some(format)) => Some(texture_format(format)),
            ResourceKind::Image(texture, None) => Some(match texture.scalar {
                Scalar::Int => TextureFormat::R32Sint,
                Scalar::Uint => TextureFormat::R32Uint,
                _ => TextureFormat::Rgba8Unorm,
            }),
            _ => None,
        };
        Self { binding, access: storage_access(resource), format }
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

/// `settings` is indexed by the binding that a resource has now.
pub(crate) fn set_resources(module: &mut Module, settings: &[ResourceSetting]) {
    let in_compute = module.entry_points[0].stage == naga::ShaderStage::Compute;
    let bound: Vec<_> = module
        .global_variables
        .iter()
        .filter_map(|(handle, global)| Some((handle, global.binding?, global.ty)))
        .collect();
    for (handle, mut place, mut ty) in bound {
        let mut new_access = None;
        if let Some(setting) = settings.get(place.binding as usize).filter(|_| place.group == 1) {
            (place.binding, new_access) = (setting.binding, Some(setting.access));
            if let (TypeInner::Image { dim, arrayed, .. }, Some(format)) =
                (&module.types[ty].inner, setting.format.and_then(wgpu_naga_bridge::map_storage_format_to_naga))
            {
                ty = unnamed_type(
                    module,
                    TypeInner::Image {
                        dim: *dim,
                        arrayed: *arrayed,
                        class: ImageClass::Storage { format, access: setting.access },
                    },
                );
            }
        } else if !in_compute {
            // The vertex stage of an emulated draw only reads the scratch buffer.
            new_access = Some(StorageAccess::LOAD);
        }
        let global = &mut module.global_variables[handle];
        (global.binding, global.ty) = (Some(place), ty);
        if let (AddressSpace::Storage { access }, Some(new_access)) = (&mut global.space, new_access) {
            *access = new_access;
        }
    }
}
