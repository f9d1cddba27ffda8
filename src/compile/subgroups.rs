//! The bodies of the placeholders for subgroup functions.

use naga::{Barrier, CollectiveOperation, Direction, Expression, Function, GatherMode, Statement, SubgroupOperation};

use super::builder::Builder;
use crate::glsl::builtins::SubgroupOp;
use crate::glsl::builtins::subgroups::Reduction;

fn collective(op: SubgroupOp) -> Option<(SubgroupOperation, CollectiveOperation)> {
    let (reduction, scope) = match op {
        SubgroupOp::All => return Some((SubgroupOperation::All, CollectiveOperation::Reduce)),
        SubgroupOp::Any => return Some((SubgroupOperation::Any, CollectiveOperation::Reduce)),
        SubgroupOp::Reduce(reduction) => (reduction, CollectiveOperation::Reduce),
        SubgroupOp::Inclusive(reduction) => (reduction, CollectiveOperation::InclusiveScan),
        SubgroupOp::Exclusive(reduction) => (reduction, CollectiveOperation::ExclusiveScan),
        _ => return None,
    };
    let operation = match reduction {
        Reduction::Add => SubgroupOperation::Add,
        Reduction::Multiply => SubgroupOperation::Mul,
        Reduction::Min => SubgroupOperation::Min,
        Reduction::Max => SubgroupOperation::Max,
        Reduction::And => SubgroupOperation::And,
        Reduction::Or => SubgroupOperation::Or,
        Reduction::Xor => SubgroupOperation::Xor,
    };
    Some((operation, scope))
}

fn gather_mode(op: SubgroupOp, builder: &mut Builder) -> Option<GatherMode> {
    let mut second = || builder.add(Expression::FunctionArgument(1));
    Some(match op {
        SubgroupOp::BroadcastFirst => GatherMode::BroadcastFirst,
        SubgroupOp::Shuffle => GatherMode::Shuffle(second()),
        SubgroupOp::ShuffleXor => GatherMode::ShuffleXor(second()),
        SubgroupOp::ShuffleUp => GatherMode::ShuffleUp(second()),
        SubgroupOp::ShuffleDown => GatherMode::ShuffleDown(second()),
        SubgroupOp::QuadSwapHorizontal => GatherMode::QuadSwap(Direction::X),
        SubgroupOp::QuadSwapVertical => GatherMode::QuadSwap(Direction::Y),
        SubgroupOp::QuadSwapDiagonal => GatherMode::QuadSwap(Direction::Diagonal),
        _ => return None,
    })
}

/// `None` for an operation that naga lacks, which the printer must make of others.
pub(super) fn subgroup_operation(function: &mut Function, op: SubgroupOp) -> Option<()> {
    if op == SubgroupOp::Barrier {
        function.body = vec![Statement::ControlBarrier(Barrier::SUB_GROUP), Statement::Return { value: None }].into();
        return Some(());
    }
    let ty = function.result.as_ref()?.ty;
    let mut builder = Builder::in_place_of(function);
    let (argument, mode) = (builder.add(Expression::FunctionArgument(0)), gather_mode(op, &mut builder));
    let is_ballot = op == SubgroupOp::Ballot;
    let result = builder.add(if is_ballot {
        Expression::SubgroupBallotResult
    } else {
        Expression::SubgroupOperationResult { ty }
    });
    builder.push(match mode {
        Some(mode) => Statement::SubgroupGather { mode, argument, result },
        None if is_ballot => Statement::SubgroupBallot { result, predicate: Some(argument) },
        None => {
            let (op, collective_op) = collective(op)?;
            Statement::SubgroupCollectiveOperation { op, collective_op, argument, result }
        }
    });
    builder.push(Statement::Return { value: Some(result) });
    *function = builder.function;
    Some(())
}
