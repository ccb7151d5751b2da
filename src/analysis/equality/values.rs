//! Walks the graphs under two values side by side. It ends on cycles, and looks at what is shared once.

use super::Likeness;
use crate::analysis::heap::{Thing, ThingId};
use crate::machine::{Addr, Env, Machine, Make, Meaning, Store, Value, Variant, field_names};
use crate::syntax::{NodeId, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the addresses and the code in a value refer to.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub tree: &'a Tree,
    pub store: &'a Store,
}

pub struct Comparison<'a> {
    pub(super) sides: [Side<'a>; 2],
    /// Pairs that are still to be compared. Those inside functions come last, so that a difference in data is found.
    data: Vec<Pair>,
    in_functions: Vec<Pair>,
    /// Whether the pair that is being compared is inside a function.
    is_in_function: bool,
    /// Pairs of things that are equal unless their parts show otherwise.
    assumed: FxHashSet<[ThingId; 2]>,
    /// Pairs of expressions that have been found alike.
    pub(super) alike_code: FxHashSet<[NodeId; 2]>,
    /// For each side, the other side's cell that each of its cells stands for.
    partners: [FxHashMap<Addr, Addr>; 2],
    /// The left side's cells that have a partner, in the order in which they got it.
    paired: Vec<Addr>,
    /// Whether a cell of the left side that is unset may hold anything, as it may in a claim.
    pub has_blanks: bool,
}

pub(super) enum Pair {
    Values(Value, Value),
    Envs(Env, Env),
    /// The code of two functions, each under its own parameters.
    Functions(NodeId, NodeId),
}

/// Names with what they stand for, in any order.
type Map<'a> = Vec<(&'a str, Value)>;

impl<'a> Side<'a> {
    pub fn of(machine: &'a Machine) -> Side<'a> {
        Side { tree: machine.tree(), store: machine.store() }
    }

    /// The fields of a record or an object, where a box stands for a field's cell.
    fn fields(self, value: &Value) -> Map<'a> {
        let cells = |first: Addr| (first.0..).map(|cell| Value::Box(Addr(cell)));
        match value {
            Value::Record(literal, first) => field_names(self.tree, *literal).zip(cells(*first)).collect(),
            Value::Object(object) => {
                let fields = self.tree.fields(object.class);
                fields.iter().map(|&(_, field)| self.tree.name_of(field)).zip(cells(object.fields)).collect()
            }
            Value::Variant(variant) => {
                let Make::Record(literal) = variant.make else { return vec![] };
                field_names(self.tree, literal).zip(variant.fields.iter().filter_map(Meaning::value).cloned()).collect()
            }
            _ => vec![],
        }
    }
}

impl<'a> Comparison<'a> {
    pub fn new(sides: [Side<'a>; 2]) -> Comparison<'a> {
        Comparison {
            sides,
            data: vec![],
            in_functions: vec![],
            is_in_function: false,
            assumed: FxHashSet::default(),
            alike_code: FxHashSet::default(),
            partners: Default::default(),
            paired: vec![],
            has_blanks: false,
        }
    }

    /// Adds two values to those that must be equal.
    pub fn add(&mut self, left: &Value, right: &Value) {
        self.push(Pair::Values(left.clone(), right.clone()));
    }

    /// Adds the entries of two maps. Returns whether they have the same names.
    pub(super) fn add_maps(&mut self, mut maps: [Map; 2]) -> bool {
        maps.iter_mut().for_each(|map| map.sort_by_key(|entry| entry.0));
        let [left, right] = maps;
        left.iter().zip(&right).rev().for_each(|(own, other)| self.add(&own.1, &other.1));
        left.iter().map(|entry| entry.0).eq(right.iter().map(|entry| entry.0))
    }

    pub(super) fn push(&mut self, pair: Pair) {
        if self.is_in_function { self.in_functions.push(pair) } else { self.data.push(pair) }
    }

    /// Compares all that has been added. Cells that are found to stand for each other stay partners.
    pub fn finish(&mut self) -> Likeness {
        let mut likeness = Likeness::Equal;
        while let Some(pair) = self.data.pop() {
            self.is_in_function = false;
            if self.agree(&pair) {
                continue;
            }
            if !self.is_in_function {
                let parts = if let Pair::Values(left, right) = pair { Some([left, right]) } else { None };
                likeness = Likeness::Different(parts);
                break;
            }
            likeness = Likeness::FunctionsDiffer;
        }
        self.is_in_function = true;
        while likeness.is_equal()
            && let Some(pair) = self.in_functions.pop()
        {
            if !self.agree(&pair) {
                likeness = Likeness::FunctionsDiffer;
            }
        }
        self.data.clear();
        self.in_functions.clear();
        self.is_in_function = false;
        likeness
    }

    /// How many cells have partners. [`Comparison::unpair_from`] goes back to that.
    pub fn pair_count(&self) -> usize {
        self.paired.len()
    }

    /// Forgets the partners that were found after the first so many, and all that was assumed.
    pub fn unpair_from(&mut self, count: usize) {
        for cell in self.paired.drain(count..) {
            let partner = self.partners[0].remove(&cell);
            partner.map(|partner| self.partners[1].remove(&partner));
        }
        self.assumed.clear();
        self.alike_code.clear();
    }

    /// Whether a cell of one side, 0 or 1, has a partner.
    pub fn is_paired(&self, side: usize, cell: Addr) -> bool {
        self.partners[side].contains_key(&cell)
    }

    /// Whether two things are met together for the first time. From now on they are assumed to be equal.
    pub(super) fn is_new(&mut self, things: [Thing; 2]) -> bool {
        self.assumed.insert(things.map(|thing| thing.id()))
    }

    /// From here on, the parts of the pair that is being compared are inside a function.
    pub(super) fn enter_function(&mut self) {
        self.is_in_function = true;
    }

    /// Whether two are equal but for their parts, which are added.
    fn agree(&mut self, pair: &Pair) -> bool {
        match pair {
            Pair::Values(left, right) => self.values_agree(left, right),
            Pair::Envs(left, right) => self.envs_agree(left, right),
            Pair::Functions(left, right) => self.code_agrees([*left, *right]),
        }
    }

    fn values_agree(&mut self, left: &Value, right: &Value) -> bool {
        let [own, other] = self.sides;
        match (left, right) {
            (Value::Unset, _) if self.has_blanks => true,
            (Value::Int(a), Value::Int(b)) | (Value::Lock(a), Value::Lock(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Unit, Value::Unit) | (Value::Nil, Value::Nil) => true,
            (Value::Unset | Value::Freed, Value::Unset | Value::Freed) => true,
            (Value::Box(a), Value::Box(b)) => self.cells_agree(*a, *b),
            _ if left.kind() != right.kind() || left.is_plain() || right.is_plain() => false,
            (Value::Record(..), Value::Record(..)) => self.add_maps([own.fields(left), other.fields(right)]),
            (Value::Variant(a), Value::Variant(b)) if a.fields.is_empty() => a.tag == b.tag,
            _ if !self.is_new([left, right].map(|value| Thing::Value(value.clone()))) => true,
            (Value::Cons(a), Value::Cons(b)) => {
                self.add(&a.tail, &b.tail);
                self.add(&a.head, &b.head);
                true
            }
            (Value::Object(a), Value::Object(b)) => {
                own.tree.class_name(a.class) == other.tree.class_name(b.class)
                    && self.add_maps([own.fields(left), other.fields(right)])
                    && self.methods_agree([a.class, b.class])
            }
            (Value::Variant(a), Value::Variant(b)) if left.kind() == "record" => {
                a.fields.len() == b.fields.len() && self.add_maps([own.fields(left), other.fields(right)])
            }
            (Value::Variant(a), Value::Variant(b)) if left.kind() == "variant" => self.variants_agree(a, b),
            _ if left.kind() == "record" => false,
            _ => self.functions_agree(left, right),
        }
    }

    /// Two cells agree if each stands for the other alone.
    fn cells_agree(&mut self, left: Addr, right: Addr) -> bool {
        if let Some(&partner) = self.partners[0].get(&left) {
            return partner == right;
        }
        if self.is_paired(1, right) {
            return false;
        }
        self.partners[0].insert(left, right);
        self.partners[1].insert(right, left);
        self.paired.push(left);
        let [own, other] = self.sides;
        self.add(&own.store[left], &other.store[right]);
        true
    }

    fn variants_agree(&mut self, left: &Variant, right: &Variant) -> bool {
        if left.tag != right.tag {
            return false;
        }
        if left.fields.iter().any(|field| matches!(field, Meaning::Code(_))) {
            self.enter_function();
        }
        left.fields.iter().zip(&right.fields).rev().all(|(own, other)| self.fields_agree(own, other))
    }

    pub(super) fn fields_agree(&mut self, left: &Meaning, right: &Meaning) -> bool {
        match (left, right) {
            (Meaning::Value(left), Meaning::Value(right)) => self.add(left, right),
            (Meaning::Env(left), Meaning::Env(right)) => self.push(Pair::Envs(left.clone(), right.clone())),
            (Meaning::Code(left), Meaning::Code(right)) => return self.code_agrees([*left, *right]),
            (Meaning::Name(left, _), Meaning::Name(right, _)) => {
                return self.sides[0].tree[*left] == self.sides[1].tree[*right];
            }
            // Annotations play no part in a run, and no value holds a memory.
            _ => {}
        }
        true
    }

    /// As finite maps: neither the order nor what is shadowed matters.
    fn envs_agree(&mut self, left: &Env, right: &Env) -> bool {
        if !self.is_new([left, right].map(|env| Thing::Env(env.clone()))) {
            return true;
        }
        let [own, other] = self.sides;
        let (mut left, mut right) = (left, right);
        let ids = (left.id(), right.id());
        // Closures share their outer environments. To compare those once, like bindings are taken off the top.
        while let Some((a, b)) = left.head().zip(right.head())
            && own.tree[a.name] == other.tree[b.name]
            && a.parent.lookup(a.name).is_none()
            && b.parent.lookup(b.name).is_none()
        {
            self.add(&a.value(left), &b.value(right));
            (left, right) = (&a.parent, &b.parent);
            if left.id() != ids.0 && right.id() != ids.1 {
                self.push(Pair::Envs(left.clone(), right.clone()));
                return true;
            }
        }
        let map = |side: Side<'a>, env: &Env| -> Map<'a> {
            env.visible().into_iter().map(|(link, headed)| (&side.tree[link.name], link.value(headed))).collect()
        };
        self.add_maps([map(own, left), map(other, right)])
    }
}
