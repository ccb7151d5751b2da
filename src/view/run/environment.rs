//! The environment pane: the newest binding first, and the shadowed ones still in view.

use super::form;
use crate::lang::JudgmentForm;
use crate::machine::{Action, Binding, Env, Link, Machine, Slot, Value};
use crate::syntax::{BinderRole, Scope, plural};
use crate::timeline::Moment;
use crate::view::{Listing, Notation, Role, Row, Size, Target, expression, text};

/// Rows past these are summed up in one.
const MAX_BINDINGS: usize = 2000;

pub fn listing(moment: &Moment<Machine>, size: Size) -> Listing<'_> {
    let (machine, notation) = (&moment.state, Notation::new(&moment.state));
    let title = match form(machine) {
        JudgmentForm::State => format!("State {}", notation.store_name(machine.store())),
        _ => format!("Environment {}", notation.env_name(&machine.thread().env)),
    };
    let lines = lines(machine, &machine.thread().env);
    let anchor = lines.iter().position(|line| matches!(line, Line::Binding(link, _) if remark(moment, link).is_some()));
    let len = lines.len();
    let row = move |index: usize| match lines[index] {
        Line::Binding(link, headed) => {
            binding(machine, &machine.thread().env, link, headed, remark(moment, link), size.width)
        }
        Line::Other(ref row) => row.clone(),
    };
    Listing::new(title, len, row).anchored(anchor.or(Some(0)))
}

/// Any environment, for inspecting.
pub fn rows(machine: &Machine, env: &Env, width: usize) -> Vec<Row> {
    let row = |line| match line {
        Line::Binding(link, headed) => binding(machine, env, link, headed, None, width),
        Line::Other(row) => row,
    };
    lines(machine, env).into_iter().map(row).collect()
}

enum Line<'a> {
    Binding(&'a Link, &'a Env),
    Other(Row),
}

fn lines<'a>(machine: &'a Machine, env: &'a Env) -> Vec<Line<'a>> {
    let (tree, note) = (machine.tree(), |text: String| Line::Other(Row::of(Role::Dim, text)));
    let (mut lines, mut param) = (Vec::new(), None);
    for (link, headed) in env.links().take(MAX_BINDINGS) {
        lines.push(Line::Binding(link, headed));
        param = param.or((tree[link.binder].role == BinderRole::Parameter).then_some(link.binder));
        if link.parent.id() != link.id
            && let Some(param) = param.take()
            && !link.parent.is_empty()
            && lines.len() < 100
        {
            let name = tree[param].function.and_then(|function| tree.function_name(function)).unwrap_or("the function");
            let outer = Notation::new(machine).env_name(&link.parent);
            lines.push(note(match machine.semantics.scope {
                Scope::Static => format!("── captured by {name}: {outer} ──"),
                _ => format!("── caller of {name}: {outer} ──"),
            }));
        }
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
    if env.is_empty() {
        lines.push(note("no bindings".into()));
    }
    if !tree.functions.is_empty() {
        lines.push(note("── functions Λ ──".into()));
        let definition = |&it| {
            Line::Other(Row::of(Role::Plain, expression(&machine.program, it, 100)).aimed(Target::Code(tree.span(it))))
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
        _ if link.id > before.newest_env() && form(before) != JudgmentForm::State => Some("new"),
        _ if event.written(&moment.state).any(|written| Some(written) == cell) => Some("changed"),
        _ => None,
    }
}

fn binding(machine: &Machine, env: &Env, link: &Link, headed: &Env, remark: Option<&str>, width: usize) -> Row {
    let (tree, notation, is_state) = (machine.tree(), Notation::new(machine), form(machine) == JudgmentForm::State);
    let (cell, value) = match link.slot {
        Slot::Hoisted(block, _) => {
            return Row::of(Role::Name, notation.hoisted(block)).aimed(Target::Code(tree.span(block)));
        }
        Slot::Cell(cell) => (Some(cell), machine.store()[cell].clone()),
        _ => (None, Notation::slot(link, headed)),
    };
    let is_visible = env.sees(link);
    let address = match cell {
        Some(cell) if !is_state => format!("{} = ", Notation::address(cell)),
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
    let row = head.with(if remark.is_some() { Role::Changed } else { Role::Plain }, shown).with(Role::Changed, mark);
    let row = if row.width() + note.len() + 2 <= width || !is_visible { row.noted(&note, width) } else { row };
    let row = if is_visible {
        row.compared(&tree[link.name], (tree[link.binder].span, value.likeness()))
    } else {
        row.toned(Role::Dim)
    };
    row.aimed(Target::Binding { binding: Binding { binder: link.binder, env: link.id }, cell, value })
}
