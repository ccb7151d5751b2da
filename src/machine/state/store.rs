//! The store: cells with addresses that count from 0 and are never reused.

use crate::machine::{Pages, Value};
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

const FIRST_CELLS: usize = 32;

#[derive(Clone, Default)]
pub struct Store {
    /// The first cells are a program's globals, which it uses all the time, so they are not paged.
    first: Vec<Cell>,
    later: Pages<Cell>,
    /// How many allocations and writes there have been.
    changes: u64,
    /// If it has gone back to an earlier memory: the count of changes at which it did, and that memory's version.
    reverted: Option<(u64, u64)>,
}

impl Store {
    /// The cells that hold a value, in order. Those that are unset or freed are left out.
    pub fn filled(&self) -> impl Iterator<Item = Addr> {
        (0..self.next().0).map(Addr).filter(|&cell| self[cell].is_content())
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.first.len() + self.later.len()
    }

    #[inline(always)]
    fn cell(&self, Addr(at): Addr) -> &Cell {
        match self.first.get(at as usize) {
            Some(cell) => cell,
            None => &self.later[at as usize - FIRST_CELLS],
        }
    }

    #[inline(always)]
    fn cell_mut(&mut self, Addr(at): Addr) -> &mut Cell {
        match self.first.get_mut(at as usize) {
            Some(cell) => cell,
            None => &mut self.later[at as usize - FIRST_CELLS],
        }
    }

    #[inline(always)]
    fn push(&mut self, cell: Cell) -> Addr {
        let address = self.next();
        if self.first.len() < FIRST_CELLS {
            self.first.push(cell)
        } else {
            self.later.push(cell)
        }
        address
    }

    /// The `4` of `M₄`: how many allocations and writes there had been when this memory was made.
    pub fn version(&self) -> u64 {
        self.reverted.filter(|&(changes, _)| changes == self.changes).map_or(self.changes, |(_, version)| version)
    }

    /// The cells in which it may differ from another version of itself.
    pub(in crate::machine) fn unshared(&self, other: &Store) -> Vec<Addr> {
        if self.version() == other.version() {
            return vec![];
        }
        let first = 0..self.first.len().max(other.first.len());
        let later = self.later.unshared(&other.later).into_iter().map(|at| at + FIRST_CELLS);
        first.chain(later).map(|at| Addr(at as u32)).collect()
    }

    /// Goes back to a version that it has had. Cells that were made since leave the domain, and keep their addresses.
    pub(in crate::machine) fn revert_to(&mut self, earlier: &Store) {
        for cell in self.unshared(earlier) {
            self.cell_mut(cell).value.set(earlier.get(cell).cloned().unwrap_or(Value::Unset));
        }
        self.reverted = Some((self.changes, earlier.version()));
    }

    pub fn get(&self, cell: Addr) -> Option<&Value> {
        (cell < self.next()).then(|| &self[cell])
    }

    /// The variable or field that a cell was made for; none for a box.
    pub fn owner(&self, cell: Addr) -> Option<BinderId> {
        self.cell(cell).owner
    }

    /// The address that the next allocation gets.
    #[inline]
    pub fn next(&self) -> Addr {
        Addr(self.len() as u32)
    }

    #[inline(always)]
    pub(in crate::machine) fn allocate(&mut self, owner: Option<BinderId>, value: Value) -> Addr {
        self.changes += 1;
        self.push(Cell { value, owner })
    }

    /// Sets an address aside. The memory is the same until something is stored there.
    pub(in crate::machine) fn reserve(&mut self) -> Addr {
        self.push(Cell { value: Value::Unset, owner: None })
    }

    pub(in crate::machine) fn give_owner(&mut self, cell: Addr, owner: BinderId) {
        self.cell_mut(cell).owner.get_or_insert(owner);
    }

    #[inline(always)]
    pub(in crate::machine) fn write(&mut self, cell: Addr, value: Value) {
        self.cell_mut(cell).value.set(value);
        self.changes += 1;
    }

    /// Makes the initial store `M₀`, whatever it holds.
    pub(in crate::machine) fn restart_versions(&mut self) {
        (self.changes, self.reverted) = (0, None);
    }
}

impl Index<Addr> for Store {
    type Output = Value;

    #[inline(always)]
    fn index(&self, cell: Addr) -> &Value {
        &self.cell(cell).value
    }
}
