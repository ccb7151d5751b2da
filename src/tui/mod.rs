//! Reads keys, and draws a session in the terminal.
//!
//! A key becomes an action by the table in `action.rs`, `command/` carries it out, and `screen/` draws the rows that `view`
//! gives. Nothing here knows a language, a kind of subject, or how a step is made.

mod action;
mod app;
mod borders;
mod canvas;
mod command;
mod config;
mod context;
mod error;
mod hangul;
mod keymap;
mod keys;
mod layout;
mod mouse;
mod overlay;
mod pane;
mod programs;
mod rules_files;
mod screen;
mod settings_file;
mod slides;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod viewport;
mod working_copy;
mod workspace;

pub use app::App;
pub use config::Preferences;
pub use keymap::reference as key_reference;
pub use settings_file::SettingsError;
pub use terminal::run;
pub use theme::Theme;
