//! What a search is looking for.

use super::breakpoint::compiled::Trap;
use crate::analysis::heap::{Content, ThingId};
use crate::machine::{Action, Addr, Footprint, Stepper, Wanted};
use crate::view::Shown;
use std::rc::Rc;

#[derive(Clone)]
pub enum Goal {
    AnyStep,
    RuleStep,
    /// The enabled breakpoints and watches, for each lane.
    Stop(Rc<Vec<Vec<Trap>>>),
    /// A write to a cell that exists already.
    Write(Addr),
    /// The step that makes a closure or a list.
    Making(ThingId),
    /// The step after a turn's shared action, or the end of the thread.
    EndOfTurn(u64),
    Difference,
    /// A motion's own goal, or else a breakpoint on its way.
    OrStop(Rc<[Goal; 2]>),
}

impl Goal {
    /// The goal without the breakpoints that may come first.
    pub fn own(&self) -> &Goal {
        if let Goal::OrStop(goals) = self { &goals[0] } else { self }
    }
}

/// A machine whose steps can be held against a goal.
pub trait Watched: Stepper {
    fn meets(&self, event: &Self::Event, goal: &Goal, lane: usize) -> bool;

    /// What every step does that meets a goal, unless any step might.
    fn wanted(&self, goal: &Goal, lane: usize) -> Option<Wanted>;
}

impl<S: Shown> Watched for S {
    #[inline]
    fn meets(&self, event: &S::Event, goal: &Goal, lane: usize) -> bool {
        let machine = || self.as_machine().zip(S::as_machine_event(event));
        match goal {
            Goal::AnyStep => true,
            Goal::RuleStep => self.is_rule_step(event),
            Goal::Stop(traps) => traps[lane].iter().any(|trap| trap.springs(self, event)),
            Goal::Write(cell) => machine().is_some_and(|(machine, event)| event.written(machine).any(|it| it == *cell)),
            Goal::Making(id) => machine().is_some_and(|(machine, event)| {
                let is_it = |value| Content::of(value).target().is_some_and(|thing| thing.id() == *id);
                matches!(event.action, Action::MakeClosure | Action::Operate | Action::Rule(..))
                    && machine.thread().value().is_some_and(is_it)
            }),
            Goal::EndOfTurn(turn) => {
                machine().is_some_and(|(machine, _)| machine.turn() > *turn && machine.is_between_turns())
            }
            Goal::Difference => false,
            Goal::OrStop(goals) => goals.iter().any(|goal| self.meets(event, goal, lane)),
        }
    }

    fn wanted(&self, goal: &Goal, lane: usize) -> Option<Wanted> {
        let (machine, mut wanted) = (self.as_machine()?, Wanted::from(Footprint::NOTHING));
        match goal {
            Goal::Stop(traps) => {
                traps[lane].iter().for_each(|trap| wanted.footprint.add_all(trap.footprint(machine)));
                let conditions = traps[lane].iter().map(|trap| trap.harmless_condition(machine));
                wanted.conditions = conditions.collect::<Option<_>>().unwrap_or_default();
            }
            Goal::Write(cell) => wanted.footprint.add_cell(*cell),
            Goal::Difference => {}
            Goal::AnyStep | Goal::RuleStep | Goal::Making(_) | Goal::EndOfTurn(_) | Goal::OrStop(_) => return None,
        }
        Some(wanted)
    }
}
