//! How fun's types are written.

use super::table::{FunType, Table, Type};
use crate::syntax::Tree;
use rustc_hash::FxHashMap;

/// How variables are numbered when written.
#[derive(Default)]
pub enum Numbering {
    /// As they were made, and without the solution.
    Collected,
    /// As they were made.
    #[default]
    Solved,
    /// From 0, by first appearance.
    Fresh(FxHashMap<Type, usize>),
}

impl Table {
    /// With as few parentheses as possible. Stops a little past the budget.
    pub fn write(&self, of: Type, tree: &Tree, numbering: &mut Numbering, budget: usize) -> String {
        enum Work {
            Text(&'static str),
            Type(Type, bool),
        }
        let (mut out, mut pending) = (String::new(), vec![Work::Type(of, false)]);
        while out.len() <= budget
            && let Some(work) = pending.pop()
        {
            let (of, is_parameter) = match work {
                Work::Text(text) => {
                    out += text;
                    continue;
                }
                Work::Type(of, is_parameter) => {
                    (if matches!(numbering, Numbering::Collected) { of } else { self.resolve(of) }, is_parameter)
                }
            };
            match (self.shape(of), &mut *numbering) {
                (FunType::Variable(_), Numbering::Fresh(numbers)) => {
                    let next = numbers.len();
                    out += &format!("t{}", numbers.entry(of).or_insert(next));
                }
                (FunType::Variable(number), _) => out += &format!("t{number}"),
                (FunType::Integer, _) => out += "integer",
                (FunType::Bool, _) => out += "bool",
                (FunType::Lock, _) => out += "lock",
                (FunType::Class(class), _) => out += tree.class_name(*class),
                (FunType::List(item), _) => {
                    pending.extend([Work::Text(")"), Work::Type(*item, false), Work::Text("list(")])
                }
                (FunType::Function(..), _) if is_parameter => {
                    pending.extend([Work::Text(")"), Work::Type(of, false), Work::Text("(")])
                }
                (FunType::Function(params, result), _) => {
                    pending.extend([
                        Work::Type(*result, false),
                        Work::Text(if params.is_empty() { "nothing -> " } else { " -> " }),
                    ]);
                    pending.extend(
                        params.iter().rev().flat_map(|it| [Work::Text(" * "), Work::Type(it.of, true)]).skip(1),
                    );
                }
                (FunType::Nothing | FunType::AnyMode | FunType::SharedMode, _) => out += "nothing",
            }
        }
        out
    }
}
