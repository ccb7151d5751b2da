//! A running digest of a run's observable events: calls, assignments and output.
//!
//! Traces store it, so it depends on nothing that a later release may renumber, and must itself never change.

use crate::machine::Value;
use crate::syntax::{NodeId, Number};

#[derive(Clone)]
pub struct EventDigest {
    pub events: u64,
    pub digest: u64,
    next: u64,
    milestones: rpds::List<Milestone>,
}

/// The digest after some number of events, and the expression of the last of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Milestone {
    pub events: u64,
    pub digest: u64,
    pub node: NodeId,
}

impl Default for EventDigest {
    fn default() -> EventDigest {
        EventDigest { events: 0, digest: 0xcbf2_9ce4_8422_2325, next: 1, milestones: rpds::List::new() }
    }
}

impl EventDigest {
    pub const CALL: u64 = 1;
    pub const WRITE: u64 = 2;
    pub const PRINT: u64 = 3;

    #[inline]
    pub fn mix(&mut self, word: u64) {
        self.digest = (self.digest ^ word).wrapping_mul(0x0100_0000_01b3).rotate_left(23);
    }

    /// Adds a value to the event that is being made. Addresses and identities are left out.
    #[inline(always)]
    pub(in crate::machine) fn value(&mut self, value: &Value) {
        if let Value::Int(n) = *value { self.mix(n as u64) } else { self.any_value(value) }
    }

    #[inline]
    fn any_value(&mut self, value: &Value) {
        self.mix(match value {
            Value::Int(n) | Value::Lock(n) => *n as u64,
            Value::Bool(truth) => u64::from(*truth),
            Value::Number(number) => {
                let (Number::Big(n) | Number::Quantity(n, _)) = &**number else { return self.mix(number.bits()) };
                n.iter_u64_digits().next().unwrap_or(0) ^ n.bits()
            }
            _ => u64::MAX,
        });
    }

    /// Ends an event. Each of the first 64 is a milestone, and then one after every further sixteenth.
    #[inline(always)]
    pub fn event(&mut self, kind: u64, node: NodeId) {
        self.mix(kind);
        self.events += 1;
        if self.events == self.next {
            self.milestone(node);
        }
    }

    #[cold]
    fn milestone(&mut self, node: NodeId) {
        self.milestones.push_front_mut(Milestone { events: self.events, digest: self.digest, node });
        self.next += if self.events < 64 { 1 } else { self.events / 16 };
    }

    /// Oldest first.
    pub fn milestones(&self) -> Vec<Milestone> {
        self.milestones.reverse().iter().copied().collect()
    }
}
