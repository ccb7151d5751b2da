//! How a course writes its judgments and its values.

#[derive(Clone, Copy, Debug)]
pub struct Notation {
    pub judgment: JudgmentForm,
    pub function: FunctionStyle,
    pub letters: Letters,
    /// A record is written as the pair of its cells.
    pub has_pairs: bool,
}

/// What things are named by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letters {
    pub env: &'static str,
    pub memory: &'static str,
    pub address: &'static str,
}

impl Notation {
    pub const fn new(judgment: JudgmentForm, function: FunctionStyle) -> Notation {
        Notation { judgment, function, letters: Letters { env: "σ", memory: "M", address: "a" }, has_pairs: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgmentForm {
    /// `⊢ e ⇒ n`
    Bare,
    /// `σ ⊢ e ⇒ v`
    Env,
    /// `σ, Λ ⊢ e ⇒ n`
    EnvAndFunctions,
    /// `σ, M ⊢ e ⇒ v, M`
    EnvAndStore,
    /// `⟨a, σ⟩ → i` and `⟨s, σ⟩ → σ′`
    State,
    /// `⟨κ ‖ s⟩ → ⟨κ ‖ s⟩`
    Reductions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionStyle {
    /// `⟨λx.e, σ⟩`
    Lambda,
    /// `⟨proc(x) e, σ⟩`
    Proc,
    /// `⟨(x, y), e, σ⟩`
    Triple,
    /// `(x, e, ρ)`, and `(f, x, e, ρ)` for a recursive one
    Tuple,
}

impl FunctionStyle {
    /// What the course that writes functions this way calls a map's domain.
    pub fn domain(self) -> &'static str {
        match self {
            FunctionStyle::Lambda | FunctionStyle::Proc => "Domain",
            FunctionStyle::Triple | FunctionStyle::Tuple => "Dom",
        }
    }
}
