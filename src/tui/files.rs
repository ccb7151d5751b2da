//! The actions that open and keep things: notes, traces and exports.

use super::action::Action;
use super::app::App;
use super::desk::{Desk, Subject};
use super::overlay::{Overlay, Picker, Prompt, Purpose, Sheet};
use super::perform::Done;
use crate::analysis::collect::{Collector, Picture};
use crate::analysis::heap::Reach;
use crate::debugger::trace::Trace;
use crate::debugger::{Motion, Session, Setup};
use crate::export::{self, Page, derivation, heap};
use crate::lang::{Language, Rejection};
use crate::storage::{self, Loaded, recent};
use crate::syntax::clean;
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
            Action::Open if self.desks.iter().any(|desk| desk.has_unsaved_notes) => {
                Err("your notes are not saved; :save them first, or delete them with '".into())
            }
            Action::Open if argument.is_empty() => {
                self.overlays.push(Overlay::Picker(Picker::new()));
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
            Action::Write => self.write(argument, false),
            Action::Language => self.revise(None, Some(Language::named(argument)?)),
            _ => self.annotate(action, argument),
        }
    }

    fn annotate(&mut self, action: Action, argument: &str) -> Done {
        let desk = self.desk()?;
        let session = &mut desk.session;
        match action {
            Action::NextBookmark => session.go(Motion::Bookmark, Direction::Forward),
            Action::PreviousBookmark => session.go(Motion::Bookmark, Direction::Backward),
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
            Action::Bookmark => desk.bookmark(argument),
            _ => return self.save(argument, false),
        }
        Ok(())
    }

    pub(super) fn save(&mut self, argument: &str, may_replace: bool) -> Done {
        let desk = self.desk()?;
        let Some(path) = Some(typed_path(argument)).filter(|_| !argument.is_empty()).or(desk.trace.clone()) else {
            let name = Path::new(desk.document().map_or("run", |it| &it.name)).with_extension("trace");
            return self.prompt(
                Prompt::new(Purpose::Command, ":")
                    .with_text(&format!("save {}", name.file_name().unwrap_or_default().to_string_lossy())),
            );
        };
        let path = if path.extension().is_none() && !path.exists() { path.with_extension("trace") } else { path };
        let has_notes = |text: String| Trace::parse(&text).is_ok_and(|trace| trace.has_notes());
        let is_anothers = desk.trace.as_ref() != Some(&path) && storage::read(&path).is_ok_and(has_notes);
        if is_anothers && !may_replace && self.asks_about(&path, Action::Save, argument) {
            return Ok(());
        }
        let desk = self.desk()?;
        desk.session.settle();
        storage::write_trace(&path, &desk.session.trace()?).map_err(|it| it.to_string())?;
        recent::remember(&path);
        desk.say(format!("Saved {0}; `stepscope {0}` replays it.", storage::name_of(&path)));
        (desk.trace, desk.has_unsaved_notes) = (Some(path), false);
        Ok(())
    }

    /// Asks before a file is replaced, and returns whether it has asked.
    pub(super) fn asks_about(&mut self, path: &Path, action: Action, argument: &str) -> bool {
        let question = format!("{} exists. Replace it? (y/n) ", storage::name_of(path));
        path.is_file() && self.prompt(Prompt::new(Purpose::Replace(action, argument.to_owned()), question)).is_ok()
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
        if !may_replace && self.asks_about(&path, Action::Export, argument) {
            return Ok(());
        }
        let desk = self.desk()?;
        let (what, contents) =
            match desk.session.lane().machine_moment().filter(|_| desk.focus == Pane::Heap || format == "svg") {
                Some(moment) => {
                    let format = heap::Format::from_str(&format.replace("tree", "text"), true)
                        .map_err(|_| "the heap is written as text, dot, svg or json")?;
                    let mut reach = Reach::new(&moment.state);
                    reach.finish(&desk.session.budget)?;
                    ("the heap", heap::write(moment, &reach, format, page))
                }
                None if matches!(desk.subject, Subject::Collection { .. }) => {
                    return Err("a collection has no derivation; `stepscope gc --report` prints it".into());
                }
                None => {
                    let format = derivation::Format::from_str(format, true)?;
                    let root = desk.selected_judgment();
                    let lane = desk.session.focus;
                    desk.session.lanes[lane].reel_mut().record_to(root.map_or(0, |it| it.open) + 1_000_000)?;
                    let tree =
                        desk.session.lane().derivation(Extent { root, ..Extent::whole(None, format.text_width(page)) });
                    let tree = tree.map_err(|halt| match halt {
                        Halt::TooLarge(why) => format!("{why}; select a smaller one in the derivation pane"),
                        Halt::Limit(_) | Halt::Cancelled => halt.into(),
                    })?;
                    (
                        if root.is_some() { "the selected judgment" } else { "the whole derivation" },
                        derivation::write(&tree, format, true, page, &desk.session.budget)?,
                    )
                }
            };
        storage::write(&path, &contents).map_err(|it| it.to_string())?;
        let lane =
            desk.session.setup().filter(|_| desk.session.lanes.len() > 1).map(|it| it.label(&desk.session.setups));
        let lane = lane.map_or(String::new(), |label| format!(" ({label})"));
        desk.say(format!("Wrote {what}{lane} to {}.", storage::name_of(&path)));
        Ok(())
    }

    /// Opens a program, a trace or a memory picture. An error is its lines.
    pub(super) fn open_loaded(&mut self, loaded: &Loaded) -> Result<(), Vec<String>> {
        let (budget, named) = (&self.budget, |why: String| vec![format!("{}: {why}", loaded.name)]);
        let desk = if loaded.is_trace() {
            let session = Trace::parse(&loaded.text).and_then(|trace| trace.open(budget)).map_err(named)?;
            Desk::of_trace(session, loaded.path.clone())
        } else if loaded.is_picture() {
            let source = clean::clean(&loaded.text);
            let reject =
                |diagnostic| explain(&Rejection { source: source.clone(), diagnostic, language: None }, &loaded.name);
            Desk::of_collection(
                &loaded.name,
                Rc::new(Picture::parse(source.text()).map_err(reject)?),
                vec![Collector::Copying],
                budget,
            )
        } else {
            let document = loaded.document(None, &[]).map_err(|rejection| explain(&rejection, &loaded.name))?;
            let setup = Setup { semantics: document.language().semantics(), document: Rc::new(document) };
            Desk::new(Session::new(vec![setup], Default::default(), budget).map_err(named)?)
        };
        loaded.path.iter().for_each(|path| recent::remember(path));
        self.open(desk);
        Ok(())
    }
}

impl Desk {
    pub fn of_trace(session: Session, path: Option<PathBuf>) -> Desk {
        let mut desk = Desk::new(session);
        desk.trace = path;
        desk
    }

    pub(super) fn bookmark(&mut self, note: &str) {
        self.session.set_bookmark(note);
        self.has_unsaved_notes = true;
    }
}
