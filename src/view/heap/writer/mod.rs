//! Writes the lines of the boxes. A value is written in place, or else it is a link to another box.
//!
//! `frames.rs` has the boxes of calls, and `things.rs` those of records, objects, boxes and lists.

mod frames;
mod things;

use super::brief::Brief;
use super::gather::{Gathered, environment_of};
use super::hindsight::VALUE_WIDTH;
use super::item::{ItemId, Line, Link, is_boxed, is_null};
use crate::analysis::heap::{Content, Thing};
use crate::machine::{Addr, Env, Machine, Value};
use crate::timeline::Moment;
use crate::view::{Notation, Spelling};

/// The most columns for a name, and for a title.
const NAME_WIDTH: usize = 16;
const TITLE_WIDTH: usize = 24;

pub struct Writer<'a> {
    moment: &'a Moment<Machine>,
    brief: Brief<'a>,
    gathered: &'a Gathered<'a>,
    notation: Notation<'a>,
    /// The variables' cells that have boxes of their own.
    shared: Vec<Addr>,
}

impl<'a> Writer<'a> {
    pub fn new(moment: &'a Moment<Machine>, brief: Brief<'a>, gathered: &'a Gathered, shared: Vec<Addr>) -> Writer<'a> {
        Writer { moment, brief, gathered, notation: Notation::spelled(&moment.state, Spelling::Plain), shared }
    }

    /// The box that a thing has, or would have if it were drawn.
    pub fn id_of(&self, thing: &Thing) -> ItemId {
        match thing {
            Thing::Env(env) => {
                self.gathered.frame_of.get(&env.id()).map_or(ItemId::Frame(env.id()), |&it| self.frame_id(it))
            }
            _ if self.gathered.folds.contains_key(&thing.id()) => ItemId::Fold(thing.id()),
            _ => ItemId::Thing(thing.id()),
        }
    }

    fn cell(&self, cell: Addr) -> Line {
        let machine = &self.moment.state;
        let is_changed = self.moment.last.as_ref().is_some_and(|(before, event)| {
            cell >= before.store().next() || event.written(machine).any(|it| it == cell)
        });
        let line = self.holding(&machine.store()[cell]);
        let (mut hindsight, owner) = (self.brief.knowledge.hindsight.borrow_mut(), machine.store().owner(cell));
        hindsight.learn(machine, cell);
        Line { is_changed, room: hindsight.width(owner), is_slot: hindsight.is_slot(owner), ..line }
    }

    /// A line with a value in place, or with a pointer to its box.
    fn holding(&self, value: &Value) -> Line {
        let in_place = || self.notation.argument(value, VALUE_WIDTH);
        let thing = match Content::of(value) {
            Content::Pointer(thing) if is_boxed(&self.moment.state, value) => thing,
            _ => {
                let link = environment_of(value).and_then(|(_, env)| self.link_to_call(env));
                return Line {
                    value: in_place(),
                    link,
                    is_null: is_null(&self.moment.state, value),
                    ..Line::default()
                };
            }
        };
        // The tail of a list has no box of its own, and reads well enough as a value.
        if matches!(value, Value::Cons(_)) && !self.gathered.known.contains(&thing.id()) {
            return Line { value: in_place(), ..Line::default() };
        }
        let name = match value {
            Value::Object(object) => format!("#{}", self.moment.state.census().object_number(object)),
            _ => self.notation.argument(value, NAME_WIDTH),
        };
        Line { link: Some(Link { to: self.id_of(&thing), thing, name }), is_slot: true, ..Line::default() }
    }

    /// A closure that keeps only the top level needs no arrow.
    fn link_to_call(&self, env: &Env) -> Option<Link> {
        let thing = Thing::Env(env.clone());
        let to = self.id_of(&thing);
        if env.is_empty() || to == ItemId::TopLevel {
            return None;
        }
        let frame = self.gathered.frame_of.get(&env.id());
        Some(Link { to, thing, name: frame.map_or_else(|| self.notation.env_name(env), |&it| self.frame_title(it)) })
    }
}
