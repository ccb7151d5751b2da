//! Proves a goal by a typing rule of a file, which is data.

use crate::analysis::checker::proof::{Pause, Proof, Proving};
use crate::analysis::checker::{Assumption, Blame, Goal, Mistake, Part, Scope, Shortfall, TypeShape};
use crate::analysis::table::{Structure, Type};
use crate::forms::{FormId, Literal, Sort};
use crate::lang::shape;
use crate::rules::family::*;
use crate::rules::{Code, Inference, Matcher, Premise, Subject, Term};
use crate::syntax::{Kind, NodeId, Operand, Relation, Symbol, nested};
use std::borrow::Cow;

impl Proof<'_> {
    /// Whether a rule's conclusion is about the goal. If so, its metavariables are known.
    pub(super) fn is_about(&mut self, rule: usize) -> bool {
        let program = self.program.clone();
        let Some(rules) = &program.rules else { return false };
        self.frame.meanings.clear();
        let fits = |this: &mut Self, pattern, given| matches!(this.matches(pattern, &given), Ok(true));
        match (&rules.typing[rule].subject, self.frame.goal) {
            (Subject::Typing { context, pattern }, Goal::Typing(scope, node)) => {
                let facts = &program.language.facts;
                fits(self, context, Part::Scope(scope))
                    && shape::fits(&program.tree, facts, pattern, Operand::Code(node), &mut |slot, sort, part| {
                        self.part_as(part, sort).is_some_and(|it| self.learn(slot, it))
                    })
            }
            (Subject::Subtyping(own_lower, own_upper), Goal::Related(Relation::Subtype, lower, upper)) => {
                fits(self, own_lower, Part::Type(lower)) && fits(self, own_upper, Part::Type(upper))
            }
            _ => false,
        }
    }

    pub(super) fn by_file(&mut self, number: usize) -> Proving<Type> {
        let program = self.program.clone();
        let Some(rule) = program.rules.as_ref().map(|rules| &rules.typing[number]) else {
            return Mistake::NoRule.into();
        };
        self.is_about(number);
        for (line, premise) in rule.premises.iter().enumerate() {
            self.premise(rule, line, premise).map_err(|pause| at_line(pause, line))?;
        }
        match self.frame.goal {
            Goal::Related(_, lower, _) => Ok(lower),
            _ => self.of_type(&rule.result).map_err(|pause| at_line(pause, rule.premises.len())),
        }
    }

    fn premise(&mut self, rule: &Inference, line: usize, premise: &Premise) -> Proving<()> {
        let holds = match premise {
            Premise::Typing { context, code, result } => {
                let (scope, node) = (self.of_scope(context)?, self.code(code));
                let found = Part::Type(self.infer(scope, node)?);
                return self.matched(result, found, Some(node));
            }
            Premise::Subtype(lower, upper) => {
                let (found, wanted) = (self.of_type(lower)?, self.of_type(upper)?);
                let own = || self.blame(self.typed_as(rule, lower).unwrap_or(self.frame.node), found, wanted);
                let blame: Blame = self.frame.blame.unwrap_or_else(own);
                return self.prove(Goal::Related(Relation::Subtype, found, wanted), Some(blame)).and(Ok(()));
            }
            Premise::Match { known: known @ (Term::Number(_) | Term::Truth(_)), pattern } => {
                self.are_equal_terms(known, pattern)?
            }
            Premise::Match { known, pattern } => {
                let known = self.compute(known)?;
                self.matched(pattern, known, None).and(Ok(true))?
            }
            Premise::Differ(left, right) => !self.are_equal_terms(left, right)?,
            Premise::Binds { name, env: context, wanted } => {
                let scope = self.of_scope(context)?;
                self.checker.context(scope).names.contains_key(&self.name(name)) == *wanted
            }
            _ => unreachable!("the other premises are those of a run"),
        };
        if holds { self.pass(line) } else { fails(Shortfall::Untrue) }
    }

    /// The expression whose type a metavariable is.
    fn typed_as(&self, rule: &Inference, of: &Term) -> Option<NodeId> {
        rule.premises.iter().find_map(|premise| match premise {
            Premise::Typing { code, result, .. } if result.is_written_as(of) => Some(self.code(code)),
            _ => None,
        })
    }

    fn code(&self, code: &Code) -> NodeId {
        let part = match *code {
            Code::Known(slot) => self.frame.meanings.get(slot).copied(),
            Code::Operand(hole) => shape::operand(&self.program.tree, self.frame.node, hole)
                .and_then(|it| self.part_as(it, Sort::Expression)),
            Code::Whole => None,
        };
        if let Some(Part::Code(node)) = part { node } else { self.frame.node }
    }

    /// What a piece of program is to a metavariable of a sort, if that matches it.
    fn part_as(&self, given: Operand, sort: Sort) -> Option<Part> {
        match given {
            Operand::Name(name, _) => Some(Part::Name(name)),
            Operand::Type(annotation) => Some(Part::Type(self.checker.annotated(annotation))),
            Operand::Code(node) => match (sort, &self.program.tree[node]) {
                (Sort::Expression, _) => Some(Part::Code(node)),
                (Sort::Name, &Kind::Name(name)) => Some(Part::Name(name)),
                (Sort::Number, Kind::Int(_) | Kind::Number(_)) | (Sort::Boolean, Kind::Bool(_)) => {
                    Some(Part::Literal(node))
                }
                _ => None,
            },
        }
    }

    fn are_equal(&mut self, left: Part, right: Part) -> bool {
        match (left, right) {
            (Part::Type(left), Part::Type(right)) => self.checker.are_equal(left, right),
            (Part::Scope(left), Part::Scope(right)) => self.checker.are_same_context(left, right),
            (Part::Name(left), Part::Name(right)) => left == right,
            (Part::Code(left), Part::Code(right)) | (Part::Literal(left), Part::Literal(right)) => {
                self.is_same_code(left, right)
            }
            _ => false,
        }
    }

    fn is_same_code(&mut self, left: NodeId, right: NodeId) -> bool {
        let (program, is_one) = (self.program.clone(), left == right);
        let (tree, facts) = (&program.tree, &program.language.facts);
        if let (Kind::Name(left), Kind::Name(right)) = (&tree[left], &tree[right]) {
            return left == right;
        }
        let outline = |node| {
            (shape::form_of(tree, facts, node), Literal::of_kind(&tree[node]), shape::operands(tree, node).count())
        };
        let mut pairs = shape::operands(tree, left).zip(shape::operands(tree, right));
        let agree = |(left, right)| match [left, right].map(|it| self.part_as(it, Sort::Expression)) {
            [Some(left), Some(right)] => nested(|| self.are_equal(left, right)),
            _ => false,
        };
        is_one || (outline(left) == outline(right) && pairs.all(agree))
    }

    /// A side of `=` or `≠` may be a literal that the program does not have.
    fn are_equal_terms(&mut self, left: &Term, right: &Term) -> Proving<bool> {
        let is_literal = |term: &Term| matches!(term, Term::Number(_) | Term::Truth(_));
        match (is_literal(left), is_literal(right)) {
            (true, true) => Ok(left == right),
            (true, false) => self.are_equal_terms(right, left),
            (false, _) => self.compute(left).and_then(|left| self.matches(right, &left)),
        }
    }

    /// `typed` is the expression whose type is matched, if there is one to blame.
    fn matched(&mut self, pattern: &Term, given: Part, typed: Option<NodeId>) -> Proving<()> {
        if self.matches(pattern, &given)? { Ok(()) } else { fails(Shortfall::Unmatched(given, typed)) }
    }

    fn compute(&mut self, term: &Term) -> Proving<Part> {
        match term {
            &Term::Known(slot) => Ok(self.frame.meanings[slot]),
            Term::EmptyEnv => Ok(Part::Scope(Scope::EMPTY)),
            Term::Extend(outer, entries) => {
                let outer = self.of_scope(outer)?;
                let assumption = |(name, of): &(Term, Term)| Ok(Assumption::Name(self.name(name), self.of_type(of)?));
                let assumptions = entries.iter().map(assumption).collect::<Proving<_>>()?;
                self.extend(outer, |_| Ok(assumptions)).map(Part::Scope)
            }
            Term::Lookup(parts) => {
                let scope = self.of_scope(&parts[0])?;
                let name = self.name(&parts[1]);
                let found = self.checker.context(scope).names.get(&name);
                found.map_or(fails(Shortfall::Unbound(name)), |&of| Ok(Part::Type(of)))
            }
            Term::Join(sides) => {
                let goal = Goal::Related(Relation::Join, self.of_type(&sides[0])?, self.of_type(&sides[1])?);
                self.prove(goal, None).map(Part::Type)
            }
            Term::Type(form, parts) => self.build(*form, parts).map(Part::Type),
            _ => fails(Shortfall::Untrue),
        }
    }

    fn name(&self, term: &Term) -> Symbol {
        let Some(Part::Name(name)) = term.slot().map(|slot| self.frame.meanings[slot]) else {
            unreachable!("sorts were checked at load")
        };
        name
    }

    fn of_scope(&mut self, term: &Term) -> Proving<Scope> {
        let Part::Scope(scope) = self.compute(term)? else { unreachable!("sorts were checked at load") };
        Ok(scope)
    }

    fn of_type(&mut self, term: &Term) -> Proving<Type> {
        let Part::Type(of) = self.compute(term)? else { unreachable!("sorts were checked at load") };
        Ok(of)
    }

    fn build(&mut self, form: FormId, parts: &[Term]) -> Proving<Type> {
        if form == RECORD_TYPE {
            let field = |entry: &[Term]| Ok((self.name(&entry[0]), self.of_type(&entry[1])?));
            let mut fields: Vec<(Symbol, Type)> = parts.chunks(2).map(field).collect::<Proving<_>>()?;
            fields.dedup_by_key(|field| field.0);
            return self.make(|| TypeShape::Record(fields.into()));
        }
        let types: Vec<Type> = parts.iter().map(|part| self.of_type(part)).collect::<Proving<_>>()?;
        match (form, &types[..], SIMPLE_TYPES.iter().find(|it| it.0 == form)) {
            (ARROW_TYPE | FUNCTION_TYPE, [params @ .., result], _) => {
                self.make(|| TypeShape::Function(params.into(), *result))
            }
            (_, _, Some(&(_, simple))) => self.simple(simple),
            _ => self.make(|| TypeShape::Declared(form, types.into())),
        }
    }
}

impl Matcher for Proof<'_> {
    type Meaning = Part;
    type Undefined = Pause;

    fn meanings(&mut self) -> &mut Vec<Part> {
        &mut self.frame.meanings
    }

    /// No sort of a typing rule is part of another, so the reader has checked this already.
    fn is_of_sort(_: &Part, _: Sort) -> bool {
        true
    }

    fn is_same(&mut self, left: &Part, right: &Part) -> bool {
        self.are_equal(*left, *right)
    }

    fn computes_to(&mut self, term: &Term, given: &Part) -> Proving<bool> {
        let literal = if let Part::Literal(node) = *given { Some(&self.program.tree[node]) } else { None };
        match term {
            Term::Number(number) => Ok(literal.and_then(Literal::of_kind).as_ref() == Some(number)),
            Term::Truth(truth) => Ok(matches!(literal, Some(Kind::Bool(own)) if own == truth)),
            _ => self.compute(term).map(|wanted| self.are_equal(wanted, *given)),
        }
    }

    fn take_apart<'m>(&self, pattern: &Term, given: &'m Part) -> Option<Cow<'m, [Part]>> {
        let (&Term::Type(form, _), &Part::Type(of)) = (pattern, given) else { return None };
        let shape = self.checker.table.shape(of);
        (form_of(shape) == Some(form)).then(|| shape.parts().into_iter().map(Part::Type).collect())
    }
}

fn form_of(shape: &TypeShape) -> Option<FormId> {
    match shape {
        TypeShape::Simple(simple) => SIMPLE_TYPES.iter().find(|it| it.1 == *simple).map(|it| it.0),
        TypeShape::Function(params, _) => Some(if params.len() == 1 { ARROW_TYPE } else { FUNCTION_TYPE }),
        TypeShape::Record(_) => Some(RECORD_TYPE),
        TypeShape::Declared(form, _) => Some(*form),
        TypeShape::Named(_) | TypeShape::Variable(_) | TypeShape::Forall(..) | TypeShape::Scheme(..) => None,
    }
}

/// [`at_line`] says which premise it is.
fn fails<T>(shortfall: Shortfall) -> Proving<T> {
    Mistake::Premise(0, shortfall).into()
}

fn at_line(pause: Pause, line: usize) -> Pause {
    match pause {
        Pause::Fails(Mistake::Premise(_, shortfall)) => Pause::Fails(Mistake::Premise(line, shortfall)),
        other => other,
    }
}
