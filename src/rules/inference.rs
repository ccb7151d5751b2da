//! A rule of a file, for running a program or for typing it.
//!
//! Metavariables are numbered in the order in which they become known, so two rules that differ only in their letters
//! are equal.

use super::{ValueForm, family};
use crate::forms::{FormId, Literal, Metavariable, Sort};
use crate::syntax::Binary;
use std::rc::Rc;

/// The number of a metavariable in its rule or equation.
pub type Slot = usize;

#[derive(Clone, Debug)]
pub struct Inference {
    pub name: &'static str,
    pub metavariables: Vec<Metavariable>,
    pub subject: Subject,
    pub premises: Vec<Premise>,
    /// The value that the conclusion gives.
    pub result: Term,
    /// What the conclusion does to the latest memory.
    pub updates: Vec<Update>,
    /// Each premise, and then the conclusion.
    pub lines: Vec<Line>,
    /// Whether the last premise's result is the conclusion's, whatever it is.
    pub is_tail: bool,
    /// Whether the base has no rule just like it.
    pub is_changed: bool,
}

/// What the conclusion is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Expression {
        env: Term,
        memory: Option<Slot>,
        pattern: Template,
    },
    /// The left of `⇓`.
    Value(Term),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Premise {
    Evaluate {
        env: Term,
        updates: Vec<Update>,
        code: Code,
        result: Term,
        memory: Option<Slot>,
    },
    Force {
        value: Term,
        result: Term,
    },
    Match {
        known: Term,
        pattern: Term,
    },
    /// `σ′ = σ[…]`, in which `σ′` stands again.
    RecursiveEnv {
        name: Slot,
        outer: Term,
        entries: Vec<(Term, Term)>,
    },
    Differ(Term, Term),
    /// A comparison.
    Holds(Term),
    Binds {
        name: Term,
        env: Term,
        wanted: bool,
    },
    Stores {
        address: Term,
        wanted: bool,
    },
    /// `a ∉ Domain(M)`, for an `a` that is not known yet.
    Pick(Slot),
}

/// The piece of program that a premise evaluates.
#[derive(Clone, Debug, PartialEq)]
pub enum Code {
    Known(Slot),
    /// The conclusion's whole expression.
    Whole,
    /// The name that stands in this hole of it.
    Operand(usize),
}

/// With no value it frees the cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    pub address: Term,
    pub value: Option<Term>,
}

/// A term or a pattern. In a pattern, what cannot be taken apart is computed, and must be equal.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Known(Slot),
    /// Only in patterns, as is `Any`.
    Unknown(Slot, Sort),
    Any,
    /// The environment that a [`Premise::RecursiveEnv`] defines.
    Itself,
    Number(Literal),
    Truth(bool),
    EmptyEnv,
    Not(Box<Term>),
    Operation(Binary, Box<[Term; 2]>),
    /// An environment and a name.
    Lookup(Box<[Term; 2]>),
    Extend(Box<Term>, Vec<(Term, Term)>),
    /// The content of an address in the latest memory.
    Read(Box<Term>),
    /// The parameters, a body and an environment.
    Closure(Vec<Term>),
    Thunk(Box<[Term; 2]>),
    Variant(Rc<ValueForm>, Vec<Term>),
}

/// An expression with metavariables.
#[derive(Clone, Debug, PartialEq)]
pub enum Template {
    /// The first time it takes what is there, if that is of its sort. After that it must be equal.
    Hole(Slot, Sort),
    Any,
    /// A name that captures nothing, by its number in the equation.
    Fresh(usize),
    Number(Literal),
    Form(FormId, Vec<Template>),
}

/// A premise or a conclusion in the paper's symbols.
#[derive(Clone, Debug, Default)]
pub struct Line(pub Vec<Fragment>);

#[derive(Clone, Debug)]
pub enum Fragment {
    Text(String),
    Metavariable(Slot),
    /// The conclusion's whole expression, in general.
    Subject(Line),
}

impl Inference {
    /// Whether its conclusion can be about an expression of this form.
    pub fn is_for(&self, form: FormId) -> bool {
        self.pattern().is_some_and(|pattern| pattern.may_match(form))
    }

    /// The expression that its conclusion is about, if it is about one.
    pub fn pattern(&self) -> Option<&Template> {
        match &self.subject {
            Subject::Expression { pattern, .. } => Some(pattern),
            Subject::Value(_) => None,
        }
    }

    /// The number of parameters or arguments that it is for, where a form may have any number.
    pub fn arity(&self) -> Option<usize> {
        self.pattern().and_then(Template::arity)
    }

    /// Whether it takes the place of a built-in rule. One for a number of parameters leaves the other numbers.
    pub fn replaces(&self, name: &str, arity: Option<usize>) -> bool {
        self.name == name && self.arity().zip(arity).is_none_or(|(own, other)| own == other)
    }

    /// Whether the two say the same.
    pub fn is_like(&self, other: &Inference) -> bool {
        self.parting_line(other).is_none()
    }

    /// The first line of each in which two rules differ.
    pub fn parting_line(&self, other: &Inference) -> Option<(usize, usize)> {
        let conclusions = (self.premises.len(), other.premises.len());
        let shared = self.premises.iter().zip(&other.premises).take_while(|(own, other)| own == other).count();
        let concludes_alike = self.result == other.result && self.updates == other.updates;
        let has_ended = shared == conclusions.0 || shared == conclusions.1;
        if self.subject != other.subject || (has_ended && !concludes_alike) {
            return Some(conclusions);
        }
        ((shared, shared) != conclusions).then_some((shared, shared))
    }

    /// A premise in general or, one past the last, the conclusion.
    pub fn general(&self, line: usize) -> String {
        self.lines[line].filled(None, &|slot| self.metavariables[slot].name.clone())
    }

    /// Its premises and its conclusion in general.
    pub fn schema(&self) -> (Vec<String>, String) {
        ((0..self.premises.len()).map(|line| self.general(line)).collect(), self.general(self.premises.len()))
    }

    /// Calls `see` on every term and pattern, and on all their parts, in the order of the premises.
    pub fn visit(&self, see: &mut impl FnMut(&Term)) {
        match &self.subject {
            Subject::Expression { env: term, .. } | Subject::Value(term) => term.visit(see),
        }
        self.premises.iter().flat_map(Premise::terms).for_each(|term| term.visit(see));
        self.updates.iter().flat_map(Update::terms).chain([&self.result]).for_each(|term| term.visit(see));
    }
}

impl Premise {
    pub fn is_evaluation(&self) -> bool {
        matches!(self, Premise::Evaluate { .. } | Premise::Force { .. })
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Premise::Evaluate { env, updates, result, .. } => {
                [env].into_iter().chain(updates.iter().flat_map(Update::terms)).chain([result]).collect()
            }
            Premise::Force { value: first, result: second }
            | Premise::Match { known: first, pattern: second }
            | Premise::Differ(first, second)
            | Premise::Binds { name: first, env: second, .. } => vec![first, second],
            Premise::RecursiveEnv { outer, entries, .. } => {
                [outer].into_iter().chain(entries.iter().flat_map(|(name, value)| [name, value])).collect()
            }
            Premise::Holds(only) | Premise::Stores { address: only, .. } => vec![only],
            Premise::Pick(_) => vec![],
        }
    }
}

impl Update {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.address].into_iter().chain(&self.value)
    }
}

impl Term {
    pub fn parts(&self) -> Vec<&Term> {
        match self {
            Term::Known(_) | Term::Unknown(..) | Term::Any | Term::Itself => vec![],
            Term::Number(_) | Term::Truth(_) | Term::EmptyEnv => vec![],
            Term::Operation(_, two) | Term::Lookup(two) | Term::Thunk(two) => two.iter().collect(),
            Term::Extend(env, entries) => {
                [&**env].into_iter().chain(entries.iter().flat_map(|(name, value)| [name, value])).collect()
            }
            Term::Read(only) | Term::Not(only) => vec![only],
            Term::Closure(fields) | Term::Variant(_, fields) => fields.iter().collect(),
        }
    }

    pub fn visit(&self, see: &mut impl FnMut(&Term)) {
        see(self);
        self.parts().into_iter().for_each(|part| part.visit(see));
    }

    /// The metavariable that it is, if it is one.
    pub fn slot(&self) -> Option<Slot> {
        if let Term::Known(slot) | Term::Unknown(slot, _) = *self { Some(slot) } else { None }
    }

    /// Whether two terms are spelled alike in their rule, wherever each metavariable becomes known.
    pub fn is_written_as(&self, other: &Term) -> bool {
        if self.slot().is_some() { self.slot() == other.slot() } else { self == other }
    }

    pub fn mentions_itself(&self) -> bool {
        *self == Term::Itself || self.parts().into_iter().any(Term::mentions_itself)
    }
}

impl Template {
    /// Whether an expression of this form can be one that it matches.
    pub fn may_match(&self, form: FormId) -> bool {
        match self {
            Template::Form(own, _) => *own == form,
            Template::Number(_) | Template::Hole(_, Sort::Number) => form == family::NUM,
            Template::Hole(_, Sort::Name) => form == family::ID,
            Template::Hole(_, Sort::Boolean) => matches!(form, family::TRUE | family::FALSE),
            Template::Hole(..) | Template::Any | Template::Fresh(_) => family::has_notation(form),
        }
    }

    /// Its number of parameters or arguments, if it is a typed function or a call.
    pub fn arity(&self) -> Option<usize> {
        if let Template::Form(form, parts) = self { family::arity(*form, parts.len()) } else { None }
    }

    pub fn visit(&self, see: &mut impl FnMut(&Template)) {
        see(self);
        if let Template::Form(_, parts) = self {
            parts.iter().for_each(|part| part.visit(see));
        }
    }
}

impl Line {
    /// With a text for each metavariable, and perhaps one for the conclusion's whole expression.
    pub fn filled(&self, subject: Option<&str>, metavariable: &dyn Fn(Slot) -> String) -> String {
        let text = |fragment: &Fragment| match fragment {
            Fragment::Text(text) => text.clone(),
            Fragment::Metavariable(slot) => metavariable(*slot),
            Fragment::Subject(general) => subject.map_or_else(|| general.filled(None, metavariable), str::to_owned),
        };
        self.0.iter().map(text).collect()
    }

    pub fn push(&mut self, text: &str) {
        self.0.push(Fragment::Text(text.to_owned()));
    }
}
