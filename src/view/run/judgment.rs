//! The machine's judgments in each language's form.

use super::ruled::{self, Ruled};
use super::{conditions, delay, form, legend};
use crate::lang::{Case, Feature, FunctionStyle, JudgmentForm, Rule, Strictness};
use crate::machine::{Control, Event, Jump, Machine, Slot, ThreadId, Value};
use crate::syntax::{Exit, Kind, NodeId, Origin, Pass};
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Answer, Claim, Condition, Definition, Extent, Judged, RulePremises, Standing};
use crate::view::{Mentions, Notation};

#[derive(Clone, Copy)]
pub enum Evaluated {
    Expression { node: NodeId, delayed: Option<Pass> },
    Strict(Strictness),
}

pub(super) fn strictness(machine: &Machine, value: &Value) -> Strictness {
    match value {
        Value::Thunk(thunk) if machine.remembered(thunk).is_some() => Strictness::Remembered,
        Value::Thunk(_) => Strictness::Thunk,
        Value::Bool(_) => Strictness::Boolean,
        Value::Box(_) => Strictness::Box,
        Value::Closure(..) => Strictness::Closure,
        Value::Variant(variant) if variant.is_closure() => Strictness::Closure,
        Value::Variant(_) => Strictness::Variant,
        _ => Strictness::Number,
    }
}

fn has_constructors(machine: &Machine) -> bool {
    machine.program.language.has(Feature::Enums)
}

/// Whether the call of a recursive closure has a rule of its own.
pub(super) fn has_recursive_calls(machine: &Machine) -> bool {
    machine.program.language.notation.function == FunctionStyle::Tuple
}

/// Whether the rule that made a step is now waiting for an operand.
pub(super) fn awaits_at(after: &Machine, event: &Event) -> bool {
    after
        .thread()
        .continuation
        .last()
        .is_some_and(|frame| frame.depth == event.depth && frame.awaited(after.tree()).is_some())
}

pub(super) fn sugar(machine: &Machine, node: NodeId) -> Option<&'static str> {
    if let Origin::Sugar(equation) = machine.tree().surface(node).origin { Some(equation) } else { None }
}

/// What follows a value in a judgment: `, M₂` where the language has a memory.
fn memory_suffix(notation: Notation) -> String {
    match form(notation.machine) {
        JudgmentForm::EnvAndStore => format!(", {}", notation.store_name(notation.machine.store())),
        _ => String::new(),
    }
}

impl Judged for Machine {
    type Phrase = Evaluated;
    type Names = Mentions;

    fn names(&self) -> Mentions {
        Mentions::default()
    }

    fn conditions(&self, before: &Machine, event: &Event, width: usize, names: &Mentions) -> Vec<Condition> {
        let notation = Notation::new(self).noting(names);
        match Ruled::of_step(notation, event) {
            Some(ruled) => ruled.conditions(width),
            None => conditions::checked(before, notation, *event, width),
        }
    }

    fn has_rules_as_data(&self) -> bool {
        self.rulebook().is_some()
    }

    fn rule_as_data(&self, event: &Event) -> Option<Rule> {
        Ruled::of_step(Notation::new(self), event).map(|ruled| ruled.rule())
    }

    fn rule_premises(&self, event: &Event) -> Option<RulePremises> {
        Ruled::of_step(Notation::new(self), event)?.premises()
    }

    fn claim(&self, width: usize, names: &Mentions) -> Claim<Evaluated> {
        let (thread, notation) = (self.thread(), Notation::new(self).noting(names));
        let node = self.tree().unchecked(thread.opening().unwrap_or(self.tree().root));
        if let Control::Force(_, value) = &thread.control {
            let (phrase, expr) = (Evaluated::Strict(strictness(self, value)), notation.value(value, width));
            let after = format!("{} ⇓ ", memory_suffix(notation));
            return Claim { phrase, before: String::new(), expr, after, sugar: None, about: !node.0 };
        }
        let slot = if let Kind::Name(name) = self.tree()[node] {
            thread.env.lookup(name).map(|(link, _)| &link.slot)
        } else {
            None
        };
        let reads_force = self.rulebook().is_none() || self.semantics.pass.delays();
        let delayed =
            if let (Some(&Slot::Cell(cell)), true) = (slot, reads_force) { delay(&self.store()[cell]) } else { None };
        let env = || notation.env_name(&thread.env);
        let (before, after) = match form(self) {
            JudgmentForm::Bare => ("⊢ ".into(), " ⇒ ".into()),
            JudgmentForm::Env | JudgmentForm::Reductions => (format!("{} ⊢ ", env()), " ⇒ ".into()),
            JudgmentForm::EnvAndFunctions => (format!("{}, Λ ⊢ ", env()), " ⇒ ".into()),
            JudgmentForm::EnvAndStore => (format!("{}, {} ⊢ ", env(), notation.store_name(self.store())), " ⇒ ".into()),
            JudgmentForm::State
                if node == self.tree().root && self.tree().givens.is_empty() && !self.tree().ends_in_state =>
            {
                ("⟨".into(), "⟩ → ".into())
            }
            JudgmentForm::State => ("⟨".into(), format!(", {}⟩ → ", notation.store_name(self.store()))),
        };
        let expr = notation.code(node, width);
        Claim {
            phrase: Evaluated::Expression { node, delayed },
            before,
            expr,
            after,
            sugar: sugar(self, node),
            about: node.0,
        }
    }

    fn answer(&self, _: Evaluated, width: usize, names: &Mentions) -> Answer {
        let notation = Notation::new(self).noting(names);
        let show = |value| notation.value(value, width);
        let (control, form) = (&self.thread().control, form(self));
        let value = match control {
            Control::Unwind(Jump::Throw(value)) => format!("throws {}", show(value)),
            Control::Unwind(Jump::Return(value)) => format!("returns {}", show(value)),
            Control::Unwind(Jump::Exit(Exit::Break)) => "breaks".into(),
            Control::Unwind(Jump::Exit(Exit::Continue)) => "continues".into(),
            Control::Unwind(Jump::Retreat(_)) => "stuck".into(),
            Control::Return(Value::Unit) if form == JudgmentForm::State => notation.store_name(self.store()),
            Control::Return(value) => show(value),
            _ => "halts".into(),
        };
        let rest = if self.thread().latest_fault().is_none() { memory_suffix(notation) } else { String::new() };
        let likeness = self.thread().value().map_or(0, Value::likeness);
        let standing = if matches!(control, Control::Unwind(_)) { Standing::Abandoned } else { Standing::Proved };
        Answer { value, rest, standing, likeness }
    }

    fn rule_for(&self, phrase: Evaluated, premise: Option<bool>, own: Option<bool>) -> Rule {
        if let Evaluated::Expression { node, .. } = phrase
            && let Some(first) = ruled::first_candidate(self, node)
        {
            return Rule::named(first.name);
        }
        match phrase {
            Evaluated::Strict(strictness) => strictness.rule(),
            Evaluated::Expression { node, delayed } => {
                let verdict = match self.tree()[node] {
                    Kind::If { .. } | Kind::While { .. } | Kind::For(_) | Kind::Repeat { .. } => premise,
                    Kind::Binary(operator, ..) if operator.deciding_truth().is_some() => premise,
                    Kind::Call(_) if has_constructors(self) || has_recursive_calls(self) => premise,
                    _ => own,
                };
                (self.program.language.rule)(&Case { verdict, delayed, ..self.program.case(node, self.semantics) })
            }
        }
    }

    fn truth(&self) -> Option<bool> {
        match &self.thread().control {
            Control::Return(Value::Bool(truth)) => Some(*truth),
            // It chooses between the two rules for a call.
            Control::Return(value) if has_constructors(self) && value.closure().is_some() => Some(true),
            Control::Return(value) if value.constructor().is_some() => Some(false),
            Control::Return(Value::Closure(function, _)) if has_recursive_calls(self) => {
                Some(self.tree().function(*function).group.is_some())
            }
            Control::Return(value) if self.facts().numeric_truth => Some(!matches!(value, Value::Int(0))),
            Control::Return(_) => self.loop_will_run(),
            _ => None,
        }
    }

    fn waiting(&self) -> usize {
        self.thread().continuation.len()
    }

    fn locus(&self, event: &Event) -> (ThreadId, u32) {
        (self.thread().id, event.depth)
    }

    fn is_stuck(&self) -> bool {
        self.thread().fault().is_some()
    }

    fn legend(&self, names: Mentions, extent: Extent, work: &mut Work) -> Result<Vec<Definition>, Halt> {
        legend::definitions(Notation::new(self).noting(&names), &names, extent, work)
    }
}
