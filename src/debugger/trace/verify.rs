//! Holds a run against its recording.

use super::{Trace, TraceError};
use crate::debugger::Runner;
use crate::debugger::recording::{Recording, in_lane};
use crate::timeline::{Budget, Status};
use crate::view::Outcome;

/// What `replay --verify` finds.
pub enum Verification {
    Agrees {
        events: u64,
        /// Whether every lane's recording has the digests of its exact result and output.
        is_exact: bool,
    },
    Departs(String),
    /// The user's limits ended the run before the recording's end.
    CutShort(Outcome),
}

impl Trace {
    /// Runs every lane again, as far as its recording goes.
    pub fn verify(&self, budget: &Budget) -> Result<Verification, TraceError> {
        let (setups, log) = self.setups()?;
        let (mut events, mut cut_short) = (0, None);
        for (lane, (setup, then)) in setups.iter().zip(self.lanes.iter().map(|lane| &lane.run)).enumerate() {
            // A recording may go further than the proof that its run is endless.
            let mut runner = <dyn Runner>::start(setup, &budget.stopping_at_proof(false))?;
            let has_passed = |runner: &dyn Runner| {
                runner.event_digest().map_or(0, |it| it.events) >= then.events.saturating_add(then.is_whole().into())
            };
            while runner.advance(&log)? == Status::Running && !has_passed(runner.as_ref()) {}
            let ended = runner.ended(None);
            let now = Recording::of(&setup.document.program, ended.as_ref(), runner.steps(), runner.event_digest());
            if let Some(departure) = then.departure(&now, runner.machine()) {
                return Ok(Verification::Departs(in_lane(departure, lane, setups.len())));
            }
            match ended {
                _ if now.is_whole() || has_passed(runner.as_ref()) => {}
                Some(ended) => cut_short = Some(ended.outcome),
                None => {
                    return Ok(Verification::Departs(in_lane(
                        "when it reads more input than was recorded".into(),
                        lane,
                        setups.len(),
                    )));
                }
            }
            events = then.events.saturating_add(events);
        }
        let is_exact = self.lanes.iter().all(|lane| lane.run.exact.is_some());
        Ok(cut_short.map_or(Verification::Agrees { events, is_exact }, Verification::CutShort))
    }
}
