//! Positions that survive a renumbering of the machine's steps: an expression's span, and which time it is.

use super::format::Anchor;
use crate::debugger::{Lane, Runs, Session};
use crate::syntax::grouped;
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

/// Gives positions that have only their steps' numbers the rest of their anchors.
pub fn complete(session: &Session<Runs>, mut anchors: Vec<&mut Anchor>) -> Result<(), Halt> {
    for lane in 0..session.lanes.len() {
        let mut pending: Vec<_> = anchors.iter_mut().filter(|it| it.lane == lane && it.step > 0).collect();
        pending.sort_by_key(|it| std::cmp::Reverse(it.step));
        walk(session, lane, |anchor| {
            while let Some(wanted) = pending.pop_if(|it| it.step == anchor.step) {
                **wanted = anchor.clone();
            }
            !pending.is_empty()
        })?;
    }
    Ok(())
}

/// Sets the step of each anchor; one that is not found keeps its number. Under the same numbering only an edit can make
/// the two disagree, so it returns a warning for each that does.
pub fn resolve(
    session: &Session<Runs>,
    mut anchors: Vec<&mut Anchor>,
    same_numbering: bool,
) -> Result<Vec<String>, Halt> {
    let mut warnings = Vec::new();
    for lane in 0..session.lanes.len() {
        let mut pending: FxHashMap<_, Vec<&mut Anchor>> = FxHashMap::default();
        let mut furthest = 0;
        for anchor in anchors.iter_mut().filter(|it| it.lane == lane && it.occurrence > 0) {
            let is_far = same_numbering && anchor.step > CHECKED_STEPS;
            let bound = if is_far { CHECKED_STEPS } else { anchor.step.saturating_mul(8).saturating_add(10_000) };
            furthest = bound.max(furthest);
            pending.entry((anchor.span, anchor.rule_step, anchor.occurrence)).or_default().push(anchor);
        }
        let mut reached = 0;
        walk(session, lane, |found| {
            reached = found.step;
            for anchor in pending.remove(&(found.span, found.rule_step, found.occurrence)).unwrap_or_default() {
                if anchor.step != found.step {
                    warnings.push((anchor.step, moved(anchor.step, found.step)));
                }
                anchor.step = found.step;
            }
            !pending.is_empty() && found.step < furthest
        })?;
        let lost = pending.values().flatten().filter(|it| it.step <= reached);
        warnings.extend(lost.map(|it| (it.step, unanchored(it.step))));
    }
    warnings.sort();
    warnings.dedup();
    Ok(if same_numbering { warnings.into_iter().map(|(_, warning)| warning).collect() } else { vec![] })
}

fn moved(said: u64, found: u64) -> String {
    format!(
        "the trace says step {} where its anchor is step {}, which is used; to go by the number, set its \"occurrence\" to 0",
        grouped(said),
        grouped(found)
    )
}

fn unanchored(said: u64) -> String {
    format!(
        "the trace's anchor for step {} is not in this run, so the number is used; saving it mends that",
        grouped(said)
    )
}
