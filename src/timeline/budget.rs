//! The one budget of steps, memory and patience, which everything that can take long draws on.
//!
//! A command, or the debugger, makes one [`Budget`]. A run draws on it through a [`Meter`], and any other job
//! through a [`Work`]. Both report to its [`Monitor`], where another thread can show their progress and cancel them.
//!
//! Memory is the bytes that this thread has allocated and not freed, as the allocator counts them. A run is charged
//! only with what its own steps allocate, so it stops at the same step whatever else the process holds.

use super::{Limit, Limits, MemoryLimit, MemorySource, Monitor, Status, Task};
use crate::machine::Stepper;

/// Costly steps get at least this long, so that a small step limit does not refuse one large multiplication.
const LEAST_EXTRA_COST: u64 = 1_000_000;
/// A job may always allocate this much, or an eighth of the limit if that is more.
const SMALL_JOB: u64 = 4 << 20;
/// Small items of a job between two looks at the budget.
const ITEMS_A_CHECK: u64 = 256;
/// So many lanes may each take the whole limit. More lanes share what these would take.
const LANES_WITH_THE_WHOLE_LIMIT: u64 = 2;
/// The limit is at most this fraction of what the system allows the process. The rest is for a second lane, for
/// work on the results, and for what the allocator wastes.
const PARTS_OF_THE_SYSTEMS_MEMORY: u64 = 4;

#[derive(Clone)]
pub struct Budget {
    limits: Limits,
    /// At most `limits.steps`; less where only the start of a run is wanted.
    most_steps: u64,
    /// Whether a run that is proved endless stops there. A recording may have to get to a later step.
    stops_at_proof: bool,
    /// How many runs are kept side by side.
    lanes: u64,
    /// The bytes that the system allows the process.
    system_memory: u64,
    /// The bytes that were allocated when the budget was made.
    baseline: i64,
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
    /// The bytes that this run's steps have allocated and not freed.
    charged: i64,
    /// The bytes that were allocated when the charge was last brought up to date.
    last_count: i64,
}

/// A job's account with the budget.
pub struct Work {
    budget: Budget,
    task: Task,
    done: u64,
    checked: u64,
    grown_at_start: u64,
}

/// The bytes that this thread has allocated and not freed.
fn allocated() -> i64 {
    alloc_metrics::thread_metrics().allocated_bytes as i64
}

impl Budget {
    /// For a job that bounds its own effort, and is too short to need progress or Esc.
    pub fn unwatched() -> Budget {
        Self::new(Limits::default())
    }

    pub fn new(limits: Limits) -> Budget {
        Budget {
            limits,
            most_steps: limits.steps,
            stops_at_proof: true,
            lanes: 1,
            system_memory: u64::MAX,
            baseline: allocated(),
            monitor: Monitor::default(),
        }
    }

    /// For a process that the system allows no more than so many bytes.
    pub fn within_system_memory(&self, system_memory: u64) -> Budget {
        Budget { system_memory, ..self.clone() }
    }

    /// For each of so many runs that are kept side by side.
    pub fn shared_by(&self, lanes: usize) -> Budget {
        Budget { lanes: lanes as u64, ..self.clone() }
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
        Meter { budget: self.clone(), charged: 0, last_count: allocated() }
    }

    pub fn start(&self, task: Task) -> Work {
        Work { budget: self.clone(), task, done: 0, checked: 0, grown_at_start: self.grown() }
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

    /// The limit that was asked for, unless the system allows less.
    pub fn memory(&self) -> MemoryLimit {
        let most = self.system_memory / PARTS_OF_THE_SYSTEMS_MEMORY;
        if self.limits.memory <= most {
            MemoryLimit { bytes: self.limits.memory, source: MemorySource::Setting }
        } else {
            MemoryLimit { bytes: most, source: MemorySource::System }
        }
    }

    /// What one run may take.
    fn memory_of_a_run(&self) -> MemoryLimit {
        let whole = self.memory();
        if self.lanes <= LANES_WITH_THE_WHOLE_LIMIT {
            return whole;
        }
        let source = if whole.source == MemorySource::System { whole.source } else { MemorySource::Share };
        MemoryLimit { bytes: whole.bytes / self.lanes * LANES_WITH_THE_WHOLE_LIMIT, source }
    }

    /// The bytes that have been allocated, and not freed, since the budget was made.
    fn grown(&self) -> u64 {
        (allocated() - self.baseline).max(0) as u64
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
        // What others have allocated since the last count is not this run's.
        self.last_count = allocated();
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

    /// The limit that a run has reached by now, if any. It is charged with all growth since the last count.
    pub fn reached(&mut self, steps: u64, extra_cost: u64) -> Option<Limit> {
        let count = allocated();
        self.charged += count - self.last_count;
        self.last_count = count;
        self.budget.monitor.report(Task::RUNNING, steps);
        let out_of_memory = (self.room() == 0).then(|| Limit::Memory(self.budget.memory_of_a_run()));
        self.budget.spent(steps, extra_cost).or(out_of_memory)
    }

    /// Has `forget` drop a part of the run, and takes what that frees off the run's charge.
    pub fn refund(&mut self, forget: impl FnOnce()) {
        let before = allocated();
        forget();
        self.charged += allocated() - before;
    }

    /// How many more bytes the run may take.
    pub fn room(&self) -> u64 {
        self.budget.memory_of_a_run().bytes.saturating_sub(self.charged.max(0) as u64)
    }

    /// Whether the run has taken a quarter of its memory.
    pub fn is_large(&self) -> bool {
        self.room() < self.budget.memory_of_a_run().bytes / 4 * 3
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
        // Runs fill the memory up to the limit. Half as much again is left for work on their results.
        let memory = budget.memory();
        let ceiling = memory.bytes.saturating_add(memory.bytes / 2);
        let least = self.grown_at_start.saturating_add(SMALL_JOB.max(memory.bytes / 8));
        if budget.grown() > ceiling.max(least) {
            return Err(Halt::Limit(Limit::Memory(memory)));
        }
        Ok(())
    }
}
