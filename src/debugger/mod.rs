//! Keeps a position in a run, and moves it.
//!
//! A [`Session`] has up to four lanes, with their breakpoints and notes. A [`Motion`] is a search for a step, which is made in
//! slices so that keys are still read. `trace/` saves a session and opens it again. Nothing here knows keys or the terminal.

mod breakpoint;
mod call_motion;
pub mod compare;
mod counterexample;
mod cursor;
mod document;
mod edit;
mod ended;
mod engine;
mod error;
mod excerpt;
mod goal;
mod guard;
mod home;
mod job;
mod lane;
mod motion;
mod notes;
mod path;
mod pin;
mod pursuit;
mod query;
mod recording;
mod rules_file;
mod runner;
mod session;
mod session_breakpoints;
mod setup;
mod slide;
pub mod subject;
#[cfg(test)]
mod tests;
pub mod trace;

pub use counterexample::Counterexample;
pub use document::{Document, Reading};
pub use ended::Ended;
pub use error::{BreakpointError, Feature, QueryError, SessionError};
pub use excerpt::{Excerpt, Stop};
pub use home::Home;
pub use job::{Arrival, Grain, History, Motion, Question};
pub use lane::Lane;
pub use path::{is_path, targets_of_path};
pub use pin::Pin;

pub use breakpoint::{Breakpoint, Site, function_names, node_at, parse_address, rule_names};
pub use rules_file::RulesFile;
pub use runner::Runner;
pub use session::Session;
pub use setup::{MAX_LANES, Setup};
pub use slide::{Form, Note, Selection, Slide};
pub use subject::{AnySession, Runs, Subject};
