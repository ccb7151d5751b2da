//! The memory pane: numbered cells in rows, with each object between brackets.

use super::word_text;
use crate::analysis::collect::{Chore, Collection, Collector, Fate, Holder, Word};
use crate::timeline::Moment;
use crate::view::{Listing, Role, Row, Size, text};

/// The rows that one line of cells takes: addresses, contents, and what is said of them.
const ROWS: usize = 3;

impl Collection {
    /// The object that a word belongs to, and where that copy of it starts.
    fn owner(&self, at: usize) -> Option<(usize, usize)> {
        let objects = &self.picture.objects;
        let (object, start) = if at < self.picture.words.len() {
            let object = objects.partition_point(|it| it.start <= at).checked_sub(1)?;
            (object, objects[object].start)
        } else {
            let (mut low, mut high) = (0, self.done.len());
            while low < high {
                let middle = (low + high) / 2;
                (low, high) = if self.done[middle].1 <= at { (middle + 1, high) } else { (low, middle) };
            }
            self.done[low.checked_sub(1)?]
        };
        (at < start + objects[object].len).then_some((object, start))
    }

    /// The name of the field that a cell is, and where its object starts.
    pub(super) fn field_at(&self, at: usize) -> Option<(usize, &str)> {
        let (_, start) = self.owner(at)?;
        Some((start, self.picture.drawing.fields.get(at - start)?.as_deref()?))
    }

    /// The named roots that point at a cell.
    fn roots_at(&self, at: usize) -> Option<String> {
        let named = self.picture.drawing.roots.iter().zip(self.roots.iter());
        let names: Vec<&str> =
            named.filter(|&(_, &address)| address == at && at > 0).map(|(name, _)| &**name).take(4).collect();
        (!names.is_empty()).then(|| format!("▲{}", names.join(",")))
    }

    /// What is written under a cell.
    fn remark(&self, at: usize, chore: Option<Chore>) -> Option<String> {
        let own = self.owner(at).filter(|&(_, start)| start == at).map(|(object, _)| object);
        match (self.collector, own.map(|object| self.fates[object])) {
            (Collector::Copying, _) if at == self.scan && at == self.free => Some("▲scan,free".into()),
            (Collector::Copying, _) if at == self.free => Some("▲free".into()),
            (Collector::Copying, _) if at == self.scan => Some("▲scan".into()),
            (Collector::Copying, Some(Fate::Moved(_))) if at < self.picture.words.len() => Some("moved".into()),
            (_, Some(Fate::Freed)) => Some("† free".into()),
            (Collector::MarkSweep, Some(Fate::Marked)) if matches!(chore, Some(Chore::Sweep { object, .. }) if Some(object) == own) => {
                Some("✓ stays".into())
            }
            (Collector::MarkSweep, Some(Fate::Marked)) => Some("✓ mark".into()),
            (Collector::Counting, Some(_)) if self.picture.drawing.count_at.is_none() => {
                own.map(|object| format!("count {}", self.counts[object]))
            }
            _ => self.roots_at(at),
        }
    }
}

/// The word that a step is about.
fn focus(state: &Collection, chore: Option<Chore>) -> Option<usize> {
    match chore? {
        Chore::Copy { to, .. } => Some(to),
        Chore::Assign { index, gained, lost } => match state.picture.assignments[index].holder {
            Holder::Word(at) => Some(at),
            Holder::Root(_) => gained.or(lost).map(|object| state.picture.objects[object].start),
        },
        Chore::Null(Holder::Word(at)) | Chore::Forward { holder: Holder::Word(at), .. } => Some(at),
        Chore::Forward { object, .. }
        | Chore::MarkRoot { object, .. }
        | Chore::Trace { object, .. }
        | Chore::Sweep { object, .. }
        | Chore::Free { object, .. } => Some(state.picture.objects[object].start),
        _ => None,
    }
}

pub fn listing(moment: &Moment<Collection>, size: Size) -> Listing<'_> {
    let (state, space) = (&moment.state, moment.state.picture.words.len());
    let is_program = state.picture.is_of_program();
    let widest = state
        .picture
        .words
        .iter()
        .take(2000)
        .chain([&state.picture.forward_tag])
        .map(|word| text::width(&word_text(word)))
        .max()
        .unwrap_or(1);
    // Contents, the mark of a pointer, and an edge.
    let cell = widest.max(state.words.len().to_string().len() + usize::from(is_program)).clamp(3, 9) + 1;
    let across = ((size.width.saturating_sub(1)) / cell).max(1);
    let across = if across >= space {
        space.max(1)
    } else if across > 8 {
        across / 4 * 4
    } else {
        across
    };
    let per_space = 1 + space.div_ceil(across) * ROWS;
    let focus = focus(state, moment.event());
    let row = move |index: usize| {
        let (base, line) = (index / per_space * space, index % per_space);
        let Some(line) = line.checked_sub(1) else {
            return Row::of(
                Role::Title,
                if state.collector != Collector::Copying {
                    "Heap"
                } else if base == 0 {
                    "From-space"
                } else {
                    "To-space"
                },
            );
        };
        let cells = base + line / ROWS * across..(base + (line / ROWS + 1) * across).min(base + space);
        match line % ROWS {
            0 => Row::of(Role::Dim, cells.map(|at| format!("{at:>cell$}")).collect::<String>()),
            1 => contents(moment, cells, cell, is_program, focus),
            _ => cells
                .clone()
                .filter_map(|at| Some(((at - cells.start) * cell + 1, state.remark(at, moment.event())?)))
                .fold(Row::default(), |row, (column, remark)| {
                    let gap = " ".repeat(column.saturating_sub(row.width()).max(1));
                    row.plain(gap).with(if remark.starts_with('†') { Role::Dim } else { Role::Rule }, remark)
                }),
        }
    };
    // What a finished copy has to show is to-space.
    let ending =
        (state.is_over && state.collector == Collector::Copying).then(|| state.free.min(state.words.len() - 1));
    let anchor = focus.or(ending).map(|at| at / space * per_space + 1 + at % space / across * ROWS + 1);
    Listing::new("Memory", per_space * (state.words.len() / space.max(1)).max(1), row).anchored(anchor)
}

fn contents(
    moment: &Moment<Collection>,
    cells: std::ops::Range<usize>,
    cell: usize,
    marks_pointers: bool,
    focus: Option<usize>,
) -> Row {
    let (state, mut row) = (&moment.state, Row::default());
    let edge = |at: usize, is_end: bool| {
        let here = if is_end { None } else { state.owner(at) };
        let before = if at > cells.start { state.owner(at - 1) } else { None };
        match (
            before.is_some_and(|(object, start)| start + state.picture.objects[object].len == at),
            here.is_some_and(|(_, start)| start == at),
        ) {
            (true, true) => "│",
            (true, false) => "]",
            (false, true) => "[",
            (false, false) => " ",
        }
    };
    for at in cells.clone() {
        let (word, owner) = (&state.words[at], state.owner(at));
        let is_changed = moment.last.as_ref().is_some_and(|(before, _)| before.words[at] != *word)
            || (owner.is_some()
                && owner.map(|it| it.1) == focus
                && !matches!(moment.event(), Some(Chore::Assign { .. })));
        let role = match word {
            _ if is_changed => Role::Changed,
            _ if owner.is_none_or(|(object, _)| state.fates[object] == Fate::Freed) => Role::Dim,
            Word::Pointer(_) => Role::Address,
            _ => Role::Plain,
        };
        let shown = text::clip(
            &format!(
                "{}{}",
                if marks_pointers && matches!(word, Word::Pointer(_)) { "@" } else { "" },
                word_text(word)
            ),
            cell - 1,
        );
        let shown = if is_changed && text::width(&shown) < cell - 1 { format!("›{shown}") } else { shown };
        row = row.with(Role::Border, edge(at, false)).with(role, " ".repeat(cell - 1 - text::width(&shown)) + &shown);
    }
    row.with(Role::Border, edge(cells.end, true))
}
