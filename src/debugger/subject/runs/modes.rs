//! The menus of modes that a lane can be switched to or compared with.

use super::Runs;
use crate::debugger::Session;
use crate::debugger::compare::Matrix;
use crate::debugger::subject::contract::{Choice, Menu};
use crate::syntax::{Mode, Pass, Scope};

/// How far each mode is run to see whether it differs. A key must not wait for more.
const TRIED_STEPS: u64 = 200_000;
/// The columns for an outcome.
const WIDTH: usize = 30;

impl Session<Runs> {
    /// Every mode on the axes that matter to the program.
    pub(super) fn menu(&self, adds_lane: bool) -> Menu {
        let setup = self.setup();
        let matters = |axis: &&str| setup.describe().contains(&setup.semantics.describe(axis));
        let mut choices = Vec::new();
        for axis in setup.document.program.axes(setup.semantics).into_iter().filter(matters) {
            for semantics in setup.semantics.all_along(axis) {
                let notices = setup.document.language().admit(semantics);
                let is_idle = axis == Pass::AXIS && notices.is_ok_and(|notices| !notices.is_empty());
                let has_lane = self.subject.setups.iter().any(|lane| lane.is_twin_of(&setup.with_semantics(semantics)));
                choices.push(Choice {
                    label: semantics.describe(axis),
                    remark: if is_idle { "as by value here" } else { "" }.to_owned(),
                    is_current: semantics == setup.semantics || (adds_lane && has_lane),
                    argument: format!("{axis}={}", semantics.get(axis)),
                });
            }
        }
        Menu { title: if adds_lane { "Add a lane" } else { "Semantics" }.to_owned(), choices, adds_lane }
    }

    /// If both scopes give the same value and some way of passing arguments does not, a menu of those ways.
    pub(super) fn modes_that_differ(&self) -> Option<Menu> {
        let own = self.setup().semantics;
        if self.setup().usual_axis() != Scope::AXIS {
            return None;
        }
        let mut matrix = Matrix::new(self.setup(), &self.subject.log, &self.budget.at_most(TRIED_STEPS)).ok()?;
        while matrix.work(Some(WIDTH)) {}
        let cell = matrix.cells.iter().find(|cell| cell.setup.semantics == own)?;
        let outcome = &cell.ended.as_ref()?.outcome;
        let differing = || matrix.cells.iter().filter(|other| other.group != cell.group);
        if outcome.diagnostic().is_some() || differing().any(|other| other.setup.semantics.pass == own.pass) {
            return None;
        }
        let mut choices = Vec::new();
        for other in differing().filter(|other| other.setup.semantics.scope == own.scope) {
            let (semantics, ended) = (other.setup.semantics, other.ended.as_ref()?);
            let result = ended.outcome.brief();
            choices.extend((!ended.is_undecided()).then(|| Choice {
                label: semantics.describe(Pass::AXIS),
                remark: if result == outcome.brief() { "prints something else".to_owned() } else { result },
                is_current: false,
                argument: format!("{}={}", Pass::AXIS, semantics.get(Pass::AXIS)),
            }));
        }
        choices.first()?;
        let (label, argument) = ("both scopes".to_owned(), Scope::AXIS.to_owned());
        choices.push(Choice { label, remark: "compare them anyway".to_owned(), is_current: false, argument });
        let title = format!("Both scopes give {}. These modes differ", outcome.brief());
        Some(Menu { title, choices, adds_lane: true })
    }
}
