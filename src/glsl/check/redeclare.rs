//! The few ways in which a name may be declared again.

use super::Checker;
use super::layout::Items;
use super::qualifier::{Declared, Site};
use super::scope::Meaning;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::builtins::{BuiltinVariable, variables};
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::{self, Name, Qualifier};
use crate::glsl::tree::{Storage, Variable, VariableId};
use crate::glsl::types::{Flags, Type};

impl<'a> Checker<'_, 'a> {
    /// Handles `new` if it redeclares a variable, and tells whether it did.
    pub(super) fn redeclaration(&mut self, new: &Variable, declared: &Declared, syntax: &ast::Declarator<'a>) -> bool {
        let is_builtin = new.name.starts_with("gl_") && self.scopes.is_global();
        let builtin = if is_builtin { self.lookup(syntax.name) } else { None };
        if self.per_vertex_outputs.is_some() && variables::is_per_vertex(&new.name) && !self.language.vulkan {
            self.error(new.span, format!("`{}` cannot be redeclared outside the redeclared `gl_PerVertex`", new.name));
        } else if let Some(id) = self.open_array(new, syntax.name) {
            self.allow_layout(declared, Items::CAPTURE | Items::LOCATION, "this array");
            self.resize(id, &new.ty, new.span);
            if new.storage == Storage::Output && declared.layout.has(Items::CAPTURE) {
                self.unit[id].qualifiers.capture = self.output_capture(new.qualifiers.capture, &new.ty, new.span);
            }
        } else if let Some(Meaning::Variable(id)) = builtin {
            self.redeclare_builtin(id, new, declared);
        } else {
            return false;
        }
        true
    }

    /// The array with no size, in this scope, that `new` declares again.
    pub(super) fn open_array(&self, new: &Variable, name: Name) -> Option<VariableId> {
        let builtin =
            || self.scopes.lookup(name.symbol).filter(|_| new.name.starts_with("gl_") && self.scopes.is_global());
        let Meaning::Variable(id) = self.scopes.lookup_here(name.symbol).map(|found| found.0).or_else(builtin)? else {
            return None;
        };
        let (old, array) = (self.unit[id].ty.as_array()?, new.ty.as_array()?);
        (old.length.is_none() && old.element == array.element && self.unit[id].storage == new.storage).then_some(id)
    }

    pub(super) fn resize(&mut self, id: VariableId, ty: &Type, span: Span) {
        let (name, implied) = (self.unit[id].name.clone(), self.unit[id].implied_length(None));
        if let Some(length) = ty.as_array().and_then(|array| array.length) {
            self.forbid(
                length < implied,
                span,
                format_args!(
                    "`{name}` is already indexed at {}, so it needs more than {length} element(s)",
                    implied.saturating_sub(1)
                ),
            );
            self.check_builtin_length(&name, ty, span);
        }
        self.unit[id].ty = ty.clone();
        self.size_per_vertex_array(id);
    }

    fn check_builtin_length(&mut self, name: &str, ty: &Type, span: Span) {
        if let Some(limit) = BuiltinVariable::named(name)
            .and_then(BuiltinVariable::most_elements)
            .filter(|&limit| ty.flat_length() > limit)
        {
            self.error(span, format!("`{name}` has at most {limit} elements"));
        }
    }

    fn redeclare_builtin(&mut self, id: VariableId, new: &Variable, declared: &Declared) {
        let (old, name, span) = (self.unit[id].clone(), &*new.name, new.span);
        let same_storage =
            old.storage == new.storage || (old.is(BuiltinVariable::FragDepth) && new.storage == Storage::Global);
        if old.ty != new.ty || !same_storage {
            self.error(span, format!("a redeclaration of `{name}` cannot change its type or storage"));
            return;
        }
        let (gate, items) = match old.builtin {
            Some(BuiltinVariable::FragCoord) => {
                (gate::since(150, 0).or(Extensions::FRAG_COORD_CONVENTIONS), Items::FRAG_COORD)
            }
            Some(BuiltinVariable::FragDepth) => (gate::since(420, 0).or(Extensions::CONSERVATIVE_DEPTH), Items::DEPTH),
            Some(BuiltinVariable::Position | BuiltinVariable::PointSize) if self.language.es => {
                (gate::VARYING_LOCATION, Items::empty())
            }
            Some(builtin)
                if builtin.is_vertex_color() && (old.storage, self.stage()) != (Storage::Input, ShaderType::Vertex) =>
            {
                (gate::since(130, 0).or(Extensions::GPU_SHADER4), Items::empty())
            }
            _ => (gate::since(0, 0), Items::empty()),
        };
        self.require(gate, span, format_args!("redeclarations of `{name}`"));
        self.allow_layout(declared, items, format_args!("`{name}`"));
        let first = match old.builtin {
            Some(BuiltinVariable::FragCoord) => self.unit.layout.frag_coord.is_none(),
            _ => self.unit.layout.depth.is_none(),
        };
        self.forbid(
            old.used && first && !items.is_empty(),
            span,
            format_args!("`{name}` must be redeclared before it is used"),
        );
        if old.is(BuiltinVariable::FragCoord) {
            let layout = declared.layout.stage.frag_coord.unwrap_or_default();
            let differs = *self.unit.layout.frag_coord.get_or_insert(layout) != layout;
            self.forbid(differs, span, "`gl_FragCoord` was already redeclared with other layout qualifiers");
        }
        if old.is(BuiltinVariable::FragDepth) {
            let earlier = std::mem::replace(&mut self.unit.layout.depth, declared.layout.depth);
            let differs = earlier.is_some() && earlier != declared.layout.depth;
            self.forbid(differs, span, "`gl_FragDepth` was already redeclared with another layout qualifier");
        }
        self.unit[id].qualifiers = new.qualifiers;
    }

    /// `invariant a, b;` and `precise a;`
    pub(super) fn requalify(&mut self, list: &[Qualifier<'a>], names: &[Name]) {
        let flags =
            self.qualifiers(list, if self.scopes.is_global() { Site::Global } else { Site::Local }).qualifiers.flags;
        for &name in names {
            let text = self.text(name);
            let id = match self.lookup(name) {
                Some(Meaning::Variable(id) | Meaning::Member(id, _)) => id,
                Some(Meaning::Unknown) => continue,
                _ => {
                    self.unknown_name(name, "variable");
                    continue;
                }
            };
            let (storage, used) = (self.unit[id].storage, self.unit[id].used);
            let refused = flags.contains(Flags::INVARIANT)
                && (!self.can_be_invariant(storage) || self.unit[id].is(BuiltinVariable::FrontFacing));
            self.forbid(refused, name.span, format_args!("`{text}` cannot be `invariant`"));
            self.forbid(used, name.span, format_args!("`{text}` cannot get a qualifier after it is used"));
            let elsewhere = !self.scopes.is_global() && self.scopes.lookup_here(name.symbol).is_none();
            self.forbid_in_opengl(elsewhere, name.span, format_args!("`{text}` is declared in another scope"));
            self.unit[id].qualifiers.flags |= flags;
        }
    }

    pub(super) fn redeclare_per_vertex(&mut self, mut block: Variable, syntax: &ast::Block<'a>) {
        let (stage, span) = (self.stage(), block.span);
        let instance = match block.storage {
            Storage::Input if stage.has_arrayed_inputs() => "gl_in",
            Storage::Output if stage == ShaderType::TessControl => "gl_out",
            Storage::Output => "",
            _ => return self.forbid(true, span, "this stage has no such `gl_PerVertex` block"),
        };
        if &*block.name != instance {
            let rule = if instance.is_empty() {
                "no instance name".to_owned()
            } else {
                format!("the instance name `{instance}[]`")
            };
            self.error(span, format!("this `gl_PerVertex` block must have {rule}"));
            return;
        }
        self.forbid(
            block.ty.as_array().is_some_and(|array| array.element.is_array()),
            span,
            format_args!("`{instance}` has one dimension"),
        );
        let known = variables::per_vertex_fields(&self.language);
        let fields = block.ty.innermost().fields().to_vec();
        for field in &fields {
            let fits = known.iter().any(|known| {
                known.name == field.name
                    && known.ty.innermost() == field.ty.innermost()
                    && known.ty.is_array() == field.ty.is_array()
            });
            // The extensions that let a vertex choose these also let the block hold them.
            let is_choice = variables::variable(&field.name, &self.language, span).is_some_and(|(choice, gate)| {
                matches!(choice.builtin, Some(BuiltinVariable::Layer | BuiltinVariable::ViewportIndex))
                    && (block.storage, &field.ty) == (Storage::Output, &choice.ty)
                    && stage != ShaderType::Geometry
                    && self.language.has(gate)
            });
            self.forbid(
                !fits && !is_choice,
                field.span,
                format_args!("`gl_PerVertex` has no member `{} {}`", field.ty, field.name),
            );
            self.check_builtin_length(&field.name, &field.ty, field.span);
        }
        let clashes = |other: &Variable| other.storage == block.storage && other.is_in_per_vertex();
        let too_late =
            self.unit.variables.iter().any(clashes) || (instance.is_empty() && self.per_vertex_outputs.is_some());
        self.forbid(
            too_late,
            span,
            "`gl_PerVertex` can be redeclared only once, and before any of its members is used",
        );
        self.unit.redeclared_per_vertex.push((block.storage, block.ty.innermost().clone()));
        if let Some(declarator) = syntax.instance {
            block.builtin = Some(BuiltinVariable::PerVertex);
            let id = self.add_variable(block);
            self.size_per_vertex_array(id);
            return self.scopes.bind_builtin(declarator.name.symbol, id);
        }
        let names: Vec<Name> =
            syntax.members.iter().flat_map(|member| member.declarators).map(|declarator| declarator.name).collect();
        for (name, field) in names.iter().zip(fields) {
            let builtin = BuiltinVariable::named(&field.name);
            let variable = Variable::new(field.name, field.ty, Storage::Output, field.span);
            let id = self.add_variable(Variable { builtin, qualifiers: field.qualifiers, ..variable });
            self.scopes.bind_builtin(name.symbol, id);
        }
        self.per_vertex_outputs = Some(names.iter().map(|name| name.symbol).collect());
    }
}
