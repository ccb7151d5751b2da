//! Where the boxes of one step go. A box keeps the place that it has for as long as it is drawn.

use super::item::{Item, ItemId};
use super::plan::Plan;
use super::space::{Rect, Zone};
use rustc_hash::FxHashMap;

/// The room that is kept for each box that is drawn.
pub type Places = FxHashMap<ItemId, Rect>;

struct Placing<'a> {
    /// The most important first.
    items: &'a [Item],
    plan: &'a Plan,
    /// By item.
    rects: Vec<Option<Rect>>,
    /// Whether each has given way to another. It stays out for this step, so that it does not seem to jump.
    has_yielded: Vec<bool>,
}

/// The first `essential` items get a place even if others must give way.
pub fn arrange(items: &[Item], essential: usize, plan: &Plan, old: &Places) -> Places {
    let mut placing = Placing { items, plan, rects: vec![None; items.len()], has_yielded: vec![false; items.len()] };
    for (index, item) in items.iter().enumerate() {
        let Some(old) = old.get(&item.id) else { continue };
        let (width, height) = plan.size(item);
        let still_fits = item.id.is_frame() || item.size().0 + 2 <= old.width;
        let kept = Rect { width: if still_fits { old.width } else { width }, height, ..*old };
        let used = Rect { height: item.size().1, ..kept };
        if plan.frames.contains(&used) && placing.used(&|_| true).iter().all(|it| !it.crowds(&used, (1, 0))) {
            placing.rects[index] = Some(kept);
        }
    }
    let new: Vec<usize> = (0..items.len()).filter(|&index| placing.rects[index].is_none()).collect();
    let mut failures = 0;
    for &index in &new {
        // The pane is full, and looking further would only take time.
        if failures < 12 && !placing.has_yielded[index] {
            placing.rects[index] = placing.free_place(index).or_else(|| placing.take_place(index, index < essential));
            failures += usize::from(placing.rects[index].is_none());
        }
    }
    placing.put_in_order(new.into_iter().filter(|&index| items[index].id.is_frame()).collect());
    items.iter().zip(placing.rects).filter_map(|(item, rect)| Some((item.id, rect?))).collect()
}

impl Placing<'_> {
    /// What some boxes cover now.
    fn used(&self, counts: &dyn Fn(usize) -> bool) -> Vec<Rect> {
        let covered = |index: usize| Some(Rect { height: self.items[index].size().1, ..self.rects[index]? });
        (0..self.items.len()).filter(|&index| counts(index)).filter_map(covered).collect()
    }

    /// The room that is kept for them.
    fn taken(&self, counts: &dyn Fn(usize) -> bool) -> Vec<Rect> {
        (0..self.items.len()).filter(|&index| counts(index)).filter_map(|index| self.rects[index]).collect()
    }

    fn zone(&self, index: usize) -> &Zone {
        if self.items[index].id.is_frame() { &self.plan.frames } else { &self.plan.things }
    }

    fn free_place(&self, index: usize) -> Option<Rect> {
        self.place_among(index, &|_| true)
    }

    /// A frame keeps out of the places of things, and of the lanes for their arrows. Room that is only kept for
    /// later is its second choice.
    fn frame_place(&self, index: usize, counts: &dyn Fn(usize) -> bool) -> Option<Rect> {
        let (item, plan) = (&self.items[index], self.plan);
        let with_lane = |it: &Rect| Rect { height: it.height + 1, ..*it };
        let things = self.taken(&|other| counts(other) && !self.items[other].id.is_frame());
        let all_planned = plan.places.values().chain(&things).map(with_lane);
        let roomy: Vec<Rect> = all_planned.chain(self.taken(counts)).collect();
        let is_due = |other: &usize| counts(*other) && self.rects[*other].is_none() && !self.items[*other].is_garbage;
        let due = (0..self.items.len()).filter(is_due).filter_map(|other| plan.places.get(&self.items[other].id));
        let tight: Vec<Rect> = due.chain(&things).map(with_lane).chain(self.used(counts)).collect();
        let (size, least) = (plan.size(item), (plan.size(item).0, item.size().1));
        let in_columns = |columns, taken| plan.frames.in_columns(size, columns, taken);
        let stacked = if plan.is_passing(item) { in_columns(1, &tight) } else { None };
        let spread = || in_columns(usize::MAX, &roomy).or_else(|| in_columns(usize::MAX, &tight));
        stacked.or_else(spread).or_else(|| plan.frames.in_rows(least, (0, 0), &tight))
    }

    /// A place beside the boxes that count.
    fn place_among(&self, index: usize, counts: &dyn Fn(usize) -> bool) -> Option<Rect> {
        let (item, plan) = (&self.items[index], self.plan);
        if item.id.is_frame() {
            return self.frame_place(index, counts);
        }
        let (size, taken) = (plan.size(item), self.used(counts));
        let planned = plan.places.get(&item.id).map(|it| Rect::at((it.x, it.y), size));
        if let Some(planned) = planned.filter(|it| plan.things.is_free(it, &taken)) {
            return Some(planned);
        }
        let points_here =
            |other: &usize| !self.items[*other].id.is_frame() && self.items[*other].pointers().any(|it| it == item.id);
        let referrer = (0..self.items.len()).filter(points_here).find_map(|other| self.rects[other]);
        let all: Vec<Rect> = plan.places.values().chain(&taken).copied().collect();
        plan.after(referrer, size, &all).or_else(|| plan.after(referrer, size, &taken))
    }

    /// Makes room where the boxes matter least. Garbage gives way to anything alive, and a frame in the things' own
    /// zone to a thing that matters more.
    fn take_place(&mut self, index: usize, is_essential: bool) -> Option<Rect> {
        let (item, gap) = (&self.items[index], self.zone(index).gap);
        let may_yield = |other: usize| {
            let is_intruder = self.items[other].id.is_frame() && !item.id.is_frame();
            other > index && !item.is_garbage && (is_essential || self.items[other].is_garbage || is_intruder)
        };
        let yielding: Vec<usize> = (0..self.items.len())
            .rev()
            .filter(|&it| may_yield(it) && (is_essential || self.rects[it].is_some()))
            .collect();
        let without = |count: usize| self.place_among(index, &|other| !yielding[..count].contains(&other));
        let mut rect = (1..=yielding.len()).find_map(without);
        if is_essential && rect.is_none() {
            let anywhere = Zone { gap, ..self.plan.frames };
            rect = anywhere.in_rows(self.plan.size(item), (0, 0), &self.used(&|other| other < index));
        }
        let rect = rect?;
        for other in yielding {
            let height = self.items[other].size().1;
            if self.rects[other].take_if(|it| Rect { height, ..*it }.crowds(&rect, gap)).is_some() {
                self.has_yielded[other] = true;
            }
        }
        Some(rect)
    }

    /// Frames that come into view together stand in the order of their calls, if they fit that way too.
    fn put_in_order(&mut self, mut frames: Vec<usize>) {
        frames.retain(|&index| self.rects[index].is_some());
        frames.sort_by_key(|&index| self.items[index].id);
        let unordered = self.rects.clone();
        frames.iter().for_each(|&index| self.rects[index] = None);
        for index in frames {
            self.rects[index] = self.free_place(index);
            if self.rects[index].is_none() {
                self.rects = unordered;
                return;
            }
        }
    }
}
