//! Finds each arrow's way between the boxes, with a bounded A*. Arrows cross at right angles, and run together only
//! if they have the same target.

use super::space::{Point, Rect};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const TURN: u32 = 3;
/// A head that turns as it arrives is hard to read, most of all over or under a box.
const BENT_HEAD: u32 = 7;
const BENT_UPRIGHT_HEAD: u32 = 24;
const CROSSING: u32 = 4;
const JOINING: u32 = 3;
/// For leaving by the side that faces away, and for blocking another arrow's way out.
const DETOUR: u32 = 6;
const BLOCKING: u32 = 40;
const MOST_STATES: usize = 12_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Right,
    Down,
    Left,
    Up,
}

const WAYS: [Way; 4] = [Way::Right, Way::Down, Way::Left, Way::Up];

impl Way {
    fn bit(self) -> u8 {
        1 << self as u8
    }

    fn opposite(self) -> Way {
        WAYS[(self as usize + 2) % 4]
    }

    fn from(self, (x, y): Point) -> Option<Point> {
        match self {
            Way::Right => Some((x + 1, y)),
            Way::Down => Some((x, y + 1)),
            Way::Left => Some((x.checked_sub(1)?, y)),
            Way::Up => Some((x, y.checked_sub(1)?)),
        }
    }
}

/// An arrow that is wanted, from a row of one box to another box.
#[derive(Clone, Copy)]
pub struct Wish {
    pub from: Rect,
    pub y: usize,
    pub to: Rect,
    /// Whether its box has no other arrow, as in a chain.
    pub is_alone: bool,
}

pub struct Route {
    pub leaves: Way,
    /// From the cell beside its box on.
    pub cells: Vec<Point>,
    /// Which way its head points. Without one, its last cell is on another arrow to the same box.
    pub head: Option<Way>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    is_box: bool,
    /// The sides at which lines leave it.
    sides: u8,
    /// The corner of the box that its lines lead to; none where two cross.
    target: Option<Point>,
    head: Option<Way>,
    /// Whether an arrow that has no route yet would leave through it.
    is_exit: bool,
}

pub struct Grid {
    width: usize,
    cells: Vec<Cell>,
    /// For each cell and way in: the search that last reached it, its cost, and the state before it.
    reached: Vec<(u32, u32, u32)>,
    search: u32,
}

const NOWHERE: u32 = u32::MAX;

impl Wish {
    /// The side that faces the target. A chain reads to the right, also where it wraps.
    fn side(&self) -> Way {
        let is_left = self.to.x + self.to.width / 2 + 1 < self.from.x + self.from.width / 2;
        if is_left && self.from.x > 0 && !self.wraps() { Way::Left } else { Way::Right }
    }

    fn wraps(&self) -> bool {
        self.is_alone && self.to.y >= self.from.bottom() && self.to.right() + self.to.width < self.from.x
    }

    fn exit(&self, side: Way) -> Option<Point> {
        side.from((if side == Way::Left { self.from.x } else { self.from.right() - 1 }, self.y))
    }

    /// Which way a head in this cell would point, and what that costs. A box below is entered from above.
    fn entry(&self, (x, y): Point) -> Option<(Way, u32)> {
        let to = self.to;
        let (is_across, is_beside) =
            ((to.x + 1..to.right() - 1).contains(&x), (to.y + 1..to.bottom() - 1).contains(&y));
        let unusual = if self.wraps() { 2 * to.width as u32 + DETOUR } else { 0 };
        let off_centre = x.abs_diff(to.x + to.width / 2) as u32;
        match () {
            _ if is_beside && x + 1 == to.x => Some((Way::Right, 0)),
            _ if is_beside && x == to.right() => Some((Way::Left, unusual)),
            _ if is_across && y + 1 == to.y => Some((Way::Down, off_centre / 2)),
            _ if is_across && y == to.bottom() => Some((Way::Up, 2 + unusual + off_centre / 2)),
            _ => None,
        }
    }
}

impl Grid {
    pub fn new((width, height): (usize, usize), boxes: &[Rect], wishes: &[Wish]) -> Grid {
        let (cells, reached) = (vec![Cell::default(); width * height], vec![(0, 0, 0); 4 * width * height]);
        let mut grid = Grid { width, cells, reached, search: 0 };
        for rect in boxes {
            for y in rect.y..rect.bottom().min(height) {
                grid.cells[y * width + rect.x..y * width + rect.right().min(width)]
                    .iter_mut()
                    .for_each(|it| it.is_box = true);
            }
        }
        wishes.iter().for_each(|wish| grid.mark_exit(wish, true));
        grid
    }

    fn mark_exit(&mut self, wish: &Wish, is_exit: bool) {
        if let Some(index) = wish.exit(wish.side()).and_then(|exit| self.index(exit)) {
            self.cells[index].is_exit = is_exit;
        }
    }

    fn index(&self, (x, y): Point) -> Option<usize> {
        (x < self.width && y * self.width + x < self.cells.len()).then_some(y * self.width + x)
    }

    fn point(&self, state: u32) -> Point {
        (state as usize / 4 % self.width, state as usize / 4 / self.width)
    }

    /// Draws an arrow, if there is a way for it.
    pub fn route(&mut self, wish: &Wish) -> Option<Route> {
        self.mark_exit(wish, false);
        let (last, head) = self.search(wish)?;
        let before = |&state: &u32| Some(self.reached[state as usize].2).filter(|&it| it != NOWHERE);
        let mut states: Vec<u32> = std::iter::successors(Some(last), before).collect();
        states.reverse();
        let way = |state: u32| WAYS[state as usize % 4];
        for (at, &state) in states.iter().enumerate() {
            let (cell, onward) = (&mut self.cells[state as usize / 4], states.get(at + 1));
            let is_crossing = cell.sides != 0 && onward.is_some();
            cell.target = (!is_crossing).then_some((wish.to.x, wish.to.y));
            cell.sides |= way(state).opposite().bit() | onward.map_or(0, |&next| way(next).bit());
        }
        self.cells[last as usize / 4].head = head;
        Some(Route { leaves: way(states[0]), cells: states.iter().map(|&state| self.point(state)).collect(), head })
    }

    /// The last state of the cheapest way, and its head.
    fn search(&mut self, wish: &Wish) -> Option<(u32, Option<Way>)> {
        self.search += 1;
        // An entry is a bound on the cost, a state, and whether the way ends there.
        let mut queue = BinaryHeap::new();
        for side in [Way::Right, Way::Left] {
            if let Some(exit) = wish.exit(side) {
                self.offer(&mut queue, wish, (exit, side), if side == wish.side() { 0 } else { DETOUR }, NOWHERE);
            }
        }
        for _ in 0..MOST_STATES {
            let Reverse((_, is_open, state)) = queue.pop()?;
            let (point, way, cost) = (self.point(state), WAYS[state as usize % 4], self.reached[state as usize].1);
            let cell = self.cells[state as usize / 4];
            if !is_open {
                return Some((state, if cell.sides == 0 { wish.entry(point).map(|it| it.0) } else { None }));
            }
            let blocking = if cell.is_exit { BLOCKING } else { 0 };
            if cell.target == Some((wish.to.x, wish.to.y)) {
                queue.push(Reverse((cost + JOINING, false, state)));
                continue;
            }
            if cell.sides == 0
                && let Some((head, price)) = wish.entry(point)
            {
                let bend = if matches!(head, Way::Up | Way::Down) { BENT_UPRIGHT_HEAD } else { BENT_HEAD };
                queue.push(Reverse((cost + price + blocking + if head == way { 0 } else { bend }, false, state)));
            }
            for onward in WAYS.into_iter().filter(|&it| it == way || (cell.sides == 0 && it != way.opposite())) {
                let is_upright = onward == way && matches!(way, Way::Up | Way::Down);
                let price =
                    1 + if onward == way { 0 } else { TURN } + if is_upright { blocking / 10 } else { blocking };
                if let Some(next) = onward.from(point) {
                    self.offer(&mut queue, wish, (next, onward), cost + price, state);
                }
            }
        }
        None
    }

    fn offer(
        &mut self,
        queue: &mut BinaryHeap<Reverse<(u32, bool, u32)>>,
        wish: &Wish,
        (point, way): (Point, Way),
        cost: u32,
        before: u32,
    ) {
        let Some(index) = self.index(point) else { return };
        let cell = self.cells[index];
        let athwart = WAYS[(way as usize + 1) % 4].bit() | WAYS[(way as usize + 3) % 4].bit();
        // A joint of four lines would look like a crossing.
        let is_joint = cell.target == Some((wish.to.x, wish.to.y));
        let is_open = if is_joint { cell.sides.count_ones() == 2 } else { cell.sides == 0 || cell.sides == athwart };
        if cell.is_box || cell.head.is_some() || !is_open {
            return;
        }
        let (state, cost) = (4 * index + way as usize, cost + if cell.sides == 0 || is_joint { 0 } else { CROSSING });
        if self.reached[state].0 != self.search || cost < self.reached[state].1 {
            self.reached[state] = (self.search, cost, before);
            queue.push(Reverse((cost + wish.to.distance(point).saturating_sub(1) as u32, true, state as u32)));
        }
    }

    pub fn glyph(&self, point: Point) -> char {
        const LINES: [char; 16] = [' ', '─', '│', '╭', '─', '─', '╮', '┬', '│', '╰', '│', '├', '╯', '┴', '┤', '┼'];
        let cell = self.index(point).map_or(Cell::default(), |index| self.cells[index]);
        cell.head.map_or(LINES[usize::from(cell.sides)], |head| ['▶', '▼', '◀', '▲'][head as usize])
    }
}
