//! Writes a transformed program: each form on one line if it fits, and broken up if not.

use super::{Expr, ExprId};
use crate::syntax::token::Lexicon;
use crate::syntax::{Binary, nested};

const WIDTH: usize = 64;
const MAX_INDENT: usize = 32;

struct Layout<'a> {
    exprs: &'a [Expr],
    lexicon: &'a Lexicon,
    /// About how wide each expression is on one line.
    widths: Vec<usize>,
    out: String,
    line_start: usize,
}

pub fn write(exprs: &[Expr], root: ExprId, lexicon: &Lexicon) -> String {
    let mut widths: Vec<usize> = Vec::with_capacity(exprs.len());
    for expr in exprs {
        let all = |parts: &[ExprId]| parts.iter().map(|&part| widths[part] + 2).sum::<usize>();
        widths.push(match expr {
            Expr::Atom(text) => text.len(),
            Expr::Primitive(name, args) => name.len() + all(args),
            Expr::Not(operand) => 4 + all(&[*operand]),
            Expr::Infix(_, left, right) => all(&[*left, *right]),
            Expr::Call(callee, args) => widths[*callee] + all(args),
            Expr::Proc(params, body) => 5 + params.iter().map(|it| it.len() + 2).sum::<usize>() + widths[*body],
            Expr::If(test, then, otherwise) => 9 + all(&[*test, *then, *otherwise]),
            Expr::Let(word, bindings, body) => {
                word.len()
                    + 4
                    + widths[*body]
                    + bindings.iter().map(|(name, it)| name.len() + 5 + widths[*it]).sum::<usize>()
            }
        });
    }
    let mut layout = Layout { exprs, lexicon, widths, out: String::new(), line_start: 0 };
    layout.write(root, 0, 0);
    layout.out + "\n"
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

impl Layout<'_> {
    fn fits(&self, id: ExprId) -> bool {
        self.out.len() - self.line_start + self.widths[id] <= WIDTH
    }

    /// A space, or a new line.
    fn gap(&mut self, is_flat: bool, indent: usize) {
        if is_flat {
            return self.out.push(' ');
        }
        self.out.push('\n');
        self.line_start = self.out.len();
        self.out += &" ".repeat(indent.min(MAX_INDENT));
    }

    fn write(&mut self, id: ExprId, needs: u8, indent: usize) {
        let (expr, is_flat) = (&self.exprs[id], self.fits(id));
        let bracketed = level(expr) < needs;
        self.out.extend(bracketed.then_some('('));
        nested(|| self.form(expr, is_flat, indent));
        self.out.extend(bracketed.then_some(')'));
    }

    fn form(&mut self, expr: &Expr, is_flat: bool, indent: usize) {
        match expr {
            Expr::Atom(text) => self.out += text,
            Expr::Primitive(name, args) => {
                self.out += name;
                self.arguments(args, indent);
            }
            Expr::Not(operand) => {
                self.out += "not ";
                self.write(*operand, 3, indent);
            }
            Expr::Infix(operator, left, right) => {
                self.write(*left, level(expr) + u8::from(operator.compares()), indent);
                self.out += &format!(" {} ", operator.sign());
                self.write(*right, level(expr) + 1, indent);
            }
            Expr::Call(callee, args) => {
                // A variable called `car` would turn into the built-in.
                let is_keyword = matches!(&self.exprs[*callee], Expr::Atom(name) if self.lexicon.is_keyword(name));
                self.write(*callee, 7 + u8::from(is_keyword), indent);
                if !is_flat && matches!(self.exprs[*callee], Expr::Proc(..)) {
                    self.gap(false, indent);
                }
                self.arguments(args, indent);
            }
            Expr::Proc(params, body) => {
                self.out += &format!("proc({})", params.join(", "));
                self.gap(is_flat, indent + 2);
                self.write(*body, 0, indent + 2);
            }
            Expr::If(test, then, otherwise) => {
                for (word, part) in [("if ", test), ("then ", then), ("else ", otherwise)] {
                    if word != "if " {
                        self.gap(is_flat, indent);
                    }
                    self.out += word;
                    self.write(*part, 0, indent + 2);
                }
            }
            Expr::Let(word, bindings, body) => {
                for (index, (name, value)) in bindings.iter().enumerate() {
                    self.out += if index == 0 { word } else { "," };
                    self.gap(is_flat || index == 0, indent + word.len() + 1);
                    self.out += &format!("{name} = ");
                    self.write(*value, 0, indent + 2);
                }
                self.gap(is_flat, indent);
                self.out += "in ";
                self.write(*body, 0, indent + if matches!(self.exprs[*body], Expr::Let(..)) { 0 } else { 3 });
            }
        }
    }

    /// A continuation starts on its call's line, so that a chain of calls reads downward.
    fn arguments(&mut self, args: &[ExprId], indent: usize) {
        self.out.push('(');
        for (index, &argument) in args.iter().enumerate() {
            if index > 0 {
                self.out.push(',');
                let is_continuation = index + 1 == args.len() && matches!(self.exprs[argument], Expr::Proc(..));
                self.gap(self.fits(argument) || is_continuation, indent + 4);
            }
            self.write(argument, 0, indent);
        }
        self.out.push(')');
    }
}
