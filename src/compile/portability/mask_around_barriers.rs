//! WGSL allows a barrier only where it can prove that all invocations arrive together. It cannot for a condition on
//! shared memory, on a buffer, or on a built-in that was copied to a variable, all of which GLSL allows.
//!
//! So no invocation branches around a barrier. One that would have jumped is *paused* instead: it notes the label that it
//! is waiting for, skips every effect, and goes through the barriers with the others until the label comes.
//!
//! ```text
//! if (c) { a(); barrier(); }    ->    if (waiting == 0 && !c) waiting = END;
//!                                     if (waiting == 0) a();
//!                                     barrier();
//!                                     if (waiting == END) waiting = 0;
//! ```
//!
//! A loop around a barrier goes on while any invocation is running. None of this needs the condition to be uniform in
//! fact, so a shader that returns early before a barrier does what it does on desktop GPUs.

use naga::front::Typifier;
use naga::{AddressSpace, Barrier, BinaryOperator, Block, Expression, Function, GlobalVariable, Handle, Literal};
use naga::{LocalVariable, Module, Range, Scalar, Span, Statement, SwitchCase, TypeInner};

use super::ir::{Append, Exits, Search, Value, when};
use super::ir::{add_global, add_type, edit_functions, functions, result_mut, settle, types_in};
use super::uniformity::has_only_uniform_barriers;

pub(super) fn run(module: &mut Module) {
    let barriers = Search::new(module, |_, statement| {
        matches!(statement, Statement::ControlBarrier(_) | Statement::WorkGroupUniformLoad { .. })
    });
    let is_fine = |function| !barriers.finds_in(function) || has_only_uniform_barriers(module, function, &barriers);
    if functions(module).all(is_fine) {
        return;
    }
    let waiting = add_global(module, "waiting_for", AddressSpace::Private, Scalar::U32);
    let mut shared = Shared { barriers, waiting, vote: None, labels: 0 };
    edit_functions(module, |module, function| {
        if shared.barriers.finds_in(function)
            && let Some(types) = types_in(module, function)
        {
            Masker { module, function, types, shared: &mut shared }.function();
            settle(function);
        }
    });
}

/// A place at which paused invocations run again. No two in a module are the same.
#[derive(Clone, Copy)]
struct Label(u32);

/// What a running invocation waits for.
const NOTHING: Label = Label(0);

/// Where the jumps of a statement lead.
#[derive(Clone, Copy)]
struct Targets {
    on_break: Label,
    on_continue: Label,
    on_return: Label,
    /// A pointer to the function's result.
    result: Option<Value>,
}

struct Shared {
    barriers: Search,
    waiting: Handle<GlobalVariable>,
    /// It takes work group memory, so it is made only for a loop.
    vote: Option<Handle<GlobalVariable>>,
    labels: u32,
}

struct Masker<'m> {
    module: &'m mut Module,
    function: &'m mut Function,
    types: Typifier,
    shared: &'m mut Shared,
}

impl Masker<'_> {
    fn function(&mut self) {
        let result = self.function.result.as_ref().map(|result| result.ty).map(|ty| self.local(ty));
        let (end, body) = (self.label(), std::mem::take(&mut self.function.body));
        let mut masked = self.block(body, Targets { on_break: end, on_continue: end, on_return: end, result });
        masked.push(self.resume(end));
        masked.push(Statement::Return { value: result.map(|pointer| self.add(Expression::Load { pointer })) });
        self.function.body = masked.into();
    }

    fn block(&mut self, block: Block, targets: Targets) -> Vec<Statement> {
        let mut masked = Vec::new();
        for (statement, _) in block.span_into_iter() {
            let jumps = Exits::of(&statement);
            masked.extend(self.statement(statement, jumps, targets));
            // What follows is never reached, and may hold jumps that the analysis has not counted.
            if !jumps.contains(Exits::NEXT) {
                break;
            }
        }
        masked
    }

    fn statement(&mut self, statement: Statement, exits: Exits, targets: Targets) -> Vec<Statement> {
        let has_barrier = self.shared.barriers.finds(&self.function.expressions, &statement);
        match statement {
            // An expression has no effect, so a paused invocation may as well evaluate it.
            Statement::Emit(_) => vec![statement],
            _ if !has_barrier && !exits.jumps() => self.guarded(statement),
            Statement::Break => vec![self.jump(targets.on_break)],
            Statement::Continue => vec![self.jump(targets.on_continue)],
            Statement::Return { value } => {
                let store = targets.result.zip(value).map(|(pointer, value)| Statement::Store { pointer, value });
                let mut statements = Vec::from_iter(store);
                statements.push(self.wait_for(targets.on_return));
                vec![self.if_running(statements)]
            }
            Statement::Block(block) => self.block(block, targets),
            Statement::If { condition, accept, reject } => self.branch(condition, accept, reject, targets),
            Statement::Switch { selector, cases } => self.switch(selector, cases, targets),
            Statement::Loop { body, continuing, break_if } => {
                let targets = Targets { on_break: self.label(), on_continue: self.label(), ..targets };
                let mut turn = self.leave_loop(has_barrier);
                turn.extend(self.block(body, targets));
                turn.push(self.resume(targets.on_continue));
                turn.extend(self.block(continuing, targets));
                turn.extend(break_if.map(|condition| when(condition, vec![self.jump(targets.on_break)])));
                let masked = Statement::Loop { body: turn.into(), continuing: Block::new(), break_if: None };
                vec![masked, self.resume(targets.on_break)]
            }
            // A barrier, or a call of a function that is masked too.
            _ => vec![statement],
        }
    }

    fn branch(&mut self, condition: Value, accept: Block, reject: Block, targets: Targets) -> Vec<Statement> {
        let otherwise = self.label();
        let skip = vec![self.jump(otherwise)].into();
        let mut masked = vec![Statement::If { condition, accept: Block::new(), reject: skip }];
        masked.extend(self.block(accept, targets));
        if reject.is_empty() {
            masked.push(self.resume(otherwise));
        } else {
            let end = self.label();
            masked.extend([self.jump(end), self.resume(otherwise)]);
            masked.extend(self.block(reject, targets));
            masked.push(self.resume(end));
        }
        masked
    }

    fn switch(&mut self, selector: Value, cases: Vec<SwitchCase>, targets: Targets) -> Vec<Statement> {
        let targets = Targets { on_break: self.label(), ..targets };
        let (mut choices, mut masked) = (Vec::new(), Vec::new());
        for SwitchCase { value, body, fall_through } in cases {
            let start = self.label();
            choices.push(SwitchCase { value, body: vec![self.jump(start)].into(), fall_through: false });
            masked.push(self.resume(start));
            masked.extend(self.block(body, targets));
            masked.extend((!fall_through).then(|| self.jump(targets.on_break)));
        }
        masked.insert(0, Statement::Switch { selector, cases: choices });
        masked.push(self.resume(targets.on_break));
        masked
    }

    /// Ends a loop for a paused invocation: at once, or around a barrier when all are paused.
    fn leave_loop(&mut self, has_barrier: bool) -> Vec<Statement> {
        let leave =
            |condition| Statement::If { condition, accept: Block::new(), reject: vec![Statement::Break].into() };
        if !has_barrier {
            return vec![leave(self.is_waiting_for(NOTHING))];
        }
        let module = &mut *self.module;
        let new_vote = || add_global(module, "any_is_running", AddressSpace::WorkGroup, Scalar::BOOL);
        let vote = *self.shared.vote.get_or_insert_with(new_vote);
        let ty = add_type(module, TypeInner::Scalar(Scalar::BOOL));
        let (pointer, result) =
            (self.add(Expression::GlobalVariable(vote)), self.add(Expression::WorkGroupUniformLoadResult { ty }));
        // Between two barriers all who write the vote write the same value.
        let [no, yes] = [false, true].map(|running| self.store(vote, Literal::Bool(running)));
        vec![
            no,
            Statement::ControlBarrier(Barrier::WORK_GROUP),
            self.if_running(vec![yes]),
            Statement::WorkGroupUniformLoad { pointer, result },
            leave(result),
        ]
    }

    /// A statement that only running invocations execute. Its result gets out of the branch through a variable.
    fn guarded(&mut self, mut statement: Statement) -> Vec<Statement> {
        let Some(result) = result_mut(&mut statement) else { return vec![self.if_running(vec![statement])] };
        let (outside, resolution) = (*result, &self.types[*result]);
        let inner = resolution.inner_with(&self.module.types).clone();
        let ty = resolution.handle().unwrap_or_else(|| add_type(self.module, inner));
        let pointer = self.local(ty);
        let expression = std::mem::replace(&mut self.function.expressions[outside], Expression::Load { pointer });
        *result = self.add(expression);
        let keep = Statement::Store { pointer, value: *result };
        vec![self.if_running(vec![statement, keep]), Statement::Emit(Range::new_from_bounds(outside, outside))]
    }

    fn label(&mut self) -> Label {
        self.shared.labels += 1;
        Label(self.shared.labels)
    }

    fn local(&mut self, ty: Handle<naga::Type>) -> Value {
        let local = self.function.local_variables.append(LocalVariable { name: None, ty, init: None }, Span::UNDEFINED);
        self.add(Expression::LocalVariable(local))
    }

    fn is_waiting_for(&mut self, label: Label) -> Value {
        let (waiting, label) = (self.load(self.shared.waiting), self.literal(Literal::U32(label.0)));
        self.binary(waiting, BinaryOperator::Equal, label)
    }

    fn wait_for(&mut self, label: Label) -> Statement {
        self.store(self.shared.waiting, Literal::U32(label.0))
    }

    fn if_running(&mut self, statements: Vec<Statement>) -> Statement {
        when(self.is_waiting_for(NOTHING), statements)
    }

    fn jump(&mut self, label: Label) -> Statement {
        let pause = self.wait_for(label);
        self.if_running(vec![pause])
    }

    fn resume(&mut self, label: Label) -> Statement {
        when(self.is_waiting_for(label), vec![self.wait_for(NOTHING)])
    }
}

impl Append for Masker<'_> {
    fn add(&mut self, expression: Expression) -> Value {
        self.function.expressions.add(expression)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    const HEAD: &str = "layout(local_size_x = 4) in; shared uint s; layout(binding = 0) uniform U { uint n; };";

    #[test]
    fn masks_a_branch() {
        let module = parse(&format!("{HEAD} void main() {{ if (gl_WorkGroupID.x == 0u) {{ s = 1u; barrier(); }} }}"));
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn votes_in_a_loop() {
        let module = parse(&format!("{HEAD} void main() {{ for (uint i = 0u; i < s; i++) barrier(); }}"));
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_what_wgsl_can_prove() {
        let body = "for (uint i = n; i > 0u; i /= 2u) { if (gl_LocalInvocationIndex < i) s += i; barrier(); }";
        assert_unchanged(run, &format!("{HEAD} void main() {{ {body} if (s == 0u) return; s = 2u; }}"));
    }
}
