//! Programs as courses, books and papers write them, through the binary.

mod detection;
mod messages;
mod pastes;
mod pictures;
mod programs;
mod terms;

use crate::sandbox::Sandbox;
use serde_json::Value;

pub fn run(file: &str, flags: &str, text: &str) -> Value {
    Sandbox::with(&[(file, text)]).feed(&format!("run {file} --json {flags}"), "6 7").json()
}

/// The printed lines and then the value, with commas between; `!kind` stands for an error.
pub fn result(json: &Value) -> String {
    let printed = json["output"].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned);
    let ending = json["value"].as_str().map(str::to_owned);
    let ending = ending.unwrap_or_else(|| format!("!{}", json["error"]["kind"].as_str().expect("an error")));
    printed.chain([ending]).collect::<Vec<_>>().join(", ")
}

#[track_caller]
pub fn check(flags: &str, rows: &[(&str, &str)]) {
    let results = rows.iter().map(|&(text, expected)| (text, expected, result(&run("p.txt", flags, text))));
    let wrong: Vec<_> = results.filter(|(_, expected, actual)| expected != actual).collect();
    assert!(wrong.is_empty(), "with {flags}, as (program, expected, actual): {wrong:#?}");
}
