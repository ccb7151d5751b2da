//! A finite derivation, made in one pass over a stretch of a run.

use super::{Claim, Judged, Standing};
use crate::machine::ThreadId;
use crate::timeline::{Halt, Judgment, Task, Timeline, Work};

pub const MAX_JUDGMENTS: usize = 100_000;
const TOO_LARGE: Halt = Halt::TooLarge("the derivation has more than 100,000 judgments");
pub const DERIVING: Task = Task::new("Making the derivation", "judgment");

/// Which part of a run's derivation to make, and how fully to write it.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The whole run's, if none.
    pub root: Option<Judgment>,
    pub until: u64,
    /// How many levels of premises to go down.
    pub depth: Option<u32>,
    /// For each expression and value.
    pub width: usize,
    /// How many names the legend may define.
    pub names: usize,
}

impl Extent {
    pub fn whole(depth: Option<u32>, width: usize) -> Extent {
        Extent { root: None, until: u64::MAX, depth, width, names: 4 * MAX_JUDGMENTS }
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
    pub legend: Vec<String>,
}

#[derive(Clone)]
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
    /// Whether it has premises that were left out.
    pub is_cut: bool,
    pub sugar: Option<&'static str>,
    pub judgment: Option<Judgment>,
}

impl Inference {
    /// One step from a configuration to the next.
    pub fn reduction(rule: &'static str, from: String, to: String) -> Inference {
        let (before, after, rest) = (String::new(), " → ".to_owned(), String::new());
        let standing = Standing::Proved;
        Inference {
            rule,
            before,
            expr: from,
            after,
            value: to,
            rest,
            standing,
            premises: vec![],
            is_cut: false,
            sugar: None,
            judgment: None,
        }
    }

    pub fn text(&self) -> String {
        [&self.before, &self.expr, &self.after, &self.value, &self.rest].map(String::as_str).concat()
    }
}

impl Derivation {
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
struct Pending<Subject> {
    index: usize,
    judgment: Judgment,
    subject: Subject,
    /// The first truth among its first two premises.
    truth: Option<bool>,
}

pub fn build<S: Judged>(timeline: &Timeline<S>, extent: Extent) -> Result<Derivation, Halt> {
    let (names, until) = (S::Names::default(), extent.until.min(timeline.len()));
    let (mut derivation, mut work) = (Derivation::default(), timeline.budget().start(DERIVING));
    let mut threads = vec![extent.root.unwrap_or(Judgment { open: 0, thread: ThreadId::MAIN, depth: 0 })];
    if let (None, Some(machine)) = (extent.root, timeline.frontier().as_machine()) {
        let start = |thread| timeline.next_within(0, until, crate::machine::Mark::open(thread, 0));
        threads.extend(
            machine
                .threads()
                .skip(1)
                .filter_map(|it| Some(Judgment { open: start(it.id)?.0, thread: it.id, depth: 0 })),
        );
    }
    for root in threads {
        derivation.roots.push(derivation.inferences.len());
        Pass {
            timeline,
            extent: Extent { until, ..extent },
            names: &names,
            inferences: &mut derivation.inferences,
            pending: vec![],
            work: &mut work,
        }
        .run(root)?;
    }
    derivation.legend = timeline.initial().legend(names, extent, &mut work)?;
    Ok(derivation)
}

struct Pass<'a, S: Judged> {
    timeline: &'a Timeline<S>,
    extent: Extent,
    names: &'a S::Names,
    inferences: &'a mut Vec<Inference>,
    pending: Vec<Pending<S::Subject>>,
    work: &'a mut Work,
}

impl<S: Judged> Pass<'_, S> {
    fn run(&mut self, root: Judgment) -> Result<(), Halt> {
        let (mut position, mut state, mut event) = (root.open, self.timeline.state_at(root.open), None);
        loop {
            if position % 16 == 0 {
                self.work.reach(self.inferences.len() as u64)?;
            }
            match state.mark().filter(|mark| mark.thread == root.thread) {
                Some(mark)
                    if mark.opens() && self.extent.depth.is_some_and(|depth| mark.depth() - root.depth > depth) =>
                {
                    let Some(cut) = self.pending.last_mut() else { break };
                    self.inferences[cut.index].is_cut = true;
                    let truth =
                        |premise| self.timeline.state_at(self.timeline.close(premise, self.extent.until)?).truth();
                    cut.truth = self.timeline.premises(cut.judgment, self.extent.until).take(2).find_map(truth);
                    let Some(close) = self.timeline.close(cut.judgment, self.extent.until) else { break };
                    (position, state) = (close, self.timeline.state_at(close));
                    continue;
                }
                Some(mark) if mark.opens() => {
                    self.open(&state, Judgment { open: position, depth: mark.depth(), ..root })?
                }
                Some(mark) => self.close(&state, mark.depth())?,
                None => {}
            }
            let is_stuck_here = event.is_some_and(|event| state.locus(&event).0 == root.thread) && state.is_stuck();
            if self.pending.is_empty() || position >= self.extent.until || is_stuck_here {
                break;
            }
            event = state.step(self.timeline.log());
            position += 1;
        }
        let last =
            if self.pending.is_empty() || state.is_stuck() { state } else { self.timeline.state_at(self.extent.until) };
        for (above, open) in self.pending.iter().rev().enumerate() {
            let inference = &mut self.inferences[open.index];
            inference.rule = last.rule_for(open.subject, open.truth, None).name;
            inference.standing = Standing::of(None, above == 0 && last.is_stuck());
            inference.value = inference.standing.blank().to_owned();
        }
        Ok(())
    }

    fn open(&mut self, state: &S, judgment: Judgment) -> Result<(), Halt> {
        let index = self.inferences.len();
        if index == MAX_JUDGMENTS {
            return Err(TOO_LARGE);
        }
        let Claim { subject, before, expr, after, sugar, .. } = state.claim(self.extent.width, self.names);
        self.inferences.push(Inference {
            before,
            after,
            sugar,
            judgment: Some(judgment),
            ..Inference::reduction("", expr, String::new())
        });
        self.pending.last().into_iter().for_each(|parent| self.inferences[parent.index].premises.push(index));
        self.pending.push(Pending { index, judgment, subject, truth: None });
        Ok(())
    }

    fn close(&mut self, state: &S, depth: u32) -> Result<(), Halt> {
        while let Some(done) = self.pending.pop_if(|open| open.judgment.depth >= depth) {
            self.work.reach(self.inferences.len() as u64)?;
            let answer = state.answer(done.subject, self.extent.width, self.names);
            let inference = &mut self.inferences[done.index];
            inference.rule = state.rule_for(done.subject, done.truth, state.truth()).name;
            inference.standing = Standing::of(Some(&answer), false);
            (inference.value, inference.rest) = (answer.value, answer.rest);
            if let Some(parent) =
                self.pending.last_mut().filter(|parent| self.inferences[parent.index].premises.len() <= 2)
            {
                parent.truth = parent.truth.or(state.truth());
            }
        }
        Ok(())
    }
}
