//! This is the CESK machine that runs every language but lambda.
//!
//! A state has a **control** (an expression to evaluate, or a value on its way back), an **environment**, a
//! **store**, and a **continuation**: a stack of [`Frame`]s, each a rule that is waiting for one of its premises.
//! A step does one of two things. With an expression in control it *enters* it (`evaluation/enter.rs`): a constant or a name
//! becomes a value, and anything else leaves a frame and goes on to its first premise. With a value in control it
//! *resumes* the top frame (`evaluation/resume.rs`), which goes on to its next premise or concludes. A premise in tail
//! position is entered without a frame, so loops and tail calls run in constant space.
//!
//! Each rule is written once, and serves for one step as for a million: a run builds only the states that it stops at.
//! The state is in `state/`, and whatever looks on at a run is in `observers/`.
//!
//! Where a rules file has rules for a construct, both kinds of step follow those instead (`ruled/`).
//!
//! The machine is deterministic and does no I/O: input and thread choices come from a [`Log`]. It never asks
//! which language it runs, only what the language's [`Facts`] and the [`Semantics`] say.

mod claimed;
mod endless;
mod evaluation;
pub mod lambda;
mod observers;
mod ruled;
mod state;
mod stepper;
#[cfg(test)]
pub mod tests;
mod threads;

pub use evaluation::call::Passing;
pub use observers::conduct::Conduct;
pub use observers::filter::{Condition, Wanted};
pub use observers::footprint::{Footprint, Touch, Trail};
pub use state::attempt::{Attempt, FailedRule, Meaning, Retreat, Setback};
pub use state::census::Census;
pub use state::digest::EventDigest;
pub use state::dispose::dispose;
pub use state::env::{Env, EnvId, Link, Slot};
pub use state::event::{Action, Binding, Event, Turn};
pub use state::fault::{Fault, Problem, SizeLimit, Sort};
pub use state::frame::{Continuation, Frame, Stage};
pub use state::log::{InputError, Log, Policy, ScheduleError};
pub use state::mark::{Entry, Mark, Minima, Opening, ThreadId};
pub use state::output::Output;
pub use state::pages::Pages;
pub use state::store::{Addr, Store};
pub use state::thread::{Control, Jump, Thread};
pub use state::value::{Captured, Keep, Object, Thunk, Value};
pub use state::variant::{Make, Variant, field_names};
pub use stepper::{Proof, Repeat, Sighting, Stepper};
pub use threads::status::{SharedAction, ThreadStatus};

use crate::lang::extend::Rulebook;
use crate::lang::{Facts, Program};
use crate::syntax::{NodeId, Semantics, Tree};
use evaluation::flow::Run;
use evaluation::step::Step;
use observers::Unobserved;
use observers::filter::StepFilter;
use state::env::Spares;
use state::{Counters, State};
use std::rc::Rc;

/// A program, the semantics it runs under, and where it has got to. Cloning is cheap.
#[derive(Clone)]
pub struct Machine {
    pub program: Rc<Program>,
    pub semantics: Semantics,
    state: State,
}

impl Machine {
    /// How long a `--given` binding or an expression typed in the debugger may take.
    pub const PROBE_STEPS: u64 = 1_000_000;

    /// The state before the first step. If a given binding has no value, the error is the machine that tried.
    pub fn new(program: Rc<Program>, semantics: Semantics) -> Result<Machine, Box<Machine>> {
        let mut machine = Machine::blank(program.clone(), semantics);
        machine.rules().reserve_globals();
        for (index, &(binder, expression)) in program.tree.givens.iter().enumerate() {
            let mut start = machine.clone();
            if index < program.tree.closed_givens {
                start.state.thread.env = Env::default();
            }
            let mut probe = start.probe(program.clone(), expression, Machine::PROBE_STEPS);
            let Some(value) = probe.result().cloned() else { return Err(Box::new(probe)) };
            probe.state.thread = machine.state.thread;
            machine = probe;
            machine.rules().give(binder, value);
        }
        machine.state.store.restart_versions();
        machine.state.counters.event_digest = EventDigest::default();
        machine.state.counters.ruled_steps = 0;
        machine.state.evaluations = Default::default();
        Ok(machine)
    }

    /// With nothing in its environment or its store.
    pub fn blank(program: Rc<Program>, semantics: Semantics) -> Machine {
        let state = State {
            thread: Thread::new(ThreadId::MAIN, program.tree.root, Env::default()),
            store: Store::default(),
            memos: Pages::default(),
            output: Output::default(),
            crowd: None,
            counters: Counters::default(),
            latest: None,
            evaluations: Default::default(),
        };
        Machine { program, semantics, state }
    }

    /// What is left of a run that is over or has been stopped: its output, and its result or fault if it has one. The
    /// memory is left out unless that points into it.
    pub fn remains(&self) -> Machine {
        let mut remains = Machine::blank(self.program.clone(), self.semantics).with_output(self.output().clone());
        if self.is_halted() {
            remains.state.thread.control = self.at_innermost_fault().state.thread.control;
            let value = self.result().or(self.fault().and_then(|fault| fault.problem.thrown()));
            if self.tree().ends_in_state || value.is_some_and(|value| !value.is_plain()) {
                remains.state.store = self.state.store.clone();
            }
        }
        remains
    }

    pub fn with_output(mut self, output: Output) -> Machine {
        self.state.output = output;
        self
    }

    /// Evaluates an expression of `program`, which extends this machine's, in the current environment on a copy.
    pub fn probe(&self, program: Rc<Program>, expression: NodeId, steps: u64) -> Machine {
        let mut probe = Machine { program, semantics: self.semantics, state: self.state.starting_on(expression) };
        probe.advance(&Log::without_input(), steps);
        probe
    }

    /// A copy that has only this node to evaluate, in the current environment.
    pub fn starting_on(&self, node: NodeId) -> Machine {
        Machine { program: self.program.clone(), semantics: self.semantics, state: self.state.starting_on(node) }
    }

    /// This state with the names of another environment, such as a caller's.
    pub fn in_env(&self, env: &Env) -> Machine {
        let mut machine = self.clone();
        machine.state.thread.env = env.clone();
        machine
    }

    /// This state as the given thread sees it.
    pub fn in_thread(&self, id: ThreadId) -> Machine {
        let mut machine = self.clone();
        machine.state.switch_to(id, self.tree());
        machine.state.crowd.iter_mut().for_each(|crowd| crowd.resumed = false);
        machine
    }

    #[inline]
    fn rules(&mut self) -> Step<'_> {
        let (program, semantics) = (&*self.program, self.semantics);
        let (tree, facts) = (&program.tree, program.facts(semantics));
        Step {
            book: program.rulebook(semantics),
            tree,
            facts,
            semantics,
            state: &mut self.state,
            spares: Spares::default(),
        }
    }

    pub fn tree(&self) -> &Tree {
        &self.program.tree
    }

    pub fn facts(&self) -> &'static Facts {
        self.program.facts(self.semantics)
    }

    pub fn thread(&self) -> &Thread {
        &self.state.thread
    }

    pub fn store(&self) -> &Store {
        &self.state.store
    }

    pub fn output(&self) -> &Output {
        &self.state.output
    }

    pub fn event_digest(&self) -> &EventDigest {
        &self.state.counters.event_digest
    }

    pub fn census(&self) -> &Census {
        &self.state.counters.census
    }

    /// The identity of the newest environment.
    pub fn newest_env(&self) -> EnvId {
        EnvId(self.state.counters.envs)
    }

    /// The identity of the newest object or list cell.
    pub fn newest_object(&self) -> u32 {
        self.state.counters.objects
    }

    /// The first nodes that did something worth a warning, such as reading a variable that is unset; newest first.
    pub fn remarks(&self) -> impl Iterator<Item = NodeId> {
        self.state.counters.remarks.iter().copied()
    }

    /// Whether shadowed bindings have been dropped from an environment that dynamic scope made very long.
    pub fn has_pruned(&self) -> bool {
        self.state.counters.pruned
    }

    pub fn remembered(&self, thunk: &Thunk) -> Option<&Value> {
        self.state.remembered(thunk)
    }

    /// After a step by a file's rules, or one that found none of them to apply: how far its judgment has got.
    pub fn attempt(&self) -> Option<&Attempt> {
        self.state.attempt()
    }

    pub fn rulebook(&self) -> Option<&Rulebook> {
        self.program.rulebook(self.semantics)
    }

    /// The program's value, once it has one.
    pub fn result(&self) -> Option<&Value> {
        self.state.result(self.facts())
    }

    /// Why the run ended without a value, if it did.
    pub fn fault(&self) -> Option<&Fault> {
        self.state.fault(self.facts())
    }

    /// If a judgment has no rule because a premise of it is stuck, the machine as it was in that premise. Else a copy.
    pub fn at_innermost_fault(&self) -> Machine {
        let cause = self.fault().and_then(|fault| self.state.cause_of(fault));
        Machine {
            program: self.program.clone(),
            semantics: self.semantics,
            state: cause.map_or(&self.state, Rc::as_ref).clone(),
        }
    }

    /// Whether no thread has been spawned and no lock used, so that there are no turns.
    pub fn is_alone(&self) -> bool {
        self.state.crowd.is_none()
    }
}

impl Stepper for Machine {
    type Event = Event;

    fn step(&mut self, log: &Log) -> Option<Event> {
        let mut filter = StepFilter::new(&Footprint::EVERYTHING, &[]);
        Run::new(self.rules(), log, &mut filter).step();
        filter.caught
    }

    fn advance(&mut self, log: &Log, budget: u64) -> u64 {
        Run::new(self.rules(), log, &mut Unobserved).advance(budget)
    }

    fn record(&mut self, log: &Log, budget: u64, trail: &mut Trail) -> u64 {
        Run::new(self.rules(), log, trail).advance(budget)
    }

    fn record_conduct(&mut self, log: &Log, budget: u64, trail: &mut Trail) -> (u64, Option<Conduct>) {
        let mut observer = (Conduct::default(), trail);
        let made = Run::new(self.rules(), log, &mut observer).advance(budget);
        (made, Some(observer.0))
    }

    fn sift(&mut self, log: &Log, budget: u64, wanted: &Wanted) -> (u64, Option<Event>) {
        let mut filter = StepFilter::new(&wanted.footprint, &wanted.conditions);
        let made = Run::new(self.rules(), log, &mut filter).advance(budget);
        (made, filter.caught)
    }

    #[inline]
    fn is_halted(&self) -> bool {
        self.result().is_some() || self.fault().is_some()
    }

    #[inline]
    fn mark(&self) -> Option<Mark> {
        self.state.mark()
    }

    fn entry(&self, event: &Event) -> Option<Entry> {
        event.entry(self)
    }

    fn extra_cost(&self) -> u64 {
        self.state.counters.extra_cost
    }

    fn look_for_repeat(&self, position: u64, log: &Log, effort: u64) -> Sighting<Machine> {
        self.find_repeat(position, log, effort)
    }

    #[inline]
    fn is_waiting(&self, log: &Log) -> bool {
        self.state.is_waiting(self.tree(), log)
    }
}
