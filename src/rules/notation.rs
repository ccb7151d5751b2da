//! The forms of terms: what every rules file can compute with, and the kinds of value that one adds.

use super::family::MOST_PARAMETERS;
use crate::forms::token::Dialect;
use crate::forms::{Binding, Form, FormId, Grammar, Item, Sort};
use crate::syntax::{Binary, intern};
use std::hash::BuildHasher;
use std::rc::Rc;

/// How many entries one pair of square brackets may have.
const MOST_ENTRIES: usize = 12;

/// What a form of term means.
#[derive(Clone, Debug)]
pub enum Notion {
    Group,
    Truth(bool),
    Empty,
    Negation,
    Not,
    Operation(Binary),
    /// `σ(x)` or `M(a)`.
    Lookup,
    /// `σ[x ↦ v, …]` or `M[a ↦ v, …]`.
    Update,
    /// `M \ a`.
    Removal,
    Closure,
    Thunk,
    Variant(Rc<ValueForm>),
}

/// A kind of value that a file declares.
#[derive(Debug)]
pub struct ValueForm {
    pub form: Form,
    /// Of its holes: `v₁`, `v₂`.
    pub labels: Vec<&'static str>,
    /// The same for the same form in another file.
    pub tag: u64,
    /// Whether it stands for a closure whose parameter and body are no function of the program's.
    pub is_closure: bool,
}

#[derive(Debug)]
pub struct Notation {
    pub grammar: Grammar,
    notions: Vec<Notion>,
    pub closure: Rc<ValueForm>,
}

impl PartialEq for ValueForm {
    fn eq(&self, other: &ValueForm) -> bool {
        self.tag == other.tag
    }
}

impl ValueForm {
    fn new(form: Form, is_closure: bool) -> Rc<ValueForm> {
        let labels = (0..form.sorts.len()).map(|hole| intern(&form.hole_name(hole))).collect();
        let items: Vec<Option<&String>> =
            form.items.iter().map(|item| if let Item::Terminal(text) = item { Some(text) } else { None }).collect();
        let tag = rustc_hash::FxBuildHasher.hash_one(items);
        Rc::new(ValueForm { form, labels, tag, is_closure })
    }

    /// With a hole at an end it always prints in brackets.
    pub fn is_bracketed(&self) -> bool {
        self.form.starts_open() || self.form.items.last() == Some(&Item::Phrase)
    }

    /// All of its form but the holes.
    pub fn signs(&self) -> impl Iterator<Item = &str> {
        self.form.terminals()
    }

    pub fn sorts(&self) -> &[Sort] {
        &self.form.sorts
    }
}

impl Notation {
    /// It is not finished, so that a file can add its values.
    pub fn new() -> Notation {
        let form = |text: &str, binding| Form { binding, ..Form::built_in(text, Dialect::Term) };
        let closure = form("⟨λx.e, σ⟩", Binding::TIGHT);
        let mut notation =
            Notation { grammar: Grammar::new(), notions: vec![], closure: ValueForm::new(closure.clone(), true) };
        let mut add = |form, on_paper, notion| {
            notation.grammar.add_built_in(form, on_paper, true);
            notation.notions.push(notion);
        };
        add(Form { is_group: true, ..form("(v)", Binding::TIGHT) }, None, Notion::Group);
        let tight = [
            ("true", Notion::Truth(true)),
            ("false", Notion::Truth(false)),
            ("∅", Notion::Empty),
            ("⟨⟨e, σ⟩⟩", Notion::Thunk),
            ("σ(x)", Notion::Lookup),
        ];
        tight.into_iter().for_each(|(text, notion)| add(form(text, Binding::TIGHT), None, notion));
        add(form("⟨x => e, σ⟩", Binding::TIGHT), Some(closure), Notion::Closure);
        for params in 0..=MOST_PARAMETERS {
            let head = vec!["x"; params].join(", ");
            let on_paper = form(&format!("⟨λ({head}).e, σ⟩"), Binding::TIGHT);
            add(form(&format!("⟨({head}) => e, σ⟩"), Binding::TIGHT), Some(on_paper), Notion::Closure);
        }
        add(form("-n", Binding::SIGN), None, Notion::Negation);
        for spelling in ["¬b", "!b"] {
            add(form(spelling, Binding::SIGN), Some(form("¬b", Binding::SIGN)), Notion::Not);
        }
        for entries in 1..=MOST_ENTRIES {
            add(form(&format!("σ[{}]", vec!["x ↦ v"; entries].join(", ")), Binding::TIGHT), None, Notion::Update);
        }
        let like = |sign| Binding::of_operator(sign).unwrap_or(Binding::LOOSE);
        add(form("M \\ a", like("+")), None, Notion::Removal);
        use Binary::*;
        for operator in [Add, Sub, Mul, Div, Mod, Less, LessEq, Greater, GreaterEq, Equal, NotEqual] {
            let sign = match operator {
                Mul => "×",
                LessEq => "≤",
                GreaterEq => "≥",
                NotEqual => "≠",
                other => other.sign(),
            };
            add(form(&format!("n {sign} n"), like(operator.sign())), None, Notion::Operation(operator));
        }
        notation.grammar.keywords.extend(["true", "false"].map(str::to_owned));
        notation
    }

    pub fn add_value(&mut self, form: Form) {
        self.notions.push(Notion::Variant(ValueForm::new(form.clone(), false)));
        self.grammar.add_new(form);
    }

    pub fn notion(&self, form: FormId) -> &Notion {
        &self.notions[form.0 as usize]
    }

    pub fn values(&self) -> impl Iterator<Item = &Rc<ValueForm>> {
        self.notions.iter().filter_map(|notion| if let Notion::Variant(form) = notion { Some(form) } else { None })
    }
}
