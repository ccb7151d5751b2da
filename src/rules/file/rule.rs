//! Reads one inference rule, in the order in which it runs: the conclusion's left, the premises, and its right.

use super::lines::{Block, around};
use super::reader::{Read, Reader};
use super::term::{Role, Terms};
use crate::forms::token::{Class, Dialect, Token, outermost};
use crate::forms::{PhraseId, Sort};
use crate::rules::inference::{Fragment, Line};
use crate::rules::notation::Notion;
use crate::rules::{Inference, Premise, Subject, Template, Term};
use crate::syntax::{Diagnostic, Span, intern};

struct RuleReader<'a> {
    terms: Terms<'a>,
    /// The conclusion's expression.
    pattern: Option<Template>,
    /// Built-in rules force thunks even where there is a memory.
    is_built_in: bool,
}

/// The parts of `σ, M ⊢ e ⇒ v, M′`.
struct Judgment {
    env: PhraseId,
    code: PhraseId,
    result: PhraseId,
    memories: Option<(PhraseId, PhraseId)>,
}

pub fn read(reader: Reader, block: &Block, is_built_in: bool) -> Read<Inference> {
    let written = reader.source.slice(block.name);
    let name = if written == "Val_t" { "Val_τ" } else { intern(written) };
    let mut rule = RuleReader { terms: Terms { reader, latest: None, knot: None }, pattern: None, is_built_in };
    let (judgment, forcing) = (rule.judgment(block.conclusion)?, rule.forcing(block.conclusion));
    let (subject, right) = match &judgment {
        Some(judgment) => (rule.subject(judgment)?, judgment.result),
        None => {
            let (left, right) = forcing.clone()?.ok_or_else(|| rule.no_judgment(block.conclusion, "a conclusion"))?;
            (Subject::Value(rule.terms.of_sort(left, Role::Matched, Sort::Value)?), right)
        }
    };
    let read = block.premises.iter().map(|&premise| rule.premise(premise));
    let (premises, mut lines): (Vec<Premise>, Vec<Line>) = read.collect::<Read<Vec<_>>>()?.into_iter().unzip();
    let result = rule.terms.of_sort(right, Role::Computed, Sort::Value)?;
    let updates = match judgment.as_ref().and_then(|it| it.memories) {
        Some((_, after)) => rule.terms.updates(after)?,
        None => vec![],
    };
    lines.push(match (&judgment, forcing) {
        (Some(judgment), _) => rule.judgment_line(judgment, true),
        (None, sides) => sides?.map_or_else(Line::default, |(left, right)| rule.relation_line(left, " ⇓ ", right)),
    });
    let is_tail = match (premises.last(), &result) {
        (Some(Premise::Evaluate { result: last, .. } | Premise::Force { result: last, .. }), &Term::Known(slot)) => {
            *last == Term::Unknown(slot, Sort::Value) && updates.is_empty()
        }
        _ => false,
    };
    let metavariables = rule.terms.reader.metavariables;
    Ok(Inference { name, metavariables, subject, premises, result, updates, lines, is_tail, is_changed: true })
}

/// Where a text has `⊢`, and how long that is.
pub fn turnstile(text: &str) -> Option<(usize, usize)> {
    let is_whole = |&at: &usize| !text[at..].starts_with("|->") && !text[..at].ends_with('<');
    let typed = || text.match_indices("|-").map(|(at, _)| at).find(is_whole);
    text.find('⊢').map(|at| (at, '⊢'.len_utf8())).or_else(|| Some((typed()?, 2)))
}

impl RuleReader<'_> {
    fn term(&mut self, span: Span) -> Read<PhraseId> {
        self.terms.reader.parse(span, Dialect::Term, &[])
    }

    fn sides(&mut self, span: Span, sign: Span) -> Read<(PhraseId, PhraseId)> {
        let (left, right) =
            around(self.terms.reader.source, span, (sign.start - span.start) as usize, sign.len() as usize);
        Ok((self.term(left)?, self.term(right)?))
    }

    fn judgment_form(&self) -> &'static str {
        if self.terms.has_memory() { "σ, M ⊢ e ⇒ v, M′" } else { "σ ⊢ e ⇒ v" }
    }

    fn no_judgment(&self, span: Span, what: &str) -> Diagnostic {
        let (title, form) = (self.terms.reader.base.title, self.judgment_form());
        Diagnostic::error(span, format!("{what} in {title} has the form `{form}`"))
            .help("in ASCII, `⊢` is `|-` and `⇒` is `==>`")
    }

    fn judgment(&mut self, span: Span) -> Read<Option<Judgment>> {
        let source = self.terms.reader.source;
        let Some((at, len)) = turnstile(source.slice(span)) else { return Ok(None) };
        let (context, rest) = around(source, span, at, len);
        let text = source.slice(rest);
        let arrows = ["⇒", "==>"].into_iter().filter_map(|arrow| Some((text.rfind(arrow)?, arrow.len())));
        let Some((at, len)) = arrows.max() else { return Err(self.no_judgment(span, "a judgment")) };
        let (code, outcome) = around(source, rest, at, len);
        if let Some((at, len)) = turnstile(source.slice(code))
            && ["⇒", "==>"].iter().any(|arrow| source.slice(code)[..at].contains(arrow))
        {
            let second = Span::new(code.start as usize + at, code.start as usize + at + len);
            return Err(Diagnostic::error(second, "this is a second judgment in one")
                .help("part premises by a new line, a tab, or three spaces"));
        }
        let [before, after] = [context, outcome].map(|side| {
            let tokens = outermost(&self.terms.reader.tokens(side, Dialect::Term)?);
            let comma = tokens.into_iter().rfind(|(_, token)| token.text == ",");
            Ok(comma.map(|(_, token)| token.span))
        });
        let ((env, result), memories) = match (before?, after?, self.terms.has_memory()) {
            _ if context.len() == 0 => return Err(self.no_judgment(span, "a judgment")),
            (Some(first), Some(second), true) => {
                let ((env, before), (result, after)) = (self.sides(context, first)?, self.sides(outcome, second)?);
                ((env, result), Some((before, after)))
            }
            (None, _, false) => ((self.term(context)?, self.term(outcome)?), None),
            (_, _, has_memory) => {
                let cure = if has_memory {
                    "hand the memory in and out, even where the rule leaves it as it is"
                } else {
                    "it has no memory; bfae, mfae and bmfae have one"
                };
                return Err(self.no_judgment(span, "a judgment").help(cure));
            }
        };
        let code = self.terms.reader.parse(code, Dialect::Pattern, &[])?;
        Ok(Some(Judgment { env, code, result, memories }))
    }

    /// The sides of `⇓`.
    fn forcing(&mut self, span: Span) -> Read<Option<(PhraseId, PhraseId)>> {
        let tokens = outermost(&self.terms.reader.tokens(span, Dialect::Term)?);
        let Some((_, sign)) = tokens.into_iter().find(|(_, it)| matches!(it.text, "⇓" | "forces")) else {
            return Ok(None);
        };
        if self.terms.has_memory() && !self.is_built_in {
            let title = self.terms.reader.base.title;
            return Err(Diagnostic::error(sign.span, format!("{title} has a memory, so it has no `⇓`"))
                .help("match the thunk with `= ⟨⟨e, σ′⟩⟩`, and evaluate `e` in the next premise"));
        }
        self.sides(span, sign.span).map(Some)
    }

    fn subject(&mut self, judgment: &Judgment) -> Read<Subject> {
        let env = self.terms.of_sort(judgment.env, Role::Matched, Sort::Env)?;
        let memory = judgment.memories.map(|(before, _)| self.terms.name_memory(before)).transpose()?;
        let pattern = self.terms.reader.pattern(judgment.code)?;
        self.pattern = Some(pattern.clone());
        Ok(Subject::Expression { env, memory, pattern })
    }

    fn premise(&mut self, span: Span) -> Read<(Premise, Line)> {
        if super::typing::is_typing(self.terms.reader.source, span) {
            return Err(Diagnostic::error(span, "a run knows no types")
                .help("put this in a typing rule, whose conclusion is `Γ ⊢ e : τ`"));
        }
        if let Some(judgment) = self.judgment(span)? {
            return Ok((self.evaluation(&judgment)?, self.judgment_line(&judgment, false)));
        }
        if let Some((left, right)) = self.forcing(span)? {
            let value = self.terms.of_sort(left, Role::Computed, Sort::Value)?;
            let result = self.terms.of_sort(right, Role::Matched, Sort::Value)?;
            return Ok((Premise::Force { value, result }, self.relation_line(left, " ⇓ ", right)));
        }
        let tokens = self.terms.reader.tokens(span, Dialect::Term)?;
        let signs = outermost(&tokens);
        if let Some(&(at, _)) = signs.iter().find(|(at, it)| *at > 1 && matches!(it.text, "Domain" | "Dom" | "dom")) {
            return self.membership(span, &tokens, at);
        }
        let find = |text: &str| signs.iter().find(|(_, it)| it.class == Class::Sign && it.text == text);
        if let Some((_, sign)) = find("=") {
            let (left, right) = self.sides(span, sign.span)?;
            return Ok((self.equation(left, right)?, self.relation_line(left, " = ", right)));
        }
        if let Some((_, sign)) = find("≠") {
            let (left, right) = self.sides(span, sign.span)?;
            let (first, sort) = self.terms.term(left, Role::Computed)?;
            let second = self.terms.of_sort(right, Role::Computed, widened(sort))?;
            return Ok((Premise::Differ(first, second), self.relation_line(left, " ≠ ", right)));
        }
        if find("=>").is_some() || find("==").is_some_and(|(at, _)| tokens.get(at + 1).is_some_and(|it| it.text == ">"))
        {
            return Err(self.no_judgment(span, "a judgment"));
        }
        let is_test = ["<", "≤", ">", "≥", "=="].into_iter().any(|sign| find(sign).is_some());
        if !is_test {
            let forms = format!("`{}`, `A = B`, `A ≠ B`, `n < n′` or `x ∈ Domain(σ)`", self.judgment_form());
            return Err(Diagnostic::error(span, "this is no premise").help(format!("write one such as {forms}")));
        }
        let test = self.term(span)?;
        Ok((Premise::Holds(self.terms.of_sort(test, Role::Computed, Sort::Boolean)?), self.line(test)))
    }

    fn evaluation(&mut self, judgment: &Judgment) -> Read<Premise> {
        let env = self.terms.of_sort(judgment.env, Role::Computed, Sort::Env)?;
        let updates = judgment.memories.map_or(Ok(vec![]), |(before, _)| self.terms.updates(before))?;
        let code = self.terms.reader.code(judgment.code, self.pattern.as_ref())?;
        let result = self.terms.of_sort(judgment.result, Role::Matched, Sort::Value)?;
        let memory = judgment.memories.map(|(_, after)| self.terms.name_memory(after)).transpose()?;
        Ok(Premise::Evaluate { env, updates, code, result, memory })
    }

    fn equation(&mut self, left: PhraseId, right: PhraseId) -> Read<Premise> {
        for (name, definition) in [(left, right), (right, left)] {
            if let (Some(env), Some((Notion::Update, parts))) =
                (self.terms.reader.metavariable(name), self.terms.notion(definition))
                && env.sort == Sort::Env
                && !self.terms.reader.is_known(name)
                && !self.terms.reader.is_known(definition)
            {
                self.terms.knot = Some(env.clone());
                let (outer, entries) = self.terms.extension(&parts)?;
                self.terms.knot = None;
                return Ok(Premise::Knot { name: self.terms.reader.learn(env), outer, entries });
            }
        }
        // With neither side known, the mistake is more likely in the one that computes.
        let is_left_given = self.terms.reader.is_known(left)
            || (!self.terms.reader.is_known(right) && self.terms.notion(right).is_none());
        let (known, pattern) = if is_left_given { (left, right) } else { (right, left) };
        let (known, sort) = self.terms.term(known, Role::Computed)?;
        Ok(Premise::Match { known, pattern: self.terms.of_sort(pattern, Role::Matched, widened(sort))? })
    }

    /// `x ∈ Domain(σ)`, where `Domain` is the token at `at`.
    fn membership(&mut self, span: Span, tokens: &[Token], at: usize) -> Read<(Premise, Line)> {
        let is_two_words = tokens[at - 2].text == "not" && tokens[at - 1].text == "in";
        let wanted = matches!(tokens[at - 1].text, "∈" | "in") && !is_two_words;
        if !wanted && !is_two_words && !matches!(tokens[at - 1].text, "∉" | "notin") {
            return Err(Diagnostic::error(tokens[at].span, "`Domain` comes after `∈` or `∉`")
                .help("write `x ∈ Domain(σ)`; in ASCII they are `in` and `notin`"));
        }
        let (element, map) = self.sides(span, tokens[at - 1 - usize::from(is_two_words)].span.to(tokens[at].span))?;
        let premise = if self.terms.is_memory(map) {
            self.terms.latest_memory(map)?;
            match self.terms.reader.metavariable(element) {
                Some(new) if new.sort == Sort::Address && !wanted && !self.terms.reader.is_known(element) => {
                    Premise::Pick(self.terms.reader.learn(new))
                }
                _ => Premise::Stores { address: self.terms.of_sort(element, Role::Computed, Sort::Address)?, wanted },
            }
        } else {
            let name = self.terms.of_sort(element, Role::Computed, Sort::Name)?;
            Premise::Binds { name, env: self.terms.of_sort(map, Role::Computed, Sort::Env)?, wanted }
        };
        let mut line = self.relation_line(element, if wanted { " ∈ Domain(" } else { " ∉ Domain(" }, map);
        line.push(")");
        Ok((premise, line))
    }

    fn line(&self, term: PhraseId) -> Line {
        self.terms.reader.line(term, Dialect::Term)
    }

    fn relation_line(&self, left: PhraseId, sign: &str, right: PhraseId) -> Line {
        self.terms.reader.relation_line(left, sign, right, Dialect::Term)
    }

    fn judgment_line(&self, judgment: &Judgment, is_conclusion: bool) -> Line {
        let (before, after) = match judgment.memories {
            Some((before, after)) => {
                (self.relation_line(judgment.env, ", ", before), self.relation_line(judgment.result, ", ", after))
            }
            None => (self.line(judgment.env), self.line(judgment.result)),
        };
        let code = self.terms.reader.code_line(judgment.code, is_conclusion);
        let sign = |text: &str| vec![Fragment::Text(text.to_owned())];
        Line([before.0, sign(" ⊢ "), code.0, sign(" ⇒ "), after.0].concat())
    }
}

/// Any value can be compared with any other.
fn widened(sort: Sort) -> Sort {
    if sort.is_value() { Sort::Value } else { sort }
}
