//! Members, swizzles, indices and `length()`, and what may be read or written through them.

use super::Checker;
use crate::diagnostic::{DiagnosticKind, Span, closest};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::constant::Value;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::{self, Name};
use crate::glsl::tree::{ExprId, ExprKind, Known, Run, Storage, Swizzle, VariableId};
use crate::glsl::types::{Flags, Holds, Scalar, Shape, Type};

fn parse_swizzle(text: &str, size: u8) -> Result<Swizzle, String> {
    let sets = ["xyzw", "rgba", "stpq"];
    let set = sets.into_iter().find(|set| text.chars().all(|letter| set.contains(letter)));
    let set = set.ok_or("a swizzle takes its letters from one of `xyzw`, `rgba` and `stpq`")?;
    let mut swizzle = Swizzle { count: text.len() as u8, pattern: [0; 4] };
    for (at, letter) in text.chars().enumerate() {
        let component = set.find(letter).filter(|&component| component < size.into());
        *swizzle.pattern.get_mut(at).ok_or("a swizzle has at most four letters")? =
            component.ok_or_else(|| format!("its components are `{}`", &set[..size.into()]))? as u8;
    }
    Ok(swizzle)
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn field(&mut self, base: &ast::Expr<'a>, name: Name, span: Span) -> ExprId {
        let base = self.expression(base);
        let (ty, text) = (self.ty(base), self.text(name));
        match &ty {
            Type::Error => self.poison(span),
            Type::Numeric(shape) if !shape.is_matrix() => {
                if shape.is_scalar() && !self.require(gate::PACK_420, name.span, "swizzles of scalars") {
                    return self.poison(span);
                }
                match parse_swizzle(text, shape.rows) {
                    Ok(swizzle) => self.swizzle(base, *shape, swizzle, span),
                    Err(reason) => self.fail(name.span, format!("`{ty}` has no swizzle `{text}`: {reason}")),
                }
            }
            _ => {
                let fields = ty.fields();
                let Some(index) = fields.iter().position(|field| &*field.name == text) else {
                    let suggestion = closest(text, fields.iter().map(|field| &*field.name));
                    self.error(name.span, format!("`{ty}` has no member named `{text}`")).suggest(suggestion);
                    return self.poison(span);
                };
                let start = || fields[..index].iter().map(|field| field.ty.components()).sum();
                let member = fields[index].ty.clone();
                match self.unit[base].kind {
                    ExprKind::Constant(run, _) => self.part_of_constant(run, start(), member, &[base], span),
                    _ => self.add(ExprKind::Field(base, index as u32), member, span),
                }
            }
        }
    }

    fn part_of_constant(&mut self, whole: Run, start: u32, ty: Type, operands: &[ExprId], span: Span) -> ExprId {
        let run = Run { start: whole.start + start, length: ty.components() };
        let id = self.add(ExprKind::Constant(run, Known::AsConstantExpression), ty, span);
        self.inherit_constness(id, operands)
    }

    fn swizzle(&mut self, base: ExprId, shape: Shape, mut swizzle: Swizzle, span: Span) -> ExprId {
        let result = shape.scalar.vector(swizzle.count);
        if let Some(values) = self.unit.constant(base) {
            let picked: Vec<Value> = swizzle.components().iter().map(|&at| values[usize::from(at)]).collect();
            return self.add_folded(&picked, result.into(), &[base], span);
        }
        if shape.is_scalar() {
            return if result.is_scalar() { base } else { self.construct_numeric(result, &[base], span) };
        }
        let mut vector = base;
        if let ExprKind::Swizzle(inner, first) = self.unit[base].kind {
            swizzle.pattern = swizzle.pattern.map(|at| first.pattern[usize::from(at)]);
            vector = inner;
        }
        self.add(ExprKind::Swizzle(vector, swizzle), result.into(), span)
    }

    pub(super) fn index(&mut self, base: &ast::Expr<'a>, index: &ast::Expr<'a>, span: Span) -> ExprId {
        let (base, index) = (self.expression(base), self.value(index));
        self.element(base, index, span)
    }

    pub(super) fn element(&mut self, base: ExprId, index: ExprId, span: Span) -> ExprId {
        if self.any_error(&[base, index]) {
            return self.poison(span);
        }
        let (ty, index_type, index_span) = (self.ty(base), self.ty(index), self.unit[index].span);
        let Some((element, length)) = ty.indexed() else {
            return self.fail(span, format!("a value of type `{ty}` cannot be indexed"));
        };
        if index_type != Type::INT && index_type != Type::UINT {
            return self.fail(index_span, format!("an index must be an integer, not `{index_type}`"));
        }
        match self.constant_integer(index) {
            Some(at) if at < 0 || length.is_some_and(|length| at >= length.into()) => {
                return self.fail(index_span, format!("index {at} is out of range for `{ty}`"));
            }
            Some(at) if length.is_none() => self.imply_length(base, at as u32, index_span),
            Some(_) => {}
            None => self.check_dynamic_index(base, &ty, index_span),
        }
        // Only the elements of `gl_FragData` that a shader can touch become outputs.
        if let ExprKind::Variable(variable) = self.unit[base].kind
            && self.unit[variable].is(BuiltinVariable::FragData)
        {
            let touched = self.constant_integer(index).map_or(length.unwrap_or(1), |at| at as u32 + 1);
            self.unit[variable].imply_length(None, touched);
        }
        let known = self.unit.constant(index).map(|values| values[0].bits()).filter(|&at| Some(at) < length);
        match (self.unit[base].kind, known) {
            (ExprKind::Constant(run, _), Some(at)) => {
                self.part_of_constant(run, at * element.components(), element, &[base, index], span)
            }
            (ExprKind::Swizzle(vector, swizzle), Some(at)) => {
                let picked = Swizzle { count: 1, pattern: [swizzle.pattern[at as usize]; 4] };
                self.add(ExprKind::Swizzle(vector, picked), element, span)
            }
            // `v.zyx[i]` is `v[ivec3(2, 1, 0)[i]]`, which can still be assigned to.
            (ExprKind::Swizzle(vector, swizzle), None) => {
                let pattern: Vec<Value> = swizzle.components().iter().map(|&at| Value::Int(at.into())).collect();
                let pattern = self.add_constant(&pattern, Scalar::Int.vector(swizzle.count).into(), span);
                let component = self.add(ExprKind::Index(pattern, index), Type::INT, span);
                self.add(ExprKind::Index(vector, component), element, span)
            }
            _ => self.add(ExprKind::Index(base, index), element, span),
        }
    }

    /// The variable, and the block member if it is one, that an array expression names.
    fn array_owner(&self, array: ExprId) -> Option<(VariableId, Option<u32>)> {
        let member = if let ExprKind::Field(_, index) = self.unit[array].kind { Some(index) } else { None };
        Some((self.unit.root_variable(array)?, member))
    }

    fn array_name(&self, (variable, member): (VariableId, Option<u32>)) -> &str {
        let variable = &self.unit[variable];
        let field = member.and_then(|index| variable.ty.innermost().fields().get(index as usize));
        field.map_or(&variable.name, |field| &field.name)
    }

    /// Whether this is a member of a storage block, where an array with no size gets its length from the buffer.
    fn is_runtime_sized(&self, array: ExprId) -> bool {
        self.array_owner(array).is_some_and(|(id, member)| self.unit[id].storage == Storage::Buffer && member.is_some())
    }

    fn imply_length(&mut self, array: ExprId, index: u32, span: Span) {
        let Some(owner) = self.array_owner(array) else { return };
        let name = self.array_name(owner).to_owned();
        if let Some(limit) =
            BuiltinVariable::named(&name).and_then(BuiltinVariable::most_elements).filter(|&limit| index >= limit)
        {
            self.error(span, format!("`{name}` has at most {limit} elements"));
        }
        let length = index.saturating_add(1);
        if let Some((element, _)) = self.unit[array].ty.indexed().filter(|_| !self.is_runtime_sized(array)) {
            self.within_limits(Type::array(element, Some(length)), span);
        }
        self.unit[owner.0].imply_length(owner.1, length);
    }

    fn check_dynamic_index(&mut self, base: ExprId, ty: &Type, span: Span) {
        let Some(root) = self.unit.root_variable(base).filter(|_| ty.is_array()) else { return };
        let variable = &self.unit[root];
        let (storage, is_whole) = (variable.storage, matches!(self.unit[base].kind, ExprKind::Variable(_)));
        let is_block_array = variable.is_block && variable.ty.innermost() == ty.innermost();
        let is_fragment_output =
            storage == Storage::Output && self.stage() == ShaderType::Fragment && !variable.is_builtin();
        let sized_later = is_whole && self.stage() == ShaderType::TessControl && self.is_per_vertex_array(root);
        if is_whole && self.index_resources(root) {
            return;
        }
        if ty.is_unsized_array() && !sized_later && !self.is_runtime_sized(base) {
            let is_bindable = self.language.vulkan && (is_block_array || ty.holds(Holds::OPAQUE));
            let other_way = if is_bindable { ", or enable `GL_EXT_nonuniform_qualifier`" } else { "" };
            self.error(span, "an array with no size can only be indexed by a constant")
                .note(format!("declare it with a size first{other_way}"));
        } else if is_block_array && storage == Storage::Uniform {
            self.require(gate::GPU_SHADER5, span, "variable indices into arrays of uniform blocks");
        } else if is_block_array && storage == Storage::Buffer {
            self.require(
                gate::since(400, 0).or(Extensions::GPU_SHADER5).or(Extensions::VULKAN),
                span,
                "variable indices into arrays of storage blocks",
            );
        } else if let Type::Opaque(_) = ty.innermost() {
            if ty.holds(Holds::SAMPLER) && self.language.has(gate::V130) {
                self.require(gate::GPU_SHADER5, span, "variable indices into arrays of samplers");
            }
            self.tolerate(
                ty.holds(Holds::IMAGE) && self.language.es && !self.language.vulkan,
                span,
                "an array of images needs a constant index in GLSL ES",
            );
        } else if is_fragment_output && is_whole {
            self.tolerate(self.language.es, span, "an array of fragment outputs needs a constant index in GLSL ES");
        }
    }

    pub(super) fn method(
        &mut self,
        base: &ast::Expr<'a>,
        name: Name,
        arguments: &[ast::Expr<'a>],
        span: Span,
    ) -> ExprId {
        let base = self.subroutine_array(base).unwrap_or_else(|| self.expression(base));
        let (ty, text) = (self.ty(base), self.text(name));
        if ty.is_error() || !self.require(gate::V120, name.span, "methods") {
            return self.poison(span);
        }
        let Some((_, length)) = ty.indexed().filter(|_| text == "length") else {
            return self.fail(name.span, format!("`{ty}` has no method named `{text}`"));
        };
        self.forbid(!arguments.is_empty(), span, "`length()` takes no arguments");
        if !ty.is_array() {
            self.require(
                gate::since(420, 310).or(Extensions::PACK_420),
                name.span,
                "`length()` of vectors and matrices",
            );
        }
        let Some(length) = length else {
            self.require(gate::STORAGE_BUFFERS, span, "`length()` of an array with no size");
            return self.add(ExprKind::Length(base), Type::INT, span);
        };
        let length = self.add_constant(&[Value::Int(length as i32)], Type::INT, span);
        if self.may_have_effects(base) { self.add(ExprKind::Sequence(base, length), Type::INT, span) } else { length }
    }

    fn may_have_effects(&self, id: ExprId) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if matches!(self.unit[id].kind, ExprKind::Assign(..) | ExprKind::Step { .. } | ExprKind::Call(..)) {
                return true;
            }
            self.unit.for_each_operand(id, |operand| pending.push(operand));
        }
        false
    }

    /// The flags of the variable, and of each member on the way to `id`.
    pub(super) fn access_flags(&self, mut id: ExprId) -> Flags {
        let mut flags = Flags::empty();
        loop {
            match self.unit[id].kind {
                ExprKind::Variable(variable) => return flags | self.unit[variable].qualifiers.flags,
                ExprKind::Field(base, index) => {
                    flags |= self.unit[base].ty.fields()[index as usize].qualifiers.flags;
                    id = base;
                }
                ExprKind::Swizzle(base, _) | ExprKind::Index(base, _) => id = base,
                _ => return flags,
            }
        }
    }

    pub(super) fn check_readable(&mut self, id: ExprId) {
        if self.access_flags(id).contains(Flags::WRITE_ONLY) && !self.unit[id].ty.holds(Holds::IMAGE) {
            self.error(self.unit[id].span, "a `writeonly` variable cannot be read");
        }
        let (read, limit) = (&self.unit[id], self.limits.variable_components);
        if read.ty.components() > limit {
            let message =
                format!("`{}` is over the limit of {limit} components for a copy; read it by element", read.ty);
            self.report.error(DiagnosticKind::Limit, read.span, message);
        }
    }

    /// Checks that `id` can be written, and marks its variable so.
    pub(super) fn check_writable(&mut self, id: ExprId) {
        let span = self.unit[id].span;
        if self.any_error(&[id]) {
            return;
        }
        let Some(root) = self.unit.root_variable(id) else {
            let what = if self.unit.constant(id).is_some() { "a constant" } else { "this expression" };
            self.error(span, format!("{what} cannot be assigned to"));
            return;
        };
        self.unit[root].written = true;
        let flags = self.access_flags(id);
        self.note_precise(flags);
        let (ty, variable) = (self.ty(id), &self.unit[root]);
        let repeats = |list: &[u8]| (1..list.len()).any(|at| list[..at].contains(&list[at]));
        let reason = match (variable.storage, self.unit[id].kind) {
            (Storage::Uniform, _) => "it is a uniform",
            (Storage::Input, _) => "it is an input",
            (Storage::Constant, _) => "it is `const`",
            (Storage::Global, _) if flags.contains(Flags::READ_ONLY) => "it is `const`",
            _ if flags.contains(Flags::CONST) => "it is `const`",
            _ if ty.holds(Holds::OPAQUE) => "it holds a sampler, an image or an atomic counter",
            _ if flags.contains(Flags::READ_ONLY) => "it is `readonly`",
            _ if ty.holds(Holds::UNSIZED) => "it has no size",
            (_, ExprKind::Swizzle(_, swizzle)) if repeats(swizzle.components()) => {
                "the swizzle names a component twice"
            }
            (Storage::Output, _) if self.is_per_vertex_array(root) && !self.is_indexed_by_invocation(id) => {
                "a control shader writes per-vertex outputs only at index `gl_InvocationID`"
            }
            _ => {
                return;
            }
        };
        let name = if variable.name.is_empty() { variable.interface_name() } else { &variable.name };
        self.error(span, format!("`{name}` cannot be assigned to: {reason}"));
    }

    fn is_indexed_by_invocation(&self, id: ExprId) -> bool {
        match self.unit[id].kind {
            ExprKind::Index(base, index) if matches!(self.unit[base].kind, ExprKind::Variable(_)) => {
                matches!(self.unit[index].kind, ExprKind::Variable(variable) if self.unit[variable].is(BuiltinVariable::InvocationId))
            }
            ExprKind::Index(base, _) | ExprKind::Field(base, _) | ExprKind::Swizzle(base, _) => {
                self.is_indexed_by_invocation(base)
            }
            _ => false,
        }
    }
}
