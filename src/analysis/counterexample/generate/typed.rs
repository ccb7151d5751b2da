//! The typed languages' own constructs in random programs: annotations, records, enums and polymorphism.

use super::Generator;
use crate::analysis::counterexample::sketch::{NAMES, Sketch};
use crate::analysis::counterexample::typing::{LABELS, Type};
use crate::lang::Feature;
use crate::rules::family::*;

const ENUM_NAME: Sketch = Sketch::Word("T");
const CONSTRUCTORS: [&str; 3] = ["A", "B", "C"];
/// By the number of abstractions around.
const TYPE_VARIABLES: [&str; 3] = ["P", "Q", "R"];

impl Generator<'_> {
    pub(super) fn annotation(&mut self, of: &Type) -> Sketch {
        let mut all = |types: &[Type]| -> Vec<Sketch> { types.iter().map(|of| self.annotation(of)).collect() };
        match of {
            Type::Number | Type::Box(_) | Type::Other => Sketch::Form(NUMBER_TYPE, vec![]),
            Type::Boolean => Sketch::Form(BOOLEAN_TYPE, vec![]),
            Type::Top => Sketch::Form(TOP_TYPE, vec![]),
            Type::Bottom => Sketch::Form(BOTTOM_TYPE, vec![]),
            Type::Function(from, to) => Sketch::Form(ARROW_TYPE, all(&[Type::clone(from), Type::clone(to)])),
            Type::Procedure(from, to) => Sketch::Form(FUNCTION_TYPE, all(&[&from[..], &[Type::clone(to)]].concat())),
            Type::Declared(form, parts) => Sketch::Form(*form, all(parts)),
            Type::Record(fields) => {
                let field = |(label, of): &(usize, Type)| [Sketch::Word(LABELS[*label]), self.annotation(of)];
                Sketch::Form(RECORD_TYPE, fields.iter().flat_map(field).collect())
            }
            Type::Enum => ENUM_NAME,
            Type::Variable(depth) => Sketch::Word(TYPE_VARIABLES[*depth]),
            Type::Identity => {
                let name = Sketch::Word(TYPE_VARIABLES[self.rng.usize(..TYPE_VARIABLES.len())]);
                Sketch::Form(FORALL_TYPE, vec![name.clone(), Sketch::Form(ARROW_TYPE, vec![name.clone(), name])])
            }
        }
    }

    /// A value of any type, and then all that its type promises. With subtyping it has been taken for a wider one.
    pub(super) fn put_to_the_test(&mut self, size: usize) -> Sketch {
        let of = self.palette.any(&mut self.rng, 2);
        if !self.palette.has(Feature::Subtyping) {
            let value = self.expression(&of, size);
            return self.used(value, &of);
        }
        let own = self.palette.narrowed(&of, &mut self.rng);
        let (annotation, value) = (self.annotation(&of), self.expression(&own, size / 3));
        Sketch::Form(TYPED_VAL, vec![Sketch::Name(0), annotation, value, self.used(Sketch::Name(0), &of)])
    }

    /// Now and then, an expression that relies on the type of the newest name. A run only gets stuck at such a use.
    pub(super) fn using_newest(&mut self, wanted: &Type) -> Option<Sketch> {
        if !self.palette.has(Feature::Types) || self.nesting > 2 || self.rng.u8(..5) > 0 {
            return None;
        }
        let (name, of) = self.scope.last()?.clone();
        self.nesting += 3;
        let number = self.used(Sketch::Name(name), &of);
        let made = match wanted {
            Type::Number | Type::Top => number,
            _ => Sketch::Form(
                IF,
                vec![Sketch::Form(LESS, vec![number, Sketch::Number(0)]), self.leaf(wanted), self.leaf(wanted)],
            ),
        };
        self.nesting -= 3;
        Some(made)
    }

    /// A number that is computed from a value, by what its type allows.
    fn used(&mut self, value: Sketch, of: &Type) -> Sketch {
        let zero = || Sketch::Number(0);
        match (of, of.signature()) {
            (_, Some((from, to))) => {
                let parts = [value].into_iter().chain(from.iter().map(|of| self.expression(of, 1))).collect();
                self.used(Sketch::Form(if from.len() == 1 { APP } else { CALL }, parts), to)
            }
            (Type::Number, _) => Sketch::Form(ADD, vec![value, zero()]),
            (Type::Boolean, _) => Sketch::Form(IF, vec![value, zero(), zero()]),
            (Type::Bottom, _) => {
                let any = [Type::Number, Type::Boolean][self.rng.usize(..2)].clone();
                self.used(value, &any)
            }
            (Type::Record(fields), _) if !fields.is_empty() => {
                let (label, of) = &fields[self.rng.usize(..fields.len())];
                self.used(Sketch::Form(ACCESS, vec![value, Sketch::Word(LABELS[*label])]), of)
            }
            // Any other form that takes it apart is left to chance.
            _ => {
                self.scope.push((0, of.clone()));
                let body = self.compound(&Type::Number, 3).unwrap_or_else(zero);
                self.scope.pop();
                Sketch::Form(VAL, vec![Sketch::Name(0), value, body])
            }
        }
    }

    /// An expression of a construct that only some typed language has, if one fits.
    pub(super) fn typed(&mut self, wanted: &Type, size: usize) -> Option<Sketch> {
        match wanted {
            Type::Record(_) | Type::Enum | Type::Identity if self.rng.bool() => self.introduction(wanted, size),
            _ if self.palette.has(Feature::Subtyping) => self.access(wanted, size),
            _ if self.palette.has(Feature::Enums) && self.variants.is_empty() => Some(self.enumeration(wanted, size)),
            _ if self.palette.has(Feature::Enums) => Some(self.cases(wanted, size)),
            _ if self.palette.has_identity() => Some(self.instantiation(wanted, size)),
            _ => None,
        }
    }

    /// The form that makes a value of one of these types.
    pub(super) fn introduction(&mut self, wanted: &Type, size: usize) -> Option<Sketch> {
        match wanted {
            Type::Record(fields) => {
                let each = size / fields.len().max(1);
                let field = |(label, of): &(usize, Type)| [Sketch::Word(LABELS[*label]), self.expression(of, each)];
                Some(Sketch::Form(RECORD, fields.iter().flat_map(field).collect()))
            }
            Type::Enum if self.variants.is_empty() => Some(self.enumeration(wanted, size)),
            Type::Enum => {
                let at = self.rng.usize(..if size > 1 { self.variants.len() } else { 1 });
                let fields = self.variants[at].clone();
                let arguments = fields.iter().map(|of| self.expression(of, size / 2));
                let parts = [Sketch::Word(CONSTRUCTORS[at])].into_iter().chain(arguments).collect();
                Some(Sketch::Form(if fields.len() == 1 { APP } else { CALL }, parts))
            }
            Type::Identity => self.abstraction(size),
            Type::Bottom => Some(Sketch::Form(EXIT, vec![])),
            _ => None,
        }
    }

    fn access(&mut self, wanted: &Type, size: usize) -> Option<Sketch> {
        let label = self.rng.usize(..LABELS.len());
        let has_it =
            |of: &Type| matches!(of, Type::Record(fields) if fields.iter().any(|it| it.0 == label && it.1 == *wanted));
        let record = match self.variable(has_it) {
            Some((name, _)) => Sketch::Name(name),
            None => self.expression(&Type::Record([(label, wanted.clone())].into()), size - 1),
        };
        Some(Sketch::Form(ACCESS, vec![record, Sketch::Word(LABELS[label])]))
    }

    /// The first variant has no field of its own type, so that it has values.
    fn enumeration(&mut self, wanted: &Type, size: usize) -> Sketch {
        let (count, mut parts) = (self.rng.usize(1..=CONSTRUCTORS.len()), vec![ENUM_NAME]);
        for name in &CONSTRUCTORS[..count] {
            let fields: Vec<Type> =
                (0..self.rng.usize(..=NAMES.len())).map(|_| self.palette.any(&mut self.rng, 1)).collect();
            let annotations = fields.iter().map(|of| self.annotation(of));
            parts.push(Sketch::Form(VARIANT, [Sketch::Word(name)].into_iter().chain(annotations).collect()));
            self.variants.push(fields);
            self.palette.has_enum = true;
        }
        parts.push(self.expression(wanted, size));
        self.variants.clear();
        self.palette.has_enum = false;
        Sketch::Form(ENUM, parts)
    }

    fn cases(&mut self, wanted: &Type, size: usize) -> Sketch {
        let (subject, each) = (self.expression(&Type::Enum, size / 3), size / (self.variants.len() + 1));
        let mut arms = Vec::new();
        for (name, fields) in CONSTRUCTORS.into_iter().zip(self.variants.clone()) {
            let outer = self.scope.len();
            self.scope.extend(fields.iter().cloned().enumerate());
            let head = [Sketch::Word(name)].into_iter().chain((0..fields.len()).map(Sketch::Name));
            arms.push(Sketch::Form(ARM, head.chain([self.expression(wanted, each)]).collect()));
            self.scope.truncate(outer);
        }
        self.rng.shuffle(&mut arms);
        arms.truncate(arms.len() - usize::from(self.strays()));
        Sketch::Form(MATCH, [vec![subject], arms].concat())
    }

    /// A function from any type to itself.
    fn abstraction(&mut self, size: usize) -> Option<Sketch> {
        let depth = self.palette.type_variables;
        let name = Sketch::Word(TYPE_VARIABLES.get(depth)?);
        self.palette.type_variables += 1;
        let (param, own) = (self.rng.usize(..NAMES.len()), Type::Variable(depth));
        self.scope.push((param, own.clone()));
        let body = self.expression(&own, size.saturating_sub(2));
        self.scope.pop();
        self.palette.type_variables -= 1;
        if !self.palette.has(Feature::Polymorphism) {
            return Some(Sketch::Form(FUN, vec![Sketch::Name(param), body]));
        }
        let function = Sketch::Form(TYPED_FUN, vec![Sketch::Name(param), name.clone(), body]);
        Some(Sketch::Form(TYPE_ABSTRACTION, vec![name, function]))
    }

    /// A use of such a function, at the type that is wanted.
    fn instantiation(&mut self, wanted: &Type, size: usize) -> Sketch {
        let mut function = self.expression(&Type::Identity, size / 3);
        if self.palette.has(Feature::Polymorphism) {
            let argument = if self.strays() { self.palette.changed(wanted, &mut self.rng) } else { wanted.clone() };
            function = Sketch::Form(TYPE_APPLICATION, vec![function, self.annotation(&argument)]);
        }
        Sketch::Form(APP, vec![function, self.expression(wanted, size / 2)])
    }
}
