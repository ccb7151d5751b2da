//! Shows the lambda machines: the term with its redex marked, `E`, the steps so far, and each step's own derivation.

mod claim;
mod recognise;
mod term;

use super::derivation::{Derivation, Extent, General, Inference, paper};
use super::{
    Afterword, Listing, Outcome, Pane, PaneOptions, Piece, Role, Row, Scene, Shown, Size, Spotlight, Target, Verdict,
    Wording, text,
};
use crate::lang::Program;
use crate::machine::lambda::{Around, Axiom, Contraction, Ending, Hole, Name, Reduction, Shape};
use crate::machine::{EventDigest, Stepper};
use crate::syntax::{Diagnostic, NodeId, Reducer};
use crate::timeline::{Halt, Judgment, Moment, Timeline};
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

/// The redex of a step and what it became, before the machine looked for the next one.
fn contractum(before: &Reduction) -> Reduction {
    let mut alone = before.clone();
    alone.contract();
    alone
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

/// A step's derivation, from its conclusion up to its axiom.
fn chain(before: &Reduction, event: &Contraction, width: usize) -> Vec<Inference> {
    let after = contractum(before);
    let side = |state: &Reduction, levels: usize| {
        let term = state.near(&state.focus, state.context.iter().rev().take(levels), false, width);
        state.with_env(term, width + width / 2)
    };
    let mut chain = vec![Inference::reduction(after.rule(event), side(before, 0), side(&after, 0))];
    for (levels, around) in (1..=CONTEXT).zip(before.context.iter().rev().take(after.context.len())) {
        chain.push(Inference::reduction(rule_around(around), side(before, levels), side(&after, levels)));
    }
    chain.reverse();
    chain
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

/// Why a lookup on the unsafe machine is wrong.
pub fn capture(moment: &Moment<Reduction>) -> Option<String> {
    let (before, Contraction { axiom: Axiom::Lookup { entry, is_captured: true }, .. }) = moment.last.as_ref()? else {
        return None;
    };
    let Shape::Var(name) = before.focus.shape() else { return None };
    let (spelling, found) = (name.spelling(&before.program.tree), before.written(&before.env[*entry].1, None, 30));
    let meant = before.env.iter().rev().find(|(it, _)| it == name).map(|(_, value)| before.written(value, None, 30));
    let meant = meant.map_or("is free".to_owned(), |value| format!("stands for {value}"));
    Some(format!(
        "this `{spelling}` {meant}, but LOOKUP finds the newest `{spelling}` in E ({found}), which another call left there. \
         The premise of FN would have had that binder renamed"
    ))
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
        match (pane, &moment.last) {
            (Pane::Term, _) => term_pane(state, size),
            (Pane::Environment, _) => env_pane(moment, size),
            (Pane::Steps, _) => {
                let row = move |index: usize| {
                    let (step, is_last) = (scene.timeline.moment(index as u64), index as u64 == moment.position);
                    let label = if size.width >= 150 {
                        rules(&step)
                    } else {
                        step.event().map_or("", |it| step.state.rule(&it)).to_owned()
                    };
                    let line = step.state.line(size.width.saturating_sub(label.len() + 5));
                    let row = Row::of(Role::Changed, if is_last { "▶" } else { " " })
                        .with(Role::Dim, if index > 0 { "→ " } else { "  " });
                    row.with(if is_last { Role::Changed } else { Role::Plain }, line)
                        .noted(&label, size.width)
                        .aimed(Target::Step(index as u64))
                };
                Listing::new("Steps", moment.position as usize + 1, row).anchored(Some(moment.position as usize))
            }
            (_, Some((before, event))) => {
                let mut derivation = Derivation::default();
                let _ = derivation.add_reduction(
                    chain(before, event, (size.width.saturating_sub(16) / 3).max(10)),
                    Extent::whole(None, 0),
                );
                Listing::of("Derivation of this step", paper::rows(&derivation, options, size.width, None).collect())
            }
            _ => Listing::note("Derivation of this step", "no step has been made"),
        }
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        let (state, tree) = (&moment.state, &moment.state.program.tree);
        let said = match moment.last.as_ref().map(|(before, event)| (before, before.focus.shape(), event.axiom)) {
            None => "Start: the next redex is marked in the term".to_owned(),
            Some((before, Shape::App(function, argument), Axiom::Fn { renamed, clashes })) => {
                let name = if let Shape::Fn(name, _) = function.shape() { name.spelling(tree) } else { String::new() };
                let (value, renamed) = (
                    before.brief(argument, wording.other),
                    renamed.map(|(old, new)| (old.spelling(tree), new.spelling(tree))),
                );
                match (state.reducer, renamed) {
                    (Reducer::Substitution | Reducer::Normal, None) => format!("`{value}` is substituted for `{name}`"),
                    (Reducer::Substitution | Reducer::Normal, Some((old, new))) => format!(
                        "`{value}` is substituted for `{name}`; `{old}` is renamed `{new}` so that it captures nothing"
                    ),
                    (_, Some((_, new))) => {
                        format!("`{name}` is taken, so the binder is renamed `{new}`, and ({new}, {value}) goes into E")
                    }
                    _ if clashes => format!(
                        "({name}, {value}) goes into E although `{name}` is taken; the premise of FN would forbid that"
                    ),
                    _ => format!("({name}, {value}) goes into E"),
                }
            }
            Some((before, _, Axiom::Num)) => {
                format!("{} is applied, so it becomes its Church numeral", before.written(&before.focus, None, 30))
            }
            Some((before, _, Axiom::Def { renamed })) => {
                let (name, term) =
                    (before.written(&before.focus, None, 30), before.brief(&contractum(before).focus, wording.subject));
                let renaming = |(old, new): (Name, Name)| {
                    format!(
                        "; `{}` is renamed `{}` so that it captures nothing",
                        old.spelling(tree),
                        new.spelling(tree)
                    )
                };
                format!("`{name}` is needed now, and is `{term}`{}", renamed.map_or(String::new(), renaming))
            }
            Some((before, ..)) => capture(moment).unwrap_or_else(|| {
                format!(
                    "`{}` is `{}` in E",
                    before.written(&before.focus, None, 30),
                    before.brief(&contractum(before).focus, wording.subject)
                )
            }),
        };
        let ending = match state.outcome(Some(wording.subject)) {
            Some(Outcome::Value { text, .. }) => {
                let notes = if state.reducer == Reducer::Normal { state.remarks().notes } else { vec![] }.into_iter();
                format!(
                    " The result is `{text}`.{}",
                    notes.map(|it| format!(" {}.", text::capitalised(&it))).collect::<String>()
                )
            }
            Some(other) => other.diagnostic().map_or(String::new(), |it| format!(" Stuck: {}.", it.brief())),
            None => String::new(),
        };
        let claim = if state.is_halted() { state.verdict() } else { None };
        let ending = ending + &claim.map_or(String::new(), |it| it.sentence());
        if moment.position == 0 { format!("{said}.{ending}") } else { format!("{}: {said}.{ending}", rules(moment)) }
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
        Some(Outcome::Value { kind, text: self.written(&term, None, width.unwrap_or(usize::MAX / 8)) })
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
            if !derivation.add_reduction(chain(&before, &event, extent.width * 2), extent)? {
                break;
            }
        }
        Ok(derivation)
    }

    fn general_rule(scene: Scene<Self>, _: Option<Judgment>) -> Option<General> {
        let (state, event) = (&scene.moment.state, scene.moment.event()?);
        let (premise, conclusion) = match (event.axiom, state.reducer) {
            (Axiom::Lookup { .. }, _) => (Some("(x, v) ∈ E"), "⟨E, x⟩ → ⟨E, v⟩"),
            (Axiom::Def { .. }, _) => (Some("d = e is a definition"), "d → e"),
            (Axiom::Num, _) => (Some("n is applied"), "n → fn f => fn x => f (… (f x)), with n of f"),
            (_, Reducer::Normal) => (None, "(fn x => e) e′ → {e′/x}e"),
            (_, Reducer::Substitution) => (None, "(fn x => e) v → {v/x}e"),
            (_, reducer) => {
                let premise = (reducer == Reducer::Environment).then_some("x ∉ dom(E) ∪ fv(range(E)) ∪ fv(v)");
                (premise, "⟨E, (fn x => e) v⟩ → ⟨(x, v) :: E, e⟩")
            }
        };
        Some(General::new(state.rule(&event), premise.map(str::to_owned).into_iter().collect(), conclusion.into()))
    }

    fn configuration(moment: &Moment<Self>, wording: Wording) -> Option<(String, String)> {
        Some((rules(moment), moment.state.line(wording.subject)))
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        Some(&self.event_digest)
    }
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
