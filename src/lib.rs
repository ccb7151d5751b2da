//! A step-debugger, with time travel, for the languages of programming-language courses.
//!
//! Most people want the `stepscope` command. The library has three things: [`Program::parse`], [`Program::run`],
//! and a [`Timeline`] to seek in.
//!
//! ```
//! use stepscope::{Limits, Program, Scope};
//!
//! let program = Program::parse("val k = 1; val f = x => x + k; val k = 100; f(5)", None)?;
//! let mut semantics = program.semantics();
//! assert_eq!(program.run(semantics, Limits::default())?.outcome.value(), Some("6"));
//!
//! semantics.scope = Scope::Dynamic;
//! let mut timeline = program.timeline(semantics, Limits::default())?;
//! let last = timeline.seek(u64::MAX);
//! timeline.seek(last - 1);
//! assert_eq!(timeline.sentence(), "Id: `k`, bound on line 1, is 100.");
//! # Ok::<(), stepscope::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod api;
mod cli;
mod debugger;
mod export;
mod forms;
mod lang;
mod machine;
mod prover;
mod rules;
mod storage;
mod syntax;
mod timeline;
mod tui;
mod view;

/// The memory limit needs an allocator that counts bytes. The one under it is mimalloc, because a run makes and frees
/// a binding every few steps, which the system's allocator is slow at.
#[cfg(feature = "allocator")]
#[global_allocator]
static ALLOCATOR: alloc_metrics::MetricAlloc<mimalloc::MiMalloc> = alloc_metrics::MetricAlloc::new(mimalloc::MiMalloc);

pub use api::{Error, Outcome, Program, Run, Timeline};
#[doc(hidden)]
pub use cli::{fuzzing, main};
pub use syntax::{Closures, Conversion, Dispatch, Pass, Reducer, Scope, Semantics};
pub use timeline::Limits;
