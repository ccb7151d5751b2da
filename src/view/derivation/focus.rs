//! The part of a derivation that the paper pane shows: the judgments around the current one, with the finished
//! premises folded.

use super::{Claim, Condition, Derivation, Inference, Judged, RulePremises, Standing, rule_of};
use crate::timeline::Judgment;
use crate::view::{Folds, Scene};

/// How many levels of the path are drawn.
const LEVELS: usize = 14;
/// A judgment that has taken no more steps than this is drawn whole.
const FEW_STEPS: u64 = 60;
/// The last so many premises of a judgment are drawn.
const PREMISES: usize = 6;
const MOST_JUDGMENTS: usize = 200;
/// For the expression and the value of a folded premise.
const FOLDED_WIDTH: usize = 16;

pub struct Focus<S: Judged> {
    pub derivation: Derivation,
    pub names: S::Names,
    /// How many judgments lie between its root and the run's.
    pub levels_below: u32,
}

struct Drawing<'a, S: Judged> {
    scene: Scene<'a, S>,
    names: S::Names,
    current: Judgment,
    /// The judgments that are open unless the user folds them.
    path: Vec<Judgment>,
    width: usize,
}

pub fn around<S: Judged>(scene: Scene<S>, current: Judgment, folds: &Folds, width: usize) -> Focus<S> {
    let (Scene { timeline, moment, .. }, until) = (scene, scene.moment.position);
    let mut path: Vec<Judgment> =
        std::iter::successors(Some(current), |&it| timeline.parent(it)).take(LEVELS).collect();
    let root = path[path.len() - 1];
    let mut drawing = Drawing { scene, names: scene.moment.state.names(), current, path: vec![], width };
    // A finished run is all premises, so the way that most of its work went stands open.
    if moment.state.outcome(Some(1)).is_some() && timeline.close(current, until).is_some() {
        let steps = |it: &Judgment| timeline.close(*it, until).map_or(0, |close| close - it.open);
        let longest = |&it: &Judgment| drawing.premises(it).into_iter().max_by_key(steps);
        path.extend(std::iter::successors(Some(current), longest).skip(1).take(LEVELS - path.len()));
    }
    drawing.path = path;
    let is_small = until - root.open <= FEW_STEPS;
    let (mut derivation, mut pending) =
        (Derivation { roots: vec![0], ..Derivation::default() }, vec![(root, None::<usize>)]);
    while let Some((judgment, parent)) = pending.pop() {
        let (index, is_on_path) = (derivation.inferences.len(), drawing.path.contains(&judgment));
        let has_room = is_on_path || index < MOST_JUDGMENTS;
        let is_open = has_room && folds.choice(judgment).unwrap_or(is_on_path || is_small || folds.all);
        let premises = drawing.premises(judgment);
        let shown = if is_open { &premises[premises.len().saturating_sub(PREMISES)..] } else { &[] };
        let mut inference = drawing.inference(judgment, is_open || judgment == current);
        inference.is_cut = shown.len() < premises.len();
        if is_open || premises.is_empty() {
            inference.conditions = drawing.conditions(judgment, shown);
        }
        derivation.inferences.push(inference);
        if let Some(parent) = parent {
            derivation.inferences[parent].premises.push(index);
        }
        pending.extend(shown.iter().rev().map(|&premise| (premise, Some(index))));
    }
    if S::GOES_BACKWARD {
        derivation.reverse_premises();
    }
    Focus { derivation, names: drawing.names, levels_below: root.depth }
}

impl<S: Judged> Drawing<'_, S> {
    fn close(&self, judgment: Judgment) -> Option<u64> {
        // An ancestor cannot have closed before the current judgment opened, which saves a long search.
        let is_ancestor = self.path.contains(&judgment) && judgment.depth <= self.current.depth;
        let open = if is_ancestor { self.current.open } else { judgment.open };
        self.scene.timeline.close(Judgment { open, ..judgment }, self.scene.moment.position)
    }

    /// The last few in their order, and one more if there are more.
    fn premises(&self, judgment: Judgment) -> Vec<Judgment> {
        if let Some(premises) = RulePremises::of(self.scene.timeline, judgment, self.scene.moment.position) {
            return premises.used;
        }
        let (timeline, end) = (self.scene.timeline, self.close(judgment).unwrap_or(self.scene.moment.position));
        let last = timeline.judgment_at(end, judgment.thread, judgment.depth + 1);
        let earlier = |premise: &Judgment| timeline.judgment_at(premise.open - 1, premise.thread, premise.depth);
        let mut premises: Vec<Judgment> = std::iter::successors(last, earlier).take(PREMISES + 1).collect();
        premises.reverse();
        premises
    }

    fn inference(&self, judgment: Judgment, is_full: bool) -> Inference {
        let (Scene { timeline, moment, .. }, names) = (self.scene, &self.names);
        let width = if is_full { self.width } else { FOLDED_WIDTH.min(self.width) };
        let Claim { phrase, before, expr, after, sugar, .. } = timeline.look_at(judgment.open).claim(width, names);
        let closed = self.close(judgment).map(|close| timeline.look_at(close));
        let answer = closed.as_ref().map(|state| state.answer(phrase, width, names));
        let standing = Standing::of(answer.as_ref(), judgment == self.current && moment.state.is_stuck());
        let rule = rule_of(timeline, judgment, phrase, moment.position, closed.as_deref().and_then(S::truth)).name;
        let (value, rest) = answer.map_or((standing.blank(&after).to_owned(), String::new()), |it| (it.value, it.rest));
        Inference {
            before,
            after,
            rest,
            standing,
            sugar,
            judgment: Some(judgment),
            ..Inference::reduction(rule, expr, value)
        }
    }

    /// A rule checks its conditions as it starts on a premise, as it concludes, or as it gets stuck.
    fn conditions(&self, judgment: Judgment, premises: &[Judgment]) -> Vec<Condition> {
        if let Some(moment) = super::ruled_step(self.scene.timeline, judgment, self.scene.moment.position)
            && let Some((before, event)) = &moment.last
        {
            return moment.state.conditions(before, event, self.width, &self.names);
        }
        let end = self.close(judgment).unwrap_or(self.scene.moment.position);
        let mut steps: Vec<u64> = premises.iter().map(|premise| premise.open).chain([end]).collect();
        steps.dedup();
        let mut conditions = Vec::new();
        for (after, step) in steps.into_iter().enumerate().filter(|&(_, step)| step > judgment.open) {
            let moment = self.scene.timeline.moment(step);
            let Some((before, event)) = &moment.last else { continue };
            if moment.state.locus(event) == (judgment.thread, judgment.depth) {
                let checked = moment.state.conditions(before, event, self.width, &self.names);
                conditions.extend(checked.into_iter().map(|it| Condition { after, ..it }));
            }
        }
        conditions
    }
}
