//! A recording is what a trace keeps of one run: enough to tell whether another run is the same, and where it departs.
//!
//! Its fields are part of the trace format, which docs/traces.md describes.

mod digest;

use super::{Ended, Lane};
use crate::lang::Program;
use crate::machine::{EventDigest, Machine};
use crate::syntax::{clean, grouped};
use crate::view::{Outcome, text};
use digest::Digest;
use serde::{Deserialize, Serialize};

/// What a run did.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Recording {
    /// `value`, `error`, `limit` or `unfinished`.
    pub(super) status: String,
    pub(super) kind: String,
    /// For people; abbreviated.
    pub(super) shown: String,
    /// Of a number, a boolean or a list, in full.
    pub(super) value_digest: Option<String>,
    /// Any version may have it: readers that ignore it lose nothing. A run that was saved before its end has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) exact: Option<Exact>,
    pub(super) steps: u64,
    pub(super) events: u64,
    pub(super) digest: String,
    /// Each is `events digest line`.
    pub(super) digests: Vec<String>,
}

/// The digests of all that a run gave and printed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exact {
    pub result: String,
    pub lines: usize,
    pub output: String,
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
    pub(super) fn of(
        program: &Program,
        ended: Option<&Ended>,
        steps: u64,
        event_digest: Option<&EventDigest>,
    ) -> Recording {
        let (outcome, event_digest) = (ended.map(|it| &it.outcome), event_digest.cloned().unwrap_or_default());
        let line = |node| program.source.place(program.tree.span(node)).line;
        Recording {
            status: outcome.map_or("unfinished", Outcome::status).to_owned(),
            kind: outcome.map_or("", Outcome::kind).to_owned(),
            shown: outcome.map_or(String::new(), |it| text::clip(&it.brief(), 80)),
            value_digest: outcome.and_then(value_digest),
            exact: ended.map(Exact::of),
            steps,
            events: event_digest.events,
            digest: hex(event_digest.digest),
            digests: event_digest
                .milestones()
                .iter()
                .map(|it| format!("{} {} {}", it.events, hex(it.digest), line(it.node)))
                .collect(),
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        !matches!(self.status.as_str(), "limit" | "unfinished")
    }

    /// Where a run departs from this recording, as far as both go. `machine` is the run's, if it can print.
    pub(super) fn departure(&self, now: &Recording, machine: Option<&Machine>) -> Option<String> {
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

pub(super) fn in_lane(departure: String, lane: usize, lanes: usize) -> String {
    let which = if lanes > 1 { format!("lane {}", lane + 1) } else { "the run".to_owned() };
    format!("{which} departs from the recording {departure}")
}

/// Where lanes depart from the recordings of the trace that they came from.
pub fn departure(recordings: &[Recording], lanes: &[Box<dyn Lane>]) -> Option<String> {
    recordings.iter().zip(lanes).enumerate().find_map(|(index, (then, lane))| {
        let now = Recording::of(lane.program()?, lane.ended(None).as_ref(), lane.cursor().len(), lane.event_digest());
        let machine = lane.scene().map(|scene| scene.timeline.frontier());
        Some(in_lane(then.departure(&now, machine)?, index, recordings.len()))
    })
}
