//! What a program's first comment says: a language, an extension of it, or a mode.

use crate::lang::{Feature, Language, Program};
use crate::syntax::token::Class;
use crate::syntax::{Asked, Diagnostic, Mode, Pass, Scope, Semantics, Severity, Span};

/// The inside of a comment that opens the text, as far as its first line goes.
fn comment(text: &str) -> &str {
    let first_line = text.trim_start().lines().next().unwrap_or("");
    let comment = ["/*", "//", "(*", "---", "***", "#"].iter().find_map(|opener| first_line.strip_prefix(opener));
    comment.and_then(|it| it.split("*/").next()?.split("*)").next()).unwrap_or("")
}

/// The words of a leading comment that may name a language: its first word as a heading, and those in capitals.
pub fn titles_in_comment(text: &str) -> Vec<&str> {
    let comment = comment(text);
    let words: Vec<&str> = comment.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let titled = |word: &&str| word.len() > 1 && word.chars().all(|c| !c.is_lowercase());
    let is_heading = words.len() == 1 || comment.trim_start().split(' ').next().is_some_and(|it| it.ends_with(':'));
    let alone = if is_heading { words.first() } else { None };
    alone.into_iter().chain(words.iter().filter(|word| titled(word))).copied().collect()
}

pub(super) fn language(text: &str) -> Option<&'static Language> {
    let first_line = text.trim_start().lines().next()?;
    let titled = |word| Language::named(word).ok().filter(|it| it.recognition.has_header);
    let named = titles_in_comment(text).into_iter().find_map(titled);
    let first_token = |language: &Language| language.lexicon.scan(first_line).first().map(|token| token.class);
    named.filter(|language| matches!(first_token(language), Some(Class::Comment | Class::OpenComment)))
}

/// The words that name a mode, with its axis and its value.
const MODES: [(&str, &str, &str); 4] = [
    ("dynamic scop", Scope::AXIS, "dynamic"),
    ("by name", Pass::AXIS, "name"),
    ("by need", Pass::AXIS, "need"),
    ("by reference", Pass::AXIS, "reference"),
];

fn mode_in(words: &str) -> Option<(&'static str, &'static str)> {
    let said = words.to_lowercase().replace('-', " ");
    MODES.into_iter().find(|(phrase, ..)| said.contains(phrase)).map(|(_, axis, value)| (axis, value))
}

pub(in crate::lang) fn adds_conditionals(text: &str) -> bool {
    extension(text).is_some_and(|it| it.to_lowercase().starts_with("conditional"))
}

/// What a first comment adds to its language, if nothing that is built in does that.
pub(super) fn unknown_extension(text: &str) -> Option<&str> {
    extension(text).filter(|it| !adds_conditionals(text) && mode_in(it).is_none())
}

/// What follows the language in `X + other` or `X with other`.
fn extension(text: &str) -> Option<&str> {
    let (comment, title) = (comment(text), language(text)?.title);
    let rest = comment[comment.find(title)? + title.len()..].trim();
    rest.strip_prefix('+').or_else(|| rest.strip_prefix("with ")).map(str::trim).filter(|it| !it.is_empty())
}

/// With a word about a header that names another language than the one that reads it.
pub(super) fn heeded(program: Program) -> Program {
    let (text, title) = (program.source.text(), program.title());
    let is_like_a_member = |word: &&str| word.ends_with("AE") || word.ends_with("ACE");
    let remark = match language(text) {
        _ if program.rules.is_some() => None,
        Some(named) if named.has(Feature::Types) && named != program.language => Some(Diagnostic::new(
            Severity::Note,
            format!("the first comment names {}, and this is read as {title}", named.title),
        )),
        Some(_) => None,
        None if program.basis == super::Basis::Asked => None,
        None => titles_in_comment(text).into_iter().find(is_like_a_member).map(|word| {
            let message = format!("there is no language {word}, so {title} runs this in its place");
            let help = format!("if {word} has rules of its own, write them in {word}.rules beside the program");
            Diagnostic::new(Severity::Warning, message).help(help)
        }),
    };
    remark.into_iter().fold(program, Program::warned)
}

impl Program {
    /// For a mode that the first comment names. It is not obeyed, since such texts have always run without it.
    pub fn unheeded_mode(&self, semantics: Semantics, asked: Asked) -> Option<Diagnostic> {
        let text = self.source.text();
        if language(text).is_none() && titles_in_comment(text).iter().all(|word| !word.ends_with('E')) {
            return None;
        }
        let (axis, value) = mode_in(comment(text))?;
        let meant = semantics.set(axis, value).ok()?;
        let matters = self.language.admit(meant).is_ok_and(|notices| notices.is_empty());
        if asked.has(axis)
            || semantics.get(axis) != self.language.semantics().get(axis)
            || meant == semantics
            || !matters
        {
            return None;
        }
        let (meant, used) = (meant.describe(axis), semantics.describe(axis));
        let first_token = self.tokens.first().map_or(Span::default(), |token| token.span);
        let warning =
            Diagnostic::new(Severity::Warning, format!("the first comment says {meant}, and this runs with {used}"));
        Some(warning.mark(first_token, "").help(format!("--{axis} {value} runs it as the comment says")))
    }
}
