//! Digests of the exact result and output of a run.
//!
//! Traces store them, so what is fed to them must never change. It is the structure of the values, and nothing that a
//! later release may spell or number otherwise.

use crate::machine::{Addr, Env, Machine, Meaning, Store, Value, field_names};
use crate::syntax::{NodeId, Symbol};
use rustc_hash::FxHashMap;

/// FNV-1a, of 64 bits.
pub(super) struct Digest(u64);

/// Feeds values to a digest.
struct Walk<'a> {
    machine: &'a Machine,
    store: &'a Store,
    digest: &'a mut Digest,
    pending: Vec<Value>,
    /// Cells, and values that may be shared or hold themselves, numbered as they are met.
    met: FxHashMap<Shared, usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Cell(Addr),
    /// A list cell, an object or a variant.
    Numbered(u32),
    /// A function or a thunk, with the identity of its environment.
    Code(NodeId, u32),
}

impl Digest {
    pub fn new() -> Digest {
        Digest(0xcbf2_9ce4_8422_2325)
    }

    pub fn add(&mut self, text: &str) {
        self.0 = text.bytes().fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    }

    pub fn hex(&self) -> String {
        format!("{:016x}", self.0)
    }

    /// Of a run's value, of the variables that its statements have set, or of the value that it throws.
    pub fn of_result(machine: &Machine) -> Digest {
        let mut digest = Digest::new();
        let store = machine.store();
        let mut walk = Walk::new(machine, store, &mut digest);
        if machine.tree().ends_in_state {
            walk.map(
                store
                    .filled()
                    .filter_map(|cell| Some((machine.tree().name_of(store.owner(cell)?), store[cell].clone()))),
            );
        } else {
            walk.pending.extend(machine.result().or(machine.fault().and_then(|it| it.problem.thrown())).cloned());
        }
        walk.finish();
        digest
    }

    /// Of the first lines that a run has printed.
    pub fn of_output(machine: &Machine, lines: usize) -> Digest {
        let mut digest = Digest::new();
        for (index, line) in machine.output().iter().take(lines).enumerate() {
            let mut walk =
                Walk::new(machine, machine.output().memory_at(index).unwrap_or(machine.store()), &mut digest);
            walk.value(line);
            walk.finish();
        }
        digest
    }
}

impl<'a> Walk<'a> {
    fn new(machine: &'a Machine, store: &'a Store, digest: &'a mut Digest) -> Walk<'a> {
        Walk { machine, store, digest, pending: vec![], met: FxHashMap::default() }
    }

    fn word(&mut self, word: &str) {
        self.digest.add(word);
        self.digest.add("\n");
    }

    fn finish(&mut self) {
        while let Some(value) = self.pending.pop() {
            self.value(&value);
        }
    }

    /// Whether a thing is met for the first time. If not, its number stands for it.
    fn is_new(&mut self, thing: Shared) -> bool {
        let next = self.met.len();
        let number = *self.met.entry(thing).or_insert(next);
        if number != next {
            self.word(&format!("#{number}"));
        }
        number == next
    }

    fn value(&mut self, value: &Value) {
        let tree = self.machine.tree();
        let cells = |first: Addr| (first.0..).map(|cell| Value::Box(Addr(cell)));
        self.word(value.kind());
        match value {
            Value::Int(n) | Value::Lock(n) => self.word(&n.to_string()),
            Value::Number(number) => self.word(&number.to_string()),
            Value::Bool(truth) => self.word(&truth.to_string()),
            Value::Nil => self.word("end"),
            Value::Box(cell) if self.is_new(Shared::Cell(*cell)) => self.pending.push(self.store[*cell].clone()),
            Value::Cons(cons) if self.is_new(Shared::Numbered(cons.id)) => {
                self.pending.extend([cons.tail.clone(), cons.head.clone()]);
            }
            Value::Record(literal, first) => self.map(field_names(tree, *literal).zip(cells(*first))),
            Value::Object(object) if self.is_new(Shared::Numbered(object.id)) => {
                self.word(tree.class_name(object.class));
                self.map(tree.fields(object.class).iter().map(|it| tree.name_of(it.1)).zip(cells(object.fields)));
            }
            Value::Closure(function, env) => self.code(*function, env),
            Value::Defaulted(closure) => {
                self.pending.push(closure.default.clone());
                self.code(closure.function, &closure.env);
            }
            Value::Thunk(thunk) => self.code(thunk.node, &thunk.env),
            Value::Variant(variant) if variant.fields.is_empty() || self.is_new(Shared::Numbered(variant.id)) => {
                self.word(&variant.words(tree).join(" "));
                variant.fields.iter().for_each(|field| self.field(field));
            }
            Value::Box(_) | Value::Cons(_) | Value::Object(_) | Value::Variant(_) => {}
            Value::Unit | Value::Unset | Value::Freed | Value::Continuation(_) => {}
        }
    }

    fn field(&mut self, field: &Meaning) {
        match field {
            Meaning::Value(value) => self.pending.push(value.clone()),
            Meaning::Code(node) => self.text(*node),
            Meaning::Name(name, _) => self.word(&self.machine.tree()[*name]),
            Meaning::Env(env) => self.bindings(env, env.visible().into_iter().map(|(link, _)| link.name)),
            Meaning::Memory(_) | Meaning::Type(_) => {}
        }
    }

    /// Its text, and what its free names stand for.
    fn code(&mut self, node: NodeId, env: &Env) {
        if self.is_new(Shared::Code(node, env.id().0)) {
            self.text(node);
            self.bindings(env, self.machine.tree().needed_names(node).iter().copied());
        }
    }

    fn text(&mut self, node: NodeId) {
        let text = self.machine.program.source.slice(self.machine.tree().span(node));
        self.word(&text.split_whitespace().collect::<String>());
    }

    fn bindings(&mut self, env: &Env, names: impl Iterator<Item = Symbol>) {
        let tree = self.machine.tree();
        self.map(names.filter_map(|name| env.lookup(name).map(|(link, headed)| (&tree[name], link.value(headed)))));
    }

    fn map(&mut self, entries: impl Iterator<Item = (&'a str, Value)>) {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|entry| entry.0);
        for (name, value) in entries {
            self.word(name);
            self.pending.push(value);
        }
    }
}
