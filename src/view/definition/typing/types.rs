//! Writes types for results and messages: in the FAE family as its papers or its interpreter do, whichever the
//! program follows, and for proc as OCaml does.

use crate::analysis::typing::solution_among;
use crate::lang::{Feature, Program};
use crate::prover::{Calculus, Map, Printer, Shape, Term};
use crate::rules::definition::{Piece, parts_in};
use crate::syntax::{Span, nested};
use crate::view::text;

const WORDS: [(&str, &str); 4] = [("num", "Number"), ("bool", "Boolean"), ("⊤", "Top"), ("⊥", "Bot")];

#[derive(Clone, Copy)]
pub struct Types<'a> {
    calculus: &'a Calculus,
    /// In bytes. It stops a little past this.
    room: usize,
    /// Whether it writes `num → num`, and not `Number => Number`.
    is_as_on_paper: bool,
}

/// Whether a program has a paper's signs or types, and none of the interpreter's types.
fn is_from_paper(program: &Program) -> bool {
    let (written, _) = program.source.as_written(Span::default());
    let has_word =
        |words: &[&str]| program.tokens.iter().any(|token| words.contains(&program.source.slice(token.span)));
    (written.text().contains(['λ', '→', '⊢', '∀', '⊤', '⊥']) || has_word(&["num", "bool"]))
        && !has_word(&WORDS.map(|it| it.1))
}

impl<'a> Types<'a> {
    pub fn new(calculus: &'a Calculus, room: usize) -> Types<'a> {
        Types { calculus, room, is_as_on_paper: calculus.places.as_ref().is_some_and(|it| is_from_paper(&it.program)) }
    }

    /// For results that programs read, which have one spelling however they were asked for.
    pub fn in_one_spelling(self) -> Types<'a> {
        Types { is_as_on_paper: false, ..self }
    }

    fn is_of_fae_family(self) -> bool {
        self.calculus.places.as_ref().is_some_and(|places| places.program.language.has(Feature::Types))
    }

    /// A program's type. Its variables are `T1`, `T2`, … by age, or in proc `'a`, `'b`, … from the left.
    pub fn result(self, of: &Term, outputs: &[Term]) -> String {
        let (calculus, solution) =
            (self.calculus, solution_among(self.calculus, outputs).and_then(|at| outputs[at].map()));
        let Some(solution) = solution else { return self.write(of) };
        let mut variables = of.nodes(|summary| summary.names != 0);
        variables.retain(|it| solution.get(it).is_some());
        if self.is_of_fae_family() {
            variables.sort_by_key(|it| solution.place_of(it));
        }
        // The new names solve the variables, so that all are replaced at once.
        let (mut renaming, mut names) = (Map::empty(solution.sort), Vec::new());
        for variable in variables {
            if let (Shape::Name(sort, _), None) = (variable.shape(), renaming.get(&variable)) {
                names.push(self.variable(names.len(), solution.get(&variable)));
                renaming.insert(variable.clone(), calculus.name(*sort, &format!("{}\0", names[names.len() - 1])));
            }
        }
        let body = self.write(&calculus.resolved(of, &renaming)).replace('\0', "");
        match (self.is_of_fae_family() && !names.is_empty(), self.is_as_on_paper) {
            (false, _) => body,
            (true, false) => format!("[{}] {{ {body} }}", names.join(", ")),
            (true, true) => format!("∀{}.{body}", names.join(".∀")),
        }
    }

    /// As in Standard ML, one whose values are compared has two quotes.
    fn variable(self, index: usize, state: Option<&Term>) -> String {
        if self.is_of_fae_family() {
            return if self.is_as_on_paper { text::indexed("α", index as u64 + 1) } else { format!("T{}", index + 1) };
        }
        let is_compared =
            state.and_then(Term::form).is_some_and(|form| Some(form) == self.calculus.grammar().atom("◦"));
        let round = if index < 26 { String::new() } else { (index / 26).to_string() };
        format!("{}{}{round}", if is_compared { "''" } else { "'" }, char::from(b'a' + (index % 26) as u8))
    }

    pub fn solution(self, solution: &Map) -> String {
        let entries =
            solution.entries().into_iter().map(|(key, value)| format!("{} ↦ {}", self.write(key), self.write(value)));
        format!("{{{}}}", entries.take(self.room / 4).collect::<Vec<_>>().join(", "))
    }

    pub fn write(self, of: &Term) -> String {
        if !self.is_of_fae_family() {
            return Printer::new(self.calculus, self.room).term(of).text.replace('→', "->");
        }
        let mut out = String::new();
        if self.is_as_on_paper {
            out = Printer::new(self.calculus, self.room).term(of).text;
        } else {
            self.add(of, &mut out);
        }
        if out.len() > self.room { out + "…" } else { out }
    }

    fn skeleton(self, of: &Term) -> String {
        let grammar = self.calculus.grammar();
        of.form().map_or(String::new(), |form| grammar.skeleton(&grammar.forms[form].pieces))
    }

    fn add(self, of: &Term, out: &mut String) {
        if out.len() > self.room {
            return;
        }
        let Some(form) = of.form().map(|form| &self.calculus.grammar().forms[form]) else {
            return *out += &Printer::new(self.calculus, self.room).term(of).text;
        };
        nested(|| match (&*self.skeleton(of), of.parts()) {
            ("_→_" | "(_)→_", [params, result]) => {
                match params.as_items() {
                    [only] => self.add_operand(only, out),
                    several => self.add_list(["(", ")"], several.len(), out, |at, out| self.add(&several[at], out)),
                }
                *out += " => ";
                self.add(result, out);
            }
            ("∀_._", [name, body]) => {
                self.add_list(["[", "]"], 1, out, |_, out| self.add(name, out));
                let brackets = if body.form() == of.form() { ["", ""] } else { ["(", ")"] };
                self.add_list(brackets, 1, out, |_, out| self.add(body, out));
            }
            ("{_:_}", [names, types]) => self.add_list(["{", "}"], names.parts().len(), out, |at, out| {
                self.add(&names.parts()[at], out);
                *out += ": ";
                self.add(&types.parts()[at], out);
            }),
            (word, parts) => match WORDS.iter().find(|it| it.0 == word) {
                Some((_, plain)) => *out += plain,
                // A type of a file's own that has a hole at an end is always in brackets.
                None if form.operator.is_some() && self.calculus.is_type(of) => {
                    self.add_list(["(", ")"], 1, out, |_, out| self.add_pieces(&form.pieces, parts, true, out));
                }
                None => self.add_pieces(&form.pieces, parts, false, out),
            },
        });
    }

    fn add_operand(self, of: &Term, out: &mut String) {
        let is_open = matches!(&*self.skeleton(of), "_→_" | "(_)→_" | "∀_._");
        self.add_list(if is_open { ["(", ")"] } else { ["", ""] }, 1, out, |_, out| self.add(of, out));
    }

    fn add_list(self, [open, close]: [&str; 2], length: usize, out: &mut String, item: impl Fn(usize, &mut String)) {
        *out += open;
        for at in 0..length.min(self.room) {
            *out += if at > 0 { ", " } else { "" };
            item(at, out);
        }
        *out += close;
    }

    fn add_pieces(self, pieces: &[Piece], parts: &[Term], are_operands: bool, out: &mut String) {
        for (at, piece) in pieces.iter().enumerate() {
            let parts = &parts[parts_in(&pieces[..at])..];
            match piece {
                Piece::Space => out.push(' '),
                Piece::Terminal(terminal) => *out += self.calculus.grammar().terminals.text(*terminal),
                Piece::Hole if are_operands => self.add_operand(&parts[0], out),
                Piece::Hole => self.add(&parts[0], out),
                Piece::Sequence { unit, separator } => {
                    for item in 0..parts[0].parts().len().min(self.room) {
                        let row: Vec<Term> =
                            parts[..parts_in(unit)].iter().map(|column| column.parts()[item].clone()).collect();
                        self.add_pieces(if item > 0 { separator } else { &[] }, &[], false, out);
                        self.add_pieces(unit, &row, are_operands, out);
                    }
                }
            }
        }
    }
}
