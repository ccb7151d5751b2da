//! Shows the lambda machines: the term with its redex marked, `E`, the steps so far, and each step's own derivation.

mod claim;
mod recognise;
mod sentence;
mod term;

pub use sentence::capture;

use super::derivation::Definition;
use super::derivation::{Condition, Derivation, Extent, General, Inference, OnPaper};
use super::{
    Afterword, Listing, Outcome, Pane, PaneOptions, Piece, Role, Row, Scene, Shown, Size, Spotlight, Target, Verdict,
    Wording, text,
};
use super::{Folds, Mentions};
use crate::lang::{Program, Rule};
use crate::machine::lambda::{Around, Axiom, Contraction, Ending, Hole, Reduction, Shape};
use crate::machine::{EventDigest, Stepper};
use crate::syntax::{Diagnostic, NodeId, Reducer, Semantics};
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use sentence::contractum;
use std::rc::Rc;
use term::CONTEXT;

impl Reduction {
    fn diagnostic(&self) -> Diagnostic {
        let Shape::App(function, _) = self.focus.shape() else { return Diagnostic::error(Default::default(), "") };
        let what = if matches!(function.shape(), Shape::Num) { "the number" } else { "the unbound variable" };
        let message = format!("{what} `{}` is applied to an argument", self.written(function, None, 30));
        Diagnostic::error(self.program.tree.span(self.focus.origin()), message)
            .help("only `fn x => e` can be applied here; --machine normal goes on")
    }
}

fn rule_around(around: &Around) -> &'static str {
    match around.hole {
        Hole::Left(_) => "APP_LEFT",
        Hole::Right(_) => "APP_RIGHT",
        Hole::Body(_) => "UNDER_FN",
    }
}

fn around_rules(before: &Reduction) -> impl Iterator<Item = &'static str> {
    (before.context.len().saturating_sub(CONTEXT)..before.context.len())
        .map(|level| rule_around(&before.context[level]))
}

/// A step's derivation, from its conclusion up to its axiom. It has the `most` levels that are nearest to the axiom.
fn chain(before: &Reduction, event: &Contraction, width: usize, most: usize) -> Vec<Inference> {
    let after = contractum(before);
    let side = |state: &Reduction, levels: usize| {
        let term = state.near(&state.focus, state.context.iter().rev().take(levels), false, width);
        state.with_env(term, width + width / 2)
    };
    let axiom = Inference::reduction(after.rule(event), side(before, 0), side(&after, 0));
    let conditions = side_condition(before, &after, event.axiom, width).into_iter().collect();
    let mut chain = vec![Inference { conditions, ..axiom }];
    for (levels, around) in (1..=most).zip(before.context.iter().rev().take(after.context.len())) {
        chain.push(Inference::reduction(rule_around(around), side(before, levels), side(&after, levels)));
    }
    chain.reverse();
    chain
}

/// What an axiom has checked, with its values.
fn side_condition(before: &Reduction, after: &Reduction, axiom: Axiom, width: usize) -> Option<Condition> {
    let (subject, result) = (before.brief(&before.focus, width), after.brief(&after.focus, width));
    match (axiom, before.focus.shape()) {
        (Axiom::Lookup { .. }, _) => Some(Condition::held(format!("({subject}, {result}) ∈ E"))),
        (Axiom::Def { .. }, _) => Some(Condition::held(format!("{subject} is defined"))),
        (Axiom::Fn { renamed, clashes }, Shape::App(function, argument)) if before.reducer.has_environment() => {
            let Shape::Fn(written, _) = function.shape() else { return None };
            let name = renamed.map_or(*written, |(_, new)| new).spelling(&before.program.tree);
            let text = format!("{name} ∉ dom(E) ∪ fv(range(E)) ∪ fv({})", before.brief(argument, width));
            match before.reducer {
                Reducer::Environment => Some(Condition::held(text)),
                // The unsafe machine does without the premise, and that shows only where it is false.
                _ => clashes.then(|| Condition::failed(text)),
            }
        }
        (Axiom::Fn { .. } | Axiom::Num, _) => None,
    }
}

fn rules(moment: &Moment<Reduction>) -> String {
    let Some((before, event)) = &moment.last else { return String::new() };
    let rules: Vec<&str> = around_rules(before).chain([before.rule(event)]).collect();
    if rules.len() > 5 {
        format!("{} over … over {}", rules[0], rules[rules.len() - 1])
    } else {
        rules.join(" over ")
    }
}

impl Shown for Reduction {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.program)
    }

    fn panes(&self) -> Vec<Pane> {
        let env = self.reducer.has_environment().then_some(Pane::Environment);
        [Pane::Code, Pane::Term].into_iter().chain(env).chain([Pane::Steps, Pane::Derivation]).collect()
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        let (moment, state) = (scene.moment, &scene.moment.state);
        match pane {
            Pane::Term => term_pane(state, size),
            Pane::Environment => env_pane(moment, size),
            Pane::Steps => {
                let row = move |index: usize| {
                    let (step, is_last) = (scene.timeline.moment(index as u64), index as u64 == moment.position);
                    let rule = step.event().map_or("", |it| step.state.rule(&it));
                    let place = step.last.as_ref().map_or(String::new(), |(before, _)| sentence::place(before));
                    let label = if size.width >= 100 { format!("{rule}{place}") } else { rule.to_owned() };
                    let line = step.state.line(size.width.saturating_sub(text::width(&label) + 5));
                    let row = Row::of(Role::Changed, if is_last { "▶" } else { " " })
                        .with(Role::Dim, if index > 0 { "→ " } else { "  " });
                    row.with(if is_last { Role::Changed } else { Role::Plain }, line)
                        .noted(&label, size.width)
                        .aimed(Target::Step(index as u64))
                };
                Listing::new("Steps", moment.position as usize + 1, row).anchored(Some(moment.position as usize))
            }
            _ => step_on_paper(moment, size).listing(options, size.width),
        }
    }

    fn on_paper(scene: Scene<Self>, _: &Folds, size: Size) -> Option<OnPaper> {
        Some(step_on_paper(scene.moment, size))
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        sentence::tell(moment, wording)
    }

    fn rule(&self, event: &Contraction) -> &'static str {
        match event.axiom {
            Axiom::Lookup { .. } => "LOOKUP",
            Axiom::Fn { .. } if self.reducer == Reducer::Normal => "BETA",
            Axiom::Fn { .. } => "FN",
            Axiom::Def { .. } => "DEF",
            Axiom::Num => "NUM",
        }
    }

    fn verdict(&self) -> Option<Verdict> {
        claim::verdict(self)
    }

    fn afterword(&self) -> Afterword {
        self.remarks()
    }

    fn node(&self, event: &Contraction) -> Option<NodeId> {
        Some(event.origin)
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let state = &moment.state;
        let control = Some(state.program.tree.span(state.focus.origin()));
        Spotlight { control, is_stuck: state.ending == Some(Ending::Stuck), ..Spotlight::default() }
    }

    fn outcome(&self, width: Option<usize>) -> Option<Outcome> {
        let result = match self.ending? {
            Ending::Stuck => return Some(Outcome::Error { kind: "not-a-function", diagnostic: self.diagnostic() }),
            Ending::TooLarge => None,
            Ending::Value => self.result(),
        };
        let Some(term) = result else { return Some(Outcome::too_large("the term", "1,000,000 nodes")) };
        let kind = match term.shape() {
            Shape::Num => "number",
            Shape::Var(_) | Shape::Defined(_) => "variable",
            Shape::Fn(..) => "function",
            Shape::App(..) => "term",
        };
        let text = width.map_or_else(|| self.in_course_spelling(&term), |width| self.written(&term, None, width));
        Some(Outcome::Value { kind, text })
    }

    fn repeated(&self) -> String {
        format!("the redex `{}`", self.brief(&self.focus, 60))
    }

    fn derivation(timeline: &Timeline<Self>, extent: Extent) -> Result<Derivation, Halt> {
        let mut state = timeline.initial().clone();
        let mut derivation = Derivation { start: Some(state.line(extent.width * 3)), ..Derivation::default() };
        let mut work = timeline.budget().start(super::derivation::DERIVING);
        for _ in 0..extent.until.min(timeline.len()) {
            work.add()?;
            let before = state.clone();
            let Some(event) = state.step(timeline.log()) else { break };
            if !derivation.add_reduction(chain(&before, &event, extent.width * 2, CONTEXT), extent)? {
                break;
            }
        }
        Ok(Derivation { legend: state.legend(extent.width * 3), ..derivation })
    }

    fn definitions(scene: Scene<Self>, _: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt> {
        Ok(scene.moment.state.legend(extent.width * 6))
    }

    fn general_rule(scene: Scene<Self>, _: Option<Judgment>) -> Option<General> {
        let (state, event) = (&scene.moment.state, scene.moment.event()?);
        let semantics = Semantics { machine: state.reducer, ..Semantics::default() };
        General::of(Rule::named(state.rule(&event)), &state.program.sheet(semantics))
    }

    fn configuration(moment: &Moment<Self>, wording: Wording) -> Option<(String, String)> {
        Some((rules(moment), moment.state.line(wording.subject)))
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        Some(&self.event_digest)
    }
}

fn step_on_paper(moment: &Moment<Reduction>, size: Size) -> OnPaper {
    const TITLE: &str = "Derivation of this step";
    const LEVELS_SHOWN: usize = 10;
    let Some((before, event)) = &moment.last else { return OnPaper::note(TITLE, "no step has been made") };
    let (mut derivation, width) = (Derivation::default(), (size.width.saturating_sub(16) / 3).max(10));
    let _ = derivation.add_reduction(chain(before, event, width, LEVELS_SHOWN), Extent::whole(None, 0));
    let hidden = before.context.len().saturating_sub(LEVELS_SHOWN);
    OnPaper { title: TITLE.to_owned(), derivation, below: OnPaper::levels_below(hidden), ..OnPaper::default() }
}

fn term_pane<'a>(state: &Reduction, size: Size) -> Listing<'a> {
    let (mut in_redex, mut anchor, lit) =
        (false, None, if state.ending == Some(Ending::Stuck) { Role::Stuck } else { Role::Control });
    let term = state.near(&state.focus, state.context.iter().rev(), state.ending != Some(Ending::Value), 4000);
    let row = |(index, line): (usize, String)| {
        let mut row = Row::default();
        for part in line.split_inclusive(['«', '»']) {
            row.pieces.push(Piece {
                text: part.trim_end_matches(['«', '»']).to_owned(),
                role: Role::Plain,
                emphasis: in_redex.then_some(lit),
            });
            in_redex = part.ends_with('«') || (in_redex && !part.ends_with('»'));
            anchor = anchor.or(in_redex.then_some(index));
        }
        row
    };
    let rows = text::wrap(&term, size.width).into_iter().enumerate().map(row).collect();
    Listing::of("Term", rows).anchored(anchor)
}

fn env_pane(moment: &Moment<Reduction>, size: Size) -> Listing<'_> {
    let (state, len) = (&moment.state, moment.state.env.len());
    let (touched, remark) = match moment.event().map(|event| event.axiom) {
        _ if len == 0 => return Listing::note("Environment E", "[]"),
        Some(Axiom::Lookup { entry, .. }) => (len - 1 - entry, " ◂ read"),
        _ => (0, " ◂ new"),
    };
    let row = move |index: usize| {
        let (name, value) = &state.env[len - 1 - index];
        let name = name.spelling(&state.program.tree);
        let (role, remark) = if index == touched { (Role::Changed, remark) } else { (Role::Plain, "") };
        let shown = state.written(value, None, size.width.saturating_sub(name.len() + 3 + text::width(remark)));
        let row = Row::of(Role::Name, name).with(Role::Dim, " ↦ ").with(role, shown + remark);
        row.aimed(Target::Text(state.written(value, None, 100_000)))
    };
    Listing::new("Environment E", len, row).anchored(Some(touched))
}
