//! A form: terminals and holes in a row, and how tightly it binds.

use super::token::{Class, Dialect, Token, scan};
use super::{Metavariable, Sort};
use crate::syntax::{Diagnostic, Source, Span, clean};

/// How hard an operator pulls on the operand beside it.
pub type Power = u8;

/// A form's place in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Terminal(String),
    /// A hole for a whole expression or term.
    Phrase,
    /// A hole for a type, in an expression.
    Type,
    Name,
    Number,
}

/// What a form makes. A term counts as an expression, in a table of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Expression,
    Type,
}

/// A run of holes that may stand any number of times. The form has it once.
#[derive(Clone, Copy, Debug)]
pub struct Repeat {
    pub first: usize,
    pub len: usize,
    pub separator: &'static str,
}

#[derive(Clone, Debug)]
pub struct Form {
    pub items: Vec<Item>,
    /// Of its holes.
    pub sorts: Vec<Sort>,
    /// The text before, between and after its holes, as it was written.
    pub gaps: Vec<String>,
    pub binding: Binding,
    pub category: Category,
    pub repeat: Option<Repeat>,
    /// Whether it only groups its one part, and so leaves no phrase of its own.
    pub is_group: bool,
}

/// An operator goes on with the phrase before it if its `pull` is more than the `hold` of the hole that this is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// On the phrase that the form starts with, if it does.
    pub pull: Power,
    /// On the one that it ends with.
    pub hold: Power,
}

/// The powers of the built-in levels are so far apart, which leaves room for a file's own levels between them.
const LEVEL: Power = 16;

impl Binding {
    /// As `var`, which runs through `;`.
    pub const BLOCK: Binding = Binding::of_levels(0, 0);
    /// As `=>`.
    pub const BODY: Binding = Binding::of_levels(0, 2);
    /// As `→` in a type, and as `match`.
    pub const ARROW: Binding = Binding::of_levels(3, 2);
    /// As `::`.
    pub const LOOSE: Binding = Binding::of_levels(5, 4);
    /// As `-e`.
    pub const SIGN: Binding = Binding::of_levels(0, 12);
    /// As a call, or an atom.
    pub const TIGHT: Binding = Binding { pull: 13 * LEVEL, hold: Power::MAX };

    const fn of_levels(pull: Power, hold: Power) -> Binding {
        Binding { pull: pull * LEVEL, hold: hold * LEVEL }
    }

    /// How far from a built-in level one is that stands so many lines of `precedence` from it.
    pub fn between(lines: usize) -> Power {
        (2 * lines).min(usize::from(LEVEL) - 2) as Power
    }

    /// That of a binary operator which most languages have. A `hold` below the `pull` makes it group to the right.
    pub fn of_operator(sign: &str) -> Option<Binding> {
        let (pull, hold) = match sign {
            ";" => (1, 1),
            "=" | "+=" | "*=" | "=>" => (3, 2),
            "::" | "++" => (5, 4),
            "||" => (6, 6),
            "&&" => (7, 7),
            "==" | "!=" => (8, 8),
            "<" | "<=" | ">" | ">=" => (9, 9),
            "+" | "-" => (10, 10),
            "*" | "/" | "%" => (11, 11),
            _ => return None,
        };
        Some(Binding::of_levels(pull, hold))
    }

    /// That of a form of expression, by its shape.
    pub fn usual(items: &[Item]) -> Binding {
        match items {
            [Item::Phrase, Item::Terminal(sign), Item::Phrase] => Binding::of_operator(sign).unwrap_or(Binding::LOOSE),
            [Item::Phrase, Item::Phrase] => Binding::TIGHT,
            [Item::Phrase, .., Item::Phrase] => Binding::LOOSE,
            [Item::Terminal(sign), Item::Phrase] if !sign.starts_with(super::token::is_letter) => Binding::SIGN,
            [.., Item::Terminal(sign), Item::Phrase] if sign == ";" => Binding::BLOCK,
            [.., Item::Phrase] => Binding::BODY,
            _ => Binding::TIGHT,
        }
    }
}

impl Form {
    /// Reads the form in a span of a rules file. In a term every hole takes a whole term.
    pub fn read(source: &Source, span: Span, dialect: Dialect) -> Result<Form, Diagnostic> {
        let tokens = scan(source.slice(span), span.start, dialect, None);
        let (mut form, mut at) = (Form::empty(), span.start);
        for token in &tokens {
            let Some(sort) = hole(token)? else {
                form.items.push(Item::Terminal(token.text.to_owned()));
                continue;
            };
            form.push_text(&as_written(source, Span { start: at, end: token.span.start }));
            form.push_hole(sort);
            at = token.span.end;
        }
        form.push_text(&as_written(source, Span { start: at, end: span.end }));
        if dialect == Dialect::Term {
            form.items
                .iter_mut()
                .filter(|item| !matches!(item, Item::Terminal(_)))
                .for_each(|hole| *hole = Item::Phrase);
        }
        let binding = if dialect == Dialect::Term { Binding::LOOSE } else { Binding::usual(&form.items) };
        Ok(Form { binding, ..form })
    }

    /// A form of expression with nothing in it yet.
    pub fn empty() -> Form {
        let (gaps, binding, category) = (vec![String::new()], Binding::TIGHT, Category::Expression);
        Form { items: vec![], sorts: vec![], gaps, binding, category, repeat: None, is_group: false }
    }

    /// Adds to what is written after its last hole.
    pub fn push_text(&mut self, text: &str) {
        self.gaps[self.sorts.len()] += text;
    }

    pub fn push_hole(&mut self, sort: Sort) {
        self.items.push(match sort {
            Sort::Name => Item::Name,
            Sort::Number => Item::Number,
            Sort::Type => Item::Type,
            _ => Item::Phrase,
        });
        self.sorts.push(sort);
        self.gaps.push(String::new());
    }

    /// The same as a form of type, whose own holes are those for types.
    pub fn of_type(self, binding: Binding) -> Form {
        let own = |item| if item == Item::Type { Item::Phrase } else { item };
        Form { items: self.items.into_iter().map(own).collect(), binding, category: Category::Type, ..self }
    }

    /// How many holes it has, with its repeated part so many times.
    pub fn holes_with(&self, repeats: usize) -> usize {
        self.repeat.map_or(self.sorts.len(), |it| self.sorts.len() - it.len + repeats * it.len)
    }

    /// How often a phrase of so many parts has the repeated part.
    pub fn repeats_in(&self, parts: usize) -> usize {
        self.repeat.map_or(1, |it| (parts + it.len - self.sorts.len()) / it.len)
    }

    /// Which of its holes one of a phrase's parts is in.
    pub fn hole_of(&self, part: usize, parts: usize) -> usize {
        match self.repeat {
            Some(it) if part >= it.first + self.repeats_in(parts) * it.len => part + self.sorts.len() - parts,
            Some(it) if part >= it.first => it.first + (part - it.first) % it.len,
            Some(_) | None => part,
        }
    }

    /// Of a phrase that has so many parts.
    pub fn sorts_for(&self, parts: usize) -> impl Iterator<Item = Sort> {
        (0..parts).map(move |part| self.sorts[self.hole_of(part, parts)])
    }

    /// The text before one of a phrase's parts or, one past the last, after it.
    pub fn gap(&self, part: usize, parts: usize) -> [&str; 2] {
        let hole = self.hole_of(part, parts);
        match self.repeat {
            Some(it) if part == it.first && hole > part => [&self.gaps[part], &self.gaps[hole]],
            Some(it) if part > it.first && hole == it.first => [it.separator, ""],
            Some(_) | None => [&self.gaps[hole], ""],
        }
    }

    /// One of the product's own.
    pub fn built_in(text: &str, dialect: Dialect) -> Form {
        Form::read(&Source::new(text.to_owned()), Span::new(0, text.len()), dialect)
            .unwrap_or_else(|_| unreachable!("`{text}` is a form"))
    }

    pub fn starts_open(&self) -> bool {
        self.items.first() == Some(&Item::Phrase)
    }

    /// Whether it ends with a hole that takes more than an atom.
    pub fn ends_open(&self) -> bool {
        self.items.last() == Some(&Item::Phrase) && !self.items.ends_with(&[Item::Phrase, Item::Phrase])
    }

    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.items.iter().filter_map(|item| if let Item::Terminal(text) = item { Some(text.as_str()) } else { None })
    }

    /// With a text for each hole.
    pub fn filled(&self, hole: impl FnMut(usize) -> String) -> String {
        self.filled_with(self.sorts.len(), hole)
    }

    /// The same, for a phrase of so many parts.
    pub fn filled_with(&self, parts: usize, mut text: impl FnMut(usize) -> String) -> String {
        let rest = (0..parts).map(|part| text(part) + &self.gap(part + 1, parts).concat());
        self.gap(0, parts).concat() + &rest.collect::<String>()
    }

    /// As it would be declared.
    pub fn text(&self) -> String {
        self.filled(|hole| self.sorts[hole].letter().to_owned())
    }

    /// The letter of a hole, with a number if the form has more of its sort.
    pub fn hole_name(&self, hole: usize) -> String {
        let sort = self.sorts[hole];
        let count = |sorts: &[Sort]| sorts.iter().filter(|&&it| it == sort).count();
        let number = if count(&self.sorts) > 1 { count(&self.sorts[..=hole]).to_string() } else { String::new() };
        Metavariable::read(&format!("{}{number}", sort.letter())).map_or(number, |it| it.name)
    }

    /// With a metavariable in each hole.
    pub fn pattern(&self) -> String {
        self.filled(|hole| self.hole_name(hole))
    }
}

fn hole(token: &Token) -> Result<Option<Sort>, Diagnostic> {
    match token.class {
        Class::Word => Ok(Sort::of_word(token.text)),
        Class::Sign | Class::Greek => Ok(None),
        Class::Number => Err(Diagnostic::error(token.span, "a number cannot be part of a form")
            .help("write `n` for any number; a rule or a `rewrite` can then ask for this one")),
    }
}

/// With each run of white space as one space.
fn as_written(source: &Source, span: Span) -> String {
    let (written, span) = source.as_written(span);
    let mut text = String::new();
    for c in clean::printable(written.slice(span)).chars() {
        if !c.is_whitespace() {
            text.push(c);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text
}
