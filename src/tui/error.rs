//! Why an action was not carried out. A command in backticks, such as `` `:break` ``, is shown as its key.

use super::settings_file::SettingsError;
use crate::debugger::trace::TraceError;
use crate::debugger::{BreakpointError, QueryError, SessionError};
use crate::export::diagnostic::render;
use crate::lang::Rejection;
use crate::machine::InputError;
use crate::storage::{FileError, OpenError};
use crate::syntax::{Diagnostic, Interface, UnknownName};
use crate::timeline::Halt;
use crate::view::Pane;

#[derive(Debug, thiserror::Error)]
pub enum ActionError {
    // What was typed.
    #[error("{0} takes no argument")]
    NeedlessArgument(String),
    #[error("`{0}` is not a count; write a number from 1, as in :step 10")]
    NotACount(String),
    #[error("`{0}` is not a step; write as in 12, +10, -10 or end")]
    NotAStep(String),
    #[error("the grains are rule and machine")]
    NotAGrain,
    #[error("write :mouse on or :mouse off")]
    NotOnOrOff,
    #[error("name a thread by its number, as in :turn 1")]
    NotAThread,
    #[error("there is no lane `{asked}`; they are 1 to {lanes}")]
    NoSuchLane { asked: String, lanes: usize },
    #[error("this is the last pane, so it stays")]
    LastPane,

    // What is open.
    #[error("no program is open")]
    NothingOpen,
    #[error("there is no program here")]
    NoProgram,
    #[error("this file is one program; OCaml files and lambda files can have several terms")]
    NoTerms,
    #[error("there is no code here")]
    NoCode,
    #[error("there are no variables here")]
    NoVariables,
    #[error("the {} pane has nothing to show here", .0.name())]
    EmptyPane(Pane),
    #[error("no rule has fired here")]
    NoRule,
    #[error("there are no breakpoints; `:break` sets one, and `:watch` a watch")]
    NoBreakpoints,
    #[error("there is no such pin; `:pin` sets one")]
    NoSuchPin,
    #[error("there are no notes; `:note` sets one")]
    NoNotes,
    #[error("this step has no note; `:notes` lists them")]
    NoNoteHere,
    #[error("this program has no threads, so it has one outcome")]
    NoThreads,
    #[error("predict mode is for a single run of a program")]
    Unpredictable,
    #[error("nothing has been answered yet; `:predict` asks questions")]
    NoScore,
    #[error("a web page is for a run or a typing")]
    NoPage,
    #[error("notes and traces are for runs of a program")]
    NotTraceable,
    #[error("colours are off, through NO_COLOR or --color never")]
    Colorless,
    #[cfg_attr(unix, expect(dead_code))]
    #[error("this system cannot suspend a program")]
    CannotSuspend,

    // What is selected.
    #[error("put the cursor in the code first, with `:pane 1` and `:up``:down`")]
    NoCursor,
    #[error(
        "select a name, a cell or a value first (`:pane 2` or `:pane 3`, then `:up``:down`), or name it in the command"
    )]
    NoSelection,
    #[error("there is nothing here to inspect; `:up``:down` select a row")]
    NothingToInspect,
    #[error("only a name or a cell can be watched")]
    Unwatchable,
    #[error("only a cell has a history; `:origin` goes to where this was bound")]
    NoHistory,
    #[error("a plain value is not on the heap")]
    NotOnTheHeap,
    #[error("`{0}` is not in this pane")]
    NotFound(String),
    #[error("`{0}` is not in the next 50,000 rows; search again to go on")]
    NotFoundYet(String),

    // Files.
    #[error("your notes are not saved; :save them first, or delete them with `:notes`")]
    UnsavedNotes,
    #[error("this run's notes are not saved; :save them first, or delete them with `:notes`")]
    UnsavedNotesHere,
    #[error("standard input is the keyboard now")]
    InputIsKeyboard,
    #[error("name a file, as in :write program.{0}")]
    NoFileToWrite(&'static str),
    #[error("this program has no file to reload; `:write` gives it one")]
    NoFileToReload,
    #[error("name a file too, as in :export {format} answer.{extension}")]
    NoFileToExport { format: String, extension: &'static str },
    #[error("there is no export as .{0}; write .txt, .dot, .svg, .json, .html, or .tex for pdflatex")]
    NoSuchExport(String),
    #[error("the heap is written as text, dot, svg or json")]
    NotAHeapFormat,
    #[error("a derivation is written as tree, outline, latex, dot or json")]
    NotADerivationFormat,
    /// In the subject's own words.
    #[error("{0}")]
    NoDerivation(&'static str),
    #[error("{0}; select a smaller one in the derivation pane")]
    LargeDerivation(&'static str),
    #[error("unsaved work is not being kept: {0}")]
    Backup(FileError),
    #[error("the editor `{editor}` failed ({status}); check $VISUAL and $EDITOR")]
    EditorFailed { editor: String, status: std::process::ExitStatus },
    #[error("cannot start the editor `{editor}`: {error}")]
    EditorMissing { editor: String, error: std::io::Error },
    #[error("{}", open_error_lines(.error, .name).concat())]
    Unopened { name: String, error: Box<OpenError> },
    #[error("{}", .0.in_debugger().brief())]
    Syntax(Diagnostic),
    #[error("{}", mistake_in_file(.0))]
    InFile(Box<Rejection>),

    #[error("{}", .0.message(Interface::Debugger))]
    Session(#[from] SessionError),
    #[error(transparent)]
    Query(#[from] QueryError),
    #[error(transparent)]
    Breakpoint(#[from] BreakpointError),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error(transparent)]
    Settings(#[from] SettingsError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Halt(#[from] Halt),
    #[error(transparent)]
    Trace(#[from] TraceError),
}

fn mistake_in_file(Rejection { source, diagnostic, rules_file, .. }: &Rejection) -> String {
    let line = diagnostic.span().map(|span| format!(", line {}", source.place(span).line));
    format!("{}{}: {}", rules_file.as_deref().unwrap_or(""), line.unwrap_or_default(), diagnostic.brief())
}

/// A syntax error with its source line.
pub fn rejection_lines(rejection: &Rejection, name: &str) -> Vec<String> {
    render(
        &rejection.diagnostic.in_debugger(),
        Some(&rejection.source),
        rejection.rules_file.as_deref().unwrap_or(name),
        false,
    )
    .lines()
    .map(str::to_owned)
    .collect()
}

pub fn open_error_lines(error: &OpenError, name: &str) -> Vec<String> {
    match error {
        OpenError::Syntax(rejection) => rejection_lines(rejection, name),
        OpenError::Trace(_) | OpenError::Session(_) => vec![format!("{name}: {error}")],
    }
}
