//! Whether a run or a typing bears out what its text claims.

use super::text;
use crate::lang::Claim;
use crate::syntax::{Diagnostic, Severity};

#[derive(Clone)]
pub struct Verdict {
    pub expected: String,
    /// Nothing is known of a run that met a limit.
    pub holds: Option<bool>,
    /// A note if it holds, and a warning if not.
    pub remark: Option<Diagnostic>,
}

impl Verdict {
    /// The warning, if the claim is false.
    pub fn refutation(&self) -> Option<Diagnostic> {
        if self.holds == Some(false) { self.remark.clone() } else { None }
    }

    pub fn new(claim: &Claim, holds: Option<bool>, found: &str) -> Verdict {
        let (expected, found) = (text::balanced(&claim.expected, 200), text::balanced(found, 200));
        let remark = holds.map(|holds| {
            if holds {
                return Diagnostic::new(Severity::Note, format!("the claim holds: {expected}"));
            }
            let mut warning = Diagnostic::new(
                Severity::Warning,
                format!("the claim does not hold: it says {expected}, and this gives {found}"),
            );
            warning.marks.extend(claim.span.map(|span| (span, String::new())));
            warning
        });
        Verdict { expected: claim.expected.clone(), holds, remark }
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
