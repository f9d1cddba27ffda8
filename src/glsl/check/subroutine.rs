//! Subroutines. A subroutine uniform becomes a `uint` uniform, and a call through it becomes a call of a generated
//! function that takes that number first:
//!
//! ```glsl
//! vec4 Shade(uint chosen, vec2 p) { if (chosen == 1u) return blue(p); else return red(p); }
//! ```

use std::sync::Arc;

use super::Checker;
use super::conversion::Rules;
use super::layout::Items;
use super::overload::signature_text;
use super::qualifier::Declared;
use super::scope::Meaning;
use crate::diagnostic::Span;
use crate::glsl::constant::Value;
use crate::glsl::language::gate;
use crate::glsl::parse::ast::{self, BaseType, Name, StorageWord};
use crate::glsl::tree::{
    BinaryOp, Direction, ExprId, Function, FunctionId, If, Parameter, Statement, Storage, SubroutineFunction,
    SubroutineUniform, Variable, VariableId,
};
use crate::glsl::types::{Flags, Holds, Qualifiers, Type};

const MOST_FUNCTIONS: u32 = 256;
const MOST_LOCATIONS: u32 = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SubroutineType(usize);

struct Signature {
    function: Function,
    /// Declared by the first call.
    dispatch: Option<FunctionId>,
    /// Positions in `Declarations::functions`.
    members: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Declarations {
    types: Vec<Signature>,
    /// Each with its `layout(index)`.
    functions: Vec<(FunctionId, Option<u32>)>,
    /// Each with its `layout(location)`.
    uniforms: Vec<(Arc<str>, VariableId, SubroutineType, Option<u32>)>,
}

/// The first number of each claim to a run of numbers below `limit`, or the position of a claim that cannot be met.
fn assign(claims: &[(Option<u32>, u32)], limit: u32) -> Result<Vec<u32>, usize> {
    let (mut taken, mut starts) = (vec![false; limit as usize], vec![0; claims.len()]);
    let (explicit, open): (Vec<usize>, Vec<usize>) = (0..claims.len()).partition(|&at| claims[at].0.is_some());
    for at in explicit.into_iter().chain(open) {
        let (wanted, count) = claims[at];
        let run = |start: u32| start as usize..start.saturating_add(count) as usize;
        let mut candidates = wanted.map_or(0..=limit, |start| start..=start);
        starts[at] =
            candidates.find(|&start| taken.get(run(start)).is_some_and(|run| !run.contains(&true))).ok_or(at)?;
        taken[run(starts[at])].fill(true);
    }
    Ok(starts)
}

impl<'a> Checker<'_, 'a> {
    /// `subroutine vec4 Shade(vec2 p);`
    pub(super) fn subroutine_type(&mut self, syntax: &ast::Function<'a>, declared: &Declared, function: Function) {
        self.allow_layout(declared, Items::empty(), "a subroutine type");
        self.forbid(syntax.body.is_some(), function.span, "a subroutine type cannot have a body");
        self.declare(syntax.name, Meaning::SubroutineType(SubroutineType(self.subroutines.types.len())));
        self.subroutines.types.push(Signature { function, dispatch: None, members: Vec::new() });
    }

    fn named_subroutine_type(&mut self, name: Name) -> Option<SubroutineType> {
        match self.lookup(name) {
            Some(Meaning::SubroutineType(ty)) => return Some(ty),
            Some(Meaning::Unknown) => {}
            _ => _ = self.error(name.span, format!("`{}` is not a subroutine type", self.text(name))),
        }
        None
    }

    /// `subroutine(Shade) vec4 red(vec2 p) { … }`
    pub(super) fn subroutine_function(
        &mut self,
        id: FunctionId,
        syntax: &ast::Function<'a>,
        declared: &Declared,
        types: &[Name],
    ) {
        let (text, span, index) = (self.text(syntax.name), syntax.name.span, declared.qualifiers.index);
        self.allow_layout(declared, Items::INDEX, "a subroutine");
        self.forbid(syntax.body.is_none(), span, "`subroutine(…)` belongs on a function's definition");
        if let Some(index) = index {
            self.require(gate::UNIFORM_LOCATION, declared.span, "indices on subroutines");
            self.forbid(
                index >= MOST_FUNCTIONS,
                span,
                format_args!("a subroutine's index must be below {MOST_FUNCTIONS}"),
            );
        }
        for &name in types {
            let Some(SubroutineType(ty)) = self.named_subroutine_type(name) else { continue };
            let (ours, theirs) = (&self.unit[id], &mut self.subroutines.types[ty]);
            let directions = |function: &Function| {
                function.parameters.iter().map(|parameter| parameter.direction).collect::<Vec<_>>()
            };
            if ours.result == theirs.function.result
                && ours.same_parameters(&theirs.function.parameters)
                && directions(ours) == directions(&theirs.function)
            {
                theirs.members.push(self.subroutines.functions.len());
                theirs.members.dedup();
            } else {
                let Function { name, parameters, result, .. } = &theirs.function;
                let message = format!(
                    "`{text}` does not match its subroutine type, `{result} {}`",
                    signature_text(name, parameters)
                );
                self.error(span, message);
            }
        }
        self.subroutines.functions.push((id, index));
    }

    /// Whether any of these overloads is a subroutine.
    pub(super) fn has_subroutine(&self, overloads: &[FunctionId]) -> bool {
        self.subroutines.functions.iter().any(|(id, _)| overloads.contains(id))
    }

    /// `subroutine uniform Shade shade;`
    pub(super) fn subroutine_uniforms(&mut self, syntax: &ast::Variables<'a>, declared: &Declared) {
        let (BaseType::Named(symbol), Some(StorageWord::Uniform), Some([])) =
            (syntax.ty.base, declared.storage, declared.subroutine.as_deref())
        else {
            self.error(declared.span, "a subroutine variable is written `subroutine uniform Type name;`");
            return;
        };
        let ty = self.named_subroutine_type(Name { symbol, span: syntax.ty.span });
        let (element, location) = (self.arrayed(Type::UINT, syntax.ty.dimensions), declared.qualifiers.location);
        self.allow_layout(declared, Items::LOCATION, "a subroutine uniform");
        if location.is_some() {
            self.require(gate::UNIFORM_LOCATION, declared.span, "locations on uniforms");
        }
        for declarator in syntax.declarators {
            let (text, span) = (self.text(declarator.name), declarator.name.span);
            let numbers = self.arrayed(element.clone(), declarator.dimensions);
            self.forbid(numbers.holds(Holds::UNSIZED), span, "an array of subroutine uniforms needs a size");
            self.forbid(declarator.initializer.is_some(), span, "a subroutine uniform cannot have an initializer");
            let fits = location.is_none_or(|first| first.saturating_add(numbers.flat_length()) <= MOST_LOCATIONS);
            self.forbid(
                !fits,
                span,
                format_args!("the locations of subroutine uniforms must be below {MOST_LOCATIONS}"),
            );
            let mut variable =
                Variable::new(format!("{} subroutine {text}", self.stage()).into(), numbers, Storage::Uniform, span);
            variable.qualifiers.flags = Flags::SUBROUTINE;
            let id = self.add_variable(variable);
            self.declare(declarator.name, ty.map_or(Meaning::Unknown, |ty| Meaning::SubroutineUniform(id, ty)));
            self.subroutines.uniforms.extend(ty.map(|ty| (text.into(), id, ty, location)));
        }
    }

    /// A subroutine uniform or a row of one, whose `length()` can be asked though it is no value.
    pub(super) fn subroutine_array(&mut self, expr: &ast::Expr<'a>) -> Option<ExprId> {
        let (mut root, mut indices) = (expr, Vec::new());
        while let ast::ExprKind::Index(base, index) = root.kind {
            indices.push(index);
            root = base;
        }
        let ast::ExprKind::Name(symbol) = root.kind else { return None };
        let Meaning::SubroutineUniform(variable, _) = self.scopes.lookup(symbol)? else { return None };
        let whole = self.variable_value(variable, root.span);
        Some(indices.into_iter().rfold(whole, |array, index| {
            let index = self.value(index);
            self.element(array, index, expr.span)
        }))
    }

    /// `shade(p)` or `shades[i](p)`
    pub(super) fn subroutine_call(
        &mut self,
        name: Name,
        (variable, SubroutineType(ty)): (VariableId, SubroutineType),
        indices: &[ast::Dimension<'a>],
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let mut chosen = self.variable_value(variable, name.span);
        for index in indices {
            let Some(expr) = &index.size else { return self.fail(index.span, "an index is missing here") };
            let at = self.value(expr);
            chosen = self.element(chosen, at, name.span);
        }
        if self.any_error(&arguments) || self.any_error(&[chosen]) {
            return self.poison(span);
        }
        let Signature { function, dispatch, .. } = &self.subroutines.types[ty];
        let (text, parameters, result) = (self.text(name), function.parameters.clone(), function.result.clone());
        let types: Vec<Type> = arguments.iter().map(|&argument| self.ty(argument)).collect();
        if self.unit[chosen].ty.is_array() {
            return self.fail(span, format!("`{text}` is an array, so it needs an index before it is called"));
        } else if !self.accepts(&parameters, &types, Rules::Own) {
            return self.fail(span, format!("this call does not match `{}`", signature_text(text, &parameters)));
        }
        let (type_name, declared_at) = (function.name.clone(), function.span);
        let dispatch = dispatch.to_owned().unwrap_or_else(|| {
            let number = Parameter { ty: Type::UINT, direction: Direction::In, qualifiers: Qualifiers::default() };
            self.declare_generated(type_name, [&[number], &parameters[..]].concat(), result, declared_at)
        });
        self.subroutines.types[ty].dispatch = Some(dispatch);
        let passed =
            arguments.into_iter().zip(&parameters).map(|(argument, parameter)| self.pass(argument, parameter, true));
        let all: Vec<ExprId> = std::iter::once(chosen).chain(passed).collect();
        self.add_call(dispatch, &all, span)
    }

    /// Numbers the functions and the uniforms, and writes the functions that choose.
    pub(super) fn finish_subroutines(&mut self) {
        let Declarations { types, functions, uniforms } = std::mem::take(&mut self.subroutines);
        if types.is_empty() {
            return;
        }
        let claims: Vec<_> = functions.iter().map(|&(_, index)| (index, 1)).collect();
        let indices = assign(&claims, MOST_FUNCTIONS).unwrap_or_else(|at| {
            let message = format!("each subroutine needs an index of its own below {MOST_FUNCTIONS}");
            self.unit.link_faults.push((self.unit[functions[at].0].span, message));
            (0..functions.len() as u32).collect()
        });
        let claims: Vec<_> =
            uniforms.iter().map(|&(_, id, _, location)| (location, self.unit[id].ty.flat_length())).collect();
        let locations = assign(&claims, MOST_LOCATIONS).unwrap_or_else(|at| {
            let message = format!("each subroutine uniform needs locations of its own below {MOST_LOCATIONS}");
            self.unit.link_faults.push((self.unit[uniforms[at].1].span, message));
            vec![0; uniforms.len()]
        });
        for (&(id, _), &index) in functions.iter().zip(&indices) {
            let name = self.unit[id].name.clone();
            self.unit.subroutines.functions.push(SubroutineFunction { name, index });
        }
        for ((name, variable, SubroutineType(ty), _), location) in uniforms.into_iter().zip(locations) {
            let compatible: Vec<u32> = types[ty].members.iter().map(|&at| indices[at]).collect();
            if compatible.is_empty() && self.unit[variable].used {
                let message = format!("this shader has no subroutine that `{name}` can call");
                self.unit.link_faults.push((self.unit[variable].span, message));
            }
            self.unit.subroutines.uniforms.push(SubroutineUniform { name, variable, location, compatible });
        }
        for signature in types {
            let choices: Vec<_> = signature.members.iter().map(|&at| (indices[at], functions[at].0)).collect();
            if let Some(dispatch) = signature.dispatch {
                self.define_generated(dispatch, |this, parameters| {
                    this.dispatch(&choices, parameters, signature.function.span)
                });
            }
        }
    }

    fn dispatch(&mut self, choices: &[(u32, FunctionId)], parameters: &[VariableId], span: Span) -> Vec<Statement> {
        let call = |this: &mut Self, function: FunctionId| {
            let arguments: Vec<ExprId> =
                parameters[1..].iter().map(|&parameter| this.variable_value(parameter, span)).collect();
            for (&parameter, declared) in parameters[1..].iter().zip(this.unit[function].parameters.clone()) {
                this.unit[parameter].written |= declared.direction != Direction::In;
            }
            let value = this.add_call(function, &arguments, span);
            vec![if this.unit[value].ty == Type::Void {
                Statement::Evaluate(value)
            } else {
                Statement::Return(Some(value))
            }]
        };
        let Some((&(_, first), others)) = choices.split_first() else { return Vec::new() };
        let arm = |&(index, function): &(u32, FunctionId)| {
            let (chosen, index) =
                (self.variable_value(parameters[0], span), self.add_constant(&[Value::Uint(index)], Type::UINT, span));
            (self.binary(BinaryOp::Equal, chosen, index, span), call(self, function))
        };
        let arms: Vec<_> = others.iter().map(arm).collect();
        let otherwise = call(self, first);
        if arms.is_empty() { otherwise } else { vec![Statement::If(Box::new(If { arms, otherwise }))] }
    }
}
