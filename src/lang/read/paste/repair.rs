//! Marks that the slides and the papers put beside a program. Each becomes a comment.

use crate::lang::Program;
use crate::syntax::token::{Class, Token};
use crate::syntax::{Diagnostic, Severity, Source, Span};

/// Returns a warning for each kind that was found.
pub(super) fn repair(source: &Source, tokens: &mut [Token]) -> Vec<Diagnostic> {
    let mut text = Text { source, tokens };
    // A marker ends its line only once the label after it is gone.
    let found = [
        (text.labels(), "a label for the answer", "labels for the answer"),
        (text.split_indices(), "a line of index numbers", "lines of index numbers"),
        (text.markers(), "a `*` that ends a line", "`*` that end lines"),
    ];
    let warning = |(places, one, many): (Vec<Span>, &str, &str)| {
        let what = if places.len() == 1 { format!("{one} was") } else { format!("{} {many} were", places.len()) };
        let removed = Diagnostic::new(Severity::Warning, format!("{what} left out"));
        Some(removed.mark(*places.iter().min()?, "").help("the text is no program as it stands"))
    };
    found.into_iter().filter_map(warning).collect()
}

struct Text<'a> {
    source: &'a Source,
    tokens: &'a mut [Token],
}

impl Text<'_> {
    fn spelling(&self, at: usize) -> &str {
        self.source.slice(self.tokens[at].span)
    }

    fn line(&self, at: usize) -> usize {
        self.source.line_of(self.tokens[at].span.start)
    }

    /// From the start of a token to the end of its line.
    fn rest_of_line(&self, at: usize) -> Span {
        Span { start: self.tokens[at].span.start, ..self.source.line_span(self.line(at)) }
    }

    /// Makes comments of the tokens from one on that are in a span, and returns the next.
    fn remove(&mut self, from: usize, span: Span) -> usize {
        let end = from + self.tokens[from..].partition_point(|token| token.span.start < span.end);
        self.tokens[from..end].iter_mut().for_each(|token| token.class = Class::Comment);
        end
    }

    fn labels(&mut self) -> Vec<Span> {
        let mut found = Vec::new();
        for at in 0..self.tokens.len() {
            if self.tokens[at].class != Class::Name || !matches!(self.spelling(at), "Result" | "Type") {
                continue;
            }
            let line = self.rest_of_line(at);
            let labels = self.source.slice(line).replace("Result", "").replace("Type", "");
            if labels.contains(':') && labels.chars().all(|c| matches!(c, ' ' | '_' | ':')) {
                self.remove(at, line);
                found.push(line);
            }
        }
        found
    }

    /// The exams number a program's names in comments, and a PDF gives each number a line.
    fn split_indices(&mut self) -> Vec<Span> {
        let (mut found, mut latest, mut at) = (Vec::new(), None, 0);
        while at < self.tokens.len() {
            let own = self.spelling(at).strip_prefix("//").and_then(numbers);
            at += 1;
            let Some(own) = own else { continue };
            latest = own.last().copied().or(latest);
            while at < self.tokens.len() && self.tokens[at].class == Class::Number {
                let line = self.rest_of_line(at);
                let Some(more) = numbers(self.source.slice(line)).filter(|more| goes_on(latest, more)) else { break };
                (latest, at) = (more.last().copied(), self.remove(at, line));
                found.push(line);
            }
        }
        found
    }

    /// A slide marks a line with a `*` at its end. One that follows an operand is a product, and stays.
    fn markers(&mut self) -> Vec<Span> {
        let code: Vec<usize> = (0..self.tokens.len()).filter(|&at| self.tokens[at].class != Class::Comment).collect();
        let mut found = Vec::new();
        let mut lacks_operand = true;
        for (index, &at) in code.iter().enumerate() {
            let ends_line = code.get(index + 1).is_none_or(|&next| self.line(next) > self.line(at));
            if self.spelling(at) == "*" && ends_line && lacks_operand {
                self.tokens[at].class = Class::Comment;
                found.push(self.tokens[at].span);
            } else {
                lacks_operand = matches!(self.spelling(at), ";" | "{" | "(" | "=>");
            }
        }
        found
    }
}

/// If the text has nothing else.
fn numbers(text: &str) -> Option<Vec<u64>> {
    text.split([' ', ',']).filter(|word| !word.is_empty()).map(|word| word.parse().ok()).collect()
}

/// Whether some numbers count on by one. A count starts at 0 or 1.
fn goes_on(latest: Option<u64>, more: &[u64]) -> bool {
    let starts = more.first().is_some_and(|&first| latest.map_or(first <= 1, |it| it.checked_add(1) == Some(first)));
    starts && more.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
}

impl Program {
    /// The first number in the comments that count the occurrences of its names, as `// 1    2` does. It is 0 or 1.
    pub fn first_index(&self) -> Option<u16> {
        let mut comments = self.tokens.iter().filter_map(|token| self.source.slice(token.span).strip_prefix("//"));
        let first = comments.find_map(|comment| numbers(comment)?.first().copied())?;
        (first <= 1).then_some(first as u16)
    }
}
