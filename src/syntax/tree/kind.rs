//! The constructs of the core tree.

use super::{Asserted, BinderId, ClassId, Enum, Match, Mention, NodeId, Part, Symbol, TypeId};
use crate::syntax::Number;
use std::rc::Rc;

#[derive(Clone, Debug)]
#[repr(u32)]
pub enum Kind {
    Int(i64),
    Number(Rc<Number>),
    Bool(bool),
    Unit,
    Nil,
    Name(Symbol),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    If {
        test: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    /// `step` runs after the body, also after a `continue`.
    While {
        test: NodeId,
        body: NodeId,
        step: Option<NodeId>,
    },
    /// One item or more; the last gives the value.
    Seq(Box<[NodeId]>),
    /// Binds in parallel.
    Let {
        bindings: Box<[(BinderId, NodeId)]>,
        body: NodeId,
    },
    /// Reserves cells, and fills them when all right sides have values.
    LetRec {
        bindings: Box<[(BinderId, NodeId)]>,
        body: NodeId,
    },
    /// A named function that can call itself.
    Define {
        binder: BinderId,
        function: NodeId,
        body: NodeId,
    },
    Function(Box<Function>),
    Call(Box<Call>),
    Assign {
        target: Mention,
        value: NodeId,
    },
    Record(Box<[(BinderId, NodeId)]>),
    List(Box<[NodeId]>),
    Try {
        body: NodeId,
        handler: NodeId,
    },
    /// Binds the current continuation.
    Capture {
        binder: BinderId,
        body: NodeId,
    },
    Spawn(NodeId),
    Hoist(Box<Hoist>),
    /// Variables that start at 0. In a hoisting block their cells are reserved already: `reserved` has the block's
    /// marker and the index of the first of them.
    Declare {
        binders: Box<[BinderId]>,
        reserved: Option<(Symbol, u32)>,
        body: NodeId,
    },
    Jump(Exit),
    /// Takes a number from the input.
    Read,
    /// A mistake in the declarations, which is reported when the run reaches it.
    Fail(Box<StaticError>),
    /// A construct that only a rules file gives a meaning.
    Ruled(Box<Ruled>),
    Enum(Box<Enum>),
    Match(Box<Match>),
    /// `∀α.e`
    TypeFunction {
        variable: Symbol,
        body: NodeId,
    },
    /// `exit`, which has a type and no rule.
    Abort,
    Group(Box<Group>),
    For(Box<For>),
    Effect(Effect),
    /// `do body until test`
    Repeat {
        body: NodeId,
        test: NodeId,
    },
    Asserted(Box<Asserted>),
}

/// Named functions that can call each other. Their closures do not hold their names: each call binds them again.
#[derive(Clone, Debug)]
pub struct Group {
    pub functions: Vec<(BinderId, NodeId)>,
    pub body: NodeId,
}

/// Stores each number between two bounds in a variable, and runs the body after each.
#[derive(Clone, Debug)]
pub struct For {
    pub counter: Mention,
    pub from: NodeId,
    pub to: NodeId,
    pub body: NodeId,
}

/// What has an effect and no operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Stores the next number of the input in a variable.
    ReadInto(Mention),
    /// Lets another thread move, and gives this number.
    GiveWay(i32),
    NewLock,
}

#[derive(Clone, Debug)]
pub struct Ruled {
    /// The number of its form in the file's grammar.
    pub form: u32,
    pub operands: Box<[Operand]>,
    /// Its children and binders, as far as its rules show them.
    pub parts: Box<[Part]>,
}

/// What stands in one hole of a form.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Code(NodeId),
    /// With a binder, if a rule may bind it.
    Name(Symbol, Option<BinderId>),
    Type(TypeId),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Option<BinderId>,
    /// For a function without a name, the variable that it is bound to.
    pub nickname: Option<Symbol>,
    pub params: Vec<BinderId>,
    /// The default of the only parameter.
    pub default: Option<NodeId>,
    pub body: NodeId,
    /// Whether the body may leave through a `return` that is not its last act.
    pub returns_early: bool,
    /// The class of a method.
    pub class: Option<ClassId>,
    pub is_private: bool,
    /// The [`Group`] that it is one of.
    pub group: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub args: Vec<NodeId>,
    /// Whether it passes by reference in every mode.
    pub shares: bool,
    /// For a call of a method, the class that its text is in.
    pub class: Option<ClassId>,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Expr(NodeId),
    /// A procedure in the environment, which is not a value.
    Procedure {
        name: Mention,
        by_reference: bool,
    },
    /// A function that the text alone determines, if there is one of that name. One that is defined in a hoisting
    /// block has that block's marker.
    Known {
        name: Mention,
        function: Option<NodeId>,
        block: Option<Symbol>,
    },
    /// `within` is the enclosing class, where the receiver is written `self`.
    Send {
        receiver: NodeId,
        method: Mention,
        within: Option<ClassId>,
    },
    Super {
        within: Option<ClassId>,
        method: Mention,
    },
    New {
        class: Mention,
        initializer: Symbol,
    },
}

/// A block whose functions can be called from anywhere in it. It reserves the cells of its variables on entry,
/// because a function may be called before the `var` above it has run.
#[derive(Clone, Debug)]
pub struct Hoist {
    /// Bound on entry, so that calls and declarations can find this activation of the block.
    pub marker: BinderId,
    pub variables: Vec<BinderId>,
    pub functions: Vec<Hoisted>,
    pub body: NodeId,
}

/// A function of a hoisting block.
#[derive(Clone, Debug)]
pub struct Hoisted {
    pub function: NodeId,
    /// How many of the block's variables are declared above it. A call binds them all, unless there are too many.
    pub above: usize,
    /// If there are too many: the indices of those that its text mentions, in order.
    pub mentioned: Option<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub struct StaticError {
    pub kind: &'static str,
    pub message: String,
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    Break,
    Continue,
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    IsZero,
    IsEven,
    IsNull,
    IsNumber,
    Car,
    Cdr,
    NewBox,
    GetBox,
    Field(Symbol),
    Print,
    Throw,
    /// A `return` with more of the function after it.
    Return,
    Lock,
    Acquire,
    Release,
    Cast(Symbol),
    InstanceOf(Symbol),
    /// `e[τ]`
    Instantiate(TypeId),
    Increment,
    Decrement,
    /// A new thread calls the operand on this number.
    SpawnCall(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    Equal,
    NotEqual,
    /// Evaluates both sides, as does `Or`.
    And,
    Or,
    /// Evaluates the right side only if the left does not decide, as does `OrElse`.
    AndThen,
    OrElse,
    Cons,
    Append,
    SetBox,
    SetField(Symbol),
    /// Makes a list of so many new boxes, which each hold the right side.
    NewArray,
    /// The item of a list at an index that counts from 0.
    Element,
}

impl Binary {
    pub fn compares(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEq | Greater | GreaterEq | Equal | NotEqual)
    }

    /// The truth of the left side that is the result too, if the right side is then left alone.
    pub fn deciding_truth(self) -> Option<bool> {
        matches!(self, Binary::AndThen | Binary::OrElse).then_some(self == Binary::OrElse)
    }

    /// Whether the rule looks at the left side's value before it evaluates the right.
    #[inline]
    pub fn looks_at_left_first(self) -> bool {
        matches!(self, Binary::AndThen | Binary::OrElse | Binary::SetBox | Binary::SetField(_))
    }

    pub fn sign(self) -> &'static str {
        match self {
            Binary::Add => "+",
            Binary::Sub => "-",
            Binary::Mul => "*",
            Binary::Div => "/",
            Binary::Mod => "%",
            Binary::Pow => "^",
            Binary::Less => "<",
            Binary::LessEq => "<=",
            Binary::Greater => ">",
            Binary::GreaterEq => ">=",
            Binary::Equal => "==",
            Binary::NotEqual => "!=",
            Binary::And => "and",
            Binary::Or => "or",
            Binary::AndThen => "&&",
            Binary::OrElse => "||",
            Binary::Cons => "cons",
            Binary::Append => "@",
            Binary::NewArray => "newarray",
            Binary::Element => "element",
            Binary::SetBox => ".set",
            Binary::SetField(_) => ":=",
        }
    }
}

impl Function {
    pub fn new(params: Vec<BinderId>, body: NodeId) -> Function {
        Function {
            name: None,
            nickname: None,
            params,
            default: None,
            body,
            returns_early: false,
            class: None,
            is_private: false,
            group: None,
        }
    }
}

impl Callee {
    /// The expression that is evaluated before the arguments.
    pub fn operand(self) -> Option<NodeId> {
        match self {
            Callee::Expr(node) | Callee::Send { receiver: node, .. } => Some(node),
            Callee::Procedure { .. } | Callee::Known { .. } | Callee::Super { .. } | Callee::New { .. } => None,
        }
    }
}

impl Kind {
    pub fn call(callee: Callee, args: Vec<NodeId>) -> Kind {
        Kind::Call(Box::new(Call { callee, args, shares: false, class: None }))
    }

    /// The variable that it stores into.
    pub fn assigned(&self) -> Option<Mention> {
        match self {
            Kind::Assign { target, .. } | Kind::Effect(Effect::ReadInto(target)) => Some(*target),
            Kind::For(it) => Some(it.counter),
            _ => None,
        }
    }

    pub fn function(function: Function) -> Kind {
        Kind::Function(Box::new(function))
    }
}
