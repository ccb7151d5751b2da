//! A program on which some lanes differ, or that shows a type system unsound, as lanes of its own.

use super::subject::{ProgramTyping, Unsoundness};
use super::{AnySession, Document, Reading, RulesFile, Runs, SessionError, Setup};
use crate::analysis::counterexample::{self, Contender, Search, USUAL_TRIES, Wish, by_grammar};
use crate::lang::extend::Rules;
use crate::lang::{Engine, Feature};
use crate::machine::Log;
use crate::rules::definition::Definition;
use crate::rules::family;
use crate::syntax::{grouped, plural};
use crate::timeline::Budget;
use std::rc::Rc;

pub struct Counterexample {
    /// The lanes that were given, with the program that was found in place of theirs.
    pub setups: Option<Vec<Setup>>,
    pub tried: u64,
    /// What makes the program a counterexample, where its run does not show that.
    pub remark: Option<String>,
}

fn definition_of(setup: &Setup) -> Option<Rc<Definition>> {
    Some(setup.document.program.defined.as_ref()?.definition.clone())
}

/// The lanes of the FAE family. Those that have no rules file share their rules, and so their programs.
fn contenders(setups: &[Setup]) -> Result<Vec<Contender>, SessionError> {
    let mut contenders: Vec<Contender> = Vec::new();
    for Setup { document, semantics } in setups {
        let base = document.language();
        if !family::BASES.contains(&base.name) && !base.has(Feature::Types) {
            return Err(SessionError::NoCounterexamples(document.program.title()));
        }
        let unchanged = || {
            let earlier = setups
                .iter()
                .zip(&contenders)
                .find(|(it, _)| it.document.rules.is_none() && it.document.language() == base);
            earlier.map_or_else(|| Rc::new(Rules::unchanged(base)), |(_, it)| it.rules.clone())
        };
        contenders
            .push(Contender { rules: document.program.rules.clone().unwrap_or_else(unchanged), semantics: *semantics });
    }
    Ok(contenders)
}

impl Counterexample {
    /// A program that stands in until one is found, and that a language and those that extend it can read.
    pub fn placeholder(rules: Option<&Rc<RulesFile>>) -> Result<String, SessionError> {
        let definition = rules.and_then(|file| file.definition());
        Ok(definition.map_or(Ok("0".to_owned()), by_grammar::any_program)?)
    }

    fn of(search: Search, setups: &[Setup]) -> Result<Counterexample, SessionError> {
        let setups = search.program.map(|text| running(text, setups)).transpose()?;
        Ok(Counterexample { setups, tried: search.tried, remark: search.remark })
    }

    pub fn find(setups: &[Setup], wish: Wish, budget: &Budget) -> Result<Counterexample, SessionError> {
        let search = if let Some(definitions) = setups.iter().map(definition_of).collect::<Option<Vec<_>>>() {
            by_grammar::between_definitions(&definitions, wish, budget)?
        } else if setups.iter().all(|it| it.document.language().engine == Engine::Rewriting) {
            let machines: Vec<_> = setups.iter().map(|it| it.semantics.machine).collect();
            by_grammar::between_machines(setups[0].document.language(), &machines, wish, budget)?
        } else {
            counterexample::search(&contenders(setups)?, wish, budget)?
        };
        Counterexample::of(search, setups)
    }

    /// One lane, with a program that has a type in its language and gets stuck, or whose type a step changes.
    pub fn of_soundness(setup: &Setup, tries: u64, budget: &Budget) -> Result<Counterexample, SessionError> {
        let setups = std::slice::from_ref(setup);
        let search = match definition_of(setup) {
            Some(definition) => by_grammar::unsound_term(&definition, tries, budget)?,
            None if setup.document.language().has(Feature::Types) => {
                counterexample::unsound(&contenders(setups)?[0], tries, budget)?
            }
            None => return Err(SessionError::NoSoundness(setup.document.program.title())),
        };
        Counterexample::of(search, setups)
    }

    fn open_unsound(setup: &Setup, budget: &Budget) -> Result<AnySession, SessionError> {
        let found = Counterexample::of_soundness(setup, USUAL_TRIES, budget)?;
        let mut setups =
            found.setups.ok_or_else(|| SessionError::NoneStuck(Counterexample::none_among(found.tried)))?;
        Unsoundness(setups.remove(0)).opened(found.remark, budget)
    }

    /// What there is to say if none was found. It is no proof.
    pub fn none_among(tried: u64) -> String {
        format!("none among {}", plural(tried, "program"))
    }

    /// One for the lanes in view, or for those that comparing a single run would open. For a typing, and for
    /// a run under typing rules of its own, it is one against soundness.
    pub fn open(session: &AnySession, argument: &str) -> Result<AnySession, SessionError> {
        if let Some(typing) = session.about::<ProgramTyping>() {
            return Counterexample::open_unsound(typing.subject.setup(), &typing.budget);
        }
        let runs = session.runs().ok_or(SessionError::NoSemantics)?;
        let has_typing_rules = |only: &Setup| {
            only.document
                .program
                .rules
                .as_ref()
                .is_some_and(|it| it.typing.iter().any(|typing| typing.own_rules().next().is_some()))
        };
        if argument == "unsound"
            || matches!((argument, &runs.subject.setups[..]), ("", [only]) if has_typing_rules(only))
        {
            return Counterexample::open_unsound(runs.setup(), &runs.budget);
        }
        if !matches!(argument, "" | "values") {
            return Err(SessionError::UnknownWish);
        }
        let setups = match &runs.subject.setups[..] {
            [only] if only.document.rules.is_some() => {
                only.running(Counterexample::placeholder(only.document.rules.as_ref())?)?.beside_base()?
            }
            [only] => only.varied(only.usual_axis(), &runs.budget)?,
            several => several.to_vec(),
        };
        let found =
            Counterexample::find(&setups, Wish { tries: USUAL_TRIES, values: argument == "values" }, &runs.budget)?;
        let setups = found.setups.ok_or_else(|| SessionError::NoneFound(Counterexample::none_among(found.tried)))?;
        let mut opened = Runs::session(setups, Log::default(), &runs.budget)?;
        opened.grain = runs.grain;
        let why = found.remark.unwrap_or("`:cause` shows why they differ; `:cancel` goes back.".to_owned());
        opened.say(format!("A counterexample, found at try {}. {why}", grouped(found.tried)));
        Ok(opened.into())
    }
}

impl Setup {
    /// The same language, rules and modes, on another program.
    fn running(&self, text: String) -> Result<Setup, SessionError> {
        let Document { rules, program, .. } = &*self.document;
        let reading = Reading { language: Some(program.language), rules: rules.clone(), ..Reading::default() };
        let document = Document::read("counterexample", text, reading);
        Ok(Setup { document: Rc::new(document.map_err(|it| SessionError::unreadable(program.title(), &it))?), ..*self })
    }
}

fn running(text: String, setups: &[Setup]) -> Result<Vec<Setup>, SessionError> {
    let first = setups[0].running(text)?;
    let lane = |setup: &Setup| {
        Ok(Setup {
            semantics: setup.semantics,
            ..first.read_as(setup.document.language(), setup.document.rules.clone())?
        })
    };
    setups.iter().map(lane).collect()
}
