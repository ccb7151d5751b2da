//! Makes programs from a definition's grammar.

mod names;
mod sampler;

pub use sampler::Sampler;
