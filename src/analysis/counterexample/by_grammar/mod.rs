//! Looks for counterexamples among programs that are made from a definition's grammar.
//!
//! Few random terms do anything, and fewer have a type. So `growing.rs` keeps each program that uses the rules in a new way,
//! and makes most of the next ones from those. What counts as a find is up to `differences.rs`, `unsound.rs` and `lambda.rs`.

mod differences;
mod endings;
mod growing;
mod lambda;
mod names;
mod places;
mod sampler;
mod unsound;

pub use differences::between_definitions;
pub use lambda::between_machines;
#[cfg(test)]
pub use sampler::Sampler;
pub use unsound::unsound_term;

use crate::prover::{Calculus, Printer, Purpose, Term};
use crate::rules::definition::Definition;
use crate::timeline::Halt;
use std::rc::Rc;

/// Why no search can be made, or why it was stopped.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("{0} does not say where a term is put to be run; a line such as `start ⟨e, {{}}⟩` does")]
    NoStart(&'static str),
    #[error("{0} has no typing; a line such as `types ∅ ⊢ e : ?` gives it one")]
    NoTypes(&'static str),
    #[error("the results of {0} and {1} have different parts, so they would differ on every program")]
    Incomparable(&'static str, &'static str),
    #[error(transparent)]
    Halt(#[from] Halt),
}

/// A generated term is far smaller than so many cells.
const CELLS: usize = 10_000;

fn text_of(calculus: &Calculus, term: &Term) -> String {
    Printer::new(calculus, CELLS).term(term).text
}

/// One of a definition's smallest programs.
pub fn any_program(definition: &Rc<Definition>) -> Result<String, Refusal> {
    let calculus = Calculus::new(definition.clone());
    let mut sampler = sampler::Sampler::new(&calculus, |_| true, 0);
    let smallest = |sort| {
        sampler.leaves(sort, &[]).into_iter().next().or_else(|| (1..20).find_map(|size| sampler.term(sort, size, &[])))
    };
    let term = calculus.program_sort(Purpose::Run).and_then(smallest).ok_or(Refusal::NoStart(definition.title))?;
    Ok(text_of(&calculus, &term))
}
