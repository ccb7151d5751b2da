//! A metavariable is a root, then perhaps an index and primes: `e`, `e₁′`, `e1'`, `xₙ`, `x_n`.

use super::grammar::{Grammar, SortKind};
use crate::forms::sorted::{Class, SortId, Word};
use crate::syntax::signs;

/// The letters that have a lowered form, each before that form.
const LOWERED: &str = "aₐeₑhₕiᵢjⱼkₖlₗmₘnₙoₒpₚrᵣsₛtₜuᵤvᵥxₓ0₀1₁2₂3₃4₄5₅6₆7₇8₈9₉";

/// What follows the letter in the index of `Mₙ₋₁`.
const BEFORE: &str = "-1";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Metavariable {
    pub sort: SortId,
    pub root: String,
    /// In ASCII: digits, a letter, or nothing.
    pub index: String,
    pub primes: usize,
}

fn lowered_pairs() -> impl Iterator<Item = (char, char)> {
    LOWERED.chars().step_by(2).zip(LOWERED.chars().skip(1).step_by(2))
}

/// An index as it is written after a root.
pub fn lowered(index: &str) -> String {
    if let Some(letter) = index.strip_suffix(BEFORE) {
        return lowered(letter) + "₋₁";
    }
    let lowered: Option<String> = index.chars().map(|c| Some(lowered_pairs().find(|it| it.0 == c)?.1)).collect();
    lowered.unwrap_or_else(|| format!("_{index}"))
}

/// The index that is written after a root, if that is one.
pub fn read_index(text: &str) -> Option<String> {
    if let Some(letter) = text.strip_suffix("₋₁").or(text.strip_suffix("₋1")) {
        return Some(read_index(letter).filter(|it| it.starts_with(char::is_alphabetic))? + BEFORE);
    }
    if let Some(index) = text.strip_prefix('_') {
        return (!index.is_empty() && index.chars().all(|c| c.is_ascii_alphanumeric())).then(|| index.to_owned());
    }
    let raised =
        |c: char| Some(c).filter(char::is_ascii_digit).or_else(|| Some(lowered_pairs().find(|it| it.1 == c)?.0));
    text.chars().map(raised).collect()
}

impl Grammar {
    /// The sorts of names that a program's word can have, of those that `can_stand` in its place. Where several can, as `x` and
    /// `C` may, those count that have its root, or else a root that is a capital as it is.
    pub fn name_sorts_for(&self, word: &str, can_stand: impl Fn(SortId) -> bool) -> Vec<SortId> {
        let is_name = |&sort: &SortId| matches!(self.sorts[sort].kind, SortKind::Name) && can_stand(sort);
        let all: Vec<SortId> = (0..self.sorts.len()).filter(is_name).collect();
        let with_root = |test: &dyn Fn(&str) -> bool| -> Vec<SortId> {
            all.iter().copied().filter(|&sort| self.sorts[sort].roots.iter().any(|root| test(root))).collect()
        };
        let own = with_root(&|root| word.replace('′', "").strip_prefix(root).and_then(read_index).is_some());
        let alike = with_root(&|root| root.starts_with(char::is_uppercase) == word.starts_with(char::is_uppercase));
        [own, alike].into_iter().find(|sorts| sorts.len() == 1).unwrap_or(all)
    }
}

impl Metavariable {
    /// A root such as `σ` may also be typed as a rules file types it, `env`, unless that is a word of the grammar.
    pub fn read(word: &Word, grammar: &Grammar) -> Option<Metavariable> {
        if word.class != Class::Word {
            return None;
        }
        let (bare, primes) = (word.text.replace('′', ""), word.text.matches('′').count());
        let roots =
            || grammar.sorts.iter().enumerate().flat_map(|(sort, it)| it.roots.iter().map(move |root| (sort, root)));
        let with = |sort, root: &String, typed: &str| {
            Some(Metavariable { sort, root: root.clone(), index: read_index(bare.strip_prefix(typed)?)?, primes })
        };
        let own = roots().filter_map(|(sort, root)| with(sort, root, root)).max_by_key(|it| it.root.len());
        let in_ascii = |(sort, root): (SortId, &String)| with(sort, root, signs::of(root.parse().ok()?)?.in_rules?);
        own.or_else(|| if word.terminal.is_some() { None } else { roots().find_map(in_ascii) })
    }

    /// Whether its index is a letter, as at the end of a sequence.
    pub fn has_letter(&self) -> bool {
        self.index.starts_with(char::is_alphabetic)
    }

    /// Whether the two differ at most in their indices.
    pub fn is_of_family(&self, other: &Metavariable) -> bool {
        (&self.root, self.primes) == (&other.root, other.primes)
    }

    /// Whether it is the first of a sequence whose last is the other.
    pub fn runs_to(&self, last: &Metavariable) -> bool {
        self.is_of_family(last) && self.index == "1" && last.has_letter()
    }

    /// The last of a sequence, if this is the one before that, as `Mₙ₋₁` is before `Mₙ`.
    pub fn next(&self) -> Option<Metavariable> {
        Some(Metavariable { index: self.index.strip_suffix(BEFORE)?.to_owned(), ..self.clone() })
    }

    /// As on paper.
    pub fn name(&self) -> String {
        format!("{}{}{}", self.root, lowered(&self.index), "′".repeat(self.primes))
    }
}
