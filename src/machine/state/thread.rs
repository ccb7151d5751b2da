//! The registers of one thread.

use crate::machine::{Continuation, Env, Fault, Mark, Retreat, ThreadId, Value};
use crate::syntax::{Exit, NodeId};
use std::rc::Rc;

/// The control, environment and continuation of one thread.
#[derive(Clone)]
pub struct Thread {
    pub id: ThreadId,
    pub control: Control,
    /// For a value in control, the environment of the judgment that gave it.
    pub env: Env,
    pub continuation: Continuation,
    /// The depth in the derivation of the judgment that `env` belongs to.
    pub depth: u32,
}

#[derive(Clone)]
pub enum Control {
    Eval(NodeId),
    /// `v ⇓ v`: the value of this operand is needed, and may be a thunk.
    Force(NodeId, Value),
    /// Code whose judgment is open already, because it has an assertion round it.
    Within(NodeId),
    Return(Value),
    /// The rule in the top frame has checked a premise, and goes on.
    Proceed,
    Unwind(Jump),
    Stuck(Rc<Fault>),
}

/// Why frames are being abandoned.
#[derive(Clone)]
pub enum Jump {
    Throw(Value),
    Return(Value),
    Exit(Exit),
    /// A premise is stuck, and the judgment of the top frame has another rule to try.
    Retreat(Rc<Retreat>),
}

impl Thread {
    pub(in crate::machine) fn new(id: ThreadId, node: NodeId, env: Env) -> Thread {
        Thread { id, control: Control::Eval(node), env, continuation: Continuation::default(), depth: 0 }
    }

    pub fn result(&self) -> Option<&Value> {
        match &self.control {
            Control::Return(value) if self.continuation.is_empty() => Some(value),
            _ => None,
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &self.control {
            Control::Stuck(fault) => Some(fault),
            _ => None,
        }
    }

    /// What the latest step got stuck on, even if another rule is still to be tried.
    pub fn latest_fault(&self) -> Option<&Fault> {
        if let Control::Unwind(Jump::Retreat(retreat)) = &self.control { Some(&retreat.fault) } else { self.fault() }
    }

    /// The value in control, if there is one.
    pub fn value(&self) -> Option<&Value> {
        match &self.control {
            Control::Return(value) | Control::Force(_, value) => Some(value),
            Control::Unwind(Jump::Throw(value) | Jump::Return(value)) => Some(value),
            _ => None,
        }
    }

    pub fn is_throwing(&self) -> bool {
        matches!(self.control, Control::Unwind(Jump::Throw(_)))
    }

    /// The expression that starts in this state.
    pub fn opening(&self) -> Option<NodeId> {
        match self.control {
            Control::Eval(node) | Control::Force(node, _) | Control::Within(node) => Some(node),
            _ => None,
        }
    }

    #[inline]
    pub(in crate::machine) fn mark(&self) -> Option<Mark> {
        match self.control {
            Control::Eval(_) | Control::Force(..) => Some(Mark::open(self.id, self.depth)),
            Control::Return(_) | Control::Proceed | Control::Unwind(_) => {
                Some(Mark::close(self.id, self.continuation.last().map_or(0, |frame| frame.depth.saturating_add(1))))
            }
            // It has no premise yet, so this closes nothing.
            Control::Within(_) => Some(Mark::close(self.id, self.depth.saturating_add(1))),
            Control::Stuck(_) => None,
        }
    }
}
