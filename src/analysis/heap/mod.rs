//! Turns a machine's state into a graph of the things that point at each other.
//!
//! The heap pane draws that graph, and the collectors work on it. `reach.rs` finds which things are still alive.

mod graph;
mod reach;

pub use graph::{HeapGraph, Vertex};
pub use reach::Reach;

use crate::analysis::calls;
use crate::machine::{Addr, Env, EnvId, Frame, Keep, Machine, Make, Meaning, Object, Slot, ThreadId, Value, Variant};
use crate::syntax::{BinderId, BinderRole, Kind, NodeId, Tree, intern};

/// Anything that has an identity, and so can be shared.
#[derive(Clone)]
pub enum Thing {
    /// What the threads hold: their environments, values and continuations.
    Roots,
    /// The bindings that were made together, at the head of this environment.
    Env(Env),
    /// A variable's cell or a box. The cells of a record or an object are part of it.
    Cell(Addr),
    /// A closure, a thunk, a record, an object, a list cell, a continuation or a variant.
    Value(Value),
}

/// The same at every step at which the thing exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ThingId {
    Roots,
    Env(EnvId),
    Cell(Addr),
    Record(Addr),
    Closure(NodeId, EnvId),
    Thunk(NodeId, EnvId, Option<u32>),
    /// Objects, list cells, continuations, variants and closures with defaults are numbered together.
    Numbered(u32),
}

#[derive(Clone)]
pub struct Field {
    pub label: Label,
    /// The cell that holds it, inside a record or an object.
    pub cell: Option<Addr>,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Name(BinderId),
    Part(&'static str),
    /// The environment or the value of a thread.
    Register(ThreadId, &'static str),
    /// Something that a frame holds.
    Frame(ThreadId),
}

impl Label {
    pub fn of_field(tree: &Tree, variant: &Variant, at: usize) -> Label {
        const FIRST: [&str; 9] = ["v₁", "v₂", "v₃", "v₄", "v₅", "v₆", "v₇", "v₈", "v₉"];
        match &variant.make {
            Make::Declared(form) => Label::Part(form.labels[at]),
            Make::Constructor(_) | Make::Constructed(_) => {
                Label::Part(FIRST.get(at).copied().unwrap_or_else(|| intern(&format!("v{}", at + 1))))
            }
            Make::Record(literal) => match &tree[*literal] {
                Kind::Record(fields) => Label::Name(fields[at].0),
                _ => unreachable!("records are made by their literals"),
            },
            Make::TypeAbstraction(_) => Label::Part("env"),
        }
    }
}

#[derive(Clone)]
pub enum Content {
    Scalar(Value),
    EmptyEnv,
    Pointer(Thing),
}

impl Content {
    pub fn of(value: &Value) -> Content {
        match value {
            Value::Box(cell) => Content::Pointer(Thing::Cell(*cell)),
            _ if value.is_plain() => Content::Scalar(value.clone()),
            Value::Variant(variant) if variant.fields.is_empty() => Content::Scalar(value.clone()),
            _ => Content::Pointer(Thing::Value(value.clone())),
        }
    }

    /// A piece of program and a name are no part of the heap.
    pub fn of_meaning(meaning: &Meaning) -> Option<Content> {
        match meaning {
            Meaning::Value(value) => Some(Content::of(value)),
            Meaning::Env(env) => Some(Content::of_env(env)),
            Meaning::Code(_) | Meaning::Name(..) | Meaning::Memory(_) | Meaning::Type(_) => None,
        }
    }

    fn of_env(env: &Env) -> Content {
        if env.is_empty() { Content::EmptyEnv } else { Content::Pointer(Thing::Env(env.clone())) }
    }

    pub fn target(&self) -> Option<&Thing> {
        if let Content::Pointer(thing) = self { Some(thing) } else { None }
    }
}

impl Thing {
    pub fn id(&self) -> ThingId {
        match self {
            Thing::Env(env) => ThingId::Env(env.id()),
            Thing::Cell(cell) => ThingId::Cell(*cell),
            Thing::Value(Value::Record(_, first)) => ThingId::Record(*first),
            Thing::Value(Value::Closure(function, env)) => ThingId::Closure(*function, env.id()),
            Thing::Value(Value::Thunk(thunk)) => ThingId::Thunk(
                thunk.node,
                thunk.env.id(),
                if let Keep::InMemo(memo) = thunk.keep { Some(memo) } else { None },
            ),
            Thing::Value(Value::Object(Object { id, .. })) => ThingId::Numbered(*id),
            Thing::Value(Value::Cons(cons)) => ThingId::Numbered(cons.id),
            Thing::Value(Value::Defaulted(closure)) => ThingId::Numbered(closure.id),
            Thing::Value(Value::Continuation(captured)) => ThingId::Numbered(captured.id),
            Thing::Value(Value::Variant(variant)) => ThingId::Numbered(variant.id),
            Thing::Roots | Thing::Value(_) => ThingId::Roots,
        }
    }

    /// The address after its last cell, if it is made of cells.
    pub fn cells_end(&self, machine: &Machine) -> Option<Addr> {
        match self {
            Thing::Cell(cell) => Some(cell.offset(1)),
            Thing::Value(Value::Record(literal, first)) => {
                Some(first.offset(machine.tree()[*literal].children().len()))
            }
            Thing::Value(Value::Object(object)) => {
                Some(object.fields.offset(machine.tree().fields(object.class).len()))
            }
            _ => None,
        }
    }

    /// Its first fields, up to a limit.
    pub fn fields(&self, machine: &Machine, limit: usize) -> Vec<Field> {
        let mut fields = Vec::new();
        self.visit(machine, limit, &mut |field| fields.push(field));
        fields.truncate(limit);
        fields
    }

    /// Calls `see` on each field, looking at no more than the newest `frames` frames of any continuation.
    pub fn visit(&self, machine: &Machine, frames: usize, see: &mut impl FnMut(Field)) {
        let mut part = |name, content| see(Field { label: Label::Part(name), cell: None, content });
        match self {
            Thing::Roots => {
                for thread in
                    machine.threads().filter(|thread| thread.id == machine.thread().id || thread.result().is_none())
                {
                    let register =
                        |name, content| Field { label: Label::Register(thread.id, name), cell: None, content };
                    see(register("env", Content::of_env(&thread.env)));
                    thread.value().into_iter().for_each(|value| see(register("value", Content::of(value))));
                    thread.continuation.iter().rev().take(frames).for_each(|frame| visit_frame(thread.id, frame, see));
                }
            }
            Thing::Env(env) => visit_env(machine, env, see),
            Thing::Cell(cell) => part("", Content::of(&machine.store()[*cell])),
            Thing::Value(Value::Closure(_, env)) => part("env", Content::of_env(env)),
            Thing::Value(Value::Defaulted(closure)) => {
                part("default", Content::of(&closure.default));
                part("env", Content::of_env(&closure.env));
            }
            Thing::Value(Value::Thunk(thunk)) => {
                part("env", Content::of_env(&thunk.env));
                machine.remembered(thunk).into_iter().for_each(|value| part("value", Content::of(value)));
            }
            Thing::Value(Value::Cons(cons)) => {
                part("car", Content::of(&cons.head));
                part("cdr", Content::of(&cons.tail));
            }
            Thing::Value(Value::Variant(variant)) => {
                for (at, field) in variant.fields.iter().enumerate() {
                    let label = Label::of_field(machine.tree(), variant, at);
                    Content::of_meaning(field)
                        .into_iter()
                        .for_each(|content| see(Field { label, cell: None, content }));
                }
            }
            Thing::Value(Value::Continuation(captured)) => {
                captured.frames.iter().rev().take(frames).for_each(|frame| visit_frame(ThreadId::MAIN, frame, see));
            }
            Thing::Value(Value::Record(literal, first)) => {
                let Kind::Record(fields) = &machine.tree()[*literal] else { return };
                visit_cells(machine, *first, fields.iter().map(|&(field, _)| field), see);
            }
            Thing::Value(Value::Object(object)) => {
                visit_cells(
                    machine,
                    object.fields,
                    machine.tree().fields(object.class).iter().map(|&(_, field)| field),
                    see,
                );
            }
            Thing::Value(_) => {}
        }
    }
}

fn visit_frame(thread: ThreadId, frame: &Frame, see: &mut impl FnMut(Field)) {
    let known = frame.attempt().into_iter().flat_map(|it| it.holdings()).filter_map(|it| Content::of_meaning(&it));
    let is_more = |it: &Content| !matches!(it, Content::Pointer(Thing::Env(env)) if env.is(&frame.env));
    let held = std::iter::once(&frame.held).chain(frame.gathered()).map(Content::of).chain(known.filter(is_more));
    for content in std::iter::once(Content::of_env(&frame.env)).chain(held).filter(|content| content.target().is_some())
    {
        see(Field { label: Label::Frame(thread), cell: None, content });
    }
}

fn visit_cells(machine: &Machine, first: Addr, names: impl Iterator<Item = BinderId>, see: &mut impl FnMut(Field)) {
    for (cell, name) in (first.0..).map(Addr).zip(names) {
        see(Field { label: Label::Name(name), cell: Some(cell), content: Content::of(&machine.store()[cell]) });
    }
}

fn visit_env(machine: &Machine, env: &Env, see: &mut impl FnMut(Field)) {
    let tree = machine.tree();
    let group: Vec<_> = calls::group(env).collect();
    let mut bound = |binder, content| see(Field { label: Label::Name(binder), cell: None, content });
    for &(link, headed) in group.iter().rev() {
        match &link.slot {
            // A method reaches the cells of its fields through `self`.
            Slot::Cell(_) if tree[link.binder].role == BinderRole::Field => {}
            Slot::Cell(_) | Slot::Value(_) | Slot::Recursive(_) | Slot::Mutual(..) | Slot::Procedure(..) => {
                bound(link.binder, Content::of(&link.value(headed)))
            }
            Slot::Hoisted(block, first) => {
                let Kind::Hoist(hoist) = &tree[*block] else { continue };
                for (at, &variable) in hoist.variables.iter().enumerate() {
                    bound(variable, Content::Pointer(Thing::Cell(first.offset(at))));
                }
            }
        }
    }
    if let Some((oldest, _)) = group.last().filter(|(oldest, _)| !oldest.parent.is_empty()) {
        see(Field { label: Label::Part("outer"), cell: None, content: Content::of_env(&oldest.parent) });
    }
}
