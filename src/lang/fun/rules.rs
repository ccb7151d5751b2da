//! Big-step rules for fun. The course defines it by equations, so these restate them, one rule a construct.

use crate::lang::{Case, Rule};
use crate::syntax::{Binary, Callee, Kind, Unary};

pub fn rule(case: &Case) -> Rule {
    match case.kind() {
        Kind::Int(_) | Kind::Number(_) => Rule::new("Num", &[], "n ⇒ n"),
        Kind::Bool(_) => Rule::new("Bool", &[], "b ⇒ b"),
        Kind::Nil => Rule::new("Empty", &[], "emptyList ⇒ []"),
        Kind::Name(name) if case.tree.is_receiver(*name) => Rule::new("Self", &[], "self ⇒ σ(self)"),
        Kind::Name(_) => case.variable(["Var", "Var_name", "Var_need"]),
        Kind::Unary(operator, _) => unary(*operator),
        Kind::Binary(operator, ..) => binary(*operator),
        Kind::If { .. } => case.by_verdict(
            "If",
            Rule::new("If_T", &["e₀ ⇒ true", "e₁ ⇒ v"], "if e₀ then e₁ else e₂ ⇒ v"),
            Rule::new("If_F", &["e₀ ⇒ false", "e₂ ⇒ v"], "if e₀ then e₁ else e₂ ⇒ v"),
        ),
        Kind::While { .. } => case.by_verdict(
            "While",
            Rule::new("While_T", &["e₁ ⇒ true", "e₂ ⇒ v", "while e₁ e₂ ⇒ 1"], "while e₁ e₂ ⇒ 1"),
            Rule::new("While_F", &["e₁ ⇒ false"], "while e₁ e₂ ⇒ 1"),
        ),
        Kind::Seq(_) => Rule::new("Block", &["e₁ ⇒ v₁", "…", "eₙ ⇒ vₙ"], "{e₁; …; eₙ} ⇒ vₙ"),
        Kind::Let { .. } => Rule::new("Let", &["eᵢ ⇒ vᵢ", "σ[xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"], "let xᵢ = eᵢ, … in e ⇒ v"),
        Kind::LetRec { .. } => Rule::new(
            "Letrec",
            &["σ′ = σ[xᵢ ↦ aᵢ]", "σ′ ⊢ eᵢ ⇒ vᵢ", "σ′@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"],
            "letrec xᵢ = eᵢ, … in e ⇒ v",
        ),
        Kind::Function(_) => Rule::new("Proc", &[], "proc(x₁, …) e ⇒ ⟨proc(x₁, …) e, σ⟩"),
        Kind::Call(call) => invocation(call.callee),
        Kind::Assign { .. } => Rule::new("Set", &["e ⇒ v", "x ∈ Domain(σ)"], "set x = e ⇒ 1@[σ(x) ↦ v]"),
        Kind::List(_) => Rule::new("List", &["e₁ ⇒ v₁", "…", "eₙ ⇒ vₙ"], "list(e₁, …, eₙ) ⇒ [v₁, …, vₙ]"),
        Kind::Try { .. } => Rule::new(
            "Try",
            &["h ⇒ ⟨proc(x) e′, σ′⟩", "e ⇒ v", "or else e throws w, and e′ gives v with x holding w"],
            "try e catch h ⇒ v",
        ),
        Kind::Spawn(_) => Rule::new("Spawn", &["a new thread evaluates e in σ"], "spawn e ⇒ 1"),
        Kind::Fail(_) => Rule::new("Class", &["the classes and their methods are well defined"], "e ⇒ v"),
        _ => Rule::NONE,
    }
}

fn invocation(callee: Callee) -> Rule {
    match callee {
        Callee::Send { .. } => Rule::new(
            "Send",
            &[
                "e₀ ⇒ o",
                "eᵢ ⇒ vᵢ",
                "m(xᵢ) e is the nearest m from o's class",
                "[fields, self ↦ o, xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v",
            ],
            "send e₀ m(e₁, …) ⇒ v",
        ),
        Callee::Super { .. } => Rule::new(
            "Super",
            &[
                "eᵢ ⇒ vᵢ",
                "m(xᵢ) e is the nearest m above this class",
                "[fields, self ↦ σ(self), xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v",
            ],
            "super m(e₁, …) ⇒ v",
        ),
        Callee::New { .. } => Rule::new(
            "New",
            &[
                "eᵢ ⇒ vᵢ",
                "o is a new C",
                "initialize(xᵢ) e is the nearest from C",
                "[fields, self ↦ o, xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v",
            ],
            "new C(e₁, …) ⇒ o",
        ),
        _ => Rule::new(
            "App",
            &["e₀ ⇒ ⟨proc(xᵢ) e, σ′⟩", "eᵢ ⇒ vᵢ", "(or as xᵢ's mode says)", "σ°[xᵢ ↦ aᵢ]@[aᵢ ↦ vᵢ] ⊢ e ⇒ v"],
            "e₀(e₁, …) ⇒ v",
        ),
    }
}

fn unary(operator: Unary) -> Rule {
    match operator {
        Unary::Not => Rule::new("Not", &["e ⇒ b"], "not e ⇒ ¬b"),
        Unary::IsZero => Rule::new("Zero", &["e ⇒ n"], "zero?(e) ⇒ n = 0"),
        Unary::IsEven => Rule::new("Even", &["e ⇒ n"], "even?(e) ⇒ n is even"),
        Unary::IsNull => Rule::new("Null", &["e ⇒ l"], "null?(e) ⇒ l = []"),
        Unary::IsNumber => Rule::new("IsNumber", &["e ⇒ v"], "number?(e) ⇒ v is a number"),
        Unary::Car => Rule::new("Car", &["e ⇒ [v₁, v₂, …]"], "car(e) ⇒ v₁"),
        Unary::Cdr => Rule::new("Cdr", &["e ⇒ [v₁, v₂, …]"], "cdr(e) ⇒ [v₂, …]"),
        Unary::Throw => Rule::new("Throw", &["e ⇒ v"], "throw e ⇒ throws v"),
        Unary::Lock => Rule::new("Lock", &["e ⇒ n"], "lock(e) ⇒ lock(n)"),
        Unary::Acquire => Rule::new("Acquire", &["e ⇒ lock(n)", "no other thread holds it"], "acquire e ⇒ 1"),
        Unary::Release => Rule::new("Release", &["e ⇒ lock(n)"], "release e ⇒ 1"),
        Unary::Cast(_) => Rule::new("Cast", &["e ⇒ o", "o's class is C or below it"], "cast e C ⇒ o"),
        Unary::InstanceOf(_) => Rule::new("InstanceOf", &["e ⇒ o"], "instanceof e C ⇒ o's class is C or below it"),
        _ => Rule::NONE,
    }
}

fn binary(operator: Binary) -> Rule {
    let numbers = |name, conclusion| Rule::new(name, &["e₁ ⇒ n₁", "e₂ ⇒ n₂"], conclusion);
    match operator {
        Binary::Add => numbers("Add", "e₁ + e₂ ⇒ n₁ + n₂"),
        Binary::Sub => numbers("Sub", "e₁ - e₂ ⇒ n₁ - n₂"),
        Binary::Mul => numbers("Mul", "e₁ * e₂ ⇒ n₁ × n₂"),
        Binary::Div => Rule::new("Div", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₂ ≠ 0, or else it throws -1"], "e₁ / e₂ ⇒ n₁ / n₂"),
        Binary::Equal => numbers("Eq", "e₁ equals e₂ ⇒ n₁ = n₂"),
        Binary::Less => numbers("Lt", "e₁ < e₂ ⇒ n₁ < n₂"),
        Binary::LessEq => numbers("Leq", "e₁ <= e₂ ⇒ n₁ ≤ n₂"),
        Binary::Greater => numbers("Gt", "e₁ > e₂ ⇒ n₁ > n₂"),
        Binary::GreaterEq => numbers("Geq", "e₁ >= e₂ ⇒ n₁ ≥ n₂"),
        Binary::And => Rule::new("And", &["e₁ ⇒ b₁", "e₂ ⇒ b₂"], "e₁ and e₂ ⇒ b₁ ∧ b₂"),
        Binary::Or => Rule::new("Or", &["e₁ ⇒ b₁", "e₂ ⇒ b₂"], "e₁ or e₂ ⇒ b₁ ∨ b₂"),
        Binary::Cons => Rule::new("Cons", &["e₁ ⇒ v", "e₂ ⇒ [v₁, …]"], "cons(e₁, e₂) ⇒ [v, v₁, …]"),
        _ => Rule::NONE,
    }
}
