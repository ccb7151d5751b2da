//! Evaluates the built-in languages, with one short function for each rule.
//!
//! `enter.rs` takes the step from an expression, and `resume.rs` the step from a value. Both hand over to the file for
//! the construct at hand. The rules are written in the terms of `flow.rs`, and `run.rs` makes any number of steps by them.

pub mod apply;
pub mod arithmetic;
pub mod assertion;
pub mod binding;
pub mod call;
pub mod condition;
pub mod counted;
pub mod enter;
pub mod flow;
pub mod gather;
pub mod operate;
pub mod resume;
pub mod run;
pub mod statements;
pub mod step;
pub mod thunks;
pub mod typed;
pub mod units;
pub mod unwind;
