//! What the class table must satisfy, and the types that it gives.

use super::{Relation, *};
use crate::syntax::*;

fn mistake<T>(kind: &'static str, span: Span, message: String, help: &str) -> Checked<T> {
    Err((kind, Diagnostic::error(span, message).help(help)))
}

impl Typing {
    /// Checks the declarations, and returns the program's premises: given values, method bodies, the main expression.
    pub(super) fn check_classes(&mut self) -> Checked<Vec<NodeId>> {
        let program = self.program.clone();
        let (tree, mut premises) = (&program.tree, program.tree.givens.iter().map(|it| it.1).collect::<Vec<_>>());
        // After a mistake in the declarations, the classes may be half built.
        let classes = if matches!(tree[tree.root], Kind::Fail(_)) { &[][..] } else { &tree.classes };
        for (id, class) in (0..).map(ClassId).zip(classes).skip(1) {
            if !class.is_abstract {
                let mut listed = tree
                    .interfaces(id)
                    .flat_map(|interface| tree[interface].methods.iter().map(move |it| (interface, it)));
                listed.try_for_each(|(interface, method)| self.check_implemented(id, interface, method))?;
            }
            class.fields.iter().try_for_each(|&field| self.binder_type(field).map(drop))?;
            for method in &class.methods {
                if method.is_abstract && !class.is_abstract {
                    let message = format!(
                        "`{}` is abstract, but its class `{}` is not",
                        &tree[method.name.name], &tree[class.name.name]
                    );
                    return mistake(
                        "abstract",
                        method.name.span,
                        message,
                        "give the method a body, or write `abstract class`",
                    );
                }
                let (own, inherited) = (
                    self.signature(method.function)?,
                    class.parent.and_then(|it| tree.find_method(it, method.name.name)),
                );
                if let Some((_, overridden)) = inherited
                    && &tree[method.name.name] != "initialize"
                    && !tree.function(overridden.function).is_private
                {
                    self.require_signature(method, own, overridden)?;
                }
                premises.extend((!method.is_abstract).then_some(method.function));
            }
        }
        if !matches!(tree[tree.root], Kind::Fail(_)) {
            self.field_names = self.name_fields()?.into();
        }
        premises.push(tree.root);
        Ok(premises)
    }

    /// That a method, whose type is `own`, has exactly the signature of another.
    fn require_signature(&mut self, method: &Method, own: Type, other: &Method) -> Checked<()> {
        let wanted = self.signature(other.function)?;
        self.equations.push(Equation::new(Relation::Equal, own, wanted, method.name.span, method.function));
        Ok(())
    }

    /// That a concrete class has a method which one of its interfaces lists.
    fn check_implemented(&mut self, class: ClassId, interface: ClassId, listed: &Method) -> Checked<()> {
        let program = self.program.clone();
        let (tree, name) = (&program.tree, listed.name.name);
        let lacks = |kind, complaint: &str, cure: &str| {
            let message = format!(
                "`{}` implements `{}`, but its `{}` {complaint}",
                tree.class_name(class),
                tree.class_name(interface),
                &tree[name]
            );
            Err((
                kind,
                Diagnostic::error(tree[class].name.span, message).mark(listed.name.span, "listed here").help(cure),
            ))
        };
        match tree.find_method(class, name) {
            _ if tree.has_private_method(class, name) => lacks(
                "private-method",
                "is private, there or in a class above",
                "take `private` away, or rename that method",
            ),
            Some((_, method)) if !method.is_abstract => {
                let own = self.signature(method.function)?;
                self.require_signature(method, own, listed)
            }
            Some(_) | None => lacks("abstract", "is missing", "define it, or write `abstract class`"),
        }
    }

    /// For each class, the types of the fields that its methods see. A class shares its parent's.
    fn name_fields(&mut self) -> Checked<Vec<Names>> {
        let program = self.program.clone();
        let (tree, mut all) = (&program.tree, vec![Names::default(); program.tree.classes.len()]);
        for class in tree.classes_downward() {
            let mut names = tree[class].parent.map_or(Names::default(), |parent| all[parent.0 as usize].clone());
            for &field in &tree[class].fields {
                names.insert_mut(tree[field].name, self.binder_type(field)?);
            }
            all[class.0 as usize] = names;
        }
        Ok(all)
    }

    pub(super) fn named_type(&self, name: Mention) -> Checked<FunType> {
        match &self.program.tree[name.name] {
            "integer" | "int" => Ok(FunType::Integer),
            "bool" | "boolean" => Ok(FunType::Bool),
            "nothing" | "void" => Ok(FunType::Nothing),
            "lock" => Ok(FunType::Lock),
            _ => self.class_named(name).map(FunType::Class),
        }
    }

    pub(super) fn class_named(&self, name: Mention) -> Checked<ClassId> {
        let tree = &self.program.tree;
        let known = tree.classes.iter().map(|class| &tree[class.name.name]).chain(["integer", "bool", "nothing"]);
        tree.class_named(name.name).map_or_else(
            || {
                let help = nearest(&tree[name.name], known)
                    .map_or("declare the class before `main`".to_owned(), |it| format!("did you mean `{it}`?"));
                mistake("no-class", name.span, format!("there is no type or class `{}`", &tree[name.name]), &help)
            },
            Ok,
        )
    }

    /// A class that `new` may be used on.
    pub(super) fn concrete_class(&self, name: Mention) -> Checked<ClassId> {
        let (tree, class) = (&self.program.tree, self.class_named(name)?);
        let methods = tree.lineage(class).flat_map(|it| &tree[it].methods);
        let mut nearest = methods.filter_map(|it| tree.find_method(class, it.name.name));
        let missing = if tree.lacks_a_method(class) { nearest.find(|(_, it)| it.is_abstract) } else { None };
        match missing.map(|(_, method)| method.name) {
            _ if tree[class].is_abstract => mistake(
                "abstract",
                name.span,
                format!("the class `{}` is abstract", &tree[name.name]),
                "make an object of a subclass",
            ),
            Some(method) => {
                let message =
                    format!("`{}` does not implement the abstract method `{}`", &tree[name.name], &tree[method.name]);
                Err((
                    "abstract",
                    Diagnostic::error(name.span, message)
                        .mark(method.span, "declared here")
                        .help("define it in the class"),
                ))
            }
            None => Ok(class),
        }
    }

    pub(super) fn method_type(&mut self, class: ClassId, name: Mention, call: &Call) -> Checked<Type> {
        let program = self.program.clone();
        let tree = &program.tree;
        let listed = || tree.interfaces(class).find_map(|interface| tree.find_method(interface, name.name));
        match tree.find_method(class, name.name).or_else(listed) {
            Some((owner, method)) if tree.function(method.function).is_private && call.class != Some(owner) => mistake(
                "private-method",
                name.span,
                format!("`{}` is private to the class `{}`", &tree[name.name], tree.class_name(owner)),
                "only that class's methods can call it; go through a public one",
            ),
            Some((_, method)) if matches!(call.callee, Callee::Super { .. }) && method.is_abstract => mistake(
                "abstract",
                name.span,
                format!("`{}` is abstract above this class", &tree[name.name]),
                "it has no body for `super` to call",
            ),
            Some((_, method)) => self.signature(method.function),
            None => {
                let near = nearest(
                    &tree[name.name],
                    tree.lineage(class).flat_map(|it| &tree[it].methods).map(|it| &tree[it.name.name]),
                );
                let help = near.map_or("`cast` the receiver to a class that has it".to_owned(), |it| {
                    format!("did you mean `{it}`?")
                });
                mistake(
                    "no-method",
                    name.span,
                    format!("the class `{}` has no method `{}`", tree.class_name(class), &tree[name.name]),
                    &help,
                )
            }
        }
    }
}
