//! Draws the heap's boxes and their arrows on a grid of characters.

use super::route::{Canvas, Point, Port, Rect};
use super::{Card, Entry};
use crate::analysis::heap::{HeapGraph, Thing, ThingId};
use crate::machine::Machine;
use crate::timeline::Moment;
use crate::view::{PaneOptions, Role, Row, text};
use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;

const FIELDS: usize = 8;
const TEXT: usize = 22;

pub struct Boxed {
    pub id: ThingId,
    pub card: Card,
    pub rect: Rect,
    pub is_garbage: bool,
}

pub struct Diagram {
    pub boxes: Vec<Boxed>,
    /// Each arrow's cells from the side of its box on, and whether it ends in a head or by joining another.
    pub arrows: Vec<(Vec<Point>, bool)>,
    pub width: usize,
    pub height: usize,
    canvas: Canvas,
}

impl Diagram {
    pub fn new(moment: &Moment<Machine>, heap: &HeapGraph, options: &PaneOptions, width: usize) -> Diagram {
        let width = width.clamp(20, 400);
        let spell =
            |entry: Entry| Entry { label: options.spell(&entry.label), text: options.spell(&entry.text), ..entry };
        let card = |index: NodeIndex| {
            let card = Card::new(moment, &heap.graph[index], FIELDS, TEXT.min(width - 10));
            let marks = format!(
                "{}{}",
                if heap.graph[index].is_garbage { " †" } else { "" },
                if card.is_changed { " ◂" } else { "" }
            );
            Card {
                title: options.spell(&(card.title + &marks)),
                entries: card.entries.into_iter().map(spell).collect(),
                ..card
            }
        };
        let cards: Vec<Card> = heap.graph.node_indices().map(card).collect();
        let rects = options.heap.places.borrow_mut().arrange(heap, &cards, width);
        let height = rects.iter().map(Rect::bottom).max().unwrap_or(0) + 2;
        let mut ports: Vec<Port> =
            heap.graph.edge_references().filter_map(|edge| port(heap, &cards, &rects, edge)).collect();
        ports.sort_by_key(|port| rects[port.target].distance(port.at));
        let mut canvas = Canvas::new(width, height, &rects, &ports);
        let arrows: Vec<_> = ports.into_iter().filter_map(|port| canvas.route(port, rects[port.target])).collect();
        let lowest = arrows.iter().flat_map(|(cells, _)| cells).map(|&(_, y)| y + 1).max().unwrap_or(0);
        let boxed = |((card, rect), vertex): ((Card, Rect), &crate::analysis::heap::Vertex)| Boxed {
            id: vertex.thing.id(),
            card,
            rect,
            is_garbage: vertex.is_garbage,
        };
        let boxes = cards.into_iter().zip(rects).zip(heap.graph.node_weights()).map(boxed).collect();
        Diagram { boxes, arrows, width, height: lowest.max(height - 2), canvas }
    }

    /// The row to keep in view.
    pub fn anchor(&self, selected: Option<ThingId>) -> Option<usize> {
        let chosen = self
            .boxes
            .iter()
            .find(|it| Some(it.id) == selected)
            .or_else(|| self.boxes.iter().find(|it| it.card.is_changed));
        chosen.map(|it| it.rect.y + it.rect.height / 2)
    }

    pub fn rows(&self, selected: Option<ThingId>) -> Vec<Row> {
        let row = |y| {
            let (mut row, mut x) = (Row::default(), 0);
            while x < self.width {
                let Some(boxed) = self.boxes.iter().find(|it| it.rect.x == x && it.rect.holds((x, y))) else {
                    match row.pieces.last_mut().filter(|piece| piece.role == Role::Address) {
                        Some(piece) => piece.text.push(self.canvas.glyph((x, y))),
                        None => row = row.with(Role::Address, self.canvas.glyph((x, y))),
                    }
                    x += 1;
                    continue;
                };
                row = row.join(boxed.line(
                    y - boxed.rect.y,
                    Some(boxed.id) == selected,
                    self.canvas.exits(boxed.rect, y),
                ));
                x = boxed.rect.right();
            }
            row
        };
        (0..self.height).map(row).collect()
    }
}

impl Boxed {
    fn line(&self, line: usize, is_selected: bool, (left, right): (bool, bool)) -> Row {
        let inner = self.rect.width - 2;
        let ([top_left, top_right, bottom_left, bottom_right, across, side], edge) = match () {
            _ if is_selected => (["╔", "╗", "╚", "╝", "═", "║"], Role::Focus),
            _ if self.card.is_changed => (["┏", "┓", "┗", "┛", "━", "┃"], Role::Changed),
            _ if self.is_garbage => (["┌", "┐", "└", "┘", "╌", "╎"], Role::Dim),
            _ => (["┌", "┐", "└", "┘", "─", "│"], Role::Border),
        };
        let ink = |role| if self.is_garbage { Role::Dim } else { role };
        if line == 0 {
            let title = format!(" {} ", text::clip(&self.card.title, inner - 2));
            let rest = across.repeat(inner.saturating_sub(text::width(&title)));
            return Row::of(edge, top_left)
                .with(ink(if self.card.is_changed { Role::Changed } else { Role::Title }), title)
                .with(edge, rest + top_right);
        }
        if line + 1 == self.rect.height {
            return Row::of(edge, format!("{bottom_left}{}{bottom_right}", across.repeat(inner)));
        }
        let Some(entry) = self.card.entries.get(line - 1) else {
            return Row::of(edge, format!("{side}{}{side}", " ".repeat(inner)));
        };
        let label = text::clip(&entry.label, inner - 2);
        let shown = text::head(entry.shown(), (inner - 2).saturating_sub(text::width(&label)));
        let gap = " ".repeat((inner - 2).saturating_sub(text::width(&label) + text::width(shown)));
        let wire = |is_wired| if is_wired { ("┼", "─") } else { (side, " ") };
        let ((left_side, left_wire), (right_side, right_wire)) = (wire(left), wire(right));
        Row::of(edge, left_side)
            .with(ink(Role::Address), left_wire)
            .with(ink(Role::Plain), format!("{label}{gap}"))
            .with(ink(if entry.field.is_some() { Role::Address } else { Role::Number }), format!("{shown}{right_wire}"))
            .with(edge, right_side)
    }
}

impl Entry {
    /// In a diagram the arrow says what a pointer points at, and only addresses and environments are named too.
    pub fn shown(&self) -> &str {
        let is_named =
            text::width(&self.text) <= 8 && self.text.ends_with(|c: char| c.is_numeric()) && !self.text.contains('#');
        if self.field.is_none() || is_named { &self.text } else { "●" }
    }
}

/// An arrow leaves by the side that faces its target. Within a column, those to environments keep to the left.
fn port(heap: &HeapGraph, cards: &[Card], rects: &[Rect], edge: EdgeReference<usize>) -> Option<Port> {
    let (from, to) = (rects[edge.source().index()], rects[edge.target().index()]);
    let is_env = matches!(heap.graph[edge.target()].thing, Thing::Env(_));
    let is_left = from.x > 0 && (to.x < from.x || (to.x == from.x && is_env));
    let y = from.y + 1 + cards[edge.source().index()].line_of(*edge.weight())?;
    Some(Port { at: (if is_left { from.x - 1 } else { from.right() }, y), is_left, target: edge.target().index() })
}
