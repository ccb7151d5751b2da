//! The line after `:`, with its history and completions.

use super::actions::ActionMenu;
use super::events;
use super::line::InputLine;
use super::{Effect, Overlay, Reply, Request};
use crate::debugger::{function_names, rule_names};
use crate::lang::Language;
use crate::storage::samples::{RULES, SAMPLES};
use crate::syntax::{Semantics, clean};
use crate::tui::action::*;
use crate::tui::canvas::{Canvas, line};
use crate::tui::context::Context;
use crate::tui::error::ActionError;
use crate::tui::keymap::Keymap;
use crate::tui::theme::Theme;
use crate::view::{Pane, Role, Row};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;

pub struct CommandLine {
    line: InputLine,
    /// How far back in the history the text is from.
    recalled: usize,
    /// The lines that Tab goes through.
    completions: Vec<String>,
    /// What there is to say about them.
    hint: String,
}

impl CommandLine {
    pub fn new(text: &str) -> CommandLine {
        CommandLine { line: InputLine::new(":", text), recalled: 0, completions: vec![], hint: String::new() }
    }

    /// What a line asks for. A number alone is a step to go to.
    pub fn read(line: &str) -> Result<Effect, ActionError> {
        let line = line.trim();
        if line.is_empty() {
            return Ok(Effect::None);
        }
        if line.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '-') {
            return Ok(Effect::Perform(MoveAction::GoTo.into(), line.to_owned()));
        }
        let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
        let action = Action::named(name.trim_end_matches('!'))?;
        if action.entry().argument.is_empty() && !argument.is_empty() {
            return Err(ActionError::NeedlessArgument(action.entry().usage()));
        }
        if action == GeneralAction::Quit.into() && name.ends_with('!') {
            return Ok(Effect::Request(Request::Quit));
        }
        Ok(Effect::Perform(action, argument.trim().to_owned()))
    }

    fn recall(&mut self, distance: usize, history: &[String]) {
        self.recalled = distance.min(history.len());
        self.line.set_text(history.get(history.len() - self.recalled).cloned().unwrap_or_default());
    }

    fn complete(&mut self, context: &Context) {
        if self.completions.is_empty() {
            let line = self.line.text();
            let (start, word) = line.split_at(line.rfind([' ', ',']).map_or(0, |at| at + 1));
            let mut words =
                candidates(line.split_once(' ').and_then(|(name, _)| Action::named(name).ok()), word, context);
            words.retain(|it| it.to_lowercase().starts_with(&word.to_lowercase()));
            words.sort();
            words.dedup();
            self.hint = match words.len() {
                0 => "Nothing completes that.".into(),
                1 => String::new(),
                count => words[..count.min(40)].join("  "),
            };
            self.completions = words.iter().map(|word| format!("{start}{word}")).collect();
        }
        if let Some(next) = self.completions.first() {
            self.line.set_text(next.clone());
            self.completions.rotate_left(1);
        }
    }
}

impl Overlay for CommandLine {
    fn takes_text(&self) -> bool {
        true
    }

    fn unfinished_note(&self) -> Option<&str> {
        let (name, note) = self.line.text().trim_start().split_once(' ')?;
        matches!(Action::named(name), Ok(Action::Files(FileAction::Note | FileAction::Ask))).then_some(note)
    }

    fn draw(&mut self, canvas: &mut Canvas, screen: Rect, _: &Context) {
        let name = self.line.text().split(' ').next().unwrap_or_default();
        if self.hint.is_empty() {
            draw_commands(canvas, screen, &described(self.line.text()));
        }
        match Action::named(name).map(Action::entry) {
            Ok(entry) if self.hint.is_empty() => {
                self.line.draw(canvas, screen, &format!("{}   {}", entry.usage(), entry.about))
            }
            _ => self.line.draw(canvas, screen, &self.hint),
        }
    }

    fn handle(&mut self, event: &Event, context: &mut Context) -> Result<Reply, ActionError> {
        match events::code(event) {
            Some(KeyCode::Esc) => return Ok(Reply::CLOSE),
            Some(KeyCode::Backspace) if self.line.text().is_empty() => return Ok(Reply::CLOSE),
            Some(KeyCode::Enter) => {
                let text = self.line.text();
                if !text.trim().is_empty() {
                    context.commands.retain(|old| old != text);
                    context.commands.push(text.to_owned());
                }
                let described = described(text);
                if !described.is_empty() {
                    return Ok(Reply::Close(Effect::show(ActionMenu::of_commands(
                        text,
                        &described,
                        &context.preferences.keymap,
                    ))));
                }
                return CommandLine::read(text).map(Reply::Close);
            }
            Some(KeyCode::Tab) => {
                self.complete(context);
                return Ok(Reply::STAY);
            }
            Some(KeyCode::Up) => self.recall(self.recalled + 1, &context.commands),
            Some(KeyCode::Down) => self.recall(self.recalled.saturating_sub(1), &context.commands),
            _ => self.line.edit(event),
        }
        (self.hint, self.completions) = Default::default();
        Ok(Reply::STAY)
    }

    fn takes_for_paste(&self, _: &str, _: &Keymap) -> bool {
        false
    }

    fn outlives_the_run(&self) -> bool {
        true
    }
}

/// The commands that a line describes, unless it is a command or a step already.
fn described(line: &str) -> Vec<&'static ActionEntry> {
    let name = line.split_whitespace().next().unwrap_or_default().trim_end_matches('!');
    let is_words = name.starts_with(char::is_alphabetic) && CommandLine::read(line).is_err();
    if is_words { ActionEntry::described(line) } else { vec![] }
}

/// The first few, on the rows above the line.
fn draw_commands(canvas: &mut Canvas, screen: Rect, entries: &[&ActionEntry]) {
    const SHOWN: usize = 6;
    let entries = &entries[..entries.len().min(SHOWN)];
    for (index, entry) in entries.iter().enumerate() {
        let area = line(screen, usize::from(screen.height) - 1 - entries.len() + index);
        canvas.clear(area);
        canvas.row(area, &Row::of(Role::Key, format!(" :{:<18}", entry.command)).with(Role::Dim, entry.about));
    }
}

/// The commands, or what a command's argument could be.
fn candidates(action: Option<Action>, word: &str, context: &Context) -> Vec<String> {
    let program = context.workspaces.session().and_then(|session| session.lane().program());
    let words = |words: &[&str]| words.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>();
    let settings = || {
        Semantics::AXES
            .into_iter()
            .flat_map(|axis| Semantics::choices(axis).into_iter().map(move |value| format!("{axis}={value}")))
    };
    let files = || {
        let folder = &word[..word.rfind('/').map_or(0, |at| at + 1)];
        let entries =
            std::fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten().take(2000);
        entries.map(move |it| {
            format!(
                "{folder}{}{}",
                clean::printable(&it.file_name().to_string_lossy()),
                if it.path().is_dir() { "/" } else { "" }
            )
        })
    };
    match (action, program) {
        (None, _) => ACTIONS.iter().map(|entry| entry.command.to_owned()).collect(),
        (Some(Action::Inquiry(InquiryAction::Break)), Some(program)) => {
            words(&[function_names(program), rule_names(program)].concat())
        }
        (
            Some(Action::Inquiry(
                InquiryAction::Watch
                | InquiryAction::History
                | InquiryAction::Origin
                | InquiryAction::Print
                | InquiryAction::Pin,
            )),
            Some(program),
        ) => program.tree.binders().map(|(binder, _)| program.tree.name_of(binder).to_owned()).collect(),
        (Some(Action::Lanes(LaneAction::Semantics)), _) => settings().collect(),
        (Some(Action::Lanes(LaneAction::Compare)), _) => settings()
            .chain(words(&["scope", "pass", "dispatch", "machine", "units", "closures", "rules", "cps"]))
            .collect(),
        (Some(Action::Files(FileAction::Language)), _) => {
            Language::all().map(|language| language.name.to_owned()).collect()
        }
        (Some(Action::Files(FileAction::Rules)), _) => {
            let samples = RULES.iter().map(|sample| format!("sample:{}", sample.name()));
            files()
                .filter(|name| name.ends_with(".rules") || name.ends_with('/'))
                .chain(samples)
                .chain(words(&["none"]))
                .collect()
        }
        (Some(Action::Files(FileAction::Theme)), _) => Theme::list().into_iter().map(|(name, _)| name).collect(),
        (Some(Action::Pane(PaneAction::Focus)), _) => words(&Pane::ALL.map(|it| it.1)),
        (Some(Action::General(GeneralAction::Mouse)), _) => words(&["on", "off"]),
        (Some(Action::Move(MoveAction::Grain)), _) => words(&["rule", "machine"]),
        (Some(Action::Stepper(StepperAction::Collect)), _) => words(&["copying", "mark-sweep", "counting", "all"]),
        (Some(Action::Files(FileAction::Export)), _) => {
            files().chain(words(&["tree", "outline", "latex", "dot", "json", "svg", "html"])).collect()
        }
        (Some(Action::Files(FileAction::Open)), _) => {
            files().chain(SAMPLES.iter().map(|sample| format!("sample:{}", sample.name()))).collect()
        }
        (Some(Action::Files(FileAction::Save | FileAction::SaveHere | FileAction::Write)), _) => files().collect(),
        _ => vec![],
    }
}
