//! Does a session's work a slice at a time, so that it can show progress and be stopped.

use super::cursor::{Alignment, Cursor};
use super::goal::Goal;
use super::job::{Arrival, Errand, Job, Landing, Repeat, Rest, Underway};
use super::{Note, Session, Subject};
use crate::machine::{InputError, Mark};
use crate::syntax::grouped;
use crate::timeline::{Direction, Limit, Progress, Scan, Status};
use crate::view::{Outcome, text};

impl<S: Subject + ?Sized> Session<S> {
    /// Does a little of whatever is not done: the motion, then the search for garbage, the recording, and the
    /// subject's own work. Returns whether it found anything to do.
    pub fn work(&mut self) -> bool {
        if self.is_moving() {
            self.pursue();
            return true;
        }
        if self.lanes.iter_mut().any(|lane| lane.tidy()) {
            return true;
        }
        // A run that eats memory is recorded further only on demand, or for a comparison's verdict.
        let must_end = self.subject.alignment().is_some();
        self.record_shortest(|cursor| must_end || !cursor.is_large()) || self.subject.work(&self.lanes)
    }

    /// Lets each endless lane rest where it is proved so, until the others have ended.
    pub(super) fn heed_proofs(&mut self) {
        let rests = self
            .lanes
            .iter()
            .map(|lane| if self.budget.stops_at_proof() { lane.cursor().repeat() } else { None })
            .collect();
        if let Some(alignment) = self.subject.alignment_mut() {
            alignment.set_rests(rests);
        }
    }

    /// Where the end of the driver is taken to be, if it has none, once that has been recorded.
    fn end_of_loop(&self) -> Option<u64> {
        match self.locked_alignment() {
            Some(alignment) => alignment.resting_tick(),
            None if self.budget.stops_at_proof() => {
                let cursor = self.lane().cursor();
                cursor.repeat().map(|repeat| repeat.again).filter(|&again| again <= cursor.len())
            }
            None => None,
        }
    }

    /// Lets a motion go on in an endless lane. One that has found nothing in a whole lap never will.
    pub(super) fn go_another_lap(&mut self, is_sure_to_stop: bool) -> bool {
        let (from, cursor) = (self.position(), self.lanes[self.focus].cursor_mut());
        let Status::Stopped(Limit::Endless(repeat)) = cursor.status() else { return false };
        let lap = repeat.again - repeat.first;
        let goes_on = is_sure_to_stop || cursor.len() - from < lap;
        if goes_on {
            cursor.allow_up_to(cursor.len() + lap.max(cursor.len() / 2));
        }
        goes_on
    }

    /// Finishes the motion in progress.
    pub fn settle(&mut self) {
        while self.is_moving() {
            self.pursue();
        }
    }

    /// Records every lane to its end, and finishes all other work.
    pub fn complete(&mut self) {
        self.settle();
        // Turn by turn, so that the lanes share the memory fairly.
        while self.record_shortest(|_| true) {}
        while self.work() {}
    }

    /// Records a little more of the shortest lane that goes on and passes a test. Returns whether there is one.
    fn record_shortest(&mut self, passes: impl Fn(&dyn Cursor) -> bool) -> bool {
        let cursors = self.lanes.iter_mut().map(|lane| lane.cursor_mut());
        let unfinished = cursors.filter(|cursor| cursor.status() == Status::Running && passes(&**cursor));
        let Some(shortest) = unfinished.min_by_key(|cursor| cursor.len()) else { return false };
        shortest.record();
        self.heed_proofs();
        true
    }

    /// Answers a `read()`; `None` says that there is no more input.
    pub fn supply(&mut self, word: Option<&str>) -> Result<(), InputError> {
        self.subject.supply(word, &mut self.lanes, &self.budget)?;
        if let Some(underway) = &mut self.underway {
            underway.wants_input = false;
        }
        Ok(())
    }

    /// The limit that has stopped a lane, or the lanes together.
    pub(super) fn limit(&self) -> Option<Limit> {
        let mut cursors =
            self.lanes.iter().map(|lane| lane.cursor()).chain(self.subject.alignment().map(|it| it.cursor()));
        cursors.find_map(|cursor| cursor.status().limit().filter(|limit| !matches!(limit, Limit::Endless(_))))
    }

    pub(super) fn locked_alignment(&self) -> Option<&dyn Alignment> {
        if self.locked { self.subject.alignment() } else { None }
    }

    /// The timeline that stepping moves along: all lanes together, or the focused one.
    pub(super) fn driver(&mut self) -> &mut dyn Cursor {
        match self.subject.alignment_mut() {
            Some(alignment) if self.locked => alignment.cursor_mut(),
            _ => self.lanes[self.focus].cursor_mut(),
        }
    }

    /// The step that the motion has got to.
    pub fn progress(&self) -> Option<u64> {
        let Underway { job, repeat, .. } = self.underway.as_ref()?;
        Some(match job {
            _ if repeat.is_some() => self.position(),
            Job::Search { scan, .. } | Job::InLane { scan, .. } | Job::History { scan, .. } => scan.reached,
            Job::Guarded { scan, .. } => scan.reached,
            Job::Close { .. } | Job::Cause => self.lane().cursor().len(),
            Job::Reach(_) | Job::Wind(_) => {
                self.locked_alignment().map_or(self.lane().cursor(), |it| it.cursor()).len()
            }
        })
    }

    fn pursue(&mut self) {
        let Some(Underway { job, repeat, errand, .. }) = self.underway.take() else { return };
        let rest = self.do_slice(job);
        self.keep_up();
        let wants_input = matches!(rest, Rest::AfterInput(_));
        if let Rest::Job(job) | Rest::AfterInput(job) = rest {
            self.underway = Some(Underway { job, repeat, errand, wants_input });
            return;
        }
        let is_at_breakpoint = (repeat.is_some() || errand.is_some()) && self.stop_here().is_some();
        match errand {
            Some(Errand::Origin { from }) if from == self.position() => {
                self.say("Origin: this very step put it there.")
            }
            Some(Errand::Origin { from }) => {
                self.say(format!(
                    "Origin: this step put the value there. `:return` returns to step {}.",
                    grouped(from)
                ));
            }
            Some(Errand::InCall { label, end, line_from }) if !is_at_breakpoint => {
                self.line_trail.extend(line_from.map(|from| (from, self.position())).filter(|(from, to)| from < to));
                label.into_iter().for_each(|label| self.tell_of_return(&label, end));
            }
            Some(Errand::InCall { .. }) | None => {}
        }
        if let Some(Repeat { motion, direction, times, from }) = repeat
            && from != self.position()
            && self.arrival.is_none()
            && !is_at_breakpoint
        {
            self.repeat(motion, direction, times);
        }
    }

    fn do_slice(&mut self, job: Job) -> Rest {
        let focus = self.focus;
        match job {
            Job::Search { mut scan, goal } => match self.driver().scan(&mut scan, &goal, focus) {
                Progress::Searching => Rest::Job(Job::Search { scan, goal }),
                Progress::Found(position) => self.stop_at(position, scan.direction),
                Progress::Exhausted => self.exhausted(scan, goal),
                Progress::Cancelled => Rest::Nothing,
            },
            Job::InLane { mut scan, goal, otherwise } => {
                match self.lanes[focus].cursor_mut().scan(&mut scan, &goal, focus) {
                    Progress::Searching => Rest::Job(Job::InLane { scan, goal, otherwise }),
                    Progress::Found(step) => Rest::Job(Job::Reach(step)),
                    Progress::Exhausted => Rest::Job(Job::Reach(otherwise)),
                    Progress::Cancelled => Rest::Nothing,
                }
            }
            Job::Close { after, bound, goes_on } => self.close(after, bound, goes_on),
            Job::Guarded { scan, goal, end } => self.guard(scan, goal, *end),
            Job::Reach(step) => Rest::Job(self.reach(step)),
            Job::Wind(position) => self.wind(position),
            Job::Cause => match self.subject.cause_of(focus) {
                Some(position) => Rest::Job(Job::Wind(position)),
                None if self.record_shortest(|_| true) || self.subject.work(&self.lanes) => Rest::Job(Job::Cause),
                None => Rest::Nothing,
            },
            Job::History { mut scan, mut history } => {
                match self.lanes[focus].cursor_mut().collect(&mut scan, &Goal::Write(history.cell), &mut history.steps)
                {
                    Progress::Searching => Rest::Job(Job::History { scan, history }),
                    Progress::Cancelled => Rest::Nothing,
                    Progress::Found(_) | Progress::Exhausted => {
                        self.arrival = Some(Arrival::History(history));
                        Rest::Nothing
                    }
                }
            }
        }
    }

    /// Records each lane as far as the lanes together have been, so that landing there is no long job.
    pub(super) fn keep_up(&mut self) {
        let steps = self.subject.alignment().map(|it| it.recorded_steps()).unwrap_or_default();
        for (lane, step) in self.lanes.iter_mut().zip(steps) {
            // A lane that is stopped on the way catches up when it is next needed.
            let _ = lane.cursor_mut().record_to(step);
        }
        self.heed_proofs();
    }

    /// Lands where a search has found its goal, and says so if that is a breakpoint.
    pub(super) fn stop_at(&mut self, position: u64, direction: Direction) -> Rest {
        self.land_on(position, direction == Direction::Forward);
        self.notice = self.stop_here();
        Rest::Nothing
    }

    fn close(&mut self, after: u64, bound: Mark, goes_on: bool) -> Rest {
        if let Some(step) = self.closing_step(after, bound, goes_on) {
            return Rest::Job(Job::Reach(step));
        }
        self.go_another_lap(false);
        let cursor = self.lanes[self.focus].cursor_mut();
        let len = cursor.len();
        match cursor.status() {
            Status::Running => {
                cursor.record();
                Rest::Job(Job::Close { after: len.max(after), bound, goes_on })
            }
            Status::Waiting => {
                if self.subject.alignment().is_none() {
                    self.land(len);
                }
                Rest::AfterInput(Job::Close { after: len, bound, goes_on })
            }
            Status::Finished | Status::Stopped(_) => Rest::Job(Job::Reach(u64::MAX)),
        }
    }

    /// Turns a step of the focused lane into a position of the driver, once that has been recorded.
    fn reach(&mut self, step: u64) -> Job {
        let (Some(alignment), true) = (self.locked_alignment(), step < u64::MAX) else { return Job::Wind(step) };
        if let Some(tick) = alignment.tick_of(self.focus, step) {
            return Job::Wind(tick);
        }
        let has_ended = self.lane().cursor().status() == Status::Finished && alignment.resting_tick().is_some();
        if has_ended || self.driver().status() != Status::Running {
            return Job::Wind(u64::MAX);
        }
        self.driver().record();
        Job::Reach(step)
    }

    fn wind(&mut self, position: u64) -> Rest {
        if position < u64::MAX {
            self.driver().allow_up_to(position);
        } else if let Some(end) = self.end_of_loop() {
            self.land(end);
            self.notice = self.limit_notice().or(self.notice.take());
            return Rest::Nothing;
        }
        let (status, len) = (self.driver().status(), self.driver().len());
        if position <= len {
            self.land(position);
            return Rest::Nothing;
        }
        match status {
            Status::Running => {
                self.driver().record();
                Rest::Job(Job::Wind(position))
            }
            Status::Waiting => {
                self.land(len);
                Rest::AfterInput(Job::Wind(position))
            }
            Status::Finished | Status::Stopped(_) => {
                self.land(len);
                self.notice = self.limit_notice().or(self.notice.take());
                Rest::Nothing
            }
        }
    }

    /// A search has come to an edge of the run.
    fn exhausted(&mut self, scan: Scan, goal: Goal) -> Rest {
        let is_forward = scan.direction == Direction::Forward;
        let (from, status) = (self.driver().position(), self.driver().status());
        let (end, edge) = if is_forward { (self.driver().len(), "end") } else { (0, "start") };
        if is_forward && status == Status::Waiting {
            self.land(end);
            return Rest::AfterInput(Job::Search { scan, goal });
        }
        if is_forward
            && self.locked_alignment().is_none()
            && self.go_another_lap(matches!(goal.own(), Goal::RuleStep | Goal::AnyStep))
        {
            return Rest::Job(Job::Search { scan, goal });
        }
        if is_forward
            && let Some(longest) = self.longest_unaligned()
            && self.lanes[longest].cursor().len() > end
        {
            self.focus = longest;
            return Rest::Job(Job::Search { scan, goal });
        }
        if matches!(goal.own(), Goal::Difference) {
            self.say(match scan.direction {
                _ if scan.reached == 0 || from == 0 => "There is no observable difference.",
                Direction::Forward => "There is no later difference.",
                Direction::Backward => "There is no earlier difference.",
            });
            return Rest::Nothing;
        }
        self.land(end);
        self.notice = match self.limit_notice() {
            Some(notice) if is_forward => Some(notice),
            _ if matches!(goal, Goal::Stop(_)) => Some(format!("Nothing stopped the run before its {edge}.")),
            _ => (from == end).then(|| format!("This is the {edge} of the run.")),
        };
        Rest::Nothing
    }

    /// Locked lanes without an alignment move step for step, so the longest one leads.
    pub(super) fn longest_unaligned(&self) -> Option<usize> {
        if !self.locked || self.subject.alignment().is_some() {
            return None;
        }
        (0..self.lanes.len()).max_by_key(|&index| self.lanes[index].cursor().len())
    }

    fn limit_notice(&self) -> Option<String> {
        let mut lanes = std::iter::once(self.focus).chain(0..self.lanes.len());
        if let Some((lane, endless)) = lanes.find_map(|lane| Some((lane, self.lanes[lane].endless()?))) {
            let label = if self.lanes.len() > 1 {
                text::capitalised(&self.subject.lane_label(lane)) + ". "
            } else {
                String::new()
            };
            let key = if self.limit().is_some() {
                "Press `:extend` to go past the limit"
            } else {
                "`:step` goes round again"
            };
            return Some(format!("{label}{} {key}.", endless.sentence()));
        }
        let message = text::capitalised(&Outcome::of_limit(self.limit()?).diagnostic()?.message);
        Some(format!("{message}; it may never end. Press `:extend` to go on for as much again."))
    }

    /// Moves the driver to a position, and the lanes with it. If the subject has a question there, it may stop short.
    pub(super) fn land(&mut self, position: u64) {
        self.land_on(position, false);
    }

    /// A note's question is due to one who steps onto it or goes to the note, and not after a jump or a reload.
    fn land_on(&mut self, position: u64, is_stepping_on: bool) {
        let before: Vec<u64> = self.lanes.iter().map(|lane| lane.cursor().position()).collect();
        let from = before[self.focus];
        self.place(position);
        let note = self.note_index_here().map(|index| &self.notes[index]);
        let is_due = |note: &Note| (is_stepping_on && before[note.lane] < note.step) || self.note_due.is_some();
        let note = note.filter(|note| note.is_question && note.home.is_none() && is_due(note));
        let landing = Landing { from, note: note.map(|it| (it, self.lanes[it.lane].as_ref())), notes: &self.notes };
        self.arrival = self.subject.arrival(self.lane(), &landing);
        let earlier = self.question().filter(|it| it.asked_at < self.lanes[it.lane].cursor().position());
        if let Some(step) = earlier.map(|question| question.asked_at) {
            self.place(step);
        }
    }

    pub(super) fn place(&mut self, position: u64) {
        if !self.locked {
            return self.lanes[self.focus].seek(position);
        }
        let steps = match self.subject.alignment_mut() {
            Some(alignment) => {
                alignment.cursor_mut().seek(position);
                alignment.steps()
            }
            None => vec![position; self.lanes.len()],
        };
        for (lane, step) in self.lanes.iter_mut().zip(steps) {
            let _ = lane.cursor_mut().record_to(step);
            lane.seek(step);
        }
    }
}
