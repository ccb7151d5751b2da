//! Divides a rules file into declarations and rules, by its lines.

use crate::syntax::{Diagnostic, Source, Span};

pub const KEYWORDS: [&str; 6] = ["language", "syntax", "value", "sugar", "rewrite", "type"];

#[derive(Default)]
pub struct Outline {
    pub declarations: Vec<Declaration>,
    pub rules: Vec<Block>,
    /// The first line that is not blank.
    pub first: Span,
}

pub struct Declaration {
    pub keyword: &'static str,
    pub whole: Span,
    /// What follows the keyword.
    pub rest: Span,
}

/// The lines of one rule.
pub struct Block {
    pub premises: Vec<Span>,
    pub name: Span,
    pub conclusion: Span,
}

/// The part of a span that a part of its text is.
pub fn within(source: &Source, span: Span, range: std::ops::Range<usize>) -> Span {
    trimmed(source, Span::new(span.start as usize + range.start, span.start as usize + range.end))
}

/// What is before and after the `len` bytes at an offset into a span.
pub fn around(source: &Source, span: Span, at: usize, len: usize) -> (Span, Span) {
    (within(source, span, 0..at), within(source, span, at + len..span.len() as usize))
}

pub fn trimmed(source: &Source, span: Span) -> Span {
    let text = source.slice(span);
    let start = span.start as usize + text.len() - text.trim_start().len();
    Span::new(start, start + text.trim().len())
}

pub fn outline(source: &Source) -> Result<Outline, Diagnostic> {
    let (mut outline, mut premises) = (Outline::default(), Vec::new());
    let mut name: Option<Span> = None;
    let lines = (1..=source.line_count()).map(|number| {
        let line = source.line_span(number);
        within(source, line, 0..source.slice(line).find("//").unwrap_or(line.len() as usize))
    });
    for line in lines.filter(|line| line.len() > 0) {
        if outline.first.len() == 0 {
            outline.first = line;
        }
        let text = source.slice(line);
        let first_word = text.split(' ').next().unwrap_or(text);
        if let Some(keyword) = KEYWORDS.into_iter().find(|keyword| *keyword == first_word) {
            let rest = within(source, line, keyword.len()..text.len());
            outline.declarations.push(Declaration { keyword, whole: line, rest });
        } else if let Some(found) = bar(source, line)? {
            if let Some(earlier) = name.replace(found) {
                return Err(no_conclusion(source, earlier));
            }
        } else if let Some(name) = name.take() {
            outline.rules.push(Block { premises: std::mem::take(&mut premises), name, conclusion: line });
        } else {
            check_slip(source, line, first_word)?;
            premises.extend(side_by_side(source, line));
        }
    }
    if let Some(name) = name {
        return Err(no_conclusion(source, name));
    }
    match premises.first() {
        Some(&stray) => Err(Diagnostic::error(stray, "this is no declaration, and no bar comes under it")
            .help("a rule is its premises, a bar such as `----- Name`, and one line of conclusion")),
        None => Ok(outline),
    }
}

pub fn no_conclusion(source: &Source, name: Span) -> Diagnostic {
    Diagnostic::error(name, format!("the rule {} has no conclusion", source.slice(name)))
        .help("write it on the line under the bar")
}

fn check_slip(source: &Source, line: Span, word: &str) -> Result<(), Diagnostic> {
    let is_word = word.len() > 3 && word.chars().all(|c| c.is_ascii_alphabetic() || c == ':');
    let text = source.slice(line);
    let is_premise = ["⊢", "|-", "⇓", "forces", " = "].iter().any(|sign| text.contains(sign));
    match crate::syntax::nearest(word, KEYWORDS) {
        Some(meant) if is_word && !is_premise => {
            let error =
                Diagnostic::error(within(source, line, 0..word.len()), format!("there is no declaration `{word}`"));
            Err(error.help(format!("did you mean `{meant}`?")))
        }
        _ => Ok(()),
    }
}

/// The name after a bar, if the line is one.
pub fn bar(source: &Source, line: Span) -> Result<Option<Span>, Diagnostic> {
    let text = source.slice(line);
    let after = text.trim_start_matches(['-', '─', '━', '―']);
    if text[..text.len() - after.len()].chars().count() < 3 {
        return Ok(None);
    }
    let mut name = within(source, line, text.len() - after.len()..text.len());
    let written = source.slice(name);
    if [("[", "]"), ("(", ")")].iter().any(|(open, close)| written.starts_with(open) && written.ends_with(close)) {
        name = within(source, name, 1..written.len() - 1);
    }
    if name.len() == 0 {
        return Err(Diagnostic::error(line, "this rule has no name").help("write one after the bar: `----- Name`"));
    }
    if source.slice(name).contains(' ') || source.slice(name).chars().count() > 32 {
        return Err(Diagnostic::error(name, "a rule's name is one word, of at most 32 characters")
            .help("join the words, as in `App_Ref`; a side condition goes above the bar"));
    }
    Ok(Some(name))
}

/// The premises on one line.
pub fn side_by_side(source: &Source, line: Span) -> Vec<Span> {
    let (mut premises, mut at) = (Vec::new(), 0);
    for part in source.slice(line).split("   ") {
        premises.push(within(source, line, at..at + part.len()));
        at += part.len() + 3;
    }
    premises.retain(|premise| premise.len() > 0);
    premises
}
