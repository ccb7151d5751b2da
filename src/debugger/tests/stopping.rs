//! Breakpoints, watches and the other motions, in both directions.

use super::{go, in_any_mode, program, session, setup};
use crate::debugger::breakpoint::rule_names;
use crate::debugger::goal::Watched;
use crate::debugger::{Breakpoint, BreakpointError, Motion, Runs, Session};
use crate::machine::{Log, Machine, Mark, Stepper};
use crate::timeline::Direction::{self, Backward, Forward};
use crate::timeline::{Progress, Scan};

fn add(session: &mut Session<Runs>, stop: &str) -> Result<String, BreakpointError> {
    let program = session.lane().program().expect("a program").clone();
    session.toggle_breakpoint(match stop.strip_prefix("watch ") {
        Some(name) => Breakpoint::parse_watch(name, &program, 0),
        None => Breakpoint::parse(stop, &program)?,
    })
}

/// Where continuing stops, without the two ends of the run.
fn stops(session: &mut Session<Runs>, direction: Direction) -> Vec<Vec<u64>> {
    let end = go(session, Motion::Edge, direction);
    go(session, Motion::Edge, if direction == Forward { Backward } else { Forward });
    std::iter::repeat_with(|| go(session, Motion::Continue, direction)).take_while(|it| *it != end).collect()
}

#[test]
fn continuing_backward_visits_the_same_stops() {
    let mut visited = 0;
    for seed in 0..120 {
        let (setup, mut rng) = program(seed);
        let mut session = session((0..rng.usize(1..3)).map(|_| in_any_mode(&setup, &mut rng)).collect(), 500);
        for _ in 0..2 {
            // Not every program has every name and line.
            let _ =
                add(&mut session, ["2", "3", "3 if x < 5", "f", "f if y < x", "watch x", "watch y"][rng.usize(..7)]);
        }
        let (forward, mut backward) = (stops(&mut session, Forward), stops(&mut session, Backward));
        backward.reverse();
        assert_eq!(forward, backward, "seed {seed}");
        visited += forward.len();
    }
    assert!(visited > 300, "only {visited} stops");
}

/// A search is spared most steps, and must find what a look at each of them finds.
#[test]
fn a_search_misses_no_step() {
    let mut found = 0;
    for seed in 0..150 {
        let (setup, mut rng) = program(seed);
        let (setup, program) = (in_any_mode(&setup, &mut rng), setup.document.program.clone());
        let mut session = session(vec![setup.clone()], 600);
        let others = ["1", "2", "3", "f", "watch x", "watch y", "watch f", "watch a0", "watch a2"];
        let conditional = ["f if x < 3", "2 if y < x", "3 if 6 / x < 3", "watch x if x < 2 * y", "watch y if i < 1"];
        for stop in rule_names(&program).into_iter().chain(others).chain(conditional) {
            session.breakpoints.clear();
            if add(&mut session, stop).is_err() {
                continue;
            }
            let (goal, last) = (session.stops(session.breakpoints.iter(), None), session.lane().cursor().len());
            let mut machine = Machine::new(program.clone(), setup.semantics).ok().unwrap();
            let mut is_met =
                |_: &u64| machine.step(&Log::without_input()).is_some_and(|it| machine.meets(&it, &goal, 0));
            let expected: Vec<u64> = (1..=last).filter(&mut is_met).collect();
            let (mut scan, mut steps) = (Scan::new(Forward, 0), Vec::new());
            while session.lanes[0].cursor_mut().collect(&mut scan, &goal, &mut steps) == Progress::Searching {}
            assert_eq!(steps, expected, "seed {seed}, {stop}");
            found += steps.len();
        }
    }
    assert!(found > 10_000, "only {found} stops");
}

#[test]
fn a_search_skips_the_stretches_that_cannot_stop_it() {
    let text = "let n := 0 in let m := 0 in\nm := 1;\nwhile n < 20000 do n := n + 1;\nm := m * 2";
    let mut session = session(vec![setup("b", text)], 1_000_000);
    let last = session.lane().cursor().len();
    assert!(last > 15 << 14);
    for (stop, count) in [("2", 1), ("4", 1), ("MUL", 1), ("WHILEF", 1), ("watch l1", 2), ("watch m", 3)] {
        session.breakpoints.clear();
        add(&mut session, stop).unwrap();
        let goal = session.stops(session.breakpoints.iter(), None);
        for (direction, from) in [(Forward, 0), (Backward, last + 1)] {
            let (mut scan, cursor) = (Scan::new(direction, from), session.lanes[0].cursor_mut());
            let slices = std::iter::repeat_with(|| cursor.scan(&mut scan, &goal, 0));
            let slices: Vec<Progress> = slices.take_while(|&it| it != Progress::Exhausted).collect();
            assert_eq!(slices.iter().filter(|it| matches!(it, Progress::Found(_))).count(), count, "{stop}");
            assert!(slices.len() <= count + 5, "{stop}: {slices:?}");
        }
    }
}

#[test]
fn a_search_crosses_many_snapshots() {
    let text = "def count(n) =\nif (n < 1) 0\nelse count(n + -1);\ncount(6000)";
    let mut session = session(vec![setup("rfae", text)], 1_000_000);
    add(&mut session, "3 if n % 1500 == 1").unwrap();
    let (forward, mut backward) = (stops(&mut session, Forward), stops(&mut session, Backward));
    backward.reverse();
    assert_eq!(forward, backward);
    let values = forward.iter().map(|steps| {
        session.go_to(steps[0]);
        session.settle();
        session.evaluate("n").unwrap().text(200)
    });
    assert_eq!(values.collect::<Vec<_>>(), ["4501", "3001", "1501", "1"]);
}

#[test]
fn over_ends_the_expression_that_starts_here() {
    for seed in 0..60 {
        let (setup, mut rng) = program(seed);
        let mut session = session(vec![in_any_mode(&setup, &mut rng)], 2_000);
        if session.lane().ended(None).unwrap().outcome.diagnostic().is_some() {
            continue;
        }
        for _ in 0..10 {
            session.go_to(rng.u64(..session.lane().cursor().len()));
            session.settle();
            let Some(start) = session.lane().mark().filter(|mark| mark.opens()) else { continue };
            let (from, machine) = (session.position(), session.machine().unwrap());
            let rest = machine.tree().rest(machine.tree().first_statement(machine.thread().opening().unwrap()).0);
            let close = session.lane().cursor().next_within(from, Mark::close(start.thread, start.depth())).unwrap();
            let to = go(&mut session, Motion::Over, Forward)[0];
            let end = session.lane().mark().unwrap();
            if rest.is_some() || end.opens() {
                // A statement ends where the next one starts.
                let is_at_rest = rest.is_none_or(|_| session.machine().unwrap().thread().opening() == rest);
                assert!(to > from && (is_at_rest || !end.opens()) && to <= close + 1, "seed {seed}");
            } else {
                assert_eq!(to, close, "seed {seed}");
            }
            assert!(go(&mut session, Motion::Over, Backward)[0] < to, "seed {seed}");
        }
    }
}

#[test]
fn printing_leaves_the_run_alone() {
    let mut session = session(vec![setup("mfae", "var n = 1;\nn += 1;\nn * 10")], 1_000);
    go(&mut session, Motion::Edge, Forward);
    assert_eq!(session.evaluate("n = 99; n + 1").unwrap().text(200), "100");
    assert_eq!(session.evaluate("n").unwrap().text(200), "2");
    assert!(session.evaluate("(f => f(f))(f => f(f))").err().unwrap().to_string().contains("no value after"));
    assert_eq!(session.lane().ended(None).unwrap().outcome.brief(), "20");
}

#[test]
fn a_condition_compares_in_a_language_that_cannot() {
    let mut session = session(vec![setup("mfae", "var n = 0;\nvar up = by => n += by;\nup(1); up(2); up(3)")], 1_000);
    add(&mut session, "up if by >= 2 && n != 3").unwrap();
    assert_eq!(stops(&mut session, Forward).len(), 1);
}

#[test]
fn a_line_stops_the_thread_that_is_spawned_on_it() {
    let mut session = session(vec![setup("fun", "let n = 0 in {\nspawn set n = 1 ;\nwhile n < 1 0 }")], 1_000);
    assert!(add(&mut session, "0").is_err());
    add(&mut session, "2").unwrap();
    assert_eq!(stops(&mut session, Forward).len(), 2);
}

#[test]
fn a_subscript_in_a_rule_is_typed_as_a_digit() {
    let mut session = session(vec![setup("kfae", "1 + 2 + 3")], 1_000);
    assert_eq!(add(&mut session, "Add1").unwrap(), "Set a breakpoint on rule Add₁.");
}
