//! Normal order: the leftmost outermost redex, under `fn` too. Also what only that order needs, and definitions.

use super::{Around, Axiom, Ending, Hole, MAX_SIZE, Name, Reduction, Shape, Term};
use crate::lang::NUMERAL_NAMES;
use crate::syntax::{Kind, NodeId};

impl Reduction {
    /// Moves the focus to the next redex. All that is left of it, and all around it, is in normal form.
    pub(super) fn refocus_outermost(&mut self) -> Option<Ending> {
        loop {
            let (origin, is_applied) = (self.focus.origin(), self.is_applied());
            let (hole, inner) = match self.focus.shape() {
                _ if self.size.saturating_add(self.focus.size()) > MAX_SIZE => return Some(Ending::TooLarge),
                Shape::Defined(_) => return None,
                Shape::Num if is_applied => return None,
                Shape::Fn(..) if is_applied => {
                    self.ascend();
                    return None;
                }
                Shape::App(left, right) => (Hole::Left(right.clone()), left.clone()),
                Shape::Fn(binder, body) => (Hole::Body(*binder), body.clone()),
                Shape::Num | Shape::Var(_) => match self.next_argument() {
                    Some(next) => {
                        self.focus = next;
                        continue;
                    }
                    None => return Some(Ending::Value),
                },
            };
            self.substituter.visited += 1;
            self.descend(Around { hole, origin }, inner);
        }
    }

    pub(super) fn is_applied(&self) -> bool {
        self.context.last().is_some_and(|around| matches!(around.hole, Hole::Left(_)))
    }

    /// From a focus in normal form: the nearest argument that has not been looked at, with its context made current.
    fn next_argument(&mut self) -> Option<Term> {
        while !self.is_applied() {
            self.ascend()?;
        }
        let function = self.focus.clone();
        let Around { hole: Hole::Left(argument), origin } = self.ascend()? else { return None };
        self.descend(Around { hole: Hole::Right(function), origin }, argument.clone());
        Some(argument)
    }

    /// NUM. A numeral that is too large ends the run.
    pub(super) fn spell_numeral(&mut self) -> Axiom {
        match self.numeral(self.focus.origin()) {
            Some(numeral) => {
                // All but three of its nodes are applications of `f`, two nodes each.
                self.substituter.visited += (numeral.size() - 3) / 2;
                self.focus = numeral;
            }
            None => self.ending = Some(Ending::TooLarge),
        }
        Axiom::Num
    }

    /// The Church numeral that a number stands for, unless that is too large.
    pub(super) fn numeral(&self, number: NodeId) -> Option<Term> {
        let tree = &self.program.tree;
        let names = NUMERAL_NAMES.map(|name| tree.symbol(name).map(Name::of));
        let (&Kind::Int(count), [Some(f), Some(x)]) = (&tree[number], names) else { return None };
        if count.unsigned_abs() >= MAX_SIZE / 2 {
            return None;
        }
        let term = |shape| Term::new(shape, number);
        let function = term(Shape::Var(f));
        let body = (0..count).fold(term(Shape::Var(x)), |inner, _| term(Shape::App(function.clone(), inner)));
        Some(term(Shape::Fn(f, term(Shape::Fn(x, body)))))
    }

    /// DEF. A binder around the name is renamed if it would capture a name of the definition's.
    pub(super) fn unfold(&mut self, name: Name) -> Axiom {
        let definitions = self.definitions.clone();
        let (definition, mut renamed) = (&definitions[&name], None);
        for index in 0..self.binders.len() {
            let level = self.binders[index];
            if let Hole::Body(binder) = self.context[level].hole
                && definition.free.contains(&binder)
            {
                let fresh = self.rename_around(level, binder);
                renamed = renamed.or(Some((binder, fresh)));
            }
        }
        self.substituter.visited += self.binders.len() as u64;
        self.focus = definition.term.clone();
        Axiom::Def { renamed }
    }

    fn rename_around(&mut self, level: usize, binder: Name) -> Name {
        let tree = &self.program.tree;
        let fresh = self.substituter.fresh(binder, tree);
        self.context[level].hole = Hole::Body(fresh);
        for inner in level + 1..self.context.len() {
            match &mut self.context[inner].hole {
                Hole::Left(other) | Hole::Right(other) => *other = self.substituter.rename(other, binder, fresh, tree),
                Hole::Body(hiding) if *hiding == binder => break,
                Hole::Body(_) => {}
            }
        }
        fresh
    }
}
