//! A breakpoint or a watch is kept as the user states it, so that it survives a change of the program.
//!
//! `compiled.rs` turns those into a test on the steps of one program.

pub(super) mod compiled;
pub(super) mod lines;

use super::BreakpointError;
use super::breakpoint::compiled::{Trap, Trigger, is_named};
use crate::lang::{Case, Engine, Language, Program, Strictness};
use crate::machine::{Addr, Machine};
use crate::syntax::*;
use crate::timeline::Moment;
use crate::view::{Notation, Spelling, text};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    pub site: Site,
    /// An expression in the program's own language.
    pub condition: Option<String>,
    pub enabled: bool,
    /// For a watch on a cell, the path by which the user named it.
    pub path: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Site {
    Line(usize),
    Expression(Span),
    Function(String),
    Rule(String),
    /// A watch on every variable or field of this name.
    Name(String),
    /// A watch on one cell of one lane.
    Cell {
        lane: usize,
        cell: u32,
    },
}

impl Breakpoint {
    pub fn at(site: Site) -> Breakpoint {
        Breakpoint { site, condition: None, enabled: true, path: None }
    }

    /// Reads `3`, `3:9`, `fib` or `App`, perhaps followed by `if` and a condition.
    pub fn parse(text: &str, program: &Program) -> Result<Breakpoint, BreakpointError> {
        let (place, condition) = split_condition(text);
        let site = match place.split_once(':').map(|(line, column)| (line.parse::<usize>(), column.parse::<usize>())) {
            _ if place.is_empty() => {
                return Err(BreakpointError::NoPlace);
            }
            Some((Ok(line), Ok(column))) => {
                let row = program.source.line_span(line);
                let offset = program
                    .source
                    .slice(row)
                    .char_indices()
                    .nth(column.saturating_sub(1))
                    .map(|(at, _)| row.start + at as u32);
                let node = offset
                    .and_then(|offset| node_at(program, offset))
                    .ok_or_else(|| BreakpointError::NoExpression(place.to_owned()))?;
                Site::Expression(program.tree.span(node))
            }
            _ => match place.parse() {
                Ok(line) => Site::Line(line),
                Err(_) if function_names(program).contains(&place) => Site::Function(place.to_owned()),
                Err(_) => Site::Rule(rule_named(place, program)?),
            },
        };
        Ok(Breakpoint { condition, ..Breakpoint::at(site) })
    }

    /// Reads a name or an address such as `a3`, perhaps followed by `if` and a condition.
    pub fn parse_watch(text: &str, program: &Program, lane: usize) -> Breakpoint {
        let (place, condition) = split_condition(text);
        let site = match (program.tree.symbol(place), parse_address(place)) {
            (None, Some(cell)) => Site::Cell { lane, cell: cell.0 },
            _ => Site::Name(place.to_owned()),
        };
        Breakpoint { condition, ..Breakpoint::at(site) }
    }

    pub fn describe(&self, program: &Program) -> String {
        let site = match &self.site {
            Site::Line(line) => format!("line {line}"),
            Site::Expression(span) => {
                let code = program.source.slice(*span).split_whitespace().take(20).collect::<Vec<_>>().join(" ");
                format!("`{}` on line {}", text::clip(&code, 30), program.source.line_of(span.start))
            }
            Site::Function(name) => format!("function `{name}`"),
            Site::Rule(name) => format!("rule {name}"),
            Site::Name(name) => format!("`{name}`"),
            Site::Cell { cell, .. } => match &self.path {
                Some(path) => format!("`{path}`"),
                None => text::indexed(program.language.notation.letters.address, *cell),
            },
        };
        let kind = if matches!(self.site, Site::Name(_) | Site::Cell { .. }) { "watch" } else { "breakpoint" };
        format!(
            "{kind} on {site}{}",
            self.condition.as_ref().map_or(String::new(), |condition| format!(" if `{condition}`"))
        )
    }

    /// What the step that has sprung a watch did to its cell, if it wrote to one.
    pub fn change(&self, moment: &Moment<Machine>) -> Option<String> {
        let (before, event) = moment.last.as_ref()?;
        let cell = match self.site {
            Site::Cell { cell, .. } => Addr(cell),
            Site::Name(_) => event.written(&moment.state).next()?,
            Site::Line(_) | Site::Expression(_) | Site::Function(_) | Site::Rule(_) => return None,
        };
        let content =
            |machine: &Machine| Some(Notation::spelled(machine, Spelling::Plain).value(machine.store().get(cell)?, 44));
        Some(format!("it was {}, and is {}", content(before)?, content(&moment.state)?))
    }

    /// The lines to mark in the margin.
    pub fn lines(&self, program: &Program) -> Vec<usize> {
        match &self.site {
            Site::Line(line) => vec![*line],
            Site::Expression(span) => vec![program.source.line_of(span.start)],
            Site::Function(name) => {
                functions(program).filter(|it| it.1 == name).map(|(node, _)| program.line(node)).collect()
            }
            _ => vec![],
        }
    }

    pub fn compile(&self, program: &Rc<Program>, lane: usize) -> Result<Trap, BreakpointError> {
        let tree = &program.tree;
        let starts = |nodes: Vec<NodeId>, missing: BreakpointError| {
            let mut starts = vec![false; tree.nodes().len()];
            nodes.iter().for_each(|node| starts[node.0 as usize] = true);
            if nodes.is_empty() { Err(missing) } else { Ok(Trigger::Start(starts)) }
        };
        let trigger = match &self.site {
            Site::Line(_) | Site::Expression(_) if program.defined.is_some() => return Err(BreakpointError::OnlyRules),
            Site::Line(line) => starts(entries(program, *line), BreakpointError::IdleLine(*line))?,
            Site::Expression(span) => {
                let written = tree
                    .nodes()
                    .rfind(|&node| tree.span(node) == *span && tree.surface(node).origin != Origin::Implied);
                starts(written.into_iter().collect(), BreakpointError::ExpressionGone)?
            }
            Site::Function(name) => {
                let bodies = functions(program).filter(|it| it.1 == name).map(|(node, _)| tree.function(node).body);
                starts(bodies.collect(), BreakpointError::NoFunction(name.clone()))?
            }
            Site::Rule(name) => Trigger::Rule(name.clone()),
            Site::Name(name) => Trigger::Name(bound_symbol(program, name)?),
            Site::Cell { lane: own, cell } => Trigger::Cell(Addr(if *own == lane { *cell } else { u32::MAX })),
        };
        Ok(Trap::new(trigger, self.condition.as_deref().map(|text| condition(program, text)).transpose()?))
    }
}

fn split_condition(text: &str) -> (&str, Option<String>) {
    text.trim()
        .split_once(" if ")
        .map_or((text.trim(), None), |(place, condition)| (place.trim(), Some(condition.trim().to_owned())))
}

pub fn parse_address(text: &str) -> Option<Addr> {
    text::ascii(text).strip_prefix(['a', 'l'])?.parse().ok().map(Addr)
}

fn functions(program: &Program) -> impl Iterator<Item = (NodeId, &str)> {
    let functions = program
        .tree
        .nodes()
        .filter(|&node| matches!(program.tree[node], Kind::Function(_)) && program.tree.span(node).len() > 0);
    functions.filter_map(|node| Some((node, program.tree.function_name(node)?)))
}

pub fn function_names(program: &Program) -> Vec<&str> {
    functions(program).map(|(_, name)| name).collect()
}

/// The rules that this program can use in some mode.
pub fn rule_names(program: &Program) -> Vec<&'static str> {
    let mut names = std::collections::BTreeSet::new();
    if let Some(defined) = &program.defined {
        names.extend(defined.definition.rules.iter().map(|rule| rule.name).filter(|name| !name.is_empty()));
        return names.into_iter().collect();
    }
    let semantics = |pass| Semantics { pass, ..Semantics::default() };
    let cases = [
        (None, None, Pass::Value),
        (Some(true), Some(Pass::Name), Pass::Reference),
        (Some(false), Some(Pass::Need), Pass::Value),
    ];
    for (node, (verdict, delayed, pass)) in program.tree.nodes().flat_map(|node| cases.map(|case| (node, case))) {
        names.insert((program.language.rule)(&Case { verdict, delayed, ..program.case(node, semantics(pass)) }).name);
    }
    let Language { engine, modes, facts, .. } = program.language;
    if *engine == Engine::Rewriting {
        names.extend(["FN", "LOOKUP", "DEF", "BETA", "NUM"]);
    }
    let thunks_can_be_values = modes.has_functions && !facts.cells && !modes.by_value_only;
    if thunks_can_be_values {
        names.extend(Strictness::ALL.map(|it| it.rule().name));
    }
    names.extend(program.rules.iter().flat_map(|rules| &rules.inferences).map(|rule| rule.name));
    names.into_iter().filter(|&name| name != "?").collect()
}

fn rule_named(name: &str, program: &Program) -> Result<String, BreakpointError> {
    // `Add1` is how one types `Add₁`.
    let (rules, subscripted) = (rule_names(program), text::subscripted(name));
    let name = if rules.iter().any(|rule| is_named(rule, &subscripted)) { &subscripted } else { name };
    match rules.iter().find(|rule| is_named(rule, name)) {
        Some(rule) => Ok(rule[..name.len()].to_owned()),
        None => {
            let cure = format!("over all modes its rules are {}", listed(&rules, "and"));
            let names = rules.iter().copied().chain(function_names(program));
            Err(BreakpointError::NoFunctionOrRule(UnknownName::new("function or rule", name, cure).or_slip_for(names)))
        }
    }
}

fn bound_symbol(program: &Program, name: &str) -> Result<Symbol, BreakpointError> {
    let names = || program.tree.binders().map(|(binder, _)| program.tree.name_of(binder));
    if let Some(symbol) = program.tree.symbol(name)
        && names().any(|it| it == name)
    {
        return Ok(symbol);
    }
    Err(match nearest(name, names()) {
        Some(meant) => BreakpointError::Misspelled { name: name.to_owned(), meant: meant.to_owned() },
        None => BreakpointError::Unbound(name.to_owned()),
    })
}

fn condition(program: &Rc<Program>, text: &str) -> Result<(Rc<Program>, NodeId), BreakpointError> {
    if program.language.engine != Engine::Cesk {
        return Err(BreakpointError::NoConditions(program.language.title));
    }
    let mut extended = Program::clone(program);
    let node = extended.add_expression(text).map_err(BreakpointError::Condition)?;
    check_names(&extended, program)?;
    Ok((Rc::new(extended), node))
}

/// Refuses an expression that was added to a program, if it has a name that nothing there binds.
pub(super) fn check_names(extended: &Program, program: &Program) -> Result<(), BreakpointError> {
    for added in extended.tree.nodes().skip(program.tree.nodes().len()) {
        if let (Kind::Name(name), Origin::Written) = (&extended.tree[added], extended.tree.surface(added).origin) {
            bound_symbol(extended, &extended.tree[*name])?;
        }
    }
    Ok(())
}

/// The expressions by which evaluation enters a line: each that starts on it while its parent does not, the
/// bodies of functions and threads, and loops, once a round.
fn entries(program: &Program, line: usize) -> Vec<NodeId> {
    let (tree, parents, row) = (&program.tree, program.tree.parents(), program.source.line_span(line));
    let is_here = |node: NodeId| row.holds(tree.span(node).start) && tree.span(node).len() > 0;
    let is_run = |node: NodeId| !matches!(&tree[node], Kind::Function(function) if function.name.is_some());
    let enters = |&node: &NodeId| match parents[node.0 as usize] {
        // The body of a `val` that is sugar is no function's body to the reader.
        Some(parent) if matches!(tree[parent], Kind::Function(_)) => {
            !is_here(parent) || tree.surface(parent).origin != Origin::Implied || !is_run(parent)
        }
        Some(parent) => !is_here(parent) || matches!(tree[parent], Kind::Spawn(_)),
        None => node == tree.root,
    };
    let is_loop = |node: &NodeId| matches!(tree[*node], Kind::While { .. } | Kind::Repeat { .. });
    tree.nodes().filter(|&node| is_here(node) && is_run(node) && (enters(&node) || is_loop(&node))).collect()
}

/// The smallest written expression around an offset.
pub fn node_at(program: &Program, offset: u32) -> Option<NodeId> {
    let tree = &program.tree;
    let around =
        tree.nodes().filter(|&node| tree.span(node).holds(offset) && tree.surface(node).origin != Origin::Implied);
    around.min_by_key(|&node| tree.span(node).len())
}
