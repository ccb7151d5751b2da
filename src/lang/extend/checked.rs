//! A language's rules for running as the text of a definition, by which a person's work is checked.
//!
//! The rules of a file over it are nearly in the notation of definitions already. They are written out before the built-in
//! ones that remain, so that they are tried first here too.

use crate::forms::{Category, Sort};
use crate::lang::{Feature, Language, Use};
use crate::rules::definition::lowered;
use crate::rules::{Inference, Listing, Paragraph, Premise, RuleSet, Slot, Template, Term, family, quoted};
use crate::syntax::Semantics;

const NEGATION: [&str; 3] = ["function ¬b : b", "  ¬true = false", "  ¬false = true"];

/// `added` are features beside the language's own.
pub fn listing_for_checking(
    language: &'static Language,
    added: &[Feature],
    file: Option<&RuleSet>,
    semantics: Semantics,
) -> Listing {
    let features: Vec<Feature> =
        added.iter().copied().chain(file.into_iter().flat_map(RuleSet::borrowed_features)).collect();
    let sheet = language.sheet(&features, semantics, if file.is_some() { Use::CheckedUnderFile } else { Use::Checked });
    let (mut declarations, mut rules) = (sheet.declarations.clone(), sheet.rules.clone());
    if let Some(file) = file {
        let replaceable = language.sheet(&[], semantics, Use::Replaceable);
        let is_replaced = |rule: &Paragraph| {
            let is_for_any_number = rule.conclusion.contains('…') && language.has(Feature::Variadic);
            file.inferences.iter().any(|own| own.name == rule.name && !(is_for_any_number && own.arity().is_some()))
                && replaceable
                    .rules
                    .iter()
                    .any(|it| (&it.premises, &it.conclusion) == (&rule.premises, &rule.conclusion))
        };
        rules.retain(|rule| !is_replaced(rule));
        rules.splice(0..0, file.inferences.iter().map(|rule| paragraph(rule, file)));
        declarations.extend(forms_of(file).chain(NEGATION.map(str::to_owned)));
    }
    let heading = format!("language {}", file.map_or(language.title, |file| file.title));
    Listing { heading, declarations, rules, ..Listing::default() }
}

fn forms_of(file: &RuleSet) -> impl Iterator<Item = String> {
    let is_run = |&form: &_| family::is_ruled(form) && !family::is_punctuation(form) && file.sugar(form).is_none();
    let forms = file.grammar.active().filter(is_run).map(|form| file.grammar.form(form));
    let expressions =
        forms.filter(|form| form.category == Category::Expression).map(|form| format!("e ::= … | {}", quoted(form)));
    let values = file.notation.values().map(|value| match quoted(&value.form) {
        form if value.is_bracketed() => format!("v ::= … | {form}\nprecedence\n  right {form}"),
        form => format!("v ::= … | {form}"),
    });
    expressions.chain(values)
}

fn paragraph(rule: &Inference, file: &RuleSet) -> Paragraph {
    let narrowed = narrowed_values(rule, file.base.has_cells);
    let name = |slot: Slot| match narrowed.iter().find(|it| it.0 == slot) {
        Some((_, letter)) if rule.metavariables[slot].sort == Sort::Value => {
            format!("{letter}{}", lowered(&(slot + 10).to_string()))
        }
        _ => rule.metavariables[slot].name.clone(),
    };
    let subject = rule.pattern().map(|pattern| bracketed(pattern, file, &name));
    let mut premises: Vec<String> = rule.lines.iter().map(|line| line.filled(subject.as_deref(), &name)).collect();
    Paragraph { name: rule.name, conclusion: premises.pop().unwrap_or_default(), premises, blame: vec![] }
}

/// The definition has no precedence for expressions, so each inner form gets brackets.
fn bracketed(pattern: &Template, file: &RuleSet, name: &dyn Fn(Slot) -> String) -> String {
    match pattern {
        Template::Hole(slot, _) => name(*slot),
        Template::Any | Template::Fresh(_) => "_".to_owned(),
        Template::Number(number) => number.to_string(),
        Template::Form(form, parts) => {
            file.grammar.on_paper(*form).filled_with(parts.len(), |index| match &parts[index] {
                inner @ Template::Form(_, own) if !own.is_empty() => format!("({})", bracketed(inner, file, name)),
                inner => bracketed(inner, file, name),
            })
        }
    }
}

/// A file may compute with `v`, which then fails unless it is a number. A definition needs the letter of that sort.
fn narrowed_values(rule: &Inference, has_cells: bool) -> Vec<(Slot, char)> {
    let mut narrowed = Vec::new();
    let mut narrow = |term: &Term, letter: char| narrowed.extend(term.slot().map(|slot| (slot, letter)));
    rule.visit(&mut |term| match term {
        Term::Operation(_, operands) => operands.iter().for_each(|it| narrow(it, 'n')),
        Term::Not(operand) => narrow(operand, 'b'),
        Term::Read(address) => narrow(address, 'a'),
        Term::Extend(_, entries) if has_cells => entries.iter().for_each(|(_, address)| narrow(address, 'a')),
        Term::Variant(form, fields) => {
            for (field, sort) in fields.iter().zip(form.sorts()) {
                match sort {
                    Sort::Number => narrow(field, 'n'),
                    Sort::Boolean => narrow(field, 'b'),
                    Sort::Address => narrow(field, 'a'),
                    _ => {}
                }
            }
        }
        _ => {}
    });
    rule.updates.iter().for_each(|update| narrow(&update.address, 'a'));
    for premise in &rule.premises {
        match premise {
            Premise::Evaluate { updates, .. } => updates.iter().for_each(|update| narrow(&update.address, 'a')),
            Premise::Stores { address, .. } => narrow(address, 'a'),
            _ => {}
        }
    }
    narrowed
}
