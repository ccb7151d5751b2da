//! Continuation frames.

use crate::machine::{Attempt, Env, Pages, Value};
use crate::syntax::{Kind, NodeId, Tree};
use std::rc::Rc;

pub type Continuation = Pages<Frame>;

/// A rule that is waiting for one of its premises.
#[derive(Clone)]
pub struct Frame {
    pub node: NodeId,
    pub env: Env,
    /// The depth of its judgment in the derivation.
    pub depth: u32,
    pub stage: Stage,
    /// Which operand, argument or copy it has got to.
    pub index: u32,
    /// Whether the value that arrives has been through `⇓` already.
    pub forced: bool,
    /// The left operand, the callee, or what its stage says.
    pub held: Value,
    /// Most frames have none, and pay for none.
    pub(in crate::machine) stock: Option<Rc<Stock>>,
}

/// What some frames keep beside the one value that they hold.
#[derive(Clone)]
pub enum Stock {
    /// Earlier items of a form that has many. They are paged, or each copy of a state in the middle of a long form
    /// would copy them all.
    Gathered(Pages<Value>),
    Attempt(Box<Attempt>),
}

impl Stock {
    pub fn gather(stock: &mut Option<Rc<Stock>>, value: Value) {
        let stock = stock.get_or_insert_with(|| Rc::new(Stock::Gathered(Pages::default())));
        if let Stock::Gathered(items) = Rc::make_mut(stock) {
            items.push(value);
        }
    }

    pub fn attempt(&self) -> Option<&Attempt> {
        if let Stock::Attempt(attempt) = self { Some(attempt) } else { None }
    }

    pub fn attempt_mut(stock: &mut Rc<Stock>) -> &mut Attempt {
        if let Stock::Attempt(attempt) = Rc::make_mut(stock) { attempt } else { unreachable!("a rule gathers nothing") }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    /// Sub-expression `index` of the node, in the order of evaluation.
    Operand,
    /// Argument `index`. It holds the callee; a method's receiver is gathered first.
    Argument,
    /// The body of a `try`. It holds the handler.
    Handler,
    /// The body of a function that may `return` early.
    Boundary,
    /// The body of a call by value-result. Gathered are boxes in pairs: a parameter's cell, then its argument's.
    CopyBack,
    /// `initialize`. It holds the new object.
    Construct,
    /// A thunk passed by need. It holds the cell, as a box, in which the value replaces it.
    Update,
    /// A thunk that is a value, and held: its expression (`index` 0), then `⇓` of what that gave (1).
    Strict,
    /// A premise of a file's rule. It has the attempt, and its `index` is the premise's order.
    Rule,
}

impl Frame {
    #[inline]
    pub(in crate::machine) fn new(node: NodeId, stage: Stage, env: Env, depth: u32) -> Frame {
        Frame { node, env, depth, stage, index: 0, forced: false, held: Value::Unit, stock: None }
    }

    #[inline]
    pub(in crate::machine) fn holding(self, held: Value) -> Frame {
        Frame { held, ..self }
    }

    #[inline]
    pub(in crate::machine) fn at(self, index: usize) -> Frame {
        Frame { index: index as u32, forced: false, ..self }
    }

    #[inline]
    pub(in crate::machine) fn staged(self, stage: Stage) -> Frame {
        Frame { stage, ..self }
    }

    #[inline]
    pub fn gathered(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        (0..self.gathered_count()).map(|index| self.gathered_at(index))
    }

    #[inline]
    pub fn gathered_count(&self) -> usize {
        if let Some(Stock::Gathered(items)) = self.stock.as_deref() { items.len() } else { 0 }
    }

    #[inline]
    pub fn gathered_at(&self, index: usize) -> &Value {
        if let Some(Stock::Gathered(items)) = self.stock.as_deref() {
            &items[index]
        } else {
            unreachable!("nothing has been gathered")
        }
    }

    pub(in crate::machine) fn gather(&mut self, value: Value) {
        Stock::gather(&mut self.stock, value);
    }

    pub fn attempt(&self) -> Option<&Attempt> {
        self.stock.as_ref()?.attempt()
    }

    /// The sub-expression whose value it waits for; none while it waits for a body or a thunk.
    pub fn awaited(&self, tree: &Tree) -> Option<NodeId> {
        let index = self.index as usize;
        match (self.stage, &tree[self.node]) {
            (Stage::Argument, Kind::Call(call)) => Some(call.args[index]),
            (Stage::Handler, Kind::Try { body, .. }) => Some(*body),
            (Stage::Operand, kind) => operand(kind, index),
            (Stage::Rule, _) if self.index != u32::MAX => self.attempt()?.code,
            _ => None,
        }
    }

    /// The place of the awaited premise among all that the rule could have in any mode. The body is last.
    pub fn premise_order(&self) -> u32 {
        match self.stage {
            Stage::Operand => 2 * self.index + u32::from(self.forced),
            Stage::Argument => 2 + self.index,
            Stage::Strict if self.index == 0 => 0,
            Stage::Handler => 1,
            Stage::Rule => self.index,
            _ => u32::MAX,
        }
    }
}

/// The sub-expression that a construct evaluates at this turn, before it goes on itself.
fn operand(kind: &Kind, index: usize) -> Option<NodeId> {
    match kind {
        Kind::Try { handler, .. } => Some(*handler),
        Kind::While { test, body, step } => [Some(*test), Some(*body), *step][index],
        Kind::Seq(items) | Kind::List(items) => Some(items[index]),
        Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } | Kind::Record(bindings) => Some(bindings[index].1),
        Kind::Binary(_, left, right) => Some(if index == 0 { *left } else { *right }),
        Kind::Unary(_, only) | Kind::If { test: only, .. } | Kind::Assign { value: only, .. } => Some(*only),
        Kind::Repeat { body, test } => Some(if index == 0 { *body } else { *test }),
        Kind::Asserted(checked) => Some(checked.body),
        Kind::Call(call) => call.callee.operand(),
        Kind::Function(function) => function.default,
        Kind::Match(cases) => Some(cases.subject),
        Kind::For(counted) => Some([counted.from, counted.to, counted.body][index.min(2)]),
        Kind::Enum(_) | Kind::TypeFunction { .. } | Kind::Abort | Kind::Group(_) | Kind::Effect(_) => None,
        Kind::Int(_) | Kind::Number(_) | Kind::Bool(_) | Kind::Unit | Kind::Nil | Kind::Name(_) => None,
        Kind::Define { .. } | Kind::Capture { .. } | Kind::Spawn(_) | Kind::Hoist(_) | Kind::Declare { .. } => None,
        Kind::Jump(_) | Kind::Read | Kind::Fail(_) | Kind::Ruled(_) => None,
    }
}
