//! The user's config.toml. A mistake in it is reported with its line, and the defaults are used.

use super::action::Action;
use super::keymap::{Key, Keymap};
use super::settings_file::{SettingsError, SettingsFile};
use super::theme::Theme;
use crate::debugger::Grain;
use crate::storage;
use crate::timeline::Limits;
use crate::view::Pane;
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

#[derive(Default)]
pub struct Preferences {
    pub theme: Theme,
    /// Whether the theme must stay monochrome.
    pub colorless: bool,
    pub(super) keymap: Keymap,
    /// The panes that are shown first where not all fit.
    pub(super) panes: Vec<Pane>,
    /// The panes that are shown only when asked for.
    pub(super) hidden: Vec<Pane>,
    pub grain: Grain,
    pub limits: Limits,
    pub ascii: bool,
    /// Whether the mouse is left to the terminal, which then selects text with it.
    pub(super) releases_mouse: bool,
    /// What was wrong with the settings.
    pub complaint: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    theme: Option<Spanned<String>>,
    grain: Option<Grain>,
    mouse: Option<bool>,
    #[serde(default)]
    ascii: bool,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<Keys>>,
    #[serde(default)]
    layout: Layout,
    #[serde(default)]
    limits: LimitsEntry,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "write a key in quotes, or a list of them")]
enum Keys {
    One(String),
    Many(Vec<String>),
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Layout {
    panes: Vec<Spanned<String>>,
    hidden: Vec<Spanned<String>>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsEntry {
    steps: Option<u64>,
    memory: Option<Spanned<String>>,
}

impl Preferences {
    pub fn load() -> Preferences {
        let Some(path) = storage::config_folder().map(|folder| folder.join("config.toml")).filter(|path| path.exists())
        else {
            return Preferences::default();
        };
        let loaded = storage::read(&path).map_err(SettingsError::from).and_then(|text| Preferences::parse(&text));
        loaded.unwrap_or_else(|why| Preferences {
            complaint: Some(format!("{why} (the defaults are used)")),
            ..Preferences::default()
        })
    }

    pub(super) fn parse(text: &str) -> Result<Preferences, SettingsError> {
        let source = SettingsFile::new("config.toml", text);
        let file: File = source.read()?;
        let mut preferences = Preferences {
            grain: file.grain.unwrap_or_default(),
            ascii: file.ascii,
            releases_mouse: file.mouse == Some(false),
            ..Preferences::default()
        };
        for (command, keys) in &file.keys {
            let action = Action::named(command)
                .map_err(|why| source.mistake(keys.span(), Keymap::default().with_keys(&why.to_string())))?;
            let names = match keys.get_ref() {
                Keys::One(key) => std::slice::from_ref(key),
                Keys::Many(keys) => keys,
            };
            for name in names.iter().rev() {
                preferences.keymap.bind(Key::parse(name).map_err(|why| source.mistake(keys.span(), why))?, action);
            }
        }
        let panes = |names: &[Spanned<String>]| {
            names
                .iter()
                .map(|name| Pane::named(name.get_ref()).map_err(|why| source.mistake(name.span(), why)))
                .collect::<Result<Vec<_>, _>>()
        };
        (preferences.panes, preferences.hidden) = (panes(&file.layout.panes)?, panes(&file.layout.hidden)?);
        preferences.limits.steps = file.limits.steps.unwrap_or(preferences.limits.steps);
        if let Some(memory) = &file.limits.memory {
            preferences.limits.memory =
                Limits::parse_size(memory.get_ref()).map_err(|why| source.mistake(memory.span(), why))?;
        }
        if let Some(theme) = &file.theme {
            Theme::text(theme.get_ref()).map_err(|why| source.mistake(theme.span(), why))?;
            preferences.choose_theme(theme.get_ref());
        }
        Ok(preferences)
    }

    /// A message for the command line, with the debugger's key for each command that it names.
    pub fn with_keys(&self, message: &str) -> String {
        self.keymap.with_bare_keys(message)
    }

    /// A theme with a mistake in it gives way to the default one.
    pub fn choose_theme(&mut self, name: &str) {
        match Theme::named(name) {
            _ if self.colorless => self.theme = Theme::monochrome(),
            Ok(theme) => self.theme = theme,
            Err(why) => {
                (self.theme, self.complaint) = (Theme::default(), Some(format!("{why} (the default theme is used)")))
            }
        }
    }
}
