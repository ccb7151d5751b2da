//! The machine's states as KFAE's configurations `⟨κ ‖ s⟩`.
//!
//! A frame stands for an operator on κ, with either its second operand on κ or its first value on s. Going from
//! the first operand to the second therefore changes no configuration, and is no reduction.

use super::{describe_frame, form};
use crate::lang::JudgmentForm;
use crate::machine::{Action, Captured, Continuation, Control, Env, Machine, Stage, Stepper};
use crate::syntax::{Binary, Kind, NodeId, Scope};
use crate::timeline::{Halt, Timeline};
use crate::view::derivation::{DERIVING, Derivation, Extent, Inference, Judged, Standing, with_legend};
use crate::view::{Listing, Notation, Role, Row, Scene, Shown, Size, Target, text};

/// How many steps back the pane goes.
const HISTORY: u64 = 400;

/// The items of κ and of s.
#[derive(Default)]
struct Stacks {
    tasks: Vec<String>,
    values: Vec<String>,
}

fn task(notation: Notation, env: &Env, node: NodeId, width: usize) -> String {
    format!("({} ⊢ {})", notation.env_name(env), notation.code(node, item_width(width)))
}

fn item_width(width: usize) -> usize {
    (width / 3).max(10)
}

pub fn configuration(notation: Notation, width: usize) -> String {
    let (thread, mut stacks) = (notation.machine.thread(), Stacks::default());
    match &thread.control {
        Control::Eval(node) => stacks.tasks.push(task(notation, &thread.env, *node, width)),
        Control::Return(value) => stacks.values.push(notation.value(value, item_width(width))),
        _ => return "stuck".to_owned(),
    }
    let Stacks { tasks, values } = stacked(stacks, notation, &thread.continuation, width);
    let stack = text::balanced(&values.join(" :: "), width / 2);
    format!("⟨{} ‖ {stack}⟩", text::balanced(&tasks.join(" :: "), width.saturating_sub(text::width(&stack) + 5)))
}

/// What the two names of a captured continuation stand for.
pub fn definitions(notation: Notation, captured: &Captured, width: usize) -> [String; 2] {
    let Stacks { tasks, values } = stacked(Stacks::default(), notation, &captured.frames, width);
    [("κ", tasks), ("s", values)].map(|(letter, items)| {
        format!("{} = {}", text::indexed(letter, captured.id), text::balanced(&items.join(" :: "), width))
    })
}

/// The stacks with some frames under what they have.
fn stacked(
    Stacks { mut tasks, mut values }: Stacks,
    notation: Notation,
    frames: &Continuation,
    width: usize,
) -> Stacks {
    let (machine, most) = (notation.machine, width / 6 + 1);
    for frame in frames.iter().rev().take(most) {
        if form(machine) != JudgmentForm::Reductions {
            tasks.push(format!("({})", describe_frame(notation, frame, item_width(width))));
            continue;
        }
        let (sign, second) = match &machine.tree()[frame.node] {
            &Kind::If { then, otherwise, .. } => {
                let [then, otherwise] = [then, otherwise].map(|branch| notation.code(branch, item_width(width)));
                tasks.push(format!("({} ⊢ {then} or {otherwise})", notation.env_name(&frame.env)));
                continue;
            }
            Kind::Binary(Binary::Add, _, right) => ("(+)", *right),
            Kind::Binary(Binary::Less, _, right) => ("(<)", *right),
            Kind::Binary(_, _, right) => ("(×)", *right),
            other => ("(@)", other.children().pop().unwrap_or(frame.node)),
        };
        match (frame.stage, frame.index) {
            (Stage::Operand, 0) => tasks.push(task(notation, &frame.env, second, width)),
            _ => values.push(notation.value(&frame.held, item_width(width))),
        }
        let is_dynamic_call = sign == "(@)" && machine.semantics.scope == Scope::Dynamic;
        tasks.push(if is_dynamic_call { format!("(@, {})", notation.env_name(&frame.env)) } else { sign.to_owned() });
    }
    let is_whole = frames.len() <= most;
    tasks.push(if is_whole { "□" } else { "…" }.to_owned());
    values.push(if is_whole { "■" } else { "…" }.to_owned());
    Stacks { tasks, values }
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
    let (len, names) = (steps.len(), scene.moment.state.names());
    for &(position, _) in &steps[len.saturating_sub(size.height)..] {
        configuration(Notation::new(&timeline.state_at(position)).noting(&names), size.width.saturating_sub(11));
    }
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
    with_legend(Listing::new("Reductions", len, row).anchored(Some(len - 1)), scene, names, size)
}

pub fn sequence(timeline: &Timeline<Machine>, extent: Extent) -> Result<Derivation, Halt> {
    let (names, mut state) = (timeline.initial().names(), timeline.initial().clone());
    let show = |state: &Machine| configuration(Notation::new(state).noting(&names), extent.width.saturating_mul(3));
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
