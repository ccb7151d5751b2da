//! Divides a rules file over a typed language into what the machine needs and what the prover does.

use crate::rules::definition::{outline, source_of};
use crate::rules::lines::{Block, KEYWORDS};
use crate::syntax::{Diagnostic, Source, encoding};

/// Each half has the other's lines left blank, so that a line has one number in all three texts.
pub struct Halves {
    pub running: String,
    pub typing: String,
}

/// Whether a conclusion is `σ ⊢ e ⇒ v` or `v ⇓ v′`, by its look.
fn is_about_running(conclusion: &str) -> bool {
    let has = |signs: &[&str]| signs.iter().any(|sign| conclusion.contains(sign));
    let starts = |words: &[&str]| words.iter().any(|word| conclusion.starts_with(word));
    !starts(&["Γ", "G"])
        && (starts(&["σ", "env"]) || has(&["⇓", " forces "]) || (has(&["⊢", "|- "]) && has(&["⇒", "==>"])))
}

fn keeping(text: &str, is_kept: impl Fn(usize) -> bool) -> String {
    text.split('\n')
        .enumerate()
        .map(|(index, line)| if is_kept(index) { line } else { "" })
        .collect::<Vec<_>>()
        .join("\n")
}

/// An error comes with the text that it points into.
pub fn divide(text: &str) -> Result<Halves, Box<(Source, Diagnostic)>> {
    let plain = source_of(text);
    let keywords: Vec<&str> =
        plain.text().split('\n').map(|line| line.split_whitespace().next().unwrap_or("")).collect();
    let is_heading = |line: usize| keywords[line] == "language";
    let mut is_running: Vec<bool> = keywords.iter().map(|word| KEYWORDS[1..].contains(word)).collect();
    let rest = Source::new(keeping(plain.text(), |line| !is_running[line]));
    let rules = outline(&rest).map_err(|diagnostic| Box::new((rest.clone(), diagnostic)))?.rules;
    for Block { premises, name, conclusion } in rules.iter().filter(|it| is_about_running(rest.slice(it.conclusion))) {
        for span in premises.iter().chain([name, conclusion]) {
            is_running[rest.line_of(span.start) - 1] = true;
        }
    }
    Ok(Halves {
        running: keeping(&encoding::unix_lines(text), |line| is_heading(line) || is_running[line]),
        typing: keeping(plain.text(), |line| !is_running[line]),
    })
}
