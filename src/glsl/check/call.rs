//! Calls: finds what a name means, picks the overload, and passes the arguments.

use super::Checker;
use super::conversion::Rules;
use super::overload::{Choice, signature_text};
use super::scope::Meaning;
use crate::diagnostic::{Problem, Span};
use crate::glsl::builtins::{self, Breadth, Builtin, Overload};
use crate::glsl::language::{LENIENT_HINT, gate};
use crate::glsl::parse::ast::{self, BaseType, Name, TypeSpecifier};
use crate::glsl::tree::{Direction, ExprId, ExprKind, FunctionId, Parameter};
use crate::glsl::types::{Flags, Holds, Opaque, Type};

#[derive(Clone, Copy)]
enum Callee {
    User(FunctionId),
    Builtin(&'static Overload),
}

const MOST_CANDIDATES_SHOWN: usize = 8;

impl<'a> Checker<'_, 'a> {
    pub(super) fn call(&mut self, callee: &TypeSpecifier<'a>, syntax: &[ast::Expr<'a>], span: Span) -> ExprId {
        let arguments: Vec<ExprId> = syntax.iter().map(|argument| self.expression(argument)).collect();
        if let BaseType::Named(symbol) = callee.base {
            let name = Name { symbol, span: callee.span };
            match self.lookup(name) {
                Some(Meaning::SubroutineUniform(variable, ty)) => {
                    return self.subroutine_call(name, (variable, ty), callee.dimensions, arguments, span);
                }
                _ if !callee.dimensions.is_empty() => {}
                Some(Meaning::Type(_)) => {}
                Some(Meaning::Variable(_) | Meaning::Member(..)) if !self.functions_have_own_names() => {
                    return self
                        .fail(name.span, format!("`{}` is a variable here, and cannot be called", self.text(name)));
                }
                Some(Meaning::Unknown) => return self.poison(span),
                _ => return self.function_call(name, arguments, syntax, span),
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

    fn choose_callee(&self, callees: &[Callee], types: &[Type], rules: Rules) -> Choice {
        self.choose(&callees.iter().map(|&callee| self.parameters_of(callee)).collect::<Vec<_>>(), types, rules)
    }

    fn callees(&self, name: Name, rules: Rules) -> Vec<Callee> {
        let own = self.overloads.get(&name.symbol).map_or(&[][..], |ids| ids);
        let mut callees: Vec<Callee> = own.iter().map(|&id| Callee::User(id)).collect();
        // In desktop GLSL up to 1.20, a function of the user's hides every built-in of its name.
        if own.is_empty() || self.language.since(130, 100) || rules == Rules::Borrowed {
            let is_visible = |overload: &&Overload| {
                overload.stages.includes(self.stage())
                    && self.allows(overload.gate, rules)
                    && !own.iter().any(|&id| self.unit[id].same_parameters(&overload.parameters))
            };
            let overloads = builtins::overloads(self.text(name), Breadth::of(&self.language));
            callees.reserve(overloads.len());
            callees.extend(overloads.iter().filter(is_visible).map(Callee::Builtin));
        }
        callees
    }

    /// The function that a call means. `None` is already reported.
    fn resolve(&mut self, name: Name, types: &[Type], span: Span) -> Option<Callee> {
        let callees = self.callees(name, Rules::Own);
        let has_error = types.iter().any(Type::is_error);
        if has_error && !callees.is_empty() {
            return None;
        }
        let choice = self.choose_callee(&callees, types, Rules::Own);
        if let Choice::One(index) = choice {
            return Some(callees[index]);
        }
        let others = self.callees(name, Rules::Borrowed);
        let borrowed = match self.choose_callee(&others, types, Rules::Borrowed) {
            Choice::One(index) => Some(others[index]),
            _ => None,
        };
        if let Some(callee) = borrowed.filter(|_| self.language.lenient) {
            match (callee, choice) {
                (Callee::Builtin(overload), _) if !self.language.has(overload.gate) => {
                    self.require(overload.gate, span, format_args!("`{}`", overload.name));
                }
                (_, Choice::Ambiguous(_)) => _ = self.require(gate::RANKED_CONVERSIONS, span, "ranking of overloads"),
                _ if callees.iter().all(|&own| !self.accepts(self.parameters_of(own), types, Rules::Borrowed)) => {
                    self.warning(
                        span,
                        format!("in {}, the shader's own `{}` hides the built-in", self.language, self.text(name)),
                    );
                }
                // Each conversion has its own warning.
                _ => {}
            }
            return (!has_error).then_some(callee);
        }
        let hint = borrowed.map(|_| LENIENT_HINT);
        match choice {
            Choice::Ambiguous(viable) => {
                let viable: Vec<Callee> = viable.into_iter().map(|index| callees[index]).collect();
                self.refuse_call(name, "matches more than one overload", &viable, types, span).hint(hint);
            }
            _ => self.no_match(name, &callees, types, span, hint),
        }
        None
    }

    fn function_call(
        &mut self,
        name: Name,
        mut arguments: Vec<ExprId>,
        syntax: &[ast::Expr<'a>],
        span: Span,
    ) -> ExprId {
        let types: Vec<Type> = arguments.iter().map(|&argument| self.ty(argument)).collect();
        let Some(callee) = self.resolve(name, &types, span) else { return self.poison(span) };
        if let Callee::Builtin(overload) = callee {
            for at in overload.constant_parameters() {
                arguments[at] = self.fixed_if_possible(arguments[at], &syntax[at]);
            }
        }
        for (at, argument) in arguments.iter_mut().enumerate() {
            let parameter = self.parameters_of(callee)[at].clone();
            *argument = self.pass(*argument, &parameter, matches!(callee, Callee::User(_)));
        }
        match callee {
            Callee::Builtin(overload) if overload.function == Builtin::Ftransform => self.ftransform(span),
            Callee::Builtin(overload) => self.builtin_call(overload, &arguments, span),
            Callee::User(id) => self.add_call(id, &arguments, span),
        }
    }

    pub(super) fn add_call(&mut self, function: FunctionId, arguments: &[ExprId], span: Span) -> ExprId {
        let run = self.add_arguments(arguments);
        self.add(ExprKind::Call(function, run), self.unit[function].result.clone(), span)
    }

    pub(super) fn pass(&mut self, argument: ExprId, parameter: &Parameter, to_user: bool) -> ExprId {
        let given = &self.unit[argument];
        let is_joined = matches!((given.kind, &given.ty), (ExprKind::Construct(_), Type::Opaque(Opaque::Sampler(_))));
        self.forbid(
            to_user && is_joined,
            given.span,
            "a texture and a sampler can only be joined in the call of a built-in function; pass them apart",
        );
        if parameter.direction != Direction::Out {
            self.check_readable(argument);
        }
        if to_user && parameter.ty.holds(Holds::IMAGE) {
            let binding = if self.language.vulkan { Flags::MEMORY - Flags::RESTRICT } else { Flags::MEMORY };
            let dropped = (self.access_flags(argument) & binding) - parameter.qualifiers.flags;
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

    fn no_match(&mut self, name: Name, callees: &[Callee], types: &[Type], span: Span, hint: Option<&str>) {
        let (text, stage) = (self.text(name), self.stage());
        let all = builtins::overloads(text, Breadth::All);
        let hidden = callees.iter().any(|callee| matches!(callee, Callee::User(_)));
        let mut elsewhere = all.iter().filter(|overload| {
            !hidden && (callees.is_empty() || self.accepts(&overload.parameters, types, Rules::Own))
        });
        let nearest = elsewhere.clone().find(|overload| overload.stages.includes(stage)).or_else(|| elsewhere.next());
        let Some(overload) = nearest else {
            if callees.is_empty() {
                return self.unknown_name(name, "function");
            }
            self.refuse_call(name, "matches no overload", callees, types, span).hint(hint);
            return;
        };
        let what = if callees.is_empty() { text.to_owned() } else { signature_text(text, &overload.parameters) };
        let message = match overload.stages.includes(stage) {
            true => self.language.lacks(overload.gate, format_args!("`{what}`")),
            false => format!("`{what}` does not exist in {stage} shaders"),
        };
        self.error(span, message).hint(hint);
    }

    fn refuse_call(
        &mut self,
        name: Name,
        verdict: &str,
        callees: &[Callee],
        types: &[Type],
        span: Span,
    ) -> &mut Problem {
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
        let problem = self.error(span, format!("the call `{text}({})` {verdict}", given.join(", ")));
        problem.notes = notes;
        problem
    }
}
