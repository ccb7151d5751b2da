//! Finds the readings of a text, and keeps each result so that no phrase is parsed twice.
//!
//! To read a sort at some word, it first reads what can start there without a hole, and then lets each reading grow by the
//! productions that start with a hole for it. Readings of the same words are merged as they are found: the cheaper one
//! wins, and a tie between two different trees is noted as an ambiguity, which counts only if the whole text uses it.

use super::table::{Item, Production, SortId, Table};
use super::words::{TerminalId, Word};
use crate::syntax::nested;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::hash::Hash;
use std::ops::Range;
use std::rc::Rc;

/// How many partial readings may be tried, for any text and for each of its words.
const EFFORT: usize = 1_000_000;
const EFFORT_A_WORD: usize = 100;

pub type NodeId = usize;

/// Each node comes after its parts, and equal phrases are one node.
pub struct Tree<L> {
    pub nodes: Vec<(L, Vec<NodeId>)>,
    pub root: NodeId,
}

pub enum Failure {
    /// No reading gets past this word.
    Stuck {
        at: usize,
        expected: Vec<Expected>,
    },
    Ambiguous(Ambiguity),
    TooManyReadings,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expected {
    Sort(SortId),
    Terminal(TerminalId),
    End,
}

/// Two readings of the same words.
#[derive(Clone)]
pub struct Ambiguity {
    pub words: Range<usize>,
    /// For each: its production, unless it is one word, and the words in its holes.
    pub readings: [(Option<usize>, Vec<Range<usize>>); 2],
}

#[derive(Clone)]
struct Reading {
    node: NodeId,
    end: usize,
    cost: u32,
    /// The operators that cannot go on after it, and those that have.
    barred: u128,
    extended_by: u128,
    ambiguity: Option<Rc<Ambiguity>>,
    production: Option<usize>,
    holes: Vec<Range<usize>>,
}

/// A production that has been read up to some item.
#[derive(Clone, Default)]
struct Partial {
    parts: Vec<NodeId>,
    holes: Vec<Range<usize>>,
    end: usize,
    cost: u32,
    barred: u128,
    ambiguity: Option<Rc<Ambiguity>>,
}

/// The readings that start at one word and have yet to grow, by their ends, their sorts and what they bar.
type Agenda = BTreeMap<(usize, SortId, u128), Reading>;

type OfWord<'a, L> = &'a dyn Fn(&Word, SortId) -> Option<(L, u32)>;

/// Finds the phrases that no production reads.
pub struct Leaves<'a, L> {
    /// Gives the label and the cost of a word that is a phrase of a sort by itself.
    pub of_word: OfWord<'a, L>,
    /// Gives the phrases of a sort that start at a word and may have several.
    pub stretches: &'a dyn Fn(usize, SortId) -> Vec<Stretch<L>>,
}

pub struct Stretch<L> {
    pub label: L,
    /// The index of the word after it.
    pub end: usize,
    pub cost: u32,
}

struct Chart<'a, L> {
    table: &'a Table<L>,
    words: &'a [Word],
    leaves: Leaves<'a, L>,
    nodes: Vec<(L, Vec<NodeId>)>,
    known_nodes: FxHashMap<(L, Vec<NodeId>), NodeId>,
    readings: FxHashMap<(SortId, usize, u128), Rc<[Reading]>>,
    effort: usize,
    furthest: usize,
    expected: Vec<Expected>,
    first_ambiguity: Option<Rc<Ambiguity>>,
}

pub fn parse<'a, L: Clone + Eq + Hash>(
    table: &'a Table<L>,
    sort: SortId,
    words: &'a [Word],
    leaves: Leaves<'a, L>,
) -> Result<Tree<L>, Failure> {
    let mut chart = Chart {
        table,
        words,
        leaves,
        nodes: vec![],
        known_nodes: FxHashMap::default(),
        readings: FxHashMap::default(),
        effort: EFFORT + EFFORT_A_WORD * words.len(),
        furthest: 0,
        expected: vec![],
        first_ambiguity: None,
    };
    let readings = chart.read(sort, 0, 0);
    if chart.effort == 0 {
        return Err(chart
            .first_ambiguity
            .map_or(Failure::TooManyReadings, |it| Failure::Ambiguous(Ambiguity::clone(&it))));
    }
    let mut whole = Agenda::new();
    for reading in readings.iter() {
        match reading.end == words.len() {
            true => chart.merge(&mut whole, sort, 0, Reading { barred: 0, ..reading.clone() }),
            false => chart.expect(reading.end, Expected::End),
        }
    }
    match whole.pop_first().map(|(_, reading)| reading) {
        Some(Reading { ambiguity: Some(ambiguity), .. }) => Err(Failure::Ambiguous(Ambiguity::clone(&ambiguity))),
        Some(Reading { node, .. }) => Ok(Tree { nodes: chart.nodes, root: node }),
        None => {
            chart.expected.sort_unstable();
            Err(Failure::Stuck { at: chart.furthest, expected: chart.expected })
        }
    }
}

impl<L: Clone + Eq + Hash> Chart<'_, L> {
    /// Every reading of a sort that starts at a word, without the `barred` operators along its left edge.
    fn read(&mut self, sort: SortId, start: usize, barred: u128) -> Rc<[Reading]> {
        if let Some(known) = self.readings.get(&(sort, start, barred)) {
            return known.clone();
        }
        // A sort that can be empty may come back to itself at the same word.
        self.readings.insert((sort, start, barred), Rc::new([]));
        let readings: Rc<[Reading]> = nested(|| self.grow(sort, start, barred)).into();
        if readings.iter().all(|reading| reading.end == start) {
            self.expect(start, Expected::Sort(sort));
        }
        self.readings.insert((sort, start, barred), readings.clone());
        readings
    }

    fn grow(&mut self, wanted: SortId, start: usize, barred: u128) -> Vec<Reading> {
        let (table, mut agenda) = (self.table, Agenda::new());
        let corners = &table.corners[wanted];
        for &sort in corners {
            let word = self.words.get(start).and_then(|word| (self.leaves.of_word)(word, sort));
            let word = word.map(|(label, cost)| Stretch { label, end: start + 1, cost });
            for Stretch { label, end, cost } in word.into_iter().chain((self.leaves.stretches)(start, sort)) {
                let leaf = self.reading(None, Some(label), Partial { end, cost, ..Partial::default() });
                self.merge(&mut agenda, sort, start, leaf);
            }
            for &index in &table.starting[sort] {
                if table.productions[index].items.first().is_none_or(|&first| self.is_at(first, start)) {
                    self.complete(index, 0, Partial { end: start, ..Partial::default() }, start, &mut agenda);
                }
            }
        }
        let mut found = Vec::new();
        while let Some(((end, sort, _), mut reading)) = agenda.pop_first()
            && self.spend()
        {
            for &index in &table.continuing[sort] {
                let production = &table.productions[index];
                if production.bit() & (barred | reading.barred) != 0 || !corners.contains(&production.sort) {
                    continue;
                }
                if let Some(&Item::Terminal(next)) = production.items.get(1)
                    && !self.is_at(Item::Terminal(next), end)
                {
                    // An operator is never what is missing.
                    if production.operator.is_none() || production.sort != sort {
                        self.expect(end, Expected::Terminal(next));
                    }
                    continue;
                }
                let partial = Partial { end: start, ..Partial::default() }.followed_by(&reading);
                if self.complete(index, 1, partial, start, &mut agenda) && production.sort == wanted {
                    reading.extended_by |= production.bit();
                }
            }
            found.extend((sort == wanted).then_some(reading));
        }
        found
    }

    /// Reads the items of a production from one on, and returns whether that gave a reading.
    fn complete(&mut self, index: usize, from: usize, partial: Partial, start: usize, agenda: &mut Agenda) -> bool {
        let production: &Production<L> = &self.table.productions[index];
        let (within, after) = (self.table.barred_within[index], self.table.barred_after[index]);
        let mut partials = vec![partial];
        for (at, &item) in production.items.iter().enumerate().skip(from) {
            let is_last = at + 1 == production.items.len();
            for partial in std::mem::take(&mut partials) {
                match item {
                    Item::Terminal(_) if self.is_at(item, partial.end) => {
                        partials.push(Partial { end: partial.end + 1, barred: 0, ..partial });
                    }
                    Item::Terminal(terminal) => self.expect(partial.end, Expected::Terminal(terminal)),
                    Item::Hole(sort) => {
                        let readings = self.read(sort, partial.end, if is_last { within } else { 0 });
                        // A last hole runs as far right as it can, which also keeps a long chain linear.
                        for reading in readings.iter().filter(|it| !is_last || it.extended_by & after == 0) {
                            if self.spend() {
                                partials.push(partial.followed_by(reading));
                            }
                        }
                    }
                }
            }
        }
        // A production that has added no word could be applied to its own result for ever.
        let can_recur =
            |first: &Item| matches!(*first, Item::Hole(sort) if self.table.corners[sort].contains(&production.sort));
        let is_idle = |it: &Partial| {
            from == 1 && production.items.len() > 1 && it.end == it.holes[0].end && can_recur(&production.items[0])
        };
        partials.retain(|partial| !is_idle(partial));
        let is_read = !partials.is_empty();
        for partial in partials {
            let partial = Partial { cost: partial.cost + production.cost, barred: partial.barred | after, ..partial };
            let reading = self.reading(Some(index), production.label.clone(), partial);
            self.merge(agenda, production.sort, start, reading);
        }
        is_read
    }

    fn reading(&mut self, production: Option<usize>, label: Option<L>, partial: Partial) -> Reading {
        let Partial { parts, holes, end, cost, barred, ambiguity } = partial;
        let node = match label {
            None => parts[0],
            Some(label) => *self.known_nodes.entry((label, parts)).or_insert_with_key(|node| {
                self.nodes.push(node.clone());
                self.nodes.len() - 1
            }),
        };
        Reading { node, end, cost, barred, extended_by: 0, ambiguity, production, holes }
    }

    fn merge(&mut self, agenda: &mut Agenda, sort: SortId, start: usize, new: Reading) {
        let key = (new.end, sort, new.barred);
        match agenda.get_mut(&key) {
            Some(old) if old.cost == new.cost && old.node != new.node && old.ambiguity.is_none() => {
                let readings = [(old.production, old.holes.clone()), (new.production, new.holes)];
                let ambiguity = new.ambiguity.unwrap_or_else(|| Rc::new(Ambiguity { words: start..new.end, readings }));
                self.first_ambiguity.get_or_insert_with(|| ambiguity.clone());
                old.ambiguity = Some(ambiguity);
            }
            Some(old) if old.cost <= new.cost => {}
            _ => drop(agenda.insert(key, new)),
        }
    }

    fn is_at(&self, item: Item, at: usize) -> bool {
        self.words.get(at).and_then(|word| word.terminal).map(Item::Terminal) == Some(item)
    }

    fn spend(&mut self) -> bool {
        self.effort = self.effort.saturating_sub(1);
        self.effort > 0
    }

    fn expect(&mut self, at: usize, expected: Expected) {
        if at > self.furthest {
            self.furthest = at;
            self.expected.clear();
        }
        if at == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }
}

impl Partial {
    fn followed_by(&self, reading: &Reading) -> Partial {
        let mut longer =
            Partial { end: reading.end, cost: self.cost + reading.cost, barred: reading.barred, ..self.clone() };
        longer.parts.push(reading.node);
        longer.holes.push(self.end..reading.end);
        longer.ambiguity = longer.ambiguity.or_else(|| reading.ambiguity.clone());
        longer
    }
}
