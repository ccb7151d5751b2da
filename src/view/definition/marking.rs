//! Says what is wrong in a person's work: what the rule wants, against what is written.

use super::writer::Writer;
use crate::prover::{Calculus, Fault, Inference, Map, Marking, Slip, Term};
use crate::syntax::{Diagnostic, Severity, Source, Span, listed, nearest, plural};
use crate::view::{Outcome, text};

/// Of each term in a message.
const SHOWN: usize = 60;
const MOST_LISTED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Right,
    Wrong,
    /// Nothing is wrong, but there is a blank, or a sequence stops where it could go on.
    Incomplete,
    /// Nothing is known to be wrong, but a search has met a limit.
    Unknown,
}

/// A marking in words.
pub struct Report {
    pub grade: Grade,
    pub summary: String,
    pub faults: Vec<Diagnostic>,
    /// Why it is not right, if it has no fault.
    pub remark: Option<Diagnostic>,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Grade::Right => "right",
            Grade::Wrong => "wrong",
            Grade::Incomplete => "incomplete",
            Grade::Unknown => "unknown",
        }
    }
}

impl Report {
    pub fn of(marking: &Marking, calculus: &Calculus, source: &Source) -> Report {
        let tutor = Tutor { writer: Writer::new(calculus), calculus, source };
        let faults: Vec<Diagnostic> = marking.faults.iter().map(|fault| tutor.about(fault)).collect();
        let judged = plural(marking.judged as u64, marking.noun);
        let note = |place: Span, message: &str| Some(Diagnostic::new(Severity::Note, message).mark(place, ""));
        let (grade, summary, remark) = match (&marking.untold, marking.blanks.first(), marking.goes_on) {
            _ if !faults.is_empty() => {
                (Grade::Wrong, format!("{} in {judged}", plural(faults.len() as u64, "fault")), None)
            }
            (Some((place, stop)), ..) => {
                let why = tutor.writer.stop(stop, SHOWN);
                let remark = Outcome::diagnostic(&why).map(|it| it.clone().mark(*place, ""));
                (Grade::Unknown, format!("line {} could not be judged", source.line_of(place.start)), remark)
            }
            (None, Some(&blank), _) => {
                let summary = format!("{} to fill, and no fault so far", plural(marking.blanks.len() as u64, "blank"));
                (Grade::Incomplete, summary, note(blank, "there is a blank here"))
            }
            (None, None, Some(last)) => {
                let remark = note(last, "this configuration has another step");
                (Grade::Incomplete, format!("no fault in {judged}, but it goes on"), remark)
            }
            (None, None, None) => (Grade::Right, format!("no fault in {judged}"), None),
        };
        Report { grade, summary, faults, remark }
    }
}

struct Tutor<'a> {
    writer: Writer<'a>,
    calculus: &'a Calculus,
    source: &'a Source,
}

/// The smallest parts in which two terms differ, and that difference in words.
struct Difference {
    written: Term,
    words: String,
}

impl Tutor<'_> {
    fn quoted(&self, term: &Term) -> String {
        format!("`{}`", self.writer.term(term, SHOWN))
    }

    fn about(&self, &Fault { place, ref slip }: &Fault) -> Diagnostic {
        let error = |message: String| Diagnostic::error(place, message);
        match slip {
            Slip::OtherQuestion(set, written) => {
                let detail = self.difference(set, written).map_or(String::new(), |it| format!(": {}", it.words));
                error(format!("this is not what the question starts from{detail}"))
            }
            Slip::UnknownRule(name) => self.unknown_rule(place, *name),
            Slip::OtherRule(named, right) => error(format!("this is by {right}, and not by {named}")),
            Slip::NotFor(rule, conclusion) => error(format!("{rule} is for `{conclusion}`, and this has another form")),
            Slip::NoRule(conclusion) => {
                error(format!("no rule is for `{}`", self.writer.judgment(&conclusion.open(), SHOWN)))
            }
            Slip::NotFirst(used, first) => {
                error(format!("{used} is only for where no earlier rule applies, and {first} does"))
            }
            Slip::Failed(failed) => {
                error(format!("{} {}", self.calculus.rule(failed.rule).name, self.writer.reason(failed, SHOWN)))
            }
            Slip::Missing(rule, wanted, written) => {
                self.missing(place, rule, wanted, written.as_ref().map(|it| (it.0, &*it.1)))
            }
            Slip::Spare(rule, premise) => {
                error(format!("{rule} has no use for the premise {}", self.on_line(*premise)))
                    .mark(*premise, "this one")
            }
            Slip::Condition(rule, condition) => {
                let text = text::clip(self.source.slice(*condition), SHOWN);
                error(format!("`{text}` is no condition of {rule} here")).mark(*condition, "this one")
            }
            Slip::Result(rule, given, written) => match self.difference(given, written) {
                Some(it) => self.pointing(error(format!("{rule} gives another result: {}", it.words)), place, &it),
                None => error(format!("{rule} gives another result")),
            },
            Slip::NoStep(true) => error("the configuration before this is final, so the run ends there".to_owned()),
            Slip::NoStep(false) => error("no rule applies to the configuration before this, so it is stuck".to_owned()),
            Slip::Distance(0, _) => error("this is the same as the configuration before it".to_owned()),
            Slip::Distance(steps, 1) => error(format!("that is {steps} steps at once"))
                .help("write each on a line, or put a star after the arrow"),
            Slip::Distance(steps, lines) => error(format!(
                "this is {} on from the last that is written, and not {lines}",
                plural(*steps as u64, "step")
            )),
            Slip::Unreachable => error("no steps lead here from the configuration before".to_owned()),
            Slip::NotInStep(name, step) => {
                let message = format!(
                    "this step is by {}, and has no {}",
                    self.calculus.axiom_of(step),
                    self.source.slice(*name)
                );
                error(message).mark(*name, "")
            }
        }
    }

    fn on_line(&self, place: Span) -> String {
        format!("on line {}", self.source.line_of(place.start))
    }

    fn unknown_rule(&self, place: Span, name: Span) -> Diagnostic {
        let (definition, word) = (&self.calculus.definition, self.source.slice(name));
        let cure = match nearest(word, definition.rules.iter().map(|rule| rule.name).filter(|it| !it.is_empty())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "`stepscope rules` prints them; a name may also be left out".to_owned(),
        };
        let message = format!("{} has no rule `{}`", definition.title, text::clip(word, SHOWN));
        Diagnostic::error(place, message).mark(name, "").help(cure)
    }

    fn missing(&self, place: Span, rule: &str, wanted: &Inference, meant: Option<(Span, &Inference)>) -> Diagnostic {
        let needs = format!("{rule} needs the premise `{}`", self.writer.judgment(wanted, SHOWN));
        let Some((line, difference)) =
            meant.and_then(|(line, it)| Some((line, self.difference(&wanted.inputs, &it.inputs)?)))
        else {
            return Diagnostic::error(place, format!("{needs}, which is missing"));
        };
        let error = Diagnostic::error(place, format!("{needs}; {}, {}", self.on_line(line), difference.words));
        match self.pointing(error, line, &difference) {
            error if error.marks.len() == 1 => error.mark(line, "this differs"),
            error => error,
        }
    }

    /// Marks what differs, if a line spells it once as it is printed.
    fn pointing(&self, error: Diagnostic, line: Span, difference: &Difference) -> Diagnostic {
        let (text, part) =
            (self.source.slice(line), self.writer.term(&difference.written, text::width(self.source.slice(line))));
        match text.match_indices(&part).collect::<Vec<_>>()[..] {
            [(at, _)] if part.len() < text.len() => {
                let start = line.start as usize + at;
                error.mark(Span::new(start, start + part.len()), "this differs")
            }
            _ => error,
        }
    }

    fn difference(&self, wanted: &[Term], written: &[Term]) -> Option<Difference> {
        let differing = |wanted: &[Term], written: &[Term]| -> Vec<(Term, Term)> {
            let pairs = wanted.iter().zip(written).filter(|(one, other)| !self.calculus.are_alike(one, other));
            pairs.map(|(one, other)| (one.clone(), other.clone())).collect()
        };
        let (mut wanted, mut written) = differing(wanted, written).into_iter().next()?;
        let mut names = wanted.nodes(|summary| summary.names != 0).into_iter().filter(|it| it.name().is_some());
        let is_captured = |name: &Term| {
            self.calculus.is_free(name, &wanted)
                && !self.calculus.is_free(name, &written)
                && written.nodes(|_| true).contains(name)
        };
        if let Some(name) = names.find(is_captured).filter(|it| wanted.size() == written.size() && *it != wanted) {
            let words =
                format!("{} should stay free, and a binder has captured it; rename that binder", self.quoted(&name));
            return Some(Difference { written, words });
        }
        while wanted.form() == written.form() && wanted.parts().len() == written.parts().len() {
            let Ok([only]) = <[_; 1]>::try_from(differing(wanted.parts(), written.parts())) else { break };
            (wanted, written) = only;
        }
        let words = match wanted.map().zip(written.map()) {
            Some((own, its)) => self.between_maps(own, its),
            None => format!("{} stands where it should be {}", self.quoted(&written), self.quoted(&wanted)),
        };
        Some(Difference { written, words })
    }

    fn between_maps(&self, wanted: &Map, written: &Map) -> String {
        let name = self.calculus.grammar().sort_name(wanted.sort);
        let wrong = wanted.entries().into_iter().filter_map(|(key, value)| match self.calculus.lookup(written, key) {
            Some(own) if self.calculus.are_alike(&own, value) => None,
            Some(own) => Some(format!(
                "has {} for {} where it should have {}",
                self.quoted(&own),
                self.quoted(key),
                self.quoted(value)
            )),
            None => Some(format!("lacks {}", self.quoted(key))),
        });
        let is_extra = |(key, value): &(&Term, &Term)| {
            wanted.get(key).is_none() && self.calculus.default_of(wanted).as_ref() != Some(value)
        };
        let extra =
            written.entries().into_iter().filter(is_extra).map(|(key, _)| format!("also has {}", self.quoted(key)));
        format!("`{name}` {}", listed(wrong.chain(extra).take(MOST_LISTED), "and"))
    }
}
