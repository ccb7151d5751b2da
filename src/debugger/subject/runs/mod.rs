//! The usual subject of a session is a run of a program, or up to four runs that are compared.
//!
//! Only runs can be reloaded, predicted, traced back to a value's origin, or given another thread's turn.

mod carrying;
mod lanes;
mod modes;
mod origin;
mod practice;
mod questions;
mod reload;
mod turns;

pub use practice::Answered;

use super::{AnySession, Hint, LaneChange, Rearranged, Subject, Title};
use crate::debugger::compare::{Comparison, ComparisonOf};
use crate::debugger::cursor::Alignment;
use crate::debugger::engine::{Engine, with_engine};
use crate::debugger::job::{Arrival, Landing};
use crate::debugger::lane::LaneOf;
use crate::debugger::recording::{Recording, departure};
use crate::debugger::{Breakpoint, Document, Lane, MAX_LANES, Pin, Session, SessionError, Setup};
use crate::lang::Basis;
use crate::machine::{InputError, Log};
use crate::syntax::Semantics;
use crate::timeline::Budget;
use crate::view::Pane;
use std::rc::Rc;

pub struct Runs {
    /// What each lane runs.
    pub setups: Vec<Setup>,
    pub log: Log,
    /// If there are several lanes.
    comparison: Option<Box<dyn Comparison>>,
    /// Whether the user is asked for values before they are shown.
    predicts: bool,
    answers: Vec<Answered>,
    /// The semantics that would have made the guess at this step right.
    suggested: Option<(u64, Semantics)>,
    /// What a trace says of each lane, until the run has been checked against it.
    pub(in crate::debugger) recordings: Vec<Recording>,
    /// Where the run departs from its trace.
    pub departure: Option<String>,
    /// A warning for each position of its trace whose number and anchor disagree.
    pub misplaced: Vec<String>,
}

impl Runs {
    pub fn session(setups: Vec<Setup>, log: Log, budget: &Budget) -> Result<Session<Runs>, SessionError> {
        let engine = |setup: &Setup| setup.document.language().engine;
        if setups.windows(2).any(|pair| engine(&pair[0]) != engine(&pair[1])) {
            return Err(SessionError::MixedEngines);
        }
        if setups.is_empty() || setups.len() > MAX_LANES {
            return Err(SessionError::LaneCount);
        }
        for setup in &setups {
            setup.document.language().admit(setup.semantics)?;
        }
        with_engine!(setups[0], E => Runs::start::<E>(setups, log, budget))
    }

    fn start<S: Engine>(setups: Vec<Setup>, log: Log, budget: &Budget) -> Result<Session<Runs>, SessionError> {
        let states = setups.iter().map(|setup| S::start(setup, budget)).collect::<Result<Vec<S>, _>>()?;
        let budget = &budget.shared_by(states.len());
        let lane = |state: &S| -> Box<dyn Lane> {
            Box::new(LaneOf::new(state.clone(), &log, budget).comparing_by(S::canonical, states.len() > 1))
        };
        let lanes = states.iter().map(lane).collect();
        let mut comparison: Option<Box<dyn Comparison>> = None;
        if states.len() > 1 {
            comparison = Some(Box::new(ComparisonOf::new(&setups, states, &log, budget)));
        }
        let runs = Runs {
            setups,
            log,
            comparison,
            predicts: false,
            answers: vec![],
            suggested: None,
            recordings: vec![],
            departure: None,
            misplaced: vec![],
        };
        let mut session = Session::new(runs, lanes, budget);
        if session.lanes.len() > 1 {
            // The lanes are aligned otherwise if one is endless, which its first steps usually show.
            session.lanes.iter_mut().for_each(|lane| lane.cursor_mut().record());
            session.heed_proofs();
        }
        Ok(session)
    }

    /// After a change of the log or the limits. If input was only added, the comparison so far stands.
    fn restart_comparison(&mut self, budget: &Budget, keeps_past: bool) {
        if let Some(comparison) = &mut self.comparison {
            comparison.restart(&self.log, budget, keeps_past);
        }
    }
}

impl AnySession {
    pub fn runs(&self) -> Option<&Session<Runs>> {
        self.about()
    }

    pub fn runs_mut(&mut self) -> Option<&mut Session<Runs>> {
        self.about_mut()
    }
}

impl Session<Runs> {
    /// What the focused lane runs.
    pub fn setup(&self) -> &Setup {
        &self.subject.setups[self.focus]
    }

    pub fn comparison(&self) -> Option<&dyn Comparison> {
        self.subject.comparison.as_deref()
    }

    /// A session on other setups, with this one's input, limits, grain, breakpoints and pins.
    fn with_setups(&self, setups: Vec<Setup>) -> Result<Session<Runs>, SessionError> {
        let mut session = Runs::session(setups, self.subject.log.clone(), &self.budget)?;
        (session.grain, session.allowance) = (self.grain, self.allowance);
        session.set_predicts(self.predicts());
        let applies = |breakpoint: &&Breakpoint| {
            session.subject.setups.iter().any(|it| breakpoint.compile(&it.document.program, 0).is_ok())
        };
        session.breakpoints = self.breakpoints.iter().filter(applies).cloned().collect();
        session.pins = self.pins.iter().filter_map(|pin| Pin::new(&pin.text, &session.lanes, 0).ok()).collect();
        Ok(session)
    }
}

impl Subject for Runs {
    fn title(&self, focus: usize) -> Title {
        let setup = &self.setups[focus];
        let is_shared = |mode: &String| self.setups.iter().all(|other| other.describe().contains(mode));
        let mut titles: Vec<&str> = self.setups.iter().map(|it| it.document.program.title()).collect();
        titles.dedup();
        let has_variants = self.setups.iter().any(|it| it.document.program.is_variant_of(&setup.document.program));
        let mut details =
            vec![if has_variants { titles.join(" and ") } else { setup.document.program.title().to_owned() }];
        let term = setup.document.program.term.as_ref();
        details.extend(term.map(|term| term.name.clone().unwrap_or_else(|| format!("term {}", term.index))));
        details.extend(setup.describe().into_iter().filter(is_shared));
        Title { name: setup.document.name.clone(), details }
    }

    fn lane_label(&self, lane: usize) -> String {
        self.setups[lane].label(&self.setups)
    }

    fn document(&self, lane: usize) -> Option<&Rc<Document>> {
        Some(self.setups[lane].original())
    }

    fn hints(&self) -> &'static [Hint] {
        if self.comparison.is_some() {
            return &[
                ("difference", "next ≠"),
                ("cause", "cause"),
                ("next-pane", "pane"),
                ("lane", "lane"),
                ("split", "split"),
                ("cancel", "leave"),
                ("semantics", "mode"),
                ("lock", "unlock"),
                ("counterexample", "example"),
            ];
        }
        let program = &self.setups[0].document.program;
        if program.defined.as_ref().is_some_and(|it| !it.is_by_steps()) {
            return &[
                ("over", "over"),
                ("rule", "rule"),
                ("next-pane", "pane"),
                ("menu", "more"),
                ("edit", "edit"),
                ("note", "note"),
            ];
        } else if program.defined.is_some() {
            return &[
                ("rule", "rule"),
                ("grain", "premises"),
                ("next-pane", "pane"),
                ("menu", "more"),
                ("play", "play"),
                ("edit", "edit"),
                ("note", "note"),
                ("command", "command"),
            ];
        }
        if program.is_long() {
            return &[
                ("previous-line next-line", "line"),
                ("finish-call", "return"),
                ("break", "break"),
                ("continue", "continue"),
                ("menu", "more"),
                ("over", "over"),
                ("pin", "pin"),
                ("next-pane", "pane"),
                ("compare", "compare"),
                ("play", "play"),
                ("edit", "edit"),
                ("note", "note"),
                ("command", "command"),
            ];
        }
        &[
            ("over", "over"),
            ("next-pane", "pane"),
            ("compare", "compare"),
            ("menu", "more"),
            ("break", "break"),
            ("continue", "continue"),
            ("previous-line next-line", "line"),
            ("finish-call", "return"),
            ("play", "play"),
            ("semantics", "semantics"),
            ("matrix", "all modes"),
            ("edit", "edit"),
            ("note", "note"),
            ("command", "command"),
        ]
    }

    fn reloaded(
        session: &Session<Runs>,
        old: &Rc<Document>,
        new: &Rc<Document>,
    ) -> Result<Session<Runs>, SessionError> {
        session.after_edit(old, new)
    }

    fn rearranged(session: &Session<Runs>, change: LaneChange) -> Result<Rearranged<Session<Runs>>, SessionError> {
        session.with_lanes_changed(change)
    }

    fn remark(&self) -> Option<String> {
        if let Some(first) = self.misplaced.first() {
            let others = self.misplaced.len() as u64 - 1;
            return Some(if others == 0 { first.clone() } else { format!("{first} (and {others} more such)") });
        }
        for setup @ Setup { document, semantics } in &self.setups {
            let program = &document.program;
            if let Some(warning) = setup.warnings().first() {
                let line = warning.span().map(|span| format!("line {}: ", program.source.line_of(span.start)));
                return Some(line.unwrap_or_default() + &warning.in_debugger().brief());
            }
            if let Some(notice) = program.admit(*semantics).unwrap_or_default().into_iter().next() {
                return Some(notice);
            }
        }
        let first = &self.setups[0].document;
        let guess = || format!("read as {}, which fits this program; :lang chooses another", first.language().title);
        matches!(first.program.basis, Basis::Header | Basis::Guess).then(guess)
    }

    /// What continuation-passing style changes is the continuation.
    fn telling_pane(&self) -> Option<Pane> {
        self.setups.iter().any(|it| it.document.is_cps).then_some(Pane::Continuation)
    }

    fn alignment(&self) -> Option<&dyn Alignment> {
        Some(self.comparison.as_deref()?)
    }

    fn alignment_mut(&mut self) -> Option<&mut dyn Alignment> {
        Some(self.comparison.as_deref_mut()?)
    }

    fn cause_of(&self, lane: usize) -> Option<u64> {
        Some(self.comparison.as_ref()?.verdict()?.cause_of(lane)?.tick)
    }

    fn arrival(&self, lane: &dyn Lane, landing: &Landing) -> Option<Arrival> {
        self.practice_at(lane, landing)
    }

    fn work(&mut self, lanes: &[Box<dyn Lane>]) -> bool {
        if !self.recordings.is_empty() {
            self.departure = departure(&std::mem::take(&mut self.recordings), lanes);
            return true;
        }
        self.comparison.as_mut().is_some_and(|comparison| comparison.judge(lanes))
    }

    fn supply(&mut self, word: Option<&str>, lanes: &mut [Box<dyn Lane>], budget: &Budget) -> Result<(), InputError> {
        self.log.supply(word)?;
        for lane in lanes {
            let cursor = lane.cursor_mut();
            cursor.rewrite(cursor.len(), &self.log);
        }
        self.restart_comparison(budget, true);
        Ok(())
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.restart_comparison(budget, false);
    }
}
