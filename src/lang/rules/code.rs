//! Writes a core tree, or a part of it, as a program.

use super::syntax::{self, Literal, Piece, Shape, Style};
use super::{Rules, family, form_of, operands};
use crate::lang::Program;
use crate::syntax::{Kind, NodeId, Operand, Symbol};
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
            let mut stem: String = tree[name].chars().filter(|&c| syntax::token::is_letter(c)).collect();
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

impl Writer<'_> {
    fn write(&self, root: NodeId, mut spell: impl FnMut(Symbol) -> String) -> String {
        let (tree, mut text) = (&self.program.tree, String::new());
        let shape = |operand| self.shape(operand);
        syntax::print(&self.rules.grammar, self.style, Operand::Code(root), shape, |piece| {
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Break => text.push(if self.style == Style::Program { '\n' } else { ' ' }),
                Piece::Leaf(Operand::Name(name, _)) => text += &spell(name),
                Piece::Leaf(Operand::Code(node)) => match ((self.instead)(node), &tree[node]) {
                    (Some(other), _) => text += &other,
                    (None, &Kind::Name(name)) => text += &spell(name),
                    (None, kind) => text.extend(Literal::of_kind(kind).map(|number| number.to_string())),
                },
            }
            if text.len() > self.room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        text
    }

    fn shape(&self, operand: Operand) -> Shape<Operand> {
        let (Operand::Code(node), tree) = (operand, &self.program.tree) else { return Shape::Leaf };
        match form_of(tree, &self.program.language.facts, node) {
            _ if (self.instead)(node).is_some() => Shape::Leaf,
            Some(family::NUM) if Literal::of_kind(&tree[node]).is_some_and(|it| !it.is_negative()) => Shape::Digits,
            Some(family::NUM | family::ID) | None => Shape::Leaf,
            Some(form) => Shape::Form(form, operands(tree, node).collect()),
        }
    }
}
