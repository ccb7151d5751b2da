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
        for class in classes.iter().skip(1) {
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
                {
                    let wanted = self.signature(overridden.function)?;
                    self.equations.push(Equation {
                        relation: Relation::Equal,
                        found: own,
                        wanted,
                        site: method.name.span,
                        node: method.function,
                        whole: (own, wanted),
                    });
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

    pub(super) fn named_type(&self, name: Mention) -> Checked<Shape> {
        match &self.program.tree[name.name] {
            "integer" | "int" => Ok(Shape::Integer),
            "bool" | "boolean" => Ok(Shape::Bool),
            "nothing" | "void" => Ok(Shape::Nothing),
            "lock" => Ok(Shape::Lock),
            _ => self.class_named(name).map(Shape::Class),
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

    pub(super) fn method_type(&mut self, class: ClassId, name: Mention, needs_body: bool) -> Checked<Type> {
        let program = self.program.clone();
        let tree = &program.tree;
        match tree.find_method(class, name.name) {
            Some((_, method)) if needs_body && method.is_abstract => mistake(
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
