//! What can be worked out about a program or a state without showing it.

pub mod calls;
pub mod checker;
pub mod collect;
pub mod counterexample;
pub mod cps;
pub mod denotation;
pub mod equality;
pub mod explore;
pub mod heap;
pub mod hoare;
pub mod table;
pub mod types;
pub mod unset;
