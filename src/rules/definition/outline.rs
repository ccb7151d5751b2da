//! Divides a definition into declarations and rules, by its lines.

use crate::rules::lines::{self, Block, bar, no_conclusion, side_by_side, within};
use crate::syntax::{Diagnostic, Source, Span, nearest};

const KEYWORDS: [(&str, Keyword); 11] = [
    ("language", Keyword::Language),
    ("precedence", Keyword::Precedence),
    ("substitution", Keyword::Substitution),
    ("judgment", Keyword::Judgment),
    ("step", Keyword::Step),
    ("start", Keyword::Start),
    ("types", Keyword::Types),
    ("final", Keyword::Final),
    ("function", Keyword::Function),
    ("blame", Keyword::Blame),
    ("without", Keyword::Without),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Language,
    /// `x, y : name`
    BuiltInSort,
    /// `e ::= …`
    Terms,
    Precedence,
    Substitution,
    Judgment,
    Step,
    Start,
    Types,
    Final,
    Function,
    Blame,
    Without,
}

pub struct Declaration {
    pub keyword: Keyword,
    pub whole: Span,
    /// The first is without its keyword, if it has one.
    pub lines: Vec<Span>,
}

#[derive(Default)]
pub struct Outline {
    pub declarations: Vec<Declaration>,
    pub rules: Vec<Block>,
}

/// A line without its comment.
struct Line {
    span: Span,
    is_indented: bool,
    follows_blank: bool,
}

/// What an indented line would go on with.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Nothing,
    Declaration,
    Rule,
}

impl Declaration {
    /// All of it after the keyword.
    pub fn rest(&self) -> Span {
        Span { start: self.lines[0].start, ..self.whole }
    }
}

fn lines(source: &Source) -> Vec<Line> {
    let (mut lines, mut follows_blank) = (Vec::new(), true);
    for whole in (1..=source.line_count()).map(|number| source.line_span(number)) {
        let text = source.slice(whole);
        let span = within(source, whole, 0..text.find("//").unwrap_or(text.len()));
        if span.len() > 0 {
            lines.push(Line { span, is_indented: span.start > whole.start, follows_blank });
        }
        follows_blank = text.trim().is_empty() || (follows_blank && span.len() == 0);
    }
    // A file that is indented as a whole, as in a handout, has its margin there.
    if lines.iter().all(|line| line.is_indented) {
        let column = |line: &Line| line.span.start - source.line_span(source.line_of(line.span.start)).start;
        let margin = lines.iter().map(column).min();
        lines.iter_mut().for_each(|line| line.is_indented = Some(column(line)) > margin);
    }
    lines
}

pub fn outline(source: &Source) -> Result<Outline, Diagnostic> {
    let lines = lines(source);
    let bars = lines.iter().map(|line| bar(source, line.span)).collect::<Result<Vec<_>, _>>()?;
    let (mut outline, mut premises, mut open) = (Outline::default(), Vec::new(), Open::Nothing);
    let mut name: Option<Span> = None;
    for (index, &Line { span, is_indented, follows_blank }) in lines.iter().enumerate() {
        let is_next_a_bar = bars.get(index + 1).is_some_and(Option::is_some) && !lines[index + 1].follows_blank;
        let is_over_bar = is_next_a_bar || bars[index].is_some();
        let goes_on =
            is_indented && !is_over_bar && !(follows_blank && has_bar_in_paragraph(&lines[index..], &bars[index..]));
        if let Some(found) = bars[index] {
            if let Some(earlier) = name.replace(found) {
                return Err(no_conclusion(source, earlier));
            }
            open = Open::Nothing;
        } else if let Some(name) = name.take() {
            outline.rules.push(Block { premises: std::mem::take(&mut premises), name, conclusion: span });
        } else if let (true, Open::Declaration, Some(last)) = (goes_on, open, outline.declarations.last_mut()) {
            last.lines.push(span);
            last.whole.end = span.end;
        } else if let (true, Open::Rule, Some(last)) = (goes_on, open, outline.rules.last_mut()) {
            last.premises.extend(conditions(source, &side_by_side(source, span)));
        } else if let Some(declaration) = declaration(source, span) {
            check_none_left(source, &premises)?;
            outline.declarations.push(declaration);
            open = Open::Declaration;
        } else if let (false, Some(rule)) = (is_over_bar, one_line_rule(source, span)) {
            check_none_left(source, &premises)?;
            outline.rules.push(rule?);
            open = Open::Rule;
        } else {
            premises.extend(side_by_side(source, span));
            open = Open::Nothing;
        }
    }
    if let Some(name) = name {
        return Err(no_conclusion(source, name));
    }
    check_none_left(source, &premises)?;
    Ok(outline)
}

fn has_bar_in_paragraph(lines: &[Line], bars: &[Option<Span>]) -> bool {
    lines.iter().zip(bars).skip(1).take_while(|(line, _)| !line.follows_blank).any(|(_, bar)| bar.is_some())
}

fn declaration(source: &Source, line: Span) -> Option<Declaration> {
    let text = source.slice(line);
    let first = text.split_whitespace().next()?;
    let spelled = if first == "judgement" { "judgment" } else { first };
    if let Some(&(_, keyword)) = KEYWORDS.iter().find(|(word, _)| *word == spelled && !text.contains("::=")) {
        return Some(Declaration { keyword, whole: line, lines: vec![within(source, line, first.len()..text.len())] });
    }
    let sort = text.split_once(':').and_then(|(_, sort)| sort.split_whitespace().next());
    let keyword = match sort {
        _ if text.contains("::=") => Keyword::Terms,
        Some("integer" | "name" | "location") if text.split_once(':')?.1.split_whitespace().count() == 1 => {
            Keyword::BuiltInSort
        }
        Some("map") if text.contains(" to ") => Keyword::BuiltInSort,
        _ => return None,
    };
    Some(Declaration { keyword, whole: line, lines: vec![line] })
}

/// `name: conclusion   if premise   and premise`
fn one_line_rule(source: &Source, line: Span) -> Option<Result<Block, Diagnostic>> {
    let text = source.slice(line);
    let name = text.split_whitespace().next()?.strip_suffix(':').filter(|name| !name.is_empty())?;
    let parts = side_by_side(source, within(source, line, name.len() + 1..text.len()));
    let name = within(source, line, 0..name.len());
    Some(match parts.split_first() {
        Some((&conclusion, rest)) => Ok(Block { premises: conditions(source, rest), name, conclusion }),
        None => Err(Diagnostic::error(line, "this rule has no conclusion").help("write it after the colon")),
    })
}

/// The premises without the `if` or the `and` before each.
pub fn conditions(source: &Source, parts: &[Span]) -> Vec<Span> {
    let bare = |&part: &Span| {
        let text = source.slice(part);
        let word = ["if ", "and ", "where "].into_iter().find(|word| text.starts_with(word)).unwrap_or("");
        within(source, part, word.len()..text.len())
    };
    parts.iter().map(bare).collect()
}

fn check_none_left(source: &Source, premises: &[Span]) -> Result<(), Diagnostic> {
    let Some(&stray) = premises.first() else { return Ok(()) };
    let text = source.slice(stray);
    let first = text.split_whitespace().next().unwrap_or(text);
    let sort = text.split_once(" : ").filter(|(roots, sort)| {
        (!sort.trim().contains(' ') || sort.trim().starts_with("map ")) && !roots.contains(['⊢', '|', '('])
    });
    let cure = match (nearest(first, KEYWORDS.map(|(word, _)| word).into_iter().chain(lines::KEYWORDS)), sort) {
        (Some(meant), _) if first.len() > 3 => format!("did you mean `{meant}`?"),
        (_, Some(_)) => "the built-in sorts are `integer`, `name`, `location` and `map x to v`".to_owned(),
        _ if text.starts_with('|') => "indent it, so that it goes on with the grammar above".to_owned(),
        _ if ["left ", "right ", "none "].iter().any(|word| text.starts_with(word)) => {
            "indent it, under `precedence`".to_owned()
        }
        _ => "a rule is `name: conclusion`, or has a bar such as `----- name`; a function's equations are indented"
            .to_owned(),
    };
    Err(Diagnostic::error(stray, "this is no declaration, and no bar comes under it").help(cure))
}
