//! Where things came from: the step that made a binding, wrote a cell or built a value.

use super::Runs;
use crate::analysis::heap::{Content, Thing};
use crate::debugger::goal::Goal;
use crate::debugger::job::{History, Job};
use crate::debugger::{QueryError, Session};
use crate::machine::{Addr, Machine, Value};
use crate::timeline::{Direction, Scan};
use crate::view::Target;

impl Session<Runs> {
    /// The first step of the focused lane whose state passes a test that, once passed, stays passed.
    fn first_step(&self, passes: impl Fn(&Machine) -> bool) -> Option<u64> {
        self.lane().scene()?.timeline.first_where(passes)
    }

    fn allocation(&self, cell: Addr) -> Option<u64> {
        self.first_step(|machine| machine.store().next() > cell)
    }

    /// Goes to the step that put the target where it is.
    pub fn go_to_origin(&mut self, target: &Target) -> Result<(), QueryError> {
        let backward = Scan::new(Direction::Backward, self.position());
        let of_thing = |thing: &Thing| match thing {
            Thing::Env(env) => self.first_step(|machine| machine.newest_env() >= env.id()).map(Job::Reach),
            Thing::Cell(cell) => {
                Some(Job::InLane { scan: backward, goal: Goal::Write(*cell), otherwise: self.allocation(*cell)? })
            }
            Thing::Value(Value::Record(_, first)) => self.allocation(*first).map(Job::Reach),
            Thing::Value(Value::Object(object)) => {
                self.first_step(|machine| machine.newest_object() >= object.id).map(Job::Reach)
            }
            Thing::Value(Value::Variant(variant)) => {
                self.first_step(|machine| machine.newest_object() >= variant.id).map(Job::Reach)
            }
            Thing::Value(value) => {
                let (env, id) = (value.closure().map(|(_, env)| env.id()).unwrap_or_default(), thing.id());
                let earliest = self.first_step(|machine| machine.newest_env() >= env)?;
                Some(Job::InLane {
                    scan: Scan::new(Direction::Backward, self.position() + 1),
                    goal: Goal::Making(id),
                    otherwise: earliest,
                })
            }
            Thing::Roots => None,
        };
        let job = match target {
            Target::Binding { cell: Some(cell), .. } | Target::Cell(cell) => of_thing(&Thing::Cell(*cell)),
            Target::Binding { binding, .. } => {
                self.first_step(|machine| machine.newest_env() >= binding.env).map(Job::Reach)
            }
            Target::Env(env) => of_thing(&Thing::Env(env.clone())),
            Target::Thing(thing) => of_thing(thing),
            Target::Value(value) => Content::of(value).target().and_then(of_thing),
            Target::Printed(line) => self.first_step(|machine| machine.output().len() > *line).map(Job::Reach),
            Target::Frame(height) => self.machine().and_then(|machine| {
                let thread = machine.thread();
                Some(Job::Reach(
                    self.lane().judgment_at(self.position(), thread.id, thread.continuation[*height].depth)?.open,
                ))
            }),
            _ => None,
        };
        self.seek_origin(job.ok_or(QueryError::NoOrigin)?);
        Ok(())
    }

    /// Starts a search for every write to a cell. The result comes as the session's arrival.
    pub fn find_history(&mut self, cell: Addr, name: String) -> Result<(), QueryError> {
        let made = self.allocation(cell).ok_or(QueryError::NoSuchCell)?;
        self.begin(Job::History {
            scan: Scan::new(Direction::Forward, made),
            history: History { cell, name, steps: vec![made] },
        });
        Ok(())
    }
}
