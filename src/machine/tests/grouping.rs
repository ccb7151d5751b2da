//! However steps are grouped, they leave the same states, identities and step numbers, and a true trail.

use super::machine;
use super::programs::{any_modes, program};
use crate::lang::Language;
use crate::machine::{Addr, Env, Footprint, Log, Machine, Slot, Stepper, Trail, Value};
use crate::view::Notation;
use fastrand::Rng;

const CLASSES: &str = "class chain extends object
  field rest
  method initialize(n, m) if zero?(n) then set rest = m else set rest = new chain(n - 1, m)
  method depth(n) if zero?(n) then 0 else 1 + (send rest depth(n - 1))
main let n = 120, m = 7 in send new chain(n, m) depth(n)";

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
    let (event_digest, newest) = (machine.event_digest(), (machine.newest_env(), machine.newest_object()));
    let counters = format!(
        "{newest:?} {} {} {} {}",
        store.version(),
        event_digest.events,
        event_digest.digest,
        machine.output().len()
    );
    let frames = thread.continuation.iter().map(|it| {
        let gathered: Vec<_> = it.gathered().map(value).collect();
        let shape = (it.node, it.depth, it.stage, it.index, it.forced);
        format!("{shape:?} {} {} {gathered:?}", env(&it.env), value(&it.held))
    });
    let cells = (0..store.len() as u32).map(|at| format!("{:?} {}", store.owner(Addr(at)), value(&store[Addr(at)])));
    [registers, counters].into_iter().chain(frames).chain(cells).collect()
}

/// Runs singly, and in stretches of random length. Returns how many steps that was.
pub fn check(mut single: Machine, rng: &mut Rng) -> u64 {
    let log = Log::without_input();
    let text = single.program.source.text().to_owned();
    let (mut grouped, mut total) = (single.clone(), 0);
    for _ in 0..24 {
        let (budget, mut trail) = (if rng.bool() { rng.u64(2..20) } else { rng.u64(100..700) }, Trail::default());
        let (mut unwatched, mut touched) = (grouped.clone(), Footprint::NOTHING);
        let made = grouped.record(&log, budget, &mut trail);
        assert_eq!(unwatched.advance(&log, budget), made, "in\n{text}");
        for _ in 0..made {
            let event = single.step(&log).unwrap_or_else(|| panic!("too many steps in\n{text}"));
            assert!(single.mark().is_none_or(|mark| trail.minima.reaches(mark)), "a mark was missed in\n{text}");
            touched.add_step(event, &single);
        }
        assert!(touched == trail.footprint, "the footprint is wrong in\n{text}");
        assert_eq!(portrait(&grouped), portrait(&single), "in\n{text}");
        assert_eq!(portrait(&unwatched), portrait(&single), "in\n{text}");
        total += made;
        if grouped.is_halted() {
            break;
        }
    }
    total
}

#[test]
fn generated_programs() {
    let steps = (0..900).map(|seed| {
        let (language, text, mut rng) = program(seed);
        check(machine(language, &text, any_modes(language, &mut rng)), &mut rng)
    });
    assert!(steps.sum::<u64>() > 100_000);
}

#[test]
fn programs_that_pause_in_odd_places() {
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
        ("fun", "scope=static", "let f = proc(a, b, c) a in f(1, list(2, f(3, 4, car(5))), 6)"),
        ("fun", "scope=static", "let f = proc(a, b) a in f(1, try f(2, f(3, 1 / 0)) catch proc(e) e)"),
        ("fun", "scope=static", "let x = 0 in { spawn set x = 1 ; while x < 1 0 ; 1 + x }"),
        ("fun", "pass=value-result", CLASSES),
        ("fun", "scope=static", CLASSES),
        ("bc", "scope=static", "define f(n) { if (n < 2) return n; while (1) return f(n - 1) + f(n - 2) }\nf(9)"),
        ("fun", "scope=static", "letrec f = proc(need n) if zero?(n) then 0 else f(n - 1) in f(40)"),
    ];
    for (language, modes, text) in cases {
        let language = Language::named(language).unwrap();
        for seed in 0..8 {
            check(machine(language, text, language.semantics().with(modes).unwrap()), &mut Rng::with_seed(seed));
        }
    }
}
