//! Builds the entry point: it copies its arguments to the printed globals, calls the printed code, and returns the
//! outputs. It can run again on the same module, which is how link moves and packs locations without parsing again.

use naga::{BinaryOperator, Binding, Expression, Handle, Module, Statement, TypeInner};
use rustc_hash::FxHashMap;

use super::builder::{Builder, shape_type, unnamed_type};
use super::port::{Component, Port};
use super::system_values::{connect_inputs, connect_outputs};
use super::words::{Word, add_word_types};
use crate::glsl::types::{Flags, Interpolation, Scalar};
use crate::lower::{GlobalName, SystemValue, WRAPPER};

fn port_binding(port: &Port) -> Binding {
    let interpolation = port.interpolant.map(|interpolant| match interpolant.mode {
        Interpolation::Smooth => naga::Interpolation::Perspective,
        Interpolation::Flat => naga::Interpolation::Flat,
        Interpolation::NoPerspective => naga::Interpolation::Linear,
    });
    let sampling = port.interpolant.and_then(|interpolant| match interpolant.sampling {
        Flags::CENTROID => Some(naga::Sampling::Centroid),
        Flags::SAMPLE => Some(naga::Sampling::Sample),
        // wgpu compares this literally, and it is what WGSL gives a plain varying.
        _ => (interpolant.mode == Interpolation::Smooth).then_some(naga::Sampling::Center),
    });
    Binding::Location {
        location: port.location,
        interpolation,
        sampling,
        blend_src: port.blend_source,
        per_primitive: false,
    }
}

pub(super) type Globals<'m> = FxHashMap<GlobalName<'m>, (Handle<naga::GlobalVariable>, Handle<naga::Type>)>;

/// The vector of a global that `components` start with, if they have all of it in order.
fn whole_vector<'c>(
    components: &'c [Component],
    globals: &Globals<'_>,
    types: &naga::UniqueArena<naga::Type>,
) -> Option<(Handle<naga::GlobalVariable>, &'c [u32], naga::VectorSize)> {
    let Component::Global(name, first) = components.first()? else { return None };
    let (&(global, ty), (_, path)) = (globals.get(name)?, first.split_last()?);
    let inner = path.iter().try_fold(ty, |ty, &index| match &types[ty].inner {
        TypeInner::Array { base, .. } => Some(*base),
        TypeInner::Struct { members, .. } => Some(members.get(index as usize)?.ty),
        _ => None,
    })?;
    let TypeInner::Vector { size, .. } = types[inner].inner else { return None };
    let is_next = |(component, index): (&Component, u32)| match component {
        Component::Global(other, at) => other == name && at.split_last() == Some((&index, path)),
        _ => false,
    };
    components.get(..size as usize)?.iter().zip(0..).all(is_next).then_some((global, path, size))
}

/// What an entry point is connected to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Connections<'c> {
    pub system_values: &'c [SystemValue],
    pub inputs: &'c [Port],
    pub outputs: &'c [Port],
    /// The elements of wgpu's own array of clip distances.
    pub clip_distances: &'c [Component],
    /// Whether the fragments that [`Component::ClipDistance`] clips must not run at all, because they would write memory.
    pub clips_early: bool,
    /// Whether the device tells a vertex shader the bases and the number of its draw.
    pub has_draw_parameters: bool,
}

pub(crate) fn bind_entry(module: &mut Module, system_values: &[SystemValue], inputs: &[Port], outputs: &[Port]) {
    connect_entry(module, Connections { system_values, inputs, outputs, ..Connections::default() });
}

pub(crate) fn connect_entry(module: &mut Module, connections: Connections<'_>) {
    let Connections { system_values, inputs, outputs, .. } = connections;
    let distances_type = std::num::NonZeroU32::new(connections.clip_distances.len() as u32).map(|length| {
        let base = shape_type(module, Scalar::Float.vector(1));
        unnamed_type(module, TypeInner::Array { base, size: naga::ArraySize::Constant(length), stride: 4 })
    });
    let [input_types, output_types] = [inputs, outputs].map(|ports| {
        ports.iter().map(|port| shape_type(module, port.scalar.vector(port.components.len() as u8))).collect::<Vec<_>>()
    });
    let unsigned = shape_type(module, Scalar::Uint.vector(1));
    let has_words = add_word_types(&mut module.types);
    let word_at = |global, path| has_words.then(|| Word::at(global, path, &module.types)).flatten();
    let named = module
        .global_variables
        .iter()
        .filter_map(|(handle, global)| Some((GlobalName::of(global)?, (handle, global.ty))));
    let mut globals = Globals::with_capacity_and_hasher(module.global_variables.len(), Default::default());
    globals.extend(named);
    let mut builder = Builder::default();
    builder.function.body = naga::Block::with_capacity(8);

    connect_inputs(&mut builder, system_values, &globals, (&module.types, unsigned), connections.has_draw_parameters);
    let mut clip_distances = Vec::new();
    for (port, ty) in inputs.iter().zip(input_types) {
        let base = builder.argument(ty, port_binding(port));
        let mut index = 0;
        while let Some(component) = port.components.get(index) {
            if let Some((global, path, size)) = whole_vector(&port.components[index..], &globals, &module.types) {
                let pattern = [0, 1, 2, 3].map(|at| naga::SwizzleComponent::XYZW[(index + at) % 4]);
                let fills = size as usize == port.components.len();
                let value = if fills { base } else { builder.add(Expression::Swizzle { size, vector: base, pattern }) };
                builder.store(global, path, value);
                index += size as usize;
                continue;
            }
            let value = if port.components.len() == 1 {
                base
            } else {
                builder.add(Expression::AccessIndex { base, index: index as u32 })
            };
            index += 1;
            let mut targets = smallvec::SmallVec::<[_; 2]>::from_elem(component, 1);
            while let Some(target) = targets.pop() {
                match target {
                    Component::Global(name, path) => {
                        let Some(&global) = globals.get(name) else { continue };
                        match word_at(global, path) {
                            Some(word) => word.store(&mut builder, value),
                            None => builder.store(global.0, path, value),
                        }
                    }
                    Component::Both(both) => targets.extend(both.iter()),
                    Component::ClipDistance => clip_distances.push(value),
                    Component::Zero | Component::One => {}
                }
            }
        }
    }
    let find = |name| module.functions.iter().rfind(|(_, function)| function.name.as_deref() == Some(name));
    let clip = |builder: &mut Builder| {
        for &left in &clip_distances {
            let right = builder.number(Scalar::Float, 0);
            let condition = builder.binary(left, BinaryOperator::Less, right);
            builder.push(Statement::If { condition, accept: vec![Statement::Kill].into(), reject: naga::Block::new() });
        }
    };
    if connections.clips_early {
        clip(&mut builder);
    }
    if let Some((function, _)) = find(WRAPPER).or_else(|| find("main")) {
        builder.push(Statement::Call { function, arguments: Vec::new(), result: None });
    }
    // Where it can, clipping comes after `main`, so that derivatives along the clipped edge still have their neighbours.
    if !connections.clips_early {
        clip(&mut builder);
    }

    let mut results = connect_outputs(&mut builder, system_values, &globals);
    if let Some(ty) = distances_type {
        let load = |component: &Component| match component {
            Component::Global(name, path) if globals.contains_key(name) => builder.load(globals[name].0, path),
            _ => builder.number(Scalar::Float, 0),
        };
        let components = connections.clip_distances.iter().map(load).collect();
        results.push((
            builder.add(Expression::Compose { ty, components }),
            ty,
            Binding::BuiltIn(naga::BuiltIn::ClipDistances),
        ));
    }
    for (port, ty) in outputs.iter().zip(output_types) {
        let (mut components, mut rest) = (Vec::new(), &port.components[..]);
        while let Some(component) = rest.first() {
            if let Component::Global(name, path) = component
                && let Some(word) = globals.get(name).and_then(|&global| word_at(global, path))
            {
                components.push(word.load(&mut builder));
                rest = &rest[1..];
                continue;
            }
            let source = match (whole_vector(rest, &globals, &module.types), component) {
                (Some((global, path, size)), _) => Some((global, path, size as usize)),
                (None, Component::Global(name, path)) => globals.get(name).map(|entry| (entry.0, &path[..], 1)),
                _ => None,
            };
            rest = &rest[source.map_or(1, |source| source.2)..];
            components.push(match source {
                Some((global, path, _)) => builder.load(global, path),
                None => builder.number(port.scalar, u8::from(*component == Component::One)),
            });
        }
        let value =
            if let [only] = components[..] { only } else { builder.add(Expression::Compose { ty, components }) };
        results.push((value, ty, port_binding(port)));
    }
    return_results(module, &mut builder, results);
    builder.function.name = Some("main".to_owned());
    module.entry_points[0].function = builder.function;
}

fn return_results(
    module: &mut Module,
    builder: &mut Builder,
    results: Vec<(Handle<Expression>, Handle<naga::Type>, Binding)>,
) {
    if results.is_empty() {
        return builder.push(Statement::Return { value: None });
    }
    let components = results.iter().map(|result| result.0).collect();
    // Room for the largest, which is eight clip distances.
    let span = 32 * results.len() as u32;
    let member = |((_, ty, binding), index): (_, u32)| naga::StructMember {
        name: None,
        ty,
        binding: Some(binding),
        offset: 32 * index,
    };
    let ty =
        unnamed_type(module, TypeInner::Struct { members: results.into_iter().zip(0..).map(member).collect(), span });
    let value = builder.add(Expression::Compose { ty, components });
    builder.push(Statement::Return { value: Some(value) });
    builder.function.result = Some(naga::FunctionResult { ty, binding: None });
}
