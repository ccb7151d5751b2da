//! The core tree that every language lowers to. It is an arena, so nothing recurses on a program's depth.

mod assertion;
mod class;
mod kind;
mod needed;
mod owners;
mod parts;
mod same;
mod statement;
mod types;

pub use assertion::{Asserted, Assertion, AssertionRole, Missorted};
pub use class::{Class, ClassId, Method};
pub use kind::*;
pub use parts::{Bound, Part, scoped};
pub use same::Scoped;
pub use types::*;

use super::formula::Formulas;
use super::{Pass, Span, Units};
use owners::Owners;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::ops::Index;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

/// A binding occurrence of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BinderId(pub u32);

/// A name. Two symbols may be spelled alike: a variable and a function with its own namespace, or a name that
/// sugar introduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// A name where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mention {
    pub name: Symbol,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Symbol,
    pub span: Span,
    pub role: BinderRole,
    /// The mode that a parameter asks for.
    pub mode: Option<Pass>,
    /// Its type or, for the name of a function, that of the result.
    pub annotation: Option<TypeId>,
    /// The function whose parameter it is.
    pub function: Option<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderRole {
    Variable,
    Parameter,
    Function,
    Field,
    /// Bound without a binder in the text: by sugar, by `--given`, as `self`, or as a global.
    Implied,
}

/// What a node looked like in the text.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub span: Span,
    /// The span with any brackets around it.
    pub outer: Span,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Written,
    /// The root of what a piece of sugar stands for, with the equation that explains it.
    Sugar(&'static str),
    /// An inner part of sugar, which has no text of its own.
    Implied,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub root: NodeId,
    /// Variables that exist from the start, unset.
    pub globals: Vec<BinderId>,
    /// The bindings of `--given`, evaluated in order before the first step.
    pub givens: Vec<(BinderId, NodeId)>,
    /// How many of those are the language's or the text's own. They see no other binding.
    pub closed_givens: usize,
    /// What a pasted typing judgment has in Γ.
    pub assumed: Vec<Assumed>,
    /// Whether it is only statements, whose result is the state that they leave.
    pub ends_in_state: bool,
    /// Functions that are defined before the program and outside every environment.
    pub functions: Vec<NodeId>,
    /// Names that stand for terms, and see each other.
    pub definitions: Vec<(BinderId, NodeId)>,
    pub classes: Vec<Class>,
    /// The numbers that it reads, if its text supplies them.
    pub input: Option<Vec<num_rational::BigRational>>,
    /// What its assertions say.
    pub formulas: Formulas,
    /// What `self` is bound by, in a language that has it.
    pub receiver: Option<BinderId>,
    /// If there is one, the text is no program, and its root only says so.
    pub question: Option<Question>,
    hierarchy: class::Hierarchy,
    /// Made when it is first asked for, and dropped when a node is added.
    owners: OnceCell<Rc<Owners>>,
    /// Likewise, dropped when a binder changes.
    has_modes: OnceCell<bool>,
    needed: RefCell<FxHashMap<NodeId, Rc<[Symbol]>>>,
    kinds: Vec<Kind>,
    surfaces: Vec<Surface>,
    binders: Vec<Binder>,
    annotations: Vec<(Annotation, Span)>,
    spellings: Vec<Rc<str>>,
    symbols: FxHashMap<Rc<str>, Symbol>,
    /// By symbol.
    stand_ins: Vec<BinderId>,
}

impl Tree {
    pub fn add(&mut self, kind: Kind, span: Span, origin: Origin) -> NodeId {
        let node = NodeId(self.kinds.len() as u32);
        self.owners.take();
        self.kinds.push(Kind::Unit);
        self.surfaces.push(Surface { span, outer: span, origin });
        self.replace(node, kind);
        node
    }

    /// Fills in a node that had to exist before its parts did.
    pub fn replace(&mut self, node: NodeId, kind: Kind) {
        match &kind {
            Kind::Function(function) => {
                function.params.iter().for_each(|&param| self.binder_mut(param).function = Some(node))
            }
            Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } => {
                bindings.iter().for_each(|&(binder, value)| self.nickname(value, self[binder].name));
            }
            Kind::Assign { target, value } => self.nickname(*value, target.name),
            _ => {}
        }
        self.kinds[node.0 as usize] = kind;
    }

    /// If a node is a function, lets sentences call it by the name that it is bound to.
    pub fn nickname(&mut self, node: NodeId, name: Symbol) {
        let body = |node: &NodeId| if let Kind::Let { body, .. } = self[*node] { Some(body) } else { None };
        let node = std::iter::successors(Some(node), body).take(4).last().unwrap_or(node);
        if let Kind::Function(function) = &mut self.kinds[node.0 as usize] {
            function.nickname = Some(name);
        }
    }

    pub fn function_name(&self, node: NodeId) -> Option<&str> {
        let function = self.function(node);
        function.name.map(|binder| self[binder].name).or(function.nickname).map(|name| &self[name])
    }

    pub fn add_binder(&mut self, binder: Binder) -> BinderId {
        self.has_modes.take();
        self.binders.push(binder);
        BinderId(self.binders.len() as u32 - 1)
    }

    /// Gives every name a binder with no place in the text, for rules that bind a name which the program only uses.
    pub fn add_stand_ins(&mut self) {
        for name in (self.stand_ins.len() as u32..self.spellings.len() as u32).map(Symbol) {
            let (span, role) = (Span::default(), BinderRole::Implied);
            let binder = self.add_binder(Binder { name, span, role, mode: None, annotation: None, function: None });
            self.stand_ins.push(binder);
        }
    }

    pub fn stand_in(&self, name: Symbol) -> Option<BinderId> {
        self.stand_ins.get(name.0 as usize).copied()
    }

    pub fn add_annotation(&mut self, annotation: Annotation, span: Span) -> TypeId {
        self.annotations.push((annotation, span));
        TypeId(self.annotations.len() as u32 - 1)
    }

    /// Each after its parts.
    pub fn annotations(&self) -> impl Iterator<Item = &(Annotation, Span)> {
        self.annotations.iter()
    }

    pub fn annotation_span(&self, annotation: TypeId) -> Span {
        self.annotations[annotation.0 as usize].1
    }

    pub fn intern(&mut self, spelling: &str) -> Symbol {
        self.symbol(spelling).unwrap_or_else(|| {
            let symbol = self.fresh(spelling);
            self.symbols.insert(spelling.into(), symbol);
            symbol
        })
    }

    /// A symbol that no name in the text can mean.
    pub fn fresh(&mut self, spelling: &str) -> Symbol {
        self.spellings.push(spelling.into());
        Symbol(self.spellings.len() as u32 - 1)
    }

    pub fn symbol(&self, spelling: &str) -> Option<Symbol> {
        self.symbols.get(spelling).copied()
    }

    pub fn owners(&self) -> &Owners {
        self.owners.get_or_init(|| Rc::new(Owners::of(self)))
    }

    /// Whether a function is one of a hoisting block's own.
    pub fn hoists(&self, block: NodeId, function: NodeId) -> bool {
        matches!(&self[block], Kind::Hoist(it) if it.functions.binary_search_by_key(&function, |it| it.function).is_ok())
    }

    /// Whether some parameter asks for another mode than by value.
    #[inline]
    pub fn has_modes(&self) -> bool {
        *self.has_modes.get_or_init(|| self.binders.iter().any(|it| it.mode.is_some_and(|mode| mode != Pass::Value)))
    }

    pub fn has_threads(&self) -> bool {
        self.nodes().any(|node| matches!(self[node], Kind::Spawn(_) | Kind::Unary(Unary::SpawnCall(_), _)))
    }

    /// The literals that have a unit.
    pub fn quantities(&self) -> impl Iterator<Item = (NodeId, &Units)> {
        self.nodes().filter_map(|node| match &self[node] {
            Kind::Number(number) => Some((node, number.units()?)),
            _ => None,
        })
    }

    /// By node.
    #[inline]
    pub fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    #[inline]
    pub fn symbol_count(&self) -> usize {
        self.spellings.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (0..self.kinds.len() as u32).map(NodeId)
    }

    pub fn binders(&self) -> impl Iterator<Item = (BinderId, &Binder)> {
        (0..).map(BinderId).zip(&self.binders)
    }

    pub fn surface(&self, node: NodeId) -> Surface {
        self.surfaces[node.0 as usize]
    }

    pub fn surface_mut(&mut self, node: NodeId) -> &mut Surface {
        &mut self.surfaces[node.0 as usize]
    }

    pub fn binder_mut(&mut self, binder: BinderId) -> &mut Binder {
        self.has_modes.take();
        &mut self.binders[binder.0 as usize]
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.surface(node).span
    }

    pub fn name_of(&self, binder: BinderId) -> &str {
        &self[self[binder].name]
    }

    /// Closures and calls hold only nodes that are functions.
    #[inline]
    pub fn function(&self, node: NodeId) -> &Function {
        match &self[node] {
            Kind::Function(function) => function,
            other => unreachable!("{other:?} is used as a function"),
        }
    }

    /// Every tree in the arena that can run: functions, methods, then the program.
    pub fn roots(&self) -> Vec<NodeId> {
        let methods = self.classes.iter().flat_map(|class| &class.methods).map(|method| method.function);
        let definitions = self.definitions.iter().map(|it| it.1);
        self.functions.iter().copied().chain(definitions).chain(methods).chain([self.root]).collect()
    }

    /// Each node's parent. Where sugar repeats a node, one of its parents stands for all.
    pub fn parents(&self) -> Vec<Option<NodeId>> {
        let (mut parents, mut pending) = (vec![None; self.kinds.len()], self.roots());
        while let Some(node) = pending.pop() {
            for child in self[node].children() {
                if parents[child.0 as usize].replace(node).is_none() {
                    pending.push(child);
                }
            }
        }
        parents
    }
}

impl Index<NodeId> for Tree {
    type Output = Kind;

    #[inline]
    fn index(&self, node: NodeId) -> &Kind {
        &self.kinds[node.0 as usize]
    }
}

impl Index<BinderId> for Tree {
    type Output = Binder;

    #[inline]
    fn index(&self, binder: BinderId) -> &Binder {
        &self.binders[binder.0 as usize]
    }
}

impl Index<Symbol> for Tree {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.spellings[symbol.0 as usize]
    }
}

impl Index<TypeId> for Tree {
    type Output = Annotation;

    fn index(&self, annotation: TypeId) -> &Annotation {
        &self.annotations[annotation.0 as usize].0
    }
}

impl Index<ClassId> for Tree {
    type Output = Class;

    fn index(&self, class: ClassId) -> &Class {
        &self.classes[class.0 as usize]
    }
}
