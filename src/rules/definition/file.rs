//! One file of a definition, and the line that names it.

use super::metavariable::read_index;
use super::outline::{Keyword, Outline, outline};
use crate::forms::sorted::ascii_twin;
use crate::rules::lines::within;
use crate::syntax::{Diagnostic, Severity, Source, Span, clean, encoding};

const MAX_BYTES: usize = 256 << 10;

/// A text with its name, which is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// What is wrong, in which file, with the text that it points into.
#[derive(Debug)]
pub struct Mistake {
    pub file: String,
    pub source: Source,
    pub diagnostic: Diagnostic,
}

/// A file that has been divided by its lines.
pub struct Divided {
    pub file: File,
    pub source: Source,
    pub outline: Outline,
    pub title: String,
    /// The name after `extends`.
    pub base: Option<Span>,
    pub may_repeat_names: bool,
}

/// A text as it is read. Its signs stay as they are, since each may be a terminal.
pub fn source_of(text: &str) -> Source {
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    let plain = |c: char| if c.is_whitespace() { ' ' } else { clean::visible(c) };
    let line = |line: &str| {
        if is_fence(line) { String::new() } else { line.replace('\t', "    ").chars().map(plain).collect() }
    };
    let text = encoding::unix_lines(text).replace(['\u{feff}', '\u{200b}'], "");
    Source::new(text.split('\n').map(line).collect::<Vec<String>>().join("\n"))
}

/// The name that a rules file extends. There is none unless it starts with `language NAME extends OTHER`.
pub fn base_named_in(text: &str) -> Option<String> {
    let source = source_of(text);
    let first = source
        .text()
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line))
        .find(|line| !line.trim().is_empty())?;
    match first.split_whitespace().collect::<Vec<_>>()[..] {
        ["language", _, "extends", base, ..] => Some(base.to_owned()),
        _ => None,
    }
}

impl Divided {
    pub fn of(file: File) -> Result<Divided, Box<Mistake>> {
        if file.text.len() > MAX_BYTES {
            let diagnostic = Diagnostic::new(Severity::Limit, "the rules file is larger than the limit of 256 KiB");
            return Err(Box::new(Mistake { file: file.name, source: Source::new(String::new()), diagnostic }));
        }
        let source = source_of(&file.text);
        match outline(&source).and_then(|outline| Ok((heading(&source, &outline)?, outline))) {
            Ok(((title, base), outline)) => Ok(Divided { file, source, outline, title, base, may_repeat_names: false }),
            Err(diagnostic) => Err(Box::new(Mistake { file: file.name, source, diagnostic })),
        }
    }

    pub fn mistake(&self, diagnostic: Diagnostic) -> Box<Mistake> {
        Box::new(Mistake { file: self.file.name.clone(), source: self.source.clone(), diagnostic })
    }
}

fn heading(source: &Source, outline: &Outline) -> Result<(String, Option<Span>), Diagnostic> {
    const CURE: &str = "start with `language NAME`, or with `language NAME extends OTHER`";
    let mut headings = outline.declarations.iter().filter(|it| it.keyword == Keyword::Language);
    let Some(heading) = headings.next() else {
        let first = outline.declarations.first().map(|it| it.whole).or(outline.rules.first().map(|it| it.name));
        return Err(
            Diagnostic::error(first.unwrap_or_default(), "this rules file does not name its language").help(CURE)
        );
    };
    if let Some(second) = headings.next() {
        return Err(
            Diagnostic::error(second.whole, "a file has one language").help("put the other in a file of its own")
        );
    }
    let (span, text) = (heading.rest(), source.slice(heading.rest()));
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [title] => Ok((title.to_owned(), None)),
        [title, "extends", base] => {
            Ok((title.to_owned(), Some(within(source, span, text.len() - base.len()..text.len()))))
        }
        _ => Err(Diagnostic::error(heading.whole, "a language's name is one word").help(CURE)),
    }
}

/// A definition's text with the ASCII twins of its signs. A Greek letter stays, since its twin may be a word of the grammar.
pub fn in_ascii(text: &str) -> String {
    let plain = |c: char| match c {
        '′' => "'".to_owned(),
        '─' => "-".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => match read_index(&c.to_string()) {
            Some(index) if index.starts_with(char::is_alphabetic) => format!("_{index}"),
            Some(index) => index,
            None => ascii_twin(&c.to_string()).map_or(c.to_string(), str::to_owned),
        },
    };
    text.chars().map(plain).collect()
}
