//! The reads that some path through a program of global variables may make before the name is set. No test is evaluated.

use crate::syntax::{Kind, Mention, NodeId, Part, Symbol, Tree, nested};
use rustc_hash::FxHashSet;

struct Flow<'a> {
    tree: &'a Tree,
    /// The names that are surely set here, and the same in the order in which they became so.
    set: FxHashSet<Symbol>,
    trail: Vec<Symbol>,
    reads: Vec<Mention>,
}

/// In the order of the text.
pub fn reads(tree: &Tree) -> Vec<Mention> {
    let set = tree.givens.iter().map(|&(binder, _)| tree[binder].name).collect();
    let mut flow = Flow { tree, set, trail: vec![], reads: vec![] };
    flow.follow(tree.root);
    flow.reads.sort_by_key(|read| read.span);
    flow.reads
}

impl Flow<'_> {
    fn note_set(&mut self, name: Symbol) {
        if self.set.insert(name) {
            self.trail.push(name);
        }
    }

    /// Follows code that may not run, and returns what it would have set.
    fn follow_aside(&mut self, node: NodeId) -> FxHashSet<Symbol> {
        let before = self.trail.len();
        self.follow(node);
        let added: FxHashSet<Symbol> = self.trail.drain(before..).collect();
        for name in &added {
            self.set.remove(name);
        }
        added
    }

    fn follow(&mut self, node: NodeId) {
        nested(|| match self.tree[node] {
            Kind::Assign { target, value } => {
                self.follow(value);
                self.note_set(target.name);
            }
            Kind::If { test, then, otherwise } => {
                self.follow(test);
                let (then, otherwise) = (self.follow_aside(then), self.follow_aside(otherwise));
                then.intersection(&otherwise).for_each(|&name| self.note_set(name));
            }
            Kind::While { test, body, .. } => {
                self.follow(test);
                self.follow_aside(body);
            }
            ref kind => kind.parts().into_iter().for_each(|part| self.follow_part(node, part)),
        })
    }

    fn follow_part(&mut self, node: NodeId, part: Part) {
        let read = match part {
            Part::Child(child) => return self.follow(child),
            Part::Itself(name) => Mention { name, span: self.tree.span(node) },
            Part::UsesVariable(mention) => mention,
            Part::UsesFunction(_) | Part::Bind(_) | Part::Unbind(_) => return,
        };
        if !self.set.contains(&read.name) {
            self.reads.push(read);
        }
    }
}
