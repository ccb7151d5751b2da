//! Lowers the phrases of a program to the core tree, and expands their sugar on the way.

use crate::forms::{FormId, Head, PhraseId, Phrases, Sort};
use crate::lang::builder::{Builder, Lowered};
use crate::lang::shape;
use crate::rules::family::*;
use crate::rules::{RuleSet, Template};
use crate::syntax::*;
use rustc_hash::FxHashMap;

/// How many expressions sugar may add to a program, beyond twenty for each that was written.
const MAX_EXPANSION: usize = 1_000_000;

pub(super) struct Lowering<'a, 'b> {
    pub rules: &'a RuleSet,
    pub builder: &'a mut Builder<'b>,
    pub phrases: &'a Phrases,
    /// A rewrite may use a phrase twice.
    lowered: Vec<Option<NodeId>>,
    fresh: FxHashMap<u32, Symbol>,
    /// The functions of F1VAE, which are no values.
    pub definitions: FxHashMap<Symbol, NodeId>,
    /// How many more forms there may be.
    room: usize,
}

/// What fills a hole.
#[derive(Clone, Copy)]
pub(super) enum Filling {
    Code(NodeId),
    Type(TypeId),
    Name { name: Mention, is_fresh: bool },
}

impl<'a, 'b> Lowering<'a, 'b> {
    pub fn new(rules: &'a RuleSet, builder: &'a mut Builder<'b>, phrases: &'a Phrases) -> Self {
        Lowering {
            rules,
            builder,
            phrases,
            lowered: vec![None; phrases.len()],
            fresh: FxHashMap::default(),
            definitions: FxHashMap::default(),
            room: MAX_EXPANSION + 20 * phrases.len(),
        }
    }

    pub fn phrase(&mut self, id: PhraseId) -> Lowered {
        if let Some(node) = self.lowered[id.0 as usize] {
            return Ok(node);
        }
        let phrase = &self.phrases[id];
        let node = match &phrase.head {
            Head::Word(_) | Head::Fresh(..) => {
                let name = self.symbol(&phrase.head);
                self.builder.tree.add(Kind::Name(name), phrase.span, phrase.origin)
            }
            Head::Number(number) => self.builder.tree.add(number.kind(), phrase.span, phrase.origin),
            Head::Form(REC | APP) if self.rules.base.has(Feature::Definitions) => self.first_order(id)?,
            Head::Form(form @ (ENUM | MATCH)) => {
                self.respell(*form, id);
                let kind = if *form == ENUM { self.enumeration(&phrase.parts)? } else { self.cases(&phrase.parts)? };
                self.builder.tree.add(kind, phrase.span, phrase.origin)
            }
            Head::Form(form) => {
                self.lower_left_operands(id)?;
                let fillings = self.fillings(*form, id)?;
                self.form(*form, &fillings, phrase.span, phrase.origin)?
            }
        };
        self.lowered[id.0 as usize] = Some(node);
        Ok(self.builder.bracket(node, phrase.outer))
    }

    /// Lowers the left operands of a chain such as `1 + 2 + 3` from the innermost out, so that a sum of 100,000 terms
    /// needs no deep stack.
    fn lower_left_operands(&mut self, id: PhraseId) -> Lowered<()> {
        let left_operand = |&id: &PhraseId| match self.phrases[id].head {
            Head::Form(ADD | SUBTRACT | MUL | DIV | MOD) => Some(self.phrases[id].parts[0]),
            _ => None,
        };
        let operands = std::iter::successors(left_operand(&id), left_operand);
        let operands: Vec<PhraseId> = operands.take_while(|it| self.lowered[it.0 as usize].is_none()).collect();
        operands.into_iter().rev().try_for_each(|operand| nested(|| self.phrase(operand)).map(drop))
    }

    /// Lowers what stands in each of a phrase's holes.
    pub fn fillings(&mut self, form: FormId, id: PhraseId) -> Lowered<Vec<Filling>> {
        let phrase = &self.phrases[id];
        let is_respelled = matches!(form, FUN | DEFAULTED)
            || (self.rules.base.has(Feature::Types) && (matches!(form, VAL | REC) || is_typed(form)));
        if phrase.origin == Origin::Written && is_respelled {
            self.respell(form, id);
        }
        let holes = self.rules.grammar.form(form).sorts_for(phrase.parts.len()).zip(&phrase.parts);
        holes.map(|(sort, &part)| self.filling(sort, part)).collect()
    }

    fn filling(&mut self, sort: Sort, id: PhraseId) -> Lowered<Filling> {
        if sort == Sort::Type {
            return nested(|| self.annotation(id)).map(Filling::Type);
        }
        if sort != Sort::Name {
            return nested(|| self.phrase(id)).map(Filling::Code);
        }
        Ok(Filling::Name { name: self.mention(id), is_fresh: matches!(self.phrases[id].head, Head::Fresh(..)) })
    }

    /// The name that a phrase of one word is, with its place.
    pub fn mention(&mut self, word: PhraseId) -> Mention {
        let phrase = &self.phrases[word];
        Mention { name: self.symbol(&phrase.head), span: phrase.span }
    }

    fn symbol(&mut self, head: &Head) -> Symbol {
        let tree = &mut *self.builder.tree;
        match head {
            Head::Word(word) => tree.intern(word),
            Head::Fresh(word, number) => *self.fresh.entry(*number).or_insert_with(|| tree.fresh(word)),
            Head::Number(_) | Head::Form(_) => unreachable!("only a word fills a hole for a name"),
        }
    }

    fn form(&mut self, form: FormId, fillings: &[Filling], span: Span, origin: Origin) -> Lowered {
        self.room = self.room.checked_sub(1).ok_or_else(|| {
            let message =
                format!("sugar expands to more than the limit of {} expressions", grouped(MAX_EXPANSION as u64));
            let cure = "each piece that uses other sugar twice doubles the size; give the form a rule instead";
            Diagnostic::new(Severity::Limit, message).mark(span, "").help(cure)
        })?;
        let Some(sugar) = self.rules.sugar(form).filter(|sugar| sugar.left.arity() == arity(form, fillings.len()))
        else {
            let kind =
                if is_ruled(form) { self.ruled(form, fillings, span) } else { self.core(form, fillings, span, origin) };
            return Ok(self.builder.tree.add(kind, span, origin));
        };
        let fresh: Vec<Symbol> = sugar.fresh.iter().map(|spelling| self.builder.tree.fresh(spelling)).collect();
        let origin = if origin == Origin::Written { Origin::Sugar(sugar.citation) } else { origin };
        nested(|| self.expand(&Expansion { fillings, fresh, span }, &sugar.right, origin))
    }

    fn expand(&mut self, expansion: &Expansion, template: &Template, origin: Origin) -> Lowered {
        let tree = &mut *self.builder.tree;
        match template {
            Template::Hole(..) | Template::Fresh(_) => Ok(match expansion.filling(template) {
                Filling::Code(node) => node,
                Filling::Type(_) => unreachable!("the reader has checked the sorts"),
                Filling::Name { name, is_fresh } => {
                    tree.add(Kind::Name(name.name), name.span, if is_fresh { origin } else { Origin::Written })
                }
            }),
            Template::Number(number) => Ok(tree.add(number.kind(), expansion.span, origin)),
            Template::Form(form, parts) => {
                let fillings = self.expanded(expansion, *form, parts)?;
                self.form(*form, &fillings, expansion.span, origin)
            }
            Template::Any => unreachable!("only a pattern has `_`"),
        }
    }

    fn expanded(&mut self, expansion: &Expansion, form: FormId, parts: &[Template]) -> Lowered<Vec<Filling>> {
        let holes = self.rules.grammar.form(form).sorts_for(parts.len()).zip(parts);
        let filling = |hole: (Sort, &Template)| match hole {
            (Sort::Type, Template::Form(form, parts)) => {
                let fillings = self.expanded(expansion, *form, parts)?;
                Ok(Filling::Type(self.type_of_form(*form, &fillings, expansion.span)))
            }
            (Sort::Name | Sort::Type, part) => Ok(expansion.filling(part)),
            (_, part) => nested(|| self.expand(expansion, part, Origin::Implied)).map(Filling::Code),
        };
        holes.map(filling).collect()
    }

    pub fn definition(&mut self, binder: BinderId, function: Function, body: NodeId, span: Span) -> Kind {
        let head = Span { end: self.builder.outer(function.body).end.clamp(span.start, span.end), ..span };
        let function = Kind::function(Function { name: Some(binder), ..function });
        Kind::Define { binder, function: self.builder.implied(function, head), body }
    }

    pub fn binder(&mut self, filling: Filling, role: BinderRole) -> BinderId {
        let (name, is_fresh) = filling.name();
        Builder::add_binder(self.builder.tree, name.name, name.span, if is_fresh { BinderRole::Implied } else { role })
    }

    fn core(&mut self, form: FormId, fillings: &[Filling], span: Span, origin: Origin) -> Kind {
        let code = |hole: usize| fillings[hole].code();
        // The parameter of the function that a `val` stands for is a variable to the reader.
        let parameter = if origin == Origin::Implied { BinderRole::Variable } else { BinderRole::Parameter };
        match form {
            TRUE | FALSE => Kind::Bool(form == TRUE),
            IF => Kind::If { test: code(0), then: code(1), otherwise: code(2) },
            VAL | VAR => Kind::Let {
                bindings: [(self.binder(fillings[0], BinderRole::Variable), code(1))].into(),
                body: code(2),
            },
            FUN => Kind::function(Function::new(vec![self.binder(fillings[0], parameter)], code(1))),
            DEFAULTED => {
                let param = self.binder(fillings[0], parameter);
                Kind::function(Function { default: Some(code(1)), ..Function::new(vec![param], code(2)) })
            }
            REC => {
                let binder = self.binder(fillings[0], BinderRole::Function);
                let param = self.binder(fillings[1], BinderRole::Parameter);
                self.definition(binder, Function::new(vec![param], code(2)), code(3), span)
            }
            APP | BARE_CALL | CALL => {
                let tree = &mut *self.builder.tree;
                if let (Kind::Function(function), Origin::Implied, APP) =
                    (&tree[code(0)], tree.surface(code(0)).origin, form)
                    && let [param] = function.params[..]
                {
                    tree.nickname(code(1), tree[param].name);
                }
                Kind::call(Callee::Expr(code(0)), (1..fillings.len()).map(code).collect())
            }
            NEW_BOX => Kind::Unary(Unary::NewBox, code(0)),
            GET_BOX => Kind::Unary(Unary::GetBox, code(0)),
            ASSIGN => Kind::Assign { target: fillings[0].name().0, value: code(1) },
            SEQ => Kind::Seq([code(0), code(1)].into()),
            VCC => Kind::Capture { binder: self.binder(fillings[0], BinderRole::Variable), body: code(1) },
            _ => match shape::BINARY.iter().find(|(it, _)| *it == form) {
                Some(&(_, operator)) => Kind::Binary(operator, code(0), code(1)),
                None => self.typed(form, fillings, span, parameter),
            },
        }
    }

    /// A form that only rules give a meaning. Its children and binders are those that the rules show.
    fn ruled(&mut self, form: FormId, fillings: &[Filling], span: Span) -> Kind {
        let scope = self.rules.scoping.of_form(form);
        let (bindings, functions) = scope.map_or((&[][..], &[][..]), |it| (&it.bindings[..], &it.functions[..]));
        let (mut operands, mut binders, mut parts) = (Vec::new(), FxHashMap::default(), Vec::new());
        for (hole, &filling) in fillings.iter().enumerate() {
            let Filling::Name { name, .. } = filling else {
                operands.push(filling.operand());
                continue;
            };
            let role = if functions.iter().any(|it| it.param == hole) {
                BinderRole::Parameter
            } else if bindings.iter().any(|&(binder, _)| binder == hole) {
                BinderRole::Variable
            } else {
                parts.push(Part::UsesVariable(name));
                BinderRole::Implied
            };
            binders.insert(hole, self.binder(filling, role));
            operands.push(Operand::Name(name.name, Some(binders[&hole])));
        }
        for (hole, filling) in fillings.iter().enumerate() {
            let &Filling::Code(mut child) = filling else { continue };
            let function = functions.iter().find(|it| it.body == hole && binders.contains_key(&it.param));
            if let Some(holes) = function {
                let nickname = holes.name.and_then(|name| binders.get(&name)).map(|&it| self.builder.tree[it].name);
                let function = Function { nickname, ..Function::new(vec![binders[&holes.param]], child) };
                child = self.builder.implied(Kind::function(function), span);
            }
            let in_scope = bindings.iter().filter(|&&(_, body)| body == hole).filter_map(|(name, _)| binders.get(name));
            parts.extend(scoped(&in_scope.copied().collect::<Vec<_>>(), [child]));
        }
        Kind::Ruled(Box::new(Ruled { form: form.0, operands: operands.into(), parts: parts.into() }))
    }
}

/// One use of a piece of sugar.
struct Expansion<'a> {
    /// By slot, which for sugar is by hole.
    fillings: &'a [Filling],
    fresh: Vec<Symbol>,
    span: Span,
}

impl Expansion<'_> {
    fn filling(&self, leaf: &Template) -> Filling {
        match *leaf {
            Template::Hole(slot, _) => self.fillings[slot],
            Template::Fresh(index) => {
                Filling::Name { name: Mention { name: self.fresh[index], span: self.span }, is_fresh: true }
            }
            Template::Any | Template::Number(_) | Template::Form(..) => {
                unreachable!("only a name fills a hole for one")
            }
        }
    }
}

impl Filling {
    pub fn operand(self) -> Operand {
        match self {
            Filling::Code(node) => Operand::Code(node),
            Filling::Type(annotation) => Operand::Type(annotation),
            Filling::Name { name, .. } => Operand::Name(name.name, None),
        }
    }

    pub fn annotation(self) -> TypeId {
        if let Filling::Type(annotation) = self { annotation } else { unreachable!("the form has a type here") }
    }

    pub fn code(self) -> NodeId {
        if let Filling::Code(node) = self { node } else { unreachable!("the form has an expression here") }
    }

    pub fn name(self) -> (Mention, bool) {
        if let Filling::Name { name, is_fresh } = self {
            (name, is_fresh)
        } else {
            unreachable!("the form has a name here")
        }
    }
}
