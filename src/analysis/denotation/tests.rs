//! The table against the definition of the approximants, on generated loops.

use super::{Table, Why};
use crate::lang::{Language, Program};
use crate::machine::Value;
use crate::timeline::Budget;
use fastrand::Rng;
use std::rc::Rc;

type Pair = [i64; 2];
type Test = (&'static str, fn(Pair) -> Option<bool>);
type Body = (&'static str, fn(Pair) -> Option<Pair>);

const TESTS: [Test; 4] = [
    ("a < b", |[a, b]| Some(a < b)),
    ("not zero?(a)", |[a, _]| Some(a != 0)),
    ("even?(a + b)", |[a, b]| Some((a + b) % 2 == 0)),
    ("4 / b > a", |[a, b]| Some(4i64.checked_div(b)? > a)),
];
const BODIES: [Body; 6] = [
    ("a = a + 1", |[a, b]| Some([a + 1, b])),
    ("b = b - 2", |[a, b]| Some([a, b - 2])),
    ("a = b - a", |[a, b]| Some([b - a, b])),
    ("a = a / b", |[a, b]| Some([a.checked_div(b)?, b])),
    ("while a > 1 a = a - 2", |[a, b]| Some([if a > 1 { a % 2 } else { a }, b])),
    ("skip", Some),
];

/// Wₖ(σ), as F defines it.
fn approximant(k: u32, state: Pair, test: Test, body: [Body; 2]) -> Option<Pair> {
    let below = k.checked_sub(1)?;
    if test.1(state)? { approximant(below, body[1].1(body[0].1(state)?)?, test, body) } else { Some(state) }
}

fn pair(state: &super::SampledState) -> Pair {
    [0, 1].map(|at| if let Value::Int(n) = state.0[at].1 { n } else { panic!("a large number") })
}

#[test]
fn each_approximant_is_f_of_the_one_before_and_extends_it() {
    let mut reasons = Vec::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (test, body) = (TESTS[rng.usize(..TESTS.len())], [(); 2].map(|()| BODIES[rng.usize(..BODIES.len())]));
        let text = format!("while {} {{ {} ; {} }} 0", test.0, body[0].0, body[1].0);
        let program = Rc::new(Program::parse(&text, Language::named("imp").ok()).expect("a program"));
        let ranges = ["a = -3..3", "b = -3..3"].map(|it| it.parse().expect("a range"));
        let Ok(table) = Table::new(program, &ranges, 6, None, &Budget::new(Default::default())) else {
            panic!("{text}")
        };
        for row in &table.rows {
            let column = |k| row.at(k).map(pair);
            for k in 0..=6 {
                assert_eq!(column(k), approximant(k, pair(&row.start), test, body), "{text}");
                assert!(k == 0 || column(k - 1).is_none() || column(k - 1) == column(k), "{text}");
            }
            if let Err(why @ (Why::Cycle | Why::DivisionByZero)) = row.end {
                assert_eq!(approximant(40, pair(&row.start), test, body), None, "{text}");
                reasons.push(why);
            }
        }
    }
    assert!(reasons.contains(&Why::Cycle) && reasons.contains(&Why::DivisionByZero));
}
