//! Writes a term in its language's concrete syntax, remembering where each part came from.

use super::grammar::{Pair, Rule};
use super::scan;
use crate::lang::builder::{Lowered, Parts};
use crate::lang::constructors::Constructors;
use crate::syntax::{Diagnostic, Mapping, Severity, Source, Span, nearest, nested, plural};
use rustc_hash::FxHashMap;

/// Terms that name each other can double a text at every line. It may grow to this, or to four times its file.
const MOST_BYTES: usize = 2 << 20;

/// A parsed term, and where in the file the text that was parsed starts.
#[derive(Clone)]
pub struct Placed<'i> {
    pub pair: Pair<'i>,
    pub offset: usize,
}

struct Printer<'a, 'i> {
    title: &'static str,
    constructors: &'static Constructors,
    /// By the place of each name: the term that it stands for.
    named: &'a FxHashMap<u32, Placed<'i>>,
    offset: usize,
    most_bytes: usize,
    text: String,
    indent: usize,
    spans: Vec<(Span, Span)>,
}

pub fn translate<'i>(
    file: &Source,
    term: Placed<'i>,
    named: &FxHashMap<u32, Placed<'i>>,
    (title, constructors): (&'static str, &'static Constructors),
) -> Lowered<Source> {
    let (text, indent, spans) = Default::default();
    let most_bytes = MOST_BYTES.max(4 * file.text().len());
    let mut printer = Printer { title, constructors, named, offset: term.offset, most_bytes, text, indent, spans };
    printer.term(term.pair, 0)?;
    printer.spans.sort();
    Ok(Source::derived(printer.text, file.clone(), Mapping::Translation(printer.spans)))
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

/// The items of a tuple; anything else is its own only item.
fn items(pair: Pair) -> Vec<Pair> {
    let pair = unwrap(pair);
    if pair.as_rule() == Rule::tuple { pair.into_inner().collect() } else { vec![pair] }
}

impl<'i> Printer<'_, 'i> {
    fn span(&self, pair: &Pair) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(start, start + pair.as_str().trim_end().len())
    }

    fn mistake(&self, pair: &Pair, message: String) -> Diagnostic {
        Diagnostic::error(self.span(pair), message).help(format!("compare with {}'s type `exp`", self.title))
    }

    fn expect(&self, pair: Pair<'i>, rule: Rule, what: &str) -> Lowered<Pair<'i>> {
        let pair = unwrap(pair);
        if pair.as_rule() == rule { Ok(pair) } else { Err(self.mistake(&pair, format!("expected {what} here"))) }
    }

    fn named_term(&mut self, name: &Pair<'i>, needs: u8) -> Lowered<()> {
        let Some(term) = self.named.get(&self.span(name).start) else {
            return Err(self.mistake(name, "expected a term here".to_owned()));
        };
        if self.text.len() > self.most_bytes {
            let too_large = Diagnostic::new(Severity::Limit, "with the terms that it names, this term is too large");
            return Err(too_large
                .mark(self.span(name), "")
                .help("bind a part that repeats with a `let` of the language"));
        }
        let outer = std::mem::replace(&mut self.offset, term.offset);
        self.term(term.pair.clone(), needs)?;
        self.offset = outer;
        Ok(())
    }

    fn term(&mut self, pair: Pair<'i>, needs: u8) -> Lowered<()> {
        let pair = unwrap(pair);
        let (head, mut args) = match pair.as_rule() {
            Rule::reference => return self.named_term(&pair, needs),
            Rule::constructor => (pair.clone(), vec![]),
            _ => {
                let mut parts = self.expect(pair.clone(), Rule::term, "a term such as `VAR \"x\"`")?.into_inner();
                (parts.part(), parts.next().map_or(vec![], items))
            }
        };
        let name = head.as_str().rsplit('.').next().unwrap_or("");
        let Some(&(_, shape, level, form)) = self.constructors.named(name) else {
            let unknown = self.mistake(&head, format!("{} has no constructor `{name}`", self.title));
            let near = nearest(name, self.constructors.all.iter().map(|&(name, ..)| name));
            return Err(near.map_or(unknown.clone(), |near| unknown.help(format!("did you mean `{near}`?"))));
        };
        // A constructor of many arguments may have them in groups.
        if shape.len() > 4 && args.len() < shape.len() {
            args = args.into_iter().flat_map(items).collect();
        }
        if args.len() != shape.len() {
            let message = format!("`{name}` takes {} but has {}", plural(shape.len() as u64, "argument"), args.len());
            return Err(self.mistake(&pair, message).help(format!("write {name} {}", signature(shape))));
        }
        let is_negative = shape == "n" && unwrap(args[0].clone()).as_str().starts_with('-');
        let (open, close) = match level {
            // After a function, a minus would subtract.
            _ if is_negative && needs > 6 => ("(", ")"),
            _ if level >= needs => ("", ""),
            0 if form.contains('\n') => ("(\t", "\r)"),
            _ => ("(", ")"),
        };
        self.write(open);
        let start = self.text.len();
        let mut pieces = form.split('$');
        self.write(pieces.next().unwrap_or(""));
        for ((piece, argument), sort) in pieces.zip(args).zip(shape.chars()) {
            nested(|| self.argument(argument, sort, piece.as_bytes()[0] - b'0'))?;
            self.write(&piece[1..]);
        }
        self.spans.push((Span::new(start, self.text.len()), self.span(&pair)));
        self.write(close);
        Ok(())
    }

    fn argument(&mut self, pair: Pair<'i>, sort: char, needs: u8) -> Lowered<()> {
        match sort {
            'e' => self.term(pair, needs)?,
            'n' => {
                let literal = self.expect(pair, Rule::literal, "an integer")?;
                let value = scan::integer(literal.as_str());
                self.write(&value.ok_or_else(|| self.mistake(&literal, "expected an integer here".to_owned()))?);
            }
            'x' => self.name(self.expect(pair, Rule::text, "a name in quotes")?),
            'f' => {
                let field = self.expect(pair, Rule::tuple, "a pair of a name and a term")?;
                let mut parts = field.clone().into_inner();
                if parts.len() != 2 {
                    return Err(self.mistake(&field, "a field is a pair".to_owned()).help("write (\"x\", NUM 1)"));
                }
                self.argument(parts.part(), 'x', needs)?;
                self.write(" := ");
                self.term(parts.part(), needs)?;
            }
            _ => {
                for (index, item) in
                    self.expect(pair, Rule::list, "a list in square brackets")?.into_inner().enumerate()
                {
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
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            || self.constructors.keywords.is_keyword(name)
        {
            self.text.push_str("_'");
        }
        for c in name.chars() {
            match c.is_ascii_alphanumeric() || matches!(c, '_' | '\'') {
                true => self.text.push(c),
                false => self.text.push_str(&format!("'{:x}'", c as u32)),
            }
        }
        self.spans.push((Span::new(start, self.text.len()), self.span(&text)));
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
