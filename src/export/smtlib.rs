//! A proof's conditions for an SMT solver. A condition is valid exactly if its answer is `unsat`.

use crate::analysis::hoare::Proof;
use crate::syntax::formula::{Comparison, Connective, Form, Formula, Formulas, Operation, Quantifier, Variable};
use crate::syntax::nested;
use num_traits::Signed;

/// Each function's name and definition. SMT-LIB's `div` rounds otherwise than `/`.
const FUNCTIONS: [(&str, &str); 5] = [
    (
        "imp.div",
        "(define-fun imp.div ((a Int) (b Int)) Int (ite (= b 0) 0 (ite (>= a 0) (div a b) (- (div (- a) b)))))",
    ),
    ("imp.rem", "(define-fun imp.rem ((a Int) (b Int)) Int (- a (* b (imp.div a b))))"),
    ("imp.fact", "(define-fun-rec imp.fact ((n Int)) Int (ite (<= n 0) 1 (* n (imp.fact (- n 1)))))"),
    ("imp.pow", "(define-fun-rec imp.pow ((a Int) (n Int)) Int (ite (<= n 0) 1 (* a (imp.pow a (- n 1)))))"),
    ("imp.gcd", "(define-fun-rec imp.gcd ((a Int) (b Int)) Int (ite (= b 0) (abs a) (imp.gcd b (mod a b))))"),
];

pub fn write(proof: &Proof) -> String {
    let (formulas, mut queries) = (&proof.triple.formulas, String::new());
    for (condition, decision) in &proof.conditions {
        let line = proof.program.source.place(condition.span).line;
        queries += &format!("\n; {}, line {line}: {}\n", condition.kind.name(), decision.validity().name());
        if formulas[condition.formula] == Form::TooLarge {
            queries += "; it is too large to write\n";
            continue;
        }
        queries += "(push)\n";
        for variable in formulas.free_variables(condition.formula) {
            queries += &format!("(declare-const {} Int)\n", symbol(formulas, variable));
        }
        queries += "(assert (not ";
        write_formula(formulas, condition.formula, &mut queries);
        queries += "))\n(check-sat)\n(pop)\n";
    }
    let is_used = |name: &str| queries.contains(name) || (name == "imp.div" && queries.contains("imp.rem"));
    let definitions: String =
        FUNCTIONS.into_iter().filter(|(name, _)| is_used(name)).map(|(_, text)| format!("{text}\n")).collect();
    format!("; Each condition is valid exactly if the answer is unsat.\n(set-logic ALL)\n{definitions}{queries}")
}

/// The sign keeps a program's `abs` or `mod` apart from the solver's.
fn symbol(formulas: &Formulas, variable: Variable) -> String {
    let name = formulas.name(variable);
    if name.contains('\'') { format!("|${name}|") } else { format!("${name}") }
}

fn write_formula(formulas: &Formulas, formula: Formula, out: &mut String) {
    let (head, tail) = match formulas[formula] {
        Form::Number(ref n) if n.is_negative() => return *out += &format!("(- {})", n.abs()),
        Form::Number(ref n) => return *out += &n.to_string(),
        Form::Truth(truth) => return *out += &truth.to_string(),
        Form::Name(variable) => return *out += &symbol(formulas, variable),
        Form::Quantify(quantifier, variable, _) => {
            let word = if quantifier == Quantifier::ForAll { "forall" } else { "exists" };
            *out += &format!("({word} (({} Int))", symbol(formulas, variable));
            ("", ")")
        }
        Form::Negate(_) | Form::Arithmetic(Operation::Subtract, ..) => ("(-", ")"),
        Form::Factorial(_) => ("(imp.fact", ")"),
        Form::Arithmetic(Operation::Add, ..) => ("(+", ")"),
        Form::Arithmetic(Operation::Multiply, ..) => ("(*", ")"),
        Form::Arithmetic(Operation::Divide, ..) => ("(imp.div", ")"),
        Form::Arithmetic(Operation::Remainder, ..) => ("(imp.rem", ")"),
        Form::Arithmetic(Operation::Power, ..) => ("(imp.pow", ")"),
        Form::Arithmetic(Operation::Gcd, ..) => ("(imp.gcd", ")"),
        Form::IsZero(_) => ("(= 0", ")"),
        Form::IsEven(_) => ("(= 0 (mod", " 2))"),
        Form::Compare(Comparison::Equal, ..) => ("(=", ")"),
        Form::Compare(Comparison::Unequal, ..) => ("(distinct", ")"),
        Form::Compare(Comparison::Less, ..) => ("(<", ")"),
        Form::Compare(Comparison::AtMost, ..) => ("(<=", ")"),
        Form::Compare(Comparison::Greater, ..) => ("(>", ")"),
        Form::Compare(Comparison::AtLeast, ..) => ("(>=", ")"),
        Form::Not(_) => ("(not", ")"),
        Form::Connect(Connective::And, ..) => ("(and", ")"),
        Form::Connect(Connective::Or, ..) => ("(or", ")"),
        Form::Connect(Connective::Implies, ..) => ("(=>", ")"),
        Form::TooLarge => unreachable!("a formula with such a part is too large itself"),
        Form::Substituted { .. } => unreachable!("conditions are expanded"),
    };
    *out += head;
    for operand in formulas[formula].operands() {
        *out += " ";
        nested(|| write_formula(formulas, operand, out));
    }
    *out += tail;
}
