//! The judgments about types alone: well-formedness, equivalence, subtyping, join and meet, and unification.

use super::super::proof::{Proof, Proving};
use super::super::{Assumption, Checker, Goal, Mistake, Note, Part, Scope, TypeName, TypeShape};
use crate::analysis::table::{Structure, Type};
use crate::lang::typed::typing::Law;
use crate::syntax::{Relation, Simple, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Fields = Rc<[(Symbol, Type)]>;

impl Checker {
    /// Whether a built-in rule's conclusion is about two types.
    pub(super) fn is_subtyping_by(&mut self, law: Law, lower: Type, upper: Type) -> bool {
        match (law, self.table.shape(lower), self.table.shape(upper)) {
            (Law::SubBot, TypeShape::Simple(Simple::Bottom), _) | (Law::SubTop, _, TypeShape::Simple(Simple::Top)) => {
                true
            }
            (Law::SubFun, TypeShape::Function(..), TypeShape::Function(..)) => true,
            (Law::SubRecord, TypeShape::Record(_), TypeShape::Record(_)) => true,
            (Law::SubRefl, ..) => self.are_equal(lower, upper),
            _ => false,
        }
    }

    /// For any goal about types alone but a subtyping, at most one rule is possible.
    pub(super) fn law_for(&mut self, goal: Goal) -> Option<Law> {
        let shape = |of: Type| self.table.shape(self.table.resolve(of));
        match goal {
            Goal::WellFormed(_, of) => match shape(of) {
                TypeShape::Simple(Simple::Number) => Some(Law::WfNum),
                TypeShape::Simple(Simple::Boolean) => Some(Law::WfBool),
                TypeShape::Named(_) => Some(Law::WfName),
                TypeShape::Function(..) => Some(Law::WfFun),
                TypeShape::Forall(..) => Some(Law::WfAll),
                TypeShape::Simple(_)
                | TypeShape::Variable(_)
                | TypeShape::Record(_)
                | TypeShape::Declared(..)
                | TypeShape::Scheme(..) => None,
            },
            Goal::Related(Relation::Equivalent, left, right) => match (shape(left), shape(right)) {
                (TypeShape::Function(..), TypeShape::Function(..)) => Some(Law::EqFun),
                (TypeShape::Forall(..), TypeShape::Forall(..)) => Some(Law::EqAll),
                _ => self.are_equal(left, right).then_some(Law::EqRefl),
            },
            Goal::Related(Relation::Join, left, right) => {
                let laws = [Law::JoinBot, Law::JoinTop, Law::JoinFun, Law::JoinRecord, Law::JoinRefl];
                Some(self.bound_law(laws, [Simple::Bottom, Simple::Top], left, right))
            }
            Goal::Related(Relation::Meet, left, right) => {
                let laws = [Law::MeetTop, Law::MeetBot, Law::MeetFun, Law::MeetRecord, Law::MeetRefl];
                Some(self.bound_law(laws, [Simple::Top, Simple::Bottom], left, right))
            }
            Goal::Unified(left, right) => match (shape(left), shape(right)) {
                (TypeShape::Simple(a), TypeShape::Simple(b)) => (a == b).then_some(Law::UnifySame),
                (TypeShape::Variable(a), TypeShape::Variable(b)) if a == b => Some(Law::UnifySame),
                (TypeShape::Function(..), TypeShape::Function(..)) => Some(Law::UnifyFun),
                (TypeShape::Variable(_), _) => Some(Law::UnifyLeft),
                (_, TypeShape::Variable(_)) => Some(Law::UnifyRight),
                _ => None,
            },
            Goal::Typing(..) | Goal::Related(Relation::Subtype, ..) => None,
        }
    }

    /// Of a join or a meet. `neutral` gives way to the other type, and `extreme` is the answer where there is no better.
    fn bound_law(&mut self, laws: [Law; 5], [neutral, extreme]: [Simple; 2], left: Type, right: Type) -> Law {
        let [by_neutral, by_extreme, of_functions, of_records, of_equals] = laws;
        let either = |simple| self.is_simple(left, simple) || self.is_simple(right, simple);
        match (self.table.shape(left), self.table.shape(right)) {
            _ if either(neutral) => by_neutral,
            _ if either(extreme) => by_extreme,
            (TypeShape::Function(..), TypeShape::Function(..)) => of_functions,
            (TypeShape::Record(_), TypeShape::Record(_)) => of_records,
            _ => {
                if self.are_equal(left, right) {
                    of_equals
                } else {
                    by_extreme
                }
            }
        }
    }
}

impl Proof<'_> {
    pub(super) fn by_law(&mut self, law: Law, goal: Goal) -> Proving<Type> {
        match goal {
            Goal::WellFormed(scope, of) => self.well_formed(scope, of).and(Ok(of)),
            Goal::Related(Relation::Equivalent, left, right) => self.equivalent(left, right).and(Ok(left)),
            Goal::Related(Relation::Subtype, lower, upper) => self.subtype(law, lower, upper).and(Ok(lower)),
            Goal::Related(relation, left, right) => self.bound(law, relation, left, right),
            Goal::Unified(left, right) => self.unified(law, left, right).and(Ok(left)),
            Goal::Typing(..) => Mistake::NoRule.into(),
        }
    }

    /// A premise about parts of the goal's types, for the same place in the program.
    pub(super) fn part(&mut self, goal: Goal) -> Proving<Type> {
        self.prove(goal, self.frame.blame)
    }

    fn shapes(&self, left: Type, right: Type) -> (TypeShape, TypeShape) {
        (self.checker.table.shape(left).clone(), self.checker.table.shape(right).clone())
    }

    fn well_formed(&mut self, scope: Scope, of: Type) -> Proving<()> {
        match self.checker.table.shape(of).clone() {
            TypeShape::Named(name) => {
                self.check(|checker| {
                    if !checker.context(scope).type_names.contains_key(name) {
                        return Mistake::UnknownType(of).into();
                    }
                    let parts = vec![Part::TypeName(name), Part::Scope(scope)];
                    Ok(Note { formula: "{0} ∈ Domain({1})", gloss: "{1} has the type `{0}`", parts })
                })?;
            }
            TypeShape::Forall(name, body) => {
                let place = self.checker.table.origin(of);
                let inner = self.extend(scope, |_| Ok(vec![Assumption::TypeName(name, place, None)]))?;
                self.part(Goal::WellFormed(inner, body))?;
            }
            TypeShape::Function(params, result) => {
                self.each(params.len(), |this, at, _| this.part(Goal::WellFormed(scope, params[at])))?;
                self.part(Goal::WellFormed(scope, result))?;
            }
            TypeShape::Simple(_)
            | TypeShape::Variable(_)
            | TypeShape::Record(_)
            | TypeShape::Declared(..)
            | TypeShape::Scheme(..) => {}
        }
        Ok(())
    }

    fn equivalent(&mut self, left: Type, right: Type) -> Proving<Type> {
        let equivalent = |this: &mut Self, left, right| this.part(Goal::Related(Relation::Equivalent, left, right));
        match self.shapes(left, right) {
            (TypeShape::Function(own, own_result), TypeShape::Function(other, other_result)) => {
                equivalent(self, own[0], other[0])?;
                equivalent(self, own_result, other_result)
            }
            (TypeShape::Forall(own, own_body), TypeShape::Forall(other, other_body)) => {
                let name = self.shared_variable(own, [left, right])?;
                let own_body = self.work(|checker| Ok(checker.rename(own_body, own, name)?))?;
                let other_body = self.work(|checker| Ok(checker.rename(other_body, other, name)?))?;
                equivalent(self, own_body, other_body)
            }
            _ => Ok(left),
        }
    }

    /// One that is free in neither of two `∀` types. The first's own will do, unless the second has it free.
    fn shared_variable(&mut self, own: TypeName, types: [Type; 2]) -> Proving<TypeName> {
        let note = self.check(|checker| {
            let name = if checker.is_free(own, types[1]) { checker.unused_name(own, types) } else { own };
            let gloss = "both bound variables are taken to be {0}, which is free in neither type";
            Ok(Note { formula: "{0} is free in neither", gloss, parts: vec![Part::TypeName(name)] })
        })?;
        let Part::TypeName(name) = note.parts[0] else { unreachable!("its first part is the name") };
        Ok(name)
    }

    fn subtype(&mut self, law: Law, lower: Type, upper: Type) -> Proving<()> {
        let below = |this: &mut Self, lower, upper| this.part(Goal::Related(Relation::Subtype, lower, upper));
        match (law, self.shapes(lower, upper)) {
            (Law::SubFun, (TypeShape::Function(own, own_result), TypeShape::Function(other, other_result))) => {
                below(self, other[0], own[0])?;
                below(self, own_result, other_result)?;
            }
            (Law::SubRecord, (TypeShape::Record(own), TypeShape::Record(other))) => {
                let ordered = self.work(|checker| {
                    let types: FxHashMap<Symbol, Type> = own.iter().copied().collect();
                    let field = |&(name, _): &(Symbol, Type)| types.get(&name).map(|&of| (name, of)).ok_or(name);
                    match other.iter().map(field).collect::<Result<Fields, Symbol>>() {
                        Ok(fields) => Ok(checker.make(TypeShape::Record(fields), checker.table.origin(lower))?),
                        Err(missing) => Mistake::LacksField(missing).into(),
                    }
                })?;
                let own = self.fields(ordered);
                self.each(other.len(), |this, at, _| below(this, own[at].1, other[at].1))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn fields(&self, record: Type) -> Fields {
        if let TypeShape::Record(fields) = self.checker.table.shape(record) {
            fields.clone()
        } else {
            Fields::default()
        }
    }

    /// A join or a meet.
    fn bound(&mut self, law: Law, relation: Relation, left: Type, right: Type) -> Proving<Type> {
        let (dual, neutral) =
            if relation == Relation::Join { (Relation::Meet, Simple::Bottom) } else { (Relation::Join, Simple::Top) };
        match (law, self.shapes(left, right)) {
            (Law::JoinBot | Law::MeetTop, _) => Ok(if self.checker.is_simple(left, neutral) { right } else { left }),
            (Law::JoinTop, _) => self.simple(Simple::Top),
            (Law::MeetBot, _) => self.simple(Simple::Bottom),
            (_, (TypeShape::Function(own, own_result), TypeShape::Function(other, other_result))) => {
                let param = self.part(Goal::Related(dual, own[0], other[0]))?;
                let result = self.part(Goal::Related(relation, own_result, other_result))?;
                self.make(|| TypeShape::Function([param].into(), result))
            }
            (_, (TypeShape::Record(own), TypeShape::Record(other))) => self.record_bound(relation, &own, &other),
            _ => Ok(left),
        }
    }

    fn record_bound(&mut self, relation: Relation, own: &Fields, other: &Fields) -> Proving<Type> {
        let origin = self.span();
        let mut shared_in = |takes_own: bool| {
            let shared = self.work(|checker| {
                let others: FxHashMap<Symbol, Type> = other.iter().copied().collect();
                let field =
                    |&(name, of): &(Symbol, Type)| others.get(&name).map(|&it| (name, if takes_own { of } else { it }));
                Ok(checker.make(TypeShape::Record(own.iter().filter_map(field).collect()), origin)?)
            });
            shared.map(|shared| self.fields(shared))
        };
        let (left, right) = (shared_in(true)?, shared_in(false)?);
        let bounds =
            self.each(left.len(), |this, at, _| this.part(Goal::Related(relation, left[at].1, right[at].1)))?;
        self.make(|| {
            let shared = left.iter().zip(bounds.iter()).map(|(field, &of)| (field.0, of));
            if relation == Relation::Join {
                return TypeShape::Record(shared.collect());
            }
            let shared: FxHashMap<Symbol, Type> = shared.collect();
            let first = own.iter().map(|&(name, of)| (name, shared.get(&name).copied().unwrap_or(of)));
            TypeShape::Record(
                first.chain(other.iter().copied().filter(|(name, _)| !shared.contains_key(name))).collect(),
            )
        })
    }

    fn unified(&mut self, law: Law, left: Type, right: Type) -> Proving<()> {
        // The solution grows under the rule, so what the sides resolve to at its start is remembered.
        let left = self.work(|checker| Ok(checker.table.resolve(left)))?;
        let right = self.work(|checker| Ok(checker.table.resolve(right)))?;
        match (law, self.shapes(left, right)) {
            (Law::UnifyFun, (own, other)) => {
                for (own, other) in own.parts().into_iter().zip(other.parts()) {
                    self.part(Goal::Unified(own, other))?;
                }
            }
            (Law::UnifyLeft, _) => self.solve(left, right)?,
            (Law::UnifyRight, _) => self.solve(right, left)?,
            _ => {}
        }
        Ok(())
    }

    fn solve(&mut self, variable: Type, value: Type) -> Proving<()> {
        let value = self.derive(|checker| {
            let within = checker.resolved(value)?;
            if checker.occurs(variable, within) {
                return Mistake::Occurs { variable, within }.into();
            }
            let (formula, parts) = ("{1} does not occur in {0}", vec![Part::Type(within), Part::Type(variable)]);
            Ok(Note { formula, gloss: "{1} does not occur in {0}, so it can be solved as that", parts })
        })?;
        self.checker.solve(variable, value);
        Ok(())
    }
}
