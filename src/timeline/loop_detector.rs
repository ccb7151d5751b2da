//! Looks ahead of a run, ever more seldom, for a proof that it never ends, and stops the run there.
//!
//! It looks at fixed positions, so that every command finds the same proof.

use super::{Limit, Meter, Status};
use crate::machine::{Log, Proof, Sighting, Stepper};

/// The effort of the first look, in steps. It covers all of an exam's program.
const FIRST_EFFORT: u64 = 24_000;
/// The position of the second look. Each later one is twice as far.
const SECOND_LOOK: u64 = 1 << 14;
/// A later look takes one step of effort for so many that the run has made, and at least so many.
const STEPS_AN_EFFORT: u64 = 2_000;
const LEAST_EFFORT: u64 = 2_000;
/// How many looks are made again because they came to a `read()`.
const RETRIES: u32 = 16;

pub struct LoopDetector<S> {
    proof: Option<Proof<S>>,
    next_look: u64,
    is_first: bool,
    retries: u32,
    /// Whether a loop that prints goes on to the limit, for the sake of its output.
    spares_output: bool,
    /// A run that is known to be endless still gets this far.
    horizon: u64,
}

impl<S: Stepper> LoopDetector<S> {
    pub fn new(spares_output: bool) -> LoopDetector<S> {
        LoopDetector { proof: None, next_look: 0, is_first: true, retries: RETRIES, spares_output, horizon: 0 }
    }

    pub fn proof(&self) -> Option<&Proof<S>> {
        self.proof.as_ref()
    }

    pub fn allow_up_to(&mut self, position: u64) {
        self.horizon = self.horizon.max(position);
    }

    /// As [`Meter::advance`].
    pub fn advance(
        &mut self,
        meter: &mut Meter,
        state: &mut S,
        log: &Log,
        steps: u64,
        most: u64,
        make: impl FnOnce(&mut S, u64) -> u64,
    ) -> (u64, Status) {
        if steps >= self.next_look {
            self.look(state, log, steps);
        }
        let stops = |proof: &&Proof<S>| meter.budget().stops_at_proof() && !(proof.prints && self.spares_output);
        let stop = self.proof.as_ref().filter(stops).map(|proof| (proof.repeat.again.max(self.horizon), proof.repeat));
        let end = stop.map_or(self.next_look, |(position, _)| position);
        let (made, status) = meter.advance(state, steps, most.min(end.saturating_sub(steps)), make);
        match (stop, status) {
            (Some((_, repeat)), Status::Running | Status::Waiting) if steps + made >= end => {
                (made, Status::Stopped(Limit::Endless(repeat)))
            }
            _ => (made, status),
        }
    }

    fn look(&mut self, state: &S, log: &Log, steps: u64) {
        let effort = if self.is_first { FIRST_EFFORT } else { (steps / STEPS_AN_EFFORT).max(LEAST_EFFORT) };
        (self.next_look, self.is_first) = (steps.saturating_mul(2).max(SECOND_LOOK), false);
        match state.look_for_repeat(steps, log, effort) {
            Sighting::Endless(proof) => (self.proof, self.next_look) = (Some(proof), u64::MAX),
            Sighting::Hopeless => self.next_look = u64::MAX,
            Sighting::Waits(position) if self.retries > 0 => {
                (self.next_look, self.is_first, self.retries) =
                    (position + 1, position < SECOND_LOOK, self.retries - 1);
            }
            Sighting::Waits(_) | Sighting::Nothing => {}
        }
    }
}
