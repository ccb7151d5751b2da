//! Shows a person's work once it has been marked.
//!
//! `report.rs` gives the verdict, `tutor.rs` words each fault, and `filled.rs` writes the work again with its blanks filled.

mod difference;
mod filled;
mod premises;
mod report;
mod tutor;

pub use filled::filled_rows;
pub use report::{Grade, Report};
