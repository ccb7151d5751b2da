//! Looks for a small closed program on which some lanes differ.
//!
//! It tries the smallest programs, then random ones that are built towards a simple type, and shrinks what it finds.
//! Its budget is a count and its seed is fixed, so the answer repeats.

mod enumerate;
mod generate;
mod shrink;
mod sketch;
mod typing;

pub use generate::Generator;
pub use sketch::{Sketch, Vocabulary};

use super::bindings::{Bindings, Role};
use crate::lang::Program;
use crate::lang::rules::Rules;
use crate::machine::{Log, Machine, Problem, Stepper, Value};
use crate::syntax::Semantics;
use crate::timeline::{Budget, Halt, Task};
use std::rc::Rc;

pub const USUAL_TRIES: u64 = 100_000;
/// A lane that takes longer tells nothing.
const STEPS: u64 = 2000;
const ENUMERATED: usize = 1000;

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
    let mut work = budget.start(Task::new("Looking for a counterexample", "program"));
    let mut generator = Generator::new(&vocabulary, 0);
    let candidates =
        enumerate::smallest(&vocabulary, ENUMERATED).into_iter().chain(std::iter::repeat_with(|| generator.program()));
    for (tried, candidate) in (1..=wish.tries).zip(candidates) {
        if tried.is_multiple_of(256) {
            work.reach(tried)?;
        }
        if trial.tells_apart(&candidate) {
            let smallest = shrink::shrunk(candidate, &vocabulary, |smaller| trial.tells_apart(smaller));
            return Ok(Search { program: Some(vocabulary.text(&smallest)), tried });
        }
    }
    Ok(Search { program: None, tried: wish.tries })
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
        endings.iter().any(|ending| !ending.is_like(&endings[0])) && self.is_closed(sketch)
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

fn run(program: Rc<Program>, semantics: Semantics) -> Ending {
    let (Ok(mut machine), log) = (Machine::new(program, semantics), Log::default()) else { return Ending::Unknown };
    let mut steps = 0;
    while steps + machine.extra_cost() < STEPS && machine.step(&log).is_some() {
        steps += 1;
    }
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
