//! Global variables. naga copies every global into each function that follows it, which is quadratic. So each is declared
//! when it is first needed, and past the first few, a function declares those that it uses as locals:
//!
//! ```glsl
//! vec4 g70; void f() { g70 = g70 * 2.0; }   // becomes   void f() { vec4 g70; g70 = g70 * 2.0; }
//! ```
//!
//! The IR pass `lift_globals` makes them one global again.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::Storage;
use crate::lower::names::numbered;
use crate::lower::text::{Operand, Printer};

const FEW: u64 = 64;

/// The bytes that naga's front end spends on copying one global into one function. Its validator then spends one more
/// byte on every pair of a function and a global, and that includes the globals that were printed as locals.
const COPY_SIZE: u64 = 128;
const MOST_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Declared {
    #[default]
    Not,
    AtTopLevel,
    InFunctions,
}

/// The declarations that the function being printed must start with.
#[derive(Default)]
pub(in crate::lower) struct LocalStandIns(BTreeMap<GlobalId, String>);

impl LocalStandIns {
    pub fn take(&mut self) -> impl Iterator<Item = String> + use<> {
        std::mem::take(&mut self.0).into_values()
    }
}

#[derive(Default)]
pub(in crate::lower) struct Globals {
    declared: Vec<Declared>,
    at_top_level: u64,
    in_functions: u64,
    functions: u64,
    copies: u64,
    is_refused: bool,
}

impl Globals {
    pub fn new(count: usize) -> Self {
        Self { declared: vec![Declared::Not; count], ..Self::default() }
    }

    pub fn are_many(&self) -> bool {
        self.at_top_level >= FEW
    }
}

impl Printer<'_> {
    pub fn declare_global(&mut self, text: &str) {
        self.globals.at_top_level += 1;
        self.declare(text);
    }

    /// A global that is an ordinary variable in the printed text.
    pub fn private_global(&mut self, id: GlobalId) -> Operand {
        let (name, variable) = (numbered("g", id.0 as u32), &self.stage[id].variable);
        let before = self.globals.declared[id.0];
        if before == Declared::AtTopLevel {
            return Operand::variable(variable.ty.clone(), name);
        }
        let space = if variable.storage == Storage::Shared { "shared " } else { "" };
        let declaration = [space, &self.type_name(&variable.ty), " ", &name, ";"].concat();
        self.globals.declared[id.0] = if variable.storage == Storage::Global && self.globals.are_many() {
            self.globals.in_functions += u64::from(before == Declared::Not);
            self.stand_ins.0.insert(id, declaration);
            Declared::InFunctions
        } else {
            self.declare_global(&declaration);
            Declared::AtTopLevel
        };
        Operand::variable(variable.ty.clone(), name)
    }

    /// Counts one more function, and refuses the shader before naga would run out of memory.
    pub fn count_copies(&mut self) {
        let globals = &mut self.globals;
        globals.functions += 1;
        globals.copies += globals.at_top_level;
        let count = globals.at_top_level + globals.in_functions;
        let bytes = globals.copies * COPY_SIZE + globals.functions * count;
        if bytes > MOST_BYTES && !std::mem::replace(&mut globals.is_refused, true) {
            let message = format!("{count} global variables and tables are too many for this much code");
            self.report(Diagnostic::error(DiagnosticKind::Limit, message));
        }
    }
}
