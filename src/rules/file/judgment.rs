//! Takes the text of a judgment apart: `σ, M ⊢ e ⇒ v, M′` or `v ⇓ v′`.

use super::reader::Read;
use super::term::Terms;
use crate::forms::token::{Dialect, outermost};
use crate::forms::{PhraseId, Sort};
use crate::rules::inference::Line;
use crate::rules::lines::{around, within};
use crate::syntax::{Diagnostic, Source, Span};

/// The parts of a judgment about an expression.
pub struct Judgment {
    pub env: PhraseId,
    pub code: PhraseId,
    pub result: PhraseId,
    pub memories: Option<(PhraseId, PhraseId)>,
}

const ARROWS: [&str; 2] = ["⇒", "==>"];

/// Where a text has `⊢`, and how long that is.
fn turnstile(text: &str) -> Option<(usize, usize)> {
    let is_whole = |&at: &usize| !text[at..].starts_with("|->") && !text[..at].ends_with('<');
    let typed = || text.match_indices("|-").map(|(at, _)| at).find(is_whole);
    text.find('⊢').map(|at| (at, '⊢'.len_utf8())).or_else(|| Some((typed()?, 2)))
}

fn has_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.contains(arrow))
}

/// Whether a judgment is about types, by its look.
pub fn is_typing(source: &Source, span: Span) -> bool {
    let text = source.slice(span);
    let Some((at, _)) = turnstile(text) else { return text.contains("<:") };
    let first = text[..at].split(['[', ',']).next().unwrap_or("").trim();
    let is_empty = matches!(first, "∅" | "empty");
    Sort::of_word(first) == Some(Sort::TypeEnv) || (is_empty && !has_arrow(text) && text.contains(':'))
}

impl Terms<'_> {
    pub fn judgment_form(&self) -> &'static str {
        if self.has_memory() { "σ, M ⊢ e ⇒ v, M′" } else { "σ ⊢ e ⇒ v" }
    }

    /// The error for a text that is not what was expected: "a judgment" or "a conclusion".
    pub fn no_judgment(&self, span: Span, what: &str) -> Diagnostic {
        let form = self.judgment_form();
        Diagnostic::error(span, format!("{what} in {} has the form `{form}`", self.reader.base.title))
            .help("in ASCII, `⊢` is `|-` and `⇒` is `==>`")
    }

    /// Gives `None` for a text with no `⊢`.
    pub fn judgment(&mut self, span: Span) -> Read<Option<Judgment>> {
        let source = self.reader.source;
        let Some((at, len)) = turnstile(source.slice(span)) else { return Ok(None) };
        let (context, rest) = around(source, span, at, len);
        let text = source.slice(rest);
        if let Some((at, len)) = turnstile(text)
            && has_arrow(&text[..at])
        {
            return Err(Diagnostic::error(within(source, rest, at..at + len), "this is a second judgment in one")
                .help("part premises by a new line, a tab, or three spaces"));
        }
        let sign = ARROWS.into_iter().filter_map(|arrow| Some((text.rfind(arrow)?, arrow.len()))).max();
        let (at, len) = sign.ok_or_else(|| self.no_judgment(span, "a judgment"))?;
        let (code, outcome) = around(source, rest, at, len);
        if context.len() == 0 {
            return Err(self.no_judgment(span, "a judgment"));
        }
        let (env, result, memories) = match (self.last_comma(context)?, self.last_comma(outcome)?, self.has_memory()) {
            (Some(first), Some(second), true) => {
                let (env, before) = self.sides(context, first)?;
                let (result, after) = self.sides(outcome, second)?;
                (env, result, Some((before, after)))
            }
            (None, _, false) => (self.parse(context)?, self.parse(outcome)?, None),
            (_, _, has_memory) => {
                let cure = match has_memory {
                    true => "hand the memory in and out, even where the rule leaves it as it is",
                    false => "it has no memory; bfae, mfae and bmfae have one",
                };
                return Err(self.no_judgment(span, "a judgment").help(cure));
            }
        };
        let code = self.reader.parse(code, Dialect::Pattern, &[])?;
        Ok(Some(Judgment { env, code, result, memories }))
    }

    fn last_comma(&self, span: Span) -> Read<Option<Span>> {
        let tokens = outermost(&self.reader.tokens(span, Dialect::Term)?);
        Ok(tokens.into_iter().rfind(|(_, token)| token.text == ",").map(|(_, token)| token.span))
    }

    /// The place of `⇓`, if the text has one.
    pub fn forcing_sign(&self, span: Span) -> Read<Option<Span>> {
        let tokens = outermost(&self.reader.tokens(span, Dialect::Term)?);
        Ok(tokens.into_iter().find(|(_, it)| matches!(it.text, "⇓" | "forces")).map(|(_, sign)| sign.span))
    }

    /// A judgment in the paper's symbols.
    pub fn judgment_line(&self, judgment: &Judgment, is_conclusion: bool) -> Line {
        let side = |term, memory: Option<PhraseId>| match memory {
            Some(memory) => self.relation_line(term, ", ", memory),
            None => self.line(term),
        };
        let (before, after) = judgment.memories.unzip();
        let mut line = side(judgment.env, before);
        line.push(" ⊢ ");
        line.0.extend(self.reader.code_line(judgment.code, is_conclusion).0);
        line.push(" ⇒ ");
        line.0.extend(side(judgment.result, after).0);
        line
    }
}
