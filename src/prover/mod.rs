//! Runs definitions: languages that are nothing but rules.
//!
//! `term/` has their terms, and `search/` finds derivations. A program is a [`Query`]. If that is a configuration, its run is
//! a [`Board`], and each step is one search. If it is a judgment, one search finds the whole derivation first, and the run is
//! a [`Walk`] through it. [`Run`] is either, as a stepper. `check/` marks what a person has derived.

mod ask;
mod board;
mod check;
mod explore;
mod places;
mod query;
mod run;
mod search;
mod term;
mod walk;

pub use ask::{Derivations, Prover, Stop, Wanted, locations_in};
pub use board::{Board, Next};
pub use check::{
    Abbreviations, Above, Expressions, Fault, Filled, Lack, MarkedLine, Marker, Marking, Mending, Revision, Slip,
    Standing, Stepped,
};
pub use explore::Exploration;
pub use places::{Numbered, Places};
pub use query::{Purpose, Query, QueryError};
pub use run::{Event, Run, Stage};
pub use search::{Action, Application, Calculus, Cause, Doubt, Ending, Inference, Obstacle, Origin};
pub use term::{MOST_CELLS, Map, Printer, Shape, Term, is_part};
pub use walk::{Visit, Visited, Walk};
