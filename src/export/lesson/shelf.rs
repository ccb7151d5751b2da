//! Stores each row of a page once, and each list of rows as what has changed from an earlier one.

use super::data::{Item, ItemId, ListId, Look, Pieces};
use crate::syntax::clean::visible;
use crate::timeline::Judgment;
use crate::view::derivation::paper::Plan;
use crate::view::derivation::{Above, Derivation, Inference, Standing};
use crate::view::{Piece, Role, Row, text};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Default)]
pub struct Shelf {
    pub items: IndexSet<Item, FxBuildHasher>,
    pub lists: Vec<Vec<isize>>,
}

/// The list that a pane had last.
#[derive(Clone, Default)]
pub struct LastList {
    id: Option<ListId>,
    pub items: Vec<ItemId>,
}

/// Neighbours that look alike become one.
fn pieces_of(pieces: &[Piece]) -> Pieces {
    let mut joined: Pieces = Vec::new();
    for alike in pieces.chunk_by(|one, next| (one.role, one.emphasis) == (next.role, next.emphasis)) {
        let text: String = alike.iter().flat_map(|piece| piece.text.chars()).map(visible).collect();
        if !text.is_empty() {
            joined.push((Look(alike[0].role, alike[0].emphasis), text));
        }
    }
    joined
}

/// A row without the note at its right edge, and that note. The spaces before it are only good for one width.
fn parted(row: &Row) -> (Pieces, Option<String>) {
    match &row.pieces[..] {
        [own @ .., gap, note]
            if !own.is_empty() && gap.text.len() > 1 && gap.text.trim().is_empty() && note.role == Role::Dim =>
        {
            (pieces_of(own), Some(note.text.clone()))
        }
        all => (pieces_of(all), None),
    }
}

impl Shelf {
    pub fn item(&mut self, item: Item) -> ItemId {
        self.items.insert_full(item).0
    }

    /// `whole` is the same row with more room.
    pub fn row(&mut self, row: &Row, whole: Option<&Row>) -> ItemId {
        let (pieces, aside) = parted(row);
        let whole = whole.map(|whole| parted(whole).0).filter(|whole| *whole != pieces);
        self.item(Item::Row { pieces, aside, whole })
    }

    /// A line of a program, all of which is its text.
    pub fn line(&mut self, row: &Row) -> ItemId {
        self.item(Item::Row { pieces: pieces_of(&row.pieces), aside: None, whole: None })
    }

    /// A derivation's root, and then its named parts. As on paper, a tree that is wider than `page` is split into those.
    pub fn trees(&mut self, derivation: &Derivation, current: Option<Judgment>, page: usize) -> Vec<ItemId> {
        let measure = |it: &Inference| (text::width(&it.text()), text::width(it.rule) + 1);
        let plan = Plan::new(derivation, page, usize::MAX, measure);
        let name = |inference: usize| plan.number(inference).map(|number| text::indexed("D", number as u64));
        let mut ids = vec![0; derivation.inferences.len()];
        // Each inference comes before its premises, so from the end they are stored first.
        for (index, inference) in derivation.inferences.iter().enumerate().rev() {
            let mut above = Vec::from_iter(inference.is_cut.then(|| self.row(&Row::of(Role::Dim, "⋮"), None)));
            above.extend(inference.above().into_iter().map(|it| match it {
                Above::Premise(premise) => {
                    name(premise).map_or(ids[premise], |name| self.row(&Row::of(Role::Title, name), None))
                }
                Above::Condition(it) => {
                    self.row(&Row::of(if it.holds { Role::Address } else { Role::Error }, it.marked()), None)
                }
            }));
            let class = match inference.standing {
                Standing::Stuck => "stuck",
                _ if current.is_some() && inference.judgment == current => "current",
                Standing::Abandoned | Standing::Refuted => "error",
                _ => "",
            };
            ids[index] = self.item(Item::Inference { judgment: inference.text(), rule: inference.rule, class, above });
        }
        let mut parts = Vec::new();
        for &part in &plan.parts {
            parts.extend(name(part).map(|name| self.row(&Row::of(Role::Title, format!("{name} =")), None)));
            parts.push(ids[part]);
        }
        parts
    }

    /// Stores a pane's next list, unless that is its last one again.
    pub fn list(&mut self, items: Vec<ItemId>, last: &mut LastList) -> ListId {
        if let Some(id) = last.id
            && items == last.items
        {
            return id;
        }
        let is_same = |(old, new): &(&ItemId, &ItemId)| old == new;
        let head = last.items.iter().zip(&items).take_while(is_same).count();
        let tail = last.items[head..].iter().rev().zip(items[head..].iter().rev()).take_while(is_same).count();
        let numbers = [head, tail].into_iter().chain(items[head..items.len() - tail].iter().copied());
        let base = last.id.map_or(-1, |id| id as isize);
        self.lists.push(std::iter::once(base).chain(numbers.map(|it| it as isize)).collect());
        *last = LastList { id: Some(self.lists.len() - 1), items };
        self.lists.len() - 1
    }
}
