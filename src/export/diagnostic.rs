//! A diagnostic with its source lines, as the user wrote them.

use crate::syntax::clean::{printable, visible};
use crate::syntax::{Diagnostic, Interface, Severity, Source, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// Characters of a long line that are shown on each side of a mark.
const CONTEXT: usize = 60;

/// Part of one line, with the marks that are in it.
struct Excerpt<'a> {
    line: usize,
    span: Span,
    marks: Vec<(Span, &'a str, AnnotationKind)>,
}

pub fn render(diagnostic: &Diagnostic, source: Option<&Source>, name: &str, colored: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Limit => Level::ERROR.with_name("limit"),
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let (title, help) = (
        level.primary_title(printable(&diagnostic.message)),
        diagnostic.cure(Interface::CommandLine).as_deref().map(printable),
    );
    let report: Vec<Group> = match source.zip(diagnostic.span()).filter(|(source, span)| source.in_program(*span)) {
        Some((source, first)) => {
            // The place is given apart from the excerpts, whose columns are off where a long line is cut.
            let (place, written) = (source.place(first), source.as_written(first).0);
            let group = Group::with_title(title)
                .element(Origin::path(printable(name)).line(place.line).char_column(place.column))
                .elements(excerpts(diagnostic, source).iter().map(|excerpt| snippet(excerpt, written)));
            vec![group.elements(help.map(|help| Level::HELP.message(help)))]
        }
        None => {
            [title].into_iter().chain(help.map(|it| Level::HELP.primary_title(it))).map(Group::with_title).collect()
        }
    };
    let draw = |renderer: Renderer| renderer.term_width(400).render(&report);
    let plain = draw(Renderer::plain());
    let shown = if colored { draw(Renderer::styled()) } else { plain.clone() };
    // The renderer takes each excerpt for part of another file, and heads it with a `:::` that names none.
    // Without excerpts there is no margin either.
    let needless = if report.len() == 1 { ":::" } else { "|" };
    let rows = shown.lines().zip(plain.lines()).filter(|(_, plain)| plain.trim() != needless);
    let example = diagnostic.example.iter().flat_map(|it| it.lines).map(|line| format!("    {line}"));
    rows.map(|(row, _)| row.to_owned()).chain(example).collect::<Vec<_>>().join("\n")
}

fn excerpts<'a>(diagnostic: &'a Diagnostic, source: &Source) -> Vec<Excerpt<'a>> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for (index, (span, label)) in diagnostic.marks.iter().enumerate().filter(|(_, (span, _))| source.in_program(*span))
    {
        let (written, span) = source.as_written(*span);
        let (line, kind) =
            (written.line_of(span.start), if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context });
        let row = written.line_span(line);
        let forward = |from: u32, until: u32| {
            from + written
                .slice(Span { start: from, end: until.max(from) })
                .chars()
                .take(CONTEXT)
                .map(char::len_utf8)
                .sum::<usize>() as u32
        };
        let span = Span { end: forward(span.start, span.end.min(row.end)), ..span };
        let before: usize =
            written.slice(Span { end: span.start, ..row }).chars().rev().take(CONTEXT).map(char::len_utf8).sum();
        match excerpts.iter_mut().find(|excerpt| excerpt.line == line && excerpt.span.covers(span)) {
            Some(excerpt) => excerpt.marks.push((span, label, kind)),
            None => {
                let shown = Span { start: span.start - before as u32, end: forward(span.end, row.end) };
                excerpts.push(Excerpt { line, span: shown, marks: vec![(span, label, kind)] });
            }
        }
    }
    excerpts.sort_by_key(|excerpt| excerpt.span);
    excerpts
}

fn snippet(excerpt: &Excerpt, written: &Source) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
    let row = written.line_span(excerpt.line);
    let [lead, trail] =
        [excerpt.span.start > row.start, excerpt.span.end < row.end].map(|is_cut| if is_cut { "..." } else { "" });
    let shown = |end: u32| -> String {
        let text = written.slice(Span { end, ..excerpt.span }).chars().map(|c| if c == '\t' { c } else { visible(c) });
        lead.chars().chain(text).collect()
    };
    let mark = |&(span, label, kind): &(Span, &str, AnnotationKind)| {
        kind.span(shown(span.start).len()..shown(span.end).len())
            .label(Some(printable(label)).filter(|label| !label.is_empty()))
    };
    Snippet::source(shown(excerpt.span.end) + trail)
        .line_start(excerpt.line)
        .annotations(excerpt.marks.iter().map(mark))
}
