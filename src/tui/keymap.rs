//! Keys: their names, and the action that each is bound to.

use super::action::{ACTIONS, ALIASES, Action, PaneAction};
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// Shift is part of a key's code, so only Control and Alt are kept apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    modifiers: KeyModifiers,
}

/// Each named key: its name in config.toml, its label on the screen, and its code.
const NAMED: [(&str, &str, KeyCode); 15] = [
    ("right", "→", KeyCode::Right),
    ("left", "←", KeyCode::Left),
    ("up", "↑", KeyCode::Up),
    ("down", "↓", KeyCode::Down),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pageup", "PgUp", KeyCode::PageUp),
    ("pagedown", "PgDn", KeyCode::PageDown),
    ("enter", "Enter", KeyCode::Enter),
    ("tab", "Tab", KeyCode::Tab),
    ("backtab", "Shift-Tab", KeyCode::BackTab),
    ("esc", "Esc", KeyCode::Esc),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Del", KeyCode::Delete),
    ("space", "Space", KeyCode::Char(' ')),
];

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a key; write a character, or as in left, f5, ctrl-x")]
pub struct KeyError(String);

impl Key {
    pub fn of(event: KeyEvent) -> Key {
        Key { code: event.code, modifiers: event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) }
    }

    /// Reads `x`, `X`, `left`, `f5`, `ctrl-x` or `alt-left`.
    pub fn parse(text: &str) -> Result<Key, KeyError> {
        let (name, modifiers) = match text.split_once('-') {
            Some((prefix, name)) if prefix.eq_ignore_ascii_case("ctrl") => (name, KeyModifiers::CONTROL),
            Some((prefix, name)) if prefix.eq_ignore_ascii_case("alt") => (name, KeyModifiers::ALT),
            _ => (text, KeyModifiers::NONE),
        };
        let (lower, mut chars) = (name.to_lowercase(), name.chars());
        let code = match (chars.next(), chars.next()) {
            (Some(only), None) => Some(KeyCode::Char(only)),
            _ => NAMED
                .iter()
                .find(|it| it.0 == lower)
                .map(|it| it.2)
                .or_else(|| lower.strip_prefix('f')?.parse().ok().map(KeyCode::F)),
        };
        code.map(|code| Key { code, modifiers }).ok_or_else(|| KeyError(text.to_owned()))
    }

    /// The key that has this label on the screen.
    pub fn labelled(label: &str) -> Option<Key> {
        match NAMED.iter().find(|it| it.1 == label) {
            Some(named) => Key::parse(named.0).ok(),
            None if label.chars().count() == 1 => Key::parse(label).ok(),
            None => Key::parse(&label.to_lowercase()).ok(),
        }
    }

    pub fn event(self) -> KeyEvent {
        KeyEvent::new(self.code, self.modifiers)
    }

    pub fn is_control(self, letter: char) -> bool {
        self == Key { code: KeyCode::Char(letter), modifiers: KeyModifiers::CONTROL }
    }

    pub fn label(self) -> String {
        let name = match (NAMED.iter().find(|it| it.2 == self.code), self.code) {
            (Some((_, label, _)), _) => (*label).to_owned(),
            (_, KeyCode::Char(c)) if self.modifiers.is_empty() => c.to_string(),
            (_, code) => code.to_string().to_uppercase(),
        };
        let prefixes = [(KeyModifiers::CONTROL, "Ctrl-"), (KeyModifiers::ALT, "Alt-")];
        prefixes.iter().filter(|(modifier, _)| self.modifiers.contains(*modifier)).map(|it| it.1).collect::<String>()
            + &name
    }
}

pub struct Keymap {
    bindings: Vec<(Key, Action)>,
}

impl Default for Keymap {
    fn default() -> Keymap {
        let keys = ACTIONS
            .iter()
            .flat_map(|entry| entry.keys.iter().filter_map(|key| Some((Key::parse(key).ok()?, entry.action))));
        Keymap { bindings: keys.collect() }
    }
}

impl Keymap {
    /// Adds a key to an action, taking it from any other. The user's own keys come first in the footer.
    pub fn bind(&mut self, key: Key, action: Action) {
        self.bindings.retain(|&(bound, _)| bound != key);
        self.bindings.insert(0, (key, action));
    }

    pub fn action(&self, key: Key) -> Option<Action> {
        self.bindings.iter().find(|&&(bound, _)| bound == key).map(|&(_, action)| action)
    }

    pub fn labels(&self, action: Action) -> Vec<String> {
        let labels: Vec<String> = self.bindings.iter().filter(|it| it.1 == action).map(|it| it.0.label()).collect();
        if action == PaneAction::Focus.into() && labels.len() == 9 { vec!["1–9".to_owned()] } else { labels }
    }

    /// A message with the key for each command that it names, as in `` `:extend` `` or `` `:pane 2` ``.
    pub fn with_keys(&self, message: &str) -> String {
        let spelled = |(index, part): (usize, &str)| {
            let is_quoted = index % 2 == 1;
            match part.strip_prefix(':').and_then(|command| self.label_of(command)) {
                Some(label) if is_quoted => label,
                _ => part.to_owned(),
            }
        };
        message.split('`').enumerate().map(spelled).collect::<Vec<_>>().join("`")
    }

    /// The same, for a place where backticks would be seen.
    pub fn with_bare_keys(&self, message: &str) -> String {
        self.with_keys(message).replace('`', "")
    }

    /// The key for a command, or for `pane` with its digit.
    pub fn label_of(&self, command: &str) -> Option<String> {
        if let Some(digit) = command.strip_prefix("pane ") {
            let focuses = self.action(Key::parse(digit).ok()?) == Some(PaneAction::Focus.into());
            return focuses.then(|| digit.to_owned());
        }
        ACTIONS.iter().find(|entry| entry.command == command).map(|entry| self.label(entry.action))
    }

    /// The first key of an action, or else its command.
    pub fn label(&self, action: impl Into<Action>) -> String {
        let action = action.into();
        self.labels(action).into_iter().next().unwrap_or_else(|| format!(":{}", action.entry().command))
    }
}

/// The text of docs/keys.md.
pub fn reference() -> String {
    let keymap = Keymap::default();
    let mut page = String::from(
        "# Keys and commands\n\n<!-- Made by `stepscope keys`; a test keeps it current. -->\n\n\
         Every action is also a command after `:`. A capital runs a motion backward, and `[N]` after one repeats it, as in\n\
         `:step 10`. The mouse focuses a pane, selects a row (a second click opens it), scrolls, and drags the timeline.\n\
         A click on a hint presses its key, and a right click opens the menu for a value. Keys also work while a Korean\n\
         input method is on.\n\
         [Settings](settings.md) shows how to change keys.\n",
    );
    let cell = |text: String| text.replace('|', "\\|");
    for entries in ACTIONS.chunk_by(|a, b| a.heading == b.heading) {
        page += &format!("\n## {}\n\n| Keys | Command | Does |\n|---|---|---|\n", entries[0].heading);
        for entry in entries {
            let keys: Vec<String> = keymap.labels(entry.action).iter().map(|key| format!("`{key}`")).collect();
            page += &format!("| {} | `{}` | {} |\n", cell(keys.join(" ")), cell(entry.usage()), entry.about);
        }
    }
    page += "\n## Other names\n\n| Name | Stands for |\n|---|---|\n";
    page.extend(ALIASES.map(|(alias, command)| format!("| `:{alias}` | `:{command}` |\n")));
    page
}
