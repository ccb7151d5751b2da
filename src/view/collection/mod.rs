//! Shows a garbage collection: the words of memory, the collector's own pointers and lists, and a sentence for each step.

mod layout;
mod memory;
mod sentence;

pub use layout::picture_of;

use super::{Demand, Listing, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, text};
use crate::analysis::collect::{Chore, Collection, Collector, Picture, Word};
use crate::syntax::{listed, plural};
use crate::timeline::{Moment, Timeline};

pub fn word_text(word: &Word) -> String {
    match word {
        Word::Int(n) => n.to_string(),
        Word::Text(text) => text.to_string(),
        Word::Pointer(to) => to.to_string(),
        Word::Free => "X".to_owned(),
    }
}

impl Collection {
    /// The addresses of some objects.
    pub fn addresses(&self, objects: impl Iterator<Item = usize>, most: usize) -> String {
        let mut starts: Vec<String> =
            objects.take(most + 1).map(|object| self.picture.objects[object].start.to_string()).collect();
        if starts.len() > most {
            starts[most] = "…".to_owned();
        }
        if starts.is_empty() { "none".to_owned() } else { starts.join(", ") }
    }

    /// What a finished collection comes to.
    pub fn summary(&self) -> String {
        let (kept, all) = (self.kept().len(), self.picture.objects.len());
        let leaked = if self.collector == Collector::Counting { self.leaked().len() } else { 0 };
        let leak = if leaked > 0 { format!(", {leaked} of them leaked") } else { String::new() };
        format!("{} freed, {kept} kept{leak}", all - kept)
    }

    fn leaked_here(&self) -> Option<String> {
        let leaked = if self.collector == Collector::Counting && self.is_over { self.leaked() } else { vec![] };
        (!leaked.is_empty()).then(|| self.addresses(leaked.into_iter(), 8))
    }

    /// The names of an object's cells, where the file gives any.
    fn layout(&self) -> Option<String> {
        let drawing = &self.picture.drawing;
        let name = |(offset, name): (usize, &Option<String>)| match name {
            Some(name) => name.clone(),
            None if drawing.count_at == Some(offset) => "count".to_owned(),
            None => "·".to_owned(),
        };
        let names: Vec<String> = drawing.fields.iter().enumerate().map(name).collect();
        names.iter().any(|name| name != "·").then(|| format!("[{}]", names.join(", ")))
    }

    /// The assignment that was made last, or the next, if there is one.
    fn assignment_row(&self, label: &str, index: usize) -> Option<Row> {
        let all = &self.picture.assignments;
        let row = Row::of(Role::Dim, text::pad(label, 10)).plain(&all.get(index)?.text);
        Some(row.with(Role::Dim, format!("  ({} of {})", index + 1, all.len())))
    }

    fn lists(&self, width: usize) -> Vec<Row> {
        let most = (width / 5).max(2);
        let line = |name: &str, value: String| Row::of(Role::Dim, text::pad(name, 10)).plain(value);
        let roots: Vec<String> = self
            .roots
            .iter()
            .take(most)
            .enumerate()
            .map(|(root, address)| match self.picture.drawing.roots.get(root) {
                Some(name) => format!("{name} = {address}"),
                None => address.to_string(),
            })
            .chain((self.roots.len() > most).then(|| "…".into()))
            .collect();
        let (work, freed) = (
            self.addresses(self.work.iter().rev().copied(), most),
            self.addresses(self.done.iter().map(|it| it.0), most),
        );
        let mut rows = vec![line("roots", if roots.is_empty() { "none".into() } else { roots.join(", ") })];
        match self.collector {
            Collector::Copying => {
                rows.push(line("scan", self.scan.to_string()).with(Role::Dim, "   free  ").plain(self.free.to_string()))
            }
            Collector::MarkSweep => rows.extend([line("work list", work), line("free list", freed)]),
            Collector::Counting => rows.extend([line("count 0", work), line("freed", freed)]),
        }
        rows.extend(self.leaked_here().map(|leaked| line("leaked", leaked).toned(Role::Error)));
        rows.extend(self.layout().map(|layout| line("layout", layout)));
        rows.extend(self.assigned.checked_sub(1).and_then(|index| self.assignment_row("made", index)));
        rows.extend(self.assignment_row("next", self.assigned));
        let pointers = if self.picture.is_of_program() { "; @9 points at cell 9" } else { "" };
        rows.extend(
            (width >= 60)
                .then(|| Row::of(Role::Dim, format!("[ │ ] bound objects; › marks what this step is about{pointers}"))),
        );
        rows
    }
}

impl Shown for Collection {
    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Memory, Pane::Collector]
    }

    fn demands(timeline: &Timeline<Self>) -> Vec<Demand> {
        let Picture { assignments, .. } = &*timeline.initial().picture;
        let rows = 4 + usize::from(timeline.initial().layout().is_some()) + assignments.len().min(2);
        vec![Demand::usual(Pane::Memory), Demand { pane: Pane::Collector, rows }]
    }

    fn listing<'a>(scene: Scene<'a, Self>, pane: Pane, _: &'a PaneOptions, size: Size) -> Listing<'a> {
        match pane {
            Pane::Memory => memory::listing(scene.moment, size),
            _ => Listing::of(
                text::capitalised(scene.moment.state.collector.title()),
                scene.moment.state.lists(size.width),
            ),
        }
    }

    fn sentence(moment: &Moment<Self>, _: super::Wording) -> String {
        let state = &moment.state;
        let Some(chore) = moment.event() else {
            let mut facts =
                vec![plural(state.picture.objects.len() as u64, "object"), plural(state.roots.len() as u64, "root")];
            if !state.picture.assignments.is_empty() {
                facts.push(plural(state.picture.assignments.len() as u64, "assignment"));
            }
            let plan = [
                "live objects are copied to to-space, breadth first",
                "what the roots reach is marked, and the rest swept",
                "each object counts the pointers to it",
            ];
            return format!("Start: {}; {}.", listed(facts, "and"), plan[state.collector as usize]);
        };
        format!("{}: {}.", state.rule(&chore), state.tell(chore))
    }

    fn rule(&self, chore: &Chore) -> &'static str {
        match chore {
            Chore::Assign { .. } => "Assign",
            Chore::Null(_) => "Null",
            Chore::Copy { .. } => "Copy",
            Chore::Forward { .. } => "Forward",
            Chore::MarkRoot { .. } | Chore::Trace { .. } => "Mark",
            Chore::Sweep { .. } => "Sweep",
            Chore::FindUnreferenced => "Count",
            Chore::Free { .. } => "Free",
            Chore::Finish => "Done",
        }
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_over.then(|| Outcome::Value { kind: "unit", text: self.summary() })
    }
}
