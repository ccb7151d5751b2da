//! The typed languages' typing rules in general, as COSE212 writes them. It names none for the judgments about types
//! alone, so those names are ours.

use super::evaluation::{each, listed, written};
use crate::lang::{Feature, Premises, Rule};
use crate::syntax::{Binary, Kind, NodeId, Tree, Unary, intern};

/// The built-in rule for an expression.
pub fn rule(tree: &Tree, features: &[Feature], node: NodeId) -> Rule {
    let has = |feature| features.contains(&feature);
    if has(Feature::Inference) {
        return inference(&tree[node]);
    }
    let well_formed = |premises: Vec<String>| if has(Feature::TypeNames) { premises } else { vec![] };
    let arrow = |count: usize| match count {
        1 => "τ₁ → τ".to_owned(),
        _ => format!("({}) → τ", listed("τᵢ", count)),
    };
    let extended = |outer: &str, count: usize| match count {
        0 => outer.to_owned(),
        _ => format!("{outer}[{}]", listed("xᵢ : τᵢ", count)),
    };
    let (name, premises, conclusion): (_, Premises, _) = match &tree[node] {
        Kind::Int(_) | Kind::Number(_) => ("τ-Num", &[], "Γ ⊢ n : num"),
        Kind::Bool(_) => ("τ-Bool", &[], "Γ ⊢ b : bool"),
        Kind::Name(_) => ("τ-Id", &["x ∈ Domain(Γ)"], "Γ ⊢ x : Γ(x)"),
        Kind::Binary(operator, ..) => {
            let premises: Premises = if has(Feature::Subtyping) {
                &["Γ ⊢ e₁ : τ₁", "τ₁ <: num", "Γ ⊢ e₂ : τ₂", "τ₂ <: num"]
            } else {
                &["Γ ⊢ e₁ : num", "Γ ⊢ e₂ : num"]
            };
            let (name, result) = operation(*operator);
            return Rule::new(name, premises, intern(&format!("Γ ⊢ e₁ {} e₂ : {result}", operator.sign())));
        }
        Kind::If { .. } if has(Feature::Subtyping) => {
            ("τ-If", &["Γ ⊢ e₀ : τ₀", "τ₀ <: bool", "Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂"], "Γ ⊢ if (e₀) e₁ else e₂ : τ₁ ∨ τ₂")
        }
        Kind::If { .. } if has(Feature::Polymorphism) => {
            ("τ-If", &["Γ ⊢ e₀ : bool", "Γ ⊢ e₁ : τ₁", "Γ ⊢ e₂ : τ₂", "τ₁ ≡ τ₂"], "Γ ⊢ if (e₀) e₁ else e₂ : τ₁")
        }
        Kind::If { .. } => ("τ-If", &["Γ ⊢ e₀ : bool", "Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ"], "Γ ⊢ if (e₀) e₁ else e₂ : τ"),
        Kind::Let { bindings, .. } if tree[bindings[0].0].annotation.is_some() => {
            ("τ-Val_τ", &["Γ ⊢ e₁ : τ₁", "τ₁ <: τ₀", "Γ[x : τ₀] ⊢ e₂ : τ₂"], "Γ ⊢ val x:τ₀ = e₁; e₂ : τ₂")
        }
        Kind::Let { .. } => ("τ-Val", &["Γ ⊢ e₁ : τ₁", "Γ[x : τ₁] ⊢ e₂ : τ₂"], "Γ ⊢ val x = e₁; e₂ : τ₂"),
        Kind::Function(function) => {
            let count = function.params.len();
            let premises =
                [well_formed(each("Γ ⊢ τᵢ", count)), vec![format!("{} ⊢ e : τ", extended("Γ", count))]].concat();
            return written("τ-Fun", &premises, &format!("Γ ⊢ λ({}).e : {}", listed("xᵢ:τᵢ", count), arrow(count)));
        }
        Kind::Define { function, .. } => {
            let count = tree.function(*function).params.len();
            let premises = [
                well_formed(each("Γ ⊢ τᵢ", count)),
                well_formed(vec!["Γ ⊢ τ".to_owned()]),
                vec![format!("Γ′ = Γ[f : {}]", arrow(count)), format!("{} ⊢ e : τ", extended("Γ′", count))],
                vec!["Γ′ ⊢ e′ : τ′".to_owned()],
            ]
            .concat();
            return written("τ-Rec", &premises, &format!("Γ ⊢ def f({}):τ = e; e′ : τ′", listed("xᵢ:τᵢ", count)));
        }
        Kind::Call(_) if has(Feature::Subtyping) => {
            ("τ-App", &["Γ ⊢ e₀ : τ₁ → τ₂", "Γ ⊢ e₁ : τ₃", "τ₃ <: τ₁"], "Γ ⊢ e₀(e₁) : τ₂")
        }
        Kind::Call(_) if has(Feature::Polymorphism) => {
            ("τ-App", &["Γ ⊢ e₀ : τ₁ → τ₂", "Γ ⊢ e₁ : τ₃", "τ₁ ≡ τ₃"], "Γ ⊢ e₀(e₁) : τ₂")
        }
        Kind::Call(call) => {
            let count = call.args.len();
            let premises = [vec![format!("Γ ⊢ e₀ : {}", arrow(count))], each("Γ ⊢ eᵢ : τᵢ", count)].concat();
            return written("τ-App", &premises, &format!("Γ ⊢ e₀({}) : τ", listed("eᵢ", count)));
        }
        Kind::Enum(_) => (
            "τ-TypeDef",
            &[
                "t ∉ Domain(Γ)",
                "Γ′ = Γ[t = x₁(τ₁, …) + … + xₙ(τₙ, …)]",
                "Γ′ ⊢ τᵢ",
                "Γ′[x₁ : (τ₁, …) → t, …] ⊢ e : τ",
                "Γ ⊢ τ",
            ],
            "Γ ⊢ enum t { case x₁(τ₁, …); …; case xₙ(τₙ, …) }; e : τ",
        ),
        Kind::Match(_) => (
            "τ-Match",
            &["Γ ⊢ e : t", "Γ(t) = x₁(τ₁, …) + … + xₙ(τₙ, …)", "Γ[y₁ : τ₁, …] ⊢ e₁ : τ", "…", "Γ[yₙ : τₙ, …] ⊢ eₙ : τ"],
            "Γ ⊢ e match { case x₁(y₁, …) => e₁; …; case xₙ(yₙ, …) => eₙ } : τ",
        ),
        Kind::TypeFunction { .. } => ("τ-TypeAbs", &["α ∉ Domain(Γ)", "Γ[α] ⊢ e : τ"], "Γ ⊢ ∀α.e : ∀α.τ"),
        Kind::Unary(Unary::Instantiate(_), _) => ("τ-TypeApp", &["Γ ⊢ τ", "Γ ⊢ e : ∀α.τ′"], "Γ ⊢ e[τ] : τ′[α ← τ]"),
        Kind::Record(_) => {
            ("τ-Record", &["Γ ⊢ e₁ : τ₁", "…", "Γ ⊢ eₙ : τₙ"], "Γ ⊢ {x₁ = e₁, …, xₙ = eₙ} : {x₁:τ₁, …, xₙ:τₙ}")
        }
        Kind::Unary(Unary::Field(_), _) => ("τ-Access", &["Γ ⊢ e : {…, x:τ, …}"], "Γ ⊢ e.x : τ"),
        Kind::Abort => ("τ-Exit", &[], "Γ ⊢ exit : ⊥"),
        _ => return Rule::NONE,
    };
    Rule::new(name, premises, conclusion)
}

/// The name of an operator's rule, and the type that it gives.
fn operation(operator: Binary) -> (&'static str, &'static str) {
    match operator {
        Binary::Add => ("τ-Add", "num"),
        Binary::Mul => ("τ-Mul", "num"),
        Binary::Div => ("τ-Div", "num"),
        Binary::Mod => ("τ-Mod", "num"),
        Binary::Equal => ("τ-Eq", "bool"),
        _ => ("τ-Lt", "bool"),
    }
}

/// TIFAE's, which hand the solution on.
fn inference(kind: &Kind) -> Rule {
    let (name, premises, conclusion): (_, Premises, _) = match kind {
        Kind::Int(_) | Kind::Number(_) => ("τ-Num", &[], "Γ, ψ ⊢ n : num, ψ"),
        Kind::Bool(_) => ("τ-Bool", &[], "Γ, ψ ⊢ b : bool, ψ"),
        Kind::Name(_) => ("τ-Id", &["x ∈ Domain(Γ)", "inst(Γ(x), ψ) = τ, ψ₁"], "Γ, ψ ⊢ x : τ, ψ₁"),
        Kind::Binary(operator, ..) => {
            let premises =
                &["Γ, ψ ⊢ e₁ : τ₁, ψ₁", "Γ, ψ₁ ⊢ e₂ : τ₂, ψ₂", "unify(τ₁, num, ψ₂) = ψ₃", "unify(τ₂, num, ψ₃) = ψ₄"];
            let (name, result) = operation(*operator);
            return Rule::new(name, premises, intern(&format!("Γ, ψ ⊢ e₁ {} e₂ : {result}, ψ₄", operator.sign())));
        }
        Kind::If { .. } => (
            "τ-If",
            &[
                "Γ, ψ ⊢ e₀ : τ₀, ψ₁",
                "Γ, ψ₁ ⊢ e₁ : τ₁, ψ₂",
                "Γ, ψ₂ ⊢ e₂ : τ₂, ψ₃",
                "unify(τ₀, bool, ψ₃) = ψ₄",
                "unify(τ₁, τ₂, ψ₄) = ψ₅",
            ],
            "Γ, ψ ⊢ if (e₀) e₁ else e₂ : τ₁, ψ₅",
        ),
        Kind::Let { .. } => (
            "τ-Val",
            &["Γ, ψ ⊢ e₁ : τ₁, ψ₁", "gen(τ₁, Γ, ψ₁) = τ", "Γ[x : τ], ψ₁ ⊢ e₂ : τ₂, ψ₂"],
            "Γ, ψ ⊢ val x = e₁; e₂ : τ₂, ψ₂",
        ),
        Kind::Function(_) => ("τ-Fun", &["α ∉ Domain(ψ)", "Γ[x : α], ψ[α ↦ •] ⊢ e : τ, ψ₁"], "Γ, ψ ⊢ λx.e : α → τ, ψ₁"),
        Kind::Call(_) => (
            "τ-App",
            &["Γ, ψ ⊢ e₀ : τ₀, ψ₁", "Γ, ψ₁ ⊢ e₁ : τ₁, ψ₂", "α ∉ Domain(ψ₂)", "unify(τ₁ → α, τ₀, ψ₂[α ↦ •]) = ψ₃"],
            "Γ, ψ ⊢ e₀(e₁) : α, ψ₃",
        ),
        Kind::Define { .. } => (
            "τ-Rec",
            &[
                "α, β ∉ Domain(ψ)",
                "Γ₁ = Γ[f : α → β]",
                "Γ₁[x : α], ψ[α ↦ •, β ↦ •] ⊢ e : τ, ψ₁",
                "unify(τ, β, ψ₁) = ψ₂",
                "Γ₁, ψ₂ ⊢ e′ : τ′, ψ₃",
            ],
            "Γ, ψ ⊢ def f(x) = e; e′ : τ′, ψ₃",
        ),
        _ => return Rule::NONE,
    };
    Rule::new(name, premises, conclusion)
}

macro_rules! laws {
    ($($law:ident $name:literal $premises:tt $conclusion:literal;)+) => {
        /// A rule for a judgment about types alone.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Law { $($law),+ }

        impl Law {
            pub fn rule(self) -> Rule {
                match self { $(Law::$law => Rule::new($name, &$premises, $conclusion)),+ }
            }
        }
    };
}

laws! {
    WfNum "WF-Num" [] "Γ ⊢ num";
    WfBool "WF-Bool" [] "Γ ⊢ bool";
    WfFun "WF-Fun" ["Γ ⊢ τ₁", "…", "Γ ⊢ τₙ", "Γ ⊢ τ"] "Γ ⊢ (τ₁, …, τₙ) → τ";
    WfName "WF-Name" ["t ∈ Domain(Γ)"] "Γ ⊢ t";
    WfAll "WF-All" ["Γ[α] ⊢ τ"] "Γ ⊢ ∀α.τ";
    EqRefl "Eq-Refl" ["τ is num, bool or a variable"] "τ ≡ τ";
    EqFun "Eq-Fun" ["τ₁ ≡ τ₁′", "τ₂ ≡ τ₂′"] "τ₁ → τ₂ ≡ τ₁′ → τ₂′";
    EqAll "Eq-All" ["γ is free in neither", "τ[α ← γ] ≡ τ′[β ← γ]"] "∀α.τ ≡ ∀β.τ′";
    SubBot "Sub-Bot" [] "⊥ <: τ";
    SubTop "Sub-Top" [] "τ <: ⊤";
    SubFun "Sub-Fun" ["τ₁′ <: τ₁", "τ₂ <: τ₂′"] "τ₁ → τ₂ <: τ₁′ → τ₂′";
    SubRecord "Sub-Record" ["τ₁ <: τ₁′", "…", "τₙ <: τₙ′"] "{…, x₁:τ₁, …, xₙ:τₙ, …} <: {x₁:τ₁′, …, xₙ:τₙ′}";
    SubRefl "Sub-Refl" [] "τ <: τ";
    JoinBot "Join-Bot" [] "⊥ ∨ τ = τ ∨ ⊥ = τ";
    JoinRefl "Join-Refl" [] "τ ∨ τ = τ";
    JoinFun "Join-Fun" ["τ₁ ∧ τ₁′ = τ₃", "τ₂ ∨ τ₂′ = τ₄"] "(τ₁ → τ₂) ∨ (τ₁′ → τ₂′) = τ₃ → τ₄";
    JoinRecord "Join-Record" ["τᵢ ∨ τᵢ′ = τᵢ″ for each shared field xᵢ"] "{…, xᵢ:τᵢ, …} ∨ {…, xᵢ:τᵢ′, …} = {xᵢ:τᵢ″}";
    JoinTop "Join-Top" ["one is ⊤, or no other rule applies"] "τ ∨ τ′ = ⊤";
    MeetTop "Meet-Top" [] "⊤ ∧ τ = τ ∧ ⊤ = τ";
    MeetRefl "Meet-Refl" [] "τ ∧ τ = τ";
    MeetFun "Meet-Fun" ["τ₁ ∨ τ₁′ = τ₃", "τ₂ ∧ τ₂′ = τ₄"] "(τ₁ → τ₂) ∧ (τ₁′ → τ₂′) = τ₃ → τ₄";
    MeetRecord "Meet-Record" ["τᵢ ∧ τᵢ′ = τᵢ″ for each shared field xᵢ"] "{…, xᵢ:τᵢ, …} ∧ {…, xᵢ:τᵢ′, …} = {…, xᵢ:τᵢ″, …}";
    MeetBot "Meet-Bot" ["one is ⊥, or no other rule applies"] "τ ∧ τ′ = ⊥";
    UnifySame "Unify-Same" ["τ and τ′ resolve to num, to bool, or to one variable"] "unify(τ, τ′, ψ) = ψ";
    UnifyFun "Unify-Fun" ["unify(τ₁, τ₁′, ψ) = ψ₁", "unify(τ₂, τ₂′, ψ₁) = ψ₂"] "unify(τ₁ → τ₂, τ₁′ → τ₂′, ψ) = ψ₂";
    UnifyLeft "Unify-Left" ["α does not occur in τ"] "unify(α, τ, ψ) = ψ[α ↦ τ]";
    UnifyRight "Unify-Right" ["α does not occur in τ"] "unify(τ, α, ψ) = ψ[α ↦ τ]";
}

impl Law {
    /// In the order in which they are tried.
    pub const SUBTYPING: [Law; 5] = [Law::SubBot, Law::SubTop, Law::SubFun, Law::SubRecord, Law::SubRefl];
}
