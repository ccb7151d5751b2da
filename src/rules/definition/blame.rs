//! Reads `blame`, which says what to tell the user when the rule or the judgment above it has failed.
//!
//! ```text
//! blame no-field   in premise 1   if Γ ⊢ e : τ
//!   say   the type {τ} has no field `{x}`
//!   at e   this has type {τ}
//!   help  did you mean `{x ~ τ}`?
//! ```

use super::judgments::{is_option, words};
use super::metavariable::Metavariable;
use super::outline::{Declaration, Keyword, Outline, conditions};
use super::parser::Wanted;
use super::rule::{Blame, Pointer, Rule, Said, Slot};
use super::rules::Reader;
use super::shape::span_of;
use crate::forms::sorted::scan;
use crate::rules::lines::{Block, side_by_side};
use crate::syntax::{Diagnostic, Source, Span, intern};

type Read<T> = Result<T, Diagnostic>;

/// What stands above a `blame`.
pub enum Blamed<'a> {
    Rule(&'a Block),
    Judgment(&'a Declaration),
}

pub fn blamed<'a>(outline: &'a Outline, blame: &Declaration) -> Option<Blamed<'a>> {
    let rule = outline.rules.iter().rfind(|it| it.name.start < blame.whole.start);
    let is_earlier = |it: &&Declaration| it.keyword != Keyword::Blame && it.whole.start < blame.whole.start;
    match (rule, outline.declarations.iter().rfind(is_earlier)) {
        (Some(rule), Some(other)) if other.whole.start < rule.name.start => Some(Blamed::Rule(rule)),
        (_, other) => other.filter(|it| it.keyword == Keyword::Judgment).map(Blamed::Judgment),
    }
}

fn first_word(source: &Source, span: Span) -> &str {
    source.slice(span).split(' ').next().unwrap_or_default()
}

impl Reader<'_> {
    /// `name_of` gives a rule's name.
    pub fn blame(
        &self,
        outline: &Outline,
        own: &Declaration,
        name_of: &dyn Fn(&Block) -> &'static str,
    ) -> Read<Vec<Rule>> {
        let (rule, conclusion) = match blamed(outline, own) {
            Some(Blamed::Rule(block)) => (name_of(block), block.conclusion),
            Some(Blamed::Judgment(judgment)) => {
                let words = words(self.source, judgment.rest());
                ("", span_of(words.split(is_option).next().unwrap_or_default(), judgment.whole))
            }
            None => {
                return Err(Diagnostic::error(own.whole, "there is nothing above this to blame")
                    .help("put it right under a rule, or under the declaration of a judgment"));
            }
        };
        let is_about_words = |line: &&Span| matches!(first_word(self.source, **line), "say" | "at" | "help");
        let (wording, head): (Vec<&Span>, Vec<&Span>) = own.lines.iter().partition(is_about_words);
        let mut parts: Vec<Span> = head.into_iter().flat_map(|&line| side_by_side(self.source, line)).collect();
        if parts.is_empty() || self.source.slice(parts[0]).contains(' ') {
            return Err(Diagnostic::error(own.whole, "`blame` is followed by one word, the kind of the error")
                .help("as in `blame type-mismatch   if Γ ⊢ e : τ`"));
        }
        let kind = intern(self.source.slice(parts.remove(0)));
        let number =
            |part: &Span| self.source.slice(*part).strip_prefix("in premise ")?.parse::<usize>().ok()?.checked_sub(1);
        let premise = parts.first().and_then(number);
        let tests = conditions(self.source, &parts[usize::from(premise.is_some())..]);
        let lines: Vec<String> = self.source.slice(own.whole).lines().map(|it| it.trim_end().to_owned()).collect();
        let worded = |own: Rule| {
            let mut blame = Blame { rule, premise, kind, lines: lines.clone(), ..Blame::default() };
            wording.iter().try_for_each(|&&line| self.add_words(line, &own, &mut blame))?;
            Ok(Rule { blame: Some(Box::new(blame)), ..own })
        };
        self.rules("", Wanted::Conclusion, conclusion, &tests)?.into_iter().map(worded).collect()
    }

    fn add_words(&self, line: Span, rule: &Rule, blame: &mut Blame) -> Read<()> {
        let keyword = first_word(self.source, line);
        let text = self.source.slice(line)[keyword.len()..].trim();
        match keyword {
            "say" => blame.says = Some(self.sentence(text, rule)),
            "help" => blame.cures.push(self.sentence(text, rule)),
            _ => {
                let (place, label) = text.split_once("   ").unwrap_or((text, ""));
                let (name, map) = place.split_once(" in ").map_or((place, None), |(name, map)| (name, Some(map)));
                let slot = |word: &str| {
                    self.slot(word, rule).ok_or_else(|| {
                        Diagnostic::error(
                            line,
                            format!("`{word}` is no metavariable of the conclusion or of the conditions"),
                        )
                        .help("write `at e₁`, and then three spaces and what to say there")
                    })
                };
                let label = self.sentence(label.trim(), rule);
                blame.pointers.push(Pointer { slot: slot(name)?, map: map.map(slot).transpose()?, label });
            }
        }
        Ok(())
    }

    /// That of a metavariable, or of the length of a sequence.
    fn slot(&self, word: &str, rule: &Rule) -> Option<Slot> {
        let metavariable = match &scan(word, 0, None)[..] {
            [only] => Metavariable::read(only, self.grammar).map(|it| it.name()),
            _ => return None,
        };
        let name = metavariable.unwrap_or(word.trim().to_owned());
        rule.variables.iter().position(|it| it.name == name)
    }

    /// Braces that hold nothing known are text.
    fn sentence(&self, text: &str, rule: &Rule) -> Vec<Said> {
        let blank = |inside: &str| match (inside.split_once(" ~ "), inside.split_once(' ')) {
            (Some((name, among)), _) => Some(Said::Nearest(self.slot(name, rule)?, self.slot(among, rule)?)),
            (_, Some((count, noun))) if noun.chars().all(char::is_alphabetic) => {
                Some(Said::Count(self.slot(count, rule)?, noun.to_owned()))
            }
            _ => self.slot(inside, rule).map(Said::Value),
        };
        let mut pieces = text.split('{');
        let mut said = vec![Said::Text(pieces.next().unwrap_or_default().to_owned())];
        for piece in pieces {
            match piece.split_once('}').and_then(|(inside, rest)| Some((blank(inside)?, rest))) {
                Some((blank, rest)) => said.extend([blank, Said::Text(rest.to_owned())]),
                None => said.push(Said::Text(format!("{{{piece}"))),
            }
        }
        said
    }
}
