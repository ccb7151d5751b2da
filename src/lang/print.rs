//! Writes a core tree, or a part of it, as a program.

use super::Program;
use super::extend::Rules;
use super::shape::{form_of, operands, type_form};
use crate::forms::{self, FormId, Literal, Piece, Printable, Style};
use crate::rules::family;
use crate::syntax::{Annotation, Arm, BinderId, Constructor, Kind, NodeId, Operand, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow;

impl Rules {
    /// An expression on one line, up to a little past `width` characters. `instead` may give a text for any part.
    pub fn code(
        &self,
        program: &Program,
        node: NodeId,
        width: usize,
        instead: &dyn Fn(NodeId) -> Option<String>,
    ) -> String {
        let name = |name: Symbol| program.tree[name].to_owned();
        Writer { rules: self, program, style: Style::Paper, room: width.saturating_mul(4).saturating_add(8), instead }
            .write(node, name)
    }
}

/// The program with its rewrites and sugar expanded, unless that takes more than `limit` bytes. Each name that
/// sugar brought in is spelled like no other.
pub fn desugared(program: &Program, limit: usize) -> Option<String> {
    let unchanged;
    let rules = match &program.rules {
        Some(rules) => rules,
        None => {
            unchanged = Rules::unchanged(program.language);
            &unchanged
        }
    };
    let (tree, mut spellings, mut taken) = (&program.tree, FxHashMap::default(), FxHashSet::default());
    let mut count = 0;
    let name = |name: Symbol| {
        if tree.symbol(&tree[name]) == Some(name) {
            return tree[name].to_owned();
        }
        let spelling = spellings.entry(name).or_insert_with(|| {
            let mut stem: String = tree[name].chars().filter(|&c| forms::token::is_letter(c)).collect();
            if stem.is_empty() {
                stem.push('x');
            }
            loop {
                count += 1;
                let spelling = format!("{stem}{count}");
                if tree.symbol(&spelling).is_none()
                    && !rules.grammar.is_keyword(&spelling)
                    && taken.insert(spelling.clone())
                {
                    return spelling;
                }
            }
        });
        spelling.clone()
    };
    let text = Writer { rules, program, style: Style::Program, room: limit, instead: &|_| None }.write(tree.root, name);
    (text.len() <= limit).then_some(text)
}

struct Writer<'a> {
    rules: &'a Rules,
    program: &'a Program,
    style: Style,
    /// In bytes.
    room: usize,
    instead: &'a dyn Fn(NodeId) -> Option<String>,
}

/// What the printer takes for one node of its tree.
#[derive(Clone, Copy)]
enum Printed {
    Operand(Operand),
    /// One `case` of an enum or a match.
    Clause(NodeId, usize),
}

impl Writer<'_> {
    fn write(&self, root: NodeId, mut spell: impl FnMut(Symbol) -> String) -> String {
        let (tree, mut text) = (&self.program.tree, String::new());
        let shape = |printed| self.shape(printed);
        forms::print(&self.rules.grammar, self.style, Printed::Operand(Operand::Code(root)), shape, |piece| {
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Break => text.push(if self.style == Style::Program { '\n' } else { ' ' }),
                Piece::Leaf(Printed::Operand(Operand::Name(name, _))) => text += &spell(name),
                Piece::Leaf(Printed::Operand(Operand::Type(named))) => {
                    if let Annotation::Named(name) = tree[named] {
                        text += &tree[name.name];
                    }
                }
                Piece::Leaf(Printed::Clause(..)) => {}
                Piece::Leaf(Printed::Operand(Operand::Code(node))) => match ((self.instead)(node), &tree[node]) {
                    (Some(other), _) => text += &other,
                    (None, &Kind::Name(name)) => text += &spell(name),
                    (None, kind) => text.extend(Literal::of_kind(kind).map(|number| number.to_string())),
                },
            }
            if text.len() > self.room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        text
    }

    fn shape(&self, printed: Printed) -> Printable<Printed> {
        let tree = &self.program.tree;
        let (form, operands) = match printed {
            Printed::Operand(Operand::Code(node)) => return self.expression(node),
            Printed::Operand(Operand::Name(..)) => return Printable::Leaf,
            Printed::Operand(Operand::Type(annotation)) => type_form(tree, annotation),
            Printed::Clause(node, at) => self.clause(node, at),
        };
        if form == family::ID {
            Printable::Leaf
        } else {
            Printable::Form(form, operands.into_iter().map(Printed::Operand).collect())
        }
    }

    fn expression(&self, node: NodeId) -> Printable<Printed> {
        let tree = &self.program.tree;
        let (code, clauses) =
            (|node| Printed::Operand(Operand::Code(node)), |len| (0..len).map(|at| Printed::Clause(node, at)));
        match (form_of(tree, &self.program.language.facts, node), &tree[node]) {
            _ if (self.instead)(node).is_some() => Printable::Leaf,
            (Some(family::NUM), kind) if Literal::of_kind(kind).is_some_and(|it| !it.is_negative()) => {
                Printable::Digits
            }
            (Some(family::NUM | family::ID) | None, _) => Printable::Leaf,
            (Some(form), Kind::Enum(it)) => {
                let name = Printed::Operand(Operand::Name(it.name.name, None));
                Printable::Form(
                    form,
                    [name].into_iter().chain(clauses(it.constructors.len())).chain([code(it.body)]).collect(),
                )
            }
            (Some(form), Kind::Match(it)) => {
                Printable::Form(form, [code(it.subject)].into_iter().chain(clauses(it.arms.len())).collect())
            }
            (Some(form), _) => Printable::Form(form, operands(tree, node).map(Printed::Operand).collect()),
        }
    }

    fn clause(&self, node: NodeId, at: usize) -> (FormId, Vec<Operand>) {
        let tree = &self.program.tree;
        let name = |binder: BinderId| Operand::Name(tree[binder].name, None);
        match &tree[node] {
            Kind::Enum(it) => {
                let Constructor { binder, fields } = &it.constructors[at];
                (
                    family::VARIANT,
                    [name(*binder)].into_iter().chain(fields.iter().copied().map(Operand::Type)).collect(),
                )
            }
            Kind::Match(it) => {
                let Arm { constructor, binders, body } = &it.arms[at];
                let head = [Operand::Name(constructor.name, None)].into_iter().chain(binders.iter().copied().map(name));
                (family::ARM, head.chain([Operand::Code(*body)]).collect())
            }
            _ => unreachable!("only these have cases"),
        }
    }
}
