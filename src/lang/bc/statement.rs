//! Lowers bc's blocks, declarations and statements.

use super::{Grammar, Pair, Rule};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::Operators;
use crate::syntax::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Under more variables than this, a call binds only those that its function mentions. Binding them all would make
/// a long program quadratic.
const MANY_VARIABLES: usize = 256;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let parsed = builder.parse::<Grammar, _>(Rule::program, code);
    let items = parsed.map_err(|error| explained(error, code))?.part();
    if let Some(error) = left_out(code) {
        return Err(error);
    }
    let (span, mut lowering) = (builder.span(&items), Lowering::new(builder, false));
    if lowering.builder.is_fragment() {
        return lowering
            .fragment(items.into_inner().next().and_then(|statement| statement.into_inner().optional(Rule::expr)));
    }
    lowering.block(items, span, Ending::With(Kind::Unit))
}

/// A syntax error; or, if the parser got as far as a part of GNU bc that is left out, that.
pub(super) fn explained(error: Diagnostic, code: &str) -> Diagnostic {
    let is_reached = |it: &Diagnostic| it.span().zip(error.span()).is_none_or(|(it, stop)| it.start <= stop.end);
    left_out(code).filter(is_reached).unwrap_or(error)
}

fn is_definition(item: &Pair) -> bool {
    matches!(item.as_rule(), Rule::define | Rule::course_define)
}

/// The first use of a part of GNU bc that this variant does not have.
fn left_out(code: &str) -> Option<Diagnostic> {
    let word = |at: &usize| {
        let is_letter = |c: char| c.is_ascii_alphanumeric() || c == '_';
        !code[..*at].ends_with(is_letter) && !code[at + "scale".len()..].starts_with(is_letter)
    };
    let is_digit = |c: char| c.is_ascii_digit();
    let touches_digit = |at: &usize| code[..*at].ends_with(is_digit) || code[at + 1..].starts_with(is_digit);
    let uses = [
        (code.find('"'), "strings", "only numbers are printed"),
        (code.find('\''), "quoted names", "take the quote away, or use the course's syntax (--lang bc322)"),
        (code.find('['), "arrays", "use separate variables"),
        (code.match_indices('.').map(|(at, _)| at).find(touches_digit), "decimals", "write a fraction, such as 3/2"),
        (code.match_indices("scale").map(|(at, _)| at).find(word), "`scale`", "division is exact already"),
    ];
    let (at, what, help) = uses.into_iter().filter_map(|(at, what, help)| Some((at?, what, help))).min()?;
    Some(Diagnostic::error(Span::new(at, at + 1), format!("this variant of bc leaves out {what}")).help(help))
}

/// The indices of the variables that the nodes from `first` on name, given the newest index for each name.
fn mentioned(tree: &Tree, first: usize, newest: &FxHashMap<Symbol, usize>) -> Vec<usize> {
    let name = |node: NodeId| match &tree[node] {
        Kind::Name(name) => Some(name),
        Kind::Assign { target, .. } => Some(&target.name),
        _ => None,
    };
    let nodes = (first..tree.nodes().len()).map(|node| NodeId(node as u32));
    let indices: BTreeSet<usize> = nodes.filter_map(|node| newest.get(name(node)?).copied()).collect();
    indices.into_iter().collect()
}

pub(super) struct Lowering<'b, 't> {
    pub builder: &'b mut Builder<'t>,
    /// For each enclosing block that defines functions: each one's node and the block's marker, by name.
    pub functions: Vec<FxHashMap<Symbol, (NodeId, Symbol)>>,
    pub place: Place,
    returns_early: bool,
    pub is_course_syntax: bool,
}

/// What encloses the statement being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub in_function: bool,
    pub in_loop: bool,
}

/// What follows a block's last statement.
#[derive(Clone)]
pub(super) enum Ending {
    /// More of the program.
    More,
    /// Nothing but this value. A `return` here is the function's last act, and needs no jump.
    With(Kind),
    /// In the course's syntax: the last item's value, or 0 if that is a declaration.
    WithLast,
}

impl Ending {
    /// The value of a block that has none of its own.
    fn value(self) -> Option<Kind> {
        match self {
            Ending::More => None,
            Ending::With(value) => Some(value),
            Ending::WithLast => Some(Kind::Int(0)),
        }
    }
}

impl<'b, 't> Lowering<'b, 't> {
    pub fn new(builder: &'b mut Builder<'t>, is_course_syntax: bool) -> Lowering<'b, 't> {
        Lowering { builder, functions: vec![], place: Place::default(), returns_early: false, is_course_syntax }
    }

    /// An expression that is typed later, and may call any of the program's functions.
    pub fn fragment(&mut self, expression: Option<Pair>) -> Lowered {
        let tree = &*self.builder.tree;
        let hoists =
            tree.nodes().filter_map(|node| if let Kind::Hoist(hoist) = &tree[node] { Some(hoist) } else { None });
        let known = hoists.flat_map(|hoist| hoist.functions.iter().map(|it| (it.function, tree[hoist.marker].name)));
        self.functions.push(known.filter_map(|it| Some((tree[tree.function(it.0).name?].name, it))).collect());
        expression.map_or(Err(Diagnostic::new(Severity::Error, "expected an expression")), |it| self.expression(it))
    }

    pub fn block(&mut self, items: Pair, span: Span, ending: Ending) -> Lowered {
        let items: Vec<Pair> = items.into_inner().collect();
        self.spell_separators(&items);
        let (mut hoist, duplicate) = self.hoist(&items, span);
        let last = items.iter().rposition(|item| !is_definition(item) || self.is_course_syntax);
        // Each `var` opens a scope that holds the statements after it.
        let (mut scopes, mut statements, mut defined) = (Vec::new(), Vec::new(), 0);
        let (mut ended, mut newest) = (false, FxHashMap::default());
        for (index, item) in items.into_iter().enumerate() {
            match (item.as_rule(), &mut hoist) {
                (Rule::define | Rule::course_define, Some(hoist)) => {
                    let (hoisted, first_node) = (&mut hoist.functions[defined], self.builder.tree.nodes().len());
                    hoisted.above = hoist.variables.len();
                    self.function(item, hoisted.function)?;
                    if hoisted.above > MANY_VARIABLES {
                        hoisted.mentioned = Some(mentioned(self.builder.tree, first_node, &newest));
                    }
                    defined += 1;
                }
                (Rule::declare, hoist) => {
                    let head = self.builder.span(&item);
                    let binders: Box<[_]> =
                        item.into_inner().map(|it| self.builder.binder(&it, BinderRole::Variable)).collect();
                    let reserved =
                        hoist.as_ref().map(|it| (self.builder.tree[it.marker].name, it.variables.len() as u32));
                    if let Some(hoist) = hoist {
                        newest
                            .extend(binders.iter().map(|&it| self.builder.tree[it].name).zip(hoist.variables.len()..));
                        hoist.variables.extend(&binders);
                    }
                    scopes.push((std::mem::take(&mut statements), binders, reserved, head));
                }
                (Rule::term, _) => {
                    ended = Some(index) == last && matches!(ending, Ending::WithLast);
                    statements.push(self.expression(item)?);
                }
                _ => {
                    ended = Some(index) == last && self.place.in_function && matches!(ending, Ending::With(_));
                    statements.push(self.statement(item, if ended { ending.clone() } else { Ending::More })?);
                }
            }
        }
        if let (Some(value), false) = (ending.value(), ended) {
            statements.push(self.builder.implied(value, Span { start: span.end, ..span }));
        }
        let mut body = self.sequence(statements, span);
        for (mut before, binders, reserved, head) in scopes.into_iter().rev() {
            let scope = Span { end: self.builder.outer(body).end.max(head.end), ..head };
            before.push(self.builder.written(Kind::Declare { binders, reserved, body }, scope));
            body = self.sequence(before, span);
        }
        if let Some(hoist) = hoist {
            self.functions.pop();
            body = self.builder.written(Kind::Hoist(Box::new(Hoist { body, ..hoist })), span);
        }
        Ok(duplicate.unwrap_or(body))
    }

    /// On the one line of a judgment, the end of a line has to be written as `;`.
    fn spell_separators(&mut self, items: &[Pair]) {
        for [item, next] in items.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            let gap = &item.get_input()[item.as_span().end()..next.as_span().start()];
            if !is_definition(item) && !gap.contains(';') {
                let span = self.builder.span(item);
                self.builder.respellings.push((Span { start: span.end, ..span }, ";".to_owned()));
            }
        }
    }

    fn sequence(&mut self, statements: Vec<NodeId>, block: Span) -> NodeId {
        match statements[..] {
            [] => self.builder.implied(Kind::Unit, Span { start: block.end, ..block }),
            [only] => only,
            [first, .., last] => self
                .builder
                .written(Kind::Seq(statements.into()), self.builder.outer(first).to(self.builder.outer(last))),
        }
    }

    /// Makes a block's functions known before any of it is lowered. Also returns the failure for a duplicate.
    fn hoist(&mut self, items: &[Pair], span: Span) -> (Option<Hoist>, Option<NodeId>) {
        if !items.iter().any(is_definition) {
            return (None, None);
        }
        let marker = self.builder.fresh_binder("functions", span);
        let mut hoist = Hoist { marker, variables: vec![], functions: vec![], body: NodeId::default() };
        let (mut known, mut duplicate) = (FxHashMap::default(), None);
        for definition in items.iter().filter(|item| is_definition(item)) {
            let Mention { name, span } = self.builder.mention(&definition.clone().into_inner().part());
            let node = self.builder.written(Kind::Unit, self.builder.span(definition));
            hoist.functions.push(Hoisted { function: node, above: 0, mentioned: None });
            if known.insert(name, (node, self.builder.tree[marker].name)).is_some() && duplicate.is_none() {
                let message = format!("the function `{}` is defined twice in this block", &self.builder.tree[name]);
                duplicate = Some(self.builder.failure("duplicate-definition", span, message, "rename one of them"));
            }
        }
        self.functions.push(known);
        (Some(hoist), duplicate)
    }

    fn function(&mut self, definition: Pair, node: NodeId) -> Lowered<()> {
        let mut parts = definition.into_inner();
        let name = Some(self.builder.binder(&parts.part(), BinderRole::Function));
        let params = parts.part().into_inner().map(|it| self.builder.binder(&it, BinderRole::Parameter)).collect();
        let (items, outside) = (parts.part(), (self.place, self.returns_early));
        (self.place, self.returns_early) = (Place { in_function: true, in_loop: false }, false);
        let span = self.builder.span(&items);
        let body = nested(|| {
            if self.is_course_syntax {
                self.expression(items)
            } else {
                self.block(items, span, Ending::With(Kind::Int(0)))
            }
        })?;
        let function = Function { name, returns_early: self.returns_early, ..Function::new(params, body) };
        (self.place, self.returns_early) = outside;
        self.builder.tree.replace(node, Kind::function(function));
        Ok(())
    }

    fn statement(&mut self, pair: Pair, ending: Ending) -> Lowered {
        if self.is_course_syntax {
            return self.expression(pair);
        }
        let mut heads: Vec<Pair> = pair.into_inner().collect();
        let Some(core) = heads.pop() else { return Ok(NodeId::default()) };
        let ends_itself = heads.is_empty() && matches!(core.as_rule(), Rule::return_ | Rule::conditional | Rule::block);
        let (outside, core_ending) = (self.place, if ends_itself { ending.clone() } else { Ending::More });
        self.place.in_loop |= !heads.is_empty();
        let mut node = nested(|| self.simple(core, core_ending))?;
        self.place = outside;
        for head in heads.into_iter().rev() {
            node = self.repeat(head, node)?;
        }
        Ok(match ending {
            Ending::With(value) if !ends_itself => {
                let span = self.builder.outer(node);
                let value = self.builder.implied(value, Span { start: span.end, ..span });
                self.builder.written(Kind::Seq([node, value].into()), span)
            }
            _ => node,
        })
    }

    pub fn repeat(&mut self, head: Pair, body: NodeId) -> Lowered {
        let (rule, span) = (head.as_rule(), self.builder.span(&head).to(self.builder.outer(body)));
        let mut parts = head.into_inner();
        if matches!(rule, Rule::while_head | Rule::course_while) {
            let test = self.expression(parts.part())?;
            return Ok(self.builder.written(Kind::While { test, body, step: None }, span));
        }
        let mut clause = || parts.part().into_inner().next().map(|it| self.expression(it)).transpose();
        let (start, test, step) = (clause()?, clause()?, clause()?);
        let test = test.unwrap_or_else(|| self.builder.implied(Kind::Int(1), span));
        let Some(start) = start else { return Ok(self.builder.written(Kind::While { test, body, step }, span)) };
        let repeat = self.builder.implied(Kind::While { test, body, step }, span);
        Ok(self.builder.sugar(Kind::Seq([start, repeat].into()), span, "for (a; b; c) s is a; for (; b; c) s"))
    }

    fn simple(&mut self, pair: Pair, ending: Ending) -> Lowered {
        let span = self.builder.span(&pair);
        match pair.as_rule() {
            Rule::conditional => self.conditional(pair, ending),
            Rule::block => {
                let inner = self.block(pair.into_inner().part(), span, ending)?;
                Ok(self.builder.bracket(inner, span))
            }
            Rule::jump | Rule::return_ => self.jump(pair, ending),
            _ => {
                let node = self.expression(pair)?;
                let assigns = matches!(self.builder.tree[node], Kind::Assign { .. })
                    && self.builder.tree.surface(node).origin != Origin::Sugar(super::expression::INCREMENT);
                if assigns && !self.builder.is_bracketed(node) {
                    return Ok(node);
                }
                Ok(self.builder.written(Kind::Unary(Unary::Print, node), span))
            }
        }
    }

    /// `break`, `continue`, `halt` or `return`.
    pub fn jump(&mut self, pair: Pair, ending: Ending) -> Lowered {
        let span = self.builder.span(&pair);
        let misplaced = |word: &str, place: &str| {
            Err(Diagnostic::error(span, format!("`{word}` is outside any {place}")).help("`halt` ends the program"))
        };
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::jump, "halt") => Kind::Jump(Exit::Halt),
            (Rule::jump, word) if !self.place.in_loop => return misplaced(word, "loop"),
            (Rule::jump, word) => Kind::Jump(if word == "break" { Exit::Break } else { Exit::Continue }),
            _ if !self.place.in_function => return misplaced("return", "function"),
            _ => {
                let value = match pair.into_inner().next() {
                    Some(expr) => self.expression(expr)?,
                    None => self.builder.implied(Kind::Int(0), span),
                };
                if let Ending::With(_) = ending {
                    return Ok(self.builder.bracket(value, span));
                }
                self.returns_early = true;
                Kind::Unary(Unary::Return, value)
            }
        };
        Ok(self.builder.written(kind, span))
    }

    pub fn conditional(&mut self, pair: Pair, ending: Ending) -> Lowered {
        let end = self.builder.span(&pair).end;
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for part in pair.into_inner() {
            if !matches!(part.as_rule(), Rule::arm | Rule::course_arm) {
                otherwise = Some(self.statement(part, ending.clone())?);
                continue;
            }
            let start = self.builder.span(&part).start;
            let mut parts = part.into_inner();
            arms.push((start, self.expression(parts.part())?, self.statement(parts.part(), ending.clone())?));
        }
        let nothing = ending.value().unwrap_or(Kind::Unit);
        let otherwise = otherwise.unwrap_or_else(|| self.builder.implied(nothing, Span { start: end, end }));
        Ok(arms.into_iter().rev().fold(otherwise, |otherwise, (start, test, then)| {
            self.builder.written(Kind::If { test, then, otherwise }, Span { start, end })
        }))
    }
}
