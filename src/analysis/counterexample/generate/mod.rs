//! Makes random programs of 4 to 20 expressions.
//!
//! Each is built towards a type, and often uses and calls what is in scope, so that most of them run.

mod changed;
mod typed;

use super::sketch::{NAMES, Shared, Sketch, Vocabulary};
use super::typing::{Palette, Type};
use crate::forms::{FormId, Literal, Sort};
use crate::lang::Feature;
use crate::rules::Template;
use crate::rules::family::*;
use fastrand::Rng;

pub struct Generator<'a> {
    vocabulary: &'a Vocabulary,
    rng: Rng,
    palette: Palette<'a>,
    /// One expression in so many is made for a type with one part changed.
    pub straying: u32,
    /// The fields of each variant of the enum that is in scope.
    variants: Vec<Vec<Type>>,
    /// Of the leaves and the uses of names that are being made, which would otherwise have no bound.
    nesting: u32,
    /// Each form as often as it is to be chosen.
    urn: Vec<&'a Shared>,
    /// The bindings around the expression that is being made, oldest first, with the hidden ones.
    scope: Vec<(usize, Type)>,
}

fn weight(form: &Shared) -> usize {
    let usual = match form.id {
        _ if form.is_new => 6,
        VAL | VAR | TYPED_VAL => 12,
        FUN | TYPED_FUN | NEW_BOX => 12,
        APP | ADD | SEQ | ASSIGN => 6,
        ADD_TO | IF | LESS | GET_BOX | SET_BOX => 4,
        MUL | REC => 2,
        _ => 1,
    };
    if form.is_changed { usual + 4 } else { usual }
}

impl<'a> Generator<'a> {
    pub fn new(vocabulary: &'a Vocabulary, seed: u64) -> Generator<'a> {
        let has = |form| vocabulary.form(form).is_some();
        let others = vocabulary.forms.iter().any(|form| form.is_new || (form.is_changed && form.id >= NIL));
        let palette = Palette {
            booleans: has(TRUE) || others,
            functions: has(FUN) || has(TYPED_FUN),
            boxes: has(NEW_BOX),
            others: others && !has(TYPED_FUN),
            features: vocabulary.features(),
            declared: &vocabulary.types,
            subtyping: &vocabulary.subtyping,
            has_enum: false,
            type_variables: 0,
        };
        let urn = vocabulary.forms.iter().flat_map(|form| std::iter::repeat_n(form, weight(form))).collect();
        Generator {
            vocabulary,
            rng: Rng::with_seed(seed),
            palette,
            straying: 40,
            variants: vec![],
            nesting: 0,
            urn,
            scope: vec![],
        }
    }

    pub fn program(&mut self) -> Sketch {
        let wanted = if self.palette.booleans && self.rng.u8(..8) == 0 { Type::Boolean } else { Type::Number };
        let size = self.rng.usize(4..=20);
        if let Some(program) = self.round_changed_form(size) {
            return program;
        }
        if self.palette.has(Feature::Types) && self.rng.u8(..3) == 0 {
            return self.put_to_the_test(size);
        }
        // Most differences need a variable to show in.
        let opening = if !self.palette.has(Feature::Types) && self.rng.bool() {
            self.vocabulary.form(VAR).or(self.vocabulary.form(VAL))
        } else {
            None
        };
        let opened = opening.and_then(|form| {
            let has_box = self.palette.boxes && (form.id == VAL || self.rng.bool());
            let bound = if has_box { Type::Box(Type::Number.into()) } else { Type::Number };
            let part = |this: &mut Self, hole, wanted: &Type, _| {
                Some(if hole == 1 { this.leaf(wanted) } else { this.expression(wanted, size - 2) })
            };
            self.filled(form, &[bound.clone(), bound, wanted.clone()], size, part, &[])
        });
        opened.unwrap_or_else(|| self.expression(&wanted, size))
    }

    /// For a place whose evaluation may be moved, repeated or dropped: an argument, or a pattern's metavariable.
    fn movable(&mut self, wanted: &Type, size: usize) -> Sketch {
        let effect = if *wanted == Type::Number && self.rng.u8(..3) == 0 { self.effect() } else { None };
        effect.unwrap_or_else(|| self.expression(wanted, size))
    }

    /// A small expression that changes a number in scope, and gives the new one.
    fn effect(&mut self) -> Option<Sketch> {
        let (has_variables, has_boxes) = (self.vocabulary.form(ADD_TO).is_some(), self.palette.boxes);
        let is_mutable = |it: &Type| match it {
            Type::Box(content) => has_boxes && **content == Type::Number,
            other => has_variables && *other == Type::Number,
        };
        let (name, bound) = self.variable(is_mutable)?;
        let (name, amount) = (Sketch::Name(name), self.number());
        if bound == Type::Number {
            return Some(Sketch::Form([ADD_TO, ADD_TO, MUL_BY, ASSIGN][self.rng.usize(..4)], vec![name, amount]));
        }
        let sum = Sketch::Form(ADD, vec![Sketch::Form(GET_BOX, vec![name.clone()]), amount]);
        Some(Sketch::Form(SET_BOX, vec![name, sum]))
    }

    /// What fills a hole of a form.
    fn part(&mut self, form: &Shared, hole: usize, wanted: &Type, size: usize) -> Sketch {
        if form.is_changed || (form.id == APP && hole == 1) {
            self.movable(wanted, size)
        } else {
            self.expression(wanted, size)
        }
    }

    fn strays(&mut self) -> bool {
        self.rng.u32(..self.straying) == 0
    }

    fn expression(&mut self, wanted: &Type, size: usize) -> Sketch {
        if self.strays() {
            let other = self.palette.changed(wanted, &mut self.rng);
            return self.expression(&other, size);
        }
        let is_narrowed = self.palette.has(Feature::Subtyping) && self.rng.u8(..4) == 0;
        let wanted = &if is_narrowed { self.palette.narrowed(wanted, &mut self.rng) } else { wanted.clone() };
        if let Some(using) = self.using_newest(wanted) {
            return using;
        }
        let made = match self.rng.u8(..10) {
            _ if size <= 1 => None,
            0..=2 => self.call(wanted, size),
            3 | 4 if !self.vocabulary.patterns.is_empty() => {
                let pattern = &self.vocabulary.patterns[self.rng.usize(..self.vocabulary.patterns.len())];
                self.instance(pattern, wanted, size / 2, &mut Vec::new())
            }
            5..=7 if self.palette.has(Feature::Types) => self.typed(wanted, size),
            _ => None,
        };
        made.or_else(|| self.compound(wanted, size)).unwrap_or_else(|| self.leaf(wanted))
    }

    /// A name that is bound at a type that passes a test. Now and then the binding is one that is hidden.
    fn variable(&mut self, fits: impl Fn(&Type) -> bool) -> Option<(usize, Type)> {
        let sees_hidden = self.rng.u8(..10) == 0;
        let is_visible = |at: usize| self.scope[at + 1..].iter().all(|(name, _)| *name != self.scope[at].0);
        let fitting = (0..self.scope.len()).filter(|&at| fits(&self.scope[at].1) && (sees_hidden || is_visible(at)));
        let fitting: Vec<usize> = fitting.collect();
        self.rng.choice(fitting).map(|at| self.scope[at].clone())
    }

    fn call(&mut self, wanted: &Type, size: usize) -> Option<Sketch> {
        let (name, function) = self.variable(|it| it.signature().is_some_and(|(_, to)| to == wanted))?;
        let (from, size) = (function.signature()?.0, self.rng.usize(1..size));
        let arguments = from.iter().map(|of| self.movable(of, size / from.len()));
        Some(Sketch::Form(
            if from.len() == 1 { APP } else { CALL },
            [Sketch::Name(name)].into_iter().chain(arguments).collect(),
        ))
    }

    fn compound(&mut self, wanted: &Type, size: usize) -> Option<Sketch> {
        for _ in 0..if size > 1 { 12 } else { 0 } {
            let form = self.urn[self.rng.usize(..self.urn.len())];
            if let Some(types) = self.palette.holes(form, wanted, &mut self.rng)
                && let Some(made) = self.filled(
                    form,
                    &types,
                    size,
                    |this, hole, wanted, size| Some(this.part(form, hole, wanted, size)),
                    &[],
                )
            {
                return Some(made);
            }
        }
        None
    }

    /// A form with its names chosen, unless they are `given`, and its expressions made by `part`.
    fn filled(
        &mut self,
        form: &Shared,
        types: &[Type],
        size: usize,
        mut part: impl FnMut(&mut Self, usize, &Type, usize) -> Option<Sketch>,
        given: &[Option<Sketch>],
    ) -> Option<Sketch> {
        let mut parts = Vec::with_capacity(form.sorts.len());
        for (hole, sort) in form.sorts.iter().enumerate() {
            parts.push(match (given.get(hole), sort) {
                (Some(Some(given)), _) => given.clone(),
                (_, Sort::Type) => self.annotation(&types[hole]),
                // Two parameters must have two names.
                (_, Sort::Name) if form.repeats == 2 => Sketch::Name(hole / 2 % NAMES.len()),
                (_, Sort::Name) if form.binds(hole) => Sketch::Name(self.rng.usize(..NAMES.len())),
                (_, Sort::Name) => match self.variable(|it| *it == types[hole]) {
                    Some((name, _)) => Sketch::Name(name),
                    None if form.is_new => Sketch::Name(self.rng.usize(..NAMES.len())),
                    None => return None,
                },
                _ => self.number(),
            });
        }
        let mut holes = form.sorts.iter().filter(|&&sort| sort == Sort::Expression).count();
        let mut left = size.saturating_sub(1);
        for hole in (0..parts.len()).filter(|&hole| form.sorts[hole] == Sort::Expression) {
            holes -= 1;
            let most = left.saturating_sub(holes).max(1);
            let own = match types[hole] {
                _ if holes == 0 => most,
                Type::Function(..) | Type::Procedure(..) => self.rng.usize(1..=most).max(most.min(2)),
                _ => self.rng.usize(1..=most).min(self.rng.usize(1..=most)),
            };
            left = left.saturating_sub(own);
            let outer = self.scope.len();
            for &(binder, _) in form.bindings.iter().filter(|&&(_, body)| body == hole) {
                if let Sketch::Name(name) = parts[binder] {
                    self.scope.push((name, types[binder].clone()));
                }
            }
            let made = part(self, hole, &types[hole], own);
            self.scope.truncate(outer);
            parts[hole] = made?;
        }
        Some(Sketch::Form(form.id, parts))
    }

    /// An expression that a pattern matches. `known` are its metavariables so far, by slot.
    fn instance(
        &mut self,
        pattern: &Template,
        wanted: &Type,
        size: usize,
        known: &mut Vec<Option<Sketch>>,
    ) -> Option<Sketch> {
        let (form, parts) = match pattern {
            &Template::Hole(slot, sort) => return self.metavariable(slot, sort, wanted, size, known),
            Template::Number(Literal::Small(number)) => return Some(Sketch::Number(*number)),
            Template::Number(Literal::Big(_)) => return None,
            Template::Any | Template::Fresh(_) => return Some(self.expression(wanted, size)),
            Template::Form(form, parts) => (self.vocabulary.form_of_size(*form, parts.len())?, parts),
        };
        let fitting = [wanted.clone(), Type::Number, Type::Boolean, Type::function(Type::Number, Type::Number)];
        let boxed = Type::Box(Type::Number.into());
        let types = fitting.iter().chain([&boxed]).find_map(|it| self.palette.holes(form, it, &mut self.rng))?;
        let mut given = Vec::new();
        for (hole, part) in parts.iter().enumerate() {
            given.push(match (form.sorts[hole], part) {
                (Sort::Name, &Template::Hole(slot, _)) if form.binds(hole) => {
                    known.resize(known.len().max(slot + 1), None);
                    Some(known[slot].get_or_insert(Sketch::Name(self.rng.usize(..NAMES.len()))).clone())
                }
                (Sort::Name | Sort::Number, Template::Hole(..) | Template::Number(_)) => {
                    Some(self.instance(part, &types[hole], 1, known)?)
                }
                _ => None,
            });
        }
        self.filled(
            form,
            &types,
            size,
            |this, hole, wanted, size| this.instance(&parts[hole], wanted, size, known),
            &given,
        )
    }

    fn metavariable(
        &mut self,
        slot: usize,
        sort: Sort,
        wanted: &Type,
        size: usize,
        known: &mut Vec<Option<Sketch>>,
    ) -> Option<Sketch> {
        known.resize(known.len().max(slot + 1), None);
        if known[slot].is_none() {
            known[slot] = Some(match sort {
                Sort::Name => Sketch::Name(self.variable(|it| it == wanted).or_else(|| self.variable(|_| true))?.0),
                Sort::Number => self.number(),
                Sort::Boolean => self.truth()?,
                _ => self.movable(wanted, size),
            });
        }
        known[slot].clone()
    }

    fn number(&mut self) -> Sketch {
        // Some typed languages would read a minus sign back as an operator.
        let choices = if self.palette.has(Feature::Types) { 6 } else { 7 };
        Sketch::Number([0, 1, 1, 2, 2, 3, -1][self.rng.usize(..choices)])
    }

    fn truth(&mut self) -> Option<Sketch> {
        let truth = if self.rng.bool() { TRUE } else { FALSE };
        self.vocabulary.form(truth).map(|_| Sketch::Form(truth, vec![]))
    }

    /// One of the smallest expressions of a type.
    fn leaf(&mut self, wanted: &Type) -> Sketch {
        if let Some(using) = self.using_newest(wanted) {
            return using;
        }
        if self.rng.u8(..4) > 0
            && let Some((name, _)) = self.variable(|it| it == wanted)
        {
            return Sketch::Name(name);
        }
        let made = match wanted {
            Type::Number => None,
            Type::Boolean => self.truth(),
            Type::Function(..) | Type::Procedure(..) => {
                self.smallest(FUN, wanted).or_else(|| self.smallest(TYPED_FUN, wanted))
            }
            Type::Top => {
                let any = self.palette.any(&mut self.rng, 1);
                Some(self.leaf(&any))
            }
            Type::Variable(_) => self.variable(|it| it == wanted).map(|(name, _)| Sketch::Name(name)),
            Type::Bottom | Type::Record(_) | Type::Enum | Type::Identity => self.introduction(wanted, 1),
            Type::Declared(_, parts) => self.declared(wanted, parts),
            Type::Box(_) => self.smallest(NEW_BOX, wanted),
            Type::Other => {
                let own = self.vocabulary.forms.iter().filter(|form| form.is_new || form.id == NIL);
                self.rng.choice(own.collect::<Vec<_>>()).and_then(|form| {
                    let numbers = vec![Type::Number; form.sorts.len()];
                    self.filled(form, &numbers, 1, |this, _, wanted, _| Some(this.leaf(wanted)), &[])
                })
            }
        };
        made.unwrap_or_else(|| self.number())
    }

    fn smallest(&mut self, form: FormId, wanted: &Type) -> Option<Sketch> {
        let mut forms = self.vocabulary.forms.iter().filter(|it| it.id == form);
        let (form, types) = forms.find_map(|form| Some((form, self.palette.holes(form, wanted, &mut self.rng)?)))?;
        self.of_leaves(form, &types)
    }

    /// By a form of the file's that needs nothing but the type's own parts, numbers and booleans.
    fn declared(&mut self, wanted: &Type, parts: &[Type]) -> Option<Sketch> {
        let is_simpler = |of: &Type| parts.contains(of) || matches!(of, Type::Number | Type::Boolean);
        let mut forms: Vec<&Shared> = self.vocabulary.forms.iter().filter(|form| form.is_new).collect();
        self.rng.shuffle(&mut forms);
        let fitting = |form: &'a Shared| {
            let types = self.palette.holes(form, wanted, &mut self.rng)?;
            let mut parts = form.sorts.iter().zip(&types).filter(|it| *it.0 == Sort::Expression);
            parts.all(|it| is_simpler(it.1)).then_some((form, types))
        };
        let (form, types) = forms.into_iter().find_map(fitting)?;
        self.of_leaves(form, &types)
    }

    /// A changed rule may ask for a part of the very type that is wanted, so the nesting has a bound.
    fn of_leaves(&mut self, form: &Shared, types: &[Type]) -> Option<Sketch> {
        self.nesting += 1;
        let leaf = |this: &mut Self, _, wanted: &Type, _| (this.nesting < 8).then(|| this.leaf(wanted));
        let made = self.filled(form, types, 1, leaf, &[]);
        self.nesting -= 1;
        made
    }
}
