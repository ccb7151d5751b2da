//! Why a trace cannot be read or opened.

use crate::debugger::SessionError;
use crate::lang::Rejection;
use crate::machine::InputError;
use crate::syntax::{UnknownName, clean};
use crate::timeline::Halt;

#[derive(Debug, thiserror::Error)]
pub enum TraceError {
    #[error("the trace is empty; copy or record it again")]
    Empty,
    #[error("this is not a stepscope trace; `stepscope record FILE -o NAME.trace` makes one")]
    NotJson,
    #[error("this is JSON, but not a stepscope trace")]
    OtherJson,
    #[error("the trace is cut short; copy or record it again")]
    CutShort,
    #[error("the trace is damaged ({0}); copy or record it again")]
    Malformed(String),
    #[error("the trace has format {found}, and this stepscope reads up to {known}; install a newer one")]
    Newer { found: u64, known: u64 },
    #[error("its program does not parse{}: {}", place(.0), .0.diagnostic.message)]
    Unparsable(Box<Rejection>),
    #[error("its rules do not load{}: {}", place(.0), .0.diagnostic.message)]
    Rules(Box<Rejection>),
    #[error("a lane names a program that is not there")]
    NoSuchProgram,
    #[error("a position names a lane that is not there")]
    NoSuchLane,
    #[error("it must have one to four lanes")]
    LaneCount,
    #[error("its seed is not a number")]
    Seed,
    /// Of a language or a mode.
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Session(#[from] SessionError),
    #[error(transparent)]
    Halt(#[from] Halt),
}

/// In the text that the trace holds, and not in the trace's own lines.
fn place(rejection: &Rejection) -> String {
    let Some(place) = rejection.diagnostic.span().map(|span| rejection.source.place(span)) else {
        return String::new();
    };
    format!(" at line {}, column {} of its source", place.line, place.column)
}

impl From<serde_json::Error> for TraceError {
    fn from(error: serde_json::Error) -> TraceError {
        if error.is_eof() {
            return TraceError::CutShort;
        }
        TraceError::Malformed(clean::printable(&error.to_string()).chars().take(160).collect())
    }
}
