//! Looks for a closed lambda term on which two of lambda's machines differ.

use super::growing::{Trial, first_wanted};
use super::sampler::Sampler;
use super::{Refusal, text_of};
use crate::analysis::counterexample::{Search, Wish};
use crate::lang::{Language, Program, Request, library_file};
use crate::machine::lambda::Reduction;
use crate::machine::{Log, Stepper};
use crate::prover::{Calculus, Purpose};
use crate::rules::definition::{Definition, File};
use crate::syntax::Reducer;
use crate::timeline::Budget;
use std::rc::Rc;

/// Only the grammar counts. It spells a term as the Tripos question does.
const TERMS: &str = "language Lambda
n : integer
x : name
e ::= n | x | e e | fn x => e   binds x in e
precedence
  left e e
step e → e′
";

/// A run that takes longer tells nothing.
const MOST_STEPS: u32 = 60;

pub fn between_machines(
    language: &'static Language,
    machines: &[Reducer],
    wish: Wish,
    budget: &Budget,
) -> Result<Search, Refusal> {
    let terms = Definition::load(File { name: String::new(), text: TERMS.to_owned() }, &mut library_file);
    let calculus = Calculus::new(Rc::new(terms.unwrap_or_else(|_| unreachable!("the grammar of terms loads"))));
    let sort = calculus.program_sort(Purpose::Run).ok_or(Refusal::NoStart(language.title))?;
    let try_out = |text: &str| {
        let program = Rc::new(Program::read(text, &Request { language: Some(language), ..Request::default() }).ok()?);
        let runs: Vec<_> = machines.iter().map(|&machine| run(&program, machine)).collect::<Option<_>>()?;
        let is_counted =
            |result: &Option<String>| !wish.values || result.as_ref().is_some_and(|it| it.parse::<u64>().is_ok());
        let mut results = runs.iter().map(|(result, _)| result).filter(|result| is_counted(result));
        if results.next().is_some_and(|first| results.any(|other| other != first)) {
            return Some(Trial::Wanted);
        }
        // Terms whose runs take other numbers of steps are taken to use the rules in other ways.
        runs[0]
            .0
            .as_ref()
            .map(|_| Trial::Promising(runs.iter().fold(0, |all, &(_, steps)| all << 8 | u128::from(steps))))
    };
    let sampler = Sampler::new(&calculus, |_| true, 0);
    let found = first_wanted(sampler, sort, wish.tries, budget, |term| {
        try_out(&text_of(&calculus, term)).unwrap_or(Trial::Dull)
    })?;
    Ok(Search { program: found.program.map(|term| text_of(&calculus, &term)), tried: found.tried, remark: None })
}

/// The result up to renaming, unless the run is stuck, and the number of steps.
fn run(program: &Rc<Program>, machine: Reducer) -> Option<(Option<String>, u32)> {
    let mut reduction = Reduction::new(program.clone(), machine);
    let steps = (0..MOST_STEPS).find(|_| reduction.step(&Log::default()).is_none())?;
    Some((reduction.canonical_result(), steps))
}
