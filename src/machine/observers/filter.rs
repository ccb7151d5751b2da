//! How a search passes over the steps that cannot be what it looks for.

use super::StepObserver;
use crate::lang::Program;
use crate::machine::{Addr, Event, Footprint, Machine, Store, Touch};
use crate::syntax::{Binary, Kind, NodeId, Unary};
use std::mem::replace;
use std::rc::Rc;

/// A condition that takes more steps than this is left to the search's own test.
pub const CONDITION_STEPS: u64 = 200;

/// What a step must do to be worth a search's test.
pub struct Wanted {
    /// It must touch something in here.
    pub footprint: Footprint,
    /// If there are any, one of them must not be false after it.
    pub conditions: Vec<Condition>,
}

/// An expression that changes nothing, so that it can be evaluated in the middle of a run and not on a copy.
#[derive(Clone)]
pub struct Condition {
    /// It extends the program that is running.
    pub(in crate::machine) program: Rc<Program>,
    pub(in crate::machine) node: NodeId,
}

/// Stops after each step that is wanted.
pub struct StepFilter<'a> {
    footprint: &'a Footprint,
    conditions: &'a [Condition],
    has_written: bool,
    pub caught: Option<Event>,
}

impl From<Footprint> for Wanted {
    fn from(footprint: Footprint) -> Wanted {
        Wanted { footprint, conditions: Vec::new() }
    }
}

impl Condition {
    /// `None` if evaluating it in a run of this machine might have an effect.
    pub fn new(machine: &Machine, program: &Rc<Program>, node: NodeId) -> Option<Condition> {
        let (tree, mut pending, mut size) = (&program.tree, vec![node], 0);
        while let Some(node) = pending.pop() {
            let only_looks = match tree[node] {
                Kind::Int(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) | Kind::If { .. } => true,
                Kind::Binary(operator, ..) => !matches!(
                    operator,
                    Binary::SetBox
                        | Binary::SetField(_)
                        | Binary::Cons
                        | Binary::Append
                        | Binary::Pow
                        | Binary::NewArray
                        | Binary::Element
                ),
                Kind::Unary(operator, _) => {
                    use Unary::*;
                    matches!(operator, Not | Negate | IsZero | IsEven | IsNull | Car | Cdr | GetBox | Field(_))
                }
                _ => false,
            };
            size += 1;
            if !only_looks || size > CONDITION_STEPS {
                return None;
            }
            pending.extend(tree[node].children());
        }
        let names_may_run_code = machine.semantics.pass.delays() || tree.has_modes() || machine.rulebook().is_some();
        (!names_may_run_code).then(|| Condition { program: program.clone(), node })
    }
}

impl<'a> StepFilter<'a> {
    pub fn new(footprint: &'a Footprint, conditions: &'a [Condition]) -> StepFilter<'a> {
        StepFilter { footprint, conditions, has_written: false, caught: None }
    }
}

impl StepObserver for StepFilter<'_> {
    #[inline(always)]
    fn step(&mut self, event: Event, starts: Option<NodeId>) -> bool {
        let touch = Touch::of(event.action);
        (matches!(touch, Touch::Change) && replace(&mut self.has_written, false))
            || self.footprint.has(event.node, touch)
            || starts.is_some_and(|node| self.footprint.has(node, Touch::Start))
    }

    #[inline(always)]
    fn conditions(&self) -> &[Condition] {
        self.conditions
    }

    #[inline(always)]
    fn stop_at(&mut self, event: Event) {
        self.caught = Some(event);
    }

    #[inline(always)]
    fn write(&mut self, cell: Addr, _: &Store) {
        self.has_written |= self.footprint.has_cell(cell);
    }
}
