//! Runs threads, which have one control, environment and continuation each, over the one store.
//!
//! They take turns. A turn is one shared action (a read or a write of a cell, an acquire, a release, or giving way)
//! and all the private steps up to the next. Changing threads is a step of its own.

pub mod status;

use super::evaluation::flow::{At, Flow, Run};
use super::evaluation::step::Step;
use super::observers::{StepObserver, Unobserved};
use super::state::State;
use super::state::crowd::Crowd;
use super::state::run_queue::{MAX_THREADS, ThreadSet};
use super::{
    Action, Control, Env, Event, Log, Machine, Pages, Problem, SharedAction, SizeLimit, Thread, ThreadId, ThreadStatus,
    Value,
};
use crate::syntax::{NodeId, Tree};
use std::rc::Rc;

impl Machine {
    /// Every thread, in the order of spawning.
    pub fn threads(&self) -> impl Iterator<Item = &Thread> {
        (0..self.thread_count() as u32).map(|id| self.thread_by_id(ThreadId(id)))
    }

    pub fn thread_count(&self) -> usize {
        self.state.thread_count()
    }

    /// One of the threads that there are.
    pub fn thread_by_id(&self, id: ThreadId) -> &Thread {
        let parked = self.state.crowd.as_ref().and_then(|crowd| crowd.parked[id.0 as usize].as_deref());
        parked.unwrap_or(self.thread())
    }

    pub fn locks(&self) -> &[(i64, Option<ThreadId>)] {
        self.state.locks()
    }

    pub fn status(&self, thread: &Thread) -> ThreadStatus {
        self.state.status(thread, self.tree())
    }

    /// The number of the next turn at which there is a choice.
    pub fn turn(&self) -> u64 {
        self.state.crowd.as_ref().map_or(0, |crowd| crowd.turns)
    }

    /// Whether the next step starts a new turn.
    pub fn is_between_turns(&self) -> bool {
        self.state.is_between_turns(self.tree())
    }

    pub fn ready(&self) -> Vec<ThreadId> {
        self.state.ready(self.tree()).from(ThreadId::MAIN).collect()
    }

    /// The lock that a thread waits for, and its holder. The main thread of a deadlocked run still counts.
    pub fn awaited_lock(&self, thread: &Thread) -> Option<(i64, Option<ThreadId>)> {
        match (self.status(thread), thread.fault().map(|fault| &fault.problem)) {
            (ThreadStatus::Blocked { lock, holder }, _) | (_, Some(&Problem::Deadlock { lock, holder })) => {
                Some((lock, holder))
            }
            _ => None,
        }
    }

    /// A thread's next shared action, if it is only a few private steps away.
    pub fn next_shared(&self, thread: ThreadId) -> Option<(SharedAction, NodeId)> {
        let (mut alone, log) = (self.in_thread(thread), Log::without_input());
        alone.state.crowd = None;
        for _ in 0..200 {
            if let Some(poised) = alone.thread().poised(self.tree()) {
                return Some(poised);
            }
            if alone.thread().node().is_none() || alone.thread().fault().is_some() {
                return None;
            }
            Run::new(alone.rules(), &log, &mut Unobserved).transition();
        }
        None
    }
}

impl State {
    fn thread_count(&self) -> usize {
        self.crowd.as_ref().map_or(1, |crowd| crowd.parked.len())
    }

    #[inline]
    pub fn others_can_move(&self) -> bool {
        self.crowd.as_ref().is_some_and(|crowd| crowd.run_queue.ready() != ThreadSet::default())
    }

    /// Nothing, if the lock is open.
    fn holder(&self, lock: i64) -> Option<Option<ThreadId>> {
        self.locks().binary_search_by_key(&lock, |&(held, _)| held).ok().map(|at| self.locks()[at].1)
    }

    /// The lock that the running thread is about to acquire, unless it holds that already.
    fn wanted_lock(&self, tree: &Tree) -> Option<i64> {
        let (Control::Return(Value::Lock(_)), Some((SharedAction::Acquire(lock), _))) =
            (&self.thread.control, self.thread.poised(tree))
        else {
            return None;
        };
        (self.holder(lock) != Some(Some(self.thread.id))).then_some(lock)
    }

    fn locks(&self) -> &[(i64, Option<ThreadId>)] {
        self.crowd.as_ref().map_or(&[], |crowd| &crowd.locks)
    }

    fn status(&self, thread: &Thread, tree: &Tree) -> ThreadStatus {
        if thread.result().is_some() {
            return ThreadStatus::Finished;
        }
        if thread.fault().is_some() {
            return ThreadStatus::Stuck;
        }
        if !self.locks().is_empty()
            && let Some((SharedAction::Acquire(lock), _)) = thread.poised(tree)
            && let Some(holder) = self.holder(lock)
            && holder != Some(thread.id)
        {
            return ThreadStatus::Blocked { lock, holder };
        }
        ThreadStatus::Ready
    }

    fn ready(&self, tree: &Tree) -> ThreadSet {
        let mut ready = self.crowd.as_ref().map_or(ThreadSet::default(), |crowd| crowd.run_queue.ready());
        if self.status(&self.thread, tree) == ThreadStatus::Ready {
            ready.insert(self.thread.id);
        }
        ready
    }

    fn is_between_turns(&self, tree: &Tree) -> bool {
        self.crowd.as_ref().is_some_and(|crowd| {
            crowd.laps >= 2
                || (crowd.acted && self.thread.poised(tree).is_some())
                || self.status(&self.thread, tree) != ThreadStatus::Ready
        })
    }

    pub fn switch_to(&mut self, id: ThreadId, tree: &Tree) {
        if id == self.thread.id || id.0 as usize >= self.thread_count() {
            return;
        }
        let (is_ready, wanted) = (self.status(&self.thread, tree) == ThreadStatus::Ready, self.wanted_lock(tree));
        let Some(crowd) = &mut self.crowd else { return };
        let Some(mut other) = crowd.parked[id.0 as usize].take() else { return };
        std::mem::swap(Rc::make_mut(&mut other), &mut self.thread);
        let parked = other.id;
        crowd.parked[parked.0 as usize] = Some(other);
        crowd.run_queue.park(parked, is_ready, wanted);
        let wanted = self.wanted_lock(tree);
        self.crowd().run_queue.unpark(id, wanted);
    }

    #[inline]
    pub fn note_lap(&mut self) {
        if let Some(crowd) = &mut self.crowd {
            crowd.laps += 1;
        }
    }

    fn crowd(&mut self) -> &mut Crowd {
        self.crowd.get_or_insert_with(|| Box::new(Crowd { parked: Pages::from_iter([None]), ..Crowd::default() }))
    }
}

impl Step<'_> {
    /// Starts a new turn if one is due. Returns the event, if that took the step.
    pub fn schedule(&mut self, log: &Log) -> Option<Event> {
        self.state.crowd().resumed = false;
        if self.state.is_between_turns(self.tree) {
            let (ready, from) = (self.state.ready(self.tree), self.state.thread.id);
            let crowd = self.state.crowd();
            (crowd.acted, crowd.laps) = (false, 0);
            let count = ready.count();
            let next = match ready.first_from(ThreadId::MAIN) {
                None => return Some(self.end_with_main(from)),
                Some(only) if count == 1 => only,
                Some(_) => log.choose(crowd.turns, from, &ready),
            };
            crowd.turns += u64::from(count > 1);
            if !ready.contains(next) {
                return Some(self.stop_all(Problem::Schedule(next)));
            }
            if next != from {
                self.state.switch_to(next, self.tree);
                let is_new =
                    self.state.thread.depth == 0 && self.state.thread.opening().is_some() && next != ThreadId::MAIN;
                self.state.crowd().resumed = !is_new;
                return Some(self.event_here(Action::Switch { from }));
            }
        }
        if self.state.thread.poised(self.tree).is_some() {
            let crowd = self.state.crowd();
            (crowd.acted, crowd.laps) = (true, 0);
        }
        None
    }

    /// No thread can move: the main one has had its value for a while, or waits for ever.
    fn end_with_main(&mut self, from: ThreadId) -> Event {
        self.state.switch_to(ThreadId::MAIN, self.tree);
        if let ThreadStatus::Blocked { lock, holder } = self.state.status(&self.state.thread, self.tree) {
            return self.stop_all(Problem::Deadlock { lock, holder });
        }
        self.state.crowd().resumed = true;
        self.event_here(Action::Switch { from })
    }

    fn event_here(&self, action: Action) -> Event {
        let thread = &self.state.thread;
        let waiting = if thread.opening().is_none() { thread.continuation.last() } else { None };
        Event {
            node: thread.node().unwrap_or(self.tree.root),
            depth: waiting.map_or(thread.depth, |frame| frame.depth),
            action,
        }
    }

    fn stop_all(&mut self, problem: Problem) -> Event {
        self.state.switch_to(ThreadId::MAIN, self.tree);
        let event = self.event_here(Action::Stuck);
        self.fail(event.node, problem);
        event
    }
}

/// After a step that may have made the first thread or closed the first lock, the steps are made singly.
impl<W: StepObserver> Run<'_, W> {
    /// The new thread starts in the body, with the parameter bound.
    pub fn spawn_call(&mut self, at: At, callee: Value, argument: Value) -> Flow {
        let Some((node, captured)) = callee.closure() else { return self.stuck(at, Problem::NotAFunction(callee)) };
        let function = self.step.tree.function(node);
        let [param] = function.params[..] else { return self.stuck(at, Problem::Arity { function: node, given: 1 }) };
        let (env, id) = self.step.open_scope(at.env, captured);
        let env = self.step.bind_parameter(env, id, param, argument);
        self.spawn(at, function.body, env)
    }

    pub fn spawn(&mut self, at: At, body: NodeId, env: Env) -> Flow {
        let crowd = self.step.state.crowd();
        if crowd.parked.len() == MAX_THREADS {
            return self.stuck(at, Problem::Limit(SizeLimit::Threads));
        }
        let id = ThreadId(crowd.parked.len() as u32);
        crowd.parked.push(Some(Rc::new(Thread::new(id, body, env))));
        crowd.run_queue.park(id, true, None);
        crowd.acted = true;
        self.pause_after_this_step();
        self.give_yield(at, self.step.facts.yields.spawn, Action::Spawn(id))
    }

    pub fn new_lock(&mut self, at: At) -> Flow {
        self.step.state.counters.locks += 1;
        self.give(at, Value::Lock(self.step.state.counters.locks.into()), Action::Operate)
    }

    fn as_holder(&self) -> Option<ThreadId> {
        self.step.facts.locks_have_holders.then_some(self.step.state.thread.id)
    }

    /// A thread that must wait is not scheduled, so the lock is free or already its own.
    pub fn acquire(&mut self, at: At, lock: i64) -> Flow {
        let holder = self.as_holder();
        let Crowd { locks, run_queue, .. } = self.step.state.crowd();
        if let Err(place) = locks.binary_search_by_key(&lock, |&(held, _)| held) {
            locks.insert(place, (lock, holder));
            run_queue.set_held(lock, true);
        }
        self.pause_after_this_step();
        self.give_yield(at, self.step.facts.yields.acquire, Action::Acquire(lock))
    }

    pub fn release(&mut self, at: At, lock: i64) -> Flow {
        let own = (lock, self.as_holder());
        let Crowd { locks, run_queue, .. } = self.step.state.crowd();
        if let Ok(place) = locks.binary_search(&own) {
            locks.remove(place);
            run_queue.set_held(lock, false);
        }
        self.pause_after_this_step();
        self.give_yield(at, self.step.facts.yields.release, Action::Release(lock))
    }
}
