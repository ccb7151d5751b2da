//! The boxes of records, objects, boxes, variants and lists.

use super::{NAME_WIDTH, TITLE_WIDTH, Writer};
use crate::analysis::heap::{Field, Label, Thing, ThingId};
use crate::machine::{Meaning, Value, Variant};
use crate::syntax::grouped;
use crate::view::heap::fold::Fold;
use crate::view::heap::gather::{STRIP_ITEMS, pointer_to};
use crate::view::heap::hindsight::VALUE_WIDTH;
use crate::view::heap::item::{Item, ItemId, Line, MOST_FIELDS};
use crate::view::text;

impl Writer<'_> {
    pub fn thing(&self, thing: &Thing) -> Item {
        let id = ItemId::Thing(thing.id());
        let (title, lines) = match thing {
            Thing::Cell(cell) => (self.notation.address(*cell), vec![self.cell(*cell)]),
            Thing::Value(list @ Value::Cons(_)) => self.list(list),
            Thing::Value(Value::Variant(variant)) => {
                (self.notation.variant_title(variant, TITLE_WIDTH), self.variant(variant))
            }
            Thing::Value(value) => (self.notation.argument(value, TITLE_WIDTH), self.fields(thing)),
            Thing::Env(_) | Thing::Roots => Default::default(),
        };
        let item = Item::new(id, title, lines);
        let is_new = |number| self.moment.last.as_ref().is_some_and(|(before, _)| number > before.newest_object());
        Item { is_changed: item.is_changed || matches!(thing.id(), ThingId::Numbered(it) if is_new(it)), ..item }
    }

    fn fields(&self, thing: &Thing) -> Vec<Line> {
        let machine = &self.moment.state;
        let line = |field: Field| {
            let (Label::Name(name), Some(cell)) = (field.label, field.cell) else { return None };
            Some(Line { label: text::clip(machine.tree().name_of(name), NAME_WIDTH), ..self.cell(cell) })
        };
        let mut lines: Vec<Line> = thing.fields(machine, MOST_FIELDS + 1).into_iter().filter_map(line).collect();
        if let Some(beyond) = lines.get_mut(MOST_FIELDS) {
            *beyond = Line::note("…");
        }
        lines
    }

    /// Each hole of its form has a line.
    fn variant(&self, variant: &Variant) -> Vec<Line> {
        let tree = self.moment.state.tree();
        let line = |(at, field): (usize, &Meaning)| {
            let label = match Label::of_field(tree, variant, at) {
                Label::Name(field) => text::clip(tree.name_of(field), NAME_WIDTH),
                Label::Part(part) | Label::Register(_, part) => part.to_owned(),
                Label::Frame(_) => String::new(),
            };
            let (value, link) = match field {
                Meaning::Value(value) => {
                    let line = self.holding(value);
                    return Line { label, is_slot: line.is_slot || value.variant().is_some(), ..line };
                }
                Meaning::Env(env) => (self.notation.env_name(env), self.link_to_call(env)),
                Meaning::Name(name, _) => (text::clip(&tree[*name], NAME_WIDTH), None),
                _ => (self.notation.meaning(field, VALUE_WIDTH), None),
            };
            Line { value, link, ..Line::note(label) }
        };
        let mut lines: Vec<Line> = variant.fields.iter().enumerate().take(MOST_FIELDS).map(line).collect();
        lines.extend((variant.fields.len() > MOST_FIELDS).then(|| Line::note("…")));
        lines
    }

    /// A list of plain values is one strip. Any other has a line for each item. Both end where another box goes on.
    fn list(&self, list: &Value) -> (String, Vec<Line>) {
        let (mut items, mut rest) = (Vec::new(), list);
        while let Value::Cons(cons) = rest
            && items.len() < STRIP_ITEMS
            && (items.is_empty() || !self.gathered.known.contains(&ThingId::Numbered(cons.id)))
        {
            items.push(&cons.head);
            rest = &cons.tail;
        }
        let tail = Some(self.holding(rest)).filter(|line| line.link.is_some());
        let item = |(index, item): (usize, &&Value)| {
            let line = self.holding(item);
            Line { label: (index + 1).to_string(), is_slot: line.is_slot || matches!(item, Value::Nil), ..line }
        };
        let mut lines: Vec<Line> = items.iter().take(MOST_FIELDS).enumerate().map(item).collect();
        if lines.iter().all(|line| line.link.is_none()) {
            let strip = match tail {
                Some(tail) => {
                    let own =
                        self.notation.items(items.iter().copied(), items.len(), self.brief.strip.saturating_sub(6), 0);
                    Line { label: format!("{},", own.strip_suffix(']').unwrap_or(&own)), ..tail }
                }
                None => Line { value: self.notation.value(list, self.brief.strip), ..Line::default() },
            };
            return (String::new(), vec![strip]);
        }
        let has_more = items.len() > MOST_FIELDS || (tail.is_none() && matches!(rest, Value::Cons(_)));
        lines.extend(has_more.then(|| Line::note("…")));
        lines.extend(tail.map(|tail| Line { label: "rest".to_owned(), ..tail }));
        ("list".to_owned(), lines)
    }

    pub fn folded(&self, fold: &Fold) -> Item {
        let count = grouped(fold.count as u64);
        let line = match fold.next.as_ref().and_then(pointer_to) {
            Some(next) => Line { label: format!("… {count} more"), ..self.holding(&next) },
            None => Line::note(format!("… over {count} more")),
        };
        Item { thing: Some(fold.first.clone()), ..Item::new(ItemId::Fold(fold.first.id()), String::new(), vec![line]) }
    }
}
