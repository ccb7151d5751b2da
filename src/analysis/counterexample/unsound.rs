//! Looks for a program that has a type, and whose run gets stuck.

use super::smallest::Effort;
use super::{Contender, Generator, Search, TypeTest, Vocabulary, after_run, first_such};
use crate::machine::{Machine, Meaning, Problem, Value};
use crate::syntax::{Binary, Kind};
use crate::timeline::{Budget, Halt};
use std::rc::Rc;

/// One expression in so many is made for another type than its place needs.
const STRAYING: u32 = 10;
/// How many programs are tried after the first that is found. An annotation and its uses can only shrink together,
/// which the shrinker cannot do, so another find is often smaller.
const MORE: u64 = 5000;

pub fn unsound(language: &Contender, tries: u64, budget: &Budget) -> Result<Search, Halt> {
    let vocabulary = Vocabulary::shared_by(vec![language.rules.clone()]);
    let mut generator = Generator::new(&vocabulary, 0);
    generator.straying = STRAYING;
    let type_test = TypeTest::default();
    first_such(&vocabulary, generator, Effort { tries, more: MORE }, budget, |sketch| {
        let program = Rc::new(vocabulary.program(sketch, 0, true)?);
        let gets_stuck = after_run(program.clone(), language.semantics).is_some_and(|machine| is_stuck(&machine));
        (gets_stuck && type_test.passes(&program)).then(|| sketch.clone())
    })
}

/// No type system promises that a run will not exit, or divide by zero.
pub fn is_stuck(machine: &Machine) -> bool {
    let machine = &machine.at_innermost_fault();
    machine.fault().is_some_and(|fault| match (&fault.problem, &machine.tree()[fault.node]) {
        (Problem::Exited | Problem::DivisionByZero | Problem::Limit(_), _) | (Problem::NoRule, Kind::Abort) => false,
        (Problem::NoRule, Kind::Binary(Binary::Div | Binary::Mod, ..)) => !has_zero_divisor(machine),
        _ => true,
    })
}

/// Whether a file's rule for a division has failed with two numbers, of which the second is 0.
fn has_zero_divisor(machine: &Machine) -> bool {
    machine.attempt().into_iter().flat_map(|attempt| &attempt.failures).any(|failure| {
        let values: Vec<&Value> = failure.meanings.iter().filter_map(Meaning::value).collect();
        matches!(values[..], [Value::Int(_) | Value::Number(_), Value::Int(0)])
    })
}
