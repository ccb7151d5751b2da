//! What is found in a person's work.

use crate::prover::ask::Stop;
use crate::prover::places::Places;
use crate::prover::search::{Application, Inference};
use crate::prover::term::Term;
use crate::syntax::Span;
use std::rc::Rc;

#[derive(Default)]
pub struct Marking {
    /// Whether it is a sequence, whose lines are configurations.
    pub is_sequence: bool,
    pub lines: Vec<MarkedLine>,
    /// In the order of the text.
    pub faults: Vec<Fault>,
    /// The last configuration, if it has a step.
    pub goes_on: Option<Span>,
    /// The first place of which nothing could be said.
    pub untold: Option<(Span, Stop)>,
    /// What the work's own names stand for, and where its expressions are.
    pub names: Vec<(Span, Term)>,
    pub places: Vec<Places>,
}

/// A judgment, a side condition, a blank or a configuration.
#[derive(Clone)]
pub struct MarkedLine {
    pub place: Span,
    pub standing: Standing,
    /// The rule that gives it or, if it is wrong, the one that seems to be meant.
    pub rule: Option<usize>,
    /// The lines directly above it.
    pub above: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It is a side condition or a first configuration, and is judged with another line.
    Given,
    Right,
    Wrong,
    /// It has a blank, and no fault.
    Blank,
    Untold,
}

pub struct Fault {
    /// The index of a wrong inference's conclusion or of a wrong step's result, and its place.
    pub line: usize,
    pub place: Span,
    pub slip: Slip,
}

/// Each `&'static str` is the name of a rule.
pub enum Slip {
    /// The work starts from other terms than the question. These are the question's and then its own, if they can be compared.
    OtherQuestion(Vec<Term>, Vec<Term>),
    UnknownRule(Span),
    /// With the rule that is named, and the one that gives this.
    OtherRule(&'static str, &'static str),
    /// The rule that is named is for another conclusion, which is this.
    NotFor(&'static str, String),
    NoRule(Rc<Inference>),
    /// Of ordered rules: the one that is used, and an earlier one that applies.
    NotFirst(&'static str, &'static str),
    Failed(Box<Application>),
    Missing(Box<Lack>),
    /// The rule repeats a judgment that has been derived before, and this has not been.
    NotDerivedBefore(&'static str),
    Spare(&'static str, Span),
    Condition(&'static str, Span),
    /// With the inference or the step that the rules give, and the result that is written.
    Result(Rc<Inference>, Vec<Term>),
    /// A line `resolve(τ, ψ) = τ′` should have this type.
    Resolution(Term),
    /// The configuration before has no step. This says whether it is final.
    NoStep(bool),
    /// It is so many steps from the one before, where it should be this many.
    Distance(usize, usize),
    Unreachable,
    /// The name is that of no rule in this step.
    NotInStep(Span, Rc<Inference>),
}

/// A premise that a rule needs, and that is not written.
pub struct Lack {
    pub rule: &'static str,
    pub wanted: Rc<Inference>,
    /// The rule as far as it had got, if it was stopped by this.
    pub used: Option<Box<Application>>,
    /// The premises that are written, and the index of the one that was meant for it.
    pub written: Vec<(Span, Rc<Inference>)>,
    pub meant: Option<usize>,
}

impl Marking {
    /// Notes how a line has been judged.
    pub(super) fn note(&mut self, line: usize, judged: Result<Option<Slip>, Stop>) {
        let own = &mut self.lines[line];
        match judged {
            Ok(None) if own.standing == Standing::Given => own.standing = Standing::Right,
            Ok(None) => {}
            Ok(Some(slip)) => {
                own.standing = Standing::Wrong;
                self.faults.push(Fault { line, place: own.place, slip });
            }
            Err(stop) => {
                own.standing = Standing::Untold;
                self.untold.get_or_insert((own.place, stop));
            }
        }
    }
}
