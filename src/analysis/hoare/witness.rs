//! Looks for a run that shows the triple itself false, whatever its invariants and assertions say.

use super::search::{Search, Valuation};
use super::statement::Triple;
use crate::analysis::unset;
use crate::lang::Program;
use crate::machine::{Log, Machine, Stepper, Value};
use crate::syntax::formula::{Evaluator, Variable};
use crate::syntax::{Semantics, Symbol};
use rustc_hash::FxHashSet;
use std::rc::Rc;

const ASSIGNMENTS: u64 = 5000;
const TURNS: u64 = 200;
/// A run is given up once its arithmetic on large numbers has taken as long as this many steps.
const MAX_EXTRA_COST: u64 = 10_000;
/// For all runs together.
const MAX_STEPS: u64 = 60_000_000;
/// Steps between two looks at that cost.
const SLICE: u64 = 512;

pub struct Witness {
    /// The names that the run or the assertions may read before they are set.
    pub start: Valuation,
    /// The postcondition's names.
    pub end: Valuation,
}

pub fn find(program: &Program, triple: &mut Triple) -> Option<Witness> {
    let (mut plain, mut seen) = (program.clone(), FxHashSet::default());
    plain.tree.givens.clear();
    let inputs: Vec<Symbol> =
        unset::reads(&plain.tree).into_iter().map(|it| it.name).filter(|&it| seen.insert(it)).collect();
    let variables: Vec<Variable> = inputs.iter().map(|&name| triple.formulas.variable(&program.tree[name])).collect();
    plain.tree.drop_assertions();
    let (formulas, start) = (&triple.formulas, Machine::new(Rc::new(plain), Semantics::default()).ok()?);
    let outputs = formulas.free_variables(triple.postcondition);
    // No turn of any loop takes more steps than all of the code does.
    let (steps_each, mut steps_left, mut end) =
        (TURNS * 3 * program.tree.nodes().len() as u64, MAX_STEPS, Valuation::new());
    let mut ends_outside = |state: &mut Evaluator| -> Option<bool> {
        let mut machine = start.clone();
        for (&name, &variable) in inputs.iter().zip(&variables) {
            machine.set_variable(name, Value::integer(state.get(variable).clone()));
        }
        let last = steps_left.saturating_sub(steps_each);
        while steps_left > last && !machine.is_halted() && machine.extra_cost() <= MAX_EXTRA_COST {
            let steps = machine.advance(&Log::without_input(), SLICE);
            steps_left = steps_left.saturating_sub(steps.max(1));
        }
        steps_left = steps_left.saturating_sub(machine.extra_cost());
        machine.result()?;
        let value = |&variable| Some((variable, machine.integer_named(program.tree.symbol(formulas.name(variable))?)?));
        end = outputs.iter().map(value).collect::<Option<_>>()?;
        let mut after = Evaluator::new(formulas, state.effort);
        end.iter().for_each(|(variable, value)| after.set(*variable, value.clone()));
        let holds = after.truth(triple.postcondition);
        state.effort = after.effort;
        Some(!holds?)
    };
    let search =
        Search::new(formulas, &formulas.conjuncts(triple.precondition), variables.clone(), &formulas.numbers());
    let start = search.find(ASSIGNMENTS, &mut |state| ends_outside(state) == Some(true))?;
    Some(Witness { start, end })
}
