//! Lanes in lockstep, and the sentences about their differences.

use super::programs::{in_any_mode, program};
use super::{go, in_modes, session, setup};
use crate::debugger::{Grain, Motion};
use crate::timeline::Direction::{Backward, Forward};

const STEPS: u64 = 3_000;

#[test]
fn a_lane_does_not_differ_from_itself() {
    for seed in 0..180 {
        let (setup, mut rng) = program(seed);
        let lane = in_any_mode(&setup, &mut rng);
        let mut session = session(vec![lane.clone(), lane], STEPS);
        let verdict = session.pairing().unwrap().verdict().unwrap();
        assert!(verdict.agree && verdict.first.is_none(), "seed {seed}: {:?}", verdict.first);
        assert_eq!(go(&mut session, Motion::Difference, Forward), [0, 0], "seed {seed}");
    }
}

#[test]
fn lanes_with_different_results_have_a_difference() {
    let mut differing = 0;
    for seed in 0..600 {
        let (setup, mut rng) = program(seed);
        let mut session = session(vec![in_any_mode(&setup, &mut rng), in_any_mode(&setup, &mut rng)], STEPS);
        let [a, b] = [0, 1].map(|lane| session.lanes[lane].ended(None).unwrap());
        let is_number = |it: &crate::debugger::Ended| it.outcome.brief().parse::<i64>().is_ok();
        if !(is_number(&a) || is_number(&b)) || a.outcome.brief() == b.outcome.brief() {
            continue;
        }
        differing += 1;
        let verdict = session.pairing().unwrap().verdict().unwrap();
        let (first, leading) = (verdict.first.clone().unwrap(), verdict.leading.clone().unwrap());
        assert!(!verdict.agree && first.tick <= leading.tick, "seed {seed}");
        if is_number(&a) && is_number(&b) {
            assert_eq!(go(&mut session, Motion::Difference, Forward), first.steps, "seed {seed}");
        }
    }
    assert!(differing > 80, "only {differing} pairs differed");
}

#[test]
fn stepping_back_retraces_the_same_positions() {
    for seed in 0..60 {
        let (setup, mut rng) = program(seed);
        let mut session = session((0..rng.usize(2..5)).map(|_| in_any_mode(&setup, &mut rng)).collect(), 400);
        session.grain = if rng.bool() { Grain::Rule } else { Grain::Machine };
        let mut path = vec![vec![0; session.lanes.len()]];
        for _ in 0..80 {
            path.push(go(&mut session, Motion::Step, Forward));
        }
        path.dedup();
        for expected in path.iter().rev().skip(1) {
            assert_eq!(&go(&mut session, Motion::Step, Backward), expected, "seed {seed}");
        }
    }
}

#[test]
fn each_kind_of_difference_is_explained() {
    let cases = [
        ("face", "scope=dynamic", "val a = 1;\nval get = u => a;\nval a = 2;\nget(0)"),
        ("face", "scope=dynamic", "val add = a => b => a + b;\nadd(1)(2)"),
        (
            "face",
            "scope=dynamic",
            "val a = 1;\nval get = u => a;\nval b = 5;\nval more = u => b;\nval a = 2;\nval unused = get(0);\nval b = 6;\nmore(0)",
        ),
        ("face", "scope=dynamic", "val f = n => n;\nval f = n => f(n);\nf(3)"),
        ("mfae", "pass=reference", "var a = 1;\nvar clear = p => p = 0;\nclear(a);\na"),
        ("mfae", "pass=value-result", "var a = 1;\nvar clear = p => p = 0;\nclear(a);\na"),
        ("mfae", "pass=name", "var a = 1;\nvar twice = p => p + p;\ntwice(a += 1)"),
        ("mfae", "pass=need", "var a = 1;\nvar ignore = p => 0;\nignore(a = 9);\na"),
        ("rfae", "pass=name", "val first = a => 7;\nfirst(1 / 0)"),
        ("b", "pass=name", "let proc twice(p) = p + p in\ntwice(write 1)"),
    ];
    let explained = cases.map(|(language, modes, text)| {
        let own = setup(language, text);
        let session = session(vec![own.clone(), in_modes(&own, modes)], 20_000);
        let verdict = session.pairing().unwrap().verdict().unwrap();
        format!("{text}\n--- against {modes}\n{}\n", verdict.leading.as_ref().unwrap().explanation)
    });
    insta::assert_snapshot!(explained.join("\n"));
}
