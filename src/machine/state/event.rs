//! What a step did.

use crate::machine::{Addr, Entry, EnvId, Machine, Slot, ThreadId};
use crate::syntax::{BinderId, Kind, NodeId};

/// An event holds no values, so making one costs nothing. They are in the states before and after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The expression whose rule acted.
    pub node: NodeId,
    /// The depth of its judgment.
    pub depth: u32,
    pub action: Action,
}

/// One binding of one run: which binder, and which time it bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub binder: BinderId,
    pub env: EnvId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Action {
    /// Started on the first premise.
    Enter,
    /// Went on to the next premise.
    Next,
    Constant,
    MakeClosure,
    Lookup {
        binding: Binding,
        cell: Option<Addr>,
    },
    /// Looked a name up and started on the thunk in its cell.
    Demand {
        binding: Binding,
        cell: Addr,
    },
    /// A value that is no thunk went through `⇓`.
    Strict,
    /// Started on a thunk that is a value.
    Unwrap,
    /// Kept the value of a thunk passed by need.
    Remember {
        cell: Option<Addr>,
    },
    /// Used a kept value.
    Recall,
    /// Extended the environment.
    Bind,
    /// Filled the cells of a `letrec`.
    Fill,
    /// Bound the parameters and started on the body.
    Call {
        function: NodeId,
    },
    /// Took a case of a match, and bound its variables if it has any.
    Choose,
    /// Started on the body of a type abstraction.
    Instantiate,
    /// Applied a continuation.
    Reinstate,
    /// A body's value went back through its call's frame.
    Leave,
    CopyBack {
        from: Addr,
        to: Addr,
        changed: bool,
    },
    Operate,
    Branch(bool),
    /// Found an assertion true, or could not tell.
    Check {
        is_certain: bool,
    },
    Allocate,
    Read(Addr),
    Write {
        cell: Addr,
        binding: Option<Binding>,
    },
    Print,
    Input,
    /// Started to unwind.
    Jump,
    /// Dropped a frame while unwinding.
    Abandon,
    /// Stopped unwinding at a loop, a call or the end.
    Land,
    /// Stopped unwinding at a handler, and started on its body.
    Catch,
    Spawn(ThreadId),
    Acquire(i64),
    Release(i64),
    Switch {
        from: ThreadId,
    },
    /// Went by a file's rules. With the binding that it last looked up.
    Rule(RuleStep, Option<Binding>),
    Stuck,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleStep {
    pub turn: Turn,
    /// Whether the rule has applied: it has concluded, or waits for nothing but its tail premise.
    pub is_last: bool,
    /// Whether a teacher would stop here.
    pub is_notable: bool,
}

/// What a step did with the premise that its rule has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Turn {
    /// Started on a part of the rule's expression, or on `⇓`.
    Starts,
    /// Started on other code: a body, a thunk, or the whole expression again.
    Enters,
    Checks,
    Concludes,
}

impl Action {
    /// The step to the premise of this index.
    #[inline]
    pub(in crate::machine) fn to_premise(index: usize) -> Action {
        if index == 0 { Action::Enter } else { Action::Next }
    }

    /// The binding that a name was resolved to.
    #[inline]
    pub fn binding(self) -> Option<Binding> {
        match self {
            Action::Lookup { binding, .. } | Action::Demand { binding, .. } => Some(binding),
            Action::Write { binding, .. } | Action::Rule(_, binding) => binding,
            _ => None,
        }
    }

    /// Whether a teacher would stop at this step.
    pub fn is_rule(self) -> bool {
        if let Action::Rule(step, _) = self {
            return step.is_notable;
        }
        !matches!(
            self,
            Action::Enter | Action::Next | Action::Constant | Action::MakeClosure | Action::Strict | Action::Leave
        )
    }
}

impl Event {
    /// Whether this step started on a function's body or on a thunk, given the state after it.
    pub(in crate::machine) fn entry(self, after: &Machine) -> Option<Entry> {
        let may_enter = match self.action {
            Action::Demand { .. } | Action::Unwrap => return Some(Entry::Thunk),
            Action::Rule(step, _) => step.turn == Turn::Enters,
            action => matches!(action, Action::Call { .. } | Action::Catch),
        };
        if !may_enter {
            return None;
        }
        let (tree, started) = (after.tree(), after.thread().opening()?);
        // The body of a `val` is called too, but it belongs to the function around it.
        if tree.owners().of_node(started).is_some_and(|function| tree.function(function).body == started) {
            let is_loop = started == self.node && matches!(self.action, Action::Rule(..));
            return (!is_loop).then_some(Entry::Call);
        }
        (!tree.span(self.node).covers(tree.span(started))).then_some(Entry::Thunk)
    }

    /// The cells that existed before this step and that it wrote to, given the state after it.
    #[inline]
    pub fn written(self, after: &Machine) -> impl Iterator<Item = Addr> {
        let (one, fills) = match self.action {
            Action::Write { cell, .. } | Action::CopyBack { to: cell, .. } => (Some(cell), false),
            Action::Remember { cell } => (cell, false),
            Action::Bind => (None, matches!(after.tree()[self.node], Kind::Declare { reserved: Some(_), .. })),
            action => (None, action == Action::Fill),
        };
        let attempt = if matches!(self.action, Action::Rule(..)) { after.attempt() } else { None };
        let env = &after.thread().env;
        let filled = env.links().take_while(move |(link, _)| fills && link.id == env.id());
        one.into_iter()
            .chain(attempt.into_iter().flat_map(|attempt| attempt.step.written.iter().copied()))
            .chain(filled.filter_map(|(link, _)| if let Slot::Cell(cell) = link.slot { Some(cell) } else { None }))
    }
}
