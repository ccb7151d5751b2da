//! Fourier–Motzkin elimination, which takes each monomial for an integer unknown of its own.

use super::polynomial::{Monomial, Polynomial};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{CheckedAdd, CheckedMul, Signed, ToPrimitive};
use rustc_hash::FxHashMap;
use std::hash::Hash;

const MAX_ROWS: usize = 400;

/// Machine words are tried first, and integers of any size if those overflow.
trait Coefficient: Integer + Signed + CheckedAdd + CheckedMul + Clone + Hash {
    fn of(n: &BigInt) -> Option<Self>;
    /// Whether it can be negated and combined further.
    fn is_safe(&self) -> bool;
}

impl Coefficient for i64 {
    fn of(n: &BigInt) -> Option<i64> {
        n.to_i64().filter(Coefficient::is_safe)
    }

    fn is_safe(&self) -> bool {
        *self != i64::MIN
    }
}

impl Coefficient for BigInt {
    fn of(n: &BigInt) -> Option<BigInt> {
        Some(n.clone()).filter(Coefficient::is_safe)
    }

    fn is_safe(&self) -> bool {
        self.bits() <= 4096
    }
}

/// Rows that say `coefficients · unknowns + constant ≥ 0`. Of two with the same coefficients, the stronger is kept.
struct System<N> {
    rows: Vec<(Vec<N>, N)>,
    places: FxHashMap<Vec<N>, usize>,
    is_false: bool,
}

/// Whether it finds that not all the polynomials can be at least 0. What it costs is added to `cost`.
pub fn is_infeasible(polynomials: &[&Polynomial], cost: &mut u64) -> bool {
    let mut monomials: Vec<&Monomial> =
        polynomials.iter().flat_map(|it| it.terms()).map(|(monomial, _)| monomial).collect();
    monomials.sort_unstable();
    monomials.dedup();
    *cost += (polynomials.len() * (monomials.len() + 8)) as u64;
    if polynomials.len() > MAX_ROWS {
        return false;
    }
    let small = eliminate::<i64>(polynomials, &monomials, cost);
    small.or_else(|| {
        let mut large_cost = 0;
        let answer = eliminate::<BigInt>(polynomials, &monomials, &mut large_cost);
        *cost += 50 * large_cost;
        answer
    }) == Some(true)
}

pub fn is_square(monomial: &Monomial) -> bool {
    monomial.chunk_by(|a, b| a == b).all(|factors| factors.len() % 2 == 0)
}

/// None if a number is too large.
fn eliminate<N: Coefficient>(polynomials: &[&Polynomial], monomials: &[&Monomial], cost: &mut u64) -> Option<bool> {
    let (mut system, blank) = (System::new(), vec![N::zero(); monomials.len()]);
    for polynomial in polynomials {
        let mut coefficients = blank.clone();
        for (monomial, coefficient) in polynomial.terms() {
            coefficients[monomials.binary_search(&monomial).ok()?] = N::of(coefficient)?;
        }
        system.add(coefficients, N::of(&polynomial.constant_term())?);
    }
    for column in (0..monomials.len()).filter(|&column| is_square(monomials[column])) {
        let mut coefficients = blank.clone();
        coefficients[column] = N::one();
        system.add(coefficients, N::zero());
    }
    while !system.is_false && system.rows.len() <= MAX_ROWS {
        *cost += (system.rows.len() * (monomials.len() + 8)) as u64;
        let priced = (0..monomials.len()).filter_map(|column| Some((system.price(column)?, column)));
        let Some((_, column)) = priced.min() else { break };
        system = system.without(column, cost)?;
    }
    Some(system.is_false)
}

impl<N: Coefficient> System<N> {
    fn new() -> System<N> {
        System { rows: vec![], places: FxHashMap::default(), is_false: false }
    }

    fn add(&mut self, mut coefficients: Vec<N>, mut constant: N) {
        let divisor =
            coefficients.iter().fold(N::zero(), |divisor, it| if it.is_zero() { divisor } else { divisor.gcd(it) });
        if divisor.is_zero() {
            self.is_false |= constant.is_negative();
            return;
        }
        if !divisor.is_one() {
            coefficients.iter_mut().for_each(|it| *it = it.div_floor(&divisor));
            constant = constant.div_floor(&divisor);
        }
        if let Some(&place) = self.places.get(&coefficients) {
            self.rows[place].1 = constant.min(self.rows[place].1.clone());
        } else {
            self.places.insert(coefficients.clone(), self.rows.len());
            self.rows.push((coefficients, constant));
        }
    }

    /// The pairs that eliminating a column makes, fivefold if that loses what integers would tell. None if it is empty.
    fn price(&self, column: usize) -> Option<usize> {
        let entries = || self.rows.iter().map(|(coefficients, _)| &coefficients[column]);
        let (lower, upper) =
            (entries().filter(|it| it.is_positive()).count(), entries().filter(|it| it.is_negative()).count());
        let is_exact = entries().all(|it| it.abs() <= N::one());
        (lower + upper > 0).then_some(lower * upper * if is_exact { 1 } else { 5 })
    }

    fn without(self, column: usize, cost: &mut u64) -> Option<System<N>> {
        let (others, bounds): (Vec<_>, Vec<_>) = self.rows.into_iter().partition(|(row, _)| row[column].is_zero());
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.into_iter().partition(|(row, _)| row[column].is_positive());
        let mut system = System::new();
        others.into_iter().for_each(|(coefficients, constant)| system.add(coefficients, constant));
        for ((low, low_constant), (high, high_constant)) in
            lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)))
        {
            let (of_low, of_high) = (high[column].abs(), &low[column]);
            let combined =
                |(a, b): (&N, &N)| a.checked_mul(&of_low)?.checked_add(&b.checked_mul(of_high)?).filter(N::is_safe);
            system.add(
                low.iter().zip(high).map(combined).collect::<Option<_>>()?,
                combined((low_constant, high_constant))?,
            );
            *cost += low.len() as u64 + 8;
            if system.is_false || system.rows.len() > MAX_ROWS {
                break;
            }
        }
        Some(system)
    }
}
