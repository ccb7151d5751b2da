//! The tests' own syntax tree: one for all the languages but lambda.

use std::rc::Rc;
use stepscope::{Dispatch, Pass, Scope, Semantics};

pub type Name = &'static str;
pub type Node = Rc<Expr>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lang {
    Ae,
    Vae,
    F1vae,
    Fvae,
    Fae,
    Face,
    Rfae,
    Lfae,
    Bfae,
    Mfae,
    Bmfae,
    Kfae,
    B,
    Fun,
    Imp,
    Bc,
}

pub struct Source {
    pub lang: Lang,
    pub classes: Vec<Class>,
    /// F1VAE's leading definitions.
    pub functions: Vec<Rc<Function>>,
    pub body: Node,
}

pub enum Expr {
    Num(i64),
    Bool(bool),
    /// Also `skip`, and the missing `else` of bc.
    Unit,
    Var(Name),
    /// A name in brackets, which is still passed by reference.
    Bracketed(Name),
    /// An operator, a primitive or a jump, by its spelling.
    Op(&'static str, Vec<Node>),
    If(Node, Node, Node),
    /// The test, the body, and the step of a `for` in bc.
    While(Node, Node, Option<Node>),
    /// The start, the test, the step and the body.
    For([Node; 4]),
    Seq(Vec<Node>),
    Let(Vec<(Name, Node)>, Node),
    LetRec(Vec<(Name, Node)>, Node),
    /// A named function that sees itself, and its scope.
    Define(Rc<Function>, Node),
    Lambda(Rc<Function>),
    Call(Node, Vec<Node>),
    /// A call of a function that is not a value.
    Invoke(Name, Vec<Node>),
    InvokeByReference(Name, Vec<Name>),
    Assign(Name, Node),
    /// `x op= e`.
    Update(Name, &'static str, Node),
    /// `++x` or `--x` if true, and `x++` or `x--` if false.
    Increment(Name, &'static str, bool),
    Record(Vec<(Name, Node)>),
    Field(Node, Name),
    SetField(Node, Name, Node),
    Try(Node, Node),
    Vcc(Name, Node),
    New(usize, Vec<Node>),
    /// With the class whose text it stands in.
    Send(Node, Name, Vec<Node>, Option<usize>),
    Super(Name, Vec<Node>, usize),
    Cast(Node, usize),
    InstanceOf(Node, usize),
    Block(Vec<Item>),
    /// What a bc block with functions stands for: its variables, then each function with how many of them it sees.
    Hoist(Vec<Name>, Vec<(Rc<Function>, usize)>, Node),
    /// What `var` stands for. In a [`Expr::Hoist`] it has the index of its first variable there.
    Declare(Vec<Name>, Option<usize>, Node),
}

pub enum Item {
    Variables(Vec<Name>),
    Function(Rc<Function>),
    Statement(Node),
}

pub struct Function {
    pub name: Name,
    pub params: Vec<(Name, Option<Pass>)>,
    pub default: Option<Node>,
    pub body: Node,
}

pub struct Class {
    pub parent: Option<usize>,
    pub fields: Vec<Name>,
    pub methods: Vec<Rc<Function>>,
}

impl Lang {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn has_cells(self) -> bool {
        matches!(self, Lang::Mfae | Lang::Bmfae | Lang::B | Lang::Fun | Lang::Imp | Lang::Bc)
    }

    pub fn has_lambdas(self) -> bool {
        !matches!(self, Lang::Ae | Lang::Vae | Lang::F1vae | Lang::B | Lang::Imp | Lang::Bc)
    }

    /// Every scope with every way of passing, where they apply.
    pub fn modes(self) -> Vec<Semantics> {
        let passes: &[Pass] = match self {
            Lang::Ae | Lang::Vae | Lang::Imp => return vec![Semantics::default()],
            Lang::Kfae => &[Pass::Value],
            _ => &[Pass::Value, Pass::Reference, Pass::Name, Pass::Need, Pass::ValueResult],
        };
        let with = |scope| passes.iter().map(move |&pass| mode(scope, pass));
        with(Scope::Static).chain(with(Scope::Dynamic)).collect()
    }
}

impl Source {
    pub fn modes(&self) -> Vec<Semantics> {
        let mut modes = self.lang.modes();
        if !self.classes.is_empty() {
            let dispatches_statically = |mut semantics: Semantics| {
                semantics.dispatch = Dispatch::Static;
                semantics
            };
            modes.extend(self.lang.modes().into_iter().map(dispatches_statically));
        }
        modes
    }
}

pub fn mode(scope: Scope, pass: Pass) -> Semantics {
    let mut semantics = Semantics::default();
    (semantics.scope, semantics.pass) = (scope, pass);
    semantics
}

pub fn num(n: i64) -> Node {
    Expr::Num(n).into()
}

pub fn var(name: Name) -> Node {
    Expr::Var(name).into()
}

pub fn op<const N: usize>(sign: &'static str, operands: [Node; N]) -> Node {
    Expr::Op(sign, operands.into()).into()
}

pub fn call(callee: Node, argument: Node) -> Node {
    Expr::Call(callee, vec![argument]).into()
}

pub fn function(name: Name, params: &[Name], body: Node) -> Rc<Function> {
    Function { name, params: params.iter().map(|&param| (param, None)).collect(), default: None, body }.into()
}

pub fn lambda(param: Name, body: Node) -> Node {
    Expr::Lambda(function("", &[param], body)).into()
}
