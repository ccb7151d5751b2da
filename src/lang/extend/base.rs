//! A base's rules as the text of a rules file. It is made from the very rules that derivations cite and that the
//! debugger shows, so that what is displayed is what a file runs.

use crate::forms::{FormId, Grammar, Sort};
use crate::lang::{Case, Feature, Language, Rule, Strictness, fae};
use crate::rules::family::{self, MOST_PARAMETERS};
use crate::rules::{Inference, Listing, Paragraph, RuleSet, Typing, read_built_in};
use crate::syntax::{Pass, Semantics, Tree};
use std::ops::RangeInclusive;

/// The numbers of parameters that a printed file has rules for.
const LISTED_ARITIES: RangeInclusive<usize> = 1..=2;

/// A tree for each case of a form that may have a rule of its own: each number of parameters, and a last
/// part that is a name or not.
fn examples(form: FormId, grammar: &Grammar, base: &'static Language, arities: RangeInclusive<usize>) -> Vec<Tree> {
    let written = grammar.form(form);
    let example = |(repeats, last): (usize, &str)| {
        let parts = written.holes_with(repeats);
        written.filled_with(parts, |part| match written.sorts[written.hole_of(part, parts)] {
            Sort::Name => format!("x{part}"),
            Sort::Type => "Number".to_owned(),
            Sort::Expression if part + 1 == parts => last.to_owned(),
            _ => "0".to_owned(),
        })
    };
    let repeats = if family::is_variadic(form) && base.has(Feature::Variadic) { arities } else { 1..=1 };
    let cases = repeats.filter(|&it| (form, it) != (family::CALL, 1)).flat_map(|it| [(it, "x"), (it, "0")]);
    cases.filter_map(|case| fae::tree_of(base.base(), &example(case))).collect()
}

/// The forms that are there, are no sugar, and can have rules.
fn ruled_forms<'a>(grammar: &'a Grammar, base: &'a Language) -> impl Iterator<Item = FormId> + 'a {
    (0..grammar.len() as u32).map(FormId).filter(|&form| {
        let is_there = grammar.is_active(form) || matches!(form, family::NUM | family::ID);
        is_there
            && form != family::FALSE
            && base.base().has_notation_for(form)
            && family::sugar(&base.base(), form).is_none()
    })
}

/// In the order in which they are tried. Those for functions and calls are for each of some numbers of parameters.
fn evaluation_rules(base: &'static Language, semantics: Semantics, arities: RangeInclusive<usize>) -> Vec<Rule> {
    let (grammar, mut rules) = (family::grammar(&base.base()), Vec::new());
    let delayed = (semantics.pass.delays() && base.facts.cells).then_some(semantics.pass);
    let forms = ruled_forms(&grammar, base).filter(|&form| form != family::EXIT);
    for tree in forms.flat_map(|form| examples(form, &grammar, base, arities.clone())) {
        for (verdict, delayed) in [(true, delayed), (false, None)] {
            let case = Case { verdict: Some(verdict), delayed, ..base.case(&tree, tree.root, semantics) };
            let rule = (base.rule)(&case);
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
    }
    rules
}

fn paragraphs(rules: impl IntoIterator<Item = Rule>, base: &Language, semantics: Semantics) -> Vec<Paragraph> {
    let paragraph = |rule: Rule| {
        let (premises, conclusion) = rule.schema(base.notation.judgment, semantics.scope);
        Paragraph { name: rule.name, premises, conclusion, blame: vec![] }
    };
    rules.into_iter().map(paragraph).collect()
}

/// All of them, with those for `⇓` where a file can add to these.
pub(super) fn inferences(base: &'static Language, semantics: Semantics) -> Vec<Inference> {
    use Strictness::*;
    let strict = [Number, Boolean, Closure, Box, Thunk].map(Strictness::rule);
    let strict = if base.base().has_memory { &[][..] } else { &strict[..] };
    let rules = evaluation_rules(base, semantics, 0..=MOST_PARAMETERS).into_iter().chain(strict.iter().copied());
    let listing = Listing { rules: paragraphs(rules, base, semantics), ..Listing::default() };
    read_built_in(&listing.text(usize::MAX), &base.base(), None)
}

/// `⇓` leaves each of the file's values as it is.
pub(super) fn strict_values(set: &RuleSet) -> Vec<Inference> {
    let paragraph = |pattern: String| Paragraph {
        name: Strictness::Variant.rule().name,
        premises: vec![],
        conclusion: format!("{pattern} ⇓ {pattern}"),
        blame: vec![],
    };
    let rules = set.notation.values().map(|value| paragraph(value.form.pattern())).collect();
    read_built_in(&Listing { rules, ..Listing::default() }.text(usize::MAX), &set.base, Some(set))
}

/// A file to start from. There is none where thunks are values beside a memory, which a file cannot say.
pub fn listing_of_base(base: &'static Language, semantics: Semantics) -> Option<Listing> {
    let is_lazy = semantics.pass.delays() && !base.facts.cells;
    if is_lazy && base.base().has_memory {
        return None;
    }
    let (unchanged, mut rules) = (RuleSet::unchanged(&base.base()), evaluation_rules(base, semantics, LISTED_ARITIES));
    let mut comments =
        vec![format!("The rules of {}. Keep those that you change; the rest stay built in.", base.title)];
    if is_lazy {
        let has_booleans = unchanged.grammar.is_active(family::TRUE);
        let strict = [Strictness::Number, Strictness::Boolean, Strictness::Closure, Strictness::Thunk];
        rules.extend(strict.into_iter().filter(|&it| has_booleans || it != Strictness::Boolean).map(Strictness::rule));
    }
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
        rules: paragraphs(rules, base, semantics),
    })
}
