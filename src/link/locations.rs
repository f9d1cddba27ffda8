//! Matches the stages of Vulkan's dialect, where only locations count and names do not.

use rustc_hash::FxHashMap;

use super::Faults;
use super::varyings::{Feed, Matches, Route, Source};
use crate::compile::port::{Component, Interpolant, Leaf, Path, leaves};
use crate::diagnostic::DiagnosticKind;
use crate::glsl::stage::{Global, GlobalId, Stage};
use crate::glsl::tree::Storage;
use crate::glsl::types::{Flags, Scalar};
use crate::lower::GlobalName;

/// One component of one location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub location: u32,
    pub component: u32,
}

/// More than any device has.
const MOST_LOCATIONS: u32 = 128;

/// One scalar of an input or an output.
struct Placed {
    place: Place,
    path: Path,
    scalar: Scalar,
    interpolant: Interpolant,
}

fn scalars(stage: &Stage, global: &Global) -> Vec<Placed> {
    let of_leaf = |leaf: &Leaf| {
        let (location, scalar) = (leaf.qualifiers.location.unwrap_or(0), leaf.shape.scalar);
        let interpolant = Interpolant::new(scalar, &leaf.qualifiers);
        let placed = |(path, component)| Placed { place: Place { location, component }, path, scalar, interpolant };
        leaf.component_paths().zip(leaf.qualifiers.component.unwrap_or(0)..).map(placed).collect::<Vec<_>>()
    };
    leaves(global.variable.vertex_type(stage.kind), global.variable.qualifiers).iter().flat_map(of_leaf).collect()
}

fn declared<'s>(stage: &'s Stage, storage: Storage, faults: &mut Faults) -> Vec<(GlobalId, &'s Global, Vec<Placed>)> {
    let mut all = Vec::new();
    for (id, global) in stage.with_storage(storage).filter(|(_, global)| !global.variable.is_builtin()) {
        if global.variable.vertex_type(stage.kind).locations() <= MOST_LOCATIONS {
            all.push((id, global, scalars(stage, global)));
        } else {
            let message = format!("`{}` takes more than {MOST_LOCATIONS} locations", global.variable.interface_name());
            faults.add(DiagnosticKind::Limit, message, stage.locate(global));
        }
    }
    all
}

fn warn_unwritten(producer: &Stage, consumer: &Stage, input: &Global, faults: &mut Faults) {
    let name = input.variable.interface_name();
    faults.warning(format!("the {} stage does not write all of `{name}`", producer.kind), consumer.locate(input));
}

fn report_mismatch(producer: (&Stage, &Global), (consumer, input): (&Stage, &Global), faults: &mut Faults) {
    let (given, taken) = (producer.1.variable.interface_name(), input.variable.interface_name());
    let message = format!(
        "the {} output `{given}` and the {} input `{taken}` share a location, but differ in type",
        producer.0.kind, consumer.kind
    );
    faults.mismatch(message, consumer.locate(input), (producer.0.kind, producer.0.locate(producer.1)));
}

/// For a stage that reads its inputs from records, where each input must be the start of one output.
pub(super) fn match_variables(producer: &Stage, consumer: &Stage, faults: &mut Faults) -> Matches {
    let is_patch = |global: &Global| global.variable.qualifiers.flags.contains(Flags::PATCH);
    let (outputs, mut matches) = (declared(producer, Storage::Output, faults), Matches::default());
    for (id, input, taken) in declared(consumer, Storage::Input, faults).into_iter().filter(|input| input.1.active) {
        let overlaps =
            |given: &[Placed]| given.iter().any(|given| taken.iter().any(|taken| given.place == taken.place));
        match outputs.iter().find(|(_, output, given)| is_patch(output) == is_patch(input) && overlaps(given)) {
            Some((source, output, given)) if output.active => {
                let agree =
                    |(given, taken): (&Placed, &Placed)| (given.place, given.scalar) == (taken.place, taken.scalar);
                if taken.len() <= given.len() && given.iter().zip(&taken).all(agree) {
                    matches.insert(id, Feed::of_output(*source));
                } else {
                    report_mismatch((producer, output), (consumer, input), faults);
                }
            }
            _ => warn_unwritten(producer, consumer, input, faults),
        }
    }
    matches
}

/// The routes to the fragment stage's own inputs. Each keeps its place, if the device has all of those.
pub(super) fn routes(producer: &Stage, fragment: &Stage, limit: u32, faults: &mut Faults) -> Vec<Route> {
    let outputs = declared(producer, Storage::Output, faults);
    let written = outputs.iter().filter(|(_, output, _)| output.active);
    let written: FxHashMap<Place, _> =
        written.flat_map(|(id, _, scalars)| scalars.iter().map(move |given| (given.place, (*id, given)))).collect();
    let mut routes: Vec<Route> = Vec::new();
    for (id, input, scalars) in declared(fragment, Storage::Input, faults) {
        let (mut is_complete, mut mismatch) = (true, None);
        for Placed { place, path, scalar, interpolant } in scalars {
            let from = match written.get(&place) {
                Some(&(output, given)) if given.scalar == scalar => Source::Output(output, given.path.clone()),
                other => {
                    (is_complete, mismatch) = (false, mismatch.or(other.map(|&(output, _)| output)));
                    Source::Generated(Component::Zero)
                }
            };
            let to = Component::Global(GlobalName::Own(id), path);
            routes.push(Route { from, to, scalar, interpolant, place: Some(place) });
        }
        match mismatch {
            _ if is_complete || !input.active => {}
            Some(output) => report_mismatch((producer, &producer[output]), (fragment, input), faults),
            None => warn_unwritten(producer, fragment, input, faults),
        }
    }
    let mut kinds = FxHashMap::default();
    let mut can_stay = |route: &Route| {
        let (location, kind) = (route.place.map_or(0, |place| place.location), (route.scalar, route.interpolant));
        location < limit && *kinds.entry(location).or_insert(kind) == kind
    };
    if !routes.iter().all(&mut can_stay) {
        routes.iter_mut().for_each(|route| route.place = None);
    }
    routes
}
