//! Motions. Each starts a job, which `pursuit.rs` does a slice at a time.

use super::goal::Goal;
use super::job::{Grain, Job, Motion, Repeat};
use super::{Breakpoint, Note, Session, Subject};
use crate::machine::Mark;
use crate::syntax::grouped;
use crate::timeline::{Direction, Judgment, Scan};

impl<S: Subject + ?Sized> Session<S> {
    pub fn go(&mut self, motion: Motion, direction: Direction) {
        self.go_times(motion, direction, 1);
    }

    /// Makes a motion once or more.
    pub fn go_times(&mut self, motion: Motion, direction: Direction, times: u64) {
        let from = self.position();
        self.set_out(&motion, direction, times);
        // A search counts its own finds.
        if let Some(underway) = &mut self.underway
            && times > 1
            && matches!(underway.job, Job::Close { .. } | Job::Reach(_))
        {
            underway.repeat = Some(Repeat { motion, direction, times: times - 1, from });
        }
    }

    fn set_out(&mut self, motion: &Motion, direction: Direction, times: u64) {
        let is_forward = direction == Direction::Forward;
        let scan = Scan::new(direction, self.driver().position()).passing(times - 1);
        let job = match motion {
            Motion::Step => {
                Job::Search { scan, goal: if self.grain == Grain::Rule { Goal::RuleStep } else { Goal::AnyStep } }
            }
            Motion::Over | Motion::Finish => match (self.expression(*motion == Motion::Over, is_forward), is_forward) {
                (Some(judgment), true) => {
                    Job::Close { after: self.position(), bound: Mark::close(judgment.thread, judgment.depth) }
                }
                (Some(judgment), false) => Job::Reach(judgment.open),
                (None, _) if *motion == Motion::Over => return self.set_out(&Motion::Step, direction, times),
                (None, _) => return self.go(Motion::Edge, direction),
            },
            Motion::Continue if self.breakpoints.iter().all(|it| !it.enabled) => {
                return self.go(Motion::Edge, direction);
            }
            Motion::Continue => Job::Search { scan, goal: self.stops(self.breakpoints.iter()) },
            Motion::To(site) => Job::Search { scan, goal: self.stops([Breakpoint::at(site.clone())].iter()) },
            Motion::Difference if self.locked_alignment().is_none() => {
                self.notice =
                    Some("Differences are found between locked lanes; `:compare` compares, and `:lock` locks.".into());
                return;
            }
            Motion::Difference => Job::Search { scan, goal: Goal::Difference },
            Motion::Note => return self.go_to_next_note(direction),
            Motion::Edge if is_forward => {
                self.focus = self.longest_unaligned().unwrap_or(self.focus);
                Job::Wind(u64::MAX)
            }
            Motion::Edge => Job::Wind(0),
        };
        self.begin(job);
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
            None => self.notice = Some("There is no jump to return from.".into()),
        }
    }

    /// Goes to the step at which a judgment gets its result.
    pub fn go_to_conclusion(&mut self, judgment: Judgment) {
        self.seek_origin(Job::Close { after: judgment.open, bound: Mark::close(judgment.thread, judgment.depth) });
    }

    pub(super) fn seek_origin(&mut self, job: Job) {
        let from = self.position();
        self.remember_place();
        self.begin(job);
        if let Some(underway) = &mut self.underway {
            underway.seeks_origin_from = Some(from);
        }
    }

    /// Goes to a note, with the lanes as they were. If no note has them unlocked, the lock is left to the user.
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

    /// The judgment that a motion over, or out of, an expression is about.
    fn expression(&self, is_over: bool, is_forward: bool) -> Option<Judgment> {
        let (lane, position) = (self.lane(), self.position());
        let (current, mark) = (lane.judgment()?, lane.mark());
        let at = |position, depth| lane.judgment_at(position, current.thread, depth);
        let Some(mark) = mark else { return (!is_forward).then_some(current) };
        let enclosing = || at(position, mark.depth().checked_sub(1)?);
        match (is_over, is_forward, mark.opens()) {
            (true, true, true) | (true, false, false) => Some(current),
            // A value has arrived: over the next premise of the waiting rule, or else that rule's conclusion.
            (true, true, false) => Some(Judgment { depth: mark.depth(), ..enclosing()? }),
            (true, false, true) => at(position.checked_sub(1)?, current.depth).or_else(enclosing),
            (false, ..) => enclosing()
                .or_else(|| at(position, 0).filter(|root| is_forward == mark.opens() || root.open < position)),
        }
    }
}
