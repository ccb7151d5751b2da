//! Where a file has terms. Nothing here parses OCaml: a term is known by its place, and by what it is made of.

use super::scan::{Class, Token};
use super::{claim, takes_arguments};
use crate::lang::Claim;
use crate::syntax::Span;
use rustc_hash::FxHashMap;

const RUNNERS: [&str; 4] = ["runb", "runml", "run", "typeof"];
/// No term goes past one of these, however many of its brackets are open.
const PHRASE_STARTS: [&str; 2] = [";;", "let"];
/// The most tokens in a type between a name and its `=`.
const LONGEST_TYPE: usize = 16;

pub struct Found<'s, 't> {
    pub name: Option<&'t str>,
    pub tokens: &'s [Token<'t>],
    pub is_in_comment: bool,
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

/// The terms in the order of the text, and the first name that kept something from being one.
pub fn terms<'s, 't>(streams: &'s [Vec<Token<'t>>]) -> (Vec<Found<'s, 't>>, Option<Token<'t>>) {
    let in_stream = |(index, tokens): (usize, &'s Vec<Token<'t>>)| Stream::new(tokens, index > 0).candidates();
    let mut candidates: Vec<Found> = streams.iter().enumerate().flat_map(in_stream).collect();
    candidates.sort_by_key(|it| it.span().start);
    // By name: the latest term outside comments, and the latest of all.
    let mut latest: FxHashMap<&str, [Option<usize>; 2]> = FxHashMap::default();
    let (mut terms, mut foreign) = (Vec::new(), None);
    for candidate in candidates {
        let resolve = |name: &Token<'t>| {
            let term = latest.get(name.text).and_then(|it| it[usize::from(candidate.is_in_comment)]);
            term.map(|term| (name.span.start, term)).ok_or(*name)
        };
        match candidate.tokens.iter().filter(|it| it.class == Class::Name).map(resolve).collect() {
            Ok(references) => {
                if let Some(name) = candidate.name {
                    let known = latest.entry(name).or_default();
                    *known = [if candidate.is_in_comment { known[0] } else { Some(terms.len()) }, Some(terms.len())];
                }
                terms.push(Found { references, ..candidate });
            }
            Err(name) => foreign = foreign.or(Some(name)),
        }
    }
    (terms, foreign)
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
            let claim = if matches!(self.text(end), "=" | "=>") { claim::read(&self.tokens[end + 1..]) } else { None };
            let claim = claim.map(|(claim, len)| (claim, &self.tokens[end + 1..][..len]));
            let tokens = &self.tokens[start..end];
            found.push(Found { name, tokens, is_in_comment: self.is_comment, references: vec![], claim });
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

    /// For `let NAME [: type] =`: the name, and the index after the sign.
    fn definition(&self, at: usize) -> Option<(Option<&'t str>, usize)> {
        let name = self.tokens.get(at + 1).filter(|name| self.text(at) == "let" && name.class == Class::Name)?;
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
                Class::Name => wants_argument && !PHRASE_STARTS.contains(&next.text),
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
