//! Every definition of the library and of the tests, on terms that are made from its grammar.

use super::rules::file;
use super::{Document, Setup, session, setup};
use crate::analysis::counterexample::by_grammar::Sampler;
use crate::debugger::{Reading, RulesFile};
use crate::forms::sorted::SortId;
use crate::lang::{LIBRARY, library_file};
use crate::machine::{Log, Stepper};
use crate::prover::{Calculus, MOST_CELLS, Purpose, Query, Run, Term};
use crate::rules::definition::source_of;
use crate::timeline::{Budget, Limits};
use crate::view::definition::Writer;
use crate::view::{Outcome, Wording};
use std::rc::Rc;

const TEACHERS: [&str; 5] = [
    include_str!("../../../tests/definitions/pcf.rules"),
    include_str!("../../../tests/definitions/control.rules"),
    include_str!("../../../tests/definitions/compiler.rules"),
    include_str!("../../../tests/definitions/tuples.rules"),
    include_str!("../../../tests/definitions/system-f.rules"),
];

pub(super) fn definitions() -> impl Iterator<Item = Rc<RulesFile>> {
    LIBRARY.map(|language| library(language.name)).into_iter().chain(TEACHERS.map(file))
}

fn library(name: &str) -> Rc<RulesFile> {
    file(&library_file(name).expect("a language of the library").text)
}

pub(super) fn calculus_of(rules: &RulesFile) -> Calculus {
    Calculus::new(rules.definition().expect("a definition").clone())
}

pub(super) fn terms(calculus: &Calculus, count: usize) -> Vec<Term> {
    let sort = calculus.program_sort(Purpose::Run).expect("a sort of programs");
    terms_of(calculus, sort, &[], count)
}

fn terms_of(calculus: &Calculus, sort: SortId, scope: &[Term], count: usize) -> Vec<Term> {
    let mut sampler = Sampler::new(calculus, |_| true, count as u64);
    let terms: Vec<Term> = (0..100 * count).filter_map(|n| sampler.term(sort, 3 + n % 24, scope)).take(count).collect();
    assert_eq!(terms.len(), count, "{}", calculus.definition.title);
    terms
}

pub(super) fn text(calculus: &Calculus, term: &Term) -> String {
    Writer::new(calculus).term(term, MOST_CELLS)
}

pub(super) fn under(rules: &Rc<RulesFile>, text: &str) -> Setup {
    let read = Document::read("test", text.to_owned(), Reading { rules: Some(rules.clone()), ..Reading::default() });
    let document = read.unwrap_or_else(|it| panic!("{}: {text}\n{}", rules.title(), it.diagnostic.brief()));
    Setup { semantics: document.program.semantics(), document: Rc::new(document) }
}

fn start(setup: &Setup) -> Run {
    Run::new(setup.document.program.clone(), Purpose::Run, &Budget::new(Limits::default())).expect("a run")
}

/// The parts of the configuration or of the judgment that a text asks about.
fn read_back(calculus: &Calculus, text: &str) -> Rc<[Term]> {
    let question = calculus.definition.read_program(&source_of(text));
    let question = question.unwrap_or_else(|it| panic!("{}: {text}\n{}", calculus.definition.title, it.brief()));
    let (Query::Steps(parts, _) | Query::Judgment(_, parts, _)) =
        Query::of(&question, Purpose::Run, calculus).expect("a query");
    parts
}

/// The value, unless the run is stuck or long.
fn value(setup: Setup, steps: u64) -> Option<String> {
    match session(vec![setup], steps).lane().ended(None)?.outcome {
        Outcome::Value { text, .. } => Some(text),
        _ => None,
    }
}

#[test]
fn a_printed_term_reads_back() {
    for rules in definitions() {
        let calculus = calculus_of(&rules);
        for term in terms(&calculus, 300) {
            let text = text(&calculus, &term);
            assert!(read_back(&calculus, &text).contains(&term), "{}: {text}", rules.title());
        }
    }
}

/// Unlike programs, these have maps, locations, closures and primed names.
#[test]
fn a_printed_configuration_reads_back() {
    for rules in definitions() {
        let calculus = calculus_of(&rules);
        for term in terms(&calculus, 60) {
            let mut run = start(&under(&rules, &text(&calculus, &term)));
            for _ in 0..12 {
                let Some(board) = run.board() else { break };
                let text = Writer::new(&calculus).configuration(&board.configuration, MOST_CELLS);
                assert!(read_back(&calculus, &text) == board.configuration, "{}: {text}", rules.title());
                run.step(&Log::default());
            }
        }
    }
}

#[test]
fn substitution_never_captures() {
    let mut renamed = 0;
    for rules in [library("beta"), library("l3"), file(TEACHERS[0]), file(TEACHERS[3]), file(TEACHERS[4])] {
        let calculus = calculus_of(&rules);
        let sort = calculus.program_sort(Purpose::Run).expect("a sort of programs");
        let is_variable = |&own: &SortId| calculus.grammar().sorts[own].roots.contains(&"x".to_owned());
        let variables = (0..calculus.grammar().sorts.len()).find(is_variable).expect("a sort of variables");
        let [x, y, unused] = ["x", "y", "unused"].map(|name| calculus.name(variables, name));
        let open = |count| terms_of(&calculus, sort, &[x.clone(), y.clone()], count);
        for (term, replacement) in open(400).iter().zip(open(401)) {
            // No binder has the unused name, so putting it for `y` first leaves nothing to capture.
            let harmless = calculus.substitute(&y, &unused, &replacement);
            let expected = calculus.substitute(&x, &harmless, &calculus.substitute(&y, &unused, term));
            let result = calculus.substitute(&x, &replacement, term);
            let shown = [term, &replacement, &result].map(|it| text(&calculus, it));
            assert!(calculus.are_alike(&calculus.substitute(&y, &unused, &result), &expected), "{shown:?}");
            let stays = calculus.is_free(&y, term);
            // A name in `!x` is a location, and is not replaced by a term.
            let arrives = calculus.is_free(&y, &replacement) && result != *term;
            assert_eq!(calculus.is_free(&y, &result), stays || arrives, "{shown:?}");
            renamed += usize::from(shown[2].contains("y′"));
        }
    }
    assert!(renamed > 50, "only {renamed} binders were renamed");
}

#[test]
fn seeking_equals_stepping() {
    let long = (library("l1"), "⟨while !i >= 1 do (t := !t + !i; i := !i + -1), {i ↦ 50, t ↦ 0}⟩".to_owned());
    let deep = (library("while-big"), "while x <= 150 do x := x + 1".to_owned());
    let generated = definitions().flat_map(|rules| {
        let calculus = calculus_of(&rules);
        terms(&calculus, 12).iter().map(|term| (rules.clone(), text(&calculus, term))).collect::<Vec<_>>()
    });
    let mut rng = fastrand::Rng::with_seed(3);
    for (rules, text) in generated.chain([long, deep]) {
        let [mut stepping, mut seeking] = [(); 2].map(|()| session(vec![under(&rules, &text)], 700));
        let portrait = |session: &mut super::Session<super::Runs>, step| {
            session.go_to(step);
            session.settle();
            let configuration = session.lane().configuration(Wording::USUAL);
            (session.position(), session.lane().sentence(Wording::USUAL), configuration)
        };
        let last = stepping.lane().cursor().len();
        let stepped: Vec<_> = (0..=last).map(|step| portrait(&mut stepping, step)).collect();
        for step in [(); 8].map(|()| rng.u64(0..=last)) {
            assert_eq!(portrait(&mut seeking, step), stepped[step as usize], "{}: {text}", rules.title());
        }
    }
}

#[test]
fn beta_finds_the_normal_forms_that_lambda_does() {
    let (beta, mut reduced) = (library("beta"), 0);
    let calculus = calculus_of(&beta);
    for term in terms(&calculus, 600) {
        let program = text(&calculus, &term);
        let Some(own) = value(under(&beta, &program), 40) else { continue };
        let built_in = super::in_modes(&setup("lambda", &program), "machine=normal");
        let expected = value(built_in, 10_000).unwrap_or_else(|| panic!("{program} has no normal form"));
        let expected = expected.replace("fn ", "λ").replace(" =>", ".");
        assert!(calculus.are_alike(&read_back(&calculus, &own)[0], &read_back(&calculus, &expected)[0]), "{program}");
        reduced += usize::from(own != program);
    }
    assert!(reduced > 200, "only {reduced} terms had a redex");
}

/// A term of While in imp's spelling, with every bracket.
fn in_imp(calculus: &Calculus, term: &Term) -> String {
    let Some(form) = term.form() else { return text(calculus, term) };
    let part = |index: usize| in_imp(calculus, &term.parts()[index]);
    match calculus.grammar().forms[form].text.split(' ').collect::<Vec<_>>()[..] {
        ["x", ":=", _] => format!("{} = {}", part(0), part(1)),
        ["S;", _] => format!("{}; {}", part(0), part(1)),
        ["if", ..] => format!("if {} then ({}) else ({})", part(0), part(1), part(2)),
        ["while", ..] => format!("while {} do ({})", part(0), part(1)),
        ["not", _] => format!("(not {})", part(0)),
        [_, "=", _] => format!("({} == {})", part(0), part(1)),
        [_, operator, _] => format!("({} {operator} {})", part(0), part(1)),
        _ => text(calculus, term),
    }
}

#[test]
fn both_kinds_of_while_end_in_the_state_that_imp_does() {
    let (small, big, mut changed) = (library("while"), library("while-big"), 0);
    let calculus = calculus_of(&small);
    for term in terms(&calculus, 400) {
        let program = format!("x := 3; y := 5; ({})", text(&calculus, &term));
        let Some(last) = value(under(&small, &program), 60) else { continue };
        let state = last.trim_start_matches("⟨skip, ").trim_end_matches('⟩');
        assert_eq!(value(under(&big, &program), 10_000).as_deref(), Some(state), "{program}");
        let built_in = format!("x = 3; y = 5; ({})", in_imp(&calculus, &term));
        let expected = value(setup("imp", &built_in), 100_000).unwrap_or_else(|| panic!("{built_in} does not end"));
        let digits = |state: &str| state.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "");
        assert_eq!(digits(state), digits(&expected), "{program}");
        changed += usize::from(state != "{x ↦ 3, y ↦ 5}");
    }
    assert!(changed > 100, "only {changed} programs changed the state");
}
