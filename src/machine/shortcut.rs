//! The fast path: the commonest rules in direct style, for stretches that nobody watches.
//!
//! It evaluates with the host's stack in place of frames, and counts the steps that the plain machine would have
//! made. When it meets anything else (another construct, an overflow, an error, the end of its budget), it builds
//! the frames that the plain machine would have at that point and hands over. States, identities and step numbers
//! are therefore the same either way, which a property test checks. Nothing here defines behaviour.

use super::resume::yielded;
use super::*;
use crate::syntax::{Binary, BinderId, Call, Callee, Kind, Pass, Scope};

/// How deep the host's stack may get before its frames are moved to the continuation.
const MAX_NESTING: u32 = 96;

struct Direct<'s, 'a> {
    step: &'s mut Step<'a>,
    /// Steps left in the budget.
    fuel: u64,
    /// While handing over: the frames so far, innermost first.
    frames: Vec<Frame>,
}

/// A judgment in progress.
#[derive(Clone, Copy)]
struct At<'e> {
    node: NodeId,
    env: &'e Env,
    depth: u32,
    nesting: u32,
}

/// How a rule goes on after its awaited premises.
enum Then {
    Value(Value),
    Tail(NodeId),
    TailIn(NodeId, Env),
}

impl Step<'_> {
    #[inline]
    pub(super) fn shortcut(&mut self, budget: u64, minima: &mut Minima) -> u64 {
        let thread = &self.state.thread;
        let Control::Eval(node) = thread.control else { return 0 };
        let pays = matches!(
            self.tree[node],
            Kind::Binary(..) | Kind::If { .. } | Kind::While { .. } | Kind::Call(_) | Kind::Seq(_)
        );
        if !pays || self.state.crowd.is_some() || self.semantics.pass != Pass::Value || thread.depth > u32::MAX / 4 {
            return 0;
        }
        let (env, depth, budget) = (thread.env.clone(), thread.depth, budget.min(1 << 24));
        let mut direct = Direct { step: self, fuel: budget, frames: Vec::new() };
        let value = direct.judgment(At { node, env: &env, depth, nesting: 0 });
        let Direct { mut fuel, frames, .. } = direct;
        frames.into_iter().rev().for_each(|frame| self.state.thread.continuation.push(frame));
        match value {
            Some(value) => self.state.thread.control = Control::Return(value),
            // Whose environment goes with a value on its way was not tracked. The next step sets it anew.
            None if self.state.thread.opening().is_none() => {
                self.transition(&Log::default());
                fuel -= 1;
            }
            None => {}
        }
        if fuel < budget {
            minima.note(Some(Mark::close(ThreadId::MAIN, depth + 1)));
            minima.note(self.state.thread.mark());
        }
        budget - fuel
    }
}

impl Direct<'_, '_> {
    /// Evaluates a judgment and its tail premises. `None` means that the machine's state has been set instead.
    fn judgment(&mut self, start: At) -> Option<Value> {
        let mut owned;
        let mut at = start;
        loop {
            // Enough fuel for this step, and for one in each waiting rule.
            if self.fuel <= u64::from(at.nesting) + 4 || at.nesting == MAX_NESTING {
                return self.stop_before(at);
            }
            let (node, depth) = match self.rule(at)? {
                Then::Value(value) => {
                    if at.nesting == 0 {
                        let thread = &mut self.step.state.thread;
                        (thread.env, thread.depth) = (at.env.clone(), at.depth);
                    }
                    return Some(value);
                }
                Then::Tail(node) => (node, at.depth + 1),
                Then::TailIn(node, env) => {
                    let depth = at.depth + 1;
                    owned = env;
                    at = At { node, env: &owned, depth, nesting: start.nesting };
                    continue;
                }
            };
            at = At { node, depth, ..at };
        }
    }

    #[inline(always)]
    fn rule(&mut self, at: At) -> Option<Then> {
        match &self.step.tree[at.node] {
            &Kind::Binary(operator, left, right) => self.binary(at, operator, left, right).map(Then::Value),
            &Kind::If { test, then, otherwise } => {
                Some(Then::Tail(if self.test(at, test)? { then } else { otherwise }))
            }
            &Kind::While { test, body, step: None } => {
                if !self.test(at, test)? {
                    return Some(Then::Value(yielded(self.step.facts.statement_yields, Value::Unit)));
                }
                self.premise(at, body, |frame| frame.at(1))?;
                self.fuel -= 1;
                Some(Then::Tail(at.node))
            }
            Kind::Seq(items) => {
                self.fuel -= 1;
                let (&last, before) = items.split_last()?;
                for (index, &item) in before.iter().enumerate() {
                    self.premise(at, item, |frame| frame.at(index))?;
                    self.fuel -= 1;
                }
                Some(Then::Tail(last))
            }
            &Kind::Assign { target, value } => {
                let value = self.first(at, value)?;
                match at.env.lookup(target.name) {
                    Some((&Link { slot: Slot::Cell(cell), .. }, _))
                        if !matches!(self.step.state.store[cell], Value::Unset) =>
                    {
                        self.fuel -= 1;
                        self.step.write(at.node, cell, value.clone());
                        Some(Then::Value(yielded(self.step.facts.assignment_yields, value)))
                    }
                    _ => self.stop_after(at, value, |frame| frame),
                }
            }
            Kind::Let { bindings, body } if bindings.len() == 1 => {
                let value = self.first(at, bindings[0].1)?;
                Some(Then::TailIn(*body, self.bind(at.env, bindings[0].0, value)))
            }
            Kind::Call(call) if call.args.len() == 1 => self.call(at, call),
            _ => match self.axiom(at.node, at.env) {
                Some(value) => Some(Then::Value(value)),
                None => self.stop_before(at),
            },
        }
    }

    /// A constant, a function or a name that simply has a value: one step.
    #[inline(always)]
    fn axiom(&mut self, node: NodeId, env: &Env) -> Option<Value> {
        let value = match &self.step.tree[node] {
            Kind::Int(n) => Value::Int(*n),
            Kind::Name(name) => {
                let (link, headed) = env.lookup(*name)?;
                let value = match &link.slot {
                    Slot::Value(value) => value,
                    Slot::Cell(cell) => &self.step.state.store[*cell],
                    Slot::Recursive(function) => {
                        self.fuel -= 1;
                        return Some(Value::Closure(*function, headed.clone()));
                    }
                    _ => return None,
                };
                match value {
                    Value::Int(n) => Value::Int(*n),
                    Value::Thunk(_) | Value::Unset => return None,
                    _ => value.clone(),
                }
            }
            Kind::Bool(truth) => Value::Bool(*truth),
            Kind::Function(function) if function.default.is_none() => Value::Closure(node, env.clone()),
            _ => return None,
        };
        self.fuel -= 1;
        Some(value)
    }

    /// Evaluates an awaited premise. `shape` turns a fresh frame into the one that waits for it.
    #[inline(always)]
    fn premise(&mut self, at: At, node: NodeId, shape: impl FnOnce(Frame) -> Frame) -> Option<Value> {
        if self.fuel > u64::from(at.nesting) + 4
            && let Some(value) = self.axiom(node, at.env)
        {
            return Some(value);
        }
        let value = self.judgment(At { node, depth: at.depth + 1, nesting: at.nesting + 1, ..at });
        if value.is_none() {
            self.frames.push(shape(Frame::new(at.node, Stage::Operand, at.env.clone(), at.depth)));
        }
        value
    }

    /// Enters a rule and evaluates its first premise.
    #[inline(always)]
    fn first(&mut self, at: At, node: NodeId) -> Option<Value> {
        self.fuel -= 1;
        self.premise(at, node, |frame| frame)
    }

    #[inline(always)]
    fn test(&mut self, at: At, test: NodeId) -> Option<bool> {
        let truth = match self.first(at, test)? {
            Value::Bool(truth) => truth,
            Value::Int(n) if self.step.facts.numeric_truth => n != 0,
            other => return self.stop_after(at, other, |frame| frame),
        };
        self.fuel -= 1;
        Some(truth)
    }

    #[inline(always)]
    fn binary(&mut self, at: At, operator: Binary, left: NodeId, right: NodeId) -> Option<Value> {
        let a = match self.first(at, left)? {
            Value::Int(a) if !matches!(operator, Binary::SetBox | Binary::SetField(_)) => a,
            other => return self.stop_after(at, other, |frame| frame),
        };
        self.fuel -= 1;
        let second = move |frame: Frame| frame.at(1).holding(Value::Int(a));
        match self.premise(at, right, second)? {
            Value::Int(b) => match arithmetic::small(operator, a, b, self.step.facts) {
                Some(result) => {
                    self.fuel -= 1;
                    Some(result)
                }
                None => self.stop_after(at, Value::Int(b), second),
            },
            other => self.stop_after(at, other, second),
        }
    }

    #[inline(always)]
    fn call(&mut self, at: At, call: &Call) -> Option<Then> {
        let Callee::Expr(callee) = call.callee else { return self.stop_before(at) };
        let (callee, tree) = (self.first(at, callee)?, self.step.tree);
        let is_static = self.step.semantics.scope == Scope::Static;
        let (node, captured) = match callee {
            Value::Closure(node, captured) if is_static || !self.step.is_cluttered(at.env) => (node, captured),
            other => return self.stop_after(at, other, |frame| frame),
        };
        let function = tree.function(node);
        let param = match function.params[..] {
            [param] if tree[param].mode.is_none_or(|mode| mode == Pass::Value) && !function.returns_early => param,
            _ => return self.stop_after(at, Value::Closure(node, captured), |frame| frame),
        };
        self.fuel -= 1;
        let waiting = |frame: Frame| frame.awaiting_arguments().holding(Value::Closure(node, captured.clone()));
        let argument = self.premise(at, call.args[0], waiting)?;
        self.step.state.books.ledger.value(&argument);
        self.step.state.books.ledger.event(Ledger::CALL, at.node);
        Some(Then::TailIn(function.body, self.bind(if is_static { &captured } else { at.env }, param, argument)))
    }

    #[inline(always)]
    fn bind(&mut self, env: &Env, binder: BinderId, value: Value) -> Env {
        self.fuel -= 1;
        let (id, slot) = (self.step.new_env(), self.step.slot(binder, value));
        env.clone().bind(id, self.step.tree[binder].name, binder, slot)
    }

    /// Hands over with a judgment about to start.
    #[cold]
    fn stop_before<T>(&mut self, at: At) -> Option<T> {
        let thread = &mut self.step.state.thread;
        (thread.control, thread.env, thread.depth) = (Control::Eval(at.node), at.env.clone(), at.depth);
        None
    }

    /// Hands over with a premise's value about to reach its rule.
    #[cold]
    fn stop_after<T>(&mut self, at: At, value: Value, shape: impl FnOnce(Frame) -> Frame) -> Option<T> {
        self.step.state.thread.control = Control::Return(value);
        self.frames.push(shape(Frame::new(at.node, Stage::Operand, at.env.clone(), at.depth)));
        None
    }
}
