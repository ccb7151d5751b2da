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

use crate::lang::builder::Builder;
use crate::lang::{Feature, JudgmentForm, Program, Read, Rejection, fae};
use crate::syntax::bindings::Bindings;
use crate::syntax::token::Token;
use crate::syntax::*;
use judgment::{Entry, Judgment, Value};

/// `blank` has the text and no tree. The text is read as it is if it can be.
pub(super) fn read(blank: Program) -> Read {
    match blank.clone().lowered(None) {
        Ok(program) if may_end_in_claim(&program) => {
            let free = |program: &Program| Bindings::of(&program.tree).free().count();
            let claiming = as_paste(blank, None).ok().filter(|it| it.claim.is_some() && free(it) <= free(&program));
            Ok(claiming.unwrap_or(program))
        }
        Err(rejection) if rejection.diagnostic.severity != Severity::Limit => as_paste(blank, Some(rejection)),
        read => read,
    }
}

/// Whether only the last arrow of the text is written `⇒`, as in `val n = 3; n ⇒ 3`. That is a claim, unless it would leave `n` free.
fn may_end_in_claim(program: &Program) -> bool {
    let is_typeset = |token: &&Token| {
        let (written, span) = program.source.as_written(token.span);
        written.slice(span).starts_with(['⇒', '⟹'])
    };
    let arrows: Vec<&Token> = program.tokens.iter().filter(|it| program.source.slice(it.span) == "=>").collect();
    arrows.last().is_some_and(is_typeset) && arrows.into_iter().filter(is_typeset).count() == 1
}

/// `as_it_is` is why the text is no program as it stands, if it is none.
fn as_paste(mut blank: Program, as_it_is: Option<Box<Rejection>>) -> Read {
    let mut tokens = blank.lexicon().scan(blank.source.text());
    blank.warnings = repair::repair(&blank.source, &mut tokens);
    let is_changed = !blank.warnings.is_empty();
    let whole = Span::new(0, blank.source.text().len());
    let judgment = match Judgment::of(&words::words(&blank.source, &tokens), whole, blank.language.has(Feature::Types))
    {
        Ok(judgment) => judgment,
        Err(mistake) => return Err(blank.rejected(mistake)),
    };
    let mut furthest = if judgment.has_turnstile { None } else { as_it_is };
    // Behind a turnstile a tail is a claim if it can be one. Without one, only if it cannot be code.
    let readings = match (judgment.has_turnstile, judgment.uncut(whole)) {
        (true, uncut) => [Some(judgment), uncut],
        (false, Some(uncut)) => [is_changed.then_some(uncut), Some(judgment)],
        (false, None) => [is_changed.then_some(judgment), None],
    };
    let mut unmet = None;
    for judgment in readings.iter().flatten() {
        match pasted(blank.clone(), tokens.clone(), judgment) {
            Ok(program) => match program.check_needs(judgment.undefined) {
                Ok(()) => return Ok(program),
                Err(need) => unmet = unmet.or(Some(program.rejected(need))),
            },
            Err(next) if furthest.as_ref().is_none_or(|best| next.reach() > best.reach()) => furthest = Some(next),
            Err(_) => {}
        }
    }
    Err(unmet.or(furthest).unwrap_or_else(|| blank.rejected(Diagnostic::error(whole, "this is no judgment"))))
}

fn pasted(mut program: Program, tokens: Vec<Token>, judgment: &Judgment) -> Read {
    let (language, whole) = (program.language, Span::new(0, program.source.text().len()));
    if let Some(opener) = judgment.configuration
        && language.notation.judgment != JudgmentForm::Reductions
    {
        let foreign = Diagnostic::error(opener, format!("{} has no configurations", language.title));
        return Err(program.rejected(foreign.help("they are KFAE's").pointing_to("kfae")));
    }
    let hidden = [Span { end: judgment.body.start, ..whole }, Span { start: judgment.body.end, ..whole }];
    program = program.lowered_without(&hidden, tokens, None)?;
    match program.assume(&judgment.environment).and_then(|()| program.take_claim(judgment.claim.as_ref())) {
        Ok(()) => program.take_names(&judgment.names),
        Err(mistake) => return Err(program.rejected(mistake)),
    }
    Ok(program)
}

impl Program {
    fn assume(&mut self, environment: &[Entry]) -> Result<(), Diagnostic> {
        for entry in environment {
            if let Entry::Value(name, value) = entry {
                let binding = self.binding(*name, value)?;
                self.tree.givens.push(binding);
            }
            let assumed = self.assumption(entry)?;
            self.tree.assumed.extend(assumed);
        }
        self.tree.closed_givens = self.tree.givens.len();
        Ok(())
    }

    /// An entry with a value is none.
    fn assumption(&mut self, entry: &Entry) -> Result<Option<Assumed>, Diagnostic> {
        Ok(match entry {
            Entry::Value(..) => None,
            Entry::Typed(name, of) => {
                let (mut tree, name) = (std::mem::take(&mut self.tree), self.source.slice(*name));
                let assumed = self.annotation(&mut tree, *of).map(|of| Assumed::Name(tree.intern(name), of));
                self.tree = tree;
                Some(assumed?)
            }
            Entry::TypeVariable(span) => {
                let name = self.tree.intern(self.source.slice(*span));
                Some(Assumed::TypeVariable(Mention { name, span: *span }))
            }
        })
    }

    /// An environment that the text names and does not define is taken to be empty, if no name needs it.
    fn check_needs(&self, undefined: Option<Span>) -> Result<(), Diagnostic> {
        let Some(environment) = undefined else { return Ok(()) };
        let bindings = Bindings::of(&self.tree);
        let Some(free) = bindings.free().find(|free| self.tree.assumed.iter().all(|it| it.name() != free.name)) else {
            return Ok(());
        };
        let (name, environment_name) = (&self.tree[free.name], self.source.slice(environment));
        Err(Diagnostic::error(free.span, format!("`{name}` needs {environment_name}, which is not defined here"))
            .mark(environment, "")
            .help(format!("write its bindings in its place, or add `where {environment_name} = [{name} ↦ …]`")))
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
        let own = fae::table_of(&self.language.base());
        let table = self.rules.as_ref().map_or(&*own, |rules| rules);
        fae::read_type(table, &mut Builder::new(self.language.base(), tree, &[], span.start), self.source.slice(span))
    }
}
