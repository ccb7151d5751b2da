//! Asks stepscope, through its library or its command, and puts the answers in the tests' terms.

use crate::reference::{Ending, Judgment};
use serde_json::Value;
use std::process::{Command, Stdio};
use stepscope::{Limits, Outcome, Program, Run, Semantics, Timeline};

pub fn parse(lang: &str, text: &str) -> Program {
    Program::parse(text, Some(lang)).unwrap_or_else(|error| panic!("{error} at {:?} in {lang}:\n{text}", error.place))
}

pub fn limits(steps: u64) -> Limits {
    let mut limits = Limits::default();
    limits.steps = steps;
    limits
}

pub fn run(program: &Program, semantics: Semantics, steps: u64) -> Run {
    program.run(semantics, limits(steps)).expect("the language has this mode")
}

pub fn timeline(program: &Program, semantics: Semantics, steps: u64) -> Timeline {
    program.timeline(semantics, limits(steps)).expect("the language has this mode")
}

pub fn ending(run: &Run) -> Ending {
    match &run.outcome {
        Outcome::Value(text) => Ok(shape(text)),
        Outcome::Stuck(error) | Outcome::Limit(error) => Err(error.kind.clone()),
        other => panic!("an unknown outcome: {other:?}"),
    }
}

/// The one JSON document that a command prints.
pub fn command(args: &[&str]) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stepscope"));
    let output = command.args(args).arg("--json").stdin(Stdio::null()).output().expect("the binary starts");
    serde_json::from_slice(&output.stdout).unwrap_or_else(|error| panic!("{error} from {args:?}: {output:?}"))
}

/// A value with each closure, thunk, record and state reduced to its sort, and each object to its class, as the
/// reference writes them.
pub fn shape(value: &str) -> String {
    if value.starts_with(['σ', '∅']) || value == "·" {
        return "unit".into();
    }
    let (mut shape, mut depth) = (String::new(), 0);
    for (at, letter) in value.char_indices() {
        match letter {
            '⟨' if depth == 0 => shape += if value[at..].starts_with("⟨⟨") { "thunk" } else { "function" },
            '{' if depth == 0 => shape += "record",
            _ if depth == 0 => shape.push(letter),
            _ => {}
        }
        depth += i32::from(matches!(letter, '⟨' | '{')) - i32::from(matches!(letter, '⟩' | '}'));
    }
    let mut pieces = shape.split('#');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |shape, rest| shape + "#" + rest.trim_start_matches(|c: char| c.is_ascii_digit()))
}

/// The judgments in reading order. They are read one at a time, as a whole tree is too deep for `serde_json`.
pub fn derivation(timeline: &Timeline) -> Vec<Judgment> {
    let json = timeline.derivation_json().expect("the derivation is small enough");
    let mut pieces: Vec<&str> = json.split(",\"premises\":[").collect();
    pieces.pop();
    let mut depth = 0;
    let judgment = |piece: &str| {
        let (closed, fields) = piece.split_at(piece.find('{').expect("a judgment is an object"));
        depth = depth + 1 - closed.matches("]}").count();
        let fields: Value = serde_json::from_str(&format!("{fields}}}")).expect("a judgment is JSON");
        let rule = fields["rule"].as_str().expect("a judgment has a rule").to_owned();
        Judgment { depth, rule, value: fields["value"].as_str().map(shape) }
    };
    pieces.into_iter().map(judgment).collect()
}
