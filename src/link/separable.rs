//! What is special about the interfaces of separable programs.
//!
//! Two programs never see each other's declarations, so desktop OpenGL lets their stages differ. An input that has no
//! output is then undefined, and here it gets a warning.

use super::Faults;
use super::varyings::{Feed, Matches, Origin, check_overlap, first_location, same_type};
use crate::compile::port::Path;
use crate::diagnostic::{Diagnostic, DiagnosticKind, LENIENT_HINT};
use crate::glsl::ShaderType;
use crate::glsl::stage::{Global, GlobalId, Stage};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Type};

/// The rules that only a separable program has. `stages` are in pipeline order.
pub(super) fn check(stages: &[&Stage], faults: &mut Faults) {
    if let Some(first) = stages.first().filter(|stage| stage.kind != ShaderType::Vertex) {
        check_overlap(first, Storage::Input, faults);
    }
    if let Some(last) = stages.last().filter(|stage| stage.kind != ShaderType::Fragment) {
        check_overlap(last, Storage::Output, faults);
    }
    // The specification asks this of every stage. Shipped programs of one stage leave it out, and drivers take them.
    for (stage, storage) in stages.windows(2).flat_map(|pair| [(pair[0], Storage::Output), (pair[1], Storage::Input)]) {
        let language = stage.unit(0).language;
        let is_redeclared =
            stage.shaders.iter().any(|shader| matches!(shader.unit.per_vertex_block(storage), Some(Some(_))));
        let used = stage.with_storage(storage).find(|(_, global)| global.active && global.variable.is_in_per_vertex());
        if let Some((_, global)) = used.filter(|_| !language.es && language.version >= 150 && !is_redeclared) {
            let message = format!(
                "in a separable program, the {} stage must redeclare `gl_PerVertex` to use `{}`",
                stage.kind, global.variable.name
            );
            let fault = match stage.options().lenient {
                true => Diagnostic::warning(DiagnosticKind::Link, message),
                false => Diagnostic::error(DiagnosticKind::Link, message + LENIENT_HINT),
            };
            faults.0.push(fault.at(stage.locate(global)));
        }
    }
}

fn is_patch(variable: &Variable) -> bool {
    variable.qualifiers.flags.contains(Flags::PATCH)
}

/// A variable with a location, or a member of such a block.
struct Placed<'p> {
    origin: Origin,
    ty: &'p Type,
    /// The location, the component, and whether it is one for each patch.
    place: (u32, u32, bool),
}

fn placed<'p>(stage: &Stage, id: GlobalId, variable: &'p Variable) -> Vec<Placed<'p>> {
    let Some((mut next, component)) = first_location(variable) else { return Vec::new() };
    let (ty, is_patch) = (variable.vertex_type(stage.kind), is_patch(variable));
    if !variable.is_block || ty.is_array() {
        return vec![Placed { origin: (id, Path::new()), ty, place: (next, component, is_patch) }];
    }
    let members = ty.fields().iter().zip(0..).map(|(field, index)| {
        let location = field.qualifiers.location.unwrap_or(next);
        next = location.saturating_add(field.ty.wide_locations());
        let place = (location, field.qualifiers.component.unwrap_or(0), is_patch);
        Placed { origin: (id, Path::from_slice(&[index])), ty: &field.ty, place }
    });
    members.collect()
}

fn placed_outputs(stage: &Stage) -> Vec<Placed<'_>> {
    let outputs = own_variables(stage, Storage::Output).filter(|(_, output)| output.active);
    outputs.flat_map(|(id, output)| placed(stage, id, &output.variable)).collect()
}

/// For each part of an input, the output in its place if the types `agree`.
fn origins(given: &[Placed<'_>], taken: &[Placed<'_>], agree: fn(&Type, &Type) -> bool) -> Vec<Option<Origin>> {
    let find = |taken: &Placed<'_>| given.iter().find(|given| given.place == taken.place && agree(given.ty, taken.ty));
    taken.iter().map(|taken| find(taken).map(|given| given.origin.clone())).collect()
}

fn feed_of(taken: &[Placed<'_>], mut origins: Vec<Option<Origin>>) -> Option<Feed> {
    match taken.first()?.origin.1.is_empty() {
        true => origins.pop()?.map(Feed::Whole),
        false => origins.iter().any(Option::is_some).then_some(Feed::Members(origins)),
    }
}

/// A vector can feed a shorter one.
fn can_feed(given: &Type, taken: &Type) -> bool {
    let vector = |ty: &Type| ty.shape().filter(|shape| !shape.is_matrix());
    let is_longer = vector(given).zip(vector(taken)).is_some_and(|(a, b)| a.scalar == b.scalar && a.rows > b.rows);
    is_longer || same_type(given, taken)
}

fn own_variables(stage: &Stage, storage: Storage) -> impl Iterator<Item = (GlobalId, &Global)> {
    stage.with_storage(storage).filter(|(_, global)| !global.variable.is_builtin())
}

fn have_one_name(a: &Variable, b: &Variable) -> bool {
    a.is_block == b.is_block && a.interface_name() == b.interface_name()
}

/// The variables with no location whose name the `other` stage lacks, in the order of their declarations.
fn strangers(stage: &Stage, storage: Storage, other: (&Stage, Storage)) -> Vec<GlobalId> {
    let is_stranger = |variable: &Variable| {
        first_location(variable).is_none()
            && own_variables(other.0, other.1).all(|(_, theirs)| !have_one_name(variable, &theirs.variable))
    };
    own_variables(stage, storage).filter(|(_, global)| is_stranger(&global.variable)).map(|(id, _)| id).collect()
}

/// Adds the match of an input if each of its parts has an output of its own type in its place.
pub(super) fn match_exactly(producer: &Stage, consumer: &Stage, input: GlobalId, matches: &mut Matches) -> bool {
    let (given, taken) = (placed_outputs(producer), placed(consumer, input, &consumer[input].variable));
    let origins = origins(&given, &taken, same_type);
    let is_complete = !origins.is_empty() && !origins.contains(&None);
    matches.extend(feed_of(&taken, origins).filter(|_| is_complete).map(|feed| (input, feed)));
    is_complete
}

/// Matches stages of two programs: by location, or else by name, or else, as drivers do, by order.
pub(super) fn match_stages(producer: &Stage, consumer: &Stage, faults: &mut Faults) -> Matches {
    let outputs = || own_variables(producer, Storage::Output).filter(|(_, output)| output.active);
    let given = placed_outputs(producer);
    let in_order: Vec<_> = std::iter::zip(
        strangers(consumer, Storage::Input, (producer, Storage::Output)),
        strangers(producer, Storage::Output, (consumer, Storage::Input)),
    )
    .collect();
    let mut matches = Matches::default();
    for (id, input) in own_variables(consumer, Storage::Input).filter(|(_, input)| input.active) {
        let (wanted, name) = (&input.variable, input.variable.interface_name());
        let mut warn = |message: String| faults.warning(message, consumer.locate(input));
        let taken = placed(consumer, id, wanted);
        let origins = origins(&given, &taken, can_feed);
        let is_complete = !origins.contains(&None);
        let fits = |output: &GlobalId| {
            let Global { variable, active, .. } = &producer[*output];
            *active
                && is_patch(variable) == is_patch(wanted)
                && can_feed(variable.vertex_type(producer.kind), wanted.vertex_type(consumer.kind))
        };
        let is_namesake =
            |other: &Variable| have_one_name(other, wanted) && (taken.is_empty() || first_location(other).is_none());
        let feed = if let Some(feed) = feed_of(&taken, origins) {
            if !is_complete {
                warn(format!("the {} stage does not write all of `{name}`", producer.kind));
            }
            feed
        } else if let Some(output) =
            outputs().find(|(_, output)| is_namesake(&output.variable)).map(|(id, _)| id).filter(fits)
        {
            Feed::of_output(output)
        } else if let Some(&(_, output)) = in_order.iter().find(|pair| pair.0 == id && fits(&pair.1)) {
            warn(format!(
                "the {} stage has no output `{name}`, so it reads `{}`, which has its place in the order of declarations",
                producer.kind,
                producer[output].variable.interface_name()
            ));
            Feed::of_output(output)
        } else {
            warn(format!("no output of the {} stage matches the {} input `{name}`", producer.kind, consumer.kind));
            continue;
        };
        matches.insert(id, feed);
    }
    matches
}
