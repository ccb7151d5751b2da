//! Draws the steps of a run for a web page, with the same code that draws them on the terminal.

use super::canvas::Canvas;
use super::config::Preferences;
use super::screen::{self, Medium};
use super::slides;
use super::theme::Theme;
use super::workspace::{Panes, Workspace};
use crate::debugger::{Arrival, Excerpt, Question, Runs, Session, Slide, Stop, Subject};
use crate::export::lesson::{Lesson, LessonQuestion, LessonStep, Look, Reels, Run};
use crate::timeline::{Halt, Task};
use crate::view::text;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use std::ops::RangeInclusive;

/// The columns and rows for a desktop, a tablet and a phone.
const SIZES: [(u16, u16); 3] = [(120, 32), (80, 30), (46, 30)];

/// What a page is to show of a session.
pub struct Filming {
    /// Of the first lane.
    pub steps: RangeInclusive<u64>,
    /// For the steps whose notes have none of their own.
    pub slide: Slide,
    pub ascii: bool,
}

struct Camera {
    workspace: Workspace,
    preferences: Preferences,
    /// Each size, with the panes as it has them from step to step.
    sizes: Vec<(Rect, Panes)>,
    reels: Reels,
}

impl Filming {
    /// The page opens at the first note, or else where the session is going.
    pub fn film(&self, mut session: Session<Runs>, opens_at_first_note: bool) -> Result<Lesson, Halt> {
        session.settle();
        let opening = session.lanes[0].cursor().position();
        let Excerpt { mut stops, omissions } = session.excerpt(self.steps.clone())?;
        let positions: Vec<u64> = stops.iter().map(|stop| stop.position).collect();
        let (title, mut work) =
            (session.subject.title(0).name, session.budget.start(Task::new("Drawing the page", "step")));
        let question = |stop: &Stop| {
            let (question, answered_at) = stop.question.as_ref()?;
            Some(LessonQuestion {
                prompt: question.prompt.clone(),
                answer: question.answer.clone(),
                frame: 0,
                then: positions.partition_point(|position| position < answered_at),
                others: session.alternatives(question).into_iter().map(|other| (other.value, other.mode)).collect(),
            })
        };
        let questions: Vec<_> = stops.iter().map(question).collect();
        let (mut camera, mut steps) = (Camera::new(session, self), Vec::new());
        for (stop, question) in stops.iter_mut().zip(questions) {
            work.add()?;
            steps.push(camera.shoot_stop(stop, question));
        }
        let first_note = steps.iter().position(|step| opens_at_first_note && step.note.is_some());
        let start = first_note.or(steps.iter().position(|step| step.at[0] >= opening)).unwrap_or(0);
        Ok(Lesson { title, omissions, steps, start, reels: camera.reels, palette: Theme::palette() })
    }
}

impl Camera {
    fn new(session: Session<Runs>, filming: &Filming) -> Camera {
        let mut workspace = Workspace::new(session.into());
        let lanes = if workspace.is_tabulated() { 1 } else { workspace.session.lanes.len() as u16 };
        let least = lanes * workspace.session.subject.narrowest_lane();
        let mut sizes = SIZES.map(|(columns, rows)| (columns.max(least), rows)).to_vec();
        sizes.dedup_by_key(|size| size.0);
        let with_panes = |&(columns, rows): &(u16, u16)| {
            slides::arrange(&mut workspace, &filming.slide);
            let fresh = Panes::new(&workspace.session);
            (Rect::new(0, 0, columns, rows), std::mem::replace(&mut workspace.panes, fresh))
        };
        let (reels, sizes) = (Reels::of_sizes(&sizes), sizes.iter().map(with_panes).collect());
        let preferences = Preferences { theme: Theme::by_roles(), ascii: filming.ascii, ..Preferences::default() };
        Camera { workspace, preferences, sizes, reels }
    }

    fn shoot_stop(&mut self, stop: &mut Stop, mut question: Option<LessonQuestion>) -> LessonStep {
        if let Some(runs) = self.workspace.session.runs_mut() {
            runs.visit(stop);
        }
        let session = &self.workspace.session;
        let at = session.lanes.iter().map(|lane| lane.cursor().position()).collect();
        let note = stop.note.map(|index| session.notes[index].clone());
        let slide = note.as_ref().map(|note| &note.slide).filter(|slide| !slide.is_plain());
        let frame = self.shoot(slide);
        if let Some((page, (asked, _))) = question.as_mut().zip(stop.question.take()) {
            page.frame = self.shoot_asking(asked, slide);
        }
        LessonStep { at, frame, gap: stop.follows_gap, note: note.map(|note| note.text), question }
    }

    fn shoot_asking(&mut self, question: Question, slide: Option<&Slide>) -> usize {
        self.workspace.session.arrival = Some(Arrival::Question(question));
        let frame = self.shoot(slide);
        self.workspace.session.arrival = None;
        frame
    }

    /// Adds the screen to each reel, and returns its number. A slide gets panes of its own, and leaves the others be.
    fn shoot(&mut self, slide: Option<&Slide>) -> usize {
        let (workspace, preferences, mut frame) = (&mut self.workspace, &self.preferences, 0);
        for (reel, (area, panes)) in self.sizes.iter_mut().enumerate() {
            match slide {
                Some(_) => workspace.panes = Panes::new(&workspace.session),
                None => std::mem::swap(panes, &mut workspace.panes),
            }
            let mut buffer = Buffer::empty(*area);
            let (theme, ascii) = (&preferences.theme, preferences.ascii);
            let mut canvas = Canvas { buffer: &mut buffer, theme, ascii, cursor: None, buttons: vec![] };
            screen::draw(&mut canvas, *area, workspace, preferences, Medium::Page, slide);
            if slide.is_none() {
                std::mem::swap(panes, &mut workspace.panes);
            }
            frame = self.reels.add(reel, buffer.content.chunks(area.width.into()).map(runs).collect());
        }
        frame
    }
}

fn runs(cells: &[Cell]) -> Vec<Run> {
    let (mut runs, mut column): (Vec<Run>, _) = (Vec::new(), 0);
    let is_simple = |text: &str, cells: usize| text.chars().count() == cells;
    while let Some(cell) = cells.get(column) {
        let (look, sign) = (look(cell), cell.symbol());
        let width = text::width(sign).max(1);
        match runs.last_mut() {
            Some(run) if run.look == look && is_simple(&run.text, run.cells) && width == 1 && is_simple(sign, 1) => {
                run.text.push_str(sign);
                run.cells += 1;
            }
            _ => runs.push(Run { look, text: sign.to_owned(), cells: width }),
        }
        column += width;
    }
    runs
}

fn look(cell: &Cell) -> Look {
    let role = |colour| if let Color::Indexed(role) = colour { role } else { 0 };
    Look {
        ink: role(cell.fg),
        paper: role(cell.bg),
        is_bold: cell.modifier.contains(Modifier::BOLD),
        is_italic: cell.modifier.contains(Modifier::ITALIC),
        is_underlined: cell.modifier.contains(Modifier::UNDERLINED),
    }
}
