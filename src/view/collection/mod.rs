//! How a collection is shown: the words of memory, the collector's own pointers and lists, and a sentence a step.

mod memory;

use super::derivation::{Derivation, Extent};
use super::{Listing, Notation, Outcome, Pane, PaneOptions, Role, Row, Scene, Shown, Size, Spotlight, heap, text};
use crate::analysis::collect::{Block, Chore, Collection, Collector, Holder, Picture, Word};
use crate::analysis::heap::{Content, HeapGraph, Reach};
use crate::lang::Program;
use crate::machine::Machine;
use crate::syntax::{NodeId, listed, plural};
use crate::timeline::{Budget, Halt, Moment, Task, Timeline};
use std::rc::Rc;

/// The most things in a program's heap that are collected.
const MAX_THINGS: usize = 1_000_000;

/// Lays a program's heap out in words: each thing is its name, followed by its fields.
pub fn picture_of(machine: &Machine, budget: &Budget) -> Result<Picture, Halt> {
    const TOO_LARGE: Halt =
        Halt::TooLarge("the heap has more than 1,000,000 things, which is too many to collect step by step");
    let mut reach = Reach::new(machine);
    reach.find_up_to(MAX_THINGS, budget)?;
    if !reach.is_done() {
        return Err(TOO_LARGE);
    }
    let mut work = budget.start(Task::new("Laying out the heap", "thing"));
    let heap = HeapGraph::unlinked(machine, &reach, MAX_THINGS, &mut work)?;
    if heap.is_partial {
        return Err(TOO_LARGE);
    }
    // In the order of their identities, which is roughly the order in which they were made.
    let mut order: Vec<_> = heap.graph.node_indices().skip(1).collect();
    order.sort_by_cached_key(|&index| heap.graph[index].thing.id());
    let (mut starts, mut objects, mut next) = (vec![0; heap.graph.node_count()], Vec::new(), 1);
    for &index in &order {
        work.tick()?;
        let vertex = &heap.graph[index];
        objects.push(Block {
            start: next,
            len: vertex.fields.len().max(1) + 1,
            name: Some(heap::name(super::Notation::new(machine), &vertex.thing)),
        });
        (starts[index.index()], next) = (next, next + vertex.fields.len().max(1) + 1);
    }
    let word = |content: &Content| match content {
        Content::Scalar(crate::machine::Value::Int(n)) => Word::Int(*n),
        Content::Scalar(value) => Word::Text(Notation::new(machine).value(value, 8).into()),
        pointer => Word::Pointer(
            pointer.target().and_then(|thing| heap.find(thing.id())).map_or(0, |index| starts[index.index()]),
        ),
    };
    let mut words = vec![Word::Int(0)];
    for (&index, block) in order.iter().zip(&objects) {
        work.tick()?;
        words.push(Word::Text(block.name.as_deref().unwrap_or("").replace("record ", "{}").into()));
        words.extend(heap.graph[index].fields.iter().map(|field| word(&field.content)));
        words.resize(block.start + block.len, Word::Int(0));
    }
    let roots = heap.graph.node_weights().take(1).flat_map(|roots| &roots.fields).map(|field| word(&field.content));
    let roots = roots.filter_map(|word| if let Word::Pointer(to @ 1..) = word { Some(to) } else { None }).collect();
    Ok(Picture { words, objects, roots, forward_tag: Word::Text("fwd".into()) })
}

pub fn word_text(word: &Word) -> String {
    match word {
        Word::Int(n) => n.to_string(),
        Word::Text(text) => text.to_string(),
        Word::Pointer(to) => to.to_string(),
    }
}

impl Collection {
    /// `the object at 5`, or `σ₂ at 5`.
    fn called(&self, object: usize) -> String {
        let block = &self.picture.objects[object];
        format!("{} at {}", block.name.as_deref().unwrap_or("the object"), block.start)
    }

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

    fn tell(&self, chore: Chore) -> String {
        let holder = |holder| match holder {
            Holder::Root(_) if self.roots.len() == 1 => "the root".to_owned(),
            Holder::Root(root) => format!("root {}", root + 1),
            Holder::Word(at) => format!("cell {at}"),
        };
        let newest = |found: usize| self.addresses(self.work.iter().rev().take(found).copied(), 6);
        match chore {
            Chore::Null(from) => format!("{} is null, so there is nothing to follow", holder(from)),
            Chore::Copy { holder: from, object, to } => {
                format!(
                    "{} points at {}, which is copied to {to}; the tag {} and {to} are left in its place",
                    holder(from),
                    self.called(object),
                    word_text(&self.picture.forward_tag)
                )
            }
            Chore::Forward { holder: from, object, to } => format!(
                "{} points at {}, which has moved already, so it becomes {to}",
                holder(from),
                self.called(object)
            ),
            Chore::MarkRoot { root, object, is_new } => {
                format!(
                    "{} points at {}, which is {}",
                    holder(Holder::Root(root)),
                    self.called(object),
                    if is_new { "marked and put on the work list" } else { "marked already" }
                )
            }
            Chore::Trace { object, found: 0 } => {
                format!("{} leaves the work list; it points at nothing unmarked", self.called(object))
            }
            Chore::Trace { object, found } => format!(
                "{} leaves the work list; it points at {}, now marked and listed",
                self.called(object),
                newest(found)
            ),
            Chore::Sweep { object, is_freed } => format!(
                "{} is {}",
                self.called(object),
                if is_freed { "not marked, so it goes on the free list" } else { "marked, so it stays" }
            ),
            Chore::FindUnreferenced if self.work.is_empty() => {
                "every object has a pointer to it, so none can be freed".to_owned()
            }
            Chore::FindUnreferenced => format!(
                "nothing points at {}, so {} can be freed",
                newest(usize::MAX),
                if self.work.len() == 1 { "it" } else { "they" }
            ),
            Chore::Free { object, found: 0 } => {
                format!("{} is freed, and what it pointed at counts one less", self.called(object))
            }
            Chore::Free { object, found } => {
                format!("{} is freed, and the count of {} falls to 0", self.called(object), newest(found))
            }
            Chore::Finish => match (self.collector, self.leaked_here()) {
                (Collector::Copying, _) => {
                    format!("scan has caught up with free, so all of from-space is free: {}", self.summary())
                }
                (_, Some(leaked)) => format!(
                    "no count is 0, but {leaked} cannot be reached: a cycle keeps the counts up. {}",
                    text::capitalised(&self.summary())
                ),
                _ => self.summary(),
            },
        }
    }

    fn leaked_here(&self) -> Option<String> {
        let leaked = if self.collector == Collector::Counting && self.is_over { self.leaked() } else { vec![] };
        (!leaked.is_empty()).then(|| self.addresses(leaked.into_iter(), 8))
    }

    fn lists(&self, width: usize) -> Vec<Row> {
        let most = (width / 5).max(2);
        let line = |name: &str, value: String| Row::of(Role::Dim, text::pad(name, 10)).plain(value);
        let roots: Vec<String> = self
            .roots
            .iter()
            .take(most)
            .map(usize::to_string)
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
        let pointers = if self.picture.is_of_program() { "; @9 points at cell 9" } else { "" };
        rows.extend(
            (width >= 60)
                .then(|| Row::of(Role::Dim, format!("[ │ ] bound objects; › marks what this step is about{pointers}"))),
        );
        rows
    }
}

impl Shown for Collection {
    fn program(&self) -> Option<&Rc<Program>> {
        None
    }

    fn panes(&self) -> Vec<Pane> {
        vec![Pane::Memory, Pane::Collector]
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
            let facts =
                [plural(state.picture.objects.len() as u64, "object"), plural(state.roots.len() as u64, "root")];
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

    fn node(&self, _: &Chore) -> Option<NodeId> {
        None
    }

    fn spotlight(_: &Moment<Self>) -> Spotlight {
        Spotlight::default()
    }

    fn outcome(&self, _: Option<usize>) -> Option<Outcome> {
        self.is_over.then(|| Outcome::Value { kind: "unit", text: self.summary() })
    }

    fn derivation(_: &Timeline<Self>, _: Extent) -> Result<Derivation, Halt> {
        Ok(Derivation::default())
    }
}
