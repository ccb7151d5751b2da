//! A definition's grammar: its sorts, its forms and its judgments.

use crate::forms::sorted::{OperatorId, Rank, SortId, TerminalId, Terminals};
use num_bigint::BigInt;
use std::ops::Range;

pub type FormId = usize;
pub type JudgmentId = usize;
/// A set of sorts, with a bit for each.
pub type Sorts = u64;
pub const MOST_SORTS: usize = Sorts::BITS as usize;

/// The hole of a context is the first form, and the only term of the first sort. The integers are the second sort.
pub const HOLE_FORM: FormId = 0;
pub const HOLE_SORT: SortId = 0;
pub const INTEGER_SORT: SortId = 1;

#[derive(Debug, Default)]
pub struct Grammar {
    pub terminals: Terminals,
    pub sorts: Vec<Sort>,
    pub forms: Vec<Form>,
    /// Functions and `final` are judgments too.
    pub judgments: Vec<Judgment>,
    pub substitutions: Vec<Substitution>,
    /// By operator.
    pub ranks: Vec<Rank>,
    /// Whether a binder that would capture is renamed with a number, and not with a prime.
    pub renames_with_numbers: bool,
}

#[derive(Debug)]
pub struct Sort {
    /// Those of its metavariables. The first names it.
    pub roots: Vec<String>,
    pub kind: SortKind,
    /// Its own, and those of the sorts that it includes.
    pub alternatives: Vec<Alternative>,
    /// The sorts that have all of its terms, itself among them.
    pub supersorts: Sorts,
    /// Whether its terms have a hole.
    pub is_context: bool,
}

#[derive(Debug)]
pub enum SortKind {
    Integer,
    Name,
    Location,
    Map(MapSort),
    Terms,
    /// Nothing but these signs. A form or a rule that has it stands for one with each.
    Signs(Vec<String>),
}

#[derive(Debug)]
pub struct MapSort {
    pub key: SortId,
    pub value: SortId,
    /// What a total map gives for any other key.
    pub default: Option<Atom>,
    pub written: Option<Written>,
}

#[derive(Debug)]
pub enum Atom {
    Number(BigInt),
    Form(FormId),
}

/// How a file spells a map's update, such as `Γ, x : T` or `Γ[x : τ]`.
#[derive(Clone, Debug)]
pub struct Written {
    /// What goes before a key, between it and its value, and after that value.
    pub before: Vec<Piece>,
    pub between: Vec<Piece>,
    pub after: Vec<Piece>,
}

/// One item of a form, with the spacing that the file gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Space,
    Terminal(TerminalId),
    Hole,
    /// A unit that stands any number of times. Each of its holes is one part of a term, which holds a list.
    Sequence {
        unit: Vec<Piece>,
        separator: Vec<Piece>,
    },
}

#[derive(Debug, Default)]
pub struct Form {
    pub pieces: Vec<Piece>,
    /// As it was first declared.
    pub text: String,
    pub operator: Option<OperatorId>,
    pub binders: Vec<Binder>,
    /// Whether two terms are equal if their sequence has the same items in another order, as record types are.
    pub is_unordered: bool,
    pub means: Option<Alias>,
    /// Whether a line of `without` has taken it away.
    pub is_removed: bool,
}

/// What a form means that is only another spelling. No term has such a form.
#[derive(Clone, Debug)]
pub struct Alias {
    pub form: FormId,
    /// For each part of that form: which part of the spelling it is, and whether that is the only item of a sequence.
    pub parts: Vec<(usize, bool)>,
}

/// The part of a form that holds a name or a list of them, and the parts in which they are bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binder {
    pub part: usize,
    pub scope: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub form: FormId,
    pub parts: Vec<Part>,
}

/// What one part of a term may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    One(SortId),
    /// A list, made of stretches. Only a context has more than one.
    List(Vec<Stretch>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    pub sort: SortId,
    /// Whether it has any number of items, and not just one.
    pub repeats: bool,
}

#[derive(Debug)]
pub struct Judgment {
    pub kind: JudgmentKind,
    pub pieces: Vec<Piece>,
    pub text: String,
    pub parts: Vec<Part>,
    /// For each part, whether the judgment finds it. A function has its result as one more part, after those of its form.
    pub is_output: Vec<bool>,
    /// Whether only the first of its rules that applies counts.
    pub is_ordered: bool,
    /// The input, a map, by which the other inputs are resolved before a rule sees them.
    pub resolves_by: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum JudgmentKind {
    Plain,
    /// With the number of pieces in a configuration, and the arrow between two.
    Step {
        configuration: usize,
        arrow: Vec<Piece>,
    },
    Function,
    Final,
}

/// A spelling of substitution.
#[derive(Debug)]
pub struct Substitution {
    pub pieces: Vec<Piece>,
    pub sorts: Vec<SortId>,
    /// Which of its holes have the name, what replaces it, and the term that it is in.
    pub roles: [usize; 3],
}

impl Grammar {
    pub fn is_within(&self, sort: SortId, other: SortId) -> bool {
        self.sorts[sort].supersorts >> other & 1 == 1
    }

    pub fn sort_name(&self, sort: SortId) -> &str {
        self.sorts[sort].roots.first().map_or("n", String::as_str)
    }

    pub fn map(&self, sort: SortId) -> Option<&MapSort> {
        if let SortKind::Map(map) = &self.sorts[sort].kind { Some(map) } else { None }
    }

    /// The form that has these terminals in these places.
    pub fn form_like(&self, pieces: &[Piece]) -> Option<FormId> {
        let wanted = unspaced(pieces);
        self.forms.iter().position(|form| unspaced(&form.pieces) == wanted)
    }

    /// Some pieces with no spaces, with `_` for each hole, and with the unit of a sequence once: `λ(_:_)._`.
    pub fn skeleton(&self, pieces: &[Piece]) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Space => String::new(),
            Piece::Terminal(terminal) => self.terminals.text(*terminal).to_owned(),
            Piece::Hole => "_".to_owned(),
            Piece::Sequence { unit, .. } => self.skeleton(unit),
        };
        pieces.iter().map(piece).collect()
    }

    /// The sort of types, where a map solves type variables: the smallest sort of terms that has the map's keys, if its values
    /// may be of that sort.
    pub fn solved_sort(&self, map: SortId) -> Option<SortId> {
        let map = self.map(map).filter(|map| matches!(self.sorts[map.key].kind, SortKind::Name))?;
        let is_between =
            |&sort: &SortId| sort != map.key && self.is_within(map.key, sort) && self.is_within(sort, map.value);
        (0..self.sorts.len()).filter(is_between).max_by_key(|&sort| self.sorts[sort].supersorts.count_ones())
    }

    /// The sort of what a judgment gives where it is written as a term, with the pieces that it then has. A function can be
    /// written so, and so can an ordered judgment such as `τ ∨ τ′ = τ″`.
    pub fn as_call<'j>(&self, judgment: &'j Judgment) -> Option<(SortId, &'j [Piece])> {
        if let Some(result) = judgment.result() {
            return Some((result, &judgment.pieces));
        }
        let equals = Piece::Terminal(self.terminals.find("=")?);
        let at = judgment.pieces.iter().rposition(|piece| *piece == equals)?;
        let is_equation = unspaced(&judgment.pieces[at + 1..]) == [Piece::Hole]
            && judgment.parts_where(true).eq([judgment.parts.len() - 1]);
        (judgment.is_ordered && is_equation)
            .then(|| (judgment.parts[judgment.parts.len() - 1].sorts()[0], &judgment.pieces[..at]))
    }

    /// The form that is just this word.
    pub fn atom(&self, word: &str) -> Option<FormId> {
        self.form_like(&[Piece::Terminal(self.terminals.find(word)?)])
    }

    pub fn step(&self) -> Option<JudgmentId> {
        self.judgments.iter().position(|judgment| matches!(judgment.kind, JudgmentKind::Step { .. }))
    }

    /// Where a judgment's result starts among its pieces, if all that it finds comes last. In `⟨e, σ⟩ ⇓ ⟨v, σ′⟩` that is
    /// the second `⟨`.
    pub fn result_start(&self, judgment: &Judgment) -> Option<usize> {
        let first =
            judgment.parts_where(true).next().filter(|&first| judgment.is_output[first..].iter().all(|&it| it))?;
        let pieces = &judgment.pieces;
        let at = (0..pieces.len()).find(|&at| parts_in(&pieces[..=at]) > first)?;
        let is_opener = |piece: &&Piece| matches!(piece, Piece::Terminal(it) if matches!(self.terminals.text(*it), "⟨" | "(" | "[" | "{" | "<|" | "<"));
        Some(at - pieces[..at].iter().rev().take_while(is_opener).count())
    }

    /// How many forms can stand in a part.
    pub fn forms_in(&self, part: &Part) -> usize {
        self.sorts[part.sorts()[0]].alternatives.len()
    }

    /// Whether a part can only hold a name, as the left side of an assignment does.
    pub fn holds_only_names(&self, form: FormId, part: usize) -> bool {
        let alternatives = self.sorts.iter().flat_map(|sort| &sort.alternatives).filter(|it| it.form == form);
        alternatives.flat_map(|it| it.parts[part].sorts()).all(|sort| matches!(self.sorts[sort].kind, SortKind::Name))
    }
}

impl Part {
    pub fn sorts(&self) -> Vec<SortId> {
        match self {
            Part::One(sort) => vec![*sort],
            Part::List(stretches) => stretches.iter().map(|stretch| stretch.sort).collect(),
        }
    }
}

impl Judgment {
    pub fn new(
        kind: JudgmentKind,
        pieces: Vec<Piece>,
        text: String,
        parts: Vec<Part>,
        is_output: Vec<bool>,
    ) -> Judgment {
        Judgment { kind, pieces, text, parts, is_output, is_ordered: false, resolves_by: None }
    }

    /// Whether it stands in derivations, as functions and `final` do not.
    pub fn is_derived(&self) -> bool {
        matches!(self.kind, JudgmentKind::Plain | JudgmentKind::Step { .. })
    }

    /// The sort of its result, if it is a function.
    pub fn result(&self) -> Option<SortId> {
        if self.kind == JudgmentKind::Function { self.parts.last().map(|part| part.sorts()[0]) } else { None }
    }

    /// The pieces of its left side, if it is the step.
    pub fn configuration(&self) -> Option<&[Piece]> {
        if let JudgmentKind::Step { configuration, .. } = self.kind {
            Some(&self.pieces[..configuration])
        } else {
            None
        }
    }

    /// The parts that it finds, or else those that it is given.
    pub fn parts_where(&self, is_output: bool) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(move |&part| self.is_output[part] == is_output)
    }
}

pub fn unspaced(pieces: &[Piece]) -> Vec<Piece> {
    let bare = |piece: &Piece| match piece {
        Piece::Space => None,
        Piece::Sequence { unit, separator } => {
            Some(Piece::Sequence { unit: unspaced(unit), separator: unspaced(separator) })
        }
        piece => Some(piece.clone()),
    };
    pieces.iter().filter_map(bare).collect()
}

/// How many parts of a term some pieces stand for.
pub fn parts_in(pieces: &[Piece]) -> usize {
    let parts = |piece: &Piece| match piece {
        Piece::Hole => 1,
        Piece::Sequence { unit, .. } => parts_in(unit),
        Piece::Space | Piece::Terminal(_) => 0,
    };
    pieces.iter().map(parts).sum()
}

/// For each sequence of a form, the parts that are its columns. Those are lists of one length.
pub fn sequences(pieces: &[Piece]) -> impl Iterator<Item = Range<usize>> {
    let sequences = (0..pieces.len()).filter(|&at| matches!(pieces[at], Piece::Sequence { .. }));
    sequences.map(|at| parts_in(&pieces[..at])..parts_in(&pieces[..=at]))
}
