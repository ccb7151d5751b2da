//! Goes through the steps that a page has room for, once for each set of lanes.

use super::choice::{PagePane, in_view, rules_text};
use super::data::{LaneStep, Lesson, Note, Place, Question, Step, Track};
use super::panes::{LaneView, Recorder, mark};
use super::shelf::Shelf;
use crate::debugger::trace::without_folder;
use crate::debugger::{self, AnySession, Excerpt, Form, Selection, SessionError, Slide, Stop};
use crate::export::comparison::headline;
use crate::timeline::{Halt, Status, Task};
use crate::view::{Folds, Pane, PaneOptions, Spotlight, Wording, code};
use std::ops::RangeInclusive;

/// The session's own lanes get so many rule steps, and the other lanes of its notes share as many.
const MOST_STEPS: usize = 2000;
const FEWEST_STEPS: usize = 100;
/// Of the search for garbage, at each step.
const MOST_SLICES: usize = 2;

/// What a page is to show of a session.
pub struct Request {
    /// Of the first lane.
    pub steps: RangeInclusive<u64>,
    /// For the steps that have no slide of their own.
    pub slide: Slide,
    /// Otherwise it opens where the session is going.
    pub opens_at_first_note: bool,
}

impl Default for Request {
    fn default() -> Request {
        Request { steps: 0..=u64::MAX, slide: Slide::default(), opens_at_first_note: true }
    }
}

/// Takes down the steps of one session.
struct Tracker<'a> {
    session: &'a mut AnySession,
    shelf: &'a mut Shelf,
    panes: Vec<PagePane>,
    /// By lane: the options for the steps without a slide, and a recorder for each pane.
    options: Vec<PaneOptions>,
    recorders: Vec<Vec<Recorder>>,
}

impl Lesson {
    /// It moves the session, and leaves it anywhere.
    pub fn of(session: &mut AnySession, request: &Request) -> Result<Lesson, SessionError> {
        session.settle();
        let opening = session.lanes[0].cursor().position();
        let others = session.runs().map(|runs| runs.on_lanes_of_notes()).transpose()?.unwrap_or_default();
        let share = (MOST_STEPS / others.len().max(1)).max(FEWEST_STEPS);
        let (mut shelf, mut tracks, mut notes) = (Shelf::default(), Vec::new(), Vec::new());
        let mut add = |session: &mut AnySession, steps, most| {
            let excerpt = session.excerpt(steps, most)?;
            let track =
                Tracker::new(session, &mut shelf, &request.slide).track(excerpt, tracks.len(), request, &mut notes);
            track.map(|track| tracks.push(track))
        };
        add(session, request.steps.clone(), MOST_STEPS)?;
        for other in others {
            add(&mut other.into(), request.steps.clone(), share)?;
        }
        notes.sort_by_key(|(index, _)| *index);
        let notes: Vec<Note> = notes.into_iter().map(|(_, note)| note).collect();
        let index = tracks[0].steps.iter().position(|step| step.lanes[0].step >= opening).unwrap_or(0);
        let start = match notes.first() {
            Some(first) if request.opens_at_first_note => first.place,
            _ => Place { track: 0, index },
        };
        let title = without_folder(&session.subject.title(0).name).to_owned();
        Ok(Lesson { title, tracks, notes, start, items: shelf.items.into_iter().collect(), lists: shelf.lists })
    }
}

/// The page has the derivation in both forms, so a slide's `paper` only chooses between them.
fn options_of(slide: &Slide, folds: &[(u64, bool)]) -> PaneOptions {
    let mut options = PaneOptions { folds: Folds::with(folds), ..PaneOptions::default() };
    for &form in slide.forms.iter().filter(|&&form| form != Form::OnPaper) {
        form.switch(&mut options).into_iter().for_each(|switch| *switch = true);
    }
    options
}

impl<'a> Tracker<'a> {
    fn new(session: &'a mut AnySession, shelf: &'a mut Shelf, usual: &Slide) -> Tracker<'a> {
        let panes = PagePane::all_of(session);
        let options = session.lanes.iter().map(|_| options_of(usual, &[])).collect();
        let recorders = session.lanes.iter().map(|_| panes.iter().map(|_| Recorder::default()).collect()).collect();
        Tracker { session, shelf, panes, options, recorders }
    }

    /// `number` is the track's own. Each note is added to `notes` with its index in the session.
    fn track(
        mut self,
        Excerpt { stops, omissions }: Excerpt,
        number: usize,
        request: &Request,
        notes: &mut Vec<(usize, Note)>,
    ) -> Result<Track, Halt> {
        let mut work = self.session.budget.start(Task::new("Making the page", "step"));
        let mut steps: Vec<Step> = Vec::new();
        let mut follows_note = false;
        for stop in &stops {
            work.add()?;
            self.session.visit(stop);
            let note = stop.note.map(|index| (index, self.session.notes[index].clone()));
            let earlier = if follows_note || note.is_some() { None } else { steps.last() };
            steps.push(self.step(stop, note.as_ref().map(|(_, note)| note), earlier));
            follows_note = note.is_some();
            let place = Place { track: number, index: steps.len() - 1 };
            notes.extend(note.map(|(index, note)| (index, self.note(&note, place))));
        }
        let session = &*self.session;
        let label = |lane| if session.lanes.len() > 1 { session.subject.lane_label(lane) } else { String::new() };
        let first = session.lanes[0].cursor();
        let has_end = steps.last().is_some_and(|last| last.lanes[0].step == first.len());
        let verdict = session.runs().and_then(|runs| runs.comparison()?.verdict());
        Ok(Track {
            details: session.subject.title(0).details,
            lanes: (0..session.lanes.len()).map(label).collect(),
            panes: self.panes.iter().map(|pane| pane.entry(&self.panes)).collect(),
            usual: in_view(&request.slide, session, &self.panes),
            length: (first.status() == Status::Finished).then(|| first.len()),
            verdict: if has_end { verdict.map(headline) } else { None },
            steps,
            omissions,
        })
    }

    /// A lane that has not moved since the `earlier` step has the same panes.
    fn step(&mut self, stop: &Stop, note: Option<&debugger::Note>, earlier: Option<&Step>) -> Step {
        let mut lanes = Vec::new();
        for lane in 0..self.session.lanes.len() {
            let position = self.session.lanes[lane].cursor().position();
            let same = earlier.map(|step| &step.lanes[lane]).filter(|it| it.step == position);
            lanes.push(same.cloned().unwrap_or_else(|| self.lane_step(lane, note)));
        }
        let comparison = self.session.runs().filter(|runs| runs.is_locked()).and_then(|runs| runs.comparison());
        if let Some(comparison) = comparison {
            for (index, lane) in lanes.iter_mut().enumerate() {
                lane.sentence =
                    comparison.wait(index).unwrap_or_else(|| self.session.lanes[index].sentence(Wording::USUAL));
            }
        }
        let difference = comparison.and_then(|it| it.finding(&self.session.lanes)).map(|it| it.explanation);
        if lanes.len() > 1 {
            self.mark_differing_rows(&mut lanes);
        }
        Step { lanes, gap: stop.follows_gap, difference }
    }

    fn lane_step(&mut self, index: usize, note: Option<&debugger::Note>) -> LaneStep {
        // The heap shows garbage once the search for it is over, which in a huge heap is not waited for.
        for _ in 0..MOST_SLICES {
            if !self.session.lanes[index].tidy() {
                break;
            }
        }
        let (session, lane) = (&*self.session, self.session.lanes[index].as_ref());
        let with_slide = note.filter(|note| !note.slide.is_plain());
        let own = with_slide.filter(|note| note.lane == index).map(|note| &note.slide);
        let of_slide = with_slide.map(|note| {
            let mut options = options_of(&note.slide, own.map_or(&[], |slide| &slide.folds));
            if let Some((Selection::Thing(key), machine)) =
                own.and_then(|it| it.selection.as_ref().zip(session.machine()))
            {
                options.heap.selected = Selection::thing_with(key, machine, &session.budget);
            }
            options
        });
        let view = LaneView {
            lane,
            options: of_slide.as_ref().unwrap_or(&self.options[index]),
            rules: rules_text(session, index),
            has_outline: self.panes.contains(&PagePane::Paper),
            is_landmark: note.is_some() || lane.cursor().position() == lane.cursor().len(),
            selection: own.and_then(|slide| Some((slide.focus.unwrap_or(Pane::Code), slide.selection.as_ref()?))),
        };
        let recorders = self.panes.iter().zip(&mut self.recorders[index]);
        let cells = recorders.map(|(&pane, recorder)| recorder.cell(pane, view, self.shelf)).collect();
        LaneStep { step: lane.cursor().position(), sentence: lane.sentence(Wording::USUAL), cells }
    }

    /// Two programs have nothing in common but what they print.
    fn mark_differing_rows(&self, lanes: &mut [LaneStep]) {
        for (index, &pane) in self.panes.iter().enumerate() {
            let PagePane::Own(pane) = pane else { continue };
            if pane != Pane::Output && !self.session.is_one_program() {
                continue;
            }
            let of_lane = |lane: &LaneStep| (true, lane.cells[index].likenesses.iter().flatten().copied().collect());
            let all: Vec<_> = lanes.iter().map(of_lane).collect();
            for cell in lanes.iter_mut().map(|lane| &mut lane.cells[index]) {
                cell.differing =
                    (0..cell.likenesses.len()).filter(|&row| pane.differs(cell.likenesses[row], &all)).collect();
            }
        }
    }

    /// If all slides are plain, the panes are the reader's, as in the debugger.
    fn note(&mut self, note: &debugger::Note, place: Place) -> Note {
        let has_slides = self.session.notes.iter().any(|it| !it.slide.is_plain());
        let panes = has_slides.then(|| in_view(&note.slide, self.session, &self.panes));
        let question = if note.is_question { self.question(note) } else { None };
        Note { text: note.text.clone(), place, panes, question }
    }

    fn question(&mut self, note: &debugger::Note) -> Option<Question> {
        let runs = self.session.runs_mut()?;
        let asked = runs.question_of(note).ok()?;
        let others = runs.alternatives(&asked).into_iter().map(|other| (other.mode, other.value.spellings)).collect();
        let spotlight = Spotlight { control: asked.about, ..Spotlight::default() };
        let is_original = note.slide.forms.contains(&Form::Original);
        let (source, spotlight) = code::shown(runs.lanes[note.lane].program()?, spotlight, is_original);
        Some(Question {
            prompt: asked.prompt,
            lane: note.lane,
            about: spotlight.control.map(|span| mark("control", span, source)),
            answer: asked.answer.text,
            spellings: asked.answer.spellings,
            veils: asked.veils,
            others,
        })
    }
}
