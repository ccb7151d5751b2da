//! Shows a run of the CESK machine. There is one file for each pane, and others word its steps and its faults.

mod assertion;
mod calls;
mod claim;
mod conditions;
mod continuation;
mod demands;
mod endless;
mod environment;
pub mod fault;
mod judgment;
mod legend;
mod reductions;
pub mod ruled;
mod sentence;
mod state;
mod store;
pub mod threads;
mod unbound;

pub use calls::label as call_label;
pub use continuation::describe as describe_frame;
pub use environment::rows as environment_rows;
pub use store::row as cell_row;

use super::derivation::{self, Definition, Derivation, Extent, General, OnPaper};
use super::{Afterword, Demand, Folds, Mentions, Spelling, Verdict, Wording};
use super::{Listing, Notation, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, Target};
use crate::lang::{Case, JudgmentForm, Program, Rule, Strictness};
use crate::machine::{Action, Control, Event, EventDigest, Keep, Machine, Stepper, ThreadStatus, Value};
use crate::syntax::{BinderRole, Kind, NodeId, Number, Pass};
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use ruled::Ruled;
use std::rc::Rc;

/// The longest result that is printed.
const MAX_PRINTED: usize = 16 << 20;
/// Beyond this, a closure's environment is named and not written out.
const MAX_INLINE: usize = 1 << 16;

fn form(machine: &Machine) -> JudgmentForm {
    Notation::new(machine).style().judgment
}

impl Shown for Machine {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.program)
    }

    fn panes(&self) -> Vec<Pane> {
        demands::panes(self, self.threads().nth(1).is_some(), !self.output().is_empty())
    }

    fn demands(timeline: &Timeline<Self>) -> Vec<Demand> {
        demands::demands(timeline)
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        match pane {
            Pane::Environment => environment::listing(scene, options.spelling(), size),
            Pane::Store => store::listing(scene, options.spelling(), size),
            Pane::Continuation => continuation::listing(scene, options.spelling(), size),
            Pane::Heap => super::heap::listing(scene, &options.heap, options.ascii, size),
            Pane::Calls => calls::listing(scene, size),
            Pane::Threads => threads::listing(scene.moment, size),
            Pane::Output => output(scene.moment, size),
            _ if form(&scene.moment.state) == JudgmentForm::Reductions => reductions::listing(scene, size),
            _ => derivation::listing(scene, options, size),
        }
    }

    fn on_paper(scene: Scene<Self>, folds: &Folds, size: Size) -> Option<OnPaper> {
        (form(&scene.moment.state) != JudgmentForm::Reductions).then(|| derivation::on_paper(scene, folds, size))
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        sentence::tell(moment, wording)
    }

    fn definitions(scene: Scene<Self>, mentions: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt> {
        let notation = Notation::new(&scene.moment.state).noting(mentions);
        legend::definitions(notation, mentions, extent, &mut scene.timeline.budget().start(derivation::DERIVING))
    }

    fn rule(&self, event: &Event) -> &'static str {
        match event.action {
            Action::Switch { .. } => "Switch",
            _ => rule_of_step(self, event).name,
        }
    }

    fn is_rule_step(&self, event: &Event) -> bool {
        let is_reduction = form(self) == JudgmentForm::Reductions && event.action != Action::Next;
        event.action.is_rule() || is_reduction || self.thread().result().is_some()
    }

    fn node(&self, event: &Event) -> Option<NodeId> {
        Some(event.node)
    }

    fn starting(&self, _: &Event) -> Option<NodeId> {
        let (Control::Eval(node) | Control::Within(node)) = self.thread().control else { return None };
        self.mark().map(|_| node)
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let (machine, event) = (&moment.state, moment.event());
        let tree = machine.tree();
        let binder = event.and_then(|event| Some(event.action.binding()?.binder));
        let acted = || event.map(|event| event.node).or(machine.thread().node()).map(|node| tree.span(node));
        let control = machine.thread().opening().map(|node| tree.statement_span(node)).or_else(acted);
        let control = match event.map(|event| (event.action, &tree[event.node])) {
            Some((Action::Check { .. }, Kind::Asserted(checked))) => Some(checked.assertion.span),
            _ => control,
        };
        let live = machine.threads().filter(|thread| machine.status(thread) != ThreadStatus::Finished);
        Spotlight {
            control: machine.thread().fault().map(|fault| fault::span(machine, fault)).or(control),
            is_stuck: machine.thread().fault().is_some(),
            related: binder.filter(|&binder| tree[binder].role != BinderRole::Implied).map(|binder| tree[binder].span),
            threads: match machine.threads().nth(1) {
                Some(_) => live.filter_map(|thread| Some((thread.id, tree.span(thread.node()?)))).collect(),
                None => vec![],
            },
            insert: None,
        }
    }

    fn outcome(&self, width: Option<usize>) -> Option<Outcome> {
        if self.fault().is_some() {
            let innermost = self.at_innermost_fault();
            return Some(fault::outcome(&innermost, innermost.fault()?));
        }
        let (value, notation) = (self.result()?, Notation::new(self));
        let kind = if self.tree().ends_in_state { "state" } else { notation.kind(value) };
        let text = match (value, width) {
            _ if self.tree().ends_in_state => state::text(self, width, MAX_PRINTED),
            (Value::Unit, _) => Some("unit".to_owned()),
            (_, Some(width)) => Some(notation.value(value, width)),
            _ => notation.inline().whole(value, MAX_INLINE).or_else(|| notation.whole(value, MAX_PRINTED)),
        };
        Some(text.map_or_else(
            || Outcome::too_large("the result's printed form", "16 MiB"),
            |text| Outcome::Value { kind, text },
        ))
    }

    fn verdict(&self) -> Option<Verdict> {
        claim::verdict(self)
    }

    fn afterword(&self) -> Afterword {
        let is_fraction = |line: &Value| matches!(line, Value::Number(number) if matches!(**number, Number::Ratio(_)));
        let note = "division is exact here; GNU bc would have cut the fractions down to whole numbers";
        let has_fraction = self.facts().exact_division && self.output().iter().any(is_fraction);
        Afterword { notes: has_fraction.then(|| note.to_owned()).into_iter().collect(), ..Afterword::default() }
    }

    fn repeated(&self) -> String {
        endless::subject(self)
    }

    fn judgment(scene: Scene<Self>) -> Option<Judgment> {
        derivation::current(scene)
    }

    fn derivation(timeline: &Timeline<Self>, extent: Extent) -> Result<Derivation, Halt> {
        match form(timeline.initial()) {
            JudgmentForm::Reductions => reductions::sequence(timeline, extent),
            _ => derivation::build(timeline, extent),
        }
    }

    fn general_rule(scene: Scene<Self>, judgment: Option<Judgment>) -> Option<General> {
        let machine = &scene.moment.state;
        // A reduction's rule belongs to the step, whichever judgment is selected.
        let judgment = if form(machine) == JudgmentForm::Reductions { None } else { judgment };
        let (rule, sugar, moment) = match (judgment, scene.moment.event()) {
            (None, Some(event)) => {
                (rule_of_step(machine, &event), judgment::sugar(machine, event.node), Some(scene.moment.clone()))
            }
            (judgment, _) => {
                let judgment = judgment.or_else(|| derivation::current(scene))?;
                let (rule, sugar) = derivation::rule_and_sugar(scene, judgment);
                (rule, sugar, derivation::ruled_step(scene.timeline, judgment, scene.moment.position))
            }
        };
        let of_step = |it: Moment<Machine>| {
            Some(Ruled::of_step(Notation::spelled(&it.state, Spelling::Plain), &it.event()?)?.general())
        };
        let in_book = || {
            let mut inferences = machine.rulebook()?.inferences.iter();
            inferences.find(|it| Rule::named(it.name) == rule).map(ruled::general)
        };
        let in_sheet = || General::of(rule, &machine.program.sheet(machine.semantics));
        let general = moment.and_then(of_step).or_else(in_book).or_else(in_sheet)?;
        Some(General { sugar, ..general })
    }

    fn configuration(moment: &Moment<Self>, wording: Wording) -> Option<(String, String)> {
        let (machine, event) = (&moment.state, moment.event());
        let rule = event.map_or("", |event| machine.rule(&event)).to_owned();
        (form(machine) == JudgmentForm::Reductions)
            .then(|| (rule, reductions::configuration(wording.notation(machine), wording.subject)))
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        Some(self.event_digest())
    }

    fn as_machine(&self) -> Option<&Machine> {
        Some(self)
    }

    fn as_machine_event(event: &Event) -> Option<Event> {
        Some(*event)
    }
}

/// The rule that made a step, as far as the step itself tells.
fn rule_of_step(after: &Machine, event: &Event) -> Rule {
    if let Some(ruled) = Ruled::of_step(Notation::new(after), event) {
        return ruled.rule();
    }
    let (value, kind) = (after.thread().value(), &after.tree()[event.node]);
    let deciding = if let Kind::Binary(operator, ..) = kind { operator.deciding_truth() } else { None };
    let (verdict, delayed) = match event.action {
        Action::Strict => return value.map_or(Strictness::Number, |value| judgment::strictness(after, value)).rule(),
        Action::Unwrap | Action::Remember { cell: None } => return Strictness::Thunk.rule(),
        Action::Recall => return Strictness::Remembered.rule(),
        Action::Next if matches!(after.thread().control, Control::Force(..)) && !judgment::awaits_at(after, event) => {
            return Strictness::Thunk.rule();
        }
        Action::Enter if matches!(kind, Kind::Asserted(_)) => {
            return rule_of_step(after, &Event { node: after.tree().unchecked(event.node), ..*event });
        }
        Action::Branch(truth) => (Some(truth), None),
        Action::Write { .. } | Action::Leave if matches!(kind, Kind::For(_)) => (Some(true), None),
        Action::Next | Action::Operate if deciding.is_some() => (deciding.map(|truth| !truth), None),
        Action::Call { function } if judgment::has_recursive_calls(after) => {
            (Some(after.tree().function(function).group.is_some()), None)
        }
        Action::Next if matches!(after.tree()[event.node], Kind::While { .. }) => (Some(true), None),
        Action::Operate if matches!(after.tree()[event.node], Kind::Call(_)) => (Some(false), None),
        Action::Operate => (Some(!matches!(value, Some(Value::Bool(false)))), None),
        Action::Call { .. } => (Some(true), None),
        Action::Reinstate => (Some(false), None),
        Action::Remember { .. } => (None, Some(Pass::Need)),
        Action::Demand { cell, .. } => (None, delay(&after.store()[cell])),
        Action::Stuck if matches!(after.tree()[event.node], Kind::Ruled(_)) => {
            return Ruled::stuck(Notation::new(after)).map_or(Rule::named("?"), |it| Rule::named(it.inference().name));
        }
        _ => (None, None),
    };
    (after.program.language.rule)(&Case { verdict, delayed, ..after.program.case(event.node, after.semantics) })
}

/// How the thunk in a cell was passed, if it holds one.
fn delay(content: &Value) -> Option<Pass> {
    let Value::Thunk(thunk) = content else { return None };
    Some(if thunk.keep == Keep::Nowhere { Pass::Name } else { Pass::Need })
}

fn output(moment: &Moment<Machine>, size: Size) -> Listing<'_> {
    let (machine, lines) = (&moment.state, moment.state.output());
    if lines.is_empty() {
        return Listing::note("Output", "none yet");
    }
    let is_new = moment.event().is_some_and(|event| event.action == Action::Print);
    let row = move |index: usize| {
        let text = Notation::new(machine).spoken(&lines[index], size.width);
        let row = if is_new && index + 1 == lines.len() {
            Row::of(Role::Changed, format!("{text} ◂ new"))
        } else {
            Row::of(Role::Plain, text)
        };
        row.aimed(Target::Printed(index)).compared(index, lines[index].likeness())
    };
    Listing::new("Output", lines.len(), row).anchored(lines.len().checked_sub(1))
}
