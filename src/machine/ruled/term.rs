//! Computes terms, and checks the premises that are no evaluations.

use super::{Pursuit, Stop, Tried};
use crate::forms::{Literal, Sort};
use crate::machine::evaluation::arithmetic;
use crate::machine::{Addr, Binding, Env, Meaning, Problem, Setback, Slot, Value, Variant};
use crate::rules::{Premise, Term, ValueForm};
use crate::syntax::{Binary, BinderId, Kind, NodeId, Symbol};
use std::rc::Rc;

impl Pursuit<'_, '_> {
    pub(super) fn check(&mut self, premise: &Premise) -> Tried<()> {
        let holds = match premise {
            Premise::Match { known, pattern } => {
                let known = self.compute(known)?;
                return self.fit(pattern, &known);
            }
            Premise::RecursiveEnv { outer, entries, .. } => {
                let env = self.tie(outer, entries)?;
                self.attempt.meanings.push(Meaning::Env(env));
                true
            }
            Premise::Differ(left, right) => {
                let (left, right) = (self.compute(left)?, self.compute(right)?);
                !self.are_equal(&left, &right)
            }
            Premise::Holds(test) => matches!(self.value(test)?, Value::Bool(true)),
            Premise::Binds { name, env, wanted } => {
                let ((name, _), env) = (self.name(name)?, self.env(env)?);
                env.lookup(name).is_some() == *wanted
            }
            Premise::Stores { address, wanted } => {
                let cell = self.address(address)?;
                self.content(cell).is_some() == *wanted
            }
            Premise::Pick(_) => {
                let cell = self.pick();
                self.attempt.meanings.push(Meaning::Value(Value::Box(cell)));
                true
            }
            Premise::Evaluate { .. } | Premise::Force { .. } => {
                unreachable!("a judgment is no test")
            }
        };
        if holds { Ok(()) } else { Setback::Untrue.into() }
    }

    /// The address that an earlier rule picked in this turn, or else a new one.
    fn pick(&mut self) -> Addr {
        let turn = self.attempt.picks;
        self.attempt.picks += 1;
        if let Some(&earlier) = self.attempt.picked.get(turn)
            && self.content(earlier).is_none()
        {
            return earlier;
        }
        let new = self.step.state.store.reserve();
        self.attempt.picked.insert(turn, new);
        new
    }

    fn content(&self, cell: Addr) -> Option<&Value> {
        self.step.state.store.get(cell).filter(|value| value.is_content())
    }

    pub(super) fn compute(&mut self, term: &Term) -> Tried<Meaning> {
        Ok(match term {
            Term::Known(slot) => self.attempt.meanings[*slot].clone(),
            Term::EmptyEnv | Term::Extend(..) => Meaning::Env(self.env(term)?),
            _ => Meaning::Value(self.value(term)?),
        })
    }

    pub(super) fn value(&mut self, term: &Term) -> Tried<Value> {
        Ok(match term {
            Term::Known(slot) => self.attempt.meanings[*slot].value().cloned().unwrap_or_default(),
            Term::Number(literal) => number(literal),
            Term::Truth(truth) => Value::Bool(*truth),
            Term::Not(operand) => match self.value(operand)? {
                Value::Bool(truth) => Value::Bool(!truth),
                other => return Setback::NotA(Sort::Boolean, other).into(),
            },
            Term::Operation(operator, operands) => {
                let (left, right) = (self.value(&operands[0])?, self.value(&operands[1])?);
                self.operate(*operator, left, right)?
            }
            Term::Lookup(parts) => {
                let (env, (name, _)) = (self.env(&parts[0])?, self.name(&parts[1])?);
                let Some((link, headed)) = env.lookup(name) else { return Setback::Unbound(name).into() };
                self.attempt.step.binding = Some(Binding { binder: link.binder, env: link.id });
                link.value(headed)
            }
            Term::Read(address) => {
                let cell = self.address(address)?;
                let Some(content) = self.content(cell).cloned() else { return Setback::Absent(cell).into() };
                self.attempt.step.read = Some(cell);
                content
            }
            Term::Closure(parts) => match self.function(parts)? {
                Some(function) => Value::Closure(function, self.env(&parts[parts.len() - 1])?),
                None => self.variant(&self.book.closure_form, &parts[..])?,
            },
            Term::Thunk(parts) => {
                let (code, env) = (self.code(&parts[0]), self.env(&parts[1])?);
                self.step.delay(code, &env, self.step.semantics.pass)
            }
            Term::Variant(form, fields) => self.variant(form, fields)?,
            Term::Unknown(..) | Term::Any | Term::Itself | Term::EmptyEnv | Term::Extend(..) => {
                unreachable!("sorts were checked at load")
            }
        })
    }

    fn operate(&mut self, operator: Binary, left: Value, right: Value) -> Tried<Value> {
        let facts = self.step.facts;
        if let (&Value::Int(a), &Value::Int(b)) = (&left, &right)
            && let Some(result) = arithmetic::small(operator, a, b, facts)
        {
            return Ok(result.value());
        }
        if let Some(other) = [&left, &right].into_iter().find(|it| !is_of_sort(it, Sort::Number)) {
            return Setback::NotA(Sort::Number, other.clone()).into();
        }
        match arithmetic::large(operator, &left, &right, facts, &mut self.step.state.counters.extra_cost) {
            Ok(result) => Ok(result),
            Err(problem) if matches!(*problem, Problem::DivisionByZero) => Setback::ZeroDivisor.into(),
            Err(problem) => Err(Stop::Limit(problem)),
        }
    }

    /// The program's function with a closure's parameters and body, if it has one. A closure of one parameter can
    /// do without.
    pub(super) fn function(&mut self, closure: &[Term]) -> Tried<Option<NodeId>> {
        let [params @ .., body, _] = closure else { unreachable!("a closure has a body and an environment") };
        let (tree, body) = (self.step.tree, self.code(body));
        let function = match params.first() {
            Some(first) => self.name(first)?.1.and_then(|binder| tree[binder].function),
            None => tree
                .nodes()
                .skip(body.0 as usize)
                .find(|&it| matches!(&tree[it], Kind::Function(it) if it.body == body)),
        };
        let Some(function) = function.filter(|&function| tree.function(function).body == body) else {
            return if params.len() == 1 { Ok(None) } else { Setback::NoFunction.into() };
        };
        let mut is_own = tree.function(function).params.len() == params.len();
        for (param, &own) in params.iter().zip(&tree.function(function).params) {
            is_own &= self.name(param)?.1 == Some(own);
        }
        if is_own || params.len() == 1 { Ok(is_own.then_some(function)) } else { Setback::NoFunction.into() }
    }

    fn variant(&mut self, form: &Rc<ValueForm>, terms: &[Term]) -> Tried<Value> {
        let fields =
            terms.iter().zip(form.sorts()).map(|(term, &sort)| self.field(term, sort)).collect::<Tried<_>>()?;
        let id = if terms.is_empty() { 0 } else { self.step.new_object() };
        Ok(Variant::declared(id, form.clone(), fields))
    }

    pub(super) fn field(&mut self, term: &Term, sort: Sort) -> Tried<Meaning> {
        match self.compute(term)? {
            Meaning::Value(value) if !is_of_sort(&value, sort) => Setback::NotA(sort, value).into(),
            meaning => Ok(meaning),
        }
    }

    pub(super) fn env(&mut self, term: &Term) -> Tried<Env> {
        match term {
            Term::Known(slot) => match &self.attempt.meanings[*slot] {
                Meaning::Env(env) => Ok(env.clone()),
                _ => unreachable!("sorts were checked at load"),
            },
            Term::Extend(outer, entries) => {
                let (mut env, id) = (self.env(outer)?, self.step.new_env());
                for (name, value) in entries {
                    let ((name, binder), slot) = (self.binder(name)?, self.slot(value)?);
                    env = env.bind(id, name, binder, slot);
                }
                Ok(env)
            }
            _ => Ok(Env::default()),
        }
    }

    pub(super) fn slot(&mut self, term: &Term) -> Tried<Slot> {
        Ok(if self.step.facts.cells { Slot::Cell(self.address(term)?) } else { Slot::Value(self.value(term)?) })
    }

    pub(super) fn address(&mut self, term: &Term) -> Tried<Addr> {
        match self.value(term)? {
            Value::Box(cell) => Ok(cell),
            other => Setback::NotA(Sort::Address, other).into(),
        }
    }

    pub(super) fn code(&self, term: &Term) -> NodeId {
        if let Term::Known(slot) = term
            && let Meaning::Code(node) = self.attempt.meanings[*slot]
        {
            return node;
        }
        unreachable!("sorts were checked at load")
    }

    fn name(&mut self, term: &Term) -> Tried<(Symbol, Option<BinderId>)> {
        match self.compute(term)? {
            Meaning::Name(name, binder) => Ok((name, binder)),
            _ => unreachable!("sorts were checked at load"),
        }
    }

    /// Each name that a rule may bind has a binder.
    pub(super) fn binder(&mut self, term: &Term) -> Tried<(Symbol, BinderId)> {
        let (name, binder) = self.name(term)?;
        binder.map_or_else(|| Setback::Unbound(name).into(), |binder| Ok((name, binder)))
    }
}

pub(super) fn number(literal: &Literal) -> Value {
    match literal {
        Literal::Small(small) => Value::Int(*small),
        Literal::Big(big) => Value::Number(big.clone()),
    }
}

pub(super) fn is_of_sort(value: &Value, sort: Sort) -> bool {
    match sort {
        Sort::Number => matches!(value, Value::Int(_) | Value::Number(_)),
        Sort::Boolean => matches!(value, Value::Bool(_)),
        Sort::Address => matches!(value, Value::Box(_)),
        Sort::Value => true,
        Sort::Expression | Sort::Name | Sort::Env | Sort::Memory | Sort::Type | Sort::TypeEnv => false,
    }
}
