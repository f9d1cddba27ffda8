//! Builds a function in naga's IR.

use naga::{BinaryOperator, Expression, Function, Handle, Literal, Module, Span, Statement, TypeInner};

use crate::glsl::types::{Scalar, Shape};

/// Appends expressions and statements to a function, and emits each expression that needs it.
#[derive(Default)]
pub(super) struct Builder {
    pub function: Function,
}

impl Builder {
    /// Takes the name and the signature of a function, to give it a new body.
    pub fn in_place_of(function: &mut Function) -> Self {
        let Function { name, arguments, result, .. } = std::mem::take(function);
        Self { function: Function { name, arguments, result, ..Function::default() } }
    }

    pub fn add(&mut self, expression: Expression) -> Handle<Expression> {
        let is_result = matches!(
            expression,
            Expression::AtomicResult { .. }
                | Expression::SubgroupBallotResult
                | Expression::SubgroupOperationResult { .. }
        );
        let emitted = !expression.needs_pre_emit() && !is_result;
        let handle = self.function.expressions.append(expression, Span::UNDEFINED);
        if emitted {
            super::ir::emit(&mut self.function.body, handle);
        }
        handle
    }

    pub fn push(&mut self, statement: Statement) {
        self.function.body.push(statement, Span::UNDEFINED);
    }

    pub fn argument(&mut self, ty: Handle<naga::Type>, binding: naga::Binding) -> Handle<Expression> {
        self.function.arguments.push(naga::FunctionArgument { name: None, ty, binding: Some(binding) });
        self.add(Expression::FunctionArgument(self.function.arguments.len() as u32 - 1))
    }

    fn pointer(&mut self, global: Handle<naga::GlobalVariable>, path: &[u32]) -> Handle<Expression> {
        let root = self.add(Expression::GlobalVariable(global));
        path.iter().fold(root, |base, &index| self.add(Expression::AccessIndex { base, index }))
    }

    pub fn load(&mut self, global: Handle<naga::GlobalVariable>, path: &[u32]) -> Handle<Expression> {
        let pointer = self.pointer(global, path);
        self.add(Expression::Load { pointer })
    }

    pub fn store(&mut self, global: Handle<naga::GlobalVariable>, path: &[u32], value: Handle<Expression>) {
        let pointer = self.pointer(global, path);
        self.push(Statement::Store { pointer, value });
    }

    pub fn binary(
        &mut self,
        left: Handle<Expression>,
        op: BinaryOperator,
        right: Handle<Expression>,
    ) -> Handle<Expression> {
        self.add(Expression::Binary { op, left, right })
    }

    /// The bits of `expr`, whose type is `from`, as type `to`.
    pub fn bitcast(
        &mut self,
        expr: Handle<Expression>,
        from: Handle<naga::Type>,
        to: Handle<naga::Type>,
    ) -> Handle<Expression> {
        if from == to { expr } else { self.add(Expression::Bitcast { expr, ty: to }) }
    }

    pub fn number(&mut self, scalar: Scalar, value: u8) -> Handle<Expression> {
        self.add(Expression::Literal(match scalar {
            Scalar::Int => Literal::I32(value.into()),
            Scalar::Uint => Literal::U32(value.into()),
            Scalar::Half => Literal::F16(value.into()),
            _ => Literal::F32(value.into()),
        }))
    }
}

pub(super) fn unnamed_type(module: &mut Module, inner: TypeInner) -> Handle<naga::Type> {
    module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED)
}

pub(super) fn naga_scalar(scalar: Scalar) -> naga::Scalar {
    match scalar {
        Scalar::Bool => naga::Scalar::BOOL,
        Scalar::Int => naga::Scalar::I32,
        Scalar::Uint => naga::Scalar::U32,
        Scalar::Int64 => naga::Scalar::I64,
        Scalar::Uint64 => naga::Scalar::U64,
        Scalar::Half => naga::Scalar::F16,
        Scalar::Float => naga::Scalar::F32,
        Scalar::Double => naga::Scalar::F64,
    }
}

/// The type of a scalar or a vector.
pub(super) fn shape_type(module: &mut Module, shape: Shape) -> Handle<naga::Type> {
    let (scalar, sizes) =
        (naga_scalar(shape.scalar), [naga::VectorSize::Bi, naga::VectorSize::Tri, naga::VectorSize::Quad]);
    let size = sizes.get(usize::from(shape.rows).wrapping_sub(2));
    unnamed_type(module, size.map_or(TypeInner::Scalar(scalar), |&size| TypeInner::Vector { size, scalar }))
}
