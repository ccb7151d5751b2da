//! Rules files on generated programs: a base's own text runs as the base does, and a run can be sought in.

use super::{Document, Setup, in_modes, session};
use crate::analysis::counterexample::{Generator, Vocabulary};
use crate::debugger::{Reading, RulesFile};
use crate::lang::extend::{Rules, listing_of_base};
use crate::lang::{Language, Program, Request, desugared, library_file};
use crate::machine::{Addr, Log, Machine, Stepper};
use crate::rules::{Paragraph, family};
use crate::storage::samples::RULES;
use crate::syntax::Semantics;
use crate::view::derivation::Extent;
use crate::view::run::describe_frame;
use crate::view::{Notation, Outcome, Shown, Wording};
use std::rc::Rc;

const STEPS: u64 = 3000;

pub fn file(text: &str) -> Rc<RulesFile> {
    let loaded = RulesFile::load("test.rules", None, text.to_owned(), &mut library_file);
    Rc::new(loaded.unwrap_or_else(|it| panic!("{text}\n{}", it.diagnostic.brief())))
}

pub fn under(rules: Option<&Rc<RulesFile>>, base: &'static Language, text: &str, semantics: Semantics) -> Setup {
    let reading = Reading { language: Some(base), rules: rules.cloned(), ..Reading::default() };
    let parsed = Document::read("test", text.to_owned(), reading);
    Setup { document: Rc::new(parsed.unwrap_or_else(|it| panic!("{text}\n{}", it.diagnostic.brief()))), semantics }
}

pub fn programs(rules: Rc<Rules>, count: usize, seed: u64) -> Vec<String> {
    let vocabulary = Vocabulary::shared_by(vec![rules]);
    let mut generator = Generator::new(&vocabulary, seed);
    (0..count).map(|_| vocabulary.text(&generator.program())).collect()
}

fn bases() -> impl Iterator<Item = &'static Language> {
    family::BASES.into_iter().map(|name| Language::named(name).expect("a base"))
}

/// The value and every line of the derivation; nothing for a run that has no value.
fn account(setup: &Setup, with_conditions: bool) -> Option<Vec<String>> {
    let session = session(vec![setup.clone()], STEPS);
    let Outcome::Value { text, .. } = session.lane().ended(None)?.outcome else { return None };
    let derivation = session.lane().derivation(Extent::whole(None, 200)).ok()?;
    let inferences = derivation.inferences.iter().map(|it| {
        let conditions: Vec<_> =
            it.conditions.iter().filter(|it| with_conditions || !it.holds).map(|it| (&it.text, it.after)).collect();
        format!("{} {} {:?} {:?} {conditions:?}", it.rule, it.text(), it.premises, it.sugar)
    });
    Some([text].into_iter().chain(inferences).chain(derivation.legend.into_iter().map(|it| it.text)).collect())
}

#[test]
fn the_text_of_a_base_gives_its_values_and_derivations() {
    let modes = ["", "scope=dynamic", "pass=reference", "pass=value-result", "pass=name", "pass=need"];
    for (seed, (base, mode)) in (0..).zip(bases().flat_map(|base| modes.map(|mode| (base, mode)))) {
        let semantics = base.semantics().with(mode).expect("modes");
        let Some(listing) = listing_of_base(base, semantics) else { continue };
        let rules = file(&if seed % 2 == 0 { listing.text(100) } else { listing.ascii(60) });
        let (count, mut valued) = (if mode.is_empty() { 120 } else { 25 }, 0);
        for text in programs(Rc::new(Rules::unchanged(base)), count, seed) {
            let [built_in, loaded] =
                [None, Some(&rules)].map(|rules| account(&under(rules, base, &text, semantics), mode.is_empty()));
            // Call by value-result copies back in a step of its own, which has no notation.
            let compared = if mode == "pass=value-result" { 1 } else { usize::MAX };
            let lines = |account: &Option<Vec<String>>| account.clone().map(|it| it[..compared.min(it.len())].to_vec());
            assert_eq!(lines(&built_in), lines(&loaded), "{} {mode}: {text}", base.name);
            valued += usize::from(built_in.is_some());
        }
        assert!(2 * valued > count, "{} {mode}: only {valued} of {count} programs had a value", base.name);
    }
}

#[test]
fn the_rule_that_is_shown_is_in_the_text_that_is_printed() {
    for base in bases() {
        let listing = listing_of_base(base, base.semantics()).expect("a listing");
        let loaded = file(&listing.text(100)).listing();
        let lines = |text: String| -> Vec<String> {
            text.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).map(str::to_owned).collect()
        };
        assert_eq!(lines(loaded.text(100)), lines(listing.text(100)));
        for text in programs(Rc::new(Rules::unchanged(base)), 15, 7) {
            let mut session = session(vec![under(None, base, &text, base.semantics())], 200);
            for step in 1..=session.lane().cursor().len() {
                session.go_to(step);
                session.settle();
                let shown = Machine::general_rule(session.lane().scene().expect("a scene"), None).expect("a rule");
                let is_it = |it: &Paragraph| it.premises == shown.premises && it.conclusion == shown.conclusion;
                let unlisted = ["λ(x=", "()", "e₃)", "x₃", "e.xᵢ", "{x₁", "exit", "enum ", " match ", "∀", "[τ]"];
                let may_construct = base.name == "atfae" && shown.name.starts_with("App");
                let has_notation = !may_construct && !unlisted.iter().any(|it| shown.conclusion.contains(it));
                assert!(listing.rules.iter().any(is_it) || !has_notation, "{}: {} in {text}", base.name, shown.name);
            }
        }
    }
}

#[test]
fn a_desugared_program_reads_back_and_gives_the_same_number() {
    let samples = RULES.iter().map(|sample| file(sample.text));
    for rules in bases().map(|base| file(&format!("language SAME extends {}", base.name))).chain(samples) {
        let (base, extension) = (rules.language(), rules.extension().expect("a change to a base"));
        let ending = |text: &str| {
            let ended = session(vec![under(Some(&rules), base, text, base.semantics())], STEPS).lane().ended(None);
            ended
                .map(|it| if it.outcome.kind() == "number" { it.outcome.brief() } else { it.outcome.kind().to_owned() })
        };
        for text in programs(extension.clone(), 60, 3) {
            let program = Program::read(&text, &Request { rules: Some(extension), ..Request::default() })
                .unwrap_or_else(|it| panic!("{text}\n{}", it.diagnostic.brief()));
            let expanded = desugared(&program, 1 << 20).expect("a text");
            if extension.rewrites.is_empty() {
                assert_eq!(ending(&text), ending(&expanded), "{text}\n{expanded}");
            }
        }
    }
}

#[test]
fn seeking_equals_straight_stepping() {
    let whole = |base: &'static Language| listing_of_base(base, base.semantics()).map(|it| it.text(100));
    let texts = RULES.iter().map(|sample| sample.text.to_owned()).chain(bases().filter_map(whole));
    let long = |base: &Language| {
        (base.name == "rfae").then(|| "def f(n) = if (n < 2) n else f(n - 1) + f(n - 2); f(9)".to_owned())
    };
    let mut rng = fastrand::Rng::with_seed(5);
    for rules in texts.map(|text| file(&text)) {
        let (base, extension) = (rules.language(), rules.extension().expect("a change to a base"));
        for text in programs(extension.clone(), 20, 5).into_iter().chain(long(base)) {
            let setup = in_modes(
                &under(Some(&rules), base, &text, base.semantics()),
                rng.choice(["", "pass=need"]).unwrap_or(""),
            );
            let portrait = |machine: &Machine| {
                let (thread, notation) = (machine.thread(), Notation::new(machine));
                let frames: Vec<String> =
                    thread.continuation.iter().map(|it| describe_frame(notation, it, 80)).collect();
                let cells: Vec<String> =
                    (0..machine.store().next().0).map(|it| notation.value(&machine.store()[Addr(it)], 40)).collect();
                let value = thread.value().map(|it| notation.value(it, 80));
                (thread.opening(), value, frames, cells, machine.newest_env(), machine.event_digest().digest)
            };
            let mut machine = Machine::new(setup.document.program.clone(), setup.semantics).ok().expect("a machine");
            let mut straight = vec![portrait(&machine)];
            while straight.len() < 900 && machine.step(&Log::default()).is_some() {
                straight.push(portrait(&machine));
            }
            let mut session = session(vec![setup], STEPS);
            for step in (0..25).map(|_| rng.usize(..straight.len())) {
                session.go_to(step as u64);
                session.settle();
                assert_eq!(portrait(session.machine().expect("a machine")), straight[step], "step {step} of {text}");
                assert!(session.lane().sentence(Wording::USUAL).ends_with('.'), "step {step} of {text}");
            }
        }
    }
}
