//! Global variables by name, and the checking of assertions about them, each in one step.

use super::flow::{At, Flow, Got, Next, Run};
use super::step::Step;
use crate::machine::observers::StepObserver;
use crate::machine::state::State;
use crate::machine::{Action, Addr, Control, Env, Machine, Problem, Slot, Stage, Value};
use crate::syntax::formula::Evaluator;
use crate::syntax::{Asserted, Assertion, Number, Symbol, Tree};
use num_bigint::BigInt;

/// How many parts of a formula one check may evaluate.
const EFFORT: u64 = 2_000_000;

fn cell_named(env: &Env, name: Symbol) -> Option<Addr> {
    if let Slot::Cell(cell) = env.lookup(name)?.0.slot { Some(cell) } else { None }
}

impl State {
    fn integer_named(&self, env: &Env, name: Symbol) -> Option<BigInt> {
        match &self.store[cell_named(env, name)?] {
            Value::Unset => Some(BigInt::ZERO),
            value => value.as_integer(),
        }
    }

    fn evaluator<'a>(&self, tree: &'a Tree, env: &Env, assertion: &Assertion) -> Option<Evaluator<'a>> {
        let mut evaluator = Evaluator::new(&tree.formulas, EFFORT);
        for variable in tree.formulas.free_variables(assertion.formula) {
            evaluator.set(variable, self.integer_named(env, tree.symbol(tree.formulas.name(variable))?)?);
        }
        Some(evaluator)
    }
}

impl Value {
    pub fn as_integer(&self) -> Option<BigInt> {
        match self {
            Value::Int(n) => Some((*n).into()),
            Value::Number(number) => {
                if let Number::Big(n) = &**number {
                    Some(n.clone())
                } else {
                    None
                }
            }
            _ => None,
        }
    }
}

impl Machine {
    /// The global variables that are given or set, in the order of the text.
    pub fn variables(&self) -> impl Iterator<Item = (Symbol, &Value)> {
        let tree = self.tree();
        let is_global = |name| tree.globals.iter().any(|&global| tree[global].name == name);
        let only_given = tree.givens.iter().map(|it| it.0).filter(move |&it| !is_global(tree[it].name));
        let names = tree.globals.iter().copied().chain(only_given).map(|it| tree[it].name);
        let cells = names.filter_map(|name| Some((name, cell_named(&self.thread().env, name)?)));
        cells.map(|(name, cell)| (name, &self.state.store[cell])).filter(|(_, value)| !matches!(value, Value::Unset))
    }

    pub fn set_variable(&mut self, name: Symbol, value: Value) {
        if let Some(cell) = cell_named(&self.thread().env, name) {
            self.state.store.write(cell, value);
        }
    }

    /// A name that is unset is 0. None if it holds something else than an integer.
    pub fn integer_named(&self, name: Symbol) -> Option<BigInt> {
        self.state.integer_named(&self.thread().env, name)
    }

    /// With the values that an assertion's names have now, if all are integers.
    pub fn evaluator(&self, assertion: &Assertion) -> Option<Evaluator<'_>> {
        self.state.evaluator(self.tree(), &self.thread().env, assertion)
    }
}

impl<W: StepObserver> Run<'_, W> {
    pub fn start_checked(&mut self, at: At, checked: &Asserted) -> Flow {
        let action = if checked.is_after {
            self.leave(at.frame(Stage::Operand));
            Action::Enter
        } else {
            self.check(at, &checked.assertion)?
        };
        Err(self.step_to(at, action, at, Control::Within(checked.body)))
    }

    pub fn finish_checked(&mut self, at: At, checked: &Asserted, got: Got) -> Flow {
        let action = self.check(at, &checked.assertion)?;
        self.conclude(at, got, action).map(Next::Done)
    }

    fn check(&mut self, at: At, assertion: &Assertion) -> Flow<Action> {
        if assertion.missorted.is_some() {
            return self.stuck(at, Problem::Assertion);
        }
        let Step { tree, state, .. } = &mut self.step;
        let mut evaluator = state.evaluator(tree, at.env, assertion);
        let truth = evaluator.as_mut().and_then(|it| it.truth(assertion.formula));
        state.counters.extra_cost += evaluator.map_or(0, |it| EFFORT - it.effort);
        match truth {
            Some(true) => {}
            Some(false) => return self.stuck(at, Problem::Assertion),
            None => state.counters.remark_on(at.node()),
        }
        Ok(Action::Check { is_certain: truth.is_some() })
    }
}
