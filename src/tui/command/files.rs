//! The actions that open and keep things: notes, traces and programs.

use super::argument::{count, path};
use super::export::export;
use crate::debugger::{Motion, Slide};
use crate::lang::Language;
use crate::lang::extend::listing_of_base;
use crate::rules::{Listing, family};
use crate::storage::{self, Loaded};
use crate::timeline::Direction::{Backward, Forward};
use crate::tui::action::FileAction;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{Choice, CommandLine, Confirm, Editor, Effect, NoteList, Picker, Prompt, Reading, Request};
use crate::tui::programs::Objection;
use crate::tui::theme::Theme;
use crate::tui::working_copy::Consent;
use crate::tui::workspace::{Opening, Saving, Workspace};
use crate::tui::{rules_files, slides};
use crate::view::text;
use std::path::{Path, PathBuf};

pub fn perform(action: FileAction, argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let (workspaces, file) = (&mut context.workspaces, (!argument.is_empty()).then(|| path(argument)));
    match action {
        FileAction::Note => return add_note(argument, false, workspaces.current()?),
        FileAction::Ask => return add_note(argument, true, workspaces.current()?),
        FileAction::Notes => {
            let session = &workspaces.current()?.session;
            return Ok(Effect::show(NoteList::new(session, session.note_index_here().unwrap_or(0))?));
        }
        FileAction::NextNote => workspaces.current()?.session.go_times(Motion::Note, Forward, count(argument)?),
        FileAction::PreviousNote => workspaces.current()?.session.go_times(Motion::Note, Backward, count(argument)?),
        FileAction::DeleteNote => delete_note(workspaces.current()?)?,
        FileAction::NoteDown => workspaces.current()?.panes.scroll_note(lines(argument)?),
        FileAction::NoteUp => workspaces.current()?.panes.scroll_note(-lines(argument)?),
        FileAction::Save => return save(file, Opening::AtFirstNote, false, context),
        FileAction::SaveHere => return save(file, Opening::Here, false, context),
        FileAction::Export => return export(argument, context),
        FileAction::Edit => return edit(context),
        FileAction::Write => return write(file, Consent::default(), context),
        FileAction::Reload => context.programs.revert(workspaces)?,
        FileAction::Language if argument.is_empty() => {
            let document = workspaces.current()?.session.document().ok_or(ActionError::NoProgram)?;
            return Ok(Effect::show(Choice::of_languages(document)));
        }
        FileAction::Language => context.programs.read_as(workspaces, Language::asked_for(argument)?)?,
        FileAction::Term if argument.is_empty() => {
            let document = workspaces.current()?.session.document().ok_or(ActionError::NoProgram)?;
            return Ok(Effect::show(Choice::of_terms(document)?));
        }
        FileAction::Term => context.programs.choose_term(workspaces, argument)?,
        FileAction::Rules => match file {
            Some(path) => context.programs.choose_rules(workspaces, rules_files::named(argument, &path)?)?,
            None => return rules_in_use(context),
        },
        FileAction::Open => return open(file, context),
        FileAction::Theme => {
            Theme::named(argument)?;
            context.preferences.choose_theme(argument);
            if context.preferences.colorless {
                return Err(ActionError::Colorless);
            }
        }
    }
    Ok(Effect::None)
}

/// The focused lane's own rules, or else those of its base.
fn rules_in_use(context: &mut Context) -> Result<Effect, ActionError> {
    let setup = context.workspaces.current()?.session.runs().ok_or(ActionError::NoProgram)?.setup();
    let (program, width) = (&setup.document.program, usize::from(context.width).saturating_sub(8).clamp(20, 108));
    let listing = match &program.rules {
        Some(rules) => Some(Listing::of(rules)),
        None if family::BASES.contains(&program.language.name) => listing_of_base(program.language, setup.semantics),
        None => None,
    };
    let Some(listing) = listing else { return Ok(Effect::show(CommandLine::new("rules "))) };
    Ok(Effect::show(Reading::text(&format!("The rules of {}", program.title()), &listing.text(width), context.width)))
}

/// A question that is edited stays one.
fn add_note(note: &str, asks: bool, workspace: &mut Workspace) -> Result<Effect, ActionError> {
    let runs = workspace.session.runs_mut().ok_or(ActionError::NotTraceable)?;
    if asks {
        // This is said before anything is typed.
        runs.question_of(&runs.note_here("", Slide::default()))?;
    }
    let old = runs.note_to_edit();
    if note.is_empty() {
        let is_question = asks || old.is_some_and(|old| old.is_question);
        return Ok(Effect::show(Prompt::note(old.map_or("", |old| &old.text), is_question)));
    }
    slides::add_note(workspace, note, asks, slides::OldNote::IsJoined)?;
    Ok(Effect::None)
}

fn delete_note(workspace: &mut Workspace) -> Result<(), ActionError> {
    let deleted = workspace.delete_note(workspace.session.note_index_here().ok_or(ActionError::NoNoteHere)?);
    workspace.session.say(format!("Deleted the note “{}”.", text::clip(&deleted.text, 200)));
    Ok(())
}

fn lines(argument: &str) -> Result<isize, ActionError> {
    Ok(isize::try_from(count(argument)?).unwrap_or(isize::MAX))
}

fn save(
    file: Option<PathBuf>,
    opening: Opening,
    may_replace: bool,
    context: &mut Context,
) -> Result<Effect, ActionError> {
    let Workspace { session, notes, .. } = context.workspaces.current()?;
    let runs = session.runs_mut().ok_or(ActionError::NotTraceable)?;
    let Some(mut path) = file.or_else(|| notes.trace.as_ref().map(|own| own.path.clone())) else {
        let name = Path::new(&runs.setup().document.name).with_extension("trace");
        let command = if opening == Opening::Here { "save-here" } else { "save" };
        return Ok(Effect::show(CommandLine::new(&format!(
            "{command} {}",
            name.file_name().unwrap_or_default().to_string_lossy()
        ))));
    };
    if path.extension().is_none() && !path.exists() {
        path.set_extension("trace");
    }
    Ok(match notes.save(runs, path.clone(), opening, may_replace)? {
        Saving::Done => Effect::None,
        Saving::WouldReplace(why) => {
            let question = format!("{} {why}. Replace it?", storage::name_of(&path));
            Effect::show(Confirm::new(&question, move |context| save(Some(path), opening, true, context)))
        }
    })
}

fn write(file: Option<PathBuf>, consent: Consent, context: &mut Context) -> Result<Effect, ActionError> {
    Ok(match context.programs.write(&mut context.workspaces, file.clone(), consent)? {
        None => Effect::None,
        Some(Objection { question, consent }) => {
            Effect::show(Confirm::new(&question, move |context| write(file, consent, context)))
        }
    })
}

fn edit(context: &mut Context) -> Result<Effect, ActionError> {
    Ok(match context.programs.editor.clone() {
        Some(editor) => Effect::Request(Request::Edit { editor, path: context.programs.lend(&context.workspaces)? }),
        None => Effect::show(Editor::for_program(context.programs.in_view(&context.workspaces)?)),
    })
}

fn open(file: Option<PathBuf>, context: &mut Context) -> Result<Effect, ActionError> {
    if context.workspaces.has_unsaved_notes() {
        return Err(ActionError::UnsavedNotes);
    }
    let Some(path) = file else { return Ok(Effect::show(Picker::new(&context.programs.backups))) };
    if path == Path::new("-") {
        return Err(ActionError::InputIsKeyboard);
    }
    let loaded = Loaded::open(&path)?;
    context.open(&loaded).map_err(|error| ActionError::Unopened { name: loaded.name, error: Box::new(error) })?;
    Ok(Effect::None)
}
