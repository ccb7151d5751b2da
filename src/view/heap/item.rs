//! What is written in one box of the diagram.

use crate::analysis::heap::{Thing, ThingId};
use crate::machine::EnvId;
use crate::syntax::{ClassId, NodeId};
use crate::view::text;

/// The same at every step at which the box exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ItemId {
    TopLevel,
    /// By its oldest bindings.
    Frame(EnvId),
    /// A call that has bound nothing: its function, and its outer environment.
    BareCall(NodeId, EnvId),
    Thing(ThingId),
    Fold,
}

/// Boxes of one shape are given the same room.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Figure {
    Call(NodeId),
    Record(NodeId),
    Object(ClassId),
    /// By its form's tag.
    Variant(u64),
    Own(ItemId),
}

#[derive(Clone)]
pub struct Item {
    pub id: ItemId,
    pub shape: Figure,
    /// What selecting it selects.
    pub thing: Option<Thing>,
    pub title: String,
    /// At the right of the title: a frame's environment.
    pub corner: String,
    /// On the lower border.
    pub caption: &'static str,
    pub lines: Vec<Line>,
    pub is_current: bool,
    /// Whether it is a call that has returned, and so will get no more lines.
    pub is_over: bool,
    /// Whether the last step made it or wrote to it.
    pub is_changed: bool,
    pub is_garbage: bool,
}

#[derive(Clone, Default)]
pub struct Line {
    pub label: String,
    pub address: String,
    /// The value. For a pointer it is a short name for the target, which stands in when there is no arrow.
    pub value: String,
    pub link: Option<Link>,
    /// Whether it is the faint line under the part of a frame that the environment in `value` ends with.
    pub is_divider: bool,
    pub is_changed: bool,
}

#[derive(Clone)]
pub struct Link {
    pub to: ItemId,
    pub thing: Thing,
    /// An environment is only named, unless its box is selected.
    pub is_pointer: bool,
}

impl ItemId {
    pub fn is_frame(self) -> bool {
        matches!(self, ItemId::TopLevel | ItemId::Frame(_) | ItemId::BareCall(..))
    }
}

impl Item {
    pub fn new(id: ItemId, shape: Figure, title: String, lines: Vec<Line>) -> Item {
        let (corner, is_changed) = (String::new(), lines.iter().any(|line| line.is_changed));
        Item {
            id,
            shape,
            thing: None,
            title,
            corner,
            caption: "",
            lines,
            is_current: false,
            is_over: false,
            is_changed,
            is_garbage: false,
        }
    }

    /// The columns of its labels and of its addresses, each with the gap after it.
    pub fn columns(&self) -> (usize, usize) {
        let widest = |part: fn(&Line) -> &str| {
            let with_address = self.lines.iter().filter(|line| !line.address.is_empty());
            with_address.map(|line| text::width(part(line)) + 1).max().unwrap_or(0)
        };
        (widest(|line| &line.label), widest(|line| &line.address))
    }

    pub fn widest_line(&self) -> usize {
        let (labels, addresses) = self.columns();
        let line = |line: &Line| {
            let gap = usize::from(!line.label.is_empty() && !line.value.is_empty());
            let start = if line.address.is_empty() { text::width(&line.label) + gap } else { labels + addresses };
            start + text::width(&line.value) + usize::from(line.is_pointer())
        };
        self.lines.iter().map(line).max().unwrap_or(0)
    }

    /// The width of its contents, and its height with its borders.
    pub fn size(&self) -> (usize, usize) {
        let title = text::width(&self.title) + if self.corner.is_empty() { 0 } else { text::width(&self.corner) + 2 };
        let width = self.widest_line().max(title + 2).max(self.caption.len() + 2);
        (width, self.lines.len() + 2)
    }

    pub fn pointers(&self) -> impl Iterator<Item = ItemId> {
        self.lines.iter().filter(|line| line.is_pointer()).filter_map(|line| Some(line.link.as_ref()?.to))
    }
}

impl Line {
    pub fn note(label: impl Into<String>) -> Line {
        Line { label: label.into(), ..Line::default() }
    }

    pub fn is_pointer(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.is_pointer)
    }
}
