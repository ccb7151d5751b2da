//! The machine's states as KFAE's configurations `⟨κ ‖ s⟩`.
//!
//! A frame stands for an operator on κ, with either its second operand on κ or its first value on s. Going from
//! the first operand to the second therefore changes no configuration, and is no reduction.

use super::judgment::Names;
use crate::machine::{Action, Control, Machine, Stage, Stepper};
use crate::syntax::{Binary, Kind};
use crate::timeline::{Halt, Timeline};
use crate::view::derivation::{DERIVING, Derivation, Extent, Inference, Judged, Standing};
use crate::view::{Listing, Notation, Role, Row, Scene, Shown, Size, Target, expression, text};

/// How many steps back the pane goes.
const HISTORY: u64 = 400;

pub fn configuration(notation: Notation, width: usize) -> String {
    let (machine, thread) = (notation.machine, notation.machine.thread());
    let room = (width / 3).max(10);
    let task = |env, node| format!("({} ⊢ {})", notation.env_name(env), expression(&machine.program, node, room));
    let (mut tasks, mut values) = match &thread.control {
        Control::Eval(node) => (vec![task(&thread.env, *node)], vec![]),
        Control::Return(value) => (vec![], vec![notation.value(value, room)]),
        _ => return "stuck".to_owned(),
    };
    let most = width / 6 + 1;
    for frame in thread.continuation.iter().rev().take(most) {
        let (sign, second) = match &machine.tree()[frame.node] {
            Kind::Binary(operator, _, right) => (if *operator == Binary::Add { "(+)" } else { "(×)" }, *right),
            other => ("(@)", other.children().pop().unwrap_or(frame.node)),
        };
        match (frame.stage, frame.index) {
            (Stage::Operand, 0) => tasks.push(task(&frame.env, second)),
            _ => values.push(notation.value(&frame.held, room)),
        }
        tasks.push(sign.to_owned());
    }
    let is_whole = thread.continuation.len() <= most;
    tasks.push(if is_whole { "□" } else { "…" }.to_owned());
    values.push(if is_whole { "■" } else { "…" }.to_owned());
    let stack = text::clip(&values.join(" :: "), width / 2);
    format!("⟨{} ‖ {stack}⟩", text::clip(&tasks.join(" :: "), width.saturating_sub(text::width(&stack) + 5)))
}

pub fn listing(scene: Scene<'_, Machine>, size: Size) -> Listing<'_> {
    let (timeline, until) = (scene.timeline, scene.moment.position);
    let first = until.saturating_sub(HISTORY);
    let (mut state, mut steps) = (timeline.state_at(first), vec![(first, "")]);
    for position in first + 1..=until {
        steps.extend(
            state
                .step(timeline.log())
                .filter(|event| event.action != Action::Next)
                .map(|event| (position, state.rule(&event))),
        );
    }
    let len = steps.len();
    let row = move |index: usize| {
        let ((position, rule), is_last) = (steps[index], index + 1 == len);
        let state = timeline.state_at(position);
        let lead = if position == 0 {
            "  "
        } else if index == 0 {
            "… "
        } else {
            "→ "
        };
        let role = if state.is_stuck() {
            Role::Error
        } else if is_last {
            Role::Changed
        } else {
            Role::Plain
        };
        let shown = configuration(Notation::new(&state), size.width.saturating_sub(11));
        Row::of(Role::Changed, if is_last { "▶" } else { " " })
            .with(Role::Rule, text::pad(rule, 7))
            .with(Role::Dim, lead)
            .with(role, shown)
            .aimed(Target::Step(position))
    };
    Listing::new("Reductions", len, row).anchored(Some(len - 1))
}

pub fn sequence(timeline: &Timeline<Machine>, extent: Extent) -> Result<Derivation, Halt> {
    let (names, mut state) = (Names::default(), timeline.initial().clone());
    let show = |state: &Machine| configuration(names.notation(state), extent.width.saturating_mul(3));
    let (mut derivation, mut from) = (Derivation { start: Some(show(&state)), ..Derivation::default() }, show(&state));
    let mut work = timeline.budget().start(DERIVING);
    for _ in 0..extent.until.min(timeline.len()) {
        let Some(event) = state.step(timeline.log()).filter(|event| event.action != Action::Next) else { continue };
        work.add()?;
        let standing = if state.is_stuck() { Standing::Stuck } else { Standing::Proved };
        let reduction =
            Inference::reduction(state.rule(&event), std::mem::replace(&mut from, show(&state)), from.clone());
        if !derivation.add_reduction(vec![Inference { standing, ..reduction }], extent)? {
            break;
        }
    }
    derivation.legend = state.legend(names, extent, &mut work)?;
    Ok(derivation)
}
