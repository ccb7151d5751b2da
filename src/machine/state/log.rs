//! What a run takes from outside: the numbers it reads, and which thread moves.

use super::run_queue::ThreadSet;
use crate::machine::{ThreadId, Value};
use crate::syntax::parse_integer;
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Log {
    pub inputs: Vec<Value>,
    /// Whether a read past `inputs` fails, and does not wait.
    pub input_ended: bool,
    /// Who moves at a turn. Only turns at which several threads can move are counted.
    pub choices: BTreeMap<u64, ThreadId>,
    /// Decides the turns that `choices` does not.
    pub policy: Policy,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    #[default]
    RoundRobin,
    Seeded(u64),
    /// For a search, which decides one turn at a time.
    Always(ThreadId),
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("`{0}` is not an integer or a fraction such as 2/3")]
pub struct InputError(String);

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a turn; write thread numbers as in 0,1x3,2")]
pub struct ScheduleError(String);

/// Reading a longer number would take long.
const LONGEST_INPUT: usize = 50_000;

impl Log {
    pub fn without_input() -> Log {
        Log { input_ended: true, ..Log::default() }
    }

    /// Answers a `read()`; `None` says that there is no more input.
    pub fn supply(&mut self, word: Option<&str>) -> Result<(), InputError> {
        self.input_ended = word.is_none();
        word.map_or(Ok(()), |word| self.push_input(word))
    }

    /// Adds an integer or a fraction `n/d` to the input.
    pub fn push_input(&mut self, word: &str) -> Result<(), InputError> {
        let (numerator, denominator) = word.trim().split_once('/').unwrap_or((word.trim(), "1"));
        let number = |text: &str| parse_integer(text.trim().strip_prefix('+').unwrap_or(text.trim()));
        if word.len() < LONGEST_INPUT
            && let (Some(n), Some(d)) = (number(numerator), number(denominator))
            && !d.is_zero()
        {
            self.inputs.push(Value::rational(BigRational::new(n, d)));
            return Ok(());
        }
        Err(InputError(word.chars().take(30).collect()))
    }

    /// Traces rely on both policies, so they must never change.
    pub(in crate::machine) fn choose(&self, turn: u64, last: ThreadId, ready: &ThreadSet) -> ThreadId {
        let chosen = self.choices.get(&turn).copied().or_else(|| match self.policy {
            Policy::RoundRobin => ready.first_from(ThreadId(last.0 + 1)).or(ready.first_from(ThreadId::MAIN)),
            Policy::Seeded(seed) => ready.nth((split_mix(seed, turn) % ready.count() as u64) as usize),
            Policy::Always(thread) => Some(thread),
        });
        chosen.unwrap_or(last)
    }

    /// Which of a definition's steps is taken at a turn. Without a seed or a choice, it is the first.
    pub fn choose_among(&self, turn: u64, count: impl FnOnce() -> usize) -> usize {
        match (self.choices.get(&turn), self.policy) {
            (Some(choice), _) => choice.0 as usize,
            (None, Policy::Seeded(seed)) => (split_mix(seed, turn) % count().max(1) as u64) as usize,
            (None, Policy::RoundRobin | Policy::Always(_)) => 0,
        }
    }

    /// Whether that is the first at this turn and at all later ones.
    pub fn takes_first_from(&self, turn: u64) -> bool {
        !matches!(self.policy, Policy::Seeded(_)) && self.choices.range(turn..).all(|(_, choice)| choice.0 == 0)
    }

    /// Reads a schedule such as `0,1x3,2`: the thread for each turn, with `x` for a repeat.
    pub fn parse_schedule(text: &str) -> Result<BTreeMap<u64, ThreadId>, ScheduleError> {
        let mut turns = Vec::new();
        for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
            let (thread, times) = word.split_once('x').unwrap_or((word, "1"));
            match (thread.parse(), times.parse::<usize>()) {
                (Ok(thread), Ok(times)) if times <= 10_000_000 - turns.len() => {
                    turns.extend(std::iter::repeat_n(ThreadId(thread), times))
                }
                _ => return Err(ScheduleError(word.to_owned())),
            }
        }
        Ok((0..).zip(turns).collect())
    }

    pub fn write_schedule(turns: &[ThreadId]) -> String {
        let run = |run: &[ThreadId]| match run.len() {
            1 => run[0].0.to_string(),
            times => format!("{}x{times}", run[0].0),
        };
        turns.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(",")
    }
}

/// Output `index` of the SplitMix64 generator.
fn split_mix(seed: u64, index: u64) -> u64 {
    let z = seed.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
