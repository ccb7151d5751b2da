//! Themes: a look for each role, from a TOML file.

use super::settings_file::{SettingsError, SettingsFile};
use crate::storage;
use crate::syntax::UnknownName;
use crate::view::Role;
use ratatui::style::{Color, Modifier, Style};
use std::collections::BTreeMap;
use std::path::PathBuf;
use toml::Spanned;

macro_rules! built_in {
    ($($name:literal)+) => { [$(($name, include_str!(concat!("../../themes/", $name, ".toml")))),+] };
}

const BUILT_IN: [(&str, &str); 6] = built_in!["default" "dark" "light" "high-contrast" "colour-blind" "monochrome"];

const ROLES: [(&str, Role); 24] = [
    ("plain", Role::Plain),
    ("dim", Role::Dim),
    ("keyword", Role::Keyword),
    ("number", Role::Number),
    ("comment", Role::Comment),
    ("name", Role::Name),
    ("rule", Role::Rule),
    ("address", Role::Address),
    ("changed", Role::Changed),
    ("success", Role::Success),
    ("error", Role::Error),
    ("differs", Role::Differs),
    ("control", Role::Control),
    ("stuck", Role::Stuck),
    ("binder", Role::Binder),
    ("use", Role::Use),
    ("free", Role::Free),
    ("cursor", Role::Cursor),
    ("selected", Role::Selected),
    ("breakpoint", Role::Breakpoint),
    ("title", Role::Title),
    ("border", Role::Border),
    ("focus", Role::Focus),
    ("key", Role::Key),
];

#[derive(Clone)]
pub struct Theme {
    styles: [Style; ROLES.len()],
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    roles: BTreeMap<String, Spanned<String>>,
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is not a colour or a style; write as in \"bold red on #202020\"")]
struct StyleError(String);

fn user_file(name: &str) -> Option<PathBuf> {
    Some(storage::config_folder()?.join("themes").join(format!("{name}.toml"))).filter(|path| path.is_file())
}

impl Default for Theme {
    fn default() -> Theme {
        let blank = Theme { styles: [Style::new(); ROLES.len()] };
        blank.clone().with("default", BUILT_IN[0].1).unwrap_or(blank)
    }
}

impl Theme {
    pub fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }

    /// The built-in themes and then the user's, each with its first comment.
    pub fn list() -> Vec<(String, String)> {
        let files = storage::config_folder()
            .and_then(|folder| std::fs::read_dir(folder.join("themes")).ok())
            .into_iter()
            .flatten()
            .flatten();
        let mut own: Vec<String> =
            files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned())).collect();
        own.retain(|name| BUILT_IN.iter().all(|it| it.0 != name));
        own.sort();
        let about = |name: &str| {
            Theme::text(name).ok().and_then(|text| Some(text.lines().next()?.strip_prefix('#')?.trim().to_owned()))
        };
        BUILT_IN
            .iter()
            .map(|it| it.0.to_owned())
            .chain(own)
            .map(|name| (name.clone(), about(&name).unwrap_or_default()))
            .collect()
    }

    /// A theme's file. The user's own comes before a built-in one of the same name.
    pub fn text(name: &str) -> Result<String, SettingsError> {
        if let Some(path) = user_file(name) {
            return Ok(storage::read(&path)?);
        }
        let spelled = name.to_lowercase().replace("color", "colour").replace('_', "-");
        let names = BUILT_IN.map(|it| it.0);
        let unknown = || SettingsError::NoSuchTheme(UnknownName::among("theme", name, names).or_slip_for(names));
        BUILT_IN.iter().find(|it| it.0 == spelled).map(|it| it.1.to_owned()).ok_or_else(unknown)
    }

    /// Roles that a theme leaves out look as in the default one.
    pub fn named(name: &str) -> Result<Theme, SettingsError> {
        Theme::default().with(&format!("{name}.toml"), &Theme::text(name)?)
    }

    pub fn monochrome() -> Theme {
        Theme::built_in("monochrome")
    }

    fn built_in(name: &str) -> Theme {
        let text = BUILT_IN.iter().find(|it| it.0 == name).map_or("", |it| it.1);
        Theme::default().with(name, text).unwrap_or_default()
    }

    fn with(mut self, file: &str, text: &str) -> Result<Theme, SettingsError> {
        let source = SettingsFile::new(file, text);
        for (name, words) in &source.read::<File>()?.roles {
            let Some(&(_, role)) = ROLES.iter().find(|it| it.0 == name) else {
                let unknown = UnknownName::new("role", name, "`stepscope themes default` shows them all");
                return Err(source.mistake(words.span(), unknown.or_slip_for(ROLES.map(|it| it.0))));
            };
            self.styles[role as usize] =
                style(&words.get_ref().to_lowercase()).map_err(|why| source.mistake(words.span(), why))?;
        }
        Ok(self)
    }
}

/// Reads `bold yellow on #202020`.
fn style(text: &str) -> Result<Style, StyleError> {
    let color = |word: &str| word.parse::<Color>().map_err(|_| StyleError(word.to_owned()));
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(color(words.next().unwrap_or("on"))?),
            _ => style.fg(color(word)?),
        };
    }
    Ok(style)
}
