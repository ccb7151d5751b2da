//! A sheet is the text of a built-in language's rules, for one choice of its features and modes.
//!
//! The rules are stated once, in files that are compiled in. Those are written as definitions are, with four more kinds of
//! line. Three spaces part the arguments of each.
//!
//! | Line | Means |
//! |---|---|
//! | `when A and not B or C` | What follows counts only where these words hold, up to the next `when` or `always`. |
//! | `always` | What follows counts everywhere. |
//! | `spell   σ°   σ′` | All of the sheet has the second text in place of the first. |
//! | `omit   , M₁   , M` | All of the sheet does without these texts, as a language without a memory does. |

use super::definition::{Keyword, outline};
use super::lines::Block;
use super::listing::Paragraph;
use crate::syntax::{Source, Span, intern};

/// What stands between two premises, and on each side of the dots of a range of them.
const GAP: &str = "    ";

pub struct Sheet {
    /// The lines of its sorts, judgments and functions.
    pub declarations: Vec<String>,
    pub rules: Vec<Paragraph>,
}

impl Sheet {
    /// `holds` says which words of a `when` are true.
    pub fn new(files: &[&'static str], holds: &dyn Fn(&str) -> bool) -> Sheet {
        let mut text = String::new();
        let mut spellings = Vec::new();
        for line in files.iter().flat_map(|file| lines_that_count(file, holds)) {
            match line.split("   ").collect::<Vec<_>>()[..] {
                ["spell", old, new] => spellings.push((old, new)),
                ["omit", ref texts @ ..] => spellings.extend(texts.iter().map(|&old| (old, ""))),
                _ => text.extend([line, "\n"]),
            }
        }
        let text = spellings.into_iter().fold(text, |text, (old, new)| text.replace(old, new));
        let source = Source::new(text);
        let outline = outline(&source).unwrap_or_else(|why| unreachable!("a built-in sheet reads: {}", why.message));
        let declarations = outline.declarations.iter().filter(|it| it.keyword != Keyword::Language);
        let lines =
            declarations.flat_map(|it| source.slice(it.whole).lines()).filter(|it| !it.trim().starts_with("//"));
        Sheet {
            declarations: lines.map(str::to_owned).collect(),
            rules: outline.rules.iter().map(|block| paragraph(&source, block)).collect(),
        }
    }

    /// The first rule of a name whose conclusion has some text in it.
    pub fn find(&self, name: &str, mark: &str) -> Option<&Paragraph> {
        self.rules.iter().find(|rule| rule.name == name && rule.conclusion.contains(mark))
    }
}

fn lines_that_count(file: &'static str, holds: &dyn Fn(&str) -> bool) -> Vec<&'static str> {
    let is_true = |word: &str| word.strip_prefix("not ").map_or_else(|| holds(word), |word| !holds(word));
    let (mut lines, mut counts) = (Vec::new(), true);
    for line in file.lines() {
        match line.strip_prefix("when ") {
            Some(condition) => counts = condition.split(" or ").any(|words| words.split(" and ").all(is_true)),
            None if line == "always" => counts = true,
            None => lines.extend(counts.then_some(line)),
        }
    }
    lines
}

/// A range of premises becomes one text.
fn paragraph(source: &Source, block: &Block) -> Paragraph {
    let is_dots = |span: &Span| source.slice(*span) == "…";
    let joined = |spans: &[Span]| spans.iter().map(|&span| source.slice(span)).collect::<Vec<_>>().join(GAP);
    Paragraph {
        name: intern(source.slice(block.name)),
        premises: block.premises.chunk_by(|one, next| is_dots(one) || is_dots(next)).map(joined).collect(),
        conclusion: source.slice(block.conclusion).to_owned(),
        blame: vec![],
    }
}

impl Paragraph {
    /// The rule for so many parameters or arguments, with each `x₁, …, xₙ` written out.
    pub fn with_items(&self, count: usize) -> Paragraph {
        let written = |text: &String| written_out(text, count).replace("[]", "").replace("λ(x₁).", "λx₁.");
        let premises: Vec<String> = self.premises.iter().map(written).collect();
        let premises = premises.iter().flat_map(|range| range.split(GAP)).filter(|it| !it.is_empty());
        Paragraph {
            premises: premises.map(str::to_owned).collect(),
            conclusion: written(&self.conclusion),
            ..self.clone()
        }
    }

    /// The premises that are no judgments, and that a derivation shows.
    pub fn side_conditions(&self) -> impl Iterator<Item = &str> {
        let is_shown = |premise: &&str| !premise.contains(['⇒', '⇓', '→']) && !premise.starts_with("where ");
        self.premises.iter().map(String::as_str).filter(is_shown)
    }
}

fn written_out(text: &str, count: usize) -> String {
    let range =
        [", ", GAP].into_iter().find_map(|between| Some((between, text.split_once(&format!("{between}…{between}"))?)));
    let Some((between, (before, after))) = range else { return text.to_owned() };
    // The first item is the longest end of what is before the dots that comes again after them.
    let mut ends = before.char_indices().map(|(at, _)| before.split_at(at));
    let Some((head, first)) = ends.find(|(_, first)| after.starts_with(&first.replace('₁', "ₙ"))) else {
        return text.to_owned();
    };
    let items: Vec<String> =
        "₁₂₃₄₅₆₇₈₉".chars().take(count).map(|index| first.replace('₁', &index.to_string())).collect();
    format!("{head}{}{}", items.join(between), written_out(&after[first.len()..], count))
}
