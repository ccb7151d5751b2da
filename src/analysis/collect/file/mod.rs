//! Reads a `.heap` file into a picture.

mod assignment;
mod keys;
mod table;

pub use table::pasted_table;

use super::picture::{Block, Drawing, Picture, Word};
use crate::syntax::{Diagnostic, Severity, Span, plural};
use keys::{Cell, File, Slot, span};
use std::collections::BTreeMap;
use toml::Spanned;

/// The cells of a file, cut into objects.
struct Memory<'a> {
    file: &'a File,
    layout: Vec<Slot>,
    /// Where each object starts, and where the file says so.
    starts: BTreeMap<usize, Span>,
}

impl Picture {
    pub fn parse(text: &str) -> Result<Picture, Diagnostic> {
        if text.trim().is_empty() {
            return Err(Diagnostic::new(Severity::Error, "the memory picture is empty"));
        }
        let file = File::parse(text).map_err(|error| pasted_table(text).unwrap_or(error))?;
        let (layout, fields) = file.fields()?;
        let drawing = Drawing {
            roots: file.roots.names.clone(),
            fields,
            count_at: layout.iter().position(|&slot| slot == Slot::Count),
            marks_free_cells: file.from_space.iter().any(|cell| *cell.get_ref() == Cell::Free),
        };
        let mut memory = Memory { file: &file, layout, starts: BTreeMap::new() };
        match &file.objects {
            Some(objects) => memory.place_listed(objects)?,
            None if drawing.marks_free_cells => memory.place_between_free_cells()?,
            None => {}
        }
        memory.follow_pointers(file.objects.is_none() && !drawing.marks_free_cells)?;
        let len = memory.layout.len();
        let mut picture = Picture {
            words: memory.words()?,
            objects: memory.starts.keys().map(|&start| Block { start, len, name: None }).collect(),
            roots: file.roots.addresses.iter().map(|root| *root.get_ref() as usize).collect(),
            forward_tag: Word::Int(file.forward_tag.unwrap_or(99)),
            assignments: Vec::new(),
            drawing,
        };
        memory.settle_counts(&mut picture)?;
        picture.assignments = assignment::resolve(&picture, &file.assignments)?;
        Ok(picture)
    }
}

impl Memory<'_> {
    fn cells(&self) -> &[Spanned<Cell>] {
        &self.file.from_space
    }

    /// The address, if a whole object fits there.
    fn fits(&self, address: i64) -> Option<usize> {
        let start = usize::try_from(address).ok()?;
        (start > 0 && start.saturating_add(self.layout.len()) <= self.cells().len()).then_some(start)
    }

    fn place(&mut self, start: usize, named_at: Span) -> Result<(), Diagnostic> {
        let len = self.layout.len();
        if let Some((&other, &other_span)) = self.starts.range((start + 1).saturating_sub(len)..start + len).next() {
            let overlap = format!("the objects at cells {other} and {start} overlap in cell {}", start.max(other));
            let overlap = Diagnostic::error(named_at, overlap).mark(other_span, "the other one");
            return Err(overlap.help(format!("each object takes {len} cells")));
        }
        if let Some(free) = (start..start + len).find(|&at| *self.cells()[at].get_ref() == Cell::Free) {
            let message = format!("cell {free} is free, but it is part of the object at {start}");
            let cure = format!("each object takes {len} cells; write 0 for a null pointer");
            return Err(Diagnostic::error(span(&self.cells()[free]), message).help(cure));
        }
        self.starts.insert(start, named_at);
        Ok(())
    }

    fn outside(&self, start: i64, place: Span) -> Diagnostic {
        Diagnostic::error(place, format!("an object at cell {start} does not fit in from-space"))
            .help(format!("cell 0 is null, and the last cell is {}", self.cells().len().max(1) - 1))
    }

    fn place_listed(&mut self, objects: &[Spanned<i64>]) -> Result<(), Diagnostic> {
        for object in objects {
            let start = self.fits(*object.get_ref()).ok_or_else(|| self.outside(*object.get_ref(), span(object)))?;
            self.place(start, span(object))?;
        }
        Ok(())
    }

    /// Where free cells are marked, all the others belong to objects.
    fn place_between_free_cells(&mut self) -> Result<(), Diagnostic> {
        let mut at = 1;
        while let Some(cell) = self.file.from_space.get(at) {
            if *cell.get_ref() == Cell::Free {
                at += 1;
                continue;
            }
            self.fits(at as i64).ok_or_else(|| self.outside(at as i64, span(cell)))?;
            self.place(at, span(cell))?;
            at += self.layout.len();
        }
        Ok(())
    }

    /// The cells of an object that hold pointers, each with the address in it.
    fn pointers(&self, start: usize) -> Vec<(Option<usize>, i64, Span)> {
        let cells = (start..).zip(&self.layout).filter(|(_, slot)| **slot == Slot::Pointer);
        let pointer = |(at, _): (usize, _)| match self.cells()[at].get_ref() {
            Cell::Number(address) => Some((Some(at), *address, span(&self.cells()[at]))),
            Cell::Free | Cell::Unknown => None,
        };
        cells.filter_map(pointer).collect()
    }

    /// Checks every pointer. With `finds_objects`, what a pointer leads to is an object for that reason.
    fn follow_pointers(&mut self, finds_objects: bool) -> Result<(), Diagnostic> {
        let roots = self.file.roots.addresses.iter().map(|root| (None, *root.get_ref(), span(root)));
        let mut pending: Vec<_> = roots.chain(self.starts.keys().flat_map(|&start| self.pointers(start))).collect();
        pending.reverse();
        while let Some((cell, address, place)) = pending.pop() {
            match self.fits(address) {
                _ if address == 0 => {}
                Some(start) if self.starts.contains_key(&start) => {}
                Some(start) if finds_objects => {
                    self.place(start, place)?;
                    pending.extend(self.pointers(start));
                }
                _ => {
                    let holder = cell.map_or("a root".to_owned(), |cell| format!("cell {cell}"));
                    return Err(Diagnostic::error(
                        place,
                        format!("{holder} points at {address}, where no object starts"),
                    )
                    .help("point it at the first cell of an object, or write 0 for null"));
                }
            }
        }
        Ok(())
    }

    fn words(&self) -> Result<Vec<Word>, Diagnostic> {
        let mut slots = vec![Slot::Int; self.cells().len()];
        for &start in self.starts.keys() {
            slots[start..start + self.layout.len()].copy_from_slice(&self.layout);
        }
        let word = |(cell, slot): (&Spanned<Cell>, Slot)| match (*cell.get_ref(), slot) {
            (Cell::Free, _) => Ok(Word::Free),
            (Cell::Number(address), Slot::Pointer) => Ok(Word::Pointer(address as usize)),
            (Cell::Number(n), Slot::Int | Slot::Count) => Ok(Word::Int(n)),
            (Cell::Unknown, Slot::Count) => Ok(Word::Int(0)),
            (Cell::Unknown, Slot::Int | Slot::Pointer) => {
                Err(Diagnostic::error(span(cell), "only a count can be left open")
                    .help("write a number here, or \"X\" if the cell is free"))
            }
        };
        self.cells().iter().zip(slots).map(word).collect()
    }

    /// Fills in the counts that are left open, and checks the others.
    fn settle_counts(&self, picture: &mut Picture) -> Result<(), Diagnostic> {
        let Some(offset) = picture.drawing.count_at else { return Ok(()) };
        for (&start, count) in self.starts.keys().zip(picture.counts()) {
            let cell = &self.cells()[start + offset];
            if let Cell::Number(written) = *cell.get_ref()
                && written != i64::from(count)
            {
                let found = plural(count.into(), "pointer");
                let message = format!("the object at {start} has the count {written}, and {found} to it");
                let cure =
                    format!("roots count too; write {count}, or \"?\" to have it worked out, or add what is missing");
                return Err(Diagnostic::error(span(cell), message).help(cure));
            }
            picture.words[start + offset] = Word::Int(count.into());
        }
        Ok(())
    }
}
