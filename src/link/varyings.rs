//! Matches one stage's outputs with the next one's inputs, and packs what reaches the fragment stage into locations.

use rustc_hash::FxHashMap;

use super::locations::{self, Place};
use super::{Faults, Profile, separable};
use crate::compile::port::{Component, Interpolant, Leaf, Path, Port, leaves};
use crate::diagnostic::{Diagnostic, DiagnosticKind, LENIENT_HINT, closest};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds, Interpolation, Qualifiers, Scalar, Type};
use crate::lower::GlobalName;

/// An output, and the path to a part of it.
pub(super) type Origin = (GlobalId, Path);

/// What an input reads.
#[derive(Clone, Debug)]
pub(super) enum Feed {
    Whole(Origin),
    /// Between separable programs, each member of a block can come from another output.
    Members(Vec<Option<Origin>>),
}

impl Feed {
    pub fn of_output(output: GlobalId) -> Self {
        Self::Whole((output, Path::new()))
    }

    /// Where this part of the input comes from.
    fn source(&self, path: &[u32]) -> Option<Source> {
        let ((output, start), rest) = match self {
            Self::Whole(origin) => (origin, path),
            Self::Members(origins) => (origins[*path.first()? as usize].as_ref()?, &path[1..]),
        };
        Some(Source::Output(*output, start.iter().chain(rest).copied().collect()))
    }
}

/// For each input, what feeds it.
pub(super) type Matches = FxHashMap<GlobalId, Feed>;

/// Where one interpolated component comes from.
#[derive(Clone, Debug)]
pub(super) enum Source {
    Output(GlobalId, Path),
    /// A value that only an emulated draw provides; elsewhere it is zero.
    Generated(Component),
}

/// One component on its way to the fragment stage.
#[derive(Clone, Debug)]
pub(super) struct Route {
    pub from: Source,
    pub to: Component,
    pub scalar: Scalar,
    pub interpolant: Interpolant,
    /// Set where the author has chosen it.
    pub place: Option<Place>,
}

pub(super) fn first_location(variable: &Variable) -> Option<(u32, u32)> {
    let member = variable.ty.innermost().fields().first().and_then(|field| field.qualifiers.location);
    Some((member.or(variable.qualifiers.location)?, variable.qualifiers.component.unwrap_or(0)))
}

/// Struct names need not match between stages.
pub(super) fn same_type(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Array(a), Type::Array(b)) => a.length == b.length && same_type(&a.element, &b.element),
        (Type::Struct(a), Type::Struct(b)) => {
            a.fields.len() == b.fields.len()
                && a.fields.iter().zip(&b.fields).all(|(x, y)| x.name == y.name && same_type(&x.ty, &y.ty))
        }
        _ => a == b,
    }
}

fn difference(producer: &Stage, output: &Variable, consumer: &Stage, input: &Variable) -> Option<String> {
    let (given, taken) = (output.vertex_type(producer.kind), input.vertex_type(consumer.kind));
    if !same_type(given, taken) {
        return Some(if input.is_block {
            "their members or their array size".to_owned()
        } else {
            format!("type: `{given}` and `{taken}`")
        });
    }
    let newest = [producer, consumer]
        .into_iter()
        .flat_map(|stage| &stage.shaders)
        .map(|shader| shader.unit.language)
        .max_by_key(|language| language.version)?;
    let all_invariant = producer.shaders.iter().any(|shader| shader.unit.language.all_invariant);
    let places = |ty: &Type, variable: &Variable| {
        let all = if ty.locations() > 32 { Vec::new() } else { leaves(ty, variable.qualifiers) };
        all.iter().map(|leaf| (leaf.qualifiers.location, leaf.qualifiers.component.unwrap_or(0))).collect::<Vec<_>>()
    };
    let has_placed_members =
        |ty: &Type| ty.innermost().fields().iter().any(|field| field.qualifiers.location.is_some());
    if (has_placed_members(given) || has_placed_members(taken)) && places(given, output) != places(taken, input) {
        return Some("the locations of their members".to_owned());
    }
    let members =
        given.innermost().fields().iter().zip(taken.innermost().fields()).map(|(x, y)| (x.qualifiers, y.qualifiers));
    std::iter::once((output.qualifiers, input.qualifiers)).chain(members).enumerate().find_map(|(index, (x, y))| {
        let mode = |of: Qualifiers| of.interpolation.or(newest.es.then_some(Interpolation::Smooth));
        let differing = x.flags ^ y.flags;
        let checks = [
            (mode(x) != mode(y) && !newest.since(440, 310), "interpolation"),
            (differing.contains(Flags::PATCH), "`patch`"),
            (differing.contains(Flags::SAMPLE) && !newest.since(430, 310), "`sample`"),
            (differing.contains(Flags::INVARIANT) && !all_invariant && !newest.since(420, 300), "`invariant`"),
            (index > 0 && differing.intersects(Flags::AUXILIARY) && !newest.since(430, 310), "`centroid` or `sample`"),
        ];
        checks.into_iter().find(|check| check.0).map(|check| check.1.to_owned())
    })
}

/// Variables may share a location only in different components, and only if they are passed alike.
pub(super) fn check_overlap(stage: &Stage, storage: Storage, faults: &mut Faults) {
    let mut taken = FxHashMap::default();
    for (_, global) in stage.with_storage(storage).filter(|(_, global)| first_location(&global.variable).is_some()) {
        let (variable, ty) = (&global.variable, global.variable.vertex_type(stage.kind));
        let conflict = |leaf: &Leaf| {
            let (qualifiers, scalar) = (leaf.qualifiers, leaf.words_of.map_or(leaf.shape, |(wide, _)| wide).scalar);
            let (location, first) = (qualifiers.location.unwrap_or(0), qualifiers.component.unwrap_or(0));
            let is_in_struct = !variable.is_block && ty.holds(Holds::STRUCT);
            let mask = if is_in_struct { 0b1111 } else { ((1_u32 << leaf.shape.rows) - 1) << first };
            let interpolation = qualifiers.interpolation.unwrap_or(Interpolation::Smooth);
            let kind = (scalar.is_integer(), scalar.bytes(), interpolation, qualifiers.flags & Flags::AUXILIARY);
            let (used, known) = taken.entry(location).or_insert((0, kind));
            if location >= 32 || std::mem::replace(used, *used | mask) & mask != 0 {
                return Some(OVERLAP);
            }
            (*known != kind).then_some("are shared with a variable of another type, interpolation or auxiliary storage")
        };
        const OVERLAP: &str = "are taken by another variable, or go past 31";
        let fault =
            if ty.locations() > 32 { Some(OVERLAP) } else { leaves(ty, variable.qualifiers).iter().find_map(conflict) };
        if let Some(fault) = fault {
            faults.error(format!("the locations of `{}` {fault}", variable.interface_name()), stage.locate(global));
        }
    }
}

pub(super) fn match_stages(producer: &Stage, consumer: &Stage, faults: &mut Faults) -> Matches {
    match consumer.kind {
        ShaderType::Fragment if consumer.is_vulkan() => return Matches::default(),
        _ if consumer.is_vulkan() => return locations::match_variables(producer, consumer, faults),
        _ => {}
    }
    check_overlap(producer, Storage::Output, faults);
    check_overlap(consumer, Storage::Input, faults);
    check_builtins(producer, consumer, faults);
    let unwritten = |message: String, is_error: bool| match is_error && !consumer.options().lenient {
        true => Diagnostic::error(DiagnosticKind::Link, message + LENIENT_HINT),
        false => Diagnostic::warning(DiagnosticKind::Link, message),
    };
    let mut matches = Matches::default();
    for (id, input) in consumer.with_storage(Storage::Input).filter(|(_, global)| !global.variable.is_builtin()) {
        let wanted = &input.variable;
        let outputs =
            || producer.with_storage(Storage::Output).filter(|(_, output)| output.variable.is_block == wanted.is_block);
        let is_patch = |variable: &Variable| variable.qualifiers.flags.contains(Flags::PATCH);
        let by_location = first_location(wanted).and_then(|place| {
            outputs().find(|(_, output)| {
                first_location(&output.variable) == Some(place) && is_patch(&output.variable) == is_patch(wanted)
            })
        });
        let by_name = || {
            let named = outputs().find(|(_, output)| output.variable.interface_name() == wanted.interface_name());
            named.filter(|(_, output)| first_location(wanted).is_none() || first_location(&output.variable).is_none())
        };
        let is_since = |desktop, es| {
            let mut shaders = [producer, consumer].into_iter().flat_map(|stage| &stage.shaders);
            shaders.any(|shader| shader.unit.language.since(desktop, es))
        };
        let must_be_written = || !is_since(130, 100) && consumer.with_code(|consumer| consumer.depends_on(id));
        let name = wanted.interface_name();
        match by_location.or_else(by_name) {
            Some((source, output)) => match difference(producer, &output.variable, consumer, wanted) {
                Some(how) => {
                    let message = format!(
                        "the {} output and the {} input `{name}` differ in {how}",
                        producer.kind, consumer.kind
                    );
                    faults.mismatch(message, consumer.locate(input), (producer.kind, producer.locate(output)));
                }
                None if input.active && output.variable.qualifiers.capture.stream.is_some_and(|stream| stream > 0) => {
                    let message = format!("`{name}` is not in stream 0, and only that one reaches the fragment stage");
                    faults.mismatch(message, consumer.locate(input), (producer.kind, producer.locate(output)));
                }
                None if output.active && output.variable.written => _ = matches.insert(id, Feed::of_output(source)),
                None if input.active => {
                    let message = format!("the {} stage never writes `{name}`", producer.kind);
                    faults.0.push(
                        unwritten(message, !output.variable.written && must_be_written()).at(consumer.locate(input)),
                    );
                }
                None => {}
            },
            // A block on one side can meet loose variables on the other.
            None if separable::match_exactly(producer, consumer, id, &mut matches) => {}
            None if wanted.used => {
                let message =
                    format!("the {} input `{name}` is no output of the {} stage", consumer.kind, producer.kind);
                // Before GLSL 4.20, Mesa treats it as an output that is never written.
                let is_error =
                    is_since(420, 100) || first_location(wanted).is_some() || wanted.is_block || must_be_written();
                let mut fault = unwritten(message, is_error);
                if let Some(near) = closest(name, outputs().map(|(_, output)| &**output.variable.interface_name())) {
                    fault = fault.with_note(format!("that stage has `{near}`"), None);
                }
                faults.0.push(fault.at(consumer.locate(input)));
            }
            None => {}
        }
    }
    matches
}

fn check_builtins(producer: &Stage, consumer: &Stage, faults: &mut Faults) {
    let declared = |stage: &Stage, storage| {
        stage.shaders.iter().find_map(|shader| shader.unit.per_vertex_block(storage)).map(|block| block.cloned())
    };
    if let (Some(given), Some(taken)) = (declared(producer, Storage::Output), declared(consumer, Storage::Input))
        && given != taken
        && consumer.kind.has_arrayed_inputs()
    {
        faults.error(
            format!("the {} and {} stages redeclare `gl_PerVertex` differently", producer.kind, consumer.kind),
            None,
        );
    }
    for (color, sides) in [
        (BuiltinVariable::Color, [BuiltinVariable::FrontColor, BuiltinVariable::BackColor]),
        (BuiltinVariable::SecondaryColor, [BuiltinVariable::FrontSecondaryColor, BuiltinVariable::BackSecondaryColor]),
    ] {
        let Some((_, input)) =
            consumer.with_storage(Storage::Input).find(|(_, input)| input.variable.used && input.variable.is(color))
        else {
            continue;
        };
        let mut outputs = producer
            .with_storage(Storage::Output)
            .filter(|(_, output)| output.variable.written && sides.iter().any(|&side| output.variable.is(side)));
        if let Some((_, output)) =
            outputs.find(|(_, output)| difference(producer, &output.variable, consumer, &input.variable).is_some())
        {
            faults.mismatch(
                format!("`{}` and `{color}` differ in interpolation", output.variable.name),
                consumer.locate(input),
                (producer.kind, producer.locate(output)),
            );
        }
    }
    let invariant = |stage: &Stage, builtin| {
        stage
            .globals
            .iter()
            .any(|global| global.variable.is(builtin) && global.variable.qualifiers.flags.contains(Flags::INVARIANT))
    };
    for (input, output) in [
        (BuiltinVariable::FragCoord, BuiltinVariable::Position),
        (BuiltinVariable::PointCoord, BuiltinVariable::PointSize),
    ] {
        if consumer.unit(0).language.es && invariant(consumer, input) && !invariant(producer, output) {
            faults.error(format!("`{input}` can be `invariant` only if `{output}` is"), None);
        }
    }
}

/// The output that feeds a built-in input of the fragment stage.
fn builtin_source(input: BuiltinVariable) -> Option<BuiltinVariable> {
    match input {
        BuiltinVariable::Color => Some(BuiltinVariable::FrontColor),
        BuiltinVariable::SecondaryColor => Some(BuiltinVariable::FrontSecondaryColor),
        BuiltinVariable::TexCoord
        | BuiltinVariable::FogFragCoord
        | BuiltinVariable::ClipDistance
        | BuiltinVariable::CullDistance
        | BuiltinVariable::Layer
        | BuiltinVariable::ViewportIndex => Some(input),
        _ => None,
    }
}

pub(super) fn routes(
    producer: &Stage,
    fragment: &Stage,
    matches: &Matches,
    profile: &Profile,
    faults: &mut Faults,
) -> Vec<Route> {
    let limit = profile.limits.max_inter_stage_shader_variables;
    let mut routes =
        if fragment.is_vulkan() { locations::routes(producer, fragment, limit, faults) } else { Vec::new() };
    for (id, input) in fragment.with_storage(Storage::Input).filter(|(_, global)| global.active) {
        let variable = &input.variable;
        let generated = match variable.builtin {
            Some(BuiltinVariable::PointCoord) => Some("sys_point_coord"),
            Some(BuiltinVariable::PrimitiveId) => Some("sys_primitive_id"),
            _ => None,
        };
        let builtin = variable.builtin.and_then(builtin_source).and_then(|own| producer.builtin(Storage::Output, own));
        let feed = matches.get(&id).cloned().or(builtin.map(Feed::of_output));
        if variable.ty.components() > 4 * limit {
            faults.check_limit(
                variable.ty.components().div_ceil(4).into(),
                "varying vectors",
                limit,
                "max_inter_stage_shader_variables",
            );
            continue;
        }
        // Built-in arrays can be shorter in the producer.
        let available = builtin.map_or(u32::MAX, |source| producer[source].variable.ty.flat_length());
        for leaf in leaves(&variable.ty, variable.qualifiers)
            .iter()
            .filter(|leaf| leaf.path.first().is_none_or(|&element| element < available))
        {
            for path in leaf.component_paths() {
                let from = match (generated, feed.as_ref().and_then(|feed| feed.source(&path))) {
                    (Some(name), _) => Source::Generated(Component::Global(GlobalName::Fixed(name), path.clone())),
                    (None, Some(source)) => source,
                    (None, None) => continue,
                };
                let scalar = leaf.shape.scalar;
                routes.push(Route {
                    from,
                    to: Component::Global(GlobalName::Own(id), path),
                    scalar,
                    interpolant: Interpolant::new(scalar, &leaf.qualifiers),
                    place: None,
                });
            }
        }
    }
    let locations = pack(&routes, |_, route| route.to.clone()).len();
    faults.check_limit(locations as u64, "varying vectors", limit, "max_inter_stage_shader_variables");
    routes
}

/// Fills locations with components that are interpolated alike. `end` names this side of the n-th route. Routes that
/// have a place must come first.
pub(super) fn pack(routes: &[Route], end: impl Fn(usize, &Route) -> Component) -> Vec<Port> {
    let (mut ports, mut authored): (Vec<Port>, usize) = (Vec::new(), 0);
    for (index, route) in routes.iter().enumerate() {
        let (scalar, interpolant) = (route.scalar, Some(route.interpolant));
        let fits = |(at, port): (usize, &Port)| match route.place {
            Some(place) => port.location == place.location,
            None => {
                at >= authored && port.components.len() < 4 && port.scalar == scalar && port.interpolant == interpolant
            }
        };
        let at = ports.iter().enumerate().position(fits).unwrap_or_else(|| {
            let free = || (0..).find(|&location| ports.iter().all(|port| port.location != location)).unwrap_or(0);
            let location = route.place.map_or_else(free, |place| place.location);
            ports.push(Port { location, scalar, interpolant, blend_source: None, components: Vec::with_capacity(4) });
            authored += usize::from(route.place.is_some());
            ports.len() - 1
        });
        let components = &mut ports[at].components;
        let component = route.place.map_or(components.len(), |place| place.component as usize);
        components.resize(components.len().max(component + 1), Component::Zero);
        components[component] = end(index, route);
    }
    ports
}
