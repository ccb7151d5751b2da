//! Reads one inference rule, in the order in which it runs: the conclusion's left, the premises, and its right.

use super::judgment::{Judgment, is_typing};
use super::reader::{Read, Reader};
use super::term::{Role, Terms};
use crate::forms::token::{Class, Dialect, Token, outermost};
use crate::forms::{Head, PhraseId, Sort};
use crate::rules::inference::Line;
use crate::rules::lines::Block;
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

/// A conclusion that has been parsed.
enum Conclusion {
    Judgment(Judgment),
    Forcing(PhraseId, PhraseId),
}

pub fn read(reader: Reader, block: &Block, is_built_in: bool) -> Read<Inference> {
    if is_typing(reader.source, block.conclusion) {
        return Err(Diagnostic::error(block.conclusion, format!("{} has no types", reader.base.title))
            .help("typing rules go on a typed language, such as tfae"));
    }
    // In ASCII, the rule Val_τ is written `Val_t`.
    let name = match reader.source.slice(block.name) {
        "Val_t" => "Val_τ",
        written => intern(written),
    };
    let terms = Terms { reader, latest: None, recursive_env: None };
    let mut rule = RuleReader { terms, pattern: None, is_built_in };
    let conclusion = rule.conclusion(block.conclusion)?;
    let subject = rule.subject(&conclusion)?;
    let read = block.premises.iter().map(|&premise| rule.premise(premise));
    let (premises, mut lines): (Vec<Premise>, Vec<Line>) = read.collect::<Read<Vec<_>>>()?.into_iter().unzip();

    let mut terms = rule.terms;
    let (result, updates, line) = match conclusion {
        Conclusion::Judgment(judgment) => {
            let result = terms.of_sort(judgment.result, Role::Computed, Sort::Value)?;
            let updates = judgment.memories.map_or(Ok(vec![]), |(_, after)| terms.updates(after))?;
            (result, updates, terms.judgment_line(&judgment, true))
        }
        Conclusion::Forcing(left, right) => {
            (terms.of_sort(right, Role::Computed, Sort::Value)?, vec![], terms.relation_line(left, " ⇓ ", right))
        }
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

impl RuleReader<'_> {
    fn conclusion(&mut self, span: Span) -> Read<Conclusion> {
        let conclusion = match self.terms.judgment(span)? {
            Some(judgment) => Some(Conclusion::Judgment(judgment)),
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
            Conclusion::Judgment(Judgment { env, code, memories, .. }) => {
                let env = terms.of_sort(env, Role::Matched, Sort::Env)?;
                let memory = memories.map(|(before, _)| terms.name_memory(before)).transpose()?;
                let pattern = self.pattern.insert(terms.reader.pattern(code)?).clone();
                Subject::Expression { env, memory, pattern }
            }
            Conclusion::Forcing(left, _) => Subject::Value(terms.of_sort(left, Role::Matched, Sort::Value)?),
        })
    }

    fn premise(&mut self, span: Span) -> Read<(Premise, Line)> {
        if is_typing(self.terms.reader.source, span) {
            return Err(Diagnostic::error(span, "a run knows no types")
                .help("put this in a typing rule, whose conclusion is `Γ ⊢ e : τ`"));
        }
        if let Some(judgment) = self.terms.judgment(span)? {
            return Ok((self.evaluation(&judgment)?, self.terms.judgment_line(&judgment, false)));
        }
        if let Some((left, right)) = self.forcing(span)? {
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
            Premise::Binds { name, env: self.terms.of_sort(map, Role::Computed, Sort::Env)?, wanted }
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
