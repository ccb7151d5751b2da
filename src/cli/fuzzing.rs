//! What the targets in `fuzz/` call: the commands' own paths from bytes to text, without files or a process.

use crate::analysis::collect::{Collector, Picture};
use crate::analysis::counterexample::{Generator, Vocabulary};
use crate::analysis::marking::{Examiner, Paper};
use crate::debugger::subject::ProgramTyping;
use crate::debugger::trace::Trace;
use crate::debugger::{Counterexample, Document, Reading, RulesFile, Runs, Setup};
use crate::export::{self, Page};
use crate::lang::{LANGUAGES, Language, desugared, library_file};
use crate::machine::Log;
use crate::rules::work::source_of_work;
use crate::syntax::bindings::Bindings;
use crate::syntax::encoding::{Decoded, decode};
use crate::syntax::{Asked, Diagnostic, Source, clean};
use crate::timeline::{Budget, Limits};
use crate::view::Wording;
use crate::view::work::{Report, filled_rows};
use std::rc::Rc;

const PAGE: Page = Page { width: 80, ascii: false };

/// Reads a text as a program of the language that the first byte picks, of a guessed one, or as a memory picture.
pub fn parsers(bytes: &[u8]) {
    let Some((&pick, rest)) = bytes.split_first() else { return };
    let Some(Decoded { text, .. }) = decode(rest) else { return };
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
        match Document::parse("input", text, LANGUAGES.get(pick).copied(), vec![]).map(Rc::new) {
            Ok(document) => {
                show_typing(&Setup { semantics: document.program.semantics(), document: document.clone() });
                export::bindings::text(&document.program, &Bindings::of(&document.program.tree), 0, PAGE)
            }
            Err(rejection) => rendered(&rejection.diagnostic, &rejection.source),
        }
    };
    assert_printable(&printed);
}

/// Loads the rules before a line `====` and prints them. Then it runs the program after that line and some that it
/// generates, and prints their panes.
pub fn rules(bytes: &[u8]) {
    let Some(Decoded { text, .. }) = decode(bytes) else { return };
    let (rules, program) = text.split_once("\n====\n").unwrap_or((&text, "0"));
    let file = match RulesFile::load("input", None, rules.to_owned(), &mut library_file) {
        Ok(file) => Rc::new(file),
        Err(rejection) => return assert_printable(&rendered(&rejection.diagnostic, &rejection.source)),
    };
    let listing = file.listing();
    assert_printable(&listing.text(PAGE.width));
    assert_printable(&export::rules::latex(&listing, false));
    let generated = file.extension().map(|rules| {
        let vocabulary = Vocabulary::shared_by(vec![rules.clone()]);
        let mut generator = Generator::new(&vocabulary, bytes.len() as u64);
        [(); 3].map(|()| vocabulary.text(&generator.program()))
    });
    let smallest = Counterexample::placeholder(Some(&file)).ok();
    for text in generated.into_iter().flatten().chain(smallest).chain([program.to_owned()]) {
        match Document::read("input", text, Reading { rules: Some(file.clone()), ..Reading::default() }) {
            Ok(document) => show(Setup { semantics: document.program.semantics(), document: Rc::new(document) }),
            Err(rejection) => assert_printable(&rendered(&rejection.diagnostic, &rejection.source)),
        }
    }
}

/// One byte picks a language of the library, and the rest is work in it.
pub fn work(bytes: &[u8]) {
    let Some((&pick, Some(Decoded { text, .. }))) = bytes.split_first().map(|(pick, rest)| (pick, decode(rest))) else {
        return;
    };
    let language = Language::all().nth(pick.into());
    let Ok(rules) = language.map_or(Ok(None), RulesFile::of_library) else { return };
    let examiner = Examiner::new(RulesFile::syllabus(rules.as_deref(), language, Asked::default()), &budget());
    let source = source_of_work(&text);
    let examined = match examiner.examine(Paper { name: "work", source: &source }, None) {
        Ok(examined) => examined,
        Err(refusal) => return assert_printable(&rendered(refusal.diagnostic(), &source)),
    };
    Report::of(&examined, &source).faults.iter().for_each(|fault| assert_printable(&rendered(fault, &source)));
    let rows =
        examined.marker.fill(&source).map(|it| filled_rows(&it, examined.marker.calculus(), &source, PAGE.width));
    assert_printable(&PAGE.rows(rows.into_iter().flatten().flatten()));
}

/// Prints a run's panes in its middle and at its end, and its comparison with its base.
fn show(setup: Setup) {
    show_typing(&setup);
    assert_printable(&desugared(&setup.document.program, 1 << 12).unwrap_or_default());
    let setups = setup.beside_base().unwrap_or_else(|_| vec![setup]);
    let Ok(mut session) = Runs::session(setups, Log::without_input(), &budget()) else { return };
    session.complete();
    assert_printable(&export::comparison::text(&session, PAGE));
    session.focus = session.lanes.len() - 1;
    for step in [session.lane().cursor().len() / 2, u64::MAX] {
        session.go_to(step);
        session.settle();
        assert_printable(&(export::panes::text(session.lane(), &[], PAGE) + &session.lane().sentence(Wording::USUAL)));
    }
}

/// Prints a typing's panes in its middle and at its end, if the language has types.
fn show_typing(setup: &Setup) {
    let Ok(mut session) = ProgramTyping::session(setup, &budget()) else { return };
    session.complete();
    for step in [session.lane().cursor().len() / 2, u64::MAX] {
        session.go_to(step);
        session.settle();
        assert_printable(&(export::panes::text(session.lane(), &[], PAGE) + &session.lane().sentence(Wording::USUAL)));
    }
}

/// Reads a trace, verifies it, opens it and prints its panes.
pub fn trace(bytes: &[u8]) {
    let Some(Ok(trace)) = decode(bytes).map(|it| Trace::parse(&it.text)) else { return };
    if let (Ok(_), Ok(mut session)) = (trace.verify(&budget()), trace.open(&budget())) {
        session.settle();
        assert_printable(&export::panes::text(session.lane(), &[], PAGE));
        session.notes.iter().for_each(|note| assert_printable(&note.text));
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
