//! Reading the TOML of config.toml and of themes, and what can be wrong with it.

use crate::storage::FileError;
use crate::syntax::{UnknownName, clean};
use std::fmt::Display;
use std::ops::Range;

#[derive(Debug, thiserror::Error)]
pub enum SettingsError {
    #[error("{file}, line {line}: {message}")]
    Mistake { file: String, line: usize, message: String },
    #[error(transparent)]
    NoSuchTheme(UnknownName),
    #[error(transparent)]
    File(#[from] FileError),
}

pub struct SettingsFile<'a> {
    name: &'a str,
    text: String,
}

impl SettingsFile<'_> {
    /// Settings that were copied from a web page have its fence, spaces and quotes. Every line stays where it was.
    pub fn new<'a>(name: &'a str, text: &str) -> SettingsFile<'a> {
        let is_plain = text.parse::<toml::Table>().is_ok();
        SettingsFile { name, text: if is_plain { text.to_owned() } else { clean::clean(text).text().to_owned() } }
    }

    pub fn read<T: serde::de::DeserializeOwned>(&self) -> Result<T, SettingsError> {
        toml::from_str(&self.text).map_err(|error| {
            self.mistake(error.span().unwrap_or_default(), error.message().replace("unknown field", "unknown key"))
        })
    }

    pub fn mistake(&self, at: Range<usize>, why: impl Display) -> SettingsError {
        let line = self.text.bytes().take(at.start).filter(|&byte| byte == b'\n').count() + 1;
        SettingsError::Mistake {
            file: clean::printable(self.name),
            line,
            message: clean::printable(why.to_string().trim()),
        }
    }
}
