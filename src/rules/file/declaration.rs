//! Reads `language`, `syntax`, `value` and `type`.

use super::reader::{Read, check_length};
use crate::forms::token::{Dialect, scan};
use crate::forms::{Binding, Form, FormId, Grammar, Item, Sort};
use crate::rules::lines::{Declaration, Outline, within};
use crate::rules::notation::{Notation, Notion};
use crate::rules::{Base, Feature, family};
use crate::syntax::{Diagnostic, Source, Span, intern, listed, nearest};

const HEADING: &str = "start the file with a line such as `language PAIRS extends face`";

/// The language's title, and its base.
pub fn heading<'b>(source: &Source, outline: &Outline, bases: &'b [Base]) -> Read<(&'static str, &'b Base)> {
    let mut headings = outline.declarations.iter().filter(|it| it.keyword == "language");
    let Some(heading) = headings.next().filter(|it| it.whole == outline.first) else {
        return Err(Diagnostic::error(outline.first, "a rules file starts by naming its language").help(HEADING));
    };
    if let Some(second) = headings.next() {
        return Err(Diagnostic::error(second.whole, "a rules file makes one language")
            .mark(heading.whole, "it is named here")
            .help("put the other in a file of its own"));
    }
    let text = source.slice(heading.rest);
    let [title, "extends", base] = text.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(Diagnostic::error(heading.whole, "this is not `language NAME extends BASE`").help(HEADING));
    };
    if title.chars().count() > 32 {
        return Err(Diagnostic::error(heading.rest, "this name is longer than 32 characters").help("shorten it"));
    }
    match bases.iter().find(|it| it.name.eq_ignore_ascii_case(base)) {
        Some(found) if family::BASES.contains(&found.name) => Ok((intern(title), found)),
        found => {
            let cure = match nearest(base, family::BASES) {
                Some(meant) if found.is_none() => format!("did you mean `{meant}`?"),
                _ => format!("choose {}", listed(family::BASES, "or")),
            };
            let place = within(source, heading.rest, text.len() - base.len()..text.len());
            Err(Diagnostic::error(place, format!("a rules file cannot extend `{base}`")).help(cure))
        }
    }
}

fn form(source: &Source, declaration: &Declaration, span: Span, dialect: Dialect, sorts: &[Sort]) -> Read<Form> {
    let tokens = scan(source.slice(span), span.start, dialect, None);
    check_length(&tokens)?;
    if tokens.is_empty() {
        let example = format!("{} ({1}, {1})", declaration.keyword, sorts[0].letter());
        return Err(Diagnostic::error(declaration.whole, "a form is missing").help(format!("write one: `{example}`")));
    }
    for token in &tokens {
        if let Some(sort) = Sort::of_word(token.text).filter(|sort| !sorts.contains(sort)) {
            let letters = listed(sorts.iter().map(|sort| format!("`{}`", sort.letter())), "and");
            let message = format!(
                "`{}` is {}, which cannot be a hole of `{}`",
                token.text,
                sort.described(),
                declaration.keyword
            );
            return Err(Diagnostic::error(token.span, message).help(format!("the holes are {letters}")));
        }
    }
    Form::read(source, span, dialect)
}

/// Adds a form, unless the base has it. Returns it, and its declaration as that is printed.
pub fn syntax(
    source: &Source,
    declaration: &Declaration,
    base: &Base,
    grammar: &mut Grammar,
) -> Read<Option<(FormId, String)>> {
    let (mut span, text) = (declaration.rest, source.slice(declaration.rest));
    let like = text.rsplit_once(" like ").map(|(form, sign)| (form, sign.trim()));
    let like = like.filter(|(_, sign)| !sign.contains(' ') && Sort::of_word(sign).is_none());
    if let Some((form, _)) = like {
        span = within(source, span, 0..form.len());
    }
    let sorts = [Sort::Expression, Sort::Name, Sort::Number, Sort::Type];
    let sorts = if base.has(Feature::Types) { &sorts[..] } else { &sorts[..3] };
    let mut form = form(source, declaration, span, Dialect::Pattern, sorts)?;
    if form.items[0] == Item::Type {
        return Err(
            Diagnostic::error(span, "a form cannot start with a type").help("put a word or a bracket before it")
        );
    }
    let mut printed = format!("syntax {}", form.text());
    if let Some((_, sign)) = like {
        let place = within(source, declaration.rest, span.len() as usize..text.len());
        if form.items.len() < 2 || !form.starts_open() || form.items.last() != Some(&Item::Phrase) {
            return Err(Diagnostic::error(place, "`like` is for a form with `e` at both ends")
                .help("remove it; the shape of any other form says how it binds"));
        }
        form.binding = Binding::of_operator(sign).ok_or_else(|| {
            Diagnostic::error(place, format!("`{sign}` is no binary operator of the family"))
                .help("from the tightest, they are * + < == && || :: = and ;")
        })?;
        printed += &format!("    like {sign}");
    }
    if matches!(form.items[..], [Item::Phrase | Item::Name | Item::Number]) {
        return Ok(None);
    }
    match grammar.find(&form) {
        Some(known) if grammar.is_new(known) => {
            Err(Diagnostic::error(span, "this form is declared twice").help("remove one of the two"))
        }
        Some(_) => Ok(None),
        None => {
            // These stay the literals that `b` matches.
            let truth = [family::TRUE, family::FALSE].into_iter().find(|&it| grammar.form(it).items == form.items);
            truth.into_iter().for_each(|truth| grammar.adopt(truth));
            Ok(Some((truth.unwrap_or_else(|| grammar.add_new(form)), printed)))
        }
    }
}

/// Adds a kind of type, unless the base has it. Returns its declaration as that is printed.
pub fn of_type(source: &Source, declaration: &Declaration, grammar: &mut Grammar) -> Read<Option<String>> {
    let form = form(source, declaration, declaration.rest, Dialect::Pattern, &[Sort::Type])?.of_type(Binding::LOOSE);
    match grammar.find(&form) {
        Some(known) if grammar.is_new(known) => {
            Err(Diagnostic::error(declaration.rest, "this type is declared twice").help("remove one of the two"))
        }
        Some(_) => Ok(None),
        None if form.terminals().next().is_none() => {
            Err(Diagnostic::error(declaration.rest, "a type needs a word or a sign of its own")
                .help("add one, as in `List[τ]`"))
        }
        None => {
            let printed = format!("type   {}", form.text());
            grammar.add_new(form);
            Ok(Some(printed))
        }
    }
}

/// Adds a kind of value, unless every base has it. Returns its declaration as that is printed.
pub fn value(source: &Source, declaration: &Declaration, notation: &mut Notation) -> Read<Option<String>> {
    use Sort::*;
    let sorts = [Value, Number, Boolean, Address, Name, Expression, Env];
    let form = form(source, declaration, declaration.rest, Dialect::Term, &sorts)?;
    let refusal = |message: &str, cure: &str| Err(Diagnostic::error(declaration.rest, message).help(cure));
    let known = notation.grammar.find(&form).map(|known| notation.notion(known));
    match (known, &form.sorts[..]) {
        (None, [Number | Boolean | Address]) if form.items.len() == 1 => Ok(None),
        (Some(Notion::Truth(_) | Notion::Closure), _) | (Some(Notion::Thunk), [Expression, Env]) => Ok(None),
        (Some(Notion::Variant(_)), _) => {
            refusal("a value is written like this already", "remove one, or give them different words or signs")
        }
        (Some(_), _) => refusal("in a rule this would be read as a computation", "add a word, as in `Pair(v, v)`"),
        (None, _) if form.terminals().next().is_none() => {
            refusal("a value needs a word or a sign of its own", "add one, as in `Code(e)`")
        }
        (None, _) => {
            let printed = format!("value  {}", form.text());
            notation.add_value(form);
            Ok(Some(printed))
        }
    }
}
