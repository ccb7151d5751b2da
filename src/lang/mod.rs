//! The languages. Each is a grammar, a lowering to the core tree, a table of rules and a few [`Facts`]; some
//! also have a [`TypeSystem`] or [`Cps`].

mod advice;
mod b;
mod bc;
mod builder;
mod claim;
mod classes;
mod constructors;
mod eopl;
mod expected;
mod extras;
mod facts;
mod fae;
mod feature;
mod fun;
mod imp;
mod lambda;
mod language;
mod maude;
mod modes;
mod precedence;
mod proc;
mod program;
mod read;
mod rule;
pub mod rules;
mod term;
pub mod typed;

pub use advice::Advice;
pub use claim::{Claim, ClaimedResult, ClaimedStep, Expectation, StepKind, Written};
pub use extras::{Cps, TypeSystem, Typing};
pub use facts::{Equality, Facts, Yield, Yields};
pub use feature::Feature;
pub use lambda::NUMERAL_NAMES;
pub use language::{Course, Engine, FunctionStyle, JudgmentForm, Language, Notation};
pub use modes::{ModeError, Modes};
pub use program::{Basis, MAX_SOURCE_BYTES, Program, Read, Rejection};
pub use read::{Request, titles_in_comment};
pub use rule::{Case, Rule, Strictness};
pub use term::Term;

/// Every language, in the order in which they are listed.
pub static LANGUAGES: [&Language; 27] = [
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
    &typed::TFAE,
    &typed::TRFAE,
    &typed::ATFAE,
    &typed::PTFAE,
    &typed::STFAE,
    &typed::TIFAE,
    &proc::PROC,
    &b::K,
    &eopl::EOPL,
    &bc::BC322,
];
