//! Properties of the machine on generated programs. Each case comes from its seed, which a failure names.

pub mod grouping;
pub mod programs;

use super::Machine;
use crate::lang::{Language, Program};
use crate::syntax::Semantics;
use std::rc::Rc;

/// A machine that is about to run a text, in the given modes.
pub fn machine(language: &'static Language, text: &str, semantics: Semantics) -> Machine {
    let program = Program::parse(text, Some(language)).unwrap_or_else(|it| panic!("{text}\n{}", it.diagnostic.message));
    Machine::new(Rc::new(program), semantics).ok().expect("no given binding can fail")
}
