//! The diagram of one step: boxes in their places, and the arrows between them.

use super::item::{Item, ItemId};
use super::items::{Brief, Items, items};
use super::place::{Places, arrange};
use super::plan::Plan;
use super::route::{Grid, Route, Wish};
use super::space::{Point, Rect};
use crate::machine::Machine;
use crate::timeline::Moment;
use crate::view::Size;

pub struct Placed {
    pub item: Item,
    pub rect: Rect,
    pub padding: usize,
}

pub struct Arrow {
    /// Indices of boxes, and of the line that it leaves.
    pub from: usize,
    pub line: usize,
    pub to: usize,
    pub route: Route,
}

pub struct Diagram {
    pub boxes: Vec<Placed>,
    pub arrows: Vec<Arrow>,
    pub selected: Option<usize>,
    /// How many calls, and how many other live things, have no room.
    pub left_out: (usize, usize),
    /// Whether there is more than those counts say.
    pub is_partial: bool,
    pub ascii: bool,
    pub(super) grid: Grid,
}

impl Diagram {
    /// `places` are those of the last diagram, and become this one's.
    pub fn new(moment: &Moment<Machine>, brief: Brief, plan: &Plan, places: &mut Places, pane: Size) -> Diagram {
        let arranged = |items: &Items| {
            let is_essential = |item: &&Item| {
                Some(item.id) == items.selected || item.is_current || (item.is_changed && !item.id.is_frame())
            };
            arrange(&items.all, items.all.iter().take_while(is_essential).count(), plan, places)
        };
        let is_live_thing = |item: &&Item| !item.id.is_frame() && !item.is_garbage;
        let mut shown = items(moment, brief);
        let mut new = arranged(&shown);
        let live = shown.all.iter().filter(is_live_thing).count();
        let fitting = shown.all.iter().filter(is_live_thing).filter(|item| new.contains_key(&item.id)).count();
        let mut is_partial = shown.is_partial;
        // Now that it is known how many things fit, the nearest are chosen, and a long chain is folded.
        if fitting < live || (shown.is_partial && live >= brief.most_things) {
            // The box of a fold may need the room of one of them.
            for most_things in [fitting, fitting.saturating_sub(1)] {
                shown = items(moment, Brief { most_things: most_things.max(3), folds: true, ..brief });
                (new, is_partial) = (arranged(&shown), is_partial || shown.is_partial);
                if shown.all.iter().filter(is_live_thing).all(|item| new.contains_key(&item.id)) {
                    break;
                }
            }
        }
        *places = new;
        let missing = |item: &&Item| !places.contains_key(&item.id);
        let calls = shown.all.iter().filter(missing).filter(|item| item.id.is_frame()).count();
        let left_out = (calls, shown.all.iter().filter(missing).filter(is_live_thing).count());
        let placed = |item: Item| {
            let rect = Rect { height: item.size().1, ..*places.get(&item.id)? };
            Some(Placed { rect, padding: plan.padding(&item), item })
        };
        let mut boxes: Vec<Placed> = shown.all.into_iter().filter_map(placed).collect();
        boxes.sort_by_key(|it| {
            (
                !it.item.id.is_frame(),
                if it.item.id.is_frame() { (it.rect.x, it.rect.y) } else { (it.rect.y, it.rect.x) },
            )
        });
        let selected = boxes.iter().position(|it| Some(it.item.id) == shown.selected);
        let (grid, arrows) = connect(&boxes, selected, pane);
        Diagram { boxes, arrows, selected, left_out, is_partial, ascii: brief.ascii, grid }
    }

    pub fn find(&self, id: ItemId) -> Option<&Placed> {
        self.boxes.iter().find(|it| it.item.id == id)
    }

    pub fn at(&self, point: Point) -> Option<&Placed> {
        self.boxes.iter().find(|it| it.rect.holds(point))
    }

    pub fn arrow(&self, from: usize, line: usize) -> Option<&Arrow> {
        self.arrows.iter().find(|arrow| (arrow.from, arrow.line) == (from, line))
    }

    /// The columns and rows that it uses.
    pub fn extent(&self) -> Point {
        let cells = self.arrows.iter().flat_map(|arrow| &arrow.route.cells).map(|&(x, y)| (x + 1, y + 1));
        let corners = self.boxes.iter().map(|it| (it.rect.right(), it.rect.bottom()));
        corners.chain(cells).fold((0, 0), |most, it| (most.0.max(it.0), most.1.max(it.1)))
    }
}

/// Short arrows are drawn first, so that they are straight.
fn connect(boxes: &[Placed], selected: Option<usize>, pane: Size) -> (Grid, Vec<Arrow>) {
    let mut wanted = Vec::new();
    for (from, source) in boxes.iter().enumerate() {
        for (line, link) in
            source.item.lines.iter().enumerate().filter_map(|(at, line)| Some((at, line.link.as_ref()?)))
        {
            let Some(to) = boxes.iter().position(|it| it.item.id == link.to) else { continue };
            if link.is_pointer || (selected == Some(from) && to != from) {
                wanted.push((
                    from,
                    line,
                    to,
                    Wish {
                        from: source.rect,
                        y: source.rect.y + 1 + line,
                        to: boxes[to].rect,
                        is_alone: source.item.pointers().count() == 1,
                    },
                ));
            }
        }
    }
    let is_named = |from: usize, line: usize| !boxes[from].item.lines[line].is_pointer();
    wanted.sort_by_key(|&(from, line, _, wish)| {
        (
            is_named(from, line),
            boxes[from].item.id.is_frame(),
            wish.to.distance((wish.from.x + wish.from.width / 2, wish.y)),
        )
    });
    let (rects, wishes): (Vec<_>, Vec<_>) =
        (boxes.iter().map(|it| it.rect).collect(), wanted.iter().map(|it| it.3).collect());
    let lowest = rects.iter().map(Rect::bottom).max().unwrap_or(0);
    let mut grid = Grid::new((pane.width, pane.height.min(lowest + 3)), &rects, &wishes);
    let routed = |(from, line, to, wish)| Some(Arrow { from, line, to, route: grid.route(&wish)? });
    let arrows = wanted.into_iter().filter_map(routed).collect();
    (grid, arrows)
}
