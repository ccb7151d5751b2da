//! All that a judgment can reach, written so that two keys are equal only if the judgments are equal up to the
//! numbering of cells. Nothing in a key is a hash.

use crate::machine::{Addr, Env, Frame, Keep, Link, Machine, Meaning, Slot, Thunk, Value, Variant};
use crate::syntax::{Kind, NodeId, Number, Scope, Symbol};
use rustc_hash::FxHashMap;
use std::mem::discriminant;
use std::rc::Rc;

/// What starting a key costs, in the time of one step.
const KEY_COST: u64 = 8;

pub type Key = Rc<[Word]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Word {
    Sort(std::mem::Discriminant<Value>),
    Slot(std::mem::Discriminant<Slot>),
    Keep(std::mem::Discriminant<Keep>),
    Plain(u64),
    Number(Rc<Number>),
    /// The number of a thing, in the order of meeting.
    Met(usize),
    Name(Symbol),
    End,
}

/// What has parts that may be shared, or lead back to it.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Cell(Addr),
    /// An expression in an environment.
    Scope(Option<NodeId>, *const Link),
    Memo(u32),
    Made(u32),
}

enum Pending {
    Value(Value),
    /// The bindings that an expression needs; without one, all that are visible.
    Scope(Option<NodeId>, Env),
}

/// Makes keys for as long as an allowance lasts.
pub struct Keys {
    effort: u64,
    spent: u64,
    needed: FxHashMap<NodeId, Rc<[Symbol]>>,
}

struct Writer<'a> {
    machine: &'a Machine,
    needed: &'a mut FxHashMap<NodeId, Rc<[Symbol]>>,
    allowance: u64,
    words: Vec<Word>,
    met: FxHashMap<Identity, usize>,
    pending: Vec<Pending>,
    /// A lookup may make an environment anew, and no two that are met may get one address.
    held: Vec<Env>,
}

impl Keys {
    pub fn new(effort: u64) -> Keys {
        Keys { effort, spent: 0, needed: FxHashMap::default() }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The judgment that opens in a state, if that is not too large.
    pub fn of_judgment(&mut self, machine: &Machine) -> Option<Key> {
        let node = machine.thread().opening()?;
        self.key(machine, |writer| writer.expression(node, &machine.thread().env))
    }

    /// A state with a value in control, and its whole continuation.
    pub fn of_configuration(&mut self, machine: &Machine) -> Option<Key> {
        let thread = machine.thread();
        self.key(machine, |writer| {
            writer.pending.push(Pending::Value(thread.value()?.clone()));
            writer.frames(thread.continuation.iter())
        })
    }

    fn key(&mut self, machine: &Machine, start: impl FnOnce(&mut Writer) -> Option<()>) -> Option<Key> {
        // One large key must leave something for the others.
        let allowance = self.effort / 4;
        let (words, met, pending, held) = Default::default();
        let mut writer = Writer { machine, needed: &mut self.needed, allowance, words, met, pending, held };
        let locks = machine.locks().iter().try_for_each(|&(lock, _)| writer.write(Word::Plain(lock as u64)));
        let is_whole = locks
            .and_then(|()| writer.write(Word::End))
            .and_then(|()| start(&mut writer))
            .and_then(|()| writer.finish());
        self.spent += KEY_COST + allowance - writer.allowance;
        is_whole.map(|()| writer.words.into())
    }
}

/// Each method gives nothing once the allowance has run out.
impl Writer<'_> {
    fn charge(&mut self, cost: u64) -> Option<()> {
        self.allowance = self.allowance.saturating_sub(cost);
        (self.allowance > 0).then_some(())
    }

    fn write(&mut self, word: Word) -> Option<()> {
        self.words.push(word);
        self.charge(1)
    }

    fn plain(&mut self, number: u32) -> Option<()> {
        self.write(Word::Plain(number.into()))
    }

    fn finish(&mut self) -> Option<()> {
        while let Some(next) = self.pending.pop() {
            match next {
                Pending::Value(value) => self.value(&value)?,
                Pending::Scope(node, env) => self.scope(node, &env)?,
            }
        }
        Some(())
    }

    /// Writes a thing's number, and returns whether this is the first time.
    fn meet(&mut self, identity: Identity) -> Option<bool> {
        let next = self.met.len();
        let number = *self.met.entry(identity).or_insert(next);
        self.write(Word::Met(number))?;
        Some(number == next)
    }

    fn cells(&mut self, first: Addr, count: usize) -> Option<()> {
        for cell in (0..count).map(|at| first.offset(at)) {
            if self.meet(Identity::Cell(cell))? {
                self.pending.push(Pending::Value(self.machine.store()[cell].clone()));
            }
        }
        Some(())
    }

    /// A file's rules may look at all of any environment.
    fn has_rules(&self) -> bool {
        self.machine.rulebook().is_some()
    }

    /// Under dynamic scope, what an expression calls may use any name that is not hidden.
    fn expression(&mut self, node: NodeId, env: &Env) -> Option<()> {
        let is_static = self.machine.semantics.scope == Scope::Static && !self.has_rules();
        self.pending.push(Pending::Scope(is_static.then_some(node), env.clone()));
        self.plain(node.0)
    }

    /// Under dynamic scope its environment is never used.
    fn closure(&mut self, function: NodeId, env: &Env) -> Option<()> {
        if self.machine.semantics.scope == Scope::Static || self.has_rules() {
            self.expression(function, env)
        } else {
            self.plain(function.0)
        }
    }

    fn scope(&mut self, node: Option<NodeId>, env: &Env) -> Option<()> {
        self.held.push(env.clone());
        if !self.meet(Identity::Scope(node, env.head().map_or(std::ptr::null(), std::ptr::from_ref)))? {
            return Some(());
        }
        let bindings: Vec<(&Link, &Env)> = match node {
            Some(node) => {
                if !self.needed.contains_key(&node) {
                    self.needed
                        .insert(node, self.machine.tree().needed_names_within(node, &mut self.allowance)?.into());
                }
                let names = self.needed[&node].clone();
                self.charge(names.len() as u64)?;
                names.iter().filter_map(|&name| env.lookup(name)).collect()
            }
            None => {
                self.charge(env.len().into())?;
                let mut visible = env.visible();
                visible.sort_unstable_by_key(|(link, _)| link.name.0);
                visible
            }
        };
        bindings.into_iter().try_for_each(|(link, headed)| self.binding(link, headed))?;
        self.write(Word::End)
    }

    fn binding(&mut self, link: &Link, headed: &Env) -> Option<()> {
        self.write(Word::Name(link.name))?;
        self.write(Word::Slot(discriminant(&link.slot)))?;
        match &link.slot {
            Slot::Value(value) => self.pending.push(Pending::Value(value.clone())),
            Slot::Cell(cell) => self.cells(*cell, 1)?,
            Slot::Recursive(function) => self.closure(*function, headed)?,
            Slot::Mutual(..) => self.pending.push(Pending::Value(link.value(headed))),
            Slot::Procedure(function, env) => self.closure(*function, env)?,
            // The block's functions see its cells, and the environment around it.
            Slot::Hoisted(block, first) => {
                let Kind::Hoist(hoist) = &self.machine.tree()[*block] else { return None };
                self.plain(block.0)?;
                self.cells(*first, hoist.variables.len())?;
                if self.machine.semantics.scope == Scope::Static {
                    self.pending.push(Pending::Scope(None, headed.clone()));
                }
            }
        }
        Some(())
    }

    fn value(&mut self, value: &Value) -> Option<()> {
        let tree = self.machine.tree();
        self.write(Word::Sort(discriminant(value)))?;
        match value {
            Value::Unit | Value::Unset | Value::Freed | Value::Nil => {}
            Value::Variant(variant) => self.variant(variant)?,
            Value::Int(n) | Value::Lock(n) => self.write(Word::Plain(*n as u64))?,
            Value::Bool(truth) => self.plain((*truth).into())?,
            Value::Number(number) => {
                self.charge(number.bits() / 256)?;
                self.write(Word::Number(number.clone()))?;
            }
            Value::Box(cell) => self.cells(*cell, 1)?,
            Value::Record(literal, first) => {
                let Kind::Record(fields) = &tree[*literal] else { return None };
                self.plain(literal.0)?;
                self.cells(*first, fields.len())?;
            }
            Value::Object(object) => {
                self.plain(object.class.0)?;
                self.cells(object.fields, tree.fields(object.class).len())?;
            }
            Value::Closure(function, env) => self.closure(*function, env)?,
            Value::Defaulted(closure) => {
                self.closure(closure.function, &closure.env)?;
                self.pending.push(Pending::Value(closure.default.clone()));
            }
            Value::Thunk(thunk) => self.thunk(thunk)?,
            Value::Cons(cons) => {
                if self.meet(Identity::Made(cons.id))? {
                    self.pending.extend([cons.tail.clone(), cons.head.clone()].map(Pending::Value));
                }
            }
            Value::Continuation(captured) => {
                if self.meet(Identity::Made(captured.id))? {
                    self.frames(captured.frames.iter())?;
                }
            }
        }
        Some(())
    }

    fn variant(&mut self, variant: &Variant) -> Option<()> {
        self.write(Word::Plain(variant.tag))?;
        if variant.fields.is_empty() || !self.meet(Identity::Made(variant.id))? {
            return Some(());
        }
        for field in &variant.fields {
            match field {
                Meaning::Value(value) => self.pending.push(Pending::Value(value.clone())),
                Meaning::Env(env) => self.pending.push(Pending::Scope(None, env.clone())),
                Meaning::Code(node) => self.plain(node.0)?,
                Meaning::Name(name, _) => self.write(Word::Name(*name))?,
                Meaning::Memory(_) | Meaning::Type(_) => return None,
            }
        }
        Some(())
    }

    fn thunk(&mut self, mut thunk: &Thunk) -> Option<()> {
        // A thunk by name that only names another does just what that one does. A cell could be assigned to.
        while thunk.keep == Keep::Nowhere
            && !self.has_rules()
            && let Kind::Name(name) = self.machine.tree()[thunk.node]
            && let Some((Link { slot: Slot::Value(Value::Thunk(named)), .. }, _)) = thunk.env.lookup(name)
            && named.keep == Keep::Nowhere
        {
            self.charge(1)?;
            thunk = named;
        }
        self.write(Word::Keep(discriminant(&thunk.keep)))?;
        if let Keep::InMemo(memo) = thunk.keep
            && !self.meet(Identity::Memo(memo))?
        {
            return Some(());
        }
        match self.machine.remembered(thunk) {
            Some(kept) => {
                self.pending.push(Pending::Value(kept.clone()));
                self.write(Word::End)
            }
            None => self.expression(thunk.node, &thunk.env),
        }
    }

    fn frames<'f>(&mut self, frames: impl Iterator<Item = &'f Frame>) -> Option<()> {
        for frame in frames {
            // A `letrec` has bound its names already, and they are not free in it.
            if matches!(self.machine.tree()[frame.node], Kind::LetRec { .. }) {
                return None;
            }
            self.expression(frame.node, &frame.env)?;
            let facts = [frame.stage as u32, frame.index, frame.forced.into(), frame.gathered_count() as u32];
            facts.into_iter().try_for_each(|fact| self.plain(fact))?;
            self.charge(frame.gathered_count() as u64)?;
            self.pending.extend(std::iter::once(&frame.held).chain(frame.gathered()).cloned().map(Pending::Value));
        }
        self.write(Word::End)
    }
}
