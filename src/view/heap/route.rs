//! Finds a way for each arrow between the boxes: a shortest path on the grid that avoids bends and crossings.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub type Point = (usize, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    pub fn right(&self) -> usize {
        self.x + self.width
    }

    pub fn bottom(&self) -> usize {
        self.y + self.height
    }

    pub fn holds(&self, (x, y): Point) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    pub fn distance(&self, (x, y): Point) -> usize {
        self.x.saturating_sub(x + 1)
            + x.saturating_sub(self.right())
            + self.y.saturating_sub(y + 1)
            + y.saturating_sub(self.bottom())
    }
}

/// The cell beside a pointer, where its arrow starts.
#[derive(Clone, Copy)]
pub struct Port {
    pub at: Point,
    pub is_left: bool,
    /// The index of the box that it points at.
    pub target: usize,
}

/// East, south, west, north. A cell's `sides` has one bit for each.
const MOVES: [(isize, isize); 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
const BEND: usize = 3;
const CROSSING: usize = 6;
/// Running along the side of a box looks like part of it, and leaves no room for heads.
const HUGGING: usize = 2;
const AWKWARD_HEAD: usize = 14;

#[derive(Clone, Copy, Default)]
struct Cell {
    is_box: bool,
    sides: u8,
    /// The box that the arrow through it leads to, or will: the cell beside a pointer is kept for its arrow.
    target: Option<usize>,
    head: Option<usize>,
    is_crossing: bool,
}

pub struct Canvas {
    width: usize,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(width: usize, height: usize, boxes: &[Rect], ports: &[Port]) -> Canvas {
        let mut cells = vec![Cell::default(); width * height];
        for rect in boxes {
            (rect.y..rect.bottom())
                .for_each(|y| cells[y * width..][rect.x..rect.right()].iter_mut().for_each(|cell| cell.is_box = true));
        }
        ports.iter().for_each(|&Port { at: (x, y), target, .. }| cells[y * width + x].target = Some(target));
        Canvas { width, cells }
    }

    fn beside(&self, at: usize, direction: usize) -> Option<usize> {
        let (dx, dy) = MOVES[direction];
        let x = (at % self.width).checked_add_signed(dx).filter(|&x| x < self.width)?;
        Some((at / self.width).checked_add_signed(dy)? * self.width + x).filter(|&next| next < self.cells.len())
    }

    fn point(&self, at: usize) -> Point {
        (at % self.width, at / self.width)
    }

    /// Whether an arrow that reaches a cell going this way can end there, against a side of the box.
    fn hits(&self, at: usize, direction: usize, rect: Rect) -> bool {
        let Some((x, y)) = self.beside(at, direction).map(|next| self.point(next)).filter(|&next| rect.holds(next))
        else {
            return false;
        };
        if direction.is_multiple_of(2) { y + 1 < rect.bottom() } else { x > rect.x && x + 1 < rect.right() }
    }

    /// Draws an arrow, and returns its cells and whether it has its own head. It may join one with the same target.
    ///
    /// This runs for every arrow of every frame, so a short search for the best way is followed by a greedy one.
    pub fn route(&mut self, port: Port, rect: Rect) -> Option<(Vec<Point>, bool)> {
        self.search(port, rect, 1, 1_500).or_else(|| self.search(port, rect, 3, 5_000))
    }

    /// A*, in which the distance still to go counts `greed` times.
    fn search(&mut self, port: Port, rect: Rect, greed: usize, most_states: usize) -> Option<(Vec<Point>, bool)> {
        let (Port { at: (x, y), target, .. }, heading) = (port, if port.is_left { 2 } else { 0 });
        let start = (y * self.width + x) * 4 + heading;
        // A state is a cell and the direction in which it was entered. Each has its best predecessor and cost.
        let mut came_from = FxHashMap::from_iter([(start, (start, 0))]);
        let mut queue = BinaryHeap::from([Reverse((0, 0, start, None))]);
        while let Some(Reverse((_, cost, state, head))) = queue.pop()
            && came_from.len() < most_states
        {
            let (at, direction) = (state / 4, state % 4);
            let cell = self.cells[at];
            let is_empty = cell.sides == 0;
            if head.is_some() || (cell.target == Some(target) && !is_empty && !cell.is_crossing && cell.head.is_none())
            {
                let back = std::iter::successors(Some(state), |state| (*state != start).then(|| came_from[state].0));
                return Some(self.draw(back.collect(), target, head));
            }
            for way in (0..4).filter(|&way| way == direction || (is_empty && way != (direction + 2) % 4)) {
                if is_empty && state != start && self.hits(at, way, rect) {
                    // A head beside a later field would seem to point at that field.
                    let is_awkward = way != direction || (way % 2 == 0 && at / self.width > rect.y + 1);
                    queue.push(Reverse((cost + AWKWARD_HEAD * usize::from(is_awkward), cost, state, Some(way))));
                } else if let Some((next, toll)) = self.toll(at, way, target) {
                    let (ahead, cost) = (next * 4 + way, cost + toll + BEND * usize::from(way != direction));
                    if came_from.get(&ahead).is_none_or(|&(_, known)| cost < known && greed == 1) {
                        came_from.insert(ahead, (state, cost));
                        queue.push(Reverse((cost + greed * rect.distance(self.point(next)), cost, ahead, None)));
                    }
                }
            }
        }
        None
    }

    /// The next cell, and what it costs an arrow to go there, if it may. It crosses others only at right angles.
    fn toll(&self, at: usize, way: usize, target: usize) -> Option<(usize, usize)> {
        let next = self.beside(at, way)?;
        let (ahead, is_vertical) = (self.cells[next], way % 2 == 1);
        let is_foreign = ahead.target.is_some_and(|other| other != target);
        let is_barred = is_foreign && ahead.sides != if is_vertical { 0b0101 } else { 0b1010 };
        if ahead.is_box || ahead.head.is_some() || ahead.is_crossing || is_barred {
            return None;
        }
        let east = self.beside(next, 0);
        let is_hugging = is_vertical
            && [self.beside(next, 2), east, east.and_then(|it| self.beside(it, 0))]
                .iter()
                .flatten()
                .any(|&it| self.cells[it].is_box);
        Some((next, 1 + CROSSING * usize::from(is_foreign) + HUGGING * usize::from(is_hugging)))
    }

    /// `states` runs from the end of the arrow back to its start.
    fn draw(&mut self, states: Vec<usize>, target: usize, head: Option<usize>) -> (Vec<Point>, bool) {
        let mut leaving = None;
        for &state in &states {
            let (cell, direction) = (&mut self.cells[state / 4], state % 4);
            if cell.target.is_some_and(|other| other != target) {
                cell.is_crossing = true;
            } else {
                cell.sides |= 1 << ((direction + 2) % 4) | leaving.map_or(0, |way: usize| 1u8 << way);
                cell.target = Some(target);
            }
            leaving = Some(direction);
        }
        self.cells[states[0] / 4].head = head;
        let tip = head.and_then(|way| self.beside(states[0] / 4, way));
        let side = states.last().and_then(|start| self.beside(start / 4, (start + 2) % 4));
        let cells = side.into_iter().chain(states.iter().rev().map(|state| state / 4)).chain(tip);
        (cells.map(|at| self.point(at)).collect(), head.is_some())
    }

    /// Whether an arrow leaves this row of a box on the left, and on the right.
    pub fn exits(&self, rect: Rect, y: usize) -> (bool, bool) {
        let has = |x: usize, side: u8| self.cells.get(y * self.width + x).is_some_and(|cell| cell.sides & side != 0);
        (rect.x > 0 && has(rect.x - 1, 0b0001), has(rect.right(), 0b0100))
    }

    /// At a crossing one line passes over the other, so that it cannot be taken for a junction.
    pub fn glyph(&self, (x, y): Point) -> char {
        let cell = self.cells[y * self.width + x];
        let lines = [' ', '─', '│', '╭', '─', '─', '╮', '┬', '│', '╰', '│', '├', '╯', '┴', '┤', '┼'];
        cell.head.map_or(lines[usize::from(cell.sides)], |way| ['▶', '▼', '◀', '▲'][way])
    }
}
