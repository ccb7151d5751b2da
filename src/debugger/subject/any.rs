//! A session whose kind of subject is known only when the program runs.

use super::{LaneChange, Rearranged, Subject};
use crate::debugger::{Document, Session, SessionError};
use crate::view::Demand;
use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

/// A box around a `Session<S>` that can give it back as that type.
pub struct AnySession(Box<dyn Erased>);

/// The parts of [`Subject`] that name the subject's own type, behind a type that does not.
trait Erased: Any {
    fn session(&self) -> &Session<dyn Subject>;
    fn session_mut(&mut self) -> &mut Session<dyn Subject>;
    fn reloaded(&self, old: &Rc<Document>, new: &Rc<Document>) -> Result<AnySession, SessionError>;
    fn rearranged(&self, change: LaneChange) -> Result<Rearranged<AnySession>, SessionError>;
}

impl<S: Subject> Erased for Session<S> {
    fn session(&self) -> &Session<dyn Subject> {
        self
    }

    fn session_mut(&mut self) -> &mut Session<dyn Subject> {
        self
    }

    fn reloaded(&self, old: &Rc<Document>, new: &Rc<Document>) -> Result<AnySession, SessionError> {
        Ok(S::reloaded(self, old, new)?.into())
    }

    fn rearranged(&self, change: LaneChange) -> Result<Rearranged<AnySession>, SessionError> {
        Ok(match S::rearranged(self, change)? {
            Rearranged::Done(session) => Rearranged::Done(session.into()),
            Rearranged::Menu(menu) => Rearranged::Menu(menu),
        })
    }
}

impl<S: Subject> From<Session<S>> for AnySession {
    fn from(session: Session<S>) -> AnySession {
        AnySession(Box::new(session))
    }
}

impl Deref for AnySession {
    type Target = Session<dyn Subject>;

    fn deref(&self) -> &Self::Target {
        self.0.session()
    }
}

impl DerefMut for AnySession {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.0.session_mut()
    }
}

impl AnySession {
    /// The session, if it is about this kind of subject.
    pub fn about<S: Subject>(&self) -> Option<&Session<S>> {
        (self.0.as_ref() as &dyn Any).downcast_ref()
    }

    pub fn about_mut<S: Subject>(&mut self) -> Option<&mut Session<S>> {
        (self.0.as_mut() as &mut dyn Any).downcast_mut()
    }

    pub fn reloaded(&self, old: &Rc<Document>, new: &Rc<Document>) -> Result<AnySession, SessionError> {
        self.0.reloaded(old, new)
    }

    pub fn rearranged(&self, change: LaneChange) -> Result<Rearranged<AnySession>, SessionError> {
        self.0.rearranged(change)
    }

    /// The program of the focused lane.
    pub fn document(&self) -> Option<&Rc<Document>> {
        self.subject.document(self.focus)
    }

    /// Whether the nodes and names of all lanes are the same things.
    pub fn is_one_program(&self) -> bool {
        let is_one_text = self.documents().all(|it| self.document().is_some_and(|own| Rc::ptr_eq(it, own)));
        let mut programs = self.lanes.iter().filter_map(|lane| lane.program());
        match programs.next() {
            Some(first) if programs.clone().any(|other| other.rules.is_some()) || first.rules.is_some() => {
                programs.all(|other| other.has_nodes_of(first))
            }
            _ => is_one_text,
        }
    }

    /// The panes that some lane has, the most useful first, each with the most room that a lane needs.
    pub fn demands(&self) -> Vec<Demand> {
        let mut demands = self.lanes[0].demands().to_vec();
        for &demand in self.lanes.iter().flat_map(|lane| lane.demands()) {
            match demands.iter_mut().find(|it| it.pane == demand.pane) {
                Some(known) => known.rows = known.rows.max(demand.rows),
                None => demands.insert(demands.len().min(2), demand),
            }
        }
        demands.retain(|demand| self.subject.has_pane(demand.pane));
        demands
    }

    /// The programs of all lanes.
    pub fn documents(&self) -> impl Iterator<Item = &Rc<Document>> {
        (0..self.lanes.len()).filter_map(|lane| self.subject.document(lane))
    }
}
