//! All that a step may change, and all that it may consult.

use super::env::Spares;
use super::threads::Crowd;
use super::*;

#[derive(Clone)]
pub(super) struct State {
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
    pub latest: Option<Rc<frame::Stock>>,
    /// The latest evaluation of each expression, where a file's rules may come to one in several ways.
    pub evaluations: Option<Rc<ruled::Evaluations>>,
}

/// Identities and counters. Only `locks`, `inputs`, and the limit on `output_bytes`, affect what the program does.
#[derive(Clone, Default)]
pub(super) struct Counters {
    pub envs: u32,
    /// Identities given to list cells and objects.
    pub objects: u32,
    pub locks: u32,
    pub inputs: usize,
    pub output_bytes: u64,
    /// What arithmetic on large numbers has cost, in the time of one step.
    pub extra_cost: u64,
    pub ledger: Ledger,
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

/// The state, and all that a step may consult.
pub(super) struct Step<'a> {
    /// The rules that are data, if there are any.
    pub book: Option<&'a Rulebook>,
    pub tree: &'a Tree,
    pub facts: &'a Facts,
    pub semantics: Semantics,
    pub state: &'a mut State,
    pub spares: Spares,
}

/// What a step by a file's rules did, or why none applies.
pub(super) type Fired = Result<Action, Box<Problem>>;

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

impl Step<'_> {
    #[inline(always)]
    pub fn can_move(&self, log: &Log) -> bool {
        self.state.result(self.facts).is_none()
            && self.state.fault(self.facts).is_none()
            && !self.state.is_waiting(self.tree, log)
    }

    /// Whether something may come between any two steps: another thread's turn, a file's rule, or `⇓`.
    #[inline]
    pub fn looks_between_steps(&self) -> bool {
        self.state.crowd.is_some() || self.book.is_some() || self.thunks_are_values()
    }

    #[cold]
    pub fn fail(&mut self, node: NodeId, problem: Problem) -> Action {
        self.state.thread.control = Control::Stuck(Rc::new(Fault { node, problem }));
        if let Some(book) = self.book {
            self.retreat(book);
        }
        Action::Stuck
    }
}
