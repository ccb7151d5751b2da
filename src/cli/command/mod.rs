//! Lists the commands, and hands each to its file.
//!
//! Scripts rely on these names, so add to them and change none.

mod check;
mod compare;
mod counterexample;
mod debug;
mod denote;
mod derive;
mod explore;
mod gc;
mod inspect;
mod listing;
mod page;
mod prove;
mod record;
mod rules;
mod run;
mod types;

pub use debug::open;

use super::args::*;
use super::context::Context;
use super::failure::Answer;
use clap::{CommandFactory, Parser, Subcommand};
use std::path::PathBuf;

macro_rules! examples {
    ($($line:literal)+) => { concat!("Examples:", $("\n  stepscope ", $line),+) };
}

/// A step-debugger, with time travel, for the languages of programming-language courses.
///
/// With a FILE it opens the debugger on a program, a trace or a memory picture. With no arguments it offers the
/// samples, and an editor to paste a program into.
#[derive(Parser)]
#[command(
    name = "stepscope",
    bin_name = "stepscope",
    version,
    max_term_width = 110,
    override_usage = "stepscope [OPTIONS] [FILE]\n       stepscope <COMMAND> [OPTIONS] [FILE]"
)]
#[command(after_help = examples!("sample:counter" "exam.face --at 12" "run -e '(x => x * x)(7)'" "compare sample:scope"))]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A program, a trace or a .heap file; - for standard input; sample:NAME for a sample
    #[arg(value_name = "FILE", num_args = 0..=2)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program to its end; print its output, then its value
    #[command(after_help = examples!("run sample:factorial" "run sample:scope --scope dynamic --json" "run -e 'x * x' --given 'x = 7'"))]
    Run(Input),
    /// List the steps of a run
    #[command(after_help = examples!("steps sample:counter --grain rule" "steps sample:factorial --from 10 --to 20 --json"))]
    Steps(Steps),
    /// Print the panes at one step
    #[command(after_help = examples!("show sample:counter --at 20" "show sample:loop --at end --pane store"))]
    Show(Show),
    /// Print the derivation
    #[command(after_help = examples!("derive sample:shadowing" "derive sample:closure --format latex --standalone" "derive sample:inference --types"))]
    Derive(Derive),
    /// Mark a derivation or a sequence of steps that someone has written
    #[command(after_help = examples!("check -e '∅ ⊢ 4 ⇒ 4 by Num'" "check --lang beta -e '(λx. x) y → y'"))]
    Check(Check),
    /// Run a program under several semantics side by side, and explain the difference
    #[command(after_help = examples!("compare sample:scope" "compare sample:passing --vary pass --report" "compare sample:passing --matrix" "compare sample:cps --cps"))]
    Compare(Compare),
    /// Look for a small program on which two semantics differ, or that shows typing rules unsound
    #[command(after_help = examples!("counterexample --lang face --vary scope --values" "counterexample --rules sample:hasty" "counterexample --lang mfae --lane pass=name --lane pass=need" "counterexample --unsound --rules sample:covariant"))]
    Counterexample(Counterexample),
    /// Print a language's rules as a file to start from, or check a rules file
    #[command(after_help = examples!("rules face" "rules sample:pairs" "rules mfae --pass reference --format latex"))]
    Rules(Rules),
    /// Print a program with its sugar and rewrites expanded
    #[command(after_help = examples!("desugar sample:lists" "desugar sample:pairs"))]
    Desugar(Input),
    /// Number the names, and list the free, binding, bound and shadowing occurrences
    #[command(after_help = examples!("bindings sample:shadowing" "bindings -e 'x => y => x(z)' --json"))]
    Bindings(Occurrences),
    /// Write a run to a trace file
    #[command(after_help = examples!("record sample:counter -o counter.trace" "record sample:scope --vary scope -o both.trace"))]
    Record(Record),
    /// Open a trace, check it, or write it as a web page
    #[command(after_help = examples!("replay counter.trace" "replay counter.trace --verify" "replay counter.trace --html counter.html"))]
    Replay(Replay),
    /// Print the heap at one step
    #[command(after_help = examples!("heap sample:counter --at 20" "heap sample:ring --format svg"))]
    Heap(Heap),
    /// Step through a garbage collection of a program's heap or of a .heap file
    #[command(after_help = examples!("gc sample:memory" "gc sample:ring --collector counting --report"))]
    Gc(Gc),
    /// Find every outcome of a threaded program
    #[command(after_help = examples!("explore sample:race" "explore sample:race --find 8" "explore sample:deadlock --format dot"))]
    Explore(Explore),
    /// Check or infer the type of a program, or answer a question about types
    #[command(after_help = examples!("types sample:inference" "types sample:generic --step" "types -e '{a: Top => Boolean} <: {}'"))]
    Types(Types),
    /// Print a fun program in continuation-passing style
    #[command(after_help = examples!("cps sample:cps"))]
    Cps(Input),
    /// Prove or refute a Hoare triple of imp
    #[command(after_help = examples!("prove sample:triple" "prove sample:triple --step" "prove -e '{n > 0} m = n / 2 {m < n}' --format smtlib"))]
    Prove(Prove),
    /// Tabulate the approximants of a loop of imp, or compare what two programs denote
    #[command(after_help = examples!("denote sample:countdown --over 'w = -1..4' --upto 4" "denote -e 'a = a + a' -e 'a = a * a'"))]
    Denote(Denote),
    /// List the samples, or print one
    #[command(after_help = examples!("samples" "samples counter"))]
    Samples {
        /// The sample to print
        name: Option<String>,
    },
    /// List the languages
    #[command(after_help = examples!("languages"))]
    Languages,
    /// List the themes, or print one to start your own from
    #[command(after_help = examples!("themes" "themes dark"))]
    Themes {
        /// The theme to print
        name: Option<String>,
    },
    /// List the debugger's keys and commands
    #[command(after_help = examples!("keys"))]
    Keys,
    /// Print completions for a shell
    #[command(after_help = examples!("completions bash"))]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = examples!("man"))]
    Man,
}

impl Command {
    pub fn run(self, context: &mut Context) -> Answer {
        match self {
            Command::Run(input) => run::run(context, input.file.as_slice()),
            Command::Steps(args)
                if args.blanks.is_some() || args.predict || args.standalone || args.format == "latex" =>
            {
                derive::whole_sequence(context, &args)
            }
            Command::Steps(args) => run::steps(context, &args),
            Command::Record(args) => record::record(context, &args),
            Command::Show(args) => inspect::show(context, &args),
            Command::Derive(args) => derive::derive(context, &args),
            Command::Check(args) => check::check(context, &args),
            Command::Heap(args) => inspect::heap(context, &args),
            Command::Bindings(args) => inspect::bindings(context, &args),
            Command::Cps(input) => inspect::cps(context, &input),
            Command::Compare(args) => compare::compare(context, &args),
            Command::Counterexample(args) => counterexample::counterexample(context, &args),
            Command::Rules(args) => rules::rules(context, &args),
            Command::Desugar(input) => rules::desugar(context, &input),
            Command::Replay(args) => debug::replay(context, &args),
            Command::Gc(args) => gc::gc(context, &args),
            Command::Types(args) => types::types(context, &args),
            Command::Prove(args) => prove::prove(context, &args),
            Command::Denote(args) => denote::denote(context, &args),
            Command::Explore(args) => explore::explore(context, &args),
            Command::Samples { name } => listing::samples(context, name.as_deref()),
            Command::Themes { name } => listing::themes(context, name.as_deref()),
            Command::Languages => listing::languages(context),
            Command::Keys => context.document("keys", &crate::tui::key_reference()),
            Command::Completions { shell } => listing::completions(context, shell, Cli::command()),
            Command::Man => listing::man(context, Cli::command()),
        }
    }
}
