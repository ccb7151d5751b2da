//! The JSON of results, errors and steps. Scripts rely on these fields: add to them, and change none.

use super::Json;
use crate::debugger::{Ended, Lane, Setup};
use crate::lang::Term;
use crate::machine::{Action, Addr, Machine, Slot};
use crate::syntax::{Diagnostic, Interface, Semantics, Source, Span};
use crate::timeline::Moment;

use crate::view::{Afterword, Notation, Outcome, Spelling, Verdict, Wording, expression};
use serde_json::{Map, Value, json};

/// Of values and expressions in a step.
const WIDTH: usize = 200;

/// The fields of two objects.
pub fn merged(mut first: Value, second: Value) -> Value {
    if let (Some(fields), Value::Object(more)) = (first.as_object_mut(), second) {
        fields.extend(more);
    }
    first
}

pub fn place(source: &Source, span: Span) -> Value {
    let place = source.place(span);
    json!({ "line": place.line, "column": place.column })
}

pub fn problem(kind: &str, diagnostic: &Diagnostic, source: Option<&Source>) -> Value {
    let mut problem = json!({ "kind": kind, "message": diagnostic.message });
    if let Some((source, span)) = source.zip(diagnostic.span()) {
        problem = merged(problem, place(source, span));
        let related = diagnostic
            .marks
            .iter()
            .skip(1)
            .map(|(span, label)| merged(place(source, *span), json!({ "label": label })));
        if diagnostic.marks.len() > 1 {
            problem["related"] = related.collect();
        }
    }
    diagnostic.cure(Interface::CommandLine).iter().for_each(|help| problem["help"] = json!(help));
    if let Some(example) = diagnostic.example {
        problem["example"] = json!(example.lines.join("\n"));
    }
    problem
}

pub fn outcome(outcome: &Outcome, source: Option<&Source>) -> Value {
    match outcome {
        Outcome::Value { kind, text } => json!({ "status": "value", "kind": kind, "value": text }),
        Outcome::Error { kind, diagnostic } | Outcome::Limit { kind, diagnostic, .. } => {
            let mut fields = json!({ "status": outcome.status(), "error": problem(kind, diagnostic, source) });
            if let Outcome::Limit { endless: Some(repeat), .. } = outcome {
                fields["endless"] = json!({ "first": repeat.first, "again": repeat.again });
            }
            fields
        }
    }
}

pub fn semantics(setup: &Setup) -> Value {
    let own = setup.document.program.axes(setup.semantics);
    let axes = Semantics::AXES.into_iter().filter(|axis| matches!(*axis, "scope" | "pass") || own.contains(axis));
    axes.map(|axis| (axis.to_owned(), json!(setup.semantics.get(axis)))).collect::<Map<_, _>>().into()
}

pub fn claim(verdict: &Verdict) -> Value {
    json!({ "claim": { "expected": verdict.expected, "holds": verdict.holds } })
}

pub fn term(term: &Term) -> Value {
    json!({ "index": term.index, "name": term.name, "line": term.line, "comment": term.is_in_comment() })
}

/// The run's outcome, with the status and the error that its claim may give.
pub fn ending(ended: &Ended, source: &Source) -> Value {
    let own = outcome(&ended.outcome, Some(source));
    if ended.claim.is_some() { merged(own, outcome(&ended.status(), Some(source))) } else { own }
}

pub fn result<'a>(ended: &Ended, setup: &Setup) -> Json<'a> {
    let program = &setup.document.program;
    let result = Json::from(ending(ended, &program.source))
        .with("output", Json::list(ended.output().map(Value::from)))
        .and(json!({ "steps": ended.steps, "lang": program.language.name }))
        .and(semantics(setup))
        .and(setup.document.rules.as_ref().map_or(json!({}), |rules| json!({ "rules": rules.title() })));
    let result = result.and(ended.claim.as_ref().map_or(json!({}), claim));
    let Afterword { notes, recognised, .. } = &ended.afterword;
    let result = result.and(recognised.as_ref().map_or(json!({}), |names| json!({ "recognised": names })));
    let result = if notes.is_empty() { result } else { result.with("notes", json!(notes)) };
    let warnings = setup.warnings().into_iter().chain(ended.warnings.iter().cloned());
    let notices = program
        .admit(setup.semantics)
        .unwrap_or_default()
        .into_iter()
        .map(|it| json!({ "kind": "notice", "message": it }));
    let warnings: Vec<Value> =
        warnings.map(|it| problem("warning", &it, Some(&program.source))).chain(notices).collect();
    if warnings.is_empty() { result } else { result.with("warnings", Value::from(warnings)) }
}

/// The step that led to a lane's position.
pub fn step(lane: &dyn Lane) -> Value {
    let step = lane.step();
    let mut line = json!({ "step": lane.cursor().position(), "rule": step.rule, "grain": if step.is_rule_step { "rule" } else { "machine" } });
    if let Some((program, node)) = lane.program().zip(step.node) {
        let (source, span) = (&program.source, program.tree.span(node));
        let (written, bytes) = source.as_written(span);
        let (start, end) = (written.place(bytes), written.place(Span { start: bytes.end, ..bytes }));
        line["span"] =
            json!({ "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column });
        line["expr"] = json!(expression(program, node, WIDTH));
    }
    line["changed"] = lane.machine_moment().map_or(json!({}), changes);
    if let Some((rules, configuration)) =
        lane.configuration(Wording { subject: 100 * WIDTH, spelling: Spelling::Course, ..Wording::USUAL })
    {
        line = merged(line, json!({ "rules": rules, "configuration": configuration }));
    }
    merged(line, json!({ "sentence": lane.sentence(Wording::USUAL) }))
}

/// Only the keys that apply: `value`, `bound`, `allocated`, `written`, `printed`, `thread`.
fn changes(moment: &Moment<Machine>) -> Value {
    let (after, mut changes) = (&moment.state, json!({}));
    let Some((before, event)) = &moment.last else { return changes };
    let show = |value| Notation::new(after).value(value, WIDTH);
    let mut put = |key: &str, items: Vec<Value>| {
        if !items.is_empty() {
            changes[key] = items.into();
        }
    };
    let binding = |(link, headed): (&crate::machine::Link, _)| match link.slot {
        Slot::Cell(cell) => json!({ "name": &after.tree()[link.name], "cell": cell.0 }),
        _ => {
            json!({ "name": &after.tree()[link.name], "value": Notation::new(after).value(&link.value(headed), WIDTH) })
        }
    };
    let mut bound: Vec<Value> = after
        .thread()
        .env
        .links()
        .take_while(|(link, _)| link.id > before.newest_env() && after.newest_env() != before.newest_env())
        .map(binding)
        .collect();
    bound.reverse();
    put("bound", bound);
    put(
        "allocated",
        (before.store().next().0..after.store().next().0)
            .map(|it| json!({ "cell": it, "value": show(&after.store()[Addr(it)]) }))
            .collect(),
    );
    let written = event
        .written(after)
        .filter(|&cell| cell < before.store().next())
        .map(|cell| json!({ "cell": cell.0, "old": show(&before.store()[cell]), "new": show(&after.store()[cell]) }));
    put("written", written.collect());
    let returned = if after.thread().opening().is_none() { after.thread().value() } else { None };
    match (event.action, returned) {
        (Action::Switch { .. }, _) => changes["thread"] = json!(after.thread().id.0),
        (Action::Print, _) => changes["printed"] = json!(after.output().last().map(show)),
        (_, Some(value)) => changes["value"] = json!(show(value)),
        _ => {}
    }
    changes
}
