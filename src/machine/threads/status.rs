//! Says what each thread is about to do, and whether it can move.

use crate::machine::{Addr, Control, Env, Slot, Thread, ThreadId, Value};
use crate::syntax::{Binary, Effect, Kind, NodeId, Symbol, Tree, Unary};

/// The step with which a thread starts its next turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SharedAction {
    /// With the name of the variable or the field; a box has none.
    Read(Option<Symbol>, Addr),
    Write(Option<Symbol>, Addr),
    GiveWay,
    Acquire(i64),
    Release(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ThreadStatus {
    Ready,
    Blocked { lock: i64, holder: Option<ThreadId> },
    Finished,
    Stuck,
}

impl Thread {
    /// What its next step is, with the expression that makes it, if other threads could notice that step.
    pub fn poised(&self, tree: &Tree) -> Option<(SharedAction, NodeId)> {
        let cell = |env: &Env, name| if let Slot::Cell(cell) = env.lookup(name)?.0.slot { Some(cell) } else { None };
        match (&self.control, self.continuation.last()) {
            (&Control::Eval(node), _) => match tree[node] {
                Kind::Name(name) => Some((SharedAction::Read(Some(name), cell(&self.env, name)?), node)),
                Kind::Effect(Effect::GiveWay(_)) => Some((SharedAction::GiveWay, node)),
                _ => None,
            },
            (Control::Return(value), Some(frame)) => match (&tree[frame.node], value) {
                (Kind::Assign { target, .. }, _) => {
                    Some(SharedAction::Write(Some(target.name), cell(&frame.env, target.name)?))
                }
                (Kind::Unary(Unary::GetBox, _), &Value::Box(cell)) => Some(SharedAction::Read(None, cell)),
                (&Kind::Unary(Unary::Field(name), _), _) => {
                    Some(SharedAction::Read(Some(name), value.field(tree, name)?))
                }
                (&Kind::Binary(operator, ..), _) => match (operator, &frame.held) {
                    (Binary::SetBox, &Value::Box(cell)) => Some(SharedAction::Write(None, cell)),
                    (Binary::SetField(name), record) => {
                        Some(SharedAction::Write(Some(name), record.field(tree, name)?))
                    }
                    _ => None,
                },
                (Kind::Unary(Unary::Acquire, _), &Value::Lock(lock)) => Some(SharedAction::Acquire(lock)),
                (Kind::Unary(Unary::Release, _), &Value::Lock(lock)) => Some(SharedAction::Release(lock)),
                _ => None,
            }
            .map(|action| (action, frame.node)),
            _ => None,
        }
    }

    /// The expression that it is at.
    pub fn node(&self) -> Option<NodeId> {
        self.opening().or(self.fault().map(|fault| fault.node)).or(self.continuation.last().map(|frame| frame.node))
    }
}
