//! What is worth asking about a run, and its answer. A value that can be read off the screen is not.

use crate::debugger::job::{Question, Topic};
use crate::debugger::{Lane, Note};
use crate::lang::Yield;
use crate::machine::{Action, Addr, Binding, Event, Machine, Mark, Stepper};
use crate::syntax::{BinderRole, Kind, NodeId, Origin};
use crate::view::{Expected, Scene, expression};

/// How far ahead an answer is looked for, and how far back a write.
const AHEAD: u64 = 200_000;
const BACK: u64 = 20_000;
/// The bindings that are looked through for a hidden one.
const LINKS: usize = 1000;

/// The value in control, if it can be typed.
pub fn typed(machine: &Machine) -> Option<Expected> {
    if machine.thread().opening().is_some() {
        return None;
    }
    Expected::of(machine.thread().value()?, machine)
}

/// The same, unless it says nothing.
fn telling(machine: &Machine) -> Option<Expected> {
    typed(machine).filter(|value| value.text != "unit")
}

fn place(machine: &Machine, node: NodeId) -> String {
    format!("`{}` on line {}", expression(&machine.program, node, 30), machine.program.line(node))
}

/// What to ask in place of the step that a single run has just reached from the step `from`.
pub fn before_step(lane: &dyn Lane, from: u64) -> Option<Question> {
    let scene = lane.scene()?;
    let (machine, event) = (&scene.moment.state, scene.moment.event()?);
    if machine.result().is_some() {
        return about_result(&scene, from);
    }
    match event.action {
        Action::Call { function } => about_call(&scene, event, function),
        _ => about_skipped_call(&scene, from).or_else(|| about_lookup(&scene, event)),
    }
}

/// A question whose answer is in control, asked at an earlier step.
fn about_value(
    scene: &Scene<Machine>,
    topic: Topic,
    node: Option<NodeId>,
    prompt: String,
    asked_at: u64,
) -> Option<Question> {
    let (step, answer) = (scene.moment.position, telling(&scene.moment.state)?);
    let about = node.map(|node| scene.moment.state.tree().span(node));
    Some(Question { topic, prompt, answer, about, lane: 0, asked_at, step, then: step, veils: true })
}

fn about_result(scene: &Scene<Machine>, from: u64) -> Option<Question> {
    let question = about_value(scene, Topic::Outcome, None, "What is the program's result?".to_owned(), from)?;
    let was_shown = typed(&scene.timeline.state_at(from)).is_some_and(|shown| shown.text == question.answer.text);
    (!was_shown).then_some(question)
}

/// As it is made, unless its body does no more than hand on a parameter, or ends in what has a fixed value.
fn about_call(scene: &Scene<Machine>, call: Event, function: NodeId) -> Option<Question> {
    let (mut machine, then) = (scene.moment.state.clone(), scene.moment.position);
    if machine.tree().surface(call.node).origin != Origin::Written {
        return None;
    }
    let (close, mut takes_thought) = (Mark::close(machine.thread().id, call.depth), false);
    for step in then + 1..then + AHEAD {
        takes_thought = match machine.step(scene.timeline.log())?.action {
            Action::Reinstate => return None,
            Action::Write { .. } if machine.facts().yields.assignment != Yield::Operand => false,
            Action::Lookup { binding, .. } => {
                takes_thought || machine.tree()[binding.binder].function != Some(function)
            }
            action => takes_thought || action.is_rule(),
        };
        if machine.mark().is_some_and(|mark| mark.is_within(close)) {
            let (topic, answer) = (Topic::Place(call.node), telling(&machine)?);
            let prompt = format!("What will {} return?", place(&machine, call.node));
            let about = Some(machine.tree().span(call.node));
            let question =
                Question { topic, prompt, answer, about, lane: 0, asked_at: then - 1, step, then, veils: false };
            return takes_thought.then_some(question);
        }
    }
    None
}

/// One that a motion has passed over whole.
fn about_skipped_call(scene: &Scene<Machine>, from: u64) -> Option<Question> {
    let (machine, mark) = (&scene.moment.state, scene.moment.state.mark()?);
    let judgment = scene.timeline.judgment_at(scene.moment.position, mark.thread, mark.depth())?;
    let call = scene.timeline.state_at(judgment.open).thread().opening()?;
    let is_call =
        matches!(machine.tree()[call], Kind::Call(_)) && machine.tree().surface(call).origin == Origin::Written;
    if !is_call || judgment.open < from {
        return None;
    }
    let prompt = format!("What will {} return?", place(machine, call));
    Some(Question { veils: false, ..about_value(scene, Topic::Outcome, Some(call), prompt, from)? })
}

fn about_lookup(scene: &Scene<Machine>, event: Event) -> Option<Question> {
    let (machine, before) = (&scene.moment.state, &scene.moment.last.as_ref()?.0);
    telling(machine)?;
    let cell = match event.action {
        Action::Lookup { cell, .. } => cell,
        Action::Read(cell) => Some(cell),
        Action::Rule(_, Some(_)) => None,
        _ => return None,
    };
    let (asked_at, what) = (scene.moment.position - 1, place(machine, event.node));
    if let Some((step, write)) = cell.and_then(|cell| last_write(scene, cell))
        && is_through_alias(machine, write, event)
    {
        return about_value(scene, Topic::Write(step), Some(event.node), format!("What is {what} now?"), asked_at);
    }
    if !has_rivals(before, event.node, event.action.binding()?) {
        return None;
    }
    about_value(scene, Topic::Place(event.node), Some(event.node), format!("What value does {what} find?"), asked_at)
}

fn last_write(scene: &Scene<Machine>, cell: Addr) -> Option<(u64, Event)> {
    let start = scene.moment.position.saturating_sub(BACK);
    let (mut machine, mut last) = (scene.timeline.state_at(start), None);
    for step in start + 1..scene.moment.position {
        let event = machine.step(scene.timeline.log())?;
        if event.written(&machine).any(|written| written == cell) {
            last = Some((step, event));
        }
    }
    last
}

/// Whether a write reached a cell by another name than a read does.
fn is_through_alias(machine: &Machine, write: Event, read: Event) -> bool {
    let owner = |node: NodeId| {
        let first = *machine.tree()[node].children().first()?;
        Some(machine.program.source.slice(machine.tree().span(first)))
    };
    match (write.action, read.action.binding()) {
        (Action::CopyBack { changed, .. }, _) => changed,
        (Action::Write { binding: Some(written), .. }, Some(found)) => written.binder != found.binder,
        (Action::Write { binding: None, .. }, None) => owner(write.node) != owner(read.node),
        (Action::Write { .. }, _) => true,
        _ => false,
    }
}

/// Whether the name has another binding that one might take for it: one that it hides or, if it comes from outside the
/// function that uses it, any.
fn has_rivals(before: &Machine, node: NodeId, found: Binding) -> bool {
    let (tree, binder) = (before.tree(), &before.tree()[found.binder]);
    let mut links = before.thread().env.links().take(LINKS);
    if links.any(|(link, _)| link.name == binder.name && link.binder != found.binder) {
        return true;
    }
    let separates = |function: NodeId| {
        let span = tree.span(function);
        matches!(tree[function], Kind::Function(_)) && span.covers(tree.span(node)) && !span.covers(binder.span)
    };
    tree.binders()
        .any(|(id, other)| id != found.binder && other.name == binder.name && other.role != BinderRole::Implied)
        && tree.nodes().any(separates)
}

/// The question of a note on the lane's present step: the next value that is looked up, read or computed.
/// `label` names the lane, if there are several.
pub fn of_note(lane: &dyn Lane, note: &Note, label: Option<String>) -> Option<Question> {
    let scene = lane.scene()?;
    let (mut machine, asked_at) = (scene.timeline.state_at(note.step.min(scene.timeline.len())), note.step);
    for step in asked_at.checked_add(1)?..asked_at.saturating_add(AHEAD) {
        let event = machine.step(scene.timeline.log())?;
        let gives_value = match event.action {
            Action::Lookup { .. } | Action::Read(_) | Action::Operate | Action::Recall => true,
            Action::Rule(..) => event.action.is_rule(),
            _ => false,
        };
        if gives_value && let Some(answer) = telling(&machine) {
            let lane = label.map_or(String::new(), |label| format!(" ({label})"));
            let prompt = format!("What is {}{lane}?", place(&machine, event.node));
            return Some(Question {
                topic: Topic::Note,
                prompt,
                answer,
                about: Some(machine.tree().span(event.node)),
                lane: note.lane,
                asked_at,
                step,
                then: step,
                veils: event.action != Action::Operate,
            });
        }
    }
    None
}
