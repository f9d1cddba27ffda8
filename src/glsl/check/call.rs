//! Calls: finds what a name means, picks the overload, and passes the arguments.

use super::Checker;
use super::overload::{Choice, signature_text};
use super::scope::Meaning;
use crate::diagnostic::Span;
use crate::glsl::builtins::{self, Builtin, Overload};
use crate::glsl::parse::ast::{self, BaseType, Name, TypeSpecifier};
use crate::glsl::tree::{Direction, ExprId, ExprKind, FunctionId, Parameter};
use crate::glsl::types::{Flags, Holds, Type};

#[derive(Clone, Copy)]
enum Callee {
    User(FunctionId),
    Builtin(&'static Overload),
}

const MOST_CANDIDATES_SHOWN: usize = 8;

impl<'a> Checker<'_, 'a> {
    pub(super) fn call(&mut self, callee: &TypeSpecifier<'a>, arguments: &[ast::Expr<'a>], span: Span) -> ExprId {
        let arguments: Vec<ExprId> = arguments.iter().map(|argument| self.expression(argument)).collect();
        if let (BaseType::Named(symbol), []) = (callee.base, callee.dimensions) {
            let name = Name { symbol, span: callee.span };
            match self.lookup(name) {
                Some(Meaning::Type(_)) => {}
                Some(Meaning::Variable(_) | Meaning::Member(..)) if !self.functions_have_own_names() => {
                    return self
                        .fail(name.span, format!("`{}` is a variable here, and cannot be called", self.text(name)));
                }
                Some(Meaning::Unknown) => return self.poison(span),
                _ => return self.function_call(name, arguments, span),
            }
        }
        arguments.iter().for_each(|&argument| self.check_readable(argument));
        let ty = self.type_specifier(callee);
        self.constructor(ty, &arguments, span)
    }

    fn parameters_of(&self, callee: Callee) -> &[Parameter] {
        match callee {
            Callee::User(id) => &self.unit[id].parameters,
            Callee::Builtin(overload) => &overload.parameters,
        }
    }

    fn choose_callee(&self, callees: &[Callee], types: &[Type]) -> Choice {
        self.choose(&callees.iter().map(|&callee| self.parameters_of(callee)).collect::<Vec<_>>(), types)
    }

    fn function_call(&mut self, name: Name, mut arguments: Vec<ExprId>, span: Span) -> ExprId {
        let types: Vec<Type> = arguments.iter().map(|&argument| self.ty(argument)).collect();
        let mut callees: Vec<Callee> =
            self.overloads.get(&name.symbol).into_iter().flatten().map(|&id| Callee::User(id)).collect();
        // In desktop GLSL up to 1.20, a function of the user's hides every built-in of its name.
        if callees.is_empty() || self.language.since(130, 100) {
            let overloads = builtins::overloads(self.text(name)).iter();
            callees.extend(overloads.filter(|overload| overload.is_in(&self.language)).map(Callee::Builtin));
        }
        if self.any_error(&arguments) && !callees.is_empty() {
            return self.poison(span);
        }
        let callee = match self.choose_callee(&callees, &types) {
            Choice::One(index) => callees[index],
            Choice::None => return self.no_match(name, &callees, &types, span),
            Choice::Ambiguous(viable) => {
                let viable: Vec<Callee> = viable.into_iter().map(|index| callees[index]).collect();
                return self.refuse_call(name, "matches more than one overload", &viable, &types, span);
            }
        };

        for (at, argument) in arguments.iter_mut().enumerate() {
            let parameter = self.parameters_of(callee)[at].clone();
            *argument = self.pass(*argument, &parameter, matches!(callee, Callee::User(_)));
        }
        match callee {
            Callee::Builtin(overload) if overload.function == Builtin::Ftransform => self.ftransform(span),
            Callee::Builtin(overload) => self.builtin_call(overload, &arguments, span),
            Callee::User(id) => {
                let run = self.add_arguments(&arguments);
                self.add(ExprKind::Call(id, run), self.unit[id].result.clone(), span)
            }
        }
    }

    fn pass(&mut self, argument: ExprId, parameter: &Parameter, to_user: bool) -> ExprId {
        if parameter.direction != Direction::Out {
            self.check_readable(argument);
        }
        if to_user && parameter.ty.holds(Holds::IMAGE) {
            let dropped = (self.access_flags(argument) & Flags::MEMORY) - parameter.qualifiers.flags;
            self.forbid(
                !dropped.is_empty(),
                self.unit[argument].span,
                "the parameter lacks a memory qualifier of this image",
            );
        }
        if parameter.direction == Direction::In {
            return self.convert(argument, &parameter.ty).unwrap_or(argument);
        }
        self.check_writable(argument);
        argument
    }

    fn no_match(&mut self, name: Name, callees: &[Callee], types: &[Type], span: Span) -> ExprId {
        let (text, stage) = (self.text(name), self.stage());
        let all = builtins::overloads(text);
        let hidden = callees.iter().any(|callee| matches!(callee, Callee::User(_)));
        let mut elsewhere =
            all.iter().filter(|overload| !hidden && (callees.is_empty() || self.accepts(&overload.parameters, types)));
        let nearest = elsewhere.clone().find(|overload| overload.stages.includes(stage)).or_else(|| elsewhere.next());
        let Some(overload) = nearest else {
            if callees.is_empty() {
                self.unknown_name(name, "function");
                return self.poison(span);
            }
            return self.refuse_call(name, "matches no overload", callees, types, span);
        };
        let what = if callees.is_empty() { text.to_owned() } else { signature_text(text, &overload.parameters) };
        match overload.stages.includes(stage) {
            true => self.fail(span, self.language.lacks(overload.gate, format_args!("`{what}`"))),
            false => self.fail(span, format!("`{what}` does not exist in {stage} shaders")),
        }
    }

    fn refuse_call(&mut self, name: Name, verdict: &str, callees: &[Callee], types: &[Type], span: Span) -> ExprId {
        let text = self.text(name);
        let distance = |&callee: &Callee| {
            let parameters = self.parameters_of(callee);
            let different = parameters.iter().zip(types).filter(|(parameter, ty)| parameter.ty != **ty);
            let weight = |(parameter, _): (&Parameter, _)| if parameter.ty.holds(Holds::OPAQUE) { 8 } else { 1 };
            different.map(weight).sum::<usize>() + 2 * parameters.len().abs_diff(types.len())
        };
        let mut nearest = callees.to_vec();
        nearest.sort_by_key(distance);
        let note = |&callee: &Callee| {
            let (result, place) = match callee {
                Callee::User(id) => (&self.unit[id].result, Some(self.unit[id].span)),
                Callee::Builtin(overload) => (&overload.result, None),
            };
            (format!("candidate: `{result} {}`", signature_text(text, self.parameters_of(callee))), place)
        };
        let mut notes: Vec<_> = nearest.iter().take(MOST_CANDIDATES_SHOWN).map(note).collect();
        if nearest.len() > MOST_CANDIDATES_SHOWN {
            notes.push((format!("and {} more", nearest.len() - MOST_CANDIDATES_SHOWN), None));
        }
        let given: Vec<String> = types.iter().map(Type::to_string).collect();
        self.error(span, format!("the call `{text}({})` {verdict}", given.join(", "))).notes = notes;
        self.poison(span)
    }
}
