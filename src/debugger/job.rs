//! The ways to move, and what a motion is made of while it is under way.

use super::goal::Goal;
use super::stops::Site;
use crate::machine::{Addr, Mark};
use crate::timeline::{Direction, Scan};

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
    /// Over the expression that starts here; backward, to the start of the one that has just ended.
    Over,
    /// To the end of the enclosing expression; backward, to its start.
    Finish,
    Continue,
    To(Site),
    Difference,
    Bookmark,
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
    },
    /// To a step of the focused lane.
    Reach(u64),
    /// To a position of the driver.
    Wind(u64),
    /// To what explains the focused lane's result.
    Cause,
    History {
        scan: Scan,
        cell: Addr,
        found: Vec<u64>,
    },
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
    /// The step that the job set out from, if it is looking for an origin.
    pub seeks_origin_from: Option<u64>,
    /// Whether the job is held up for want of a number to read.
    pub wants_input: bool,
}

/// What a motion has ended with, for the user to attend to.
pub enum Arrival {
    Question(Question),
    /// The steps that made a cell and wrote to it.
    History(Addr, Vec<u64>),
}

/// It is asked in place of a step.
pub struct Question {
    /// The step that gives the answer away.
    pub step: u64,
    pub prompt: String,
    pub(super) answer: String,
}
