//! Productions, and what precedence says where two of them could share an operand.
//!
//! In `1 + 2 * 3`, the open end of `+` meets the open start of `*` at the `2`. Precedence decides such a meeting only if
//! both outcomes fit the sorts. So `x := a ; c` needs no declaration, since an `a` cannot hold a `;`.

use super::words::{TerminalId, Terminals};

pub type SortId = usize;
/// A form that starts or ends with a hole. Each has a bit in a set of them.
pub type OperatorId = usize;
pub const MOST_OPERATORS: usize = u128::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Terminal(TerminalId),
    Hole(SortId),
}

/// `L` is what the nodes of a tree are labelled with.
#[derive(Clone, Debug)]
pub struct Production<L> {
    pub sort: SortId,
    pub items: Vec<Item>,
    /// Without one, it stands for its only hole, as brackets do.
    pub label: Option<L>,
    /// Of several readings, the one with the least sum of these wins.
    pub cost: u32,
    pub operator: Option<OperatorId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Left,
    Right,
    None,
}

/// How tightly an operator binds. The lower level is the tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    /// It has no line of `precedence`, and starts with a hole.
    Undeclared,
    /// It has none, and starts with a terminal, so it runs as far right as it can.
    Prefix,
    Declared(usize, Grouping),
    /// What a rule computes with has levels of its own.
    Arithmetic(usize, Grouping),
    /// As a substitution or a lookup.
    Tightest,
}

/// Which of two operators gets the operand between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    First,
    Second,
    /// Brackets are needed.
    Neither,
    /// There are two readings.
    Either,
}

#[derive(Debug)]
pub struct Table<L> {
    pub terminals: Terminals,
    pub productions: Vec<Production<L>>,
    ranks: Vec<Rank>,
    /// By sort: the sorts that a phrase of it can start with, itself among them.
    pub(super) corners: Vec<Vec<SortId>>,
    /// By sort: its productions that start with no hole, and any sort's productions that start with a hole for it.
    pub(super) starting: Vec<Vec<usize>>,
    pub(super) continuing: Vec<Vec<usize>>,
    /// By production: the operators that cannot go on within its last hole, and those that cannot go on after it.
    pub(super) barred_within: Vec<u128>,
    pub(super) barred_after: Vec<u128>,
    /// By operator: those whose open starts its open end can meet.
    rivals: Vec<u128>,
    /// By operator: the terminals with which something could go on within its last hole.
    continuations: Vec<Vec<TerminalId>>,
}

impl<L> Production<L> {
    fn first_hole(&self) -> Option<SortId> {
        if let Some(&Item::Hole(sort)) = self.items.first() { Some(sort) } else { None }
    }

    fn last_hole(&self) -> Option<SortId> {
        if let Some(&Item::Hole(sort)) = self.items.last() { Some(sort) } else { None }
    }

    pub(super) fn bit(&self) -> u128 {
        self.operator.map_or(0, |operator| 1 << operator)
    }
}

impl<L> Table<L> {
    pub fn new(terminals: Terminals, sorts: usize, productions: Vec<Production<L>>, ranks: Vec<Rank>) -> Table<L> {
        let (mut starting, mut continuing) = (vec![vec![]; sorts], vec![vec![]; sorts]);
        for (index, production) in productions.iter().enumerate() {
            match production.first_hole() {
                Some(first) => continuing[first].push(index),
                None => starting[production.sort].push(index),
            }
        }
        let corners = corner_sorts(&productions, sorts, Production::first_hole);
        let mut table = Table {
            terminals,
            corners,
            starting,
            continuing,
            barred_within: vec![0; productions.len()],
            barred_after: vec![0; productions.len()],
            rivals: vec![0; ranks.len()],
            continuations: vec![vec![]; ranks.len()],
            productions,
            ranks,
        };
        table.find_rivals(sorts);
        table
    }

    fn find_rivals(&mut self, sorts: usize) {
        // By sort: the operators that a phrase of it can end with.
        let mut own_ends = vec![0; sorts];
        self.productions.iter().filter(|it| it.last_hole().is_some()).for_each(|it| own_ends[it.sort] |= it.bit());
        let right_corners = corner_sorts(&self.productions, sorts, Production::last_hole);
        let ends: Vec<u128> =
            right_corners.iter().map(|all| all.iter().fold(0, |ends, &it| ends | own_ends[it])).collect();
        for (index, first) in self.productions.iter().enumerate() {
            let (Some(operator), Some(last)) = (first.operator, first.last_hole()) else { continue };
            for second in self.productions.iter().filter(|it| self.corners[last].contains(&it.sort)) {
                let (Some(other), Some(operand)) = (second.operator, second.first_hole()) else { continue };
                if let Some(&Item::Terminal(terminal)) = second.items.get(1) {
                    self.continuations[operator].push(terminal);
                }
                if ends[operand] & first.bit() == 0 {
                    continue;
                }
                self.rivals[operator] |= second.bit();
                let meeting = Meeting::of(self.ranks[operator], self.ranks[other]);
                self.barred_within[index] |=
                    if matches!(meeting, Meeting::First | Meeting::Neither) { second.bit() } else { 0 };
                self.barred_after[index] |=
                    if matches!(meeting, Meeting::Second | Meeting::Neither) { second.bit() } else { 0 };
            }
            // A longer form may start with the whole of this one, as `if` with `else` does.
            let longer = self.productions.iter().filter(|it| it.items.starts_with(&first.items));
            for next in longer.filter_map(|it| it.items.get(first.items.len())) {
                self.continuations[operator].extend(if let Item::Terminal(terminal) = next {
                    Some(*terminal)
                } else {
                    None
                });
            }
        }
    }

    /// There is none if the sorts leave no choice.
    pub fn meeting(&self, first: OperatorId, second: OperatorId) -> Option<Meeting> {
        (self.rivals[first] >> second & 1 == 1).then(|| Meeting::of(self.ranks[first], self.ranks[second]))
    }

    /// Whether the open end of an operator could take a terminal after it for a part of its own.
    pub fn may_take(&self, operator: OperatorId, terminal: TerminalId) -> bool {
        self.continuations[operator].contains(&terminal)
    }
}

impl Meeting {
    fn of(first: Rank, second: Rank) -> Meeting {
        match (first, second) {
            (_, Rank::Tightest) | (Rank::Prefix, _) => Meeting::Second,
            (Rank::Tightest, _) => Meeting::First,
            (Rank::Declared(own, grouping), Rank::Declared(other, _))
            | (Rank::Arithmetic(own, grouping), Rank::Arithmetic(other, _)) => match grouping {
                _ if own < other => Meeting::First,
                _ if own > other => Meeting::Second,
                Grouping::Left => Meeting::First,
                Grouping::Right => Meeting::Second,
                Grouping::None => Meeting::Neither,
            },
            _ => Meeting::Either,
        }
    }
}

/// For each sort, all that can be reached from it through the holes at one edge of its productions.
fn corner_sorts<L>(
    productions: &[Production<L>],
    sorts: usize,
    edge: fn(&Production<L>) -> Option<SortId>,
) -> Vec<Vec<SortId>> {
    let mut next = vec![vec![]; sorts];
    productions.iter().for_each(|production| next[production.sort].extend(edge(production)));
    let reach = |start: SortId| {
        let (mut found, mut done) = (vec![start], 0);
        while let Some(&sort) = found.get(done) {
            done += 1;
            for &corner in &next[sort] {
                if !found.contains(&corner) {
                    found.push(corner);
                }
            }
        }
        found
    };
    (0..sorts).map(reach).collect()
}
