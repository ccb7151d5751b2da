//! Carries a session over to an edited program: its breakpoints, bookmarks and position, where they still fit.

use super::{Bookmark, Breakpoint, Document, Session, Setup, Site, Track};
use crate::syntax::{NodeId, Span};
use std::rc::Rc;

/// Positions later than this are not looked for in the new run.
const CARRIED_STEPS: u64 = 20_000_000;

/// An edit, seen as one stretch of text replaced by another.
struct Edit {
    start: u32,
    old_end: u32,
    new_end: u32,
}

impl Edit {
    fn between(old: &str, new: &str) -> Edit {
        let prefix = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let suffix = old
            .bytes()
            .rev()
            .zip(new.bytes().rev())
            .take(old.len().min(new.len()) - prefix)
            .take_while(|(a, b)| a == b)
            .count();
        Edit { start: prefix as u32, old_end: (old.len() - suffix) as u32, new_end: (new.len() - suffix) as u32 }
    }

    /// Where a start offset is now. One inside the replaced stretch stays where it was, as far as that is left.
    fn start(&self, offset: u32) -> u32 {
        if offset >= self.old_end {
            offset - self.old_end + self.new_end
        } else {
            offset.min(self.new_end.max(self.start))
        }
    }

    fn span(&self, span: Span) -> Span {
        Span { start: self.start(span.start), end: if span.end < self.start { span.end } else { self.start(span.end) } }
    }
}

impl Session {
    /// The session with one of its documents replaced.
    pub fn reloaded(&self, old: &Rc<Document>, new: Document) -> Result<Session, String> {
        let (new, before) = (Rc::new(new), &old.program.source);
        let (after, language) = (&new.program.source, new.language());
        let setup = |setup: &Setup| match Rc::ptr_eq(&setup.document, old) {
            true if language == old.language()
                || (setup.semantics != old.language().semantics() && language.admit(setup.semantics).is_ok()) =>
            {
                Setup { document: new.clone(), ..*setup }
            }
            true => Setup { document: new.clone(), semantics: language.semantics() },
            false => setup.clone(),
        };
        let mut setups: Vec<Setup> = self.setups.iter().map(setup).collect();
        let original = setups.iter().find(|it| Rc::ptr_eq(&it.document, &new) && !it.document.is_cps).cloned();
        for (lane, original) in setups.iter_mut().filter(|it| it.document.is_cps).zip(original.iter().cycle()) {
            lane.document = original.in_cps().map_err(|refusal| refusal.message)?.document;
        }
        let mut session = self.with_setups(setups)?;
        let edit = Edit::between(before.text(), after.text());
        let carry_line = |line: usize| {
            let (text, guess) =
                (before.slice(before.line_span(line)), after.line_of(edit.start(before.line_span(line).start)));
            let same = (1..=after.line_count()).filter(|&it| after.slice(after.line_span(it)) == text);
            same.min_by_key(|it| it.abs_diff(guess)).unwrap_or(guess)
        };
        let carry = |breakpoint: &Breakpoint| {
            let site = match breakpoint.site {
                Site::Line(line) => Site::Line(carry_line(line)),
                Site::Expression(span) => Site::Expression(edit.span(span)),
                _ => breakpoint.site.clone(),
            };
            Some(Breakpoint { site, ..breakpoint.clone() }).filter(|it| it.compile(&new.program, 0).is_ok())
        };
        session.breakpoints = self.breakpoints.iter().filter_map(carry).collect();
        let carry_step = |lane: usize, step: u64| match Rc::ptr_eq(&self.setups[lane].document, old)
            && before.text() != after.text()
        {
            true => counterpart(self.lanes[lane].as_ref(), session.lanes[lane].as_ref(), step, &edit),
            false => step,
        };
        let bookmarks =
            self.bookmarks.iter().map(|it| Bookmark { step: carry_step(it.lane, it.step), ..it.clone() }).collect();
        let step = carry_step(self.focus, self.position());
        (session.bookmarks, session.focus) = (bookmarks, self.focus);
        session.go_to(step);
        Ok(session)
    }
}

/// The step of the new run that acts on the same text for the same time; or else the last that acts on it, or
/// the same number.
fn counterpart(old: &dyn Track, new: &dyn Track, step: u64, edit: &Edit) -> u64 {
    let (Some(before), Some(after), 1..=CARRIED_STEPS) = (old.program(), new.program(), step) else { return step };
    let (mut times, mut last) = (vec![0u64; before.tree.nodes().len()], None::<NodeId>);
    let _ = old.replay(crate::timeline::Task::RUNNING, &mut |position, node, _| {
        node.into_iter().for_each(|node| times[node.0 as usize] += 1);
        last = node;
        position < step
    });
    let Some(node) = last else { return step };
    let (span, kind) = (edit.span(before.tree.span(node)), std::mem::discriminant(&before.tree[node]));
    let alike = after.tree.nodes().filter(|&it| std::mem::discriminant(&after.tree[it]) == kind);
    let distance = |it: &NodeId| {
        after.tree.span(*it).start.abs_diff(span.start).saturating_mul(4) + after.tree.span(*it).end.abs_diff(span.end)
    };
    let (twin, mut left, mut found) = (alike.min_by_key(distance), times[node.0 as usize], step);
    let _ = new.replay(crate::timeline::Task::RUNNING, &mut |position, node, _| {
        if node == twin {
            (found, left) = (position, left - 1);
        }
        left > 0 && position < CARRIED_STEPS
    });
    found
}
