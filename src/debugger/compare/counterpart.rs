//! The same place in another run of a program.

use super::lockstep::{Lockstep, Relation};
use crate::debugger::Setup;
use crate::debugger::engine::{Engine, with_engine};
use crate::machine::{Log, Machine, Stepper};
use crate::timeline::{Budget, Halt, Task};

/// The place in another run that corresponds to a step of one.
pub struct Counterpart {
    pub step: u64,
    /// The other's state, if it is at the same place in the derivation, or both have ended.
    pub machine: Option<Machine>,
}

/// There is none if either run cannot start, or a limit comes first.
pub fn counterpart(
    own: &Setup,
    other: &Setup,
    step: u64,
    log: &Log,
    budget: &Budget,
) -> Result<Option<Counterpart>, Halt> {
    fn find<S: Engine>(
        setups: [&Setup; 2],
        step: u64,
        log: &Log,
        budget: &Budget,
    ) -> Result<Option<Counterpart>, Halt> {
        let [Ok(own), Ok(other)] = setups.map(|setup| S::start(setup, budget)) else { return Ok(None) };
        let mut state = Lockstep::new(&[own, other], step.saturating_mul(4) + 1_000_000);
        let mut work = budget.start(Task::new("Finding this place in the other run", "step"));
        while state.runners[0].steps < step || (state.runners[0].steps == step && state.holds_back(0)) {
            match work.tick() {
                Err(Halt::Cancelled) => return Err(Halt::Cancelled),
                Ok(()) if budget.spent(0, state.extra_cost() / 2).is_none() => {}
                Ok(()) | Err(Halt::Limit(_) | Halt::TooLarge(_)) => return Ok(None),
            }
            if state.step(log).is_none() {
                break;
            }
        }
        let is_level =
            state.relation(0, 1) == Relation::Level || state.runners.iter().all(|runner| runner.state.is_halted());
        let machine = if is_level { state.runners[1].state.as_machine().cloned() } else { None };
        Ok(Some(Counterpart { step: state.runners[1].steps, machine }))
    }
    with_engine!(own, E => find::<E>([own, other], step, log, budget))
}
