//! Runs a program to its end without keeping its history.

use super::Setup;
use super::engine::{Engine, with_engine};
use crate::analysis::heap::same_value;
use crate::machine::{Ledger, Log, Machine, Minima};
use crate::timeline::{Limit, Limits, Meter, Status};
use crate::view::{Notation, Outcome, text};
use std::rc::Rc;

/// Steps between two looks at the limits.
const SLICE: u64 = 1 << 17;

pub trait Runner {
    /// Makes some more steps.
    fn advance(&mut self, log: &Log) -> Status;

    fn steps(&self) -> u64;

    fn machine(&self) -> Option<&Machine>;

    fn ledger(&self) -> Option<&Ledger>;

    /// How the run ended, once it has. A value is abbreviated to `width`, or else whole.
    fn ended(&self, width: Option<usize>) -> Option<Ended>;
}

impl dyn Runner {
    pub fn start(setup: &Setup, limits: Limits) -> Result<Box<dyn Runner>, String> {
        with_engine!(setup, E => Ok(Box::new(Plain { state: E::start(setup)?, steps: 0, meter: Meter::new(limits), status: Status::Running })))
    }

    /// Runs to the end. A read past the log's input fails.
    pub fn finish(&mut self, log: &Log, width: Option<usize>) -> Ended {
        let log = Log { input_ended: true, ..log.clone() };
        loop {
            self.advance(&log);
            if let Some(ended) = self.ended(width) {
                return ended;
            }
        }
    }
}

struct Plain<S> {
    state: S,
    steps: u64,
    meter: Meter,
    status: Status,
}

impl<S: Engine> Runner for Plain<S> {
    fn advance(&mut self, log: &Log) -> Status {
        let made = self.state.advance(
            log,
            SLICE.min(self.meter.limits.steps.saturating_sub(self.steps)),
            &mut Minima::default(),
        );
        self.steps += made;
        self.status = self.meter.status(&self.state, self.steps, made);
        self.status
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn machine(&self) -> Option<&Machine> {
        self.state.as_machine()
    }

    fn ledger(&self) -> Option<&Ledger> {
        self.state.ledger()
    }

    fn ended(&self, width: Option<usize>) -> Option<Ended> {
        Ended::of(&self.state, self.steps, self.status.limit(), width)
            .map(|ended| Ended { canonical: self.state.canonical(), ..ended })
    }
}

/// A run that is over.
#[derive(Clone)]
pub struct Ended {
    pub outcome: Outcome,
    pub steps: u64,
    /// The last state, for its output and its heap.
    pub machine: Option<Machine>,
    pub(super) canonical: Option<String>,
}

impl Ended {
    pub(super) fn of<S: crate::view::Shown>(
        state: &S,
        steps: u64,
        limit: Option<Limit>,
        width: Option<usize>,
    ) -> Option<Ended> {
        let outcome = state.outcome(width).or(limit.map(Outcome::of_limit))?;
        Some(Ended { outcome, steps, machine: state.as_machine().cloned(), canonical: None })
    }

    /// The lines printed, in full.
    pub fn output(&self) -> impl Iterator<Item = String> {
        self.machine.iter().flat_map(|machine| {
            machine.output().iter().map(move |line| Notation::new(machine).whole(line, usize::MAX).unwrap_or_default())
        })
    }

    /// The first lines printed, side by side.
    pub fn printed(&self, width: usize) -> Option<String> {
        let machine = self.machine.as_ref().filter(|machine| !machine.output().is_empty())?;
        let lines: Vec<String> =
            machine.output().iter().take(width).map(|line| Notation::new(machine).value(line, width)).collect();
        Some(text::clip(&lines.join(" "), width))
    }

    /// Whether a program could not tell two endings apart. Of runs that were cut short, nothing is known.
    pub fn is_like(&self, other: &Ended) -> bool {
        self.same_outcome(other) && (self.same_output(other) || matches!(self.outcome, Outcome::Limit { .. }))
    }

    pub fn same_outcome(&self, other: &Ended) -> bool {
        let machines = self.machine.as_ref().zip(other.machine.as_ref());
        match (&self.outcome, &other.outcome) {
            (Outcome::Limit { .. }, Outcome::Limit { .. }) => true,
            (Outcome::Error { kind, diagnostic }, Outcome::Error { kind: other_kind, diagnostic: other }) => {
                kind == other_kind
                    && (diagnostic.span() == other.span()
                        || machines.is_none_or(|(a, b)| !Rc::ptr_eq(&a.program, &b.program)))
            }
            (Outcome::Value { .. }, Outcome::Value { .. }) => {
                match machines.and_then(|(a, b)| Some((a, a.result()?, b, b.result()?))) {
                    Some((left, a, right, b)) => same_value(left, a, right, b),
                    None => self.canonical == other.canonical,
                }
            }
            _ => false,
        }
    }

    pub fn same_output(&self, other: &Ended) -> bool {
        let Some((a, b)) = self.machine.as_ref().zip(other.machine.as_ref()).map(|(a, b)| (a.output(), b.output()))
        else {
            return true;
        };
        a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.resembles(b))
    }
}
