//! Runs a rule a premise at a time.
//!
//! A rule is a function from its frame to its type. At each step it is run from its start: what it has done before is
//! in the frame's journal, and is only read back; at the first premise that is not, it pauses. So a rule may change the
//! checker only through these methods, and must do the same things in the same order each time.

use super::journal::{JournalEntry, Note, Part};
use super::shape::TooLarge;
use super::{Assumption, Blame, Checker, Frame, Goal, Mistake, Scope, Tried, TypeShape};
use crate::analysis::table::Type;
use crate::lang::Program;
use crate::machine::Pages;
use crate::syntax::{NodeId, Simple, Span, Symbol};
use std::rc::Rc;

/// How far a rule has got with a list of premises. With this a long list is not read back at every step.
#[derive(Clone)]
pub(super) struct Rounds {
    /// The place in the journal where the next round starts.
    next: usize,
    results: Pages<Type>,
}

pub(super) enum Pause {
    Premise(Goal, Option<Blame>),
    Checked,
    Fails(Mistake),
}

pub(super) type Proving<T> = Result<T, Pause>;

impl<T> From<Mistake> for Proving<T> {
    fn from(mistake: Mistake) -> Self {
        Err(Pause::Fails(mistake))
    }
}

impl From<TooLarge> for Pause {
    fn from(limit: TooLarge) -> Pause {
        Pause::Fails(limit.into())
    }
}

pub(super) struct Proof<'a> {
    pub checker: &'a mut Checker,
    pub frame: &'a mut Frame,
    pub program: Rc<Program>,
    /// The place in the journal that it has read up to.
    at: usize,
    /// How many lists of premises it has come to.
    lists: usize,
}

impl<'a> Proof<'a> {
    pub fn of(checker: &'a mut Checker, frame: &'a mut Frame) -> Proof<'a> {
        Proof { program: checker.program.clone(), checker, frame, at: 0, lists: 0 }
    }

    /// The text of the expression that the judgment is about, or for.
    pub fn span(&self) -> Span {
        self.program.tree.span(self.frame.node)
    }

    /// What was done at this point before, if it has been reached before.
    fn recall(&mut self) -> Option<&JournalEntry> {
        self.at += 1;
        (self.at <= self.frame.journal.len()).then(|| &self.frame.journal[self.at - 1])
    }

    /// Whether this point has not been reached before.
    pub fn is_new(&self) -> bool {
        self.at == self.frame.journal.len()
    }

    pub fn prove(&mut self, goal: Goal, blame: Option<Blame>) -> Proving<Type> {
        if let Some(&JournalEntry::Premise(_, Some(result))) = self.recall() {
            return Ok(result);
        }
        self.frame.journal.push(JournalEntry::Premise(goal, None));
        Err(Pause::Premise(goal, blame))
    }

    /// `Γ ⊢ e : τ`. If a rule that failed has typed the expression in an equal context, its answer stands.
    pub fn infer(&mut self, scope: Scope, node: NodeId) -> Proving<Type> {
        for index in 0..if self.is_new() { self.frame.tried.len() } else { 0 } {
            let Tried { goal, opening, result, .. } = self.frame.tried[index].clone();
            let (Goal::Typing(its_scope, its_node), Some(result)) = (goal, result) else { continue };
            if its_node == node && self.checker.are_same_context(its_scope, scope) {
                let of = result.map_err(|cause| Pause::Fails(Mistake::Untyped(cause)))?;
                self.frame.journal.push(JournalEntry::Premise(goal, Some(of)));
                self.frame.used.push(opening);
                break;
            }
        }
        self.prove(Goal::Typing(scope, node), None)
    }

    /// A side condition that holds, which takes a step. `note` may change the checker.
    pub fn check(&mut self, note: impl FnOnce(&mut Checker) -> Proving<Note>) -> Proving<Rc<Note>> {
        if let Some(JournalEntry::Note(note)) = self.recall() {
            return Ok(note.clone());
        }
        let note = note(self.checker)?;
        self.frame.journal.push(JournalEntry::Note(Rc::new(note)));
        Err(Pause::Checked)
    }

    /// The same for one that gives a type, which is its first part.
    pub fn derive(&mut self, note: impl FnOnce(&mut Checker) -> Proving<Note>) -> Proving<Type> {
        let Part::Type(of) = self.check(note)?.parts[0] else { unreachable!("its first part is its type") };
        Ok(of)
    }

    /// The same for a premise of a file's rule, which has been found to hold.
    pub fn pass(&mut self, premise: usize) -> Proving<()> {
        if self.recall().is_some() {
            return Ok(());
        }
        self.frame.journal.push(JournalEntry::Line(premise));
        Err(Pause::Checked)
    }

    fn once(&mut self, make: impl FnOnce(&mut Checker) -> Proving<Part>) -> Proving<Part> {
        if let Some(&JournalEntry::Made(part)) = self.recall() {
            return Ok(part);
        }
        let part = make(self.checker)?;
        self.frame.journal.push(JournalEntry::Made(part));
        Ok(part)
    }

    /// Does something once, without a step, and remembers the type that it gave.
    pub fn work(&mut self, make: impl FnOnce(&mut Checker) -> Proving<Type>) -> Proving<Type> {
        let Part::Type(of) = self.once(|checker| make(checker).map(Part::Type))? else {
            unreachable!("it made a type")
        };
        Ok(of)
    }

    pub fn make(&mut self, shape: impl FnOnce() -> TypeShape) -> Proving<Type> {
        let origin = self.span();
        self.work(|checker| Ok(checker.make(shape(), origin)?))
    }

    pub fn simple(&mut self, simple: Simple) -> Proving<Type> {
        self.make(|| TypeShape::Simple(simple))
    }

    pub fn extend(
        &mut self,
        scope: Scope,
        added: impl FnOnce(&mut Checker) -> Proving<Vec<Assumption>>,
    ) -> Proving<Scope> {
        let extend = |checker: &mut Checker| added(checker).map(|added| Part::Scope(checker.extend(scope, added)));
        let Part::Scope(scope) = self.once(extend)? else { unreachable!("it made a context") };
        Ok(scope)
    }

    pub fn bind(&mut self, scope: Scope, name: Symbol, of: Type) -> Proving<Scope> {
        self.extend(scope, |_| Ok(vec![Assumption::Name(name, of)]))
    }

    /// A round of premises for each of so many things, with the type that each gave. `round` is given the earlier ones.
    pub fn each(
        &mut self,
        count: usize,
        mut round: impl FnMut(&mut Self, usize, &Pages<Type>) -> Proving<Type>,
    ) -> Proving<Pages<Type>> {
        let list = self.lists;
        self.lists += 1;
        if list == self.frame.rounds.len() {
            self.frame.rounds.push(Rounds { next: self.at, results: Pages::default() });
        }
        let Rounds { next, mut results } = self.frame.rounds[list].clone();
        self.at = next;
        while results.len() < count {
            results.push(round(self, results.len(), &results)?);
            self.frame.rounds[list] = Rounds { next: self.at, results: results.clone() };
        }
        Ok(results)
    }
}
