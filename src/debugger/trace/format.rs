//! The file's own types, which docs/traces.md describes. They share nothing with the machine's, and a change to
//! them needs a new version and a migration.

use super::TraceError;
use crate::debugger::recording::Recording;
use crate::syntax::clean;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub const FORMAT: &str = "stepscope-trace";
/// The version that is written. Version 1 has fewer fields, and is read by the same types.
pub const VERSION: u32 = 2;
/// Goes up with any change to how steps are counted. Positions in older traces are then found by their anchors.
pub const NUMBERING: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    pub(super) format: String,
    pub(super) version: u32,
    pub(super) numbering: u32,
    pub(super) programs: Vec<ProgramEntry>,
    pub(super) lanes: Vec<LaneEntry>,
    pub(super) input: Vec<String>,
    pub(super) input_ended: bool,
    /// A string, because JSON readers round large numbers.
    pub(super) seed: Option<String>,
    pub(super) choices: Vec<(u64, u32)>,
    pub(super) position: Option<Anchor>,
    /// Since version 2. Where each lane is, if they are unlocked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) unlocked: Vec<Anchor>,
    /// Whether the debugger opens there, and not at `position`. Any version may have it: readers that ignore it lose nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) opens_at_first_note: bool,
    #[serde(rename = "bookmarks")]
    pub(super) notes: Vec<NoteEntry>,
    pub(super) breakpoints: Vec<BreakpointEntry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProgramEntry {
    pub name: String,
    pub language: String,
    pub source: String,
    pub given: Vec<String>,
    /// Since version 2. `language` is then their base.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rules: Option<RulesEntry>,
    /// Since version 2. The number of the term that ran, in a source that is searched for terms.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub term: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RulesEntry {
    pub name: String,
    pub source: String,
    /// Of a definition: the files that it extends, the nearest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub extends: Vec<RulesEntry>,
}

impl RulesEntry {
    /// Itself, and then those that it extends.
    pub fn files(&self) -> impl Iterator<Item = &RulesEntry> {
        std::iter::once(self).chain(&self.extends)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LaneEntry {
    pub program: usize,
    pub scope: String,
    pub pass: String,
    pub dispatch: String,
    pub machine: String,
    /// Since version 2, as is `closures`. Each is left out where it is the usual one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub units: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub closures: Option<String>,
    pub run: Recording,
}

impl LaneEntry {
    /// By the axes of the semantics.
    pub fn modes(&self) -> [Option<&str>; 6] {
        let [scope, pass, dispatch, machine] =
            [&self.scope, &self.pass, &self.dispatch, &self.machine].map(|it| Some(it.as_str()));
        [scope, pass, dispatch, machine, self.units.as_deref(), self.closures.as_deref()]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Anchor {
    pub lane: usize,
    pub step: u64,
    /// Byte offsets in `source` of the expression that the step acted on.
    pub span: (u32, u32),
    pub rule_step: bool,
    /// Which of the steps with this span and `rule_step` it is, from 1.
    pub occurrence: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NoteEntry {
    pub at: Anchor,
    pub note: String,
    /// Since version 2, as is what follows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<ViewEntry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unlocked: Vec<Anchor>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub question: bool,
    /// The lanes that it was made with, if those are not the trace's. A reader that ignores them still has it `at` the like step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub home: Option<HomeEntry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HomeEntry {
    pub lanes: Vec<HomeLaneEntry>,
    pub lane: usize,
    pub step: Option<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unlocked: Vec<u64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HomeLaneEntry {
    pub program: usize,
    /// Each axis of the semantics with its mode.
    pub modes: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ViewEntry {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pane: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shown: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hidden: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub forms: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub folds: Vec<(u64, bool)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection: Option<SelectionEntry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SelectionEntry {
    Cursor(u32),
    Thing(String),
    Row { index: usize, key: Option<String> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BreakpointEntry {
    pub on: SiteEntry,
    pub condition: Option<String>,
    pub enabled: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SiteEntry {
    Line(usize),
    Expression(u32, u32),
    Function(String),
    Rule(String),
    Name(String),
    Cell(usize, u32),
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

impl Trace {
    /// Whether a text is meant as a trace, even a damaged one.
    pub fn is_meant(text: &str) -> bool {
        let text = clean::unfenced(text).trim_start();
        text.starts_with('{') && text[1..].trim_start().starts_with('"') && text.contains(&format!("\"{FORMAT}\""))
    }

    pub fn parse(text: &str) -> Result<Trace, TraceError> {
        let text = clean::unfenced(text);
        if text.trim().is_empty() {
            return Err(TraceError::Empty);
        }
        if !text.trim_start().starts_with('{') {
            return Err(TraceError::NotJson);
        }
        match serde_json::from_str(text)? {
            Header { format, .. } if format.as_deref() != Some(FORMAT) => Err(TraceError::OtherJson),
            Header { version: Some(found), .. } if found > VERSION.into() => {
                Err(TraceError::Newer { found, known: VERSION.into() })
            }
            Header { version: Some(1 | 2), .. } => Ok(serde_json::from_str(text)?),
            _ => Err(TraceError::Malformed("it has no version".into())),
        }
    }

    pub fn to_json(&self) -> String {
        clean::printable_json(serde_json::to_string_pretty(self).unwrap_or_default()) + "\n"
    }
}
