//! The words for a typing rule that has failed and has no `blame` of its own.

use super::telling::{Telling, also, tried};
use crate::analysis::typing::context_among;
use crate::prover::{Application, Inference, Origin, Term};
use crate::rules::definition::{Asked, Expr, Head, Premise};
use crate::syntax::{BinderRole, Diagnostic, Severity, Span, nearest};
use crate::view::definition::Writer;
use crate::view::text;
use std::rc::Rc;

/// More rules than this are not told of.
const MOST_LISTED: usize = 8;
const ADD_A_RULE: &str = "change the program, or add a rule for this case";

/// A kind of error, and its words.
pub type Words = (&'static str, Diagnostic);

/// An expression whose type is not the one that a rule wants.
pub struct Mismatch {
    pub site: Span,
    found: Term,
    /// There is none if the rule only has a pattern for it.
    wanted: Option<Term>,
    /// The earlier expression whose type it should have had too.
    rival: Option<Span>,
    /// Whether the two had to be equal, and not only related.
    is_of_equality: bool,
}

/// A premise that has given an expression its type.
struct Typed<'a> {
    origin: Origin,
    site: Span,
    found: &'a Term,
    /// What the rule has for that type.
    pattern: &'a Expr,
}

impl<'a> Telling<'a> {
    fn premise(&self, application: &Application, origin: Origin) -> Option<&'a Premise> {
        let Origin::Premise(index) = origin else { return None };
        self.calculus.rule(application.rule).premises.get(index)
    }

    fn typed_premises(&self, application: &'a Application) -> Vec<Typed<'a>> {
        let typed = |(origin, inference): &'a (Origin, Rc<Inference>)| {
            let part = self.calculus.judgment(inference.judgment).parts_where(true).next()?;
            let (site, pattern) = (self.place_of(inference)?, self.premise(application, *origin)?.parts.get(part)?);
            Some(Typed { origin: *origin, site, found: inference.outputs()?.first()?, pattern })
        };
        application.premises.iter().filter_map(typed).collect()
    }

    /// Where a rule has failed over the type of one of its expressions: at the premise that gave that, or at a later one that
    /// compares it.
    pub fn mismatch(&self, application: &'a Application) -> Option<Mismatch> {
        let origin = application.failure.as_ref()?.origin;
        let (premise, mut typed) = (self.premise(application, origin)?, self.typed_premises(application));
        let value = |expr: &Expr| {
            let calls = expr.all().iter().any(|it| matches!(it.head, Head::Call(_)));
            if calls { None } else { self.calculus.evaluate(expr, &application.slots).ok() }
        };
        let is_for = |typed: &Typed, expr: &Expr| expr.slot().is_some() && typed.pattern.slot() == expr.slot();
        let (own, wanted, is_of_equality) = match (typed.pop_if(|last| last.origin == origin), &premise.parts[..]) {
            (Some(own), _) => {
                let pattern = own.pattern;
                (own, pattern, true)
            }
            (None, [left, right, ..]) => {
                let own = typed.remove(typed.iter().rposition(|it| is_for(it, left) || is_for(it, right))?);
                let other = if is_for(&own, left) { right } else { left };
                (own, other, matches!(premise.asks, Asked::Test(_)))
            }
            (None, _) => return None,
        };
        let is_item = |slot| {
            self.calculus
                .rule(application.rule)
                .variables
                .iter()
                .any(|it| it.sequence.is_some_and(|it| it.item == slot))
        };
        let rival = typed.iter().find(|it| is_for(it, wanted) && !wanted.slot().is_some_and(is_item)).map(|it| it.site);
        let wanted = value(wanted).filter(|it| self.calculus.is_type(it));
        Some(Mismatch { site: own.site, found: own.found.clone(), wanted, rival, is_of_equality })
    }

    /// The words for the judgment at which a typing has failed.
    pub fn usual_words(&self, inference: &'a Inference) -> Words {
        let (whole, writer) = (self.whole(), Writer::new(self.calculus));
        let subject = inference.inputs.get(self.calculus.subject(inference.judgment));
        let code = subject.map_or(String::new(), |it| writer.term(it, 40));
        let rules: Vec<&Application> = tried(inference).collect();
        let verdicts = || {
            let mut rules = rules.clone();
            rules.sort_by_key(|it| it.rule);
            rules.iter().take(MOST_LISTED).map(|it| self.verdict(it)).collect::<Vec<_>>().join(". ")
        };
        match (&rules[..], subject.and_then(Term::name)) {
            (_, Some(name)) if self.is_free(inference) => self.free(name, inference),
            ([], _) => {
                let cure = "add one to the rules file; a rule with a built-in rule's name replaces that rule";
                ("no-rule", Diagnostic::error(whole, format!("no typing rule is for `{code}`")).help(cure))
            }
            ([_, _, ..], _) if rules.iter().any(|it| self.is_by_file(it)) => {
                let message = format!("no typing rule applies to `{code}`. {}", verdicts());
                ("no-rule", Diagnostic::error(whole, message).help(ADD_A_RULE))
            }
            ([rule, ..], _) => match self.mismatch(rule) {
                Some(mismatch) => ("type-mismatch", self.mismatch_words(mismatch, rule, &code)),
                None => ("no-rule", Diagnostic::error(whole, self.verdict(rule)).help(ADD_A_RULE)),
            },
        }
    }

    pub fn verdict(&self, application: &Application) -> String {
        let writer = Writer::new(self.calculus);
        format!("{} {}", self.calculus.rule(application.rule).name, writer.reason(application, 32))
    }

    pub fn mismatch_message(&self, found: &Term, wanted: &Term) -> String {
        format!("type mismatch: {} where {} is needed", self.written(found), self.written(wanted))
    }

    fn mismatch_words(&self, mismatch: Mismatch, rule: &Application, code: &str) -> Diagnostic {
        let (found, whole) = (self.written(&mismatch.found), self.whole());
        let error =
            |message| Diagnostic::new(Severity::Error, message).mark(mismatch.site, format!("this has type {found}"));
        let Some(wanted) = &mismatch.wanted else {
            let pattern = rule
                .failure
                .as_ref()
                .and_then(|it| self.premise(rule, it.origin))
                .map_or(String::new(), Writer::written);
            let message = format!("{} needs `{pattern}`, but the type is {found}", self.calculus.rule(rule.rule).name);
            return also(error(message), Some(whole), "the rule is for this".to_owned()).help(ADD_A_RULE);
        };
        let written = self.written(wanted);
        let has_branches = code.starts_with("if") || self.calculus.rule(rule.rule).written.contains("case");
        let mut message = match mismatch.rival {
            Some(_) if has_branches => format!("the branches have different types, {written} and {found}"),
            _ => self.mismatch_message(&mismatch.found, wanted),
        };
        let (own, other) = differing(&mismatch.found, wanted);
        if mismatch.is_of_equality && !own.is(&mismatch.found) {
            message += &format!(" ({} is not {})", self.written(own), self.written(other));
        }
        match mismatch.rival {
            Some(rival) => also(error(message), Some(rival), format!("this has type {written}")),
            None => also(error(message), self.origin(wanted).or(Some(whole)), format!("this asks for {written}")),
        }
    }

    /// Whether a judgment is about a name that its context does not have.
    fn is_free(&self, inference: &Inference) -> bool {
        let context = context_among(self.calculus, &inference.inputs).and_then(|at| inference.inputs[at].map());
        let name = self.calculus.expression(inference.judgment, &inference.inputs);
        context.zip(name).is_some_and(|(context, name)| context.get(name).is_none())
    }

    fn free(&self, word: &str, inference: &Inference) -> Words {
        let program = &self.places.program;
        let known = inference
            .inputs
            .iter()
            .filter_map(Term::map)
            .flat_map(|map| map.entries())
            .filter(|(key, _)| !self.calculus.is_type(key))
            .filter_map(|(key, _)| key.name());
        let mut binders = program.tree.binders().map(|(_, binder)| binder);
        let cure = match (
            binders.find(|it| program.tree[it.name] == *word && it.role != BinderRole::Field),
            nearest(word, known.take(10_000)),
        ) {
            (Some(it), _) if self.has_been_bound(word) => {
                format!("`{word}` of line {} has been used up", program.source.line_of(it.span.start))
            }
            (Some(it), _) => {
                format!("the `{word}` of line {} is not in scope here", program.source.line_of(it.span.start))
            }
            (None, Some(near)) => format!("did you mean `{near}`?"),
            (None, None) => "nothing binds it, and unused code is typed too".to_owned(),
        };
        let message = format!("free identifier `{}`", text::clip(word, 60));
        ("free-identifier", Diagnostic::error(self.whole(), message).help(cure))
    }

    /// Whether a context around a free name has had it. Only rules that hand a context on can take a name out.
    fn has_been_bound(&self, word: &str) -> bool {
        let contexts = self.failed.iter().filter_map(|it| it.inputs[context_among(self.calculus, &it.inputs)?].map());
        let hands_on = self.calculus.judgment(self.failed[0].judgment).parts_where(true).count() > 1;
        hands_on && contexts.rev().take(100).any(|map| map.iter().any(|(key, _)| key.name() == Some(word)))
    }
}

/// The first parts in which two types differ.
fn differing<'t>(mut own: &'t Term, mut other: &'t Term) -> (&'t Term, &'t Term) {
    let parts = |term: &'t Term| term.parts().iter().flat_map(Term::as_items);
    while own.form().is_some() && own.form() == other.form() && parts(own).count() == parts(other).count() {
        match parts(own).zip(parts(other)).find(|(own, other)| own != other) {
            Some(pair) => (own, other) = pair,
            None => break,
        }
    }
    (own, other)
}
