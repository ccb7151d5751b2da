//! Which of the program's things a picture of the heap is to show: its calls, and what their variables lead to.

use crate::analysis::calls::{Call, group, likely_function};
use crate::analysis::heap::{Content, Reach, Thing, ThingId};
use crate::machine::{Addr, Env, EnvId, Link, Machine, Meaning, Slot, Value};
use crate::syntax::{BinderRole, NodeId, Scope};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Bounds on what one picture looks at, however large the state is.
const MOST_FRAMES: usize = 40;
const MOST_BINDINGS: usize = 200;
pub const WAITING_FRAMES: usize = 400;
pub const MOST_FIELDS: usize = 24;
pub const STRIP_ITEMS: usize = 64;
const SEARCHED_GARBAGE: usize = 200;

/// Why a frame exists, from the weakest reason up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Only a closure keeps it.
    Returned,
    /// A call that is under way has it for its outer environment.
    Captured,
    Active,
}

pub struct Frame {
    pub call: Call,
    /// Whether it is a `let` that a closure kept while the body went on without it.
    pub is_branch: bool,
    pub standing: Standing,
}

pub struct Gathered<'a> {
    pub machine: &'a Machine,
    /// The first is that of the expression in control.
    pub frames: Vec<Frame>,
    pub frame_of: FxHashMap<EnvId, usize>,
    /// The environments that a closure or a call names.
    pub named: FxHashSet<EnvId>,
    /// Records, objects, boxes and the starts of lists, the nearest first.
    pub things: Vec<Thing>,
    pub known: FxHashSet<ThingId>,
    /// The things from this one on are garbage.
    pub first_garbage: usize,
    /// Whether a bound has left something out.
    pub is_partial: bool,
    most_things: usize,
    /// The list cells that have been passed.
    passed: FxHashSet<u32>,
    pending: VecDeque<Pending>,
}

enum Pending {
    Value(Value),
    Env(Env, Option<NodeId>, Standing),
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

/// The environment that a value written in place names, with the code that uses it.
pub fn environment_of(value: &Value) -> Option<(NodeId, &Env)> {
    if let Value::Thunk(thunk) = value { Some((thunk.node, &thunk.env)) } else { value.closure() }
}

impl Frame {
    /// The bindings of one of its groups that have a row. A method's fields are in its object's box.
    pub fn rows<'e>(machine: &Machine, env: &'e Env) -> Vec<(&'e Link, &'e Env)> {
        let is_field = |link: &Link| machine.tree()[link.binder].role == BinderRole::Field;
        group(env).take(MOST_BINDINGS).filter(|(link, _)| !is_field(link)).collect()
    }
}

impl<'a> Gathered<'a> {
    /// `node` is the expression that the thread's environment belongs to, and `first` what must not be left out.
    pub fn new(machine: &'a Machine, node: NodeId, first: &[Thing], most_things: usize) -> Gathered<'a> {
        let (frames, frame_of, named, things, known, passed, pending) = Default::default();
        let mut all = Gathered {
            machine,
            frames,
            frame_of,
            named,
            things,
            known,
            first_garbage: usize::MAX,
            is_partial: false,
            most_things,
            passed,
            pending,
        };
        let function = machine.tree().owners().of_node(node);
        all.add_env(&machine.thread().env, function, Standing::Active);
        if all.frames.is_empty() {
            let call = Call { function, groups: vec![], has_parameters: false, outer: Env::default() };
            all.frames.push(Frame { call, is_branch: false, standing: Standing::Active });
        }
        for thing in first {
            match thing {
                Thing::Env(env) => all.add_env(env, likely_function(machine.tree(), env), Standing::Returned),
                Thing::Cell(cell) => all.add_value(&Value::Box(*cell)),
                Thing::Value(value) => all.add_value(value),
                Thing::Roots => {}
            }
        }
        all.add_threads();
        while let Some(next) = all.pending.pop_front() {
            match next {
                Pending::Value(value) => all.add_value(&value),
                Pending::Env(env, function, standing) => all.add_env(&env, function, standing),
            }
        }
        all
    }

    fn add_threads(&mut self) {
        let (machine, owners) = (self.machine, self.machine.tree().owners());
        let others = machine.threads().filter(|it| it.id != machine.thread().id && it.result().is_none());
        for thread in std::iter::once(machine.thread()).chain(others.take(MOST_FRAMES)) {
            self.pending.extend(thread.value().cloned().map(Pending::Value));
            let frames = &thread.continuation;
            self.is_partial |= frames.len() > WAITING_FRAMES;
            // The oldest frame comes first, so that the top level is shown however deep the calls go.
            let mut last = None;
            for frame in frames.iter().take(1).chain(frames.iter().rev().take(WAITING_FRAMES)) {
                let function = owners.of_node(frame.node);
                if last.replace((frame.env.id(), function)) != Some((frame.env.id(), function)) {
                    self.add_env(&frame.env, function, Standing::Active);
                }
                let held = std::iter::once(&frame.held).chain(frame.gathered().take(MOST_FIELDS));
                self.pending.extend(held.filter(|it| Content::of(it).target().is_some()).cloned().map(Pending::Value));
                self.add_meanings(
                    frame.attempt().into_iter().flat_map(|it| it.holdings()).filter(|it| it.value().is_some()),
                );
            }
            if thread.id != machine.thread().id {
                self.add_env(&thread.env, likely_function(machine.tree(), &thread.env), Standing::Active);
            }
        }
    }

    fn add_meanings(&mut self, meanings: impl Iterator<Item = Meaning>) {
        for meaning in meanings.take(MOST_FIELDS) {
            match meaning {
                Meaning::Value(value) => self.pending.push_back(Pending::Value(value)),
                Meaning::Env(env) if !env.is_empty() => {
                    self.named.insert(env.id());
                    let function = likely_function(self.machine.tree(), &env);
                    self.pending.push_back(Pending::Env(env, function, Standing::Returned));
                }
                Meaning::Env(_) | Meaning::Code(_) | Meaning::Name(..) | Meaning::Memory(_) | Meaning::Type(_) => {}
            }
        }
    }

    fn add_env(&mut self, env: &Env, function: Option<NodeId>, standing: Standing) {
        let mut call = Call::newest(self.machine.tree(), env, function, MOST_BINDINGS);
        if call.groups.is_empty() {
            return self.add_bare_call(call, standing);
        }
        let shared = call.groups.iter().position(|it| self.frame_of.contains_key(&it.id()));
        let older = shared.map(|at| call.groups.split_off(at).swap_remove(0));
        let new_groups = call.groups.clone();
        let home = older.as_ref().map(|older| self.frame_of[&older.id()]);
        let top_level = self.frames.iter().position(|it| it.call.function.is_none() && !it.is_branch);
        let index = match (home, older) {
            (Some(home), Some(older))
                if new_groups.is_empty() || self.frames[home].call.groups[0].id() == older.id() =>
            {
                let frame = &mut self.frames[home];
                frame.call.groups.splice(0..0, call.groups);
                frame.standing = frame.standing.max(standing);
                home
            }
            _ if self.frames.len() >= MOST_FRAMES => {
                self.is_partial = true;
                return;
            }
            (_, Some(outer)) => {
                self.push(Frame { call: Call { outer, has_parameters: false, ..call }, is_branch: true, standing })
            }
            (_, None) => {
                let is_branch = call.function.is_none() && top_level.is_some();
                self.push(Frame { call, is_branch, standing })
            }
        };
        for env in &new_groups {
            self.frame_of.insert(env.id(), index);
            self.add_bindings(env);
        }
    }

    /// A call that has bound nothing has a box only while it is under way.
    fn add_bare_call(&mut self, call: Call, standing: Standing) {
        let is_known = |frame: &Frame| frame.call.function == call.function && frame.call.outer.id() == call.outer.id();
        if call.function.is_none() {
            return;
        }
        if standing != Standing::Active {
            self.add_outer(&call, standing);
        } else if self.frames.len() < MOST_FRAMES && !self.frames.iter().any(is_known) {
            self.push(Frame { call, is_branch: false, standing });
        }
    }

    fn push(&mut self, frame: Frame) -> usize {
        self.add_outer(&frame.call, frame.standing);
        self.frames.push(frame);
        self.frames.len() - 1
    }

    fn add_outer(&mut self, call: &Call, inner: Standing) {
        if call.outer.is_empty() {
            return;
        }
        let is_caller = self.machine.semantics.scope == Scope::Dynamic;
        let standing = if is_caller { inner } else { inner.min(Standing::Captured) };
        self.named.insert(call.outer.id());
        self.pending.push_back(Pending::Env(call.outer.clone(), call.outer_function(self.machine), standing));
    }

    fn add_bindings(&mut self, env: &Env) {
        for (link, headed) in Frame::rows(self.machine, env).into_iter().rev() {
            let value = match link.slot {
                Slot::Cell(cell) => self.machine.store()[cell].clone(),
                _ => link.value(headed),
            };
            self.pending.push_back(Pending::Value(value));
        }
    }

    fn add_value(&mut self, value: &Value) {
        if let Some((code, env)) = environment_of(value) {
            self.named.insert(env.id());
            let function = self.machine.tree().owners().of_node(code);
            return self.pending.push_back(Pending::Env(env.clone(), function, Standing::Returned));
        }
        if let Value::Continuation(captured) = value {
            let owners = self.machine.tree().owners();
            let frames = captured.frames.iter().rev().take(MOST_FIELDS);
            if self.passed.insert(captured.id) {
                self.pending
                    .extend(frames.map(|it| Pending::Env(it.env.clone(), owners.of_node(it.node), Standing::Returned)));
            }
            return;
        }
        let Content::Pointer(thing) = Content::of(value) else { return };
        if !is_boxed(self.machine, value) || !self.add_thing(&thing) {
            return;
        }
        if matches!(value, Value::Cons(_)) {
            return self.pass_along(value);
        }
        if let Value::Variant(variant) = value {
            return self.add_meanings(variant.fields.iter().cloned());
        }
        let contents = thing.fields(self.machine, MOST_FIELDS).into_iter().filter_map(|field| field.cell);
        let cells = contents.chain(if let Thing::Cell(cell) = thing { Some(cell) } else { None });
        self.pending.extend(cells.map(|cell| Pending::Value(self.machine.store()[cell].clone())));
    }

    /// Returns whether it is new, and there is room for it.
    pub fn add_thing(&mut self, thing: &Thing) -> bool {
        if self.known.contains(&thing.id()) {
            return false;
        }
        if self.things.len() >= self.most_things {
            self.is_partial = true;
            return false;
        }
        self.known.insert(thing.id());
        self.things.push(thing.clone());
        true
    }

    /// A list's plain items make one strip. It ends at an item with a box, and where another list joins it.
    fn pass_along(&mut self, list: &Value) {
        let mut rest = list;
        for index in 0..STRIP_ITEMS {
            let Value::Cons(cons) = rest else { return };
            let has_box = is_boxed(self.machine, &cons.head);
            if index > 0 && (has_box || self.passed.contains(&cons.id)) {
                return self.pending.push_back(Pending::Value(rest.clone()));
            }
            if !self.passed.insert(cons.id) {
                return;
            }
            self.pending.push_back(Pending::Value(cons.head.clone()));
            if has_box {
                return self.pending.push_back(Pending::Value(cons.tail.clone()));
            }
            rest = &cons.tail;
        }
    }

    /// Makes room for things that come after the search.
    pub fn allow(&mut self, more: usize) {
        self.most_things += more;
    }

    /// Adds the newest records, objects and boxes that nothing leads to, as far as there is room.
    pub fn add_garbage(&mut self, reach: &Reach) {
        let (machine, store) = (self.machine, self.machine.store());
        self.first_garbage = self.things.len();
        if !reach.is_done() || self.is_partial {
            return;
        }
        let cells = (0..store.next().0).rev().map(Addr).take(SEARCHED_GARBAGE);
        let boxes = cells.filter(|&cell| store.owner(cell).is_none()).map(Value::Box);
        let made = machine.census().newest().take(SEARCHED_GARBAGE).filter(|it| is_boxed(machine, it)).chain(boxes);
        let dead = made.filter_map(|it| Content::of(&it).target().cloned()).filter(|it| !reach.has_found(it.id()));
        for thing in dead.take(self.most_things.saturating_sub(self.things.len())) {
            self.add_thing(&thing);
        }
    }
}
