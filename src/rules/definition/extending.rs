//! Puts a file's rules among those of the files that it extends, and takes away what it does `without`.

use super::file::Divided;
use super::grammar::{FormId, Grammar};
use super::judgments::{forms_named, words};
use super::outline::{Declaration, Keyword};
use super::rule::{Asked, Expr, Head, Premise, Rule, Slot, Test};
use super::rules::Reader;
use crate::rules::lines::{Block, side_by_side};
use crate::rules::overlap::special_first;
use crate::syntax::{Diagnostic, Source, intern};

type Read<T> = Result<T, Diagnostic>;

impl Rule {
    /// Its own name or, if it is a `blame`, that of the rule which it belongs to.
    fn owner(&self) -> &'static str {
        self.blame.as_ref().map_or(self.name, |blame| blame.rule)
    }

    pub fn inputs<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = &'a Expr> {
        grammar.judgments[self.judgment].parts_where(false).map(|part| &self.parts[part])
    }

    fn mentions(&self, form: FormId) -> bool {
        let exprs = self.parts.iter().chain(self.premises.iter().flat_map(|premise| &premise.parts));
        exprs.flat_map(Expr::all).any(|expr| matches!(expr.head, Head::Form(own) if own == form))
    }

    /// Whether some judgment could fit the conclusions of both, as far as their outermost forms show.
    fn overlaps(&self, other: &Rule, grammar: &Grammar) -> bool {
        let may_meet = |(own, its): (&Expr, &Expr)| match (&own.head, &its.head) {
            (Head::Form(own), Head::Form(its)) => own == its,
            (&Head::Form(form), &Head::Variable(slot)) => other.may_be(slot, form, grammar),
            (&Head::Variable(slot), &Head::Form(form)) => self.may_be(slot, form, grammar),
            _ => true,
        };
        self.judgment == other.judgment && self.inputs(grammar).zip(other.inputs(grammar)).all(may_meet)
    }

    fn may_be(&self, slot: Slot, form: FormId, grammar: &Grammar) -> bool {
        self.variables[slot].sort.is_none_or(|sort| grammar.sorts[sort].alternatives.iter().any(|it| it.form == form))
    }

    /// Whether its conclusion fits all that another's does. One that has a metavariable twice is taken not to.
    fn covers(&self, other: &Rule, grammar: &Grammar) -> bool {
        let mut slots: Vec<Slot> = self.inputs(grammar).flat_map(Expr::slots).collect();
        slots.sort_unstable();
        let mut pairs = self.inputs(grammar).zip(other.inputs(grammar));
        self.judgment == other.judgment
            && slots.windows(2).all(|pair| pair[0] != pair[1])
            && pairs.all(|(own, its)| self.covers_part(own, other, its, grammar))
    }

    fn covers_part(&self, own: &Expr, other: &Rule, its: &Expr, grammar: &Grammar) -> bool {
        match (&own.head, &its.head) {
            (&Head::Variable(own), &Head::Variable(its)) => {
                let sorts = self.variables[own].sort.zip(other.variables[its].sort);
                sorts.is_none_or(|(own, its)| grammar.is_within(its, own))
            }
            (&Head::Variable(slot), &Head::Form(form)) => self.may_be(slot, form, grammar),
            (Head::Variable(_), _) => true,
            (Head::Form(one), Head::Form(another)) if one != another => false,
            (Head::Form(_), Head::Form(_)) | (Head::List, Head::List) => {
                let mut pairs = own.parts.iter().zip(&its.parts);
                own.parts.len() == its.parts.len() && pairs.all(|(own, its)| self.covers_part(own, other, its, grammar))
            }
            _ => false,
        }
    }

    /// If it is for a sequence of any length where another rule is for one of a fixed length: the test that leaves it the rest.
    fn for_other_lengths_than(&self, other: &Rule, grammar: &Grammar) -> Option<Premise> {
        let length_of = |rule: &Rule, item: &Expr| Some(rule.variables[item.slot()?].sequence?.length);
        let inputs = self.inputs(grammar).zip(other.inputs(grammar));
        let mut lists = inputs.flat_map(|(own, its)| own.parts.iter().zip(&its.parts));
        lists.find_map(|(own, its)| {
            let (Head::List, [sequence], Head::List) = (&own.head, &own.parts[..], &its.head) else { return None };
            let fixed = Expr::new(Head::Number(its.parts.len().into()), vec![]);
            let parts = vec![Expr::variable(length_of(self, sequence)?), fixed];
            let test =
                Premise { asks: Asked::Test(Test::Differ), parts, for_each: None, words: vec![], is_aside: true };
            (self.overlaps(other, grammar) && its.parts.iter().all(|it| length_of(other, it).is_none())).then_some(test)
        })
    }
}

/// Adds a file's rules, and their `blame`. A rule takes the place of those with its name in the files that this one extends.
pub fn add_rules(file: &Divided, reader: &Reader, base: Vec<Rule>) -> Read<Vec<Rule>> {
    // In ASCII, a rule such as τ-Add is written `t-Add`.
    let has_greek_names = base.iter().any(|rule| rule.name.starts_with("τ-"));
    let name_of = |block: &Block| match file.source.slice(block.name) {
        name if has_greek_names && name.starts_with("t-") => intern(&format!("τ-{}", name[2..].replace("_t", "_τ"))),
        name => intern(name),
    };
    let (grammar, mut own) = (reader.grammar, Vec::new());
    for (index, block) in file.outline.rules.iter().enumerate() {
        let rules = reader.rule(name_of(block), block)?;
        let earlier = file.outline.rules[..index].iter().find(|it| name_of(it) == name_of(block));
        if let (Some(earlier), false) =
            (earlier, file.may_repeat_names || grammar.judgments[rules[0].judgment].is_ordered)
        {
            let error = Diagnostic::error(block.name, format!("there are two rules called {}", name_of(block)));
            return Err(error.mark(earlier.name, "the first").help("give each its own name"));
        }
        own.extend(rules);
    }
    let mut rules: Vec<Rule> = base.into_iter().map(|rule| Rule { is_own: false, ..rule }).collect();
    let covers = |one: &Rule, other: &Rule| grammar.judgments[one.judgment].is_ordered && one.covers(other, grammar);
    for rule in special_first(own, covers) {
        let place = make_room_for(&rule, &mut rules, grammar);
        rules.insert(place, Rule { is_own: true, ..rule });
    }
    for blame in file.outline.declarations.iter().filter(|it| it.keyword == Keyword::Blame) {
        rules.extend(
            reader.blame(&file.outline, blame, &name_of)?.into_iter().map(|rule| Rule { is_own: true, ..rule }),
        );
    }
    Ok(rules)
}

/// Takes out the rules that a new one replaces, and returns its place. Under an ordered judgment, a rule that replaces
/// none goes before the base's rules for the same forms, since it would never be tried after them.
fn make_room_for(new: &Rule, rules: &mut Vec<Rule>, grammar: &Grammar) -> usize {
    let is_ordered = grammar.judgments[new.judgment].is_ordered;
    let replaced = rules.iter().position(|old| !old.is_own && old.name == new.name);
    let test = replaced.and_then(|at| rules[at].for_other_lengths_than(new, grammar));
    match (replaced, test) {
        (Some(at), Some(test)) if is_ordered => rules[at].premises.insert(0, test),
        _ => rules.retain(|old| old.is_own || old.owner() != new.name),
    }
    let is_rival = |old: &Rule| is_ordered && old.blame.is_none() && old.overlaps(new, grammar);
    let after_own = rules.iter().rposition(|old| old.is_own && (old.name == new.name || is_rival(old)));
    let before_base = rules.iter().position(is_rival);
    after_own.map(|at| at + 1).max(replaced).or(before_base).unwrap_or(rules.len())
}

/// Takes away each rule that is named, and each form together with the rules that mention it.
pub fn remove(source: &Source, declaration: &Declaration, grammar: &mut Grammar, rules: &mut Vec<Rule>) -> Read<()> {
    for span in declaration.lines.iter().flat_map(|&line| side_by_side(source, line)) {
        let name = source.slice(span);
        let is_named = |rule: &Rule| rule.owner() == name || rule.owner().replacen("τ-", "t-", 1) == name;
        if rules.iter().any(is_named) {
            rules.retain(|rule| !is_named(rule));
            continue;
        }
        for named in forms_named(&words(source, span), grammar, span)? {
            let meant = |form: FormId| grammar.forms[form].means.as_ref().map_or(form, |alias| alias.form);
            let spellings: Vec<FormId> = (0..grammar.forms.len()).filter(|&it| meant(it) == meant(named)).collect();
            for form in spellings {
                grammar.forms[form].is_removed = true;
                rules.retain(|rule| !rule.mentions(form));
            }
        }
    }
    Ok(())
}
