//! A note, and how the screen was when it was made.

use super::Home;
use crate::analysis::heap::{HeapGraph, Reach, Thing, ThingId};
use crate::machine::Machine;
use crate::syntax::{UnknownName, clean};
use crate::timeline::Budget;
use crate::view::{Listing, Pane, PaneOptions, Target};

/// The rows or things among which a selection is looked for.
const SOUGHT: usize = 20_000;
const JOINT: &str = " / ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub lane: usize,
    pub step: u64,
    pub text: String,
    pub slide: Slide,
    /// The step of each lane, if they were unlocked.
    pub unlocked: Vec<u64>,
    /// Whether the reader is asked for the value that comes next.
    pub is_question: bool,
    /// Its own lanes and its place in them, if the session now has others.
    pub home: Option<Home>,
}

/// The default is the screen as a program opens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Slide {
    pub focus: Option<Pane>,
    /// Panes that were asked for, the latest first.
    pub wanted: Vec<Pane>,
    pub hidden: Vec<Pane>,
    pub forms: Vec<Form>,
    /// The steps that open the judgments which were unfolded, or folded, by hand.
    pub folds: Vec<(u64, bool)>,
    /// In the focused pane.
    pub selection: Option<Selection>,
}

/// Something about the screen that is either so or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Zoomed,
    Split,
    OnPaper,
    Unfolded,
    InNotation,
    HeapAsList,
    WithoutGarbage,
    Original,
}

/// Rows come and go with the size of the screen, so what is selected is known by a key where it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Selection {
    /// An offset in the code.
    Cursor(u32),
    Thing(String),
    Row {
        index: usize,
        key: Option<String>,
    },
}

impl Note {
    pub fn new(lane: usize, step: u64, text: &str) -> Note {
        let text = clean::printable(text);
        Note { lane, step, text, slide: Slide::default(), unlocked: vec![], is_question: false, home: None }
    }

    /// Whether the two were made on one step of the same lanes.
    pub(super) fn has_place_of(&self, other: &Note) -> bool {
        (self.lane, self.step, &self.home) == (other.lane, other.step, &other.home)
    }

    /// Takes in another note, and its slide if its own is plain.
    pub(super) fn join(&mut self, other: Note) {
        self.text = format!("{}{JOINT}{}", self.text, other.text);
        self.is_question |= other.is_question;
        if self.slide.is_plain() {
            self.slide = other.slide;
        }
    }

    /// Whether a text is its note, or one of those that were joined in it.
    pub fn holds(&self, note: &str) -> bool {
        format!("{JOINT}{}{JOINT}", self.text).contains(&format!("{JOINT}{note}{JOINT}"))
    }
}

impl Form {
    /// With their names in traces and in `record --note`.
    pub const ALL: [(Form, &str); 8] = [
        (Form::Zoomed, "zoom"),
        (Form::Split, "split"),
        (Form::OnPaper, "paper"),
        (Form::Unfolded, "unfolded"),
        (Form::InNotation, "notation"),
        (Form::HeapAsList, "list"),
        (Form::WithoutGarbage, "no-garbage"),
        (Form::Original, "original"),
    ];

    pub fn name(self) -> &'static str {
        Form::ALL[self as usize].1
    }

    /// Where a lane's options keep it, unless it is about the screen as a whole.
    pub fn switch(self, options: &mut PaneOptions) -> Option<&mut bool> {
        Some(match self {
            Form::Zoomed | Form::Split => return None,
            Form::OnPaper => &mut options.on_paper,
            Form::Unfolded => &mut options.folds.all,
            Form::InNotation => &mut options.in_notation,
            Form::HeapAsList => &mut options.heap.as_list,
            Form::WithoutGarbage => &mut options.heap.hide_garbage,
            Form::Original => &mut options.code.original,
        })
    }

    pub fn named(name: &str) -> Result<Form, UnknownName> {
        let found = Form::ALL.iter().find(|it| it.1 == name).map(|it| it.0);
        found.ok_or_else(|| UnknownName::among("form", name, Form::ALL.map(|it| it.1)))
    }
}

impl Slide {
    /// Reads a pane and then any forms, as in `heap,zoom`.
    pub fn parse(words: &str) -> Result<Slide, UnknownName> {
        let mut words = words.split(',').map(str::trim);
        let focus = Some(Pane::named(words.next().unwrap_or(""))?);
        Ok(Slide { focus, forms: words.map(Form::named).collect::<Result<_, _>>()?, ..Slide::default() })
    }

    pub fn is_plain(&self) -> bool {
        *self == Slide::default()
    }
}

/// Traces hold these keys. One that names nothing any longer selects nothing.
impl Selection {
    /// The thing of the heap that has a key.
    pub fn thing_with(key: &str, machine: &Machine, budget: &Budget) -> Option<Thing> {
        let mut reach = Reach::new(machine);
        reach.find_up_to(SOUGHT, budget).ok()?;
        let heap = HeapGraph::whole(machine, &reach, true, SOUGHT);
        heap.graph
            .node_weights()
            .map(|vertex| &vertex.thing)
            .find(|it| Selection::key_of_thing(it.id()) == key)
            .cloned()
    }

    /// The row that has a key, if possible at its old index.
    pub fn row_with(key: &Option<String>, index: usize, listing: &Listing) -> Option<usize> {
        let has_key = |&row: &usize| (listing.row)(row).target.as_ref().and_then(Selection::key_of) == *key;
        let near = index.saturating_sub(SOUGHT / 2)..index.saturating_add(SOUGHT / 2).min(listing.len);
        std::iter::once(index).filter(|&it| it < listing.len).chain(near).find(has_key)
    }

    pub fn key_of_thing(id: ThingId) -> String {
        match id {
            ThingId::Roots => "roots".to_owned(),
            ThingId::Env(env) => format!("environment {}", env.0),
            ThingId::Cell(cell) => format!("cell {}", cell.0),
            ThingId::Record(cell) => format!("record {}", cell.0),
            ThingId::Closure(code, env) => format!("closure {} {}", code.0, env.0),
            ThingId::Thunk(code, env, memo) => format!("thunk {} {} {}", code.0, env.0, memo.unwrap_or(0)),
            ThingId::Numbered(number) => format!("object {number}"),
        }
    }

    pub fn key_of(target: &Target) -> Option<String> {
        Some(match target {
            Target::Binding { binding, .. } => format!("binding {} {}", binding.binder.0, binding.env.0),
            Target::Cell(cell) | Target::Cells(cell, _) => format!("cell {}", cell.0),
            Target::Thing(thing) => Selection::key_of_thing(thing.id()),
            Target::Frame(height) => format!("frame {height}"),
            Target::Judgment(judgment) => format!("judgment {}", judgment.open),
            Target::Step(step) => format!("step {step}"),
            Target::Printed(line) => format!("line {line}"),
            Target::Thread(thread) => format!("thread {}", thread.0),
            Target::Code(_)
            | Target::Value(_)
            | Target::Env(_)
            | Target::Memory(_)
            | Target::Hidden(_)
            | Target::Example(_)
            | Target::Text(_) => return None,
        })
    }
}
