//! Turns the tail of a pasted judgment into the program's claim, and its `where` into the program's names.

use super::judgment::{Claimed, Entry, Memory, Value};
use crate::lang::builder::Builder;
use crate::lang::{Claim, ClaimedResult, Expectation, Program, Written};
use crate::syntax::{BinderId, BinderRole, Diagnostic, Span, Tree, clean, nested, signs};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The number of each address that a claim names.
#[derive(Default)]
struct Addresses(FxHashMap<String, u32>);

impl Addresses {
    /// `a₁`, `a_1` and `a1` are one address.
    fn number(&mut self, name: &str) -> u32 {
        let plain = |c: char| "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..='9').find(|it| it.0 == c).map_or(c, |it| it.1);
        let next = self.0.len() as u32;
        *self.0.entry(name.chars().filter(|&c| c != '_').map(plain).collect()).or_insert(next)
    }
}

impl Program {
    pub(super) fn take_claim(&mut self, claim: Option<&(Span, Claimed)>) -> Result<(), Diagnostic> {
        let Some((span, claimed)) = claim else { return Ok(()) };
        let expects = match claimed {
            Claimed::Nothing => return Ok(()),
            Claimed::Failure => Expectation::Failure,
            Claimed::Endless => Expectation::Endless,
            Claimed::Value(value, memory) => Expectation::Value(self.claimed_result(value, memory)?),
            Claimed::NoType => Expectation::NoType,
            Claimed::Type => {
                let mut tree = Tree::default();
                let of = self.annotation(&mut tree, *span)?;
                Expectation::Type(Rc::new(tree), of)
            }
        };
        let (written, place) = self.source.as_written(*span);
        let expected = written.slice(place).split_whitespace().collect::<Vec<_>>().join(" ");
        self.claim = Some(Claim { expected: clean::printable(&expected), expects, span: Some(*span) });
        Ok(())
    }

    /// Keeps the names of a text's `where`. One whose meaning cannot be read, or has addresses, only takes up its number.
    pub(super) fn take_names(&mut self, names: &[(String, Option<Vec<Entry>>)]) {
        for (name, entries) in names {
            let digits: String = signs::ascii(name).chars().filter(char::is_ascii_digit).take(6).collect();
            if !name.starts_with(['M', 'ψ']) {
                self.names.first_free = self.names.first_free.max(digits.parse().map_or(0, |number: u64| number + 1));
            }
            let Some(entries) = entries else { continue };
            if let Some(assumed) = entries.iter().map(|entry| self.assumption(entry).ok()?).collect() {
                self.names.contexts.push((clean::printable(name), assumed));
            }
            if let Some(environment) = self.environment(entries) {
                self.names.environments.push((clean::printable(name), environment));
            }
        }
    }

    fn environment(&mut self, entries: &[Entry]) -> Option<ClaimedResult> {
        let binding =
            |entry: &Entry| if let Entry::Value(name, value) = entry { Some((*name, value.clone())) } else { None };
        let (bindings, mut addresses) =
            (entries.iter().map(binding).collect::<Option<Vec<_>>>()?, Addresses::default());
        let value = Written::Thunk(self.tree.root, self.written_bindings(&bindings, &mut addresses).ok()?);
        addresses.0.is_empty().then_some(ClaimedResult { value, addresses: 0, memory: vec![], is_memory_whole: false })
    }

    fn claimed_result(&mut self, value: &Value, memory: &Memory) -> Result<ClaimedResult, Diagnostic> {
        let mut addresses = Addresses::default();
        let value = self.written(value, &mut addresses)?;
        let mut cells = Vec::new();
        for (address, content) in &memory.cells {
            cells.push((addresses.number(address), self.written(content, &mut addresses)?));
        }
        Ok(ClaimedResult {
            value,
            addresses: addresses.0.len() as u32,
            memory: cells,
            is_memory_whole: memory.is_whole,
        })
    }

    fn written(&mut self, value: &Value, addresses: &mut Addresses) -> Result<Written, Diagnostic> {
        Ok(match value {
            Value::Constant(span) => Written::Constant(self.lower(*span)?),
            Value::Address(name) => Written::Address(addresses.number(name)),
            Value::Closure { function, environment } => {
                Written::Closure(self.function(*function)?, self.written_bindings(environment, addresses)?)
            }
            Value::Thunk { code, environment } => {
                Written::Thunk(self.lower(*code)?, self.written_bindings(environment, addresses)?)
            }
        })
    }

    fn written_bindings(
        &mut self,
        environment: &[(Span, Value)],
        addresses: &mut Addresses,
    ) -> Result<Vec<(BinderId, Written)>, Diagnostic> {
        let mut bindings = Vec::new();
        for (name, value) in environment {
            let symbol = self.tree.intern(self.source.slice(*name));
            let binder = Builder::add_binder(&mut self.tree, symbol, *name, BinderRole::Implied);
            bindings.push((binder, nested(|| self.written(value, addresses))?));
        }
        Ok(bindings)
    }
}
