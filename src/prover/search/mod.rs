//! Searches for derivations.
//!
//! `compile.rs` turns each rule into a [`Plan`](plan::Plan) once, and `calculus.rs` indexes those by form. `goals.rs` is the
//! search, which starts an attempt (`attempt.rs`) for each rule in turn. What it finds is an [`Inference`].
//! `verify.rs` follows one rule through an inference that a person has written.

mod attempt;
mod calculus;
mod compile;
mod evaluate;
mod goals;
mod inference;
mod offer;
mod plan;
mod verify;

pub use calculus::Calculus;
pub use evaluate::Obstacle;
pub use goals::{Doubt, MOST_EFFORT, Search};
pub use inference::{Application, Cause, Ending, Inference, STEPS_A_FAILURE};
pub use offer::Offer;
pub use plan::{Action, Origin};
pub use verify::{Fit, Leniency, Outlined, Written};
