//! One run with a position in it, behind an interface that does not mention its machine.

use super::Ended;
use super::cursor::{Cursor, TimelineCursor};
use super::goal::{Goal, Watched};
use crate::analysis::call_stack::{CallStack, OpenCall};
use crate::analysis::heap::Reach;
use crate::lang::Program;
use crate::machine::{EventDigest, Log, Machine, Mark, ThreadId};
use crate::prover::Run;
use crate::syntax::NodeId;
use crate::timeline::{Budget, Halt, Judgment, Moment, Task};
use crate::view::derivation::{Definition, Derivation, Extent, General, OnPaper};
use crate::view::{
    self, Demand, Endless, Folds, Listing, Mentions, Outcome, Pane, PaneOptions, Scene, Shown, Size, Spotlight, Wording,
};
use std::cell::OnceCell;
use std::rc::Rc;

/// Things that the search for garbage looks into before a step is shown, and in each slice after that.
const REACH_SLICE: usize = 4_000;

pub trait Lane {
    fn cursor(&self) -> &dyn Cursor;
    fn cursor_mut(&mut self) -> &mut dyn Cursor;
    fn seek(&mut self, position: u64);

    fn program(&self) -> Option<&Rc<Program>>;
    /// The panes that have something to show at the position.
    fn panes(&self) -> Vec<Pane>;
    /// The panes of the whole run.
    fn demands(&self) -> &[Demand];
    fn listing<'a>(&'a self, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a>;
    /// The derivation pane as a tree, if it can be one.
    fn on_paper(&self, folds: &Folds, size: Size) -> Option<OnPaper>;
    fn spotlight(&self) -> Spotlight;
    /// The step that led to the position.
    fn step(&self) -> Step;
    fn sentence(&self, wording: Wording) -> String;
    /// The sentence, as full as fits.
    fn sentence_in(&self, room: Size) -> String {
        Wording::fitted(room, |wording| self.sentence(wording))
    }
    /// What the names that were mentioned up to the position stand for.
    fn definitions(&self, mentions: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt>;
    /// The moment, if the machine is the CESK machine.
    fn machine_moment(&self) -> Option<&Moment<Machine>>;
    /// The moment, if the run is a definition's.
    fn prover_moment(&self) -> Option<&Moment<Run>>;
    /// The rules and the configuration, for a machine that is taught that way.
    fn configuration(&self, wording: Wording) -> Option<(String, String)>;
    fn general_rule(&self, judgment: Option<Judgment>) -> Option<General>;
    fn derivation(&self, extent: Extent) -> Result<Derivation, Halt>;

    /// How the run ends, once that has been recorded.
    fn ended(&self, width: Option<usize>) -> Option<Ended>;
    /// Why the run never ends, once that is known.
    fn endless(&self) -> Option<Endless>;
    /// The digest of events as far as the run has been recorded.
    fn event_digest(&self) -> Option<&EventDigest>;

    fn mark(&self) -> Option<Mark>;
    fn judgment(&self) -> Option<Judgment>;
    /// The last judgment at a depth that had opened by a position.
    fn judgment_at(&self, position: u64, thread: ThreadId, depth: u32) -> Option<Judgment>;

    /// Replays from the start for as long as `see` says so, without moving. It is given each step's position,
    /// expression, and whether it is a rule step.
    fn replay(&self, task: Task, see: &mut dyn FnMut(u64, Option<NodeId>, bool) -> bool) -> Result<(), Halt>;
    /// Moves forward without recording: up to `unseen` steps at once, and then one more. Returns whether it moved.
    fn advance(&mut self, log: &Log, unseen: u64) -> bool;
    fn is_at_rule_step(&self) -> bool {
        self.cursor().position() == 0 || self.meets(&Goal::RuleStep, 0)
    }
    /// The [status](Ended::status) of the run, if it ends at the position. A value is abbreviated, and is a limit if it cannot be
    /// printed whole.
    fn outcome_here(&self) -> Option<Outcome>;
    fn extra_cost(&self) -> u64;
    /// Whether the step that led here meets a goal.
    fn meets(&self, goal: &Goal, lane: usize) -> bool;

    /// The scene as the CESK machine's, in the thread that is viewed.
    fn scene(&self) -> Option<Scene<'_, Machine>>;
    fn view_thread(&mut self, thread: ThreadId);

    /// Makes the panes show the call that is so many below the newest, until the next move.
    fn choose_call(&mut self, index: usize);

    /// The CESK machine with the names of the chosen call.
    fn in_chosen_call(&self) -> Option<Machine>;
    /// Goes on with the search for garbage. Returns whether there was any left to do.
    fn tidy(&mut self) -> bool;
}

pub struct Step {
    pub rule: &'static str,
    pub node: Option<NodeId>,
    pub is_rule_step: bool,
}

pub struct LaneOf<S: Shown> {
    cursor: TimelineCursor<S>,
    /// The moment as another thread than the running one sees it.
    viewed: Option<Moment<S>>,
    /// The call that the user has chosen, with its index, unless it is the newest.
    chosen: Option<(usize, OpenCall)>,
    demands: OnceCell<Vec<Demand>>,
    reach: OnceCell<Option<Reach>>,
    /// A search of a large heap at an earlier position. Freeing it all at once would hold up the step.
    stale: Option<Reach>,
    canonical: fn(&S) -> Option<String>,
}

impl<S: Shown> LaneOf<S> {
    pub fn new(initial: S, log: &Log, budget: &Budget) -> LaneOf<S> {
        LaneOf {
            cursor: TimelineCursor::new(initial, log, budget),
            viewed: None,
            chosen: None,
            demands: OnceCell::new(),
            reach: OnceCell::new(),
            stale: None,
            canonical: |_| None,
        }
    }

    pub(super) fn comparing_by(mut self, canonical: fn(&S) -> Option<String>, has_others: bool) -> LaneOf<S> {
        self.cursor.timeline.keeps_conduct = has_others;
        LaneOf { canonical, ..self }
    }

    fn own_scene(&self, with_reach: bool) -> Scene<'_, S> {
        let start = || {
            let mut reach = Reach::new(self.cursor.moment.state.as_machine()?);
            reach.advance(REACH_SLICE);
            Some(reach)
        };
        let reach = if with_reach { self.reach.get_or_init(start).as_ref() } else { None };
        let moment = self.viewed.as_ref().unwrap_or(&self.cursor.moment);
        Scene { timeline: &self.cursor.timeline, moment, reach, chosen: self.chosen.as_ref().map(|(_, call)| call) }
    }
}

impl<S: Shown> Lane for LaneOf<S> {
    fn cursor(&self) -> &dyn Cursor {
        &self.cursor
    }

    fn cursor_mut(&mut self) -> &mut dyn Cursor {
        &mut self.cursor
    }

    fn seek(&mut self, position: u64) {
        self.cursor.seek(position);
        self.viewed = None;
        self.chosen = None;
        if let Some(large) = self.reach.take().flatten().filter(|it| it.found_count() > 8 * REACH_SLICE) {
            self.stale = Some(large);
        }
    }

    fn program(&self) -> Option<&Rc<Program>> {
        self.cursor.moment.state.program()
    }

    fn panes(&self) -> Vec<Pane> {
        self.cursor.moment.state.panes()
    }

    fn listing<'a>(&'a self, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a> {
        match self.program() {
            Some(program) if pane == Pane::Code && program.defined.is_none() => {
                view::code::listing(program, self.spotlight(), &options.code, size)
            }
            _ => S::listing(self.own_scene(matches!(pane, Pane::Store | Pane::Heap)), pane, options, size),
        }
    }

    fn on_paper(&self, folds: &Folds, size: Size) -> Option<OnPaper> {
        S::on_paper(self.own_scene(false), folds, size)
    }

    fn demands(&self) -> &[Demand] {
        self.demands.get_or_init(|| S::demands(&self.cursor.timeline))
    }

    fn sentence(&self, wording: Wording) -> String {
        S::sentence(&self.cursor.moment, wording)
    }

    fn definitions(&self, mentions: &Mentions, extent: Extent) -> Result<Vec<Definition>, Halt> {
        S::definitions(self.own_scene(false), mentions, extent)
    }

    fn spotlight(&self) -> Spotlight {
        match self.chosen.as_ref().zip(self.program()) {
            Some(((_, call), program)) => {
                Spotlight { control: Some(program.tree.statement_span(call.node)), ..Spotlight::default() }
            }
            None => S::spotlight(self.own_scene(false).moment),
        }
    }

    fn step(&self) -> Step {
        let (moment, event) = (&self.cursor.moment, self.cursor.moment.event());
        Step {
            rule: event.map_or("", |event| moment.state.rule(&event)),
            node: event.and_then(|event| moment.state.node(&event)),
            is_rule_step: event.is_none_or(|event| moment.state.is_rule_step(&event)),
        }
    }

    fn configuration(&self, wording: Wording) -> Option<(String, String)> {
        S::configuration(&self.cursor.moment, wording)
    }

    fn general_rule(&self, judgment: Option<Judgment>) -> Option<General> {
        S::general_rule(self.own_scene(false), judgment)
    }

    fn derivation(&self, extent: Extent) -> Result<Derivation, Halt> {
        S::derivation(&self.cursor.timeline, extent)
    }

    fn ended(&self, width: Option<usize>) -> Option<Ended> {
        let timeline = &self.cursor.timeline;
        let limit = timeline.status().limit();
        Some(
            Ended::of(timeline.frontier(), timeline.len(), limit, width, self.canonical)?
                .with_proof(timeline.proof(), limit),
        )
    }

    fn endless(&self) -> Option<Endless> {
        self.cursor.timeline.proof().map(|proof| Endless { repeat: proof.repeat, subject: proof.state.repeated() })
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        self.cursor.timeline.frontier().event_digest()
    }

    fn mark(&self) -> Option<Mark> {
        self.own_scene(false).moment.state.mark()
    }

    fn judgment(&self) -> Option<Judgment> {
        S::judgment(self.own_scene(false))
    }

    fn judgment_at(&self, position: u64, thread: ThreadId, depth: u32) -> Option<Judgment> {
        self.cursor.timeline.judgment_at(position, thread, depth)
    }

    fn replay(&self, task: Task, see: &mut dyn FnMut(u64, Option<NodeId>, bool) -> bool) -> Result<(), Halt> {
        self.cursor
            .timeline
            .replay(task, |position, state, event| see(position, state.node(event), state.is_rule_step(event)))
    }

    fn advance(&mut self, log: &Log, unseen: u64) -> bool {
        let moment = &mut self.cursor.moment;
        let skipped = moment.state.advance(log, unseen);
        moment.position += skipped;
        let before = moment.state.clone();
        let Some(event) = moment.state.step(log) else { return skipped > 0 };
        (moment.position, moment.last) = (moment.position + 1, Some((before, event)));
        true
    }

    fn outcome_here(&self) -> Option<Outcome> {
        let state = &self.cursor.moment.state;
        let brief = state.outcome(Some(200))?;
        // A number has a limit of its own, and finding all its digits takes long.
        let may_be_too_large = brief.kind() != "number" && brief.brief().contains('…');
        if may_be_too_large && let Some(limit @ Outcome::Limit { .. }) = state.outcome(None) {
            return Some(limit);
        }
        Some(state.verdict().iter().fold(brief, |outcome, claim| claim.status(outcome)))
    }

    fn extra_cost(&self) -> u64 {
        self.cursor.moment.state.extra_cost()
    }

    fn meets(&self, goal: &Goal, lane: usize) -> bool {
        self.cursor.moment.event().is_some_and(|event| self.cursor.moment.state.meets(&event, goal, lane))
    }

    fn scene(&self) -> Option<Scene<'_, Machine>> {
        (self as &dyn std::any::Any).downcast_ref::<LaneOf<Machine>>().map(|lane| lane.own_scene(true))
    }

    fn machine_moment(&self) -> Option<&Moment<Machine>> {
        (self as &dyn std::any::Any).downcast_ref::<LaneOf<Machine>>().map(|lane| lane.own_scene(false).moment)
    }

    fn prover_moment(&self) -> Option<&Moment<Run>> {
        let moment = &(self as &dyn std::any::Any).downcast_ref::<LaneOf<Run>>()?.cursor.moment;
        moment.state.setting.program.defined.is_some().then_some(moment)
    }

    fn view_thread(&mut self, thread: ThreadId) {
        let Some(lane) = (self as &mut dyn std::any::Any).downcast_mut::<LaneOf<Machine>>() else { return };
        lane.chosen = None;
        let Moment { position, state, .. } = &lane.cursor.moment;
        lane.viewed = (thread != state.thread().id).then(|| Moment {
            position: *position,
            state: state.in_thread(thread),
            last: None,
        });
    }

    fn choose_call(&mut self, index: usize) {
        if self.chosen.as_ref().map_or(0, |(chosen, _)| *chosen) == index {
            return;
        }
        let call = |scene: Scene<Machine>| CallStack::new(scene.timeline, scene.moment, index + 1).call(index);
        self.chosen = self.scene().and_then(call).map(|call| (index, call)).filter(|(index, _)| *index > 0);
    }

    fn in_chosen_call(&self) -> Option<Machine> {
        let machine = &self.machine_moment()?.state;
        Some(machine.in_env(self.chosen.as_ref().map_or(&machine.thread().env, |(_, call)| &call.env)))
    }

    fn tidy(&mut self) -> bool {
        if self.stale.is_some() {
            self.stale.take_if(|stale| !stale.dismantle(8 * REACH_SLICE));
            return true;
        }
        let unfinished = self.reach.get_mut().and_then(Option::as_mut).filter(|reach| !reach.is_done());
        unfinished.map(|reach| reach.advance(REACH_SLICE)).is_some()
    }
}
