//! The terminal interface: keys, layout and drawing. It knows no language, and not how a step is computed.

mod action;
mod app;
mod canvas;
mod config;
mod editing;
mod files;
mod keymap;
mod keys;
mod lanes;
mod layout;
mod mouse;
mod overlay;
mod perform;
mod screen;
mod select;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod travel;
mod working_copy;
mod workspace;

pub use action::reference as key_reference;
pub use app::App;
pub use config::Preferences;
pub use overlay::outcomes;
pub use terminal::run;
pub use theme::Theme;
pub use workspace::Workspace;
