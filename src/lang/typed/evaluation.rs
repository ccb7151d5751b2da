//! Chooses the rule that a typed language's run cites. Those that are not in `evaluation.rules` are the untyped family's.

use crate::lang::{Case, Feature, Rule, fae};
use crate::syntax::{Kind, Unary};

pub fn rule(case: &Case) -> Rule {
    let (tree, is_annotated) = (case.tree, case.has(Feature::Annotations));
    let for_items = |name, count| Rule::named(name).with_items(count);
    Rule::named(match case.kind() {
        Kind::Function(function) if is_annotated => return for_items("Fun", function.params.len()),
        Kind::Define { function, .. } if is_annotated => {
            return for_items("Rec", tree.function(*function).params.len());
        }
        Kind::Let { bindings, .. } if tree[bindings[0].0].annotation.is_some() => "Val_τ",
        // The verdict is whether the callee is a closure.
        Kind::Call(call) if case.has(Feature::Enums) => {
            return case.by_verdict(["App", "App_λ", "App_⟨−⟩"]).with_items(call.args.len());
        }
        Kind::Call(call) if is_annotated => return for_items("App", call.args.len()),
        Kind::Enum(_) => "TypeDef",
        Kind::Match(_) => "Match",
        Kind::TypeFunction { .. } => "TypeAbs",
        Kind::Unary(Unary::Instantiate(_), _) => "TypeApp",
        Kind::Record(_) => "Record",
        Kind::Unary(Unary::Field(_), _) => "Access",
        Kind::Abort => "Exit",
        Kind::Fail(_) => "Question",
        _ => return fae::rule(case),
    })
}
