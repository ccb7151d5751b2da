//! The heap at one step: as the pane's diagram in text or SVG, or as a graph for DOT or JSON.

use super::{Json, Page, xml_escaped};
use crate::analysis::heap::{HeapGraph, Reach, Thing};
use crate::machine::{Machine, Value};
use crate::timeline::Moment;
use crate::view::heap::diagram::Diagram;
use crate::view::heap::{self, Card};
use petgraph::visit::EdgeRef;
use serde_json::json;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Boxes and arrows in characters, then a list
    Text,
    /// For Graphviz
    Dot,
    /// Boxes and arrows as a picture
    Svg,
    /// Nodes and edges
    Json,
}

/// The most things that are drawn, and that are listed.
const DRAWN: usize = 60;
const LISTED: usize = 10_000;

/// If the search for what is alive was cut short, no garbage is shown.
pub fn write(moment: &Moment<Machine>, reach: &Reach, format: Format, page: Page) -> String {
    let graph = |limit| HeapGraph::whole(&moment.state, reach, true, limit);
    let note = |heap: &HeapGraph| {
        let (shown, live) = (heap.graph.node_count() - 1, crate::syntax::grouped(reach.found_count() as u64));
        let live = if reach.is_done() { live } else { format!("at least {live}") };
        heap.is_partial.then(|| format!("Only the {shown} things nearest to the roots are shown; {live} are alive."))
    };
    match format {
        Format::Text => {
            let (drawn, listed) = (HeapGraph::drawn(&moment.state, reach, true, heap::BOXES), graph(LISTED));
            page.rows(Diagram::new(moment, &drawn, &page.options(), page.width).rows(None))
                + if drawn.is_partial { "The picture shows only what is nearest to the roots.\n\n" } else { "\n" }
                + &page.rows(heap::list(moment, &listed, page.width))
                + &note(&listed).map_or(String::new(), |note| note + "\n")
        }
        Format::Svg => {
            let drawn = HeapGraph::drawn(&moment.state, reach, true, DRAWN);
            svg(&Diagram::new(moment, &drawn, &Default::default(), 130), note(&drawn))
        }
        Format::Dot => {
            let drawn = graph(LISTED / 10);
            dot(moment, &drawn, note(&drawn))
        }
        Format::Json => json(moment, reach).into_text(),
    }
}

fn dot(moment: &Moment<Machine>, heap: &HeapGraph, note: Option<String>) -> String {
    let mut out = String::from("digraph heap {\n  rankdir=LR;\n  node [shape=plain, fontname=\"DejaVu Sans Mono\"];\n");
    note.into_iter().for_each(|note| out += &format!("  label=\"{note}\";\n"));
    for index in heap.graph.node_indices() {
        let (vertex, card) = (&heap.graph[index], Card::new(moment, &heap.graph[index], 100, 40));
        let entry = |entry: &heap::Entry| {
            let port = entry.field.map_or(String::new(), |field| format!(" port=\"f{field}\""));
            let between = if entry.label.is_empty() || entry.shown().is_empty() { "" } else { ": " };
            let text = format!("{}{between}{}", entry.label, entry.shown()).replace('\\', "\\\\");
            format!("<tr><td align=\"left\"{port}>{}</td></tr>", xml_escaped(text.trim()))
        };
        let (title, color) =
            if vertex.is_garbage { (format!("{} (garbage)", card.title), "gray55") } else { (card.title, "black") };
        let rows: String = card.entries.iter().map(entry).collect();
        let head = format!(
            "<tr><td bgcolor=\"{}\">{}</td></tr>",
            if card.is_changed { "gold" } else { "gray90" },
            xml_escaped(&title)
        );
        let _ = writeln!(
            out,
            "  n{} [color={color}, fontcolor={color}, label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\">{head}{rows}</table>>];",
            index.index()
        );
    }
    for edge in heap.graph.edge_references() {
        let port = if *edge.weight() < 100 { format!(":f{}:e", edge.weight()) } else { String::new() };
        let color = if heap.graph[edge.source()].is_garbage { " [color=gray55]" } else { "" };
        let _ = writeln!(out, "  n{}{port} -> n{}{color};", edge.source().index(), edge.target().index());
    }
    out + "}\n"
}

fn svg(diagram: &Diagram, note: Option<String>) -> String {
    const CELL: (usize, usize) = (9, 18);
    let centre = |(x, y): (usize, usize)| (x * CELL.0 + CELL.0 / 2 + 8, y * CELL.1 + CELL.1 / 2 + 8);
    let columns = diagram
        .boxes
        .iter()
        .map(|it| it.rect.right())
        .chain(diagram.arrows.iter().flat_map(|it| &it.0).map(|it| it.0 + 1));
    let (width, height) = centre((
        columns.chain(note.as_ref().map(String::len)).max().unwrap_or(0),
        diagram.height + usize::from(note.is_some()),
    ));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"14\">\n\
         <defs><marker id=\"head\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"6\" markerHeight=\"6\" orient=\"auto\"><path d=\"M0 0L8 4L0 8z\" fill=\"#1f4e9c\"/></marker></defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for boxed in &diagram.boxes {
        let ((left, top), (right, bottom)) =
            (centre((boxed.rect.x, boxed.rect.y)), centre((boxed.rect.right() - 1, boxed.rect.bottom() - 1)));
        let (ink, dashes) = if boxed.is_garbage { ("#777", " stroke-dasharray=\"4 3\"") } else { ("black", "") };
        let (wide, fill) = (right - left, if boxed.card.is_changed { "#ffe08a" } else { "#e8e8e8" });
        let _ = writeln!(out, "<rect x=\"{left}\" y=\"{}\" width=\"{wide}\" height=\"18\" fill=\"{fill}\"/>", top - 9);
        let _ = writeln!(
            out,
            "<rect x=\"{left}\" y=\"{}\" width=\"{wide}\" height=\"{}\" fill=\"none\" stroke=\"{ink}\"{dashes}/>",
            top - 9,
            bottom - top + 9
        );
        let mut label = |x: usize, y: usize, style: &str, text: &str| {
            let _ = writeln!(out, "<text x=\"{x}\" y=\"{}\" fill=\"{ink}\"{style}>{}</text>", y + 5, xml_escaped(text));
        };
        label(left + 6, top, " font-weight=\"bold\"", &boxed.card.title);
        for (y, entry) in (1..).map(|line| top + line * CELL.1).zip(&boxed.card.entries) {
            label(left + 6, y, "", &entry.label);
            label(right - 6, y, " text-anchor=\"end\"", entry.shown());
        }
    }
    for (cells, has_head) in &diagram.arrows {
        let mut points: Vec<(usize, usize)> = cells.iter().copied().map(centre).collect();
        // A box's title bar starts half a row above its top line.
        if let [.., before, tip] = &mut points[..]
            && *has_head
            && before.1 < tip.1
        {
            tip.1 -= 9;
        }
        let points: Vec<String> = points.into_iter().map(|(x, y)| format!("{x},{y}")).collect();
        let head = if *has_head { " marker-end=\"url(#head)\"" } else { "" };
        let _ = writeln!(
            out,
            "<polyline points=\"{}\" fill=\"none\" stroke=\"#1f4e9c\" stroke-width=\"1.4\"{head}/>",
            points.join(" ")
        );
    }
    note.into_iter().for_each(|note| out += &format!("<text x=\"8\" y=\"{}\">{note}</text>\n", height - 12));
    out + "</svg>\n"
}

pub fn json<'a>(moment: &'a Moment<Machine>, reach: &Reach) -> Json<'a> {
    let (heap, live) = (HeapGraph::whole(&moment.state, reach, true, LISTED), reach.found_count());
    let edges: Vec<_> =
        heap.graph.edge_references().map(|edge| (edge.source().index(), edge.target().index())).collect();
    let (indices, is_complete) = (heap.graph.node_indices(), !heap.is_partial && reach.is_done());
    let node = move |index: petgraph::graph::NodeIndex| {
        let (vertex, card) = (&heap.graph[index], Card::new(moment, &heap.graph[index], usize::MAX, 200));
        let kind = match &vertex.thing {
            Thing::Roots => "roots",
            Thing::Env(_) => "environment",
            Thing::Cell(cell) if moment.state.store().owner(*cell).is_none() => "box",
            Thing::Cell(_) => "cell",
            Thing::Value(Value::Closure(..) | Value::Defaulted(_)) => "closure",
            Thing::Value(value) => value.kind(),
        };
        let (notes, entries): (Vec<_>, Vec<_>) = card.entries.into_iter().partition(|entry| entry.text.is_empty());
        let code = if matches!(kind, "closure" | "thunk") { notes.first().map(|it| &it.label) } else { None };
        let target = |entry: &heap::Entry| heap.find(vertex.fields[entry.field?].content.target()?.id());
        let targets: Vec<_> = entries.iter().map(|entry| target(entry).map(|it| it.index())).collect();
        let field =
            |(entry, target): (heap::Entry, _)| json!({ "name": entry.label, "value": entry.text, "target": target });
        Json::from(json!({ "id": index.index(), "kind": kind, "label": card.title, "code": code }))
            .with("fields", Json::list(entries.into_iter().zip(targets).map(field)))
            .and(json!({ "garbage": vertex.is_garbage, "in_cycle": vertex.in_cycle }))
    };
    Json::from(json!({ "step": moment.position }))
        .with("nodes", Json::list(indices.map(node)))
        .with("edges", Json::list(edges.into_iter().map(|(from, to)| json!({ "from": from, "to": to }))))
        .and(json!({ "live": live, "complete": is_complete }))
}
