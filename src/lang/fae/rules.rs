//! The family's rules, as COSE212 names and writes them.

use crate::lang::{Case, JudgmentForm, Premises, Rule};
use crate::syntax::{Binary, Call, Callee, Kind, Pass, Scope, Unary};

pub fn rule(case: &Case) -> Rule {
    if case.judgment == JudgmentForm::Reductions {
        return reduction(case);
    }
    let cells = case.has_cells;
    let lazy = case.semantics.pass.delays() && !cells;
    let pick = |eager: Premises, strict: Premises| if lazy { strict } else { eager };
    let operands = pick(&["e₁ ⇒ n₁", "e₂ ⇒ n₂"], &["e₁ ⇒ v₁", "v₁ ⇓ n₁", "e₂ ⇒ v₂", "v₂ ⇓ n₂"]);
    let divisor = pick(&["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₂ ≠ 0"], &["e₁ ⇒ v₁", "v₁ ⇓ n₁", "e₂ ⇒ v₂", "v₂ ⇓ n₂", "n₂ ≠ 0"]);
    match case.kind() {
        Kind::Int(_) | Kind::Number(_) => Rule::new("Num", &[], "n ⇒ n"),
        Kind::Bool(_) => Rule::new("Bool", &[], "b ⇒ b"),
        Kind::Name(_) if cells => case.variable(["Id", "Id_name", "Id_need"]),
        Kind::Name(_) => Rule::new("Id", &["x ∈ Domain(σ)"], "x ⇒ σ(x)"),
        Kind::Binary(Binary::Add, ..) => Rule::new("Add", operands, "e₁ + e₂ ⇒ n₁ + n₂"),
        Kind::Binary(Binary::Mul, ..) => Rule::new("Mul", operands, "e₁ * e₂ ⇒ n₁ × n₂"),
        Kind::Binary(Binary::Div, ..) => Rule::new("Div", divisor, "e₁ / e₂ ⇒ n₁ / n₂"),
        Kind::Binary(Binary::Mod, ..) => Rule::new("Mod", divisor, "e₁ % e₂ ⇒ n₁ % n₂"),
        Kind::Binary(Binary::Less, ..) => Rule::new("Lt", operands, "e₁ < e₂ ⇒ n₁ < n₂"),
        Kind::Binary(Binary::Equal, ..) => Rule::new("Eq", operands, "e₁ == e₂ ⇒ n₁ == n₂"),
        Kind::If { .. } => case.by_verdict(
            "If",
            Rule::new(
                "If_T",
                pick(&["e₀ ⇒ true", "e₁ ⇒ v₁"], &["e₀ ⇒ v₀", "v₀ ⇓ true", "e₁ ⇒ v₁"]),
                "if (e₀) e₁ else e₂ ⇒ v₁",
            ),
            Rule::new(
                "If_F",
                pick(&["e₀ ⇒ false", "e₂ ⇒ v₂"], &["e₀ ⇒ v₀", "v₀ ⇓ false", "e₂ ⇒ v₂"]),
                "if (e₀) e₁ else e₂ ⇒ v₂",
            ),
        ),
        Kind::Let { .. } if cells => {
            Rule::new("Var", &["e₁ ⇒ v₁", "a ∉ Domain(M*)", "σ[x ↦ a]@[a ↦ v₁] ⊢ e₂ ⇒ v₂"], "var x = e₁; e₂ ⇒ v₂")
        }
        Kind::Let { .. } => Rule::new("Val", &["e₁ ⇒ v₁", "σ[x ↦ v₁] ⊢ e₂ ⇒ v₂"], "val x = e₁; e₂ ⇒ v₂"),
        Kind::Define { .. } => Rule::new("Rec", &["σ′ = σ[f ↦ ⟨λx.e₁, σ′⟩]", "σ′ ⊢ e₂ ⇒ v₂"], "def f(x) = e₁; e₂ ⇒ v₂"),
        Kind::Function(function) if function.default.is_some() => {
            Rule::new("Fun", &["e₁ ⇒ v"], "λ(x=e₁).e₂ ⇒ ⟨λ(x=v).e₂, σ⟩")
        }
        Kind::Function(_) => Rule::new("Fun", &[], "λx.e ⇒ ⟨λx.e, σ⟩"),
        Kind::Call(call) => application(case, call),
        Kind::Unary(Unary::NewBox, _) => Rule::new("NewBox", &["e ⇒ v", "a ∉ Domain(M*)"], "Box(e) ⇒ a@[a ↦ v]"),
        Kind::Unary(Unary::GetBox, _) => Rule::new("GetBox", pick(&["e ⇒ a"], &["e ⇒ v", "v ⇓ a"]), "e.get ⇒ M*(a)"),
        Kind::Binary(Binary::SetBox, ..) => {
            Rule::new("SetBox", pick(&["e₁ ⇒ a", "e₂ ⇒ v"], &["e₁ ⇒ v₁", "v₁ ⇓ a", "e₂ ⇒ v"]), "e₁.set(e₂) ⇒ v@[a ↦ v]")
        }
        Kind::Assign { .. } => Rule::new("Assign", &["e ⇒ v", "x ∈ Domain(σ)"], "x = e ⇒ v@[σ(x) ↦ v]"),
        Kind::Seq(_) => Rule::new("Seq", &["e₁ ⇒ v₁", "e₂ ⇒ v₂"], "e₁; e₂ ⇒ v₂"),
        Kind::Fail(_) => Rule::new("Program", &["the functions have different names", "e ⇒ n"], "def …; e ⇒ n"),
        _ => Rule::NONE,
    }
}

fn application(case: &Case, call: &Call) -> Rule {
    let app = |premises: Premises| Rule::new("App", premises, "e₁(e₂) ⇒ v₃");
    let Some(&argument) = call.args.first() else {
        let premises = &["e₁ ⇒ ⟨λ(x=v).e₃, σ′⟩", "a ∉ Domain(M*)", "σ°[x ↦ a]@[a ↦ v] ⊢ e₃ ⇒ v₃"];
        return Rule::new("App", premises, "e₁() ⇒ v₃");
    };
    let (pass, is_name) = (case.semantics.pass, matches!(case.tree[argument], Kind::Name(_)));
    if let Callee::Known { .. } = call.callee {
        let premises: Premises = match (pass.delays(), case.semantics.scope) {
            (false, Scope::Static) => &["Λ(f) = def f(x) = e₂", "e₁ ⇒ n₁", "[x ↦ n₁] ⊢ e₂ ⇒ n₂"],
            (false, _) => &["Λ(f) = def f(x) = e₂", "e₁ ⇒ n₁", "σ[x ↦ n₁] ⊢ e₂ ⇒ n₂"],
            (true, Scope::Static) => &["Λ(f) = def f(x) = e₂", "[x ↦ ⟨⟨e₁, σ⟩⟩] ⊢ e₂ ⇒ n₂"],
            (true, _) => &["Λ(f) = def f(x) = e₂", "σ[x ↦ ⟨⟨e₁, σ⟩⟩] ⊢ e₂ ⇒ n₂"],
        };
        return Rule::new("App", premises, "f(e₁) ⇒ n₂");
    }
    match (case.has_cells, pass) {
        (false, _) if pass.delays() => app(&["e₁ ⇒ v₁", "v₁ ⇓ ⟨λx.e₃, σ′⟩", "σ°[x ↦ ⟨⟨e₂, σ⟩⟩] ⊢ e₃ ⇒ v₃"]),
        (false, _) => app(&["e₁ ⇒ ⟨λx.e₃, σ′⟩", "e₂ ⇒ v₂", "σ°[x ↦ v₂] ⊢ e₃ ⇒ v₃"]),
        (true, _) if pass.delays() => {
            app(&["e₁ ⇒ ⟨λx.e₃, σ′⟩", "a ∉ Domain(M*)", "σ°[x ↦ a]@[a ↦ ⟨⟨e₂, σ⟩⟩] ⊢ e₃ ⇒ v₃"])
        }
        (true, Pass::Reference) if is_name => {
            Rule::new("App_x", &["e₁ ⇒ ⟨λy.e₂, σ′⟩", "x ∈ Domain(σ)", "σ°[y ↦ σ(x)] ⊢ e₂ ⇒ v₂"], "e₁(x) ⇒ v₂")
        }
        (true, Pass::ValueResult) if is_name => Rule::new(
            "App",
            &["e₁ ⇒ ⟨λy.e₂, σ′⟩", "x ⇒ v", "a ∉ Domain(M*)", "σ°[y ↦ a]@[a ↦ v] ⊢ e₂ ⇒ v₂"],
            "e₁(x) ⇒ v₂@[σ(x) ↦ M*(a)]",
        ),
        (true, _) => app(&["e₁ ⇒ ⟨λx.e₃, σ′⟩", "e₂ ⇒ v₂", "a ∉ Domain(M*)", "σ°[x ↦ a]@[a ↦ v₂] ⊢ e₃ ⇒ v₃"]),
    }
}

/// KFAE. An operator has no verdict while it schedules its operands, and one when it consumes them: false if it
/// applies a continuation.
fn reduction(case: &Case) -> Rule {
    let (name, reduction) = match (case.kind(), case.verdict) {
        (Kind::Int(_) | Kind::Number(_), _) => ("Num", "⟨(σ ⊢ n) :: κ ‖ s⟩ → ⟨κ ‖ n :: s⟩"),
        (Kind::Name(_), _) => ("Id", "⟨(σ ⊢ x) :: κ ‖ s⟩ → ⟨κ ‖ σ(x) :: s⟩"),
        (Kind::Function(_), _) => ("Fun", "⟨(σ ⊢ λx.e) :: κ ‖ s⟩ → ⟨κ ‖ ⟨λx.e, σ⟩ :: s⟩"),
        (Kind::Binary(Binary::Add, ..), None) => {
            ("Add₁", "⟨(σ ⊢ e₁ + e₂) :: κ ‖ s⟩ → ⟨(σ ⊢ e₁) :: (σ ⊢ e₂) :: (+) :: κ ‖ s⟩")
        }
        (Kind::Binary(Binary::Add, ..), _) => ("Add₂", "⟨(+) :: κ ‖ n₂ :: n₁ :: s⟩ → ⟨κ ‖ (n₁ + n₂) :: s⟩"),
        (Kind::Bool(_), _) => ("Bool", "⟨(σ ⊢ b) :: κ ‖ s⟩ → ⟨κ ‖ b :: s⟩"),
        (Kind::Binary(Binary::Less, ..), None) => {
            ("Lt₁", "⟨(σ ⊢ e₁ < e₂) :: κ ‖ s⟩ → ⟨(σ ⊢ e₁) :: (σ ⊢ e₂) :: (<) :: κ ‖ s⟩")
        }
        (Kind::Binary(Binary::Less, ..), _) => ("Lt₂", "⟨(<) :: κ ‖ n₂ :: n₁ :: s⟩ → ⟨κ ‖ (n₁ < n₂) :: s⟩"),
        (Kind::If { .. }, None) => {
            ("If₁", "⟨(σ ⊢ if (e₀) e₁ else e₂) :: κ ‖ s⟩ → ⟨(σ ⊢ e₀) :: (σ ⊢ e₁ or e₂) :: κ ‖ s⟩")
        }
        (Kind::If { .. }, Some(true)) => ("If₂,T", "⟨(σ ⊢ e₁ or e₂) :: κ ‖ true :: s⟩ → ⟨(σ ⊢ e₁) :: κ ‖ s⟩"),
        (Kind::If { .. }, _) => ("If₂,F", "⟨(σ ⊢ e₁ or e₂) :: κ ‖ false :: s⟩ → ⟨(σ ⊢ e₂) :: κ ‖ s⟩"),
        (Kind::Binary(..), None) => ("Mul₁", "⟨(σ ⊢ e₁ * e₂) :: κ ‖ s⟩ → ⟨(σ ⊢ e₁) :: (σ ⊢ e₂) :: (×) :: κ ‖ s⟩"),
        (Kind::Binary(..), _) => ("Mul₂", "⟨(×) :: κ ‖ n₂ :: n₁ :: s⟩ → ⟨κ ‖ (n₁ × n₂) :: s⟩"),
        (Kind::Call(_), None) => ("App₁", "⟨(σ ⊢ e₁(e₂)) :: κ ‖ s⟩ → ⟨(σ ⊢ e₁) :: (σ ⊢ e₂) :: (@) :: κ ‖ s⟩"),
        (Kind::Call(_), Some(true)) => ("App₂,λ", "⟨(@) :: κ ‖ v :: ⟨λx.e, σ⟩ :: s⟩ → ⟨(σ[x ↦ v] ⊢ e) :: κ ‖ s⟩"),
        (Kind::Call(_), _) => ("App₂,κ", "⟨(@) :: κ ‖ v :: ⟨κ′ ‖ s′⟩ :: s⟩ → ⟨κ′ ‖ v :: s′⟩"),
        (Kind::Capture { .. }, _) => ("Vcc", "⟨(σ ⊢ vcc x; e) :: κ ‖ s⟩ → ⟨(σ[x ↦ ⟨κ ‖ s⟩] ⊢ e) :: κ ‖ s⟩"),
        _ => return Rule::NONE,
    };
    Rule::new(name, &[], reduction)
}
