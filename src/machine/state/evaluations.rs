//! The evaluations that the rules of a file have made, kept so that a later rule need not make them again.

use super::State;
use crate::machine::{Addr, Env, Meaning, Opening, Pages, Store, Value};
use crate::syntax::NodeId;
use std::rc::Rc;

/// The latest evaluation of each expression.
pub type Evaluations = rpds::RedBlackTreeMap<NodeId, Rc<Evaluation>>;

pub struct Evaluation {
    pub question: Question,
    pub answer: Answer,
    pub after: Option<Rc<Memory>>,
}

/// What a premise evaluates.
#[derive(Clone)]
pub struct Question {
    pub subject: Meaning,
    pub env: Env,
    /// What is done to the memory as it is handed on, and the memory before that.
    pub writes: Vec<(Addr, Value)>,
    pub before: Option<Rc<Memory>>,
    /// Where its judgment is in the run, and the rule that asked first.
    pub opening: Opening,
    pub rule: usize,
}

#[derive(Clone)]
pub enum Answer {
    Gave(Value),
    /// With the innermost state that was stuck, unless this is only supposed.
    Stuck(Option<Rc<State>>),
}

/// All that an evaluation can change. A thunk's remembered value counts, since it may depend on the store.
pub struct Memory {
    pub store: Store,
    pub memos: Pages<Option<Value>>,
}

impl Answer {
    pub fn value(&self) -> Option<&Value> {
        if let Answer::Gave(value) = self { Some(value) } else { None }
    }
}

/// What a cell holds, with one value for all that are outside the memory's domain.
pub fn content(store: &Store, cell: Addr) -> Value {
    store.get(cell).filter(|value| value.is_content()).cloned().unwrap_or(Value::Freed)
}

pub fn memo(memos: &Pages<Option<Value>>, index: usize) -> Option<Value> {
    if index < memos.len() { memos[index].clone() } else { None }
}
