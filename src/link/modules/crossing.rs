//! What crosses the rasterizer in one variant of a program, and how much of the device's room for varyings that takes.

use naga::BuiltIn;

use super::Variant;
use crate::compile::port::{Component, Interpolant, Path, Port};
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::builtins::variables::MAX_CLIP_DISTANCES;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Qualifiers, Scalar};
use crate::link::varyings::{Route, Source, pack};
use crate::link::{Faults, Linked};
use crate::lower::{GlobalName, SystemValue};

/// What link adds to one entry point.
#[derive(Default)]
pub(super) struct Sides {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub clip_distances: Vec<Component>,
    pub system_values: Option<SystemValue>,
}

pub(super) struct Crossing {
    /// The varyings, and after them the clip distances that wgpu itself takes.
    pub routes: Vec<Route>,
    varyings: usize,
    /// Set if `gl_PrimitiveID` is wgpu's own, and no varying.
    pub primitive_index: Option<SystemValue>,
}

impl Crossing {
    pub fn inputs(&self) -> Vec<Port> {
        pack(&self.routes[..self.varyings], |_, route| route.to.clone())
    }

    /// `source` says where the n-th route starts.
    pub fn outputs(&self, source: impl Fn(usize, &Route) -> Component) -> Sides {
        let distances = self.routes.iter().enumerate().skip(self.varyings);
        Sides {
            clip_distances: distances.map(|(index, route)| source(index, route)).collect(),
            outputs: pack(&self.routes[..self.varyings], source),
            ..Sides::default()
        }
    }

    /// The vectors that the vertex stage writes.
    fn output_vectors(&self) -> usize {
        self.inputs().len() + (self.routes.len() - self.varyings).div_ceil(4)
    }
}

/// How many varying vectors wgpu takes away for a built-in input of the fragment stage.
fn cost(value: &SystemValue) -> usize {
    match value {
        SystemValue::Input(builtin) | SystemValue::OwnInput(builtin, _) => match builtin {
            BuiltIn::Position { .. } => 0,
            BuiltIn::Barycentric { .. } => 3,
            _ => 1,
        },
        _ => 0,
    }
}

impl Linked {
    fn varying_limit(&self) -> u32 {
        self.profile.limits.max_inter_stage_shader_variables
    }

    pub(super) fn crossing(&self, variant: &Variant) -> Crossing {
        let (mut routes, stage) = (self.routes.clone(), self.last_vertex_stage());
        let fragment = &self.stages[self.stages.len() - 1].stage;
        let primitive_id = fragment.builtin(Storage::Input, BuiltinVariable::PrimitiveId);
        let primitive_id = primitive_id.filter(|_| variant.native.primitive_index && !variant.emulated);
        if let Some(id) = primitive_id {
            routes.retain(|route| !matches!(&route.to, Component::Global(name, _) if *name == GlobalName::Own(id)));
        }
        let (varyings, written) = (routes.len(), stage.builtin(Storage::Output, BuiltinVariable::ClipDistance));
        let count = written
            .map_or(MAX_CLIP_DISTANCES * u32::from(variant.has_planes), |id| stage[id].variable.ty.flat_length());
        routes.extend((0..count).filter(|index| variant.clip_distances >> index & 1 != 0).map(|index| {
            let path = Path::from_elem(index, 1);
            Route {
                from: match written {
                    Some(id) => Source::Output(id, path),
                    None => Source::Generated(Component::Global(GlobalName::Fixed("sys_plane_distances"), path)),
                },
                to: Component::ClipDistance,
                scalar: Scalar::Float,
                interpolant: Interpolant::new(Scalar::Float, &Qualifiers::default()),
                place: None,
            }
        }));
        let primitive_index = primitive_id.map(|id| SystemValue::OwnInput(BuiltIn::PrimitiveIndex, id));
        let mut crossing = Crossing { routes, varyings, primitive_index };
        // As varyings, the distances can fill gaps that the others leave.
        if !variant.native.clip_distances || crossing.output_vectors() > self.varying_limit() as usize {
            crossing.varyings = crossing.routes.len();
        }
        crossing
    }

    fn varying_vectors(&self, variant: &Variant) -> usize {
        let crossing = self.crossing(variant);
        let builtins = self.stages[self.stages.len() - 1].lowered.system_values.iter().chain(&crossing.primitive_index);
        crossing.inputs().len() + builtins.map(cost).sum::<usize>()
    }

    /// Counts every clip distance as enabled, so that a program which links can be drawn in any state.
    pub(super) fn check_varyings(&self, variant: &Variant, faults: &mut Faults) {
        if self.stages.len() > 1 {
            let clip_distances = if variant.has_planes { variant.clip_distances } else { u8::MAX };
            faults.check_limit(
                self.varying_vectors(&Variant { clip_distances, ..variant.clone() }) as u64,
                "varying vectors, with its clip distances and built-in inputs",
                self.varying_limit(),
                "max_inter_stage_shader_variables",
            );
        }
    }

    /// Whether the varyings fit with the variant's native built-ins, each of which takes a whole vector.
    pub fn has_room_for(&self, variant: &Variant) -> bool {
        self.varying_vectors(&Variant { clip_distances: u8::MAX, ..variant.clone() }) <= self.varying_limit() as usize
    }

    /// wgpu keeps one vector for the size when it draws points itself.
    pub fn has_room_for_points(&self, variant: &Variant) -> bool {
        self.crossing(&Variant { clip_distances: u8::MAX, ..variant.clone() }).output_vectors()
            < self.varying_limit() as usize
    }
}
