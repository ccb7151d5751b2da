//! What the debugger refuses. A command in backticks, such as `` `:compare` ``, is shown as its key.

use crate::analysis::counterexample::by_grammar;
use crate::lang::{LANGUAGES, Language, ModeError, Rejection};
use crate::machine::{Machine, ThreadId};
use crate::syntax::{Diagnostic, Interface, SettingError, UnknownName, listed, plural};
use crate::timeline::Halt;

/// Why a session cannot be had with these lanes.
#[derive(Debug, thiserror::Error)]
pub enum SessionError {
    #[error("lambda can be compared with lambda only, and a definition with a definition")]
    MixedEngines,
    #[error("a comparison has two to four lanes")]
    LaneCount,
    #[error("four lanes is the most; `:semantics` changes one of them")]
    NoRoomForLane,
    #[error("there is a lane for {0} already")]
    TwinLane(String),
    #[error("there is only one lane; `:compare` compares")]
    OneLane,
    #[error("only a run of a program has semantics to change")]
    NoSemantics,
    #[error("{0} has no functions, so every mode gives the same run")]
    NoModes(&'static str),
    #[error("a collection has no modes; without an argument this chooses among the collectors")]
    NoCollectorModes,
    #[error("the collectors are copying, mark-sweep, counting and all")]
    UnknownCollector,
    #[error("there is no heap here")]
    NoHeap,
    #[error(
        "there is no typing under dynamic scope: a procedure's free names would have the types of each caller's, and \
         fun's types cannot say that; the typing rules are for static scope"
    )]
    DynamicTyping,
    #[error("--open is for fun; in a typed language, give the names their types as in `[x : num] ⊢ e`")]
    NoOpenTerms,
    #[error("only a program has a typing")]
    NoTyping,
    #[error("there is no practice here: {0}")]
    NoPractice(String),
    #[error("{title} cannot read this program: {why}")]
    Unreadable { title: &'static str, why: String },
    #[error("this run has no rules file; `:rules` gives it one")]
    NoRules,
    #[error("a definition has no modes, and this one extends no other; set one beside it with `--lane rules=FILE`")]
    NoBase,
    #[error(transparent)]
    Query(#[from] crate::prover::QueryError),
    #[error(
        "counterexamples are written for definitions, for lambda and for the FAE family from vae on, and this is {0}"
    )]
    NoCounterexamples(&'static str),
    #[error(
        "write `values` to ask for two different numbers, `unsound` for a typed program that gets stuck, or nothing"
    )]
    UnknownWish,
    #[error("no counterexample: {0}, which is no proof")]
    NoneFound(String),
    #[error("no program that has a type gets stuck: {0}, which is no proof")]
    NoneStuck(String),
    #[error("only a definition or a typed FAE language can be searched for unsoundness, and this is {0}")]
    NoSoundness(&'static str),
    #[error(transparent)]
    NoSearch(by_grammar::Refusal),
    #[error("a --given binding has no value: {0}")]
    StuckGiven(String),
    #[error("{}", .0.message(Interface::CommandLine))]
    Lacking(Lacking),
    /// A construct that a transformation does not cover.
    #[error("{}", .0.message)]
    Untransformable(Diagnostic),
    #[error(transparent)]
    Mode(#[from] ModeError),
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error(transparent)]
    Halt(#[from] Halt),
}

impl SessionError {
    pub(super) fn unreadable(title: &'static str, rejection: &Rejection) -> SessionError {
        let line = rejection.diagnostic.span().map(|span| format!(" on line {}", rejection.source.place(span).line));
        SessionError::Unreadable { title, why: rejection.diagnostic.message.clone() + &line.unwrap_or_default() }
    }

    pub fn message(&self, interface: Interface) -> String {
        if let SessionError::Lacking(lacking) = self {
            lacking.message(interface)
        } else if let SessionError::Mode(mode) = self {
            mode.message(interface)
        } else {
            self.to_string()
        }
    }
}

/// What only some languages have.
#[derive(Clone, Copy, Debug)]
pub enum Feature {
    Typing,
    Cps,
}

impl Feature {
    pub fn languages(self) -> impl Iterator<Item = &'static Language> {
        LANGUAGES.into_iter().filter(move |language| match self {
            Feature::Typing => language.typing.is_some(),
            Feature::Cps => language.cps.is_some(),
        })
    }
}

/// A feature that a program's language lacks.
#[derive(Debug)]
pub struct Lacking {
    pub feature: Feature,
    pub language: &'static Language,
    /// A language that has it, and of which the text is also a program.
    pub fitting: Option<&'static Language>,
}

impl Lacking {
    fn message(&self, interface: Interface) -> String {
        let what = match self.feature {
            Feature::Typing => "typing",
            Feature::Cps => "the CPS transformation",
        };
        let having: Vec<&str> = self.feature.languages().map(|language| language.title).collect();
        let having = format!("{} {}", if having.len() == 1 { "language" } else { "languages" }, listed(having, "and"));
        let cure = match self.fitting {
            Some(language) => format!("; try {}", interface.choosing(language.name)),
            None => "; rewrite it in the syntax of one that has it".to_owned(),
        };
        format!("{what} is only for the {having}, and this program is read as {}{cure}", self.language.title)
    }
}

/// Why a question about the state has no answer.
#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error(
        "no number, boolean or list is computed soon after this step, so there is nothing to ask; use an earlier step"
    )]
    NoValueFollows,
    #[error("there is no environment to evaluate in here")]
    NoEnvironment,
    #[error("{}", .0.brief())]
    Failed(Diagnostic),
    #[error("it has no value after {}", plural(Machine::PROBE_STEPS, "step"))]
    Endless,
    #[error("select a binding, a cell or a value first")]
    NoOrigin,
    #[error("`{0}` is not in scope at this step")]
    NotInScope(String),
    #[error("`{path}` has no `{field}` there; {}", known_fields(fields))]
    NoField { path: String, field: String, fields: Vec<String> },
    #[error(transparent)]
    Names(#[from] BreakpointError),
    #[error("there is no such cell")]
    NoSuchCell,
    #[error("there is only one thread so far")]
    OneThread,
    #[error("T{} gets no turn at the next choice", .0.0)]
    NoTurn(ThreadId),
    #[error("there is no such choice at this step")]
    NoChoice,
}

fn known_fields(fields: &[String]) -> String {
    if fields.is_empty() {
        return "what comes before it has no parts".to_owned();
    }
    format!("choose {}", crate::syntax::listed(fields.iter().take(12), "or"))
}

#[derive(Debug, thiserror::Error)]
pub enum BreakpointError {
    #[error("there is no program here")]
    NoProgram,
    #[error("name a line, a function or a rule: 3, 3:9, fib, App, 3 if n < 2")]
    NoPlace,
    #[error("a definition's run stops at rules, and not at lines; name one, as in `:break RULE`")]
    OnlyRules,
    #[error("there is no expression at {0}")]
    NoExpression(String),
    #[error("nothing is evaluated on line {0}")]
    IdleLine(usize),
    #[error("the expression is gone")]
    ExpressionGone,
    #[error("there is no function `{0}`")]
    NoFunction(String),
    #[error(transparent)]
    NoFunctionOrRule(UnknownName),
    #[error("nothing in the program binds `{0}`")]
    Unbound(String),
    #[error("nothing binds `{name}`; did you mean `{meant}`?")]
    Misspelled { name: String, meant: String },
    #[error("{0} has no conditions")]
    NoConditions(&'static str),
    #[error("in the condition: {}", .0.brief())]
    Condition(Diagnostic),
}

impl From<by_grammar::Refusal> for SessionError {
    fn from(refusal: by_grammar::Refusal) -> SessionError {
        if let by_grammar::Refusal::Halt(halt) = refusal { halt.into() } else { SessionError::NoSearch(refusal) }
    }
}
