//! An expression of the printed text, with what the printer must know to use it.
//!
//! naga's time goes by tokens, so an operand gets parentheses only where precedence needs them.

use std::fmt::{self, Write};

use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, UnaryOp};
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::names::numbered;

/// Of the outermost operator, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[rustfmt::skip]
enum Precedence {
    Conditional, Or, Xor, And, BitOr, BitXor, BitAnd, Equality, Comparison, Shift, Sum, Product, Prefix, Postfix,
}

impl Precedence {
    fn of(operator: BinaryOp) -> Self {
        use BinaryOp::*;
        match operator {
            Multiply | Divide | Remainder => Self::Product,
            Add | Subtract => Self::Sum,
            ShiftLeft | ShiftRight => Self::Shift,
            Less | Greater | LessEqual | GreaterEqual => Self::Comparison,
            Equal | NotEqual => Self::Equality,
            BitAnd => Self::BitAnd,
            BitXor => Self::BitXor,
            BitOr => Self::BitOr,
            And => Self::And,
            Xor => Self::Xor,
            Or => Self::Or,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// The result of a `void` function, or of what was reported as an error.
    Nothing,
    Computed,
    /// The name of a variable that a later effect may change.
    Variable,
    /// The name of a variable of the printer's own, which keeps its value.
    Temporary,
    /// A member or an element of a variable.
    Place {
        has_subscript: bool,
    },
    /// With its value, if it is one scalar.
    Constant(Option<Value>),
    /// A sampler, an image or a counter whose slot is known.
    Slot(u32),
}

/// The type that stands for `shape` in the text. See `code/long.rs`.
pub(in crate::lower) fn printed(shape: Shape) -> Shape {
    if shape.scalar.is_long() { shape.of(Scalar::Double) } else { shape }
}

/// `Display` gives text that is safe beside any operator. [`bare`](Self::bare) is shorter, for where none is near.
#[derive(Clone, Debug)]
pub(in crate::lower) struct Operand {
    text: String,
    pub ty: Type,
    precedence: Precedence,
    kind: Kind,
}

impl Operand {
    fn new(ty: impl Into<Type>, text: String, precedence: Precedence, kind: Kind) -> Self {
        Self { text, ty: ty.into(), precedence, kind }
    }

    pub fn nothing() -> Self {
        Self::new(Type::Void, String::new(), Precedence::Postfix, Kind::Nothing)
    }

    pub fn variable(ty: impl Into<Type>, name: impl Into<String>) -> Self {
        Self::new(ty, name.into(), Precedence::Postfix, Kind::Variable)
    }

    pub fn temporary(ty: impl Into<Type>, name: String) -> Self {
        Self::new(ty, name, Precedence::Postfix, Kind::Temporary)
    }

    /// A member of a block, which can be read where it is.
    pub fn place(ty: impl Into<Type>, text: String) -> Self {
        Self::new(ty, text, Precedence::Postfix, Kind::Place { has_subscript: false })
    }

    pub fn slot(ty: Type, slot: u32) -> Self {
        Self::new(ty, slot.to_string(), Precedence::Postfix, Kind::Slot(slot))
    }

    /// A finite `bool`, `int`, `uint` or `float`. Any other value has no literal that naga reads.
    pub fn literal(value: Value) -> Option<Self> {
        let (text, is_negative) = match value {
            Value::Bool(value) => (value.to_string(), false),
            Value::Int(i32::MIN) => ("0x80000000".to_owned(), false),
            Value::Int(value) => (value.to_string(), value < 0),
            Value::Uint(value) => (format!("{value}u"), false),
            // Most are whole, and those need no search for the shortest digits.
            Value::Float(real) if real.to_bits() == f32::from(real as u16).to_bits() => {
                (numbered("", real as u32) + ".0", false)
            }
            Value::Float(real) if real.is_finite() => (format!("{real:?}"), real.is_sign_negative()),
            _ => return None,
        };
        let precedence = if is_negative { Precedence::Prefix } else { Precedence::Postfix };
        Some(Self::new(value.scalar().vector(1), text, precedence, Kind::Constant(Some(value))))
    }

    pub fn int(value: i32) -> Self {
        Self::literal(Value::Int(value)).unwrap_or_else(Self::nothing)
    }

    pub fn uint(value: u32) -> Self {
        Self::literal(Value::Uint(value)).unwrap_or_else(Self::nothing)
    }

    /// `value` must be finite.
    pub fn float(value: f32) -> Self {
        Self::literal(Value::Float(value)).unwrap_or_else(Self::nothing)
    }

    pub fn bool(value: bool) -> Self {
        Self::literal(Value::Bool(value)).unwrap_or_else(Self::nothing)
    }

    /// Text from a template, whatever its outermost operator is.
    pub fn formula(ty: impl Into<Type>, text: String) -> Self {
        Self::new(ty, text, Precedence::Conditional, Kind::Computed)
    }

    /// A call of a function or a constructor.
    pub fn call<'o>(
        ty: impl Into<Type>,
        name: impl fmt::Display,
        arguments: impl IntoIterator<Item = &'o Self>,
    ) -> Self {
        let mut text = String::with_capacity(64);
        _ = write!(text, "{name}(");
        for (at, argument) in arguments.into_iter().enumerate() {
            text.extend([if at == 0 { "" } else { "," }, &argument.text]);
        }
        text.push(')');
        Self::new(ty, text, Precedence::Postfix, Kind::Computed)
    }

    pub fn construct<'o>(shape: Shape, arguments: impl IntoIterator<Item = &'o Self>) -> Self {
        Self::call(shape, printed(shape), arguments)
    }

    /// Converts or widens, unless the operand has that type already.
    pub fn cast(self, shape: Shape) -> Self {
        if self.ty.shape() == Some(shape) { self } else { Self::construct(shape, [&self]) }
    }

    pub fn unary(operator: UnaryOp, operand: &Self) -> Self {
        Self::new(operand.ty.clone(), format!("{}{operand}", operator.text()), Precedence::Prefix, Kind::Computed)
    }

    /// Operators of one level go from left to right, so only the right side needs parentheses for them.
    pub fn binary(ty: impl Into<Type>, left: &Self, operator: BinaryOp, right: &Self) -> Self {
        let precedence = Precedence::of(operator);
        let mut text = String::with_capacity(left.text.len() + right.text.len() + 8);
        left.push_to(&mut text, left.precedence < precedence);
        text.extend([operator.text(), " "]);
        right.push_to(&mut text, right.precedence <= precedence);
        Self::new(ty, text, precedence, Kind::Computed)
    }

    pub fn select(condition: &Self, accept: &Self, reject: &Self) -> Self {
        let mut text = String::with_capacity(condition.text.len() + accept.text.len() + reject.text.len() + 8);
        for (part, after) in [(condition, "?"), (accept, ":"), (reject, "")] {
            part.push_to(&mut text, part.precedence == Precedence::Conditional);
            text.push_str(after);
        }
        Self::new(accept.ty.clone(), text, Precedence::Conditional, Kind::Computed)
    }

    fn push_to(&self, text: &mut String, wrap: bool) {
        if wrap { text.extend(["(", &self.text, ")"]) } else { text.push_str(&self.text) }
    }

    fn part(&self, ty: Type, is_subscript: bool, push: impl FnOnce(&mut String)) -> Self {
        let mut text = String::with_capacity(self.text.len() + 12);
        self.push_to(&mut text, self.precedence < Precedence::Postfix);
        push(&mut text);
        let kind = match self.kind {
            Kind::Variable | Kind::Temporary => Kind::Place { has_subscript: is_subscript },
            Kind::Place { has_subscript } => Kind::Place { has_subscript: has_subscript || is_subscript },
            _ => Kind::Computed,
        };
        Self::new(ty, text, Precedence::Postfix, kind)
    }

    pub fn swizzle(&self, components: &[u8]) -> Self {
        let ty = self.ty.shape().map_or(Type::Error, |shape| shape.scalar.vector(components.len() as u8).into());
        self.part(ty, false, |text| {
            text.push('.');
            text.extend(components.iter().map(|&component| ['x', 'y', 'z', 'w'][usize::from(component)]));
        })
    }

    /// A run of a vector's components.
    pub fn slice(&self, first: u8, count: u8) -> Self {
        match self.ty.shape() {
            Some(shape) if shape.rows == count => self.clone(),
            _ => self.swizzle(&[0, 1, 2, 3][first.into()..(first + count).into()]),
        }
    }

    pub fn member(&self, index: usize) -> Self {
        let ty = self.ty.fields().get(index).map_or(Type::Error, |field| field.ty.clone());
        self.part(ty, false, |text| _ = write!(text, ".m{index}"))
    }

    pub fn index(&self, index: &Self) -> Self {
        let ty = self.ty.indexed().map_or(Type::Error, |(element, _)| element);
        self.part(ty, true, |text| text.extend(["[", &index.text, "]"]))
    }

    /// The n-th member, element, column or component.
    pub fn nth(&self, index: usize) -> Self {
        if self.ty.fields().is_empty() { self.index(&Self::int(index as i32)) } else { self.member(index) }
    }

    /// The scalars of a named number, vector or matrix, in column-major order.
    pub fn components(&self) -> Vec<Self> {
        match self.ty.indexed() {
            Some((_, length)) => (0..length.unwrap_or(1) as usize).flat_map(|at| self.nth(at).components()).collect(),
            None => vec![self.clone()],
        }
    }

    pub fn with_type(self, ty: impl Into<Type>) -> Self {
        Self { ty: ty.into(), ..self }
    }

    /// Marks a constructor or a call whose arguments are all constants.
    pub fn into_constant(self) -> Self {
        Self { kind: Kind::Constant(None), ..self }
    }

    /// The text for an argument, a subscript, a condition or the right side of an assignment.
    pub fn bare(&self) -> &str {
        &self.text
    }

    pub fn is_nothing(&self) -> bool {
        self.kind == Kind::Nothing
    }

    /// Whether it costs nothing to print several times.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Variable | Kind::Temporary)
    }

    /// Whether no later effect can change it.
    pub fn is_stable(&self) -> bool {
        matches!(self.kind, Kind::Nothing | Kind::Temporary | Kind::Constant(_) | Kind::Slot(_))
    }

    pub fn has_subscript(&self) -> bool {
        self.kind == Kind::Place { has_subscript: true }
    }

    pub fn known_value(&self) -> Option<Value> {
        if let Kind::Constant(value) = self.kind { value } else { None }
    }

    pub fn known_slot(&self) -> Option<u32> {
        if let Kind::Slot(slot) = self.kind { Some(slot) } else { None }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.precedence == Precedence::Postfix { f.write_str(&self.text) } else { write!(f, "({})", self.text) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::BinaryOp::*;
    use super::*;
    use crate::lower::text::squeeze::push_without_blanks;

    const INT: Shape = Scalar::Int.vector(1);
    const BOOL: Shape = Scalar::Bool.vector(1);

    fn squeezed(text: &str) -> String {
        let mut out = String::new();
        push_without_blanks(&mut out, text);
        out
    }

    #[test]
    fn parentheses_stay_only_where_they_mean_something() {
        let [a, b, c] = ["a", "b", "c"].map(|name| Operand::variable(INT, name));
        let binary = |left: &Operand, operator, right: &Operand| Operand::binary(INT, left, operator, right);
        let (difference, negated) = (binary(&a, Subtract, &b), Operand::unary(UnaryOp::Negate, &c));
        for (operand, text) in [
            (binary(&difference, Subtract, &difference), "a-b-(a-b)"),
            (binary(&difference, Multiply, &c), "(a-b)*c"),
            (binary(&binary(&a, Multiply, &b), Subtract, &negated), "a*b- -c"),
            (Operand::unary(UnaryOp::Negate, &negated), "-(-c)"),
            (Operand::call(INT, "f", [&difference, &Operand::int(-2)]), "f(a-b,-2)"),
            (negated.index(&difference), "(-c)[a-b]"),
            (Operand::select(&a, &difference, &Operand::select(&a, &b, &c)), "a?a-b:(a?b:c)"),
        ] {
            assert_eq!(squeezed(operand.bare()), text);
        }
    }

    /// An operand, and the same with parentheses around every operation.
    type Twins = (Operand, Operand);

    fn both(operands: &[&Twins], build: impl Fn(&[Operand]) -> Operand) -> Twins {
        let short: Vec<_> = operands.iter().map(|twins| twins.0.clone()).collect();
        let wrap = |twins: &&Twins| Operand::formula(twins.1.ty.clone(), twins.1.to_string());
        (build(&short), build(&operands.iter().map(wrap).collect::<Vec<_>>()))
    }

    fn expression() -> impl Strategy<Value = Twins> {
        let leaf = select(&["a", "b", "c.x"][..]).prop_map(|name| Operand::variable(INT, name));
        leaf.prop_map(|leaf| (leaf.clone(), leaf)).prop_recursive(5, 48, 3, |inner| {
            let binary = |operators: &'static [BinaryOp], takes: Shape, gives: Shape| {
                (inner.clone(), select(operators), inner.clone()).prop_map(move |(a, operator, b)| {
                    both(&[&a, &b], |x| Operand::binary(gives, &x[0].clone().cast(takes), operator, &x[1].clone().cast(takes)))
                })
            };
            let unary = |operators: &'static [UnaryOp], shape: Shape| {
                (select(operators), inner.clone())
                    .prop_map(move |(operator, a)| both(&[&a], |x| Operand::unary(operator, &x[0].clone().cast(shape))))
            };
            prop_oneof![
                6 => binary(&[Multiply, Divide, Remainder, Add, Subtract, ShiftLeft, ShiftRight, BitAnd, BitXor, BitOr], INT, INT),
                2 => binary(&[Less, Greater, LessEqual, GreaterEqual, Equal, NotEqual], INT, BOOL),
                2 => binary(&[And, Or, Equal, NotEqual], BOOL, BOOL),
                1 => unary(&[UnaryOp::Negate, UnaryOp::Complement], INT),
                1 => unary(&[UnaryOp::Not], BOOL),
                2 => [inner.clone(), inner.clone(), inner.clone()].prop_map(|[a, b, c]| both(&[&a, &b, &c], |x| {
                    Operand::select(&x[0].clone().cast(BOOL), &x[1].clone().cast(INT), &x[2].clone().cast(INT))
                })),
            ]
        })
    }

    fn meaning(value: Operand) -> String {
        let text = squeezed(&format!("int a; int b; ivec2 c; void main() {{ a = {}; }}", value.cast(INT).bare()));
        let module = naga::front::glsl::Frontend::default().parse(&naga::ShaderStage::Fragment.into(), &text);
        let module = module.unwrap_or_else(|error| panic!("{text}: {error}"));
        module.functions.iter().map(|(_, function)| format!("{:?}", function.expressions)).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: prop::test_runner::RngSeed::Fixed(0x5eed), ..ProptestConfig::default() })]

        #[test]
        fn naga_reads_the_same_expression((short, wrapped) in expression()) {
            prop_assert_eq!(meaning(short), meaning(wrapped));
        }
    }
}
