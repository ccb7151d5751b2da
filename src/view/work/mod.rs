//! Shows a person's work once it has been marked.
//!
//! `report.rs` gives the verdict, `tutor.rs` words each fault, and `filled.rs` writes the work again with its blanks filled.
//! In the debugger, `review.rs` goes through a marked work, and `quiz.rs` uncovers a derivation as questions are answered.

mod difference;
mod filled;
mod premises;
mod quiz;
mod report;
mod review;
mod tutor;

pub use filled::filled_rows;
pub use quiz::{Ask, Quiz, Worksheet};
pub use report::{Grade, Report};
pub use review::{MarkedWork, Review};
