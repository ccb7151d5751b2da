//! Where the lines of a file end its definitions and terms.

use crate::syntax::token::{Class, Token};

enum Item {
    Definition {
        indent: usize,
        has_let: bool,
    },
    Term {
        indent: usize,
    },
    /// An `eval` of Elsa's, which goes on until the next definition or `eval`.
    Evaluation,
}

struct Word<'c> {
    text: &'c str,
    class: Class,
    start: usize,
    /// The line break before it, if it is the first on its line.
    newline: Option<usize>,
    /// Of its line.
    indent: usize,
}

/// The code with a `;` in the place of each line break and each `in` that ends an item.
pub fn with_ends(code: &str, tokens: &[Token]) -> String {
    let (words, mut marked) = (words(code, tokens), code.as_bytes().to_vec());
    let (mut item, mut depth) = (None, 0usize);
    for (at, word) in words.iter().enumerate() {
        let ends_here = match (&item, word.newline) {
            _ if depth > 0 => None,
            (_, _) if word.text == ";" => Some(None),
            (Some(Item::Definition { has_let: true, .. }), _) if word.text == "in" => {
                marked[word.start..word.start + 2].copy_from_slice(b"; ");
                Some(None)
            }
            (Some(Item::Definition { indent, .. }), Some(newline)) if word.indent <= *indent => Some(Some(newline)),
            (Some(Item::Term { indent }), Some(newline)) if word.indent <= *indent && starts_anew(&words, at) => {
                Some(Some(newline))
            }
            (Some(Item::Term { .. } | Item::Evaluation), Some(newline))
                if defines(&words[at..]) || labels(&words[at..]) =>
            {
                Some(Some(newline))
            }
            _ => None,
        };
        match ends_here {
            Some(None) => {
                item = None;
                continue;
            }
            Some(Some(newline)) => (marked[newline], item) = (b';', None),
            None => {}
        }
        item.get_or_insert_with(|| match defines(&words[at..]) {
            true => Item::Definition { indent: word.indent, has_let: matches!(word.text, "let" | "letrec") },
            false if labels(&words[at..]) => Item::Evaluation,
            false => Item::Term { indent: word.indent },
        });
        depth = match word.class {
            Class::Open => depth + 1,
            Class::Close => depth.saturating_sub(1),
            _ => depth,
        };
    }
    String::from_utf8(marked).unwrap_or_else(|_| unreachable!("ASCII has replaced ASCII"))
}

fn words<'c>(code: &'c str, tokens: &[Token]) -> Vec<Word<'c>> {
    let (mut end, mut indent) = (0, 0);
    let word = |token: &Token| {
        let start = token.span.start as usize;
        let newline = code[end..start].rfind('\n').map(|at| end + at);
        if newline.is_some() || end == 0 {
            indent = start - newline.map_or(0, |at| at + 1);
        }
        end = token.span.end as usize;
        Word { text: &code[start..end], class: token.class, start, newline, indent }
    };
    tokens.iter().filter(|token| !matches!(token.class, Class::Comment | Class::OpenComment)).map(word).collect()
}

/// Whether a term can end before a word, and another start with it.
fn starts_anew(words: &[Word], at: usize) -> bool {
    let ends_operand = is_name(&words[at - 1]) || matches!(words[at - 1].class, Class::Number | Class::Close);
    let starts_operand = words[at].class != Class::Symbol || matches!(words[at].text, "λ" | "\\" | "⟨");
    (ends_operand || words[at - 1].text == "⟩") && starts_operand
}

fn is_name(word: &Word) -> bool {
    matches!(word.class, Class::Name | Class::Keyword) && word.text != "fn"
}

/// Whether names on one line, and then a sign that is no step, start here.
fn defines(words: &[Word]) -> bool {
    let names =
        words.iter().enumerate().take_while(|(at, word)| is_name(word) && (*at == 0 || word.newline.is_none())).count();
    let is_step = || {
        let inside = |word: &&Word| is_name(word) || matches!(word.text, "*" | "~" | ":");
        let rest = &words[names + 1..];
        rest.get(rest.iter().take(4).take_while(inside).count()).is_some_and(|word| word.text == ">")
    };
    names > 0 && words.get(names).is_some_and(|sign| sign.text == ":=" || (sign.text == "=" && !is_step()))
}

fn labels(words: &[Word]) -> bool {
    matches!(words, [word, name, colon, ..] if matches!(word.text, "eval" | "conf" | "defn") && is_name(name) && colon.text == ":")
}
