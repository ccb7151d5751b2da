//! How a person's work spells its terms, so that what is said about it is in its own words.

use crate::lang::{Engine, Program};
use crate::prover::{Marking, Term};
use crate::syntax::{NodeId, Source, signs};
use crate::view::expression;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Spellings {
    /// The names that its `where` defines.
    names: FxHashMap<Term, String>,
    expressions: FxHashMap<Term, (Rc<Program>, NodeId)>,
    /// What it writes for lambda's `fn`, if that is `λ` or a backslash.
    lambda: Option<char>,
    /// A new name gets a higher number than this, so it clashes with none of the work's.
    pub highest_number: u64,
}

impl Spellings {
    pub fn of(marking: &Marking, source: &Source) -> Spellings {
        let is_lambda = marking.places.first().is_some_and(|it| it.program.language.engine == Engine::Rewriting);
        let lambda = source.text().chars().find(|c| is_lambda && ['λ', '\\'].contains(c));
        let mut spellings = Spellings { lambda, ..Spellings::default() };
        for (place, term) in marking.names.iter().rev() {
            let name = source.slice(*place);
            let digits: String = signs::ascii(name).chars().filter(char::is_ascii_digit).take(9).collect();
            spellings.highest_number = spellings.highest_number.max(digits.parse().unwrap_or(0));
            // A name for a part of a stack would hide what is on it.
            if term.map().map_or(is_lambda && term.size() > 1, |map| map.len() > 0) {
                spellings.names.insert(term.clone(), name.to_owned());
            }
        }
        // Steps make new expressions of old ones, and a term should not have two spellings in it.
        for places in if is_lambda { &[] } else { &marking.places[..] }.iter().rev() {
            let own = places.expressions().map(|(term, node)| (term.clone(), (places.program.clone(), node)));
            spellings.expressions.extend(own);
        }
        spellings
    }

    /// A text with each `fn x => ` as the work has it.
    pub fn respelled(&self, text: String) -> String {
        let Some(lambda) = self.lambda else { return text };
        let function = |after: &str| {
            after.split_once(" => ").map_or(format!("fn {after}"), |(name, body)| format!("{lambda}{name}.{body}"))
        };
        let mut parts = text.split("fn ");
        parts.next().unwrap_or("").to_owned() + &parts.map(function).collect::<String>()
    }

    pub fn name(&self, term: &Term) -> Option<String> {
        self.names.get(term).cloned()
    }

    pub fn text(&self, term: &Term, width: usize) -> Option<String> {
        self.name(term).or_else(|| self.expressions.get(term).map(|(program, node)| expression(program, *node, width)))
    }
}
