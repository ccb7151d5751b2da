//! What is written in one box of the diagram.

use crate::analysis::heap::{Thing, ThingId};
use crate::machine::{EnvId, Machine, Value};
use crate::syntax::NodeId;
use crate::view::text;

/// A box has lines for so many of a thing's fields.
pub const MOST_FIELDS: usize = 24;

/// The same at every step at which the box exists. Of two boxes of one kind, the older is the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ItemId {
    TopLevel,
    /// By its oldest bindings.
    Frame(EnvId),
    /// A call that has bound nothing: its function, and its outer environment.
    BareCall(NodeId, EnvId),
    Thing(ThingId),
    /// The middle of a long chain, by its first link.
    Fold(ThingId),
}

#[derive(Clone)]
pub struct Item {
    pub id: ItemId,
    /// What selecting it selects.
    pub thing: Option<Thing>,
    pub title: String,
    /// On the lower border.
    pub caption: &'static str,
    pub lines: Vec<Line>,
    /// Whether it is the top level or a call that is under way. Those stand in a column of their own.
    pub is_on_stack: bool,
    pub is_current: bool,
    /// Whether the last step made it or wrote to it.
    pub is_changed: bool,
    /// Whether the last step read it, or has it for its value.
    pub is_read: bool,
    pub is_garbage: bool,
}

#[derive(Clone, Default)]
pub struct Line {
    pub label: String,
    /// A value that is written in place, or the name of a closure.
    pub value: String,
    /// The columns that are kept for its value, so that its box stays as wide when that changes.
    pub room: usize,
    pub link: Option<Link>,
    /// Whether it is a field for a pointer, even while it holds `unit` or the like.
    pub is_slot: bool,
    /// Whether it holds what stands for no pointer.
    pub is_null: bool,
    pub is_changed: bool,
}

#[derive(Clone)]
pub struct Link {
    pub to: ItemId,
    pub thing: Thing,
    /// What stands for the target where no arrow leads to it, such as `#3`.
    pub name: String,
}

impl ItemId {
    pub fn is_frame(self) -> bool {
        matches!(self, ItemId::TopLevel | ItemId::Frame(_) | ItemId::BareCall(..))
    }
}

impl Item {
    pub fn new(id: ItemId, title: String, lines: Vec<Line>) -> Item {
        Item {
            id,
            thing: None,
            title,
            caption: "",
            is_changed: lines.iter().any(|line| line.is_changed),
            lines,
            is_on_stack: false,
            is_current: false,
            is_read: false,
            is_garbage: false,
        }
    }

    pub fn targets(&self) -> impl Iterator<Item = ItemId> {
        self.lines.iter().filter_map(Line::target)
    }

    /// Takes out lines until it has no more than so many. The oldest that are plain and unchanged go first.
    pub fn shorten(&mut self, most: usize) {
        if self.lines.len() <= most.max(2) {
            return;
        }
        let excess = self.lines.len() + 1 - most.max(2);
        let mut order: Vec<usize> = (0..self.lines.len()).collect();
        order.sort_by_key(|&index| (self.lines[index].is_changed, self.lines[index].link.is_some()));
        let kept = self.lines.drain(..).enumerate().filter(|(index, _)| !order[..excess].contains(index));
        self.lines = std::iter::once(Line::note(format!("{excess} more"))).chain(kept.map(|it| it.1)).collect();
    }

    /// Spells it in ASCII, so that it is measured as it will be drawn.
    pub fn spell_in_ascii(&mut self) {
        self.title = text::ascii(&self.title);
        for line in &mut self.lines {
            let name = line.link.as_mut().map(|link| &mut link.name);
            [&mut line.label, &mut line.value].into_iter().chain(name).for_each(|part| *part = text::ascii(part));
        }
    }
}

impl Line {
    pub fn note(label: impl Into<String>) -> Line {
        Line { label: label.into(), ..Line::default() }
    }

    pub fn target(&self) -> Option<ItemId> {
        self.link.as_ref().map(|link| link.to)
    }

    /// The columns that it needs. A pointer needs more without an arrow, since it then names its target.
    pub fn width(&self, has_arrow: bool) -> usize {
        let pointer = match &self.link {
            Some(_) if has_arrow => 1,
            Some(link) => 1 + text::width(&link.name),
            None => 0,
        };
        let value = spaced(text::width(&self.value), pointer).max(self.room);
        spaced(text::width(&self.label), value)
    }
}

/// Whether a value has a box of its own. Closures, scalars and objects without fields are written in place.
pub fn is_boxed(machine: &Machine, value: &Value) -> bool {
    match value {
        Value::Record(..) | Value::Box(_) | Value::Cons(_) => true,
        Value::Variant(variant) => !variant.fields.is_empty(),
        Value::Object(object) => !machine.tree().fields(object.class).is_empty(),
        _ => false,
    }
}

/// Whether a value is what a program puts where a pointer could be: `unit`, the empty list, or a thing without fields.
pub fn is_null(machine: &Machine, value: &Value) -> bool {
    matches!(value, Value::Unit | Value::Nil | Value::Object(_) | Value::Variant(_)) && !is_boxed(machine, value)
}

/// The width of two parts, with a space between them if there are two.
fn spaced(first: usize, second: usize) -> usize {
    first + usize::from(first > 0 && second > 0) + second
}
