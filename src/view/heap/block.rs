//! Lays out one structure in boxes.
//!
//! A tree goes down, with each parent over the gap between its left and its right side. A chain runs to the right and
//! wraps. Any other box with several children has them in a column at its right. A picture is small, and so are these
//! recursions.

use super::forest::Forest;
use super::space::{Point, Rect};
use crate::view::text;

/// The columns between the boxes of a chain, and between the sides of a tree.
const CHAIN_GAP: usize = 2;
const TREE_GAP: usize = 1;

/// Some boxes that have their places among themselves.
#[derive(Default)]
pub struct Block {
    pub spots: Vec<Spot>,
    pub width: usize,
    pub height: usize,
}

/// Where an item goes, and in what form.
pub struct Spot {
    pub item: usize,
    pub rect: Rect,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    Box {
        /// The lines that have a row inside it. The others are its ports, or the link of a chain that is drawn tight.
        rows: Vec<usize>,
        ports: Vec<usize>,
        /// The blank columns on each side of its rows.
        padding: usize,
    },
    /// One row of an outline, after the branches that lead to it.
    Row { branches: String, field: String, lines: Vec<usize> },
}

pub struct Boxes<'a> {
    pub forest: &'a Forest<'a>,
    /// Whether boxes give up their padding, and chains the line of their link.
    pub is_tight: bool,
}

impl Block {
    pub fn of(spot: Spot) -> Block {
        Block { width: spot.rect.right(), height: spot.rect.bottom(), spots: vec![spot] }
    }

    pub fn add(&mut self, mut other: Block, (x, y): Point) {
        for spot in &mut other.spots {
            spot.rect.x += x;
            spot.rect.y += y;
        }
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(y + other.height);
        self.spots.append(&mut other.spots);
    }
}

/// The columns of a box that belong to one of its ports.
pub fn port_column(rect: Rect, port: usize, ports: usize) -> Rect {
    let edge = |port: usize| rect.x + 1 + (rect.width - 2) * port / ports;
    Rect { x: edge(port), width: edge(port + 1) - edge(port), y: rect.bottom() - 1, height: 1 }
}

impl Boxes<'_> {
    /// The block is wider than `room` only if the structure cannot be made to fit.
    pub fn structure(&self, root: usize, room: usize) -> Block {
        let mut links = Vec::new();
        let mut node = root;
        while let ([], &[child]) = (self.forest.ports(node), &self.forest.children(node)[..]) {
            links.push(self.lone_box(node, self.bare_link(node)));
            node = child;
        }
        // An arrow that wraps needs the last column.
        let room = room - usize::from(!links.is_empty() && room > 0);
        links.push(if self.forest.ports(node).is_empty() { self.fan(node, room) } else { self.tree(node, room) });
        let (mut chain, mut next) = (Block::default(), (0, 0));
        for link in links {
            if next.0 > 0 && next.0 + link.width > room {
                next = (0, chain.height + 1);
            }
            let width = link.width;
            chain.add(link, next);
            next.0 += width + CHAIN_GAP + usize::from(!self.is_tight);
        }
        chain
    }

    /// The line that a tight box of a chain does without, since its arrow says it all.
    fn bare_link(&self, node: usize) -> Option<usize> {
        let item = &self.forest.items[node];
        let links: Vec<usize> = (0..item.lines.len()).filter(|&line| self.forest.child(node, line).is_some()).collect();
        let [link] = links[..] else { return None };
        let has_one_pointer = item.lines.iter().filter(|line| line.is_slot).count() == 1 && item.lines[link].is_slot;
        (self.is_tight && has_one_pointer && item.lines.len() > 1).then_some(link)
    }

    fn lone_box(&self, node: usize, without: Option<usize>) -> Block {
        let (item, ports) = (&self.forest.items[node], self.forest.ports(node).to_vec());
        let rows: Vec<usize> = (0..item.lines.len()).filter(|at| !ports.contains(at) && Some(*at) != without).collect();
        let padding = usize::from(!self.is_tight);
        let row_width = |&at: &usize| item.lines[at].width(self.forest.child(node, at).is_some()) + 2 * padding;
        let port_width = |&at: &usize| text::width(&item.lines[at].label).max(item.lines[at].room).max(4) + 1;
        let for_ports = ports.len() * ports.iter().map(port_width).max().unwrap_or(0);
        let for_titles = text::width(&item.title).max(item.caption.len()) + 2;
        let width = rows.iter().map(row_width).chain([for_ports, for_titles]).max().unwrap_or(0) + 2;
        let rect = Rect::at((0, 0), (width, rows.len() + 2));
        Block::of(Spot { item: node, rect, form: Form::Box { rows, ports, padding } })
    }

    fn fan(&self, node: usize, room: usize) -> Block {
        let (mut fan, children) = (self.lone_box(node, None), self.forest.children(node));
        // Each arrow has a lane of its own to turn in.
        let x = fan.width + children.len() + 1;
        let mut y = 0;
        for child in children {
            let block = self.structure(child, room.saturating_sub(x));
            let height = block.height;
            fan.add(block, (x, y));
            y += height;
        }
        fan
    }

    fn tree(&self, node: usize, room: usize) -> Block {
        let (mut tree, ports) = (self.lone_box(node, None), self.forest.ports(node));
        let own = tree.spots[0].rect;
        // A side without a child still has its share of the width, so that an only child is seen to be left or right.
        let side = |&port: &usize| match self.forest.first_child(node, port) {
            Some(child) => self.structure(child, room),
            None => Block { width: (own.width / ports.len()).saturating_sub(TREE_GAP), ..Block::default() },
        };
        let sides: Vec<Block> = ports.iter().map(side).collect();
        let before: usize = sides[..ports.len() / 2].iter().map(|side| side.width + TREE_GAP).sum();
        let middle = before + if ports.len() % 2 == 1 { sides[ports.len() / 2].width / 2 } else { 0 };
        tree.spots[0].rect.x = middle.saturating_sub(own.width / 2);
        tree.width = tree.spots[0].rect.right();
        // The first row under the box has what its empty ports hold. Two wires can share it, but more need rows.
        let y = own.height + if ports.len() > 2 { 1 + sides.iter().filter(|it| it.height > 0).count() } else { 1 };
        let mut x = (own.width / 2).saturating_sub(middle);
        for side in sides {
            let width = side.width;
            tree.add(side, (x, y));
            x += width + TREE_GAP;
        }
        tree
    }
}
