//! Many ticks at once, for as long as the lanes do the same: each runs alone, and their digests are compared.

use super::lockstep::{Lockstep, Stride};
use crate::debugger::engine::Engine;
use crate::machine::{Conduct, Footprint, Log, Machine, Stepper, Trail};
use crate::timeline::Timeline;

/// The fewest ticks that are worth a copy of each lane, and the most.
const LENGTHS: (u64, u64) = (128, 1 << 14);

/// What lanes have done in the same way.
pub struct Stretch {
    pub ticks: u64,
    /// Of all the lanes.
    pub trail: Trail,
    pub conduct: Conduct,
}

impl<S: Engine> Lockstep<S> {
    /// Makes fewer than `budget` ticks, in none of which the lanes differ, if it can and `accepts` them. Returns how
    /// many. The lanes' events are then out of date, so the caller must make one more tick, which there is.
    #[inline]
    pub fn pass_over(&mut self, log: &Log, budget: u64, accepts: impl FnOnce(&Stretch) -> bool) -> u64 {
        if self.stride.wait > 0 || !self.is_calm {
            self.stride.wait = self.stride.wait.saturating_sub(1);
            return 0;
        }
        let room = self.runners.iter().map(|runner| runner.room()).fold(budget, u64::min);
        if room <= LENGTHS.0 {
            return 0;
        }
        self.try_stretch(log, self.stride.length.clamp(LENGTHS.0, room - 1), accepts)
    }

    #[inline(never)]
    fn try_stretch(&mut self, log: &Log, length: u64, accepts: impl FnOnce(&Stretch) -> bool) -> u64 {
        let mut ahead = self.clone();
        let Some(ticks) = ahead.run_apart(log, length).and_then(|it| accepts(&it).then_some(it.ticks)) else {
            let wait = if length <= LENGTHS.0 { 2 * LENGTHS.0 } else { 0 };
            self.stride = Stride { length: length / 8, wait };
            return 0;
        };
        ahead.stride.length = (length * 2).clamp(self.stride.length, LENGTHS.1);
        *self = ahead;
        ticks
    }

    /// `None` unless all lanes have done the same, and go on.
    fn run_apart(&mut self, log: &Log, length: u64) -> Option<Stretch> {
        let (mut trail, mut first) = (Trail::default(), None);
        for runner in &mut self.runners {
            let printed = runner.state.as_machine().filter(|machine| machine.is_alone())?.output().len();
            let (ticks, conduct) = runner.state.record_conduct(log, length, &mut trail);
            let done = (ticks, conduct?);
            let machine = runner.state.as_machine()?;
            if *first.get_or_insert(done) != done
                || machine.is_halted()
                || machine.is_waiting(log)
                || !machine.is_alone()
            {
                return None;
            }
            runner.note_lines((machine.output().len() - printed) as u64);
            runner.steps += ticks;
        }
        let (ticks, conduct) = first?;
        self.did_the_same().then_some(Stretch { ticks, trail, conduct })
    }

    /// From the first tick, goes to the last checkpoint up to which the lanes' own recordings show them to do the
    /// same, and returns its tick. As after [`pass_over`](Lockstep::pass_over), the caller must make one more.
    pub fn pass_over_recorded(&mut self, timelines: &[&Timeline<S>]) -> u64 {
        let room = self.runners.iter().map(|runner| runner.room()).min().unwrap_or(0);
        let (mut lanes, mut alike): (Vec<_>, _) = (timelines.iter().map(|it| it.digests()).collect(), Vec::new());
        while let Some(next) = lanes.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>() {
            let is_like_first = |&(step, conduct, state): &(u64, Conduct, &S)| {
                (step, conduct) == (next[0].0, next[0].1)
                    && step < room
                    && state.as_machine().is_some_and(Machine::is_alone)
            };
            if !self.is_calm || !next.iter().all(is_like_first) {
                break;
            }
            alike = next;
        }
        let mut ahead = self.clone();
        for (runner, &(step, _, state)) in ahead.runners.iter_mut().zip(&alike) {
            (runner.state, runner.steps) = (state.clone(), step);
            runner.note_lines(state.as_machine().map_or(0, |machine| machine.output().len() as u64));
        }
        if ahead.did_the_same() {
            *self = ahead;
        }
        self.runners[0].steps
    }

    pub(super) fn record_ticks(&mut self, log: &Log, budget: u64, footprint: &mut Footprint) -> u64 {
        let (mut ticks, extra_cost) = (0, self.extra_cost());
        while ticks < budget && self.extra_cost() - extra_cost < budget {
            ticks += self.pass_over(log, budget - ticks, |stretch| {
                footprint.add_all(&stretch.trail.footprint);
                true
            });
            if self.step(log).is_none() {
                break;
            }
            ticks += 1;
            if !self.is_calm || self.first_difference().is_some() {
                footprint.add_difference();
            }
            for (machine, event) in self.runners.iter().filter_map(|runner| runner.moved()) {
                footprint.add_step(event, machine);
            }
        }
        ticks
    }
}
