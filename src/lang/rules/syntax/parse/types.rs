//! The forms of types that the table cannot say, and the terms that typing rules compute with.

use super::super::form::{Category, Item, Power};
use super::super::phrase::PhraseId;
use super::super::token::{Class, Dialect};
use super::{Parsed, Parser};
use crate::lang::Feature;
use crate::lang::rules::Sort;
use crate::lang::rules::family::*;
use crate::syntax::{Diagnostic, listed, nearest};

/// What other languages call the types.
const FOREIGN: [(&str, &str); 6] = [
    ("Int", "Number"),
    ("int", "Number"),
    ("Integer", "Number"),
    ("Num", "Number"),
    ("Bool", "Boolean"),
    ("Any", "Top"),
];

impl Parser<'_, '_> {
    /// A phrase of another category, in a hole of this hold.
    pub(super) fn within(&mut self, category: Category, hold: Power) -> Parsed {
        let outer = std::mem::replace(&mut self.category, category);
        let parsed = self.phrase(hold);
        self.category = outer;
        parsed
    }

    fn is_arrow_ahead(&self, by: usize) -> bool {
        matches!(self.ahead(by), "=>" | "->")
    }

    /// Whether what comes can only be a type, where a form could take a type or an expression.
    pub(super) fn starts_type(&self) -> bool {
        let first = self.tokens[self.at..].iter().find(|token| token.text != "(").map_or("", |token| token.text);
        let starts = |category: Category| self.grammar.follow(category.operand(), &Item::Terminal(first.to_owned()));
        let is_metavariable = self.words.dialect == Dialect::Pattern && Sort::of_word(first) == Some(Sort::Type);
        is_metavariable || (starts(Category::Type).is_some() && starts(Category::Expression).is_none())
    }

    pub(super) fn type_operand(&mut self) -> Option<Parsed> {
        let is_term = self.words.dialect == Dialect::Pattern;
        match self.ahead(0) {
            "(" if self.has(Feature::Variadic) => {
                let (close, has_comma) = self.bracket();
                let is_list = (has_comma || close == 1) && (self.is_arrow_ahead(close + 1) || !self.has_new_group());
                is_list.then(|| self.parameter_types())
            }
            "{" if self.has(Feature::Subtyping) => Some(self.record_type()),
            word if is_term && (matches!(word, "∅" | "empty") || Sort::of_word(word) == Some(Sort::TypeEnv)) => {
                Some(self.context())
            }
            _ => None,
        }
    }

    /// Whether a file has a type that starts with a round bracket.
    fn has_new_group(&self) -> bool {
        let state = self.grammar.follow(Category::Type.operand(), &Item::Terminal("(".to_owned()));
        state.is_some_and(|state| self.grammar.state(state).has_new)
    }

    /// `τ ∨ τ′`, in a rule.
    pub(super) fn type_operator(&mut self, left: PhraseId, hold: Power) -> Option<Parsed> {
        let binding = self.grammar.form(JOIN).binding;
        let is_join = self.words.dialect == Dialect::Pattern && matches!(self.ahead(0), "∨" | "join");
        (is_join && self.has(Feature::Subtyping) && hold < binding.pull).then(|| {
            self.at += 1;
            let right = self.phrase(binding.hold)?;
            Ok(self.made(JOIN, vec![left, right], self.phrases[left].outer))
        })
    }

    /// A word that is no form of type.
    pub(super) fn type_name(&mut self) -> Parsed {
        let (token, title) = (self.tokens[self.at], self.words.title);
        let is_allowed = match self.words.dialect {
            Dialect::Pattern => token.text == "_" || Sort::of_word(token.text) == Some(Sort::Type),
            Dialect::Program | Dialect::Term => self.has(Feature::TypeNames) && token.class != Class::Number,
        };
        if is_allowed && token.text != "-" {
            return self.leaf();
        }
        let forms = self.grammar.active().map(|id| self.grammar.form(id));
        let words: Vec<&str> = forms
            .filter(|form| form.category == Category::Type)
            .filter_map(|form| form.terminals().find(|it| it.starts_with(char::is_alphabetic)))
            .collect();
        let foreign = FOREIGN.iter().find(|it| it.0 == token.text && words.contains(&it.1)).map(|it| it.1);
        let cure = match foreign.or_else(|| nearest(token.text, words.iter().copied())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if self.words.dialect == Dialect::Pattern => "write `τ` for any type; `type FORM` adds one".to_owned(),
            None => format!("its types are made of {}", listed(words.iter().map(|it| format!("`{it}`")), "and")),
        };
        Err(Diagnostic::error(token.span, format!("{title} has no type `{}`", token.text)).help(cure))
    }

    fn parameter_types(&mut self) -> Parsed {
        let start = self.tokens[self.at].span;
        let mut parts = self.list(["(", ")"], FUNCTION_TYPE, |this| this.phrase(0))?;
        if !self.is_arrow_ahead(0) {
            let list = start.to(self.tokens[self.at - 1].span);
            return Err(Diagnostic::error(list, format!("{} has no tuples", self.words.title))
                .help("a list of types is a function's parameters; put `=>` and its result after it"));
        }
        self.at += 1;
        parts.push(self.phrase(self.grammar.form(FUNCTION_TYPE).binding.hold)?);
        Ok(self.made(FUNCTION_TYPE, parts, start))
    }

    fn field_type(&mut self) -> Result<[PhraseId; 2], Diagnostic> {
        let name = self.name(RECORD_TYPE)?;
        self.expect(":", RECORD_TYPE)?;
        Ok([name, self.phrase(0)?])
    }

    fn record_type(&mut self) -> Parsed {
        let start = self.tokens[self.at].span;
        let fields = self.list(["{", "}"], RECORD_TYPE, Self::field_type)?;
        self.check_distinct(fields.iter().map(|it| it[0]), "field")?;
        Ok(self.made(RECORD_TYPE, fields.concat(), start))
    }

    /// `Γ`, `∅`, `Γ[x : τ, …]` or `Γ(x)`.
    fn context(&mut self) -> Parsed {
        let start = self.tokens[self.at].span;
        let is_empty = self.skip("∅") || self.skip("empty");
        let mut context = if is_empty { self.made(EMPTY_CONTEXT, vec![], start) } else { self.leaf()? };
        while self.ahead(0) == "[" {
            let entries = self.list(["[", "]"], EXTENSION, |this| {
                let name = this.name(EXTENSION)?;
                if !this.skip("↦") {
                    this.expect(":", EXTENSION)?;
                }
                Ok([name, this.phrase(0)?])
            })?;
            context = self.made(EXTENSION, [vec![context], entries.concat()].concat(), start);
        }
        if !self.skip("(") {
            return Ok(context);
        }
        let name = self.name(LOOKUP)?;
        self.expect(")", LOOKUP)?;
        Ok(self.made(LOOKUP, vec![context, name], start))
    }
}
