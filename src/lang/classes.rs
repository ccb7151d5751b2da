//! The class table, as every language with objects fills it.

use super::builder::Builder;
use crate::syntax::*;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

pub const OBJECT: ClassId = ClassId(0);

/// `object`, without methods, and `self`.
pub fn declare_root(builder: &mut Builder) {
    let span = Span::default();
    let [name, _, this] = ["object", "initialize", "self"].map(|it| Mention { name: builder.tree.intern(it), span });
    builder.tree.receiver = Some(Builder::add_binder(builder.tree, this.name, span, BinderRole::Implied));
    builder.tree.classes.push(Class::new(name, None));
}

/// Given the names of each class's parent and interfaces, returns the failure that the first mistake in the hierarchy causes.
pub fn finish(
    builder: &mut Builder,
    parents: &[(ClassId, Mention)],
    interfaces: &[(ClassId, Mention)],
) -> Option<NodeId> {
    let mistake = link(builder.tree, parents, interfaces).err();
    builder.tree.index_classes();
    mistake.or_else(|| hidden_method(builder.tree)).map(|(name, complaint, help)| {
        let message = format!("`{}` {complaint}", &builder.tree[name.name]);
        builder.failure("bad-class", name.span, message, help)
    })
}

type Mistake = (Mention, &'static str, &'static str);

/// A private method with the name of a public one above it.
fn hidden_method(tree: &Tree) -> Option<Mistake> {
    let is_private = |method: &Method| tree.function(method.function).is_private;
    let hides = |&(class, method): &(&Class, &Method)| {
        let inherited = class.parent.and_then(|parent| tree.find_method(parent, method.name.name));
        is_private(method)
            && &tree[method.name.name] != "initialize"
            && inherited.is_some_and(|(_, it)| !is_private(it))
    };
    let (_, method) =
        tree.classes.iter().flat_map(|class| class.methods.iter().map(move |it| (class, it))).find(hides)?;
    Some((method.name, "is public in a class above, so it cannot be private here", "take `private` away, or rename it"))
}

/// Points each class at its parent. A link that would close a cycle is not made, so walks up the table end.
fn link(tree: &mut Tree, parents: &[(ClassId, Mention)], interfaces: &[(ClassId, Mention)]) -> Result<(), Mistake> {
    let mut named = FxHashMap::default();
    for (id, class) in (0..).map(ClassId).zip(&tree.classes) {
        if named.insert(class.name.name, id).is_some() {
            return Err((class.name, "is the name of two classes", "rename one of them"));
        }
        let mut seen = FxHashSet::default();
        if let Some(method) = class.methods.iter().find(|method| !seen.insert(method.name.name)) {
            return Err((method.name, "is defined twice in its class", "methods are found by name alone; rename one"));
        }
    }
    let mut linked = UnionFind::new(tree.classes.len());
    for &(class, parent) in parents {
        let &found = named.get(&parent.name).ok_or((parent, "is not a class", "declare it, or extend `object`"))?;
        if tree[found].is_interface {
            return Err((
                parent,
                "is an interface, which cannot be extended",
                "write `extends object implements` before it",
            ));
        }
        // The class has no parent yet, so whatever is linked to it is below it.
        if !linked.union(found.0, class.0) {
            return Err((tree[class].name, "inherits from itself", "make one class in the cycle extend `object`"));
        }
        tree.classes[class.0 as usize].parent = Some(found);
    }
    for &(class, listed) in interfaces {
        let found = named.get(&listed.name).filter(|&&it| tree[it].is_interface);
        let &found =
            found.ok_or((listed, "is not an interface", "declare it with `interface`; a class is extended"))?;
        tree.classes[class.0 as usize].interfaces.push(found);
    }
    Ok(())
}
