//! Positions that survive a renumbering of the machine's steps: an expression's span, and which time it is.

use super::format::Anchor;
use crate::debugger::{Lane, Runs, Session};
use crate::timeline::{Halt, Task};
use rustc_hash::FxHashMap;

/// Up to here a trace's step numbers are checked against their anchors even if the numbering is the same.
const CHECKED_STEPS: u64 = 2_000_000;

/// The span of each node in the text as the user wrote it.
fn spans(lane: &dyn Lane) -> Vec<(u32, u32)> {
    let Some(program) = lane.program() else { return vec![] };
    program
        .tree
        .nodes()
        .map(|node| program.source.as_written(program.tree.span(node)).1)
        .map(|span| (span.start, span.end))
        .collect()
}

/// Replays a lane, giving `see` each step's anchor until it returns false or the user's limits are reached.
fn walk(session: &Session<Runs>, lane: usize, mut see: impl FnMut(Anchor) -> bool) -> Result<(), Halt> {
    let spans = spans(session.lanes[lane].as_ref());
    // Nodes of one span share their counts.
    let mut firsts = FxHashMap::default();
    let slots: Vec<usize> = spans.iter().enumerate().map(|(node, &span)| *firsts.entry(span).or_insert(node)).collect();
    let mut counts = vec![[0; 2]; spans.len()];
    let walked =
        session.lanes[lane].replay(Task::new("Placing the trace's notes", "step"), &mut |step, node, rule_step| {
            let node = node.map_or(0, |node| node.0 as usize);
            let count = &mut counts[slots[node]][usize::from(rule_step)];
            *count += 1;
            see(Anchor { lane, step, span: spans[node], rule_step, occurrence: *count })
        });
    // Past a limit, a position still has its step's number.
    if walked == Err(Halt::Cancelled) { walked } else { Ok(()) }
}

/// A position by its step's number alone.
pub fn numbered(lane: usize, step: u64) -> Anchor {
    Anchor { lane, step, span: (0, 0), rule_step: true, occurrence: 0 }
}

pub fn make(session: &Session<Runs>, places: &[(usize, u64)]) -> Result<Vec<Anchor>, Halt> {
    let mut anchors: Vec<Anchor> = places.iter().map(|&(lane, step)| numbered(lane, step)).collect();
    for lane in 0..session.lanes.len() {
        let mut pending: Vec<&mut Anchor> = anchors.iter_mut().filter(|it| it.lane == lane && it.step > 0).collect();
        pending.sort_by_key(|it| std::cmp::Reverse(it.step));
        walk(session, lane, |anchor| {
            while let Some(wanted) = pending.pop_if(|it| it.step == anchor.step) {
                *wanted = anchor.clone();
            }
            !pending.is_empty()
        })?;
    }
    Ok(anchors)
}

/// The step of each anchor. One that is not found keeps its number.
pub fn resolve(session: &Session<Runs>, anchors: &[&Anchor], same_numbering: bool) -> Result<Vec<u64>, Halt> {
    let mut steps: Vec<u64> = anchors.iter().map(|anchor| anchor.step).collect();
    for lane in 0..session.lanes.len() {
        let mut pending: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        let is_sought =
            |it: &Anchor| it.lane == lane && it.occurrence > 0 && (!same_numbering || it.step <= CHECKED_STEPS);
        for (index, anchor) in anchors.iter().enumerate().filter(|(_, it)| is_sought(it)) {
            pending.entry((anchor.span, anchor.rule_step, anchor.occurrence)).or_default().push(index);
        }
        let furthest = pending
            .values()
            .flatten()
            .map(|&index| steps[index])
            .max()
            .unwrap_or(0)
            .saturating_mul(8)
            .saturating_add(10_000);
        walk(session, lane, |anchor| {
            let found = pending.remove(&(anchor.span, anchor.rule_step, anchor.occurrence));
            found.into_iter().flatten().for_each(|index| steps[index] = anchor.step);
            !pending.is_empty() && anchor.step < furthest
        })?;
    }
    Ok(steps)
}
