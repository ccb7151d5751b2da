//! For lanes that run one text under different rules: the two rules behind a difference.

use super::Explainer;
use crate::debugger::compare::Finding;
use crate::debugger::engine::Engine;
use crate::lang::{Change, Program};
use crate::machine::{Event, Machine, Stepper, ThreadId};
use crate::rules::Inference;
use crate::syntax::{NodeId, Origin, Span};
use crate::timeline::{Judgment, Timeline};
use crate::view::derivation::{self, Judged};
use crate::view::run::ruled::{self, Ruled};
use crate::view::{Notation, text};

/// How many enclosing judgments, and how many earlier steps, are searched for a rule that the file has changed.
const ANCESTORS: usize = 200;
const EARLIER_STEPS: u64 = 20_000;

/// A judgment that went by a rule that its file has changed.
struct Departure {
    node: NodeId,
    depth: u32,
    rule: Inference,
}

impl Departure {
    fn of_step(machine: &Machine, event: &Event) -> Option<Departure> {
        let rule = Ruled::of_step(Notation::new(machine), event)?.changed_inference()?;
        Some(Departure { node: event.node, depth: event.depth, rule: rule.clone() })
    }

    /// The innermost that is open at a step, or else the latest before it.
    fn behind(timeline: &Timeline<Machine>, step: u64) -> Option<Departure> {
        timeline.initial().rulebook()?;
        let acting = timeline.judgment_at(step, ThreadId::MAIN, timeline.moment(step).event()?.depth);
        let mut open = std::iter::successors(acting, |&judgment| timeline.parent(judgment)).take(ANCESTORS);
        let of_judgment = |judgment| {
            let moment = derivation::ruled_step(timeline, judgment, step)?;
            Departure::of_step(&moment.state, &moment.event()?)
        };
        open.find_map(of_judgment).or_else(|| {
            let start = step.saturating_sub(EARLIER_STEPS);
            let (mut state, mut latest) = (timeline.state_at(start), None);
            for _ in start..step {
                let event = state.step(timeline.log())?;
                if Ruled::of_step(Notation::new(&state), &event).is_some_and(|it| it.changed_inference().is_some()) {
                    latest = Some((state.clone(), event));
                }
            }
            latest.and_then(|(state, event)| Departure::of_step(&state, &event))
        })
    }
}

/// The name of the rule that a lane would try first for a node.
fn first_rule(machine: &Machine, node: NodeId) -> &'static str {
    let case = machine.program.case(node, machine.semantics);
    ruled::first_candidate(machine, node).map_or_else(|| (machine.program.language.rule)(&case).name, |it| it.name)
}

/// The rule that a lane uses for a node: in its judgment at this depth, if that is about the node.
fn rule_used(timeline: &Timeline<Machine>, step: u64, node: NodeId, depth: u32) -> &'static str {
    let opened = |judgment: Judgment| timeline.state_at(judgment.open);
    match timeline.judgment_at(step, ThreadId::MAIN, depth).filter(|&it| opened(it).thread().opening() == Some(node)) {
        Some(judgment) => {
            let state = opened(judgment);
            let phrase = state.claim(1, &state.names()).phrase;
            derivation::rule_of(timeline, judgment, phrase, timeline.len(), None).name
        }
        None => first_rule(timeline.initial(), node),
    }
}

impl<S: Engine> Explainer<'_, S> {
    pub(super) fn are_variants(&self, a: usize, b: usize) -> bool {
        self.program(a).is_variant_of(self.program(b))
    }

    fn timeline(&self, lane: usize) -> Option<&Timeline<Machine>> {
        Some(self.lanes.get(lane)?.scene()?.timeline)
    }

    /// A finding, with the rules that it comes from.
    pub(super) fn with_rules(&self, mut finding: Finding, a: usize, b: usize) -> Finding {
        if self.are_variants(a, b) {
            let either = |tell: &dyn Fn(usize, usize) -> Option<String>| tell(b, a).or_else(|| tell(a, b));
            let told = if self.moment.state.by_judgment { None } else { either(&|own, other| self.change(own, other)) };
            let told = told.or_else(|| either(&|own, other| self.departure(own, other, finding.span)));
            finding.explanation.extend(told.map(|told| format!(" {told}.")));
        }
        finding
    }

    fn place(&self, program: &Program, span: Span) -> String {
        let code = program.source.slice(span).split_whitespace().take(20).collect::<Vec<_>>().join(" ");
        format!("`{}` on line {}", text::balanced(&code, 28), program.source.line_of(span.start))
    }

    fn departure(&self, own: usize, other: usize, here: Span) -> Option<String> {
        let steps = self.moment.state.steps();
        let Departure { node, depth, rule } = Departure::behind(self.timeline(own)?, steps[own])?;
        let (program, theirs) = (self.program(own), self.timeline(other)?);
        let span = program.tree.span(node);
        let place = if span == here { "Here".to_owned() } else { format!("For {}", self.place(program, span)) };
        let (label, other_label) = (self.label(own), self.label(other));
        if !self.moment.state.by_judgment {
            return Some(format!("{place}, {label} uses its rule {}", rule.name));
        }
        let name = rule_used(theirs, steps[other], node, depth);
        let own_book = self.timeline(own)?.initial().rulebook();
        let known = theirs.initial().rulebook().map(|it| &it.inferences).or(own_book.map(|it| &it.built_in));
        let namesakes = || known.into_iter().flatten().filter(|it| it.name == name);
        let counterpart = namesakes().find(|it| it.subject == rule.subject).or(namesakes().next());
        let start = format!("{place}, {other_label} uses the rule {name} and {label} its rule {}", rule.name);
        Some(match counterpart.and_then(|it| Some((it, rule.parting_line(it)?))) {
            Some((counterpart, (line, their_line))) => {
                format!(
                    "{start}, which has `{}` where the other has `{}`",
                    rule.general(line),
                    counterpart.general(their_line)
                )
            }
            None => start,
        })
    }

    /// Where a rewrite or sugar has made the lanes run different trees.
    fn change(&self, own: usize, other: usize) -> Option<String> {
        let (program, label) = (self.program(own), self.label(own));
        let change = program.change?;
        let treats = |lane: usize| {
            let (machine, tree) = (self.timeline(lane)?.initial(), &self.program(lane).tree);
            let node = tree
                .nodes()
                .rfind(|&it| tree.span(it) == change.span() && tree.surface(it).origin != Origin::Implied)?;
            Some(match tree.surface(node).origin {
                Origin::Sugar(citation) => {
                    format!("{} uses the rule {}, since `{citation}`", self.label(lane), first_rule(machine, node))
                }
                Origin::Written | Origin::Implied => {
                    format!("{} uses the rule {}", self.label(lane), first_rule(machine, node))
                }
            })
        };
        let (own, theirs) = match change {
            Change::Rewritten(_, citation) => (format!("in {label} `{citation}`"), treats(other)),
            Change::Form(..) => (treats(own)?, treats(other)),
        };
        let theirs = theirs.map_or(String::new(), |theirs| format!("{theirs}; "));
        Some(format!("For {}, {theirs}{own}", self.place(program, change.span())))
    }
}
