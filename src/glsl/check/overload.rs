//! Chooses among the overloads of a function.

use super::Checker;
use super::conversion::Rules;
use crate::glsl::language::gate;
use crate::glsl::tree::{Direction, Parameter};
use crate::glsl::types::{Scalar, Type};

pub(super) enum Choice {
    One(usize),
    None,
    Ambiguous(Vec<usize>),
}

pub(crate) fn signature_text(name: &str, parameters: &[Parameter]) -> String {
    let text = |parameter: &Parameter| match parameter.direction {
        Direction::In => parameter.ty.to_string(),
        Direction::Out => format!("out {}", parameter.ty),
        Direction::InOut => format!("inout {}", parameter.ty),
    };
    format!("{name}({})", parameters.iter().map(text).collect::<Vec<_>>().join(", "))
}

/// The scalar types before and after an argument is passed.
fn conversion(argument: &Type, parameter: &Parameter) -> Option<(Scalar, Scalar)> {
    let (ours, theirs) = (argument.shape()?.scalar, parameter.ty.shape()?.scalar);
    (ours != theirs).then_some(if parameter.direction == Direction::Out { (theirs, ours) } else { (ours, theirs) })
}

/// The partial order of GLSL 4.00, section 6.1. `None` is an exact match.
fn is_better(ours: Option<(Scalar, Scalar)>, theirs: Option<(Scalar, Scalar)>) -> bool {
    match (ours, theirs) {
        _ if ours == theirs => false,
        (None, _) | (Some((Scalar::Float, Scalar::Double)), Some(_)) => true,
        (Some((_, Scalar::Float)), Some((Scalar::Int | Scalar::Uint | Scalar::Half, Scalar::Double))) => true,
        _ => false,
    }
}

impl Checker<'_, '_> {
    pub(super) fn accepts(&self, parameters: &[Parameter], arguments: &[Type], rules: Rules) -> bool {
        parameters.len() == arguments.len()
            && parameters.iter().zip(arguments).all(|(parameter, argument)| match parameter.direction {
                Direction::In => self.type_converts(argument, &parameter.ty, rules),
                Direction::Out => self.type_converts(&parameter.ty, argument, rules),
                Direction::InOut => parameter.ty == *argument,
            })
    }

    pub(super) fn choose(&self, candidates: &[&[Parameter]], arguments: &[Type], rules: Rules) -> Choice {
        let exact = |parameters: &&[Parameter]| parameters.iter().map(|parameter| &parameter.ty).eq(arguments);
        if let Some(index) = candidates.iter().position(exact) {
            return Choice::One(index);
        }
        let viable: Vec<usize> =
            (0..candidates.len()).filter(|&index| self.accepts(candidates[index], arguments, rules)).collect();
        let wins_somewhere = |ours: usize, theirs: usize| {
            let passed = |candidate: usize, at: usize| conversion(&arguments[at], &candidates[candidate][at]);
            (0..arguments.len()).any(|at| is_better(passed(ours, at), passed(theirs, at)))
        };
        let is_best = |&&ours: &&usize| {
            viable
                .iter()
                .all(|&theirs| theirs == ours || (wins_somewhere(ours, theirs) && !wins_somewhere(theirs, ours)))
        };
        match viable.as_slice() {
            [] => Choice::None,
            &[only] => Choice::One(only),
            _ => match viable.iter().find(is_best).filter(|_| self.allows(gate::RANKED_CONVERSIONS, rules)) {
                Some(&best) => Choice::One(best),
                None => Choice::Ambiguous(viable),
            },
        }
    }
}
