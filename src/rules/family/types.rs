//! Reads the forms of types that the table cannot say.

use super::base::Base;
use super::feature::Feature;
use super::table::*;
use crate::forms::token::{Class, Dialect};
use crate::forms::{Category, Item, Parsed, Parser, PhraseId, Sort};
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

impl Base {
    fn is_arrow_ahead(&self, parser: &Parser, by: usize) -> bool {
        matches!(parser.ahead(by), "=>" | "->")
    }

    pub(super) fn type_operand(&self, parser: &mut Parser) -> Option<Parsed> {
        match parser.ahead(0) {
            "(" if self.has(Feature::Variadic) => {
                let (close, has_comma) = parser.bracket();
                let is_list = (has_comma || close == 1)
                    && (self.is_arrow_ahead(parser, close + 1) || !self.has_new_group(parser));
                is_list.then(|| self.parameter_types(parser))
            }
            "{" if self.has(Feature::Subtyping) => Some(self.record_type(parser)),
            _ => None,
        }
    }

    /// Whether a file has a type that starts with a round bracket.
    fn has_new_group(&self, parser: &Parser) -> bool {
        let state = parser.grammar.follow(Category::Type.operand(), &Item::Terminal("(".to_owned()));
        state.is_some_and(|state| parser.grammar.state(state).has_new)
    }

    /// A word that is no form of type.
    pub(super) fn word_as_type(&self, parser: &mut Parser) -> Parsed {
        let (token, title) = (parser.tokens[parser.at], parser.words.title);
        let is_allowed = match parser.words.dialect {
            Dialect::Pattern => token.text == "_" || Sort::of_word(token.text) == Some(Sort::Type),
            Dialect::Program | Dialect::Term => {
                (self.has(Feature::TypeNames) || parser.grammar.has_type_names) && token.class != Class::Number
            }
        };
        if is_allowed && token.text != "-" {
            return parser.leaf();
        }
        let forms = parser.grammar.active().map(|id| parser.grammar.form(id));
        let words: Vec<&str> = forms
            .filter(|form| form.category == Category::Type)
            .filter_map(|form| form.terminals().find(|it| it.starts_with(char::is_alphabetic)))
            .collect();
        let foreign = FOREIGN.iter().find(|it| it.0 == token.text && words.contains(&it.1)).map(|it| it.1);
        let cure = match foreign.or_else(|| nearest(token.text, words.iter().copied())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if parser.words.dialect == Dialect::Pattern => {
                "write `τ` for any type; `type FORM` adds one".to_owned()
            }
            None => format!("its types are made of {}", listed(words.iter().map(|it| format!("`{it}`")), "and")),
        };
        Err(Diagnostic::error(token.span, format!("{title} has no type `{}`", token.text)).help(cure))
    }

    fn parameter_types(&self, parser: &mut Parser) -> Parsed {
        let start = parser.tokens[parser.at].span;
        let mut parts = parser.list(["(", ")"], FUNCTION_TYPE, |parser| parser.phrase(0))?;
        if !self.is_arrow_ahead(parser, 0) {
            let list = start.to(parser.tokens[parser.at - 1].span);
            return Err(Diagnostic::error(list, format!("{} has no tuples", parser.words.title))
                .help("a list of types is a function's parameters; put `=>` and its result after it"));
        }
        parser.at += 1;
        parts.push(parser.phrase(parser.grammar.form(FUNCTION_TYPE).binding.hold)?);
        Ok(parser.made(FUNCTION_TYPE, parts, start))
    }

    fn field_type(&self, parser: &mut Parser) -> Result<[PhraseId; 2], Diagnostic> {
        let name = parser.name(RECORD_TYPE)?;
        parser.expect(":", RECORD_TYPE)?;
        Ok([name, parser.phrase(0)?])
    }

    fn record_type(&self, parser: &mut Parser) -> Parsed {
        let start = parser.tokens[parser.at].span;
        let fields = parser.list(["{", "}"], RECORD_TYPE, |parser| self.field_type(parser))?;
        parser.check_distinct(fields.iter().map(|it| it[0]), "field")?;
        Ok(parser.made(RECORD_TYPE, fields.concat(), start))
    }
}
