//! The text that is being printed: operands, statements and declarations.

mod operand;
mod placeholder;
mod printer;
mod squeeze;

pub(super) use operand::{Operand, printed};
pub(super) use printer::{Once, Printer, emit};
