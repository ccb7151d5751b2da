//! Looks for a small closed program on which some lanes differ, or that has a type and gets stuck.
//!
//! It tries the smallest programs, then random ones that are built towards a simple type, and shrinks what it finds.
//! Its budget is a count and its seed is fixed, so the answer repeats.

mod enumerate;
mod generate;
mod shrink;
mod sketch;
mod steering;
mod typing;
mod unsound;

pub use generate::Generator;
pub use sketch::{Sketch, Vocabulary};
#[cfg(test)]
pub use unsound::is_stuck;
pub use unsound::unsound;

use super::checker::Checker;
use crate::lang::Program;
use crate::lang::rules::Rules;
use crate::machine::{Log, Machine, Problem, Stepper, Value};
use crate::syntax::Semantics;
use crate::syntax::bindings::{Bindings, Role};
use crate::timeline::{Budget, Halt, Task};
use std::rc::Rc;

pub const USUAL_TRIES: u64 = 100_000;
/// A lane that takes longer tells nothing.
const STEPS: u64 = 2000;
const ENUMERATED: usize = 1000;
const MOST_SHRUNK: usize = 12;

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
}

/// What can be told of a run.
enum Ending {
    /// A number or a boolean.
    Plain(Value),
    OtherValue,
    Error,
    Unknown,
}

struct Trial<'a> {
    contenders: &'a [Contender],
    vocabulary: &'a Vocabulary,
    wish: Wish,
}

pub fn search(contenders: &[Contender], wish: Wish, budget: &Budget) -> Result<Search, Halt> {
    let vocabulary = Vocabulary::shared_by(contenders.iter().map(|it| it.rules.clone()).collect());
    let trial = Trial { contenders, vocabulary: &vocabulary, wish };
    first_such(&vocabulary, Generator::new(&vocabulary, 0), [wish.tries, 0], budget, |sketch| trial.tells_apart(sketch))
}

/// The first program that passes a test, shrunk; or a smaller one among so many `more` after it.
fn first_such(
    vocabulary: &Vocabulary,
    mut generator: Generator,
    [tries, more]: [u64; 2],
    budget: &Budget,
    is_such: impl Fn(&Sketch) -> bool,
) -> Result<Search, Halt> {
    let mut work = budget.start(Task::new("Looking for a counterexample", "program"));
    let candidates =
        enumerate::smallest(vocabulary, ENUMERATED).into_iter().chain(std::iter::repeat_with(|| generator.program()));
    let mut found: Vec<(Sketch, u64)> = Vec::new();
    for (tried, candidate) in (1..=tries).zip(candidates) {
        if found.first().is_some_and(|&(_, first)| tried > first + more) || found.len() == MOST_SHRUNK {
            break;
        }
        if tried.is_multiple_of(256) {
            work.reach(tried)?;
        }
        if is_such(&candidate) {
            found.push((shrink::shrunk(candidate, vocabulary, &is_such), tried));
        }
    }
    Ok(match found.into_iter().min_by_key(|(sketch, _)| shrink::weight(sketch)) {
        Some((smallest, tried)) => Search { program: Some(vocabulary.text(&smallest)), tried },
        None => Search { program: None, tried: tries },
    })
}

impl Trial<'_> {
    fn tells_apart(&self, sketch: &Sketch) -> bool {
        let mut endings: Vec<Ending> = Vec::with_capacity(self.contenders.len());
        let mut last: Option<Rc<Program>> = None;
        for (lane, Contender { rules, semantics }) in self.contenders.iter().enumerate() {
            let shared = last.take().filter(|it| it.rules.as_ref().is_some_and(|own| Rc::ptr_eq(own, rules)));
            last = shared.or_else(|| self.vocabulary.program(sketch, lane, true).map(Rc::new));
            let ending = last.clone().map_or(Ending::Unknown, |program| run(program, *semantics));
            if self.contenders.len() == 2 && !self.counts(&ending) {
                return false;
            }
            endings.push(ending);
        }
        endings.retain(|ending| self.counts(ending));
        endings.iter().any(|ending| !ending.is_like(&endings[0])) && self.is_closed(sketch) && self.is_typed(sketch)
    }

    /// A typed language's answer is only asked of a program that has a type.
    fn is_typed(&self, sketch: &Sketch) -> bool {
        let typed = || self.vocabulary.program(sketch, 0, false).is_some_and(|program| has_type(Rc::new(program)));
        self.vocabulary.features().is_empty() || !self.contenders[0].rules.types_all_forms() || typed()
    }

    fn counts(&self, ending: &Ending) -> bool {
        match ending {
            Ending::Plain(Value::Int(_) | Value::Number(_)) => true,
            Ending::Plain(_) | Ending::OtherValue | Ending::Error => !self.wish.values,
            Ending::Unknown => false,
        }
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

fn has_type(program: Rc<Program>) -> bool {
    let mut checker = Checker::new(program);
    checker.finish(STEPS) && checker.result().is_some()
}

fn run(program: Rc<Program>, semantics: Semantics) -> Ending {
    let Some(machine) = after_run(program, semantics) else { return Ending::Unknown };
    match (machine.result(), machine.fault()) {
        (Some(plain @ (Value::Int(_) | Value::Number(_) | Value::Bool(_))), _) => Ending::Plain(plain.clone()),
        (Some(_), _) => Ending::OtherValue,
        (None, Some(fault)) if !matches!(fault.problem, Problem::Limit(_)) => Ending::Error,
        (None, _) => Ending::Unknown,
    }
}

impl Ending {
    fn is_like(&self, other: &Ending) -> bool {
        match (self, other) {
            (Ending::Plain(own), Ending::Plain(other)) => own.resembles(other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}
