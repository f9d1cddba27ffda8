//! Checks that shaders agree on what they share: globals within a stage, and uniforms and blocks across the program.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Faults;
use crate::compile::Compiled;
use crate::diagnostic::Span;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::signature_text;
use crate::glsl::stage::CheckedShader;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Capture, Field, Flags, Interpolation, Packing, Type};

#[derive(Clone, Copy)]
struct Declared<'d> {
    shader: &'d CheckedShader,
    variable: &'d Variable,
    /// Set for a member of a block that has no instance name, which is a global name too.
    member: Option<&'d Field>,
}

fn report(
    faults: &mut Faults,
    message: String,
    (ours, here): (&CheckedShader, Span),
    (theirs, there): (&CheckedShader, Span),
) {
    faults.mismatch(
        message,
        Some(ours.source.locate(here)),
        (theirs.unit.language.stage, Some(theirs.source.locate(there))),
    );
}

pub(super) fn check_agreement(shaders: &[Arc<Compiled>], faults: &mut Faults) {
    let shaders: Vec<&CheckedShader> = shaders.iter().map(|shader| &*shader.stage.shaders[0]).collect();
    // A name is shared in its stage, or for uniforms and buffers everywhere. Blocks have a name space for each storage.
    let mut seen: FxHashMap<(&str, Option<_>, Option<_>), Vec<Declared<'_>>> = FxHashMap::default();
    for (index, &shader) in shaders.iter().enumerate() {
        for (span, message) in &shader.unit.link_faults {
            faults.error(message.clone(), Some(shader.source.locate(*span)));
        }
        let several =
            shaders.iter().filter(|other| other.unit.language.stage == shader.unit.language.stage).count() > 1;
        for variable in shader.unit.variables.iter().filter(|variable| variable.storage != Storage::Local) {
            let members = variable.ty.fields().iter().filter(|_| variable.name.is_empty()).map(Some);
            // In Vulkan's dialect, stages share resources by set and binding, whatever their names.
            let is_shared =
                matches!(variable.storage, Storage::Uniform | Storage::Buffer) && !shader.unit.language.vulkan;
            let scopes = [is_shared.then_some(None), several.then_some(Some(shader.unit.language.stage))];
            for member in std::iter::once(None).chain(members) {
                let ours = Declared { shader, variable, member };
                let (name, span) =
                    member.map_or((variable.interface_name(), variable.span), |field| (&field.name, field.span));
                for scope in scopes.into_iter().flatten() {
                    let earlier = seen
                        .entry((name, scope, (variable.is_block && member.is_none()).then_some(variable.storage)))
                        .or_default();
                    if let Some((theirs, how)) =
                        earlier.iter().find_map(|&theirs| Some((theirs, difference(ours, theirs)?)))
                    {
                        let there = theirs.member.map_or(theirs.variable.span, |field| field.span);
                        report(
                            faults,
                            format!("two declarations of `{name}` differ in {how}"),
                            (shader, span),
                            (theirs.shader, there),
                        );
                        break;
                    }
                    earlier.push(ours);
                }
            }
        }
        for earlier in
            shaders[..index].iter().filter(|earlier| earlier.unit.language.stage == shader.unit.language.stage)
        {
            check_same_stage(shader, earlier, faults);
        }
    }
}

fn check_same_stage(ours: &CheckedShader, theirs: &CheckedShader, faults: &mut Faults) {
    for function in ours.unit.functions.iter().filter(|function| function.body.is_some() && !function.is_generated) {
        let mut others =
            theirs.unit.functions.iter().filter(|other| other.body.is_some() && other.name == function.name);
        if let Some(other) = others.find(|other| other.same_parameters(&function.parameters)) {
            let message = format!(
                "`{}` is defined in two shaders of one stage",
                signature_text(&function.name, &function.parameters)
            );
            report(faults, message, (ours, function.span), (theirs, other.span));
        }
    }
    let frag_coord = |shader: &CheckedShader| {
        shader
            .unit
            .variables
            .iter()
            .find(|variable| variable.is(BuiltinVariable::FragCoord))
            .map(|variable| variable.span)
    };
    if let (Some(here), Some(there), true) =
        (frag_coord(ours), frag_coord(theirs), ours.unit.layout.frag_coord != theirs.unit.layout.frag_coord)
    {
        report(
            faults,
            "all shaders that use `gl_FragCoord` must redeclare it in the same way".to_owned(),
            (ours, here),
            (theirs, there),
        );
    }
    for storage in [Storage::Input, Storage::Output] {
        let [a, b] = [ours, theirs].map(|shader| shader.unit.per_vertex_block(storage));
        if a.zip(b).is_some_and(|(a, b)| a != b) {
            faults.error("all shaders of a stage that use `gl_PerVertex` must redeclare it in the same way", None);
        }
    }
}

/// Whether two types are the same once arrays with no size have one.
fn types_agree(ours: Declared<'_>, theirs: Declared<'_>) -> bool {
    let (a, b) = (ours.variable, theirs.variable);
    let lengths_agree = |x: &Type, y: &Type, member| match (x.as_array(), y.as_array()) {
        (Some(x), Some(y)) => match (x.length, y.length) {
            (Some(length), None) => b.implied_length(member) <= length && a.storage != Storage::Buffer,
            (None, Some(length)) => a.implied_length(member) <= length && a.storage != Storage::Buffer,
            (x, y) => x == y,
        },
        (x, y) => x.is_none() && y.is_none(),
    };
    let element = |ty: &Type| ty.as_array().map_or_else(|| ty.clone(), |array| array.element.clone());
    let fields = a.ty.innermost().fields().iter().zip(b.ty.innermost().fields()).zip(0..);
    let same_inside = match a.is_block {
        true => {
            a.ty.innermost().fields().len() == b.ty.innermost().fields().len()
                && element(&a.ty).with_innermost(Type::Void) == element(&b.ty).with_innermost(Type::Void)
                && fields.into_iter().all(|((x, y), index)| {
                    x.name == y.name && element(&x.ty) == element(&y.ty) && lengths_agree(&x.ty, &y.ty, Some(index))
                })
        }
        false => element(&a.ty) == element(&b.ty),
    };
    same_inside && lengths_agree(&a.ty, &b.ty, None)
}

fn precisions_agree(a: &Type, b: &Type) -> bool {
    let mut fields = a.innermost().fields().iter().zip(b.innermost().fields());
    fields.all(|(x, y)| x.qualifiers.precision == y.qualifiers.precision && precisions_agree(&x.ty, &y.ty))
}

fn difference(ours: Declared<'_>, theirs: Declared<'_>) -> Option<String> {
    let (a, b) = (ours.variable, theirs.variable);
    if ours.member.is_some() || theirs.member.is_some() {
        let same_block = ours.member.is_some() == theirs.member.is_some() && a.interface_name() == b.interface_name();
        return (!same_block).then(|| "the block that they are in".to_owned());
    }
    if a.is_builtin() && a.is_block {
        return None;
    }
    if !types_agree(ours, theirs) {
        return Some(if a.is_block {
            "their members or their array size".to_owned()
        } else {
            format!("type: `{}` and `{}`", a.ty, b.ty)
        });
    }
    let (x, y) = (a.qualifiers, b.qualifiers);
    let conflict = |x: Option<u32>, y: Option<u32>| x.zip(y).is_some_and(|(x, y)| x != y);
    let language = ours.shader.unit.language;
    let precision_matters = language.es && !a.is_block && (language.version >= 300 || (a.used && b.used));
    let [first, second] =
        [ours, theirs].map(|side| side.variable.initializer.map(|(value, _)| side.shader.unit.constant(value)));
    let same_stage = language.stage == theirs.shader.unit.language.stage;
    let fields = || {
        a.ty.innermost()
            .fields()
            .iter()
            .zip(b.ty.innermost().fields())
            .filter(|_| a.is_block)
            .map(|(x, y)| (x.qualifiers, y.qualifiers))
    };
    let member = |of: crate::glsl::types::Qualifiers| {
        (
            of.row_major,
            of.offset,
            of.align,
            of.location,
            of.interpolation.unwrap_or(Interpolation::Smooth),
            of.flags & (Flags::AUXILIARY | Flags::MEMORY),
        )
    };
    let captured_apart = |x: Capture, y: Capture| {
        conflict(x.stream, y.stream) || conflict(x.buffer, y.buffer) || conflict(x.offset, y.offset)
    };
    let place = |of: crate::glsl::types::Qualifiers| Some((of.location?, of.component.unwrap_or(0)));
    let is_io = matches!(a.storage, Storage::Input | Storage::Output);
    let checks = [
        (a.storage != b.storage, "storage"),
        (place(x).zip(place(y)).is_some_and(|(x, y)| x != y), "location"),
        (
            fields().chain([(x, y)]).any(|(x, y)| captured_apart(x.capture, y.capture)),
            "their stream or their place in transform feedback",
        ),
        (conflict(x.binding, y.binding), "binding"),
        (conflict(x.constant_id, y.constant_id), "`constant_id`"),
        (conflict(x.offset, y.offset), "offset"),
        (x.format != y.format, "image format"),
        (x.packing.unwrap_or(Packing::Shared) != y.packing.unwrap_or(Packing::Shared), "layout"),
        ((x.flags ^ y.flags).intersects(Flags::INVARIANT | Flags::AUXILIARY), "qualifiers"),
        (precision_matters && (x.precision != y.precision || !precisions_agree(&a.ty, &b.ty)), "precision"),
        (first.zip(second).is_some_and(|(first, second)| first.is_none() || first != second), "their initializers"),
        (
            a.is_block && same_stage && (a.name.is_empty() != b.name.is_empty() || (is_io && a.name != b.name)),
            "instance name",
        ),
        (fields().any(|(x, y)| member(x) != member(y)), "the qualifiers of their members"),
    ];
    checks.into_iter().find(|check| check.0).map(|check| check.1.to_owned())
}
