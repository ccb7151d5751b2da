//! From a file of definitions and terms to the core tree.

use super::grammar::{Grammar, Pair, Rule};
use super::{layout, letters};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::lang::term::Excerpt;
use crate::lang::{Claim, ClaimedStep, Expectation, StepKind};
use crate::syntax::{BinderId, BinderRole, Callee, Diagnostic, Function, Kind, Mention, NodeId, Reducer, Span, clean};
use rustc_hash::{FxHashMap, FxHashSet};

/// The parameters of the Church numeral that a number becomes.
pub const NUMERAL_NAMES: [&str; 2] = ["f", "x"];

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let tokens = &builder.tokens[..builder.tokens.partition_point(|token| token.span.end as usize <= code.len())];
    let marked = layout::with_ends(code, tokens);
    let items = builder.parse_marked::<Grammar, _>(Rule::program, &marked, code)?;
    let mut lowering =
        Lowering { builder, run_together: letters::run_together(items.clone()), pieces: FxHashMap::default() };
    let mut terms = Vec::new();
    let mut defined = FxHashMap::default();
    for item in items.clone().filter(|item| item.as_rule() != Rule::EOI) {
        let rule = item.as_rule();
        let mut parts = item.into_inner();
        match rule {
            Rule::evaluation => {
                let name = parts.optional(Rule::label).map(|label| label.into_inner().part().as_str());
                let mut term = parts.part();
                if term.as_rule() == Rule::configuration {
                    lowering.builder.machine = Some(Reducer::Environment);
                    term = term.into_inner().part();
                }
                let steps = lowering.steps(parts)?;
                if name.is_some() || !steps.is_empty() {
                    lowering.builder.machine = Some(Reducer::Normal);
                }
                terms.push((name, term, steps));
            }
            Rule::definition => {
                let (binder, value) = lowering.definition(parts.collect())?;
                let tree = &mut *lowering.builder.tree;
                if let Some(first) = defined.insert(tree[binder].name, tree[binder].span) {
                    let twice =
                        Diagnostic::error(tree[binder].span, format!("`{}` is defined twice", tree.name_of(binder)));
                    return Err(twice
                        .mark(first, "the first")
                        .help("definitions see each other, so rename one of them"));
                }
                tree.definitions.push((binder, value));
            }
            _ => {}
        }
    }
    if terms.is_empty() {
        let end = code.trim_end().len();
        return Err(Diagnostic::error(Span::new(end, end), "there are definitions, and no term")
            .help("add a line with the term to reduce"));
    }
    let offered: Vec<_> = terms.iter().map(|(name, term, _)| (*name, lowering.builder.span(term))).collect();
    let chosen = lowering.builder.choose_term(&offered)?;
    if terms.len() > 1 {
        lowering.builder.terms.excerpt = Some(excerpt(code, items, chosen));
    }
    let (_, term, steps) = terms.swap_remove(chosen);
    let root = lowering.term(term)?;
    lowering.claim(steps)?;
    if !builder.is_fragment() {
        builder.tree.root = root;
        for name in NUMERAL_NAMES {
            builder.tree.intern(name);
        }
    }
    Ok(root)
}

/// The code with all but one term, and the definitions that it leads to, blanked. Every place stays where it is.
fn excerpt(code: &str, items: pest::iterators::Pairs<Rule>, chosen: usize) -> Excerpt {
    let definitions = items.clone().filter(|item| item.as_rule() == Rule::definition);
    let mut unused: FxHashMap<&str, Pair> =
        definitions.map(|it| (it.clone().into_inner().part().as_str(), it)).collect();
    let mut pending: Vec<Pair> = items.filter(|item| item.as_rule() == Rule::evaluation).skip(chosen).take(1).collect();
    let mut text: String = code.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    while let Some(item) = pending.pop() {
        let place = item.as_span().start()..item.as_span().end();
        text.replace_range(place.clone(), &code[place.clone()]);
        // An item that no line break ends is followed by `;` or `in`, and the first will do for both.
        if code[place.end..].starts_with([';', 'i']) {
            text.replace_range(place.end..=place.end, ";");
        }
        let names = item.into_inner().flatten().filter(|part| part.as_rule() == Rule::name);
        pending.extend(names.filter_map(|name| unused.remove(name.as_str())));
    }
    Excerpt { text: text.trim_end().to_owned() + "\n", term: None }
}

struct Lowering<'b, 't> {
    builder: &'b mut Builder<'t>,
    /// Where the names start that stand for their letters.
    run_together: FxHashSet<usize>,
    /// The later letters of each such name that has not been applied yet, by the node of its first letter.
    pieces: FxHashMap<NodeId, Vec<NodeId>>,
}

/// One step of an Elsa `eval`: its kind, its sign, and the term after the sign.
type Step<'i> = (StepKind, Pair<'i>, Pair<'i>);

impl Lowering<'_, '_> {
    /// `parts` has signs and terms in turn.
    fn steps<'i>(&self, mut parts: pest::iterators::Pairs<'i, Rule>) -> Lowered<Vec<Step<'i>>> {
        let mut steps = Vec::new();
        while let Some(sign) = parts.next() {
            let Some(kind) = StepKind::of_sign(sign.as_str()) else {
                return Err(Diagnostic::error(self.builder.span(&sign), format!("the step `{}` cannot be checked", sign.as_str()))
                    .help("write `=a>` for a renaming, `=b>` for one β-step, `=d>` for definitions, `=*>` for any number of these, or `=~>` for the normal form"));
            };
            steps.push((kind, sign, parts.part()));
        }
        Ok(steps)
    }

    fn claim(&mut self, steps: Vec<Step>) -> Lowered<()> {
        let Some((_, _, last)) = steps.last() else { return Ok(()) };
        let expected = clean::printable(&last.as_str().split_whitespace().collect::<Vec<_>>().join(" "));
        let mut claimed = Vec::new();
        for (kind, sign, term) in steps {
            let term = self.term(term)?;
            claimed.push(ClaimedStep { kind, term, span: self.builder.span(&sign).to(self.builder.outer(term)) });
        }
        self.builder.claim = Some(Claim { expected, expects: Expectation::Steps(claimed), span: None });
        Ok(())
    }

    /// A name, its parameters and its term.
    fn definition(&mut self, parts: Vec<Pair>) -> Lowered<(BinderId, NodeId)> {
        let [name, params @ .., term] = &parts[..] else { unreachable!("the grammar and its lowering disagree") };
        let (binder, body) = (self.builder.binder(name, BinderRole::Function), self.term(term.clone())?);
        Ok((binder, self.functions(params, body, None)))
    }

    /// The names that a word stands for: itself, or each of its letters.
    fn names(&mut self, word: &Pair) -> Vec<Mention> {
        if !self.run_together.contains(&word.as_span().start()) {
            return vec![self.builder.mention(word)];
        }
        let start = self.builder.span(word).start as usize;
        let letter = |at: usize| Mention {
            name: self.builder.tree.intern(&word.as_str()[at..=at]),
            span: Span::new(start + at, start + at + 1),
        };
        (0..word.as_str().len()).map(letter).collect()
    }

    /// One for each parameter. `head` is where the outermost starts, if that is not at its parameter.
    fn functions(&mut self, params: &[Pair], body: NodeId, head: Option<Span>) -> NodeId {
        let params: Vec<Mention> = params.iter().flat_map(|param| self.names(param)).collect();
        params.iter().enumerate().rev().fold(body, |body, (index, param)| {
            let start = head.filter(|it| index == 0 && it.len() > 0).unwrap_or(param.span);
            let param = Builder::add_binder(self.builder.tree, param.name, param.span, BinderRole::Parameter);
            self.builder.written(Kind::function(Function::new(vec![param], body)), start.to(self.builder.outer(body)))
        })
    }

    fn apply(&mut self, function: NodeId, argument: NodeId) -> NodeId {
        let span = self.builder.outer(function).to(self.builder.outer(argument));
        self.builder.written(Kind::call(Callee::Expr(function), vec![argument]), span)
    }

    /// Applies a term to the later letters of a name, if the operand is the first letter of one that is split.
    fn with_pieces(&mut self, term: NodeId, operand: NodeId) -> NodeId {
        let pieces = self.pieces.remove(&operand).unwrap_or_default();
        pieces.into_iter().fold(term, |function, piece| self.apply(function, piece))
    }

    fn term(&mut self, pair: Pair) -> Lowered {
        let term = self.expression(pair)?;
        Ok(self.with_pieces(term, term))
    }
}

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
            Rule::digits => self.builder.integer(&pair),
            Rule::name => {
                let names = self.names(&pair).into_iter();
                let mut nodes: Vec<NodeId> =
                    names.map(|it| self.builder.written(Kind::Name(it.name), it.span)).collect();
                let first = nodes.remove(0);
                if !nodes.is_empty() {
                    self.pieces.insert(first, nodes);
                }
                Ok(first)
            }
            _ => {
                let span = self.builder.span(&pair);
                let inner = self.term(pair.into_inner().part())?;
                Ok(self.builder.bracket(inner, span))
            }
        }
    }

    fn unary(&mut self, head: Pair<'i>, body: NodeId) -> Lowered {
        let span = self.builder.span(&head);
        let params: Vec<Pair> = head.into_inner().collect();
        let body = self.with_pieces(body, body);
        Ok(self.functions(&params, body, Some(span)))
    }

    fn infix(&mut self, function: NodeId, _: Pair<'i>, argument: NodeId) -> Lowered {
        let function = self.with_pieces(function, function);
        let call = self.apply(function, argument);
        Ok(self.with_pieces(call, argument))
    }
}
