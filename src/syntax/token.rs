//! A rough division of a program into words, comments and brackets: enough to colour it, to take its comments
//! out before parsing, and to bound its nesting.

use super::{Diagnostic, Severity, Span};

/// How deep brackets may nest.
pub const MAX_NESTING: usize = 1000;
/// Parsing takes about 170 bytes a token, so more would pass the usual limit on memory before the first step.
const MAX_TOKENS: usize = 8_000_000;

/// Signs of two characters, which a message must quote whole.
const DIGRAPHS: [&str; 12] = ["=>", "->", ":=", "::", "==", "!=", "<=", ">=", "&&", "||", "+=", "*="];

/// The spelling of a language's comments and keywords.
#[derive(Debug)]
pub struct Lexicon {
    /// Separated by spaces.
    pub keywords: &'static str,
    pub line_comments: &'static [&'static str],
    /// Each with what opens it and what closes it.
    pub block_comments: &'static [(&'static str, &'static str)],
    pub comments_nest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Name,
    Number,
    Comment,
    /// A block comment that runs off the end of the text.
    OpenComment,
    Open,
    Close,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub span: Span,
    pub class: Class,
}

impl Lexicon {
    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.split(' ').any(|keyword| keyword == word)
    }

    pub fn scan(&self, text: &str) -> Vec<Token> {
        let keywords: Vec<&str> = self.keywords.split(' ').collect();
        let (mut tokens, mut at) = (Vec::new(), 0);
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            let run = |within: fn(char) -> bool| rest.len() - rest[1..].trim_start_matches(within).len();
            let (class, len) = match first {
                _ if first.is_whitespace() => {
                    at += first.len_utf8();
                    continue;
                }
                '0'..='9' => (Class::Number, run(|c| c.is_ascii_digit())),
                'a'..='z' | 'A'..='Z' | '_' | '\'' => {
                    let len = run(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '?'));
                    (if keywords.contains(&&rest[..len]) { Class::Keyword } else { Class::Name }, len)
                }
                _ => self.comment(rest).unwrap_or(match first {
                    '(' | '[' | '{' => (Class::Open, 1),
                    ')' | ']' | '}' => (Class::Close, 1),
                    _ if DIGRAPHS.iter().any(|sign| rest.starts_with(sign)) => (Class::Symbol, 2),
                    _ => (Class::Symbol, first.len_utf8()),
                }),
            };
            tokens.push(Token { span: Span::new(at, at + len), class });
            at += len;
        }
        tokens
    }

    fn block_comment(&self, text: &str) -> Option<(&'static str, &'static str)> {
        self.block_comments.iter().copied().find(|(open, _)| text.starts_with(open))
    }

    fn comment(&self, text: &str) -> Option<(Class, usize)> {
        if self.line_comments.iter().any(|opener| text.starts_with(opener)) {
            return Some((Class::Comment, text.find('\n').unwrap_or(text.len())));
        }
        let (open, close) = self.block_comment(text)?;
        let (mut depth, mut at) = (1, open.len());
        while depth > 0 {
            match &text.as_bytes()[at..] {
                [] => return Some((Class::OpenComment, at)),
                rest if rest.starts_with(close.as_bytes()) => (depth, at) = (depth - 1, at + close.len()),
                rest if self.comments_nest && rest.starts_with(open.as_bytes()) => {
                    (depth, at) = (depth + 1, at + open.len())
                }
                _ => at += 1,
            }
        }
        Some((Class::Comment, at))
    }

    /// The text with its comments blanked, so that grammars need no rule for them and offsets stay as they are.
    pub fn code(&self, text: &str, tokens: &[Token]) -> Result<String, Diagnostic> {
        if tokens.len() > MAX_TOKENS {
            return Err(Diagnostic::new(Severity::Limit, "the program has more than 8 million words and signs"));
        }
        let (mut code, mut depth) = (String::with_capacity(text.len()), 0usize);
        for &Token { span, class } in tokens {
            match class {
                Class::Comment => {
                    code.push_str(&text[code.len()..span.start as usize]);
                    code.extend(std::iter::repeat_n(' ', span.len() as usize));
                }
                Class::OpenComment => {
                    let close = self.block_comment(&text[span.range()]).map_or("", |(_, close)| close);
                    let opener = Span { end: span.start + 2, ..span };
                    return Err(
                        Diagnostic::error(opener, "this comment never ends").help(format!("end it with `{close}`"))
                    );
                }
                Class::Open if depth == MAX_NESTING => {
                    let too_deep = Diagnostic::new(Severity::Limit, "brackets are nested more than 1,000 deep");
                    return Err(too_deep.mark(span, "").help("give an inner part a name, and use the name here"));
                }
                Class::Open => depth += 1,
                Class::Close => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        code.push_str(&text[code.len()..]);
        Ok(code)
    }
}

/// The innermost bracket that is still open at an offset.
pub fn open_bracket(tokens: &[Token], offset: u32) -> Option<Span> {
    let mut open = Vec::new();
    for token in tokens.iter().take_while(|token| token.span.start < offset) {
        match token.class {
            Class::Open => open.push(token.span),
            Class::Close => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}
