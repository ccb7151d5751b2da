//! Finds the parts of a pasted judgment or configuration. Its expressions and types are left to the language.

use super::legend::{Legend, name_of};
use super::words::{Phrase, Word, after, bracketed, is_index, items, outermost, span_of, split};
use crate::syntax::token::Class;
use crate::syntax::{Diagnostic, Span, nested};

type Found<T> = Result<T, Diagnostic>;

#[derive(Clone, Default)]
pub(super) struct Judgment {
    pub has_turnstile: bool,
    /// The bracket that opens it, if it is one of KFAE's.
    pub configuration: Option<Span>,
    pub environment: Vec<Entry>,
    /// What is left for the parser.
    pub body: Span,
    pub claim: Option<(Span, Claimed)>,
    /// The place of the first environment that is named and not defined.
    pub undefined: Option<Span>,
    /// Each name that its `where` defines, with its entries if it is an environment or a context.
    pub names: Vec<(String, Option<Vec<Entry>>)>,
}

/// Each with the place of its name.
#[derive(Clone)]
pub(super) enum Entry {
    Value(Span, Value),
    Typed(Span, Span),
    TypeVariable(Span),
}

#[derive(Clone)]
pub(super) enum Value {
    Constant(Span),
    Closure {
        function: Span,
        environment: Vec<(Span, Value)>,
    },
    /// Only a claim may hold a thunk, or an address.
    Thunk {
        code: Span,
        environment: Vec<(Span, Value)>,
    },
    Address(String),
}

/// What a claim says of the memory after a run.
#[derive(Clone, Default)]
pub(super) struct Memory {
    pub cells: Vec<(String, Value)>,
    /// Whether it has no other cells. One that extends a memory which is only named may have any.
    pub is_whole: bool,
}

#[derive(Clone)]
pub(super) enum Claimed {
    /// `?`, or a blank.
    Nothing,
    Failure,
    Endless,
    Value(Value, Memory),
    NoType,
    Type,
}

struct Finder<'a, 't> {
    legend: Legend<'a, 't>,
    has_types: bool,
    is_in_claim: bool,
    undefined: Option<Span>,
}

impl Judgment {
    /// Of a text that is `whole`. One that is only a program is its own body.
    pub fn of(words: Phrase, whole: Span, has_types: bool) -> Found<Judgment> {
        let (words, whole, legend) = match Legend::split_off(words) {
            Some((before, legend)) => (before, Span { end: words[before.len()].span.start, ..whole }, legend),
            None => (words, whole, Legend::default()),
        };
        let defined = legend.names();
        let mut finder = Finder { legend, has_types, is_in_claim: false, undefined: None };
        let judgment = match bracketed(words, "⟨").filter(|(inside, _)| inside.iter().any(|it| it.text == "⊢")) {
            Some((inside, rest)) => finder.configuration(words[0].span, inside, rest)?,
            None => finder.judgment(words, whole)?,
        };
        let undefined = finder.undefined;
        finder.is_in_claim = true;
        let named = |name: String| {
            let entries = finder.legend.write_out(&name).and_then(|meaning| finder.environment(meaning, whole).ok());
            (name, entries)
        };
        Ok(Judgment { undefined, names: defined.into_iter().map(named).collect(), ..judgment })
    }

    /// The same with its tail as a part of the expression, if it has a tail.
    pub fn uncut(&self, whole: Span) -> Option<Judgment> {
        let has_tail = self.claim.is_some() && self.configuration.is_none();
        has_tail.then(|| Judgment { body: Span { end: whole.end, ..self.body }, claim: None, ..self.clone() })
    }
}

impl Finder<'_, '_> {
    fn judgment(&mut self, words: Phrase, whole: Span) -> Found<Judgment> {
        let (mut judgment, mut rest) = (Judgment { body: whole, ..Judgment::default() }, words);
        if let (context, Some(expression)) = split(words, "⊢") {
            let turnstile = words[context.len()].span;
            if expression.is_empty() {
                return Err(Diagnostic::error(turnstile, "expected an expression after `⊢`").help("write `∅ ⊢ 1 + 2`"));
            }
            (judgment.has_turnstile, judgment.body.start, rest) = (true, turnstile.end, expression);
            judgment.environment = self.context(context)?;
        }
        let last = |sign| outermost(rest, sign).last().filter(|&at| at > 0);
        let (arrow, colon) = (last("=>"), if self.has_types { last(":") } else { None });
        let mut claim = match arrow {
            Some(at) => self.result(&rest[at..])?.map(|claim| (at, claim)),
            None => None,
        };
        if claim.is_none() {
            claim = colon.map(|at| claimed_type(&rest[at..]).map(|claim| (at, claim))).transpose()?;
        }
        if let Some((at, claim)) = claim {
            (judgment.body.end, judgment.claim) = (rest[at].span.start, Some(claim));
        }
        Ok(judgment)
    }

    fn configuration(&mut self, opener: Span, inside: Phrase, rest: Phrase) -> Found<Judgment> {
        let is_initial =
            |(_, stacks): &(Phrase, Phrase)| after(stacks, &["::", "□", "||", "■"]).is_some_and(<[_]>::is_empty);
        let Some((task, _)) = bracketed(inside, "(").filter(is_initial) else {
            let place = span_of(inside).unwrap_or(opener);
            return Err(Diagnostic::error(place, "this configuration is from the middle of a run")
                .help("paste the first one, `⟨(∅ ⊢ e) :: □ || ■⟩`, and step to this one"));
        };
        let (context, expression) = split(task, "⊢");
        let Some(body) = expression.and_then(span_of) else {
            return Err(Diagnostic::error(
                span_of(task).unwrap_or(opener),
                "expected an environment, `⊢` and an expression",
            )
            .help("write `⟨(∅ ⊢ e) :: □ || ■⟩`"));
        };
        let (environment, configuration) = (self.context(context)?, Some(opener));
        let claim = span_of(rest).map(|place| self.last_configuration(rest, place)).transpose()?;
        Ok(Judgment { has_turnstile: true, configuration, environment, body, claim, ..Judgment::default() })
    }

    fn last_configuration(&mut self, tail: Phrase, place: Span) -> Found<(Span, Claimed)> {
        let last = after(tail, &["->*"]).and_then(|it| bracketed(it, "⟨")).filter(|(_, rest)| rest.is_empty());
        let claim = last.and_then(|(inside, _)| match split(after(inside, &["□", "||"])?, "::") {
            (claim, Some([bottom])) if bottom.text == "■" => Some((span_of(claim)?, self.claimed(claim)?)),
            _ => None,
        });
        claim.ok_or_else(|| {
            Diagnostic::error(place, "this is not the last configuration of a run")
                .help("write `→* ⟨□ || v :: ■⟩`, with `?` for a value that is not known, or leave it out")
        })
    }

    /// What is before the turnstile.
    fn context(&mut self, context: Phrase) -> Found<Vec<Entry>> {
        if context.is_empty() {
            return Ok(vec![]);
        }
        if self.has_types && outermost(context, ":").next().is_some() {
            return items(context).into_iter().map(|item| self.entry(item, context[0].span)).collect();
        }
        let (environment, second) = split(context, ",");
        let is_empty = |memory: &Phrase| matches!(memory, [only] if matches!(only.text, "∅" | "Λ"));
        if let Some(memory) = second.filter(|it| !is_empty(it)) {
            let place = span_of(memory).unwrap_or(context[environment.len()].span);
            let (message, cure) = if self.has_types && memory.first().is_some_and(|it| it.text == "ψ") {
                ("a typing starts with an empty solution", "write `∅` here")
            } else {
                ("a run starts with an empty memory", "write `∅` here, and make the cells with `Box` or `var`")
            };
            return Err(Diagnostic::error(place, message).help(cure));
        }
        self.environment(environment, context[0].span)
    }

    /// `∅` or a name, and then any number of extensions. `near` is for an error about nothing.
    fn environment(&mut self, phrase: Phrase, near: Span) -> Found<Vec<Entry>> {
        let malformed = || {
            Diagnostic::error(span_of(phrase).unwrap_or(near), "this is no environment")
                .help("write `∅`, or bindings as in `[x ↦ 1, f ↦ ⟨λy.y, ∅⟩]`")
        };
        let (base, mut rest) = phrase.split_at(phrase.iter().position(|it| it.text == "[").unwrap_or(phrase.len()));
        let (name, mut entries) = (name_of(base), Vec::new());
        match base {
            [] if rest.is_empty() => return Err(malformed()),
            [] | [Word { text: "∅", .. }] => {}
            _ if self.legend.defines(&name) => {
                let circular = || {
                    Diagnostic::error(span_of(base).unwrap_or(near), format!("{name} is too large to write out"))
                        .help("an environment cannot hold itself; for recursion, write a `def` in the expression")
                };
                let definition = self.legend.write_out(&name).ok_or_else(circular)?;
                entries = nested(|| self.environment(definition, near))?;
            }
            _ if is_indexed_name(base) && self.is_in_claim => {}
            _ if is_indexed_name(base) => self.undefined = self.undefined.or(span_of(base)),
            _ => return Err(malformed()),
        }
        while let Some(open) = rest.first() {
            let (inside, later) = bracketed(rest, "[").ok_or_else(malformed)?;
            for item in items(inside) {
                entries.push(self.entry(item, open.span)?);
            }
            rest = later;
        }
        Ok(entries)
    }

    fn entry(&mut self, item: Phrase, near: Span) -> Found<Entry> {
        let place = span_of(item).unwrap_or(near);
        let is_name = |word: &Word| matches!(word.class, Class::Name | Class::Keyword);
        match item {
            [name, arrow, value @ ..] if is_name(name) && matches!(arrow.text, "↦" | "->") && !value.is_empty() => {
                let content = Span { start: value[0].span.start, ..place };
                match self.value(value)? {
                    Some(value) => Ok(Entry::Value(name.span, value)),
                    None if self.has_types => Ok(Entry::Typed(name.span, content)),
                    None => Err(Diagnostic::error(content, "this is no value that an environment can start with")
                        .help(
                            "write an integer, `true`, `false` or a closure `⟨λx.e, ∅⟩`; --given takes any expression",
                        )),
                }
            }
            [name, colon, first, ..] if self.has_types && is_name(name) && colon.text == ":" => {
                Ok(Entry::Typed(name.span, Span { start: first.span.start, ..place }))
            }
            _ if self.has_types && is_indexed_name(item) => Ok(Entry::TypeVariable(place)),
            _ if self.has_types => Err(Diagnostic::error(place, "this is no assumption")
                .help("write `x : num` or a type variable; an `enum` goes at the start of the expression")),
            _ => Err(Diagnostic::error(place, "this is no binding").help("write `x ↦ 1`; in ASCII, `x |-> 1`")),
        }
    }

    /// Nothing, if it does not start as a value does.
    fn value(&mut self, phrase: Phrase) -> Found<Option<Value>> {
        let is_constant = match phrase {
            [only] => only.class == Class::Number || matches!(only.text, "true" | "false"),
            [sign, digits] => sign.text == "-" && digits.class == Class::Number && sign.span.end == digits.span.start,
            _ => false,
        };
        if is_constant {
            return Ok(span_of(phrase).map(Value::Constant));
        }
        if self.is_in_claim && is_address(phrase) {
            return Ok(Some(Value::Address(name_of(phrase))));
        }
        let Some((inside, [])) = bracketed(phrase, "⟨") else { return Ok(None) };
        let of_thunk = bracketed(inside, "⟨").filter(|(_, rest)| self.is_in_claim && rest.is_empty());
        let inside = of_thunk.map_or(inside, |(inside, _)| inside);
        let malformed = |place| Diagnostic::error(place, "this is no closure").help("write `⟨λx.e, ∅⟩`");
        let whole = phrase[0].span.to(phrase[phrase.len() - 1].span);
        let (function, environment) = split(inside, ",");
        let (function, environment) = span_of(function).zip(environment).ok_or_else(|| malformed(whole))?;
        let binding = |entry| match entry {
            Entry::Value(name, value) => Ok((name, value)),
            Entry::Typed(place, _) | Entry::TypeVariable(place) => Err(malformed(place)),
        };
        let entries = nested(|| self.environment(environment, whole))?;
        let environment = entries.into_iter().map(binding).collect::<Found<_>>()?;
        Ok(Some(match of_thunk {
            Some(_) => Value::Thunk { code: function, environment },
            None => Value::Closure { function, environment },
        }))
    }

    /// From an arrow on. Nothing, if what follows it is no claim.
    fn result(&mut self, tail: Phrase) -> Found<Option<(Span, Claimed)>> {
        let (claim, memory) = split(&tail[1..], ",");
        // With no memory after it, `x => a1` is a function.
        let claimed = if memory.is_none() && is_address(claim) { None } else { self.claimed(claim) };
        let place = span_of(claim).unwrap_or(tail[0].span);
        let (Some(memory), Some(_)) = (memory, &claimed) else { return Ok(claimed.map(|it| (place, it))) };
        let whole = place.to(span_of(memory).unwrap_or(place));
        let memory = self.memory(memory, whole)?;
        Ok(match claimed {
            Some(Claimed::Value(value, _)) if memory.is_whole || !memory.cells.is_empty() => {
                Some((whole, Claimed::Value(value, memory)))
            }
            other => other.map(|it| (place, it)),
        })
    }

    fn claimed(&mut self, claim: Phrase) -> Option<Claimed> {
        self.is_in_claim = true;
        match claim {
            _ if is_blank(claim) => Some(Claimed::Nothing),
            _ if says(claim, &["FAIL", "error", "an error", "run-time error", "runtime error"]) => {
                Some(Claimed::Failure)
            }
            _ if says(claim, &["not terminate", "does not terminate", "not terminating"]) => Some(Claimed::Endless),
            _ => self.value(claim).ok()?.map(|value| Claimed::Value(value, Memory::default())),
        }
    }

    /// `∅`, a name or a blank, and then any number of extensions. `near` is for an error about nothing.
    fn memory(&mut self, phrase: Phrase, near: Span) -> Found<Memory> {
        let malformed = |part: Phrase| {
            Diagnostic::error(span_of(part).unwrap_or(near), "this is no memory")
                .help("after the value, write `∅`, cells as in `[a0 ↦ 1]`, or a name such as `M2` to leave it open")
        };
        let (base, mut rest) = phrase.split_at(phrase.iter().position(|it| it.text == "[").unwrap_or(phrase.len()));
        let mut memory = match base {
            _ if is_blank(phrase) => Memory::default(),
            [] | [Word { text: "∅", .. }] => Memory { cells: vec![], is_whole: true },
            _ if self.legend.defines(&name_of(base)) => {
                let definition = self.legend.write_out(&name_of(base)).ok_or_else(|| malformed(base))?;
                nested(|| self.memory(definition, near))?
            }
            _ if is_indexed_name(base) => Memory::default(),
            _ => return Err(malformed(phrase)),
        };
        while !rest.is_empty() {
            let (inside, later) = bracketed(rest, "[").ok_or_else(|| malformed(phrase))?;
            for item in items(inside) {
                let arrow = item.iter().position(|it| matches!(it.text, "↦" | "->"));
                let arrow = arrow.filter(|&at| is_address(&item[..at])).ok_or_else(|| malformed(item))?;
                let value = self.value(&item[arrow + 1..])?.ok_or_else(|| malformed(item))?;
                memory.cells.push((name_of(&item[..arrow]), value));
            }
            rest = later;
        }
        Ok(memory)
    }
}

/// From a colon on.
fn claimed_type(tail: Phrase) -> Found<(Span, Claimed)> {
    let (claim, solution) = split(&tail[1..], ",");
    let is_open = |it: Phrase| is_blank(it) || is_indexed_name(it) || matches!(it, [Word { text: "∅", .. }]);
    if let Some(place) = solution.filter(|it| !is_open(it)).and_then(span_of) {
        return Err(Diagnostic::error(place, "only the type can be claimed, and not a solution")
            .help("write a name such as `ψ` here; `stepscope types --step` shows the solution"));
    }
    let claimed = match claim {
        _ if is_blank(claim) => Claimed::Nothing,
        _ if says(claim, &["FAIL", "no type", "error", "type error"]) => Claimed::NoType,
        _ => Claimed::Type,
    };
    Ok((span_of(claim).unwrap_or(tail[0].span), claimed))
}

/// Whether it is one of some answers in words.
fn says(phrase: Phrase, answers: &[&str]) -> bool {
    answers.iter().any(|answer| answer.replace(' ', "") == name_of(phrase))
}

/// A name such as `M`, `σ₀` or `ψ'`.
fn is_indexed_name(phrase: Phrase) -> bool {
    matches!(phrase, [first, index @ ..] if first.text.starts_with(char::is_alphabetic) && index.iter().all(is_index))
}

/// `a`, `a0`, `a₁` or `a'`.
fn is_address(phrase: Phrase) -> bool {
    let has_only_index = |rest: &str| !rest.contains(char::is_alphabetic);
    is_indexed_name(phrase) && phrase[0].text.strip_prefix('a').is_some_and(has_only_index)
}

/// A place for the answer.
fn is_blank(phrase: Phrase) -> bool {
    phrase.iter().all(|word| word.text.chars().all(|c| matches!(c, '?' | '_')))
}
