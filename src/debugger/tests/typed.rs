//! The typed languages on generated programs: they are sound, and their typings can be sought in.

use super::rules::{file, programs, under};
use super::{Setup, setup};
use crate::analysis::counterexample::{Generator, Vocabulary, is_stuck};
use crate::analysis::typing::Typer;
use crate::debugger::Lane;
use crate::debugger::subject::ProgramTyping;
use crate::lang::extend::{Rules, listing_of_base};
use crate::lang::{Language, typed};
use crate::machine::tests::{grouping, machine};
use crate::machine::{Log, Machine, Stepper};
use crate::timeline::{Budget, Limits};
use crate::view::definition::typing;
use crate::view::derivation::Extent;
use crate::view::{Outcome, Shown, Wording};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The type as `types` prints it.
fn type_of(setup: &Setup) -> Option<String> {
    let program = &setup.document.program;
    match typing::ending(&Typer::new(program, &Budget::unwatched()).run(program), None)? {
        Outcome::Limit { .. } => panic!("the typing of {} does not end", setup.document.text),
        Outcome::Value { text, .. } => Some(text),
        _ => None,
    }
}

/// Some of them are made to miss the type that a place needs, so that the checker has to tell them from the rest.
fn near_misses(language: &'static Language, count: usize) -> Vec<String> {
    let vocabulary = Vocabulary::shared_by(vec![Rc::new(Rules::unchanged(language))]);
    let mut generator = Generator::new(&vocabulary, 19);
    generator.straying = 12;
    (0..count).map(|_| vocabulary.text(&generator.program())).collect()
}

/// `rules` are those that the well-typed programs must have used between them.
#[track_caller]
fn check_sound(name: &str, rules: &str) {
    let language = Language::named(name).expect("a language");
    let (mut well_typed, mut refused_and_stuck, mut used) = (0, 0, BTreeSet::new());
    for text in near_misses(language, 1500) {
        let setup = setup(name, &text);
        let mut machine = Machine::new(setup.document.program.clone(), setup.semantics).ok().expect("a machine");
        let mut fired = Vec::new();
        while fired.len() < 2000
            && let Some(event) = machine.step(&Log::default())
        {
            fired.push(machine.rule(&event));
        }
        let Some(of) = type_of(&setup) else {
            refused_and_stuck += usize::from(is_stuck(&machine));
            continue;
        };
        assert!(!is_stuck(&machine), "{text} has the type {of}, and is stuck");
        if let (Some(Outcome::Value { kind, .. }), "Number" | "Boolean") = (machine.outcome(Some(40)), of.as_str()) {
            assert_eq!(kind, of.to_lowercase(), "{text}");
        }
        well_typed += 1;
        used.extend(fired);
    }
    assert!(well_typed >= 500 && refused_and_stuck >= 30, "{well_typed} had a type; {refused_and_stuck} were stuck");
    rules.split(' ').for_each(|rule| assert!(used.contains(rule), "no program used {rule}, only {used:?}"));
}

#[test]
fn tfae_is_sound() {
    check_sound("tfae", "Add Mul Lt Val Id Fun App If_T If_F");
}

#[test]
fn trfae_is_sound() {
    check_sound("trfae", "Div Mod Eq Rec App");
}

#[test]
fn atfae_is_sound() {
    check_sound("atfae", "TypeDef Match App_λ App_⟨−⟩ Rec");
}

#[test]
fn ptfae_is_sound() {
    check_sound("ptfae", "TypeAbs TypeApp App");
}

#[test]
fn stfae_is_sound() {
    check_sound("stfae", "Record Access Val_τ App If_T If_F");
}

#[test]
fn tifae_is_sound() {
    check_sound("tifae", "Val Rec App Eq");
}

#[test]
fn the_text_of_a_base_gives_its_types() {
    for base in [&typed::TFAE, &typed::TRFAE, &typed::STFAE] {
        let listing = listing_of_base(base, base.semantics()).expect("a listing");
        for rules in [listing.text(100), listing.ascii(60)].map(|text| file(&text)) {
            for text in near_misses(base, 250) {
                let [built_in, loaded] = [None, Some(&rules)].map(|it| under(it, base, &text, base.semantics()));
                assert_eq!(type_of(&built_in), type_of(&loaded), "{}: {text}", base.name);
            }
        }
    }
}

fn random_type(rng: &mut Rng, depth: u32) -> String {
    match rng.u32(..if depth == 0 { 4 } else { 9 }) {
        choice @ 0..4 => ["Number", "Boolean", "Top", "Bot"][choice as usize].to_owned(),
        4 | 5 => format!("({}) => {}", random_type(rng, depth - 1), random_type(rng, depth - 1)),
        _ => {
            let mut names = ["a", "b", "c"];
            rng.shuffle(&mut names);
            let count = rng.usize(..=3);
            let fields = names[..count].iter().map(|name| format!("{name}: {}", random_type(rng, depth - 1)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
        }
    }
}

#[test]
fn a_join_is_the_least_upper_bound_and_a_meet_the_greatest_lower() {
    let answer = |question: String| type_of(&setup("stfae", &question));
    let is_below = |lower: &str, upper: &str| answer(format!("{lower} <: {upper}")).is_some();
    let (mut rng, mut bounded) = (Rng::with_seed(2), 0);
    for _ in 0..600 {
        let [left, right, third] = [2, 2, 1].map(|depth| random_type(&mut rng, depth));
        let [join, meet] = ["∨", "∧"].map(|sign| answer(format!("{left} {sign} {right}")).expect("a bound"));
        for part in [&left, &right] {
            assert!(is_below(part, &join) && is_below(&meet, part), "{left} and {right}: {join} and {meet}");
        }
        if is_below(&left, &third) && is_below(&right, &third) {
            assert!(is_below(&join, &third), "{third} is above {left} and {right}, and not above {join}");
            bounded += 1;
        }
        if is_below(&third, &left) && is_below(&third, &right) {
            assert!(is_below(&third, &meet), "{third} is below {left} and {right}, and not below {meet}");
            bounded += 1;
        }
    }
    assert!(bounded > 100, "only {bounded} pairs had another bound");
}

#[test]
fn a_typing_shows_the_same_at_a_step_however_it_is_reached() {
    let portrait = |lane: &dyn Lane| (lane.sentence(Wording::USUAL), lane.configuration(Wording::USUAL));
    let mut rng = Rng::with_seed(4);
    for language in typed::MEMBERS {
        for text in near_misses(language, 12) {
            let budget = Budget::new(Limits::default());
            let mut session = ProgramTyping::session(&setup(language.name, &text), &budget).expect("a typing");
            session.complete();
            let steps = session.lane().cursor().len();
            let mut visit = |step: u64| {
                session.go_to(step);
                session.settle();
                portrait(session.lane())
            };
            let straight: Vec<_> = (0..=steps).map(&mut visit).collect();
            assert!(straight.iter().all(|(sentence, _)| sentence.ends_with('.')), "{text}: {straight:?}");
            for step in (0..10).map(|_| rng.u64(..=steps)) {
                assert_eq!(visit(step), straight[step as usize], "step {step} of {text}");
            }
            let derivation = session.lane().derivation(Extent::whole(None, 200)).expect("a derivation");
            assert!(derivation.inferences[0].rule.starts_with("τ-"), "{text}");
        }
    }
}

#[test]
fn many_steps_at_once_leave_the_same_states() {
    for (seed, language) in (0..).zip(typed::MEMBERS) {
        for text in programs(Rc::new(Rules::unchanged(language)), 60, seed) {
            grouping::check(machine(language, &text, language.semantics()), &mut Rng::with_seed(seed));
        }
    }
    let long = "enum L { case N(); case C(Number, L) }
        def upto(n: Number, l: L): L = if (n < 1) l else upto(n - 1, C(n, l))
        def sum(l: L): Number = l match { case N() => 0; case C(h, t) => h + sum(t) }
        sum(upto(200, N()))";
    let atfae = Language::named("atfae").unwrap();
    assert!(grouping::check(machine(atfae, long, atfae.semantics()), &mut Rng::with_seed(0)) > 1_000);
}
