//! What comes along when a program of the FAE family is copied from a paper or a slide: a judgment or a configuration
//! round it, and marks that are no part of it.
//!
//! The text stays whole, so that every place is where the user sees it. What is not the expression is hidden from the
//! parser, and read on its own.

mod claim;
mod judgment;
mod legend;
mod repair;
mod words;

use super::builder::Builder;
use super::reading::{Breadth, Read};
use super::{Feature, JudgmentForm, Program, detection, typed};
use crate::syntax::token::{Class, Token};
use crate::syntax::*;
use judgment::{Entry, Judgment, Value};

/// `blank` has the text and no tree. The text is read as it is if it can be.
pub(super) fn read(mut blank: Program, breadth: Breadth) -> Read {
    if breadth == Breadth::Released {
        let program = blank.lowered(None)?;
        return match parameter_brackets(program.source.text(), &program.tokens).first() {
            Some(&bracket) => Err(program.rejected(Diagnostic::error(bracket, "this form is a later one"))),
            None => Ok(with_doubt_about_arrow(program)),
        };
    }
    blank.adds_conditionals = detection::adds_conditionals(blank.source.text());
    let as_it_is = match blank.clone().lowered(None) {
        Ok(program) => return Ok(with_doubt_about_arrow(program)),
        Err(rejection) if rejection.diagnostic.severity == Severity::Limit => return Err(rejection),
        Err(rejection) => rejection,
    };
    let mut tokens = blank.lexicon().scan(blank.source.text());
    blank.warnings = repair::repair(&blank.source, &mut tokens);
    let is_changed = !blank.warnings.is_empty() || !parameter_brackets(blank.source.text(), &tokens).is_empty();
    let whole = Span::new(0, blank.source.text().len());
    let judgment = match Judgment::of(&words::words(&blank.source, &tokens), whole, blank.language.has(Feature::Types))
    {
        Ok(judgment) => judgment,
        Err(mistake) => return Err(blank.rejected(mistake)),
    };
    let mut furthest = (!judgment.has_turnstile).then_some(as_it_is);
    // Behind a turnstile a tail is a claim if it can be one. Without one, only if it cannot be code.
    let readings = match (judgment.has_turnstile, judgment.uncut(whole)) {
        (true, uncut) => [Some(judgment), uncut],
        (false, Some(uncut)) => [is_changed.then_some(uncut), Some(judgment)],
        (false, None) => [is_changed.then_some(judgment), None],
    };
    for judgment in readings.iter().flatten() {
        match pasted(blank.clone(), tokens.clone(), judgment) {
            Ok(program) => return Ok(program),
            Err(next) if furthest.as_ref().is_none_or(|best| next.reach() > best.reach()) => furthest = Some(next),
            Err(_) => {}
        }
    }
    Err(furthest.unwrap_or_else(|| unreachable!("a judgment has a reading")))
}

/// The brackets in each `λ(x).`.
pub(super) fn parameter_brackets(text: &str, tokens: &[Token]) -> Vec<Span> {
    let spelling = |token: &Token| &text[token.span.range()];
    let is_head = |head: &&[Token]| {
        spelling(&head[0]) == "λ"
            && matches!(head[2].class, Class::Name | Class::Keyword)
            && [&head[1], &head[3], &head[4]].map(spelling) == ["(", ")", "."]
    };
    tokens.windows(5).filter(is_head).flat_map(|head| [head[1].span, head[3].span]).collect()
}

/// `val n = 3; n ⇒ 3` has always been a function.
fn with_doubt_about_arrow(program: Program) -> Program {
    let source = &program.source;
    let mut words = program.tokens.iter().rev().filter(|token| token.class != Class::Comment).peekable();
    if words.next().is_none_or(|last| last.class != Class::Number) {
        return program;
    }
    words.next_if(|token| source.slice(token.span) == "-");
    let is_written_as_arrow = |token: &&Token| {
        let (written, span) = source.as_written(token.span);
        source.slice(token.span) == "=>" && written.slice(span).starts_with(['⇒', '⟹'])
    };
    let Some(arrow) = words.next().filter(is_written_as_arrow) else { return program };
    let doubt = Diagnostic::new(Severity::Warning, "this `⇒` is read as `=>`, which makes a function")
        .mark(arrow.span, "")
        .help("if the number is the claimed result, write `∅ ⊢` before the program");
    program.warned(doubt)
}

fn pasted(mut program: Program, tokens: Vec<Token>, judgment: &Judgment) -> Read {
    let (language, whole) = (program.language, Span::new(0, program.source.text().len()));
    if let Some(opener) = judgment.configuration
        && language.notation.judgment != JudgmentForm::Reductions
    {
        let foreign = Diagnostic::error(opener, format!("{} has no configurations", language.title));
        return Err(program.rejected(foreign.help("they are KFAE's").pointing_to("kfae")));
    }
    let mut hidden = parameter_brackets(program.source.text(), &tokens);
    hidden.extend([Span { end: judgment.body.start, ..whole }, Span { start: judgment.body.end, ..whole }]);
    program = program.lowered_without(&hidden, tokens, None)?;
    program.warnings.extend(judgment.warnings.iter().cloned());
    match program.assume(&judgment.environment).and_then(|()| program.take_claim(judgment.claim.as_ref())) {
        Ok(()) => Ok(program),
        Err(mistake) => Err(program.rejected(mistake)),
    }
}

impl Program {
    fn assume(&mut self, environment: &[Entry]) -> Result<(), Diagnostic> {
        for entry in environment {
            match entry {
                Entry::Value(name, value) => {
                    let binding = self.binding(*name, value)?;
                    self.tree.givens.push(binding);
                }
                Entry::Typed(name, of) => {
                    let (mut tree, name) = (std::mem::take(&mut self.tree), self.source.slice(*name));
                    let assumed = self.annotation(&mut tree, *of).map(|of| Assumed::Name(tree.intern(name), of));
                    self.tree = tree;
                    self.tree.assumed.push(assumed?);
                }
                Entry::TypeVariable(span) => {
                    let name = self.tree.intern(self.source.slice(*span));
                    self.tree.assumed.push(Assumed::TypeVariable(Mention { name, span: *span }));
                }
            }
        }
        self.tree.closed_givens = self.tree.givens.len();
        Ok(())
    }

    fn binding(&mut self, name: Span, value: &Value) -> Result<(BinderId, NodeId), Diagnostic> {
        let (symbol, node) = (self.tree.intern(self.source.slice(name)), nested(|| self.value(value))?);
        self.tree.nickname(node, symbol);
        Ok((Builder::add_binder(&mut self.tree, symbol, name, BinderRole::Implied), node))
    }

    /// An expression that has the value in the empty environment.
    fn value(&mut self, value: &Value) -> Result<NodeId, Diagnostic> {
        let (code, entries) = match value {
            Value::Constant(span) => return self.lower(*span),
            Value::Closure { function, environment } => (*function, environment),
            Value::Thunk { .. } | Value::Address(_) => unreachable!("only a claim holds these"),
        };
        let body = self.function(code)?;
        if entries.is_empty() {
            return Ok(body);
        }
        let mut bindings = Vec::new();
        for (name, value) in entries {
            bindings.push(self.binding(*name, value)?);
        }
        Ok(self.tree.add(Kind::Let { bindings: bindings.into(), body }, code, Origin::Implied))
    }

    fn function(&mut self, code: Span) -> Result<NodeId, Diagnostic> {
        let node = self.lower(code)?;
        match self.tree[node] {
            Kind::Function(_) => Ok(node),
            _ => Err(Diagnostic::error(code, "this is no function").help("a closure is written `⟨λx.e, ∅⟩`")),
        }
    }

    fn annotation(&self, tree: &mut Tree, span: Span) -> Result<TypeId, Diagnostic> {
        let rules = self.rules.clone().unwrap_or_else(|| typed::tables(self.language, false));
        rules.read_type(&mut Builder::new(self.language, tree, &[], span.start), self.source.slice(span))
    }
}
