//! A rules file for LaTeX. It needs only amssymb.

use super::derivation::latex::{document, label, math_with};
use crate::rules::{Listing, Paragraph};

pub fn latex(listing: &Listing, standalone: bool) -> String {
    let parts = std::iter::once(listing).chain(listing.typing.as_deref());
    document(&parts.map(part).collect::<String>(), standalone, "\\usepackage{amssymb}")
}

fn part(listing: &Listing) -> String {
    let letters = listing.letters.as_deref().unwrap_or(&['e', 'x', 'y', 'z', 'f', 'v', 'n', 'b', 'a', 'M']);
    let math = |text: &str| math_with(text, letters);
    let mut out = String::from("\\begin{flushleft}\n");
    for line in [&listing.heading].into_iter().chain(&listing.declarations).filter(|line| !line.is_empty()) {
        out += &format!("${}$\\par\n", math(&line.replace(" ~> ", " ⇝ ")));
    }
    out += "\\end{flushleft}\n";
    out + &listing.rules.iter().map(|it| rule(it, &math)).collect::<String>()
}

/// Three premises stand side by side.
fn rule(rule: &Paragraph, math: &dyn Fn(&str) -> String) -> String {
    let row = |premises: &[String]| premises.iter().map(|premise| math(premise)).collect::<Vec<_>>().join(" \\qquad ");
    let rows: Vec<String> = rule.premises.chunks(3).map(row).collect();
    let above = format!("\\begin{{array}}{{c}}\\relax {}\\end{{array}}", rows.join(" \\\\\\relax "));
    format!("\\[ \\frac{{{above}}}{{{}}}\\ \\mbox{{{}}} \\]\n", math(&rule.conclusion), label(rule.name))
}
