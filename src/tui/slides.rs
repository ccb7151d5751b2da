//! Between the screen and a note's slide: taking one down, and putting it up again.

use super::error::ActionError;
use super::pane;
use super::workspace::Workspace;
use crate::debugger::{Form, Note, Question, Selection, Slide};
use crate::view::{Folds, Pane, PaneOptions};

/// Where the screen keeps a form, for one lane.
fn switch(workspace: &mut Workspace, lane: usize, form: Form) -> &mut bool {
    let panes = &mut workspace.panes;
    match form.switch(&mut panes.options[lane]) {
        Some(switch) => switch,
        None if form == Form::Zoomed => &mut panes.is_zoomed,
        None => &mut panes.are_split,
    }
}

pub fn of_screen(workspace: &mut Workspace) -> Slide {
    let lane = workspace.session.focus;
    let forms = Form::ALL.into_iter().map(|it| it.0).filter(|&form| *switch(workspace, lane, form)).collect();
    let panes = &workspace.panes;
    Slide {
        focus: (panes.focus != workspace.session.lane().panes()[0]).then_some(panes.focus),
        wanted: panes.wanted.clone(),
        hidden: panes.hidden.clone(),
        forms,
        folds: workspace.options().folds.choices(),
        selection: selection(workspace),
    }
}

fn selection(workspace: &Workspace) -> Option<Selection> {
    let PaneOptions { code, heap, .. } = workspace.options();
    if workspace.panes.focus == Pane::Code {
        return code.cursor.map(Selection::Cursor);
    }
    if workspace.panes.focus == Pane::Heap {
        return Some(Selection::Thing(Selection::key_of_thing(heap.selected.as_ref()?.id())));
    }
    let index = workspace.viewport().selected?;
    Some(Selection::Row { index, key: pane::focused(workspace).target(workspace).as_ref().and_then(Selection::key_of) })
}

/// All of a slide but its selection, which needs the panes' sizes.
pub fn arrange(workspace: &mut Workspace, slide: &Slide) {
    for lane in 0..workspace.session.lanes.len() {
        let options = &mut workspace.panes.options[lane];
        options.folds = Folds::with(if lane == workspace.session.focus { &slide.folds } else { &[] });
        (options.heap.selected, options.heap.trail) = (None, None);
        for (form, _) in Form::ALL {
            *switch(workspace, lane, form) = slide.forms.contains(&form);
        }
    }
    let (first, panes) = (workspace.session.lane().panes()[0], &mut workspace.panes);
    panes.drop_selections();
    panes.viewports.clear();
    panes.focus = slide.focus.unwrap_or(first);
    // This screen may be smaller than the one that the slide was made on.
    panes.wanted = slide.focus.into_iter().chain(slide.wanted.iter().copied()).collect();
    panes.hidden = slide.hidden.iter().copied().filter(|&pane| pane != panes.focus).collect();
}

/// A trace may have been edited, so a selection that does not fit is dropped.
pub fn select(workspace: &mut Workspace, selection: &Selection) {
    match selection {
        Selection::Cursor(offset) => {
            let text = workspace.session.lane().program().map_or("", |program| program.source.text());
            let fits = (*offset as usize) < text.len() && text.is_char_boundary(*offset as usize);
            workspace.options_mut().code.cursor = fits.then_some(*offset);
        }
        Selection::Thing(key) => {
            let session = &workspace.session;
            let thing = session.machine().and_then(|machine| Selection::thing_with(key, machine, &session.budget));
            workspace.options_mut().heap.selected = thing;
        }
        Selection::Row { index, key } => {
            let row = Selection::row_with(key, *index, &workspace.listing());
            if let Some(row) = row {
                pane::select_row(pane::focused(workspace), workspace, row, None);
            }
        }
    }
}

/// What becomes of a note that the step has already.
#[derive(Clone, Copy)]
pub enum OldNote {
    /// The user has just edited its text.
    IsReplaced,
    IsJoined,
}

/// Puts a note on the present step, with the screen as it is.
pub fn add_note(workspace: &mut Workspace, text: &str, is_question: bool, old: OldNote) -> Result<(), ActionError> {
    let slide = of_screen(workspace);
    let runs = workspace.session.runs_mut().ok_or(ActionError::NotTraceable)?;
    let note = Note { is_question, ..runs.note_here(text, slide) };
    let asked = if is_question { Some(runs.question_of(&note)?) } else { None };
    match old {
        OldNote::IsReplaced => runs.set_note(note),
        OldNote::IsJoined => runs.add_note(note),
    }
    if let Some(Question { prompt, answer, .. }) = asked {
        runs.say(format!("Readers will be asked “{prompt}” The answer is {}.", answer.text));
    }
    workspace.notes.are_unsaved = true;
    Ok(())
}
