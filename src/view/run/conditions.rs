//! A rule's side conditions, with the values that they had. Which ones a rule has is read off its general form.

use super::{fault, form, legend, rule_of_step};
use crate::machine::{Action, Addr, Event, Machine, Problem, Sort};
use crate::syntax::{Callee, Kind, Symbol};
use crate::view::Notation;
use crate::view::derivation::Condition;

/// More new cells than this are written as a range.
const LISTED_CELLS: u32 = 3;

struct Check<'a> {
    before: &'a Machine,
    notation: Notation<'a>,
    event: Event,
    width: usize,
}

/// Those that one step checked. `notation` is that of the state after it.
pub fn checked(before: &Machine, notation: Notation, event: Event, width: usize) -> Vec<Condition> {
    let check = Check { before, notation, event, width };
    if let Some(fault) = notation.machine.thread().latest_fault()
        && event.action == Action::Stuck
    {
        return check.failure(&fault.problem).map(Condition::failed).into_iter().collect();
    }
    if matches!(event.action, Action::Enter | Action::Next | Action::Constant | Action::Leave | Action::Switch { .. }) {
        return vec![];
    }
    let rule = rule_of_step(notation.machine, &event);
    let sheet = notation.machine.program.sheet(notation.machine.semantics);
    let Some(rule) = rule.in_sheet(&sheet) else { return vec![] };
    let mut conditions: Vec<Condition> = rule.side_conditions().filter_map(|general| check.instance(general)).collect();
    // One step makes all of a rule's new cells, so one condition names them all.
    conditions.dedup_by(|one, other| one.text == other.text);
    conditions
}

impl Check<'_> {
    /// The environment of the judgment that the step acted in.
    fn env(&self) -> String {
        let thread = self.before.thread();
        let frame = thread.continuation.last().filter(|frame| frame.depth == self.event.depth);
        self.notation.env_name(frame.map_or(&thread.env, |frame| &frame.env))
    }

    fn domain(&self) -> &'static str {
        self.before.program.language.notation.function.domain()
    }

    fn is_bound(&self, name: Symbol) -> String {
        if form(self.before) == crate::lang::JudgmentForm::State {
            return format!(
                "{} is set in {}",
                &self.before.tree()[name],
                self.notation.store_name(self.before.store())
            );
        }
        format!("{} ∈ {}({})", &self.before.tree()[name], self.domain(), self.env())
    }

    fn divisor(&self) -> Option<String> {
        Some(format!("{} ≠ 0", self.notation.value(self.before.thread().value()?, self.width)))
    }

    fn instance(&self, general: &str) -> Option<Condition> {
        let (notation, after, tree) = (self.notation, self.notation.machine, self.before.tree());
        let comparison = general.strip_prefix("n₁ ").and_then(|rest| rest.strip_suffix(" n₂"));
        let operands = |sign| {
            let (frame, upper) = (self.before.thread().continuation.last()?, self.before.thread().value()?);
            let show = |value| notation.value(value, self.width);
            (frame.index == 1).then(|| format!("{} {sign} {}", show(&frame.held), show(upper)))
        };
        let text = match self.event.action {
            _ if comparison.is_some() => operands(comparison?)?,
            Action::Lookup { binding, .. } | Action::Write { binding: Some(binding), .. }
                if general.starts_with("x ∈") =>
            {
                self.is_bound(tree[binding.binder].name)
            }
            Action::Demand { cell, .. } => {
                let (memory, thunk) =
                    (notation.store_name(after.store()), notation.value(&after.store()[cell], self.width));
                format!("{memory}({}) = {thunk}", self.notation.address(cell))
            }
            Action::Jump if general.contains("≠ 0") => return self.divisor().map(Condition::failed),
            Action::Operate if general.contains("≠ 0") => self.divisor()?,
            _ if general.contains('∉') => self.new_cells()?,
            Action::Bind if general.starts_with("σ′ = σ[") => {
                let env = &after.thread().env;
                format!("{} = {}", notation.env_name(env), legend::environment(notation, env, self.width / 4 + 8))
            }
            Action::Call { function } => {
                let Kind::Call(call) = &tree[self.event.node] else { return None };
                let name = tree.function_name(function).unwrap_or("f");
                match (call.callee, tree.function(function).class) {
                    (Callee::Known { .. }, _) => {
                        format!("Λ({name}) = {}", legend::function(notation, function, self.width / 2 + 8))
                    }
                    (Callee::Procedure { name, .. }, _) => {
                        let frame = self.before.thread().continuation.last().filter(|it| it.depth == self.event.depth);
                        let (link, headed) = frame.map_or(&self.before.thread().env, |it| &it.env).lookup(name.name)?;
                        let procedure = notation.value(&link.value(headed), self.width / 4 + 14);
                        format!("{}({}) = {procedure}", self.env(), &tree[name.name])
                    }
                    (_, Some(class)) if general.contains("nearest") => {
                        format!("the nearest {name} is {}'s", tree.class_name(class))
                    }
                    _ if general.starts_with("x ∈") => {
                        let Kind::Name(argument) = tree[*call.args.first()?] else { return None };
                        self.is_bound(argument)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Condition::held(text))
    }

    fn new_cells(&self) -> Option<String> {
        let (first, end) = (self.before.store().next().0, self.notation.machine.store().next().0);
        let address = |cell| self.notation.address(Addr(cell));
        let cells = match end - first {
            0 => return None,
            1..=LISTED_CELLS => (first..end).map(address).collect::<Vec<_>>().join(", "),
            _ => format!("{}, …, {}", address(first), address(end - 1)),
        };
        Some(format!("{cells} ∉ {}({})", self.domain(), self.notation.store_name(self.before.store())))
    }

    /// What would have had to hold. A problem that is no condition of one rule has none.
    fn failure(&self, problem: &Problem) -> Option<String> {
        let tree = self.before.tree();
        let show = |value| Notation::new(self.before).spoken(value, self.width);
        Some(match problem {
            Problem::Free(mention) => match &tree[self.event.node] {
                Kind::Call(call) if matches!(call.callee, Callee::Known { .. }) => {
                    format!("{} ∈ {}(Λ)", &tree[mention.name], self.domain())
                }
                _ => self.is_bound(mention.name),
            },
            Problem::Unset(mention) => format!("{} has a value", &tree[mention.name]),
            Problem::NotAFunction(value) => format!("{} is a function", show(value)),
            Problem::NotAProcedure(mention) => format!("{}({}) is a procedure", self.env(), &tree[mention.name]),
            Problem::NotAVariable(mention) => format!("{}({}) is an address", self.env(), &tree[mention.name]),
            Problem::Mismatch { wanted: Sort::Comparable, .. } => "both are integers, or both booleans".to_owned(),
            Problem::Mismatch { wanted, got } => {
                format!("{} is {}", show(got), fault::sort(self.before.program.language.advice, *wanted, got).0)
            }
            Problem::DivisionByZero => "0 ≠ 0".to_owned(),
            Problem::PrivateMethod(_) => "the method is public, or this code is in its class".to_owned(),
            Problem::Assertion => "the assertion is true".to_owned(),
            Problem::Arity { function, given } => {
                format!("as many arguments as parameters: {given} = {}", tree.function(*function).params.len())
            }
            Problem::Absent(cell) => {
                format!(
                    "{} ∈ {}({})",
                    self.notation.address(*cell),
                    self.domain(),
                    self.notation.store_name(self.before.store())
                )
            }
            Problem::EmptyList => "[] ≠ []".to_owned(),
            Problem::OutOfBounds { index, len } => format!("0 ≤ {index} < {len}"),
            Problem::NoField(record, field) => format!("{} ∈ {}({})", &tree[*field], self.domain(), show(record)),
            Problem::NoMethod(class, method) => {
                format!("{} has a method {}", tree.class_name(*class), &tree[method.name])
            }
            Problem::NoCase(name) => format!("there is a case for {}", &tree[*name]),
            Problem::Pattern { variables, fields, .. } => {
                format!("as many variables as fields: {variables} = {fields}")
            }
            Problem::NoClass(name) => format!("{} is a class", &tree[*name]),
            Problem::AbstractClass(class) => format!("{} is not abstract", tree.class_name(*class)),
            Problem::BadCast(from, to) => format!("{} is {} or below it", tree.class_name(*from), tree.class_name(*to)),
            Problem::Units(..)
            | Problem::Uncaught(_)
            | Problem::OutsideClass
            | Problem::Declared
            | Problem::Exited
            | Problem::NoRule
            | Problem::NoInput => return None,
            Problem::Deadlock { .. } | Problem::Schedule(_) | Problem::Limit(_) => return None,
        })
    }
}
