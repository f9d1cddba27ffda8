//! The wrapper of the user's `main`: it fills the built-in inputs, runs the initializers and `main`, and turns the
//! built-in outputs from OpenGL's conventions to wgpu's.
//!
//! Most shaders need none, since the entry point itself converts `gl_VertexID` and `gl_Position`.

use super::printer::{Printer, emit};
use super::{SystemValue, WRAPPER};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Flags, Holds};

const CALL_OF_MAIN: &str = "main();\n";

impl Printer<'_> {
    pub(super) fn entry_point(&mut self) {
        let stage = self.stage;
        // Link binds the inputs and outputs, so each must exist even if only dead code mentions it.
        for (id, global) in stage.global_ids().filter(|(_, global)| global.active) {
            if matches!(global.variable.storage, Storage::Input | Storage::Output) {
                self.global_place(id);
            }
            if global.variable.ty.holds(Holds::DOUBLE) {
                self.enter_shader(global.shader);
                self.span = global.variable.span;
                self.unsupported("double precision");
            }
        }
        if stage.kind == ShaderType::Compute {
            let [x, y, z] = stage.layout.local_size.unwrap_or([1; 3]);
            self.declare(&format!("layout(local_size_x = {x}, local_size_y = {y}, local_size_z = {z}) in;"));
        }
        if stage.layout.early_fragment_tests.is_some() && self.lowered.resources.iter().any(|resource| resource.written)
        {
            self.declare("layout(early_fragment_tests) in;");
        }
        // naga insists on a `main`, which a shader that is one part of a stage need not have.
        emit!(self, "void {}() {{", if stage.main.is_some() { WRAPPER } else { "main" });
        let start = self.body.len();
        match (self.emulation, stage.kind) {
            (Some(emulation), _) => self.emulated_main(emulation),
            (None, ShaderType::Vertex) => self.vertex_main(),
            (None, ShaderType::Fragment) => self.fragment_main(),
            (None, ShaderType::Compute) => self.compute_main(),
            // On its own, such a stage is only checked: it cannot run before link has laid out its neighbours.
            (None, _) => self.run_user_main(),
        }
        if &self.body[start..] == CALL_OF_MAIN { self.drop_function() } else { self.finish_function() }
    }

    /// Assigns to each of the built-in inputs `names` that is active.
    pub(super) fn set_input(&mut self, builtin: BuiltinVariable, value: impl Fn(&mut Self) -> String) {
        for (id, _) in
            self.stage.with_storage(Storage::Input).filter(|(_, global)| global.active && global.variable.is(builtin))
        {
            emit!(self, "{} = {};", self.private_global(id), value(self));
        }
    }

    pub(super) fn output(&mut self, name: BuiltinVariable) -> Option<String> {
        self.stage.builtin(Storage::Output, name).map(|id| self.private_global(id))
    }

    pub(super) fn run_user_main(&mut self) {
        let stage = self.stage;
        for (id, global) in stage.with_storage(Storage::Global) {
            let Some((value, _)) = global.variable.initializer else { continue };
            self.enter_shader(global.shader);
            self.mark(global.variable.span);
            if global.active {
                emit!(self, "{} = {};", self.private_global(id), self.value(value));
            } else {
                self.effect(value);
            }
        }
        if stage.main.is_some() {
            self.body.push_str(CALL_OF_MAIN);
        }
    }

    /// OpenGL clamps the legacy colours before they are interpolated.
    pub(super) fn clamp_colors(&mut self) {
        for name in [BuiltinVariable::FrontColor, BuiltinVariable::FrontSecondaryColor] {
            if let Some(color) = self.output(name) {
                emit!(self, "{color} = clamp({color}, 0.0, 1.0);");
            }
        }
    }

    pub(super) fn set_draw_parameters(&mut self) {
        self.set_input(BuiltinVariable::BaseVertex, |this| this.uniform_member("draw.x"));
        self.set_input(BuiltinVariable::BaseInstance, |this| this.uniform_member("draw.y"));
    }

    pub(super) fn is_position_invariant(&self) -> bool {
        let position = self.stage.builtin(Storage::Output, BuiltinVariable::Position);
        let declared = position.is_some_and(|id| self.stage[id].variable.qualifiers.flags.contains(Flags::INVARIANT));
        declared || self.unit.language.all_invariant
    }

    fn vertex_main(&mut self) {
        self.lowered
            .system_values
            .extend(self.stage.builtin(Storage::Input, BuiltinVariable::VertexId).map(SystemValue::VertexId));
        self.set_input(BuiltinVariable::InstanceId, |this| {
            format!("int({}) - {}", this.system_value(SystemValue::InstanceIndex), this.uniform_member("draw.y"))
        });
        self.set_draw_parameters();
        self.run_user_main();
        self.clamp_colors();
        let invariant = self.is_position_invariant();
        match self.stage.builtin(Storage::Output, BuiltinVariable::Position) {
            Some(global) => self.lowered.system_values.push(SystemValue::ClipPosition { global, invariant }),
            None => _ = self.system_value(SystemValue::Position { invariant }),
        }
    }

    /// wgpu counts rows from the first in memory, which is the top of a surface and the bottom of a texture.
    fn frag_coord(&mut self) -> String {
        let layout = self.stage.layout.frag_coord.unwrap_or_default();
        let (given, target) = (self.system_value(SystemValue::FragCoord), self.uniform_member("target"));
        let flipped = if layout.origin_upper_left { "<" } else { ">" };
        let shift = if layout.pixel_center_integer { " - vec4(0.5, 0.5, 0.0, 0.0)" } else { "" };
        format!("vec4({given}.x, {target}.x {flipped} 0.0 ? {target}.y - {given}.y : {given}.y, {given}.zw){shift}")
    }

    pub(super) fn is_helper_invocation(&mut self) -> String {
        self.approximated(
            "wgpu does not tell helper invocations; they are taken to be those that cover no \
             sample, which some drivers never report",
        );
        format!("{} == 0u", self.system_value(SystemValue::SampleMaskIn))
    }

    fn fragment_main(&mut self) {
        self.set_input(BuiltinVariable::FragCoord, Self::frag_coord);
        self.set_input(BuiltinVariable::FrontFacing, |this| this.system_value(SystemValue::FrontFacing).to_owned());
        self.set_input(BuiltinVariable::SampleId, |this| {
            format!("int({})", this.system_value(SystemValue::SampleIndex))
        });
        self.set_input(BuiltinVariable::SamplePosition, |this| {
            // Reading the sample's number is what makes the shader run for each sample.
            format!("fract(({}).xy + float({}) * 0.0)", this.frag_coord(), this.system_value(SystemValue::SampleIndex))
        });
        self.set_input(BuiltinVariable::SampleMaskIn, |this| {
            format!("int[1](int({}))", this.system_value(SystemValue::SampleMaskIn))
        });
        self.set_input(BuiltinVariable::HelperInvocation, |this| this.is_helper_invocation());
        self.set_input(BuiltinVariable::NumSamples, |this| this.uniform_member("draw.z"));
        let depth = self.output(BuiltinVariable::FragDepth);
        if let Some(depth) = &depth {
            emit!(self, "{depth} = {}.z;", self.system_value(SystemValue::FragCoord));
        }
        self.run_user_main();
        if let Some(depth) = depth {
            emit!(self, "{} = clamp({depth}, 0.0, 1.0);", self.system_value(SystemValue::FragDepth));
        }
        if !self.first_use("demoted") {
            emit!(self, "if (demoted) {{ discard; }}");
        }
        if let Some(mask) = self.output(BuiltinVariable::SampleMask) {
            emit!(self, "{} = uint({mask}[0]);", self.system_value(SystemValue::SampleMaskOut));
        }
    }

    fn compute_main(&mut self) {
        let inputs = [
            (BuiltinVariable::LocalInvocationId, SystemValue::LocalId),
            (BuiltinVariable::LocalInvocationIndex, SystemValue::LocalIndex),
            (BuiltinVariable::GlobalInvocationId, SystemValue::GlobalId),
            (BuiltinVariable::WorkGroupId, SystemValue::WorkGroup),
            (BuiltinVariable::NumWorkGroups, SystemValue::WorkGroups),
        ];
        for (name, value) in inputs {
            self.set_input(name, |this| this.system_value(value).to_owned());
        }
        self.run_user_main();
    }
}
