//! An observer looks on while the machine makes many steps, and may stop it.
//!
//! The rules are compiled once for each kind of observer, so that none pays for more than it looks at.

pub mod conduct;
pub mod filter;
pub mod footprint;

use super::{Addr, Condition, Event, Mark, Store, Value};
use crate::syntax::NodeId;

pub trait StepObserver {
    /// A step has been made, which leads to the start of this expression. Returns whether to stop after it.
    fn step(&mut self, event: Event, starts: Option<NodeId>) -> bool;

    /// If there are any, the run need not stop where all are false.
    #[inline(always)]
    fn conditions(&self) -> &[Condition] {
        &[]
    }

    #[inline(always)]
    fn stop_at(&mut self, _event: Event) {}

    /// The step that is being made gives or prints this.
    #[inline(always)]
    fn value(&mut self, _value: &Value) {}

    #[inline(always)]
    fn integer(&mut self, _n: i64) {}

    #[inline(always)]
    fn truth(&mut self, _truth: bool) {}

    /// The step that is being made has written to a cell that existed before.
    #[inline(always)]
    fn write(&mut self, _cell: Addr, _store: &Store) {}

    /// Among these is one that is as low as any state's mark, for each thread.
    #[inline(always)]
    fn mark(&mut self, _mark: Option<Mark>) {}
}

impl<A: StepObserver, B: StepObserver> StepObserver for (A, &mut B) {
    #[inline(always)]
    fn step(&mut self, event: Event, starts: Option<NodeId>) -> bool {
        self.0.step(event, starts) | self.1.step(event, starts)
    }

    #[inline(always)]
    fn value(&mut self, value: &Value) {
        self.0.value(value);
        self.1.value(value);
    }

    #[inline(always)]
    fn integer(&mut self, n: i64) {
        self.0.integer(n);
        self.1.integer(n);
    }

    #[inline(always)]
    fn truth(&mut self, truth: bool) {
        self.0.truth(truth);
        self.1.truth(truth);
    }

    #[inline(always)]
    fn write(&mut self, cell: Addr, store: &Store) {
        self.0.write(cell, store);
        self.1.write(cell, store);
    }

    #[inline(always)]
    fn mark(&mut self, mark: Option<Mark>) {
        self.0.mark(mark);
        self.1.mark(mark);
    }
}

pub struct Unobserved;

impl StepObserver for Unobserved {
    #[inline(always)]
    fn step(&mut self, _: Event, _: Option<NodeId>) -> bool {
        false
    }
}
