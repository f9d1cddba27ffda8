//! What each word means in a given version: a keyword, a reserved word or a free name.

use super::ast::{BaseType, QualifierKind, StorageWord};
use crate::glsl::language::gate::{self, since};
use crate::glsl::language::{Extensions as E, Gate, Language};
use crate::glsl::types::{Dimension, Flags, Interpolation, Opaque, Precision, Scalar, Shape, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Break,
    Case,
    Continue,
    Default,
    Demote,
    Discard,
    Do,
    Else,
    False,
    For,
    If,
    Layout,
    Precision,
    Print,
    Return,
    Struct,
    Subroutine,
    Switch,
    True,
    While,
}

#[derive(Clone, Copy)]
pub(super) enum Word {
    Name,
    Keyword(Keyword),
    Qualifier(QualifierKind<'static>),
    Type(BaseType<'static>),
    Reserved,
}

/// The desktop and ES versions from which a word cannot be a name. Zero means never.
type ReservedSince = (u16, u16);

const LAYOUT: Gate = since(140, 300).or(E::EXPLICIT_ATTRIB_LOCATION
    .union(E::UNIFORM_BUFFERS)
    .union(E::FRAG_COORD_CONVENTIONS)
    .union(E::CONSERVATIVE_DEPTH)
    .union(E::PACK_420)
    .union(E::SEPARATE_SHADERS)
    .union(E::COMPUTE)
    .union(E::TESSELLATION));

pub(super) fn classify(text: &str, language: &Language) -> Word {
    if is_layout_only(text, language) {
        return Word::Reserved;
    }
    let reserved = match keyword(text) {
        Some((word, gate, _)) if language.has(gate) => return word,
        Some((_, _, reserved)) => reserved,
        None => never_used(text),
    };
    if language.since(reserved.0, reserved.1) { Word::Reserved } else { Word::Name }
}

/// The keyword that `text` is in another version, which the lenient mode may take.
pub(super) fn borrowed(text: &str, language: &Language) -> Option<(Word, Gate)> {
    let (word, gate, _) = keyword(text)?;
    (!language.has(gate) && language.can_borrow(gate)).then_some((word, gate))
}

/// What would make `text` a keyword, for a hint when it is not one.
pub(in crate::glsl) fn keyword_gate(text: &str) -> Option<Gate> {
    keyword(text).map(|(_, gate, _)| gate)
}

fn keyword(text: &str) -> Option<(Word, Gate, ReservedSince)> {
    use {Keyword as K, StorageWord as S};
    let plain = |word| (word, gate::ALWAYS, (0, 0));
    let storage = |word| Word::Qualifier(QualifierKind::Storage(word));
    let flag = |flag| Word::Qualifier(QualifierKind::Flag(flag));
    let interpolation = |mode| Word::Qualifier(QualifierKind::Interpolation(mode));
    let precision = |level| (Word::Qualifier(QualifierKind::Precision(level)), since(130, 100), (120, 100));
    let memory = gate::IMAGES.or(E::STORAGE_BUFFERS);
    Some(match text {
        "break" => plain(Word::Keyword(K::Break)),
        "continue" => plain(Word::Keyword(K::Continue)),
        "discard" => plain(Word::Keyword(K::Discard)),
        "do" => plain(Word::Keyword(K::Do)),
        "else" => plain(Word::Keyword(K::Else)),
        "false" => plain(Word::Keyword(K::False)),
        "for" => plain(Word::Keyword(K::For)),
        "if" => plain(Word::Keyword(K::If)),
        "return" => plain(Word::Keyword(K::Return)),
        "struct" => plain(Word::Keyword(K::Struct)),
        "true" => plain(Word::Keyword(K::True)),
        "while" => plain(Word::Keyword(K::While)),
        "const" => plain(flag(Flags::CONST)),
        "in" => plain(storage(S::In)),
        "out" => plain(storage(S::Out)),
        "inout" => plain(storage(S::InOut)),
        "uniform" => plain(storage(S::Uniform)),
        "attribute" => (storage(S::Attribute), gate::DEPRECATED, (420, 300)),
        "varying" => (storage(S::Varying), gate::DEPRECATED, (420, 300)),
        "buffer" => (storage(S::Buffer), gate::STORAGE_BUFFERS, (0, 0)),
        "shared" => (storage(S::Shared), gate::COMPUTE, (0, 0)),
        "switch" => (Word::Keyword(K::Switch), gate::V130, (110, 100)),
        "default" => (Word::Keyword(K::Default), gate::V130, (110, 100)),
        "case" => (Word::Keyword(K::Case), gate::V130, (0, 0)),
        "demote" => (Word::Keyword(K::Demote), gate::only(E::DEMOTE), (0, 0)),
        "layout" => (Word::Keyword(K::Layout), LAYOUT, (0, 0)),
        "precision" => (Word::Keyword(K::Precision), since(130, 100), (120, 100)),
        "subroutine" => (Word::Keyword(K::Subroutine), gate::SUBROUTINES, (400, 300)),
        "terminateInvocation" => (Word::Keyword(K::Discard), gate::only(E::TERMINATE), (0, 0)),
        "debugPrintfEXT" => (Word::Keyword(K::Print), gate::only(E::DEBUG_PRINT), (0, 0)),
        "nonuniformEXT" => (flag(Flags::NONUNIFORM), gate::only(E::NONUNIFORM), (0, 0)),
        "lowp" => precision(Precision::Low),
        "mediump" => precision(Precision::Medium),
        "highp" => precision(Precision::High),
        "flat" => (interpolation(Interpolation::Flat), gate::INTEGERS, (0, 100)),
        "smooth" => (interpolation(Interpolation::Smooth), gate::V130, (0, 0)),
        "noperspective" => (
            interpolation(Interpolation::NoPerspective),
            since(130, 0).or(E::GPU_SHADER4).or(E::NO_PERSPECTIVE),
            (0, 300),
        ),
        "centroid" => (flag(Flags::CENTROID), gate::V120.or(E::GPU_SHADER4), (0, 0)),
        "invariant" => (flag(Flags::INVARIANT), since(120, 100), (0, 0)),
        "precise" => (flag(Flags::PRECISE), gate::GPU_SHADER5, (0, 310)),
        "sample" => (flag(Flags::SAMPLE), gate::SAMPLE_INTERPOLATION, (0, 300)),
        "patch" => (flag(Flags::PATCH), gate::TESSELLATION, (0, 300)),
        "readonly" => (flag(Flags::READ_ONLY), memory, (0, 300)),
        "writeonly" => (flag(Flags::WRITE_ONLY), memory, (0, 300)),
        "coherent" => (flag(Flags::COHERENT), memory, (0, 300)),
        "restrict" => (flag(Flags::RESTRICT), memory, (0, 300)),
        "volatile" => (flag(Flags::VOLATILE), memory, (110, 100)),
        // Hosts convert video frames to an ordinary texture.
        "samplerExternalOES" => (type_keyword("sampler2D")?.0, gate::only(E::EXTERNAL_IMAGE), (0, 0)),
        _ => return type_keyword(text),
    })
}

/// The type that a name such as `f32vec2` is another name for.
fn with_explicit_size(text: &str) -> Option<Shape> {
    let (scalar, rest) = match text.split_at_checked(3)? {
        ("i32", rest) => (Scalar::Int, rest),
        ("u32", rest) => (Scalar::Uint, rest),
        ("f32", rest) => (Scalar::Float, rest),
        ("f64", rest) => (Scalar::Double, rest),
        ("int", "32_t") => return Some(Scalar::Int.vector(1)),
        ("uin", "t32_t") => return Some(Scalar::Uint.vector(1)),
        ("flo", "at32_t") => return Some(Scalar::Float.vector(1)),
        ("flo", "at64_t") => return Some(Scalar::Double.vector(1)),
        _ => return None,
    };
    let shape = Shape::from_name(rest).filter(|shape| shape.scalar == Scalar::Float && !shape.is_scalar())?;
    (scalar.is_real() || !shape.is_matrix()).then_some(shape.of(scalar))
}

fn type_keyword(text: &str) -> Option<(Word, Gate, ReservedSince)> {
    if let Some(shape) = with_explicit_size(text) {
        return Some((Word::Type(BaseType::Numeric(shape)), gate::only(E::SIZED_TYPE_NAMES), (0, 0)));
    }
    let (base, gate, reserved) = match Type::from_name(text)? {
        Type::Numeric(shape) => {
            let (gate, reserved) = match shape.scalar {
                Scalar::Double if shape.is_matrix() => (gate::FP64, (0, 0)),
                Scalar::Double => (gate::FP64, (110, 100)),
                Scalar::Half => (gate::FLOAT16, (0, 0)),
                Scalar::Int64 | Scalar::Uint64 => (gate::INT64, (0, 0)),
                Scalar::Uint => (gate::INTEGERS, (0, 0)),
                _ if text.contains('x') => (gate::V120, (0, 0)),
                _ => (gate::ALWAYS, (0, 0)),
            };
            (BaseType::Numeric(shape), gate, reserved)
        }
        Type::Opaque(opaque) => (BaseType::Opaque(opaque), opaque.gate(), opaque_reserved_since(opaque)),
        _ => (BaseType::Void, gate::ALWAYS, (0, 0)),
    };
    Some((Word::Type(base), gate, reserved))
}

fn opaque_reserved_since(opaque: Opaque) -> ReservedSince {
    match opaque {
        Opaque::Counter => (0, 300),
        Opaque::Texture(_) | Opaque::SamplerState { .. } | Opaque::Subpass(_) => (0, 0),
        Opaque::Image(texture) => match (texture.dimension, texture.arrayed) {
            (Dimension::Multisample, _) | (Dimension::Cube, true) => (0, 310),
            _ => (130, 300),
        },
        Opaque::Sampler(texture) => match (texture.dimension, texture.arrayed, texture.scalar) {
            (Dimension::Cube, true, _) => (0, 310),
            (Dimension::Buffer, _, Scalar::Float) => (130, 300),
            (Dimension::D1 | Dimension::D2 | Dimension::D3 | Dimension::Rect, false, Scalar::Float) => (110, 100),
            _ => (0, 300),
        },
    }
}

fn never_used(text: &str) -> ReservedSince {
    match text {
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "goto" | "inline" | "noinline"
        | "public" | "static" | "extern" | "external" | "interface" | "long" | "short" | "half" | "fixed"
        | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4" | "fvec2" | "fvec3" | "fvec4"
        | "sampler3DRect" | "sizeof" | "cast" | "namespace" | "using" => (110, 100),
        "superp" => (130, 100),
        "common" | "partition" | "active" | "filter" => (130, 300),
        "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow" => (130, 0),
        "resource" => (420, 300),
        _ => (0, 0),
    }
}

/// Words that are names in a layout qualifier, but reserved elsewhere in some versions.
fn is_layout_only(text: &str, language: &Language) -> bool {
    match text {
        "packed" => !language.has(gate::UNIFORM_BUFFERS),
        "row_major" => language.since(130, 0) && !language.has(gate::UNIFORM_BUFFERS),
        _ => false,
    }
}
