//! The fast path leaves the same states, identities and step numbers as the plain machine.

use super::programs::program;
use super::{Setup, in_modes, setup};
use crate::machine::{Addr, Env, Log, Machine, Minima, Slot, Stepper, Value};
use crate::view::Notation;
use fastrand::Rng;

/// Everything in a state, as lines.
fn portrait(machine: &Machine) -> Vec<String> {
    let (thread, store, notation) = (machine.thread(), machine.store(), Notation::new(machine));
    let value = |value: &Value| notation.value(value, 60);
    let env = |env: &Env| {
        let slot = |slot: &Slot| match slot {
            Slot::Value(held) => value(held),
            Slot::Cell(cell) => format!("{cell:?}"),
            _ => String::new(),
        };
        format!("{:?}", env.links().take(6).map(|(it, _)| (it.id, it.binder, slot(&it.slot))).collect::<Vec<_>>())
    };
    let registers = format!(
        "{:?} {:?} {:?} in {} at {}, {:?}",
        thread.opening(),
        thread.value().map(value),
        thread.fault().map(|it| it.node),
        env(&thread.env),
        thread.depth,
        machine.mark()
    );
    let (ledger, newest) = (machine.ledger(), (machine.newest_env(), machine.newest_object()));
    let counters =
        format!("{newest:?} {} {} {} {}", store.version(), ledger.events, ledger.digest, machine.output().len());
    let frames = thread.continuation.iter().map(|it| {
        let gathered: Vec<_> = it.gathered().map(value).collect();
        let shape = (it.node, it.depth, it.stage, it.index, it.forced);
        format!("{shape:?} {} {} {gathered:?}", env(&it.env), value(&it.held))
    });
    let cells = (0..store.len() as u32).map(|at| format!("{:?} {}", store.owner(Addr(at)), value(&store[Addr(at)])));
    [registers, counters].into_iter().chain(frames).chain(cells).collect()
}

/// Runs both ways in stretches of random length. Returns how many steps the fast path made.
pub fn check(setup: &Setup, rng: &mut Rng) -> u64 {
    let (log, text) = (Log::without_input(), &setup.document.text);
    let mut plain = Machine::new(setup.document.program.clone(), setup.semantics).ok().expect("a machine");
    let (mut fast, mut shortened) = (plain.clone(), 0);
    for _ in 0..12 {
        let (budget, mut minima) = (rng.u64(100..700), Minima::default());
        shortened += fast.clone().shortcut(budget, &mut Minima::default());
        for _ in 0..fast.advance(&log, budget, &mut minima) {
            assert!(plain.step(&log).is_some(), "the fast path made too many steps in\n{text}");
            assert!(plain.mark().is_none_or(|mark| minima.reaches(mark)), "a mark was missed in\n{text}");
        }
        assert_eq!(portrait(&fast), portrait(&plain), "in\n{text}");
        if fast.is_halted() {
            break;
        }
    }
    shortened
}

#[test]
fn generated_programs() {
    let shortened = (0..900).map(|seed| {
        let (setup, mut rng) = program(seed);
        let dynamic = in_modes(&setup, "scope=dynamic");
        let is_dynamic = rng.bool() && setup.document.language().admit(dynamic.semantics).is_ok();
        check(if is_dynamic { &dynamic } else { &setup }, &mut rng)
    });
    assert!(shortened.sum::<u64>() > 10_000, "the fast path was hardly taken");
}

#[test]
fn programs_that_make_it_hand_over() {
    let cases = [
        ("rfae", "scope=static", "def f(n) = if (n < 1) 0 else 1 + f(n + -1); f(400)"),
        ("rfae", "scope=dynamic", "def f(n) = if (n < 1) 0 else f(n + -1); f(600)"),
        ("rfae", "scope=static", "def f(n) = if (n < 1) 1 else 1000 * f(n + -1); f(30)"),
        ("rfae", "scope=static", "def f(n) = 100 / n + f(n + -1); f(20)"),
        ("face", "scope=static", "val loop = f => f(f); loop(loop)"),
        ("kfae", "scope=static", "(f => 1 + f(2) + { vcc k; 3 * k(f(4)) })(n => n + n)"),
        ("bfae", "scope=static", "val b = Box(1); val f = n => b.set(b.get + n); f(1); f(2); b.get + f(3)"),
        ("b", "scope=static", "let n := 1 in while 0 < n do n := n * 3"),
        ("b", "scope=static", "let n := 50 in while true do (n := n - 1; if n = 0 then n := true else n)"),
        ("fun", "scope=static", "letrec f = proc(need n) if zero?(n) then 0 else f(n - 1) in f(40)"),
    ];
    for (language, modes, text) in cases {
        for seed in 0..8 {
            check(&in_modes(&setup(language, text), modes), &mut Rng::with_seed(seed));
        }
    }
}
