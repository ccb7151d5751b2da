//! Reads programs that are kept as OCaml values, in a file of their own or beside their interpreter.
//!
//! A term is translated into its language's concrete syntax, which is what is then parsed and shown.

mod claim;
mod find;
mod grammar;
mod print;
mod scan;
mod scope;

use crate::lang::builder::{Lowered, parse};
use crate::lang::constructors::Constructors;
use crate::lang::term::{self, Excerpt, Term};
use crate::lang::{Expectation, LANGUAGES, Language, Program, Read, Rejection};
use crate::syntax::token::Lexicon;
use crate::syntax::{Diagnostic, Severity, Source, Span};
use find::Found;
use grammar::{Grammar, Rule};
use print::Placed;
use rustc_hash::FxHashMap;
use scan::Class;
use std::rc::Rc;

static LEXICON: Lexicon =
    Lexicon { keywords: "", line_comments: &[], block_comments: &[("(*", "*)")], comments_nest: true };

/// Those whose programs can be terms.
fn languages() -> impl Iterator<Item = (&'static Language, &'static Constructors)> {
    LANGUAGES.into_iter().filter_map(|language| Some((language, language.constructors?)))
}

pub fn is_constructor(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase()) && find::takes_arguments(word).is_some()
}

/// Whether a text has a constructor, and `;;` or a string.
pub fn is_marked(text: &str) -> bool {
    let streams = scan::streams(text);
    streams[0].iter().any(|it| is_constructor(it.text))
        && streams[0].iter().any(|it| it.class == Class::Text || it.text == ";;")
}

/// Whether a file is OCaml by its extension. One that has B's concrete syntax, and no term, is not.
pub fn is_meant(source: &Source, file: &str) -> bool {
    let text = source.text();
    let looks_concrete =
        (text.contains(":=") || text.contains("let proc")) && !text.contains(";;") && !text.contains('"');
    file.to_lowercase().ends_with(".ml") && (!looks_concrete || has_terms(source))
}

pub fn has_terms(source: &Source) -> bool {
    !find::terms(&scan::streams(source.text())).0.is_empty()
}

/// The term that is wanted, or else the only one; in the given language, or else in that of its constructors.
pub fn program(source: &Source, language: Option<&'static Language>, wanted: Option<&str>) -> Read {
    let streams = scan::streams(source.text());
    let (found, foreign) = find::terms(&streams);
    let usual = || {
        let has_sign = |own: &Constructors| streams.iter().flatten().any(|word| own.signs.contains(&word.text));
        languages().find(|it| has_sign(it.1)).or_else(|| languages().next()).map(|it| it.0)
    };
    let reject = |diagnostic, of: Option<&'static Language>| {
        Rejection::new(source.clone(), diagnostic, of.or(language).or_else(usual))
    };
    if found.is_empty() {
        let cure = "a term holds only constructors, integers, strings, tuples, lists and the names of earlier terms";
        let mut none = Diagnostic::new(Severity::Error, "this file has no term").help(cure);
        none.marks.extend(foreign.first().map(|(_, name)| (name.span, "this is not the name of one".to_owned())));
        return Err(reject(none, None));
    }
    let entry = |(index, it): (usize, &Found)| Term::new(source, index, it.name, it.span(), it.place);
    let terms: Vec<Term> = found.iter().enumerate().map(entry).collect();
    let chosen = term::choose(&terms, wanted).map_err(|diagnostic| {
        match (wanted, foreign.iter().rfind(|it| it.0 == wanted)) {
            (Some(wanted), Some((_, name))) => {
                let message = format!("`{wanted}` is no term, since the nearest binding of `{}` is none", name.text);
                reject(Diagnostic::error(name.span, message).help("write its value out with constructors"), None)
            }
            _ => Box::new(Rejection { terms: terms.clone(), ..*reject(diagnostic, None) }),
        }
    })?;
    let needed = needed_by(&found, chosen);
    let own = language_of(needed.iter().flat_map(|&index| found[index].tokens)).map_err(|it| reject(it, None))?;
    let Some((language, constructors)) = language.or(own).or_else(usual).and_then(|it| Some((it, it.constructors?)))
    else {
        unreachable!("only a language with constructors is read as terms")
    };
    let translated = translate(source, &found, &needed, (language.title, constructors)).map_err(|mistake| match own
        .filter(|&own| own != language)
    {
        Some(own) => reject(mistake.help(format!("this is a term of {}", own.title)).pointing_to(own.name), None),
        None => reject(mistake, Some(language)),
    })?;
    let mut program = Program::blank(translated, language, None, &[]).lowered(None)?;
    program.term = Some(terms[chosen].clone());
    program.claim = found[chosen].claim.as_ref().map(|it| it.0.clone());
    program.excerpt = Some(Rc::new(excerpt(source, &found, &needed)));
    Ok(program)
}

/// A file with just a term, its claim, and the terms that it names. `needed` has the term first.
fn excerpt(source: &Source, found: &[Found], needed: &[usize]) -> Excerpt {
    let mut text = String::new();
    // Terms from different scopes may have one name, and here all are in one scope.
    let first_named: FxHashMap<Option<&str>, usize> = needed.iter().map(|&index| (found[index].name, index)).collect();
    let name_of = |index: usize| {
        let name = found[index].name.unwrap_or("term");
        if first_named[&found[index].name] == index { name.to_owned() } else { format!("{name}_{index}") }
    };
    for &index in needed.iter().rev() {
        let Found { tokens, claim, references, .. } = &found[index];
        let spelling = |token: &scan::Token| match references.binary_search_by_key(&token.span.start, |it| it.0) {
            Ok(at) => name_of(references[at].1),
            Err(_) => source.slice(token.span).to_owned(),
        };
        let mut term = without_comments(source, tokens, spelling);
        if index == needed[0] && claim.as_ref().is_some_and(|it| matches!(it.0.expects, Expectation::NoType)) {
            term = format!("typeof ({term})");
        }
        text += &format!("let {} = {term}", name_of(index));
        match claim {
            Some((_, [])) if index == needed[0] => text += " = raise Failure",
            Some((_, value)) if index == needed[0] => {
                text += &format!(" = {}", without_comments(source, value, spelling))
            }
            Some(_) | None => {}
        }
        text += ";;\n";
    }
    Excerpt { text, term: Some(needed.len()) }
}

fn without_comments(source: &Source, tokens: &[scan::Token], spelling: impl Fn(&scan::Token) -> String) -> String {
    let mut text = String::new();
    let mut end = tokens.first().map_or(0, |first| first.span.start);
    for token in tokens {
        let gap = source.slice(Span { start: end, end: token.span.start });
        text += if gap.trim().is_empty() { gap } else { " " };
        text += &spelling(token);
        end = token.span.end;
    }
    text
}

/// A term, and then all that it names.
fn needed_by(found: &[Found], chosen: usize) -> Vec<usize> {
    let mut is_needed = vec![false; chosen + 1];
    is_needed[chosen] = true;
    for index in (0..=chosen).rev() {
        if is_needed[index] {
            found[index].references.iter().for_each(|&(_, earlier)| is_needed[earlier] = true);
        }
    }
    (0..=chosen).rev().filter(|&index| is_needed[index]).collect()
}

/// Nothing, if every constructor is one that the languages share.
fn language_of<'s, 't: 's>(tokens: impl Iterator<Item = &'s scan::Token<'t>>) -> Lowered<Option<&'static Language>> {
    let mut first: Option<(&Language, Span)> = None;
    for token in tokens.filter(|token| token.class == Class::Constructor) {
        let mut having = languages().filter(|it| it.1.named(token.text).is_some());
        let (Some((only, _)), None) = (having.next(), having.next()) else { continue };
        let (language, place) = *first.get_or_insert((only, token.span));
        if language != only {
            let message = format!("`{}` is {}'s, in a term of {}", token.text, only.title, language.title);
            let mixed = Diagnostic::error(token.span, message).mark(place, format!("this is {}'s", language.title));
            return Err(mixed.help("keep to the constructors of one language"));
        }
    }
    Ok(first.map(|it| it.0))
}

fn translate(
    source: &Source,
    found: &[Found],
    needed: &[usize],
    language: (&'static str, &'static Constructors),
) -> Lowered<Source> {
    let codes: Vec<String> = needed.iter().map(|&index| code_of(source, &found[index])).collect();
    let mut parsed: FxHashMap<usize, Placed> = FxHashMap::default();
    for (&index, code) in needed.iter().zip(&codes) {
        let (tokens, start) = (LEXICON.scan(code), found[index].span().start);
        let placed = |mut mistake: Diagnostic| {
            mistake.marks.iter_mut().for_each(|(it, _)| *it = Span { start: it.start + start, end: it.end + start });
            mistake
        };
        let pair = parse::<Grammar, _>(Rule::alone, code, &tokens).map_err(placed)?.next();
        parsed.extend(pair.map(|pair| (index, Placed { pair, offset: start as usize })));
    }
    let references = needed.iter().flat_map(|&index| &found[index].references);
    let named = references.map(|&(place, term)| (place, parsed[&term].clone())).collect();
    print::translate(source, parsed[&needed[0]].clone(), &named, language)
}

/// A term's text with its comments blanked and its names marked.
fn code_of(source: &Source, term: &Found) -> String {
    let (start, mut code) = (term.span().start as usize, String::new());
    for token in term.tokens {
        code.extend(std::iter::repeat_n(' ', token.span.start as usize - start - code.len()));
        let text = source.slice(token.span);
        if token.class == Class::Name { code.extend(["@", &text[1..]]) } else { code.push_str(text) }
    }
    code
}
