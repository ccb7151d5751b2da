//! Variants, records, type abstractions, and the values that a rules file declares.

use super::{Notation, Work};
use crate::machine::{Make, Meaning, Variant, field_names};
use crate::view::text;

fn text(text: &str) -> Work {
    Work::Text(text.to_owned().into())
}

impl Notation<'_> {
    /// `room` is for each piece of program in it. No more than `most` fields can be shown.
    pub(super) fn variant(self, variant: &Variant, room: usize, most: usize, abbreviate: bool) -> Vec<Work> {
        let tree = self.machine.tree();
        let fields = variant.fields.iter().take(most.saturating_add(1)).map(|field| self.field(field, room));
        let listed = |open: String, items: Vec<[Work; 2]>, close: &str| {
            let items = items.into_iter().flat_map(|[label, field]| [text(", "), label, field]).skip(1);
            [text(&open)].into_iter().chain(items).chain([text(close)]).collect()
        };
        match &variant.make {
            Make::Declared(declared) => {
                let (open, close) = if declared.is_bracketed() { ("(", ")") } else { ("", "") };
                let rest = fields.zip(&declared.form.gaps[1..]).flat_map(|(field, gap)| [field, text(gap)]);
                [text(open), text(&declared.form.gaps[0])].into_iter().chain(rest).chain([text(close)]).collect()
            }
            Make::Constructor(name) if !abbreviate => {
                vec![text(&format!("<constructor: {}>", &tree[*name]))]
            }
            Make::Constructor(name) => vec![text(&format!("⟨{}⟩", &tree[*name]))],
            Make::Constructed(name) => {
                listed(format!("{}(", &tree[*name]), fields.map(|field| [text(""), field]).collect(), ")")
            }
            Make::Record(literal) => {
                let named = field_names(tree, *literal).zip(fields).map(|(name, it)| [text(&format!("{name}=")), it]);
                listed("{".to_owned(), named.collect(), "}")
            }
            Make::TypeAbstraction(node) => {
                let head = text(&format!("⟨{}, ", self.code(*node, room)));
                [head].into_iter().chain(fields).chain([text("⟩")]).collect()
            }
        }
    }

    fn field(self, field: &Meaning, room: usize) -> Work {
        match field {
            Meaning::Value(value) => Work::Field(value.clone()),
            Meaning::Env(env) => Work::Env(env.clone()),
            _ => text(&self.meaning(field, room)),
        }
    }

    /// What a metavariable or a field stands for.
    pub fn meaning(self, meaning: &Meaning, width: usize) -> String {
        match meaning {
            Meaning::Value(value) => self.value(value, width),
            Meaning::Code(node) => self.code(*node, width),
            Meaning::Name(name, _) => self.machine.tree()[*name].to_owned(),
            Meaning::Type(annotation) => self.annotation(*annotation, width),
            Meaning::Env(env) => self.env_name(env),
            Meaning::Memory(version) => self.memory_name(*version),
        }
    }

    /// What kind of value it is, for the top of its box.
    pub fn variant_title(self, variant: &Variant, width: usize) -> String {
        match &variant.make {
            Make::Declared(declared) => text::balanced(&declared.form.pattern(), width),
            Make::Constructor(name) | Make::Constructed(name) => text::clip(&self.machine.tree()[*name], width),
            Make::Record(_) => "record".to_owned(),
            Make::TypeAbstraction(node) => self.code(*node, width),
        }
    }
}
