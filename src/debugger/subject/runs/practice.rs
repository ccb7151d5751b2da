//! Practice: when a question is put, what becomes of the answer, and the score.

use super::Runs;
use super::questions::{self, typed};
use crate::debugger::compare::counterpart;
use crate::debugger::job::{Arrival, Landing, Question, Topic};
use crate::debugger::{Lane, Note, QueryError, Session};
use crate::machine::Stepper;
use crate::syntax::{Semantics, listed};
use crate::view::Expected;

/// Later than this, other modes are not tried against a wrong guess.
const TRIED_STEPS: u64 = 500_000;

#[derive(Clone)]
pub struct Answered {
    pub question: Question,
    /// Empty if the user only asked to see it.
    pub guess: String,
    pub is_right: bool,
    /// The semantics under which a wrong guess is right, in words.
    pub right_under: Vec<String>,
}

/// What a question's answer is under other semantics.
pub struct Alternative {
    semantics: Semantics,
    /// Their difference, in words.
    pub mode: String,
    pub value: Expected,
}

impl Runs {
    /// What the user is to attend to where a motion has landed.
    pub(super) fn practice_at(&self, lane: &dyn Lane, landing: &Landing) -> Option<Arrival> {
        let is_forward = lane.cursor().position() > landing.from;
        let has_ended = lane.machine_moment().is_some_and(|moment| moment.state.is_halted());
        let predicted = if self.predicts && is_forward { questions::before_step(lane, landing.from) } else { None };
        let noted = || self.question_of(landing.note?.0, landing.note?.1);
        if let Some(question) = predicted.into_iter().chain(noted()).find(|it| self.is_new(it)) {
            return Some(Arrival::Question(question));
        }
        let is_scored =
            if self.predicts { has_ended && !self.answers.is_empty() } else { self.ends_quiz(lane, landing) };
        (is_forward && is_scored).then_some(Arrival::Score)
    }

    fn question_of(&self, note: &Note, lane: &dyn Lane) -> Option<Question> {
        let label = (self.setups.len() > 1).then(|| self.setups[note.lane].label(&self.setups));
        questions::of_note(lane, note, label)
    }

    fn is_answered(&self, note: &Note) -> bool {
        self.answers.iter().any(|it| it.question.is_of_note(note.lane, note.step))
    }

    fn is_new(&self, question: &Question) -> bool {
        let asked = self.answers.iter().map(|it| &it.question);
        if question.topic == Topic::Note {
            return !asked.clone().any(|it| it.is_of_note(question.lane, question.asked_at));
        }
        let times = match question.topic {
            Topic::Place(_) => 2,
            Topic::Write(_) => 1,
            Topic::Outcome | Topic::Note => usize::MAX,
        };
        asked.clone().all(|it| it.step != question.step)
            && asked.filter(|it| it.topic == question.topic).count() < times
    }

    /// Whether the motion is the one that follows the answer to the last of several notes' questions.
    fn ends_quiz(&self, lane: &dyn Lane, landing: &Landing) -> bool {
        let [_, .., Answered { question: last, .. }] = &self.answers[..] else { return false };
        (last.asked_at, last.then) == (landing.from, lane.cursor().position())
            && landing.notes.iter().filter(|note| note.is_question).all(|note| self.is_answered(note))
    }
}

impl Session<Runs> {
    pub fn predicts(&self) -> bool {
        self.subject.predicts
    }

    /// Only a single run can be predicted. Each time starts a new score.
    pub fn set_predicts(&mut self, predicts: bool) {
        self.subject.predicts = predicts && self.lanes.len() == 1;
        if self.subject.predicts {
            self.subject.answers.clear();
        }
    }

    /// In the order in which they were given.
    pub fn answers(&self) -> &[Answered] {
        &self.subject.answers
    }

    /// Whether a note's question is still to come, so that how the lanes end and why they differ would give it away.
    pub fn has_question_ahead(&self) -> bool {
        let is_ahead = |note: &Note| note.home.is_none() && self.lanes[note.lane].cursor().position() <= note.step;
        self.notes.iter().any(|note| note.is_question && is_ahead(note) && !self.subject.is_answered(note))
    }

    /// The question that a note would put.
    pub fn question_of(&mut self, note: &Note) -> Result<Question, QueryError> {
        // If it is stopped short, no value follows.
        let _ = self.lanes[note.lane].cursor_mut().record_to(note.step);
        self.subject.question_of(note, self.lanes[note.lane].as_ref()).ok_or(QueryError::NoValueFollows)
    }

    /// Takes a guess, and goes on.
    pub fn answer(&mut self, guess: &str) {
        let Some(Arrival::Question(question)) = self.arrival.take() else { return };
        let (guess, answer) = (guess.trim().to_owned(), &question.answer.text);
        let is_wrong = !guess.is_empty() && !question.answer.accepts(&guess);
        let mut others = if is_wrong { self.alternatives(&question) } else { vec![] };
        others.retain(|other| other.value.accepts(&guess));
        self.focus = question.lane;
        let is_there = |note: &Note| note.home.is_none() && (note.lane, note.step) == (question.lane, question.then);
        match self.notes.iter().position(is_there) {
            Some(index) => self.go_to_note(index),
            None => self.go_to(question.then),
        }
        self.say(match others.first() {
            _ if guess.is_empty() => format!("It is {answer}."),
            _ if !is_wrong => format!("✓ Right: {answer}."),
            Some(Alternative { mode, .. }) if self.lanes.len() == 1 => {
                format!("✗ It is {answer}. {guess} is what {mode} gives; press `:compare` to compare the two.")
            }
            Some(Alternative { mode, .. }) => format!("✗ It is {answer}. {guess} is what {mode} gives."),
            None => format!("✗ It is {answer}, not {guess}."),
        });
        self.subject.suggested = others.first().map(|other| (question.then, other.semantics));
        let right_under = others.into_iter().map(|other| other.mode).collect();
        self.subject.answers.push(Answered { is_right: !is_wrong && !guess.is_empty(), question, guess, right_under });
    }

    /// The other answers that a change of one mode gives.
    pub fn alternatives(&self, question: &Question) -> Vec<Alternative> {
        if question.step > TRIED_STEPS {
            return vec![];
        }
        let setup = &self.subject.setups[question.lane];
        let alternative = |(axis, semantics): (&str, Semantics)| {
            let other = setup.with_semantics(semantics);
            let found = counterpart(setup, &other, question.step, &self.subject.log, &self.budget);
            Some(Alternative { semantics, mode: semantics.describe(axis), value: typed(&found.ok()??.machine?)? })
        };
        let axes = setup.document.language().axes();
        let others =
            axes.into_iter().flat_map(|axis| setup.semantics.along(axis).into_iter().map(move |it| (axis, it)));
        let others = others.filter(|&(_, semantics)| semantics != setup.semantics).filter_map(alternative);
        others.filter(|other| other.value.text != question.answer.text).collect()
    }

    /// Which semantics would make most of the wrong answers right, in a sentence.
    pub fn diagnosis(&self) -> Option<String> {
        let wrong: Vec<&Answered> = self.answers().iter().filter(|it| !it.is_right && !it.guess.is_empty()).collect();
        let explained = |mode: &String| wrong.iter().filter(|it| it.right_under.contains(mode)).count();
        let mut modes: Vec<&String> = wrong.iter().flat_map(|it| &it.right_under).collect();
        let most = modes.iter().map(|mode| explained(mode)).max()?;
        modes.retain(|mode| explained(mode) == most);
        modes.sort();
        modes.dedup();
        let which = match wrong.len() {
            1 => "your wrong answer".to_owned(),
            2 if most == 2 => "both of your wrong answers".to_owned(),
            all if all == most => format!("all {all} of your wrong answers"),
            all => format!("{most} of your {all} wrong answers"),
        };
        Some(format!("Under {}, {which} would be right.", listed(modes, "or")))
    }
}
