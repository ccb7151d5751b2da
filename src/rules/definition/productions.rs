//! Makes the parser's productions for the terms of a grammar. `notation.rs` adds what rules and programs have beside.

use super::grammar::{Alternative, FormId, Grammar, HOLE_SORT, INTEGER_SORT, MapSort, Part, Piece, SortKind, unspaced};
use super::label::Label;
use super::rule::Operation;
use crate::forms::sorted::{ELLIPSIS, Item, OperatorId, Production, Rank, SortId, Table, TerminalId, Terminals};

/// What a reading costs for round brackets that only group, and for each thing that it computes.
pub const COMPUTES: u32 = 1;
/// A `-` is a number's sign only where it can be nothing else.
const NEGATES: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Program,
    Rule,
    /// As a program, with updates of maps.
    Work,
}

/// What one word can be in a sort that the grammar does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    NoWord,
    Digits,
    /// A metavariable of just this sort, or a number if these are the integers.
    Lone(SortId),
    AnyMetavariable,
    /// In work, an expression of this sort that its language's own parser reads, and the terminal that must follow it.
    Expression(SortId, Option<TerminalId>),
    /// In work, a part of a judgment that has a blank in it, and the terminal that must follow it.
    Blank(Option<TerminalId>),
}

pub struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub dialect: Dialect,
    /// For the sorts after the grammar's.
    pub helpers: Vec<Helper>,
    pub terminals: Terminals,
    pub productions: Vec<Production<Label>>,
    ranks: Vec<Rank>,
    /// The operator of all that binds tightest.
    pub tightest: OperatorId,
    /// The sort of each sequence so far, by its unit and its separator.
    sequences: Vec<([Vec<Item>; 2], SortId)>,
}

impl<'a> Builder<'a> {
    pub fn new(grammar: &'a Grammar, dialect: Dialect) -> Builder<'a> {
        let ranks = grammar.ranks.iter().copied().chain([Rank::Tightest]).collect();
        let (terminals, tightest) = (grammar.terminals.clone(), grammar.ranks.len());
        let (helpers, productions, sequences) = Default::default();
        let mut builder = Builder { grammar, dialect, helpers, terminals, productions, ranks, tightest, sequences };
        (0..grammar.sorts.len()).for_each(|sort| builder.add_sort(sort));
        builder
    }

    pub fn finish(self) -> (Table<Label>, Vec<Helper>) {
        let sorts = self.grammar.sorts.len() + self.helpers.len();
        (Table::new(self.terminals, sorts, self.productions, self.ranks), self.helpers)
    }

    pub fn helper(&mut self, helper: Helper) -> SortId {
        self.helpers.push(helper);
        self.grammar.sorts.len() + self.helpers.len() - 1
    }

    pub fn operator(&mut self, rank: Rank) -> OperatorId {
        self.ranks.push(rank);
        self.ranks.len() - 1
    }

    /// Adds a production that costs nothing and is no operator, until the caller says otherwise.
    pub fn add(&mut self, sort: SortId, items: Vec<Item>, label: impl Into<Option<Label>>) -> &mut Production<Label> {
        let index = self.productions.len();
        self.productions.push(Production { sort, items, label: label.into(), cost: 0, operator: None });
        &mut self.productions[index]
    }

    pub fn terminal(&mut self, text: &str) -> Item {
        Item::Terminal(self.terminals.share(text))
    }

    /// The items of a text in which spaces part the words, and each `_` is a hole for the next of some sorts.
    pub fn spelled(&mut self, text: &str, sorts: &[SortId]) -> Vec<Item> {
        let mut sorts = sorts.iter().copied();
        let item = |word: &str| match if word == "_" { sorts.next() } else { None } {
            Some(sort) => Item::Hole(sort),
            None => self.terminal(word),
        };
        text.split(' ').map(item).collect()
    }

    /// The items of some pieces. Each part of theirs takes the next of the sorts.
    pub fn items(&mut self, pieces: &[Piece], sorts: &mut dyn Iterator<Item = SortId>) -> Vec<Item> {
        let item = |piece: &Piece| match piece {
            Piece::Space => None,
            Piece::Terminal(terminal) => Some(Item::Terminal(*terminal)),
            Piece::Hole => sorts.next().map(Item::Hole),
            Piece::Sequence { unit, separator } => {
                let spelling = [self.items(unit, sorts), self.items(separator, sorts)];
                Some(Item::Hole(self.sequence(spelling)))
            }
        };
        pieces.iter().filter_map(item).collect()
    }

    pub fn items_of(&mut self, pieces: &[Piece], parts: &[Part]) -> Vec<Item> {
        self.items(pieces, &mut parts.iter().flat_map(Part::sorts))
    }

    /// The sort of none or more units. The next sort is that of one or more.
    pub fn sequence(&mut self, spelling: [Vec<Item>; 2]) -> SortId {
        if let Some(&(_, sort)) = self.sequences.iter().find(|known| known.0 == spelling) {
            return sort;
        }
        let [any, some, one] = [Helper::NoWord; 3].map(|helper| self.helper(helper));
        let [unit, separator] = &spelling;
        self.add(any, vec![], Label::Nothing);
        self.add(any, vec![Item::Hole(some)], None);
        self.add(some, vec![Item::Hole(one)], None);
        self.add(some, [&[Item::Hole(some)], &separator[..], &[Item::Hole(one)]].concat(), Label::More);
        self.add(one, unit.clone(), Label::Unit);
        if self.dialect == Dialect::Rule {
            let dots = self.spelled(ELLIPSIS, &[]);
            self.add(one, [unit, separator, &dots, separator, unit].map(Vec::as_slice).concat(), Label::Range);
        }
        self.sequences.push((spelling, any));
        any
    }

    fn add_sort(&mut self, sort: SortId) {
        let grammar = self.grammar;
        if matches!(grammar.sorts[sort].kind, SortKind::Signs(_)) {
            return;
        }
        // A context that goes into a list is only matched, so no text spells it out.
        let is_spelled = |alternative: &&Alternative| alternative.parts.iter().all(|part| part.sorts().len() == 1);
        grammar.sorts[sort].alternatives.iter().filter(is_spelled).for_each(|it| self.add_alternative(sort, it));
        if sort != HOLE_SORT {
            let grouped = self.spelled("( _ )", &[sort]);
            self.add(sort, grouped, None).cost = COMPUTES;
        }
        if grammar.is_within(INTEGER_SORT, sort) {
            self.add_negation(sort);
        }
        for own in (0..grammar.sorts.len()).filter(|&own| grammar.is_within(own, sort)) {
            grammar.map(own).into_iter().for_each(|map| self.add_map(sort, own, map));
        }
    }

    fn add_alternative(&mut self, sort: SortId, alternative: &Alternative) {
        let (id, form) = (alternative.form, &self.grammar.forms[alternative.form]);
        let items = self.items_of(&form.pieces, &alternative.parts);
        if items.is_empty() {
            let epsilon = self.spelled("ε", &[]);
            self.add(sort, epsilon, Label::Form(id));
        }
        if let Some(empty) = self.grammar.empty_list_before(id, alternative.parts.first()) {
            self.add(sort, items[2..].to_vec(), Label::AfterEmpty(id, empty)).operator = form.operator;
        }
        self.add(sort, items, Label::Form(id)).operator = form.operator;
    }

    fn add_negation(&mut self, sort: SortId) {
        let operand = if self.dialect == Dialect::Rule { INTEGER_SORT } else { self.helper(Helper::Digits) };
        let (items, operator) = (self.spelled("- _", &[operand]), self.tightest);
        let negation = self.add(sort, items, Label::Operation(Operation::Negate));
        (negation.cost, negation.operator) = (NEGATES, Some(operator));
    }

    /// The maps of the sort `own`, as terms of `sort`.
    fn add_map(&mut self, sort: SortId, own: SortId, map: &MapSort) {
        let comma = self.spelled(",", &[]);
        let entry = self.spelled("_ ↦ _", &[map.key, map.value]);
        let entries = self.sequence([entry, comma.clone()]);
        let (nothing, empty) = (self.helper(Helper::NoWord), self.spelled("∅", &[]));
        self.add(nothing, empty, Label::Nothing);
        self.add(sort, vec![Item::Hole(nothing)], Label::Map(own));
        for spelling in ["{ _ }", "[ _ ]"] {
            let items = self.spelled(spelling, &[entries]);
            self.add_entries(sort, own, items, true);
        }
        let Some(written) = &map.written else { return };
        let [before, between, after] =
            [&written.before, &written.between, &written.after].map(|pieces| self.items_of(pieces, &[]));
        let entry = [&[Item::Hole(map.key)], &between[..], &[Item::Hole(map.value)]].concat();
        if after.is_empty() {
            // Each entry is an update by itself, so that `Γ, x : T, y : T` has one reading.
            let (one, nothing) = (self.helper(Helper::NoWord), self.helper(Helper::NoWord));
            self.add(one, entry, Label::Unit);
            self.add(sort, vec![Item::Hole(one)], Label::Map(own));
            self.add(sort, [&[Item::Hole(own)], &before[..], &[Item::Hole(one)]].concat(), Label::Update);
            self.add(nothing, vec![], Label::Nothing);
            self.add(sort, vec![Item::Hole(nothing)], Label::Map(own)).cost = COMPUTES;
        } else {
            let entries = self.sequence([entry, comma]);
            self.add_entries(sort, own, [&before[..], &[Item::Hole(entries)], &after[..]].concat(), false);
        }
    }

    /// Entries in brackets are a map by themselves, and an update after another map.
    pub fn add_entries(&mut self, sort: SortId, own: SortId, items: Vec<Item>, only_in_rules: bool) {
        if self.dialect != Dialect::Program || !only_in_rules {
            let operator = Some(self.tightest);
            let update = self.add(sort, [&[Item::Hole(own)], &items[..]].concat(), Label::Update);
            (update.cost, update.operator) = (COMPUTES, operator);
        }
        self.add(sort, items, Label::Map(own));
    }
}

impl Grammar {
    /// The empty form of a first part, if a form goes on from that with a comma, as `A, x = v` does.
    pub fn empty_list_before(&self, form: FormId, first: Option<&Part>) -> Option<FormId> {
        let (comma, empty) = (Piece::Terminal(self.terminals.find(",")?), self.form_like(&[])?);
        let pieces = unspaced(&self.forms[form].pieces);
        let can_be_empty = self.sorts[first?.sorts()[0]].alternatives.iter().any(|it| it.form == empty);
        (can_be_empty && pieces.len() > 2 && pieces[..2] == [Piece::Hole, comma]).then_some(empty)
    }
}
