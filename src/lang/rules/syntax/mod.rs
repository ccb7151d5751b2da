//! Concrete syntax as data: a table of forms, and the one parser and printer that any such table drives. Programs,
//! the patterns of a rules file and its terms each have a table.

mod form;
mod grammar;
mod parse;
mod phrase;
mod print;
pub mod token;

pub use form::{Binding, Category, Form, FormId, Item, Repeat};
pub use grammar::Grammar;
pub use parse::{Words, parse};
pub use phrase::{Head, Literal, Phrase, PhraseId, Phrases};
pub use print::{Piece, Shape, Style, print};
