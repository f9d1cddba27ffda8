//! Variable declarations and their initializers.

use super::Checker;
use super::constructor::with_sizes_of;
use super::layout::Items;
use super::qualifier::{Declared, Site};
use super::scope::Meaning;
use super::specialization::Fixed;
use crate::diagnostic::DiagnosticKind;
use crate::glsl::ShaderType;
use crate::glsl::builtins::variables::{
    MAX_COUNTER_BINDINGS, MAX_IMAGE_UNITS, MAX_TEXTURE_UNITS, MAX_UNIFORM_LOCATIONS,
};
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::{self, BaseType, StorageWord};
use crate::glsl::tree::{ExprId, ExprKind, Known, Run, Statement, Storage, Variable, VariableId};
use crate::glsl::types::{Flags, Holds, Opaque, Texture, Type};

impl<'a> Checker<'_, 'a> {
    pub(super) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.unit.variables.push(variable);
        VariableId(self.unit.variables.len() as u32 - 1)
    }

    pub(super) fn variables(&mut self, syntax: &ast::Variables<'a>, out: &mut Vec<Statement>) {
        let declared =
            self.qualifiers(syntax.qualifiers, if self.scopes.is_global() { Site::Global } else { Site::Local });
        if declared.subroutine.is_some() {
            return self.subroutine_uniforms(syntax, &declared);
        }
        let base = self.type_specifier(&syntax.ty);
        let storage = self.storage(&declared);
        if syntax.declarators.is_empty() {
            self.empty_declaration(&declared, &base, &syntax.ty);
        }
        for declarator in syntax.declarators {
            let ty = self.arrayed(base.clone(), declarator.dimensions);
            let variable = Variable::new(self.text(declarator.name).into(), ty, storage, declarator.name.span);
            self.declare_variable(Variable { qualifiers: declared.qualifiers, ..variable }, &declared, declarator, out);
        }
    }

    fn empty_declaration(&mut self, declared: &Declared, ty: &Type, syntax: &ast::TypeSpecifier<'a>) {
        let qualifiers = declared.qualifiers;
        if let (Type::Opaque(Opaque::Counter), Some(binding), Some(offset)) =
            (ty, qualifiers.binding, qualifiers.offset)
        {
            self.counter_offsets.insert(binding, offset);
        }
        self.forbid(self.language.es && ty.holds(Holds::UNSIZED), syntax.span, "an array needs a size in GLSL ES");
        if qualifiers.precision.is_some() && matches!(syntax.base, BaseType::Struct(..)) {
            self.precision_of(qualifiers.precision, ty, syntax.span);
        }
    }

    fn storage(&mut self, declared: &Declared) -> Storage {
        let (stage, span) = (self.stage(), declared.span);
        let Some(word) = declared.storage else {
            return if self.scopes.is_global() { Storage::Global } else { Storage::Local };
        };
        let (storage, allowed) = match word {
            StorageWord::Attribute => (Storage::Input, stage == ShaderType::Vertex),
            StorageWord::Varying if stage == ShaderType::Fragment => (Storage::Input, true),
            StorageWord::Varying => (Storage::Output, matches!(stage, ShaderType::Vertex | ShaderType::Geometry)),
            StorageWord::In | StorageWord::InOut => (Storage::Input, stage != ShaderType::Compute),
            StorageWord::Out => (Storage::Output, stage != ShaderType::Compute),
            StorageWord::Uniform => (Storage::Uniform, true),
            StorageWord::Shared => (Storage::Shared, stage == ShaderType::Compute),
            StorageWord::Buffer => {
                self.error(span, "a `buffer` variable must be inside a block");
                (Storage::Global, true)
            }
        };
        self.forbid(!allowed, span, format_args!("a {stage} shader cannot have `{}` variables", word.text()));
        if matches!(word, StorageWord::In | StorageWord::Out) {
            let gate = gate::INTEGERS
                .or(Extensions::EXPLICIT_ATTRIB_LOCATION)
                .or(Extensions::FRAG_COORD_CONVENTIONS)
                .or(Extensions::SEPARATE_SHADERS);
            self.require(gate, span, format_args!("global `{}` variables", word.text()));
        }
        storage
    }

    fn declare_variable(
        &mut self,
        mut variable: Variable,
        declared: &Declared,
        syntax: &ast::Declarator<'a>,
        out: &mut Vec<Statement>,
    ) {
        let (name, span) = (variable.name.clone(), variable.span);
        variable.qualifiers.precision = self.precision_of(variable.qualifiers.precision, &variable.ty, span);
        if syntax.initializer.is_none() && self.redeclaration(&variable, declared, syntax) {
            return;
        }
        let start = self.unit.expressions.len() as u32;
        let (value, derived) =
            syntax.initializer.map(|initializer| self.initial_value(&mut variable, initializer)).unzip();
        let is_const = variable.qualifiers.flags.contains(Flags::CONST);
        self.forbid(is_const && value.is_none(), span, format_args!("constant `{name}` needs an initializer"));
        self.check_variable_type(&mut variable);
        match variable.storage {
            Storage::Input | Storage::Output => self.check_interface_variable(&mut variable, declared),
            _ => self.check_private_or_uniform(&mut variable, declared),
        }
        if let (Some(id), Some(default), true) = (variable.qualifiers.constant_id, value, is_const) {
            let constant = self.add_specialization_constant(variable, id, default);
            return self.declare(syntax.name, Meaning::Variable(constant));
        }
        let is_folded =
            is_const && value.is_some_and(|value| self.is_constant_expression(value) || self.any_error(&[value]));
        let is_local = variable.storage == Storage::Local;
        if is_const && !is_folded && !is_local {
            variable.qualifiers.flags.toggle(Flags::CONST | Flags::READ_ONLY);
        }
        if is_folded || !is_local {
            let run = Run { start, length: self.unit.expressions.len() as u32 - start };
            variable.initializer = value.map(|value| (value, run));
        }
        if let Some(id) = self.open_array(&variable, syntax.name).filter(|_| !is_const) {
            self.resize(id, &variable.ty, span);
            self.unit[id].initializer = variable.initializer;
            if let Some(value) = value.filter(|_| is_local) {
                let target = self.add(ExprKind::Variable(id), variable.ty.clone(), span);
                out.push(Statement::Evaluate(self.add(ExprKind::Assign(None, target, value), variable.ty, span)));
            }
            return;
        }
        let id = self.add_variable(variable);
        self.size_per_vertex_array(id);
        self.declare(syntax.name, Meaning::Variable(id));
        if let Some(fixed) = derived.flatten().filter(|_| is_const) {
            self.remember_derived(id, fixed);
        }
        if is_local && !is_folded {
            out.push(Statement::Declare(id, value));
        }
    }

    /// With what the value is at compile time, if it depends on specialization constants.
    fn initial_value(&mut self, variable: &mut Variable, syntax: &ast::Expr<'a>) -> (ExprId, Option<Fixed>) {
        let (name, span) = (variable.name.clone(), syntax.span);
        let mut check = |this: &mut Self| {
            let value = this.initializer(syntax, &variable.ty);
            variable.ty = with_sizes_of(&variable.ty, &this.unit[value].ty);
            this.coerce(value, &variable.ty, format_args!("initialize `{name}`"))
        };
        let is_const = variable.qualifiers.flags.contains(Flags::CONST);
        let value = check(self);
        if self.any_error(&[value]) {
            if variable.ty.holds(Holds::UNSIZED) {
                variable.ty = Type::Error;
            }
            return (value, None);
        }
        let derived = if is_const || variable.storage == Storage::Global { self.derive(value, check) } else { None };
        if variable.ty.is_array() {
            self.require(gate::V120, span, "array initializers");
        }
        self.forbid(variable.ty.holds(Holds::UNSIZED), span, "an array with no size cannot be an initializer");
        let is_own = variable.storage != Storage::Uniform && variable.qualifiers.constant_id.is_none();
        let must_be_constant = match variable.storage {
            Storage::Local => is_const && !self.language.has(gate::PACK_420),
            Storage::Global | Storage::Constant => {
                is_const || !self.language.has(gate::DESKTOP.or(Extensions::RUNTIME_INITIALIZERS))
            }
            Storage::Uniform => self.require(gate::since(120, 0), span, "initializers of uniforms"),
            Storage::Input | Storage::Output | Storage::Buffer | Storage::Shared => {
                let message = format!("`{name}` cannot have an initializer: it is an input, an output or shared");
                return (self.fail(span, message), None);
            }
        };
        if !must_be_constant || self.is_constant_expression(value) || (is_own && derived.is_some()) {
            return (value, derived);
        }
        let is_known = self.unit.constant(value).is_some();
        let message = format!("the initializer of `{name}` must be a constant expression");
        let is_tolerable = is_own || is_known;
        let problem = match is_tolerable {
            true => self.language.tolerate(self.report, DiagnosticKind::Semantic, span, message),
            false => self.report.error(DiagnosticKind::Semantic, span, message),
        };
        if is_known && !self.language.since(120, 100) {
            problem.note("calls of built-in functions are constant from `#version 120` on");
        }
        self.unit[value].set_known(Known::AsConstantExpression);
        (if is_tolerable && self.language.lenient { value } else { self.poison(span) }, None)
    }

    fn check_variable_type(&mut self, variable: &mut Variable) {
        let (name, ty, span) = (&variable.name, &variable.ty, variable.span);
        let fault = if *ty == Type::Void {
            "cannot be `void`"
        } else if ty.holds(Holds::OPAQUE) && variable.storage != Storage::Uniform {
            "holds a sampler, an image or an atomic counter, so it must be a uniform"
        } else if ty.as_array().is_some_and(|array| array.element.holds(Holds::UNSIZED)) {
            "can leave only its outermost array size open"
        } else if ty.is_unsized_array()
            && self.language.es
            && !variable.is_per_vertex(self.stage())
            && !(self.language.vulkan && ty.holds(Holds::OPAQUE))
        {
            "needs an array size in GLSL ES"
        } else {
            return;
        };
        self.error(span, format!("`{name}` {fault}"));
        variable.ty = Type::Error;
    }

    fn check_private_or_uniform(&mut self, variable: &mut Variable, declared: &Declared) {
        let (qualifiers, span) = (variable.qualifiers, variable.span);
        self.check_not_varying(&qualifiers, span);
        let is_image = variable.ty.holds(Holds::IMAGE);
        self.forbid(
            qualifiers.flags.intersects(Flags::MEMORY) && !is_image,
            span,
            "memory qualifiers are only for images and storage blocks",
        );
        if variable.storage != Storage::Uniform {
            let is_constant = variable.storage == Storage::Global && qualifiers.flags.contains(Flags::CONST);
            let allowed = if is_constant { Items::CONSTANT_ID } else { Items::empty() };
            return self.allow_layout(declared, allowed, "a variable that is no uniform, input or output");
        }
        if self.language.vulkan && !variable.ty.is_error() {
            self.check_vulkan_uniform(variable);
        }
        let (allowed, bindings) = match *variable.ty.innermost() {
            Type::Opaque(Opaque::Sampler(_) | Opaque::Texture(_) | Opaque::SamplerState { .. }) => {
                (Items::LOCATION | Items::BINDING, MAX_TEXTURE_UNITS)
            }
            Type::Opaque(Opaque::Subpass(_)) => (Items::BINDING | Items::ATTACHMENT, u32::MAX),
            Type::Opaque(Opaque::Image(texture)) => {
                self.check_image(variable, texture);
                (Items::LOCATION | Items::BINDING | Items::FORMAT, MAX_IMAGE_UNITS)
            }
            Type::Opaque(Opaque::Counter) => {
                self.place_counter(variable);
                (Items::BINDING | Items::OFFSET, u32::MAX)
            }
            Type::Error => return,
            _ if self.language.vulkan => (Items::LOCATION | Items::BINDING, u32::MAX),
            _ => (Items::LOCATION, u32::MAX),
        };
        self.allow_layout(declared, allowed, format_args!("a uniform of type `{}`", variable.ty));
        self.check_binding(qualifiers.binding, variable.ty.flat_length(), bindings, span);
        if let Some(location) = qualifiers.location {
            self.require(gate::UNIFORM_LOCATION, declared.span, "locations on uniforms");
            self.require(gate::ATTRIB_LOCATION, declared.span, "`layout(location)`");
            let fits = location.saturating_add(variable.ty.flat_length()) <= MAX_UNIFORM_LOCATIONS;
            self.forbid(!fits, span, format_args!("uniform locations must be below {MAX_UNIFORM_LOCATIONS}"));
        }
    }

    pub(super) fn check_binding(
        &mut self,
        binding: Option<u32>,
        count: u32,
        limit: u32,
        span: crate::diagnostic::Span,
    ) {
        let fits = binding.is_none_or(|binding| binding.saturating_add(count) <= limit);
        self.forbid_in_opengl(!fits, span, format_args!("bindings of this kind must be below {limit}"));
    }

    fn check_image(&mut self, variable: &Variable, texture: Texture) {
        let (flags, span, es) = (variable.qualifiers.flags, variable.span, self.language.es);
        let Some(format) = variable.qualifiers.format else {
            return self.forbid(
                !self.language.has(gate::only(Extensions::FORMATLESS_IMAGES))
                    && ((es && !self.language.vulkan) || !flags.contains(Flags::WRITE_ONLY)),
                span,
                "this image needs a format qualifier, such as `layout(rgba8)`",
            );
        };
        self.forbid(
            format.scalar() != texture.scalar,
            span,
            format_args!("the format `{}` does not fit `{}`", format.name(), variable.ty),
        );
        let one_way = flags.intersects(Flags::READ_ONLY | Flags::WRITE_ONLY) || format.name().starts_with("r32");
        self.forbid(es && !one_way, span, "in GLSL ES, an image of this format must be `readonly` or `writeonly`");
    }

    fn place_counter(&mut self, variable: &mut Variable) {
        let span = variable.span;
        let Some(binding) = variable.qualifiers.binding else {
            self.error(span, "an atomic counter needs `layout(binding = …)`");
            return;
        };
        self.check_binding(Some(binding), 1, MAX_COUNTER_BINDINGS, span);
        let next = self.counter_offsets.entry(binding).or_default();
        let offset = *variable.qualifiers.offset.get_or_insert(*next);
        *next = offset.saturating_add(variable.ty.flat_length().saturating_mul(4));
        let end = *next;
        self.forbid(
            offset & 3 != 0 || end > 16384,
            span,
            "an atomic counter's offset must be a multiple of 4, and below 16384",
        );
        self.forbid(variable.ty.holds(Holds::UNSIZED), span, "an array of atomic counters needs a size");
    }
}
