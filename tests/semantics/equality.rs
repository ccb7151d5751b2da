//! `compare` says that two runs agree exactly when their results and their output are equal by structure.

use crate::product;
use crate::property::{Choices, for_all};
use proptest::prelude::*;

/// A value of eopl. Two are equal by structure if they are equal here.
#[derive(Clone, Debug, PartialEq)]
enum Data {
    Number(usize),
    Truth(bool),
    List(Vec<Data>),
    Pair(Box<[Data; 2]>),
    Reference(Box<Data>),
}

#[derive(Clone, Debug, PartialEq)]
struct Run {
    printed: Vec<Data>,
    result: Data,
    is_thrown: bool,
}

fn data(choices: &mut Choices, depth: usize) -> Data {
    match choices.below(if depth == 0 { 2 } else { 6 }) {
        0 => Data::Number(choices.below(3)),
        1 => Data::Truth(choices.one_in(2)),
        2 => Data::Reference(data(choices, depth - 1).into()),
        3 => Data::Pair([data(choices, depth - 1), data(choices, depth - 1)].into()),
        _ => Data::List((0..choices.below(4)).map(|_| data(choices, depth - 1)).collect()),
    }
}

impl Data {
    /// Replaces one part, which may be deep inside, by a small value.
    fn change(&mut self, choices: &mut Choices) {
        match self {
            Data::List(items) if !items.is_empty() => {
                let at = choices.below(items.len());
                items[at].change(choices);
            }
            Data::Pair(halves) => halves[choices.below(2)].change(choices),
            Data::Reference(content) => content.change(choices),
            _ => *self = data(choices, 1),
        }
    }

    /// An expression for the value. Some allocate cells that they do not use, so that addresses differ.
    fn text(&self, choices: &mut Choices) -> String {
        let plain = match self {
            Data::Number(number) => number.to_string(),
            Data::Truth(truth) => format!("zero?({})", u8::from(!truth)),
            Data::List(items) => {
                items.iter().rfold("emptylist".to_owned(), |rest, item| format!("cons({}, {rest})", item.text(choices)))
            }
            Data::Pair(halves) => format!("newpair({}, {})", halves[0].text(choices), halves[1].text(choices)),
            Data::Reference(content) => format!("newref({})", content.text(choices)),
        };
        if choices.one_in(4) { format!("begin newref(9); {plain} end") } else { plain }
    }
}

impl Run {
    fn text(&self, choices: &mut Choices) -> String {
        let prints: String = self.printed.iter().map(|line| format!("print({}); ", line.text(choices))).collect();
        format!("begin {prints}{}{} end", if self.is_thrown { "raise " } else { "" }, self.result.text(choices))
    }
}

#[test]
fn runs_agree_exactly_when_they_are_equal_by_structure() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.eopl", "b.eopl"].map(|name| folder.path().join(name).to_str().unwrap().to_owned());
    let tally = for_all(200, |choices, tally| {
        let printed = (0..choices.below(3)).map(|_| data(choices, 2)).collect();
        let first = Run { printed, result: data(choices, 3), is_thrown: choices.one_in(4) };
        let mut second = first.clone();
        match (choices.below(6), second.printed.first_mut()) {
            (0 | 1, _) => second.result.change(choices),
            (2, Some(line)) => line.change(choices),
            (3, _) => second.printed.reverse(),
            _ => {}
        }
        let texts = [first.text(choices), second.text(choices)];
        paths.iter().zip(&texts).for_each(|(path, text)| std::fs::write(path, text).unwrap());
        let answer = product::command(&["compare", &paths[0], &paths[1]]);
        prop_assert_eq!(answer["agree"].as_bool(), Some(first == second), "{:#?}\n{}", texts, answer);
        tally.note(if first == second { "equal" } else { "different" });
        Ok(())
    });
    tally.at_least(50, "equal");
    tally.at_least(50, "different");
}
