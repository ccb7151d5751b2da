//! Computes terms from the values of a rule's metavariables, matches them, and tests them.

use super::plan::Pattern;
use crate::prover::term::{MOST_NODES, Map, Shape, Signature, Term, Terms};
use crate::rules::definition::{Comparison, Expr, Head, Operation, Slot, Test};
use crate::syntax::nested;
use num_bigint::BigInt;
use num_traits::Zero;
use std::borrow::Cow;

/// A number may have about 300,000 digits.
const MOST_BITS: u64 = 1_000_000;

pub type Slots = [Option<Term>];

/// Why a rule cannot go on.
#[derive(Clone)]
pub enum Obstacle {
    /// A term does not fit a pattern: a metavariable's sort if one is given, and else a form or a value.
    Mismatch(Term, Option<Slot>),
    False,
    MissingKey {
        map: Term,
        key: Term,
    },
    /// An index that its sequence does not have.
    NoItem(Term),
    NoInteger(Term),
    DivisionByZero,
    /// What the rule builds is of no sort.
    NoSort(Term),
    Guess(Slot),
    /// This ends the whole search.
    TooLarge(&'static str),
}

pub type Found<T> = Result<T, Obstacle>;

pub fn value(slots: &Slots, slot: Slot) -> Found<&Term> {
    slots.get(slot).and_then(Option::as_ref).ok_or(Obstacle::Guess(slot))
}

/// A length or an index. One that is negative or huge is as good as any that no list has.
pub fn count(slots: &Slots, slot: Slot) -> Found<usize> {
    Ok(small(value(slots, slot)?))
}

fn small(term: &Term) -> usize {
    if let Shape::Integer(number) = term.shape() { usize::try_from(*number).unwrap_or(usize::MAX) } else { usize::MAX }
}

fn integer(term: &Term) -> Found<BigInt> {
    term.integer().ok_or_else(|| Obstacle::NoInteger(term.clone()))
}

fn compare(comparison: Comparison, left: &Term, right: &Term) -> Found<bool> {
    let order = match (left.shape(), right.shape()) {
        (Shape::Integer(left), Shape::Integer(right)) => left.cmp(right),
        _ => integer(left)?.cmp(&integer(right)?),
    };
    Ok(match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Same => order.is_eq(),
        Comparison::Other => order.is_ne(),
    })
}

impl Signature {
    fn map_of<'t>(&self, term: &'t Term) -> Found<Cow<'t, Map>> {
        self.unfolded(term).ok_or_else(|| Obstacle::Mismatch(term.clone(), None))
    }

    pub fn evaluate(&self, expr: &Expr, slots: &Slots) -> Found<Term> {
        match &expr.head {
            Head::Variable(slot) => Ok(self.spelled_out(value(slots, *slot)?)),
            _ => nested(|| self.compute(expr, slots)),
        }
    }

    pub fn evaluate_all(&self, exprs: &[Expr], slots: &Slots) -> Found<Terms> {
        let mut terms = Terms::with_capacity(exprs.len());
        for expr in exprs {
            terms.push(self.evaluate(expr, slots)?);
        }
        Ok(terms)
    }

    /// The items of a list, in which each sequence is spread out.
    fn items(&self, list: &Expr, slots: &Slots) -> Found<Terms> {
        let mut items = Terms::new();
        for part in self.evaluate_all(&list.parts, slots)? {
            match part.shape() {
                Shape::List(sequence) => items.extend(sequence.iter().cloned()),
                _ => items.push(part),
            }
        }
        Ok(items)
    }

    fn compute(&self, expr: &Expr, slots: &Slots) -> Found<Term> {
        let part = |index: usize| self.evaluate(&expr.parts[index], slots);
        Ok(match expr.head {
            Head::Variable(_) | Head::Call(_) => unreachable!("a variable is looked up, and a call is a premise"),
            Head::Number(ref number) => self.big(number),
            Head::Name(sort, ref name) => self.leaf(sort, Shape::Name(sort, name.clone())),
            Head::Location(sort, number) => self.leaf(sort, Shape::Location(sort, number)),
            Head::Form(form) => match self.form(form, self.evaluate_all(&expr.parts, slots)?) {
                term if term.sorts() == 0 => return Err(Obstacle::NoSort(term)),
                term => term,
            },
            Head::List => self.list(self.items(expr, slots)?),
            Head::Item => {
                let index = part(1)?;
                part(0)?.parts().get(small(&index).wrapping_sub(1)).cloned().ok_or(Obstacle::NoItem(index))?
            }
            Head::EmptyMap(sort) => self.map(Map::empty(sort)),
            Head::Itself(sort) => self.leaf(sort, Shape::Itself),
            Head::Update => {
                let (keys, values) = (self.items(&expr.parts[1], slots)?, self.items(&expr.parts[2], slots)?);
                let mut map = self.map_of(&part(0)?)?.into_owned();
                keys.into_iter().zip(values).for_each(|(key, value)| map.insert(key, value));
                self.folded(map)
            }
            Head::Substitution => match part(2)? {
                term if term.size() > MOST_NODES => {
                    return Err(Obstacle::TooLarge("a term has more than 1,000,000 nodes"));
                }
                term => self.substitute(&part(0)?, &part(1)?, &term),
            },
            Head::Operation(Operation::Negate) => self.big(&-integer(&part(0)?)?),
            Head::Operation(Operation::FreeNames(sort)) => self.list(self.free_names(sort, &part(0)?).into()),
            Head::Operation(Operation::Resolve) => self.resolved(&part(0)?, &*self.map_of(&part(1)?)?),
            Head::Operation(Operation::Plug) => match expr.parts[0].slot() {
                Some(slot) => self.plug(value(slots, slot)?, part(1)?),
                None => self.plug(&part(0)?, part(1)?),
            },
            Head::Operation(operation) => self.operate(operation, part(0)?, part(1)?)?,
        })
    }

    fn operate(&self, operation: Operation, left: Term, right: Term) -> Found<Term> {
        match operation {
            Operation::Compare(comparison) => self.truth(compare(comparison, &left, &right)?).ok_or(Obstacle::False),
            Operation::Lookup => {
                let found = self.lookup(&*self.map_of(&left)?, &right);
                found.ok_or(Obstacle::MissingKey { map: left, key: right })
            }
            Operation::Removal => {
                let mut map = self.map_of(&left)?.into_owned();
                map.remove(&right);
                Ok(self.folded(map))
            }
            Operation::Union => {
                let mut map = self.map_of(&left)?.into_owned();
                for (key, value) in self.map_of(&right)?.entries() {
                    map.insert(key.clone(), value.clone());
                }
                Ok(self.folded(map))
            }
            _ => self.calculate(operation, &left, &right),
        }
    }

    /// Division rounds toward zero, as in RFAE.
    fn calculate(&self, operation: Operation, left: &Term, right: &Term) -> Found<Term> {
        let checked = match operation {
            Operation::Add => i64::checked_add,
            Operation::Subtract => i64::checked_sub,
            Operation::Multiply => i64::checked_mul,
            Operation::Divide => i64::checked_div,
            _ => i64::checked_rem,
        };
        if let (Shape::Integer(left), Shape::Integer(right)) = (left.shape(), right.shape())
            && let Some(result) = checked(*left, *right)
        {
            return Ok(self.integer(result));
        }
        let (left, right) = (integer(left)?, integer(right)?);
        let result = match operation {
            Operation::Add => left + right,
            Operation::Subtract => left - right,
            Operation::Multiply => {
                self.charge(left.bits() * right.bits() / (1 << 20));
                left * right
            }
            _ if right.is_zero() => return Err(Obstacle::DivisionByZero),
            Operation::Divide => left / right,
            _ => left % right,
        };
        if result.bits() > MOST_BITS {
            Err(Obstacle::TooLarge("a number has more than 1,000,000 bits"))
        } else {
            Ok(self.big(&result))
        }
    }

    pub fn matches(&self, pattern: &Pattern, term: &Term, slots: &mut Slots) -> Found<()> {
        let is_match = match *pattern {
            Pattern::Same(slot, _) if slots[slot].is_some() => {
                self.are_alike(&self.spelled_out(value(slots, slot)?), term)
            }
            Pattern::Bind(slot, sorts) | Pattern::Same(slot, sorts) => {
                if sorts != u64::MAX && term.sorts() & sorts == 0 {
                    return Err(Obstacle::Mismatch(term.clone(), Some(slot)));
                }
                slots[slot] = Some(term.clone());
                true
            }
            Pattern::Form(form, ref parts) if term.form() == Some(form) => {
                return self.match_all(parts, term.parts(), slots);
            }
            Pattern::Form(..) => false,
            Pattern::Equal(ref expr) => self.are_alike(&self.evaluate(expr, slots)?, term),
        };
        if is_match { Ok(()) } else { Err(Obstacle::Mismatch(term.clone(), None)) }
    }

    pub fn match_all(&self, patterns: &[Pattern], terms: &[Term], slots: &mut Slots) -> Found<()> {
        patterns.iter().zip(terms).try_for_each(|(pattern, term)| self.matches(pattern, term, slots))
    }

    pub fn test(&self, test: Test, parts: &[Expr], slots: &Slots) -> Found<()> {
        let part = |index: usize| self.evaluate(&parts[index], slots);
        let holds = match test {
            Test::Equal => self.are_alike(&part(0)?, &part(1)?),
            Test::Differ => !self.are_alike(&part(0)?, &part(1)?),
            Test::Compare(comparison) => compare(comparison, &part(0)?, &part(1)?)?,
            Test::InDomain(wanted) => self.lookup(&*self.map_of(&part(1)?)?, &part(0)?).is_some() == wanted,
            Test::IsFree(wanted) => self.is_free(&part(0)?, &part(1)?) == wanted,
            Test::OfSort(sort, wanted) => part(0)?.is_of(sort) == wanted,
            Test::Fresh => true,
        };
        if holds { Ok(()) } else { Err(Obstacle::False) }
    }
}
