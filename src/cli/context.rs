//! What every command needs: the options, the program or trace that they name, and somewhere to print.

use super::args::{Color, Lanes, Options, Start};
use super::progress::{Output, Progress};
use super::{Answer, Exit, Failure};
use crate::debugger::trace::{Trace, Verification};
use crate::debugger::{Breakpoint, Session, Setup};
use crate::export::{Json, Page, diagnostic};
use crate::lang::Language;
use crate::machine::{Log, Policy};
use crate::storage::{FileError, Loaded};
use crate::syntax::{Diagnostic, Semantics, Severity, Source, grouped};
use crate::timeline::{Budget, Limits, Status};
use crate::tui::{Preferences, Theme};
use crate::view::Outcome;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How much of a trace is checked in passing. `replay --verify` checks all of it.
const CHECKED_STEPS: u64 = 1_000_000;

pub struct Context {
    pub options: Options,
    pub preferences: Preferences,
    pub budget: Budget,
    pub progress: Progress,
    pub out: BufWriter<Output>,
    pub page: Page,
    /// Where a command is for one language, a program whose name says nothing is read as that one.
    pub assumed: Option<&'static str>,
    /// Words of standard input that have been read and not used.
    words: VecDeque<String>,
}

/// What the command line names: programs, or one trace.
pub struct Runs {
    pub setups: Vec<Setup>,
    pub log: Log,
    pub trace: Option<(Trace, Option<PathBuf>)>,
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
        let columns = crossterm::terminal::size()
            .ok()
            .filter(|_| io::stdout().is_terminal())
            .map(|size| size.0)
            .filter(|&it| it >= 20);
        let page = Page { width: options.width.or(columns).unwrap_or(100).into(), ascii: preferences.ascii };
        let budget = Budget::new(preferences.limits);
        let progress = Progress::start(budget.monitor());
        let out = BufWriter::new(progress.output());
        Context { options, preferences, budget, progress, out, page, assumed: None, words: VecDeque::new() }
    }

    /// Whether the debugger can be opened.
    pub fn is_interactive(&self) -> bool {
        !self.options.json && io::stdout().is_terminal()
    }

    /// The preferences for the debugger, with the theme that the options ask for.
    pub fn take_preferences(&mut self) -> Answer<Preferences> {
        let mut preferences = std::mem::take(&mut self.preferences);
        if let Some(theme) = self.options.theme.as_deref().or(preferences.colorless.then_some("monochrome")) {
            Theme::text(theme)?;
            preferences.choose_theme(theme);
        }
        Ok(preferences)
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

    /// Says what there is to say about the settings, a program and its modes, unless JSON will.
    pub fn preface(&mut self, setup: &Setup) {
        self.preferences.complaint.take().into_iter().for_each(|complaint| self.note(Severity::Warning, complaint));
        let program = &setup.document.program;
        for warning in program.warnings.iter().filter(|_| !self.options.json).collect::<Vec<_>>() {
            self.warn(warning, Some(&program.source), &setup.document.name);
        }
        let notices = program.language.admit(setup.semantics).unwrap_or_default();
        notices.into_iter().for_each(|notice| self.note(Severity::Note, notice));
    }

    /// Reports an outcome that is no value, and gives the exit code of any.
    pub fn conclude(&mut self, outcome: Option<&Outcome>, setup: &Setup, is_in_json: bool) -> Exit {
        if let Some(diagnostic) = outcome.and_then(Outcome::diagnostic).filter(|_| !is_in_json) {
            self.warn(diagnostic, Some(&setup.document.program.source), &setup.document.name);
        }
        match outcome {
            Some(Outcome::Error { .. }) => Exit::Error,
            Some(Outcome::Limit { .. }) => Exit::Limit,
            _ => Exit::Value,
        }
    }

    /// Standard input may be the keyboard, so nothing is drawn meanwhile.
    pub fn open(&self, file: &Path) -> Result<Loaded, FileError> {
        self.progress.aside(|| Loaded::open(file))
    }

    pub fn load(&self, files: &[PathBuf], most: usize) -> Answer<Vec<Loaded>> {
        let typed = self.options.texts.iter().enumerate().map(|(index, text)| {
            Ok(Loaded::typed(
                &if self.options.texts.len() > 1 { format!("program {}", index + 1) } else { "program".to_owned() },
                text.clone(),
            ))
        });
        match files.len() + self.options.texts.len() {
            0 => Err("name a FILE, or sample:NAME, or give the program with -e 'TEXT'".into()),
            count if count > most => Err(format!(
                "{count} programs were given, and this command takes {}",
                if most == 1 { "one" } else { "up to four" }
            )
            .into()),
            _ => Ok(files.iter().map(|file| self.open(file)).chain(typed).collect::<Result<_, _>>()?),
        }
    }

    /// What the command line names, with a warning if that is a trace whose run is no longer the recorded one.
    pub fn runs(&mut self, files: &[PathBuf], most: usize) -> Answer<Runs> {
        let runs = self.runs_of(&self.load(files, most)?)?;
        let budget = self.budget.at_most(CHECKED_STEPS);
        if let Some(Ok(Verification::Departs(place))) = runs.trace.as_ref().map(|(trace, _)| trace.verify(&budget)) {
            self.note(Severity::Warning, place);
        }
        Ok(runs)
    }

    pub fn runs_of(&self, loaded: &[Loaded]) -> Answer<Runs> {
        let options = &self.options;
        if let [only] = loaded
            && only.is_trace()
        {
            return self.trace_of(only);
        }
        let choices = Log::parse_schedule(options.schedule.as_deref().unwrap_or(""))?;
        let log = Log { choices, policy: options.seed.map_or(Policy::RoundRobin, Policy::Seeded), ..Log::default() };
        Ok(Runs { setups: loaded.iter().map(|it| self.setup(it)).collect::<Answer<_>>()?, log, trace: None })
    }

    pub fn trace_of(&self, loaded: &Loaded) -> Answer<Runs> {
        let options = &self.options;
        let modes = [
            options.lang.is_some(),
            options.scope.is_some(),
            options.pass.is_some(),
            options.dispatch.is_some(),
            options.machine.is_some(),
        ];
        if modes.contains(&true) || options.seed.is_some() || options.schedule.is_some() || !options.given.is_empty() {
            return Err("a trace has its own language, semantics and schedule; open it, and change them with v".into());
        }
        let damaged = |why: String| Failure::saying("trace", format!("{}: {why}", loaded.name));
        let trace = Trace::parse(&loaded.text).map_err(damaged)?;
        let (setups, log) = trace.setups().map_err(|why| damaged(format!("the trace is damaged: {why}")))?;
        Ok(Runs { setups, log, trace: Some((trace, loaded.path.clone())) })
    }

    pub fn setup(&self, loaded: &Loaded) -> Answer<Setup> {
        let options = &self.options;
        if loaded.is_picture() {
            return Err(
                format!("{} is a memory picture, not a program; `stepscope gc` collects it", loaded.name).into()
            );
        }
        let assumed =
            self.assumed.or(options.machine.map(|_| "lambda")).filter(|_| Language::of_file(&loaded.name).is_none());
        let language = options.lang.or(assumed.and_then(|name| Language::named(name).ok()));
        let document = loaded
            .document(language, &options.given)
            .map_err(|rejection| Failure::rejected(*rejection, &loaded.name))?;
        let usual = document.language().semantics();
        let semantics = Semantics {
            scope: options.scope.unwrap_or(usual.scope),
            pass: options.pass.unwrap_or(usual.pass),
            dispatch: options.dispatch.unwrap_or(usual.dispatch),
            machine: options.machine.unwrap_or(usual.machine),
        };
        document.language().admit(semantics)?;
        Ok(Setup { document: Rc::new(document), semantics })
    }

    /// A session at the position that a trace or the options give.
    pub fn session(&self, runs: &Runs, start: &Start) -> Answer<Session> {
        let mut session = match &runs.trace {
            Some((trace, _)) => trace
                .open(&self.budget)
                .map_err(|why| Failure::saying("trace", format!("the trace is damaged: {why}")))?,
            None => Session::new(runs.setups.clone(), runs.log.clone(), &self.budget)?,
        };
        for text in &start.breakpoints {
            let added = Breakpoint::parse(text, &runs.setups[0].document.program).and_then(|new| {
                session.breakpoints.retain(|old| old.site != new.site);
                session.toggle_breakpoint(new)
            });
            added.map_err(|why| format!("in --break '{text}': {why}"))?;
        }
        start.at.into_iter().for_each(|step| session.go_to(step));
        Ok(session)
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
    pub fn answer_read(&mut self, supply: impl FnOnce(Option<&str>) -> Result<(), String>) -> Answer<()> {
        supply(self.input().as_deref()).map_err(|why| Failure::saying("input", format!("on standard input, {why}")))
    }

    pub fn feed(&mut self, session: &mut Session) -> Answer<()> {
        self.answer_read(|word| session.supply(word))
    }

    /// Finishes a session's motion.
    pub fn settle(&mut self, session: &mut Session) -> Answer<()> {
        session.settle();
        while session.wants_input {
            self.feed(session)?;
            session.settle();
        }
        Ok(())
    }

    /// Records every lane to its end.
    pub fn complete(&mut self, session: &mut Session) -> Answer<()> {
        session.complete();
        while session.is_waiting() {
            self.feed(session)?;
            session.complete();
        }
        Ok(())
    }

    /// One lane of a program or a trace, at a step. Without one it is the trace's position, or else the end.
    pub fn at(&mut self, runs: &Runs, step: Option<u64>) -> Answer<Session> {
        let mut session = self.session(runs, &Start::default())?;
        session.unlock();
        self.settle(&mut session)?;
        self.preface(&runs.setups[session.focus]);
        session.go_to(step.or(Some(session.position()).filter(|&it| it > 0)).unwrap_or(u64::MAX));
        self.settle(&mut session)?;
        let cursor = session.lane().cursor();
        if cursor.status() == Status::Finished {
            step.map_or(Ok(()), |step| check_step(step, cursor.len()))?;
        }
        Ok(session)
    }
}

/// Refuses a step after the last one of a run. `end` is no such step.
pub fn check_step(step: u64, last: u64) -> Answer<()> {
    match step != u64::MAX && step > last {
        true => Err(format!("there is no step {}: the run ends at step {}", grouped(step), grouped(last)).into()),
        false => Ok(()),
    }
}

impl Runs {
    /// Turns one program into the lanes that the options ask for, or else into its usual comparison.
    pub fn spread(mut self, lanes: &Lanes, must_compare: bool, budget: &Budget) -> Answer<Runs> {
        let is_asked = lanes.vary.is_some() || lanes.cps || !lanes.lanes.is_empty();
        let ([first], true) = (&self.setups[..], is_asked || must_compare) else {
            if is_asked && lanes.lanes.len() != self.setups.len() {
                return Err("several programs are compared as they are, or with one --lane for each".into());
            }
            for (setup, modes) in self.setups.iter_mut().zip(&lanes.lanes) {
                setup.semantics = setup.semantics.with(modes)?;
            }
            return Ok(Runs { trace: self.trace.filter(|_| !is_asked), ..self });
        };
        let lane = |modes: &String| Ok(Setup { semantics: first.semantics.with(modes)?, ..first.clone() });
        self.setups = match &lanes.lanes[..] {
            _ if lanes.cps => vec![first.clone(), first.in_cps().map_err(|it| super::inspect::refusal(it, first))?],
            [] => first.varied(lanes.vary.as_deref().unwrap_or(first.usual_axis()), budget)?,
            [only] => vec![first.clone(), lane(only).map_err(|why: String| why)?],
            several => several.iter().map(lane).collect::<Result<_, String>>()?,
        };
        Ok(Runs { trace: None, ..self })
    }
}
