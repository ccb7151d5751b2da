//! The environment pane: the newest binding first, and the shadowed ones still in view.

use super::{calls, form};
use crate::analysis::calls::{Call, group, likely_function};
use crate::lang::JudgmentForm;
use crate::machine::{Action, Binding, Env, Link, Machine, Slot, Value};
use crate::syntax::{BinderRole, Callee, Kind, NodeId, Scope, Symbol, Tree, plural};
use crate::timeline::Moment;
use crate::view::{Listing, Notation, Role, Row, Scene, Size, Spelling, Target, text};

/// Rows past these are summed up in one.
const MAX_BINDINGS: usize = 2000;

/// Calls further out than this get no divider.
const MAX_CALLS: usize = 50;
/// How much of an expression is searched for names.
const SEARCHED_NODES: usize = 60;

pub fn listing(scene: Scene<'_, Machine>, spelling: Spelling, size: Size) -> Listing<'_> {
    let Scene { moment, chosen, .. } = scene;
    let (machine, notation) = (&moment.state, Notation::spelled(&moment.state, spelling));
    let env = chosen.map_or(&machine.thread().env, |call| &call.env);
    let title = match (form(machine), chosen) {
        (JudgmentForm::State, _) => format!("State {}", notation.store_name(machine.store())),
        (_, Some(call)) => format!("Environment of {}", calls::label(machine, call, size.width)),
        (_, None) => format!("Environment {}", notation.env_name(env)),
    };
    let lines = lines(machine, env, chosen.map_or_else(|| running_function(machine), |call| call.function));
    let anchor = lines.iter().position(|line| matches!(line, Line::Binding(link, _) if remark(moment, link).is_some()));
    let row_of = |name: Symbol| {
        let (visible, _) = env.lookup(name)?;
        lines.iter().position(|line| matches!(line, Line::Binding(link, _) if std::ptr::eq(*link, visible)))
    };
    let starts = chosen.map_or_else(|| in_control(moment), |call| vec![call.node]);
    let pinned = anchor.into_iter().chain(mentioned(machine.tree(), starts).into_iter().filter_map(row_of)).collect();
    let len = lines.len();
    let row = move |index: usize| match &lines[index] {
        Line::Binding(link, headed) => binding(notation, env, link, headed, remark(moment, link), size.width),
        Line::Divider(divider) => divider.row(notation, size.width),
        Line::Other(row) => row.clone(),
    };
    Listing { pinned, is_touched: false, ..Listing::new(title, len, row).anchored(anchor.or(Some(0))) }
}

/// How many rows the pane has in a state.
pub fn len(machine: &Machine) -> usize {
    lines(machine, &machine.thread().env, running_function(machine)).len()
}

/// Any environment, for inspecting.
pub fn rows(notation: Notation, env: &Env, width: usize) -> Vec<Row> {
    let row = |line| match line {
        Line::Binding(link, headed) => binding(notation, env, link, headed, None, width),
        Line::Divider(divider) => divider.row(notation, width),
        Line::Other(row) => row,
    };
    lines(notation.machine, env, likely_function(notation.machine.tree(), env)).into_iter().map(row).collect()
}

/// The function whose body the thread's environment belongs to.
fn running_function(machine: &Machine) -> Option<NodeId> {
    let (thread, tree) = (machine.thread(), machine.tree());
    let waiting = thread.continuation.last().filter(|frame| frame.env.id() == thread.env.id()).map(|frame| frame.node);
    match thread.opening().or(waiting) {
        Some(node) => tree.owners().of_node(node),
        None => likely_function(tree, &thread.env),
    }
}

/// The expression in control, and then the one that waits for it in the same environment.
fn in_control(moment: &Moment<Machine>) -> Vec<NodeId> {
    let thread = moment.state.thread();
    let control = thread.opening().or(moment.event().map(|event| event.node));
    let waiting = thread.continuation.last().filter(|frame| frame.env.id() == thread.env.id()).map(|frame| frame.node);
    control.into_iter().chain(waiting).collect()
}

/// The names in some expressions, the outermost first.
fn mentioned(tree: &Tree, starts: Vec<NodeId>) -> Vec<Symbol> {
    let mut names = Vec::new();
    for start in starts {
        let mut nodes = vec![start];
        for at in 0..SEARCHED_NODES {
            let Some(&node) = nodes.get(at) else { break };
            match &tree[node] {
                Kind::Name(name) => names.push(*name),

                Kind::Call(call) => {
                    if let Callee::Procedure { name, .. } = call.callee {
                        names.push(name.name);
                    }
                }
                kind => names.extend(kind.assigned().map(|target| target.name)),
            }
            nodes.extend(tree[node].children().into_iter().take(SEARCHED_NODES));
        }
    }
    names
}

/// Stands between a call's own bindings and the environment that it started from.
struct Divider {
    function: NodeId,
    outer: Env,
}

impl Divider {
    fn row(&self, notation: Notation, width: usize) -> Row {
        let (name, outer) = (notation.function_label(self.function, 0), notation.env_name(&self.outer));
        let (long, short) = match notation.machine.semantics.scope {
            Scope::Static => (format!("── captured by {name}: {outer} ──"), format!("─ {name} keeps {outer}")),
            _ => (format!("── caller of {name}: {outer} ──"), format!("─ {name}'s caller {outer}")),
        };
        Row::of(Role::Dim, if text::width(&long) <= width { long } else { short })
            .aimed(Target::Env(self.outer.clone()))
    }
}

enum Line<'a> {
    Divider(Divider),
    Binding(&'a Link, &'a Env),
    Other(Row),
}

/// Each divider, after so many bindings.
fn dividers(machine: &Machine, env: &Env, mut function: Option<NodeId>) -> Vec<(usize, Divider)> {
    let (mut dividers, mut rest, mut above) = (Vec::new(), env.clone(), 0);
    while function.is_some() && dividers.len() < MAX_CALLS {
        let call = Call::newest(machine.tree(), &rest, function, MAX_BINDINGS);
        let Some(called) = call.function else { break };
        above += call.groups.iter().map(|env| group(env).count()).sum::<usize>();
        dividers.push((above, Divider { function: called, outer: call.outer.clone() }));
        (function, rest) = (call.outer_function(machine), call.outer);
    }
    dividers
}

fn lines<'a>(machine: &'a Machine, env: &'a Env, function: Option<NodeId>) -> Vec<Line<'a>> {
    let (tree, note) = (machine.tree(), |text: String| Line::Other(Row::of(Role::Dim, text)));
    let mut lines: Vec<Line> =
        env.links().take(MAX_BINDINGS).map(|(link, headed)| Line::Binding(link, headed)).collect();
    for (above, divider) in dividers(machine, env, function).into_iter().rev() {
        lines.insert(above.min(lines.len()), Line::Divider(divider));
    }
    if form(machine) == JudgmentForm::State {
        lines.reverse();
    }
    if let Some(more) = (env.len() as usize).checked_sub(MAX_BINDINGS).filter(|&more| more > 0) {
        lines.push(note(format!("… {}", plural(more as u64, "older binding"))));
    }
    if machine.has_pruned() {
        lines.push(note("… older shadowed bindings were dropped".into()));
    }
    if lines.is_empty() {
        lines.push(note("no bindings".into()));
    }
    if !tree.functions.is_empty() {
        lines.push(note("── functions Λ ──".into()));
        let definition = |&it| {
            Line::Other(
                Row::of(Role::Plain, crate::view::expression(&machine.program, it, 100))
                    .aimed(Target::Code(tree.span(it))),
            )
        };
        lines.extend(tree.functions.iter().take(MAX_BINDINGS).map(definition));
    }
    lines
}

/// What the last step did to a binding.
fn remark(moment: &Moment<Machine>, link: &Link) -> Option<&'static str> {
    let (before, event) = moment.last.as_ref()?;
    let (this, cell) = (
        Binding { binder: link.binder, env: link.id },
        if let Slot::Cell(cell) = link.slot { Some(cell) } else { None },
    );
    match event.action {
        Action::Lookup { binding, .. } if binding == this => Some("read"),
        Action::Rule(_, Some(binding)) if binding == this && event.written(&moment.state).next().is_none() => {
            Some("read")
        }
        _ if link.id > before.newest_env() && form(before) != JudgmentForm::State => Some("new"),
        _ if event.written(&moment.state).any(|written| Some(written) == cell) => Some("changed"),
        _ => None,
    }
}

fn binding(notation: Notation, env: &Env, link: &Link, headed: &Env, remark: Option<&str>, width: usize) -> Row {
    let (machine, tree) = (notation.machine, notation.machine.tree());
    let is_state = form(machine) == JudgmentForm::State;
    let (cell, value) = match link.slot {
        Slot::Hoisted(block, _) => {
            return Row::of(Role::Name, notation.hoisted(block)).aimed(Target::Code(tree.span(block)));
        }
        Slot::Cell(cell) => (Some(cell), machine.store()[cell].clone()),
        _ => (None, link.value(headed)),
    };
    let is_visible = env.sees(link);
    let address = match cell {
        Some(cell) if !is_state => format!("{} = ", notation.address(cell)),
        _ => String::new(),
    };
    let head = Row::of(Role::Name, &tree[link.name]).with(Role::Dim, " ↦ ").with(Role::Address, address);
    let mark = remark.map_or(String::new(), |remark| format!(" ◂ {remark}"));
    let line = machine.program.source.line_of(tree[link.binder].span.start);
    let note = match tree[link.binder].role {
        _ if !is_visible => "shadowed".to_owned(),
        BinderRole::Implied => String::new(),
        _ => format!("line {line}"),
    };
    let reserved = text::width(&mark) + if is_visible { 0 } else { note.len() + 2 };
    let room = width.saturating_sub(head.width() + reserved).max(8);
    let kept = if let Value::Thunk(thunk) = &value { machine.remembered(thunk) } else { None };
    let shown = match kept {
        Some(kept) => format!("{} ⇓ {}", notation.value(&value, room * 2 / 3), notation.value(kept, room / 3)),
        None => notation.value(&value, room),
    };
    // A closure that is too long even by name keeps its environment, since the row has a name of its own.
    let shown = match value.closure() {
        Some((function, env)) if head.width() + text::width(&shown) > width => {
            let rest = format!(", {}⟩", notation.env_name(env));
            format!(
                "⟨{}{rest}",
                text::balanced(
                    &notation.function_label(function, 0),
                    room.saturating_sub(text::width(&rest) + 1).max(2)
                )
            )
        }
        _ => shown,
    };
    // In a narrow pane the colour and the arrow say enough.
    let mark = if head.width() + text::width(&shown) + text::width(&mark) > width && remark.is_some() {
        " ◂".to_owned()
    } else {
        mark
    };
    let row = head.with(if remark.is_some() { Role::Changed } else { Role::Plain }, shown).with(Role::Changed, mark);
    let row = if row.width() + note.len() + 2 <= width || !is_visible { row.noted(&note, width) } else { row };
    let row = if is_visible {
        row.compared(&tree[link.name], (tree[link.binder].span, value.likeness()))
    } else {
        row.toned(Role::Dim)
    };
    row.aimed(Target::Binding { binding: Binding { binder: link.binder, env: link.id }, cell, value })
}
