//! Writes a derivation as an outline, as a tree on paper, or as LaTeX, DOT or JSON.

pub mod latex;
mod long_texts;

use super::{Page, dot_escaped};
use crate::timeline::{Budget, Halt, Task, Work};
use crate::view::derivation::{Above, Derivation, Extent, Inference, Standing, paper};
use crate::view::{Row, text};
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
    /// A whole derivation, down to a depth, as this format writes it.
    pub fn extent(self, depth: Option<u32>, page: Page) -> Extent {
        Extent::whole(depth, self.text_width(page))
    }

    /// How much of each expression and value is written.
    fn text_width(self, page: Page) -> usize {
        match self {
            Format::Tree => page.width.saturating_sub(30).max(20),
            Format::Latex => 100_000,
            Format::Outline | Format::Dot => 100,
            Format::Json => 1000,
        }
    }
}

pub fn write(
    derivation: &Derivation,
    format: Format,
    standalone: bool,
    page: Page,
    budget: &Budget,
) -> Result<String, Halt> {
    let work = &mut budget.start(Task::new("Writing the derivation", "line"));
    match format {
        Format::Outline if derivation.start.is_some() => sequence(derivation, page, work),
        Format::Tree if derivation.is_flat() => sequence(derivation, page, work),
        Format::Tree => append(String::new(), paper::rows(derivation, &page.options(), page.width, None), page, work),
        Format::Outline => outline(derivation, page, work),
        Format::Latex => latex::write(derivation, standalone, work),
        Format::Dot => dot(derivation, work),
        Format::Json => self::json(derivation, work),
    }
}

fn append(mut out: String, rows: impl Iterator<Item = Row>, page: Page, work: &mut Work) -> Result<String, Halt> {
    for row in rows {
        work.tick()?;
        out += &page.rows([row]);
    }
    Ok(out)
}

fn sequence(derivation: &Derivation, page: Page, work: &mut Work) -> Result<String, Halt> {
    let mut out = page.text(&format!("  {}\n", derivation.start.as_deref().unwrap_or("")));
    for &root in &derivation.roots {
        work.tick()?;
        let rules = derivation.rules_of_step(root);
        let cited = if rules.is_empty() { rules } else { format!("   [{rules}]") };
        out += &page.text(&format!("→ {}{cited}\n", derivation.inferences[root].value));
    }
    append(out, paper::legend(derivation, page.width), page, work)
}

fn outline(derivation: &Derivation, page: Page, work: &mut Work) -> Result<String, Halt> {
    /// Deeper levels are numbered and not indented, or a long loop's outline would be quadratic in size.
    const INDENTED: usize = 30;
    let (mut depths, mut out) = (vec![0; derivation.inferences.len()], String::new());
    for (index, inference) in derivation.inferences.iter().enumerate() {
        let depth = depths[index];
        inference.premises.iter().for_each(|&premise| depths[premise] = depth + 1);
        let margin =
            "  ".repeat(depth.min(INDENTED)) + &if depth > INDENTED { format!("[{depth}] ") } else { String::new() };
        let cut = if inference.is_cut { "  (premises left out)" } else { "" };
        let name = if inference.is_blank() { String::new() } else { text::pad(inference.rule, 6) + " " };
        out += &page.text(&format!("{margin}{name}{}{cut}\n", inference.text()));
        work.tick()?;
    }
    append(out, paper::legend(derivation, page.width), page, work)
}

fn dot(derivation: &Derivation, work: &mut Work) -> Result<String, Halt> {
    let mut out = String::from(
        "digraph derivation {\n  rankdir=BT;\n  node [shape=box, fontname=\"DejaVu Sans Mono\"];\n  edge [dir=back];\n  ordering=out;\n",
    );
    for (index, inference) in derivation.inferences.iter().enumerate() {
        work.tick()?;
        let style = match inference.standing {
            Standing::Proved if !inference.is_cut => "",
            Standing::Stuck | Standing::Refuted => ", color=red, penwidth=2",
            _ => ", style=dashed",
        };
        let _ = writeln!(
            out,
            "  j{index} [label=\"{}\\n{}\"{style}];",
            dot_escaped(inference.rule),
            dot_escaped(&inference.text())
        );
        for (at, above) in inference.above().into_iter().enumerate() {
            out += &match above {
                Above::Premise(premise) => format!("  j{index} -> j{premise};\n"),
                Above::Condition(condition) => {
                    let (label, colour) =
                        (dot_escaped(&condition.marked()), if condition.holds { "" } else { ", fontcolor=red" });
                    format!(
                        "  c{index}_{at} [shape=plaintext, label=\"{label}\"{colour}];\n  j{index} -> c{index}_{at} [style=dotted];\n"
                    )
                }
            };
        }
    }
    if derivation.start.is_some() {
        for pair in derivation.roots.windows(2) {
            let _ = writeln!(out, "  j{} -> j{} [style=dotted];", pair[1], pair[0]);
        }
    }
    if !derivation.legend.is_empty() {
        let lines = derivation
            .legend
            .iter()
            .take(200)
            .flat_map(|entry| text::wrap(&entry.text, 100))
            .map(|line| format!("\"{}\\l\"", dot_escaped(&line)));
        let _ = writeln!(out, "  legend [shape=note, label={}];", lines.collect::<Vec<_>>().join(" + "));
    }
    Ok(out + "}\n")
}

/// Written by hand, because a tree may be deeper than a serializer's stack.
fn json(derivation: &Derivation, work: &mut Work) -> Result<String, Halt> {
    let head = |inference: &Inference| {
        let value = (inference.standing == Standing::Proved).then_some(&inference.value);
        let status = format!("{:?}", inference.standing).to_lowercase();
        let mut fields = json!({ "rule": inference.rule, "expr": inference.expr, "value": value, "judgment": inference.text(), "status": status });
        inference.sugar.into_iter().for_each(|sugar| fields["sugar"] = json!(sugar));
        fields["conditions"] =
            inference.conditions.iter().map(|it| json!({ "text": it.text, "holds": it.holds })).collect();
        if inference.is_cut {
            fields["cut"] = json!(true);
        }
        let mut fields = fields.to_string();
        fields.pop();
        fields + ",\"premises\":["
    };
    let mut forest = |out: &mut String, roots: &[usize]| {
        let mut pending: Vec<Option<usize>> = roots.iter().rev().copied().map(Some).collect();
        while let Some(next) = pending.pop() {
            work.tick()?;
            let Some(inference) = next.map(|index| &derivation.inferences[index]) else {
                *out += "]}";
                continue;
            };
            if out.ends_with('}') {
                out.push(',');
            }
            *out += &head(inference);
            pending.push(None);
            pending.extend(inference.premises.iter().rev().copied().map(Some));
        }
        Ok(())
    };
    let mut out = String::new();
    let mut threads: &[usize] = &[];
    if let Some(start) = &derivation.start {
        let last = derivation.roots.last().map_or(start, |&root| &derivation.inferences[root].value);
        out += &format!("{{\"rule\":\"reductions\",\"expr\":{},\"value\":{},\"premises\":[", json!(start), json!(last));
        forest(&mut out, &derivation.roots)?;
        out.push(']');
    } else if let Some((main, others)) = derivation.roots.split_first() {
        forest(&mut out, &[*main])?;
        // The root stays open, for the fields that follow.
        out.pop();
        threads = others;
    }
    out += ",\"legend\":";
    out += &serde_json::to_string(&derivation.legend.iter().map(|it| &it.text).collect::<Vec<_>>()).unwrap_or_default();
    if !threads.is_empty() {
        out += ",\"threads\":[";
        forest(&mut out, threads)?;
        out.push(']');
    }
    Ok(out + "}\n")
}
