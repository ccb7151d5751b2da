//! Reads a program's first comment, which may name a language, what is added to it, and a mode.
//!
//! `/* FVAE (dynamic scoping) */`, `// call by need` and `/* MFAE + conditionals */` are all obeyed. A comment that starts
//! with a language and goes on in prose names only the language. Any other is prose.

use super::request::Request;
use crate::lang::{Basis, Feature, Language};
use crate::syntax::token::Class;
use crate::syntax::{Asked, Diagnostic, Pass, Scope, Span};

#[derive(Default)]
pub struct Header {
    /// The place of the comment's first line.
    pub span: Span,
    pub language: Option<&'static Language>,
    pub modes: Asked,
    pub added: Vec<Feature>,
    /// Why the text must not be run as it stands, if the comment names what is not built in.
    pub refusal: Option<Diagnostic>,
}

/// The inside of a comment that opens the text, as far as its first line goes.
fn comment(text: &str) -> &str {
    let first_line = text.trim_start().lines().next().unwrap_or("");
    let openers = ["/*", "//", "(*", "---", "***", "#", "%", "--"];
    let comment = openers.iter().find_map(|opener| first_line.strip_prefix(opener));
    comment.and_then(|it| it.split("*/").next()?.split("*)").next()).unwrap_or("")
}

/// The words of a leading comment that may name a rules file: its first word as a heading, and those in capitals.
pub fn titles_in_comment(text: &str) -> Vec<&str> {
    let comment = comment(text);
    let words: Vec<&str> = comment.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_heading = words.len() == 1 || comment.trim_start().split(' ').next().is_some_and(|it| it.ends_with(':'));
    let heading = if is_heading { words.first() } else { None };
    heading.into_iter().chain(words.iter().filter(|word| is_in_capitals(word))).copied().collect()
}

fn is_in_capitals(word: &str) -> bool {
    word.len() > 1 && !word.chars().any(char::is_lowercase)
}

impl Header {
    pub fn of(text: &str) -> Header {
        Header::read(text, false)
    }

    /// A person's work has `//` for its comments, whatever its language has.
    pub fn read(text: &str, is_work: bool) -> Header {
        let start = text.len() - text.trim_start().len();
        let first_line = text.trim_start().lines().next().unwrap_or("");
        let mut header = Header { span: Span::new(start, start + first_line.len()), ..Header::default() };
        let comment = comment(text).trim_matches([' ', '*', '/', '.']);
        let title = comment.split([' ', ':', ',', '(', '+']).next().unwrap_or("");
        let rest = comment[title.len()..].trim();
        let is_comment_of = |language: &&Language| {
            let first = language.lexicon.scan(first_line).first().map(|token| token.class);
            is_work || matches!(first, Some(Class::Comment | Class::OpenComment))
        };
        match Language::named(title).ok().filter(is_comment_of) {
            Some(language) => header.read_after(language, title, rest),
            None if is_in_capitals(title) && (title.ends_with("AE") || title.ends_with("FACE")) => {
                let cure = format!(
                    "write its rules in {title}.rules beside the program, or give a file with --rules; --lang runs it in a language that is built in"
                );
                header.refusal =
                    Some(Diagnostic::error(header.span, format!("there is no language {title}")).help(cure));
            }
            None => header.modes = Settings::read(comment).map_or(Asked::default(), |it| it.modes),
        }
        header
    }

    /// The language that is asked for, else the extension's, else its own.
    pub fn named_language(&self, request: &Request) -> Result<Option<(&'static Language, Basis)>, Diagnostic> {
        if let Some(language) = request.language {
            return Ok(Some((language, Basis::Asked)));
        }
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        match (Language::of_file(request.file), self.language) {
            (Some(by_extension), Some(by_header)) if by_extension != by_header => {
                let message = format!(
                    "the file's extension says {}, and its first comment says {}",
                    by_extension.title, by_header.title
                );
                let cure = format!("make the two agree, or choose {}", by_header.title);
                Err(Diagnostic::error(self.span, message).help(cure).pointing_to(by_header.name))
            }
            (Some(by_extension), _) => Ok(Some((by_extension, Basis::Extension))),
            (None, by_header) => Ok(by_header.map(|language| (language, Basis::Header))),
        }
    }

    /// `rest` is what follows the title of a language.
    fn read_after(&mut self, language: &'static Language, title: &str, rest: &str) {
        let settings = Settings::read(rest);
        // `fun` and `b` are also words of prose.
        let is_named = settings.is_some() || is_in_capitals(title) || rest.starts_with(':');
        self.language = is_named.then_some(language);
        let extension = rest.strip_prefix('+').or_else(|| rest.strip_prefix("with ")).map(str::trim);
        match (settings, extension) {
            (Some(Settings { modes, added }), _) if added.iter().all(|&feature| can_have(language, feature)) => {
                self.modes = modes;
                self.added = added;
            }
            (_, Some(extension)) if is_named && language.is_of_fae_family() => {
                let message = format!("{} with {extension} is not built in", language.title);
                let cure = format!(
                    "a rules file can define it, with --rules; --lang {} runs it as plain {}",
                    language.name, language.title
                );
                self.refusal = Some(Diagnostic::error(self.span, message).help(cure));
            }
            _ => {}
        }
    }
}

fn can_have(language: &Language, feature: Feature) -> bool {
    let is_untyped_member = language.is_of_fae_family() && !language.has(Feature::Types);
    match feature {
        _ if language.has(feature) => true,
        Feature::Conditionals => is_untyped_member,
        Feature::Lists => is_untyped_member && language.has(Feature::Lambda),
        Feature::Defaults => is_untyped_member && language.has(Feature::Variables),
        _ => false,
    }
}

#[derive(Default)]
struct Settings {
    modes: Asked,
    added: Vec<Feature>,
}

impl Settings {
    /// Nothing, if the words say anything but modes and features.
    fn read(words: &str) -> Option<Settings> {
        let words = words.to_lowercase();
        let words: Vec<&str> = words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut settings = Settings::default();
        let mut rest = &words[..];
        while !rest.is_empty() {
            rest = &rest[settings.take(rest)?..];
        }
        Some(settings)
    }

    /// Takes in the phrase that some words start with, and returns its length.
    fn take(&mut self, words: &[&str]) -> Option<usize> {
        let pass = match words {
            ["by", "value", "result", ..] => Some((Pass::ValueResult, 3)),
            ["by", "value", ..] => Some((Pass::Value, 2)),
            ["by", "name", ..] => Some((Pass::Name, 2)),
            ["by", "need", ..] => Some((Pass::Need, 2)),
            ["by", "reference", ..] => Some((Pass::Reference, 2)),
            ["cbv", ..] => Some((Pass::Value, 1)),
            ["cbn", ..] => Some((Pass::Name, 1)),
            ["cbr", ..] => Some((Pass::Reference, 1)),
            _ => None,
        };
        if let Some((pass, len)) = pass {
            self.modes.pass = Some(pass);
            return Some(len);
        }
        if let [kind @ ("dynamic" | "static" | "lexical"), "scope" | "scoping", ..] = words {
            self.modes.scope = Some(if *kind == "dynamic" { Scope::Dynamic } else { Scope::Static });
            return Some(2);
        }
        let (feature, len) = match words {
            ["with" | "and" | "under" | "using" | "call" | "pass" | "semantics" | "evaluation", ..] => return Some(1),
            ["conditional", "expressions", ..] => (Feature::Conditionals, 2),
            ["conditionals" | "conditional" | "booleans", ..] => (Feature::Conditionals, 1),
            ["lists", ..] => (Feature::Lists, 1),
            ["default", "arguments" | "parameters" | "values", ..] => (Feature::Defaults, 2),
            ["recursion", ..] => (Feature::Recursion, 1),
            ["boxes", ..] => (Feature::Boxes, 1),
            ["continuations", ..] => (Feature::Continuations, 1),
            _ => return None,
        };
        self.added.push(feature);
        Some(len)
    }
}
