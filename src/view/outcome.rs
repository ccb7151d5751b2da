//! How a run ended, in words.

use crate::syntax::{Diagnostic, Severity, grouped};
use crate::timeline::{Halt, Limit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Value { kind: &'static str, text: String },
    Error { kind: &'static str, diagnostic: Diagnostic },
    Limit { kind: &'static str, diagnostic: Diagnostic },
}

impl Outcome {
    pub fn of_limit(limit: Limit) -> Outcome {
        let (kind, message, help) = match limit {
            Limit::Steps(steps) => {
                ("steps", format!("the run reached the limit of {} steps", grouped(steps)), "--max-steps")
            }
            Limit::Memory(bytes) => {
                ("memory", format!("the run reached the memory limit of {}", size(bytes)), "--max-memory")
            }
            Limit::ExtraCost(steps) => (
                "steps",
                format!("steps on huge values have taken longer than the limit of {} steps", grouped(steps)),
                "--max-steps",
            ),
        };
        let diagnostic =
            Diagnostic::new(Severity::Limit, message).help(format!("it may never end; {help} raises the limit"));
        Outcome::Limit { kind, diagnostic }
    }

    /// Why a job on a run's results did not finish.
    pub fn of_halt(halt: &Halt) -> Outcome {
        let stopped =
            |kind, message: String| Outcome::Limit { kind, diagnostic: Diagnostic::new(Severity::Limit, message) };
        match *halt {
            Halt::Limit(Limit::Memory(bytes)) => {
                let message = format!("this needs more than the memory limit of {}", size(bytes));
                let diagnostic = Diagnostic::new(Severity::Limit, message).help("--max-memory raises the limit");
                Outcome::Limit { kind: "memory", diagnostic }
            }
            Halt::Limit(limit) => Outcome::of_limit(limit),
            Halt::TooLarge(message) => stopped("size", message.to_owned()),
            Halt::Cancelled => stopped("cancelled", "stopped".to_owned()),
        }
    }

    /// For a value or a term that is too large to print.
    pub fn too_large(what: &str, limit: &str) -> Outcome {
        Outcome::Limit {
            kind: "size",
            diagnostic: Diagnostic::new(Severity::Limit, format!("{what} is larger than the limit of {limit}")),
        }
    }

    /// The word in JSON.
    pub fn status(&self) -> &'static str {
        match self {
            Outcome::Value { .. } => "value",
            Outcome::Error { .. } => "error",
            Outcome::Limit { .. } => "limit",
        }
    }

    /// The kind of value, error or limit.
    pub fn kind(&self) -> &'static str {
        let (Outcome::Value { kind, .. } | Outcome::Error { kind, .. } | Outcome::Limit { kind, .. }) = self;
        kind
    }

    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Outcome::Value { .. } => None,
            Outcome::Error { diagnostic, .. } | Outcome::Limit { diagnostic, .. } => Some(diagnostic),
        }
    }

    /// A few words, for a table.
    pub fn brief(&self) -> String {
        match self {
            Outcome::Value { text, .. } => text.clone(),
            Outcome::Error { kind, .. } => format!("error: {}", kind.replace('-', " ")),
            Outcome::Limit { kind: "steps", .. } => "step limit".to_owned(),
            Outcome::Limit { kind, .. } => format!("{kind} limit"),
        }
    }
}

impl std::fmt::Display for Halt {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&Outcome::of_halt(self).diagnostic().map(Diagnostic::brief).unwrap_or_default())
    }
}

impl std::error::Error for Halt {}

fn size(bytes: u64) -> String {
    let units = [("GiB", 30), ("MiB", 20), ("KiB", 10)].into_iter();
    let (unit, shift) = units.into_iter().find(|&(_, shift)| bytes >> shift > 0).unwrap_or(("bytes", 0));
    format!("{} {unit}", (bytes as f64 / (1u64 << shift) as f64 * 10.0).round() / 10.0)
}
