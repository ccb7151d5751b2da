//! `:export`, which writes the derivation, the heap or a web page to a file.

use super::argument;
use crate::analysis::heap::Reach;
use crate::debugger::{Form, Slide};
use crate::export::lesson::{Lesson, Request};
use crate::export::{Page, derivation, heap};
use crate::storage;
use crate::timeline::Halt;
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::overlay::{Confirm, Effect};
use crate::tui::workspace::Workspace;
use crate::tui::{pane, slides};
use crate::view::Pane;
use crate::view::derivation::Extent;
use clap::ValueEnum;
use std::path::Path;

const FORMATS: [&str; 8] = ["tree", "outline", "latex", "dot", "json", "svg", "text", "html"];
/// More steps than the largest derivation that can be exported has.
const DERIVED_STEPS: u64 = 1_000_000;

pub fn export(argument: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let (named, file) =
        argument.split_once(' ').filter(|(format, _)| FORMATS.contains(format)).unwrap_or(("", argument));
    if FORMATS.contains(&file) {
        let extension = match file {
            "latex" => "tex",
            "html" => "html",
            _ => "txt",
        };
        return Err(ActionError::NoFileToExport { format: file.to_owned(), extension });
    }
    let path = argument::path(file);
    let format = format(named, &path)?;
    storage::check_writable(&path)?;
    if !path.is_file() {
        return write(&path, &format, context);
    }
    let question = format!("{} exists. Replace it?", storage::name_of(&path));
    Ok(Effect::show(Confirm::new(&question, move |context| write(&path, &format, context))))
}

/// The format that was named, or else the extension's.
fn format(named: &str, path: &Path) -> Result<String, ActionError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = match (named, extension.as_str()) {
        ("", "tex") => "latex",
        ("", "gv") => "dot",
        ("", "html" | "htm") => "html",
        ("", known @ ("dot" | "json" | "svg")) => known,
        ("", "" | "txt" | "text" | "md") | ("text", _) => "tree",
        ("", _) => return Err(ActionError::NoSuchExport(extension)),
        _ => named,
    };
    Ok(format.to_owned())
}

fn write(path: &Path, format: &str, context: &mut Context) -> Result<Effect, ActionError> {
    let (page, workspace) = (Page { width: 100, ascii: context.preferences.ascii }, context.workspaces.current()?);
    if format == "html" {
        return write_page(path, workspace).map(|()| Effect::None);
    }
    let session = &workspace.session;
    let (what, contents) = match session.lane().scene() {
        Some(scene) if workspace.panes.focus == Pane::Heap || format == "svg" => {
            let format = heap::Format::from_str(if format == "tree" { "text" } else { format }, true);
            let format = format.map_err(|_| ActionError::NotAHeapFormat)?;
            let mut reach = Reach::new(&scene.moment.state);
            reach.finish(&session.budget)?;
            ("the heap", heap::write(scene, &reach, format, page))
        }
        _ => derivation_text(workspace, format, page)?,
    };
    storage::write(path, &contents)?;
    let session = &mut workspace.session;
    let lane = if session.lanes.len() > 1 {
        format!(" ({})", session.subject.lane_label(session.focus))
    } else {
        String::new()
    };
    session.say(format!("Wrote {what}{lane} to {}.", storage::name_of(path)));
    Ok(Effect::None)
}

/// It has the panes and forms that are in view.
fn write_page(path: &Path, workspace: &mut Workspace) -> Result<(), ActionError> {
    let mut slide = Slide { folds: vec![], selection: None, ..slides::of_screen(workspace) };
    slide.forms.retain(|&form| form != Form::Zoomed);
    let mut second = workspace.session.to_hand_out().ok_or(ActionError::NoPage)??;
    let lesson = Lesson::of(&mut second, &Request { slide, ..Request::default() })?;
    storage::write(path, lesson.to_html())?;
    let omissions: String = lesson.omissions().iter().map(|sentence| format!(" {sentence}")).collect();
    workspace.session.say(format!("Wrote the web page {}.{omissions}", storage::name_of(path)));
    Ok(())
}

/// With words for what it is the derivation of.
fn derivation_text(workspace: &mut Workspace, format: &str, page: Page) -> Result<(&'static str, String), ActionError> {
    if let Some(why) = workspace.session.subject.without_derivation() {
        return Err(ActionError::NoDerivation(why));
    }
    let format = derivation::Format::from_str(format, true).map_err(|_| ActionError::NotADerivationFormat)?;
    let (root, session) = (pane::selected_judgment(workspace), &mut *workspace.session);
    session.lanes[session.focus].cursor_mut().record_to(root.map_or(0, |it| it.open) + DERIVED_STEPS)?;
    let tree = session.lane().derivation(Extent { root, ..format.extent(None, page) });
    let tree = tree.map_err(|halt| match halt {
        Halt::TooLarge(why) => ActionError::LargeDerivation(why),
        Halt::Limit(_) | Halt::Cancelled => halt.into(),
    })?;
    let what = if root.is_some() { "the selected judgment" } else { "the whole derivation" };
    Ok((what, derivation::write(&tree, format, true, page, &session.budget)?))
}
