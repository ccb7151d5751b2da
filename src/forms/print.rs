//! Writes any tree of forms as text that parses back to it, with few brackets.

use super::form::{Binding, Form, FormId, Item, Power};
use super::grammar::Grammar;
use super::phrase::Printable;
use super::token::{is_closer, is_letter};
use std::ops::ControlFlow;

pub enum Piece<'g, T> {
    Text(&'g str),
    Leaf(T),
    /// The space after a `;` that is in no bracket.
    Break,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `x => e`
    Program,
    /// `λx.e`
    Paper,
}

/// What a hole asks of the phrase in it.
#[derive(Clone, Copy)]
struct Place {
    /// A phrase that starts open must pull at least this hard.
    pull: Power,
    /// One that ends open must hold at least this hard.
    hold: Power,
    is_after_minus: bool,
    is_outermost: bool,
}

/// Hands on the pieces in order, until `emit` breaks.
pub fn print<'g, T: Copy>(
    grammar: &'g Grammar,
    style: Style,
    root: T,
    shape: impl Fn(T) -> Printable<T>,
    mut emit: impl FnMut(Piece<'g, T>) -> ControlFlow<()>,
) {
    let anywhere = Place { pull: 0, hold: 0, is_after_minus: false, is_outermost: true };
    let (mut pending, mut last) = (vec![(Piece::Leaf(root), anywhere)], "");
    while let Some((piece, place)) = pending.pop() {
        let piece = match piece {
            Piece::Text("") => continue,
            Piece::Text(text) if would_merge(grammar, last, text) => {
                pending.push((Piece::Text(text), place));
                Piece::Text(" ")
            }
            Piece::Leaf(node) => match shape(node) {
                Printable::Form(id, parts) => {
                    let form = if style == Style::Paper { grammar.on_paper(id) } else { grammar.form(id) };
                    pending.extend(spell(grammar, id, form, &parts, place).into_iter().rev());
                    continue;
                }
                Printable::Digits if place.is_after_minus => {
                    pending.extend([(Piece::Text(")"), place), (Piece::Leaf(node), anywhere)]);
                    Piece::Text("(")
                }
                Printable::Leaf | Printable::Digits => Piece::Leaf(node),
            },
            piece => piece,
        };
        last = if let Piece::Text(text) = piece { text } else { "" };
        if emit(piece).is_break() {
            return;
        }
    }
}

/// Whether two signs side by side would be read as the start of a longer one, or of a comment.
fn would_merge(grammar: &Grammar, last: &str, next: &str) -> bool {
    let (Some(left), Some(right)) = (last.chars().last(), next.chars().next()) else { return false };
    let pair = String::from_iter([left, right]);
    !is_letter(left) && (matches!(&*pair, "//" | "/*") || grammar.signs.iter().any(|sign| sign.contains(&pair)))
}

fn spell<'g, T: Copy>(
    grammar: &Grammar,
    id: FormId,
    form: &'g Form,
    parts: &[T],
    place: Place,
) -> Vec<(Piece<'g, T>, Place)> {
    let Binding { pull, hold } = form.binding;
    let is_atom = !form.starts_open() && form.items.last() != Some(&Item::Phrase);
    let is_bracketed = (form.starts_open() && pull < place.pull)
        || (form.ends_open() && hold < place.hold)
        || (form.items.last() == Some(&Item::Type) && place.hold > 0)
        || (place.pull == Power::MAX && !is_atom);
    let is_block = form.ends_open() && hold < Binding::BODY.hold;
    let (open, close) = if is_block { ("{ ", " }") } else { ("(", ")") };
    let is_outermost = place.is_outermost && !is_bracketed;
    let mut pieces = Vec::new();
    if is_bracketed {
        pieces.push((Piece::Text(open), place));
    }
    let holes: Vec<usize> = (0..form.items.len()).filter(|&at| !matches!(form.items[at], Item::Terminal(_))).collect();
    for (index, &part) in parts.iter().enumerate() {
        let (hole, [gap, more]) = (form.hole_of(index, parts.len()), form.gap(index, parts.len()));
        let (at, next) = (holes[hole], form.items.get(holes[hole] + 1));
        let is_in_list = form.repeat.is_some() && next.is_some();
        match gap.strip_suffix(' ').filter(|gap| gap.ends_with(';') && is_outermost && is_block && !is_in_list) {
            Some(gap) => pieces.extend([(Piece::Text(gap), place), (Piece::Break, place)]),
            None => pieces.push((Piece::Text(gap), place)),
        }
        pieces.push((Piece::Text(more), place));
        let own = grammar.hold(id, hole);
        let (pull, hold) = match next {
            _ if form.items[at] == Item::Type => (own.saturating_add(1), own),
            Some(Item::Phrase) if at == 0 && form.items.len() > 2 => (Power::MAX, Power::MAX),
            _ if at == 0 => (pull.min(Binding::SIGN.hold), pull),
            None => (own.saturating_add(1), own),
            Some(Item::Terminal(text)) if text == ";" => (own.saturating_add(1), own.max(1)),
            Some(Item::Terminal(text)) if is_closer(text) || text == "," => (own.saturating_add(1), own),
            // The phrase might take what follows for a part of its own, as an `if` takes an `else`.
            Some(_) => (own.saturating_add(1), own.max(Binding::BODY.hold + 1)),
        };
        let is_after_minus = gap.ends_with('-') || (at == 0 && place.is_after_minus && !is_bracketed);
        let is_outermost = is_outermost && is_block && (at == 0 || next.is_none());
        pieces.push((Piece::Leaf(part), Place { pull, hold, is_after_minus, is_outermost }));
    }
    pieces.extend(form.gap(parts.len(), parts.len()).map(|gap| (Piece::Text(gap), place)));
    if is_bracketed {
        pieces.push((Piece::Text(close), place));
    }
    pieces
}
