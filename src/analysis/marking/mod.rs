//! Chooses the rules that a person's work is marked by, and has the prover mark it.
//!
//! A definition has one set of rules. A built-in language has one for running and perhaps one for typing, and if nothing
//! names a language there are many (`candidates.rs`). Of those that can read the work, the one that finds the fewest faults counts.

mod built_in;
mod candidates;

use crate::lang::extend::Rules;
use crate::lang::{Feature, Heading, Language, Request};
use crate::prover::{Calculus, Marker, Marking, Prover, Purpose, Query, Slip};
use crate::rules::definition::Definition;
use crate::syntax::{Asked, Diagnostic, Severity, Source};
use crate::timeline::Budget;
use built_in::BuiltIn;
use candidates::Candidate;
use std::cell::RefCell;
use std::rc::Rc;

/// Other modes are tried on so many faults of a work.
const MOST_DIAGNOSED: usize = 20;

/// A candidate's rules, or why no work can be checked by them.
type Loaded = Result<Rc<BuiltIn>, Diagnostic>;

/// What the user has said about the rules.
#[derive(Clone, Default)]
pub struct Syllabus {
    pub language: Option<&'static Language>,
    pub file: Option<Rc<Rules>>,
    pub definition: Option<Rc<Definition>>,
    pub modes: Asked,
    pub added: Vec<Feature>,
}

/// A work or a question, with the name of its file.
#[derive(Clone, Copy)]
pub struct Paper<'a> {
    pub name: &'a str,
    pub source: &'a Source,
}

/// It keeps the rules that it has loaded, so one serves a whole class.
pub struct Examiner {
    syllabus: Syllabus,
    budget: Budget,
    of_definition: Option<Rc<Marker>>,
    built_in: RefCell<Vec<(Candidate, Loaded)>>,
}

pub struct Examined {
    pub marker: Rc<Marker>,
    pub marking: Marking,
    pub language: &'static Language,
    /// Of the language, or of the one that its rules make.
    pub title: &'static str,
    /// Whether nothing has named the language.
    pub is_guessed: bool,
    /// Lines with a fault, each with a mode under which it would be right, in words.
    pub right_under: Vec<(usize, String)>,
}

/// Why a work is not marked.
#[derive(Clone)]
pub enum Refusal {
    /// No work could be, by these rules.
    Rules(Diagnostic),
    Question(Diagnostic),
    Work(Diagnostic),
}

impl Refusal {
    pub fn diagnostic(&self) -> &Diagnostic {
        let (Refusal::Rules(why) | Refusal::Question(why) | Refusal::Work(why)) = self;
        why
    }

    /// Of several candidates' refusals, the one that got furthest is shown. One that reads the work gets to its question.
    fn progress(&self) -> (u8, Option<u32>) {
        match self {
            Refusal::Work(why) => (0, why.start()),
            Refusal::Rules(_) => (1, None),
            Refusal::Question(why) => (2, why.start()),
        }
    }
}

impl Examiner {
    pub fn new(syllabus: Syllabus, budget: &Budget) -> Examiner {
        let marker =
            |it: &Rc<Definition>| Rc::new(Marker::new(Rc::new(Prover::new(Calculus::new(it.clone()), budget)), None));
        Examiner {
            of_definition: syllabus.definition.as_ref().map(marker),
            syllabus,
            budget: budget.clone(),
            built_in: RefCell::default(),
        }
    }

    pub fn examine(&self, work: Paper, question: Option<Paper>) -> Result<Examined, Refusal> {
        match &self.of_definition {
            Some(marker) => self.by_definition(marker, work, question),
            None => self.by_built_in(work, question),
        }
    }

    fn by_definition(&self, marker: &Rc<Marker>, work: Paper, question: Option<Paper>) -> Result<Examined, Refusal> {
        let definition = &marker.calculus().definition;
        let language = Language::of_definition(definition);
        let refusal = |why: String| Diagnostic::new(Severity::Error, why);
        language
            .admit(self.syllabus.modes.over(language.semantics()))
            .map_err(|why| Refusal::Rules(refusal(why.to_string())))?;
        let mut questions = Vec::new();
        if let Some(question) = question {
            // A bare term may be there to be run or to be typed.
            let read = definition.read_program(question.source).map_err(Refusal::Question)?;
            match [Purpose::Run, Purpose::Type].map(|purpose| Query::of(&read, purpose, marker.calculus())) {
                [Err(why), Err(_)] => return Err(Refusal::Question(refusal(format!("in --against, {why}")))),
                both => questions.extend(both.into_iter().flatten()),
            }
        }
        let marking = marker
            .mark(work.source, &questions)
            .or_else(|why| marker.mark_unstarted(work.source, &questions).ok_or(why));
        let marking = marking.map_err(Refusal::Work)?;
        Ok(Examined {
            marker: marker.clone(),
            marking,
            language,
            title: definition.title,
            is_guessed: false,
            right_under: vec![],
        })
    }

    /// What the question says of the language comes before what the work says.
    fn heading(&self, work: Paper, question: Option<Paper>) -> Result<Heading, Refusal> {
        let language = self.syllabus.file.as_ref().map(|file| file.language).or(self.syllabus.language);
        let of = |paper: Paper| {
            Heading::of(paper.source.text(), &Request { language, file: paper.name, ..Request::default() })
        };
        match question.map(of).transpose().map_err(Refusal::Question)? {
            Some(set) if set.language.is_some() => Ok(set),
            _ => of(work).map_err(Refusal::Work),
        }
    }

    fn by_built_in(&self, work: Paper, question: Option<Paper>) -> Result<Examined, Refusal> {
        let mut heading = self.heading(work, question)?;
        heading.added.extend(&self.syllabus.added);
        let is_guessed = heading.language.is_none();
        let mut best: Option<(Candidate, Rc<Marker>, Marking)> = None;
        let mut refusal: Option<(Refusal, &Language)> = None;
        for candidate in Candidate::all(&heading, self.syllabus.modes, work.source.text()) {
            if best.as_ref().is_some_and(|(reads_it, ..)| !reads_it.is_like(&candidate)) {
                continue;
            }
            let faults = best.as_ref().map(|(_, _, marking)| faulty_lines(marking));
            let marked = self.rules_of(&candidate).map_err(Refusal::Rules).and_then(|rules| match &faults {
                Some(faults) if rules.marker.right_among(work.source, faults).is_empty() => Ok(None),
                _ => Ok(Some((rules.marker.clone(), mark(&rules, work, question, is_guessed)?))),
            });
            match marked {
                Ok(Some((marker, marking)))
                    if best.as_ref().is_none_or(|best| marking.faults.len() < best.2.faults.len()) =>
                {
                    best = Some((candidate, marker, marking));
                }
                Err(Refusal::Rules(_)) if is_guessed => {}
                Err(why) if refusal.as_ref().is_none_or(|(old, _)| why.progress() > old.progress()) => {
                    refusal = Some((why, candidate.language));
                }
                _ => {}
            }
            if best.as_ref().is_some_and(|(_, _, marking)| faulty_lines(marking).is_empty()) {
                break;
            }
        }
        let Some((candidate, marker, marking)) = best else { return Err(worded(refusal, is_guessed)) };
        let right_under = self.other_modes(&candidate, &marking, work);
        let title = self.syllabus.file.as_ref().map_or(candidate.language.title, |file| file.title);
        Ok(Examined { marker, marking, language: candidate.language, title, is_guessed, right_under })
    }

    fn rules_of(&self, candidate: &Candidate) -> Loaded {
        if let Some((_, known)) = self.built_in.borrow().iter().find(|(known, _)| known == candidate) {
            return known.clone();
        }
        let file = self.syllabus.file.as_ref().filter(|file| file.language == candidate.language);
        let rules = BuiltIn::new(candidate, file, &self.budget).map(Rc::new);
        self.built_in.borrow_mut().push((candidate.clone(), rules.clone()));
        rules
    }

    fn other_modes(&self, candidate: &Candidate, marking: &Marking, work: Paper) -> Vec<(usize, String)> {
        let mut faults = faulty_lines(marking);
        faults.truncate(MOST_DIAGNOSED);
        let mut right_under = Vec::new();
        for (mode, neighbour) in if faults.is_empty() { vec![] } else { candidate.neighbours() } {
            let right =
                self.rules_of(&neighbour).map_or(vec![], |rules| rules.marker.right_among(work.source, &faults));
            right_under.extend(right.into_iter().map(|line| (line, mode.clone())));
        }
        right_under
    }
}

/// Those that other rules might have nothing against.
fn faulty_lines(marking: &Marking) -> Vec<usize> {
    marking.faults.iter().filter(|it| !matches!(it.slip, Slip::OtherQuestion(..))).map(|it| it.line).collect()
}

fn mark(rules: &BuiltIn, work: Paper, question: Option<Paper>, is_guessed: bool) -> Result<Marking, Refusal> {
    let marker = &rules.marker;
    let read = |question: Paper| {
        rules.questions(question.source.text()).or_else(|first| {
            let judgment = marker.question(question.source).map(|it| vec![it]);
            judgment.map_err(|second| std::cmp::max_by_key(second, first, Diagnostic::start))
        })
    };
    let questions = question.map(read).transpose();
    let set = questions.as_ref().map_or(&[][..], |it| it.as_deref().unwrap_or_default());
    // Any few words are a lambda term, so they count as a sequence only in a language that is named.
    let unstarted = || if is_guessed { None } else { marker.mark_unstarted(work.source, set) };
    let marking = marker.mark(work.source, set).or_else(|why| unstarted().ok_or(why)).map_err(Refusal::Work)?;
    questions.map(|_| marking).map_err(Refusal::Question)
}

fn worded(refusal: Option<(Refusal, &Language)>, is_guessed: bool) -> Refusal {
    match refusal {
        Some((Refusal::Work(why), language)) if is_guessed && why.span().is_some() => {
            let cure = why.help.as_ref().map_or(String::new(), |cure| format!("{cure}; "));
            Refusal::Work(
                why.help(format!(
                    "{cure}it was read as {}, and --lang or --rules names another language",
                    language.title
                )),
            )
        }
        Some((refusal, _)) => refusal,
        None => Refusal::Rules(
            Diagnostic::new(Severity::Error, "no language has these modes together").help("leave one out"),
        ),
    }
}
