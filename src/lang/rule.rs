//! Inference rules: their names, and their general form as a course writes it.

use super::{Feature, JudgmentForm};
use crate::syntax::{Kind, NodeId, Pass, Scope, Semantics, Tree};

/// What is known about a judgment when its rule is chosen.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub tree: &'a Tree,
    /// Of the language, as are the next two.
    pub features: &'a [Feature],
    pub judgment: JudgmentForm,
    pub has_cells: bool,
    pub semantics: Semantics,
    pub node: NodeId,
    /// The outcome of a test, or the boolean that an operation gave, once there is one.
    pub verdict: Option<bool>,
    /// For a name whose cell holds a thunk, how the thunk was passed.
    pub delayed: Option<Pass>,
}

impl Case<'_> {
    pub fn kind(&self) -> &Kind {
        &self.tree[self.node]
    }

    pub(super) fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// One of three rules, by the verdict: not known yet, true, false.
    pub(super) fn by_verdict(&self, open: &'static str, yes: Rule, no: Rule) -> Rule {
        match self.verdict {
            Some(true) => yes,
            Some(false) => no,
            None => Rule { name: open, ..yes },
        }
    }

    /// The rule for reading a variable that has a cell, under three names: plain, by name, by need.
    pub(super) fn variable(&self, [plain, name, need]: [&'static str; 3]) -> Rule {
        match self.delayed {
            None => Rule::new(plain, &["x ∈ Domain(σ)"], "x ⇒ M*(σ(x))"),
            Some(Pass::Need) => Rule::new(need, &["M*(σ(x)) = ⟨⟨e, σ′⟩⟩", "σ′ ⊢ e ⇒ v"], "x ⇒ v@[σ(x) ↦ v]"),
            Some(_) => Rule::new(name, &["M*(σ(x)) = ⟨⟨e, σ′⟩⟩", "σ′ ⊢ e ⇒ v"], "x ⇒ v"),
        }
    }
}

pub type Premises = &'static [&'static str];

/// A rule, written once for every judgment form.
///
/// A premise with `⇒` is a judgment, in `σ` unless it has its own `⊢`; any other is a
/// side condition. Memories are threaded through from left to right: `M*` is the current one, and `@[…]` after an
/// environment or a result updates it. `σ°` is the environment that a function's body starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    pub name: &'static str,
    premises: Premises,
    conclusion: &'static str,
}

impl Rule {
    pub const fn new(name: &'static str, premises: Premises, conclusion: &'static str) -> Rule {
        Rule { name, premises, conclusion }
    }

    /// Its premises and its conclusion, where no judgment form has to be filled in.
    pub fn as_written(&self) -> (Vec<String>, String) {
        (self.premises.iter().map(|&premise| premise.to_owned()).collect(), self.conclusion.to_owned())
    }

    /// A rule of a file, whose text the file has.
    pub const fn named(name: &'static str) -> Rule {
        Rule::new(name, &[], "")
    }

    /// For the kinds of node that a language's lowering never makes.
    pub const NONE: Rule = Rule::new("?", &[], "");

    /// The premises that are no judgments, in general.
    pub fn side_conditions(self) -> impl Iterator<Item = &'static str> {
        self.premises.iter().copied().filter(|premise| !premise.contains(['⇒', '⇓', '→']))
    }

    /// The premises and the conclusion in a judgment form.
    pub fn schema(self, form: JudgmentForm, scope: Scope) -> (Vec<String>, String) {
        const MEMORIES: [&str; 6] = ["M", "M₁", "M₂", "M₃", "M₄", "M₅"];
        let captured = if scope == Scope::Static { "σ′" } else { "σ" };
        let (mut premises, mut memory) = (Vec::new(), 0);
        for premise in self.premises {
            let before = MEMORIES[memory];
            memory = (memory + usize::from(premise.contains(" ⇒ "))).min(MEMORIES.len() - 1);
            premises
                .push(judgment(form, premise, before, MEMORIES[memory]).replace("M*", before).replace("σ°", captured));
        }
        (premises, judgment(form, self.conclusion, "M", MEMORIES[memory]).replace("M*", MEMORIES[memory]))
    }
}

fn judgment(form: JudgmentForm, text: &str, before: &str, after: &str) -> String {
    let Some((subject, result)) = text.split_once(" ⇒ ") else { return text.to_owned() };
    let (env, expr) = subject.split_once(" ⊢ ").unwrap_or(("σ", subject));
    let (env, first_update) = env.split_once('@').unwrap_or((env, ""));
    let (value, last_update) = result.split_once('@').unwrap_or((result, ""));
    match form {
        JudgmentForm::Bare => format!("⊢ {expr} ⇒ {value}"),
        JudgmentForm::EnvAndFunctions => format!("{env}, Λ ⊢ {expr} ⇒ {value}"),
        JudgmentForm::EnvAndStore => format!("{env}, {before}{first_update} ⊢ {expr} ⇒ {value}, {after}{last_update}"),
        _ => format!("{env} ⊢ {expr} ⇒ {value}"),
    }
}

/// What a judgment `v ⇓ v` is about, in a language where thunks are values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    Number,
    Boolean,
    Closure,
    Box,
    Thunk,
    /// A thunk passed by need that has its value already.
    Remembered,
    /// A value that a rules file declares.
    Variant,
}

impl Strictness {
    /// Those that need no rules file.
    pub const ALL: [Strictness; 6] =
        [Self::Number, Self::Boolean, Self::Closure, Self::Box, Self::Thunk, Self::Remembered];

    pub fn rule(self) -> Rule {
        match self {
            Strictness::Number => Rule::new("StrictNum", &[], "n ⇓ n"),
            Strictness::Boolean => Rule::new("StrictBool", &[], "b ⇓ b"),
            Strictness::Closure => Rule::new("StrictClo", &[], "⟨λx.e, σ⟩ ⇓ ⟨λx.e, σ⟩"),
            Strictness::Box => Rule::new("StrictBox", &[], "a ⇓ a"),
            Strictness::Variant => Rule::new("StrictVal", &["v is no thunk"], "v ⇓ v"),
            Strictness::Thunk => Rule::new("StrictExpr", &["e ⇒ v", "v ⇓ v′"], "⟨⟨e, σ⟩⟩ ⇓ v′"),
            Strictness::Remembered => Rule::new("StrictMemo", &["⟨⟨e, σ⟩⟩ was forced to v before"], "⟨⟨e, σ⟩⟩ ⇓ v"),
        }
    }
}
