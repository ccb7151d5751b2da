//! Evaluates what the user has typed at some step, without changing the run.

use super::QueryError;
use super::path::{is_path, targets_of_path};
use crate::lang::Program;
use crate::machine::{Env, Machine, Value};
use crate::syntax::NodeId;
use crate::view::{Notation, Outcome, Shown, Spelling, Target};
use std::rc::Rc;

pub enum Query {
    /// An expression, with the program that it has been added to.
    Code(Rc<Program>, NodeId),
    /// A path that the language has no syntax for, such as one through the fields of objects.
    Path(String),
}

/// A value, with the state in which it can be read.
pub struct Answer {
    machine: Machine,
    value: Value,
}

impl Query {
    pub fn new(text: &str, program: &Program) -> Result<Query, QueryError> {
        let mut extended = program.clone();
        match extended.add_expression(text) {
            Ok(node) => Ok(Query::Code(Rc::new(extended), node)),
            Err(_) if is_path(text) => Ok(Query::Path(text.to_owned())),
            Err(diagnostic) => Err(QueryError::Failed(diagnostic)),
        }
    }

    /// Whether an environment has all the names that it needs.
    pub fn is_in_scope(&self, machine: &Machine, env: &Env) -> bool {
        match self {
            Query::Code(program, node) => {
                let mut effort = u64::MAX;
                let names = program.tree.needed_names_within(*node, &mut effort).unwrap_or_default();
                names.into_iter().all(|name| env.lookup(name).is_some())
            }
            Query::Path(path) => {
                let first = path.split('.').next().and_then(|name| machine.tree().symbol(name));
                first.is_some_and(|name| env.lookup(name).is_some())
            }
        }
    }

    pub fn answer(&self, machine: &Machine, steps: u64) -> Result<Answer, QueryError> {
        match self {
            Query::Code(program, node) => result_of(machine.probe(program.clone(), *node, steps)),
            Query::Path(path) => {
                let value = match targets_of_path(machine, path)?.pop() {
                    Some(Target::Cell(cell)) => machine.store()[cell].clone(),
                    Some(Target::Binding { value, .. } | Target::Value(value)) => value,
                    _ => return Err(QueryError::NoSuchCell),
                };
                Ok(Answer { machine: machine.clone(), value })
            }
        }
    }
}

fn result_of(probe: Machine) -> Result<Answer, QueryError> {
    if let Some(value) = probe.result().cloned() {
        return Ok(Answer { machine: probe, value });
    }
    match probe.outcome(Some(200)) {
        Some(Outcome::Error { diagnostic, .. } | Outcome::Limit { diagnostic, .. }) => {
            Err(QueryError::Failed(diagnostic))
        }
        Some(Outcome::Value { .. }) | None => Err(QueryError::Endless),
    }
}

impl Answer {
    /// As the program would say it, cut to a width.
    pub fn text(&self, width: usize) -> String {
        Notation::spelled(&self.machine, Spelling::Plain).value(&self.value, width)
    }

    /// The same in full, unless it is larger than 16 MiB.
    pub fn whole(&self) -> Option<String> {
        Notation::spelled(&self.machine, Spelling::Plain).whole(&self.value, 16 << 20)
    }
}
