//! A finite derivation, made in one pass over a stretch of a run.

mod used;

use super::{Claim, Judged, RulePremises, Standing, ruled_step};
use crate::machine::{Mark, ThreadId};
use crate::timeline::{Halt, Judgment, Task, Timeline, Work};
use crate::view::Target;
use std::collections::BTreeMap;

pub const MAX_JUDGMENTS: usize = 100_000;
pub const TOO_LARGE: Halt = Halt::TooLarge("the derivation has more than 100,000 judgments");
pub const DERIVING: Task = Task::new("Making the derivation", "judgment");

/// Which part of a run's derivation to make, and how fully to write it.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The whole run's, if none.
    pub root: Option<Judgment>,
    /// Of a definition's small steps, each of which has a tree of its own, the only one that is wanted.
    pub only_step: Option<u64>,
    pub until: u64,
    /// How many levels of premises to go down.
    pub depth: Option<u32>,
    /// For each expression and value.
    pub width: usize,
    /// How many names the legend may define.
    pub names: usize,
    /// The cells that a line of the legend will be cut to. What would come after them need not be written.
    pub line: usize,
}

impl Extent {
    pub fn whole(depth: Option<u32>, width: usize) -> Extent {
        Extent {
            root: None,
            only_step: None,
            until: u64::MAX,
            depth,
            width,
            names: 4 * MAX_JUDGMENTS,
            line: usize::MAX,
        }
    }
}

#[derive(Default)]
pub struct Derivation {
    /// Each before its premises.
    pub inferences: Vec<Inference>,
    /// One tree; or, for a machine that is taught as a sequence of reductions, one for each.
    pub roots: Vec<usize>,
    /// The first configuration of such a sequence.
    pub start: Option<String>,
    pub legend: Vec<Definition>,
}

/// What a name stands for.
#[derive(Clone)]
pub struct Definition {
    pub text: String,
    /// The whole of it, to inspect.
    pub target: Target,
}

impl Definition {
    pub fn name(&self) -> &str {
        self.text.split(" = ").next().unwrap_or("")
    }

    /// One that has nothing more to inspect than its own text.
    pub fn of_text(text: String) -> Definition {
        Definition { target: Target::Text(text.clone()), text }
    }
}

/// A premise that is no judgment, with its values.
#[derive(Clone)]
pub struct Condition {
    pub text: String,
    pub holds: bool,
    /// How many premises come before it.
    pub after: usize,
}

impl Condition {
    pub fn held(text: String) -> Condition {
        Condition { text, holds: true, after: 0 }
    }

    pub fn failed(text: String) -> Condition {
        Condition { text, holds: false, after: 0 }
    }

    /// With a mark if it failed.
    pub fn marked(&self) -> String {
        if self.holds { self.text.clone() } else { format!("✗ {}", self.text) }
    }
}

/// One of the things over a bar.
pub enum Above<'a> {
    Premise(usize),
    Condition(&'a Condition),
}

#[derive(Clone, Default)]
pub struct Inference {
    pub rule: &'static str,
    /// The judgment is `before`, `expr`, `after`, `value` and `rest` in a row.
    pub before: String,
    pub expr: String,
    pub after: String,
    pub value: String,
    pub rest: String,
    pub standing: Standing,
    pub premises: Vec<usize>,
    pub conditions: Vec<Condition>,
    /// Whether it has premises that were left out.
    pub is_cut: bool,
    pub sugar: Option<&'static str>,
    pub judgment: Option<Judgment>,
    /// While the derivation is being made: its rule's premises, where they may be others than `premises`.
    pub of_rule: Option<RulePremises>,
}

impl Inference {
    /// One step from a configuration to the next.
    pub fn reduction(rule: &'static str, from: String, to: String) -> Inference {
        Inference {
            rule,
            expr: from,
            after: " → ".to_owned(),
            value: to,
            standing: Standing::Proved,
            ..Inference::default()
        }
    }

    /// Its premises and conditions, in the order in which they were met.
    pub fn above(&self) -> Vec<Above<'_>> {
        let mut above: Vec<Above> = self.premises.iter().copied().map(Above::Premise).collect();
        for condition in self.conditions.iter().rev() {
            above.insert(condition.after.min(self.premises.len()), Above::Condition(condition));
        }
        above
    }

    pub fn text(&self) -> String {
        [&self.before, &self.expr, &self.after, &self.value, &self.rest].map(String::as_str).concat()
    }
}

impl Derivation {
    /// Turns the premises of each rule round, and keeps each inference directly before all that is above it.
    pub(super) fn reverse_premises(&mut self) {
        let old = std::mem::take(&mut self.inferences);
        let mut pending: Vec<(usize, Option<usize>)> = self.roots.drain(..).rev().map(|root| (root, None)).collect();
        while let Some((index, parent)) = pending.pop() {
            let new = self.inferences.len();
            pending.extend(old[index].premises.iter().map(|&premise| (premise, Some(new))));
            self.inferences.push(Inference { premises: vec![], ..old[index].clone() });
            parent.map_or(&mut self.roots, |parent| &mut self.inferences[parent].premises).push(new);
        }
    }

    /// Adds a reduction to a sequence: its conclusion, then each one's only premise. In a sequence the extent's
    /// depth counts reductions; returns whether there was room.
    pub fn add_reduction(&mut self, chain: Vec<Inference>, extent: Extent) -> Result<bool, Halt> {
        if extent.depth.is_some_and(|depth| self.roots.len() >= depth as usize) {
            return Ok(false);
        }
        let (first, end) = (self.inferences.len(), self.inferences.len() + chain.len());
        self.roots.push(first);
        self.inferences.extend(
            (first + 1..).zip(chain).map(|(next, it)| Inference { premises: (next..end).take(1).collect(), ..it }),
        );
        if end > MAX_JUDGMENTS { Err(TOO_LARGE) } else { Ok(true) }
    }
}

/// A judgment that has opened and not closed.
struct Pending<Phrase> {
    index: usize,
    judgment: Judgment,
    phrase: Phrase,
    /// The first truth among its first two premises.
    truth: Option<bool>,
}

/// One thread's tree, as far as it has been made. Its indices count from its own root.
struct Strand<S: Judged> {
    inferences: Vec<Inference>,
    pending: Vec<Pending<S::Phrase>>,
    /// The state in which the thread got stuck.
    stuck: Option<S>,
}

pub(super) struct Pass<'a, S: Judged> {
    timeline: &'a Timeline<S>,
    extent: Extent,
    names: S::Names,
    root: Judgment,
    /// Whether every thread gets a tree, and not only the root's.
    has_threads: bool,
    strands: BTreeMap<ThreadId, Strand<S>>,
    judgments: usize,
    work: Work,
}

pub fn build<S: Judged>(timeline: &Timeline<S>, extent: Extent) -> Result<Derivation, Halt> {
    let extent = Extent { until: extent.until.min(timeline.len()), ..extent };
    if extent.root.is_none() && extent.depth.is_none() {
        check_size(timeline, extent.until)?;
    }
    let mut pass = Pass {
        timeline,
        extent,
        names: timeline.state_at(extent.until).names(),
        root: extent.root.unwrap_or(Judgment { open: 0, thread: ThreadId::MAIN, depth: 0 }),
        has_threads: extent.root.is_none() && timeline.frontier().as_machine().is_some_and(|it| it.thread_count() > 1),
        strands: BTreeMap::new(),
        judgments: 0,
        work: timeline.budget().start(DERIVING),
    };
    pass.run()?;
    let mut derivation = Derivation::default();
    for strand in std::mem::take(&mut pass.strands).into_values() {
        let root = derivation.inferences.len();
        derivation.roots.push(root);
        derivation.inferences.extend(used::only_used(strand.finish(timeline, extent.until), &mut pass)?);
        derivation.inferences[root..].iter_mut().flat_map(|it| &mut it.premises).for_each(|premise| *premise += root);
    }
    if S::GOES_BACKWARD {
        derivation.reverse_premises();
    }
    derivation.legend = timeline.state_at(extent.until).legend(pass.names, extent, &mut pass.work)?;
    Ok(derivation)
}

/// Counting the judgments takes far less time than writing them.
fn check_size<S: Judged>(timeline: &Timeline<S>, until: u64) -> Result<(), Halt> {
    if until < MAX_JUDGMENTS as u64 {
        return Ok(());
    }
    let mut judgments = 1;
    timeline.replay(Task::new("Counting the judgments", "step"), |position, state, _| {
        judgments += usize::from(state.mark().is_some_and(Mark::opens));
        position < until && judgments <= MAX_JUDGMENTS
    })?;
    if judgments > MAX_JUDGMENTS { Err(TOO_LARGE) } else { Ok(()) }
}

impl<S: Judged> Pass<'_, S> {
    /// The tree of a judgment from elsewhere in the run, for a place so many levels above the root of the whole.
    pub(super) fn tree_of(&mut self, judgment: Judgment, level: u32) -> Result<Vec<Inference>, Halt> {
        let whole = self.extent;
        self.root = judgment;
        self.extent.depth = whole.depth.map(|depth| depth.saturating_sub(level));
        let ran = self.run();
        self.extent = whole;
        let strand = self.strands.remove(&judgment.thread);
        ran.map(|()| strand.map_or(vec![], |strand| strand.finish(self.timeline, whole.until)))
    }

    fn run(&mut self) -> Result<(), Halt> {
        let (timeline, Extent { until, .. }) = (self.timeline, self.extent);
        let (mut position, mut state, mut event) = (self.root.open, timeline.state_at(self.root.open), None);
        loop {
            if position.is_multiple_of(16) {
                self.work.reach(self.judgments as u64)?;
            }
            match state.mark().filter(|mark| self.has_threads || mark.thread == self.root.thread) {
                Some(mark) if mark.opens() && self.is_too_deep(mark) => {
                    let Some(cut) = self.cut(mark.thread) else { break };
                    // With no other thread to follow, the premises need not even be stepped through.
                    if !self.has_threads {
                        let Some(close) = timeline.close(cut, until) else { break };
                        (position, state) = (close, timeline.state_at(close));
                        continue;
                    }
                }
                Some(mark) if mark.opens() => {
                    self.open(&state, Judgment { open: position, thread: mark.thread, depth: mark.depth() })?;
                }
                Some(mark) => self.close(&state, mark)?,
                None => {}
            }
            let acted = event.map(|event| state.locus(&event).0);
            if state.is_stuck()
                && let Some(strand) = acted.and_then(|thread| self.strands.get_mut(&thread))
            {
                strand.stuck = Some(state.clone());
            }
            let is_over = |strand: &Strand<S>| strand.pending.is_empty() || strand.stuck.is_some();
            if position >= until || (!self.has_threads && self.strands.values().all(is_over)) {
                break;
            }
            let before = state.clone();
            event = state.step(timeline.log());
            position += 1;
            if let Some(event) = &event {
                self.note_conditions(&before, &state, event);
            }
        }
        Ok(())
    }

    fn note_conditions(&mut self, before: &S, after: &S, event: &S::Event) {
        let (thread, depth) = after.locus(event);
        let Some(Strand { inferences, pending, .. }) = self.strands.get_mut(&thread) else { return };
        let Some(open) = pending.last().filter(|open| open.judgment.depth == depth) else { return };
        let inference = &mut inferences[open.index];
        let checked = after.conditions(before, event, self.extent.width, &self.names);
        if let Some(rule) = after.rule_as_data(event) {
            (inference.rule, inference.conditions) = (rule.name, checked);
            inference.of_rule = after.rule_premises(event);
            return;
        }
        inference.conditions.extend(checked.into_iter().map(|it| Condition { after: inference.premises.len(), ..it }));
    }

    fn is_too_deep(&self, mark: Mark) -> bool {
        self.extent.depth.is_some_and(|depth| mark.depth() - self.root.depth > depth)
    }

    /// Leaves out the premises of a thread's innermost judgment, and returns that.
    fn cut(&mut self, thread: ThreadId) -> Option<Judgment> {
        let (timeline, until, strand) = (self.timeline, self.extent.until, self.strands.get_mut(&thread)?);
        let cut = strand.pending.last_mut()?;
        if !std::mem::replace(&mut strand.inferences[cut.index].is_cut, true) {
            let truth = |premise| timeline.state_at(timeline.close(premise, until)?).truth();
            cut.truth = timeline.premises(cut.judgment, until).take(2).find_map(truth);
            let ruled = ruled_step(timeline, cut.judgment, until).and_then(|it| it.state.rule_as_data(&it.event()?));
            strand.inferences[cut.index].rule = ruled.map_or("", |rule| rule.name);
        }
        Some(cut.judgment)
    }

    fn open(&mut self, state: &S, judgment: Judgment) -> Result<(), Halt> {
        if self.judgments == MAX_JUDGMENTS {
            return Err(TOO_LARGE);
        }
        self.judgments += 1;
        let new = || Strand { inferences: vec![], pending: vec![], stuck: None };
        let Strand { inferences, pending, .. } = self.strands.entry(judgment.thread).or_insert_with(new);
        let (index, Claim { phrase, before, expr, after, sugar, .. }) =
            (inferences.len(), state.claim(self.extent.width, &self.names));
        inferences.push(Inference {
            before,
            after,
            sugar,
            judgment: Some(judgment),
            ..Inference::reduction("", expr, String::new())
        });
        if let Some(parent) = pending.last() {
            inferences[parent.index].premises.push(index);
        }
        pending.push(Pending { index, judgment, phrase, truth: None });
        Ok(())
    }

    fn close(&mut self, state: &S, mark: Mark) -> Result<(), Halt> {
        let Some(Strand { inferences, pending, .. }) = self.strands.get_mut(&mark.thread) else { return Ok(()) };
        while let Some(done) = pending.pop_if(|open| open.judgment.depth >= mark.depth()) {
            self.work.reach(self.judgments as u64)?;
            let answer = state.answer(done.phrase, self.extent.width, &self.names);
            let inference = &mut inferences[done.index];
            if inference.rule.is_empty() {
                inference.rule = state.rule_for(done.phrase, done.truth, state.truth()).name;
            }
            inference.standing = Standing::of(Some(&answer), false);
            (inference.value, inference.rest) = (answer.value, answer.rest);
            if let Some(parent) = pending.last_mut().filter(|parent| inferences[parent.index].premises.len() <= 2) {
                parent.truth = parent.truth.or(state.truth());
            }
        }
        Ok(())
    }
}

impl<S: Judged> Strand<S> {
    /// Its inferences, with those that are still open at a position marked so.
    fn finish(mut self, timeline: &Timeline<S>, until: u64) -> Vec<Inference> {
        if self.pending.is_empty() {
            return self.inferences;
        }
        let last = self.stuck.unwrap_or_else(|| timeline.state_at(until));
        for (above, open) in self.pending.iter().rev().enumerate() {
            let inference = &mut self.inferences[open.index];
            if inference.rule.is_empty() {
                inference.rule = last.rule_for(open.phrase, open.truth, None).name;
            }
            inference.standing = Standing::of(None, above == 0 && last.is_stuck());
            inference.value = inference.standing.blank(&inference.after).to_owned();
        }
        self.inferences
    }
}
