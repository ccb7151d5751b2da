//! The fast path: the commonest rules in direct style, for stretches that nobody watches.
//!
//! It evaluates with the host's stack in place of frames, and counts the steps that the plain machine would have
//! made. When it meets anything else (another construct, an overflow, an error, the end of its budget), it builds
//! the frames that the plain machine would have at that point and hands over. States, identities and step numbers
//! are therefore the same either way, which a property test checks. Nothing here defines behaviour.

use super::arithmetic::Small;
use super::resume::yielded;
use super::*;
use crate::lang::Yield;
use crate::syntax::{Binary, BinderId, Call, Callee, Mention, Pass, Scope};
use std::mem::take;

/// How deep the host's stack may get before its frames are moved to the continuation.
const MAX_NESTING: u32 = 96;
/// With this many steps left, any rule can start and every waiting rule can conclude.
const RESERVE: u64 = MAX_NESTING as u64 + 16;

struct Direct<'a> {
    step: Step<'a>,
    /// Steps left in the budget.
    fuel: u64,
    /// How many judgments are waiting on the host's stack.
    nesting: u32,
    /// The value that [`Got::Other`] stands for.
    other: Value,
    /// While handing over: the frames so far, innermost first.
    frames: Vec<Frame>,
}

/// A premise's result. It fits in two registers, which a [`Value`] does not, and that is most of the gain.
#[derive(Clone, Copy)]
enum Got {
    Int(i64),
    True,
    False,
    Other,
    /// The machine's state has been set, and each waiting rule must leave its frame.
    HandOver,
}

/// A judgment in progress.
#[derive(Clone, Copy)]
struct At<'e> {
    node: NodeId,
    env: &'e Env,
    depth: u32,
}

impl Machine {
    #[inline]
    pub(super) fn take_shortcut(&mut self, budget: u64, minima: &mut Minima) -> u64 {
        let thread = &self.state.thread;
        let Control::Eval(node) = thread.control else { return 0 };
        let is_plain = self.state.crowd.is_none() && self.semantics.pass == Pass::Value && thread.depth < u32::MAX / 4;
        let pays = matches!(
            self.tree()[node],
            Kind::Binary(..) | Kind::If { .. } | Kind::While { .. } | Kind::Call(_) | Kind::Seq(_)
        );
        if is_plain
            && pays
            && self.semantics.closures == crate::syntax::Closures::Whole
            && budget > RESERVE
            && self.rulebook().is_none()
        {
            self.run_direct(node, budget.min(1 << 24), minima)
        } else {
            0
        }
    }

    fn run_direct(&mut self, node: NodeId, budget: u64, minima: &mut Minima) -> u64 {
        let (env, depth) = (self.state.thread.env.clone(), self.state.thread.depth);
        let mut direct =
            Direct { step: self.rules(), fuel: budget, nesting: 0, other: Value::Unit, frames: Vec::new() };
        let got = direct.judgment(node, &env, depth);
        let value = direct.value(got);
        let Direct { mut step, mut fuel, frames, .. } = direct;
        frames.into_iter().rev().for_each(|frame| step.state.thread.continuation.push(frame));
        if !matches!(got, Got::HandOver) {
            step.state.thread.control = Control::Return(value);
        } else if step.state.thread.opening().is_none() {
            // Whose environment goes with a value on its way was not tracked. The next step sets it anew.
            step.transition(&Log::default());
            fuel -= 1;
        }
        if fuel < budget {
            minima.note(Some(Mark::close(ThreadId::MAIN, depth + 1)));
            minima.note(step.state.thread.mark());
        }
        budget - fuel
    }
}

/// Leaves the enclosing function if a premise has handed over.
macro_rules! got {
    ($premise:expr) => {
        match $premise {
            Got::HandOver => return Got::HandOver,
            got => got,
        }
    };
}

impl Direct<'_> {
    /// Evaluates a judgment and its tail premises.
    fn judgment(&mut self, mut node: NodeId, start: &Env, mut depth: u32) -> Got {
        let (tree, mut extended) = (self.step.tree, None);
        loop {
            let at = At { node, env: extended.as_ref().unwrap_or(start), depth };
            if self.fuel <= RESERVE || self.nesting == MAX_NESTING {
                return self.stop_before(at);
            }
            node = match &tree[node] {
                &Kind::If { test, then, otherwise } => {
                    if matches!(got!(self.test(at, test)), Got::True) {
                        then
                    } else {
                        otherwise
                    }
                }
                Kind::Call(call) if call.args.len() == 1 && !call.shares => match self.call(at, call) {
                    Some((body, env)) => {
                        extended = Some(env);
                        body
                    }
                    None => return Got::HandOver,
                },
                &Kind::While { test, body, step: None } => {
                    if matches!(got!(self.test(at, test)), Got::False) {
                        let result = self.keep(yielded(self.step.facts.yields.loops, Value::Unit));
                        return self.conclude(at, result);
                    }
                    got!(self.premise(at, body, |frame| frame.at(1)));
                    self.fuel -= 1;
                    node
                }
                Kind::Seq(items) => {
                    self.fuel -= 1;
                    for (index, &item) in items[..items.len() - 1].iter().enumerate() {
                        got!(self.premise(at, item, |frame| frame.at(index)));
                        self.fuel -= 1;
                    }
                    items[items.len() - 1]
                }
                Kind::Let { bindings, body } if bindings.len() == 1 => {
                    let value = got!(self.first(at, bindings[0].1));
                    extended = Some(self.bind(at.env.clone(), bindings[0].0, value));
                    *body
                }
                kind => {
                    let result = match *kind {
                        Kind::Binary(operator, left, right) => got!(self.binary(at, operator, left, right)),
                        Kind::Assign { target, value } => got!(self.assign(at, target, value)),
                        _ => got!(self.axiom(node, at.env).unwrap_or_else(|| self.stop_before(at))),
                    };
                    return self.conclude(at, result);
                }
            };
            depth += 1;
        }
    }

    /// The outermost judgment's value stays in control, with the environment that it came from.
    #[inline(always)]
    fn conclude(&mut self, at: At, result: Got) -> Got {
        if self.nesting == 0 {
            let thread = &mut self.step.state.thread;
            (thread.env, thread.depth) = (at.env.clone(), at.depth);
        }
        result
    }

    /// A constant or a variable that is a machine integer.
    #[inline(always)]
    fn integer(&self, node: NodeId, env: &Env) -> Option<i64> {
        let value = match self.step.tree[node] {
            Kind::Int(n) => return Some(n),
            Kind::Name(name) => match &env.lookup(name)?.0.slot {
                Slot::Value(value) => value,
                Slot::Cell(cell) => &self.step.state.store[*cell],
                _ => return None,
            },
            _ => return None,
        };
        if let Value::Int(n) = *value { Some(n) } else { None }
    }

    /// A constant, a function or a name that simply has a value: one step.
    #[inline(always)]
    fn axiom(&mut self, node: NodeId, env: &Env) -> Option<Got> {
        let got = match &self.step.tree[node] {
            Kind::Int(n) => Got::Int(*n),
            Kind::Name(name) => {
                let (link, headed) = env.lookup(*name)?;
                let value = match &link.slot {
                    Slot::Value(value) => value,
                    Slot::Cell(cell) => &self.step.state.store[*cell],
                    Slot::Recursive(function) => &Value::Closure(*function, headed.clone()),
                    _ => return None,
                };
                match value {
                    Value::Int(n) => Got::Int(*n),
                    Value::Thunk(_) | Value::Unset => return None,
                    _ => self.keep(value.clone()),
                }
            }
            Kind::Bool(truth) => self.keep(Value::Bool(*truth)),
            Kind::Function(function) if function.default.is_none() => self.keep(Value::Closure(node, env.clone())),
            _ => return None,
        };
        self.fuel -= 1;
        Some(got)
    }

    /// Evaluates an awaited premise. `shape` turns a fresh frame into the one that waits for it.
    #[inline(always)]
    fn premise(&mut self, at: At, node: NodeId, shape: impl FnOnce(Frame) -> Frame) -> Got {
        // An operation on two integers, which is five steps, is too small to be worth a call.
        if let Kind::Binary(operator, left, right) = self.step.tree[node]
            && self.fuel > RESERVE
            && let Some(a) = self.integer(left, at.env)
            && let Some(b) = self.integer(right, at.env)
            && let Some(result) = self.operate(operator, a, b)
        {
            self.fuel -= 5;
            return result;
        }
        self.nesting += 1;
        let got = self.judgment(node, at.env, at.depth + 1);
        self.nesting -= 1;
        if matches!(got, Got::HandOver) {
            self.leave_frame(at, shape);
        }
        got
    }

    /// Enters a rule and evaluates its first premise.
    #[inline(always)]
    fn first(&mut self, at: At, node: NodeId) -> Got {
        self.fuel -= 1;
        self.premise(at, node, |frame| frame)
    }

    #[inline(always)]
    fn test(&mut self, at: At, test: NodeId) -> Got {
        let truth = match got!(self.first(at, test)) {
            truth @ (Got::True | Got::False) => truth,
            Got::Int(n) if self.step.facts.numeric_truth => {
                if n == 0 {
                    Got::False
                } else {
                    Got::True
                }
            }
            other => return self.stop_after(at, other, |frame| frame),
        };
        self.fuel -= 1;
        truth
    }

    #[inline(always)]
    fn operate(&self, operator: Binary, a: i64, b: i64) -> Option<Got> {
        Some(match arithmetic::small(operator, a, b, self.step.facts)? {
            Small::Int(n) => Got::Int(n),
            Small::True => Got::True,
            Small::False => Got::False,
        })
    }

    #[inline(always)]
    fn binary(&mut self, at: At, operator: Binary, left: NodeId, right: NodeId) -> Got {
        let a = match got!(self.first(at, left)) {
            Got::Int(a)
                if !matches!(operator, Binary::SetBox | Binary::SetField(_) | Binary::AndThen | Binary::OrElse) =>
            {
                a
            }
            other => return self.stop_after(at, other, |frame| frame),
        };
        self.fuel -= 1;
        let second = move |frame: Frame| frame.at(1).holding(Value::Int(a));
        let b = got!(self.premise(at, right, second));
        let Some(result) = (if let Got::Int(b) = b { self.operate(operator, a, b) } else { None }) else {
            return self.stop_after(at, b, second);
        };
        self.fuel -= 1;
        result
    }

    #[inline(always)]
    fn assign(&mut self, at: At, target: Mention, value: NodeId) -> Got {
        let got = got!(self.first(at, value));
        let state = &mut *self.step.state;
        let (Got::Int(n), Some((&Link { slot: Slot::Cell(cell), .. }, _))) = (got, at.env.lookup(target.name)) else {
            return self.stop_after(at, got, |frame| frame);
        };
        if !state.store.overwrite_integer(cell, n) {
            return self.stop_after(at, got, |frame| frame);
        }
        state.counters.ledger.mix(n as u64);
        state.counters.ledger.event(Ledger::WRITE, at.node);
        self.fuel -= 1;
        match self.step.facts.yields.assignment {
            Yield::Operand => got,
            other => self.keep(yielded(other, Value::Unit)),
        }
    }

    /// The body of a call of one argument by value, and its environment. `None` hands over.
    #[inline(always)]
    fn call(&mut self, at: At, call: &Call) -> Option<(NodeId, Env)> {
        let (tree, is_static) = (self.step.tree, self.step.semantics.scope == Scope::Static);
        let (Callee::Expr(callee), true) = (call.callee, is_static || !self.step.is_cluttered(at.env)) else {
            self.stop_before(at);
            return None;
        };
        let (node, captured) = self.closure(at, callee)?;
        let function = tree.function(node);
        let is_plain = !function.returns_early && function.group.is_none();
        let param = match function.params[..] {
            [param] if tree[param].mode.is_none_or(|mode| mode == Pass::Value) && is_plain => param,
            _ => {
                self.other = Value::Closure(node, captured);
                self.stop_after(at, Got::Other, |frame| frame);
                return None;
            }
        };
        self.fuel -= 1;
        let waiting = |frame: Frame| frame.awaiting_arguments().holding(Value::Closure(node, captured.clone()));
        let argument = self.premise(at, call.args[0], waiting);
        let ledger = &mut self.step.state.counters.ledger;
        match argument {
            Got::HandOver => return None,
            Got::Int(n) => ledger.mix(n as u64),
            Got::Other => ledger.value(&self.other),
            truth => ledger.value(&Value::Bool(matches!(truth, Got::True))),
        }
        ledger.event(Ledger::CALL, at.node);
        Some((function.body, self.bind(if is_static { captured } else { at.env.clone() }, param, argument)))
    }

    /// Enters a call and evaluates its callee.
    #[inline(always)]
    fn closure(&mut self, at: At, callee: NodeId) -> Option<(NodeId, Env)> {
        if let Kind::Name(name) = self.step.tree[callee]
            && let Some((&Link { slot: Slot::Recursive(function), .. }, headed)) = at.env.lookup(name)
        {
            self.fuel -= 2;
            return Some((function, headed.clone()));
        }
        match self.first(at, callee) {
            Got::HandOver => {}
            got => {
                if let (Got::Other, Value::Closure(function, captured)) = (got, &mut self.other) {
                    return Some((*function, take(captured)));
                }
                self.stop_after(at, got, |frame| frame);
            }
        }
        None
    }

    #[inline(always)]
    fn bind(&mut self, env: Env, binder: BinderId, got: Got) -> Env {
        self.fuel -= 1;
        let (id, name) = (self.step.new_env(), self.step.tree[binder].name);
        match got {
            Got::Int(n) if !self.step.facts.cells => env.bind(id, name, binder, Slot::Value(Value::Int(n))),
            _ => {
                let value = self.value(got);
                env.bind(id, name, binder, self.step.slot(binder, value))
            }
        }
    }

    #[inline]
    fn keep(&mut self, value: Value) -> Got {
        match value {
            Value::Int(n) => Got::Int(n),
            Value::Bool(truth) => {
                if truth {
                    Got::True
                } else {
                    Got::False
                }
            }
            other => {
                self.other = other;
                Got::Other
            }
        }
    }

    #[inline]
    fn value(&mut self, got: Got) -> Value {
        match got {
            Got::Int(n) => Value::Int(n),
            Got::True | Got::False => Value::Bool(matches!(got, Got::True)),
            Got::Other | Got::HandOver => take(&mut self.other),
        }
    }

    /// Hands over with a judgment about to start.
    #[cold]
    fn stop_before(&mut self, at: At) -> Got {
        let thread = &mut self.step.state.thread;
        (thread.control, thread.env, thread.depth) = (Control::Eval(at.node), at.env.clone(), at.depth);
        Got::HandOver
    }

    /// Hands over with a premise's value about to reach its rule.
    #[cold]
    fn stop_after(&mut self, at: At, got: Got, shape: impl FnOnce(Frame) -> Frame) -> Got {
        self.step.state.thread.control = Control::Return(self.value(got));
        self.leave_frame(at, shape);
        Got::HandOver
    }

    #[cold]
    fn leave_frame(&mut self, at: At, shape: impl FnOnce(Frame) -> Frame) {
        self.frames.push(shape(Frame::new(at.node, Stage::Operand, at.env.clone(), at.depth)));
    }
}
