//! Large values that are used where they are. A driver copies an array with one store for each element, and takes long to
//! compile those. So a variable that only stands for a part of another is never declared, and a function is printed
//! again for each place that it is given:
//!
//! ```glsl
//! float f(Rig r) { return r.bones[0].x; }  f(rigs[i])   // becomes   float f1(int t) { return rigs[t].bones[0].x; }  f1(i)
//! Rig r = rig; r.bones[i]                               // becomes   rig.bones[i]
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::Place;
use crate::glsl::stage::{FunctionRef, GlobalId};
use crate::glsl::tree::{Direction, ExprId, ExprKind, Storage, VariableId};
use crate::glsl::types::{Holds, Scalar, Type};
use crate::lower::names::numbered;
use crate::lower::storage::{Constant, Subscript};
use crate::lower::text::{Operand, Printer};

/// In components.
const LARGE_VALUE: u32 = 32;
/// Printing one function inside another takes stack.
const MOST_NESTED: u32 = 8;
/// In expressions, for all the copies of a stage's functions. Their number can be exponential.
const MOST_COPIED: u32 = 1 << 17;

pub(super) fn is_large(ty: &Type) -> bool {
    let summary = ty.summary();
    summary.components > LARGE_VALUE && summary.holds & (Holds::ARRAY | Holds::UNSIZED) == Holds::ARRAY
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Root {
    Global(GlobalId),
    Constant(Constant),
    /// A local, or a parameter that points at one, with its type.
    Local(VariableId, Type),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Member(u32),
    Element(u32),
    /// An element that is chosen at run time.
    Chosen,
}

/// The way to a part of a variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Trail {
    root: Root,
    steps: Vec<Step>,
}

/// A place that a variable stands for.
#[derive(Clone)]
pub(in crate::lower) struct Alias {
    trail: Trail,
    /// A temporary for each [`Step::Chosen`].
    indices: Vec<Operand>,
}

impl Alias {
    /// Whether the place has the same text in every function.
    fn is_fixed(&self) -> bool {
        self.indices.is_empty() && !matches!(self.trail.root, Root::Local(..))
    }
}

/// A function, and for each parameter the place that it is given, if it is given one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Specialization {
    function: FunctionRef,
    pub trails: Vec<Option<Trail>>,
}

#[derive(Default)]
pub(in crate::lower) struct Specializations {
    names: FxHashMap<Specialization, String>,
    /// The globals that a function or its callees mention.
    mentions: FxHashMap<FunctionRef, FxHashSet<GlobalId>>,
    open: u32,
    copied: u32,
}

impl Printer<'_> {
    /// The value of a large global that is a constant in all but its declaration.
    pub fn unchanging_value(&self, id: GlobalId) -> Option<Constant> {
        let (shader, variable) = (self.stage[id].shader, &self.stage[id].variable);
        let (value, _) = variable.initializer.filter(|_| variable.storage == Storage::Global && !variable.written)?;
        let ExprKind::Constant(run, _) = self.stage.unit(shader)[value].kind else { return None };
        is_large(&variable.ty).then(|| Constant { shader, run, ty: variable.ty.clone() })
    }

    fn step_to(&self, array: ExprId, index: ExprId) -> Step {
        self.known_index(self.ty(array), index).map_or(Step::Chosen, Step::Element)
    }

    /// `None` if the expression is no place. It prints nothing.
    fn trail(&self, id: ExprId) -> Option<Trail> {
        let further = |base, step| {
            let mut trail = self.trail(base)?;
            trail.steps.push(step);
            Some(trail)
        };
        let root = match self.unit[id].kind {
            ExprKind::Field(base, index) => return further(base, Step::Member(index)),
            ExprKind::Index(base, index) => return further(base, self.step_to(base, index)),
            ExprKind::Constant(run, _) => {
                Root::Constant(Constant { shader: self.shader, run, ty: self.ty(id).clone() })
            }
            ExprKind::Variable(variable) => match self.stage.global_of(self.shader, variable) {
                Some(global) => self.unchanging_value(global).map_or(Root::Global(global), Root::Constant),
                None => match self.body.aliases.get(&variable) {
                    Some(alias) => return Some(alias.trail.clone()),
                    None => Root::Local(variable, self.local_type(variable)),
                },
            },
            _ => return None,
        };
        Some(Trail { root, steps: Vec::new() })
    }

    /// Evaluates the indices on the trail of an expression.
    fn trail_indices(&mut self, id: ExprId) -> Vec<Operand> {
        match self.unit[id].kind {
            ExprKind::Field(base, _) => self.trail_indices(base),
            ExprKind::Index(base, index) => {
                let mut indices = self.trail_indices(base);
                if self.step_to(base, index) == Step::Chosen {
                    let value = self.value(index).cast(Scalar::Int.vector(1));
                    indices.push(self.temporary(&value));
                }
                indices
            }
            ExprKind::Variable(variable) => {
                self.body.aliases.get(&variable).map_or_else(Vec::new, |alias| alias.indices.clone())
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn follow(&mut self, Alias { trail, indices }: &Alias) -> Place {
        let (mut steps, mut indices) = (&trail.steps[..], indices.iter().cloned());
        let (mut place, mut ty) = match &trail.root {
            Root::Constant(constant) => (self.table(constant), constant.ty.clone()),
            Root::Local(id, ty) => (Place::Plain(Operand::variable(ty.clone(), numbered("v", id.0))), ty.clone()),
            &Root::Global(id) => {
                let ty = &self.stage[id].variable.ty;
                if let [Step::Member(index), ref rest @ ..] = *steps
                    && let Some(member) = self.typed_block_member(id, index as usize)
                {
                    steps = rest;
                    (member, ty.fields()[index as usize].ty.clone())
                } else {
                    (self.global_place(id), ty.clone())
                }
            }
        };
        for &step in steps {
            let subscript = match step {
                Step::Member(index) => {
                    place = self.member(place, &ty, index as usize);
                    ty = ty.fields()[index as usize].ty.clone();
                    continue;
                }
                Step::Element(at) => Subscript::Constant(at),
                Step::Chosen => Subscript::Dynamic(indices.next().unwrap_or_else(Operand::nothing)),
            };
            place = self.element(place, subscript);
            ty = ty.indexed().map_or(Type::Error, |(element, _)| element);
        }
        place
    }

    fn never_changes(&self, root: &Root) -> bool {
        match *root {
            Root::Constant(_) => true,
            Root::Global(id) => self.stage[id].variable.storage == Storage::Uniform,
            Root::Local(..) => false,
        }
    }

    /// Makes a local stand for its initializer, if that is large and neither can change.
    pub(super) fn try_alias(&mut self, id: VariableId, value: ExprId) -> bool {
        let is_candidate = !self.unit[id].written && is_large(&self.unit[id].ty);
        let Some(trail) = is_candidate.then(|| self.trail(value)).flatten() else { return false };
        // In these, a temporary may be out of scope where the local is not.
        let is_scattered = self.body.is_long || self.body.declared_early.contains(&id);
        if !self.never_changes(&trail.root) || (is_scattered && trail.steps.contains(&Step::Chosen)) {
            return false;
        }
        self.mark(self.unit[value].span);
        let indices = self.trail_indices(value);
        self.body.aliases.insert(id, Alias { trail, indices });
        true
    }

    fn mentions(&mut self, function: FunctionRef, global: GlobalId) -> bool {
        let (stage, copies) = (self.stage, &mut self.specializations);
        let search = || {
            let (mut found, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![function]);
            while let Some(next) = pending.pop() {
                let Some(body) = stage.function(next).body.as_ref().filter(|_| seen.insert(next)) else { continue };
                // The search is paid for like a copy, so that it cannot be quadratic.
                copies.copied = copies.copied.saturating_add(body.expressions.length / 8);
                for expr in &stage.unit(next.shader).expressions[body.expressions.range()] {
                    match expr.kind {
                        ExprKind::Variable(variable) => found.extend(stage.global_of(next.shader, variable)),
                        ExprKind::Call(callee, _) => pending.push(stage.definition(next.shader, callee)),
                        _ => {}
                    }
                }
            }
            found
        };
        copies.mentions.entry(function).or_insert_with(search).contains(&global)
    }

    /// The places that a call can pass. `None` if there are none, or no copy of the function can be had.
    pub(super) fn specialization(
        &mut self,
        call: ExprId,
        function: FunctionRef,
        arguments: &[ExprId],
    ) -> Option<Specialization> {
        let (callee, unit) = (self.stage.function(function), self.stage.unit(function.shader));
        let body = callee.body.as_ref().filter(|_| callee.parameters.iter().any(|each| is_large(&each.ty)))?;
        let may_copy = self.specializations.open < MOST_NESTED && self.specializations.copied < MOST_COPIED;
        let last_effect = arguments.iter().rposition(|&argument| self.traits(argument).has_effects);
        let mut trails: Vec<Option<Trail>> = Vec::new();
        let mut written_roots = Vec::new();
        for (at, (parameter, &argument)) in callee.parameters.iter().zip(arguments).enumerate() {
            let is_output = parameter.direction != Direction::In;
            let is_candidate = is_large(&parameter.ty) && (is_output || !unit[body.parameters[at]].written);
            let trail = is_candidate.then(|| self.trail(argument)).flatten().filter(|Trail { root, steps }| {
                let needs_arguments = steps.contains(&Step::Chosen) || matches!(root, Root::Local(..));
                if needs_arguments && super::outline::is_long(body.expressions) {
                    return false;
                }
                // A copy would not show what later arguments, other parameters or the function do to the variable.
                let is_shared = trails.iter().flatten().any(|earlier| earlier.root == *root);
                let is_disturbed = last_effect.is_some() || written_roots.contains(root) || (is_output && is_shared);
                match *root {
                    _ if self.never_changes(root) => true,
                    _ if is_disturbed => false,
                    Root::Global(_) if !self.traits(call).is_effect => true,
                    Root::Global(id) => {
                        self.stage[id].variable.storage == Storage::Global && may_copy && !self.mentions(function, id)
                    }
                    _ => true,
                }
            });
            written_roots.extend(trail.iter().filter(|_| is_output).map(|trail| trail.root.clone()));
            trails.push(trail);
        }
        // The function does not care which local it is given.
        for (trail, &parameter) in trails.iter_mut().zip(&body.parameters) {
            if let Some(Trail { root: Root::Local(id, _), .. }) = trail {
                *id = parameter;
            }
        }
        let wanted = Specialization { function, trails };
        let is_possible = may_copy || self.specializations.names.contains_key(&wanted);
        (is_possible && wanted.trails.iter().any(Option::is_some)).then_some(wanted)
    }

    /// What a call passes in place of an argument that has a trail.
    pub(super) fn trail_arguments(&mut self, argument: ExprId) -> Vec<Operand> {
        let mut passed = self.trail_indices(argument);
        if let Some(Trail { root: Root::Local(id, ty), .. }) = self.trail(argument) {
            passed.push(Operand::variable(ty, numbered("v", id.0)));
        }
        passed
    }

    /// Declares the parameters that [`Self::trail_arguments`] fills.
    pub(super) fn trail_parameters(&mut self, parameter: VariableId, trail: &Trail, declarations: &mut Vec<String>) {
        let chosen = trail.steps.iter().filter(|&&step| step == Step::Chosen);
        let indices: Vec<_> = chosen.map(|_| Operand::temporary(Type::INT, self.fresh("t"))).collect();
        declarations.extend(indices.iter().map(|index| format!("const int {index}")));
        if let Root::Local(id, ty) = &trail.root {
            declarations.push(format!("inout {} v{}", self.type_name(ty), id.0));
        }
        let alias = Alias { trail: trail.clone(), indices };
        debug_assert!(alias.is_fixed() || !self.body.is_long);
        self.body.aliases.insert(parameter, alias);
    }

    /// Prints the copy of the function the first time.
    pub(super) fn specialized_name(&mut self, wanted: Specialization) -> String {
        if let Some(name) = self.specializations.names.get(&wanted) {
            return name.clone();
        }
        let (name, caller) = (self.fresh("f"), (self.shader, self.span));
        let size = self.stage.function(wanted.function).body.as_ref().map_or(0, |body| body.expressions.length);
        self.specializations.copied = self.specializations.copied.saturating_add(size + 1);
        self.specializations.open += 1;
        let outer = std::mem::take(&mut self.body);
        self.aside(|this| this.function_as(wanted.function, &name, &wanted.trails));
        self.body = outer;
        self.specializations.open -= 1;
        self.enter_shader(caller.0);
        self.span = caller.1;
        self.specializations.names.insert(wanted, name.clone());
        name
    }
}
