//! A diagram as rows of characters.

use super::diagram::{Diagram, Placed};
use super::space::Point;
use super::wires::{Arrow, Way};
use crate::view::{Piece, Role, Row, text};

impl Diagram {
    pub fn rows(&self) -> Vec<Row> {
        let (width, height) = self.extent();
        let wire = |point| (self.wires.glyph(point), Role::Address);
        let mut grid: Vec<Vec<(char, Role)>> =
            (0..height).map(|y| (0..width).map(|x| wire((x, y))).collect()).collect();
        for (index, placed) in self.boxes.iter().enumerate().filter(|(_, placed)| !placed.is_row) {
            draw_border(&mut grid, placed, self.selected == Some(index));
        }
        for arrow in &self.arrows {
            // A line with a dot passes through the border. The link of a tight chain starts on it.
            if arrow.route.leaves != Way::Down {
                grid[arrow.exit.1][arrow.exit.0].0 = if arrow.has_dot { '┼' } else { '├' };
            }
            if [Some(arrow.from), Some(arrow.to)].contains(&self.selected) {
                self.whole_way(arrow).into_iter().for_each(|(x, y)| grid[y][x].1 = Role::Focus);
            }
        }
        grid.iter().enumerate().map(|(y, cells)| self.row(y, cells)).collect()
    }

    /// The labels of a row lie over its cells.
    fn row(&self, y: usize, cells: &[(char, Role)]) -> Row {
        let mut labels: Vec<_> = self.labels.iter().filter(|label| label.at.1 == y).collect();
        labels.sort_by_key(|label| std::cmp::Reverse(label.at.0));
        let selected = self.selected.map(|index| &self.boxes[index]).filter(|placed| placed.is_row);
        let (mut row, mut x) = (Row::default(), 0);
        while x < cells.len() {
            if let Some(label) = labels.pop_if(|label| label.at.0 <= x) {
                let emphasis = selected.is_some_and(|it| it.rect.holds(label.at)).then_some(Role::Selected);
                row.pieces.push(Piece { text: label.text.clone(), role: label.role, emphasis });
                x += text::width(&label.text);
                continue;
            }
            let (glyph, role) = cells[x];
            match row.pieces.last_mut().filter(|piece| piece.role == role && piece.emphasis.is_none()) {
                Some(piece) => piece.text.push(glyph),
                None => row = row.with(role, glyph),
            }
            x += 1;
        }
        row
    }

    /// An arrow's cells up to a head, along any arrows that it joins.
    pub fn whole_way(&self, arrow: &Arrow) -> Vec<Point> {
        let (mut way, mut last) = (arrow.route.cells.clone(), arrow);
        while last.route.head.is_none() {
            let joint = way[way.len() - 1];
            let onward = |it: &Arrow| it.route.cells[..it.route.cells.len() - 1].iter().position(|&cell| cell == joint);
            let Some((joined, at)) =
                self.arrows.iter().filter(|it| it.to == arrow.to).find_map(|it| Some((it, onward(it)?)))
            else {
                break;
            };
            way.extend(&joined.route.cells[at + 1..]);
            last = joined;
        }
        way
    }
}

fn draw_border(grid: &mut [Vec<(char, Role)>], Placed { item, rect, .. }: &Placed, is_selected: bool) {
    let ([top_left, top_right, bottom_left, bottom_right, across, side], role) = match () {
        _ if is_selected => (['╔', '╗', '╚', '╝', '═', '║'], Role::Focus),
        _ if item.is_current => (['┏', '┓', '┗', '┛', '━', '┃'], Role::Title),
        _ if item.is_changed && !item.is_on_stack => (['┏', '┓', '┗', '┛', '━', '┃'], Role::Changed),
        _ if item.is_garbage => (['┌', '┐', '└', '┘', '╌', '╎'], Role::Dim),
        _ => (['┌', '┐', '└', '┘', '─', '│'], Role::Border),
    };
    for (y, cells) in grid[rect.y..rect.bottom()].iter_mut().enumerate() {
        let (left, middle, right) = match y {
            0 => (top_left, across, top_right),
            _ if y + 1 == rect.height => (bottom_left, across, bottom_right),
            _ => (side, ' ', side),
        };
        cells[rect.x..rect.right()].fill((middle, role));
        cells[rect.x] = (left, role);
        cells[rect.right() - 1] = (right, role);
    }
}
