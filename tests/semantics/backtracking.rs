//! A rules file gives what a naive backtracking interpreter of its rules gives.

use crate::product;
use crate::property::{Choices, for_all};
use proptest::prelude::*;

/// An expression of MFAE with one variable, `c`, so that the memory is one number.
enum Expression {
    Number(i64),
    Read,
    Increase(i64),
    /// It has no derivation.
    Free,
    /// `e₁ * e₂`, whose built-in rule comes after the file's.
    Product(Box<[Expression; 2]>),
    /// `op(e₁, e₂)`, which has only the file's rules.
    Declared(Box<[Expression; 2]>),
}

/// It evaluates an operand, which must give the number, if there is one.
struct Premise {
    operand: usize,
    wanted: Option<i64>,
}

/// Its value is the constant plus the values of its premises.
struct Rule {
    premises: Vec<Premise>,
    constant: i64,
}

struct File {
    product: Vec<Rule>,
    declared: Vec<Rule>,
}

fn expression(choices: &mut Choices, depth: usize) -> Expression {
    let operands = |choices: &mut Choices| Box::new([expression(choices, depth - 1), expression(choices, depth - 1)]);
    match choices.below(if depth == 0 { 12 } else { 40 }) {
        0..=3 => Expression::Number(choices.pick(&[0, 1, 2])),
        4..=6 => Expression::Read,
        7..=10 => Expression::Increase(choices.pick(&[1, -1])),
        11 => Expression::Free,
        12..=26 => Expression::Product(operands(choices)),
        _ => Expression::Declared(operands(choices)),
    }
}

fn rules(choices: &mut Choices) -> Vec<Rule> {
    let premise = |choices: &mut Choices| Premise {
        operand: choices.below(2),
        wanted: choices.pick(&[None, None, Some(0), Some(1), Some(2)]),
    };
    let rule = |choices: &mut Choices| Rule {
        premises: (0..=choices.below(3)).map(|_| premise(choices)).collect(),
        constant: choices.pick(&[0, 0, 1, 5]),
    };
    (0..=choices.below(3)).map(|_| rule(choices)).collect()
}

impl Expression {
    fn text(&self) -> String {
        match self {
            Expression::Number(number) => number.to_string(),
            Expression::Read => "c".to_owned(),
            Expression::Increase(amount) => format!("(c += {amount})"),
            Expression::Free => "nope".to_owned(),
            Expression::Product(operands) => format!("({} * {})", operands[0].text(), operands[1].text()),
            Expression::Declared(operands) => format!("op({}, {})", operands[0].text(), operands[1].text()),
        }
    }
}

impl Rule {
    fn text(&self, name: &str, form: &str) -> String {
        let (mut text, mut value) = (String::new(), self.constant.to_string());
        for (at, Premise { operand, wanted }) in self.premises.iter().enumerate() {
            let pattern = wanted.map_or(format!("n{at}"), |number| number.to_string());
            text += &format!("σ, M{at} ⊢ e{} ⇒ {pattern}, M{}\n", operand + 1, at + 1);
            value += &format!(" + {pattern}");
        }
        format!("{text}----- {name}\nσ, M0 ⊢ {form} ⇒ {value}, M{}\n\n", self.premises.len())
    }
}

impl File {
    fn text(&self) -> String {
        let products = self.product.iter().zip(1..).map(|(rule, at)| rule.text(&format!("Times{at}"), "e1 * e2"));
        let declared = self.declared.iter().zip(1..).map(|(rule, at)| rule.text(&format!("Op{at}"), "op(e1, e2)"));
        format!("language MINE extends mfae\nsyntax op(e, e)\n\n{}", products.chain(declared).collect::<String>())
    }

    /// The value and the memory after it, by the first rule whose premises all hold.
    fn evaluate(&self, expression: &Expression, memory: i64) -> Option<(i64, i64)> {
        let by_first_of = |rules: &[Rule], operands| rules.iter().find_map(|rule| self.apply(rule, operands, memory));
        match expression {
            Expression::Number(number) => Some((*number, memory)),
            Expression::Read => Some((memory, memory)),
            Expression::Increase(amount) => Some((memory + amount, memory + amount)),
            Expression::Free => None,
            Expression::Declared(operands) => by_first_of(&self.declared, operands),
            Expression::Product(operands) => by_first_of(&self.product, operands).or_else(|| {
                let (left, memory) = self.evaluate(&operands[0], memory)?;
                let (right, memory) = self.evaluate(&operands[1], memory)?;
                Some((left * right, memory))
            }),
        }
    }

    fn apply(&self, rule: &Rule, operands: &[Expression; 2], memory: i64) -> Option<(i64, i64)> {
        rule.premises.iter().try_fold((rule.constant, memory), |(sum, memory), premise| {
            let (value, memory) = self.evaluate(&operands[premise.operand], memory)?;
            premise.wanted.is_none_or(|wanted| wanted == value).then_some((sum + value, memory))
        })
    }
}

#[test]
fn a_file_means_its_rules() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.rules");
    let tally = for_all(250, |choices, tally| {
        let (file, expression) = (File { product: rules(choices), declared: rules(choices) }, expression(choices, 3));
        std::fs::write(&path, file.text()).unwrap();
        let expected = file.evaluate(&expression, 1);
        for (last, wanted) in [("r", expected.map(|it| it.0)), ("c", expected.map(|it| it.1))] {
            let text = format!("var c = 1; var r = {}; {last}", expression.text());
            let answer = product::command(&["run", "--rules", path.to_str().unwrap(), "-e", &text]);
            let found = (answer["status"].as_str(), answer["value"].as_str().and_then(|it| it.parse().ok()));
            let status = if wanted.is_some() { "value" } else { "error" };
            prop_assert_eq!(found, (Some(status), wanted), "{}\n{}\n{}", file.text(), text, answer);
        }
        tally.note(if expected.is_some() { "value" } else { "stuck" });
        Ok(())
    });
    tally.at_least(125, "value");
    tally.at_least(15, "stuck");
}
