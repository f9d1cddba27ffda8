//! The part of an entry point that connects wgpu's built-in values.

use naga::{BinaryOperator, Binding, BuiltIn, Expression, GlobalVariable, Handle, Literal, TypeInner};
use smallvec::SmallVec;

use super::bind_entry::Globals;
use super::builder::Builder;
use crate::glsl::builtins::BuiltinVariable;
use crate::lower::{GlobalName, HeaderField, SystemValue, UNIFORMS};

fn header_field(builder: &mut Builder, globals: &Globals<'_>, field: HeaderField) -> Option<Handle<Expression>> {
    Some(builder.load(globals.get(&GlobalName::Fixed(UNIFORMS))?.0, &field.path()))
}

/// A value whose global is not in the module is one that nothing reads or writes.
fn with_globals<'v>(
    values: &'v [SystemValue],
    globals: &'v Globals<'_>,
) -> impl Iterator<Item = (SystemValue, Handle<GlobalVariable>, Handle<naga::Type>)> {
    values.iter().filter_map(|&value| globals.get(&value.global()?).map(|&(global, ty)| (value, global, ty)))
}

/// `unsigned` is the type `uint`. With `has_draw_parameters`, the device gives what otherwise comes from the header.
pub(super) fn connect_inputs(
    builder: &mut Builder,
    values: &[SystemValue],
    globals: &Globals<'_>,
    (types, unsigned): (&naga::UniqueArena<naga::Type>, Handle<naga::Type>),
    has_draw_parameters: bool,
) {
    // Two globals may want one built-in, which can be an argument only once.
    let mut arguments = SmallVec::<[(BuiltIn, Handle<Expression>); 4]>::new();
    let mut read = |builder: &mut Builder, builtin: BuiltIn, ty: Handle<naga::Type>| {
        let is_int = types[ty].inner == TypeInner::Scalar(naga::Scalar::I32);
        let known = arguments.iter().find(|entry| entry.0 == builtin).map(|entry| entry.1);
        let expr =
            known.unwrap_or_else(|| builder.argument(if is_int { unsigned } else { ty }, Binding::BuiltIn(builtin)));
        arguments.push((builtin, expr));
        if is_int { builder.add(Expression::As { expr, target: naga::Scalar::I32 }) } else { expr }
    };
    for (value, global, ty) in with_globals(values, globals) {
        let given = match value {
            SystemValue::Input(builtin) | SystemValue::OwnInput(builtin, _) => Some(read(builder, builtin, ty)),
            SystemValue::DrawParameter(parameter, _) if has_draw_parameters => {
                // naga declares SPIR-V's capability for the bases only along with the draw's index, so that is always read.
                let draw_index = read(builder, BuiltIn::DrawIndex, ty);
                match parameter {
                    BuiltinVariable::InstanceId => {
                        let [index, base] =
                            [BuiltIn::InstanceIndex, BuiltIn::BaseInstance].map(|builtin| read(builder, builtin, ty));
                        Some(builder.binary(index, BinaryOperator::Subtract, base))
                    }
                    // Vulkan's is the first vertex of a draw with no indices, where OpenGL's is 0. The header has a mask for that.
                    BuiltinVariable::BaseVertex => {
                        header_field(builder, globals, HeaderField::BaseVertex).map(|mask| {
                            let base = read(builder, BuiltIn::BaseVertex, ty);
                            builder.binary(base, BinaryOperator::And, mask)
                        })
                    }
                    BuiltinVariable::BaseInstance => Some(read(builder, BuiltIn::BaseInstance, ty)),
                    // The header counts the draws that glshade makes one by one.
                    _ => header_field(builder, globals, HeaderField::DrawId)
                        .map(|earlier| builder.binary(earlier, BinaryOperator::Add, draw_index)),
                }
            }
            SystemValue::DrawParameter(BuiltinVariable::InstanceId, _) => {
                let index = read(builder, BuiltIn::InstanceIndex, ty);
                let base = header_field(builder, globals, HeaderField::BaseInstance);
                base.map(|base| builder.binary(index, BinaryOperator::Subtract, base))
            }
            SystemValue::DrawParameter(parameter, _) => {
                HeaderField::of(parameter).and_then(|field| header_field(builder, globals, field))
            }
            SystemValue::Output(_) | SystemValue::OwnOutput(..) | SystemValue::ClipPosition { .. } => None,
        };
        if let Some(given) = given {
            builder.store(global, &[], given);
        }
    }
}

/// Gives each output with its type and its binding.
pub(super) fn connect_outputs(
    builder: &mut Builder,
    values: &[SystemValue],
    globals: &Globals<'_>,
) -> Vec<(Handle<Expression>, Handle<naga::Type>, Binding)> {
    let output = |(value, global, ty)| {
        let (result, builtin) = match value {
            SystemValue::Output(builtin) | SystemValue::OwnOutput(builtin, _) => (builder.load(global, &[]), builtin),
            SystemValue::ClipPosition { invariant, .. } => {
                let (position, sign) = (builder.load(global, &[]), header_field(builder, globals, HeaderField::YSign)?);
                (convert_position(builder, position, ty, sign), BuiltIn::Position { invariant })
            }
            SystemValue::Input(_) | SystemValue::OwnInput(..) | SystemValue::DrawParameter(..) => return None,
        };
        Some((result, ty, Binding::BuiltIn(builtin)))
    };
    with_globals(values, globals).filter_map(output).collect()
}

/// From OpenGL's clip space to wgpu's: `vec4(x, y * sign, (z + w) * 0.5, w)`.
fn convert_position(
    builder: &mut Builder,
    position: Handle<Expression>,
    ty: Handle<naga::Type>,
    sign: Handle<Expression>,
) -> Handle<Expression> {
    let half = builder.add(Expression::Literal(Literal::F32(0.5)));
    let [x, y, z, w] = [0, 1, 2, 3].map(|index| builder.add(Expression::AccessIndex { base: position, index }));
    let y = builder.binary(y, BinaryOperator::Multiply, sign);
    let z = builder.binary(z, BinaryOperator::Add, w);
    let z = builder.binary(z, BinaryOperator::Multiply, half);
    builder.add(Expression::Compose { ty, components: vec![x, y, z, w] })
}
