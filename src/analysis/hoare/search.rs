//! Looks for a state that meets some hypotheses, the smallest values first.

use crate::syntax::formula::{Comparison, Evaluator, Form, Formula, Formulas, Variable};
use crate::syntax::nested;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

const RADII: [i32; 6] = [1, 2, 4, 8, 16, 64];
/// From this radius on, literals and their neighbours are tried too.
const WITH_LITERALS: i32 = 4;
const MOST_LITERALS: usize = 40;
/// The parts of formulas that may be evaluated, for each assignment that may be made.
const EFFORT_EACH: u64 = 60;

pub type Valuation = Vec<(Variable, BigInt)>;

pub struct Search<'a> {
    formulas: &'a Formulas,
    variables: Vec<Variable>,
    /// The hypotheses that have no variable.
    closed: Vec<Formula>,
    turns: Vec<Turn>,
    literals: Vec<BigInt>,
}

/// One variable's place in the order of the search.
struct Turn {
    variable: Variable,
    /// What a hypothesis says that it is equal to.
    definition: Option<Formula>,
    /// The hypotheses that can be checked once it has a value.
    checks: Vec<Formula>,
}

struct Attempt<'a, 'b> {
    evaluator: Evaluator<'a>,
    values: Vec<BigInt>,
    assignments: u64,
    is_sought: &'b mut dyn FnMut(&mut Evaluator) -> bool,
}

impl<'a> Search<'a> {
    /// The variables include all of the hypotheses'.
    pub fn new(
        formulas: &'a Formulas,
        hypotheses: &[Formula],
        variables: Vec<Variable>,
        literals: &[Formula],
    ) -> Search<'a> {
        let mut turns = turns(formulas, hypotheses, &variables);
        let places: FxHashMap<Variable, usize> = turns.iter().map(|turn| turn.variable).zip(0..).collect();
        let mut closed = Vec::new();
        for &hypothesis in hypotheses {
            match formulas.free_variables(hypothesis).iter().filter_map(|it| places.get(it)).max() {
                Some(&last) => turns[last].checks.push(hypothesis),
                None => closed.push(hypothesis),
            }
        }
        let number = |&part: &Formula| if let Form::Number(n) = &formulas[part] { Some(n.clone()) } else { None };
        Search {
            formulas,
            variables,
            closed,
            turns,
            literals: literals.iter().filter_map(number).take(MOST_LITERALS).collect(),
        }
    }

    /// The first state that meets the hypotheses and is the one sought, within so many assignments.
    pub fn find(&self, assignments: u64, is_sought: &mut dyn FnMut(&mut Evaluator) -> bool) -> Option<Valuation> {
        let evaluator = Evaluator::new(self.formulas, 1_000_000 + EFFORT_EACH * assignments);
        let mut attempt = Attempt { evaluator, values: vec![], assignments, is_sought };
        if !attempt.meets(&self.closed) {
            return None;
        }
        let is_determined = self.turns.iter().all(|turn| turn.definition.is_some());
        let mut radii = RADII.into_iter().take(if is_determined { 1 } else { RADII.len() });
        let is_found = radii.any(|radius| {
            attempt.values = self.values(radius);
            attempt.complete(&self.turns)
        });
        is_found.then(|| self.variables.iter().map(|&it| (it, attempt.evaluator.get(it).clone())).collect())
    }

    fn values(&self, radius: i32) -> Vec<BigInt> {
        let near = (0..=radius).flat_map(|n| [n, -n]).map(BigInt::from);
        let literals = if radius >= WITH_LITERALS { &self.literals[..] } else { &[] };
        let neighbours = literals.iter().flat_map(|n| [n.clone(), n + 1, n - 1]);
        let mut seen = FxHashSet::default();
        near.chain(neighbours).filter(|value| seen.insert(value.clone())).collect()
    }
}

/// A variable that a hypothesis computes comes as soon as those that it is computed from have come.
fn turns(formulas: &Formulas, hypotheses: &[Formula], variables: &[Variable]) -> Vec<Turn> {
    /// Finding the order is quadratic in these.
    const MOST_EQUATIONS: usize = 1000;
    let sides = |&hypothesis: &Formula| match formulas[hypothesis] {
        Form::Compare(Comparison::Equal, left, right) => vec![(left, right), (right, left)],
        _ => vec![],
    };
    let equation = |(name, term): (Formula, Formula)| {
        let (Form::Name(variable), needs) = (&formulas[name], formulas.free_variables(term)) else { return None };
        (!needs.contains(variable)).then_some((*variable, term, needs))
    };
    let mut equations: Vec<_> = hypotheses.iter().flat_map(sides).filter_map(equation).take(MOST_EQUATIONS).collect();
    let computed: FxHashSet<Variable> = equations.iter().map(|it| it.0).collect();
    let (late, early): (Vec<Variable>, Vec<Variable>) = variables.iter().partition(|it| computed.contains(it));
    let (mut turns, mut placed, mut free) = (Vec::new(), FxHashSet::default(), early.into_iter().chain(late));
    loop {
        let ready = equations.iter().find(|(.., needs)| needs.iter().all(|it| placed.contains(it)));
        let next = ready.map(|&(variable, term, _)| (variable, Some(term)));
        let Some((variable, definition)) = next.or_else(|| Some((free.find(|it| !placed.contains(it))?, None))) else {
            return turns;
        };
        placed.insert(variable);
        equations.retain(|it| it.0 != variable);
        turns.push(Turn { variable, definition, checks: vec![] });
    }
}

impl Attempt<'_, '_> {
    fn meets(&mut self, hypotheses: &[Formula]) -> bool {
        hypotheses.iter().all(|&hypothesis| self.evaluator.truth(hypothesis) == Some(true))
    }

    fn complete(&mut self, turns: &[Turn]) -> bool {
        let Some((turn, later)) = turns.split_first() else { return (self.is_sought)(&mut self.evaluator) };
        let goes_on_with = |attempt: &mut Self, value| {
            attempt.evaluator.set(turn.variable, value);
            attempt.meets(&turn.checks) && nested(|| attempt.complete(later))
        };
        if let Some(definition) = turn.definition {
            return self.evaluator.number(definition).is_some_and(|value| goes_on_with(self, value));
        }
        for index in 0..self.values.len() {
            if self.assignments == 0 || self.evaluator.effort == 0 {
                break;
            }
            self.assignments -= 1;
            let value = self.values[index].clone();
            if goes_on_with(self, value) {
                return true;
            }
        }
        false
    }
}
