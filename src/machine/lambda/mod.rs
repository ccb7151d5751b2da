//! Four small-step machines for the lambda calculus: by substitution, the Tripos question's `⟨E, e⟩` with and without
//! the premise of FN, and normal order.
//!
//! A state is the term split at its next redex: the redex, and what is around it. Those are the APP_LEFT, APP_RIGHT
//! and UNDER_FN rules of the next step's derivation.

mod claimed;
mod endless;
mod normal;
mod term;

pub use claimed::Misstep;
pub use term::{MAX_SIZE, Name, Shape, Term};

use super::{EventDigest, Log, Pages, Sighting, Stepper};
use crate::lang::Program;
use crate::syntax::{BinderId, NodeId, Reducer, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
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
    pub event_digest: EventDigest,
    /// The index in `env` of each name's newest binding.
    newest: rpds::RedBlackTreeMap<Name, usize>,
    /// Of the program, with those that are defined.
    free: Rc<FxHashSet<Name>>,
    definitions: Rc<FxHashMap<Name, Definition>>,
    /// The places in `context` of the functions.
    binders: Pages<usize>,
    /// How much of `context` the latest step has left in place.
    kept: usize,
    /// Of `env` and `context`.
    size: u64,
    substituter: Substituter,
    /// What is wrong with the steps that the text claims, once they have been checked.
    misstep: Rc<OnceCell<Option<Misstep>>>,
}

struct Definition {
    term: Term,
    free: FxHashSet<Name>,
}

/// A term with a hole for one of its parts.
#[derive(Clone)]
pub struct Around {
    pub hole: Hole,
    pub origin: NodeId,
}

#[derive(Clone)]
pub enum Hole {
    /// The function of an application, with its argument.
    Left(Term),
    Right(Term),
    Body(Name),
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
    Lookup {
        entry: usize,
        is_captured: bool,
    },
    /// `clashes` if the premise of FN does not hold for the binder as it is written.
    Fn {
        renamed: Option<(Name, Name)>,
        clashes: bool,
    },
    Def {
        renamed: Option<(Name, Name)>,
    },
    Num,
}

impl Around {
    pub fn plug(&self, term: Term) -> Term {
        let shape = match &self.hole {
            Hole::Left(argument) => Shape::App(term, argument.clone()),
            Hole::Right(function) => Shape::App(function.clone(), term),
            Hole::Body(binder) => Shape::Fn(*binder, term),
        };
        Term::new(shape, self.origin)
    }

    fn size(&self) -> u64 {
        match &self.hole {
            Hole::Left(other) | Hole::Right(other) => other.size() + 1,
            Hole::Body(_) => 1,
        }
    }
}

impl Reduction {
    pub fn new(program: Rc<Program>, reducer: Reducer) -> Reduction {
        let root = program.tree.root;
        Reduction::of_node(program, root, reducer)
    }

    fn of_node(program: Rc<Program>, node: NodeId, reducer: Reducer) -> Reduction {
        let tree = &program.tree;
        let mut defined = tree.definitions.iter().map(|&(binder, _)| tree[binder].name).collect();
        let focus = Term::of(tree, node, &mut defined);
        let definition = |&(binder, node): &(BinderId, NodeId)| {
            let term = Term::of(tree, node, &mut defined);
            (Name::of(tree[binder].name), Definition { free: term.free_names(), term })
        };
        let definitions: FxHashMap<Name, Definition> = tree.definitions.iter().map(definition).collect();
        let free = focus.free_names().into_iter().chain(definitions.values().flat_map(|it| it.free.iter().copied()));
        let mut reduction = Reduction {
            free: Rc::new(free.collect()),
            definitions: Rc::new(definitions),
            binders: Pages::default(),
            kept: 0,
            program,
            reducer,
            focus,
            env: Pages::default(),
            context: Pages::default(),
            ending: None,
            event_digest: EventDigest::default(),
            newest: rpds::RedBlackTreeMap::new(),
            size: 0,
            substituter: Substituter::default(),
            misstep: Rc::default(),
        };
        reduction.refocus();
        reduction
    }

    fn is_value(&self, term: &Term) -> bool {
        match term.shape() {
            Shape::Var(name) => !self.newest.contains_key(&name.visible()),
            shape => !matches!(shape, Shape::App(..) | Shape::Defined(_)),
        }
    }

    pub fn definition(&self, name: Symbol) -> &Term {
        &self.definitions[&Name::of(name)].term
    }

    fn descend(&mut self, around: Around, inner: Term) {
        if matches!(around.hole, Hole::Body(_)) {
            self.binders.push(self.context.len());
        }
        self.size += around.size();
        self.context.push(around);
        self.focus = inner;
    }

    /// Takes in the innermost term around the focus, if there is one.
    fn ascend(&mut self) -> Option<Around> {
        let around = self.context.pop()?;
        if matches!(around.hole, Hole::Body(_)) {
            self.binders.pop();
        }
        (self.size, self.kept) = (self.size - around.size(), self.kept.min(self.context.len()));
        self.focus = around.plug(self.focus.clone());
        Some(around)
    }

    fn refocus(&mut self) {
        self.kept = self.context.len();
        if self.ending.is_none() {
            self.ending =
                if self.reducer == Reducer::Normal { self.refocus_outermost() } else { self.refocus_by_value() };
        }
    }

    /// Moves the focus to the next redex, from left to right.
    fn refocus_by_value(&mut self) -> Option<Ending> {
        loop {
            let origin = self.focus.origin();
            let (hole, inner) = match self.focus.shape() {
                _ if self.size.saturating_add(self.focus.size()) > MAX_SIZE => return Some(Ending::TooLarge),
                Shape::App(left, right) if !self.is_value(left) => (Hole::Left(right.clone()), left.clone()),
                Shape::App(left, right) if !self.is_value(right) => (Hole::Right(left.clone()), right.clone()),
                Shape::App(left, _) if matches!(left.shape(), Shape::Fn(..)) => return None,
                Shape::App(..) => return Some(Ending::Stuck),
                _ if !self.is_value(&self.focus) => return None,
                _ => match self.ascend() {
                    Some(_) => continue,
                    None => return Some(Ending::Value),
                },
            };
            self.descend(Around { hole, origin }, inner);
        }
    }

    /// Replaces the redex, and leaves the focus on what it became.
    pub fn contract(&mut self) -> Option<Contraction> {
        let redex = self.focus.clone();
        let axiom = match redex.shape() {
            _ if self.ending.is_some() => return None,
            Shape::Var(name) => self.lookup(*name),
            Shape::Defined(name) => self.unfold(*name),
            Shape::Num => self.spell_numeral(),
            Shape::App(function, argument) => {
                let Shape::Fn(binder, body) = function.shape() else { return None };
                self.event_digest.mix(argument.size());
                self.event_digest.event(EventDigest::CALL, redex.origin());
                self.apply(*binder, body, argument)
            }
            Shape::Fn(..) => return None,
        };
        Some(Contraction { origin: redex.origin(), axiom })
    }

    fn lookup(&mut self, name: Name) -> Axiom {
        let entry = self.newest[&name.visible()];
        self.focus = self.env[entry].1.clone();
        Axiom::Lookup { entry, is_captured: self.env[entry].0 != name }
    }

    fn apply(&mut self, binder: Name, body: &Term, argument: &Term) -> Axiom {
        let tree = &self.program.tree;
        self.substituter.renamed = None;
        if !self.reducer.has_environment() {
            // Under no binder, an argument is closed but for the program's own free names.
            let is_closed = self.free.is_empty() && self.binders.is_empty();
            let exposed = if is_closed { FxHashSet::default() } else { argument.free_names() };
            self.substituter.visited += if is_closed { 0 } else { argument.size() };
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
        let contraction = self.contract()?;
        self.refocus();
        Some(contraction)
    }

    fn look_for_repeat(&self, position: u64, _: &Log, effort: u64) -> Sighting<Reduction> {
        self.find_repeat(position, effort)
    }

    fn is_halted(&self) -> bool {
        self.ending.is_some()
    }

    fn extra_cost(&self) -> u64 {
        self.substituter.visited.saturating_sub(16 * self.event_digest.events) / NODES_A_STEP
    }
}
