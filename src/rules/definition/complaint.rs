//! Says why some words have no reading, or two.

use super::grammar::{Form, Grammar, HOLE_SORT, INTEGER_SORT, Piece, SortKind, unspaced};
use super::label::Label;
use super::metavariable::Metavariable;
use super::productions::Dialect;
use super::shape::span_of;
use super::sorts::spelled;
use crate::forms::sorted::{Ambiguity, Class, Expected, Failure, Meeting, SortId, Table, Word};
use crate::syntax::{Diagnostic, Severity, Span, listed, nearest};
use std::ops::Range;

const MOST_DIGITS: usize = 300_000;
/// Of what was expected, and of the alternatives of a sort.
const MOST_LISTED: usize = 6;
/// Of a reading that is shown with brackets.
const MOST_WORDS_SHOWN: usize = 40;

pub struct Complaint<'a> {
    pub grammar: &'a Grammar,
    pub table: &'a Table<Label>,
    pub dialect: Dialect,
    pub words: &'a [Word],
    pub whole: Span,
}

impl Complaint<'_> {
    pub fn check_numbers(&self) -> Result<(), Diagnostic> {
        if let Some(huge) = self.words.iter().find(|word| word.class == Class::Number && word.text.len() > MOST_DIGITS)
        {
            return Err(Diagnostic::new(Severity::Limit, "this number has more than the limit of 300,000 digits")
                .mark(huge.span, ""));
        }
        Ok(())
    }

    /// Refuses a word or a sign that can be part of no reading.
    pub fn check_words(&self) -> Result<(), Diagnostic> {
        let is_known = |word: &&Word| match word.class {
            Class::Word => self.dialect != Dialect::Rule || Metavariable::read(word, self.grammar).is_some(),
            Class::Number => true,
            Class::Sign | Class::Quoted => false,
        };
        let Some(word) = self.words.iter().find(|word| word.terminal.is_none() && !is_known(word)) else {
            return Ok(());
        };
        if word.class != Class::Word {
            let signs = self.grammar.terminals.texts().filter(|text| !text.starts_with(char::is_alphanumeric));
            let cure = format!("its signs are {}", signs.skip(1).collect::<Vec<_>>().join(" "));
            return Err(Diagnostic::error(word.span, format!("the grammar has no sign `{}`", word.text)).help(cure));
        }
        let roots = self.grammar.sorts.iter().flat_map(|sort| &sort.roots);
        let cure = match nearest(&word.text, self.table.terminals.words()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("declare it; the metavariables are {}, each with an index or primes", listed(roots, "and")),
        };
        let message = format!("`{}` is neither a word of the grammar nor a metavariable", word.text);
        Err(Diagnostic::error(word.span, message).help(cure))
    }

    /// The judgments that rules can derive.
    pub fn judgments(&self) -> String {
        let derived = self.grammar.judgments.iter().filter(|judgment| judgment.is_derived());
        let forms: Vec<String> = derived.map(|judgment| format!("`{}`", judgment.text)).collect();
        if forms.is_empty() {
            "a judgment that `judgment` or `step` has declared".to_owned()
        } else {
            listed(forms, "or")
        }
    }

    pub fn questions(&self) -> String {
        format!("write the left side of the `step`, or a judgment with `?` for what it finds: {}", self.judgments())
    }

    /// `cure` says what the whole should have been.
    pub fn about(&self, failure: Failure, cure: Option<String>) -> Diagnostic {
        match failure {
            Failure::Stuck { at, expected } => self.stuck(at, &expected, cure),
            Failure::Ambiguous(ambiguity) => self.two_readings(&ambiguity),
            Failure::TooManyReadings => {
                Diagnostic::new(Severity::Limit, "reading this takes more than the limit of 100 tries a word")
                    .mark(span_of(&self.words[..self.words.len().min(1)], self.whole), "")
                    .help("the grammar lets too much start alike; add brackets, or lines of `precedence`")
            }
        }
    }

    fn stuck(&self, at: usize, expected: &[Expected], cure: Option<String>) -> Diagnostic {
        if let Some(error) = self.lone_map(at, expected).or_else(|| self.ungrouped(at)) {
            return error;
        }
        let sorts = self.widest_sorts(expected);
        let (word, end) = (self.words.get(at), span_of(self.words, self.whole).end);
        let metavariable = match (word, self.dialect) {
            (Some(word), Dialect::Rule) => Metavariable::read(word, self.grammar),
            _ => None,
        };
        let terminal = |it: &Expected| match *it {
            Expected::Terminal(terminal) => Some(self.table.terminals.text(terminal)),
            Expected::Sort(_) | Expected::End => None,
        };
        let is_telling =
            |text: &&str| self.grammar.terminals.find(text).is_some() || [")", "]", "}", "↦"].contains(text);
        let terminals = expected.iter().filter_map(terminal).filter(is_telling).map(|text| format!("`{text}`"));
        let wanted: Vec<String> =
            sorts.iter().map(|&sort| self.kind_of(sort)).chain(terminals).take(MOST_LISTED).collect();
        let message = match (word, &metavariable, listed(&wanted, "or")) {
            (Some(word), Some(own), wanted) if !sorts.is_empty() => {
                format!("`{}` is {}, and here must be {wanted}", word.text, self.kind_of(own.sort))
            }
            (Some(word), _, _) if wanted.is_empty() => format!("`{}` cannot come here", word.text),
            (Some(word), _, wanted) => format!("expected {wanted}, and found `{}`", word.text),
            (None, _, _) if wanted.is_empty() => "this ends too early".to_owned(),
            (None, _, wanted) => format!("expected {wanted}, and found the end"),
        };
        let mut error = Diagnostic::error(word.map_or(Span { start: end, end }, |word| word.span), message);
        let slip = self.words[..self.words.len().min(at + 1)].iter().rev().take(4).find_map(|it| self.slip(it));
        let help = match sorts[..] {
            [only] if at > 0 || cure.is_none() => self.alternatives(only),
            _ => None,
        };
        let is_about_whole = at == 0 || word.is_none() || expected.contains(&Expected::End);
        error.help = slip.or(help).or(cure).or_else(|| is_about_whole.then(|| self.programs()));
        error
    }

    /// A map's metavariable that could only have been the start of a lookup.
    fn lone_map(&self, at: usize, expected: &[Expected]) -> Option<Diagnostic> {
        let word = self.words.get(at.checked_sub(1)?)?;
        let own = Metavariable::read(word, self.grammar)?;
        let is_bracket = |it: &Expected| matches!(*it, Expected::Terminal(it) if self.table.terminals.text(it) == "(");
        let is_last = self.dialect == Dialect::Rule && at == self.words.len();
        (is_last && self.grammar.map(own.sort).is_some() && expected.iter().any(is_bracket)).then(|| {
            Diagnostic::error(word.span, format!("`{}` is a map, and a term of another sort must be here", word.text))
                .help(format!("to look something up in it, write `{}(…)`", word.text))
        })
    }

    /// An operator that follows one of its own level, where `precedence` says `none`.
    fn ungrouped(&self, at: usize) -> Option<Diagnostic> {
        let word = self.words.get(at)?;
        let operator_of = |word: &Word| {
            let is_its = |form: &&Form| unspaced(&form.pieces).get(1) == word.terminal.map(Piece::Terminal).as_ref();
            self.grammar.forms.iter().filter(|form| form.pieces.first() == Some(&Piece::Hole)).find(is_its)?.operator
        };
        let (operator, earlier) = (operator_of(word)?, self.words[..at.checked_sub(1)?].iter().rev());
        let (other, _) = earlier
            .filter_map(|it| Some((it, operator_of(it)?)))
            .find(|&(_, other)| self.table.meeting(other, operator) == Some(Meeting::Neither))?;
        let message =
            format!("`{}` and `{}` do not group, by the line of `precedence` that has them", other.text, word.text);
        Some(Diagnostic::error(word.span, message).mark(other.span, "").help("put brackets round one of the two"))
    }

    fn programs(&self) -> String {
        if self.dialect == Dialect::Work {
            return format!("a judgment is {}", self.judgments());
        }
        format!("a program is a term that `start` or `step` takes, or {} with `?` for what is found", self.judgments())
    }

    /// A program's name that is nearly a word of the grammar.
    fn slip(&self, word: &Word) -> Option<String> {
        let may_be_slip = self.dialect != Dialect::Rule && word.terminal.is_none() && word.text.len() > 2;
        if word.terminal.is_none()
            && self.dialect != Dialect::Rule
            && let Some([one, other]) = self.rival_names(word)
        {
            return Some(format!(
                "`{}` could be a name of `{one}` or of `{other}`; call it `{one}₁` or `{other}₁`",
                word.text
            ));
        }
        let meant = nearest(&word.text, self.grammar.terminals.words())?;
        may_be_slip.then(|| format!("`{}` is read as a name; did you mean `{meant}`?", word.text))
    }

    /// Two sorts of names that one sort has both of, if a word's spelling does not tell which it is.
    fn rival_names(&self, word: &Word) -> Option<[&str; 2]> {
        let grammar = self.grammar;
        if word.class != Class::Word {
            return None;
        }
        (0..grammar.sorts.len()).find_map(|sort| {
            match grammar.name_sorts_for(&word.text, |own| grammar.is_within(own, sort))[..] {
                [one, other, ..] => Some([one, other].map(|it| grammar.sort_name(it))),
                _ => None,
            }
        })
    }

    /// The expected sorts of the grammar that no other expected one includes.
    fn widest_sorts(&self, expected: &[Expected]) -> Vec<SortId> {
        let own = |it: &Expected| match *it {
            Expected::Sort(sort) if sort != HOLE_SORT && sort < self.grammar.sorts.len() => Some(sort),
            _ => None,
        };
        let sorts: Vec<SortId> = expected.iter().filter_map(own).collect();
        let is_within = |sort, other| self.grammar.is_within(sort, other);
        let is_narrower = |sort: SortId| sorts.iter().any(|&other| is_within(sort, other) && !is_within(other, sort));
        sorts.iter().copied().filter(|&sort| !is_narrower(sort)).collect()
    }

    fn kind_of(&self, sort: SortId) -> String {
        let name = self.grammar.sort_name(sort);
        match self.grammar.sorts[sort].kind {
            SortKind::Integer => "an integer".to_owned(),
            SortKind::Name if self.dialect != Dialect::Rule => "a name".to_owned(),
            SortKind::Name => format!("a name `{name}`"),
            SortKind::Location => format!("a location `{name}`"),
            SortKind::Map(_) => format!("a map `{name}`"),
            SortKind::Terms | SortKind::Signs(_) => format!("a term of `{name}`"),
        }
    }

    fn alternatives(&self, sort: SortId) -> Option<String> {
        let grammar = self.grammar;
        if let Some(map) = grammar.map(sort) {
            let [key, value] = [map.key, map.value].map(|sort| grammar.sort_name(sort));
            return Some(format!("a map is written `{{}}` or `{{{key} ↦ {value}, …}}`"));
        }
        let is_built_in = |&own: &SortId| !matches!(grammar.sorts[own].kind, SortKind::Terms | SortKind::Signs(_));
        let built_in =
            (INTEGER_SORT..grammar.sorts.len()).filter(|&own| grammar.is_within(own, sort)).filter(is_built_in);
        let forms = grammar.sorts[sort].alternatives.iter().map(|it| grammar.forms[it.form].text.as_str());
        let all: Vec<&str> = built_in.map(|own| grammar.sort_name(own)).chain(forms).collect();
        let shown = all.len().min(3 * MOST_LISTED);
        let more = if shown < all.len() { " | …" } else { "" };
        (!is_built_in(&sort)).then(|| format!("{} ::= {}{more}", grammar.sort_name(sort), all[..shown].join(" | ")))
    }

    fn two_readings(&self, ambiguity: &Ambiguity) -> Diagnostic {
        let span = span_of(&self.words[ambiguity.words.clone()], self.whole);
        let [first, second] = ambiguity.readings.each_ref().map(|(_, holes)| self.bracketed(&ambiguity.words, holes));
        let [one, other] = ambiguity.readings.each_ref().map(|(production, _)| self.form_of(*production));
        let cure = match (one, other) {
            (Some(one), Some(other)) if one == other => {
                format!("add brackets, or put `left   {one}` or `right   {one}` under `precedence`")
            }
            (Some(one), Some(other)) if first != second => {
                format!(
                    "add brackets, or put `left   {one}` and `left   {other}` under `precedence`, the tighter first"
                )
            }
            _ if first != second => "add brackets".to_owned(),
            _ if first.ends_with('?') => "write a `?` for each thing that the judgment finds".to_owned(),
            _ => "it fits two forms or sorts alike; make them differ in a word or a sign".to_owned(),
        };
        let message = match first == second {
            true => format!("`{first}` has two readings"),
            false => format!("this has two readings: `{first}` and `{second}`"),
        };
        Diagnostic::error(span, message).help(cure)
    }

    fn form_of(&self, production: Option<usize>) -> Option<&str> {
        match self.table.productions[production?].label {
            Some(Label::Form(form)) => Some(&self.grammar.forms[form].text),
            _ => None,
        }
    }

    /// Some words, with brackets round each of these holes that has several.
    fn bracketed(&self, all: &Range<usize>, holes: &[Range<usize>]) -> String {
        let mut words = self.words[all.clone()].to_vec();
        let is_grouped =
            |hole: &Range<usize>| self.words[hole.start].text == "(" && self.words[hole.end - 1].text == ")";
        for hole in holes.iter().filter(|hole| hole.len() > 1 && hole.len() < all.len() && !is_grouped(hole)) {
            words[hole.start - all.start].text.insert(0, '(');
            words[hole.end - 1 - all.start].text.push(')');
        }
        if words.len() <= MOST_WORDS_SHOWN {
            return spelled(&words);
        }
        format!(
            "{} … {}",
            spelled(&words[..MOST_WORDS_SHOWN / 2]),
            spelled(&words[words.len() - MOST_WORDS_SHOWN / 2..])
        )
    }
}
