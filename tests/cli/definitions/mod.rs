//! Definitions, through the binary.

mod commands;
mod counterexamples;
mod mistakes;
mod programs;
mod work;

use crate::sandbox::{Reply, Sandbox};

const FILES: [(&str, &str); 5] = [
    ("pcf.rules", include_str!("../../definitions/pcf.rules")),
    ("control.rules", include_str!("../../definitions/control.rules")),
    ("compiler.rules", include_str!("../../definitions/compiler.rules")),
    ("tuples.rules", include_str!("../../definitions/tuples.rules")),
    ("system-f.rules", include_str!("../../definitions/system-f.rules")),
];

/// L1 with the right operand first.
const LEFTWARD: &str = "language Leftward extends L1
op1: ⟨e₁ op e₂, s⟩ → ⟨e₁ op e₂′, s′⟩   if ⟨e₂, s⟩ → ⟨e₂′, s′⟩
op2: ⟨e₁ op v, s⟩ → ⟨e₁′ op v, s′⟩     if ⟨e₁, s⟩ → ⟨e₁′, s′⟩
";

/// L1 with either operand first.
const EITHER: &str = "language Either extends L1
op3: ⟨e₁ op e₂, s⟩ → ⟨e₁ op e₂′, s′⟩   if ⟨e₂, s⟩ → ⟨e₂′, s′⟩
";

fn sandbox() -> Sandbox {
    Sandbox::with(&[&FILES[..], &[("leftward.rules", LEFTWARD), ("either.rules", EITHER)]].concat())
}

/// Runs a command on a program, under a definition in which ` ;; ` parts the lines.
fn under(definition: &str, program: &str, command: &str) -> Reply {
    let files = [("d.rules", &*definition.replace(" ;; ", "\n")), ("p.txt", program)];
    Sandbox::with(&files).run(&format!("{command} p.txt --rules d.rules"))
}
