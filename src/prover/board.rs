//! A run by small steps: one configuration after another, as on a lecturer's board.

use super::ask::{Prover, Stop, Wanted, locations_in};
use super::explore::TOO_LARGE;
use super::query::Configuration;
use super::search::Inference;
use super::term::MOST_NODES;
use crate::machine::{Log, Repeat};
use crate::timeline::{Halt, Limit, Limits};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A step here takes as long as many of a machine's, so the usual limit would take minutes to reach.
const USUAL_MOST_STEPS: u64 = 10_000_000;
/// What a step may take without being costly.
const USUAL_EFFORT: u64 = 256;
/// No more of a configuration's steps can be chosen from.
pub const MOST_CHOICES: usize = 500;

#[derive(Clone)]
pub struct Board {
    pub configuration: Configuration,
    /// It is found as soon as a configuration is reached, since the redex is marked before the step.
    pub next: Next,
    /// The step that led here, and which it was if there were several.
    pub last: Option<(Rc<Inference>, Option<usize>)>,
    pub position: u64,
    /// How many of the steps so far were chosen from several, and the position of the first such.
    pub turns: u64,
    pub first_choice: Option<u64>,
    pub extra_cost: u64,
    /// An earlier configuration with its position, which is moved up ever more seldom, and how soon one has come back.
    landmark: (Configuration, u64),
    period: Option<u64>,
}

#[derive(Clone)]
pub enum Next {
    Step {
        first: Rc<Inference>,
        has_others: bool,
    },
    Final,
    Stuck,
    /// It is the configuration that the program claims to reach.
    Claimed,
    Stopped(Stop),
    /// The schedule asks for a step with this index, and there is none.
    NoSuchStep(usize),
}

/// A claim's path: for each step, which it is if there are several.
pub type Path = [Option<u32>];

impl Board {
    pub fn new(configuration: Configuration, prover: &Prover, path: Option<&Path>) -> Board {
        let (last, position, turns, first_choice, extra_cost, period) = Default::default();
        let landmark = (configuration.clone(), 0);
        let mut board = Board {
            configuration,
            next: Next::Stuck,
            last,
            position,
            turns,
            first_choice,
            extra_cost,
            landmark,
            period,
        };
        board.next = board.find_next(prover, path).unwrap_or_else(|halt| Next::Stopped(Stop::Halt(halt)));
        board
    }

    pub fn stopped(self, stop: Stop) -> Board {
        Board { next: Next::Stopped(stop), ..self }
    }

    fn find_next(&mut self, prover: &Prover, path: Option<&Path>) -> Result<Next, Halt> {
        if path.is_some_and(|path| path.len() as u64 == self.position) {
            return Ok(Next::Claimed);
        }
        if self.configuration.iter().any(|part| part.size() > MOST_NODES) {
            return Err(TOO_LARGE);
        }
        if self.position == USUAL_MOST_STEPS && prover.budget.limits().steps == Limits::default().steps {
            return Err(Halt::Limit(Limit::Steps(USUAL_MOST_STEPS)));
        }
        let steps = prover.steps(&self.configuration, Wanted::First, false);
        self.extra_cost += steps.effort.saturating_sub(USUAL_EFFORT);
        Ok(match (&steps.found[..], steps.stop) {
            ([first, others @ ..], _) => Next::Step { first: first.clone(), has_others: !others.is_empty() },
            ([], Some(stop)) => Next::Stopped(stop),
            ([], None) if prover.is_final(&self.configuration)? => Next::Final,
            ([], None) => Next::Stuck,
        })
    }

    /// Returns whether there was a step to make.
    pub fn step(&mut self, prover: &Prover, path: Option<&Path>, log: &Log) -> bool {
        let Next::Step { first, has_others } = &self.next else { return false };
        let all = || prover.steps(&self.configuration, Wanted::UpTo(MOST_CHOICES), false).found;
        let choice = match path {
            Some(path) => path[self.position as usize].map(|choice| choice as usize),
            None => has_others.then(|| log.choose_among(self.turns, || all().len())),
        };
        let step = match choice {
            None | Some(0) => Some(first.clone()),
            Some(index) => prover.steps(&self.configuration, Wanted::UpTo(index + 1), false).found.get(index).cloned(),
        };
        self.position += 1;
        let Some(step) = step else {
            (self.next, self.last) = (Next::NoSuchStep(choice.unwrap_or(0)), None);
            return true;
        };
        if choice.is_some() {
            (self.turns, self.first_choice) = (self.turns + 1, self.first_choice.or(Some(self.position)));
        }
        self.configuration = step.outputs().unwrap_or_default().into();
        self.last = Some((step, choice));
        self.note_period();
        self.next = self.find_next(prover, path).unwrap_or_else(|halt| Next::Stopped(Stop::Halt(halt)));
        true
    }

    fn note_period(&mut self) {
        if self.period.is_none() && self.configuration == self.landmark.0 {
            self.period = Some(self.position - self.landmark.1);
        }
        if self.position.is_power_of_two() {
            self.landmark = (self.configuration.clone(), self.position);
        }
    }

    /// Looks ahead for a configuration that comes back with no choice on the way that the log could make otherwise.
    pub fn find_repeat(&self, prover: &Prover, log: &Log, effort: u64) -> Option<(Repeat, Board)> {
        let (calculus, mut board, mut seen) = (&prover.calculus, self.clone(), FxHashMap::default());
        let (fixed, start) = (locations_in(&self.configuration), calculus.work_done());
        let is_within_reach = |board: &Board| {
            calculus.work_done() - start < 4 * effort || board.position <= self.position + self.period.unwrap_or(0)
        };
        while is_within_reach(&board) && board.configuration.iter().all(|part| part.size() <= MOST_NODES) {
            let key = calculus.key(&board.configuration, &fixed);
            if let Some((first, turns)) = seen.insert(key, (board.position, board.turns))
                && (turns == board.turns || log.takes_first_from(turns))
            {
                return Some((Repeat { first, again: board.position }, board));
            }
            board.step(prover, None, log).then_some(())?;
        }
        None
    }
}
