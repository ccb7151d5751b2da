//! The one statement of each construct's children and binders. Walks that know no construct are built on it.

use super::{BinderId, Callee, Effect, Hoist, Hoisted, Kind, Mention, NodeId, Symbol};

/// One item of a construct, in the order in which it is written.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Child(NodeId),
    /// The construct is itself a use of this variable.
    Itself(Symbol),
    UsesVariable(Mention),
    /// In a language whose functions have a namespace of their own.
    UsesFunction(Mention),
    /// In scope for the parts that follow, until it is unbound.
    Bind(Bound),
    Unbind(Bound),
}

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    Variable(BinderId),
    /// The name of this function, in the namespace of functions.
    Function(NodeId),
}

/// The children, with these variables in scope.
pub fn scoped(binders: &[BinderId], children: impl IntoIterator<Item = NodeId>) -> Vec<Part> {
    let variables = binders.iter().copied().map(Bound::Variable);
    let children = children.into_iter().map(Part::Child);
    variables.clone().map(Part::Bind).chain(children).chain(variables.map(Part::Unbind)).collect()
}

fn plain(children: impl IntoIterator<Item = NodeId>) -> Vec<Part> {
    children.into_iter().map(Part::Child).collect()
}

impl Kind {
    pub fn parts(&self) -> Vec<Part> {
        let split = |bindings: &[(BinderId, NodeId)]| -> (Vec<_>, Vec<_>) { bindings.iter().copied().unzip() };
        match self {
            Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil => vec![],
            Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Abort => vec![],
            Kind::Name(name) => vec![Part::Itself(*name)],
            Kind::Unary(_, only) | Kind::Spawn(only) | Kind::TypeFunction { body: only, .. } => plain([*only]),
            Kind::Binary(_, first, second) | Kind::Try { body: first, handler: second } => plain([*first, *second]),
            Kind::If { test, then, otherwise } => plain([*test, *then, *otherwise]),
            Kind::While { test, body, step } => plain([*test].into_iter().chain(*step).chain([*body])),
            Kind::Seq(items) | Kind::List(items) => plain(items.iter().copied()),
            Kind::Record(fields) => plain(split(fields).1),
            Kind::Assign { target, value } => vec![Part::UsesVariable(*target), Part::Child(*value)],
            Kind::Let { bindings, body } => {
                let (binders, values) = split(bindings);
                [plain(values), scoped(&binders, [*body])].concat()
            }
            Kind::LetRec { bindings, body } => {
                let (binders, values) = split(bindings);
                scoped(&binders, values.into_iter().chain([*body]))
            }
            Kind::Define { binder, function, body } => scoped(&[*binder], [*function, *body]),
            Kind::Capture { binder, body } => scoped(&[*binder], [*body]),
            Kind::Declare { binders, body, .. } => scoped(binders, [*body]),
            Kind::Function(function) => [plain(function.default), scoped(&function.params, [function.body])].concat(),
            Kind::Call(call) => {
                let callee = match call.callee {
                    Callee::Expr(node) | Callee::Send { receiver: node, .. } => Some(Part::Child(node)),
                    Callee::Procedure { name, .. } => Some(Part::UsesVariable(name)),
                    Callee::Known { name, .. } => Some(Part::UsesFunction(name)),
                    Callee::Super { .. } | Callee::New { .. } => None,
                };
                callee.into_iter().chain(call.args.iter().copied().map(Part::Child)).collect()
            }
            Kind::Group(group) => {
                let (binders, functions) = split(&group.functions);
                scoped(&binders, functions.into_iter().chain([group.body]))
            }
            Kind::For(it) => [vec![Part::UsesVariable(it.counter)], plain([it.from, it.to, it.body])].concat(),
            Kind::Effect(Effect::ReadInto(target)) => vec![Part::UsesVariable(*target)],
            Kind::Effect(Effect::GiveWay(_) | Effect::NewLock) => vec![],
            Kind::Repeat { body, test } => plain([*body, *test]),
            Kind::Asserted(checked) => {
                let mut parts: Vec<Part> = checked.assertion.names.iter().copied().map(Part::UsesVariable).collect();
                parts.insert(if checked.is_after { 0 } else { parts.len() }, Part::Child(checked.body));
                parts
            }
            Kind::Hoist(hoist) => block(hoist),
            Kind::Ruled(ruled) => ruled.parts.to_vec(),
            Kind::Enum(it) => scoped(&it.constructors.iter().map(|it| it.binder).collect::<Vec<_>>(), [it.body]),
            Kind::Match(it) => {
                let arms = it.arms.iter().flat_map(|arm| scoped(&arm.binders, [arm.body]));
                [Part::Child(it.subject)].into_iter().chain(arms).collect()
            }
        }
    }

    /// The sub-expressions, in the order in which they are written.
    pub fn children(&self) -> Vec<NodeId> {
        let child = |part| if let Part::Child(node) = part { Some(node) } else { None };
        self.parts().into_iter().filter_map(child).collect()
    }
}

/// Each function sees all the block's functions, and the variables above its text.
fn block(hoist: &Hoist) -> Vec<Part> {
    let names = hoist.functions.iter().map(|it| Bound::Function(it.function));
    let mut parts: Vec<Part> = names.clone().map(Part::Bind).collect();
    let mut declared = 0;
    for &Hoisted { function, above, .. } in &hoist.functions {
        parts.extend(hoist.variables[declared..above].iter().map(|&it| Part::Bind(Bound::Variable(it))));
        parts.push(Part::Child(function));
        declared = above;
    }
    parts.extend(hoist.variables[..declared].iter().map(|&it| Part::Unbind(Bound::Variable(it))));
    parts.push(Part::Child(hoist.body));
    parts.extend(names.map(Part::Unbind));
    parts
}
