//! Defines the FAE family of Korea University's COSE212.
//!
//! Each member is a list of features, which choose its forms from one table (`rules/family/`). A text is parsed by those
//! forms into phrases, and the phrases are lowered to the core tree. The typed members and rules files go the same way,
//! with other forms.

mod first_order;
mod lacking;
mod lower;
mod lower_typed;
mod outline;
mod parse;
mod question;
mod rules;

pub(super) use parse::table_of;
pub(super) use question::read_type;
pub(super) use rules::rule;

use super::Feature::{self, *};
use super::builder::{Builder, Change, Lowered};
use super::{Course, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
use crate::forms::{Head, Phrase, PhraseId, Phrases};
use crate::rules::RuleSet;
use crate::syntax::Pass;
use crate::syntax::token::Lexicon;
use lower::Lowering;

/// The lowering of every member, typed or not.
fn lower(builder: &mut Builder, code: &str) -> Lowered {
    // A breakpoint's condition has to compare, even where programs cannot.
    let added: &[Feature] = if builder.is_fragment() { &[Conditionals, Operators] } else { &[] };
    builder.base.features.extend(added);
    let table = table_of(&builder.base);
    let has_names = table.base.has(Names) || !code.contains(char::is_alphabetic) || builder.is_fragment();
    let members = || MEMBERS.map(|member| (member.title, member.features));
    match lower_by(&table, builder, code) {
        Ok(root) if has_names => Ok(root),
        Ok(root) => lacking::explain(builder, code, &members()).map_or(Ok(root), Err),
        Err(mistake) if table.base.has(Types) || builder.has_parsed.get() => Err(mistake),
        Err(mistake) => Err(lacking::explain(builder, code, &members()).unwrap_or(mistake)),
    }
}

/// The same under a rules file.
pub(super) fn lower_under(table: &RuleSet, builder: &mut Builder, code: &str) -> Lowered {
    match lower_by(table, builder, code) {
        Err(mistake) if builder.is_fragment() => lower(builder, code).or(Err(mistake)),
        lowered => lowered,
    }
}

fn lower_by(table: &RuleSet, builder: &mut Builder, code: &str) -> Lowered {
    let tokens = parse::tokens(table, builder, code);
    let (mut phrases, root) = match parse::program(table, builder, &tokens) {
        Ok(parsed) => parsed,
        Err(mistake) if builder.is_fragment() => return Err(mistake),
        Err(mistake) => return question::question(table, builder, &tokens).unwrap_or(Err(mistake)),
    };
    builder.has_parsed.set(true);
    let is_changed =
        |phrase: &&Phrase| matches!(phrase.head, Head::Form(form) if !table.is_as_in_base[form.0 as usize]);
    let changed = phrases.iter().filter(is_changed).map(|phrase| phrase.span).min_by_key(|span| span.start);
    let (root, rewrites) = table.rewrite(&mut phrases, root);
    let rewritten = rewrites.first().map(|&(span, rewrite)| Change::Rewritten(span, rewrite.citation));
    builder.change = rewritten.or(changed.map(Change::Form));
    lower_phrases(table, builder, &phrases, root)
}

/// Lowers phrases in which the rewrites have been made.
pub(super) fn lower_phrases(table: &RuleSet, builder: &mut Builder, phrases: &Phrases, root: PhraseId) -> Lowered {
    let mut lowering = Lowering::new(table, builder, phrases);
    let root = if table.base.has(Definitions) { lowering.with_definitions(root) } else { lowering.phrase(root) }?;
    if table.scoping.binds_uses {
        builder.tree.add_stand_ins();
    }
    Ok(root)
}

pub(super) static LEXICON: Lexicon = Lexicon {
    keywords: "val var def vcc if else true false nil foldr Box get set",
    line_comments: &["//"],
    block_comments: &[("/*", "*/")],
    comments_nest: false,
};

pub(super) const FORMS: &str = include_str!("forms.rules");
pub(super) const EVALUATION: &str = include_str!("evaluation.rules");
pub(super) const FORCING: &str = include_str!("forcing.rules");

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
        features,
        notation: Notation::new(judgment, FunctionStyle::Lambda),
        card: include_str!("card.txt"),
        sheets: &[FORMS, EVALUATION, FORCING],
        rule: rules::rule,
        outline: Some(outline::outline),
        ..Language::plain(&LEXICON, lower)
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
    sheets: &[FORMS, include_str!("continuations.rules")],
    ..member(
        "kfae",
        "KFAE",
        Reductions,
        "FAE with first-class continuations",
        &[Names, Val, Calls, Lambda, Continuations],
    )
};
