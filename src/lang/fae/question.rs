//! Reads a text that asks about types alone: `τ <: τ`, `τ ∨ τ`, `τ ∧ τ`, `τ ≡ τ` or `unify(τ, τ, ψ)`.

use super::lower::Lowering;
use super::parse;
use crate::forms::token::{Class, Token, outermost};
use crate::forms::{self, Category, Phrases};
use crate::lang::builder::{Builder, Lowered};
use crate::rules::{Feature, RuleSet};
use crate::syntax::{Annotation, Diagnostic, Mention, Question, Relation, Span, TypeId};

fn relation(text: &str) -> Option<(Relation, Feature)> {
    Some(match text {
        "<:" | ":>" => (Relation::Subtype, Feature::Subtyping),
        "∨" | "⊔" | "\\/" | "join" => (Relation::Join, Feature::Subtyping),
        "∧" | "⊓" | "/\\" | "meet" => (Relation::Meet, Feature::Subtyping),
        "≡" | "===" | "equiv" => (Relation::Equivalent, Feature::Polymorphism),
        _ => return None,
    })
}

/// What stands between the commas that are in no bracket.
fn items<'a, 't>(tokens: &'a [Token<'t>]) -> Vec<&'a [Token<'t>]> {
    let commas = outermost(tokens).into_iter().filter(|(_, token)| token.text == ",").map(|(at, _)| at);
    let mut start = 0;
    commas.chain([tokens.len()]).map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end]).collect()
}

struct Asking<'a, 'b> {
    rules: &'a RuleSet,
    builder: &'a mut Builder<'b>,
    whole: Span,
}

/// Of a text that is a type and nothing else.
pub fn read_type(rules: &RuleSet, builder: &mut Builder, code: &str) -> Lowered<TypeId> {
    let (tokens, start) = (parse::tokens(rules, builder, code), builder.offset as usize);
    Asking { rules, builder, whole: Span::new(start, start + code.len()) }.one(&tokens)
}

/// Nothing, if the tokens do not look like a question that the language can ask.
pub fn question(rules: &RuleSet, builder: &mut Builder, tokens: &[Token]) -> Option<Lowered> {
    let whole = tokens.first()?.span.to(tokens.last()?.span);
    // A paper leaves a place for the answer.
    let tokens = match tokens {
        [question @ .., sign] if sign.text == "=" => question,
        [question @ .., sign, blank] if sign.text == "=" && blank.text.chars().all(|c| "?_".contains(c)) => question,
        _ => tokens,
    };
    let mut asking = Asking { rules, builder, whole };
    let question = match tokens {
        [word, open, inner @ .., close] if (word.text, open.text, close.text) == ("unify", "(", ")") => {
            rules.base.has(Feature::Inference).then(|| asking.unification(inner))?
        }
        _ => {
            let sign = |(at, token): (usize, Token)| Some((at, relation(token.text)?)).filter(|it| it.0 > 0);
            let (at, (relation, needs)) = outermost(tokens).into_iter().find_map(sign)?;
            let sides = |asking: &mut Asking| {
                let (left, right) = (asking.one(&tokens[..at])?, asking.one(&tokens[at + 1..])?);
                let is_reversed = tokens[at].text == ":>";
                Ok(if is_reversed {
                    Question::Relate(relation, right, left)
                } else {
                    Question::Relate(relation, left, right)
                })
            };
            rules.base.has(needs).then(|| sides(&mut asking))?
        }
    };
    Some(question.map(|question| {
        builder.tree.question = Some(question);
        let message = "this is a question about types, and no program".to_owned();
        builder.failure("type-question", whole, message, "`stepscope types` answers it")
    }))
}

impl Asking<'_, '_> {
    fn one(&mut self, tokens: &[Token]) -> Lowered<TypeId> {
        let (mut phrases, words) = (Phrases::default(), parse::words(self.rules, &[]));
        let place = Span { start: self.whole.end, ..self.whole };
        let root = forms::parse(&self.rules.grammar, words, Category::Type, tokens, place, &mut phrases)?;
        Lowering::new(self.rules, self.builder, &phrases).annotation(root)
    }

    fn unification(&mut self, arguments: &[Token]) -> Lowered<Question> {
        let (left, right, solution) = match items(arguments)[..] {
            [left, right] => (left, right, &[][..]),
            [left, right, solution] => (left, right, solution),
            _ => {
                return Err(Diagnostic::error(self.whole, "`unify` takes two types, and perhaps a solution")
                    .help("write `unify(α → num, β → γ, {β ↦ bool})`"));
            }
        };
        let entries = match solution {
            [] => vec![],
            [only] if matches!(only.text, "∅" | "empty") => vec![],
            [open, inner @ .., close] if matches!((open.text, close.text), ("{", "}") | ("[", "]")) => {
                items(inner).into_iter().filter(|entry| !entry.is_empty()).collect()
            }
            _ => vec![solution],
        };
        let (left, right) = (self.one(left)?, self.one(right)?);
        let mut solution: Vec<(Mention, Option<TypeId>)> = Vec::new();
        for entry in entries {
            let (variable, value) = self.entry(entry)?;
            if let Some((first, _)) = solution.iter().find(|it| it.0.name == variable.name) {
                let twice = Diagnostic::error(variable.span, "the solution has this variable twice");
                return Err(twice.mark(first.span, "the first").help("remove one of the two"));
            }
            solution.push((variable, value));
        }
        Ok(Question::Unify(left, right, solution))
    }

    /// `α ↦ τ` or `α ↦ •`.
    fn entry(&mut self, tokens: &[Token]) -> Lowered<(Mention, Option<TypeId>)> {
        let malformed = || {
            Diagnostic::error(tokens[0].span.to(tokens[tokens.len() - 1].span), "this is no entry of a solution")
                .help("write `{α ↦ num, β ↦ •}`; in ASCII, `{a |-> num, b |-> _}`")
        };
        let value = match tokens {
            [name, arrow, value @ ..] if name.class != Class::Sign && matches!(arrow.text, "↦" | "|->" | ":=") => {
                value
            }
            // A PDF draws `↦` as a bar and an arrow, and the bar's code is that of `7`.
            [_, bar, arrow, value @ ..] if (bar.text, arrow.text) == ("7", "->") => value,
            _ => return Err(malformed()),
        };
        let variable = self.one(&tokens[..1])?;
        let Annotation::Named(variable) = self.builder.tree[variable] else { return Err(malformed()) };
        let is_unsolved = matches!(value, [only] if matches!(only.text, "•" | "_"));
        Ok((variable, if is_unsolved { None } else { Some(self.one(value)?) }))
    }
}
