//! Runs a program to its end without keeping its history.

use super::engine::{Engine, with_engine};
use super::{Ended, SessionError, Setup};
use crate::machine::{EventDigest, Log, Machine};
use crate::timeline::{Budget, Halt, LoopDetector, Meter, Status};

/// The fewest and the most steps between two looks at the limits.
const SLICES: (u64, u64) = (1 << 12, 1 << 17);
/// More bytes than a step usually takes, so that a slice does not go far past the memory limit.
const STEP_BYTES: u64 = 1 << 10;

pub trait Runner {
    /// Makes some more steps.
    fn advance(&mut self, log: &Log) -> Result<Status, Halt>;

    fn steps(&self) -> u64;

    fn machine(&self) -> Option<&Machine>;

    fn event_digest(&self) -> Option<&EventDigest>;

    /// How the run ended, once it has. A value is abbreviated to `width`, or else whole.
    fn ended(&self, width: Option<usize>) -> Option<Ended>;
}

impl dyn Runner {
    /// An endless loop that prints goes on to the limit.
    pub fn start(setup: &Setup, budget: &Budget) -> Result<Box<dyn Runner>, SessionError> {
        with_engine!(setup, E => Plain::<E>::start(setup, budget, LoopDetector::new(true)))
    }

    /// For a run of which only the outcome is wanted.
    pub fn for_outcome(setup: &Setup, budget: &Budget) -> Result<Box<dyn Runner>, SessionError> {
        with_engine!(setup, E => Plain::<E>::start(setup, budget, LoopDetector::new(false)))
    }

    /// Runs to the end. A read past the log's input fails.
    pub fn finish(&mut self, log: &Log, width: Option<usize>) -> Result<Ended, Halt> {
        let log = Log { input_ended: true, ..log.clone() };
        loop {
            self.advance(&log)?;
            if let Some(ended) = self.ended(width) {
                return Ok(ended);
            }
        }
    }
}

struct Plain<S> {
    state: S,
    steps: u64,
    meter: Meter,
    loop_detector: LoopDetector<S>,
    status: Status,
}

impl<S: Engine> Plain<S> {
    fn start(setup: &Setup, budget: &Budget, loop_detector: LoopDetector<S>) -> Result<Box<dyn Runner>, SessionError> {
        Ok(Box::new(Plain {
            state: S::start(setup, budget)?,
            steps: 0,
            meter: budget.meter(),
            loop_detector,
            status: Status::Running,
        }))
    }
}

impl<S: Engine> Runner for Plain<S> {
    fn advance(&mut self, log: &Log) -> Result<Status, Halt> {
        self.meter.budget().go_on()?;
        let slice = (self.meter.room() / STEP_BYTES).clamp(SLICES.0, SLICES.1);
        let (made, status) =
            self.loop_detector.advance(&mut self.meter, &mut self.state, log, self.steps, slice, |state, most| {
                state.advance(log, most)
            });
        (self.steps, self.status) = (self.steps + made, status);
        Ok(status)
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn machine(&self) -> Option<&Machine> {
        self.state.as_machine()
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        self.state.event_digest()
    }

    fn ended(&self, width: Option<usize>) -> Option<Ended> {
        Ended::of(&self.state, self.steps, self.status.limit(), width, S::canonical)
            .map(|ended| ended.with_proof(self.loop_detector.proof(), self.status.limit()))
    }
}
