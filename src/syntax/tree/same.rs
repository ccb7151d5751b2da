//! Whether two expressions are built alike, in one tree or in two. Brackets, the spelling of signs and the choice of
//! bound names do not count.

use super::{Bound, Call, Callee, Effect, Kind, NodeId, Operand, Part, Symbol, Tree, Unary};
use crate::syntax::Binary;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::discriminant;

/// An expression, under the parameters that are bound around it.
#[derive(Clone, Copy)]
pub struct Scoped<'a> {
    pub tree: &'a Tree,
    pub params: &'a [Symbol],
    pub body: NodeId,
}

/// The names that are bound at some point of a walk through one tree.
struct Scope<'a> {
    tree: &'a Tree,
    /// For each name, the numbers of its binders, the innermost last. Binders are numbered as they are met.
    binders: FxHashMap<Symbol, Vec<usize>>,
    count: usize,
}

/// What a use of a name refers to.
#[derive(PartialEq)]
enum Referent<'a> {
    Binder(usize),
    Free(&'a str),
}

impl Tree {
    /// The first part of an expression that is not as in another.
    pub fn difference(&self, node: NodeId, other: &Tree, twin: NodeId) -> Option<NodeId> {
        Scoped { tree: self, params: &[], body: node }.difference(Scoped { tree: other, params: &[], body: twin })
    }

    /// The words in a construct that are no variables: the names of fields, methods, classes and constructors.
    fn labels(&self, node: NodeId) -> Vec<&str> {
        let names = match &self[node] {
            Kind::Unary(Unary::Field(name) | Unary::Cast(name) | Unary::InstanceOf(name), _) => vec![*name],
            Kind::Binary(Binary::SetField(name), ..) => vec![*name],
            Kind::Record(fields) => fields.iter().map(|&(field, _)| self[field].name).collect(),
            Kind::Enum(it) => it.constructors.iter().map(|it| self[it.binder].name).collect(),
            Kind::Match(it) => it.arms.iter().map(|arm| arm.constructor.name).collect(),
            Kind::Call(call) => match call.callee {
                Callee::Send { method, .. } | Callee::Super { method, .. } => vec![method.name],
                Callee::New { class, .. } => vec![class.name],
                Callee::Expr(_) | Callee::Procedure { .. } | Callee::Known { .. } => vec![],
            },
            Kind::Ruled(ruled) => {
                let name = |operand: &Operand| if let Operand::Name(name, _) = operand { Some(*name) } else { None };
                ruled.operands.iter().filter_map(name).collect()
            }
            _ => vec![],
        };
        names.into_iter().map(|name| &self[name]).collect()
    }

    /// Whether two constructs are the same but for their parts.
    fn has_same_head(&self, node: NodeId, other: &Tree, twin: NodeId) -> bool {
        let is_same = match (&self[node], &other[twin]) {
            (Kind::Int(a), Kind::Int(b)) => a == b,
            (Kind::Number(a), Kind::Number(b)) => a == b,
            (Kind::Bool(a), Kind::Bool(b)) => a == b,
            (Kind::Unary(a, _), Kind::Unary(b, _)) => discriminant(a) == discriminant(b),
            (Kind::Binary(a, ..), Kind::Binary(b, ..)) => discriminant(a) == discriminant(b),
            (Kind::Jump(a), Kind::Jump(b)) => a == b,
            (Kind::Effect(a), Kind::Effect(b)) => {
                a == b || matches!((a, b), (Effect::ReadInto(_), Effect::ReadInto(_)))
            }
            (Kind::Ruled(a), Kind::Ruled(b)) => a.form == b.form,
            (Kind::Call(a), Kind::Call(b)) => {
                discriminant(&a.callee) == discriminant(&b.callee) && shares_cells(a) == shares_cells(b)
            }
            (Kind::Function(a), Kind::Function(b)) => {
                a.params.iter().map(|&it| self[it].mode).eq(b.params.iter().map(|&it| other[it].mode))
            }
            (a, b) => discriminant(a) == discriminant(b),
        };
        is_same && self.labels(node) == other.labels(twin)
    }
}

fn shares_cells(call: &Call) -> bool {
    call.shares || matches!(call.callee, Callee::Procedure { by_reference: true, .. })
}

impl Scoped<'_> {
    /// The first part of its body that is not as in the other's.
    pub fn difference(self, other: Scoped) -> Option<NodeId> {
        if self.params.len() != other.params.len() {
            return Some(self.body);
        }
        let mut own = Scope::around(self);
        let mut its = Scope::around(other);
        // Each pair of parts is listed with the construct that the first is a part of.
        let mut pending = vec![(self.body, Part::Child(self.body), Part::Child(other.body))];
        // Sugar may use a node twice.
        let mut seen = FxHashSet::default();
        while let Some((whole, part, twin)) = pending.pop() {
            if discriminant(&part) != discriminant(&twin) || own.follow(part) != its.follow(twin) {
                return Some(whole);
            }
            let (Part::Child(node), Part::Child(twin)) = (part, twin) else { continue };
            let parts = self.tree[node].parts();
            let twins = other.tree[twin].parts();
            if parts.len() != twins.len() || !self.tree.has_same_head(node, other.tree, twin) {
                return Some(node);
            }
            if seen.insert((node, twin)) {
                pending.extend(parts.into_iter().zip(twins).rev().map(|(part, twin)| (node, part, twin)));
            }
        }
        None
    }
}

impl<'a> Scope<'a> {
    fn around(code: Scoped<'a>) -> Scope<'a> {
        let mut scope = Scope { tree: code.tree, binders: FxHashMap::default(), count: 0 };
        code.params.iter().for_each(|&param| scope.bind(param));
        scope
    }

    fn bind(&mut self, name: Symbol) {
        self.binders.entry(name).or_default().push(self.count);
        self.count += 1;
    }

    /// Takes in one part of a construct. If it uses a name, returns what that refers to.
    fn follow(&mut self, part: Part) -> Option<Referent<'a>> {
        match part {
            Part::Itself(name) => return Some(self.referent(name)),
            Part::UsesVariable(mention) => return Some(self.referent(mention.name)),
            Part::UsesFunction(mention) => return Some(Referent::Free(&self.tree[mention.name])),
            Part::Bind(Bound::Variable(binder)) => self.bind(self.tree[binder].name),
            Part::Unbind(Bound::Variable(binder)) => {
                self.binders.entry(self.tree[binder].name).or_default().pop();
            }
            Part::Child(_) | Part::Bind(Bound::Function(_)) | Part::Unbind(Bound::Function(_)) => {}
        }
        None
    }

    fn referent(&self, name: Symbol) -> Referent<'a> {
        let innermost = self.binders.get(&name).and_then(|binders| binders.last());
        innermost.map_or(Referent::Free(&self.tree[name]), |&number| Referent::Binder(number))
    }
}
