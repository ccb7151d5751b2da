//! Which language a text is in. Each language fills in a [`Recognition`], and nothing here knows any by name.
//!
//! A program that has a value must keep it, so the grammars that were released first get the first round, and all that
//! came later the second. The second can take a text from the first only if the first's reading is stuck.

mod blame;
mod header;
mod table;
mod takeover;
mod typing;

pub(super) use header::adds_conditionals;
pub use header::titles_in_comment;
pub use table::{Mark, Naming, Recognition, Sign, Suspicion};

use super::reading::{Breadth, Read, Request};
use super::{Feature, LANGUAGES, Language, Program, Rejection, ocaml};
use crate::syntax::{Diagnostic, Severity, Source, clean, encoding};

/// Why a program is in its language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    #[default]
    Asked,
    Extension,
    Header,
    Guess,
}

/// How a short, silent run ends.
#[derive(Clone, PartialEq, Eq)]
pub enum Trial {
    /// With its text, if it is a number, a boolean or a list.
    Value(Option<String>),
    Stuck,
    /// It ran out of steps or input, or read a name that was never set.
    Unclear,
}

struct Detection<'a> {
    request: &'a Request<'a>,
    source: Source,
    /// The same without the numbers down its left edge, if it has any.
    unnumbered: Option<Source>,
    /// The only language of the second round, if the extension says so.
    narrowed: Option<&'static Language>,
}

pub(super) fn read(text: &str, request: &Request) -> Read {
    let text = encoding::unix_lines(text);
    let source = clean::clean(&text);
    if source.text().trim().is_empty() {
        return Err(Rejection::whole(Diagnostic::new(Severity::Error, "the program is empty")));
    }
    let unnumbered = clean::without_line_numbers(&text).filter(|it| !it.text().trim().is_empty());
    let narrowed = Language::of_file(request.file).filter(|it| it.recognition.naming == Naming::Narrows);
    let detection = Detection { request, source, unnumbered, narrowed };
    let start = detection.unnumbered.as_ref().unwrap_or(&detection.source);
    match detection.choose(header::language(start.text())) {
        Ok(program) => Ok(header::heeded(program)),
        Err(rejection) => Err(blame::advised(rejection, &detection)),
    }
}

fn is_final(rejection: &Rejection) -> bool {
    rejection.diagnostic.severity == Severity::Limit || !rejection.terms.is_empty()
}

/// Those that have a turn in a round, in order.
fn in_turn(turn: fn(&Recognition) -> Option<u8>) -> Vec<&'static Language> {
    let mut languages: Vec<_> = LANGUAGES.into_iter().filter(|it| turn(&it.recognition).is_some()).collect();
    languages.sort_by_key(|it| (turn(&it.recognition), it.recognition.first_round));
    languages
}

impl Detection<'_> {
    fn choose(&self, in_header: Option<&'static Language>) -> Read {
        let names = [
            (self.request.language, Basis::Asked),
            (Language::of_file(self.request.file), Basis::Extension),
            (in_header, Basis::Header),
        ];
        let mut refusal = None;
        for (language, basis) in names.into_iter().filter_map(|(language, basis)| Some((language?, basis))) {
            let naming = if basis == Basis::Asked { Naming::Decides } else { language.recognition.naming };
            if naming == Naming::Narrows {
                continue;
            }
            match self.as_named(language) {
                Err(rejection) if naming == Naming::DecidesIfItParses => refusal = refusal.or(Some(rejection)),
                read => return read.map(|program| program.on(basis)),
            }
        }
        self.guess().map(|program| program.on(Basis::Guess)).map_err(|rejection| refusal.unwrap_or(rejection))
    }

    fn as_named(&self, language: &'static Language) -> Read {
        let by = |breadth| self.with_or_without_numbers(|source| self.attempt(source, language, breadth));
        if self.request.term.is_some() && !language.has_terms() {
            let needless =
                Diagnostic::new(Severity::Error, format!("a file of {} has no terms to choose from", language.title));
            return Err(Rejection::whole(needless.help("leave --term out")));
        }
        if !language.is_widened() || self.request.term.is_some() {
            return by(Breadth::Widened);
        }
        by(Breadth::Released)
            .or_else(|rejection| if is_final(&rejection) { Err(rejection) } else { by(Breadth::Widened) })
    }

    fn guess(&self) -> Read {
        if self.request.term.is_some() {
            return self.with_or_without_numbers(|source| self.second_round(source));
        }
        match self.with_or_without_numbers(|source| self.first_round(source)) {
            Ok(program) => Ok(self.reconsidered(program)),
            Err(rejection) if is_final(&rejection) => Err(rejection),
            Err(_) => self.with_or_without_numbers(|source| self.second_round(source)),
        }
    }

    fn attempt(&self, source: &Source, language: &'static Language, breadth: Breadth) -> Read {
        Program::in_language(source, language, breadth, self.request)
    }

    fn with_or_without_numbers(&self, fit: impl Fn(&Source) -> Read) -> Read {
        let Some(unnumbered) = &self.unnumbered else { return fit(&self.source) };
        // Several numbered lines may parse as they stand, as calls of numbers, but are never meant that way.
        let is_listing = unnumbered.line_count() > 1 && !unnumbered.text().trim_start().starts_with('-');
        let without = || {
            let note = Diagnostic::new(Severity::Note, "the line numbers down the left edge were removed");
            fit(unnumbered).map(|program| program.warned(note))
        };
        match fit(&self.source) {
            Ok(as_written) if is_listing => without().or(Ok(as_written)),
            Ok(as_written) => Ok(as_written),
            Err(_) => without(),
        }
    }

    fn first_round(&self, source: &Source) -> Read {
        let mut candidates = in_turn(|it| it.first_round).into_iter();
        while let Some(language) = candidates.next() {
            match self.attempt(source, language, Breadth::Released) {
                Ok(program) => {
                    let mut likelier =
                        candidates.filter(|other| !other.has(Feature::Types) && misreads(&program, other));
                    let better = likelier.find_map(|other| self.attempt(source, other, Breadth::Released).ok());
                    return Ok(better.unwrap_or(program));
                }
                Err(rejection) if is_final(&rejection) => return Err(rejection),
                Err(_) => {}
            }
        }
        Err(Rejection::whole(Diagnostic::new(Severity::Error, "no language fits")))
    }

    fn later_languages(&self) -> Vec<&'static Language> {
        self.narrowed.map_or_else(|| in_turn(|it| it.second_round), |only| vec![only])
    }

    fn second_round(&self, source: &Source) -> Read {
        let mut rejections = Vec::new();
        let mut are_terms_due = self.narrowed.is_none();
        for language in self.later_languages().into_iter().filter(|it| self.request.term.is_none() || it.has_terms()) {
            if are_terms_due && language.recognition.second_round > Some(ocaml::TURN) {
                are_terms_due = false;
                if ocaml::has_terms(source) {
                    return Program::of_terms(source, None, self.request);
                }
            }
            match self.attempt(source, language, Breadth::Widened) {
                Ok(program) if !(language.recognition.is_likely)(&program) => {}
                Ok(program) => return Ok(self.or_heir(program)),
                Err(rejection) if is_final(&rejection) => return Err(rejection),
                Err(rejection) => rejections.push(*rejection),
            }
        }
        Err(self.blamed(source, rejections))
    }
}

/// Whether a reading uses, and never binds, a name that is a keyword of another language: fun takes B's `write 1` for
/// a call.
fn misreads(program: &Program, other: &Language) -> bool {
    let tree = &program.tree;
    let is_bound = |word: &str| tree.binders().any(|(binder, _)| tree.name_of(binder) == word);
    other.lexicon.keywords.split_whitespace().any(|word| tree.symbol(word).is_some() && !is_bound(word))
}
