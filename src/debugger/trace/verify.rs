//! Holds a run against its recording.

use super::digest::Digest;
use super::format::Exact;
use super::{Recording, Trace, TraceError};
use crate::debugger::{Ended, Lane, Runner};
use crate::lang::Program;
use crate::machine::{Ledger, Machine};
use crate::syntax::{clean, grouped};
use crate::timeline::{Budget, Status};
use crate::view::{Outcome, text};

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

fn hex(digest: u64) -> String {
    format!("{digest:016x}")
}

/// FNV-1a of a printed value. Other kinds of value print addresses, which are not compared.
fn value_digest(outcome: &Outcome) -> Option<String> {
    let Outcome::Value { kind: "number" | "boolean" | "list", text } = outcome else { return None };
    let is_plain = !text.contains('⟨') && !text.contains('#');
    is_plain.then(|| digest_of_text(text))
}

fn digest_of_text(text: &str) -> String {
    let mut digest = Digest::new();
    digest.add(text);
    digest.hex()
}

impl Exact {
    fn of(ended: &Ended) -> Exact {
        let Some(machine) = ended.remains() else {
            let result = digest_of_text(ended.canonical().unwrap_or_default());
            return Exact { result, lines: 0, output: Digest::new().hex() };
        };
        let lines = machine.output().len();
        Exact { result: Digest::of_result(machine).hex(), lines, output: Digest::of_output(machine, lines).hex() }
    }
}

impl Recording {
    pub(super) fn of(program: &Program, ended: Option<&Ended>, steps: u64, ledger: Option<&Ledger>) -> Recording {
        let (outcome, ledger) = (ended.map(|it| &it.outcome), ledger.cloned().unwrap_or_default());
        let line = |node| program.source.place(program.tree.span(node)).line;
        Recording {
            status: outcome.map_or("unfinished", Outcome::status).to_owned(),
            kind: outcome.map_or("", Outcome::kind).to_owned(),
            shown: outcome.map_or(String::new(), |it| text::clip(&it.brief(), 80)),
            value_digest: outcome.and_then(value_digest),
            exact: ended.map(Exact::of),
            steps,
            events: ledger.events,
            digest: hex(ledger.digest),
            digests: ledger
                .milestones()
                .iter()
                .map(|it| format!("{} {} {}", it.events, hex(it.digest), line(it.node)))
                .collect(),
        }
    }

    fn is_whole(&self) -> bool {
        !matches!(self.status.as_str(), "limit" | "unfinished")
    }

    /// Where a run departs from this recording, as far as both go. `machine` is the run's, if it can print.
    fn departure(&self, now: &Recording, machine: Option<&Machine>) -> Option<String> {
        self.departure_in_events(now).or_else(|| {
            let exact = self.exact.as_ref()?;
            let is_other_output = |machine: &Machine| {
                machine.output().len() >= exact.lines && Digest::of_output(machine, exact.lines).hex() != exact.output
            };
            if machine.is_some_and(is_other_output) {
                return Some("in its output: some line is not as it was recorded".to_owned());
            }
            let is_other_result = self.is_whole() && now.is_whole() && now.exact.as_ref()?.result != exact.result;
            is_other_result.then(|| self.other_ending(now))
        })
    }

    fn other_ending(&self, now: &Recording) -> String {
        match [self, now].map(|it| text::clip(&clean::printable(&it.shown), 80)) {
            [then, now] if then == now => {
                format!("at its end: the result is written {now} in both, but is not the same")
            }
            [then, now] => format!("at its end: the recording has {then}, and the run gives {now}"),
        }
    }

    fn departure_in_events(&self, now: &Recording) -> Option<String> {
        let fields = |digest: &str| {
            digest.split(' ').map(clean::printable).chain(std::iter::repeat(String::new())).take(3).collect::<Vec<_>>()
        };
        let mut agreed = "0".to_owned();
        for (then, now) in self.digests.iter().map(|it| fields(it)).zip(now.digests.iter().map(|it| fields(it))) {
            if then[..2] != now[..2] {
                let is_next = agreed.parse::<u64>().is_ok_and(|agreed| now[0] == agreed.saturating_add(1).to_string());
                let place = if is_next {
                    format!("at event {}", now[0])
                } else {
                    format!("between events {agreed} and {}", now[0])
                };
                return Some(format!("{place} (a call, an assignment or output), on line {}", now[2]));
            }
            agreed = now[0].clone();
        }
        match (self.is_whole(), now.is_whole()) {
            (true, true)
                if (&self.status, &self.kind, &self.value_digest) != (&now.status, &now.kind, &now.value_digest) =>
            {
                Some(self.other_ending(now))
            }
            (_, true) if now.events < self.events => {
                Some(format!("after event {}: the run ends, and the recording goes on", grouped(now.events)))
            }
            (true, _) if now.events > self.events => {
                Some(format!("after event {}: the recording ends, and the run goes on", grouped(self.events)))
            }
            _ if now.events == self.events && now.digest != self.digest => {
                Some(format!("after event {agreed}, among its last events"))
            }
            _ => None,
        }
    }
}

fn in_lane(departure: String, lane: usize, lanes: usize) -> String {
    let which = if lanes > 1 { format!("lane {}", lane + 1) } else { "the run".to_owned() };
    format!("{which} departs from the recording {departure}")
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
                runner.ledger().map_or(0, |it| it.events) >= then.events.saturating_add(then.is_whole().into())
            };
            while runner.advance(&log)? == Status::Running && !has_passed(runner.as_ref()) {}
            let ended = runner.ended(None);
            let now = Recording::of(&setup.document.program, ended.as_ref(), runner.steps(), runner.ledger());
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

/// Where lanes depart from the recordings of the trace that they came from.
pub fn departure(recordings: &[Recording], lanes: &[Box<dyn Lane>]) -> Option<String> {
    recordings.iter().zip(lanes).enumerate().find_map(|(index, (then, lane))| {
        let now = Recording::of(lane.program()?, lane.ended(None).as_ref(), lane.cursor().len(), lane.ledger());
        let machine = lane.scene().map(|scene| scene.timeline.frontier());
        Some(in_lane(then.departure(&now, machine)?, index, recordings.len()))
    })
}
