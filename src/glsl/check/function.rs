//! Function prototypes and definitions.

use super::Checker;
use super::layout::Items;
use super::overload::signature_text;
use super::qualifier::{Declared, Site};
use super::scope::Meaning;
use super::statement::FunctionState;
use crate::glsl::builtins::{self, Breadth};
use crate::glsl::language::gate;
use crate::glsl::parse::ast::{self, BaseType, Name, StorageWord};
use crate::glsl::tree::{Body, Direction, Function, FunctionId, Parameter, Run, Storage, Variable};
use crate::glsl::types::{Flags, Holds, Type};

impl<'a> Checker<'_, 'a> {
    pub(super) fn function_declaration(&mut self, syntax: &ast::Function<'a>) {
        let (name, text) = (syntax.name, self.text(syntax.name));
        if !self.scopes.is_global() && (syntax.body.is_some() || !self.may_declare_locally()) {
            self.error(name.span, format!("function `{text}` cannot be declared inside another function"));
            return;
        }
        let declared = self.qualifiers(syntax.qualifiers, Site::Result);
        let result = self.result_type(syntax, &declared);
        let parameters: Vec<Parameter> = syntax.parameters.iter().map(|parameter| self.parameter(parameter)).collect();
        if text == "main" {
            self.forbid(!matches!(result, Type::Void | Type::Error), syntax.result.span, "`main` must return `void`");
            self.forbid(!parameters.is_empty(), name.span, "`main` takes no parameters");
        }
        let function = Function {
            name: text.into(),
            parameters: parameters.clone(),
            result,
            span: name.span,
            body: None,
            is_generated: false,
        };
        if declared.subroutine.as_ref().is_some_and(Vec::is_empty) {
            return self.subroutine_type(syntax, &declared, function);
        }
        self.check_name(name);
        self.check_against_builtins(name, &parameters);
        match self.scopes.lookup_here(name.symbol) {
            Some((Meaning::Function, _)) => {}
            Some((Meaning::Variable(_), _)) if self.functions_have_own_names() => {}
            Some((_, first)) => self.redeclared(name, first),
            None => self.scopes.bind(name, Meaning::Function),
        }
        let id = self.merge_with_earlier(name, function, syntax.body.is_some());
        match &declared.subroutine {
            Some(types) => self.subroutine_function(id, syntax, &declared, types),
            None => self.allow_layout(&declared, Items::empty(), "a function"),
        }
        let overloads = &self.overloads[&name.symbol];
        self.forbid(
            overloads.len() > 1 && self.has_subroutine(overloads),
            name.span,
            "a subroutine cannot be overloaded",
        );
        if let Some(statements) = syntax.body {
            let body = self.scoped(|this| this.body(id, syntax, &parameters, statements));
            let is_precise = body.is_precise || declared.qualifiers.flags.contains(Flags::PRECISE);
            self.unit[id].body = Some(Body { is_precise, ..body });
            self.unit[id].span = name.span;
        }
    }

    fn may_declare_locally(&self) -> bool {
        !self.language.since(120, 100) || (self.language.vulkan && !self.language.es)
    }

    fn result_type(&mut self, syntax: &ast::Function<'a>, declared: &Declared) -> Type {
        let (ty, span) = (self.type_specifier(&syntax.result), syntax.result.span);
        self.precision_of(declared.qualifiers.precision, &ty, span);
        if ty.is_array() {
            self.require(gate::V120, span, "functions that return arrays");
        } else if self.language.es && ty.holds(Holds::ARRAY) {
            self.require(gate::V120, span, "functions that return structs with arrays");
        }
        self.forbid(ty.holds(Holds::UNSIZED), span, "a returned array needs a size");
        self.forbid(ty.holds(Holds::OPAQUE), span, format_args!("a function cannot return `{ty}`"));
        let defines_struct = matches!(syntax.result.base, BaseType::Struct(..));
        self.forbid(defines_struct && self.language.since(0, 300), span, "a struct cannot be defined in a return type");
        ty
    }

    fn parameter(&mut self, syntax: &ast::Variables<'a>) -> Parameter {
        let declared = self.qualifiers(syntax.qualifiers, Site::Parameter);
        let base = self.type_specifier(&syntax.ty);
        let declarator = syntax.declarators.first();
        let span = declarator.map_or(syntax.ty.span, |declarator| declarator.name.span);
        let ty = self.arrayed(base, declarator.map_or(&[], |declarator| declarator.dimensions));
        let direction = match declared.storage {
            Some(StorageWord::Out) => Direction::Out,
            Some(StorageWord::InOut) => Direction::InOut,
            _ => Direction::In,
        };
        let mut qualifiers = declared.qualifiers;
        qualifiers.precision = self.precision_of(qualifiers.precision, &ty, span);
        self.forbid(ty == Type::Void, span, "a parameter cannot be `void`");
        self.forbid(ty.holds(Holds::UNSIZED), span, "an array parameter needs a size");
        self.forbid(
            matches!(syntax.ty.base, BaseType::Struct(..)) && self.language.es,
            span,
            "a struct cannot be defined in a parameter list",
        );
        self.forbid(
            qualifiers.flags.intersects(Flags::MEMORY) && !ty.holds(Holds::IMAGE),
            span,
            "only an image parameter takes memory qualifiers",
        );
        if direction != Direction::In {
            self.forbid(
                qualifiers.flags.contains(Flags::CONST),
                span,
                "an `out` or `inout` parameter cannot be `const`",
            );
            self.forbid(
                ty.holds(Holds::OPAQUE),
                span,
                format_args!("a parameter of type `{ty}` cannot be `out` or `inout`"),
            );
            if ty.is_array() {
                self.require(gate::since(120, 100), span, "arrays as `out` or `inout` parameters");
            }
        }
        Parameter { ty, direction, qualifiers }
    }

    fn check_against_builtins(&mut self, name: Name, parameters: &[Parameter]) {
        if !self.language.es {
            return;
        }
        let (text, language) = (self.text(name), self.language);
        let types = || parameters.iter().map(|parameter| &parameter.ty);
        let mut overloads =
            builtins::overloads(text, Breadth::Common).iter().filter(|overload| overload.is_in(&language));
        let clashes = overloads
            .any(|overload| language.version >= 300 || overload.parameters.iter().map(|theirs| &theirs.ty).eq(types()));
        self.tolerate(
            clashes,
            name.span,
            format_args!("{language} does not let a shader redefine the built-in function `{text}`"),
        );
    }

    fn merge_with_earlier(&mut self, name: Name, function: Function, defines: bool) -> FunctionId {
        let overloads = self.overloads.entry(name.symbol).or_default();
        let Some(&id) = overloads.iter().find(|&&id| self.unit[id].same_parameters(&function.parameters)) else {
            let id = FunctionId(self.unit.functions.len() as u32);
            overloads.push(id);
            self.unit.functions.push(function);
            return id;
        };
        let earlier = &self.unit[id];
        let passing = |parameter: &Parameter| (parameter.direction, parameter.qualifiers.flags - Flags::PRECISE);
        let fault = if earlier.result != function.result && !earlier.result.is_error() && !function.result.is_error() {
            "was declared with another return type"
        } else if !earlier.parameters.iter().map(passing).eq(function.parameters.iter().map(passing)) {
            "was declared with other parameter qualifiers"
        } else if defines && earlier.body.is_some() {
            "is already defined"
        } else if !defines && earlier.body.is_none() && self.language.es && self.language.version == 100 {
            "is already declared, and GLSL ES 1.00 allows one prototype"
        } else {
            return id;
        };
        let first = earlier.span;
        let message = format!("`{}` {fault}", signature_text(&function.name, &function.parameters));
        self.error(name.span, message).note_at(first, "the earlier declaration");
        id
    }

    fn body(
        &mut self,
        id: FunctionId,
        syntax: &ast::Function<'a>,
        parameters: &[Parameter],
        statements: &[ast::Statement<'a>],
    ) -> Body {
        let (result, text) = (self.unit[id].result.clone(), self.text(syntax.name));
        let mut variables = Vec::with_capacity(parameters.len());
        for (parameter, written) in parameters.iter().zip(syntax.parameters) {
            let name = written.declarators.first().map(|declarator| declarator.name);
            self.forbid_in_opengl(name.is_none(), written.ty.span, "a parameter of a function definition needs a name");
            let (text, span) = name.map_or(("", written.ty.span), |name| (self.text(name), name.span));
            let variable = Variable::new(text.into(), parameter.ty.clone(), Storage::Local, span);
            let variable = self.add_variable(Variable { qualifiers: parameter.qualifiers, ..variable });
            variables.push(variable);
            if let Some(name) = name {
                self.declare(name, Meaning::Variable(variable));
            }
        }
        self.function = Some(FunctionState::new(result.clone(), text == "main"));
        let start = self.unit.expressions.len() as u32;
        let mut checked = Vec::with_capacity(statements.len());
        self.statements(statements, &mut checked);
        let (returns, discards, is_precise) = self
            .function
            .take()
            .map_or_else(Default::default, |state| (state.returns, state.discards, state.is_precise));
        let needs_value = !matches!(result, Type::Void | Type::Error);
        self.forbid(
            needs_value && !returns,
            syntax.name.span,
            format_args!("`{text}` must return `{result}`, but has no `return`"),
        );
        let expressions = Run { start, length: self.unit.expressions.len() as u32 - start };
        Body { parameters: variables, statements: checked, expressions, discards, is_precise }
    }
}
