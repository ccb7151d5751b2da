//! Where a file has terms. Nothing here parses OCaml: a term is known by its place, and by what it is made of.

use super::claim;
use super::scan::{Class, Token};
use super::scope::Scopes;
use crate::lang::term::Place;
use crate::lang::{Claim, LANGUAGES};
use crate::syntax::Span;
use rustc_hash::FxHashMap;

const RUNNERS: [&str; 4] = ["runb", "runml", "run", "typeof"];
/// No term goes past one of these, however many of its brackets are open.
const PHRASE_STARTS: [&str; 2] = [";;", "let"];
/// Nor is one of these an argument.
const KEYWORDS: [&str; 4] = ["let", "and", "in", "end"];
/// The most tokens in a type between a name and its `=`.
const LONGEST_TYPE: usize = 16;

pub struct Found<'s, 't> {
    pub name: Option<&'t str>,
    pub tokens: &'s [Token<'t>],
    pub place: Place,
    /// The index in its stream of the `let` or the `and` before it, or else of its first token.
    at: usize,
    /// The place of each name in it, with the index of the term that it stands for.
    pub references: Vec<(u32, usize)>,
    /// With the tokens of its value, of which a claim of failure has none.
    pub claim: Option<(Claim, &'s [Token<'t>])>,
}

impl Found<'_, '_> {
    pub fn span(&self) -> Span {
        self.tokens[0].span.to(self.tokens[self.tokens.len() - 1].span)
    }
}

/// Whether a constructor takes arguments. Nothing, for a word that is no language's constructor.
pub fn takes_arguments(word: &str) -> Option<bool> {
    LANGUAGES.iter().filter_map(|language| language.constructors?.named(word)).map(|it| !it.1.is_empty()).max()
}

/// What is no term only because of a name in it: its own name, and that one.
pub type NearMiss<'t> = (Option<&'t str>, Token<'t>);

/// The terms in the order of the text. The first stream is the code, and each other is a comment.
pub fn terms<'s, 't>(streams: &'s [Vec<Token<'t>>]) -> (Vec<Found<'s, 't>>, Vec<NearMiss<'t>>) {
    let in_stream = |(index, tokens): (usize, &'s Vec<Token<'t>>)| Stream::new(tokens, index > 0).candidates();
    let mut candidates: Vec<Found> = streams.iter().enumerate().flat_map(in_stream).collect();
    if candidates.is_empty() {
        return (candidates, vec![]);
    }
    candidates.sort_by_key(|it| it.span().start);
    let code = &streams[0];
    let scopes = Scopes::of(code);
    // The term that each binder of the code stands for, and the latest term of each name in a comment.
    let mut by_binder: FxHashMap<usize, usize> = FxHashMap::default();
    let mut in_comments: FxHashMap<&str, usize> = FxHashMap::default();
    let (mut terms, mut near_misses) = (Vec::new(), Vec::new());
    for mut candidate in candidates {
        let is_in_comment = candidate.place == Place::Comment;
        let own = (candidate.name.is_some() && !is_in_comment).then_some(candidate.at + 1);
        let resolve = |name: &Token<'t>| {
            let place = code.partition_point(|token| token.span.start < name.span.start);
            let in_code = || by_binder.get(&scopes.binder(name, place, own)?);
            let term = if is_in_comment { in_comments.get(name.text).or_else(in_code) } else { in_code() };
            term.map(|&term| (name.span.start, term)).ok_or(*name)
        };
        match candidate.tokens.iter().filter(|it| it.class == Class::Name).map(resolve).collect() {
            Ok(references) => candidate.references = references,
            Err(name) => {
                near_misses.push((candidate.name, name));
                continue;
            }
        }
        by_binder.extend(own.map(|binder| (binder, terms.len())));
        match (candidate.name, own) {
            (Some(name), None) => drop(in_comments.insert(name, terms.len())),
            (_, Some(_)) if scopes.is_nested(candidate.at) => candidate.place = Place::Local,
            _ => {}
        }
        terms.push(candidate);
    }
    // A name that is bound again, to what is no term, no longer chooses the earlier term.
    for term in terms.iter_mut().filter(|it| it.place == Place::Top && it.name.is_some()) {
        let last = scopes.binder(&code[term.at + 1], code.len(), None);
        if last.is_some_and(|binder| !by_binder.contains_key(&binder)) {
            term.name = None;
        }
    }
    (terms, near_misses)
}

struct Stream<'s, 't> {
    tokens: &'s [Token<'t>],
    is_comment: bool,
    /// For each opening bracket, the index after its partner; or that of the end of its phrase, if it has none.
    ends: Vec<usize>,
    /// For each index, the first from there on that is no opening parenthesis.
    heads: Vec<usize>,
}

impl<'s, 't> Stream<'s, 't> {
    fn new(tokens: &'s [Token<'t>], is_comment: bool) -> Self {
        let (mut ends, mut open) = (vec![tokens.len(); tokens.len()], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.class {
                Class::Open => open.push(at),
                Class::Close => open.pop().into_iter().for_each(|start| ends[start] = at + 1),
                _ if PHRASE_STARTS.contains(&token.text) => open.drain(..).for_each(|start| ends[start] = at),
                _ => {}
            }
        }
        let mut heads: Vec<usize> = (0..=tokens.len()).collect();
        (0..tokens.len()).rev().filter(|&at| tokens[at].text == "(").for_each(|at| heads[at] = heads[at + 1]);
        Stream { tokens, is_comment, ends, heads }
    }

    fn text(&self, at: usize) -> &'t str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    fn candidates(&self) -> Vec<Found<'s, 't>> {
        let (mut found, mut at) = (Vec::new(), 0);
        while at < self.tokens.len() {
            let Some((name, start, end)) = self.placed(at) else {
                at += 1;
                continue;
            };
            let is_foreign = |it: &Token| it.class == Class::Other || RUNNERS.contains(&it.text);
            if let Some(foreign) = self.tokens[start..end].iter().position(is_foreign) {
                at = start + foreign;
                continue;
            }
            let runner = start.checked_sub(1).map_or("", |before| self.text(before));
            let is_claimed = matches!(self.text(end), "=" | "=>");
            let claim = if is_claimed { claim::read(&self.tokens[end + 1..], runner) } else { None };
            let claim = claim.map(|(claim, len)| (claim, &self.tokens[end + 1..][..len]));
            let tokens = &self.tokens[start..end];
            let place = if self.is_comment { Place::Comment } else { Place::Top };
            found.push(Found { name, tokens, place, at, references: vec![], claim });
            at = end;
        }
        found
    }

    /// The name and the extent of a term whose place starts at a token.
    fn placed(&self, at: usize) -> Option<(Option<&'t str>, usize, usize)> {
        let (name, mut start) = self.definition(at).unwrap_or((None, at));
        if RUNNERS.contains(&self.text(start)) && self.tokens[start].class == Class::Name {
            start += 1;
            let is_one_atom = self.text(start) == "(" || !takes_arguments(self.text(start))?;
            return Some((name, start, self.end_of_term(start, true).filter(|&end| is_one_atom && end > start)?));
        }
        let end = self.end_of_term(start, false)?;
        let next = self.tokens.get(end);
        if start > at {
            let goes_on = next.is_some_and(|it| it.text == "," || it.text.starts_with(['+', '@', ':', '|', '-', '<']));
            return (!goes_on).then_some((name, start, end));
        }
        let before = at.checked_sub(1).map(|at| self.tokens[at]);
        let starts_phrase = before.is_none_or(|it| it.text == ";;" || (it.text == "#" && it.starts_line));
        let is_bare = match next.map(|it| it.text) {
            Some("=>") => starts_phrase || self.tokens[at].starts_line,
            None | Some(";;" | "=") => starts_phrase,
            Some(_) => false,
        };
        (is_bare && !self.is_comment).then_some((None, start, end))
    }

    /// For `let NAME [: type] =`, or the same after `and`: the name, and the index after the sign.
    fn definition(&self, at: usize) -> Option<(Option<&'t str>, usize)> {
        let name = self
            .tokens
            .get(at + 1)
            .filter(|name| matches!(self.text(at), "let" | "and") && name.class == Class::Name)?;
        let longest = if self.text(at + 2) == ":" { LONGEST_TYPE } else { 0 };
        let sign = (at + 2..=at + 2 + longest).find(|&at| self.text(at) == "=")?;
        Some(((name.text != "_").then_some(name.text), sign + 1))
    }

    /// Of what starts, after any brackets, with a known constructor. Surplus arguments on its line count, so that the
    /// term is found and refused.
    fn end_of_term(&self, start: usize, is_one_atom: bool) -> Option<usize> {
        let head = self.tokens.get(*self.heads.get(start)?).filter(|it| it.class == Class::Constructor)?;
        let mut wants_argument = takes_arguments(head.text)? && self.heads[start] == start;
        let after = |at: usize| if self.tokens[at].class == Class::Open { self.ends[at] } else { at + 1 };
        let mut end = after(start);
        while let (Some(next), false) = (self.tokens.get(end), is_one_atom) {
            let is_argument = match next.class {
                Class::Open | Class::Integer | Class::Text | Class::Constructor => wants_argument || !next.starts_line,
                Class::Name => wants_argument && !KEYWORDS.contains(&next.text),
                Class::Close | Class::Separator | Class::Other => false,
            };
            if !is_argument || self.text(start) == "(" {
                break;
            }
            (end, wants_argument) = (after(end), false);
        }
        Some(end)
    }
}
