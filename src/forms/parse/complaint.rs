//! The words for a text that fits no form.

use super::Parser;
use crate::forms::Sort;
use crate::forms::form::{Category, FormId, Item};
use crate::forms::grammar::{Grammar, StateId};
use crate::forms::token::{Class, Dialect, is_closer, is_opener};
use crate::syntax::{Diagnostic, Span, listed};

impl Parser<'_, '_> {
    /// The place of a token, and what to call it.
    fn found(&self, at: usize) -> (Span, String) {
        match (self.tokens.get(at), self.tokens.last()) {
            (Some(token), _) => (token.span, format!("`{}`", token.text.chars().take(24).collect::<String>())),
            (None, last) => {
                let end = last.map_or(self.whole.start, |token| token.span.end);
                let what = if self.words.dialect == Dialect::Program { "the end of the program" } else { "nothing" };
                (Span { start: end, end }, what.to_owned())
            }
        }
    }

    fn phrase_word(&self) -> &'static str {
        match self.category {
            Category::Type => "a type",
            Category::Expression if self.words.dialect == Dialect::Term => "a term",
            Category::Expression => "an expression",
        }
    }

    /// For a form that is read by hand, and wants something else here.
    pub fn lacks(&self, wanted: &str, form: FormId) -> Diagnostic {
        let (here, seen) = self.found(self.at);
        let error = Diagnostic::error(here, format!("expected {wanted}, found {seen}"));
        let closes = wanted.ends_with(")`") || wanted.ends_with("}`") || wanted.ends_with("]`");
        match (self.missing_form(self.at), self.open_bracket(self.at)) {
            (Some(missing), _) => error.help(missing),
            _ if wanted == "a name" && self.grammar.is_keyword(self.ahead(0)) => {
                error.help(format!("{seen} is a keyword of {}; choose another name", self.words.title))
            }
            (_, Some(open)) if closes => {
                error.mark(open, "opened here").help("close the bracket, or add the operator that is missing")
            }
            _ if wanted == "`.`" => error.help(format!("the form is `{}`", self.grammar.on_paper(form).text())),
            _ => error.help(format!("the form is `{}`", self.grammar.form(form).text())),
        }
    }

    /// How to get a form with the token in it, if there is none.
    fn missing_form(&self, at: usize) -> Option<String> {
        let (token, title) = (self.tokens.get(at)?, self.words.title);
        let is_known = self.grammar.signs.iter().any(|sign| sign == token.text);
        if self.words.dialect == Dialect::Term {
            let cure = "terms have arithmetic, comparisons, lookups and values; `value FORM` adds a kind of value";
            return (token.class == Class::Sign && !is_known).then(|| cure.to_owned());
        }
        // The sign may be longer than what is known of it.
        let touching = self.tokens.get(at + 1).filter(|next| next.span.start == token.span.end);
        let longer = touching.and_then(|next| self.words.by_hand.form_with(&format!("{}{}", token.text, next.text)));
        match longer.or_else(|| self.words.by_hand.form_with(token.text)) {
            _ if is_known || self.grammar.has_terminal(token.text) || self.category == Category::Type => None,
            Some(form) if !self.words.has_file => Some(format!("{title} has no `{form}`")),
            None if !self.words.has_file => None,
            Some(form) => Some(format!("{title} has no `{form}`; `syntax {form}` in the rules file adds it")),
            None if token.class == Class::Sign => {
                Some(format!("no form of {title} has this sign; `syntax FORM` in the rules file adds one"))
            }
            None => None,
        }
    }

    pub(super) fn no_operand(&self) -> Diagnostic {
        if self.furthest.0 > self.at {
            return self.expected_at(self.furthest.0, self.furthest.1);
        }
        let (here, seen) = match self.at.checked_sub(1).and_then(|last| self.tokens.get(last..=self.at)) {
            Some([dash, angle]) if (dash.text, angle.text) == ("-", ">") => {
                (dash.span.to(angle.span), "`->`".to_owned())
            }
            _ => self.found(self.at),
        };
        let cure = match (self.tokens.get(self.at), self.at.checked_sub(1)) {
            (Some(token), _) if token.class == Class::Word => {
                format!("{seen} is a keyword of {}, so it is no name", self.words.title)
            }
            (Some(token), Some(last)) if [self.tokens[last].text, token.text] == ["-", ">"] => {
                "in ASCII, `↦` is `|->`, `⇒` is `==>`, and a function is `x => e`".to_owned()
            }
            (_, Some(last)) => format!("`{}` needs one after it", self.tokens[last].text),
            (_, None) => "write one here".to_owned(),
        };
        Diagnostic::error(here, format!("expected {}, found {seen}", self.phrase_word()))
            .help(self.missing_form(self.at).unwrap_or(cure))
    }

    pub(super) fn unexpected(&self) -> Diagnostic {
        if self.furthest.0 > self.at {
            return self.expected_at(self.furthest.0, self.furthest.1);
        }
        let (here, seen) = self.found(self.at);
        // A word such as `val` is read as a name unless a name follows it.
        let last = self.tokens[self.at - 1];
        if last.class == Class::Word && self.grammar.has_terminal(last.text) && self.grammar.is_keyword(self.ahead(0)) {
            let cure = format!("{seen} is a keyword of {}; choose another name", self.words.title);
            return Diagnostic::error(here, format!("expected a name, found {seen}")).help(cure);
        }
        let cure = if is_closer(self.tokens[self.at].text) {
            "no bracket is open here; remove it"
        } else if let Some((_, cure)) = self.sealed.filter(|it| it.0 == self.at) {
            cure
        } else if self.words.dialect == Dialect::Program {
            "an operator or a separator may be missing before it"
        } else {
            "no form goes on like this; declare one, or part two premises by three spaces"
        };
        let missing = self.missing_form(self.at).or_else(|| self.missing_form(self.at - 1));
        Diagnostic::error(here, format!("unexpected {seen}")).help(missing.unwrap_or_else(|| cure.to_owned()))
    }

    pub(super) fn expected(&self, state: StateId) -> Diagnostic {
        let (at, state) = if self.furthest.0 > self.at { self.furthest } else { (self.at, state) };
        self.expected_at(at, state)
    }

    fn expected_at(&self, at: usize, state: StateId) -> Diagnostic {
        if let Some([whole, point, fraction]) = self.tokens.get(at.saturating_sub(2)..=at)
            && (whole.class, point.text, fraction.class) == (Class::Number, ".", Class::Number)
        {
            let message = format!("{} has no fractions", self.words.title);
            return Diagnostic::error(whole.span.to(fraction.span), message).help("write an integer");
        }
        let describe = |(item, _): &(Item, StateId)| match item {
            Item::Terminal(text) => format!("`{text}`"),
            Item::Phrase => self.phrase_word().to_owned(),
            Item::Type => "a type".to_owned(),
            Item::Name => "a name".to_owned(),
            Item::Number => "a number".to_owned(),
        };
        let edges = &self.grammar.state(state).edges;
        let (wanted, (here, seen)) = (listed(edges.iter().take(6).map(describe), "or"), self.found(at));
        let error = Diagnostic::error(here, format!("expected {wanted}, found {seen}"));
        let closes = edges.iter().any(|(item, _)| matches!(item, Item::Terminal(text) if is_closer(text)));
        let word = self.tokens.get(at).filter(|token| token.class == Class::Word).map(|token| token.text);
        let wants_name = edges.iter().any(|(item, _)| *item == Item::Name);
        match (self.missing_form(at), self.open_bracket(at), word) {
            (Some(missing), ..) => error.help(missing),
            (_, _, Some(word)) if wants_name && self.grammar.is_keyword(word) => {
                error.help(format!("`{word}` is a keyword of {}; choose another name", self.words.title))
            }
            (_, _, Some(word)) if wants_name && Sort::of_word(word).is_some() => {
                error.help("a metavariable for a name starts with x, y, z or f")
            }
            (_, Some(open), _) if closes => {
                error.mark(open, "opened here").help("close the bracket, or add the operator that is missing")
            }
            _ => error.help(self.cure_in_form(at, state)),
        }
    }

    /// Names the form that has been started and, where only one word or sign can go on with it, says where to put that.
    fn cure_in_form(&self, at: usize, state: StateId) -> String {
        let form = self.form_through(state);
        match (&self.grammar.state(state).edges[..], self.tokens[..at].last()) {
            ([(Item::Terminal(only), _)], Some(last)) if self.words.dialect == Dialect::Program => {
                format!("put `{only}` after `{}`; the form is `{form}`", last.text)
            }
            _ => format!("the form is `{form}`"),
        }
    }

    /// The first form that goes through a state.
    fn form_through(&self, mut state: StateId) -> String {
        let grammar: &Grammar = self.grammar;
        loop {
            match (grammar.state(state).complete, grammar.state(state).edges.first()) {
                (Some(form), _) => return grammar.form(form).text(),
                (None, Some(&(_, next))) => state = next,
                (None, None) => return String::new(),
            }
        }
    }

    fn open_bracket(&self, at: usize) -> Option<Span> {
        let mut open = Vec::new();
        for token in self.tokens.iter().take(at) {
            if is_opener(token.text) {
                open.push(token.span);
            } else if is_closer(token.text) {
                open.pop();
            }
        }
        open.pop()
    }
}
