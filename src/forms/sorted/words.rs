//! The words, numbers and signs of a definition and of its programs.

use crate::syntax::{Span, signs};

pub type TerminalId = usize;

/// The hole of a context, and the dots of a sequence, however they were typed.
pub const HOLE: &str = "[·]";
pub const ELLIPSIS: &str = "…";

/// Spellings that stand for each other, unless a file declares them apart. The closest come first.
const TWINS: &[&[&str]] = &[
    &["→", "->"],
    &["⟶", "-->"],
    &["→", "->", "⟶", "-->"],
    &["⊢", "|-"],
    &["↦", "|->", "7→", "7->"],
    &["⇒", "=>", "==>", "⟹"],
    &["⇓", "forces"],
    &["↝", "⇝", "~>"],
    &["λ", "\\"],
    &["⟨", "<|"],
    &["⟩", "|>"],
    &["⟦", "[["],
    &["⟧", "]]"],
    &["≤", "<="],
    &["≥", ">="],
    &["≠", "!=", "6=", "\u{338}=", "=\u{338}"],
    &["∈", "in"],
    &["∉", "notin", "/∈", "∈/", "6∈", "\u{338}∈", "∈\u{338}"],
    &["×", "*"],
    &["-", "−", "–"],
    &["∅", "empty"],
    &["∨", "join"],
    &["∧", "meet"],
    &["≡", "==="],
    &["‖", "||"],
    &["←", "<-"],
    &["∀", "forall"],
    &["⊤", "Top"],
    &["⊥", "Bot"],
    &[ELLIPSIS, "...", "⋯"],
    &[HOLE, "[.]", "[•]", "[⋅]", "□"],
];

/// The terminals of a grammar, each in the spelling that declared it.
#[derive(Clone, Debug, Default)]
pub struct Terminals {
    texts: Vec<String>,
    /// Other spellings that are read too, each with the text that it stands for.
    also: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Sign,
    /// Anything in quotes, in a grammar.
    Quoted,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub class: Class,
    /// With every prime as `′`, and without quotes.
    pub text: String,
    pub terminal: Option<TerminalId>,
    pub span: Span,
    /// Whether white space comes before it.
    pub is_spaced: bool,
}

fn twins(text: &str) -> impl Iterator<Item = &'static str> {
    TWINS.iter().filter(move |group| group.contains(&text)).flat_map(|group| group.iter().copied())
}

pub fn ascii_twin(sign: &str) -> Option<&'static str> {
    twins(sign).find(|twin| twin.is_ascii() && !sign.is_ascii())
}

/// A sign or a word, its twins, and what `--ascii` prints for it.
pub fn spellings(text: &str) -> Vec<String> {
    [text].into_iter().chain(twins(text).map(|it| it as &str)).map(str::to_owned).chain([signs::ascii(text)]).collect()
}

impl Terminals {
    /// Each as `--ascii` prints it before a name, unless that could be a name itself or the braces of a map.
    pub fn in_ascii(&self) -> Terminals {
        let respelled = |text: &String| match signs::ascii(&format!("{text}x")).strip_suffix('x').unwrap_or(text).trim()
        {
            plain if plain == "{}" || (plain.len() == 1 && plain.starts_with(char::is_alphabetic)) => text.clone(),
            plain => plain.to_owned(),
        };
        let own = self.texts.iter().map(|text| (text.clone(), respelled(text)));
        let others = |text: &String| spellings(text).into_iter().map(|old| (old, respelled(text))).collect::<Vec<_>>();
        Terminals {
            texts: self.texts.iter().map(respelled).collect(),
            // A terminal's own old spelling comes before any twin of another. `{}` is two signs, as in an empty record.
            also: own.chain(self.texts.iter().flat_map(others)).filter(|(old, _)| old != "{}").collect(),
        }
    }

    /// Forgets the terminals that fail a test, so that their spellings are free for their twins and for names.
    pub fn retain(&mut self, is_kept: impl Fn(TerminalId) -> bool) {
        let forgotten = self.texts.iter_mut().enumerate().filter(|&(terminal, _)| !is_kept(terminal));
        forgotten.for_each(|(_, text)| text.clear());
        self.also.retain(|(_, meant)| self.texts.contains(meant));
    }

    pub fn declare(&mut self, text: &str) -> TerminalId {
        self.exactly(text).unwrap_or_else(|| {
            self.texts.push(text.to_owned());
            self.texts.len() - 1
        })
    }

    /// A sign of the notation. If the grammar has it or its twin, the two are one terminal.
    pub fn share(&mut self, text: &str) -> TerminalId {
        self.find(text).unwrap_or_else(|| self.declare(text))
    }

    fn exactly(&self, text: &str) -> Option<TerminalId> {
        self.texts.iter().position(|known| known == text)
    }

    /// The terminal that a text is, or else its twin, or else what it looks like.
    pub fn find(&self, text: &str) -> Option<TerminalId> {
        let spelled = |text: &str| self.exactly(text).or_else(|| twins(text).find_map(|twin| self.exactly(twin)));
        let other = || self.also.iter().find(|(own, _)| own == text).and_then(|(_, meant)| self.exactly(meant));
        self.exactly(text)
            .or_else(other)
            .or_else(|| spelled(text))
            .or_else(|| spelled(signs::of(text.parse().ok()?)?.glyph))
    }

    pub fn text(&self, terminal: TerminalId) -> &str {
        &self.texts[terminal]
    }

    pub fn is_ellipsis(&self, word: &Word) -> bool {
        word.terminal.is_some() && word.terminal == self.find(ELLIPSIS)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.texts().filter(|text| text.starts_with(char::is_alphabetic))
    }

    /// Every spelling of a sign that it knows.
    pub fn signs(&self) -> Vec<&str> {
        let spellings =
            self.texts.iter().flat_map(|text| std::iter::once(text.as_str()).chain(twins(text).map(|it| it as &str)));
        spellings
            .chain(self.also.iter().map(|(own, _)| own.as_str()))
            .filter(|text| !text.chars().all(char::is_alphanumeric) && !text.starts_with(char::is_alphabetic))
            .collect()
    }
}

/// A Greek letter is a word by itself, so `λx` is two words.
fn stands_alone(c: char) -> bool {
    matches!(c, 'α'..='ω' | 'Α'..='Ω' | 'ℓ' | '\u{1d400}'..='\u{1d7cb}')
}

fn is_mark(c: char) -> bool {
    matches!(c, '0'..='9' | '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ' | '₋' | '\'' | '′' | '″' | '’')
}

/// Whether a character can be part of a sign of several.
fn joins(c: char) -> bool {
    !(c.is_alphanumeric() || c.is_whitespace() || "()[]{}⟨⟩⟦⟧,;…\"".contains(c))
}

/// The length of a text's first character, and of those after it that pass a test.
fn run(text: &str, mut within: impl FnMut(char) -> bool) -> usize {
    text.char_indices().skip(1).find(|&(_, c)| !within(c)).map_or(text.len(), |(at, _)| at)
}

fn word_length(text: &str) -> usize {
    let mut takes_letters = !text.starts_with(stands_alone);
    run(text, |c| {
        takes_letters |= c == '_';
        c == '_' || is_mark(c) || (takes_letters && c.is_alphanumeric() && !stands_alone(c))
    })
}

/// `text` starts at `offset` in its source. With terminals, the longest sign that they know is read. Without, it is
/// part of a grammar, and a run of signs is one word.
pub fn scan(text: &str, offset: u32, terminals: Option<&Terminals>) -> Vec<Word> {
    let special = [ELLIPSIS, HOLE].into_iter().flat_map(twins).filter(|it| it.starts_with(['[', '.']));
    let known: Vec<&str> = terminals.map_or_else(|| special.collect(), Terminals::signs);
    let mut words: Vec<Word> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() || matches!(first, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}') {
            at += first.len_utf8();
            continue;
        }
        if rest.starts_with("//") {
            at += rest.find('\n').unwrap_or(rest.len());
            continue;
        }
        // A PDF makes `7→` of `↦`, and that comes after a name.
        let may_be_sign =
            !first.is_ascii_digit() || words.last().is_some_and(|it| it.class == Class::Word && it.terminal.is_none());
        // In ASCII, `⟨-1, σ⟩` starts with what looks like an arrow.
        let is_bracket = rest.strip_prefix("<-").is_some_and(|after| !after.starts_with(' '))
            && (at == 0 || text[..at].ends_with(' '))
            && known.contains(&"<");
        let is_here = |sign: &&&str| may_be_sign && rest.starts_with(**sign) && !(is_bracket && **sign == "<-");
        let sign = known.iter().filter(is_here).map(|sign| sign.len()).max();
        let quoted =
            rest.strip_prefix('"').and_then(|inside| inside.find('"')).filter(|&len| len > 0 && terminals.is_none());
        let (class, len) = match (sign, quoted) {
            (_, Some(len)) => (Class::Quoted, len + 2),
            (Some(len), _) => (Class::Sign, len),
            _ if first.is_ascii_digit() => (Class::Number, run(rest, |c| c.is_ascii_digit())),
            _ if first.is_alphabetic() => (Class::Word, word_length(rest)),
            _ if terminals.is_none() && joins(first) => (Class::Sign, run(rest, joins)),
            _ => (Class::Sign, first.len_utf8()),
        };
        let spelled = spelling(class, &rest[..len], terminals.is_none());
        let span = Span::new(offset as usize + at, offset as usize + at + len);
        let is_spaced = words.last().is_some_and(|last| last.span.end < span.start);
        words.push(Word {
            class,
            terminal: terminals.and_then(|it| it.find(&spelled)),
            text: spelled,
            span,
            is_spaced,
        });
        at += len;
    }
    words
}

fn spelling(class: Class, text: &str, is_in_grammar: bool) -> String {
    match class {
        Class::Quoted => text.trim_matches('"').to_owned(),
        Class::Word => {
            let plain = |c: char| match signs::of(c) {
                Some(sign) if stands_alone(c) => sign.glyph.to_owned(),
                _ => c.to_string(),
            };
            text.chars().map(plain).collect::<String>().replace(['\'', '’'], "′").replace('″', "′′")
        }
        Class::Sign if is_in_grammar => {
            twins(text).find(|twin| [ELLIPSIS, HOLE].contains(twin)).unwrap_or(text).to_owned()
        }
        Class::Sign | Class::Number => text.to_owned(),
    }
}
