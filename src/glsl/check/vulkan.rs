//! The rules for resources and interfaces that only Vulkan's dialect has.

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::tree::{ExprId, ExprKind, Storage, Variable, VariableId};
use crate::glsl::types::{Flags, Holds, Opaque, Packing, Qualifiers, Texture, Type};

/// What takes the place of a built-in variable of OpenGL's.
pub(super) fn replacement_for(variable: &Variable) -> Option<BuiltinVariable> {
    match variable.builtin? {
        BuiltinVariable::VertexId => Some(BuiltinVariable::VertexIndex),
        BuiltinVariable::InstanceId => Some(BuiltinVariable::InstanceIndex),
        _ => None,
    }
}

impl Checker<'_, '_> {
    /// `sampler2D(texture, sampler)`
    pub(super) fn join_sampler(&mut self, combined: Texture, arguments: &[ExprId], span: Span) -> ExprId {
        let [ty, texture] =
            [Opaque::Sampler(combined), Opaque::Texture(Texture { shadow: false, ..combined })].map(Type::Opaque);
        let is_sampler = |id: ExprId| matches!(self.unit[id].ty, Type::Opaque(Opaque::SamplerState { .. }));
        if !matches!(*arguments, [first, second] if self.unit[first].ty == texture && is_sampler(second)) {
            return self.fail(span, format!("`{ty}` is made from a `{texture}` and a `sampler` or `samplerShadow`"));
        }
        let run = self.add_arguments(arguments);
        self.add(ExprKind::Construct(run), ty, span)
    }

    /// A uniform outside any block.
    pub(super) fn check_vulkan_uniform(&mut self, variable: &Variable) {
        let (name, ty, span) = (&variable.name, &variable.ty, variable.span);
        let summary = ty.summary();
        if summary.components > summary.opaque_values {
            self.error(span, format!("in Vulkan's GLSL, a uniform like `{name}` must be inside a block"))
                .note("put it in a `layout(binding = …) uniform` or `layout(push_constant) uniform` block");
            return;
        }
        self.require_binding(variable);
        if let Type::Opaque(Opaque::Subpass(_)) = ty.innermost() {
            self.forbid(self.stage() != ShaderType::Fragment, span, "only a fragment shader has subpass inputs");
            self.forbid(
                variable.qualifiers.input_attachment_index.is_none(),
                span,
                "a subpass input needs `layout(input_attachment_index = …)`",
            );
        }
    }

    fn require_binding(&mut self, variable: &Variable) {
        self.forbid(
            variable.qualifiers.binding.is_none(),
            variable.span,
            format_args!("in Vulkan's GLSL, `{}` needs `layout(binding = …)`", variable.interface_name()),
        );
    }

    /// The layout of a block that names none.
    pub(super) fn default_packing(&self, storage: Storage, qualifiers: &Qualifiers) -> Option<Packing> {
        let stated = self.block_defaults.get(&storage).and_then(|defaults| defaults.packing);
        match storage {
            _ if !self.language.vulkan => stated,
            Storage::Uniform if qualifiers.flags.contains(Flags::PUSH_CONSTANT) => Some(Packing::Std430),
            Storage::Uniform => stated.or(Some(Packing::Std140)),
            Storage::Buffer => stated.or(Some(Packing::Std430)),
            _ => None,
        }
    }

    pub(super) fn check_packing(&mut self, storage: Storage, qualifiers: &Qualifiers, span: Span) {
        let is_tight = storage == Storage::Buffer || qualifiers.flags.contains(Flags::PUSH_CONSTANT);
        match qualifiers.packing {
            Some(Packing::Std430) if !is_tight && self.language.vulkan => {
                self.require(gate::only(Extensions::SCALAR_LAYOUT), span, "`std430` uniform blocks");
            }
            Some(Packing::Std430) => self.forbid(!is_tight, span, "`std430` is only for storage blocks"),
            _ => {}
        }
    }

    pub(super) fn check_vulkan_block(&mut self, block: &Variable) {
        let (qualifiers, span) = (block.qualifiers, block.span);
        if qualifiers.flags.contains(Flags::PUSH_CONSTANT) {
            let is_bound = qualifiers.set.or(qualifiers.binding).is_some();
            self.forbid(is_bound, span, "a `push_constant` block has no `set` or `binding`");
            self.forbid(block.ty.is_array(), span, "a `push_constant` block cannot be an array");
            let is_first =
                self.unit.variables.iter().all(|other| !other.qualifiers.flags.contains(Flags::PUSH_CONSTANT));
            self.forbid(!is_first, span, "a shader can have only one `push_constant` block");
        } else if matches!(block.storage, Storage::Uniform | Storage::Buffer) {
            self.require_binding(block);
        }
    }

    /// Notes a run-time index into an array of resources, and tells whether the array may then have no size.
    pub(super) fn index_resources(&mut self, array: VariableId) -> bool {
        let variable = &mut self.unit[array];
        let is_resource = matches!(variable.storage, Storage::Uniform | Storage::Buffer)
            && (variable.is_block || variable.ty.holds(Holds::OPAQUE));
        if !is_resource || !self.language.has(gate::only(Extensions::NONUNIFORM)) {
            return false;
        }
        variable.qualifiers.flags |= Flags::NONUNIFORM;
        variable.qualifiers.flags.set(Flags::RUNTIME_SIZED, variable.ty.is_unsized_array());
        true
    }

    /// Each input and output needs a location, and a place of its own there.
    pub(super) fn check_vulkan_locations(&mut self) {
        let stage = self.stage();
        let mut taken: Vec<Place> = Vec::new();
        let mut faults = Vec::new();
        let is_own_interface = |variable: &&Variable| {
            matches!(variable.storage, Storage::Input | Storage::Output) && !variable.is_builtin()
        };
        for variable in self.unit.variables.iter().filter(is_own_interface) {
            let name = variable.interface_name();
            let Some(places) = places_of(variable, stage) else {
                faults.push((variable.span, format!("in Vulkan's GLSL, `{name}` needs `layout(location = …)`")));
                continue;
            };
            if let Some(other) = taken.iter().find(|other| places.iter().any(|place| place.overlaps(other))) {
                let other = other.variable.interface_name();
                faults.push((variable.span, format!("`{name}` overlaps the location of `{other}`")));
            }
            taken.extend(places);
            if faults.len() + taken.len() > MOST_PLACES {
                break;
            }
        }
        faults.into_iter().for_each(|(span, message)| _ = self.error(span, message));
    }
}

/// No device has this many locations, so the search for overlaps can end there.
const MOST_PLACES: usize = 4096;

/// The locations and components of a variable, or of one member of a block.
struct Place<'v> {
    variable: &'v Variable,
    locations: std::ops::Range<u32>,
    components: std::ops::Range<u32>,
}

impl Place<'_> {
    fn overlaps(&self, other: &Self) -> bool {
        let meet = |a: &std::ops::Range<u32>, b: &std::ops::Range<u32>| a.start < b.end && b.start < a.end;
        let side = |place: &Self| (place.variable.storage, place.variable.qualifiers.index.unwrap_or(0));
        side(self) == side(other)
            && meet(&self.locations, &other.locations)
            && meet(&self.components, &other.components)
    }
}

/// `None` if a location is missing.
fn places_of(variable: &Variable, stage: ShaderType) -> Option<Vec<Place<'_>>> {
    let ty = variable.vertex_type(stage);
    let mut next = variable.qualifiers.location;
    let mut place = |ty: &Type, qualifiers: &Qualifiers| {
        let (start, first) = (qualifiers.location.or(next)?, qualifiers.component.unwrap_or(0));
        let end = *next.insert(start.saturating_add(ty.wide_locations()));
        let width = ty.innermost().shape().map_or(4, |shape| u32::from(shape.rows) * shape.scalar.bytes().div_ceil(4));
        Some(Place { variable, locations: start..end, components: first..first.saturating_add(width) })
    };
    match ty.fields() {
        fields @ [_, ..] if variable.is_block => {
            fields.iter().map(|field| place(&field.ty, &field.qualifiers)).collect()
        }
        _ => place(ty, &variable.qualifiers).map(|whole| vec![whole]),
    }
}
