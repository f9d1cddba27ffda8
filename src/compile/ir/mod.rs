//! What the passes share: walks over naga's IR, and edits that need not mind the order of its expressions.

mod expand;
mod flow;
mod operands;
mod settle;

use naga::front::Typifier;
use naga::proc::ResolveContext;
use naga::{Arena, BinaryOperator, Block, Expression, Function, Handle, Literal, Module, Span, Statement, TypeInner};
use smallvec::{SmallVec, smallvec};

pub(super) use self::expand::{compact, expand};
pub(super) use self::flow::Exits;
pub(super) use self::operands::{copy_tree, operands, replace_operand, result_mut};
pub(super) use self::settle::{emit, settle};

pub(super) type Value = Handle<Expression>;

pub(super) fn functions(module: &Module) -> impl Iterator<Item = &Function> {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    module.functions.iter().map(|(_, function)| function).chain(entries)
}

/// Gives `edit` each function, callees first. The function is out of the module meanwhile.
pub(super) fn edit_functions(module: &mut Module, mut edit: impl FnMut(&mut Module, &mut Function)) {
    for handle in module.functions.iter().map(|(handle, _)| handle).collect::<Vec<_>>() {
        let mut function = std::mem::take(&mut module.functions[handle]);
        edit(module, &mut function);
        module.functions[handle] = function;
    }
    for index in 0..module.entry_points.len() {
        let mut function = std::mem::take(&mut module.entry_points[index].function);
        edit(module, &mut function);
        module.entry_points[index].function = function;
    }
}

/// The types of a function's expressions. `None` for an invalid function, which is left for the validator to name.
pub(super) fn types_in(module: &Module, function: &Function) -> Option<Typifier> {
    let context = ResolveContext::with_locals(module, &function.local_variables, &function.arguments);
    let (mut types, (last, _)) = (Typifier::new(), function.expressions.iter().next_back()?);
    types.grow(last, &function.expressions, &context).ok().map(|()| types)
}

pub(super) fn blocks(statement: &Statement) -> SmallVec<[&Block; 2]> {
    match statement {
        Statement::Block(block) => smallvec![block],
        Statement::If { accept, reject, .. } => smallvec![accept, reject],
        Statement::Loop { body, continuing, .. } => smallvec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        _ => SmallVec::new(),
    }
}

pub(super) fn blocks_mut(statement: &mut Statement) -> SmallVec<[&mut Block; 2]> {
    match statement {
        Statement::Block(block) => smallvec![block],
        Statement::If { accept, reject, .. } => smallvec![accept, reject],
        Statement::Loop { body, continuing, .. } => smallvec![body, continuing],
        Statement::Switch { cases, .. } => cases.iter_mut().map(|case| &mut case.body).collect(),
        _ => SmallVec::new(),
    }
}

/// Whether `test` holds for a statement or one inside it.
pub(super) fn contains(statement: &Statement, test: &impl Fn(&Statement) -> bool) -> bool {
    test(statement) || blocks(statement).into_iter().flatten().any(|inner| contains(inner, test))
}

/// Visits every statement of a block, inner ones first.
pub(super) fn edit_statements(block: &mut Block, edit: &mut impl FnMut(&mut Statement)) {
    for statement in block.iter_mut() {
        blocks_mut(statement).into_iter().for_each(|inner| edit_statements(inner, edit));
        edit(statement);
    }
}

/// Finds a kind of statement, also where it runs in a called function.
pub(super) struct Search {
    is_wanted: fn(&Arena<Expression>, &Statement) -> bool,
    in_function: Vec<bool>,
}

impl Search {
    pub fn new(module: &Module, is_wanted: fn(&Arena<Expression>, &Statement) -> bool) -> Self {
        let mut search = Self { is_wanted, in_function: Vec::new() };
        // A function comes after all that it calls.
        for (_, function) in module.functions.iter() {
            search.in_function.push(search.finds_in(function));
        }
        search
    }

    pub fn finds(&self, expressions: &Arena<Expression>, statement: &Statement) -> bool {
        contains(statement, &|statement| match statement {
            Statement::Call { function, .. } => self.in_function.get(function.index()) == Some(&true),
            other => (self.is_wanted)(expressions, other),
        })
    }

    pub fn finds_in(&self, function: &Function) -> bool {
        function.body.iter().any(|statement| self.finds(&function.expressions, statement))
    }
}

pub(super) fn when(condition: Value, statements: impl Into<Block>) -> Statement {
    Statement::If { condition, accept: statements.into(), reject: Block::new() }
}

pub(super) fn add_type(module: &mut Module, inner: TypeInner) -> Handle<naga::Type> {
    module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED)
}

/// The type of a member, an element, a column or a component.
pub(super) fn part_type(module: &mut Module, whole: Handle<naga::Type>, index: u32) -> Option<Handle<naga::Type>> {
    let inner = match module.types[whole].inner {
        TypeInner::Struct { ref members, .. } => return Some(members.get(index as usize)?.ty),
        TypeInner::Array { base, .. } | TypeInner::BindingArray { base, .. } => return Some(base),
        TypeInner::Matrix { rows, scalar, .. } => TypeInner::Vector { size: rows, scalar },
        TypeInner::Vector { scalar, .. } => TypeInner::Scalar(scalar),
        _ => return None,
    };
    Some(add_type(module, inner))
}

/// How many members, elements or columns a type has. `None` for a scalar or a vector.
pub(super) fn part_count(ty: &TypeInner) -> Option<u32> {
    match *ty {
        TypeInner::Struct { ref members, .. } => Some(members.len() as u32),
        TypeInner::Array { size: naga::ArraySize::Constant(length), .. } => Some(length.get()),
        TypeInner::Matrix { columns, .. } => Some(columns as u32),
        _ => None,
    }
}

/// A new variable, which starts as zero.
pub(super) fn add_global(
    module: &mut Module,
    name: &str,
    space: naga::AddressSpace,
    scalar: naga::Scalar,
) -> Handle<naga::GlobalVariable> {
    let ty = add_type(module, TypeInner::Scalar(scalar));
    let name = Some(name.to_owned());
    let global =
        naga::GlobalVariable { name, space, binding: None, ty, init: None, memory_decorations: Default::default() };
    module.global_variables.append(global, Span::UNDEFINED)
}

/// New expressions. Each is evaluated where it is first used, once the function has gone through [`settle`].
pub(super) trait Append {
    fn add(&mut self, expression: Expression) -> Value;

    fn literal(&mut self, literal: Literal) -> Value {
        self.add(Expression::Literal(literal))
    }

    fn binary(&mut self, left: Value, op: BinaryOperator, right: Value) -> Value {
        self.add(Expression::Binary { op, left, right })
    }

    fn load(&mut self, global: Handle<naga::GlobalVariable>) -> Value {
        let pointer = self.add(Expression::GlobalVariable(global));
        self.add(Expression::Load { pointer })
    }

    fn store(&mut self, global: Handle<naga::GlobalVariable>, value: Literal) -> Statement {
        Statement::Store { pointer: self.add(Expression::GlobalVariable(global)), value: self.literal(value) }
    }
}

impl Append for Arena<Expression> {
    fn add(&mut self, expression: Expression) -> Value {
        self.append(expression, Span::UNDEFINED)
    }
}

/// The block of loose uniforms, if the stage has one.
pub(super) fn uniform_block(module: &Module) -> Option<Handle<naga::GlobalVariable>> {
    module.global_variables.fetch_if(|global| global.name.as_deref() == Some(crate::lower::UNIFORMS))
}
