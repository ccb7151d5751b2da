//! Words every step as one plain sentence, with its actual names and values.

mod binding;
mod particular;
mod typed;

use super::ruled::Ruled;
use super::{fault, form, threads};
use crate::lang::{Advice, Equality, JudgmentForm};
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
        Some(_) if after.tree().ends_in_state => {
            format!(
                " The final state is {}.",
                after.outcome(Some(wording.subject)).map_or(String::new(), |it| it.brief())
            )
        }
        Some(value) if after.result().is_some() => {
            format!(" The result is {}.", in_course.spoken(value, wording.subject))
        }
        Some(_) => format!(" Thread {} is done.", threads::name(after.thread().id)),
        None => String::new(),
    };
    let verdict = if after.is_halted() { super::claim::verdict(after) } else { None };
    let ending = ending + &verdict.map_or(String::new(), |it| it.sentence());
    let said = step.of_typed_construct().or_else(|| step.of_particular_construct()).unwrap_or_else(|| step.what());
    format!("{}: {said}{}{ending}", after.rule(event), if said.ends_with('?') { "" } else { "." })
}

struct Telling<'a> {
    before: &'a Machine,
    after: &'a Machine,
    event: Event,
    tree: &'a Tree,
    notation: Notation<'a>,
    wording: Wording<'a>,
}

impl Telling<'_> {
    fn value(&self, value: &Value) -> String {
        self.notation.spoken(value, self.wording.subject)
    }

    /// The step is about its own expression, unless that only gives a value that is said too.
    fn code(&self, node: NodeId) -> String {
        let is_subject = node == self.event.node && !matches!(self.event.action, Action::Leave | Action::Land);
        format!("`{}`", self.notation.code(node, if is_subject { self.wording.subject } else { self.wording.other }))
    }

    fn name(&self, binder: BinderId) -> String {
        format!("`{}`", self.tree.name_of(binder))
    }

    /// The value that this step made.
    fn made(&self) -> String {
        self.after.thread().value().map_or(String::new(), |value| self.value(value))
    }

    /// The value that this step was given.
    fn given(&self) -> String {
        self.before.thread().value().map_or(String::new(), |value| self.value(value))
    }

    fn next(&self) -> String {
        self.after.thread().opening().map_or(String::new(), |node| self.code(node))
    }

    fn advice(&self) -> &'static Advice {
        self.after.program.language.advice
    }

    fn env(&self) -> String {
        self.notation.env_name(&self.after.thread().env)
    }

    fn change(&self, cell: Addr) -> String {
        match (&self.before.store()[cell], self.value(&self.after.store()[cell])) {
            (Value::Unset, new) => format!("is set to {new}"),
            (old, new) => format!("changes from {} to {new}", self.value(old)),
        }
    }

    fn what(&self) -> String {
        let (node, address) = (self.event.node, |cell| self.notation.address(cell));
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
            Action::Check { is_certain } => {
                super::assertion::sentence(self.before, node, is_certain, self.wording.subject)
            }
            Action::Branch(_) if self.after.thread().opening().is_none() => {
                format!("the test is {}, so the loop ends", self.given())
            }
            Action::Branch(_) => format!("the test is {}, so {} comes next", self.given(), self.next()),
            Action::Allocate if matches!(self.tree[node], Kind::Record(_)) => {
                format!("each field gets a new cell, making the {} {}", self.advice().record_noun, self.made())
            }
            Action::Allocate => format!("the new {} {} holds {}", self.advice().box_noun, self.made(), self.given()),
            Action::Read(cell) => format!("{} reads {}, which holds {}", self.code(node), address(cell), self.made()),
            Action::Write { cell, binding } => self.write(cell, binding),
            Action::Print => format!("{} is printed", self.given()),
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
                self.after.thread_by_id(thread).opening().map_or(String::new(), |it| self.code(it))
            ),
            Action::Acquire(lock) if !self.after.facts().locks_have_holders => format!("lock {lock} is closed now"),
            Action::Release(lock) if !self.after.facts().locks_have_holders => format!("lock {lock} is open now"),
            Action::Acquire(lock) => format!("{} holds lock {lock} now", threads::name(self.after.thread().id)),
            Action::Release(lock) if self.before.locks().len() == self.after.locks().len() => {
                format!("this thread does not hold lock {lock}, so nothing happens")
            }
            Action::Release(lock) => format!("lock {lock} is free now"),
            Action::Switch { .. } if self.after.result().is_some() => "no thread can move any more".to_owned(),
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
            Action::Stuck => self.after.thread().latest_fault().map_or(String::new(), |it| {
                let (_, message, help) = fault::words(self.after, it);
                let help = if self.after.thread().fault().is_some() { &help } else { "so another rule is tried" };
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
            Kind::Repeat { .. } => if index == 0 { "the body" } else { "the test" }.to_owned(),
            Kind::Asserted(_) => return None,
            Kind::For(_) => format!("the {} bound", if index == 0 { "lower" } else { "upper" }),
            Kind::Enum(_) | Kind::TypeFunction { .. } | Kind::Abort | Kind::Group(_) | Kind::Effect(_) => return None,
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
                format!("{name} is at {}, which holds {}", self.notation.address(cell), self.made())
            }
            _ => format!("{name} is {}", self.made()),
        }
    }

    fn write(&self, cell: Addr, binding: Option<Binding>) -> String {
        let (address, owner) = (self.notation.address(cell), self.after.store().owner(cell));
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
            (None, None) => format!("the {} {address} {}", self.advice().box_noun, self.change(cell)),
        }
    }

    fn operation(&self) -> String {
        let (node, left) =
            (self.event.node, self.before.thread().continuation.last().map(|frame| self.value(&frame.held)));
        match (&self.tree[node], left) {
            (Kind::Binary(Binary::Cons, ..), Some(left)) => format!("{left} goes in front, making {}", self.made()),
            (Kind::Binary(operator, ..), Some(left)) => {
                let sign = if *operator == Binary::Equal && self.after.facts().equality != Equality::Numbers {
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
}
