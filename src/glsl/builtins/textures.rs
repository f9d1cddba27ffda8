//! Texture and image functions. Their overloads follow from the name and the sampler type by rule.

use std::sync::LazyLock;

use super::signature::parameter;
use super::{AtomicOp, Breadth, Builtin, Overload, Stages};
use crate::glsl::language::gate::{self, only, since};
use crate::glsl::language::{Extensions as E, Gate};
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextureOp {
    Sample,
    Fetch,
    Gather,
    Size,
    Levels,
    Samples,
    QueryLod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lod {
    Implicit,
    Bias,
    /// A level, or a sample number.
    Explicit,
    Gradient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Offset {
    None,
    One,
    Four,
}

/// The arguments are: the sampler, the coordinate, the reference, the level or gradients, the offset, and last
/// the bias or the gathered component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureCall {
    pub op: TextureOp,
    pub projective: bool,
    pub lod: Lod,
    pub offset: Offset,
    pub separate_reference: bool,
    pub component: bool,
}

const NAMES: &str = "texture textureProj textureLod textureOffset textureProjOffset textureLodOffset textureProjLod \
    textureProjLodOffset textureGrad textureGradOffset textureProjGrad textureProjGradOffset texelFetch texelFetchOffset \
    textureGather textureGatherOffset textureGatherOffsets textureSize textureQueryLevels textureSamples textureQueryLod \
    textureQueryLOD texelFetchBuffer textureSizeBuffer texture4 texture1DGradARB texture1DProjGradARB texture2DGradARB \
    texture2DProjGradARB texture3DGradARB texture3DProjGradARB textureCubeGradARB shadow1DGradARB shadow1DProjGradARB \
    shadow2DGradARB shadow2DProjGradARB texture2DRectGradARB texture2DRectProjGradARB shadow2DRectGradARB \
    shadow2DRectProjGradARB texture2DLodEXT texture2DProjLodEXT textureCubeLodEXT texture2DGradEXT texture2DProjGradEXT \
    textureCubeGradEXT shadow2DEXT shadow2DProjEXT \
    imageLoad imageStore imageSize imageSamples imageAtomicAdd imageAtomicMin imageAtomicMax imageAtomicAnd imageAtomicOr \
    imageAtomicXor imageAtomicExchange imageAtomicCompSwap";

/// The names from before GLSL 1.30, which have the sampler's kind in them, such as `shadow2DProjLod`.
static OLD_STYLE_NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let lookups = ["", "Lod", "Grad", "Proj", "ProjLod", "ProjGrad"];
    let families: [(&str, &[&str]); 4] =
        [("texture", &lookups), ("shadow", &lookups), ("texelFetch", &[""]), ("textureSize", &[""])];
    let mut names = Vec::new();
    for (family, forms) in families {
        for target in ["1D", "2D", "3D", "Cube", "2DRect", "1DArray", "2DArray"] {
            names.extend(
                forms.iter().flat_map(|form| ["", "Offset"].map(|offset| [family, target, form, offset].concat())),
            );
        }
    }
    names.retain(|name| {
        let call = call_named(name);
        let has_offset_form = call.offset == Offset::None || call.op != TextureOp::Size;
        has_offset_form
            && named_target(name)
                .is_some_and(|texture| texture.exists() && applies(call, texture) && !needs_shadow_lod(call, texture))
    });
    names
});

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    NAMES.split_ascii_whitespace().chain(OLD_STYLE_NAMES.iter().map(String::as_str))
}

pub(super) fn overloads(name: &'static str, breadth: Breadth) -> Vec<Overload> {
    if !names().any(|known| known == name) {
        return Vec::new();
    }
    if name.starts_with("image") {
        return Texture::all()
            .filter(|texture| !texture.shadow)
            .filter_map(|texture| image_overload(name, texture))
            .collect();
    }
    let call = call_named(name);
    let named = named_target(name);
    let mut all = Vec::new();
    for texture in Texture::all().filter(|&texture| applies(call, texture)) {
        if named.is_some_and(|named| named != Texture { scalar: Scalar::Float, ..texture }) {
            continue;
        }
        for (gate, stages) in availability(name, call, texture, named.is_some()) {
            add_forms(name, call, texture, gate, stages, &mut all);
        }
    }
    let needs_sampler = matches!(call.op, TextureOp::Sample | TextureOp::Gather | TextureOp::QueryLod);
    if !needs_sampler && named.is_none() {
        all.extend(all.iter().filter_map(|combined| without_sampler(combined, breadth)).collect::<Vec<_>>());
    }
    all
}

/// The same function for a separate texture. Only buffers have these with no extension.
fn without_sampler(combined: &Overload, breadth: Breadth) -> Option<Overload> {
    let Type::Opaque(Opaque::Sampler(texture)) = combined.parameters[0].ty else { return None };
    let is_buffer = texture.dimension == Dimension::Buffer;
    (!texture.shadow && (is_buffer || breadth == Breadth::All)).then(|| {
        let mut parameters = combined.parameters.clone();
        parameters[0].ty = Type::Opaque(Opaque::Texture(texture));
        let gate = if is_buffer { gate::VULKAN } else { only(E::SAMPLERLESS) };
        Overload { parameters, gate, result: combined.result.clone(), ..*combined }
    })
}

/// Whether only `GL_EXT_texture_shadow_lod` has this lookup.
fn needs_shadow_lod(call: TextureCall, texture: Texture) -> bool {
    let is_layered = texture.arrayed && texture.dimension != Dimension::D1;
    let is_new = match call.lod {
        Lod::Explicit => is_layered || texture.dimension == Dimension::Cube,
        Lod::Bias => is_layered,
        Lod::Implicit | Lod::Gradient => false,
    };
    texture.shadow && is_new
}

fn call_named(name: &str) -> TextureCall {
    let op = match name {
        "textureQueryLevels" => TextureOp::Levels,
        "textureSamples" => TextureOp::Samples,
        "textureQueryLod" | "textureQueryLOD" => TextureOp::QueryLod,
        _ if name.starts_with("textureSize") => TextureOp::Size,
        _ if name.starts_with("texelFetch") => TextureOp::Fetch,
        _ if name.starts_with("textureGather") || name == "texture4" => TextureOp::Gather,
        _ => TextureOp::Sample,
    };
    let lod = match op {
        TextureOp::Sample if name.contains("Lod") => Lod::Explicit,
        TextureOp::Sample if name.contains("Grad") => Lod::Gradient,
        _ => Lod::Implicit,
    };
    let offset = match name {
        "textureGatherOffsets" => Offset::Four,
        _ if name.contains("Offset") => Offset::One,
        _ => Offset::None,
    };
    TextureCall { op, projective: name.contains("Proj"), lod, offset, separate_reference: false, component: false }
}

/// The one kind of sampler that an old-style name such as `shadow2DProj` is for.
fn named_target(name: &str) -> Option<Texture> {
    use Dimension::*;
    let targets =
        [("2DRect", Rect), ("1D", D1), ("2D", D2), ("texture4", D2), ("3D", D3), ("Cube", Cube), ("Buffer", Buffer)];
    let (_, dimension) = targets.into_iter().find(|(text, _)| name.contains(text))?;
    Some(Texture {
        scalar: Scalar::Float,
        dimension,
        arrayed: name.contains("Array"),
        shadow: name.starts_with("shadow"),
    })
}

fn applies(call: TextureCall, Texture { dimension, arrayed, shadow, .. }: Texture) -> bool {
    use Dimension::*;
    let filtered = !matches!(dimension, Buffer | Multisample);
    if call.offset != Offset::None && (dimension == Cube || !filtered) {
        return false;
    }
    match call.op {
        TextureOp::Size => true,
        TextureOp::Levels | TextureOp::QueryLod => dimension.has_levels(),
        TextureOp::Samples => dimension == Multisample,
        TextureOp::Fetch => !shadow && dimension != Cube,
        TextureOp::Gather => matches!(dimension, D2 | Cube | Rect),
        TextureOp::Sample if call.projective && (arrayed || dimension == Cube) => false,
        TextureOp::Sample => match call.lod {
            Lod::Explicit => dimension.has_levels(),
            Lod::Gradient => filtered && !(shadow && arrayed && dimension == Cube),
            Lod::Implicit | Lod::Bias => filtered,
        },
    }
}

fn availability(name: &str, call: TextureCall, texture: Texture, old_style: bool) -> Vec<(Gate, Stages)> {
    let gate = match call.op {
        _ if needs_shadow_lod(call, texture) => only(E::SHADOW_LOD),
        _ if name == "texture4" => only(E::TEXTURE4),
        _ if name.ends_with("ARB") => only(E::TEXTURE_LOD),
        _ if name.ends_with("EXT") && texture.shadow => only(E::SHADOW_SAMPLERS),
        _ if name.ends_with("EXT") => only(E::ES_TEXTURE_LOD),
        TextureOp::Sample if old_style => return old_style_availability(call, texture),
        _ if old_style => only(E::GPU_SHADER4),
        TextureOp::Levels => since(430, 0).or(E::QUERY_LEVELS),
        TextureOp::Samples => since(450, 0).or(E::TEXTURE_SAMPLES),
        TextureOp::QueryLod if name.ends_with("LOD") => return vec![(only(E::QUERY_LOD), Stages::FRAGMENT)],
        TextureOp::QueryLod => return vec![(since(400, 0).or(E::QUERY_LOD), Stages::FRAGMENT)],
        TextureOp::Gather if call.offset == Offset::Four => gate::GPU_SHADER5,
        TextureOp::Gather if texture.shadow || texture.dimension == Dimension::Rect => GATHER_COMPONENT,
        TextureOp::Gather => GATHER_COMPONENT.or(E::TEXTURE_GATHER),
        TextureOp::Sample
            if texture.shadow
                && texture.coordinates() == 3
                && call.offset == Offset::One
                && call.lod == Lod::Implicit =>
        {
            since(130, 0).or(E::SHADOW_LOD)
        }
        TextureOp::Sample | TextureOp::Fetch | TextureOp::Size => gate::V130,
    };
    vec![(gate, Stages::all())]
}

const GATHER_COMPONENT: Gate = since(400, 310).or(E::GPU_SHADER5);

fn old_style_availability(call: TextureCall, texture: Texture) -> Vec<(Gate, Stages)> {
    let from_shader4 = texture.scalar != Scalar::Float
        || call.offset != Offset::None
        || call.lod == Lod::Gradient
        || (texture.shadow && texture.dimension == Dimension::Cube);
    let (gate, stages) = match texture {
        _ if from_shader4 => return vec![(only(E::GPU_SHADER4), Stages::all())],
        Texture { arrayed: true, .. } => (only(E::TEXTURE_ARRAY).or(E::GPU_SHADER4), Stages::all()),
        Texture { dimension: Dimension::Rect, .. } => (only(E::TEXTURE_RECTANGLE), Stages::all()),
        Texture { shadow: true, .. } => (gate::DESKTOP.until(420, 0), Stages::VERTEX),
        _ => (gate::DEPRECATED, Stages::VERTEX),
    };
    if call.lod != Lod::Explicit || stages == Stages::all() {
        return vec![(gate, Stages::all())];
    }
    vec![(since(130, 0).or(E::TEXTURE_LOD).or(E::GPU_SHADER4).until(420, 0), !stages), (gate, stages)]
}

fn add_forms(
    name: &'static str,
    mut call: TextureCall,
    texture: Texture,
    gate: Gate,
    stages: Stages,
    all: &mut Vec<Overload>,
) {
    let float = |size| Type::from(Scalar::Float.vector(size));
    let int = |size| Type::from(Scalar::Int.vector(size));
    let (plain, full) = (texture.dimension.coordinates(), texture.coordinates());
    let texel = Type::from(texture.scalar.vector(4));
    let mut tail = Vec::new();
    let (result, coordinates) = match call.op {
        TextureOp::Levels | TextureOp::Samples => (Type::INT, vec![None]),
        TextureOp::Size => (int(texture.size_components()), vec![texture.dimension.has_levels().then_some(Type::INT)]),
        TextureOp::QueryLod => (float(2), vec![Some(float(plain))]),
        TextureOp::Fetch => {
            if !matches!(texture.dimension, Dimension::Rect | Dimension::Buffer) {
                call.lod = Lod::Explicit;
                tail.push(Type::INT);
            }
            (texel, vec![Some(int(full))])
        }
        TextureOp::Gather => {
            call.separate_reference = texture.shadow;
            (texel, vec![Some(float(full))])
        }
        TextureOp::Sample => {
            call.separate_reference = texture.shadow && full == 4;
            match call.lod {
                Lod::Explicit => tail.push(Type::FLOAT),
                Lod::Gradient => tail.extend([float(plain), float(plain)]),
                Lod::Implicit | Lod::Bias => {}
            }
            let sizes = match (call.projective, texture.shadow) {
                (true, false) if plain < 3 => vec![plain + 1, 4],
                (true, _) => vec![4],
                (false, true) => vec![(full + 1).clamp(3, 4)],
                (false, false) => vec![full],
            };
            let scalar_result = texture.shadow && (!name.starts_with("shadow") || name.ends_with("EXT"));
            (if scalar_result { Type::FLOAT } else { texel }, sizes.into_iter().map(|size| Some(float(size))).collect())
        }
    };
    if call.separate_reference {
        tail.insert(0, Type::FLOAT);
    }
    match call.offset {
        Offset::None => {}
        Offset::One => tail.push(int(plain)),
        Offset::Four => tail.push(Type::array(int(2), Some(4))),
    }
    let biased = TextureCall { lod: Lod::Bias, ..call };
    let takes_bias =
        texture.dimension.has_levels() && !(name.starts_with("shadow") && needs_shadow_lod(biased, texture));
    for coordinate in coordinates {
        let mut add = |call, last: Option<Type>, gate, stages| {
            let head = [Some(Type::Opaque(Opaque::Sampler(texture))), coordinate.clone()].into_iter().flatten();
            let parameters = head.chain(tail.iter().cloned()).chain(last).map(parameter).collect();
            all.push(Overload {
                function: Builtin::Texture(call),
                name,
                parameters,
                result: result.clone(),
                gate,
                stages,
            });
        };
        add(call, None, gate, stages);
        if call.op == TextureOp::Sample && call.lod == Lod::Implicit && takes_bias {
            let gate = if needs_shadow_lod(biased, texture) { only(E::SHADOW_LOD) } else { gate };
            add(biased, Some(Type::FLOAT), gate, Stages::FRAGMENT);
        } else if call.op == TextureOp::Gather && !texture.shadow && name != "texture4" {
            let gate = if call.offset == Offset::Four { gate } else { GATHER_COMPONENT };
            add(TextureCall { component: true, ..call }, Some(Type::INT), gate, stages);
        }
    }
}

fn image_overload(name: &'static str, texture: Texture) -> Option<Overload> {
    let multisample = texture.dimension == Dimension::Multisample;
    let (scalar, texel) = (Type::from(texture.scalar.vector(1)), Type::from(texture.scalar.vector(4)));
    let atomic = |op| {
        (Builtin::ImageAtomic(op), scalar.clone(), vec![scalar.clone(); 1 + usize::from(op == AtomicOp::CompareSwap)])
    };
    let (function, result, data) = match name {
        "imageSize" => (Builtin::ImageSize, Scalar::Int.vector(texture.size_components()).into(), vec![]),
        "imageSamples" if multisample => (Builtin::ImageSamples, Type::INT, vec![]),
        "imageLoad" => (Builtin::ImageLoad, texel, vec![]),
        "imageStore" => (Builtin::ImageStore, Type::Void, vec![texel]),
        "imageAtomicExchange" => atomic(AtomicOp::Exchange),
        "imageAtomicAdd" => atomic(AtomicOp::Add),
        "imageAtomicMin" => atomic(AtomicOp::Min),
        "imageAtomicMax" => atomic(AtomicOp::Max),
        _ if texture.scalar == Scalar::Float => return None,
        "imageAtomicAnd" => atomic(AtomicOp::And),
        "imageAtomicOr" => atomic(AtomicOp::Or),
        "imageAtomicXor" => atomic(AtomicOp::Xor),
        "imageAtomicCompSwap" => atomic(AtomicOp::CompareSwap),
        _ => return None,
    };
    let gate = match function {
        Builtin::ImageSize => since(430, 310).or(E::IMAGE_SIZE),
        Builtin::ImageSamples => since(450, 0).or(E::TEXTURE_SAMPLES),
        Builtin::ImageAtomic(op) if texture.scalar == Scalar::Float => match op {
            AtomicOp::Exchange => since(450, 320).or(E::IMAGE_ATOMICS).or(E::ES_31).or(E::FLOAT_ATOMIC_ADD),
            AtomicOp::Add => gate::only(E::FLOAT_ATOMIC_ADD),
            _ => gate::only(E::FLOAT_ATOMIC_MIN_MAX),
        },
        Builtin::ImageAtomic(_) => since(420, 320).or(E::IMAGES).or(E::IMAGE_ATOMICS),
        _ => gate::IMAGES,
    };
    let mut types = vec![Type::Opaque(Opaque::Image(texture))];
    if !matches!(function, Builtin::ImageSize | Builtin::ImageSamples) {
        types.push(Scalar::Int.vector(texture.coordinates().min(3)).into());
        types.extend(multisample.then_some(Type::INT));
    }
    let parameters = types.into_iter().chain(data).map(parameter).collect();
    Some(Overload { function, name, parameters, result, gate, stages: Stages::all() })
}
