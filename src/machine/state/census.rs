//! The records and objects that a run has made, in order. No rule reads this: it numbers them for people, and finds
//! the ones that nothing refers to any more.

use crate::machine::{Addr, Object, Pages, Value};
use crate::syntax::NodeId;
use std::rc::Rc;

/// Empty, it costs a state nothing to clone.
#[derive(Clone, Default)]
pub struct Census(Option<Rc<Lists>>);

#[derive(Clone, Default)]
struct Lists {
    records: Pages<(NodeId, Addr)>,
    /// Each with its number. One without fields is left out if its number follows from the entry before it.
    objects: Pages<(Object, u32)>,
    object_count: u32,
}

impl Census {
    fn lists(&mut self) -> &mut Lists {
        Rc::make_mut(self.0.get_or_insert_default())
    }

    pub(in crate::machine) fn add_record(&mut self, literal: NodeId, first: Addr) {
        self.lists().records.push((literal, first));
    }

    pub(in crate::machine) fn add_object(&mut self, object: Object, has_fields: bool) {
        let number = self.lists().object_count.wrapping_add(1);
        self.lists().object_count = number;
        if has_fields || self.object_number(&object) != number {
            self.lists().objects.push((object, number));
        }
    }

    /// From 1, for the record whose cells start here.
    pub fn record_number(&self, first: Addr) -> usize {
        self.0.as_ref().map_or(0, |lists| lists.records.partition_point(|it| it.1 <= first))
    }

    /// From 1. Its `id` is not, since list cells take those too.
    pub fn object_number(&self, object: &Object) -> u32 {
        let Some(lists) = &self.0 else { return object.id };
        match lists.objects.partition_point(|it| it.0.id <= object.id).checked_sub(1).map(|at| lists.objects[at]) {
            Some((earlier, number)) => number.wrapping_add(object.id.wrapping_sub(earlier.id)),
            None => object.id,
        }
    }

    /// The record or the object that a field's cell belongs to.
    pub fn holder(&self, field: Addr) -> Option<Value> {
        let lists = self.0.as_ref()?;
        if let Some(at) = lists.records.partition_point(|it| it.1 <= field).checked_sub(1) {
            let (literal, first) = lists.records[at];
            return Some(Value::Record(literal, first));
        }
        let at = lists.objects.partition_point(|it| it.0.fields <= field).checked_sub(1)?;
        Some(Value::Object(lists.objects[at].0))
    }

    /// The records, and the objects that have fields among others, the newest first.
    pub fn newest(&self) -> impl Iterator<Item = Value> {
        self.0.iter().flat_map(|lists| {
            let records =
                (0..lists.records.len()).rev().map(|at| Value::Record(lists.records[at].0, lists.records[at].1));
            records.chain((0..lists.objects.len()).rev().map(|at| Value::Object(lists.objects[at].0)))
        })
    }
}
