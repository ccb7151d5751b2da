//! Sorts the boxes beside the stack into structures, by what points at what.
//!
//! Each box gets at most one parent, and is drawn under it or beside it. Any other pointer to it only names it. The names
//! on the stack have no say, except in where a cycle starts, so a structure stays put while calls come and go.

use super::item::{Item, ItemId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Boxes are known by their indices among the items.
pub struct Forest<'a> {
    pub items: &'a [Item],
    /// The first box of each structure: the oldest structure first, and garbage last.
    pub roots: Vec<usize>,
    index: FxHashMap<ItemId, usize>,
    parents: Vec<Option<usize>>,
    /// For a node of a tree, the lines that lead down. Other boxes have none.
    ports: Vec<Vec<usize>>,
}

impl<'a> Forest<'a> {
    pub fn new(items: &'a [Item]) -> Forest<'a> {
        let index = items.iter().enumerate().map(|(at, item)| (item.id, at)).collect();
        let (parents, ports) = (vec![None; items.len()], vec![vec![]; items.len()]);
        let mut forest = Forest { items, roots: vec![], index, parents, ports };
        let mut is_taken: Vec<bool> = items.iter().map(|item| item.is_on_stack).collect();
        let mut structures = Vec::new();
        for root in forest.candidates() {
            if !std::mem::replace(&mut is_taken[root], true) {
                let members = forest.span(root, &mut is_taken);
                forest.find_ports(&members);
                let oldest = members.iter().map(|&member| items[member].id).min();
                structures.push((items[root].is_garbage, oldest, root));
            }
        }
        structures.sort_unstable();
        forest.roots = structures.into_iter().map(|(.., root)| root).collect();
        forest
    }

    pub fn find(&self, id: ItemId) -> Option<usize> {
        self.index.get(&id).copied()
    }

    /// The boxes that one points at. Garbage leads only to garbage, so that it has no say in how the rest is drawn.
    fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let item = &self.items[node];
        let targets = item.targets().filter_map(|id| self.find(id));
        targets.filter(move |&it| it != node && self.items[it].is_garbage == item.is_garbage)
    }

    /// The boxes that only the stack points at. After them, for cycles, come those that it names and then all others.
    fn candidates(&self) -> Vec<usize> {
        let (stack, mut others): (Vec<usize>, Vec<usize>) =
            (0..self.items.len()).partition(|&it| self.items[it].is_on_stack);
        others.sort_by_key(|&it| self.items[it].id);
        let inner: FxHashSet<usize> = others.iter().flat_map(|&it| self.successors(it)).collect();
        let outer = others.iter().copied().filter(|it| !inner.contains(it));
        outer.chain(stack.iter().flat_map(|&it| self.successors(it))).chain(others.iter().copied()).collect()
    }

    /// Takes all that a root leads to, breadth first.
    fn span(&mut self, root: usize, is_taken: &mut [bool]) -> Vec<usize> {
        let mut members = vec![root];
        let mut done = 0;
        while let Some(&node) = members.get(done) {
            done += 1;
            for child in self.successors(node).collect::<Vec<_>>() {
                if !std::mem::replace(&mut is_taken[child], true) {
                    self.parents[child] = Some(node);
                    members.push(child);
                }
            }
        }
        members
    }

    /// A box with two slots or more is a node of a tree. A field that points back in every box, as `prev` does, is no slot.
    fn find_ports(&mut self, members: &[usize]) {
        let items = self.items;
        let points_back = |label: &str| {
            let is_back = |&node: &usize| {
                let parent = self.parents[node].map(|parent| items[parent].id);
                items[node].lines.iter().any(|line| line.label == label && line.target() == parent)
            };
            let leads_down = |&node: &usize| {
                (0..items[node].lines.len())
                    .any(|at| items[node].lines[at].label == label && self.child(node, at).is_some())
            };
            members[1..].iter().any(is_back) && !members.iter().any(leads_down)
        };
        let mut labels: Vec<&str> =
            members.iter().flat_map(|&it| &items[it].lines).filter(|it| it.is_slot).map(|it| &*it.label).collect();
        labels.sort_unstable();
        labels.dedup();
        labels.retain(|label| !points_back(label));
        for &node in members {
            let lines = &items[node].lines;
            let is_slot = |at: &usize| lines[*at].is_slot && labels.contains(&&*lines[*at].label);
            if (0..lines.len()).filter(is_slot).count() > 1 {
                self.ports[node] =
                    (0..lines.len()).filter(|at| is_slot(at) || self.child(node, *at).is_some()).collect();
            }
        }
    }

    pub fn ports(&self, node: usize) -> &[usize] {
        &self.ports[node]
    }

    /// The box that a line points at, if that is a child of the line's own box.
    pub fn child(&self, node: usize, line: usize) -> Option<usize> {
        self.find(self.items[node].lines[line].target()?).filter(|&child| self.parents[child] == Some(node))
    }

    /// The same, unless an earlier line points at that child too.
    pub fn first_child(&self, node: usize, line: usize) -> Option<usize> {
        self.child(node, line).filter(|&child| (0..line).all(|earlier| self.child(node, earlier) != Some(child)))
    }

    pub fn children(&self, node: usize) -> Vec<usize> {
        (0..self.items[node].lines.len()).filter_map(|line| self.first_child(node, line)).collect()
    }

    /// Whether a structure has a node of a tree in it.
    pub fn has_tree(&self, root: usize) -> bool {
        !self.ports[root].is_empty() || self.children(root).into_iter().any(|child| self.has_tree(child))
    }
}
