//! A program with a choice of semantics to run it under.

use super::Document;
use super::error::{Feature, SessionError};
use crate::analysis::cps;
use crate::syntax::{Diagnostic, Kind, Mode, Scope, Semantics, Severity};
use std::rc::Rc;

pub const MAX_LANES: usize = 4;

/// What one lane runs.
#[derive(Clone)]
pub struct Setup {
    pub document: Rc<Document>,
    pub semantics: Semantics,
}

impl Setup {
    pub fn with_semantics(&self, semantics: Semantics) -> Setup {
        Setup { document: self.document.clone(), semantics }
    }

    /// Whether the two make the same run.
    pub fn is_same(&self, other: &Setup) -> bool {
        Rc::ptr_eq(&self.document, &other.document) && self.semantics == other.semantics
    }

    /// The text of the program in continuation-passing style.
    pub fn cps_text(&self) -> Result<String, SessionError> {
        let document = &self.document;
        let syntax = document.language().cps.ok_or_else(|| document.lacks(Feature::Cps))?;
        cps::transform(&document.program, syntax, self.semantics.pass).map_err(SessionError::Untransformable)
    }

    /// That text as a lane of its own.
    pub fn in_cps(&self) -> Result<Setup, SessionError> {
        let refusal = |why: String| SessionError::Untransformable(Diagnostic::new(Severity::Error, why));
        let Document { program, givens, .. } = &*self.document;
        let is_given_procedure = |node| {
            matches!(program.tree[node], Kind::Function(_)) && !program.source.in_program(program.tree.span(node))
        };
        if program.language.cps.is_some() && program.tree.nodes().any(is_given_procedure) {
            return Err(refusal(
                "a procedure from --given is not transformed; bind it with `let` in the program".into(),
            ));
        }
        let parsed = Document::parse("in CPS", self.cps_text()?, Some(program.language), givens.clone());
        let document = parsed.map_err(|rejection| {
            refusal(format!("the transformed program cannot be run: {}", rejection.diagnostic.message))
        })?;
        Ok(Setup { document: Rc::new(Document { is_cps: true, ..document }), ..*self })
    }

    /// The semantics in words, as far as the language lets it vary.
    pub fn describe(&self) -> Vec<String> {
        let has_classes = self.document.program.tree.classes.len() > 1;
        let axes = self.document.language().axes().into_iter().filter(|&axis| has_classes || axis != "dispatch");
        axes.map(|axis| self.semantics.describe(axis)).collect()
    }

    /// What sets this lane apart from the others, in words.
    pub fn label(&self, all: &[Setup]) -> String {
        let varies = |axis: &&str| all.iter().any(|other| other.semantics.get(axis) != self.semantics.get(axis));
        let mut parts: Vec<String> =
            Semantics::AXES.into_iter().filter(varies).map(|axis| self.semantics.describe(axis)).collect();
        if all.iter().any(|other| !Rc::ptr_eq(&other.document, &self.document)) {
            parts.insert(0, self.document.name.clone());
        }
        if parts.is_empty() {
            self.describe().into_iter().next().unwrap_or_else(|| self.document.name.clone())
        } else {
            parts.join(", ")
        }
    }

    /// The axis that a comparison varies unless it is told otherwise.
    pub fn usual_axis(&self) -> &'static str {
        self.document.language().axes().first().copied().unwrap_or(Scope::AXIS)
    }
}
