//! Saves a session as a trace file, and opens one.
//!
//! A trace holds what is needed to make the runs again: the source, the modes and the log. It also holds a recording of each
//! run, which tells whether that worked.

mod anchor;
mod entries;
mod error;
mod format;
mod runs;
mod verify;

pub use error::TraceError;
pub use format::Trace;
pub use runs::without_folder;
pub use verify::Verification;

use super::recording::Recording;
use super::{Document, Ended, MAX_LANES, Note, Runs, Session, Setup};
use crate::machine::{EventDigest, Log, Policy, ThreadId, Value};
use crate::syntax::{Closures, Conversion, Mode, Semantics};
use crate::timeline::{Budget, Halt};
use crate::view::unread::Unread;
use format::*;
use std::rc::Rc;

impl Trace {
    pub fn has_notes(&self) -> bool {
        !self.notes.is_empty()
    }

    /// Its notes, at the steps that it gives.
    pub fn notes(&self) -> Vec<Note> {
        let has_homes = self.notes.iter().any(|it| it.home.is_some());
        self.notes_of(&if has_homes { self.documents().unwrap_or_default() } else { vec![] })
    }

    fn notes_of(&self, documents: &[Rc<Document>]) -> Vec<Note> {
        let mut notes: Vec<Note> = self.notes.iter().map(|it| it.note(documents)).collect();
        // Steps of different lanes say little about an order, so notes with lanes of their own stay as they were saved.
        if notes.iter().all(|it| it.home.is_none()) {
            notes.sort_by_key(|it| it.step);
        }
        notes
    }

    /// With one more note, if there is one. It stands beside any other on its step, and is joined to that on opening.
    pub fn with_note(mut self, note: Option<Note>) -> Trace {
        self.notes.extend(note.map(|it| NoteEntry::of(&it, &mut self.programs)));
        self
    }

    pub fn opens_at_first_note(&self) -> bool {
        self.opens_at_first_note && self.has_notes()
    }

    /// The commands that print a step go by its position either way.
    pub fn opening_at_first_note(self, does: bool) -> Trace {
        Trace { opens_at_first_note: does && self.has_notes(), ..self }
    }

    /// Whether a step of one is the same step of the other.
    pub fn has_runs_of(&self, other: &Trace) -> bool {
        let [programs, other_programs] = [self, other].map(|trace| {
            let of_lanes = trace.lanes.iter().filter_map(|lane| trace.programs.get(lane.program));
            of_lanes.map(|it| (&it.language, &it.source, &it.given, &it.rules, it.term))
        });
        let [lanes, other_lanes] = [self, other].map(|trace| trace.lanes.iter().map(|it| (it.program, it.modes())));
        let input_agrees = self.input.iter().zip(&other.input).all(|(a, b)| a == b);
        (self.numbering, &self.seed, &self.choices) == (other.numbering, &other.seed, &other.choices)
            && input_agrees
            && programs.eq(other_programs)
            && lanes.eq(other_lanes)
    }

    /// The trace of runs that have been made, with nothing set in them.
    pub fn of_runs(setups: &[Setup], log: &Log, runs: &[(Option<Ended>, u64, Option<&EventDigest>)]) -> Trace {
        let mut documents: Vec<&Rc<Document>> = setups.iter().map(|setup| &setup.document).collect();
        documents.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let unusual = |setup: &Setup, axis| {
            Some(setup.semantics.get(axis)).filter(|&mode| mode != Semantics::default().get(axis)).map(str::to_owned)
        };
        let lane =
            |(setup, (ended, steps, event_digest)): (&Setup, &(Option<Ended>, u64, Option<&EventDigest>))| LaneEntry {
                program: documents.iter().position(|it| Rc::ptr_eq(it, &setup.document)).unwrap_or(0),
                scope: setup.semantics.scope.name().to_owned(),
                pass: setup.semantics.pass.name().to_owned(),
                dispatch: setup.semantics.dispatch.name().to_owned(),
                machine: setup.semantics.machine.name().to_owned(),
                units: unusual(setup, Conversion::AXIS),
                closures: unusual(setup, Closures::AXIS),
                run: Recording::of(&setup.document.program, ended.as_ref(), *steps, *event_digest),
            };
        let number = |value: &Value| match value {
            Value::Number(number) => number.to_string(),
            Value::Int(n) => n.to_string(),
            _ => String::new(),
        };
        Trace {
            format: FORMAT.to_owned(),
            version: VERSION,
            numbering: NUMBERING,
            programs: documents.iter().map(|it| ProgramEntry::of(it)).collect(),
            lanes: setups.iter().zip(runs).map(lane).collect(),
            input: log.inputs.iter().map(number).collect(),
            input_ended: log.input_ended,
            seed: if let Policy::Seeded(seed) = log.policy { Some(seed.to_string()) } else { None },
            choices: log.choices.iter().map(|(&turn, thread)| (turn, thread.0)).collect(),
            position: None,
            unlocked: vec![],
            opens_at_first_note: false,
            notes: vec![],
            breakpoints: vec![],
        }
    }

    /// What each lane runs, and the log to run it with.
    pub fn setups(&self) -> Result<(Vec<Setup>, Log), TraceError> {
        self.setups_of(&self.documents()?)
    }

    /// Each program once, so that the lanes which run it share it.
    fn documents(&self) -> Result<Vec<Rc<Document>>, TraceError> {
        let most = MAX_LANES * (1 + self.notes.len());
        self.programs.iter().take(most).map(ProgramEntry::document).collect()
    }

    fn setups_of(&self, documents: &[Rc<Document>]) -> Result<(Vec<Setup>, Log), TraceError> {
        let setups = self.lanes.iter().map(|lane| lane.setup(documents)).collect::<Result<Vec<_>, _>>()?;
        if !(1..=MAX_LANES).contains(&setups.len()) {
            return Err(TraceError::LaneCount);
        }
        for view in self.notes.iter().filter_map(|it| it.view.as_ref()) {
            view.slide()?;
        }
        for home in self.notes.iter().filter_map(|it| it.home.as_ref()) {
            home.home(documents)?;
        }
        let seed = self.seed.as_deref().map(str::parse).transpose().map_err(|_| TraceError::Seed)?;
        let choices = self.choices.iter().map(|&(turn, thread)| (turn, ThreadId(thread))).collect();
        let mut log = Log {
            input_ended: self.input_ended,
            choices,
            policy: seed.map_or(Policy::RoundRobin, Policy::Seeded),
            ..Log::default()
        };
        self.input.iter().try_for_each(|word| log.push_input(word))?;
        Ok((setups, log))
    }

    /// Its texts and its notes, if all that keeps it from running is that a text of it cannot be read.
    pub fn unread(&self) -> Option<Unread> {
        let why @ (TraceError::Unparsable(_) | TraceError::Rules(_)) = self.setups().err()? else { return None };
        let programs = self.programs.iter().map(|it| (it.name.clone(), it.source.clone()));
        let rules = self
            .programs
            .iter()
            .flat_map(|it| &it.rules)
            .flat_map(RulesEntry::files)
            .map(|it| (it.name.clone(), it.source.clone()));
        let notes = self.notes().into_iter().map(|it| (it.step, it.text)).collect();
        Some(Unread { why: why.to_string(), texts: programs.chain(rules).collect(), notes, position: 0 })
    }

    /// Opens it under the user's own limits. The check against the recording follows as the run is made.
    pub fn open(&self, budget: &Budget) -> Result<Session<Runs>, TraceError> {
        let documents = self.documents()?;
        let (setups, log) = self.setups_of(&documents)?;
        let mut session = Runs::session(setups, log, budget)?;
        let mut placed = self.clone();
        if placed.anchors().iter().any(|anchor| anchor.lane >= session.lanes.len()) {
            return Err(TraceError::NoSuchLane);
        }
        session.subject.misplaced = anchor::resolve(&session, placed.anchors(), self.numbering == NUMBERING)?;
        if self.numbering != NUMBERING {
            placed.notes.iter_mut().flat_map(|it| &mut it.home).for_each(|home| home.step = None);
        }
        placed.notes_of(&documents).into_iter().for_each(|note| session.append_note(note));
        session.breakpoints = self.breakpoints.iter().map(BreakpointEntry::breakpoint).collect();
        session.subject.recordings = self.lanes.iter().map(|lane| lane.run.clone()).collect();
        if let Some(position) = &placed.position {
            session.focus = position.lane;
            session.unlock_at(&entries::steps_of(&placed.unlocked));
            session.go_to(position.step);
        }
        Ok(session)
    }

    /// Takes a session that [`Trace::open`] has made to the note that a reader starts at, if there is one.
    pub fn present(&self, session: &mut Session<Runs>) {
        let position = self.position.as_ref().map(|it| (it.lane, it.step));
        let is_there = |note: &Note| note.home.is_none() && Some((note.lane, note.step)) == position;
        let at_position = || session.notes.iter().position(is_there);
        let first = if self.opens_at_first_note() { Some(0) } else { at_position() };
        if let Some(index) = first {
            session.go_to_note(index);
        }
    }

    fn anchors(&mut self) -> Vec<&mut Anchor> {
        let of_notes = self.notes.iter_mut().flat_map(|it| std::iter::once(&mut it.at).chain(&mut it.unlocked));
        of_notes.chain(&mut self.position).chain(&mut self.unlocked).collect()
    }

    /// With the session's notes and breakpoints, by their steps' numbers.
    fn with_marks_of(mut self, session: &Session<Runs>) -> Trace {
        let notes: Vec<NoteEntry> = session.notes.iter().map(|it| NoteEntry::of(it, &mut self.programs)).collect();
        let breakpoints = session.breakpoints.iter().map(BreakpointEntry::of).collect();
        Trace { notes, breakpoints, ..self }
    }
}

impl Session<Runs> {
    /// The trace of the session, with each run as far as it has been recorded.
    pub fn trace(&self) -> Result<Trace, Halt> {
        let runs: Vec<_> =
            self.lanes.iter().map(|lane| (lane.ended(None), lane.cursor().len(), lane.event_digest())).collect();
        self.annotate(Trace::of_runs(&self.subject.setups, &self.subject.log, &runs))
    }

    /// A trace that takes no time to make, and that stays the same while the session only moves: it has the notes
    /// by their steps' numbers, opens at the first, and records nothing of the runs.
    pub fn sketch(&self) -> Trace {
        let runs = Trace::of_runs(&self.subject.setups, &self.subject.log, &vec![(None, 0, None); self.lanes.len()]);
        let position = self.notes.first().map(|it| anchor::numbered(it.lane, it.step));
        Trace { position, ..runs }.with_marks_of(self)
    }

    /// A trace of the session's runs, with its position, notes and breakpoints.
    pub fn annotate(&self, trace: Trace) -> Result<Trace, Halt> {
        let unlocked = entries::anchors_of(&self.unlocked_steps());
        let position = Some(anchor::numbered(self.focus, self.position()));
        let mut trace = Trace { position, unlocked, ..trace }.with_marks_of(self);
        // Anchors are places in the text that the trace holds. Without them, the steps' numbers still do.
        let held = |setup: &Setup| Some(Setup { document: setup.document.to_hand_out()?, ..*setup });
        let setups = self.subject.setups.iter().map(held).collect::<Option<Vec<Setup>>>();
        if self.subject.setups.iter().all(|setup| setup.document.program.excerpt.is_none()) {
            anchor::complete(self, trace.anchors())?;
        } else if let Some(Ok(session)) = setups.map(|it| Runs::session(it, self.subject.log.clone(), &self.budget)) {
            anchor::complete(&session, trace.anchors())?;
        }
        Ok(trace)
    }
}
