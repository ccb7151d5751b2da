//! Evaluates a breakpoint's condition in the middle of a run, on a state that it leaves as it was.

use super::flow::{At, Got, Run};
use super::step::Step;
use crate::machine::observers::Unobserved;
use crate::machine::observers::filter::CONDITION_STEPS;
use crate::machine::{Condition, Control, Env, Log};

impl Step<'_> {
    /// Whether a condition is sure to be false. The running thread's registers must be free, as they are between two
    /// pauses.
    pub fn refutes(&mut self, condition: &Condition, env: &Env, log: &Log) -> bool {
        let counters = &self.state.counters;
        let (extra_cost, remarks) = (counters.extra_cost, counters.remarks.clone());
        let step = Step { tree: &condition.program.tree, state: self.state, spares: Default::default(), ..*self };
        let mut unobserved = Unobserved;
        let mut run = Run::new(step, log, &mut unobserved);
        // As if a rule waited for it, so that a pause leaves the continuation alone.
        (run.fuel, run.nesting) = (CONDITION_STEPS, 1);
        let got = run.judgment(At::new(condition.node, env, 0));
        drop(run);
        if got.is_err() {
            self.state.thread.control = Control::Proceed;
        }
        (self.state.counters.extra_cost, self.state.counters.remarks) = (extra_cost, remarks);
        matches!(got, Ok(Got::False | Got::Int(0)))
    }
}
