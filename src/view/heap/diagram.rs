//! The diagram of one step: boxes in their places, the arrows between them, and all its text.

use super::block::{Block, Form, Spot, port_column};
use super::forest::Forest;
use super::item::{Item, ItemId};
use super::items::Items;
use super::lettering::{Label, Lettering};
use super::place::{self, Columns, Packing};
use super::space::{Point, Rect};
use super::wires::{Arrow, Wires};
use crate::syntax::plural;
use crate::view::{Role, Size, text};

pub struct Placed {
    pub item: Item,
    pub rect: Rect,
    /// Whether it is a row of an outline, which has no border.
    pub is_row: bool,
}

pub struct Diagram {
    /// The stack, and then each structure with every parent before its children.
    pub boxes: Vec<Placed>,
    pub arrows: Vec<Arrow>,
    pub labels: Vec<Label>,
    pub selected: Option<usize>,
    /// Whether the state has more than is drawn.
    pub is_partial: bool,
    pub(super) wires: Wires,
}

impl Diagram {
    /// `packing` is the tightest that the run has needed so far, and is kept up to date.
    pub fn new(items: Items, pane: Size, packing: &mut Packing, ascii: bool) -> Diagram {
        let (Items { mut all, selected, is_partial }, columns) = (items, Columns::of(pane));
        let left_out = place::fit_stack(&mut all, selected, pane.height);
        let forest = Forest::new(&all);
        *packing = place::packing(&forest, pane, *packing);
        let mut whole = place::stack(&all, columns.stack, left_out > 0);
        whole.add(place::structures(&forest, &forest.roots, columns.room, *packing), (columns.left, 0));
        let (wires, arrows) = connect(&forest, &whole, pane.width, columns.left);

        let lettering = Lettering { forest: &forest, spots: &whole.spots, arrows: &arrows, ascii };
        let mut labels = lettering.labels();
        if left_out > 0 {
            let y = if all[0].id == ItemId::TopLevel { whole.spots[0].rect.bottom() } else { 0 };
            let count = if is_partial { "many calls".to_owned() } else { plural(left_out as u64, "more call") };
            let text = text::head(&format!(" ⋮ {count}"), columns.stack).to_owned();
            labels.push(Label { at: (0, y), text, role: Role::Dim });
        }
        let placed = |spot: &Spot| Placed {
            item: all[spot.item].clone(),
            rect: spot.rect,
            is_row: matches!(spot.form, Form::Row { .. }),
        };
        let boxes: Vec<Placed> = whole.spots.iter().map(placed).collect();
        let selected = boxes.iter().position(|it| Some(it.item.id) == selected);
        Diagram { boxes, arrows, labels, selected, is_partial, wires }
    }

    pub fn find(&self, id: ItemId) -> Option<&Placed> {
        self.boxes.iter().find(|it| it.item.id == id)
    }

    pub fn at(&self, point: Point) -> Option<&Placed> {
        self.boxes.iter().find(|it| it.rect.holds(point))
    }

    /// The columns and rows that it uses.
    pub fn extent(&self) -> Point {
        let cells = self.arrows.iter().flat_map(|arrow| &arrow.route.cells).map(|&(x, y)| (x + 1, y + 1));
        let corners = self.boxes.iter().filter(|it| !it.is_row).map(|it| (it.rect.right(), it.rect.bottom()));
        let ends = self.labels.iter().map(|it| (it.at.0 + text::width(&it.text), it.at.1 + 1));
        corners.chain(cells).chain(ends).fold((0, 0), |most, it| (most.0.max(it.0), most.1.max(it.1)))
    }

    /// The row that a pane must show: that of the selected box, or else of the thing that the step has touched.
    pub fn anchor(&self) -> Option<usize> {
        let things = || self.boxes.iter().filter(|it| !it.item.is_on_stack);
        let touched = || things().find(|it| it.item.is_changed).or_else(|| things().find(|it| it.item.is_read));
        let placed = self.selected.map(|index| &self.boxes[index]).or_else(touched)?;
        Some(placed.rect.y + placed.rect.height / 2)
    }
}

/// Draws the arrows within each structure, then those from the stack, and then any others that find a way.
fn connect(forest: &Forest, whole: &Block, width: usize, left: usize) -> (Wires, Vec<Arrow>) {
    let mut wires = Wires::new(width, whole.height);
    let mut spot_of = vec![0; forest.items.len()];
    let mut wanted = Vec::new();
    for (from, spot) in whole.spots.iter().enumerate() {
        spot_of[spot.item] = from;
        wires.keep_clear(spot.rect);
        let Form::Box { ports, .. } = &spot.form else { continue };
        for (port, &line) in ports.iter().enumerate() {
            if forest.first_child(spot.item, line).is_none() {
                wires.keep_clear(Rect { y: spot.rect.bottom(), ..port_column(spot.rect, port, ports.len()) });
            }
        }
        let item = &forest.items[spot.item];
        for (line, to) in item.lines.iter().enumerate().filter_map(|(at, it)| Some((at, forest.find(it.target()?)?))) {
            let is_child = forest.child(spot.item, line).is_some();
            // A name that points into a structure gets a tag there, and no arrow.
            let is_wanted = match ports.contains(&line) {
                true => forest.first_child(spot.item, line).is_some(),
                false => {
                    is_child || forest.roots.contains(&to) || forest.items[to].id.is_frame() || !item.id.is_frame()
                }
            };
            wanted.extend((is_wanted && to != spot.item).then_some(((!is_child, !item.is_on_stack), from, line, to)));
        }
    }
    wanted.sort_by_key(|&(rank, ..)| rank);
    let arrow = |((is_other, _), from, line, to): ((bool, bool), usize, usize, usize)| {
        let (source, to): (&Spot, usize) = (&whole.spots[from], spot_of[to]);
        let (rect, target) = (source.rect, whole.spots[to].rect);
        let Form::Box { rows, ports, .. } = &source.form else { return None };
        if let Some(port) = ports.iter().position(|&it| it == line) {
            let exit = (port_column(rect, port, ports.len()).middle(), rect.bottom() - 1);
            return Some(Arrow { from, line, to, exit, has_dot: false, route: wires.downward(exit, target)? });
        }
        let y = rect.y + 1 + rows.iter().position(|&it| it == line).unwrap_or(0);
        let route = match () {
            _ if forest.items[source.item].is_on_stack => wires.sideways(rect, y, target, left - 1),
            _ if target.x > rect.right() => wires.sideways(rect, y, target, target.x),
            _ if is_other => wires.sideways(rect, y, target, 0),
            _ => wires.wrapping(rect, y, target),
        }?;
        let x = if route.cells[0].0 < rect.x { rect.x } else { rect.right() - 1 };
        Some(Arrow { from, line, to, exit: (x, y), has_dot: rows.contains(&line), route })
    };
    let arrows = wanted.into_iter().filter_map(arrow).collect();
    (wires, arrows)
}
