//! The heap diagram as SVG: the same boxes and arrows, on the same grid.

use super::xml_escaped;
use crate::view::heap::{Diagram, Placed, Way};
use std::fmt::Write;

const CELL: (usize, usize) = (9, 18);
const INK: &str = "#1f4e9c";

fn centre((x, y): (usize, usize)) -> (usize, usize) {
    (x * CELL.0 + CELL.0 / 2 + 8, y * CELL.1 + CELL.1 / 2 + 8)
}

pub fn write(diagram: &Diagram, note: Option<String>) -> String {
    let (columns, rows) = diagram.extent();
    let (width, height) =
        centre((columns.max(note.as_ref().map_or(0, String::len)), rows + usize::from(note.is_some())));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14\">\n\
         <defs><marker id=\"head\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"{INK}\"/></marker></defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    (0..diagram.boxes.len()).for_each(|index| write_box(diagram, index, &mut out));
    for arrow in &diagram.arrows {
        let (source, first) = (diagram.boxes[arrow.from].rect, arrow.route.cells[0]);
        let dot = centre((if arrow.route.leaves == Way::Left { source.x } else { source.right() - 1 }, first.1));
        let mut points = vec![dot];
        points.extend(arrow.route.cells.iter().copied().map(centre));
        let (x, y) = points[points.len() - 1];
        // A box's title bar starts half a row above its top line.
        points.extend(arrow.route.head.map(|head| match head {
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

fn write_box(diagram: &Diagram, index: usize, out: &mut String) {
    let Placed { item, rect, .. } = &diagram.boxes[index];
    let ((left, top), (right, bottom)) = (centre((rect.x, rect.y)), centre((rect.right() - 1, rect.bottom() - 1)));
    let (ink, dashes) = if item.is_garbage { ("#777", " stroke-dasharray=\"4 3\"") } else { ("black", "") };
    let (wide, fill) = (right - left, if item.is_changed { "#ffe08a" } else { "#e8e8e8" });
    let (bar, stroke) = (top - CELL.1 / 2, if item.is_current { 2 } else { 1 });
    let _ = writeln!(out, "<rect x=\"{left}\" y=\"{bar}\" width=\"{wide}\" height=\"{}\" fill=\"{fill}\"/>", CELL.1);
    let tall = bottom - bar + if item.caption.is_empty() { 0 } else { 6 };
    let _ = writeln!(
        out,
        "<rect x=\"{left}\" y=\"{bar}\" width=\"{wide}\" height=\"{tall}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{stroke}\"{dashes}/>"
    );
    let label = |x: usize, y: usize, ink: &str, style: &str, text: &str| {
        if text.is_empty() {
            return String::new();
        }
        format!("<text x=\"{x}\" y=\"{}\" fill=\"{ink}\"{style}>{}</text>\n", y + 5, xml_escaped(text))
    };
    const END: &str = " text-anchor=\"end\"";
    *out += &label(left + 6, top, ink, " font-weight=\"bold\"", &item.title);
    *out += &label(right - 6, top, INK, END, if item.is_garbage { "†" } else { &item.corner });
    *out += &label(left + 6, bottom - 4, "#777", " font-size=\"11\"", item.caption);
    for (at, line) in item.lines.iter().enumerate() {
        let (y, has_arrow) = (top + (at + 1) * CELL.1, diagram.arrow(index, at).is_some());
        if line.is_divider {
            let _ = writeln!(
                out,
                "<path d=\"M{left} {y}H{}\" stroke=\"#aaa\" stroke-dasharray=\"3 3\"/>",
                right.saturating_sub(5 * CELL.0)
            );
        }
        *out += &label(left + 6, y, ink, "", &line.label);
        *out += &label(left + 6 + item.columns().0 * CELL.0, y, "#777", "", &line.address);
        if !(has_arrow && line.is_pointer()) {
            let room = rect.width.saturating_sub(2 + line.label.chars().count() + line.address.chars().count());
            *out += &label(
                right - 6,
                y,
                if line.is_divider { "#777" } else { ink },
                END,
                &diagram.shown(line, false, room),
            );
        }
    }
}
