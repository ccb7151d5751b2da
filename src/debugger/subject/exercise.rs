//! Practice on a derivation or a sequence. An answer is put into the whole of it, which is then marked as any work is.

use super::{Answered, AnySession, Hint, ProgramTyping, Subject, Title};
use crate::analysis::marking::{Examiner, Paper, Syllabus};
use crate::debugger::job::{Arrival, Landing, Question, Topic};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Lane, RulesFile, Session, SessionError, Setup};
use crate::machine::Log;
use crate::prover::{self, Marker};
use crate::rules::work::source_of_work;
use crate::syntax::{Asked, Diagnostic};
use crate::view::derivation::{Extent, Standing};
use crate::view::work::{Ask, Quiz, Report, Worksheet};
use crate::view::{Expected, text};
use std::rc::Rc;

/// Nobody would answer for a longer run.
const MOST_STEPS: u64 = 20_000;
/// Of a judgment in a question.
const QUOTED: usize = 30;

pub struct Exercise {
    setup: Setup,
    sheet: Rc<Worksheet>,
    examiner: Examiner,
    marker: Rc<Marker>,
    /// One for each of the first asks.
    answers: Vec<Answered>,
}

enum Mark {
    Right,
    /// With the words for what is wrong, if there are any.
    Wrong(Option<String>),
}

impl Exercise {
    /// On the derivation of the run or of the typing that another session shows.
    pub fn of(other: &mut AnySession) -> Result<AnySession, SessionError> {
        let refusal = |why: &str| SessionError::NoPractice(why.to_owned());
        let typed = other.about::<ProgramTyping>().map(|it| it.subject.setup());
        let setup = typed.or(other.runs().map(|it| it.setup())).ok_or(refusal("it is for a run or a typing"))?.clone();
        let focus = other.focus;
        // If it is stopped short, it has not ended.
        let _ = other.lanes[focus].cursor_mut().record_to(MOST_STEPS);
        let derivation =
            other.lane().ended(Some(QUOTED)).and_then(|_| other.lane().derivation(Extent::whole(None, 1 << 16)).ok());
        let derivation = derivation.ok_or(refusal("this run is too long, or waits for input"))?;
        if derivation.roots.is_empty() || derivation.inferences.iter().any(|it| it.standing != Standing::Proved) {
            return Err(refusal("this program has no derivation"));
        }
        let (document, sheet) = (&setup.document, Rc::new(Worksheet::new(derivation)));
        let syllabus =
            RulesFile::syllabus(document.rules.as_deref(), Some(document.language()), Asked::all_of(setup.semantics));
        let examiner = Examiner::new(Syllabus { added: document.program.added.clone(), ..syllabus }, &other.budget);
        let source = source_of_work(&sheet.as_work(0, &sheet.answer(Ask::Result(0))).0);
        let examined = examiner
            .examine(Paper { name: "", source: &source }, None)
            .map_err(|why| refusal(&why.diagnostic().message))?;
        if !examined.marking.faults.is_empty() {
            return Err(refusal("answers cannot be judged for this program, whose derivation leaves something out"));
        }
        let lane = LaneOf::new(Quiz { sheet: sheet.clone(), position: 0 }, &Log::default(), &other.budget);
        let exercise = Exercise { setup, sheet, examiner, marker: examined.marker, answers: vec![] };
        Ok(Session::new(exercise, vec![Box::new(lane)], &other.budget).into())
    }

    pub fn answers(&self) -> &[Answered] {
        &self.answers
    }

    fn question(&self, at: usize) -> Question {
        let (ask, inferences) = (self.sheet.asks[at], &self.sheet.derivation.inferences);
        let prompt = match ask {
            Ask::Rule(index) => format!("Which rule is for `{}`?", text::balanced(&inferences[index].expr, QUOTED)),
            Ask::Result(_) if self.sheet.is_sequence() => "What comes next?".to_owned(),
            Ask::Result(index) => format!("What does `{}` give?", text::balanced(&inferences[index].expr, QUOTED)),
        };
        let (asked_at, step) = (at as u64, at as u64 + 1);
        Question {
            topic: Topic::Outcome,
            prompt,
            answer: Expected { text: self.sheet.answer(ask), ..Expected::default() },
            about: None,
            lane: 0,
            asked_at,
            step,
            then: step,
            veils: false,
        }
    }

    /// An error says why the guess cannot be read.
    fn judge(&self, ask: Ask, guess: &str) -> Result<Mark, Diagnostic> {
        let index = match ask {
            Ask::Rule(index)
                if self.marker.rules_called(guess).contains(&self.sheet.derivation.inferences[index].rule) =>
            {
                return Ok(Mark::Right);
            }
            Ask::Rule(_) => return Ok(Mark::Wrong(None)),
            Ask::Result(index) => index,
        };
        // What follows the value, such as the memory, may be left out.
        let completed = format!("{guess}{}", self.sheet.derivation.inferences[index].rest);
        let (mut fault, mut unreadable) = (None, None);
        for result in [guess, &completed] {
            let (text, line) = self.sheet.as_work(index, result);
            let source = source_of_work(&text);
            let examined = match self.examiner.examine(Paper { name: "", source: &source }, None) {
                Ok(examined) => examined,
                Err(why) => {
                    unreadable.get_or_insert(why.diagnostic().clone());
                    continue;
                }
            };
            if examined.marking.lines.get(line).is_some_and(|it| it.standing == prover::Standing::Right) {
                return Ok(Mark::Right);
            }
            let at = examined.marking.faults.iter().position(|fault| fault.line == line);
            fault = fault.or_else(|| Some(Report::of(&examined, &source).faults.swap_remove(at?).message));
        }
        match unreadable {
            Some(why) if fault.is_none() => Err(why),
            _ => Ok(Mark::Wrong(fault)),
        }
    }
}

impl Session<Exercise> {
    /// Takes a guess, and goes on. If the guess cannot be read, the question stays.
    pub fn answer(&mut self, guess: &str) -> Result<(), Diagnostic> {
        let Some(Arrival::Question(question)) = &self.arrival else { return Ok(()) };
        let (question, guess) = (question.clone(), guess.trim().to_owned());
        let (ask, answer) = (self.subject.sheet.asks[question.asked_at as usize], &question.answer.text);
        let mark = if guess.is_empty() { Mark::Wrong(None) } else { self.subject.judge(ask, &guess)? };
        let said = match &mark {
            _ if guess.is_empty() => format!("It is `{answer}`."),
            Mark::Right => format!("✓ Right: `{answer}`."),
            Mark::Wrong(Some(why)) => format!("✗ It is `{answer}`. {}.", text::capitalised(why)),
            Mark::Wrong(None) => format!("✗ It is `{answer}`, not `{guess}`."),
        };
        let (then, is_right) = (question.then, matches!(mark, Mark::Right));
        self.arrival = None;
        self.subject.answers.push(Answered { question, guess, is_right, right_under: vec![] });
        self.go_to(then);
        self.say(said);
        Ok(())
    }
}

impl Subject for Exercise {
    fn title(&self, _: usize) -> Title {
        let document = &self.setup.document;
        Title { name: document.name.clone(), details: vec!["practice".to_owned(), document.program.title().to_owned()] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        None
    }

    fn hints(&self) -> &'static [Hint] {
        &[("score", "how you are doing")]
    }

    fn reloaded(_: &Session<Self>, _: &Rc<Document>, _: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        unreachable!("it has no document")
    }

    fn without_derivation(&self) -> Option<&'static str> {
        Some("it would give the answers away")
    }

    fn arrival(&self, lane: &dyn Lane, landing: &Landing) -> Option<Arrival> {
        let (position, answered) = (lane.cursor().position() as usize, self.answers.len());
        if position > answered {
            return Some(Arrival::Question(self.question(answered)));
        }
        (position == self.sheet.asks.len() && landing.from < position as u64).then_some(Arrival::Score)
    }
}
