//! Sugar and rewrites: `LEFT ~> RIGHT`.

use super::Template;
use crate::syntax::Span;

#[derive(Debug)]
pub struct Equation {
    pub left: Template,
    pub right: Template,

    /// The names that only the right has, as they are shown.
    pub fresh: Vec<String>,
    /// As a rules file has it.
    pub text: String,
    /// As a derivation cites it.
    pub citation: &'static str,
    /// Where the file has it; nowhere if it is built in.
    pub span: Option<Span>,
}

impl Equation {
    pub fn is_like(&self, other: &Equation) -> bool {
        self.left == other.left && self.right == other.right
    }
}
