//! Writes a definition's terms, judgments and premises, each in a number of cells.

use super::spellings::Spellings;
use crate::prover::{Application, Calculus, Inference, Printer, Shape, Term};
use crate::rules::definition::{Fragment, JudgmentId, Piece, Premise, parts_in};
use crate::view::{expression, text};
use std::cell::RefCell;
use std::ops::Range;

/// What the user gets on asking for the whole of something in a pane.
pub const INSPECTED: usize = 20_000;
/// A map that takes more gets a name, where there is a legend.
const LONG_MAP: usize = 28;

/// The maps that have been written by name, in order.
#[derive(Default)]
pub struct Names {
    pub maps: RefCell<Vec<Term>>,
    numbers: RefCell<rustc_hash::FxHashMap<Term, usize>>,
}

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub calculus: &'a Calculus,
    pub names: Option<&'a Names>,
    spellings: Option<&'a Spellings>,
    /// Whether the parts of a judgment are the operands of its sign, as in `(τ₁ → τ₂) ∨ τ = τ′`.
    has_operands: bool,
}

/// A text, and the stretch of it that stands out.
pub struct Marked {
    pub text: String,
    pub mark: Option<Range<usize>>,
}

impl Names {
    /// Returns how many other maps had been mentioned when this one first was.
    fn mention(&self, map: &Term) -> usize {
        *self.numbers.borrow_mut().entry(map.clone()).or_insert_with(|| {
            self.maps.borrow_mut().push(map.clone());
            self.maps.borrow().len() - 1
        })
    }
}

impl<'a> Writer<'a> {
    pub fn new(calculus: &'a Calculus) -> Writer<'a> {
        Writer { calculus, names: None, spellings: None, has_operands: false }
    }

    pub fn naming(self, names: &'a Names) -> Writer<'a> {
        Writer { names: Some(names), ..self }
    }

    pub fn spelling(self, spellings: &'a Spellings) -> Writer<'a> {
        Writer { spellings: Some(spellings), ..self }
    }

    /// What is written in a term's place: a program's own text for its expression, or the name of a map.
    fn stand_in(self, term: &Term, width: usize) -> Option<String> {
        if let Some(text) = self.spellings.and_then(|spellings| spellings.text(term, width)) {
            return Some(text);
        }
        let places = self.calculus.places.as_ref();
        match (places.and_then(|places| Some((&places.program, places.node(term)?))), term.map()) {
            (Some((program, node)), _) => Some(expression(program, node, width)),
            (None, Some(map)) if places.is_some() && map.len() == 0 => Some("∅".to_owned()),
            (None, map) => {
                map.and_then(|_| self.name_of(term).or_else(|| self.spellings.and_then(|_| self.context(term, width))))
            }
        }
    }

    /// The maps of a typing always have their names. Any other has one only if it is long, and there is a legend.
    pub fn name_of(self, map: &Term) -> Option<String> {
        let root = self.calculus.grammar().sort_name(map.map()?.sort);
        if let Some(places) = &self.calculus.places {
            let number = places.maps.get()?.get(map)?.number;
            self.names.into_iter().for_each(|names| _ = names.mention(map));
            return Some(places.names.get(map).cloned().unwrap_or_else(|| text::indexed(root, number)));
        }
        let names = self.names?;
        let is_long = text::width(&Printer::new(self.calculus, LONG_MAP).term(map).text) > LONG_MAP;
        let first = self.spellings.map_or(0, |spellings| spellings.highest_number + 1);
        (is_long || map.map()?.is_recursive()).then(|| text::indexed(root, first + names.mention(map) as u64))
    }

    /// The text may be longer than the width, and ends in `…` if it is not whole.
    pub fn print(
        self,
        width: usize,
        path: Option<&[usize]>,
        write: impl for<'p> FnOnce(Printer<'p>) -> Printer<'p>,
    ) -> Marked {
        let stand_ins = |term: &Term| self.stand_in(term, width);
        let mut printer = Printer::new(self.calculus, width).marking(path);
        printer.stand_ins = Some(&stand_ins);
        printer.asks_everywhere = self.spellings.is_some();
        printer.has_operands = self.has_operands;
        let printer = write(printer);
        let dots = if printer.is_cut() { "…" } else { "" };
        let text = printer.text.trim_end().to_owned() + dots;
        Marked { text: self.spellings.into_iter().fold(text, |text, it| it.respelled(text)), mark: printer.mark }
    }

    pub fn term(self, term: &Term, width: usize) -> String {
        text::balanced(&self.marked_term(term, None, width).text, width)
    }

    pub fn marked_term(self, term: &Term, path: Option<&[usize]>, width: usize) -> Marked {
        self.print(width, path, |printer| printer.term(term))
    }

    fn row(self, pieces: &[Piece], parts: &[Term], width: usize) -> String {
        text::balanced(&self.print(width, None, |printer| printer.row(pieces, parts)).text, width)
    }

    fn configuration_pieces(self) -> &'a [Piece] {
        self.calculus.step.and_then(|step| self.calculus.judgment(step).configuration()).unwrap_or_default()
    }

    pub fn configuration(self, parts: &[Term], width: usize) -> String {
        self.row(self.configuration_pieces(), parts, width)
    }

    pub fn marked_configuration(self, parts: &[Term], path: Option<&[usize]>, width: usize) -> Marked {
        self.print(width, path, |printer| printer.row(self.configuration_pieces(), parts))
    }

    /// The sign between two configurations.
    pub fn arrow(self) -> String {
        let (side, step) =
            (self.configuration_pieces().len(), self.calculus.step.map(|it| &self.calculus.judgment(it).pieces));
        step.map_or(String::new(), |pieces| self.row(&pieces[side..pieces.len() - side], &[], 20))
    }

    /// A judgment up to its result: what is before its subject, that subject, and what is after it. If its outputs do not
    /// come last, it is whole.
    pub fn question(self, inference: &Inference, width: usize) -> [String; 3] {
        let (judgment, grammar) = (self.calculus.judgment(inference.judgment), self.calculus.grammar());
        let (pieces, subject) = (&judgment.pieces[..], self.calculus.subject(inference.judgment));
        let end = grammar.result_start(judgment).unwrap_or(pieces.len());
        let at = (0..end).find(|&at| parts_in(&pieces[..=at]) > subject).filter(|&at| pieces[at] == Piece::Hole);
        let has_operands = judgment.is_derived() && grammar.as_call(judgment).is_some() && pieces[0] == Piece::Hole;
        let has_inputs_first = !judgment.is_output[..parts_in(&pieces[..end])].contains(&true);
        let (Some(at), true) = (at, has_inputs_first && !has_operands) else {
            return [
                String::new(),
                Writer { has_operands, ..self }.whole(inference, width, end),
                if end < pieces.len() { " " } else { "" }.to_owned(),
            ];
        };
        let side = |pieces: &[Piece], parts: &[Term]| {
            let written = self.print(width.max(LONG_MAP * 2), None, |printer| printer.row(pieces, parts)).text;
            let space = |piece: Option<&Piece>| if piece == Some(&Piece::Space) { " " } else { "" };
            format!(
                "{}{}{}",
                space(pieces.first()),
                text::clip(&written, width.max(LONG_MAP * 2)),
                space(pieces.last())
            )
        };
        let inputs = &inference.inputs;
        let after = side(&pieces[at + 1..end], &inputs[subject + 1..]);
        let after = if judgment.result().is_some() { after + " = " } else { after };
        [side(&pieces[..at], &inputs[..subject]), self.term(&inputs[subject], width), after]
    }

    /// Its first pieces, with `?` for the outputs that it does not have.
    fn whole(self, inference: &Inference, width: usize, end: usize) -> String {
        let judgment = self.calculus.judgment(inference.judgment);
        let (mut inputs, mut outputs) =
            (inference.inputs.iter().cloned(), inference.outputs().unwrap_or_default().iter().cloned());
        let part = |&is_output: &bool| {
            if is_output { outputs.next() } else { inputs.next() }.unwrap_or_else(|| self.unknown())
        };
        self.row(&judgment.pieces[..end], &judgment.is_output.iter().map(part).collect::<Vec<_>>(), width)
    }

    fn unknown(self) -> Term {
        self.calculus.name(0, "?")
    }

    /// What follows the [question](Writer::question).
    pub fn answer(self, inference: &Inference, width: usize) -> String {
        let judgment = self.calculus.judgment(inference.judgment);
        match (self.calculus.grammar().result_start(judgment), inference.outputs()) {
            (None, _) => String::new(),
            (Some(_), None) => "?".to_owned(),
            (Some(_), Some([result])) if judgment.result().is_some() => self.term(result, width),
            (Some(start), Some(outputs)) => self.row(&judgment.pieces[start..], outputs, width),
        }
    }

    pub fn judgment(self, inference: &Inference, width: usize) -> String {
        self.question(inference, width).concat() + &self.answer(inference, width)
    }

    /// What a derivation has found. That of a test is the judgment itself.
    pub fn result(self, root: &Inference, width: usize) -> String {
        match root.outputs().unwrap_or_default() {
            [] => self.judgment(root, width),
            outputs => self.outputs(root.judgment, &outputs.iter().cloned().map(Some).collect::<Vec<_>>(), width),
        }
    }

    /// Some outputs of a judgment by themselves. One that is missing is `?`.
    pub fn outputs(self, judgment: JudgmentId, outputs: &[Option<Term>], width: usize) -> String {
        let judgment = self.calculus.judgment(judgment);
        let outputs: Vec<Term> = outputs.iter().map(|it| it.clone().unwrap_or_else(|| self.unknown())).collect();
        match self.calculus.grammar().result_start(judgment) {
            Some(start) if outputs.len() > 1 => self.row(&judgment.pieces[start..], &outputs, width),
            _ => outputs.iter().map(|output| self.term(output, width)).collect::<Vec<_>>().join(", "),
        }
    }

    /// A premise as its rule has it.
    pub fn written(premise: &Premise) -> String {
        let word = |word: &Fragment| format!("{}{}", if word.is_spaced { " " } else { "" }, word.text);
        premise.words.iter().map(word).collect::<String>().trim().to_owned()
    }

    /// A premise with the values that its metavariables have. One that does not stand by itself gets brackets.
    pub fn filled(self, premise: &Premise, application: &Application, width: usize) -> String {
        let parts_it = |at: Option<usize>| {
            let word = at.and_then(|at| premise.words.get(at));
            word.is_none_or(|it| {
                ["(", ")", "⟨", "⟩", "[", "]", ",", "=", "≠", "!=", "↦", "∈", "∉"].contains(&&*it.text)
            })
        };
        let mut filled = String::new();
        for (at, word) in premise.words.iter().enumerate() {
            filled += if word.is_spaced { " " } else { "" };
            let Some(value) = word.slot.and_then(|slot| application.slots.get(slot)?.as_ref()) else {
                filled += &word.text;
                continue;
            };
            let is_open = matches!(value.shape(), Shape::Form(form, _) if self.calculus.grammar().forms[*form].operator.is_some());
            let written = self.term(value, width);
            filled += &if is_open && !(parts_it(at.checked_sub(1)) && parts_it(Some(at + 1))) {
                format!("({written})")
            } else {
                written
            };
        }
        filled.trim().to_owned()
    }
}
