//! A file's typing rule, as the checker takes it. Its types and contexts are [`Template`]s over the forms of types.

use super::inference::Line;
use super::{Code, Template};
use crate::forms::Metavariable;

#[derive(Clone, Debug)]
pub struct TypingRule {
    pub name: &'static str,
    pub metavariables: Vec<Metavariable>,
    pub conclusion: Conclusion,
    pub premises: Vec<Condition>,
    /// Each premise, and then the conclusion.
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    /// `Γ ⊢ e : τ`
    Typing {
        context: Template,
        pattern: Template,
        result: Template,
    },
    Subtyping(Template, Template),
}

/// A premise of a typing rule.
#[derive(Clone, Debug)]
pub enum Condition {
    Typing { context: Template, code: Code, result: Template },
    Subtype(Template, Template),
    Match { known: Template, pattern: Template },
    Differ(Template, Template),
    Binds { name: Template, context: Template, wanted: bool },
}

impl TypingRule {
    /// The expression that it is about.
    pub fn pattern(&self) -> Option<&Template> {
        if let Conclusion::Typing { pattern, .. } = &self.conclusion { Some(pattern) } else { None }
    }

    /// Whether it takes the place of a built-in rule, which may be for some number of parameters.
    pub fn replaces(&self, name: &str, arity: Option<usize>) -> bool {
        self.name == name && self.pattern().and_then(Template::arity).zip(arity).is_none_or(|(own, other)| own == other)
    }

    /// Its premises and its conclusion in general.
    pub fn schema(&self) -> (Vec<String>, String) {
        let general = |line: &Line| line.filled(None, &|slot| self.metavariables[slot].name.clone());
        (self.lines[..self.premises.len()].iter().map(general).collect(), general(&self.lines[self.premises.len()]))
    }
}
