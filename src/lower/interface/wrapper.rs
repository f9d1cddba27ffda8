//! The wrapper of the user's `main`: it fills the built-in inputs, runs the initializers and `main`, and turns the
//! built-in outputs from OpenGL's conventions to wgpu's.
//!
//! Most shaders need none, since the entry point itself connects the built-ins that need little or no change.

use naga::BuiltIn;

use super::SystemValue;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable::{self, *};
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Scalar, Type};
use crate::lower::text::{Once, Operand, Printer, emit};
use crate::lower::{HeaderField, WRAPPER};

/// The built-in of wgpu's that an input is, with no change.
fn unchanged_input(builtin: BuiltinVariable, is_vulkan: bool) -> Option<BuiltIn> {
    Some(match builtin {
        VertexId | VertexIndex => BuiltIn::VertexIndex,
        InstanceIndex => BuiltIn::InstanceIndex,
        BaseVertex if is_vulkan => BuiltIn::BaseVertex,
        BaseInstance if is_vulkan => BuiltIn::BaseInstance,
        DrawId if is_vulkan => BuiltIn::DrawIndex,
        ViewIndex => BuiltIn::ViewIndex,
        FragCoord if is_vulkan => BuiltIn::Position { invariant: false },
        FrontFacing => BuiltIn::FrontFacing,
        SampleId => BuiltIn::SampleIndex,
        BaryCoord | BaryCoordNoPersp => BuiltIn::Barycentric { perspective: builtin == BaryCoord },
        LocalInvocationId => BuiltIn::LocalInvocationId,
        LocalInvocationIndex => BuiltIn::LocalInvocationIndex,
        GlobalInvocationId => BuiltIn::GlobalInvocationId,
        WorkGroupId => BuiltIn::WorkGroupId,
        NumWorkGroups => BuiltIn::NumWorkGroups,
        SubgroupSize => BuiltIn::SubgroupSize,
        SubgroupInvocationId => BuiltIn::SubgroupInvocationId,
        NumSubgroups => BuiltIn::NumSubgroups,
        SubgroupId => BuiltIn::SubgroupId,
        _ => return None,
    })
}

impl<'p> Printer<'p> {
    pub fn wrapper(&mut self) {
        let stage = self.stage;
        // Link binds the inputs and outputs, so each must exist even if only dead code mentions it.
        for (id, global) in stage.global_ids().filter(|(_, global)| global.active) {
            if matches!(global.variable.storage, Storage::Input | Storage::Output) {
                self.global_place(id);
            }
        }
        if stage.kind == ShaderType::Compute {
            self.declare_work_group();
        }
        if stage.layout.early_fragment_tests.is_some() && self.lowered.resources.iter().any(|resource| resource.written)
        {
            self.declare("layout(early_fragment_tests) in;");
        }
        // naga insists on a `main`, which a shader that is one part of a stage need not have.
        self.begin_function(format!("void {}()", if stage.main.is_some() { WRAPPER } else { "main" }));
        match (self.harness, stage.kind) {
            (Some(harness), _) => self.harnessed_main(harness),
            (None, ShaderType::Vertex) => self.vertex_main(),
            (None, ShaderType::Fragment) => self.fragment_main(),
            (None, ShaderType::Compute) => self.compute_main(),
            // On its own, such a stage is only checked: it cannot run before link has laid out its neighbours.
            (None, _) => self.run_user_main(),
        }
        let only_calls_main = stage.main.is_some() && self.has_one_statement();
        if only_calls_main { self.drop_function() } else { _ = self.finish_function() }
    }

    /// The active inputs that are this built-in. It may have two names.
    fn inputs(&self, builtin: BuiltinVariable) -> impl Iterator<Item = GlobalId> + use<'p> {
        let all = self.stage.with_storage(Storage::Input);
        all.filter(move |(_, global)| global.active && global.variable.is(builtin)).map(|(id, _)| id)
    }

    /// Connects the built-in inputs that need nothing of the stage's own. A harness gives those of its stage itself.
    pub(super) fn connect_inputs(&mut self) {
        for (id, global) in self.stage.with_storage(Storage::Input).filter(|(_, global)| global.active) {
            let Some(builtin) = global.variable.builtin else { continue };
            self.span = global.variable.span;
            let is_given = match builtin {
                SubgroupSize | SubgroupInvocationId => {
                    self.check_subgroup_is_known();
                    false
                }
                LocalInvocationId | GlobalInvocationId => self.runs_as_one_row(),
                _ => self.harness.is_some(),
            };
            if let SubgroupEqMask | SubgroupGeMask | SubgroupGtMask | SubgroupLeMask | SubgroupLtMask = builtin {
                self.set_input(builtin, |this, _| this.subgroup_mask(builtin));
            } else if builtin == BaryCoordNoPersp && self.stage.builtin(Storage::Input, BaryCoord).is_some() {
                self.unsupported("`gl_BaryCoordNoPerspEXT` beside `gl_BaryCoordEXT`");
            } else if builtin == ViewIndex && is_given {
                self.unsupported("`gl_ViewIndex` in a draw that runs in compute passes");
            } else if let Some(unchanged) = unchanged_input(builtin, self.stage.is_vulkan()).filter(|_| !is_given) {
                self.lowered.system_values.push(SystemValue::OwnInput(unchanged, id));
            }
        }
    }

    /// Assigns to a built-in input, if it is active. `value` gets its type.
    pub(super) fn set_input(&mut self, builtin: BuiltinVariable, value: impl Fn(&mut Self, &Type) -> Operand) {
        for id in self.inputs(builtin) {
            let target = self.private_global(id);
            let value = value(self, &target.ty);
            self.assign(&target, &value);
        }
    }

    pub(super) fn output(&mut self, builtin: BuiltinVariable) -> Option<Operand> {
        self.stage.builtin(Storage::Output, builtin).map(|id| self.private_global(id))
    }

    pub(super) fn run_user_main(&mut self) {
        let stage = self.stage;
        for (id, global) in stage.with_storage(Storage::Global) {
            let Some((value, expressions)) = global.variable.initializer else { continue };
            if self.unchanging_value(id).is_some() {
                continue;
            }
            self.enter_shader(global.shader);
            self.begin_body(expressions, Type::Void);
            self.mark(global.variable.span);
            if global.active {
                let (target, value) = (self.private_global(id), self.value(value));
                self.assign(&target, &value);
            } else {
                self.effect(value);
            }
        }
        if stage.main.is_some() {
            self.push("main();");
        }
    }

    /// OpenGL clamps the legacy colours before they are interpolated.
    pub(super) fn clamp_colors(&mut self) {
        for builtin in [FrontColor, FrontSecondaryColor] {
            if let Some(color) = self.output(builtin) {
                emit!(self, "{color} = clamp({color}, 0.0, 1.0);");
            }
        }
    }

    /// Sets the built-in inputs that are fields of the uniform header.
    pub(super) fn set_header_inputs(&mut self) {
        for builtin in [BaseVertex, BaseInstance, DrawId, NumSamples] {
            if let Some(field) = HeaderField::of(builtin).filter(|_| !self.stage.is_vulkan()) {
                self.set_input(builtin, |this, _| this.header_field(field));
            }
        }
    }

    fn vertex_main(&mut self) {
        self.connect_inputs();
        for builtin in [InstanceId, BaseVertex, BaseInstance, DrawId].into_iter().filter(|_| !self.stage.is_vulkan()) {
            let values = self.inputs(builtin).map(|id| SystemValue::DrawParameter(builtin, id));
            self.lowered.system_values.extend(values);
        }
        self.run_user_main();
        self.clamp_colors();
        let invariant = self.stage.is_position_invariant();
        match self.stage.builtin(Storage::Output, Position) {
            Some(global) if self.stage.is_vulkan() => {
                self.lowered.system_values.push(SystemValue::OwnOutput(BuiltIn::Position { invariant }, global))
            }
            Some(global) => self.lowered.system_values.push(SystemValue::ClipPosition { global, invariant }),
            None => _ = self.system_value(SystemValue::Output(BuiltIn::Position { invariant })),
        }
    }

    /// wgpu counts rows from the first in memory, which is the top of a surface and the bottom of a texture.
    fn frag_coord(&mut self) -> Operand {
        if self.stage.is_vulkan() {
            return self.system_value(SystemValue::FRAG_COORD);
        }
        let (layout, given) =
            (self.stage.layout.frag_coord.unwrap_or_default(), self.system_value(SystemValue::FRAG_COORD));
        let [sign, height] = [HeaderField::YSign, HeaderField::Height].map(|field| self.header_field(field));
        let flipped = if layout.origin_upper_left { "<" } else { ">" };
        let shift = if layout.pixel_center_integer { " - vec4(0.5, 0.5, 0.0, 0.0)" } else { "" };
        let text =
            format!("vec4({given}.x, {sign} {flipped} 0.0 ? {height} - {given}.y : {given}.y, {given}.zw){shift}");
        Operand::formula(Scalar::Float.vector(4), text)
    }

    pub fn is_helper_invocation(&mut self) -> Operand {
        self.approximated(
            "wgpu does not tell helper invocations; they are taken to be those that cover no \
             sample, which some drivers never report",
        );
        Operand::formula(Type::BOOL, format!("{} == 0u", self.system_value(SystemValue::Input(BuiltIn::SampleMask))))
    }

    fn fragment_main(&mut self) {
        self.connect_inputs();
        if !self.stage.is_vulkan() {
            self.set_input(FragCoord, |this, _| this.frag_coord());
        }
        self.set_input(SamplePosition, |this, ty| {
            // Reading the sample's number is what makes the shader run for each sample.
            let (at, sample) = (this.frag_coord(), this.system_value(SystemValue::Input(BuiltIn::SampleIndex)));
            Operand::formula(ty.clone(), format!("fract({at}.xy + float({sample}) * 0.0)"))
        });
        self.set_input(SampleMaskIn, |this, ty| {
            let mask = this.system_value(SystemValue::Input(BuiltIn::SampleMask));
            Operand::formula(ty.clone(), format!("int[1](int({mask}))"))
        });
        self.set_input(HelperInvocation, |this, _| this.is_helper_invocation());
        self.set_header_inputs();
        let depth = self.output(FragDepth);
        if let Some(depth) = &depth {
            emit!(self, "{depth} = {}.z;", self.system_value(SystemValue::FRAG_COORD));
        }
        self.run_user_main();
        if let Some(depth) = depth {
            let depth = if self.stage.is_vulkan() { depth.to_string() } else { format!("clamp({depth}, 0.0, 1.0)") };
            emit!(self, "{} = {depth};", self.system_value(SystemValue::Output(BuiltIn::FragDepth)));
        }
        if self.is_declared(&Once::DemotedFlag) {
            emit!(self, "if ({}) {{ discard; }}", self.demoted_flag());
        }
        if let Some(mask) = self.output(SampleMask) {
            emit!(self, "{} = uint({mask}[0]);", self.system_value(SystemValue::Output(BuiltIn::SampleMask)));
        }
    }
}
