//! What has become of each part of a program after an edit, from a diff of its words. Comments and spacing do not
//! count.

use crate::lang::Program;
use crate::syntax::token::{Class, Token};
use crate::syntax::{NodeId, Span};
use rustc_hash::FxHashMap;
use similar::{Algorithm, DiffOp};
use std::hash::Hash;
use std::mem::discriminant;
use std::time::{Duration, Instant};

pub struct Edit<'a> {
    old: &'a Program,
    new: &'a Program,
    /// The words that are still there, perhaps spelled otherwise: where each was, and where it is. In order.
    words: Vec<(Span, Span)>,
}

/// A program's words, a line at a time.
fn lines(program: &Program) -> Vec<Vec<Token>> {
    let words: Vec<Token> = program.tokens.iter().copied().filter(|token| token.class != Class::Comment).collect();
    let line = |token: &Token| program.source.line_of(token.span.start);
    words.chunk_by(|a, b| line(a) == line(b)).map(<[Token]>::to_vec).collect()
}

fn spelled<'a>(program: &'a Program, words: &[Token]) -> Vec<&'a str> {
    words.iter().map(|word| program.source.slice(word.span)).collect()
}

impl<'a> Edit<'a> {
    /// Lines are matched first, or a new line would take the `val` of the one after it.
    pub fn between(old: &'a Program, new: &'a Program) -> Edit<'a> {
        // Past the deadline the diff is coarser, and still right.
        let deadline = Some(Instant::now() + Duration::from_secs(1));
        let (before, after) = (lines(old), lines(new));
        let texts = |program, lines: &[Vec<Token>]| lines.iter().map(|line| spelled(program, line)).collect::<Vec<_>>();
        let mut words = Vec::new();
        for hunk in similar::capture_diff_slices_deadline(
            Algorithm::Patience,
            &texts(old, &before),
            &texts(new, &after),
            deadline,
        ) {
            let (from, to) = (before[hunk.old_range()].concat(), after[hunk.new_range()].concat());
            let is_respelled = from.iter().map(|it| it.class).eq(to.iter().map(|it| it.class));
            let changes = if is_respelled {
                vec![DiffOp::Equal { old_index: 0, new_index: 0, len: from.len() }]
            } else {
                similar::capture_diff_slices_deadline(
                    Algorithm::Myers,
                    &spelled(old, &from),
                    &spelled(new, &to),
                    deadline,
                )
            };
            let pairs = changes.iter().flat_map(|change| from[change.old_range()].iter().zip(&to[change.new_range()]));
            words.extend(pairs.filter(|(a, b)| a.class == b.class).map(|(a, b)| (a.span, b.span)));
        }
        Edit { old, new, words }
    }

    fn start(&self, offset: u32) -> Option<u32> {
        self.words.binary_search_by_key(&offset, |(old, _)| old.start).ok().map(|at| self.words[at].1.start)
    }

    fn end(&self, offset: u32) -> Option<u32> {
        self.words.binary_search_by_key(&offset, |(old, _)| old.end).ok().map(|at| self.words[at].1.end)
    }

    /// The line that holds the first word left of a line, or else the next word that is left.
    pub fn line(&self, line: usize) -> Option<usize> {
        let start = self.old.source.line_span(line).start;
        let (_, word) = self.words.get(self.words.partition_point(|(old, _)| old.start < start))?;
        Some(self.new.source.line_of(word.start))
    }

    /// By old node, the new one: of the same kind, with the same first and last word, or else one of the two.
    pub fn nodes(&self) -> Vec<Option<NodeId>> {
        let mut twins = vec![None; self.old.tree.nodes().len()];
        self.pair(&mut twins, |old| self.start(old.start).zip(self.end(old.end)), |new| (new.start, new.end));
        self.pair(&mut twins, |old| self.start(old.start), |new| new.start);
        self.pair(&mut twins, |old| self.end(old.end), |new| new.end);
        twins
    }

    /// Pairs the nodes that have no twin yet and are at the same place. Several at one place go in their order.
    fn pair<P: Hash + Eq>(
        &self,
        twins: &mut [Option<NodeId>],
        carried: impl Fn(Span) -> Option<P>,
        place: impl Fn(Span) -> P,
    ) {
        let (old, new) = (&self.old.tree, &self.new.tree);
        let mut is_taken = vec![false; new.nodes().len()];
        twins.iter().flatten().for_each(|twin| is_taken[twin.0 as usize] = true);
        let mut free: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
        for node in new.nodes().rev().filter(|node| !is_taken[node.0 as usize]) {
            free.entry((place(new.span(node)), discriminant(&new[node]))).or_default().push(node);
        }
        for (node, twin) in old.nodes().zip(twins).filter(|(_, twin)| twin.is_none()) {
            *twin = carried(old.span(node)).and_then(|place| free.get_mut(&(place, discriminant(&old[node])))?.pop());
        }
    }
}
