//! Turns a text into a [`Program`].
//!
//! The language is the one that is asked for, else the extension's, else the first comment's (`header.rs`). With none of
//! them, `guess.rs` holds the readings of all languages against each other. No program is run to find out. If nothing
//! reads the text, `blame.rs` chooses whose error to show.
//!
//! A text may be more than a program. `paste/` reads a judgment from a paper, `ocaml/` finds the terms in an OCaml file,
//! and `suite.rs` finds the program strings in a file of tests. In the end the language's own grammar makes the tree
//! (`lowering.rs`).

mod blame;
mod card;
mod defined;
mod guess;
mod header;
mod left_out;
mod lowering;
mod ocaml;
mod paste;
mod request;
mod suite;
mod work;

pub use header::titles_in_comment;
pub use request::Request;
pub use work::{Heading, Surroundings};

use super::{Basis, Language, MAX_SOURCE_BYTES, Program, Read, Rejection, Term};
use crate::syntax::{Diagnostic, Severity, Source, clean, encoding};
use header::Header;

impl Program {
    /// Parses in the given language; else in the one that a first comment names; else in the one that fits.
    pub fn parse(text: &str, language: Option<&'static Language>) -> Read {
        Program::read(text, &Request { language, ..Request::default() })
    }

    pub fn read(text: &str, request: &Request) -> Read {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(Rejection::whole(Diagnostic::new(Severity::Limit, "the program is larger than 16 MiB")));
        }
        let text = encoding::unix_lines(text);
        let source = clean::clean(&text);
        if source.text().trim().is_empty() {
            return Err(Rejection::whole(Diagnostic::new(Severity::Error, "the program is empty")));
        }
        if let Some(definition) = request.definition {
            return Program::of_definition(&text, definition);
        }
        let language = request.rules.map(|rules| rules.language).or(request.language);
        let request = Request { language, ..*request };
        match clean::without_line_numbers(&text).filter(|it| !it.text().trim().is_empty()) {
            Some(unnumbered) => read_numbered(&source, &unnumbered, &request),
            None => read_source(&source, &request).map_err(blame::about_line_numbers),
        }
    }

    /// All the terms of a text in this program's language, or in another that is written alike.
    pub fn terms_in(&self, text: &str) -> Vec<Term> {
        // No term has an empty name, so the answer is the list.
        let request = Request { language: Some(self.language), term: Some(""), ..Request::default() };
        Program::read(text, &request).err().map_or(vec![], |rejection| rejection.terms)
    }
}

/// Reads a text that has numbers down its left edge, which may or may not be part of the program.
fn read_numbered(source: &Source, unnumbered: &Source, request: &Request) -> Read {
    let without_numbers = || {
        let note = Diagnostic::new(Severity::Note, "the line numbers down the left edge were removed");
        read_source(unnumbered, request).map(|program| program.warned(note))
    };
    // Several numbered lines may parse as they stand, as calls of numbers, but are never meant that way.
    let is_listing = unnumbered.line_count() > 1 && !unnumbered.text().trim_start().starts_with('-');
    match read_source(source, request) {
        Ok(as_written) if is_listing => without_numbers().or(Ok(as_written)),
        Ok(as_written) => Ok(as_written),
        Err(_) => without_numbers(),
    }
}

fn read_source(source: &Source, request: &Request) -> Read {
    if suite::is_suite(source, request.file) {
        let test = suite::choose(source, request.term)?;
        let program = read_source(&test.source, &Request { file: "", term: None, ..*request })?;
        return Ok(test.around(program));
    }
    let header = Header::of(source.text());
    let request = &Request { added: &header.added, ..*request };
    let named = header.named_language(request).map_err(|why| Rejection::new(source.clone(), why, None))?;
    let read = match named {
        Some((language, basis)) => guess::in_language(source, language, request).map(|program| program.on(basis)),
        None if ocaml::is_meant(source, request.file) => {
            ocaml::program(source, None, request.term).map(|program| program.on(Basis::Extension))
        }
        None => guess::best_reading(source, request).map(|program| program.on(Basis::Guess)),
    };
    let mut program = read.map_err(|rejection| left_out::explained(rejection, request))?;
    program.modes.scope = header.modes.scope;
    program.modes.pass = header.modes.pass;
    Ok(program)
}
