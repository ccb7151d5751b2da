//! Looks for a small closed program on which some lanes differ, or that has a type and gets stuck.
//!
//! It tries the smallest programs, then random ones that are built towards a simple type, and shrinks what it finds.
//! Its budget is a count and its seed is fixed, so the answer repeats.
//!
//! The files here are for the FAE family. `by_grammar/` does the same for definitions and for lambda.

pub mod by_grammar;
mod enumerate;
mod generate;
mod guide;
mod shrink;
mod sketch;
mod smallest;
mod typing;
mod unsound;

pub use generate::Generator;
pub use sketch::{Sketch, Vocabulary};
#[cfg(test)]
pub use unsound::is_stuck;
pub use unsound::unsound;

use super::equality::{self, Likeness};
use super::typing::Typer;
use crate::lang::Program;
use crate::lang::extend::Rules;
use crate::machine::{Log, Machine, Problem, Stepper, Value};
use crate::rules::family::APP;
use crate::syntax::Semantics;
use crate::syntax::bindings::{Bindings, Role};
use crate::timeline::{Budget, Halt};
use smallest::{Effort, Found};
use std::cell::OnceCell;
use std::rc::Rc;

pub const USUAL_TRIES: u64 = 100_000;
/// A lane that takes longer tells nothing.
const STEPS: u64 = 2000;
const TYPING_EFFORT: u64 = 20_000;
const ENUMERATED: usize = 1000;
/// Two functions are tried on these.
const ARGUMENTS: [i64; 2] = [0, 2];

/// One semantics. A base has rules too, which change nothing.
pub struct Contender {
    pub rules: Rc<Rules>,
    pub semantics: Semantics,
}

#[derive(Clone, Copy)]
pub struct Wish {
    pub tries: u64,
    /// Whether only two different numbers will do.
    pub values: bool,
}

pub struct Search {
    pub program: Option<String>,
    pub tried: u64,
    /// What makes the program a counterexample, where its run does not show that.
    pub remark: Option<String>,
}

struct Trial<'a> {
    contenders: &'a [Contender],
    vocabulary: &'a Vocabulary,
    wish: Wish,
    type_test: TypeTest,
}

pub fn search(contenders: &[Contender], wish: Wish, budget: &Budget) -> Result<Search, Halt> {
    let vocabulary = Vocabulary::shared_by(contenders.iter().map(|it| it.rules.clone()).collect());
    let trial = Trial { contenders, vocabulary: &vocabulary, wish, type_test: TypeTest::default() };
    first_such(&vocabulary, Generator::new(&vocabulary, 0), Effort { tries: wish.tries, more: 0 }, budget, |sketch| {
        trial.witness(sketch)
    })
}

/// The first program that is wanted, shrunk; or a smaller one soon after it.
///
/// `wanted` answers with the program that it is given, or with one that it has made from that.
fn first_such(
    vocabulary: &Vocabulary,
    mut generator: Generator,
    effort: Effort,
    budget: &Budget,
    wanted: impl Fn(&Sketch) -> Option<Sketch>,
) -> Result<Search, Halt> {
    let mut candidates =
        enumerate::smallest(vocabulary, ENUMERATED).into_iter().chain(std::iter::repeat_with(|| generator.program()));
    let is_still = |smaller: &Sketch| wanted(smaller).as_ref() == Some(smaller);
    let next = || Some(wanted(&candidates.next()?).map(|witness| shrink::shrunk(witness, vocabulary, is_still)));
    let Found { program, tried } = smallest::among(next, shrink::weight, effort, budget)?;
    Ok(Search { program: program.map(|sketch| vocabulary.text(&sketch)), tried, remark: None })
}

impl Trial<'_> {
    /// The program, if the lanes differ on it. If it gives functions, a call of it on which they differ.
    fn witness(&self, sketch: &Sketch) -> Option<Sketch> {
        let runs = self.runs(sketch);
        if self.tells_apart(sketch, &runs) {
            return Some(sketch.clone());
        }
        let gives_functions = runs.len() > 1 && runs.iter().all(|run| matches!(run.result(), Some(Value::Closure(..))));
        if !gives_functions || self.vocabulary.form(APP).is_none() {
            return None;
        }
        let calls = ARGUMENTS.map(|argument| Sketch::Form(APP, vec![sketch.clone(), Sketch::Number(argument)]));
        calls.into_iter().find(|call| self.tells_apart(call, &self.runs(call)))
    }

    /// The run in each lane that comes to an end. Of two lanes, the second is not run in vain.
    fn runs(&self, sketch: &Sketch) -> Vec<Machine> {
        let mut runs = Vec::with_capacity(self.contenders.len());
        let mut last: Option<Rc<Program>> = None;
        for (lane, Contender { rules, semantics }) in self.contenders.iter().enumerate() {
            let shared = last.take().filter(|it| it.rules.as_ref().is_some_and(|own| Rc::ptr_eq(own, rules)));
            last = shared.or_else(|| self.vocabulary.program(sketch, lane, true).map(Rc::new));
            match last.clone().and_then(|program| after_run(program, *semantics)).filter(has_ended) {
                Some(run) => runs.push(run),
                None if self.contenders.len() == 2 => break,
                None => {}
            }
        }
        runs
    }

    fn tells_apart(&self, sketch: &Sketch, runs: &[Machine]) -> bool {
        let is_number = |run: &Machine| matches!(run.result(), Some(Value::Int(_) | Value::Number(_)));
        let mut counted = runs.iter().filter(|run| !self.wish.values || is_number(run));
        let differ = counted.next().is_some_and(|first| counted.any(|other| surely_differ(first, other)));
        differ && self.is_closed(sketch) && self.is_typed(sketch)
    }

    /// A typed language's answer is only asked of a program that has a type.
    fn is_typed(&self, sketch: &Sketch) -> bool {
        let typed = || {
            self.vocabulary.program(sketch, 0, false).is_some_and(|program| self.type_test.passes(&Rc::new(program)))
        };
        self.vocabulary.features().is_empty() || !self.contenders[0].rules.types_all_forms() || typed()
    }

    fn is_closed(&self, sketch: &Sketch) -> bool {
        self.vocabulary.program(sketch, 0, false).is_some_and(|Program { tree, .. }| {
            // A name in a form of the file's own may be a label.
            let is_label = |span| tree.binders().any(|(_, binder)| binder.span == span);
            Bindings::of(&tree).occurrences.iter().all(|it| it.role != Role::Free || is_label(it.span))
        })
    }
}

/// The machine at the end of a short run, or where it has got to.
fn after_run(program: Rc<Program>, semantics: Semantics) -> Option<Machine> {
    let (mut machine, log, mut steps) = (Machine::new(program, semantics).ok()?, Log::default(), 0);
    while steps + machine.extra_cost() < STEPS && machine.step(&log).is_some() {
        steps += 1;
    }
    Some(machine)
}

/// Tells whether programs have types. Its rules are compiled when the first is asked about.
#[derive(Default)]
struct TypeTest(OnceCell<Typer>);

impl TypeTest {
    fn passes(&self, program: &Rc<Program>) -> bool {
        let typer = self.0.get_or_init(|| {
            let mut typer = Typer::new(program, &Budget::unwatched());
            typer.prover.most_effort = TYPING_EFFORT;
            typer
        });
        typer.has_type(program).unwrap_or(false)
    }
}

fn has_ended(run: &Machine) -> bool {
    run.result().is_some() || run.fault().is_some_and(|fault| !matches!(fault.problem, Problem::Limit(_)))
}

/// Two errors show no difference, since on paper neither program has a derivation.
fn surely_differ(left: &Machine, right: &Machine) -> bool {
    let has_value = left.result().is_some() || right.result().is_some();
    has_value && matches!(equality::endings(left, right), Likeness::Different(_))
}
