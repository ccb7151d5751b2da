//! `explore` finds the outcomes that trying every schedule finds, and its schedules lead to them.

use crate::product;
use crate::property::{Choices, for_all};
use proptest::prelude::*;
use std::collections::BTreeSet;

const VARIABLES: [&str; 2] = ["x", "y"];

#[derive(Clone, Copy)]
enum Statement {
    /// `set a = b * 2 + n`
    Scale(usize, usize, i64),
    /// `set a = 12 / b`, which may get the thread stuck.
    Divide(usize, usize),
    /// `if even?(b) then set a = n else 0`
    Guarded(usize, usize, i64),
    Acquire(usize),
    Release(usize),
}

/// The statements of each thread. The first is the main one, which spawns the others and ends by reading both
/// variables.
pub struct Threads(Vec<Vec<Statement>>);

pub fn program(choices: &mut Choices) -> Threads {
    let count = 2 + choices.below(2);
    let thread = |_| {
        let writes = if count == 2 { 1 + choices.below(2) } else { 1 };
        let mut statements: Vec<_> = (0..writes).map(|_| write(choices)).collect();
        let lock = choices.below(2);
        // With three threads, a second lock would make too many schedules.
        match choices.below(if count == 2 { 6 } else { 4 }) {
            0 | 1 => return statements,
            2 => statements.insert(0, Statement::Acquire(0)),
            3 => statements.push(Statement::Release(0)),
            _ => {
                statements.splice(0..0, [Statement::Acquire(lock), Statement::Acquire(1 - lock)]);
                statements.push(Statement::Release(lock));
            }
        }
        statements
    };
    Threads((0..count).map(thread).collect())
}

fn write(choices: &mut Choices) -> Statement {
    let (to, from, n) = (choices.below(2), choices.below(2), choices.pick(&[1, 2, 3]));
    choices.pick(&[
        Statement::Scale(to, from, n),
        Statement::Scale(to, to, n),
        Statement::Divide(to, from),
        Statement::Guarded(to, from, n),
    ])
}

impl Threads {
    pub fn text(&self) -> String {
        let statement = |statement: &Statement| match *statement {
            Statement::Scale(a, b, n) => format!("set {} = {} * 2 + {n}; ", VARIABLES[a], VARIABLES[b]),
            Statement::Divide(a, b) => format!("set {} = 12 / {}; ", VARIABLES[a], VARIABLES[b]),
            Statement::Guarded(a, b, n) => {
                format!("if even?({}) then set {} = {n} else 0; ", VARIABLES[b], VARIABLES[a])
            }
            Statement::Acquire(lock) => format!("acquire lock({lock}); "),
            Statement::Release(lock) => format!("release lock({lock}); "),
        };
        let body = |thread: &[Statement]| thread.iter().map(statement).collect::<String>();
        let spawns: String = self.0[1..].iter().map(|thread| format!("spawn {{ {}0 }};\n", body(thread))).collect();
        format!("let x = 0, y = 1 in {{\n{spawns}{}x * 1000 + y }}", body(&self.0[0]))
    }

    /// Follows every schedule from a state to its end, merging nothing.
    fn enumerate(&self, state: State, outcomes: &mut BTreeSet<String>) {
        let mut moved = false;
        for thread in 0..self.0.len() {
            let mut next = state;
            match next.act(thread, self.0[thread].get(state.next[thread])) {
                Turn::Waits => continue,
                Turn::Moves => self.enumerate(next, outcomes),
                Turn::Ends(outcome) => _ = outcomes.insert(outcome),
            }
            moved = true;
        }
        if !moved {
            outcomes.insert("deadlock".into());
        }
    }
}

#[derive(Clone, Copy, Default)]
struct State {
    variables: [i64; 2],
    holders: [Option<usize>; 2],
    /// Each thread's statement.
    next: [usize; 3],
    /// What each thread has read in the first half of its statement.
    read: [Option<i64>; 3],
}

enum Turn {
    Waits,
    Moves,
    Ends(String),
}

impl State {
    /// One read, write, acquire or release.
    fn act(&mut self, thread: usize, statement: Option<&Statement>) -> Turn {
        use Statement::*;
        match (statement.copied(), self.read[thread].take()) {
            (None, _) if thread > 0 => return Turn::Waits,
            (None, None) => return self.load(thread, 0),
            (None, Some(x)) => return Turn::Ends((x * 1000 + self.variables[1]).to_string()),
            (Some(Scale(_, from, _) | Divide(_, from) | Guarded(_, from, _)), None) => return self.load(thread, from),
            (Some(Scale(to, _, n)), Some(read)) => self.variables[to] = read * 2 + n,
            (Some(Divide(..)), Some(0)) if thread == 0 => return Turn::Ends("error".into()),
            (Some(Divide(..)), Some(0)) => return Turn::Waits,
            (Some(Divide(to, _)), Some(read)) => self.variables[to] = 12 / read,
            (Some(Guarded(to, _, n)), Some(read)) if read % 2 == 0 => self.variables[to] = n,
            (Some(Acquire(lock)), _) if self.holders[lock].is_some_and(|it| it != thread) => return Turn::Waits,
            (Some(Acquire(lock)), _) => self.holders[lock] = Some(thread),
            (Some(Release(lock)), _) if self.holders[lock] == Some(thread) => self.holders[lock] = None,
            (Some(Guarded(..) | Release(_)), _) => {}
        }
        self.next[thread] += 1;
        Turn::Moves
    }

    fn load(&mut self, thread: usize, variable: usize) -> Turn {
        self.read[thread] = Some(self.variables[variable]);
        Turn::Moves
    }
}

/// The outcomes of a complete search, after checking that each one's schedule leads to it.
fn explored(text: &str) -> BTreeSet<String> {
    let answer = product::command(&["explore", "--lang", "fun", "-e", text]);
    assert_eq!(answer["complete"], true, "{answer}\n{text}");
    let replayed = |found: &serde_json::Value| {
        let schedule = found["schedule"].as_str().expect("an outcome has a schedule");
        let run = product::command(&["run", "--lang", "fun", "-e", text, "--schedule", schedule]);
        let outcome = match (run["value"].as_str(), run["error"]["kind"].as_str()) {
            (Some(outcome), _) | (_, Some(outcome @ ("deadlock" | "schedule"))) => outcome,
            _ => run["status"].as_str().expect("a run has a status"),
        };
        assert_eq!(found["outcome"], outcome, "with the schedule {schedule}\n{text}");
        outcome.to_owned()
    };
    answer["outcomes"].as_array().expect("a search has outcomes").iter().map(replayed).collect()
}

#[test]
fn the_search_finds_what_every_schedule_finds() {
    let tally = for_all(30, |choices, tally| {
        let (threads, mut expected) = (program(choices), BTreeSet::new());
        threads.enumerate(State { variables: [0, 1], ..State::default() }, &mut expected);
        prop_assert_eq!(&explored(&threads.text()), &expected, "{}", threads.text());
        expected.iter().for_each(|it| tally.note(if it.parse::<i64>().is_ok() { "value" } else { it }));
        Ok(())
    });
    tally.at_least(60, "value");
    tally.at_least(2, "deadlock");
    tally.at_least(2, "error");
}

#[test]
fn searches_end_with_these_outcomes() {
    let rows: [(&str, &[&str]); 5] = [
        ("let go = 0, n = 1 in { spawn { set n = 8; set go = 1 }; while zero?(go) 0; n }", &["8"]),
        ("let n = 1 in { spawn while true 0; n }", &["1"]),
        ("let n = 1 in { spawn spawn set n = 2; n }", &["1", "2"]),
        ("try { spawn throw 5; 6 } catch proc(e) e", &["6"]),
        ("let n = 0 in { acquire lock(3); acquire lock(3); spawn { acquire lock(3); set n = 1 }; n }", &["0"]),
    ];
    for (text, expected) in rows {
        assert_eq!(Vec::from_iter(explored(text)), expected, "{text}");
    }
}

/// Three threads of eopl that print, share a variable, and may get stuck in two ways.
fn printing_program(choices: &mut Choices) -> String {
    let statements =
        ["print(x)", "print(7)", "set x = +(x, 1)", "set x = 0", "if zero?(x) then 0 else car(emptylist)", "/(6, x)"];
    let mut body = || (0..=choices.below(2)).map(|_| choices.pick(&statements)).collect::<Vec<_>>().join("; ");
    let spawned = [body(), body()].map(|body| format!("spawn(proc (d) begin {body} end); ")).concat();
    format!("let x = 1 in begin {spawned}{}; x end", body())
}

#[test]
fn the_search_has_the_value_and_the_output_of_any_schedule() {
    let tally = for_all(16, |choices, tally| {
        let text = printing_program(choices);
        let run = |schedule: &str| product::command(&["run", "--lang", "eopl", "-e", &text, "--schedule", schedule]);
        let seen =
            |run: &serde_json::Value| [&run["value"], &run["error"]["kind"], &run["output"]].map(ToString::to_string);
        let answer = product::command(&["explore", "--lang", "eopl", "-e", &text]);
        prop_assert_eq!(&answer["complete"], true, "{}", text);
        let mut listed = BTreeSet::new();
        for outcome in answer["outcomes"].as_array().unwrap() {
            let replayed = run(outcome["schedule"].as_str().unwrap());
            prop_assert_eq!(&replayed["output"], &outcome["output"], "{}", text);
            listed.insert(seen(&replayed));
        }
        for _ in 0..30 {
            let turns: Vec<String> = (0..=choices.below(5)).map(|_| choices.below(3).to_string()).collect();
            let tried = run(&turns.join(","));
            // A schedule may name a thread that cannot move.
            if tried["error"]["kind"] != "schedule" {
                prop_assert!(listed.contains(&seen(&tried)), "{} with {:?}: {}", text, turns, tried);
                tally.note("run");
            }
        }
        tally.note(if listed.len() > 2 { "many outcomes" } else { "few outcomes" });
        Ok(())
    });
    tally.at_least(100, "run");
    tally.at_least(6, "many outcomes");
}
