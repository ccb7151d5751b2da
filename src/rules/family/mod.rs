//! Describes the FAE family, as far as reading its programs and its rules goes.
//!
//! `table.rs` lists every form that any member has, with the [`Feature`] that a member needs for it. A [`Base`] is one
//! member. The few forms that a table cannot say are read by hand, in `expressions.rs` and `types.rs`.

mod base;
mod expressions;
mod feature;
mod table;
mod types;

pub use base::Base;
pub use feature::Feature;
pub use table::*;

use crate::forms::{ByHand, Category, Item, Parsed, Parser, PhraseId, Power, Run};

/// The languages that a rules file can extend.
pub const BASES: [&str; 15] = [
    "vae", "fvae", "fae", "face", "rfae", "lfae", "bfae", "mfae", "bmfae", "tfae", "trfae", "atfae", "ptfae", "stfae",
    "tifae",
];

impl ByHand for Base {
    fn operand(&self, parser: &mut Parser, run: Option<Run>) -> Option<Parsed> {
        match parser.category {
            Category::Type => self.type_operand(parser),
            Category::Expression if self.has(Feature::Types) => self.typed_operand(parser, run),
            Category::Expression => self.untyped_operand(parser, run),
        }
    }

    fn operator(&self, parser: &mut Parser, left: PhraseId, hold: Power) -> Option<Parsed> {
        match parser.category {
            Category::Type => None,
            Category::Expression => self.typed_operator(parser, left, hold),
        }
    }

    fn ends_phrase(&self, parser: &Parser) -> bool {
        self.has(Feature::Types) && self.ends_typed_phrase(parser)
    }

    fn type_name(&self, parser: &mut Parser) -> Parsed {
        self.word_as_type(parser)
    }

    /// The typed languages need no `;` after an initialiser.
    fn may_omit_semicolon(&self, after: &[Item]) -> bool {
        self.has(Feature::Types) && matches!(after, [Item::Terminal(first), .., Item::Phrase] if first == "val")
    }

    fn has_no_negative_literals(&self) -> bool {
        self.has(Feature::Types) && self.has(Feature::Operators)
    }

    fn form_with(&self, terminal: &str) -> Option<&'static str> {
        form_with(terminal)
    }
}
