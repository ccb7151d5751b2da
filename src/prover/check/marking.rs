//! What is found in a person's work.

use crate::prover::ask::Stop;
use crate::prover::search::{Application, Inference};
use crate::prover::term::Term;
use crate::syntax::Span;
use std::rc::Rc;

#[derive(Default)]
pub struct Marking {
    /// How many inferences or steps have been judged, and which of the two they are.
    pub judged: usize,
    pub noun: &'static str,
    pub faults: Vec<Fault>,
    pub blanks: Vec<Span>,
    /// The last configuration, if it has a step.
    pub goes_on: Option<Span>,
    /// The first place of which nothing could be said.
    pub untold: Option<(Span, Stop)>,
}

pub struct Fault {
    /// That of a wrong inference's conclusion, or of a wrong step's result.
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
    /// With the premise that is needed, and the written one that is most like it.
    Missing(&'static str, Rc<Inference>, Option<(Span, Rc<Inference>)>),
    Spare(&'static str, Span),
    Condition(&'static str, Span),
    /// With what the rule gives, and what is written.
    Result(&'static str, Vec<Term>, Vec<Term>),
    /// The configuration before has no step. This says whether it is final.
    NoStep(bool),
    /// It is so many steps from the one before, where it should be this many.
    Distance(usize, usize),
    Unreachable,
    /// The name is that of no rule in this step.
    NotInStep(Span, Rc<Inference>),
}
