//! Reads a file's typing rule backward: from the type that is wanted to those that its parts must have.

use super::typing::{Palette, Type};
use crate::forms::{FormId, Sort};
use crate::rules::family::*;
use crate::rules::{Code, Conclusion, Condition, Slot, Template, TypingRule};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The type of each metavariable so far. That of an expression or a name is the one that it is to have.
struct Steering<'a, 'p> {
    palette: Palette<'p>,
    rng: &'a mut Rng,
    known: FxHashMap<Slot, Type>,
}

/// A type for each hole of the rule's form, with which the rule gives the wanted one.
pub fn holes(rule: &TypingRule, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Vec<Type>> {
    let Conclusion::Typing { pattern: Template::Form(_, parts), result, .. } = &rule.conclusion else { return None };
    let mut steering = Steering { palette, rng, known: FxHashMap::default() };
    if !steering.fits(result, wanted) {
        return None;
    }
    for premise in &rule.premises {
        if let Condition::Subtype(lower, upper) | Condition::Match { known: lower, pattern: upper } = premise {
            steering.equate(lower, upper);
        }
    }
    for premise in &rule.premises {
        steering.premise(premise);
    }
    Some(parts.iter().map(|part| steering.built(part)).collect())
}

/// A type that a rule for `<:` puts below the wanted one.
pub fn below(rule: &TypingRule, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Type> {
    let Conclusion::Subtyping(lower, upper) = &rule.conclusion else { return None };
    let mut steering = Steering { palette, rng, known: FxHashMap::default() };
    if !steering.fits(upper, wanted) {
        return None;
    }
    // A rule may have the same type on both sides of its premise as of its conclusion, so only built-in ones go on.
    let built_in = Palette { subtyping: &[], ..palette };
    for premise in &rule.premises {
        let Condition::Subtype(lower, upper) = premise else { continue };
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
    fn is_open(&self, term: &Template) -> bool {
        matches!(term, Template::Hole(slot, Sort::Type) if !self.known.contains_key(slot))
    }

    fn premise(&mut self, premise: &Condition) {
        match premise {
            Condition::Typing { context, code, result } => {
                self.names(context);
                if let (&Code::Known(slot), of) = (code, self.built(result)) {
                    self.known.entry(slot).or_insert(of);
                }
            }
            Condition::Match { known, .. } => self.names(known),
            Condition::Subtype(..) | Condition::Differ(..) | Condition::Binds { .. } => {}
        }
    }

    fn names(&mut self, context: &Template) {
        let Template::Form(EXTENSION, parts) = context else { return };
        self.names(&parts[0]);
        for entry in parts[1..].chunks(2) {
            if let (&Template::Hole(slot, _), of) = (&entry[0], self.built(&entry[1])) {
                self.known.insert(slot, of);
            }
        }
    }

    /// Makes two types the same, if that can still be done.
    fn equate(&mut self, left: &Template, right: &Template) {
        let (open, other) = if self.is_open(left) { (left, right) } else { (right, left) };
        if self.is_open(open) {
            let of = self.built(other);
            self.fits(open, &of);
        }
    }

    fn fits(&mut self, pattern: &Template, of: &Type) -> bool {
        let mut all = |patterns: &[Template], types: &[Type]| {
            patterns.len() == types.len() && patterns.iter().zip(types).all(|(pattern, of)| self.fits(pattern, of))
        };
        match (pattern, of) {
            (Template::Form(JOIN, sides), _) => all(sides, &[of.clone(), of.clone()]),
            (Template::Form(LOOKUP, parts), _) => all(&parts[1..], std::slice::from_ref(of)),
            (Template::Form(ARROW_TYPE, parts), Type::Function(from, to)) => {
                all(parts, &[Type::clone(from), Type::clone(to)])
            }
            (Template::Form(FUNCTION_TYPE, parts), Type::Procedure(from, to)) => {
                all(parts, &[&from[..], &[Type::clone(to)]].concat())
            }
            (Template::Form(form, parts), Type::Declared(own, types)) => form == own && all(parts, types),
            (Template::Form(form, _), _) => simple(*form).is_some_and(|it| it == *of || it == Type::Bottom),
            (&Template::Hole(slot, _), _) => *self.known.entry(slot).or_insert_with(|| of.clone()) == *of,
            (Template::Any | Template::Fresh(_) | Template::Number(_), _) => true,
        }
    }

    /// What is not known yet is chosen at random.
    fn built(&mut self, term: &Template) -> Type {
        let (form, parts) = match term {
            Template::Hole(slot, _) => {
                return self.known.entry(*slot).or_insert_with(|| self.palette.any(self.rng, 1)).clone();
            }
            Template::Any | Template::Fresh(_) | Template::Number(_) => return self.palette.any(self.rng, 1),
            Template::Form(form, parts) => (*form, parts),
        };
        let mut types: Vec<Type> = parts.iter().map(|part| self.built(part)).collect();
        match (form, simple(form)) {
            (_, Some(simple)) => simple,
            (ARROW_TYPE | FUNCTION_TYPE, _) => {
                let to = types.pop().unwrap_or(Type::Number);
                Type::of_function(types, to)
            }
            (JOIN | LOOKUP, _) => types.pop().unwrap_or(Type::Number),
            (RECORD_TYPE, _) => Type::Record([].into()),
            _ if self.palette.declared.iter().any(|it| it.id == form) => Type::Declared(form, types.into()),
            _ => Type::Number,
        }
    }
}

fn simple(form: FormId) -> Option<Type> {
    match form {
        NUMBER_TYPE => Some(Type::Number),
        BOOLEAN_TYPE => Some(Type::Boolean),
        TOP_TYPE => Some(Type::Top),
        BOTTOM_TYPE => Some(Type::Bottom),
        _ => None,
    }
}
