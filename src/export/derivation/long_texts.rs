//! Gives names to the expressions and values that are too long for a tree on a page, and defines them in the legend.

use crate::timeline::{Halt, Work};
use crate::view::derivation::{Definition, Derivation};
use crate::view::{Target, text};
use rustc_hash::FxHashMap;

/// An expression or a value of more columns than this gets a name.
const LONGEST: usize = 56;

/// The names of one kind that have been given.
struct Names {
    letter: &'static str,
    by_text: FxHashMap<String, String>,
    definitions: Vec<Definition>,
}

impl Names {
    fn new(letter: &'static str) -> Names {
        Names { letter, by_text: FxHashMap::default(), definitions: vec![] }
    }

    /// The text itself if it is short, and else its name.
    fn short(&mut self, text: &str) -> String {
        if text::width(text) <= LONGEST {
            return text.to_owned();
        }
        let new_name = || {
            let name = text::indexed(self.letter, self.definitions.len() as u32 + 1);
            self.definitions.push(Definition { text: format!("{name} = {text}"), target: Target::Text(name.clone()) });
            name
        };
        self.by_text.entry(text.to_owned()).or_insert_with(new_name).clone()
    }
}

/// A sequence of reductions is left as it is, since each of its terms has lines of its own.
pub fn with_names_for_long_texts(derivation: &Derivation, work: &mut Work) -> Result<Derivation, Halt> {
    let mut expressions = Names::new("E");
    let mut values = Names::new("V");
    let mut inferences = Vec::new();
    for inference in &derivation.inferences {
        work.tick()?;
        let mut named = inference.clone();
        // A judgment with nothing after its subject, such as a Hoare triple, is one formula and breaks into lines.
        if derivation.start.is_none() && !inference.after.is_empty() {
            named.expr = expressions.short(&inference.expr);
            named.value = values.short(&inference.value);
        }
        if named.value != inference.value {
            named.conditions.iter_mut().for_each(|it| it.text = it.text.replace(&inference.value, &named.value));
        }
        inferences.push(named);
    }
    let legend = [expressions.definitions, values.definitions, derivation.legend.clone()].concat();
    Ok(Derivation { inferences, roots: derivation.roots.clone(), start: derivation.start.clone(), legend })
}
