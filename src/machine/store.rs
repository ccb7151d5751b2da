//! The store: cells with addresses that count from 0 and are never reused.

use super::{Pages, Value};
use crate::syntax::BinderId;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Addr(pub u32);

impl Addr {
    pub fn offset(self, cells: usize) -> Addr {
        Addr(self.0 + cells as u32)
    }
}

#[derive(Clone)]
struct Cell {
    value: Value,
    owner: Option<BinderId>,
}

#[derive(Clone, Default)]
pub struct Store {
    cells: Pages<Cell>,
    version: u64,
}

impl Store {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The `4` of `M₄`: how many allocations and writes there have been.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn get(&self, cell: Addr) -> Option<&Value> {
        (cell < self.next()).then(|| &self[cell])
    }

    /// The variable or field that a cell was made for; none for a box.
    pub fn owner(&self, cell: Addr) -> Option<BinderId> {
        self.cells[cell.0 as usize].owner
    }

    /// The address that the next allocation gets.
    #[inline]
    pub fn next(&self) -> Addr {
        Addr(self.cells.len() as u32)
    }

    #[inline]
    pub(super) fn allocate(&mut self, owner: Option<BinderId>, value: Value) -> Addr {
        let cell = self.next();
        self.cells.push(Cell { value, owner });
        self.version += 1;
        cell
    }

    /// Sets an address aside. The memory is the same until something is stored there.
    pub(super) fn reserve(&mut self) -> Addr {
        let cell = self.next();
        self.cells.push(Cell { value: Value::Unset, owner: None });
        cell
    }

    pub(super) fn give_owner(&mut self, cell: Addr, owner: BinderId) {
        self.cells[cell.0 as usize].owner.get_or_insert(owner);
    }

    #[inline]
    pub(super) fn write(&mut self, cell: Addr, value: Value) {
        self.cells[cell.0 as usize].value = value;
        self.version += 1;
    }

    /// A write of an integer over an integer. Returns false, and does nothing, if the cell holds anything else.
    #[inline]
    pub(super) fn overwrite_integer(&mut self, cell: Addr, new: i64) -> bool {
        let Value::Int(old) = &mut self.cells[cell.0 as usize].value else { return false };
        (*old, self.version) = (new, self.version + 1);
        true
    }

    /// Makes the initial store `M₀`, whatever it holds.
    pub(super) fn restart_versions(&mut self) {
        self.version = 0;
    }
}

impl Index<Addr> for Store {
    type Output = Value;

    #[inline]
    fn index(&self, cell: Addr) -> &Value {
        &self.cells[cell.0 as usize].value
    }
}
