//! Words the type checker's judgments and side conditions for a derivation.
//!
//! A context or a solution is written by name, as `Γ₂` or `ψ₃`, and the legend then says what each name stands for.

use super::mistake;
use super::writing::Writer;
use crate::analysis::checker::{Change, Checker, Control, Deed, Event, Frame, Goal, JournalEntry, Part, Way};
use crate::lang::{Feature, Rule};
use crate::machine::ThreadId;
use crate::syntax::{Origin, Relation};
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Answer, Claim, Condition, Definition, Extent, Judged, RulePremises, Standing};
use crate::view::text;
use crate::view::typing::{define, definition, gamma};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// More changes than this between two solutions are not listed.
const LISTED_CHANGES: usize = 12;

/// The contexts and solutions that have been written by name.
#[derive(Default)]
pub struct Names {
    contexts: RefCell<BTreeMap<usize, String>>,
    solutions: RefCell<BTreeSet<usize>>,
}

impl Names {
    pub(super) fn mention(&self, checker: &Checker, part: Part) {
        match part {
            Part::Scope(scope) => define(&Writer::on_paper(checker), scope.0, &mut self.contexts.borrow_mut()),
            Part::Solution(changes) => self.solutions.borrow_mut().extend((changes > 0).then_some(changes)),
            _ => {}
        }
    }
}

impl Checker {
    /// The name of ψ as it is now.
    fn solution_now(&self, names: &Names, is_shown: bool) -> String {
        if is_shown {
            names.mention(self, Part::Solution(self.changes.len()));
        }
        Writer::on_paper(self).solution(self.changes.len())
    }

    /// Defines a solution by its changes since an older one, as in `ψ₃ = ψ₁[α₂ ↦ •, α₁ ↦ num]`.
    fn solution_since(&self, older: usize, changes: usize, width: usize) -> String {
        let writer = Writer::on_paper(self);
        let entry = |at: usize| match self.changes[at] {
            Change::New(variable) => {
                let is_solved = |later: usize| matches!(self.changes[later], Change::Solved(it) if it == variable);
                (!(at..changes).take(LISTED_CHANGES).any(is_solved)).then(|| format!("{} ↦ •", writer.of(variable, 12)))
            }
            Change::Solved(variable) => {
                Some(format!("{} ↦ {}", writer.of(variable, 12), writer.of(self.table.link(variable)?, width)))
            }
        };
        let mut entries: Vec<String> = (older..changes).take(LISTED_CHANGES).filter_map(entry).collect();
        entries.extend((changes - older > LISTED_CHANGES).then(|| "…".to_owned()));
        let older = if older == 0 { String::new() } else { writer.solution(older) };
        format!("{} = {older}[{}]", writer.solution(changes), entries.join(", "))
    }

    /// The side condition that an entry of a rule's journal records, if it records one.
    fn held(&self, frame: &Frame, entry: &JournalEntry, width: usize, names: &Names) -> Option<Condition> {
        let writer = Writer::on_paper(self);
        let (text, parts) = match (entry, frame.way) {
            (JournalEntry::Note(note), _) => (writer.note(note, note.formula, width), &note.parts),
            (&JournalEntry::Line(line), Way::File(rule)) => {
                (writer.line(rule, line, &frame.meanings, None, width), &frame.meanings)
            }
            (JournalEntry::Premise(..) | JournalEntry::Line(_) | JournalEntry::Made(_), _) => return None,
        };
        parts.iter().for_each(|&part| names.mention(self, part));
        Some(Condition::held(text))
    }
}

impl Judged for Checker {
    type Phrase = (Goal, Way);
    type Names = Names;

    fn names(&self) -> Names {
        Names::default()
    }

    fn conditions(&self, _: &Checker, event: &Event, width: usize, names: &Names) -> Vec<Condition> {
        let (Some(frame), mut conditions) = (self.acted(), Vec::new()) else { return vec![] };
        if self.has_rules_as_data() {
            let mut after = 0;
            for entry in frame.journal.iter() {
                after += usize::from(matches!(entry, JournalEntry::Premise(..)));
                conditions.extend(self.held(frame, entry, width, names).map(|it| Condition { after, ..it }));
            }
        } else if event.deed == Deed::Checks {
            conditions.extend(frame.journal.last().and_then(|entry| self.held(frame, entry, width, names)));
        }
        if event.deed == Deed::Fails {
            let failed = frame.failures.iter().filter_map(|failure| mistake::condition(self, frame, failure, width));
            conditions.extend(failed.map(|text| Condition { after: usize::MAX, ..Condition::failed(text) }));
        }
        conditions
    }

    fn claim(&self, width: usize, names: &Names) -> Claim<(Goal, Way)> {
        let (writer, is_shown) = (Writer::on_paper(self), width > 1);
        let Some(frame) = self.opening().or(self.frames.last()) else { unreachable!("a judgment opens in this state") };
        if let (Some(scope), true) = (frame.goal.scope(), is_shown) {
            names.mention(self, Part::Scope(scope));
        }
        // Two types share the width, and what one leaves goes to the other.
        let pair = |left, right, write: &dyn Fn(_, usize) -> String| {
            let first = write(left, width.saturating_sub(text::width(&write(right, width / 2)) + 4).max(width / 2));
            let second = write(right, width.saturating_sub(text::width(&first) + 4).max(width / 3));
            (first, second)
        };
        let (before, expr, after) = match frame.goal {
            Goal::Typing(scope, node) => {
                let solution = if self.has(Feature::Inference) {
                    format!(", {}", self.solution_now(names, is_shown))
                } else {
                    String::new()
                };
                (format!("{}{solution} ⊢ ", gamma(scope.0)), writer.part(Part::Code(node), width), " : ".to_owned())
            }
            Goal::WellFormed(scope, of) => (format!("{} ⊢ ", gamma(scope.0)), writer.of(of, width), String::new()),
            Goal::Related(relation @ (Relation::Subtype | Relation::Equivalent), left, right) => {
                let (left, right) = pair(left, right, &|of, width| writer.of(of, width));
                (String::new(), format!("{left} {} {right}", relation.sign()), String::new())
            }
            Goal::Related(relation, left, right) => {
                let (left, right) = pair(left, right, &|of, width| writer.operand(of, width));
                (String::new(), format!("{left} {} {right}", relation.sign()), " = ".to_owned())
            }
            Goal::Unified(left, right) => {
                let (left, right) = pair(left, right, &|of, width| writer.of(of, width));
                (
                    "unify(".to_owned(),
                    format!("{left}, {right}"),
                    format!(", {}) = ", self.solution_now(names, is_shown)),
                )
            }
        };
        let sugar = match (frame.goal, self.program.tree.surface(frame.node).origin) {
            (Goal::Typing(..), Origin::Sugar(equation)) => Some(equation),
            _ => None,
        };
        Claim { phrase: (frame.goal, frame.way), before, expr, after, sugar, about: frame.node.0 }
    }

    fn answer(&self, (goal, _): (Goal, Way), width: usize, names: &Names) -> Answer {
        let Control::Proved(of) = self.control else {
            return Answer {
                value: " fails".to_owned(),
                rest: String::new(),
                standing: Standing::Abandoned,
                likeness: 0,
            };
        };
        let written = || Writer::on_paper(self).of(of, width);
        let (value, rest) = match goal {
            Goal::Typing(..) if self.has(Feature::Inference) => {
                (written(), format!(", {}", self.solution_now(names, true)))
            }
            Goal::Typing(..) | Goal::Related(Relation::Join | Relation::Meet, ..) => (written(), String::new()),
            Goal::Unified(..) => (self.solution_now(names, true), String::new()),
            Goal::WellFormed(..) | Goal::Related(Relation::Subtype | Relation::Equivalent, ..) => Default::default(),
        };
        Answer { value, rest, standing: Standing::Proved, likeness: 0 }
    }

    fn rule_for(&self, (goal, way): (Goal, Way), _: Option<bool>, _: Option<bool>) -> Rule {
        self.rule(goal, way)
    }

    fn has_rules_as_data(&self) -> bool {
        !self.file_rules().is_empty()
    }

    fn rule_as_data(&self, event: &Event) -> Option<Rule> {
        self.has_rules_as_data().then(|| self.rule(event.goal, event.way))
    }

    fn rule_premises(&self, event: &Event) -> Option<RulePremises> {
        let frame = self.acted().filter(|frame| !frame.tried.is_empty() && event.deed != Deed::Fails)?;
        let undone = frame.tried.iter().filter(|it| !frame.used.contains(&it.opening));
        let undone = undone.map(|it| (it.opening, self.rule(frame.goal, it.way).name));
        Some(RulePremises::new(frame.used.iter().copied(), undone))
    }

    fn waiting(&self) -> usize {
        self.frames.len()
    }

    fn locus(&self, event: &Event) -> (ThreadId, u32) {
        (ThreadId::MAIN, event.depth)
    }

    fn is_stuck(&self) -> bool {
        self.failed().is_some()
    }

    fn legend(&self, names: Names, extent: Extent, work: &mut Work) -> Result<Vec<Definition>, Halt> {
        let mut texts: Vec<String> = names.contexts.into_inner().into_values().take(extent.names).collect();
        let (solutions, mut older) = (names.solutions.into_inner(), 0);
        for changes in solutions.into_iter().filter(|&it| it <= self.changes.len()).take(extent.names) {
            texts.push(self.solution_since(std::mem::replace(&mut older, changes), changes, extent.width));
            work.tick()?;
        }
        if let (Some(of), None) =
            (self.result().filter(|&of| self.table.has_variables(of)), &self.program.tree.question)
        {
            let (writer, solution) = (Writer::on_paper(self), Writer::on_paper(self).solution(self.changes.len()));
            let [as_made, resolved] = [writer, writer.solved(true)].map(|it| it.of(of, 4 * extent.width));
            texts.extend((as_made != resolved).then(|| format!("resolve({as_made}, {solution}) = {resolved}")));
        }
        Ok(texts.into_iter().map(definition).collect())
    }
}
