//! Steps from an expression: the axioms, and the start of every other rule.

use super::flow::{At, Flow, Got, Next, Run};
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::state::env::cell_of;
use crate::machine::{Action, Binding, Jump, Problem, Slot, Value};
use crate::syntax::{Conversion, Effect, Kind, Mention, Symbol};

impl<W: StepObserver> Run<'_, W> {
    #[inline(always)]
    pub fn enter(&mut self, at: At) -> Flow {
        match self.kind(at) {
            Kind::Int(n) => self.conclude(at, Got::Int(*n), Action::Constant).map(Next::Done),
            Kind::Name(name) => match self.look_up(at, *name) {
                Some(found) => found.map(Next::Done),
                None => self.unusual_name(at, *name),
            },
            &Kind::Binary(operator, left, right) => self.operation(at, operator, left, right).map(Next::Done),
            &Kind::Unary(operator, operand) => {
                let operand = self.first(at, operand)?;
                self.unary(at, operator, operand)
            }
            &Kind::If { test, then, otherwise } => {
                let test = self.first(at, test)?;
                self.branch(at, test, then, otherwise)
            }
            &Kind::While { test, body, step } => {
                let test = self.first(at, test)?;
                self.lap(at, test, body, step)
            }
            Kind::Seq(items) => self.sequence(at, items, 0),
            Kind::Assign { target, value } => self.assignment(at, target, *value).map(Next::Done),
            Kind::Let { bindings, body } => self.start_let(at, bindings, *body),
            Kind::Call(call) => self.call(at, call),
            kind => self.enter_seldom(at, kind),
        }
    }

    /// Apart from the rest, so that the loop which they are part of stays small.
    #[inline(never)]
    fn enter_seldom(&mut self, at: At, kind: &Kind) -> Flow {
        match kind {
            Kind::Number(n) if self.step.semantics.units == Conversion::Convert => {
                let converted = self.step.converted(at.node(), n);
                self.give_computed(at, converted)
            }
            Kind::Number(n) => self.give(at, Value::Number(n.clone()), Action::Constant),
            Kind::Bool(truth) => self.give(at, Value::Bool(*truth), Action::Constant),
            Kind::Unit => self.give(at, Value::Unit, Action::Constant),
            Kind::Nil => self.give(at, Value::Nil, Action::Constant),
            &Kind::Repeat { body, test } => {
                self.first(at, body)?;
                self.until(at, test)
            }
            &Kind::Try { handler, body } => {
                let handler = self.first(at, handler)?;
                self.install_handler(at, handler, body)
            }
            Kind::List(items) if items.is_empty() => self.give(at, Value::Nil, Action::Constant),
            Kind::List(items) => self.list_from(at, items, self.gathering()),
            Kind::Record(fields) if fields.is_empty() && !self.step.facts.records_are_values => {
                self.give(at, Value::Unit, Action::Constant)
            }
            Kind::Record(fields) => self.record_from(at, fields, self.gathering()),
            Kind::LetRec { bindings, body } => self.let_rec(at, bindings, *body),
            Kind::Define { binder, function, body } => self.define(at, *binder, *function, *body),
            Kind::Function(function) => match function.default {
                Some(default) => {
                    let default = self.first(at, default)?;
                    self.close_with_default(at, default)
                }
                None => {
                    let env = self.step.captured(at.node(), at.env.clone());
                    self.give(at, Value::Closure(at.node(), env), Action::MakeClosure)
                }
            },
            Kind::Capture { binder, body } => self.capture(at, *binder, *body),
            Kind::Spawn(body) => self.spawn(at, *body, at.env.clone()),
            Kind::Hoist(hoist) => self.hoist(at, hoist),
            Kind::Declare { binders, reserved, body } => self.declare(at, binders, *reserved, *body),
            Kind::Jump(exit) => self.jump(at, Jump::Exit(*exit), Action::Jump),
            Kind::Read => self.read(at),
            Kind::Fail(_) => self.stuck(at, Problem::Declared),
            Kind::Ruled(_) => self.stuck(at, Problem::NoRule),
            Kind::Enum(definition) => self.define_type(at, definition),
            Kind::Match(cases) => {
                let subject = self.first(at, cases.subject)?;
                self.choose_arm(at, cases, subject)
            }
            Kind::TypeFunction { .. } => self.abstract_type(at),
            Kind::Abort => self.stuck(at, Problem::Exited),
            Kind::Group(group) => {
                let id = self.step.new_env();
                let env = self.step.bind_group(at.env.clone(), id, group, at.env);
                self.tail_in(at, group.body, env, Action::Bind)
            }
            Kind::Asserted(checked) => self.start_checked(at, checked),
            Kind::For(counted) => {
                let lower = self.first(at, counted.from)?;
                self.lower_bound(at, counted, lower)
            }
            Kind::Effect(Effect::ReadInto(target)) => self.read_into(at, *target),
            Kind::Effect(Effect::GiveWay(result)) => self.give(at, Value::Int((*result).into()), Action::Operate),
            Kind::Effect(Effect::NewLock) => self.new_lock(at),
            Kind::Int(_) | Kind::Name(_) | Kind::Binary(..) | Kind::Unary(..) | Kind::If { .. } => usual(),
            Kind::While { .. } | Kind::Seq(_) | Kind::Assign { .. } | Kind::Let { .. } | Kind::Call(_) => usual(),
        }
    }

    /// The rule for a name that simply has a value. `None` for any other.
    #[inline(always)]
    pub fn look_up(&mut self, at: At, name: Symbol) -> Option<Flow<Got>> {
        let (link, headed) = at.env.lookup(name)?;
        let binding = Binding { binder: link.binder, env: link.id };
        let (value, cell) = if let Slot::Cell(cell) = link.slot {
            (&self.step.state.store[cell], Some(cell))
        } else if let Slot::Value(value) = &link.slot {
            (value, None)
        } else {
            let Slot::Recursive(function) = link.slot else { return None };
            let got = self.hold(Value::Closure(function, headed.clone()));
            return Some(self.conclude(at, got, Action::Lookup { binding, cell: None }));
        };
        let got = if let Value::Int(n) = *value { Got::Int(n) } else { copy(value, &mut self.other)? };
        Some(self.conclude(at, got, Action::Lookup { binding, cell }))
    }

    #[inline(never)]
    fn unusual_name(&mut self, at: At, name: Symbol) -> Flow {
        let tree = self.step.tree;
        let mention = Mention { name, span: tree.span(at.node()) };
        let Some((link, headed)) = at.env.lookup(name) else { return self.stuck(at, Problem::Free(mention)) };
        let binding = Binding { binder: link.binder, env: link.id };
        let cell = match link.slot {
            Slot::Cell(cell) => cell,
            Slot::Value(_) | Slot::Recursive(_) | Slot::Mutual(..) => {
                return self.give(at, link.value(headed), Action::Lookup { binding, cell: None });
            }
            Slot::Procedure(..) | Slot::Hoisted(..) => return self.stuck(at, Problem::NotAVariable(mention)),
        };
        let value = match &self.step.state.store[cell] {
            // A thunk that a file's rule has made is a value like any other, unless arguments are delayed.
            Value::Thunk(thunk) if self.step.book.is_none() || self.step.semantics.pass.delays() => {
                return self.demand(at, binding, cell, &thunk.clone());
            }
            Value::Freed => return self.stuck(at, Problem::Absent(cell)),
            Value::Unset if !self.step.facts.unset_reads_zero => return self.stuck(at, Problem::Unset(mention)),
            Value::Unset => {
                let counters = &mut self.step.state.counters;
                if !counters.remarks.iter().any(|&read| matches!(tree[read], Kind::Name(it) if it == name)) {
                    counters.remark_on(at.node());
                }
                Value::Int(0)
            }
            value => value.clone(),
        };
        self.give(at, value, Action::Lookup { binding, cell: Some(cell) })
    }

    fn read(&mut self, at: At) -> Flow {
        let input = self.take_input(at)?;
        self.give(at, input, Action::Input)
    }

    fn read_into(&mut self, at: At, target: Mention) -> Flow {
        let (cell, binding) = self.checked(at, cell_of(at.env, target))?;
        let input = self.take_input(at)?;
        self.write(at, cell, input.clone());
        self.give(at, input, Action::Write { cell, binding: Some(binding) })
    }

    fn take_input(&mut self, at: At) -> Flow<Value> {
        let Step { tree, state, .. } = &mut self.step;
        if state.lacks_input(tree, self.log) {
            return Err(self.pause_before(at));
        }
        let input = match &tree.input {
            Some(written) => written.get(state.counters.inputs).cloned().map(Value::rational),
            None => self.log.inputs.get(state.counters.inputs).cloned(),
        };
        let Some(input) = input else { return self.stuck(at, Problem::NoInput) };
        state.counters.inputs += 1;
        Ok(input)
    }
}

fn usual() -> ! {
    unreachable!("`enter` has the usual constructs")
}

/// A variable's value, unless it takes more than a copy to get it.
#[inline(never)]
fn copy(value: &Value, other: &mut Value) -> Option<Got> {
    match value {
        Value::Cons(cons) => other.set(Value::Cons(cons.clone())),
        Value::Closure(function, env) => other.set(Value::Closure(*function, env.clone())),
        Value::Object(object) => other.set(Value::Object(*object)),
        Value::Int(n) => return Some(Got::Int(*n)),
        Value::Bool(truth) => return Some((*truth).into()),
        Value::Thunk(_) | Value::Unset | Value::Freed => return None,
        _ => other.set(value.clone()),
    }
    Some(Got::Other)
}
