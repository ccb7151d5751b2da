//! Carries a session over to an edited program: its breakpoints, notes and position, where they still fit.

use super::Runs;
use crate::debugger::edit::Edit;
use crate::debugger::notes::Move;
use crate::debugger::{Breakpoint, Document, Lane, Note, Session, SessionError, Setup, Site};
use crate::lang::Program;
use crate::syntax::NodeId;
use crate::timeline::{Halt, Task};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A position later than this keeps its number, since every save would otherwise take long. Notes are always
/// looked for.
const CARRIED_STEPS: u64 = 20_000_000;
const CARRYING: Task = Task::new("Finding the same places in the new run", "step");

/// Where a step of the old run is in the new one.
#[derive(Clone, Copy)]
struct Carried {
    step: u64,
    /// Whether it acts on the same code for the same time.
    is_exact: bool,
}

impl Session<Runs> {
    /// The session with one of its documents replaced. Its notice tells of the notes that have moved.
    pub(super) fn after_edit(&self, old: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Runs>, SessionError> {
        let mut session = self.with_setups(Self::setups_with(&self.subject.setups, old, new)?)?;
        let edit = Edit::between(&old.program, &new.program);
        let is_same = |a: &Program, b: &Program| a.language == b.language && a.source.text() == b.source.text();
        let twins = edit.nodes();
        let carry = |breakpoint: &Breakpoint| {
            let site = match &breakpoint.site {
                site if is_same(&old.program, &new.program) => site.clone(),
                Site::Line(line) => Site::Line(edit.line(*line)?),
                Site::Expression(span) => {
                    let node = old.program.tree.nodes().rfind(|&node| old.program.tree.span(node) == *span)?;
                    Site::Expression(new.program.tree.span(twins[node.0 as usize]?))
                }
                Site::Function(_) | Site::Rule(_) | Site::Name(_) | Site::Cell { .. } => breakpoint.site.clone(),
            };
            Some(Breakpoint { site, ..breakpoint.clone() }).filter(|it| it.compile(&new.program, 0).is_ok())
        };
        session.breakpoints = self.breakpoints.iter().filter_map(carry).collect();

        let (mut moves, mut position) = (Vec::new(), self.position());
        for (lane, (before, after)) in self.subject.setups.iter().zip(&session.subject.setups).enumerate() {
            let notes: Vec<&Note> = self.notes.iter().filter(|it| it.lane == lane).collect();
            let has_position = lane == self.focus && position <= CARRIED_STEPS;
            let steps: Vec<u64> = notes.iter().map(|it| it.step).chain(has_position.then_some(position)).collect();
            let (before, after) = (&before.document.program, &after.document.program);
            let mut carried = if is_same(before, after) && !before.is_variant_of(after) {
                steps.iter().map(|&step| Carried { step, is_exact: true }).collect()
            } else {
                let twins = Edit::between(before, after).nodes();
                carry_steps(self.lanes[lane].as_ref(), session.lanes[lane].as_ref(), &steps, &twins)?
            };
            if has_position && let Some(last) = carried.pop() {
                position = last.step;
            }
            moves.extend(notes.into_iter().zip(carried).map(|(note, Carried { step, is_exact })| Move {
                from: note.step,
                to: Note { step, ..note.clone() },
                is_exact,
            }));
        }
        session.focus = self.focus;
        session.go_to(position);
        session.move_notes(moves);
        session.reread_homes(|setups| Self::setups_with(setups, old, new));
        Ok(session)
    }

    fn setups_with(setups: &[Setup], old: &Rc<Document>, new: &Rc<Document>) -> Result<Vec<Setup>, SessionError> {
        let language = new.language();
        let setup = |setup: &Setup| {
            if !Rc::ptr_eq(setup.original(), old) {
                return Ok(setup.clone());
            }
            if setup.document.original.is_some() {
                let variant = Setup { document: new.clone(), ..*setup }.under(setup.document.rules.clone())?;
                return Ok(Setup { semantics: setup.semantics, ..variant });
            }
            let was_chosen = setup.semantics != old.program.semantics() && language.admit(setup.semantics).is_ok();
            let keeps_modes =
                was_chosen || (language == old.language() && old.program.semantics() == new.program.semantics());
            Ok(Setup {
                document: new.clone(),
                semantics: if keeps_modes { setup.semantics } else { new.program.semantics() },
            })
        };
        let mut setups: Vec<Setup> = setups.iter().map(setup).collect::<Result<_, SessionError>>()?;
        if let Some(original) = setups.iter().find(|it| Rc::ptr_eq(&it.document, new) && !it.document.is_cps).cloned() {
            for lane in setups.iter_mut().filter(|it| it.document.is_cps) {
                lane.document = original.in_cps()?.document;
            }
        }
        Ok(setups)
    }
}

/// For each step, the one of the new run that acts on the same code for the same time, or else for the last time.
/// A step whose code is gone goes with the last one before it whose code is not.
fn carry_steps(old: &dyn Lane, new: &dyn Lane, steps: &[u64], twins: &[Option<NodeId>]) -> Result<Vec<Carried>, Halt> {
    let mut carried: Vec<Carried> = steps.iter().map(|&step| Carried { step, is_exact: step == 0 }).collect();
    let mut pending: Vec<usize> = (0..steps.len()).filter(|&index| steps[index] > 0).collect();
    pending.sort_by_key(|&index| std::cmp::Reverse(steps[index]));
    let furthest = pending.first().map_or(0, |&index| steps[index].saturating_mul(8).max(CARRIED_STEPS));

    // By new node: the steps that wait for it, each with how many more times, and whether it is their own.
    let mut sought: FxHashMap<NodeId, Vec<(usize, u64, bool)>> = FxHashMap::default();
    let (mut times, mut latest) = (vec![0; twins.len()], None);
    let counted = old.replay(CARRYING, &mut |position, node, _| {
        if let Some(node) = node
            && let Some(twin) = twins[node.0 as usize]
        {
            times[node.0 as usize] += 1;
            latest = Some((twin, times[node.0 as usize], position));
        }
        while let Some(index) = pending.pop_if(|index| steps[*index] == position) {
            match latest {
                Some((twin, times, at)) => sought.entry(twin).or_default().push((index, times, at == position)),
                None => carried[index].step = 0,
            }
        }
        !pending.is_empty()
    });
    let found = new.replay(CARRYING, &mut |position, node, _| {
        if let Some(node) = node
            && let Some(waiting) = sought.get_mut(&node)
        {
            waiting.retain_mut(|(index, times, is_own)| {
                *times -= 1;
                carried[*index] = Carried { step: position, is_exact: *is_own && *times == 0 };
                *times > 0
            });
            if waiting.is_empty() {
                sought.remove(&node);
            }
        }
        !sought.is_empty() && position < furthest
    });
    // Past a limit, a step keeps its number.
    if [counted, found].contains(&Err(Halt::Cancelled)) { Err(Halt::Cancelled) } else { Ok(carried) }
}
