//! Keys: their names, and the action that each is bound to.

use super::action::{ACTIONS, Action};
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

impl Key {
    pub fn of(event: KeyEvent) -> Key {
        Key { code: event.code, modifiers: event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) }
    }

    /// Reads `x`, `X`, `left`, `f5`, `ctrl-x` or `alt-left`.
    pub fn parse(text: &str) -> Result<Key, String> {
        let prefixed = [("ctrl-", KeyModifiers::CONTROL), ("alt-", KeyModifiers::ALT)].into_iter().find_map(
            |(prefix, modifier)| {
                Some((text.get(prefix.len()..).filter(|_| text.to_lowercase().starts_with(prefix))?, modifier))
            },
        );
        let (name, modifiers) = prefixed.unwrap_or((text, KeyModifiers::NONE));
        let (lower, mut chars) = (name.to_lowercase(), name.chars());
        let code = match (chars.next(), chars.next()) {
            (Some(only), None) => Some(KeyCode::Char(only)),
            _ => NAMED
                .iter()
                .find(|it| it.0 == lower)
                .map(|it| it.2)
                .or_else(|| lower.strip_prefix('f')?.parse().ok().map(KeyCode::F)),
        };
        code.map(|code| Key { code, modifiers })
            .ok_or_else(|| format!("`{text}` is not a key; write a character, or as in left, f5, ctrl-x"))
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
        if action == Action::Focus && labels.len() == 8 { vec!["1–8".to_owned()] } else { labels }
    }

    /// A message with the key for each command that it names, as in `` `:extend` ``.
    pub fn with_keys(&self, message: &str) -> String {
        let named = ACTIONS.iter().filter(|_| message.contains("`:"));
        named.fold(message.to_owned(), |text, it| {
            text.replace(&format!("`:{}`", it.command), &format!("`{}`", self.label(it.action)))
        })
    }

    /// The first key of an action, or else its command.
    pub fn label(&self, action: Action) -> String {
        self.labels(action).into_iter().next().unwrap_or_else(|| format!(":{}", action.entry().command))
    }
}
