//! naga starts every variable with a store to each of its elements, and cannot be told not to. LLVM takes far more than
//! quadratic time for a run of stores to an array that is indexed at run time: two minutes for 2,048 integers.
//!
//! It is quick when the arrays are short and a load stands between their stores. Only a function's start has those
//! stores, so each chunk belongs to a function of its own, which reads from it and calls the next:
//!
//! ```text
//! void f() { int a[128]; a[i] = 1; }
//!     ->    void f() { int a0[64]; rung(a0, seed + a0[seed & 63]); }
//!           void rung(inout int a0[64], uint seed) { int a1[64]; …; body(a0, a1); }
//!           void body(inout int a0[64], inout int a1[64]) { if (i >> 6 == 0) a0[i & 63] = 1; if (i >> 6 == 1) …; }
//! ```
//!
//! A global is treated as a local of the function that the entry point calls. Each access at run time is repeated for
//! every chunk, which is the price.

mod chunks;
mod ladder;

use naga::{AddressSpace, Arena, Expression, Function, FunctionArgument, Handle, Module, Scalar, Statement, TypeInner};
use rustc_hash::{FxHashMap, FxHashSet};

use self::chunks::{Split, Splits, choose_splits, redirect_accesses};
use self::ladder::{Chunk, add_ladder};
use super::accesses::held_type;
use super::add_varying;
use crate::compile::ir::{Append, Value, add_type, copy_tree, edit_statements, settle};

pub(super) fn run(module: &mut Module) {
    let splits = choose_splits(module);
    if splits.is_empty() {
        return;
    }
    let seed = add_varying(module, ("seed", Scalar::U32), |_, number, _| number);
    let word = add_type(module, TypeInner::Scalar(Scalar::U32));
    let mut pass = Pass { splits, constants: Arena::new(), globals: Vec::new(), takes_globals: FxHashSet::default() };
    let mut global_chunks = Vec::new();
    for (handle, global) in module.global_variables.iter_mut() {
        if let Some(&split) = pass.splits.get(&global.ty).filter(|_| global.space == AddressSpace::Private) {
            global_chunks.extend(pass.chunks(split, &module.global_expressions, global.init.take()));
            pass.globals.push((handle, split));
            // What is left of a variable is one unused word, so that no handle changes.
            global.ty = word;
        }
    }
    let (mut entry, mut moved) = (std::mem::take(&mut module.entry_points[0].function), Vec::new());
    let root = entry.body.iter().find_map(|statement| match statement {
        Statement::Call { function, .. } => Some(*function),
        _ => None,
    });
    for (old, mut function, span) in module.functions.take().drain() {
        move_calls(&mut function, &moved);
        let (mut pointers, mut owned) = (Pointers::default(), Vec::new());
        pass.split_parameters(module, &mut function, &mut pointers);
        let takes_globals = pass.add_globals(&mut function, &mut pointers, root == Some(old));
        if root == Some(old) {
            owned.append(&mut global_chunks);
        }
        pass.split_locals(&mut function, word, &mut pointers, &mut owned);
        if !pointers.of_array.is_empty() || takes_globals {
            pass.pass_chunks(&mut function, &pointers);
            redirect_accesses(module, &mut function, &pointers.of_array);
            settle(&mut function);
        }
        let body = module.functions.append(function, span);
        moved.push(add_ladder(module, body, &owned, &pass.constants, seed));
        if takes_globals && root != Some(old) {
            pass.takes_globals.extend(moved.last());
        }
    }
    move_calls(&mut entry, &moved);
    module.entry_points[0].function = entry;
}

fn move_calls(function: &mut Function, moved: &[Handle<Function>]) {
    edit_statements(&mut function.body, &mut |statement| {
        if let Statement::Call { function: callee, result, .. } = statement {
            *callee = moved[callee.index()];
            result.iter().for_each(|&result| function.expressions[result] = Expression::CallResult(*callee));
        }
    });
}

struct Pass {
    splits: Splits,
    /// The initial values of chunks.
    constants: Arena<Expression>,
    globals: Vec<(Handle<naga::GlobalVariable>, Split)>,
    /// The functions that are given the chunks of all globals, after their other arguments.
    takes_globals: FxHashSet<Handle<Function>>,
}

/// The chunks that one function can reach.
#[derive(Default)]
struct Pointers {
    /// For each expression that pointed at a whole array.
    of_array: FxHashMap<Value, (Split, Vec<Value>)>,
    of_globals: Vec<Value>,
}

impl Pointers {
    fn stand_for(&mut self, function: &Function, array: &Expression, split: Split, chunks: &[Value]) {
        let is_old = |value: &Value| !chunks.contains(value);
        let uses = function.expressions.iter().filter(|(value, expression)| *expression == array && is_old(value));
        self.of_array.extend(uses.map(|(value, _)| (value, (split, chunks.to_vec()))));
    }
}

fn add_parameters(function: &mut Function, split: Split, count: u32) -> Vec<Value> {
    let add = |_| {
        function.arguments.push(FunctionArgument { name: None, ty: split.pointer, binding: None });
        function.expressions.add(Expression::FunctionArgument(function.arguments.len() as u32 - 1))
    };
    (0..count).map(add).collect()
}

impl Pass {
    fn chunks(&mut self, split: Split, expressions: &Arena<Expression>, initial: Option<Value>) -> Vec<Chunk> {
        let elements = match initial.map(|initial| &expressions[initial]) {
            Some(Expression::Compose { components, .. }) => &components[..],
            _ => &[],
        };
        let chunk = |number| {
            let initial = elements.last().map(|last| {
                let element = |at| *elements.get((number * split.length + at) as usize).unwrap_or(last);
                let copy = |at| copy_tree(expressions, element(at), &mut self.constants);
                let components = (0..split.length).map(copy).collect();
                self.constants.add(Expression::Compose { ty: split.chunk, components })
            });
            Chunk { split, initial }
        };
        (0..split.count).map(chunk).collect()
    }

    /// The first chunk takes the place of the array, and the others follow all the parameters.
    fn split_parameters(&self, module: &Module, function: &mut Function, pointers: &mut Pointers) {
        for index in 0..function.arguments.len() {
            let array = Expression::FunctionArgument(index as u32);
            let Some(&split) = held_type(module, function, &array).and_then(|ty| self.splits.get(&ty)) else {
                continue;
            };
            function.arguments[index].ty = split.pointer;
            let mut chunks = vec![function.expressions.add(array.clone())];
            chunks.extend(add_parameters(function, split, split.count - 1));
            pointers.stand_for(function, &array, split, &chunks);
        }
    }

    /// Tells whether the function needs the globals.
    fn add_globals(&self, function: &mut Function, pointers: &mut Pointers, is_root: bool) -> bool {
        let is_split = |global| self.globals.iter().any(|known| known.0 == global);
        let mentions =
            |(_, expression): (_, &_)| matches!(*expression, Expression::GlobalVariable(global) if is_split(global));
        let mut needs = is_root || function.expressions.iter().any(mentions);
        edit_statements(&mut function.body, &mut |statement| {
            needs |= matches!(statement, Statement::Call { function, .. } if self.takes_globals.contains(function));
        });
        for &(global, split) in self.globals.iter().filter(|_| needs) {
            let chunks = add_parameters(function, split, split.count);
            pointers.stand_for(function, &Expression::GlobalVariable(global), split, &chunks);
            pointers.of_globals.extend(chunks);
        }
        needs && !self.globals.is_empty()
    }

    fn split_locals(
        &mut self,
        function: &mut Function,
        word: Handle<naga::Type>,
        pointers: &mut Pointers,
        owned: &mut Vec<Chunk>,
    ) {
        for handle in function.local_variables.iter().map(|(handle, _)| handle).collect::<Vec<_>>() {
            let local = &mut function.local_variables[handle];
            let Some(&split) = self.splits.get(&local.ty) else { continue };
            local.ty = word;
            owned.extend(self.chunks(split, &function.expressions, local.init.take()));
            let chunks = add_parameters(function, split, split.count);
            pointers.stand_for(function, &Expression::LocalVariable(handle), split, &chunks);
        }
    }

    fn pass_chunks(&self, function: &mut Function, pointers: &Pointers) {
        edit_statements(&mut function.body, &mut |statement| {
            let Statement::Call { function, arguments, .. } = statement else { return };
            for index in 0..arguments.len() {
                if let Some((_, chunks)) = pointers.of_array.get(&arguments[index]) {
                    arguments[index] = chunks[0];
                    arguments.extend(&chunks[1..]);
                }
            }
            if self.takes_globals.contains(function) {
                arguments.extend(&pointers.of_globals);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::run;

    #[test]
    fn gives_each_chunk_a_function() {
        let module = parse(
            "layout(location = 0) flat in int i; layout(location = 0) out vec4 o;
            void main() { vec4 a[40]; a[i].y = 1.0; a[39] = o; o = a[i + 1]; }",
        );
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_an_array_that_is_copied_whole_or_has_constant_indices() {
        let start = "layout(location = 0) flat in int i; layout(location = 0) out vec4 o; vec4 a[40]; vec4 b[40];";
        for body in ["a[i] = o; b = a; o = b[i];", "a[1] = o; b[0] = o; o = a[2];"] {
            let mut module = parse(&format!("{start} void main() {{ {body} }}"));
            run(&mut module);
            assert_eq!(module.functions.len(), 1);
        }
    }
}
