//! A program's text, and the way back from it to the file as the user sees it.

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Sources are far smaller than 4 GiB, so offsets fit.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn holds(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }

    pub fn covers(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// How the offsets of a derived text lead back to the text it was made from.
#[derive(Clone, Debug)]
pub enum Mapping {
    /// The same text with characters replaced: sorted pairs of offsets (here, there) at which they line up again.
    Shifts(Vec<(u32, u32)>),
    /// Another notation for the same program: sorted pairs of spans (here, there).
    Translation(Vec<(Span, Span)>),
}

/// The text that is parsed and shown. Expressions typed later (`--given`, `:print`) are kept behind it.
#[derive(Clone, Debug)]
pub struct Source {
    text: String,
    program_len: usize,
    line_starts: Vec<u32>,
    /// The characters before each multiple of [`STRIDE`], so that a column costs the same on a line of any length.
    char_counts: Vec<u32>,
    origin: Option<Box<(Source, Mapping)>>,
}

const STRIDE: usize = 256;

fn chars_in(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32
}

impl Source {
    pub fn new(text: String) -> Source {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let totals = text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += chars_in(chunk);
            Some(*total)
        });
        let char_counts = std::iter::once(0).chain(totals).collect();
        Source { program_len: text.len(), text, line_starts, char_counts, origin: None }
    }

    pub fn derived(text: String, from: Source, mapping: Mapping) -> Source {
        Source { origin: Some(Box::new((from, mapping))), ..Source::new(text) }
    }

    pub fn text(&self) -> &str {
        &self.text[..self.program_len]
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// Keeps an expression that is not part of the file, and returns where.
    pub fn append(&mut self, fragment: &str) -> Span {
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(fragment);
        Span::new(start, self.text.len())
    }

    pub fn in_program(&self, span: Span) -> bool {
        span.start as usize <= self.program_len
    }

    /// The number of lines, not counting the nothing after a final newline.
    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.text().ends_with('\n'))
    }

    /// The line, from 1, that holds an offset.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// A line, from 1, without its newline.
    pub fn line_span(&self, line: usize) -> Span {
        let end_of_text = self.program_len as u32;
        let start = self.line_starts.get(line.saturating_sub(1)).copied().unwrap_or(end_of_text);
        Span { start, end: self.line_starts.get(line).map_or(end_of_text, |next| next.saturating_sub(1)) }
    }

    /// The text that this one translates, with `span` carried over to it.
    pub fn untranslated(&self, span: Span) -> Option<(&Source, Span)> {
        match self.origin.as_deref()? {
            (from, mapping @ Mapping::Translation(_)) => Some((from, from.fit(mapping.carry(span)))),
            (_, Mapping::Shifts(_)) => None,
        }
    }

    /// The file as the user has it, with `span` carried over to it.
    pub fn as_written(&self, span: Span) -> (&Source, Span) {
        match self.origin.as_deref() {
            Some((from, mapping)) => from.as_written(mapping.carry(span)),
            None => (self, self.fit(span)),
        }
    }

    /// Where a span starts in the file as the user has it.
    pub fn place(&self, span: Span) -> Place {
        let (written, span) = self.as_written(span);
        let line = written.line_of(span.start);
        Place {
            line,
            column: written.chars_before(span.start) - written.chars_before(written.line_span(line).start) + 1,
        }
    }

    fn chars_before(&self, offset: u32) -> usize {
        let (stride, offset) = (offset as usize / STRIDE, offset as usize);
        (self.char_counts[stride] + chars_in(&self.text.as_bytes()[stride * STRIDE..offset])) as usize
    }

    fn fit(&self, span: Span) -> Span {
        let boundary = |offset: u32| {
            let last = (offset as usize).min(self.program_len);
            (0..=last).rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
        };
        Span::new(boundary(span.start), boundary(span.end.max(span.start)))
    }
}

impl Mapping {
    fn carry(&self, span: Span) -> Span {
        match self {
            Mapping::Shifts(shifts) => {
                let carry = |offset: u32| match shifts.partition_point(|&(here, _)| here <= offset) {
                    0 => offset,
                    next => shifts[next - 1].1 + (offset - shifts[next - 1].0),
                };
                Span { start: carry(span.start), end: carry(span.end) }
            }
            Mapping::Translation(pairs) => match pairs.binary_search_by_key(&span, |&(here, _)| here) {
                Ok(at) => pairs[at].1,
                Err(_) => {
                    let around = pairs.iter().filter(|(here, _)| here.covers(span));
                    around.min_by_key(|(here, _)| here.len()).map_or(Span::default(), |&(_, there)| there)
                }
            },
        }
    }
}
