//! A program as the user gave it, and a choice of semantics to run it under.

use super::{Ended, Runner};
use crate::lang::{Language, Program, Rejection};
use crate::machine::Log;
use crate::syntax::{Diagnostic, Kind, Mode, Pass, Scope, Semantics, Severity, clean};
use crate::timeline::{Budget, Limits};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Clone)]
pub struct Document {
    /// For titles and messages; safe to print.
    pub name: String,
    /// The file that it was read from and can be written to, if any.
    pub path: Option<PathBuf>,
    pub text: String,
    pub givens: Vec<String>,
    pub program: Rc<Program>,
    /// The language that was asked for, where it was not guessed.
    pub chosen: Option<&'static Language>,
    /// Whether it is another program's transformation into continuation-passing style.
    pub is_cps: bool,
}

impl Document {
    pub fn parse(
        name: &str,
        text: String,
        chosen: Option<&'static Language>,
        givens: Vec<String>,
    ) -> Result<Document, Box<Rejection>> {
        let mut program = Program::parse(&text, chosen)?;
        for given in &givens {
            if let Err(why) = program.add_given(given) {
                let diagnostic =
                    Diagnostic::new(Severity::Error, format!("in --given '{}': {why}", clean::printable(given)));
                return Err(Box::new(Rejection {
                    source: program.source,
                    diagnostic,
                    language: Some(program.language),
                }));
            }
        }
        Ok(Document {
            name: clean::printable(name),
            path: None,
            text,
            givens,
            program: Rc::new(program),
            chosen,
            is_cps: false,
        })
    }

    /// The same document with another text or language.
    pub fn revised(&self, text: String, chosen: Option<&'static Language>) -> Result<Document, Box<Rejection>> {
        Ok(Document { path: self.path.clone(), ..Document::parse(&self.name, text, chosen, self.givens.clone())? })
    }

    /// Refuses something that only a language with a type system has.
    pub fn needs_fun(&self, what: &str) -> Result<(), String> {
        match self.language().typing.is_some() {
            true => Ok(()),
            false => {
                let is_fun = Language::named("fun").is_ok_and(|fun| Program::parse(&self.text, Some(fun)).is_ok());
                let cure = if is_fun { "; try --lang fun" } else { "" };
                Err(format!(
                    "{what} is only for the language fun, and this program is read as {}{cure}",
                    self.language().title
                ))
            }
        }
    }

    pub fn language(&self) -> &'static Language {
        self.program.language
    }
}

/// What one lane runs.
#[derive(Clone)]
pub struct Setup {
    pub document: Rc<Document>,
    pub semantics: Semantics,
}

impl Setup {
    /// The same program in continuation-passing style.
    pub fn in_cps(&self) -> Result<Setup, Diagnostic> {
        let (document, refusal) = (&self.document, |why: String| Diagnostic::new(Severity::Error, why));
        document.needs_fun("the CPS transformation").map_err(refusal)?;
        let (tree, source) = (&document.program.tree, &document.program.source);
        if tree.nodes().any(|node| matches!(tree[node], Kind::Function(_)) && !source.in_program(tree.span(node))) {
            return Err(refusal(
                "a procedure from --given is not transformed; bind it with `let` in the program".into(),
            ));
        }
        let syntax = document.language().cps.ok_or_else(|| refusal(String::new()))?;
        let text = crate::analysis::cps::transform(&document.program, syntax, self.semantics.pass)?;
        let parsed = Document::parse("in CPS", text, Some(document.language()), document.givens.clone());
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

    /// One lane for each value of an axis, as far as there is room for them.
    pub fn varied(&self, axis: &str, budget: &Budget) -> Result<Vec<Setup>, String> {
        let language = self.document.language();
        let vary = |value| Ok(Setup { semantics: self.semantics.set(axis, value)?, ..self.clone() });
        let mut lanes = Semantics::choices(axis).into_iter().map(vary).collect::<Result<Vec<Setup>, String>>()?;
        if axis == Pass::AXIS {
            // There are five modes and four lanes. Without cells two of them are call by value anyway.
            let idle = if language.facts.cells {
                vec![self.least_telling(&lanes, budget)]
            } else {
                vec![Pass::Reference, Pass::ValueResult]
            };
            lanes.retain(|lane| !idle.contains(&lane.semantics.pass));
        }
        lanes.iter().try_for_each(|lane| language.admit(lane.semantics).map(drop))?;
        Ok(lanes)
    }

    /// The last mode, other than this one, whose outcome after a short run is that of an earlier mode.
    fn least_telling(&self, lanes: &[Setup], budget: &Budget) -> Pass {
        let brief = budget.with_limits(Limits { steps: 100_000, ..budget.limits() });
        let run = |lane| <dyn Runner>::start(lane, &brief).ok()?.finish(&Log::default(), Some(40)).ok();
        let ended: Vec<Ended> = lanes.iter().map_while(run).collect();
        let others = || (0..lanes.len()).rev().filter(|&index| lanes[index].semantics.pass != self.semantics.pass);
        let repeats =
            |&index: &usize| ended.get(index).is_some_and(|own| ended[..index].iter().any(|it| it.is_like(own)));
        others().find(repeats).or(others().next()).map_or(Pass::ValueResult, |index| lanes[index].semantics.pass)
    }

    /// The axis that a comparison varies unless it is told otherwise.
    pub fn usual_axis(&self) -> &'static str {
        self.document.language().axes().first().copied().unwrap_or(Scope::AXIS)
    }
}
