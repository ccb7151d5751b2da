//! A base's rules as the text of a rules file. It is made from the very rules that derivations cite and that the
//! debugger shows, so that what is displayed is what a file runs.

use super::listing::{Listing, Paragraph};
use super::syntax::{FormId, Grammar};
use super::{Inference, Rules, Sort, family, file};
use crate::lang::{Case, JudgmentForm, Language, Program, Rule, Strictness};
use crate::syntax::{Pass, Semantics};

/// Those of a form that is not sugar, in the order in which they are tried.
fn rules_of(form: FormId, grammar: &Grammar, base: &'static Language, semantics: Semantics) -> Vec<Rule> {
    let written = grammar.form(form);
    let example = |last: &str| {
        written.filled(|hole| match written.sorts[hole] {
            Sort::Name => "x".to_owned(),
            Sort::Expression if hole + 1 == written.sorts.len() => last.to_owned(),
            _ => "0".to_owned(),
        })
    };
    let delayed = (semantics.pass.delays() && base.facts.cells).then_some(semantics.pass);
    let mut rules = Vec::new();
    for program in ["x", "0"].into_iter().filter_map(|last| Program::parse(&example(last), Some(base)).ok()) {
        for (verdict, delayed) in [(true, delayed), (false, None)] {
            let case = Case { program: &program, semantics, node: program.tree.root, verdict: Some(verdict), delayed };
            let rule = (base.rule)(&case);
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
    }
    rules
}

fn evaluation_rules(base: &'static Language, semantics: Semantics) -> Vec<Rule> {
    let grammar = family::grammar(base);
    let has_rules = |&form: &FormId| {
        let is_there = grammar.is_active(form) || matches!(form, family::NUM | family::ID);
        is_there && form != family::FALSE && family::has_notation(form) && family::sugar(base, form).is_none()
    };
    let forms = (0..grammar.len() as u32).map(FormId).filter(has_rules);
    forms.flat_map(|form| rules_of(form, &grammar, base, semantics)).collect()
}

fn paragraphs(rules: impl IntoIterator<Item = Rule>, base: &Language, semantics: Semantics) -> Vec<Paragraph> {
    let paragraph = |rule: Rule| {
        let (premises, conclusion) = rule.schema(base.notation.judgment, semantics.scope);
        Paragraph { name: rule.name, premises, conclusion }
    };
    rules.into_iter().map(paragraph).collect()
}

pub(super) fn has_memory(base: &Language) -> bool {
    base.notation.judgment == JudgmentForm::EnvAndStore
}

/// All of them, with those for `⇓` where a file can add to these.
pub(super) fn inferences(base: &'static Language, semantics: Semantics) -> Vec<Inference> {
    use Strictness::*;
    let strict = [Number, Boolean, Closure, Box, Thunk].map(Strictness::rule);
    let strict = if has_memory(base) { &[][..] } else { &strict[..] };
    let rules = evaluation_rules(base, semantics).into_iter().chain(strict.iter().copied());
    let listing = Listing { rules: paragraphs(rules, base, semantics), ..Listing::default() };
    file::read_built_in(&listing.text(usize::MAX), base, None)
}

impl Rules {
    /// `⇓` leaves each of the file's values as it is.
    pub(super) fn strict_values(&self) -> Vec<Inference> {
        let paragraph = |pattern: String| Paragraph {
            name: Strictness::Variant.rule().name,
            premises: vec![],
            conclusion: format!("{pattern} ⇓ {pattern}"),
        };
        let rules = self.notation.values().map(|value| paragraph(value.form.pattern())).collect();
        file::read_built_in(&Listing { rules, ..Listing::default() }.text(usize::MAX), self.base, Some(&self.notation))
    }
}

impl Listing {
    /// A file to start from. There is none where thunks are values beside a memory, which a file cannot say.
    pub fn of_base(base: &'static Language, semantics: Semantics) -> Option<Listing> {
        let is_lazy = semantics.pass.delays() && !base.facts.cells;
        if is_lazy && has_memory(base) {
            return None;
        }
        let (unchanged, mut rules) = (Rules::unchanged(base), evaluation_rules(base, semantics));
        let mut comments =
            vec![format!("The rules of {}. Keep those that you change; the rest stay built in.", base.title)];
        if is_lazy {
            let has_booleans = unchanged.grammar.is_active(family::TRUE);
            let strict = [Strictness::Number, Strictness::Boolean, Strictness::Closure, Strictness::Thunk];
            rules.extend(
                strict.into_iter().filter(|&it| has_booleans || it != Strictness::Boolean).map(Strictness::rule),
            );
        }
        if is_lazy && semantics.pass == Pass::Need {
            comments.push("That a thunk keeps its value has no notation here; run this with --pass need.".to_owned());
        }
        if unchanged.grammar.is_active(family::DEFAULTED) {
            comments.push("Default arguments have no notation here, and keep their built-in rules.".to_owned());
        }
        let sugars = unchanged.sugars.iter().flatten().map(|sugar| format!("sugar  {}", sugar.text));
        Some(Listing {
            comments,
            heading: format!("language MY{} extends {}", base.title, base.name),
            declarations: sugars.collect(),
            rules: paragraphs(rules, base, semantics),
        })
    }
}
