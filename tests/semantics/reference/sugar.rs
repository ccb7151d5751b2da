//! The constructs that are defined by an equation.

use crate::syntax::{Expr, Lang, Node, call, lambda, num, op, var};

pub fn expand(lang: Lang, node: &Node) -> Option<Node> {
    Some(match (&**node, lang) {
        (Expr::Bracketed(name), _) => var(name),
        (Expr::Let(pairs, body), Lang::Fae | Lang::Rfae | Lang::Bfae | Lang::Lfae | Lang::Kfae) => {
            call(lambda(pairs[0].0, body.clone()), pairs[0].1.clone())
        }
        (Expr::Update(name, sign, value), _) => Expr::Assign(name, op(sign, [var(name), value.clone()])).into(),
        (Expr::Increment(name, sign, true), _) => Expr::Update(name, sign, num(1)).into(),
        (Expr::Increment(name, sign, false), _) => {
            op(if *sign == "+" { "-" } else { "+" }, [Expr::Update(name, sign, num(1)).into(), num(1)])
        }
        (Expr::For([start, test, step, body]), _) => {
            let repeat = match lang {
                Lang::Bc => Expr::While(test.clone(), body.clone(), Some(step.clone())),
                _ => Expr::While(test.clone(), Expr::Seq(vec![body.clone(), step.clone()]).into(), None),
            };
            Expr::Seq(vec![start.clone(), repeat.into()]).into()
        }
        (Expr::Op(sign, operands), _) => operator(lang, sign, operands)?,
        _ => return None,
    })
}

fn operator(lang: Lang, sign: &str, operands: &[Node]) -> Option<Node> {
    let at = |index: usize| operands[index].clone();
    let branch = |test, then, otherwise| Expr::If(test, then, otherwise).into();
    let truth = |truth| Expr::Bool(truth).into();
    // No program can spell these names, so they capture nothing.
    let list = |body| lambda("#step", lambda("#start", body));
    let folded = |list, start| call(call(list, var("#step")), start);
    Some(match (lang, sign) {
        (Lang::Rfae, "negate") => op("*", [at(0), num(-1)]),
        (Lang::Rfae, "-") => op("+", [at(0), op("negate", [at(1)])]),
        (Lang::Rfae, "not") => branch(at(0), truth(false), truth(true)),
        (Lang::Rfae, "&&") => branch(at(0), at(1), truth(false)),
        (Lang::Rfae, "||") => branch(at(0), truth(true), at(1)),
        (Lang::Rfae, "<=") => op("||", [op("<", [at(0), at(1)]), op("==", [at(0), at(1)])]),
        (Lang::Rfae, "!=") => op("not", [op("==", [at(0), at(1)])]),
        (Lang::Rfae, ">") => op("not", [op("<=", [at(0), at(1)])]),
        (Lang::Rfae, ">=") => op("not", [op("<", [at(0), at(1)])]),
        (Lang::Face, "nil") => list(var("#start")),
        (Lang::Face, "::") => list(call(call(var("#step"), at(0)), folded(at(1), var("#start")))),
        (Lang::Face, "++") => list(folded(at(0), folded(at(1), var("#start")))),
        (Lang::Face, "foldr") => call(call(at(0), at(2)), at(1)),
        (Lang::Bc, "&&") => branch(at(0), op("!=", [at(1), num(0)]), num(0)),
        (Lang::Bc, "||") => branch(at(0), num(1), op("!=", [at(1), num(0)])),
        _ => return None,
    })
}
