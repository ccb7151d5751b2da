//! The CESK machine that runs every language but lambda.
//!
//! A state has a **control** (an expression to evaluate, or a value on its way back), an **environment**, a
//! **store**, and a **continuation**: a stack of [`Frame`]s, each a rule that is waiting for one of its premises.
//! A step does one of two things. With an expression in control it *enters* it (`enter.rs`): a constant or a name
//! becomes a value, and anything else pushes a frame and goes on to its first premise. With a value in control it
//! *resumes* the top frame (`resume.rs`), which goes on to its next premise or concludes. A premise in tail
//! position is entered without a frame, so loops and tail calls run in constant space.
//!
//! Where a rules file has rules for a construct, both kinds of step follow those instead (`ruled/`).
//!
//! The machine is deterministic and does no I/O: input and thread choices come from a [`Log`]. It never asks
//! which language it runs, only what the language's [`Facts`] and the [`Semantics`] say.

mod arithmetic;
mod assertion;
mod call;
mod census;
mod counted;
mod dispose;
mod endless;
mod enter;
mod env;
mod event;
mod fault;
mod frame;
pub mod lambda;
mod ledger;
mod log;
mod operate;
mod pages;
mod resume;
mod roster;
mod ruled;
mod shortcut;
mod stepper;
mod store;
mod thread;
mod threads;
mod typed;
mod units;
mod unwind;
mod value;
mod variant;

pub use call::Passing;
pub use census::Census;
pub use dispose::dispose;
pub use endless::{Proof, Repeat, Sighting};
pub use env::{Env, EnvId, Link, Slot};
pub use event::{Action, Binding, Event, Turn};
pub use fault::{Fault, Problem, SizeLimit, Sort};
pub use frame::{Continuation, Frame, Stage};
pub use ledger::Ledger;
pub use log::{InputError, Log, Policy, ScheduleError};
pub use pages::Pages;
pub use ruled::{Attempt, Failure, Meaning, Setback};
pub use stepper::{Mark, Minima, Stepper, ThreadId};
pub use store::{Addr, Store};
pub use thread::{Control, Jump, Thread};
pub use threads::{SharedAction, ThreadStatus};
pub use value::{Captured, Keep, Object, Thunk, Value};
pub use variant::{Make, Variant, field_names};

use crate::lang::rules::Rulebook;
use crate::lang::{Facts, Program};
use crate::syntax::{Effect, Exit, Kind, NodeId, Semantics, Tree};
use std::rc::Rc;
use threads::Crowd;

/// A program, the semantics it runs under, and where it has got to. Cloning is cheap.
#[derive(Clone)]
pub struct Machine {
    pub program: Rc<Program>,
    pub semantics: Semantics,
    state: State,
}

#[derive(Clone)]
struct State {
    /// The thread that is running.
    thread: Thread,
    store: Store,
    /// The values of thunks that were passed by need and have no cell to be replaced in.
    memos: Pages<Option<Value>>,
    output: Pages<Value>,
    /// The other threads and the locks, once there are any.
    crowd: Option<Box<Crowd>>,
    counters: Counters,
    /// The attempt of the latest step that went by a file's rules, for those who tell of that step.
    latest: Option<Rc<frame::Stock>>,
}

/// Identities and counters. Only `locks`, `inputs`, and the limit on `output_bytes`, affect what the program does.
#[derive(Clone, Default)]
struct Counters {
    envs: u32,
    /// Identities given to list cells and objects.
    objects: u32,
    locks: u32,
    inputs: usize,
    output_bytes: u64,
    /// What arithmetic on large numbers has cost, in the time of one step.
    extra_cost: u64,
    ledger: Ledger,
    census: Census,
    /// The first few nodes that did something worth a warning, newest first.
    remarks: rpds::List<NodeId>,
    pruned: bool,
}

impl Counters {
    const MOST_REMARKS: usize = 20;

    fn remark_on(&mut self, node: NodeId) {
        if self.remarks.len() < Counters::MOST_REMARKS && self.remarks.iter().all(|&known| known != node) {
            self.remarks.push_front_mut(node);
        }
    }
}

/// One transition in the making: the state, and all that it may consult.
struct Step<'a> {
    /// The rules that are data, if there are any.
    book: Option<&'a Rulebook>,
    tree: &'a Tree,
    facts: &'a Facts,
    semantics: Semantics,
    state: &'a mut State,
}

/// What a rule did, or why none applies.
type Fired = Result<Action, Box<Problem>>;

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
        machine.state.counters.ledger = Ledger::default();
        Ok(machine)
    }

    /// With nothing in its environment or its store.
    pub fn blank(program: Rc<Program>, semantics: Semantics) -> Machine {
        let state = State {
            thread: Thread::new(ThreadId::MAIN, program.tree.root, Env::default()),
            store: Store::default(),
            memos: Pages::default(),
            output: Pages::default(),
            crowd: None,
            counters: Counters::default(),
            latest: None,
        };
        Machine { program, semantics, state }
    }

    /// Evaluates an expression of `program`, which extends this machine's, in the current environment on a copy.
    pub fn probe(&self, program: Rc<Program>, expression: NodeId, steps: u64) -> Machine {
        let mut probe = Machine { program, ..self.starting_on(expression) };
        probe.advance(&Log::without_input(), steps, &mut Minima::default());
        probe
    }

    /// A copy that has only this node to evaluate, in the current environment.
    pub fn starting_on(&self, node: NodeId) -> Machine {
        let thread = Thread::new(ThreadId::MAIN, node, self.thread().env.clone());
        Machine { program: self.program.clone(), state: State { thread, crowd: None, ..self.state.clone() }, ..*self }
    }

    /// This state as the given thread sees it.
    pub fn in_thread(&self, id: ThreadId) -> Machine {
        let mut machine = self.clone();
        machine.state.switch_to(id, self.tree());
        machine.state.crowd.iter_mut().for_each(|crowd| crowd.resumed = false);
        machine
    }

    fn rules(&mut self) -> Step<'_> {
        let (program, semantics) = (&*self.program, self.semantics);
        let (tree, facts) = (&program.tree, program.facts(semantics));
        Step { book: program.rulebook(semantics), tree, facts, semantics, state: &mut self.state }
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

    pub fn output(&self) -> &Pages<Value> {
        &self.state.output
    }

    pub fn ledger(&self) -> &Ledger {
        &self.state.counters.ledger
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
        self.state.latest.as_ref()?.attempt()
    }

    pub fn rulebook(&self) -> Option<&Rulebook> {
        self.program.rulebook(self.semantics)
    }

    /// The program's value, once it has one.
    pub fn result(&self) -> Option<&Value> {
        let value = self.thread().result()?;
        let is_outlived = self.state.others_can_move() && self.facts().threads_outlive_main;
        (self.thread().id == ThreadId::MAIN && !is_outlived).then_some(value)
    }

    fn reads_input(&self, node: NodeId) -> bool {
        match self.tree()[node] {
            _ if self.tree().input.is_some() => false,
            Kind::Read => true,
            Kind::Effect(Effect::ReadInto(target)) => resume::cell_of(&self.thread().env, target).is_ok(),
            _ => false,
        }
    }

    /// Why the run ended without a value, if it did.
    pub fn fault(&self) -> Option<&Fault> {
        self.thread().fault().filter(|fault| self.thread().id == ThreadId::MAIN || fault.problem.ends_every_thread())
    }
}

impl State {
    fn remembered(&self, thunk: &Thunk) -> Option<&Value> {
        match thunk.keep {
            Keep::InMemo(memo) => self.memos[memo as usize].as_ref(),
            _ => None,
        }
    }
}

impl Stepper for Machine {
    type Event = Event;

    #[inline]
    fn step(&mut self, log: &Log) -> Option<Event> {
        if self.is_halted() || self.is_waiting(log) {
            return None;
        }
        let mut step = self.rules();
        let switched = if step.state.crowd.is_some() { step.schedule(log) } else { None };
        Some(switched.unwrap_or_else(|| step.transition(log)))
    }

    #[inline]
    fn is_halted(&self) -> bool {
        self.result().is_some() || self.fault().is_some()
    }

    #[inline]
    fn mark(&self) -> Option<Mark> {
        // A thread that is resumed had its mark when it was left.
        let is_resumed = self.state.crowd.as_ref().is_some_and(|crowd| crowd.resumed);
        if is_resumed { None } else { self.thread().mark() }
    }

    fn extra_cost(&self) -> u64 {
        self.state.counters.extra_cost
    }

    fn look_for_repeat(&self, position: u64, log: &Log, effort: u64) -> Sighting<Machine> {
        self.find_repeat(position, log, effort)
    }

    #[inline]
    fn shortcut(&mut self, budget: u64, minima: &mut Minima) -> u64 {
        self.take_shortcut(budget, minima)
    }

    #[inline]
    fn is_waiting(&self, log: &Log) -> bool {
        !log.input_ended
            && self.state.counters.inputs >= log.inputs.len()
            && matches!(self.thread().control, Control::Eval(node) | Control::Within(node) if self.reads_input(node))
    }
}

impl Step<'_> {
    #[inline(always)]
    fn transition(&mut self, log: &Log) -> Event {
        let thread = &mut self.state.thread;
        let waiting = thread.continuation.last().map(|frame| (frame.node, frame.depth));
        let (node, depth) =
            thread.opening().map(|node| (node, thread.depth)).or(waiting).unwrap_or((self.tree.root, 0));
        let fired = match std::mem::replace(&mut thread.control, Control::Eval(node)) {
            Control::Eval(_) | Control::Within(_) => self.enter(node, log),
            Control::Force(_, value) => self.force(node, value),
            Control::Return(value) => self.resume(value),
            Control::Proceed => {
                let frame = self.pop();
                self.resume_by_rule(frame, None)
            }
            Control::Unwind(jump) => self.unwind(jump),
            Control::Stuck(_) => unreachable!("a stuck thread is never scheduled"),
        };
        let action = fired.unwrap_or_else(|problem| self.fail(node, *problem));
        Event { node, depth, action }
    }

    #[cold]
    fn fail(&mut self, node: NodeId, problem: Problem) -> Action {
        self.state.thread.control = Control::Stuck(Rc::new(Fault { node, problem }));
        Action::Stuck
    }

    /// Concludes the current judgment.
    #[inline(always)]
    fn conclude(&mut self, value: Value, action: Action) -> Fired {
        self.state.thread.control = Control::Return(value);
        Ok(action)
    }

    /// Goes on to a premise of the current judgment, in the current environment, without waiting for it.
    #[inline(always)]
    fn tail(&mut self, premise: NodeId, action: Action) -> Fired {
        let thread = &mut self.state.thread;
        (thread.control, thread.depth) = (Control::Eval(premise), thread.depth.saturating_add(1));
        Ok(action)
    }

    /// Goes on to a premise, leaving `frame` to wait for its value.
    #[inline(always)]
    fn premise(&mut self, frame: Frame, premise: NodeId, action: Action) -> Fired {
        self.state.thread.continuation.push(frame);
        self.tail(premise, action)
    }

    /// A frame for the current judgment.
    #[inline(always)]
    fn frame(&self, node: NodeId, stage: Stage) -> Frame {
        Frame::new(node, stage, self.state.thread.env.clone(), self.state.thread.depth)
    }
}
