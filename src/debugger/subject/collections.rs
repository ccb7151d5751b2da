//! Collections of one memory picture, side by side.

use super::{AnySession, Hint, LaneChange, Rearranged, Subject, Title};
use crate::analysis::collect::{Collection, Collector, Picture};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Lane, Session, SessionError};
use crate::machine::Log;
use crate::timeline::{Budget, Limits};
use crate::view::collection::picture_of;
use clap::ValueEnum;
use std::rc::Rc;

#[derive(Clone)]
pub struct Collections {
    pub name: String,
    pub picture: Rc<Picture>,
    /// One for each lane.
    pub collectors: Vec<Collector>,
}

impl Collections {
    pub fn session(self, budget: &Budget) -> Session<Collections> {
        // A collection always ends, and its steps are not the program's.
        let budget = &budget.with_limits(Limits { steps: u64::MAX, ..budget.limits() });
        let lane = |&collector: &Collector| -> Box<dyn Lane> {
            Box::new(LaneOf::new(Collection::new(self.picture.clone(), collector), &Log::default(), budget))
        };
        let lanes = self.collectors.iter().map(lane).collect();
        Session::new(self, lanes, budget)
    }

    /// Of the heap at another session's position, by the collector of this name, or by `all`.
    pub fn of_heap(session: &AnySession, collector: &str) -> Result<AnySession, SessionError> {
        let machine = session.machine().ok_or(SessionError::NoHeap)?;
        let collectors = match collector {
            "" => vec![Collector::Copying],
            "all" => Collector::ALL.to_vec(),
            name => vec![Collector::from_str(name, true).map_err(|_| SessionError::UnknownCollector)?],
        };
        let name = format!("{} at step {}", session.subject.title(session.focus).name, session.position());
        let picture = Rc::new(picture_of(machine, &session.budget)?);
        Ok(Collections { name, picture, collectors }.session(&session.budget).into())
    }
}

impl Subject for Collections {
    fn title(&self, _: usize) -> Title {
        let what = if let [only] = self.collectors[..] { only.title() } else { "garbage collection" };
        Title { name: self.name.clone(), details: vec![what.to_owned()] }
    }

    fn lane_label(&self, lane: usize) -> String {
        self.collectors[lane].title().to_owned()
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        None
    }

    fn hints(&self) -> &'static [Hint] {
        &[("play", "play"), ("semantics", "collector"), ("compare", "side by side")]
    }

    /// A picture stays as it was taken.
    fn reloaded(session: &Session<Self>, _: &Rc<Document>, _: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        Ok(session.subject.clone().session(&session.budget))
    }

    fn rearranged(session: &Session<Self>, change: LaneChange) -> Result<Rearranged<Session<Self>>, SessionError> {
        let own = session.subject.collectors[session.focus];
        let collectors = match change {
            LaneChange::Compare("") if session.lanes.len() == 1 => Collector::ALL.to_vec(),
            LaneChange::Compare("") | LaneChange::Alone => vec![own],
            LaneChange::Vary("") => vec![Collector::ALL[(own as usize + 1) % Collector::ALL.len()]],
            LaneChange::Compare(_) | LaneChange::Vary(_) => return Err(SessionError::NoCollectorModes),
        };
        Ok(Rearranged::Done(Collections { collectors, ..session.subject.clone() }.session(&session.budget)))
    }

    fn narrowest_lane(&self) -> u16 {
        26
    }

    fn without_derivation(&self) -> Option<&'static str> {
        Some("a collection has no derivation; `stepscope gc --report` prints it")
    }
}
