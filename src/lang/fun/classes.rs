//! Lowers class declarations into the tree's class table.

use super::Rule;
use super::lower::{Lowering, Pair};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::precedence::Operators;
use crate::syntax::*;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

const OBJECT: ClassId = ClassId(0);

/// Fills the table, and returns the failure that the first mistake in the hierarchy causes.
pub(super) fn declare(lowering: &mut Lowering, declarations: Vec<Pair>) -> Lowered<Option<NodeId>> {
    if lowering.builder.tree.classes.is_empty() {
        declare_root(lowering.builder);
    }
    let mut parents = Vec::new();
    for declaration in declarations {
        let class = ClassId(lowering.builder.tree.classes.len() as u32);
        lowering.class = Some(class);
        parents.push((class, declare_class(lowering, declaration)?));
    }
    lowering.class = None;
    let mistake = link(lowering.builder.tree, &parents).err();
    lowering.builder.tree.index_classes();
    Ok(mistake.map(|(name, complaint, help)| {
        let message = format!("`{}` {complaint}", &lowering.builder.tree[name.name]);
        lowering.builder.failure("bad-class", name.span, message, help)
    }))
}

/// `object`, with an `initialize` that does nothing.
fn declare_root(builder: &mut Builder) {
    let span = Span::default();
    let [name, method, this] =
        ["object", "initialize", "self"].map(|it| Mention { name: builder.tree.intern(it), span });
    builder.tree.receiver = Some(Builder::add_binder(builder.tree, this.name, span, BinderRole::Implied));
    let label = Builder::add_binder(builder.tree, method.name, span, BinderRole::Implied);
    let body = builder.implied(Kind::Int(1), span);
    let function = Function { name: Some(label), class: Some(OBJECT), ..Function::new(vec![], body) };
    let initialize =
        Method { name: method, function: builder.implied(Kind::function(function), span), is_abstract: false };
    builder.tree.classes.push(Class {
        name,
        parent: None,
        is_abstract: false,
        fields: vec![],
        methods: vec![initialize],
    });
}

/// Adds a class under `object`, and returns the name of its real parent.
fn declare_class(lowering: &mut Lowering, declaration: Pair) -> Lowered<Mention> {
    let mut parts = declaration.into_inner();
    let is_abstract = parts.optional(Rule::abstract_).is_some();
    let (name, parent) = (lowering.builder.mention(&parts.part()), lowering.builder.mention(&parts.part()));
    let mut class = Class { name, parent: Some(OBJECT), is_abstract, fields: vec![], methods: vec![] };
    for member in parts {
        let (rule, span) = (member.as_rule(), lowering.builder.span(&member));
        let mut parts = member.into_inner();
        if rule == Rule::field {
            class.fields.push(lowering.declared(&mut parts, BinderRole::Field)?);
            continue;
        }
        let label = lowering.declared(&mut parts, BinderRole::Function)?;
        let Binder { name, span: name_span, .. } = lowering.builder.tree[label];
        let params = lowering.params(parts.part())?;
        let body = match parts.next() {
            Some(body) => lowering.expression(body)?,
            None => {
                let message = format!("the method `{}` is abstract", &lowering.builder.tree[name]);
                lowering.builder.failure("abstract", span, message, "define it in the object's class")
            }
        };
        let function = Function { name: Some(label), class: lowering.class, ..Function::new(params, body) };
        let function = lowering.builder.written(Kind::function(function), span);
        let is_abstract = rule == Rule::abstract_method;
        class.methods.push(Method { name: Mention { name, span: name_span }, function, is_abstract });
    }
    lowering.builder.tree.classes.push(class);
    Ok(parent)
}

type Mistake = (Mention, &'static str, &'static str);

/// Points each class at its parent. A link that would close a cycle is not made, so walks up the table end.
fn link(tree: &mut Tree, parents: &[(ClassId, Mention)]) -> Result<(), Mistake> {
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
        // The class has no parent yet, so whatever is linked to it is below it.
        if !linked.union(found.0, class.0) {
            return Err((tree[class].name, "inherits from itself", "make one class in the cycle extend `object`"));
        }
        tree.classes[class.0 as usize].parent = Some(found);
    }
    Ok(())
}
