//! Makes a marker of a built-in language's rules, with that language's own parser for the expressions in a work.

use super::candidates::Candidate;
use crate::analysis::terms::{Bridge, Terms};
use crate::analysis::typing::bridge_of;
use crate::forms::sorted::SortId;
use crate::lang::extend::{Rules, listing_for_checking};
use crate::lang::{Change, Outline, Program, Request, Surroundings};
use crate::prover::{Abbreviations, Calculus, Expressions, Map, Marker, Places, Prover, Purpose, Query, Term};
use crate::rules::definition::Definition;
use crate::rules::{Typing, family, skeletons_of};
use crate::syntax::{Diagnostic, Kind, NodeId, Origin, Severity, Span};
use crate::timeline::Budget;
use std::rc::Rc;

/// Nobody writes a longer expression in a work, in characters.
const LONGEST_PART: usize = 10_000;

/// A candidate's rules, ready to mark by.
pub struct BuiltIn {
    pub marker: Rc<Marker>,
    parser: Rc<OwnParser>,
}

struct OwnParser {
    candidate: Candidate,
    file: Option<Rc<Rules>>,
    bridge: Bridge,
}

fn refusal(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Error, message)
}

fn rules_for_running(candidate: &Candidate, file: Option<&Rules>) -> Result<Definition, Diagnostic> {
    let Candidate { language, ref added, semantics, .. } = *candidate;
    let title = file.map_or(language.title, |file| file.title);
    if language.outline.is_none() {
        let cure = "`check` is for the FAE family, the typed languages, B, proc, imp, lambda and any definition";
        return Err(refusal(format!(
            "the course of {title} writes no derivations, so it has no rules to check one by"
        ))
        .help(cure));
    }
    language.admit(semantics).map_err(|why| refusal(why.to_string()))?;
    let listing = listing_for_checking(language, added, file.map(|file| &**file), semantics);
    Definition::of_sheet(listing.text(usize::MAX)).map_err(|mistake| {
        let line = mistake.diagnostic.span().map(|it| mistake.source.line_span(mistake.source.line_of(it.start)));
        let line = line.map_or("", |line| mistake.source.slice(line));
        refusal(format!("work cannot be checked by the rules of {title}: in `{line}`, {}", mistake.diagnostic.message))
            .help("a rules file with a grammar of its own can always be checked by")
    })
}

impl BuiltIn {
    /// An error says why no work can be checked by these rules.
    pub fn new(candidate: &Candidate, file: Option<&Rc<Rules>>, budget: &Budget) -> Result<BuiltIn, Diagnostic> {
        let base = candidate.language.base().with(&candidate.added);
        let (calculus, bridge) = if candidate.is_typing {
            let typing = file.and_then(|file| file.typing.clone()).unwrap_or_else(|| Typing::built_in(&base));
            let calculus = Calculus::new(typing.definition.clone());
            let bridge = bridge_of(&calculus, &typing);
            (calculus, bridge)
        } else {
            let calculus = Calculus::new(Rc::new(rules_for_running(candidate, file.map(Rc::as_ref))?));
            let skeletons =
                file.map_or_else(|| skeletons_of(&family::grammar(&base)), |file| skeletons_of(&file.grammar));
            // imp calls its expressions and statements `s`.
            let sort_called =
                |root: &str| calculus.grammar().sorts.iter().position(|sort| sort.roots.iter().any(|it| it == root));
            let expressions = sort_called("e").or_else(|| sort_called("s"));
            let bridge = Bridge::new(calculus.grammar(), skeletons, expressions.unwrap_or_default());
            (calculus, bridge)
        };
        let parser = Rc::new(OwnParser { candidate: candidate.clone(), file: file.cloned(), bridge });
        let marker = Marker::new(Rc::new(Prover::new(calculus, budget)), Some(Box::new(parser.clone())));
        Ok(BuiltIn { marker: Rc::new(marker), parser })
    }

    /// What a whole program asks: for each judgment about an expression, that judgment with nothing in its maps.
    pub fn questions(&self, text: &str) -> Result<Vec<Query>, Diagnostic> {
        let (calculus, (program, node)) = (self.marker.calculus(), self.parser.program(text, false)?);
        let mut terms = Terms::new(calculus, &self.parser.bridge, &program, &program.tree);
        terms.abbreviations = Some(&|_| None);
        let (whole, grammar) = (terms.expression(node), calculus.grammar());
        if calculus.step.is_some() {
            return Ok(Query::of_term(whole, Purpose::Run, calculus).into_iter().collect());
        }
        let mut input = |sort: SortId| match grammar.sort_name(sort) {
            _ if sort == self.parser.bridge.expressions => Some(whole.clone()),
            "Λ" => Some(terms.term(functions_of(&program), sort, Span::default())),
            _ => grammar.map(sort).map(|_| calculus.map(Map::empty(sort))),
        };
        let mut questions = Vec::new();
        for (id, judgment) in grammar.judgments.iter().enumerate().filter(|(_, it)| it.is_derived()) {
            let inputs: Option<Rc<[Term]>> =
                judgment.parts_where(false).map(|part| input(judgment.parts[part].sorts()[0])).collect();
            questions.extend(inputs.map(|inputs| Query::Judgment(id, inputs, vec![])));
        }
        Ok(questions)
    }
}

/// F1VAE's `Λ`.
fn functions_of(program: &Program) -> Outline {
    let tree = &program.tree;
    let definition = |&node: &NodeId| {
        let function = tree.function(node);
        let names = function.name.iter().chain(&function.params).map(|&binder| Outline::binder(tree, binder));
        Outline::Form("def_(_)=_".to_owned(), names.chain([Outline::code(function.body)]).collect())
    };
    Outline::Form("[_]".to_owned(), tree.functions.iter().map(definition).collect())
}

impl OwnParser {
    fn program(&self, text: &str, is_test: bool) -> Result<(Rc<Program>, NodeId), Diagnostic> {
        let request = Request { rules: self.file.as_ref(), added: &self.candidate.added, ..Request::default() };
        let surroundings = Surroundings { is_test, has_references: self.candidate.has_references };
        Program::of_expression(text, self.candidate.language, &request, surroundings)
            .map(|(program, node)| (Rc::new(program), node))
    }
}

impl Expressions for Rc<OwnParser> {
    fn sort(&self) -> SortId {
        self.bridge.expressions
    }

    fn read(
        &self,
        text: &str,
        is_test: bool,
        calculus: &Calculus,
        abbreviations: Abbreviations,
    ) -> Result<(Term, Places), Diagnostic> {
        let (program, node) = self.program(text, is_test)?;
        let mut terms = Terms::new(calculus, &self.bridge, &program, &program.tree);
        terms.abbreviations = Some(abbreviations);
        Ok((terms.expression(node), terms.places))
    }

    fn has_rewrites(&self) -> bool {
        self.file.as_ref().is_some_and(|file| !file.rewrites.is_empty())
    }

    fn implied(&self, places: &Places) -> Vec<(String, Option<Term>)> {
        let program = &places.program;
        let is_implied = |node: NodeId| program.tree.surface(node).origin == Origin::Implied;
        let (implied, written): (Vec<_>, Vec<_>) = places.expressions().partition(|&(_, node)| is_implied(node));
        let rewritten = |(term, node): (&Term, NodeId)| {
            let text = program.by_forms(node, LONGEST_PART, &|_| None);
            let (read, _) = self.program(&text, false).ok()?;
            matches!(read.change, Some(Change::Rewritten(..))).then_some(())?;
            let is_written =
                written.iter().any(|&(_, it)| program.as_written(program.tree.span(it), text.len()) == text);
            Some((text, (!is_written).then(|| term.clone())))
        };
        implied.into_iter().filter_map(rewritten).collect()
    }

    /// Where `-e` is sugar for `e * -1`, the text `-1` is both that number and `1 * -1`.
    fn other_reading(&self, term: &Term, calculus: &Calculus) -> Option<Term> {
        let is_sugar =
            || self.program("-1", false).is_ok_and(|(program, node)| matches!(program.tree[node], Kind::Binary(..)));
        (*term == calculus.integer(-1) && is_sugar())
            .then(|| self.read("1 * -1", false, calculus, &|_| None).ok())?
            .map(|it| it.0)
    }
}
