//! Explains a text that one untyped member does not read, by parsing it with the forms of them all.

use super::parse;
use crate::forms::{FormId, Head, Phrase, Phrases};
use crate::lang::builder::Builder;
use crate::rules::family::{self, *};
use crate::syntax::{Diagnostic, Span, listed};

/// A title with the features of its language.
pub type Member = (&'static str, &'static [Feature]);

/// The first construct that the builder's language lacks, or else a mistake that no member would take.
pub fn explain(builder: &Builder, code: &str, members: &[Member]) -> Option<Diagnostic> {
    let features = members.iter().flat_map(|member| member.1).filter(|&&it| it != Feature::Definitions).copied();
    let whole_family = parse::table_of(&Base { features: features.collect(), ..builder.base.clone() });
    let phrases = match parse::program(&whole_family, builder, &parse::tokens(&whole_family, builder, code)) {
        Ok((phrases, _)) => phrases,
        Err(mistake) => return Some(mistake),
    };
    let foreign = phrases.iter().filter(|phrase| !can_write(&builder.base.features, phrase));
    let (phrase, span) = foreign.map(|it| (it, telling_part(it, &phrases, builder, code))).min_by_key(|it| it.1)?;
    let written = &code[(span.start - builder.offset) as usize..(span.end - builder.offset) as usize];
    let form = if let Head::Form(form) = phrase.head { form } else { ID };
    let having = |has_it: &dyn Fn(&[Feature]) -> bool| -> Vec<&str> {
        members.iter().filter(|member| has_it(member.1)).map(|member| member.0).take(3).collect()
    };
    let have_that =
        |titles: &[&str]| format!("{} {} that", listed(titles, "and"), if titles.len() == 1 { "has" } else { "have" });
    // Only a language that has all that the program uses is worth trying.
    let fitting = having(&|features| phrases.iter().all(|it| can_write(features, it)));
    let elsewhere = match &fitting[..] {
        [] => {
            let others = have_that(&having(&|features| can_write(features, phrase)));
            format!("{others}, but not the rest of this program; the language fun has more")
        }
        titles => have_that(titles),
    };
    let instead = match form {
        SUBTRACT => "write `a + -1 * b` for `a - b`; ",
        NEGATE => "write `-1 * e` for `-e`; ",
        VAL if builder.base.has(Feature::Variables) => "write `var`; ",
        VAR if builder.base.has(Feature::Val) => "write `val` for a name that never changes; ",
        _ => "",
    };
    let message = format!("{} has no {}", builder.base.title, name_of(form, written));
    let lacking = Diagnostic::error(span, message).help(format!("{instead}{elsewhere}"));
    Some(match fitting.first() {
        Some(title) => lacking.pointing_to(&title.to_lowercase()),
        None => lacking,
    })
}

fn can_write(features: &[Feature], phrase: &Phrase) -> bool {
    match phrase.head {
        Head::Form(REC) if features.contains(&Feature::Definitions) => true,
        Head::Form(form) => family::feature_of(form).is_none_or(|needed| features.contains(&needed)),
        Head::Word(_) | Head::Fresh(..) => features.contains(&Feature::Names),
        Head::Number(_) => true,
    }
}

/// The first text of a phrase that is in none of its parts, as `val` or `+=` is.
fn telling_part(phrase: &Phrase, phrases: &Phrases, builder: &Builder, code: &str) -> Span {
    let Span { start, end } = phrases.gaps(phrase).find(|gap| gap.start < gap.end).unwrap_or(phrase.span);
    let gap = &code[(start - builder.offset) as usize..(end - builder.offset) as usize];
    let word = gap.split_whitespace().next().unwrap_or("");
    let word = word.split('(').next().filter(|it| !it.is_empty()).unwrap_or(word);
    let start = start as usize + gap.len() - gap.trim_start().len();
    Span::new(start, start + word.len())
}

fn name_of(form: FormId, written: &str) -> String {
    let name = match form {
        ID => "names",
        APP => "function calls",
        BARE_CALL => "calls without an argument",
        DEFAULTED => "default arguments",
        ASSIGN | ADD_TO | MUL_BY => "assignment",
        SEQ => "sequences",
        FUN => "`=>`",
        _ => return format!("`{written}`"),
    };
    name.to_owned()
}
