//! What is written of each of the machine's things, in the list, DOT and JSON.

use crate::analysis::heap::{Content, Field, Label, Thing, Vertex};
use crate::machine::{Action, Machine, Value};
use crate::syntax::BinderRole;
use crate::timeline::Moment;
use crate::view::{Notation, Spelling, text};

pub struct Card {
    pub title: String,
    pub entries: Vec<CardLine>,
    /// Whether the last step made it or wrote to it.
    pub is_changed: bool,
}

pub struct CardLine {
    pub label: String,
    /// A scalar, or the name of what it points at.
    pub text: String,
    /// For a pointer, the index of its field.
    pub field: Option<usize>,
}

impl Card {
    /// A card with at most `most` fields, each cut to `width`.
    pub fn new(moment: &Moment<Machine>, spelling: Spelling, vertex: &Vertex, most: usize, width: usize) -> Card {
        let (machine, notation) = (&moment.state, Notation::spelled(&moment.state, spelling));
        let note = |label: String| CardLine { label, text: String::new(), field: None };
        let mut entries: Vec<CardLine> = match &vertex.thing {
            Thing::Value(Value::Thunk(thunk)) => Some(notation.code(thunk.node, width)),
            Thing::Value(value) => {
                value.closure().map(|(function, _)| text::balanced(&notation.function(function, width), width))
            }
            _ => None,
        }
        .into_iter()
        .map(note)
        .collect();
        let classes = if let Thing::Value(Value::Object(object)) = &vertex.thing {
            machine.tree().fields(object.class)
        } else {
            &[]
        };
        for (index, field) in vertex.fields.iter().enumerate().take(most) {
            if let Some(&(class, _)) = classes.get(index).filter(|it| index == 0 || classes[index - 1].0 != it.0) {
                entries.push(note(format!("[{}]", machine.tree().class_name(class))));
            }
            let text = match &field.content {
                Content::Scalar(value) => notation.value(value, width * 2 / 3),
                Content::EmptyEnv => "∅".to_owned(),
                Content::Pointer(thing) => name(notation, thing),
            };
            entries.push(CardLine {
                label: text::clip(&label(machine, field.label), width / 2),
                text,
                field: field.content.target().map(|_| index),
            });
        }
        entries.extend((vertex.fields.len() > most).then(|| note("…".to_owned())));
        Card {
            title: title(notation, &vertex.thing),
            entries,
            is_changed: is_changed(moment, &vertex.thing, &vertex.fields),
        }
    }
}

impl CardLine {
    /// Where an arrow says what a pointer points at, only addresses and environments are named too.
    pub fn shown(&self) -> &str {
        let is_named =
            text::width(&self.text) <= 8 && self.text.ends_with(|c: char| c.is_numeric()) && !self.text.contains('#');
        if self.field.is_none() || is_named { &self.text } else { "●" }
    }
}

/// A short name for a thing, the same at every step.
pub fn name(notation: Notation, thing: &Thing) -> String {
    match thing {
        Thing::Roots => "roots".to_owned(),
        Thing::Env(env) => notation.env_name(env),
        Thing::Cell(cell) => notation.address(*cell),
        Thing::Value(Value::Record(_, first)) => format!("record {}", notation.record_name(*first)),
        Thing::Value(Value::Cons(cons)) => format!("cons#{}", cons.id),
        Thing::Value(Value::Thunk(_)) => "thunk".to_owned(),
        Thing::Value(Value::Continuation(captured)) => text::indexed("κ", captured.id),
        Thing::Value(value) => match value.closure() {
            Some((function, _)) => format!("⟨{}⟩", notation.function_label(function, 0)),
            None => notation.value(value, 20),
        },
    }
}

fn title(notation: Notation, thing: &Thing) -> String {
    let (name, machine, tree) = (name(notation, thing), notation.machine, notation.machine.tree());
    match thing {
        Thing::Cell(cell) => match machine.store().owner(*cell) {
            Some(owner) => format!(
                "{name} {}{}",
                if tree[owner].role == BinderRole::Field { "." } else { "" },
                text::clip(tree.name_of(owner), 12)
            ),
            None => format!("{name} box"),
        },
        Thing::Value(value) if value.closure().is_some() => format!("closure {name}"),
        _ => name,
    }
}

pub fn label(machine: &Machine, label: Label) -> String {
    let of = |thread: crate::machine::ThreadId, what| {
        if machine.threads().nth(1).is_some() { format!("T{} {what}", thread.0) } else { String::from(what) }
    };
    match label {
        Label::Name(binder) => machine.tree().name_of(binder).to_owned(),
        Label::Part(part) => part.to_owned(),
        Label::Register(thread, register) => of(thread, register),
        Label::Frame(thread) => of(thread, "frame"),
    }
}

fn is_changed(moment: &Moment<Machine>, thing: &Thing, fields: &[Field]) -> bool {
    let Some((before, event)) = &moment.last else { return false };
    let is_touched = |cell| cell >= before.store().next() || event.written(&moment.state).any(|it| it == cell);
    let is_made = |made: &Value| matches!(Content::of(made), Content::Pointer(it) if it.id() == thing.id());
    match thing {
        Thing::Env(env) => env.id() > before.newest_env(),
        Thing::Cell(cell) => is_touched(*cell),
        _ if matches!(event.action, Action::MakeClosure | Action::Operate) => {
            moment.state.thread().value().is_some_and(is_made)
        }
        _ => fields.iter().filter_map(|field| field.cell).any(is_touched),
    }
}

/// A path from the roots, in one line: `env ─▶ σ₂ ─add─▶ a₁ ─▶ ⟨add⟩`.
pub fn path(machine: &Machine, steps: &[(Label, Thing)]) -> String {
    let hop = |(field, thing): &(Label, Thing)| {
        format!(" ─{}─▶ {}", label(machine, *field), name(Notation::spelled(machine, Spelling::Plain), thing))
            .replace("──▶", "─▶")
    };
    match steps.len() {
        0..=14 => format!("roots{}", steps.iter().map(hop).collect::<String>()),
        len => {
            let [first, last] = [&steps[..7], &steps[len - 5..]].map(|part| part.iter().map(hop).collect::<String>());
            format!("roots{first} … {} …{last}", crate::syntax::plural(len as u64 - 12, "more arrow"))
        }
    }
}
