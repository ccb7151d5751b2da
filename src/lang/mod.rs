//! The languages. Each is a grammar, a lowering to the core tree, a table of rules and a few [`Facts`]; some
//! also have a [`TypeSystem`] or [`Cps`].

mod b;
mod bc;
mod builder;
mod card;
mod expected;
mod extras;
mod facts;
mod fae;
mod fun;
mod imp;
mod lambda;
mod language;
mod modes;
mod precedence;
mod program;
mod rule;
pub mod rules;

pub use extras::{Cps, TypeSystem};
pub use facts::{Facts, Yield};
pub use language::{Engine, FunctionStyle, JudgmentForm, Language, Notation};
pub use modes::{ModeError, Modes};
pub use program::{MAX_SOURCE_BYTES, Program, Rejection, titles_in_comment};
pub use rule::{Case, Rule, Strictness};

/// Every language, in the order in which they are listed.
pub static LANGUAGES: [&Language; 17] = [
    &fae::AE,
    &fae::VAE,
    &fae::F1VAE,
    &fae::FVAE,
    &fae::FAE,
    &fae::FACE,
    &fae::RFAE,
    &fae::LFAE,
    &fae::BFAE,
    &fae::MFAE,
    &fae::BMFAE,
    &fae::KFAE,
    &b::B,
    &fun::FUN,
    &imp::IMP,
    &bc::BC,
    &lambda::LAMBDA,
];
