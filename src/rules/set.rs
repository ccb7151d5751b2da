//! All that one rules file says, together with the forms and the sugar of its base.

use super::equation::Equation;
use super::family::{self, Base, Feature};
use super::inference::{Inference, Template};
use super::notation::Notation;
use super::scoping::Scoping;
use super::typing::Typing;
use crate::forms::{Category, FormId, Grammar, Sort};
use crate::syntax::listed;
use std::rc::Rc;

#[derive(Debug)]
pub struct RuleSet {
    /// The name of the language that they make.
    pub title: &'static str,
    pub base: Base,
    /// Whether they come from a file, and are not just a base's own.
    pub has_file: bool,
    pub grammar: Grammar,
    pub notation: Notation,
    /// By form, built in or the file's.
    pub sugars: Vec<Option<Rc<Equation>>>,
    pub rewrites: Vec<Equation>,
    /// The rules for running a program, in the order of the file.
    pub inferences: Vec<Inference>,
    /// Those for typing one, the base's among them, if there is a file and the base is typed.
    pub typing: Option<Rc<Typing>>,
    pub scoping: Scoping,
    /// By form: whether it lowers just as it does in the base.
    pub is_as_in_base: Vec<bool>,
    /// The declarations of its forms, values and sugar, as they are printed.
    pub declarations: Vec<String>,
}

impl RuleSet {
    pub fn sugar(&self, form: FormId) -> Option<&Equation> {
        self.sugars[form.0 as usize].as_deref()
    }

    /// Whether each form that it adds has sugar or a typing rule.
    pub fn types_all_forms(&self) -> bool {
        let is_added =
            |&form: &FormId| self.grammar.is_new(form) && self.grammar.form(form).category == Category::Expression;
        self.grammar.active().filter(is_added).all(|form| self.sugar(form).is_some() || self.retypes(form))
    }

    /// Whether the file has a typing rule for a form.
    fn retypes(&self, form: FormId) -> bool {
        self.typing.iter().any(|typing| typing.own_rules().any(|rule| typing.is_about(rule, form)))
    }

    /// Those of the forms that it has from other members of the family.
    pub fn borrowed_features(&self) -> impl Iterator<Item = Feature> {
        self.grammar.active().filter_map(family::feature_of).filter(|&feature| !self.base.has(feature))
    }

    /// Whether it has taken away a form of its base.
    pub fn does_without(&self, form: FormId) -> bool {
        !family::is_ruled(form)
            && !self.grammar.is_active(form)
            && family::feature_of(form).is_none_or(|it| self.base.has(it))
    }

    /// Whether it gives a form another meaning than its base does.
    pub fn changes(&self, form: FormId) -> bool {
        self.retypes(form)
            || !self.is_as_in_base[form.0 as usize]
            || self.inferences.iter().any(|it| it.is_changed && it.is_for(form))
    }

    /// The patterns that a program must have for a rewrite, or a rule for a nested form, to matter.
    pub fn special_cases(&self) -> impl Iterator<Item = &Template> {
        let conclusions = self.inferences.iter().filter_map(Inference::pattern).filter(|pattern| {
            let Template::Form(form, parts) = pattern else { return false };
            let mut holes = self.grammar.form(*form).sorts_for(parts.len()).zip(parts);
            let is_general = holes.all(|(sort, part)| matches!(part, Template::Hole(_, own) if *own == sort));
            !is_general
        });
        self.rewrites.iter().map(|rewrite| &rewrite.left).chain(conclusions)
    }

    /// Each hole of a form for a name, with a hole that it is bound in. Of the file's sugar that is a guess.
    pub fn bindings(&self, form: FormId, holes: usize) -> Vec<(usize, usize)> {
        let sorts: Vec<Sort> = self.grammar.form(form).sorts_for(holes).collect();
        let names = (0..holes).filter(|&hole| sorts[hole] == Sort::Name);
        match (form, self.scoping.of_form(form)) {
            (_, Some(scope)) => scope.bindings.clone(),
            (family::REC | family::TYPED_REC, _) => {
                names.map(|name| (name, holes - 2)).chain([(0, holes - 1)]).collect()
            }
            (family::ASSIGN | family::ADD_TO | family::MUL_BY, _) => vec![],
            _ => {
                let last = sorts.iter().rposition(|&sort| sort == Sort::Expression);
                names.filter_map(|name| Some((name, last.filter(|&last| last > name)?))).collect()
            }
        }
    }

    /// One for each built-in rule that the file replaces for some numbers of parameters only.
    pub fn uncovered_arities(&self) -> Vec<String> {
        let running =
            self.inferences.iter().filter(|it| it.is_changed).filter_map(|rule| Some((rule.name, rule.arity()?)));
        let mut covered: Vec<(&str, Vec<usize>)> = Vec::new();
        for (name, arity) in running.chain(self.typing.iter().flat_map(|typing| typing.arities())) {
            match covered.iter_mut().find(|it| it.0 == name) {
                Some((_, arities)) => arities.push(arity),
                None => covered.push((name, vec![arity])),
            }
        }
        let notice = |(name, arities): &(&str, Vec<usize>)| {
            let noun = if arities[..] == [1] { "parameter" } else { "parameters" };
            let arities = listed(arities.iter().map(usize::to_string), "or");
            format!("{name} is for functions of {arities} {noun}; any other number keeps the built-in rule")
        };
        if self.base.has(Feature::Variadic) { covered.iter().map(notice).collect() } else { vec![] }
    }
}
