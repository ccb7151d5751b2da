//! A session's breakpoints: setting them, and telling which one has stopped it.

use super::goal::Goal;
use super::{Breakpoint, BreakpointError, Session};
use crate::syntax::grouped;
use std::rc::Rc;

impl<S: ?Sized> Session<S> {
    /// Adds a breakpoint, or removes it if it is there. Returns what to tell the user.
    pub fn toggle_breakpoint(&mut self, breakpoint: Breakpoint) -> Result<String, BreakpointError> {
        let program = self.lane().program().ok_or(BreakpointError::NoProgram)?.clone();
        let old = self.breakpoints.iter().position(|it| it.site == breakpoint.site);
        if let Some(at) = old
            && (breakpoint.condition.is_none() || self.breakpoints[at].condition == breakpoint.condition)
        {
            return Ok(format!("Removed the {}.", self.breakpoints.remove(at).describe(&program)));
        }
        breakpoint.compile(&program, self.focus)?;
        if let Some(at) = old {
            self.breakpoints.remove(at);
        }
        let said = format!("Set a {}.", breakpoint.describe(&program));
        self.breakpoints.push(breakpoint);
        Ok(said)
    }

    /// The goal of stopping at any of these, in any lane where it applies.
    pub(super) fn stops<'a>(&self, breakpoints: impl Iterator<Item = &'a Breakpoint> + Clone) -> Goal {
        let enabled = breakpoints.filter(|it| it.enabled);
        let traps =
            |lane: usize| enabled.clone().filter_map(|it| it.compile(self.lanes[lane].program()?, lane).ok()).collect();
        Goal::Stop(Rc::new((0..self.lanes.len()).map(traps).collect()))
    }

    /// Which breakpoint stopped the run here.
    pub(super) fn stop_here(&self) -> Option<String> {
        let is_hit = |it: &&Breakpoint| {
            let goal = self.stops([*it].into_iter());
            self.lanes.iter().enumerate().any(|(index, lane)| lane.meets(&goal, index))
        };
        let breakpoint = self.breakpoints.iter().find(is_hit)?.describe(self.lane().program()?);
        Some(format!("Stopped by the {breakpoint} at step {}.", grouped(self.position())))
    }
}
