//! Places the heap's boxes on a grid of characters, and draws them with their arrows.
//!
//! A new box goes to the right of the field that first points at it, or below if there is no room, and then keeps
//! that place for as long as it exists.

use super::route::{Canvas, Point, Rect};
use super::{Card, Entry};
use crate::analysis::heap::{HeapGraph, Label, Thing, ThingId};
use crate::machine::Machine;
use crate::timeline::Moment;
use crate::view::{Look, Role, Row, text};
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

/// Columns between boxes, for the arrows.
const GAP: usize = 4;
const FIELDS: usize = 8;
const TEXT: usize = 22;

#[derive(Default)]
pub struct Places {
    width: usize,
    boxes: FxHashMap<ThingId, Rect>,
}

impl Places {
    /// The boxes from top to bottom and left to right.
    pub fn in_reading_order(&self) -> Vec<ThingId> {
        let mut boxes: Vec<_> = self.boxes.iter().map(|(&id, rect)| (rect.y, rect.x, id)).collect();
        boxes.sort_unstable();
        boxes.into_iter().map(|(.., id)| id).collect()
    }

    pub fn at(&self, x: usize, y: usize) -> Option<ThingId> {
        self.boxes.iter().find(|(_, rect)| rect.holds((x, y))).map(|(&id, _)| id)
    }
}

pub struct Boxed {
    pub id: ThingId,
    pub card: Card,
    pub rect: Rect,
    pub is_garbage: bool,
}

pub struct Diagram {
    pub boxes: Vec<Boxed>,
    /// Each arrow's cells from its field on, and whether it ends in a head or by joining another.
    pub arrows: Vec<(Vec<Point>, bool)>,
    pub width: usize,
    pub height: usize,
    canvas: Canvas,
}

impl Diagram {
    pub fn new(moment: &Moment<Machine>, heap: &HeapGraph, look: &Look, width: usize) -> Diagram {
        let width = width.clamp(20, 400);
        let spell = |entry: Entry| Entry { label: look.spell(&entry.label), text: look.spell(&entry.text), ..entry };
        let card = |index: NodeIndex| {
            let card = Card::new(moment, &heap.graph[index], FIELDS, TEXT.min(width - 10));
            let marks = format!(
                "{}{}",
                if heap.graph[index].is_garbage { " †" } else { "" },
                if card.is_changed { " ◂" } else { "" }
            );
            Card {
                title: look.spell(&(card.title + &marks)),
                entries: card.entries.into_iter().map(spell).collect(),
                ..card
            }
        };
        let cards: Vec<Card> = heap.graph.node_indices().map(card).collect();
        let rects = place(heap, &cards, width, &mut look.heap.places.borrow_mut());
        let height = rects.iter().map(Rect::bottom).max().unwrap_or(0) + 2;
        let ports = |edge: petgraph::graph::EdgeReference<usize>| {
            Some((port(&cards, &rects, edge.source(), *edge.weight())?, edge.target().index()))
        };
        let mut wanted: Vec<(Point, usize)> = heap.graph.edge_references().filter_map(ports).collect();
        wanted.sort_by_key(|&(from, to)| rects[to].distance(from));
        let mut canvas = Canvas::new(width, height, &rects, &wanted);
        let arrows = wanted.into_iter().filter_map(|(from, to)| canvas.route(from, to, rects[to])).collect::<Vec<_>>();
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
                    self.canvas.is_drawn((boxed.rect.right(), y)),
                ));
                x = boxed.rect.right();
            }
            row
        };
        (0..self.height).map(row).collect()
    }
}

impl Boxed {
    fn line(&self, line: usize, is_selected: bool, has_arrow: bool) -> Row {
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
        let is_wired = entry.field.is_some() && has_arrow;
        let row = Row::of(edge, side).with(ink(Role::Plain), format!(" {label}{gap}"));
        row.with(
            ink(if entry.field.is_some() { Role::Address } else { Role::Number }),
            format!("{shown}{}", if is_wired { "─" } else { " " }),
        )
        .with(edge, if is_wired { "┼" } else { side })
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

fn port(cards: &[Card], rects: &[Rect], from: NodeIndex, field: usize) -> Option<Point> {
    let line = cards[from.index()].entries.iter().position(|entry| entry.field == Some(field))?;
    Some((rects[from.index()].right(), rects[from.index()].y + 1 + line))
}

fn place(heap: &HeapGraph, cards: &[Card], width: usize, places: &mut Places) -> Vec<Rect> {
    let size = |index: usize| {
        let (card, is_roots) = (&cards[index], matches!(heap.graph[NodeIndex::new(index)].thing, Thing::Roots));
        let entry = |entry: &Entry| {
            text::width(&entry.label)
                + text::width(entry.shown())
                + usize::from(!entry.label.is_empty() && !entry.text.is_empty())
        };
        // Room to spare, so that a mark or a longer value seldom moves a box.
        let title = text::width(card.title.trim_end_matches([' ', '†', '◂', '~', '<'])) + 2;
        let inner = card.entries.iter().map(entry).chain([title, if is_roots { 9 } else { 4 }]).max().unwrap_or(0);
        ((inner + 4).min(width - 2), card.entries.len().max(if is_roots { 3 } else { 1 }) + 2)
    };
    let mut rects: Vec<Option<Rect>> = vec![None; cards.len()];
    let is_free = |rects: &[Option<Rect>], rect: Rect| {
        rect.right() + 2 <= width && rects.iter().flatten().all(|other| !other.crowds(rect, GAP))
    };
    for (index, vertex) in heap.graph.node_weights().enumerate().filter(|_| places.width == width) {
        let ((wide, height), old) = (size(index), places.boxes.get(&vertex.thing.id()));
        rects[index] =
            old.map(|old| Rect { width: old.width.max(wide), height, ..*old }).filter(|&rect| is_free(&rects, rect));
    }
    for index in heap.graph.node_indices() {
        if rects[index.index()].is_some() {
            continue;
        }
        let (wide, height) = size(index.index());
        let from = heap
            .graph
            .edges_directed(index, petgraph::Incoming)
            .filter_map(|edge| Some((edge, rects[edge.source().index()]?)));
        let nearest = from.min_by_key(|(edge, _)| {
            (heap.graph[edge.source()].layer.unwrap_or(u32::MAX), edge.source(), *edge.weight())
        });
        let wish =
            nearest.map_or((0, 0), |(edge, rect)| match heap.graph[edge.source()].fields[*edge.weight()].label {
                Label::Part("outer") => (rect.x, rect.bottom() + 1),
                _ => (
                    rect.right() + GAP,
                    rect.y
                        + cards[edge.source().index()]
                            .entries
                            .iter()
                            .position(|it| it.field == Some(*edge.weight()))
                            .unwrap_or(0),
                ),
            });
        let last = (width - 2).saturating_sub(wide);
        let mut columns: Vec<usize> =
            rects.iter().flatten().flat_map(|it| [it.x, it.right() + GAP]).chain([wish.0.min(last)]).collect();
        columns.retain(|&x| x <= last && (x > 0 || nearest.is_none() || wish.0 == 0 || last < 18));
        columns.sort_unstable();
        columns.dedup();
        let below = rects.iter().flatten().map(Rect::bottom).max().map_or(0, |bottom| bottom + 1);
        let lines: Vec<usize> =
            rects.iter().flatten().flat_map(|it| [it.y, it.bottom() + 1]).chain([wish.1, below]).collect();
        let spots = columns.iter().flat_map(|&x| lines.iter().map(move |&y| Rect { x, y, width: wide, height }));
        let best = spots
            .filter(|&spot| is_free(&rects, spot))
            .min_by_key(|spot| spot.x.abs_diff(wish.0) + 3 * spot.y.abs_diff(wish.1));
        rects[index.index()] = Some(best.unwrap_or(Rect { x: 0, y: below, width: wide, height }));
    }
    let rects: Vec<Rect> = rects.into_iter().flatten().collect();
    *places = Places {
        width,
        boxes: heap.graph.node_weights().map(|vertex| vertex.thing.id()).zip(rects.iter().copied()).collect(),
    };
    rects
}
