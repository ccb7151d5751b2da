//! How a language's programs are written as OCaml values.

use crate::syntax::token::Lexicon;

/// A name; its arguments (`e` a term, `n` a number, `x` a name; `E`, `X` and `F` lists of terms, names and fields); how
/// tightly it binds; and its concrete form. There `$` is the next argument, followed by the loosest level that it may
/// have without parentheses; `\n`, `\t` and `\r` are a new line, one indented further, and one indented less.
pub type Constructor = (&'static str, &'static str, u8, &'static str);

pub struct Constructors {
    pub all: &'static [Constructor],
    /// The words by which a file's terms are this language's, where their constructors leave it open.
    pub signs: &'static [&'static str],
    /// Of the concrete syntax.
    pub keywords: &'static Lexicon,
}

impl Constructors {
    pub fn named(&self, name: &str) -> Option<&'static Constructor> {
        self.all.iter().find(|it| it.0 == name)
    }
}
