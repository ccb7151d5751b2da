//! Borders that the user has dragged, applied to a layout after it is made.

use super::layout::Placed;
use crate::view::Pane;
use ratatui::layout::{Position, Rect};

/// The least that a drag leaves of a pane.
const LEAST_WIDTH: u16 = 12;
const LEAST_HEIGHT: u16 = 3;

/// The right or the lower border of a pane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Border {
    pane: Pane,
    is_upright: bool,
}

#[derive(Clone, Copy)]
pub struct Drag {
    pub border: Border,
    pub by: i32,
}

impl Border {
    /// The border between two panes that a cell is part of.
    pub fn at(placed: &Placed, cell: Position) -> Option<Border> {
        let pane_at =
            |x: u16, y: u16| placed.iter().find(|(_, rect)| rect.contains(Position::new(x, y))).map(|it| it.0);
        let between = |near: Option<Pane>, far: Option<Pane>, is_upright| {
            near.zip(far).filter(|(near, far)| near != far).map(|(pane, _)| Border { pane, is_upright })
        };
        let (Position { x, y }, here) = (cell, pane_at(cell.x, cell.y));
        between(here, pane_at(x, y + 1), false)
            .or(between(pane_at(x, y.saturating_sub(1)), here, false))
            .or(between(here, pane_at(x + 1, y), true))
            .or(between(pane_at(x.saturating_sub(1), y), here, true))
    }

    /// How far a cell is from another, across the border.
    pub fn distance(self, from: Position, to: Position) -> i32 {
        if self.is_upright { i32::from(to.x) - i32::from(from.x) } else { i32::from(to.y) - i32::from(from.y) }
    }
}

fn transposed(rect: Rect) -> Rect {
    Rect { x: rect.y, y: rect.x, width: rect.height, height: rect.width }
}

impl Drag {
    /// Moves the border, and with it every pane that it bounds, as far as they all keep some room.
    pub fn apply(self, placed: &mut Placed) {
        let turn = |rect| if self.border.is_upright { transposed(rect) } else { rect };
        let rects: Vec<Rect> = placed.iter().map(|&(_, rect)| turn(rect)).collect();
        let Some(own) = placed.iter().position(|it| it.0 == self.border.pane) else { return };
        let (line, mut moved) = (rects[own].bottom(), vec![own]);
        let overlap = |a: Rect, b: Rect| a.x < b.right() && b.x < a.right();
        let is_bounded = |at: usize| rects[at].bottom() == line || rects[at].y == line;
        while let Some(next) = (0..rects.len())
            .find(|at| !moved.contains(at) && is_bounded(*at) && moved.iter().any(|&it| overlap(rects[it], rects[*at])))
        {
            moved.push(next);
        }
        let least = if self.border.is_upright { LEAST_WIDTH } else { LEAST_HEIGHT };
        let spare = |is_after: bool| {
            let side = moved.iter().map(|&at| rects[at]).filter(|rect| (rect.y == line) == is_after);
            side.map(|rect| i32::from(rect.height.saturating_sub(least))).min()
        };
        let (Some(before), Some(after)) = (spare(false), spare(true)) else { return };
        let line_to = (i32::from(line) + self.by.clamp(-before, after)) as u16;
        for at in moved {
            let rect = rects[at];
            placed[at].1 = turn(match rect.y == line {
                true => Rect { y: line_to, height: rect.bottom() - line_to, ..rect },
                false => Rect { height: line_to - rect.y, ..rect },
            });
        }
    }
}
