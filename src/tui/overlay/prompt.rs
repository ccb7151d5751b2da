//! A line of input at the foot of the screen: a command, a search, a note, a number, a guess, or a yes or no.

use crate::debugger::{function_names, rule_names};
use crate::lang::LANGUAGES;
use crate::storage::samples::SAMPLES;
use crate::syntax::{Semantics, clean};
use crate::tui::action::{ACTIONS, Action};
use crate::tui::app::{App, Request};
use crate::tui::canvas::{Canvas, indented, line};
use crate::tui::keymap::Key;
use crate::tui::perform::Done;
use crate::tui::working_copy::Consent;
use crate::view::{Pane, Role, Row, text};
use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

pub struct Prompt {
    purpose: Purpose,
    label: String,
    input: Input,
    /// Shown above the line: completions, a complaint, or the last search.
    hint: String,
    /// How far back in the history the text is from.
    recalled: usize,
    /// The lines that Tab goes through.
    completions: Vec<String>,
}

pub enum Purpose {
    Command,
    Search,
    Note,
    Input,
    Guess,
    Quit,
    Confirm(Retry),
}

/// An action that waits for a yes, with its argument.
pub enum Retry {
    Write(String, Consent),
    Save(String),
    Export(String),
    Quit,
}

impl Prompt {
    pub fn new(purpose: Purpose, label: impl Into<String>) -> Prompt {
        let hint = match purpose {
            Purpose::Guess => "Type the value and press Enter. Enter alone shows it, and Esc stays here.",
            Purpose::Input => "Ctrl-D says that there is no more input.",
            _ => "",
        };
        Prompt {
            purpose,
            label: label.into(),
            input: Input::default(),
            hint: hint.to_owned(),
            recalled: 0,
            completions: vec![],
        }
    }

    pub fn with_text(self, text: &str) -> Prompt {
        Prompt { input: Input::new(text.to_owned()), ..self }
    }

    pub fn with_hint(self, hint: &str) -> Prompt {
        Prompt { hint: hint.to_owned(), ..self }
    }

    pub fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let [above, last] = [2, 1].map(|from_bottom| line(screen, usize::from(screen.height) - from_bottom));
        let command = self
            .input
            .value()
            .split(' ')
            .next()
            .and_then(|name| Action::named(name).ok())
            .filter(|_| matches!(self.purpose, Purpose::Command));
        let hint = command
            .filter(|_| self.hint.is_empty())
            .map_or(self.hint.clone(), |it| format!("{}   {}", it.entry().usage(), it.entry().about));
        if !hint.is_empty() {
            canvas.clear(above);
            let rows = canvas.sentence(&hint, Role::Dim, u16::MAX);
            canvas.rows(indented(above, 1), &rows);
        }
        let label = Row::of(Role::Plain, " ").join(
            canvas
                .sentence(&text::clip_start(&self.label, usize::from(screen.width) - 10), Role::Focus, u16::MAX)
                .remove(0),
        );
        let field = indented(last, canvas.width(&label) + usize::from(self.label.ends_with(' ')));
        let scroll = self.input.visual_scroll(usize::from(field.width).saturating_sub(1));
        canvas.clear(last);
        canvas.row(last, &label);
        canvas.row(field, &Row::of(Role::Plain, &self.input.value()[text::head(self.input.value(), scroll).len()..]));
        canvas.cursor = Some((field.x + self.input.visual_cursor().saturating_sub(scroll) as u16, field.y).into());
    }
}

impl App {
    pub(super) fn on_prompt(&mut self, mut prompt: Prompt, event: &Event, key: Option<Key>) -> Done {
        let code = key.map(|key| if key.is_control('c') { KeyCode::Esc } else { key.code });
        match (&prompt.purpose, code) {
            (Purpose::Quit, Some(KeyCode::Char('y' | 'Y'))) => return self.quit(),
            (Purpose::Quit, Some(KeyCode::Char('s' | 'S'))) => {
                self.workspaces.truncate(
                    self.workspaces.iter().rposition(|workspace| workspace.has_unsaved_notes).map_or(1, |at| at + 1),
                );
                self.perform(Action::Save, "");
            }
            (Purpose::Confirm(retry), Some(KeyCode::Char('y' | 'Y'))) => match retry {
                Retry::Write(argument, consent) => return self.write(argument, *consent),
                Retry::Save(argument) => return self.save(argument, true),
                Retry::Export(argument) => return self.export(argument, true),
                Retry::Quit => self.request = Some(Request::Quit),
            },
            (Purpose::Quit | Purpose::Confirm(_), Some(_)) => {}
            (Purpose::Input | Purpose::Guess, Some(KeyCode::Esc)) => {
                let session = &mut self.workspace()?.session;
                session.question = None;
                session.cancel();
            }
            (_, Some(KeyCode::Esc)) => {}
            (Purpose::Command | Purpose::Search, Some(KeyCode::Backspace)) if prompt.input.value().is_empty() => {}
            (Purpose::Input, _) if key.is_some_and(|key| key.is_control('d')) => {
                return self.workspace()?.session.supply(None);
            }
            (_, Some(KeyCode::Enter)) => return self.submit(prompt),
            (purpose, code) => {
                match (purpose, code, event) {
                    (Purpose::Command, Some(KeyCode::Tab), _) => self.complete(&mut prompt),
                    (Purpose::Command, Some(way @ (KeyCode::Up | KeyCode::Down)), _) => {
                        prompt.recalled = if way == KeyCode::Up {
                            (prompt.recalled + 1).min(self.history.len())
                        } else {
                            prompt.recalled.saturating_sub(1)
                        };
                        prompt.input = Input::new(
                            self.history.get(self.history.len() - prompt.recalled).cloned().unwrap_or_default(),
                        );
                    }
                    (_, _, Event::Paste(text)) => {
                        for c in clean::printable(text.trim()).chars() {
                            prompt.input.handle(tui_input::InputRequest::InsertChar(c));
                        }
                    }
                    _ => drop(prompt.input.handle_event(event)),
                }
                if matches!(prompt.purpose, Purpose::Command) && code != Some(KeyCode::Tab) {
                    (prompt.hint, prompt.completions) = Default::default();
                }
                return self.prompt(prompt);
            }
        }
        Ok(())
    }

    fn submit(&mut self, prompt: Prompt) -> Done {
        let text = prompt.input.value().to_owned();
        match prompt.purpose {
            Purpose::Command => {
                self.history.retain(|old| *old != text);
                self.history.extend(Some(text.clone()).filter(|text| !text.trim().is_empty()));
                self.command(&text);
            }
            Purpose::Search => {
                self.last_search = if text.is_empty() { self.last_search.clone() } else { text };
                let sought = self.last_search.clone();
                return if sought.is_empty() { Ok(()) } else { self.workspace()?.search(&sought) };
            }
            Purpose::Note => self.workspace()?.bookmark(&text),
            Purpose::Input => {
                if let Err(why) = self.workspace()?.session.supply(Some(&text)) {
                    return self.prompt(Prompt { hint: format!("✗ {why}."), ..prompt });
                }
            }
            Purpose::Guess => {
                let workspace = self.workspace()?;
                workspace.suggested = workspace.session.answer(&text);
            }
            Purpose::Quit | Purpose::Confirm(_) => {}
        }
        Ok(())
    }

    fn complete(&self, prompt: &mut Prompt) {
        if prompt.completions.is_empty() {
            let line = prompt.input.value();
            let (start, word) = line.split_at(line.rfind([' ', ',']).map_or(0, |at| at + 1));
            let mut words = self.candidates(line.split_once(' ').and_then(|(name, _)| Action::named(name).ok()), word);
            words.retain(|it| it.to_lowercase().starts_with(&word.to_lowercase()));
            words.sort();
            words.dedup();
            prompt.hint = if words.len() == 1 {
                String::new()
            } else if words.is_empty() {
                "Nothing completes that.".into()
            } else {
                words[..words.len().min(40)].join("  ")
            };
            prompt.completions = words.iter().map(|word| format!("{start}{word}")).collect();
        }
        if let Some(next) = prompt.completions.first().cloned() {
            prompt.input = Input::new(next);
            prompt.completions.rotate_left(1);
        }
    }

    /// The commands, or what a command's argument could be.
    fn candidates(&self, action: Option<Action>, word: &str) -> Vec<String> {
        let program = self.workspaces.last().and_then(|workspace| workspace.session.lane().program());
        let words = |words: &[&str]| words.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>();
        let settings = || {
            Semantics::AXES
                .into_iter()
                .flat_map(|axis| Semantics::choices(axis).into_iter().map(move |value| format!("{axis}={value}")))
        };
        let files = || {
            let folder = &word[..word.rfind('/').map_or(0, |at| at + 1)];
            let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder })
                .into_iter()
                .flatten()
                .flatten()
                .take(2000);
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
            (Some(Action::Break), Some(program)) => words(&[function_names(program), rule_names(program)].concat()),
            (Some(Action::Watch | Action::History | Action::Origin | Action::Print), Some(program)) => {
                program.tree.binders().map(|(binder, _)| program.tree.name_of(binder).to_owned()).collect()
            }
            (Some(Action::Semantics), _) => settings().collect(),
            (Some(Action::Compare), _) => {
                settings().chain(words(&["scope", "pass", "dispatch", "machine", "cps"])).collect()
            }
            (Some(Action::Language), _) => LANGUAGES.iter().map(|language| language.name.to_owned()).collect(),
            (Some(Action::Theme), _) => crate::tui::Theme::list().into_iter().map(|(name, _)| name).collect(),
            (Some(Action::Focus), _) => words(&Pane::ALL.map(|it| it.1)),
            (Some(Action::Mouse), _) => words(&["on", "off"]),
            (Some(Action::Grain), _) => words(&["rule", "machine"]),
            (Some(Action::Collect), _) => words(&["copying", "mark-sweep", "counting", "all"]),
            (Some(Action::Export), _) => {
                files().chain(words(&["tree", "outline", "latex", "dot", "json", "svg"])).collect()
            }
            (Some(Action::Open), _) => {
                files().chain(SAMPLES.iter().map(|sample| format!("sample:{}", sample.name()))).collect()
            }
            (Some(Action::Save | Action::Write), _) => files().collect(),
            _ => vec![],
        }
    }
}
