//! How a run ended, in words.

use super::text;
use crate::machine::Repeat;
use crate::syntax::{Diagnostic, Severity, grouped};
use crate::timeline::{Halt, Limit, MemoryLimit, MemorySource};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Value {
        kind: &'static str,
        text: String,
    },
    Error {
        kind: &'static str,
        diagnostic: Diagnostic,
    },
    /// With the steps that prove it endless, if there are any.
    Limit {
        kind: &'static str,
        diagnostic: Diagnostic,
        endless: Option<Repeat>,
    },
}

/// What is worth saying after a result.
#[derive(Clone, Default)]
pub struct Afterword {
    pub notes: Vec<String>,
    /// What a normal form is, up to renaming.
    pub recognised: Option<Vec<String>>,
    /// The types of an open term's free names.
    pub assumes: Option<Vec<(String, String)>>,
}

/// Why a run never ends.
#[derive(Clone)]
pub struct Endless {
    pub repeat: Repeat,
    /// What needs itself, in the program's words.
    pub subject: String,
}

impl Endless {
    pub fn sentence(&self) -> String {
        let (Endless { subject, .. }, [first, again]) = (self, [self.repeat.first, self.repeat.again].map(grouped));
        let itself = if subject.starts_with("the ") || text::width(subject) > 40 { "itself" } else { subject };
        format!("Never ends: {subject} at step {first} needs {itself} again at step {again}.")
    }
}

impl Outcome {
    /// A run that was stopped by the proof that it never ends, or went on to another limit in spite of it.
    pub fn of_endless(endless: &Endless, limit: Limit) -> Outcome {
        let (kind, diagnostic) = match (limit, Outcome::of_limit(limit)) {
            (Limit::Steps(_) | Limit::Memory(_) | Limit::ExtraCost(_), Outcome::Limit { kind, diagnostic, .. }) => {
                (kind, Diagnostic::new(Severity::Limit, diagnostic.message).help(endless.sentence()))
            }
            _ => {
                let help = "nothing that it can reach has changed in between; `stepscope steps` lists the steps";
                ("steps", Diagnostic::new(Severity::Limit, endless.sentence()).help(help))
            }
        };
        Outcome::Limit { kind, diagnostic, endless: Some(endless.repeat) }
    }

    pub fn of_limit(limit: Limit) -> Outcome {
        const MORE_STEPS: &str = "--max-steps raises the limit";
        let (kind, message, cure) = match limit {
            Limit::Steps(steps) => {
                ("steps", format!("the run reached the limit of {} steps", grouped(steps)), MORE_STEPS)
            }
            Limit::Endless(repeat) => {
                let message = Endless { repeat, subject: "the judgment".to_owned() }.sentence();
                return Outcome::Limit {
                    kind: "steps",
                    diagnostic: Diagnostic::new(Severity::Limit, message),
                    endless: Some(repeat),
                };
            }
            Limit::Memory(memory) => {
                ("memory", format!("the run reached {}", memory_limit(memory)), more_memory(memory))
            }
            Limit::ExtraCost(steps) => (
                "steps",
                format!("steps on huge values have taken longer than the limit of {} steps", grouped(steps)),
                MORE_STEPS,
            ),
        };
        let diagnostic = Diagnostic::new(Severity::Limit, message).help(format!("it may never end; {cure}"));
        Outcome::Limit { kind, diagnostic, endless: None }
    }

    /// Why a job on a run's results did not finish.
    pub fn of_halt(halt: &Halt) -> Outcome {
        match *halt {
            Halt::Limit(Limit::Memory(memory)) => {
                let message = format!("this needs more than {}", memory_limit(memory));
                let diagnostic = Diagnostic::new(Severity::Limit, message).help(more_memory(memory));
                Outcome::Limit { kind: "memory", diagnostic, endless: None }
            }
            Halt::Limit(limit) => Outcome::of_limit(limit),
            Halt::TooLarge(message) => Outcome::stopped("size", message.to_owned()),
            Halt::Cancelled => Outcome::stopped("cancelled", "stopped".to_owned()),
        }
    }

    /// For a value or a term that is too large to print.
    pub fn too_large(what: &str, limit: &str) -> Outcome {
        Outcome::stopped("size", format!("{what} is larger than the limit of {limit}"))
    }

    /// A limit that has only a message, with no cure and no proof that the run is endless.
    pub(super) fn stopped(kind: &'static str, message: String) -> Outcome {
        Outcome::Limit { kind, diagnostic: Diagnostic::new(Severity::Limit, message), endless: None }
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
            Outcome::Limit { endless: Some(_), .. } => "never ends".to_owned(),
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

fn memory_limit(memory: MemoryLimit) -> String {
    match memory.source {
        MemorySource::Setting | MemorySource::System => format!("the memory limit of {}", size(memory.bytes)),
        MemorySource::Share => format!("its lane's share of the memory limit, {}", size(memory.bytes)),
    }
}

/// How to get more than a limit of memory.
fn more_memory(memory: MemoryLimit) -> &'static str {
    match memory.source {
        MemorySource::Setting | MemorySource::Share => "--max-memory raises the limit",
        MemorySource::System => "the limit is a quarter of what the system allows this process (see `ulimit -a`)",
    }
}

fn size(bytes: u64) -> String {
    let units = [("GiB", 30), ("MiB", 20), ("KiB", 10)].into_iter();
    let (unit, shift) = units.into_iter().find(|&(_, shift)| bytes >> shift > 0).unwrap_or(("bytes", 0));
    format!("{} {unit}", (bytes as f64 / (1u64 << shift) as f64 * 10.0).round() / 10.0)
}
