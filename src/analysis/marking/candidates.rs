//! The rules that a work may be meant to follow: a language, a mode, and whether it runs a program or types one.

use crate::lang::{Engine, Feature, Heading, Language, Typing, typed};
use crate::syntax::{Asked, Reducer, Semantics};

/// The built-in languages in which a work is tried if nothing names one, the likeliest first.
const GUESSED: [&str; 22] = [
    "face", "rfae", "fae", "fvae", "lfae", "vae", "ae", "f1vae", "mfae", "bfae", "bmfae", "kfae", "tfae", "trfae",
    "atfae", "ptfae", "stfae", "tifae", "b", "proc", "imp", "lambda",
];

#[derive(Clone)]
pub struct Candidate {
    pub language: &'static Language,
    pub added: Vec<Feature>,
    pub semantics: Semantics,
    pub is_typing: bool,
    /// Whether it is work in proc that has `ref` or `!`.
    pub has_references: bool,
}

impl PartialEq for Candidate {
    /// proc has three languages of one name, which differ in their memories.
    fn eq(&self, other: &Candidate) -> bool {
        std::ptr::eq(self.language, other.language)
            && self.has_references == other.has_references
            && (&self.added, self.semantics, self.is_typing) == (&other.added, other.semantics, other.is_typing)
    }
}

impl Candidate {
    /// `modes` are those that the user asks for. They come before the heading's.
    pub fn all(heading: &Heading, modes: Asked, text: &str) -> Vec<Candidate> {
        let guessed = GUESSED.iter().filter_map(|name| Language::named(name).ok());
        let mut languages: Vec<_> = heading.language.map_or_else(|| guessed.collect(), |language| vec![language]);
        // To find that a long work is not in a language takes time, and the FAE family has none of these words.
        if [":=", "let ", "while "].iter().any(|word| text.contains(word)) {
            languages.sort_by_key(|language| language.is_of_fae_family());
        }
        let mut all = Vec::new();
        for language in languages {
            let semantics = modes.over(heading.modes.over(language.semantics()));
            let has_ref = || text.split(|c: char| !c.is_alphanumeric()).any(|word| word == "ref");
            let has_references = language.name == "proc" && (text.contains('!') || has_ref());
            let running =
                Candidate { language, added: heading.added.clone(), semantics, is_typing: false, has_references };
            if heading.language.is_none() && language.admit(semantics).is_err() {
                continue;
            }
            let typed_as =
                if typed::is_inferred(language) && heading.language.is_some() { &typed::TIFAE } else { language };
            let typing =
                Candidate { language: typed_as, semantics: typed_as.semantics(), is_typing: true, ..running.clone() };
            match language.engine {
                Engine::Rewriting if modes.machine.is_none() => all.extend(machines_for(text).map(|it| running.on(it))),
                _ => all.extend(language.variants().map(|language| Candidate { language, ..running.clone() })),
            }
            all.extend(matches!(typed_as.typing, Some(Typing::Rules)).then_some(typing));
        }
        // A program's first comment can add conditionals to a language, but its derivation does not say so.
        if heading.language.is_none() && ["if (", " < "].iter().any(|sign| text.contains(sign)) {
            let lacks_them =
                |it: &&Candidate| it.language.is_of_fae_family() && !it.language.has(Feature::Conditionals);
            let with_them = |it: &Candidate| Candidate { added: vec![Feature::Conditionals], ..it.clone() };
            let more: Vec<Candidate> =
                all.iter().filter(lacks_them).filter(|it| !it.is_typing).map(with_them).collect();
            all.extend(more);
        }
        all
    }

    /// Whether its judgments have the same shape, as they must to read the same work.
    pub fn is_like(&self, other: &Candidate) -> bool {
        let shape = |it: &Candidate| (!it.is_typing).then(|| it.language.under(it.semantics).notation.judgment);
        shape(self) == shape(other)
    }

    fn on(&self, machine: Reducer) -> Candidate {
        Candidate { semantics: Semantics { machine, ..self.semantics }, ..self.clone() }
    }

    /// The same with one mode changed, each with that mode in words.
    pub fn neighbours(&self) -> Vec<(String, Candidate)> {
        let axes = if self.is_typing { vec![] } else { self.language.axes() };
        let others = axes.into_iter().flat_map(|axis| self.semantics.along(axis).into_iter().map(move |it| (axis, it)));
        let neighbour =
            |(axis, semantics): (&str, Semantics)| (semantics.describe(axis), Candidate { semantics, ..self.clone() });
        others.filter(|&(_, semantics)| semantics != self.semantics).map(neighbour).collect()
    }
}

/// Only the environment machine has `⟨E, e⟩`, and only normal order has these rules.
fn machines_for(text: &str) -> impl Iterator<Item = Reducer> {
    let is_of_normal_order = |word: &str| ["beta", "under_fn", "num", "β"].contains(&&*word.to_lowercase());
    let is_normal = text.split(|c: char| !c.is_alphanumeric() && c != '_').any(is_of_normal_order);
    [if is_normal { Reducer::Normal } else { Reducer::Substitution }, Reducer::Environment].into_iter()
}
