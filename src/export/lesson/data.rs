//! What a page's script is given. `page/data.js` has the same types.

use crate::export::class_of;
use crate::view::Role;
use serde::{Serialize, Serializer};

/// The index of an [`Item`] in the lesson.
pub type ItemId = usize;
/// The index of a list of items in the lesson.
pub type ListId = usize;

#[derive(Serialize)]
pub struct Lesson {
    pub title: String,
    /// The first has the session's own lanes, and each other has those of some notes.
    pub(super) tracks: Vec<Track>,
    pub(super) notes: Vec<Note>,
    /// Where the page opens.
    pub(super) start: Place,
    pub(super) items: Vec<Item>,
    /// Each is an earlier list or -1, how many items it has from that one's start and from its end, and the items between.
    pub(super) lists: Vec<Vec<isize>>,
}

/// The steps of one set of lanes.
#[derive(Serialize)]
pub struct Track {
    /// The language and the modes that the lanes share.
    pub details: Vec<String>,
    /// What sets each lane apart.
    pub lanes: Vec<String>,
    pub panes: Vec<PaneEntry>,
    /// The names of the panes that are in view at first.
    pub usual: Vec<&'static str>,
    /// The number of the first lane's last step, if it has been run to its end.
    pub length: Option<u64>,
    pub steps: Vec<Step>,
    /// What it leaves out, in sentences.
    pub omissions: Vec<String>,
    /// What the comparison has found, which is said at the last step.
    pub verdict: Option<String>,
}

#[derive(Serialize)]
pub struct PaneEntry {
    pub name: &'static str,
    pub title: String,
    pub wide: bool,
}

/// A track, and an index among its steps.
#[derive(Clone, Copy, Serialize)]
pub struct Place {
    pub track: usize,
    pub index: usize,
}

#[derive(Serialize)]
pub struct Step {
    pub lanes: Vec<LaneStep>,
    /// Whether rule steps are left out before it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub gap: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<String>,
}

#[derive(Clone, Serialize)]
pub struct LaneStep {
    pub step: u64,
    pub sentence: String,
    /// One for each of the track's panes.
    pub cells: Vec<Cell>,
}

/// What one pane has in one lane.
#[derive(Clone, Default, Serialize)]
pub struct Cell {
    pub title: String,
    pub list: ListId,
    /// The same picture for a narrow pane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub narrow: Option<ListId>,
    /// The row that matters most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchor: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selected: Option<usize>,
    /// The rows that differ from those of another lane.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub differing: Vec<usize>,
    /// Only a program's text has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marks: Option<Vec<Mark>>,
    /// For each row, what it is compared by.
    #[serde(skip)]
    pub likenesses: Vec<Option<(u64, u64)>>,
}

/// A stretch of a program's text. Lines count from 0, and columns are in UTF-16, as the script counts them.
#[derive(Clone, Serialize)]
pub struct Mark {
    pub kind: &'static str,
    pub line: usize,
    pub from: usize,
    /// Where it ends on its first line.
    pub to: usize,
    pub last_line: usize,
    /// The thread that is there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<String>,
}

/// Texts, each with its look.
pub type Pieces = Vec<(Look, String)>;

/// A role and its emphasis. The script gets them as classes of the style sheet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Look(pub Role, pub Option<Role>);

impl Serialize for Look {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let roles = [Some(self.0), self.1].into_iter().flatten().filter(|&role| role != Role::Plain);
        serializer.serialize_str(&roles.map(class_of).collect::<Vec<_>>().join(" "))
    }
}

#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Item {
    Row {
        pieces: Pieces,
        /// What stands at its right edge.
        #[serde(skip_serializing_if = "Option::is_none")]
        aside: Option<String>,
        /// The same row with more room for its value.
        #[serde(skip_serializing_if = "Option::is_none")]
        whole: Option<Pieces>,
    },
    /// A judgment under a bar. Over that are inferences, and rows for its side conditions.
    Inference { judgment: String, rule: &'static str, class: &'static str, above: Vec<ItemId> },
    /// One line of a picture in SVG.
    Markup { markup: String },
}

#[derive(Serialize)]
pub struct Note {
    pub text: String,
    pub place: Place,
    /// The panes that its slide has in view, unless the reader's own stay.
    pub panes: Option<Vec<&'static str>>,
    pub question: Option<Question>,
}

#[derive(Serialize)]
pub struct Question {
    pub prompt: String,
    pub lane: usize,
    /// The code that it is about.
    pub about: Option<Mark>,
    pub answer: String,
    pub spellings: Vec<String>,
    /// Whether the panes would give the answer away.
    pub veils: bool,
    /// Other modes, each with the spellings of the answer that it gives.
    pub others: Vec<(String, Vec<String>)>,
}

impl Lesson {
    pub fn step_count(&self) -> usize {
        self.tracks.iter().map(|track| track.steps.len()).sum()
    }

    pub fn note_count(&self) -> usize {
        self.notes.len()
    }

    /// The last step that it has of the session's first lane.
    pub fn last_step(&self) -> u64 {
        self.tracks[0].steps.last().map_or(0, |step| step.lanes[0].step)
    }

    /// What it leaves out, in sentences.
    pub fn omissions(&self) -> Vec<String> {
        self.tracks.iter().flat_map(|track| track.omissions.clone()).collect()
    }
}
