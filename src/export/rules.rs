//! A rules file for LaTeX. It needs only amssymb.

use super::derivation::latex::{document, label, math_with};
use crate::rules::{Listing, Paragraph};

pub fn latex(listing: &Listing, standalone: bool) -> String {
    let mut out = String::from("\\begin{flushleft}\n");
    for line in [&listing.heading].into_iter().chain(&listing.declarations) {
        out += &format!("${}$\\par\n", math(&line.replace(" ~> ", " ⇝ ")));
    }
    out += "\\end{flushleft}\n";
    out.extend(listing.rules.iter().map(rule));
    document(&out, standalone, "\\usepackage{amssymb}")
}

fn math(text: &str) -> String {
    math_with(text, &['e', 'x', 'y', 'z', 'f', 'v', 'n', 'b', 'a', 'M'])
}

/// Three premises stand side by side.
fn rule(rule: &Paragraph) -> String {
    let row = |premises: &[String]| premises.iter().map(|premise| math(premise)).collect::<Vec<_>>().join(" \\qquad ");
    let rows: Vec<String> = rule.premises.chunks(3).map(row).collect();
    let above = format!("\\begin{{array}}{{c}}\\relax {}\\end{{array}}", rows.join(" \\\\\\relax "));
    format!("\\[ \\frac{{{above}}}{{{}}}\\ \\mbox{{{}}} \\]\n", math(&rule.conclusion), label(rule.name))
}
