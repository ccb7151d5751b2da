//! Holds a run's result and memory against those that its text claims.
//!
//! A claim may number the cells in any way. The value pairs some of its cells with the run's. Each of the others is
//! tried against the run's cells that are left.

use super::values::{Comparison, Pair, Side};
use crate::lang::ClaimedResult;
use crate::machine::{Addr, Env, Machine, Store, Value};
use crate::syntax::nested;

/// The most pairs of cells that are tried. A memory of many like cells that point at each other could take any time.
const MOST_TRIES: u32 = 2_000_000;

struct Pairing<'a> {
    comparison: Comparison<'a>,
    claimed: &'a Store,
    /// The cells that the run's memory has.
    cells: Vec<Addr>,
    tries_left: u32,
}

/// Whether a run has given what is claimed. There is no answer if pairing the cells takes too long.
pub fn is_claimed(machine: &Machine, claim: &ClaimedResult) -> Option<bool> {
    let Some(result) = machine.result() else { return Some(false) };
    let (claimed, value) = machine.of_claim(claim);
    let mut written: Vec<Addr> = claimed.store().filled().take_while(|cell| cell.0 < claim.addresses).collect();
    let cells: Vec<Addr> = machine.store().filled().collect();
    let mut comparison = Comparison::new([&claimed, machine].map(Side::of));
    comparison.has_blanks = true;
    comparison.add(&value, result);
    if !comparison.finish().is_equal() || (claim.is_memory_whole && written.len() != cells.len()) {
        return Some(false);
    }
    // A plain value ties no other cell, so those come last, when any partner that fits is as good as another.
    written.sort_by_key(|&cell| claimed.store()[cell].is_plain());
    Pairing { comparison, claimed: claimed.store(), cells, tries_left: MOST_TRIES }.pair(&written)
}

/// Whether an environment is the one that a text defines as the thunk's.
pub fn is_environment_of(thunk: &ClaimedResult, env: &Env, machine: &Machine) -> bool {
    let (claimed, Value::Thunk(thunk)) = machine.of_claim(thunk) else { return false };
    let mut comparison = Comparison::new([&claimed, machine].map(Side::of));
    comparison.push(Pair::Envs(thunk.env.clone(), env.clone()));
    comparison.finish().is_equal()
}

impl Pairing<'_> {
    /// Whether each of these cells of the claim can have a partner.
    fn pair(&mut self, written: &[Addr]) -> Option<bool> {
        let Some(at) = written.iter().position(|&cell| !self.comparison.is_paired(0, cell)) else { return Some(true) };
        let cell = written[at];
        let paired = self.comparison.pair_count();
        // Most claims number the cells as the run does, so the search starts at the same number.
        for index in (0..self.cells.len()).map(|it| it + cell.0 as usize) {
            self.tries_left = self.tries_left.checked_sub(1)?;
            self.comparison.add(&Value::Box(cell), &Value::Box(self.cells[index % self.cells.len()]));
            if self.comparison.finish().is_equal() {
                let are_all_paired = nested(|| self.pair(&written[at + 1..]))?;
                if are_all_paired || self.claimed[cell].is_plain() {
                    return Some(are_all_paired);
                }
            }
            self.comparison.unpair_from(paired);
        }
        Some(false)
    }
}
