//! Leaves the rules that failed out of a derivation on paper.
//!
//! A run also derives premises for rules that fail later, and a rule may use a premise that was derived for another.
//! On paper, each rule has just its own premises, in its own order.

use super::{Pass, TOO_LARGE};
use crate::timeline::{Halt, Judgment};
use crate::view::derivation::{Inference, Judged, MAX_JUDGMENTS};
use std::rc::Rc;

/// An inference that is still to be copied.
struct Pending {
    /// The tree that it is in, and its place there.
    tree: Rc<Vec<Inference>>,
    index: usize,
    /// The place of the copy of its conclusion, and how many levels above the root it is.
    parent: Option<usize>,
    level: u32,
}

/// Both the tree that is given and the one that is returned have each inference before its premises.
pub(super) fn only_used<S: Judged>(tree: Vec<Inference>, pass: &mut Pass<S>) -> Result<Vec<Inference>, Halt> {
    if tree.iter().all(|inference| inference.of_rule.is_none()) {
        return Ok(tree);
    }
    let mut copies: Vec<Inference> = Vec::new();
    let mut pending = vec![Pending { tree: Rc::new(tree), index: 0, parent: None, level: 0 }];
    while let Some(Pending { tree, index, parent, level }) = pending.pop() {
        let inference = &tree[index];
        let copy = copies.len();
        if copy == MAX_JUDGMENTS {
            return Err(TOO_LARGE);
        }
        copies.push(Inference { premises: vec![], of_rule: None, ..inference.clone() });
        parent.into_iter().for_each(|parent| copies[parent].premises.push(copy));
        let premise = |tree, index| Pending { tree, index, parent: Some(copy), level: level + 1 };
        let Some(of_rule) = (if inference.is_cut { None } else { inference.of_rule.as_ref() }) else {
            pending.extend(inference.premises.iter().rev().map(|&index| premise(tree.clone(), index)));
            continue;
        };
        let own =
            |judgment: Judgment| inference.premises.iter().copied().find(|&it| tree[it].judgment == Some(judgment));
        for &judgment in of_rule.used.iter().rev() {
            pending.push(match own(judgment) {
                Some(index) => premise(tree.clone(), index),
                None => premise(Rc::new(pass.tree_of(judgment, level + 1)?), 0),
            });
        }
    }
    Ok(copies)
}
