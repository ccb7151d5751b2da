//! Words each kind of difference between lanes as a sentence, with the program's own names, lines and values.

mod rules;
mod runs;

use super::Finding;
use super::difference::{Difference, binder};
use super::lockstep::{Lockstep, Relation};
use super::runner::PendingArgument;
use crate::debugger::engine::Engine;
use crate::debugger::{Lane, Setup};
use crate::lang::Program;
use crate::machine::{Action, Addr, Control, Event, Machine, Problem, Stepper, Value};
use crate::syntax::*;
use crate::timeline::{Moment, Task};
use crate::view::run::fault;
use crate::view::text::capitalised;
use crate::view::{Notation, expression};

/// How far a run is replayed to count an argument's evaluations.
const COUNTED_STEPS: u64 = 1_000_000;

pub struct Explainer<'a, S: Engine> {
    pub setups: &'a [Setup],
    pub lanes: &'a [Box<dyn Lane>],
    pub moment: &'a Moment<Lockstep<S>>,
}

/// One lane of the CESK machine, around the last tick.
#[derive(Clone, Copy)]
struct Side<'a> {
    lane: usize,
    before: &'a Machine,
    after: &'a Machine,
    event: Option<Event>,
    pending_argument: Option<PendingArgument>,
}

impl Side<'_> {
    fn show(&self, value: &Value) -> String {
        Notation::new(self.after).spoken(value, 24)
    }

    fn value(&self) -> String {
        let otherwise =
            if matches!(self.after.thread().control, Control::Proceed) { "not read yet" } else { "a thunk" };
        self.after.thread().value().map_or(otherwise.to_owned(), |value| self.show(value))
    }

    fn owner(&self, cell: Addr) -> String {
        self.after.store().owner(cell).map_or(format!("the box {}", Notation::new(self.after).address(cell)), |it| {
            format!("`{}`", self.after.tree().name_of(it))
        })
    }

    fn change(&self, cell: Addr) -> String {
        format!("from {} to {}", self.show(&self.before.store()[cell]), self.show(&self.after.store()[cell]))
    }

    fn written(&self) -> Option<Addr> {
        if let Action::Write { cell, .. } | Action::CopyBack { to: cell, .. } = self.event?.action {
            Some(cell)
        } else {
            None
        }
    }
}

impl<'a, S: Engine> Explainer<'a, S> {
    fn program(&self, lane: usize) -> &'a Program {
        &self.setups[lane].document.program
    }

    fn label(&self, lane: usize) -> String {
        self.setups[lane].label(self.setups)
    }

    fn code(&self, node: NodeId) -> String {
        format!("`{}`", expression(self.program(0), node, 28))
    }

    fn side(&self, lane: usize) -> Option<Side<'a>> {
        let (runner, before) = (&self.moment.state.runners[lane], &self.moment.last.as_ref()?.0.runners[lane]);
        Some(Side {
            lane,
            before: before.state.as_machine()?,
            after: runner.state.as_machine()?,
            event: runner.moved().map(|it| it.1),
            pending_argument: runner.pending_argument,
        })
    }

    fn found(&self, lane: usize, span: Span, explanation: String) -> Finding {
        Finding { tick: self.moment.position, steps: self.moment.state.steps(), lane, span, explanation }
    }

    /// A finding at a node of the one program: `subject on line 2. Sentence`.
    fn at(&self, node: NodeId, subject: &str, sentence: String) -> Finding {
        let program = self.program(0);
        self.found(
            0,
            program.tree.span(node),
            format!("{subject} on line {}. {}.", program.line(node), capitalised(&sentence)),
        )
    }

    /// The difference in the last tick: of a given pair of lanes, or else of any.
    pub fn finding(&self, pair: Option<(usize, usize)>) -> Option<Finding> {
        let state = &self.moment.state;
        let ((a, b), difference) = match pair {
            Some((a, b)) => ((a, b), state.difference(a, b)),
            None => state.first_difference().map(|(pair, difference)| (pair, Some(difference)))?,
        };
        let finding = match difference {
            Some(Difference::Ending) => return Some(self.endings((a, b))),
            Some(Difference::Output) => self.output(a, b),
            Some(Difference::Rules) => self.contrast(a, b),
            Some(Difference::Misstep(lane)) => self.misstep(lane, a + b - lane),
            Some(difference) => self.in_judgment(difference, self.side(a)?, self.side(b)?),
            None => {
                let (own, other) = if state.runners[a].pending_argument.is_some() { (a, b) } else { (b, a) };
                let is_endless = self.lanes.get(own).is_some_and(|lane| lane.cursor().repeat().is_some());
                self.argument(
                    self.side(own)?,
                    other,
                    if is_endless { "never ends" } else { "is still running at the limit" }.to_owned(),
                )
            }
        };
        Some(self.with_rules(finding?, a, b))
    }

    fn in_judgment(&self, difference: Difference, x: Side, y: Side) -> Option<Finding> {
        let node = x.event.or(y.event)?.node;
        let sides = |lane| if lane == x.lane { (x, y) } else { (y, x) };
        let both = |tell: &dyn Fn(Side) -> Option<String>| {
            Some(format!("{} {}; {} {}", self.label(x.lane), tell(x)?, self.label(y.lane), tell(y)?))
        };
        match difference {
            Difference::Binder => {
                Some(self.at(node, &self.variable(node), both(&|side| self.resolution(side, node, [x, y]))?))
            }
            Difference::Alias => {
                let name = self.variable(node);
                let tell = |side: Side| match side.written()? {
                    cell if side.after.store().owner(cell) == binder(side.event?.action) => {
                        Some(format!("gives {name} a cell of its own, so only that copy changes"))
                    }
                    cell => Some(format!(
                        "makes {name} another name for {0}, so {0} changes {1}",
                        side.owner(cell),
                        side.change(cell)
                    )),
                };
                Some(self.at(node, &self.code(node), both(&tell)?))
            }
            Difference::Value => self.values(node, x, y),
            Difference::Control => {
                let parent = x
                    .event
                    .or(y.event)
                    .filter(|it| !matches!(it.action, Action::Demand { .. } | Action::Unwrap))
                    .map_or(node, |it| it.node);
                Some(self.at(parent, &self.code(parent), both(&|side| Some(self.course(side)))?))
            }
            Difference::Late => {
                let (own, other) =
                    if x.pending_argument.is_some_and(|it| it.is_late) && x.event.is_some() { (x, y) } else { (y, x) };
                self.argument(
                    own,
                    other.lane,
                    format!("gives {}, where {} still has {}", own.value(), self.label(other.lane), other.value()),
                )
            }
            Difference::Effect(lane) => self.effect(sides(lane).0, sides(lane).1),
            Difference::Stuck(lane) => self.stuck(sides(lane).0, sides(lane).1),
            _ => None,
        }
    }

    fn variable(&self, node: NodeId) -> String {
        let tree = &self.program(0).tree;
        if let Kind::Assign { target, .. } = tree[node] { format!("`{}`", &tree[target.name]) } else { self.code(node) }
    }

    /// The function whose body a node is in.
    fn enclosing(&self, node: NodeId) -> Option<NodeId> {
        let (tree, parents) = (&self.program(0).tree, self.program(0).tree.parents());
        let is_written = |it: NodeId| matches!(&tree[it], Kind::Function(function) if function.name.is_some() || tree.surface(it).origin != Origin::Implied);
        std::iter::successors(Some(node), |it| parents[it.0 as usize]).skip(1).find(|&it| is_written(it))
    }

    /// `where f was defined`, or `where f was called`. A file's rules may have it either way.
    fn whence(&self, side: Side, node: NodeId) -> String {
        let has_own_calls = side.after.rulebook().is_some_and(|book| book.has_own_calls());
        if has_own_calls || (self.moment.state.has_rules && self.enclosing(node).is_none()) {
            return "in its environment".to_owned();
        }
        let function = self.enclosing(node).and_then(|it| self.program(0).tree.function_name(it));
        let how = if side.after.semantics.scope == Scope::Static { "defined" } else { "called" };
        format!("where {} was {how}", function.map_or("the function".to_owned(), |name| format!("`{name}`")))
    }

    /// Which binder a lane found.
    fn resolution(&self, side: Side, node: NodeId, sides: [Side; 2]) -> Option<String> {
        let (program, name) = (self.program(0), self.variable(node));
        let place = |side: Side| Some(program.source.place(program.tree[binder(side.event?.action)?].span));
        let (own, line) = (place(side)?, program.source.line_of(program.tree[binder(side.event?.action)?].span.start));
        let column = if sides.iter().all(|&it| place(it).is_some_and(|it| it.line == own.line)) {
            format!(", column {}", own.column)
        } else {
            String::new()
        };
        let value = side.written().map_or(side.value(), |cell| side.change(cell));
        let verb = if side.written().is_some() { "changes" } else { "finds" };
        let which = if program.tree[binder(side.event?.action)?].role == BinderRole::Implied {
            format!("the given {name}")
        } else {
            format!("the {name} of line {line}{column}")
        };
        Some(format!("{verb} {which}, {} ({value})", self.whence(side, node)))
    }

    fn values(&self, node: NodeId, x: Side, y: Side) -> Option<Finding> {
        let tree = &self.program(0).tree;
        let outer = |binder: BinderId| self.enclosing(node).is_some_and(|it| !tree.span(it).covers(tree[binder].span));
        let scopes_differ = x.after.semantics.scope != y.after.semantics.scope;
        let is_other_call = scopes_differ
            && x.event.and_then(|it| binder(it.action)).is_some_and(|it| {
                outer(it) && self.enclosing(node).is_some() && (tree[it].function.is_some() || !x.after.facts().cells)
            });
        let rejoined = self.moment.state.earlier(x.lane, y.lane) != Relation::Level;
        let read = |side: Side| match side.event?.action {
            Action::Lookup { binding, cell: Some(cell) } if !rejoined => {
                Some((cell, side.after.store().owner(cell) != Some(binding.binder)))
            }
            _ => None,
        };
        if let (Some(one), Some(other)) = (read(x), read(y))
            && one.1 != other.1
        {
            let tell = |side: Side, (cell, is_alias): (Addr, bool)| {
                let (label, name, value) = (self.label(side.lane), self.code(node), side.value());
                match is_alias {
                    true => {
                        format!("{label} makes {name} another name for {}, which is {value} by now", side.owner(cell))
                    }
                    false => format!("{label} gives {name} a cell of its own, which holds {value}"),
                }
            };
            return Some(self.at(node, &self.code(node), format!("{}; {}", tell(x, one), tell(y, other))));
        }
        let by_rule = [x, y].into_iter().filter_map(|side| side.event).find(|it| matches!(it.action, Action::Rule(..)));
        let tell = |side: Side| match side.written() {
            Some(cell) if !rejoined && by_rule.is_none() => {
                format!("{} stores {}", self.label(side.lane), side.show(&side.after.store()[cell]))
            }
            None if is_other_call && !rejoined => format!(
                "{} finds the one in force {} ({})",
                self.label(side.lane),
                self.whence(side, node),
                side.value()
            ),
            _ => format!(
                "{} {} {}",
                self.label(side.lane),
                if side.event.is_some_and(|it| it.action == Action::Print) { "prints" } else { "gets" },
                side.value()
            ),
        };
        let waiting = x.after.thread().continuation.last().and_then(|frame| frame.awaited(tree)).unwrap_or(tree.root);
        let node = by_rule.map_or(if rejoined { waiting } else { node }, |event| event.node);
        Some(self.at(node, &self.code(node), format!("{}; {}", tell(x), tell(y))))
    }

    /// Where a lane goes after a branch or a call.
    fn course(&self, side: Side) -> String {
        let (tree, program, next) = (side.after.tree(), self.program(0), side.after.thread().opening());
        let body_of =
            tree.nodes().find(|&it| matches!(&tree[it], Kind::Function(function) if Some(function.body) == next));
        match (side.event.map(|it| it.action), next, body_of) {
            (Some(Action::Branch(truth)), Some(next), _) => {
                format!("finds the test {truth} and goes on to {}", self.code(next))
            }
            (Some(Action::Branch(_)), None, _) => "finds the test false and leaves the loop".to_owned(),
            (_, _, Some(function)) => match (tree.function(function).class, tree.function_name(function)) {
                (Some(class), Some(name)) => format!("runs the `{name}` of class `{}`", tree.class_name(class)),
                _ => {
                    let place = program.source.place(tree.span(function));
                    let on_line = tree
                        .nodes()
                        .filter(|&it| matches!(tree[it], Kind::Function(_)) && program.line(it) == place.line);
                    let column = if on_line.count() > 1 { format!(", column {}", place.column) } else { String::new() };
                    format!("calls the function of line {}{column}", place.line)
                }
            },
            (_, next, _) => format!("goes on to {}", next.map_or(side.value(), |it| self.code(it))),
        }
    }

    fn effect(&self, own: Side, other: Side) -> Option<Finding> {
        let event = own.event?;
        if let Action::CopyBack { from, to, .. } = event.action {
            let (label, from, change) = (self.label(own.lane), own.owner(from), own.change(to));
            let sentence = format!(
                "{label} copies {from} back into {}, which changes {change}; {} copies nothing back",
                own.owner(to),
                self.label(other.lane)
            );
            return Some(self.at(event.node, &format!("the return of {}", self.code(event.node)), sentence));
        }
        let what = match own.written() {
            _ if own.after.thread().is_throwing() => format!("throws {}", own.value()),
            Some(cell) => format!("changes {} {}", own.owner(cell), own.change(cell)),
            None => format!("{} {}", if event.action == Action::Print { "prints" } else { "reads" }, own.value()),
        };
        self.argument(own, other.lane, what.clone()).or_else(|| {
            Some(self.at(
                event.node,
                &self.code(event.node),
                format!("{} {what}; {} does not get here", self.label(own.lane), self.label(other.lane)),
            ))
        })
    }

    fn stuck(&self, own: Side, other: Side) -> Option<Finding> {
        let (fault, node) = (own.after.thread().fault()?, own.event?.node);
        let message = fault::words(own.after, fault).1;
        if matches!(fault.problem, Problem::Free(_)) && other.event.is_some_and(|it| it.node == node) {
            let (name, found) = (self.variable(node), self.resolution(other, node, [other, own]));
            let found = found.unwrap_or_else(|| "finds one".to_owned());
            let sentence = format!(
                "{} finds no {name} {}, and is stuck; {} {found}",
                self.label(own.lane),
                self.whence(own, node),
                self.label(other.lane)
            );
            return Some(self.at(node, &name, sentence));
        }
        let alone = || {
            self.at(
                node,
                &self.code(node),
                format!("{} is stuck here ({message}); {} is not", self.label(own.lane), self.label(other.lane)),
            )
        };
        self.argument(own, other.lane, format!("is stuck: {message}")).or_else(|| Some(alone()))
    }

    /// An argument that one lane evaluates alone, and what comes of that.
    fn argument(&self, own: Side, other: usize, what: String) -> Option<Finding> {
        let pending_argument = own.pending_argument?;
        let habit = |lane: usize| {
            let times = self.evaluations(lane, pending_argument.argument);
            let when = if lane == own.lane { pending_argument.is_late } else { self.is_lazy(lane, pending_argument) };
            match (times, when) {
                ((0, true), _) => "never evaluates it".to_owned(),
                ((0, false), _) => "has not evaluated it so far".to_owned(),
                ((times, is_exact), is_late) => {
                    let times = match times {
                        1 => "once".to_owned(),
                        2 => "twice".to_owned(),
                        times => format!("{} times", grouped(times)),
                    };
                    let when = match (is_late, self.setups[lane].semantics.pass) {
                        (false, _) => "before the call",
                        (true, Pass::Need) => "at its first use",
                        (true, _) => "at each use",
                    };
                    format!("evaluates it {when} ({}{times} in all)", if is_exact { "" } else { "at least " })
                }
            }
        };
        let sentence = format!(
            "{} {}; {} {}. Here, under {0}, it {what}",
            self.label(own.lane),
            habit(own.lane),
            self.label(other),
            habit(other)
        );
        Some(self.at(
            pending_argument.argument,
            &format!("the argument {}", self.code(pending_argument.argument)),
            sentence,
        ))
    }

    fn is_lazy(&self, lane: usize, pending_argument: PendingArgument) -> bool {
        !pending_argument.is_late || self.setups[lane].semantics.pass.delays()
    }

    /// How often a lane starts on an expression, and whether that is the whole run's count.
    fn evaluations(&self, lane: usize, node: NodeId) -> (u64, bool) {
        let Some(timeline) = self.lanes[lane].scene().map(|scene| scene.timeline) else { return (0, false) };
        let (mut times, mut is_whole) = (0, true);
        let counted = timeline.replay(Task::new("Comparing", "step"), |position, state, _| {
            times += u64::from(matches!(state.thread().control, Control::Eval(it) if it == node));
            is_whole = position + state.extra_cost() < COUNTED_STEPS;
            is_whole
        });
        (times, is_whole && counted.is_ok())
    }
}
