//! What a comparison finds.

use crate::syntax::Span;

/// A difference, explained.
#[derive(Clone, Debug)]
pub struct Finding {
    pub tick: u64,
    pub steps: Vec<u64>,
    /// The lane whose text `span` is in.
    pub lane: usize,
    pub span: Span,
    pub explanation: String,
}

pub struct Verdict {
    /// Whether all lanes have the same outcome and output.
    pub agree: bool,
    /// Whether `agree` says nothing: a limit has cut some lane that is not proved endless, or all print for ever, and
    /// the same so far.
    pub is_unfinished: bool,
    /// Whether the lanes differ, but only inside functions.
    pub may_behave_alike: bool,
    /// Whether all of them are proved endless.
    pub are_endless: bool,
    pub first: Option<Finding>,
    /// The earliest difference that the differing results depend on; if they agree, the first.
    pub leading: Option<Finding>,
    /// One for each distinct result other than the first lane's. That of the first is the leading difference.
    pub causes: Vec<Cause>,
}

/// Why some lanes end otherwise than the first.
pub struct Cause {
    /// They all end alike, and it is about the first of them.
    pub lanes: Vec<usize>,
    pub finding: Finding,
}

impl Verdict {
    /// What explains a lane's result.
    pub fn cause_of(&self, lane: usize) -> Option<&Finding> {
        self.causes
            .iter()
            .find(|cause| cause.lanes.contains(&lane))
            .map(|cause| &cause.finding)
            .or(self.leading.as_ref())
    }
}
