//! The values of every language.

use super::dispose::SHALLOW;
use crate::machine::{Addr, Continuation, Env, Make, Variant, dispose};
use crate::syntax::{ClassId, Kind, NodeId, Number, Symbol, Tree};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use std::mem::take;
use std::rc::Rc;

/// The wide tag keeps every payload aligned. With a one-byte tag, moving a value stalls the processor.
#[derive(Clone, Default)]
#[repr(u32)]
pub enum Value {
    Int(i64),
    Bool(bool),
    #[default]
    Unit,
    /// What a cell holds before its first write. No expression has this value.
    Unset,
    /// What a cell holds that a file's rule has freed. No expression has this value either.
    Freed,
    Nil,
    Box(Addr),
    /// The literal that made it, and the first of its cells.
    Record(NodeId, Addr),
    Object(Object),
    Lock(i64),
    /// Never a number that `Int` could hold.
    Number(Rc<Number>),
    Closure(NodeId, Env),
    Defaulted(Rc<Defaulted>),
    Thunk(Rc<Thunk>),
    Cons(Rc<Cons>),
    Continuation(Rc<Captured>),
    Variant(Rc<Variant>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Object {
    pub id: u32,
    pub class: ClassId,
    /// The first of its cells.
    pub fields: Addr,
}

/// A closure with the value of its default argument.
pub struct Defaulted {
    pub id: u32,
    pub function: NodeId,
    pub env: Env,
    pub default: Value,
}

pub struct Thunk {
    pub node: NodeId,
    pub env: Env,
    pub keep: Keep,
}

/// Where a thunk's value is kept once it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keep {
    /// By name.
    Nowhere,
    /// By need: it replaces the thunk in the parameter's cell.
    InCell,
    /// By need, where variables have no cells.
    InMemo(u32),
}

pub struct Cons {
    pub id: u32,
    /// Of the list that starts here.
    pub len: u32,
    pub head: Value,
    pub tail: Value,
}

pub struct Captured {
    pub id: u32,
    pub frames: Continuation,
}

impl Value {
    pub fn integer(n: BigInt) -> Value {
        n.to_i64().map_or_else(|| Value::Number(Rc::new(Number::Big(n))), Value::Int)
    }

    pub fn rational(q: BigRational) -> Value {
        if q.is_integer() { Value::integer(q.into_raw().0) } else { Value::Number(Rc::new(Number::Ratio(q))) }
    }

    /// Dropping a value is a call, which most can do without.
    #[inline(always)]
    pub(in crate::machine) fn discard(self) {
        if self.is_counted() { drop(self) } else { std::mem::forget(self) }
    }

    #[inline(always)]
    fn is_counted(&self) -> bool {
        self.holds_values() || matches!(self, Value::Number(_))
    }

    #[inline(always)]
    pub(in crate::machine) fn set(&mut self, value: Value) {
        if self.is_counted() { *self = value } else { std::mem::forget(std::mem::replace(self, value)) }
    }

    #[inline(always)]
    pub(in crate::machine) fn take(&mut self) -> Value {
        take(self)
    }

    /// The function and the environment of either kind of closure.
    #[inline]
    pub fn closure(&self) -> Option<(NodeId, &Env)> {
        match self {
            Value::Closure(function, env) => Some((*function, env)),
            Value::Defaulted(closure) => Some((closure.function, &closure.env)),
            _ => None,
        }
    }

    /// The cell of a record's field. The last field of a name wins.
    #[inline]
    pub fn field(&self, tree: &Tree, name: Symbol) -> Option<Addr> {
        let &Value::Record(literal, first) = self else { return None };
        let Kind::Record(fields) = &tree[literal] else { unreachable!("records are made by their literals") };
        fields.iter().rposition(|&(field, _)| tree[field].name == name).map(|index| first.offset(index))
    }

    pub fn variant(&self) -> Option<&Variant> {
        if let Value::Variant(variant) = self { Some(variant) } else { None }
    }

    /// The name of a constructor that has not been applied.
    pub fn constructor(&self) -> Option<Symbol> {
        if let Make::Constructor(name) = self.variant()?.make { Some(name) } else { None }
    }

    /// The items of a list; nothing for any other value.
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        fn cell(value: &Value) -> Option<&Cons> {
            if let Value::Cons(cons) = value { Some(cons) } else { None }
        }
        std::iter::successors(cell(self), |cons| cell(&cons.tail)).map(|cons| &cons.head)
    }

    /// Whether two values, perhaps of two runs of one program, look the same without following any address or
    /// environment. Of lists, only the length and the first items are looked at.
    #[inline]
    pub fn resembles(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Number(a), Value::Number(b)) => a == b,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Closure(a, _), Value::Closure(b, _)) => a == b,
            _ => self.likeness() == other.likeness(),
        }
    }

    /// A hash that is equal for values that resemble each other.
    pub fn likeness(&self) -> u64 {
        fn feed(value: &Value, hasher: &mut FxHasher) {
            value.kind().hash(hasher);
            match value {
                Value::Int(n) | Value::Lock(n) => n.hash(hasher),
                Value::Number(number) => number.hash(hasher),
                Value::Bool(truth) => truth.hash(hasher),
                Value::Closure(node, _) | Value::Record(node, _) => node.hash(hasher),
                Value::Defaulted(closure) => closure.function.hash(hasher),
                Value::Thunk(thunk) => thunk.node.hash(hasher),
                Value::Object(object) => object.class.hash(hasher),
                Value::Cons(cons) => cons.len.hash(hasher),
                Value::Variant(variant) => variant.likeness.hash(hasher),
                Value::Unset => hasher.write_u8(1),
                Value::Freed => hasher.write_u8(2),
                Value::Unit | Value::Nil | Value::Box(_) | Value::Continuation(_) => {}
            }
        }
        let mut hasher = FxHasher::default();
        std::iter::once(self).chain(self.items().take(16)).for_each(|value| feed(value, &mut hasher));
        hasher.finish()
    }

    /// The word for this kind of value in results.
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Int(_) | Value::Number(_) => "number",
            Value::Bool(_) => "boolean",
            Value::Unit | Value::Unset | Value::Freed => "unit",
            Value::Nil | Value::Cons(_) => "list",
            Value::Box(_) => "box",
            Value::Record(..) => "record",
            Value::Object(_) => "object",
            Value::Lock(_) => "lock",
            Value::Closure(..) | Value::Defaulted(_) => "function",
            Value::Thunk(_) => "thunk",
            Value::Continuation(_) => "continuation",
            Value::Variant(variant) => variant.kind(),
        }
    }

    /// Whether it is all there in itself, with no address, environment or other value in it.
    pub fn is_plain(&self) -> bool {
        !self.holds_values() && !matches!(self, Value::Box(_) | Value::Record(..) | Value::Object(_))
    }

    /// Whether a cell that holds it is in the memory's domain.
    pub fn is_content(&self) -> bool {
        !matches!(self, Value::Unset | Value::Freed)
    }

    #[inline(always)]
    pub(in crate::machine) fn holds_values(&self) -> bool {
        matches!(
            self,
            Value::Closure(..)
                | Value::Defaulted(_)
                | Value::Thunk(_)
                | Value::Cons(_)
                | Value::Continuation(_)
                | Value::Variant(_)
        )
    }
}

impl Drop for Cons {
    fn drop(&mut self) {
        if self.head.holds_values() || self.len.is_multiple_of(SHALLOW) {
            dispose((take(&mut self.head), take(&mut self.tail)));
        }
    }
}

impl Drop for Defaulted {
    fn drop(&mut self) {
        dispose(take(&mut self.default));
    }
}

impl Drop for Captured {
    fn drop(&mut self) {
        dispose(take(&mut self.frames));
    }
}
