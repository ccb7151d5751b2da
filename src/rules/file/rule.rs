//! Reads one inference rule, in the order in which it runs: the conclusion's left, the premises, and its right.

use super::judgment::{Judgment, is_typing, turnstile};
use super::reader::{Read, Reader};
use super::term::{Role, Terms};
use crate::forms::token::{Class, Dialect, Token, outermost};
use crate::forms::{Head, PhraseId, Sort};
use crate::rules::inference::Line;
use crate::rules::lines::Block;
use crate::rules::notation::Notion;
use crate::rules::{Feature, Inference, Premise, Subject, Template, Term};
use crate::syntax::{Diagnostic, Span, intern};

struct RuleReader<'a> {
    terms: Terms<'a>,
    /// The conclusion's expression.
    pattern: Option<Template>,
    /// Built-in rules force thunks even where there is a memory.
    is_built_in: bool,
}

/// A conclusion that has been parsed.
enum Conclusion {
    Judgment(Judgment),
    Forcing(PhraseId, PhraseId),
    Subtyping(PhraseId, PhraseId),
}

pub fn read(reader: Reader, block: &Block, is_built_in: bool) -> Read<Inference> {
    let is_typing = is_typing(reader.source, block.conclusion);
    if is_typing && !reader.base.has(Feature::Types) {
        return Err(Diagnostic::error(block.conclusion, format!("{} has no types", reader.base.title))
            .help("typing rules go on tfae, trfae or stfae"));
    }
    let name = paper_name(reader.source.slice(block.name), is_typing);
    let terms = Terms { reader, is_typing, latest: None, recursive_env: None };
    let mut rule = RuleReader { terms, pattern: None, is_built_in };
    let conclusion = rule.conclusion(block.conclusion)?;
    let subject = rule.subject(&conclusion)?;
    let read = block.premises.iter().map(|&premise| rule.premise(premise));
    let (premises, mut lines): (Vec<Premise>, Vec<Line>) = read.collect::<Read<Vec<_>>>()?.into_iter().unzip();

    let mut terms = rule.terms;
    let (result, updates, line) = match conclusion {
        Conclusion::Judgment(judgment) => {
            let result =
                terms.of_sort(judgment.result, Role::Computed, if is_typing { Sort::Type } else { Sort::Value })?;
            let updates = judgment.memories.map_or(Ok(vec![]), |(_, after)| terms.updates(after))?;
            (result, updates, terms.judgment_line(&judgment, true))
        }
        Conclusion::Forcing(left, right) => {
            (terms.of_sort(right, Role::Computed, Sort::Value)?, vec![], terms.relation_line(left, " ⇓ ", right))
        }
        Conclusion::Subtyping(lower, upper) => (Term::Any, vec![], terms.relation_line(lower, " <: ", upper)),
    };
    lines.push(line);
    let is_tail = match (premises.last(), &result) {
        (Some(Premise::Evaluate { result: last, .. } | Premise::Force { result: last, .. }), &Term::Known(slot)) => {
            *last == Term::Unknown(slot, Sort::Value) && updates.is_empty()
        }
        _ => false,
    };
    let metavariables = terms.reader.metavariables;
    Ok(Inference { name, metavariables, subject, premises, result, updates, lines, is_tail, is_changed: true })
}

/// A rule's name with `τ` for the `t` that stands for it in ASCII, as in `t-Add` and `Val_t`.
fn paper_name(written: &str, is_typing: bool) -> &'static str {
    match written.strip_prefix("t-") {
        Some(rest) if is_typing => intern(&format!("τ-{}", rest.replace("_t", "_τ"))),
        _ if written == "Val_t" => "Val_τ",
        _ => intern(written),
    }
}

impl RuleReader<'_> {
    fn conclusion(&mut self, span: Span) -> Read<Conclusion> {
        let conclusion = match self.terms.judgment(span)? {
            Some(judgment) => Some(Conclusion::Judgment(judgment)),
            None if self.terms.is_typing => self.terms.subtyping(span)?.map(|it| Conclusion::Subtyping(it.0, it.1)),
            None => self.forcing(span)?.map(|it| Conclusion::Forcing(it.0, it.1)),
        };
        conclusion.ok_or_else(|| self.terms.no_judgment(span, "a conclusion"))
    }

    /// The sides of `⇓`.
    fn forcing(&mut self, span: Span) -> Read<Option<(PhraseId, PhraseId)>> {
        let Some(sign) = self.terms.forcing_sign(span)? else { return Ok(None) };
        if self.terms.has_memory() && !self.is_built_in {
            let title = self.terms.reader.base.title;
            return Err(Diagnostic::error(sign, format!("{title} has a memory, so it has no `⇓`"))
                .help("match the thunk with `= ⟨⟨e, σ′⟩⟩`, and evaluate `e` in the next premise"));
        }
        self.terms.sides(span, sign).map(Some)
    }

    fn subject(&mut self, conclusion: &Conclusion) -> Read<Subject> {
        let terms = &mut self.terms;
        Ok(match *conclusion {
            Conclusion::Judgment(Judgment { env, code, .. }) if terms.is_typing => {
                let context = terms.only_matched(env, Sort::TypeEnv)?;
                let pattern = self.pattern.insert(terms.reader.pattern(code)?).clone();
                Subject::Typing { context, pattern }
            }
            Conclusion::Judgment(Judgment { env, code, memories, .. }) => {
                let env = terms.of_sort(env, Role::Matched, Sort::Env)?;
                let memory = memories.map(|(before, _)| terms.name_memory(before)).transpose()?;
                let pattern = self.pattern.insert(terms.reader.pattern(code)?).clone();
                Subject::Expression { env, memory, pattern }
            }
            Conclusion::Forcing(left, _) => Subject::Value(terms.of_sort(left, Role::Matched, Sort::Value)?),
            Conclusion::Subtyping(lower, upper) => {
                Subject::Subtyping(terms.only_matched(lower, Sort::Type)?, terms.only_matched(upper, Sort::Type)?)
            }
        })
    }

    fn premise(&mut self, span: Span) -> Read<(Premise, Line)> {
        let source = self.terms.reader.source;
        match (self.terms.is_typing, is_typing(source, span)) {
            (false, true) => {
                return Err(Diagnostic::error(span, "a run knows no types")
                    .help("put this in a typing rule, whose conclusion is `Γ ⊢ e : τ`"));
            }
            (true, false) if turnstile(source.slice(span)).is_some() => {
                return Err(Diagnostic::error(span, "a typing rule cannot run a piece of the program")
                    .help("its premises are about types, as `Γ ⊢ e : τ` is"));
            }
            _ => {}
        }
        if let Some(judgment) = self.terms.judgment(span)? {
            let premise = if self.terms.is_typing { self.typing(&judgment)? } else { self.evaluation(&judgment)? };
            return Ok((premise, self.terms.judgment_line(&judgment, false)));
        }
        if let Some((left, right)) = self.terms.subtyping(span)? {
            let lower = self.terms.of_sort(left, Role::Computed, Sort::Type)?;
            let upper = self.terms.of_sort(right, Role::Computed, Sort::Type)?;
            return Ok((Premise::Subtype(lower, upper), self.terms.relation_line(left, " <: ", right)));
        }
        if !self.terms.is_typing
            && let Some((left, right)) = self.forcing(span)?
        {
            let value = self.terms.of_sort(left, Role::Computed, Sort::Value)?;
            let result = self.terms.of_sort(right, Role::Matched, Sort::Value)?;
            return Ok((Premise::Force { value, result }, self.terms.relation_line(left, " ⇓ ", right)));
        }
        self.side_condition(span)
    }

    fn side_condition(&mut self, span: Span) -> Read<(Premise, Line)> {
        let tokens = self.terms.reader.tokens(span, Dialect::Term)?;
        let signs = outermost(&tokens);
        if let Some(&(at, _)) = signs.iter().find(|(at, it)| *at > 1 && matches!(it.text, "Domain" | "Dom" | "dom")) {
            return self.membership(span, &tokens, at);
        }
        let find = |text: &str| signs.iter().find(|(_, it)| it.class == Class::Sign && it.text == text);
        if let Some((_, sign)) = find("=") {
            let (left, right) = self.terms.sides(span, sign.span)?;
            return Ok((self.equation(left, right)?, self.terms.relation_line(left, " = ", right)));
        }
        if let Some((_, sign)) = find("≠") {
            let (left, right) = self.terms.sides(span, sign.span)?;
            let (first, sort) = self.terms.term(left, Role::Computed)?;
            let second = self.terms.of_sort(right, Role::Computed, widened(sort))?;
            return Ok((Premise::Differ(first, second), self.terms.relation_line(left, " ≠ ", right)));
        }
        if self.terms.is_typing {
            return Err(Diagnostic::error(span, "this is no premise of a typing rule")
                .help("write one such as `Γ ⊢ e : τ`, `τ = τ′`, `τ ≠ τ′` or `x ∈ Domain(Γ)`"));
        }
        if find("=>").is_some() || find("==").is_some_and(|(at, _)| tokens.get(at + 1).is_some_and(|it| it.text == ">"))
        {
            return Err(self.terms.no_judgment(span, "a judgment"));
        }
        let is_test = ["<", "≤", ">", "≥", "=="].into_iter().any(|sign| find(sign).is_some());
        if !is_test {
            let forms = format!("`{}`, `A = B`, `A ≠ B`, `n < n′` or `x ∈ Domain(σ)`", self.terms.judgment_form());
            return Err(Diagnostic::error(span, "this is no premise").help(format!("write one such as {forms}")));
        }
        let test = self.terms.parse(span)?;
        Ok((Premise::Holds(self.terms.of_sort(test, Role::Computed, Sort::Boolean)?), self.terms.line(test)))
    }

    fn evaluation(&mut self, judgment: &Judgment) -> Read<Premise> {
        let env = self.terms.of_sort(judgment.env, Role::Computed, Sort::Env)?;
        let updates = judgment.memories.map_or(Ok(vec![]), |(before, _)| self.terms.updates(before))?;
        let code = self.terms.reader.code(judgment.code, self.pattern.as_ref())?;
        let result = self.terms.of_sort(judgment.result, Role::Matched, Sort::Value)?;
        let memory = judgment.memories.map(|(_, after)| self.terms.name_memory(after)).transpose()?;
        Ok(Premise::Evaluate { env, updates, code, result, memory })
    }

    fn typing(&mut self, judgment: &Judgment) -> Read<Premise> {
        let context = self.terms.of_sort(judgment.env, Role::Computed, Sort::TypeEnv)?;
        let code = self.terms.reader.code(judgment.code, self.pattern.as_ref())?;
        let result = self.terms.of_sort(judgment.result, Role::Matched, Sort::Type)?;
        Ok(Premise::Typing { context, code, result })
    }

    fn equation(&mut self, left: PhraseId, right: PhraseId) -> Read<Premise> {
        for (name, definition) in [(left, right), (right, left)] {
            if let (Some(env), Some((Notion::Update, parts))) =
                (self.terms.reader.metavariable(name), self.terms.notion(definition))
                && env.sort == Sort::Env
                && !self.terms.reader.is_known(name)
                && !self.terms.reader.is_known(definition)
            {
                self.terms.recursive_env = Some(env.clone());
                let (outer, entries) = self.terms.extension(&parts)?;
                self.terms.recursive_env = None;
                return Ok(Premise::RecursiveEnv { name: self.terms.reader.learn(env), outer, entries });
            }
        }
        // With neither side known, the mistake is more likely in the one that computes.
        let reader = &self.terms.reader;
        let is_right_compound = matches!(reader.phrases[right].head, Head::Form(_));
        let is_left_given = reader.is_known(left) || (!reader.is_known(right) && !is_right_compound);
        let (known, pattern) = if is_left_given { (left, right) } else { (right, left) };
        let (known, sort) = self.terms.term(known, Role::Computed)?;
        // A typing rule can test a literal of the program, but has no values to give names to.
        let role = if self.terms.is_typing && sort.is_value() { Role::Computed } else { Role::Matched };
        Ok(Premise::Match { known, pattern: self.terms.of_sort(pattern, role, widened(sort))? })
    }

    /// `x ∈ Domain(σ)`, where `Domain` is the token at `at`.
    fn membership(&mut self, span: Span, tokens: &[Token], at: usize) -> Read<(Premise, Line)> {
        let is_two_words = tokens[at - 2].text == "not" && tokens[at - 1].text == "in";
        let wanted = matches!(tokens[at - 1].text, "∈" | "in") && !is_two_words;
        if !wanted && !is_two_words && !matches!(tokens[at - 1].text, "∉" | "notin") {
            return Err(Diagnostic::error(tokens[at].span, "`Domain` comes after `∈` or `∉`").help(format!(
                "write `x ∈ Domain({})`; in ASCII they are `in` and `notin`",
                self.terms.env_sort().letter()
            )));
        }
        let (element, map) =
            self.terms.sides(span, tokens[at - 1 - usize::from(is_two_words)].span.to(tokens[at].span))?;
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
            Premise::Binds { name, env: self.terms.of_sort(map, Role::Computed, self.terms.env_sort())?, wanted }
        };
        let mut line = self.terms.relation_line(element, if wanted { " ∈ Domain(" } else { " ∉ Domain(" }, map);
        line.push(")");
        Ok((premise, line))
    }
}

/// Any value can be compared with any other.
fn widened(sort: Sort) -> Sort {
    if sort.is_value() { Sort::Value } else { sort }
}
