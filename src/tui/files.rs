//! The actions that open and keep things: notes, traces and exports.

use super::action::{Action, count};
use super::app::App;
use super::overlay::{Overlay, Picker, Prompt, Purpose, Retry, Sheet};
use super::perform::Done;
use super::workspace::{Subject, TraceFile, Workspace};
use crate::analysis::collect::{Collector, Picture};
use crate::analysis::heap::Reach;
use crate::debugger::trace::Trace;
use crate::debugger::{Motion, Session, Setup};
use crate::export::{self, Page, derivation, heap};
use crate::lang::{Language, Rejection};
use crate::storage::traces::{self, OnDisk};
use crate::storage::{self, Backups, Loaded, recent};
use crate::syntax::{clean, plural};
use crate::timeline::{Direction, Halt};
use crate::view::Pane;
use crate::view::derivation::Extent;
use clap::ValueEnum;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A syntax error with its source line, as lines of text.
pub(super) fn explain(rejection: &Rejection, name: &str) -> Vec<String> {
    export::diagnostic::render(&rejection.diagnostic, Some(&rejection.source), name, false)
        .lines()
        .map(str::to_owned)
        .collect()
}

/// A path as it would be typed in a shell: perhaps in quotes, perhaps under `~`.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/")
        .zip(std::env::home_dir())
        .map_or_else(|| PathBuf::from(text), |(rest, home)| home.join(rest))
}

impl App {
    pub(super) fn keep(&mut self, action: Action, argument: &str) -> Done {
        match action {
            Action::Open if self.workspaces.iter().any(|workspace| workspace.has_unsaved_notes) => {
                Err("your notes are not saved; :save them first, or delete them with '".into())
            }
            Action::Open if argument.is_empty() => {
                self.overlays.push(Overlay::Picker(Picker::new(&self.backups)));
                Ok(())
            }
            Action::Open if argument == "-" => Err("standard input is the keyboard now".into()),
            Action::Open => self
                .open_loaded(&Loaded::open(&typed_path(argument)).map_err(|it| it.to_string())?)
                .map_err(|lines| lines.concat()),
            Action::Theme => {
                super::Theme::named(argument)?;
                self.preferences.choose_theme(argument);
                if self.preferences.colorless {
                    Err("colours are off, through NO_COLOR or --color never".into())
                } else {
                    Ok(())
                }
            }
            Action::Edit => self.edit(),
            Action::Export => self.export(argument, false),
            Action::Write => self.write(argument, Default::default()),
            Action::Reload => self.revert(),
            Action::Language => self.read_as(Language::named(argument)?),
            _ => self.annotate(action, argument),
        }
    }

    fn annotate(&mut self, action: Action, argument: &str) -> Done {
        let workspace = self.workspace()?;
        let session = &mut workspace.session;
        match action {
            Action::NextBookmark => session.go_times(Motion::Bookmark, Direction::Forward, count(argument)?),
            Action::PreviousBookmark => session.go_times(Motion::Bookmark, Direction::Backward, count(argument)?),
            Action::Bookmarks => {
                let sheet = Sheet::bookmarks(session, session.bookmark_here().unwrap_or(0))?;
                return self.show(sheet);
            }
            _ if session.setups.is_empty() => return Err("notes and traces are for runs of a program".into()),
            Action::Bookmark if argument.is_empty() => {
                let old = session.bookmark_here().map_or(String::new(), |index| session.bookmarks[index].note.clone());
                return self.prompt(
                    Prompt::new(Purpose::Note, if old.is_empty() { "Note: " } else { "Edit the note: " })
                        .with_text(&old),
                );
            }
            Action::Bookmark => workspace.bookmark(argument),
            _ => return self.save(argument, false),
        }
        Ok(())
    }

    pub(super) fn save(&mut self, argument: &str, may_replace: bool) -> Done {
        let workspace = self.workspace()?;
        let own = workspace.trace.as_ref().map(|file| file.path.clone());
        let Some(path) = (if argument.is_empty() { own } else { Some(typed_path(argument)) }) else {
            let name = Path::new(workspace.document().map_or("run", |it| &it.name)).with_extension("trace");
            return self.prompt(
                Prompt::new(Purpose::Command, ":")
                    .with_text(&format!("save {}", name.file_name().unwrap_or_default().to_string_lossy())),
            );
        };
        let path = if path.extension().is_none() && !path.exists() { path.with_extension("trace") } else { path };
        let name = storage::name_of(&path);
        traces::check_path(&path).map_err(|it| it.to_string())?;
        let base = workspace.trace.as_ref().filter(|own| storage::is_same_file(&own.path, &path)).map(|own| &own.notes);
        let (mut merged, mut question) = (0, None);
        match (traces::look_at(&path), base) {
            _ if may_replace => {}
            (OnDisk::Nothing, _) => {}
            (OnDisk::Trace(theirs), Some(base)) if theirs.notes() == *base => {}
            (OnDisk::Trace(theirs), Some(base)) if theirs.has_runs_of(&workspace.session.sketch()) => {
                merged = workspace.session.merge_notes(base, &theirs.notes());
            }
            (OnDisk::Trace(theirs), _) if !theirs.has_notes() => {}
            (OnDisk::Trace(_) | OnDisk::DamagedNotes, Some(_)) => {
                question = Some("has notes that were saved elsewhere")
            }
            (OnDisk::Trace(_) | OnDisk::DamagedNotes, None) => question = Some("has notes of its own"),
        }
        if let Some(why) = question {
            let retry = Purpose::Confirm(Retry::Save(argument.to_owned()));
            return self.prompt(Prompt::new(retry, format!("{name} {why}. Replace it? (y/n) ")));
        }
        let trace = workspace.session.trace()?;
        traces::save(&path, &trace).map_err(|it| it.to_string())?;
        recent::remember(&path);
        let with =
            if merged > 0 { format!(", with {} from elsewhere", plural(merged as u64, "note")) } else { String::new() };
        workspace.say(format!("Saved {name}{with}; `stepscope {name}` replays it."));
        (workspace.trace, workspace.has_unsaved_notes) = (Some(TraceFile { path, notes: trace.notes() }), false);
        Ok(())
    }

    pub(super) fn export(&mut self, argument: &str, may_replace: bool) -> Done {
        let formats = ["tree", "outline", "latex", "dot", "json", "svg", "text"];
        let (format, file) =
            argument.split_once(' ').filter(|(format, _)| formats.contains(format)).unwrap_or(("", argument));
        if formats.contains(&file) {
            return Err(format!(
                "name a file too, as in :export {file} answer.{}",
                if file == "latex" { "tex" } else { "txt" }
            ));
        }
        let (path, page) = (typed_path(file), Page { width: 100, ascii: self.preferences.ascii });
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = match (format, extension.as_str()) {
            ("", "tex") => "latex",
            ("", "gv") => "dot",
            ("", known @ ("dot" | "json" | "svg")) => known,
            ("", "" | "txt" | "text" | "md") | ("text", _) => "tree",
            ("", other) => {
                return Err(format!(
                    "there is no export as .{other}; write .txt, .dot, .svg, .json, or .tex for pdflatex"
                ));
            }
            _ => format,
        };
        storage::check_writable(&path).map_err(|it| it.to_string())?;
        if !may_replace && path.is_file() {
            let question = format!("{} exists. Replace it? (y/n) ", storage::name_of(&path));
            return self.prompt(Prompt::new(Purpose::Confirm(Retry::Export(argument.to_owned())), question));
        }
        let workspace = self.workspace()?;
        let (what, contents) = match workspace
            .session
            .lane()
            .machine_moment()
            .filter(|_| workspace.focus == Pane::Heap || format == "svg")
        {
            Some(moment) => {
                let format = heap::Format::from_str(&format.replace("tree", "text"), true)
                    .map_err(|_| "the heap is written as text, dot, svg or json")?;
                let mut reach = Reach::new(&moment.state);
                reach.finish(&workspace.session.budget)?;
                ("the heap", heap::write(moment, &reach, format, page))
            }
            None if matches!(workspace.subject, Subject::Collection { .. }) => {
                return Err("a collection has no derivation; `stepscope gc --report` prints it".into());
            }
            None => {
                let format = derivation::Format::from_str(format, true)?;
                let root = workspace.selected_judgment();
                let lane = workspace.session.focus;
                workspace.session.lanes[lane].cursor_mut().record_to(root.map_or(0, |it| it.open) + 1_000_000)?;
                let tree = workspace
                    .session
                    .lane()
                    .derivation(Extent { root, ..Extent::whole(None, format.text_width(page)) });
                let tree = tree.map_err(|halt| match halt {
                    Halt::TooLarge(why) => format!("{why}; select a smaller one in the derivation pane"),
                    Halt::Limit(_) | Halt::Cancelled => halt.into(),
                })?;
                (
                    if root.is_some() { "the selected judgment" } else { "the whole derivation" },
                    derivation::write(&tree, format, true, page, &workspace.session.budget)?,
                )
            }
        };
        storage::write(&path, &contents).map_err(|it| it.to_string())?;
        let lane = workspace
            .session
            .setup()
            .filter(|_| workspace.session.lanes.len() > 1)
            .map(|it| it.label(&workspace.session.setups));
        let lane = lane.map_or(String::new(), |label| format!(" ({label})"));
        workspace.say(format!("Wrote {what}{lane} to {}.", storage::name_of(&path)));
        Ok(())
    }

    /// Opens a program, a trace or a memory picture. An error is its lines.
    pub(super) fn open_loaded(&mut self, loaded: &Loaded) -> Result<(), Vec<String>> {
        let (budget, named) = (&self.budget, |why: String| vec![format!("{}: {why}", loaded.name)]);
        let workspace = if loaded.is_trace() {
            let trace = Trace::parse(&loaded.text).map_err(named)?;
            Workspace::of_trace(trace.open(budget).map_err(named)?, &trace, loaded.path.clone())
        } else if loaded.is_picture() {
            let source = clean::clean(&loaded.text);
            let reject =
                |diagnostic| explain(&Rejection { source: source.clone(), diagnostic, language: None }, &loaded.name);
            Workspace::of_collection(
                &loaded.name,
                Rc::new(Picture::parse(source.text()).map_err(reject)?),
                vec![Collector::Copying],
                budget,
            )
        } else {
            let document = loaded.document(None, &[]).map_err(|rejection| explain(&rejection, &loaded.name))?;
            let setup = Setup { semantics: document.language().semantics(), document: Rc::new(document) };
            Workspace::new(Session::new(vec![setup], Default::default(), budget).map_err(named)?)
        };
        loaded.path.iter().for_each(|path| recent::remember(path));
        self.open(workspace);
        Ok(())
    }
}

impl Workspace {
    pub fn of_trace(session: Session, trace: &Trace, path: Option<PathBuf>) -> Workspace {
        let mut workspace = Workspace::new(session);
        workspace.trace = path.map(|path| TraceFile { path, notes: trace.notes() });
        workspace
    }

    pub(super) fn back_up_notes(&self, backups: &Backups) {
        let name = Path::new(self.document().map_or("run", |it| &it.name)).with_extension("trace");
        let trace = self.has_unsaved_notes.then(|| self.session.sketch().to_json());
        backups.keep(self.notes_backup, &name.to_string_lossy(), trace.as_deref());
    }

    pub(super) fn bookmark(&mut self, note: &str) {
        self.session.set_bookmark(note);
        self.has_unsaved_notes = true;
    }
}
