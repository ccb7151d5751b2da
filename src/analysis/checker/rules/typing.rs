//! `Γ ⊢ e : τ` where types are written and checked: a function for each rule.

use super::super::proof::{Proof, Proving};
use super::super::{
    Assumption, Blame, CaseMistake, Goal, Mistake, Note, Occasion, Part, Scope, Sought, TypeName, TypeShape, Variants,
};
use crate::analysis::table::Type;
use crate::lang::Feature;
use crate::syntax::{
    BinderId, Call, Enum, Function, Kind, Match, NodeId, Relation, Simple, Span, Symbol, TypeId, Unary, intern,
};
use rustc_hash::FxHashMap;

impl Proof<'_> {
    pub(super) fn checked(&mut self, scope: Scope, node: NodeId) -> Proving<Type> {
        let program = self.program.clone();
        match &program.tree[node] {
            Kind::Int(_) | Kind::Number(_) => self.simple(Simple::Number),
            Kind::Bool(_) => self.simple(Simple::Boolean),
            Kind::Abort => self.simple(Simple::Bottom),
            Kind::Name(name) => self.lookup(scope, *name),
            Kind::Binary(operator, left, right) => {
                self.operand(scope, *left, Simple::Number)?;
                self.operand(scope, *right, Simple::Number)?;
                self.simple(if operator.compares() { Simple::Boolean } else { Simple::Number })
            }
            Kind::If { test, then, otherwise } => self.conditional(scope, *test, *then, *otherwise),
            Kind::Let { bindings, body } => self.val(scope, bindings[0].0, bindings[0].1, *body),
            Kind::Function(function) => self.function(scope, function),
            Kind::Define { binder, function, body } => {
                self.rec(scope, *binder, program.tree.function(*function), *body)
            }
            Kind::Call(call) => self.application(scope, call),
            Kind::Enum(definition) => self.type_definition(scope, definition),
            Kind::Match(cases) => self.cases(scope, cases),
            Kind::TypeFunction { variable, body } => {
                self.type_abstraction(scope, intern(&program.tree[*variable]), *body)
            }
            Kind::Unary(Unary::Instantiate(argument), operand) => self.type_application(scope, *operand, *argument),
            Kind::Record(fields) => {
                let types = self.each(fields.len(), |this, at, _| this.infer(scope, fields[at].1))?;
                self.make(|| {
                    TypeShape::Record(
                        fields.iter().zip(types.iter()).map(|(it, &of)| (program.tree[it.0].name, of)).collect(),
                    )
                })
            }
            Kind::Unary(Unary::Field(name), record) => self.access(scope, *record, *name),
            Kind::Unit | Kind::Nil | Kind::Unary(..) | Kind::While { .. } | Kind::Seq(_) => Mistake::NoRule.into(),
            Kind::LetRec { .. } | Kind::Assign { .. } | Kind::List(_) | Kind::Try { .. } => Mistake::NoRule.into(),
            Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) | Kind::Declare { .. } => Mistake::NoRule.into(),
            Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => {
                Mistake::NoRule.into()
            }
            Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) => Mistake::NoRule.into(),
        }
    }

    /// `x ∈ Domain(Γ)`, and `Γ(x)`.
    pub(super) fn lookup(&mut self, scope: Scope, name: Symbol) -> Proving<Type> {
        self.derive(|checker| {
            let Some(&of) = checker.context(scope).names.get(&name) else { return Mistake::Free(name).into() };
            let parts = vec![Part::Type(of), Part::Name(name), Part::Scope(scope)];
            Ok(Note { formula: "{1} ∈ Domain({2})", gloss: "{2} has `{1}`, at the type {0}", parts })
        })
    }

    pub(super) fn blame(&self, site: NodeId, found: Type, wanted: Type) -> Blame {
        Blame { site: self.program.tree.span(site), ..Blame::between(&self.checker.table, found, wanted) }
    }

    /// For a later branch, which must agree with the first.
    pub(super) fn branch(&self, site: NodeId, found: Type, first: NodeId, wanted: Type) -> Blame {
        Blame { asker: self.program.tree.span(first), occasion: Occasion::Branches, ..self.blame(site, found, wanted) }
    }

    fn equal(&mut self, blame: Blame) -> Proving<Type> {
        self.work(|checker| match checker.difference(blame.found, blame.wanted) {
            Some((found, wanted)) => Mistake::Differ(blame, found, wanted).into(),
            None => Ok(blame.found),
        })
    }

    /// That an expression's type will do where another is wanted, by the language's relation.
    fn fits(&mut self, blame: Blame) -> Proving<Type> {
        if self.checker.has(Feature::Subtyping) {
            self.prove(Goal::Related(Relation::Subtype, blame.found, blame.wanted), Some(blame))
        } else if self.checker.has(Feature::Polymorphism) {
            self.prove(Goal::Related(Relation::Equivalent, blame.wanted, blame.found), Some(blame))
        } else {
            self.equal(blame)
        }
    }

    fn operand(&mut self, scope: Scope, node: NodeId, simple: Simple) -> Proving<Type> {
        let (found, wanted) = (self.infer(scope, node)?, self.simple(simple)?);
        let blame = self.blame(node, found, wanted);
        if self.checker.has(Feature::Subtyping) { self.fits(blame) } else { self.equal(blame) }
    }

    /// An annotation's type, which is checked where names can be types.
    fn written(&mut self, scope: Scope, annotation: Option<TypeId>) -> Proving<Type> {
        let Some(of) = annotation.map(|it| self.checker.annotated(it)) else { return Mistake::NoRule.into() };
        if self.checker.has(Feature::TypeNames) { self.prove(Goal::WellFormed(scope, of), None) } else { Ok(of) }
    }

    fn conditional(&mut self, scope: Scope, test: NodeId, then: NodeId, otherwise: NodeId) -> Proving<Type> {
        self.operand(scope, test, Simple::Boolean)?;
        let (first, second) = (self.infer(scope, then)?, self.infer(scope, otherwise)?);
        if self.checker.has(Feature::Subtyping) {
            return self.prove(Goal::Related(Relation::Join, first, second), None);
        }
        self.fits(self.branch(otherwise, second, then, first))?;
        Ok(first)
    }

    fn val(&mut self, scope: Scope, binder: BinderId, value: NodeId, body: NodeId) -> Proving<Type> {
        let mut of = self.infer(scope, value)?;
        if let Some(wanted) = self.program.tree[binder].annotation.map(|it| self.checker.annotated(it)) {
            self.fits(self.blame(value, of, wanted))?;
            of = wanted;
        }
        let inner = self.bind(scope, self.program.tree[binder].name, of)?;
        self.infer(inner, body)
    }

    fn parameters(&mut self, scope: Scope, params: &[BinderId]) -> Proving<Vec<Type>> {
        let types =
            self.each(params.len(), |this, at, _| this.written(scope, this.program.tree[params[at]].annotation))?;
        Ok(types.iter().copied().collect())
    }

    fn with_names(&mut self, scope: Scope, binders: &[BinderId], types: &[Type]) -> Proving<Scope> {
        self.extend(scope, |checker| {
            Ok(binders
                .iter()
                .zip(types)
                .map(|(&it, &of)| Assumption::Name(checker.program.tree[it].name, of))
                .collect())
        })
    }

    fn function(&mut self, scope: Scope, function: &Function) -> Proving<Type> {
        let params = self.parameters(scope, &function.params)?;
        let inner = self.with_names(scope, &function.params, &params)?;
        let result = self.infer(inner, function.body)?;
        self.make(|| TypeShape::Function(params.into(), result))
    }

    fn rec(&mut self, scope: Scope, name: BinderId, function: &Function, rest: NodeId) -> Proving<Type> {
        let params = self.parameters(scope, &function.params)?;
        let result = self.written(scope, self.program.tree[name].annotation)?;
        let place = self.program.tree[name].span.to(self.checker.table.origin(result));
        let own = self.work(|checker| Ok(checker.make(TypeShape::Function(params[..].into(), result), place)?))?;
        let outer = self.bind(scope, self.program.tree[name].name, own)?;
        let inner = self.with_names(outer, &function.params, &params)?;
        let found = self.infer(inner, function.body)?;
        self.equal(self.blame(function.body, found, result))?;
        self.infer(outer, rest)
    }

    fn application(&mut self, scope: Scope, call: &Call) -> Proving<Type> {
        let Some(site) = call.callee.operand() else { return Mistake::NoRule.into() };
        let callee = self.infer(scope, site)?;
        let TypeShape::Function(params, result) = self.checker.table.shape(callee).clone() else {
            return Mistake::NotA { sought: Sought::Function, site, found: callee }.into();
        };
        if params.len() != call.args.len() {
            return Mistake::Arity { callee, given: call.args.len() }.into();
        }
        self.each(params.len(), |this, at, _| {
            let found = this.infer(scope, call.args[at])?;
            this.fits(this.blame(call.args[at], found, params[at]))
        })?;
        Ok(result)
    }

    /// `t ∉ Domain(Γ)`
    fn is_unused(&mut self, scope: Scope, name: TypeName, place: Span) -> Proving<()> {
        self.check(|checker| match checker.context(scope).type_names.get(name) {
            Some(&(first, _)) => Mistake::InUse { name, place, first }.into(),
            None => {
                let parts = vec![Part::TypeName(name), Part::Scope(scope)];
                Ok(Note { formula: "{0} ∉ Domain({1})", gloss: "no type is called `{0}` in {1} yet", parts })
            }
        })?;
        Ok(())
    }

    fn type_definition(&mut self, scope: Scope, definition: &Enum) -> Proving<Type> {
        let (program, place) = (self.program.clone(), definition.name.span);
        let name = intern(&program.tree[definition.name.name]);
        self.is_unused(scope, name, place)?;
        let with_type = self.extend(scope, |checker| {
            let fields = |fields: &[TypeId]| fields.iter().map(|&it| checker.annotated(it)).collect();
            let variants = definition.constructors.iter().map(|it| (program.tree[it.binder].name, fields(&it.fields)));
            Ok(vec![Assumption::TypeName(name, place, Some(variants.collect()))])
        })?;
        let own = self.work(|checker| Ok(checker.make(TypeShape::Named(name), place)?))?;
        let constructors = self.each(definition.constructors.len(), |this, at, _| {
            let (constructor, mut fields) = (&definition.constructors[at], Vec::new());
            for &field in &constructor.fields {
                fields.push(this.written(with_type, Some(field))?);
            }
            this.work(|checker| {
                Ok(checker.make(TypeShape::Function(fields.into(), own), program.tree[constructor.binder].span)?)
            })
        })?;
        let inner = self.extend(with_type, |_| {
            let named = definition.constructors.iter().zip(constructors.iter());
            Ok(named.map(|(it, &of)| Assumption::Name(program.tree[it.binder].name, of)).collect())
        })?;
        let of = self.infer(inner, definition.body)?;
        let escape = Blame { asker: place, occasion: Occasion::Escape, ..self.blame(definition.body, of, of) };
        self.prove(Goal::WellFormed(scope, of), Some(escape))
    }

    fn cases(&mut self, scope: Scope, cases: &Match) -> Proving<Type> {
        let subject = self.infer(scope, cases.subject)?;
        let known = match *self.checker.table.shape(subject) {
            TypeShape::Named(name) => {
                self.checker.context(scope).type_names.get(name).and_then(|it| Some((name, it.1.clone()?)))
            }
            _ => None,
        };
        let Some((name, variants)) = known else {
            return Mistake::NotA { sought: Sought::Enum, site: cases.subject, found: subject }.into();
        };
        self.check(|_| match case_mistake(cases, &variants) {
            Some(mistake) => Mistake::Case(subject, mistake).into(),
            None => {
                let parts = vec![Part::Scope(scope), Part::TypeName(name), Part::Variants(scope, name)];
                Ok(Note { formula: "{0}({1}) = {2}", gloss: "there is one case for each variant of `{1}`", parts })
            }
        })?;
        let types = self.each(cases.arms.len(), |this, at, earlier| {
            let arm = &cases.arms[at];
            let mut likely_first = variants.get(at).into_iter().chain(variants.iter());
            let fields = likely_first.find(|it| it.0 == arm.constructor.name).map_or(&[][..], |it| &it.1);
            let inner = this.with_names(scope, &arm.binders, fields)?;
            let found = this.infer(inner, arm.body)?;
            this.equal(this.branch(arm.body, found, cases.arms[0].body, if at == 0 { found } else { earlier[0] }))
        })?;
        Ok(types[0])
    }

    fn type_abstraction(&mut self, scope: Scope, name: TypeName, body: NodeId) -> Proving<Type> {
        let head = Span { end: self.program.tree.surface(body).outer.start, ..self.span() };
        let head = Span { end: head.start + self.program.source.slice(head).trim_end().len() as u32, ..head };
        self.is_unused(scope, name, head)?;
        let inner = self.extend(scope, |_| Ok(vec![Assumption::TypeName(name, head, None)]))?;
        let of = self.infer(inner, body)?;
        self.make(|| TypeShape::Forall(name, of))
    }

    fn type_application(&mut self, scope: Scope, operand: NodeId, argument: TypeId) -> Proving<Type> {
        let (argument, found) = (self.written(scope, Some(argument))?, self.infer(scope, operand)?);
        let TypeShape::Forall(name, body) = *self.checker.table.shape(found) else {
            return Mistake::NotA { sought: Sought::Forall, site: operand, found }.into();
        };
        self.derive(|checker| {
            let of = checker.substitute(body, name, argument)?;
            let parts = vec![Part::Type(of), Part::Type(body), Part::TypeName(name), Part::Type(argument)];
            Ok(Note {
                formula: "({1})[{2} ← {3}] = {0}",
                gloss: "{3} takes the place of {2} in {1}, giving {0}",
                parts,
            })
        })
    }

    fn access(&mut self, scope: Scope, site: NodeId, name: Symbol) -> Proving<Type> {
        let record = self.infer(scope, site)?;
        let TypeShape::Record(fields) = self.checker.table.shape(record) else {
            return Mistake::NotA { sought: Sought::Record, site, found: record }.into();
        };
        fields
            .iter()
            .find(|field| field.0 == name)
            .map_or(Mistake::NoField { record, name }.into(), |field| Ok(field.1))
    }
}

/// The first way in which the cases are not one for each variant.
fn case_mistake(cases: &Match, variants: &Variants) -> Option<CaseMistake> {
    let fields: FxHashMap<Symbol, usize> = variants.iter().map(|(name, fields)| (*name, fields.len())).collect();
    let mut seen = FxHashMap::default();
    for arm in &cases.arms {
        if let Some(first) = seen.insert(arm.constructor.name, arm.constructor.span) {
            return Some(CaseMistake::Repeated(arm.constructor, first));
        }
        if !fields.contains_key(&arm.constructor.name) {
            return Some(CaseMistake::Unknown(arm.constructor));
        }
    }
    if let Some(&(missing, _)) = variants.iter().find(|(name, _)| !seen.contains_key(name)) {
        return Some(CaseMistake::Missing(missing));
    }
    let wrong = cases.arms.iter().find(|arm| arm.binders.len() != fields[&arm.constructor.name])?;
    Some(CaseMistake::Variables {
        case: wrong.constructor,
        given: wrong.binders.len(),
        fields: fields[&wrong.constructor.name],
    })
}
