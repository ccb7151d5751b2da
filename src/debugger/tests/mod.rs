//! Properties of the debugger on generated programs. Each case comes from its seed, which a failure names.

mod calls;
mod comparing;
mod definitions;
mod rules;
mod stopping;
mod typed;
mod work;

use super::{Document, Motion, Runs, Session, Setup};
use crate::lang::Language;
use crate::machine::Log;
use crate::machine::tests::programs;
use crate::timeline::{Budget, Direction, Limits};
use fastrand::Rng;
use std::rc::Rc;

pub(super) fn setup(language: &str, text: &str) -> Setup {
    let language = Language::named(language).expect("a language");
    let parsed = Document::parse("test", text.to_owned(), Some(language), vec![]);
    let document = parsed.unwrap_or_else(|it| panic!("{text}\n{}", it.diagnostic.message));
    Setup { document: Rc::new(document), semantics: language.semantics() }
}

pub(super) fn in_modes(setup: &Setup, modes: &str) -> Setup {
    Setup { semantics: setup.semantics.with(modes).expect("modes"), ..setup.clone() }
}

/// A generated program, and the generator as it then is.
pub(super) fn program(seed: u64) -> (Setup, Rng) {
    let (language, text, rng) = programs::program(seed);
    (setup(language.name, &text), rng)
}

pub(super) fn in_any_mode(setup: &Setup, rng: &mut Rng) -> Setup {
    Setup { semantics: programs::any_modes(setup.document.language(), rng), ..setup.clone() }
}

/// A session whose runs have been recorded to their ends. One that is proved endless goes on to the limit.
pub(super) fn session(setups: Vec<Setup>, steps: u64) -> Session<Runs> {
    let limits = Limits { steps, ..Limits::default() };
    let budget = Budget::new(limits).stopping_at_proof(false);
    let mut session = Runs::session(setups, Log::without_input(), &budget).expect("a session");
    session.complete();
    session
}

/// Each lane's step after a motion.
fn go(session: &mut Session<Runs>, motion: Motion, direction: Direction) -> Vec<u64> {
    session.go(motion, direction);
    session.settle();
    session.lanes.iter().map(|lane| lane.cursor().position()).collect()
}
