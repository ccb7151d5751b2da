//! Writes a definition's terms, judgments and premises, each in a number of cells.

use crate::prover::{Application, Calculus, Inference, Printer, Shape, Term};
use crate::rules::definition::{Fragment, JudgmentId, Piece, Premise, parts_in};
use crate::view::derivation::Definition;
use crate::view::{Target, text};
use std::cell::RefCell;
use std::ops::Range;

/// What the user gets on asking for the whole of something in a pane.
pub const INSPECTED: usize = 20_000;
/// A map that takes more gets a name, where there is a legend.
const LONG_MAP: usize = 28;

/// The maps that have been written by name, in order.
#[derive(Default)]
pub struct Names {
    maps: RefCell<Vec<Term>>,
    numbers: RefCell<rustc_hash::FxHashMap<Term, usize>>,
}

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    pub calculus: &'a Calculus,
    pub names: Option<&'a Names>,
}

/// A text, and the stretch of it that stands out.
pub struct Marked {
    pub text: String,
    pub mark: Option<Range<usize>>,
}

impl<'a> Writer<'a> {
    pub fn new(calculus: &'a Calculus) -> Writer<'a> {
        Writer { calculus, names: None }
    }

    pub fn naming(self, names: &'a Names) -> Writer<'a> {
        Writer { names: Some(names), ..self }
    }

    fn name_of(self, map: &Term) -> Option<String> {
        let names = self.names?;
        if text::width(&Printer::new(self.calculus, LONG_MAP).term(map).text) <= LONG_MAP {
            return None;
        }
        let number = *names.numbers.borrow_mut().entry(map.clone()).or_insert_with(|| {
            names.maps.borrow_mut().push(map.clone());
            names.maps.borrow().len()
        });
        Some(text::indexed(self.calculus.grammar().sort_name(map.map()?.sort), number as u64))
    }

    /// The text may be longer than the width, and ends in `…` if it is not whole.
    fn print(
        self,
        width: usize,
        path: Option<&[usize]>,
        write: impl for<'p> FnOnce(Printer<'p>) -> Printer<'p>,
    ) -> Marked {
        let names = |map: &Term| self.name_of(map);
        let mut printer = Printer::new(self.calculus, width).marking(path);
        printer.map_names = Some(&names);
        let printer = write(printer);
        let dots = if printer.is_cut() { "…" } else { "" };
        Marked { text: printer.text.trim_end().to_owned() + dots, mark: printer.mark }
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
        let (Some(at), true) = (at, judgment.is_output[..parts_in(&pieces[..end])].iter().all(|is_output| !is_output))
        else {
            return [
                String::new(),
                self.whole(inference, width, end),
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

    /// What the first names stand for. Those may bring more names.
    pub fn legend(self, names: &'a Names, most: usize, width: usize) -> Vec<Definition> {
        let writer = self.naming(names);
        let definition = |index: usize| {
            let map = names.maps.borrow().get(index)?.clone();
            let written = writer.print(width, None, |mut printer| {
                map.map().into_iter().for_each(|entries| printer.map(entries, true));
                printer
            });
            let text = format!("{} = {}", writer.name_of(&map)?, text::balanced(&written.text, width));
            Some(Definition { target: Target::Text(text.clone()), text })
        };
        (0..most).map_while(definition).collect()
    }
}
