//! The boxes of one step, the most important first.

use super::fold::{FOLD_BOXES, Fold, fold};
use super::gather::{Frame, Gathered, MOST_FIELDS, STRIP_ITEMS, Standing, environment_of, is_boxed};
use super::item::{Figure, Item, ItemId, Line, Link};
use crate::analysis::calls::group;
use crate::analysis::heap::{Content, Label, Reach, Thing, ThingId};
use crate::machine::{Action, Addr, Env, EnvId, Machine, Meaning, Slot, Value, Variant};
use crate::syntax::{BinderRole, NodeId, grouped};
use crate::timeline::{Moment, Timeline};
use crate::view::{Notation, Spelling, text};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// The most columns for a value in place, for a list's strip, and for a name or a title.
const VALUE: usize = 22;
const STRIP: usize = 56;
const NAME: usize = 16;
const TITLE: usize = 24;

/// What a picture is asked to hold.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub timeline: &'a Timeline<Machine>,
    /// The titles of calls, which keep the arguments that they were made with.
    pub titles: &'a RefCell<FxHashMap<EnvId, String>>,
    pub selected: Option<&'a Thing>,
    /// If garbage is to be shown.
    pub reach: Option<&'a Reach>,
    pub most_things: usize,
    pub folds: bool,
    /// The most lines in a box, and the most columns in a line.
    pub room: (usize, usize),
    pub ascii: bool,
}

pub struct Items {
    pub all: Vec<Item>,
    pub selected: Option<ItemId>,
    /// Whether the state has more than is among them.
    pub is_partial: bool,
}

struct Writer<'a> {
    moment: &'a Moment<Machine>,
    brief: Brief<'a>,
    gathered: Gathered<'a>,
    notation: Notation<'a>,
    /// The variables' cells that have boxes of their own.
    shared: FxHashSet<Addr>,
    fold: Option<Fold>,
}

pub fn items(moment: &Moment<Machine>, brief: Brief) -> Items {
    let (machine, event) = (&moment.state, moment.event().filter(|it| !matches!(it.action, Action::Switch { .. })));
    let node = machine.thread().opening().or(event.map(|it| it.node)).or(machine.thread().node());
    let written = event.and_then(|event| event.written(machine).next()).and_then(|cell| holder(machine, cell));
    let first: Vec<Thing> = brief.selected.cloned().into_iter().chain(written).collect();
    let most = if brief.folds { brief.most_things.saturating_sub(FOLD_BOXES).max(1) } else { brief.most_things };
    let mut gathered = Gathered::new(machine, node.unwrap_or(machine.tree().root), &first, most);
    let fold = if brief.folds { fold(&mut gathered) } else { None };
    if brief.folds && fold.is_none() {
        gathered = Gathered::new(machine, node.unwrap_or(machine.tree().root), &first, brief.most_things);
    }
    let shared = shared_cells(&gathered);
    gathered.allow(shared.len());
    for &cell in &shared {
        gathered.add_thing(&Thing::Cell(cell));
    }
    if let Some(reach) = brief.reach {
        gathered.add_garbage(reach);
    }
    let notation = Notation::spelled(machine, Spelling::Plain);
    Writer { moment, brief, gathered, notation, shared: shared.into_iter().collect(), fold }.write()
}

/// The record, object or box that a cell is part of, unless it is a variable's.
fn holder(machine: &Machine, cell: Addr) -> Option<Thing> {
    match machine.store().owner(cell).map(|owner| machine.tree()[owner].role) {
        Some(BinderRole::Field) => machine.census().holder(cell).map(Thing::Value),
        Some(_) => None,
        None => Some(Thing::Cell(cell)),
    }
}

/// The cells that several variables in the picture have, or that a file's rule has made a value of.
fn shared_cells(gathered: &Gathered) -> Vec<Addr> {
    let (machine, mut binders) = (gathered.machine, FxHashMap::<Addr, Vec<_>>::default());
    let groups = gathered.frames.iter().flat_map(|frame| &frame.call.groups);
    for (link, _) in groups.flat_map(|env| Frame::rows(machine, env)) {
        if let Slot::Cell(cell) = link.slot {
            // A hoisted function binds its block's variables again, and that shares nothing.
            let is_parameter = machine.tree()[link.binder].role == BinderRole::Parameter;
            let sharer = (link.binder, is_parameter.then_some(link.id));
            let sharers = binders.entry(cell).or_default();
            if !sharers.contains(&sharer) {
                sharers.push(sharer);
            }
        }
    }
    let is_pointed_at = |cell: Addr| gathered.known.contains(&ThingId::Cell(cell));
    let is_shared = |(cell, sharers): &(Addr, Vec<_>)| {
        (sharers.len() > 1 || (is_pointed_at(*cell) && machine.rulebook().is_some()))
            && holder(machine, *cell).is_none()
    };
    let mut shared: Vec<Addr> = binders.into_iter().filter(is_shared).map(|(cell, _)| cell).collect();
    shared.sort_unstable();
    shared
}

impl Writer<'_> {
    fn write(self) -> Items {
        let frames = (0..self.gathered.frames.len()).map(|index| self.frame(index));
        let mut all: Vec<Item> = frames.collect();
        for (index, thing) in self.gathered.things.iter().enumerate() {
            all.push(Item {
                thing: Some(thing.clone()),
                is_garbage: index >= self.gathered.first_garbage,
                ..self.thing(thing)
            });
        }
        all.extend(self.fold.as_ref().map(|fold| self.folded(fold)));
        all.iter_mut().for_each(|item| self.fit(item));
        let selected = self.brief.selected.and_then(|thing| self.id_of(thing));
        // A long list of calls must not crowd out the things that they are about.
        let rank = |(index, item): (usize, &Item)| match item.id {
            id if Some(id) == selected => 0,
            _ if item.is_current => 1,
            _ if item.is_garbage => 6,
            ItemId::Thing(_) if item.is_changed => 2,
            ItemId::TopLevel => 3,
            ItemId::Thing(_) | ItemId::Fold => 4,
            ItemId::Frame(_) | ItemId::BareCall(..) if item.is_changed || index < 3 => 4,
            ItemId::Frame(_) | ItemId::BareCall(..) => 5,
        };
        let mut ranked: Vec<_> =
            all.into_iter().enumerate().map(|(index, item)| (rank((index, &item)), item)).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        Items {
            all: ranked.into_iter().map(|(_, item)| item).collect(),
            selected,
            is_partial: self.gathered.is_partial,
        }
    }

    fn id_of(&self, thing: &Thing) -> Option<ItemId> {
        match thing {
            Thing::Env(env) => self.gathered.frame_of.get(&env.id()).map(|&index| self.frame_id(index)),
            Thing::Roots => None,
            _ if self.fold.as_ref().is_some_and(|fold| fold.first.id() == thing.id()) => Some(ItemId::Fold),
            Thing::Cell(_) | Thing::Value(_) => Some(ItemId::Thing(thing.id())),
        }
    }

    fn frame_id(&self, index: usize) -> ItemId {
        let Frame { call, is_branch, .. } = &self.gathered.frames[index];
        match (call.function, call.groups.last()) {
            (None, _) if !is_branch => ItemId::TopLevel,
            (_, Some(oldest)) => ItemId::Frame(oldest.id()),
            (function, None) => ItemId::BareCall(function.unwrap_or_default(), call.outer.id()),
        }
    }

    fn frame(&self, index: usize) -> Item {
        let (frame, id, machine) = (&self.gathered.frames[index], self.frame_id(index), &self.moment.state);
        let (call, mut lines) = (&frame.call, Vec::new());
        for (age, env) in call.groups.iter().enumerate().rev() {
            let is_of_call = call.has_parameters && age + 1 == call.groups.len();
            for (link, headed) in Frame::rows(machine, env).into_iter().rev() {
                let binder = &machine.tree()[link.binder];
                // The call has bound these again, and the outer environment shows them.
                let is_repeated = is_of_call && binder.function.is_none() && binder.role != BinderRole::Implied;
                if !is_repeated || matches!(link.slot, Slot::Cell(_)) {
                    lines.push(self.binding(link, headed));
                }
            }
            if age > 0 && self.gathered.named.contains(&env.id()) {
                lines.push(Line { value: self.notation.env_name(env), is_divider: true, ..Line::default() });
            }
        }
        if !call.outer.is_empty() {
            lines.push(Line {
                value: self.notation.env_name(&call.outer),
                link: self.naming(&call.outer),
                ..Line::note("outer")
            });
        }
        let (title, shape) = match call.function {
            _ if frame.is_branch => ("inner let".to_owned(), Figure::Own(id)),
            Some(function) => (self.call_title(frame, function), Figure::Call(function)),
            None => ("top level".to_owned(), Figure::Own(id)),
        };
        let caption = match frame.standing {
            _ if id == ItemId::TopLevel => "",
            Standing::Returned if !frame.is_branch => "returned, captured",
            Standing::Returned | Standing::Captured => "captured",
            Standing::Active => "",
        };
        let newest = call.groups.first();
        let corner = newest.map_or(String::new(), |env| self.notation.env_name(env));
        let thing = newest.cloned().map(Thing::Env);
        let is_over = id != ItemId::TopLevel && matches!(frame.standing, Standing::Returned | Standing::Captured);
        Item { thing, corner, caption, is_over, is_current: index == 0, ..Item::new(id, shape, title, lines) }
    }

    /// `push(121)`, with the arguments as they were at the call.
    fn call_title(&self, frame: &Frame, function: NodeId) -> String {
        let (tree, name) = (self.moment.state.tree(), self.notation.function_label(function, 0));
        let (Some(env), true) = (frame.call.groups.last(), frame.call.has_parameters) else {
            return format!("{name}()");
        };
        if let Some(title) = self.brief.titles.borrow().get(&env.id()) {
            return title.clone();
        }
        let mut links: Vec<_> =
            group(env).take(MOST_FIELDS).filter(|(link, _)| tree[link.binder].function.is_some()).collect();
        links.reverse();
        let is_past = self.moment.last.as_ref().is_some_and(|(before, _)| before.newest_env() >= env.id());
        let timeline = self.brief.timeline;
        let mut then = None;
        if is_past && links.iter().any(|(link, _)| tree.owners().is_assigned(link.name)) {
            then = timeline.first_where(|it| it.newest_env() >= env.id()).map(|step| timeline.state_at(step));
        }
        let machine = then.as_ref().unwrap_or(&self.moment.state);
        let argument = |&(link, headed): &(&crate::machine::Link, &Env)| match link.slot {
            Slot::Cell(cell) if cell < machine.store().next() => argument_name(machine, &machine.store()[cell]),
            _ => argument_name(machine, &link.value(headed)),
        };
        let title =
            text::balanced(&format!("{name}({})", links.iter().map(argument).collect::<Vec<_>>().join(", ")), TITLE);
        self.brief.titles.borrow_mut().insert(env.id(), title.clone());
        title
    }

    fn binding(&self, link: &crate::machine::Link, headed: &Env) -> Line {
        let machine = &self.moment.state;
        let label = text::clip(&machine.tree()[link.name], NAME);
        let is_new = self.moment.last.as_ref().is_some_and(|(before, _)| link.id > before.newest_env());
        let line = match link.slot {
            Slot::Hoisted(block, _) => return Line::note(text::clip(&self.notation.hoisted(block), VALUE)),
            Slot::Cell(cell) if self.shared.contains(&cell) => {
                Line { address: self.notation.address(cell), ..self.holding(&Value::Box(cell)) }
            }
            Slot::Cell(cell) => Line { address: self.notation.address(cell), ..self.cell(cell) },
            _ => self.holding(&link.value(headed)),
        };
        Line { label, is_changed: line.is_changed || is_new, ..line }
    }

    fn cell(&self, cell: Addr) -> Line {
        let machine = &self.moment.state;
        let is_touched = |(before, event): &(Machine, crate::machine::Event)| {
            cell >= before.store().next() || event.written(machine).any(|it| it == cell)
        };
        Line { is_changed: self.moment.last.as_ref().is_some_and(is_touched), ..self.holding(&machine.store()[cell]) }
    }

    /// A line with a value in place, or with a pointer to its box.
    fn holding(&self, value: &Value) -> Line {
        let machine = &self.moment.state;
        if let Content::Pointer(thing) = Content::of(value)
            && is_boxed(machine, value)
        {
            let link = self.id_of(&thing).map(|to| Link { to, thing, is_pointer: true });
            return Line { value: target_name(machine, value), link, ..Line::default() };
        }
        let link = environment_of(value).and_then(|(_, env)| self.naming(env));
        Line { value: self.notation.value(value, VALUE), link, ..Line::default() }
    }

    fn naming(&self, env: &Env) -> Option<Link> {
        let thing = Thing::Env(env.clone());
        let to = self.id_of(&thing).unwrap_or(ItemId::Frame(env.id()));
        (!env.is_empty()).then_some(Link { to, thing, is_pointer: false })
    }

    fn thing(&self, thing: &Thing) -> Item {
        let (machine, id) = (&self.moment.state, ItemId::Thing(thing.id()));
        let fields = || {
            let line = |field: crate::analysis::heap::Field| {
                let (Label::Name(name), Some(cell)) = (field.label, field.cell) else { return None };
                Some(Line { label: text::clip(machine.tree().name_of(name), NAME), ..self.cell(cell) })
            };
            let mut lines: Vec<Line> = thing.fields(machine, MOST_FIELDS + 1).into_iter().filter_map(line).collect();
            if let Some(beyond) = lines.get_mut(MOST_FIELDS) {
                *beyond = Line::note("…");
            }
            lines
        };
        match thing {
            Thing::Cell(cell) => Item::new(id, Figure::Own(id), self.notation.address(*cell), vec![self.cell(*cell)]),
            Thing::Value(Value::Record(literal, first)) => {
                Item::new(id, Figure::Record(*literal), self.notation.record_name(*first), fields())
            }
            Thing::Value(value @ Value::Object(object)) => {
                Item::new(id, Figure::Object(object.class), self.notation.value(value, TITLE), fields())
            }
            Thing::Value(list @ Value::Cons(cons)) => {
                let is_new = self.moment.last.as_ref().is_some_and(|(before, _)| cons.id > before.newest_object());
                Item { is_changed: is_new, ..Item::new(id, Figure::Own(id), String::new(), self.list(list)) }
            }
            Thing::Value(Value::Variant(variant)) => self.variant(id, variant),
            Thing::Value(_) | Thing::Env(_) | Thing::Roots => Item::new(id, Figure::Own(id), String::new(), vec![]),
        }
    }

    /// Its form is its title, and each hole has a line.
    fn variant(&self, id: ItemId, variant: &Variant) -> Item {
        let tree = self.moment.state.tree();
        let line = |(at, field): (usize, &Meaning)| {
            let label = match Label::of_field(tree, variant, at) {
                Label::Name(field) => text::clip(tree.name_of(field), NAME),
                Label::Part(part) | Label::Register(_, part) => part.to_owned(),
                Label::Frame(_) => String::new(),
            };
            let (value, link) = match field {
                Meaning::Value(value) => return Line { label, ..self.holding(value) },
                Meaning::Env(env) => (self.notation.env_name(env), self.naming(env)),
                Meaning::Code(node) => (self.notation.code(*node, VALUE), None),
                Meaning::Name(name, _) => (text::clip(&tree[*name], NAME), None),
                Meaning::Type(annotation) => (self.notation.annotation(*annotation, VALUE), None),
                Meaning::Memory(version) => (self.notation.memory_name(*version), None),
            };
            Line { value, link, ..Line::note(label) }
        };
        let mut lines: Vec<Line> = variant.fields.iter().enumerate().take(MOST_FIELDS).map(line).collect();
        lines.extend((variant.fields.len() > MOST_FIELDS).then(|| Line::note("…")));
        let title = self.notation.variant_title(variant, TITLE);
        let is_new = self.moment.last.as_ref().is_some_and(|(before, _)| variant.id > before.newest_object());
        Item { is_changed: is_new, ..Item::new(id, Figure::Variant(variant.tag), title, lines) }
    }

    /// One strip for as long as the items are plain and the tail is not shared; else one cell.
    fn list(&self, list: &Value) -> Vec<Line> {
        let Value::Cons(first) = list else { return vec![] };
        let (machine, width) = (&self.moment.state, STRIP.min(self.brief.room.1));
        if is_boxed(machine, &first.head) {
            let part = |(label, value): (&str, &Value)| Line { label: label.to_owned(), ..self.holding(value) };
            return [("car", &first.head), ("cdr", &first.tail)].map(part).into();
        }
        let link = list.items().take(STRIP_ITEMS).find_map(environment_of).and_then(|(_, env)| self.naming(env));
        let mut rest = &first.tail;
        for count in 1..STRIP_ITEMS {
            let Value::Cons(cons) = rest else { break };
            if self.gathered.known.contains(&ThingId::Numbered(cons.id)) || is_boxed(machine, &cons.head) {
                let items = self.notation.items(list.items().take(count), count, width.saturating_sub(6), 0);
                return vec![Line { label: format!("{},", &items[..items.len() - 1]), ..self.holding(rest) }];
            }
            rest = &cons.tail;
        }
        vec![Line { value: self.notation.value(list, width), link, ..Line::default() }]
    }

    fn folded(&self, fold: &Fold) -> Item {
        let count = grouped(fold.count as u64);
        let line = match &fold.next {
            Some(Thing::Value(next)) => Line { label: format!("… {count} more"), ..self.holding(next) },
            Some(Thing::Cell(next)) => Line { label: format!("… {count} more"), ..self.holding(&Value::Box(*next)) },
            Some(Thing::Env(_) | Thing::Roots) | None => Line::note(format!("… over {count} more")),
        };
        Item {
            thing: Some(fold.first.clone()),
            ..Item::new(ItemId::Fold, Figure::Own(ItemId::Fold), String::new(), vec![line])
        }
    }

    /// Spells a box as it will be drawn, and takes out the oldest lines that have not changed until it fits.
    fn fit(&self, item: &mut Item) {
        let most = self.brief.room.0.max(2);
        if item.lines.len() > most {
            item.lines.retain(|line| !line.is_divider);
        }
        if item.lines.len() > most {
            let excess = item.lines.len() + 1 - most;
            let is_kept = |line: &Line| line.is_changed || line.is_pointer();
            let mut order: Vec<usize> = (0..item.lines.len()).collect();
            order.sort_by_key(|&index| is_kept(&item.lines[index]));
            let kept = item.lines.drain(..).enumerate().filter(|(index, _)| !order[..excess].contains(index));
            item.lines = std::iter::once(Line::note(format!("… {excess} more"))).chain(kept.map(|it| it.1)).collect();
        }
        if self.brief.ascii {
            let lines = item.lines.iter_mut().flat_map(|line| [&mut line.label, &mut line.address, &mut line.value]);
            lines.chain([&mut item.title, &mut item.corner]).for_each(|part| *part = text::ascii(part));
        }
    }
}

/// What a pointer is called where no arrow shows its target.
fn target_name(machine: &Machine, value: &Value) -> String {
    let notation = Notation::spelled(machine, Spelling::Plain);
    match value {
        Value::Record(_, first) => notation.record_name(*first),
        Value::Object(object) => format!("#{}", machine.census().object_number(object)),
        _ => notation.value(value, 8),
    }
}

fn argument_name(machine: &Machine, value: &Value) -> String {
    let notation = Notation::spelled(machine, Spelling::Plain);
    match value {
        Value::Record(..) => target_name(machine, value),
        Value::Thunk(thunk) => notation.code(thunk.node, 10),
        _ => value
            .closure()
            .map_or_else(|| notation.value(value, 12), |(function, _)| notation.function_label(function, 0)),
    }
}
