//! Writes a transformed program: each form on one line if it fits, and broken up if not.

use super::{Expr, ExprId};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, nested};
use pretty::{Arena, DocAllocator, DocBuilder};

const WIDTH: usize = 64;
/// A chain of continuations may be thousands deep, so it is indented no further than this.
const MAX_INDENT: usize = 32;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

struct Layout<'a> {
    exprs: &'a [Expr],
    lexicon: &'a Lexicon,
    arena: &'a Arena<'a>,
}

pub fn write(exprs: &[Expr], root: ExprId, lexicon: &Lexicon) -> String {
    let arena = Arena::new();
    let program = Layout { exprs, lexicon, arena: &arena }.expression(root, 0, 0);
    format!("{}\n", program.pretty(WIDTH))
}

/// How tightly a form binds; prefix forms that run to the right are 0.
fn level(expr: &Expr) -> u8 {
    match expr {
        Expr::Proc(..) | Expr::If(..) | Expr::Let(..) => 0,
        Expr::Infix(Binary::Or, ..) => 1,
        Expr::Infix(Binary::And, ..) => 2,
        Expr::Not(_) => 3,
        Expr::Infix(operator, ..) if operator.compares() => 4,
        Expr::Infix(Binary::Add | Binary::Sub, ..) => 5,
        Expr::Infix(..) => 6,
        Expr::Atom(_) | Expr::Primitive(..) | Expr::Call(..) => 7,
    }
}

impl<'a> Layout<'a> {
    /// An expression in a place that needs a level of binding, and whose lines are indented so far.
    fn expression(&self, id: ExprId, needs: u8, indent: usize) -> Doc<'a> {
        let expr = &self.exprs[id];
        let form = nested(|| self.form(expr, indent));
        if level(expr) < needs { form.parens() } else { form }
    }

    /// An expression after some words, with its lines indented further.
    fn indented(&self, start: Doc<'a>, id: ExprId, indent: usize, by: usize) -> Doc<'a> {
        let by = by.min(MAX_INDENT.saturating_sub(indent));
        start.append(self.expression(id, 0, indent + by)).nest(by as isize)
    }

    fn form(&self, expr: &'a Expr, indent: usize) -> Doc<'a> {
        let arena = self.arena;
        match expr {
            Expr::Atom(text) => arena.text(text.to_string()),
            Expr::Primitive(name, args) => arena.text(name.to_string()).append(self.arguments(args, indent)),
            Expr::Not(operand) => arena.text("not ").append(self.expression(*operand, 3, indent)),
            Expr::Infix(operator, left, right) => self
                .expression(*left, level(expr) + u8::from(operator.compares()), indent)
                .append(format!(" {} ", operator.sign()))
                .append(self.expression(*right, level(expr) + 1, indent)),
            Expr::Call(callee, args) => {
                // A variable called `car` would turn into the built-in.
                let is_keyword = matches!(&self.exprs[*callee], Expr::Atom(name) if self.lexicon.is_keyword(name));
                let function = self.expression(*callee, 7 + u8::from(is_keyword), indent);
                match self.exprs[*callee] {
                    Expr::Proc(..) => function.append(arena.line_()).append(self.arguments(args, indent)).group(),
                    _ => function.append(self.arguments(args, indent)),
                }
            }
            Expr::Proc(params, body) => {
                let head = arena.text(format!("proc({})", params.join(", ")));
                head.append(self.indented(arena.line(), *body, indent, 2)).group()
            }
            Expr::If(test, then, otherwise) => {
                let parts = [("if ", test), ("then ", then), ("else ", otherwise)];
                let parts = parts.map(|(word, &part)| self.indented(arena.text(word), part, indent, 2));
                arena.intersperse(parts, arena.line()).group()
            }
            Expr::Let(word, bindings, body) => {
                let binding = |(index, (name, value)): (usize, &(_, ExprId))| {
                    let name = arena.text(format!("{name} = "));
                    let start = match index {
                        0 => arena.text(format!("{word} ")).append(name),
                        _ => arena.text(",").append(arena.line()).append(name).nest(word.len() as isize + 1),
                    };
                    start.append(self.indented(arena.nil(), *value, indent, 2))
                };
                let body_indent = if matches!(self.exprs[*body], Expr::Let(..)) { 0 } else { 3 };
                arena
                    .concat(bindings.iter().enumerate().map(binding))
                    .append(arena.line())
                    .append(self.indented(arena.text("in "), *body, indent, body_indent))
                    .group()
            }
        }
    }

    /// A continuation starts on its call's line, so that a chain of calls reads downward.
    fn arguments(&self, args: &[ExprId], indent: usize) -> Doc<'a> {
        let arena = self.arena;
        let argument = |(index, &id): (usize, &ExprId)| {
            let is_continuation = index + 1 == args.len() && matches!(self.exprs[id], Expr::Proc(..));
            match index {
                0 => self.expression(id, 0, indent),
                _ if is_continuation => arena.text(", ").append(self.expression(id, 0, indent)),
                _ => arena.text(",").append(self.indented(arena.line(), id, indent, 4).group()),
            }
        };
        arena.concat(args.iter().enumerate().map(argument)).parens()
    }
}
