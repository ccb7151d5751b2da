//! What counts as a difference between two lanes: only what the program could observe.

use super::lockstep::{Lockstep, Relation};
use super::runner::Runner;
use crate::analysis::equality;
use crate::debugger::Ended;
use crate::debugger::engine::{Engine, Observable};
use crate::machine::{Action, Value};
use crate::timeline::Limit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// A name resolves to another binder.
    Binder,
    /// The same step gives another value.
    Value,
    /// The same assignment goes to another variable's cell.
    Alias,
    /// They take other branches, or call other functions.
    Control,
    /// A delayed argument, evaluated at its use, gives another value.
    Late,
    /// This lane writes or prints while the other does not.
    Effect(usize),
    /// This lane is stuck, and the other is not stuck in the same way.
    Stuck(usize),
    /// This lane's machine knows that it has gone wrong.
    Misstep(usize),
    /// Two definitions derive different things from the same.
    Rules,
    /// Different programs print different lines.
    Output,
    Ending,
}

impl<S: Engine> Runner<S> {
    pub fn ended(&self) -> Option<Ended> {
        let limit =
            if self.is_resting() { self.rest.map(Limit::Endless) } else { self.is_over.then_some(self.cap.limit) };
        Ended::of(&self.state, self.steps, limit, Some(40), S::canonical)
    }

    pub fn is_throwing(&self) -> bool {
        self.state.as_machine().is_some_and(|machine| machine.thread().is_throwing())
    }

    /// Whether an exception has just left the argument that it evaluates alone.
    fn argument_throws(&self) -> bool {
        self.is_throwing()
            && self
                .pending_argument
                .zip(self.state.mark())
                .is_some_and(|(pending_argument, mark)| mark.depth() <= pending_argument.depth)
    }

    /// Whether its last step did something that outlasts the judgment that it is in.
    fn had_effect(&self) -> bool {
        self.moved().is_some_and(|(_, event)| match event.action {
            Action::Write { cell, .. } => cell < self.floor,
            Action::CopyBack { to, changed, .. } => changed && to < self.floor,
            action => matches!(action, Action::Print | Action::Input) || self.argument_throws(),
        })
    }
}

/// Whether two values are known to differ. A thunk is not known to be anything yet.
#[inline]
pub fn differ(a: Option<&Value>, b: Option<&Value>) -> bool {
    a.zip(b).is_some_and(|(a, b)| !a.resembles(b) && !matches!(a, Value::Thunk(_)) && !matches!(b, Value::Thunk(_)))
}

impl<S: Engine> Lockstep<S> {
    /// A pair of lanes that the last tick shows to differ, and how.
    #[inline]
    pub fn first_difference(&self) -> Option<((usize, usize), Difference)> {
        self.pairs().find_map(|(a, b)| Some(((a, b), self.difference(a, b)?)))
    }

    #[inline]
    pub fn difference(&self, a: usize, b: usize) -> Option<Difference> {
        let (left, right) = (&self.runners[a], &self.runners[b]);
        let found = if self.by_judgment { self.in_judgment(a, b) } else { self.in_events(a, b) };
        found.or_else(|| {
            let has_just_ended = left.is_over && right.is_over && (left.event.is_some() || right.event.is_some());
            (has_just_ended && !left.ended()?.is_like(&right.ended()?)).then_some(Difference::Ending)
        })
    }

    #[inline]
    fn in_judgment(&self, a: usize, b: usize) -> Option<Difference> {
        let (left, right, now) = (&self.runners[a], &self.runners[b], self.relation(a, b));
        let alone = |test: &dyn Fn(&Runner<S>) -> bool| [a, b].into_iter().find(|&lane| test(&self.runners[lane]));
        let is_stuck = |runner: &Runner<S>| {
            runner
                .moved()
                .is_some_and(|(machine, event)| event.action == Action::Stuck && machine.thread().fault().is_some())
        };
        let values = || {
            differ(left.state.as_machine()?.thread().value(), right.state.as_machine()?.thread().value()).then_some(())
        };
        match (self.earlier(a, b), left.moved().zip(right.moved())) {
            (Relation::Level, Some(((x, first), (y, second)))) if first.node == second.node => {
                match (first.action, second.action) {
                    (
                        Action::Enter | Action::Next | Action::Constant,
                        Action::Enter | Action::Next | Action::Constant,
                    ) if now == Relation::Level => None,
                    (Action::Stuck, Action::Stuck) => None,
                    (Action::Stuck, _) | (_, Action::Stuck) => alone(&is_stuck).map(Difference::Stuck),
                    (one, other) if binder(one).zip(binder(other)).is_some_and(|(one, other)| one != other) => {
                        Some(Difference::Binder)
                    }
                    (Action::Write { cell, .. }, Action::Write { cell: other, .. })
                        if x.store().owner(cell) != y.store().owner(other) =>
                    {
                        Some(Difference::Alias)
                    }
                    (Action::Write { cell, .. }, Action::Write { cell: other, .. })
                    | (Action::CopyBack { to: cell, .. }, Action::CopyBack { to: other, .. }) => {
                        differ(Some(&x.store()[cell]), Some(&y.store()[other])).then_some(Difference::Value)
                    }
                    (Action::Branch(one), Action::Branch(other)) if one != other => Some(Difference::Control),
                    _ if matches!(now, Relation::Parted(_)) => Some(Difference::Control),
                    (Action::Lookup { .. } | Action::Read(_) | Action::Operate | Action::Print | Action::Input, _)
                        if now == Relation::Level =>
                    {
                        values().map(|_| Difference::Value)
                    }
                    (Action::Rule(..), _) | (_, Action::Rule(..)) if now == Relation::Level => {
                        values().map(|_| Difference::Value)
                    }
                    (Action::CopyBack { .. }, _) | (_, Action::CopyBack { .. }) => {
                        alone(&Runner::had_effect).map(Difference::Effect)
                    }
                    _ => None,
                }
            }
            _ if left.event.is_none() && right.event.is_none() => None,
            (Relation::Behind(_), _) => match now {
                Relation::Parted(_) => Some(Difference::Control),
                _ if alone(&is_stuck).is_some() => alone(&is_stuck).map(Difference::Stuck),
                // Under other rules the lane that waits may yet do the same, later in the same judgment.
                _ if alone(&|it| it.had_effect() && (!self.has_rules || it.pending_argument.is_some())).is_some() => {
                    alone(&Runner::had_effect).map(Difference::Effect)
                }
                _ if left.is_throwing() || right.is_throwing() => None,
                Relation::Level if [left, right].iter().any(|it| it.pending_argument.is_some_and(|it| it.is_late)) => {
                    values().map(|_| Difference::Late)
                }
                Relation::Level if self.has_rules => values().map(|_| Difference::Value),
                _ => None,
            },
            (Relation::Level, _) if self.has_rules && now == Relation::Level => values().map(|_| Difference::Value),
            (Relation::Parted(_), _) if now == Relation::Level => values().map(|_| Difference::Value),
            (Relation::Parted(_), _) => alone(&is_stuck).map(Difference::Stuck).or_else(|| self.in_output(a, b)),
            _ => self.in_output(a, b),
        }
    }

    fn in_events(&self, a: usize, b: usize) -> Option<Difference> {
        let missteps = |lane: usize| self.runners[lane].event.is_some_and(|event| S::is_misstep(&event));
        let alone = [(a, b), (b, a)].into_iter().find(|&(lane, other)| missteps(lane) && !missteps(other));
        let (left, right) = (&self.runners[a], &self.runners[b]);
        let contrast = || {
            left.event.or(right.event).and_then(|_| S::contrast([&left.state, &right.state])).map(|_| Difference::Rules)
        };
        alone.map(|(lane, _)| Difference::Misstep(lane)).or_else(contrast).or_else(|| self.in_output(a, b))
    }

    /// Whether a line just printed differs from the other lane's line of that number, or will never have one.
    fn in_output(&self, a: usize, b: usize) -> Option<Difference> {
        let differs = |(lane, other): (usize, usize)| {
            let (own, other) = (&self.runners[lane], &self.runners[other]);
            own.event.as_ref().and_then(S::observable).filter(|&it| it == Observable::Print)?;
            let (printer, others) = (own.state.as_machine()?, other.state.as_machine()?);
            let last = printer.output().len() - 1;
            let differs = match last < others.output().len() {
                true => !equality::printed([(printer, last), (others, last)]).is_equal(),
                false => other.state.is_halted(),
            };
            differs.then_some(Difference::Output)
        };
        [(a, b), (b, a)].into_iter().find_map(differs)
    }
}

#[inline]
pub fn binder(action: Action) -> Option<crate::syntax::BinderId> {
    action.binding().map(|binding| binding.binder)
}
