//! Values as a program would say them: a closure by its name, a record by its contents. A cut takes the least
//! important part first, and keeps the brackets.

use super::{Notation, Spelling, Work, number};
use crate::lang::FunctionStyle;
use crate::machine::{Addr, Value};
use crate::syntax::{BinderRole, Kind, NodeId, grouped, plural};
use crate::view::text;

/// A function without a name is written out if it is no longer than this.
const SHORT_FUNCTION: usize = 24;
/// Lists are looked into this deep.
const LEVELS: usize = 4;

impl Notation<'_> {
    /// It is longer than `width` only where anything shorter could be mistaken for another value.
    pub(super) fn plain(self, value: &Value, width: usize, level: usize) -> String {
        let around =
            |open: &str, middle: String, env, close: &str| format!("{open}{middle}, {}{close}", self.env_name(env));
        match value {
            Value::Unit => "unit".to_owned(),
            Value::Number(number) => number::abbreviated(number, width),
            Value::Closure(function, env) => {
                around("⟨", self.function_label(*function, width.saturating_sub(7)), env, "⟩")
            }
            Value::Defaulted(closure) => {
                let default =
                    if level < LEVELS { self.plain(&closure.default, 8, level + 1) } else { "…".to_owned() };
                around("⟨", format!("{}(={default})", self.function_label(closure.function, 0)), &closure.env, "⟩")
            }
            Value::Thunk(thunk) => {
                around("⟨⟨", self.code(thunk.node, width.saturating_sub(9).max(4)), &thunk.env, "⟩⟩")
            }
            Value::Record(literal, first) => self.record(*literal, *first, width, level),
            Value::Cons(cons) => self.items(value.items(), cons.len as usize, width, level),
            Value::Int(_) | Value::Bool(_) | Value::Unset | Value::Nil | Value::Box(_) | Value::Lock(_) => {
                self.short(value)
            }
            Value::Object(_) | Value::Continuation(_) | Value::Freed => self.short(value),
            Value::Variant(_) if level > 0 => Notation { spelling: Spelling::Course, ..self }.value(value, width),
            Value::Variant(_) => text::balanced(&self.write(vec![Work::Value(value.clone())], width, true), width),
        }
    }

    fn short(self, value: &Value) -> String {
        Notation { spelling: Spelling::Course, ..self }.value(value, 200)
    }

    /// `#3`, for the third record that the run made.
    pub fn record_name(self, first: Addr) -> String {
        format!("#{}", self.machine.census().record_number(first))
    }

    /// What a program would call a cell: `count`, or `#2.key` for a field. A box has only its address.
    pub fn cell_name(self, cell: Addr) -> String {
        let (tree, store) = (self.machine.tree(), self.machine.store());
        let Some(owner) = store.get(cell).and(store.owner(cell)) else { return self.address(cell) };
        match self.machine.census().holder(cell) {
            Some(holder) if tree[owner].role == BinderRole::Field => {
                format!("{}.{}", self.argument(&holder, 40), tree.name_of(owner))
            }
            _ => tree.name_of(owner).to_owned(),
        }
    }

    /// A word that no other function of the program has: its name, with its place if that is shared.
    pub fn function_label(self, function: NodeId, width: usize) -> String {
        let (program, tree) = (&self.machine.program, self.machine.tree());
        let namesakes = tree.owners().namesakes(function);
        let name = match (tree.function_name(function), tree.function(function).class) {
            (Some(name), _) if namesakes.is_empty() => return name.to_owned(),
            (Some(name), Some(class)) => return format!("{}.{name}", tree.class_name(class)),
            (Some(name), None) => name.to_owned(),
            (None, _) => {
                let whole = match self.style().function {
                    FunctionStyle::Tuple => self.code(function, 2 * SHORT_FUNCTION),
                    FunctionStyle::Lambda | FunctionStyle::Proc | FunctionStyle::Triple => {
                        self.function(function, 2 * SHORT_FUNCTION)
                    }
                };
                if text::width(&whole) <= width.min(SHORT_FUNCTION) {
                    return whole;
                }
                match (program.language.notation.function, tree.function(function).params.first()) {
                    (FunctionStyle::Lambda, Some(&param)) => format!("λ{}", tree.name_of(param)),
                    _ => "proc".to_owned(),
                }
            }
        };
        let (line, start) = (program.line(function), tree.span(function).start);
        if namesakes.iter().any(|&other| program.line(other) == line) {
            return format!("{name}@{line}:{}", start - program.source.line_span(line).start + 1);
        }
        format!("{name}@{line}")
    }

    fn record(self, literal: NodeId, first: Addr, width: usize, level: usize) -> String {
        let (tree, name) = (self.machine.tree(), self.record_name(first));
        let Kind::Record(fields) = &tree[literal] else { return name };
        if level > 0 {
            return name;
        }
        let field = |(at, &(binder, _)): (usize, &(_, _))| {
            let value = self.plain(&self.machine.store()[first.offset(at)], width / 2, level + 1);
            format!("{}: {value}", tree.name_of(binder))
        };
        let room = width.saturating_sub(name.len() + 1);
        match fitting(fields.iter().enumerate().map(field), fields.len(), ["{", "}"], room).as_str() {
            "{…}" => name,
            contents => format!("{contents} {name}"),
        }
    }

    /// A value as an argument of a call: a record by its number, and a function or a thunk without its environment.
    pub fn argument(self, value: &Value, width: usize) -> String {
        match (value, value.closure()) {
            (Value::Record(_, first), _) => self.record_name(*first),
            (Value::Thunk(thunk), _) => format!("⟨⟨{}⟩⟩", self.code(thunk.node, width.saturating_sub(4).max(4))),
            (_, Some((function, _))) => self.function_label(function, width),
            (_, None) => self.value(value, width),
        }
    }

    /// `[1, 4, 9]`, for so many items.
    pub fn items<'v>(self, items: impl Iterator<Item = &'v Value>, len: usize, width: usize, level: usize) -> String {
        if level >= LEVELS {
            return "[…]".to_owned();
        }
        let room = width.saturating_sub(if len > 1 { 5 } else { 2 });
        let (shown, count) = (
            fitting(items.map(|item| self.plain(item, room, level + 1)), len, ["[", "]"], width),
            format!("[{}]", plural(len as u64, "item")),
        );
        if shown == "[…]" && count.len() <= width { count } else { shown }
    }
}

/// As many of `len` parts as fit between brackets, and how many more there are if that fits too.
fn fitting(parts: impl Iterator<Item = String>, len: usize, [open, close]: [&str; 2], width: usize) -> String {
    let (mut shown, mut used): (Vec<String>, usize) = (Vec::new(), 0);
    for part in parts {
        used += text::width(&part) + 2;
        if used > width {
            break;
        }
        shown.push(part);
    }
    let written = |shown: &[String], rest: &str| {
        let parts = shown.iter().map(String::as_str).chain((!rest.is_empty()).then_some(rest));
        format!("{open}{}{close}", parts.collect::<Vec<_>>().join(", "))
    };
    if shown.len() == len {
        return written(&shown, "");
    }
    let is_counted = len - shown.len() > 5 && width > 28;
    loop {
        let rest =
            if is_counted { format!("… {} more", grouped((len - shown.len()) as u64)) } else { "…".to_owned() };
        let text = written(&shown, &rest);
        if text::width(&text) <= width || shown.pop().is_none() {
            return text;
        }
    }
}
