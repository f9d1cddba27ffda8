//! The work group of a compute shader. wgpu tells an invocation its place in a subgroup only in a work group of one row,
//! so a shader that asks runs as one row, and computes its other ids.

use naga::BuiltIn;

use super::SystemValue;
use crate::glsl::builtins::BuiltinVariable::*;
use crate::glsl::tree::Storage;
use crate::glsl::types::Scalar;
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    fn written_size(&self) -> [u32; 3] {
        self.stage.layout.local_size.unwrap_or([1; 3])
    }

    pub(super) fn runs_as_one_row(&self) -> bool {
        let places = [
            SubgroupId,
            SubgroupInvocationId,
            SubgroupEqMask,
            SubgroupGeMask,
            SubgroupGtMask,
            SubgroupLeMask,
            SubgroupLtMask,
        ];
        self.written_size()[1..] != [1, 1]
            && (places.into_iter().any(|place| self.stage.builtin(Storage::Input, place).is_some())
                || self.lowered.system_values.contains(&SystemValue::Input(BuiltIn::SubgroupInvocationId)))
    }

    pub(super) fn declare_work_group(&mut self) {
        let size = self.written_size();
        let [x, y, z] = if self.runs_as_one_row() { [size.iter().product(), 1, 1] } else { size };
        if self.runs_as_one_row() && self.stage.layout.local_size_ids != [None; 3] {
            self.unsupported("a shader with subgroup ids, several rows in its work group and a `local_size_x_id`");
        }
        self.declare(&format!("layout(local_size_x = {x}, local_size_y = {y}, local_size_z = {z}) in;"));
    }

    fn local_id(&mut self) -> Operand {
        let ([x, y, _], index) =
            (self.written_size(), self.system_value(SystemValue::Input(BuiltIn::LocalInvocationIndex)));
        Operand::formula(
            Scalar::Uint.vector(3),
            format!("uvec3({index} % {x}u, {index} / {x}u % {y}u, {index} / {}u)", x * y),
        )
    }

    pub(super) fn compute_main(&mut self) {
        self.connect_inputs();
        if self.runs_as_one_row() {
            let [x, y, z] = self.written_size();
            self.set_input(LocalInvocationId, |this, _| this.local_id());
            self.set_input(GlobalInvocationId, |this, ty| {
                let (group, local) = (this.system_value(SystemValue::Input(BuiltIn::WorkGroupId)), this.local_id());
                Operand::formula(ty.clone(), format!("{group} * uvec3({x}, {y}, {z}) + {local}"))
            });
        }
        self.run_user_main();
    }
}
