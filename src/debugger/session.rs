//! One or more lanes, with everything that the user has set in them.

use super::compare::{Comparison, ComparisonOf};
use super::cursor::Cursor;
use super::engine::{Engine, with_engine};
use super::goal::Goal;
use super::lane::LaneOf;
use super::motion::{Grain, Job, Repeat};
use super::notes::Move;
use super::trace::Recording;
use super::{Bookmark, Breakpoint, Lane, Question, Setup};
use crate::analysis::collect::{Collection, Collector, Picture};
use crate::analysis::types::Typing;
use crate::machine::{Log, Machine, ThreadId};
use crate::syntax::{grouped, plural};
use crate::timeline::{Budget, Direction, Limit, Limits, Scan, Status};
use crate::view::{Notation, Outcome, Shown};
use std::rc::Rc;

pub const MAX_LANES: usize = 4;

pub struct Session {
    /// What each lane runs. Empty for lanes that run no program, such as collectors.
    pub setups: Vec<Setup>,
    pub lanes: Vec<Box<dyn Lane>>,
    pub(super) comparison: Option<Box<dyn Comparison>>,
    /// The lane that single-lane motions and selections act on.
    pub focus: usize,
    /// Whether the lanes move together.
    pub(super) locked: bool,
    pub grain: Grain,
    pub log: Log,
    pub budget: Budget,
    /// How much further one key lets a run go.
    allowance: Limits,
    pub breakpoints: Vec<Breakpoint>,
    /// In the order of their steps.
    pub bookmarks: Vec<Bookmark>,
    /// The lanes and steps that jumps have left.
    pub(super) returns: Vec<(usize, u64)>,
    pub(super) job: Option<Job>,
    /// The motion to make again when the job is done.
    pub(super) repeat: Option<Repeat>,
    /// The step that the job set out from, if it is looking for an origin.
    pub(super) seeks_origin_from: Option<u64>,
    /// Something to say about the last motion.
    pub notice: Option<String>,
    /// Whether the job is held up for want of a number to read.
    pub wants_input: bool,
    pub predicts: bool,
    pub question: Option<Question>,
    /// The steps that wrote to a cell, once a search for them is done.
    pub history: Option<(crate::machine::Addr, Vec<u64>)>,
    /// What a trace says of each lane, until the run has been checked against it.
    pub(super) recordings: Vec<Recording>,
    /// Where the run departs from its trace.
    pub warning: Option<String>,
}

impl Session {
    pub fn new(setups: Vec<Setup>, log: Log, budget: &Budget) -> Result<Session, String> {
        let rewrites = |setup: &Setup| setup.document.language().engine;
        match &setups[..] {
            [first, rest @ ..] if rest.iter().any(|it| rewrites(it) != rewrites(first)) => {
                return Err("lambda can be compared with lambda only".into());
            }
            lanes if lanes.is_empty() || lanes.len() > MAX_LANES => {
                return Err("a comparison has two to four lanes".into());
            }
            lanes => lanes.iter().try_for_each(|lane| lane.document.language().admit(lane.semantics).map(drop))?,
        }
        let (lanes, comparison) = with_engine!(setups[0], E => start::<E>(&setups, &log, budget)?);
        Ok(Session { setups, comparison, log, ..Session::of_lanes(lanes, budget) })
    }

    /// A session on machines that run no program. Several lanes move step for step.
    fn of_lanes(lanes: Vec<Box<dyn Lane>>, budget: &Budget) -> Session {
        Session {
            setups: vec![],
            lanes,
            comparison: None,
            focus: 0,
            locked: true,
            grain: Grain::Rule,
            log: Log::default(),
            budget: budget.clone(),
            allowance: budget.limits(),
            breakpoints: vec![],
            bookmarks: vec![],
            returns: vec![],
            job: None,
            repeat: None,
            seeks_origin_from: None,
            notice: None,
            wants_input: false,
            predicts: false,
            question: None,
            history: None,
            recordings: vec![],
            warning: None,
        }
    }

    /// The typing of a program.
    pub fn of_typing(Setup { document, semantics }: &Setup, budget: &Budget) -> Result<Session, String> {
        document.needs_fun("typing")?;
        let system = document.language().typing.ok_or("")?;
        let lane = LaneOf::new(Typing::new(document.program.clone(), system, semantics.pass), &Log::default(), budget);
        Ok(Session::of_lanes(vec![Box::new(lane)], budget))
    }

    /// Collections of one picture, side by side.
    pub fn of_collections(picture: &Rc<Picture>, collectors: &[Collector], budget: &Budget) -> Session {
        // A collection always ends, and its steps are not the program's.
        let budget = &budget.with_limits(Limits { steps: u64::MAX, ..budget.limits() });
        let lane = |&collector: &Collector| -> Box<dyn Lane> {
            Box::new(LaneOf::new(Collection::new(picture.clone(), collector), &Log::default(), budget))
        };
        Session::of_lanes(collectors.iter().map(lane).collect(), budget)
    }

    /// A session on other setups, with this one's input, limits, grain and breakpoints.
    pub fn with_setups(&self, setups: Vec<Setup>) -> Result<Session, String> {
        let mut session = Session::new(setups, self.log.clone(), &self.budget)?;
        (session.grain, session.predicts, session.allowance) = (self.grain, self.predicts, self.allowance);
        let applies = |breakpoint: &&Breakpoint| {
            session.setups.iter().any(|it| breakpoint.compile(&it.document.program, 0).is_ok())
        };
        session.breakpoints = self.breakpoints.iter().filter(applies).cloned().collect();
        Ok(session)
    }

    pub fn lane(&self) -> &dyn Lane {
        self.lanes[self.focus].as_ref()
    }

    pub fn setup(&self) -> Option<&Setup> {
        self.setups.get(self.focus)
    }

    pub fn position(&self) -> u64 {
        self.lane().cursor().position()
    }

    pub fn machine(&self) -> Option<&Machine> {
        self.lane().machine_moment().map(|moment| &moment.state)
    }

    pub fn comparison(&self) -> Option<&dyn Comparison> {
        self.comparison.as_deref()
    }

    pub fn is_locked(&self) -> bool {
        self.locked
    }

    /// Lets the focused lane move alone, from where it is.
    pub fn unlock(&mut self) {
        self.locked = false;
    }

    pub fn toggle_lock(&mut self) {
        self.locked ^= true;
        self.go_to(self.position());
    }

    /// The timeline that stepping moves along: all lanes together, or the focused one.
    pub(super) fn driver(&mut self) -> &mut dyn Cursor {
        match &mut self.comparison {
            Some(comparison) if self.locked => comparison.cursor_mut(),
            _ => self.lanes[self.focus].cursor_mut(),
        }
    }

    /// Does a little of whatever is not done: the motion, then the search for garbage, the recording, and the
    /// comparison. Returns whether it found anything to do.
    pub fn work(&mut self) -> bool {
        if self.is_moving() {
            self.pursue();
            return true;
        }
        if self.lanes.iter_mut().any(|lane| lane.tidy()) {
            return true;
        }
        // A run that eats memory is recorded further only on demand, or for a comparison's verdict.
        let must_end = self.comparison.is_some();
        if self.record_shortest(|cursor| must_end || !cursor.is_large()) {
            return true;
        }
        if !self.recordings.is_empty() {
            self.warning = self.departure();
            return true;
        }
        self.comparison.as_mut().is_some_and(|comparison| comparison.judge(&self.lanes))
    }

    /// Finishes the motion in progress.
    pub fn settle(&mut self) {
        while self.is_moving() {
            self.pursue();
        }
    }

    /// Records every lane to its end and judges the comparison.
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
        unfinished.min_by_key(|cursor| cursor.len()).map(|cursor| cursor.record()).is_some()
    }

    /// The limit that has stopped a lane, or the lanes together.
    pub(super) fn limit(&self) -> Option<Limit> {
        let cursors =
            self.lanes.iter().map(|lane| lane.cursor()).chain(self.comparison().map(|comparison| comparison.cursor()));
        cursors.filter_map(|cursor| cursor.status().limit()).next()
    }

    /// Whether some lane has stopped for want of a number to read.
    pub fn is_waiting(&self) -> bool {
        self.lanes.iter().any(|lane| lane.cursor().status() == Status::Waiting)
    }

    /// Answers a `read()`; `None` says that there is no more input.
    pub fn supply(&mut self, word: Option<&str>) -> Result<(), String> {
        self.log.supply(word)?;
        self.wants_input = false;
        for lane in &mut self.lanes {
            let cursor = lane.cursor_mut();
            cursor.rewrite(cursor.len(), &self.log);
        }
        self.comparison.iter_mut().for_each(|comparison| comparison.restart(&self.log, &self.budget, true));
        Ok(())
    }

    /// Lets a run that a limit stopped go on for as much again.
    pub fn extend(&mut self) {
        if self.limit().is_none() {
            self.notice = Some("No limit has stopped this run.".into());
            return;
        }
        self.budget = self.budget.with_limits(self.budget.limits().plus(self.allowance));
        self.lanes.iter_mut().for_each(|lane| lane.cursor_mut().set_budget(&self.budget));
        self.comparison.iter_mut().for_each(|comparison| comparison.restart(&self.log, &self.budget, false));
        self.go_to(self.position());
        self.notice = Some(format!("The limit is now {} steps.", grouped(self.budget.limits().steps)));
    }

    /// Gives the next turn to a thread, drops the old future, and goes to the end of that turn.
    pub fn give_turn(&mut self, thread: ThreadId) -> Result<(), String> {
        let position = self.position();
        self.lanes[self.focus].seek(position);
        let mut ahead =
            self.machine().filter(|it| it.threads().nth(1).is_some()).ok_or("there is only one thread so far")?.clone();
        let turn = ahead.turn();
        // The choice is made at the next turn that has one, which may be some private steps away.
        let is_choice = |machine: &Machine| machine.is_between_turns() && machine.ready().len() > 1;
        let reached =
            (0..100_000).any(|_| is_choice(&ahead) || crate::machine::Stepper::step(&mut ahead, &self.log).is_none());
        if !(reached && is_choice(&ahead) && ahead.ready().contains(&thread)) {
            return Err(format!("T{} gets no turn at the next choice", thread.0));
        }
        let mut moves = Vec::new();
        if self.log.choices.get(&turn) != Some(&thread) {
            self.log.choices.split_off(&turn);
            self.log.choices.insert(turn, thread);
            // The notes of the old future are kept where it branched off.
            for bookmark in std::mem::take(&mut self.bookmarks) {
                let step = if bookmark.lane == self.focus { bookmark.step.min(position) } else { bookmark.step };
                moves.push(Move {
                    from: bookmark.step,
                    is_exact: step == bookmark.step,
                    to: Bookmark { step, ..bookmark },
                });
            }
            self.recordings.clear();
            for (index, lane) in self.lanes.iter_mut().enumerate() {
                lane.cursor_mut().rewrite(if index == self.focus { position } else { 0 }, &self.log);
            }
            self.comparison.iter_mut().for_each(|comparison| comparison.restart(&self.log, &self.budget, false));
        }
        self.begin(Job::InLane {
            scan: Scan::new(Direction::Forward, position),
            goal: Goal::EndOfTurn(turn),
            otherwise: u64::MAX,
        });
        self.move_notes(moves);
        Ok(())
    }

    /// Adds a breakpoint, or removes it if it is there. Returns what to tell the user.
    pub fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) -> Result<String, String> {
        let program = self.lane().program().ok_or("there is no program here")?.clone();
        let description = breakpoint.describe(&program);
        if let Some(at) = self.breakpoints.iter().position(|it| it.site == breakpoint.site) {
            if breakpoint.condition.is_none() || self.breakpoints[at].condition == breakpoint.condition {
                return Ok(format!("Removed the {}.", self.breakpoints.remove(at).describe(&program)));
            }
            breakpoint.compile(&program, self.focus)?;
            self.breakpoints.remove(at);
        }
        breakpoint.compile(&program, self.focus)?;
        self.breakpoints.push(breakpoint);
        Ok(format!("Set a {description}."))
    }

    /// The goal of stopping at any of these, in any lane where it applies.
    pub(super) fn stops<'a>(&self, breakpoints: impl Iterator<Item = &'a Breakpoint> + Clone) -> Goal {
        let traps = |index: usize| {
            let lane = &self.lanes[index];
            breakpoints
                .clone()
                .filter(|it| it.enabled)
                .filter_map(|it| it.compile(lane.program()?, index).ok())
                .collect()
        };
        Goal::Stop(Rc::new((0..self.lanes.len()).map(traps).collect()))
    }

    /// Evaluates an expression here, on a copy of the state.
    pub fn evaluate(&self, text: &str) -> Result<(Machine, String), String> {
        let machine = self.machine().ok_or("there is no environment to evaluate in here")?;
        let mut program = crate::lang::Program::clone(&machine.program);
        let node = program.add_expression(text).map_err(|it| it.brief())?;
        let probe = machine.probe(Rc::new(program), node, Machine::PROBE_STEPS);
        match (probe.result(), probe.outcome(Some(200))) {
            (Some(value), _) => Ok((probe.clone(), Notation::new(&probe).value(value, 200))),
            (_, Some(Outcome::Error { diagnostic, .. } | Outcome::Limit { diagnostic, .. })) => Err(diagnostic.brief()),
            _ => Err(format!("it has no value after {}", plural(Machine::PROBE_STEPS, "step"))),
        }
    }
}

type Started = (Vec<Box<dyn Lane>>, Option<Box<dyn Comparison>>);

fn start<S: Engine>(setups: &[Setup], log: &Log, budget: &Budget) -> Result<Started, String> {
    let states = setups.iter().map(S::start).collect::<Result<Vec<S>, String>>()?;
    let lane =
        |state: &S| Box::new(LaneOf::new(state.clone(), log, budget).comparing_by(S::canonical)) as Box<dyn Lane>;
    let lanes = states.iter().map(lane).collect();
    Ok((
        lanes,
        (states.len() > 1).then(|| Box::new(ComparisonOf::new(setups, states, log, budget)) as Box<dyn Comparison>),
    ))
}
