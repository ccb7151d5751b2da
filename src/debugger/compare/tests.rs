//! Passing over a stretch of ticks changes nothing that a comparison finds.

use super::inquiry::Inquiry;
use super::lockstep::Lockstep;
use crate::debugger::Setup;
use crate::debugger::engine::Engine;
use crate::debugger::tests::{in_any_mode, in_modes, program, session, setup};
use crate::machine::{Footprint, Log, Machine, Stepper};
use crate::timeline::{Budget, Limits};

const STEPS: u64 = 100_000;

/// Returns in how many ticks the lanes were passed over.
fn check(setups: Vec<Setup>, most: u64) -> u64 {
    let (log, text) = (Log::without_input(), setups[0].document.text.clone());
    let budget = Budget::new(Limits::default());
    let machines: Vec<Machine> = setups.iter().map(|it| Machine::start(it, &budget).expect("a machine")).collect();
    let (quick, mut slow) = (Lockstep::new(&machines, most), Lockstep::new(&machines, most));
    slow.stride.wait = u64::MAX;

    let session = session(setups, most);
    let ended: Vec<_> = session.lanes.iter().map(|lane| lane.ended(Some(40)).expect("an end")).collect();
    let [found, expected] = [&quick, &slow].map(|state| {
        let lanes = &session.lanes;
        let mut inquiry = Inquiry::new(state.clone(), lanes, &ended, &Budget::new(Limits::default()));
        // The slow one starts from the first tick, whatever the lanes have recorded.
        if state.stride.wait > 0 {
            let caps = inquiry.state.runners.iter().map(|runner| runner.cap).collect::<Vec<_>>();
            (inquiry.state, inquiry.tick) = (state.clone(), 0);
            inquiry.state.runners.iter_mut().zip(caps).for_each(|(runner, cap)| runner.cap = cap);
            inquiry.cases.iter_mut().for_each(|case| case.blame.catch_up(state));
        }
        while !inquiry.pursue(&log, lanes) {}
        (inquiry.tick, inquiry.first, inquiry.cases.iter().map(|case| case.blame.culprit()).collect::<Vec<_>>())
    });
    assert_eq!(found, expected, "in\n{text}");

    let (mut quick, mut passed) = (quick, 0);
    while let (ticks, Some(())) = quick.sift(&log, 1_000, &Footprint::NOTHING.into()) {
        for _ in 1..ticks {
            slow.step(&log);
            assert_eq!(slow.first_difference(), None, "in\n{text}");
        }
        slow.step(&log);
        let standing = |it: &Lockstep<Machine>| {
            let lanes: Vec<_> =
                it.runners.iter().map(|lane| (lane.steps, lane.event, lane.floor, lane.observed)).collect();
            (lanes, it.relation(0, 1), it.earlier(0, 1), it.first_difference())
        };
        assert_eq!(standing(&quick), standing(&slow), "in\n{text}");
        passed += ticks - 1;
    }
    assert!(slow.step(&log).is_none(), "in\n{text}");
    passed
}

#[test]
fn generated_programs() {
    let passed = (0..400).map(|seed| {
        let (setup, mut rng) = program(seed);
        check((0..rng.usize(2..4)).map(|_| in_any_mode(&setup, &mut rng)).collect(), 3_000)
    });
    assert!(passed.sum::<u64>() > 5_000);
}

#[test]
fn long_work_around_a_difference() {
    let work = "def fib(n) = if (n < 2) n else fib(n + -1) + fib(n + -2);\nval k = 1; val get = u => k; val k = 2;\n";
    let count = "let proc count(n) = (let i := 0 in while i < n do i := i + 1; 0) in\n\
        let k := 1 in let proc get(u) = k in let k := 2 in let r := 0 in\n";
    for (language, text) in [
        ("rfae", format!("{work}fib(11)")),
        ("rfae", format!("{work}fib(11) + get(0)")),
        ("rfae", format!("{work}fib(16) + get(0)")),
        ("b", format!("{count}write 1; count(4000); r := get(0); count(200); write r")),
        ("rfae", format!("{work}get(0) + fib(11)")),
        ("rfae", format!("{work}val d = get(0); val unused = get(0); fib(10) + d + fib(10)")),
        ("rfae", format!("{work}val d = get(0); fib(10) + d * 0 + fib(10)")),
        ("b", format!("{count}r := get(0); count(200); r")),
        ("b", format!("{count}r := get(0); count(200); r := 5; count(200); r + get(0)")),
        ("b", format!("{count}r := {{a := get(0)}}; count(200); let s := r in count(200); write 3; s.a")),
    ] {
        let own = setup(language, &text);
        assert!(check(vec![own.clone(), in_modes(&own, "scope=dynamic")], STEPS) > 1_000, "in\n{text}");
    }
}
