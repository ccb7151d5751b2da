//! The words for a stuck run: what is wrong, where, and what to do.

use super::ruled::Ruled;
use super::{assertion, threads, unbound};
use crate::lang::Advice;
use crate::machine::{Fault, Machine, Problem, SizeLimit, Sort, Value};
use crate::syntax::*;
use crate::view::{Notation, Outcome, expression};

/// The part of the code to blame.
pub fn span(machine: &Machine, fault: &Fault) -> Span {
    let tree = machine.tree();
    let operand = match (&fault.problem, &tree[fault.node]) {
        (
            Problem::Free(name) | Problem::Unset(name) | Problem::NotAProcedure(name) | Problem::NotAVariable(name),
            _,
        ) => return name.span,
        (Problem::NoMethod(_, name) | Problem::Pattern { case: name, .. }, _) => return name.span,
        (Problem::Assertion, Kind::Asserted(it)) => {
            return it.assertion.missorted.map_or(it.assertion.span, |it| it.span);
        }
        (Problem::Mismatch { .. }, Kind::Match(cases)) => Some(cases.subject),
        (Problem::NotAFunction(_), Kind::Call(call)) => call.callee.operand(),
        (Problem::NotAFunction(_) | Problem::Arity { .. }, Kind::Try { handler, .. }) => Some(*handler),
        (Problem::Mismatch { .. }, Kind::If { test, .. } | Kind::While { test, .. } | Kind::Repeat { test, .. }) => {
            Some(*test)
        }
        _ => None,
    };
    tree.span(operand.unwrap_or(fault.node))
}

pub fn outcome(machine: &Machine, fault: &Fault) -> Outcome {
    let (kind, message, help) = words(machine, fault);
    let diagnostic = Diagnostic::error(span(machine, fault), message).help(help);
    match fault.problem {
        Problem::Limit(_) => {
            Outcome::Limit { kind, diagnostic: Diagnostic { severity: Severity::Limit, ..diagnostic }, endless: None }
        }
        _ => Outcome::Error { kind, diagnostic },
    }
}

/// What is worth a warning in what a node did.
fn remark(machine: &Machine, node: NodeId) -> Diagnostic {
    let (tree, code) = (machine.tree(), expression(&machine.program, node, 40));
    let warning =
        |span, message: String, help: &str| Diagnostic::new(Severity::Warning, message).mark(span, "").help(help);
    match &tree[node] {
        Kind::Asserted(checked) => warning(
            checked.assertion.span,
            format!("this {} could not be checked", checked.assertion.role.noun()),
            "bound each quantifier on both sides; powers past 4,096 bits and factorials past 500! are not computed",
        ),
        Kind::Number(_) => warning(
            tree.span(node),
            format!("converting `{code}` loses a fraction"),
            "a larger amount loses less of itself",
        ),
        Kind::Binary(..) => warning(
            tree.span(node),
            format!("`{code}` compares numbers whose units differ"),
            "give both sides one kind of unit",
        ),
        _ => warning(tree.span(node), format!("`{code}` is read before it is set, so it is 0"), "assign to it first"),
    }
}

/// The warnings about a run so far.
pub fn warnings(machine: &Machine) -> Vec<Diagnostic> {
    let mut warnings: Vec<Diagnostic> = machine.remarks().map(|node| remark(machine, node)).collect();
    warnings.reverse();
    if machine.facts().threads_outlive_main {
        return warnings;
    }
    let stuck = machine
        .threads()
        .skip(1)
        .filter_map(|thread| Some((thread.id, thread.fault().filter(|it| !it.problem.ends_every_thread())?)));
    warnings.extend(stuck.take(5).map(|(id, fault)| {
        let message = format!("thread {} is stuck: {}", threads::name(id), words(&machine.in_thread(id), fault).1);
        Diagnostic::new(Severity::Warning, message).mark(span(machine, fault), "")
    }));
    warnings
}

fn described(machine: &Machine, value: &Value) -> String {
    let notation = Notation::new(machine);
    match value {
        Value::Unit => "unit".to_owned(),
        Value::Box(_) => format!("the {} {}", machine.program.language.advice.box_noun, notation.value(value, 32)),
        _ => format!("the {} {}", notation.kind(value).replace('-', " "), notation.value(value, 32)),
    }
}

/// The kind, the message and the cure.
pub fn words(machine: &Machine, fault: &Fault) -> (&'static str, String, String) {
    let (tree, code) = (machine.tree(), |node| expression(&machine.program, node, 40));
    let advice = machine.program.language.advice;
    let say = |kind, message: String, help: &str| (kind, message, help.to_owned());
    let suggest = |name: Symbol, known: Vec<&str>, otherwise: &str| match nearest(&tree[name], known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() || known.len() > 8 => otherwise.to_owned(),
        None => format!(
            "there {} {}",
            if known.len() == 1 { "is only" } else { "are" },
            listed(known.iter().map(|it| format!("`{it}`")), "and")
        ),
    };
    match &fault.problem {
        Problem::Free(name) => (
            "free-identifier",
            format!("free identifier `{}`", &tree[name.name]),
            unbound::cure(machine, fault.node, name.name),
        ),
        Problem::Unset(name) => say(
            "uninitialized",
            format!("`{}` is used before it has a value", &tree[name.name]),
            "give it a value first, or use it later, inside a function",
        ),
        Problem::NotAFunction(value) => {
            say("not-a-function", format!("{} is not a function", described(machine, value)), advice.calling)
        }
        Problem::NotAProcedure(name) => say(
            "not-a-function",
            format!("`{}` is a variable here, not a procedure", &tree[name.name]),
            "variables and procedures share their names; rename one",
        ),
        Problem::NotAVariable(name) => say(
            "type-mismatch",
            format!("`{}` is a procedure here, not a variable", &tree[name.name]),
            "procedures are not values; call it, or rename one of them",
        ),
        Problem::Mismatch { wanted, got } => {
            let is_test = matches!(tree[fault.node], Kind::If { .. } | Kind::While { .. } | Kind::Repeat { .. })
                && tree.surface(fault.node).origin == Origin::Written;
            let phrase = if is_test { "the condition".to_owned() } else { format!("`{}`", code(fault.node)) };
            let (sort, help) = sort(advice, *wanted, got);
            say("type-mismatch", format!("{phrase} needs {sort}, but got {}", described(machine, got)), help)
        }
        Problem::Units(left, right) => say(
            "unit-mismatch",
            format!("the units of `{}` differ: {left} on the left, {right} on the right", code(fault.node)),
            "give both sides the same unit, or convert them with --units convert",
        ),
        Problem::DivisionByZero => {
            say("division-by-zero", format!("division by zero in `{}`", code(fault.node)), "test the divisor first")
        }
        Problem::Arity { function, given } => {
            let name = tree.function_name(*function).map_or("the function".to_owned(), |name| format!("`{name}`"));
            let wanted = plural(tree.function(*function).params.len() as u64, "argument");
            let help = match tree.surface(*function).span.len() {
                0 => "define `initialize` in the class".to_owned(),
                _ => format!(
                    "it is defined on line {}; pass one argument for each parameter",
                    machine.program.line(*function)
                ),
            };
            ("arity", format!("{name} takes {wanted}, but is given {given}"), help)
        }
        Problem::EmptyList => {
            say("empty-list", format!("`{}` needs an item, but the list is empty", code(fault.node)), advice.empty_list)
        }
        Problem::OutOfBounds { index, .. } if matches!(tree[fault.node], Kind::Binary(Binary::NewArray, ..)) => {
            say("out-of-bounds", format!("an array cannot have {index} elements"), "give it a length of 0 or more")
        }
        Problem::OutOfBounds { index, len } => say(
            "out-of-bounds",
            format!("there is no index {index} in an array of {}", plural((*len).into(), "element")),
            "the first index is 0, and the last is one less than the length",
        ),
        Problem::Uncaught(value) => say(
            "uncaught-exception",
            format!("{} is thrown and never caught", Notation::new(machine).value(value, 32)),
            advice.uncaught,
        ),
        Problem::NoField(record, name) => {
            let fields = crate::analysis::heap::Thing::Value(record.clone()).fields(machine, 100);
            let names = fields.iter().filter_map(|it| {
                if let crate::analysis::heap::Label::Name(field) = it.label { Some(tree.name_of(field)) } else { None }
            });
            (
                "no-field",
                format!("the record has no field `{}`", &tree[*name]),
                suggest(*name, names.collect(), "a record keeps the fields it was made with"),
            )
        }
        Problem::NoCase(name) => (
            "bad-match",
            format!("this match has no case for `{}`", &tree[*name]),
            format!("add `case {}(…) => …`", &tree[*name]),
        ),
        Problem::Pattern { case, variables, fields } => say(
            "arity",
            format!(
                "the case `{}` has {}, and the variant has {}",
                &tree[case.name],
                plural(*variables as u64, "variable"),
                plural(*fields as u64, "field")
            ),
            "give the case one variable for each field",
        ),
        Problem::Exited => say("exit", "`exit` stops the run".into(), "it has the type Bot, which no value has"),
        Problem::NoClass(name) => {
            let classes = tree.classes.iter().map(|class| &tree[class.name.name]).collect();
            ("no-class", format!("there is no class `{}`", &tree[*name]), suggest(*name, classes, advice.classes))
        }
        Problem::NoMethod(class, name) => {
            let mut methods: Vec<&str> =
                tree.lineage(*class).flat_map(|it| &tree[it].methods).map(|method| &tree[method.name.name]).collect();
            methods.sort_unstable();
            methods.dedup();
            let message = format!(
                "neither `{}` nor a class above it has a method `{}`",
                tree.class_name(*class),
                &tree[name.name]
            );
            ("no-method", message, suggest(name.name, methods, "define it in one of them"))
        }
        Problem::PrivateMethod(function) => {
            let class = tree.function(*function).class.map_or("", |class| tree.class_name(class));
            let message =
                format!("`{}` is private to the class `{class}`", tree.function_name(*function).unwrap_or(""));
            ("private-method", message, format!("only the methods of `{class}` can call it; go through a public one"))
        }
        Problem::AbstractClass(class) if tree[*class].is_interface => say(
            "abstract",
            format!("`{}` is an interface", tree.class_name(*class)),
            "make an object of a class that implements it",
        ),
        Problem::AbstractClass(class) => say(
            "abstract",
            format!("the class `{}` is abstract", tree.class_name(*class)),
            "make an object of a subclass",
        ),
        Problem::BadCast(from, to) => say(
            "bad-cast",
            format!("an object of class `{}` is not a `{}`", tree.class_name(*from), tree.class_name(*to)),
            "test with `instanceof` first",
        ),
        Problem::OutsideClass => say("free-identifier", "`super` is used outside a method".into(), "use `send`"),
        Problem::Declared => match &tree[fault.node] {
            Kind::Fail(failure) => (failure.kind, failure.message.clone(), failure.help.clone()),
            _ => say("error", String::new(), ""),
        },
        Problem::NoRule => match Ruled::stuck(Notation::new(machine)) {
            Some(ruled) => {
                let (message, help) = ruled.no_rule();
                say("no-rule", message, help)
            }
            None => say("no-rule", format!("no rule is for `{}`", code(fault.node)), "add one to the rules file"),
        },
        Problem::Absent(cell) => {
            let what =
                if matches!(machine.store()[*cell], Value::Freed) { "has been freed" } else { "was never filled" };
            let message =
                format!("`{}` reads {}, which {what}", code(fault.node), Notation::new(machine).address(*cell));
            say("dangling", message, "only an address in the memory's domain can be read")
        }
        Problem::Assertion => assertion::failure(machine, fault.node),
        Problem::NoInput => {
            say("no-input", format!("`{}` has no input left", code(fault.node)), "give more numbers on standard input")
        }
        Problem::Deadlock { holder, .. } => {
            let help = if holder.is_none() {
                "follow each `wait` with a `signal`"
            } else {
                "take locks in one order, and release them"
            };
            say("deadlock", format!("deadlock: {}", threads::deadlock(machine)), help)
        }
        Problem::Schedule(thread) => say(
            "schedule",
            format!("the schedule picks {} at turn {}, when it cannot move", threads::name(*thread), machine.turn()),
            "`stepscope explore` lists schedules that work",
        ),
        Problem::Limit(SizeLimit::Number) => say(
            "size",
            "a number has grown past the limit of 2^24 bits".into(),
            "check for a loop that keeps multiplying",
        ),
        Problem::Limit(SizeLimit::Fraction) => {
            say("size", "a fraction has grown past the limit of 2^18 bits".into(), "reducing larger ones takes minutes")
        }
        Problem::Limit(SizeLimit::List) => say(
            "size",
            "`@` would copy a list of more than 1,000,000 items".into(),
            "check for a recursion that keeps appending",
        ),
        Problem::Limit(SizeLimit::Output) => say(
            "size",
            "the output has reached the limit of 64 MiB or 4 million lines".into(),
            "check for a loop that never ends",
        ),
        Problem::Limit(SizeLimit::Threads) => {
            say("size", "the run has reached the limit of 1,000 threads".into(), "check for a loop that keeps spawning")
        }
    }
}

/// What was needed, and how to get one.
pub(super) fn sort(advice: &Advice, wanted: Sort, got: &Value) -> (String, &'static str) {
    let (sort, cure) = match wanted {
        Sort::Number if got.closure().is_some() => ("a number", "apply the function to an argument first"),
        Sort::Number if matches!(got, Value::Box(_)) => ("a number", advice.unboxing),
        Sort::Number => ("a number", "this operator works on numbers only"),
        Sort::Integer => ("an integer", "only a whole number will do here"),
        Sort::Boolean => ("a boolean", advice.booleans),
        Sort::Comparable => ("two integers or two booleans", "nothing else can be compared; `isnil` tests a list"),
        Sort::Box => return (format!("a {}", advice.box_noun), advice.boxes),
        Sort::Record => return (format!("a {}", advice.record_noun), advice.records),
        Sort::List => ("a list", advice.lists),
        Sort::Object => ("an object", "`new` makes one"),
        Sort::Variant if got.constructor().is_some() => ("a variant", "apply the constructor, as in `Nil()`"),
        Sort::Variant => ("a variant", "a constructor of an `enum` makes one"),
        Sort::TypeAbstraction => ("a type abstraction", "`forall[T] e` makes one"),
        Sort::Lock => ("a lock", advice.locks),
    };
    (sort.to_owned(), cure)
}
