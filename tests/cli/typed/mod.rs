//! The typed languages, through the binary.

mod changed;
mod exams;
mod proc;
mod programs;
mod shown;

use crate::sandbox::Sandbox;
use serde_json::Value;

/// The type or value in a command's JSON, or else the kind of its error.
fn answer(json: &Value) -> &str {
    let found = [&json["type"], &json["value"], &json["error"]["kind"]].into_iter().find_map(Value::as_str);
    found.unwrap_or_else(|| panic!("no answer in {json}"))
}

fn ask(command: &str, flags: &str, program: &str) -> Value {
    Sandbox::with(&[("p.txt", program)]).run(&format!("{command} p.txt --json {flags}")).json()
}
