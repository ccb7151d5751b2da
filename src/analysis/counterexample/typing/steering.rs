//! Reads a file's typing rule backward: from the type that is wanted to those that its parts must have.

use super::{Palette, Type};
use crate::analysis::counterexample::guide::Guide;
use crate::forms::FormId;
use crate::rules::definition::{Asked, Expr, Head, Operation, Premise, Slot, Test};
use crate::rules::family::*;
use fastrand::Rng;
use rustc_hash::FxHashMap;

const SIMPLE: [(FormId, Type); 4] =
    [(NUMBER_TYPE, Type::Number), (BOOLEAN_TYPE, Type::Boolean), (TOP_TYPE, Type::Top), (BOTTOM_TYPE, Type::Bottom)];

/// The type of each metavariable so far. That of an expression or a name is the one that it is to have.
struct Steering<'a, 'p> {
    guide: &'a Guide,
    palette: Palette<'p>,
    rng: &'a mut Rng,
    known: FxHashMap<Slot, Type>,
}

/// A type for each hole of the rule's form, with which the rule gives the wanted one.
pub fn holes(guide: &Guide, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Vec<Type>> {
    let (rule, mut steering) = (guide.rule(), Steering { guide, palette, rng, known: FxHashMap::default() });
    let [_, expression, result] = &rule.parts[..] else { return None };
    if !steering.fits(result, wanted) {
        return None;
    }
    for premise in &rule.premises {
        if let ([left, right], Asked::Test(Test::Equal) | Asked::Judgment(_)) = (&premise.parts[..], premise.asks) {
            steering.equate(left, right);
        }
    }
    rule.premises.iter().for_each(|premise| steering.premise(premise));
    Some(guide.holes(expression).into_iter().map(|part| steering.built(part)).collect())
}

/// A type that a rule for `<:` puts below the wanted one.
pub fn below(guide: &Guide, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Type> {
    let (rule, mut steering) = (guide.rule(), Steering { guide, palette, rng, known: FxHashMap::default() });
    let [lower, upper] = &rule.parts[..] else { return None };
    if !steering.fits(upper, wanted) {
        return None;
    }
    // A rule may have the same type on both sides of its premise as of its conclusion, so only built-in ones go on.
    let built_in = Palette { subtyping: &[], ..palette };
    for premise in rule.premises.iter().filter(|it| it.asks == Asked::Judgment(rule.judgment)) {
        let (lower, upper) = (&premise.parts[0], &premise.parts[1]);
        if steering.is_open(lower) {
            let of = built_in.narrowed(&steering.built(upper), steering.rng);
            steering.fits(lower, &of);
        } else if steering.is_open(upper) {
            let of = if steering.rng.bool() { Type::Top } else { steering.built(lower) };
            steering.fits(upper, &of);
        }
    }
    Some(steering.built(lower))
}

impl Steering<'_, '_> {
    /// Whether it is a metavariable for a type that has none yet.
    fn is_open(&self, term: &Expr) -> bool {
        let is_for_types = |slot: &Slot| self.guide.rule().variables[*slot].name.starts_with('τ');
        term.slot().filter(is_for_types).is_some_and(|slot| !self.known.contains_key(&slot))
    }

    fn premise(&mut self, premise: &Premise) {
        premise.parts.iter().for_each(|part| self.names(part));
        if let ([_, expression, result], true) =
            (&premise.parts[..], premise.asks == Asked::Judgment(self.guide.rule().judgment))
        {
            let of = self.built(result);
            expression.slot().into_iter().for_each(|slot| _ = self.known.entry(slot).or_insert(of.clone()));
        }
    }

    fn names(&mut self, context: &Expr) {
        let (Head::Update, [outer, names, types]) = (&context.head, &context.parts[..]) else { return };
        self.names(outer);
        for (name, of) in names.parts.iter().zip(&types.parts) {
            let of = self.built(of);
            self.known.extend(name.slot().map(|slot| (slot, of)));
        }
    }

    /// Makes two types the same, if that can still be done.
    fn equate(&mut self, left: &Expr, right: &Expr) {
        let (open, other) = if self.is_open(left) { (left, right) } else { (right, left) };
        if self.is_open(open) {
            let of = self.built(other);
            self.fits(open, &of);
        }
    }

    /// The parser's form for a type.
    fn form_of(&self, term: &Expr) -> Option<FormId> {
        let Head::Form(own) = term.head else { return None };
        let built_in = [ARROW_TYPE, FUNCTION_TYPE, RECORD_TYPE].into_iter().chain(SIMPLE.map(|(form, _)| form));
        built_in.chain(self.palette.declared.iter().map(|it| it.id)).find(|&form| self.guide.typing.is_same(form, own))
    }

    fn fits(&mut self, pattern: &Expr, of: &Type) -> bool {
        let (form, holes) = (self.form_of(pattern), self.guide.holes(pattern));
        let mut all = |patterns: Vec<&Expr>, types: &[Type]| {
            patterns.len() == types.len() && patterns.into_iter().zip(types).all(|(pattern, of)| self.fits(pattern, of))
        };
        match (&pattern.head, form, of, of.signature()) {
            (Head::Call(_), ..) => all(pattern.parts.iter().collect(), &[of.clone(), of.clone()]),
            (Head::Operation(Operation::Lookup), ..) => all(vec![&pattern.parts[1]], std::slice::from_ref(of)),
            (_, Some(ARROW_TYPE | FUNCTION_TYPE), _, Some((from, to))) => {
                all(holes, &[from, std::slice::from_ref(to)].concat())
            }
            (_, Some(form), Type::Declared(own, types), _) => form == *own && all(holes, types),
            (_, Some(form), ..) => form == BOTTOM_TYPE || SIMPLE.contains(&(form, of.clone())),
            (&Head::Variable(slot), ..) => *self.known.entry(slot).or_insert_with(|| of.clone()) == *of,
            _ => true,
        }
    }

    /// What is not known yet is chosen at random.
    fn built(&mut self, term: &Expr) -> Type {
        let form = match (&term.head, self.form_of(term), term.parts.last()) {
            (&Head::Variable(slot), ..) => {
                return self.known.entry(slot).or_insert_with(|| self.palette.any(self.rng, 1)).clone();
            }
            (Head::Call(_) | Head::Operation(Operation::Lookup), _, Some(last)) => return self.built(last),
            (_, Some(form), _) => form,
            _ => return self.palette.any(self.rng, 1),
        };
        let mut types: Vec<Type> = self.guide.holes(term).into_iter().map(|part| self.built(part)).collect();
        match (form, SIMPLE.into_iter().find(|simple| simple.0 == form)) {
            (_, Some((_, simple))) => simple,
            (ARROW_TYPE | FUNCTION_TYPE, _) => {
                let to = types.pop().unwrap_or(Type::Number);
                Type::of_function(types, to)
            }
            (RECORD_TYPE, _) => Type::Record([].into()),
            _ => Type::Declared(form, types.into()),
        }
    }
}
