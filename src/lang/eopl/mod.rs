//! Defines eopl, which joins the languages of Friedman and Wand's Essentials of Programming Languages, third edition.

mod lower;
mod primitives;
mod sugar;
mod words;

use super::{Advice, Case, Course, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation};
use super::{Rule, Yield, Yields, fun};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, Callee, Kind, Unary};

static LEXICON: Lexicon = Lexicon {
    keywords: "let letrec in proc if then else set setleft setright try catch raise begin end class extends field method \
               new send super self emptylist",
    line_comments: &["%"],
    block_comments: &[],
    comments_nest: false,
};

pub static EOPL: Language = Language {
    name: "eopl",
    title: "eopl",
    about: "LET to THREADS, and CLASSES",
    course: Course::Eopl,
    built_in_words: "let letrec in proc if then else set setleft setright try catch raise begin end class extends field method \
               new send super self emptylist",
    modes: Modes { has_classes: true, ..Modes::USUAL },
    facts: Facts {
        cells: true,
        yields: Yields {
            assignment: Yield::Number(27),
            print: Yield::Number(1),
            box_write: Yield::Number(23),
            field_writes: [Yield::Number(82), Yield::Number(83)],
            spawn: Yield::Number(73),
            acquire: Yield::Number(52),
            release: Yield::Number(53),
            ..Yields::USUAL
        },
        prints_any_value: true,
        delayed_names_share_cells: true,
        receiver_comes_last: true,
        locks_have_holders: false,
        threads_outlive_main: true,
        ..Facts::FUNCTIONAL
    },
    notation: Notation { has_pairs: true, ..Notation::new(JudgmentForm::EnvAndStore, FunctionStyle::Proc) },
    advice: &Advice {
        box_noun: "reference",
        record_noun: "pair",
        boxes: "`newref(e)` makes one",
        records: "`newpair(a, b)` makes one",
        lists: "`list(…)` and `emptylist` make one",
        locks: "`mutex()` makes one",
        booleans: "numbers are truth values only in the book's second edition; test with `zero?(e)`",
        classes: "declare it before the program's expression",
        unboxing: "`deref(e)` reads what the reference holds",
        uncaught: "put it inside `try … catch (x) …`",
        calling: "in eopl brackets always call, and never group",
        instead: &[("true", "zero?(0)"), ("false", "zero?(1)"), ("iszero", "zero?(e)"), ("nil", "emptylist")],
        ..Advice::USUAL
    },
    card: include_str!("card.txt"),
    rule,
    ..Language::plain(&LEXICON, lower::lower)
};

/// fun's, in this syntax, and one for each primitive.
fn rule(case: &Case) -> Rule {
    let (tree, new) = (case.tree, Rule::new);
    primitives::rule(tree, case.kind()).unwrap_or_else(|| match case.kind() {
        Kind::Fail(failure) if failure.kind == "bad-match" => new("Fail", &["some case applies"], "e ⇒ v"),
        Kind::Nil => new("Empty", &[], "emptylist ⇒ []"),
        Kind::Seq(_) => new("Block", &["e₁ ⇒ v₁", "…", "eₙ ⇒ vₙ"], "begin e₁; …; eₙ end ⇒ vₙ"),
        Kind::Let { .. } => new("Let", &["eᵢ ⇒ vᵢ", "σ[xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"], "let xᵢ = eᵢ … in e ⇒ v"),
        Kind::LetRec { .. } => new(
            "Letrec",
            &["σ′ = σ[fᵢ ↦ aᵢ]", "σ′ ⊢ fᵢ(x, …) = eᵢ ⇒ vᵢ", "σ′@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"],
            "letrec fᵢ(x, …) = eᵢ … in e ⇒ v",
        ),
        Kind::Assign { .. } => new("Set", &["e ⇒ v", "x ∈ Domain(σ)"], "set x = e ⇒ 27@[σ(x) ↦ v]"),
        Kind::Binary(Binary::SetField(side), ..) if &tree[*side] == "left" => {
            new("Setleft", &["e₁ ⇒ pair(a₁, a₂)", "e₂ ⇒ v"], "setleft e₁ = e₂ ⇒ 82@[a₁ ↦ v]")
        }
        Kind::Binary(..) => new("Setright", &["e₁ ⇒ pair(a₁, a₂)", "e₂ ⇒ v"], "setright e₁ = e₂ ⇒ 83@[a₂ ↦ v]"),
        Kind::Unary(Unary::Throw, _) => new("Throw", &["e ⇒ v"], "raise e ⇒ throws v"),
        Kind::Try { .. } => {
            new("Try", &["e ⇒ v", "or else e throws w, and e′ gives v with x holding w"], "try e catch (x) e′ ⇒ v")
        }
        Kind::Call(call) if matches!(call.callee, Callee::Expr(_)) => new(
            "App",
            &["e₀ ⇒ ⟨proc(xᵢ) e, σ′⟩", "eᵢ ⇒ vᵢ", "(or as the mode says)", "σ°[xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"],
            "(e₀ e₁ …) ⇒ v",
        ),
        Kind::Call(call) if matches!(call.callee, Callee::Send { .. }) => new(
            "Send",
            &[
                "eᵢ ⇒ vᵢ",
                "e₀ ⇒ o",
                "m(xᵢ) e is the nearest m from o's class",
                "[fields, self ↦ o, xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v",
            ],
            "send e₀ m(e₁, …) ⇒ v",
        ),
        _ => (fun::FUN.rule)(case),
    })
}
