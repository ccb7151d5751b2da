//! Lanes as one [`Stepper`], so that a comparison gets seeking and searching from the timeline.
//!
//! Lanes of one program are aligned by judgment. Corresponding judgments have the same depth in every lane, so of
//! two lanes the one that is deeper in the derivation, or at an earlier premise, is behind, and the other waits.
//! Two that start different expressions as the same premise have *parted*: both run freely until that premise is
//! done. Other lanes are aligned by counting their output and their calls of named functions.

use super::runner::{Cap, Pace, Runner};
use crate::debugger::engine::Engine;
use crate::debugger::goal::{Goal, Watched};
use crate::debugger::setup::MAX_LANES;
use crate::machine::{Addr, Control, Footprint, Log, Machine, Mark, Stepper, ThreadId, Trail, Wanted};
use crate::syntax::NodeId;
use crate::timeline::Limit;
use std::cmp::Ordering;

#[derive(Clone)]
pub struct Lockstep<S: Engine> {
    pub runners: Vec<Runner<S>>,
    /// For lanes `a < b`, at `[a][b]`: how they stand after the last tick, and how they stood before it.
    relations: [[(Relation, Relation); MAX_LANES]; MAX_LANES],
    pub by_judgment: bool,
    /// Whether a lane goes by a file's rules, which may take other steps for the same judgment.
    pub has_rules: bool,
    /// Whether every pair is level, and was before the last tick. This is the usual case, and it is made quick.
    pub is_calm: bool,
    pub stride: Stride,
    /// Whether every lane has ended or come to rest. After that tick the endless ones go on.
    pub has_rested: bool,
}

/// How long a stretch of ticks to try next. This changes how soon a tick is reached, and never what it holds.
#[derive(Clone, Copy, Default)]
pub struct Stride {
    pub length: u64,
    /// Ticks to make singly before that.
    pub wait: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Level,
    /// The lane with this index has something to do first.
    Behind(u8),
    /// They are in different premises of this depth.
    Parted(u32),
    /// Nothing aligns them: one has ended, or they run different threads.
    Free,
}

/// Where a lane is in the derivation.
#[derive(Clone, Copy, PartialEq)]
struct Standing {
    mark: Mark,
    /// What opens there, and whether as `⇓`.
    opening: Option<(NodeId, bool)>,
}

impl Standing {
    #[inline]
    fn of(machine: &Machine) -> Option<Standing> {
        let opening = match machine.thread().control {
            Control::Eval(node) => Some((node, false)),
            Control::Force(node, _) => Some((node, true)),
            _ => None,
        };
        Some(Standing { mark: machine.mark()?, opening })
    }

    /// Greater is further behind: a judgment's close comes after all that is in it, and before its next sibling.
    #[inline]
    fn lag(self) -> u32 {
        self.mark.level ^ 1
    }
}

/// Which premise of its rule the judgment that opens is.
fn premise_order(machine: &Machine) -> u32 {
    let thread = machine.thread();
    thread
        .continuation
        .last()
        .filter(|frame| frame.depth + 1 == thread.depth)
        .map_or(u32::MAX, |frame| frame.premise_order())
}

impl<S: Engine> Lockstep<S> {
    pub fn new(states: &[S], cap: u64) -> Lockstep<S> {
        let has_first_program = |state: &S| {
            let machines = state.as_machine().zip(states[0].as_machine());
            machines.is_some_and(|(own, first)| own.program.has_nodes_of(&first.program))
        };
        let by_judgment = states.iter().all(has_first_program);
        let runner = |state: &S| Runner {
            state: state.clone(),
            steps: 0,
            event: None,
            is_over: state.is_halted() || cap == 0,
            cap: Cap { steps: cap, limit: Limit::Steps(cap) },
            rest: None,
            observed: (0, 0),
            floor: state.as_machine().map_or(Addr(0), |machine| machine.store().next()),
            pending_argument: None,
            pace: Pace::Even,
        };
        let relations = [[(Relation::Level, Relation::Level); MAX_LANES]; MAX_LANES];
        Lockstep {
            runners: states.iter().map(runner).collect(),
            relations,
            by_judgment,
            has_rules: states.iter().any(|state| state.as_machine().is_some_and(|it| it.rulebook().is_some())),
            is_calm: by_judgment,
            stride: Stride::default(),
            has_rested: false,
        }
    }

    pub fn steps(&self) -> Vec<u64> {
        self.runners.iter().map(|runner| runner.steps).collect()
    }

    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<S> {
        const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)];
        PAIRS.into_iter().take(self.runners.len() * (self.runners.len() - 1) / 2)
    }

    #[inline]
    pub fn relation(&self, a: usize, b: usize) -> Relation {
        self.relations[a.min(b)][a.max(b)].0
    }

    /// How two lanes stood before the last tick.
    #[inline]
    pub fn earlier(&self, a: usize, b: usize) -> Relation {
        self.relations[a.min(b)][a.max(b)].1
    }

    /// Whether a lane will sit out the next tick while another moves.
    pub fn holds_back(&self, lane: usize) -> bool {
        self.movers() & (1 << lane) == 0 && self.movers() != 0
    }

    /// The mark that a lane must get back to before `other` moves again.
    pub fn rendezvous(&self, lane: usize, other: usize) -> Option<Mark> {
        let mark = self.runners[other].state.mark()?;
        match self.relation(lane, other) {
            Relation::Parted(depth) => Some(Mark::close(mark.thread, depth)),
            Relation::Behind(behind) if usize::from(behind) == lane => Some(Mark::open(mark.thread, mark.depth())),
            _ => None,
        }
    }

    /// One bit for each lane that moves in the next tick.
    #[inline]
    fn movers(&self) -> u8 {
        let live =
            self.runners.iter().enumerate().fold(0, |live, (lane, runner)| live | u8::from(!runner.is_over) << lane);
        let mut held =
            self.runners.iter().enumerate().fold(0, |held, (lane, it)| held | u8::from(it.pace == Pace::Ahead) << lane);
        for (a, b) in self.pairs() {
            match self.relation(a, b) {
                Relation::Behind(behind) => held |= 1 << (a + b - usize::from(behind)),
                Relation::Parted(depth) => {
                    held |= u8::from(self.has_left(a, depth)) << a | u8::from(self.has_left(b, depth)) << b
                }
                Relation::Level | Relation::Free => {}
            }
        }
        if live & !held == 0 { live } else { live & !held }
    }

    /// Whether all lanes have come to the same place in the derivation, and go on.
    #[inline]
    pub fn did_the_same(&self) -> bool {
        let place =
            |runner: &Runner<S>| if runner.is_over { None } else { runner.state.as_machine().and_then(Standing::of) };
        let first = place(&self.runners[0]);
        first.is_some() && self.runners[1..].iter().all(|runner| place(runner) == first)
    }

    fn keep_pace(&mut self) {
        let made_rule_step = |runner: &Runner<S>| runner.event.map(|event| runner.state.is_rule_step(&event));
        for lane in 0..self.runners.len() {
            let is_on_its_way = |other: usize| {
                let is_beside = match self.relation(lane, other) {
                    Relation::Parted(depth) => !self.has_left(other, depth),
                    relation => !self.by_judgment && relation == Relation::Level,
                };
                is_beside && !self.runners[other].is_over && made_rule_step(&self.runners[other]) == Some(false)
            };
            let waits = (0..self.runners.len()).any(|other| other != lane && is_on_its_way(other));
            let runner = &mut self.runners[lane];
            runner.pace = match (runner.pace, waits) {
                (Pace::Ahead, true) => Pace::Ahead,
                (Pace::Ahead, false) => Pace::CaughtUp,
                (_, true) if made_rule_step(runner) == Some(true) => Pace::Ahead,
                _ => Pace::Even,
            };
        }
    }

    fn has_left(&self, lane: usize, depth: u32) -> bool {
        self.runners[lane].state.mark().is_some_and(|mark| mark.level <= Mark::close(ThreadId::MAIN, depth).level)
    }

    #[inline]
    fn relate(&self, a: usize, b: usize) -> Relation {
        let (left, right) = (&self.runners[a], &self.runners[b]);
        let behind = |order| match order {
            Ordering::Less => Relation::Behind(a as u8),
            Ordering::Greater => Relation::Behind(b as u8),
            Ordering::Equal => Relation::Level,
        };
        let is_cut_short =
            |runner: &Runner<S>| runner.is_over && runner.state.as_machine().is_none_or(|it| it.result().is_none());
        let machines = if self.by_judgment { left.state.as_machine().zip(right.state.as_machine()) } else { None };
        let Some((left_machine, right_machine)) = machines else {
            return if left.is_over || right.is_over {
                Relation::Free
            } else {
                behind(left.observed.cmp(&right.observed))
            };
        };
        let (Some(x), Some(y)) = (Standing::of(left_machine), Standing::of(right_machine)) else {
            return Relation::Free;
        };
        match self.relation(a, b) {
            _ if is_cut_short(left) || is_cut_short(right) || x.mark.thread != y.mark.thread => Relation::Free,
            Relation::Parted(depth) if !(self.has_left(a, depth) && self.has_left(b, depth)) => Relation::Parted(depth),
            _ if x.lag() != y.lag() || x.opening == y.opening => behind(y.lag().cmp(&x.lag())),
            _ => match premise_order(left_machine).cmp(&premise_order(right_machine)) {
                Ordering::Equal if x.opening.zip(y.opening).is_some_and(|(x, y)| x.1 && y.1) => Relation::Level,
                Ordering::Equal => Relation::Parted(x.mark.depth()),
                order => behind(order),
            },
        }
    }
}

impl<S: Engine> Stepper for Lockstep<S> {
    type Event = ();

    #[inline]
    fn step(&mut self, log: &Log) -> Option<()> {
        if self.has_rested {
            self.runners.iter_mut().filter(|runner| runner.is_resting()).for_each(|runner| runner.is_over = false);
        }
        let movers =
            if self.is_calm && self.runners.iter().all(|runner| !runner.is_over) { u8::MAX } else { self.movers() };
        if movers == 0 || self.is_waiting(log) {
            return None;
        }
        let were_level = self.is_calm || self.pairs().all(|(a, b)| self.relation(a, b) == Relation::Level);
        for (lane, runner) in self.runners.iter_mut().enumerate() {
            if were_level {
                (runner.floor, runner.pending_argument) =
                    (runner.state.as_machine().map_or(Addr(0), |it| it.store().next()), None);
            }
            if movers & (1 << lane) == 0 { runner.event = None } else { runner.advance(log, self.by_judgment) }
        }
        if self.is_calm && self.did_the_same() {
            return Some(());
        }
        for (a, b) in self.pairs() {
            let relation = self.relate(a, b);
            self.relations[a][b] = (relation, self.relations[a][b].0);
            if let Relation::Behind(lane) = relation {
                self.runners[usize::from(lane)].note_argument();
            }
        }
        self.keep_pace();
        self.has_rested |= self.runners.iter().all(|runner| runner.is_over);
        self.is_calm =
            self.by_judgment && were_level && self.pairs().all(|(a, b)| self.relation(a, b) == Relation::Level);
        Some(())
    }

    fn record(&mut self, log: &Log, budget: u64, trail: &mut Trail) -> u64 {
        self.record_ticks(log, budget, &mut trail.footprint)
    }

    fn sift(&mut self, log: &Log, budget: u64, wanted: &Wanted) -> (u64, Option<()>) {
        let passed = self.pass_over(log, budget, |stretch| !stretch.trail.footprint.meets(&wanted.footprint));
        let tick = self.step(log);
        (passed + u64::from(tick.is_some()), tick)
    }

    fn is_halted(&self) -> bool {
        self.runners.iter().all(|runner| runner.is_over && !runner.is_resting())
    }

    #[inline]
    fn is_waiting(&self, log: &Log) -> bool {
        !log.input_ended && self.runners.iter().any(|runner| !runner.is_over && runner.state.is_waiting(log))
    }

    fn extra_cost(&self) -> u64 {
        self.runners.iter().map(|runner| runner.state.extra_cost()).sum()
    }
}

impl<S: Engine> Watched for Lockstep<S> {
    #[inline]
    fn meets(&self, _: &(), goal: &Goal, _: usize) -> bool {
        let in_some_lane = || {
            self.runners
                .iter()
                .enumerate()
                .any(|(lane, it)| it.event.is_some_and(|event| it.state.meets(&event, goal, lane)))
        };
        match goal {
            Goal::Difference => self.first_difference().is_some(),
            Goal::RuleStep => {
                let any_is = |pace| self.runners.iter().any(|runner| runner.pace == pace);
                (!any_is(Pace::Ahead) && (any_is(Pace::CaughtUp) || in_some_lane()))
                    || self.first_difference().is_some()
            }
            Goal::OrStop(goals) => goals.iter().any(|goal| self.meets(&(), goal, 0)),
            _ => in_some_lane(),
        }
    }

    fn wanted(&self, goal: &Goal, _: usize) -> Option<Wanted> {
        let mut wanted = Footprint::NOTHING;
        if let Goal::Difference = goal {
            wanted.add_difference();
            return Some(wanted.into());
        }
        for (lane, runner) in self.runners.iter().enumerate() {
            wanted.add_all(&runner.state.wanted(goal, lane)?.footprint);
        }
        Some(wanted.into())
    }
}
