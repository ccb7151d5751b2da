//! A session's breakpoints: setting them, and telling which one has stopped it.

use super::breakpoint::compiled::Trap;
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

    /// The goal of stopping at any of these, in any lane where it applies, and at one more trap in the focused lane.
    pub(super) fn stops<'a>(
        &self,
        breakpoints: impl Iterator<Item = &'a Breakpoint> + Clone,
        own: Option<Trap>,
    ) -> Goal {
        let enabled = breakpoints.filter(|it| it.enabled);
        let traps =
            |lane: usize| enabled.clone().filter_map(|it| it.compile(self.lanes[lane].program()?, lane).ok()).collect();
        let mut traps: Vec<Vec<Trap>> = (0..self.lanes.len()).map(traps).collect();
        traps[self.focus].extend(own);
        Goal::Stop(Rc::new(traps))
    }

    pub(super) fn has_stops(&self) -> bool {
        self.breakpoints.iter().any(|it| it.enabled)
    }

    /// Which breakpoint stopped the run here.
    pub(super) fn stop_here(&self) -> Option<String> {
        let stopped_lane = |breakpoint: &Breakpoint| {
            let goal = self.stops([breakpoint].into_iter(), None);
            self.lanes.iter().enumerate().find(|(index, lane)| lane.meets(&goal, *index)).map(|(_, lane)| lane)
        };
        let (breakpoint, lane) = self.breakpoints.iter().find_map(|it| Some((it, stopped_lane(it)?)))?;
        let change = lane.machine_moment().and_then(|moment| breakpoint.change(moment));
        let change = change.map_or(String::new(), |change| format!(": {change}"));
        let what = breakpoint.describe(lane.program()?);
        Some(format!("Stopped by the {what} at step {}{change}.", grouped(self.position())))
    }
}
