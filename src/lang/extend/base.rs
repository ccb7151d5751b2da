//! A base's rules as the text of a rules file. They come from the sheet that derivations cite and that the debugger shows,
//! so what is displayed is what a file runs.

use crate::lang::{Feature, JudgmentForm, Language, Strictness, Use};
use crate::rules::family::{self, MOST_PARAMETERS};
use crate::rules::{Inference, Listing, Paragraph, RuleSet, Typing, read_built_in};
use crate::syntax::{Pass, Semantics};
use std::ops::RangeInclusive;

/// The numbers of parameters that a printed file has rules for.
const LISTED_ARITIES: RangeInclusive<usize> = 1..=2;

/// In the order in which they are tried. A file has no `…`, so a rule with one is there for each of some numbers of parameters.
fn replaceable(base: &'static Language, semantics: Semantics, arities: RangeInclusive<usize>) -> Vec<Paragraph> {
    let arities = if base.has(Feature::Variadic) { arities } else { 1..=1 };
    let each = |rule: &Paragraph| match rule.conclusion.contains('…') {
        true => arities.clone().map(|count| rule.with_items(count)).collect(),
        false => vec![rule.clone()],
    };
    base.sheet(&[], semantics, Use::Replaceable).rules.iter().flat_map(each).collect()
}

/// All of them, with those for `⇓` where a file can add to these.
pub(super) fn inferences(base: &'static Language, semantics: Semantics) -> Vec<Inference> {
    let mut rules = replaceable(base, semantics, 0..=MOST_PARAMETERS);
    rules.retain(|rule| !(base.base().has_memory && rule.conclusion.contains('⇓')));
    read_built_in(&Listing { rules, ..Listing::default() }.text(usize::MAX), &base.base(), None)
}

/// `⇓` leaves each of the file's values as it is.
pub(super) fn strict_values(set: &RuleSet) -> Vec<Inference> {
    let paragraph = |pattern: String| Paragraph {
        name: Strictness::Variant.rule().name,
        conclusion: format!("{pattern} ⇓ {pattern}"),
        ..Paragraph::default()
    };
    let rules = set.notation.values().map(|value| paragraph(value.form.pattern())).collect();
    read_built_in(&Listing { rules, ..Listing::default() }.text(usize::MAX), &set.base, Some(set))
}

/// The rules of a language that no file can extend, for reading.
pub fn listing_of_sheet(language: &'static Language, semantics: Semantics) -> Listing {
    let shown = if language.outline.is_some() { Use::Checked } else { Use::Shown };
    let sheet = language.sheet(&[], semantics, shown);
    let mut rules = sheet.rules.clone();
    // A sheet that is only shown may restate a rule of the one after it.
    let mut names = rustc_hash::FxHashSet::default();
    rules.retain(|rule| names.insert(rule.name) || shown == Use::Checked);
    let mut comments = vec![format!("The rules of {}, for reading. A rules file cannot extend it.", language.title)];
    if language.notation.judgment == JudgmentForm::Env
        && language.under(Semantics { pass: Pass::Name, ..semantics }).facts.cells
    {
        comments.push("A program with references has a memory too; --pass reference shows those rules.".to_owned());
    }
    // The FAE family has one grammar for all its members, which would show forms that this one lacks.
    let declarations = if language.is_of_fae_family() { vec![] } else { sheet.declarations.clone() };
    Listing { comments, declarations, rules, ..Listing::default() }
}

/// A file to start from. There is none where thunks are values beside a memory, which a file cannot say.
pub fn listing_of_base(base: &'static Language, semantics: Semantics) -> Option<Listing> {
    let is_lazy = semantics.pass.delays() && !base.facts.cells;
    if is_lazy && base.base().has_memory {
        return None;
    }
    let (unchanged, mut rules) = (RuleSet::unchanged(&base.base()), replaceable(base, semantics, LISTED_ARITIES));
    let is_idle = |rule: &Paragraph| {
        let is_for = |strictness: Strictness| rule.name == strictness.rule().name;
        !is_lazy || is_for(Strictness::Box) || (is_for(Strictness::Boolean) && !base.has(Feature::Conditionals))
    };
    rules.retain(|rule| !(rule.conclusion.contains('⇓') && is_idle(rule)));
    let mut comments =
        vec![format!("The rules of {}. Keep those that you change; the rest stay built in.", base.title)];
    if is_lazy && semantics.pass == Pass::Need {
        comments.push("That a thunk keeps its value has no notation here; run this with --pass need.".to_owned());
    }
    if unchanged.grammar.is_active(family::DEFAULTED) {
        comments.push("Default arguments have no notation here, and keep their built-in rules.".to_owned());
    }
    if base.has(Feature::Variadic) {
        comments.push(
            "A rule for running is for one number of parameters; other numbers keep their built-in rules.".to_owned(),
        );
    }
    if [Feature::Subtyping, Feature::Enums, Feature::Polymorphism].into_iter().any(|it| base.has(it)) {
        comments.push(
            "The forms that have no rule for running here have no notation for one, and stay built in.".to_owned(),
        );
    }
    let sugars = unchanged.sugars.iter().flatten().map(|sugar| format!("sugar  {}", sugar.text));
    Some(Listing {
        letters: None,
        typing: base
            .has(Feature::Types)
            .then(|| Box::new(Listing::of_typing(&Typing::built_in(&base.base()).definition))),
        comments,
        heading: format!("language MY{} extends {}", base.title, base.name),
        declarations: sugars.collect(),
        rules,
    })
}
