//! Defines the built-in languages, and reads a text in one of them.
//!
//! A [`Language`] is a grammar, a lowering to the core tree, the rules that derivations cite, and a few [`Facts`] for the
//! machine. Each family of them has a folder. The files beside those folders are what the families share: the parts of a
//! language, and the [`builder`] with which a lowering makes nodes.
//!
//! `extend/` puts a rules file over a member of the FAE family. `read/` chooses a text's language and makes it a
//! [`Program`]. Imports go one way: the shared parts, the families, the registry, `extend/`, the program, and `read/`.

mod advice;
mod b;
mod bc;
mod builder;
mod claim;
mod classes;
mod constructors;
mod defined;
mod eopl;
mod expected;
pub mod extend;
mod extras;
mod facts;
mod fae;
mod fun;
mod imp;
mod lambda;
mod language;
mod maude;
mod modes;
mod notation;
mod precedence;
mod print;
mod proc;
mod program;
mod quoting;
mod read;
mod registry;
mod rule;
pub mod shape;
mod sheets;
mod term;
pub mod typed;

pub use crate::rules::Feature;
pub use advice::Advice;
pub use builder::Change;
pub use claim::{Claim, ClaimedResult, ClaimedStep, Expectation, PaperNames, StepKind, Written};
pub use defined::{LIBRARY, library_file};
pub use extras::{Cps, Outline, Outlining, TypeSystem, Typing};
pub use facts::{Equality, Facts, Yield, Yields};
pub use lambda::NUMERAL_NAMES;
pub use language::{Course, Engine, Language};
pub use modes::{ModeError, Modes};
pub use notation::{FunctionStyle, JudgmentForm, Notation};
pub use print::desugared;
pub use program::{Basis, Defined, MAX_SOURCE_BYTES, Program, Read, Rejection};
pub use read::{Heading, Request, Surroundings, titles_in_comment};
pub use registry::LANGUAGES;
pub use rule::{Case, Rule, Strictness};
pub use sheets::Use;
pub use term::Term;
