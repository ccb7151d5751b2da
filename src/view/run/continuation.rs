//! The continuation pane: what is left to do, the next thing first, each with `□` where a value will go.

use super::ruled::Ruled;
use crate::machine::{Frame, Machine, Passing, Stage, Value};
use crate::syntax::{Kind, NodeId, plural};
use crate::view::{Listing, Notation, Role, Row, Scene, Size, Spelling, Target, text, with_hole};

pub fn listing(scene: Scene<'_, Machine>, spelling: Spelling, size: Size) -> Listing<'_> {
    let Scene { moment, chosen, .. } = scene;
    let (machine, frames) = (&moment.state, &moment.state.thread().continuation);
    let shown = chosen.map_or(0..frames.len(), |call| call.frames.clone());
    let title = match chosen {
        Some(call) => format!("Continuation in {}", super::calls::label(machine, call, size.width)),
        None if frames.is_empty() => "Continuation".to_owned(),
        None => format!("Continuation, {}", plural(frames.len() as u64, "frame")),
    };
    if shown.is_empty() {
        return Listing::note(title, "□  nothing is waiting");
    }
    let is_new = moment.event().is_some_and(|event| frames[shown.end - 1].depth == event.depth);
    let row = move |index: usize| {
        let height = shown.end - 1 - index;
        let frame = &frames[height];
        let line = format!("line {}", machine.program.line(frame.node));
        let note = match size.width {
            ..34 => format!(":{}", machine.program.line(frame.node)),
            70.. if !frame.env.is_empty() => format!("in {}  {line}", Notation::new(machine).env_name(&frame.env)),
            _ => line,
        };
        let (role, mark) = match frame.stage {
            _ if is_new && index == 0 => (Role::Changed, " ◂"),
            Stage::Handler => (Role::Keyword, ""),
            _ => (Role::Plain, ""),
        };
        let shown = describe(
            Notation::spelled(machine, spelling),
            frame,
            size.width.saturating_sub(text::width(&note) + 4).max(12),
        );
        let row = Row::of(role, shown + mark).noted(&note, size.width);
        row.aimed(Target::Frame(height)).compared(frame.depth, (frame.node, frame.held.likeness()))
    };
    Listing::new(title, shown.len(), row).anchored(Some(0))
}

pub fn describe(notation: Notation, frame: &Frame, width: usize) -> String {
    if let Some(ruled) = Ruled::of_frame(notation, frame) {
        return text::balanced(&ruled.frame(frame, width), width);
    }
    let (machine, program) = (notation.machine, &notation.machine.program);
    let (held, whole) = (|| notation.value(&frame.held, width * 2 / 3), |room| notation.code(frame.node, room));
    let shown = match (frame.stage, frame.awaited(machine.tree())) {
        (Stage::Handler, _) => format!("try □ catch {}", notation.value(&frame.held, width.saturating_sub(12))),
        (_, Some(hole)) => {
            let values = evaluated(machine, frame)
                .into_iter()
                .map(|(node, value)| (node, notation.value(value, (width / 3).max(6))));
            with_hole(program, frame.node, &values.collect::<Vec<_>>(), hole, width)
        }
        (Stage::Boundary, _) => format!("□ returns from {}", whole(width)),
        (Stage::CopyBack, _) => format!("□, then copy back for {}", whole(width)),
        (Stage::Construct, _) => format!("□, then give {}", held()),
        (Stage::Update, _) => format!("□ replaces the thunk in {}", held()),
        _ if frame.index == 0 => format!("□ ⇓, for {}", held()),
        _ => format!("□ is kept for {}", held()),
    };
    text::balanced(&shown, width)
}

/// The last few sub-expressions that a frame has values for.
fn evaluated<'a>(machine: &Machine, frame: &'a Frame) -> Vec<(NodeId, &'a Value)> {
    const SHOWN: usize = 6;
    let (tree, done) = (machine.tree(), frame.index as usize);
    let recent = done.saturating_sub(SHOWN)..done;
    let nodes: Vec<NodeId> = match (&tree[frame.node], frame.held.closure()) {
        (Kind::Binary(_, left, _), _) if done == 1 => return vec![(*left, &frame.held)],
        (Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } | Kind::Record(bindings), _) => {
            bindings[recent].iter().map(|it| it.1).collect()
        }
        (Kind::List(items), _) => items[recent].to_vec(),
        (Kind::For(counted), _) if done == 1 => return vec![(counted.from, &frame.held)],
        (Kind::For(counted), _) if done > 1 => {
            return vec![(counted.from, &frame.held), (counted.to, frame.gathered_at(0))];
        }
        (Kind::Call(call), None) if frame.stage == Stage::Argument && !machine.facts().checks_callee_last => {
            call.args[recent].to_vec()
        }
        (Kind::Call(call), Some((function, _))) => {
            let (facts, params) = (machine.facts(), &tree.function(function).params);
            let passing = |at: usize| Passing::of(tree, facts, machine.semantics, call, params[at], call.args[at]);
            recent
                .filter(|&at| matches!(passing(at), Passing::Value | Passing::CopiedBack(_)))
                .map(|at| call.args[at])
                .collect()
        }
        _ => vec![],
    };
    let values =
        (frame.gathered_count().saturating_sub(nodes.len())..frame.gathered_count()).map(|at| frame.gathered_at(at));
    nodes.into_iter().zip(values).collect()
}
