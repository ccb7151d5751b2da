//! Reads the terms and patterns of a rule, and checks their sorts and that what they use is known.

use super::reader::{Read, Reader};
use crate::forms::token::Dialect;
use crate::forms::{Head, Literal, Metavariable, PhraseId, Sort};
use crate::rules::inference::Line;
use crate::rules::lines::around;
use crate::rules::notation::Notion;
use crate::rules::{Slot, Term, Update};
use crate::syntax::{Binary, Diagnostic, Span, nearest};

/// The terms of one rule.
pub struct Terms<'a> {
    pub reader: Reader<'a>,
    /// The only memory that may be used.
    pub latest: Option<Slot>,
    /// The environment that is being defined in terms of itself.
    pub recursive_env: Option<Metavariable>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Computed,
    Matched,
}

impl Terms<'_> {
    pub fn has_memory(&self) -> bool {
        self.reader.base.has_memory
    }

    pub fn parse(&mut self, span: Span) -> Read<PhraseId> {
        self.reader.parse(span, Dialect::Term, &[])
    }

    /// Parses what stands on each side of a sign.
    pub fn sides(&mut self, span: Span, sign: Span) -> Read<(PhraseId, PhraseId)> {
        let (left, right) = around(self.reader.source, span, (sign.start - span.start) as usize, sign.len() as usize);
        Ok((self.parse(left)?, self.parse(right)?))
    }

    /// A term in the paper's symbols.
    pub fn line(&self, term: PhraseId) -> Line {
        self.reader.line(term, Dialect::Term)
    }

    /// Two terms in the paper's symbols, with a sign between them.
    pub fn relation_line(&self, left: PhraseId, sign: &str, right: PhraseId) -> Line {
        let mut line = self.line(left);
        line.push(sign);
        line.0.extend(self.line(right).0);
        line
    }

    fn span(&self, id: PhraseId) -> Span {
        self.reader.phrases[id].span
    }

    pub fn notion(&self, id: PhraseId) -> Option<(Notion, Vec<PhraseId>)> {
        let phrase = &self.reader.phrases[id];
        let Head::Form(form) = phrase.head else { return None };
        Some((self.reader.notation.notion(form).clone(), phrase.parts.clone()))
    }

    pub fn is_memory(&self, id: PhraseId) -> bool {
        match self.notion(id) {
            Some((Notion::Update | Notion::Removal, parts)) => self.is_memory(parts[0]),
            _ => self.reader.metavariable(id).is_some_and(|it| it.sort == Sort::Memory),
        }
    }

    pub fn of_sort(&mut self, id: PhraseId, role: Role, wanted: Sort) -> Read<Term> {
        let (term, sort) = self.term(id, role)?;
        let is_compound = matches!(term, Term::Closure(_) | Term::Thunk(_) | Term::Variant(..));
        if term == Term::Any || (sort.may_be(wanted) && (!is_compound || wanted == Sort::Value)) {
            return Ok(term);
        }
        let written = self.reader.source.slice(self.span(id));
        let what = if is_compound { "another kind of value" } else { sort.described() };
        let cure = match (sort, wanted) {
            (Sort::Expression, _) if wanted.is_value() => "evaluate it in a premise, and use the result".to_owned(),
            (Sort::Name, _) if wanted.is_value() => format!("`σ({written})` is what the name stands for"),
            (_, Sort::Address) => "pick one with the premise `a ∉ Domain(M)`".to_owned(),
            _ => format!("a metavariable for {} starts with `{}`", wanted.described(), wanted.letter()),
        };
        Err(Diagnostic::error(self.span(id), format!("`{written}` is {what}, where {} is needed", wanted.described()))
            .help(cure))
    }

    pub fn term(&mut self, id: PhraseId, role: Role) -> Read<(Term, Sort)> {
        let Some((notion, parts)) = self.notion(id) else { return self.leaf(id, role) };
        if self.is_memory(id) {
            return Err(misplaced_memory(self.span(id)));
        }
        let number = |terms: &mut Self, at: usize| terms.of_sort(parts[at], Role::Computed, Sort::Number);
        Ok(match notion {
            Notion::Group => return self.term(parts[0], role),
            Notion::Truth(truth) => (Term::Truth(truth), Sort::Boolean),
            Notion::Empty => (Term::EmptyEnv, Sort::Env),
            Notion::Negation => {
                let factors = [number(self, 0)?, Term::Number(Literal::Small(-1))];
                (Term::Operation(Binary::Mul, factors.into()), Sort::Number)
            }
            Notion::Not => (Term::Not(self.of_sort(parts[0], Role::Computed, Sort::Boolean)?.into()), Sort::Boolean),
            Notion::Operation(operator) => {
                let sort = if operator.compares() { Sort::Boolean } else { Sort::Number };
                (Term::Operation(operator, [number(self, 0)?, number(self, 1)?].into()), sort)
            }
            Notion::Lookup if self.is_memory(parts[0]) => {
                self.latest_memory(parts[0])?;
                (Term::Read(self.of_sort(parts[1], Role::Computed, Sort::Address)?.into()), Sort::Value)
            }
            Notion::Lookup => {
                let env = self.of_sort(parts[0], Role::Computed, Sort::Env)?;
                (Term::Lookup([env, self.of_sort(parts[1], Role::Computed, Sort::Name)?].into()), self.bound_sort())
            }
            Notion::Update => {
                let (env, entries) = self.extension(&parts)?;
                (Term::Extend(env.into(), entries), Sort::Env)
            }
            Notion::Removal => {
                return Err(Diagnostic::error(self.span(id), "only a memory can lose an entry").help("write `M \\ a`"));
            }
            Notion::Closure => {
                let [params @ .., body, env] = &parts[..] else { unreachable!("a closure has these parts") };
                let params = params.iter().map(|&param| self.of_sort(param, role, Sort::Name));
                let mut parts: Vec<Term> = params.collect::<Read<_>>()?;
                parts.extend([self.code(*body, role)?, self.captured(*env, role)?]);
                (Term::Closure(parts), Sort::Value)
            }
            Notion::Thunk => {
                (Term::Thunk([self.code(parts[0], role)?, self.captured(parts[1], role)?].into()), Sort::Value)
            }
            Notion::Variant(form) => {
                let field = |(&part, &sort): (&PhraseId, &Sort)| match sort {
                    Sort::Env => self.captured(part, role),
                    _ => self.of_sort(part, role, sort),
                };
                let fields = parts.iter().zip(form.sorts()).map(field).collect::<Read<_>>()?;
                (Term::Variant(form, fields), Sort::Value)
            }
        })
    }

    /// What an environment maps names to.
    fn bound_sort(&self) -> Sort {
        if self.reader.base.has_cells { Sort::Address } else { Sort::Value }
    }

    /// The parts of `σ[x ↦ v, …]`.
    pub fn extension(&mut self, parts: &[PhraseId]) -> Read<(Term, Vec<(Term, Term)>)> {
        let (env, mut entries) = (self.of_sort(parts[0], Role::Computed, Sort::Env)?, Vec::new());
        for entry in parts[1..].chunks(2) {
            let name = self.of_sort(entry[0], Role::Computed, Sort::Name)?;
            entries.push((name, self.of_sort(entry[1], Role::Computed, self.bound_sort())?));
        }
        Ok((env, entries))
    }

    fn code(&mut self, id: PhraseId, role: Role) -> Read<Term> {
        if self.notion(id).is_some() {
            return Err(Diagnostic::error(self.span(id), "a value holds a piece of the program as it is")
                .help("write an `e` metavariable here; only sugar makes new expressions"));
        }
        self.of_sort(id, role, Sort::Expression)
    }

    /// An environment in a value, which may be the one that is being defined.
    fn captured(&mut self, id: PhraseId, role: Role) -> Read<Term> {
        if self.recursive_env.is_some() && self.reader.metavariable(id) == self.recursive_env {
            return Ok(Term::Itself);
        }
        let recursive_env = self.recursive_env.take();
        let env = self.of_sort(id, role, Sort::Env);
        self.recursive_env = recursive_env;
        env
    }

    fn leaf(&mut self, id: PhraseId, role: Role) -> Read<(Term, Sort)> {
        let span = self.span(id);
        let word = match self.reader.phrases[id].head.clone() {
            Head::Number(number) => return Ok((Term::Number(number), Sort::Number)),
            Head::Word(word) | Head::Fresh(word, _) => word,
            Head::Form(_) => unreachable!("a form has a notion"),
        };
        let Some(metavariable) = Metavariable::read(&word) else {
            return match &*word {
                "empty" => Ok((Term::EmptyEnv, Sort::Env)),
                "_" if role == Role::Matched => Ok((Term::Any, Sort::Value)),
                "_" => Err(Diagnostic::error(span, "`_` matches anything, so nothing can be computed from it")
                    .help("write a metavariable that is known")),
                _ => Err(self.unknown_word(&word, span)),
            };
        };
        let sort = metavariable.sort;
        match (sort, self.reader.slot_of(&metavariable)) {
            (Sort::Memory, _) => Err(misplaced_memory(span)),
            (Sort::Type | Sort::TypeEnv, _) => {
                Err(Diagnostic::error(span, format!("`{word}` is {}, which a run does not have", sort.described()))
                    .help("write `v` for a value, or `σ` for an environment"))
            }
            (_, Some(slot)) => Ok((Term::Known(slot), sort)),
            // Only a pattern can make a metavariable known.
            (_, None) if role == Role::Matched => Ok((Term::Unknown(self.reader.learn(metavariable), sort), sort)),
            (_, None) => Err(self.reader.not_known(&metavariable, span)),
        }
    }

    fn unknown_word(&self, word: &str, span: Span) -> Diagnostic {
        let cure = match nearest(word, self.reader.notation.grammar.keywords.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                "declare its form with `value`; a metavariable is one of e x y z f v n b a σ M, with digits or primes"
                    .to_owned()
            }
        };
        Diagnostic::error(span, format!("`{word}` is no metavariable, and no value of {}", self.reader.title))
            .help(cure)
    }

    /// Checks that a phrase is the latest memory, as it is.
    pub fn latest_memory(&self, id: PhraseId) -> Read<()> {
        let span = self.span(id);
        let (Some(metavariable), true) = (self.reader.metavariable(id), self.is_memory(id)) else {
            if self.is_memory(id) {
                return Err(misplaced_memory(span));
            }
            return Err(Diagnostic::error(span, "a memory is needed here").help("write `M`, or an update of it"));
        };
        let Some(latest) = self.latest else {
            return Err(Diagnostic::error(span, format!("{} has no memory", self.reader.base.title))
                .help("extend bfae, mfae or bmfae for one"));
        };
        let (name, latest_name) = (&metavariable.name, &self.reader.metavariables[latest].name);
        match self.reader.slot_of(&metavariable) {
            Some(slot) if slot == latest => Ok(()),
            Some(_) => Err(Diagnostic::error(span, format!("`{name}` is stale: the memory is `{latest_name}` by now"))
                .help(format!(
                    "write `{latest_name}`; a rule hands on one memory, and cannot go back to an earlier one"
                ))),
            None => Err(Diagnostic::error(span, format!("`{name}` is used before it is known"))
                .help(format!("the memory here is `{latest_name}`"))),
        }
    }

    /// What is done to the latest memory as it is handed on.
    pub fn updates(&mut self, id: PhraseId) -> Read<Vec<Update>> {
        let Some((notion @ (Notion::Update | Notion::Removal), parts)) = self.notion(id) else {
            return self.latest_memory(id).map(|()| vec![]);
        };
        let mut updates = self.updates(parts[0])?;
        for entry in parts[1..].chunks(2) {
            let (address, mut value) = (self.of_sort(entry[0], Role::Computed, Sort::Address)?, None);
            if matches!(notion, Notion::Update) {
                value = Some(self.of_sort(entry[1], Role::Computed, Sort::Value)?);
            }
            updates.push(Update { address, value });
        }
        Ok(updates)
    }

    /// Makes a phrase the name of the latest memory.
    pub fn name_memory(&mut self, id: PhraseId) -> Read<Slot> {
        let is_new = |it: &Metavariable| it.sort == Sort::Memory && self.reader.slot_of(it).is_none();
        let Some(metavariable) = self.reader.metavariable(id).filter(is_new) else {
            let unused = (1..).filter_map(|n| Metavariable::read(&format!("M{n}"))).find(is_new);
            return Err(Diagnostic::error(self.span(id), "the memory here needs a name that is new")
                .help(format!("write `{}`", unused.map_or(String::new(), |it| it.name))));
        };
        Ok(*self.latest.insert(self.reader.learn(metavariable)))
    }
}

fn misplaced_memory(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a memory can only be read, or updated where it is handed on")
        .help("write the update in the next evaluation or in the conclusion, as in `⇒ v, M[a ↦ v]`")
}
