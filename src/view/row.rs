//! Rows of text whose parts have roles. A theme gives each role its look.

use super::text;
use crate::analysis::heap::Thing;
use crate::machine::{Addr, Binding, Env, Store, ThreadId, Value};
use crate::syntax::Span;
use crate::timeline::Judgment;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    #[default]
    Plain,
    Dim,
    Keyword,
    Number,
    Comment,
    /// Code inside a sentence, and names in rows.
    Name,
    Rule,
    Address,
    Changed,
    Success,
    Error,
    Differs,
    /// The expression in control.
    Control,
    Stuck,
    Binder,
    /// Another use of the name under the cursor.
    Use,
    Free,
    Cursor,
    Selected,
    Breakpoint,
    Title,
    Border,
    Focus,
    Key,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub text: String,
    pub role: Role,
    /// Laid over `role`.
    pub emphasis: Option<Role>,
}

#[derive(Clone, Default)]
pub struct Row {
    pub pieces: Vec<Piece>,
    /// What Enter, a watch or an origin acts on.
    pub target: Option<Target>,
    /// For comparing lanes: what the row is about, and a hash of what a program could observe of it.
    pub likeness: Option<(u64, u64)>,
}

#[derive(Clone)]
pub enum Target {
    Code(Span),
    Binding {
        binding: Binding,
        cell: Option<Addr>,
        value: Value,
    },
    Cell(Addr),
    /// A run of cells that is folded.
    Cells(Addr, u32),
    Value(Value),
    Env(Env),
    /// The store as it was at some step.
    Memory(Store),
    /// The frame at this height in the continuation.
    Frame(usize),
    Thing(Thing),
    Judgment(Judgment),
    /// Rows that are folded away, known by the position of the judgment above them.
    Hidden(u64),
    Step(u64),
    /// The line of output with this index.
    Printed(usize),
    Thread(ThreadId),
    /// A state that the session's subject can open as a run, by the subject's own number for it.
    Example(usize),
    /// The whole of what the row abbreviates.
    Text(String),
}

impl Row {
    pub fn of(role: Role, text: impl Into<String>) -> Row {
        Row::default().with(role, text)
    }

    pub fn with(mut self, role: Role, text: impl Into<String>) -> Row {
        self.pieces.push(Piece { text: text.into(), role, emphasis: None });
        self
    }

    pub fn plain(self, text: impl Into<String>) -> Row {
        self.with(Role::Plain, text)
    }

    pub fn join(mut self, other: Row) -> Row {
        self.pieces.extend(other.pieces);
        self
    }

    pub fn aimed(self, target: Target) -> Row {
        Row { target: Some(target), ..self }
    }

    pub fn compared(self, about: impl std::hash::Hash, observed: impl std::hash::Hash) -> Row {
        use std::hash::BuildHasher;
        let hasher = rustc_hash::FxBuildHasher;
        Row { likeness: Some((hasher.hash_one(about), hasher.hash_one(observed))), ..self }
    }

    /// The same text, all in one role.
    pub fn toned(mut self, role: Role) -> Row {
        self.pieces.iter_mut().for_each(|piece| piece.role = role);
        self
    }

    /// Adds a note at the right edge, or straight after the text if there is no room.
    pub fn noted(self, note: &str, room: usize) -> Row {
        let gap = room.saturating_sub(self.width() + text::width(note)).max(2);
        if note.is_empty() { self } else { self.plain(" ".repeat(gap)).with(Role::Dim, note) }
    }

    /// Wraps a sentence, setting what stands in backticks apart.
    pub fn sentence(sentence: &str, role: Role, room: usize) -> Vec<Row> {
        let mut in_code = false;
        // Backticks take no room on the screen, so they become a character that has no width.
        let lines = text::wrap(&sentence.replace('`', "\u{200b}"), room);
        let row = |line: &String| {
            line.split('\u{200b}').enumerate().fold(Row::default(), |row, (index, part)| {
                in_code ^= index > 0;
                row.with(if in_code { Role::Name } else { role }, part)
            })
        };
        lines.iter().map(row).collect()
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| text::width(&piece.text)).sum()
    }

    pub fn text(&self) -> String {
        self.pieces.iter().map(|piece| piece.text.as_str()).collect()
    }
}

/// What a pane holds. Rows are made only when asked for, since there may be millions.
pub struct Listing<'a> {
    pub title: String,
    pub len: usize,
    /// The row that matters most at this step.
    pub anchor: Option<usize>,
    /// Whether the step touched that row. Only then does the pane scroll to it.
    pub is_touched: bool,
    /// Rows that are drawn wherever the pane is scrolled to, the most important first.
    pub pinned: Vec<usize>,
    /// Where rows come and go in the middle: a number for each that lasts from step to step, and grows downward.
    pub key: Option<Box<dyn Fn(usize) -> u64 + 'a>>,
    pub row: Box<dyn Fn(usize) -> Row + 'a>,
}

impl<'a> Listing<'a> {
    pub fn new(title: impl Into<String>, len: usize, row: impl Fn(usize) -> Row + 'a) -> Listing<'a> {
        Listing {
            title: title.into(),
            len,
            anchor: None,
            is_touched: true,
            pinned: vec![],
            key: None,
            row: Box::new(row),
        }
    }

    pub fn of(title: impl Into<String>, rows: Vec<Row>) -> Listing<'a> {
        Listing::new(title, rows.len(), move |index| rows[index].clone())
    }

    /// A pane that has only this to say.
    pub fn note(title: impl Into<String>, note: &str) -> Listing<'a> {
        Listing::of(title, vec![Row::of(Role::Dim, note)])
    }

    pub fn anchored(self, anchor: Option<usize>) -> Listing<'a> {
        Listing { anchor, ..self }
    }

    pub fn rows(&self, range: std::ops::Range<usize>) -> Vec<Row> {
        (range.start..range.end.min(self.len)).map(&self.row).collect()
    }
}

/// The room inside a pane, in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: usize,
    pub height: usize,
}
