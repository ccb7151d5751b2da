//! Abbreviates a huge number without working out all its digits.

use crate::syntax::{Number, grouped};
use num_bigint::{BigInt, BigUint};
use num_traits::{Pow, Signed, ToPrimitive};

pub fn abbreviated(number: &Number, width: usize) -> String {
    match number {
        Number::Big(n) => integer(n, width),
        Number::Quantity(n, units) => format!("{} : {units}", integer(n, width)),
        Number::Ratio(q) => format!("{}/{}", integer(q.numer(), width / 2), integer(q.denom(), width / 2)),
    }
}

/// `11760…00000 (308,760 digits)`.
fn integer(n: &BigInt, width: usize) -> String {
    if n.bits() as f64 * std::f64::consts::LOG10_2 <= width.max(20) as f64 {
        return n.to_string();
    }
    let (leading, digits) = leading_digits(n.magnitude());
    let (sign, last) = (if n.is_negative() { "-" } else { "" }, (n.magnitude() % 100_000u32).to_u32().unwrap_or(0));
    match width {
        28.. => format!("{sign}{leading}…{last:05} ({} digits)", grouped(digits)),
        _ => format!("{sign}{}…({} digits)", leading / 100, grouped(digits)),
    }
}

/// The first five digits and the number of digits, from the logarithm of the top 64 bits. Only a number that is
/// too near a boundary for that to be sure is divided.
fn leading_digits(n: &BigUint) -> (u64, u64) {
    let shift = n.bits().saturating_sub(64);
    let log = (n >> shift).to_f64().unwrap_or(1.0).log10() + shift as f64 * std::f64::consts::LOG10_2;
    let leading = 10f64.powf(log.fract() + 4.0);
    if (leading - leading.round()).abs() > 0.001 {
        return (leading as u64, log as u64 + 1);
    }
    let dropped = (log as u64).saturating_sub(8);
    let head = (n / Pow::pow(BigUint::from(10u8), dropped)).to_string();
    (head[..5].parse().unwrap_or(0), dropped + head.len() as u64)
}
