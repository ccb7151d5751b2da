//! proc's rules, named after its constructors. They are written with σ and M, and shown with the course's ρ and σ.

use crate::lang::{Case, Premises, Rule};
use crate::syntax::{Binary, Call, Kind, Unary};

pub fn rule(case: &Case) -> Rule {
    let has_cells = case.has_cells;
    let with_or_without_cells = |with: Premises, without: Premises| if has_cells { with } else { without };
    match case.kind() {
        Kind::Int(_) | Kind::Number(_) => Rule::new("CONST", &[], "n ⇒ n"),
        Kind::Bool(true) => Rule::new("TRUE", &[], "true ⇒ true"),
        Kind::Bool(false) => Rule::new("FALSE", &[], "false ⇒ false"),
        Kind::Unit => Rule::new("UNIT", &[], "() ⇒ ·"),
        Kind::Nil => Rule::new("NIL", &[], "nil ⇒ []"),
        Kind::Read => Rule::new("READ", &["n is the next integer of the input"], "read ⇒ n"),
        Kind::Name(_) if has_cells => case.variable(["VAR", "VAR_NAME", "VAR_NEED"]),
        Kind::Name(_) => Rule::new("VAR", &["x ∈ Dom(σ)"], "x ⇒ σ(x)"),
        Kind::Unary(operator, _) => unary(case, *operator),
        Kind::Binary(operator, ..) => binary(case, *operator),
        Kind::If { .. } => case.by_verdict(
            "IF",
            Rule::new("IF_T", &["e₁ ⇒ true", "e₂ ⇒ v"], "if e₁ then e₂ else e₃ ⇒ v"),
            Rule::new("IF_F", &["e₁ ⇒ false", "e₃ ⇒ v"], "if e₁ then e₂ else e₃ ⇒ v"),
        ),
        Kind::Seq(items) if items.len() == 1 => Rule::new("BEGIN", &["e ⇒ v"], "begin e end ⇒ v"),
        Kind::Seq(_) => Rule::new("SEQ", &["e₁ ⇒ v₁", "e₂ ⇒ v₂"], "e₁; e₂ ⇒ v₂"),
        Kind::Let { .. } => {
            let premises = with_or_without_cells(
                &["e₁ ⇒ v₁", "l ∉ Dom(M*)", "σ[x ↦ l]@[l ↦ v₁] ⊢ e₂ ⇒ v"],
                &["e₁ ⇒ v₁", "σ[x ↦ v₁] ⊢ e₂ ⇒ v"],
            );
            Rule::new("LET", premises, "let x = e₁ in e₂ ⇒ v")
        }
        Kind::Group(group) if group.functions.len() == 1 => {
            let premises = with_or_without_cells(
                &["l ∉ Dom(M*)", "σ[f ↦ l]@[l ↦ (f, x, e₁, σ)] ⊢ e₂ ⇒ v"],
                &["σ[f ↦ (f, x, e₁, σ)] ⊢ e₂ ⇒ v"],
            );
            Rule::new("LETREC", premises, "letrec f(x) = e₁ in e₂ ⇒ v")
        }
        Kind::Group(_) => {
            let premises = with_or_without_cells(
                &[
                    "l₁, l₂ ∉ Dom(M*)",
                    "σ[f ↦ l₁, g ↦ l₂]@[l₁ ↦ (f, x, e₁, g, y, e₂, σ), l₂ ↦ (g, y, e₂, f, x, e₁, σ)] ⊢ e₃ ⇒ v",
                ],
                &["σ[f ↦ (f, x, e₁, g, y, e₂, σ), g ↦ (g, y, e₂, f, x, e₁, σ)] ⊢ e₃ ⇒ v"],
            );
            Rule::new("LETMREC", premises, "letrec f(x) = e₁ and g(y) = e₂ in e₃ ⇒ v")
        }
        Kind::Function(function) if function.group.is_none() => Rule::new("PROC", &[], "proc (x) e ⇒ (x, e, σ)"),
        Kind::Call(call) => application(case, call, has_cells),
        Kind::Assign { .. } => Rule::new("SET", &["e ⇒ v", "x ∈ Dom(σ)"], "set x = e ⇒ v@[σ(x) ↦ v]"),
        _ => Rule::NONE,
    }
}

/// The verdict is whether the closure is a recursive one.
fn application(case: &Case, call: &Call, has_cells: bool) -> Rule {
    let is_recursive = case.verdict == Some(true);
    if call.shares {
        return Rule::new("CALLREF", &["e₁ ⇒ (x, e, σ′)", "σ°[x ↦ σ(y)] ⊢ e ⇒ v"], "e₁ <y> ⇒ v");
    }
    let premises: Premises = match (is_recursive, has_cells, case.semantics.pass.delays()) {
        (false, false, _) => &["e₁ ⇒ (x, e, σ′)", "e₂ ⇒ v₂", "σ°[x ↦ v₂] ⊢ e ⇒ v"],
        (true, false, _) => &["e₁ ⇒ (f, x, e, σ′)", "e₂ ⇒ v₂", "σ°[f ↦ (f, x, e, σ′), x ↦ v₂] ⊢ e ⇒ v"],
        (false, true, false) => &["e₁ ⇒ (x, e, σ′)", "e₂ ⇒ v₂", "l ∉ Dom(M*)", "σ°[x ↦ l]@[l ↦ v₂] ⊢ e ⇒ v"],
        (false, true, true) => &["e₁ ⇒ (x, e, σ′)", "l ∉ Dom(M*)", "σ°[x ↦ l]@[l ↦ ⟨⟨e₂, σ⟩⟩] ⊢ e ⇒ v"],
        (true, true, false) => &[
            "e₁ ⇒ (f, x, e, σ′)",
            "e₂ ⇒ v₂",
            "l₁, l₂ ∉ Dom(M*)",
            "σ°[f ↦ l₁, x ↦ l₂]@[l₁ ↦ (f, x, e, σ′), l₂ ↦ v₂] ⊢ e ⇒ v",
        ],
        (true, true, true) => &[
            "e₁ ⇒ (f, x, e, σ′)",
            "l₁, l₂ ∉ Dom(M*)",
            "σ°[f ↦ l₁, x ↦ l₂]@[l₁ ↦ (f, x, e, σ′), l₂ ↦ ⟨⟨e₂, σ⟩⟩] ⊢ e ⇒ v",
        ],
    };
    Rule::new(if is_recursive { "CALL_REC" } else { "CALL" }, premises, "e₁ e₂ ⇒ v")
}

fn unary(case: &Case, operator: Unary) -> Rule {
    match operator {
        Unary::IsZero => case.by_verdict(
            "ISZERO",
            Rule::new("ISZERO_T", &["e ⇒ 0"], "iszero e ⇒ true"),
            Rule::new("ISZERO_F", &["e ⇒ n", "n ≠ 0"], "iszero e ⇒ false"),
        ),
        Unary::Not => case.by_verdict(
            "NOT",
            Rule::new("NOT_T", &["e ⇒ false"], "not e ⇒ true"),
            Rule::new("NOT_F", &["e ⇒ true"], "not e ⇒ false"),
        ),
        Unary::IsNull => case.by_verdict(
            "ISNIL",
            Rule::new("ISNIL_T", &["e ⇒ []"], "isnil e ⇒ true"),
            Rule::new("ISNIL_F", &["e ⇒ v :: s"], "isnil e ⇒ false"),
        ),
        Unary::Car => Rule::new("HEAD", &["e ⇒ v :: s"], "head e ⇒ v"),
        Unary::Cdr => Rule::new("TAIL", &["e ⇒ v :: s"], "tail e ⇒ s"),
        Unary::Print => Rule::new("PRINT", &["e ⇒ v", "v is printed"], "print e ⇒ ·"),
        Unary::NewBox => Rule::new("NEWREF", &["e ⇒ v", "l ∉ Dom(M*)"], "ref e ⇒ l@[l ↦ v]"),
        Unary::GetBox => Rule::new("DEREF", &["e ⇒ l"], "!e ⇒ M*(l)"),
        _ => Rule::NONE,
    }
}

fn binary(case: &Case, operator: Binary) -> Rule {
    let arithmetic = |name, conclusion| Rule::new(name, &["e₁ ⇒ n₁", "e₂ ⇒ n₂"], conclusion);
    match operator {
        Binary::Add => arithmetic("ADD", "e₁ + e₂ ⇒ n₁ + n₂"),
        Binary::Sub => arithmetic("SUB", "e₁ - e₂ ⇒ n₁ - n₂"),
        Binary::Mul => arithmetic("MUL", "e₁ * e₂ ⇒ n₁ * n₂"),
        Binary::Div => Rule::new("DIV", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₂ ≠ 0"], "e₁ / e₂ ⇒ n₁ / n₂"),
        Binary::Less => case.by_verdict(
            "LESS",
            Rule::new("LESS_T", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₁ < n₂"], "e₁ < e₂ ⇒ true"),
            Rule::new("LESS_F", &["e₁ ⇒ n₁", "e₂ ⇒ n₂", "n₁ ≥ n₂"], "e₁ < e₂ ⇒ false"),
        ),
        Binary::Equal => case.by_verdict(
            "EQUAL",
            Rule::new(
                "EQUAL_T",
                &["e₁ ⇒ v₁", "e₂ ⇒ v₂", "v₁ and v₂ are the same integer or boolean"],
                "e₁ = e₂ ⇒ true",
            ),
            Rule::new(
                "EQUAL_F",
                &["e₁ ⇒ v₁", "e₂ ⇒ v₂", "v₁ and v₂ are different integers or booleans"],
                "e₁ = e₂ ⇒ false",
            ),
        ),
        Binary::Cons => Rule::new("CONS", &["e₁ ⇒ v", "e₂ ⇒ s"], "e₁ :: e₂ ⇒ v :: s"),
        Binary::Append => Rule::new("APPEND", &["e₁ ⇒ s₁", "e₂ ⇒ s₂"], "e₁ @ e₂ ⇒ s₁ and then s₂"),
        Binary::SetBox => Rule::new("SETREF", &["e₁ ⇒ l", "e₂ ⇒ v"], "e₁ := e₂ ⇒ v@[l ↦ v]"),
        _ => Rule::NONE,
    }
}
