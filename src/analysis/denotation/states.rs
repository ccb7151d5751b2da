//! The states that a table has rows for.

use super::{Undenotable, refusal, within};
use crate::machine::{Machine, Value};
use crate::syntax::{Kind, NodeId, Tree, grouped};
use std::str::FromStr;

const MAX_ROWS: u64 = 10_000;

/// `w = -1..4`, with both ends.
#[derive(Clone, Debug)]
pub struct Range {
    pub name: String,
    low: i64,
    high: i64,
}

#[derive(Debug, thiserror::Error)]
pub enum RangeError {
    #[error("write a name and its values, as in 'w = -1..4' or 'w = 3'")]
    Malformed,
    #[error("a range goes upward; write its smaller end first")]
    Empty,
}

/// The names that are given or set, with their values.
#[derive(Clone, Default)]
pub struct SampledState(pub Vec<(String, Value)>);

impl FromStr for Range {
    type Err = RangeError;

    fn from_str(text: &str) -> Result<Range, RangeError> {
        let text = crate::syntax::clean::clean(text);
        let (name, values) = text.text().split_once('=').ok_or(RangeError::Malformed)?;
        let (low, high) = values.split_once("..").unwrap_or((values, values));
        let number = |end: &str| end.trim().parse().map_err(|_| RangeError::Malformed);
        let range = Range { name: name.trim().to_owned(), low: number(low)?, high: number(high)? };
        if range.low > range.high { Err(RangeError::Empty) } else { Ok(range) }
    }
}

impl Range {
    /// 0 to 4 for each name that is read in some code and not given.
    pub(super) fn usual(parts: &[(&Tree, NodeId)]) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::new();
        for (tree, node) in
            parts.iter().flat_map(|&(tree, part)| within(tree, part).into_iter().map(move |it| (tree, it)))
        {
            if let Kind::Name(name) = tree[node]
                && ranges.len() < 100
                && ranges.iter().all(|range| range.name != tree[name])
                && tree.givens.iter().all(|&(binder, _)| tree[binder].name != name)
            {
                ranges.push(Range { name: tree[name].to_owned(), low: 0, high: 4 });
            }
        }
        ranges
    }
}

/// Every choice of a value from each range, the last varying fastest.
pub(super) fn product(ranges: &[Range]) -> Result<Vec<SampledState>, Undenotable> {
    for (index, Range { name, .. }) in ranges.iter().enumerate() {
        if ranges[..index].iter().any(|earlier| earlier.name == *name) {
            return Err(refusal(format!("`{name}` has two ranges"), "give each name one"));
        }
    }
    let rows = ranges.iter().fold(1u64, |rows, it| rows.saturating_mul(it.high.abs_diff(it.low).saturating_add(1)));
    if rows > MAX_ROWS {
        let message = format!("the table would have more than {} rows", grouped(MAX_ROWS));
        return Err(refusal(message, "choose fewer names or values, as in --over 'w = 0..4'"));
    }
    let extend = |states: Vec<SampledState>, range: &Range| {
        let with = |state: &SampledState, value| {
            SampledState([&state.0[..], &[(range.name.clone(), Value::Int(value))]].concat())
        };
        states.iter().flat_map(|state| (range.low..=range.high).map(move |value| with(state, value))).collect()
    };
    Ok(ranges.iter().fold(vec![SampledState::default()], extend))
}

impl SampledState {
    /// The names of `first` come first.
    pub(super) fn of(machine: &Machine, first: &SampledState) -> SampledState {
        let named = |(name, value): (_, &Value)| (String::from(&machine.tree()[name]), value.clone());
        let mut state: Vec<(String, Value)> = machine.variables().map(named).collect();
        // A name that the program does not have passes through it unchanged.
        let foreign: Vec<_> =
            first.0.iter().filter(|(name, _)| state.iter().all(|it| it.0 != *name)).cloned().collect();
        state.extend(foreign);
        state.sort_by_key(|(name, _)| first.0.iter().position(|it| it.0 == *name).unwrap_or(usize::MAX));
        SampledState(state)
    }

    pub(super) fn put_into(&self, machine: &Machine) -> Machine {
        let mut machine = machine.clone();
        for (name, value) in &self.0 {
            if let Some(name) = machine.tree().symbol(name) {
                machine.set_variable(name, value.clone());
            }
        }
        machine
    }

    /// A name that is unset is 0.
    pub(super) fn is_like(&self, other: &SampledState) -> bool {
        let agrees_with = |(name, value): &(String, Value), other: &SampledState| {
            value.resembles(other.0.iter().find(|it| it.0 == *name).map_or(&Value::Int(0), |it| &it.1))
        };
        self.0.iter().all(|it| agrees_with(it, other)) && other.0.iter().all(|it| agrees_with(it, self))
    }

    /// It is the same for states that are alike.
    pub(super) fn digest(&self) -> u64 {
        let set = self.0.iter().filter(|(_, value)| !matches!(value, Value::Int(0)));
        set.fold(0, |digest: u64, (_, value)| digest.rotate_left(7) ^ value.likeness())
    }
}
