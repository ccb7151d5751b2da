//! Seeded properties over streams of choices.
//!
//! A generator is an ordinary function that draws from a stream, so it can keep track of scope. Choice 0 is always
//! the simplest, so proptest shrinks a program by shrinking its stream.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use std::cell::RefCell;
use std::collections::BTreeMap;

const CHOICES: usize = 900;

pub type Verdict = Result<(), TestCaseError>;

pub struct Choices(std::vec::IntoIter<u8>);

/// How often each kind of case came up, so that a property cannot pass by skipping them all.
#[derive(Debug, Default)]
pub struct Tally(RefCell<BTreeMap<String, u32>>);

pub fn for_all(cases: u32, property: impl Fn(&mut Choices, &Tally) -> Verdict) -> Tally {
    let (rng_seed, tally) = (RngSeed::Fixed(212), Tally::default());
    let config = Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 3000, ..Config::default() };
    // Few streams are cut short at first, but cutting is the quickest way to shrink one.
    let streams = (0..20 * CHOICES, prop::collection::vec(any::<u8>(), CHOICES))
        .prop_map(|(length, stream)| stream[..length.min(CHOICES)].to_vec());
    match TestRunner::new(config).run(&streams, |stream| property(&mut Choices(stream.into_iter()), &tally)) {
        Ok(()) => tally,
        Err(TestError::Fail(reason, _) | TestError::Abort(reason)) => panic!("{reason}"),
    }
}

impl Choices {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) * bound / 256
    }

    /// A position from 0 to `last`, which may be too many for one choice.
    pub fn position(&mut self, last: u64) -> u64 {
        (self.below(256) * 256 + self.below(256)) as u64 * (last + 1) / 65_536
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

impl Tally {
    pub fn note(&self, kind: &str) {
        *self.0.borrow_mut().entry(kind.to_owned()).or_default() += 1;
    }

    pub fn count(&self, kind: &str) -> u32 {
        self.0.borrow().get(kind).copied().unwrap_or(0)
    }

    #[track_caller]
    pub fn at_least(&self, least: u32, kind: &str) {
        assert!(self.count(kind) >= least, "fewer than {least} cases of `{kind}`: {self:?}");
    }
}
