//! Polynomials with integer coefficients.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

const MAX_DEGREE: usize = 16;
const MAX_TERMS: usize = 500;
const MAX_COEFFICIENT_BITS: u64 = 1 << 16;

/// The newer an unknown, the higher its number.
pub type Unknown = u32;
/// Its factors in order, with repeats. The constant term has none.
pub type Monomial = Vec<Unknown>;

/// One of the procedure's limits has been passed.
#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

/// No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Polynomial {
    pub fn constant(n: impl Into<BigInt>) -> Polynomial {
        Polynomial::default().with(vec![], n.into())
    }

    pub fn unknown(unknown: Unknown) -> Polynomial {
        Polynomial::default().with(vec![unknown], BigInt::one())
    }

    fn with(mut self, monomial: Monomial, coefficient: BigInt) -> Polynomial {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
        self
    }

    /// All but the constant one.
    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
        self.0.iter().filter(|(monomial, _)| !monomial.is_empty())
    }

    pub fn constant_term(&self) -> BigInt {
        self.0.get(&Monomial::new()).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.terms().next().is_none().then(|| self.constant_term())
    }

    pub fn unknowns(&self) -> Vec<Unknown> {
        let mut unknowns: Vec<Unknown> = self.0.keys().flatten().copied().collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        unknowns
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        other.0.iter().fold(self.clone(), |sum, (monomial, n)| sum.with(monomial.clone(), n.clone()))
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        other.0.iter().fold(self.clone(), |sum, (monomial, n)| sum.with(monomial.clone(), -n))
    }

    pub fn shifted(&self, by: i32) -> Polynomial {
        self.clone().with(vec![], by.into())
    }

    pub fn negated(&self) -> Polynomial {
        Polynomial::default().minus(self)
    }

    pub fn times(&self, other: &Polynomial) -> Result<Polynomial, GaveUp> {
        let mut product = Polynomial::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut monomial = [&left[..], right].concat();
                monomial.sort_unstable();
                if monomial.len() > MAX_DEGREE || a.bits() + b.bits() > MAX_COEFFICIENT_BITS {
                    return Err(GaveUp);
                }
                product = product.with(monomial, a * b).bounded()?;
            }
        }
        Ok(product)
    }

    pub fn bounded(self) -> Result<Polynomial, GaveUp> {
        if self.0.len() > MAX_TERMS { Err(GaveUp) } else { Ok(self) }
    }

    pub fn raised(&self, exponent: u32) -> Result<Polynomial, GaveUp> {
        (0..exponent).try_fold(Polynomial::constant(1), |power, _| power.times(self))
    }

    pub fn substituted(&self, unknown: Unknown, value: &Polynomial) -> Result<Polynomial, GaveUp> {
        let mut result = Polynomial::default();
        for (monomial, coefficient) in &self.0 {
            let rest: Monomial = monomial.iter().copied().filter(|&factor| factor != unknown).collect();
            result = match monomial.len() - rest.len() {
                0 => result.with(rest, coefficient.clone()),
                times => {
                    let rest = Polynomial::default().with(rest, coefficient.clone());
                    result.plus(&value.raised(times as u32)?.times(&rest)?).bounded()?
                }
            };
        }
        Ok(result)
    }

    /// Of the coefficients, the constant aside.
    pub fn common_divisor(&self) -> BigInt {
        self.terms().fold(BigInt::ZERO, |divisor, (_, coefficient)| divisor.gcd(coefficient))
    }

    /// The constant is rounded down.
    pub fn divided(&self, divisor: &BigInt) -> Polynomial {
        self.0.iter().fold(Polynomial::default(), |sum, (monomial, n)| sum.with(monomial.clone(), n.div_floor(divisor)))
    }

    /// Itself or its negation, whichever starts with a positive term.
    pub fn upright(self) -> Polynomial {
        if self.terms().next().is_some_and(|(_, coefficient)| coefficient.is_negative()) {
            self.negated()
        } else {
            self
        }
    }

    /// The newest unknown that is only in a term ±x, with the value that makes the whole 0.
    pub fn solution(&self) -> Option<(Unknown, Polynomial)> {
        let is_alone = |unknown: &Unknown| self.0.keys().filter(|monomial| monomial.contains(unknown)).count() == 1;
        let linear = self.terms().filter(|(monomial, n)| monomial.len() == 1 && n.abs().is_one());
        let (unknown, sign) = linear.map(|(monomial, n)| (monomial[0], n)).filter(|it| is_alone(&it.0)).max()?;
        let rest = self.clone().with(vec![unknown], -sign);
        Some((unknown, if sign.is_positive() { rest.negated() } else { rest }))
    }

    /// Its value depends only on the residues of its unknowns, so a few points settle it for all.
    pub fn is_always_multiple_of(&self, divisor: u32) -> bool {
        const MAX_POINTS: u32 = 4096;
        let (unknowns, modulus) = (self.unknowns(), BigInt::from(divisor));
        let Some(points) = divisor.checked_pow(unknowns.len() as u32).filter(|&points| points <= MAX_POINTS) else {
            return false;
        };
        (0..points).all(|point| {
            let value =
                |unknown: &Unknown| point / divisor.pow(unknowns.binary_search(unknown).unwrap_or(0) as u32) % divisor;
            let term = |(monomial, n): (&'_ Monomial, &BigInt)| {
                monomial.iter().fold(n.clone(), |product, it| product * value(it))
            };
            self.0.iter().map(term).sum::<BigInt>().is_multiple_of(&modulus)
        })
    }
}
