//! Shows a derivation, as an outline that grows with the run or as a finite tree on paper.
//!
//! No derivation is stored. Its judgments are found from the timeline's marks, and a machine that is [`Judged`] words them.

mod blanks;
mod focus;
mod general;
mod outline;
pub mod paper;
mod tree;

pub use blanks::{TooManyBlanks, mentioned};
pub use general::General;
pub use paper::OnPaper;
pub use tree::{
    Above, Condition, DERIVING, Definition, Derivation, Extent, Inference, MAX_JUDGMENTS, TOO_LARGE, build,
};

use super::{Folds, Listing, PaneOptions, Role, Row, Scene, Shown, Size, text};
use crate::lang::Rule;
use crate::machine::{Opening, ThreadId};
use crate::syntax::plural;
use crate::timeline::{Halt, Judgment, Moment, Timeline, Work};

/// A machine whose marks are the brackets of a derivation.
pub trait Judged: Shown {
    /// What a judgment is about, as far as the choice of its rule goes.
    type Phrase: Copy;
    /// The environments and memories that have been written by name.
    type Names;

    /// Whether a rule's premises are derived from the last to the first. They are shown in the rule's order.
    const GOES_BACKWARD: bool = false;

    /// None yet, for a derivation that has got as far as this state.
    fn names(&self) -> Self::Names;

    /// The side conditions that the step to this state checked.
    fn conditions(&self, before: &Self, event: &Self::Event, width: usize, names: &Self::Names) -> Vec<Condition>;

    /// The judgment that opens in this state.
    fn claim(&self, width: usize, names: &Self::Names) -> Claim<Self::Phrase>;

    /// The result of a judgment that closes in this state.
    fn answer(&self, phrase: Self::Phrase, width: usize, names: &Self::Names) -> Answer;

    /// The rule, given the first truth that one of the first two premises gave, and the judgment's own.
    fn rule_for(&self, phrase: Self::Phrase, premise: Option<bool>, own: Option<bool>) -> Rule;

    /// Whether some rules are data, so that only a judgment's own steps can tell which one it uses.
    fn has_rules_as_data(&self) -> bool {
        false
    }

    /// That rule, if the step to this state went by one. Its conditions are then all of the judgment's so far.
    fn rule_as_data(&self, _event: &Self::Event) -> Option<Rule> {
        None
    }

    /// That rule's premises, if they may be others than the judgments that have opened under its own.
    fn rule_premises(&self, _event: &Self::Event) -> Option<RulePremises> {
        None
    }

    /// The value in this state, as a truth.
    fn truth(&self) -> Option<bool> {
        None
    }

    /// How many rules are waiting. A premise that adds none is in tail position.
    fn waiting(&self) -> usize;

    /// The thread, and the depth of the judgment that a step acted in.
    fn locus(&self, event: &Self::Event) -> (ThreadId, u32);

    fn is_stuck(&self) -> bool;

    /// Defines as many of the names as the extent asks for.
    fn legend(&self, names: Self::Names, extent: Extent, work: &mut Work) -> Result<Vec<Definition>, Halt>;
}

/// The premises of a judgment that has tried several rules.
#[derive(Clone)]
pub struct RulePremises {
    /// Those of its latest rule, in that rule's order. They may have been derived for a rule that failed.
    used: Vec<Judgment>,
    /// Those that only failed rules had, each with the name of one.
    undone: Vec<(Judgment, &'static str)>,
}

impl RulePremises {
    pub fn new(
        used: impl Iterator<Item = Opening>,
        undone: impl Iterator<Item = (Opening, &'static str)>,
    ) -> RulePremises {
        let judgment = |it: Opening| Judgment { open: it.position, thread: ThreadId::MAIN, depth: it.depth };
        RulePremises {
            used: used.map(judgment).collect(),
            undone: undone.map(|(it, rule)| (judgment(it), rule)).collect(),
        }
    }

    /// As far as they are known at a position.
    fn of<S: Judged>(timeline: &Timeline<S>, judgment: Judgment, until: u64) -> Option<RulePremises> {
        let moment = ruled_step(timeline, judgment, until)?;
        moment.state.rule_premises(&moment.event()?)
    }

    /// The name of the rule that a premise was derived for, if that has failed and no other rule uses it.
    fn failed_rule(&self, premise: Judgment) -> Option<&'static str> {
        self.undone.iter().find(|it| it.0 == premise).map(|it| it.1)
    }
}

/// A judgment without its result: `before`, the expression, `after`.
#[derive(Clone)]
pub struct Claim<Phrase> {
    pub phrase: Phrase,
    pub before: String,
    pub expr: String,
    pub after: String,
    /// The equation of the sugar that it came from.
    pub sugar: Option<&'static str>,
    /// What it is about, for comparing lanes.
    pub about: u32,
}

#[derive(Clone)]
pub struct Answer {
    pub value: String,
    /// What follows the value, such as the memory.
    pub rest: String,
    pub standing: Standing,
    pub likeness: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    #[default]
    Open,
    Proved,
    /// Left by a throw or a jump.
    Abandoned,
    Stuck,
    /// It rests on a condition that is false, or on one that could not be decided.
    Refuted,
    Unknown,
    /// It is left out, for the reader to fill in.
    Blank,
}

impl Standing {
    fn of(answer: Option<&Answer>, is_stuck: bool) -> Standing {
        match answer {
            Some(answer) => answer.standing,
            None if is_stuck => Standing::Stuck,
            None => Standing::Open,
        }
    }

    /// What stands in the place of a result that there is not. A judgment with nothing `after` its subject has none.
    pub fn blank(self, after: &str) -> &'static str {
        match (self == Standing::Stuck, after.is_empty()) {
            (true, false) => "stuck",
            (true, true) => "  stuck",
            (false, false) => "…",
            (false, true) => "",
        }
    }
}

/// The judgment that is about to start, or else the one that the last step acted in.
pub fn current<S: Judged>(scene: Scene<S>) -> Option<Judgment> {
    let Scene { timeline, moment, .. } = scene;
    let opening = moment.state.mark().filter(|mark| mark.opens()).map(|mark| (mark.thread, mark.depth()));
    let acted = moment.event().map(|event| moment.state.locus(&event));
    let (thread, depth) = opening.or(acted).or(moment.state.mark().map(|mark| (mark.thread, mark.depth())))?;
    timeline.judgment_at(moment.position, thread, depth)
}

/// The latest step of a judgment's own up to a position, if it goes by a rule that is data.
pub fn ruled_step<S: Judged>(timeline: &Timeline<S>, judgment: Judgment, until: u64) -> Option<Moment<S>> {
    if !timeline.initial().has_rules_as_data() {
        return None;
    }
    let end = timeline.close(judgment, until).unwrap_or(until);
    let last_premise = || timeline.judgment_at(end, judgment.thread, judgment.depth + 1).map(|premise| premise.open);
    let own = |step: u64| {
        let moment = (step > judgment.open).then(|| timeline.moment(step))?;
        let event = moment.event()?;
        let is_own = moment.state.locus(&event) == (judgment.thread, judgment.depth);
        (is_own && moment.state.rule_as_data(&event).is_some()).then_some(moment)
    };
    own(end).or_else(|| own(last_premise()?))
}

/// The rule of a judgment, as far as it is known at a position.
pub fn rule_of<S: Judged>(
    timeline: &Timeline<S>,
    judgment: Judgment,
    phrase: S::Phrase,
    until: u64,
    own: Option<bool>,
) -> Rule {
    if let Some(rule) = ruled_step(timeline, judgment, until).and_then(|it| it.state.rule_as_data(&it.event()?)) {
        return rule;
    }
    let initial = timeline.initial();
    let open = initial.rule_for(phrase, None, own);
    if open.name == initial.rule_for(phrase, Some(true), own).name {
        return open;
    }
    let truth = |premise| timeline.look_at(timeline.close(premise, until)?).truth();
    initial.rule_for(phrase, timeline.premises(judgment, until).take(2).find_map(truth), own)
}

/// The rule of a judgment, and the sugar that it came from.
pub fn rule_and_sugar<S: Judged>(scene: Scene<S>, judgment: Judgment) -> (Rule, Option<&'static str>) {
    let (timeline, until) = (scene.timeline, scene.moment.position);
    let claim = timeline.look_at(judgment.open).claim(1, &timeline.initial().names());
    let own = timeline.close(judgment, until).and_then(|close| timeline.look_at(close).truth());
    (rule_of(timeline, judgment, claim.phrase, until, own), claim.sugar)
}

const NOT_STARTED: &str = "this thread has not started";

fn title(current: Judgment) -> String {
    match current.thread {
        ThreadId::MAIN => "Derivation".to_owned(),
        thread => format!("Derivation of T{}", thread.0),
    }
}

pub fn listing<'a, S: Judged>(scene: Scene<'a, S>, options: &'a PaneOptions, size: Size) -> Listing<'a> {
    match current(scene) {
        Some(_) if options.on_paper => on_paper(scene, &options.folds, size).listing(options, size.width),
        Some(current) => outline::listing(scene, current, &options.folds, size, title(current)),
        None => Listing::note("Derivation", NOT_STARTED),
    }
}

/// The judgments around the current one.
pub fn on_paper<S: Judged>(scene: Scene<S>, folds: &Folds, size: Size) -> OnPaper {
    let Some(current) = current(scene) else { return OnPaper::note("Derivation on paper", NOT_STARTED) };
    let focus = focus::around(scene, current, folds, (size.width / 3).clamp(12, 60));
    let note = format!("A part of the derivation, {} above its root:", plural(focus.levels_below.into(), "level"));
    let legend = with_legend(Listing::of("", vec![]), scene, focus.names, size);
    OnPaper {
        title: format!("{} on paper", title(current)),
        derivation: focus.derivation,
        current: Some(current),
        above: Vec::from_iter((focus.levels_below > 0).then(|| Row::of(Role::Dim, note))),
        below: legend.rows(0..legend.len),
    }
}

/// A pane's rows, and under them what its names stand for.
pub fn with_legend<'a, S: Judged>(listing: Listing<'a>, scene: Scene<S>, names: S::Names, size: Size) -> Listing<'a> {
    /// Of environments, and of memories.
    const NAMES: usize = 60;
    let extent = Extent { names: NAMES, line: size.width, ..Extent::whole(None, (size.width / 3).max(20)) };
    let mut legend =
        scene.moment.state.legend(names, extent, &mut scene.timeline.budget().start(DERIVING)).unwrap_or_default();
    // The newest of each kind come first, since a pane may have room for few.
    legend
        .chunk_by_mut(|a, b| {
            a.text.starts_with(['σ', 'ρ', 'M', 'Γ', 'ψ']) && a.text.chars().next() == b.text.chars().next()
        })
        .for_each(<[_]>::reverse);
    let (len, Listing { title, anchor, row, .. }) = (listing.len, listing);
    let all = len + legend.len();
    let row = move |index: usize| match index.checked_sub(len) {
        None => row(index),
        Some(at) => Row::of(Role::Dim, if at == 0 { " where " } else { "       " })
            .with(Role::Dim, text::balanced(&legend[at].text, size.width.saturating_sub(7)))
            .aimed(legend[at].target.clone()),
    };
    Listing::new(title, all, row).anchored(anchor)
}
