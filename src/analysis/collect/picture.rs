//! What a collector works on: numbered words, with objects in them. It comes from a `.heap` file or from a run.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Word {
    Int(i64),
    /// A tag or a value of a program, which is only shown.
    Text(Rc<str>),
    /// Address 0 is null.
    Pointer(usize),
    /// A cell that holds nothing, which exams draw as X.
    Free,
}

impl Word {
    pub fn address(&self) -> Option<usize> {
        match self {
            Word::Pointer(to) => Some(*to),
            Word::Int(_) | Word::Text(_) | Word::Free => None,
        }
    }
}

/// Where a word is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Root(usize),
    Word(usize),
}

/// A change that the program makes before, or while, its memory is collected.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// As it was written.
    pub text: String,
    pub holder: Holder,
    pub value: Word,
}

/// What a file says about how its memory is drawn.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    /// Empty, or a name for each root.
    pub roots: Vec<String>,
    /// By the cells of an object.
    pub fields: Vec<Option<String>>,
    /// Which cell of an object holds its count.
    pub count_at: Option<usize>,
    /// Whether a cell that is not in use shows X, and not what it last held.
    pub marks_free_cells: bool,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub start: usize,
    /// Two words or more, so that a tag and a forwarding pointer fit.
    pub len: usize,
    /// What a program's heap calls it.
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub words: Vec<Word>,
    /// In the order of their addresses.
    pub objects: Vec<Block>,
    pub roots: Vec<usize>,
    pub forward_tag: Word,
    pub assignments: Vec<Assignment>,
    pub drawing: Drawing,
}

impl Picture {
    /// A picture without names or assignments.
    pub fn plain(words: Vec<Word>, objects: Vec<Block>, roots: Vec<usize>, forward_tag: Word) -> Picture {
        Picture { words, objects, roots, forward_tag, assignments: Vec::new(), drawing: Drawing::default() }
    }

    /// By object, how many roots and cells point at it.
    pub fn counts(&self) -> Vec<u32> {
        let held =
            self.objects.iter().flat_map(|it| &self.words[it.start..it.start + it.len]).filter_map(Word::address);
        let mut counts = vec![0; self.objects.len()];
        for object in self.roots.iter().copied().chain(held).filter_map(|address| self.object_at(address)) {
            counts[object] += 1;
        }
        counts
    }

    /// Whether it is the heap of a run, and not from a file.
    pub fn is_of_program(&self) -> bool {
        self.objects.first().is_some_and(|it| it.name.is_some())
    }

    /// The index of the object that starts at an address.
    pub fn object_at(&self, address: usize) -> Option<usize> {
        self.objects.binary_search_by_key(&address, |it| it.start).ok()
    }
}
