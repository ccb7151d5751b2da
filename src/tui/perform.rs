//! Carries out actions, and hands those that have files of their own to `travel`, `lanes` and `files`.

use super::action::{Action, count};
use super::app::{App, Request};
use super::overlay::{self, Overlay, Prompt, Purpose, Retry, Sheet};
use super::select::{cell_of, thing_of};
use super::workspace::Workspace;
use crate::analysis::collect::Collector;
use crate::analysis::explore::Search;
use crate::analysis::heap::{Reach, Thing};
use crate::debugger::{Breakpoint, Site};
use crate::export::exploration::Report;
use crate::machine::ThreadId;
use crate::view::{self, Pane, Target, text};
use clap::ValueEnum;
use std::rc::Rc;

/// The list is there to choose a run from; `stepscope explore` goes further.
const EXPLORED_STATES: usize = 500_000;

pub(super) type Done = Result<(), String>;

impl App {
    /// Runs a line typed after `:`.
    pub(super) fn command(&mut self, line: &str) {
        let (name, argument) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        match Action::named(name.trim_end_matches('!')) {
            _ if name.is_empty() => {}
            _ if name.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-') => {
                self.perform(Action::GoTo, line.trim())
            }
            Ok(action) if action.entry().argument.is_empty() && !argument.trim().is_empty() => {
                self.report(Err(format!("{} takes no argument", action.entry().usage())));
            }
            Ok(Action::Quit) if name.ends_with('!') => self.request = Some(Request::Quit),
            Ok(action) => self.perform(action, argument.trim()),
            Err(why) => self.report(Err(why)),
        }
    }

    pub(super) fn perform(&mut self, action: Action, argument: &str) {
        use Action::*;
        if let Some(workspace) = self.workspaces.last_mut() {
            workspace.session.notice = None;
            if action.entry().group == "Moving" && !matches!(action, Play | PlayBack | Faster | Slower | Grain) {
                workspace.playing = None;
            }
        }
        let done = match action.entry().group {
            _ if argument.is_empty() && action.entry().argument.starts_with(|c: char| c.is_ascii_uppercase())
                || action == Export && argument.is_empty() =>
            {
                self.prompt(Prompt::new(Purpose::Command, ":").with_text(&format!("{} ", action.entry().command)))
            }
            "Moving" => self.workspace().and_then(|workspace| workspace.travel(action, argument)),
            "Panes" => self.in_pane(action, argument),
            "Stopping and asking" => self.investigate(action, argument),
            "Comparing" => self.compare(action, argument),
            "Heap, types and threads" => self.look_deeper(action, argument),
            "Notes and files" => self.keep(action, argument),
            _ => self.general(action, argument),
        };
        self.report(done);
    }

    pub(super) fn report(&mut self, done: Done) {
        if let (Err(why), Some(workspace)) = (done, self.workspaces.last_mut()) {
            workspace.say(format!(
                "✗ {}{}",
                text::capitalised(&why).replace("--lang ", ":lang "),
                if why.ends_with(['?', '.']) { "" } else { "." }
            ));
        }
    }

    pub(super) fn prompt(&mut self, prompt: Prompt) -> Done {
        self.overlays.push(Overlay::Prompt(prompt));
        Ok(())
    }

    pub(super) fn show(&mut self, sheet: Sheet) -> Done {
        self.overlays.push(Overlay::Sheet(sheet));
        Ok(())
    }

    /// Quits, unless that would lose work which cannot be backed up.
    pub(super) fn quit(&mut self) -> Done {
        self.back_up();
        let Err(error) = self.backups.flush() else {
            self.request = Some(Request::Quit);
            return Ok(());
        };
        let prompt =
            Prompt::new(Purpose::Confirm(Retry::Quit), "Your unsaved work cannot be kept. Quit anyway? (y/n) ");
        self.prompt(prompt.with_hint(&format!("✗ {}.", text::capitalised(&error.to_string()))))
    }

    fn general(&mut self, action: Action, argument: &str) -> Done {
        match action {
            Action::Mouse => {
                self.preferences.releases_mouse = match argument {
                    "" => !self.preferences.releases_mouse,
                    "on" => false,
                    "off" => true,
                    _ => return Err("write :mouse on or :mouse off".into()),
                };
                self.say(match self.preferences.releases_mouse {
                    true => "The mouse is the terminal's, so it selects text; `:mouse` takes it back.",
                    false => "The mouse clicks, scrolls and drags again.",
                });
            }
            Action::Command => return self.prompt(Prompt::new(Purpose::Command, ":")),
            Action::Help => return self.show(overlay::help(&self.preferences.keymap, self.width)),
            Action::Suspend => self.request = Some(Request::Suspend),
            Action::Quit if self.workspaces.iter().any(|workspace| workspace.has_unsaved_notes) => {
                return self.prompt(Prompt::new(
                    Purpose::Quit,
                    "Your notes are not saved. Quit anyway? (y quits, s saves, n stays) ",
                ));
            }
            Action::Quit => return self.quit(),
            _ => {
                let had_error = self.copies.iter().any(|copy| !copy.error.is_empty());
                self.copies.iter_mut().for_each(|copy| copy.error.clear());
                let workspace = self.workspace()?;
                let was_moving = workspace.session.is_moving() | workspace.playing.take().is_some();
                workspace.session.cancel();
                if was_moving {
                    workspace.say("Stopped.");
                } else if !had_error
                    && !(workspace.drop_selections() | workspace.options_mut().heap.selected.take().is_some())
                    && !std::mem::take(&mut workspace.zoomed)
                    && workspace.session.warning.take().is_none()
                    && self.workspaces.len() > 1
                {
                    if self.workspace()?.has_unsaved_notes {
                        return Err(
                            "this run's notes are not saved; :save them first, or delete them with `:marks`".into()
                        );
                    }
                    return self
                        .workspaces
                        .pop()
                        .and_then(|closed| closed.returns_to)
                        .map_or(Ok(()), |sheet| self.show(*sheet));
                }
            }
        }
        Ok(())
    }

    fn in_pane(&mut self, action: Action, argument: &str) -> Done {
        let (width, last_search) = (self.width, self.last_search.clone());
        let workspace = self.workspace()?;
        let (mut panes, page) = (workspace.panes(), workspace.window().size().height.max(2) as isize);
        panes.sort_by_key(|pane| pane.digit());
        let here = panes.iter().position(|&pane| pane == workspace.focus).unwrap_or(0);
        match action {
            Action::Focus => {
                let named = Pane::named(argument)?;
                let found = panes.iter().find(|pane| pane.digit() == named.digit());
                workspace.focus_on(*found.ok_or(format!("the {} pane has nothing to show here", named.name()))?);
            }
            Action::NextPane => workspace.focus_on(panes[(here + 1) % panes.len()]),
            Action::PreviousPane => workspace.focus_on(panes[(here + panes.len() - 1) % panes.len()]),
            Action::Zoom => workspace.zoomed ^= true,
            Action::Up | Action::Down => {
                let rows = isize::try_from(count(argument)?).unwrap_or(isize::MAX);
                workspace.move_by(if action == Action::Up { -rows } else { rows });
            }
            Action::PageUp | Action::PageDown => workspace.move_by(if action == Action::PageUp { -page } else { page }),
            Action::Left | Action::Right => workspace.move_across(action == Action::Right),
            Action::Search if argument.is_empty() => {
                let hint = if last_search.is_empty() {
                    String::new()
                } else {
                    format!("Enter alone finds the next `{last_search}`.")
                };
                return self.prompt(Prompt::new(Purpose::Search, "/").with_hint(&hint));
            }
            Action::Search => return workspace.search(argument),
            Action::Form => workspace.switch_form(),
            Action::UnfoldAll => workspace.pane_options.iter_mut().for_each(|options| options.folds.all ^= true),
            Action::Rule => {
                let rule = workspace
                    .session
                    .lane()
                    .general_rule(workspace.selected_judgment())
                    .ok_or("no rule has fired here")?;
                let sheet = Sheet::reading(
                    format!("The rule {}", rule.name),
                    rule.rows(workspace.options(), Sheet::room(width)),
                );
                return self.show(sheet);
            }
            _ => {
                let value = workspace.value_in_control().cloned().map(Target::Value);
                let target =
                    value.or_else(|| workspace.target()).ok_or("there is nothing here to inspect; ↑↓ select a row")?;
                return self.follow(target);
            }
        }
        Ok(())
    }

    /// What Enter does to a row.
    pub(super) fn follow(&mut self, target: Target) -> Done {
        let width = self.width;
        let workspace = self.workspace()?;
        match target {
            Target::Judgment(crate::timeline::Judgment { open: step, .. }) | Target::Step(step) => {
                workspace.session.jump_to(workspace.session.focus, step)
            }
            Target::Hidden(under) => workspace.options_mut().folds.reveal(under),
            Target::Thread(thread) => return workspace.session.give_turn(thread),
            target => {
                let sheet = overlay::inspect(workspace.session.lane(), &target, width);
                return self.show(sheet);
            }
        }
        Ok(())
    }

    fn investigate(&mut self, action: Action, argument: &str) -> Done {
        let width = self.width;
        let workspace = self.workspace()?;
        let (program, lane) =
            (workspace.session.lane().program().ok_or("there is no program here")?.clone(), workspace.session.focus);
        let breakpoint = match action {
            Action::Break if argument.is_empty() => Breakpoint::at(workspace.site().ok_or("there is no code here")?),
            Action::Break if argument.starts_with("if ") => Breakpoint {
                condition: Some(argument[3..].trim().to_owned()),
                ..Breakpoint::at(workspace.site().ok_or("there is no code here")?)
            },
            Action::Break => Breakpoint::parse(argument, &program)?,
            Action::Watch if !argument.is_empty() => Breakpoint::parse_watch(argument, &program, lane),
            Action::Watch => Breakpoint::at(
                match (workspace.name_at_cursor().filter(|_| workspace.focus == Pane::Code), workspace.target_or("")) {
                    (Some(name), _) => Site::Name(name),
                    (_, Ok(Target::Binding { binding, .. })) => {
                        Site::Name(program.tree.name_of(binding.binder).to_owned())
                    }
                    (_, target) => {
                        Site::Cell { lane, cell: cell_of(&target?).ok_or("only a name or a cell can be watched")?.0 }
                    }
                },
            ),
            Action::Breakpoints => {
                let sheet = Sheet::breakpoints(&workspace.session, 0)?;
                return self.show(sheet);
            }
            Action::History => {
                return workspace.session.find_history(
                    cell_of(&workspace.target_or(argument)?)
                        .ok_or("only a cell has a history; o goes to where this was bound")?,
                );
            }
            Action::Origin => return workspace.session.go_to_origin(&workspace.target_or(argument)?),
            Action::Print => {
                let (probe, value) = workspace.session.evaluate(argument)?;
                workspace.say(format!("`{argument}` is {value}"));
                let whole = probe
                    .result()
                    .and_then(|result| view::Notation::new(&probe).whole(result, 16 << 20))
                    .filter(|_| value.contains('…'));
                return whole.map_or(Ok(()), |whole| self.show(overlay::long_text(argument, &whole, width)));
            }
            _ if workspace.session.lanes.len() > 1 || workspace.session.machine().is_none() => {
                return Err("predict mode is for a single run of a program".into());
            }
            _ => {
                workspace.session.predicts ^= true;
                workspace.say(if workspace.session.predicts {
                    "Predict mode: step on, and you are asked before each lookup, each return and the result."
                } else {
                    "Predict mode is off."
                });
                return Ok(());
            }
        };
        let said = workspace.session.toggle_breakpoint(breakpoint)?;
        workspace.say(said);
        Ok(())
    }

    /// Lists the outcomes of every schedule, as far as the search gets before a limit or Esc.
    fn explore(&mut self) -> Done {
        let workspace = self.workspace()?;
        let initial = workspace.session.lane().scene().ok_or("there is no heap here")?.timeline.initial().clone();
        if !initial.tree().has_threads() {
            return Err("this program has no threads, so it has one outcome".into());
        }
        let mut search = Search::new(initial.clone(), &workspace.session.budget, EXPLORED_STATES, false);
        while search.advance() {}
        let report = Report { search: &search, initial: &initial, sought: None, found: None };
        if !report.is_complete() {
            workspace.say("The search was cut short; `stepscope explore FILE` goes much further.");
        }
        if !search.endings.is_empty() {
            return self.show(Sheet::outcomes(&report));
        } else if report.is_complete() {
            workspace.say("No schedule lets this program end.");
        }
        Ok(())
    }

    fn look_deeper(&mut self, action: Action, argument: &str) -> Done {
        let workspace = self.workspace()?;
        if action == Action::Types {
            let setup = workspace.session.setup().ok_or("only a program has a typing")?.clone();
            let typing = Workspace::of_typing(setup, &workspace.session.budget)?;
            self.workspaces.push(typing);
            return Ok(());
        }
        let machine = workspace.session.machine().ok_or("there is no heap here")?;
        match action {
            Action::Garbage => {
                let hide = !workspace.options().heap.hide_garbage;
                workspace.pane_options.iter_mut().for_each(|options| options.heap.hide_garbage = hide);
                workspace.focus_on(Pane::Heap);
                workspace.say(if hide { "Garbage is hidden." } else { "Garbage is shown, dimmed and marked †." });
            }
            Action::Why => {
                let thing = thing_of(&workspace.target_or("")?).ok_or("a plain value is not on the heap")?;
                let mut reach = Reach::new(machine);
                reach.finish(&workspace.session.budget)?;
                let (path, name) = (reach.path(thing.id()), view::heap::name(machine, &thing));
                let is_field = matches!(thing, Thing::Cell(cell) if !reach.is_dead(cell));
                workspace.say(match path {
                    Some(path) => format!("{name} is alive: {}", view::heap::path(machine, &path)),
                    None if is_field => format!("{name} is alive, as a field of a record or an object that is."),
                    None => format!("{name} is garbage: no path leads to it from the environment or the continuation."),
                });
            }
            Action::Explore => return self.explore(),
            Action::Collect => {
                let collectors = match argument {
                    "" => vec![Collector::Copying],
                    "all" => Collector::ALL.to_vec(),
                    name => vec![
                        Collector::from_str(name, true)
                            .map_err(|_| "the collectors are copying, mark-sweep, counting and all")?,
                    ],
                };
                let name = format!(
                    "{} at step {}",
                    workspace.document().map_or("", |it| &it.name),
                    workspace.session.position()
                );
                let picture = view::collection::picture_of(machine, &workspace.session.budget)?;
                let collection =
                    Workspace::of_collection(&name, Rc::new(picture), collectors, &workspace.session.budget);
                self.workspaces.push(collection);
            }
            _ => {
                let named = argument.trim_start_matches(['T', 't']).parse().map(ThreadId);
                let thread = if argument.is_empty() {
                    machine.thread().id
                } else {
                    named.map_err(|_| "name a thread by its number, as in :turn 1")?
                };
                return workspace.session.give_turn(thread);
            }
        }
        Ok(())
    }
}

impl Workspace {
    fn switch_form(&mut self) {
        let is_translated =
            self.session.lane().program().is_some_and(|it| it.source.untranslated(Default::default()).is_some());
        if !(self.focus == Pane::Heap || (self.focus == Pane::Code && is_translated)) {
            self.focus_on(Pane::Derivation);
        }
        for options in &mut self.pane_options {
            match self.focus {
                Pane::Heap => options.heap.as_list ^= true,
                Pane::Code => options.code.original ^= true,
                _ => options.on_paper ^= true,
            }
        }
        self.drop_selections();
    }
}
