//! What a collector works on: numbered words, with objects in them. It comes from a `.heap` file or from a run.

use crate::syntax::{Diagnostic, Severity, Span};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::rc::Rc;
use toml::Spanned;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Word {
    Int(i64),
    /// A tag or a value of a program, which is only shown.
    Text(Rc<str>),
    /// Address 0 is null.
    Pointer(usize),
}

#[derive(Clone, Debug)]
pub struct Block {
    pub start: usize,
    /// Two words or more, so that a tag and a forwarding pointer fit.
    pub len: usize,
    /// What a program's heap calls it.
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub words: Vec<Word>,
    /// In the order of their addresses.
    pub objects: Vec<Block>,
    pub roots: Vec<usize>,
    pub forward_tag: Word,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    roots: Vec<Spanned<i64>>,
    objects: Option<Vec<Spanned<i64>>>,
    layout: Spanned<Vec<Slot>>,
    forward_tag: Option<i64>,
    from_space: Vec<Spanned<i64>>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Slot {
    Int,
    Pointer,
}

fn span<T>(item: &Spanned<T>) -> Span {
    Span::new(item.span().start, item.span().end)
}

impl Picture {
    /// Whether it is the heap of a run, and not from a file.
    pub fn is_of_program(&self) -> bool {
        self.objects.first().is_some_and(|it| it.name.is_some())
    }

    /// The index of the object that starts at an address.
    pub fn object_at(&self, address: usize) -> Option<usize> {
        self.objects.binary_search_by_key(&address, |it| it.start).ok()
    }

    /// The objects that an object points at, once for each pointer.
    pub fn targets(&self, object: usize) -> impl Iterator<Item = usize> {
        let Block { start, len, .. } = self.objects[object];
        self.words[start..start + len]
            .iter()
            .filter_map(|word| if let Word::Pointer(to) = word { self.object_at(*to) } else { None })
    }

    /// By object, whether the roots reach it.
    pub(super) fn liveness(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.objects.len()];
        let mut pending: Vec<usize> = self.roots.iter().filter_map(|&root| self.object_at(root)).collect();
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut is_live[object], true) {
                pending.extend(self.targets(object));
            }
        }
        is_live
    }

    pub fn parse(text: &str) -> Result<Picture, Diagnostic> {
        if text.trim().is_empty() {
            return Err(Diagnostic::new(Severity::Error, "the memory picture is empty"));
        }
        let file: File = toml::from_str(text).map_err(|error| misreading(&error))?;
        let (layout, cells) = (file.layout.get_ref(), &file.from_space);
        if layout.len() < 2 {
            return Err(Diagnostic::error(span(&file.layout), "an object needs two cells or more")
                .help("a copied object holds a tag and an address"));
        }
        let fits = |address: i64| {
            usize::try_from(address)
                .ok()
                .filter(|&start| start > 0 && start.saturating_add(layout.len()) <= cells.len())
        };
        let mut starts = BTreeMap::new();
        for object in file.objects.iter().flatten() {
            let outside = || {
                Diagnostic::error(
                    span(object),
                    format!("an object at cell {} does not fit in from-space", object.get_ref()),
                )
            };
            let start = fits(*object.get_ref()).ok_or_else(|| {
                outside().help(format!("cell 0 is null, and the last cell is {}", cells.len().max(1) - 1))
            })?;
            place(&mut starts, start, layout.len(), span(object))?;
        }
        let pointers = |start: usize| {
            (start..)
                .zip(layout)
                .filter(|(_, slot)| **slot == Slot::Pointer)
                .map(|(cell, _)| (Some(cell), &cells[cell]))
        };
        let mut pending: Vec<(Option<usize>, &Spanned<i64>)> =
            file.roots.iter().map(|root| (None, root)).chain(starts.keys().flat_map(|&it| pointers(it))).collect();
        pending.reverse();
        while let Some((cell, pointer)) = pending.pop() {
            match fits(*pointer.get_ref()) {
                _ if *pointer.get_ref() == 0 => {}
                Some(start) if starts.contains_key(&start) => {}
                Some(start) if file.objects.is_none() => {
                    place(&mut starts, start, layout.len(), span(pointer))?;
                    pending.extend(pointers(start));
                }
                _ => {
                    let holder = cell.map_or("a root".to_owned(), |cell| format!("cell {cell}"));
                    let dangling = Diagnostic::error(
                        span(pointer),
                        format!("{holder} points at {}, where no object starts", pointer.get_ref()),
                    );
                    return Err(dangling.help("point it at the first cell of an object, or write 0 for null"));
                }
            }
        }
        let mut words: Vec<Word> = cells.iter().map(|cell| Word::Int(*cell.get_ref())).collect();
        for (cell, pointer) in starts.keys().flat_map(|&start| pointers(start)) {
            cell.into_iter().for_each(|cell| words[cell] = Word::Pointer(*pointer.get_ref() as usize));
        }
        Ok(Picture {
            words,
            objects: starts.into_keys().map(|start| Block { start, len: layout.len(), name: None }).collect(),
            roots: file.roots.iter().map(|root| *root.get_ref() as usize).collect(),
            forward_tag: Word::Int(file.forward_tag.unwrap_or(99)),
        })
    }
}

/// The TOML reader's complaint, in the words of a memory picture.
fn misreading(error: &toml::de::Error) -> Diagnostic {
    const KEYS: &str = "a memory picture has `roots`, `layout`, `from_space`, and perhaps `objects` and `forward_tag`";
    let (said, place) = (error.message(), error.span().map_or(Span::default(), |it| Span::new(it.start, it.end)));
    let quoted = said.split('`').nth(1).unwrap_or("");
    match said.split(' ').take(2).collect::<Vec<_>>()[..] {
        ["missing", "field"] => Diagnostic::new(Severity::Error, format!("the key `{quoted}` is missing")).help(KEYS),
        ["unknown", "field"] => Diagnostic::error(place, format!("unknown key `{quoted}`")).help(KEYS),
        ["unknown", "variant"] => Diagnostic::error(place, format!("a cell cannot hold a `{quoted}`"))
            .help("a layout lists \"int\" and \"pointer\""),
        _ => {
            let message = match said.starts_with("string values must be quoted") {
                true => "this is neither a number nor a word in quotes".to_owned(),
                false => said.replace("i64", "a whole number").replace("a sequence", "a list"),
            };
            Diagnostic::error(place, message)
                .help("write each line as in `roots = [1, 3]` or `layout = [\"int\", \"pointer\"]`")
        }
    }
}

fn place(starts: &mut BTreeMap<usize, Span>, start: usize, len: usize, named_at: Span) -> Result<(), Diagnostic> {
    if let Some((&other, &other_span)) = starts.range((start + 1).saturating_sub(len)..start + len).next() {
        let overlap = Diagnostic::error(
            named_at,
            format!("the objects at cells {other} and {start} overlap in cell {}", start.max(other)),
        );
        return Err(overlap.mark(other_span, "the other one").help(format!("each object takes {len} cells")));
    }
    starts.insert(start, named_at);
    Ok(())
}
