//! The heap diagram as SVG: the same boxes and arrows, on the same grid.
//!
//! Each element is on a line of its own and has a class, by which a web page gives it the colours of its theme.

use super::{class_of, xml_escaped};
use crate::view::heap::{Diagram, Placed, Way};
use crate::view::{Role, text};
use std::fmt::Write;

const CELL: (usize, usize) = (9, 18);
const INK: &str = "#1f4e9c";

fn centre((x, y): (usize, usize)) -> (usize, usize) {
    (x * CELL.0 + CELL.0 / 2 + 8, y * CELL.1 + CELL.1 / 2 + 8)
}

/// Whether two diagrams make the same picture. That is much quicker to tell than a picture is to write.
pub fn look_alike(one: &Diagram, other: &Diagram) -> bool {
    let of_box = |it: &Placed| (it.rect, it.is_row, it.item.is_garbage, it.item.is_changed, it.item.is_current);
    (one.selected, one.is_partial) == (other.selected, other.is_partial)
        && one.boxes.iter().map(of_box).eq(other.boxes.iter().map(of_box))
        && one.labels == other.labels
        && one.arrows == other.arrows
}

pub fn write(diagram: &Diagram, note: Option<String>) -> String {
    let (columns, rows) = diagram.extent();
    let (width, height) =
        centre((columns.max(note.as_ref().map_or(0, String::len)), rows + usize::from(note.is_some())));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14\">\n\
         <defs><marker id=\"head\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"{INK}\"/></marker></defs>\n\
         <rect class=\"ground\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for (index, placed) in diagram.boxes.iter().enumerate().filter(|(_, it)| !it.is_row) {
        write_box(placed, diagram.selected == Some(index), &mut out);
    }
    write_labels(diagram, &mut out);
    for arrow in &diagram.arrows {
        let (x, y) = centre(arrow.exit);
        let dot = (x, if arrow.route.leaves == Way::Down { y + CELL.1 / 2 } else { y });
        let mut points = vec![dot];
        points.extend(arrow.route.cells.iter().copied().map(centre));
        let (x, y) = points[points.len() - 1];
        // A box's title bar starts half a row above its top line.
        points.extend(arrow.route.head.map(|head| match head {
            Way::Right if diagram.boxes[arrow.to].is_row => (x + 2, y),
            Way::Right => (x + CELL.0, y),
            Way::Left => (x - CELL.0, y),
            Way::Down => (x, y + CELL.1 / 2),
            Way::Up => (x, y - CELL.1),
        }));
        let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x},{y}")).collect();
        let head = if arrow.route.head.is_some() { " marker-end=\"url(#head)\"" } else { "" };
        let _ = writeln!(out, "<circle cx=\"{}\" cy=\"{}\" r=\"3\" fill=\"{INK}\"/>", dot.0, dot.1);
        let _ = writeln!(
            out,
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.4\"{head}/>",
            points.join(" ")
        );
    }
    if let Some(note) = note {
        let _ = writeln!(out, "<text x=\"8\" y=\"{}\">{}</text>", height - 12, xml_escaped(&note));
    }
    out + "</svg>\n"
}

fn write_box(Placed { item, rect, .. }: &Placed, is_selected: bool, out: &mut String) {
    let ((left, top), (right, bottom)) = (centre((rect.x, rect.y)), centre((rect.right() - 1, rect.bottom() - 1)));
    let (ink, dashes) = if item.is_garbage { ("#777", " stroke-dasharray=\"4 3\"") } else { ("black", "") };
    let (wide, fill) = (right - left, if item.is_changed { "#ffe08a" } else { "#e8e8e8" });
    let (bar, stroke) = (top - CELL.1 / 2, if item.is_current { 2 } else { 1 });
    let heading = if item.is_changed { "heading changed" } else { "heading" };
    let frame = if is_selected { "frame selected" } else { "frame" };
    let _ = writeln!(
        out,
        "<rect class=\"{heading}\" x=\"{left}\" y=\"{bar}\" width=\"{wide}\" height=\"{}\" fill=\"{fill}\"/>",
        CELL.1
    );
    let tall = bottom - bar + CELL.1 / 2 - 2;
    let _ = writeln!(
        out,
        "<rect class=\"{frame}\" x=\"{left}\" y=\"{bar}\" width=\"{wide}\" height=\"{tall}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{stroke}\"{dashes}/>"
    );
}

/// An arrow has a dot of its own here, so the terminal's is left out.
fn write_labels(diagram: &Diagram, out: &mut String) {
    for label in diagram.labels.iter().filter(|label| label.text.trim_matches('─') != "●") {
        let (x, y) = centre(label.at);
        let style = match label.role {
            Role::Title | Role::Changed => "font-weight=\"bold\"".to_owned(),
            Role::Dim => "fill=\"#666\"".to_owned(),
            Role::Address | Role::Name => format!("fill=\"{INK}\""),
            _ => "fill=\"black\"".to_owned(),
        };
        let class = class_of(label.role);
        let length = text::width(&label.text) * CELL.0;
        let place = format!("x=\"{}\" y=\"{}\" textLength=\"{length}\"", x - CELL.0 / 2, y + 5);
        let _ = writeln!(
            out,
            "<text class=\"{class}\" {place} {style} xml:space=\"preserve\">{}</text>",
            xml_escaped(&label.text)
        );
    }
}
