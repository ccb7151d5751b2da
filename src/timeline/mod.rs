//! Gives any [`Stepper`] time travel, by checkpoints and re-execution.
//!
//! Position `n` is the state after `n` steps. The recorded run is divided into segments, each with the state at
//! its start, the lowest derivation mark inside it, and its footprint. A segment that is looked at is replayed once into a
//! [`Detail`], with denser checkpoints and every mark, and the most recently used details are kept.

mod budget;
mod derivation;
mod entries;
mod limits;
mod loop_detector;
mod monitor;
mod search;

pub use budget::{Budget, Halt, Meter, Work};
pub use derivation::Judgment;
pub use entries::Entries;
pub use limits::{Limit, Limits, MemoryLimit, MemorySource};
pub use loop_detector::LoopDetector;
pub use monitor::{Monitor, Task};
pub use search::{Direction, Progress, Scan};

use crate::machine::{Conduct, Entry, Footprint, Log, Mark, Minima, Proof, Stepper, Trail};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Steps in a segment. Replaying one takes well under a millisecond.
const SEGMENT: u64 = 1 << 14;
/// Steps between the checkpoints of a detail.
const STRIDE: u64 = 1 << 8;
const DETAILS_KEPT: usize = 64;
/// The panes ask for the same earlier states at step after step, so up to this many are kept.
const STATES_KEPT: usize = 512;

pub struct Timeline<S: Stepper> {
    log: Log,
    meter: Meter,
    loop_detector: LoopDetector<S>,
    segments: Vec<Segment<S>>,
    /// The state at `len`.
    frontier: S,
    len: u64,
    status: Status,
    /// How often the log has been changed.
    revision: u64,
    /// Whether segments get a digest, for a run that is to be compared.
    pub keeps_conduct: bool,
    /// Most recently used last.
    details: RefCell<Vec<Rc<Detail<S>>>>,
    /// The states that have been asked for lately, by their positions.
    recent: RefCell<BTreeMap<u64, Rc<S>>>,
}

/// Whether there is more of a run to record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    Finished,
    /// The next step needs more of the log.
    Waiting,
    Stopped(Limit),
}

/// The positions after `start`, up to the next segment's start.
struct Segment<S> {
    start: u64,
    state: S,
    minima: Minima,
    /// Shared with the segment before if it is the same, as it is in a long loop.
    footprint: Rc<Footprint>,
    conduct: Option<Conduct>,
}

struct Detail<S> {
    start: u64,
    /// The state at `start`, and at each stride after it.
    states: Vec<S>,
    /// The marks of the positions after `start`.
    marks: Vec<Option<Mark>>,
    /// The positions at which a body or a thunk starts, in order.
    entries: Vec<(u64, Entry)>,
}

impl<S> Detail<S> {
    fn mark_at(&self, position: u64) -> Option<Mark> {
        self.marks[(position - self.start - 1) as usize]
    }
}

/// A position, with the step that led to it.
#[derive(Clone)]
pub struct Moment<S: Stepper> {
    pub position: u64,
    pub state: S,
    /// The state before that step, and its event. `None` at position 0.
    pub last: Option<(S, S::Event)>,
}

impl<S: Stepper> Moment<S> {
    pub fn event(&self) -> Option<S::Event> {
        self.last.as_ref().map(|&(_, event)| event)
    }
}

impl<S: Stepper> Timeline<S> {
    pub fn new(initial: S, log: Log, budget: &Budget) -> Timeline<S> {
        let (minima, footprint) = (Minima::default(), Rc::new(Footprint::NOTHING));
        let segments = vec![Segment { start: 0, state: initial.clone(), minima, footprint, conduct: None }];
        let status = if initial.is_halted() { Status::Finished } else { Status::Running };
        Timeline {
            log,
            meter: budget.meter(),
            loop_detector: LoopDetector::new(false),
            segments,
            frontier: initial,
            len: 0,
            status,
            revision: 0,
            keeps_conduct: false,
            details: RefCell::default(),
            recent: RefCell::default(),
        }
    }

    /// How many steps have been recorded.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    /// What was worked out about later steps holds for as long as this stays the same.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn budget(&self) -> &Budget {
        self.meter.budget()
    }

    pub fn is_large(&self) -> bool {
        self.meter.is_large()
    }

    pub fn initial(&self) -> &S {
        &self.segments[0].state
    }

    /// The last state that has been recorded.
    pub fn frontier(&self) -> &S {
        &self.frontier
    }

    /// Records one more segment, if the run goes on.
    pub fn record(&mut self) {
        if self.status != Status::Running {
            return;
        }
        let (start, state, mut trail) = (self.len, self.frontier.clone(), Trail::default());
        let mut conduct = None;
        let make = |state: &mut S, most| {
            if !self.keeps_conduct {
                return state.record(&self.log, most, &mut trail);
            }
            let (made, digest) = state.record_conduct(&self.log, most, &mut trail);
            conduct = digest;
            made
        };
        let (made, status) =
            self.loop_detector.advance(&mut self.meter, &mut self.frontier, &self.log, start, SEGMENT, make);
        (self.len, self.status) = (start + made, status);
        if made > 0 {
            self.segments.pop_if(|last| last.start == start);
            let same = self.segments.last().map(|last| &last.footprint).filter(|&last| **last == trail.footprint);
            let footprint = same.cloned().unwrap_or_else(|| Rc::new(trail.footprint));
            self.segments.push(Segment { start, state, minima: trail.minima, footprint, conduct });
        }
    }

    /// Why the run never ends, once that is known.
    pub fn proof(&self) -> Option<&Proof<S>> {
        self.loop_detector.proof()
    }

    /// Lets the run get to a position even if it is proved endless before that.
    pub fn allow_up_to(&mut self, position: u64) {
        self.loop_detector.allow_up_to(position);
        if position > self.len && matches!(self.status, Status::Stopped(Limit::Endless(_))) {
            self.status = Status::Running;
        }
    }

    /// Records until a position exists or the run is over. `u64::MAX` stands for the run's end.
    pub fn record_to(&mut self, position: u64) -> Result<(), Halt> {
        if position < u64::MAX {
            self.allow_up_to(position);
        }
        while self.len < position && self.status == Status::Running {
            self.budget().go_on()?;
            self.record();
        }
        Ok(())
    }

    /// Makes the run again from its start, keeping nothing, for as long as `see` says so and the run goes on. `see`
    /// is given each step's position, the state after it, and its event.
    pub fn replay(&self, task: Task, mut see: impl FnMut(u64, &S, &S::Event) -> bool) -> Result<(), Halt> {
        let (mut state, mut work) = (self.initial().clone(), self.budget().start(task));
        for position in 1.. {
            if position > self.len
                && let Some(limit) = self.budget().spent(position - 1, state.extra_cost())
            {
                return Err(Halt::Limit(limit));
            }
            let Some(event) = state.step(&self.log) else { break };
            if !see(position, &state, &event) {
                break;
            }
            work.tick()?;
        }
        Ok(())
    }

    pub fn set_budget(&mut self, budget: &Budget) {
        self.meter.set_budget(budget.clone());
        if matches!(self.status, Status::Stopped(_)) {
            self.status = Status::Running;
        }
    }

    /// Changes the log in a way that affects only the steps after `position`, and forgets those.
    pub fn rewrite(&mut self, position: u64, log: Log) {
        let position = position.min(self.len);
        let frontier = self.state_at(position);
        let segments = self.segment_of(position) + 1;
        self.meter.refund(|| {
            self.frontier = frontier;
            // The last segment's minima may now be too low, which costs a search one replay and nothing more.
            self.segments.truncate(segments);
        });
        let kept = self.segments.last().map_or(0, |last| last.start);
        self.details.get_mut().retain(|detail| detail.start < kept);
        self.recent.get_mut().clear();
        self.len = position;
        self.status = if self.frontier.is_halted() { Status::Finished } else { Status::Running };
        (self.log, self.revision) = (log, self.revision + 1);
    }

    /// The state at a position, or the last one recorded if it is later.
    pub fn state_at(&self, position: u64) -> S {
        if position >= self.len {
            return self.frontier.clone();
        }
        S::clone(&self.look_at(position))
    }

    /// The same state, for one who will not step it.
    pub fn look_at(&self, position: u64) -> Rc<S> {
        if position >= self.len {
            return Rc::new(self.frontier.clone());
        }
        if let Some(known) = self.recent.borrow().get(&position) {
            return known.clone();
        }
        let state = Rc::new(self.replayed_to(position));
        let mut recent = self.recent.borrow_mut();
        if recent.len() == STATES_KEPT {
            recent.clear();
        }
        recent.insert(position, state.clone());
        state
    }

    /// Replays from the nearest earlier state that is at hand.
    fn replayed_to(&self, position: u64) -> S {
        let detail = self.detail(self.segment_of(position));
        let strides = ((position - detail.start) / STRIDE).min(detail.states.len() as u64 - 1);
        let checkpoint = detail.start + strides * STRIDE;
        let (from, mut state) = match self.recent.borrow().range(checkpoint..position).next_back() {
            Some((&from, state)) => (from, S::clone(state)),
            None => (checkpoint, detail.states[strides as usize].clone()),
        };
        for _ in from..position {
            state.step(&self.log);
        }
        state
    }

    pub fn moment(&self, position: u64) -> Moment<S> {
        let position = position.min(self.len);
        let before = self.state_at(position.saturating_sub(1));
        let mut state = before.clone();
        let event = if position > 0 { state.step(&self.log) } else { None };
        Moment { position, state, last: event.map(|event| (before, event)) }
    }

    /// The first recorded position whose state passes a test that, once passed, stays passed.
    pub fn first_where(&self, passes: impl Fn(&S) -> bool) -> Option<u64> {
        if !passes(&self.frontier) {
            return None;
        }
        let Some(index) = self.segments.partition_point(|segment| !passes(&segment.state)).checked_sub(1) else {
            return Some(0);
        };
        let (mut state, mut position) = (self.segments[index].state.clone(), self.segments[index].start);
        while !passes(&state) {
            state.step(&self.log)?;
            position += 1;
        }
        Some(position)
    }

    /// The checkpoints after the first, each with its position and the digest of the steps since the one before, for
    /// as long as there are digests.
    pub fn digests(&self) -> impl Iterator<Item = (u64, Conduct, &S)> {
        self.segments.windows(2).map_while(|pair| Some((pair[1].start, pair[0].conduct?, &pair[1].state)))
    }

    /// The segment that holds the step to a position.
    fn segment_of(&self, position: u64) -> usize {
        self.segments.partition_point(|segment| segment.start < position).saturating_sub(1)
    }

    fn end_of(&self, segment: usize) -> u64 {
        self.segments.get(segment + 1).map_or(self.len, |next| next.start)
    }

    fn detail(&self, index: usize) -> Rc<Detail<S>> {
        let (segment, mut details) = (&self.segments[index], self.details.borrow_mut());
        let steps = self.end_of(index) - segment.start;
        let kept = details.iter().rposition(|detail| detail.start == segment.start).map(|at| details.remove(at));
        let detail = kept.filter(|detail| detail.marks.len() as u64 == steps).unwrap_or_else(|| {
            let mut state = segment.state.clone();
            let mut detail = Detail { start: segment.start, states: vec![], marks: vec![], entries: vec![] };
            for step in 0..steps.max(1) {
                if step % STRIDE == 0 {
                    detail.states.push(state.clone());
                }
                if step < steps {
                    let entry = state.step(&self.log).and_then(|event| state.entry(&event));
                    detail.entries.extend(entry.map(|entry| (segment.start + step + 1, entry)));
                    detail.marks.push(state.mark());
                }
            }
            Rc::new(detail)
        });
        if details.len() == DETAILS_KEPT {
            details.remove(0);
        }
        details.push(detail.clone());
        detail
    }
}

impl Status {
    pub fn limit(self) -> Option<Limit> {
        if let Status::Stopped(limit) = self { Some(limit) } else { None }
    }
}
