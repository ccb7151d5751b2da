//! The code pane: the source, coloured, wrapped, and marked where the run is.

use super::{Listing, Piece, Role, Row, Size, Spotlight, Target, text};
use crate::lang::Program;
use crate::syntax::bindings::{self, Bindings};
use crate::syntax::token::{Class, Token};
use crate::syntax::{Source, Span};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// Programs with more nodes than this have their names resolved only when a cursor asks.
const RESOLVED_AT_ONCE: usize = 50_000;

/// The most rows that text between two lines takes.
const INSERTED_ROWS: usize = 2;

#[derive(Default)]
pub struct CodeOptions {
    /// An offset in the source.
    pub cursor: Option<u32>,
    /// The notation that the program was translated from.
    pub original: bool,
    /// Lines with a breakpoint, and whether it is enabled.
    pub breakpoints: Vec<(usize, bool)>,
    bindings: OnceCell<Bindings>,
    wrapped: RefCell<Option<Wrapped>>,
}

struct Wrapped {
    width: usize,
    original: bool,
    rows: Rc<Vec<Span>>,
}

impl CodeOptions {
    pub fn bindings(&self, program: &Program) -> &Bindings {
        self.bindings.get_or_init(|| Bindings::of(&program.tree))
    }

    fn wrap(&self, source: &Source, width: usize) -> Rc<Vec<Span>> {
        let mut wrapped = self.wrapped.borrow_mut();
        wrapped.take_if(|it| (it.width, it.original) != (width, self.original));
        wrapped
            .get_or_insert_with(|| Wrapped { width, original: self.original, rows: Rc::new(wrap(source, width)) })
            .rows
            .clone()
    }
}

fn wrap(source: &Source, width: usize) -> Vec<Span> {
    let mut rows = Vec::new();
    for mut rest in (1..=source.line_count()).map(|line| source.line_span(line)) {
        loop {
            let fits = text::head(source.slice(rest), width.saturating_sub(hang(source, rest)).max(2));
            if fits.len() == rest.len() as usize {
                rows.push(rest);
                break;
            }
            let end = rest.start
                + fits.rfind(' ').filter(|&space| space > fits.len() / 2).map_or(fits.len(), |it| it + 1) as u32;
            rows.push(Span { end, ..rest });
            rest.start = end;
        }
    }
    rows
}

/// How far a row is indented, if it continues a line: a little more than the line itself.
pub fn hang(source: &Source, row: Span) -> usize {
    let line = source.line_span(source.line_of(row.start));
    let indent = source.slice(line).bytes().take(8).take_while(|&byte| byte == b' ').count();
    if line.start == row.start { 0 } else { indent + 2 }
}

/// The row that holds an offset.
pub fn row_of(rows: &[Span], offset: u32) -> usize {
    rows.partition_point(|row| row.start <= offset).saturating_sub(1)
}

/// The columns before the code in a row.
pub fn gutter(program: &Program) -> usize {
    program.source.line_count().to_string().len() + 3
}

/// The columns in which no line has to wrap. Of a long program, the start is enough to go by.
pub fn natural_width(program: &Program) -> usize {
    let source = &program.source;
    let width = |line| text::width(text::head(source.slice(source.line_span(line)), 200));
    gutter(program)
        + (1..=source.line_count().min(200)).map(width).max().unwrap_or(0)
        + if program.tree.has_threads() { 6 } else { 0 }
}

/// The token that a cursor is on, or the next one.
pub fn token_at(tokens: &[Token], offset: u32) -> usize {
    tokens.partition_point(|token| token.span.end <= offset)
}

/// The text that the pane shows, and the spotlight's places in it.
pub fn shown(program: &Program, mut spotlight: Spotlight, as_written: bool) -> (&Source, Spotlight) {
    let original = original(program, as_written);
    let carried = |span: Span| original.and(program.source.untranslated(span)).map_or(span, |(_, span)| span);
    spotlight.control = spotlight.control.filter(|&span| program.source.in_program(span)).map(carried);
    spotlight.related = spotlight.related.filter(|&span| program.source.in_program(span)).map(carried);
    (original.unwrap_or(&program.source), spotlight)
}

/// The notation that the program was translated from, if there is one and it is wanted.
fn original(program: &Program, is_wanted: bool) -> Option<&Source> {
    if is_wanted { program.source.untranslated(Span::default()).map(|(source, _)| source) } else { None }
}

/// Each line of that text in its colours, with no margin and nothing marked.
pub fn lines(program: &Program, options: &CodeOptions) -> Vec<Row> {
    let painter = Painter::new(program, Spotlight::default(), options, 0);
    (1..=painter.source.line_count()).map(|line| painter.text(painter.source.line_span(line))).collect()
}

pub fn listing<'a>(program: &'a Program, spotlight: Spotlight, options: &'a CodeOptions, size: Size) -> Listing<'a> {
    let (source, mut spotlight) = shown(program, spotlight, options.original);
    let original = original(program, options.original);
    let margin = gutter(program).max(source.line_count().to_string().len() + 3);
    let tags = if program.tree.has_threads() { 6 } else { 0 };
    let rows = options.wrap(source, size.width.saturating_sub(margin + tags));
    let cursor = if original.is_none() { options.cursor } else { None };
    let anchor = cursor.or(spotlight.control.map(|span| span.start)).map(|at| row_of(&rows, at));
    let (place, inserted) = spotlight.insert.take().map_or((0, vec![]), |insert| {
        let place = row_of(&rows, insert.offset) + usize::from(insert.is_below);
        (place, inserted_rows(&insert.text, margin, size.width))
    });
    let anchor = match anchor {
        Some(row) if cursor.is_some() || inserted.is_empty() => {
            Some(if row < place { row } else { row + inserted.len() })
        }
        Some(_) => Some(place),
        None => None,
    };
    let painter = Painter::new(program, spotlight, options, margin);
    let title = if original.is_some() { "Code as written" } else { "Code" };
    // The length decides the layout, so it does not follow that of the inserted text.
    let len = rows.len() + if inserted.is_empty() { 0 } else { INSERTED_ROWS };
    let row = move |index: usize| match index.checked_sub(place) {
        Some(at) if at < inserted.len() => inserted[at].clone(),
        Some(_) => rows.get(index - inserted.len()).map_or(Row::default(), |&row| painter.row(row)),
        None => painter.row(rows[index]),
    };
    Listing::new(title, len, row).anchored(anchor)
}

/// The colour of a token that is no name with a binder.
pub fn role_of(class: Class) -> Role {
    match class {
        Class::Keyword => Role::Keyword,
        Class::Number => Role::Number,
        Class::Comment | Class::OpenComment => Role::Comment,
        _ => Role::Plain,
    }
}

fn inserted_rows(inserted: &str, margin: usize, width: usize) -> Vec<Row> {
    let room = width.saturating_sub(margin).max(8);
    let lines = text::wrap(&text::balanced(inserted, (INSERTED_ROWS * room).saturating_sub(8).max(8)), room);
    lines.into_iter().take(INSERTED_ROWS).map(|line| Row::of(Role::Changed, " ".repeat(margin) + &line)).collect()
}

struct Painter<'a> {
    source: &'a Source,
    tokens: std::borrow::Cow<'a, [Token]>,
    bindings: Option<&'a Bindings>,
    options: &'a CodeOptions,
    spotlight: Spotlight,
    margin: usize,
}

impl<'a> Painter<'a> {
    fn new(program: &'a Program, spotlight: Spotlight, options: &'a CodeOptions, margin: usize) -> Painter<'a> {
        let original = original(program, options.original);
        let is_resolved =
            original.is_none() && (options.cursor.is_some() || program.tree.nodes().len() <= RESOLVED_AT_ONCE);
        let tokens = match original {
            Some(original) => program.lexicon().scan(original.text()).into(),
            None => std::borrow::Cow::Borrowed(&program.tokens[..]),
        };
        let bindings = is_resolved.then(|| options.bindings(program));
        Painter { source: original.unwrap_or(&program.source), tokens, bindings, options, spotlight, margin }
    }

    fn row(&self, span: Span) -> Row {
        self.margin(span).aimed(Target::Code(span)).join(self.text(span))
    }

    fn text(&self, span: Span) -> Row {
        let mut row = Row::default();
        // Only the first line of a long expression is lit; a bar in the margin shows the rest.
        let lit = self
            .spotlight
            .control
            .map(|it| Span { end: it.end.min(self.source.line_span(self.source.line_of(it.start)).end), ..it });
        let mut cuts: Vec<u32> = vec![span.start, span.end];
        let tokens =
            self.tokens[token_at(&self.tokens, span.start)..].iter().take_while(|token| token.span.start < span.end);
        cuts.extend(
            tokens.map(|token| token.span).chain(lit).flat_map(|it| [it.start, it.end]).filter(|&cut| span.holds(cut)),
        );
        cuts.sort_unstable();
        cuts.dedup();
        for cut in cuts.windows(2) {
            let piece = Span { start: cut[0], end: cut[1] };
            let token = self.tokens.get(token_at(&self.tokens, piece.start)).filter(|token| token.span.covers(piece));
            let emphasis = match token {
                Some(token) if !self.options.original && self.options.cursor.is_some_and(|it| token.span.holds(it)) => {
                    Some(Role::Cursor)
                }
                _ if lit.is_some_and(|lit| lit.covers(piece)) => {
                    Some(if self.spotlight.is_stuck { Role::Stuck } else { Role::Control })
                }
                _ if self.spotlight.related.is_some_and(|it| it.covers(piece)) => Some(Role::Binder),
                _ => None,
            };
            let role = token.map_or(Role::Plain, |token| self.role(token));
            row.pieces.push(Piece { text: self.source.slice(piece).to_owned(), role, emphasis });
        }
        let here = self
            .spotlight
            .threads
            .iter()
            .filter(|(_, at)| span.holds(at.start))
            .map(|(thread, _)| format!("T{}", thread.0));
        match here.collect::<Vec<_>>().join(",") {
            threads if threads.is_empty() => row,
            threads => row.with(Role::Changed, format!(" ◂{threads}")),
        }
    }

    fn margin(&self, span: Span) -> Row {
        let line = self.source.line_of(span.start);
        let starts_line = self.source.line_span(line).start == span.start;
        let breakpoint = self
            .options
            .breakpoints
            .iter()
            .filter(|it| it.0 == line && starts_line && !self.options.original)
            .map(|it| it.1)
            .max();
        let bar = match self.spotlight.control {
            Some(control)
                if span.start <= control.start
                    && control.start <= span.end
                    && (control.start < span.end || control.len() == 0) =>
            {
                Row::of(
                    if self.spotlight.is_stuck { Role::Error } else { Role::Changed },
                    if self.spotlight.is_stuck { "✗" } else { "▸" },
                )
            }
            Some(control) if control.holds(span.start) => Row::of(Role::Changed, "│"),
            _ => Row::of(Role::Plain, " "),
        };
        let number = if starts_line { line.to_string() } else { String::new() };
        Row::of(Role::Breakpoint, breakpoint.map_or(" ", |enabled| if enabled { "●" } else { "○" }))
            .with(Role::Dim, format!("{number:>0$}", self.margin - 3))
            .join(bar)
            .plain(" ".repeat(1 + hang(self.source, span)))
    }

    fn role(&self, token: &Token) -> Role {
        let found = self.bindings.and_then(|bindings| Some((bindings, bindings.at(token.span.start)?)));
        let Some((bindings, index)) = found else { return role_of(token.class) };
        let chosen = self.options.cursor.and_then(|cursor| bindings.binder_of(bindings.at(cursor)?));
        match bindings.occurrences[index].role {
            bindings::Role::Free => Role::Free,
            _ if chosen == Some(index) => Role::Binder,
            bindings::Role::Bound(binder) if chosen == Some(binder) => Role::Use,
            _ => Role::Plain,
        }
    }
}
