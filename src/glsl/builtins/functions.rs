//! The table of built-in functions that take no sampler or image. `signature.rs` explains the notation.

use super::{Stages, SubgroupOp, TextureCall};
use crate::glsl::language::gate::{ALWAYS, V120, V130, only, since};
use crate::glsl::language::{Extensions as E, Gate, gate};
use crate::glsl::tree::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AtomicOp {
    Add,
    Subtract,
    Min,
    Max,
    And,
    Or,
    Xor,
    Exchange,
    CompareSwap,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Radians, Degrees, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
    Pow, Exp, Log, Exp2, Log2, Sqrt, InverseSqrt,
    Abs, Sign, Floor, Trunc, RoundEven, Ceil, Fract, Mod, Modf, Min, Max, Clamp, Mix, Step, SmoothStep,
    IsNan, IsInf, BitCast, Fma, Frexp, Ldexp,
    PackUnorm, PackSnorm, PackHalf, UnpackUnorm, UnpackSnorm, UnpackHalf,
    /// The same bits in components of another size, the first lowest, as in `packDouble2x32`.
    Repack,
    Length, Distance, Dot, Cross, Normalize, FaceForward, Reflect, Refract, Ftransform,
    MatrixCompMult, OuterProduct, Transpose, Determinant, Inverse,
    Compare(BinaryOp), Any, All, Not,
    AddCarry, SubBorrow, MulExtended, BitfieldExtract, BitfieldInsert, BitfieldReverse, BitCount, FindLsb, FindMsb,
    DerivativeX, DerivativeY, Fwidth, InterpolateAtCentroid, InterpolateAtSample, InterpolateAtOffset, HelperInvocation,
    Noise, Vote, VoteEqual,
    Atomic(AtomicOp), CounterRead, CounterIncrement, CounterDecrement, Counter(AtomicOp),
    Barrier, MemoryBarrier, EmitVertex, EndPrimitive,
    Texture(TextureCall), ImageLoad, ImageStore, ImageSize, ImageSamples, ImageAtomic(AtomicOp),
    SubpassLoad, Subgroup(SubgroupOp),
    // The checker says these in other operations, so they are never in a tree.
    Median, LoneBallot, LoneRead, SamplesIdentical,
}

impl Builtin {
    /// Whether the order of a call matters, apart from what it does to `out` parameters.
    pub fn has_side_effects(self) -> bool {
        use Builtin::*;
        matches!(self, Atomic(_) | Counter(_) | ImageAtomic(_) | CounterIncrement | CounterDecrement | ImageStore)
            || matches!(self, Barrier | MemoryBarrier | EmitVertex | EndPrimitive | Subgroup(_))
    }
}

pub(super) struct Row {
    pub name: &'static str,
    pub function: Builtin,
    pub signatures: &'static str,
    pub gate: Gate,
    pub stages: Stages,
}

pub(super) const fn row(name: &'static str, function: Builtin, gate: Gate, signatures: &'static str) -> Row {
    Row { name, function, signatures, gate, stages: Stages::all() }
}

impl Row {
    pub const fn only_in(self, stages: Stages) -> Self {
        Self { stages, ..self }
    }

    const fn fragment(self) -> Self {
        self.only_in(Stages::FRAGMENT)
    }
}

const BITS: Gate = since(330, 300).or(E::BIT_ENCODING).or(E::GPU_SHADER5);
const COUNTER_OPS: Gate = since(460, 0);
const COUNTER_OPS_ARB: Gate = only(E::COUNTER_OPS);
const DERIVATIVES: Gate = since(110, 300).or(E::DERIVATIVES);
const DERIVATIVE_CONTROL: Gate = since(450, 0).or(E::DERIVATIVE_CONTROL);
const INTEGER_MATH: Gate = since(400, 310).or(E::GPU_SHADER5).or(E::INTEGER_FUNCTIONS);
const MEMORY_ATOMICS: Gate = gate::STORAGE_BUFFERS.or(E::COMPUTE);
const PACK_4X8: Gate = since(400, 310).or(E::GPU_SHADER5).or(E::PACKING);
const PACK_2X16: Gate = since(420, 300).or(E::PACKING);
const PACK_UNORM_2X16: Gate = since(400, 300).or(E::PACKING).or(E::GPU_SHADER5);
const STREAMS: Gate = since(400, 0).or(E::GPU_SHADER5);
const TRINARY: &str = "F(F,F,F);I(I,I,I);U(U,U,U)";
const ATOMIC: &str = "uint(&uint,uint);int(&int,int)";
const FLOAT_ATOMIC: &str = "float(&float,float)+";
const COUNTER: &str = "uint(atomic_uint,uint)";
const SAMPLES_IDENTICAL: &str = "bool(sampler2DMS,ivec2);bool(isampler2DMS,ivec2);bool(usampler2DMS,ivec2);\
    bool(sampler2DMSArray,ivec3);bool(isampler2DMSArray,ivec3);bool(usampler2DMSArray,ivec3)";
const SUBPASS_LOAD: &str = "vec4(subpassInput);ivec4(isubpassInput);uvec4(usubpassInput);\
    vec4(subpassInputMS,int);ivec4(isubpassInputMS,int);uvec4(usubpassInputMS,int)";
const ORDERED: &str = "vB(vF,vF)+;vB(vI,vI);vB(vU,vU)";
const UNORDERED: &str = "vB(vF,vF)+;vB(vI,vI);vB(vU,vU);vB(vB,vB)";

use {AtomicOp as A, Builtin::*};

pub(super) static TABLE: &[Row] = &[
    row("radians", Radians, ALWAYS, "F(F)"),
    row("degrees", Degrees, ALWAYS, "F(F)"),
    row("sin", Sin, ALWAYS, "F(F)"),
    row("cos", Cos, ALWAYS, "F(F)"),
    row("tan", Tan, ALWAYS, "F(F)"),
    row("asin", Asin, ALWAYS, "F(F)"),
    row("acos", Acos, ALWAYS, "F(F)"),
    row("atan", Atan, ALWAYS, "F(F);F(F,F)"),
    row("sinh", Sinh, V130, "F(F)"),
    row("cosh", Cosh, V130, "F(F)"),
    row("tanh", Tanh, V130, "F(F)"),
    row("asinh", Asinh, V130, "F(F)"),
    row("acosh", Acosh, V130, "F(F)"),
    row("atanh", Atanh, V130, "F(F)"),
    row("pow", Pow, ALWAYS, "F(F,F)"),
    row("exp", Exp, ALWAYS, "F(F)"),
    row("log", Log, ALWAYS, "F(F)"),
    row("exp2", Exp2, ALWAYS, "F(F)"),
    row("log2", Log2, ALWAYS, "F(F)"),
    row("sqrt", Sqrt, ALWAYS, "F(F)+"),
    row("inversesqrt", InverseSqrt, ALWAYS, "F(F)+"),
    // The integer forms of these are new in GLSL 1.30, but Mesa has them in every version.
    row("abs", Abs, ALWAYS, "F(F)+"),
    row("abs", Abs, ALWAYS, "I(I)"),
    row("sign", Sign, ALWAYS, "F(F)+"),
    row("sign", Sign, ALWAYS, "I(I)"),
    row("floor", Floor, ALWAYS, "F(F)+"),
    row("trunc", Trunc, V130, "F(F)+"),
    row("truncate", Trunc, only(E::GPU_SHADER4), "F(F)"),
    row("round", RoundEven, gate::INTEGERS, "F(F)+"),
    row("roundEven", RoundEven, V130, "F(F)+"),
    row("ceil", Ceil, ALWAYS, "F(F)+"),
    row("fract", Fract, ALWAYS, "F(F)+"),
    row("mod", Mod, ALWAYS, "F(F,F)+;vF(vF,float)+"),
    row("modf", Modf, V130, "F(F,>F)+"),
    row("min", Min, ALWAYS, "F(F,F)+;vF(vF,float)+"),
    row("min", Min, ALWAYS, "I(I,I);vI(vI,int);U(U,U);vU(vU,uint)"),
    row("max", Max, ALWAYS, "F(F,F)+;vF(vF,float)+"),
    row("max", Max, ALWAYS, "I(I,I);vI(vI,int);U(U,U);vU(vU,uint)"),
    row("clamp", Clamp, ALWAYS, "F(F,F,F)+;vF(vF,float,float)+"),
    row("clamp", Clamp, ALWAYS, "I(I,I,I);vI(vI,int,int);U(U,U,U);vU(vU,uint,uint)"),
    row("mix", Mix, ALWAYS, "F(F,F,F)+;vF(vF,vF,float)+"),
    row("mix", Mix, V130, "F(F,F,B)+"),
    row("mix", Mix, since(450, 310).or(E::INTEGER_MIX), "I(I,I,B);U(U,U,B);B(B,B,B)"),
    row("step", Step, ALWAYS, "F(F,F)+;vF(float,vF)+"),
    row("smoothstep", SmoothStep, ALWAYS, "F(F,F,F)+;vF(float,float,vF)+"),
    row("isnan", IsNan, V130, "B(F)+"),
    row("isinf", IsInf, V130, "B(F)+"),
    row("floatBitsToInt", BitCast, BITS, "I(F)"),
    row("floatBitsToUint", BitCast, BITS, "U(F)"),
    row("intBitsToFloat", BitCast, BITS, "F(I)"),
    row("uintBitsToFloat", BitCast, BITS, "F(U)"),
    row("fma", Fma, gate::GPU_SHADER5, "F(F,F,F)+"),
    row("frexp", Frexp, INTEGER_MATH, "F(F,>I)+"),
    row("ldexp", Ldexp, INTEGER_MATH, "F(F,I)+"),
    row("packUnorm2x16", PackUnorm, PACK_UNORM_2X16, "uint(vec2)"),
    row("packSnorm2x16", PackSnorm, PACK_2X16, "uint(vec2)"),
    row("packUnorm4x8", PackUnorm, PACK_4X8, "uint(vec4)"),
    row("packSnorm4x8", PackSnorm, PACK_4X8, "uint(vec4)"),
    row("packHalf2x16", PackHalf, PACK_2X16, "uint(vec2)"),
    row("unpackUnorm2x16", UnpackUnorm, PACK_UNORM_2X16, "vec2(uint)"),
    row("unpackSnorm2x16", UnpackSnorm, PACK_2X16, "vec2(uint)"),
    row("unpackUnorm4x8", UnpackUnorm, PACK_4X8, "vec4(uint)"),
    row("unpackSnorm4x8", UnpackSnorm, PACK_4X8, "vec4(uint)"),
    row("unpackHalf2x16", UnpackHalf, PACK_2X16, "vec2(uint)"),
    row("packDouble2x32", Repack, gate::FP64, "double(uvec2)"),
    row("unpackDouble2x32", Repack, gate::FP64, "uvec2(double)"),
    row("packInt2x32", Repack, gate::INT64, "int64_t(ivec2)"),
    row("packUint2x32", Repack, gate::INT64, "uint64_t(uvec2)"),
    row("unpackInt2x32", Repack, gate::INT64, "ivec2(int64_t)"),
    row("unpackUint2x32", Repack, gate::INT64, "uvec2(uint64_t)"),
    row("pack64", Repack, gate::INT64, "int64_t(ivec2);uint64_t(uvec2)"),
    row("unpack32", Repack, gate::INT64, "ivec2(int64_t);uvec2(uint64_t)"),
    row("packFloat2x16", Repack, gate::FLOAT16, "uint(f16vec2)"),
    row("unpackFloat2x16", Repack, gate::FLOAT16, "f16vec2(uint)"),
    row("doubleBitsToInt64", BitCast, gate::INT64, "L(D)"),
    row("doubleBitsToUint64", BitCast, gate::INT64, "UL(D)"),
    row("int64BitsToDouble", BitCast, gate::INT64, "D(L)"),
    row("uint64BitsToDouble", BitCast, gate::INT64, "D(UL)"),
    row("min3", Min, only(E::TRINARY), TRINARY),
    row("max3", Max, only(E::TRINARY), TRINARY),
    row("mid3", Median, only(E::TRINARY), TRINARY),
    row("length", Length, ALWAYS, "float(F)+"),
    row("distance", Distance, ALWAYS, "float(F,F)+"),
    row("dot", Dot, ALWAYS, "float(F,F)+"),
    row("cross", Cross, ALWAYS, "vec3(vec3,vec3)+"),
    row("normalize", Normalize, ALWAYS, "F(F)+"),
    row("faceforward", FaceForward, ALWAYS, "F(F,F,F)+"),
    row("reflect", Reflect, ALWAYS, "F(F,F)+"),
    row("refract", Refract, ALWAYS, "F(F,F,float)+"),
    row("ftransform", Ftransform, gate::FIXED_FUNCTION, "vec4()").only_in(Stages::VERTEX),
    row("matrixCompMult", MatrixCompMult, ALWAYS, "M(M,M)+"),
    row("outerProduct", OuterProduct, V120, "M(Mc,Mr)+"),
    row("transpose", Transpose, V120, "Mt(M)+"),
    row("determinant", Determinant, V120, "float(Q)+"),
    row("inverse", Inverse, since(140, 300), "Q(Q)+"),
    row("lessThan", Compare(BinaryOp::Less), ALWAYS, ORDERED),
    row("lessThanEqual", Compare(BinaryOp::LessEqual), ALWAYS, ORDERED),
    row("greaterThan", Compare(BinaryOp::Greater), ALWAYS, ORDERED),
    row("greaterThanEqual", Compare(BinaryOp::GreaterEqual), ALWAYS, ORDERED),
    row("equal", Compare(BinaryOp::Equal), ALWAYS, UNORDERED),
    row("notEqual", Compare(BinaryOp::NotEqual), ALWAYS, UNORDERED),
    row("any", Any, ALWAYS, "bool(vB)"),
    row("all", All, ALWAYS, "bool(vB)"),
    row("not", Not, ALWAYS, "vB(vB)"),
    row("uaddCarry", AddCarry, INTEGER_MATH, "U(U,U,>U)"),
    row("usubBorrow", SubBorrow, INTEGER_MATH, "U(U,U,>U)"),
    row("umulExtended", MulExtended, INTEGER_MATH, "void(U,U,>U,>U)"),
    row("imulExtended", MulExtended, INTEGER_MATH, "void(I,I,>I,>I)"),
    row("bitfieldExtract", BitfieldExtract, INTEGER_MATH, "I(I,int,int);U(U,int,int)"),
    row("bitfieldInsert", BitfieldInsert, INTEGER_MATH, "I(I,I,int,int);U(U,U,int,int)"),
    row("bitfieldReverse", BitfieldReverse, INTEGER_MATH, "I(I);U(U)"),
    row("bitCount", BitCount, INTEGER_MATH, "I(I);I(U)"),
    row("findLSB", FindLsb, INTEGER_MATH, "I(I);I(U)"),
    row("findMSB", FindMsb, INTEGER_MATH, "I(I);I(U)"),
    row("dFdx", DerivativeX, DERIVATIVES, "F(F)").fragment(),
    row("dFdy", DerivativeY, DERIVATIVES, "F(F)").fragment(),
    row("fwidth", Fwidth, DERIVATIVES, "F(F)").fragment(),
    row("dFdxFine", DerivativeX, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("dFdyFine", DerivativeY, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("fwidthFine", Fwidth, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("dFdxCoarse", DerivativeX, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("dFdyCoarse", DerivativeY, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("fwidthCoarse", Fwidth, DERIVATIVE_CONTROL, "F(F)").fragment(),
    row("interpolateAtCentroid", InterpolateAtCentroid, gate::SAMPLE_INTERPOLATION, "F(F)").fragment(),
    row("interpolateAtSample", InterpolateAtSample, gate::SAMPLE_INTERPOLATION, "F(F,int)").fragment(),
    row("interpolateAtOffset", InterpolateAtOffset, gate::SAMPLE_INTERPOLATION, "F(F,vec2)").fragment(),
    row("helperInvocationEXT", HelperInvocation, only(E::DEMOTE), "bool()").fragment(),
    row("noise1", Noise, gate::DESKTOP, "float(F)"),
    row("noise2", Noise, gate::DESKTOP, "vec2(F)"),
    row("noise3", Noise, gate::DESKTOP, "vec3(F)"),
    row("noise4", Noise, gate::DESKTOP, "vec4(F)"),
    row("anyInvocation", Vote, since(460, 0), "bool(bool)"),
    row("allInvocations", Vote, since(460, 0), "bool(bool)"),
    row("allInvocationsEqual", VoteEqual, since(460, 0), "bool(bool)"),
    row("anyInvocationARB", Vote, only(E::GROUP_VOTE), "bool(bool)"),
    row("allInvocationsARB", Vote, only(E::GROUP_VOTE), "bool(bool)"),
    row("allInvocationsEqualARB", VoteEqual, only(E::GROUP_VOTE), "bool(bool)"),
    row("anyInvocationEXT", Vote, only(E::GROUP_VOTE), "bool(bool)"),
    row("allInvocationsEXT", Vote, only(E::GROUP_VOTE), "bool(bool)"),
    row("allInvocationsEqualEXT", VoteEqual, only(E::GROUP_VOTE), "bool(bool)"),
    row("ballotARB", LoneBallot, only(E::BALLOT), "uint64_t(bool)"),
    row("readInvocationARB", LoneRead, only(E::BALLOT), "F(F,uint);I(I,uint);U(U,uint)"),
    row("readFirstInvocationARB", LoneRead, only(E::BALLOT), "F(F);I(I);U(U)"),
    row("textureSamplesIdenticalEXT", SamplesIdentical, only(E::SAMPLES_IDENTICAL), SAMPLES_IDENTICAL),
    row("subpassLoad", SubpassLoad, gate::VULKAN, SUBPASS_LOAD).fragment(),
    row("atomicAdd", Atomic(A::Add), MEMORY_ATOMICS, ATOMIC),
    row("atomicMin", Atomic(A::Min), MEMORY_ATOMICS, ATOMIC),
    row("atomicMax", Atomic(A::Max), MEMORY_ATOMICS, ATOMIC),
    row("atomicAnd", Atomic(A::And), MEMORY_ATOMICS, ATOMIC),
    row("atomicOr", Atomic(A::Or), MEMORY_ATOMICS, ATOMIC),
    row("atomicXor", Atomic(A::Xor), MEMORY_ATOMICS, ATOMIC),
    row("atomicExchange", Atomic(A::Exchange), MEMORY_ATOMICS, ATOMIC),
    row("atomicCompSwap", Atomic(A::CompareSwap), MEMORY_ATOMICS, "uint(&uint,uint,uint);int(&int,int,int)"),
    row("atomicAdd", Atomic(A::Add), only(E::FLOAT_ATOMIC_ADD), FLOAT_ATOMIC),
    row("atomicExchange", Atomic(A::Exchange), only(E::FLOAT_ATOMIC_ADD), FLOAT_ATOMIC),
    row("atomicMin", Atomic(A::Min), only(E::FLOAT_ATOMIC_MIN_MAX), FLOAT_ATOMIC),
    row("atomicMax", Atomic(A::Max), only(E::FLOAT_ATOMIC_MIN_MAX), FLOAT_ATOMIC),
    row("atomicCounter", CounterRead, gate::ATOMIC_COUNTERS, "uint(atomic_uint)"),
    row("atomicCounterIncrement", CounterIncrement, gate::ATOMIC_COUNTERS, "uint(atomic_uint)"),
    row("atomicCounterDecrement", CounterDecrement, gate::ATOMIC_COUNTERS, "uint(atomic_uint)"),
    row("atomicCounterAdd", Counter(A::Add), COUNTER_OPS, COUNTER),
    row("atomicCounterSubtract", Counter(A::Subtract), COUNTER_OPS, COUNTER),
    row("atomicCounterMin", Counter(A::Min), COUNTER_OPS, COUNTER),
    row("atomicCounterMax", Counter(A::Max), COUNTER_OPS, COUNTER),
    row("atomicCounterAnd", Counter(A::And), COUNTER_OPS, COUNTER),
    row("atomicCounterOr", Counter(A::Or), COUNTER_OPS, COUNTER),
    row("atomicCounterXor", Counter(A::Xor), COUNTER_OPS, COUNTER),
    row("atomicCounterExchange", Counter(A::Exchange), COUNTER_OPS, COUNTER),
    row("atomicCounterCompSwap", Counter(A::CompareSwap), COUNTER_OPS, "uint(atomic_uint,uint,uint)"),
    row("atomicCounterAddARB", Counter(A::Add), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterSubtractARB", Counter(A::Subtract), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterMinARB", Counter(A::Min), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterMaxARB", Counter(A::Max), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterAndARB", Counter(A::And), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterOrARB", Counter(A::Or), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterXorARB", Counter(A::Xor), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterExchangeARB", Counter(A::Exchange), COUNTER_OPS_ARB, COUNTER),
    row("atomicCounterCompSwapARB", Counter(A::CompareSwap), COUNTER_OPS_ARB, "uint(atomic_uint,uint,uint)"),
    row("barrier", Barrier, ALWAYS, "void()").only_in(Stages::COMPUTE.union(Stages::CONTROL)),
    row("memoryBarrier", MemoryBarrier, gate::IMAGES, "void()"),
    row("memoryBarrierAtomicCounter", MemoryBarrier, gate::COMPUTE, "void()"),
    row("memoryBarrierBuffer", MemoryBarrier, gate::COMPUTE, "void()"),
    row("memoryBarrierImage", MemoryBarrier, gate::COMPUTE, "void()"),
    row("memoryBarrierShared", MemoryBarrier, ALWAYS, "void()").only_in(Stages::COMPUTE),
    row("groupMemoryBarrier", MemoryBarrier, ALWAYS, "void()").only_in(Stages::COMPUTE),
    row("EmitVertex", EmitVertex, ALWAYS, "void()").only_in(Stages::GEOMETRY),
    row("EndPrimitive", EndPrimitive, ALWAYS, "void()").only_in(Stages::GEOMETRY),
    row("EmitStreamVertex", EmitVertex, STREAMS, "void(int)").only_in(Stages::GEOMETRY),
    row("EndStreamPrimitive", EndPrimitive, STREAMS, "void(int)").only_in(Stages::GEOMETRY),
];
