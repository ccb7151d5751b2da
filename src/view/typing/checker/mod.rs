//! Shows the checker of the typed FAE languages: its derivation, its context, and TIFAE's solution.

mod judgment;
mod mistake;
mod sentence;
mod writing;

use super::{context_pane, names_pane, solution_row};
use crate::analysis::checker::{Change, Checker, Deed, Event, Goal, JournalEntry, Part, Scope, Way};
use crate::analysis::table::{MAX_WRITTEN, Type};
use crate::lang::{Expectation, Feature, JudgmentForm, Program};
use crate::syntax::{self, Diagnostic, NodeId, Question, Relation, Severity};
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use crate::view::derivation::{self, Definition, Derivation, Extent, General, Judged};
use crate::view::{
    Demand, Listing, Mentions, Outcome, Pane, PaneOptions, Scene, Shown, Size, Spotlight, Verdict, Wording, text,
};
use std::rc::Rc;
use writing::Writer;

/// How long the typing of a program that is only to be run may take.
fn steps_before_a_run(program: &Program) -> u64 {
    1_000_000 + 50 * program.tree.nodes().len() as u64
}

/// On the type that a program's text claims, for a run of that program.
pub fn type_verdict(program: &Rc<Program>) -> Option<Verdict> {
    let mut checker = Checker::new(program.clone());
    checker.finish(steps_before_a_run(program));
    checker.verdict()
}

/// What a run is told of its program's types, if they are not in order.
pub fn type_warning(program: &Rc<Program>) -> Option<Diagnostic> {
    if !program.language.has(Feature::Types) || program.tree.question.is_some() {
        return None;
    }
    let mut checker = Checker::new(program.clone());
    if !checker.finish(steps_before_a_run(program)) {
        let unchecked = Diagnostic::new(Severity::Note, "the types take long to check, so this run does without");
        return Some(unchecked.help("`stepscope types` checks them"));
    }
    let outcome = mistake::outcome(&checker, checker.failed()?);
    let own = outcome.diagnostic()?.clone();
    let message = format!("{}; the program is run all the same", own.message);
    Some(Diagnostic { severity: Severity::Warning, message, ..own })
}

impl Checker {
    /// The context of the judgment that is about to start, or else of the nearest that has one.
    fn scope(&self) -> Scope {
        let opening = self.opening().or(self.left.as_ref());
        opening.into_iter().chain(self.frames.iter().rev()).find_map(|frame| frame.goal.scope()).unwrap_or_default()
    }

    fn variables(&self) -> impl Iterator<Item = Type> {
        self.changes.iter().filter_map(|change| if let Change::New(variable) = change { Some(*variable) } else { None })
    }

    /// The kind and the text of the result. It stops a little past the budget.
    fn answer_in(&self, of: Type, budget: usize) -> (&'static str, String) {
        let writer = Writer::as_interpreter(self);
        match (&self.program.tree.question, self.left.as_ref().map(|root| root.goal)) {
            (Some(Question::Unify(..)), _) => {
                let value = |variable| {
                    self.table.link(variable).map_or("•".to_owned(), |it| writer.solved(false).of(it, budget))
                };
                let entry = |variable| format!("{} ↦ {}", writer.solved(false).of(variable, budget), value(variable));
                let mut length = 0;
                let entries = self.variables().map(entry).take_while(|it| {
                    let before = length;
                    length += it.len();
                    before <= budget
                });
                ("answer", format!("{{{}}}", entries.collect::<Vec<_>>().join(", ")))
            }
            (_, Some(Goal::Related(relation @ (Relation::Subtype | Relation::Equivalent), left, right))) => {
                ("answer", format!("{} {} {}", writer.of(left, budget), relation.sign(), writer.of(right, budget)))
            }
            _ => ("type", writer.result(of, budget)),
        }
    }
}

/// Each variable with what it was solved as and, if that has changed since, what it resolves to.
fn solution(moment: &Moment<Checker>, size: Size) -> Listing<'_> {
    let (state, writer) = (&moment.state, Writer::on_paper(&moment.state));
    let known = moment.last.as_ref().map_or(state.changes.len(), |(before, _)| before.changes.len());
    let changed = (known..state.changes.len()).map(|at| {
        let (Change::New(variable) | Change::Solved(variable)) = state.changes[at];
        variable
    });
    let (changed, variables): (Vec<Type>, Vec<Type>) = (changed.collect(), state.variables().collect());
    let title = format!("Solution {}", writer.solution(state.changes.len()));
    if variables.is_empty() {
        return Listing::note(title, "no variable so far");
    }
    let (len, anchor) = (variables.len(), changed.last().and_then(|it| variables.binary_search(it).ok()));
    let row = move |index: usize| {
        let variable = variables[index];
        let value = |width| match state
            .table
            .link(variable)
            .map(|it| [false, true].map(|solved| writer.solved(solved).of(it, width)))
        {
            None => "•".to_owned(),
            Some([first, now]) if first == now => first,
            Some([first, now]) if text::width(&first) + text::width(&now) + 6 <= width => format!("{first}, now {now}"),
            Some([_, now]) => now,
        };
        solution_row(writer.of(variable, 12), value, changed.binary_search(&variable).is_ok(), size.width)
    };
    Listing::new(title, len, row).anchored(anchor.or(Some(len - 1)))
}

/// Leaves out what was tried in vain for a judgment that another rule has proved.
fn without_dead_ends(mut derivation: Derivation) -> Derivation {
    use derivation::Standing::{Abandoned, Proved};
    if derivation.inferences.iter().all(|it| it.standing != Abandoned) {
        return derivation;
    }
    let all = std::mem::take(&mut derivation.inferences);
    let mut pending: Vec<(usize, Option<usize>)> = derivation.roots.iter().map(|&root| (root, None)).collect();
    while let Some((old, parent)) = pending.pop() {
        let (own, new) = (&all[old], derivation.inferences.len());
        let tried = own.premises.iter().rposition(|&it| all[it].standing == Abandoned && own.standing == Proved);
        let is_kept = |&(at, &premise): &(usize, &usize)| Some(at) > tried || all[premise].after == " : ";
        pending.extend(own.premises.iter().enumerate().filter(is_kept).rev().map(|(_, &premise)| (premise, Some(new))));
        derivation.inferences.push(derivation::Inference { premises: vec![], ..own.clone() });
        parent.into_iter().for_each(|parent| derivation.inferences[parent].premises.push(new));
    }
    derivation
}

impl Shown for Checker {
    fn program(&self) -> Option<&Rc<Program>> {
        Some(&self.program)
    }

    fn panes(&self) -> Vec<Pane> {
        let has_context = self.program.tree.question.is_none();
        let optional = [(Pane::Environment, has_context), (Pane::Solution, self.has(Feature::Inference))];
        let optional = optional.into_iter().filter_map(|(pane, is_there)| is_there.then_some(pane));
        [Pane::Code, Pane::Derivation].into_iter().chain(optional).collect()
    }

    fn demands(timeline: &Timeline<Self>) -> Vec<Demand> {
        const LOOK_AHEAD: u64 = 5000;
        let mut later = timeline.initial().clone();
        later.finish(LOOK_AHEAD);
        let rows = |pane| match pane {
            Pane::Environment => later.contexts.iter().map(|context| context.added.len()).sum(),
            Pane::Solution => later.variables().count(),
            _ => Demand::usual(pane).rows,
        };
        later.panes().into_iter().map(|pane| Demand { pane, rows: rows(pane).max(1) }).collect()
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        let (state, writer) = (&scene.moment.state, Writer::on_paper(&scene.moment.state).solved(true));
        match pane {
            Pane::Solution => solution(scene.moment, size),
            Pane::Environment if state.result().is_some() => names_pane(&writer, size),
            Pane::Environment => context_pane(&writer, state.scope().0, size),
            _ => derivation::listing(scene, options, size),
        }
    }

    fn definitions(scene: Scene<Self>, _: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt> {
        let (state, names) = (&scene.moment.state, scene.moment.state.names());
        (1..state.contexts.len()).take(extent.names).for_each(|scope| names.mention(state, Part::Scope(Scope(scope))));
        let solutions = state.given_changes..=state.changes.len();
        solutions.take(extent.names).for_each(|changes| names.mention(state, Part::Solution(changes)));
        state.legend(names, extent, &mut scene.timeline.budget().start(derivation::DERIVING))
    }

    fn sentence(moment: &Moment<Self>, wording: Wording) -> String {
        sentence::tell(moment, wording)
    }

    fn rule(&self, event: &Event) -> &'static str {
        if event.way == Way::None { "No rule" } else { Checker::rule(self, event.goal, event.way).name }
    }

    /// Of the side conditions, gen is one, and so is any that makes a variable.
    fn is_rule_step(&self, event: &Event) -> bool {
        match (event.deed, self.acted().and_then(|frame| frame.journal.last())) {
            (Deed::Checks, Some(JournalEntry::Note(note))) => {
                event.changes_solution || note.formula.starts_with("gen(")
            }
            (deed, _) => deed != Deed::Opens,
        }
    }

    fn node(&self, event: &Event) -> Option<NodeId> {
        Some(event.node)
    }

    fn spotlight(moment: &Moment<Self>) -> Spotlight {
        let state = &moment.state;
        if let Some(diagnostic) = state.failed().and_then(|frame| mistake::outcome(state, frame).diagnostic().cloned())
        {
            let related = diagnostic.marks.get(1).map(|it| it.0);
            return Spotlight { control: diagnostic.span(), is_stuck: true, related, ..Spotlight::default() };
        }
        let Some(frame) = state.opening().or(state.acted()) else {
            return Spotlight::default();
        };
        let (whole, origin) = (state.program.tree.span(frame.node), |of| state.table.origin(of));
        let (control, related) = match (frame.goal, frame.blame) {
            (Goal::Related(_, left, right) | Goal::Unified(left, right), _)
                if state.program.tree.question.is_some() =>
            {
                (origin(left), Some(origin(right)))
            }
            (Goal::WellFormed(_, of), None) => (origin(of), None),
            (_, Some(blame)) => (blame.site, Some(blame.asker).filter(|asker| !asker.covers(blame.site))),
            (_, None) => (whole, None),
        };
        Spotlight { control: Some(control), related, ..Spotlight::default() }
    }

    fn verdict(&self) -> Option<Verdict> {
        let (claim, outcome) = (self.program.claim.as_ref()?, self.outcome(None));
        let holds = match (&claim.expects, &outcome) {
            (Expectation::Text | Expectation::Failure | Expectation::Value(_) | Expectation::Steps(_), _) => {
                return None;
            }
            (_, None | Some(Outcome::Limit { .. })) => None,
            (Expectation::NoType, Some(_)) => Some(self.failed().is_some()),
            (Expectation::Type(tree, claimed), Some(_)) => {
                Some(self.result().is_some_and(|of| self.is_claimed(of, tree, *claimed)))
            }
        };
        Some(Verdict::new(claim, holds, &outcome.map_or(String::new(), |it| it.brief())))
    }

    fn outcome(&self, width: Option<usize>) -> Option<Outcome> {
        if let Some(frame) = self.failed() {
            return Some(mistake::outcome(self, frame));
        }
        let (kind, text) = self.answer_in(self.result()?, width.map_or(MAX_WRITTEN, |it| 3 * it));
        Some(match width {
            Some(width) => Outcome::Value { kind, text: text::balanced(&text, width) },
            None if text.len() > MAX_WRITTEN => Outcome::too_large("the type", "100,000 characters"),
            None => Outcome::Value { kind, text },
        })
    }

    fn judgment(scene: Scene<Self>) -> Option<Judgment> {
        derivation::current(scene)
    }

    fn derivation(timeline: &Timeline<Self>, extent: Extent) -> Result<Derivation, Halt> {
        derivation::build(timeline, extent).map(without_dead_ends)
    }

    fn general_rule(scene: Scene<Self>, judgment: Option<Judgment>) -> Option<General> {
        let judgment = judgment.or_else(|| derivation::current(scene))?;
        let (rule, sugar) = derivation::rule_and_sugar(scene, judgment);
        let latest = derivation::ruled_step(scene.timeline, judgment, scene.moment.position);
        let state = latest.map_or_else(|| scene.timeline.state_at(judgment.open), |it| it.state);
        let frame = if state.frames.len() as u32 == judgment.depth {
            state.opening().or(state.acted())?
        } else {
            state.acted()?
        };
        let remarks = mistake::failures(&state, frame, 0);
        let Way::File(number) = frame.way else {
            let (premises, conclusion) = rule.schema(JudgmentForm::Env, syntax::Scope::Static);
            return (frame.way != Way::None).then(|| General {
                sugar,
                remarks,
                ..General::new(rule.name, premises, conclusion)
            });
        };
        let (premises, conclusion) = state.file_rules()[number].schema();
        let (writer, subject) = (Writer::on_paper(&state), Writer::on_paper(&state).part(Part::Code(frame.node), 28));
        let line = |line| writer.line(number, line, &frame.meanings, Some(&subject), 28);
        let instance = Some(((0..premises.len()).map(line).collect(), line(premises.len())));
        Some(General { instance, remarks, sugar, ..General::new(rule.name, premises, conclusion) })
    }
}
