//! Programs that are kept as OCaml values, in a file of their own or beside their interpreter.
//!
//! A term is translated into its language's concrete syntax, which is what is then parsed and shown.

mod claim;
mod find;
mod print;
mod scan;

use super::builder::{Lowered, parse};
use super::term::{self, Excerpt, Term};
use super::{Claim, LANGUAGES, Language, Rejection};
use crate::syntax::token::{self, Lexicon};
use crate::syntax::{Diagnostic, Severity, Source, Span};
use find::Found;
use print::Placed;
use rustc_hash::FxHashMap;
use scan::Class;

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/ocaml/grammar.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// It does not say which language a term is in.
pub const EXTENSION: &str = ".ml";
/// The turn of terms in the second round of detection.
pub const TURN: u8 = 2;

static LEXICON: Lexicon =
    Lexicon { keywords: "", line_comments: &[], block_comments: &[("(*", "*)")], comments_nest: true };

/// A name; its arguments (`e` a term, `n` a number, `x` a name; `E`, `X` and `F` lists of terms, names and fields); how
/// tightly it binds; and its concrete form. There `$` is the next argument, followed by the loosest level that it may
/// have without parentheses; `\n`, `\t` and `\r` are a new line, one indented further, and one indented less.
pub type Constructor = (&'static str, &'static str, u8, &'static str);

pub struct Constructors {
    pub all: &'static [Constructor],
    /// How many of the first made a text a term in the first release.
    pub released: usize,
    /// The words by which a file's terms are this language's, where their constructors leave it open.
    pub signs: &'static [&'static str],
    /// Of the concrete syntax.
    pub keywords: &'static Lexicon,
}

/// One term of a file, in concrete syntax.
pub struct Translation {
    pub language: &'static Language,
    pub source: Source,
    pub term: Term,
    pub claim: Option<Claim>,
    pub excerpt: Excerpt,
}

impl Constructors {
    fn named(&self, name: &str) -> Option<&'static Constructor> {
        self.all.iter().find(|it| it.0 == name)
    }
}

/// Those whose programs can be terms.
fn languages() -> impl Iterator<Item = (&'static Language, &'static Constructors)> {
    LANGUAGES.into_iter().filter_map(|language| Some((language, language.constructors?)))
}

/// Nothing, for a word that is no language's constructor.
fn takes_arguments(word: &str) -> Option<bool> {
    languages().filter_map(|(_, own)| own.named(word)).map(|it| !it.1.is_empty()).max()
}

pub fn is_constructor(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase()) && takes_arguments(word).is_some()
}

/// Whether a text has a constructor, and `;;` or a string.
pub fn is_marked(text: &str) -> bool {
    let streams = scan::streams(text);
    streams[0].iter().any(|it| is_constructor(it.text))
        && streams[0].iter().any(|it| it.class == Class::Text || it.text == ";;")
}

/// Whether a text has an assignment or a procedure of B's, and none of OCaml's signs.
pub fn looks_concrete(text: &str) -> bool {
    (text.contains(":=") || text.contains("let proc")) && !text.contains(";;") && !text.contains('"')
}

pub fn has_terms(source: &Source) -> bool {
    !find::terms(&scan::streams(source.text())).0.is_empty()
}

/// A text that is one term, but for the usual wrappers. Nothing, if it does not look like one.
pub fn whole(source: &Source, language: &'static Language) -> Option<Lowered<Source>> {
    let (constructors, tokens) = (language.constructors?, LEXICON.scan(source.text()));
    let mut names = tokens.iter().filter(|it| it.class == token::Class::Name).map(|token| source.slice(token.span));
    let released = &constructors.all[..constructors.released];
    let code =
        names.any(|word| released.iter().any(|it| it.0 == word)).then(|| LEXICON.code(source.text(), &tokens))?;
    // A variable may be called `NUM`, but it has to be bound, in a way that no term is written.
    let is_concrete = code.as_ref().is_ok_and(|code| code.contains(":=") || code.contains("let proc"));
    (!is_concrete).then(|| {
        let code = code?;
        let term = parse::<Grammar, _>(Rule::file, &code, &tokens)?.find(|pair| pair.as_rule() == Rule::term);
        let pair = term.unwrap_or_else(|| unreachable!("a file has a term"));
        print::translate(source, Placed { pair, offset: 0 }, &FxHashMap::default(), (language.title, constructors))
    })
}

/// A warning for a term that is read in one language, in a text that has another's sign.
pub fn misgiving(source: &Source, language: &Language) -> Option<Diagnostic> {
    let words = scan::streams(source.text()).swap_remove(0);
    languages().filter(|it| it.0 != language).find_map(|(other, own)| {
        let sign = own.signs.iter().find(|&&sign| words.iter().any(|word| word.text == sign))?;
        let message = format!("this is read as {}, although `{sign}` is for {}", language.title, other.title);
        let warning = Diagnostic::new(Severity::Warning, message).help("the two differ in what `EQUAL` compares");
        Some(warning.pointing_to(other.name))
    })
}

/// The term that is wanted, or else the only one; in the given language, or else in that of its constructors.
pub fn read(
    source: &Source,
    language: Option<&'static Language>,
    wanted: Option<&str>,
) -> Result<Translation, Box<Rejection>> {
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
        none.marks.extend(foreign.map(|name| (name.span, "this is not the name of one".to_owned())));
        return Err(reject(none, None));
    }
    let entry = |(index, it): (usize, &Found)| Term::new(source, index, it.name, it.span(), it.is_in_comment);
    let terms: Vec<Term> = found.iter().enumerate().map(entry).collect();
    let chosen = match term::choose(&terms, wanted) {
        Ok(chosen) => chosen,
        Err(diagnostic) => return Err(Box::new(Rejection { terms, ..*reject(diagnostic, None) })),
    };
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
    let claim = found[chosen].claim.as_ref().map(|it| it.0.clone());
    let excerpt = excerpt(source, &found, &needed);
    Ok(Translation { language, source: translated, term: terms[chosen].clone(), claim, excerpt })
}

/// A file with just a term, its claim, and the terms that it names. `needed` has the term first.
fn excerpt(source: &Source, found: &[Found], needed: &[usize]) -> Excerpt {
    let mut text = String::new();
    for &index in needed.iter().rev() {
        let Found { name, tokens, claim, .. } = &found[index];
        text.extend(name.map(|name| format!("let {name} = ")));
        text += &without_comments(source, tokens);
        match claim {
            Some((_, [])) if index == needed[0] => text += " = raise Failure",
            Some((_, value)) if index == needed[0] => text += &format!(" = {}", without_comments(source, value)),
            Some(_) | None => {}
        }
        text += ";;\n";
    }
    Excerpt { text, term: Some(needed.len()) }
}

fn without_comments(source: &Source, tokens: &[scan::Token]) -> String {
    let mut text = String::new();
    let mut end = tokens.first().map_or(0, |first| first.span.start);
    for token in tokens {
        let gap = source.slice(Span { start: end, end: token.span.start });
        text += if gap.trim().is_empty() { gap } else { " " };
        text += source.slice(token.span);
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
