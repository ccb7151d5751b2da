//! A digest of all that a program could observe of some steps, so that two runs can be compared a stretch at a time.

use super::StepObserver;
use crate::machine::{Action, Addr, Event, Store, Value};
use crate::syntax::NodeId;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Equal for two stretches of one program if they make the same steps of the same judgments, find names at the same
/// binders, write to the same variables, and give values that resemble each other. Addresses are left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conduct {
    digest: u64,
    /// Whether every value was a machine integer, a boolean, the unit or a closure, and none went from cell to cell
    /// within one step.
    pub is_plain: bool,
}

impl Default for Conduct {
    fn default() -> Conduct {
        Conduct { digest: 0, is_plain: true }
    }
}

impl Conduct {
    /// The word is scrambled apart from the digest, so that one step need not wait for the last one's product.
    #[inline(always)]
    fn mix(&mut self, word: u64) {
        let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        self.digest = self.digest.wrapping_mul(5).wrapping_add(product as u64 ^ (product >> 64) as u64);
    }
}

impl StepObserver for Conduct {
    #[inline(always)]
    fn step(&mut self, Event { node, depth, action }: Event, starts: Option<NodeId>) -> bool {
        let kind = std::mem::discriminant(&action);
        let what = match action {
            // These lead where they must, and the premise's own last step shows that it was made.
            Action::Enter | Action::Next => return false,
            Action::Branch(truth) => FxBuildHasher.hash_one((kind, truth)),
            Action::Rule(step, binding) => FxBuildHasher.hash_one((kind, step, binding.map(|it| it.binder), starts)),
            _ => FxBuildHasher.hash_one((kind, action.binding().map(|it| it.binder), starts)),
        };
        self.is_plain &= !matches!(action, Action::CopyBack { .. } | Action::Rule(..));
        self.mix(what ^ (u64::from(node.0) << 32 | u64::from(depth)));
        false
    }

    #[inline(always)]
    fn integer(&mut self, n: i64) {
        self.mix(n as u64);
    }

    #[inline(always)]
    fn truth(&mut self, truth: bool) {
        self.mix(0x626f_6f6c << 8 | u64::from(truth));
    }

    #[inline(always)]
    fn value(&mut self, value: &Value) {
        match value {
            Value::Int(n) => self.integer(*n),
            Value::Bool(truth) => self.truth(*truth),
            Value::Closure(function, _) => self.mix(0x66_756e << 32 | u64::from(function.0)),
            Value::Unit => self.mix(0x756e_6974 << 16),
            _ => {
                self.mix(value.likeness());
                self.is_plain = false;
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, cell: Addr, store: &Store) {
        self.mix(store.owner(cell).map_or(u64::MAX, |owner| owner.0.into()));
        self.value(&store[cell]);
    }
}
