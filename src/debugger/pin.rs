//! A pin is an expression whose value stays in view at every step.

use super::breakpoint::check_names;
use super::query::Query;
use super::{Lane, QueryError};
use crate::analysis::call_stack::CallStack;
use crate::machine::Machine;
use crate::view::Scene;

/// A pin is evaluated at every move, so it gets fewer steps than `:print` does.
const STEPS: u64 = 50_000;
/// How many of the newest calls are searched for its names, before the top level is.
const SEARCHED_CALLS: usize = 20;
/// The columns in which two values are told apart.
const WIDTH: usize = 120;

pub struct Pin {
    pub text: String,
    /// There is one for each lane.
    pub readings: Vec<Reading>,
}

/// A pin's value in one lane.
pub struct Reading {
    /// None if the lane's language cannot read it.
    query: Option<Query>,
    /// The step that the value is for.
    position: Option<u64>,
    /// The value, or else why there is none.
    pub value: Result<String, &'static str>,
    /// The last value that it had, if the latest move has changed it.
    pub was: Option<String>,
    last: Option<String>,
}

impl Pin {
    /// Refuses a text that the focused lane cannot read.
    pub fn new(text: &str, lanes: &[Box<dyn Lane>], focus: usize) -> Result<Pin, QueryError> {
        let query = |lane: &dyn Lane| {
            let program = &lane.machine_moment().ok_or(QueryError::NoEnvironment)?.state.program;
            let query = Query::new(text, program)?;
            if let Query::Code(extended, _) = &query {
                check_names(extended, program)?;
            }
            Ok::<_, QueryError>(query)
        };
        query(lanes[focus].as_ref())?;
        let reading = |query| Reading { query, position: None, value: Err("unreadable"), was: None, last: None };
        Ok(Pin {
            text: text.to_owned(),
            readings: lanes.iter().map(|lane| reading(query(lane.as_ref()).ok())).collect(),
        })
    }

    /// Evaluates it again in each lane that has moved.
    pub fn refresh(&mut self, lanes: &[Box<dyn Lane>]) {
        for (reading, lane) in self.readings.iter_mut().zip(lanes) {
            let (Some(query), Some(scene)) = (&reading.query, lane.scene()) else { continue };
            if reading.position.replace(scene.moment.position) == Some(scene.moment.position) {
                continue;
            }
            reading.value = value(query, scene);
            reading.was = None;
            if let Ok(value) = &reading.value {
                reading.was = reading.last.replace(value.clone()).filter(|last| last != value);
            }
        }
    }
}

/// The value in the newest call that has all the names.
fn value(query: &Query, scene: Scene<Machine>) -> Result<String, &'static str> {
    let machine = &scene.moment.state;
    let in_callers = || {
        let stack = CallStack::new(scene.timeline, scene.moment, usize::MAX);
        let indices = (1..stack.len()).take(SEARCHED_CALLS).chain([stack.len().saturating_sub(1)]);
        indices.filter_map(|index| stack.call(index)).map(|call| call.env).find(|env| query.is_in_scope(machine, env))
    };
    let own = Some(machine.thread().env.clone()).filter(|env| query.is_in_scope(machine, env));
    let env = own.or_else(in_callers).ok_or("not in scope")?;
    match query.answer(&machine.in_env(&env), STEPS) {
        Ok(answer) => Ok(answer.text(WIDTH)),
        Err(QueryError::Endless) => Err("takes too long"),
        Err(_) => Err("has no value"),
    }
}
