//! Keeps the smallest of the first few finds, whatever a program is made of.

use crate::timeline::{Budget, Halt, Task};

/// The search ends once it has shrunk so many finds.
const MOST_SHRUNK: usize = 12;

pub struct Effort {
    pub tries: u64,
    /// How many programs are tried after the first find.
    pub more: u64,
}

pub struct Found<P> {
    pub program: Option<P>,
    /// How many programs had been tried by then.
    pub tried: u64,
}

/// `next` tries one more program, if there is one, and gives the counterexample that it has made of that, if any.
pub fn among<P>(
    next: impl FnMut() -> Option<Option<P>>,
    weight: impl Fn(&P) -> u64,
    effort: Effort,
    budget: &Budget,
) -> Result<Found<P>, Halt> {
    let mut work = budget.start(Task::new("Looking for a counterexample", "program"));
    let (mut finds, mut tried): (Vec<(P, u64)>, u64) = (Vec::new(), 0);
    for (count, find) in (1..=effort.tries).zip(std::iter::from_fn(next)) {
        tried = count;
        finds.extend(find.map(|program| (program, tried)));
        if finds.first().is_some_and(|&(_, first)| tried >= first + effort.more) || finds.len() == MOST_SHRUNK {
            break;
        }
        if tried.is_multiple_of(256) {
            work.reach(tried)?;
        }
    }
    Ok(match finds.into_iter().min_by_key(|(program, _)| weight(program)) {
        Some((smallest, tried)) => Found { program: Some(smallest), tried },
        None => Found { program: None, tried },
    })
}

/// Takes the lightest of the `smaller` programs that is still a counterexample, for as long as there is one.
pub fn shrunk<P>(
    mut program: P,
    smaller: impl Fn(&P) -> Vec<P>,
    weight: impl Fn(&P) -> u64,
    is_still: impl Fn(&P) -> bool,
) -> P {
    loop {
        let mut candidates = smaller(&program);
        candidates.retain(|candidate| weight(candidate) < weight(&program));
        candidates.sort_by_cached_key(&weight);
        match candidates.into_iter().find(&is_still) {
            Some(lighter) => program = lighter,
            None => return program,
        }
    }
}
