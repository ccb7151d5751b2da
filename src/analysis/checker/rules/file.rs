//! The typing rules of a file, which are data. A metavariable that becomes known takes the next slot.

use crate::analysis::checker::proof::{Pause, Proof, Proving};
use crate::analysis::checker::{Assumption, Blame, Goal, Mistake, Part, Scope, Shape, Shortfall};
use crate::analysis::table::{Structure, Type};
use crate::forms::{FormId, Literal, Sort};
use crate::lang::shape;
use crate::rules::family::*;
use crate::rules::{Code, Conclusion, Condition, Slot, Template, TypingRule};
use crate::syntax::{Kind, NodeId, Operand, Relation, Symbol, nested};

impl Proof<'_> {
    /// Whether a rule's conclusion is about the goal. If so, its metavariables are known.
    pub(super) fn is_about(&mut self, rule: usize) -> bool {
        let program = self.program.clone();
        let Some(rules) = &program.rules else { return false };
        self.frame.meanings.clear();
        let fits = |this: &mut Self, pattern, given| matches!(this.fit(pattern, given), Ok(true));
        match (&rules.typing[rule].conclusion, self.frame.goal) {
            (Conclusion::Typing { context, pattern, .. }, Goal::Typing(scope, node)) => {
                let hole =
                    |this: &mut Self, slot, sort, part| this.part_as(part, sort).is_some_and(|it| this.learn(slot, it));
                fits(self, context, Part::Scope(scope))
                    && shape::fits(
                        &program.tree,
                        &program.language.facts,
                        pattern,
                        Operand::Code(node),
                        &mut |slot, sort, part| hole(self, slot, sort, part),
                    )
            }
            (Conclusion::Subtyping(own_lower, own_upper), Goal::Related(Relation::Subtype, lower, upper)) => {
                fits(self, own_lower, Part::Type(lower)) && fits(self, own_upper, Part::Type(upper))
            }
            (Conclusion::Typing { .. } | Conclusion::Subtyping(..), _) => false,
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
        match (&rule.conclusion, self.frame.goal) {
            (Conclusion::Typing { result, .. }, _) => {
                self.of_type(result).map_err(|pause| at_line(pause, rule.premises.len()))
            }
            (Conclusion::Subtyping(..), Goal::Related(_, lower, _)) => Ok(lower),
            (Conclusion::Subtyping(..), _) => Mistake::NoRule.into(),
        }
    }

    fn premise(&mut self, rule: &TypingRule, line: usize, premise: &Condition) -> Proving<()> {
        let holds = match premise {
            Condition::Typing { context, code, result } => {
                let (scope, node) = (self.of_scope(context)?, self.code(code));
                let found = Part::Type(self.infer(scope, node)?);
                return self.matched(result, found, Some(node));
            }
            Condition::Subtype(lower, upper) => {
                let (found, wanted) = (self.of_type(lower)?, self.of_type(upper)?);
                let own = || self.blame(self.typed_as(rule, lower).unwrap_or(self.frame.node), found, wanted);
                let blame: Blame = self.frame.blame.unwrap_or_else(own);
                return self.prove(Goal::Related(Relation::Subtype, found, wanted), Some(blame)).and(Ok(()));
            }
            Condition::Match { known: known @ (Template::Number(_) | Template::Form(TRUE | FALSE, _)), pattern } => {
                self.are_equal_terms(known, pattern)?
            }
            Condition::Match { known, pattern } => {
                let known = self.compute(known)?;
                self.matched(pattern, known, None).and(Ok(true))?
            }
            Condition::Differ(left, right) => !self.are_equal_terms(left, right)?,
            Condition::Binds { name, context, wanted } => {
                let scope = self.of_scope(context)?;
                self.checker.context(scope).names.contains_key(&self.name(name)) == *wanted
            }
        };
        if holds { self.pass(line) } else { fails(Shortfall::Untrue) }
    }

    /// The expression whose type a metavariable is.
    fn typed_as(&self, rule: &TypingRule, of: &Template) -> Option<NodeId> {
        rule.premises.iter().find_map(|premise| match premise {
            Condition::Typing { code, result, .. } if result == of => Some(self.code(code)),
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

    /// One that is known must be equal.
    fn learn(&mut self, slot: Slot, given: Part) -> bool {
        match self.frame.meanings.get(slot) {
            Some(&known) => self.are_equal(known, given),
            None => {
                self.frame.meanings.push(given);
                true
            }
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
    fn are_equal_terms(&mut self, left: &Template, right: &Template) -> Proving<bool> {
        let is_literal = |term: &Template| matches!(term, Template::Number(_) | Template::Form(TRUE | FALSE, _));
        match (is_literal(left), is_literal(right)) {
            (true, true) => Ok(left == right),
            (true, false) => self.are_equal_terms(right, left),
            (false, _) => self.compute(left).and_then(|left| self.fit(right, left)),
        }
    }

    /// If it fails, nothing has become known.
    fn matched(&mut self, pattern: &Template, given: Part, typed: Option<NodeId>) -> Proving<()> {
        let known = self.frame.meanings.len();
        if self.fit(pattern, given)? {
            return Ok(());
        }
        self.frame.meanings.truncate(known);
        fails(Shortfall::Unmatched(given, typed))
    }

    fn fit(&mut self, pattern: &Template, given: Part) -> Proving<bool> {
        match (pattern, given) {
            (Template::Any, _) => Ok(true),
            (&Template::Hole(slot, _), _) => Ok(self.learn(slot, given)),
            (_, Part::Literal(node)) => {
                let (tree, facts) = (&self.program.tree, &self.program.language.facts);
                Ok(shape::fits(tree, facts, pattern, Operand::Code(node), &mut |_, _, _| false))
            }
            (Template::Form(JOIN | LOOKUP | EXTENSION | EMPTY_CONTEXT, _), _) => {
                let wanted = self.compute(pattern)?;
                Ok(self.are_equal(wanted, given))
            }
            (Template::Form(form, patterns), Part::Type(of)) => {
                let shape = self.checker.table.shape(of);
                let parts = shape.parts();
                let mut fits = form_of(shape) == Some(*form) && parts.len() == patterns.len();
                for (pattern, part) in patterns.iter().zip(parts) {
                    fits = fits && self.fit(pattern, Part::Type(part))?;
                }
                Ok(fits)
            }
            (Template::Fresh(_) | Template::Number(_) | Template::Form(..), _) => Ok(false),
        }
    }

    fn compute(&mut self, term: &Template) -> Proving<Part> {
        match term {
            &Template::Hole(slot, _) => Ok(self.frame.meanings[slot]),
            Template::Form(EXTENSION | EMPTY_CONTEXT, _) => self.of_scope(term).map(Part::Scope),
            Template::Form(TRUE | FALSE, _) | Template::Number(_) | Template::Any | Template::Fresh(_) => {
                fails(Shortfall::Untrue)
            }
            Template::Form(..) => self.of_type(term).map(Part::Type),
        }
    }

    fn name(&self, term: &Template) -> Symbol {
        if let &Template::Hole(slot, _) = term
            && let Part::Name(name) = self.frame.meanings[slot]
        {
            return name;
        }
        unreachable!("sorts were checked at load")
    }

    /// Names and types in turn.
    fn entries(&mut self, parts: &[Template]) -> Proving<Vec<(Symbol, Type)>> {
        parts.chunks(2).map(|entry| Ok((self.name(&entry[0]), self.of_type(&entry[1])?))).collect()
    }

    fn of_scope(&mut self, term: &Template) -> Proving<Scope> {
        match term {
            &Template::Hole(slot, _) => match self.frame.meanings[slot] {
                Part::Scope(scope) => Ok(scope),
                _ => unreachable!("sorts were checked at load"),
            },
            Template::Form(EXTENSION, parts) => {
                let (outer, entries) = (self.of_scope(&parts[0])?, self.entries(&parts[1..])?);
                self.extend(outer, |_| Ok(entries.into_iter().map(|(name, of)| Assumption::Name(name, of)).collect()))
            }
            _ => Ok(Scope::EMPTY),
        }
    }

    fn of_type(&mut self, term: &Template) -> Proving<Type> {
        let (form, parts) = match (term, &self.frame.meanings) {
            (Template::Form(form, parts), _) => (*form, &parts[..]),
            (&Template::Hole(slot, _), meanings) => match meanings[slot] {
                Part::Type(of) => return Ok(of),
                _ => unreachable!("sorts were checked at load"),
            },
            _ => unreachable!("sorts were checked at load"),
        };
        if form == LOOKUP {
            let (scope, name) = (self.of_scope(&parts[0])?, self.name(&parts[1]));
            return self.checker.context(scope).names.get(&name).map_or(fails(Shortfall::Unbound(name)), |&of| Ok(of));
        }
        if form == RECORD_TYPE {
            let mut fields = self.entries(parts)?;
            fields.dedup_by_key(|field| field.0);
            return self.make(|| Shape::Record(fields.into()));
        }
        let types: Vec<Type> = parts.iter().map(|part| self.of_type(part)).collect::<Proving<_>>()?;
        match (form, &types[..], SIMPLE_TYPES.iter().find(|it| it.0 == form)) {
            (JOIN, &[left, right], _) => self.prove(Goal::Related(Relation::Join, left, right), None),
            (ARROW_TYPE | FUNCTION_TYPE, [params @ .., result], _) => {
                self.make(|| Shape::Function(params.into(), *result))
            }
            (_, _, Some(&(_, simple))) => self.simple(simple),
            _ => self.make(|| Shape::Declared(form, types.into())),
        }
    }
}

fn form_of(shape: &Shape) -> Option<FormId> {
    match shape {
        Shape::Simple(simple) => SIMPLE_TYPES.iter().find(|it| it.1 == *simple).map(|it| it.0),
        Shape::Function(params, _) => Some(if params.len() == 1 { ARROW_TYPE } else { FUNCTION_TYPE }),
        Shape::Record(_) => Some(RECORD_TYPE),
        Shape::Declared(form, _) => Some(*form),
        Shape::Named(_) | Shape::Variable(_) | Shape::Forall(..) | Shape::Scheme(..) => None,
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
