//! A stage that runs as part of an emulated draw. Link writes the GLSL around it, and says where in the scratch buffer
//! its inputs and outputs are. The stage is printed as:
//!
//! ```glsl
//! /* Harness::state */
//! void store_outputs(int record) { … }
//! /* Harness::code, which defines begin_invocation() and end_invocation() */
//! /* the user's functions */
//! void run() { if (!begin_invocation()) return; /* inputs */ main(); /* exports */ end_invocation(); }
//! ```

use rustc_hash::FxHashMap;

use super::SystemValue;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::types::Type;
use crate::lower::storage::{Backing, Element, Sum, View, WordArray};
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, SCRATCH, WORD};

/// How the record of a variable is found.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RecordStart {
    /// This function of the harness gives the first word of the n-th vertex.
    OfVertex(&'static str),
    /// This global of the harness has the first word.
    Global(&'static str),
    /// The record is all of its array.
    Zero,
}

/// A variable that is read and written where it is in the scratch buffer.
#[derive(Clone, Debug)]
pub(crate) struct InPlace {
    pub start: RecordStart,
    /// Bytes from the start of the record.
    pub offset: u32,
    /// The variable's type, with offsets on the members that the record has elsewhere.
    pub ty: Type,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Harness {
    /// GLSL that declares the scratch buffer.
    pub state: String,
    pub code: String,
    /// Those that `code` declares.
    pub system_values: Vec<SystemValue>,
    /// Built-in inputs, each with an expression in the terms of `code`.
    pub inputs: Vec<(BuiltinVariable, &'static str)>,
    /// Built-in outputs, each with the global of `state` that gets it after `main` and in `store_outputs`.
    pub exports: Vec<(BuiltinVariable, &'static str)>,
    pub in_place: FxHashMap<GlobalId, InPlace>,
    /// The struct of `state` whose array `d` has those variables and the attributes, if the scratch buffer does not.
    pub input_copy: Option<&'static str>,
    /// The one that `store_outputs` fills in place of the record.
    pub output_copy: Option<&'static str>,
    /// Attributes, each with its first byte in the copy.
    pub attributes: Vec<(GlobalId, u32)>,
    /// The first byte of each attribute of more than 16, with that of its third component.
    pub upper_halves: Vec<(u32, u32)>,
    /// The outputs that `store_outputs` copies, each with its first byte in the record.
    pub stored: Vec<(GlobalId, u32)>,
    /// Whether the rasterizer comes next.
    pub is_last: bool,
}

impl Harness {
    /// Of the variables in a record.
    pub const LAYOUT: MemoryLayout = MemoryLayout::SCALAR;
    /// Each location of an attribute takes this many bytes of its record.
    pub const LOCATION_SIZE: u32 = 4 * WORD;
}

fn view_in(block: &'static str, ty: Type, offset: u32, start: RecordStart) -> View {
    let words = WordArray::in_block(GlobalName::Fixed(block), Element::Word);
    let mut view = View::new(Backing::Array(words), ty, Harness::LAYOUT);
    view.offset = Sum::of(offset);
    match start {
        RecordStart::OfVertex(function) => view.vertex_function = Some(function),
        RecordStart::Global(name) => view.add_words(Operand::variable(Type::INT, name)),
        RecordStart::Zero => {}
    }
    view
}

impl Printer<'_> {
    pub fn declare_harness(&mut self) {
        let Some(harness) = self.harness else { return };
        self.declare(&harness.state);
        self.helper_function("void store_outputs(const int record)".to_owned(), |this| {
            if harness.is_last && !harness.stored.is_empty() {
                this.clamp_colors();
            }
            let (block, start) =
                harness.output_copy.map_or((SCRATCH, RecordStart::Global("record")), |copy| (copy, RecordStart::Zero));
            for &(id, offset) in &harness.stored {
                let value = this.private_global(id);
                this.store_view(&view_in(block, value.ty.clone(), offset, start), value);
            }
            if !harness.stored.is_empty() {
                this.export_outputs(harness);
            }
        });
        self.declare(&harness.code);
        self.lowered.system_values.extend(&harness.system_values);
    }

    pub fn record_view(&self, id: GlobalId) -> Option<View> {
        let InPlace { start, offset, ty } = self.harness?.in_place.get(&id)?;
        Some(self.input_view(ty.clone(), *offset, *start))
    }

    fn input_view(&self, ty: Type, offset: u32, start: RecordStart) -> View {
        view_in(self.harness.and_then(|harness| harness.input_copy).unwrap_or(SCRATCH), ty, offset, start)
    }

    pub(super) fn harnessed_main(&mut self, harness: &Harness) {
        self.push("if (!begin_invocation()) { return; }");
        for &(builtin, formula) in &harness.inputs {
            self.set_input(builtin, |_, ty| Operand::formula(ty.clone(), formula.to_owned()));
        }
        self.connect_inputs();
        self.set_header_inputs();
        for &(id, offset) in &harness.attributes {
            let target = self.private_global(id);
            self.pull_attribute(&target, offset);
        }
        self.run_user_main();
        if !harness.exports.is_empty() {
            self.clamp_colors();
        }
        self.export_outputs(harness);
        self.push("end_invocation();");
    }

    fn export_outputs(&mut self, harness: &Harness) {
        for &(builtin, name) in &harness.exports {
            if let Some(value) = self.output(builtin) {
                self.assign(&Operand::variable(value.ty.clone(), name), &value);
            }
        }
    }

    fn pull_attribute(&mut self, target: &Operand, offset: u32) {
        if let Some(shape) = target.ty.shape().filter(|shape| !shape.is_matrix()) {
            let upper = self.harness.and_then(|harness| harness.upper_halves.iter().find(|half| half.0 == offset));
            let mut load = |rows, offset| {
                self.load_view(&self.input_view(shape.scalar.vector(rows).into(), offset, RecordStart::Zero))
            };
            let value = match upper {
                Some(&(_, upper)) => Operand::construct(shape, &[load(2, offset), load(shape.rows - 2, upper)]),
                None => load(shape.rows, offset),
            };
            return self.assign(target, &value);
        }
        for (part, at) in target.ty.parts().iter().zip(0..) {
            self.pull_attribute(
                &target.nth(at as usize),
                offset + at * self.stage.attribute_locations(part) * Harness::LOCATION_SIZE,
            );
        }
    }
}
