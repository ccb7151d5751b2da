//! Breakpoints and watches, compiled for one program: which steps spring them.

use super::lines::LineStarts;
use crate::analysis::call_stack::CallKey;
use crate::analysis::calls::group;
use crate::lang::{Case, Program, Strictness};
use crate::machine::{Action, Addr, Condition, Event, Footprint, Machine, Mark, Touch, Value};
use crate::syntax::{BinderRole, Kind, Mention, NodeId, Pass, Symbol, Tree};
use crate::timeline::Judgment;
use crate::view::Shown;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::rc::Rc;

/// A condition that takes longer than this stops the run, and is not passed over in silence.
const CONDITION_STEPS: u64 = 10_000;

/// A breakpoint, ready to be tested at every step.
pub struct Trap {
    trigger: Trigger,
    condition: Option<(Rc<Program>, NodeId)>,
    footprint: OnceCell<Box<Footprint>>,
}

pub enum Trigger {
    /// By node: whether its start is a stop.
    Start(Vec<bool>),
    Rule(String),
    Name(Symbol),
    Cell(Addr),
    /// The start of the rest of a judgment's expression, after its first statement.
    Rest {
        node: NodeId,
        of: Judgment,
    },
    /// The start of a line in one call.
    Line(LineStarts, CallKey),
}

impl Trap {
    pub fn new(trigger: Trigger, condition: Option<(Rc<Program>, NodeId)>) -> Trap {
        Trap { trigger, condition, footprint: OnceCell::new() }
    }

    pub fn harmless_condition(&self, machine: &Machine) -> Option<Condition> {
        self.condition.as_ref().and_then(|(program, node)| Condition::new(machine, program, *node))
    }

    /// What a step of this run must touch to spring it.
    pub fn footprint(&self, machine: &Machine) -> &Footprint {
        self.footprint.get_or_init(|| {
            let (tree, mut wanted) = (machine.tree(), Box::new(Footprint::NOTHING));
            match &self.trigger {
                Trigger::Start(starts) => {
                    tree.nodes().filter(|node| starts[node.0 as usize]).for_each(|node| wanted.add(node, Touch::Start))
                }
                // A file's rules may do anything at any node.
                Trigger::Rule(_) | Trigger::Name(_) if machine.rulebook().is_some() => *wanted = Footprint::EVERYTHING,
                Trigger::Rule(name) => add_steps_by(name, machine, &mut wanted),
                Trigger::Name(name) => add_changes_of(*name, tree, &mut wanted),
                Trigger::Cell(cell) => wanted.add_cell(*cell),
                Trigger::Rest { node, .. } => wanted.add(*node, Touch::Start),
                Trigger::Line(starts, _) => starts.nodes().for_each(|node| wanted.add(node, Touch::Start)),
            }
            wanted
        })
    }

    #[inline]
    pub fn springs<S: Shown>(&self, state: &S, event: &S::Event) -> bool {
        let machine = state.as_machine().zip(S::as_machine_event(event));
        let is_hit = match &self.trigger {
            Trigger::Start(starts) => state.starting(event).is_some_and(|node| starts[node.0 as usize]),
            Trigger::Rule(name) => {
                machine.is_none_or(|(machine, event)| fires(machine, &event))
                    && state.uses_rule(event, &|rule| is_named(rule, name))
            }
            Trigger::Name(name) => machine.is_some_and(|(machine, event)| changes(machine, &event, *name)),
            Trigger::Cell(cell) => machine.is_some_and(|(machine, event)| event.written(machine).any(|it| it == *cell)),
            Trigger::Rest { node, of } => {
                // A block may stand between the two. The same code in a recursive call lies deeper than that.
                let bound = Mark::open(of.thread, of.depth + 2);
                state.starting(event) == Some(*node) && state.mark().is_some_and(|mark| mark.is_within(bound))
            }
            Trigger::Line(starts, call) => {
                machine.zip(state.starting(event)).is_some_and(|((machine, event), node)| {
                    starts.has(node, event.node) && CallKey::of_opening(machine) == Some(*call)
                })
            }
        };
        is_hit
            && self
                .condition
                .as_ref()
                .zip(state.as_machine())
                .is_none_or(|((program, node), machine)| holds(machine, program, *node))
    }
}

/// Adds the steps that may go by a rule of this name.
fn add_steps_by(name: &str, machine: &Machine, wanted: &mut Footprint) {
    let (program, semantics) = (&*machine.program, machine.semantics);
    let mut of_any_node = Strictness::ALL.map(|it| it.rule().name).into_iter().chain(["Switch"]);
    if of_any_node.any(|rule| is_named(rule, name)) {
        *wanted = Footprint::EVERYTHING;
        return;
    }
    for node in program.tree.nodes() {
        let has_name = |verdict| {
            let case = |delayed| Case { verdict, delayed, ..program.case(node, semantics) };
            let cases = [None, Some(Pass::Name), Some(Pass::Need)].map(case);
            cases.iter().any(|case| is_named((program.language.rule)(case).name, name))
        };
        let (if_true, if_false) = (has_name(Some(true)), has_name(Some(false)));
        let otherwise = match program.tree[node] {
            // These fire with a verdict only when they branch.
            Kind::If { .. } | Kind::While { .. } | Kind::Repeat { .. } => has_name(None),
            // It starts by the rule of its body.
            Kind::Asserted(_) => true,
            _ => if_true || if_false || has_name(None),
        };
        let touches =
            [(Touch::True, if_true), (Touch::False, if_false), (Touch::Change, otherwise), (Touch::Other, otherwise)];
        touches.into_iter().filter(|it| it.1).for_each(|(touch, _)| wanted.add(node, touch));
    }
}

/// Adds the steps that may bind a name or write to its cell. Only a parameter can be another name for a cell.
fn add_changes_of(name: Symbol, tree: &Tree, wanted: &mut Footprint) {
    let parameters: FxHashSet<Symbol> =
        tree.binders().filter(|it| it.1.function.is_some()).map(|it| it.1.name).collect();
    for node in tree.nodes() {
        let is_about_another = |target: Mention| target.name != name && !parameters.contains(&target.name);
        if !tree[node].assigned().is_some_and(is_about_another) {
            wanted.add(node, Touch::Change);
        }
    }
}

/// A condition that is stuck, as when a name is not in scope there, is false.
fn holds(machine: &Machine, program: &Rc<Program>, condition: NodeId) -> bool {
    let probe = machine.probe(program.clone(), condition, CONDITION_STEPS);
    match probe.result() {
        Some(Value::Bool(truth)) => *truth,
        Some(value) => !matches!(value, Value::Int(0)),
        None => probe.fault().is_none(),
    }
}

/// Whether a step is the one at which its rule is said to fire.
fn fires(machine: &Machine, event: &Event) -> bool {
    match event.action {
        Action::Enter => machine.is_rule_step(event),
        Action::Rule(step, _) => step.is_last,
        Action::Next => matches!(machine.tree()[event.node], Kind::Seq(_) | Kind::Try { .. }),
        action => !matches!(action, Action::Leave | Action::Abandon),
    }
}

/// Whether a step binds a name, or writes to a cell by that name or made for it.
fn changes(machine: &Machine, event: &Event, name: Symbol) -> bool {
    let (tree, env) = (machine.tree(), &machine.thread().env);
    let is_newest = || group(env).any(|(link, _)| link.name == name && tree[link.binder].role != BinderRole::Field);
    match event.action {
        Action::Write { binding: Some(binding), .. } if tree[binding.binder].name == name => true,
        Action::Bind | Action::Call { .. } | Action::Catch if env.id() == machine.newest_env() => is_newest(),
        Action::Rule(..) if machine.attempt().is_some_and(|it| it.step.extends) && is_newest() => true,
        _ => {
            event.written(machine).any(|cell| machine.store().owner(cell).is_some_and(|owner| tree[owner].name == name))
        }
    }
}

/// `If` names `If_T`, `WHILE` names `WHILET`, and `Add` names `Add(3)` and `Add₂`.
pub fn is_named(rule: &str, name: &str) -> bool {
    let rest = rule.get(..name.len()).filter(|start| start.eq_ignore_ascii_case(name)).map(|_| &rule[name.len()..]);
    rest.is_some_and(|rest| matches!(rest, "T" | "F") || !rest.starts_with(|c: char| c.is_ascii_alphabetic()))
}
