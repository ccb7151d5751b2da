//! Programs that have no text yet, over the forms that several lanes share.

use super::guide::Guide;
use crate::forms::{self, Category, FormId, Head, Literal, PhraseId, Phrases, Piece, Sort, Style};
use crate::lang::extend::Rules;
use crate::lang::{Feature, Program};
use crate::rules::{Template, family};
use crate::syntax::Span;
use std::ops::ControlFlow;
use std::rc::Rc;

/// Two names are enough to hide one binding behind another, and to leave a third in view.
pub const NAMES: [&str; 2] = ["x", "y"];

#[derive(Clone, Debug, PartialEq)]
pub enum Sketch {
    /// Its place in [`NAMES`].
    Name(usize),
    /// A field, a constructor or the name of a type.
    Word(&'static str),
    Number(i64),
    /// By the first lane's number for the form.
    Form(FormId, Vec<Sketch>),
}

pub struct Vocabulary {
    lanes: Vec<Rc<Rules>>,
    /// In the order of their numbers. A function or a call has an entry for each number of parameters.
    pub forms: Vec<Shared>,
    /// The kinds of type that a file declares.
    pub types: Vec<Shared>,
    /// The left of each rewrite, and each nested conclusion, as far as all lanes can write them.
    pub patterns: Vec<Template>,
    /// The first lane's own rules for `<:`.
    pub subtyping: Vec<Guide>,
    names: [Rc<str>; 2],
}

/// A form that all lanes have.
pub struct Shared {
    pub id: FormId,
    /// How many times it has its repeated part.
    pub repeats: usize,
    pub sorts: Vec<Sort>,
    /// The first lane's typing rules for it.
    pub rules: Vec<Guide>,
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
        let shared = |(id, repeats): (FormId, usize)| {
            let form = first.grammar.form(id);
            let by_lane: Vec<FormId> = lanes.iter().map(|it| it.grammar.find(form)).collect::<Option<_>>()?;
            let is_changed = lanes.iter().zip(&by_lane).any(|(rules, &form)| rules.changes(form));
            let sorts: Vec<Sort> = form.sorts_for(form.holes_with(repeats)).collect();
            let (rules, bindings) = (Guide::for_form(first, id, sorts.len()), first.bindings(id, sorts.len()));
            Some(Shared { id, repeats, sorts, rules, bindings, is_new: first.grammar.is_new(id), is_changed, by_lane })
        };
        let counts = |id: FormId| match id {
            family::CALL => &[0, 2][..],
            family::TYPED_FUN | family::TYPED_REC if first.language.has(Feature::Variadic) => &[1, 0, 2],
            _ => &[1],
        };
        let all = |category: Category| {
            let ids = first.grammar.active().filter(move |&id| first.grammar.form(id).category == category);
            // The typed forms that rules cannot be written for are made by hand.
            let ids =
                ids.filter(|&id| !family::is_punctuation(id) && (family::has_notation(id) || !family::is_typed(id)));
            ids.flat_map(|id| counts(id).iter().map(move |&count| (id, count))).filter_map(shared).collect()
        };
        let (forms, mut types): (_, Vec<Shared>) = (all(Category::Expression), all(Category::Type));
        types.retain(|form| form.sorts.iter().all(|&sort| sort == Sort::Type));
        let mut vocabulary = Vocabulary {
            lanes: lanes.clone(),
            forms,
            types,
            patterns: vec![],
            subtyping: Guide::for_subtyping(first),
            names: NAMES.map(Rc::from),
        };
        for (lane, rules) in lanes.iter().enumerate() {
            let patterns: Vec<Template> = rules.special_cases().filter_map(|it| vocabulary.carried(it, lane)).collect();
            vocabulary.patterns.extend(patterns);
        }
        vocabulary
    }

    /// A lane's pattern by the first lane's numbers.
    fn carried(&self, pattern: &Template, lane: usize) -> Option<Template> {
        let Template::Form(form, parts) = pattern else { return Some(pattern.clone()) };
        let id = self.forms.iter().find(|it| it.by_lane[lane] == *form && it.sorts.len() == parts.len())?.id;
        Some(Template::Form(id, parts.iter().map(|part| self.carried(part, lane)).collect::<Option<_>>()?))
    }

    pub fn form(&self, id: FormId) -> Option<&Shared> {
        self.forms.get(self.forms.partition_point(|it| it.id < id)).filter(|it| it.id == id)
    }

    /// The same, with so many holes.
    pub fn form_of_size(&self, id: FormId, holes: usize) -> Option<&Shared> {
        self.forms.iter().find(|it| (it.id, it.sorts.len()) == (id, holes))
    }

    /// Of any form with so many parts.
    pub fn sorts(&self, form: FormId, parts: usize) -> impl Iterator<Item = Sort> {
        self.lanes[0].grammar.form(form).sorts_for(parts)
    }

    /// Those that all lanes have, if they are typed.
    pub fn features(&self) -> &'static [Feature] {
        let mut bases = self.lanes.iter().map(|it| it.language);
        let first = self.lanes[0].language;
        if first.has(Feature::Types) && bases.all(|it| it == first) { first.features } else { &[] }
    }

    fn phrase(&self, sketch: &Sketch, lane: usize, phrases: &mut Phrases) -> PhraseId {
        let (head, parts) = match sketch {
            Sketch::Name(name) => (Head::Word(self.names[*name].clone()), vec![]),
            Sketch::Word(word) => (Head::Word((*word).into()), vec![]),
            Sketch::Number(number) => (Head::Number(Literal::Small(*number)), vec![]),
            Sketch::Form(form, parts) => {
                let form = self
                    .form(*form)
                    .or_else(|| self.types.iter().find(|it| it.id == *form))
                    .map_or(*form, |shared| shared.by_lane[lane]);
                (Head::Form(form), parts.iter().map(|part| self.phrase(part, lane, phrases)).collect())
            }
        };
        // Occurrences of names are told apart by their places.
        phrases.add(head, parts, Span::new(phrases.len(), phrases.len() + 1))
    }

    /// As a lane runs it, or else as it is before the lane's rewrites.
    pub fn program(&self, sketch: &Sketch, lane: usize, rewrites: bool) -> Option<Program> {
        let (rules, mut phrases) = (&self.lanes[lane], Phrases::default());
        if self.lanes.iter().any(|it| it.typing.is_some() && sketch.has(&|form| it.does_without(form))) {
            return None;
        }
        let mut root = self.phrase(sketch, lane, &mut phrases);
        if rewrites {
            root = rules.rewrite(&mut phrases, root).0;
        }
        Program::of_phrases(&phrases, root, rules)
    }

    pub fn text(&self, sketch: &Sketch) -> String {
        let (mut phrases, mut text) = (Phrases::default(), String::new());
        let root = self.phrase(sketch, 0, &mut phrases);
        forms::print(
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

impl Sketch {
    fn has(&self, is_sought: &dyn Fn(FormId) -> bool) -> bool {
        matches!(self, Sketch::Form(form, parts) if is_sought(*form) || parts.iter().any(|part| part.has(is_sought)))
    }
}

impl Shared {
    /// Whether the name in a hole is bound by the form, and not just used.
    pub fn binds(&self, hole: usize) -> bool {
        self.bindings.iter().any(|&(name, _)| name == hole)
    }
}
