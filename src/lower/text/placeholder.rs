//! Functions that stand for what naga's IR has but its GLSL front end cannot say. The IR pass `complete_placeholders`
//! gives each its real body.

use std::fmt::Write;

use super::{Operand, Printer};
use crate::glsl::types::Type;
use crate::lower::Placeholder;

impl Printer<'_> {
    /// Declares a function that an IR pass completes, and gives its name.
    pub fn placeholder(&mut self, placeholder: Placeholder, declaration: impl FnOnce(&str) -> String) -> String {
        let name = self.fresh("placeholder");
        self.declare(&declaration(&name));
        self.lowered.placeholders.push((name.clone(), placeholder));
        name
    }

    /// Calls a placeholder whose printed body does not matter. One function serves all calls with the same types.
    pub fn call_placeholder(&mut self, placeholder: Placeholder, result: Type, arguments: &[&Operand]) -> Operand {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty.clone()).chain([result.clone()]).collect();
        let known = self.placeholders.iter().find(|known| known.0 == placeholder && known.1 == types);
        let name = known.map(|known| known.2.clone()).unwrap_or_else(|| {
            let mut parameters = String::new();
            for (at, argument) in arguments.iter().enumerate() {
                _ = write!(
                    parameters,
                    "{}const {} a{at}",
                    if at == 0 { "" } else { "," },
                    self.type_name(&argument.ty)
                );
            }
            let type_name = self.type_name(&result);
            let body = if result == Type::Void { String::new() } else { format!("{type_name} r; return r;") };
            let name =
                self.placeholder(placeholder.clone(), |name| format!("{type_name} {name}({parameters}) {{ {body} }}"));
            self.placeholders.push((placeholder, types, name.clone()));
            name
        });
        Operand::call(result, name, arguments.iter().copied())
    }
}
