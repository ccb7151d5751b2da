//! Puts the text of each box in its place, for the terminal and for SVG alike.

use super::block::{Form, Spot, port_column};
use super::forest::Forest;
use super::item::{Item, ItemId, Line};
use super::space::{Point, Rect};
use super::wires::{Arrow, Way};
use crate::view::{Role, text};

#[derive(PartialEq)]
pub struct Label {
    pub at: Point,
    pub text: String,
    pub role: Role,
}

pub struct Lettering<'a> {
    pub forest: &'a Forest<'a>,
    pub spots: &'a [Spot],
    pub arrows: &'a [Arrow],
    pub ascii: bool,
}

/// The labels of one box.
struct Sheet<'a> {
    labels: &'a mut Vec<Label>,
    is_garbage: bool,
    ascii: bool,
}

impl Lettering<'_> {
    pub fn labels(&self) -> Vec<Label> {
        let mut labels = Vec::new();
        for (index, Spot { item, rect, form }) in self.spots.iter().enumerate() {
            let item = &self.forest.items[*item];
            let mut sheet = Sheet { labels: &mut labels, is_garbage: item.is_garbage, ascii: self.ascii };
            let tag = if item.is_garbage { "†".to_owned() } else { self.tag(item.id) };
            let leaves = |line| self.arrow(index, line).map(|arrow| arrow.route.leaves);
            match form {
                Form::Row { branches, field, lines } => sheet.row(*rect, [branches, field], item, lines, &tag),
                Form::Box { rows, ports, padding } => {
                    sheet.borders(*rect, item, &tag, ports.is_empty());
                    for (y, &line) in (rect.y + 1..).zip(rows) {
                        let inside = Rect::at((rect.x + 1, y), (rect.width - 2, 1));
                        sheet.line(inside, *padding, &item.lines[line], leaves(line));
                    }
                    for (port, &line) in ports.iter().enumerate() {
                        sheet.port(port_column(*rect, port, ports.len()), &item.lines[line], leaves(line).is_some());
                    }
                }
            }
        }
        labels
    }

    fn arrow(&self, from: usize, line: usize) -> Option<&Arrow> {
        self.arrows.iter().find(|arrow| (arrow.from, arrow.line) == (from, line))
    }

    /// The names of the current call and of the top level that point at a box without an arrow.
    fn tag(&self, id: ItemId) -> String {
        let stack = self.spots.iter().map(|spot| &self.forest.items[spot.item]).take_while(|item| item.is_on_stack);
        let mut names = Vec::new();
        for (from, item) in stack.enumerate().filter(|(_, item)| item.is_current || item.id == ItemId::TopLevel) {
            let is_tag = |(at, line): &(usize, &Line)| line.target() == Some(id) && self.arrow(from, *at).is_none();
            names.splice(..0, item.lines.iter().enumerate().filter(is_tag).map(|(_, line)| line.label.as_str()));
        }
        if id.is_frame() { String::new() } else { names.join(",") }
    }
}

impl Sheet<'_> {
    fn spell(&self, text: &str) -> String {
        if self.ascii { text::ascii(text) } else { text.to_owned() }
    }

    /// In ASCII a cut has no room for dots.
    fn cut(&self, text: &str, room: usize) -> String {
        let cut = if self.ascii || room == 0 { self.spell(text) } else { text::balanced(text, room) };
        text::head(&cut, room).to_owned()
    }

    /// Returns the column after it.
    fn write(&mut self, at: Point, text: String, role: Role) -> usize {
        let end = at.0 + text::width(&text);
        if !text.is_empty() {
            self.labels.push(Label { at, text, role: if self.is_garbage { Role::Dim } else { role } });
        }
        end
    }

    /// A pointer without an arrow says where it goes.
    fn value(&self, line: &Line, room: usize) -> String {
        let Some(link) = &line.link else { return self.cut(&line.value, room) };
        let (value, name) = (&line.value, &link.name);
        let short = format!("{value}{}{name}", if self.ascii { '>' } else { '→' });
        let long = self.spell(format!("{value} → {name}").trim_start());
        match () {
            _ if text::width(&long) <= room => long,
            // Two calls of one function differ in their arguments.
            _ if link.to.is_frame() && value.is_empty() && room > 4 && !self.ascii => {
                format!("→{}", text::clip_start(name, room - 1))
            }
            _ => self.cut(&short, room),
        }
    }

    fn borders(&mut self, rect: Rect, item: &Item, tag: &str, is_lower_free: bool) {
        let inner = rect.width.saturating_sub(2);
        let spaced = |text: String| if text.is_empty() { text } else { format!(" {text} ") };
        let title = spaced(self.cut(&item.title, inner.saturating_sub(2)));
        let title_end = self.write((rect.x + 1, rect.y), title, Role::Title);
        self.write((rect.x + 1, rect.bottom() - 1), spaced(self.cut(item.caption, inner.saturating_sub(2))), Role::Dim);
        let (y, start) = if is_lower_free { (rect.bottom() - 1, rect.x + 1) } else { (rect.y, title_end) };
        if !tag.is_empty() {
            let mark = if self.is_garbage { "" } else { "◂" };
            let tag = self.cut(&format!("{mark}{tag}"), rect.right() - 1 - start);
            self.write((rect.right() - 1 - text::width(&tag), y), tag, Role::Name);
        }
    }

    /// `inside` is the row between the borders.
    fn line(&mut self, inside: Rect, padding: usize, line: &Line, leaves: Option<Way>) {
        let (mut x, y) = (inside.x + padding, inside.y);
        let mut end = (inside.right() - padding).max(x);
        let wire = "─".repeat(padding);
        if leaves == Some(Way::Left) {
            x = self.write((inside.x, y), format!("{wire}●"), Role::Address) + 1;
        } else if leaves.is_some() {
            self.write((end - 1, y), format!("●{wire}"), Role::Address);
            end -= 1 + usize::from(!line.value.is_empty());
        }
        let room = end.saturating_sub(x);
        let value = |room| if leaves.is_some() { self.cut(&line.value, room) } else { self.value(line, room) };
        let gap = usize::from(!line.label.is_empty());
        let least = text::width(&value(room / 2));
        let label = self.cut(&line.label, room.saturating_sub(if least > 0 { least + 1 } else { 0 }));
        let value = value(room.saturating_sub(text::width(&label) + gap));
        self.write((x, y), label, if line.is_changed { Role::Changed } else { Role::Plain });
        self.write((end.saturating_sub(text::width(&value)), y), value, role_of(line));
    }

    /// The field's name is on the border. What it holds is under that, unless an arrow is.
    fn port(&mut self, column: Rect, line: &Line, has_arrow: bool) {
        let centred = |text: &str| column.x + (column.width - text::width(text)).div_ceil(2);
        let label = self.cut(&line.label, column.width);
        self.write((centred(&label), column.y), label, if line.is_changed { Role::Changed } else { Role::Plain });
        if !has_arrow {
            let value = self.value(line, column.width);
            let role = if line.is_changed || line.link.is_some() { role_of(line) } else { Role::Dim };
            self.write((centred(&value), column.y + 1), value, role);
        }
    }

    fn row(&mut self, rect: Rect, [branches, field]: [&String; 2], item: &Item, lines: &[usize], tag: &str) {
        let mut parts = vec![(branches.clone(), Role::Address)];
        if !branches.is_empty() {
            parts.extend([(field.clone(), Role::Dim), (" ▶ ".to_owned(), Role::Address)]);
        }
        parts.push((item.title.clone(), if item.is_changed { Role::Changed } else { Role::Title }));
        for line in lines.iter().map(|&line| &item.lines[line]) {
            let name = format!(" {} ", line.label).replace("  ", " ");
            parts.extend([(name, Role::Plain), (self.value(line, rect.width), role_of(line))]);
        }
        let mark = if tag.is_empty() || self.is_garbage { "" } else { "◂ " };
        let tag = self.cut(format!(" {mark}{tag}").trim_end(), rect.width / 3);
        let (mut x, end) = (rect.x, rect.right() - text::width(&tag));
        for (part, role) in parts {
            x = self.write((x, rect.y), self.cut(&part, end - x), role);
        }
        self.write((x, rect.y), tag, Role::Name);
    }
}

fn role_of(line: &Line) -> Role {
    match () {
        _ if line.is_changed => Role::Changed,
        _ if line.link.is_some() => Role::Address,
        _ => Role::Number,
    }
}
