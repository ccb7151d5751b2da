//! Delayed arguments. Where variables have cells, reading one evaluates its thunk. Elsewhere thunks are values, which
//! go through `⇓` wherever a rule looks into a value.

use super::flow::{At, Flow, Got, Run};
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::{Action, Addr, Binding, Control, Env, Frame, Keep, Stage, Thunk, Value};
use crate::syntax::{Binary, Kind, NodeId, Pass, Unary};
use std::rc::Rc;

impl<W: StepObserver> Run<'_, W> {
    /// Reads a variable whose cell holds a thunk.
    pub fn demand(&mut self, at: At, binding: Binding, cell: Addr, thunk: &Thunk) -> Flow {
        let action = Action::Demand { binding, cell };
        if thunk.keep != Keep::InCell {
            return self.tail_in(at, thunk.node, thunk.env.clone(), action);
        }
        let update = |_: &mut Self, frame: Frame| frame.staged(Stage::Update).holding(Value::Box(cell));
        let got = self.premise_in(at, thunk.node, &thunk.env, action, update)?;
        self.remember_in(at, cell, got)
    }

    fn remember_in(&mut self, at: At, cell: Addr, got: Got) -> Flow {
        let value = self.value(got);
        self.fill(cell, value.clone());
        self.give(at, value, Action::Remember { cell: Some(cell) })
    }

    /// An operand's value must go through `⇓` before its rule sees it.
    pub fn strict(&mut self, at: At, frame: Frame, got: Got) -> Flow {
        let operand = frame.awaited(self.step.tree).unwrap_or(at.node());
        self.leave(Frame { forced: true, env: at.env.clone(), ..frame });
        self.go_force(at, operand, got)
    }

    fn go_force(&mut self, at: At, operand: NodeId, got: Got) -> Flow {
        let value = self.value(got);
        Err(self.step_to(at, Action::Next, at.premise(operand), Control::Force(operand, value)))
    }

    /// `v ⇓ v`
    pub fn force(&mut self, node: NodeId, depth: u32, value: Value) {
        let kept = if let Value::Thunk(thunk) = &value { self.step.state.remembered(thunk).cloned() } else { None };
        if kept.is_none()
            && let Some(book) = self.step.book
            && let Some(fired) = self.step.force_by_rule(book, node, &value)
        {
            return self.fired(node, depth, fired);
        }
        let frame = Frame::new(node, Stage::Strict, self.step.state.thread.env.clone(), depth);
        self.take_up(frame, |run, at, _| match (kept, value) {
            (Some(kept), _) => run.give(at, kept, Action::Recall),
            (None, Value::Thunk(thunk)) => {
                run.leave(at.frame(Stage::Strict).holding(Value::Thunk(thunk.clone())));
                run.tail_in(at, thunk.node, thunk.env.clone(), Action::Unwrap)
            }
            (None, value) => run.give(at, value, Action::Strict),
        });
    }

    pub fn thunk_finished(&mut self, at: At, frame: Frame, got: Got) -> Flow {
        match (&frame.held, frame.index) {
            (&Value::Box(cell), _) => self.remember_in(at, cell, got),
            (Value::Thunk(thunk), 0) => {
                if thunk.keep != Keep::Nowhere {
                    self.leave(at.frame(Stage::Strict).holding(frame.held.clone()).at(1));
                }
                self.go_force(at, thunk.node, got)
            }
            (held, _) => {
                let value = self.value(got);
                if let Value::Thunk(thunk) = held
                    && let Keep::InMemo(memo) = thunk.keep
                {
                    self.step.state.memos[memo as usize] = Some(value.clone());
                }
                self.give(at, value, Action::Remember { cell: None })
            }
        }
    }
}

impl Step<'_> {
    #[inline]
    pub fn thunks_are_values(&self) -> bool {
        self.semantics.pass.delays() && !self.facts.cells
    }

    #[inline]
    pub fn must_force(&self, frame: &Frame) -> bool {
        self.thunks_are_values()
            && !frame.forced
            && match self.tree[frame.node] {
                Kind::Binary(Binary::SetBox, ..) => frame.index == 0,
                Kind::Unary(operator, _) => matches!(operator, Unary::GetBox | Unary::Field(_) | Unary::Instantiate(_)),
                Kind::Binary(..) | Kind::If { .. } | Kind::Call(_) | Kind::Match(_) => true,
                _ => false,
            }
    }

    pub fn delay(&mut self, node: NodeId, env: &Env, mode: Pass) -> Value {
        Value::Thunk(Rc::new(Thunk { node, env: self.captured(node, env.clone()), keep: self.keep(mode) }))
    }

    /// Makes room for the value of a new thunk.
    pub fn keep(&mut self, mode: Pass) -> Keep {
        match mode {
            Pass::Need if self.facts.cells => Keep::InCell,
            Pass::Need => {
                self.state.memos.push(None);
                Keep::InMemo(self.state.memos.len() as u32 - 1)
            }
            _ => Keep::Nowhere,
        }
    }
}
