//! Samplers, textures, images and atomic counters.

use std::fmt;

use super::Scalar;
use crate::glsl::language::{Extensions as E, Gate, gate};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dimension {
    D1,
    D2,
    D3,
    Cube,
    Rect,
    Buffer,
    Multisample,
}

impl Dimension {
    const ALL: [Self; 7] = [Self::D1, Self::D2, Self::D3, Self::Cube, Self::Rect, Self::Buffer, Self::Multisample];

    fn name(self) -> &'static str {
        ["1D", "2D", "3D", "Cube", "2DRect", "Buffer", "2DMS"][self as usize]
    }

    /// Coordinates without the layer.
    pub fn coordinates(self) -> u8 {
        match self {
            Self::D1 | Self::Buffer => 1,
            Self::D2 | Self::Rect | Self::Multisample => 2,
            Self::D3 | Self::Cube => 3,
        }
    }

    pub fn has_levels(self) -> bool {
        !matches!(self, Self::Rect | Self::Buffer | Self::Multisample)
    }
}

/// What a sampler or an image refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Texture {
    pub scalar: Scalar,
    pub dimension: Dimension,
    pub arrayed: bool,
    pub shadow: bool,
}

impl Texture {
    pub fn exists(&self) -> bool {
        use Dimension::*;
        (!self.arrayed || matches!(self.dimension, D1 | D2 | Cube | Multisample))
            && (!self.shadow || (self.scalar == Scalar::Float && matches!(self.dimension, D1 | D2 | Cube | Rect)))
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let forms = [(false, false), (true, false), (false, true), (true, true)];
        let scalars = [Scalar::Float, Scalar::Int, Scalar::Uint].into_iter();
        let kinds = scalars.flat_map(|scalar| Dimension::ALL.map(|dimension| (scalar, dimension)));
        kinds
            .flat_map(move |(scalar, dimension)| {
                forms.map(|(arrayed, shadow)| Self { scalar, dimension, arrayed, shadow })
            })
            .filter(Self::exists)
    }

    /// Coordinates with the layer.
    pub fn coordinates(&self) -> u8 {
        self.dimension.coordinates() + u8::from(self.arrayed)
    }

    /// Components of what `textureSize` gives.
    pub fn size_components(&self) -> u8 {
        self.coordinates() - u8::from(self.dimension == Dimension::Cube)
    }

    fn sampler_gate(&self) -> Gate {
        use Dimension::*;
        let float = self.scalar == Scalar::Float;
        match (self.dimension, self.arrayed) {
            (Cube, true) => gate::CUBE_MAP_ARRAY,
            (Multisample, false) => gate::since(150, 310).or(E::MULTISAMPLE),
            (Multisample, true) => gate::since(150, 320).or(E::MULTISAMPLE).or(E::MULTISAMPLE_ARRAY),
            (Buffer, _) => gate::since(140, 320).or(E::TEXTURE_BUFFER).or(E::GPU_SHADER4),
            (Rect, _) if float => gate::since(140, 0).or(E::TEXTURE_RECTANGLE),
            (Rect, _) => gate::since(140, 0).or(E::GPU_SHADER4),
            (D1, false) if float => gate::DESKTOP,
            (D1, true) if float => gate::since(130, 0).or(E::TEXTURE_ARRAY).or(E::GPU_SHADER4),
            (D1, _) => gate::since(130, 0).or(E::GPU_SHADER4),
            (D2, true) if float => gate::INTEGERS.or(E::TEXTURE_ARRAY),
            (D2, false) if self.shadow => gate::since(110, 300).or(E::SHADOW_SAMPLERS),
            (D3, _) if float => gate::since(110, 300).or(E::TEXTURE_3D),
            _ if float && !self.shadow => gate::ALWAYS,
            _ => gate::INTEGERS,
        }
    }

    fn image_gate(&self) -> Gate {
        use Dimension::*;
        match (self.dimension, self.arrayed) {
            (Cube, true) => gate::since(420, 320).or(E::IMAGES).or(E::ES_CUBE_ARRAY_IMAGES),
            (Buffer, _) => gate::since(420, 320).or(E::IMAGES).or(E::TEXTURE_BUFFER),
            (D1 | Rect | Multisample, _) => gate::since(420, 0).or(E::IMAGES),
            _ => gate::IMAGES,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Opaque {
    /// A texture together with its sampler.
    Sampler(Texture),
    Image(Texture),
    Counter,
    /// `texture2D` and its relatives. It is never `shadow`: the constructor that joins it to a sampler says that.
    Texture(Texture),
    /// `sampler` and `samplerShadow`.
    SamplerState {
        shadow: bool,
    },
    /// `subpassInput`, whose dimension is `D2` or `Multisample`.
    Subpass(Texture),
}

impl Opaque {
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "atomic_uint" => return Some(Self::Counter),
            "sampler" | "samplerShadow" => return Some(Self::SamplerState { shadow: name != "sampler" }),
            _ => {}
        }
        let (scalar, name) = Some(Scalar::split_prefix(name))
            .filter(|(scalar, _)| matches!(scalar, Scalar::Float | Scalar::Int | Scalar::Uint))?;
        let texture = |rest: &str| {
            let (rest, shadow) = rest.strip_suffix("Shadow").map_or((rest, false), |rest| (rest, true));
            let (rest, arrayed) = rest.strip_suffix("Array").map_or((rest, false), |rest| (rest, true));
            let dimension = Dimension::ALL.into_iter().find(|dimension| dimension.name() == rest)?;
            Some(Texture { scalar, dimension, arrayed, shadow }).filter(Texture::exists)
        };
        let plain = |kind| name.strip_prefix(kind).and_then(texture).filter(|texture| !texture.shadow);
        match name {
            "subpassInput" => texture("2D").map(Self::Subpass),
            "subpassInputMS" => texture("2DMS").map(Self::Subpass),
            _ => (name.strip_prefix("sampler").and_then(texture).map(Self::Sampler))
                .or_else(|| plain("image").map(Self::Image))
                .or_else(|| plain("texture").map(Self::Texture)),
        }
    }

    pub fn gate(&self) -> Gate {
        match self {
            Self::Sampler(texture) => texture.sampler_gate(),
            Self::Image(texture) => texture.image_gate(),
            Self::Counter => gate::ATOMIC_COUNTERS,
            Self::Texture(_) | Self::SamplerState { .. } | Self::Subpass(_) => gate::VULKAN,
        }
    }
}

impl fmt::Display for Opaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, texture) = match self {
            Self::Sampler(texture) => ("sampler", texture),
            Self::Image(texture) => ("image", texture),
            Self::Texture(texture) => ("texture", texture),
            Self::Counter => return f.write_str("atomic_uint"),
            Self::SamplerState { shadow } => return f.write_str(if *shadow { "samplerShadow" } else { "sampler" }),
            Self::Subpass(texture) => {
                let samples = if texture.dimension == Dimension::Multisample { "MS" } else { "" };
                return write!(f, "{}subpassInput{samples}", texture.scalar.prefix());
            }
        };
        let array = if texture.arrayed { "Array" } else { "" };
        let shadow = if texture.shadow { "Shadow" } else { "" };
        write!(f, "{}{kind}{}{array}{shadow}", texture.scalar.prefix(), texture.dimension.name())
    }
}

/// The format qualifier of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageFormat(u8);

/// The first [`ES_FORMATS`] are those of GLSL ES.
#[rustfmt::skip]
const FORMATS: [&str; 39] = [
    "rgba32f", "rgba16f", "r32f", "rgba8", "rgba8_snorm", "rgba32i", "rgba16i", "rgba8i", "r32i",
    "rgba32ui", "rgba16ui", "rgba8ui", "r32ui",
    "rg32f", "rg16f", "r11f_g11f_b10f", "r16f", "rgba16", "rgb10_a2", "rg16", "rg8", "r16", "r8",
    "rgba16_snorm", "rg16_snorm", "rg8_snorm", "r16_snorm", "r8_snorm",
    "rg32i", "rg16i", "rg8i", "r16i", "r8i", "rgb10_a2ui", "rg32ui", "rg16ui", "rg8ui", "r16ui", "r8ui",
];
const ES_FORMATS: usize = 13;

impl ImageFormat {
    pub fn from_name(name: &str, es: bool) -> Option<Self> {
        let known = if es { &FORMATS[..ES_FORMATS] } else { &FORMATS[..] };
        known.iter().position(|format| *format == name).map(|index| Self(index as u8))
    }

    pub fn name(self) -> &'static str {
        FORMATS[usize::from(self.0)]
    }

    pub fn scalar(self) -> Scalar {
        match self.name().as_bytes() {
            [.., b'u', b'i'] => Scalar::Uint,
            [.., b'i'] => Scalar::Int,
            _ => Scalar::Float,
        }
    }
}
