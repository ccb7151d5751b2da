//! Shows the run of a definition's program: small steps as on a lecturer's board, and a judgment as a growing derivation.
//! `typing/` has what differs where that derivation types a program of a built-in language.

mod board;
mod ending;
mod legend;
mod maps;
mod reasons;
mod redex;
mod spellings;
mod tree;
pub mod typing;
mod walk;
mod writer;

pub use ending::{canonical, contrast};
pub use spellings::Spellings;
pub use typing::{type_verdict, type_warning};
pub use writer::{Names, Writer};

use super::derivation::{self, Derivation, Extent, General, OnPaper};
use super::{
    Afterword, Demand, Folds, Listing, Outcome, Pane, PaneOptions, Scene, Shown, Size, Spotlight, Verdict, Wording,
    text,
};
use crate::lang::Program;
use crate::machine::{Mark, Stepper};
use crate::prover::{Event, Next, Places, Run, Stage, Term, Visited};
use crate::syntax::NodeId;
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use maps::Parts;
use std::rc::Rc;

/// So many steps are looked at to see how much room the panes will need, unless they are costly.
const STEPS_AHEAD: usize = 400;
const COST_AHEAD: u64 = 100_000;
const MAP_PANES: [Pane; 3] = [Pane::Store, Pane::Environment, Pane::Locations];

impl Run {
    /// It has them only if it is the typing of a built-in language's program.
    fn places(&self) -> Option<&Places> {
        self.calculus().places.as_ref()
    }

    /// The configuration, or the parts of the current judgment. Once that is derived, its outputs stand for its maps.
    fn parts(&self) -> Vec<Term> {
        let walk = match &self.stage {
            Stage::Board(board) => return board.configuration.to_vec(),
            Stage::Walk(walk) => walk,
        };
        let outputs = walk.concluded().and_then(|it| it.outputs()).unwrap_or_default();
        let sort = |term: &Term| term.map().map(|map| map.sort);
        let is_handed_on =
            |input: &&Term| sort(input).is_some() && outputs.iter().any(|output| sort(output) == sort(input));
        walk.current().inference.inputs.iter().filter(|input| !is_handed_on(input)).chain(outputs).cloned().collect()
    }

    pub fn has_choice(&self) -> bool {
        self.board().is_some_and(|board| matches!(board.next, Next::Step { has_others: true, .. }))
    }

    /// The rows that a pane needs here, if it has anything to show.
    fn rows_for(&self, pane: Pane) -> Option<usize> {
        match pane {
            Pane::Code => {
                let subject = self
                    .parts()
                    .iter()
                    .map(|part| text::width(&Writer::new(self.calculus()).term(part, 800)) + 3)
                    .sum::<usize>();
                Some(subject)
            }
            Pane::Choices => self.has_choice().then_some(4),
            Pane::Steps => self.board().map(|_| 4),
            Pane::Derivation => Some(8),
            _ => maps::row_count(self.calculus(), &self.parts(), pane),
        }
    }
}

const PANES: [Pane; 7] =
    [Pane::Code, Pane::Store, Pane::Environment, Pane::Steps, Pane::Choices, Pane::Derivation, Pane::Locations];

impl Shown for Run {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.setting.program)
    }

    fn panes(&self) -> Vec<Pane> {
        if self.places().is_some() {
            return typing::panes(self);
        }
        PANES.into_iter().filter(|&pane| self.rows_for(pane).is_some()).collect()
    }

    /// For the code pane, which is wrapped to any width, the figure is in cells.
    fn demands(timeline: &Timeline<Run>) -> Vec<Demand> {
        if let Some(places) = timeline.initial().places() {
            return typing::demands(timeline.initial(), places);
        }
        let (mut run, mut most) = (timeline.initial().clone(), [None; PANES.len()]);
        for _ in 0..STEPS_AHEAD {
            most.iter_mut().zip(PANES).for_each(|(most, pane)| *most = run.rows_for(pane).max(*most));
            if run.extra_cost() > COST_AHEAD || run.step(timeline.log()).is_none() {
                break;
            }
        }
        PANES.into_iter().zip(most).filter_map(|(pane, rows)| Some(Demand { pane, rows: rows? })).collect()
    }

    fn listing<'a>(scene: Scene<'a, Run>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        let (run, writer) = (&scene.moment.state, Writer::new(scene.moment.state.calculus()));
        if let (Some(places), Pane::Environment | Pane::Solution) = (run.places(), pane) {
            return typing::listing(scene.moment, places, pane, size);
        }
        match (pane, &run.stage) {
            (Pane::Locations, _) => maps::heap(writer, &run.parts(), size),
            (pane, stage) if MAP_PANES.contains(&pane) => {
                let before = match stage {
                    Stage::Walk(walk) if walk.concluded().is_some() => walk.current().inference.inputs.to_vec(),
                    _ => scene.moment.last.as_ref().map_or(vec![], |(before, _)| before.parts()),
                };
                maps::listing(writer, &Parts { now: run.parts(), before }, pane, size)
            }
            (Pane::Code, Stage::Board(board)) => board::configuration_pane(scene, board, size),
            (Pane::Code, Stage::Walk(walk)) => walk::term_pane(run, walk, size),
            (Pane::Steps, Stage::Board(_)) => board::steps_pane(scene, size),
            (Pane::Choices, _) => board::choices_pane(run, size),
            (_, Stage::Board(_)) => board::on_paper(run, size).listing(options, size.width),
            (_, Stage::Walk(_)) => derivation::listing(scene, options, size),
        }
    }

    fn on_paper(scene: Scene<Run>, folds: &Folds, size: Size) -> Option<OnPaper> {
        Some(match &scene.moment.state.stage {
            Stage::Board(_) => board::on_paper(&scene.moment.state, size),
            Stage::Walk(_) => derivation::on_paper(scene, folds, size),
        })
    }

    fn sentence(moment: &Moment<Run>, wording: Wording) -> String {
        let (run, writer) = (&moment.state, Writer::new(moment.state.calculus()));
        let said = match &run.stage {
            Stage::Board(_) => board::sentence(moment, wording).unwrap_or_default(),
            Stage::Walk(walk) => walk::sentence(run, walk, wording),
        };
        let stuck = match &run.stage {
            Stage::Board(_) => board::reasons(run),
            Stage::Walk(walk) => derivation::Judged::is_stuck(run).then(|| walk.root.clone()),
        };
        let of_typing = run.places().is_some() && run.is_halted();
        let then = match (stuck, run.outcome(Some(wording.other)), run.board().map(|board| &board.next)) {
            _ if of_typing => typing::last_words(run, wording.subject).unwrap_or_default(),
            (Some(reasons), ..) => format!("Stuck: {}.", writer.blame(&reasons, wording.other)),
            (_, Some(Outcome::Value { .. }), Some(Next::Final)) => "That is final.".to_owned(),
            (_, Some(outcome), _) => {
                outcome.diagnostic().map_or(String::new(), |it| text::capitalised(&it.message) + ".")
            }
            _ if run.has_choice() => "The next step is one of several.".to_owned(),
            _ if said.is_empty() => "The marked part is rewritten first.".to_owned(),
            _ => String::new(),
        };
        let verdict = match run.verdict() {
            Some(verdict) if run.is_halted() => verdict.sentence(),
            _ => String::new(),
        };
        format!("{said} {then}").trim().to_owned() + &verdict
    }

    fn rule(&self, event: &Event) -> &'static str {
        event.rule
    }

    fn uses_rule(&self, event: &Event, is_it: &dyn Fn(&str) -> bool) -> bool {
        let writer = Writer::new(self.calculus());
        match &self.stage {
            Stage::Board(_) => self.concluded().is_some_and(|step| step.all().any(|it| is_it(writer.rule_name(it)))),
            Stage::Walk(walk) => {
                walk.mark.is_some_and(Mark::opens) && walk.current().part == Visited::Itself && is_it(event.rule)
            }
        }
    }

    fn is_rule_step(&self, event: &Event) -> bool {
        event.is_rule_step
    }

    fn node(&self, _: &Event) -> Option<NodeId> {
        typing::node(self, self.places()?)
    }

    fn spotlight(moment: &Moment<Run>) -> Spotlight {
        let (run, is_stuck) = (&moment.state, derivation::Judged::is_stuck(&moment.state));
        run.places().and_then(|places| typing::spotlight(run, places, is_stuck)).unwrap_or_default()
    }

    fn outcome(&self, width: Option<usize>) -> Option<Outcome> {
        if self.places().is_some() && self.is_halted() {
            typing::ending(self, width)
        } else {
            ending::outcome(self, width)
        }
    }

    fn verdict(&self) -> Option<Verdict> {
        if self.places().is_some() { typing::verdict(self, self.is_halted()) } else { ending::verdict(self) }
    }

    fn afterword(&self) -> Afterword {
        Afterword { notes: ending::notes(self), ..Afterword::default() }
    }

    fn repeated(&self) -> String {
        "the configuration".to_owned()
    }

    fn judgment(scene: Scene<Run>) -> Option<Judgment> {
        scene.moment.state.walk().and_then(|_| derivation::current(scene))
    }

    fn derivation(timeline: &Timeline<Run>, extent: Extent) -> Result<Derivation, Halt> {
        match timeline.initial().stage {
            Stage::Board(_) => board::derivation(timeline, extent),
            Stage::Walk(_) => derivation::build(timeline, extent),
        }
    }

    fn general_rule(scene: Scene<Run>, judgment: Option<Judgment>) -> Option<General> {
        const WIDTH: usize = 40;
        let (run, writer) = (&scene.moment.state, Writer::new(scene.moment.state.calculus()));
        if run.board().is_some() {
            let root = board::reasons(run).or_else(|| board::last_step(run))?;
            return writer.general(run.calculus().spine(&root).last()?, WIDTH);
        }
        let opened = judgment.map_or(run.clone(), |judgment| scene.timeline.state_at(judgment.open));
        writer.general(&opened.walk()?.current().inference, WIDTH)
    }

    fn configuration(moment: &Moment<Run>, wording: Wording) -> Option<(String, String)> {
        let (board, writer) = (moment.state.board()?, Writer::new(moment.state.calculus()));
        let rules = board.last.as_ref().map_or(String::new(), |(step, _)| board::label(writer, step));
        Some((rules, writer.configuration(&board.configuration, wording.subject)))
    }
}
