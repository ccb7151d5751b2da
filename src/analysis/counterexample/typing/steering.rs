//! Reads a file's typing rule backward: from the type that is wanted to those that its parts must have.

use super::{Palette, Type};
use crate::forms::{FormId, Sort};
use crate::rules::family::*;
use crate::rules::{Code, Inference, Premise, Slot, Subject, Template, Term};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The type of each metavariable so far. That of an expression or a name is the one that it is to have.
struct Steering<'a, 'p> {
    rule: &'a Inference,
    palette: Palette<'p>,
    rng: &'a mut Rng,
    known: FxHashMap<Slot, Type>,
}

/// A type for each hole of the rule's form, with which the rule gives the wanted one.
pub fn holes(rule: &Inference, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Vec<Type>> {
    let Subject::Typing { pattern: Template::Form(_, parts), .. } = &rule.subject else { return None };
    let mut steering = Steering { rule, palette, rng, known: FxHashMap::default() };
    if !steering.fits(&rule.result, wanted) {
        return None;
    }
    for premise in &rule.premises {
        if let Premise::Subtype(lower, upper) | Premise::Match { known: lower, pattern: upper } = premise {
            steering.equate(lower, upper);
        }
    }
    for premise in &rule.premises {
        steering.premise(premise);
    }
    Some(parts.iter().map(|part| steering.built(&as_type(part))).collect())
}

/// A type that a rule for `<:` puts below the wanted one.
pub fn below(rule: &Inference, wanted: &Type, palette: Palette, rng: &mut Rng) -> Option<Type> {
    let Subject::Subtyping(lower, upper) = &rule.subject else { return None };
    let mut steering = Steering { rule, palette, rng, known: FxHashMap::default() };
    if !steering.fits(upper, wanted) {
        return None;
    }
    // A rule may have the same type on both sides of its premise as of its conclusion, so only built-in ones go on.
    let built_in = Palette { subtyping: &[], ..palette };
    for premise in &rule.premises {
        let Premise::Subtype(lower, upper) = premise else { continue };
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
    fn is_open(&self, term: &Term) -> bool {
        term.slot()
            .is_some_and(|slot| self.rule.metavariables[slot].sort == Sort::Type && !self.known.contains_key(&slot))
    }

    fn premise(&mut self, premise: &Premise) {
        match premise {
            Premise::Typing { context, code, result } => {
                self.names(context);
                if let (&Code::Known(slot), of) = (code, self.built(result)) {
                    self.known.entry(slot).or_insert(of);
                }
            }
            Premise::Match { known, .. } => self.names(known),
            _ => {}
        }
    }

    fn names(&mut self, context: &Term) {
        let Term::Extend(outer, entries) = context else { return };
        self.names(outer);
        for (name, of) in entries {
            let of = self.built(of);
            self.known.extend(name.slot().map(|slot| (slot, of)));
        }
    }

    /// Makes two types the same, if that can still be done.
    fn equate(&mut self, left: &Term, right: &Term) {
        let (open, other) = if self.is_open(left) { (left, right) } else { (right, left) };
        if self.is_open(open) {
            let of = self.built(other);
            self.fits(open, &of);
        }
    }

    fn fits(&mut self, pattern: &Term, of: &Type) -> bool {
        let mut all = |patterns: &[Term], types: &[Type]| {
            patterns.len() == types.len() && patterns.iter().zip(types).all(|(pattern, of)| self.fits(pattern, of))
        };
        match (pattern, of) {
            (Term::Join(sides), _) => all(&sides[..], &[of.clone(), of.clone()]),
            (Term::Lookup(parts), _) => all(&parts[1..], std::slice::from_ref(of)),
            (Term::Type(ARROW_TYPE, parts), Type::Function(from, to)) => {
                all(parts, &[Type::clone(from), Type::clone(to)])
            }
            (Term::Type(FUNCTION_TYPE, parts), Type::Procedure(from, to)) => {
                all(parts, &[&from[..], &[Type::clone(to)]].concat())
            }
            (Term::Type(form, parts), Type::Declared(own, types)) => form == own && all(parts, types),
            (Term::Type(form, _), _) => simple(*form).is_some_and(|it| it == *of || it == Type::Bottom),
            (&Term::Known(slot) | &Term::Unknown(slot, _), _) => {
                *self.known.entry(slot).or_insert_with(|| of.clone()) == *of
            }
            _ => true,
        }
    }

    /// What is not known yet is chosen at random.
    fn built(&mut self, term: &Term) -> Type {
        let (form, parts) = match term {
            Term::Known(slot) | Term::Unknown(slot, _) => {
                return self.known.entry(*slot).or_insert_with(|| self.palette.any(self.rng, 1)).clone();
            }
            Term::Join(parts) | Term::Lookup(parts) => return self.built(&parts[1]),
            Term::Type(form, parts) => (*form, parts),
            _ => return self.palette.any(self.rng, 1),
        };
        let mut types: Vec<Type> = parts.iter().map(|part| self.built(part)).collect();
        match (form, simple(form)) {
            (_, Some(simple)) => simple,
            (ARROW_TYPE | FUNCTION_TYPE, _) => {
                let to = types.pop().unwrap_or(Type::Number);
                Type::of_function(types, to)
            }
            (RECORD_TYPE, _) => Type::Record([].into()),
            _ if self.palette.declared.iter().any(|it| it.id == form) => Type::Declared(form, types.into()),
            _ => Type::Number,
        }
    }
}

/// The type that is wanted of a part of the rule's expression: that of its metavariable, or the annotation that it is.
fn as_type(part: &Template) -> Term {
    match part {
        Template::Hole(slot, _) => Term::Known(*slot),
        Template::Form(form, parts) => Term::Type(*form, parts.iter().map(as_type).collect()),
        Template::Any | Template::Fresh(_) | Template::Number(_) => Term::Any,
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
