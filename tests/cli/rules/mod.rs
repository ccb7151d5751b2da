//! Rules files, through the binary.

mod commands;
mod mistakes;
mod programs;

use crate::sandbox::{Reply, Sandbox};

/// A file that extends a base. In `body`, ` ;; ` parts lines and `--` is a bar.
pub fn file(base: &str, body: &str) -> String {
    format!("language MINE extends {base}\n{body}\n").replace(" ;; ", "\n").replace("\n-- ", "\n----- ")
}

fn run(rules: &str, program: &str, line: &str) -> Reply {
    Sandbox::with(&[("r.rules", rules), ("p.txt", program)]).run(&format!("{line} p.txt --rules r.rules"))
}
