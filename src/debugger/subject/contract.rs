//! What a session asks of its subject.

use crate::debugger::cursor::Alignment;
use crate::debugger::job::{Arrival, Landing};
use crate::debugger::{Document, Lane, Session, SessionError, Setup};
use crate::machine::InputError;
use crate::timeline::Budget;
use crate::view::{Pane, Target};
use std::rc::Rc;

/// The defaults are those of one lane that reads no input.
pub trait Subject: 'static {
    fn title(&self, focus: usize) -> Title;

    /// What sets a lane apart from the others, in words.
    fn lane_label(&self, lane: usize) -> String {
        self.title(lane).name
    }

    /// The program that a lane is about, which the user may edit.
    fn document(&self, lane: usize) -> Option<&Rc<Document>>;

    /// The commands for the footer, the most useful first.
    fn hints(&self) -> &'static [Hint];

    /// The session, at the same place, with one of its documents replaced.
    fn reloaded(session: &Session<Self>, old: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError>
    where
        Self: Sized;

    /// The session with other lanes side by side.
    fn rearranged(_session: &Session<Self>, change: LaneChange) -> Result<Rearranged<Session<Self>>, SessionError>
    where
        Self: Sized,
    {
        Err(match change {
            LaneChange::Alone => SessionError::OneLane,
            LaneChange::Compare(_) | LaneChange::Vary(_) => SessionError::NoSemantics,
        })
    }

    /// The run that Enter opens at a position, on a target or on none, if it opens one.
    fn example(&self, _position: u64, _target: Option<&Target>) -> Option<Result<Setup, SessionError>> {
        None
    }

    /// What to say when it is opened.
    fn remark(&self) -> Option<String> {
        None
    }

    /// The fewest columns in which a lane can be read.
    fn narrowest_lane(&self) -> u16 {
        30
    }

    /// Whether a pane that some lane has is shown. Lanes of different machines keep to those that all have.
    fn has_pane(&self, _pane: Pane) -> bool {
        true
    }

    /// A pane that shows best what sets the lanes apart.
    fn telling_pane(&self) -> Option<Pane> {
        None
    }

    /// Whether its two panes are read together, and so stand side by side where there is room.
    fn pairs_its_panes(&self) -> bool {
        false
    }

    /// Why it has no derivation, if it has none.
    fn without_derivation(&self) -> Option<&'static str> {
        None
    }

    /// What keeps the lanes at corresponding places. Without it they move step for step.
    fn alignment(&self) -> Option<&dyn Alignment> {
        None
    }

    fn alignment_mut(&mut self) -> Option<&mut dyn Alignment> {
        None
    }

    /// The position of the alignment that explains a lane's result, once its own work has found that.
    fn cause_of(&self, _lane: usize) -> Option<u64> {
        None
    }

    /// What to put to the user where a motion has taken the focused lane, before that step is shown.
    fn arrival(&self, _lane: &dyn Lane, _: &Landing) -> Option<Arrival> {
        None
    }

    /// Does a slice of its own work, once the lanes are recorded. Returns whether there was any.
    fn work(&mut self, _lanes: &[Box<dyn Lane>]) -> bool {
        false
    }

    /// Gives the lanes a number to read; `None` says that there is no more input.
    fn supply(&mut self, _word: Option<&str>, _lanes: &mut [Box<dyn Lane>], _: &Budget) -> Result<(), InputError> {
        Ok(())
    }

    /// The limits have been raised.
    fn set_budget(&mut self, _: &Budget) {}
}

pub struct Title {
    pub name: String,
    /// The last give way first where there is no room.
    pub details: Vec<String>,
}

/// A command's name, or those of a pair with a space between, and a word for what it does here.
pub type Hint = (&'static str, &'static str);

/// With the argument that the user gave, which may be empty.
#[derive(Clone, Copy)]
pub enum LaneChange<'a> {
    /// Put something beside the focused lane.
    Compare(&'a str),
    /// Change the focused lane.
    Vary(&'a str),
    /// Keep only the focused lane.
    Alone,
}

pub enum Rearranged<T> {
    Done(T),
    /// The user must choose first.
    Menu(Menu),
}

pub struct Menu {
    pub title: String,
    pub choices: Vec<Choice>,
    /// Whether a choice can only be compared with, and not switched to.
    pub adds_lane: bool,
}

pub struct Choice {
    pub label: String,
    pub remark: String,
    pub is_current: bool,
    /// The argument of a [`LaneChange`] that makes this choice.
    pub argument: String,
}
