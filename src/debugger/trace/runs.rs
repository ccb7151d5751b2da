//! Programs and lanes, between the session's types and the file's.

use super::TraceError;
use super::format::{HomeEntry, HomeLaneEntry, LaneEntry, ProgramEntry, RulesEntry};
use crate::debugger::{Document, Home, MAX_LANES, Reading, RulesFile, SessionError, Setup};
use crate::lang::Language;
use crate::rules::definition::File;
use crate::syntax::Semantics;
use std::rc::Rc;

/// A file that is handed out does not tell where its maker keeps things.
pub fn without_folder(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or("")
}

impl ProgramEntry {
    pub(super) fn of(document: &Document) -> ProgramEntry {
        let entry = |name: &str, text: &str| RulesEntry {
            name: without_folder(name).to_owned(),
            source: text.to_owned(),
            extends: vec![],
        };
        ProgramEntry {
            name: without_folder(&document.name).to_owned(),
            rules: document.rules.as_ref().map(|it| RulesEntry {
                extends: it.bases().iter().map(|base| entry(&base.name, &base.text)).collect(),
                ..entry(&it.name, &it.text)
            }),
            language: document.language().name.to_owned(),
            source: document.program.excerpt.as_ref().map_or(&document.text, |it| &it.text).clone(),
            given: document.givens.clone(),
            term: match &document.program.excerpt {
                Some(excerpt) => excerpt.term,
                None => document.program.term.as_ref().map(|term| term.index),
            },
        }
    }

    pub(super) fn document(&self) -> Result<Rc<Document>, TraceError> {
        let short = |name: &str| without_folder(name).chars().take(80).collect::<String>();
        let files = self.rules.iter().flat_map(RulesEntry::files);
        let files = files.map(|it| File { name: short(&it.name), text: it.source.clone() });
        let rules = RulesFile::of_files(files.collect()).map_err(TraceError::Rules)?.map(Rc::new);
        let is_defined = rules.as_ref().is_some_and(|it| it.definition().is_some());
        let language = if is_defined { None } else { Some(Language::named(&self.language)?) };
        let reading = Reading {
            language,
            rules,
            givens: self.given.clone(),
            term: self.term.map(|it| it.to_string()),
            ..Reading::default()
        };
        let parsed = Document::read(&short(&self.name), self.source.clone(), reading);
        parsed.map(Rc::new).map_err(TraceError::Unparsable)
    }
}

/// `modes` are axes of the semantics, each with its mode.
fn setup<'a>(
    document: Option<&Rc<Document>>,
    mut modes: impl Iterator<Item = (&'a str, &'a str)>,
) -> Result<Setup, TraceError> {
    let semantics = modes.try_fold(Semantics::default(), |semantics, (axis, mode)| semantics.set(axis, mode))?;
    let document = document.ok_or(TraceError::NoSuchProgram)?.clone();
    document.language().admit(semantics).map_err(SessionError::from)?;
    Ok(Setup { document, semantics })
}

impl LaneEntry {
    pub(super) fn setup(&self, documents: &[Rc<Document>]) -> Result<Setup, TraceError> {
        let modes = Semantics::AXES.into_iter().zip(self.modes()).filter_map(|(axis, mode)| Some((axis, mode?)));
        setup(documents.get(self.program), modes)
    }
}

impl HomeEntry {
    /// Adds to `programs` those of its own that are not there.
    pub(super) fn of(home: &Home, programs: &mut Vec<ProgramEntry>) -> HomeEntry {
        let lane = |setup: &Setup| {
            let entry = ProgramEntry::of(&setup.document);
            let program = programs.iter().position(|it| *it == entry).unwrap_or(programs.len());
            programs.extend((program == programs.len()).then_some(entry));
            let modes = Semantics::AXES.map(|axis| (axis.to_owned(), setup.semantics.get(axis).to_owned()));
            HomeLaneEntry { program, modes: modes.into() }
        };
        let lanes = home.setups.iter().map(lane).collect();
        HomeEntry { lanes, lane: home.lane, step: home.step, unlocked: home.unlocked.clone() }
    }

    pub(super) fn home(&self, documents: &[Rc<Document>]) -> Result<Home, TraceError> {
        if self.lanes.len() > MAX_LANES {
            return Err(TraceError::LaneCount);
        } else if self.lane >= self.lanes.len() {
            return Err(TraceError::NoSuchLane);
        }
        let of_lane = |lane: &HomeLaneEntry| {
            let modes = Semantics::AXES.into_iter().filter_map(|axis| Some((axis, lane.modes.get(axis)?.as_str())));
            setup(documents.get(lane.program), modes)
        };
        let setups = self.lanes.iter().map(of_lane).collect::<Result<_, _>>()?;
        Ok(Home { setups, lane: self.lane, step: self.step, unlocked: self.unlocked.clone() })
    }
}
