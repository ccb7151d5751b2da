//! The threads that are not running, and the locks. A run has these only once it has spawned a thread or used a lock.

use super::run_queue::RunQueue;
use crate::machine::{Pages, Thread, ThreadId};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Crowd {
    /// By identity. The running thread's place is empty.
    pub parked: Pages<Option<Rc<Thread>>>,
    pub run_queue: RunQueue,
    /// Each lock that is closed, in order, with its holder if locks have any.
    pub locks: Vec<(i64, Option<ThreadId>)>,
    /// How many times there has been more than one thread to choose from.
    pub turns: u64,
    /// Whether the running thread has made this turn's shared action.
    pub acted: bool,
    /// Laps of loops since then. A loop that shares nothing must give way too.
    pub laps: u8,
    /// Whether the last step only went back to a thread, whose bracket in the derivation is not new.
    pub resumed: bool,
}
