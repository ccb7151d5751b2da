//! Predict mode: before a lookup, a call's return or the final result, the user says what the value will be.

use super::{Session, Setup, compare};
use crate::machine::{Action, Machine, Stepper, Value};
use crate::syntax::{Kind, Origin, Semantics};
use crate::view::{Notation, expression};

/// Later than this, other modes are not tried against a wrong guess.
const TRIED_STEPS: u64 = 500_000;

pub struct Question {
    /// The step that gives the answer away.
    pub step: u64,
    pub prompt: String,
    answer: String,
}

/// A value that can be typed.
fn typed(machine: &Machine) -> Option<String> {
    match machine.thread().value().filter(|_| machine.thread().opening().is_none())? {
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

impl Session {
    /// The question that the step to this position answers, if it answers one.
    pub(super) fn question_here(&self) -> Option<Question> {
        let scene = self.lane().scene()?;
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
            (Action::Lookup { .. }, _) => {
                format!("What is `{}` on line {}?", code(event.node), machine.program.line(event.node))
            }
            (_, Some(call)) => format!("What does `{}` on line {} return?", code(call), machine.program.line(call)),
            _ => return None,
        };
        Some(Question { step, prompt, answer })
    }

    /// Takes a guess and makes the step. Returns the semantics that would make a wrong guess right, if one does.
    pub fn answer(&mut self, guess: &str) -> Option<Semantics> {
        let Question { step, answer, .. } = self.question.take()?;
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
        other.map(|(semantics, _)| semantics)
    }

    fn explanation(&self, guess: &str, step: u64) -> Option<(Semantics, String)> {
        let setup = self.setup().filter(|_| step <= TRIED_STEPS)?;
        let modes = setup
            .document
            .language()
            .axes()
            .into_iter()
            .flat_map(|axis| Semantics::choices(axis).into_iter().map(move |it| (axis, it)));
        modes.filter(|&(axis, value)| setup.semantics.get(axis) != value).find_map(|(axis, value)| {
            let other = Setup { semantics: setup.semantics.set(axis, value).ok()?, ..setup.clone() };
            let machine = compare::counterpart(setup, &other, step, &self.log, &self.budget).ok()??.machine;
            agrees(guess, &typed(&machine?)?).then(|| (other.semantics, other.semantics.describe(axis)))
        })
    }
}
