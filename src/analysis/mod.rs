//! Works things out about a program or a state, and leaves it to `view` to show them.
//!
//! Each folder is one question: a type, a proof, a denotation, the outcomes of threads, a counterexample, a collection.
//! Those that can be stepped implement `Stepper`, as the machine does.

pub mod call_stack;
pub mod calls;
pub mod collect;
pub mod counterexample;
pub mod cps;
pub mod denotation;
pub mod equality;
pub mod explore;
pub mod heap;
pub mod hoare;
pub mod marking;
mod terms;
pub mod types;
pub mod typing;
pub mod unset;
