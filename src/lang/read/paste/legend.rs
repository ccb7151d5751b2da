//! The `where σ = […], σ₁ = …` after a judgment, which names its environments.

use super::words::{Phrase, Word, is_index, outermost};

/// Environments may use each other twice over, so writing them out is bounded.
const MOST_USES: usize = 2_000;

#[derive(Default)]
pub(super) struct Legend<'a, 't> {
    definitions: Vec<(String, Phrase<'a, 't>)>,
    uses: usize,
}

impl<'a, 't> Legend<'a, 't> {
    /// What is before a judgment's `where`, and what that defines.
    pub fn split_off(words: Phrase<'a, 't>) -> Option<(Phrase<'a, 't>, Legend<'a, 't>)> {
        let at = outermost(words, "where").last()?;
        let (judgment, rest) = (&words[..at], &words[at + 1..]);
        outermost(judgment, "⊢").next()?;
        let name_before = |sign: usize| Some((rest[..sign].iter().rposition(|word| !is_index(word))?, sign));
        let heads: Vec<(usize, usize)> = outermost(rest, "=").map(name_before).collect::<Option<_>>()?;
        if heads.first()?.0 != 0 {
            return None;
        }
        let ends = heads.iter().skip(1).map(|&(start, _)| start).chain([rest.len()]);
        let definition = |(&(start, sign), end): (&(usize, usize), usize)| {
            let body = rest.get(sign + 1..end)?;
            let len = body.iter().rposition(|word| !matches!(word.text, "," | "and" | "."))? + 1;
            Some((name_of(&rest[start..sign]), &body[..len]))
        };
        let definitions = heads.iter().zip(ends).map(definition).collect::<Option<_>>()?;
        Some((judgment, Legend { definitions, uses: 0 }))
    }

    pub fn names(&self) -> Vec<String> {
        self.definitions.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.iter().any(|it| it.0 == name)
    }

    /// `None` once too many have been written out, as when one is defined by itself.
    pub fn write_out(&mut self, name: &str) -> Option<Phrase<'a, 't>> {
        self.uses += 1;
        let (_, phrase) = self.definitions.iter().find(|it| it.0 == name)?;
        (self.uses <= MOST_USES).then_some(phrase)
    }
}

pub(super) fn name_of(words: &[Word]) -> String {
    words.iter().map(|word| word.text).collect()
}
