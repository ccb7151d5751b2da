//! From a file of definitions and terms to the core tree.

use super::{layout, spacing};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::{Fixity, Operators};
use crate::lang::term::Excerpt;
use crate::lang::{Claim, ClaimedStep, Expectation, StepKind};
use crate::syntax::{BinderId, BinderRole, Callee, Diagnostic, Function, Kind, NodeId, Reducer, Span, clean};
use rustc_hash::FxHashMap;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/lambda/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// The parameters of the Church numeral that a number becomes.
pub const NUMERAL_NAMES: [&str; 2] = ["f", "x"];

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let tokens = &builder.tokens[..builder.tokens.partition_point(|token| token.span.end as usize <= code.len())];
    let marked = layout::with_ends(code, tokens);
    let items = builder.parse_marked::<Grammar, _>(Rule::program, &marked, code)?;
    let (mut lowering, mut terms, mut defined) = (Lowering(builder), Vec::new(), FxHashMap::default());
    for item in items.clone().filter(|item| item.as_rule() != Rule::EOI) {
        let (rule, span, mut parts) = (item.as_rule(), lowering.0.span(&item), item.into_inner());
        if rule != Rule::evaluation || parts.len() > 1 {
            lowering.0.later_form(span)?;
        }
        match rule {
            Rule::evaluation => {
                let name = parts.optional(Rule::label).map(|label| label.into_inner().part().as_str());
                let term = parts.part();
                let steps = lowering.steps(parts)?;
                if name.is_some() || !steps.is_empty() {
                    lowering.0.machine = Some(Reducer::Normal);
                }
                terms.push((name, term, steps));
            }
            Rule::definition => {
                let (binder, value) = lowering.definition(parts.collect())?;
                let tree = &mut *lowering.0.tree;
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
    let offered: Vec<_> = terms.iter().map(|(name, term, _)| (*name, lowering.0.span(term))).collect();
    let chosen = lowering.0.choose_term(&offered)?;
    if terms.len() > 1 {
        lowering.0.terms.excerpt = Some(excerpt(code, items, chosen));
    }
    let (_, term, steps) = terms.swap_remove(chosen);
    let root = lowering.expression(term)?;
    lowering.claim(steps)?;
    if !builder.is_fragment() {
        builder.tree.root = root;
        spacing::warn(builder, code);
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

struct Lowering<'b, 't>(&'b mut Builder<'t>);

/// One step of an Elsa `eval`: its kind, its sign, and the term after the sign.
type Step<'i> = (StepKind, Pair<'i>, Pair<'i>);

impl Lowering<'_, '_> {
    /// `parts` has signs and terms in turn.
    fn steps<'i>(&self, mut parts: pest::iterators::Pairs<'i, Rule>) -> Lowered<Vec<Step<'i>>> {
        let mut steps = Vec::new();
        while let Some(sign) = parts.next() {
            let Some(kind) = StepKind::of_sign(sign.as_str()) else {
                return Err(Diagnostic::error(self.0.span(&sign), format!("the step `{}` cannot be checked", sign.as_str()))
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
            let term = self.expression(term)?;
            claimed.push(ClaimedStep { kind, term, span: self.0.span(&sign).to(self.0.outer(term)) });
        }
        self.0.claim = Some(Claim { expected, expects: Expectation::Steps(claimed), span: None });
        Ok(())
    }

    /// A name, its parameters and its term.
    fn definition(&mut self, parts: Vec<Pair>) -> Lowered<(BinderId, NodeId)> {
        let [name, params @ .., term] = &parts[..] else { unreachable!("the grammar and its lowering disagree") };
        let (binder, body) = (self.0.binder(name, BinderRole::Function), self.expression(term.clone())?);
        Ok((binder, self.functions(params, body, None)))
    }

    /// One for each parameter. `head` is where the outermost starts, if that is not at its parameter.
    fn functions(&mut self, params: &[Pair], body: NodeId, head: Option<Span>) -> NodeId {
        params.iter().enumerate().rev().fold(body, |body, (index, param)| {
            let start = head.filter(|it| index == 0 && it.len() > 0).unwrap_or(self.0.span(param));
            let function = Function::new(vec![self.0.binder(param, BinderRole::Parameter)], body);
            self.0.written(Kind::function(function), start.to(self.0.outer(body)))
        })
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
        let (span, text, params) = (self.0.span(&head), head.as_str(), head.into_inner().collect::<Vec<_>>());
        let is_released = if text.starts_with("fn") {
            text.ends_with("=>")
        } else {
            text.starts_with(['λ', '\\']) && text.ends_with('.')
        };
        if params.len() > 1 || !is_released {
            self.0.later_form(span)?;
        }
        Ok(self.functions(&params, body, Some(span)))
    }

    fn infix(&mut self, function: NodeId, _: Pair<'i>, argument: NodeId) -> Lowered {
        let span = self.0.outer(function).to(self.0.outer(argument));
        Ok(self.0.written(Kind::call(Callee::Expr(function), vec![argument]), span))
    }
}
