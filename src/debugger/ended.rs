//! What is left of a run that is over, and whether two such runs can be told apart.

use crate::analysis::heap::{Content, same_value};

use crate::machine::{Machine, Pages, Proof, Value};
use crate::syntax::Diagnostic;
use crate::timeline::Limit;
use crate::view::run::fault;
use crate::view::{Afterword, Endless, Notation, Outcome, Shown, Verdict, text};

/// Lines of output that are enough for any summary.
const FIRST_LINES: usize = 1000;

/// It holds the run's last state only if the result points into that, so that keeping it costs little.
#[derive(Clone)]
pub struct Ended {
    pub outcome: Outcome,
    pub steps: u64,
    /// Why it never ends, if that was proved.
    pub endless: Option<Endless>,
    pub warnings: Vec<Diagnostic>,
    pub claim: Option<Verdict>,
    pub afterword: Afterword,
    /// A blank one of the same program, which is enough to print with.
    printer: Option<Box<Machine>>,
    result: Likeness,
    output: Pages<Value>,
    /// How many lines were printed, of which `output` may hold only the first.
    lines: usize,
}

/// What a result is compared by.
#[derive(Clone)]
enum Likeness {
    Scalar(Value),
    Heap(Box<Machine>),
    /// A text that is equal for equal results.
    Canonical(Option<String>),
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
        let claim = state.verdict();
        let refutation = claim.as_ref().and_then(Verdict::refutation);
        let Some(machine) = state.as_machine() else {
            return Some(Ended {
                steps,
                warnings: refutation.into_iter().collect(),
                claim,
                afterword: state.afterword(),
                result: Likeness::Canonical(canonical(state)),
                ..Ended::at_once(outcome)
            });
        };
        let result = match machine.result().map(Content::of) {
            Some(_) if machine.tree().ends_in_state => Likeness::Canonical(state.outcome(None).map(|it| it.brief())),
            Some(Content::Scalar(value)) => Likeness::Scalar(value),
            Some(Content::Pointer(_) | Content::EmptyEnv) => Likeness::Heap(Box::new(machine.clone())),
            None => Likeness::Canonical(None),
        };
        let (output, mut warnings) = (machine.output().clone(), fault::warnings(machine));
        warnings.extend(refutation);
        Some(Ended {
            outcome,
            steps,
            endless: None,
            warnings,
            claim,
            afterword: state.afterword(),
            printer: Some(Box::new(Machine::blank(machine.program.clone(), machine.semantics))),
            result,
            lines: output.len(),
            output,
        })
    }

    /// `limit` is what stopped it.
    pub(super) fn with_proof<S: Shown>(mut self, proof: Option<&Proof<S>>, limit: Option<Limit>) -> Ended {
        self.endless = proof.map(|proof| Endless { repeat: proof.repeat, subject: proof.state.repeated() });
        if let Some((endless, limit)) = self.endless.as_ref().zip(limit) {
            self.outcome = Outcome::of_endless(endless, limit);
        }
        self
    }

    /// A run that could not start.
    pub(super) fn at_once(outcome: Outcome) -> Ended {
        let (result, output) = (Likeness::Canonical(None), Pages::default());
        Ended {
            outcome,
            steps: 0,
            endless: None,
            warnings: vec![],
            claim: None,
            afterword: Afterword::default(),
            printer: None,
            result,
            output,
            lines: 0,
        }
    }

    /// The lines printed, in full.
    pub fn output(&self) -> impl Iterator<Item = String> + use<> {
        let (output, printer) = (self.output.clone(), self.printer.clone());
        (0..output.len()).filter_map(move |line| Some(Notation::new(printer.as_ref()?).printed(&output[line], None)))
    }

    /// The first lines printed, side by side.
    pub fn printed(&self, width: usize) -> Option<String> {
        let notation = Notation::new(self.printer.as_ref()?);
        let lines: Vec<String> =
            self.output.iter().take(width).map(|line| notation.printed(line, Some(width))).collect();
        (!lines.is_empty()).then(|| text::clip(&lines.join(" "), width))
    }

    /// Keeps only the first lines of the output.
    pub(super) fn abridge(&mut self) {
        self.output = self.output.iter().take(FIRST_LINES).cloned().collect();
    }

    pub(super) fn is_abridged(&self) -> bool {
        self.output.len() < self.lines
    }

    /// Takes the output of a run that has made the same steps.
    pub(super) fn restore_output(&mut self, machine: &Machine) {
        self.output = machine.output().clone();
    }

    /// Lets go of its own output and heap, for those of an ending that it is like.
    pub(super) fn share_with(&mut self, twin: &Ended) {
        (self.result, self.output) = (twin.result.clone(), twin.output.clone());
    }

    pub fn is_cut_short(&self) -> bool {
        matches!(self.outcome, Outcome::Limit { .. })
    }

    /// Whether a program could not tell two endings apart. Of runs that were cut short, nothing is known.
    pub fn is_like(&self, other: &Ended) -> bool {
        self.same_outcome(other) && (self.is_cut_short() || self.same_output(other))
    }

    pub fn same_outcome(&self, other: &Ended) -> bool {
        match (&self.outcome, &other.outcome) {
            (Outcome::Limit { .. }, Outcome::Limit { .. }) => true,
            (
                Outcome::Error { kind, diagnostic },
                Outcome::Error { kind: other_kind, diagnostic: other_diagnostic },
            ) => {
                let programs = self.printer.as_ref().zip(other.printer.as_ref()).map(|(a, b)| (&a.program, &b.program));
                let is_one_program = programs.is_some_and(|(a, b)| a.has_nodes_of(b));
                // A file's rules have one kind of error, for which the built-in ones have several.
                let is_unnamed =
                    [kind, other_kind].contains(&&"no-rule") && programs.is_some_and(|(a, b)| a.is_variant_of(b));
                is_unnamed || kind == other_kind && (!is_one_program || diagnostic.span() == other_diagnostic.span())
            }
            (Outcome::Value { .. }, Outcome::Value { .. }) => self.result.is_like(&other.result),
            _ => false,
        }
    }

    pub fn same_output(&self, other: &Ended) -> bool {
        self.lines == other.lines && self.output.iter().zip(other.output.iter()).all(|(a, b)| a.resembles(b))
    }
}

impl Likeness {
    fn is_like(&self, other: &Likeness) -> bool {
        match (self, other) {
            (Likeness::Scalar(a), Likeness::Scalar(b)) => a.resembles(b),
            (Likeness::Heap(left), Likeness::Heap(right)) => {
                left.result().zip(right.result()).is_some_and(|(a, b)| same_value(left, a, right, b))
            }
            (Likeness::Canonical(a), Likeness::Canonical(b)) => a == b,
            _ => false,
        }
    }
}
