//! Motions. Each starts a job, which is done a slice at a time so that it can show progress and be stopped.

use super::goal::Goal;
use super::{Breakpoint, Session, Site};
use crate::machine::{Addr, Mark};
use crate::syntax::grouped;
use crate::timeline::{Direction, Judgment, Progress, Scan, Status};
use crate::view::Outcome;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grain {
    /// The steps at which a teacher would stop
    #[default]
    Rule,
    /// Every transition
    Machine,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Motion {
    Step,
    /// Over the expression that starts here; backward, to the start of the one that has just ended.
    Over,
    /// To the end of the enclosing expression; backward, to its start.
    Finish,
    Continue,
    To(Site),
    Difference,
    Bookmark,
    Edge,
}

pub(super) enum Job {
    /// A search of all lanes together, or of the focused one if they are unlocked.
    Search {
        scan: Scan,
        goal: Goal,
    },
    /// A search of the focused lane. If it finds nothing, it goes to the step `otherwise`.
    InLane {
        scan: Scan,
        goal: Goal,
        otherwise: u64,
    },
    /// To the next mark of the focused lane that is within a bound.
    Close {
        after: u64,
        bound: Mark,
    },
    /// To a step of the focused lane.
    Reach(u64),
    /// To a position of the driver.
    Wind(u64),
    History {
        scan: Scan,
        cell: Addr,
        found: Vec<u64>,
    },
}

pub(super) struct Repeat {
    motion: Motion,
    direction: Direction,
    times: u64,
    /// Where the last one set out from. One that gets nowhere ends the series.
    from: u64,
}

impl Session {
    pub fn go(&mut self, motion: Motion, direction: Direction) {
        self.go_times(motion, direction, 1);
    }

    /// Makes a motion once or more.
    pub fn go_times(&mut self, motion: Motion, direction: Direction, times: u64) {
        let from = self.position();
        self.set_out(&motion, direction, times);
        // A search counts its own finds.
        if times > 1 && matches!(self.job, Some(Job::Close { .. } | Job::Reach(_))) {
            self.repeat = Some(Repeat { motion, direction, times: times - 1, from });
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
            Motion::Difference if self.comparison.is_none() || !self.locked => {
                self.notice =
                    Some("Differences are found between locked lanes; `:compare` compares, and `:lock` locks.".into());
                return;
            }
            Motion::Difference => Job::Search { scan, goal: Goal::Difference },
            Motion::Bookmark => return self.go_to_bookmark(is_forward),
            Motion::Edge if is_forward => {
                self.focus = self.longest_unpaired().unwrap_or(self.focus);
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

    /// Goes to the first difference, or to the one that explains the results.
    pub fn go_to_difference(&mut self, is_leading: bool) {
        self.remember_place();
        self.locked = true;
        // Where not all lanes fit, the one that the sentence is about comes into view.
        let finding = self
            .comparison()
            .and_then(|it| it.verdict())
            .and_then(|it| if is_leading { &it.leading } else { &it.first }.as_ref());
        self.focus = finding.map(|it| it.lane).filter(|&lane| lane > 1).unwrap_or(self.focus);
        match self
            .comparison()
            .map(|comparison| comparison.verdict().map(|verdict| verdict.leading.as_ref().map(|it| it.tick)))
        {
            Some(Some(Some(tick))) if is_leading => self.begin(Job::Wind(tick)),
            Some(_) => self.begin(Job::Search { scan: Scan::new(Direction::Forward, 0), goal: Goal::Difference }),
            None => self.go(Motion::Difference, Direction::Forward),
        }
    }

    fn go_to_bookmark(&mut self, is_forward: bool) {
        let ahead = |index: &usize| {
            self.bookmarks[*index].step.cmp(&self.lanes[self.bookmarks[*index].lane].cursor().position())
        };
        let mut indices = 0..self.bookmarks.len();
        match if is_forward { indices.find(|it| ahead(it).is_gt()) } else { indices.rfind(|it| ahead(it).is_lt()) } {
            Some(index) => self.jump_to(self.bookmarks[index].lane, self.bookmarks[index].step),
            None if self.bookmarks.is_empty() => self.notice = Some("There are no bookmarks; `:mark` sets one.".into()),
            None => {
                self.notice = Some(match is_forward {
                    true => "There is no later note; `:previous-mark` goes back, and `:first` to the start.".into(),
                    false => "There is no earlier note; `:next-mark` goes on.".into(),
                })
            }
        }
    }

    /// The judgment that a motion over, or out of, an expression is about.
    fn expression(&self, is_over: bool, is_forward: bool) -> Option<Judgment> {
        let (lane, position) = (self.lane(), self.position());
        let (current, mark) = (lane.judgment()?, lane.mark());
        let at = |position, depth| lane.judgment_at(position, current.thread, depth);
        let Some(mark) = mark else { return Some(current).filter(|_| !is_forward) };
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

    pub(super) fn begin(&mut self, job: Job) {
        (self.job, self.notice, self.question, self.wants_input) = (Some(job), None, None, false);
        (self.seeks_origin_from, self.repeat) = (None, None);
    }

    pub fn is_moving(&self) -> bool {
        self.job.is_some() && !self.wants_input
    }

    pub fn cancel(&mut self) {
        (self.job, self.repeat, self.wants_input) = (None, None, false);
    }

    /// The step that the job has got to.
    pub fn progress(&self) -> Option<u64> {
        Some(match self.job.as_ref()? {
            _ if self.repeat.is_some() => self.position(),
            Job::Search { scan, .. } | Job::InLane { scan, .. } | Job::History { scan, .. } => scan.reached,
            Job::Close { .. } => self.lane().cursor().len(),
            Job::Reach(_) | Job::Wind(_) => {
                self.comparison().filter(|_| self.locked).map_or(self.lane().cursor().len(), |it| it.cursor().len())
            }
        })
    }

    pub(super) fn pursue(&mut self) {
        let (Some(job), focus) = (self.job.take(), self.focus) else { return };
        self.job = match job {
            Job::Search { mut scan, goal } => match self.driver().scan(&mut scan, &goal, focus) {
                Progress::Searching => Some(Job::Search { scan, goal }),
                Progress::Found(position) => {
                    self.land(position);
                    self.notice = matches!(goal, Goal::Stop(_)).then(|| self.stop_here()).flatten();
                    None
                }
                Progress::Exhausted => self.exhausted(scan, goal),
                Progress::Cancelled => None,
            },
            Job::InLane { mut scan, goal, otherwise } => {
                match self.lanes[focus].cursor_mut().scan(&mut scan, &goal, focus) {
                    Progress::Searching => Some(Job::InLane { scan, goal, otherwise }),
                    Progress::Found(step) => Some(Job::Reach(step)),
                    Progress::Exhausted => Some(Job::Reach(otherwise)),
                    Progress::Cancelled => None,
                }
            }
            Job::Close { after, bound } => {
                let cursor = self.lanes[focus].cursor_mut();
                match (cursor.next_within(after, bound), cursor.status(), cursor.len()) {
                    (Some(step), ..) => Some(Job::Reach(step)),
                    (None, Status::Running, len) => {
                        cursor.record();
                        Some(Job::Close { after: len.max(after), bound })
                    }
                    (None, Status::Waiting, len) => self.await_input(len, Job::Close { after: len, bound }),
                    _ => Some(Job::Reach(u64::MAX)),
                }
            }
            Job::Reach(step) => {
                match self.comparison.as_ref().filter(|_| self.locked).map(|comparison| comparison.tick_of(focus, step))
                {
                    None => Some(Job::Wind(step)),
                    Some(Some(tick)) => Some(Job::Wind(tick)),
                    Some(None) if self.driver().status() != Status::Running => Some(Job::Wind(u64::MAX)),
                    Some(None) => {
                        self.driver().record();
                        Some(Job::Reach(step))
                    }
                }
            }
            Job::Wind(position) => self.wind(position),
            Job::History { mut scan, cell, mut found } => {
                match self.lanes[focus].cursor_mut().collect(&mut scan, &Goal::Write(cell), &mut found) {
                    Progress::Searching => Some(Job::History { scan, cell, found }),
                    Progress::Cancelled => None,
                    Progress::Found(_) | Progress::Exhausted => {
                        self.history = Some((cell, found));
                        None
                    }
                }
            }
        };
        self.keep_up();
        if self.job.is_none()
            && let Some(Repeat { motion, direction, times, from }) = self.repeat.take()
            && from != self.position()
            && self.question.is_none()
        {
            self.go_times(motion, direction, times);
        }
        if let Some(from) = self.seeks_origin_from.take_if(|_| self.job.is_none()) {
            self.notice = Some(match from == self.position() {
                true => "Origin: this very step put it there.".to_owned(),
                false => format!("Origin: this step put the value there. `:return` returns to step {}.", grouped(from)),
            });
        }
    }

    /// Records each lane as far as the lanes together have been, so that landing there is no long job.
    fn keep_up(&mut self) {
        let steps = self.comparison().map(|comparison| comparison.recorded_steps()).unwrap_or_default();
        for (lane, step) in self.lanes.iter_mut().zip(steps) {
            // A lane that is stopped on the way catches up when it is next needed.
            let _ = lane.cursor_mut().record_to(step);
        }
    }

    fn wind(&mut self, position: u64) -> Option<Job> {
        let driver = self.driver();
        match (driver.status(), driver.len()) {
            (_, len) if position <= len => self.land(position),
            (Status::Running, _) => {
                driver.record();
                return Some(Job::Wind(position));
            }
            (Status::Waiting, len) => {
                self.land(len);
                self.wants_input = true;
                return Some(Job::Wind(position));
            }
            (_, len) => {
                self.land(len);
                self.notice = self.limit_notice().or(self.notice.take());
            }
        }
        None
    }

    fn await_input(&mut self, step: u64, job: Job) -> Option<Job> {
        if self.comparison.is_none() {
            self.land(step);
        }
        self.wants_input = true;
        Some(job)
    }

    fn exhausted(&mut self, scan: Scan, goal: Goal) -> Option<Job> {
        let is_forward = scan.direction == Direction::Forward;
        let (from, status) = (self.driver().position(), self.driver().status());
        let end = if is_forward { self.driver().len() } else { 0 };
        if is_forward && status == Status::Waiting {
            self.land(end);
            self.wants_input = true;
            return Some(Job::Search { scan, goal });
        }
        if let Some(longest) = self.longest_unpaired().filter(|&it| is_forward && self.lanes[it].cursor().len() > end) {
            self.focus = longest;
            return Some(Job::Search { scan, goal });
        }
        if matches!(goal, Goal::Difference) {
            self.notice = Some(format!(
                "There is no {} difference.",
                if scan.reached == 0 || from == 0 {
                    "observable"
                } else if is_forward {
                    "later"
                } else {
                    "earlier"
                }
            ));
            return None;
        }
        self.land(end);
        let edge = if is_forward { "end" } else { "start" };
        self.notice = self.limit_notice().filter(|_| is_forward).or(match goal {
            Goal::Stop(_) => Some(format!("Nothing stopped the run before its {edge}.")),
            _ => (from == end).then(|| format!("This is the {edge} of the run.")),
        });
        None
    }

    /// Lanes that are not paired move step for step, so the longest one leads.
    fn longest_unpaired(&self) -> Option<usize> {
        (0..self.lanes.len())
            .max_by_key(|&index| self.lanes[index].cursor().len())
            .filter(|_| self.setups.is_empty() && self.locked)
    }

    fn limit_notice(&self) -> Option<String> {
        let limit = self.limit()?;
        let message = Outcome::of_limit(limit).diagnostic()?.message.clone();
        Some(format!(
            "{}; it may never end. Press `:extend` to go on for as much again.",
            crate::view::text::capitalised(&message)
        ))
    }

    /// Which breakpoint stopped the run here.
    fn stop_here(&self) -> Option<String> {
        let is_hit = |it: &&Breakpoint| {
            let goal = self.stops([*it].into_iter());
            self.lanes.iter().enumerate().any(|(index, lane)| lane.meets(&goal, index))
        };
        let breakpoint = self.breakpoints.iter().find(is_hit)?;
        Some(format!(
            "Stopped by the {} at step {}.",
            breakpoint.describe(self.lane().program()?),
            grouped(self.position())
        ))
    }

    /// Moves the driver to a position, and the lanes with it. In predict mode a question may come first.
    pub(super) fn land(&mut self, position: u64) {
        let is_forward = position > self.driver().position();
        self.place(position);
        if self.predicts && is_forward && self.lanes.len() == 1 {
            self.question = self.question_here();
            self.place(position - u64::from(self.question.is_some()));
        }
    }

    pub(super) fn place(&mut self, position: u64) {
        let steps = match &mut self.comparison {
            Some(comparison) if self.locked => {
                comparison.cursor_mut().seek(position);
                comparison.steps()
            }
            None if self.locked => vec![position; self.lanes.len()],
            _ => return self.lanes[self.focus].seek(position),
        };
        for (lane, step) in self.lanes.iter_mut().zip(steps) {
            let _ = lane.cursor_mut().record_to(step);
            lane.seek(step);
        }
    }
}
