//! Checks that each form has one meaning: sugar that ends, or rules.

use super::reader::Read;
use crate::forms::{Category, FormId, Grammar};
use crate::rules::family::MOST_PARAMETERS;
use crate::rules::typing::Typing;
use crate::rules::{Base, Equation, Template};
use crate::syntax::{Diagnostic, Span, nested};
use std::rc::Rc;

pub type Sugars = Vec<Option<Rc<Equation>>>;

/// The form that a piece of sugar is for.
pub fn sugared_form(equation: &Equation, grammar: &Grammar, span: Span) -> Read<FormId> {
    if let Template::Form(form, parts) = &equation.left {
        let holes =
            grammar.form(*form).sorts_for(parts.len()).enumerate().map(|(slot, sort)| Template::Hole(slot, sort));
        if holes.eq(parts.iter().cloned()) {
            return Ok(*form);
        }
    }
    Err(Diagnostic::error(span, "the left of `sugar` is one form, with a different metavariable in each hole")
        .help("for a special case, such as `e * 0`, write `rewrite`"))
}

/// Ends the built-in sugar of each form that a rule can run. Each pattern is a conclusion's, with its place.
pub fn end_sugar(sugars: &mut Sugars, patterns: &[(Template, Span)], grammar: &Grammar) -> Read<()> {
    for &(ref pattern, span) in patterns {
        let &Template::Form(form, _) = pattern else { continue };
        if let Some(sugar) = sugars[form.0 as usize].take().and_then(|it| it.span) {
            return Err(Diagnostic::error(span, format!("`{}` has both sugar and a rule", grammar.form(form).text()))
                .mark(sugar, "its sugar")
                .help("remove one; sugar is expanded before any rule is tried"));
        }
    }
    Ok(())
}

/// Checks that rules are about what they can see.
pub fn check_patterns(sugars: &Sugars, patterns: &[(Template, Span)], base: &Base, grammar: &Grammar) -> Read<()> {
    for &(ref pattern, span) in patterns {
        if pattern.arity().is_some_and(|arity| arity > MOST_PARAMETERS) {
            return Err(Diagnostic::error(
                span,
                format!("a rule can have at most {MOST_PARAMETERS} parameters or arguments"),
            )
            .help("larger numbers keep the built-in rule"));
        }
        let is_expression = |&form: &FormId| grammar.form(form).category == Category::Expression;
        for form in forms_in(pattern).into_iter().filter(is_expression) {
            let text = grammar.form(form).text();
            if sugars[form.0 as usize].is_some() {
                return Err(is_sugar(&text, span));
            }
            if !base.has_notation_for(form) {
                let cure = "records, enums, type arguments and default arguments keep their built-in rules for running, and \
                    so do calls where there are enums; declare a form of your own";
                return Err(Diagnostic::error(span, format!("rules cannot be written for `{text}`")).help(cure));
            }
        }
    }
    Ok(())
}

fn is_sugar(form: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{form}` is sugar, so no rule ever sees it"))
        .help("match what it stands for, or write a `rewrite`, which comes before sugar")
}

/// Checks that no typing rule is about sugar.
pub fn check_typed_forms(sugars: &Sugars, typing: &Typing, grammar: &Grammar) -> Read<()> {
    let sugared =
        grammar.active().filter(|form| sugars[form.0 as usize].as_ref().is_some_and(|it| it.left.arity().is_none()));
    for form in sugared {
        if let Some(rule) = typing.own_rules().find(|rule| typing.is_about(rule, form)) {
            return Err(is_sugar(&grammar.form(form).text(), rule.place));
        }
    }
    Ok(())
}

/// Takes away the built-in sugar that stands for a form which the file does without. Each uses only those before it.
pub fn drop_unusable_sugar(built_in: &Sugars, grammar: &mut Grammar) {
    for (id, sugar) in (0..).map(FormId).zip(built_in) {
        if sugar.iter().flat_map(|it| forms_in(&it.right)).any(|form| !grammar.is_active(form)) {
            grammar.set_active(id, false);
        }
    }
}

fn forms_in(template: &Template) -> Vec<FormId> {
    let mut forms = Vec::new();
    template.visit(&mut |part| {
        if let Template::Form(form, _) = part {
            forms.push(*form);
        }
    });
    forms
}

pub fn check_has_meaning(
    form: FormId,
    span: Span,
    sugars: &Sugars,
    patterns: &[(Template, Span)],
    grammar: &Grammar,
) -> Read<()> {
    if sugars[form.0 as usize].is_some() || patterns.iter().any(|(pattern, _)| pattern.may_match(form)) {
        return Ok(());
    }
    let pattern = grammar.form(form).pattern();
    Err(Diagnostic::error(span, format!("`{}` has no meaning", grammar.form(form).text()))
        .help(format!("add `sugar {pattern} ~> …`, or a rule whose conclusion is about `{pattern}`")))
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    /// With whether the form lowers as it does in the base.
    Done(bool),
}

/// For each form, whether it lowers as it does in the base, whose sugar is `built_in`. No sugar may lead to itself.
pub fn as_in_base(sugars: &Sugars, built_in: &Sugars, grammar: &Grammar) -> Read<Vec<bool>> {
    let mut walk = Walk { sugars, built_in, grammar, visits: vec![Visit::NotYet; sugars.len()], path: vec![] };
    (0..sugars.len() as u32).map(|form| walk.visit(FormId(form))).collect()
}

struct Walk<'a> {
    sugars: &'a Sugars,
    built_in: &'a Sugars,
    grammar: &'a Grammar,
    visits: Vec<Visit>,
    path: Vec<FormId>,
}

impl Walk<'_> {
    fn visit(&mut self, form: FormId) -> Read<bool> {
        let index = form.0 as usize;
        match self.visits[index] {
            Visit::Done(is_same) => return Ok(is_same),
            Visit::Open => return Err(self.circle(form)),
            Visit::NotYet => self.visits[index] = Visit::Open,
        }
        let mut is_same = match (&self.sugars[index], &self.built_in[index]) {
            (Some(own), Some(built_in)) => own.is_like(built_in),
            (own, built_in) => own.is_none() && built_in.is_none() && !self.grammar.is_new(form),
        };
        self.path.push(form);
        for inner in self.sugars[index].iter().flat_map(|sugar| forms_in(&sugar.right)) {
            is_same &= nested(|| self.visit(inner))?;
        }
        self.path.pop();
        self.visits[index] = Visit::Done(is_same);
        Ok(is_same)
    }

    fn circle(&self, start: FormId) -> Diagnostic {
        let circle = || self.path.iter().skip_while(|&&form| form != start);
        let span = circle().find_map(|form| self.sugars[form.0 as usize].as_ref()?.span).unwrap_or_default();
        let forms: Vec<String> =
            circle().take(8).chain([&start]).map(|&form| format!("`{}`", self.grammar.form(form).text())).collect();
        Diagnostic::error(span, format!("this sugar leads back to itself: {}", forms.join(" to ")))
            .help("sugar is expanded before the run; a form that recurs needs a rule")
    }
}
