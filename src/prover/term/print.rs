//! Writes a term with its file's spelling and spacing, and with only the brackets that it needs to read back.

use super::node::{Map, Shape, Term};
use super::signature::Signature;
use crate::forms::sorted::{Meeting, OperatorId, TerminalId};
use crate::rules::definition::{Form, FormId, Piece, lowered, parts_in};
use crate::syntax::nested;
use std::ops::Range;

/// A result is written whole up to this.
pub const MOST_CELLS: usize = 16 << 20;

/// Gives the text that a map or a whole part of a row is to be written as, if it has one.
pub type StandIns<'a> = &'a dyn Fn(&Term) -> Option<String>;

pub struct Printer<'a> {
    signature: &'a Signature,
    pub text: String,
    /// In bytes. Nothing more is written once the text is longer.
    room: usize,
    signs: Vec<&'a str>,
    /// Where the last token starts.
    last: usize,
    /// The way down to the subterm that is to be marked, and the way down to the place that has been reached.
    marked: Option<&'a [usize]>,
    place: Vec<usize>,
    pub mark: Option<Range<usize>>,
    pub stand_ins: Option<StandIns<'a>>,
    /// Whether any subterm may have a stand-in, as in a person's work.
    pub asks_everywhere: bool,
    /// Whether the parts of a row are operands, as in `(τ₁ → τ₂) ∨ τ`.
    pub has_operands: bool,
    /// Whether it has the spaces of the file's forms.
    is_spaced: bool,
}

/// What stands on either side of a term.
#[derive(Clone, Copy, Default)]
struct Edges {
    /// The form whose last hole it starts.
    before: Option<FormId>,
    follows_operand: bool,
    after: After,
    /// The form whose last hole it ends.
    ends: Option<FormId>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum After {
    #[default]
    Nothing,
    Operator(OperatorId),
    Terminal(TerminalId),
    Operand,
}

fn is_open(piece: Option<&Piece>) -> bool {
    matches!(piece, Some(Piece::Hole | Piece::Sequence { .. }))
}

fn unspaced(pieces: &[Piece]) -> impl DoubleEndedIterator<Item = &Piece> {
    pieces.iter().filter(|piece| **piece != Piece::Space)
}

impl<'a> Printer<'a> {
    /// It writes enough for so many cells.
    pub fn new(signature: &'a Signature, cells: usize) -> Printer<'a> {
        let (text, room, signs) = (String::new(), cells.saturating_mul(4), signature.definition.terminals().signs());
        Printer {
            signature,
            text,
            room,
            signs,
            last: 0,
            marked: None,
            place: vec![],
            mark: None,
            stand_ins: None,
            asks_everywhere: false,
            has_operands: false,
            is_spaced: true,
        }
    }

    /// The path counts from the parts of the next row, or of the next term.
    pub fn marking(self, path: Option<&'a [usize]>) -> Printer<'a> {
        Printer { marked: path, ..self }
    }

    pub(super) fn unspaced(self) -> Printer<'a> {
        Printer { is_spaced: false, ..self }
    }

    pub fn is_cut(&self) -> bool {
        self.text.len() > self.room
    }

    pub fn term(mut self, term: &Term) -> Printer<'a> {
        self.top_level(term, Edges::default());
        if self.text.is_empty() {
            self.token("ε");
        }
        self
    }

    /// A judgment, a configuration, or a stretch of one. A part that is missing is `?`.
    pub fn row(mut self, pieces: &[Piece], parts: &[Term]) -> Printer<'a> {
        self.pieces(pieces, parts, None, Edges::default());
        self
    }

    fn space(&mut self) {
        if self.is_spaced && !self.text.is_empty() && !self.text.ends_with([' ', '(']) {
            self.text.push(' ');
        }
    }

    /// Adds a space first if the two tokens would be read as one.
    fn token(&mut self, token: &str) {
        let last = &self.text[self.last..];
        if let (Some(end), Some(start)) = (last.chars().last(), token.chars().next()) {
            let is_letter = |c: char| c.is_alphanumeric() || c == '′';
            let is_greek = last.chars().count() == 1 && matches!(end, 'α'..='ω' | 'Α'..='Ω') && start.is_alphabetic();
            let joins = |sign: &&str| sign.strip_prefix(last).is_some_and(|rest| rest.starts_with(start));
            if (is_letter(end) && is_letter(start) && !is_greek)
                || self.signs.iter().any(joins)
                || (end, start) == ('/', '/')
            {
                self.text.push(' ');
            }
        }
        self.last = self.text.len();
        self.text += token;
    }

    fn sign(&mut self, sign: &str) {
        let terminals = self.signature.definition.terminals();
        self.token(terminals.find(sign).map_or(sign, |it| terminals.text(it)));
    }

    /// `form` is the one that the pieces are of. Without one they are a whole row.
    fn pieces(&mut self, pieces: &[Piece], parts: &[Term], form: Option<FormId>, outer: Edges) {
        let mut part = 0;
        for (at, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Space => self.space(),
                Piece::Terminal(terminal) => self.token(self.signature.definition.terminals().text(*terminal)),
                _ if part >= parts.len() => self.token("?"),
                Piece::Hole => self.part(part, &parts[part], self.edges(pieces, at, form, outer), form.is_none()),
                Piece::Sequence { unit, separator } => self.sequence(unit, separator, parts, part),
            }
            part += parts_in(std::slice::from_ref(piece));
        }
    }

    fn edges(&self, pieces: &[Piece], at: usize, form: Option<FormId>, outer: Edges) -> Edges {
        let (previous, next) = (unspaced(&pieces[..at]).next_back(), unspaced(&pieces[at + 1..]).next());
        let operator = form.and_then(|form| self.signature.grammar().forms[form].operator);
        let after = match (previous, next, operator) {
            (_, None, _) => outer.after,
            (None, _, Some(operator)) => After::Operator(operator),
            (_, Some(Piece::Terminal(terminal)), _) => After::Terminal(*terminal),
            _ => After::Operand,
        };
        match (previous, next) {
            (None, _) => Edges { after, ends: None, ..outer },
            (_, None) => Edges { before: form, follows_operand: is_open(previous), after, ends: outer.ends.or(form) },
            _ => Edges { follows_operand: is_open(previous), after, ..Edges::default() },
        }
    }

    fn sequence(&mut self, unit: &[Piece], separator: &[Piece], parts: &[Term], first: usize) {
        let pieces = [separator, unit, separator].concat();
        let is_juxtaposed = unspaced(separator).next().is_none();
        for index in 0..parts[first].parts().len() {
            if self.is_cut() {
                return;
            }
            let mut column = first;
            for at in if index == 0 { separator.len() } else { 0 }..separator.len() + unit.len() {
                if pieces[at] != Piece::Hole {
                    self.pieces(&pieces[at..=at], &[], None, Edges::default());
                    continue;
                }
                let outer = Edges { follows_operand: is_juxtaposed, after: After::Operand, ..Edges::default() };
                self.place.push(column);
                self.part(index, &parts[column].parts()[index], self.edges(&pieces, at, None, outer), false);
                self.place.pop();
                column += 1;
            }
        }
    }

    fn part(&mut self, index: usize, term: &Term, edges: Edges, is_in_row: bool) {
        self.place.push(index);
        if is_in_row {
            self.top_level(term, edges)
        } else {
            self.subterm(term, edges, false)
        }
        self.place.pop();
    }

    /// A map has the file's `written` spelling only here, where no form is around it.
    fn top_level(&mut self, term: &Term, edges: Edges) {
        self.subterm(term, edges, true);
    }

    fn subterm(&mut self, term: &Term, edges: Edges, is_top_level: bool) {
        if self.is_cut() {
            return;
        }
        let may_have_stand_in = is_top_level || self.asks_everywhere || term.map().is_some();
        if may_have_stand_in && let Some(text) = self.stand_ins.and_then(|stand_ins| stand_ins(term)) {
            let is_bracketed = !is_top_level && text.contains(' ') && self.needs_brackets(term, edges);
            return self.token(&if is_bracketed { format!("({text})") } else { text });
        }
        let term = &self.as_spelled(term).unwrap_or(term.clone());
        let is_operator = term.form().is_some_and(|form| self.signature.grammar().forms[form].operator.is_some());
        let is_bracketed = (is_top_level && self.has_operands && is_operator) || self.needs_brackets(term, edges);
        if is_bracketed {
            self.token("(");
        }
        let start = self.text.len();
        nested(|| self.bare(term, if is_bracketed { Edges::default() } else { edges }, is_top_level));
        if self.marked == Some(&self.place[..]) {
            self.mark = Some(self.text.len() - self.text[start..].trim_start().len()..self.text.len());
        }
        if is_bracketed {
            self.token(")");
        }
    }

    /// A term in the spelling that the file has for its special case, as `τ → τ′` is for `(τ) → τ′`.
    fn as_spelled(&self, term: &Term) -> Option<Term> {
        let form = self.signature.special_spellings[term.form()?]?;
        let alias = self.signature.grammar().forms[form].means.as_ref()?;
        let mut parts = term.parts().to_vec();
        for (part, &(own, is_item)) in term.parts().iter().zip(&alias.parts) {
            parts[own] = match part.parts() {
                [only] if is_item => only.clone(),
                _ if is_item => return None,
                _ => part.clone(),
            };
        }
        Some(self.signature.form(form, parts.into()))
    }

    fn bare(&mut self, term: &Term, edges: Edges, is_top_level: bool) {
        let grammar = self.signature.grammar();
        match term.shape() {
            Shape::Integer(number) => self.token(&number.to_string()),
            Shape::Big(number) if number.bits() / 4 > self.room as u64 + 4000 => {
                self.token(&format!("a number of about {} digits", number.bits() * 30_103 / 100_000));
            }
            Shape::Big(number) => self.token(&number.to_string()),
            Shape::Name(_, name) => self.token(name),
            Shape::Location(sort, number) => {
                let index = number.map_or(String::new(), |number| lowered(&number.to_string()));
                self.token(&format!("{}{index}", grammar.sort_name(*sort)));
            }
            Shape::Form(form, parts) => {
                let pieces = &grammar.forms[*form].pieces[..];
                let is_empty_list = |it: &Term| it.form().is_some_and(|it| grammar.forms[it].pieces.is_empty());
                match (pieces, parts.first().filter(|it| is_empty_list(it))) {
                    ([Piece::Hole, Piece::Terminal(comma), rest @ ..], Some(_))
                        if grammar.terminals.text(*comma) == "," =>
                    {
                        self.pieces(
                            rest.strip_prefix(&[Piece::Space]).unwrap_or(rest),
                            &parts[1..],
                            Some(*form),
                            edges,
                        );
                    }
                    _ => self.pieces(pieces, parts, Some(*form), edges),
                }
            }
            Shape::List(items) => self.separated(items, |printer, item| printer.subterm(item, Edges::default(), false)),
            Shape::Map(map) => self.map(map, is_top_level),
            Shape::Itself => self.token("↺"),
            Shape::Context(_) => self.bare(&self.signature.spelled_out(term), edges, is_top_level),
        }
    }

    fn separated<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.place.push(usize::MAX);
        for (index, item) in items.iter().enumerate() {
            if self.is_cut() {
                break;
            } else if index > 0 {
                self.token(",");
                self.space();
            }
            write(self, item);
        }
        self.place.pop();
    }

    /// Its entries, even if it has a name.
    pub fn map(&mut self, map: &Map, is_top_level: bool) {
        let declared = self.signature.grammar().map(map.sort).and_then(|it| it.written.as_ref());
        let is_closed = self.asks_everywhere && declared.is_some_and(|it| !it.after.is_empty());
        let written = if is_top_level || is_closed { declared } else { None };
        let plain = |printer: &mut Self, pieces: &[Piece]| printer.pieces(pieces, &[], None, Edges::default());
        let entry = |printer: &mut Self, (key, value): &(&Term, &Term)| {
            printer.subterm(key, Edges::default(), false);
            match written {
                Some(written) => plain(printer, &written.between),
                None => {
                    printer.space();
                    printer.sign("↦");
                    printer.space();
                }
            }
            printer.subterm(value, Edges::default(), false);
        };
        match written {
            Some(_) if map.len() == 0 => self.token("∅"),
            Some(written) if written.after.is_empty() && unspaced(&written.before).eq(self.comma().iter()) => {
                self.separated(&map.entries(), entry);
            }
            Some(written) if written.after.is_empty() => self.map(map, false),
            Some(written) => {
                plain(self, &written.before);
                self.separated(&map.entries(), entry);
                plain(self, &written.after);
            }
            None => {
                self.token("{");
                self.separated(&map.entries(), entry);
                self.token("}");
            }
        }
    }

    fn comma(&self) -> Option<Piece> {
        self.signature.definition.terminals().find(",").map(Piece::Terminal)
    }

    fn needs_brackets(&self, term: &Term, edges: Edges) -> bool {
        let (definition, forms) = (&self.signature.definition, &self.signature.grammar().forms);
        let Some((form, operator)) = term.form().and_then(|form| Some((form, forms[form].operator?))) else {
            return edges.follows_operand
                && term.integer().is_some_and(|number| number.sign() == num_bigint::Sign::Minus);
        };
        let pieces = &forms[form].pieces;
        let loses_start = match edges.before.and_then(|before| forms[before].operator) {
            Some(before) => definition.meeting(before, operator).is_some_and(|it| it != Meeting::Second),
            None => edges.follows_operand,
        };
        let gains_end = match edges.after {
            After::Nothing => false,
            After::Operator(after) => definition.meeting(operator, after).is_some_and(|it| it != Meeting::First),
            After::Terminal(terminal) => definition.may_take(operator, terminal),
            After::Operand => true,
        };
        // In `if a then (if b then c else d)`, the outer form could take the `else`.
        let could_lose_tail = edges.ends.is_some_and(|outer| outer != form && pieces.starts_with(&forms[outer].pieces));
        // In `f (- x)`, the sign could be taken for an operator's.
        let is_like_infix = |it: &Form| is_open(it.pieces.first()) && unspaced(&it.pieces).nth(1) == pieces.first();
        let could_be_infix = edges.follows_operand && !is_open(pieces.first()) && forms.iter().any(is_like_infix);
        // In `(inr e : unit ref) e′`, what follows could be taken for a part of the type, or the other way round.
        let ends_in_other_sort = |form: FormId| self.signature.ends_in_other_sort[form];
        let could_mix = ends_in_other_sort(form) && matches!(edges.after, After::Operator(_) | After::Operand);
        // In `inr e : (int + {})`, the `{}` could be a record, and so the `+` a sum.
        let has_no_word =
            |part: &Term| part.nodes(|_| true).iter().all(|it| it.as_items().is_empty() || !it.parts().is_empty());
        let could_end_early = edges.before.is_some_and(ends_in_other_sort)
            && is_open(pieces.first())
            && term.parts().last().is_some_and(has_no_word);
        could_mix
            || could_end_early
            || (is_open(pieces.first()) && loses_start)
            || (is_open(pieces.last()) && gains_end)
            || could_lose_tail
            || could_be_infix
    }
}
