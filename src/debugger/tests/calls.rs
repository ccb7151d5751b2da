//! Moving by statements, lines and calls, and what the call stack and the pins say there.

use super::{go, in_any_mode, program, session, setup};
use crate::debugger::goal::Watched;
use crate::debugger::{Breakpoint, Motion, Pin, Runs, Session, Site};
use crate::machine::{Log, Machine, Stepper};
use crate::timeline::Direction::{Backward, Forward};
use crate::timeline::{Budget, Limits};
use crate::view::{Pane, PaneOptions, Size};

const AVL: &str = include_str!("../../../tests/classroom/avl.b");
const TREE: &str = include_str!("../../../tests/classroom/tree.fun");
const FOLDS: &str = include_str!("../../../tests/classroom/folds.fun");
const COUNTERS: &str = include_str!("../../../tests/classroom/counters.mfae");
const REVERSAL: &str = include_str!("../../../tests/classroom/list.b");

fn opened(language: &str, text: &str) -> Session<Runs> {
    session(vec![setup(language, text)], 10_000_000)
}

fn at_line(language: &str, text: &str, line: usize) -> Session<Runs> {
    let mut session = opened(language, text);
    go(&mut session, Motion::To(Site::Line(line)), Forward);
    session
}

fn jump(session: &mut Session<Runs>, step: u64) {
    session.go_to(step);
    session.settle();
    session.line_trail.clear();
}

fn marked(session: &Session<Runs>) -> (usize, String) {
    let (span, source) = (session.lane().spotlight().control.unwrap(), &session.lane().program().unwrap().source);
    (source.line_of(span.start), source.slice(span).to_owned())
}

fn rows(session: &Session<Runs>, pane: Pane) -> Vec<String> {
    let options = PaneOptions::default();
    let listing = session.lane().listing(pane, &options, Size { width: 90, height: 10 });
    listing.rows(0..4).iter().map(|row| row.text().split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn over_goes_over_what_is_marked_and_no_further() {
    for (language, text, statements) in [
        ("b", "let a := 1 in (a := 2; a := 3; write a)", &["let a := 1", "a := 2", "a := 3", "write a"][..]),
        (
            "fun",
            "let f = proc(x) { set x = 0 ; x } in { f(1) ; f(2) ; 3 }",
            &["let f = proc(x) { set x = 0 ; x }", "f(1)", "f(2)", "3"],
        ),
        ("fae", "val a = 1; val b = a + 1; b", &["val a = 1", "val b = a + 1", "b"]),
        ("mfae", "var a = 1; a = 2; a = 3; a", &["var a = 1", "a = 2", "a = 3", "a"]),
        ("imp", "x := 1; y := 2; x := y", &["x := 1", "y := 2", "x := y"]),
    ] {
        let mut session = opened(language, text);
        for statement in statements {
            assert_eq!(marked(&session).1, *statement, "in {text}");
            go(&mut session, Motion::Over, Forward);
        }
        assert_eq!(session.position(), session.lane().cursor().len(), "in {text}");
    }
}

#[test]
fn lines_are_those_of_one_call() {
    for (language, text, start, lines) in [
        ("b", AVL, 7, &[8, 9, 10, 11, 12][..]),
        ("b", AVL, 46, &[47, 48, 49, 50, 51, 52, 53]),
        ("b", REVERSAL, 11, &[12, 13, 11, 12, 13]),
        ("fun", TREE, 16, &[17, 19]),
        ("mfae", COUNTERS, 9, &[10, 11, 12, 13, 14, 15]),
    ] {
        let mut session = at_line(language, text, start);
        for &line in lines {
            go(&mut session, Motion::Line, Forward);
            assert_eq!(marked(&session).0, line, "from line {start} in {language}");
        }
        session.line_trail.clear();
        for &line in lines.iter().rev().skip(1).chain([&start]) {
            go(&mut session, Motion::Line, Backward);
            assert_eq!(marked(&session).0, line, "back to line {start} in {language}");
        }
    }
}

#[test]
fn the_previous_line_comes_back_from_the_next_at_every_step() {
    for (language, text) in [("b", AVL), ("b", REVERSAL), ("fun", TREE), ("fun", FOLDS), ("mfae", COUNTERS)] {
        let mut session = opened(language, text);
        for step in 0..session.lane().cursor().len() {
            jump(&mut session, step);
            let next = go(&mut session, Motion::Line, Forward)[0];
            assert!(next > step, "from step {step} in {language}");
            assert_eq!(go(&mut session, Motion::Line, Backward), [step], "from step {step} in {language}");
        }
    }
}

#[test]
fn no_motion_passes_a_breakpoint() {
    let mut stopped = 0;
    let classroom = [("b", AVL), ("fun", TREE), ("fun", FOLDS)].map(|(language, text)| setup(language, text));
    for seed in 0..60 {
        let (generated, mut rng) = program(seed);
        let setup = classroom.get(seed as usize % 6).cloned().unwrap_or_else(|| in_any_mode(&generated, &mut rng));
        let (program, mut session) = (setup.document.program.clone(), session(vec![setup.clone()], 4000));
        let node = program.tree.nodes().nth(rng.usize(..program.tree.nodes().len())).unwrap();
        if session.toggle_breakpoint(Breakpoint::at(Site::Expression(program.tree.span(node)))).is_err() {
            continue;
        }
        let (goal, last) = (session.stops(session.breakpoints.iter(), None), session.lane().cursor().len());
        let mut machine = Machine::new(program.clone(), setup.semantics).ok().unwrap();
        let mut is_met = |_: &u64| machine.step(&Log::without_input()).is_some_and(|it| machine.meets(&it, &goal, 0));
        let stops: Vec<u64> = (1..=last).filter(&mut is_met).collect();
        for _ in 0..60 {
            let from = rng.u64(..=last);
            let motions = [
                Motion::Step,
                Motion::Over,
                Motion::Finish,
                Motion::Line,
                Motion::FinishCall,
                Motion::To(Site::Line(1)),
            ];
            let motion = rng.choice(motions).unwrap();
            let direction = if motion == Motion::FinishCall || rng.bool() { Forward } else { Backward };
            jump(&mut session, from);
            session.go_times(motion.clone(), direction, rng.u64(1..4));
            session.settle();
            let to = session.position();
            let passed = stops.iter().find(|&&stop| from.min(to) < stop && stop < from.max(to));
            assert_eq!(passed, None, "seed {seed}: {motion:?} from {from} to {to}");
            stopped += usize::from(stops.contains(&to));
            if motion != Motion::Step && to != from {
                session.go_back();
                session.settle();
                assert_eq!(session.position(), from, "seed {seed}: undoing {motion:?}");
            }
        }
    }
    assert!(stopped > 200, "{stopped}");
}

#[test]
fn a_breakpoint_stops_a_motion_over_a_loop_that_never_ends() {
    let mut session = Runs::session(
        vec![setup("imp", "x := 0;\nwhile true do\n  x := x + 1")],
        Log::without_input(),
        &Budget::new(Limits::default()),
    )
    .unwrap();
    session.toggle_breakpoint(Breakpoint::at(Site::Line(3))).unwrap();
    go(&mut session, Motion::Over, Forward);
    go(&mut session, Motion::Over, Forward);
    assert_eq!(marked(&session).0, 3);
    assert!(session.lane().cursor().len() < 100_000);
}

#[test]
fn the_stack_has_arguments_lines_and_tail_calls() {
    let mut session = at_line("b", AVL, 16);
    let stack =
        ["▶rotl(x: #1) after 2 tail calls, from insert line 16", "insert(t: #2, k: 70) line 39", "top level line 50"];
    assert_eq!(rows(&session, Pane::Calls), stack);
    session.lanes[0].choose_call(1);
    assert_eq!(marked(&session), (39, "insert(t.right, k)".to_owned()));
    assert_eq!(session.evaluate("t.key + k").unwrap().text(20), "110");
    assert_eq!(rows(&session, Pane::Continuation).len(), 2);
    go(&mut session, Motion::FinishCall, Forward);
    assert_eq!(session.notice.unwrap(), "`insert(t: #2, k: 70)` returns {key: 40, h: 3, left: #3, right: #4} #2.");

    let looping = |count| at_line("rfae", &format!("def down(n) = if (n < 1)\n0\nelse down(n - 1);\ndown({count})"), 2);
    assert_eq!(
        rows(&looping(300), Pane::Calls),
        ["▶down(n: 0) after 300 tail calls, from down line 2", "top level line 4"]
    );
    assert!(rows(&looping(90_000), Pane::Calls)[0].starts_with("▶down(n: 0) after over "));
}

#[test]
fn a_deep_stack_is_counted_and_a_forced_argument_is_named() {
    let deep = at_line("rfae", "def down(n) = if (n < 1)\n0\nelse 1 + down(n - 1);\ndown(100000)", 2);
    let options = PaneOptions::default();
    let listing = deep.lane().listing(Pane::Calls, &options, Size { width: 40, height: 10 });
    assert_eq!((&*listing.title, listing.len), ("Calls, 100,001 deep", 100_002));
    assert!((listing.row)(100_000).text().contains("down(n: 100000)"));

    let lazy = "let f = proc(name x) 1 + x\nin f(\n2 * 3)";
    assert_eq!(rows(&at_line("fun", lazy, 3), Pane::Calls)[..2], ["▶argument 2 * 3 line 3", "f(x: ⟨⟨2 * 3⟩⟩) line 1"]);
}

#[test]
fn a_pin_is_read_in_the_newest_call_that_has_its_names() {
    let mut session = at_line("b", AVL, 47);
    let mut pin = Pin::new("root.key", &session.lanes, 0).unwrap();
    let mut read = |session: &Session<Runs>| {
        pin.refresh(&session.lanes);
        (pin.readings[0].value.clone(), pin.readings[0].was.clone())
    };
    assert_eq!(read(&session), (Ok("50".to_owned()), None));
    go(&mut session, Motion::To(Site::Line(8)), Forward);
    assert_eq!(read(&session), (Ok("50".to_owned()), None));
    go(&mut session, Motion::To(Site::Line(49)), Forward);
    assert_eq!(read(&session), (Ok("40".to_owned()), Some("50".to_owned())));
    jump(&mut session, 0);
    assert_eq!(read(&session), (Err("not in scope"), None));
    assert!(Pin::new("roots.key", &session.lanes, 0).is_err_and(|it| it.to_string().contains("did you mean `root`")));
    assert_eq!(at_line("fun", TREE, 24).evaluate("root.right.key").unwrap().text(20), "70");
}
