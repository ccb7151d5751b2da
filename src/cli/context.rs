//! What every command needs: the options, the settings, standard input, and somewhere to print.

use super::args::{Color, Options};
use super::failure::{Answer, Exit, Failure};
use super::progress::{Output, Progress};
use super::system;
use crate::debugger::{RulesFile, Session, Setup, Subject};
use crate::export::{Json, Page, derivation, diagnostic, json};
use crate::lang::Language;
use crate::machine::InputError;
use crate::storage::Opened;
use crate::syntax::{Diagnostic, Severity, Source};
use crate::timeline::{Budget, Limits};
use crate::tui::{self, App, Preferences, Theme};
use crate::view::Outcome;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::rc::Rc;

pub struct Context {
    pub options: Options,
    pub preferences: Preferences,
    pub budget: Budget,
    pub progress: Progress,
    pub out: BufWriter<Output>,
    pub page: Page,
    /// The languages that have the command, if not all do.
    pub candidates: Vec<&'static Language>,
    /// Whether the debugger is about to open, where a term can be chosen from a list.
    pub can_ask: bool,
    /// The rules files that have been read, by the paths that were given.
    pub rules_files: RefCell<Vec<(PathBuf, Rc<RulesFile>)>>,
    /// The rules of the first lane that has any, for a program that only they can read.
    pub lane_rules: Option<Rc<RulesFile>>,
    /// Words of standard input that have been read and not used.
    words: VecDeque<String>,
}

impl Context {
    pub fn new(options: Options) -> Context {
        let mut preferences = Preferences::load();
        let Limits { steps, memory } = preferences.limits;
        preferences.limits =
            Limits { steps: options.max_steps.unwrap_or(steps), memory: options.max_memory.unwrap_or(memory) };
        preferences.ascii |= options.ascii;
        preferences.colorless = match options.color {
            Color::Auto => std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()),
            when => when == Color::Never,
        };
        let screen = if io::stdout().is_terminal() { crossterm::terminal::size().ok() } else { None };
        let columns = screen.map(|size| size.0).filter(|&it| it >= 20);
        let page = Page { width: options.width.or(columns).unwrap_or(100).into(), ascii: preferences.ascii };
        let budget = Budget::new(preferences.limits).within_system_memory(system::memory_allowance());
        let progress = Progress::start(budget.monitor());
        let out = BufWriter::new(progress.output());
        let (candidates, can_ask, rules_files, lane_rules, words) = Default::default();
        Context {
            options,
            preferences,
            budget,
            progress,
            out,
            page,
            candidates,
            can_ask,
            rules_files,
            lane_rules,
            words,
        }
    }

    /// Whether the debugger can be opened.
    pub fn is_interactive(&self) -> bool {
        !self.options.json && io::stdout().is_terminal()
    }

    /// The debugger, with the theme that the options ask for. With nothing to open, it starts at the picker.
    pub fn debugger(&mut self, opened: Option<Opened>) -> Answer<App> {
        let mut preferences = std::mem::take(&mut self.preferences);
        if let Some(theme) = self.options.theme.as_deref().or(preferences.colorless.then_some("monochrome")) {
            Theme::text(theme)?;
            preferences.choose_theme(theme);
        }
        Ok(App::new(preferences, self.budget.clone(), opened))
    }

    /// Gives the terminal to the debugger until the user quits.
    pub fn hand_over(&mut self, app: App) -> Answer {
        let served = self.progress.aside(|| tui::run(app));
        served.map_err(|error| Failure::saying("terminal", format!("cannot use the terminal: {error}")))?;
        Ok(Exit::Value)
    }

    pub fn debug(&mut self, opened: Opened) -> Answer {
        let app = self.debugger(Some(opened))?;
        self.hand_over(app)
    }

    pub fn print(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }

    pub fn json<'a>(&mut self, value: impl Into<Json<'a>>) -> io::Result<()> {
        value.into().write_line(&mut self.out)
    }

    /// Prints a text as it is or, with `--json`, under a key.
    pub fn document(&mut self, key: &str, text: &str) -> Answer {
        if self.options.json {
            self.json(serde_json::json!({ "status": "value", key: text }))
        } else {
            self.print(text)
        }?;
        Ok(Exit::Value)
    }

    /// Prints a diagnostic on standard error.
    pub fn warn(&mut self, diagnostic: &Diagnostic, source: Option<&Source>, name: &str) {
        let is_colored =
            !self.preferences.colorless && (self.options.color == Color::Always || io::stderr().is_terminal());
        let text = diagnostic::render(diagnostic, source, name, is_colored);
        let _ = self.out.flush();
        let text = if self.page.ascii { crate::view::text::ascii(&text) } else { text };
        let _ = self.progress.aside(|| writeln!(io::stderr(), "{text}"));
    }

    pub fn note(&mut self, severity: Severity, message: impl Into<String>) {
        self.warn(&Diagnostic::new(severity, message), None, "");
    }

    /// Says what a LaTeX export has that pdflatex cannot set, if it has any such characters.
    pub fn warn_of_latex(&mut self, export: &str) {
        derivation::latex::complaint(export).into_iter().for_each(|complaint| self.note(Severity::Warning, complaint));
    }

    /// Says what there is to say about the settings, a program and its modes, unless JSON will.
    pub fn preface(&mut self, setup: &Setup) {
        self.preface_with(setup, &setup.warnings());
    }

    /// The same, with just these warnings.
    pub fn preface_with<'a>(&mut self, setup: &Setup, warnings: impl IntoIterator<Item = &'a Diagnostic>) {
        self.preferences.complaint.take().into_iter().for_each(|complaint| self.note(Severity::Warning, complaint));
        let program = &setup.document.program;
        if !self.options.json {
            for warning in warnings {
                self.warn(warning, Some(&program.source), &setup.document.name);
            }
        }
        let notices = program.admit(setup.semantics).unwrap_or_default();
        notices.into_iter().for_each(|notice| self.note(Severity::Note, notice));
    }

    /// Reports an outcome that is no value, and gives the exit code of any.
    pub fn conclude(&mut self, outcome: Option<&Outcome>, setup: &Setup, is_in_json: bool) -> Exit {
        if let Some(diagnostic) = outcome.and_then(Outcome::diagnostic)
            && !is_in_json
        {
            self.warn(diagnostic, Some(&setup.document.program.source), &setup.document.name);
        }
        outcome.map_or(Exit::Value, Exit::of)
    }

    /// The same for a command that has nothing else to print.
    pub fn report(&mut self, outcome: &Outcome, setup: &Setup) -> Answer {
        if self.options.json {
            self.json(json::outcome(outcome, Some(&setup.document.program.source)))?;
        }
        Ok(self.conclude(Some(outcome), setup, self.options.json))
    }

    /// The next number on standard input, if there is one.
    pub fn input(&mut self) -> Option<String> {
        let _ = self.out.flush();
        while self.words.is_empty() {
            let mut line = Vec::new();
            let read = self.progress.aside(|| {
                if io::stdin().is_terminal() {
                    let _ = write!(io::stderr(), "read() needs a number: ");
                }
                io::stdin().lock().take(1 << 24).read_until(b'\n', &mut line)
            });
            read.ok().filter(|&bytes| bytes > 0)?;
            self.words.extend(
                String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').split_whitespace().map(str::to_owned),
            );
        }
        self.words.pop_front()
    }

    /// Hands on the next number on standard input.
    pub fn answer_read(&mut self, supply: impl FnOnce(Option<&str>) -> Result<(), InputError>) -> Answer<()> {
        supply(self.input().as_deref()).map_err(|why| Failure::saying("input", format!("on standard input, {why}")))
    }

    fn feed(&mut self, session: &mut Session<impl Subject + ?Sized>) -> Answer<()> {
        self.answer_read(|word| session.supply(word))
    }

    /// Finishes a session's motion.
    pub fn settle(&mut self, session: &mut Session<impl Subject + ?Sized>) -> Answer<()> {
        session.settle();
        while session.wants_input() {
            self.feed(session)?;
            session.settle();
        }
        Ok(())
    }

    /// Records every lane to its end.
    pub fn complete(&mut self, session: &mut Session<impl Subject + ?Sized>) -> Answer<()> {
        session.complete();
        while session.is_waiting() {
            self.feed(session)?;
            session.complete();
        }
        Ok(())
    }
}
