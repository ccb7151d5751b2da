//! The proof of a Hoare triple.

use super::{AnySession, Hint, Subject, Title};
use crate::analysis::hoare::{ConditionKind, Decision, Proof, Proving, Triple, Unfit, Validity};
use crate::debugger::lane::LaneOf;
use crate::debugger::{Document, Session, SessionError, Setup};
use crate::machine::Log;
use crate::syntax::{Diagnostic, Severity};
use crate::timeline::{Budget, Halt};
use crate::view::Target;
use crate::view::hoare::remainder;
use std::rc::Rc;

pub struct TripleProof {
    setup: Setup,
    start: Proving,
}

/// Why there is no proof to look at.
pub enum Unprovable {
    NoTriple(Box<Diagnostic>),
    Unfit(Unfit),
    Halt(Halt),
}

impl From<Unprovable> for SessionError {
    fn from(why: Unprovable) -> SessionError {
        match why {
            Unprovable::NoTriple(diagnostic) | Unprovable::Unfit(Unfit(_, diagnostic)) => {
                SessionError::Untransformable(Diagnostic::new(Severity::Error, diagnostic.brief()))
            }
            Unprovable::Halt(halt) => halt.into(),
        }
    }
}

fn no_triple() -> Unprovable {
    let refusal = Diagnostic::new(Severity::Error, "this is no Hoare triple");
    Unprovable::NoTriple(Box::new(
        refusal.help("put imp statements between two assertions, as in `{n >= 0} m = n + 1 {m > 0}`"),
    ))
}

impl TripleProof {
    pub fn session(setup: &Setup, budget: &Budget) -> Result<Session<TripleProof>, Unprovable> {
        let program = &setup.document.program;
        let triple = Triple::of(program).ok_or_else(no_triple)?.map_err(Unprovable::Unfit)?;
        let start = Proving::new(Rc::new(Proof::new(program.clone(), triple, budget).map_err(Unprovable::Halt)?));
        let lane = LaneOf::new(start.clone(), &Log::default(), budget);
        Ok(Session::new(TripleProof { setup: setup.clone(), start }, vec![Box::new(lane)], budget))
    }

    /// Of the program that another session runs.
    pub fn of_run(session: &AnySession) -> Result<AnySession, SessionError> {
        let runs = session.runs().ok_or_else(no_triple)?;
        Ok(TripleProof::session(runs.setup(), &runs.budget)?.into())
    }

    pub fn proof(&self) -> &Proof {
        &self.start.proof
    }

    /// The run from a condition's counterexample; or, for the number after the conditions', from the witness.
    fn run(&self, example: usize) -> Option<Result<Setup, SessionError>> {
        let (proof, own) = (self.proof(), &self.setup.document);
        let (state, text) = match proof.conditions.get(example) {
            Some((_, Decision::Proved | Decision::Unknown)) => return None,
            Some((condition, Decision::Refuted(state, _))) if condition.kind != ConditionKind::Entry => {
                (state, remainder(proof, condition))
            }
            Some((_, Decision::Refuted(state, _))) => (state, own.text.clone()),
            None => (&proof.witness.as_ref()?.start, own.text.clone()),
        };
        let values =
            state.iter().map(|(variable, value)| (proof.triple.formulas.name(*variable).to_owned(), value.to_string()));
        Some(self.setup.example(
            if example < proof.conditions.len() { "counterexample" } else { "witness" },
            text,
            values,
        ))
    }
}

impl Subject for TripleProof {
    fn title(&self, _: usize) -> Title {
        Title { name: self.setup.document.name.clone(), details: vec!["Hoare proof".to_owned()] }
    }

    fn document(&self, _: usize) -> Option<&Rc<Document>> {
        Some(&self.setup.document)
    }

    fn hints(&self) -> &'static [Hint] {
        if self.proof().validity() == Validity::Refuted {
            &[("last", "verdict"), ("inspect", "run a refutation"), ("next-pane", "pane"), ("rule", "rule")]
        } else {
            &[("last", "verdict"), ("next-pane", "pane"), ("rule", "rule"), ("edit", "edit")]
        }
    }

    fn reloaded(before: &Session<Self>, _: &Rc<Document>, new: &Rc<Document>) -> Result<Session<Self>, SessionError> {
        let mut session =
            TripleProof::session(&Setup { document: new.clone(), ..before.subject.setup }, &before.budget)?;
        session.go_to(if before.lane().outcome_here().is_some() { u64::MAX } else { before.position() });
        Ok(session)
    }

    fn example(&self, position: u64, target: Option<&Target>) -> Option<Result<Setup, SessionError>> {
        let (now, conditions) = (self.start.at(position), self.proof().conditions.len());
        let condition_at = |position| self.start.at(position).condition().filter(|&index| now.has_reached(index));
        match target {
            Some(&Target::Example(example)) => self.run(example),
            Some(Target::Judgment(judgment)) if judgment.depth > 0 => self.run(condition_at(judgment.open)?),
            Some(Target::Judgment(_)) | None if now.is_at_verdict() => {
                [conditions].into_iter().chain(0..conditions).find_map(|example| self.run(example))
            }
            None => self.run(condition_at(position)?),
            Some(_) => None,
        }
    }
}
