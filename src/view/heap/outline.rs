//! Lays out a structure with a row for each box, where its boxes do not fit.
//!
//! Each parent is still above its children, and they are in the order of its fields.

use super::block::{Block, Form, Spot};
use super::forest::Forest;
use super::space::Rect;
use crate::view::text;

/// A row needs about this many columns after its branches. A deeper part starts again at the margin.
const LEAST_ROW: usize = 24;

/// A box that is still to get its row.
struct Pending {
    node: usize,
    /// What leads to it, and what goes before the branches of its children.
    branches: String,
    field: String,
    indent: String,
}

pub fn outline(forest: &Forest, root: usize, room: usize) -> Block {
    let at_margin = |node| Pending { node, branches: String::new(), field: String::new(), indent: String::new() };
    let (mut block, mut pending) = (Block::default(), vec![at_margin(root)]);
    while let Some(Pending { node, branches, field, indent }) = pending.pop() {
        let item = &forest.items[node];
        let all = 0..item.lines.len();
        let children: Vec<(usize, usize)> =
            all.clone().filter_map(|at| Some((at, forest.first_child(node, at)?))).collect();
        let is_too_deep = !indent.is_empty() && text::width(&indent) + LEAST_ROW > room;
        let is_told = |&at: &usize| {
            let line = &item.lines[at];
            let is_empty_port = line.is_null && forest.ports(node).contains(&at);
            !is_empty_port && (is_too_deep || forest.first_child(node, at).is_none())
        };
        let form = Form::Row { branches, field, lines: all.filter(is_told).collect() };
        block.add(Block::of(Spot { item: node, rect: Rect::at((0, 0), (room, 1)), form }), (0, block.height));
        if is_too_deep {
            pending.splice(..0, children.iter().rev().map(|&(_, child)| at_margin(child)));
            continue;
        }
        let name = |at: usize| format!("{} {}", item.lines[at].label, item.lines[at].value).trim().to_owned();
        let named = forest.ports(node).iter().chain(children.iter().map(|(at, _)| at));
        let width = named.map(|&at| text::width(&item.lines[at].label)).max().unwrap_or(0);
        for (order, &(at, child)) in children.iter().enumerate().rev() {
            let (branch, stem) = if order + 1 == children.len() { ('└', ' ') } else { ('├', '│') };
            pending.push(Pending {
                node: child,
                branches: format!("{indent}{branch} "),
                field: text::pad(&name(at), width),
                indent: format!("{indent}{stem} "),
            });
        }
    }
    block
}
