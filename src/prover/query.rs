//! What a program asks of its definition, as terms.

use super::search::Calculus;
use super::term::Term;
use crate::forms::sorted::SortId;
use crate::rules::definition::{Expr, JudgmentId, Opening, Question};
use std::rc::Rc;

pub type Configuration = Rc<[Term]>;

#[derive(Clone)]
pub enum Query {
    /// From a configuration, perhaps to one that it is claimed to reach.
    Steps(Configuration, Option<Configuration>),
    /// With its inputs, and those of its outputs that are claimed.
    Judgment(JudgmentId, Rc<[Term]>, Vec<Option<Term>>),
}

/// Whether a program is to be run or typed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Type,
}

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error("{0} has no typing; a line such as `types ∅ ⊢ e : ?` gives it one")]
    NoTypes(&'static str),
    #[error("the program is no term of `{0}`, which is what `{1}` takes")]
    OtherSort(String, &'static str),
    #[error("the `{0}` of the definition cannot be worked out for this program")]
    NoValue(&'static str),
}

impl Calculus {
    /// The sort of the first thing that the judgment of `types` finds.
    pub fn type_sort(&self) -> Option<SortId> {
        let Question::Judgment(id, _) = self.definition.types.as_ref()?.question else { return None };
        let judgment = self.judgment(id);
        Some(judgment.parts[judgment.parts_where(true).next()?].sorts()[0])
    }

    pub fn is_type(&self, term: &Term) -> bool {
        self.type_sort().is_some_and(|sort| term.is_of(sort))
    }

    /// The sort of a program that is a bare term.
    pub fn program_sort(&self, purpose: Purpose) -> Option<SortId> {
        let (start, types) = (self.definition.start.as_ref(), self.definition.types.as_ref());
        let bare_step = self.step.and_then(|step| match &self.judgment(step).parts[..] {
            [only, _] => Some(only.sorts()[0]),
            _ => None,
        });
        match purpose {
            Purpose::Run => start.map(|it| it.sort).or(bare_step).or(types.map(|it| it.sort)),
            Purpose::Type => types.map(|it| it.sort),
        }
    }
}

impl Query {
    pub fn of(question: &Question, purpose: Purpose, calculus: &Calculus) -> Result<Query, QueryError> {
        let term = match (question, calculus.step) {
            (Question::Term(term), _) => term,
            (Question::Steps(parts, _), Some(step)) if purpose == Purpose::Type => &parts[calculus.subject(step)],
            _ => return Query::with(question, &[], calculus).ok_or(QueryError::NoValue("grammar")),
        };
        Query::of_term(calculus.evaluate(term, &[]).map_err(|_| QueryError::NoValue("grammar"))?, purpose, calculus)
    }

    /// Puts a bare term where `start` or `types` says.
    pub fn of_term(term: Term, purpose: Purpose, calculus: &Calculus) -> Result<Query, QueryError> {
        let definition = &calculus.definition;
        let (start, types) =
            (definition.start.as_ref().map(|it| (it, "start")), definition.types.as_ref().map(|it| (it, "types")));
        let opening = if purpose == Purpose::Run { start.or(types) } else { types };
        // A step between bare terms needs no `start`.
        if let (Purpose::Run, None, Some(step)) = (purpose, start, calculus.step)
            && let [only, _] = &calculus.judgment(step).parts[..]
            && super::term::is_part(&term, only)
        {
            return Ok(Query::Steps(Rc::new([term]), None));
        }
        let (Opening { question, sort }, keyword) = opening.ok_or(QueryError::NoTypes(definition.title))?;
        if !term.is_of(*sort) {
            return Err(QueryError::OtherSort(calculus.grammar().sort_name(*sort).to_owned(), keyword));
        }
        Query::with(question, &[Some(term)], calculus).ok_or(QueryError::NoValue(keyword))
    }

    fn with(question: &Question, slots: &[Option<Term>], calculus: &Calculus) -> Option<Query> {
        let terms = |exprs: &[Expr]| calculus.evaluate_all(exprs, slots).ok().map(|terms| terms[..].into());
        match question {
            Question::Term(_) => None,
            Question::Steps(from, None) => Some(Query::Steps(terms(from)?, None)),
            Question::Steps(from, Some(to)) => Some(Query::Steps(terms(from)?, Some(terms(to)?))),
            Question::Judgment(id, parts) => {
                let (judgment, term) =
                    (calculus.judgment(*id), |part: usize| calculus.evaluate(parts[part].as_ref()?, slots).ok());
                let inputs = judgment.parts_where(false).map(term).collect::<Option<_>>()?;
                Some(Query::Judgment(*id, inputs, judgment.parts_where(true).map(term).collect()))
            }
        }
    }
}
