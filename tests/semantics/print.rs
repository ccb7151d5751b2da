//! The tests' syntax tree as text. Everything is bracketed; precedence is left to the tables of examples.

use crate::syntax::{Class, Expr, Function, Item, Lang, Name, Node, Source};
use stepscope::Pass;

impl Source {
    pub fn text(&self) -> String {
        let lang = self.lang;
        let mut text: String = self.functions.iter().map(|function| definition(lang, function) + ";\n").collect();
        // Last first, because classes may come in any order.
        text.extend(self.classes.iter().enumerate().rev().map(|(index, it)| class(index, it)));
        text += if self.classes.is_empty() { "" } else { "main " };
        match &*self.body {
            Expr::Block(items) => joined(items, "\n", item),
            _ => text + &expression(lang, &self.body),
        }
    }
}

pub fn class_name(index: usize) -> String {
    format!("c{index}")
}

fn class(index: usize, class: &Class) -> String {
    let parent = class.parent.map_or("object".to_owned(), class_name);
    let fields = joined(&class.fields, " ", |field| format!("field {field}"));
    let methods = joined(&class.methods, "\n  ", |it| {
        format!("method {}({}) {}", it.name, params(it), expression(Lang::Fun, &it.body))
    });
    format!("class {} extends {parent} {fields}\n  {methods}\n", class_name(index))
}

fn joined<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

fn params(function: &Function) -> String {
    joined(&function.params, ", ", |(name, mode)| match mode {
        None => name.to_string(),
        Some(Pass::ValueResult) => format!("value-result {name}"),
        Some(mode) => format!("{mode:?} {name}").to_lowercase(),
    })
}

fn definition(lang: Lang, function: &Function) -> String {
    let (name, params, body) = (function.name, params(function), expression(lang, &function.body));
    match lang {
        Lang::B => format!("let proc {name}({params}) = {body}"),
        Lang::Bc => format!("define {name}({params}) {body}"),
        _ => format!("def {name}({params}) = {body}"),
    }
}

fn expression(lang: Lang, node: &Node) -> String {
    use Lang::{B, Bc, Fun, Imp};
    let e = |node: &Node| expression(lang, node);
    let all = |nodes: &[Node]| joined(nodes, ", ", e);
    let bound = |pairs: &[(Name, Node)], sign| joined(pairs, ", ", |(name, it)| format!("{name} {sign} {}", e(it)));
    match (&**node, lang) {
        (Expr::Num(n), _) if *n < 0 => format!("({n})"),
        (Expr::Num(n), _) => n.to_string(),
        (Expr::Bool(truth), _) => truth.to_string(),
        (Expr::Unit, Imp) => "skip".into(),
        (Expr::Unit, _) => "unit".into(),
        (Expr::Var(name), _) => name.to_string(),
        (Expr::Bracketed(name), _) => format!("({name})"),
        (Expr::Op(sign, operands), _) => operation(lang, sign, &operands.iter().map(e).collect::<Vec<_>>()),
        (Expr::If(test, then, no), Bc) if matches!(**no, Expr::Unit) => format!("if ({}) {}", e(test), e(then)),
        (Expr::If(test, then, no), Bc) => format!("if ({}) {} else {}", e(test), e(then), e(no)),
        (Expr::If(test, then, no), Imp) => format!("if {} then {} else {}", e(test), e(then), e(no)),
        (Expr::If(test, then, no), B | Fun) => format!("(if {} then {} else {})", e(test), e(then), e(no)),
        (Expr::If(test, then, no), _) => format!("(if ({}) {} else {})", e(test), e(then), e(no)),
        (Expr::While(test, body, _), B) => format!("(while {} do ({}))", e(test), e(body)),
        (Expr::While(test, body, _), Fun) => format!("(while ({}) {})", e(test), e(body)),
        (Expr::While(test, body, _), _) => format!("while ({}) {}", e(test), e(body)),
        (Expr::For([start, test, step, body]), _) => {
            format!("for ({}; {}; {}) {}", e(start), e(test), e(step), e(body))
        }
        (Expr::Seq(items), Imp) => joined(items, "; ", e),
        (Expr::Seq(items), Fun) => format!("{{{}}}", joined(items, "; ", e)),
        (Expr::Seq(items), _) => format!("({})", joined(items, "; ", e)),
        (Expr::Let(pairs, body), B | Fun) => format!("(let {} in {})", bound(pairs, "="), e(body)),
        (Expr::Let(pairs, body), _) if lang.has_cells() => format!("(var {}; {})", bound(pairs, "="), e(body)),
        (Expr::Let(pairs, body), _) => format!("(val {}; {})", bound(pairs, "="), e(body)),
        (Expr::LetRec(pairs, body), _) => format!("(letrec {} in {})", bound(pairs, "="), e(body)),
        (Expr::Define(function, body), B) => format!("({} in {})", definition(lang, function), e(body)),
        (Expr::Define(function, body), _) => format!("({}; {})", definition(lang, function), e(body)),
        (Expr::Lambda(it), Fun) => format!("(proc({}) {})", params(it), e(&it.body)),
        (Expr::Lambda(it), _) => match &it.default {
            Some(default) => format!("(({} = {}) => {})", params(it), e(default), e(&it.body)),
            None => format!("({} => {})", params(it), e(&it.body)),
        },
        (Expr::Call(callee, args), _) => format!("{}({})", e(callee), all(args)),
        (Expr::Invoke(name, args), _) => format!("{name}({})", all(args)),
        (Expr::InvokeByReference(name, args), _) => format!("({name}<{}>)", args.join(", ")),
        (Expr::Assign(name, value), B) => format!("({name} := {})", e(value)),
        (Expr::Assign(name, value), Fun) => format!("(set {name} = {})", e(value)),
        (Expr::Assign(name, value), Imp) => format!("{name} = {}", e(value)),
        (Expr::Assign(name, value), _) => format!("({name} = {})", e(value)),
        (Expr::Update(name, sign, value), _) => format!("({name} {sign}= {})", e(value)),
        (Expr::Increment(name, sign, true), _) => format!("({sign}{sign}{name})"),
        (Expr::Increment(name, sign, false), _) => format!("({name}{sign}{sign})"),
        (Expr::Record(fields), _) => format!("{{{}}}", bound(fields, ":=")),
        (Expr::Field(record, name), _) => format!("({}).{name}", e(record)),
        (Expr::SetField(record, name, value), _) => format!("(({}).{name} := {})", e(record), e(value)),
        (Expr::Try(body, handler), _) => format!("(try {} catch {})", e(body), e(handler)),
        (Expr::Vcc(name, body), _) => format!("(vcc {name}; {})", e(body)),
        (Expr::New(class, args), _) => format!("(new {}({}))", class_name(*class), all(args)),
        (Expr::Send(receiver, name, args, Some(_)), _) => format!("(send {} {name}({}))", e(receiver), all(args)),
        (Expr::Send(receiver, name, args, None), _) => format!("(send ({}) {name}({}))", e(receiver), all(args)),
        (Expr::Super(name, args, _), _) => format!("(super {name}({}))", all(args)),
        (Expr::Cast(object, class), _) => format!("(cast ({}) {})", e(object), class_name(*class)),
        (Expr::InstanceOf(object, class), _) => format!("(instanceof ({}) {})", e(object), class_name(*class)),
        (Expr::Block(items), _) => format!("{{ {} }}", joined(items, "; ", item)),
        (Expr::Hoist(..) | Expr::Declare(..), _) => unreachable!("only the reference interpreter makes these"),
    }
}

fn item(item: &Item) -> String {
    match item {
        Item::Variables(names) => format!("var {}", names.join(", ")),
        Item::Function(function) => definition(Lang::Bc, function),
        Item::Statement(node) => {
            let text = expression(Lang::Bc, node);
            // In brackets, an assignment would print.
            let is_silent = matches!(**node, Expr::Assign(..) | Expr::Update(..));
            if is_silent { text[1..text.len() - 1].to_owned() } else { text }
        }
    }
}

fn operation(lang: Lang, sign: &str, operands: &[String]) -> String {
    match (sign, operands) {
        ("list" | "cons" | "car" | "cdr" | "null?" | "zero?" | "even?" | "number?" | "Box", _) => {
            format!("{sign}({})", operands.join(", "))
        }
        (_, []) => sign.to_owned(),
        ("get", [a]) => format!("({a}).get"),
        ("set", [a, b]) => format!("({a}).set({b})"),
        ("block", [a]) => format!("{{ {a} }}"),
        ("print", [a]) => format!("({a})"),
        ("return", [a]) => format!("return {a}"),
        ("negate", [a]) => format!("(-({a}))"),
        ("not", [a]) if matches!(lang, Lang::Rfae | Lang::Bc) => format!("(!{a})"),
        (_, [a]) => format!("({sign} {a})"),
        ("==", [a, b]) if lang == Lang::B => format!("({a} = {b})"),
        (_, [a, b]) => format!("({a} {sign} {b})"),
        _ => format!("({sign} ({}))", operands.join(") (")),
    }
}
