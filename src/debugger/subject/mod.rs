//! A subject is what a session is about: runs, a typing, a proof or a collection.
//!
//! Each kind has a file here, and the interface knows them only as a [`Subject`].

mod any;
mod collections;
mod contract;
mod denotation;
mod exercise;
mod proof;
mod runs;
mod step_tree;
mod typing;
mod unread;
mod unsound;
mod work;

pub use any::AnySession;
pub use collections::Collections;
pub use contract::{Hint, LaneChange, Menu, Rearranged, Subject, Title};
pub use denotation::{LoopDenotation, Sampling};
pub use exercise::Exercise;
pub use proof::{TripleProof, Unprovable};
pub use runs::{Answered, Runs};
pub use step_tree::StepTree;
pub use typing::{FreeNames, ProgramTyping};
pub use unread::UnreadTrace;
pub use unsound::Unsoundness;
pub use work::WorkReview;
