//! Screens in a row, each stored as what changed from the one before.

use rustc_hash::FxHashMap;
use serde::Serialize;

/// The colours are those of roles, by their numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Look {
    pub ink: u8,
    pub paper: u8,
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_underlined: bool,
}

/// Cells side by side that look alike. Either each character is one cell, or all of the text is one sign.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Run {
    pub look: Look,
    pub text: String,
    pub cells: usize,
}

/// The same screens at several sizes.
#[derive(Default, Serialize)]
pub struct Reels {
    /// Each distinct run once: its classes, its text and its cells.
    runs: Vec<(String, String, usize)>,
    #[serde(skip)]
    numbers: FxHashMap<Run, usize>,
    reels: Vec<Reel>,
}

#[derive(Serialize)]
struct Reel {
    columns: u16,
    rows: u16,
    /// For each row that changed: its index, how many runs stay at its start and at its end, and those between.
    frames: Vec<Vec<Vec<usize>>>,
    #[serde(skip)]
    last: Vec<Vec<usize>>,
}

impl Look {
    fn classes(self) -> String {
        let marks = [(self.is_bold, " bold"), (self.is_italic, " italic"), (self.is_underlined, " underlined")];
        let marks: String = marks.into_iter().filter(|it| it.0).map(|it| it.1).collect();
        format!("i{} p{}{marks}", self.ink, self.paper)
    }
}

impl Reels {
    /// By their columns and rows, the widest first.
    pub fn of_sizes(sizes: &[(u16, u16)]) -> Reels {
        let reel = |&(columns, rows)| Reel { columns, rows, frames: vec![], last: vec![vec![]; rows.into()] };
        Reels { reels: sizes.iter().map(reel).collect(), ..Reels::default() }
    }

    /// Adds a screen to one reel, and returns its number there.
    pub fn add(&mut self, reel: usize, screen: Vec<Vec<Run>>) -> usize {
        let rows: Vec<Vec<usize>> =
            screen.into_iter().map(|row| row.into_iter().map(|run| self.number(run)).collect()).collect();
        let reel = &mut self.reels[reel];
        let changed = reel.last.iter().zip(&rows).enumerate().filter(|(_, (old, new))| old != new);
        reel.frames.push(changed.map(|(index, (old, new))| patch(index, old, new)).collect());
        reel.last = rows;
        reel.frames.len() - 1
    }

    fn number(&mut self, run: Run) -> usize {
        *self.numbers.entry(run).or_insert_with_key(|run| {
            self.runs.push((run.look.classes(), run.text.clone(), run.cells));
            self.runs.len() - 1
        })
    }
}

fn patch(row: usize, old: &[usize], new: &[usize]) -> Vec<usize> {
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    [&[row, head, tail], &new[head..new.len() - tail]].concat()
}
