//! The small steps of parsing, from which a reader by hand is made.

use super::{Parsed, Parser};
use crate::forms::token::{Dialect, is_closer, is_opener};
use crate::forms::{Category, FormId, Head, Item, PhraseId, Power, Sort};
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

impl<'t> Parser<'_, 't> {
    /// The text of the token so far ahead, which is empty past the end.
    pub fn ahead(&self, by: usize) -> &'t str {
        self.tokens.get(self.at + by).map_or("", |token| token.text)
    }

    pub fn is_name_ahead(&self, by: usize) -> bool {
        self.tokens.get(self.at + by).is_some_and(|token| self.is_word(token))
    }

    pub fn skip(&mut self, text: &str) -> bool {
        let is_there = self.ahead(0) == text;
        self.at += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, text: &str, form: FormId) -> Result<(), Diagnostic> {
        if self.skip(text) { Ok(()) } else { Err(self.lacks(&format!("`{text}`"), form)) }
    }

    pub fn name(&mut self, form: FormId) -> Parsed {
        if self.fit(&Item::Name, self.at).is_some() { self.leaf() } else { Err(self.lacks("a name", form)) }
    }

    /// The form that started at a token, and ends with the last one read.
    pub fn made(&mut self, form: FormId, parts: Vec<PhraseId>, start: Span) -> PhraseId {
        self.phrases.add(Head::Form(form), parts, start.to(self.tokens[self.at - 1].span))
    }

    /// How far ahead the bracket closes that opens here, and whether a comma parts what is in it.
    pub fn bracket(&self) -> (usize, bool) {
        let (mut depth, mut has_comma) = (0usize, false);
        for (by, token) in self.tokens[self.at..].iter().enumerate() {
            depth = (depth + usize::from(is_opener(token.text))).saturating_sub(usize::from(is_closer(token.text)));
            has_comma |= depth == 1 && token.text == ",";
            if depth == 0 {
                return (by, has_comma);
            }
        }
        (self.tokens.len(), has_comma)
    }

    /// Items with commas between them, in the brackets that open here.
    pub fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        form: FormId,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.expect(open, form)?;
        let mut items = Vec::new();
        while self.ahead(0) != close || !items.is_empty() {
            items.push(item(self)?);
            if !self.skip(",") {
                break;
            }
        }
        self.skip_last_semicolon();
        self.expect(close, form)?;
        Ok(items)
    }

    /// `what` is what each of the names is.
    pub fn check_distinct(&self, names: impl IntoIterator<Item = PhraseId>, what: &str) -> Result<(), Diagnostic> {
        let mut seen = FxHashMap::default();
        for name in names.into_iter().map(|name| &self.phrases[name]) {
            if let (Head::Word(word), Some(first)) = (&name.head, seen.insert(&name.head, name.span))
                && self.words.dialect == Dialect::Program
            {
                let twice = Diagnostic::error(name.span, format!("there are two {what}s named `{word}`"));
                return Err(twice.mark(first, "the first").help("rename one of them"));
            }
        }
        Ok(())
    }

    /// A phrase of another category, in a hole of this hold.
    pub fn within(&mut self, category: Category, hold: Power) -> Parsed {
        let outer = std::mem::replace(&mut self.category, category);
        let parsed = self.phrase(hold);
        self.category = outer;
        parsed
    }

    /// Whether what comes can only be a type, where a form could take a type or an expression.
    pub(super) fn starts_type(&self) -> bool {
        let first = self.tokens[self.at..].iter().find(|token| token.text != "(").map_or("", |token| token.text);
        let starts = |category: Category| self.grammar.follow(category.operand(), &Item::Terminal(first.to_owned()));
        let is_metavariable = self.words.dialect == Dialect::Pattern && Sort::of_word(first) == Some(Sort::Type);
        is_metavariable || (starts(Category::Type).is_some() && starts(Category::Expression).is_none())
    }
}
