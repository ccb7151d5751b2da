//! What is left of a run that is over, and whether two such runs can be told apart.

use crate::analysis::equality::{self, Likeness};
use crate::lang::Expectation;
use crate::machine::{Machine, Proof, Value};
use crate::syntax::Diagnostic;
use crate::timeline::Limit;
use crate::view::run::fault;
use crate::view::{Afterword, Endless, Notation, Outcome, Shown, Verdict, text};

/// Lines of output that are enough for any summary.
const FIRST_LINES: usize = 1000;

/// It holds the run's memory only if the result points into that, so that keeping it costs little.
#[derive(Clone)]
pub struct Ended {
    pub outcome: Outcome,
    pub steps: u64,
    /// Why it never ends, if that was proved.
    pub endless: Option<Endless>,
    /// Whether it is proved to print for ever.
    pub prints_for_ever: bool,
    pub warnings: Vec<Diagnostic>,
    pub claim: Option<Verdict>,
    pub afterword: Afterword,
    /// The [remains](Machine::remains) of a run on the CESK machine.
    remains: Option<Box<Machine>>,
    /// For any other machine, a text that is equal for equal results.
    canonical: Option<String>,
    /// How many lines were printed, of which the remains may hold only the first.
    lines: usize,
}

impl Ended {
    pub(super) fn of<S: Shown>(
        state: &S,
        steps: u64,
        limit: Option<Limit>,
        width: Option<usize>,
        canonical: fn(&S) -> Option<String>,
    ) -> Option<Ended> {
        let outcome = state.outcome(width).or(limit.map(Outcome::of_limit))?;
        let machine = state.as_machine();
        let claim = state.verdict();
        let mut warnings = machine.map_or(vec![], fault::warnings);
        warnings.extend(claim.as_ref().and_then(|claim| claim.warning_beside(&outcome)));
        Some(Ended {
            steps,
            warnings,
            claim,
            afterword: state.afterword(),
            remains: machine.map(|machine| Box::new(machine.remains())),
            canonical: canonical(state),
            lines: machine.map_or(0, |machine| machine.output().len()),
            ..Ended::at_once(outcome)
        })
    }

    /// `limit` is what stopped it.
    pub(super) fn with_proof<S: Shown>(mut self, proof: Option<&Proof<S>>, limit: Option<Limit>) -> Ended {
        self.endless = proof.map(|proof| Endless { repeat: proof.repeat, subject: proof.state.repeated() });
        let claim = proof.and_then(|proof| proof.state.program()?.claim.as_ref());
        if let Some(claim) = claim.filter(|claim| matches!(claim.expects, Expectation::Endless)) {
            self.claim = Some(Verdict::new(claim, Some(true), ""));
        }
        self.prints_for_ever = proof.is_some_and(|proof| proof.prints);
        if let Some((endless, limit)) = self.endless.as_ref().zip(limit) {
            self.outcome = Outcome::of_endless(endless, limit);
        }
        self
    }

    /// A run that could not start.
    pub(super) fn at_once(outcome: Outcome) -> Ended {
        Ended {
            outcome,
            steps: 0,
            endless: None,
            prints_for_ever: false,
            warnings: vec![],
            claim: None,
            afterword: Afterword::default(),
            remains: None,
            canonical: None,
            lines: 0,
        }
    }

    /// How a command that made this run ends: as the run did, unless its text makes a claim that does not hold.
    pub fn status(&self) -> Outcome {
        self.claim.iter().fold(self.outcome.clone(), |outcome, claim| claim.status(outcome))
    }

    pub(super) fn remains(&self) -> Option<&Machine> {
        self.remains.as_deref()
    }

    pub(super) fn canonical(&self) -> Option<&str> {
        self.canonical.as_deref()
    }

    /// The lines printed, in full.
    pub fn output(&self) -> impl Iterator<Item = String> + use<> {
        self.remains.clone().into_iter().flat_map(|remains| {
            (0..remains.output().len()).map(move |line| Notation::new(&remains).printed(&remains.output()[line], None))
        })
    }

    /// The first lines printed, side by side.
    pub fn printed(&self, width: usize) -> Option<String> {
        let remains = self.remains.as_ref()?;
        let written = |line| Notation::new(remains).printed(line, Some(width));
        let lines: Vec<String> = remains.output().iter().take(width).map(written).collect();
        (!lines.is_empty()).then(|| text::clip(&lines.join(" "), width))
    }

    /// A part of its result or its output, in a few characters.
    pub fn written(&self, part: &Value, width: usize) -> Option<String> {
        Some(Notation::new(self.remains.as_ref()?).spoken(part, width))
    }

    /// Keeps only the first lines of the output.
    pub(super) fn abridge(&mut self) {
        if self.lines > FIRST_LINES {
            self.remains = self.remains.take().map(|remains| {
                let first_lines = remains.output().abridged(FIRST_LINES);
                Box::new(remains.with_output(first_lines))
            });
        }
    }

    pub(super) fn is_abridged(&self) -> bool {
        self.remains.as_ref().is_some_and(|remains| remains.output().len() < self.lines)
    }

    /// Takes the output of a run that has made the same steps.
    pub(super) fn restore_output(&mut self, machine: &Machine) {
        self.remains = Some(Box::new(machine.remains()));
    }

    /// Lets go of its own output and heap, for those of an ending that it is like. An output with addresses in it is
    /// kept, since the twin's may have others.
    pub(super) fn share_with(&mut self, twin: &Ended) {
        if self.remains.as_ref().is_some_and(|remains| remains.output().is_plain()) {
            self.remains = twin.remains.clone();
        }
    }

    /// Whether a limit stopped it, or the proof that it is endless.
    pub fn is_cut_short(&self) -> bool {
        matches!(self.outcome, Outcome::Limit { .. })
    }

    /// Whether a limit stopped it, and nothing is known of how it would have gone on.
    pub fn is_undecided(&self) -> bool {
        matches!(self.outcome, Outcome::Limit { endless: None, .. })
    }

    /// Whether two endings are equal. Two runs of which nothing is known are not told apart.
    pub fn is_like(&self, other: &Ended) -> bool {
        self.likeness(other).is_equal()
    }

    pub fn likeness(&self, other: &Ended) -> Likeness {
        if self.is_undecided() && other.is_undecided() {
            return Likeness::Equal;
        }
        self.likeness_of_outcome(other).and(|| self.likeness_of_output(other))
    }

    pub fn likeness_of_outcome(&self, other: &Ended) -> Likeness {
        match (&self.outcome, &other.outcome, self.remains.as_ref().zip(other.remains.as_ref())) {
            (Outcome::Limit { .. }, Outcome::Limit { .. }, _) => {
                Likeness::of(self.is_undecided() == other.is_undecided())
            }
            (Outcome::Limit { .. }, ..) | (_, Outcome::Limit { .. }, _) => Likeness::Different(None),
            (_, _, Some((own, others))) => equality::endings(own, others),
            (own, others, None) if own.kind() != others.kind() => Likeness::Different(None),
            _ if self.canonical == other.canonical => Likeness::Equal,
            (own, ..) if own.kind() == "function" => Likeness::FunctionsDiffer,
            _ => Likeness::Different(None),
        }
    }

    /// Of two runs that print for ever, only the lines that both have got to are compared.
    pub fn likeness_of_output(&self, other: &Ended) -> Likeness {
        let Some((own, others)) = self.remains.as_ref().zip(other.remains.as_ref()) else {
            return Likeness::of(self.lines == other.lines);
        };
        let is_as_long =
            self.prints_for_ever == other.prints_for_ever && (self.prints_for_ever || self.lines == other.lines);
        equality::common_output(own, others).and(|| Likeness::of(is_as_long))
    }
}
