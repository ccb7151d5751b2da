//! What a step of a collection does, in words.

use super::word_text;
use crate::analysis::collect::{Chore, Collection, Collector, Holder, Word};
use crate::view::text;

impl Collection {
    /// `the object at 5`, or `σ₂ at 5`.
    fn called(&self, object: usize) -> String {
        let block = &self.picture.objects[object];
        format!("{} at {}", block.name.as_deref().unwrap_or("the object"), block.start)
    }

    /// `root 2`, `x`, `cell 6`, or `cell 6 (tail of 4)`.
    fn holder(&self, holder: Holder) -> String {
        match holder {
            Holder::Root(root) => match self.picture.drawing.roots.get(root) {
                Some(name) => name.clone(),
                None if self.roots.len() == 1 => "the root".to_owned(),
                None => format!("root {}", root + 1),
            },
            Holder::Word(at) => match self.field_at(at) {
                Some((start, field)) => format!("cell {at} ({field} of {start})"),
                None => format!("cell {at}"),
            },
        }
    }

    fn tell_assignment(&self, index: usize, gained: Option<usize>, lost: Option<usize>) -> String {
        let assignment = &self.picture.assignments[index];
        let change = match assignment.value {
            Word::Pointer(0) => "is now null".to_owned(),
            Word::Pointer(to) => format!("now points at {to}"),
            Word::Int(_) | Word::Text(_) | Word::Free => format!("is now {}", word_text(&assignment.value)),
        };
        let told = format!("{}, so {} {change}", assignment.text, self.holder(assignment.holder));
        if self.collector != Collector::Counting {
            return told;
        }
        let count = |object: usize, verb: &str| {
            format!("the count of {} {verb} {}", self.picture.objects[object].start, self.counts[object])
        };
        match (gained, lost) {
            (None, None) => format!("{told}; no count changes"),
            (Some(gained), Some(lost)) if gained == lost => format!("{told}, as before; {}", count(gained, "stays")),
            (Some(gained), Some(lost)) => {
                format!("{told}; {}, and {}", count(gained, "rises to"), count(lost, "falls to"))
            }
            (Some(gained), None) => format!("{told}; {}", count(gained, "rises to")),
            (None, Some(lost)) => format!("{told}; {}", count(lost, "falls to")),
        }
    }

    pub(super) fn tell(&self, chore: Chore) -> String {
        let holder = |holder| self.holder(holder);
        let newest = |found: usize| self.addresses(self.work.iter().rev().take(found).copied(), 6);
        match chore {
            Chore::Assign { index, gained, lost } => self.tell_assignment(index, gained, lost),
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
            Chore::Free { object, found: 0 } if self.picture.drawing.marks_free_cells => {
                format!("{} is freed; no other count falls to 0", self.called(object))
            }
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
}
