//! Works out which cell each assignment of a picture changes, and to what.

use super::keys::span;
use crate::analysis::collect::picture::{Assignment, Holder, Picture, Word};
use crate::syntax::{Diagnostic, Span, listed};
use std::collections::HashMap;
use toml::Spanned;

const NULLS: [&str; 5] = ["null", "Nil", "nil", "NULL", "None"];

/// The memory as the assignments so far have left it.
struct Mutator<'a> {
    picture: &'a Picture,
    root_by_name: HashMap<&'a str, usize>,
    roots: Vec<usize>,
    words: Vec<Word>,
    /// The assignment that is being read.
    place: Span,
}

pub(super) fn resolve(picture: &Picture, texts: &[Spanned<String>]) -> Result<Vec<Assignment>, Diagnostic> {
    let mut mutator = Mutator {
        picture,
        root_by_name: picture.drawing.roots.iter().map(String::as_str).zip(0..).collect(),
        roots: picture.roots.clone(),
        words: picture.words.clone(),
        place: Span::default(),
    };
    let assign = |text: &Spanned<String>| {
        mutator.place = span(text);
        mutator.assign(text.get_ref().trim().trim_end_matches(';'))
    };
    texts.iter().map(assign).collect()
}

impl Mutator<'_> {
    fn refusal(&self, message: impl Into<String>, cure: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.place, message).help(cure)
    }

    fn malformed(&self) -> Diagnostic {
        let cure = "write one to a string, as in \"y = x\", \"x.tail = x.tail.tail\", \"x.head = 7\" or \"x = null\"";
        self.refusal("this is not an assignment between roots and their fields", cure)
    }

    fn assign(&mut self, text: &str) -> Result<Assignment, Diagnostic> {
        let (left, right) = text.split_once(":=").or_else(|| text.split_once('=')).ok_or_else(|| self.malformed())?;
        let (left, right) = (left.trim(), right.trim());
        let holder = self.find(left)?;
        let takes_pointer = self.read(holder).address().is_some();
        let value = match right.parse::<i64>() {
            Ok(0) if takes_pointer => Word::Pointer(0),
            Ok(number) => Word::Int(number),
            Err(_) if NULLS.contains(&right) && !self.root_by_name.contains_key(right) => Word::Pointer(0),
            Err(_) => self.read(self.find(right)?),
        };
        match (holder, value.address()) {
            (Holder::Root(root), Some(address)) => self.roots[root] = address,
            (Holder::Word(at), address) if address.is_some() == takes_pointer => self.words[at] = value.clone(),
            (Holder::Word(_), Some(_)) => {
                let message = format!("`{left}` holds an integer, and `{right}` is a pointer");
                return Err(self.refusal(message, "give it an integer, or a field that holds one"));
            }
            (Holder::Root(_) | Holder::Word(_), None) => {
                let message = format!("`{left}` holds a pointer, and `{right}` is an integer");
                return Err(self.refusal(message, "give it a root, a field that holds a pointer, or null"));
            }
        }
        Ok(Assignment { text: format!("{left} = {right}"), holder, value })
    }

    fn read(&self, holder: Holder) -> Word {
        match holder {
            Holder::Root(root) => Word::Pointer(self.roots[root]),
            Holder::Word(at) => self.words[at].clone(),
        }
    }

    /// Where a path such as `x.tail.head` leads.
    fn find(&self, path: &str) -> Result<Holder, Diagnostic> {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-'".contains(c));
        let names: Vec<&str> = path.split('.').map(str::trim).collect();
        if !names.iter().all(|name| is_name(name)) {
            return Err(self.malformed());
        }
        let mut holder = Holder::Root(self.root(names[0])?);
        for (taken, name) in names.iter().enumerate().skip(1) {
            let offset = self.field(name)?;
            holder = match self.read(holder).address() {
                Some(start @ 1..) => Holder::Word(start + offset),
                address => {
                    let what = if address.is_some() { "null" } else { "an integer" };
                    let message = format!("`{}` is {what} here, so it has no `{name}`", names[..taken].join("."));
                    return Err(self.refusal(message, "assignments are made in order; follow one field fewer"));
                }
            };
        }
        Ok(holder)
    }

    fn root(&self, name: &str) -> Result<usize, Diagnostic> {
        self.root_by_name.get(name).copied().ok_or_else(|| {
            let cure = match &self.picture.drawing.roots[..] {
                [] => format!("name the roots, as in `roots = {{ {name} = 1 }}`"),
                roots => format!("the roots are {}; add `{name} = 0` to them for a new one", listed(roots, "and")),
            };
            self.refusal(format!("there is no root `{name}`"), cure)
        })
    }

    fn field(&self, name: &str) -> Result<usize, Diagnostic> {
        let drawing = &self.picture.drawing;
        match drawing.fields.iter().position(|field| field.as_deref() == Some(name)) {
            Some(offset) if drawing.count_at == Some(offset) => {
                Err(self.refusal(format!("`{name}` is the count, which only the collector uses"), "use another field"))
            }
            Some(offset) => Ok(offset),
            None if drawing.fields.iter().all(Option::is_none) => {
                let cure = format!("name the fields, as in `layout = [\"int\", \"{name}: pointer\"]`");
                Err(self.refusal(format!("there is no field `{name}`"), cure))
            }
            None => {
                let cure = format!("the layout names {}", listed(drawing.fields.iter().flatten(), "and"));
                Err(self.refusal(format!("there is no field `{name}`"), cure))
            }
        }
    }
}
