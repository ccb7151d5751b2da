//! Rewrites: one pass over a program from its leaves up, with the first that matches at each phrase.

use super::{Equation, RuleSet, Template, family};
use crate::forms::{Head, Phrase, PhraseId, Phrases, Sort};
use crate::syntax::{Origin, Span};
use rustc_hash::FxHashSet;

impl RuleSet {
    /// Returns the new root, and the place of each rewrite that was made.
    pub fn rewrite(&self, phrases: &mut Phrases, root: PhraseId) -> (PhraseId, Vec<(Span, &Equation)>) {
        let mut made = Vec::new();
        if self.rewrites.is_empty() {
            return (root, made);
        }
        for id in (0..phrases.len() as u32).map(PhraseId) {
            let Head::Form(form) = phrases[id].head else { continue };
            for (hole, sort) in self.grammar.form(form).sorts_for(phrases[id].parts.len()).enumerate() {
                if sort == Sort::Expression {
                    phrases.get_mut(id).parts[hole] = self.rewritten(phrases, phrases[id].parts[hole], &mut made);
                }
            }
        }
        (self.rewritten(phrases, root, &mut made), made)
    }

    /// Of a phrase whose parts have been.
    fn rewritten<'r>(&'r self, phrases: &mut Phrases, id: PhraseId, made: &mut Vec<(Span, &'r Equation)>) -> PhraseId {
        for rewrite in &self.rewrites {
            let mut found = Vec::new();
            if matches(phrases, &rewrite.left, id, &mut found) {
                let Phrase { span, outer, .. } = phrases[id];
                made.push((span, rewrite));
                let first_fresh = phrases.len() as u32;
                let new = Replacement { phrases, rewrite, found, span, first_fresh }.make(&rewrite.right);
                let is_part = matches!(rewrite.right, Template::Hole(..));
                let origin = if is_part { phrases[new].origin } else { Origin::Sugar(rewrite.citation) };
                return phrases.push(Phrase { outer, origin, ..phrases[new].clone() });
            }
        }
        id
    }
}

/// Slots are numbered in reading order, so each is either in `found` or the next.
fn matches(phrases: &Phrases, pattern: &Template, id: PhraseId, found: &mut Vec<PhraseId>) -> bool {
    let phrase = &phrases[id];
    match (pattern, &phrase.head) {
        (Template::Any, _) => true,
        (Template::Hole(slot, _), _) if *slot < found.len() => are_equal(phrases, found[*slot], id),
        (Template::Hole(_, Sort::Expression | Sort::Type), _)
        | (Template::Hole(_, Sort::Name), Head::Word(_) | Head::Fresh(..))
        | (Template::Hole(_, Sort::Number), Head::Number(_))
        | (Template::Hole(_, Sort::Boolean), Head::Form(family::TRUE | family::FALSE)) => {
            found.push(id);
            true
        }
        (Template::Number(wanted), Head::Number(number)) => wanted == number,
        (Template::Form(wanted, parts), Head::Form(form)) => {
            (wanted, parts.len()) == (form, phrase.parts.len())
                && parts.iter().zip(&phrase.parts).all(|(part, &id)| matches(phrases, part, id, found))
        }
        (Template::Hole(..) | Template::Fresh(_) | Template::Number(_) | Template::Form(..), _) => false,
    }
}

fn are_equal(phrases: &Phrases, a: PhraseId, b: PhraseId) -> bool {
    // A rewrite may use a phrase twice, so one pair can be reached in many ways.
    let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
    while let Some((a, b)) = pending.pop() {
        if phrases[a].head != phrases[b].head || phrases[a].parts.len() != phrases[b].parts.len() {
            return false;
        }
        if !phrases[a].parts.is_empty() && seen.insert((a, b)) {
            pending.extend(phrases[a].parts.iter().copied().zip(phrases[b].parts.iter().copied()));
        }
    }
    true
}

struct Replacement<'a> {
    phrases: &'a mut Phrases,
    rewrite: &'a Equation,
    found: Vec<PhraseId>,
    span: Span,
    /// Each fresh name takes a phrase, so those from here on are no other rewrite's numbers.
    first_fresh: u32,
}

impl Replacement<'_> {
    fn make(&mut self, template: &Template) -> PhraseId {
        let (head, parts) = match template {
            Template::Hole(slot, _) => return self.found[*slot],
            Template::Fresh(index) => {
                (Head::Fresh(self.rewrite.fresh[*index].as_str().into(), self.first_fresh + *index as u32), vec![])
            }
            Template::Number(number) => (Head::Number(number.clone()), vec![]),
            Template::Form(form, parts) => (Head::Form(*form), parts.iter().map(|part| self.make(part)).collect()),
            Template::Any => unreachable!("only a pattern has `_`"),
        };
        self.phrases.push(Phrase { head, parts, span: self.span, outer: self.span, origin: Origin::Implied })
    }
}
