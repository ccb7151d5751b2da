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
    /// Whether they agree only in that a limit stopped them all.
    pub is_unfinished: bool,
    pub first: Option<Finding>,
    /// The earliest difference that the differing results depend on; if they agree, the first.
    pub leading: Option<Finding>,
}
