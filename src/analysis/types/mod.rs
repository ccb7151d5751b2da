//! Checks and infers fun's types, as a machine that can be stepped.
//!
//! It first walks the program (`collect.rs`), which builds the derivation of `Γ ⊢ e : τ` and collects equations,
//! and then solves those one at a time (`solve.rs`). Annotations are only types that are known from the start.

mod classes;
mod collect;
mod solve;
mod table;
mod write;

pub use table::{FunType, MAX_WRITTEN, Table, Type};
pub use write::Numbering;

use crate::lang::{Program, TypeSystem};
use crate::machine::{Log, Mark, Pages, Stepper, ThreadId};
use crate::syntax::{BinderId, ClassId, Diagnostic, Mention, NodeId, Pass, Span, Symbol};
use std::rc::Rc;

#[derive(Clone)]
pub struct Typing {
    pub program: Rc<Program>,
    pub system: &'static TypeSystem,
    pass: Pass,
    pub table: Table,
    pub control: Control,
    /// The current `Γ`, as an index in `scopes`.
    pub scope: usize,
    pub scopes: Pages<Context>,
    pub frames: Pages<Frame>,
    /// While collecting, the equations so far; while solving, those that are left, the next one last.
    pub equations: Pages<Equation>,
    pub solved: Pages<Equation>,
    /// Equations that wait for a variable to be solved.
    pub postponed: Pages<Equation>,
    /// Whether anything has been learnt since the postponed equations were last taken up.
    progressed: bool,
    is_forced: bool,
    binders: rpds::RedBlackTreeMap<BinderId, Type>,
    /// By class.
    field_names: Rc<[Names]>,
    /// For an open term: each free name, with its first place and its type.
    assumed: Option<rpds::RedBlackTreeMap<Symbol, (Span, Type)>>,
    signatures: rpds::RedBlackTreeMap<NodeId, Type>,
    /// Pairs of compound types that have been taken apart. Types share parts, and doing it again could be exponential.
    compared: rpds::RedBlackTreeSet<(Type, Type, bool)>,
    extra_cost: u64,
}

#[derive(Clone)]
pub enum Control {
    Infer(Phrase),
    Inferred(Type),
    /// With the program's type.
    Solving(Type),
    Solved(Type),
    Failed(Rc<TypeError>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phrase {
    /// The classes and the main expression.
    Program,
    Node(NodeId),
}

pub struct TypeError {
    pub kind: &'static str,
    pub diagnostic: Diagnostic,
    pub while_solving: bool,
}

#[derive(Clone, Default)]
pub struct Context {
    pub parent: usize,
    /// For a method's context, the class whose fields come before `added`.
    class: Option<ClassId>,
    added: Rc<[(BinderId, Type)]>,
    names: Names,
}

type Names = rpds::RedBlackTreeMap<Symbol, Type>;

#[derive(Clone)]
pub struct Frame {
    pub phrase: Phrase,
    scope: usize,
    premises: Rc<[NodeId]>,
    results: Rc<Pages<Type>>,
}

/// `found` is the type of the expression at `site`, and `wanted` what its place asks for.
#[derive(Clone, Copy)]
pub struct Equation {
    pub relation: Relation,
    pub found: Type,
    pub wanted: Type,
    pub site: Span,
    /// The expression whose rule gave it.
    pub node: NodeId,
    /// The two sides of the collected equation that this is part of.
    whole: (Type, Type),
}

impl Equation {
    /// Makes an equation that is no part of a larger one.
    fn new(relation: Relation, found: Type, wanted: Type, site: Span, node: NodeId) -> Equation {
        Equation { relation, found, wanted, site, node, whole: (found, wanted) }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Equal,
    Subtype,
    /// `wanted` is the nearest common ancestor of `found` and this type.
    Join(Type),
    /// `found` is a class with this method, which fits `wanted`.
    Method(Mention),
    /// `found` is a class, above or below `wanted` if this is a cast.
    Object {
        is_cast: bool,
    },
    /// Equal, if this mode variable turns out to be by reference.
    EqualIfShared(Type),
}

#[derive(Clone, Copy, Debug)]
pub struct TypingEvent {
    pub phrase: Phrase,
    pub depth: u32,
    pub deed: Deed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    Enter,
    Next,
    Conclude,
    StartSolving,
    Trivial,
    Substitute {
        variable: Type,
    },
    Decompose,
    /// A class was looked at: a subclass, an ancestor or a method.
    Consult,
    Postpone,
    Fail,
}

type Checked<T> = Result<T, (&'static str, Diagnostic)>;

impl Typing {
    /// `pass` is the mode of the parameters that name none.
    pub fn new(program: Rc<Program>, system: &'static TypeSystem, pass: Pass) -> Typing {
        let is_plain = program.tree.classes.len() <= 1 && program.tree.givens.is_empty();
        Typing {
            control: Control::Infer(if is_plain { Phrase::Node(program.tree.root) } else { Phrase::Program }),
            program,
            system,
            pass,
            table: Table::default(),
            scope: 0,
            scopes: Pages::from_iter([Context::default()]),
            frames: Pages::default(),
            equations: Pages::default(),
            solved: Pages::default(),
            postponed: Pages::default(),
            progressed: false,
            is_forced: false,
            binders: Default::default(),
            field_names: Rc::default(),
            assumed: None,
            signatures: Default::default(),
            compared: Default::default(),
            extra_cost: 0,
        }
    }

    /// The same typing, in which a free name is no mistake, and has one variable for its type.
    pub fn open(self) -> Typing {
        Typing { assumed: Some(Default::default()), ..self }
    }

    /// The free names of an open term, in reading order.
    pub fn assumptions(&self) -> Option<Vec<(Symbol, Type)>> {
        let mut assumed: Vec<_> = self.assumed.as_ref()?.iter().collect();
        assumed.sort_by_key(|(_, (span, _))| *span);
        Some(assumed.into_iter().map(|(&name, &(_, of))| (name, of)).collect())
    }

    /// Without classes there is no subtyping, and every equation is a plain one.
    fn has_subtypes(&self) -> bool {
        self.program.tree.classes.len() > 1
    }

    /// What a context adds to its parent, oldest first.
    pub fn added(&self, scope: usize) -> impl DoubleEndedIterator<Item = (BinderId, Type)> {
        let Context { class, added, .. } = &self.scopes[scope];
        let fields = class.map(|class| self.program.tree.fields(class)).unwrap_or_default();
        fields.iter().map(|&(_, field)| (field, self.binders[&field])).chain(added.iter().copied())
    }

    pub fn is_solving(&self) -> bool {
        match &self.control {
            Control::Failed(failure) => failure.while_solving,
            control => matches!(control, Control::Solving(_) | Control::Solved(_)),
        }
    }
}

impl Stepper for Typing {
    type Event = TypingEvent;

    fn step(&mut self, _: &Log) -> Option<TypingEvent> {
        let (depth, while_solving) = (self.frames.len() as u32, self.is_solving());
        let (phrase, depth, done) = match self.control.clone() {
            Control::Infer(phrase) => (phrase, depth, self.enter(phrase)),
            Control::Inferred(result) => match self.frames.pop() {
                Some(frame) => (frame.phrase, depth - 1, self.resume(frame, result)),
                None => (Phrase::Program, 0, Ok(self.start_solving(result))),
            },
            Control::Solving(result) => {
                let phrase = Phrase::Node(self.equations.last()?.node);
                (phrase, 0, self.solve_next(result))
            }
            Control::Solved(_) | Control::Failed(_) => return None,
        };
        let deed = done.unwrap_or_else(|(kind, diagnostic)| {
            self.control = Control::Failed(Rc::new(TypeError { kind, diagnostic, while_solving }));
            Deed::Fail
        });
        self.extra_cost += 4;
        Some(TypingEvent { phrase, depth, deed })
    }

    fn is_halted(&self) -> bool {
        matches!(self.control, Control::Solved(_) | Control::Failed(_))
    }

    fn mark(&self) -> Option<Mark> {
        match self.control {
            Control::Infer(_) => Some(Mark::open(ThreadId::MAIN, self.frames.len() as u32)),
            Control::Inferred(_) => Some(Mark::close(ThreadId::MAIN, self.frames.len() as u32)),
            _ => None,
        }
    }

    fn extra_cost(&self) -> u64 {
        self.extra_cost
    }
}
