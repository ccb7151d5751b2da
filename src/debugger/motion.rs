//! Motions. Each starts a job, which `pursuit.rs` does a slice at a time.

use super::breakpoint::compiled::{Trap, Trigger};
use super::goal::Goal;
use super::job::{Errand, Grain, Job, Motion, Repeat};
use super::{Breakpoint, Note, Session, Subject};
use crate::machine::Mark;
use crate::syntax::grouped;
use crate::timeline::{Direction, Judgment, Scan};
use std::rc::Rc;

impl<S: Subject + ?Sized> Session<S> {
    pub fn go(&mut self, motion: Motion, direction: Direction) {
        self.go_times(motion, direction, 1);
    }

    /// Makes a motion once or more. After anything but a single step, [`Session::go_back`] returns here.
    pub fn go_times(&mut self, motion: Motion, direction: Direction, times: u64) {
        if motion != Motion::Step || times > 1 {
            self.remember_place();
        }
        self.repeat(motion, direction, times);
    }

    pub(super) fn repeat(&mut self, motion: Motion, direction: Direction, times: u64) {
        let from = self.position();
        // One search can count its own finds, but it cannot tell them from the breakpoints between them.
        let is_one_search = match motion {
            Motion::Continue | Motion::Edge => true,
            Motion::Step | Motion::To(_) | Motion::Difference => !self.has_stops(),
            Motion::Over | Motion::Line | Motion::Finish | Motion::FinishCall | Motion::Note => false,
        };
        self.set_out(&motion, direction, if is_one_search { times } else { 1 });
        if let Some(underway) = &mut self.underway
            && times > 1
            && !is_one_search
        {
            underway.repeat = Some(Repeat { motion, direction, times: times - 1, from });
        }
    }

    fn set_out(&mut self, motion: &Motion, direction: Direction, times: u64) {
        let is_forward = direction == Direction::Forward;
        let scan = Scan::new(direction, self.driver().position()).passing(times - 1);
        let job = match motion {
            Motion::Step if self.grain == Grain::Rule => Job::Search { scan, goal: self.or_stop(Goal::RuleStep) },
            Motion::Step => Job::Search { scan, goal: Goal::AnyStep },
            Motion::Over => match if is_forward { self.over() } else { self.back_over() } {
                Some(job) => job,
                None => return self.set_out(&Motion::Step, direction, times),
            },
            Motion::Finish => {
                let end = match self.enclosing(is_forward) {
                    Some(it) if is_forward => Job::close(self.position(), Mark::close(it.thread, it.depth)),
                    Some(judgment) => Job::Reach(judgment.open),
                    None => self.edge(direction),
                };
                self.guarded(end, direction, None)
            }
            Motion::Line | Motion::FinishCall => return self.move_in_call(motion, direction),
            Motion::Continue if !self.has_stops() => self.edge(direction),
            Motion::Continue => Job::Search { scan, goal: self.stops(self.breakpoints.iter(), None) },
            Motion::To(site) => {
                let cursor = Breakpoint::at(site.clone());
                Job::Search { scan, goal: self.stops(self.breakpoints.iter().chain([&cursor]), None) }
            }
            Motion::Difference if self.locked_alignment().is_none() => {
                return self.say("Differences are found between locked lanes; `:compare` compares, and `:lock` locks.");
            }
            Motion::Difference => Job::Search { scan, goal: self.or_stop(Goal::Difference) },
            Motion::Note => return self.go_to_next_note(direction),
            Motion::Edge => self.edge(direction),
        };
        self.begin(job);
    }

    fn edge(&mut self, direction: Direction) -> Job {
        if direction == Direction::Backward {
            return Job::Wind(0);
        }
        self.focus = self.longest_unaligned().unwrap_or(self.focus);
        Job::Wind(u64::MAX)
    }

    fn or_stop(&self, goal: Goal) -> Goal {
        if self.has_stops() { Goal::OrStop(Rc::new([goal, self.stops(self.breakpoints.iter(), None)])) } else { goal }
    }

    /// A job that ends early at a breakpoint, or at a trigger of its own.
    pub(super) fn guarded(&mut self, end: Job, direction: Direction, own: Option<Trigger>) -> Job {
        if own.is_none() && !self.has_stops() {
            return end;
        }
        let goal = self.stops(self.breakpoints.iter(), own.map(|trigger| Trap::new(trigger, None)));
        Job::Guarded { scan: Scan::new(direction, self.driver().position()), goal, end: Box::new(end) }
    }

    /// Over what starts here. Once a value has arrived, over the next operand, or else to what starts next.
    fn over(&mut self) -> Option<Job> {
        let (current, mark) = (self.lane().judgment()?, self.lane().mark()?);
        let mut bound = Mark::close(mark.thread, mark.depth());
        let mut rest = None;
        if let Some(machine) = self.machine() {
            let (thread, tree) = (machine.thread(), machine.tree());
            let waits_for_operand = thread.continuation.last().is_some_and(|frame| !tree.is_compound(frame.node));
            match thread.opening() {
                Some(node) => {
                    let (first, levels) = tree.first_statement(node);
                    let of = Judgment { depth: current.depth + levels, ..current };
                    rest = tree.rest(first).map(|node| Trigger::Rest { node, of });
                }
                None if waits_for_operand => {}
                // The next judgment may be the rest of the program, and it is not what is marked.
                None => bound = Mark::open(mark.thread, mark.depth()),
            }
        }
        let end = Job::Close { after: self.position(), bound, goes_on: true };
        Some(self.guarded(end, Direction::Forward, rest))
    }

    /// To the start of what has just ended. From the start of the rest of a program, that is the statement before it.
    fn back_over(&mut self) -> Option<Job> {
        let (lane, position) = (self.lane(), self.position());
        let current = lane.judgment()?;
        let mut start = current.open;
        if lane.mark().is_some_and(Mark::opens) {
            let at = |position, depth| lane.judgment_at(position, current.thread, depth);
            let parent = at(position, current.depth.checked_sub(1)?)?;
            let is_rest = lane.scene().is_some_and(|scene| {
                let whole = scene.timeline.state_at(parent.open).thread().opening();
                whole.and_then(|whole| scene.moment.state.tree().rest(whole)) == scene.moment.state.thread().opening()
            });
            start = if is_rest { parent } else { at(position - 1, current.depth).unwrap_or(parent) }.open;
        }
        Some(self.guarded(Job::Reach(start), Direction::Backward, None))
    }

    /// Goes to a step of the focused lane.
    pub fn go_to(&mut self, step: u64) {
        self.begin(Job::Reach(step));
    }

    /// The same, so that [`Session::go_back`] returns here.
    pub fn jump_to(&mut self, lane: usize, step: u64) {
        self.remember_place();
        self.focus = lane;
        self.go_to(step);
    }

    pub fn remember_place(&mut self) {
        let place = (self.focus, self.position());
        self.returns.pop_if(|last| *last == place);
        self.returns.push(place);
    }

    pub fn go_back(&mut self) {
        let here = (self.focus, self.position());
        self.returns.pop_if(|last| *last == here);
        match self.returns.pop() {
            Some((lane, step)) => {
                self.focus = lane;
                self.go_to(step);
            }
            None => self.notice = Some("There is no motion to undo.".into()),
        }
    }

    /// Goes to the step at which a judgment gets its result.
    pub fn go_to_conclusion(&mut self, judgment: Judgment) {
        self.seek_origin(Job::close(judgment.open, Mark::close(judgment.thread, judgment.depth)));
    }

    pub(super) fn seek_origin(&mut self, job: Job) {
        let from = self.position();
        self.remember_place();
        self.begin(job);
        self.set_errand(Errand::Origin { from });
    }

    /// Goes to a note, with each lane where it was. If no note has them unlocked, the lock is left to the user.
    /// A note that has other lanes is reached by [`Session::with_lanes_of_due_note`] after this.
    pub fn go_to_note(&mut self, index: usize) {
        let Note { lane, step, unlocked, .. } = self.notes[index].clone();
        self.remember_place();
        self.focus = lane;
        self.locked |= self.notes.iter().any(|it| !it.unlocked.is_empty());
        self.unlock_at(&unlocked);
        self.go_to(step);
        self.note_due = Some(index);
    }

    fn go_to_next_note(&mut self, direction: Direction) {
        if let Some(index) = self.next_note(direction) {
            return self.go_to_note(index);
        }
        self.say(match direction {
            _ if self.notes.is_empty() => "There are no notes; `:note` sets one.",
            Direction::Forward => "There is no later note; `:previous-note` goes back, and `:first` to the start.",
            Direction::Backward => "There is no earlier note; `:next-note` goes on.",
        });
    }

    pub fn toggle_lock(&mut self) {
        self.locked ^= true;
        self.go_to(self.position());
    }

    /// Lets a run that a limit stopped go on for as much again.
    pub fn extend(&mut self) {
        if self.limit().is_none() {
            let is_endless = self.lane().cursor().repeat().is_some();
            return self.say(if is_endless {
                "It never ends, whatever the limit; you can step on."
            } else {
                "No limit has stopped this run."
            });
        }
        self.budget = self.budget.with_limits(self.budget.limits().plus(self.allowance));
        self.lanes.iter_mut().for_each(|lane| lane.cursor_mut().set_budget(&self.budget));
        self.subject.set_budget(&self.budget);
        self.heed_proofs();
        self.go_to(self.position());
        self.say(format!("The limit is now {} steps.", grouped(self.budget.limits().steps)));
    }

    /// The judgment that a motion out of an expression is about.
    fn enclosing(&self, is_forward: bool) -> Option<Judgment> {
        let (lane, position) = (self.lane(), self.position());
        let current = lane.judgment()?;
        let at = |depth| lane.judgment_at(position, current.thread, depth);
        let Some(mark) = lane.mark() else { return (!is_forward).then_some(current) };
        let root = || at(0).filter(|root| is_forward == mark.opens() || root.open < position);
        mark.depth().checked_sub(1).and_then(at).or_else(root)
    }
}
