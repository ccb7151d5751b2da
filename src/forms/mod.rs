//! Parses and prints by a table of forms.
//!
//! A form is a row of terminals and holes, such as `val x = e; e`, and each hole has a sort. A [`Grammar`] holds the forms
//! of one language. [`parse`] turns tokens into [`Phrases`] by it, and [`print`] writes any tree of forms back as text.
//! Programs, the patterns of a rules file and its terms each have a table.
//!
//! Nothing here knows any one language. What a table cannot say, such as a list of parameters, its owner reads
//! [`ByHand`].

mod form;
mod grammar;
mod metavariable;
mod parse;
mod phrase;
mod print;
pub mod sorted;
pub mod token;

pub use form::{Binding, Category, Form, FormId, Item, Power, Repeat};
pub use grammar::Grammar;
pub use metavariable::{Metavariable, Sort};
pub use parse::{ByHand, OnlyTheTable, Parsed, Parser, Run, Words, parse};
pub use phrase::{Head, Literal, Phrase, PhraseId, Phrases, Printable};
pub use print::{Piece, Style, print};
