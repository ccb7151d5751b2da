//! The typed languages' rules for running, as COSE212 names and writes them. The rest are the untyped family's.

use crate::lang::{Case, Feature, Premises, Rule, fae};
use crate::rules::family::MOST_PARAMETERS;
use crate::syntax::{Kind, Unary, intern, intern_all};

/// `x₁:τ₁` and `x₂:τ₂` from `xᵢ:τᵢ`, with `…` where there are many.
fn each(general: &str, count: usize) -> Vec<String> {
    const INDICES: [&str; MOST_PARAMETERS] = ["₁", "₂", "₃", "₄"];
    let numbered = |index: &&str| general.replace('ᵢ', index);
    match INDICES.get(..count) {
        Some(indices) => indices.iter().map(numbered).collect(),
        None => vec![numbered(&"₁"), "…".to_owned(), numbered(&"ₙ")],
    }
}

/// The same, with commas between them.
fn listed(general: &str, count: usize) -> String {
    each(general, count).join(", ")
}

/// A rule whose text depends on a number of parameters.
fn written(name: &'static str, premises: &[String], conclusion: &str) -> Rule {
    Rule::new(name, intern_all(premises), intern(conclusion))
}

fn head(count: usize) -> String {
    if count == 1 { "λx₁".to_owned() } else { format!("λ({})", listed("xᵢ", count)) }
}

pub fn rule(case: &Case) -> Rule {
    let tree = case.tree;
    let is_lazy = case.semantics.pass.delays();
    let pick = |eager: Premises, strict: Premises| if is_lazy { strict } else { eager };
    match case.kind() {
        Kind::Function(function) if case.has(Feature::Annotations) => {
            let count = function.params.len();
            written("Fun", &[], &format!("λ({}).e ⇒ ⟨{}.e, σ⟩", listed("xᵢ:τᵢ", count), head(count)))
        }
        Kind::Define { function, .. } if case.has(Feature::Annotations) => {
            let count = tree.function(*function).params.len();
            let premises = [format!("σ′ = σ[f ↦ ⟨{}.e, σ′⟩]", head(count)), "σ′ ⊢ e′ ⇒ v".to_owned()];
            written("Rec", &premises, &format!("def f({}):τ = e; e′ ⇒ v", listed("xᵢ:τᵢ", count)))
        }
        Kind::Let { bindings, .. } if tree[bindings[0].0].annotation.is_some() => {
            Rule::new("Val_τ", &["e₁ ⇒ v₁", "σ[x ↦ v₁] ⊢ e₂ ⇒ v₂"], "val x:τ = e₁; e₂ ⇒ v₂")
        }
        Kind::Call(call) => application(case, call.args.len()),
        Kind::Enum(_) => {
            Rule::new("TypeDef", &["σ[x₁ ↦ ⟨x₁⟩, …, xₙ ↦ ⟨xₙ⟩] ⊢ e ⇒ v"], "enum t { case x₁(…); …; case xₙ(…) }; e ⇒ v")
        }
        Kind::Match(_) => Rule::new(
            "Match",
            pick(
                &["e ⇒ xᵢ(v₁, …, vₘ)", "σ[y₁ ↦ v₁, …, yₘ ↦ vₘ] ⊢ eᵢ ⇒ v"],
                &["e ⇒ v₀", "v₀ ⇓ xᵢ(v₁, …, vₘ)", "σ[y₁ ↦ v₁, …, yₘ ↦ vₘ] ⊢ eᵢ ⇒ v"],
            ),
            "e match { …; case xᵢ(y₁, …, yₘ) => eᵢ; … } ⇒ v",
        ),
        Kind::TypeFunction { .. } => Rule::new("TypeAbs", &[], "∀α.e ⇒ ⟨∀α.e, σ⟩"),
        Kind::Unary(Unary::Instantiate(_), _) => Rule::new(
            "TypeApp",
            pick(&["e ⇒ ⟨∀α.e′, σ′⟩", "σ° ⊢ e′ ⇒ v"], &["e ⇒ v₀", "v₀ ⇓ ⟨∀α.e′, σ′⟩", "σ° ⊢ e′ ⇒ v"]),
            "e[τ] ⇒ v",
        ),
        Kind::Record(_) => {
            Rule::new("Record", &["e₁ ⇒ v₁", "…", "eₙ ⇒ vₙ"], "{x₁ = e₁, …, xₙ = eₙ} ⇒ {x₁=v₁, …, xₙ=vₙ}")
        }
        Kind::Unary(Unary::Field(_), _) => {
            Rule::new("Access", pick(&["e ⇒ {…, x=v, …}"], &["e ⇒ v₀", "v₀ ⇓ {…, x=v, …}"]), "e.x ⇒ v")
        }
        Kind::Abort => Rule::new("Exit", &[], "exit has no rule, so a run stops there"),
        Kind::Fail(_) => Rule::new("Question", &[], "a question about types is no program"),
        _ => fae::rule(case),
    }
}

/// The verdict is whether the callee is a closure.
fn application(case: &Case, count: usize) -> Rule {
    let is_lazy = case.semantics.pass.delays();
    let callee = |value: String| match is_lazy {
        true => vec!["e₀ ⇒ v₀".to_owned(), format!("v₀ ⇓ {value}")],
        false => vec![format!("e₀ ⇒ {value}")],
    };
    let arguments = each("eᵢ ⇒ vᵢ", count);
    let call = format!("e₀({})", listed("eᵢ", count));
    let name = match case.verdict {
        Some(false) if case.has(Feature::Enums) => {
            let conclusion = format!("{call} ⇒ x({})", listed("vᵢ", count));
            return written("App_⟨−⟩", &[callee("⟨x⟩".to_owned()), arguments].concat(), &conclusion);
        }
        Some(true) if case.has(Feature::Enums) => "App_λ",
        Some(_) | None => "App",
    };
    let bindings = listed(if is_lazy { "xᵢ ↦ ⟨⟨eᵢ, σ⟩⟩" } else { "xᵢ ↦ vᵢ" }, count);
    let body = if count == 0 { "σ° ⊢ e ⇒ v".to_owned() } else { format!("σ°[{bindings}] ⊢ e ⇒ v") };
    let arguments = if is_lazy { vec![] } else { arguments };
    written(name, &[callee(format!("⟨{}.e, σ′⟩", head(count))), arguments, vec![body]].concat(), &format!("{call} ⇒ v"))
}
