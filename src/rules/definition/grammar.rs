//! A definition's grammar: its sorts, its forms and its judgments.

use crate::forms::sorted::{OperatorId, Rank, SortId, TerminalId, Terminals};
use num_bigint::BigInt;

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

#[derive(Debug)]
pub struct Form {
    pub pieces: Vec<Piece>,
    /// As it was first declared.
    pub text: String,
    pub operator: Option<OperatorId>,
    pub binders: Vec<Binder>,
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
