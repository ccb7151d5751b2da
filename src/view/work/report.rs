//! The verdict on a work, in words.

use super::tutor::{SHOWN, Tutor};
use crate::analysis::marking::Examined;
use crate::prover::{Fault, MarkedLine, Standing};
use crate::syntax::{Diagnostic, Severity, Source, Span, plural};
use crate::view::Outcome;
use crate::view::definition::Spellings;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Right,
    Wrong,
    /// Nothing is wrong, but there is a blank, or a sequence stops where it could go on.
    Incomplete,
    /// Nothing is known to be wrong, but a search has met a limit.
    Unknown,
}

pub struct Report {
    pub grade: Grade,
    pub summary: String,
    /// One for each of the marking's faults.
    pub faults: Vec<Diagnostic>,
    /// Why it is not right, if it has no fault.
    pub remark: Option<Diagnostic>,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Grade::Right => "right",
            Grade::Wrong => "wrong",
            Grade::Incomplete => "incomplete",
            Grade::Unknown => "unknown",
        }
    }
}

impl Report {
    pub fn of(examined: &Examined, source: &Source) -> Report {
        let marking = &examined.marking;
        let spellings = if marking.faults.is_empty() { Spellings::default() } else { Spellings::of(marking, source) };
        let tutor = Tutor::new(examined, &spellings, source);
        let faults: Vec<Diagnostic> =
            marking.faults.iter().map(|it| with_mode(tutor.about(it), it, examined)).collect();
        let with = |standing: Standing| marking.lines.iter().filter(move |line| line.standing == standing);
        let is_judged = |line: &&MarkedLine| matches!(line.standing, Standing::Right | Standing::Wrong);
        let count = marking.lines.iter().skip(usize::from(marking.is_sequence)).filter(is_judged).count();
        let judged = plural(count as u64, if marking.is_sequence { "step" } else { "inference" });
        let note = |place: Span, message: &str| Some(Diagnostic::new(Severity::Note, message).mark(place, ""));
        let first_blank = with(Standing::Blank).map(|line| line.place).min_by_key(|place| place.start);
        let (grade, summary, remark) = match (&marking.untold, first_blank, marking.goes_on) {
            _ if !faults.is_empty() => {
                (Grade::Wrong, format!("{} in {judged}", plural(faults.len() as u64, "fault")), None)
            }
            (Some((place, stop)), ..) => {
                let why = tutor.writer.stop(stop, SHOWN);
                let remark = Outcome::diagnostic(&why).map(|it| it.clone().mark(*place, ""));
                (Grade::Unknown, format!("line {} could not be judged", source.line_of(place.start)), remark)
            }
            (None, Some(blank), _) => {
                let blanks = plural(with(Standing::Blank).count() as u64, "blank");
                (
                    Grade::Incomplete,
                    format!("{blanks} to fill, and no fault so far"),
                    note(blank, "there is a blank here"),
                )
            }
            (None, None, Some(last)) => {
                let remark = note(last, "this configuration has another step");
                (Grade::Incomplete, format!("no fault in {judged}, but it goes on"), remark)
            }
            (None, None, None) => (Grade::Right, format!("no fault in {judged}"), None),
        };
        Report { grade, summary, faults, remark }
    }
}

/// Names the first mode under which an inference would have been right.
fn with_mode(mut diagnostic: Diagnostic, fault: &Fault, examined: &Examined) -> Diagnostic {
    if let Some((_, mode)) = examined.right_under.iter().find(|(line, _)| *line == fault.line) {
        let article = if mode.ends_with("machine") { "the " } else { "" };
        diagnostic.message += &format!(". That is {article}{mode}");
    }
    diagnostic
}
