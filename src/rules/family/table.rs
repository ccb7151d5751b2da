//! The forms of the FAE family, and the sugar among them.

use super::base::Base;
use super::feature::Feature;
use crate::forms::token::{Class, Dialect, Token};
use crate::forms::{Binding, Category, Form, FormId, Grammar, Repeat};

/// The most parameters or arguments that a rule's pattern can have. Built-in rules are written out up to here.
pub const MOST_PARAMETERS: usize = 4;

/// The signs that a question about types may have, beside those of the forms.
const QUESTION_SIGNS: [&str; 8] = ["->", "<:", ":>", "|->", "\\/", "/\\", "===", ":="];

struct Entry {
    text: &'static str,
    /// What a member needs to have it.
    needs: Option<Feature>,
}

macro_rules! forms {
    ($($name:ident $text:literal $($needs:ident)?;)+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),+ }

        $(#[allow(dead_code)] pub const $name: FormId = FormId(Position::$name as u32);)+

        const FORMS: &[Entry] = &[$(Entry { text: $text, needs: forms!(@needs $($needs)?) }),+];
    };
    (@needs) => { None };
    (@needs $needs:ident) => { Some(Feature::$needs) };
}

forms! {
    NUM "n";
    TRUE "true" Conditionals;
    FALSE "false" Conditionals;
    ADD "e + e";
    MUL "e * e";
    DIV "e / e" Operators;
    MOD "e % e" Operators;
    EQUAL "e == e" Operators;
    LESS "e < e" Conditionals;
    IF "if (e) e else e" Conditionals;
    VAL "val x = e; e" Val;
    VAR "var x = e; e" Variables;
    ID "x" Names;
    FUN "x => e" Lambda;
    REC "def f(x) = e; e" Recursion;
    APP "e(e)" Calls;
    NEW_BOX "Box(e)" Boxes;
    GET_BOX "e.get" Boxes;
    SET_BOX "e.set(e)" Boxes;
    ASSIGN "x = e" Variables;
    SEQ "e; e" Sequences;
    VCC "vcc x; e" Continuations;
    DEFAULTED "(x=e) => e" Defaults;
    BARE_CALL "e()" Defaults;
    TYPED_VAL "val x: τ = e; e" Subtyping;
    TYPED_FUN "(x: τ) => e" Annotations;
    TYPED_REC "def f(x: τ): τ = e; e" AnnotatedRecursion;
    CALL "e(e)" Variadic;
    ENUM "enum x { e }; e" Enums;
    MATCH "e match { e }" Enums;
    TYPE_ABSTRACTION "forall[x] e" Polymorphism;
    TYPE_APPLICATION "e[τ]" Polymorphism;
    RECORD "{x = e}" Subtyping;
    ACCESS "e.x" Subtyping;
    EXIT "exit" Subtyping;
    VARIANT "case x(τ)" Enums;
    ARM "case x(x) => e" Enums;
    NUMBER_TYPE "Number" Types;
    BOOLEAN_TYPE "Boolean" Types;
    TOP_TYPE "Top" Subtyping;
    BOTTOM_TYPE "Bot" Subtyping;
    ARROW_TYPE "τ => τ" Types;
    FUNCTION_TYPE "(τ) => τ" Variadic;
    FORALL_TYPE "[x] τ" Polymorphism;
    RECORD_TYPE "{x: τ}" Subtyping;
    ROUND_TYPE "(τ)" Types;
    ADD_TO "x += e" Variables;
    MUL_BY "x *= e" Variables;
    NEGATE "-e" Operators;
    SUBTRACT "e - e" Operators;
    NOT "!e" Operators;
    AND "e && e" Operators;
    OR "e || e" Operators;
    AT_MOST "e <= e" Operators;
    UNEQUAL "e != e" Operators;
    GREATER "e > e" Operators;
    AT_LEAST "e >= e" Operators;
    NIL "nil" Lists;
    CONS "e :: e" Lists;
    APPEND "e ++ e" Lists;
    FOLDR "foldr e e e" Lists;
    ROUND "(e)";
    CURLY "{ e }" Names;
}

/// The other way to write a form, which is the papers'.
const ON_PAPER: [(FormId, &str); 14] = [
    (FUN, "λx.e"),
    (DEFAULTED, "λ(x=e).e"),
    (TYPED_VAL, "val x:τ = e; e"),
    (TYPED_FUN, "λ(x:τ).e"),
    (TYPED_REC, "def f(x:τ):τ = e; e"),
    (TYPE_ABSTRACTION, "∀x.e"),
    (NUMBER_TYPE, "num"),
    (BOOLEAN_TYPE, "bool"),
    (TOP_TYPE, "⊤"),
    (BOTTOM_TYPE, "⊥"),
    (ARROW_TYPE, "τ → τ"),
    (FUNCTION_TYPE, "(τ) → τ"),
    (FORALL_TYPE, "∀x.τ"),
    (RECORD_TYPE, "{x:τ}"),
];

/// The part of a form that may stand any number of times.
fn repeat(form: FormId) -> Option<Repeat> {
    let (first, len, separator) = match form {
        TYPED_FUN | RECORD | RECORD_TYPE => (0, 2, ", "),
        TYPED_REC => (1, 2, ", "),
        CALL | VARIANT | ARM => (1, 1, ", "),
        ENUM | MATCH => (1, 1, "; "),
        FUNCTION_TYPE => (0, 1, ", "),
        _ => return None,
    };
    Some(Repeat { first, len, separator })
}

#[inline]
pub fn is_variadic(form: FormId) -> bool {
    repeat(form).is_some()
}

/// The number of parameters or arguments of a typed function or a call that has so many parts.
pub fn arity(form: FormId, parts: usize) -> Option<usize> {
    match form {
        APP | CALL => Some(parts - 1),
        TYPED_FUN => Some(parts / 2),
        TYPED_REC => Some(parts / 2 - 2),
        _ => None,
    }
}

/// Whether only the typed languages have a form.
pub fn is_typed(form: FormId) -> bool {
    (TYPED_VAL..=ROUND_TYPE).contains(&form)
}

/// Whether a rules file can give one typed language this form of another, and the machine then runs it.
pub fn is_borrowable(form: FormId) -> bool {
    matches!(
        form,
        DIV | MOD
            | EQUAL
            | TYPED_VAL
            | TYPE_ABSTRACTION
            | TYPE_APPLICATION
            | EXIT
            | TOP_TYPE
            | BOTTOM_TYPE
            | FORALL_TYPE
    )
}

/// Whether the parser reads a spelling of a form itself, and not by the table.
pub fn is_read_by_hand(id: FormId, form: &Form) -> bool {
    let is_from_others = id == DEFAULTED && !form.gaps[0].starts_with('λ');
    is_from_others || is_variadic(id)
}

/// The built-in sugar as a rules file would have it, and as a derivation cites it.
const SUGAR: [(FormId, &str, &str); 16] = [
    (VAL, "val x = e₁; e₂ ~> (λx.e₂)(e₁)", "val x = a; b is (λx.b)(a)"),
    (ADD_TO, "x += e ~> x = x + e", "x += e is x = x + e"),
    (MUL_BY, "x *= e ~> x = x * e", "x *= e is x = x * e"),
    (NEGATE, "-e ~> e * -1", "-e is e * -1"),
    (SUBTRACT, "e₁ - e₂ ~> e₁ + -e₂", "a - b is a + b * -1"),
    (NOT, "!e ~> if (e) false else true", "!e is if (e) false else true"),
    (AND, "e₁ && e₂ ~> if (e₁) e₂ else false", "a && b is if (a) b else false"),
    (OR, "e₁ || e₂ ~> if (e₁) true else e₂", "a || b is if (a) true else b"),
    (AT_MOST, "e₁ <= e₂ ~> e₁ < e₂ || e₁ == e₂", "a <= b is a < b || a == b"),
    (UNEQUAL, "e₁ != e₂ ~> !(e₁ == e₂)", "a != b is !(a == b)"),
    (GREATER, "e₁ > e₂ ~> !(e₁ <= e₂)", "a > b is !(a <= b)"),
    (AT_LEAST, "e₁ >= e₂ ~> !(e₁ < e₂)", "a >= b is !(a < b)"),
    (NIL, "nil ~> λx.λy.y", "nil is λx.λy.y"),
    (CONS, "e₁ :: e₂ ~> λx.λy.x(e₁)(e₂(x)(y))", "a :: b is λx.λy.x(a)(b(x)(y))"),
    (APPEND, "e₁ ++ e₂ ~> λx.λy.e₁(x)(e₂(x)(y))", "a ++ b is λx.λy.a(x)(b(x)(y))"),
    (FOLDR, "foldr e₁ e₂ e₃ ~> e₁(e₃)(e₂)", "foldr l z f is l(f)(z)"),
];

/// Ordinary names in a program that binds them, as Church encodings do.
pub fn soft_words(base: &Base) -> &'static [&'static str] {
    if base.has(Feature::Types) { &[] } else { &["true", "false", "nil", "foldr", "Box"] }
}

/// A member's forms. It is not finished, so that a file can add its own.
pub fn grammar(base: &Base) -> Grammar {
    let mut grammar = Grammar::new();
    for (id, entry) in (0..).map(FormId).zip(FORMS) {
        let form = spelled(id, entry.text);
        let is_first_order = id == REC && base.has(Feature::Definitions);
        let is_active = !matches!(id, NUM | ID) && (is_first_order || entry.needs.is_none_or(|needs| base.has(needs)));
        if is_active && form.category == Category::Expression {
            let words = form.terminals().filter(|it| it.starts_with(char::is_alphabetic));
            grammar.keywords.extend(words.filter(|it| !is_contextual(it, base)).map(str::to_owned));
        }
        grammar.add_built_in(form, ON_PAPER.iter().find(|it| it.0 == id).map(|it| spelled(id, it.1)), is_active);
    }
    if base.has(Feature::Types) {
        grammar.signs.extend(QUESTION_SIGNS.map(str::to_owned));
    }
    grammar
}

/// Whether a word is a keyword only where its form goes on after it, and is a name anywhere else.
fn is_contextual(word: &str, base: &Base) -> bool {
    matches!(word, "get" | "set") || (!base.has(Feature::Types) && matches!(word, "val" | "var" | "def" | "vcc"))
}

/// What a member needs to have a form.
pub fn feature_of(form: FormId) -> Option<Feature> {
    FORMS.get(form.0 as usize)?.needs
}

fn spelled(id: FormId, text: &str) -> Form {
    let form = Form { repeat: repeat(id), is_group: is_punctuation(id), ..Form::built_in(text, Dialect::Pattern) };
    match id {
        MATCH => Form { binding: Binding { pull: Binding::ARROW.pull, ..Binding::TIGHT }, ..form },
        ARROW_TYPE | FUNCTION_TYPE | FORALL_TYPE => form.of_type(Binding::ARROW),
        _ if (NUMBER_TYPE..=ROUND_TYPE).contains(&id) => form.of_type(Binding::TIGHT),
        _ => form,
    }
}

/// The equation of a built-in form that is sugar in this member, and its citation.
pub fn sugar(base: &Base, form: FormId) -> Option<(&'static str, &'static str)> {
    if form == VAL && base.has(Feature::ValRule) {
        return None;
    }
    SUGAR.iter().find(|it| it.0 == form).map(|&(_, equation, citation)| (equation, citation))
}

/// Whether a form leaves no phrase of its own.
pub fn is_punctuation(form: FormId) -> bool {
    matches!(form, ROUND | CURLY | ROUND_TYPE)
}

/// Whether rules for running can be written for it, in a member that has no constructors.
pub fn has_notation(form: FormId) -> bool {
    let is_typed_only = is_typed(form) && !matches!(form, TYPED_VAL | TYPED_FUN | TYPED_REC | CALL | EXIT);
    !matches!(form, DEFAULTED | BARE_CALL) && !is_punctuation(form) && !is_typed_only
}

impl Base {
    /// A call may also apply a constructor, which no rule can say.
    pub fn has_notation_for(&self, form: FormId) -> bool {
        has_notation(form) && !(self.has(Feature::Enums) && matches!(form, APP | CALL))
    }
}

/// The family's form that has a terminal as its first.
pub fn form_with(terminal: &str) -> Option<&'static str> {
    let untyped = (0..).map(FormId).zip(FORMS).filter(|&(id, _)| !is_typed(id));
    let mut texts = untyped.map(|(_, entry)| entry.text).filter(|text| !text.starts_with(['(', '-']));
    texts.find(|text| Form::built_in(text, Dialect::Pattern).terminals().next() == Some(terminal))
}

/// Of the words that pass a test, those that a text binds, as far as its tokens show.
pub fn bound_words<'t>(tokens: &[Token<'t>], matters: impl Fn(&str) -> bool) -> Vec<&'t str> {
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |token| token.text);
    let mut words = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, it)| it.class == Class::Word && matters(it.text)) {
        let before = |by| text(at.checked_sub(by));
        let binds = matches!(before(1), "val" | "var" | "def" | "vcc" | "λ")
            || (before(1) == "(" && (before(2) == "λ" || before(3) == "def"))
            || text(Some(at + 1)) == "=>";
        if binds && !words.contains(&token.text) {
            words.push(token.text);
        }
    }
    words
}

/// Whether the core tree has no construct for a form. Unless such a form is sugar, only a file's rules can run it.
pub fn is_ruled(form: FormId) -> bool {
    form >= ADD_TO
}
