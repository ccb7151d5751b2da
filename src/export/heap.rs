//! The heap at one step: as the pane's diagram in text or SVG, or as a graph for DOT or JSON.

use super::{Json, Page, heap_svg, xml_escaped};
use crate::analysis::heap::{HeapGraph, Reach, Thing};
use crate::machine::{Machine, Value};
use crate::timeline::Moment;
use crate::view::heap::{self, Card};
use crate::view::{Scene, Size, Spelling};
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

/// The room for a picture, in characters; text has the page's width.
const PICTURE: Size = Size { width: 130, height: 60 };
/// The most things that are listed.
const LISTED: usize = 10_000;

/// If the search for what is alive was cut short, no garbage is shown.
pub fn write(scene: Scene<Machine>, reach: &Reach, format: Format, page: Page) -> String {
    let (moment, scene) = (scene.moment, Scene { reach: Some(reach), ..scene });
    let omissions = |diagram: &heap::Diagram| diagram.omissions(reach).map(|what| format!("The picture has {what}."));
    let graph = |limit| HeapGraph::whole(&moment.state, reach, true, limit);
    let note = |heap: &HeapGraph| {
        let (shown, live) = (heap.graph.node_count() - 1, crate::syntax::grouped(reach.found_count() as u64));
        let live = if reach.is_done() { live } else { format!("at least {live}") };
        heap.is_partial.then(|| format!("Only the {shown} things nearest to the roots are shown; {live} are alive."))
    };
    match format {
        Format::Text => {
            let (drawn, listed) =
                (heap::still(scene, Size { width: page.width.clamp(20, 400), ..PICTURE }, page.ascii), graph(LISTED));
            page.rows(drawn.rows())
                + &omissions(&drawn).map_or("\n".to_owned(), |note| page.text(&note) + "\n\n")
                + &page.rows(heap::list::rows(moment, &listed, page.width))
                + &note(&listed).map_or(String::new(), |note| note + "\n")
        }
        Format::Svg => {
            let drawn = heap::still(scene, PICTURE, false);
            heap_svg::write(&drawn, omissions(&drawn))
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
        let (vertex, card) = (&heap.graph[index], Card::new(moment, Spelling::Plain, &heap.graph[index], 100, 40));
        let entry = |entry: &heap::CardLine| {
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

pub fn json<'a>(moment: &'a Moment<Machine>, reach: &Reach) -> Json<'a> {
    let (heap, live) = (HeapGraph::whole(&moment.state, reach, true, LISTED), reach.found_count());
    let edges: Vec<_> =
        heap.graph.edge_references().map(|edge| (edge.source().index(), edge.target().index())).collect();
    let (indices, is_complete) = (heap.graph.node_indices(), !heap.is_partial && reach.is_done());
    let node = move |index: petgraph::graph::NodeIndex| {
        let (vertex, card) =
            (&heap.graph[index], Card::new(moment, Spelling::Course, &heap.graph[index], usize::MAX, 200));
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
        let target = |entry: &heap::CardLine| heap.find(vertex.fields[entry.field?].content.target()?.id());
        let targets: Vec<_> = entries.iter().map(|entry| target(entry).map(|it| it.index())).collect();
        let field = |(entry, target): (heap::CardLine, _)| json!({ "name": entry.label, "value": entry.text, "target": target });
        Json::from(json!({ "id": index.index(), "kind": kind, "label": card.title, "code": code }))
            .with("fields", Json::list(entries.into_iter().zip(targets).map(field)))
            .and(json!({ "garbage": vertex.is_garbage, "in_cycle": vertex.in_cycle }))
    };
    Json::from(json!({ "step": moment.position }))
        .with("nodes", Json::list(indices.map(node)))
        .with("edges", Json::list(edges.into_iter().map(|(from, to)| json!({ "from": from, "to": to }))))
        .and(json!({ "live": live, "complete": is_complete }))
}
