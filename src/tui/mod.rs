//! The terminal interface: keys, layout and drawing. It knows no language, no kind of subject, and not how a step is
//! computed.

mod action;
mod app;
mod borders;
mod canvas;
mod command;
mod config;
mod context;
mod error;
mod filming;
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
pub use filming::Filming;
pub use keymap::reference as key_reference;
pub use settings_file::SettingsError;
pub use terminal::run;
pub use theme::Theme;
