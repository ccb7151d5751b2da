//! The typing rules: each gives its expression a type, and adds equations.

use super::table::Parameter;
use super::{Relation, *};
use crate::syntax::*;

impl Typing {
    pub(super) fn enter(&mut self, phrase: Phrase) -> Checked<Deed> {
        let program = self.program.clone();
        let premises = match phrase {
            Phrase::Node(node) => program.tree[node].children(),
            Phrase::Program => self.check_classes()?,
        };
        if let Phrase::Node(node) = phrase
            && let Kind::LetRec { bindings, .. } = &program.tree[node]
        {
            let typed = |&(binder, value): &(BinderId, NodeId)| Ok((binder, self.recursive_type(binder, value)?));
            let typed = bindings.iter().map(typed).collect::<Checked<Vec<_>>>()?;
            self.extend(typed);
        }
        self.proceed(
            Frame { phrase, scope: self.scope, premises: premises.into(), results: Rc::default() },
            Deed::Enter,
        )
    }

    pub(super) fn resume(&mut self, mut frame: Frame, result: Type) -> Checked<Deed> {
        Rc::make_mut(&mut frame.results).push(result);
        self.scope = frame.scope;
        self.proceed(frame, Deed::Next)
    }

    /// Goes on to a rule's next premise, in the scope that it has, or concludes.
    fn proceed(&mut self, frame: Frame, deed: Deed) -> Checked<Deed> {
        let (program, results) = (self.program.clone(), &frame.results);
        let tree = &program.tree;
        let Some(&premise) = frame.premises.get(results.len()) else {
            self.control = Control::Inferred(match frame.phrase {
                Phrase::Node(node) => {
                    self.conclude(node, &frame.premises, &results.iter().copied().collect::<Vec<_>>())?
                }
                Phrase::Program => results[results.len() - 1],
            });
            return Ok(Deed::Conclude);
        };
        let is_last = results.len() + 1 == frame.premises.len();
        match frame.phrase {
            Phrase::Node(node) => self.bind_for_premise(node, results, is_last)?,
            // A given binding sees the earlier ones, and the main expression all of them; methods see none.
            Phrase::Program if is_last || results.len() < tree.givens.len() => {
                self.extend(tree.givens.iter().map(|it| it.0).zip(results.iter().copied()).collect())
            }
            Phrase::Program => {}
        }
        self.frames.push(frame);
        self.control = Control::Infer(Phrase::Node(premise));
        Ok(deed)
    }

    /// Extends the context with what a construct binds for its next premise, given the types of the earlier ones.
    fn bind_for_premise(&mut self, node: NodeId, results: &Pages<Type>, is_last: bool) -> Checked<()> {
        let program = self.program.clone();
        let tree = &program.tree;
        match &tree[node] {
            Kind::Let { bindings, .. } if is_last => {
                let mut typed = Vec::new();
                for (&(binder, value), &found) in bindings.iter().zip(results.iter()) {
                    typed.push((binder, self.declare(node, binder, value, found)?));
                }
                self.extend(typed);
            }
            Kind::Function(function) => {
                let mut typed = Vec::new();
                if let Some((this, class)) = tree.receiver.zip(function.class) {
                    typed.push((this, self.table.add(FunType::Class(class), tree[class].name.span)));
                }
                for &param in &function.params {
                    typed.push((param, self.binder_type(param)?));
                }
                self.extend_within(function.class, typed);
            }
            // A `letrec` has bound its names on entry.
            Kind::Let { .. } | Kind::LetRec { .. } => {}
            kind if results.is_empty() && kind.parts().iter().any(|part| matches!(part, Part::Bind(_))) => {
                return Err(without_rule(tree.span(node)));
            }
            _binds_nothing => {}
        }
        Ok(())
    }

    fn extend(&mut self, added: Vec<(BinderId, Type)>) {
        self.extend_within(None, added);
    }

    /// A method starts from the fields of its class, and sees nothing else.
    fn extend_within(&mut self, class: Option<ClassId>, added: Vec<(BinderId, Type)>) {
        if added.is_empty() {
            return;
        }
        let mut names =
            class.map_or(&self.scopes[self.scope].names, |class| &self.field_names[class.0 as usize]).clone();
        added.iter().for_each(|&(binder, of)| names.insert_mut(self.program.tree[binder].name, of));
        self.scopes.push(Context { parent: self.scope, class, added: added.into(), names });
        self.scope = self.scopes.len() - 1;
    }

    /// The type of a `let` binding: the declared one, if there is one.
    fn declare(&mut self, node: NodeId, binder: BinderId, value: NodeId, found: Type) -> Checked<Type> {
        if self.program.tree[binder].annotation.is_none() {
            return Ok(found);
        }
        let declared = self.binder_type(binder)?;
        self.require(node, Relation::Subtype, value, found, declared);
        Ok(declared)
    }

    /// With subtypes, a recursive call must not be what fixes the parameters' types.
    fn recursive_type(&mut self, binder: BinderId, value: NodeId) -> Checked<Type> {
        let tree = &self.program.tree;
        if self.has_subtypes() && tree[binder].annotation.is_none() && matches!(tree[value], Kind::Function(_)) {
            let signature = self.signature(value)?;
            self.binders.insert_mut(binder, signature);
        }
        self.binder_type(binder)
    }

    /// The declared type of a binder, or else a variable of its own.
    pub(super) fn binder_type(&mut self, binder: BinderId) -> Checked<Type> {
        if let Some(&known) = self.binders.get(&binder) {
            return Ok(known);
        }
        let Binder { span, annotation, .. } = self.program.tree[binder];
        let made = annotation
            .map_or_else(|| Ok(None), |it| self.annotated(it, span).map(Some))?
            .unwrap_or_else(|| self.table.variable(span));
        self.binders.insert_mut(binder, made);
        Ok(made)
    }

    fn annotated(&mut self, annotation: TypeId, place: Span) -> Checked<Type> {
        let program = self.program.clone();
        let is_nothing = |it: TypeId| matches!(program.tree[it], Annotation::Named(name) if matches!(&program.tree[name.name], "nothing" | "void"));
        let (shape, origin) = match &program.tree[annotation] {
            Annotation::Named(name) if &program.tree[name.name] == "?" => return Ok(self.table.variable(name.span)),
            Annotation::Named(name) => (self.named_type(*name)?, name.span),
            Annotation::Declared(..) => {
                unreachable!("fun cannot write these")
            }
            Annotation::List(item) => (FunType::List(nested(|| self.annotated(*item, place))?), place),
            Annotation::Function(params, result) => {
                let params = if params.len() == 1 && is_nothing(params[0]) { &[][..] } else { params };
                let parameter = |&it: &TypeId| {
                    Ok(Parameter {
                        of: nested(|| self.annotated(it, place))?,
                        mode: self.table.add(FunType::AnyMode, place),
                        span: place,
                    })
                };
                let params = params.iter().map(parameter).collect::<Checked<_>>()?;
                (FunType::Function(params, nested(|| self.annotated(*result, place))?), place)
            }
        };
        Ok(self.table.add(shape, origin))
    }

    fn parameters(&mut self, function: NodeId) -> Checked<Rc<[Parameter]>> {
        let program = self.program.clone();
        let parameter = |&param: &BinderId| {
            let Binder { mode, span, .. } = program.tree[param];
            let mode = if matches!(mode.unwrap_or(self.pass), Pass::Reference | Pass::ValueResult) {
                FunType::SharedMode
            } else {
                FunType::AnyMode
            };
            Ok(Parameter { of: self.binder_type(param)?, mode: self.table.add(mode, span), span })
        };
        program.tree.function(function).params.iter().map(parameter).collect()
    }

    /// The type of a method or a recursive procedure, which can be needed before its body has been looked at.
    pub(super) fn signature(&mut self, function: NodeId) -> Checked<Type> {
        if let Some(&known) = self.signatures.get(&function) {
            return Ok(known);
        }
        let (name, span) = (self.program.tree.function(function).name, self.program.tree.span(function));
        let params = self.parameters(function)?;
        let result = match name {
            Some(name) => self.binder_type(name)?,
            None => self.table.variable(span),
        };
        let signature =
            self.table.add(FunType::Function(params, result), name.map_or(span, |name| self.program.tree[name].span));
        self.signatures.insert_mut(function, signature);
        Ok(signature)
    }

    pub(super) fn require(&mut self, node: NodeId, relation: Relation, part: NodeId, found: Type, wanted: Type) {
        let relation =
            if matches!(relation, Relation::Subtype) && !self.has_subtypes() { Relation::Equal } else { relation };
        self.equations.push(Equation::new(relation, found, wanted, self.program.tree.span(part), node));
    }

    fn lookup(&mut self, Mention { name, span }: Mention) -> Checked<Type> {
        let (tree, names) = (&self.program.tree, &self.scopes[self.scope].names);
        if let Some(assumed) = &mut self.assumed
            && !names.contains_key(&name)
            && !tree.is_receiver(name)
        {
            let (first, of) = assumed.get(&name).copied().unwrap_or_else(|| (span, self.table.variable(span)));
            assumed.insert_mut(name, (first.min(span), of));
            return Ok(of);
        }
        names.get(&name).copied().ok_or_else(|| {
            let help = nearest(&tree[name], names.keys().map(|&it| &tree[it]))
                .map_or("nothing in scope binds it".to_owned(), |it| format!("did you mean `{it}`?"));
            ("free-identifier", Diagnostic::error(span, format!("free identifier `{}`", &tree[name])).help(help))
        })
    }

    fn conclude(&mut self, node: NodeId, parts: &[NodeId], types: &[Type]) -> Checked<Type> {
        let (program, span) = (self.program.clone(), self.program.tree.span(node));
        // Requires some premises to have these shapes, and gives another.
        let mut primitive = |needs: &[FunType], gives: FunType| {
            for ((needed, &part), &found) in needs.iter().zip(parts).zip(types) {
                let wanted = self.table.add(needed.clone(), span);
                self.require(node, Relation::Equal, part, found, wanted);
            }
            Ok(self.table.add(gives, span))
        };
        use FunType::{Bool, Integer, Lock, Nothing};
        let uncovered = || Err(without_rule(span));
        match &program.tree[node] {
            Kind::Int(_) | Kind::Number(_) => primitive(&[], Integer),
            Kind::Bool(_) | Kind::Unary(Unary::IsNumber, _) => primitive(&[], Bool),
            Kind::Unary(Unary::Not, _) | Kind::Binary(Binary::And | Binary::Or, ..) => primitive(&[Bool, Bool], Bool),
            Kind::Unary(Unary::IsZero | Unary::IsEven, _) => primitive(&[Integer], Bool),
            Kind::Unary(Unary::Lock, _) => primitive(&[Integer], Lock),
            Kind::Unary(Unary::Acquire | Unary::Release, _) => primitive(&[Lock], Nothing),
            Kind::Unary(Unary::Throw, _) => primitive(&[Integer], Nothing).map(|_| self.table.variable(span)),
            Kind::Spawn(_) => primitive(&[], Nothing),
            Kind::While { .. } => primitive(&[Bool], Nothing),
            Kind::Binary(Binary::Equal, ..) => {
                primitive(&[], Bool).inspect(|_| self.require(node, Relation::Equal, parts[1], types[1], types[0]))
            }
            Kind::Binary(Binary::Cons, ..) => primitive(&[], FunType::List(types[0]))
                .inspect(|&list| self.require(node, Relation::Equal, parts[1], types[1], list)),
            Kind::Binary(operator, ..) => {
                primitive(&[Integer, Integer], if operator.compares() { Bool } else { Integer })
            }
            Kind::If { .. } => primitive(&[Bool], Nothing).map(|_| self.branches(node, parts, types)),
            Kind::Assign { target, value } => {
                let nothing = primitive(&[], Nothing);
                let declared = self.lookup(*target)?;
                self.require(node, Relation::Subtype, *value, types[0], declared);
                nothing
            }
            &Kind::Name(name) => self.lookup(Mention { name, span }),
            Kind::Nil | Kind::List(_) => Ok(self.list(node, parts, types)),
            Kind::Unary(operator @ (Unary::Car | Unary::Cdr | Unary::IsNull), list) => {
                Ok(self.list_operation(node, *operator, *list, types[0]))
            }
            Kind::Let { .. } | Kind::Seq(_) => Ok(types[types.len() - 1]),
            &Kind::Unary(operator @ (Unary::Cast(name) | Unary::InstanceOf(name)), object) => {
                let (class, is_cast) = (self.class_named(Mention { name, span })?, matches!(operator, Unary::Cast(_)));
                let wanted = self.table.add(FunType::Class(class), span);
                self.require(node, Relation::Object { is_cast }, object, types[0], wanted);
                Ok(if is_cast { wanted } else { self.table.add(FunType::Bool, span) })
            }
            Kind::LetRec { bindings, .. } => {
                for (&(binder, value), &found) in bindings.iter().zip(types) {
                    let declared = self.binder_type(binder)?;
                    self.require(node, Relation::Subtype, value, found, declared);
                }
                Ok(types[types.len() - 1])
            }
            Kind::Function(function) if function.class.is_some() || self.signatures.contains_key(&node) => {
                let signature = self.signature(node)?;
                if let &FunType::Function(_, result) = self.table.shape(signature) {
                    self.require(node, Relation::Subtype, function.body, types[0], result);
                }
                Ok(signature)
            }
            Kind::Function(_) => {
                self.parameters(node).map(|params| self.table.add(FunType::Function(params, types[0]), span))
            }
            Kind::Try { handler, .. } => Ok(self.handled(node, *handler, types)),
            Kind::Call(call) => self.call(node, call, types),
            Kind::Fail(failure) => {
                Err((failure.kind, Diagnostic::error(span, failure.message.clone()).help(failure.help.clone())))
            }
            Kind::Unit | Kind::Unary(..) | Kind::Define { .. } | Kind::Record(_) => uncovered(),
            Kind::Capture { .. } | Kind::Hoist(_) | Kind::Declare { .. } | Kind::Jump(_) | Kind::Read => uncovered(),
            Kind::Ruled(_) => uncovered(),
            Kind::Enum(_) | Kind::Match(_) | Kind::TypeFunction { .. } | Kind::Abort => uncovered(),
            Kind::Group(_) | Kind::For(_) | Kind::Effect(_) | Kind::Repeat { .. } | Kind::Asserted(_) => uncovered(),
        }
    }

    fn list(&mut self, node: NodeId, items: &[NodeId], types: &[Type]) -> Type {
        let span = self.program.tree.span(node);
        let item = types.first().copied().unwrap_or_else(|| self.table.variable(span));
        for (&part, &found) in items.iter().zip(types).skip(1) {
            self.require(node, Relation::Equal, part, found, item);
        }
        self.table.add(FunType::List(item), span)
    }

    fn list_operation(&mut self, node: NodeId, operator: Unary, list: NodeId, found: Type) -> Type {
        let span = self.program.tree.span(node);
        let item = self.table.variable(span);
        let wanted = self.table.add(FunType::List(item), span);
        self.require(node, Relation::Equal, list, found, wanted);
        if operator == Unary::IsNull {
            self.table.add(FunType::Bool, span)
        } else if operator == Unary::Car {
            item
        } else {
            wanted
        }
    }

    /// A handler takes the thrown integer, and gives what the body would.
    fn handled(&mut self, node: NodeId, handler: NodeId, types: &[Type]) -> Type {
        let span = self.program.tree.span(node);
        let [thrown, mode] = [FunType::Integer, FunType::AnyMode].map(|shape| self.table.add(shape, span));
        let parameter = Parameter { of: thrown, mode, span: self.program.tree.span(handler) };
        let wanted = self.table.add(FunType::Function([parameter].into(), types[0]), span);
        self.require(node, Relation::Subtype, handler, types[1], wanted);
        types[0]
    }

    fn branches(&mut self, node: NodeId, parts: &[NodeId], types: &[Type]) -> Type {
        if !self.has_subtypes() {
            self.require(node, Relation::Equal, parts[2], types[2], types[1]);
            return types[1];
        }
        let joined = self.table.variable(self.program.tree.span(node));
        self.require(node, Relation::Join(types[1]), parts[2], types[2], joined);
        joined
    }

    fn call(&mut self, node: NodeId, call: &Call, types: &[Type]) -> Checked<Type> {
        let (program, span) = (self.program.clone(), self.program.tree.span(node));
        let arguments = call.args.iter().zip(&types[types.len() - call.args.len()..]);
        let params = arguments
            .map(|(&it, &of)| Parameter {
                of,
                mode: self.table.add(FunType::AnyMode, span),
                span: program.tree.span(it),
            })
            .collect();
        let result = self.table.variable(span);
        let wanted = self.table.add(FunType::Function(params, result), span);
        let (class, method) = match call.callee {
            Callee::Send { method, .. } if &program.tree[method.name] == "initialize" => {
                return Err((
                    "bad-class",
                    Diagnostic::error(method.span, "`initialize` cannot be sent")
                        .help("only `new` and `super` call it"),
                ));
            }
            Callee::Send { receiver, method, .. } => {
                self.require(node, Relation::Method(method), receiver, types[0], wanted);
                return Ok(result);
            }
            Callee::New { class, initializer } => (self.concrete_class(class)?, Mention { name: initializer, ..class }),
            Callee::Super { within, method } => {
                let outside = || {
                    ("free-identifier", Diagnostic::error(span, "`super` is used outside a method").help("use `send`"))
                };
                (within.and_then(|class| program.tree[class].parent).ok_or_else(outside)?, method)
            }
            callee => {
                self.require(node, Relation::Subtype, callee.operand().unwrap_or(node), types[0], wanted);
                return Ok(result);
            }
        };
        let found = self.method_type(class, method, call)?;
        self.require(node, Relation::Subtype, node, found, wanted);
        Ok(if matches!(call.callee, Callee::New { .. }) { self.table.add(FunType::Class(class), span) } else { result })
    }
}

fn without_rule(span: Span) -> (&'static str, Diagnostic) {
    ("unsupported", Diagnostic::error(span, "this construct has no typing rule"))
}

impl Phrase {
    pub fn node(self) -> Option<NodeId> {
        if let Phrase::Node(node) = self { Some(node) } else { None }
    }
}
