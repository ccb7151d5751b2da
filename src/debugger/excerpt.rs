//! The steps of a run that a handout has room for.

use super::job::{Grain, Job, Motion};
use super::subject::ProgramTyping;
use super::trace::TraceError;
use super::{AnySession, Lane, Session, Subject};
use crate::syntax::{grouped, plural};
use crate::timeline::{Direction, Halt, Status, Task, Work};
use std::ops::RangeInclusive;

/// How far past its last note a run that eats memory is followed.
const STEPS_OF_RUNAWAY: u64 = 2000;
/// Stretches that the omissions spell out.
const TOLD: usize = 6;

pub struct Excerpt {
    /// In the order of the run.
    pub stops: Vec<Stop>,
    /// What it leaves out, and why the run ends where it does if that is no end, in sentences.
    pub omissions: Vec<String>,
}

pub struct Stop {
    /// Of the lanes together.
    pub position: u64,
    /// By its index.
    pub note: Option<usize>,
    /// Whether rule steps are left out before it.
    pub follows_gap: bool,
}

impl AnySession {
    /// A second session on the same runs or the same typing, from which a page is made while this one stays where it is.
    /// Runs go through a trace, so that the page tells no more than a trace does, such as the folders of files.
    pub fn to_hand_out(&self) -> Option<Result<AnySession, TraceError>> {
        match (self.runs(), self.about::<ProgramTyping>()) {
            (Some(runs), _) => Some(runs.sketch().open(&runs.budget).map(AnySession::from)),
            (_, typing) => Some(typing?.again().map(AnySession::from).map_err(TraceError::from)),
        }
    }
}

impl<S: Subject + ?Sized> Session<S> {
    /// Every rule step between two steps of the first lane or, if those are more than `most`, the ones around the notes.
    /// Notes that have other lanes are left to a session on those.
    pub fn excerpt(&mut self, steps: RangeInclusive<u64>, most: usize) -> Result<Excerpt, Halt> {
        let work = &mut self.budget.start(Task::new("Choosing the page's steps", "move"));
        (self.locked, self.grain) = (true, Grain::Rule);
        while self.work() {
            work.add()?;
        }
        let reach = self.furthest_step(&steps);
        let end = self.position_of(0, reach, work)?;
        let mut omissions: Vec<String> = self.why_unfinished().into_iter().collect();
        if reach < u64::MAX && self.lanes[0].outcome_here().is_none() {
            omissions = vec!["The run takes so much memory that this page does not follow it to its end.".to_owned()];
        }
        while self.work() {
            work.add()?;
        }
        let last = self.position_of(0, reach.min(*steps.end()), work)?;
        let bounds = self.position_of(0, *steps.start(), work)?.min(last)..=last;
        let mut notes = self.stops_of_notes(&bounds, work)?;
        // Each has a step before it and one after.
        notes.truncate(most / 4);
        let mut stretches = self.stretches(&bounds, &notes, most, work)?;
        for stretch in &mut stretches {
            self.add_differences(stretch, most, work)?;
        }
        if !matches!(&stretches[..], [whole] if (whole[0], whole[whole.len() - 1]) == (0, end)) {
            omissions.insert(0, self.what_is_shown(&stretches));
        }
        let lacked = self.notes.iter().filter(|note| note.home.is_none()).count() - notes.len();
        if lacked > 0 {
            omissions.push(format!("It lacks {}.", plural(lacked as u64, "note")));
        }
        let follows_gap = |position| stretches.iter().skip(1).any(|stretch| stretch[0] == position);
        // A note with its lanes apart shows something else than its position does.
        let stands_for = |stop: &Stop, position: u64| {
            stop.position == position && stop.note.is_some_and(|index| self.notes[index].unlocked.is_empty())
        };
        let plain = stretches.iter().flatten().filter(|&&position| !notes.iter().any(|it| stands_for(it, position)));
        let mut stops: Vec<Stop> = plain.map(|&position| Stop { position, note: None, follows_gap: false }).collect();
        stops.extend(notes);
        stops.sort_by_key(|stop| stop.position);
        stops.iter_mut().for_each(|stop| stop.follows_gap = follows_gap(stop.position));
        Ok(Excerpt { stops, omissions })
    }

    /// Goes to a stop at once, with nothing to say and nothing asked.
    pub fn visit(&mut self, stop: &Stop) {
        (self.locked, self.focus) = (true, 0);
        match stop.note {
            Some(index) => self.go_to_note(index),
            None => self.begin(Job::Wind(stop.position)),
        }
        self.settle();
        self.cancel();
        self.notice = None;
    }

    /// The furthest step of the first lane that is gone to. The late states of a run that eats memory leave no room for a page.
    fn furthest_step(&self, steps: &RangeInclusive<u64>) -> u64 {
        let is_runaway = |lane: &dyn Lane| lane.cursor().is_large() && lane.cursor().status() != Status::Finished;
        if !self.lanes.iter().any(|lane| is_runaway(lane.as_ref())) {
            return u64::MAX;
        }
        let wanted = self.notes.iter().map(|note| note.step).fold(*steps.start(), u64::max);
        wanted.saturating_add(STEPS_OF_RUNAWAY).min(u64::MAX - 1)
    }

    fn why_unfinished(&self) -> Option<String> {
        if self.is_waiting() {
            return Some("The run goes no further, since the trace has no more input.".to_owned());
        }
        let endless = self.lanes.iter().find_map(|lane| lane.endless()).map(|endless| endless.sentence());
        endless.or_else(|| self.limit().map(|_| "A limit stopped the run before its end.".to_owned()))
    }

    /// Finishes the motion, and gives the position of the lanes together.
    fn arrive(&mut self, work: &mut Work) -> Result<u64, Halt> {
        while self.is_moving() {
            self.work();
            work.add()?;
        }
        self.cancel();
        Ok(self.driver().position())
    }

    fn position_of(&mut self, lane: usize, step: u64, work: &mut Work) -> Result<u64, Halt> {
        self.focus = lane;
        self.go_to(step);
        self.arrive(work)
    }

    fn stops_of_notes(&mut self, bounds: &RangeInclusive<u64>, work: &mut Work) -> Result<Vec<Stop>, Halt> {
        let mut stops = Vec::new();
        for (index, note) in self.notes.clone().iter().enumerate().filter(|(_, note)| note.home.is_none()) {
            let position = self.position_of(note.lane, note.step, work)?;
            if bounds.contains(&position) {
                stops.push(Stop { position, note: Some(index), follows_gap: false });
            }
        }
        stops.sort_by_key(|stop| stop.position);
        Ok(stops)
    }

    /// Runs of positions, in order, within each of which no rule step is missing.
    fn stretches(
        &mut self,
        bounds: &RangeInclusive<u64>,
        notes: &[Stop],
        most: usize,
        work: &mut Work,
    ) -> Result<Vec<Vec<u64>>, Halt> {
        let (first, last) = (*bounds.start(), *bounds.end());
        let mut start = self.walk(first, Direction::Forward, most, last, work)?;
        let mut parts = vec![vec![first], vec![last]];
        if notes.is_empty() || start.last() == Some(&last) {
            // The last step is always there, and counts.
            start.truncate(most);
            parts.push(start);
        } else {
            let share = most / notes.len() - 2;
            for note in notes {
                let mut around = self.walk(note.position, Direction::Backward, share / 2, first, work)?;
                around.reverse();
                around.extend(self.walk(note.position, Direction::Forward, share + 1 - around.len(), last, work)?);
                parts.push(around);
            }
        }
        let causes = (0..self.lanes.len()).filter_map(|lane| self.subject.cause_of(lane));
        parts.extend(causes.filter(|cause| bounds.contains(cause)).map(|cause| vec![cause]));
        parts.sort();
        let mut stretches: Vec<Vec<u64>> = Vec::new();
        for part in parts {
            let end = stretches.last().and_then(|stretch| stretch.last().copied());
            let reach = end.map(|end| self.walk(end, Direction::Forward, 1, u64::MAX, work)).transpose()?;
            if reach.is_none_or(|reach| reach.last() < part.first()) {
                stretches.push(vec![]);
            }
            if let Some(stretch) = stretches.last_mut() {
                stretch.extend(part);
                stretch.sort_unstable();
                stretch.dedup();
            }
        }
        Ok(stretches)
    }

    /// Lanes may differ at a step that is no rule step.
    fn add_differences(&mut self, stretch: &mut Vec<u64>, most: usize, work: &mut Work) -> Result<(), Halt> {
        let (Some(_), &[mut from, .., last]) = (self.subject.alignment(), &stretch[..]) else { return Ok(()) };
        for _ in 0..most {
            self.begin(Job::Wind(from));
            self.arrive(work)?;
            self.go(Motion::Difference, Direction::Forward);
            match self.arrive(work)? {
                found if from < found && found <= last => from = found,
                _ => break,
            }
            stretch.push(from);
        }
        stretch.sort_unstable();
        stretch.dedup();
        Ok(())
    }

    /// A position and up to `most` rule steps from it, the last of which is no further than `bound`.
    fn walk(&mut self, from: u64, way: Direction, most: usize, bound: u64, work: &mut Work) -> Result<Vec<u64>, Halt> {
        self.begin(Job::Wind(from));
        let mut positions = vec![self.arrive(work)?];
        while positions.len() <= most {
            self.go(Motion::Step, way);
            let reached = self.arrive(work)?;
            let next = if way == Direction::Forward { reached.min(bound) } else { reached.max(bound) };
            if positions.last() == Some(&next) {
                break;
            }
            positions.push(next);
        }
        Ok(positions)
    }

    fn what_is_shown(&mut self, stretches: &[Vec<u64>]) -> String {
        let mut step_at = |position| {
            self.place(position);
            grouped(self.lanes[0].cursor().position())
        };
        let tell = |stretch: &Vec<u64>| match (step_at(stretch[0]), step_at(stretch[stretch.len() - 1])) {
            (first, last) if first == last => format!("step {first}"),
            (first, last) => format!("steps {first} to {last}"),
        };
        let mut told: Vec<String> = stretches.iter().take(TOLD).map(tell).collect();
        if stretches.len() > TOLD {
            told.push(format!("and {} more", grouped((stretches.len() - TOLD) as u64)));
        }
        let whole = plural(self.lanes[0].cursor().len(), "step");
        format!("Of the run's {whole}, this page leaves out all but: {}.", told.join("; "))
    }
}
