//! What decides the modes that a language can be run in, and the refusal of the others.

use crate::syntax::{Interface, Pass};

#[derive(Clone, Copy, Debug)]
pub struct Modes {
    pub has_functions: bool,
    pub has_classes: bool,
    pub default_pass: Pass,
    pub by_value_only: bool,
    /// Whether its units can convert, and its closures be minimal.
    pub has_homework_modes: bool,
}

impl Modes {
    pub const USUAL: Modes = Modes {
        has_functions: true,
        has_classes: false,
        default_pass: Pass::Value,
        by_value_only: false,
        has_homework_modes: false,
    };
    pub const WITHOUT_FUNCTIONS: Modes = Modes { has_functions: false, ..Modes::USUAL };
}

/// A mode that the language with this title cannot have.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{}", self.message(Interface::CommandLine))]
pub enum ModeError {
    OneMachine(&'static str),
    ByValueOnly(&'static str),
    StaticScopeOnly(&'static str),
    WholeClosuresOnly(&'static str),
    MinimalAndDynamic,
    /// The program writes the unit `fail`.
    FailWithoutConversion,
    OnlyRules,
}

impl ModeError {
    pub fn message(&self, interface: Interface) -> String {
        match self {
            ModeError::OneMachine(title) => {
                format!("{title} has one machine; --machine chooses among those of {}", interface.choosing("lambda"))
            }
            ModeError::ByValueOnly(title) => {
                format!("{title} passes by value only: its rules evaluate every argument before the call")
            }
            ModeError::WholeClosuresOnly(title) => format!("only fun has minimal closures, and this is {title}"),
            ModeError::MinimalAndDynamic => {
                "minimal closures need static scope: under dynamic scope a body never looks in its closure".to_owned()
            }
            ModeError::OnlyRules => {
                "a definition has no modes; to change how it runs, extend it with other rules".to_owned()
            }
            ModeError::FailWithoutConversion => "`fail` is a unit only with --units convert".to_owned(),
            ModeError::StaticScopeOnly(title) => {
                format!("{title} has static scope only; --machine environment-unsafe shows names being captured")
            }
        }
    }
}
