//! Recognises a memory table that was copied from a slide or an exam as it stands.

use crate::syntax::{Diagnostic, Example, Severity};

/// The fewest cells and addresses that make a table.
const SMALLEST: usize = 8;

static FORMAT: Example = Example {
    lines: &[
        r#"from_space = ["X", 1, 7, 4, 2, 8, 0, "X", "X"]  # from cell 0; X is free"#,
        r#"layout = ["count", "head: int", "tail: pointer"]  # count is optional"#,
        r#"roots = { x = 1, y = 4 }"#,
        r#"assignments = ["y = x", "x.tail = x.tail.tail"]  # optional"#,
    ],
};

fn is_cell(word: &str) -> bool {
    let digits = word.strip_prefix("0x");
    matches!(word, "X" | "x" | "×")
        || word.bytes().all(|byte| byte.is_ascii_digit())
        || digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The message for a text that is little but numbers, addresses and X's.
pub fn pasted_table(text: &str) -> Option<Diagnostic> {
    if text.contains("from_space") || text.contains(['(', '{', ';', '*']) {
        return None;
    }
    let is_border = |c: char| c.is_whitespace() || "|,:=[]".contains(c) || ('─'..='╿').contains(&c);
    let is_rule = |word: &str| word.is_empty() || (word.len() > 1 && word.chars().all(|c| "-+".contains(c)));
    let words: Vec<&str> = text.split(is_border).filter(|word| !is_rule(word)).collect();
    let cells = words.iter().filter(|word| is_cell(word)).count();
    if cells < SMALLEST || cells * 10 < words.len() * 7 {
        return None;
    }
    let table = Diagnostic::new(Severity::Error, "this looks like a memory table, without its layout and roots");
    Some(Diagnostic { example: Some(&FORMAT), ..table.help("write it as a .heap file, for `stepscope gc`:") })
}
