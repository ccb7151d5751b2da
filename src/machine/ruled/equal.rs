//! Equality in structure, of values, pieces of program and environments. It ends on cycles, and looks at what is
//! shared once.

use super::Pursuit;
use super::pattern::closure_parts;
use crate::forms::Literal;
use crate::lang::shape::{form_of, operands};
use crate::machine::{Env, Meaning, Value};
use crate::syntax::{Kind, NodeId, Operand};
use rustc_hash::FxHashSet;

/// What looking at one pair costs, in the time of one step.
const PAIR_COST: u64 = 2;

/// Two things that are equal unless their parts show otherwise.
#[derive(PartialEq, Eq, Hash)]
enum Assumed {
    Code(NodeId, NodeId),
    Envs(u32, u32),
    Variants(u32, u32),
}

#[derive(Default)]
struct Agenda {
    pending: Vec<(Meaning, Meaning)>,
    assumed: FxHashSet<Assumed>,
}

impl Pursuit<'_, '_> {
    pub(super) fn are_equal(&mut self, left: &Meaning, right: &Meaning) -> bool {
        let mut agenda = Agenda::default();
        let mut is_equal = self.agree(left, right, &mut agenda);
        while is_equal && let Some((left, right)) = agenda.pending.pop() {
            self.step.state.counters.extra_cost += PAIR_COST;
            is_equal = self.agree(&left, &right, &mut agenda);
        }
        is_equal
    }

    /// Whether two are equal but for their parts, which go on the agenda.
    fn agree(&mut self, left: &Meaning, right: &Meaning, agenda: &mut Agenda) -> bool {
        match (left, right) {
            (Meaning::Value(left), Meaning::Value(right)) => self.values_agree(left, right, agenda),
            (Meaning::Code(left), Meaning::Code(right)) => left == right || self.codes_agree(*left, *right, agenda),
            (Meaning::Name(left, _), Meaning::Name(right, _)) => left == right,
            (Meaning::Env(left), Meaning::Env(right)) => left.is(right) || self.envs_agree(left, right, agenda),
            // Annotations play no part in a run.
            (Meaning::Type(_), other) => matches!(other, Meaning::Type(_)),
            (Meaning::Value(_) | Meaning::Code(_) | Meaning::Name(..) | Meaning::Env(_) | Meaning::Memory(_), _) => {
                false
            }
        }
    }

    fn values_agree(&self, left: &Value, right: &Value, agenda: &mut Agenda) -> bool {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Number(left), Value::Number(right)) => left == right,
            (Value::Bool(left), Value::Bool(right)) => left == right,
            (Value::Box(left), Value::Box(right)) => left == right,
            (Value::Freed, Value::Freed) => true,
            (Value::Thunk(left), Value::Thunk(right)) => {
                agenda.pending.push((Meaning::Env(left.env.clone()), Meaning::Env(right.env.clone())));
                agenda.pending.push((Meaning::Code(left.node), Meaning::Code(right.node)));
                true
            }
            (Value::Variant(left), Value::Variant(right)) => {
                let is_new = !std::rc::Rc::ptr_eq(left, right) && !left.fields.is_empty();
                if left.tag == right.tag && is_new && agenda.assumed.insert(Assumed::Variants(left.id, right.id)) {
                    agenda.pending.extend(left.fields.iter().cloned().zip(right.fields.iter().cloned()).rev());
                }
                left.tag == right.tag
            }
            _ => {
                let parts = closure_parts(self.step.tree, left).zip(closure_parts(self.step.tree, right));
                let parts = parts.filter(|(left, right)| left.len() == right.len());
                parts.map(|(left, right)| agenda.pending.extend(left.into_iter().zip(right).rev())).is_some()
            }
        }
    }

    fn codes_agree(&self, left: NodeId, right: NodeId, agenda: &mut Agenda) -> bool {
        let (tree, facts) = (self.step.tree, self.step.facts);
        if let (Kind::Name(left), Kind::Name(right)) = (&tree[left], &tree[right]) {
            return left == right;
        }
        let meaning = |operand| match operand {
            Operand::Code(node) => Meaning::Code(node),
            Operand::Name(name, binder) => Meaning::Name(name, binder),
            Operand::Type(annotation) => Meaning::Type(annotation),
        };
        if agenda.assumed.insert(Assumed::Code(left, right)) {
            agenda.pending.extend(operands(tree, left).map(meaning).zip(operands(tree, right).map(meaning)));
        }
        form_of(tree, facts, left) == form_of(tree, facts, right)
            && operands(tree, left).count() == operands(tree, right).count()
            && Literal::of_kind(&tree[left]) == Literal::of_kind(&tree[right])
    }

    /// As finite maps: neither the order nor what is shadowed matters.
    fn envs_agree(&mut self, left: &Env, right: &Env, agenda: &mut Agenda) -> bool {
        if !agenda.assumed.insert(Assumed::Envs(left.id().0, right.id().0)) {
            return true;
        }
        // Two that extend one environment by the same names can differ only in those.
        let (mut own, mut other, mut names) = (left, right, Vec::new());
        while let (Some(one), Some(another), false) = (own.head(), other.head(), own.is(other)) {
            if one.name != another.name {
                break;
            }
            names.push(one.name);
            (own, other) = (&one.parent, &another.parent);
        }
        if !own.is(other) {
            names.extend(own.links().chain(other.links()).map(|(link, _)| link.name));
        }
        self.step.state.counters.extra_cost += names.len() as u64;
        names.sort_unstable();
        names.dedup();
        names.into_iter().all(|name| {
            let [left, right] =
                [left, right].map(|env| env.lookup(name).map(|(link, headed)| Meaning::Value(link.value(headed))));
            left.zip(right).map(|pair| agenda.pending.push(pair)).is_some()
        })
    }
}
