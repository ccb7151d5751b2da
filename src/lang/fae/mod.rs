//! The FAE family of Korea University's COSE212: twelve profiles of one grammar.

mod lower;
mod profile;
mod rules;
mod sugar;

pub(super) use lower::fixity_of;
pub(super) use rules::rule;

use super::Feature::{self, *};
use super::detection::{Mark, Recognition};
use super::{Advice, Course, Engine, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Widening};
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
        recognition: Recognition { marks: &[Mark::Family, Mark::Function], ..Recognition::BY_NAME },
        widening: Widening::Pastes,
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

/// For a member that has a turn when the language is guessed. The family is first in the second round.
pub(super) const fn guessed(turn: u8) -> Recognition {
    let marks = &[Mark::Family, Mark::Function];
    Recognition { first_round: Some(turn), second_round: Some(1), marks, ..Recognition::BY_NAME }
}

static MEMBERS: [&Language; 12] = [&AE, &VAE, &F1VAE, &FVAE, &FAE, &FACE, &RFAE, &LFAE, &BFAE, &MFAE, &BMFAE, &KFAE];

const MUTABLE: Facts = Facts { cells: true, ..Facts::FUNCTIONAL };

use JudgmentForm::{Bare, Env, EnvAndFunctions, EnvAndStore, Reductions};

pub static AE: Language =
    Language { modes: Modes::WITHOUT_FUNCTIONS, ..member("ae", "AE", Bare, "integers, + and *", &[]) };
pub static VAE: Language =
    Language { modes: Modes::WITHOUT_FUNCTIONS, ..member("vae", "VAE", Env, "AE with `val`", &[Names, Val, ValRule]) };
pub static F1VAE: Language = Language {
    recognition: guessed(7),
    ..member(
        "f1vae",
        "F1VAE",
        EnvAndFunctions,
        "VAE with first-order functions",
        &[Names, Val, ValRule, Calls, Definitions],
    )
};
pub static FVAE: Language =
    member("fvae", "FVAE", Env, "VAE with first-class functions", &[Names, Val, ValRule, Calls, Lambda]);
pub static FAE: Language =
    member("fae", "FAE", Env, "first-class functions, with `val` as sugar", &[Names, Val, Calls, Lambda]);
pub static FACE: Language = Language {
    recognition: guessed(1),
    ..member(
        "face",
        "FACE",
        Env,
        "FVAE with booleans, `if` and list sugar",
        &[Names, Val, ValRule, Calls, Lambda, Conditionals, Lists],
    )
};
pub static RFAE: Language = Language {
    recognition: guessed(5),
    ..member(
        "rfae",
        "RFAE",
        Env,
        "FAE with recursion, `if` and more operators",
        &[Names, Val, Calls, Lambda, Conditionals, Recursion, Operators],
    )
};
pub static LFAE: Language = Language {
    modes: Modes { default_pass: Pass::Name, ..Modes::USUAL },
    ..member("lfae", "LFAE", Env, "FAE with lazy evaluation", &[Names, Val, Calls, Lambda])
};
pub static BFAE: Language = Language {
    recognition: guessed(4),
    ..member("bfae", "BFAE", EnvAndStore, "FAE with mutable boxes", &[Names, Val, Calls, Lambda, Boxes, Sequences])
};
pub static MFAE: Language = Language {
    recognition: guessed(3),
    facts: MUTABLE,
    ..member("mfae", "MFAE", EnvAndStore, "FAE with mutable variables", &[Names, Calls, Lambda, Sequences, Variables])
};
pub static BMFAE: Language = Language {
    recognition: guessed(2),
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
    recognition: guessed(6),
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
