//! The machines that run programs, and the one place that chooses between them.

use super::{SessionError, Setup};
use crate::machine::lambda::{Axiom, Contraction, Reduction};
use crate::machine::{Action, Event, Machine, Turn};
use crate::prover::{self, Purpose, Run};
use crate::timeline::{Budget, Moment};
use crate::view::{self, Shown};

/// A step that a program's user could notice, whatever the program looks like inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observable {
    Call,
    Print,
}

pub trait Engine: Shown {
    fn start(setup: &Setup, budget: &Budget) -> Result<Self, SessionError>;

    fn observable(event: &Self::Event) -> Option<Observable>;

    /// The result in a form that is equal for equal results, unless they are compared as heaps.
    fn canonical(&self) -> Option<String> {
        None
    }

    /// Whether the machine itself knows that a step went wrong.
    fn is_misstep(_event: &Self::Event) -> bool {
        false
    }

    fn explain_misstep(_moment: &Moment<Self>) -> Option<String> {
        None
    }

    /// If two runs have just derived different things from the same: what that was, and what each has made of it.
    fn contrast(_runs: [&Self; 2]) -> Option<(String, [String; 2])> {
        None
    }
}

/// Evaluates `$body` with `$engine` standing for the type of the machine that runs a setup.
macro_rules! with_engine {
    ($setup:expr, $engine:ident => $body:expr) => {
        match $setup.document.language().engine {
            crate::lang::Engine::Rewriting => {
                type $engine = crate::machine::lambda::Reduction;
                $body
            }
            crate::lang::Engine::Prover => {
                type $engine = crate::prover::Run;
                $body
            }
            crate::lang::Engine::Cesk => {
                type $engine = crate::machine::Machine;
                $body
            }
        }
    };
}

pub(super) use with_engine;

impl Engine for Machine {
    fn start(setup: &Setup, _: &Budget) -> Result<Machine, SessionError> {
        Machine::new(setup.document.program.clone(), setup.semantics).map_err(|probe| {
            let why = probe.outcome(Some(40)).and_then(|outcome| Some(outcome.diagnostic()?.message.clone()));
            SessionError::StuckGiven(why.unwrap_or_else(|| "it takes more than 1,000,000 steps".to_owned()))
        })
    }

    #[inline]
    fn observable(event: &Event) -> Option<Observable> {
        match event.action {
            Action::Call { .. } => Some(Observable::Call),
            Action::Rule(step, _) if step.turn == Turn::Enters => Some(Observable::Call),
            Action::Print => Some(Observable::Print),
            _ => None,
        }
    }
}

impl Engine for Reduction {
    fn start(setup: &Setup, _: &Budget) -> Result<Reduction, SessionError> {
        Ok(Reduction::new(setup.document.program.clone(), setup.semantics.machine))
    }

    fn observable(event: &Contraction) -> Option<Observable> {
        matches!(event.axiom, Axiom::Fn { .. }).then_some(Observable::Call)
    }

    fn canonical(&self) -> Option<String> {
        self.canonical_result()
    }

    fn is_misstep(event: &Contraction) -> bool {
        matches!(event.axiom, Axiom::Lookup { is_captured: true, .. })
    }

    fn explain_misstep(moment: &Moment<Reduction>) -> Option<String> {
        view::lambda::capture(moment)
    }
}

impl Engine for Run {
    fn start(setup: &Setup, budget: &Budget) -> Result<Run, SessionError> {
        Ok(Run::new(setup.document.program.clone(), Purpose::Run, budget)?)
    }

    fn observable(_: &prover::Event) -> Option<Observable> {
        None
    }

    fn canonical(&self) -> Option<String> {
        view::definition::canonical(self)
    }

    fn contrast(runs: [&Run; 2]) -> Option<(String, [String; 2])> {
        view::definition::contrast(runs)
    }
}
