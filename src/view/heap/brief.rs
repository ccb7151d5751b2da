//! What is asked of one picture, and what all the pictures of a run share.

use super::hindsight::Hindsight;
use crate::analysis::heap::{Reach, Thing};
use crate::machine::{EnvId, Machine};
use crate::timeline::Timeline;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// What the pictures of one run have in common.
#[derive(Default)]
pub struct Knowledge {
    pub hindsight: RefCell<Hindsight>,
    /// The titles of calls, which keep the arguments that they were made with.
    pub titles: RefCell<FxHashMap<EnvId, String>>,
}

/// What a picture is asked to hold.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub timeline: &'a Timeline<Machine>,
    pub knowledge: &'a Knowledge,
    pub selected: Option<&'a Thing>,
    /// If garbage is to be shown.
    pub reach: Option<&'a Reach>,
    /// Beyond so many things, chains are folded.
    pub unfolded: usize,
    /// The columns for a list's strip.
    pub strip: usize,
    pub ascii: bool,
}
