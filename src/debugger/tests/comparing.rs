//! Lanes in lockstep, and the sentences about their differences.

use super::{go, in_any_mode, in_modes, program, session, setup};
use crate::debugger::{Grain, Motion};
use crate::timeline::Direction::{Backward, Forward};

const STEPS: u64 = 3_000;

#[test]
fn a_lane_does_not_differ_from_itself() {
    for seed in 0..180 {
        let (setup, mut rng) = program(seed);
        let lane = in_any_mode(&setup, &mut rng);
        let mut session = session(vec![lane.clone(), lane], STEPS);
        let verdict = session.comparison().unwrap().verdict().unwrap();
        assert!(verdict.agree && verdict.first.is_none(), "seed {seed}: {:?}", verdict.first);
        assert_eq!(go(&mut session, Motion::Difference, Forward), [0, 0], "seed {seed}");
    }
}

#[test]
fn lanes_with_different_results_have_a_difference() {
    let mut differing = 0;
    for seed in 0..900 {
        let (setup, mut rng) = program(seed);
        let mut session = session(vec![in_any_mode(&setup, &mut rng), in_any_mode(&setup, &mut rng)], STEPS);
        let [a, b] = [0, 1].map(|lane| session.lanes[lane].ended(None).unwrap());
        let is_number = |it: &crate::debugger::Ended| it.outcome.brief().parse::<i64>().is_ok();
        if !(is_number(&a) || is_number(&b)) || a.outcome.brief() == b.outcome.brief() {
            continue;
        }
        differing += 1;
        let verdict = session.comparison().unwrap().verdict().unwrap();
        let (first, leading) = (verdict.first.clone().unwrap(), verdict.leading.clone().unwrap());
        // An argument that never ends is blamed where it starts, which may be before anything differs.
        let is_cut_short = a.is_cut_short() || b.is_cut_short();
        assert!(!verdict.agree && (first.tick <= leading.tick || is_cut_short), "seed {seed}");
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
        ("mfae", "pass=reference", "var a = 1;\nvar peek = p => { a = 5; p };\npeek(a)"),
        ("fun", "pass=name", "let ignore = proc(p) 3 in\ntry ignore(throw 1) catch proc(e) 9"),
        ("fun", "pass=name", "let guard = proc(p) try p catch proc(e) 7 in\ntry guard(throw 1) catch proc(e) 9"),
        ("rfae", "pass=need", "def down(n) = if (n < 1) 0 else down(n + -1);\n(p => 1)(down(9000))"),
        ("b", "scope=dynamic", "let proc g(a) = 1 in let proc f(a) = g(a) in let proc g(a) = 2 in f(0)"),
        ("rfae", "pass=name", "val first = a => 7;\nfirst(1 / 0)"),
        ("b", "pass=name", "let proc twice(p) = p + p in\ntwice(write 1)"),
    ];
    let explained = cases.map(|(language, modes, text)| {
        let own = setup(language, text);
        let session = session(vec![own.clone(), in_modes(&own, modes)], 20_000);
        let verdict = session.comparison().unwrap().verdict().unwrap();
        format!("{text}\n--- against {modes}\n{}\n", verdict.leading.as_ref().unwrap().explanation)
    });
    insta::assert_snapshot!(explained.join("\n"));
}

#[test]
fn runs_that_a_limit_stops_are_not_called_equal() {
    let own = setup("rfae", "def f(n) = f(n + 1); f(0)");
    let session = session(vec![own.clone(), in_modes(&own, "scope=dynamic")], 500);
    assert!(session.comparison().unwrap().verdict().unwrap().is_unfinished);
}

#[test]
fn a_program_and_its_cps_form_are_in_the_same_call() {
    let own = setup("fun", "letrec sum = proc(n) if zero?(n) then 0 else n + sum(n - 1) in sum(4)");
    let mut session = session(vec![own.clone(), own.in_cps().unwrap()], 5_000);
    let program = own.document.program.clone();
    session.toggle_breakpoint(crate::debugger::Breakpoint::parse("sum if n equals 2", &program).unwrap()).unwrap();
    go(&mut session, Motion::Continue, Forward);
    go(&mut session, Motion::Continue, Forward);
    for lane in 0..2 {
        session.focus = lane;
        assert_eq!(session.evaluate("n").unwrap().text(200), "2");
    }
}

#[test]
fn lanes_that_have_parted_each_stop_at_their_own_rule_steps() {
    let own = setup("face", "val k = 1; val f = x => if (k < 5) x + x else x * 2 * 3 * x; val k = 9; f(5)");
    let dynamic = in_modes(&own, "scope=dynamic");
    let walk = |setups, lane: usize| {
        let mut session = session(setups, 1_000);
        let mut steps: Vec<u64> = (0..40).map(|_| go(&mut session, Motion::Step, Forward)[lane]).collect();
        steps.dedup();
        steps
    };
    let both = vec![own.clone(), dynamic.clone()];
    assert_eq!(walk(both.clone(), 0), walk(vec![own], 0));
    assert_eq!(walk(both, 1), walk(vec![dynamic], 0));
}
