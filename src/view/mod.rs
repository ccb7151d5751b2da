//! Turns states into plain rows, in the course's notation.
//!
//! A [`Row`] is some pieces of text, each with a [`Role`]. A machine that is [`Shown`] gives the rows of its panes, and only
//! those that are asked for. Panes and exports share them, and nothing here knows the terminal.

pub mod card;
pub mod code;
pub mod collection;
pub mod definition;
mod demand;
pub mod denotation;
pub mod derivation;
mod folds;
pub mod heap;
pub mod hoare;
pub mod lambda;
pub mod names;
mod notation;
mod outcome;
mod pane;
mod row;
pub mod run;
pub mod terms;
pub mod text;
mod typing;
pub mod unread;
mod verdict;
mod wording;
pub mod work;

pub use definition::type_warning;
pub use demand::Demand;
pub use folds::Folds;
pub use notation::{Expected, Mentions, Notation, Spelling, expression, with_hole};
pub use outcome::{Afterword, Endless, Outcome};
pub use pane::{Pane, PaneOptions};
pub use row::{Listing, Piece, Role, Row, Size, Target};
pub use verdict::Verdict;
pub use wording::Wording;

use crate::analysis::call_stack::OpenCall;
use crate::analysis::heap::Reach;
use crate::lang::Program;
use crate::machine::{Event, EventDigest, Machine, Stepper, ThreadId};
use crate::syntax::{NodeId, Span};
use crate::timeline::{Halt, Judgment, Moment, Timeline};
use derivation::{Definition, Derivation, Extent};
use std::rc::Rc;

/// A machine that the debugger can show.
pub trait Shown: Stepper {
    /// The program in the code pane, if it has one.
    fn program(&self) -> Option<&Rc<Program>> {
        None
    }

    /// The panes that have something to show, the most useful first.
    fn panes(&self) -> Vec<Pane>;

    /// Every pane that the run will have, in the same order, with the room that it will need.
    fn demands(timeline: &Timeline<Self>) -> Vec<Demand> {
        timeline.initial().panes().into_iter().map(Demand::usual).collect()
    }

    /// Any pane but the code.
    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, options: &'a PaneOptions, size: Size) -> Listing<'a>;

    /// The derivation pane as a tree, if it can be one.
    fn on_paper(_scene: Scene<Self>, _folds: &Folds, _size: Size) -> Option<derivation::OnPaper> {
        None
    }

    /// One plain sentence on the step that led here. Code in it stands in backticks.
    fn sentence(moment: &Moment<Self>, wording: Wording) -> String;

    /// What the names in sentences and configurations stand for.
    fn definitions(_scene: Scene<Self>, _mentions: &Mentions, _extent: Extent) -> Result<Vec<Definition>, Halt> {
        Ok(vec![])
    }

    /// The name of the rule that made a step, given the state after it.
    fn rule(&self, event: &Self::Event) -> &'static str;

    /// Whether a step uses a rule with such a name.
    fn uses_rule(&self, event: &Self::Event, is_it: &dyn Fn(&str) -> bool) -> bool {
        is_it(self.rule(event))
    }

    /// Whether a teacher would stop at a step.
    fn is_rule_step(&self, _event: &Self::Event) -> bool {
        true
    }

    /// The expression that a step acted on.
    fn node(&self, _event: &Self::Event) -> Option<NodeId> {
        None
    }

    /// The expression that starts in this state, where a breakpoint on it would stop.
    fn starting(&self, event: &Self::Event) -> Option<NodeId> {
        self.node(event)
    }

    fn spotlight(_moment: &Moment<Self>) -> Spotlight {
        Spotlight::default()
    }

    /// How the run ended, if it has. A value is abbreviated to `width`, or else whole.
    fn outcome(&self, width: Option<usize>) -> Option<Outcome>;

    /// On what the text claims, once there is no step left or a limit has been met.
    fn verdict(&self) -> Option<Verdict> {
        None
    }

    fn afterword(&self) -> Afterword {
        Afterword::default()
    }

    /// What starts in this state, if it is the one with which a run was proved endless.
    fn repeated(&self) -> String {
        "the judgment".to_owned()
    }

    /// The judgment that a moment is in.
    fn judgment(_scene: Scene<Self>) -> Option<Judgment> {
        None
    }

    fn derivation(_timeline: &Timeline<Self>, _extent: Extent) -> Result<Derivation, Halt> {
        Ok(Derivation::default())
    }

    /// The premises and conclusion of the general rule behind a judgment, or else behind the last step.
    fn general_rule(_scene: Scene<Self>, _judgment: Option<Judgment>) -> Option<derivation::General> {
        None
    }

    /// For a machine that is taught as a sequence of configurations: the rules of the last step, and the whole
    /// state on one line, which is the wording's subject.
    fn configuration(_moment: &Moment<Self>, _wording: Wording) -> Option<(String, String)> {
        None
    }

    fn event_digest(&self) -> Option<&EventDigest> {
        None
    }

    /// This state and event as the CESK machine's, for what only it can do: watches, origins, probes, the heap.
    fn as_machine(&self) -> Option<&Machine> {
        None
    }

    fn as_machine_event(_event: &Self::Event) -> Option<Event> {
        None
    }
}

/// A moment of a run, with all that can be known there.
pub struct Scene<'a, S: Stepper> {
    pub timeline: &'a Timeline<S>,
    pub moment: &'a Moment<S>,
    /// The search for what is alive, as far as it has got.
    pub reach: Option<&'a Reach>,
    /// The call that the user is looking at, unless it is the newest.
    pub chosen: Option<&'a OpenCall>,
}

impl<S: Stepper> Clone for Scene<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Stepper> Copy for Scene<'_, S> {}

/// What stands out in the code.
#[derive(Clone, Debug, Default)]
pub struct Spotlight {
    pub control: Option<Span>,
    pub is_stuck: bool,
    /// The binder of a name being read, or the other place of a type error.
    pub related: Option<Span>,
    pub threads: Vec<(ThreadId, Span)>,
    pub insert: Option<Insert>,
}

/// Text that is shown between two lines of the code.
#[derive(Clone, Debug)]
pub struct Insert {
    pub text: String,
    /// It goes below the row of this offset, or else above it.
    pub offset: u32,
    pub is_below: bool,
}
