//! Draws arrows along a few plain ways. No two cross: an arrow that finds no free way is not drawn, and its pointer
//! then says where it goes. Arrows to one box may join.

use super::space::{Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Right,
    Down,
    Left,
    Up,
}

#[derive(PartialEq)]
pub struct Arrow {
    /// Indices of boxes, and of the line that it leaves.
    pub from: usize,
    pub line: usize,
    pub to: usize,
    /// The cell of its box's border that it leaves through.
    pub exit: Point,
    /// Whether it starts at a dot inside its box.
    pub has_dot: bool,
    pub route: Route,
}

#[derive(PartialEq)]
pub struct Route {
    pub leaves: Way,
    /// From the cell beside its box on.
    pub cells: Vec<Point>,
    /// Which way its head points. Without one, its last cell is on another arrow to the same box.
    pub head: Option<Way>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// Whether a box or some text is there.
    is_taken: bool,
    /// The sides at which lines leave it, a bit for each way.
    sides: u8,
    /// The corner of the box that its lines lead to.
    target: Point,
    head: Option<Way>,
}

pub struct Wires {
    width: usize,
    cells: Vec<Cell>,
}

impl Way {
    fn between(from: Point, to: Point) -> Way {
        match () {
            _ if to.0 > from.0 => Way::Right,
            _ if to.0 < from.0 => Way::Left,
            _ if to.1 > from.1 => Way::Down,
            _ => Way::Up,
        }
    }

    fn next(self, (x, y): Point) -> Point {
        match self {
            Way::Right => (x + 1, y),
            Way::Down => (x, y + 1),
            Way::Left => (x - 1, y),
            Way::Up => (x, y - 1),
        }
    }
}

/// The rows at which an arrow can come to a box from the side, the nearest to `y` first.
fn side_rows(to: Rect, y: usize) -> Vec<usize> {
    let mut rows: Vec<usize> = if to.height > 2 { to.y + 1..to.bottom() - 1 } else { to.y..to.y + 1 }.collect();
    rows.sort_by_key(|row| row.abs_diff(y));
    rows.truncate(3);
    rows
}

impl Wires {
    pub fn new(width: usize, height: usize) -> Wires {
        Wires { width, cells: vec![Cell::default(); width * height] }
    }

    fn index(&self, (x, y): Point) -> Option<usize> {
        Some(y * self.width + x).filter(|&index| x < self.width && index < self.cells.len())
    }

    pub fn keep_clear(&mut self, rect: Rect) {
        for point in (rect.y..rect.bottom()).flat_map(|y| (rect.x..rect.right()).map(move |x| (x, y))) {
            self.index(point).into_iter().for_each(|index| self.cells[index].is_taken = true);
        }
    }

    /// From a row of a box to the side of another, turning in a column before `lanes_end`.
    pub fn sideways(&mut self, from: Rect, y: usize, to: Rect, lanes_end: usize) -> Option<Route> {
        if to.right() < from.x {
            let is_level = side_rows(to, y).contains(&y);
            return is_level.then(|| self.draw(&[(from.x, y), (to.right(), y)], Way::Left, to))?;
        }
        let is_ahead = to.x > from.right();
        let (tip, head) = if is_ahead { (to.x - 1, Way::Right) } else { (to.right(), Way::Left) };
        let first_lane = if is_ahead { from.right() } else { from.right().max(to.right() + 1) };
        for row in side_rows(to, y) {
            let mut lanes: Vec<usize> = (first_lane..if is_ahead { lanes_end.min(tip) } else { lanes_end }).collect();
            // The rows are served from the top, so one that goes down must leave room for those under it.
            if is_ahead && row > y {
                lanes.reverse();
            } else if lanes.len() > 2 {
                // A turn right at the border is hard to read.
                lanes.rotate_left(1);
            }
            let corners = |lane| [(from.right() - 1, y), (lane, y), (lane, row), (tip, row)];
            if let Some(route) = lanes.into_iter().find_map(|lane| self.draw(&corners(lane), head, to)) {
                return Some(route);
            }
        }
        None
    }

    /// From the end of one row of a chain to the start of the next.
    pub fn wrapping(&mut self, from: Rect, y: usize, to: Rect) -> Option<Route> {
        let lane = to.y.checked_sub(1).filter(|&lane| lane >= from.bottom())?;
        self.draw(&[(from.right() - 1, y), (from.right(), y), (from.right(), lane), (to.middle(), lane)], Way::Down, to)
    }

    /// From a port on the lower border of a box to the top of its child.
    pub fn downward(&mut self, port: Point, to: Rect) -> Option<Route> {
        let last = to.y.checked_sub(1)?;
        // A child that is nearly under its port gets a straight arrow.
        let x = if (to.x + 2..to.right() - 2).contains(&port.0) { port.0 } else { to.middle() };
        (port.1 + 1..=last).find_map(|lane| self.draw(&[port, (port.0, lane), (x, lane), (x, last)], Way::Down, to))
    }

    /// Draws through some corners if the way is free. The first is on the border of the arrow's own box.
    fn draw(&mut self, corners: &[Point], head: Way, to: Rect) -> Option<Route> {
        let mut path = vec![corners[0]];
        let mut is_joined = false;
        for &corner in &corners[1..] {
            while !is_joined && let Some(&at) = path.last().filter(|&&at| at != corner) {
                let next = Way::between(at, corner).next(at);
                let cell = self.cells[self.index(next)?];
                // A joint of four lines would look like a crossing.
                is_joined = cell.target == (to.x, to.y) && cell.sides.count_ones() == 2 && cell.head.is_none();
                if cell.is_taken || (cell.sides != 0 && !is_joined) {
                    return None;
                }
                path.push(next);
            }
        }
        let leaves = Way::between(path[0], *path.get(1)?);
        for at in 1..path.len() {
            let neighbours = [Some(&path[at - 1]), path.get(at + 1)].into_iter().flatten();
            let index = self.index(path[at])?;
            let cell = &mut self.cells[index];
            cell.sides = neighbours.fold(cell.sides, |sides, &it| sides | 1 << Way::between(path[at], it) as u8);
            cell.target = (to.x, to.y);
            cell.head = (at + 1 == path.len() && !is_joined).then_some(head);
        }
        Some(Route { leaves, cells: path.split_off(1), head: (!is_joined).then_some(head) })
    }

    pub fn glyph(&self, point: Point) -> char {
        const LINES: [char; 16] = [' ', '─', '│', '╭', '─', '─', '╮', '┬', '│', '╰', '│', '├', '╯', '┴', '┤', '┼'];
        let cell = self.index(point).map_or(Cell::default(), |index| self.cells[index]);
        cell.head.map_or(LINES[usize::from(cell.sides)], |head| ['▶', '▼', '◀', '▲'][head as usize])
    }
}
