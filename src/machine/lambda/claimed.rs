//! Checks the steps that an Elsa `eval` claims, each from the term before it.
//!
//! Under a pair of binders, both bodies get one fresh name for their variable. Terms can then be compared as they
//! stand, and an unfolded definition captures nothing.

use super::term::Substituter;
use super::{Ending, MAX_SIZE, Name, Reduction, Shape, Term};
use crate::lang::{ClaimedStep, StepKind};
use crate::machine::{Log, Sighting, Stepper};
use crate::syntax::{NodeId, Reducer, nested};

/// The most nodes that one comparison or search may visit.
const EFFORT: u64 = 2_000_000;
/// A search goes no deeper than this, since a definition that uses itself can be unfolded for ever.
const MOST_LEVELS: u32 = 100_000;
/// The most steps that are made towards a normal form, and in a look for the proof that there is none.
const STEPS: u64 = 5_000_000;
const LOOK_AHEAD: u64 = 24_000;

/// The first step that is wrong or, if none is, the first that is too hard to check.
#[derive(Clone, Copy)]
pub struct Misstep {
    pub step: ClaimedStep,
    pub is_sure: bool,
}

/// The effort has run out.
struct GaveUp;

type Decided<T = bool> = Result<T, GaveUp>;

struct Checker<'a> {
    reduction: &'a Reduction,
    substituter: Substituter,
    /// The count of visited nodes at which it gives up.
    effort_end: u64,
    levels: u32,
    /// How many steps at the head of one term a search for `=*>` makes, and whether it has wanted more.
    head_steps: u32,
    wants_more_steps: bool,
}

impl Reduction {
    pub fn misstep(&self, steps: &[ClaimedStep]) -> Option<Misstep> {
        *self.misstep.get_or_init(|| {
            let sources = std::iter::once(self.program.tree.root).chain(steps.iter().map(|step| step.term));
            let mut undecided = None;
            for (source, &step) in sources.zip(steps) {
                match Checker::new(self).holds(source, step) {
                    Ok(true) => {}
                    Ok(false) => return Some(Misstep { step, is_sure: true }),
                    Err(GaveUp) => undecided = undecided.or(Some(Misstep { step, is_sure: false })),
                }
            }
            undecided
        })
    }
}

impl<'a> Checker<'a> {
    fn new(reduction: &'a Reduction) -> Checker<'a> {
        let substituter = Substituter::default();
        Checker { reduction, substituter, effort_end: EFFORT, levels: 0, head_steps: 0, wants_more_steps: false }
    }

    fn holds(&mut self, source: NodeId, step: ClaimedStep) -> Decided {
        let from = self.term(source);
        let to = self.term(step.term);
        match step.kind {
            StepKind::Renaming => self.are_alike(&from, &to, false),
            StepKind::Definitions => self.are_alike(&from, &to, true),
            StepKind::Beta => self.is_one_beta(&from, &to),
            StepKind::NormalForm => {
                self.normal_form(source)?.map_or(Ok(false), |form| self.are_alike(&form, &to, true))
            }
            StepKind::Any => self.search(&from, &to).or_else(|GaveUp| self.by_normal_forms(source, step.term)),
        }
    }

    fn term(&self, node: NodeId) -> Term {
        let mut defined = self.reduction.definitions.keys().map(|name| name.symbol).collect();
        Term::of(&self.reduction.program.tree, node, &mut defined)
    }

    /// Does one level of a comparison or a search, if there is effort left.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Decided<T>) -> Decided<T> {
        self.substituter.visited += 1;
        if self.substituter.visited > self.effort_end || self.levels == MOST_LEVELS {
            return Err(GaveUp);
        }
        self.levels += 1;
        let answer = nested(|| work(self));
        self.levels -= 1;
        answer
    }

    /// The bodies of two functions, with one fresh name for both their variables.
    fn opened(&mut self, functions: [(Name, &Term); 2]) -> [Term; 2] {
        let tree = &self.reduction.program.tree;
        let fresh = self.substituter.fresh(functions[0].0, tree);
        functions.map(|(binder, body)| self.substituter.rename(body, binder, fresh, tree))
    }

    /// What a defined name or a number stands for.
    fn unfolded(&mut self, term: &Term) -> Decided<Option<Term>> {
        let meaning = match term.shape() {
            Shape::Defined(name) => self.reduction.definition(name.symbol).clone(),
            Shape::Num => self.reduction.numeral(term.origin()).ok_or(GaveUp)?,
            Shape::Var(_) | Shape::Fn(..) | Shape::App(..) => return Ok(None),
        };
        self.substituter.visited += meaning.size();
        Ok(Some(meaning))
    }

    /// What a term becomes, if it is a redex.
    fn contracted(&mut self, term: &Term) -> Decided<Option<Term>> {
        let Shape::App(function, argument) = term.shape() else { return Ok(None) };
        let Shape::Fn(binder, body) = function.shape() else { return Ok(None) };
        self.substituter.visited += argument.size();
        let tree = &self.reduction.program.tree;
        let contractum = self.substituter.substitute(body, *binder, argument, &argument.free_names(), tree);
        if contractum.size() > MAX_SIZE { Err(GaveUp) } else { Ok(Some(contractum)) }
    }

    /// Whether two terms are the same name or the same number.
    fn is_same_word(&self, left: &Term, right: &Term) -> bool {
        let tree = &self.reduction.program.tree;
        match (left.shape(), right.shape()) {
            (Shape::Var(a), Shape::Var(b)) | (Shape::Defined(a), Shape::Defined(b)) => a == b,
            (Shape::Num, Shape::Num) => tree.difference(left.origin(), tree, right.origin()).is_none(),
            _ => false,
        }
    }

    /// Whether two terms are equal up to renaming and, if it `unfolds`, up to definitions.
    fn are_alike(&mut self, left: &Term, right: &Term, unfolds: bool) -> Decided {
        self.deeper(|this| match (left.shape(), right.shape()) {
            _ if this.is_same_word(left, right) => Ok(true),
            (Shape::Fn(x, own), Shape::Fn(y, other)) => {
                let [own, other] = this.opened([(*x, own), (*y, other)]);
                this.are_alike(&own, &other, unfolds)
            }
            (Shape::App(f, a), Shape::App(g, b)) => {
                Ok(this.are_alike(f, g, unfolds)? && this.are_alike(a, b, unfolds)?)
            }
            _ if !unfolds => Ok(false),
            _ => match this.unfolded(left)? {
                Some(left) => this.are_alike(&left, right, true),
                None => this.unfolded(right)?.map_or(Ok(false), |right| this.are_alike(left, &right, true)),
            },
        })
    }

    fn is_one_beta(&mut self, from: &Term, to: &Term) -> Decided {
        if let Some(contractum) = self.contracted(from)?
            && self.are_alike(&contractum, to, false)?
        {
            return Ok(true);
        }
        self.deeper(|this| match (from.shape(), to.shape()) {
            (Shape::Fn(x, own), Shape::Fn(y, other)) => {
                let [own, other] = this.opened([(*x, own), (*y, other)]);
                this.is_one_beta(&own, &other)
            }
            (Shape::App(f, a), Shape::App(g, b)) => Ok((this.are_alike(a, b, false)? && this.is_one_beta(f, g)?)
                || (this.are_alike(f, g, false)? && this.is_one_beta(a, b)?)),
            _ => Ok(false),
        })
    }

    /// Looks for a reduction with ever more steps at each head, so that a part without end hides no other way.
    fn search(&mut self, from: &Term, to: &Term) -> Decided {
        self.head_steps = 4;
        loop {
            self.wants_more_steps = false;
            let is_found = self.reduces(from, to)?;
            if is_found || !self.wants_more_steps {
                return Ok(is_found);
            }
            self.head_steps = self.head_steps.saturating_mul(2);
        }
    }

    /// By the standardisation theorem, any reduction can be put in this order: first steps at the head, until the term
    /// has the outermost shape of its goal, and then steps within its parts.
    fn reduces(&mut self, from: &Term, to: &Term) -> Decided {
        if self.is_same_word(from, to) {
            return Ok(true);
        }
        if let Some(to) = self.unfolded(to)? {
            return self.deeper(|this| this.reduces(from, &to));
        }
        let mut from = from.clone();
        for _ in 0..self.head_steps {
            if self.deeper(|this| this.parts_reduce(&from, to))? {
                return Ok(true);
            }
            let Some(next) = self.head_step(&from)? else { return Ok(false) };
            from = next;
        }
        self.wants_more_steps = true;
        Ok(false)
    }

    fn parts_reduce(&mut self, from: &Term, to: &Term) -> Decided {
        match (from.shape(), to.shape()) {
            (Shape::Fn(x, own), Shape::Fn(y, other)) => {
                let [own, other] = self.opened([(*x, own), (*y, other)]);
                self.reduces(&own, &other)
            }
            (Shape::App(f, a), Shape::App(g, b)) => Ok(self.reduces(f, g)? && self.reduces(a, b)?),
            _ => Ok(self.is_same_word(from, to)),
        }
    }

    /// Contracts or unfolds what is at the head of a term, and not under a binder.
    fn head_step(&mut self, term: &Term) -> Decided<Option<Term>> {
        match (self.contracted(term)?, term.shape()) {
            (Some(contractum), _) => Ok(Some(contractum)),
            (None, Shape::App(function, argument)) => {
                let function = self.deeper(|this| this.head_step(function))?;
                Ok(function.map(|function| Term::new(Shape::App(function, argument.clone()), term.origin())))
            }
            (None, _) => self.unfolded(term),
        }
    }

    /// A term reduces only to one with the same normal form, and surely to that form itself.
    fn by_normal_forms(&mut self, source: NodeId, goal: NodeId) -> Decided {
        match (self.normal_form(source)?, self.normal_form(goal)?) {
            (Some(own), Some(other)) if !self.are_alike(&own, &other, true)? => Ok(false),
            (Some(own), Some(_)) if self.are_alike(&own, &self.term(goal), true)? => Ok(true),
            (Some(_), Some(_)) | (None, None) => Err(GaveUp),
            (Some(_), None) | (None, Some(_)) => Ok(false),
        }
    }

    /// Nothing, if the term is proved to have none. What follows gets the whole effort anew.
    fn normal_form(&mut self, node: NodeId) -> Decided<Option<Term>> {
        let log = Log::default();
        let mut run = Reduction::of_node(self.reduction.program.clone(), node, Reducer::Normal);
        if let Sighting::Endless(_) = run.look_for_repeat(0, &log, LOOK_AHEAD) {
            return Ok(None);
        }
        // Its fresh names must not be any that the checker has made, or will make.
        run.substituter = self.substituter.clone();
        let mut steps = 0;
        while steps + run.extra_cost() < STEPS && run.step(&log).is_some() {
            steps += 1;
        }
        self.substituter = run.substituter.clone();
        self.effort_end = self.substituter.visited + EFFORT;
        if run.ending == Some(Ending::Value) { Ok(Some(run.focus)) } else { Err(GaveUp) }
    }
}
