//! A look at the steps to come reserves room, so that a box does not grow when a value does.
//!
//! It never decides a shape: where a box goes follows from what points at what at the present step.

use super::item::{is_boxed, is_null};
use crate::machine::{Addr, Log, Machine, Stepper, Value};
use crate::syntax::BinderId;
use crate::timeline::Moment;
use crate::view::{Notation, Spelling, text};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many steps are looked at, and how much costly arithmetic.
const STEPS: u64 = 12_000;
const COST: u64 = 200_000;
/// Between this many states and twice as many are kept, to try the layout on.
const SAMPLES: usize = 8;
/// The most columns for a value that is written in place.
pub const VALUE_WIDTH: usize = 22;

/// What the cells of each variable and field are known to hold. Boxes have no binder.
#[derive(Default)]
pub struct Hindsight {
    widths: FxHashMap<Option<BinderId>, usize>,
    slots: FxHashSet<Option<BinderId>>,
}

impl Hindsight {
    /// Returns some of the states in which a pointer was stored, evenly spread, and the last of them.
    pub fn look_ahead(&mut self, initial: &Machine, log: &Log) -> Vec<Moment<Machine>> {
        let mut state = initial.clone();
        let (mut samples, mut last) = (Vec::new(), None);
        let (mut links, mut stride) = (0, 1);
        for position in 1..=STEPS {
            let first_new = state.store().next().0;
            let (Some(event), ..=COST) = (state.step(log), state.extra_cost()) else { break };
            let cells = event.written(&state).chain((first_new..state.store().next().0).map(Addr));
            let mut has_linked = false;
            for cell in cells {
                self.learn(&state, cell);
                has_linked |= !state.store()[cell].is_plain();
            }
            if !has_linked {
                continue;
            }
            links += 1;
            last = Some(Moment { position, state: state.clone(), last: None });
            if links % stride == 0 {
                samples.extend(last.take());
            }
            if samples.len() == 2 * SAMPLES {
                samples = samples.into_iter().skip(1).step_by(2).collect();
                stride *= 2;
            }
        }
        samples.extend(last);
        samples
    }

    /// Takes in what a cell holds now.
    pub fn learn(&mut self, machine: &Machine, cell: Addr) {
        let (owner, value) = (machine.store().owner(cell), &machine.store()[cell]);
        if is_null(machine, value) || is_boxed(machine, value) {
            self.slots.insert(owner);
        }
        let width = match value {
            Value::Int(n) => usize::from(*n < 0) + n.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1,
            _ if is_boxed(machine, value) => 0,
            _ => text::width(&Notation::spelled(machine, Spelling::Plain).argument(value, VALUE_WIDTH)),
        };
        let known = self.widths.entry(owner).or_default();
        *known = width.max(*known);
    }

    pub fn width(&self, owner: Option<BinderId>) -> usize {
        self.widths.get(&owner).copied().unwrap_or(0)
    }

    pub fn is_slot(&self, owner: Option<BinderId>) -> bool {
        self.slots.contains(&owner)
    }
}
