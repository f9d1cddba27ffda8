//! Subgroup functions. Those that naga's IR has are placeholders, and the rest are made of them:
//!
//! ```glsl
//! subgroupElect()   // becomes   sys_subgroup_invocation == placeholder1(sys_subgroup_invocation)
//! ```

use naga::BuiltIn;

use crate::glsl::ShaderType;
use crate::glsl::builtins::subgroups::Reduction;
use crate::glsl::builtins::{BuiltinVariable, Overload, SubgroupOp};
use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, ExprId};
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::text::{Operand, Printer, emit};
use crate::lower::{Placeholder, SystemValue};

const UINT: Shape = Scalar::Uint.vector(1);
const BALLOT: Shape = Scalar::Uint.vector(4);

fn plus_one(number: &Operand) -> Operand {
    Operand::binary(UINT, number, BinaryOp::Add, &Operand::uint(1))
}

/// The value that leaves another as it is.
fn identity(reduction: Reduction, scalar: Scalar) -> Value {
    let (lowest, highest) = match scalar {
        Scalar::Int => (Value::Int(i32::MIN), Value::Int(i32::MAX)),
        Scalar::Uint => (Value::Uint(0), Value::Uint(u32::MAX)),
        _ => (Value::Float(f32::NEG_INFINITY), Value::Float(f32::INFINITY)),
    };
    let value = match reduction {
        Reduction::Add | Reduction::Or | Reduction::Xor => Value::Int(0),
        Reduction::Multiply => Value::Int(1),
        Reduction::And => Value::Int(-1),
        Reduction::Min => highest,
        Reduction::Max => lowest,
    };
    value.cast(scalar)
}

fn combine(reduction: Reduction, a: &Operand, b: &Operand) -> Operand {
    let operator = match reduction {
        Reduction::Min => return Operand::call(a.ty.clone(), "min", [a, b]),
        Reduction::Max => return Operand::call(a.ty.clone(), "max", [a, b]),
        Reduction::Add => BinaryOp::Add,
        Reduction::Multiply => BinaryOp::Multiply,
        Reduction::And => BinaryOp::BitAnd,
        Reduction::Or => BinaryOp::BitOr,
        Reduction::Xor => BinaryOp::BitXor,
    };
    Operand::binary(a.ty.clone(), a, operator, b)
}

impl Printer<'_> {
    fn invocation(&mut self) -> Operand {
        self.subgroup_value(BuiltIn::SubgroupInvocationId)
    }

    fn subgroup_value(&mut self, builtin: BuiltIn) -> Operand {
        self.check_subgroup_is_known();
        self.system_value(SystemValue::Input(builtin))
    }

    pub fn check_subgroup_is_known(&mut self) {
        if self.stage.kind == ShaderType::Vertex && self.harness.is_none() {
            self.unsupported("a vertex shader that needs the size of its subgroup or its place there");
        }
    }

    /// A ballot with the bits of the invocations below `end`.
    fn below(&mut self, end: &Operand) -> Operand {
        Operand::call(BALLOT, self.prelude("ballot_below", 4), [end])
    }

    fn whole_subgroup(&mut self) -> Operand {
        let size = self.subgroup_value(BuiltIn::SubgroupSize);
        self.below(&size)
    }

    /// The value of `gl_SubgroupLtMask` or one of its relatives.
    pub fn subgroup_mask(&mut self, mask: BuiltinVariable) -> Operand {
        let own = self.invocation();
        let (before, through) = (self.below(&own), self.below(&plus_one(&own)));
        let (from, to) = match mask {
            BuiltinVariable::SubgroupLtMask => return before,
            BuiltinVariable::SubgroupLeMask => return through,
            BuiltinVariable::SubgroupEqMask => (before, through),
            BuiltinVariable::SubgroupGeMask => (before, self.whole_subgroup()),
            _ => (through, self.whole_subgroup()),
        };
        Operand::binary(BALLOT, &from, BinaryOp::BitXor, &to)
    }

    /// One of naga's own operations. It is a statement, so that it runs exactly where the shader has it.
    fn exchange(&mut self, op: SubgroupOp, result: Shape, arguments: &[&Operand]) -> Operand {
        let call = self.call_placeholder(Placeholder::Subgroup(op), result.into(), arguments);
        self.temporary(&call)
    }

    fn has_bit(ballot: &Operand, index: &Operand) -> Operand {
        Operand::formula(Type::BOOL, format!("({ballot}[int({index} >> 5u)] >> ({index} & 31u) & 1u) != 0u"))
    }

    pub(super) fn subgroup(&mut self, op: SubgroupOp, overload: &Overload, arguments: &[ExprId]) -> Operand {
        use SubgroupOp::*;
        let values = self.named_values(arguments);
        let Some(result) = overload.result.shape() else {
            if self.stage.kind != ShaderType::Compute {
                return self.memory_barrier(overload.name);
            }
            let call = self.call_placeholder(Placeholder::Subgroup(op), Type::Void, &[]);
            return self.run(&call);
        };
        let outcome = match op {
            Elect => {
                let own = self.invocation();
                Operand::binary(result, &own, BinaryOp::Equal, &self.exchange(BroadcastFirst, UINT, &[&own]))
            }
            All | Any | Ballot => return self.exchange(op, result, &[&values[0]]),
            AllEqual => {
                let first = self.move_between_invocations(BroadcastFirst, &values);
                let same = self.binary(&Type::BOOL, values[0].clone(), BinaryOp::Equal, first);
                return self.exchange(All, result, &[&same]);
            }
            InverseBallot => Self::has_bit(&values[0], &self.invocation()),
            BallotBitExtract => Self::has_bit(&values[0], &values[1]),
            BallotBitCount | BallotInclusiveBitCount | BallotExclusiveBitCount | BallotFindLsb | BallotFindMsb => {
                let (counted, function) = match op {
                    BallotInclusiveBitCount => (self.subgroup_mask(BuiltinVariable::SubgroupLeMask), "ballot_count"),
                    BallotExclusiveBitCount => (self.subgroup_mask(BuiltinVariable::SubgroupLtMask), "ballot_count"),
                    BallotFindLsb => (self.whole_subgroup(), "ballot_lowest"),
                    BallotFindMsb => (self.whole_subgroup(), "ballot_highest"),
                    _ => (self.whole_subgroup(), "ballot_count"),
                };
                let bits = Operand::binary(BALLOT, &values[0], BinaryOp::BitAnd, &counted);
                Operand::call(result, self.prelude(function, 4), [&bits])
            }
            _ => self.move_between_invocations(op, &values),
        };
        self.saved(outcome)
    }

    /// The operations whose result has the type of their first argument. naga has them only for numbers.
    fn move_between_invocations(&mut self, op: SubgroupOp, values: &[Operand]) -> Operand {
        use SubgroupOp::*;
        let Some(given) = values[0].ty.shape() else { return self.broken_invariant("a subgroup function of a struct") };
        if given.scalar.is_long() && matches!(op, Reduce(_) | Inclusive(_) | Exclusive(_) | Clustered(_)) {
            return self.unsupported("subgroup arithmetic on 64-bit integers");
        }
        let shape = match given.scalar {
            Scalar::Bool => given.of(Scalar::Uint),
            // naga has no `min` or `max` of these.
            Scalar::Half => given.of(Scalar::Float),
            _ => given,
        };
        let (value, own) = (values[0].clone().cast(shape), self.invocation());
        let moved = match (op, values.get(1)) {
            // naga wants the invocation of a broadcast as a constant, which a parameter is not.
            (Broadcast, Some(from)) => self.exchange(Shuffle, shape, &[&value, from]),
            (QuadBroadcast, Some(corner)) => {
                self.exchange(Shuffle, shape, &[&value, &Operand::formula(UINT, format!("{own} & ~3u | {corner}"))])
            }
            (Clustered(reduction), Some(size)) => {
                let first = Operand::formula(UINT, format!("{own} / {size} * {size}"));
                let end = Operand::binary(UINT, &first, BinaryOp::Add, size);
                self.reduce_in_turn(reduction, value, shape, [first, end])
            }
            (Inclusive(Reduction::Add | Reduction::Multiply) | Exclusive(Reduction::Add | Reduction::Multiply), _) => {
                self.exchange(op, shape, &[&value])
            }
            (Inclusive(reduction), _) => {
                self.reduce_in_turn(reduction, value, shape, [Operand::uint(0), plus_one(&own)])
            }
            (Exclusive(reduction), _) => self.reduce_in_turn(reduction, value, shape, [Operand::uint(0), own]),
            (_, Some(second)) => self.exchange(op, shape, &[&value, second]),
            (_, None) => self.exchange(op, shape, &[&value]),
        };
        moved.cast(given)
    }

    /// Combines the values of the active invocations from `first` to before `end`. All must take part in each shuffle.
    fn reduce_in_turn(
        &mut self,
        reduction: Reduction,
        value: Operand,
        shape: Shape,
        [first, end]: [Operand; 2],
    ) -> Operand {
        let (active, start) =
            (self.exchange(SubgroupOp::Ballot, BALLOT, &[&Operand::bool(true)]), identity(reduction, shape.scalar));
        let start = self.literal(start).cast(shape);
        let (total, other) = (self.temporary(&start), Operand::temporary(UINT, self.fresh("t")));
        let size = self.subgroup_value(BuiltIn::SubgroupSize);
        emit!(self, "for (uint {other} = 0u; {other} < {size}; {other}++) {{");
        let theirs = self.exchange(SubgroupOp::Shuffle, shape, &[&value, &other]);
        emit!(self, "if ({other} >= {first} && {other} < {end} && {}) {{", Self::has_bit(&active, &other));
        self.assign(&total, &combine(reduction, &total, &theirs));
        self.push("} }");
        total
    }
}
