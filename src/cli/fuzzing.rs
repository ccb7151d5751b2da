//! What the targets in `fuzz/` call: the commands' own paths from bytes to text, without files or a process.

use crate::analysis::bindings::Bindings;
use crate::analysis::collect::{Collector, Picture};
use crate::debugger::trace::Trace;
use crate::export::{self, Page};
use crate::lang::{LANGUAGES, Program};
use crate::syntax::{Diagnostic, Source, clean, encoding::decode};
use crate::timeline::{Budget, Limits};
use std::rc::Rc;

const PAGE: Page = Page { width: 80, ascii: false };

/// Reads a text as a program of the language that the first byte picks, of a guessed one, or as a memory picture.
pub fn parsers(bytes: &[u8]) {
    let Some((&pick, rest)) = bytes.split_first() else { return };
    let Some(text) = decode(rest) else { return };
    let pick = usize::from(pick) % (LANGUAGES.len() + 2);
    let printed = if pick > LANGUAGES.len() {
        let source = clean::clean(&text);
        match Picture::parse(source.text()) {
            Ok(picture) => {
                export::collection::text(&Rc::new(picture), &Collector::ALL, PAGE, &budget()).unwrap_or_default()
            }
            Err(diagnostic) => rendered(&diagnostic, &source),
        }
    } else {
        match Program::parse(&text, LANGUAGES.get(pick).copied()) {
            Ok(program) => export::bindings::text(&program, &Bindings::of(&program.tree), 0, PAGE),
            Err(rejection) => rendered(&rejection.diagnostic, &rejection.source),
        }
    };
    assert_printable(&printed);
}

/// Reads a trace, verifies it, opens it and prints its panes.
pub fn trace(bytes: &[u8]) {
    let Some(Ok(trace)) = decode(bytes).map(|text| Trace::parse(&text)) else { return };
    if let (Ok(_), Ok(mut session)) = (trace.verify(&budget()), trace.open(&budget())) {
        session.settle();
        assert_printable(&export::panes::text(session.lane(), &[], PAGE));
        session.bookmarks.iter().for_each(|bookmark| assert_printable(&bookmark.note));
        assert!(
            session.trace().is_ok_and(|it| Trace::parse(&it.to_json()).is_ok()),
            "a trace that opens can be saved again"
        );
    }
}

fn budget() -> Budget {
    Budget::new(Limits { steps: 300, ..Limits::default() })
}

fn rendered(diagnostic: &Diagnostic, source: &Source) -> String {
    export::diagnostic::render(diagnostic, Some(source), "input", false)
}

fn assert_printable(text: &str) {
    assert!(text.chars().all(|c| c == '\n' || clean::visible(c) == c), "a control character is printed: {text:?}");
}
