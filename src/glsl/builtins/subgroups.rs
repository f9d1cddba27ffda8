//! The functions of the `GL_KHR_shader_subgroup_*` extensions.
#![allow(dead_code)]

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
