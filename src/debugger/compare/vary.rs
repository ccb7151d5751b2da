//! The lanes that a comparison along one axis has.

use crate::debugger::{Ended, Runner, Setup};
use crate::lang::ModeError;
use crate::machine::Log;
use crate::syntax::{Mode, Pass};
use crate::timeline::{Budget, Limits};

impl Setup {
    /// One lane for each value of an axis, as far as there is room for them.
    pub fn varied(&self, axis: &str, budget: &Budget) -> Result<Vec<Setup>, ModeError> {
        let language = self.document.language();
        let mut lanes: Vec<Setup> = self.semantics.along(axis).into_iter().map(|it| self.with_semantics(it)).collect();
        if axis == Pass::AXIS {
            // There are five modes and four lanes. Without cells two of them are call by value anyway.
            let idle = if lanes.iter().any(|lane| language.under(lane.semantics).facts.cells) {
                vec![self.least_telling(&lanes, budget)]
            } else {
                vec![Pass::Reference, Pass::ValueResult]
            };
            lanes.retain(|lane| !idle.contains(&lane.semantics.pass));
        }
        lanes.iter().try_for_each(|lane| language.admit(lane.semantics).map(drop))?;
        Ok(lanes)
    }

    /// The last mode, other than this one, whose outcome after a short run is that of an earlier mode.
    fn least_telling(&self, lanes: &[Setup], budget: &Budget) -> Pass {
        let brief = budget.with_limits(Limits { steps: 100_000, ..budget.limits() });
        let run = |lane| <dyn Runner>::for_outcome(lane, &brief).ok()?.finish(&Log::default(), Some(40)).ok();
        let ended: Vec<Ended> = lanes.iter().map_while(run).collect();
        let others = || (0..lanes.len()).rev().filter(|&index| lanes[index].semantics.pass != self.semantics.pass);
        let repeats =
            |&index: &usize| ended.get(index).is_some_and(|own| ended[..index].iter().any(|it| it.is_like(own)));
        others().find(repeats).or(others().next()).map_or(Pass::ValueResult, |index| lanes[index].semantics.pass)
    }
}
