//! The productions for what rules compute with, for premises, and for whole programs.

use super::grammar::{Grammar, HOLE_SORT, INTEGER_SORT, Judgment, JudgmentKind, Part, SortKind, unspaced};
use super::inclusion::fillings;
use super::label::Label;
use super::productions::{Builder, COMPUTES, Helper};
use super::rule::{Comparison, Operation, Test};
use crate::forms::sorted::{ELLIPSIS, Grouping, Item, OperatorId, Production, Rank, SortId};

/// Where neither side of `=` is a lone metavariable, any sort will do. That is the last reading to be tried.
const IN_ANY_SORT: u32 = 50;
/// A lookup is taken for a term of a narrower sort than its map's values only where nothing else will do.
const NARROWS: u32 = 2 * IN_ANY_SORT;

/// Each with its level.
const ARITHMETIC: [(&str, Operation, usize); 5] = [
    ("_ × _", Operation::Multiply, 0),
    ("_ / _", Operation::Divide, 0),
    ("_ % _", Operation::Remainder, 0),
    ("_ + _", Operation::Add, 1),
    ("_ - _", Operation::Subtract, 1),
];
const COMPARISONS: [(&str, Comparison); 6] = [
    ("_ < _", Comparison::Less),
    ("_ ≤ _", Comparison::AtMost),
    ("_ > _", Comparison::Greater),
    ("_ ≥ _", Comparison::AtLeast),
    ("_ == _", Comparison::Same),
    ("_ ≠ _", Comparison::Other),
];

/// The sorts whose terms a text can have.
fn written_sorts(grammar: &Grammar) -> impl Iterator<Item = SortId> + Clone {
    (0..grammar.sorts.len())
        .filter(|&sort| sort != HOLE_SORT && !matches!(grammar.sorts[sort].kind, SortKind::Signs(_)))
}

impl Builder<'_> {
    pub fn add_computations(&mut self) {
        let grammar = self.grammar;
        let levels = [(0, Grouping::Left), (1, Grouping::Left), (2, Grouping::None)];
        let levels = levels.map(|(level, grouping)| self.operator(Rank::Arithmetic(level, grouping)));
        let truths = ["true", "false"].map(|word| grammar.atom(word));
        for sort in written_sorts(grammar) {
            if grammar.is_within(INTEGER_SORT, sort) {
                for (spelling, operation, level) in ARITHMETIC {
                    self.add_operation(sort, spelling, &[INTEGER_SORT; 2], operation, levels[level]);
                }
            }
            if truths.iter().all(|&truth| grammar.sorts[sort].alternatives.iter().any(|it| Some(it.form) == truth)) {
                for (spelling, comparison) in COMPARISONS {
                    self.add_operation(sort, spelling, &[INTEGER_SORT; 2], Operation::Compare(comparison), levels[2]);
                }
            }
            self.add_map_operations(sort, levels[1]);
            self.add_substitutions(sort);
            self.add_calls(sort);
            if grammar.terminals.find("_").is_none() {
                let any = self.terminal("_");
                self.add(sort, vec![any], Label::Any);
            }
        }
        for context in written_sorts(grammar).filter(|&sort| grammar.sorts[sort].is_context) {
            for (whole, filler) in fillings(grammar, context) {
                self.add_operation(whole, "_ [ _ ]", &[context, filler], Operation::Plug, self.tightest);
            }
            self.add_operation(context, "_ [ _ ]", &[context, context], Operation::Plug, self.tightest);
        }
    }

    fn add_operation(
        &mut self,
        sort: SortId,
        spelling: &str,
        sorts: &[SortId],
        what: Operation,
        operator: OperatorId,
    ) -> &mut Production<Label> {
        let items = self.spelled(spelling, sorts);
        self.add_computed(sort, items, Label::Operation(what), operator)
    }

    fn add_computed(
        &mut self,
        sort: SortId,
        items: Vec<Item>,
        label: Label,
        operator: OperatorId,
    ) -> &mut Production<Label> {
        let production = self.add(sort, items, label);
        (production.cost, production.operator) = (COMPUTES, Some(operator));
        production
    }

    /// Whether a result of one sort can stand for another. One that may be an integer can be computed with.
    fn can_give(&self, result: SortId, wanted: SortId) -> bool {
        self.grammar.is_within(result, wanted) || (wanted == INTEGER_SORT && self.grammar.is_within(wanted, result))
    }

    fn add_map_operations(&mut self, sort: SortId, additive: OperatorId) {
        let grammar = self.grammar;
        for (own, map) in written_sorts(grammar).filter_map(|own| Some((own, grammar.map(own)?))) {
            if self.can_give(map.value, sort) {
                self.add_operation(sort, "_ ( _ )", &[own, map.key], Operation::Lookup, self.tightest);
            }
            // Where a map has more than types as its values, `Γ(x)` can still stand for a type.
            let is_telling =
                !grammar.sorts[sort].alternatives.is_empty() || matches!(grammar.sorts[sort].kind, SortKind::Location);
            if !self.can_give(map.value, sort) && grammar.is_within(sort, map.value) && is_telling {
                self.add_operation(sort, "_ ( _ )", &[own, map.key], Operation::Lookup, self.tightest).cost = NARROWS;
            }
            if grammar.solved_sort(own).is_some() && grammar.terminals.find("resolve").is_none() {
                self.add_operation(sort, "resolve ( _ , _ )", &[sort, own], Operation::Resolve, self.tightest);
            }
            if grammar.is_within(own, sort) {
                self.add_operation(sort, "_ + _", &[own, own], Operation::Union, additive);
                self.add_operation(sort, "_ \\ _", &[own, map.key], Operation::Removal, additive);
            }
        }
    }

    /// A substitution has the sort of the term that it is in, which may be another than the declaration's.
    fn add_substitutions(&mut self, sort: SortId) {
        let grammar = self.grammar;
        if !matches!(grammar.sorts[sort].kind, SortKind::Terms | SortKind::Map(_)) {
            return;
        }
        // Two declarations that differ only in that term's sort, as `[X ↦ T′]t` and `[X ↦ T′]T` do, are one.
        let mut added = Vec::new();
        for (index, substitution) in grammar.substitutions.iter().enumerate() {
            let mut sorts = substitution.sorts.clone();
            sorts[substitution.roles[2]] = sort;
            let spelling = (unspaced(&substitution.pieces), sorts.clone());
            if added.contains(&spelling) {
                continue;
            }
            added.push(spelling);
            let items = self.items(&substitution.pieces, &mut sorts.into_iter());
            self.add_computed(sort, items, Label::Substitution(index), self.tightest);
        }
    }

    fn add_calls(&mut self, sort: SortId) {
        for (id, function) in self.grammar.judgments.iter().enumerate() {
            if let Some((_, pieces)) = self.grammar.as_call(function).filter(|it| self.can_give(it.0, sort)) {
                let items = self.items_of(pieces, &function.parts);
                self.add_computed(sort, items, Label::Call(id), self.tightest);
            }
        }
    }

    /// The sort of a rule's conclusion.
    pub fn add_conclusions(&mut self) -> SortId {
        let sort = self.helper(Helper::NoWord);
        for (id, judgment) in self.grammar.judgments.iter().enumerate().filter(|(_, it)| it.is_derived()) {
            let items = self.items_of(&judgment.pieces, &judgment.parts);
            self.add(sort, items, Label::Judgment(id));
        }
        sort
    }

    /// The sort of a function's equation.
    pub fn add_equations(&mut self) -> SortId {
        let sort = self.helper(Helper::NoWord);
        for (id, function) in self.grammar.judgments.iter().enumerate() {
            let Some(result) = function.result() else { continue };
            let items = [self.items_of(&function.pieces, &function.parts), self.spelled("= _", &[result])].concat();
            self.add(sort, items, Label::Judgment(id));
        }
        sort
    }

    /// The sort of a premise, or of a range of premises.
    pub fn add_premises(&mut self, conclusion: SortId) -> SortId {
        let (grammar, sort) = (self.grammar, self.helper(Helper::NoWord));
        let (any, metavariable) = (self.helper(Helper::NoWord), self.helper(Helper::AnyMetavariable));
        self.add(sort, vec![Item::Hole(conclusion)], None);
        for own in written_sorts(grammar) {
            self.add(any, vec![Item::Hole(own)], None);
            self.add_equalities(sort, own);
            self.add_map_tests(sort, own);
        }
        for (spelling, comparison) in &COMPARISONS[..4] {
            self.add_test(sort, spelling, &[INTEGER_SORT; 2], Label::Test(Test::Compare(*comparison)));
        }
        for (sign, holds) in [("∈", true), ("∉", false)] {
            for word in ["fv", "FV"] {
                let spelling = format!("_ {sign} {word} ( _ )");
                self.add_test(sort, &spelling, &[metavariable, any], Label::Test(Test::IsFree(holds)));
            }
            // In `x : T ∈ Γ`, the left side is an entry and not a map.
            let items = self.spelled(&format!("_ {sign} _"), &[any, metavariable]);
            self.add(sort, items, Label::IsOfSort(holds)).cost = 2 * COMPUTES;
        }
        let truth = grammar.atom("true");
        for (id, function) in grammar.judgments.iter().enumerate() {
            let gives_truth =
                |result: SortId| grammar.sorts[result].alternatives.iter().any(|it| Some(it.form) == truth);
            if function.result().is_some_and(gives_truth) {
                let items = self.items_of(&function.pieces, &function.parts);
                self.add(sort, items, Label::Call(id)).cost = IN_ANY_SORT;
            }
        }
        self.add_test(sort, "_ fresh", &[metavariable], Label::Test(Test::Fresh));
        let whole = self.helper(Helper::NoWord);
        let range = self.spelled(&format!("_ {ELLIPSIS} _"), &[sort, sort]);
        self.add(whole, vec![Item::Hole(sort)], None);
        self.add(whole, range, Label::Range);
        whole
    }

    /// A judgment of the file's own with the same spelling wins.
    fn add_test(&mut self, sort: SortId, spelling: &str, sorts: &[SortId], label: Label) {
        let items = self.spelled(spelling, sorts);
        self.add(sort, items, label).cost = COMPUTES;
    }

    fn add_equalities(&mut self, premise: SortId, own: SortId) {
        let lone = self.helper(Helper::Lone(own));
        for (spelling, test) in [("_ = _", Test::Equal), ("_ == _", Test::Equal), ("_ ≠ _", Test::Differ)] {
            self.add_test(premise, spelling, &[lone, own], Label::Test(test));
            self.add_test(premise, spelling, &[own, lone], Label::Test(test));
            // What the integers can compute is never read as syntax.
            let items = self.spelled(spelling, &[own, own]);
            self.add(premise, items, Label::Test(test)).cost = if own == INTEGER_SORT { COMPUTES } else { IN_ANY_SORT };
        }
    }

    fn add_map_tests(&mut self, premise: SortId, own: SortId) {
        let Some(map) = self.grammar.map(own) else { return };
        for (sign, holds) in [("∈", true), ("∉", false), ("not ∈", false)] {
            for word in ["dom", "Dom", "Domain"] {
                let spelling = format!("_ {sign} {word} ( _ )");
                self.add_test(premise, &spelling, &[map.key, own], Label::Test(Test::InDomain(holds)));
            }
        }
        let between = match &map.written {
            Some(written) => self.items_of(&written.between, &[]),
            None => self.spelled("↦", &[]),
        };
        let entry = [&[Item::Hole(map.key)], &between[..], &[Item::Hole(map.value)]].concat();
        let bracketed = [self.spelled("(", &[]), entry.clone(), self.spelled(")", &[])].concat();
        for entry in [entry, bracketed] {
            let items = [entry, self.spelled("∈ _", &[own])].concat();
            self.add(premise, items, Label::HasEntry).cost = COMPUTES;
        }
    }

    /// The sort of a configuration, and of a judgment that may have `?` for its outputs.
    pub fn add_questions(&mut self) -> SortId {
        let sort = self.helper(Helper::NoWord);
        for (id, judgment) in self.grammar.judgments.iter().enumerate() {
            if judgment.kind == JudgmentKind::Function {
                let items = self.items_of(&judgment.pieces, &judgment.parts);
                self.add(sort, items, Label::Inputs(id)).cost = COMPUTES;
            }
            if judgment.is_derived() {
                self.add_judgment_question(sort, id, judgment);
            }
        }
        self.add_configurations(sort);
        sort
    }

    pub fn add_configurations(&mut self, sort: SortId) {
        for judgment in &self.grammar.judgments {
            if let Some(pieces) = judgment.configuration() {
                let items = self.items_of(pieces, &judgment.parts);
                self.add(sort, items, Label::Configuration).cost = COMPUTES;
            }
        }
    }

    fn add_judgment_question(&mut self, sort: SortId, id: usize, judgment: &Judgment) {
        let unknown = self.spelled("?", &[]);
        let part_sort = |(part, &is_output): (&Part, &bool)| match part {
            &Part::One(own) if is_output => {
                let or_unknown = self.helper(Helper::NoWord);
                self.add(or_unknown, vec![Item::Hole(own)], None);
                self.add(or_unknown, unknown.clone(), Label::Unknown);
                or_unknown
            }
            part => part.sorts()[0],
        };
        let sorts: Vec<SortId> = judgment.parts.iter().zip(&judgment.is_output).map(part_sort).collect();
        let items = self.items(&judgment.pieces, &mut sorts.into_iter());
        self.add(sort, items, Label::Judgment(id));
        if let Some(start) = self.grammar.result_start(judgment).filter(|&start| start + 1 < judgment.pieces.len()) {
            let items = [self.items_of(&judgment.pieces[..start], &judgment.parts), unknown].concat();
            self.add(sort, items, Label::Inputs(id));
        }
    }

    /// Adds to the sort of questions what only a program can be: a term of one of some sorts, and `c →* c′`.
    pub fn add_programs(&mut self, sort: SortId, terms: &[SortId]) {
        for &term in terms {
            self.add(sort, vec![Item::Hole(term)], Label::Term);
        }
        for judgment in &self.grammar.judgments {
            let JudgmentKind::Step { configuration, arrow } = &judgment.kind else { continue };
            let side = self.items_of(&judgment.pieces[..*configuration], &judgment.parts);
            let items = [side.clone(), self.items_of(arrow, &[]), self.spelled("*", &[]), side].concat();
            self.add(sort, items, Label::Reaches);
        }
    }
}
