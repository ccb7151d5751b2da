//! Refuses a statement that is indented as if it were in the loop or the branch before it. A body without brackets is
//! one statement, so the program would not do what it looks like doing.

use super::grammar::{Pair, Rule};
use crate::lang::builder::{Builder, Lowered};
use crate::syntax::Diagnostic;
use pest::iterators::Pairs;

pub fn check(builder: &Builder, program: Pairs<Rule>, code: &str) -> Lowered<()> {
    for sequence in program.flatten().filter(|pair| pair.as_rule() == Rule::statements) {
        let is_assertion = |statement: &Pair| statement.as_str().starts_with('{');
        let statements: Vec<Pair> = sequence.into_inner().filter(|it| !is_assertion(it)).collect();
        for (first, next) in statements.iter().zip(statements.iter().skip(1)) {
            let Some(body) = bare_body(first) else { continue };
            let Some(indent) = indent_if_first(next, code) else { continue };
            let head = before_on_line(first, code);
            let body_column = before_on_line(&body, code).len();
            if indent >= body_column && body_column > head.len() - head.trim_start().len() {
                let message = "this is indented like the body above it, but is not in that body";
                return Err(Diagnostic::error(builder.span(next), message)
                    .mark(builder.span(&body), "the body is only this")
                    .help("put the statements of the body in braces, or indent this one less"));
            }
        }
    }
    Ok(())
}

/// The statement that a loop or a conditional ends with, unless that is in brackets.
fn bare_body<'i>(statement: &Pair<'i>) -> Option<Pair<'i>> {
    let is_head = |pair: &Pair| matches!(pair.as_rule(), Rule::conditional | Rule::while_head | Rule::for_head);
    let mut last = statement.clone().into_inner().next().filter(is_head).and(Some(statement.clone()))?;
    while matches!(last.as_rule(), Rule::statement | Rule::body | Rule::conditional | Rule::repeat) {
        last = last.into_inner().next_back()?;
    }
    (!matches!(last.as_rule(), Rule::block | Rule::round | Rule::test)).then_some(last)
}

fn indent_if_first(statement: &Pair, code: &str) -> Option<usize> {
    let before = &code[..statement.as_span().start()];
    let unindented = before.trim_end_matches(' ');
    unindented.ends_with('\n').then_some(before.len() - unindented.len())
}

fn before_on_line<'c>(pair: &Pair, code: &'c str) -> &'c str {
    code[..pair.as_span().start()].rsplit('\n').next().unwrap_or("")
}
