//! Lowers class declarations into the tree's class table.

use super::{Lowering, Pair};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::classes::{self, OBJECT};
use crate::lang::fun::Rule;
use crate::lang::precedence::Operators;
use crate::syntax::*;

/// Fills the table, and returns the failure that the first mistake in the hierarchy causes.
pub(super) fn declare(lowering: &mut Lowering, declarations: Vec<Pair>) -> Lowered<Option<NodeId>> {
    if lowering.builder.tree.classes.is_empty() {
        classes::declare_root(lowering.builder);
        let initialize = idle_initializer(lowering.builder);
        lowering.builder.tree.classes[0].methods.push(initialize);
    }
    let (mut parents, mut interfaces) = (Vec::new(), Vec::new());
    for declaration in declarations {
        let class = ClassId(lowering.builder.tree.classes.len() as u32);
        lowering.class = Some(class);
        let (parent, listed) = declare_class(lowering, declaration)?;
        parents.push((class, parent));
        interfaces.extend(listed.into_iter().map(|interface| (class, interface)));
    }
    lowering.class = None;
    Ok(classes::finish(lowering.builder, &parents, &interfaces))
}

/// The `initialize` of `object`, which does nothing.
fn idle_initializer(builder: &mut Builder) -> Method {
    let span = Span::default();
    let name = Mention { name: builder.tree.intern("initialize"), span };
    let label = Builder::add_binder(builder.tree, name.name, span, BinderRole::Implied);
    let body = builder.implied(Kind::Int(1), span);
    let function = Function { name: Some(label), class: Some(OBJECT), ..Function::new(vec![], body) };
    Method { name, function: builder.implied(Kind::function(function), span), is_abstract: false }
}

/// Adds a class under `object`, and returns the names of its real parent and of its interfaces.
fn declare_class(lowering: &mut Lowering, declaration: Pair) -> Lowered<(Mention, Vec<Mention>)> {
    let is_interface = declaration.as_rule() == Rule::interface;
    let mut parts = declaration.into_inner();
    let is_abstract = parts.optional(Rule::abstract_).is_some() || is_interface;
    let name = lowering.builder.mention(&parts.part());
    let parent =
        if is_interface { lowering.builder.tree[OBJECT].name } else { lowering.builder.mention(&parts.part()) };
    let listed = parts.optional(Rule::implements).into_iter().flat_map(Pair::into_inner);
    let interfaces = listed.map(|name| lowering.builder.mention(&name)).collect();
    let mut class = Class { is_abstract, is_interface, ..Class::new(name, Some(OBJECT)) };
    for member in parts {
        let (rule, span) = (member.as_rule(), lowering.builder.span(&member));
        let mut parts = member.into_inner();
        if rule == Rule::field {
            class.fields.push(lowering.declared(&mut parts, BinderRole::Field)?);
            continue;
        }
        let is_private = parts.optional(Rule::private).is_some();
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
        let function = Function { name: Some(label), class: lowering.class, is_private, ..Function::new(params, body) };
        let function = lowering.builder.written(Kind::function(function), span);
        let is_abstract = rule == Rule::abstract_method;
        class.methods.push(Method { name: Mention { name, span: name_span }, function, is_abstract });
    }
    lowering.builder.tree.classes.push(class);
    Ok((parent, interfaces))
}
