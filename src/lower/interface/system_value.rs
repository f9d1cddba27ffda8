//! Globals that the entry point connects to wgpu's built-in values.

use naga::BuiltIn;

use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::GlobalId;
use crate::glsl::types::{Scalar, Shape};
use crate::lower::GlobalName;
use crate::lower::text::{Operand, Printer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SystemValue {
    /// One of wgpu's inputs, in a global of its own: see [`Self::declaration`].
    Input(BuiltIn),
    Output(BuiltIn),
    /// One of wgpu's inputs, straight into the shader's own variable. An `int` is converted from wgpu's `uint`.
    OwnInput(BuiltIn, GlobalId),
    OwnOutput(BuiltIn, GlobalId),
    /// The position, from the shader's own `gl_Position`, which is in OpenGL's clip space.
    ClipPosition {
        global: GlobalId,
        invariant: bool,
    },
    /// OpenGL's `gl_InstanceID`, `gl_BaseVertex`, `gl_BaseInstance` or `gl_DrawID`, which the uniform header helps with.
    DrawParameter(BuiltinVariable, GlobalId),
}

impl SystemValue {
    pub const FRAG_COORD: Self = Self::Input(BuiltIn::Position { invariant: false });

    pub fn global(self) -> Option<GlobalName<'static>> {
        match self {
            Self::Input(_) | Self::Output(_) => self.declaration().map(|(_, name)| GlobalName::Fixed(name)),
            Self::OwnInput(_, global)
            | Self::OwnOutput(_, global)
            | Self::ClipPosition { global, .. }
            | Self::DrawParameter(_, global) => Some(GlobalName::Own(global)),
        }
    }

    /// Whether the entry point reads the uniform header for it.
    pub fn reads_header(self) -> bool {
        matches!(self, Self::ClipPosition { .. } | Self::DrawParameter(..))
    }

    /// The type and the name of a global that has the value as wgpu does. The files in `shaders/stages` use these too.
    fn declaration(self) -> Option<(Shape, &'static str)> {
        let (uint, float) = (|size| Scalar::Uint.vector(size), |size| Scalar::Float.vector(size));
        Some(match self {
            Self::Input(BuiltIn::VertexIndex) => (uint(1), "sys_vertex_index"),
            Self::Input(BuiltIn::Position { .. }) => (float(4), "sys_frag_coord"),
            Self::Input(BuiltIn::SampleIndex) => (uint(1), "sys_sample_index"),
            Self::Input(BuiltIn::SampleMask) => (uint(1), "sys_sample_mask_in"),
            Self::Input(BuiltIn::LocalInvocationIndex) => (uint(1), "sys_local_index"),
            Self::Input(BuiltIn::WorkGroupId) => (uint(3), "sys_work_group"),
            Self::Input(BuiltIn::NumWorkGroups) => (uint(3), "sys_work_groups"),
            Self::Input(BuiltIn::SubgroupSize) => (uint(1), "sys_subgroup_size"),
            Self::Input(BuiltIn::SubgroupInvocationId) => (uint(1), "sys_subgroup_invocation"),
            Self::Output(BuiltIn::Position { .. }) => (float(4), "sys_position"),
            Self::Output(BuiltIn::SampleMask) => (uint(1), "sys_sample_mask_out"),
            Self::Output(BuiltIn::FragDepth) => (float(1), "sys_frag_depth"),
            _ => return None,
        })
    }
}

impl Printer<'_> {
    pub fn system_value(&mut self, value: SystemValue) -> Operand {
        let Some((shape, name)) = value.declaration() else {
            return self.broken_invariant("a built-in value that has no global");
        };
        if !self.lowered.system_values.contains(&value) {
            self.lowered.system_values.push(value);
            self.declare(&format!("{shape} {name};"));
        }
        Operand::variable(shape, name)
    }
}
