//! The keys of a `.heap` file, as TOML gives them.

use crate::syntax::{Diagnostic, Severity, Span};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;
use toml::Spanned;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub roots: Roots,
    pub objects: Option<Vec<Spanned<i64>>>,
    layout: Spanned<Vec<Spanned<String>>>,
    pub forward_tag: Option<i64>,
    pub from_space: Vec<Spanned<Cell>>,
    #[serde(default)]
    pub assignments: Vec<Spanned<String>>,
}

/// A list of addresses, or a table of them by name; in the order of the text.
pub(super) struct Roots {
    pub addresses: Vec<Spanned<i64>>,
    pub names: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Number(i64),
    Free,
    /// A count that the file leaves to be worked out.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slot {
    Int,
    Pointer,
    Count,
}

pub(super) fn span<T>(item: &Spanned<T>) -> Span {
    Span::new(item.span().start, item.span().end)
}

impl File {
    pub fn parse(text: &str) -> Result<File, Diagnostic> {
        toml::from_str(text).map_err(|error| misreading(&error))
    }

    /// What each cell of an object holds, and its name if it has one.
    pub fn fields(&self) -> Result<(Vec<Slot>, Vec<Option<String>>), Diagnostic> {
        let (mut slots, mut names) = (Vec::new(), Vec::new());
        for field in self.layout.get_ref() {
            let (name, kind) = match field.get_ref().split_once(':') {
                Some((name, kind)) => (Some(name.trim().to_owned()), kind.trim()),
                None => (None, field.get_ref().trim()),
            };
            let refusal = |message: String, cure: &str| Err(Diagnostic::error(span(field), message).help(cure));
            let slot = match kind {
                "int" => Slot::Int,
                "pointer" => Slot::Pointer,
                "count" if slots.contains(&Slot::Count) => {
                    return refusal("an object has one count only".into(), "call this cell \"int\"");
                }
                "count" => Slot::Count,
                _ => {
                    let cure =
                        "a layout lists \"int\", \"pointer\" and \"count\"; name a field as in \"tail: pointer\"";
                    return refusal(format!("a cell cannot hold a `{kind}`"), cure);
                }
            };
            if let Some(twice) = name.as_ref().filter(|&name| names.iter().flatten().any(|other| other == name)) {
                return refusal(format!("two fields are called `{twice}`"), "give each its own name");
            }
            slots.push(slot);
            names.push(name);
        }
        if slots.len() < 2 {
            return Err(Diagnostic::error(span(&self.layout), "an object needs two cells or more")
                .help("a copied object holds a tag and an address"));
        }
        Ok((slots, names))
    }
}

impl<'de> Deserialize<'de> for Cell {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Cell, D::Error> {
        struct CellVisitor;
        impl Visitor<'_> for CellVisitor {
            type Value = Cell;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a whole number, or \"X\" for a free cell")
            }

            fn visit_i64<E>(self, number: i64) -> Result<Cell, E> {
                Ok(Cell::Number(number))
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Cell, E> {
                match text {
                    "X" | "x" => Ok(Cell::Free),
                    "?" => Ok(Cell::Unknown),
                    _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
                }
            }
        }
        deserializer.deserialize_any(CellVisitor)
    }
}

impl<'de> Deserialize<'de> for Roots {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Roots, D::Error> {
        struct RootsVisitor;
        impl<'de> Visitor<'de> for RootsVisitor {
            type Value = Roots;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("addresses, as in [1, 3] or { x = 1, y = 3 }")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Roots, A::Error> {
                let mut addresses = Vec::new();
                while let Some(address) = list.next_element()? {
                    addresses.push(address);
                }
                Ok(Roots { addresses, names: Vec::new() })
            }

            fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Roots, A::Error> {
                let mut named: Vec<(String, Spanned<i64>)> = Vec::new();
                while let Some(entry) = table.next_entry()? {
                    named.push(entry);
                }
                named.sort_by_key(|(_, address)| address.span().start);
                let (names, addresses) = named.into_iter().unzip();
                Ok(Roots { addresses, names })
            }
        }
        deserializer.deserialize_any(RootsVisitor)
    }
}

/// The TOML reader's complaint, in the words of a memory picture.
fn misreading(error: &toml::de::Error) -> Diagnostic {
    const KEYS: &str =
        "a memory picture has `roots`, `layout`, `from_space`, and perhaps `objects`, `assignments` and `forward_tag`";
    let (said, place) = (error.message(), error.span().map_or(Span::default(), |it| Span::new(it.start, it.end)));
    let quoted = said.split('`').nth(1).unwrap_or("");
    if said.starts_with("missing field") {
        Diagnostic::new(Severity::Error, format!("the key `{quoted}` is missing")).help(KEYS)
    } else if said.starts_with("unknown field") {
        Diagnostic::error(place, format!("unknown key `{quoted}`")).help(KEYS)
    } else if said.starts_with("string values must be quoted") {
        Diagnostic::error(place, "this is neither a number nor a word in quotes")
            .help("words have quotes, as in `layout = [\"int\", \"pointer\"]` and `from_space = [\"X\", 7, 0]`")
    } else {
        Diagnostic::error(place, said.replace("i64", "a whole number").replace("a sequence", "a list"))
            .help("write each line as in `roots = [1, 3]` or `layout = [\"int\", \"pointer\"]`")
    }
}
