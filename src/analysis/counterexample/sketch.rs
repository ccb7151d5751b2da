//! Programs that have no text yet, over the forms that several lanes share.

use crate::lang::Program;
use crate::lang::rules::syntax::{self, FormId, Head, Literal, PhraseId, Phrases, Piece, Style};
use crate::lang::rules::{Rules, Sort, Template, family};
use crate::syntax::Span;
use std::ops::ControlFlow;
use std::rc::Rc;

/// Two names are enough to hide one binding behind another, and to leave a third in view.
pub const NAMES: [&str; 2] = ["x", "y"];

#[derive(Clone, Debug, PartialEq)]
pub enum Sketch {
    /// Its place in [`NAMES`].
    Name(usize),
    Number(i64),
    /// By the first lane's number for the form.
    Form(FormId, Vec<Sketch>),
}

pub struct Vocabulary {
    lanes: Vec<Rc<Rules>>,
    pub forms: Vec<Shared>,
    /// The left of each rewrite, and each nested conclusion, as far as all lanes can write them.
    pub patterns: Vec<Template>,
    names: [Rc<str>; 2],
}

/// A form that all lanes have.
pub struct Shared {
    pub id: FormId,
    pub sorts: Vec<Sort>,
    /// Each hole for a name, with a hole that it is bound in.
    pub bindings: Vec<(usize, usize)>,
    /// Whether a file has declared it, and whether one has given it a meaning of its own.
    pub is_new: bool,
    pub is_changed: bool,
    by_lane: Vec<FormId>,
}

impl Vocabulary {
    pub fn shared_by(lanes: Vec<Rc<Rules>>) -> Vocabulary {
        let first = &lanes[0];
        let shared = |id: FormId| {
            let form = first.grammar.form(id);
            let by_lane: Vec<FormId> = lanes.iter().map(|it| it.grammar.find(form)).collect::<Option<_>>()?;
            let is_changed = lanes.iter().zip(&by_lane).any(|(rules, &form)| rules.changes(form));
            let (sorts, bindings, is_new) = (form.sorts.clone(), first.bindings(id), first.grammar.is_new(id));
            Some(Shared { id, sorts, bindings, is_new, is_changed, by_lane })
        };
        let forms = first.grammar.active().filter(|&id| !family::is_punctuation(id)).filter_map(shared).collect();
        let mut vocabulary = Vocabulary { lanes: lanes.clone(), forms, patterns: vec![], names: NAMES.map(Rc::from) };
        for (lane, rules) in lanes.iter().enumerate() {
            let patterns: Vec<Template> = rules.special_cases().filter_map(|it| vocabulary.carried(it, lane)).collect();
            vocabulary.patterns.extend(patterns);
        }
        vocabulary
    }

    /// A lane's pattern by the first lane's numbers.
    fn carried(&self, pattern: &Template, lane: usize) -> Option<Template> {
        let Template::Form(form, parts) = pattern else { return Some(pattern.clone()) };
        let id = self.forms.iter().find(|it| it.by_lane[lane] == *form)?.id;
        Some(Template::Form(id, parts.iter().map(|part| self.carried(part, lane)).collect::<Option<_>>()?))
    }

    pub fn form(&self, id: FormId) -> Option<&Shared> {
        self.forms.binary_search_by_key(&id, |it| it.id).ok().map(|at| &self.forms[at])
    }

    fn phrase(&self, sketch: &Sketch, lane: usize, phrases: &mut Phrases) -> PhraseId {
        let (head, parts) = match sketch {
            Sketch::Name(name) => (Head::Word(self.names[*name].clone()), vec![]),
            Sketch::Number(number) => (Head::Number(Literal::Small(*number)), vec![]),
            Sketch::Form(form, parts) => {
                let form = self.form(*form).map_or(*form, |shared| shared.by_lane[lane]);
                (Head::Form(form), parts.iter().map(|part| self.phrase(part, lane, phrases)).collect())
            }
        };
        // Occurrences of names are told apart by their places.
        phrases.add(head, parts, Span::new(phrases.len(), phrases.len() + 1))
    }

    /// As a lane runs it, or else as it is before the lane's rewrites.
    pub fn program(&self, sketch: &Sketch, lane: usize, rewrites: bool) -> Option<Program> {
        let (rules, mut phrases) = (&self.lanes[lane], Phrases::default());
        let mut root = self.phrase(sketch, lane, &mut phrases);
        if rewrites {
            root = rules.rewrite(&mut phrases, root).0;
        }
        Program::of_phrases(&phrases, root, rules)
    }

    pub fn text(&self, sketch: &Sketch) -> String {
        let (mut phrases, mut text) = (Phrases::default(), String::new());
        let root = self.phrase(sketch, 0, &mut phrases);
        syntax::print(
            &self.lanes[0].grammar,
            Style::Program,
            root,
            |id| phrases.shape(id),
            |piece| {
                match piece {
                    Piece::Text(piece) => text += piece,
                    Piece::Break => text.push(' '),
                    Piece::Leaf(id) => match &phrases[id].head {
                        Head::Word(word) | Head::Fresh(word, _) => text += word,
                        Head::Number(number) => text += &number.to_string(),
                        Head::Form(_) => {}
                    },
                }
                ControlFlow::Continue(())
            },
        );
        text
    }
}

impl Shared {
    /// Whether the name in a hole is bound by the form, and not just used.
    pub fn binds(&self, hole: usize) -> bool {
        self.bindings.iter().any(|&(name, _)| name == hole)
    }
}
