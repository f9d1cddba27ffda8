//! The naga modules of a linked program. Vertex, fragment and compute stages are the compiled modules with new
//! locations and bindings; only stages that run in an emulated draw go through naga again.

mod crossing;

use self::crossing::{Crossing, Sides};
use super::emulation::{
    Record, ReplayKind, ReplayedWord, fetched_ports, places_per_input_primitive, replay_stage, sorting_kernels,
    tessellator_kernels,
};
use super::resources::is_same;
use super::varyings::{Route, Source};
use super::{Faults, Linked};
use crate::compile::port::{Component, Path, Port};
use crate::compile::{
    Connections, Origin, ResourceSetting, connect_entry, make_uniforms_immediates, move_tables_to_block, set_resources,
};
use crate::diagnostic::Diagnostic;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Topology};
use crate::glsl::types::Interpolation;
use crate::lower::{self, GlobalName, HEADER_SIZE, Lowered, SystemValue, internal_error};

/// Which of wgpu's optional built-ins are used in place of their emulation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct NativeBuiltins {
    pub clip_distances: bool,
    /// This and the next mean nothing to an emulated draw.
    pub primitive_index: bool,
    pub draw_parameters: bool,
}

/// The state that a program's modules and layouts depend on. The default suits every device.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    /// Whether the stages before the rasterizer run as compute.
    pub emulated: bool,
    /// Colour targets after the first to which `gl_FragColor` is copied.
    pub further_targets: u32,
    /// A bit for each enabled `gl_ClipDistance`.
    pub clip_distances: u8,
    /// Whether those bits stand for user clip planes instead, which only an emulated draw has.
    pub has_planes: bool,
    /// Whether `gl_FragDepth` is left out, because there is no depth attachment.
    pub drops_depth: bool,
    pub native: NativeBuiltins,
    /// Whether the loose uniforms are immediates, as [`Linked::immediate_uniform_size`] allows, and have no bind group.
    pub immediate_uniforms: bool,
    /// Indices in [`Linked::resources`] of textures that cannot be filtered, and of their samplers.
    pub unfilterable: Vec<u32>,
    /// Indices of images with no format qualifier, and the format that each is given.
    pub image_formats: Vec<(u32, wgpu::TextureFormat)>,
    /// Indices of resources that share a written buffer or texture, and the access that they all get.
    pub widened_access: Vec<(u32, naga::StorageAccess)>,
}

impl Variant {
    /// Whether both have the same modules before their vertex and fragment modules, and the same layouts.
    pub fn has_kernels_of(&self, other: &Self) -> bool {
        let Self { further_targets, clip_distances, has_planes, drops_depth, .. } = *other;
        *other == Self { further_targets, clip_distances, has_planes, drops_depth, ..self.clone() }
    }
}

/// What a module does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Stage(ShaderType),
    CountPrimitives,
    ListCorners,
    CountLayers,
    SumLayers,
    ListLayers,
    /// The vertex stage that draws the records of the last compute pass.
    Replay,
}

type Built<T> = Result<T, Box<Diagnostic>>;

impl Linked {
    pub fn default_variant(&self) -> Variant {
        Variant { emulated: self.is_always_emulated(), ..Variant::default() }
    }

    /// `gl_PrimitiveID` is flat too, but the same at every vertex.
    pub fn has_flat_varyings(&self) -> bool {
        self.routes
            .iter()
            .any(|route| route.interpolant.mode == Interpolation::Flat && matches!(route.from, Source::Output(..)))
    }

    pub fn fragment_uses(&self, storage: Storage, builtin: BuiltinVariable) -> bool {
        self.stage(ShaderType::Fragment).is_some_and(|stage| stage.builtin(storage, builtin).is_some())
    }

    pub fn setting(&self, index: u32, variant: &Variant) -> ResourceSetting {
        let known = &self.resources[index as usize];
        let setting = ResourceSetting::of(&known.resource, known.place);
        fn find<T: Copy>(entries: &[(u32, T)], index: u32) -> Option<T> {
            entries.iter().find(|entry| entry.0 == index).map(|entry| entry.1)
        }
        ResourceSetting {
            format: find(&variant.image_formats, index).or(setting.format),
            access: find(&variant.widened_access, index).unwrap_or(setting.access),
            ..setting
        }
    }

    /// What the rasterizer gets from a geometry or tessellation stage.
    pub fn generated_topology(&self) -> Option<Topology> {
        let tessellated = || self.stage(ShaderType::TessEvaluation).map(|stage| stage.layout.tessellated_topology());
        self.last_vertex_stage().layout.output.or_else(tessellated)
    }

    /// How many vertices the final draw has for each primitive that enters the geometry stage, or the rasterizer.
    pub fn vertices_per_input_primitive(&self, corners: u32) -> u32 {
        places_per_input_primitive(self.last_vertex_stage()) * if corners == 1 { 6 } else { corners }
    }

    /// In the order in which they run.
    pub fn modules(&self, variant: &Variant) -> Built<Vec<(Role, naga::Module)>> {
        let mut faults = Faults::default();
        if !self.is_whole() {
            return Err(Box::new(Diagnostic::error(
                crate::DiagnosticKind::Link,
                "this separable program lacks stages",
            )));
        }
        self.check_varyings(variant, &mut faults);
        self.check_limits(variant.emulated, &mut faults);
        if let Some(fault) = faults.0.pop() {
            return Err(Box::new(fault));
        }
        let (crossing, mut modules) = (self.crossing(variant), Vec::new());
        for (index, compiled) in self.stages.iter().enumerate() {
            let (kind, lowered) = (compiled.stage.kind, &compiled.lowered);
            let mut sides = match kind {
                ShaderType::Compute => Sides::default(),
                ShaderType::Fragment => {
                    Sides { inputs: crossing.inputs(), outputs: self.variant_color_ports(variant), ..Sides::default() }
                }
                _ if variant.emulated => {
                    self.emulated_modules(index, &crossing, variant, &mut modules)?;
                    continue;
                }
                _ => Sides { inputs: self.attribute_ports.clone(), ..crossing.outputs(direct_source) },
            };
            sides.system_values = crossing.primitive_index.filter(|_| kind == ShaderType::Fragment);
            let mut module = compiled.module()?;
            self.bind(&mut module, (index, lowered), &sides, variant)?;
            modules.push((Role::Stage(kind), module));
        }
        Ok(modules)
    }

    /// Like [`Self::modules`], for a device on which glshade fills the blocks of loose uniforms.
    pub fn modules_to_run(&self, variant: &Variant) -> Built<Vec<(Role, naga::Module)>> {
        let mut modules = self.modules(variant)?;
        for (role, module) in &mut modules {
            if let Some(compiled) = self.stages.iter().find(|compiled| *role == Role::Stage(compiled.stage.kind)) {
                move_tables_to_block(module, &compiled.lowered.uniforms);
            }
            if variant.immediate_uniforms {
                let after_vertex = self.stages[0].lowered.uniforms.size - HEADER_SIZE;
                make_uniforms_immediates(
                    module,
                    if *role == Role::Stage(ShaderType::Vertex) { 0 } else { after_vertex },
                );
            }
        }
        Ok(modules)
    }

    /// The bytes that the loose uniforms of a vertex and a fragment stage take as immediates, if they can be that.
    pub fn immediate_uniform_size(&self) -> Option<u32> {
        let [vertex, fragment] = self.stages.as_slice() else { return None };
        let size =
            vertex.lowered.uniforms.size.saturating_add(fragment.lowered.uniforms.size.checked_sub(HEADER_SIZE)?);
        let fits = self.is_whole() && size <= self.profile.limits.max_immediate_size;
        (fits && vertex.uniforms_suit_immediates && fragment.uniforms_suit_immediates).then_some(size)
    }

    /// naga's verdict on a module of [`Self::modules`], for when no device will give its own.
    pub fn validate(&self, module: &naga::Module) -> Built<naga::valid::ModuleInfo> {
        Origin { stage: &self.stages[0].stage, lowered: &Lowered::default() }
            .validate(module, self.profile.capabilities)
    }

    fn bind(
        &self,
        module: &mut naga::Module,
        (stage, lowered): (usize, &Lowered),
        sides: &Sides,
        variant: &Variant,
    ) -> Built<()> {
        let setting = |resource: &lower::Resource| {
            let index = self
                .resources
                .iter()
                .position(|known| known.stages.contains(&stage) && is_same(&known.resource, resource));
            let index =
                index.ok_or_else(|| internal_error(format!("link has lost the resource `{}`", resource.name)))?;
            Ok(self.setting(index as u32, variant))
        };
        let settings = lowered.resources.iter().map(setting).collect::<Built<Vec<_>>>()?;
        set_resources(module, &settings);
        let is_kept =
            |value: &SystemValue| !variant.drops_depth || *value != SystemValue::Output(naga::BuiltIn::FragDepth);
        let system_values: Vec<_> =
            lowered.system_values.iter().copied().filter(is_kept).chain(sides.system_values).collect();
        let connections = Connections {
            system_values: &system_values,
            inputs: &sides.inputs,
            outputs: &sides.outputs,
            clip_distances: &sides.clip_distances,
            clips_early: lowered.resources.iter().any(|resource| resource.written),
            has_draw_parameters: variant.native.draw_parameters,
        };
        connect_entry(module, connections);
        Ok(())
    }

    fn variant_color_ports(&self, variant: &Variant) -> Vec<Port> {
        let copies = self
            .color_ports
            .iter()
            .flat_map(|port| (1..=variant.further_targets).map(|location| Port { location, ..port.clone() }));
        self.color_ports.iter().cloned().chain(copies).collect()
    }

    fn emulated_modules(
        &self,
        index: usize,
        crossing: &Crossing,
        variant: &Variant,
        modules: &mut Vec<(Role, naga::Module)>,
    ) -> Built<()> {
        let (stage, emulation) = (&self.stages[index].stage, &self.emulations[index]);
        let mut add = |role, lowered: Lowered, outputs: Option<Sides>| -> Built<()> {
            // The warnings are those of the compile again, but an error here is new.
            if let Some(error) = lowered.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
                return Err(Box::new(error.clone()));
            }
            let naga_stage = if outputs.is_some() { naga::ShaderStage::Vertex } else { naga::ShaderStage::Compute };
            let mut module = Origin { stage, lowered: &lowered }.parse(naga_stage)?;
            self.bind(&mut module, (index, &lowered), &outputs.unwrap_or_default(), variant)?;
            modules.push((role, module));
            Ok(())
        };
        if stage.kind == ShaderType::TessEvaluation {
            let corners = self.generated_topology().map_or(1, Topology::vertices);
            for (role, kernel) in tessellator_kernels(emulation, self.vertices_per_input_primitive(corners)) {
                add(role, kernel, None)?;
            }
        }
        let is_vertex = emulation.runs_as_vertex(stage.kind);
        add(
            Role::Stage(stage.kind),
            lower::lower(stage, Some(&emulation.harness(stage, variant.has_planes)), self.stages[index].target),
            is_vertex.then(|| crossing.outputs(direct_source)),
        )?;
        if emulation.replay == ReplayKind::Sorted {
            sorting_kernels(stage, emulation).into_iter().try_for_each(|(role, kernel)| add(role, kernel, None))?;
        }
        if emulation.is_last && !is_vertex {
            let words: Vec<_> =
                crossing.routes.iter().map(|route| replayed_word(stage, &emulation.record, route)).collect();
            let outputs = crossing.outputs(|index, route| match &route.from {
                Source::Output(..) => Component::Global(GlobalName::Replayed(index), Path::new()),
                Source::Generated(component) => component.clone(),
            });
            let sides = Sides { inputs: fetched_ports(emulation), ..outputs };
            add(Role::Replay, replay_stage(stage, emulation, &words, variant.has_planes), Some(sides))?;
        }
        Ok(())
    }
}

fn direct_source(_: usize, route: &Route) -> Component {
    match &route.from {
        Source::Output(id, path) => Component::Global(GlobalName::Own(*id), path.clone()),
        Source::Generated(component) => component.clone(),
    }
}

fn replayed_word(stage: &Stage, record: &Record, route: &Route) -> ReplayedWord {
    let offset = if let Source::Output(id, path) = &route.from { record.offset(stage, *id, path) } else { None };
    ReplayedWord {
        offset: offset.unwrap_or(0),
        scalar: route.scalar,
        flat: route.interpolant.mode == Interpolation::Flat,
    }
}
