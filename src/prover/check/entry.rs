//! Tells what a line of a derivation is, and parts it from a rule's name before it.

use super::reader::Reader;
use crate::prover::search::{Inference, Outlined};
use crate::rules::definition::Glossary;
use crate::rules::work::{Line, Signs};
use crate::syntax::{Diagnostic, Span};
use std::rc::Rc;

#[derive(Clone)]
pub struct Entry {
    pub content: Content,
    /// Without the name of its rule.
    pub place: Span,
    pub rule: Option<Span>,
}

#[derive(Clone)]
pub enum Content {
    Judgment(Rc<Inference>),
    /// A judgment with blanks in it.
    Outlined(Outlined),
    /// A blank, or a line with one that says nothing more.
    Blank,
    /// If it has a judgment's sign too, this says why it is no judgment.
    Condition(Option<Diagnostic>),
}

impl Entry {
    pub fn read(line: &Line, reader: &Reader, signs: &Signs) -> Result<Entry, Diagnostic> {
        let text = reader.source.slice(line.text);
        let whole = |content| Entry { content, place: line.text, rule: line.rule };
        let may_be_condition = line.premises.is_empty() && line.rule.is_none() && Signs::has_test(text);
        let judgment = match signs.are_in(text) {
            false if reader.says_is_defined(text) => {
                return Ok(whole(Content::Condition(None)));
            }
            false if may_be_condition && !reader.has_blank(line.text) => return Ok(whole(Content::Condition(None))),
            _ => Entry::judgment(line, reader, signs),
        };
        match judgment {
            Err(_) if reader.has_blank(line.text) => Ok(whole(Content::Blank)),
            Err(error) if may_be_condition => Ok(whole(Content::Condition(Some(error)))),
            Err(error) if text.contains('…') => {
                Err(error.help("a `…` stands for what was cut for room; write it out"))
            }
            judgment => judgment,
        }
    }

    fn judgment(line: &Line, reader: &Reader, signs: &Signs) -> Result<Entry, Diagnostic> {
        let read = |place: Span, rule: Option<Span>| {
            let outlined = reader.judgment(place)?;
            Ok(Entry { content: outlined.whole().map_or(Content::Outlined(outlined), Content::Judgment), place, rule })
        };
        let whole = || read(line.text, line.rule);
        let words = reader.source.slice(line.text).split_once(' ');
        let Some((first, rest)) = words.filter(|(_, rest)| line.rule.is_none() && signs.are_in(rest)) else {
            return whole();
        };
        let name = Span { end: line.text.start + first.len() as u32, ..line.text };
        let rest = Span { start: line.text.end - rest.trim_start().len() as u32, ..line.text };
        let (named, is_set_apart) = (|| read(rest, Some(name)), rest.start > name.end + 1);
        // A short name may be a word of the language too, as `if` is.
        let is_surely_name = is_set_apart || (first.len() > 5 && reader.marker.expressions.is_some());
        match (signs.is_rule)(first) {
            true if is_surely_name => named().or_else(|error| whole().map_err(|_| error)),
            true => {
                whole().or_else(|error| named().map_err(|other| std::cmp::max_by_key(other, error, Diagnostic::start)))
            }
            false if is_set_apart => whole().or_else(|error| named().map_err(|_| error)),
            false => whole(),
        }
    }

    /// Its judgment, with or without blanks.
    pub fn outlined(&self) -> Option<Outlined> {
        match &self.content {
            Content::Judgment(whole) => Some(Outlined::of(whole)),
            Content::Outlined(outlined) => Some(outlined.clone()),
            Content::Blank | Content::Condition(_) => None,
        }
    }

    pub fn has_blank(&self) -> bool {
        matches!(self.content, Content::Outlined(_) | Content::Blank)
    }
}
