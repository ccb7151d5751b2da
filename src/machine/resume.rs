//! Steps from a value: the top frame goes on to its next premise, or concludes.

use super::value::Defaulted;
use super::*;
use crate::lang::Yield;
use crate::syntax::{Binary, BinderId, Kind, Mention, Unary};

impl Step<'_> {
    #[inline]
    pub(super) fn resume(&mut self, value: Value) -> Fired {
        let frame = self.pop();
        match frame.stage {
            Stage::Operand if self.must_force(&frame) => self.strict(Frame { forced: true, ..frame }, value),
            Stage::Operand => self.operand(frame, value),
            Stage::Argument => self.argument(frame, value),
            Stage::Handler | Stage::Boundary => self.conclude(value, Action::Leave),
            Stage::Construct => self.conclude(frame.held, Action::Leave),
            Stage::Rule => self.resume_by_rule(frame, Some(value)),
            Stage::CopyBack => self.copy_back(frame, value),
            Stage::Update | Stage::Strict => self.thunk_finished(frame, value),
        }
    }

    /// Takes the top frame, and makes its judgment the current one.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Frame {
        let thread = &mut self.state.thread;
        let frame = thread.continuation.pop().unwrap_or_else(|| unreachable!("a finished thread is never scheduled"));
        (thread.env, thread.depth) = (frame.env.clone(), frame.depth);
        frame
    }

    /// Where thunks are values, they are forced wherever a rule looks into a value.
    #[inline]
    fn must_force(&self, frame: &Frame) -> bool {
        let thunks_are_values = self.semantics.pass.delays() && !self.facts.cells;
        thunks_are_values
            && !frame.forced
            && match self.tree[frame.node] {
                Kind::Binary(Binary::SetBox, ..) => frame.index == 0,
                Kind::Unary(operator, _) => matches!(operator, Unary::GetBox | Unary::Field(_) | Unary::Instantiate(_)),
                Kind::Binary(..) | Kind::If { .. } | Kind::Call(_) | Kind::Match(_) => true,
                _ => false,
            }
    }

    fn strict(&mut self, frame: Frame, value: Value) -> Fired {
        let operand = frame.awaited(self.tree).unwrap_or(frame.node);
        self.premise(frame, operand, Action::Next)?;
        self.state.thread.control = Control::Force(operand, value);
        Ok(Action::Next)
    }

    fn thunk_finished(&mut self, frame: Frame, value: Value) -> Fired {
        match (&frame.held, frame.index) {
            (&Value::Box(cell), _) => {
                self.state.store.write(cell, value.clone());
                self.conclude(value, Action::Remember { cell: Some(cell) })
            }
            (Value::Thunk(thunk), 0) => {
                let (node, keep) = (thunk.node, thunk.keep);
                if keep != Keep::Nowhere {
                    self.state.thread.continuation.push(frame.at(1));
                }
                self.tail(node, Action::Next)?;
                self.state.thread.control = Control::Force(node, value);
                Ok(Action::Next)
            }
            (held, _) => {
                if let Value::Thunk(thunk) = held
                    && let Keep::InMemo(memo) = thunk.keep
                {
                    self.state.memos[memo as usize] = Some(value.clone());
                }
                self.conclude(value, Action::Remember { cell: None })
            }
        }
    }

    #[inline]
    fn operand(&mut self, mut frame: Frame, value: Value) -> Fired {
        let next = frame.index as usize + 1;
        let no_premises = || unreachable!("only a construct with operands leaves a frame for them");
        match &self.tree[frame.node] {
            Kind::Unary(operator, _) => self.unary(frame.node, *operator, value),
            Kind::Binary(operator, _, right) if next == 1 => {
                if let Some(deciding) = operator.deciding_truth()
                    && self.truth(&value)? == deciding
                {
                    return self.conclude(value, Action::Branch(deciding));
                }
                self.check_target(*operator, &value)?;
                self.premise(frame.at(1).holding(value), *right, Action::Next)
            }
            Kind::Binary(operator, ..) => self.binary(frame.node, *operator, frame.held, value),
            Kind::If { then, otherwise, .. } => {
                let truth = self.truth(&value)?;
                self.tail(if truth { *then } else { *otherwise }, Action::Branch(truth))
            }
            Kind::While { body, .. } if next == 1 => match self.truth(&value)? {
                true => self.premise(frame.at(1), *body, Action::Branch(true)),
                false => self.conclude(yielded(self.facts.yields.loops, value), Action::Branch(false)),
            },
            Kind::While { .. } => self.next_lap(frame, Action::Next),
            Kind::Repeat { test, .. } if next == 1 => self.premise(frame.at(1), *test, Action::Next),
            Kind::Repeat { .. } if self.truth(&value)? => self.conclude(Value::Unit, Action::Branch(true)),
            Kind::Repeat { .. } => self.next_lap(frame, Action::Branch(false)),
            Kind::Asserted(checked) => {
                let action = self.check(frame.node, &checked.assertion)?;
                self.conclude(value, action)
            }
            Kind::Seq(items) if next + 1 == items.len() => self.tail(items[next], Action::Next),
            Kind::Seq(items) => self.premise(frame.at(next), items[next], Action::Next),
            Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } | Kind::Record(bindings)
                if next < bindings.len() =>
            {
                frame.gather(value);
                self.premise(frame.at(next), bindings[next].1, Action::Next)
            }
            Kind::List(items) if next < items.len() => {
                frame.gather(value);
                self.premise(frame.at(next), items[next], Action::Next)
            }
            Kind::Let { bindings, body } => {
                self.bind_all(named(bindings, &frame, value));
                self.tail(*body, Action::Bind)
            }
            Kind::LetRec { bindings, body } => self.fill(bindings, &frame, value, *body),
            Kind::Record(_) if self.facts.records_are_values => {
                self.construct(Make::Record(frame.node), frame.gathered().cloned().chain([value]))
            }
            Kind::Record(fields) => {
                let first = self.state.store.next();
                for (field, value) in named(fields, &frame, value) {
                    self.state.store.allocate(Some(field), value);
                }
                self.state.counters.census.add_record(frame.node, first);
                self.conclude(Value::Record(frame.node, first), Action::Allocate)
            }
            Kind::List(_) => {
                let last = self.cons(value, Value::Nil);
                let list = frame.gathered().rev().fold(last, |tail, head| self.cons(head.clone(), tail));
                self.conclude(list, Action::Operate)
            }
            Kind::Function(_) => {
                let closure = Defaulted { id: self.new_object(), function: frame.node, env: frame.env, default: value };
                self.conclude(Value::Defaulted(Rc::new(closure)), Action::MakeClosure)
            }
            Kind::Call(call) => self.callee(frame, call, value),
            Kind::Assign { target, .. } => self.assign(frame.node, *target, value),
            Kind::Try { body, .. } => self.install_handler(frame, *body, value),
            Kind::Match(cases) => self.choose_arm(cases, value),
            Kind::For(counted) => self.count(frame, counted, value),
            Kind::Enum(_) | Kind::TypeFunction { .. } | Kind::Abort | Kind::Group(_) | Kind::Effect(_) => no_premises(),
            Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) => no_premises(),
            Kind::Define { .. } | Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) => no_premises(),
            Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) => no_premises(),
        }
    }

    /// After a loop's body, or a `continue`: its step if it has one, and then the loop again.
    pub(super) fn next_lap(&mut self, frame: Frame, action: Action) -> Fired {
        match self.tree[frame.node] {
            Kind::While { step: Some(step), .. } if frame.index == 1 => self.premise(frame.at(2), step, action),
            _ => {
                self.state.note_lap();
                self.tail(frame.node, action)
            }
        }
    }

    fn fill(&mut self, bindings: &[(BinderId, NodeId)], frame: &Frame, last: Value, body: NodeId) -> Fired {
        if let Some(&Link { slot: Slot::Cell(Addr(newest)), .. }) = frame.env.head() {
            let first = Addr(newest + 1 - bindings.len() as u32);
            for (at, (_, value)) in named(bindings, frame, last).enumerate() {
                self.state.store.write(first.offset(at), value);
            }
        }
        self.tail(body, Action::Fill)
    }

    #[inline]
    fn assign(&mut self, node: NodeId, target: Mention, value: Value) -> Fired {
        let (cell, binding) = cell_of(&self.state.thread.env, target)?;
        if self.facts.procedures && matches!(self.state.store[cell], Value::Unset) {
            return Problem::Unset(target).into();
        }
        self.write(node, cell, value.clone());
        self.conclude(yielded(self.facts.yields.assignment, value), Action::Write { cell, binding: Some(binding) })
    }

    /// A write that the program asked for.
    #[inline]
    pub(super) fn write(&mut self, node: NodeId, cell: Addr, value: Value) {
        self.state.counters.ledger.value(&value);
        self.state.counters.ledger.event(Ledger::WRITE, node);
        self.state.store.write(cell, value);
    }

    #[inline]
    pub(super) fn truth(&self, value: &Value) -> Result<bool, Box<Problem>> {
        match value {
            Value::Bool(truth) => Ok(*truth),
            _ if self.facts.numeric_truth => Ok(!matches!(value, Value::Int(0))),
            _ => Problem::mismatch(Sort::Boolean, value),
        }
    }
}

/// Pairs each binder with its value, of which the last has just arrived.
#[inline]
fn named(bindings: &[(BinderId, NodeId)], frame: &Frame, last: Value) -> impl Iterator<Item = (BinderId, Value)> {
    bindings.iter().map(|&(binder, _)| binder).zip(frame.gathered().cloned().chain([last]))
}

#[inline]
pub(super) fn cell_of(env: &Env, variable: Mention) -> Result<(Addr, Binding), Box<Problem>> {
    match env.lookup(variable.name) {
        Some((&Link { slot: Slot::Cell(cell), binder, id, .. }, _)) => Ok((cell, Binding { binder, env: id })),
        Some(_) => Problem::NotAVariable(variable).into(),
        None => Problem::Free(variable).into(),
    }
}

#[inline]
pub(super) fn yielded(what: Yield, operand: Value) -> Value {
    match what {
        Yield::Operand => operand,
        Yield::Number(n) => Value::Int(n.into()),
        Yield::Unit => Value::Unit,
    }
}
