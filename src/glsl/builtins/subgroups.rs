//! The functions of the `GL_KHR_shader_subgroup_*` extensions.

use super::functions::{Row, row};
use super::{Builtin, Stages};
use crate::glsl::language::Extensions as E;
use crate::glsl::language::gate::only;

/// How the values of several invocations become one.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction { Add, Multiply, Min, Max, And, Or, Xor }

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SubgroupOp {
    Elect, Barrier, All, Any, AllEqual, Broadcast, BroadcastFirst,
    Ballot, InverseBallot, BallotBitExtract, BallotBitCount, BallotInclusiveBitCount, BallotExclusiveBitCount,
    BallotFindLsb, BallotFindMsb,
    Shuffle, ShuffleXor, ShuffleUp, ShuffleDown,
    Reduce(Reduction), Inclusive(Reduction), Exclusive(Reduction), Clustered(Reduction),
    QuadBroadcast, QuadSwapHorizontal, QuadSwapVertical, QuadSwapDiagonal,
}

const fn subgroup(name: &'static str, op: SubgroupOp, extension: E, signatures: &'static str) -> Row {
    row(name, Builtin::Subgroup(op), only(extension), signatures)
}

const ANY: &str = "F(F)+;I(I);U(U);B(B)";
const NUMBERS: &str = "F(F)+;I(I);U(U)";
const BITS: &str = "I(I);U(U);B(B)";
const ANY_AT: &str = "F(F,uint)+;I(I,uint);U(U,uint);B(B,uint)";
const NUMBERS_AT: &str = "F(F,uint)+;I(I,uint);U(U,uint)";
const BITS_AT: &str = "I(I,uint);U(U,uint);B(B,uint)";

use {Reduction::*, SubgroupOp::*};

#[rustfmt::skip]
pub(super) static TABLE: &[Row] = &[
    subgroup("subgroupElect", Elect, E::SUBGROUP_BASIC, "bool()"),
    subgroup("subgroupBarrier", Barrier, E::SUBGROUP_BASIC, "void()"),
    row("subgroupMemoryBarrier", Builtin::MemoryBarrier, only(E::SUBGROUP_BASIC), "void()"),
    row("subgroupMemoryBarrierBuffer", Builtin::MemoryBarrier, only(E::SUBGROUP_BASIC), "void()"),
    row("subgroupMemoryBarrierImage", Builtin::MemoryBarrier, only(E::SUBGROUP_BASIC), "void()"),
    row("subgroupMemoryBarrierShared", Builtin::MemoryBarrier, only(E::SUBGROUP_BASIC), "void()").only_in(Stages::COMPUTE),
    subgroup("subgroupAll", All, E::SUBGROUP_VOTE, "bool(bool)"),
    subgroup("subgroupAny", Any, E::SUBGROUP_VOTE, "bool(bool)"),
    subgroup("subgroupAllEqual", AllEqual, E::SUBGROUP_VOTE, "bool(F)+;bool(I);bool(U);bool(B)"),
    subgroup("subgroupBroadcast", Broadcast, E::SUBGROUP_BALLOT, ANY_AT),
    subgroup("subgroupBroadcastFirst", BroadcastFirst, E::SUBGROUP_BALLOT, ANY),
    subgroup("subgroupBallot", Ballot, E::SUBGROUP_BALLOT, "uvec4(bool)"),
    subgroup("subgroupInverseBallot", InverseBallot, E::SUBGROUP_BALLOT, "bool(uvec4)"),
    subgroup("subgroupBallotBitExtract", BallotBitExtract, E::SUBGROUP_BALLOT, "bool(uvec4,uint)"),
    subgroup("subgroupBallotBitCount", BallotBitCount, E::SUBGROUP_BALLOT, "uint(uvec4)"),
    subgroup("subgroupBallotInclusiveBitCount", BallotInclusiveBitCount, E::SUBGROUP_BALLOT, "uint(uvec4)"),
    subgroup("subgroupBallotExclusiveBitCount", BallotExclusiveBitCount, E::SUBGROUP_BALLOT, "uint(uvec4)"),
    subgroup("subgroupBallotFindLSB", BallotFindLsb, E::SUBGROUP_BALLOT, "uint(uvec4)"),
    subgroup("subgroupBallotFindMSB", BallotFindMsb, E::SUBGROUP_BALLOT, "uint(uvec4)"),
    subgroup("subgroupShuffle", Shuffle, E::SUBGROUP_SHUFFLE, ANY_AT),
    subgroup("subgroupShuffleXor", ShuffleXor, E::SUBGROUP_SHUFFLE, ANY_AT),
    subgroup("subgroupShuffleUp", ShuffleUp, E::SUBGROUP_SHUFFLE_RELATIVE, ANY_AT),
    subgroup("subgroupShuffleDown", ShuffleDown, E::SUBGROUP_SHUFFLE_RELATIVE, ANY_AT),
    subgroup("subgroupAdd", Reduce(Add), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupMul", Reduce(Multiply), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupMin", Reduce(Min), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupMax", Reduce(Max), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupAnd", Reduce(And), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupOr", Reduce(Or), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupXor", Reduce(Xor), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupInclusiveAdd", Inclusive(Add), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupInclusiveMul", Inclusive(Multiply), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupInclusiveMin", Inclusive(Min), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupInclusiveMax", Inclusive(Max), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupInclusiveAnd", Inclusive(And), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupInclusiveOr", Inclusive(Or), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupInclusiveXor", Inclusive(Xor), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupExclusiveAdd", Exclusive(Add), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupExclusiveMul", Exclusive(Multiply), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupExclusiveMin", Exclusive(Min), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupExclusiveMax", Exclusive(Max), E::SUBGROUP_ARITHMETIC, NUMBERS),
    subgroup("subgroupExclusiveAnd", Exclusive(And), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupExclusiveOr", Exclusive(Or), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupExclusiveXor", Exclusive(Xor), E::SUBGROUP_ARITHMETIC, BITS),
    subgroup("subgroupClusteredAdd", Clustered(Add), E::SUBGROUP_CLUSTERED, NUMBERS_AT),
    subgroup("subgroupClusteredMul", Clustered(Multiply), E::SUBGROUP_CLUSTERED, NUMBERS_AT),
    subgroup("subgroupClusteredMin", Clustered(Min), E::SUBGROUP_CLUSTERED, NUMBERS_AT),
    subgroup("subgroupClusteredMax", Clustered(Max), E::SUBGROUP_CLUSTERED, NUMBERS_AT),
    subgroup("subgroupClusteredAnd", Clustered(And), E::SUBGROUP_CLUSTERED, BITS_AT),
    subgroup("subgroupClusteredOr", Clustered(Or), E::SUBGROUP_CLUSTERED, BITS_AT),
    subgroup("subgroupClusteredXor", Clustered(Xor), E::SUBGROUP_CLUSTERED, BITS_AT),
    subgroup("subgroupQuadBroadcast", QuadBroadcast, E::SUBGROUP_QUAD, ANY_AT),
    subgroup("subgroupQuadSwapHorizontal", QuadSwapHorizontal, E::SUBGROUP_QUAD, ANY),
    subgroup("subgroupQuadSwapVertical", QuadSwapVertical, E::SUBGROUP_QUAD, ANY),
    subgroup("subgroupQuadSwapDiagonal", QuadSwapDiagonal, E::SUBGROUP_QUAD, ANY),
];
