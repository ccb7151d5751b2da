//! A setup is what one lane runs: a program, and the modes to run it in.
//!
//! The methods here make one setup from another, as when a lane is added under other rules, and label each among its
//! neighbours.

use super::error::{Feature, SessionError};
use super::{Document, RulesFile};
use crate::analysis::cps;
use crate::lang::Language;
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

    /// What there is to say before it is run.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.document.warnings().cloned().collect()
    }

    /// The document that the user edits.
    pub fn original(&self) -> &Rc<Document> {
        self.document.original.as_ref().unwrap_or(&self.document)
    }

    /// The same text under other rules or, with none, in its base.
    pub fn under(&self, rules: Option<Rc<RulesFile>>) -> Result<Setup, SessionError> {
        if rules.is_none() && self.document.program.defined.is_some() {
            return Err(SessionError::NoBase);
        }
        self.read_as(self.document.language(), rules)
    }

    /// With rules, the language is their base. Modes that were chosen stay.
    pub(super) fn read_as(
        &self,
        language: &'static Language,
        rules: Option<Rc<RulesFile>>,
    ) -> Result<Setup, SessionError> {
        let (language, original) = (rules.as_ref().map_or(language, |file| file.language()), self.original());
        let title = rules.as_ref().map_or(language.title, |file| file.title());
        let known =
            [&self.document, original].into_iter().find(|it| it.has_rules(rules.as_ref()) && it.language() == language);
        let document = match known {
            Some(known) => known.clone(),
            None => {
                let reread = original.reread(original.text.clone(), Some(language), rules);
                let reread = reread.map_err(|rejection| SessionError::unreadable(title, &rejection))?;
                Rc::new(Document { original: Some(original.clone()), ..reread })
            }
        };
        let is_usual = self.semantics.pass == self.document.language().semantics().pass;
        let pass = if is_usual { language.semantics().pass } else { self.semantics.pass };
        Ok(Setup { document, semantics: Semantics { pass, ..self.semantics } })
    }

    /// Its base, and then itself.
    pub fn beside_base(&self) -> Result<Vec<Setup>, SessionError> {
        let base = self.document.rules.as_ref().ok_or(SessionError::NoRules)?.base();
        Ok(vec![self.under(base.map(Rc::new))?, self.clone()])
    }

    /// Another text in the same language, with some names given these values.
    pub fn example(
        &self,
        name: &str,
        text: String,
        values: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Setup, SessionError> {
        let (language, givens) =
            (self.document.language(), values.into_iter().map(|(name, value)| format!("{name} = {value}")));
        let document = Document::parse(name, text, Some(language), givens.collect());
        let document = document.map_err(|rejection| SessionError::unreadable(language.title, &rejection))?;
        Ok(Setup { document: Rc::new(document), ..*self })
    }

    /// Whether the two make the same run.
    pub fn is_same(&self, other: &Setup) -> bool {
        Rc::ptr_eq(&self.document, &other.document) && self.semantics == other.semantics
    }

    /// The same, even if each has been read by itself.
    pub fn is_twin_of(&self, other: &Setup) -> bool {
        let (own, its) = (&self.document, &other.document);
        let rules =
            |document: &Document| document.rules.as_ref().map(|file| (file.text.clone(), file.bases().to_vec()));
        let is_same_reading = own.language() == its.language();
        self.semantics == other.semantics && own.text == its.text && is_same_reading && rules(own) == rules(its)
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
        let axes =
            self.document.program.axes(self.semantics).into_iter().filter(|&axis| has_classes || axis != "dispatch");
        axes.map(|axis| self.semantics.describe(axis)).collect()
    }

    /// What sets this lane apart from the others, in words.
    pub fn label(&self, all: &[Setup]) -> String {
        let varies = |axis: &&str| all.iter().any(|other| other.semantics.get(axis) != self.semantics.get(axis));
        let mut parts: Vec<String> =
            Semantics::AXES.into_iter().filter(varies).map(|axis| self.semantics.describe(axis)).collect();
        let (own, mut others) = (&self.document, all.iter().map(|other| &other.document));
        let is_variant = |other: &Rc<Document>| own.name == other.name && own.program.is_variant_of(&other.program);
        if others.clone().any(is_variant) {
            let has_namesake = others.any(|other| is_variant(other) && other.program.title() == own.program.title());
            let file = if has_namesake { own.rules.as_ref() } else { None };
            parts.insert(0, file.map_or(own.program.title().to_owned(), |file| file.name.clone()));
        } else if others.any(|other| !Rc::ptr_eq(other, own)) {
            parts.insert(0, own.name.clone());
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
