//! The rows that each pane of a run will have.

use super::{environment, form};
use crate::analysis::call_stack;
use crate::lang::JudgmentForm;
use crate::machine::{Machine, Stepper};
use crate::syntax::{Kind, Unary};
use crate::timeline::Timeline;
use crate::view::{Demand, Pane};

/// How many steps are looked at, and how much costly arithmetic.
const STEPS: usize = 5_000;
const COST: u64 = 200_000;
/// No layout gives the calls more rows than this.
const MOST_CALLS: usize = 30;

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
    for _ in 0..STEPS {
        if state.thread().env.len() >= bindings && environment < 100 {
            bindings = state.thread().env.len();
            environment = environment.max(environment::len(&state));
        }
        if state.thread().opening().is_some() && calls < MOST_CALLS {
            calls = calls.max(call_stack::depth(&state, MOST_CALLS) + 1);
        }
        frames = frames.max(state.thread().continuation.len());
        if state.extra_cost() > COST || state.step(timeline.log()).is_none() {
            break;
        }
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
    panes(&state, tree.has_threads(), prints).into_iter().map(demand).collect()
}
