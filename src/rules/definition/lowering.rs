//! Turns what the parser has found into terms, and gives each metavariable its slot.

use super::grammar::{Alias, Grammar, INTEGER_SORT, Piece, parts_in};
use super::label::Label;
use super::metavariable::Metavariable;
use super::rule::{Asked, Chain, Expr, Head, Operation, Premise, Question, Sequence, Slot, Test, Variable};
use crate::forms::sorted::{NodeId, Tree};
use crate::syntax::{nested, parse_integer};

/// The variables of one rule.
pub struct Lowering<'a> {
    grammar: &'a Grammar,
    pub variables: Vec<Variable>,
    /// Each sequence of the rule, by its last metavariable.
    families: Vec<(Metavariable, Slot)>,
    /// The letter of the range that is being lowered.
    within: Option<String>,
    /// A range whose unit is more than a metavariable is a new sequence, and one of these says what its items are.
    pub added_premises: Vec<Premise>,
}

/// The units and ranges of a sequence.
fn members(tree: &Tree<Label>, mut node: NodeId) -> Vec<NodeId> {
    let mut members = Vec::new();
    while let (Label::More, parts) = &tree.nodes[node] {
        members.push(parts[1]);
        node = parts[0];
    }
    members.extend((tree.nodes[node].0 != Label::Nothing).then_some(node));
    members.reverse();
    members
}

/// The metavariables of the last unit of a range that differ from those of its first. There is none if the two differ
/// in anything else.
fn running(tree: &Tree<Label>, range: NodeId) -> Option<Vec<&Metavariable>> {
    let parts = &tree.nodes[range].1;
    let (firsts, lasts) = parts.split_at(parts.len() / 2);
    let mut pending: Vec<(NodeId, NodeId)> = firsts.iter().copied().zip(lasts.iter().copied()).collect();
    let mut found: Vec<&Metavariable> = Vec::new();
    while let Some((first, last)) = pending.pop() {
        match (&tree.nodes[first], &tree.nodes[last]) {
            _ if first == last => {}
            ((Label::Metavariable(first), _), (Label::Metavariable(last), _)) if last.next().is_some() => {
                (first.is_of_family(last) && first.index == "0").then_some(())?
            }
            ((Label::Metavariable(first), _), (Label::Metavariable(last), _)) if first.runs_to(last) => {
                found.push(last)
            }
            ((own, firsts), (other, lasts)) if own == other => {
                pending.extend(firsts.iter().copied().zip(lasts.iter().copied()))
            }
            _ => return None,
        }
    }
    let letter = &found.first()?.index;
    found.iter().all(|it| it.index == *letter).then_some(found)
}

/// The term that another spelling stands for.
fn meant(alias: &Alias, parts: Vec<Expr>) -> Expr {
    let mut parts: Vec<Option<Expr>> = parts.into_iter().map(Some).collect();
    let part = |&(own, is_item): &(usize, bool)| {
        parts[own].take().map(|part| if is_item { Expr::new(Head::List, vec![part]) } else { part })
    };
    Expr::new(Head::Form(alias.form), alias.parts.iter().filter_map(part).collect())
}

impl<'a> Lowering<'a> {
    pub fn new(grammar: &'a Grammar) -> Lowering<'a> {
        Lowering { grammar, variables: vec![], families: vec![], within: None, added_premises: vec![] }
    }

    /// Makes the sequences of a tree known. Returns whether the two ends of each are alike.
    pub fn declare_sequences(&mut self, tree: &Tree<Label>) -> bool {
        let mut pending = vec![tree.root];
        while let Some(node) = pending.pop() {
            let (label, parts) = &tree.nodes[node];
            pending.extend(parts);
            if let Label::Metavariable(own) = label
                && own.next().is_some_and(|last| self.declare_chain(&last).is_none())
            {
                return false;
            }
            if *label != Label::Range {
                continue;
            }
            let Some(lasts) = running(tree, node) else { return false };
            for last in lasts {
                if !self.families.iter().any(|(known, _)| known == last) {
                    let first = Metavariable { index: "1".to_owned(), ..last.clone() };
                    let item = Variable { name: last.name(), sort: Some(last.sort), sequence: None };
                    let slot = self.add_sequence(format!("{}, …, {}", first.name(), last.name()), item, &last.index);
                    self.families.push((last.clone(), slot));
                }
            }
        }
        true
    }

    /// Returns nothing if no sequence ends in this metavariable.
    fn declare_chain(&mut self, last: &Metavariable) -> Option<()> {
        let &(_, slot) = self.families.iter().find(|(known, _)| known == last)?;
        if self.variables[slot].sequence?.chain.is_none() {
            let start = self.metavariable(&Metavariable { index: "0".to_owned(), ..last.clone() }).slot()?;
            let latest = self.add(Variable { name: last.name(), sort: Some(last.sort), sequence: None });
            self.variables[slot].sequence.as_mut()?.chain = Some(Chain { start, latest });
        }
        Some(())
    }

    fn add(&mut self, variable: Variable) -> Slot {
        self.variables.push(variable);
        self.variables.len() - 1
    }

    fn add_sequence(&mut self, name: String, item: Variable, letter: &str) -> Slot {
        let (sort, sequence) = (item.sort, Sequence { length: self.length(letter), item: self.add(item), chain: None });
        self.add(Variable { name, sort, sequence: Some(sequence) })
    }

    /// The slot of the variable that has this name, or of the item that has.
    pub fn slot_named(&self, name: &str) -> Option<Slot> {
        self.variables.iter().position(|it| it.name == name && it.sort.is_some())
    }

    fn known(&mut self, variable: Variable) -> Slot {
        let is_it = |it: &Variable| it.name == variable.name && it.sort == variable.sort;
        self.variables.iter().position(is_it).unwrap_or_else(|| self.add(variable))
    }

    pub fn length(&mut self, letter: &str) -> Slot {
        self.known(Variable { name: letter.to_owned(), sort: None, sequence: None })
    }

    /// The `i` of `eᵢ` is the same as a metavariable `i` for integers, as in `(e₁, …, eₙ).i`.
    fn index(&mut self, index: &str) -> Expr {
        if index.starts_with(|c: char| c.is_ascii_digit())
            && let Some(number) = parse_integer(index)
        {
            return Expr::new(Head::Number(number), vec![]);
        }
        let is_length = self.families.iter().any(|(last, _)| last.index == index);
        let is_integer = self.grammar.sorts[INTEGER_SORT].roots.iter().any(|root| root == index);
        let sort = (is_integer && !is_length).then_some(INTEGER_SORT);
        Expr::variable(self.known(Variable { name: index.to_owned(), sort, sequence: None }))
    }

    fn metavariable(&mut self, own: &Metavariable) -> Expr {
        let same = self.families.iter().find(|(last, _)| last == own);
        let family = same.or_else(|| self.families.iter().find(|(last, _)| last.is_of_family(own)));
        match family.map(|&(_, slot)| (slot, self.variables[slot].sequence)) {
            Some((_, Some(sequence))) if same.is_some() && self.within.as_ref() == Some(&own.index) => {
                Expr::variable(sequence.item)
            }
            Some((_, Some(Sequence { chain: Some(chain), .. }))) if same.is_some() || own.next().is_some() => {
                Expr::variable(chain.latest)
            }
            Some((slot, _)) if !matches!(&*own.index, "" | "0") => {
                Expr::new(Head::Item, vec![Expr::variable(slot), self.index(&own.index)])
            }
            // The integer `n` is the length of `e₁, …, eₙ`.
            _ if own.sort == INTEGER_SORT && self.families.iter().any(|(last, _)| last.index == own.name()) => {
                Expr::variable(self.length(&own.name()))
            }
            _ => Expr::variable(self.known(Variable { name: own.name(), sort: Some(own.sort), sequence: None })),
        }
    }

    /// Lowers something as it is for each item of a range, and returns it with the slot of the range's length.
    pub fn in_range<T>(&mut self, tree: &Tree<Label>, range: NodeId, lower: impl FnOnce(&mut Self) -> T) -> (T, Slot) {
        let letter = running(tree, range).map_or(String::new(), |lasts| lasts[0].index.clone());
        let outer = self.within.replace(letter.clone());
        let lowered = lower(self);
        self.within = outer;
        (lowered, self.length(&letter))
    }

    /// One column of a sequence.
    fn list(&mut self, tree: &Tree<Label>, sequence: NodeId, column: usize) -> Expr {
        let member = |node: NodeId| match &tree.nodes[node] {
            (Label::Range, parts) => {
                let (unit, length) = self.in_range(tree, node, |this| this.expr(tree, parts[parts.len() / 2 + column]));
                Expr::variable(self.sequence_of(unit, length))
            }
            (_, parts) => self.expr(tree, parts[column]),
        };
        Expr::new(Head::List, members(tree, sequence).into_iter().map(member).collect())
    }

    /// The variable for the sequence that has this unit.
    fn sequence_of(&mut self, unit: Expr, length: Slot) -> Slot {
        let has_item = |it: &Variable| it.sequence.is_some_and(|sequence| Some(sequence.item) == unit.slot());
        self.variables.iter().position(has_item).unwrap_or_else(|| {
            let item = self.add(Variable { name: String::new(), sort: None, sequence: None });
            let (asks, parts) = (Asked::Test(Test::Equal), vec![Expr::variable(item), unit]);
            self.added_premises.push(Premise { asks, parts, for_each: Some(length), words: vec![], is_aside: true });
            self.add(Variable {
                name: String::new(),
                sort: None,
                sequence: Some(Sequence { length, item, chain: None }),
            })
        })
    }

    /// The parts of a form, from a node for each of its holes and sequences. A `?` gives none.
    pub fn parts(&mut self, tree: &Tree<Label>, pieces: &[Piece], nodes: &[NodeId]) -> Vec<Option<Expr>> {
        let mut pieces = pieces.iter().filter(|piece| matches!(piece, Piece::Hole | Piece::Sequence { .. }));
        let mut parts = Vec::new();
        for &node in nodes {
            match pieces.next() {
                Some(Piece::Sequence { unit, .. }) => {
                    parts.extend((0..parts_in(unit)).map(|column| Some(self.list(tree, node, column))));
                }
                _ => parts.push((tree.nodes[node].0 != Label::Unknown).then(|| self.expr(tree, node))),
            }
        }
        parts
    }

    pub fn given_parts(&mut self, tree: &Tree<Label>, pieces: &[Piece], nodes: &[NodeId]) -> Vec<Expr> {
        self.parts(tree, pieces, nodes).into_iter().flatten().collect()
    }

    fn update(&mut self, tree: &Tree<Label>, map: Expr, entries: NodeId) -> Expr {
        if tree.nodes[entries].0 == Label::Nothing {
            return map;
        }
        Expr::new(Head::Update, vec![map, self.list(tree, entries, 0), self.list(tree, entries, 1)])
    }

    pub fn expr(&mut self, tree: &Tree<Label>, node: NodeId) -> Expr {
        nested(|| {
            let ((label, nodes), grammar) = (&tree.nodes[node], self.grammar);
            let leaf = |head| Expr::new(head, vec![]);
            match *label {
                Label::Metavariable(ref own) => self.metavariable(own),
                Label::Number(ref digits) => leaf(Head::Number(parse_integer(digits).unwrap_or_default())),
                Label::Name(sort, ref name) => leaf(Head::Name(sort, name.as_str().into())),
                Label::Location(sort, number) => leaf(Head::Location(sort, number)),
                Label::Defined(slot) => Expr::variable(slot),
                Label::Any => Expr::variable(self.add(Variable { name: String::new(), sort: None, sequence: None })),
                Label::Form(form) => {
                    let parts = self.given_parts(tree, &grammar.forms[form].pieces, nodes);
                    match &grammar.forms[form].means {
                        Some(alias) => meant(alias, parts),
                        None => Expr::new(Head::Form(form), parts),
                    }
                }
                Label::AfterEmpty(form, empty) => {
                    let mut parts = self.given_parts(tree, &grammar.forms[form].pieces[1..], nodes);
                    parts.insert(0, leaf(Head::Form(empty)));
                    Expr::new(Head::Form(form), parts)
                }
                Label::Map(sort) => self.update(tree, leaf(Head::EmptyMap(sort)), nodes[0]),
                Label::Update => {
                    let map = self.expr(tree, nodes[0]);
                    self.update(tree, map, nodes[1])
                }
                // `s + {l ↦ n}` is an update, and so can be matched too.
                Label::Operation(Operation::Union) if matches!(tree.nodes[nodes[1]].0, Label::Map(_)) => {
                    let (_, entries) = &tree.nodes[nodes[1]];
                    let map = self.expr(tree, nodes[0]);
                    self.update(tree, map, entries[0])
                }
                Label::Operation(operation) => {
                    Expr::new(Head::Operation(operation), self.given_parts(tree, &[], nodes))
                }
                Label::Substitution(index) => {
                    let nodes = grammar.substitutions[index].roles.map(|hole| nodes[hole]);
                    Expr::new(Head::Substitution, self.given_parts(tree, &[], &nodes))
                }
                Label::Call(id) => {
                    Expr::new(Head::Call(id), self.given_parts(tree, &grammar.judgments[id].pieces, nodes))
                }
                _ => unreachable!("no sort of terms has another label"),
            }
        })
    }

    /// What a premise or a conclusion asks, and of which terms.
    pub fn demand(&mut self, tree: &Tree<Label>, node: NodeId) -> (Asked, Vec<Expr>) {
        let (label, nodes) = &tree.nodes[node];
        match (label, nodes.last().map(|&last| &tree.nodes[last].0)) {
            (&Label::Judgment(id), _) => {
                (Asked::Judgment(id), self.given_parts(tree, &self.grammar.judgments[id].pieces, nodes))
            }
            (&Label::Test(test), _) => (Asked::Test(test), self.given_parts(tree, &[], nodes)),
            (&Label::IsOfSort(holds), Some(Label::Metavariable(named))) => {
                (Asked::Test(Test::OfSort(named.sort, holds)), vec![self.expr(tree, nodes[0])])
            }
            (Label::Call(_), _) => {
                let truth = self.grammar.atom("true").map(|form| Expr::new(Head::Form(form), vec![]));
                (Asked::Test(Test::Equal), [self.expr(tree, node)].into_iter().chain(truth).collect())
            }
            (Label::HasEntry, _) => {
                let lookup =
                    Expr::new(Head::Operation(Operation::Lookup), self.given_parts(tree, &[], &[nodes[2], nodes[0]]));
                (Asked::Test(Test::Equal), vec![lookup, self.expr(tree, nodes[1])])
            }
            _ => unreachable!("no premise has another label"),
        }
    }

    pub fn question(&mut self, tree: &Tree<Label>) -> Question {
        let ((label, nodes), grammar) = (&tree.nodes[tree.root], self.grammar);
        let step = grammar.step().map_or(&[][..], |step| &grammar.judgments[step].pieces);
        match *label {
            Label::Term => Question::Term(self.expr(tree, nodes[0])),
            Label::Configuration => Question::Steps(self.given_parts(tree, step, nodes), None),
            Label::Reaches => {
                let mut from = self.given_parts(tree, step, nodes);
                let to = from.split_off(from.len() / 2);
                Question::Steps(from, Some(to))
            }
            Label::Judgment(id) | Label::Inputs(id) => {
                let mut parts = self.parts(tree, &grammar.judgments[id].pieces, nodes);
                parts.resize(grammar.judgments[id].parts.len(), None);
                Question::Judgment(id, parts)
            }
            _ => unreachable!("no question has another label"),
        }
    }
}
