//! The typed languages' forms that have a list in them, or that only a look ahead can tell from another.

use super::super::form::{Binding, Category, Power};
use super::super::phrase::{Head, PhraseId};
use super::super::token::{Class, Dialect, is_closer, is_opener};
use super::{Parsed, Parser, Run};
use crate::lang::Feature;
use crate::lang::rules::family::*;
use crate::lang::rules::syntax::FormId;
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

/// A name, and its annotation if it has one.
type Parameter = (PhraseId, Option<PhraseId>);

impl<'t> Parser<'_, 't> {
    pub(super) fn has(&self, feature: Feature) -> bool {
        self.grammar.features.contains(&feature)
    }

    /// Of the token so far ahead; nothing past the end.
    pub(super) fn ahead(&self, by: usize) -> &'t str {
        self.tokens.get(self.at + by).map_or("", |token| token.text)
    }

    fn is_name_ahead(&self, by: usize) -> bool {
        self.tokens.get(self.at + by).is_some_and(|token| self.is_word(token))
    }

    pub(super) fn skip(&mut self, text: &str) -> bool {
        let is_there = self.ahead(0) == text;
        self.at += usize::from(is_there);
        is_there
    }

    pub(super) fn expect(&mut self, text: &str, form: FormId) -> Result<(), Diagnostic> {
        if self.skip(text) { Ok(()) } else { Err(self.lacks(&format!("`{text}`"), form)) }
    }

    pub(super) fn name(&mut self, form: FormId) -> Parsed {
        if self.fit(&super::Item::Name, self.at).is_some() { self.leaf() } else { Err(self.lacks("a name", form)) }
    }

    /// The form that started at a token, and ends with the last one read.
    pub(super) fn made(&mut self, form: FormId, parts: Vec<PhraseId>, start: Span) -> PhraseId {
        self.phrases.add(Head::Form(form), parts, start.to(self.tokens[self.at - 1].span))
    }

    /// How far ahead the bracket closes that opens here, and whether a comma parts what is in it.
    pub(super) fn bracket(&self) -> (usize, bool) {
        let (mut depth, mut has_comma) = (0usize, false);
        for (by, token) in self.tokens[self.at..].iter().enumerate() {
            depth = (depth + usize::from(is_opener(token.text))).saturating_sub(usize::from(is_closer(token.text)));
            has_comma |= depth == 1 && token.text == ",";
            if depth == 0 {
                return (by, has_comma);
            }
        }
        (self.tokens.len(), has_comma)
    }

    /// Items with commas between them, in the brackets that open here.
    pub(super) fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        form: FormId,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.expect(open, form)?;
        let mut items = Vec::new();
        while self.ahead(0) != close || !items.is_empty() {
            items.push(item(self)?);
            if !self.skip(",") {
                break;
            }
        }
        self.skip_last_semicolon();
        self.expect(close, form)?;
        Ok(items)
    }

    /// `what` is what each of the names is.
    pub(super) fn check_distinct(
        &self,
        names: impl IntoIterator<Item = PhraseId>,
        what: &str,
    ) -> Result<(), Diagnostic> {
        let mut seen = FxHashMap::default();
        for name in names.into_iter().map(|name| &self.phrases[name]) {
            if let (Head::Word(word), Some(first)) = (&name.head, seen.insert(&name.head, name.span))
                && self.words.dialect == Dialect::Program
            {
                let twice = Diagnostic::error(name.span, format!("there are two {what}s named `{word}`"));
                return Err(twice.mark(first, "the first").help("rename one of them"));
            }
        }
        Ok(())
    }

    /// Whether a `(` here starts a function, and so neither a call nor a group.
    pub(super) fn opens_parameters(&self) -> bool {
        if self.ahead(0) != "(" {
            return false;
        }
        if self.is_name_ahead(1) && self.ahead(2) == ":" {
            return !self.grammar.has_new_terminal(":") || self.ahead(self.bracket().0 + 1) == "=>";
        }
        let is_names = self.ahead(1) == ")" || (self.is_name_ahead(1) && matches!(self.ahead(2), ")" | ","));
        is_names && self.ahead(self.bracket().0 + 1) == "=>"
    }

    /// One of these forms, if it starts here and no form of a file's fits as far. `run` is what the table has here.
    pub(super) fn typed_operand(&mut self, run: Option<Run>) -> Option<Parsed> {
        let is_record = || self.ahead(1) == "}" || (self.is_name_ahead(1) && self.ahead(2) == "=");
        let (telling, parse): (usize, fn(&mut Self) -> Parsed) = match self.ahead(0) {
            "λ" => (2, Self::function),
            "(" if self.opens_parameters() => (3, Self::function),
            "def" if self.grammar.is_keyword("def") => (if self.ahead(4) == ":" { 5 } else { 4 }, Self::definition),
            "enum" if self.has(Feature::Enums) => (1, Self::enumeration),
            "{" if self.has(Feature::Subtyping) && is_record() => (3, Self::record),
            _ if self.is_name_ahead(0) && self.ahead(1) == "=>" => (2, Self::function),
            _ => return None,
        };
        let is_files = run.is_some_and(|run| self.grammar.state(run.state).has_new && run.end >= self.at + telling);
        let is_missing =
            self.ahead(0) == "def" && !self.has(Feature::Recursion) && !self.has(Feature::AnnotatedRecursion);
        if is_files || is_missing { None } else { Some(parse(self)) }
    }

    /// A call or a match that goes on with a phrase, in a hole of this hold.
    pub(super) fn typed_operator(&mut self, left: PhraseId, hold: Power) -> Option<Parsed> {
        match self.ahead(0) {
            "match" if self.has(Feature::Enums) && hold < self.grammar.form(MATCH).binding.pull => {
                Some(self.cases(left))
            }
            "(" if self.has(Feature::Variadic) && !self.ends_phrase() => Some(self.call(left)),
            _ => None,
        }
    }

    /// Whether no operator of the table can go on here.
    pub(super) fn ends_phrase(&self) -> bool {
        self.at == self.after_match || self.opens_parameters()
    }

    fn parameter(&mut self, form: FormId) -> Result<Parameter, Diagnostic> {
        let name = self.name(form)?;
        Ok((name, if self.skip(":") { Some(self.within(Category::Type, 0)?) } else { None }))
    }

    /// The names and the types in a row, if the language has such a list of parameters.
    fn checked(&self, params: &[Parameter], head: Span) -> Result<Vec<PhraseId>, Diagnostic> {
        let (title, is_annotated) = (self.words.title, self.has(Feature::Annotations));
        for &(name, annotation) in params {
            let (place, name) = (self.phrases[name].span, self.phrases[name].head.word());
            match annotation {
                None if is_annotated => {
                    let example = if self.words.dialect == Dialect::Program { "Number" } else { "τ" };
                    let untyped = Diagnostic::error(place, format!("a parameter in {title} needs a type"));
                    return Err(untyped.help(format!("write `({name}: {example})`")));
                }
                Some(annotation) if !is_annotated => return Err(self.inferred(annotation)),
                Some(_) | None => {}
            }
        }
        if params.len() != 1 && !self.has(Feature::Variadic) {
            return Err(Diagnostic::error(head, format!("a function in {title} has exactly one parameter"))
                .help("for several, write a function that gives a function"));
        }
        self.check_distinct(params.iter().map(|it| it.0), "parameter")?;
        Ok(params.iter().flat_map(|&(name, annotation)| [name].into_iter().chain(annotation)).collect())
    }

    fn inferred(&self, annotation: PhraseId) -> Diagnostic {
        Diagnostic::error(self.phrases[annotation].outer, format!("{} has no annotations", self.words.title))
            .help("remove it; the type is inferred")
    }

    fn function(&mut self) -> Parsed {
        let (start, form) = (self.tokens[self.at].span, if self.has(Feature::Annotations) { TYPED_FUN } else { FUN });
        let is_on_paper = self.skip("λ");
        let params = match self.ahead(0) {
            "(" => self.list(["(", ")"], form, |this| this.parameter(form))?,
            _ => vec![self.parameter(form)?],
        };
        let mut parts = self.checked(&params, start.to(self.tokens[self.at - 1].span))?;
        self.expect(if is_on_paper { "." } else { "=>" }, form)?;
        parts.push(self.phrase(Binding::BODY.hold)?);
        Ok(self.made(form, parts, start))
    }

    fn definition(&mut self) -> Parsed {
        let (start, form) = (self.tokens[self.at].span, if self.has(Feature::Annotations) { TYPED_REC } else { REC });
        self.at += 1;
        let mut parts = vec![self.name(form)?];
        let params = self.list(["(", ")"], form, |this| this.parameter(form))?;
        parts.extend(self.checked(&params, start.to(self.tokens[self.at - 1].span))?);
        if form == TYPED_REC {
            self.expect(":", form)?;
            parts.push(self.within(Category::Type, 0)?);
        } else if self.skip(":") {
            let annotation = self.within(Category::Type, 0)?;
            return Err(self.inferred(annotation));
        }
        self.expect("=", form)?;
        parts.push(self.phrase(self.grammar.hold(VAL, 1))?);
        self.skip(";");
        parts.push(self.phrase(0)?);
        Ok(self.made(form, parts, start))
    }

    fn call(&mut self, callee: PhraseId) -> Parsed {
        let args = self.list(["(", ")"], CALL, |this| this.phrase(0))?;
        let form = if args.len() == 1 { APP } else { CALL };
        Ok(self.made(form, [vec![callee], args].concat(), self.phrases[callee].outer))
    }

    fn record(&mut self) -> Parsed {
        let start = self.tokens[self.at].span;
        let fields = self.list(["{", "}"], RECORD, |this| {
            let name = this.name(RECORD)?;
            this.expect("=", RECORD)?;
            Ok([name, this.phrase(0)?])
        })?;
        self.check_distinct(fields.iter().map(|it| it[0]), "field")?;
        Ok(self.made(RECORD, fields.concat(), start))
    }

    /// The phrases in braces that each start with `case` and a name. `rest` reads what follows that.
    fn clauses(
        &mut self,
        form: FormId,
        rest: fn(&mut Self) -> Result<Vec<PhraseId>, Diagnostic>,
    ) -> Result<Vec<PhraseId>, Diagnostic> {
        self.expect("{", form)?;
        let mut clauses = Vec::new();
        while !self.skip("}") {
            let start = self.tokens.get(self.at).map_or(self.whole, |token| token.span);
            if !self.skip("case") {
                return Err(self.lacks("`case` or `}`", form));
            }
            let parts = [vec![self.name(form)?], rest(self)?].concat();
            clauses.push(self.made(form, parts, start));
            self.skip(";");
        }
        Ok(clauses)
    }

    fn enumeration(&mut self) -> Parsed {
        let start = self.tokens[self.at].span;
        self.at += 1;
        let is_greek = self.tokens.get(self.at).is_some_and(|token| token.class == Class::Greek);
        let name = if is_greek { self.leaf()? } else { self.name(ENUM)? };
        let fields = |this: &mut Self| this.list(["(", ")"], VARIANT, |this| this.within(Category::Type, 0));
        let variants = self.clauses(VARIANT, fields)?;
        if variants.is_empty() {
            return Err(Diagnostic::error(self.tokens[self.at - 1].span, "this `enum` has no variant")
                .help("give it one, as in `case Leaf(Number)`"));
        }
        self.check_distinct(variants.iter().map(|&it| self.phrases[it].parts[0]), "variant")?;
        self.skip(";");
        let parts = [vec![name], variants, vec![self.phrase(0)?]].concat();
        Ok(self.made(ENUM, parts, start))
    }

    fn cases(&mut self, subject: PhraseId) -> Parsed {
        self.at += 1;
        let arms = self.clauses(ARM, |this| {
            let variables = this.list(["(", ")"], ARM, |this| this.name(ARM))?;
            this.check_distinct(variables.iter().copied(), "variable")?;
            this.expect("=>", ARM)?;
            Ok([variables, vec![this.phrase(0)?]].concat())
        })?;
        self.after_match = self.at;
        Ok(self.made(MATCH, [vec![subject], arms].concat(), self.phrases[subject].outer))
    }
}
