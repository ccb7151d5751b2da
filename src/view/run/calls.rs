//! The calls pane: the calls that have not returned, the newest first, each with its arguments and its line.

use crate::analysis::call_stack::{CallStack, OpenCall};
use crate::analysis::calls::{Call, group};
use crate::machine::{Machine, Slot, ThreadId};
use crate::syntax::{BinderRole, grouped, plural};
use crate::timeline::Timeline;
use crate::view::{Listing, Notation, Role, Row, Scene, Size, Spelling, Target, text};

/// Of a call's bindings, so many are looked through for its parameters.
const SEARCHED_BINDINGS: usize = 2000;

pub fn listing(scene: Scene<'_, Machine>, size: Size) -> Listing<'_> {
    let (machine, stack) = (&scene.moment.state, CallStack::new(scene.timeline, scene.moment, usize::MAX));
    let calls = stack.len().saturating_sub(usize::from(stack.is_whole)) as u64;
    let title = match calls {
        0 => "Calls".to_owned(),
        _ => format!("Calls, {}{} deep", if stack.is_whole { "" } else { "over " }, grouped(calls)),
    };
    let len = stack.len() + usize::from(!stack.is_whole);
    let row = move |index: usize| {
        let Some(call) = stack.call(index) else { return Row::of(Role::Dim, "… older calls") };
        let is_chosen = scene.chosen.map_or(index == 0, |chosen| chosen.frames == call.frames && index > 0);
        let line = format!("{}{}", if size.width < 34 { ":" } else { "line " }, machine.program.line(call.node));
        let room = size.width.saturating_sub(line.len() + 3).max(10);
        let remarks = tail_calls(scene.timeline, &call);
        let full = label(machine, &call, room);
        let fits = |remark: &&String| text::width(&full) + text::width(remark) <= room;
        let remark = remarks.iter().find(fits).or(remarks.last()).cloned().unwrap_or_default();
        let label = label(machine, &call, room.saturating_sub(text::width(&remark)).max(8));
        let head = Row::of(Role::Changed, if is_chosen { "▶" } else { " " });
        let row = head.with(if is_chosen { Role::Name } else { Role::Plain }, label).with(Role::Dim, remark);
        row.noted(&line, size.width).aimed(Target::Env(call.env))
    };
    Listing::new(title, len, row).anchored(Some(0))
}

/// `insert(t: #2, k: 70)`, with what the parameters hold now.
pub fn label(machine: &Machine, call: &OpenCall, width: usize) -> String {
    let (tree, notation) = (machine.tree(), Notation::spelled(machine, Spelling::Plain));
    if call.is_thunk() {
        return text::balanced(&format!("argument {}", notation.code(call.node, width)), width);
    }
    let Some(function) = call.function else {
        let is_main = call.end.thread == ThreadId::MAIN;
        return if is_main { "top level".to_owned() } else { format!("thread T{}", call.end.thread.0) };
    };
    let own = Call::newest(tree, &call.env, Some(function), SEARCHED_BINDINGS);
    let made_by_call = if own.has_parameters { own.groups.last() } else { None }.into_iter().flat_map(group);
    let mut bound: Vec<_> = made_by_call.take(SEARCHED_BINDINGS).collect();
    bound.reverse();
    let room = (width / tree.function(function).params.len().max(1)).saturating_sub(6).max(8);
    let mut name = notation.function_label(function, 0);
    let mut arguments = Vec::new();
    for (link, headed) in bound {
        let value = if let Slot::Cell(cell) = link.slot { machine.store()[cell].clone() } else { link.value(headed) };
        if Some(link.binder) == tree.receiver {
            name = format!("{}.{}", notation.value(&value, width), tree.function_name(function).unwrap_or(&name));
        } else if tree[link.binder].function == Some(function) && tree[link.binder].role != BinderRole::Field {
            arguments.push(format!("{}: {}", &tree[link.name], notation.argument(&value, room)));
        }
    }
    text::balanced(&format!("{name}({})", arguments.join(", ")), width)
}

/// Ways to say how many calls this one has taken the place of, the longest first.
fn tail_calls(timeline: &Timeline<Machine>, call: &OpenCall) -> Vec<String> {
    let count = call.entries.earlier_calls;
    if count == 0 {
        return vec![];
    }
    let over = if call.entries.is_complete { "" } else { "over " };
    let counted = format!(" after {over}{}", plural(count, "tail call"));
    let first = call.entries.oldest.and_then(|step| {
        let state = timeline.look_at(step);
        let function = state.tree().owners().of_node(state.thread().opening()?)?;
        Some(format!("{counted}, from {}", Notation::new(&state).function_label(function, 0)))
    });
    let short = format!(" ↳{}{}", grouped(count), if call.entries.is_complete { "" } else { "+" });
    first.into_iter().chain([counted, short]).collect()
}
