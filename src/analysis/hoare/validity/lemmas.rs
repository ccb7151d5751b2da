//! What is known of quotients, factorials, powers and greatest common divisors.

use super::constraint::{Application, Constraint, Function};
use super::polynomial::{GaveUp, Polynomial};

/// The largest factorial, and the largest exponent, that a lemma writes out.
const WRITTEN_OUT: u32 = 8;

pub struct Lemma {
    pub guard: Constraint,
    pub fact: Constraint,
}

/// The lemmas about one application, and about it and each other one. The list for given applications always has the
/// same length and order, whatever has been substituted in them, so a lemma is known by its place.
pub fn about(applications: &[Application], index: usize) -> Vec<Option<Lemma>> {
    let own = &applications[index];
    let mut lemmas = match own.function {
        Function::Quotient => vec![],
        Function::Factorial => of_factorial(own),
        Function::Power => of_power(own),
        Function::Gcd => of_gcd(own),
    };
    let quotients = applications.iter().filter(|it| it.function == Function::Quotient).map(|it| it.result.clone());
    let multipliers: Vec<Polynomial> = [0, 1].map(Polynomial::constant).into_iter().chain(quotients).collect();
    for (_, other) in applications.iter().enumerate().filter(|&(at, it)| at != index && it.function == own.function) {
        let same_arguments = [0, 1].map(|at| Constraint::equal(&own.arguments[at], &other.arguments[at]));
        lemmas.push(gives(own, same_arguments, Ok(other.result.clone())));
        lemmas.extend(match own.function {
            Function::Quotient => vec![],
            Function::Factorial => vec![between_factorials(own, other)],
            Function::Power => between_powers(own, other),
            Function::Gcd => between_gcds(own, other, &multipliers),
        });
    }
    lemmas
}

fn number(n: u32) -> Polynomial {
    Polynomial::constant(n)
}

/// None if its value is past the limits.
fn gives(
    own: &Application,
    guards: impl IntoIterator<Item = Constraint>,
    value: Result<Polynomial, GaveUp>,
) -> Option<Lemma> {
    Some(Lemma { guard: Constraint::all(guards), fact: Constraint::equal(&own.result, &value.ok()?) })
}

fn always(fact: Constraint) -> Option<Lemma> {
    Some(Lemma { guard: Constraint::truth(true), fact })
}

fn of_factorial(own: &Application) -> Vec<Option<Lemma>> {
    let a = &own.arguments[0];
    let mut lemmas = vec![
        always(Constraint::at_least(&own.result, &number(1))),
        always(Constraint::at_least(&own.result, a)),
        gives(own, [Constraint::at_least(&number(1), a)], Ok(number(1))),
    ];
    lemmas.extend(
        (2..=WRITTEN_OUT).map(|n| gives(own, [Constraint::equal(a, &number(n))], Ok(number((1..=n).product())))),
    );
    lemmas
}

fn between_factorials(own: &Application, other: &Application) -> Option<Lemma> {
    let (a, c) = (&own.arguments[0], &other.arguments[0]);
    gives(own, [Constraint::equal(a, &c.shifted(1)), Constraint::at_least(c, &number(0))], a.times(&other.result))
}

fn of_power(own: &Application) -> Vec<Option<Lemma>> {
    let [a, n] = &own.arguments;
    let mut lemmas = vec![
        Some(Lemma { guard: Constraint::above(a, &number(0)), fact: Constraint::above(&own.result, &number(0)) }),
        gives(own, [Constraint::at_least(&number(0), n)], Ok(number(1))),
    ];
    lemmas.extend((1..=WRITTEN_OUT).map(|times| gives(own, [Constraint::equal(n, &number(times))], a.raised(times))));
    lemmas
}

fn between_powers(own: &Application, other: &Application) -> Vec<Option<Lemma>> {
    let ([a, n], [c, m]) = (&own.arguments, &other.arguments);
    let is_square = a.times(a).map_or(Constraint::truth(false), |square| Constraint::equal(c, &square));
    let (is_natural, twice) = (Constraint::at_least(m, &number(0)), m.plus(m));
    vec![
        gives(
            own,
            [Constraint::equal(c, a), Constraint::equal(n, &m.shifted(1)), is_natural.clone()],
            a.times(&other.result),
        ),
        gives(own, [is_square.clone(), Constraint::equal(n, &twice)], Ok(other.result.clone())),
        gives(own, [is_square, Constraint::equal(n, &twice.shifted(1)), is_natural], a.times(&other.result)),
    ]
}

fn in_either_order(application: &Application) -> [(&Polynomial, &Polynomial); 2] {
    let [a, b] = &application.arguments;
    [(a, b), (b, a)]
}

fn of_gcd(own: &Application) -> Vec<Option<Lemma>> {
    let (zero, mut lemmas) = (number(0), vec![always(Constraint::at_least(&own.result, &number(0)))]);
    for (a, b) in in_either_order(own) {
        let is_trivial = Constraint::any([Constraint::equal(b, &zero), Constraint::equal(b, a)]);
        for size in [a.clone(), a.negated()] {
            lemmas.push(gives(own, [is_trivial.clone(), Constraint::at_least(&size, &zero)], Ok(size)));
        }
    }
    lemmas
}

fn between_gcds(own: &Application, other: &Application, multipliers: &[Polynomial]) -> Vec<Option<Lemma>> {
    let mut lemmas = Vec::new();
    for ((a, b), (c, d)) in
        in_either_order(own).into_iter().flat_map(|it| in_either_order(other).map(|other| (it, other)))
    {
        let lemma = |multiplier: &Polynomial| {
            let rest = a.minus(&multiplier.times(b).ok()?);
            gives(own, [Constraint::equal(c, b), Constraint::equal(d, &rest)], Ok(other.result.clone()))
        };
        lemmas.extend(multipliers.iter().map(lemma));
    }
    lemmas
}
