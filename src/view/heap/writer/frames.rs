//! The box of a call, or of the top level.

use super::{NAME_WIDTH, TITLE_WIDTH, Writer};
use crate::analysis::calls::group;
use crate::analysis::heap::Thing;
use crate::machine::{Env, Link, Slot, Value};
use crate::syntax::{BinderRole, NodeId, Scope};
use crate::view::heap::gather::{Frame, Standing, content};
use crate::view::heap::item::{Item, ItemId, Line, MOST_FIELDS};
use crate::view::{Notation, Spelling, text};

impl Writer<'_> {
    pub fn frame_id(&self, index: usize) -> ItemId {
        let Frame { call, is_branch, .. } = &self.gathered.frames[index];
        match (call.function, call.groups.last()) {
            (None, _) if !is_branch => ItemId::TopLevel,
            (_, Some(oldest)) => ItemId::Frame(oldest.id()),
            (function, None) => ItemId::BareCall(function.unwrap_or_default(), call.outer.id()),
        }
    }

    pub fn frame(&self, index: usize) -> Item {
        let (frame, id) = (&self.gathered.frames[index], self.frame_id(index));
        let (mut functions, mut lines) = (Vec::new(), Vec::new());
        for (link, headed) in self.bindings(frame) {
            let mut line = self.binding(link, headed);
            line.link.take_if(|it| it.to == id);
            if line.link.is_none() && self.is_fixed_function(link, headed) { &mut functions } else { &mut lines }
                .push(line);
        }
        lines.splice(..0, folded_functions(functions));
        // Under dynamic scope the outer call is the caller, whose box is the one above.
        let is_on_stack = id == ItemId::TopLevel || frame.standing == Standing::Active;
        if !is_on_stack || self.moment.state.semantics.scope == Scope::Static {
            let outer = self.link_to_call(&frame.call.outer);
            lines.extend(outer.map(|link| Line { link: Some(link), ..Line::note("outer") }));
        }
        let mut item = Item {
            thing: frame.call.groups.first().cloned().map(Thing::Env),
            caption: if is_on_stack || frame.is_branch { "" } else { "returned" },
            is_on_stack,
            is_current: index == 0,
            ..Item::new(id, self.frame_title(index), lines)
        };
        item.shorten(2 * MOST_FIELDS);
        item
    }

    /// The oldest first.
    fn bindings<'f>(&self, frame: &'f Frame) -> Vec<(&'f Link, &'f Env)> {
        let (call, machine) = (&frame.call, &self.moment.state);
        let mut bindings = Vec::new();
        for (age, env) in call.groups.iter().enumerate().rev() {
            // A call binds some names again that its outer environment shows, such as its function's own.
            let is_repeated = |link: &Link| {
                let binder = &machine.tree()[link.binder];
                let is_of_call = call.has_parameters && age + 1 == call.groups.len();
                is_of_call && binder.function.is_none() && binder.role != BinderRole::Implied
            };
            let rows = Frame::rows(machine, env).into_iter().rev();
            bindings.extend(rows.filter(|(link, _)| !is_repeated(link) || matches!(link.slot, Slot::Cell(_))));
        }
        bindings
    }

    fn is_fixed_function(&self, link: &Link, headed: &Env) -> bool {
        let tree = self.moment.state.tree();
        let is_variable = tree[link.binder].function.is_some_and(|it| tree.owners().of_binder(link.binder) == Some(it))
            || tree.owners().is_assigned(link.name);
        !is_variable && content(&self.moment.state, (link, headed)).closure().is_some()
    }

    fn binding(&self, link: &Link, headed: &Env) -> Line {
        let label = text::clip(&self.moment.state.tree()[link.name], NAME_WIDTH);
        let is_new = self.moment.last.as_ref().is_some_and(|(before, _)| link.id > before.newest_env());
        let line = match link.slot {
            Slot::Hoisted(block, _) => return Line::note(self.notation.hoisted(block)),
            Slot::Cell(cell) if self.shared.contains(&cell) => self.holding(&Value::Box(cell)),
            Slot::Cell(cell) => self.cell(cell),
            _ => self.holding(&link.value(headed)),
        };
        Line { label, is_changed: line.is_changed || is_new, is_slot: false, ..line }
    }

    pub(super) fn frame_title(&self, index: usize) -> String {
        let frame = &self.gathered.frames[index];
        match frame.call.function {
            _ if frame.is_branch => "inner let".to_owned(),
            Some(function) => self.call_title(frame, function),
            None => "top level".to_owned(),
        }
    }

    /// `push(121)`, with the arguments as they were at the call.
    fn call_title(&self, frame: &Frame, function: NodeId) -> String {
        let (tree, name) = (self.moment.state.tree(), self.notation.function_label(function, 0));
        let (Some(env), true) = (frame.call.groups.last(), frame.call.has_parameters) else {
            return format!("{name}()");
        };
        let mut titles = self.brief.knowledge.titles.borrow_mut();
        let title = || {
            let is_parameter = |(link, _): &(&Link, &Env)| tree[link.binder].function.is_some();
            let parameters: Vec<_> = group(env).take(MOST_FIELDS).filter(is_parameter).collect();
            let timeline = self.brief.timeline;
            let mut then = None;
            if parameters.iter().any(|(link, _)| tree.owners().is_assigned(link.name)) {
                then = timeline.first_where(|it| it.newest_env() >= env.id()).map(|step| timeline.state_at(step));
            }
            let machine = then.as_ref().unwrap_or(&self.moment.state);
            let argument = |&row| Notation::spelled(machine, Spelling::Plain).argument(&content(machine, row), 12);
            let arguments: Vec<String> = parameters.iter().rev().map(argument).collect();
            text::balanced(&format!("{name}({})", arguments.join(", ")), TITLE_WIDTH)
        };
        titles.entry(env.id()).or_insert_with(title).clone()
    }
}

/// One line for all the functions that never change.
fn folded_functions(functions: Vec<Line>) -> Option<Line> {
    let names: Vec<String> = functions.iter().map(|line| format!("{}()", line.label)).collect();
    let listed = names.join(" ");
    let label = if text::width(&listed) <= NAME_WIDTH - 2 || names.len() == 1 {
        listed
    } else {
        format!("{} functions", names.len())
    };
    (!functions.is_empty()).then(|| Line { is_changed: functions.iter().any(|it| it.is_changed), ..Line::note(label) })
}
