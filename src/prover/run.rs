//! A program of a definition as a [`Stepper`], so that it has a timeline like any other run.

use super::ask::{Derivations, Prover, Stop, Wanted, locations_in};
use super::board::{Board, MOST_CHOICES, Next};
use super::explore::Exploration;
use super::query::{Configuration, Purpose, Query, QueryError};
use super::search::{Calculus, Inference};
use super::term::Term;
use super::walk::{Visited, Walk};
use crate::lang::Program;
use crate::machine::{Log, Mark, Proof, Sighting, Stepper};
use crate::rules::definition::JudgmentId;
use crate::timeline::{Budget, Halt};
use std::cell::RefCell;
use std::rc::Rc;

/// Among so many configurations a claimed one is looked for.
const MOST_STATES: usize = 1_000_000;
const TOO_MANY_STATES: Halt =
    Halt::TooLarge("the claimed configuration is not among the first 1,000,000, which is the limit");
/// The explanations of so many configurations are kept.
const EXPLANATIONS_KEPT: usize = 4;

#[derive(Clone)]
pub struct Run {
    pub setting: Rc<Setting>,
    pub stage: Stage,
}

#[derive(Clone)]
pub enum Stage {
    Board(Board),
    Walk(Walk),
}

/// What stays the same throughout a run.
pub struct Setting {
    pub prover: Rc<Prover>,
    pub program: Rc<Program>,
    pub query: Query,
    /// Whether the program's claim holds, if it makes one and that could be found out.
    pub holds: Option<bool>,
    /// Why a judgment has no derivation here, or why its claim is undecided.
    pub stop: Option<Stop>,
    /// A second derivation of a judgment, with other outputs.
    pub another: Option<Rc<Inference>>,
    /// The steps that lead to a claimed configuration.
    path: Option<Vec<Option<u32>>>,
    explained: RefCell<Vec<(Configuration, Rc<Derivations>)>>,
}

#[derive(Clone, Copy)]
pub struct Event {
    /// Of a small step, the rule that does its work. In a derivation, that of the judgment which opens or closes.
    pub rule: &'static str,
    pub is_rule_step: bool,
}

impl Setting {
    fn new(prover: Rc<Prover>, program: Rc<Program>, query: Query) -> Setting {
        Setting {
            prover,
            program,
            query,
            holds: None,
            stop: None,
            another: None,
            path: None,
            explained: RefCell::default(),
        }
    }

    pub fn is_claim(&self) -> bool {
        match &self.query {
            Query::Steps(_, claimed) => claimed.is_some(),
            Query::Judgment(_, _, outputs) => outputs.is_empty() || outputs.iter().any(Option::is_some),
        }
    }

    /// A configuration's first steps, with the values of their metavariables, or else the reasons why it has none.
    pub fn explain(&self, configuration: &Configuration, wanted: Wanted) -> Rc<Derivations> {
        let Wanted::First = wanted else { return Rc::new(self.prover.steps(configuration, wanted, true)) };
        let mut kept = self.explained.borrow_mut();
        let known = kept
            .iter()
            .position(|(it, _)| it.iter().zip(&**configuration).all(|(a, b)| a.is(b)))
            .map(|at| kept.remove(at).1);
        let steps = known.unwrap_or_else(|| Rc::new(self.prover.steps(configuration, wanted, true)));
        kept.insert(0, (configuration.clone(), steps.clone()));
        kept.truncate(EXPLANATIONS_KEPT);
        steps
    }

    fn board(&mut self, from: &Configuration, claimed: Option<&Configuration>) -> Board {
        if let Some(claimed) = claimed {
            let exploration = Exploration::new(&self.prover, from, Some(claimed), MOST_STATES);
            self.path = exploration.found.map(|found| exploration.path(found));
            self.holds = if self.path.is_some() { Some(true) } else { exploration.is_complete().then_some(false) };
            self.stop = self.holds.is_none().then(|| exploration.stop.unwrap_or(Stop::Halt(TOO_MANY_STATES)));
        }
        let board = Board::new(from.clone(), &self.prover, self.path.as_deref());
        self.stop.clone().map_or(board.clone(), |stop| board.stopped(stop))
    }

    /// The first derivation that has the claimed outputs, or else the first of all.
    fn walk(&mut self, judgment: JudgmentId, inputs: &Rc<[Term]>, claimed: &[Option<Term>]) -> Walk {
        let (calculus, fixed, is_claim) = (&self.prover.calculus, locations_in(inputs), self.is_claim());
        let key = calculus.key(&claimed.iter().flatten().cloned().collect::<Vec<_>>(), &fixed);
        let bears_out = |inference: &Inference| {
            let outputs = inference.outputs().unwrap_or_default().iter().zip(claimed);
            let own: Vec<Term> = outputs.filter(|(_, claimed)| claimed.is_some()).map(|(own, _)| own.clone()).collect();
            is_claim && calculus.key(&own, &fixed) == key
        };
        let wanted = if is_claim { Wanted::UpTo(usize::MAX) } else { Wanted::First };
        let Derivations { found, stop, reasons, .. } =
            self.prover.derive(judgment, inputs.clone(), wanted, true, bears_out);
        let proof = found.last().filter(|last| bears_out(last));
        self.holds = (is_claim && (proof.is_some() || stop.is_none())).then_some(proof.is_some());
        self.another = if is_claim { None } else { found.get(1).cloned() };
        self.stop = stop;
        Walk::new(proof.or(found.first()).cloned().or(reasons).unwrap_or_else(|| unreachable!("a search explains")))
    }
}

impl Run {
    /// A judgment is derived here, and a claim is decided here. Their steps then only show what was found.
    pub fn new(program: Rc<Program>, purpose: Purpose, budget: &Budget) -> Result<Run, QueryError> {
        let Some(defined) = &program.defined else { unreachable!("the prover runs only the programs of definitions") };
        let prover = Rc::new(Prover::new(Calculus::new(defined.definition.clone()), budget));
        let query = Query::of(&defined.question, purpose, &prover.calculus)?;
        Ok(Run::of(prover, program, query))
    }

    pub fn of(prover: Rc<Prover>, program: Rc<Program>, query: Query) -> Run {
        let mut setting = Setting::new(prover, program, query.clone());
        let stage = match &query {
            Query::Steps(from, claimed) => Stage::Board(setting.board(from, claimed.as_ref())),
            Query::Judgment(judgment, inputs, claimed) => Stage::Walk(setting.walk(*judgment, inputs, claimed)),
        };
        Run { setting: Rc::new(setting), stage }
    }

    /// A walk through the derivation of the last small step. Where there is none, or the configuration is stuck, it is
    /// through the next.
    pub fn of_step(&self) -> Option<Run> {
        let (board, Setting { prover, program, .. }) = (self.board()?, &*self.setting);
        let (from, index) = match (&board.last, &board.next) {
            (None, _) | (_, Next::Stuck) => (&board.configuration, 0),
            (Some((step, choice)), _) => (&step.inputs, choice.unwrap_or(0)),
        };
        let Derivations { found, stop, reasons, .. } = prover.steps(from, Wanted::UpTo(index + 1), true);
        let query = Query::Judgment(prover.calculus.step?, from.clone(), vec![None; from.len()]);
        let setting = Setting { stop, ..Setting::new(prover.clone(), program.clone(), query) };
        Some(Run { setting: Rc::new(setting), stage: Stage::Walk(Walk::new(found.get(index).cloned().or(reasons)?)) })
    }

    pub fn calculus(&self) -> &Calculus {
        &self.setting.prover.calculus
    }

    pub fn board(&self) -> Option<&Board> {
        if let Stage::Board(board) = &self.stage { Some(board) } else { None }
    }

    pub fn walk(&self) -> Option<&Walk> {
        if let Stage::Walk(walk) = &self.stage { Some(walk) } else { None }
    }

    /// The steps that the user can choose from here, if there are several.
    pub fn choices(&self) -> Option<Rc<Derivations>> {
        let board = self
            .board()
            .filter(|it| matches!(it.next, Next::Step { has_others: true, .. }) && self.setting.path.is_none())?;
        Some(self.setting.explain(&board.configuration, Wanted::UpTo(MOST_CHOICES)))
    }

    /// The small step that led here, or the inference that the last step has completed.
    pub fn concluded(&self) -> Option<&Inference> {
        match &self.stage {
            Stage::Board(board) => board.last.as_ref().map(|(step, _)| &**step),
            Stage::Walk(walk) => walk.concluded(),
        }
    }
}

impl Stepper for Run {
    type Event = Event;

    fn step(&mut self, log: &Log) -> Option<Event> {
        let Setting { prover, path, .. } = &*self.setting;
        match &mut self.stage {
            Stage::Board(board) => board.step(prover, path.as_deref(), log).then(|| Event {
                rule: board.last.as_ref().map_or("", |(step, _)| prover.calculus.axiom_of(step)),
                is_rule_step: true,
            }),
            Stage::Walk(walk) => walk.step().then(|| {
                let (visit, opens) = (walk.current(), walk.mark.is_some_and(Mark::opens));
                // An axiom opens and closes in one rule step.
                let is_rule_step = visit.part == Visited::Itself && (!opens || visit.inference.premise(0).is_some());
                let applied = visit.failed_rule().or(visit.inference.used.as_ref());
                Event { rule: applied.map_or("", |it| prover.calculus.rule(it.rule).name), is_rule_step }
            }),
        }
    }

    fn is_halted(&self) -> bool {
        match &self.stage {
            Stage::Board(board) => !matches!(board.next, Next::Step { .. }),
            Stage::Walk(walk) => walk.is_over,
        }
    }

    fn mark(&self) -> Option<Mark> {
        self.walk()?.mark
    }

    fn extra_cost(&self) -> u64 {
        self.board().map_or(0, |board| board.extra_cost)
    }

    fn look_for_repeat(&self, _: u64, log: &Log, effort: u64) -> Sighting<Run> {
        let (Some(board), None) = (self.board(), &self.setting.path) else { return Sighting::Hopeless };
        board.find_repeat(&self.setting.prover, log, effort).map_or(Sighting::Nothing, |(repeat, board)| {
            Sighting::Endless(Proof {
                repeat,
                prints: false,
                state: Run { setting: self.setting.clone(), stage: Stage::Board(board) },
            })
        })
    }
}
