//! The machine's judgments in each language's form, and the legend of their environments and memories.

use super::{delay, form};
use crate::lang::{Case, JudgmentForm, Rule, Strictness};
use crate::machine::{Addr, Control, Env, Event, Jump, Machine, Slot, Store, ThreadId, Value};
use crate::syntax::{Exit, Kind, NodeId, Origin, Pass};
use crate::timeline::{Halt, Work};
use crate::view::derivation::{Answer, Claim, Extent, Judged};
use crate::view::{Notation, expression, text};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// Maps with no more entries than this are written whole, and larger ones as extensions of others.
const SMALL_MAP: usize = 4;

#[derive(Clone, Copy)]
pub enum Evaluated {
    Expression { node: NodeId, delayed: Option<Pass> },
    Strict(Strictness),
}

#[derive(Default)]
pub struct Names {
    envs: RefCell<Vec<Env>>,
    stores: RefCell<BTreeMap<u64, Store>>,
}

impl Names {
    pub(super) fn notation<'a>(&'a self, machine: &'a Machine) -> Notation<'a> {
        Notation::new(machine).naming(&self.envs)
    }

    fn store(&self, machine: &Machine) -> String {
        self.stores.borrow_mut().entry(machine.store().version()).or_insert_with(|| machine.store().clone());
        Notation::new(machine).store_name(machine.store())
    }
}

pub(super) fn strictness(machine: &Machine, value: &Value) -> Strictness {
    match value {
        Value::Thunk(thunk) if machine.remembered(thunk).is_some() => Strictness::Remembered,
        Value::Thunk(_) => Strictness::Thunk,
        Value::Bool(_) => Strictness::Boolean,
        Value::Box(_) => Strictness::Box,
        Value::Closure(..) => Strictness::Closure,
        _ => Strictness::Number,
    }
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

impl Judged for Machine {
    type Phrase = Evaluated;
    type Names = Names;

    fn claim(&self, width: usize, names: &Names) -> Claim<Evaluated> {
        let (thread, notation) = (self.thread(), names.notation(self));
        let node = thread.opening().unwrap_or(self.tree().root);
        if let Control::Force(_, value) = &thread.control {
            let (phrase, expr) = (Evaluated::Strict(strictness(self, value)), notation.value(value, width));
            return Claim { phrase, before: String::new(), expr, after: " ⇓ ".into(), sugar: None, about: !node.0 };
        }
        let slot = if let Kind::Name(name) = self.tree()[node] {
            thread.env.lookup(name).map(|(link, _)| &link.slot)
        } else {
            None
        };
        let delayed = if let Some(&Slot::Cell(cell)) = slot { delay(&self.store()[cell]) } else { None };
        let env = || notation.env_name(&thread.env);
        let (before, after) = match form(self) {
            JudgmentForm::Bare => ("⊢ ".into(), " ⇒ ".into()),
            JudgmentForm::Env | JudgmentForm::Reductions => (format!("{} ⊢ ", env()), " ⇒ ".into()),
            JudgmentForm::EnvAndFunctions => (format!("{}, Λ ⊢ ", env()), " ⇒ ".into()),
            JudgmentForm::EnvAndStore => (format!("{}, {} ⊢ ", env(), names.store(self)), " ⇒ ".into()),
            JudgmentForm::State if node == self.tree().root && self.tree().givens.is_empty() => {
                ("⟨".into(), "⟩ → ".into())
            }
            JudgmentForm::State => ("⟨".into(), format!(", {}⟩ → ", names.store(self))),
        };
        let expr = expression(&self.program, node, width);
        Claim {
            phrase: Evaluated::Expression { node, delayed },
            before,
            expr,
            after,
            sugar: sugar(self, node),
            about: node.0,
        }
    }

    fn answer(&self, phrase: Evaluated, width: usize, names: &Names) -> Answer {
        let show = |value| names.notation(self).value(value, width);
        let (control, form) = (&self.thread().control, form(self));
        let value = match control {
            Control::Unwind(Jump::Throw(value)) => format!("throws {}", show(value)),
            Control::Unwind(Jump::Return(value)) => format!("returns {}", show(value)),
            Control::Unwind(Jump::Exit(Exit::Break)) => "breaks".into(),
            Control::Unwind(Jump::Exit(Exit::Continue)) => "continues".into(),
            Control::Return(Value::Unit) if form == JudgmentForm::State => names.store(self),
            Control::Return(value) => show(value),
            _ => "halts".into(),
        };
        let has_memory = form == JudgmentForm::EnvAndStore && matches!(phrase, Evaluated::Expression { .. });
        let rest = if has_memory { format!(", {}", names.store(self)) } else { String::new() };
        let likeness = self.thread().value().map_or(0, Value::likeness);
        Answer { value, rest, is_abandoned: matches!(control, Control::Unwind(_)), likeness }
    }

    fn rule_for(&self, phrase: Evaluated, premise: Option<bool>, own: Option<bool>) -> Rule {
        match phrase {
            Evaluated::Strict(strictness) => strictness.rule(),
            Evaluated::Expression { node, delayed } => {
                let verdict =
                    if matches!(self.tree()[node], Kind::If { .. } | Kind::While { .. }) { premise } else { own };
                (self.program.language.rule)(&Case {
                    program: &self.program,
                    semantics: self.semantics,
                    node,
                    verdict,
                    delayed,
                })
            }
        }
    }

    fn truth(&self) -> Option<bool> {
        match &self.thread().control {
            Control::Return(Value::Bool(truth)) => Some(*truth),
            Control::Return(value) if self.program.language.facts.numeric_truth => {
                Some(!matches!(value, Value::Int(0)))
            }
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

    fn legend(&self, names: Names, extent: Extent, work: &mut Work) -> Result<Vec<String>, Halt> {
        let Extent { names: limit, width, .. } = extent;
        let (notation, stores) = (names.notation(self), names.stores.take());
        let (mut memories, mut previous) = (Vec::new(), None);
        for store in stores.values().filter(|store| notation.store_name(store) != "∅").take(limit) {
            memories.push(format!("{} = {}", notation.store_name(store), memory(notation, store, previous, width)));
            previous = Some(store);
            work.add()?;
        }
        let mut envs = BTreeMap::new();
        while envs.len() < limit
            && let Some(env) = names.envs.try_borrow_mut().ok().and_then(|mut named| named.pop())
        {
            work.tick()?;
            envs.entry(env.id()).or_insert_with(|| {
                format!("{} = {}", text::indexed("σ", env.id().0), environment(notation, &env, width))
            });
        }
        let tree = self.tree();
        let definition =
            |&function: &NodeId| expression(&self.program, function, width).trim_end_matches(';').to_owned();
        let functions = (!tree.functions.is_empty()).then(|| {
            format!("Λ = [{}]", tree.functions.iter().take(limit).map(definition).collect::<Vec<_>>().join(", "))
        });
        Ok(functions.into_iter().chain(envs.into_values()).chain(memories).collect())
    }
}

fn environment(notation: Notation, env: &Env, width: usize) -> String {
    let width = width.saturating_mul(4);
    if env.len() as usize <= SMALL_MAP {
        return notation.bindings(&env.visible(), width);
    }
    let mut newest: Vec<_> = env.links().take_while(|(link, _)| link.id == env.id()).collect();
    newest.reverse();
    let older = newest.first().map(|(link, _)| &link.parent).filter(|older| !older.is_empty());
    format!("{}{}", older.map_or(String::new(), |older| notation.env_name(older)), notation.bindings(&newest, width))
}

fn memory(notation: Notation, store: &Store, previous: Option<&Store>, width: usize) -> String {
    const COMPARED: usize = 300;
    const WRITTEN: usize = 40;
    let tree = notation.machine.tree();
    let is_state = form(notation.machine) == JudgmentForm::State;
    let base = if store.len() > SMALL_MAP && store.len() <= COMPARED { previous } else { None };
    let plain = Notation::new(notation.machine);
    let is_new = |&cell: &Addr| {
        base.is_none_or(|base| {
            cell.0 as usize >= base.len() || plain.value(&base[cell], 80) != plain.value(&store[cell], 80)
        })
    };
    let entry = |cell: Addr| match store.owner(cell) {
        Some(variable) if is_state => format!(
            "{} {} {}",
            tree.name_of(variable),
            if base.is_some() { "←" } else { "↦" },
            notation.value(&store[cell], width)
        ),
        _ => format!("{} ↦ {}", Notation::address(cell), notation.value(&store[cell], width)),
    };
    let mut cells = (0..store.len() as u32)
        .map(Addr)
        .filter(|&cell| !(is_state && matches!(store[cell], Value::Unset)))
        .filter(is_new);
    let mut entries: Vec<String> = cells.by_ref().take(WRITTEN).map(entry).collect();
    entries.extend(cells.next().map(|_| "…".to_owned()));
    match base {
        Some(base) if entries.is_empty() => notation.store_name(base),
        _ => format!("{}[{}]", base.map_or(String::new(), |base| notation.store_name(base)), entries.join(", ")),
    }
}
