//! Reads one typing rule, in the order in which it is checked: what its conclusion is about, the premises, and its type.

use super::lines::{Block, around, within};
use super::reader::{Read, Reader};
use super::rule::turnstile;
use super::term::Role;
use crate::forms::token::{Dialect, is_closer, is_opener};
use crate::forms::{Head, Metavariable, PhraseId, Sort};
use crate::rules::Feature;
use crate::rules::family::{EMPTY_CONTEXT, EXTENSION, FALSE, JOIN, LOOKUP, RECORD_TYPE, TRUE};
use crate::rules::inference::{Fragment, Line};
use crate::rules::{Conclusion, Condition, Template, TypingRule};
use crate::syntax::{Diagnostic, Source, Span, intern};

/// The parts of `Γ ⊢ e : τ`.
struct Judgment {
    context: PhraseId,
    code: PhraseId,
    result: PhraseId,
}

struct TypingReader<'a> {
    reader: Reader<'a>,
    /// The conclusion's expression.
    pattern: Option<Template>,
}

/// Whether a judgment is about types, by its look.
pub fn is_typing(source: &Source, span: Span) -> bool {
    let text = source.slice(span);
    let Some((at, _)) = turnstile(text) else { return text.contains("<:") };
    let first = text[..at].split(['[', ',']).next().unwrap_or("").trim();
    let has_arrow = text.contains('⇒') || text.contains("==>");
    Sort::of_word(first) == Some(Sort::TypeEnv) || (matches!(first, "∅" | "empty") && !has_arrow && text.contains(':'))
}

/// Where a text last has a sign, outside all brackets.
fn last_outermost(text: &str, sign: &str) -> Option<usize> {
    let mut depth = 0usize;
    for (at, c) in text.char_indices().rev() {
        let own = &text[at..at + c.len_utf8()];
        depth = (depth + usize::from(is_closer(own))).saturating_sub(usize::from(is_opener(own)));
        let is_part = |beside: &str| text[..at].ends_with(['!', '<', '=']) || beside.starts_with(['>', '=']);
        if depth == 0 && text[at..].strip_prefix(sign).is_some_and(|rest| sign != "=" || !is_part(rest)) {
            return Some(at);
        }
    }
    None
}

pub fn read(reader: Reader, block: &Block) -> Read<TypingRule> {
    let (written, base) = (reader.source.slice(block.name), reader.base);
    if !base.has(Feature::Types) {
        return Err(Diagnostic::error(block.conclusion, format!("{} has no types", base.title))
            .help("typing rules go on tfae, trfae or stfae"));
    }
    let name = written.strip_prefix("t-").map_or(written.to_owned(), |rest| format!("τ-{}", rest.replace("_t", "_τ")));
    let mut rule = TypingReader { reader, pattern: None };
    let (conclusion, premises, last) = match rule.judgment(block.conclusion)? {
        Some(judgment) => {
            let (context, pattern) =
                (rule.subject(judgment.context, Sort::TypeEnv)?, rule.reader.pattern(judgment.code)?);
            rule.pattern = Some(pattern.clone());
            let premises = rule.premises(block)?;
            let result = rule.of_sort(judgment.result, Role::Computed, Sort::Type)?;
            (Conclusion::Typing { context, pattern, result }, premises, rule.judgment_line(&judgment, true))
        }
        None => {
            let (lower, upper) = rule.subtyping(block.conclusion)?.ok_or_else(|| no_judgment(block.conclusion))?;
            let conclusion = Conclusion::Subtyping(rule.subject(lower, Sort::Type)?, rule.subject(upper, Sort::Type)?);
            (conclusion, rule.premises(block)?, rule.relation_line(lower, " <: ", upper))
        }
    };
    let (premises, mut lines): (Vec<Condition>, Vec<Line>) = premises.into_iter().unzip();
    lines.push(last);
    Ok(TypingRule { name: intern(&name), metavariables: rule.reader.metavariables, conclusion, premises, lines })
}

fn no_judgment(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a typing judgment has the form `Γ ⊢ e : τ`").help("in ASCII, that is `G |- e : t`")
}

impl TypingReader<'_> {
    /// A type, a context, or else one name or literal.
    fn term(&mut self, span: Span) -> Read<PhraseId> {
        let text = self.reader.source.slice(span);
        let is_plain = matches!(Sort::of_word(text), Some(Sort::Name | Sort::Number | Sort::Boolean))
            || matches!(text, "true" | "false")
            || text.parse::<i64>().is_ok();
        if is_plain { self.reader.parse(span, Dialect::Pattern, &[]) } else { self.reader.parse_type(span) }
    }

    fn sides(&mut self, span: Span, signs: &[&str]) -> Read<Option<(PhraseId, PhraseId)>> {
        let text = self.reader.source.slice(span);
        let Some((at, sign)) = signs.iter().find_map(|sign| Some((last_outermost(text, sign)?, sign))) else {
            return Ok(None);
        };
        let (left, right) = around(self.reader.source, span, at, sign.len());
        Ok(Some((self.term(left)?, self.term(right)?)))
    }

    fn subtyping(&mut self, span: Span) -> Read<Option<(PhraseId, PhraseId)>> {
        if self.reader.source.slice(span).contains("<:") && !self.reader.base.has(Feature::Subtyping) {
            return Err(Diagnostic::error(span, format!("{} has no subtyping", self.reader.base.title))
                .help("extend stfae for `<:`"));
        }
        self.sides(span, &["<:"])
    }

    fn judgment(&mut self, span: Span) -> Read<Option<Judgment>> {
        let source = self.reader.source;
        let Some((at, len)) = turnstile(source.slice(span)) else { return Ok(None) };
        if !is_typing(source, span) {
            return Err(Diagnostic::error(span, "a typing rule cannot run a piece of the program")
                .help("its premises are about types, as `Γ ⊢ e : τ` is"));
        }
        let (context, rest) = around(source, span, at, len);
        if let Some((at, len)) = turnstile(source.slice(rest)) {
            return Err(Diagnostic::error(within(source, rest, at..at + len), "this is a second judgment in one")
                .help("part premises by a new line, a tab, or three spaces"));
        }
        let colon = last_outermost(source.slice(rest), ":").ok_or_else(|| no_judgment(span))?;
        let (code, result) = around(source, rest, colon, 1);
        let (context, code) = (self.term(context)?, self.reader.parse(code, Dialect::Pattern, &[])?);
        Ok(Some(Judgment { context, code, result: self.term(result)? }))
    }

    fn premises(&mut self, block: &Block) -> Read<Vec<(Condition, Line)>> {
        block.premises.iter().map(|&premise| self.premise(premise)).collect()
    }

    fn premise(&mut self, span: Span) -> Read<(Condition, Line)> {
        if let Some(judgment) = self.judgment(span)? {
            let context = self.of_sort(judgment.context, Role::Computed, Sort::TypeEnv)?;
            let code = self.reader.code(judgment.code, self.pattern.as_ref())?;
            let result = self.of_sort(judgment.result, Role::Matched, Sort::Type)?;
            return Ok((Condition::Typing { context, code, result }, self.judgment_line(&judgment, false)));
        }
        if let Some((left, right)) = self.subtyping(span)? {
            let [lower, upper] = [left, right].map(|side| self.of_sort(side, Role::Computed, Sort::Type));
            return Ok((Condition::Subtype(lower?, upper?), self.relation_line(left, " <: ", right)));
        }
        if let Some(membership) = self.membership(span)? {
            return Ok(membership);
        }
        if let Some((left, right)) = self.sides(span, &["!="])? {
            let (first, sort) = self.template(left, Role::Computed)?;
            let second = self.of_sort(right, Role::Computed, sort)?;
            return Ok((Condition::Differ(first, second), self.relation_line(left, " ≠ ", right)));
        }
        let Some((left, right)) = self.sides(span, &["="])? else {
            return Err(Diagnostic::error(span, "this is no premise of a typing rule")
                .help("write one such as `Γ ⊢ e : τ`, `τ = τ′`, `τ ≠ τ′` or `x ∈ Domain(Γ)`"));
        };
        let (known, pattern) = if self.reader.is_known(left) { (left, right) } else { (right, left) };
        let (known, sort) = self.template(known, Role::Computed)?;
        let is_literal = matches!(sort, Sort::Number | Sort::Boolean);
        let pattern = self.of_sort(pattern, if is_literal { Role::Computed } else { Role::Matched }, sort)?;
        Ok((Condition::Match { known, pattern }, self.relation_line(left, " = ", right)))
    }

    /// `x ∈ Domain(Γ)`
    fn membership(&mut self, span: Span) -> Read<Option<(Condition, Line)>> {
        const SIGNS: [(&str, bool); 5] =
            [("∈", true), ("∉", false), (" notin ", false), (" not in ", false), (" in ", true)];
        let (source, text) = (self.reader.source, self.reader.source.slice(span));
        let Some((at, (sign, wanted))) = SIGNS.iter().find_map(|&it| Some((text.find(it.0)?, it))) else {
            return Ok(None);
        };
        let (name, domain) = around(source, span, at, sign.len());
        let written = source.slice(domain);
        let inner = ["Domain", "Dom", "dom"].iter().find_map(|word| written.strip_prefix(word));
        let Some(inner) = inner else {
            return Err(Diagnostic::error(domain, "`Domain` comes after `∈` or `∉`").help("write `x ∈ Domain(Γ)`"));
        };
        let (name, context) =
            (self.term(name)?, self.term(within(source, domain, written.len() - inner.len()..written.len()))?);
        let condition = Condition::Binds {
            name: self.of_sort(name, Role::Computed, Sort::Name)?,
            context: self.of_sort(context, Role::Computed, Sort::TypeEnv)?,
            wanted,
        };
        let mut line = self.relation_line(name, if wanted { " ∈ Domain(" } else { " ∉ Domain(" }, context);
        line.push(")");
        Ok(Some((condition, line)))
    }

    /// What a conclusion is about, which is only matched.
    fn subject(&mut self, id: PhraseId, sort: Sort) -> Read<Template> {
        let (template, mut computes) = (self.of_sort(id, Role::Matched, sort)?, false);
        template.visit(&mut |part| computes |= matches!(part, Template::Form(JOIN | LOOKUP | EXTENSION, _)));
        if computes {
            return Err(Diagnostic::error(self.reader.phrases[id].span, "this is matched, so it cannot compute")
                .help("write a metavariable here, and say the rest in a premise with `=`"));
        }
        Ok(template)
    }

    fn of_sort(&mut self, id: PhraseId, role: Role, wanted: Sort) -> Read<Template> {
        let (template, sort) = self.template(id, role)?;
        if sort == wanted || template == Template::Any {
            return Ok(template);
        }
        let span = self.reader.phrases[id].span;
        let message = format!(
            "`{}` is {}, where {} is needed",
            self.reader.source.slice(span),
            sort.described(),
            wanted.described()
        );
        Err(Diagnostic::error(span, message).help(format!(
            "a metavariable for {} starts with `{}`",
            wanted.described(),
            wanted.letter()
        )))
    }

    fn template(&mut self, id: PhraseId, role: Role) -> Read<(Template, Sort)> {
        let phrase = self.reader.phrases[id].clone();
        let form = match &phrase.head {
            Head::Number(number) => return Ok((Template::Number(number.clone()), Sort::Number)),
            Head::Word(word) | Head::Fresh(word, _) => return self.metavariable(word, phrase.span, role),
            Head::Form(form) => *form,
        };
        if form == RECORD_TYPE && role == Role::Matched && !phrase.parts.is_empty() {
            return Err(Diagnostic::error(phrase.span, "records have no patterns")
                .help("they keep their built-in rules; declare a type of your own with `type`"));
        }
        let role = if matches!(form, JOIN | LOOKUP | EXTENSION) { Role::Computed } else { role };
        let holes = self.reader.grammar.form(form).sorts_for(phrase.parts.len()).zip(&phrase.parts);
        let parts = holes.map(|(sort, &part)| self.of_sort(part, role, sort)).collect::<Read<_>>()?;
        let sort = match form {
            EXTENSION | EMPTY_CONTEXT => Sort::TypeEnv,
            TRUE | FALSE => Sort::Boolean,
            _ => Sort::Type,
        };
        Ok((Template::Form(form, parts), sort))
    }

    fn metavariable(&mut self, word: &str, span: Span, role: Role) -> Read<(Template, Sort)> {
        let Some(metavariable) = Metavariable::read(word) else {
            if word == "_" && role == Role::Matched {
                return Ok((Template::Any, Sort::Type));
            }
            return Err(Diagnostic::error(span, format!("`{word}` is no metavariable that is known"))
                .help("write `τ` for a type, `Γ` for a context, or `x` for a name"));
        };
        let sort = metavariable.sort;
        if role == Role::Computed && self.reader.slot_of(&metavariable).is_none() {
            return Err(self.reader.not_known(&metavariable, span));
        }
        Ok((Template::Hole(self.reader.learn(metavariable), sort), sort))
    }

    fn relation_line(&self, left: PhraseId, sign: &str, right: PhraseId) -> Line {
        self.reader.relation_line(left, sign, right, Dialect::Pattern)
    }

    fn judgment_line(&self, judgment: &Judgment, is_conclusion: bool) -> Line {
        let [context, result] = [judgment.context, judgment.result].map(|it| self.reader.line(it, Dialect::Pattern).0);
        let sign = |text: &str| vec![Fragment::Text(text.to_owned())];
        Line(
            [context, sign(" ⊢ "), self.reader.code_line(judgment.code, is_conclusion).0, sign(" : "), result].concat(),
        )
    }
}
