//! How a run ended, in words.

use crate::syntax::{Diagnostic, Severity, grouped};
use crate::timeline::Limit;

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
            Limit::Toil(steps) => (
                "steps",
                format!("steps on huge values have taken as long as the limit of {} steps", grouped(steps)),
                "--max-steps",
            ),
        };
        let diagnostic =
            Diagnostic::new(Severity::Limit, message).help(format!("it may never end; {help} raises the limit"));
        Outcome::Limit { kind, diagnostic }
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

fn size(bytes: u64) -> String {
    let units = [("GiB", 30), ("MiB", 20), ("KiB", 10)].into_iter();
    let (unit, shift) = units.into_iter().find(|&(_, shift)| bytes >> shift > 0).unwrap_or(("bytes", 0));
    format!("{} {unit}", (bytes as f64 / (1u64 << shift) as f64 * 10.0).round() / 10.0)
}
