//! Parses tokens by a [`Grammar`], by precedence climbing.
//!
//! Among forms, the longest run of terminals, names and numbers wins. A phrase that forms share is parsed once, so a program
//! takes time in proportion to its length.

mod complaint;
mod steps;

use super::Sort;
use super::form::{Binding, Category, Item, Power};
use super::grammar::{Grammar, StateId};
use super::phrase::{Head, Literal, PhraseId, Phrases};
use super::token::{Class, Dialect, Token, is_closer};
use crate::syntax::{Diagnostic, Severity, Span, nested};

/// How often a term may be tried in another way.
const RETRIES: u32 = 2000;

/// What the words of a text are.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub dialect: Dialect,
    /// Names here, though they would otherwise be terminals or metavariables.
    pub names: &'a [&'a str],
    /// Of the language, for messages.
    pub title: &'a str,
    /// Whether a rules file makes the language, and so could add a form.
    pub has_file: bool,
    pub by_hand: &'a dyn ByHand,
}

/// Reads what a table cannot say. The parser asks it first, wherever a phrase starts or could go on.
pub trait ByHand {
    /// The phrase that starts here, if it is one of these. `run` is what the table has here.
    fn operand(&self, _parser: &mut Parser, _run: Option<Run>) -> Option<Parsed> {
        None
    }

    /// The phrase that goes on from `left`, in a hole of this hold, if it is one of these.
    fn operator(&self, _parser: &mut Parser, _left: PhraseId, _hold: Power) -> Option<Parsed> {
        None
    }

    /// Whether no operator of the table can go on here.
    fn ends_phrase(&self, _parser: &Parser) -> bool {
        false
    }

    /// A word that stands where a type should, and starts no form of type.
    fn type_name(&self, parser: &mut Parser) -> Parsed {
        parser.leaf()
    }

    /// Whether a `;` may be left out after these items of a form.
    fn may_omit_semicolon(&self, _after: &[Item]) -> bool {
        false
    }

    /// Whether a program's `-1` is an operator and a number, and not one literal.
    fn has_no_negative_literals(&self) -> bool {
        false
    }

    /// For a message: a form that a related language has, and whose first terminal this is.
    fn form_with(&self, _terminal: &str) -> Option<&'static str> {
        None
    }
}

pub struct OnlyTheTable;

impl ByHand for OnlyTheTable {}

pub struct Parser<'a, 't> {
    pub grammar: &'a Grammar,
    pub words: Words<'a>,
    pub tokens: &'a [Token<'t>],
    pub phrases: &'a mut Phrases,
    /// The index of the next token.
    pub at: usize,
    /// Where the text is, for a message about an empty one.
    whole: Span,
    /// The furthest token at which a run stopped fitting, and the state that it had got to.
    furthest: (usize, StateId),
    retries: u32,
    /// Of the phrase that is being parsed.
    pub category: Category,
    /// The token after a phrase from which no operator of the table goes on, with the cure for one that tries.
    pub sealed: Option<(usize, &'static str)>,
}

/// Tokens that fit some forms, up to a hole for a phrase or to a form's end.
#[derive(Clone, Copy)]
pub struct Run {
    pub state: StateId,
    pub end: usize,
    /// The strongest pull of the forms that end on the way.
    pull: Power,
}

/// What a run must keep to.
#[derive(Clone, Copy)]
struct Bounds {
    /// In a sign's operand and in an atom, a form that is complete does not grow into an open one.
    is_tight: bool,
    /// The run must end before this token.
    before: usize,
}

pub type Parsed = Result<PhraseId, Diagnostic>;

/// Parses all of the tokens, which are those of `whole`.
pub fn parse(
    grammar: &Grammar,
    words: Words,
    category: Category,
    tokens: &[Token],
    whole: Span,
    phrases: &mut Phrases,
) -> Parsed {
    let furthest = (0, category.operand());
    let mut parser =
        Parser { grammar, words, tokens, phrases, at: 0, whole, furthest, retries: RETRIES, category, sealed: None };
    let root = parser.phrase(0)?;
    parser.skip_last_semicolon();
    if parser.at < tokens.len() { Err(parser.unexpected()) } else { Ok(root) }
}

impl Parser<'_, '_> {
    pub fn phrase(&mut self, hold: Power) -> Parsed {
        nested(|| {
            let bounds = Bounds { is_tight: hold >= Binding::SIGN.hold, before: usize::MAX };
            let mut left = self.operand(bounds)?;
            while hold < Binding::TIGHT.pull && !self.is_at_last_semicolon() {
                if let Some(parsed) = self.words.by_hand.operator(self, left, hold) {
                    left = parsed?;
                    continue;
                }
                let Some(run) = self.operator(bounds) else { break };
                if run.pull <= hold {
                    break;
                }
                let start = self.phrases[left].outer;
                left = self.form(self.category.operator(), run, vec![left], start, bounds)?;
            }
            Ok(left)
        })
    }

    fn operand(&mut self, mut bounds: Bounds) -> Parsed {
        let (start, leaf_end) = (self.at, self.leaf_end(self.at));
        let run = self.longest(self.category.operand(), start, bounds, leaf_end.is_some());
        if let Some(parsed) = self.words.by_hand.operand(self, run) {
            return parsed;
        }
        let is_literal = leaf_end == Some(start + 2);
        let Some(run) = run.filter(|run| !is_literal || run.end > start + 1) else {
            return match (leaf_end, self.category) {
                (Some(_), Category::Type) if self.furthest.0 <= start => self.words.by_hand.type_name(self),
                (Some(_), Category::Expression) => self.leaf(),
                (Some(_), Category::Type) | (None, _) => Err(self.no_operand()),
            };
        };
        let parsed = self.form(self.category.operand(), run, vec![], self.tokens[start].span, bounds);
        // `⟨⟨` may start a thunk, or a pair in a pair.
        if parsed.is_err() && self.words.dialect == Dialect::Term && self.retries > 0 && run.end > start + 1 {
            (self.retries, self.at, bounds.before) = (self.retries - 1, start, run.end);
            return self.operand(bounds).or(parsed);
        }
        parsed
    }

    /// The run with which a form goes on after a phrase.
    fn operator(&mut self, bounds: Bounds) -> Option<Run> {
        if self.category == Category::Expression && self.words.by_hand.ends_phrase(self) {
            return None;
        }
        let run = self.longest(self.category.operator(), self.at, bounds, false)?;
        let state = match self.grammar.follow(run.state, &Item::Phrase) {
            Some(beside) if run.end == self.at && self.starts_operand(self.at) => beside,
            _ if run.end == self.at => return None,
            _ => run.state,
        };
        Some(Run { pull: run.pull.max(self.grammar.state(state).pull), ..run })
    }

    /// Parses the rest of a form, from a run that starts in `from`.
    fn form(
        &mut self,
        mut from: StateId,
        mut run: Run,
        mut parts: Vec<PhraseId>,
        start: Span,
        bounds: Bounds,
    ) -> Parsed {
        let (grammar, bounds) = (self.grammar, Bounds { before: usize::MAX, ..bounds });
        loop {
            let state = grammar.state(run.state);
            for item in &state.trail[grammar.state(from).trail.len()..] {
                match item {
                    Item::Terminal(text) => self.at += usize::from(text != ";" || self.ahead(0) == ";"),
                    Item::Name | Item::Number | Item::Phrase | Item::Type => parts.push(self.leaf()?),
                }
            }
            let (phrase, annotation) =
                (grammar.follow(run.state, &Item::Phrase), grammar.follow(run.state, &Item::Type));
            let is_type =
                annotation.is_some() && ((phrase.is_none() && state.complete.is_none()) || self.starts_type());
            from = match (if is_type { annotation } else { phrase }, state.complete) {
                (Some(next), _) if is_type => next,
                (Some(next), None) => next,
                (Some(next), Some(_)) if self.starts_operand(self.at) => next,
                (_, Some(form)) => {
                    if grammar.form(form).is_group {
                        self.phrases.get_mut(parts[0]).outer = start.to(self.tokens[self.at - 1].span);
                        return Ok(parts[0]);
                    }
                    return Ok(self.made(form, parts, start));
                }
                (None, None) => return Err(self.expected(run.state)),
            };
            parts.push(self.within(if is_type { Category::Type } else { self.category }, grammar.state(from).hold)?);
            if grammar.state(from).complete.is_none() {
                self.skip_last_semicolon_before(from);
            }
            run = self.longest(from, self.at, bounds, false).ok_or_else(|| self.expected(from))?;
        }
    }

    /// `is_whole` says that the first token is a phrase by itself.
    fn longest(&mut self, from: StateId, at: usize, bounds: Bounds, is_whole: bool) -> Option<Run> {
        let (grammar, mut best) = (self.grammar, None::<Run>);
        let mut next = Some((Run { state: from, end: at, pull: 0 }, false));
        let mut others = Vec::new();
        while let Some((run, was_complete)) = next.take().or_else(|| others.pop()) {
            let state = grammar.state(run.state);
            let rank = |run: Run| (run.end, grammar.state(run.state).has_new);
            let can_stop = state.complete.is_some()
                || state.edges.iter().any(|(item, _)| matches!(item, Item::Phrase | Item::Type));
            if can_stop && run.end < bounds.before && best.is_none_or(|best| rank(run) > rank(best)) {
                best = Some(run);
            } else if !can_stop && run.end > at && run.end >= self.furthest.0 {
                self.furthest = (run.end, run.state);
            }
            let is_complete = was_complete || state.complete.is_some() || (is_whole && run.end > at);
            let pull = state.complete.map_or(run.pull, |form| run.pull.max(grammar.form(form).binding.pull));
            for (item, state) in &grammar.state(run.state).edges {
                let is_barred = bounds.is_tight && is_complete && !grammar.state(*state).has_closed;
                let omitted = || self.may_omit(run.state, item).then_some(run.end);
                if !is_barred && let Some(end) = self.fit(item, run.end).or_else(omitted) {
                    others.extend(next.replace((Run { state: *state, end, pull }, is_complete)));
                }
            }
        }
        best
    }

    fn may_omit(&self, state: StateId, item: &Item) -> bool {
        matches!(item, Item::Terminal(text) if text == ";")
            && self.words.by_hand.may_omit_semicolon(&self.grammar.state(state).trail)
    }

    /// Where an item ends, if it stands at a token.
    fn fit(&self, item: &Item, at: usize) -> Option<usize> {
        let token = self.tokens.get(at)?;
        let is_name_here = token.class == Class::Word && self.words.names.contains(&token.text);
        let sort = || if self.words.dialect == Dialect::Program { None } else { Sort::of_word(token.text) };
        let fits = match item {
            Item::Terminal(text) => (token.text == text || (text == "→" && token.text == "->")) && !is_name_here,
            Item::Name if token.class == Class::Greek => at > 0 && matches!(self.tokens[at - 1].text, "∀" | "["),
            Item::Name => self.is_word(token) && (is_name_here || sort().is_none_or(|sort| sort == Sort::Name)),
            Item::Number if token.class != Class::Word => return self.leaf_end(at),
            Item::Number => !is_name_here && sort() == Some(Sort::Number),
            Item::Phrase | Item::Type => false,
        };
        fits.then_some(at + 1)
    }

    pub fn is_word(&self, token: &Token) -> bool {
        token.class == Class::Word && (!self.grammar.is_keyword(token.text) || self.words.names.contains(&token.text))
    }

    /// Where the word or the number at a token ends. A minus sign usually belongs to the digits that it touches.
    fn leaf_end(&self, at: usize) -> Option<usize> {
        let token = self.tokens.get(at)?;
        let digits = self.tokens.get(at + 1).filter(|it| it.class == Class::Number && it.span.start == token.span.end);
        let negates = || self.words.dialect == Dialect::Program && self.words.by_hand.has_no_negative_literals();
        if token.text == "-" && digits.is_some() && !negates() {
            return Some(at + 2);
        }
        let is_type_name = token.class == Class::Greek && self.category == Category::Type;
        (token.class == Class::Number || self.is_word(token) || is_type_name).then_some(at + 1)
    }

    pub fn leaf(&mut self) -> Parsed {
        let tokens = &self.tokens[self.at..self.leaf_end(self.at).unwrap_or(self.at + 1)];
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        self.at += tokens.len();
        let head = if matches!(tokens[0].class, Class::Word | Class::Greek) {
            Head::Word(tokens[0].text.into())
        } else {
            let too_large = || Diagnostic::new(Severity::Limit, "this number is larger than 2^24 bits").mark(span, "");
            Head::Number(Literal::read(&tokens.iter().map(|it| it.text).collect::<String>()).ok_or_else(too_large)?)
        };
        Ok(self.phrases.add(head, vec![], span))
    }

    fn starts_operand(&self, at: usize) -> bool {
        let mut first_items = self.grammar.state(self.category.operand()).edges.iter();
        self.leaf_end(at).is_some() || first_items.any(|(item, _)| self.fit(item, at).is_some())
    }

    /// Papers put a `;` before a closing bracket and at the end, where it joins nothing.
    fn is_at_last_semicolon(&self) -> bool {
        self.ahead(0) == ";" && self.tokens.get(self.at + 1).is_none_or(|next| is_closer(next.text))
    }

    fn skip_last_semicolon(&mut self) {
        if self.words.dialect == Dialect::Program && self.is_at_last_semicolon() {
            self.at += 1;
        }
    }

    fn skip_last_semicolon_before(&mut self, state: StateId) {
        if self.grammar.state(state).edges.iter().all(|(item, _)| self.fit(item, self.at).is_none()) {
            self.skip_last_semicolon();
        }
    }
}
