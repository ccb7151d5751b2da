//! Types in an arena, the substitution on their variables, and how they are written.

use crate::machine::Pages;
use crate::syntax::{ClassId, Span, Tree};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The longest type that is written out, in characters.
pub const MAX_WRITTEN: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

#[derive(Clone)]
pub enum Shape {
    Variable(u32),
    Integer,
    Bool,
    Nothing,
    Lock,
    Class(ClassId),
    List(Type),
    Function(Rc<[Parameter]>, Type),
    /// Modes are never written, but are inferred like types: one that is not known, and one that shares its cell.
    AnyMode,
    SharedMode,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub of: Type,
    pub mode: Type,
    /// The parameter, or the argument.
    pub span: Span,
}

#[derive(Clone)]
struct Entry {
    shape: Shape,
    /// The place that made it.
    origin: Span,
    /// For a variable, what it has been solved to.
    link: Option<Type>,
}

#[derive(Clone, Default)]
pub struct Table {
    entries: Pages<Entry>,
    variables: u32,
    /// In the order in which they were solved.
    pub solution: Pages<Type>,
}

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
    pub fn add(&mut self, shape: Shape, origin: Span) -> Type {
        self.entries.push(Entry { shape, origin, link: None });
        Type(self.entries.len() as u32 - 1)
    }

    pub fn variable(&mut self, origin: Span) -> Type {
        self.variables += 1;
        self.add(Shape::Variable(self.variables - 1), origin)
    }

    pub fn shape(&self, of: Type) -> &Shape {
        &self.entries[of.0 as usize].shape
    }

    pub fn origin(&self, of: Type) -> Span {
        self.entries[of.0 as usize].origin
    }

    /// What a type stands for under the solution so far.
    pub fn resolve(&self, of: Type) -> Type {
        std::iter::successors(Some(of), |it| self.entries[it.0 as usize].link).last().unwrap_or(of)
    }

    /// The same, and shortens the way there.
    pub fn find(&mut self, of: Type) -> Type {
        let (end, mut at) = (self.resolve(of), of);
        while let Some(next) = self.entries[at.0 as usize].link.filter(|&next| next != end) {
            self.entries[at.0 as usize].link = Some(end);
            at = next;
        }
        end
    }

    pub fn solve(&mut self, variable: Type, value: Type) {
        self.entries[variable.0 as usize].link = Some(value);
        if matches!(self.shape(variable), Shape::Variable(_)) {
            self.solution.push(variable);
        }
    }

    /// Whether a variable occurs in a type, and how many parts had to be looked at.
    pub fn occurs(&self, variable: Type, within: Type) -> (bool, usize) {
        let (mut pending, mut seen) = (vec![within], FxHashSet::default());
        while let Some(next) = pending.pop().map(|it| self.resolve(it)) {
            match self.shape(next) {
                _ if next == variable => return (true, seen.len()),
                _ if !seen.insert(next) => {}
                Shape::List(item) => pending.push(*item),
                Shape::Function(params, result) => pending.extend(params.iter().map(|it| it.of).chain([*result])),
                _ => {}
            }
        }
        (false, seen.len())
    }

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
                (Shape::Variable(_), Numbering::Fresh(numbers)) => {
                    let next = numbers.len();
                    out += &format!("t{}", numbers.entry(of).or_insert(next));
                }
                (Shape::Variable(number), _) => out += &format!("t{number}"),
                (Shape::Integer, _) => out += "integer",
                (Shape::Bool, _) => out += "bool",
                (Shape::Lock, _) => out += "lock",
                (Shape::Class(class), _) => out += tree.class_name(*class),
                (Shape::List(item), _) => {
                    pending.extend([Work::Text(")"), Work::Type(*item, false), Work::Text("list(")])
                }
                (Shape::Function(..), _) if is_parameter => {
                    pending.extend([Work::Text(")"), Work::Type(of, false), Work::Text("(")])
                }
                (Shape::Function(params, result), _) => {
                    pending.extend([
                        Work::Type(*result, false),
                        Work::Text(if params.is_empty() { "nothing -> " } else { " -> " }),
                    ]);
                    pending.extend(
                        params.iter().rev().flat_map(|it| [Work::Text(" * "), Work::Type(it.of, true)]).skip(1),
                    );
                }
                (Shape::Nothing | Shape::AnyMode | Shape::SharedMode, _) => out += "nothing",
            }
        }
        out
    }
}
