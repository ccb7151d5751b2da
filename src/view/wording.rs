//! How fully a step is put into words.

use super::{Mentions, Notation, Role, Row, Size, Spelling};
use crate::machine::Machine;

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    /// The cells for the thing that the step is about.
    pub subject: usize,
    /// The cells for each other piece of code and each other value.
    pub other: usize,
    pub spelling: Spelling,
    /// Told of each name that is used, for a legend.
    pub mentions: Option<&'a Mentions>,
}

impl<'a> Wording<'a> {
    /// For a line of text that may be as long as it likes.
    pub const USUAL: Wording<'static> = Wording { subject: 60, other: 40, spelling: Spelling::Plain, mentions: None };

    pub fn notation(self, machine: &'a Machine) -> Notation<'a> {
        let notation = Notation::spelled(machine, self.spelling);
        self.mentions.map_or(notation, |mentions| notation.noting(mentions))
    }

    /// The fullest sentence that fits. The other parts are cut before its subject is.
    pub fn fitted(room: Size, sentence: impl Fn(Wording) -> String) -> String {
        let most = (room.width * room.height).clamp(30, 400);
        let shorter = |&width: &usize| Some(width * 3 / 4);
        let others =
            std::iter::successors(Some(most), shorter).take_while(|&other| other >= 14).map(|other| (most, other));
        let subjects = std::iter::successors(Some(most), shorter)
            .take_while(|&subject| subject >= 20)
            .map(|subject| (subject, 14));
        let mut said = String::new();
        for (subject, other) in others.chain(subjects) {
            said = sentence(Wording { subject, other, ..Wording::USUAL });
            if Row::sentence(&said, Role::Plain, room.width).len() <= room.height {
                break;
            }
        }
        said
    }
}
