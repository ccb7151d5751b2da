//! A state does not depend on how it was reached: by single steps, by seeks in any order, or by running.

use crate::property::{Choices, Verdict, for_all};
use crate::syntax::{Lang, mode};
use crate::{generate, lambda, product, reference};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use stepscope::{Outcome, Pass, Program, Reducer, Run, Scope, Semantics, Timeline};

const PANES: [&str; 10] =
    ["code", "environment", "store", "continuation", "heap", "derivation", "output", "threads", "term", "steps"];
const SNAPSHOT_INTERVAL: u64 = 16_384;
/// Past the second snapshot.
const LONG: u64 = 40_001;

fn picture(timeline: &Timeline) -> String {
    PANES.iter().filter_map(|pane| timeline.pane(pane).ok()).chain([timeline.sentence()]).collect()
}

/// Steps through a run of at most `limit` steps, then seeks about in a fresh timeline. Returns the run's length.
fn check(
    program: &Program,
    semantics: Semantics,
    limit: u64,
    choices: &mut Choices,
    text: &str,
) -> Result<u64, TestCaseError> {
    let run = product::run(program, semantics, limit);
    let mut targets: Vec<u64> = (0..2).map(|_| choices.position(run.steps)).collect();
    targets.extend([run.steps, targets[0].saturating_sub(1), 0]);
    let edges = [2 * SNAPSHOT_INTERVAL, SNAPSHOT_INTERVAL, SNAPSHOT_INTERVAL + 1];
    targets.extend(edges.into_iter().filter(|&edge| edge < run.steps));

    let (wanted, mut pictures) = (BTreeSet::from_iter(targets.clone()), BTreeMap::new());
    let mut stepped = product::timeline(program, semantics, limit);
    // Each seek replays a stretch, so a long run is stepped through only on the way into each target.
    let is_visited = |&step: &u64| run.steps < LONG || wanted.range(step..step + 100).next().is_some();
    for step in (0..=run.steps).filter(is_visited) {
        prop_assert_eq!(stepped.seek(step), step, "stepping ends early in {:?}\n{}", semantics, text);
        if wanted.contains(&step) {
            pictures.insert(step, picture(&stepped));
        }
    }
    prop_assert_eq!(stepped.seek(run.steps + 1), run.steps, "stepping goes on in {:?}\n{}", semantics, text);
    same_ending(&run, &stepped, text)?;

    let mut sought = product::timeline(program, semantics, limit);
    for &target in &targets {
        prop_assert_eq!(sought.seek(target), target);
        let (actual, expected) = (picture(&sought), &pictures[&target]);
        prop_assert!(
            actual == *expected,
            "step {target}, {semantics:?}\n{text}\nsought:\n{actual}\nstepped:\n{expected}"
        );
        if target == targets[0] || edges.contains(&target) {
            same_as_stopping_there(&sought, program, semantics, text)?;
        }
    }
    Ok(run.steps)
}

/// A run that a limit stops has got there in one go, with no snapshot restored and nothing replayed.
fn same_as_stopping_there(sought: &Timeline, program: &Program, semantics: Semantics, text: &str) -> Verdict {
    let mut stopped = product::timeline(program, semantics, sought.position());
    prop_assert_eq!(stopped.seek(u64::MAX), sought.position());
    for pane in ["environment", "store", "continuation"] {
        prop_assert_eq!(stopped.pane(pane), sought.pane(pane), "step {}, {:?}\n{}", sought.position(), semantics, text);
    }
    Ok(())
}

/// Running groups the steps, and stepping does not.
fn same_ending(run: &Run, stepped: &Timeline, text: &str) -> Verdict {
    let sentence = stepped.sentence();
    match &run.outcome {
        Outcome::Value(value) if value.len() < 20 && value.parse::<i64>().is_ok() => {
            prop_assert!(
                sentence.replace('`', "").ends_with(&format!(" {value}.")),
                "{value} is not in: {sentence}\n{text}"
            );
        }
        Outcome::Stuck(error) => {
            prop_assert!(sentence.contains(&error.message), "{error} is not in: {sentence}\n{text}")
        }
        _ => prop_assert!(!sentence.contains("stuck"), "{run:?}, but: {sentence}\n{text}"),
    }
    let pane = stepped.pane("output").unwrap_or_default();
    let printed: Vec<&str> = pane.lines().skip(1).filter(|line| line.contains(|c: char| c.is_ascii_digit())).collect();
    prop_assert_eq!(&run.output, &printed, "{}", text);
    Ok(())
}

fn short_runs(langs: &[Lang], cases: u32) {
    for &lang in langs {
        let tally = for_all(cases, |choices, tally| {
            let source = generate::any_program(choices, lang);
            let (text, semantics) = (source.text(), choices.pick(&source.modes()));
            if reference::run(&source, semantics).is_none() {
                return Ok(());
            }
            // A limit may fall in the middle of any rule.
            let limit = if choices.one_in(4) { 1 + choices.position(60) } else { 2000 };
            if check(&product::parse(&lang.name(), &text), semantics, limit, choices, &text)? > 10 {
                tally.note("more than ten steps");
            }
            Ok(())
        });
        tally.at_least(cases / 3, "more than ten steps");
    }
}

#[test]
fn in_the_fae_family() {
    use Lang::*;
    short_runs(&[Ae, Vae, F1vae, Fvae, Fae, Face, Rfae, Lfae, Bfae, Mfae, Bmfae, Kfae], 8);
}

#[test]
fn in_the_other_languages() {
    short_runs(&[Lang::B, Lang::Fun, Lang::Imp, Lang::Bc], 12);
}

#[test]
fn in_lambda() {
    let tally = for_all(30, |choices, tally| {
        let (text, mut semantics) = (lambda::term(choices), Semantics::default());
        semantics.machine = choices.pick(&[Reducer::Substitution, Reducer::Environment, Reducer::EnvironmentUnsafe]);
        if check(&product::parse("lambda", &text), semantics, 40, choices, &text)? > 1 {
            tally.note("several steps");
        }
        Ok(())
    });
    tally.at_least(15, "several steps");
}

#[test]
fn among_threads() {
    let tally = for_all(10, |choices, tally| {
        let text = crate::threads::program(choices).text();
        check(&product::parse("fun", &text), Semantics::default(), 2000, choices, &text)?;
        tally.note("compared");
        Ok(())
    });
    tally.at_least(10, "compared");
}

/// A program that runs another so many times.
fn repeated(lang: Lang, text: &str, times: u64) -> String {
    match lang {
        Lang::B => format!("let lap := 0 in (while lap < {times} do ({text}; lap := lap + 1)); lap"),
        Lang::Fun => format!("let lap = 0 in {{while (lap < {times}) {{{text}; set lap = lap + 1}}; lap}}"),
        Lang::Bc => format!("var lap; for (lap = 0; lap < {times}; lap++) {{\n{text}\n}}"),
        Lang::Imp => format!(
            "for (lap = 0; lap < {times}; lap = lap + 1) {{ y = 0; z = 0; {} }} lap",
            text.replace("; (x + ", "; z = (x + ")
        ),
        _ => {
            let doublings = times.next_power_of_two().ilog2() as usize;
            let (open, close) = ("twice(".repeat(doublings), ")".repeat(doublings));
            format!("(twice => {open}lap => {text} + lap{close}(0))(once => lap => once(once(lap)))")
        }
    }
}

/// Repeats the first generated program that is fit for it, until the run crosses two snapshots.
fn long_run(lang: Lang, pass: Pass) {
    let semantics = mode(Scope::Static, pass);
    let tally = for_all(40, |choices, tally| {
        let source = generate::program(choices, lang, generate::Style::default());
        let is_fit = |it: reference::Expected| it.ending.is_ok_and(|it| lang == Lang::Bc || it.parse::<i64>().is_ok());
        let once = source.text();
        if tally.count("long") > 0 || once.contains("halt") || !reference::run(&source, semantics).is_some_and(is_fit) {
            return Ok(());
        }
        let steps = product::run(&product::parse(&lang.name(), &once), semantics, LONG).steps;
        let text = repeated(lang, &once, LONG / (steps - 1) + 1);
        if steps > 60 && check(&product::parse(&lang.name(), &text), semantics, 3 * LONG, choices, &text)? >= LONG {
            tally.note("long");
        }
        Ok(())
    });
    tally.at_least(1, "long");
}

#[test]
fn in_long_runs_of_the_fae_family() {
    long_run(Lang::Rfae, Pass::Need);
    long_run(Lang::Bmfae, Pass::Reference);
    long_run(Lang::Kfae, Pass::Value);
}

#[test]
fn in_long_runs_of_the_other_languages() {
    long_run(Lang::B, Pass::ValueResult);
    long_run(Lang::Fun, Pass::Name);
    long_run(Lang::Imp, Pass::Value);
    long_run(Lang::Bc, Pass::Value);
}
