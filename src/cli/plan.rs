//! What the command line names: programs under some semantics, or one trace.

use super::args::{Options, Start};
use super::context::Context;
use super::failure::{Answer, Failure, check_step};
use crate::debugger::trace::{Trace, Verification};
use crate::debugger::{Breakpoint, Feature, Reading, RulesFile, Runs, Session, Setup};
use crate::lang::{Language, Rejection};
use crate::machine::{Log, Policy};
use crate::storage::{FileError, Loaded, Opened, TraceFile, recent};
use crate::syntax::{Asked, Closures, Conversion, Semantics, Severity};
use crate::timeline::{Budget, Status};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How much of a trace is checked in passing. `replay --verify` checks all of it.
const CHECKED_STEPS: u64 = 1_000_000;

/// The runs that a command is to make.
pub struct Plan {
    pub setups: Vec<Setup>,
    pub log: Log,
    pub trace: Option<(Trace, Option<PathBuf>)>,
}

impl Context {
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
            0 => Err(Failure::usage("name a FILE, or sample:NAME, or give the program with -e 'TEXT'")),
            count if count > most => Err(Failure::usage(format!(
                "{count} programs were given, and this command takes {}",
                ["one", "one or two", "up to three", "up to four"][most - 1]
            ))),
            _ => Ok(files.iter().map(|file| self.open(file)).chain(typed).collect::<Result<_, _>>()?),
        }
    }

    /// What the command line names, with a warning if that is a trace whose run is no longer the recorded one.
    pub fn plan(&mut self, files: &[PathBuf], most: usize) -> Answer<Plan> {
        let plan = self.plan_of(&self.load(files, most)?)?;
        self.warn_of_trace(&plan);
        Ok(plan)
    }

    /// Checks the start of a trace in passing.
    pub fn warn_of_trace(&mut self, plan: &Plan) {
        let budget = self.budget.at_most(CHECKED_STEPS);
        if let Some(Ok(Verification::Departs(place))) = plan.trace.as_ref().map(|(trace, _)| trace.verify(&budget)) {
            self.note(Severity::Warning, place);
        }
        self.warn_of_positions(plan, &budget);
    }

    /// Warns of each position in a trace whose number and anchor disagree, as far as the budget lets it look.
    pub fn warn_of_positions(&mut self, plan: &Plan, budget: &Budget) {
        if let Some(Ok(session)) = plan.trace.as_ref().map(|(trace, _)| trace.open(budget)) {
            session.subject.misplaced.into_iter().for_each(|warning| self.note(Severity::Warning, warning));
        }
    }

    /// For a command that needs a feature, so that a program whose name says nothing is read as a language with it.
    pub fn plan_with(&mut self, feature: Feature, file: &Option<PathBuf>) -> Answer<Plan> {
        self.candidates = match feature {
            Feature::Typing => Language::typed_candidates(),
            Feature::Cps => feature.languages().collect(),
        };
        self.plan(file.as_slice(), 1)
    }

    pub fn plan_of(&self, loaded: &[Loaded]) -> Answer<Plan> {
        let options = &self.options;
        if let [only] = loaded
            && only.is_trace()
        {
            return self.trace_of(only);
        }
        let choices = Log::parse_schedule(options.schedule.as_deref().unwrap_or(""))?;
        let log = Log { choices, policy: options.seed.map_or(Policy::RoundRobin, Policy::Seeded), ..Log::default() };
        Ok(Plan { setups: loaded.iter().map(|it| self.setup(it)).collect::<Answer<_>>()?, log, trace: None })
    }

    pub fn trace_of(&self, loaded: &Loaded) -> Answer<Plan> {
        let options = &self.options;
        let modes = [
            options.lang.is_some(),
            options.rules.is_some(),
            options.term.is_some(),
            options.scope.is_some(),
            options.pass.is_some(),
            options.dispatch.is_some(),
            options.machine.is_some(),
            options.units.is_some(),
            options.closures.is_some(),
        ];
        if modes.contains(&true) || options.seed.is_some() || options.schedule.is_some() || !options.given.is_empty() {
            let why =
                "a trace has its own language, semantics and schedule; open it, and change them with `:semantics`";
            return Err(Failure::usage(self.preferences.with_keys(why)));
        }
        let trace =
            Trace::parse(&loaded.text).map_err(|why| Failure::saying("trace", format!("{}: {why}", loaded.name)))?;
        let (setups, log) = trace.setups().map_err(|why| Failure::damaged(why, &loaded.name))?;
        Ok(Plan { setups, log, trace: Some((trace, loaded.path.clone())) })
    }

    pub fn setup(&self, loaded: &Loaded) -> Answer<Setup> {
        let options = &self.options;
        if loaded.is_picture() {
            return Err(Failure::usage(format!(
                "{} is a memory picture, not a program; `stepscope gc` collects it",
                loaded.name
            )));
        }
        let with_machines = options.machine.and_then(|_| Language::named("lambda").ok());
        let is_for_fun = options.closures == Some(Closures::Minimal) || options.units == Some(Conversion::Convert);
        let with_funs_modes = if is_for_fun { Language::named("fun").ok() } else { None };
        let candidates = match with_machines.or(with_funs_modes) {
            Some(language) if self.candidates.is_empty() => vec![language],
            _ => self.candidates.clone(),
        };
        let rejected = |rejection: Box<Rejection>| Failure::rejected(*rejection, &loaded.name);
        let rules = match (self.rules()?, options.lang) {
            (None, None) => match loaded.rules_it_names().map_err(rejected)? {
                None if Language::of_library_file(&loaded.name).is_none() => {
                    self.lane_rules.clone().filter(|it| it.definition().is_some())
                }
                named => named,
            },
            (rules, _) => rules,
        };
        let reading = Reading {
            language: options.lang,
            rules,
            givens: options.given.clone(),
            candidates,
            term: options.term.clone(),
        };
        let document = match (loaded.document(reading.clone()), &self.lane_rules) {
            (Err(_), Some(rules)) => loaded.document(Reading { rules: Some(rules.clone()), ..reading }),
            (Err(rejection), None) if self.can_ask => loaded.until_chosen(reading, rejection),
            (read, _) => read,
        };
        let document = document.map_err(rejected)?;
        let semantics = self.modes().over(document.program.semantics());
        document.program.admit(semantics)?;
        if let Some(idle) = document.program.rules.iter().flat_map(|rules| rules.idle_modes(semantics)).next() {
            return Err(Failure::usage(format!("{idle}; leave the option out, and change the file's App")));
        }
        Ok(Setup { document: Rc::new(document), semantics })
    }

    /// The modes that the options ask for, and else the language's usual ones.
    pub fn semantics_in(&self, language: &Language) -> Semantics {
        self.modes().over(language.semantics())
    }

    pub fn modes(&self) -> Asked {
        let Options { scope, pass, dispatch, machine, units, closures, .. } = self.options;
        Asked { scope, pass, dispatch, machine, units, closures }
    }

    /// Those of `--rules`.
    pub fn rules(&self) -> Answer<Option<Rc<RulesFile>>> {
        let Some(path) = &self.options.rules else { return Ok(None) };
        let file = self.rules_at(path)?;
        match self.options.lang {
            Some(language) if file.definition().is_some() => Err(Failure::usage(format!(
                "{} is a language by itself, and --lang asks for {}; leave --lang out",
                file.name, language.name
            ))),
            Some(language) if language != file.language() => Err(Failure::usage(format!(
                "{} extends {}, and --lang asks for {}; leave --lang out",
                file.name,
                file.language().name,
                language.name
            ))),
            _ => Ok(Some(file)),
        }
    }

    /// A file that is named twice is read once.
    pub fn rules_at(&self, path: &Path) -> Answer<Rc<RulesFile>> {
        if let Some((_, known)) = self.rules_files.borrow().iter().find(|(known, _)| known == path) {
            return Ok(known.clone());
        }
        let loaded = self.progress.aside(|| Loaded::open_rules(path))?;
        let file = loaded.rules().map_err(|rejection| Failure::rejected(*rejection, ""))?;
        self.rules_files.borrow_mut().push((path.to_owned(), file.clone()));
        Ok(file)
    }

    /// A session at the position that a trace or the options give.
    pub fn session(&self, plan: &Plan, start: &Start) -> Answer<Session<Runs>> {
        let mut session = match &plan.trace {
            Some((trace, _)) => trace
                .open(&self.budget)
                .map_err(|why| Failure::saying("trace", format!("the trace is damaged: {why}")))?,
            None => Runs::session(plan.setups.clone(), plan.log.clone(), &self.budget)?,
        };
        for text in &start.breakpoints {
            let added = Breakpoint::parse(text, &plan.setups[0].document.program).and_then(|new| {
                session.breakpoints.retain(|old| old.site != new.site);
                session.toggle_breakpoint(new)
            });
            added.map_err(|why| Failure::usage(format!("in --break '{text}': {why}")))?;
        }
        start.at.into_iter().for_each(|step| session.go_to(step));
        Ok(session)
    }

    /// The same for the debugger, which needs a terminal.
    pub fn opened(&self, plan: &Plan, start: &Start) -> Answer<Opened> {
        let mut session = self.session(plan, start)?;
        if !self.is_interactive() {
            let first = if plan.trace.is_some() { "replay --verify" } else { "run" };
            let instead = format!("`stepscope {first}`, `steps`, `show` or `derive`");
            return Err(Failure::usage(format!("the debugger needs a terminal; to print, use {instead}")));
        }
        session.set_predicts(start.predict);
        if let (Some((trace, _)), None) = (&plan.trace, start.at) {
            trace.present(&mut session);
        }
        let trace =
            plan.trace.as_ref().and_then(|(trace, path)| Some(TraceFile { path: path.clone()?, notes: trace.notes() }));
        let programs = plan.setups.iter().filter_map(|setup| setup.document.path.as_ref());
        programs.chain(trace.as_ref().map(|file| &file.path)).for_each(|path| recent::remember(path));
        Ok(Opened { session: session.into(), trace })
    }

    /// One lane of a program or a trace, at a step. Without one it is the trace's position, or else the end.
    pub fn at(&mut self, plan: &Plan, step: Option<u64>) -> Answer<Session<Runs>> {
        let mut session = self.session(plan, &Start::default())?;
        session.unlock();
        self.settle(&mut session)?;
        self.preface(&plan.setups[session.focus]);
        session.go_to(step.or(Some(session.position()).filter(|&it| it > 0)).unwrap_or(u64::MAX));
        self.settle(&mut session)?;
        let cursor = session.lane().cursor();
        if cursor.status() == Status::Finished {
            step.map_or(Ok(()), |step| check_step(step, cursor.len()))?;
        }
        Ok(session)
    }
}
