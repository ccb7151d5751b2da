//! The productions that only a person's work has.

use super::grammar::{Grammar, Judgment, Part, SortKind};
use super::label::Label;
use super::productions::{Builder, COMPUTES, Helper};
use crate::forms::sorted::{Item, Production, SortId, TerminalId};

fn terminal_in(item: Option<&Item>) -> Option<TerminalId> {
    if let Some(&Item::Terminal(terminal)) = item { Some(terminal) } else { None }
}

impl Grammar {
    /// Whether a sort has only terms of the sort of `expressions`, and some of them have expressions in them.
    pub(super) fn holds_expressions(&self, sort: SortId, expressions: SortId) -> bool {
        let has_parts = |sort: SortId| self.sorts[sort].alternatives.iter().any(|it| !it.parts.is_empty());
        sort < self.sorts.len() && self.is_within(sort, expressions) && has_parts(sort)
    }
}

impl Builder<'_> {
    /// The sort of a judgment that has blanks for some of its parts, or one for all that it finds.
    pub fn add_open_judgments(&mut self) -> SortId {
        let (grammar, sort) = (self.grammar, self.helper(Helper::NoWord));
        let is_plain = |judgment: &Judgment| judgment.parts.iter().all(|part| matches!(part, Part::One(_)));
        for (id, judgment) in grammar.judgments.iter().enumerate().filter(|(_, it)| it.is_derived() && is_plain(it)) {
            let items = self.items_of(&judgment.pieces, &judgment.parts);
            let items = self.with_blanks(items);
            self.add(sort, items, Label::Judgment(id));
            if let Some(start) = grammar.result_start(judgment).filter(|&start| start + 1 < judgment.pieces.len()) {
                let items = self.items_of(&judgment.pieces[..start], &judgment.parts);
                let items = [self.with_blanks(items), vec![Item::Hole(self.helper(Helper::Blank(None)))]].concat();
                self.add(sort, items, Label::Judgment(id)).cost = COMPUTES;
            }
        }
        sort
    }

    fn with_blanks(&mut self, mut items: Vec<Item>) -> Vec<Item> {
        for at in 0..items.len() {
            if let Item::Hole(_) = items[at] {
                let (either, blank) = (self.helper(Helper::NoWord), Helper::Blank(terminal_in(items.get(at + 1))));
                let blank = Item::Hole(self.helper(blank));
                self.add(either, vec![items[at]], None);
                self.add(either, vec![blank], None);
                items[at] = Item::Hole(either);
            }
        }
        items
    }

    /// The entries of maps as derivations and papers also write them: `σ[x ← 1]`, and in a context `α`, `α <: τ` and `T = A()`.
    pub fn add_other_entries(&mut self) {
        let grammar = self.grammar;
        for (own, map) in (0..grammar.sorts.len()).filter_map(|own| Some((own, grammar.map(own)?))) {
            let is_name = |&sort: &SortId| matches!(grammar.sorts[sort].kind, SortKind::Name);
            let keys: Vec<SortId> =
                (0..grammar.sorts.len()).filter(is_name).filter(|&it| grammar.is_within(it, map.key)).collect();
            let entry = self.helper(Helper::NoWord);
            let spellings = match (&keys[..], &map.written) {
                ([variables, types @ ..], Some(written)) if !types.is_empty() && !written.after.is_empty() => {
                    let between = self.items_of(&written.between, &[]);
                    let variable = [&[Item::Hole(*variables)], &between[..], &[Item::Hole(map.value)]].concat();
                    types.iter().flat_map(|&key| self.entries_for_types(key, map.value)).chain([variable]).collect()
                }
                _ if map.default.is_some() => vec![self.spelled("_ ← _", &[map.key, map.value])],
                _ => continue,
            };
            // These entries say which sort a key is of, so they go before the map's own.
            let makes_it = |it: &Production<Label>| {
                it.label == Some(Label::Map(own)) || (it.label == Some(Label::Update) && it.sort == own)
            };
            self.productions.iter_mut().filter(|it| makes_it(it)).for_each(|it| it.cost += 1);
            spellings.into_iter().for_each(|items| _ = self.add(entry, items, Label::Unit));
            let (entries, comma) = (self.helper(Helper::NoWord), self.terminal(","));
            self.add(entries, vec![Item::Hole(entry)], None);
            self.add(entries, vec![Item::Hole(entries), comma, Item::Hole(entry)], Label::More);
            for sort in (0..grammar.sorts.len()).filter(|&sort| grammar.is_within(own, sort)) {
                let items = self.spelled("[ _ ]", &[entries]);
                self.add_entries(sort, own, items, false);
            }
        }
    }

    fn entries_for_types(&mut self, key: SortId, value: SortId) -> Vec<Vec<Item>> {
        let mut spellings = vec![self.spelled("_ = _", &[key, value]), self.spelled("_ _", &[key, value])];
        if let Some(word) = self.grammar.atom("type") {
            let unwritten = self.helper(Helper::NoWord);
            self.add(unwritten, vec![], Label::Form(word));
            spellings.push(self.spelled("_ _", &[key, unwritten]));
        }
        spellings
    }

    /// Spells each terminal as `--ascii` prints it. Two that are then spelled alike become one.
    pub fn respell_in_ascii(&mut self) {
        self.terminals = self.terminals.in_ascii();
        let terminals = &self.terminals;
        let merge =
            |terminal: &mut TerminalId| *terminal = terminals.find(terminals.text(*terminal)).unwrap_or(*terminal);
        for item in self.productions.iter_mut().flat_map(|production| &mut production.items) {
            if let Item::Terminal(terminal) = item {
                merge(terminal);
            }
        }
        for helper in &mut self.helpers {
            if let Helper::Blank(Some(terminal)) = helper {
                merge(terminal);
            }
        }
    }

    /// Takes out the productions for expressions, and the terminals that only they have. Their language's parser reads them.
    pub fn leave_out(&mut self, expressions: SortId) {
        let grammar = self.grammar;
        let mut productions = std::mem::take(&mut self.productions);
        productions.retain(|production| !grammar.holds_expressions(production.sort, expressions));
        for items in productions.iter_mut().map(|production| &mut production.items) {
            for at in 0..items.len() {
                if let Item::Hole(sort) = items[at]
                    && grammar.holds_expressions(sort, expressions)
                {
                    let helper = Helper::Expression(sort, terminal_in(items.get(at + 1)));
                    let known = self.helpers.iter().position(|it| *it == helper);
                    items[at] = Item::Hole(known.map_or_else(|| self.helper(helper), |it| grammar.sorts.len() + it));
                }
            }
        }
        self.terminals.retain(|terminal| productions.iter().any(|it| it.items.contains(&Item::Terminal(terminal))));
        self.productions = productions;
    }
}
