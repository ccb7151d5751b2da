//! Predict mode: before a lookup, a call's return or the final result, the user says what the value will be.

use super::Runs;
use crate::debugger::compare::counterpart;
use crate::debugger::job::{Arrival, Question};
use crate::debugger::{Lane, Session};
use crate::machine::{Action, Machine, Stepper, Value};
use crate::syntax::{Kind, Origin, Semantics};
use crate::view::{Notation, expression};

/// Later than this, other modes are not tried against a wrong guess.
const TRIED_STEPS: u64 = 500_000;

/// A value that can be typed.
fn typed(machine: &Machine) -> Option<String> {
    if machine.thread().opening().is_some() {
        return None;
    }
    match machine.thread().value()? {
        Value::Unit => Some("unit".to_owned()),
        value @ (Value::Int(_) | Value::Number(_) | Value::Bool(_) | Value::Nil | Value::Cons(_)) => {
            Notation::new(machine).whole(value, 60)
        }
        _ => None,
    }
}

fn agrees(guess: &str, answer: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>().to_lowercase().replace('−', "-");
    squeezed(guess) == squeezed(answer)
}

impl Question {
    /// The question that a lane's last step answers, if it answers one.
    pub(super) fn answered_by(lane: &dyn Lane) -> Option<Question> {
        let scene = lane.scene()?;
        let (machine, event, step) = (&scene.moment.state, scene.moment.event()?, scene.moment.position);
        let (answer, mark) = (typed(machine)?, machine.mark()?);
        let code = |node| expression(&machine.program, node, 30);
        let outermost = scene
            .timeline
            .judgment_at(step, mark.thread, mark.depth())
            .and_then(|it| scene.timeline.state_at(it.open).thread().opening());
        let call = outermost.filter(|&node| {
            matches!(machine.tree()[node], Kind::Call(_)) && machine.tree().surface(node).origin == Origin::Written
        });
        let prompt = match (event.action, call) {
            _ if machine.result().is_some() => "What is the program's result?".to_owned(),
            (Action::Lookup { .. } | Action::Rule(_, Some(_)), _) => {
                format!("What is `{}` on line {}?", code(event.node), machine.program.line(event.node))
            }
            (_, Some(call)) => format!("What does `{}` on line {} return?", code(call), machine.program.line(call)),
            _ => return None,
        };
        Some(Question { step, prompt, answer })
    }
}

impl Session<Runs> {
    pub fn predicts(&self) -> bool {
        self.subject.predicts
    }

    /// Only a single run can be predicted.
    pub fn set_predicts(&mut self, predicts: bool) {
        self.subject.predicts = predicts && self.lanes.len() == 1;
    }

    /// Takes a guess, and makes the step.
    pub fn answer(&mut self, guess: &str) {
        let Some(Arrival::Question(Question { step, answer, .. })) = self.arrival.take() else { return };
        self.place(step);
        let is_right = agrees(guess, &answer);
        let other = if is_right || guess.trim().is_empty() { None } else { self.explanation(guess, step) };
        self.notice = Some(match &other {
            _ if is_right => format!("✓ Right: {answer}."),
            _ if guess.trim().is_empty() => format!("It is {answer}."),
            Some((_, mode)) => {
                format!("✗ It is {answer}. {} is what {mode} gives; press `:compare` to compare the two.", guess.trim())
            }
            None => format!("✗ It is {answer}, not {}.", guess.trim()),
        });
        self.subject.suggested = other.map(|(semantics, _)| (step, semantics));
    }

    /// The semantics that would make a wrong guess right, and their difference in words.
    fn explanation(&self, guess: &str, step: u64) -> Option<(Semantics, String)> {
        if step > TRIED_STEPS {
            return None;
        }
        let setup = self.setup();
        let value_under = |semantics| {
            let found = counterpart(setup, &setup.with_semantics(semantics), step, &self.subject.log, &self.budget);
            typed(&found.ok()??.machine?)
        };
        for axis in setup.document.language().axes() {
            for semantics in setup.semantics.along(axis).into_iter().filter(|&it| it != setup.semantics) {
                if value_under(semantics).is_some_and(|value| agrees(guess, &value)) {
                    return Some((semantics, semantics.describe(axis)));
                }
            }
        }
        None
    }
}
