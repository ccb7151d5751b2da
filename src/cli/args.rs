//! The options of the commands. Scripts rely on these names: add to them, and change none.

use crate::analysis::collect::Collector;
use crate::analysis::counterexample::USUAL_TRIES;
use crate::analysis::denotation::{Range, USUAL_COLUMNS};
use crate::debugger::Grain;
use crate::export::{derivation, heap};
use crate::lang::Language;
use crate::syntax::{Closures, Conversion, Dispatch, Mode, Pass, Reducer, Scope};
use crate::timeline::Limits;
use crate::view::Pane;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use std::path::PathBuf;

/// Where the debugger starts.
#[derive(Args, Default)]
pub struct Start {
    /// Start at this step, or at `end`
    #[arg(long, value_name = "N", value_parser = step)]
    pub at: Option<u64>,
    /// Set a breakpoint: a line, a function or a rule, perhaps with a condition ('3 if n < 2'). Repeatable
    #[arg(long = "break", value_name = "WHERE")]
    pub breakpoints: Vec<String>,
    /// Practise: be asked what calls return and what names find, and get a score
    #[arg(long)]
    pub predict: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Options {
    /// The program itself, in place of FILE
    #[arg(short = 'e', long = "eval", value_name = "TEXT", global = true, allow_hyphen_values = true)]
    pub texts: Vec<String>,
    /// The language; otherwise the extension's, a first comment's, or the first that parses
    #[arg(long, value_name = "NAME", global = true, value_parser = Language::asked_for)]
    pub lang: Option<&'static Language>,
    /// A rules file that changes the language; sample:NAME for a sample's
    #[arg(long, value_name = "FILE", global = true)]
    pub rules: Option<PathBuf>,
    /// Which of a file's terms, by its number or its name
    #[arg(long, value_name = "TERM", global = true)]
    pub term: Option<String>,
    /// Which environment a function's body runs in
    #[arg(long, global = true, value_parser = mode::<Scope>())]
    pub scope: Option<Scope>,
    /// How arguments are passed
    #[arg(long, global = true, value_parser = mode::<Pass>())]
    pub pass: Option<Pass>,
    /// Where `send self` looks for a method
    #[arg(long, global = true, value_parser = mode::<Dispatch>())]
    pub dispatch: Option<Dispatch>,
    /// The machine for lambda terms
    #[arg(long, global = true, value_parser = mode::<Reducer>())]
    pub machine: Option<Reducer>,
    /// Whether fun converts units
    #[arg(long, global = true, value_parser = mode::<Conversion>())]
    pub units: Option<Conversion>,
    /// How much of its environment a closure of fun keeps
    #[arg(long, global = true, value_parser = mode::<Closures>())]
    pub closures: Option<Closures>,
    /// A binding in the initial environment, as in 'x = 1'. Repeatable
    #[arg(long, value_name = "BINDING", global = true)]
    pub given: Vec<String>,
    /// Choose among threads at random, from this seed
    #[arg(long, value_name = "N", global = true)]
    pub seed: Option<u64>,
    /// The thread that moves at each choice, as `explore` prints it: 1x3,0,2
    #[arg(long, value_name = "TURNS", global = true)]
    pub schedule: Option<String>,
    /// Stop after this many steps [default: 200,000,000]
    #[arg(long, value_name = "N", global = true, value_parser = count)]
    pub max_steps: Option<u64>,
    /// Stop when the run has taken this much memory [default: 2GiB]
    #[arg(long, value_name = "SIZE", global = true, value_parser = Limits::parse_size)]
    pub max_memory: Option<u64>,
    /// Print JSON, and open nothing
    #[arg(long, global = true)]
    pub json: bool,
    /// The debugger's colours; `stepscope themes` lists them
    #[arg(long, value_name = "NAME", global = true)]
    pub theme: Option<String>,
    /// Use ASCII in place of Greek letters, arrows and box lines
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Whether to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto")]
    pub color: Color,
    /// The width of text output [default: the terminal's, or 100]
    #[arg(long, value_name = "COLUMNS", global = true, value_parser = clap::value_parser!(u16).range(20..))]
    pub width: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

#[derive(Args)]
pub struct Input {
    /// A file; - for standard input; sample:NAME for a sample
    pub file: Option<PathBuf>,
}

#[derive(Args)]
pub struct Steps {
    #[command(flatten)]
    pub input: Input,
    /// The first step to list
    #[arg(long, value_name = "N", value_parser = count, default_value = "0")]
    pub from: u64,
    /// The last step to list
    #[arg(long, value_name = "N", value_parser = step)]
    pub to: Option<u64>,
    /// Which steps to list [default: machine]
    #[arg(long)]
    pub grain: Option<Grain>,
    /// Leave out so many configurations, as an exercise; --seed varies which
    #[arg(long, value_name = "N", conflicts_with_all = ["from", "to", "grain"])]
    pub blanks: Option<usize>,
    /// How to write a sequence of configurations
    #[arg(long, value_parser = ["text", "latex"], default_value = "text", conflicts_with_all = ["from", "to", "grain"])]
    pub format: String,
    /// With --format latex, a whole document
    #[arg(long)]
    pub standalone: bool,
    /// Practise: be asked for each next configuration, and get a score
    #[arg(long, conflicts_with_all = ["blanks", "format", "from", "to", "grain"])]
    pub predict: bool,
}

#[derive(Args)]
pub struct Show {
    #[command(flatten)]
    pub input: Input,
    /// The step, or `end` [default: the end, or a trace's position]
    #[arg(long, value_name = "N", value_parser = step)]
    pub at: Option<u64>,
    /// Only this pane: code, environment, store, continuation, heap, derivation, output or threads. Repeatable
    #[arg(long = "pane", value_name = "NAME", value_parser = Pane::named)]
    pub panes: Vec<Pane>,
}

#[derive(Args)]
pub struct Derive {
    #[command(flatten)]
    pub input: Input,
    /// How to write it
    #[arg(long, default_value = "tree")]
    pub format: derivation::Format,
    /// Only this many levels of premises; of a sequence of reductions, this many of them
    #[arg(long, value_name = "N")]
    pub depth: Option<u32>,
    /// Only the judgment that this step is in
    #[arg(long, value_name = "N", value_parser = step)]
    pub at: Option<u64>,
    /// With --format latex, a whole document
    #[arg(long)]
    pub standalone: bool,
    /// The typing derivation
    #[arg(long)]
    pub types: bool,
    /// The proof of a Hoare triple
    #[arg(long, conflicts_with = "types")]
    pub hoare: bool,
    /// Leave out so many premises, as an exercise; --seed varies which
    #[arg(long, value_name = "N")]
    pub blanks: Option<usize>,
    /// Practise: be asked which rule comes next and what it gives, and get a score
    #[arg(long, conflicts_with_all = ["blanks", "format", "depth", "at", "hoare"])]
    pub predict: bool,
}

#[derive(Args)]
pub struct Check {
    /// The work; - for standard input. Several files give a table
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The question that was set, as a file or as its text
    #[arg(long, value_name = "QUESTION", allow_hyphen_values = true)]
    pub against: Option<String>,
    /// Print the work with its blanks filled and its first fault mended
    #[arg(long)]
    pub fill: bool,
}

/// The lanes of a comparison.
#[derive(Args, Default)]
pub struct Lanes {
    /// One lane for each value of this axis
    #[arg(long, value_name = "AXIS", value_parser = crate::syntax::Semantics::AXES, conflicts_with_all = ["lanes", "cps"])]
    pub vary: Option<String>,
    /// One lane, as in 'scope=dynamic,pass=name' or 'rules=FILE'. Give two to four
    #[arg(long = "lane", value_name = "MODES", conflicts_with = "cps")]
    pub lanes: Vec<String>,
    /// The program beside its continuation-passing form
    #[arg(long)]
    pub cps: bool,
}

#[derive(Args)]
pub struct Compare {
    /// One program, or up to four to compare with each other
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub lanes: Lanes,
    /// Tabulate the outcome of every scope and passing mode
    #[arg(long, conflicts_with_all = ["vary", "lanes", "cps"])]
    pub matrix: bool,
    /// Print the results and the difference, and open nothing
    #[arg(long)]
    pub report: bool,
    #[command(flatten)]
    pub start: Start,
}

#[derive(Args)]
#[command(mut_arg("predict", |it| it.hide(true)))]
pub struct Record {
    /// One program, or up to four to compare with each other
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The trace to write; - for standard output. Only a trace is ever replaced
    #[arg(short, long, value_name = "TRACE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub lanes: Lanes,
    /// A note, as in '12:the lookup' or 'end:the result'; '12@heap,zoom:…' shows it with a pane. Repeatable
    #[arg(long = "note", value_name = "STEP:TEXT")]
    pub notes: Vec<String>,
    /// A note that asks for the value that comes next, written as for --note. Repeatable
    #[arg(long = "ask", value_name = "STEP:TEXT")]
    pub questions: Vec<String>,
    #[command(flatten)]
    pub start: Start,
}

#[derive(Args)]
pub struct Replay {
    /// The trace; - for standard input
    #[arg(value_name = "TRACE")]
    pub file: PathBuf,
    /// Run it again, check the run against the recording, and open nothing
    #[arg(long)]
    pub verify: bool,
    /// Write the run as one web page, with its notes, and open nothing; - for standard output
    #[arg(long, value_name = "PAGE", conflicts_with_all = ["verify", "predict"])]
    pub html: Option<PathBuf>,
    /// The page's first step [default: 0]
    #[arg(long, value_name = "N", value_parser = step, requires = "html")]
    pub from: Option<u64>,
    /// The page's last step [default: the end]
    #[arg(long, value_name = "N", value_parser = step, requires = "html")]
    pub to: Option<u64>,
    #[command(flatten)]
    pub start: Start,
}

#[derive(Args)]
pub struct Occurrences {
    #[command(flatten)]
    pub input: Input,
    /// The number of the first occurrence [default: the first in the text's index comments, or 0]
    #[arg(long, value_name = "N")]
    pub from: Option<u16>,
}

#[derive(Args)]
pub struct Heap {
    #[command(flatten)]
    pub input: Input,
    /// The step, or `end` [default: the end, or a trace's position]
    #[arg(long, value_name = "N", value_parser = step)]
    pub at: Option<u64>,
    /// How to write it
    #[arg(long, default_value = "text")]
    pub format: heap::Format,
}

#[derive(Args)]
pub struct Gc {
    #[command(flatten)]
    pub input: Input,
    /// The step of the program whose heap is collected, or `end` [default: end]
    #[arg(long, value_name = "N", value_parser = step)]
    pub at: Option<u64>,
    /// The collector; repeat it to see several side by side [default: the picture's; in a report, all]
    #[arg(long = "collector", value_name = "NAME")]
    pub collectors: Vec<Collector>,
    /// Print the steps and the final memory, and open nothing
    #[arg(long)]
    pub report: bool,
}

#[derive(Args)]
pub struct Explore {
    #[command(flatten)]
    pub input: Input,
    /// Stop at the first run with this outcome: a value, `deadlock` or `error`
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub find: Option<String>,
    /// Stop after this many states [default: 5,000,000; for a graph, 2,000]
    #[arg(long, value_name = "N", value_parser = count)]
    pub max_states: Option<u64>,
    /// Print the outcomes as text or JSON, or the graph of states for Graphviz
    #[arg(long, value_parser = ["text", "dot", "json"])]
    pub format: Option<String>,
    /// Print the outcomes, and open nothing
    #[arg(long)]
    pub report: bool,
}

#[derive(Args)]
pub struct Types {
    #[command(flatten)]
    pub input: Input,
    /// In fun, give each free name a type variable, and say what the program assumes of it
    #[arg(long)]
    pub open: bool,
    /// Step through the derivation and the unification
    #[arg(long)]
    pub step: bool,
    /// Practise: be asked which rule comes next and what it gives, and get a score
    #[arg(long)]
    pub predict: bool,
    /// Write the typing's steps as one web page; - for standard output
    #[arg(long, value_name = "PAGE", conflicts_with_all = ["step", "predict"])]
    pub html: Option<PathBuf>,
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub input: Input,
    /// Step through the derivation, from the postcondition backward
    #[arg(long, conflicts_with = "format")]
    pub step: bool,
    /// How to write the conditions
    #[arg(long, default_value = "text")]
    pub format: ProofFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ProofFormat {
    /// Each with its verdict
    Text,
    /// As queries for an SMT solver
    Smtlib,
}

#[derive(Args)]
pub struct Denote {
    /// One program, for its loop; or two to compare
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The values of a name, as in 'w = -1..4'. Repeatable [default: 0..4 for each name in the test]
    #[arg(long = "over", value_name = "RANGE")]
    pub ranges: Vec<Range>,
    /// The last approximant
    #[arg(long, value_name = "K", default_value_t = USUAL_COLUMNS, value_parser = clap::value_parser!(u32).range(..=1000))]
    pub upto: u32,
    /// The line of the loop [default: the first loop's]
    #[arg(long = "loop", value_name = "LINE")]
    pub line: Option<usize>,
    /// Step through the table, a column a step
    #[arg(long)]
    pub step: bool,
}

#[derive(Args)]
pub struct Rules {
    /// A language to start from, such as face; or a rules file to check
    #[arg(value_name = "LANG|FILE")]
    pub name: Option<PathBuf>,
    /// How to write them
    #[arg(long, default_value = "text")]
    pub format: RulesFormat,
    /// With --format latex, a whole document
    #[arg(long)]
    pub standalone: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RulesFormat {
    Text,
    Latex,
}

#[derive(Args)]
#[command(mut_arg("cps", |it| it.hide(true)))]
pub struct Counterexample {
    #[command(flatten)]
    pub lanes: Lanes,
    /// Ask for two different numbers
    #[arg(long)]
    pub values: bool,
    /// Ask for a program that has a type and gets stuck, in one typed language
    #[arg(long, conflicts_with_all = ["values", "vary", "lanes", "cps"])]
    pub unsound: bool,
    /// How many programs to try
    #[arg(long, value_name = "N", value_parser = count, default_value_t = USUAL_TRIES)]
    pub tries: u64,
    /// Print the program and its comparison, and open nothing
    #[arg(long)]
    pub report: bool,
}

fn mode<M: Mode + Send + Sync>() -> impl TypedValueParser<Value = M> {
    PossibleValuesParser::new(M::ALL.iter().map(|mode| mode.name())).try_map(|name| M::parse(&name))
}

#[derive(Debug, thiserror::Error)]
pub enum NumberError {
    #[error("write a whole number, such as 1000")]
    NotACount,
    #[error("write a step's number, or `end`")]
    NotAStep,
}

fn count(text: &str) -> Result<u64, NumberError> {
    text.replace([',', '_'], "").parse().map_err(|_| NumberError::NotACount)
}

pub fn step(text: &str) -> Result<u64, NumberError> {
    if text == "end" { Ok(u64::MAX) } else { count(text).map_err(|_| NumberError::NotAStep) }
}
