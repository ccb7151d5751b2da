//! Translates a B program held as an OCaml value into concrete syntax, remembering where each part came from.

use super::LEXICON;
use crate::lang::builder::{Lowered, Parts, parse};
use crate::syntax::token::Class;
use crate::syntax::{Diagnostic, Mapping, Source, Span, nearest, nested, plural};

#[derive(pest_derive::Parser)]
#[grammar = "lang/common.pest"]
#[grammar = "lang/b/terms.pest"]
struct Grammar;

type Pair<'i> = pest::iterators::Pair<'i, Rule>;

/// How loosely a form binds. It gets parentheses in a place that needs a tighter one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Statement,
    Comparison,
    Sum,
    Product,
    Not,
    Atom,
}

/// Each constructor: its arguments (`e` a term, `n` a number, `x` a name; `E`, `X` and `F` lists of terms, names
/// and fields), how it binds, and its concrete form. There `$` is the next argument, followed by the loosest
/// level that it may have without parentheses; `\n`, `\t` and `\r` are a new line, one indented further, and one
/// indented less.
const CONSTRUCTORS: [(&str, &str, Level, &str); 24] = [
    ("NUM", "n", Level::Atom, "$0"),
    ("TRUE", "", Level::Atom, "true"),
    ("FALSE", "", Level::Atom, "false"),
    ("UNIT", "", Level::Atom, "unit"),
    ("VAR", "x", Level::Atom, "$0"),
    ("ADD", "ee", Level::Sum, "$3 + $4"),
    ("SUB", "ee", Level::Sum, "$3 - $4"),
    ("MUL", "ee", Level::Product, "$4 * $5"),
    ("DIV", "ee", Level::Product, "$4 / $5"),
    ("EQUAL", "ee", Level::Comparison, "$3 = $3"),
    ("LESS", "ee", Level::Comparison, "$3 < $3"),
    ("NOT", "e", Level::Not, "not $5"),
    ("SEQ", "ee", Level::Sequence, "$1;\n$0"),
    ("IF", "eee", Level::Statement, "if $1 then $1\nelse $1"),
    ("WHILE", "ee", Level::Statement, "while $1 do $1"),
    ("LETV", "xee", Level::Sequence, "let $0 := $1 in\n$0"),
    ("LETF", "xXee", Level::Sequence, "let proc $0($0) =\t$0\rin\n$0"),
    ("CALLV", "xE", Level::Atom, "$0($1)"),
    ("CALLR", "xX", Level::Atom, "$0<$0>"),
    ("RECORD", "F", Level::Atom, "{$1}"),
    ("FIELD", "ex", Level::Atom, "$6.$0"),
    ("ASSIGN", "xe", Level::Statement, "$0 := $1"),
    ("ASSIGNF", "exe", Level::Statement, "$6.$0 := $1"),
    ("WRITE", "e", Level::Statement, "write $1"),
];

const LEVELS: [Level; 7] =
    [Level::Sequence, Level::Statement, Level::Comparison, Level::Sum, Level::Product, Level::Not, Level::Atom];

pub fn translate(source: &Source) -> Option<Lowered<Source>> {
    let tokens = LEXICON.scan(source.text());
    let mut names = tokens.iter().filter(|token| token.class == Class::Name).map(|token| source.slice(token.span));
    let code = names
        .any(|word| CONSTRUCTORS.iter().any(|&(name, ..)| name == word))
        .then(|| LEXICON.code(source.text(), &tokens))?;
    // A variable may be called `NUM`, but it has to be bound, in a way that no term is written.
    let is_concrete = code.as_ref().is_ok_and(|code| code.contains(":=") || code.contains("let proc"));
    (!is_concrete).then(|| {
        let code = code?;
        let mut pairs = parse::<Grammar, _>(Rule::file, &code, &tokens)?;
        let mut printer = Printer::default();
        if let Some(term) = pairs.find(|pair| pair.as_rule() == Rule::term) {
            printer.term(term, Level::Sequence)?;
        }
        printer.spans.sort();
        Ok(Source::derived(printer.text, source.clone(), Mapping::Translation(printer.spans)))
    })
}

#[derive(Default)]
struct Printer {
    text: String,
    indent: usize,
    spans: Vec<(Span, Span)>,
}

fn span(pair: &Pair) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}

/// What a term is, inside any number of parentheses.
fn unwrap(mut pair: Pair) -> Pair {
    loop {
        let mut parts = pair.clone().into_inner();
        match (pair.as_rule(), parts.next(), parts.next()) {
            (Rule::term, Some(only), None) if only.as_rule() != Rule::constructor => pair = only,
            (Rule::tuple, Some(only), None) => pair = only,
            _ => return pair,
        }
    }
}

fn expect<'i>(pair: Pair<'i>, rule: Rule, what: &str) -> Lowered<Pair<'i>> {
    let pair = unwrap(pair);
    match pair.as_rule() == rule {
        true => Ok(pair),
        false => {
            Err(Diagnostic::error(span(&pair), format!("expected {what} here")).help("compare with B's type `exp`"))
        }
    }
}

impl Printer {
    fn term(&mut self, pair: Pair, needs: Level) -> Lowered<()> {
        let pair = unwrap(pair);
        let (head, argument) = match pair.as_rule() {
            Rule::constructor => (pair.clone(), None),
            _ => {
                let mut parts = expect(pair.clone(), Rule::term, "a term such as `NUM 1` or `VAR \"x\"`")?.into_inner();
                (parts.part(), parts.next().map(unwrap))
            }
        };
        let name = head.as_str().rsplit('.').next().unwrap_or("");
        let Some(&(_, shape, level, form)) = CONSTRUCTORS.iter().find(|&&(it, ..)| it == name) else {
            let near = nearest(name, CONSTRUCTORS.iter().map(|&(name, ..)| name));
            let help = near.map_or("compare with B's type `exp`".to_owned(), |near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::error(span(&head), format!("B has no constructor `{name}`")).help(help));
        };
        let args: Vec<Pair> = match argument {
            Some(tuple) if tuple.as_rule() == Rule::tuple => tuple.into_inner().collect(),
            other => other.into_iter().collect(),
        };
        if args.len() != shape.len() {
            let message = format!("`{name}` takes {} but has {}", plural(shape.len() as u64, "argument"), args.len());
            return Err(Diagnostic::error(span(&pair), message).help(format!("write {name} {}", signature(shape))));
        }
        let (open, close) = match level {
            _ if level >= needs => ("", ""),
            Level::Sequence => ("(\t", "\r)"),
            _ => ("(", ")"),
        };
        self.write(open);
        let start = self.text.len();
        let mut pieces = form.split('$');
        self.write(pieces.next().unwrap_or(""));
        for ((piece, argument), sort) in pieces.zip(args).zip(shape.chars()) {
            nested(|| self.argument(argument, sort, LEVELS[usize::from(piece.as_bytes()[0] - b'0')]))?;
            self.write(&piece[1..]);
        }
        self.spans.push((Span::new(start, self.text.len()), span(&pair)));
        self.write(close);
        Ok(())
    }

    fn argument(&mut self, pair: Pair, sort: char, needs: Level) -> Lowered<()> {
        match sort {
            'e' => self.term(pair, needs)?,
            'n' => self.write(expect(pair, Rule::integer, "an integer")?.as_str()),
            'x' => self.name(expect(pair, Rule::text, "a name in quotes")?),
            'f' => {
                let field = expect(pair, Rule::tuple, "a pair of a name and a term")?;
                let mut parts = field.clone().into_inner();
                if parts.len() != 2 {
                    return Err(Diagnostic::error(span(&field), "a field is a pair").help("write (\"x\", NUM 1)"));
                }
                self.argument(parts.part(), 'x', needs)?;
                self.write(" := ");
                self.term(parts.part(), needs)?;
            }
            _ => {
                for (index, item) in expect(pair, Rule::list, "a list in square brackets")?.into_inner().enumerate() {
                    self.write(if index > 0 { ", " } else { "" });
                    self.argument(item, sort.to_ascii_lowercase(), needs)?;
                }
            }
        }
        Ok(())
    }

    /// An OCaml string may be no name in concrete syntax. Such a one is spelled with primes.
    fn name(&mut self, text: Pair) {
        let (start, name) = (self.text.len(), text.as_str().trim_matches('"'));
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') || LEXICON.is_keyword(name) {
            self.text.push_str("_'");
        }
        for c in name.chars() {
            match c.is_ascii_alphanumeric() || matches!(c, '_' | '\'') {
                true => self.text.push(c),
                false => self.text.push_str(&format!("'{:x}'", c as u32)),
            }
        }
        self.spans.push((Span::new(start, self.text.len()), span(&text)));
    }

    fn write(&mut self, text: &str) {
        for c in text.chars() {
            self.indent = self.indent + usize::from(c == '\t') - usize::from(c == '\r');
            match c {
                '\n' | '\t' | '\r' => self.text.push_str(&format!("\n{}", "  ".repeat(self.indent.min(12)))),
                _ => self.text.push(c),
            }
        }
    }
}

fn signature(shape: &str) -> String {
    let describe = |sort| match sort {
        'e' => "exp",
        'n' => "1",
        'x' => "\"name\"",
        'E' => "[exp; …]",
        'X' => "[\"name\"; …]",
        _ => "[(\"name\", exp); …]",
    };
    match shape {
        "" => "alone".to_owned(),
        _ => format!("({})", shape.chars().map(describe).collect::<Vec<_>>().join(", ")),
    }
}
