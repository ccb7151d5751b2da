//! The one budget of steps, memory and patience, which everything that can take long draws on.
//!
//! A command, or the debugger, makes one [`Budget`]. A run draws on it through a [`Meter`], and any other job
//! through a [`Work`]. Both report to its [`Monitor`], where another thread can show their progress and cancel them.
//!
//! Memory is the growth of the process, which is all that can be known without an allocator of our own. Freed
//! memory is seldom given back, so the total alone would also stop whatever comes after a greedy run. A run or a
//! job is therefore stopped only when the total is too high *and* it has added to it.

use super::{Limit, Limits, Monitor, Status, Task};
use crate::machine::Stepper;
use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Asking the system for the size of the process takes some microseconds.
const SAMPLING: Duration = Duration::from_micros(200);
/// Costly steps get at least this long, so that a small step limit does not refuse one large multiplication.
const LEAST_EXTRA_COST: u64 = 1_000_000;
/// What a job may always add to the process.
const SMALL_JOB: u64 = 4 << 20;
/// Small items of a job between two looks at the budget.
const ITEMS_A_CHECK: u64 = 256;

#[derive(Clone)]
pub struct Budget {
    limits: Limits,
    /// At most `limits.steps`; less where only the start of a run is wanted.
    most_steps: u64,
    /// Whether a run that is proved endless stops there. Someone who names a number of steps gets them all.
    stops_at_proof: bool,
    gauge: Rc<Gauge>,
    monitor: Monitor,
}

/// Why a job did not finish.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Limit(Limit),
    /// A size that no option raises, in words.
    TooLarge(&'static str),
    Cancelled,
}

/// A run's account with the budget.
pub struct Meter {
    budget: Budget,
    /// What the process has grown by while this run was making steps.
    charged: u64,
}

/// A job's account with the budget.
pub struct Work {
    budget: Budget,
    task: Task,
    done: u64,
    checked: u64,
    grown_at_start: u64,
}

/// The size of the process, from the time that it is first asked for.
#[derive(Default)]
struct Gauge {
    baseline: Cell<u64>,
    last: Cell<Option<(Instant, u64)>>,
}

impl Budget {
    pub fn new(limits: Limits) -> Budget {
        let stops_at_proof = limits.steps == Limits::default().steps;
        Budget { limits, most_steps: limits.steps, stops_at_proof, gauge: Rc::default(), monitor: Monitor::default() }
    }

    pub fn stopping_at_proof(&self, stops_at_proof: bool) -> Budget {
        Budget { stops_at_proof, ..self.clone() }
    }

    pub fn stops_at_proof(&self) -> bool {
        self.stops_at_proof
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// The same memory and monitor under other limits.
    pub fn with_limits(&self, limits: Limits) -> Budget {
        Budget { limits, most_steps: limits.steps, ..self.clone() }
    }

    /// For a look at no more than the first steps of a run.
    pub fn at_most(&self, steps: u64) -> Budget {
        Budget { most_steps: self.most_steps.min(steps), ..self.clone() }
    }

    pub fn most_steps(&self) -> u64 {
        self.most_steps
    }

    pub fn meter(&self) -> Meter {
        self.gauge.sample();
        Meter { budget: self.clone(), charged: 0 }
    }

    pub fn start(&self, task: Task) -> Work {
        self.gauge.sample();
        Work { budget: self.clone(), task, done: 0, checked: 0, grown_at_start: self.gauge.grown() }
    }

    /// Fails if the user has asked to stop.
    pub fn go_on(&self) -> Result<(), Halt> {
        if self.monitor.heed() { Err(Halt::Cancelled) } else { Ok(()) }
    }

    /// The limit that a run has reached with so many steps and so much extra cost, memory apart.
    pub fn spent(&self, steps: u64, extra_cost: u64) -> Option<Limit> {
        if steps >= self.most_steps {
            Some(Limit::Steps(self.most_steps))
        } else if extra_cost >= self.limits.steps.max(LEAST_EXTRA_COST) {
            Some(Limit::ExtraCost(self.limits.steps))
        } else {
            None
        }
    }

    /// Runs fill the memory up to the limit. Half as much again is left for other lanes, and for work on results.
    fn ceiling(&self) -> u64 {
        self.limits.memory.saturating_add(self.limits.memory / 2)
    }
}

impl Meter {
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.budget = budget;
    }

    /// Has `make` take a run that has made `steps` up to `most` further. Returns how many, and where it then stands.
    pub fn advance<S: Stepper>(
        &mut self,
        state: &mut S,
        steps: u64,
        most: u64,
        make: impl FnOnce(&mut S, u64) -> u64,
    ) -> (u64, Status) {
        // What others have allocated since the last sample is not this run's.
        self.budget.gauge.sample();
        let allowed = most.min(self.budget.most_steps.saturating_sub(steps));
        let made = make(state, allowed);
        let status = match self.reached(steps + made, state.extra_cost()) {
            _ if state.is_halted() => Status::Finished,
            Some(limit) => Status::Stopped(limit),
            None if made == 0 => Status::Waiting,
            None => Status::Running,
        };
        (made, status)
    }

    /// The limit that a run has reached by now, if any. It is charged with all growth since the last look.
    pub fn reached(&mut self, steps: u64, extra_cost: u64) -> Option<Limit> {
        let budget = &self.budget;
        self.charged = self.charged.saturating_add_signed(budget.gauge.sample());
        budget.monitor.report(Task::RUNNING, steps);
        let (grown, memory) = (budget.gauge.grown(), budget.limits.memory);
        let share = (budget.ceiling().saturating_sub(grown) / 4).max(memory / 64);
        let is_out_of_memory = grown > memory && self.charged > share;
        budget.spent(steps, extra_cost).or(is_out_of_memory.then_some(Limit::Memory(memory)))
    }

    /// How many more bytes there are before the limit.
    pub fn room(&self) -> u64 {
        self.budget.limits.memory.saturating_sub(self.budget.gauge.grown())
    }

    /// Whether a quarter of the memory is used, and this run has had a part in that.
    pub fn is_large(&self) -> bool {
        let memory = self.budget.limits.memory;
        self.budget.gauge.grown() > memory / 4 && self.charged > memory / 64
    }
}

impl Work {
    /// Counts one item that takes no more than some microseconds.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.done += 1;
        if self.done < self.checked + ITEMS_A_CHECK { Ok(()) } else { self.reach(self.done) }
    }

    /// Counts one item that may have taken longer.
    pub fn add(&mut self) -> Result<(), Halt> {
        self.reach(self.done + 1)
    }

    /// Says how many items are done in all.
    pub fn reach(&mut self, done: u64) -> Result<(), Halt> {
        let budget = &self.budget;
        (self.done, self.checked) = (done, done);
        budget.monitor.report(self.task, done);
        budget.go_on()?;
        budget.gauge.sample();
        if budget.gauge.grown() > budget.ceiling().max(self.grown_at_start + SMALL_JOB) {
            return Err(Halt::Limit(Limit::Memory(budget.limits.memory)));
        }
        Ok(())
    }
}

impl Gauge {
    fn grown(&self) -> u64 {
        self.last.get().map_or(0, |(_, size)| size.saturating_sub(self.baseline.get()))
    }

    /// Looks at the process again, unless it just has, and returns the change.
    fn sample(&self) -> i64 {
        let last = self.last.get();
        if last.is_some_and(|(when, _)| when.elapsed() < SAMPLING) {
            return 0;
        }
        let size = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64);
        self.last.set(Some((Instant::now(), size)));
        match last {
            Some((_, before)) => size as i64 - before as i64,
            None => {
                self.baseline.set(size);
                0
            }
        }
    }
}
