//! The commands that print, driven through the binary as a user or a script would.
//!
//! After a deliberate change of wording, `INSTA_UPDATE=always cargo test --test cli` rewrites the snapshots.

#[cfg(target_os = "linux")]
mod budget;
mod commands;
mod definitions;
mod dialects;
mod endless;
mod errors;
mod exports;
mod hoare;
mod homework;
mod input;
mod keeping;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod pages;
mod programs;
mod rules;
mod sandbox;
mod traces;
mod typed;
mod verdicts;
mod work;
