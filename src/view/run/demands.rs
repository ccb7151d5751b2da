//! The rows that each pane of a run will have.

use super::{environment, form};
use crate::analysis::call_stack;
use crate::lang::JudgmentForm;
use crate::machine::{Action, Binding, Event, Machine, Stepper};
use crate::syntax::{Callee, Kind, NodeId, Tree, Unary};
use crate::timeline::Timeline;
use crate::view::{Demand, Pane};

/// How many steps are looked at, and how much costly arithmetic.
const STEPS: usize = 5_000;
const COST: u64 = 200_000;
/// No layout gives the calls more rows than this.
const MOST_CALLS: usize = 30;
const MOST_DECLARATIONS: usize = 50;

/// The panes of a run, the most useful first.
pub fn panes(machine: &Machine, has_threads: bool, has_output: bool) -> Vec<Pane> {
    let (form, functions) = (form(machine), machine.program.language.modes.has_functions);
    let has_calls = functions && machine.tree().nodes().any(|node| matches!(machine.tree()[node], Kind::Call(_)));
    let panes = [
        (Pane::Code, true),
        (Pane::Threads, has_threads),
        (Pane::Environment, form != JudgmentForm::Bare),
        (Pane::Output, has_output),
        (Pane::Calls, has_calls && machine.program.is_long()),
        (Pane::Store, form == JudgmentForm::EnvAndStore),
        (Pane::Continuation, true),
        (Pane::Derivation, true),
        (Pane::Heap, functions),
        (Pane::Calls, has_calls && !machine.program.is_long()),
    ];
    panes.into_iter().filter_map(|(pane, shown)| shown.then_some(pane)).collect()
}

/// A program that can print or spawn has the pane for it from its first step.
pub fn demands(timeline: &Timeline<Machine>) -> Vec<Demand> {
    let (mut state, tree) = (timeline.initial().clone(), timeline.initial().tree());
    let prints = tree.nodes().any(|node| matches!(tree[node], Kind::Unary(Unary::Print, _)));
    let (mut bindings, mut environment, mut frames) = (0, 1, 1);
    let mut calls = 1;
    let mut has_shapes = tree.nodes().any(|node| makes_thing(&tree[node]));
    for _ in 0..STEPS {
        if state.thread().env.len() >= bindings && environment < 100 {
            bindings = state.thread().env.len();
            environment = environment.max(environment::len(&state));
        }
        if state.thread().opening().is_some() && calls < MOST_CALLS {
            calls = calls.max(call_stack::depth(&state, MOST_CALLS) + 1);
        }
        frames = frames.max(state.thread().continuation.len());
        let (Some(event), ..=COST) = (state.step(timeline.log()), state.extra_cost()) else { break };
        has_shapes = has_shapes || is_write_to_kept_variable(tree, event);
    }
    // What a run does after an input, or far ahead, is not known.
    let least = if state.result().is_some() || state.fault().is_some() { 1 } else { 4 };
    let demand = |pane| match pane {
        Pane::Environment => Demand { pane, rows: environment.max(least) },
        Pane::Store => Demand { pane, rows: state.store().len().max(least) },
        Pane::Continuation => Demand { pane, rows: frames.max(least) },
        Pane::Calls => Demand { pane, rows: calls.max(least) },
        Pane::Output => Demand { pane, rows: state.output().len().max(least) },
        Pane::Threads => Demand { pane, rows: state.thread_count().max(least) },
        _ => Demand::usual(pane),
    };
    let mut panes = panes(&state, tree.has_threads(), prints);
    if has_shapes {
        // The heap then says more than these two do.
        panes.sort_by_key(|pane| matches!(pane, Pane::Store | Pane::Derivation));
    }
    panes.into_iter().map(demand).collect()
}

fn makes_thing(kind: &Kind) -> bool {
    matches!(kind, Kind::Record(_)) || matches!(kind, Kind::Call(call) if matches!(call.callee, Callee::New { .. }))
}

/// Whether a function has assigned to a variable that only its closure keeps. One of the program's outermost
/// declarations is no such variable.
fn is_write_to_kept_variable(tree: &Tree, event: Event) -> bool {
    let Action::Write { binding: Some(Binding { binder, .. }), .. } = event.action else { return false };
    let (writer, owner) = (tree.owners().of_node(event.node), tree.owners().of_binder(binder));
    let is_in_initialiser = |declaration: NodeId| {
        let parts = tree[declaration].children().into_iter().filter(|&part| Some(part) != tree.rest(declaration));
        parts.map(|part| tree.span(part)).any(|span| span != tree.span(declaration) && span.covers(tree[binder].span))
    };
    let mut outermost = std::iter::successors(Some(tree.root), |&node| tree.rest(node)).take(MOST_DECLARATIONS);
    writer.is_some() && writer != owner && (owner.is_some() || outermost.any(is_in_initialiser))
}
