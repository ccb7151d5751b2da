//! Whose error is shown for a text that no language reads, and what is added to it.

use super::{Detection, Mark, header, in_turn};
use crate::lang::reading::Breadth;
use crate::lang::{Feature, Language, Rejection, ocaml};
use crate::syntax::token::{Class, Lexicon};
use crate::syntax::{Diagnostic, Severity, Source};

/// With the comments of every language.
static ANY: Lexicon = Lexicon {
    keywords: "",
    line_comments: &["//", "---", "***", "# ", "% ", "-- "],
    block_comments: &[("/*", "*/"), ("(*", "*)"), ("{-", "-}")],
    comments_nest: false,
};

/// The first in the table of those that a text has.
fn mark_of(source: &Source) -> Option<Mark> {
    if ocaml::is_marked(source.text()) {
        return Some(Mark::Term);
    }
    let tokens = ANY.scan(source.text()).into_iter().filter(|token| token.class != Class::Comment);
    let words: Vec<&str> = tokens.map(|token| source.slice(token.span)).collect();
    let mark_at = |at: usize| match words[at..] {
        ["⊢" | "val" | "vcc" | "def" | "Box", ..] | ["λ", "(", ..] => Some(Mark::Family),
        ["\\" | "fn" | "lambda", ..] => Some(Mark::Calculus),
        ["λ" | "=>", ..] | ["var", _, "=", ..] => Some(Mark::Function),
        ["define" | "auto", ..] => Some(Mark::Calculator),
        ["let" | "letrec" | "proc" | "class", ..] => Some(Mark::Let),
        _ => None,
    };
    (0..words.len()).filter_map(mark_at).min_by_key(|&mark| mark as u8)
}

impl Detection<'_> {
    /// Of the languages that the text's marks point to, the one that got furthest. `known` are the second round's.
    pub(super) fn blamed(&self, source: &Source, mut known: Vec<Rejection>) -> Box<Rejection> {
        let mut languages = in_turn(|it| it.first_round);
        languages.extend(in_turn(|it| it.second_round).into_iter().filter(|it| it.recognition.first_round.is_none()));
        if let Some(only) = self.narrowed {
            languages = vec![only];
        } else if self.request.term.is_some() {
            languages.retain(|it| it.has_terms());
        } else if let Some(mark) = mark_of(source) {
            languages.retain(|it| it.recognition.marks.contains(&mark));
        }
        let rejection_of = |language: &'static Language| match known.iter().position(|it| it.language == Some(language))
        {
            Some(at) => Some(Box::new(known.swap_remove(at))),
            None => self.attempt(source, language, Breadth::Widened).err(),
        };
        let rejections: Vec<_> = languages.into_iter().filter_map(rejection_of).collect();
        let furthest = rejections
            .into_iter()
            .rev()
            .max_by_key(|it| (it.reach(), it.language.is_none_or(|it| !it.recognition.yields_ties)));
        furthest.unwrap_or_else(|| Rejection::whole(Diagnostic::new(Severity::Error, "no language fits")))
    }
}

/// With a cure for what is wrong with the text as a whole.
pub(super) fn advised(mut rejection: Box<Rejection>, detection: &Detection) -> Box<Rejection> {
    let Rejection { source, diagnostic, language, terms, .. } = &mut *rejection;
    if !terms.is_empty() {
        return rejection;
    } else if detection.unnumbered.is_none() && is_mostly_numbered(detection.source.text()) {
        diagnostic.help = Some("the lines seem to start with line numbers; remove them".into());
    } else if detection.request.rules.is_some() {
        return rejection;
    } else if language.is_none_or(|it| !it.has(Feature::Types))
        && diagnostic.span().is_some_and(|span| source.slice(span) == "->")
    {
        let cure = "a function is `x => e` in the FAE family, `proc(x) e` in fun, and `fn x => e` in lambda";
        diagnostic.help = Some(cure.into());
    } else if let Some(extension) = header::unknown_extension(detection.source.text()) {
        let own = diagnostic.cure(crate::syntax::Interface::CommandLine).map_or(String::new(), |help| help + "; ");
        diagnostic.help = Some(format!("{own}a rules file can define `{extension}`, with --rules"));
        diagnostic.other_language = None;
    }
    rejection
}

fn is_mostly_numbered(text: &str) -> bool {
    let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).take(50).collect();
    let numbers: Vec<u32> = lines.iter().filter_map(|line| line.split_whitespace().next()?.parse().ok()).collect();
    numbers.len() >= 3 && numbers.len() * 2 > lines.len() && numbers.is_sorted_by(|a, b| a < b)
}
