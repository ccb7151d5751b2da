//! Whether the statements of two programs can be told apart on a table of states.

use super::states::{Range, SampledState, product};
use super::{MAX_STEPS, Undenotable, Why, run, start};
use crate::lang::Program;
use crate::syntax::{Kind, NodeId, Tree};
use crate::timeline::{Budget, Task};

pub struct Equivalence {
    pub rows: usize,
    /// The rows in which a run reached its limit, so that nothing is known.
    pub undecided: usize,
    /// The first state that tells them apart, and what each makes of it.
    pub difference: Option<(SampledState, [Result<SampledState, Why>; 2])>,
}

/// All but the last expression, if anything is left.
fn statements(tree: &Tree) -> Option<NodeId> {
    match &tree[tree.root] {
        _ if tree.ends_in_state || tree.triple().is_some() => Some(tree.root),
        Kind::Seq(items) => Some(items[0]),
        _ => None,
    }
}

impl Equivalence {
    pub fn of(programs: [&Program; 2], ranges: &[Range], budget: &Budget) -> Result<Equivalence, Undenotable> {
        let (trees, mut machines) = (programs.map(|it| &it.tree), Vec::new());
        let parts = trees.map(statements);
        for (index, program) in programs.into_iter().enumerate() {
            machines.push(start(program, parts[index].unwrap_or(program.tree.root), index)?);
        }
        let read: Vec<(&Tree, NodeId)> =
            trees.into_iter().zip(parts).filter_map(|(tree, part)| Some((tree, part?))).collect();
        let usual = Range::usual(&read);
        let states = product(if ranges.is_empty() { &usual } else { ranges })?;
        let mut found = Equivalence { rows: states.len(), undecided: 0, difference: None };
        let mut work = budget.start(Task::new("Comparing", "row"));
        for (done, state) in (0..).zip(states) {
            work.reach(done)?;
            let end = |index: usize| -> Result<Result<SampledState, Why>, Undenotable> {
                let (machine, mut allowance) = (state.put_into(&machines[index]), MAX_STEPS);
                let ended =
                    parts[index].map_or(Ok(Ok(machine.clone())), |part| run(&machine, part, &mut allowance, index))?;
                Ok(ended.map(|machine| SampledState::of(&machine, &state)))
            };
            let ends = [end(0)?, end(1)?];
            let differ = match &ends {
                [Err(Why::Limit), _] | [_, Err(Why::Limit)] => {
                    found.undecided += 1;
                    false
                }
                [Ok(left), Ok(right)] => !left.is_like(right),
                [left, right] => left.is_ok() != right.is_ok(),
            };
            if differ {
                found.difference = Some((SampledState::of(&state.put_into(&machines[0]), &state), ends));
                break;
            }
        }
        Ok(found)
    }
}
