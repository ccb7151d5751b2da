//! The forms of the FAE family, the sugar among them, and the core nodes that the others stand for.

use super::syntax::token::{Class, Dialect, Token};
use super::syntax::{Binding, Form, FormId, Grammar, Head, PhraseId, Phrases};
use crate::lang::Language;
use crate::lang::fae::{Feature, features};
use crate::syntax::{Diagnostic, Span};

/// The languages that a rules file can extend.
pub const BASES: [&str; 9] = ["vae", "fvae", "fae", "face", "rfae", "lfae", "bfae", "mfae", "bmfae"];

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
    ARROW "e => e" Defaults;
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
pub const SOFT_WORDS: [&str; 5] = ["true", "false", "nil", "foldr", "Box"];

/// Whether all of a language's programs are made of these forms.
pub fn has(language: &Language) -> bool {
    matches!(language.name, "ae" | "kfae") || BASES.contains(&language.name)
}

/// A member's forms. It is not finished, so that a file can add its own.
pub fn grammar(base: &Language) -> Grammar {
    let mut grammar = Grammar::new();
    for (id, entry) in (0..).map(FormId).zip(FORMS) {
        let mut form = Form::built_in(entry.text, Dialect::Pattern);
        let on_paper = match id {
            FUN => Some("λx.e"),
            DEFAULTED => Some("λ(x=e).e"),
            _ => None,
        };
        if id == ARROW {
            form.binding = Binding { hold: Binding::BODY.hold, ..Binding::TIGHT };
        }
        let is_active = !matches!(id, NUM | ID) && entry.needs.is_none_or(|needs| features(base).contains(&needs));
        let words = form.terminals().filter(|it| is_active && it.starts_with(char::is_alphabetic));
        grammar.keywords.extend(words.filter(|it| !matches!(*it, "get" | "set")).map(str::to_owned));
        grammar.add_built_in(form, on_paper.map(|text| Form::built_in(text, Dialect::Pattern)), is_active);
    }
    grammar
}

/// The equation of a built-in form that is sugar in this member, and its citation.
pub fn sugar(base: &Language, form: FormId) -> Option<(&'static str, &'static str)> {
    if form == VAL && features(base).contains(&Feature::ValRule) {
        return None;
    }
    SUGAR.iter().find(|it| it.0 == form).map(|&(_, equation, citation)| (equation, citation))
}

/// Whether a form leaves no phrase of its own.
pub fn is_punctuation(form: FormId) -> bool {
    matches!(form, ROUND | CURLY | ARROW)
}

/// Whether rules can be written for it.
pub fn has_notation(form: FormId) -> bool {
    !matches!(form, DEFAULTED | BARE_CALL) && !is_punctuation(form)
}

/// The family's form that has a terminal as its first.
pub fn form_with(terminal: &str) -> Option<&'static str> {
    let mut texts = FORMS.iter().map(|entry| entry.text).filter(|text| !text.starts_with(['(', '-']));
    texts.find(|text| Form::built_in(text, Dialect::Pattern).terminals().next() == Some(terminal))
}

/// Of the words that pass a test, those that a text binds, as far as its tokens show.
pub fn bound_words<'t>(tokens: &[Token<'t>], matters: impl Fn(&str) -> bool) -> Vec<&'t str> {
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |token| token.text);
    let mut words = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, it)| it.class == Class::Word && matters(it.text)) {
        let before = |by| text(at.checked_sub(by));
        let binds =
            matches!(before(1), "val" | "var" | "def" | "λ") || before(3) == "def" || text(Some(at + 1)) == "=>";
        if binds && !words.contains(&token.text) {
            words.push(token.text);
        }
    }
    words
}

/// The phrase for a form that has been parsed. Brackets make none of their own, and `(x=e) => e` is read as an
/// assignment in brackets until its arrow comes.
pub fn assemble(
    phrases: &mut Phrases,
    form: FormId,
    parts: Vec<PhraseId>,
    span: Span,
    dialect: Dialect,
) -> Result<PhraseId, Diagnostic> {
    let is_term = dialect == Dialect::Term;
    if if is_term { form == super::notation::GROUP } else { matches!(form, ROUND | CURLY) } {
        phrases.get_mut(parts[0]).outer = span;
        return Ok(parts[0]);
    }
    if is_term || form != ARROW {
        return Ok(phrases.add(Head::Form(form), parts, span));
    }
    let left = &phrases[parts[0]];
    if left.head != Head::Form(ASSIGN) || left.outer == left.span {
        return Err(Diagnostic::error(left.outer, "this is not a parameter").help("write `x => e`, or `(x=1) => e`"));
    }
    let parts = [&left.parts[..], &parts[1..]].concat();
    Ok(phrases.add(Head::Form(DEFAULTED), parts, span))
}
