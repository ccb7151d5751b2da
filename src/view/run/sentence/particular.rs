//! The sentences for the steps of one construct, where the usual words for their action would mislead.

use super::Telling;
use crate::machine::Action;
use crate::syntax::{Closures, Effect, Kind, listed};

/// More functions than this are not named.
const LISTED: usize = 5;

impl Telling<'_> {
    pub(super) fn of_particular_construct(&self) -> Option<String> {
        let (node, tree) = (self.event.node, self.tree);
        let waiting = self.before.thread().continuation.last();
        Some(match (&tree[node], self.event.action) {
            (Kind::Group(group), Action::Bind) => {
                let names = group.functions.iter().take(LISTED).map(|it| self.name(it.0));
                let names = listed(names.chain((group.functions.len() > LISTED).then(|| "the rest".to_owned())), "and");
                let (are, them) = if group.functions.len() == 1 { ("is", "it") } else { ("are", "them all") };
                format!("{names} {are} bound, making {}; each call will bind {them} again", self.env())
            }
            (Kind::For(counted), Action::Write { cell, .. }) => {
                let (counter, count) = (&tree[counted.counter.name], self.value(&self.after.store()[cell]));
                let bound = self.after.thread().continuation.last().map(|frame| self.value(frame.gathered_at(0)))?;
                format!("`{counter}` is set to {count}, counting up to {bound}, and the body {} runs", self.next())
            }
            (Kind::For(_), Action::Branch(_)) => {
                format!("{} is above {}, so the body never runs", self.value(&waiting?.held), self.given())
            }
            (Kind::For(_), Action::Leave) => {
                format!("the count has reached {}, so the loop ends", self.value(&waiting?.held))
            }
            (Kind::Effect(Effect::ReadInto(_)), Action::Write { cell, binding }) => {
                format!("{} is taken from the input; {}", self.made(), self.write(cell, binding))
            }
            (Kind::Effect(Effect::GiveWay(_)), _) => {
                format!("another thread has had its chance, and this gives {}", self.made())
            }
            (Kind::Effect(Effect::NewLock), _) => format!("{} is new, and open", self.made()),
            (Kind::Number(written), Action::Operate) => format!("{written} converts to {}", self.made()),
            (Kind::Function(_), Action::MakeClosure) if self.after.semantics.closures == Closures::Minimal => {
                let (_, kept) = self.after.thread().value()?.closure()?;
                let kept = self.notation.bindings(&kept.visible(), self.wording.other);
                format!("{} becomes a closure, which keeps only what it needs: {kept}", self.code(node))
            }
            (Kind::Repeat { test, .. }, Action::Next) => {
                format!("the body is done; next comes the test {}", self.code(*test))
            }
            (Kind::Repeat { .. }, Action::Branch(false)) => "the test is false, so the loop starts again".to_owned(),
            (Kind::Binary(_, _, right), Action::Branch(_)) => {
                format!("the left side is {}, which decides, so {} is not evaluated", self.given(), self.code(*right))
            }
            _ => return None,
        })
    }
}
