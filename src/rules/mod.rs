//! Reads rules files, and holds their rules as data. Nothing here knows how a rule is run.
//!
//! A file extends a member of the FAE family (`family/`) with forms, kinds of value, sugar, rewrites and inference rules.
//! `file/` reads it into a [`RuleSet`], and finds every mistake that the file itself shows. A member that no file changes
//! has a rule set too, with only its own forms and sugar, and its programs are parsed by that.
//!
//! A file that extends no built-in language is a definition, and has a grammar of its own. `definition/` reads those.
//! The typing rules of the built-in languages are definitions too, and are in `typing/`.
//! Their rules for running are stated as text, which `sheet.rs` reads. `work/` reads the layout of a derivation that a person has written.

pub mod definition;
mod equation;
pub mod family;
mod file;
mod inference;
mod lines;
mod listing;
mod notation;
mod overlap;
mod rewrite;
mod scoping;
mod set;
mod sheet;
mod typing;
pub mod work;

pub use equation::Equation;
pub use family::{Base, Feature};
pub use file::{read_built_in, uses_notation_of_definitions};
pub use inference::{Code, Inference, Premise, Slot, Subject, Template, Term, Update};
pub use listing::{Listing, Paragraph};
pub use notation::ValueForm;
pub use overlap::special_first;
pub use set::RuleSet;
pub use sheet::Sheet;
pub use typing::{Typing, quoted, skeletons_of};
