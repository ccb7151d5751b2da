//! The lanes that the options ask for.

use super::args::Lanes;
use super::context::Context;
use super::failure::{Answer, Failure};
use super::plan::Plan;
use crate::debugger::{RulesFile, SessionError, Setup};
use std::path::Path;
use std::rc::Rc;

/// What a `--lane` says of its rules, if anything, and its other settings.
fn split(lane: &str) -> (Option<&str>, String) {
    let rules = |setting: &'_ str| setting.split_once('=').is_some_and(|(axis, _)| axis.trim() == "rules");
    let (files, modes): (Vec<&str>, Vec<&str>) = lane.split(',').partition(|setting| rules(setting));
    (files.last().and_then(|setting| setting.split_once('=')).map(|(_, name)| name.trim()), modes.join(","))
}

impl Context {
    fn rules_named(&self, name: &str) -> Answer<Option<Rc<RulesFile>>> {
        if matches!(name, "" | "none") { Ok(None) } else { self.rules_at(Path::new(name)).map(Some) }
    }

    /// Before the program is read: a lane's rules tell which language it is in.
    pub fn expect_lanes(&mut self, lanes: &Lanes) -> Answer<()> {
        for name in lanes.lanes.iter().filter_map(|lane| split(lane).0) {
            self.lane_rules = self.lane_rules.take().or(self.rules_named(name)?);
        }
        if self.candidates.is_empty() {
            self.candidates
                .extend(self.lane_rules.as_ref().and_then(|file| file.extension()).map(|rules| rules.language));
        }
        Ok(())
    }

    fn lane(&self, setup: &Setup, settings: &str) -> Answer<Setup> {
        let (name, modes) = split(settings);
        let is_borrowed = self.lane_rules.is_some() && setup.document.has_rules(self.lane_rules.as_ref());
        let setup = match name {
            Some(name) => setup.under(self.rules_named(name)?)?,
            None if is_borrowed && setup.document.program.defined.is_none() => setup.under(self.rules()?)?,
            None => setup.clone(),
        };
        Ok(setup.with_semantics(setup.semantics.with(&modes)?))
    }

    /// Turns one program into the lanes that the options ask for, or else into its usual comparison.
    pub fn spread(&self, mut plan: Plan, lanes: &Lanes, must_compare: bool) -> Answer<Plan> {
        let is_asked = lanes.vary.is_some() || lanes.cps || !lanes.lanes.is_empty();
        let ([first], true) = (&plan.setups[..], is_asked || must_compare) else {
            if is_asked && lanes.lanes.len() != plan.setups.len() {
                return Err(Failure::usage("several programs are compared as they are, or with one --lane for each"));
            }
            for (setup, settings) in plan.setups.iter_mut().zip(&lanes.lanes) {
                *setup = self.lane(setup, settings)?;
            }
            return Ok(Plan { trace: if is_asked { None } else { plan.trace }, ..plan });
        };
        let varied = || first.varied(lanes.vary.as_deref().unwrap_or(first.usual_axis()), &self.budget);
        plan.setups = match &lanes.lanes[..] {
            _ if lanes.cps => {
                vec![first.clone(), first.in_cps().map_err(|it| Failure::unsupported(it, &first.document))?]
            }
            [] if lanes.vary.is_some() => varied()?,
            [] => match first.beside_base() {
                Ok(both) => both,
                Err(why @ SessionError::Unreadable { .. }) if self.options.rules.is_some() => {
                    let cure = "compare modes with --vary, or two rules files with --lane rules=A --lane rules=B";
                    return Err(Failure::usage(format!("{why}, so there is no base to set beside it; {cure}")));
                }
                Err(why) if first.document.program.defined.is_some() => return Err(why.into()),
                Err(_) => varied()?,
            },
            [only] => vec![self.lane(first, "")?, self.lane(first, only)?],
            several => several.iter().map(|settings| self.lane(first, settings)).collect::<Answer<_>>()?,
        };
        Ok(Plan { trace: None, ..plan })
    }
}
