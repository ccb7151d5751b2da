//! B's rules, as the course's homework names them.

use crate::lang::{Case, Premises, Rule};
use crate::syntax::{Binary, Callee, Effect, Kind, Pass, Unary};

pub fn rule(case: &Case) -> Rule {
    let arithmetic = |name, conclusion| Rule::new(name, &["e₁ ⇒ n₁", "e₂ ⇒ n₂"], conclusion);
    match case.kind() {
        Kind::Bool(true) => Rule::new("TRUE", &[], "true ⇒ true"),
        Kind::Bool(false) => Rule::new("FALSE", &[], "false ⇒ false"),
        Kind::Int(_) | Kind::Number(_) => Rule::new("NUM", &[], "n ⇒ n"),
        Kind::Unit => Rule::new("UNIT", &[], "unit ⇒ ·"),
        Kind::Name(_) => case.variable(["VAR", "VAR_NAME", "VAR_NEED"]),
        Kind::Binary(Binary::Add, ..) => arithmetic("ADD", "e₁ + e₂ ⇒ n₁ + n₂"),
        Kind::Binary(Binary::Sub, ..) => arithmetic("SUB", "e₁ - e₂ ⇒ n₁ - n₂"),
        Kind::Binary(Binary::Mul, ..) => arithmetic("MUL", "e₁ * e₂ ⇒ n₁ * n₂"),
        Kind::Binary(Binary::Div, ..) => arithmetic("DIV", "e₁ / e₂ ⇒ n₁ / n₂"),
        Kind::Binary(Binary::Less, ..) => arithmetic("LESS", "e₁ < e₂ ⇒ n₁ < n₂"),
        Kind::Binary(Binary::Equal, ..) => case.by_verdict(
            "EQUAL",
            Rule::new(
                "EQUALT",
                &["e₁ ⇒ v₁", "e₂ ⇒ v₂", "v₁ and v₂ are the same integer, boolean or ·"],
                "e₁ = e₂ ⇒ true",
            ),
            Rule::new("EQUALF", &["e₁ ⇒ v₁", "e₂ ⇒ v₂", "otherwise"], "e₁ = e₂ ⇒ false"),
        ),
        Kind::Unary(Unary::Not, _) => Rule::new("NOT", &["e ⇒ b"], "not e ⇒ not b"),
        Kind::Seq(_) => Rule::new("SEQ", &["e₁ ⇒ v₁", "e₂ ⇒ v₂"], "e₁; e₂ ⇒ v₂"),
        Kind::If { .. } => case.by_verdict(
            "IF",
            Rule::new("IFT", &["e ⇒ true", "e₁ ⇒ v"], "if e then e₁ else e₂ ⇒ v"),
            Rule::new("IFF", &["e ⇒ false", "e₂ ⇒ v"], "if e then e₁ else e₂ ⇒ v"),
        ),
        Kind::While { .. } => case.by_verdict(
            "WHILE",
            Rule::new("WHILET", &["e₁ ⇒ true", "e₂ ⇒ v₁", "while e₁ do e₂ ⇒ v₂"], "while e₁ do e₂ ⇒ v₂"),
            Rule::new("WHILEF", &["e₁ ⇒ false"], "while e₁ do e₂ ⇒ ·"),
        ),
        Kind::Assign { .. } => Rule::new("ASSIGN", &["e ⇒ v"], "x := e ⇒ v@{σ(x) ↦ v}"),
        Kind::Record(fields) if fields.is_empty() => Rule::new("RECF", &[], "{} ⇒ ·"),
        Kind::Record(_) => Rule::new("RECT", &["eᵢ ⇒ vᵢ", "aᵢ ∉ Dom(M*)"], "{xᵢ := eᵢ, …} ⇒ {xᵢ ↦ aᵢ, …}@{aᵢ ↦ vᵢ}"),
        Kind::Unary(Unary::Field(_), _) => Rule::new("RECLOOKUP", &["e ⇒ r"], "e.x ⇒ M*(r(x))"),
        Kind::Binary(Binary::SetField(_), ..) => {
            Rule::new("RECASSIGN", &["e₁ ⇒ r", "e₂ ⇒ v"], "e₁.x := e₂ ⇒ v@{r(x) ↦ v}")
        }
        Kind::Let { .. } => {
            Rule::new("LETV", &["e₁ ⇒ v", "a ∉ Dom(M*)", "σ{x ↦ a}@{a ↦ v} ⊢ e₂ ⇒ v′"], "let x := e₁ in e₂ ⇒ v′")
        }
        Kind::Define { .. } => {
            Rule::new("LETF", &["σ{f ↦ ⟨(x₁, …, xₙ), e₁, σ⟩} ⊢ e₂ ⇒ v"], "let proc f(x₁, …, xₙ) = e₁ in e₂ ⇒ v")
        }
        Kind::Call(call) if matches!(call.callee, Callee::Procedure { by_reference: true, .. }) => {
            Rule::new("CALLR", &["σ(f) = ⟨(x₁, …, xₙ), e, σ′⟩", "σ°{xᵢ ↦ σ(yᵢ)}{f ↦ σ(f)} ⊢ e ⇒ v"], "f<y₁, …, yₙ> ⇒ v")
        }
        Kind::Call(_) => {
            let premises: Premises = match case.semantics.pass {
                Pass::Name | Pass::Need => {
                    &["σ(f) = ⟨(x₁, …, xₙ), e, σ′⟩", "σ°{xᵢ ↦ aᵢ}{f ↦ σ(f)}@{aᵢ ↦ ⟨⟨eᵢ, σ⟩⟩} ⊢ e ⇒ v"]
                }
                _ => &["σ(f) = ⟨(x₁, …, xₙ), e, σ′⟩", "eᵢ ⇒ vᵢ", "σ°{xᵢ ↦ aᵢ}{f ↦ σ(f)}@{aᵢ ↦ vᵢ} ⊢ e ⇒ v"],
            };
            Rule::new("CALLV", premises, "f(e₁, …, eₙ) ⇒ v")
        }
        Kind::Effect(Effect::ReadInto(_)) => {
            Rule::new("READ", &["n is the next integer of the input"], "read x ⇒ n@{σ(x) ↦ n}")
        }
        Kind::For(_) => case.by_verdict(
            "FOR",
            Rule::new(
                "FORT",
                &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₁ ≤ n₂", "σ@{σ(x) ↦ n} ⊢ e₃ ⇒ v", "and so for each n from n₁ to n₂"],
                "for x := e₁ to e₂ do e₃ ⇒ ·",
            ),
            Rule::new("FORF", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₁ > n₂"], "for x := e₁ to e₂ do e₃ ⇒ ·"),
        ),
        Kind::Unary(Unary::Print, _) => Rule::new("WRITE", &["e ⇒ n"], "write e ⇒ n"),
        _ => Rule::NONE,
    }
}
