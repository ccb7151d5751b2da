//! The FAE family of Korea University's COSE212: twelve profiles of one grammar.

mod lower;
mod profile;
mod rules;
mod sugar;

pub(super) use lower::fixity_of;
pub(super) use rules::rule;

use super::Feature::{self, *};
use super::{Advice, Course, Engine, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
use crate::syntax::Pass;
use crate::syntax::token::Lexicon;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/fae/grammar.pest"]
struct Grammar;

pub(super) static LEXICON: Lexicon = Lexicon {
    keywords: "val var def vcc if else true false nil foldr Box get set",
    line_comments: &["//"],
    block_comments: &[("/*", "*/")],
    comments_nest: false,
};

pub(super) const fn member(
    name: &'static str,
    title: &'static str,
    judgment: JudgmentForm,
    about: &'static str,
    features: &'static [Feature],
) -> Language {
    Language {
        name,
        title,
        about,
        course: Course::Park,
        extensions: &[],
        built_in_words: "",
        engine: Engine::Cesk,
        features,
        modes: Modes::USUAL,
        facts: Facts::FUNCTIONAL,
        notation: Notation::new(judgment, FunctionStyle::Lambda),
        with_cells: None,
        advice: &Advice::USUAL,
        lexicon: &LEXICON,
        card: include_str!("card.txt"),
        constructors: None,
        lower: lower::lower,
        rule: rules::rule,
        typing: None,
        cps: None,
    }
}

static MEMBERS: [&Language; 12] = [&AE, &VAE, &F1VAE, &FVAE, &FAE, &FACE, &RFAE, &LFAE, &BFAE, &MFAE, &BMFAE, &KFAE];

const MUTABLE: Facts = Facts { cells: true, ..Facts::FUNCTIONAL };

use JudgmentForm::{Bare, Env, EnvAndFunctions, EnvAndStore, Reductions};

pub static AE: Language =
    Language { modes: Modes::WITHOUT_FUNCTIONS, ..member("ae", "AE", Bare, "integers, + and *", &[]) };
pub static VAE: Language =
    Language { modes: Modes::WITHOUT_FUNCTIONS, ..member("vae", "VAE", Env, "AE with `val`", &[Names, Val, ValRule]) };
pub static F1VAE: Language = member(
    "f1vae",
    "F1VAE",
    EnvAndFunctions,
    "VAE with first-order functions",
    &[Names, Val, ValRule, Calls, Definitions],
);
pub static FVAE: Language =
    member("fvae", "FVAE", Env, "VAE with first-class functions", &[Names, Val, ValRule, Calls, Lambda]);
pub static FAE: Language =
    member("fae", "FAE", Env, "first-class functions, with `val` as sugar", &[Names, Val, Calls, Lambda]);
pub static FACE: Language = member(
    "face",
    "FACE",
    Env,
    "FVAE with booleans, `if` and list sugar",
    &[Names, Val, ValRule, Calls, Lambda, Conditionals, Lists],
);
pub static RFAE: Language = member(
    "rfae",
    "RFAE",
    Env,
    "FAE with recursion, `if` and more operators",
    &[Names, Val, Calls, Lambda, Conditionals, Recursion, Operators],
);
pub static LFAE: Language = Language {
    modes: Modes { default_pass: Pass::Name, ..Modes::USUAL },
    ..member("lfae", "LFAE", Env, "FAE with lazy evaluation", &[Names, Val, Calls, Lambda])
};
pub static BFAE: Language =
    member("bfae", "BFAE", EnvAndStore, "FAE with mutable boxes", &[Names, Val, Calls, Lambda, Boxes, Sequences]);
pub static MFAE: Language = Language {
    facts: MUTABLE,
    ..member("mfae", "MFAE", EnvAndStore, "FAE with mutable variables", &[Names, Calls, Lambda, Sequences, Variables])
};
pub static BMFAE: Language = Language {
    facts: MUTABLE,
    ..member(
        "bmfae",
        "BMFAE",
        EnvAndStore,
        "mutable variables, boxes and default arguments",
        &[Names, Calls, Lambda, Sequences, Variables, Boxes, Defaults],
    )
};
pub static KFAE: Language = Language {
    modes: Modes { by_value_only: true, ..Modes::USUAL },
    facts: Facts { checks_callee_last: true, ..Facts::FUNCTIONAL },
    ..member(
        "kfae",
        "KFAE",
        Reductions,
        "FAE with first-class continuations",
        &[Names, Val, Calls, Lambda, Continuations],
    )
};
