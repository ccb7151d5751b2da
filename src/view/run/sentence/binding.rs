//! The sentences for steps that bind names: declarations, calls and messages.

use super::Telling;
use crate::machine::*;
use crate::syntax::*;

impl Telling<'_> {
    /// The newest bindings, each with how it came about.
    pub(super) fn bound(&self) -> String {
        let env = &self.after.thread().env;
        let newest = env.links().map(|(link, _)| link).take_while(|link| {
            link.id == env.id() && (link.id > self.before.newest_env() || self.event.action == Action::Fill)
        });
        let is_param = |link: &&Link| {
            !matches!(self.event.action, Action::Call { .. }) || self.tree[link.binder].function.is_some()
        };
        let mut links: Vec<&Link> = newest.filter(is_param).take(100).collect();
        links.reverse();
        let most = (self.wording.other / 10).max(3);
        let mut parts: Vec<String> = links.iter().take(most).map(|link| self.binding(link)).collect();
        parts.extend((links.len() > most).then(|| "so on".to_owned()));
        listed(parts, "and")
    }

    fn binding(&self, link: &Link) -> String {
        let (name, store) = (self.name(link.binder), self.after.store());
        match &link.slot {
            Slot::Value(Value::Thunk(thunk)) => {
                format!("{name} is bound to {}, not evaluated yet", self.code(thunk.node))
            }
            Slot::Value(value) => format!("{name} is bound to {}", self.value(value)),
            Slot::Recursive(_) | Slot::Mutual(..) => {
                format!("{name} is bound to a closure whose environment has {name} itself")
            }
            Slot::Procedure(..) => format!("{name} is bound to a procedure with the current environment"),
            Slot::Hoisted(block, _) => {
                format!("`{}` can be called anywhere in this block", self.notation.hoisted(*block))
            }
            Slot::Cell(cell) => match (store.owner(*cell), &store[*cell], self.notation.address(*cell)) {
                (Some(owner), _, address) if self.is_shared(*cell) => {
                    format!("{name} shares {address} with {}", self.name(owner))
                }
                (_, Value::Unset, address) => format!("{name} gets the cell {address}, still unset"),
                (_, Value::Thunk(thunk), address) => {
                    format!("{name} gets {address}, holding {} unevaluated", self.code(thunk.node))
                }
                (_, value, address) => format!("{name} gets {address}, holding {}", self.value(value)),
            },
        }
    }

    fn is_shared(&self, cell: Addr) -> bool {
        matches!(self.event.action, Action::Call { .. }) && cell < self.before.store().next()
    }

    pub(super) fn call(&self, function: NodeId) -> String {
        let Kind::Call(call) = &self.tree[self.event.node] else { return String::new() };
        let bound = self.bound();
        if self.tree.surface(function).origin == Origin::Implied
            && self.tree.span(function) == self.tree.span(self.event.node)
        {
            let is_val = self.after.program.source.slice(self.tree.span(function)).starts_with("val");
            return format!(
                "{bound}, making {} ({} is sugar for a call)",
                self.env(),
                if is_val { "`val`" } else { "this" }
            );
        }
        let written = call
            .callee
            .operand()
            .filter(|&callee| matches!(self.tree[callee], Kind::Name(_)))
            .map(|callee| self.code(callee));
        let named = self.tree.function_name(function).map(|name| format!("`{name}`"));
        let called = match self.tree.function(function).class {
            Some(class) => self.method(call, &named.unwrap_or_default(), class),
            None => format!("{} is called", written.or(named).unwrap_or_else(|| "the function".to_owned())),
        };
        let outer = self
            .after
            .thread()
            .env
            .links()
            .map(|(link, _)| &link.parent)
            .find(|env| env.id() <= self.before.newest_env());
        let outer = match outer {
            Some(outer) if self.after.thread().env.id() > self.before.newest_env() => outer,
            _ => &self.after.thread().env,
        };
        let scope = match (self.after.semantics.scope, self.notation.env_name(outer)) {
            (Scope::Dynamic, outer) => format!(", on top of the caller's {outer}"),
            _ if outer.is_empty() => String::new(),
            (_, outer) => format!(", on top of the {outer} that it captured"),
        };
        if bound.is_empty() { format!("{called}{scope}") } else { format!("{called}: {bound}{scope}") }
    }

    /// Where the method was found, and where the search began.
    fn method(&self, call: &Call, name: &str, found: ClassId) -> String {
        let this = self.tree.receiver.and_then(|it| self.after.thread().env.lookup(self.tree[it].name));
        let Some((Link { slot: Slot::Value(receiver @ Value::Object(object)), .. }, _)) = this else {
            return String::new();
        };
        let start = match call.callee {
            Callee::Send { method, .. }
                if self.tree.private_receiver(call.class, object.class, method.name).is_some() =>
            {
                return format!(
                    "for {}, {name} is the private method of `{}`, which this code is in",
                    self.value(receiver),
                    self.tree.class_name(found)
                );
            }
            Callee::Super { within, .. } => within.and_then(|class| self.tree[class].parent),
            Callee::Send { within, .. } if self.after.semantics.dispatch == Dispatch::Static => within,
            _ => None,
        };
        let (start, class) = (start.unwrap_or(object.class), self.tree.class_name(found));
        let search = if start == found {
            String::new()
        } else {
            format!(", searching up from `{}`", self.tree.class_name(start))
        };
        match call.callee {
            Callee::New { .. } => {
                format!("{} is made, and {name} is found in class `{class}`{search}", self.value(receiver))
            }
            _ => format!("for {}, {name} is found in class `{class}`{search}", self.value(receiver)),
        }
    }
}
