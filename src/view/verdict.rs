//! Whether a run or a typing bears out what its text claims.

use super::{Outcome, text};
use crate::lang::Claim;
use crate::syntax::{Diagnostic, Severity, Span};

/// The kind of the error or the limit that a claim gives.
const KIND: &str = "claim";

#[derive(Clone)]
pub struct Verdict {
    pub expected: String,
    /// Nothing is known of a run that met a limit, or of a claim that is too hard to check.
    pub holds: Option<bool>,
    /// A note if it holds, an error if it does not, and a limit if it is too hard to check.
    pub remark: Option<Diagnostic>,
}

impl Verdict {
    pub fn new(claim: &Claim, holds: Option<bool>, found: &str) -> Verdict {
        let expected = text::balanced(&claim.expected, 200);
        match holds {
            Some(true) => Verdict::saying(claim, holds, Severity::Note, None, format!("the claim holds: {expected}")),
            Some(false) => {
                let why = format!("it says {expected}, and this gives {}", text::balanced(found, 200));
                Verdict::refuted(claim, claim.span, &why)
            }
            None => Verdict { expected: claim.expected.clone(), holds, remark: None },
        }
    }

    pub fn refuted(claim: &Claim, place: Option<Span>, why: &str) -> Verdict {
        Verdict::saying(claim, Some(false), Severity::Error, place, format!("the claim does not hold: {why}"))
    }

    pub fn undecided(claim: &Claim, place: Option<Span>, why: &str) -> Verdict {
        Verdict::saying(claim, None, Severity::Limit, place, format!("cannot tell whether the claim holds: {why}"))
    }

    fn saying(claim: &Claim, holds: Option<bool>, severity: Severity, place: Option<Span>, message: String) -> Verdict {
        let mut remark = Diagnostic::new(severity, message);
        remark.marks.extend(place.map(|span| (span, String::new())));
        Verdict { expected: claim.expected.clone(), holds, remark: Some(remark) }
    }

    /// How a command ends whose run had this outcome. A false claim is an error, unless the run has one of its own.
    pub fn status(&self, outcome: Outcome) -> Outcome {
        match (self.holds, self.remark.clone(), &outcome) {
            (Some(false), Some(diagnostic), Outcome::Value { .. } | Outcome::Limit { .. }) => {
                Outcome::Error { kind: KIND, diagnostic }
            }
            (None, Some(diagnostic), Outcome::Value { .. }) => Outcome::Limit { kind: KIND, diagnostic, endless: None },
            _ => outcome,
        }
    }

    /// That the claim is false, as a warning beside a run's own error.
    pub fn warning_beside(&self, outcome: &Outcome) -> Option<Diagnostic> {
        let (Some(false), Outcome::Error { .. }) = (self.holds, outcome) else { return None };
        Some(Diagnostic { severity: Severity::Warning, ..self.remark.clone()? })
    }

    /// The note, if the claim holds.
    pub fn confirmation(&self) -> Option<&Diagnostic> {
        if self.holds == Some(true) { self.remark.as_ref() } else { None }
    }

    /// For the end of the last step's sentence.
    pub fn sentence(&self) -> String {
        match self.holds {
            Some(true) => " The claim holds.".to_owned(),
            Some(false) => format!(" The claim of {} does not hold.", text::balanced(&self.expected, 30)),
            None => String::new(),
        }
    }
}
