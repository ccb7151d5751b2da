//! The state is all that a step may change: the running thread, the store, the output and the counters.
//!
//! These types hold one another. A closure holds an environment, which holds values, and a continuation is a value that
//! holds frames. Nothing here makes a step, and all of it is cheap to clone.

pub mod attempt;
pub mod census;
pub mod crowd;
pub mod digest;
pub mod dispose;
pub mod env;
pub mod evaluations;
pub mod event;
pub mod fault;
pub mod frame;
pub mod log;
pub mod mark;
pub mod output;
pub mod pages;
pub mod recursive_env;
pub mod run_queue;
pub mod store;
pub mod thread;
pub mod value;
pub mod variant;

use super::state::crowd::Crowd;
use super::state::env::cell_of;
use super::state::evaluations::Evaluations;
use super::state::frame::Stock;
use super::{
    Attempt, Census, Control, EventDigest, Fault, Keep, Log, Mark, Output, Pages, Problem, Store, Thread, ThreadId,
    Thunk, Value,
};
use crate::lang::Facts;
use crate::syntax::{Effect, Kind, NodeId, Tree};
use std::rc::Rc;

#[derive(Clone)]
pub struct State {
    /// The thread that is running.
    pub thread: Thread,
    pub store: Store,
    /// The values of thunks that were passed by need and have no cell to be replaced in.
    pub memos: Pages<Option<Value>>,
    pub output: Output,
    /// The other threads and the locks, once there are any.
    pub crowd: Option<Box<Crowd>>,
    pub counters: Counters,
    /// The attempt of the latest step that went by a file's rules, for those who tell of that step.
    pub latest: Option<Rc<Stock>>,
    /// The latest evaluation of each expression, where a file's rules may come to one in several ways.
    pub evaluations: Option<Rc<Evaluations>>,
}

/// Identities and counters. Only `locks`, `inputs`, and the limit on `output_bytes`, affect what the program does.
#[derive(Clone, Default)]
pub struct Counters {
    pub envs: u32,
    /// Identities given to list cells and objects.
    pub objects: u32,
    pub locks: u32,
    pub inputs: usize,
    pub output_bytes: u64,
    /// What arithmetic on large numbers has cost, in the time of one step.
    pub extra_cost: u64,
    pub event_digest: EventDigest,
    pub census: Census,
    /// The first few nodes that did something worth a warning, newest first.
    pub remarks: rpds::List<NodeId>,
    pub pruned: bool,
    /// How many steps have been made, if there is a file's rulebook.
    pub ruled_steps: u64,
}

impl Counters {
    const MOST_REMARKS: usize = 20;

    pub fn remark_on(&mut self, node: NodeId) {
        if self.remarks.len() < Counters::MOST_REMARKS && self.remarks.iter().all(|&known| known != node) {
            self.remarks.push_front_mut(node);
        }
    }
}

impl State {
    #[inline]
    pub fn starting_on(&self, node: NodeId) -> State {
        State {
            thread: Thread::new(ThreadId::MAIN, node, self.thread.env.clone()),
            store: self.store.clone(),
            memos: self.memos.clone(),
            output: self.output.clone(),
            crowd: None,
            counters: self.counters.clone(),
            latest: self.latest.clone(),
            evaluations: None,
        }
    }

    #[inline]
    pub fn result(&self, facts: &Facts) -> Option<&Value> {
        let value = self.thread.result()?;
        let is_outlived = facts.threads_outlive_main && self.others_can_move();
        (self.thread.id == ThreadId::MAIN && !is_outlived).then_some(value)
    }

    #[inline]
    pub fn fault(&self, facts: &Facts) -> Option<&Fault> {
        // Where the run waits for all its threads, it cannot do without one that is stuck.
        let is_needed = self.thread.id == ThreadId::MAIN || facts.threads_outlive_main;
        self.thread.fault().filter(|fault| is_needed || fault.problem.ends_every_thread())
    }

    #[inline]
    pub fn mark(&self) -> Option<Mark> {
        // A thread that is resumed had its mark when it was left.
        let is_resumed = self.crowd.as_ref().is_some_and(|crowd| crowd.resumed);
        if is_resumed { None } else { self.thread.mark() }
    }

    /// Whether a read would have to wait for more of the log.
    #[inline]
    pub fn lacks_input(&self, tree: &Tree, log: &Log) -> bool {
        !log.input_ended && self.counters.inputs >= log.inputs.len() && tree.input.is_none()
    }

    #[inline]
    pub fn is_waiting(&self, tree: &Tree, log: &Log) -> bool {
        let reads = |node| match tree[node] {
            Kind::Read => true,
            Kind::Effect(Effect::ReadInto(target)) => cell_of(&self.thread.env, target).is_ok(),
            _ => false,
        };
        self.lacks_input(tree, log)
            && matches!(self.thread.control, Control::Eval(node) | Control::Within(node) if reads(node))
    }

    pub fn attempt(&self) -> Option<&Attempt> {
        self.latest.as_ref()?.attempt()
    }

    /// The state in which a premise got stuck, if that is why the latest judgment has no rule.
    pub fn cause_of(&self, fault: &Fault) -> Option<&Rc<State>> {
        if matches!(fault.problem, Problem::NoRule) { self.attempt()?.cause.as_ref() } else { None }
    }

    pub fn remembered(&self, thunk: &Thunk) -> Option<&Value> {
        match thunk.keep {
            Keep::InMemo(memo) => self.memos[memo as usize].as_ref(),
            _ => None,
        }
    }
}
