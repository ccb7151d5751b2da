//! A state as bytes that are equal for states which are equal up to garbage, the numbering of cells, and the order
//! of the spawned threads.

use super::base::{Base, CELL, Content, LAYER, LINK, Serials, Thing};
use crate::machine::{Addr, Control, Env, Frame, Jump, Link, Machine, Slot, Stepper, Thread, ThreadId, Value};
use crate::syntax::{Binary, BinderId, Exit, Kind, Scope, Symbol, Tree};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

/// Buffers that are used again for each state.
#[derive(Default)]
pub struct Keys {
    bytes: Vec<u8>,
    /// Cells, environments, lists and objects, numbered as they are met.
    met: FxHashMap<Thing, u32>,
    /// What was met before all those.
    base: Base,
    /// While a layer of the base is being written: its cells.
    layer: Option<Vec<(Addr, Content)>>,
    /// The highest that have been met since that layer was begun, or in the base.
    newest: Serials,
    /// The variables and fields that the program assigns.
    assigned: OnceCell<FxHashSet<Symbol>>,
    pending: Vec<Value>,
    order: Vec<(u64, ThreadId)>,
}

impl Keys {
    /// `base` has followed the steps to this state, or is empty. It is brought up to date.
    pub fn of(&mut self, machine: &Machine, base: &mut Base) -> &[u8] {
        self.order_threads(machine);
        std::mem::swap(&mut self.base, base);
        self.complete_base(machine);
        self.bytes.clear();
        self.met.clear();
        match (machine.result(), machine.fault()) {
            (Some(result), _) => self.value(machine, result),
            (_, Some(fault)) => {
                self.tagged(u8::MAX, fault.node.0.into());
                self.number(FxBuildHasher.hash_one(std::mem::discriminant(&fault.problem)));
                fault.problem.thrown().into_iter().for_each(|thrown| self.value(machine, thrown));
            }
            _ => self.threads(machine),
        }
        self.finish_pending(machine);
        std::mem::swap(&mut self.base, base);
        &self.bytes
    }

    /// The threads of the latest state, in the order in which its key lists them.
    pub fn lineup(&self) -> impl Iterator<Item = ThreadId> {
        self.order.iter().map(|&(_, thread)| thread)
    }

    fn finish_pending(&mut self, machine: &Machine) {
        while let Some(value) = self.pending.pop() {
            self.value(machine, &value);
        }
    }

    /// Gives the base all the layers of the deepest thread.
    fn complete_base(&mut self, machine: &Machine) {
        let threads = self.order.iter().map(|&(_, id)| machine.thread_by_id(id));
        let deepest =
            threads.filter(|it| it.fault().is_none()).max_by_key(|it| Base::layers_for(it.continuation.len()));
        let (Some(thread), false) = (deepest, machine.is_halted()) else { return self.base.keep_layers(0) };
        let layers = Base::layers_for(thread.continuation.len());
        self.base.keep_layers(if thread.id == self.base.thread { layers } else { 0 });
        self.base.thread = thread.id;
        for layer in self.base.layers()..layers {
            self.bytes.clear();
            self.met.clear();
            (self.layer, self.newest) = (Some(Vec::new()), self.base.newest());
            (layer * LAYER..(layer + 1) * LAYER).for_each(|at| self.frame(machine, &thread.continuation[at]));
            self.finish_pending(machine);
            self.base.add_layer(&self.bytes, &self.met, &self.layer.take().unwrap_or_default(), self.newest);
        }
    }

    fn order_threads(&mut self, machine: &Machine) {
        let glance = |thread: &Thread| {
            let top = thread.continuation.last().map_or(0, |frame| frame.held.likeness() ^ u64::from(frame.node.0));
            let own = thread.value().map_or(0, Value::likeness).rotate_left(7)
                ^ thread.opening().map_or(0, |node| u64::from(node.0) << 32);
            if thread.id == ThreadId::MAIN { 0 } else { (top.rotate_left(19) ^ own) | 1 }
        };
        self.order.clear();
        self.order.extend(machine.threads().map(|thread| (glance(thread), thread.id)));
        self.order.sort_unstable();
    }

    fn threads(&mut self, machine: &Machine) {
        let order = std::mem::take(&mut self.order);
        self.bytes.push(u8::MAX - 1);
        machine.locks().iter().filter(|it| it.1.is_none()).for_each(|&(lock, _)| self.tagged(6, lock as u64));
        for thread in order.iter().map(|&(_, id)| machine.thread_by_id(id)) {
            machine
                .locks()
                .iter()
                .filter(|&&(_, holder)| holder == Some(thread.id))
                .for_each(|&(lock, _)| self.tagged(1, lock as u64));
            match &thread.control {
                _ if thread.result().is_some() || thread.fault().is_some() => {
                    self.bytes.push(0);
                    // Other threads may outlive the main one, whose value is then still to be the result.
                    if let (ThreadId::MAIN, Some(result)) = (thread.id, thread.result()) {
                        self.value(machine, result);
                    }
                    continue;
                }
                Control::Eval(node) => {
                    self.tagged(2, node.0.into());
                    self.env(machine, &thread.env);
                }
                Control::Unwind(Jump::Exit(exit)) => self.tagged(3, u64::from(*exit == Exit::Break)),
                control => self.bytes.push(4 + u8::from(matches!(control, Control::Unwind(_)))),
            }
            thread.value().into_iter().for_each(|value| self.value(machine, value));
            self.number(thread.continuation.len() as u64);
            let mut summed_up = 0;
            if let (true, Some(summary)) = (thread.id == self.base.thread, self.base.summary()) {
                self.bytes.push(u8::MAX - 2);
                self.bytes.extend(summary.map(u128::to_le_bytes).as_flattened());
                self.base.loose().iter().for_each(|&cell| self.value(machine, &machine.store()[cell]));
                summed_up = self.base.layers() * LAYER;
            }
            (summed_up..thread.continuation.len()).for_each(|at| self.frame(machine, &thread.continuation[at]));
        }
        self.order = order;
    }

    fn frame(&mut self, machine: &Machine, frame: &Frame) {
        self.tagged(frame.stage as u8, frame.node.0.into());
        self.number(frame.index.into());
        self.number(frame.gathered_count() as u64);
        self.env(machine, &frame.env);
        std::iter::once(&frame.held).chain(frame.gathered()).for_each(|value| self.value(machine, value));
    }

    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    fn tagged(&mut self, tag: u8, number: u64) {
        self.bytes.push(tag);
        self.number(number);
    }

    /// Writes a thing's number, and returns whether this is the first time.
    fn meet(&mut self, kind: u8, identity: usize, serial: u32) -> bool {
        let newest = self.newest.of_kind(kind);
        *newest = serial.max(*newest);
        if let Some(number) = self.base.number((kind, identity), serial) {
            self.tagged(kind, number.into());
            return false;
        }
        let next = (self.base.things() + self.met.len()) as u32;
        let (number, is_new) = match self.met.entry((kind, identity)) {
            Entry::Occupied(known) => (*known.get(), false),
            Entry::Vacant(slot) => (*slot.insert(next), true),
        };
        self.tagged(kind, number.into());
        is_new
    }

    fn cell(&mut self, machine: &Machine, cell: Addr) {
        if !self.meet(CELL, cell.0 as usize, cell.0) {
            return;
        }
        let (tree, value) = (machine.tree(), &machine.store()[cell]);
        let Some(layer) = &mut self.layer else { return self.pending.push(value.clone()) };
        let is_assigned = |owner: BinderId| self.assigned.get_or_init(|| assigned(tree)).contains(&tree[owner].name);
        let number = self.met[&(CELL, cell.0 as usize)];
        let content = Content::of(number, value, || machine.store().owner(cell).is_none_or(is_assigned));
        layer.push((cell, content));
        // The layer says only where a key has the others.
        self.pending.push(match content {
            Content::Fixed => value.clone(),
            Content::Summed(_) => Value::Unit,
            Content::Loose => Value::Unset,
        });
    }

    fn env(&mut self, machine: &Machine, env: &Env) {
        // Under dynamic scope a loop keeps adding bindings that hide the last ones, so only the visible ones count.
        let is_static = machine.semantics.scope == Scope::Static;
        for (link, _) in env.links().filter(|(link, _)| is_static || env.sees(link)) {
            if is_static && !self.meet(LINK, std::ptr::from_ref::<Link>(link) as usize, link.id.0) {
                return;
            }
            self.tagged(22, link.name.0.into());
            match &link.slot {
                Slot::Cell(cell) => self.cell(machine, *cell),
                Slot::Value(value) => self.pending.push(value.clone()),
                _ => {}
            }
        }
        self.bytes.push(23);
    }

    fn value(&mut self, machine: &Machine, value: &Value) {
        match value {
            Value::Int(n) => self.tagged(10, *n as u64),
            Value::Number(number) => self.bytes.extend(format!("\x0b{number}\0").bytes()),
            Value::Box(cell) => self.cell(machine, *cell),
            Value::Closure(function, env) => {
                self.tagged(12, function.0.into());
                self.env(machine, env);
            }
            Value::Thunk(thunk) => {
                self.tagged(13 + u8::from(thunk.keep == crate::machine::Keep::Nowhere), thunk.node.0.into());
                self.env(machine, &thunk.env);
            }
            Value::Cons(cons) if self.meet(15, cons.id as usize, cons.id) => {
                self.pending.extend([cons.tail.clone(), cons.head.clone()])
            }
            Value::Object(object) if self.meet(16, object.id as usize, object.id) => {
                self.number(object.class.0.into());
                (0..machine.tree().fields(object.class).len())
                    .for_each(|at| self.cell(machine, object.fields.offset(at)));
            }
            Value::Record(literal, first) => {
                self.tagged(19, literal.0.into());
                (0..machine.tree()[*literal].children().len()).for_each(|at| self.cell(machine, first.offset(at)));
            }
            Value::Cons(_) | Value::Object(_) => {}
            Value::Unit => self.bytes.push(17),
            other => self.tagged(18, other.likeness()),
        }
    }
}

fn assigned(tree: &Tree) -> FxHashSet<Symbol> {
    let name = |node| match tree[node] {
        Kind::Binary(Binary::SetField(field), ..) => Some(field),
        ref kind => kind.assigned().map(|target| target.name),
    };
    tree.nodes().filter_map(name).collect()
}
