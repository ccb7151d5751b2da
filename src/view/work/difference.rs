//! Finds where a term that is written differs from the one that is wanted, and says how.

use super::tutor::{Difference, Tutor};
use crate::prover::Term;
use crate::syntax::listed;

const MOST_LISTED: usize = 3;

impl Tutor<'_> {
    pub fn difference(&self, wanted: &[Term], written: &[Term]) -> Option<Difference> {
        let differing = |wanted: &[Term], written: &[Term]| -> Vec<(Term, Term)> {
            let pairs = wanted.iter().zip(written).filter(|(one, other)| !self.calculus.are_alike(one, other));
            pairs.map(|(one, other)| (one.clone(), other.clone())).collect()
        };
        let (mut wanted, mut written) = differing(wanted, written).into_iter().next()?;
        let mut names = wanted.nodes(|summary| summary.names != 0).into_iter().filter(|it| it.name().is_some());
        let is_captured = |name: &Term| {
            self.calculus.is_free(name, &wanted)
                && !self.calculus.is_free(name, &written)
                && written.nodes(|_| true).contains(name)
        };
        if let Some(name) = names.find(is_captured).filter(|it| wanted.size() == written.size() && *it != wanted) {
            let words =
                format!("{} should stay free, and a binder has captured it; rename that binder", self.quoted(&name));
            return Some(Difference { written, words });
        }
        while wanted.map().is_none() && wanted.form() == written.form() && wanted.parts().len() == written.parts().len()
        {
            let Ok([only]) = <[_; 1]>::try_from(differing(wanted.parts(), written.parts())) else { break };
            (wanted, written) = only;
        }
        let in_general = || format!("{} stands where it should be {}", self.quoted(&written), self.quoted(&wanted));
        let words = self.between_maps(&wanted, &written).unwrap_or_else(in_general);
        Some(Difference { written, words })
    }

    fn between_maps(&self, wanted: &Term, written: &Term) -> Option<String> {
        let name = self.spellings.name(written).map_or_else(|| self.quoted(written), |name| format!("`{name}`"));
        let (wanted, written) = (self.calculus.unfolded(wanted)?, self.calculus.unfolded(written)?);
        let wrong = wanted.entries().into_iter().filter_map(|(key, value)| match self.calculus.lookup(&written, key) {
            Some(own) if self.calculus.are_alike(&own, value) => None,
            Some(own) => Some(format!(
                "has {} for {} where it should have {}",
                self.quoted(&own),
                self.quoted(key),
                self.quoted(value)
            )),
            None => Some(format!("lacks {}", self.quoted(key))),
        });
        let default = self.calculus.default_of(&wanted);
        let is_extra = |(key, value): &(&Term, &Term)| wanted.get(key).is_none() && default.as_ref() != Some(value);
        let extra =
            written.entries().into_iter().filter(is_extra).map(|(key, _)| format!("also has {}", self.quoted(key)));
        Some(format!("{name} {}", listed(wrong.chain(extra).take(MOST_LISTED), "and")))
    }
}
