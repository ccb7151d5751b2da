//! The languages that are only rules: a user's own definitions, and those of the library.

use super::builder::{Builder, Lowered};
use super::notation::{FunctionStyle, JudgmentForm, Notation};
use super::{Course, Engine, Language, Modes};
use crate::rules::definition::{Definition, File, Mistake};
use crate::syntax::token::Lexicon;
use crate::syntax::{Diagnostic, Severity, UnknownName};

static LEXICON: Lexicon = Lexicon { keywords: "", line_comments: &["//"], block_comments: &[], comments_nest: false };

/// What any definition that is not in the library is listed as.
pub static DEFINITION: Language = Language {
    name: "definition",
    title: "a definition",
    course: Course::Books,
    engine: Engine::Prover,
    modes: Modes { has_functions: false, by_value_only: true, ..Modes::USUAL },
    notation: Notation::new(JudgmentForm::Reductions, FunctionStyle::Lambda),
    ..Language::plain(&LEXICON, refuse)
};

macro_rules! library {
    ($($name:literal $title:literal $course:ident $about:literal;)+) => {
        [$(&Language {
            name: $name,
            title: $title,
            about: $about,
            course: Course::$course,
            rules_text: include_str!(concat!("library/", $name, ".rules")),
            ..DEFINITION
        }),+]
    };
}

pub static LIBRARY: [&Language; 10] = library![
    "l1" "L1" Cambridge "small steps over a store, with types";
    "l2" "L2" Cambridge "L1 with functions, let and recursion";
    "l3" "L3" Cambridge "L2 with pairs, sums, records and references";
    "while" "While" Books "While in small steps (Nielson and Nielson)";
    "while-big" "While-big" Books "While in big steps (Nielson and Nielson)";
    "arith" "Arith" Books "booleans and numbers, with types (Pierce)";
    "stlc" "STLC" Books "the simply typed lambda calculus (Pierce)";
    "beta" "Beta" Books "full β-reduction, in which any redex may go first";
    "cek" "CEK" Books "the CEK machine (Felleisen and Friedman)";
    "krivine" "Krivine" Books "Krivine's machine, for call by name";
];

/// A definition's programs have no core tree, so nothing can be added to one.
fn refuse(_: &mut Builder, _: &str) -> Lowered {
    Err(Diagnostic::new(Severity::Error, "a definition's program has no expressions to add to"))
}

/// The library's file for a name after `extends`.
pub fn library_file(name: &str) -> Result<File, Diagnostic> {
    let found = LIBRARY.iter().find(|language| language.name.eq_ignore_ascii_case(name));
    found.map(|it| File { name: format!("{}.rules", it.name), text: it.rules_text.to_owned() }).ok_or_else(|| {
        let cure =
            format!("put {}.rules beside this file; `stepscope languages` lists the library", name.to_lowercase());
        let unknown = UnknownName::new("definition", name, cure).or_slip_for(LIBRARY.map(|it| it.name));
        Diagnostic::new(Severity::Error, unknown.to_string())
    })
}

impl Language {
    /// The definition of a language of the library.
    pub fn definition(&self) -> Option<Result<Definition, Box<Mistake>>> {
        let file = library_file(self.name).ok()?;
        Some(Definition::load(file, &mut library_file))
    }

    /// The library's language that a definition is, or else the one for all others.
    pub fn of_definition(definition: &Definition) -> &'static Language {
        LIBRARY.into_iter().find(|it| it.rules_text == definition.files[0].text).unwrap_or(&DEFINITION)
    }
}
