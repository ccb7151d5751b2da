//! A derivation in each of its formats.

mod latex;

use super::{Page, dot_escaped};
use crate::syntax::grouped;
use crate::view::derivation::{Derivation, Inference, MAX_JUDGMENTS, Standing, paper};
use crate::view::text;
use serde_json::json;
use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Premises over a bar, as on paper
    Tree,
    /// One judgment a line, indented
    Outline,
    /// For the bussproofs package
    Latex,
    /// For Graphviz
    Dot,
    /// Nested objects: rule, expr, value and premises
    Json,
}

impl Format {
    /// How much of each expression and value is written.
    pub fn text_width(self, page: Page) -> usize {
        match self {
            Format::Tree => page.width.saturating_sub(30).max(20),
            Format::Latex => 56,
            Format::Outline | Format::Dot => 100,
            Format::Json => 1000,
        }
    }
}

pub fn too_large() -> String {
    format!("the derivation has more than {} judgments", grouped(MAX_JUDGMENTS as u64))
}

pub fn write(derivation: &Derivation, format: Format, standalone: bool, page: Page) -> String {
    let is_flat = derivation.start.is_some() && derivation.inferences.iter().all(|it| it.premises.is_empty());
    match format {
        Format::Outline if derivation.start.is_some() => sequence(derivation, page),
        Format::Tree if is_flat => sequence(derivation, page),
        Format::Tree => page.rows(paper::rows(derivation, &page.look(), page.width, None)),
        Format::Outline => outline(derivation, page),
        Format::Latex => latex::write(derivation, standalone),
        Format::Dot => dot(derivation),
        Format::Json => self::json(derivation),
    }
}

fn sequence(derivation: &Derivation, page: Page) -> String {
    let mut out = format!("  {}\n", derivation.start.as_deref().unwrap_or(""));
    for &root in &derivation.roots {
        let chain = std::iter::successors(Some(&derivation.inferences[root]), |it| {
            Some(&derivation.inferences[*it.premises.first()?])
        });
        let _ = writeln!(
            out,
            "→ {}   [{}]",
            derivation.inferences[root].value,
            chain.map(|it| it.rule).collect::<Vec<_>>().join(" over ")
        );
    }
    page.text(&out) + &page.rows(paper::legend(derivation, page.width))
}

fn outline(derivation: &Derivation, page: Page) -> String {
    /// Deeper levels are numbered and not indented, or a long loop's outline would be quadratic in size.
    const INDENTED: usize = 30;
    let (mut depths, mut out) = (vec![0; derivation.inferences.len()], String::new());
    for (index, inference) in derivation.inferences.iter().enumerate() {
        let depth = depths[index];
        inference.premises.iter().for_each(|&premise| depths[premise] = depth + 1);
        let margin =
            "  ".repeat(depth.min(INDENTED)) + &if depth > INDENTED { format!("[{depth}] ") } else { String::new() };
        let cut = if inference.is_cut { "  (premises left out)" } else { "" };
        let _ = writeln!(out, "{margin}{} {}{cut}", text::pad(inference.rule, 6), inference.text());
    }
    page.text(&out) + &page.rows(paper::legend(derivation, page.width))
}

fn dot(derivation: &Derivation) -> String {
    let mut out = String::from(
        "digraph derivation {\n  rankdir=BT;\n  node [shape=box, fontname=\"DejaVu Sans Mono\"];\n  edge [dir=back];\n  ordering=out;\n",
    );
    for (index, inference) in derivation.inferences.iter().enumerate() {
        let style = match inference.standing {
            Standing::Proved if !inference.is_cut => "",
            Standing::Stuck => ", color=red, penwidth=2",
            _ => ", style=dashed",
        };
        let _ = writeln!(
            out,
            "  j{index} [label=\"{}\\n{}\"{style}];",
            dot_escaped(inference.rule),
            dot_escaped(&inference.text())
        );
        inference.premises.iter().for_each(|premise| out += &format!("  j{index} -> j{premise};\n"));
    }
    for pair in derivation.roots.windows(2).filter(|_| derivation.start.is_some()) {
        let _ = writeln!(out, "  j{} -> j{} [style=dotted];", pair[1], pair[0]);
    }
    if !derivation.legend.is_empty() {
        let lines = derivation
            .legend
            .iter()
            .take(200)
            .flat_map(|entry| text::wrap(entry, 100))
            .map(|line| format!("\"{}\\l\"", dot_escaped(&line)));
        let _ = writeln!(out, "  legend [shape=note, label={}];", lines.collect::<Vec<_>>().join(" + "));
    }
    out + "}\n"
}

/// Written by hand, because a tree may be deeper than a serializer's stack.
fn json(derivation: &Derivation) -> String {
    let head = |inference: &Inference| {
        let value = (inference.standing == Standing::Proved).then_some(&inference.value);
        let status = format!("{:?}", inference.standing).to_lowercase();
        let mut fields = json!({ "rule": inference.rule, "expr": inference.expr, "value": value, "judgment": inference.text(), "status": status });
        inference.sugar.into_iter().for_each(|sugar| fields["sugar"] = json!(sugar));
        if inference.is_cut {
            fields["cut"] = json!(true);
        }
        let mut fields = fields.to_string();
        fields.pop();
        fields + ",\"premises\":["
    };
    let forest = |roots: &[usize]| {
        let (mut out, mut pending) = (String::new(), roots.iter().rev().copied().map(Some).collect::<Vec<_>>());
        while let Some(next) = pending.pop() {
            let Some(inference) = next.map(|index| &derivation.inferences[index]) else {
                out += "]}";
                continue;
            };
            out += &(if out.ends_with('}') { "," } else { "" }.to_owned() + &head(inference));
            pending.push(None);
            pending.extend(inference.premises.iter().rev().copied().map(Some));
        }
        out
    };
    let legend = json!(derivation.legend);
    if let Some(start) = &derivation.start {
        let last = derivation.roots.last().map_or(start, |&root| &derivation.inferences[root].value);
        return format!(
            "{{\"rule\":\"reductions\",\"expr\":{},\"value\":{},\"premises\":[{}],\"legend\":{legend}}}\n",
            json!(start),
            json!(last),
            forest(&derivation.roots)
        );
    }
    let (main, threads) = derivation.roots.split_at(1);
    let threads = if threads.is_empty() { String::new() } else { format!(",\"threads\":[{}]", forest(threads)) };
    let mut out = forest(main);
    out.pop();
    format!("{out},\"legend\":{legend}{threads}}}\n")
}
