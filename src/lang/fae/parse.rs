//! Parses a program by a table of forms, be it a member's own or one that a rules file has added to.

use crate::forms::token::{Dialect, Token, scan};
use crate::forms::{self, Category, PhraseId, Phrases, Words};
use crate::lang::builder::{Builder, Lowered};
use crate::rules::{Base, RuleSet, family};
use crate::syntax::{Diagnostic, Span};
use std::cell::RefCell;
use std::rc::Rc;

thread_local! {
    static TABLES: RefCell<Vec<Rc<RuleSet>>> = RefCell::default();
}

/// A member's own forms and sugar, which are made once.
pub fn table_of(base: &Base) -> Rc<RuleSet> {
    TABLES.with_borrow_mut(|tables| {
        if let Some(known) = tables.iter().find(|table| table.base == *base) {
            return known.clone();
        }
        let made = Rc::new(RuleSet::unchanged(base));
        tables.push(made.clone());
        made
    })
}

pub fn tokens<'t>(table: &RuleSet, builder: &Builder, code: &'t str) -> Vec<Token<'t>> {
    scan(code, builder.offset, Dialect::Program, Some(&table.grammar.signs))
}

pub fn words<'a>(table: &'a RuleSet, names: &'a [&'a str]) -> Words<'a> {
    Words { dialect: Dialect::Program, names, title: table.title, has_file: table.has_file, by_hand: &table.base }
}

/// The phrases of a program, and the one that is the whole of it.
pub fn program(table: &RuleSet, builder: &Builder, tokens: &[Token]) -> Lowered<(Phrases, PhraseId)> {
    let soft = family::soft_words(&table.base).iter().copied();
    let soft: Vec<&str> = soft.filter(|word| !table.grammar.has_new_terminal(word)).collect();
    let mut names = family::bound_words(tokens, |word| soft.contains(&word));
    // An expression that is typed later sees the names of the program.
    let tree = &*builder.tree;
    let is_bound = |word: &&str| tree.symbol(word).is_some_and(|name| tree.binders().any(|it| it.1.name == name));
    names.extend(soft.iter().copied().filter(is_bound));
    let is_missing = |word: &str| soft.contains(&word) && !names.contains(&word) && !table.grammar.is_keyword(word);
    if let Some(token) = tokens.iter().find(|token| is_missing(token.text)) {
        let form = family::form_with(token.text).unwrap_or(token.text);
        return Err(Diagnostic::error(token.span, format!("{} has no `{}`", table.title, token.text))
            .help(format!("`syntax {form}` in the rules file adds it")));
    }
    let start = Span { start: builder.offset, end: builder.offset };
    let mut phrases = Phrases::default();
    let root = forms::parse(&table.grammar, words(table, &names), Category::Expression, tokens, start, &mut phrases)?;
    Ok((phrases, root))
}
