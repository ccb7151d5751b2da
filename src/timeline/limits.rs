//! The limits that end a run which would not end by itself.

use super::Status;
use crate::machine::Stepper;

/// How far a run may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Machine transitions; 200 million by default.
    pub steps: u64,
    /// Bytes by which the process may grow while the run is made; 2 GiB by default.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: 200_000_000, memory: 2 << 30 }
    }
}

/// The limit that was reached, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps(u64),
    Memory(u64),
    /// Steps that are costly, such as those on huge numbers, have taken as long as this many plain ones.
    Toil(u64),
}

impl Limits {
    pub(crate) fn plus(self, more: Limits) -> Limits {
        Limits { steps: self.steps.saturating_add(more.steps), memory: self.memory.saturating_add(more.memory) }
    }

    /// Reads `500`, `64K`, `1.5GiB`.
    pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
        let lower = text.trim().to_lowercase();
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
        let power =
            ["", "k", "m", "g", "t"].iter().position(|it| *it == unit.trim_end_matches('b').trim_end_matches('i'));
        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024f64.powi(power as i32)) as u64),
            _ => Err(format!("`{text}` is not a size; write it as in 500M or 2GiB")),
        }
    }
}

/// Holds a run against its limits.
#[derive(Clone, Copy)]
pub struct Meter {
    pub limits: Limits,
    /// The process's size when the run began.
    baseline: u64,
}

impl Meter {
    pub fn new(limits: Limits) -> Meter {
        Meter { limits, baseline: resident() }
    }

    pub fn grown(&self) -> u64 {
        resident().saturating_sub(self.baseline)
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.grown() > self.limits.memory
    }

    /// Where a run stands after `steps` in all, of which the last attempt made `made`.
    pub fn status<S: Stepper>(&self, state: &S, steps: u64, made: u64) -> Status {
        match self.reached(steps, state.toil()) {
            _ if state.is_halted() => Status::Finished,
            Some(limit) => Status::Stopped(limit),
            None if made == 0 => Status::Waiting,
            None => Status::Running,
        }
    }

    /// The limit that a run has reached with so many steps and so much toil, if any.
    pub fn reached(&self, steps: u64, toil: u64) -> Option<Limit> {
        let most_toil = self.limits.steps.max(Limits::default().steps);
        match () {
            _ if steps >= self.limits.steps => Some(Limit::Steps(self.limits.steps)),
            _ if toil >= most_toil => Some(Limit::Toil(most_toil)),
            _ => self.is_out_of_memory().then_some(Limit::Memory(self.limits.memory)),
        }
    }
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}
