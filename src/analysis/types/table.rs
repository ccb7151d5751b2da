//! fun's types in an arena, and the solution for their variables.

use crate::machine::Pages;
use crate::syntax::{ClassId, Span};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The longest type that is written out, in characters.
pub const MAX_WRITTEN: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

#[derive(Clone)]
pub enum FunType {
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

impl FunType {
    pub fn is_variable(&self) -> bool {
        matches!(self, FunType::Variable(_))
    }

    pub fn parts(&self) -> Vec<Type> {
        match self {
            FunType::List(item) => vec![*item],
            FunType::Function(params, result) => params.iter().map(|it| it.of).chain([*result]).collect(),
            FunType::Variable(_) | FunType::Integer | FunType::Bool | FunType::Nothing | FunType::Lock => vec![],
            FunType::Class(_) | FunType::AnyMode | FunType::SharedMode => vec![],
        }
    }
}

#[derive(Clone)]
struct Entry {
    shape: FunType,
    /// How many parts it has when written out, itself among them, and whether any is a variable.
    size: u32,
    has_variables: bool,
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

impl Table {
    pub fn add(&mut self, shape: FunType, origin: Span) -> Type {
        let (mut size, mut has_variables) = (1u32, shape.is_variable());
        for part in shape.parts() {
            size = size.saturating_add(self.size(part));
            has_variables |= self.has_variables(part);
        }
        self.entries.push(Entry { shape, size, has_variables, origin, link: None });
        Type(self.entries.len() as u32 - 1)
    }

    pub fn variable(&mut self, origin: Span) -> Type {
        self.variables += 1;
        self.add(FunType::Variable(self.variables - 1), origin)
    }

    pub fn shape(&self, of: Type) -> &FunType {
        &self.entries[of.0 as usize].shape
    }

    pub fn origin(&self, of: Type) -> Span {
        self.entries[of.0 as usize].origin
    }

    /// Its number of parts when it is written out without the solution.
    pub fn size(&self, of: Type) -> u32 {
        self.entries[of.0 as usize].size
    }

    pub fn has_variables(&self, of: Type) -> bool {
        self.entries[of.0 as usize].has_variables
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
        if self.shape(variable).is_variable() {
            self.solution.push(variable);
        }
    }

    /// Whether a variable occurs in a type, and how many parts had to be looked at.
    pub fn occurs(&self, variable: Type, within: Type) -> (bool, usize) {
        let (mut pending, mut seen) = (vec![within], FxHashSet::default());
        while let Some(next) = pending.pop().map(|it| self.resolve(it)) {
            if next == variable {
                return (true, seen.len());
            }
            if seen.insert(next) {
                pending.extend(self.shape(next).parts());
            }
        }
        (false, seen.len())
    }
}
