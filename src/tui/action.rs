//! The one table of actions. It drives the keys, the `:` commands, the footer, the help and docs/keys.md.

use crate::debugger::subject::{Collections, LoopDenotation, ProgramTyping, TripleProof};
use crate::debugger::{AnySession, SessionError};
use crate::syntax::{UnknownName, nearest};

/// Each group is a type of its own, so that its handler must match all of it. A heading is only for the help.
macro_rules! actions {
    ($($group:ident($kind:ident) $heading:literal {
        $($action:ident $command:literal $argument:literal [$($key:literal)*] $about:literal;)+
    })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($group($kind)),+ }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $kind { $($action),+ }

            impl From<$kind> for Action {
                fn from(action: $kind) -> Action {
                    Action::$group(action)
                }
            }
        )+

        pub static ACTIONS: &[&ActionEntry] = &[$($(Action::$group($kind::$action).entry()),+),+];

        impl Action {
            pub const fn entry(self) -> &'static ActionEntry {
                match self { $($(Action::$group($kind::$action) => &ActionEntry {
                    action: Action::$group($kind::$action),
                    heading: $heading,
                    command: $command,
                    argument: $argument,
                    keys: &[$($key),*],
                    about: $about,
                }),+),+ }
            }
        }
    };
}

pub struct ActionEntry {
    pub action: Action,
    pub heading: &'static str,
    /// Its name after `:`, and in config.toml.
    pub command: &'static str,
    pub argument: &'static str,
    pub keys: &'static [&'static str],
    pub about: &'static str,
}

actions! {
    Move(MoveAction) "Moving" {
        Step "step" "[N]" ["right" "s"] "one step forward, of the size that :grain sets";
        StepBack "back" "[N]" ["left" "S"] "one step back";
        Over "over" "[N]" ["n"] "over the marked expression or statement";
        OverBack "over-back" "[N]" ["N"] "back over the last expression";
        NextLine "next-line" "[N]" [";" "f10"] "to the next line of this call, over other calls";
        PreviousLine "previous-line" "[N]" [","] "back to the last line of this call";
        FinishCall "finish-call" "[N]" ["^"] "return from this call, and say with what";
        Finish "finish" "[N]" ["f"] "finish the enclosing expression";
        FinishBack "finish-back" "[N]" ["F"] "back to its start";
        Continue "continue" "[N]" ["c"] "on to the next breakpoint or watch";
        ContinueBack "continue-back" "[N]" ["C"] "back to the last one";
        ToCursor "until" "[N]" ["r"] "run to the cursor in the code";
        ToCursorBack "until-back" "[N]" ["R"] "run back to the cursor";
        First "first" "" ["g" "home"] "the first step";
        Last "last" "" ["G" "end"] "the last step";
        GoTo "goto" "N" ["#"] "step N, or +N or -N from here; the number alone will do";
        Return "return" "" ["backspace" "O"] "undo the last motion of more than a step";
        Play "play" "" ["space" "p"] "play, or pause";
        PlayBack "play-back" "" ["P"] "play backward";
        Faster "faster" "" ["+"] "play faster";
        Slower "slower" "" ["-"] "play slower";
        Grain "grain" "[rule|machine]" ["t"] "rule steps or machine steps; go through the derivation of a small step";
        Extend "extend" "" ["L"] "go on past a limit for as much again";
    }
    Pane(PaneAction) "Panes" {
        Focus "pane" "NAME" ["1" "2" "3" "4" "5" "6" "7" "8" "9"] "show and focus a pane, in every lane";
        NextPane "next-pane" "" ["tab"] "the next pane";
        PreviousPane "previous-pane" "" ["backtab"] "the previous pane";
        Zoom "zoom" "" ["z"] "give the focused pane the whole screen";
        Hide "hide" "" ["H"] "hide the focused pane; its digit brings it back";
        Up "up" "[N]" ["up" "k"] "select the row above";
        Down "down" "[N]" ["down" "j"] "select the row below";
        PageUp "page-up" "" ["pageup"] "a page up";
        PageDown "page-down" "" ["pagedown"] "a page down";
        Left "left" "" ["h"] "the previous word; fold; back along an arrow";
        Right "right" "" ["l"] "the next word; unfold; along an arrow";
        Enter "inspect" "" ["enter"] "inspect or follow; go to a judgment's step";
        Search "search" "[TEXT]" ["/"] "search the focused pane";
        Form "form" "" ["i"] "the other form: on paper, a list, in notation";
        UnfoldAll "unfold" "" ["*"] "unfold all finished judgments, or fold them";
        Rule "rule" "" ["I"] "the general rule that fired";
    }
    Inquiry(InquiryAction) "Stopping and asking" {
        Break "break" "[WHERE] [if EXPR]" ["b"] "breakpoint at the cursor, or on 3, 3:9, fib, App";
        Breakpoints "breakpoints" "" ["B"] "list, disable and delete them";
        Watch "watch" "[PATH|CELL]" ["w"] "watch the selected name or cell";
        History "history" "[PATH|CELL]" ["W"] "every write to the selected cell";
        Origin "origin" "[PATH|CELL]" ["o"] "the step that put the selected value there";
        Print "print" "EXPR" ["$"] "evaluate an expression here, on a copy";
        Pin "pin" "[EXPR]" ["@"] "keep the value of an expression, or of the selected name, in view";
        Unpin "unpin" "[EXPR]" [] "remove one pin, or all of them";
        Predict "predict" "" ["U"] "practise: say what calls return and names find";
        Score "score" "" [] "the score of the practice, and the misses";
    }
    Lanes(LaneAction) "Comparing" {
        Compare "compare" "[AXIS|MODES|rules|cps]" ["="] "compare from here; in a comparison, add a lane";
        Semantics "semantics" "[MODES]" ["v"] "change the semantics of the run or the lane";
        Matrix "matrix" "" ["x"] "the outcome in every mode";
        NextDifference "difference" "[N]" ["d"] "the next difference";
        PreviousDifference "difference-back" "[N]" ["D"] "the previous difference";
        FirstDifference "first-difference" "" ["0"] "the first difference";
        Cause "cause" "" ["!"] "the difference that explains this lane's result";
        NextLane "lane" "[N]" ["a"] "focus the next lane";
        Split "split" "" ["|"] "give each lane its own panes, or join them again";
        Alone "alone" "" ["A"] "open the focused lane alone";
        Lock "lock" "" ["u"] "unlock the lanes, or lock them again";
    }
    Search(SearchAction) "Comparing" {
        Counterexample "counterexample" "[values|unsound]" ["K"] "a small program on which the lanes differ, or that is typed and stuck";
    }
    Heap(HeapAction) "Heap, types and threads" {
        Why "why" "" ["y"] "why the selected thing is alive";
        Garbage "garbage" "" ["."] "hide garbage, or show it";
    }
    Stepper(StepperAction) "Heap, types and threads" {
        Collect "gc" "[COLLECTOR]" ["X"] "step through a collection of this heap";
        Types "types" "" ["T"] "step through the program's typing";
        Prove "prove" "" ["V"] "step through the proof of a Hoare triple";
        Denote "denote" "[RANGES]" [] "tabulate a loop's approximants, as in w = -1..4";
    }
    Threads(ThreadAction) "Heap, types and threads" {
        Turn "turn" "[THREAD]" [">"] "let the selected thread move next; take another of a definition's steps";
        Explore "explore" "" ["E"] "every outcome that the threads, or a definition's choices, can have";
    }
    Files(FileAction) "Notes and files" {
        Note "note" "[NOTE]" ["m"] "add a note to this step and this view, or edit it";
        Ask "ask" "[NOTE]" ["Q"] "a note that asks for the value that comes next";
        DeleteNote "delete-note" "" [] "delete the note on this step";
        Notes "notes" "" ["'"] "list, edit and delete the notes";
        NextNote "next-note" "[N]" ["]"] "the next note, like a slide";
        PreviousNote "previous-note" "[N]" ["["] "the previous note";
        NoteDown "note-down" "[N]" ["}"] "scroll a long note down";
        NoteUp "note-up" "[N]" ["{"] "scroll it up";
        Save "save" "[FILE]" [] "write a trace, which opens at its first note";
        SaveHere "save-here" "[FILE]" [] "write a trace that opens at this step";
        Export "export" "[FORMAT] FILE" [] "the run (.html), or the derivation or heap (.txt .tex .dot .svg .json)";
        Edit "edit" "" ["e"] "edit the program, and reload";
        Write "write" "[FILE]" [] "save the program";
        Reload "reload" "" [] "read the program from its file again";
        Language "lang" "[NAME]" [] "read the program as another language; alone, list those that read it";
        Term "term" "[N|NAME]" [] "run another of the file's terms; alone, list them";
        Rules "rules" "[FILE|none]" [] "run under a rules file; alone, show the rules";
        Open "open" "[FILE]" [] "open a file or sample:NAME, or the picker";
        Theme "theme" "NAME" [] "change the colours";
    }
    General(GeneralAction) "General" {
        Command "command" "" [":"] "type a command; Tab completes, and Up recalls";
        Menu "menu" "" ["&"] "what else can be done with this program";
        ValueMenu "value-menu" "" ["Y"] "what can be asked about the selected value";
        Help "help" "" ["?" "f1"] "the keys to start with, and all the others";
        Cancel "cancel" "" ["esc"] "stop a search; drop the selection; leave a comparison; go back a level";
        Mouse "mouse" "[on|off]" ["M"] "release the mouse, to select text; or take it back";
        Suspend "suspend" "" ["ctrl-z"] "suspend to the shell";
        Quit "quit" "" ["q" "ctrl-c"] "quit";
    }
}

impl StepperAction {
    /// The session that it opens over the one in view.
    pub fn open(self, session: &AnySession, argument: &str) -> Result<AnySession, SessionError> {
        match self {
            StepperAction::Collect => Collections::of_heap(session, argument),
            StepperAction::Types => ProgramTyping::of_run(session),
            StepperAction::Prove => TripleProof::of_run(session),
            StepperAction::Denote => LoopDenotation::of_run(session, argument),
        }
    }
}

/// Other names that a command answers to.
pub const ALIASES: [(&str, &str); 12] = [
    ("q", "quit"),
    ("w", "write"),
    ("b", "break"),
    ("p", "print"),
    ("e", "edit"),
    ("c", "continue"),
    ("h", "help"),
    ("mark", "note"),
    ("unmark", "delete-note"),
    ("marks", "notes"),
    ("next-mark", "next-note"),
    ("previous-mark", "previous-note"),
];

impl Action {
    /// By its name or one of its aliases.
    pub fn named(name: &str) -> Result<Action, UnknownName> {
        let name = ALIASES.iter().find(|(it, _)| *it == name).map_or(name, |(_, full)| full);
        if let Some(entry) = ACTIONS.iter().find(|entry| entry.command == name) {
            return Ok(entry.action);
        }
        let commands = || ACTIONS.iter().map(|entry| entry.command);
        let unknown = UnknownName::new("command", name, "`:help` lists them");
        Err(match nearest(name, commands()).or(commands().find(|it| name.len() > 1 && it.starts_with(name))) {
            Some(meant) => unknown.suggesting(meant),
            None => unknown,
        })
    }
}

impl ActionEntry {
    /// The actions whose names or descriptions have all these words.
    pub fn described(words: &str) -> Vec<&'static ActionEntry> {
        let words = words.to_lowercase();
        let fits = |entry: &&ActionEntry| {
            let described = format!("{} {}", entry.command, entry.about).to_lowercase();
            words.split_whitespace().all(|word| described.contains(word))
        };
        if words.trim().len() < 2 { vec![] } else { ACTIONS.iter().copied().filter(fits).collect() }
    }

    /// `:break [WHERE]`.
    pub fn usage(&self) -> String {
        format!(":{} {}", self.command, self.argument).trim_end().to_owned()
    }

    /// Whether its argument has a part outside brackets.
    pub fn needs_argument(&self) -> bool {
        !self.argument.is_empty() && !self.argument.ends_with(']')
    }
}
