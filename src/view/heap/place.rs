//! Puts the stack in a column at the left, and the structures beside it.

use super::block::{Block, Boxes, Form, Spot};
use super::forest::Forest;
use super::item::{Item, ItemId};
use super::outline::outline;
use super::space::Rect;
use crate::view::Size;

/// How much is given up to fit a picture into its pane. Each way includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Packing {
    #[default]
    Roomy,
    Tight,
    /// Structures stand side by side, though arrows from the stack then reach only the first.
    Shelved,
    /// Trees are outlines.
    Outlined,
}

/// How a pane's width is shared.
#[derive(Clone, Copy)]
pub struct Columns {
    pub stack: usize,
    /// Where the structures start, after the lanes for the stack's arrows.
    pub left: usize,
    pub room: usize,
}

impl Columns {
    pub fn of(pane: Size) -> Columns {
        let stack = (pane.width * 3 / 10).clamp(18, 30).min(pane.width / 2);
        let left = stack + if pane.width < 70 { 4 } else { 5 };
        Columns { stack, left, room: pane.width.saturating_sub(left) }
    }
}

/// The loosest packing from `least` on in which what is alive fits. If there is none, the pane will scroll.
pub fn packing(forest: &Forest, pane: Size, least: Packing) -> Packing {
    let live: Vec<usize> = forest.roots.iter().copied().filter(|&root| !forest.items[root].is_garbage).collect();
    let fits = |&packing: &Packing| {
        let room = Columns::of(pane).room;
        let boxes = Boxes { forest, is_tight: packing > Packing::Roomy };
        let is_narrow = live.iter().all(|&root| boxes.structure(root, room).width <= room);
        is_narrow && structures(forest, &live, room, packing).height <= pane.height
    };
    let looser = [Packing::Roomy, Packing::Tight, Packing::Shelved].into_iter().filter(|&it| it >= least).find(fits);
    looser.unwrap_or(Packing::Outlined)
}

pub fn structures(forest: &Forest, roots: &[usize], room: usize, packing: Packing) -> Block {
    let boxes = Boxes { forest, is_tight: packing > Packing::Roomy };
    let (mut all, mut next) = (Block::default(), (0, 0));
    let mut follows_tree = false;
    for &root in roots {
        let is_outlined = packing == Packing::Outlined && forest.has_tree(root);
        let drawn = Some(boxes.structure(root, room)).filter(|block| block.width <= room && !is_outlined);
        let block = drawn.unwrap_or_else(|| outline(forest, root, room));
        let is_shelved = packing >= Packing::Shelved || forest.items[root].is_garbage;
        if !is_shelved || next.0 + block.width > room {
            next = (0, all.height + usize::from(follows_tree));
        }
        // Straight under a tree, a box would seem to be one of its leaves.
        follows_tree = forest.has_tree(root) && matches!(block.spots[0].form, Form::Box { .. });
        let width = block.width;
        all.add(block, next);
        next.0 += width + 2;
    }
    all
}

/// Leaves out the older calls that the column has no room for, and returns how many. The top level, the current call
/// and the selected one stay.
pub fn fit_stack(items: &mut Vec<Item>, selected: Option<ItemId>, height: usize) -> usize {
    let rows = |items: &[Item]| items.iter().filter(|it| it.is_on_stack).map(|it| it.lines.len() + 2).sum::<usize>();
    let may_go = |it: &Item| it.is_on_stack && !it.is_current && it.id != ItemId::TopLevel && Some(it.id) != selected;
    let mut left_out = 0;
    while rows(items) + usize::from(left_out > 0) > height
        && let Some(oldest) = items.iter().position(may_go)
    {
        items.remove(oldest);
        left_out += 1;
    }
    for index in 0..items.iter().filter(|it| it.is_on_stack).count() {
        let excess = (rows(items) + usize::from(left_out > 0)).saturating_sub(height);
        let most = items[index].lines.len().saturating_sub(excess);
        items[index].shorten(most);
    }
    left_out
}

/// The boxes of the stack, with a row free under the first if some calls are left out.
pub fn stack(items: &[Item], width: usize, has_gap: bool) -> Block {
    let mut column = Block::default();
    for (index, item) in items.iter().enumerate().filter(|(_, item)| item.is_on_stack) {
        let form = Form::Box { rows: (0..item.lines.len()).collect(), ports: vec![], padding: 1 };
        let rect = Rect::at((0, 0), (width, item.lines.len() + 2));
        let is_after_gap = has_gap && index == usize::from(items[0].id == ItemId::TopLevel);
        column.add(Block::of(Spot { item: index, rect, form }), (0, column.height + usize::from(is_after_gap)));
    }
    column
}
