//! Free, binding, bound and shadowing occurrences of names, under static scope.

use super::Span;
use super::tree::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub name: Symbol,
    pub span: Span,
    pub role: Role,
}

/// Other occurrences are given by their index in reading order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Binding {
        shadows: Option<usize>,
    },
    Bound(usize),
    /// Bound, but by nothing in the text: a global of imp, or a given binding.
    Predefined,
    Free,
}

#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// In reading order.
    pub occurrences: Vec<Occurrence>,
}

impl Bindings {
    pub fn of(tree: &Tree) -> Bindings {
        let mut walk = Walk { tree, scope: FxHashMap::default(), found: vec![] };
        walk.run();
        let mut found = walk.found;
        found.sort_by_key(|it| it.span);
        found.dedup_by_key(|it| it.span);
        let index = |binder: BinderId| {
            if tree[binder].role == BinderRole::Implied {
                return None;
            }
            found.binary_search_by_key(&tree[binder].span, |it| it.span).ok()
        };
        let occurrence = |it: &Found| {
            let role = match (it.binds, it.outer) {
                (true, outer) => Role::Binding { shadows: outer.and_then(index) },
                (false, Some(binder)) => index(binder).map_or(Role::Predefined, Role::Bound),
                (false, None) => Role::Free,
            };
            Occurrence { name: it.name, span: it.span, role }
        };
        Bindings { occurrences: found.iter().map(occurrence).collect() }
    }

    pub fn free(&self) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(|it| it.role == Role::Free)
    }

    /// The index of the occurrence at an offset.
    pub fn at(&self, offset: u32) -> Option<usize> {
        let index = self.occurrences.partition_point(|it| it.span.end <= offset);
        self.occurrences.get(index).filter(|it| it.span.holds(offset)).map(|_| index)
    }

    /// The binding occurrence that an occurrence is, or is bound by.
    pub fn binder_of(&self, index: usize) -> Option<usize> {
        match self.occurrences[index].role {
            Role::Binding { .. } => Some(index),
            Role::Bound(binder) => Some(binder),
            Role::Predefined | Role::Free => None,
        }
    }
}

struct Found {
    name: Symbol,
    span: Span,
    binds: bool,
    /// The binder of the name where it stands.
    outer: Option<BinderId>,
}

/// Functions that have their own namespace are kept apart from variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Variables,
    Functions,
}

struct Walk<'a> {
    tree: &'a Tree,
    scope: FxHashMap<(Namespace, Symbol), Vec<BinderId>>,
    found: Vec<Found>,
}

/// The whole program as one construct: its functions, its classes, and its main expression.
fn program_parts(tree: &Tree) -> Vec<Part> {
    let mut parts: Vec<Part> = tree.functions.iter().map(|&function| Part::Bind(Bound::Function(function))).collect();
    parts.extend(tree.functions.iter().copied().map(Part::Child));
    parts.extend(tree.definitions.iter().map(|it| Part::Bind(Bound::Variable(it.0))));
    parts.extend(tree.definitions.iter().map(|it| Part::Child(it.1)));
    // A class's fields stay bound while its subclasses are visited.
    let mut open: Vec<ClassId> = Vec::new();
    for class in tree.classes_downward().into_iter().map(Some).chain([None]) {
        while let Some(done) = open.pop_if(|last| Some(*last) != class.and_then(|class| tree[class].parent)) {
            parts.extend(tree[done].fields.iter().map(|&field| Part::Unbind(Bound::Variable(field))));
        }
        let Some(class) = class else { break };
        parts.extend(tree[class].fields.iter().map(|&field| Part::Bind(Bound::Variable(field))));
        parts.extend(tree[class].methods.iter().map(|method| Part::Child(method.function)));
        open.push(class);
    }
    let predefined: Vec<_> = tree.globals.iter().copied().chain(tree.givens.iter().map(|it| it.0)).collect();
    parts.extend(scoped(&predefined, [tree.root]));
    parts
}

impl Walk<'_> {
    fn run(&mut self) {
        let tree = self.tree;
        // Each part, with the node that it is a part of.
        let mut pending: Vec<_> = program_parts(tree).into_iter().rev().map(|part| (tree.root, part)).collect();
        // Sugar may use a node twice.
        let mut seen = FxHashSet::default();
        while let Some((node, part)) = pending.pop() {
            match part {
                Part::Child(child) => {
                    if seen.insert(child) {
                        pending.extend(tree[child].parts().into_iter().rev().map(|part| (child, part)));
                    }
                }
                Part::Itself(name) => {
                    if tree.surface(node).origin == Origin::Written && !tree.is_receiver(name) {
                        self.note(Namespace::Variables, Mention { name, span: tree.span(node) }, false);
                    }
                }
                Part::UsesVariable(mention) => self.note(Namespace::Variables, mention, false),
                Part::UsesFunction(mention) => self.note(Namespace::Functions, mention, false),
                Part::Bind(bound) => {
                    let Some((namespace, binder)) = self.binder(bound) else { continue };
                    let Binder { name, span, role, .. } = tree[binder];
                    if role != BinderRole::Implied {
                        self.note(namespace, Mention { name, span }, true);
                    }
                    self.scope.entry((namespace, name)).or_default().push(binder);
                }
                Part::Unbind(bound) => {
                    let Some((namespace, binder)) = self.binder(bound) else { continue };
                    self.scope.entry((namespace, tree[binder].name)).or_default().pop();
                }
            }
        }
    }

    fn binder(&self, bound: Bound) -> Option<(Namespace, BinderId)> {
        match bound {
            Bound::Variable(binder) => Some((Namespace::Variables, binder)),
            Bound::Function(function) => Some((Namespace::Functions, self.tree.function(function).name?)),
        }
    }

    fn note(&mut self, namespace: Namespace, Mention { name, span }: Mention, binds: bool) {
        let outer = self.scope.get(&(namespace, name)).and_then(|binders| binders.last().copied());
        self.found.push(Found { name, span, binds, outer });
    }
}
