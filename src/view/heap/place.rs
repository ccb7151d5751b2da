//! Where each box of the diagram goes.
//!
//! Boxes stand in columns, as on a blackboard: the roots, the environments with the oldest on top, and then each
//! thing one column to the right of what points at it, level with that pointer if there is room. A box keeps its
//! column and its row from one step to the next.

use super::Card;
use super::route::Rect;
use crate::analysis::heap::{HeapGraph, Thing, ThingId};
use crate::view::text;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

/// The room for arrows after a column.
const GAP: usize = 5;
const GAP_AFTER_ROOTS: usize = 8;
const GAP_AT_EDGE: usize = 3;
const MOST_COLUMNS: usize = 8;

#[derive(Default)]
pub struct Places {
    width: usize,
    boxes: FxHashMap<ThingId, Place>,
}

#[derive(Clone, Copy)]
struct Place {
    column: usize,
    rect: Rect,
}

impl Places {
    /// The boxes from top to bottom and left to right.
    pub fn in_reading_order(&self) -> Vec<ThingId> {
        let mut boxes: Vec<_> = self.boxes.iter().map(|(&id, it)| (it.rect.y, it.rect.x, id)).collect();
        boxes.sort_unstable();
        boxes.into_iter().map(|(.., id)| id).collect()
    }

    pub fn at(&self, x: usize, y: usize) -> Option<ThingId> {
        self.boxes.iter().find(|(_, it)| it.rect.holds((x, y))).map(|(&id, _)| id)
    }

    /// A rectangle for each card, in as many columns as fit.
    pub fn arrange(&mut self, heap: &HeapGraph, cards: &[Card], width: usize) -> Vec<Rect> {
        let ids = || heap.graph.node_weights().map(|vertex| vertex.thing.id());
        // After a jump, the few boxes that are left would only be in the way.
        let new = ids().filter(|id| !self.boxes.contains_key(id)).count();
        if self.width != width || new > 3.max(cards.len() / 3) {
            self.boxes.clear();
        }
        let attempt = |columns| Plan { heap, cards, old: self, width, columns, places: vec![None; cards.len()] }.fill();
        let places = (1..=MOST_COLUMNS).rev().find_map(attempt).unwrap_or_default();
        *self = Places { width, boxes: ids().zip(places.iter().copied()).collect() };
        places.into_iter().map(|place| place.rect).collect()
    }
}

struct Plan<'a> {
    heap: &'a HeapGraph,
    cards: &'a [Card],
    old: &'a Places,
    width: usize,
    columns: usize,
    places: Vec<Option<Place>>,
}

impl Plan<'_> {
    /// Nothing, if the columns are too wide. One column always fits.
    fn fill(mut self) -> Option<Vec<Place>> {
        let graph = &self.heap.graph;
        let mut survivors: Vec<(NodeIndex, Place)> =
            graph.node_indices().filter_map(|it| Some((it, *self.old.boxes.get(&graph[it].thing.id())?))).collect();
        survivors.sort_by_key(|(_, old)| (old.column, old.rect.y));
        survivors.into_iter().for_each(|(index, old)| self.put(index, old.column, old.rect.y));

        let has_roots = self.heap.find(ThingId::Roots).is_some();
        let mut starts: Vec<NodeIndex> = graph.node_indices().collect();
        starts.sort_by_key(|&it| match &graph[it].thing {
            Thing::Env(_) if has_roots => (graph[it].is_garbage, 0, Some(graph[it].thing.id())),
            _ => (graph[it].is_garbage, 1, None),
        });
        let mut seen = vec![false; starts.len()];
        for start in starts {
            let (column, y) = match graph[start].thing {
                _ if !has_roots => (0, 0),
                Thing::Roots => (0, 0),
                Thing::Env(_) => (1, self.level_for_environment()),
                _ => (2, self.bottom(2)),
            };
            self.put_tree(start, (column, y), has_roots, &mut seen);
        }
        self.spread(has_roots)
    }

    /// Below the other environments, and low enough for its arrows to run straight to new boxes.
    fn level_for_environment(&self) -> usize {
        let places = || self.places.iter().flatten();
        let last = places().filter(|it| it.column == 1).map(|it| it.rect.y).max();
        let beside = places().filter(|it| it.column == 2).map(|it| it.rect.bottom() + 1).max();
        last.map_or(0, |last| beside.unwrap_or(0).clamp(last, last + 12))
    }

    fn bottom(&self, column: usize) -> usize {
        let in_column = self.places.iter().flatten().filter(|it| it.column == column.min(self.columns - 1));
        in_column.map(|it| it.rect.bottom() + 1).max().unwrap_or(0)
    }

    /// Places a thing and, depth first, what it points at. With roots in view, environments have their own column.
    fn put_tree(&mut self, start: NodeIndex, wish: (usize, usize), has_roots: bool, seen: &mut [bool]) {
        let graph = &self.heap.graph;
        let mut pending = vec![(start, wish)];
        while let Some((index, (column, y))) = pending.pop() {
            if std::mem::replace(&mut seen[index.index()], true) {
                continue;
            }
            self.put(index, column, y);
            let Some(place) = self.places[index.index()] else { continue };
            let mut edges: Vec<_> = graph.edges(index).collect();
            edges.retain(|edge| !has_roots || !matches!(graph[edge.target()].thing, Thing::Env(_)));
            // A shared thing goes beside whatever is on a shortest path to it, unless that is the roots.
            let is_nearest = |to: NodeIndex| graph[to].layer.is_none_or(|it| it == 1 || Some(it) > graph[index].layer);
            edges.retain(|edge| is_nearest(edge.target()));
            edges.sort_by_key(|edge| std::cmp::Reverse(*edge.weight()));
            for edge in edges {
                let line = self.cards[index.index()].line_of(*edge.weight()).unwrap_or(0);
                pending.push((edge.target(), (place.column + 1, place.rect.y + line)));
            }
        }
    }

    /// Puts a box that has no place yet at the first free row from `y` down.
    fn put(&mut self, index: NodeIndex, column: usize, y: usize) {
        if self.places[index.index()].is_some() {
            return;
        }
        let (column, (width, height)) = (column.min(self.columns - 1), self.size(index));
        let mut rect = Rect { x: 0, y, width, height };
        let neighbours = || self.places.iter().flatten().filter(|it| it.column == column).map(|it| it.rect);
        while let Some(other) = neighbours().find(|other| other.y <= rect.bottom() && rect.y <= other.bottom()) {
            rect.y = other.bottom() + 1;
        }
        self.places[index.index()] = Some(Place { column, rect });
    }

    /// There is room to spare, and a box never shrinks, so that a mark or a longer value seldom moves a column.
    fn size(&self, index: NodeIndex) -> (usize, usize) {
        let (card, thing) = (&self.cards[index.index()], &self.heap.graph[index].thing);
        let entries = card.entries.iter().map(|entry| {
            let space = usize::from(!entry.label.is_empty() && !entry.text.is_empty());
            text::width(&entry.label) + space + text::width(entry.shown())
        });
        let title = text::width(card.title.trim_end_matches([' ', '†', '◂', '~', '<'])) + 2;
        let least = if matches!(thing, Thing::Roots) { 8 } else { 4 };
        let old = self.old.boxes.get(&thing.id()).map_or(0, |it| it.rect.width);
        let width = (entries.chain([title, least]).max().unwrap_or(0) + 4).max(old);
        (width.min(self.width - GAP_AT_EDGE), card.entries.len().max(1) + 2)
    }

    /// Gives each column its x.
    fn spread(self, has_roots: bool) -> Option<Vec<Place>> {
        let mut places: Vec<Place> = self.places.into_iter().flatten().collect();
        let (mut x, mut right) = (0, 0);
        for column in 0..self.columns {
            for place in places.iter_mut().filter(|it| it.column == column) {
                place.rect.x = x;
                right = right.max(place.rect.right());
            }
            x = right + if column == 0 && has_roots && self.width >= 60 { GAP_AFTER_ROOTS } else { GAP };
        }
        (right + GAP_AT_EDGE <= self.width).then_some(places)
    }
}
