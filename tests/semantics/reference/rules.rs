//! What each language calls its rules. A key is a construct, with a case after a dot where it has several rules.

use crate::syntax::{Expr, Lang};
use std::collections::HashMap;

const FAE: &str = "num:Num bool:Bool var:Id var.name:Id_name var.need:Id_need +:Add *:Mul /:Div %:Mod <:Lt ==:Eq \
    if:If if.true:If_T if.false:If_F let:Val define:Rec lambda:Fun call:App invoke:App call.shared:App_x Box:NewBox \
    get:GetBox set:SetBox assign:Assign seq:Seq strict.number:StrictNum strict.function:StrictClo \
    strict.bool:StrictBool strict.box:StrictBox strict.thunk:StrictExpr strict.memo:StrictMemo";

const B: &str = "num:NUM bool.true:TRUE bool.false:FALSE unit:UNIT var:VAR var.name:VAR_NAME var.need:VAR_NEED +:ADD \
    -:SUB *:MUL /:DIV <:LESS ==:EQUAL ==.true:EQUALT ==.false:EQUALF not:NOT seq:SEQ if:IF if.true:IFT if.false:IFF \
    while:WHILE while.true:WHILET while.false:WHILEF assign:ASSIGN record:RECT record.empty:RECF field:RECLOOKUP \
    set-field:RECASSIGN let:LETV define:LETF invoke:CALLV by-reference:CALLR write:WRITE";

const FUN: &str = "num:Num bool:Bool emptyList:Empty self:Self var:Var var.name:Var_name var.need:Var_need if:If \
    if.true:If_T if.false:If_F while:While while.true:While_T while.false:While_F seq:Block let:Let letrec:Letrec \
    lambda:Proc call:App assign:Set list:List try:Try send:Send super:Super new:New not:Not zero?:Zero even?:Even \
    null?:Null number?:IsNumber car:Car cdr:Cdr throw:Throw cast:Cast instanceof:InstanceOf +:Add -:Sub *:Mul /:Div \
    ==:Eq <:Lt <=:Leq >:Gt >=:Geq and:And or:Or cons:Cons";

const IMP: &str = "var:Var(1) num:Int(2) +:Add(3) -:Sub(4) *:Mul(5) /:Div(6) bool.true:True(7) bool.false:False(8) \
    <=:Leq <=.true:Leq(9) <=.false:Leq(10) >=:Geq >=.true:Geq(11) >=.false:Geq(12) ==:Eq ==.true:Eq(13) \
    ==.false:Eq(14) and:And and.true:And(15) and.false:And(16) or:Or or.false:Or(17) or.true:Or(18) not:Not \
    not.true:Not(19) not.false:Not(20) <:Lt >:Gt zero?:Zero even?:Even unit:Skip(21) assign:Assign(22) seq:Seq(23) \
    block:Block(24) if:If if.true:If(25) if.false:If(26) while:While while.false:While(27) while.true:While(28) \
    program:Pgm(29)";

const BC: &str = "num:Num unit:Skip var:Var var.name:Var_name var.need:Var_need +:Add -:Sub *:Mul /:Div %:Mod ^:Pow \
    <:Compare <=:Compare >:Compare >=:Compare ==:Compare !=:Compare negate:Neg not:Not print:Print return:Return \
    assign:Assign if:If if.true:If_T if.false:If_F while:While while.true:While_T while.false:While_F seq:Seq \
    declare:Declare hoist:Define invoke:Call break:Break continue:Continue halt:Halt";

pub fn of(lang: Lang) -> HashMap<&'static str, &'static str> {
    let tables: &[&str] = match lang {
        Lang::B => &[B],
        Lang::Fun => &[FUN],
        Lang::Imp => &[IMP],
        Lang::Bc => &[BC],
        Lang::Mfae | Lang::Bmfae => &[FAE, "let:Var"],
        _ => &[FAE],
    };
    tables.iter().flat_map(|table| table.split(' ')).filter_map(|entry| entry.split_once(':')).collect()
}

pub fn key(expr: &Expr) -> &'static str {
    match expr {
        Expr::Num(_) => "num",
        Expr::Bool(_) => "bool",
        Expr::Unit => "unit",
        Expr::Var("self") => "self",
        Expr::Var(_) => "var",
        Expr::Op(sign, _) => sign,
        Expr::If(..) => "if",
        Expr::While(..) => "while",
        Expr::Seq(_) => "seq",
        Expr::Let(..) => "let",
        Expr::LetRec(..) => "letrec",
        Expr::Define(..) => "define",
        Expr::Lambda(_) => "lambda",
        Expr::Call(..) => "call",
        Expr::Invoke(..) => "invoke",
        Expr::InvokeByReference(..) => "by-reference",
        Expr::Assign(..) => "assign",
        Expr::Record(fields) if fields.is_empty() => "record.empty",
        Expr::Record(_) => "record",
        Expr::Field(..) => "field",
        Expr::SetField(..) => "set-field",
        Expr::Try(..) => "try",
        Expr::New(..) => "new",
        Expr::Send(..) => "send",
        Expr::Super(..) => "super",
        Expr::Cast(..) => "cast",
        Expr::InstanceOf(..) => "instanceof",
        Expr::Hoist(..) => "hoist",
        Expr::Declare(..) => "declare",
        _ => unreachable!("sugar has no rule"),
    }
}
