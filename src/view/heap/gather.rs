//! Which of the program's things a picture of the heap is to show: its calls, and what their variables lead to.

use super::fold::Fold;
use super::item::{MOST_FIELDS, is_boxed};
use crate::analysis::calls::{Call, group, likely_function};
use crate::analysis::heap::{Content, Reach, Thing, ThingId};
use crate::machine::{Addr, Env, EnvId, Link, Machine, Meaning, Slot, ThreadId, Value};
use crate::syntax::{BinderRole, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Bounds on what one picture looks at, however large the state is.
const MOST_FRAMES: usize = 40;
const MOST_BINDINGS: usize = 200;
const MOST_THINGS: usize = 150;
const FOLLOWED_LINKS: usize = 50_000;
const WAITING_FRAMES: usize = 400;
pub const STRIP_ITEMS: usize = 64;
const SEARCHED_GARBAGE: usize = 200;
const MOST_GARBAGE: usize = 12;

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
    /// For a call that is under way: its thread, and the lowest frame that it has in the continuation.
    pub place: (ThreadId, usize),
}

pub struct Gathered<'a> {
    pub machine: &'a Machine,
    /// The first is that of the expression in control.
    pub frames: Vec<Frame>,
    pub frame_of: FxHashMap<EnvId, usize>,
    /// Records, objects, boxes and the starts of lists, the nearest first.
    pub things: Vec<Thing>,
    pub known: FxHashSet<ThingId>,
    /// The things from this one on are garbage.
    pub first_garbage: usize,
    /// Whether a bound has left something out.
    pub is_partial: bool,
    /// By their first links.
    pub folds: FxHashMap<ThingId, Fold>,
    /// Once there are so many things, the rest of each chain is folded.
    unfolded: usize,
    fold_effort: usize,
    /// For each list cell that has been passed, how many others have it for their tail.
    predecessors: FxHashMap<u32, usize>,
    /// The continuations that have been looked into.
    continuations: FxHashSet<u32>,
    /// Where the call that is being added is on its stack.
    place: (ThreadId, usize),
    pending: VecDeque<Pending>,
}

enum Pending {
    Value(Value),
    /// What a record, an object, a box or a variant holds.
    Parts(Thing),
    Env(Env, Option<NodeId>, Standing),
}

/// The environment that a value written in place names, with the code that uses it.
pub fn environment_of(value: &Value) -> Option<(NodeId, &Env)> {
    if let Value::Thunk(thunk) = value { Some((thunk.node, &thunk.env)) } else { value.closure() }
}

impl Frame {
    /// Whether newer bindings on top of an environment belong in this box. A `let` that has ended does not.
    fn goes_on_to(&self, older: &Env, standing: Standing) -> bool {
        let has_ended = self.standing == Standing::Active && standing == Standing::Returned;
        self.call.groups[0].id() == older.id() && !has_ended
    }

    /// The bindings of one of its groups that have a row. A method's fields are in its object's box.
    pub fn rows<'e>(machine: &Machine, env: &'e Env) -> Vec<(&'e Link, &'e Env)> {
        let is_field = |link: &Link| machine.tree()[link.binder].role == BinderRole::Field;
        group(env).take(MOST_BINDINGS).filter(|(link, _)| !is_field(link)).collect()
    }
}

impl<'a> Gathered<'a> {
    /// `node` is the expression that the thread's environment belongs to, and `first` what must not be left out.
    pub fn new(machine: &'a Machine, node: NodeId, first: &[Thing], unfolded: usize) -> Gathered<'a> {
        let mut all = Gathered {
            machine,
            frames: vec![],
            frame_of: FxHashMap::default(),
            things: vec![],
            known: FxHashSet::default(),
            first_garbage: usize::MAX,
            is_partial: false,
            folds: FxHashMap::default(),
            unfolded,
            fold_effort: FOLLOWED_LINKS,
            predecessors: FxHashMap::default(),
            continuations: FxHashSet::default(),
            place: (machine.thread().id, usize::MAX),
            pending: VecDeque::new(),
        };
        let function = machine.tree().owners().of_node(node);
        all.add_env(&machine.thread().env, function, Standing::Active);
        if all.frames.is_empty() {
            let call = Call { function, groups: vec![], has_parameters: false, outer: Env::default() };
            all.push(call, false, Standing::Active);
        }
        all.add_threads();
        for thing in first {
            match thing {
                Thing::Env(env) => all.add_env(env, likely_function(machine.tree(), env), Standing::Returned),
                Thing::Cell(cell) => all.add_value(&Value::Box(*cell)),
                Thing::Value(value) => all.add_value(value),
                Thing::Roots => {}
            }
        }
        while let Some(next) = all.pending.pop_front() {
            match next {
                Pending::Value(value) => all.add_value(&value),
                Pending::Parts(thing) => all.add_parts(&thing),
                Pending::Env(env, function, standing) => all.add_env(&env, function, standing),
            }
        }
        all.join_lists();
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
            let newest = (0..frames.len()).rev().take(WAITING_FRAMES);
            for height in (0..frames.len()).take(1).chain(newest) {
                let frame = &frames[height];
                self.place = (thread.id, height);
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
                self.place = (thread.id, usize::MAX);
                self.add_env(&thread.env, likely_function(machine.tree(), &thread.env), Standing::Active);
            }
        }
    }

    fn add_meanings(&mut self, meanings: impl Iterator<Item = Meaning>) {
        for meaning in meanings.take(MOST_FIELDS) {
            match meaning {
                Meaning::Value(value) => self.pending.push_back(Pending::Value(value)),
                Meaning::Env(env) if !env.is_empty() => {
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
            (Some(home), Some(older)) if new_groups.is_empty() || self.frames[home].goes_on_to(&older, standing) => {
                let frame = &mut self.frames[home];
                frame.call.groups.splice(0..0, call.groups);
                frame.standing = frame.standing.max(standing);
                if standing == Standing::Active && frame.place.0 == self.place.0 {
                    frame.place = frame.place.min(self.place);
                }
                home
            }
            // The calls that closures keep are not crowded out by a deep stack.
            _ if self.frames.len() >= MOST_FRAMES * if standing == Standing::Active { 1 } else { 2 } => {
                self.is_partial = true;
                return;
            }
            (_, Some(outer)) => self.push(Call { outer, has_parameters: false, ..call }, true, standing),
            (_, None) => {
                let is_branch = call.function.is_none() && top_level.is_some();
                self.push(call, is_branch, standing)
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
            self.push(call, false, standing);
        }
    }

    fn push(&mut self, call: Call, is_branch: bool, standing: Standing) -> usize {
        self.add_outer(&call, standing);
        self.frames.push(Frame { call, is_branch, standing, place: self.place });
        self.frames.len() - 1
    }

    fn add_outer(&mut self, call: &Call, inner: Standing) {
        if call.outer.is_empty() {
            return;
        }
        let standing = inner.min(Standing::Captured);
        self.pending.push_back(Pending::Env(call.outer.clone(), call.outer_function(self.machine), standing));
    }

    fn add_bindings(&mut self, env: &Env) {
        let rows = Frame::rows(self.machine, env).into_iter().rev();
        self.pending.extend(rows.map(|row| Pending::Value(content(self.machine, row))));
    }

    fn add_value(&mut self, value: &Value) {
        if let Some((code, env)) = environment_of(value) {
            let function = self.machine.tree().owners().of_node(code);
            return self.pending.push_back(Pending::Env(env.clone(), function, Standing::Returned));
        }
        if let Value::Continuation(captured) = value {
            let owners = self.machine.tree().owners();
            let frames = captured.frames.iter().rev().take(MOST_FIELDS);
            if self.continuations.insert(captured.id) {
                self.pending
                    .extend(frames.map(|it| Pending::Env(it.env.clone(), owners.of_node(it.node), Standing::Returned)));
            }
            return;
        }
        let Content::Pointer(thing) = Content::of(value) else { return };
        if !is_boxed(self.machine, value) || self.folds.contains_key(&thing.id()) || !self.add_thing(&thing) {
            return;
        }
        if matches!(value, Value::Cons(_)) {
            self.pass_along(value);
        } else {
            self.pending.push_back(Pending::Parts(thing));
        }
    }

    fn add_parts(&mut self, thing: &Thing) {
        if self.things.len() >= self.unfolded
            && let Some(fold) = Fold::after(self.machine, thing, &self.known, &mut self.fold_effort)
        {
            self.pending.extend(fold.next.as_ref().and_then(pointer_to).map(Pending::Value));
            self.folds.insert(fold.first.id(), fold);
        }
        if let Thing::Value(Value::Variant(variant)) = thing {
            return self.add_meanings(variant.fields.iter().cloned());
        }
        let fields = thing.fields(self.machine, MOST_FIELDS).into_iter().filter_map(|field| field.cell);
        for cell in fields.chain(if let Thing::Cell(cell) = thing { Some(*cell) } else { None }) {
            self.add_value(&self.machine.store()[cell]);
        }
    }

    /// Returns whether it is new, and there is room for it.
    fn add_thing(&mut self, thing: &Thing) -> bool {
        let has_room = self.things.len() < MOST_THINGS;
        self.is_partial |= !has_room && !self.known.contains(&thing.id());
        let is_added = has_room && self.known.insert(thing.id());
        self.things.extend(is_added.then(|| thing.clone()));
        is_added
    }

    /// Gives a variable's cell a box of its own.
    pub fn add_shared(&mut self, cell: Addr) {
        if self.known.insert(ThingId::Cell(cell)) {
            self.things.push(Thing::Cell(cell));
        }
    }

    /// Goes along a list, up to where it joins one that has been passed.
    fn pass_along(&mut self, list: &Value) {
        let mut rest = list;
        for index in 0..STRIP_ITEMS {
            let Value::Cons(cons) = rest else { return };
            let was_passed = self.predecessors.contains_key(&cons.id);
            let predecessors = self.predecessors.entry(cons.id).or_default();
            *predecessors += usize::from(index > 0);
            if *predecessors > 1 {
                self.add_thing(&Thing::Value(rest.clone()));
            }
            if was_passed {
                return;
            }
            self.pending.push_back(Pending::Value(cons.head.clone()));
            rest = &cons.tail;
        }
    }

    /// A list is one box, also while calls have names for its tails. It is parted only where two lists share a tail,
    /// and where a variable of the top level starts.
    fn join_lists(&mut self) {
        let top_level = self.frames.iter().filter(|it| it.call.function.is_none()).flat_map(|it| &it.call.groups);
        let values = top_level.flat_map(|env| Frame::rows(self.machine, env)).map(|it| content(self.machine, it));
        let named: FxHashSet<u32> =
            values.filter_map(|it| if let Value::Cons(cons) = it { Some(cons.id) } else { None }).collect();
        let is_inner = |thing: &mut Thing| matches!(thing, Thing::Value(Value::Cons(it)) if self.predecessors.get(&it.id) == Some(&1) && !named.contains(&it.id));
        for inner in self.things.extract_if(.., is_inner) {
            self.known.remove(&inner.id());
        }
    }

    /// Adds the newest few records, objects and boxes that nothing leads to.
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
        for thing in dead.take(MOST_GARBAGE.min(MOST_THINGS.saturating_sub(self.things.len()))) {
            self.add_thing(&thing);
        }
    }
}

/// The value that a name has.
pub fn content(machine: &Machine, (link, headed): (&Link, &Env)) -> Value {
    if let Slot::Cell(cell) = link.slot { machine.store()[cell].clone() } else { link.value(headed) }
}

/// The value that points at a thing, if one can.
pub fn pointer_to(thing: &Thing) -> Option<Value> {
    match thing {
        Thing::Cell(cell) => Some(Value::Box(*cell)),
        Thing::Value(value) => Some(value.clone()),
        Thing::Env(_) | Thing::Roots => None,
    }
}
