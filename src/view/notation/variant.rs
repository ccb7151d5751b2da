//! The values that a rules file declares, each as its form is written.

use super::{Notation, Work};
use crate::machine::{Meaning, Variant};

impl Notation<'_> {
    /// `room` is for each piece of program in it.
    pub(super) fn variant(self, variant: &Variant, room: usize) -> Vec<Work> {
        let (gaps, text) = (&variant.form.form.gaps, |text: &str| Work::Text(text.to_owned().into()));
        let (open, close) = if variant.form.is_bracketed() { ("(", ")") } else { ("", "") };
        let mut parts = vec![text(open), text(&gaps[0])];
        for (field, gap) in variant.fields.iter().zip(&gaps[1..]) {
            parts.push(match field {
                Meaning::Value(value) => Work::Field(value.clone()),
                Meaning::Env(env) => Work::Env(env.clone()),
                Meaning::Code(node) => text(&self.code(*node, room)),
                Meaning::Name(name, _) => text(&self.machine.tree()[*name]),
                Meaning::Memory(version) => text(&self.memory_name(*version)),
            });
            parts.push(text(gap));
        }
        parts.push(text(close));
        parts
    }
}
