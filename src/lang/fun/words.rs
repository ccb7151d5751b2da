//! The words that are keywords in some places and names in others. Where one is a keyword, its first letter is changed
//! to a sign, so the grammar needs no context.

use super::{Grammar, RESERVED, Rule};
use crate::lang::builder::Builder;
use crate::syntax::token::{Class, Token};
use pest::iterators::Pairs;

const TYPES: [&str; 7] = ["integer", "int", "bool", "boolean", "nothing", "void", "lock"];
const CONSTANTS: [&str; 5] = ["true", "false", "emptyList", "emptylist", "self"];

/// The code, with each such keyword marked.
pub fn marked(builder: &Builder, code: &str) -> String {
    let mut marked = code.to_owned();
    if !["for", "private", "interface"].iter().any(|word| code.contains(word)) {
        return marked;
    }
    let is_code = |token: &&Token| token.class != Class::Comment && !code[token.span.range()].starts_with(' ');
    let tokens: Vec<Token> = builder.tokens.iter().filter(is_code).copied().collect();
    let words: Vec<&str> = tokens.iter().map(|token| &code[token.span.range()]).collect();
    let mark = |marked: &mut String, at: usize| {
        let start = tokens[at].span.start as usize;
        marked.replace_range(start..=start, if words[at] == "do" { "~" } else { "`" });
    };
    loop_words(&words, &tokens).into_iter().for_each(|at| mark(&mut marked, at));
    let has_main = words.contains(&"main");
    let is_keyword = |at: usize| match words[at..] {
        ["interface", name, ..] => has_main && is_name(name),
        ["private", "method" | "abstractmethod", ..] | ["private", "abstract", "method", ..] => has_main,
        _ => false,
    };
    for word in ["interface", "private"] {
        let places: Vec<usize> = (0..words.len()).filter(|&at| words[at] == word && is_keyword(at)).collect();
        if !places.is_empty()
            && !builder.parse_marked::<Grammar, _>(Rule::program, &marked, code).is_ok_and(|it| declares(it, word))
        {
            places.into_iter().for_each(|at| mark(&mut marked, at));
        }
    }
    marked
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic() || "_'".contains(c)) && !RESERVED.is_keyword(word)
}

/// Where `for`, `to` and `do` are a loop's.
fn loop_words(words: &[&str], tokens: &[Token]) -> Vec<usize> {
    // The open brackets, and the headers that wait for a word inside so many of those.
    let (mut found, mut open, mut headers) = (Vec::new(), Vec::new(), Vec::new());
    for (at, &word) in words.iter().enumerate() {
        let follows_operand = at > 0
            && found.last() != Some(&(at - 1))
            && (matches!(tokens[at - 1].class, Class::Number | Class::Close)
                || is_name(words[at - 1])
                || CONSTANTS.contains(&words[at - 1]));
        match (tokens[at].class, &words[at..]) {
            (Class::Open, _) => open.push(at),
            (Class::Close, _) => drop(open.pop()),
            (_, ["for", _, ":=", ..]) => {
                found.push(at);
                headers.push((open.len(), "to"));
            }
            (_, [";", ..]) => {
                found.extend(open.last().filter(|&&it| words[..=it].ends_with(&["for", "("])).map(|it| it - 1))
            }
            _ if follows_operand && headers.last() == Some(&(open.len(), word)) => {
                found.push(at);
                headers.pop();
                headers.extend((word == "to").then_some((open.len(), "do")));
            }
            _ => {}
        }
    }
    found
}

/// Whether a program makes a word the name of something.
fn declares(pairs: Pairs<Rule>, word: &str) -> bool {
    let declarations = pairs.clone().filter(|it| matches!(it.as_rule(), Rule::class | Rule::interface));
    let classes: Vec<&str> = declarations
        .filter_map(|it| it.into_inner().find(|part| part.as_rule() == Rule::name))
        .map(|it| it.as_str())
        .collect();
    let is_type = |text: &str| {
        !text.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
            || TYPES.contains(&text)
            || classes.contains(&text)
    };
    // In `field count private`, `count` is the field.
    let misread = pairs.clone().flatten().filter(|it| it.as_rule() == Rule::field).filter(|field| {
        let parts: Vec<&str> = field.clone().into_inner().map(|it| it.as_str().trim_end()).collect();
        matches!(parts[..], [annotation, name] if name == word && !is_type(annotation))
    });
    let binders = pairs.flatten().filter(|it| it.as_rule() == Rule::binder && it.as_str() == word);
    classes.contains(&word) || binders.count() > misread.count()
}
