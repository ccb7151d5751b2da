//! One plain sentence for every step, with its actual names and values.

use super::ruled::Ruled;
use super::{fault, form, threads};
use crate::lang::JudgmentForm;
use crate::machine::*;
use crate::syntax::*;
use crate::timeline::Moment;
use crate::view::{Notation, Shown, Spelling, Wording};

pub fn tell(moment: &Moment<Machine>, wording: Wording) -> String {
    let (after, notation) = (&moment.state, wording.notation(&moment.state));
    let Some((before, event)) = &moment.last else {
        let env = &after.thread().env;
        let given = !env.is_empty() && form(after) != JudgmentForm::State;
        let env =
            if given { format!(" in {}", notation.bindings(&env.visible(), wording.subject)) } else { String::new() };
        return format!("Start: `{}` is about to be evaluated{env}.", notation.code(after.tree().root, wording.other));
    };
    let step = Telling { before, after, event: *event, tree: after.tree(), notation, wording };
    let in_course = Wording { spelling: Spelling::Course, ..wording }.notation(after);
    let ending = match after.thread().result() {
        Some(value) if after.result().is_some() => {
            format!(" The result is {}.", in_course.spoken(value, wording.subject))
        }
        Some(_) => format!(" Thread {} is done.", threads::name(after.thread().id)),
        None => String::new(),
    };
    let said = step.of_typed_construct().unwrap_or_else(|| step.what());
    format!("{}: {said}{}{ending}", after.rule(event), if said.ends_with('?') { "" } else { "." })
}

pub(super) struct Telling<'a> {
    before: &'a Machine,
    pub after: &'a Machine,
    pub event: Event,
    pub tree: &'a Tree,
    notation: Notation<'a>,
    wording: Wording<'a>,
}

impl Telling<'_> {
    fn value(&self, value: &Value) -> String {
        self.notation.spoken(value, self.wording.subject)
    }

    /// The step is about its own expression, unless that only gives a value that is said too.
    pub fn code(&self, node: NodeId) -> String {
        let is_subject = node == self.event.node && !matches!(self.event.action, Action::Leave | Action::Land);
        format!("`{}`", self.notation.code(node, if is_subject { self.wording.subject } else { self.wording.other }))
    }

    fn name(&self, binder: BinderId) -> String {
        format!("`{}`", self.tree.name_of(binder))
    }

    /// The value that this step made.
    pub fn made(&self) -> String {
        self.after.thread().value().map_or(String::new(), |value| self.value(value))
    }

    /// The value that this step was given.
    pub fn given(&self) -> String {
        self.before.thread().value().map_or(String::new(), |value| self.value(value))
    }

    pub fn next(&self) -> String {
        self.after.thread().opening().map_or(String::new(), |node| self.code(node))
    }

    pub fn env(&self) -> String {
        self.notation.env_name(&self.after.thread().env)
    }

    fn change(&self, cell: Addr) -> String {
        match (&self.before.store()[cell], self.value(&self.after.store()[cell])) {
            (Value::Unset, new) => format!("is set to {new}"),
            (old, new) => format!("changes from {} to {new}", self.value(old)),
        }
    }

    fn what(&self) -> String {
        let (node, address) = (self.event.node, Notation::address);
        match self.event.action {
            Action::Enter => format!("first {}", self.next_premise()),
            Action::Next if matches!(self.after.thread().control, Control::Force(..)) => {
                format!("the value is needed now, so {} is forced", self.given())
            }
            Action::Next if self.after.thread().opening() == Some(node) => {
                "the body is done, so the loop starts again".to_owned()
            }
            Action::Next if matches!(self.tree[node], Kind::Seq(_)) => {
                format!("that is done; next comes {}", self.next())
            }
            Action::Next => format!("that gave {}; next {}", self.given(), self.next_premise()),
            Action::Constant if self.tree.surface(node).origin == Origin::Implied => {
                format!("this gives {}", self.made())
            }
            Action::Constant => format!("{} is the constant {}", self.code(node), self.made()),
            Action::MakeClosure => {
                format!("{} becomes a closure, which keeps the environment {}", self.code(node), self.env())
            }
            Action::Lookup { binding, cell } => self.lookup(binding, cell),
            Action::Demand { binding, cell } => {
                format!(
                    "{} is at {}, which holds a thunk, so {} is evaluated now, in {}",
                    self.name(binding.binder),
                    address(cell),
                    self.next(),
                    self.env()
                )
            }
            Action::Strict => format!("{} is a value already", self.made()),
            Action::Unwrap => format!("the thunk is opened: {} is evaluated now, in {}", self.next(), self.env()),
            Action::Remember { cell: Some(cell) } => {
                format!("{} replaces the thunk in {}, so it is not evaluated again", self.made(), address(cell))
            }
            Action::Remember { cell: None } => format!("the thunk keeps {}, so it is not evaluated again", self.made()),
            Action::Recall => format!("the thunk was forced before, and kept {}", self.made()),
            Action::Bind => format!("{}, making {}", self.bound(), self.env()),
            Action::Choose => self.chosen(),
            Action::Instantiate => format!("the type plays no part; the body {} runs in {}", self.next(), self.env()),
            Action::Fill => format!("the right sides are done, so {}", self.bound()),
            Action::Call { function } => self.call(function),
            Action::Reinstate => format!(
                "a continuation is applied: the current one is dropped, and {} goes to the saved one",
                self.made()
            ),
            Action::Leave => match self.before.thread().continuation.last().map(|frame| frame.stage) {
                Some(Stage::Handler) => {
                    format!("nothing was thrown, so the handler is dropped and {} stands", self.made())
                }
                _ => format!("{} gives {}", self.code(node), self.made()),
            },
            Action::CopyBack { from, to, .. } => {
                let owner = |cell| self.after.store().owner(cell).map_or(address(cell), |binder| self.name(binder));
                format!(
                    "on return {} is copied back, so {} at {} {}",
                    owner(from),
                    owner(to),
                    address(to),
                    self.change(to)
                )
            }
            Action::Operate => self.operation(),
            Action::Branch(_) if self.after.thread().opening().is_none() => {
                format!("the test is {}, so the loop ends", self.given())
            }
            Action::Branch(_) => format!("the test is {}, so {} comes next", self.given(), self.next()),
            Action::Allocate if matches!(self.tree[node], Kind::Record(_)) => {
                format!("each field gets a new cell, making the record {}", self.made())
            }
            Action::Allocate => format!("the new box {} holds {}", self.made(), self.given()),
            Action::Read(cell) => format!("{} reads {}, which holds {}", self.code(node), address(cell), self.made()),
            Action::Write { cell, binding } => self.write(cell, binding),
            Action::Print => format!("{} is printed", self.made()),
            Action::Input => format!("{} is taken from the input", self.made()),
            Action::Jump if matches!(self.tree[node], Kind::Binary(..)) => {
                "the divisor is 0, so -1 is thrown".to_owned()
            }
            Action::Jump => match self.after.thread().control {
                Control::Unwind(Jump::Throw(_)) => format!("{} is thrown to the nearest handler", self.made()),
                Control::Unwind(Jump::Return(_)) => format!("{} is on its way to the caller", self.made()),
                _ => format!("{} abandons what is waiting", self.code(node)),
            },
            Action::Abandon => {
                let frame = self
                    .before
                    .thread()
                    .continuation
                    .last()
                    .map(|frame| super::describe_frame(self.notation, frame, self.wording.subject));
                format!("the frame `{}` is abandoned", frame.unwrap_or_default())
            }
            Action::Land => match self.before.thread().control {
                Control::Unwind(Jump::Exit(Exit::Break)) => "`break` ends the loop".to_owned(),
                Control::Unwind(Jump::Exit(Exit::Continue)) => "`continue` starts the loop's next round".to_owned(),
                Control::Unwind(Jump::Exit(Exit::Halt)) => "the program halts".to_owned(),
                _ => format!("{} returns {}", self.code(node), self.made()),
            },
            Action::Catch => format!("the handler catches {}: {}", self.given(), self.bound()),
            Action::Spawn(thread) => format!(
                "the new thread {} will evaluate {}",
                threads::name(thread),
                self.tree[node].children().pop().map_or(String::new(), |it| self.code(it))
            ),
            Action::Acquire(lock) => format!("{} holds lock {lock} now", threads::name(self.after.thread().id)),
            Action::Release(lock) if self.before.locks().len() == self.after.locks().len() => {
                format!("this thread does not hold lock {lock}, so nothing happens")
            }
            Action::Release(lock) => format!("lock {lock} is free now"),
            Action::Switch { from } => {
                let activity = threads::activity(self.after, self.after.thread());
                format!(
                    "{} gives way to {}, which {}",
                    threads::name(from),
                    threads::name(self.after.thread().id),
                    if activity.starts_with("at ") { format!("is {activity}") } else { activity }
                )
            }
            Action::Rule(..) => Ruled::of_step(self.notation, &self.event)
                .map_or(String::new(), |it| it.sentence(self.before, self.wording)),
            Action::Stuck => self.after.thread().fault().map_or(String::new(), |it| {
                let (_, message, help) = fault::words(self.after, it);
                format!("{}{message}; {help}", if matches!(it.problem, Problem::Limit(_)) { "" } else { "stuck: " })
            }),
        }
    }

    fn next_premise(&self) -> String {
        let frame = self.after.thread().continuation.last().filter(|frame| frame.depth == self.event.depth);
        let (stage, index) = frame.map_or((Stage::Boundary, 0), |frame| (frame.stage, frame.index as usize));
        let part = match stage {
            Stage::Handler => return format!("the handler is installed, around the body {}", self.next()),
            Stage::Argument => Some("the argument".to_owned()),
            _ => self.operand_name(index),
        };
        match part {
            Some(part) => format!("comes {part} {}", self.next()),
            None => format!("comes {}", self.next()),
        }
    }

    /// What the construct of the step calls its operand at this turn, if it has a word for it.
    fn operand_name(&self, index: usize) -> Option<String> {
        Some(match &self.tree[self.event.node] {
            Kind::Binary(..) => format!("the {} side", if index == 0 { "left" } else { "right" }),
            Kind::If { .. } | Kind::While { .. } if index == 0 => "the test".to_owned(),
            Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } | Kind::Record(bindings) => {
                format!("the value for {}:", self.name(bindings[index].0))
            }
            Kind::Assign { target, .. } => format!("the new value for `{}`:", &self.tree[target.name]),
            Kind::Call(call) if matches!(call.callee, Callee::Send { .. }) => "the receiver".to_owned(),
            Kind::Call(_) => "the function".to_owned(),
            Kind::Try { .. } => "the handler".to_owned(),
            Kind::Match(_) => "the subject".to_owned(),
            Kind::Enum(_) | Kind::TypeFunction { .. } | Kind::Abort => return None,
            Kind::Function(_) => "the default argument".to_owned(),
            Kind::If { .. } | Kind::While { .. } | Kind::Unary(..) | Kind::Seq(_) | Kind::List(_) => return None,
            Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) => return None,
            Kind::Define { .. } | Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) => return None,
            Kind::Declare { .. } | Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) => return None,
        })
    }

    fn lookup(&self, binding: Binding, cell: Option<Addr>) -> String {
        let (name, binder) = (self.name(binding.binder), &self.tree[binding.binder]);
        let line = self.after.program.source.line_of(binder.span.start);
        let name = if binder.role == BinderRole::Implied { name } else { format!("{name}, bound on line {line},") };
        match cell {
            Some(cell) if matches!(self.after.store()[cell], Value::Unset) => {
                format!("{name} has not been set, so it reads as 0")
            }
            Some(cell) if form(self.after) != JudgmentForm::State => {
                format!("{name} is at {}, which holds {}", Notation::address(cell), self.made())
            }
            _ => format!("{name} is {}", self.made()),
        }
    }

    fn write(&self, cell: Addr, binding: Option<Binding>) -> String {
        let (address, owner) = (Notation::address(cell), self.after.store().owner(cell));
        match (binding.map(|binding| binding.binder), owner) {
            (Some(name), _) if form(self.after) == JudgmentForm::State => {
                format!("{} {}", self.name(name), self.change(cell))
            }
            (Some(name), Some(owner)) if owner != name => {
                format!(
                    "{} shares {address} with {}, so {address} {}",
                    self.name(name),
                    self.name(owner),
                    self.change(cell)
                )
            }
            (Some(name), _) => format!("{} is at {address}, so {address} {}", self.name(name), self.change(cell)),
            (None, Some(field)) => {
                format!("the field {} is at {address}, which {}", self.name(field), self.change(cell))
            }
            (None, None) => format!("the box {address} {}", self.change(cell)),
        }
    }

    fn operation(&self) -> String {
        let (node, left) =
            (self.event.node, self.before.thread().continuation.last().map(|frame| self.value(&frame.held)));
        match (&self.tree[node], left) {
            (Kind::Binary(Binary::Cons, ..), Some(left)) => format!("{left} goes in front, making {}", self.made()),
            (Kind::Binary(operator, ..), Some(left)) => {
                let sign = if *operator == Binary::Equal && self.after.program.language.facts.total_equality {
                    "="
                } else {
                    operator.sign()
                };
                let bracketed = |text: String| {
                    if text.contains(['/', ':']) && !text.starts_with('⟨') { format!("({text})") } else { text }
                };
                format!("{} {sign} {} is {}", bracketed(left), bracketed(self.given()), self.made())
            }
            (Kind::Unary(..), _) => {
                format!("the operand is {}, so {} is {}", self.given(), self.code(node), self.made())
            }
            _ => format!("the items make the list {}", self.made()),
        }
    }

    /// The newest bindings, each with how it came about.
    pub fn bound(&self) -> String {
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
            Slot::Recursive(_) | Slot::Knotted(..) => {
                format!("{name} is bound to a closure whose environment has {name} itself")
            }
            Slot::Procedure(..) => format!("{name} is bound to a procedure with the current environment"),
            Slot::Hoisted(block, _) => {
                format!("`{}` can be called anywhere in this block", self.notation.hoisted(*block))
            }
            Slot::Cell(cell) => match (store.owner(*cell), &store[*cell], Notation::address(*cell)) {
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

    fn call(&self, function: NodeId) -> String {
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
