//! Writes values, environments and stores as the courses do.
//!
//! A value may be huge or hold itself, so nothing here recurses deeply, and all of it has a budget.

mod answer;
mod expression;
mod number;
mod plain;
mod variant;

pub use answer::Expected;
pub use expression::{expression, with_hole};

use super::text::{self, indexed};
use crate::analysis::equality::is_environment_of;
use crate::lang::{self, FunctionStyle, JudgmentForm};
use crate::machine::{Addr, Captured, Env, Link, Machine, Slot, Store, Value};
use crate::syntax::{Kind, NodeId, Surface, TypeId};
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// How values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    /// As the course writes it. Results, derivations and JSON have this one.
    Course,
    /// As the program would say it.
    #[default]
    Plain,
}

/// What has been written by name, and so needs a legend.
#[derive(Default)]
pub struct Mentions {
    pub envs: RefCell<Vec<Env>>,
    /// By version.
    pub stores: RefCell<BTreeMap<u64, Store>>,
    pub continuations: RefCell<Vec<Rc<Captured>>>,
}

impl Mentions {
    /// How many different names there are.
    pub fn count(&self) -> usize {
        let mut envs = self.envs.borrow_mut();
        envs.sort_by_key(Env::id);
        envs.dedup_by_key(|env| env.id());
        let mut continuations = self.continuations.borrow_mut();
        continuations.sort_by_key(|captured| captured.id);
        continuations.dedup_by_key(|captured| captured.id);
        envs.len() + continuations.len() + self.stores.borrow().len()
    }
}

/// Writes the values of one machine.
#[derive(Clone, Copy)]
pub struct Notation<'a> {
    pub machine: &'a Machine,
    /// Whether environments are written out, and not by name.
    inline: bool,
    pub spelling: Spelling,
    mentions: Option<&'a Mentions>,
}

enum Work {
    Text(Cow<'static, str>),
    Value(Value),
    /// The rest of a list, after its first item.
    Items(Value),
    /// A value in a variant.
    Field(Value),
    Env(Env),
}

impl<'a> Notation<'a> {
    pub fn new(machine: &'a Machine) -> Notation<'a> {
        Notation::spelled(machine, Spelling::Course)
    }

    pub fn spelled(machine: &'a Machine, spelling: Spelling) -> Notation<'a> {
        Notation { machine, inline: false, spelling, mentions: None }
    }

    /// An expression on one line.
    pub fn code(self, node: NodeId, width: usize) -> String {
        text::balanced(&expression(&self.machine.program, node, width), width)
    }

    /// A type as the program has it.
    pub fn annotation(self, annotation: TypeId, width: usize) -> String {
        let program = &self.machine.program;
        text::balanced(&program.as_written(program.tree.annotation_span(annotation), width), width)
    }

    pub fn inline(self) -> Notation<'a> {
        Notation { inline: true, ..self }
    }

    pub fn noting(self, mentions: &'a Mentions) -> Notation<'a> {
        Notation { mentions: Some(mentions), ..self }
    }

    pub fn address(self, cell: Addr) -> String {
        indexed(self.style().letters.address, cell.0)
    }

    /// That of the language, in the modes of the run.
    pub fn style(self) -> &'a lang::Notation {
        &self.machine.program.language.under(self.machine.semantics).notation
    }

    /// A line of output, abbreviated to a width or else whole. It needs nothing of the state.
    pub fn printed(self, line: &Value, width: Option<usize>) -> String {
        match (line, width) {
            (Value::Unit, _) => "unit".to_owned(),
            (Value::Number(number), Some(width)) => text::clip(&number::abbreviated(number, width), width),
            (_, Some(width)) => self.value(line, width),
            (Value::Int(n), None) => n.to_string(),
            (_, None) => self.write(vec![Work::Value(line.clone())], usize::MAX, false),
        }
    }

    /// The word for a value's kind in results.
    pub fn kind(self, value: &Value) -> &'static str {
        if self.style().has_pairs && matches!(value, Value::Record(..)) { "pair" } else { value.kind() }
    }

    pub fn env_name(self, env: &Env) -> String {
        if env.is_empty() {
            return "∅".to_owned();
        }
        if let Some(mentions) = self.mentions {
            mentions.envs.borrow_mut().push(env.clone());
        }
        self.env_label(env)
    }

    /// The text's own name for an environment, or else its number, which counts from 0 as the papers do.
    pub fn env_label(self, env: &Env) -> String {
        let names = &self.machine.program.names;
        let own = names.environments.iter().find(|(_, thunk)| is_environment_of(thunk, env, self.machine));
        let number = names.first_free + u64::from(env.id().0).saturating_sub(1);
        own.map_or_else(|| indexed(self.style().letters.env, number), |(name, _)| name.clone())
    }

    /// `M₄`; or `σ₄` where the store is the whole state.
    pub fn store_name(self, store: &Store) -> String {
        if let Some(mentions) = self.mentions {
            mentions.stores.borrow_mut().entry(store.version()).or_insert_with(|| store.clone());
        }
        let is_state = self.style().judgment == JudgmentForm::State;
        if is_state {
            let is_empty = store.version() == 0 && (store.len() == 0 || self.machine.tree().givens.is_empty());
            return if is_empty { "∅".to_owned() } else { indexed("σ", store.version()) };
        }
        let is_empty = store.version() == 0 && store.get(Addr(0)).is_none_or(|_| self.starts_empty());
        if is_empty { "∅".to_owned() } else { indexed(self.style().letters.memory, store.version()) }
    }

    /// An address that a file's rule has only picked is not in the memory yet.
    fn starts_empty(self) -> bool {
        self.machine.program.rules.is_some() && self.machine.tree().givens.is_empty()
    }

    /// Of a memory that a file's rule has met.
    pub fn memory_name(self, version: u64) -> String {
        if version == 0 && self.starts_empty() { "∅".to_owned() } else { indexed("M", version) }
    }

    /// A value, abbreviated to a width.
    pub fn value(self, value: &Value, width: usize) -> String {
        match self.spelling {
            Spelling::Plain if matches!(value, Value::Int(_)) => text::clip(&self.plain(value, width, 0), width),
            Spelling::Plain => self.plain(value, width, 0),
            Spelling::Course => text::balanced(&self.write(vec![Work::Value(value.clone())], width, true), width),
        }
    }

    /// A value in full, unless that takes more than `limit` bytes.
    pub fn whole(self, value: &Value, limit: usize) -> Option<String> {
        Some(self.write(vec![Work::Value(value.clone())], limit, false)).filter(|text| text.len() <= limit)
    }

    /// `[x ↦ 1, y ↦ 2]`, for these bindings.
    pub fn bindings(self, links: &[(&Link, &Env)], width: usize) -> String {
        text::balanced(&self.write(self.map(&links[..links.len().min(width)]), width, true), width)
    }

    /// The names of the functions that a hoisting block defines.
    pub fn hoisted(self, block: NodeId) -> String {
        let tree = self.machine.tree();
        let Kind::Hoist(hoist) = &tree[block] else { return String::new() };
        let names = hoist.functions.iter().take(20).filter_map(|it| tree.function(it.function).name);
        names.map(|name| format!("{}()", tree.name_of(name))).collect::<Vec<_>>().join(", ")
    }

    /// A function without its environment: `λx.e`, `proc(x) e`, `(x, y), e`, `f, x, e`. One of a group has the others
    /// after it.
    pub fn function(self, node: NodeId, width: usize) -> String {
        let tree = self.machine.tree();
        let Some(Kind::Group(group)) = tree.function(node).group.map(|group| &tree[group]) else {
            return self.lone_function(node, width);
        };
        let (own, others): (Vec<_>, Vec<_>) = group.functions.iter().take(width).partition(|it| it.1 == node);
        let room = (width / group.functions.len()).max(8);
        let member =
            |&(name, function): &(_, _)| format!("{}, {}", tree.name_of(name), self.lone_function(function, room));
        own.into_iter().chain(others).map(member).collect::<Vec<_>>().join(", ")
    }

    fn lone_function(self, node: NodeId, width: usize) -> String {
        let program = &self.machine.program;
        let (tree, function) = (&program.tree, program.tree.function(node));
        let param = |&param: &crate::syntax::BinderId| match tree[param].mode {
            Some(mode) => format!("{} {}", crate::syntax::Mode::name(mode), tree.name_of(param)),
            None => tree.name_of(param).to_owned(),
        };
        let params = function.params.iter().take(width).map(param).collect::<Vec<_>>().join(", ");
        let head = match program.language.notation.function {
            FunctionStyle::Lambda if function.params.len() == 1 => format!("λ{params}."),
            FunctionStyle::Lambda => format!("λ({params})."),
            FunctionStyle::Proc => format!("proc({params}) "),
            FunctionStyle::Triple => format!("({params}), "),
            FunctionStyle::Tuple => format!("{params}, "),
        };
        let body = |spare| self.code(function.body, width.saturating_sub(text::width(&head) + spare).max(1));
        let Surface { span, outer, .. } = tree.surface(function.body);
        let written = program.source.slice(outer);
        match (&tree[function.body], program.language.notation.function) {
            (_, FunctionStyle::Tuple) => format!("{head}{}", body(0)),
            _ if outer != span && written.starts_with('(') => {
                format!("{head}({})", body(2))
            }
            (Kind::Seq(_), FunctionStyle::Lambda) => format!("{head}{{{}}}", body(2)),
            _ if outer != span && written.starts_with('{') => {
                format!("{head}{{{}}}", body(2))
            }
            _ => format!("{head}{}", body(0)),
        }
    }

    /// A value in a sentence, where the `·` for unit would be lost.
    pub fn spoken(self, value: &Value, width: usize) -> String {
        if matches!(value, Value::Unit) { "unit".to_owned() } else { self.value(value, width) }
    }

    /// Stops a little past the budget, so that the caller can tell that there was more.
    fn write(self, mut pending: Vec<Work>, budget: usize, abbreviate: bool) -> String {
        // An abbreviation is measured in cells, and a whole text in bytes.
        let (mut out, mut used) = (String::new(), 0);
        pending.reverse();
        while used <= budget
            && let Some(work) = pending.pop()
        {
            let text: Cow<str> = match work {
                Work::Text(text) => text,
                Work::Items(Value::Cons(cons)) if abbreviate && cons.len > 2 && used + 24 > budget && budget > 24 => {
                    format!(", … {} more]", crate::syntax::grouped(cons.len.into())).into()
                }
                Work::Value(Value::Cons(cons)) => {
                    pending.extend([Work::Items(cons.tail.clone()), Work::Value(cons.head.clone())]);
                    "[".into()
                }
                Work::Items(Value::Cons(cons)) => {
                    pending.extend([Work::Items(cons.tail.clone()), Work::Value(cons.head.clone())]);
                    ", ".into()
                }
                Work::Items(_) => "]".into(),
                Work::Field(value) if self.spelling == Spelling::Plain && !matches!(value, Value::Variant(_)) => {
                    self.plain(&value, budget / 2, 1).into()
                }
                Work::Value(value) | Work::Field(value) => {
                    pending.extend(self.parts(&value, budget, abbreviate).into_iter().rev());
                    continue;
                }
                Work::Env(env) if self.inline && !env.is_empty() => {
                    pending.extend(self.map(&env.visible()).into_iter().rev());
                    continue;
                }
                Work::Env(env) => self.env_name(&env).into(),
            };
            used += if abbreviate && !text.is_ascii() { text::width(&text) } else { text.len() };
            out.push_str(&text);
        }
        out
    }

    fn map(self, links: &[(&Link, &Env)]) -> Vec<Work> {
        let mut parts = vec![Work::Text("[".into())];
        for (index, &(link, headed)) in links.iter().enumerate() {
            let (comma, name) = (if index > 0 { ", " } else { "" }, &self.machine.tree()[link.name]);
            match link.slot {
                Slot::Hoisted(block, _) => parts.push(Work::Text(format!("{comma}{}", self.hoisted(block)).into())),
                // Its closure holds this very environment, which can only be named.
                Slot::Recursive(function) => {
                    parts.push(Work::Text(
                        format!("{comma}{name} ↦ ⟨{}, {}⟩", self.function(function, 60), self.env_name(headed)).into(),
                    ));
                }
                Slot::Mutual(..) => {
                    let value = Notation { inline: false, ..self }.value(&link.value(headed), 70);
                    parts.push(Work::Text(format!("{comma}{name} ↦ {value}").into()));
                }
                _ => parts.extend([Work::Text(format!("{comma}{name} ↦ ").into()), Work::Value(link.value(headed))]),
            }
        }
        parts.push(Work::Text("]".into()));
        parts
    }

    fn parts(self, value: &Value, budget: usize, abbreviate: bool) -> Vec<Work> {
        let tree = self.machine.tree();
        let room = if abbreviate { budget.saturating_sub(10).clamp(4, 400) } else { budget };
        let around = |open: String, env: &Env, close: &'static str| {
            vec![Work::Text(open.into()), Work::Env(env.clone()), Work::Text(close.into())]
        };
        let text: String = match value {
            Value::Int(n) => n.to_string(),
            Value::Number(number) if abbreviate => number::abbreviated(number, budget),
            Value::Number(number) => number.to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Unit | Value::Record(..) if self.spelling == Spelling::Plain => {
                self.plain(value, budget.min(400), 0)
            }
            Value::Unit => "·".into(),
            Value::Unset => "unset".into(),
            Value::Freed => "freed".into(),
            Value::Variant(variant) => return self.variant(variant, room, budget, abbreviate),
            Value::Nil => "[]".into(),
            Value::Box(cell) => self.address(*cell),
            Value::Lock(lock) => format!("lock({lock})"),
            Value::Object(object) => {
                format!("{}#{}", tree.class_name(object.class), self.machine.census().object_number(object))
            }
            Value::Continuation(captured) => {
                if let Some(mentions) = self.mentions {
                    mentions.continuations.borrow_mut().push(captured.clone());
                }
                format!("⟨{} ‖ {}⟩", indexed("κ", captured.id), indexed("s", captured.id))
            }
            Value::Record(_, first) if self.style().has_pairs => {
                format!("pair({}, {})", self.address(*first), self.address(first.offset(1)))
            }
            Value::Record(literal, first) => {
                let Kind::Record(fields) = &tree[*literal] else { return vec![] };
                let field = |(at, &(name, _)): (usize, &(_, _))| {
                    format!("{} ↦ {}", tree.name_of(name), self.address(first.offset(at)))
                };
                format!("{{{}}}", fields.iter().enumerate().take(budget).map(field).collect::<Vec<_>>().join(", "))
            }
            Value::Cons(_) => unreachable!("lists are written item by item"),
            Value::Closure(function, env) => {
                // A long list of parameters gives way before the environment does.
                let most = if abbreviate { budget.saturating_sub(6).max(room) } else { usize::MAX };
                let (open, close) =
                    if self.style().function == FunctionStyle::Tuple { ("(", ")") } else { ("⟨", "⟩") };
                return around(
                    format!("{open}{}, ", text::balanced(&self.function(*function, room), most)),
                    env,
                    close,
                );
            }
            Value::Thunk(thunk) => {
                return around(format!("⟨⟨{}, ", self.code(thunk.node, room)), &thunk.env, "⟩⟩");
            }
            Value::Defaulted(closure) => {
                let function = tree.function(closure.function);
                let head = [
                    Work::Text(format!("⟨λ({}=", tree.name_of(function.params[0])).into()),
                    Work::Value(closure.default.clone()),
                ];
                let body = format!(").{}, ", self.code(function.body, room.saturating_sub(8).max(1)));
                return head.into_iter().chain(around(body, &closure.env, "⟩")).collect();
            }
        };
        vec![Work::Text(text.into())]
    }
}
