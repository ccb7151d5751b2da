//! Three small-step machines for the lambda calculus: by substitution, and the Tripos question's `⟨E, e⟩` with and
//! without the premise of FN.
//!
//! A state is the term split at its next redex: the redex, and the applications around it. Those are the APP_LEFT
//! and APP_RIGHT rules of the next step's derivation.

mod endless;
mod term;

pub use term::{MAX_SIZE, Name, Shape, Term};

use super::{Ledger, Log, Pages, Sighting, Stepper};
use crate::lang::Program;
use crate::syntax::{NodeId, Reducer};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use term::Substituter;

/// Nodes that a substitution visits in the time of one plain step of the CESK machine.
const NODES_A_STEP: u64 = 2;

#[derive(Clone)]
pub struct Reduction {
    pub program: Rc<Program>,
    pub reducer: Reducer,
    /// `E`, oldest first.
    pub env: Pages<(Name, Term)>,
    /// Outermost first.
    pub context: Pages<Around>,
    /// The next redex, or the value.
    pub focus: Term,
    pub ending: Option<Ending>,
    pub ledger: Ledger,
    /// The index in `env` of each name's newest binding.
    newest: rpds::RedBlackTreeMap<Name, usize>,
    free: Rc<FxHashSet<Name>>,
    /// Of `env` and `context`.
    size: u64,
    substituter: Substituter,
}

/// An application with a hole on one side.
#[derive(Clone)]
pub struct Around {
    pub hole_is_left: bool,
    pub other: Term,
    pub origin: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Value,
    /// A number or an unbound variable is applied.
    Stuck,
    TooLarge,
}

#[derive(Clone, Copy, Debug)]
pub struct Contraction {
    pub origin: NodeId,
    pub axiom: Axiom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    /// `entry` is an index in `E`. It `is_captured` if it is not the binding that the variable was meant for.
    Lookup { entry: usize, is_captured: bool },
    /// `clashes` if the premise of FN does not hold for the binder as it is written.
    Fn { renamed: Option<(Name, Name)>, clashes: bool },
}

impl Around {
    pub fn plug(&self, term: Term) -> Term {
        let other = self.other.clone();
        Term::new(if self.hole_is_left { Shape::App(term, other) } else { Shape::App(other, term) }, self.origin)
    }
}

impl Reduction {
    pub fn new(program: Rc<Program>, reducer: Reducer) -> Reduction {
        let focus = Term::of(&program.tree, program.tree.root);
        let mut reduction = Reduction {
            free: Rc::new(focus.free_names()),
            program,
            reducer,
            focus,
            env: Pages::default(),
            context: Pages::default(),
            ending: None,
            ledger: Ledger::default(),
            newest: rpds::RedBlackTreeMap::new(),
            size: 0,
            substituter: Substituter::default(),
        };
        reduction.refocus();
        reduction
    }

    fn is_value(&self, term: &Term) -> bool {
        match term.shape() {
            Shape::Var(name) => !self.newest.contains_key(&name.visible()),
            shape => !matches!(shape, Shape::App(..)),
        }
    }

    /// Moves the focus to the next redex, from left to right.
    fn refocus(&mut self) {
        self.ending = loop {
            let origin = self.focus.origin();
            let (hole_is_left, inner, other) = match self.focus.shape() {
                _ if self.size.saturating_add(self.focus.size()) > MAX_SIZE => break Some(Ending::TooLarge),
                Shape::App(left, right) if !self.is_value(left) => (true, left.clone(), right.clone()),
                Shape::App(left, right) if !self.is_value(right) => (false, right.clone(), left.clone()),
                Shape::App(left, _) if matches!(left.shape(), Shape::Fn(..)) => break None,
                Shape::App(..) => break Some(Ending::Stuck),
                _ if !self.is_value(&self.focus) => break None,
                _ => {
                    let Some(around) = self.context.pop() else { break Some(Ending::Value) };
                    self.size -= around.other.size() + 1;
                    self.focus = around.plug(self.focus.clone());
                    continue;
                }
            };
            self.size += other.size() + 1;
            self.context.push(Around { hole_is_left, other, origin });
            self.focus = inner;
        };
    }

    fn lookup(&mut self, name: Name) -> Axiom {
        let entry = self.newest[&name.visible()];
        self.focus = self.env[entry].1.clone();
        Axiom::Lookup { entry, is_captured: self.env[entry].0 != name }
    }

    fn apply(&mut self, binder: Name, body: &Term, argument: &Term) -> Axiom {
        let tree = &self.program.tree;
        self.substituter.renamed = None;
        if self.reducer == Reducer::Substitution {
            // Every value is closed, but for the program's own free names.
            let exposed = if self.free.is_empty() { FxHashSet::default() } else { argument.free_names() };
            self.substituter.visited += if self.free.is_empty() { 0 } else { argument.size() };
            self.focus = self.substituter.substitute(body, binder, argument, &exposed, tree);
            return Axiom::Fn { renamed: self.substituter.renamed, clashes: false };
        }
        // The free names of E's values and of the argument are all either in E or free in the program.
        let clashes = self.newest.contains_key(&binder) || self.free.contains(&binder);
        let name = match self.reducer {
            Reducer::Environment if clashes => self.substituter.fresh(binder, tree),
            _ if clashes => Name { ghost: self.env.len() as u32 + 1, ..binder },
            _ => binder,
        };
        self.focus = if clashes { self.substituter.rename(body, binder, name, tree) } else { body.clone() };
        self.newest.insert_mut(name.visible(), self.env.len());
        self.env.push((name, argument.clone()));
        self.size += 1;
        Axiom::Fn { renamed: (name.visible() != binder).then_some((binder, name)), clashes }
    }

    /// `{E}e` for the term in focus, unless that is too large.
    pub fn result(&self) -> Option<Term> {
        let (mut term, mut substituter, tree) = (self.focus.clone(), self.substituter.clone(), &self.program.tree);
        let (mut free, budget) = (term.free_names(), substituter.visited + 20 * MAX_SIZE);
        for (name, value) in self.env.iter().rev() {
            if free.remove(&name.visible()) {
                let exposed = value.free_names();
                term = substituter.substitute(&term, name.visible(), value, &exposed, tree);
                free.extend(exposed);
            }
            if term.size() > MAX_SIZE || substituter.visited > budget {
                return None;
            }
        }
        Some(term)
    }
}

impl Stepper for Reduction {
    type Event = Contraction;

    fn step(&mut self, _: &Log) -> Option<Contraction> {
        let redex = self.focus.clone();
        let axiom = match redex.shape() {
            _ if self.ending.is_some() => return None,
            Shape::Var(name) => self.lookup(*name),
            Shape::App(function, argument) => {
                let Shape::Fn(binder, body) = function.shape() else { return None };
                self.ledger.mix(argument.size());
                self.ledger.event(Ledger::CALL, redex.origin());
                self.apply(*binder, body, argument)
            }
            _ => return None,
        };
        self.refocus();
        Some(Contraction { origin: redex.origin(), axiom })
    }

    fn look_for_repeat(&self, position: u64, _: &Log, effort: u64) -> Sighting<Reduction> {
        self.find_repeat(position, effort)
    }

    fn is_halted(&self) -> bool {
        self.ending.is_some()
    }

    fn extra_cost(&self) -> u64 {
        self.substituter.visited.saturating_sub(16 * self.ledger.events) / NODES_A_STEP
    }
}
