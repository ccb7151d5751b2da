//! Fills in the metavariables of a file's rules, for sentences, derivations and frames.

mod failure;
mod sentence;

use super::legend;
use crate::lang::Rule;
use crate::lang::extend::{Candidates, Rulebook};
use crate::machine::{Action, Attempt, Event, Frame, Machine, Meaning, Problem, Turn};
use crate::rules::{Code, Inference, Premise, Term};
use crate::syntax::NodeId;
use crate::view::derivation::{Condition, General, RulePremises};
use crate::view::{Notation, text, with_hole};

/// A judgment that goes by a file's rules, as far as it has got.
#[derive(Clone, Copy)]
pub struct Ruled<'a> {
    notation: Notation<'a>,
    book: &'a Rulebook,
    attempt: &'a Attempt,
    /// What its latest step did; nothing if that found no rule.
    turn: Option<Turn>,
}

/// The rules that are tried for an expression or, without one, for `⇓`.
fn candidates(machine: &Machine, node: Option<NodeId>) -> Option<&Candidates> {
    let book = machine.rulebook()?;
    let Some(node) = node else { return Some(&book.forcing) };
    book.for_node(machine.tree(), &machine.program.language.facts, node)
}

/// The rule that will be tried first, unless the judgment is for the machine's own rules.
pub fn first_candidate(machine: &Machine, node: NodeId) -> Option<&Inference> {
    let candidates = candidates(machine, Some(node)).filter(|it| !it.has_native)?;
    Some(&machine.rulebook()?.inferences[*candidates.rules.first()?])
}

pub fn general(rule: &Inference) -> General {
    let (premises, conclusion) = rule.schema();
    General::new(rule.name, premises, conclusion)
}

impl<'a> Ruled<'a> {
    /// `notation` is that of the state after the step.
    pub fn of_step(notation: Notation<'a>, event: &Event) -> Option<Ruled<'a>> {
        let machine = notation.machine;
        let turn = match event.action {
            Action::Rule(step, _) => Some(step.turn),
            Action::Stuck if matches!(machine.thread().latest_fault()?.problem, Problem::NoRule) => None,
            _ => return None,
        };
        Some(Ruled { notation, book: machine.rulebook()?, attempt: machine.attempt()?, turn })
    }

    /// The judgment that has found no rule.
    pub fn stuck(notation: Notation<'a>) -> Option<Ruled<'a>> {
        let machine = notation.machine;
        Some(Ruled { notation, book: machine.rulebook()?, attempt: machine.attempt()?, turn: None })
    }

    pub fn of_frame(notation: Notation<'a>, frame: &'a Frame) -> Option<Ruled<'a>> {
        let is_top = notation.machine.thread().continuation.last().is_some_and(|top| std::ptr::eq(top, frame));
        let has_checked = is_top && matches!(notation.machine.thread().control, crate::machine::Control::Proceed);
        let turn = Some(if has_checked { Turn::Checks } else { Turn::Starts });
        Some(Ruled { notation, book: notation.machine.rulebook()?, attempt: frame.attempt()?, turn })
    }

    /// The rule that is being tried or, if none applies, the one that got furthest.
    pub fn inference(&self) -> &'a Inference {
        &self.book.inferences[self.furthest_failure().map_or(self.attempt.rule, |failure| failure.rule)]
    }

    /// Of the rules that it has tried, the latest that the base does not have.
    pub fn changed_inference(&self) -> Option<&'a Inference> {
        let failed = self.attempt.failures.iter().rev().map(|failure| &self.book.inferences[failure.rule]);
        std::iter::once(self.inference()).chain(failed).find(|rule| rule.is_changed)
    }

    pub fn rule(&self) -> Rule {
        let has_none = self.turn.is_none() && self.candidates().is_empty();
        Rule::named(if has_none { "?" } else { self.inference().name })
    }

    /// Nothing, if its premises are just the judgments that it has opened, or if no rule applies.
    pub fn premises(&self) -> Option<RulePremises> {
        let may_differ = !self.attempt.failures.is_empty() || self.book.shares_evaluations;
        let undone = self.attempt.undone().map(|(opening, rule)| (opening, self.book.inferences[rule].name));
        (may_differ && self.turn.is_some()).then(|| RulePremises::new(self.attempt.used.iter().copied(), undone))
    }

    fn node(&self) -> Option<NodeId> {
        if let Meaning::Code(node) = self.attempt.subject { Some(node) } else { None }
    }

    fn candidates(&self) -> &'a [usize] {
        candidates(self.notation.machine, self.node()).map_or(&[], |it| &it.rules)
    }

    /// A premise or the conclusion, with what is known. `width` is for each expression and value.
    fn filled(&self, rule: &Inference, line: usize, meanings: &[Meaning], width: usize) -> String {
        let subject = self.node().map(|node| self.notation.code(node, width));
        let text = |slot: usize| match meanings.get(slot) {
            Some(meaning) => self.notation.meaning(meaning, width),
            None => rule.metavariables[slot].name.clone(),
        };
        rule.lines[line].filled(subject.as_deref(), &text).replace("∅[", "[")
    }

    fn own_line(&self, line: usize, width: usize) -> String {
        self.filled(self.inference(), line, &self.attempt.meanings, width)
    }

    /// The premises so far that are no evaluations or, if no rule applies, the one at which each failed.
    pub fn conditions(&self, width: usize) -> Vec<Condition> {
        let Some(turn) = self.turn else { return self.failed_conditions(width) };
        let (premises, mut conditions, mut after) = (&self.inference().premises, Vec::new(), 0);
        for (line, premise) in
            premises.iter().enumerate().take(self.attempt.premise + usize::from(turn == Turn::Checks))
        {
            let text = match premise {
                Premise::Evaluate { .. } | Premise::Force { .. } => {
                    after += 1;
                    continue;
                }
                Premise::RecursiveEnv { name, .. } => self.definition(*name, width),
                _ => self.own_line(line, width),
            };
            conditions.push(Condition { after, ..Condition::held(text) });
        }
        conditions
    }

    fn definition(&self, slot: usize, width: usize) -> String {
        let Some(Meaning::Env(env)) = self.attempt.meanings.get(slot) else { return String::new() };
        format!("{} = {}", self.notation.env_name(env), legend::environment(self.notation, env, width / 4 + 8))
    }

    /// The rule in general, and as far as it has been filled in.
    pub fn general(&self) -> General {
        const WIDTH: usize = 28;
        let rule = self.inference();
        let meanings = self.furthest_failure().map_or(&self.attempt.meanings, |failure| &failure.meanings);
        let mut lines: Vec<String> =
            (0..rule.lines.len()).map(|line| self.filled(rule, line, meanings, WIDTH)).collect();
        let conclusion = lines.pop().unwrap_or_default();
        let remarks = if self.turn.is_some() { self.failures(0, WIDTH).collect() } else { self.verdicts(WIDTH) };
        General { instance: Some((lines, conclusion)), remarks, ..general(rule) }
    }

    /// What is left to do, with `□` where a value will go, and then the values that the rule has.
    pub fn frame(&self, frame: &Frame, width: usize) -> String {
        let (machine, rule) = (self.notation.machine, self.inference());
        let awaited = frame.awaited(machine.tree()).filter(|&hole| self.node().is_some_and(|node| node != hole));
        let shown = match (self.turn, awaited) {
            (Some(Turn::Checks), _) => self.notation.meaning(&self.attempt.subject, width / 2),
            (_, Some(hole)) => with_hole(&machine.program, frame.node, &self.evaluated(hole, width), hole, width),
            (_, None) => format!("□ for {}", self.notation.meaning(&self.attempt.subject, width / 2)),
        };
        let values = rule.metavariables.iter().zip(&self.attempt.meanings).filter(|(it, _)| it.sort.is_value());
        let mut told = format!("{shown}  {}", rule.name);
        for (metavariable, meaning) in values {
            let more = format!(", {} = {}", metavariable.name, self.notation.meaning(meaning, (width / 3).max(6)));
            if text::width(&told) + text::width(&more) > width {
                break;
            }
            told += &more;
        }
        if text::width(&told) <= width { told } else { shown }
    }

    /// The parts before a hole that have their values, in the order of the text.
    fn evaluated(&self, hole: NodeId, width: usize) -> Vec<(NodeId, String)> {
        let (tree, meanings) = (self.notation.machine.tree(), &self.attempt.meanings);
        let result = |premise: &Premise| {
            let Premise::Evaluate { code: Code::Known(code), result: Term::Unknown(value, _), .. } = premise else {
                return None;
            };
            let (&Meaning::Code(node), value) = (meanings.get(*code)?, meanings.get(*value)?) else { return None };
            let is_before =
                tree.span(node).end <= tree.span(hole).start && tree.span(self.node()?).covers(tree.span(node));
            is_before.then(|| (node, self.notation.meaning(value, (width / 3).max(6))))
        };
        let mut values: Vec<(NodeId, String)> = self.inference().premises.iter().filter_map(result).collect();
        values.sort_by_key(|&(node, _)| tree.span(node));
        values.dedup_by_key(|(node, _)| *node);
        values
    }
}
