//! `Γ, ψ ⊢ e : τ, ψ` where types are inferred. The order of the steps can be seen in the result, so it is the course's.

use super::super::proof::{Proof, Proving};
use super::super::{Blame, Goal, Mistake, Note, Part, Scope, TypeShape};
use crate::analysis::table::Type;
use crate::syntax::{BinderId, Function, Kind, NodeId, Simple, Span, Symbol};

impl Proof<'_> {
    pub(super) fn inferred(&mut self, scope: Scope, node: NodeId) -> Proving<Type> {
        let program = self.program.clone();
        match &program.tree[node] {
            Kind::Int(_) | Kind::Number(_) => self.simple(Simple::Number),
            Kind::Bool(_) => self.simple(Simple::Boolean),
            Kind::Name(name) => self.instance(scope, *name),
            Kind::Binary(operator, left, right) => {
                let (first, second, number) =
                    (self.infer(scope, *left)?, self.infer(scope, *right)?, self.simple(Simple::Number)?);
                self.unify(self.blame(*left, first, number))?;
                self.unify(self.blame(*right, second, number))?;
                if operator.compares() { self.simple(Simple::Boolean) } else { Ok(number) }
            }
            Kind::If { test, then, otherwise } => self.branches(scope, *test, *then, *otherwise),
            Kind::Let { bindings, body } => self.generalised(scope, bindings[0].0, bindings[0].1, *body),
            Kind::Function(function) => {
                let param = self.fresh(program.tree[function.params[0]].span)?;
                let inner = self.bind(scope, program.tree[function.params[0]].name, param)?;
                let result = self.infer(inner, function.body)?;
                self.arrow(param, result)
            }
            Kind::Define { binder, function, body } => {
                self.recursive(scope, *binder, program.tree.function(*function), *body)
            }
            Kind::Call(call) => match (call.callee.operand(), &call.args[..]) {
                (Some(callee), &[argument]) => self.applied(scope, callee, argument),
                _ => Mistake::NoRule.into(),
            },
            Kind::Unit | Kind::Nil | Kind::Unary(..) | Kind::While { .. } | Kind::Seq(_) => Mistake::NoRule.into(),
            Kind::LetRec { .. } | Kind::Assign { .. } | Kind::List(_) | Kind::Try { .. } => Mistake::NoRule.into(),
            Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) | Kind::Declare { .. } => Mistake::NoRule.into(),
            Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) | Kind::Record(_) => Mistake::NoRule.into(),
            Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => Mistake::NoRule.into(),
            Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => {
                Mistake::NoRule.into()
            }
        }
    }

    fn fresh(&mut self, origin: Span) -> Proving<Type> {
        self.derive(|checker| {
            let before = Part::Solution(checker.changes.len());
            let parts = vec![Part::Type(checker.new_variable(origin)), before];
            Ok(Note { formula: "{0} ∉ Domain({1})", gloss: "{0} is a new variable, unsolved so far", parts })
        })
    }

    fn arrow(&mut self, param: Type, result: Type) -> Proving<Type> {
        self.make(|| TypeShape::Function([param].into(), result))
    }

    fn unify(&mut self, blame: Blame) -> Proving<Type> {
        self.prove(Goal::Unified(blame.found, blame.wanted), Some(blame))
    }

    fn instance(&mut self, scope: Scope, name: Symbol) -> Proving<Type> {
        let (scheme, origin) = (self.lookup(scope, name)?, self.span());
        let gloss = match self.checker.table.shape(scheme) {
            TypeShape::Scheme(..) => "`{4}` has the scheme {1}, so inst makes new variables, giving {0}",
            _ => "nothing is quantified in the type of `{4}`, so inst only resolves it, giving {0}",
        };
        self.derive(|checker| {
            let (before, of) = (Part::Solution(checker.changes.len()), checker.instantiate(scheme, origin)?);
            let parts = vec![
                Part::Type(of),
                Part::Type(scheme),
                before,
                Part::Solution(checker.changes.len()),
                Part::Name(name),
            ];
            Ok(Note { formula: "inst({1}, {2}) = {0}, {3}", gloss, parts })
        })
    }

    fn branches(&mut self, scope: Scope, test: NodeId, then: NodeId, otherwise: NodeId) -> Proving<Type> {
        let (tested, first, second) =
            (self.infer(scope, test)?, self.infer(scope, then)?, self.infer(scope, otherwise)?);
        let boolean = self.simple(Simple::Boolean)?;
        self.unify(self.blame(test, tested, boolean))?;
        let blame = self.branch(otherwise, second, then, first);
        self.prove(Goal::Unified(first, second), Some(blame))?;
        Ok(first)
    }

    fn generalised(&mut self, scope: Scope, binder: BinderId, value: NodeId, body: NodeId) -> Proving<Type> {
        let of = self.infer(scope, value)?;
        let scheme = self.derive(|checker| {
            let scheme = checker.generalise(of, scope)?;
            let gloss = match checker.table.shape(scheme) {
                TypeShape::Scheme(..) => "gen quantifies the variables that are not free in {2}, giving {0}",
                _ if checker.table.has_variables(scheme) => {
                    "each variable of {0} is free in {2}, so gen quantifies none"
                }
                _ => "{0} has no variable for gen to quantify",
            };
            let parts =
                vec![Part::Type(scheme), Part::Type(of), Part::Scope(scope), Part::Solution(checker.changes.len())];
            Ok(Note { formula: "gen({1}, {2}, {3}) = {0}", gloss, parts })
        })?;
        let inner = self.bind(scope, self.program.tree[binder].name, scheme)?;
        self.infer(inner, body)
    }

    fn recursive(&mut self, scope: Scope, name: BinderId, function: &Function, rest: NodeId) -> Proving<Type> {
        let program = self.program.clone();
        let (own, param) = (&program.tree[name], &program.tree[function.params[0]]);
        let (from, to) = (self.fresh(param.span)?, self.fresh(own.span)?);
        let arrow = self.work(|checker| Ok(checker.make(TypeShape::Function([from].into(), to), own.span)?))?;
        let outer = self.bind(scope, own.name, arrow)?;
        let inner = self.bind(outer, param.name, from)?;
        let found = self.infer(inner, function.body)?;
        self.unify(self.blame(function.body, found, to))?;
        self.infer(outer, rest)
    }

    fn applied(&mut self, scope: Scope, callee: NodeId, argument: NodeId) -> Proving<Type> {
        let (function, given) = (self.infer(scope, callee)?, self.infer(scope, argument)?);
        let result = self.fresh(self.span())?;
        let wanted = self.arrow(given, result)?;
        // The result is new, so a function can only disagree about its argument.
        let blame = match self.checker.table.shape(self.checker.table.resolve(function)) {
            TypeShape::Function(params, _) => {
                Blame { asker: self.program.tree.span(callee), ..self.blame(argument, given, params[0]) }
            }
            _ => self.blame(callee, function, wanted),
        };
        self.prove(Goal::Unified(wanted, function), Some(blame))?;
        Ok(result)
    }
}
