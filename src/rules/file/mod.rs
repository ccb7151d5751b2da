//! Reads a rules file, and finds the mistakes that the file itself shows.
//!
//! `lines.rs` parts it into declarations and rules. The declarations make the tables of forms (`declaration.rs`), by which each
//! rule is then read (`rule.rs`). Last, `meaning.rs` checks that every form has a meaning.

mod declaration;
mod judgment;
mod meaning;
mod reader;
mod rule;
mod term;

use super::definition::{self, File};
use super::lines::{self, Outline};
use super::notation::Notation;
use super::scoping::Scoping;
use super::typing::{self, Typing};
use super::{Base, Equation, Feature, Inference, RuleSet, Template, family};
use crate::forms::{FormId, Grammar};
use crate::syntax::{Diagnostic, Severity, Source, Span, clean, encoding, nearest};
use meaning::Sugars;
use reader::{Read, Reader};
use std::rc::Rc;

const MAX_BYTES: usize = 256 << 10;

/// The refusal of the first line that only a definition can have.
fn declaration_of_definitions(source: &Source) -> Option<Diagnostic> {
    let is_own = |line: &&str| lines::KEYWORDS.iter().any(|word| line.starts_with(word)) || line.starts_with("//");
    let is_foreign = |line: &str| {
        line.contains("::=") || ["judgment ", "step ", "precedence", "without "].iter().any(|it| line.starts_with(it))
    };
    let mut lines = (1..=source.line_count()).map(|number| source.line_span(number));
    let line = lines.find(|&line| Some(source.slice(line).trim()).filter(|it| !is_own(it)).is_some_and(is_foreign))?;
    let cure =
        "a file over an untyped language adds forms with `syntax`; for a grammar of its own, leave out `extends …`";
    Some(
        Diagnostic::error(
            lines::trimmed(source, line),
            "only a definition, or a file over a typed language, can declare this",
        )
        .help(cure),
    )
}

/// Whether a text that names no built-in base is meant as a definition. If it is not, its base is what is wrong with it.
pub fn uses_notation_of_definitions(text: &str, find: &mut dyn FnMut(&str) -> Result<File, Diagnostic>) -> bool {
    let source = definition::source_of(text);
    let is_near_built_in = |base: &str| nearest(base, family::BASES).is_some();
    let adds_forms =
        source.text().lines().any(|line| lines::KEYWORDS[1..].iter().any(|word| line.starts_with(&format!("{word} "))));
    declaration_of_definitions(&source).is_some()
        || definition::base_named_in(text)
            .is_some_and(|base| find(&base).is_ok() || !(adds_forms || is_near_built_in(&base)))
}

/// What is wrong with a file. The half that is about types has a text of its own.
enum Fault {
    OfRunning(Diagnostic),
    OfTyping(Source, Diagnostic),
}

impl From<Diagnostic> for Box<Fault> {
    fn from(diagnostic: Diagnostic) -> Box<Fault> {
        Box::new(Fault::OfRunning(diagnostic))
    }
}

impl RuleSet {
    /// `bases` are the built-in languages. An error comes with the text that it points into.
    pub fn load(text: &str, bases: &[Base]) -> Result<RuleSet, Box<(Source, Diagnostic)>> {
        if text.len() > MAX_BYTES {
            let too_large = Diagnostic::new(Severity::Limit, "the rules file is larger than the limit of 256 KiB");
            return Err(Box::new((Source::new(String::new()), too_large)));
        }
        let named = definition::base_named_in(text).unwrap_or_default();
        let is_typed = bases.iter().any(|it| it.name.eq_ignore_ascii_case(&named) && it.has(Feature::Types));
        let halves = is_typed.then(|| typing::divide(text)).transpose()?;
        let source = clean::clean_rules(&encoding::unix_lines(halves.as_ref().map_or(text, |it| &it.running)));
        let read = || {
            let outline = lines::outline(&source)?;
            let (title, base) = declaration::heading(&source, &outline, bases)?;
            RuleSet::read(&source, &outline, title, base, halves.as_ref().map(|it| &*it.typing))
        };
        read().map_err(|fault| match *fault {
            Fault::OfTyping(source, diagnostic) => Box::new((source, diagnostic)),
            Fault::OfRunning(why) => Box::new((source.clone(), declaration_of_definitions(&source).unwrap_or(why))),
        })
    }

    /// A member of the family with nothing changed.
    pub fn unchanged(base: &Base) -> RuleSet {
        RuleSet::read(&Source::new(String::new()), &Outline::default(), base.title, base, None)
            .unwrap_or_else(|_| unreachable!("an empty file has no mistake"))
    }

    fn read(
        source: &Source,
        outline: &Outline,
        title: &'static str,
        base: &Base,
        typing_half: Option<&str>,
    ) -> Result<RuleSet, Box<Fault>> {
        let declared = |keyword: &'static str| outline.declarations.iter().filter(move |it| it.keyword == keyword);
        if let Some(declaration) = declared("type").next()
            && !base.has(Feature::Types)
        {
            return Err(Diagnostic::error(declaration.whole, format!("{} has no types", base.title))
                .help("remove this; `value` declares a kind of value")
                .into());
        }
        let (mut grammar, mut notation) = (family::grammar(base), Notation::new());
        let (mut new_forms, mut declarations) = (Vec::new(), Vec::new());
        for declaration in declared("type") {
            declarations.extend(declaration::of_type(source, declaration, &mut grammar)?);
        }
        for declaration in declared("syntax") {
            if let Some((form, printed)) = declaration::syntax(source, declaration, base, &mut grammar)? {
                new_forms.push((form, declaration.rest));
                declarations.push(printed);
            }
        }
        for declaration in declared("value") {
            declarations.extend(declaration::value(source, declaration, &mut notation)?);
        }
        let typing = typing_half.map(|text| Typing::of_file(text, base, &mut grammar)).transpose();
        let typing = typing.map_err(|mistake| Fault::OfTyping(mistake.source, mistake.diagnostic))?;
        let built_in = built_in_sugars(base, grammar.len());
        meaning::drop_unusable_sugar(&built_in, &mut grammar);
        grammar.finish(family::is_read_by_hand);
        notation.grammar.finish(|_, _| false);

        let reader = || Reader::new(source, title, base, &grammar, &notation);
        let mut sugars = built_in.clone();
        for declaration in declared("sugar") {
            let equation = reader().equation(declaration.rest, "is")?;
            declarations.push(format!("sugar  {}", equation.text));
            add_sugar(equation, declaration.rest, &mut sugars, &grammar)?;
        }
        let rewrites = declared("rewrite").map(|it| reader().equation(it.rest, "is rewritten to"));
        let rewrites: Vec<Equation> = rewrites.collect::<Read<_>>()?;
        let mut rules: Vec<(Inference, Span)> = Vec::new();
        for block in &outline.rules {
            let rule = rule::read(reader(), block, false)?;
            if let Some((earlier, place)) = rules.iter().find(|(earlier, _)| earlier.hides(&rule)) {
                return Err(indistinct([(earlier.name, *place), (rule.name, block.conclusion)]).into());
            }
            rules.push((rule, block.conclusion));
        }
        let patterns = patterns_of(&rules);
        meaning::end_sugar(&mut sugars, &patterns, &grammar)?;
        meaning::check_patterns(&sugars, &patterns, base, &grammar)?;
        if let (Some(typing), Some(text)) = (&typing, typing_half) {
            meaning::check_typed_forms(&sugars, typing, &grammar)
                .map_err(|why| Fault::OfTyping(definition::source_of(text), why))?;
        }
        let is_typed = |form| typing.iter().any(|it| it.own_rules().any(|rule| it.is_about(rule, form)));
        for (form, span) in new_forms.into_iter().filter(|&(form, _)| !is_typed(form)) {
            meaning::check_has_meaning(form, span, &sugars, &patterns, &grammar)?;
        }
        let is_as_in_base = meaning::as_in_base(&sugars, &built_in, &grammar)?;
        let inferences: Vec<Inference> = rules.into_iter().map(|(rule, _)| rule).collect();
        Ok(RuleSet {
            title,
            base: base.clone(),
            has_file: !outline.declarations.is_empty(),
            scoping: Scoping::of(&inferences, &grammar),
            grammar,
            notation,
            sugars,
            rewrites,
            inferences,
            typing: typing.map(Rc::new),
            is_as_in_base,
            declarations,
        })
    }
}

/// The expressions that some rules are about, each with the place of its conclusion.
fn patterns_of(rules: &[(Inference, Span)]) -> Vec<(Template, Span)> {
    rules.iter().filter_map(|(rule, place)| Some((rule.pattern()?.clone(), *place))).collect()
}

/// The error for two rules of which the second would never be used.
fn indistinct([(first, first_place), (second, place)]: [(&str, Span); 2]) -> Diagnostic {
    Diagnostic::error(place, format!("nothing tells {first} from {second}, so {second} would never be used"))
        .mark(first_place, format!("{first} has the same conclusion"))
        .help(format!("a run cannot choose; give {first} a pattern or a test that can fail, or remove one of the two"))
}

fn add_sugar(mut equation: Equation, span: Span, sugars: &mut Sugars, grammar: &Grammar) -> Read<()> {
    let form = meaning::sugared_form(&equation, grammar, span)?;
    match sugars[form.0 as usize].as_deref() {
        Some(&Equation { span: Some(earlier), .. }) => {
            return Err(Diagnostic::error(span, format!("`{}` has two sugars", grammar.form(form).text()))
                .mark(earlier, "the first")
                .help("remove one; for a special case, write `rewrite`"));
        }
        Some(built_in) if built_in.is_like(&equation) => equation.citation = built_in.citation,
        Some(_) | None => {}
    }
    sugars[form.0 as usize] = Some(Rc::new(equation));
    Ok(())
}

/// A base's own tables, in which its sugar and its rules are read whatever a file adds.
fn tables_of(base: &Base) -> (Grammar, Notation) {
    let (mut grammar, mut notation) = (family::grammar(base), Notation::new());
    grammar.finish(family::is_read_by_hand);
    notation.grammar.finish(|_, _| false);
    (grammar, notation)
}

/// For so many forms.
fn built_in_sugars(base: &Base, forms: usize) -> Sugars {
    let (grammar, notation) = tables_of(base);
    let sugar = |form: FormId| {
        let (text, citation) = family::sugar(base, form)?;
        if !grammar.is_active(form) {
            return None;
        }
        let source = Source::new(text.to_owned());
        let equation =
            Reader::new(&source, base.title, base, &grammar, &notation).equation(Span::new(0, text.len()), "");
        Some(Rc::new(Equation { citation, span: None, ..equation.ok()? }))
    };
    (0..forms as u32).map(FormId).map(sugar).collect()
}

/// Reads rules that the product has written. They are over the base's values, or else over those of a file.
pub fn read_built_in(text: &str, base: &Base, values_of: Option<&RuleSet>) -> Vec<Inference> {
    let (source, (grammar, notation)) = (clean::clean_rules(text), tables_of(base));
    let read = |block| {
        let reader = Reader::new(&source, base.title, base, &grammar, values_of.map_or(&notation, |set| &set.notation));
        Some(Inference { is_changed: false, ..rule::read(reader, block, true).ok()? })
    };
    lines::outline(&source).unwrap_or_default().rules.iter().filter_map(read).collect()
}
