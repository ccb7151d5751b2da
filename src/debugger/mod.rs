//! A position in a run and the ways to move it: motions, breakpoints, lanes and traces. Nothing here knows keys
//! or the terminal.

pub mod compare;
mod cursor;
mod document;
mod edit;
mod ended;
mod engine;
mod goal;
mod lane;
mod motion;
mod notes;
mod origin;
mod predict;
mod reload;
mod runner;
mod session;
mod stops;
#[cfg(test)]
mod tests;
pub mod trace;

pub use document::{Document, Setup};
pub use ended::Ended;
pub use lane::Lane;
pub use motion::{Grain, Motion};
pub use notes::Bookmark;
pub use predict::Question;
pub use runner::Runner;
pub use session::{MAX_LANES, Session};
pub use stops::{Breakpoint, Site, function_names, node_at, parse_address, rule_names};

macro_rules! as_text {
    ($($error:ty),+) => { $(impl From<$error> for String {
        fn from(error: $error) -> String {
            error.to_string()
        }
    })+ };
}

as_text!(
    crate::syntax::UnknownName,
    crate::syntax::SettingError,
    crate::lang::ModeError,
    crate::machine::InputError,
    crate::timeline::Halt
);
