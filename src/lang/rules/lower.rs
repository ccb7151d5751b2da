//! From a program's text to the core tree, under a rules file: parsing, rewrites, and then sugar.

use super::family::{self, *};
use super::syntax::token::{Dialect, Token, scan};
use super::syntax::{self, Category, FormId, Head, PhraseId, Phrases, Words};
use super::{Rules, Sort, Template, shape};
use crate::lang::Feature;
use crate::lang::builder::{Builder, Lowered};
use crate::syntax::*;
use rustc_hash::FxHashMap;

/// How many expressions sugar may add to a program, beyond twenty for each that was written.
const MAX_EXPANSION: usize = 1_000_000;

/// A place where a file makes another tree of a program than its base would.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// With the citation.
    Rewritten(Span, &'static str),
    /// A form that is new, or has other sugar or none.
    Form(Span),
}

pub(super) struct Lowering<'a, 'b> {
    pub rules: &'a Rules,
    pub builder: &'a mut Builder<'b>,
    pub phrases: &'a Phrases,
    /// A rewrite may use a phrase twice.
    lowered: Vec<Option<NodeId>>,
    fresh: FxHashMap<u32, Symbol>,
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

impl Rules {
    /// A text that uses nothing of the file's syntax gets the very tree that it has in the base, so that the two can
    /// be compared node by node.
    pub(in crate::lang) fn lower(&self, builder: &mut Builder, code: &str) -> Lowered {
        let (mut phrases, tokens) = (Phrases::default(), self.tokens(builder, code));
        let root = match self.parse(&tokens, builder.offset, &mut phrases) {
            Ok(root) => {
                let is_changed = |form: FormId| !self.is_as_in_base[form.0 as usize];
                let changed = phrases.iter().filter_map(|phrase| match phrase.head {
                    Head::Form(form) if is_changed(form) => Some(Change::Form(phrase.span)),
                    _ => None,
                });
                let changed = changed.min_by_key(|change| change.span().start);
                let (root, made) = self.rewrite(&mut phrases, root);
                builder.change = made.first().map(|&(span, it)| Change::Rewritten(span, it.citation)).or(changed);
                match builder.change {
                    Some(_) => self.lower_phrases(builder, &phrases, root)?,
                    None => (self.base.lower)(builder, code)?,
                }
            }
            // A breakpoint's condition can compare, even where programs cannot.
            Err(error) if builder.is_fragment() => (self.base.lower)(builder, code).or(Err(error))?,
            Err(error) => self.question(builder, &tokens).unwrap_or(Err(error))?,
        };
        self.add_stand_ins(builder.tree);
        Ok(root)
    }

    /// For a base that has no other reader than its own table of forms.
    pub(in crate::lang) fn lower_as_it_is(&self, builder: &mut Builder, code: &str) -> Lowered {
        let (mut phrases, tokens) = (Phrases::default(), self.tokens(builder, code));
        match self.parse(&tokens, builder.offset, &mut phrases) {
            Ok(root) => self.lower_phrases(builder, &phrases, root),
            Err(error) if builder.is_fragment() => Err(error),
            Err(error) => self.question(builder, &tokens).unwrap_or(Err(error)),
        }
    }

    pub(super) fn tokens<'t>(&self, builder: &Builder, code: &'t str) -> Vec<Token<'t>> {
        scan(code, builder.offset, Dialect::Program, Some(&self.grammar.signs))
    }

    pub(super) fn words<'a>(&self, names: &'a [&'a str]) -> Words<'a> {
        Words { dialect: Dialect::Program, names, title: self.title, has_file: self.has_file }
    }

    fn parse(&self, tokens: &[Token], offset: u32, phrases: &mut Phrases) -> Lowered<PhraseId> {
        let soft = family::soft_words(self.base).iter().copied();
        let soft: Vec<&str> = soft.filter(|word| !self.grammar.has_new_terminal(word)).collect();
        let names = family::bound_words(tokens, |word| soft.contains(&word));
        let is_missing = |word: &str| soft.contains(&word) && !names.contains(&word) && !self.grammar.is_keyword(word);
        if let Some(token) = tokens.iter().find(|token| is_missing(token.text)) {
            let form = family::form_with(token.text).unwrap_or(token.text);
            return Err(Diagnostic::error(token.span, format!("{} has no `{}`", self.title, token.text))
                .help(format!("`syntax {form}` in the rules file adds it")));
        }
        let start = Span { start: offset, end: offset };
        syntax::parse(&self.grammar, self.words(&names), Category::Expression, tokens, start, phrases)
    }

    fn lowering<'a, 'b>(&'a self, builder: &'a mut Builder<'b>, phrases: &'a Phrases) -> Lowering<'a, 'b> {
        let (lowered, room) = (vec![None; phrases.len()], MAX_EXPANSION + 20 * phrases.len());
        Lowering { rules: self, builder, phrases, lowered, fresh: FxHashMap::default(), room }
    }

    pub(in crate::lang) fn lower_phrases(&self, builder: &mut Builder, phrases: &Phrases, root: PhraseId) -> Lowered {
        self.lowering(builder, phrases).phrase(root)
    }

    pub(super) fn lower_type(&self, builder: &mut Builder, phrases: &Phrases, root: PhraseId) -> Lowered<TypeId> {
        self.lowering(builder, phrases).annotation(root)
    }

    pub(in crate::lang) fn add_stand_ins(&self, tree: &mut Tree) {
        if self.scoping.binds_uses {
            tree.add_stand_ins();
        }
    }
}

impl Change {
    pub fn span(self) -> Span {
        let (Change::Rewritten(span, _) | Change::Form(span)) = self;
        span
    }
}

impl Lowering<'_, '_> {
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
            Head::Form(form @ (ENUM | MATCH)) => {
                self.respell(*form, id);
                let kind = if *form == ENUM { self.enumeration(&phrase.parts)? } else { self.cases(&phrase.parts)? };
                self.builder.tree.add(kind, phrase.span, phrase.origin)
            }
            Head::Form(form) => {
                let fillings = self.fillings(*form, id)?;
                self.form(*form, &fillings, phrase.span, phrase.origin)?
            }
        };
        self.lowered[id.0 as usize] = Some(node);
        Ok(self.builder.bracket(node, phrase.outer))
    }

    /// Those of a phrase's holes.
    pub fn fillings(&mut self, form: FormId, id: PhraseId) -> Lowered<Vec<Filling>> {
        let phrase = &self.phrases[id];
        let is_respelled =
            form == FUN || (self.rules.base.has(Feature::Types) && (matches!(form, VAL | REC) || is_typed(form)));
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
        let phrase = &self.phrases[id];
        let name = Mention { name: self.symbol(&phrase.head), span: phrase.span };
        Ok(Filling::Name { name, is_fresh: matches!(phrase.head, Head::Fresh(..)) })
    }

    pub fn symbol(&mut self, head: &Head) -> Symbol {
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
            let kind = if shape::is_ruled(form) {
                self.ruled(form, fillings, span)
            } else {
                self.core(form, fillings, span, origin)
            };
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
                operands.push(if let Filling::Type(it) = filling {
                    Operand::Type(it)
                } else {
                    Operand::Code(filling.code())
                });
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
