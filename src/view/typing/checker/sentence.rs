//! One plain sentence for each step of the checker.

use super::mistake;
use super::writing::Writer;
use crate::analysis::checker::{Change, Checker, Control, Deed, Event, Frame, Goal, JournalEntry, Part, Way};
use crate::analysis::table::Type;
use crate::machine::Stepper;
use crate::syntax::{NodeId, Relation};
use crate::timeline::Moment;
use crate::view::typing::gamma;
use crate::view::{Shown, Wording};

pub fn tell(moment: &Moment<Checker>, wording: Wording) -> String {
    let state = &moment.state;
    let telling = Telling { writer: Writer::on_paper(state), wording };
    let (Some((before, event)), Some(frame)) = (&moment.last, state.acted()) else {
        return match &state.control {
            Control::Open(frame) => format!("Start: {}.", telling.task(frame.goal)),
            _ => format!("Start: {}.", telling.failure()),
        };
    };
    let known = match &before.control {
        Control::Open(_) => 0,
        _ => before.frames.last().map_or(0, |it| it.failures.len()),
    };
    let name = state.rule(frame.goal, frame.way).name;
    let past = match mistake::failures(state, frame, known) {
        failures if failures.is_empty() || event.deed == Deed::Fails => String::new(),
        failures => format!("{}. In {name}, ", failures.join(". ")),
    };
    let ending = match (state.result(), state.program.tree.question.is_some()) {
        (Some(of), false) => format!(" The type is {}.", Writer::as_interpreter(state).result(of, wording.subject)),
        _ => String::new(),
    };
    let verdict = if state.is_halted() { state.verdict() } else { None };
    let ending = ending + &verdict.map_or(String::new(), |it| it.sentence());
    format!("{}: {past}{}.{ending}", Shown::rule(state, event), telling.step(before, frame, *event))
}

struct Telling<'a> {
    writer: Writer<'a>,
    wording: Wording<'a>,
}

impl Telling<'_> {
    fn of(&self, of: Type) -> String {
        self.writer.of(of, self.wording.subject.min(2 * self.wording.other))
    }

    /// The code pane has all of it, and the step is about its type.
    fn code(&self, node: NodeId) -> String {
        self.writer.part(Part::Code(node), self.wording.other.min(60))
    }

    fn step(&self, before: &Checker, frame: &Frame, event: Event) -> String {
        let state = self.writer.checker;
        match (event.deed, &state.control) {
            (Deed::Opens, Control::Open(premise)) => format!("next, {}", self.task(premise.goal)),
            (Deed::Concludes, &Control::Proved(of)) => self.conclusion(before, event.goal, of),
            (Deed::Fails, Control::Abandoned(_)) => "this does not hold, so another rule is tried".to_owned(),
            (Deed::Checks, _) => match (frame.journal.last(), frame.way) {
                (Some(JournalEntry::Note(note)), _) => self.writer.note(note, note.gloss, self.wording.other),
                (Some(&JournalEntry::Line(line)), Way::File(rule)) => {
                    format!(
                        "premise {} holds: `{}`",
                        line + 1,
                        self.writer.line(rule, line, &frame.meanings, None, self.wording.other)
                    )
                }
                _ => String::new(),
            },
            (Deed::Opens | Deed::Concludes | Deed::Fails, _) => self.failure(),
        }
    }

    fn failure(&self) -> String {
        let outcome = self.writer.checker.outcome(Some(self.wording.subject));
        outcome.as_ref().and_then(|it| it.diagnostic()).map_or(String::new(), |it| it.brief())
    }

    /// What a judgment that opens has to show.
    fn task(&self, goal: Goal) -> String {
        match goal {
            Goal::Typing(scope, node) => {
                format!("`{}` needs a type, in {}", self.code(node), gamma(scope.0))
            }
            Goal::WellFormed(scope, of) => format!("{} must be well-formed in {}", self.of(of), gamma(scope.0)),
            Goal::Related(Relation::Subtype, left, right) => {
                format!("{} must be a subtype of {}", self.of(left), self.of(right))
            }
            Goal::Related(Relation::Equivalent, left, right) => {
                format!("{} must be equivalent to {}", self.of(left), self.of(right))
            }
            Goal::Related(Relation::Join, left, right) => {
                format!("{} and {} are to be joined", self.of(left), self.of(right))
            }
            Goal::Related(Relation::Meet, left, right) => {
                format!("{} and {} are to meet", self.of(left), self.of(right))
            }
            Goal::Unified(left, right) => format!("{} and {} are to be unified", self.of(left), self.of(right)),
        }
    }

    fn conclusion(&self, before: &Checker, goal: Goal, of: Type) -> String {
        let state = self.writer.checker;
        match goal {
            Goal::Typing(_, node) => {
                format!("`{}` has type {}", self.code(node), self.of(of))
            }
            Goal::WellFormed(..) => format!("{} is well-formed", self.of(of)),
            Goal::Related(Relation::Subtype, left, right) => {
                format!("{} is a subtype of {}", self.of(left), self.of(right))
            }
            Goal::Related(Relation::Equivalent, left, right) => {
                format!("{} is equivalent to {}", self.of(left), self.of(right))
            }
            Goal::Related(Relation::Join, left, right) => {
                format!("the least type above {} and {} is {}", self.of(left), self.of(right), self.of(of))
            }
            Goal::Related(Relation::Meet, left, right) => {
                format!("the greatest type below {} and {} is {}", self.of(left), self.of(right), self.of(of))
            }
            Goal::Unified(left, right) => match state.changes.last() {
                Some(&Change::Solved(variable)) if state.changes.len() > before.changes.len() => {
                    let (value, solution) =
                        (state.table.link(variable).unwrap_or(variable), self.writer.solution(state.changes.len()));
                    format!("{} is solved as {}, making {solution}", self.of(variable), self.of(value))
                }
                _ => {
                    let resolved = self.writer.solved(true).of(left, self.wording.other);
                    format!("{} and {} both resolve to {resolved} now", self.of(left), self.of(right))
                }
            },
        }
    }
}
