//! Finds the difference that matters: the earliest one that two differing endings depend on.
//!
//! It follows two lanes once, from the start. Each value, binding and cell in which they differ carries the tick of
//! the difference that caused it, and loses it as soon as the lanes are seen to agree on it again.

use super::difference::{Difference, differ};
use super::lockstep::{Lockstep, Relation};
use super::stretch::Stretch;
use crate::analysis::heap::Content;
use crate::debugger::engine::Engine;
use crate::machine::{Action, Addr, EnvId, Event, Machine, Mark, Stepper, ThreadId};
use crate::syntax::Kind;
use rustc_hash::FxHashMap;

type Tick = u64;

/// With more cells to blame than this, it is not worth asking whether a stretch writes to any.
const FEW_CELLS: usize = 256;

#[derive(Default)]
pub struct Blame {
    pub pair: (usize, usize),
    /// Whether it is the output that differs, so that the first differing line settles the matter.
    by_output: bool,
    /// The causes of differing premises of rules that are still open, by the depth of those rules.
    premises: Vec<(u32, Tick)>,
    sides: [Side; 2],
    /// Why the lanes are not level now, if a difference brought that about.
    detour: Option<Tick>,
    /// The tick at which one lane started on an argument alone.
    pending_argument: Option<Tick>,
    /// The latest difference that had no earlier cause.
    latest: Option<Tick>,
    culprit: Option<Tick>,
}

#[derive(Default)]
struct Side {
    cells: FxHashMap<Addr, Tick>,
    envs: FxHashMap<EnvId, Tick>,
    /// The size of the store before the last step.
    allocated: u32,
}

impl Blame {
    pub fn new(pair: (usize, usize), by_output: bool) -> Blame {
        Blame { pair, by_output, ..Blame::default() }
    }

    pub fn culprit(&self) -> Option<Tick> {
        self.culprit.or(self.latest)
    }

    /// One lane will run to its limit from here.
    pub fn give_up<S: Engine>(&mut self, state: &Lockstep<S>, lane: usize) {
        let is_in_argument = state.runners[lane].pending_argument.is_some();
        self.culprit = if is_in_argument { self.detour.or(self.pending_argument) } else { self.detour };
    }

    /// Whether it would learn nothing from some ticks in which the lanes do the same. A cause passes from a value that
    /// is read to what is made of it only if the lanes' values differ, or may differ in what they point to.
    pub fn is_idle_in(&self, Stretch { trail, conduct, .. }: &Stretch) -> bool {
        let has_causes = self.sides.iter().any(|side| !side.cells.is_empty() || !side.envs.is_empty());
        let is_rewritten =
            |side: &Side| side.cells.len() > FEW_CELLS || side.cells.keys().any(|&it| trail.footprint.has_cell(it));
        let resumes = |&(rule, _): &(u32, Tick)| trail.minima.reaches(Mark::close(ThreadId::MAIN, rule + 1));
        (!has_causes || conduct.is_plain)
            && !self.sides.iter().any(is_rewritten)
            && !self.premises.last().is_some_and(resumes)
    }

    /// After ticks in which it was idle.
    pub fn catch_up<S: Engine>(&mut self, state: &Lockstep<S>) {
        for (side, lane) in self.sides.iter_mut().zip([self.pair.0, self.pair.1]) {
            side.allocated = state.runners[lane].state.as_machine().map_or(0, |machine| machine.store().next().0);
        }
    }

    /// Takes in one tick. Returns whether the matter is settled.
    pub fn follow<S: Engine>(&mut self, state: &Lockstep<S>, tick: Tick) -> bool {
        let (a, b) = self.pair;
        let (runners, difference) = ([&state.runners[a], &state.runners[b]], state.difference(a, b));
        let moved = runners.map(|runner| runner.moved());
        if !state.by_judgment {
            self.latest = self.latest.or(difference.map(|_| tick));
            return difference.is_some_and(|it| !matches!(it, Difference::Misstep(_)));
        }
        if moved.iter().all(Option::is_none) {
            return false;
        }
        let (earlier, now) = (state.earlier(a, b), state.relation(a, b));
        let inherited = self.inherited(&moved, earlier);
        let cause = match difference {
            Some(Difference::Binder | Difference::Alias | Difference::Late) => Some(tick),
            Some(Difference::Effect(_)) => self.detour.or(Some(tick)),
            Some(_) => inherited.or(Some(tick)),
            None => inherited,
        };
        if cause == Some(tick) && (difference != Some(Difference::Ending) || self.latest.is_none()) {
            self.latest = cause;
        }
        for (side, (machine, event)) in
            self.sides.iter_mut().zip(moved).filter_map(|(side, moved)| Some((side, moved?)))
        {
            side.note(machine, event, cause);
        }
        match (earlier, now) {
            (_, Relation::Level) => (self.detour, self.pending_argument) = (None, None),
            _ if self.detour.is_none()
                && (difference == Some(Difference::Control)
                    || moved.iter().flatten().any(|it| it.1.action == Action::Jump)) =>
            {
                self.detour = cause;
            }
            _ if runners.iter().any(|runner| runner.pending_argument.is_some()) => {
                self.pending_argument = self.pending_argument.or(Some(tick))
            }
            _ => {}
        }
        if let (Relation::Level, Some(x), Some(y)) = (now, runners[0].state.as_machine(), runners[1].state.as_machine())
        {
            self.settle_premise(x, y, cause);
        }
        let printed = moved.iter().flatten().any(|(_, event)| event.action == Action::Print);
        let is_settled = match difference {
            Some(_) if self.by_output && printed => true,
            _ => {
                runners.iter().any(|it| it.is_over && it.state.as_machine().is_some_and(|it| it.result().is_none()))
                    || runners.iter().all(|it| it.is_over)
            }
        };
        if is_settled {
            let pending = self.premises.first().map(|&(_, tick)| tick);
            // That the endings differ explains nothing, so any earlier cause comes first.
            let explains = |&it: &Tick| it != tick || difference != Some(Difference::Ending);
            self.culprit =
                cause.filter(explains).or(pending.filter(explains)).or(self.pending_argument).or(self.latest).or(cause);
        }
        is_settled
    }

    /// The cause that this tick's steps take over from what they use.
    fn inherited(&mut self, moved: &[Option<(&Machine, Event)>; 2], earlier: Relation) -> Option<Tick> {
        let read = self.sides.iter().zip(moved).filter_map(|(side, moved)| side.cause_of_read(*moved.as_ref()?)).max();
        let depth = moved.iter().flatten().map(|(_, event)| event.depth).min();
        let operands =
            self.premises.iter().rev().take_while(|&&(rule, _)| Some(rule) >= depth).map(|&(_, tick)| tick).min();
        match earlier {
            Relation::Level => read.or(operands),
            _ => self.detour.or(operands),
        }
    }

    /// With the lanes level, forgets the rules that have concluded, and notes a value that differs.
    fn settle_premise(&mut self, x: &Machine, y: &Machine, cause: Option<Tick>) {
        let Some(mark) = x.mark() else { return };
        let waiting = x.thread().continuation.last().map(|frame| frame.depth);
        while self.premises.pop_if(|&mut (rule, _)| Some(rule) > waiting).is_some() {}
        let (one, other) = (x.thread().value(), y.thread().value());
        let is_opaque = one.is_some_and(|value| Content::of(value).target().is_some() && value.closure().is_none());
        if let Some(cause) = cause
            && !mark.opens()
            && (differ(one, other) || is_opaque)
        {
            let is_used = x.thread().continuation.last().is_none_or(|frame| match x.tree()[frame.node] {
                Kind::Seq(_) => false,
                Kind::While { .. } => frame.index == 0,
                _ => true,
            });
            self.premises.extend(is_used.then_some((waiting.unwrap_or(0), cause)));
        }
    }
}

impl Side {
    fn cause_of_read(&self, (machine, event): (&Machine, Event)) -> Option<Tick> {
        match event.action {
            Action::Rule(_, binding) => match machine.attempt()?.step.read {
                Some(cell) => self.cells.get(&cell).copied(),
                None => self.envs.get(&binding?.env).copied(),
            },
            Action::Lookup { cell: Some(cell), .. } | Action::Read(cell) | Action::CopyBack { from: cell, .. } => {
                self.cells.get(&cell).copied()
            }
            Action::Lookup { binding, .. } => self.envs.get(&binding.env).copied(),
            _ => None,
        }
    }

    /// Passes a step's cause on to what it wrote, allocated or bound.
    fn note(&mut self, machine: &Machine, event: Event, cause: Option<Tick>) {
        let allocated = std::mem::replace(&mut self.allocated, machine.store().next().0)..machine.store().next().0;
        let written = event.written(machine);
        let Some(cause) = cause else {
            for cell in written {
                self.cells.remove(&cell);
            }
            return;
        };
        // An endless run must not fill the memory with its blame.
        if self.cells.len() + self.envs.len() < 1 << 20 {
            self.cells.extend(allocated.map(Addr).chain(written).map(|cell| (cell, cause)));
            let extends =
                matches!(event.action, Action::Rule(..)) && machine.attempt().is_some_and(|it| it.step.extends);
            let has_bound = event.action == Action::Choose && machine.thread().env.id() == machine.newest_env();
            if extends || has_bound || matches!(event.action, Action::Bind | Action::Call { .. } | Action::Catch) {
                self.envs.insert(machine.newest_env(), cause);
            }
        }
    }
}
