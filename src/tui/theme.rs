//! Themes: a look for each role, from a TOML file.

use crate::storage;
use crate::syntax::{listed, nearest};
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

/// A mistake in a settings file, with its line.
pub fn mistake(file: &str, text: &str, at: Option<std::ops::Range<usize>>, message: &str) -> String {
    let line = text.bytes().take(at.map_or(0, |at| at.start)).filter(|&byte| byte == b'\n').count() + 1;
    crate::syntax::clean::printable(&format!(
        "{file}, line {line}: {}",
        message.trim().replace("unknown field", "unknown key")
    ))
}

/// Settings that were copied from a web page have its fence, spaces and quotes. Every line stays where it was.
pub fn plain_toml(text: &str) -> String {
    match text.parse::<toml::Table>() {
        Ok(_) => text.to_owned(),
        Err(_) => crate::syntax::clean::clean(text).text().to_owned(),
    }
}

pub fn read_toml<T: serde::de::DeserializeOwned>(file: &str, text: &str) -> Result<T, String> {
    toml::from_str(text).map_err(|error| mistake(file, text, error.span(), error.message()))
}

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
    pub fn text(name: &str) -> Result<String, String> {
        if let Some(path) = user_file(name) {
            return storage::read(&path).map_err(|error| error.to_string());
        }
        let spelled = name.to_lowercase().replace("color", "colour").replace('_', "-");
        BUILT_IN.iter().find(|it| it.0 == spelled).map(|it| it.1.to_owned()).ok_or_else(|| {
            match nearest(name, BUILT_IN.map(|it| it.0)) {
                Some(near) => format!("there is no theme `{name}`; did you mean `{near}`?"),
                None => format!("there is no theme `{name}`; choose {}", listed(BUILT_IN.map(|it| it.0), "or")),
            }
        })
    }

    /// Roles that a theme leaves out look as in the default one.
    pub fn named(name: &str) -> Result<Theme, String> {
        Theme::default().with(&format!("{name}.toml"), &Theme::text(name)?)
    }

    pub fn monochrome() -> Theme {
        Theme::default().with("monochrome", BUILT_IN[5].1).unwrap_or_default()
    }

    fn with(mut self, file: &str, text: &str) -> Result<Theme, String> {
        let text = &plain_toml(text);
        let parsed: File = read_toml(file, text)?;
        for (name, style_text) in &parsed.roles {
            let unknown = || match nearest(name, ROLES.map(|it| it.0)) {
                Some(near) => format!("there is no role `{name}`; did you mean `{near}`?"),
                None => format!("there is no role `{name}`; `stepscope themes default` shows them all"),
            };
            let found = ROLES
                .iter()
                .find(|it| it.0 == name)
                .ok_or_else(unknown)
                .and_then(|it| Ok((it.1, style(&style_text.get_ref().to_lowercase())?)));
            let (role, style) = found.map_err(|why| mistake(file, text, Some(style_text.span()), &why))?;
            self.styles[role as usize] = style;
        }
        Ok(self)
    }
}

/// Reads `bold yellow on #202020`.
fn style(text: &str) -> Result<Style, String> {
    let color = |word: &str| {
        word.parse::<Color>()
            .map_err(|_| format!("`{word}` is not a colour or a style; write as in \"bold red on #202020\""))
    };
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
