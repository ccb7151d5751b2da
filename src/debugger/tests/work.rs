//! What `derive` prints in each language is right as work, and one change to it is found at its line.

use super::definitions::{calculus_of, definitions, terms, text, under};
use super::rules::programs;
use super::{in_any_mode, session, setup};
use crate::analysis::marking::{Examined, Examiner, Paper, Refusal};
use crate::debugger::subject::{AnySession, ProgramTyping};
use crate::debugger::{RulesFile, Setup};
use crate::export::Page;
use crate::export::derivation::{Format, write};
use crate::lang::extend::Rules;
use crate::lang::{Engine, Language};
use crate::rules::work::source_of_work;
use crate::syntax::{Asked, Reducer, Semantics, Source};
use crate::timeline::{Budget, Limits};
use crate::view::Outcome;
use crate::view::derivation::{Derivation, Extent};
use crate::view::work::{Grade, Report, filled_rows};
use fastrand::Rng;
use std::rc::Rc;

const CALLS: [&str; 3] = ["unify", "gen", "inst"];
const WIDE: usize = 4000;
const PAGE: Page = Page { width: WIDE, ascii: false };
/// For the languages whose programs are not generated from a table of forms.
const PROGRAMS: [(&str, &str); 23] = [
    ("f1vae", "val x = 1; x * 2"),
    ("f1vae", "def twice(n) = n * 2; twice(twice(1))"),
    ("f1vae", "def inc(n) = n + 1; def both(m) = inc(m) * inc(2); val n = 1; both(n)"),
    ("f1vae", "def get(n) = n + k; val k = 2; get(1)"),
    ("b", "let x := 1 in let proc bump(y) = (y := y + 1; y) in bump(x) + bump<x> * x"),
    ("b", "let r := {a := 1, b := true} in (r.a := r.a / 1; if not r.b then 0 else r.a - 2)"),
    ("b", "let n := 0 in (while n < 2 do n := n + 1; write n; n = 2)"),
    ("b", "let s := 0 in let i := 0 in (for i := 1 to 2 do s := s + i; s)"),
    ("b", "let proc two(a, b) = a + a + b in two(1 + 1, 2)"),
    ("k--", "let x := 1 in x + 1"),
    ("k--", "let x := 1 in let proc f(y) = y := y + 2 in (f<x>; f(x); write x)"),
    ("proc", "let f = proc (x) x - 1 in if iszero (f 1) then f 2 else 0"),
    ("proc", "letrec down(n) = if iszero n then 1 else down (n - 1) in down 2"),
    ("proc", "let r = ref 1 in begin r := !r + 1; !r end"),
    ("proc", "let x = 1 in let f = proc (y) set y = y * 2 in begin f <x>; f x; x end"),
    ("proc", "let l = 1 :: nil in if isnil (tail l) then head (l @ l) else 2 / 1"),
    ("proc", "let twice = proc (a) a + a in twice (1 + 2)"),
    ("imp", "x = 1; if x <= 2 then y = x * 2 else skip"),
    ("imp", "n = 2; while n >= 1 do { n = n - 1 }; n + 1"),
    ("imp", "for (i = 0; i < 2; i = i + 1) { s = s + i }"),
    ("imp", "a = 1; if (a == 1 && !(a > 2) || false) { b = 2 } else { b = 1 }"),
    ("imp", "k = 2; do k = k - 1 until zero?(k)"),
    ("imp", "if not true or 1 equals 1 and 2 >= 1 then z = 2 / 1 else z = 1"),
];
const LAMBDA_TERMS: [&str; 8] = [
    "ones = \\c. c 1 ones\nones (\\h t. t) (\\h t. h)",
    "let ev = \\c -> c 1 od\nlet od = \\c -> c 2 ev\neval it: ev (\\x y -> y) (\\x y -> x) =~> 2",
    "(fn x => fn y => x) 1 2",
    "(λf.λx.f (f x)) (λy.y) 3",
    "(fn x => x x) (fn y => y)",
    "(fn x => fn x => x) 1 2",
    "(fn f => f (fn z => z)) (fn g => g 4)",
    "let id = \\a -> a\nlet two = \\f x -> f (f x)\neval it: two id id =~> id",
];

/// A derivation, with the rules that it was made by.
struct Case {
    language: &'static str,
    examiner: Rc<Examiner>,
    derivation: Derivation,
}

fn budget() -> Budget {
    Budget::new(Limits::default())
}

/// The largest of the derivations of the runs and the typings that have a result.
fn cases_of(setups: impl Iterator<Item = Setup>, most_steps: u64, count: usize) -> Vec<Case> {
    let (mut cases, mut examiners) = (Vec::new(), Vec::<(Semantics, Rc<Examiner>)>::new());
    for setup in setups {
        let document = setup.document.clone();
        if examiners.iter().all(|(modes, _)| *modes != setup.semantics) {
            let syllabus = RulesFile::syllabus(
                document.rules.as_deref(),
                Some(document.language()),
                Asked::all_of(setup.semantics),
            );
            examiners.push((setup.semantics, Rc::new(Examiner::new(syllabus, &budget()))));
        }
        let examiner = &examiners.iter().find(|(modes, _)| *modes == setup.semantics).expect("an examiner").1;
        let run: AnySession = session(vec![setup], most_steps).into();
        for mut session in ProgramTyping::of_run(&run).into_iter().chain([run]) {
            session.complete();
            if session.lane().ended(None).is_some_and(|ended| matches!(ended.outcome, Outcome::Value { .. })) {
                let derivation = session.lane().derivation(Extent::whole(None, WIDE)).expect("a derivation");
                cases.push(Case { language: document.program.title(), examiner: examiner.clone(), derivation });
            }
        }
    }
    cases.retain(|case| (1..120).contains(&case.derivation.inferences.len()));
    cases.sort_by_key(|case| std::cmp::Reverse(case.derivation.inferences.len()));
    cases.truncate(count);
    cases
}

/// Programs of a built-in language, in its own modes and in others.
fn setups_in(language: &'static Language) -> Vec<Setup> {
    let mut rng = Rng::with_seed(5);
    if language.engine == Engine::Rewriting {
        let machines = [Reducer::Substitution, Reducer::Environment, Reducer::Normal];
        let on = |usual: Setup| {
            machines.map(|machine| Setup { semantics: Semantics { machine, ..usual.semantics }, ..usual.clone() })
        };
        return LAMBDA_TERMS.iter().flat_map(|term| on(setup(language.name, term))).collect();
    }
    let mut texts: Vec<String> = PROGRAMS.iter().filter(|it| it.0 == language.name).map(|it| it.1.to_owned()).collect();
    if texts.is_empty() {
        texts = programs(Rc::new(Rules::unchanged(language)), 60, 7);
    }
    let usual: Vec<Setup> = texts.iter().map(|text| setup(language.name, text)).collect();
    usual.iter().flat_map(|it| [it.clone(), in_any_mode(it, &mut rng), in_any_mode(it, &mut rng)]).collect()
}

fn all_cases() -> Vec<Case> {
    let mut all = Vec::new();
    let mut add = |name: &str, cases: Vec<Case>| {
        assert!(cases.len() >= 4, "{name} has only {} derivations", cases.len());
        all.extend(cases);
    };
    for rules in definitions() {
        let calculus = calculus_of(&rules);
        add(
            rules.title(),
            cases_of(terms(&calculus, 400).iter().map(|it| under(&rules, &text(&calculus, it))), 60, 40),
        );
    }
    for language in Language::all().filter(|it| it.outline.is_some() && it.engine != Engine::Prover) {
        add(language.name, cases_of(setups_in(language).into_iter(), 600, 20));
    }
    all
}

fn printed(derivation: &Derivation, format: Format, page: Page) -> String {
    write(derivation, format, false, page, &budget()).expect("a text")
}

impl Case {
    fn examined(&self, source: &Source) -> Result<Examined, Refusal> {
        self.examiner.examine(Paper { name: "", source }, None)
    }

    /// The grade, the text at each fault, and all of it in words.
    fn marked(&self, text: &str) -> (Option<Grade>, Vec<String>, String) {
        let source = source_of_work(text);
        let examined = match self.examined(&source) {
            Ok(examined) => examined,
            Err(why) => return (None, vec![], format!("{}: {}\n{text}", self.language, why.diagnostic().brief())),
        };
        let faults = examined.marking.faults.iter().map(|fault| source.slice(fault.place).to_owned()).collect();
        let report = Report::of(&examined, &source);
        let first = report.faults.first().map_or(report.summary, |it| it.brief());
        (Some(report.grade), faults, format!("{}: {first}\n{text}", self.language))
    }
}

/// Fails with the first line of each complaint, and all of the shortest.
#[track_caller]
fn assert_none(complaints: &[String]) {
    let firsts: Vec<&str> = complaints.iter().filter_map(|it| it.lines().next()).take(60).collect();
    assert!(complaints.is_empty(), "{firsts:#?}\n{}", complaints.iter().min_by_key(|it| it.len()).map_or("", |it| it));
}

#[test]
fn what_is_printed_is_right_in_each_form() {
    let mut complaints = Vec::new();
    for case in all_cases() {
        for format in [Format::Tree, Format::Outline] {
            for page in [PAGE, Page { width: 250, ascii: true }] {
                let (grade, _, words) = case.marked(&printed(&case.derivation, format, page));
                complaints.extend((grade != Some(Grade::Right)).then_some(words));
            }
        }
    }
    assert_none(&complaints);
}

#[test]
fn work_with_blanks_is_incomplete_and_is_right_once_they_are_filled() {
    let (mut complaints, mut count) = (Vec::new(), 0);
    for (seed, mut case) in (0..).zip(all_cases()) {
        let whole = std::mem::take(&mut case.derivation);
        let whole = if whole.start.is_some() { whole.flattened() } else { whole };
        let Ok(exercise) = whole.with_blanks(2, seed) else { continue };
        let text = printed(&exercise, [Format::Tree, Format::Outline][seed as usize % 2], PAGE);
        let (grade, _, words) = case.marked(&text);
        if grade != Some(Grade::Incomplete) {
            complaints.push(words);
            continue;
        }
        let source = source_of_work(&text);
        let marker = case.examined(&source).ok().expect("it was read").marker;
        let rows = filled_rows(&marker.fill(&source).expect("it was read"), marker.calculus(), &source, WIDE);
        let (grade, _, words) = case.marked(&PAGE.rows(rows.expect("rows")));
        complaints.extend((grade != Some(Grade::Right)).then_some(words + &text));
        count += 1;
    }
    assert_none(&complaints);
    assert!(count > 500, "{count}");
}

/// Changes one inference in one of three ways, if it has what that needs.
fn spoil(derivation: &mut Derivation, at: usize, way: usize) -> Option<()> {
    let own = derivation.inferences[at].rule;
    let other = derivation.inferences.iter().map(|it| it.rule).find(|&rule| rule != own);
    // A call such as `unify(…)` counts as a side condition, which may be left out. A DEF is a part of the step below it.
    let is_call =
        |&above: &usize| derivation.inferences[above].text().split('(').next().is_some_and(|it| CALLS.contains(&it));
    if own == "DEF" || (way == 1 && derivation.inferences[at].premises.last().is_some_and(is_call)) {
        return None;
    }
    let inference = &mut derivation.inferences[at];
    match way {
        0 => inference.rule = other?,
        1 => {
            inference.premises.pop()?;
            inference.conditions.clear();
        }
        _ => {
            // Some grammars have a `0` and no other number.
            let is_number = |(at, _): &(usize, &str)| *at == 0 || inference.value[..*at].ends_with([' ', '⟨']);
            let (digit, _) = inference.value.match_indices(['1', '2']).find(is_number)?;
            inference.value.insert(digit, '7');
        }
    }
    Some(())
}

#[test]
fn a_changed_value_a_dropped_premise_and_a_swapped_name_are_found_at_their_line() {
    let (mut rng, mut counts, mut complaints) = (Rng::with_seed(3), [0; 3], Vec::new());
    for (index, mut case) in all_cases().into_iter().enumerate() {
        let (at, way) = (rng.usize(..case.derivation.inferences.len()), index % counts.len());
        if spoil(&mut case.derivation, at, way).is_none() {
            continue;
        }
        let text = printed(&case.derivation, Format::Tree, PAGE);
        // Steps that have no premises are printed as a sequence, in which none can be missed.
        if way == 1 && !text.contains('─') {
            continue;
        }
        let (_, faults, words) = case.marked(&text);
        // In a sequence, the fault is at the step's result.
        let spoilt = case.derivation.inferences[at].text();
        let is_found = faults.iter().any(|fault| spoilt.ends_with(fault));
        // A value that is changed, and not carried on, also fails to fit the inference below.
        complaints.extend((!is_found || faults.len() > 1 + way / 2).then(|| format!("{way} {spoilt}: {words}")));
        counts[way] += 1;
    }
    assert_none(&complaints);
    assert!(counts.iter().all(|&count| count >= 80), "{counts:?}");
}
