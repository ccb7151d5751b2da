//! Reads the expressions that have a list in them, or that only a look ahead can tell from another.

use super::base::Base;
use super::feature::Feature;
use super::table::*;
use crate::forms::token::{Class, Dialect};
use crate::forms::{Binding, Category, FormId, Parsed, Parser, PhraseId, Power, Run};
use crate::syntax::{Diagnostic, Span};

/// A name, and its annotation if it has one.
type Parameter = (PhraseId, Option<PhraseId>);

impl Base {
    /// `λ(x).e`, or a function with a default argument, if one starts here.
    pub(super) fn untyped_operand(&self, parser: &mut Parser, run: Option<Run>) -> Option<Parsed> {
        let start = parser.tokens.get(parser.at)?.span;
        let is_files = run.is_some_and(|run| parser.grammar.state(run.state).has_new && run.end > parser.at + 1);
        let next = [0, 1, 2, 3, 4].map(|by| parser.ahead(by));
        match next {
            _ if is_files => None,
            ["λ", "(", _, ")", "."] if self.has(Feature::Lambda) => Some(self.function(parser)),
            ["(", _, "=", ..] if self.has(Feature::Defaults) && parser.ahead(parser.bracket().0 + 1) == "=>" => {
                Some(self.defaulted(parser, start))
            }
            _ => None,
        }
    }

    fn defaulted(&self, parser: &mut Parser, start: Span) -> Parsed {
        parser.expect("(", DEFAULTED)?;
        let parameter = parser.name(DEFAULTED)?;
        parser.expect("=", DEFAULTED)?;
        let default = parser.phrase(0)?;
        parser.expect(")", DEFAULTED)?;
        parser.expect("=>", DEFAULTED)?;
        let body = parser.phrase(Binding::BODY.hold)?;
        Ok(parser.made(DEFAULTED, vec![parameter, default, body], start))
    }

    /// Whether a `(` here starts a function, and so neither a call nor a group.
    pub(super) fn opens_parameters(&self, parser: &Parser) -> bool {
        if parser.ahead(0) != "(" {
            return false;
        }
        if parser.is_name_ahead(1) && parser.ahead(2) == ":" {
            return !parser.grammar.has_new_terminal(":") || parser.ahead(parser.bracket().0 + 1) == "=>";
        }
        let is_names = parser.ahead(1) == ")" || (parser.is_name_ahead(1) && matches!(parser.ahead(2), ")" | ","));
        is_names && parser.ahead(parser.bracket().0 + 1) == "=>"
    }

    /// One of these forms, if it starts here and no form of a file's fits as far. `run` is what the table has here.
    pub(super) fn typed_operand(&self, parser: &mut Parser, run: Option<Run>) -> Option<Parsed> {
        let is_record = || parser.ahead(1) == "}" || (parser.is_name_ahead(1) && parser.ahead(2) == "=");
        let (telling, parse): (usize, fn(&Self, &mut Parser) -> Parsed) = match parser.ahead(0) {
            "λ" => (2, Self::function),
            "(" if self.opens_parameters(parser) => (3, Self::function),
            "def" if parser.grammar.is_keyword("def") => (if parser.ahead(4) == ":" { 5 } else { 4 }, Self::definition),
            "enum" if self.has(Feature::Enums) => (1, Self::enumeration),
            "{" if self.has(Feature::Subtyping) && is_record() => (3, Self::record),
            _ if parser.is_name_ahead(0) && parser.ahead(1) == "=>" => (2, Self::function),
            _ => return None,
        };
        let is_files = run.is_some_and(|run| parser.grammar.state(run.state).has_new && run.end >= parser.at + telling);
        let is_missing =
            parser.ahead(0) == "def" && !self.has(Feature::Recursion) && !self.has(Feature::AnnotatedRecursion);
        if is_files || is_missing { None } else { Some(parse(self, parser)) }
    }

    /// A call or a match that goes on with a phrase, in a hole of this hold.
    pub(super) fn typed_operator(&self, parser: &mut Parser, left: PhraseId, hold: Power) -> Option<Parsed> {
        match parser.ahead(0) {
            "match" if self.has(Feature::Enums) && hold < parser.grammar.form(MATCH).binding.pull => {
                Some(self.cases(parser, left))
            }
            "(" if self.has(Feature::Variadic) && !self.ends_typed_phrase(parser) => Some(self.call(parser, left)),
            _ => None,
        }
    }

    /// Whether no operator of the table can go on here.
    pub(super) fn ends_typed_phrase(&self, parser: &Parser) -> bool {
        parser.sealed.is_some_and(|it| it.0 == parser.at) || self.opens_parameters(parser)
    }

    fn parameter(&self, parser: &mut Parser, form: FormId) -> Result<Parameter, Diagnostic> {
        let name = parser.name(form)?;
        Ok((name, if parser.skip(":") { Some(parser.within(Category::Type, 0)?) } else { None }))
    }

    /// The names and the types in a row, if the language has such a list of parameters.
    fn checked(&self, parser: &Parser, params: &[Parameter], head: Span) -> Result<Vec<PhraseId>, Diagnostic> {
        let (title, is_annotated) = (parser.words.title, self.has(Feature::Annotations));
        for &(name, annotation) in params {
            let (place, name) = (parser.phrases[name].span, parser.phrases[name].head.word());
            match annotation {
                None if is_annotated => {
                    let example = if parser.words.dialect == Dialect::Program { "Number" } else { "τ" };
                    let untyped = Diagnostic::error(place, format!("a parameter in {title} needs a type"));
                    return Err(untyped.help(format!("write `({name}: {example})`")));
                }
                Some(annotation) if !is_annotated => return Err(self.inferred(parser, annotation)),
                Some(_) | None => {}
            }
        }
        if params.len() != 1 && !self.has(Feature::Variadic) {
            return Err(Diagnostic::error(head, format!("a function in {title} has exactly one parameter"))
                .help("for several, write a function that gives a function"));
        }
        parser.check_distinct(params.iter().map(|it| it.0), "parameter")?;
        Ok(params.iter().flat_map(|&(name, annotation)| [name].into_iter().chain(annotation)).collect())
    }

    fn inferred(&self, parser: &Parser, annotation: PhraseId) -> Diagnostic {
        Diagnostic::error(parser.phrases[annotation].outer, format!("{} has no annotations", parser.words.title))
            .help("remove it; the type is inferred")
    }

    fn function(&self, parser: &mut Parser) -> Parsed {
        let (start, form) =
            (parser.tokens[parser.at].span, if self.has(Feature::Annotations) { TYPED_FUN } else { FUN });
        let is_on_paper = parser.skip("λ");
        let params = match parser.ahead(0) {
            "(" => parser.list(["(", ")"], form, |parser| self.parameter(parser, form))?,
            _ => vec![self.parameter(parser, form)?],
        };
        let mut parts = self.checked(parser, &params, start.to(parser.tokens[parser.at - 1].span))?;
        parser.expect(if is_on_paper { "." } else { "=>" }, form)?;
        parts.push(parser.phrase(Binding::BODY.hold)?);
        Ok(parser.made(form, parts, start))
    }

    fn definition(&self, parser: &mut Parser) -> Parsed {
        let (start, form) =
            (parser.tokens[parser.at].span, if self.has(Feature::Annotations) { TYPED_REC } else { REC });
        parser.at += 1;
        let mut parts = vec![parser.name(form)?];
        let params = parser.list(["(", ")"], form, |parser| self.parameter(parser, form))?;
        parts.extend(self.checked(parser, &params, start.to(parser.tokens[parser.at - 1].span))?);
        if form == TYPED_REC {
            parser.expect(":", form)?;
            parts.push(parser.within(Category::Type, 0)?);
        } else if parser.skip(":") {
            let annotation = parser.within(Category::Type, 0)?;
            return Err(self.inferred(parser, annotation));
        }
        parser.expect("=", form)?;
        parts.push(parser.phrase(parser.grammar.hold(VAL, 1))?);
        parser.skip(";");
        parts.push(parser.phrase(0)?);
        Ok(parser.made(form, parts, start))
    }

    fn call(&self, parser: &mut Parser, callee: PhraseId) -> Parsed {
        let args = parser.list(["(", ")"], CALL, |parser| parser.phrase(0))?;
        let form = if args.len() == 1 { APP } else { CALL };
        Ok(parser.made(form, [vec![callee], args].concat(), parser.phrases[callee].outer))
    }

    fn record(&self, parser: &mut Parser) -> Parsed {
        let start = parser.tokens[parser.at].span;
        let fields = parser.list(["{", "}"], RECORD, |parser| {
            let name = parser.name(RECORD)?;
            parser.expect("=", RECORD)?;
            Ok([name, parser.phrase(0)?])
        })?;
        parser.check_distinct(fields.iter().map(|it| it[0]), "field")?;
        Ok(parser.made(RECORD, fields.concat(), start))
    }

    /// The phrases in braces that each start with `case` and a name. `rest` reads what follows that.
    fn clauses(
        &self,
        parser: &mut Parser,
        form: FormId,
        rest: fn(&mut Parser) -> Result<Vec<PhraseId>, Diagnostic>,
    ) -> Result<Vec<PhraseId>, Diagnostic> {
        parser.expect("{", form)?;
        let mut clauses = Vec::new();
        while !parser.skip("}") {
            if !parser.skip("case") {
                return Err(parser.lacks("`case` or `}`", form));
            }
            let start = parser.tokens[parser.at - 1].span;
            let parts = [vec![parser.name(form)?], rest(parser)?].concat();
            clauses.push(parser.made(form, parts, start));
            parser.skip(";");
        }
        Ok(clauses)
    }

    fn enumeration(&self, parser: &mut Parser) -> Parsed {
        let start = parser.tokens[parser.at].span;
        parser.at += 1;
        let is_greek = parser.tokens.get(parser.at).is_some_and(|token| token.class == Class::Greek);
        let name = if is_greek { parser.leaf()? } else { parser.name(ENUM)? };
        let fields = |parser: &mut Parser| parser.list(["(", ")"], VARIANT, |parser| parser.within(Category::Type, 0));
        let variants = self.clauses(parser, VARIANT, fields)?;
        if variants.is_empty() {
            return Err(Diagnostic::error(parser.tokens[parser.at - 1].span, "this `enum` has no variant")
                .help("give it one, as in `case Leaf(Number)`"));
        }
        parser.check_distinct(variants.iter().map(|&it| parser.phrases[it].parts[0]), "variant")?;
        parser.skip(";");
        let parts = [vec![name], variants, vec![parser.phrase(0)?]].concat();
        Ok(parser.made(ENUM, parts, start))
    }

    fn cases(&self, parser: &mut Parser, subject: PhraseId) -> Parsed {
        parser.at += 1;
        let arms = self.clauses(parser, ARM, |parser| {
            let variables = parser.list(["(", ")"], ARM, |parser| parser.name(ARM))?;
            parser.check_distinct(variables.iter().copied(), "variable")?;
            parser.expect("=>", ARM)?;
            Ok([variables, vec![parser.phrase(0)?]].concat())
        })?;
        parser.sealed = Some((parser.at, "only another `match` can follow a match; put it in brackets"));
        Ok(parser.made(MATCH, [vec![subject], arms].concat(), parser.phrases[subject].outer))
    }
}
