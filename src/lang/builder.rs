//! What every lowering needs: running a grammar, and making nodes, names and numbers from its pairs.

use super::expected;
use super::term::{self, Term};
use crate::rules::Base;
use crate::syntax::token::Token;
use crate::syntax::*;
use pest::iterators::{Pair, Pairs};
use pest::{Parser, RuleType};
use std::cell::Cell;
use std::rc::Rc;

pub type Lowered<T = NodeId> = Result<T, Diagnostic>;

/// Room for the parser's calls at the deepest nesting that is allowed. Only the part that is used is paid for.
const PARSER_STACK: usize = 48 << 20;

pub struct Builder<'a> {
    /// The language, with what the text's first comment adds to it.
    pub base: Base,
    pub memory: Memory,
    pub tree: &'a mut Tree,
    pub respellings: Vec<(Span, String)>,
    pub warnings: Vec<Diagnostic>,
    /// Where a rules file has first made a difference to the tree.
    pub change: Option<Change>,
    pub claim: Option<super::Claim>,
    /// The machine that the text is written for, if its form says so.
    pub machine: Option<crate::syntax::Reducer>,
    /// Whether the text was made from a term.
    pub is_translation: bool,
    pub(super) terms: Choice<'a>,
    /// Whether the grammar has taken the whole text, so that any mistake is one that the lowering has found.
    pub has_parsed: Cell<bool>,
    pub tokens: &'a [Token],
    /// Where the text being parsed starts in the source.
    pub offset: u32,
}

/// How much of a memory a program needs, in a language that has one only then.
#[derive(Clone, Copy)]
pub enum Memory {
    Unneeded,
    References,
    Variables,
}

/// A place where a file makes another tree of a program than its base would.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// With the citation.
    Rewritten(Span, &'static str),
    /// A form that is new, or has other sugar or none.
    Form(Span),
}

impl Change {
    pub fn span(self) -> Span {
        let (Change::Rewritten(span, _) | Change::Form(span)) = self;
        span
    }
}

/// The choice among a text's terms.
#[derive(Default)]
pub(super) struct Choice<'a> {
    pub source: Option<&'a Source>,
    pub wanted: Option<&'a str>,
    /// All of them, if none could be chosen.
    pub open: Vec<Term>,
    pub made: Option<Term>,
    pub excerpt: Option<term::Excerpt>,
}

impl<'a> Builder<'a> {
    pub fn new(base: Base, tree: &'a mut Tree, tokens: &'a [Token], offset: u32) -> Builder<'a> {
        let (respellings, warnings, change, is_translation, terms) = Default::default();
        Builder {
            base,
            memory: Memory::Unneeded,
            tree,
            tokens,
            offset,
            respellings,
            warnings,
            change,
            is_translation,
            terms,
            has_parsed: Cell::new(false),
            claim: None,
            machine: None,
        }
    }

    /// The index of the term that is to run, given the name and the place of each.
    pub fn choose_term(&mut self, offered: &[(Option<&str>, Span)]) -> Lowered<usize> {
        let Choice { source, wanted, open, made, .. } = &mut self.terms;
        let (Some(source), true) = (source, offered.len() > 1 || wanted.is_some()) else { return Ok(0) };
        let entry = |(index, &(name, span))| Term::new(source, index, name, span, term::Place::Top);
        *open = offered.iter().enumerate().map(entry).collect();
        let chosen = term::choose(open, *wanted)?;
        *made = Some(std::mem::take(open).swap_remove(chosen));
        Ok(chosen)
    }

    /// Whether the text is an expression typed later, such as a breakpoint's condition, and not the program.
    pub fn is_fragment(&self) -> bool {
        self.offset > 0
    }

    pub fn parse<'i, P: Parser<R>, R: RuleType>(&self, rule: R, code: &'i str) -> Lowered<Pairs<'i, R>> {
        self.parse_marked::<P, R>(rule, code, code)
    }

    /// Whether a part of the text, which the tokens do not describe, starts with a rule.
    pub fn accepts<P: Parser<R>, R: RuleType>(rule: R, part: &str) -> bool {
        stacker::grow(PARSER_STACK, || P::parse(rule, part).is_ok())
    }

    /// Parses a text in which some letters have been changed, and complains about the text as it was.
    pub fn parse_marked<'i, P: Parser<R>, R: RuleType>(
        &self,
        rule: R,
        marked: &'i str,
        code: &str,
    ) -> Lowered<Pairs<'i, R>> {
        let parsed = stacker::grow(PARSER_STACK, || expected::parse::<P, R>(rule, marked, code, self.tokens));
        self.has_parsed.set(parsed.is_ok());
        parsed
    }

    pub fn span<R: RuleType>(&self, pair: &Pair<R>) -> Span {
        let start = self.offset as usize + pair.as_span().start();
        Span::new(start, start + pair.as_str().trim_end().len())
    }

    pub fn outer(&self, node: NodeId) -> Span {
        self.tree.surface(node).outer
    }

    pub fn written(&mut self, kind: Kind, span: Span) -> NodeId {
        self.tree.add(kind, span, Origin::Written)
    }

    pub fn sugar(&mut self, kind: Kind, span: Span, equation: &'static str) -> NodeId {
        self.tree.add(kind, span, Origin::Sugar(equation))
    }

    pub fn implied(&mut self, kind: Kind, span: Span) -> NodeId {
        self.tree.add(kind, span, Origin::Implied)
    }

    /// Makes a node the whole of what a piece of sugar stands for.
    pub fn stand_for(&mut self, node: NodeId, span: Span, equation: &'static str) -> NodeId {
        *self.tree.surface_mut(node) = Surface { span, outer: span, origin: Origin::Sugar(equation) };
        node
    }

    /// `let*`, in which each binding sees those before it.
    pub fn let_in_order(&mut self, bindings: &[(BinderId, NodeId)], body: NodeId, span: Span) -> NodeId {
        let whole = bindings.iter().rev().fold(body, |body, &binding| {
            let own = Span { start: self.tree[binding.0].span.start, ..span };
            self.implied(Kind::Let { bindings: [binding].into(), body }, own)
        });
        self.stand_for(whole, span, "let* x = a, y = b in e is let x = a in let y = b in e")
    }

    /// Refuses `(proc (x) (x + 1) 4)`. It is meant as a call, and would be a procedure that applies `x + 1` to 4.
    pub fn refuse_swallowed_argument(&self, bracketed: NodeId) -> Lowered<()> {
        let Kind::Function(function) = &self.tree[bracketed] else { return Ok(()) };
        let Kind::Call(call) = &self.tree[function.body] else { return Ok(()) };
        match (call.callee, &call.args[..]) {
            (Callee::Expr(callee), &[argument]) if matches!(self.tree[callee], Kind::Binary(..) | Kind::Int(_)) => {
                Err(Diagnostic::error(self.outer(argument), "the body of the procedure takes this in, as an argument")
                    .help("to call the procedure, put it in brackets of its own: `(proc (x) e) (a)`"))
            }
            _ => Ok(()),
        }
    }

    /// Notes that a node stands in brackets, which make no node of their own.
    pub fn bracket(&mut self, node: NodeId, brackets: Span) -> NodeId {
        self.tree.surface_mut(node).outer = brackets;
        node
    }

    pub fn is_bracketed(&self, node: NodeId) -> bool {
        self.outer(node) != self.tree.span(node)
    }

    pub fn mention<R: RuleType>(&mut self, pair: &Pair<R>) -> Mention {
        Mention { name: self.tree.intern(pair.as_str()), span: self.span(pair) }
    }

    pub fn name<R: RuleType>(&mut self, pair: &Pair<R>) -> NodeId {
        let Mention { name, span } = self.mention(pair);
        self.written(Kind::Name(name), span)
    }

    /// The name that a node is, if it is a name without brackets.
    pub fn as_mention(&self, node: NodeId) -> Option<Mention> {
        match self.tree[node] {
            Kind::Name(name) if !self.is_bracketed(node) => Some(Mention { name, span: self.tree.span(node) }),
            _ => None,
        }
    }

    pub fn binder<R: RuleType>(&mut self, pair: &Pair<R>, role: BinderRole) -> BinderId {
        let Mention { name, span } = self.mention(pair);
        Builder::add_binder(self.tree, name, span, role)
    }

    /// A binder that captures none of the program's names.
    pub fn fresh_binder(&mut self, spelling: &str, span: Span) -> BinderId {
        let name = self.tree.fresh(spelling);
        Builder::add_binder(self.tree, name, span, BinderRole::Implied)
    }

    pub fn add_binder(tree: &mut Tree, name: Symbol, span: Span, role: BinderRole) -> BinderId {
        tree.add_binder(Binder { name, span, role, mode: None, annotation: None, function: None })
    }

    pub fn integer<R: RuleType>(&mut self, pair: &Pair<R>) -> Lowered {
        let kind = match pair.as_str().parse() {
            Ok(small) => Kind::Int(small),
            Err(_) => Kind::Number(Rc::new(Number::Big(self.big_integer(pair)?))),
        };
        Ok(self.written(kind, self.span(pair)))
    }

    pub fn big_integer<R: RuleType>(&self, pair: &Pair<R>) -> Lowered<num_bigint::BigInt> {
        let too_large =
            || Diagnostic::new(Severity::Limit, "this number is larger than 2^24 bits").mark(self.span(pair), "");
        parse_integer(pair.as_str()).ok_or_else(too_large)
    }

    pub fn binary(&mut self, operator: Binary, left: NodeId, right: NodeId) -> NodeId {
        self.written(Kind::Binary(operator, left, right), self.outer(left).to(self.outer(right)))
    }

    pub fn failure(&mut self, kind: &'static str, span: Span, message: String, help: &str) -> NodeId {
        self.written(Kind::Fail(Box::new(StaticError { kind, message, help: help.to_owned() })), span)
    }
}

pub fn parse<'i, P: Parser<R>, R: RuleType>(rule: R, code: &'i str, tokens: &[Token]) -> Lowered<Pairs<'i, R>> {
    stacker::grow(PARSER_STACK, || expected::parse::<P, R>(rule, code, code, tokens))
}

/// The parts of a pair, which its grammar rule guarantees.
pub trait Parts<'i, R> {
    fn part(&mut self) -> Pair<'i, R>;
    /// The next part, if it is of this rule.
    fn optional(&mut self, rule: R) -> Option<Pair<'i, R>>;
}

impl<'i, R: RuleType> Parts<'i, R> for Pairs<'i, R> {
    fn part(&mut self) -> Pair<'i, R> {
        self.next().unwrap_or_else(|| unreachable!("the grammar and its lowering disagree"))
    }

    fn optional(&mut self, rule: R) -> Option<Pair<'i, R>> {
        self.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| self.next())
    }
}
