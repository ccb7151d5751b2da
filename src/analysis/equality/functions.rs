//! Compares the values that hold code: closures, thunks, type abstractions and continuations.

use super::values::{Comparison, Pair};
use crate::machine::{Captured, Env, Frame, Make, Meaning, Value};
use crate::syntax::{ClassId, Kind, NodeId, Scoped, Symbol, Tree};

/// Any kind of closure, be it the machine's or one that a file's rule has put together.
struct Closure {
    params: Vec<Symbol>,
    body: NodeId,
    env: Env,
}

impl Closure {
    fn of(tree: &Tree, value: &Value) -> Option<Closure> {
        if let Some((function, env)) = value.closure() {
            let function = tree.function(function);
            let params = function.params.iter().map(|&param| tree[param].name).collect();
            return Some(Closure { params, body: function.body, env: env.clone() });
        }
        let [Meaning::Name(param, _), Meaning::Code(body), Meaning::Env(env)] = &value.variant()?.fields[..] else {
            return None;
        };
        Some(Closure { params: vec![*param], body: *body, env: env.clone() })
    }

    fn code<'a>(&'a self, tree: &'a Tree) -> Scoped<'a> {
        Scoped { tree, params: &self.params, body: self.body }
    }
}

/// A function, with the others that each of its calls binds.
fn with_group(tree: &Tree, function: NodeId) -> Vec<(&str, NodeId)> {
    let mut functions = vec![("", function)];
    if let Some(Kind::Group(group)) = tree.function(function).group.map(|group| &tree[group]) {
        functions.extend(group.functions.iter().map(|&(name, function)| (tree.name_of(name), function)));
    }
    functions
}

/// The methods of a class and of its ancestors. Of two with one name, the nearer comes first.
fn methods(tree: &Tree, class: ClassId) -> Vec<(&str, NodeId)> {
    let ancestry = tree.lineage(class);
    let mut methods: Vec<_> =
        ancestry.flat_map(|class| &tree[class].methods).map(|it| (&tree[it.name.name], it.function)).collect();
    methods.sort_by_key(|method| method.0);
    methods
}

impl Comparison<'_> {
    /// The two values are of one kind.
    pub(super) fn functions_agree(&mut self, left: &Value, right: &Value) -> bool {
        self.enter_function();
        match (left, right) {
            (Value::Thunk(a), Value::Thunk(b)) => {
                self.push(Pair::Envs(a.env.clone(), b.env.clone()));
                self.code_agrees([a.node, b.node])
            }
            (Value::Continuation(a), Value::Continuation(b)) => self.continuations_agree(a, b),
            (Value::Defaulted(a), Value::Defaulted(b)) => {
                self.add(&a.default, &b.default);
                self.closures_agree(left, right)
            }
            (Value::Defaulted(_), _) | (_, Value::Defaulted(_)) => false,
            (Value::Variant(a), Value::Variant(b)) if !a.is_closure() => match (&a.make, &b.make) {
                (&Make::TypeAbstraction(own), &Make::TypeAbstraction(other)) => {
                    self.code_agrees([own, other]) && self.fields_agree(&a.fields[0], &b.fields[0])
                }
                _ => false,
            },
            _ => self.closures_agree(left, right),
        }
    }

    pub(super) fn code_agrees(&mut self, [left, right]: [NodeId; 2]) -> bool {
        let [own, other] = self.sides.map(|side| side.tree);
        let is_known = (std::ptr::eq(own, other) && left == right) || self.alike_code.contains(&[left, right]);
        is_known || (own.difference(left, other, right).is_none() && self.alike_code.insert([left, right]))
    }

    /// The code of the methods is compared later, since it is no data.
    pub(super) fn methods_agree(&mut self, [left, right]: [ClassId; 2]) -> bool {
        let [own, other] = self.sides.map(|side| side.tree);
        if std::ptr::eq(own, other) {
            return true;
        }
        self.enter_function();
        self.add_functions([methods(own, left), methods(other, right)])
    }

    /// Returns whether the two lists have the same names.
    fn add_functions(&mut self, [left, right]: [Vec<(&str, NodeId)>; 2]) -> bool {
        left.iter().zip(&right).for_each(|(own, other)| self.push(Pair::Functions(own.1, other.1)));
        left.iter().map(|it| it.0).eq(right.iter().map(|it| it.0))
    }

    fn closures_agree(&mut self, left: &Value, right: &Value) -> bool {
        let [own, other] = self.sides.map(|side| side.tree);
        let Some((a, b)) = Closure::of(own, left).zip(Closure::of(other, right)) else { return false };
        self.push(Pair::Envs(a.env.clone(), b.env.clone()));
        match left.closure().zip(right.closure()) {
            Some((left, right)) => self.add_functions([with_group(own, left.0), with_group(other, right.0)]),
            None => a.code(own).difference(b.code(other)).is_none(),
        }
    }

    fn continuations_agree(&mut self, left: &Captured, right: &Captured) -> bool {
        left.frames.len() == right.frames.len()
            && left.frames.iter().zip(right.frames.iter()).all(|(own, other)| self.frames_agree(own, other))
    }

    fn frames_agree(&mut self, left: &Frame, right: &Frame) -> bool {
        self.push(Pair::Envs(left.env.clone(), right.env.clone()));
        self.add(&left.held, &right.held);
        left.gathered().zip(right.gathered()).for_each(|(own, other)| self.add(own, other));
        let progress = |frame: &Frame| (frame.stage, frame.index, frame.gathered_count());
        progress(left) == progress(right) && self.code_agrees([left.node, right.node])
    }
}
