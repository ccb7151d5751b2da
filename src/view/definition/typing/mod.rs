//! Shows the typing of a built-in language's program, which the prover has derived by that language's rules.
//!
//! It is a walk through a derivation like any other. What differs is that its terms have places in the program's text, so the
//! code pane marks them and an error points at them, and that its results are written as the course's interpreter does.

mod blame;
mod contexts;
mod mismatch;
mod telling;
mod types;

pub use contexts::{demands, listing, panes};

use super::writer::Writer;
use crate::analysis::types::MAX_WRITTEN;
use crate::analysis::typing::{Typer, is_claimed, solution_among};
use crate::lang::{Expectation, Feature, Program};
use crate::prover::{Inference, Places, Run, Term, Visit, Walk};
use crate::syntax::{Diagnostic, NodeId, Question, Relation, Severity};
use crate::timeline::Budget;
use crate::view::derivation::Definition;
use crate::view::{Outcome, Spotlight, Verdict, text};
use std::rc::Rc;
use types::Types;

/// The typing of a program that is only to be run may take so many tries, and some more for each of its expressions.
const EFFORT_BEFORE_A_RUN: u64 = 3_000_000;
const EFFORT_AN_EXPRESSION: u64 = 200;

fn typer_before_a_run(program: &Program) -> Typer {
    let mut typer = Typer::new(program, &Budget::unwatched());
    typer.prover.most_effort = EFFORT_BEFORE_A_RUN + EFFORT_AN_EXPRESSION * program.tree.nodes().len() as u64;
    typer
}

/// On the type that a program's text claims, for a run of that program.
pub fn type_verdict(program: &Rc<Program>) -> Option<Verdict> {
    program.language.has(Feature::Types).then(|| verdict(&typer_before_a_run(program).run(program), true))?
}

/// What a run is told of its program's types, if they are not in order.
pub fn type_warning(program: &Rc<Program>) -> Option<Diagnostic> {
    if !program.language.has(Feature::Types) || program.tree.question.is_some() {
        return None;
    }
    let typer = typer_before_a_run(program);
    if typer.has_type(program).is_ok_and(|has_type| has_type) {
        return None;
    }
    Some(match ending(&typer.run(program), Some(1))? {
        Outcome::Error { diagnostic, .. } => {
            let message = format!("{}; the program is run all the same", diagnostic.message);
            Diagnostic { severity: Severity::Warning, message, ..diagnostic }
        }
        _ => Diagnostic::new(Severity::Note, "the types could not be checked quickly, so this run does without")
            .help("`stepscope types` checks them"),
    })
}

/// The program's type with its solved variables replaced, if it has one.
fn result(run: &Run, root: &Inference) -> Option<Term> {
    let (calculus, outputs) = (run.calculus(), root.outputs()?);
    let solution = solution_among(calculus, outputs).and_then(|at| outputs[at].map());
    let first = outputs.first()?;
    Some(solution.map_or(first.clone(), |solution| calculus.resolved(first, solution)))
}

/// The last line under a whole derivation whose type has variables that are solved.
pub fn resolution(run: &Run, width: usize) -> Option<Definition> {
    let (walk, writer) = (run.walk().filter(|walk| walk.is_over)?, Writer::new(run.calculus()));
    let outputs = walk.root.outputs()?;
    let solution = solution_among(run.calculus(), outputs).filter(|&at| at > 0)?;
    let resolved = result(run, &walk.root).filter(|resolved| *resolved != outputs[0])?;
    let [found, solution, resolved] = [&outputs[0], &outputs[solution], &resolved].map(|it| writer.term(it, width));
    Some(Definition::of_text(format!("resolve({found}, {solution}) = {resolved}")))
}

/// How the typing ends, wherever its walk is.
pub fn ending(run: &Run, width: Option<usize>) -> Option<Outcome> {
    let root = &run.walk()?.root;
    if let Some(stop) = &run.setting.stop {
        return Some(Writer::new(run.calculus()).stop(stop, 100));
    }
    let Some(outputs) = root.outputs() else { return Some(blame::outcome(run, root)) };
    let types = Types::new(run.calculus(), width.map_or(MAX_WRITTEN, |it| 3 * it));
    let types = if width.is_none() { types.in_one_spelling() } else { types };
    let (kind, text) = match &run.setting.program.tree.question {
        Some(Question::Unify(..)) => ("answer", types.solution(outputs.first()?.map()?)),
        Some(Question::Relate(relation @ (Relation::Subtype | Relation::Equivalent), ..)) => {
            let [left, right] = [0, 1].map(|side| types.write(&root.inputs[side]));
            ("answer", format!("{left} {} {right}", relation.sign()))
        }
        _ => ("type", types.result(&result(run, root)?, outputs)),
    };
    Some(match width {
        Some(width) => Outcome::Value { kind, text: text::balanced(&text, width) },
        None if text.len() > MAX_WRITTEN => Outcome::too_large("the type", "100,000 characters"),
        None => Outcome::Value { kind, text },
    })
}

/// `is_over` says whether its end may be given away.
pub fn verdict(run: &Run, is_over: bool) -> Option<Verdict> {
    let claim = run.setting.program.claim.as_ref()?;
    let outcome = if is_over { ending(run, None) } else { None };
    let holds = match (&claim.expects, &outcome) {
        (
            Expectation::Text
            | Expectation::Failure
            | Expectation::Endless
            | Expectation::Value(_)
            | Expectation::Steps(_),
            _,
        ) => return None,
        (_, None | Some(Outcome::Limit { .. })) => None,
        (Expectation::NoType, Some(outcome)) => Some(matches!(outcome, Outcome::Error { .. })),
        (Expectation::Type(tree, claimed), Some(_)) => {
            Some(result(run, &run.walk()?.root).is_some_and(|found| is_claimed(run, &found, tree, *claimed)))
        }
    };
    let found = outcome.and_then(|_| ending(run, Some(200)));
    Some(Verdict::new(claim, holds, &found.map_or(String::new(), |it| it.brief())))
}

/// The current judgment, and then each that is open below it.
fn visits(walk: &Walk) -> impl Iterator<Item = &Visit> {
    std::iter::successors(Some(walk.current()), |visit| visit.below.as_deref())
}

/// The expression that the current judgment is about, or else the nearest one below it.
pub fn node(run: &Run, places: &Places) -> Option<NodeId> {
    visits(run.walk()?)
        .find_map(|it| places.node(run.calculus().expression(it.inference.judgment, &it.inference.inputs)?))
}

pub fn spotlight(run: &Run, places: &Places, is_stuck: bool) -> Option<Spotlight> {
    if is_stuck {
        let outcome = ending(run, Some(1))?;
        let diagnostic = outcome.diagnostic()?;
        let related = diagnostic.marks.get(1).map(|it| it.0);
        return Some(Spotlight { control: diagnostic.span(), is_stuck, related, ..Spotlight::default() });
    }
    // A judgment about types alone marks those of them that the text has.
    let mut written = run.walk()?.current().inference.inputs.iter().filter_map(|input| places.span(input));
    let around = node(run, places).map(|node| places.program.tree.span(node));
    let (control, related) = match around {
        Some(around) => (Some(around), written.find(|&span| span != around)),
        None => (written.next(), written.next()),
    };
    Some(Spotlight { control, related, ..Spotlight::default() })
}

/// What the sentence of the last step ends with.
pub fn last_words(run: &Run, width: usize) -> Option<String> {
    Some(match ending(run, Some(width))? {
        Outcome::Value { kind: "type", text } => format!("The type is {text}."),
        Outcome::Value { text, .. } => format!("The answer is {text}."),
        Outcome::Error { diagnostic, .. } | Outcome::Limit { diagnostic, .. } => {
            text::capitalised(&diagnostic.message) + "."
        }
    })
}
