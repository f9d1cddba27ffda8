//! One stage as a whole: the shader objects that make it, with their globals and functions joined by name.

mod effects;
mod opaque;
mod shed;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::effects::Traits;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Location, Source, Span};
use crate::glsl::builtins::{Builtin, BuiltinVariable};
use crate::glsl::call_graph::{self, Recursion};
use crate::glsl::language::{Extensions, gate};
use crate::glsl::tree::{
    Direction, Expr, ExprKind, Function, FunctionId, Parameter, Run, StageLayout, Storage, Unit, Variable, VariableId,
};
use crate::glsl::types::{Field, Flags, Holds, Scalar, Type};
use crate::glsl::{CompileOptions, ShaderType, signature_text};

#[derive(Debug)]
pub(crate) struct CheckedShader {
    pub unit: Unit,
    pub source: Source,
    pub options: Arc<CompileOptions>,
    has_shed_code: bool,
}

impl CheckedShader {
    pub fn new(unit: Unit, source: Source, options: Arc<CompileOptions>) -> Self {
        Self { unit, source, options, has_shed_code: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GlobalId(pub usize);

#[derive(Debug)]
pub(crate) struct Global {
    /// With its implicit array sizes filled in.
    pub variable: Variable,
    pub implicitly_sized: bool,
    /// The shader that `variable`'s span and initializer belong to.
    pub shader: usize,
    /// Whether code that `main` reaches mentions it.
    pub active: bool,
    /// Whether an atomic function works on it.
    pub atomic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FunctionRef {
    pub shader: usize,
    pub id: FunctionId,
}

#[derive(Debug)]
pub(crate) struct Stage {
    pub kind: ShaderType,
    pub shaders: Vec<Arc<CheckedShader>>,
    pub globals: Vec<Global>,
    pub layout: StageLayout,
    /// Faults that do not fail a compile, since another shader object may mend them.
    pub link_errors: Vec<Diagnostic>,
    global_ids: Vec<Vec<Option<GlobalId>>>,
    pub main: Option<FunctionRef>,
    /// The functions that run, callees first.
    pub functions: Vec<FunctionRef>,
    /// For each shader and each of its expressions.
    pub traits: Vec<Vec<Traits>>,
    /// For each parameter that holds samplers or images, the uniforms that it can be given.
    opaque_sources: FxHashMap<(usize, VariableId), Vec<GlobalId>>,
}

impl std::ops::Index<GlobalId> for Stage {
    type Output = Global;
    fn index(&self, id: GlobalId) -> &Global {
        &self.globals[id.0]
    }
}

/// Gives the arrays with no size the length that their constant indices imply.
fn with_implied_sizes(variable: &Variable) -> Type {
    let sized = |ty: &Type, member| match ty.as_array() {
        Some(array) if array.length.is_none() => {
            Type::array(array.element.clone(), Some(variable.implied_length(member).max(1)))
        }
        _ => ty.clone(),
    };
    let Type::Struct(block) = variable.ty.innermost() else { return sized(&variable.ty, None) };
    let fields = block.fields.iter().zip(0..).map(|(field, index)| match variable.storage {
        Storage::Buffer if index as usize + 1 == block.fields.len() || variable.implied_length(Some(index)) == 0 => {
            field.clone()
        }
        _ => Field { ty: sized(&field.ty, Some(index)), ..field.clone() },
    });
    sized(&variable.ty.with_innermost(Type::structure(block.name.clone(), fields.collect())), None)
}

/// How many arguments change type when a call of `prototype` runs `definition`, if it can. Mesa allows that at link.
fn conversions_between(prototype: &Function, definition: &Function) -> Option<usize> {
    let (ours, theirs) = (&prototype.parameters, &definition.parameters);
    if prototype.name != definition.name || prototype.result != definition.result || ours.len() != theirs.len() {
        return None;
    }
    let converts = |(from, to): (&Parameter, &Parameter)| {
        let shapes = from.ty.shape().zip(to.ty.shape());
        (from.direction, to.direction) == (Direction::In, Direction::In)
            && shapes.is_some_and(|(from, to)| from.scalar.is_integer() && from.of(Scalar::Float) == to)
    };
    let different = || ours.iter().zip(theirs).filter(|(from, to)| from.ty != to.ty);
    different().all(converts).then(|| different().count())
}

impl Stage {
    /// The shaders' declarations must already be known to agree.
    pub fn new(kind: ShaderType, shaders: Vec<Arc<CheckedShader>>) -> Self {
        let mut stage = Self {
            kind,
            shaders: shaders.into_iter().map(CheckedShader::with_code).collect(),
            globals: Vec::new(),
            layout: StageLayout::default(),
            link_errors: Vec::new(),
            global_ids: Vec::new(),
            main: None,
            functions: Vec::new(),
            traits: Vec::new(),
            opaque_sources: FxHashMap::default(),
        };
        stage.join_globals();
        stage.find_reachable();
        stage.mark_active();
        stage.traits = effects::analyze(&stage);
        stage.opaque_sources = opaque::opaque_sources(&stage);
        stage
    }

    /// The locations that a vertex input of this type takes.
    pub fn attribute_locations(&self, ty: &Type) -> u32 {
        if self.is_vulkan() { ty.wide_locations() } else { ty.locations() }
    }

    /// Which kinds of 64-bit value the stage has, if it can have integers among them.
    pub fn wide_values(&self) -> Holds {
        let units = || self.shaders.iter().map(|shader| &shader.unit);
        if units().all(|unit| !unit.language.has(gate::INT64.or(Extensions::BALLOT))) {
            return Holds::empty();
        }
        units().flat_map(|unit| &unit.expressions).map(|expr| expr.ty.summary().holds & Holds::WIDE).collect()
    }

    pub fn unit(&self, shader: usize) -> &Unit {
        &self.shaders[shader].unit
    }

    /// The shaders of a stage are all in one dialect.
    pub fn is_vulkan(&self) -> bool {
        self.unit(0).language.vulkan
    }

    pub fn options(&self) -> &CompileOptions {
        &self.shaders[0].options
    }

    pub fn global_ids(&self) -> impl Iterator<Item = (GlobalId, &Global)> {
        self.globals.iter().enumerate().map(|(index, global)| (GlobalId(index), global))
    }

    pub fn with_storage(&self, storage: Storage) -> impl Iterator<Item = (GlobalId, &Global)> {
        self.global_ids().filter(move |(_, global)| global.variable.storage == storage)
    }

    /// An active built-in variable.
    pub fn builtin(&self, storage: Storage, builtin: BuiltinVariable) -> Option<GlobalId> {
        self.with_storage(storage).find(|(_, global)| global.active && global.variable.is(builtin)).map(|(id, _)| id)
    }

    pub fn is_position_invariant(&self) -> bool {
        let position = self.builtin(Storage::Output, BuiltinVariable::Position);
        let declared = position.is_some_and(|id| self[id].variable.qualifiers.flags.contains(Flags::INVARIANT));
        declared || self.shaders.iter().any(|shader| shader.unit.language.all_invariant)
    }

    pub fn locate(&self, global: &Global) -> Option<Location> {
        self.locate_span(global.shader, global.variable.span)
    }

    pub fn locate_span(&self, shader: usize, span: Span) -> Option<Location> {
        Some(self.shaders.get(shader)?.source.locate(span))
    }

    pub fn global_of(&self, shader: usize, variable: VariableId) -> Option<GlobalId> {
        self.global_ids[shader][variable.0 as usize]
    }

    pub fn function(&self, function: FunctionRef) -> &Function {
        &self.unit(function.shader)[function.id]
    }

    /// The function that a call runs: its own shader's definition, another's, or failing both the bare prototype.
    pub fn definition(&self, shader: usize, id: FunctionId) -> FunctionRef {
        let declared = &self.unit(shader)[id];
        if declared.body.is_some() {
            return FunctionRef { shader, id };
        }
        let scored = |other| Some((conversions_between(declared, self.function(other))?, other));
        let mut candidates: Vec<_> =
            self.definitions().filter(|other| other.shader != shader).filter_map(scored).collect();
        candidates.sort_by_key(|candidate| candidate.0);
        match candidates[..] {
            [(0, best), ..] | [(_, best)] => best,
            [(fewest, best), (next, _), ..] if fewest < next => best,
            _ => FunctionRef { shader, id },
        }
    }

    fn definitions(&self) -> impl Iterator<Item = FunctionRef> {
        let of_shader = |shader| {
            (0..self.unit(shader).functions.len() as u32).map(move |id| FunctionRef { shader, id: FunctionId(id) })
        };
        (0..self.shaders.len()).flat_map(of_shader).filter(|&function| self.function(function).body.is_some())
    }

    fn join_globals(&mut self) {
        let mut by_name: FxHashMap<(Arc<str>, Option<Storage>), GlobalId> = FxHashMap::default();
        for (shader, checked) in self.shaders.iter().enumerate() {
            if let Err(setting) = self.layout.merge(&checked.unit.layout) {
                self.link_errors.push(Diagnostic::error(
                    DiagnosticKind::Link,
                    format!("the {} shaders disagree about {setting}", self.kind),
                ));
            }
            let mut ids = Vec::with_capacity(checked.unit.variables.len());
            for variable in &checked.unit.variables {
                if variable.storage == Storage::Local || variable.qualifiers.flags.contains(Flags::CONST) {
                    ids.push(None);
                    continue;
                }
                let key = (variable.interface_name().clone(), variable.is_block.then_some(variable.storage));
                let id = *by_name.entry(key).or_insert(GlobalId(self.globals.len()));
                match self.globals.get_mut(id.0) {
                    Some(global) => global.absorb(variable, shader),
                    None => self.globals.push(Global {
                        variable: variable.clone(),
                        implicitly_sized: false,
                        shader,
                        active: false,
                        atomic: false,
                    }),
                }
                ids.push(Some(id));
            }
            self.global_ids.push(ids);
        }
        let vertices = |storage| match (self.kind, storage) {
            (ShaderType::Geometry, _) => self.layout.input.map(|input| input.vertices()),
            _ => self.layout.patch_vertices,
        };
        for global in self.globals.iter_mut().filter(|global| global.variable.ty.holds(Holds::UNSIZED)) {
            let variable = &mut global.variable;
            if variable.qualifiers.flags.contains(Flags::RUNTIME_SIZED) {
                continue;
            }
            if let Some(count) = vertices(variable.storage).filter(|_| variable.is_per_vertex(self.kind)) {
                variable.imply_length(None, count);
            }
            variable.ty = with_implied_sizes(variable);
            global.implicitly_sized = true;
        }
    }

    /// The expressions that run before `main`, each with its shader.
    pub fn initializers(&self) -> impl Iterator<Item = (usize, Run)> {
        self.with_storage(Storage::Global)
            .filter_map(|(_, global)| Some((global.shader, global.variable.initializer?.1)))
    }

    /// All expressions that can run, with callees before their callers.
    pub fn live_runs(&self) -> Vec<(usize, Run)> {
        let bodies = self
            .functions
            .iter()
            .filter_map(|&function| Some((function.shader, self.function(function).body.as_ref()?.expressions)));
        bodies.chain(self.initializers()).collect()
    }

    fn expressions(&self, (shader, run): (usize, Run)) -> &[Expr] {
        &self.unit(shader).expressions[run.range()]
    }

    fn callees(&self, run: (usize, Run)) -> impl Iterator<Item = FunctionRef> {
        self.expressions(run).iter().filter_map(move |expr| match expr.kind {
            ExprKind::Call(id, _) => Some(self.definition(run.0, id)),
            _ => None,
        })
    }

    fn find_reachable(&mut self) {
        let main = self.definitions().find(|&function| &*self.function(function).name == "main");
        let roots = || self.initializers().flat_map(|run| self.callees(run)).chain(main);
        let callees = |function: FunctionRef| {
            self.function(function)
                .body
                .iter()
                .flat_map(|body| self.callees((function.shader, body.expressions)))
                .collect()
        };
        let fault = |function: FunctionRef, what: &str| {
            let Function { name, parameters, span, .. } = self.function(function);
            let message = format!("`{}` {what}", signature_text(name, parameters));
            Diagnostic::error(DiagnosticKind::Link, message).at(self.locate_span(function.shader, *span))
        };
        // The wider walk below reports a recursion.
        let functions = call_graph::callees_first(roots(), callees).unwrap_or_default();
        // Mesa resolves the calls of every function beside `main`, whether it runs or not. glslang does not.
        let is_beside_main = |function: &FunctionRef| main.is_some_and(|main| main.shader == function.shader);
        // Both faults need a prototype with no body, so most stages skip the walk through their unused functions.
        let mut declared = self.shaders.iter().flat_map(|shader| &shader.unit.functions);
        let resolved = if declared.any(|function| function.body.is_none()) {
            let also = self.definitions().filter(is_beside_main).filter(|_| !self.is_vulkan());
            call_graph::callees_first(roots().chain(also), callees)
        } else {
            Ok(Vec::new())
        };
        let mut errors: Vec<_> = match resolved {
            Ok(order) => {
                let undefined = order.into_iter().filter(|&function| self.function(function).body.is_none());
                undefined.map(|function| fault(function, "is called, but no attached shader defines it")).collect()
            }
            Err(Recursion(function)) => {
                vec![fault(function, "calls itself through another shader, and GLSL has no recursion")]
            }
        };
        if main.is_none() {
            errors.push(Diagnostic::error(DiagnosticKind::Link, format!("the {} stage has no `main`", self.kind)));
        }
        (self.main, self.functions) = (main, functions);
        self.link_errors.append(&mut errors);
    }

    fn mark_active(&mut self) {
        for (shader, run) in self.live_runs() {
            let checked = self.shaders[shader].clone();
            for expr in &checked.unit.expressions[run.range()] {
                let (variable, atomic) = match expr.kind {
                    ExprKind::Variable(variable) => (Some(variable), false),
                    ExprKind::Builtin(overload, start) if matches!(overload.function, Builtin::Atomic(_)) => {
                        (checked.unit.root_variable(checked.unit.builtin_arguments(overload, start)[0]), true)
                    }
                    _ => continue,
                };
                if let Some(id) = variable.and_then(|variable| self.global_of(shader, variable)) {
                    self.globals[id.0].active = true;
                    self.globals[id.0].atomic |= atomic;
                }
            }
        }
    }
}

impl Global {
    /// Adds what another shader's declaration of the same variable says.
    fn absorb(&mut self, other: &Variable, shader: usize) {
        let ours = &mut self.variable;
        if ours.ty.holds(Holds::UNSIZED) && !other.ty.holds(Holds::UNSIZED) {
            ours.ty = other.ty.clone();
        }
        if ours.initializer.is_none() && other.initializer.is_some() {
            (ours.initializer, ours.span, self.shader) = (other.initializer, other.span, shader);
        }
        for &(member, length) in &other.implied_lengths {
            ours.imply_length(member, length);
        }
        ours.used |= other.used;
        ours.written |= other.written;
        ours.qualifiers.location = ours.qualifiers.location.or(other.qualifiers.location);
        ours.qualifiers.binding = ours.qualifiers.binding.or(other.qualifiers.binding);
    }
}
