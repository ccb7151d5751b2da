//! fun's typing rules, as the course writes them.

use crate::lang::{Premises, Rule, TypeSystem};
use crate::syntax::{Binary, Callee, Kind, Unary};

pub static TYPE_SYSTEM: TypeSystem = TypeSystem {
    program: Rule::new("Program", &["each method has its declared type", "Γ ⊢ e : τ"], "Γ ⊢ classes main e : τ"),
    rule,
};

fn rule(kind: &Kind) -> Rule {
    use {Binary::*, Unary::*};
    const BOTH: Premises = &["Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂", "τ₁ = τ₂ = integer"];
    let (name, premises, conclusion): (_, Premises, _) = match kind {
        Kind::Int(_) | Kind::Number(_) => ("Num", &[], "Γ ⊢ n : integer"),
        Kind::Bool(_) => ("Bool", &[], "Γ ⊢ b : bool"),
        Kind::Name(_) => ("Var", &["Γ(x) = τ"], "Γ ⊢ x : τ"),
        Kind::Nil | Kind::List(_) => ("List", &["Γ ⊢ eᵢ : τᵢ", "τᵢ = τ"], "Γ ⊢ list(e₁, …) : list(τ)"),
        Kind::Binary(Cons, ..) => {
            ("Cons", &["Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ₂", "τ₂ = list(τ)"], "Γ ⊢ cons(e₁, e₂) : list(τ)")
        }
        Kind::Unary(Car, _) => ("Car", &["Γ ⊢ e : τ", "τ = list(t)"], "Γ ⊢ car(e) : t"),
        Kind::Unary(Cdr, _) => ("Cdr", &["Γ ⊢ e : τ", "τ = list(t)"], "Γ ⊢ cdr(e) : list(t)"),
        Kind::Unary(IsNull, _) => ("Null", &["Γ ⊢ e : τ", "τ = list(t)"], "Γ ⊢ null?(e) : bool"),
        Kind::Unary(IsNumber, _) => ("IsNumber", &["Γ ⊢ e : τ"], "Γ ⊢ number?(e) : bool"),
        Kind::Unary(IsZero | IsEven, _) => ("Test", &["Γ ⊢ e : τ", "τ = integer"], "Γ ⊢ zero?(e), even?(e) : bool"),
        Kind::Unary(Not, _) | Kind::Binary(And | Or, ..) => {
            ("Logic", &["Γ ⊢ eᵢ : τᵢ", "τᵢ = bool"], "Γ ⊢ not e₁, e₁ and e₂, e₁ or e₂ : bool")
        }
        Kind::Binary(Equal, ..) => ("Eq", &["Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂", "τ₁ = τ₂"], "Γ ⊢ e₁ equals e₂ : bool"),
        Kind::Binary(Less | LessEq | Greater | GreaterEq | NotEqual, ..) => ("Compare", BOTH, "Γ ⊢ e₁ <= e₂ : bool"),
        Kind::Binary(Add | Sub | Mul | Div | Mod | Pow, ..) => ("Arith", BOTH, "Γ ⊢ e₁ op e₂ : integer"),
        Kind::If { .. } => (
            "If",
            &["Γ ⊢ e₀ : τ₀", "Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂", "τ₀ = bool", "τ₁ = τ₂"],
            "Γ ⊢ if e₀ then e₁ else e₂ : τ₁",
        ),
        Kind::While { .. } => ("While", &["Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂", "τ₁ = bool"], "Γ ⊢ while e₁ e₂ : nothing"),
        Kind::Seq(_) => ("Block", &["Γ ⊢ eᵢ : τᵢ"], "Γ ⊢ {e₁; …; eₙ} : τₙ"),
        Kind::Let { .. } => ("Let", &["Γ ⊢ eᵢ : τᵢ", "Γ[xᵢ : τᵢ] ⊢ e : τ"], "Γ ⊢ let xᵢ = eᵢ, … in e : τ"),
        Kind::LetRec { .. } => {
            ("Letrec", &["Γ[xᵢ : tᵢ] ⊢ eᵢ : τᵢ", "τᵢ = tᵢ", "Γ[xᵢ : tᵢ] ⊢ e : τ"], "Γ ⊢ letrec xᵢ = eᵢ, … in e : τ")
        }
        Kind::Function(function) if function.class.is_some() => {
            ("Method", &["Γ[fields, self, xᵢ : τᵢ] ⊢ e : τ′", "τ′ ≤ τ"], "Γ ⊢ method τ m(τᵢ xᵢ, …) e : τ₁ * … -> τ")
        }
        Kind::Function(_) => ("Proc", &["Γ[xᵢ : tᵢ] ⊢ e : τ"], "Γ ⊢ proc(x₁, …) e : t₁ * … -> τ"),
        Kind::Assign { .. } => ("Set", &["Γ ⊢ e : τ", "τ = Γ(x)"], "Γ ⊢ set x = e : nothing"),
        Kind::Try { .. } => ("Try", &["Γ ⊢ e : τ", "Γ ⊢ h : τ′", "τ′ = integer -> τ"], "Γ ⊢ try e catch h : τ"),
        Kind::Unary(Throw, _) => ("Throw", &["Γ ⊢ e : τ", "τ = integer"], "Γ ⊢ throw e : t"),
        Kind::Unary(Lock, _) => ("Lock", &["Γ ⊢ e : τ", "τ = integer"], "Γ ⊢ lock(e) : lock"),
        Kind::Unary(Acquire | Release, _) => ("Sync", &["Γ ⊢ e : τ", "τ = lock"], "Γ ⊢ acquire e, release e : nothing"),
        Kind::Spawn(_) => ("Spawn", &["Γ ⊢ e : τ"], "Γ ⊢ spawn e : nothing"),
        Kind::Unary(Cast(_), _) => ("Cast", &["Γ ⊢ e : τ", "τ ≤ C or C ≤ τ"], "Γ ⊢ cast e C : C"),
        Kind::Unary(InstanceOf(_), _) => ("InstanceOf", &["Γ ⊢ e : τ", "τ ≤ object"], "Γ ⊢ instanceof e C : bool"),
        Kind::Call(call) => match call.callee {
            Callee::Send { .. } => {
                ("Send", &["Γ ⊢ e₀ : C", "Γ ⊢ eᵢ : τᵢ", "C.m ≤ τ₁ * … -> t"], "Γ ⊢ send e₀ m(e₁, …) : t")
            }
            Callee::Super { .. } => ("Super", &["Γ ⊢ eᵢ : τᵢ", "parent.m ≤ τ₁ * … -> t"], "Γ ⊢ super m(e₁, …) : t"),
            Callee::New { .. } => ("New", &["Γ ⊢ eᵢ : τᵢ", "C.initialize ≤ τ₁ * … -> t"], "Γ ⊢ new C(e₁, …) : C"),
            Callee::Expr(_) | Callee::Procedure { .. } | Callee::Known { .. } => {
                ("App", &["Γ ⊢ e₀ : τ₀", "Γ ⊢ eᵢ : τᵢ", "τ₀ = τ₁ * … -> t"], "Γ ⊢ e₀(e₁, …) : t")
            }
        },
        Kind::Fail(_) => ("Class", &["the classes are well defined"], "Γ ⊢ e : τ"),
        _ => return Rule::NONE,
    };
    Rule::new(name, premises, conclusion)
}
