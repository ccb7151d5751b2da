//! Numbers that do not fit a machine word: big integers, fractions, and quantities with units.

use num_bigint::BigInt;
use num_rational::BigRational;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Big(BigInt),
    /// Never a whole number.
    Ratio(BigRational),
    /// Never without a unit.
    Quantity(BigInt, Units),
}

impl Number {
    /// The size of the largest number that a run may make.
    pub const MAX_BITS: u64 = 1 << 24;

    pub fn units(&self) -> Option<&Units> {
        if let Number::Quantity(_, units) = self { Some(units) } else { None }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Number::Big(n) | Number::Quantity(n, _) => n.bits(),
            Number::Ratio(ratio) => ratio.numer().bits().max(ratio.denom().bits()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Big(n) => write!(f, "{n}"),
            Number::Ratio(ratio) => write!(f, "{ratio}"),
            Number::Quantity(n, units) => write!(f, "{n} : {units}"),
        }
    }
}

/// Reads `-?[0-9]+`. Long numerals are read in halves, since reading digit by digit is quadratic.
pub fn parse_integer(text: &str) -> Option<BigInt> {
    fn magnitude(digits: &str) -> Option<BigInt> {
        if digits.len() <= 2000 {
            return digits.parse().ok();
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        Some(magnitude(high)? * BigInt::from(10).pow(low.len() as u32) + magnitude(low)?)
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    let fits =
        (digits.trim_start_matches('0').len() as f64 - 1.0) * std::f64::consts::LOG2_10 < Number::MAX_BITS as f64;
    if !fits || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    magnitude(digits).map(|n| if digits.len() < text.len() { -n } else { n })
}

/// A product of powers of units, in alphabetical order and without zero exponents.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Units(Vec<(&'static str, i64)>);

impl Units {
    pub fn of(unit: &'static str) -> Units {
        Units(vec![(unit, 1)])
    }

    /// What a sum of different units has, where units convert.
    pub fn failed() -> Units {
        Units::of("fail")
    }

    /// Each unit with its exponent.
    pub fn powers(&self) -> &[(&'static str, i64)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `self` times `other` to the given power; `None` if an exponent overflows.
    pub fn times(&self, other: &Units, power: i64) -> Option<Units> {
        let mut product = self.0.clone();
        for &(unit, exponent) in &other.0 {
            let exponent = exponent.checked_mul(power)?;
            match product.binary_search_by_key(&unit, |&(unit, _)| unit) {
                Ok(at) => product[at].1 = product[at].1.checked_add(exponent)?,
                Err(at) => product.insert(at, (unit, exponent)),
            }
        }
        product.retain(|&(_, exponent)| exponent != 0);
        Some(Units(product))
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let power = |&(unit, exponent): &(&str, i64)| match exponent {
            1 => unit.to_owned(),
            _ => format!("{unit}^{exponent}"),
        };
        match self.is_empty() {
            true => f.write_str("noUnit"),
            false => f.write_str(&self.0.iter().map(power).collect::<Vec<_>>().join(" ")),
        }
    }
}
