//! The ways to move, and what a motion is made of while it is under way.

use super::breakpoint::Site;
use super::goal::Goal;
use super::{Lane, Note};
use crate::machine::{Addr, Mark};
use crate::syntax::{NodeId, Span};
use crate::timeline::{Direction, Scan};
use crate::view::Expected;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grain {
    /// The steps at which a teacher would stop
    #[default]
    Rule,
    /// Every transition
    Machine,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Motion {
    Step,
    /// Over the expression or the statement that starts here; backward, to the start of the one that has just ended.
    Over,
    /// To the next line of the chosen call, over any other call; backward, to the last one.
    Line,
    /// To where the chosen call returns.
    FinishCall,
    /// To the end of the enclosing expression; backward, to its start.
    Finish,
    Continue,
    To(Site),
    Difference,
    Note,
    Edge,
}

pub(super) enum Job {
    /// A search of all lanes together, or of the focused one if they are unlocked.
    Search {
        scan: Scan,
        goal: Goal,
    },
    /// A search of the focused lane. If it finds nothing, it goes to the step `otherwise`.
    InLane {
        scan: Scan,
        goal: Goal,
        otherwise: u64,
    },
    /// To the next mark of the focused lane that is within a bound.
    Close {
        after: u64,
        bound: Mark,
        /// Whether it goes on to the next statement, if a statement ends there.
        goes_on: bool,
    },
    /// To where another job leads, unless a step on the way meets a goal.
    Guarded {
        scan: Scan,
        goal: Goal,
        end: Box<Job>,
    },
    /// To a step of the focused lane.
    Reach(u64),
    /// To a position of the driver.
    Wind(u64),
    /// To what explains the focused lane's result.
    Cause,
    History {
        scan: Scan,
        history: History,
    },
}

/// What is left of a job after a slice.
pub(super) enum Rest {
    Nothing,
    Job(Job),
    AfterInput(Job),
}

pub(super) struct Repeat {
    pub motion: Motion,
    pub direction: Direction,
    pub times: u64,
    /// Where the last one set out from. One that gets nowhere ends the series.
    pub from: u64,
}

pub(super) struct Underway {
    pub job: Job,
    /// The motion to make again when the job is done.
    pub repeat: Option<Repeat>,
    pub errand: Option<Errand>,
    /// Whether the job is held up for want of a number to read.
    pub wants_input: bool,
}

/// What is left to do or to say when a motion has arrived.
pub(super) enum Errand {
    /// It set out from this step to find an origin.
    Origin { from: u64 },
    /// It moves within a call, and may get to where that returns.
    InCall {
        /// The call in words, unless it is the top level.
        label: Option<String>,
        end: Mark,
        /// The step that it set out from, if it goes to the next line.
        line_from: Option<u64>,
    },
}

impl Job {
    /// To where the judgments within a bound have closed.
    pub fn close(after: u64, bound: Mark) -> Job {
        Job::Close { after, bound, goes_on: false }
    }
}

/// What a motion has ended with, for the user to attend to.
pub enum Arrival {
    Question(Question),
    /// A practice has ended.
    Score,
    History(History),
}

pub struct History {
    pub cell: Addr,
    /// The name or the path by which the user knows the cell.
    pub name: String,
    /// The steps that made it and wrote to it.
    pub steps: Vec<u64>,
}

/// Where a motion has taken the focused lane.
pub struct Landing<'a> {
    /// The step that it left.
    pub from: u64,
    /// The note there, with its lane, if it is a question that is due.
    pub note: Option<(&'a Note, &'a dyn Lane)>,
    pub notes: &'a [Note],
}

/// Its steps are those of its lane.
#[derive(Clone)]
pub struct Question {
    pub(super) topic: Topic,
    pub prompt: String,
    pub answer: Expected,
    /// The code that it is about, unless that is the whole program.
    pub about: Option<Span>,
    pub lane: usize,
    /// The step that is on the screen meanwhile.
    pub asked_at: u64,
    /// The step that gives the answer.
    pub step: u64,
    /// The step that the run goes on to, once it is answered.
    pub then: u64,
    /// Whether the answer is in the state already, so that only the code may be shown meanwhile.
    pub veils: bool,
}

/// What a question is about, so that a loop does not put the same one again and again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Topic {
    /// A call or a name.
    Place(NodeId),
    /// What the write at this step has done.
    Write(u64),
    /// The value that a motion would end with.
    Outcome,
    Note,
}

impl Question {
    pub(super) fn is_of_note(&self, lane: usize, step: u64) -> bool {
        (self.topic, self.lane, self.asked_at) == (Topic::Note, lane, step)
    }
}
