//! A diagram as rows of characters.

use super::diagram::{Arrow, Diagram, Placed};
use super::item::Line;
use super::route::Way;
use super::space::Point;
use crate::view::{Role, Row, text};
use rustc_hash::FxHashSet;

impl Diagram {
    pub fn rows(&self) -> Vec<Row> {
        let ((width, height), lit) = (self.extent(), self.lit());
        let row = |y| {
            let crossed: Vec<usize> =
                (0..self.boxes.len()).filter(|&it| self.boxes[it].rect.holds((self.boxes[it].rect.x, y))).collect();
            let (mut row, mut x) = (Row::default(), 0);
            while x < width {
                if let Some(&index) = crossed.iter().find(|&&it| self.boxes[it].rect.x == x) {
                    row = row.join(self.box_row(index, y - self.boxes[index].rect.y));
                    x = self.boxes[index].rect.right();
                    continue;
                }
                let (glyph, role) =
                    (self.grid.glyph((x, y)), if lit.contains(&(x, y)) { Role::Focus } else { Role::Address });
                match row.pieces.last_mut().filter(|piece| piece.role == role) {
                    Some(piece) => piece.text.push(glyph),
                    None => row = row.with(role, glyph),
                }
                x += 1;
            }
            row
        };
        (0..height).map(row).collect()
    }

    /// The cells of the arrows from and to the selected box.
    fn lit(&self) -> FxHashSet<Point> {
        let mut lit = FxHashSet::default();
        for arrow in self.arrows.iter().filter(|it| [Some(it.from), Some(it.to)].contains(&self.selected)) {
            lit.extend(self.whole_way(arrow));
        }
        lit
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

    /// What a line shows at its right in so many columns. A pointer without an arrow says where it goes.
    pub fn shown(&self, line: &Line, has_arrow: bool, room: usize) -> String {
        let spellings = match (line.is_pointer(), has_arrow, self.ascii) {
            (false, ..) => return self.cut(&line.value, room),
            (true, true, _) => return "●".to_owned(),
            (true, false, false) => {
                [format!("→ {} …", line.value), format!("→ {}", line.value), format!("→{}", line.value)]
            }
            (true, false, true) => {
                [format!("-> {} ...", line.value), format!("-> {}", line.value), format!(">{}", line.value)]
            }
        };
        spellings.iter().find(|it| text::width(it) <= room).cloned().unwrap_or_else(|| self.cut(&spellings[2], room))
    }

    /// The text has been spelled already, so in ASCII a cut has no room for dots.
    fn cut(&self, text: &str, room: usize) -> String {
        if self.ascii || room == 0 {
            text::head(text, room).to_owned()
        } else {
            text::head(&text::balanced(text, room), room).to_owned()
        }
    }

    fn box_row(&self, index: usize, y: usize) -> Row {
        let Placed { item, rect, .. } = &self.boxes[index];
        let ([top_left, top_right, bottom_left, bottom_right, across, side], edge) = match () {
            _ if self.selected == Some(index) => (["╔", "╗", "╚", "╝", "═", "║"], Role::Focus),
            _ if item.is_current => (["┏", "┓", "┗", "┛", "━", "┃"], Role::Title),
            _ if item.is_changed && !item.id.is_frame() => (["┏", "┓", "┗", "┛", "━", "┃"], Role::Changed),
            _ if item.is_garbage => (["┌", "┐", "└", "┘", "╌", "╎"], Role::Dim),
            _ => (["┌", "┐", "└", "┘", "─", "│"], Role::Border),
        };
        let inner = rect.width.saturating_sub(2);
        let spaced = |text: &str, room: usize| {
            if text.is_empty() || room < 3 { String::new() } else { format!(" {} ", self.cut(text, room - 2)) }
        };
        let border = |[left, right]: [&str; 2], (role, start): (Role, String), end: String| {
            let rest = across.repeat(inner - text::width(&start) - text::width(&end));
            Row::of(edge, left).with(role, start).with(edge, rest).with(Role::Address, end).with(edge, right)
        };
        let row = if y == 0 {
            let corner = spaced(if item.is_garbage { "†" } else { &item.corner }, inner);
            let title = spaced(&item.title, inner - text::width(&corner));
            border([top_left, top_right], (Role::Title, title), corner)
        } else if y + 1 == rect.height {
            border([bottom_left, bottom_right], (Role::Dim, spaced(item.caption, inner)), String::new())
        } else {
            self.line_row(index, y - 1, (edge, side))
        };
        if item.is_garbage && self.selected != Some(index) { row.toned(Role::Dim) } else { row }
    }

    fn line_row(&self, index: usize, at: usize, (edge, side): (Role, &str)) -> Row {
        let Placed { item, rect, padding } = &self.boxes[index];
        let (line, leaves) = (&item.lines[at], self.arrow(index, at).map(|arrow| arrow.route.leaves));
        let room = rect.width.saturating_sub(2 + 2 * padding);
        let end =
            |way| if leaves == Some(way) { ("┼", "─".repeat(*padding)) } else { (side, " ".repeat(*padding)) };
        let ((left, left_wire), (right, right_wire)) = (end(Way::Left), end(Way::Right));
        let mut row = Row::of(edge, left).with(Role::Address, left_wire);
        if line.is_divider {
            let name = self.cut(&format!(" {}", line.value), room);
            row = row.with(Role::Dim, "╌".repeat(room - text::width(&name)) + &name);
        } else if leaves == Some(Way::Left) && line.is_pointer() {
            let label = self.cut(format!("{} {}", line.label, line.address).trim_end(), room.saturating_sub(2));
            row = row.with(Role::Address, "●").plain(text::pad(&format!(" {label}"), room.saturating_sub(1)));
        } else {
            let (labels, addresses) = if line.address.is_empty() { (0, 0) } else { item.columns() };
            let least = text::width(&line.value).min(room / 2) + 1;
            let gap = usize::from(!line.label.is_empty() && !line.value.is_empty());
            let label = self.cut(&line.label, room.saturating_sub(if line.value.is_empty() { 0 } else { least }));
            let label = text::pad(&label, labels.max(text::width(&label) + gap).min(room));
            let fits = text::width(&label) + addresses + least <= room + 1;
            let address = if fits { text::pad(&line.address, addresses) } else { String::new() };
            let rest = room - text::width(&label) - text::width(&address);
            let value = self.shown(line, leaves.is_some(), rest);
            let role = match () {
                _ if line.is_changed => Role::Changed,
                _ if line.link.is_some() => Role::Address,
                _ => Role::Number,
            };
            row = row.with(if line.is_changed { Role::Changed } else { Role::Plain }, label).with(Role::Dim, address);
            row = row.plain(" ".repeat(rest.saturating_sub(text::width(&value)))).with(role, value);
        }
        row.with(Role::Address, right_wire).with(edge, right)
    }
}
