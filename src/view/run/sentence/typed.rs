//! The sentences for the constructs that only typed languages have.

use super::Telling;
use crate::machine::Action;
use crate::syntax::{Kind, Unary, listed};

/// More constructors than this are not named.
const LISTED: usize = 5;

impl Telling<'_> {
    /// For a step whose action another construct has too, and tells in other words.
    pub(super) fn of_typed_construct(&self) -> Option<String> {
        let (node, tree) = (self.event.node, self.tree);
        Some(match (&tree[node], self.event.action) {
            (Kind::Enum(definition), Action::Bind) => {
                let constructors = &definition.constructors;
                let names = constructors.iter().take(LISTED).map(|it| format!("`{}`", tree.name_of(it.binder)));
                let names = listed(names.chain((constructors.len() > LISTED).then(|| "the rest".to_owned())), "and");
                let what = if constructors.len() == 1 { "is bound to the constructor" } else { "are the constructors" };
                format!("{names} {what} of `{}`, making {}", &tree[definition.name.name], self.env())
            }
            (Kind::TypeFunction { .. }, Action::MakeClosure) => {
                format!("{} waits for a type, and keeps the environment {}", self.code(node), self.env())
            }
            (Kind::Call(_), Action::Operate) => format!("the constructor makes the variant {}", self.made()),
            (Kind::Record(_), Action::Operate) => format!("the fields make the record {}", self.made()),
            (Kind::Unary(Unary::Field(name), _), Action::Operate) => {
                format!("the field `{}` of {} is {}", &tree[*name], self.given(), self.made())
            }
            _ => return None,
        })
    }

    pub(super) fn chosen(&self) -> String {
        let Kind::Match(cases) = &self.tree[self.event.node] else { return String::new() };
        let arm = cases.arms.iter().find(|arm| Some(arm.body) == self.after.thread().opening());
        let chosen =
            format!("{} takes the case `{}`", self.given(), arm.map_or("", |it| &self.tree[it.constructor.name]));
        match self.bound() {
            bound if bound.is_empty() => format!("{chosen}, so {} comes next", self.next()),
            bound => format!("{chosen}: {bound}, making {}", self.env()),
        }
    }
}
