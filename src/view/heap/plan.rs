//! Hindsight: a look at the steps to come gives each box the room that it will need, and each thing a place that
//! suits the structure that it will be part of.

use super::gather::WAITING_FRAMES;
use super::item::{Figure, Item, ItemId};
use super::items::{Brief, items};
use super::space::{Rect, Zone};
use crate::machine::{Machine, Stepper};
use crate::timeline::Moment;
use crate::view::Size;
use rustc_hash::{FxHashMap, FxHashSet};

/// A plan is for this many steps, and looks a little further.
pub const WINDOW: u64 = 2000;
const LOOK_AHEAD: usize = 2500;
/// How many lines of boxes the look ahead may write: for the start of a run, which is all of a lecture's program,
/// and for a later stretch, where it holds up a step or a jump.
const FIRST_EFFORT: usize = 14_000;
const LATER_EFFORT: usize = 2_500;
/// Looking through so many waiting frames takes as long as writing a line.
const FRAMES_A_LINE: usize = 8;
const WIDEST_FRAME: usize = 44;
const NARROWEST_FRAME: usize = 21;

pub struct Plan {
    /// The contents' width and the height of the largest box of each shape.
    sizes: FxHashMap<Figure, (usize, usize)>,
    /// The blank columns on each side of a thing's contents.
    padding: usize,
    frame_width: usize,
    /// The calls that a closure keeps after they have returned.
    kept_calls: FxHashSet<Figure>,
    pub frames: Zone,
    pub things: Zone,
    pub places: FxHashMap<ItemId, Rect>,
}

/// The boxes of some of the steps from `start` on.
pub fn look_ahead(start: u64, brief: Brief) -> Vec<Vec<Item>> {
    let (mut moment, log) = (brief.timeline.moment(start), brief.timeline.log());
    let brief = Brief { selected: None, reach: None, folds: false, ..brief };
    let made = |state: &Machine| (state.newest_env(), state.store().version(), state.newest_object());
    let (mut pictures, mut spent, cost) = (Vec::new(), 0, moment.state.extra_cost());
    let effort = if start == 0 { FIRST_EFFORT } else { LATER_EFFORT };
    for step in 0..LOOK_AHEAD {
        // Half of the effort may go at once, and the rest is spread over the steps.
        let is_news = moment.last.as_ref().is_none_or(|(before, _)| made(before) != made(&moment.state));
        if is_news && spent <= effort / 2 + effort * step / (2 * LOOK_AHEAD) {
            let picture = items(&moment, brief).all;
            spent += picture.iter().map(|item| item.lines.len() + 2).sum::<usize>();
            spent += moment.state.thread().continuation.len().min(WAITING_FRAMES) / FRAMES_A_LINE;
            pictures.push(picture);
        }
        let before = moment.state.clone();
        let Some(event) = moment.state.step(log) else { break };
        if moment.state.extra_cost() - cost > 100 * WINDOW {
            break;
        }
        moment = Moment { position: moment.position + 1, state: moment.state, last: Some((before, event)) };
    }
    pictures
}

impl Plan {
    /// `kept` are the places that things have already.
    pub fn new(pictures: &[Vec<Item>], pane: Size, kept: &FxHashMap<ItemId, Rect>) -> Plan {
        let mut sizes: FxHashMap<Figure, (usize, usize)> = FxHashMap::default();
        let mut frame_width = 0;
        for item in pictures.iter().flatten() {
            let ((width, height), size) = (item.size(), sizes.entry(item.shape).or_default());
            *size = (size.0.max(width), size.1.max(height));
            if item.id.is_frame() {
                frame_width = frame_width.max(width + 4);
            }
        }
        let frame_width = frame_width.min(WIDEST_FRAME).min(pane.width);
        let frames = pictures.iter().flatten().filter(|item| item.id.is_frame());
        let untitled_width = frames.map(|item| item.widest_line() + 4).max().unwrap_or(0).max(NARROWEST_FRAME);
        let whole = Rect::at((0, 0), (pane.width, pane.height));
        // The current call must not have to take the top level's place.
        let essential_height = |picture: &Vec<Item>| {
            picture.iter().filter(|it| it.is_current || it.id == ItemId::TopLevel).map(|it| it.size().1).sum::<usize>()
        };
        let is_too_low = pictures.iter().any(|picture| essential_height(picture) > pane.height);
        let kept_calls: FxHashSet<Figure> =
            pictures.iter().flatten().filter(|it| it.is_over).map(|it| it.shape).collect();
        let attempt = |padding: usize| {
            // Where room is short, titles are cut before things are left out.
            let frame_width = if padding == 0 { frame_width.min(untitled_width) } else { frame_width };
            let needs_two = is_too_low && pane.width >= 2 * frame_width + 36;
            let frames_end = if needs_two { 2 * frame_width + 3 } else { frame_width };
            let left = (frames_end + 3 + padding).min(pane.width.saturating_sub(16));
            // Arrows that wrap need the last column.
            let area = Rect { x: left, width: pane.width.saturating_sub(left + 1 + padding), ..whole };
            let (frames, things) = (Zone { area: whole, gap: (3, 0) }, Zone { area, gap: (2 + padding, 1) });
            let mut plan = Plan {
                sizes: sizes.clone(),
                padding,
                frame_width,
                kept_calls: kept_calls.clone(),
                frames,
                things,
                places: FxHashMap::default(),
            };
            let left_out = plan.place_things(pictures, kept);
            (plan, left_out)
        };
        let (roomy, left_out) = attempt(1);
        if left_out == 0 {
            return roomy;
        }
        let (tight, still_left_out) = attempt(0);
        // A heap that does not nearly fit is folded, and then room matters less than looks.
        if still_left_out < left_out && (pane.width < 100 || still_left_out <= 2) { tight } else { roomy }
    }

    /// Whether a frame will be gone before the frames of its callers grow.
    pub fn is_passing(&self, item: &Item) -> bool {
        item.id != ItemId::TopLevel && !self.kept_calls.contains(&item.shape)
    }

    pub fn padding(&self, item: &Item) -> usize {
        if item.id.is_frame() { 1 } else { self.padding }
    }

    /// The room to keep for a box.
    pub fn size(&self, item: &Item) -> (usize, usize) {
        let ((width, height), seen) = (item.size(), self.sizes.get(&item.shape).copied().unwrap_or_default());
        let (width, height) = (width.max(seen.0), height.max(seen.1));
        if item.id.is_frame() {
            return (self.frame_width, if item.is_over { item.size().1 } else { height });
        }
        ((width + 2 + 2 * self.padding).min(self.things.area.width), height)
    }

    /// Lays out the fullest pictures first. Returns how many things got no place.
    fn place_things(&mut self, pictures: &[Vec<Item>], kept: &FxHashMap<ItemId, Rect>) -> usize {
        let mut lives: FxHashMap<ItemId, (usize, usize)> = FxHashMap::default();
        for (time, item) in pictures.iter().enumerate().flat_map(|(time, it)| it.iter().map(move |it| (time, it))) {
            if !item.id.is_frame() {
                lives.entry(item.id).or_insert((time, time)).1 = time;
            }
        }
        self.places = kept.iter().filter(|(id, _)| !id.is_frame()).map(|(id, rect)| (*id, *rect)).collect();
        let fullness = |picture: &&Vec<Item>| {
            let things = picture.iter().filter(|item| !item.id.is_frame());
            std::cmp::Reverse((things.clone().count(), things.flat_map(Item::pointers).count()))
        };
        let mut order: Vec<&Vec<Item>> = pictures.iter().collect();
        order.sort_by_cached_key(fullness);
        let mut tried: FxHashSet<ItemId> = self.places.keys().copied().collect();
        for picture in order {
            // Beyond this many, things take whatever place is free when they come.
            if tried.len() > 300 {
                break;
            }
            let things: FxHashMap<ItemId, &Item> =
                picture.iter().filter(|it| !it.id.is_frame()).map(|it| (it.id, it)).collect();
            for root in roots(picture) {
                if let Some(tree) = Branch::grow(root, &things, &mut tried) {
                    self.place_structure(&tree, &lives);
                }
            }
        }
        lives.keys().filter(|id| !self.places.contains_key(id)).count()
    }

    fn place_structure(&mut self, root: &Branch, lives: &FxHashMap<ItemId, (usize, usize)>) {
        let everything: Vec<Rect> = self.places.values().copied().collect();
        if root.forks() {
            let mut rects = Vec::new();
            let width = self.spread(root, (0, 0), &mut rects);
            let size = (width, rects.iter().map(|(_, rect)| rect.bottom()).max().unwrap_or(0));
            if let Some(at) = self.things.in_rows(size, (0, 0), &everything) {
                self.places
                    .extend(rects.into_iter().map(|(id, it)| (id, Rect { x: it.x + at.x, y: it.y + at.y, ..it })));
                return;
            }
        }
        let (mut pending, mut previous) = (vec![root], None::<Rect>);
        while let Some(Branch { item, children }) = pending.pop() {
            let (first, last) = lives[&item.id];
            let coexists = |id: &ItemId| lives.get(id).is_none_or(|other| other.0 <= last && first <= other.1);
            let everything: Vec<Rect> = self.places.values().copied().collect();
            let coexisting: Vec<Rect> =
                self.places.iter().filter(|(id, _)| coexists(id)).map(|(_, rect)| *rect).collect();
            // A record stays in view as garbage, so its place is used again only for want of another.
            let lingers = !matches!(item.shape, Figure::Own(_));
            let size = self.size(item);
            let unused = if lingers { self.after(previous, size, &everything) } else { None };
            if let Some(rect) = unused.or_else(|| self.after(previous, size, &coexisting)) {
                self.places.insert(item.id, rect);
                previous = Some(rect);
            }
            pending.extend(children.iter().rev());
        }
    }

    /// A place that goes on from a box in its row; or, for a new structure, one that starts a row.
    pub fn after(&self, previous: Option<Rect>, size: (usize, usize), taken: &[Rect]) -> Option<Rect> {
        let preferred = match previous {
            Some(previous) => self.things.in_rows(size, (previous.x, previous.y), taken),
            None => self.things.in_columns(size, 1, taken),
        };
        preferred.or_else(|| self.things.in_rows(size, (0, 0), taken))
    }

    /// Lays a tree out downward, each box over the middle of its children. Returns its width.
    fn spread(&self, branch: &Branch, (x, y): (usize, usize), rects: &mut Vec<(ItemId, Rect)>) -> usize {
        let (size, gap) = (self.size(branch.item), self.things.gap.0);
        let (mut width, mut centres) = (0, Vec::new());
        for child in &branch.children {
            width += self.spread(child, (x + width, y + size.1 + 1), rects) + gap;
            centres.extend(rects.last().map(|(_, rect)| rect.x + rect.width / 2));
        }
        let centre = centres.first().zip(centres.last()).map_or(0, |(first, last)| first.midpoint(*last));
        let own = Rect::at((centre.saturating_sub(size.0 / 2).max(x), y), size);
        rects.push((branch.item.id, own));
        width.saturating_sub(gap).max(own.right() - x)
    }
}

/// The things of a picture: first those that no other thing points at, in the order of the variables that hold them.
fn roots(picture: &[Item]) -> Vec<ItemId> {
    let (mut frames, things): (Vec<&Item>, Vec<&Item>) = picture.iter().partition(|item| item.id.is_frame());
    frames.sort_by_key(|item| item.id);
    let inner: FxHashSet<ItemId> = things.iter().flat_map(|item| item.pointers()).collect();
    let mut roots: Vec<ItemId> =
        frames.iter().flat_map(|it| it.pointers()).chain(things.iter().map(|it| it.id)).collect();
    roots.sort_by_key(|id| inner.contains(id));
    roots
}

/// A spanning tree of some things.
struct Branch<'a> {
    item: &'a Item,
    children: Vec<Branch<'a>>,
}

impl<'a> Branch<'a> {
    /// A picture is small, and so is this recursion.
    fn grow(id: ItemId, things: &FxHashMap<ItemId, &'a Item>, tried: &mut FxHashSet<ItemId>) -> Option<Branch<'a>> {
        let item = *things.get(&id)?;
        tried.insert(id).then(|| Branch {
            item,
            children: item.pointers().filter_map(|it| Branch::grow(it, things, tried)).collect(),
        })
    }

    fn forks(&self) -> bool {
        self.children.len() > 1 || self.children.iter().any(Branch::forks)
    }
}
