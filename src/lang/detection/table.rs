//! What each language says about recognising its programs.

use crate::lang::{Language, Program};
use crate::syntax::Span;

/// Of another language's reading of a text, and its own.
type Judge<T> = fn(&Program, &Program) -> T;

#[derive(Clone, Copy)]
pub struct Recognition {
    /// Beside its name.
    pub extensions: &'static [&'static str],
    pub naming: Naming,
    /// Whether a first comment can name it.
    pub has_header: bool,
    /// Its turn among the grammars that were released first. One without a turn is covered by another.
    pub first_round: Option<u8>,
    /// Its turn if none of those reads the text. Languages with one turn keep their order of the first round.
    pub second_round: Option<u8>,
    /// Whether a text that it reads in the second round is likely to be meant so.
    pub is_likely: fn(&Program) -> bool,
    /// The words of its constructs that other languages take for names, parted by spaces.
    pub words: &'static str,
    /// Whether the text shows that the other reading is a mistake.
    pub sign: Option<Judge<Sign>>,
    /// A later language that has the text in the second round, if the text has that one's sign.
    pub gives_way_to: Option<&'static Language>,
    pub suspicion: Option<Suspicion>,
    /// The marks by which a text that nothing reads may be its own.
    pub marks: &'static [Mark],
    /// Whether another language's error is shown where the two got equally far.
    pub yields_ties: bool,
}

/// What its name does, as an extension or in a first comment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Decides,
    /// It came later, so a text that only another language reads stays that one's.
    DecidesIfItParses,
    /// The first round is held all the same, and it alone is in the second.
    Narrows,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Absent,
    Present,
    /// It counts if its own reading gives a value.
    IfItRuns,
}

/// That a text which was taken for another language's may be its own.
#[derive(Clone, Copy)]
pub struct Suspicion {
    pub of: &'static Language,
    /// Where the two part, and how it reads that.
    pub doubt: Judge<Option<(Span, &'static str)>>,
    /// Whether it is only worth a word if its own reading gives another result.
    pub needs_other_result: bool,
}

/// In the order in which they count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// A constructor, with `;;` or a string.
    Term,
    /// `⊢`, `val`, `vcc`, `def`, `Box`, `λ(`
    Family,
    /// `\`, `fn`, `lambda`
    Calculus,
    /// `λ`, `=>`, `var x =`
    Function,
    /// `define`, `auto`
    Calculator,
    /// `let`, `letrec`, `proc`, `class`
    Let,
}

impl Recognition {
    /// Of a language that only its name chooses.
    pub const BY_NAME: Recognition = Recognition {
        extensions: &[],
        naming: Naming::Decides,
        has_header: true,
        first_round: None,
        second_round: None,
        is_likely: |_| true,
        words: "",
        sign: None,
        gives_way_to: None,
        suspicion: None,
        marks: &[],
        yields_ties: false,
    };

    pub fn has_word(&self, word: &str) -> bool {
        self.words.split(' ').any(|own| own == word)
    }
}

impl Sign {
    pub fn when(is_present: bool) -> Sign {
        if is_present { Sign::Present } else { Sign::Absent }
    }

    /// That a reading has one of another language's words as a free name.
    pub fn of_words(first: &Program, own: &Program) -> Sign {
        Sign::when(first.free_names().any(|(name, _)| own.language.recognition.has_word(name)))
    }
}
