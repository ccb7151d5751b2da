//! The library's public face. Whatever is here must keep working in later releases, so it is small, and holds text
//! and numbers in place of the machine's own types.

use crate::debugger::{Document, Runner, Runs, Session, Setup};
use crate::export::{Page, derivation, panes};
use crate::lang::Language;
use crate::machine::Log;
use crate::syntax::{Diagnostic, Semantics, Source};
use crate::timeline::{Budget, Halt, Limits};
use crate::view::derivation::Extent;
use crate::view::{self, Pane};
use std::rc::Rc;

const PAGE: Page = Page { width: 100, ascii: false };

/// A parsed program.
///
/// ```
/// let program = stepscope::Program::parse("let x := 6 in write x * 7", Some("b"))?;
/// let run = program.run(program.semantics(), Default::default())?;
/// assert_eq!(run.output, ["42"]);
/// # Ok::<(), stepscope::Error>(())
/// ```
#[derive(Clone)]
pub struct Program(Rc<Document>);

/// What is wrong, and where.
///
/// ```
/// let error = stepscope::Program::parse("1 +\n(2 *", Some("ae")).err().unwrap();
/// assert_eq!((error.kind.as_str(), error.place), ("syntax", Some((2, 5))));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The word that JSON results use, such as `syntax`, `free-identifier` or `steps`.
    pub kind: String,
    /// One sentence.
    pub message: String,
    /// The line and the column, from 1.
    pub place: Option<(usize, usize)>,
}

/// A run that is over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub outcome: Outcome,
    /// The lines that it printed.
    pub output: Vec<String>,
    /// Machine transitions.
    pub steps: u64,
    /// The two steps that prove it endless, if it was proved so: what starts at the first starts again at the second.
    /// Such a run stops there unless its loop prints.
    pub endless: Option<(u64, u64)>,
}

/// How a run ended.
///
/// ```
/// use stepscope::{Limits, Outcome, Program};
///
/// let program = Program::parse("(x => x(x))(x => x(x))", None)?;
/// let mut limits = Limits::default();
/// limits.steps = 1000;
/// assert!(matches!(program.run(program.semantics(), limits)?.outcome, Outcome::Limit(_)));
/// # Ok::<(), stepscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// With a value, in the course's notation.
    Value(String),
    /// No rule applies.
    Stuck(Error),
    /// A limit ended it.
    Limit(Error),
}

/// A run with a position in it. It is recorded as far as it is looked at.
///
/// ```
/// let program = stepscope::Program::parse("var n = 1; n = n + 5; n", None)?;
/// let mut timeline = program.timeline(program.semantics(), Default::default())?;
/// timeline.seek(u64::MAX);
/// assert!(timeline.pane("store")?.contains("a₀ 6"));
/// timeline.seek(3);
/// assert!(timeline.pane("store")?.contains("a₀ 1"));
/// # Ok::<(), stepscope::Error>(())
/// ```
pub struct Timeline(Session<Runs>);

impl Error {
    fn new(kind: &str, diagnostic: &Diagnostic, source: &Source) -> Error {
        let place = diagnostic.span().map(|span| source.place(span)).map(|place| (place.line, place.column));
        Error { kind: kind.to_owned(), message: diagnostic.message.clone(), place }
    }

    fn halted(halt: Halt) -> Error {
        let outcome = view::Outcome::of_halt(&halt);
        let message = outcome.diagnostic().map(|it| it.message.clone()).unwrap_or_default();
        Error { kind: outcome.kind().to_owned(), message, place: None }
    }

    fn usage(why: impl ToString) -> Error {
        Error { kind: "usage".to_owned(), message: why.to_string(), place: None }
    }
}

impl Program {
    /// Parses a text in the language of this name, or else in the one that it is recognised as.
    pub fn parse(text: &str, language: Option<&str>) -> Result<Program, Error> {
        let language = language.map(Language::asked_for).transpose().map_err(Error::usage)?;
        let parsed = Document::parse("program", text.to_owned(), language, vec![]);
        parsed.map(|document| Program(Rc::new(document))).map_err(|it| Error::new("syntax", &it.diagnostic, &it.source))
    }

    /// The name of its language, as `--lang` takes it.
    pub fn language(&self) -> &'static str {
        self.0.language().name
    }

    /// The semantics that its course gives it.
    pub fn semantics(&self) -> Semantics {
        self.0.program.semantics()
    }

    fn setup(&self, semantics: Semantics) -> Result<Setup, Error> {
        self.0.language().admit(semantics).map_err(Error::usage)?;
        Ok(Setup { document: self.0.clone(), semantics })
    }

    /// Runs it to its end, with no input. It is an error if the language cannot have these semantics.
    pub fn run(&self, semantics: Semantics, limits: Limits) -> Result<Run, Error> {
        let mut runner = <dyn Runner>::start(&self.setup(semantics)?, &Budget::new(limits)).map_err(Error::usage)?;
        let ended = runner.finish(&Log::default(), None).map_err(Error::halted)?;
        let outcome = match &ended.outcome {
            view::Outcome::Value { text, .. } => Outcome::Value(text.clone()),
            view::Outcome::Error { kind, diagnostic } => {
                Outcome::Stuck(Error::new(kind, diagnostic, &self.0.program.source))
            }
            view::Outcome::Limit { kind, diagnostic, .. } => {
                Outcome::Limit(Error::new(kind, diagnostic, &self.0.program.source))
            }
        };
        let endless = ended.endless.as_ref().map(|it| (it.repeat.first, it.repeat.again));
        Ok(Run { outcome, output: ended.output().collect(), steps: ended.steps, endless })
    }

    /// A timeline of its run, at position 0.
    pub fn timeline(&self, semantics: Semantics, limits: Limits) -> Result<Timeline, Error> {
        Runs::session(vec![self.setup(semantics)?], Log::without_input(), &Budget::new(limits))
            .map(Timeline)
            .map_err(Error::usage)
    }
}

impl Outcome {
    /// The value, if there is one.
    pub fn value(&self) -> Option<&str> {
        if let Outcome::Value(text) = self { Some(text) } else { None }
    }
}

impl Timeline {
    /// Goes to the state after so many steps, or to the last one, and returns the position.
    pub fn seek(&mut self, step: u64) -> u64 {
        self.0.go_to(step);
        self.0.settle();
        self.position()
    }

    /// How many steps have led here.
    pub fn position(&self) -> u64 {
        self.0.position()
    }

    /// What the last step did, in one sentence. The wording may change between releases.
    pub fn sentence(&self) -> String {
        self.0.lane().sentence(crate::view::Wording::USUAL)
    }

    /// One pane as text, by the name that `show --pane` takes. The layout may change between releases.
    pub fn pane(&self, name: &str) -> Result<String, Error> {
        let pane = Pane::named(name).map_err(Error::usage)?;
        match self.0.lane().panes().contains(&pane) {
            true => Ok(panes::text(self.0.lane(), &[pane], PAGE)),
            false => Err(Error::usage(format!("the {} pane has nothing to show here", pane.name()))),
        }
    }

    /// The derivation up to the position, as the JSON of `derive --format json`. It is an error if that has more
    /// than 100,000 judgments.
    pub fn derivation_json(&self) -> Result<String, Error> {
        let extent = Extent { until: self.position(), ..derivation::Format::Json.extent(None, PAGE) };
        let tree = self.0.lane().derivation(extent).map_err(Error::halted)?;
        derivation::write(&tree, derivation::Format::Json, false, PAGE, &self.0.budget).map_err(Error::halted)
    }
}
