//! The lambda calculus of a Cambridge Tripos question on abstract machines.

use super::builder::{Builder, Lowered, Parts};
use super::detection::{Mark, Recognition};
use super::precedence::{Fixity, Operators};
use super::{Advice, Course, Engine, Facts, FunctionStyle, JudgmentForm, Language, Modes, Notation, Widening};
use crate::syntax::token::Lexicon;
use crate::syntax::{BinderRole, Callee, Function, Kind, NodeId};

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/lambda/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

static LEXICON: Lexicon =
    Lexicon { keywords: "fn", line_comments: &["//"], block_comments: &[("(*", "*)")], comments_nest: true };

pub static LAMBDA: Language = Language {
    name: "lambda",
    title: "lambda",
    about: "the lambda calculus, by substitution or on an environment machine",
    course: Course::Cambridge,
    recognition: Recognition {
        first_round: Some(10),
        marks: &[Mark::Calculus, Mark::Function],
        ..Recognition::BY_NAME
    },
    widening: Widening::None,
    engine: Engine::Rewriting,
    features: &[],
    modes: Modes { by_value_only: true, ..Modes::USUAL },
    facts: Facts::FUNCTIONAL,
    notation: Notation::new(JudgmentForm::Reductions, FunctionStyle::Lambda),
    with_cells: None,
    advice: &Advice::USUAL,
    lexicon: &LEXICON,
    card: include_str!("card.txt"),
    constructors: None,
    lower,
    // Rules belong to the steps of its own machines, not to nodes.
    rule: |_| super::Rule::NONE,
    typing: None,
    cps: None,
};

fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let term = builder.parse::<Grammar, _>(Rule::program, code)?.part();
    Lowering(builder).expression(term)
}

struct Lowering<'b, 't>(&'b mut Builder<'t>);

impl<'i> Operators<'i> for Lowering<'_, '_> {
    type Rule = Rule;

    fn fixity(&self, pair: &Pair<'i>) -> Fixity {
        match pair.as_rule() {
            Rule::lambda => Fixity::Prefix(0),
            Rule::apply => Fixity::left(1),
            _ => Fixity::Atom,
        }
    }

    fn atom(&mut self, pair: Pair<'i>) -> Lowered {
        match pair.as_rule() {
            Rule::digits => self.0.integer(&pair),
            Rule::name => Ok(self.0.name(&pair)),
            _ => {
                let span = self.0.span(&pair);
                let inner = self.expression(pair.into_inner().part())?;
                Ok(self.0.bracket(inner, span))
            }
        }
    }

    fn unary(&mut self, head: Pair<'i>, body: NodeId) -> Lowered {
        let span = self.0.span(&head).to(self.0.outer(body));
        let param = self.0.binder(&head.into_inner().part(), BinderRole::Parameter);
        Ok(self.0.written(Kind::function(Function::new(vec![param], body)), span))
    }

    fn infix(&mut self, function: NodeId, _: Pair<'i>, argument: NodeId) -> Lowered {
        let span = self.0.outer(function).to(self.0.outer(argument));
        Ok(self.0.written(Kind::call(Callee::Expr(function), vec![argument]), span))
    }
}
