//! Where things came from: the step that made a binding, wrote a cell or built a value, and the same place in
//! another run.

use super::compare::counterpart;
use super::goal::Goal;
use super::motion::Job;
use super::notes::Move;
use super::{Bookmark, Session, Setup};
use crate::analysis::heap::{Content, Thing};
use crate::machine::{Addr, Machine, Value};
use crate::timeline::{Direction, Halt, Scan};
use crate::view::Target;

/// How far into a run a position is carried over to another run of the program.
const CARRIED_STEPS: u64 = 5_000_000;

impl Session {
    /// The first step of the focused lane whose state passes a test that, once passed, stays passed.
    fn first_step(&self, passes: impl Fn(&Machine) -> bool) -> Option<u64> {
        self.lane().scene()?.timeline.first_where(passes)
    }

    fn allocation(&self, cell: Addr) -> Option<u64> {
        self.first_step(|machine| machine.store().next() > cell)
    }

    /// Goes to the step that put the target where it is.
    pub fn go_to_origin(&mut self, target: &Target) -> Result<(), String> {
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
            Target::Judgment(judgment) => Some(Job::Close {
                after: judgment.open,
                bound: crate::machine::Mark::close(judgment.thread, judgment.depth),
            }),
            _ => None,
        };
        let job = job.ok_or("select a binding, a cell or a value first")?;
        self.remember_place();
        self.begin(job);
        self.seeks_origin_from = Some(self.position());
        Ok(())
    }

    /// Starts a search for every write to a cell. The result arrives in `history`.
    pub fn find_history(&mut self, cell: Addr) -> Result<(), String> {
        let made = self.allocation(cell).ok_or("there is no such cell")?;
        self.begin(Job::History { scan: Scan::new(Direction::Forward, made), cell, found: vec![made] });
        Ok(())
    }

    /// A session on the focused lane's program under other semantics, at the corresponding position.
    pub fn rerun(&self, setups: Vec<Setup>, focus: usize) -> Result<Session, String> {
        let mut session = self.with_setups(setups)?;
        let (Some(old), position) = (self.setup(), self.position()) else { return Ok(session) };
        let same_run = |it: &Setup| std::rc::Rc::ptr_eq(&it.document, &old.document) && it.semantics == old.semantics;
        let kept = session.setups.iter().position(same_run);
        session.focus = kept.unwrap_or(focus);
        let carry = |from: &Setup, step: u64| {
            if step > CARRIED_STEPS {
                return Ok::<_, Halt>(step);
            }
            let found = counterpart(from, &session.setups[session.focus], step, &self.log, &self.budget)?;
            Ok(found.map_or(step, |it| it.step))
        };
        let step = if kept.is_some() {
            position
        } else if position <= CARRIED_STEPS {
            carry(old, position)?
        } else {
            0
        };
        let mut moves = Vec::new();
        let lane = |old: usize| {
            session.setups.iter().position(|it| {
                std::rc::Rc::ptr_eq(&it.document, &self.setups[old].document)
                    && it.semantics == self.setups[old].semantics
            })
        };
        for Bookmark { lane: old, step: from, note } in &self.bookmarks {
            let (lane, step) = match lane(*old) {
                Some(lane) => (lane, *from),
                None => (session.focus, carry(&self.setups[*old], *from)?),
            };
            moves.push(Move { from: *from, to: Bookmark { lane, step, note: note.clone() }, is_exact: true });
        }
        session.go_to(step);
        session.move_notes(moves);
        Ok(session)
    }
}
