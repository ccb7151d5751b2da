//! Goes through a derivation that has been found, a premise a step.
//!
//! Each rule that failed comes first, as a judgment of its own with its reason above it. Where there is no derivation, the
//! walk follows the rules that got deepest, and stops where they did.

use super::search::{Application, Inference, STEPS_A_FAILURE};
use crate::machine::{Mark, Opening, ThreadId};
use std::rc::Rc;

#[derive(Clone)]
pub struct Walk {
    pub root: Rc<Inference>,
    /// The innermost judgment that is open.
    pub open: Option<Rc<Visit>>,
    /// The one that the last step acted in, as it was after that step.
    pub acted: Option<Rc<Visit>>,
    pub mark: Option<Mark>,
    pub is_over: bool,
    position: u64,
}

#[derive(Clone)]
pub struct Visit {
    pub inference: Rc<Inference>,
    pub part: Visited,
    pub opening: Opening,
    /// How many of the judgments directly above it have opened.
    pub started: usize,
    /// How many judgments below it have more to do. One that only hands on the result of its last premise has not.
    pub waiting: usize,
    pub below: Option<Rc<Visit>>,
}

/// What of an inference a visit is to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visited {
    Itself,
    /// The rule with this index among those that failed, and the reason for that.
    FailedRule(usize),
    Reason(usize),
}

impl Visit {
    pub fn failed_rule(&self) -> Option<&Application> {
        let (Visited::FailedRule(index) | Visited::Reason(index)) = self.part else { return None };
        self.inference.failed.get(index)
    }

    /// The next judgment that stands directly above it.
    fn next_above(&self) -> Option<(Rc<Inference>, Visited)> {
        let (inference, failed) = (&self.inference, self.inference.failed.len());
        match self.part {
            Visited::Itself if self.started < failed => Some((inference.clone(), Visited::FailedRule(self.started))),
            Visited::Itself => Some((inference.premise(self.started - failed)?.clone(), Visited::Itself)),
            Visited::FailedRule(index) if self.started == 0 => Some((inference.clone(), Visited::Reason(index))),
            Visited::FailedRule(_) | Visited::Reason(_) => None,
        }
    }

    /// Where each judgment that has opened directly above it did so: first the failed rules, and then the premises.
    pub fn openings_above(&self) -> impl Iterator<Item = Opening> {
        let failed = self.inference.failed.iter().map(|_| STEPS_A_FAILURE);
        let lengths = failed.chain(self.inference.premises().map(|premise| premise.steps.saturating_add(1)));
        lengths.take(self.started).scan(self.opening.position + 1, |position, length| {
            let own = std::mem::replace(position, position.saturating_add(length));
            Some(Opening { position: own, depth: self.opening.depth + 1 })
        })
    }
}

/// The chain of visits may be too long for the usual recursion.
impl Drop for Visit {
    fn drop(&mut self) {
        while let Some(mut below) = self.below.take().and_then(Rc::into_inner) {
            self.below = below.below.take();
        }
    }
}

impl Walk {
    pub fn new(root: Rc<Inference>) -> Walk {
        let opening = Opening { position: 0, depth: 0 };
        let open = Some(Rc::new(Visit {
            inference: root.clone(),
            part: Visited::Itself,
            opening,
            started: 0,
            waiting: 0,
            below: None,
        }));
        Walk { root, open, acted: None, mark: Some(Mark::open(ThreadId::MAIN, 0)), is_over: false, position: 0 }
    }

    /// Returns whether there was a step to make.
    pub fn step(&mut self) -> bool {
        let (Some(visit), false) = (self.open.clone(), self.is_over) else { return false };
        self.position += 1;
        if let Some((inference, part)) = visit.next_above() {
            let mut below = Visit::clone(&visit);
            below.started += 1;
            let opening = Opening { position: self.position, depth: visit.opening.depth + 1 };
            let is_tail = part == Visited::Itself
                && below.next_above().is_none()
                && inference.outputs() == visit.inference.outputs();
            let waiting = visit.waiting + usize::from(!is_tail);
            self.acted = Some(Rc::new(below));
            self.open =
                Some(Rc::new(Visit { inference, part, opening, started: 0, waiting, below: self.acted.clone() }));
            self.mark = Some(Mark::open(ThreadId::MAIN, opening.depth));
        } else if visit.part == Visited::Itself && visit.inference.outputs().is_none() {
            (self.acted, self.mark, self.is_over) = (Some(visit), None, true);
        } else {
            // A reason closes together with its rule.
            let closed = if visit.part == Visited::Itself { visit } else { visit.below.clone().unwrap_or(visit) };
            self.mark = Some(Mark::close(ThreadId::MAIN, closed.opening.depth));
            (self.open, self.is_over) = (closed.below.clone(), closed.below.is_none());
            self.acted = Some(closed);
        }
        true
    }

    /// The judgment that has just opened, or else the one that the last step acted in.
    pub fn current(&self) -> &Visit {
        let opened = if self.mark.is_some_and(Mark::opens) { self.open.as_ref() } else { None };
        opened.or(self.acted.as_ref()).unwrap_or_else(|| unreachable!("a walk starts with an opening"))
    }

    /// The inference that the last step has completed.
    pub fn concluded(&self) -> Option<&Inference> {
        let has_closed = self.mark.is_some_and(|mark| !mark.opens()) && self.current().part == Visited::Itself;
        has_closed.then(|| &*self.current().inference)
    }
}
