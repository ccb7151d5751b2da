//! Free, binding, bound and shadowing occurrences of names, under static scope.

use crate::syntax::*;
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
        let mut walk =
            Walk { tree, scope: FxHashMap::default(), pending: vec![], seen: FxHashSet::default(), found: vec![] };
        walk.run();
        let mut found = walk.found;
        found.sort_by_key(|it| it.span);
        found.dedup_by_key(|it| it.span);
        let index = |binder: BinderId| {
            let written = Some(tree[binder].span).filter(|_| tree[binder].role != BinderRole::Implied);
            found.binary_search_by_key(&written?, |it| it.span).ok()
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

#[derive(Clone, Copy)]
enum Task {
    Visit(NodeId),
    Bind(Namespace, BinderId),
    Unbind(Namespace, BinderId),
}

struct Walk<'a> {
    tree: &'a Tree,
    scope: FxHashMap<(Namespace, Symbol), Vec<BinderId>>,
    pending: Vec<Task>,
    /// Sugar may use a node twice.
    seen: FxHashSet<NodeId>,
    found: Vec<Found>,
}

impl Walk<'_> {
    fn run(&mut self) {
        let tree = self.tree;
        let predefined = tree.globals.iter().copied().chain(tree.givens.iter().map(|&(binder, _)| binder));
        let names = tree.functions.iter().filter_map(|&function| tree.function(function).name);
        let mut tasks: Vec<Task> = names.map(|name| Task::Bind(Namespace::Functions, name)).collect();
        tasks.extend(tree.functions.iter().copied().map(Task::Visit));
        // A class's fields stay bound while its subclasses are visited.
        let mut open: Vec<ClassId> = Vec::new();
        for class in tree.classes_downward().into_iter().map(Some).chain([None]) {
            while let Some(done) = open.pop_if(|last| Some(*last) != class.and_then(|class| tree[class].parent)) {
                tasks.extend(tree[done].fields.iter().map(|&field| Task::Unbind(Namespace::Variables, field)));
            }
            let Some(class) = class else { break };
            tasks.extend(tree[class].fields.iter().map(|&field| Task::Bind(Namespace::Variables, field)));
            tasks.extend(tree[class].methods.iter().map(|method| Task::Visit(method.function)));
            open.push(class);
        }
        tasks.extend(within(&predefined.collect::<Vec<_>>(), [tree.root]));
        self.pending.extend(tasks.into_iter().rev());
        while let Some(task) = self.pending.pop() {
            match task {
                Task::Visit(node) if self.seen.insert(node) => {
                    let tasks = self.visit(node);
                    self.pending.extend(tasks.into_iter().rev());
                }
                Task::Visit(_) => {}
                Task::Bind(namespace, binder) => {
                    let Binder { name, span, role, .. } = tree[binder];
                    if role != BinderRole::Implied {
                        self.note(namespace, Mention { name, span }, true);
                    }
                    self.scope.entry((namespace, name)).or_default().push(binder);
                }
                Task::Unbind(namespace, binder) => {
                    self.scope.entry((namespace, tree[binder].name)).or_default().pop();
                }
            }
        }
    }

    fn note(&mut self, namespace: Namespace, Mention { name, span }: Mention, binds: bool) {
        let outer = self.scope.get(&(namespace, name)).and_then(|binders| binders.last().copied());
        self.found.push(Found { name, span, binds, outer });
    }

    fn visit(&mut self, node: NodeId) -> Vec<Task> {
        let (tree, children) = (self.tree, self.tree[node].children());
        let binders = |bindings: &[(BinderId, NodeId)]| bindings.iter().map(|&(binder, _)| binder).collect::<Vec<_>>();
        match &tree[node] {
            &Kind::Name(name) if tree.surface(node).origin == Origin::Written && !tree.is_receiver(name) => {
                self.note(Namespace::Variables, Mention { name, span: tree.span(node) }, false);
            }
            Kind::Assign { target, .. } => self.note(Namespace::Variables, *target, false),
            Kind::Call(call) => match call.callee {
                Callee::Procedure { name, .. } => self.note(Namespace::Variables, name, false),
                Callee::Known { name, .. } => self.note(Namespace::Functions, name, false),
                _ => {}
            },
            Kind::Let { bindings, body } => {
                return bindings
                    .iter()
                    .map(|&(_, value)| Task::Visit(value))
                    .chain(within(&binders(bindings), [*body]))
                    .collect();
            }
            Kind::LetRec { bindings, .. } => return within(&binders(bindings), children),
            Kind::Define { binder, .. } | Kind::Capture { binder, .. } => return within(&[*binder], children),
            Kind::Declare { binders, .. } => return within(binders, children),
            Kind::Function(function) => {
                return function
                    .default
                    .map(Task::Visit)
                    .into_iter()
                    .chain(within(&function.params, [function.body]))
                    .collect();
            }
            Kind::Hoist(hoist) => return self.block(hoist),
            _ => {}
        }
        children.into_iter().map(Task::Visit).collect()
    }

    /// Each function sees all the block's functions, and the variables above its text.
    fn block(&self, hoist: &Hoist) -> Vec<Task> {
        let names: Vec<BinderId> =
            hoist.functions.iter().filter_map(|it| self.tree.function(it.function).name).collect();
        let mut tasks: Vec<Task> = names.iter().map(|&name| Task::Bind(Namespace::Functions, name)).collect();
        let mut declared = 0;
        for &Hoisted { function, above, .. } in &hoist.functions {
            tasks.extend(hoist.variables[declared..above].iter().map(|&it| Task::Bind(Namespace::Variables, it)));
            tasks.push(Task::Visit(function));
            declared = above;
        }
        tasks.extend(hoist.variables[..declared].iter().map(|&it| Task::Unbind(Namespace::Variables, it)));
        tasks.push(Task::Visit(hoist.body));
        tasks.extend(names.iter().map(|&name| Task::Unbind(Namespace::Functions, name)));
        tasks
    }
}

fn within(binders: &[BinderId], nodes: impl IntoIterator<Item = NodeId>) -> Vec<Task> {
    let bind = binders.iter().map(|&binder| Task::Bind(Namespace::Variables, binder));
    let unbind = binders.iter().map(|&binder| Task::Unbind(Namespace::Variables, binder));
    bind.chain(nodes.into_iter().map(Task::Visit)).chain(unbind).collect()
}
