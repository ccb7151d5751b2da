//! The occurrences of names, numbered under the source as an exam asks for them.

use super::{Page, json::place};
use crate::analysis::unset;
use crate::lang::Program;
use crate::syntax::bindings::{Bindings, Role};
use crate::syntax::{Mention, Span};
use crate::view::text;
use serde_json::{Value, json};
use std::collections::BTreeSet;

#[derive(Default)]
struct Summary {
    free: Vec<usize>,
    binding: Vec<usize>,
    bound: Vec<(usize, usize)>,
    shadows: Vec<(usize, usize)>,
}

impl Summary {
    /// With the occurrences numbered from `first`.
    fn of(bindings: &Bindings, first: usize) -> Summary {
        let mut summary = Summary::default();
        for (index, occurrence) in (first..).zip(&bindings.occurrences) {
            match occurrence.role {
                Role::Free => summary.free.push(index),
                Role::Predefined => {}
                Role::Bound(binder) => summary.bound.push((index, first + binder)),
                Role::Binding { shadows } => {
                    summary.binding.push(index);
                    summary.shadows.extend(shadows.map(|shadowed| (index, first + shadowed)));
                }
            }
        }
        summary
    }
}

pub fn text(program: &Program, bindings: &Bindings, first: usize, page: Page) -> String {
    let (source, mut out) = (&program.source, String::new());
    let (margin, mut pending) =
        (source.line_count().to_string().len(), (first..).zip(&bindings.occurrences).peekable());
    for line in 1..=source.line_count() {
        // Where names stand closer together than their numbers are long, the code is spread out.
        let (row, mut code, mut numbers) = (source.line_span(line), String::new(), String::new());
        let (mut at, mut column) = (row.start, 0);
        while let Some((index, occurrence)) = pending.next_if(|(_, it)| it.span.start < row.end) {
            let before = page.text(source.slice(Span { start: at, end: occurrence.span.start }));
            let crowding =
                (numbers.len() + usize::from(!numbers.is_empty())).saturating_sub(column + text::width(&before));
            code += &(before.clone() + &" ".repeat(crowding));
            column += text::width(&before) + crowding;
            numbers += &format!("{}{index}", " ".repeat(column - numbers.len()));
            at = occurrence.span.start;
        }
        code += &page.text(source.slice(Span { start: at, end: row.end }));
        out += format!("{line:>margin$} | {code}").trim_end();
        out += &if numbers.is_empty() { "\n".to_owned() } else { format!("\n{:margin$} | {numbers}\n", "") };
    }
    let summary = Summary::of(bindings, first);
    let singles = |items: &[usize]| items.iter().map(usize::to_string).collect::<Vec<_>>();
    let pairs = |items: &[(usize, usize)]| items.iter().map(|(from, to)| format!("{from}→{to}")).collect::<Vec<_>>();
    let lists = [
        ("free", singles(&summary.free)),
        ("binding", singles(&summary.binding)),
        ("bound", pairs(&summary.bound)),
        ("shadows", pairs(&summary.shadows)),
    ];
    let list = |(name, items): (&str, Vec<String>)| {
        page.text(&format!("{name:<8} {}\n", if items.is_empty() { "none".to_owned() } else { items.join(", ") }))
    };
    let marked = unset_reads(program, bindings, first).map_or(String::new(), |reads| {
        let read = |(index, name): &(usize, &str)| format!("{index} ({name})");
        let reads =
            if reads.is_empty() { "none".to_owned() } else { reads.iter().map(read).collect::<Vec<_>>().join(", ") };
        page.paragraph(&format!("may be read before they are set: {reads}"))
    });
    out + "\n" + &lists.map(list).concat() + &marked
}

/// Where variables need no declaration: the occurrences that may be read before they are set, each with its name.
fn unset_reads<'a>(program: &'a Program, bindings: &Bindings, first: usize) -> Option<Vec<(usize, &'a str)>> {
    let occurrence = |read: Mention| Some((first + bindings.at(read.span.start)?, &program.tree[read.name]));
    program
        .language
        .facts
        .unset_reads_zero
        .then(|| unset::reads(&program.tree).into_iter().filter_map(occurrence).collect())
}

pub fn json(program: &Program, bindings: &Bindings, first: usize) -> Value {
    let occurrence = |(index, it): (usize, &crate::syntax::bindings::Occurrence)| {
        super::json::merged(json!({ "index": index, "name": &program.tree[it.name] }), place(&program.source, it.span))
    };
    let Summary { free, binding, bound, shadows } = Summary::of(bindings, first);
    let occurrences: Value = (first..).zip(&bindings.occurrences).map(occurrence).collect();
    let mut report = json!({ "status": "value", "occurrences": occurrences, "free": free, "binding": binding, "bound": bound, "shadows": shadows, "lang": program.language.name });
    if let Some(reads) = unset_reads(program, bindings, first) {
        report["uninitialized"] = reads.iter().map(|it| it.1).collect::<BTreeSet<_>>().into_iter().collect();
        report["uninitialized_reads"] = reads.iter().map(|it| it.0).collect();
    }
    report
}
