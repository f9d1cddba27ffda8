//! Locations of the vertex shader's inputs.

use super::{ActiveAttribute, Faults, GlslType, LocationRequests, Profile, Reflection};
use crate::compile::is_system_variable;
use crate::compile::port::{Component, Leaf, Port, leaves};
use crate::diagnostic::DiagnosticKind;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::builtins::variables::MAX_VERTEX_ATTRIBS;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::Storage;

/// The location of a 64-bit attribute. wgpu reads it as words, and has room for four of those in a location.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WideAttribute {
    pub location: u32,
    /// The location of the third and fourth components.
    pub upper_half: Option<u32>,
}

/// The first run of `count` locations that `taken` leaves free.
pub(super) fn first_free(taken: &[Port], count: u32, limit: u32) -> Option<u32> {
    (0..=limit.checked_sub(count)?)
        .find(|&start| taken.iter().all(|port| !(start..start + count).contains(&port.location)))
}

/// Adds a leaf to the port at its location, or makes that port. False if its components are taken.
pub(super) fn place_leaf(
    ports: &mut Vec<Port>,
    global: GlobalId,
    leaf: &Leaf,
    location: u32,
    blend_source: Option<u32>,
) -> bool {
    let own = Port { blend_source, ..leaf.port(global, location, false) };
    let at = ports
        .iter()
        .position(|port| (port.location, port.blend_source) == (location, blend_source))
        .unwrap_or_else(|| {
            ports.push(Port { components: Vec::new(), ..own.clone() });
            ports.len() - 1
        });
    let (port, first) = (&mut ports[at], leaf.qualifiers.component.unwrap_or(0) as usize);
    port.components.resize(port.components.len().max(first + own.components.len()), Component::Zero);
    let mut alone = port.scalar == own.scalar;
    for (slot, component) in port.components[first..].iter_mut().zip(own.components) {
        alone &= *slot == Component::Zero;
        *slot = match std::mem::replace(slot, Component::Zero) {
            Component::Zero => component,
            earlier => Component::Both(Box::new([earlier, component])),
        };
    }
    alone
}

pub(super) fn assign(
    stage: &Stage,
    requests: &LocationRequests,
    profile: &Profile,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> (Vec<Port>, Vec<WideAttribute>) {
    let limit = profile.limits.max_vertex_attributes.min(MAX_VERTEX_ATTRIBS);
    let active =
        stage.with_storage(Storage::Input).filter(|(_, global)| global.active && !is_system_variable(&global.variable));
    let wanted = |name: &str, declared: Option<u32>| declared.or_else(|| requests.attributes.get(name).copied());
    let mut inputs: Vec<_> = active
        .map(|(id, global)| (id, global, wanted(&global.variable.name, global.variable.qualifiers.location)))
        .collect();
    // `gl_Vertex` is attribute 0 in OpenGL, so it has the first choice among those with no location.
    inputs.sort_by_key(|(_, global, location)| (location.is_none(), !global.variable.is(BuiltinVariable::Vertex)));
    let (mut ports, mut wide, mut upper_halves) = (Vec::new(), Vec::new(), Vec::new());
    for (id, global, location) in inputs {
        let (name, ty) = (&global.variable.name, &global.variable.ty);
        let count = stage.attribute_locations(ty);
        let Some(first) =
            location.or_else(|| first_free(&ports, count, limit)).filter(|first| first.saturating_add(count) <= limit)
        else {
            faults.add(
                DiagnosticKind::Limit,
                format!("attribute `{name}` does not fit: `max_vertex_attributes` is {limit}"),
                stage.locate(global),
            );
            continue;
        };
        let (leaves, mut location, mut shared) = (leaves(ty, global.variable.qualifiers), first, false);
        for leaf in &leaves {
            let is_upper_half = leaf.words_of.is_some_and(|(_, first)| first > 0);
            if is_upper_half {
                // OpenGL gives it no location, so it takes one that is left over.
                upper_halves.push((wide.len() - 1, id, leaf.clone(), stage.is_vulkan().then_some(location)));
            } else {
                wide.extend(leaf.words_of.map(|_| WideAttribute { location, upper_half: None }));
                shared |= !place_leaf(&mut ports, id, leaf, location, None);
            }
            location += u32::from(!is_upper_half || stage.is_vulkan());
        }
        // Desktop OpenGL lets attributes alias. One wgpu attribute can feed both if their scalar types agree.
        let agrees = ports
            .iter()
            .filter(|port| (first..first + count).contains(&port.location))
            .all(|port| port.scalar == leaves[0].shape.scalar);
        if shared && (stage.unit(0).language.es || !agrees) {
            faults.error(
                format!("attribute `{name}` shares location {first} with another active attribute"),
                stage.locate(global),
            );
        }
        let name = if ty.is_array() { format!("{name}[0]") } else { name.to_string() };
        reflection.attributes.push(ActiveAttribute {
            name,
            ty: GlslType::of(ty),
            size: ty.flat_length(),
            location: first,
        });
    }
    for (at, id, leaf, wanted) in upper_halves {
        let Some(location) = wanted.or_else(|| first_free(&ports, 1, profile.limits.max_vertex_attributes)) else {
            let message = format!(
                "attribute `{}` does not fit, since a column of more than 16 bytes takes two",
                stage[id].variable.name
            );
            faults.add(DiagnosticKind::Limit, message, stage.locate(&stage[id]));
            break;
        };
        place_leaf(&mut ports, id, &leaf, location, None);
        wide[at].upper_half = Some(location);
    }
    reflection.attributes.sort_by_key(|attribute| attribute.location);
    (ports, wide)
}
